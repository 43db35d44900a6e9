//! Compiling and linking shader programs.

use glow::HasContext;

use super::blocks::Blocks;
use super::uniform::Slot;
use super::{Gl, Location, no_opengl};
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::glsl::{ActiveAttribute, ActiveUniform, GlslType, ShaderSource, Stage, Storage};

/// A linked shader program.
pub(crate) struct Program {
    pub gl: Gl,
    id: glow::Program,
    blocks: Blocks,
    /// The program's active uniforms, with one entry for each element of an array.
    pub uniforms: Vec<ActiveUniform>,
    /// The attributes that the program reads.
    pub attributes: Vec<ActiveAttribute>,
    /// The uniforms' locations. [`ActiveUniform::slot`] is an index into this list.
    pub locations: Vec<Location>,
}

impl Program {
    /// Compiles and links `source`. The driver's warnings are added to `warnings`.
    pub fn link(gl: &Gl, source: &ShaderSource, warnings: &mut Vec<Diagnostic>) -> Result<Self> {
        let raw = gl.raw();
        // SAFETY: see the module.
        let id = unsafe { raw.create_program() }.map_err(no_opengl)?;
        let mut program = Self {
            gl: gl.clone(),
            id,
            blocks: Blocks::default(),
            uniforms: Vec::new(),
            attributes: Vec::new(),
            locations: Vec::new(),
        };
        // Compile every stage, so that the errors of all stages are reported together.
        let mut errors = Vec::new();
        for stage in &source.stages {
            // Compile the original text first, so that the messages refer to the student's own code.
            let instrumented = source.instrumented(stage);
            let (compiled, log) = program.compile(stage.stage, &stage.text(), instrumented.is_none())?;
            (if compiled { &mut *warnings } else { &mut errors })
                .extend(source.explain_log(stage, &log, !compiled));
            if let Some(text) = instrumented.filter(|_| compiled)
                && let (false, log) = program.compile(stage.stage, &text, true)?
            {
                let error = Diagnostic::error(format!(
                    "{} does not compile with shadelab's run-time checks added",
                    stage.file
                ));
                errors.push(
                    error
                        .help(log.lines().next().unwrap_or(""))
                        .help("move the loop or the variable out of its macro"),
                );
            }
        }
        if !errors.is_empty() {
            return Err(errors.into());
        }
        // SAFETY: see the module.
        unsafe {
            // With several outputs and no locations, drivers differ in which one they display. Choose the
            // first.
            let outputs: Vec<_> = source
                .stages
                .iter()
                .filter(|stage| stage.stage == Stage::Fragment)
                .flat_map(|s| s.declared(Storage::Out))
                .collect();
            if outputs.len() > 1 && outputs.iter().all(|output| output.location.is_none()) {
                raw.bind_frag_data_location(program.id, 0, &outputs[0].name);
            }
            raw.link_program(program.id);
            let log = raw.get_program_info_log(program.id);
            if !raw.get_program_link_status(program.id) {
                return Err(source.explain_link_log(&log, true).into());
            }
            for warning in source.explain_link_log(&log, false) {
                warnings.extend((!warnings.contains(&warning)).then_some(warning));
            }
        }
        program.blocks = Blocks::new(gl, id);
        program.look_up_uniforms();
        program.look_up_attributes();
        Ok(program)
    }

    /// Compiles one stage, and attaches it if `attach` is true. Returns whether it compiled, and its log.
    fn compile(&self, stage: Stage, text: &str, attach: bool) -> Result<(bool, String)> {
        let gl = self.gl.raw();
        let kind = match stage {
            Stage::Vertex => glow::VERTEX_SHADER,
            Stage::Geometry => glow::GEOMETRY_SHADER,
            Stage::Fragment => glow::FRAGMENT_SHADER,
        };
        // SAFETY: see the module.
        unsafe {
            let shader = gl.create_shader(kind).map_err(no_opengl)?;
            gl.shader_source(shader, text);
            gl.compile_shader(shader);
            let outcome = (gl.get_shader_compile_status(shader), gl.get_shader_info_log(shader));
            if attach {
                gl.attach_shader(self.id, shader);
            }
            // OpenGL keeps an attached shader for as long as the program exists.
            gl.delete_shader(shader);
            Ok(outcome)
        }
    }

    /// The program's OpenGL object name.
    #[cfg(feature = "cli")]
    pub fn number(&self) -> u32 {
        self.id.0.get()
    }

    pub fn bind(&self) {
        // SAFETY: see the module.
        unsafe { self.gl.raw().use_program(Some(self.id)) }
        self.blocks.bind(&self.gl);
    }

    pub fn unbind(&self) {
        // SAFETY: see the module.
        unsafe { self.gl.raw().use_program(None) }
    }

    /// Looks up every uniform's location. No other code asks the driver for one.
    fn look_up_uniforms(&mut self) {
        let gl = self.gl.raw();
        // SAFETY: see the module.
        unsafe {
            for index in 0..gl.get_active_uniforms(self.id) {
                let Some(active) = gl.get_active_uniform(self.id, index) else { continue };
                let kind = GlslType::from_gl(active.utype);
                let names = match active.name.strip_suffix("[0]") {
                    Some(array) => (0..active.size).map(|element| format!("{array}[{element}]")).collect(),
                    None => vec![active.name],
                };
                for (element, name) in (0..).zip(names).filter(|(_, name)| !name.starts_with("gl_")) {
                    let in_block =
                        || self.blocks.member(&self.gl, self.id, index, element).map(Slot::InBlock);
                    let slot = gl.get_uniform_location(self.id, &name).map(Slot::Plain).or_else(in_block);
                    let location = slot.map(|slot| Location { slot, kind });
                    let initial =
                        location.filter(|_| !kind.is_sampler()).map(|location| self.value(&location));
                    let slot = location.map(|_| self.locations.len());
                    self.locations.extend(location);
                    self.uniforms.push(ActiveUniform { name, kind, slot, initial });
                }
            }
        }
    }

    /// `glGetUniformLocation`, by the driver's name for a uniform.
    pub fn location(&self, name: &str) -> Option<Location> {
        Some(self.locations[self.uniforms.iter().find(|uniform| uniform.name == name)?.slot?])
    }

    /// The uniform's current value. Straight after linking, that is the value of its initialiser.
    pub fn value(&self, location: &Location) -> Vec<f64> {
        let (gl, mut floats, mut integers) = (self.gl.raw(), [0.0; 16], [0; 16]);
        if let Slot::Plain(id) = &location.slot {
            // SAFETY: see the module. No uniform of GLSL 330 has more than sixteen components.
            unsafe {
                match location.kind {
                    GlslType::Int(_) => gl.get_uniform_i32(self.id, id, &mut integers),
                    GlslType::Uint(_) => {
                        gl.get_uniform_u32(self.id, id, bytemuck::cast_slice_mut(&mut integers))
                    }
                    _ => gl.get_uniform_f32(self.id, id, &mut floats),
                }
            }
        }
        let component = |at: usize| match location.kind {
            GlslType::Int(_) => f64::from(integers[at]),
            GlslType::Uint(_) => f64::from(integers[at] as u32),
            _ => f64::from(floats[at]),
        };
        (0..location.kind.components()).map(component).collect()
    }

    fn look_up_attributes(&mut self) {
        let gl = self.gl.raw();
        // SAFETY: see the module.
        unsafe {
            let active = (0..gl.get_active_attributes(self.id))
                .filter_map(|index| gl.get_active_attribute(self.id, index));
            for active in active.filter(|attribute| !attribute.name.starts_with("gl_")) {
                let Some(location) = gl.get_attrib_location(self.id, &active.name) else { continue };
                let (kind, slot) = (GlslType::from_gl(active.atype), Some(self.locations.len()));
                self.locations.push(Location { slot: Slot::Attribute(location), kind });
                self.attributes.push(ActiveAttribute { name: active.name, kind, location, slot });
            }
        }
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        // SAFETY: see the module.
        unsafe { self.gl.raw().delete_program(self.id) }
    }
}
