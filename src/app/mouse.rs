//! The mouse moves the camera.

use glm::{Vec2, vec2};
use winit::event::{MouseButton, MouseScrollDelta, WindowEvent};

use crate::scene::Camera;

/// Degrees of orbit for a drag over the picture's height.
const ORBIT_RATE: f32 = 180.0;
/// Zoom for each notch of the wheel.
const ZOOM_RATE: f32 = 1.1;

#[derive(Default)]
pub(super) struct Mouse {
    /// In physical pixels from the window's top left.
    position: Option<Vec2>,
    held: Option<MouseButton>,
}

impl Mouse {
    /// Returns whether the camera moved. `height` is the picture's, in physical pixels.
    pub fn handle(&mut self, event: &WindowEvent, shift: bool, height: f32, camera: &mut Camera) -> bool {
        match *event {
            WindowEvent::MouseInput { state, button, .. } => self.held = state.is_pressed().then_some(button),
            WindowEvent::Focused(false) => self.held = None,
            WindowEvent::CursorMoved { position, .. } => {
                let now = vec2(position.x as f32, position.y as f32);
                let moved = (now - self.position.replace(now).unwrap_or(now)) / height;
                match self.held {
                    Some(MouseButton::Left) if !shift => {
                        camera.orbit(-moved.x * ORBIT_RATE, moved.y * ORBIT_RATE)
                    }
                    Some(_) => camera.pan(-moved.x, moved.y),
                    None => return false,
                }
                return true;
            }
            WindowEvent::MouseWheel { delta, .. } => {
                camera.zoom(ZOOM_RATE.powf(match delta {
                    MouseScrollDelta::LineDelta(_, notches) => notches,
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y as f32 / 40.0,
                }));
                return true;
            }
            _ => {}
        }
        false
    }
}
