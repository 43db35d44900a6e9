//! Texture units, and what is bound to them.

use std::sync::Arc;

use glm::Vec3;
use glow::HasContext;

use super::Gl;
use super::cube_texture::CubeTextures;
use super::texture::Texture;
use crate::glsl::GlslType;
use crate::scene::{ImageTexture, Skybox};

impl Gl {
    /// `glActiveTexture`
    pub(super) fn select_unit(&self, unit: u32) {
        // SAFETY: see the module.
        unsafe { self.raw().active_texture(glow::TEXTURE0 + unit) }
    }

    /// Binds `image` to a texture unit, uploading it the first time.
    pub(crate) fn bind_texture(&self, unit: u32, image: &Arc<ImageTexture>) {
        self.select_unit(unit);
        self.0
            .textures
            .get_or(image, || Texture::for_sampling(&self.0.context, &image.texels, image.is_clamped))
            .bind();
    }

    /// Binds a texture of one solid `color` to a texture unit, for a sampler of type `kind`.
    pub(crate) fn bind_solid(&self, unit: u32, kind: GlslType, color: &Vec3) {
        self.select_unit(unit);
        // A unit has a texture for each target, and the sampler reads the one of its own type.
        let targets: &[u32] = match kind {
            GlslType::Sampler2D => &[glow::TEXTURE_2D],
            _ => &[glow::TEXTURE_2D, glow::TEXTURE_CUBE_MAP, glow::TEXTURE_2D_ARRAY, glow::TEXTURE_3D],
        };
        let mut solids = self.0.solids.borrow_mut();
        for &target in targets {
            solids
                .entry((target, color.map(f32::to_bits).into()))
                .or_insert_with(|| Texture::solid(&self.0.context, target, color))
                .bind();
        }
    }

    /// Binds a skybox's cube map to a texture unit: the sharp one, or the glossy one with blurred mip levels.
    pub(crate) fn bind_environment(&self, unit: u32, skybox: &Arc<Skybox>, glossy: bool) {
        self.select_unit(unit);
        // Without this, each face is filtered separately, and the cube's edges show in the blurred levels.
        self.switch(glow::TEXTURE_CUBE_MAP_SEAMLESS, true);
        self.0.environments.get_or(skybox, CubeTextures::default).get(&self.0.context, skybox, glossy).bind();
    }
}
