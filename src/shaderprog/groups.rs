//! Groups of cached uniform locations, from which the typed programs are put together.

use glm::vec2;

use super::{DrawCall, ShaderProg, Uniform};
use crate::scene::{BackFaces, LightKind, Specular};

/// The matrices, and the rest of what says how an object is seen.
pub struct TransformLocs {
    mvp: Uniform,
    world: Uniform,
    view: Uniform,
    proj: Uniform,
    model_view: Uniform,
    eye_normal: Uniform,
    world_normal: Uniform,
    camera_pos: Uniform,
    time: Uniform,
    resolution: Uniform,
}

impl TransformLocs {
    /// Looks the locations up.
    pub fn new(prog: &ShaderProg) -> Self {
        Self {
            mvp: prog.uniform("MVP"),
            world: prog.uniform("worldMatrix"),
            view: prog.uniform("viewMatrix"),
            proj: prog.uniform("projMatrix"),
            model_view: prog.uniform("modelViewMatrix"),
            // The shader's `normalMatrix` is one of these two, by its space.
            eye_normal: prog.uniform("eyeNormalMatrix"),
            world_normal: prog.uniform("worldNormalMatrix"),
            camera_pos: prog.uniform("cameraPos"),
            time: prog.uniform("time"),
            resolution: prog.uniform("resolution"),
        }
    }

    /// Sets the uniforms of the bound program.
    pub fn upload(&self, DrawCall { scene, frame, transforms, .. }: &DrawCall<'_>) {
        self.mvp.set(transforms.mvp());
        self.world.set(transforms.world);
        self.view.set(transforms.view);
        self.proj.set(transforms.proj);
        self.model_view.set(transforms.model_view());
        self.eye_normal.set(transforms.eye_normal());
        self.world_normal.set(transforms.world_normal());
        self.camera_pos.set(scene.camera.position);
        self.time.set(frame.time as f32);
        self.resolution.set(vec2(frame.width as f32, frame.height as f32));
    }
}

/// The material's coefficients and textures.
pub struct MaterialLocs {
    ka: Uniform,
    kd: Uniform,
    ks: Uniform,
    ns: Uniform,
    ke: Uniform,
    opacity: Uniform,
    two_sided: Uniform,
    use_phong_specular: Uniform,
    /// The sampler and the flag of `mapKd`, `mapKs`, `mapBump` and `mapNormal`.
    maps: [(Uniform, Uniform); 4],
    map_transforms: [Uniform; 3],
    bump_multiplier: Uniform,
    /// Some courses multiply the material by the light on the CPU.
    products: [Uniform; 3],
}

impl MaterialLocs {
    /// Looks the locations up.
    pub fn new(prog: &ShaderProg) -> Self {
        Self {
            ka: prog.uniform("Ka"),
            kd: prog.uniform("Kd"),
            ks: prog.uniform("Ks"),
            ns: prog.uniform("Ns"),
            ke: prog.uniform("Ke"),
            opacity: prog.uniform("opacity"),
            two_sided: prog.uniform("twoSided"),
            use_phong_specular: prog.uniform("usePhongSpecular"),
            maps: ["Kd", "Ks", "Bump", "Normal"]
                .map(|map| (prog.uniform(&format!("map{map}")), prog.uniform(&format!("hasMap{map}")))),
            map_transforms: ["mapKsTransform", "mapBumpTransform", "mapNormalTransform"]
                .map(|name| prog.uniform(name)),
            bump_multiplier: prog.uniform("bumpMultiplier"),
            products: ["ambientProduct", "diffuseProduct", "specularProduct"].map(|name| prog.uniform(name)),
        }
    }

    /// Sets the uniforms of the bound program.
    pub fn upload(&self, DrawCall { scene, frame, material, .. }: &DrawCall<'_>) {
        self.ka.set(material.ka);
        self.kd.set(material.kd);
        self.ks.set(material.ks);
        // Exporters write `Ns 0`, and GLSL leaves pow(0, 0) undefined.
        self.ns.set(material.ns.max(1e-6));
        self.ke.set(material.ke);
        self.opacity.set(material.opacity);
        self.two_sided.set(material.back_faces == BackFaces::Lit);
        self.use_phong_specular.set(scene.specular == Specular::Phong);

        for ((sampler, has), map) in self.maps.iter().zip([
            &material.map_kd,
            &material.map_ks,
            &material.map_bump,
            &material.map_normal,
        ]) {
            sampler.set_texture(map.as_ref());
            has.set(map.is_some());
        }
        self.map_transforms
            .iter()
            .zip(material.map_transforms)
            .for_each(|(uniform, transform)| uniform.set(transform));
        self.bump_multiplier.set(material.bump_scale);

        let [ambient, diffuse, specular] = &self.products;
        let intensity = scene.first_light(LightKind::Point, frame.time).color;
        ambient.set(material.ka.component_mul(&scene.ambient));
        diffuse.set(material.kd.component_mul(&intensity));
        specular.set(material.ks.component_mul(&intensity));
    }
}

/// The ambient light, the first directional light and the first point light.
pub struct LightLocs {
    ambient_light: Uniform,
    dir_light_dir: Uniform,
    dir_light_radiance: Uniform,
    toward_dir_light: Uniform,
    point_light_pos: Uniform,
    point_light_eye_pos: Uniform,
    point_light_intensity: Uniform,
}

impl LightLocs {
    /// Looks the locations up.
    pub fn new(prog: &ShaderProg) -> Self {
        Self {
            ambient_light: prog.uniform("ambientLight"),
            dir_light_dir: prog.uniform("dirLightDir"),
            dir_light_radiance: prog.uniform("dirLightRadiance"),
            toward_dir_light: prog.uniform("uLight"),
            point_light_pos: prog.uniform("pointLightPos"),
            point_light_eye_pos: prog.uniform("uLightPosView"),
            point_light_intensity: prog.uniform("pointLightIntensity"),
        }
    }

    /// Sets the uniforms of the bound program. A light that the scene lacks is black.
    pub fn upload(&self, DrawCall { scene, frame, transforms, .. }: &DrawCall<'_>) {
        self.ambient_light.set(scene.ambient);

        let light = scene.first_light(LightKind::Directional, frame.time);
        self.dir_light_dir.set(light.direction);
        self.dir_light_radiance.set(light.color);
        self.toward_dir_light.set(-light.direction.normalize());

        let light = scene.first_light(LightKind::Point, frame.time);
        self.point_light_pos.set(light.position);
        self.point_light_eye_pos.set((transforms.view * light.position.push(1.0)).xyz());
        self.point_light_intensity.set(light.color);
    }
}

/// The first spot light.
pub struct SpotLightLocs {
    pos: Uniform,
    dir: Uniform,
    intensity: Uniform,
    /// Each angle in degrees, in radians and as a cosine.
    cutoff_start: [Uniform; 3],
    total_width: [Uniform; 3],
}

impl SpotLightLocs {
    /// Looks the locations up.
    pub fn new(prog: &ShaderProg) -> Self {
        let angle = |name: &str| ["", "Rad", "Cos"].map(|unit| prog.uniform(&format!("{name}{unit}")));
        Self {
            pos: prog.uniform("spotLightPos"),
            dir: prog.uniform("spotLightDir"),
            intensity: prog.uniform("spotLightIntensity"),
            cutoff_start: angle("spotLightCutoffStart"),
            total_width: angle("spotLightTotalWidth"),
        }
    }

    /// Sets the uniforms of the bound program. If the scene has no spot light, it is black.
    pub fn upload(&self, DrawCall { scene, frame, .. }: &DrawCall<'_>) {
        let light = scene.first_light(LightKind::Spot, frame.time);
        self.pos.set(light.position);
        self.dir.set(light.direction);
        self.intensity.set(light.color);
        for ([degrees, radians, cosine], angle) in
            [&self.cutoff_start, &self.total_width].into_iter().zip(light.cone)
        {
            degrees.set(angle);
            radians.set(angle.to_radians());
            cosine.set(angle.to_radians().cos());
        }
    }
}
