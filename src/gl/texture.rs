//! Textures on the GPU.

use std::rc::Rc;

use glm::Vec3;
use glow::{HasContext, PixelUnpackData};
use image::RgbaImage;

use super::context::Context;

pub(super) struct Texture {
    context: Rc<Context>,
    target: u32,
    pub id: Option<glow::Texture>,
}

impl Texture {
    /// An empty texture, bound to the active unit.
    pub fn new(context: &Rc<Context>, target: u32) -> Self {
        // SAFETY: see the module. If no texture can be made, `check_errors` reports it.
        unsafe {
            let id = context.create_texture().ok();
            context.bind_texture(target, id);
            Self { context: context.clone(), target, id }
        }
    }

    /// A texture with one mip level and no sRGB conversion.
    pub fn from_texels(context: &Rc<Context>, texels: &RgbaImage) -> Self {
        let texture = Self::new(context, glow::TEXTURE_2D);
        let (width, height) = (texels.width() as i32, texels.height() as i32);
        // SAFETY: see the module. The image has `width * height` texels of four bytes, so its rows
        // meet the default alignment at any width.
        unsafe {
            let data = PixelUnpackData::Slice(Some(texels.as_raw()));
            context.tex_image_2d(
                glow::TEXTURE_2D,
                0,
                glow::RGBA8 as i32,
                width,
                height,
                0,
                glow::RGBA,
                glow::UNSIGNED_BYTE,
                data,
            );
        }
        texture
    }

    /// A mipmapped texture with trilinear filtering, as in the lecture.
    pub fn for_sampling(context: &Rc<Context>, texels: &RgbaImage, is_clamped: bool) -> Self {
        let texture = Self::from_texels(context, texels);
        // SAFETY: see the module.
        unsafe { context.generate_mipmap(glow::TEXTURE_2D) };
        texture.set(glow::TEXTURE_MIN_FILTER, glow::LINEAR_MIPMAP_LINEAR);
        texture.set(glow::TEXTURE_MAG_FILTER, glow::LINEAR);
        let wrap = if is_clamped { glow::CLAMP_TO_EDGE } else { glow::REPEAT };
        texture.set(glow::TEXTURE_WRAP_S, wrap);
        texture.set(glow::TEXTURE_WRAP_T, wrap);
        texture
    }

    /// A one-texel floating-point texture, so that sampling it gives exactly the colour that a uniform would.
    pub fn solid(context: &Rc<Context>, target: u32, color: &Vec3) -> Self {
        let (texture, texel, format) = (Self::new(context, target), color.push(1.0), glow::RGBA32F as i32);
        let faces = match target {
            glow::TEXTURE_CUBE_MAP => glow::TEXTURE_CUBE_MAP_POSITIVE_X..=glow::TEXTURE_CUBE_MAP_NEGATIVE_Z,
            _ => target..=target,
        };
        for face in faces {
            let data = PixelUnpackData::Slice(Some(bytemuck::cast_slice(texel.as_slice())));
            // SAFETY: see the module. There are four floats.
            unsafe {
                if matches!(target, glow::TEXTURE_2D_ARRAY | glow::TEXTURE_3D) {
                    context.tex_image_3d(face, 0, format, 1, 1, 1, 0, glow::RGBA, glow::FLOAT, data);
                } else {
                    context.tex_image_2d(face, 0, format, 1, 1, 0, glow::RGBA, glow::FLOAT, data);
                }
            }
        }
        // Every filter gives the same colour, and a software driver compiles this one fastest.
        texture.set(glow::TEXTURE_MIN_FILTER, glow::NEAREST);
        texture.set(glow::TEXTURE_MAG_FILTER, glow::NEAREST);
        texture.set(glow::TEXTURE_WRAP_S, glow::CLAMP_TO_EDGE);
        texture.set(glow::TEXTURE_WRAP_T, glow::CLAMP_TO_EDGE);
        texture
    }

    /// `glTexParameteri`. The texture must be bound.
    pub fn set(&self, parameter: u32, value: u32) {
        // SAFETY: see the module.
        unsafe { self.context.tex_parameter_i32(self.target, parameter, value as i32) }
    }

    /// Binds the texture to the active unit.
    pub fn bind(&self) {
        // SAFETY: see the module.
        unsafe { self.context.bind_texture(self.target, self.id) }
    }
}

impl Drop for Texture {
    fn drop(&mut self) {
        // SAFETY: see the module.
        self.id.into_iter().for_each(|id| unsafe { self.context.delete_texture(id) });
    }
}
