//! Drawing with a shader whose loops may never end.
//!
//! `glsl` adds a counter that stops the shader's loops at an iteration limit, and outputs a marker colour for
//! any fragment that was stopped. The limit starts low, and grows only as far as the fragments that do finish
//! need. An endless loop therefore runs to the full limit at one pixel only, never at all of them. A loop whose bound
//! is a uniform needs none of this, if that uniform's value shows that it ends.

use std::cell::Cell;

use glm::Vec3;

use super::cpu::{CpuProgram, Draw, Geometry};
use super::interpreter::Recording;
use crate::error::Result;
use crate::gl::{Framebuffer, Gl, Value};
use crate::glsl::{GUARD_ITERATIONS, GUARD_MARK, Stage};
use crate::limits;
use crate::render::{ShaderLib, render_scene, setup_render_state};
use crate::scene::{Frame, Scene};
use crate::shaderprog::ShaderProg;

/// The marker colour, a magenta, and one as far from it as can be.
const MARK: [u8; 3] = [251, 3, 247];
const OTHER_MARK: [u8; 3] = [0, 255, 0];

/// The initial iteration limit for a fragment, and the factor by which it grows when it is too low.
const FIRST_LIMIT: u32 = 16;
const GROWTH: u32 = 4;

/// Where a loop did not end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stuck {
    Vertex,
    /// The pixel's coordinates, from the top left.
    Pixel([u32; 2]),
}

pub(crate) struct LoopGuard {
    /// The iteration limit for a fragment's loops. `None` if the source code shows that every loop ends.
    limit: Cell<Option<u32>>,
    /// Where a loop was stopped in the last frame, if anywhere.
    pub stuck: Cell<Option<Stuck>>,
}

impl LoopGuard {
    pub(super) fn of(shader: &ShaderProg) -> Self {
        let is_guarded =
            GUARD_ITERATIONS.iter().chain([&GUARD_MARK]).any(|name| shader.program.location(name).is_some());
        Self { limit: Cell::new(is_guarded.then_some(FIRST_LIMIT)), stuck: Cell::new(None) }
    }

    pub fn is_needed(&self) -> bool {
        self.limit.get().is_some()
    }

    /// Draws a frame into `target`, and records any endless loop in `stuck`.
    pub(super) fn draw(
        &self,
        gl: &Gl,
        target: &Framebuffer,
        scene: &Scene,
        shaders: &ShaderLib,
        frame: &Frame,
    ) -> Result<()> {
        let shader = shaders.surface.base();
        self.stuck.set(None);
        let stages = &shader.bindings.source.stages;
        let program = CpuProgram::of(shader).ok();
        let ends =
            |stage: Stage| program.as_ref().is_some_and(|program| ends_in(program, stage, scene, frame));
        // A vertex has no colour to mark, but there are few enough vertices to run them on the CPU first.
        if !stages[0].surely_ends {
            let is_stuck = program.as_ref().map(|program| {
                !ends(Stage::Vertex)
                    && Geometry::run(program, Draw::all(scene, frame), Recording::Results).is_stuck
            });
            self.stuck.set((is_stuck == Some(true)).then_some(Stuck::Vertex));
            let iterations = match is_stuck {
                Some(true) => 0,
                Some(false) => limits::LOOP_ITERATIONS,
                None => limits::UNWATCHED_ITERATIONS,
            };
            set_limit(shader, Stage::Vertex, iterations);
        }
        // Draws the frame, or `only` one pixel of it.
        let draw = |iterations: u32, mark: [u8; 3], only: Option<[u32; 2]>| {
            set_limit(shader, Stage::Fragment, iterations);
            set_uniform(shader, GUARD_MARK, (Vec3::from(mark.map(f32::from)) / 255.0).as_slice());
            target.bind();
            setup_render_state(gl);
            if let Some([x, y]) = only {
                gl.scissor(x..x + 1, frame.height - 1 - y..frame.height - y);
            }
            render_scene(gl, scene, shaders, frame);
        };
        if stages.last().is_some_and(|stage| stage.surely_ends) || ends(Stage::Fragment) {
            draw(limits::LOOP_ITERATIONS, MARK, None);
            return Ok(());
        }
        // The first pixel that depends on the marker colour. Multisampling and blending mix it with other colours.
        let first_stopped = |iterations: u32, only: Option<[u32; 2]>| {
            let image_with = |mark| {
                draw(iterations, mark, only);
                target.read()
            };
            let is_unmixed = only.is_none()
                && (shader.bindings.fills_the_window
                    || !target.is_multisampled() && !shader.bindings.reads(&["opacity"]));
            let other = (!is_unmixed).then(|| image_with(OTHER_MARK)).transpose()?;
            let image = image_with(MARK)?;
            let is_marked = |&(x, y, color): &(u32, u32, &image::Rgb<u8>)| {
                other.as_ref().map_or(color.0 == MARK, |other| other[(x, y)] != *color)
            };
            Result::<_>::Ok(image.enumerate_pixels().find(is_marked).map(|(x, y, _)| [x, y]))
        };
        let mut limit = self.limit.get().unwrap_or(FIRST_LIMIT);
        while let Some(pixel) = first_stopped(limit, None)? {
            if first_stopped(limits::LOOP_ITERATIONS, Some(pixel))?.is_some() {
                self.stuck.set(self.stuck.get().or(Some(Stuck::Pixel(pixel))));
                break;
            }
            if limit == limits::LOOP_ITERATIONS {
                break;
            }
            limit = limits::LOOP_ITERATIONS.min(GROWTH * limit);
        }
        self.limit.set(Some(limit));
        set_limit(shader, Stage::Fragment, limit);
        Ok(())
    }
}

/// Whether the uniforms that are the same for every object, such as a count of lights, show that a stage's loops end.
fn ends_in(program: &CpuProgram, stage: Stage, scene: &Scene, frame: &Frame) -> bool {
    let draw = Draw::of_nothing(scene.clone(), *frame, glm::identity());
    let known = |row: usize| {
        let slot =
            program.uniforms[usize::from(stage == Stage::Fragment)].iter().find(|slot| slot.first == row)?;
        let is_steady = slot.uniform.source.is_none_or(|source| source.name().ends_with("Count"));
        let is_exact = slot.uniform.integers(&scene.uniforms).is_none();
        let Value::Numbers([number, ..], 1) = slot.uniform.value(&draw.call()) else { return None };
        (is_steady && is_exact).then_some(f64::from(number))
    };
    program.stage(stage).tree.ends_with(&known)
}

fn set_limit(shader: &ShaderProg, stage: Stage, iterations: u32) {
    set_uniform(shader, GUARD_ITERATIONS[stage as usize], &[iterations as f32]);
}

fn set_uniform(shader: &ShaderProg, name: &str, value: &[f32]) {
    if let Some(location) = shader.program.location(name) {
        shader.bind();
        shader.program.gl.set_uniform(&location, &location.kind.convert(value, 1.0));
        shader.unbind();
    }
}
