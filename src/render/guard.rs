//! Drawing with a shader whose loops may never end.
//!
//! Its loops are cut short after so many turns, and a fragment that is cut gets a colour of its
//! own. The allowance starts low, and grows only as far as some pixel that does end needs it to.
//! So an endless loop costs the full allowance at one pixel, and never at all of them.

use glm::Vec3;

use super::{ShaderLib, render_scene, setup_render_state};
use crate::cpu::{Draw, Geometry, Program};
use crate::error::Result;
use crate::gl::{Framebuffer, Gl};
use crate::glsl::Stage;
use crate::interpreter::Watch;
use crate::limits;
use crate::scene::{Frame, Scene};
use crate::shaderprog::Stuck;

/// Two magentas. A pixel that only happens to have the first will not have the second.
const MARKS: [[u8; 3]; 2] = [[251, 3, 247], [243, 7, 253]];

/// As [`draw_frame`](super::draw_frame). What was found is left in the shader's guard.
pub(super) fn draw(
    gl: &Gl,
    target: &Framebuffer,
    scene: &Scene,
    shaders: &ShaderLib,
    frame: &Frame,
) -> Result<()> {
    let (shader, guard) = (shaders.surface(), &shaders.surface().guard);
    guard.stuck.set(None);
    // A vertex has no colour to mark, but there are few enough to run on the CPU first.
    if !shader.source.stages[0].surely_ends {
        let is_stuck = Program::of(shader)
            .map(|program| Geometry::run(&program, Draw::all(scene, frame), Watch::Results).is_stuck);
        guard.stuck.set((is_stuck == Ok(true)).then_some(Stuck::Vertex));
        let turns = is_stuck
            .map_or(limits::UNWATCHED_TURNS, |is_stuck| if is_stuck { 0 } else { limits::LOOP_TURNS });
        shader.allow_turns(Stage::Vertex, turns);
    }
    let draw = |turns: u32, mark: [u8; 3], only: Option<[u32; 2]>| {
        shader.allow_turns(Stage::Fragment, turns);
        shader.mark_with(Vec3::from(mark.map(f32::from)) / 255.0);
        target.bind();
        setup_render_state(gl);
        only.into_iter().for_each(|[x, y]| gl.scissor(x..x + 1, frame.height - 1 - y..frame.height - y));
        render_scene(gl, scene, shaders, frame);
        let picture = target.read()?;
        Result::<_>::Ok(
            picture.enumerate_pixels().find(|(.., color)| color.0 == mark).map(|(x, y, _)| [x, y]),
        )
    };
    while let Some(pixel) = draw(guard.turns.get(), MARKS[0], None)? {
        if draw(limits::LOOP_TURNS, MARKS[1], Some(pixel))?.is_some() {
            guard.stuck.set(guard.stuck.get().or(Some(Stuck::Pixel(pixel))));
            break;
        }
        if guard.turns.replace(limits::LOOP_TURNS.min(4 * guard.turns.get())) == limits::LOOP_TURNS {
            break;
        }
    }
    shader.allow_turns(Stage::Fragment, guard.turns.get());
    Ok(())
}
