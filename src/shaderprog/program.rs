//! [`ShaderProg`], the base class of the lecture's shader programs.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use glm::Vec3;

use crate::error::Result;
use crate::gl::{Gl, Program, Triangles, Uniform, UniformTarget, Value};
use crate::glsl::binding::{Bindings, Source, UniformBinding, user_integers};
use crate::glsl::{ShaderSource, Stage, StageSource};
use crate::load::{File, Loader, ShaderFiles};
use crate::scene::{SampledImage, SubMesh, TriangleMesh, UniformValue};

/// A linked vertex and fragment shader, with the locations of their uniforms.
pub struct ShaderProg {
    /// The OpenGL program object, with the locations of its uniforms.
    pub(crate) program: Program,
    /// Which of the scene's values each uniform and attribute gets.
    pub(crate) bindings: Bindings,
}

impl ShaderProg {
    /// Compiles and links two files, and prints any warnings.
    pub fn load_from_files(gl: &Gl, vertex: impl AsRef<Path>, fragment: impl AsRef<Path>) -> Result<Self> {
        let [vertex, fragment] = [vertex.as_ref(), fragment.as_ref()].map(|path| File::Disk(path.to_owned()));
        let files = ShaderFiles { vertex: Some(vertex), geometry: None, fragment };
        Loader::reporting(|loader| {
            Self::link(gl, ShaderSource::load(loader, &files)?, &BTreeMap::new(), loader)
        })
    }

    /// Compiles and links anything that `--shader` accepts: a built-in name, or the path of a shader pair.
    pub fn load(gl: &Gl, name_or_path: &str) -> Result<Self> {
        Loader::reporting(|loader| Self::find(gl, name_or_path, &BTreeMap::new(), loader))
    }

    pub(crate) fn find(
        gl: &Gl,
        shader: &str,
        binds: &BTreeMap<String, String>,
        loader: &mut Loader,
    ) -> Result<Self> {
        Self::link(gl, ShaderSource::find(loader, shader)?, binds, loader)
    }

    /// `binds` are the user's bindings, from a name in the shader to a source. Warnings go to `loader`.
    pub(crate) fn link(
        gl: &Gl,
        source: ShaderSource,
        binds: &BTreeMap<String, String>,
        loader: &mut Loader,
    ) -> Result<Self> {
        let program = Program::link(gl, &source, &mut loader.warnings)?;
        loader.warnings.extend(source.check_varyings()?);
        // A geometry shader cannot be traced either, but that is reported only when a trace is requested.
        let is_unreadable =
            |stage: &StageSource| stage.stage != Stage::Geometry && stage.tree.problem.is_some();
        loader.warnings.extend(source.why_untraceable().filter(|_| source.stages.iter().any(is_unreadable)));
        let bindings = Bindings::resolve(source, &program.uniforms, &program.attributes, binds, loader)?;
        Ok(Self { program, bindings })
    }

    /// `glUseProgram`: the draws that follow use this program.
    pub fn bind(&self) {
        self.program.bind();
    }

    /// `glUseProgram(0)`
    pub fn unbind(&self) {
        self.program.unbind();
    }

    /// `glGetUniformLocation`: finds the uniform called `name`. A standard name also finds uniforms that hold
    /// the same value under another course's name. Look it up once and keep it, as the typed programs do.
    pub fn uniform(&self, name: &str) -> Uniform {
        let targets = self.bindings.claim(name).into_iter().filter_map(|binding| self.target(binding));
        Uniform { gl: self.program.gl.clone(), targets: targets.collect() }
    }

    /// The uniform that a binding's value is uploaded to. `None` if the driver has optimised it away.
    pub(super) fn target(&self, binding: &UniformBinding) -> Option<UniformTarget> {
        let source = binding.source.filter(|_| !binding.is_taken_over());
        Some(UniformTarget {
            location: self.program.locations[binding.slot?],
            unit: binding.unit,
            padding: source.map_or(1.0, Source::padding),
        })
    }

    /// Draws one sub-mesh. The program must be bound, and its uniforms set.
    /// `color` is the value of the `Color` attribute if the mesh has no vertex colours.
    pub fn draw(&self, mesh: &Arc<TriangleMesh>, sub_mesh: &SubMesh, color: &Vec3) {
        let triangles = Triangles::Range(sub_mesh.triangles.clone());
        self.program.gl.draw_triangles(mesh, triangles, &self.bindings.vertex_inputs, color);
    }

    /// Draws a point `size` physical pixels wide, at the origin of object space.
    pub fn draw_point(&self, size: f32) {
        self.program.gl.point_size(size);
        self.program.gl.draw_point(&self.bindings.vertex_inputs);
        self.program.gl.point_size(1.0);
    }

    /// Sets the uniforms that the typed program does not: the user's `values`, which override everything, and
    /// the initial values of the uniforms that nothing else sets.
    pub(crate) fn set_user_uniforms(&self, values: &BTreeMap<String, UniformValue>) {
        let gl = &self.program.gl;
        for binding in &self.bindings.uniforms {
            let Some(target) = &self.target(binding) else { continue };
            match (binding.user_numbers(values), values.get(&binding.name), &binding.initial) {
                (Some(numbers), ..) if !binding.kind.is_sampler() => gl.set_numbers(target, numbers),
                (_, Some(UniformValue::Image(texture)), _) => gl.set_texture(target, Some(texture)),
                _ if let Some(own) = user_integers(&binding.name, binding.kind, values) => {
                    gl.set_exactly(target, &own)
                }
                _ if binding.is_set() => {}
                (.., Some(UniformValue::Numbers(numbers))) if binding.kind.is_sampler() => {
                    gl.set_value(target, &Value::Image(SampledImage::grey(numbers[0])), None)
                }
                (.., Some(UniformValue::Numbers(numbers))) => gl.set_numbers(target, numbers),
                (.., Some(UniformValue::Integers(own))) => {
                    gl.set_exactly(target, &Vec::from_iter(own.iter().map(|&own| own as f64)))
                }
                (.., Some(UniformValue::Image(texture))) => gl.set_texture(target, Some(texture)),
                (.., None) => gl.set_texture(target, None),
            }
        }
    }
}
