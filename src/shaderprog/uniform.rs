//! A cached uniform location.

use std::sync::Arc;

use glm::{Mat3, Mat4, Vec2, Vec3, Vec4};

use super::Feed;
use super::names::Shape;
use crate::gl::{Gl, GlslType, Location};
use crate::scene::ImageTexture;

/// Where a value goes in a linked program: what `glGetUniformLocation` returns, and a little more.
///
/// The shader may have the uniform under another course's name, or in a wider type, or twice, or
/// not at all. Setting it does the right thing in each case, so no caller has to care.
pub struct Uniform {
    gl: Gl,
    targets: Vec<Target>,
}

#[derive(Clone, Copy)]
pub(super) struct Target {
    location: Location,
    unit: u32,
    /// Fills the components that the value lacks: 0 for a direction's w, and otherwise 1.
    padding: f32,
}

impl Target {
    pub fn of(feed: &Feed) -> Option<Self> {
        let is_direction = feed.source.is_some_and(|source| source.shape == Shape::Direction);
        Some(Self {
            location: feed.location?,
            unit: feed.unit,
            padding: if is_direction { 0.0 } else { 1.0 },
        })
    }

    /// Converts `value` to the declared type, and uploads it.
    pub fn set(&self, gl: &Gl, value: &[f32]) {
        let mut numbers = [self.padding; 16];
        match (self.location.kind, value) {
            (kind, _) if kind.is_sampler() => return,
            (GlslType::Matrix(size), _) => {
                // The upper left part of a larger matrix; the identity round a smaller one.
                let given = value.len().isqrt();
                for (column, row) in (0..size).flat_map(|column| (0..size).map(move |row| (column, row))) {
                    let identity = f32::from(column == row);
                    numbers[column * size + row] =
                        if column.max(row) < given { value[column * given + row] } else { identity };
                }
            }
            (_, &[one]) => numbers.fill(one),
            _ => numbers.iter_mut().zip(value).for_each(|(number, given)| *number = *given),
        }
        gl.set_uniform(&self.location, &numbers);
    }

    pub fn set_texture(&self, gl: &Gl, texture: Option<&Arc<ImageTexture>>) {
        self.set_sampler(gl, |gl, unit| match texture {
            Some(panorama) if self.location.kind == GlslType::SamplerCube => {
                gl.bind_environment(unit, panorama.as_panorama(), false)
            }
            _ => gl.bind_texture(unit, texture),
        });
    }

    fn set_sampler(&self, gl: &Gl, bind: impl Fn(&Gl, u32)) {
        if self.location.kind.is_sampler() {
            bind(gl, self.unit);
            gl.set_uniform(&self.location, &[self.unit as f32; 16]);
        }
    }
}

impl Uniform {
    pub(super) fn new(gl: &Gl, targets: Vec<Target>) -> Self {
        Self { gl: gl.clone(), targets }
    }

    /// Whether the shader reads it. A uniform that it does not is normal, like location −1.
    pub fn is_used(&self) -> bool {
        !self.targets.is_empty()
    }

    /// Uploads `value`. The program must be bound.
    pub fn set(&self, value: impl UniformData) {
        value.with_numbers(|numbers| self.targets.iter().for_each(|target| target.set(&self.gl, numbers)));
    }

    /// Points a sampler at whatever `bind` puts in its texture unit.
    pub(super) fn set_sampler(&self, bind: impl Fn(&Gl, u32)) {
        self.targets.iter().for_each(|target| target.set_sampler(&self.gl, &bind));
    }

    /// Points a sampler at `texture`, or at plain white. The program must be bound.
    pub fn set_texture(&self, texture: Option<&Arc<ImageTexture>>) {
        self.targets.iter().for_each(|target| target.set_texture(&self.gl, texture));
    }
}

/// A value that [`Uniform::set`] takes: `f32`, `i32`, `bool`, and glm's vectors and matrices.
pub trait UniformData {
    /// Calls `upload` with the components, a matrix's column by column.
    fn with_numbers(&self, upload: impl FnOnce(&[f32]));
}

macro_rules! uniform_data {
    ($($type:ty),+ => |$value:ident| $numbers:expr) => {$(
        impl UniformData for $type {
            fn with_numbers(&self, upload: impl FnOnce(&[f32])) {
                let $value = self;
                upload($numbers);
            }
        }
    )+};
}
uniform_data!(f32 => |value| &[*value]);
uniform_data!(i32 => |value| &[*value as f32]);
uniform_data!(bool => |value| &[f32::from(*value)]);
uniform_data!(Vec2, Vec3, Vec4, Mat3, Mat4 => |value| value.as_slice());
