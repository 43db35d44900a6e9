//! Groups of cached uniform locations, from which the typed programs are put together.
//! `values.rs` says what is uploaded to each.

use super::{DrawCall, ShaderProg, Uniform, names};
use crate::limits;

/// The location of each of some standard uniforms that the shader reads, with its name and its
/// index in `sceneLights`.
struct Locs(Vec<(Uniform, &'static str, usize)>);

impl Locs {
    fn new(prog: &ShaderProg, names: &[&'static str]) -> Self {
        let found = names.iter().map(|&name| (prog.uniform(name), name, 0));
        Self(found.filter(|(uniform, ..)| uniform.is_used()).collect())
    }

    fn upload(&self, draw: &DrawCall<'_>) {
        for (uniform, name, index) in &self.0 {
            uniform.set_value(&draw.value(name, *index), draw.shadow_maps);
        }
    }
}

/// Makes a public group of the standard uniforms with these names.
macro_rules! group {
    ($(#[$doc:meta])* $group:ident: $names:expr) => {
        $(#[$doc])*
        pub struct $group(Locs);

        impl $group {
            /// Looks the locations up.
            pub fn new(prog: &ShaderProg) -> Self {
                Self(Locs::new(prog, &$names))
            }

            /// Sets the uniforms of the bound program.
            pub fn upload(&self, draw: &DrawCall<'_>) {
                self.0.upload(draw);
            }
        }
    };
}

group! {
    /// The matrices, and the rest of what says how an object is seen.
    TransformLocs: [
        "MVP", "worldMatrix", "viewMatrix", "projMatrix", "modelViewMatrix", "eyeNormalMatrix",
        "worldNormalMatrix", "cameraPos", "time", "resolution",
    ]
}

group! {
    /// The material's coefficients and textures.
    MaterialLocs: [
        "Ka", "Kd", "Ks", "Ns", "Ke", "opacity", "twoSided", "usePhongSpecular", "mapKd", "hasMapKd",
        "mapKs", "hasMapKs", "mapKsTransform", "mapBump", "hasMapBump", "mapBumpTransform", "mapNormal",
        "hasMapNormal", "mapNormalTransform", "bumpMultiplier", "ambientProduct", "diffuseProduct",
        "specularProduct",
    ]
}

group! {
    /// The ambient light, the first directional light and the first point light.
    /// A light that the scene lacks is black.
    LightLocs: [
        "ambientLight", "dirLightDir", "dirLightRadiance", "uLight", "pointLightPos", "uLightPosView",
        "pointLightIntensity",
    ]
}

group! {
    /// The first spot light. If the scene has none, it is black.
    SpotLightLocs: [
        "spotLightPos", "spotLightDir", "spotLightIntensity", "spotLightCutoffStart",
        "spotLightCutoffStartRad", "spotLightCutoffStartCos", "spotLightTotalWidth",
        "spotLightTotalWidthRad", "spotLightTotalWidthCos",
    ]
}

/// What the gallery's shaders read beyond the lecture's: all of the lights, their shadows and the
/// environment.
pub(super) struct FullModelLocs(Locs);

impl FullModelLocs {
    pub fn new(prog: &ShaderProg) -> Self {
        let mut locs =
            Locs::new(prog, &["sceneLightCount", "shadowMaps", "environmentMap", "glossyEnvironmentMap"]);
        let members = names::standard_uniforms()
            .filter(|member| member.name.contains("[]") && prog.reads_every_light());
        for (member, index) in
            members.flat_map(|member| (0..limits::LIGHTS).map(move |index| (member, index)))
        {
            let uniform = prog.uniform(&member.name.replace("[]", &format!("[{index}]")));
            locs.0.extend(uniform.is_used().then_some((uniform, member.name, index)));
        }
        Self(locs)
    }

    pub fn upload(&self, draw: &DrawCall<'_>) {
        self.0.upload(draw);
    }
}
