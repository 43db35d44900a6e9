//! From a student's shader files to strict GLSL 330 core, and from the driver's complaints back to
//! the student's lines. Text in and text out: no OpenGL here.

mod declarations;
mod dialect;
mod flatten;
mod interface;
mod log;
mod pragma;
#[cfg(test)]
mod tests;
mod token;
#[cfg(test)]
mod validator_tests;

use std::rc::Rc;

pub(crate) use declarations::{Declaration, Storage};
pub(crate) use dialect::student_name;
pub(crate) use pragma::{Param, Pragmas};

use crate::diagnostic::{Diagnostic, Place, Severity};
use crate::error::Result;
use crate::load::{File, Loader, ShaderFiles};

/// What a lone fragment shader is paired with.
const DEFAULT_VERTEX_SHADER: &str = "shaders/lib/default.vs";

/// A step of the pipeline that runs a shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Vertex,
    Geometry,
    Fragment,
}

impl Stage {
    pub fn name(self) -> &'static str {
        match self {
            Self::Vertex => "vertex shader",
            Self::Geometry => "geometry shader",
            Self::Fragment => "fragment shader",
        }
    }
}

/// A line as the driver gets it.
///
/// The driver is sent one flat text and this table is kept beside it, because Mesa drops the file
/// number of `#line` from most of its messages.
#[derive(Clone, Debug)]
struct Line {
    /// ASCII only. Comments are blanked out, not cut, so that columns stay as they were.
    code: String,
    /// The file, the line number from 1, and the text as written. `None` for a line of ours.
    origin: Option<(Rc<str>, usize, String)>,
}

impl Line {
    fn added(code: impl Into<String>) -> Self {
        Self { code: code.into(), origin: None }
    }

    fn place(&self) -> Option<Place> {
        self.origin.as_ref().map(|(file, number, text)| Place::line(file, *number, text))
    }
}

/// One stage, ready to compile.
#[derive(Clone, Debug)]
pub(crate) struct StageSource {
    pub stage: Stage,
    pub file: File,
    /// The `#version` that the file gives.
    version: Option<u32>,
    lines: Vec<Line>,
    /// What it declares outside functions.
    pub declarations: Vec<Declaration>,
}

impl StageSource {
    fn load(loader: &mut Loader, stage: Stage, file: &File, pragmas: &mut Pragmas) -> Result<Self> {
        let mut lines = flatten::flatten(loader, file)?;
        pragmas.take_from(&mut lines)?;
        let version = dialect::translate(stage, &mut lines)?;
        let declarations = declarations::parse(&lines);
        let source = Self { stage, file: file.clone(), version, lines, declarations };
        interface::check_stage(&source)?.into_iter().for_each(|warning| loader.warn(warning));
        Ok(source)
    }

    /// The text for the driver.
    pub fn text(&self) -> String {
        self.lines.iter().flat_map(|line| [line.code.trim_end(), "\n"]).collect()
    }

    pub fn declared(&self, storage: Storage) -> impl Iterator<Item = &Declaration> {
        self.declarations.iter().filter(move |declaration| declaration.storage == storage)
    }
}

/// The stages of one program, in pipeline order.
#[derive(Clone, Debug)]
pub(crate) struct ShaderSource {
    pub stages: Vec<StageSource>,
    pub pragmas: Pragmas,
    /// Whether the vertex shader is the default one.
    pub is_lone_fragment: bool,
}

impl ShaderSource {
    /// Reads a built-in shader, or the pair at a path.
    pub fn find(loader: &mut Loader, shader: &str) -> Result<Self> {
        let files = loader.shader_files(shader)?;
        Self::load(loader, &files)
    }

    pub fn load(loader: &mut Loader, files: &ShaderFiles) -> Result<Self> {
        let vertex = files.vertex.clone().unwrap_or(File::BuiltIn(DEFAULT_VERTEX_SHADER.into()));
        let stages = [
            (Stage::Vertex, Some(&vertex)),
            (Stage::Geometry, files.geometry.as_ref()),
            (Stage::Fragment, Some(&files.fragment)),
        ];
        let mut pragmas = Pragmas::default();
        let stages = stages
            .into_iter()
            .filter_map(|(stage, file)| Some(StageSource::load(loader, stage, file?, &mut pragmas)));
        Ok(Self { stages: stages.collect::<Result<_>>()?, pragmas, is_lone_fragment: files.vertex.is_none() })
    }

    /// The stages that the user wrote.
    pub fn own_stages(&self) -> &[StageSource] {
        &self.stages[usize::from(self.is_lone_fragment)..]
    }

    /// The uniforms that the user's stages declare, or use undeclared.
    pub fn uniforms(&self) -> impl Iterator<Item = &Declaration> {
        self.own_stages().iter().flat_map(|stage| stage.declared(Storage::Uniform))
    }

    /// The vertex shader's inputs.
    pub fn attributes(&self) -> impl Iterator<Item = &Declaration> {
        self.stages[0].declared(Storage::In)
    }

    /// Where a uniform or attribute is declared, by the name that the student knows.
    pub fn place_of(&self, name: &str) -> Option<Place> {
        self.uniforms()
            .chain(self.attributes())
            .find(|declaration| student_name(&declaration.name) == name)?
            .place
            .clone()
    }

    /// The fragment shader's file, which stands for the program in messages.
    pub fn name(&self) -> String {
        self.stages.last().map(|stage| stage.file.to_string()).unwrap_or_default()
    }

    /// Why the stages did not link: the varyings that do not match, or else the driver's log.
    pub fn explain_link_log(&self, log: &str) -> Vec<Diagnostic> {
        let mismatches = interface::mismatches(self);
        if !mismatches.is_empty() {
            return mismatches;
        }
        let failed = Diagnostic::error(format!("{} does not link with its other stages", self.name()));
        vec![
            log.lines()
                .filter(|line| !line.trim().is_empty())
                .fold(failed, |failed, line| failed.help(log::in_student_terms(line))),
        ]
    }

    /// Checks the varyings of a program that has linked, and returns any warnings. Some drivers
    /// link an input that nothing writes, and leave it undefined.
    pub fn check_varyings(&self) -> Result<Vec<Diagnostic>> {
        let mut mismatches = interface::mismatches(self);
        // Which side of an `#if` counts is known only to the driver.
        if !mismatches.is_empty() && !self.stages.iter().any(StageSource::has_conditions) {
            return Err(mismatches.into());
        }
        mismatches.iter_mut().for_each(|mismatch| mismatch.severity = Severity::Warning);
        Ok([mismatches, interface::unwritten(self)].concat())
    }
}
