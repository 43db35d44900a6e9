//! Off-screen rendering, with framebuffer objects.

use std::cell::Cell;

use glow::{HasContext, PixelPackData};
use image::{Pixel, Rgb, RgbImage, RgbaImage};

use super::Gl;
use super::texture::Texture;
use crate::diagnostic::Diagnostic;
use crate::error::Result;

/// A framebuffer object with its colour and depth buffers.
struct Target {
    gl: Gl,
    id: Option<glow::Framebuffer>,
    buffers: [Option<glow::Renderbuffer>; 2],
}

impl Target {
    fn new(gl: &Gl, [width, height]: [i32; 2], samples: u32, color_format: u32) -> Result<Self> {
        let raw = gl.raw();
        // SAFETY: see the module.
        let (target, status) =
            unsafe {
                let id = raw.create_framebuffer().ok();
                raw.bind_framebuffer(glow::FRAMEBUFFER, id);
                let buffers = [
                    (glow::COLOR_ATTACHMENT0, color_format),
                    (glow::DEPTH_ATTACHMENT, glow::DEPTH_COMPONENT24),
                ]
                .map(|(attachment, format)| {
                    let buffer = raw.create_renderbuffer().ok();
                    raw.bind_renderbuffer(glow::RENDERBUFFER, buffer);
                    raw.renderbuffer_storage_multisample(
                        glow::RENDERBUFFER,
                        samples as i32,
                        format,
                        width,
                        height,
                    );
                    raw.framebuffer_renderbuffer(glow::FRAMEBUFFER, attachment, glow::RENDERBUFFER, buffer);
                    buffer
                });
                (Self { gl: gl.clone(), id, buffers }, raw.check_framebuffer_status(glow::FRAMEBUFFER))
            };
        if gl.check_errors().is_err() || status != glow::FRAMEBUFFER_COMPLETE {
            let error = Diagnostic::error(format!(
                "the driver cannot create a framebuffer of {width}x{height} pixels with {samples} samples"
            ));
            return Err(crate::error::Error::machine_fault(error.help("try a smaller --size, or --msaa 0")));
        }
        Ok(target)
    }
}

impl Drop for Target {
    fn drop(&mut self) {
        // SAFETY: see the module.
        unsafe {
            self.id.into_iter().for_each(|id| self.gl.raw().delete_framebuffer(id));
            self.buffers.into_iter().flatten().for_each(|id| self.gl.raw().delete_renderbuffer(id));
        }
    }
}

/// An off-screen colour buffer with a depth buffer.
///
/// Multisampling is done here and not in the window, so that it is the same on every platform.
pub struct Framebuffer {
    size: [i32; 2],
    /// The image with one sample per pixel, which is the one that is read or shown.
    resolved: Target,
    /// The render target when multisampling is on.
    multisampled: Option<Target>,
    /// Whether `multisampled` may have been drawn into since it was last resolved.
    is_stale: Cell<bool>,
}

impl Framebuffer {
    /// Creates a framebuffer with 8 bits per channel and `samples` samples per pixel, up to the driver's
    /// maximum. 0 turns multisampling off.
    pub fn new(gl: &Gl, width: u32, height: u32, samples: u32) -> Result<Self> {
        let (size, samples) = ([width as i32, height as i32], samples.min(gl.limit(glow::MAX_SAMPLES)));
        let multisampled = (samples > 1).then(|| Target::new(gl, size, samples, glow::RGBA8)).transpose()?;
        Ok(Self {
            size,
            multisampled,
            is_stale: Cell::new(false),
            resolved: Target::new(gl, size, 0, glow::RGBA8)?,
        })
    }

    /// Creates a floating-point framebuffer, so that no colour is clamped or rounded. It has no
    /// multisampling.
    pub(crate) fn float(gl: &Gl, width: u32, height: u32) -> Result<Self> {
        let size = [width as i32, height as i32];
        Ok(Self {
            size,
            multisampled: None,
            is_stale: Cell::new(false),
            resolved: Target::new(gl, size, 0, glow::RGBA32F)?,
        })
    }

    pub(crate) fn is_multisampled(&self) -> bool {
        self.multisampled.is_some()
    }

    pub(crate) fn size(&self) -> [u32; 2] {
        self.size.map(|side| side as u32)
    }

    /// Makes this the render target, with a viewport that covers it. Bind it again after reading it.
    pub fn bind(&self) {
        self.is_stale.set(true);
        let gl = self.resolved.gl.raw();
        // SAFETY: see the module.
        unsafe {
            gl.bind_framebuffer(glow::FRAMEBUFFER, self.multisampled.as_ref().unwrap_or(&self.resolved).id);
            gl.viewport(0, 0, self.size[0], self.size[1]);
        }
    }

    /// Averages each pixel's samples, and binds the result for reading.
    fn resolve(&self) {
        let (gl, [width, height]) = (self.resolved.gl.raw(), self.size);
        // SAFETY: see the module.
        unsafe {
            gl.disable(glow::SCISSOR_TEST);
            if let Some(multisampled) = self.multisampled.as_ref().filter(|_| self.is_stale.take()) {
                gl.bind_framebuffer(glow::READ_FRAMEBUFFER, multisampled.id);
                gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, self.resolved.id);
                self.blit([0, 0], [width, height]);
            }
            gl.bind_framebuffer(glow::READ_FRAMEBUFFER, self.resolved.id);
        }
    }

    /// Copies the whole read framebuffer to the rectangle between two corners of the draw framebuffer.
    fn blit(&self, [x0, y0]: [i32; 2], [x1, y1]: [i32; 2]) {
        let (gl, [width, height]) = (self.resolved.gl.raw(), self.size);
        // SAFETY: see the module.
        unsafe {
            gl.blit_framebuffer(0, 0, width, height, x0, y0, x1, y1, glow::COLOR_BUFFER_BIT, glow::NEAREST)
        }
    }

    /// Waits until the GPU has finished drawing the image.
    #[cfg(feature = "cli")]
    pub(crate) fn finish(&self) {
        self.resolve();
        // SAFETY: see the module.
        unsafe { self.resolved.gl.raw().finish() }
    }

    /// Reads every pixel as a `T`, which must be the size that `format` and `kind` give. Top row first.
    fn read_as<T: bytemuck::Pod>(&self, format: u32, kind: u32) -> Vec<T> {
        let [width, height] = self.size;
        let mut pixels = vec![T::zeroed(); width as usize * height as usize];
        self.resolve();
        // SAFETY: see the module. There is room for every pixel, and each is a multiple of four
        // bytes, so rows are not padded.
        unsafe {
            let out = PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut pixels)));
            self.resolved.gl.raw().read_pixels(0, 0, width, height, format, kind, out);
        }
        pixels.rchunks(width as usize).flatten().copied().collect()
    }

    /// Reads the image back, or returns the OpenGL error that occurred while it was drawn.
    pub fn read(&self) -> Result<RgbImage> {
        let pixels: Vec<[u8; 4]> = self.read_as(glow::RGBA, glow::UNSIGNED_BYTE);
        self.resolved.gl.check_errors()?;
        let [width, height] = self.size();
        let mut image = RgbImage::new(width, height);
        image.pixels_mut().zip(pixels).for_each(|(pixel, [r, g, b, _])| *pixel = Rgb([r, g, b]));
        Ok(image)
    }

    /// Each pixel's colour as the shader wrote it, and whether a surface covers the pixel. Top row first.
    pub(crate) fn read_unclamped(&self) -> Result<Vec<(glm::DVec3, bool)>> {
        let colors: Vec<[f32; 4]> = self.read_as(glow::RGBA, glow::FLOAT);
        let depths: Vec<f32> = self.read_as(glow::DEPTH_COMPONENT, glow::FLOAT);
        self.resolved.gl.check_errors()?;
        Ok(colors
            .into_iter()
            .zip(depths)
            .map(|([r, g, b, _], depth)| (glm::vec3(r, g, b).cast(), depth < 1.0))
            .collect())
    }

    /// One pixel's colour as the shader wrote it. (0, 0) is the top left.
    pub(crate) fn read_pixel(&self, [x, y]: [u32; 2]) -> Result<glm::DVec3> {
        let mut color = [0.0_f32; 4];
        self.resolve();
        // SAFETY: see the module. There is room for the one pixel.
        unsafe {
            let out = PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut color)));
            self.resolved.gl.raw().read_pixels(
                x as i32,
                self.size[1] - 1 - y as i32,
                1,
                1,
                glow::RGBA,
                glow::FLOAT,
                out,
            );
        }
        self.resolved.gl.check_errors()?;
        Ok(glm::make_vec3(&color[..3]).cast())
    }

    /// Replaces the framebuffer's contents with an image of the same size.
    pub(crate) fn write(&self, image: &RgbImage) {
        let (gl, [width, height]) = (self.resolved.gl.raw(), self.size);
        let texels =
            RgbaImage::from_fn(image.width(), image.height(), |x, y| image.get_pixel(x, y).to_rgba());
        let texture = Texture::from_texels(&self.resolved.gl.0.context, &texels);
        self.is_stale.set(false);
        // SAFETY: see the module.
        unsafe {
            let source = gl.create_framebuffer().ok();
            gl.disable(glow::SCISSOR_TEST);
            gl.bind_framebuffer(glow::READ_FRAMEBUFFER, source);
            gl.framebuffer_texture_2d(
                glow::READ_FRAMEBUFFER,
                glow::COLOR_ATTACHMENT0,
                glow::TEXTURE_2D,
                texture.id,
                0,
            );
            gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, self.resolved.id);
            // The image has its top row first, so the copy flips it vertically.
            self.blit([0, height], [width, 0]);
            source.into_iter().for_each(|source| gl.delete_framebuffer(source));
        }
    }

    /// Copies the image to the window, with its bottom left corner at (`x`, `y`) from the window's bottom
    /// left.
    pub(crate) fn show(&self, x: i32, y: i32) {
        let (gl, [width, height]) = (self.resolved.gl.raw(), self.size);
        self.resolve();
        // SAFETY: see the module.
        unsafe {
            // Set alpha to 1, whatever the shader wrote. Otherwise the desktop would show through on Wayland.
            gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, self.resolved.id);
            gl.color_mask(false, false, false, true);
            gl.clear_color(0.0, 0.0, 0.0, 1.0);
            gl.clear(glow::COLOR_BUFFER_BIT);
            gl.color_mask(true, true, true, true);

            gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, None);
            self.blit([x, y], [x + width, y + height]);
            gl.bind_framebuffer(glow::FRAMEBUFFER, None);
        }
    }
}
