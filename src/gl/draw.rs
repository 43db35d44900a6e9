//! The OpenGL calls that draw one object: `glUniform` for each uniform, and then `glDrawElements`.

use std::ops::Range;
use std::sync::Arc;

use glm::{Vec3, Vec4};
use glow::HasContext;

use super::Gl;
use super::buffers::{Buffer, MeshBuffers};
use super::uniform::{Location, Slot, UniformData, UniformTarget};
use crate::glsl::GlslType;
use crate::scene::{Attribute, TriangleMesh};

/// A uniform's location in a linked program, like the result of `glGetUniformLocation`.
///
/// The shader may declare the uniform under another course's name, with a wider type, twice, or not at all.
/// [`Uniform::set`] handles each of these cases, so the caller does not have to.
pub struct Uniform {
    pub(crate) gl: Gl,
    pub(crate) targets: Vec<UniformTarget>,
}

impl Uniform {
    /// Uploads `value`. The program must be bound.
    pub fn set(&self, value: impl UniformData) {
        if let Some(integer) = value.as_integer().filter(|own| own.unsigned_abs() > 1 << f32::MANTISSA_DIGITS)
        {
            let exact = |target: &UniformTarget| vec![f64::from(integer); target.location.kind.components()];
            return self.targets.iter().for_each(|target| self.gl.set_exactly(target, &exact(target)));
        }
        value.with_numbers(|numbers| {
            for target in &self.targets {
                self.gl.set_numbers(target, numbers);
            }
        });
    }

    /// Whether the shader reads this uniform. An unused one is not an error, just as location −1 is not.
    pub fn is_used(&self) -> bool {
        !self.targets.is_empty()
    }
}

/// Which of a mesh's triangles to draw.
pub(crate) enum Triangles {
    Range(Range<usize>),
    /// The triangles of the range that face the eye, which is given in object space. Back faces may be drawn
    /// too, and the order may change.
    Facing(Range<usize>, Vec4),
    /// The triangles with these indices, in this order. They need a temporary index buffer.
    Listed(Vec<usize>),
}

impl Gl {
    /// Converts `numbers` to the type that the shader declares, and uploads them.
    pub(crate) fn set_numbers(&self, target: &UniformTarget, numbers: &[f32]) {
        let UniformTarget { location, padding, .. } = target;
        if !location.kind.is_sampler() {
            self.set_uniform(location, &location.kind.convert(numbers, *padding));
        }
    }

    /// Sets a uniform of the bound program, using as many of `numbers` as its type has components.
    /// For a sampler, the number is its texture unit.
    pub(crate) fn set_uniform(&self, location: &Location, numbers: &[f32; 16]) {
        let (gl, at) = match &location.slot {
            Slot::Plain(id) => (self.raw(), Some(id)),
            Slot::InBlock(member) => return member.set(self, location.kind, numbers),
            Slot::Attribute(index) => return self.set_attribute(*index, location.kind, numbers),
        };
        let [x, y, z, w, ..] = *numbers;
        // SAFETY: see the module. Each slice is one whole value.
        unsafe {
            match location.kind {
                // A bool uniform may be set with the float functions: zero is false.
                GlslType::Float(1) | GlslType::Bool(1) => gl.uniform_1_f32(at, x),
                GlslType::Float(2) | GlslType::Bool(2) => gl.uniform_2_f32(at, x, y),
                GlslType::Float(3) | GlslType::Bool(3) => gl.uniform_3_f32(at, x, y, z),
                GlslType::Float(_) | GlslType::Bool(_) => gl.uniform_4_f32(at, x, y, z, w),
                GlslType::Int(1) | GlslType::Sampler2D | GlslType::SamplerCube | GlslType::OtherSampler => {
                    gl.uniform_1_i32(at, x as i32)
                }
                GlslType::Int(2) => gl.uniform_2_i32(at, x as i32, y as i32),
                GlslType::Int(3) => gl.uniform_3_i32(at, x as i32, y as i32, z as i32),
                GlslType::Int(_) => gl.uniform_4_i32(at, x as i32, y as i32, z as i32, w as i32),
                GlslType::Uint(1) => gl.uniform_1_u32(at, x as u32),
                GlslType::Uint(2) => gl.uniform_2_u32(at, x as u32, y as u32),
                GlslType::Uint(3) => gl.uniform_3_u32(at, x as u32, y as u32, z as u32),
                GlslType::Uint(_) => gl.uniform_4_u32(at, x as u32, y as u32, z as u32, w as u32),
                GlslType::Matrix(2) => gl.uniform_matrix_2_f32_slice(at, false, &numbers[..4]),
                GlslType::Matrix(3) => gl.uniform_matrix_3_f32_slice(at, false, &numbers[..9]),
                GlslType::Matrix(_) => gl.uniform_matrix_4_f32_slice(at, false, numbers),
                GlslType::OtherMatrix => {}
            }
        }
    }

    /// Draws some of a mesh's triangles with the bound program, which reads `inputs` at the given
    /// locations. `color` is used for the `Color` attribute if the mesh has no vertex colours.
    pub(crate) fn draw_triangles(
        &self,
        mesh: &Arc<TriangleMesh>,
        triangles: Triangles,
        inputs: &[(u32, Attribute)],
        color: &Vec3,
    ) {
        let (gl, context) = (self.raw(), &self.0.context);
        // SAFETY: see the module. The triangles are the mesh's, whose indices are within its
        // vertices, and each array that is enabled has an entry for every vertex.
        unsafe {
            gl.bind_vertex_array(self.0.vertex_array.id);
            let buffers = self.0.meshes.get_or(mesh, || MeshBuffers::new(context, mesh));
            for &(location, attribute) in inputs {
                let upload = || {
                    let (size, floats) = attribute.data(mesh);
                    (!floats.is_empty()).then(|| {
                        (size, Buffer::new(context, glow::ARRAY_BUFFER, bytemuck::cast_slice(&floats)))
                    })
                };
                match buffers.attributes[attribute as usize].get_or_init(upload) {
                    Some((size, buffer)) => {
                        gl.bind_buffer(glow::ARRAY_BUFFER, buffer.id);
                        gl.vertex_attrib_pointer_f32(location, *size, glow::FLOAT, false, 0, 0);
                        gl.enable_vertex_attrib_array(location);
                    }
                    None if attribute == Attribute::Color => {
                        gl.vertex_attrib_4_f32(location, color.x, color.y, color.z, 1.0)
                    }
                    None => gl.vertex_attrib_4_f32(location, 0.0, 0.0, 0.0, 1.0),
                }
            }
            let (reordered, front_faces);
            let (indices, first, count) = match triangles {
                Triangles::Facing(ref range, eye)
                    if let Some((buffer, count)) = self.front_faces(mesh, range, &eye) =>
                {
                    front_faces = buffer;
                    (&*front_faces, 0, count)
                }
                Triangles::Range(range) | Triangles::Facing(range, _) => {
                    (&buffers.indices, range.start, mesh.triangles().get(range).map_or(0, <[_]>::len))
                }
                Triangles::Listed(order) => {
                    let listed: Vec<[u32; 3]> =
                        order.into_iter().filter_map(|index| mesh.triangles().get(index).copied()).collect();
                    reordered =
                        Buffer::new(context, glow::ELEMENT_ARRAY_BUFFER, bytemuck::cast_slice(&listed));
                    (&reordered, 0, listed.len())
                }
            };
            gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, indices.id);
            let first_byte = first * size_of::<[u32; 3]>();
            gl.draw_elements(glow::TRIANGLES, 3 * count as i32, glow::UNSIGNED_INT, first_byte as i32);
            inputs.iter().for_each(|&(location, _)| gl.disable_vertex_attrib_array(location));
        }
    }

    /// Draws one triangle whose vertex shader reads nothing but `gl_VertexID`.
    pub(crate) fn draw_bare_triangle(&self) {
        // SAFETY: see the module. No array is enabled, so none is read.
        unsafe {
            self.raw().bind_vertex_array(self.0.vertex_array.id);
            self.raw().draw_arrays(glow::TRIANGLES, 0, 3);
        }
    }

    /// Draws one point, at the origin of object space, with the bound program.
    pub(crate) fn draw_point(&self, inputs: &[(u32, Attribute)]) {
        let gl = self.raw();
        // SAFETY: see the module. The buffer holds the one vertex that is read.
        unsafe {
            gl.bind_vertex_array(self.0.vertex_array.id);
            gl.bind_buffer(glow::ARRAY_BUFFER, self.0.vertex_array.origin.id);
            for &(location, _) in inputs {
                gl.vertex_attrib_pointer_f32(location, 3, glow::FLOAT, false, 0, 0);
                gl.enable_vertex_attrib_array(location);
            }
            gl.draw_arrays(glow::POINTS, 0, 1);
            inputs.iter().for_each(|&(location, _)| gl.disable_vertex_attrib_array(location));
        }
    }
}
