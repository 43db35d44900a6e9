//! An image that a shader samples.

use std::fmt;
use std::sync::{Arc, OnceLock};

use image::{DynamicImage, RgbaImage};

use super::Skybox;

/// A texture. It repeats, is filtered trilinearly, and is not converted from sRGB.
///
/// Texture coordinate (0, 0) is the image's bottom left corner.
pub struct ImageTexture {
    /// Bottom row first, as OpenGL takes it.
    pub(crate) texels: RgbaImage,
    /// The built-in name or the path that it was loaded by.
    pub(crate) name: String,
    panorama: OnceLock<Arc<Skybox>>,
}

impl ImageTexture {
    /// A texture of `image`, whose first row is its top.
    pub fn new(mut image: RgbaImage) -> Self {
        image::imageops::flip_vertical_in_place(&mut image);
        Self { texels: image, name: String::new(), panorama: OnceLock::new() }
    }

    /// The image wrapped round the scene, for a `samplerCube` that has been given it.
    pub(crate) fn as_panorama(&self) -> &Arc<Skybox> {
        let upright = || DynamicImage::from(image::imageops::flip_vertical(&self.texels)).into_rgb32f();
        self.panorama.get_or_init(|| Arc::new(Skybox::from_panorama(&upright())))
    }

    /// Width and height, in texels.
    pub fn size(&self) -> (u32, u32) {
        self.texels.dimensions()
    }
}

impl fmt::Debug for ImageTexture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ImageTexture{:?}", self.size())
    }
}

/// Two textures are equal only if they are the very same one, which is quick to tell.
impl PartialEq for ImageTexture {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
