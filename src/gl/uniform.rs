//! Uniform locations, and the values that can be uploaded to them. The `glUniform` calls are in `draw.rs`.

use glm::{Mat3, Mat4, Vec2, Vec3, Vec4};

use super::blocks::BlockMember;
use crate::glsl::GlslType;
use crate::scene::SampledImage;

impl GlslType {
    pub(crate) fn from_gl(constant: u32) -> Self {
        let size = |first: u32| (constant - first) as usize + 2;
        match constant {
            glow::FLOAT => Self::Float(1),
            glow::INT => Self::Int(1),
            glow::UNSIGNED_INT => Self::Uint(1),
            glow::BOOL => Self::Bool(1),
            glow::FLOAT_VEC2..=glow::FLOAT_VEC4 => Self::Float(size(glow::FLOAT_VEC2)),
            glow::INT_VEC2..=glow::INT_VEC4 => Self::Int(size(glow::INT_VEC2)),
            glow::UNSIGNED_INT_VEC2..=glow::UNSIGNED_INT_VEC4 => Self::Uint(size(glow::UNSIGNED_INT_VEC2)),
            glow::BOOL_VEC2..=glow::BOOL_VEC4 => Self::Bool(size(glow::BOOL_VEC2)),
            glow::FLOAT_MAT2..=glow::FLOAT_MAT4 => Self::Matrix(size(glow::FLOAT_MAT2)),
            glow::FLOAT_MAT2x3..=glow::FLOAT_MAT4x3 => Self::OtherMatrix,
            glow::SAMPLER_2D => Self::Sampler2D,
            glow::SAMPLER_CUBE => Self::SamplerCube,
            _ => Self::OtherSampler,
        }
    }
}

/// A uniform's location in its program, and its declared type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Location {
    pub(super) slot: Slot,
    pub kind: GlslType,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Slot {
    Plain(glow::UniformLocation),
    InBlock(BlockMember),
    /// An attribute at this location. With no array enabled, it holds one value for a whole draw, as a uniform does.
    Attribute(u32),
}

/// One uniform of a linked program, with what is needed to upload a value to it.
#[derive(Clone, Copy)]
pub(crate) struct UniformTarget {
    pub location: Location,
    /// The texture unit that is reserved for this uniform, if it is a sampler.
    pub unit: u32,
    /// The w that is added when a `vec3` is uploaded to a `vec4`: 0 for a direction, and otherwise 1.
    pub padding: f32,
}

/// Anything that a uniform can hold.
pub(crate) enum Value {
    /// The components, and how many of them are used. A matrix is in column-major order.
    Numbers([f32; 16], usize),
    Image(SampledImage),
    /// The frame's shadow maps, which are on the GPU.
    ShadowMaps,
    /// One layer of the shadow maps, as a 2D texture.
    ShadowMap(usize),
    /// No value: the uniform is left unchanged.
    Nothing,
}

/// A value that [`Uniform::set`](super::Uniform::set) takes: `f32`, `i32`, `bool`, or a glm vector or matrix.
pub trait UniformData {
    /// Calls `upload` with the components. A matrix's are in column-major order.
    fn with_numbers(&self, upload: impl FnOnce(&[f32]));

    /// The value itself, if it is an integer, since an `f32` would round a large one.
    fn as_integer(&self) -> Option<i32> {
        None
    }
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
uniform_data!(bool => |value| &[f32::from(*value)]);
uniform_data!(Vec2, Vec3, Vec4, Mat3, Mat4 => |value| value.as_slice());

impl UniformData for i32 {
    fn with_numbers(&self, upload: impl FnOnce(&[f32])) {
        upload(&[*self as f32]);
    }

    fn as_integer(&self) -> Option<i32> {
        Some(*self)
    }
}
