//! The three-way picture: the student's, the expected one, and their difference.

use glm::{DVec2, DVec3, vec3};
use image::{Rgb, RgbImage, imageops};

use super::Expectation;
use super::evidence::is_finite;
use crate::error::Result;
use crate::gl::{Framebuffer, Gl};
use crate::reference::raster::Raster;
use crate::render::{DIFFERENCE_GAIN, ShaderLib, draw_frame};
use crate::scene::{Frame, Scene};

/// Neighbours whose expected colours differ by more than this have an edge between them.
const EDGE: f64 = 0.04;

/// The height of the strip that holds the labels, in pixels.
const LABEL_HEIGHT: u32 = 28;

/// The pictures of [`Comparison::LABELS`].
pub(crate) struct Comparison(pub [RgbImage; 3]);

impl Comparison {
    pub const LABELS: [&str; 3] = ["yours", "expected", "difference x4"];

    /// With no `shaders`, as when they do not compile, only the expected picture has anything in it.
    pub fn draw(
        gl: &Gl,
        scene: &Scene,
        shaders: Option<&ShaderLib>,
        frame: &Frame,
        expectation: &Expectation,
    ) -> Result<Self> {
        let (width, height) = (frame.width, frame.height);
        let expected = expectation.reference(Raster::new(scene, frame, DVec2::zeros())).colors();
        let mut actual = vec![(scene.background.cast(), false); expected.len()];
        if let Some(shaders) = shaders {
            let framebuffer = Framebuffer::float(gl, width, height)?;
            draw_frame(gl, &framebuffer, scene, shaders, frame)?;
            actual = framebuffer.read_unclamped()?;
        }
        let index = |x: u32, y: u32| (y.min(height - 1) * width + x.min(width - 1)) as usize;
        let actual_at = |x, y| actual[index(x, y)].0;
        let difference = |x: u32, y: u32| {
            let (actual, here) = (actual_at(x, y), expected[index(x, y)]);
            // At an edge, a driver may give a pixel to the other side.
            let neighbours = [(x.saturating_sub(1), y), (x + 1, y), (x, y.saturating_sub(1)), (x, y + 1)]
                .map(|(x, y)| expected[index(x, y)]);
            match () {
                () if !is_finite(&actual) => vec3(1.0, 0.0, 1.0),
                () if shaders.is_none() || neighbours.iter().any(|next| (next - here).amax() > EDGE) => {
                    DVec3::zeros()
                }
                () => (actual - here).abs() * f64::from(DIFFERENCE_GAIN),
            }
        };
        let paint = |color: &dyn Fn(u32, u32) -> DVec3| {
            RgbImage::from_fn(width, height, |x, y| Rgb(color(x, y).map(|c| (255.0 * c + 0.5) as u8).into()))
        };
        Ok(Self([paint(&actual_at), paint(&|x, y| expected[index(x, y)]), paint(&difference)]))
    }

    /// The three in a row, each under its label.
    pub fn side_by_side(&self) -> RgbImage {
        let (width, height) = self.0[0].dimensions();
        let mut sheet = RgbImage::from_pixel(3 * width, height + LABEL_HEIGHT, Rgb([40, 42, 50]));
        for (left, (picture, label)) in (0..).step_by(width as usize).zip(self.0.iter().zip(Self::LABELS)) {
            imageops::replace(&mut sheet, picture, left.into(), LABEL_HEIGHT.into());
            // Each letter is 8 by 8 bits, drawn at twice the size.
            for (x, y) in (0..(16 * label.len() as u32).min(width.saturating_sub(8)))
                .flat_map(|x| (0..16).map(move |y| (x, y)))
            {
                let rows = font8x8::legacy::BASIC_LEGACY[usize::from(label.as_bytes()[x as usize / 16])];
                if rows[y as usize / 2] >> (x % 16 / 2) & 1 == 1 {
                    sheet.put_pixel(left + 8 + x, 6 + y, Rgb([230; 3]));
                }
            }
        }
        sheet
    }
}
