//! Makes every image in `textures/`: `cargo run --example textures`.

mod noise;
mod wood;

use std::path::Path;

use shadelab::glm::Vec3;
use shadelab::image::codecs::png::{CompressionType, FilterType, PngEncoder};
use shadelab::image::{ImageResult, Rgb, RgbImage};

/// Saves a picture of `color`, which takes u and v in 0..1 with v up.
fn paint(name: &str, [width, height]: [u32; 2], color: impl Fn(f32, f32) -> Vec3) -> ImageResult<()> {
    let texel =
        |x: u32, y: u32| color((x as f32 + 0.5) / width as f32, 1.0 - (y as f32 + 0.5) / height as f32);
    let picture =
        RgbImage::from_fn(width, height, |x, y| Rgb(texel(x, y).map(|c| (255.0 * c).round() as u8).into()));
    let file = std::fs::File::create(Path::new(env!("CARGO_MANIFEST_DIR")).join("textures").join(name))?;
    picture.write_with_encoder(PngEncoder::new_with_quality(
        file,
        CompressionType::Best,
        FilterType::Adaptive,
    ))
}

fn main() -> ImageResult<()> {
    paint("crate.png", [256, 256], wood::crate_side)
}
