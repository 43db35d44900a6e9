//! Image files.

use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::catalog::AssetKind;
use super::{File, Loader, text};
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::limits;
use crate::scene::{ImageTexture, UniformValue};

impl ImageTexture {
    /// Reads a PNG, JPEG, BMP or TGA file, whatever its extension.
    pub fn load_from_file(path: impl AsRef<Path>) -> Result<Self> {
        Loader::reporting(|loader| {
            Ok(Self::new(loader.image(&File::Disk(path.as_ref().to_owned()))?.into_rgba8()))
        })
    }
}

/// Whether a JPEG's main image lacks its end marker. Earlier segments are skipped, since they may hold a
/// thumbnail with an end marker of its own.
fn is_truncated(jpeg: &[u8]) -> bool {
    const START_OF_SCAN: u8 = 0xda;
    let mut rest = &jpeg[2..];
    while let [0xff, kind @ ..=0xfe, high, low, ..] = *rest
        && kind != START_OF_SCAN
    {
        rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or(&[]);
    }
    !rest.windows(2).any(|marker| marker == [0xff, 0xd9])
}

/// The decoders' own messages print their data structures.
fn in_plain_words(error: &image::ImageError) -> &'static str {
    let message = error.to_string().to_lowercase();
    let says = |words: &[&str]| words.iter().any(|word| message.contains(word));
    match error {
        image::ImageError::Unsupported(_) => "its format, or its kind of colour, is not supported",
        image::ImageError::Limits(_) => "it is too large",
        _ if says(&["crc", "checksum"]) => "it is damaged, since its checksum is wrong",
        image::ImageError::IoError(_) => "it is cut short",
        _ if says(&["eof", "end of", "not enough"]) => "it is cut short",
        _ => "it is damaged",
    }
}

impl Loader {
    /// Decodes an image. The format is detected from the file's contents.
    pub fn image(&mut self, file: &File) -> Result<DynamicImage> {
        let mut bytes = self.read(file, limits::IMAGE_BYTES)?;
        // Radiance's files begin with `#?` and the name of the program that wrote them.
        if let Some(end) =
            bytes.iter().take(64).position(|&byte| byte == b'\n').filter(|_| bytes.starts_with(b"#?"))
        {
            bytes.to_mut().splice(..end, *b"#?RADIANCE");
        }
        let format = image::guess_format(&bytes).ok();
        if format.is_none() && bytes.first().is_some_and(u8::is_ascii_graphic) {
            let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]).replace('\0', "");
            text::reject_wrong_format(&file.to_string(), &head)?;
        }
        let unreadable = |error: image::ImageError| {
            let why = if format.is_some() { in_plain_words(&error) } else { "its format is unknown" };
            Diagnostic::error(format!("cannot read the image {file}: {why}"))
                .help("save it again as PNG, JPEG, BMP or TGA")
        };
        // TGA has no signature, so an unrecognised file is tried as TGA.
        let mut reader =
            ImageReader::with_format(Cursor::new(&bytes[..]), format.unwrap_or(ImageFormat::Tga));
        reader.no_limits();
        let mut decoder = reader.into_decoder().map_err(unreadable)?;
        let (width, height) = decoder.dimensions();
        if width.max(height) > limits::IMAGE_SIDE || width.min(height) == 0 {
            let message =
                format!("{file} is {width}x{height} pixels; a side must be from 1 to {}", limits::IMAGE_SIDE);
            return Err(Diagnostic::error(message).help("resize it in an image editor").into());
        }
        if decoder.orientation().is_ok_and(|orientation| orientation != Orientation::NoTransforms) {
            let warning = Diagnostic::warning(format!(
                "{file} has an EXIF rotation, which a photo viewer applies but a texture ignores"
            ));
            self.warn(warning.help("if it appears rotated, save it again from an image editor"));
        }
        if format == Some(ImageFormat::Jpeg) && is_truncated(&bytes) {
            let warning =
                Diagnostic::warning(format!("{file} is cut short, so some of it is grey or blurred"));
            self.warn(warning.help("copy or download it again"));
        }
        Ok(DynamicImage::from_decoder(decoder).map_err(unreadable)?)
    }

    /// Loads the texture in `file`, and calls it `name`. Materials that name the same file share the texture.
    pub(super) fn texture_in(
        &mut self,
        file: &File,
        name: &str,
        is_clamped: bool,
    ) -> Result<Arc<ImageTexture>> {
        let key = (file.clone(), name.to_owned(), is_clamped);
        if let Some(texture) = self.textures.get(&key) {
            return Ok(texture.clone());
        }
        let image = self.image(file)?;
        // A colour loses nothing that can be seen, but a slope is a difference of two heights.
        let has_fine_greys = image.color().bytes_per_pixel() > image.color().channel_count() && {
            let texels = image.to_rgb16();
            texels.pixels().all(|own| own[0] == own[1] && own[1] == own[2])
                && texels.iter().any(|own| own % 257 != 0)
        };
        if has_fine_greys {
            let note = Diagnostic::note(format!("{file} has 16 bits for each grey, and a texture keeps 8"));
            self.warn(
                note.help("as a height map it may show contour rings; a normal map made from it would not"),
            );
        }
        let mut texture = ImageTexture::new(image.into_rgba8());
        (texture.name, texture.is_clamped) = (name.to_owned(), is_clamped);
        Ok(self.textures.entry(key).or_insert(Arc::new(texture)).clone())
    }

    /// A built-in texture, or an image file.
    pub fn texture(&mut self, name: &str) -> Result<Arc<ImageTexture>> {
        let file = self.find(AssetKind::Texture, name)?;
        self.texture_in(&file, name, false)
    }

    /// Like [`Self::texture`], but returns the texture as the value of a sampler uniform.
    pub fn image_value(&mut self, name: &str) -> Result<UniformValue> {
        self.texture(name).map(UniformValue::Image)
    }
}
