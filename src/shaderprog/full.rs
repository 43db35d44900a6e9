//! What the gallery's shaders read beyond the lecture's: all of the lights, their shadows and the
//! environment. `shaders/lib/lights.glsl` declares the other side.

use std::rc::Rc;

use glm::{Mat4, vec2, vec3};

use super::{DrawCall, ShaderProg, Uniform};
use crate::gl::DepthMaps;
use crate::limits;
use crate::scene::{Camera, Frame, Skybox};

/// One light's shadow map.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shadow {
    pub layer: usize,
    pub world_to_clip: Mat4,
    /// The width of a texel in world units; for a spot light, at distance 1.
    pub texel: f32,
}

/// A frame's shadow maps.
pub(crate) struct Shadows {
    pub maps: Rc<DepthMaps>,
    /// For each of the scene's lights.
    pub of_light: Vec<Option<Shadow>>,
}

/// One element of `sceneLights`.
struct LightSlot {
    kind: Uniform,
    position: Uniform,
    direction: Uniform,
    diffuse: Uniform,
    specular: Uniform,
    ambient: Uniform,
    attenuation: Uniform,
    cone: Uniform,
    shadow: Uniform,
    shadow_matrix: Uniform,
}

pub(super) struct FullModelLocs {
    light_count: Uniform,
    lights: Vec<LightSlot>,
    shadow_maps: Uniform,
    environment: Uniform,
    glossy_environment: Uniform,
}

impl FullModelLocs {
    pub fn new(prog: &ShaderProg) -> Self {
        let slot = |index: usize| {
            let member = |name: &str| prog.uniform(&format!("sceneLights[{index}].{name}"));
            LightSlot {
                kind: member("kind"),
                position: member("position"),
                direction: member("direction"),
                diffuse: member("diffuse"),
                specular: member("specular"),
                ambient: member("ambient"),
                attenuation: member("attenuation"),
                cone: member("cone"),
                shadow: member("shadow"),
                shadow_matrix: member("shadowMatrix"),
            }
        };
        Self {
            light_count: prog.uniform("sceneLightCount"),
            lights: (0..limits::LIGHTS).filter(|_| prog.reads_every_light()).map(slot).collect(),
            shadow_maps: prog.uniform("shadowMaps"),
            environment: prog.uniform("environmentMap"),
            glossy_environment: prog.uniform("glossyEnvironmentMap"),
        }
    }

    pub fn upload(&self, DrawCall { scene, frame, shadows, .. }: &DrawCall<'_>) {
        self.light_count.set(scene.lights(frame.time).take(self.lights.len()).count() as i32);
        for (index, (slot, light)) in self.lights.iter().zip(scene.lights(frame.time)).enumerate() {
            let [cos_start, cos_width] = light.cone.map(|angle| angle.to_radians().cos());
            slot.kind.set(light.kind as i32);
            slot.position.set(light.position);
            slot.direction.set(light.direction.normalize());
            slot.diffuse.set(light.color);
            slot.specular.set(light.specular);
            slot.ambient.set(light.ambient);
            slot.attenuation.set(light.options.attenuation);
            slot.cone.set(vec3(cos_start, cos_width, light.options.exponent.unwrap_or(-1.0)));
            let shadow = shadows.and_then(|shadows| shadows.of_light[index]);
            slot.shadow.set(shadow.map_or(vec2(-1.0, 0.0), |shadow| vec2(shadow.layer as f32, shadow.texel)));
            shadow.into_iter().for_each(|shadow| slot.shadow_matrix.set(shadow.world_to_clip));
        }
        self.shadow_maps.set_sampler(|_, unit| shadows.iter().for_each(|shadows| shadows.maps.bind(unit)));
        self.environment.set_sampler(|gl, unit| gl.bind_environment(unit, scene.environment(), false));
        self.glossy_environment.set_sampler(|gl, unit| gl.bind_environment(unit, scene.environment(), true));
    }
}

/// Draws a [`Skybox`] behind everything else.
pub struct SkyboxShaderProg {
    base: ShaderProg,
    clip_to_direction: Uniform,
    environment: Uniform,
}

impl SkyboxShaderProg {
    /// Looks up the locations in `base`.
    pub fn new(base: ShaderProg) -> Self {
        Self {
            clip_to_direction: base.uniform("clipToDirection"),
            environment: base.uniform("environmentMap"),
            base,
        }
    }

    /// The linked program.
    pub fn base(&self) -> &ShaderProg {
        &self.base
    }

    /// Sets the uniforms. The program must be bound.
    pub fn set_uniforms(&self, skybox: &std::sync::Arc<Skybox>, camera: &Camera, frame: &Frame) {
        self.clip_to_direction.set(camera.rays(frame.aspect()));
        self.environment.set_sampler(|gl, unit| gl.bind_environment(unit, skybox, false));
    }
}
