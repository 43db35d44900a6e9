//! An image that a shader samples.

use std::fmt;

use image::RgbaImage;

/// A texture. It repeats, is filtered trilinearly, and is not converted from sRGB.
///
/// Texture coordinate (0, 0) is the image's bottom left corner.
pub struct ImageTexture {
    /// Bottom row first, as OpenGL takes it.
    pub(crate) texels: RgbaImage,
}

impl ImageTexture {
    /// A texture of `image`, whose first row is its top.
    pub fn new(mut image: RgbaImage) -> Self {
        image::imageops::flip_vertical_in_place(&mut image);
        Self { texels: image }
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
