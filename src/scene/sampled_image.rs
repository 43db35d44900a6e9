//! What a sampler can read.

use std::sync::Arc;

use glm::Vec3;

use super::{ImageTexture, Skybox};

#[derive(Clone, PartialEq)]
pub(crate) enum SampledImage {
    /// The same colour everywhere.
    Solid(Vec3),
    Texture(Arc<ImageTexture>),
    /// A cube map. In the glossy version, each mip level is more blurred than the one before.
    Environment {
        skybox: Arc<Skybox>,
        is_glossy: bool,
    },
}

impl SampledImage {
    pub const WHITE: Self = Self::Solid(Vec3::new(1.0, 1.0, 1.0));

    pub fn grey(level: f32) -> Self {
        Self::Solid(Vec3::repeat(level))
    }

    /// The image that a sampler reads for `texture`: white if there is none. A `samplerCube` treats the
    /// texture as a panorama.
    pub fn of(texture: Option<&Arc<ImageTexture>>, is_cube_map: bool) -> Self {
        match texture {
            Some(panorama) if is_cube_map => {
                Self::Environment { skybox: panorama.as_panorama().clone(), is_glossy: false }
            }
            Some(texture) => Self::Texture(texture.clone()),
            None => Self::WHITE,
        }
    }
}
