//! A whole picture: one shader's, or two shaders' side by side, or their difference.

use super::{ShaderLib, guard, render_scene, setup_render_state};
use crate::error::Result;
use crate::gl::{Framebuffer, Gl};
use crate::scene::{Frame, Scene};

/// What a difference between two pictures is multiplied by, to make a small one visible.
pub(crate) const DIFFERENCE_GAIN: u8 = 4;

/// One frame with one shader, into `target`.
pub(crate) fn draw_frame(
    gl: &Gl,
    target: &Framebuffer,
    scene: &Scene,
    shaders: &ShaderLib,
    frame: &Frame,
) -> Result<()> {
    if shaders.surface().guard.is_needed() {
        return guard::draw(gl, target, scene, shaders, frame);
    }
    target.bind();
    setup_render_state(gl);
    render_scene(gl, scene, shaders, frame);
    Ok(())
}

/// As [`draw_frame`], with the scene's second shader too if it has one.
pub(crate) fn draw_picture(
    gl: &Gl,
    target: &Framebuffer,
    scene: &Scene,
    shaders: &ShaderLib,
    frame: &Frame,
) -> Result<()> {
    match shaders.compared.as_deref() {
        None => draw_frame(gl, target, scene, shaders, frame)?,
        Some(right) if scene.inspection.difference => {
            draw_frame(gl, target, scene, shaders, frame)?;
            let mut picture = target.read()?;
            draw_frame(gl, target, scene, right, frame)?;
            picture
                .iter_mut()
                .zip(target.read()?.iter())
                .for_each(|(left, right)| *left = left.abs_diff(*right).saturating_mul(DIFFERENCE_GAIN));
            target.write(&picture);
        }
        Some(right) => {
            for guarded in [shaders, right].into_iter().filter(|shaders| shaders.surface().guard.is_needed())
            {
                guard::draw(gl, target, scene, guarded, frame)?;
            }
            target.bind();
            setup_render_state(gl);
            let divider = scene.inspection.divider_column(frame.width);
            for (columns, shaders) in [(0..divider, shaders), (divider..frame.width, right)] {
                gl.scissor(columns, 0..frame.height);
                render_scene(gl, scene, shaders, frame);
            }
        }
    }
    Ok(())
}
