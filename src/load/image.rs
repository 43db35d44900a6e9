//! Image files.

use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::catalog::Kind;
use super::{File, Loader, text};
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::limits;
use crate::scene::{ImageTexture, UniformValue};

impl ImageTexture {
    /// Reads a PNG, JPEG, BMP or TGA file, whatever its name ends in.
    pub fn load_from_file(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::new(Loader::default().image(&File::Disk(path.as_ref().to_owned()))?.into_rgba8()))
    }
}

impl Loader {
    /// Decodes an image. Its format is told from its bytes.
    pub(super) fn image(&mut self, file: &File) -> Result<DynamicImage> {
        let bytes = self.read(file, limits::IMAGE_BYTES)?;
        let format = image::guess_format(&bytes).ok();
        if format.is_none() && bytes.first().is_some_and(u8::is_ascii_graphic) {
            let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]).replace('\0', "");
            text::refuse_impostor(&file.to_string(), &head)?;
        }
        let unreadable = |error: image::ImageError| {
            let why = if format.is_some() { error.to_string() } else { "its format is unknown".to_owned() };
            Diagnostic::error(format!("cannot read the image {file}: {why}"))
                .help("save it again as PNG, JPEG, BMP or TGA")
        };
        // TGA has no signature, so it is what remains.
        let mut reader =
            ImageReader::with_format(Cursor::new(&bytes[..]), format.unwrap_or(ImageFormat::Tga));
        reader.no_limits();
        let decoder = reader.into_decoder().map_err(unreadable)?;
        let (width, height) = decoder.dimensions();
        if width.max(height) > limits::IMAGE_SIDE || width.min(height) == 0 {
            let message =
                format!("{file} is {width}x{height} pixels; a side must be from 1 to {}", limits::IMAGE_SIDE);
            return Err(Diagnostic::error(message).help("resize it in an image editor").into());
        }
        Ok(DynamicImage::from_decoder(decoder).map_err(unreadable)?)
    }

    /// The texture in `file`. Materials that name the same file share it.
    pub fn texture(&mut self, file: &File) -> Result<Arc<ImageTexture>> {
        if let Some(texture) = self.textures.get(file) {
            return Ok(texture.clone());
        }
        let texture = Arc::new(ImageTexture::new(self.image(file)?.into_rgba8()));
        self.textures.insert(file.clone(), texture.clone());
        Ok(texture)
    }

    /// A built-in texture or an image file, as the value of a sampler.
    pub fn image_value(&mut self, name: &str) -> Result<UniformValue> {
        let file = self.find(Kind::Texture, name)?;
        Ok(UniformValue::Image { name: name.to_owned(), texture: self.texture(&file)? })
    }
}
