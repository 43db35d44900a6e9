//! Setting a sampler: its image is bound to a texture unit, and the uniform gets that unit's number.

use std::sync::Arc;

use super::uniform::{UniformTarget, Value};
use super::{DepthMaps, Gl, Uniform};
use crate::glsl::GlslType;
use crate::scene::{ImageTexture, SampledImage};

impl Uniform {
    /// Binds `texture` to a sampler, or a white texture if it is `None`. The program must be bound.
    pub fn set_texture(&self, texture: Option<&Arc<ImageTexture>>) {
        for target in &self.targets {
            self.gl.set_texture(target, texture);
        }
    }

    /// Uploads a value of any kind. The program must be bound.
    pub(crate) fn set_value(&self, value: &Value, shadow_maps: Option<&DepthMaps>) {
        for target in &self.targets {
            self.gl.set_value(target, value, shadow_maps);
        }
    }
}

impl Gl {
    pub(crate) fn set_texture(&self, target: &UniformTarget, texture: Option<&Arc<ImageTexture>>) {
        let image = SampledImage::of(texture, target.location.kind == GlslType::SamplerCube);
        self.set_value(target, &Value::Image(image), None);
    }

    pub(crate) fn set_value(&self, target: &UniformTarget, value: &Value, shadow_maps: Option<&DepthMaps>) {
        let UniformTarget { location, unit, .. } = *target;
        match value {
            Value::Numbers(numbers, count) => return self.set_numbers(target, &numbers[..*count]),
            Value::Nothing => return,
            _ if !location.kind.is_sampler() => return,
            Value::Image(SampledImage::Texture(texture)) => self.bind_texture(unit, texture),
            Value::Image(SampledImage::Solid(color)) => self.bind_solid(unit, location.kind, color),
            Value::Image(SampledImage::Environment { skybox, is_glossy }) => {
                self.bind_environment(unit, skybox, *is_glossy)
            }
            Value::ShadowMaps => shadow_maps.into_iter().for_each(|maps| maps.bind(unit)),
            Value::ShadowMap(layer) => {
                let compares = location.kind != GlslType::Sampler2D;
                shadow_maps.into_iter().for_each(|maps| maps.bind_2d(unit, *layer, compares));
            }
        }
        self.set_uniform(&location, &[unit as f32; 16]);
    }
}
