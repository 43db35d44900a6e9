//! Uniform blocks. Each block gets a buffer, and a member is set by writing at its offset in that buffer.

use glow::HasContext;

use super::Gl;
use super::buffers::Buffer;
use crate::glsl::GlslType;

/// Where a member of a block is, as the driver has laid it out.
#[derive(Clone, Copy, Debug)]
pub(super) struct BlockMember {
    buffer: Option<glow::Buffer>,
    /// The offset and the matrix stride are in bytes.
    offset: i32,
    matrix_stride: i32,
    is_row_major: bool,
}

/// The buffers of a linked program's blocks. A block's index is its binding point too.
#[derive(Default)]
pub(super) struct Blocks(Vec<Buffer>);

impl Blocks {
    /// Creates a buffer for each block, filled with zeros as ordinary uniforms are.
    pub fn new(gl: &Gl, program: glow::Program) -> Self {
        let raw = gl.raw();
        // SAFETY: see the module. Each index is below the count.
        unsafe {
            let buffer = |block: u32| {
                raw.uniform_block_binding(program, block, block);
                let size =
                    raw.get_active_uniform_block_parameter_i32(program, block, glow::UNIFORM_BLOCK_DATA_SIZE);
                Buffer::new(&gl.0.context, glow::UNIFORM_BUFFER, &vec![0; size as usize])
            };
            Self(
                (0..raw.get_program_parameter_i32(program, glow::ACTIVE_UNIFORM_BLOCKS) as u32)
                    .map(buffer)
                    .collect(),
            )
        }
    }

    pub fn bind(&self, gl: &Gl) {
        for (block, buffer) in (0..).zip(&self.0) {
            // SAFETY: see the module.
            unsafe { gl.raw().bind_buffer_base(glow::UNIFORM_BUFFER, block, buffer.id) }
        }
    }

    /// The layout of one element of the active uniform with this index. `None` if it is not in a block.
    pub fn member(&self, gl: &Gl, program: glow::Program, uniform: u32, element: i32) -> Option<BlockMember> {
        // SAFETY: see the module. The query is for one uniform, so it returns one number.
        let query = |what| unsafe { gl.raw().get_active_uniforms_parameter(program, &[uniform], what)[0] };
        Some(BlockMember {
            buffer: self.0.get(usize::try_from(query(glow::UNIFORM_BLOCK_INDEX)).ok()?)?.id,
            offset: query(glow::UNIFORM_OFFSET) + element * query(glow::UNIFORM_ARRAY_STRIDE),
            matrix_stride: query(glow::UNIFORM_MATRIX_STRIDE),
            is_row_major: query(glow::UNIFORM_IS_ROW_MAJOR) != 0,
        })
    }
}

impl BlockMember {
    pub fn set(&self, gl: &Gl, kind: GlslType, numbers: &[f32; 16]) {
        let (vectors, size) =
            if let GlslType::Matrix(side) = kind { (side, side) } else { (1, kind.components()) };
        let bits = |number: f32| match kind {
            GlslType::Int(_) | GlslType::Uint(_) => number as i64 as u32,
            GlslType::Bool(_) => u32::from(number != 0.0),
            _ => number.to_bits(),
        };
        for vector in 0..vectors {
            let at = |i: usize| {
                if self.is_row_major && vectors > 1 { i * size + vector } else { vector * size + i }
            };
            let words: [u32; 4] = std::array::from_fn(|i| bits(numbers[at(i).min(15)]));
            self.set_column(gl, vector, &words[..size]);
        }
    }

    /// Writes a vector, or one of a matrix's.
    pub fn set_column(&self, gl: &Gl, column: usize, words: &[u32]) {
        let offset = self.offset + column as i32 * self.matrix_stride;
        // SAFETY: see the module. The driver gave the offset and the stride, for this type.
        unsafe {
            gl.raw().bind_buffer(glow::UNIFORM_BUFFER, self.buffer);
            gl.raw().buffer_sub_data_u8_slice(glow::UNIFORM_BUFFER, offset, bytemuck::cast_slice(words));
        }
    }
}
