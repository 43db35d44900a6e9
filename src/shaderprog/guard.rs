//! The state of the guard on a program's loops. `render/guard.rs` works it.

use std::cell::Cell;

use glm::Vec3;

use super::ShaderProg;
use super::uniform::fit;
use crate::gl::ActiveUniform;
use crate::glsl::{GUARD_MARK, GUARD_TURNS, Stage};

/// Where a loop did not end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stuck {
    Vertex,
    /// From the top left.
    Pixel([u32; 2]),
}

pub(crate) struct Guard {
    /// None if the text shows that every loop ends.
    uniforms: Vec<ActiveUniform>,
    /// What a fragment's loops are allowed.
    pub turns: Cell<u32>,
    /// In the last frame.
    pub stuck: Cell<Option<Stuck>>,
}

impl Guard {
    /// Takes its own uniforms out of `active`.
    pub(super) fn take_from(active: &mut Vec<ActiveUniform>) -> Self {
        let is_own =
            |uniform: &mut ActiveUniform| uniform.name == GUARD_MARK || GUARD_TURNS.contains(&&*uniform.name);
        Self {
            uniforms: active.extract_if(.., is_own).collect(),
            turns: Cell::new(16),
            stuck: Cell::new(None),
        }
    }

    pub fn is_needed(&self) -> bool {
        !self.uniforms.is_empty()
    }
}

impl ShaderProg {
    pub(crate) fn allow_turns(&self, stage: Stage, turns: u32) {
        self.set_guard(GUARD_TURNS[stage as usize], &[turns as f32]);
    }

    /// Sets the colour of a fragment whose loops were cut short.
    pub(crate) fn mark_with(&self, color: Vec3) {
        self.set_guard(GUARD_MARK, color.as_slice());
    }

    fn set_guard(&self, name: &str, value: &[f32]) {
        if let Some(location) =
            self.guard.uniforms.iter().find(|own| own.name == name).and_then(|own| own.location)
        {
            self.bind();
            self.program.gl.set_uniform(&location, &fit(location.kind, None, value));
            self.unbind();
        }
    }
}
