//! Two uploads that the lecture's shaders never need: a large integer, and one value for an attribute.

use glow::HasContext;

use super::Gl;
use super::uniform::{Location, Slot, UniformTarget};
use crate::glsl::GlslType;

impl Gl {
    /// Uploads a number for each component. An `f32` would round an integer above 2²⁴.
    pub(crate) fn set_exactly(&self, target: &UniformTarget, numbers: &[f64]) {
        let (gl, Location { slot, kind }) = (self.raw(), target.location);
        let words = Vec::from_iter(numbers.iter().take(kind.components()).map(|&own| own as i64 as u32));
        // SAFETY: see the module. Each slice is one whole value.
        unsafe {
            match (slot, kind) {
                (Slot::InBlock(member), GlslType::Int(_) | GlslType::Uint(_)) => {
                    member.set_column(self, 0, &words)
                }
                (Slot::Plain(at), GlslType::Int(1)) => {
                    gl.uniform_1_i32_slice(Some(&at), bytemuck::cast_slice(&words))
                }
                (Slot::Plain(at), GlslType::Int(2)) => {
                    gl.uniform_2_i32_slice(Some(&at), bytemuck::cast_slice(&words))
                }
                (Slot::Plain(at), GlslType::Int(3)) => {
                    gl.uniform_3_i32_slice(Some(&at), bytemuck::cast_slice(&words))
                }
                (Slot::Plain(at), GlslType::Int(_)) => {
                    gl.uniform_4_i32_slice(Some(&at), bytemuck::cast_slice(&words))
                }
                (Slot::Plain(at), GlslType::Uint(1)) => gl.uniform_1_u32_slice(Some(&at), &words),
                (Slot::Plain(at), GlslType::Uint(2)) => gl.uniform_2_u32_slice(Some(&at), &words),
                (Slot::Plain(at), GlslType::Uint(3)) => gl.uniform_3_u32_slice(Some(&at), &words),
                (Slot::Plain(at), GlslType::Uint(_)) => gl.uniform_4_u32_slice(Some(&at), &words),
                _ => self.set_numbers(target, &Vec::from_iter(numbers.iter().map(|&own| own as f32))),
            }
        }
    }

    /// `glVertexAttrib`. Each column of a matrix has a location of its own.
    pub(super) fn set_attribute(&self, index: u32, kind: GlslType, numbers: &[f32; 16]) {
        let (gl, columns) = (self.raw(), if let GlslType::Matrix(size) = kind { size } else { 1 });
        for (index, column) in (index..).zip(numbers.windows(4).step_by(columns).take(columns)) {
            let [x, y, z, w] = std::array::from_fn(|row| column[row]);
            // SAFETY: see the module.
            unsafe {
                match kind {
                    GlslType::Int(_) => gl.vertex_attrib_4_i32(index, x as i32, y as i32, z as i32, w as i32),
                    GlslType::Uint(_) => {
                        gl.vertex_attrib_4_u32(index, x as u32, y as u32, z as u32, w as u32)
                    }
                    _ => gl.vertex_attrib_4_f32(index, x, y, z, w),
                }
            }
        }
    }
}
