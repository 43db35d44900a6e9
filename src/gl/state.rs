//! The pipeline's switches.

use glm::Vec3;
use glow::HasContext;

use super::Gl;
use crate::scene::PolygonMode;

impl Gl {
    /// `glEnable` or `glDisable`
    pub(crate) fn switch(&self, capability: u32, on: bool) {
        // SAFETY: see the module.
        unsafe { if on { self.raw().enable(capability) } else { self.raw().disable(capability) } }
    }

    /// Clears the colour to `color` and the depth to the far plane.
    pub(crate) fn clear(&self, color: &Vec3) {
        // SAFETY: see the module.
        unsafe {
            self.raw().clear_color(color.x, color.y, color.z, 1.0);
            self.raw().clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
        }
    }

    pub(crate) fn polygon_mode(&self, mode: PolygonMode) {
        let mode = match mode {
            PolygonMode::Points => glow::POINT,
            PolygonMode::Lines => glow::LINE,
            PolygonMode::Fill => glow::FILL,
        };
        // SAFETY: see the module.
        unsafe { self.raw().polygon_mode(glow::FRONT_AND_BACK, mode) }
    }

    /// Says which winding faces the front. A mirrored object's is reversed.
    pub(crate) fn front_face(&self, mirrored: bool) {
        // SAFETY: see the module.
        unsafe { self.raw().front_face(if mirrored { glow::CW } else { glow::CCW }) }
    }

    /// In physical pixels.
    pub(crate) fn point_size(&self, size: f32) {
        // SAFETY: see the module.
        unsafe { (self.0.context.point_size)(size) }
    }

    /// Waits until everything has been drawn.
    pub(crate) fn finish(&self) {
        // SAFETY: see the module.
        unsafe { self.raw().finish() }
    }
}
