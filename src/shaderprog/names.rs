//! The names that are fed, as tables. `docs/shaders.md` lists them for students.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::diagnostic::{Diagnostic, nearest};
use crate::gl::{Attribute, GlslType};
use crate::glsl::student_name;
use crate::scene::LightKind;

/// What sort of value a standard uniform has, which decides the types that it can be declared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// `mat4`, or `mat3` for its upper left part.
    Matrix,
    /// A point or a colour: `vec3`, or `vec4` with w = 1.
    Point,
    /// `vec3`, or `vec4` with w = 0.
    Direction,
    /// `float`, `int` or `bool`.
    Scalar,
    /// `vec2`, or longer with the rest 1.
    Pair,
    Quad,
    Texture,
    Cube,
    ShadowMaps,
}

impl Shape {
    pub fn fits(self, kind: GlslType) -> bool {
        use GlslType::{Bool, Float, Int, Matrix, Sampler2D, Uint};
        match self {
            Self::Matrix => matches!(kind, Matrix(3 | 4)),
            Self::Point | Self::Direction => matches!(kind, Float(3 | 4)),
            Self::Scalar => matches!(kind, Float(1) | Int(1) | Uint(1) | Bool(1)),
            Self::Pair => matches!(kind, Float(2..) | Int(2)),
            Self::Quad => kind == Float(4),
            Self::Texture => kind == Sampler2D,
            Self::Cube => kind == GlslType::SamplerCube,
            Self::ShadowMaps => kind == GlslType::OtherSampler,
        }
    }

    pub fn types(self) -> &'static str {
        match self {
            Self::Matrix => "mat3 or mat4",
            Self::Point | Self::Direction => "vec3 or vec4",
            Self::Scalar => "float, int or bool",
            Self::Pair => "vec2",
            Self::Quad => "vec4",
            Self::Texture => "sampler2D",
            Self::Cube => "samplerCube",
            Self::ShadowMaps => "sampler2DArrayShadow",
        }
    }
}

/// A uniform that the framework has a value for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Standard {
    pub name: &'static str,
    pub shape: Shape,
    pub meaning: &'static str,
}

use Shape::{Cube, Direction, Matrix, Pair, Point, Quad, Scalar, ShadowMaps, Texture};

/// Each standard uniform: its name, shape and meaning, and other courses' names for it.
#[rustfmt::skip]
const UNIFORMS: &[(&str, Shape, &str, &[&str])] = &[
    ("MVP", Matrix, "object to clip space", &["u_MvpMatrix", "u_ModelViewProjection_matrix", "modelViewProjectionMatrix"]),
    ("worldMatrix", Matrix, "object to world space", &["modelMatrix", "u_ModelMatrix", "model"]),
    ("viewMatrix", Matrix, "world to eye space", &["u_ViewMatrix", "view"]),
    ("projMatrix", Matrix, "eye to clip space", &["projectionMatrix", "u_ProjMatrix", "projection"]),
    ("modelViewMatrix", Matrix, "object to eye space", &["modelview", "u_ModelView_matrix"]),
    ("eyeNormalMatrix", Matrix, "normals, object to eye space", &[]),
    ("worldNormalMatrix", Matrix, "normals, object to world space", &[]),
    ("normalMatrix", Matrix, "normals, object to the shader's space", &["normalMat", "u_NormalMatrix"]),
    ("cameraPos", Point, "the camera, in world space", &["viewPos", "cameraPosition"]),
    ("time", Scalar, "seconds", &[]),
    ("resolution", Pair, "the picture's size, in pixels", &[]),

    ("Ka", Point, "ambient coefficient", &[]),
    ("Kd", Point, "diffuse coefficient", &["u_Color", "uDiffCol", "diffuseColor", "objectColor", "fillColor"]),
    ("Ks", Point, "specular coefficient", &["uSpecCol", "uSpecColor", "specularColor"]),
    ("Ns", Scalar, "specular exponent", &["shininess", "shininessVal"]),
    ("Ke", Point, "emitted light", &[]),
    ("opacity", Scalar, "1 is solid, 0 invisible", &[]),
    ("twoSided", Scalar, "whether back faces are to be lit with the normal reversed", &[]),
    ("usePhongSpecular", Scalar, "true for the mirror vector, false for the half vector", &[]),
    ("mapKd", Texture, "diffuse texture; white without one", &[]),
    ("hasMapKd", Scalar, "whether there is a diffuse texture", &["useMapKd", "haveMapKd"]),
    ("mapKs", Texture, "specular texture; white without one", &[]),
    ("hasMapKs", Scalar, "whether there is a specular texture", &["useMapKs", "haveMapKs"]),
    ("mapKsTransform", Quad, "read mapKs at uv * xy + zw", &[]),
    ("mapBump", Texture, "height map; white without one", &[]),
    ("hasMapBump", Scalar, "whether there is a height map", &[]),
    ("mapBumpTransform", Quad, "read mapBump at uv * xy + zw", &[]),
    ("mapNormal", Texture, "tangent-space normal map; white without one", &[]),
    ("hasMapNormal", Scalar, "whether there is a normal map", &[]),
    ("mapNormalTransform", Quad, "read mapNormal at uv * xy + zw", &[]),
    ("bumpMultiplier", Scalar, "the strength of the height or normal map", &[]),
    ("ambientProduct", Point, "Ka * ambientLight", &["ambientColor"]),
    ("diffuseProduct", Point, "Kd * pointLightIntensity", &[]),
    ("specularProduct", Point, "Ks * pointLightIntensity", &[]),

    ("ambientLight", Point, "the ambient light", &["uAmbient", "u_AmbientLight"]),
    ("dirLightDir", Direction, "the way the directional light travels, in world space; any length", &["dirLightDirection"]),
    ("dirLightRadiance", Point, "the directional light's colour", &[]),
    ("uLight", Direction, "the unit direction toward the directional light, in world space", &[]),
    ("pointLightPos", Point, "the point light, in world space", &["pointLightPosition"]),
    ("uLightPosView", Point, "the point light, in eye space", &[]),
    ("lightPos", Point, "the point light, in the shader's space", &["lightPosition", "u_LightPosition"]),
    ("pointLightIntensity", Point, "the point light's colour at distance 1", &["lightColor", "u_LightColor"]),

    ("spotLightPos", Point, "the spot light, in world space", &["spotLightPosition", "spotPos", "spotPosition"]),
    ("spotLightDir", Direction, "the way the spot light points, in world space; any length", &["spotLightDirection", "spotDir", "spotDirection"]),
    ("spotLightIntensity", Point, "the spot light's colour at distance 1", &["spotLightColor", "spotIntensity"]),
    ("spotLightCutoffStart", Scalar, "where the spot light starts to fade, in degrees from its axis", &[]),
    ("spotLightCutoffStartRad", Scalar, "where the spot light starts to fade, in radians", &[]),
    ("spotLightCutoffStartCos", Scalar, "where the spot light starts to fade, as a cosine", &[]),
    ("spotLightTotalWidth", Scalar, "where the spot light ends, in degrees from its axis", &[]),
    ("spotLightTotalWidthRad", Scalar, "where the spot light ends, in radians", &[]),
    ("spotLightTotalWidthCos", Scalar, "where the spot light ends, as a cosine", &[]),

    ("environmentMap", Cube, "the skybox, or the built-in one, by world-space direction", &["envMap", "skybox", "u_skybox", "cubeMap"]),
    ("glossyEnvironmentMap", Cube, "the same, blurred with cos^(1024 / 4^level)", &[]),
    ("shadowMaps", ShadowMaps, "a layer for each light that casts shadows", &[]),
    ("sceneLightCount", Scalar, "how many of sceneLights are in use", &[]),
    ("sceneLights[].kind", Scalar, "0 directional, 1 point, 2 spot", &[]),
    ("sceneLights[].position", Point, "in world space", &[]),
    ("sceneLights[].direction", Direction, "the unit direction in which it travels", &[]),
    ("sceneLights[].diffuse", Point, "its colour", &[]),
    ("sceneLights[].specular", Point, "the colour of its highlights", &[]),
    ("sceneLights[].ambient", Point, "what it adds to the ambient light", &[]),
    ("sceneLights[].attenuation", Point, "a, b and c of 1 / (a + bd + cd²)", &[]),
    ("sceneLights[].cone", Point, "the cosines of its two angles, and its exponent or -1", &[]),
    ("sceneLights[].shadow", Pair, "its layer of shadowMaps or -1, and the width of a texel", &[]),
    ("sceneLights[].shadowMatrix", Matrix, "world space to its shadow map's clip space", &[]),
];

/// The course does not name the cone's angles, so students do. A name of theirs is one of these
/// owners, then a word for the angle, with a unit somewhere about it.
const ANGLE_OWNERS: [&str; 3] = ["spotLight", "spot", ""];
const ANGLE_WORDS: [(&str, &[&str]); 2] = [
    ("spotLightCutoffStart", &["CutoffStart", "FalloffStart", "InnerCutoff", "InnerAngle"]),
    ("spotLightTotalWidth", &["TotalWidth", "CutoffEnd", "FalloffEnd", "OuterCutoff", "OuterAngle"]),
];
const ANGLE_UNITS: [(&str, &[&str]); 3] = [
    ("", &["", "Angle", "Deg", "Degree", "Degrees", "InDeg", "InDegree", "InDegrees"]),
    ("Rad", &["Rad", "Radian", "Radians", "InRad", "InRadian", "InRadians"]),
    ("Cos", &["Cos", "Cosine", "InCos"]),
];

/// Standard names that mean one thing in an eye-space shader, and another in a world-space one.
pub(super) const BY_SPACE: [(&str, &str, &str); 2] = [
    ("normalMatrix", "eyeNormalMatrix", "worldNormalMatrix"),
    ("lightPos", "uLightPosView", "pointLightPos"),
];

/// A shader that reads any of these reads that kind of light.
pub(super) const LIGHT_UNIFORMS: [(LightKind, &[&str]); 3] = [
    (LightKind::Directional, &["dirLightDir", "dirLightRadiance", "uLight"]),
    (
        LightKind::Point,
        &["pointLightPos", "uLightPosView", "pointLightIntensity", "diffuseProduct", "specularProduct"],
    ),
    (LightKind::Spot, &["spotLightPos", "spotLightDir", "spotLightIntensity"]),
];

/// Declared as `float`, these are weights on colours that come under other names.
pub(super) const WEIGHTS: [&str; 3] = ["Ka", "Kd", "Ks"];

/// Each attribute's names, the standard one first, in the order of their locations.
pub(crate) const ATTRIBUTES: [(Attribute, &[&str]); 5] = [
    (Attribute::Position, &["Position", "vPosition", "a_Position", "a_coords", "aPos"]),
    (Attribute::Normal, &["Normal", "vNormal", "a_Normal", "a_normals"]),
    (Attribute::TexCoord, &["TexCoord", "TexCoords", "uv", "aTexCoords", "a_TexCoord", "vTexCoord"]),
    (Attribute::Tangent, &["Tangent", "a_Tangent", "vTangent"]),
    (Attribute::Color, &["Color", "a_Color", "vColor"]),
];

/// The form in which names are compared: without regard to case or underscores.
pub(super) fn key(name: &str) -> String {
    student_name(name).chars().filter(|&c| c != '_').map(|c| c.to_ascii_lowercase()).collect()
}

pub(crate) fn standard_uniforms() -> impl Iterator<Item = Standard> {
    UNIFORMS.iter().map(|&(name, shape, meaning, _)| Standard { name, shape, meaning })
}

/// The standard uniform that `name` is, or is another name for.
pub(crate) fn uniform(name: &str) -> Option<Standard> {
    static BY_KEY: LazyLock<HashMap<String, Standard>> = LazyLock::new(|| {
        let mut table = HashMap::new();
        for (standard, (name, _, _, aliases)) in standard_uniforms().zip(UNIFORMS) {
            table.extend(aliases.iter().chain([name]).map(|name| (key(name), standard)));
        }
        for (angle, words) in ANGLE_WORDS {
            for (suffix, units) in ANGLE_UNITS {
                let standard = table[&key(&format!("{angle}{suffix}"))];
                for (owner, word) in
                    ANGLE_OWNERS.iter().flat_map(|owner| words.iter().map(move |word| (owner, word)))
                {
                    let spellings = units
                        .iter()
                        .flat_map(|unit| [[*owner, word, unit], [owner, unit, word], [unit, owner, word]]);
                    table.extend(spellings.map(|parts| (key(&parts.concat()), standard)));
                }
            }
        }
        table
    });
    // Every element of an array is the same standard uniform.
    let unindexed = name
        .split_once('[')
        .zip(name.split_once(']'))
        .map(|((array, _), (_, member))| format!("{array}[]{member}"));
    BY_KEY.get(&key(unindexed.as_deref().unwrap_or(name))).copied()
}

/// Of the standard uniforms that `accept` takes, the one whose names `name` most resembles.
pub(super) fn nearest_uniform(name: &str, accept: impl Fn(Shape) -> bool) -> Option<Standard> {
    let candidates = UNIFORMS.iter().filter(|(name, shape, ..)| accept(*shape) && !name.contains('['));
    let names = candidates.flat_map(|(name, _, _, aliases)| [name].into_iter().chain(*aliases)).copied();
    uniform(nearest(name, names)?.0)
}

/// Refuses a bind whose source is neither a standard uniform nor an attribute.
pub(crate) fn check_source(name: &str) -> Result<(), Diagnostic> {
    if uniform(name).is_some() && !name.contains('[') || attribute(name).is_some() {
        return Ok(());
    }
    let near = nearest(name, standard_uniforms().map(|standard| standard.name).chain(attribute_names()))
        .map_or("", |(near, _)| near);
    Err(Diagnostic::error(format!("cannot bind from `{name}`: it is not a standard name"))
        .help(format!("did you mean `{near}`?")))
}

/// The attribute that `name` is a name for.
pub(super) fn attribute(name: &str) -> Option<Attribute> {
    let wanted = key(name);
    ATTRIBUTES
        .iter()
        .find(|(_, names)| names.iter().any(|name| key(name) == wanted))
        .map(|(attribute, _)| *attribute)
}

/// Every attribute's standard name.
pub(super) fn attribute_names() -> [&'static str; 5] {
    ATTRIBUTES.map(|(_, names)| names[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_is_claimed_by_two_uniforms() {
        for (name, _, _, aliases) in UNIFORMS {
            assert!(
                aliases.iter().chain([name]).all(|alias| uniform(alias).unwrap().name == *name),
                "{name}"
            );
        }
    }

    #[test]
    fn the_manual_lists_every_name() {
        let uniforms = UNIFORMS.iter().flat_map(|(name, _, _, aliases)| aliases.iter().chain([name]));
        for name in uniforms.chain(ATTRIBUTES.iter().flat_map(|(_, names)| *names)) {
            let name = name.split('.').next().unwrap();
            assert!(include_str!("../../docs/shaders.md").contains(&format!("`{name}`")), "{name}");
        }
    }

    #[test]
    fn invented_names_find_their_unit() {
        for (invented, standard) in [
            ("SpotLightPos", "spotLightPos"),
            ("spot_light_position", "spotLightPos"),
            ("spotLightDirection", "spotLightDir"),
            ("spotLightCutoffStartInDegree", "spotLightCutoffStart"),
            ("spotLightTotalWidthDeg", "spotLightTotalWidth"),
            ("totalWidth", "spotLightTotalWidth"),
            ("cosSpotLightTotalWidth", "spotLightTotalWidthCos"),
            ("spotLightCosCutoffStart", "spotLightCutoffStartCos"),
            ("spotCutoffStartInRadians", "spotLightCutoffStartRad"),
            ("haveMapKd", "hasMapKd"),
        ] {
            assert_eq!(uniform(invented).map(|found| found.name), Some(standard), "{invented}");
        }
        // Courses use this one for degrees and for a cosine, and for either edge.
        assert_eq!(uniform("cutoff"), None);
    }
}
