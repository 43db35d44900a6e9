//! Checking a whole image for undefined behaviour, an endless loop, nothing visible, or a broken law of lighting.

use std::collections::{BTreeMap, VecDeque};

use super::dark::VisibleSamples;
use super::{dark, hidden_model};
use crate::gl::Gl;
use crate::glsl::{Pragmas, Stage, StageSource};
use crate::load::File;
use crate::scene::{Frame, Scene, UniformValue};
use crate::tools::debug::GuardedShaders;
use crate::tools::debug::Warning;
use crate::tools::debug::cpu::{Batch, CpuProgram, Draw, Geometry, Grid, Sample};
use crate::tools::debug::interpreter::{Fault, Recording};
use crate::tools::debug::laws::{self, Findings};
use crate::tools::debug::loop_guard::Stuck;

/// Roughly how many pixels are run on the CPU. All the vertices are run.
const PIXELS: u32 = 2500;

/// No new batch starts after this many operations, so that checking an expensive shader stays quick.
const OPERATIONS: usize = 1_500_000;

/// A frame that has been drawn, with all that is needed to check it without OpenGL.
pub(crate) struct Review {
    /// `None` if the shader cannot be traced, or does not need to be.
    program: Option<CpuProgram>,
    draws: Vec<Draw>,
    /// Where the guard stopped a loop, and the warning to give if the interpreter finds no endless
    /// loop itself.
    stuck: Option<(Stuck, Warning)>,
    /// A pixel to check in addition to those of the grid.
    suspect: Option<[u32; 2]>,
    pixels: u32,
    /// Whether to explain why an image is dark or empty.
    pub explains_darkness: bool,
    /// False if the image is already known to be bright enough.
    pub may_be_dark: bool,
    /// `None` if the vertex shader may move the model away from where the scene places it.
    view: Option<(Scene, Frame)>,
    /// The shader's own pragmas. `None` for homework, which is judged by its solution and may silence nothing.
    pragmas: Option<Pragmas>,
    values: BTreeMap<String, UniformValue>,
}

impl Review {
    /// Call this after the frame has been drawn.
    pub fn of(gl: &Gl, scene: &Scene, shaders: &GuardedShaders, frame: &Frame) -> Self {
        // The built-in shaders are already covered by the tests.
        let is_built_in =
            shaders.bindings().source.stages.iter().all(|stage| matches!(stage.file, File::BuiltIn(_)));
        Self::new(gl, scene, shaders, frame, is_built_in)
    }

    /// The same, but a built-in shader is checked like any other unless `is_built_in`.
    pub fn new(gl: &Gl, scene: &Scene, shaders: &GuardedShaders, frame: &Frame, is_built_in: bool) -> Self {
        let shader = shaders.bindings();
        let stuck = shaders.guard.stuck.get().map(|stuck| {
            let stages = &shader.source.stages;
            (stuck, first_unbounded(&stages[if stuck == Stuck::Vertex { 0 } else { stages.len() - 1 }]))
        });
        let program =
            (!is_built_in || stuck.is_some()).then(|| CpuProgram::of(shaders.surface()).ok()).flatten();
        let draws = if program.is_some() { shaders.cpu_draws(gl, scene, frame) } else { Vec::new() };
        Self {
            program,
            draws,
            stuck,
            suspect: None,
            pixels: PIXELS,
            explains_darkness: true,
            may_be_dark: true,
            view: (is_built_in || shader.keeps_the_shape(&scene.uniforms)).then(|| (scene.clone(), *frame)),
            pragmas: Some(shader.source.pragmas.clone()),
            values: scene.uniforms.clone(),
        }
    }

    /// A quicker review, for one of several small images. It looks only for undefined behaviour, at
    /// fewer pixels and at `suspect`.
    #[cfg(feature = "cli")]
    pub fn quick(self, suspect: Option<[u32; 2]>) -> Self {
        Self { suspect, pixels: PIXELS / 6, explains_darkness: false, pragmas: None, ..self }
    }

    /// The warnings, without the notes on style.
    pub fn warnings(self) -> Vec<Warning> {
        let mut warnings = self.findings().warnings;
        warnings.retain(|warning| !warning.is_on_style);
        warnings
    }

    /// For a shader that another program will run. How this one image looks is then worth only a note, and so is a
    /// fault that may come from a zero which that program would not upload, unless every input `is_set`.
    #[cfg(feature = "cli")]
    pub fn findings_for_any_host(self, is_set: bool) -> Findings {
        let (mut warnings, seen) = self.run();
        for warning in &mut warnings {
            let may_be_from_a_zero =
                matches!(warning.id, "empty" | "nan" | "pow-negative" | "pow-zero" | "out-of-range");
            if matches!(warning.id, "dark" | "bright") || !is_set && may_be_from_a_zero {
                warning.diagnostic.severity = crate::diagnostic::Severity::Note;
            }
        }
        self.with_laws(warnings, &seen)
    }

    pub fn findings(self) -> Findings {
        let (warnings, seen) = self.run();
        self.with_laws(warnings, &seen)
    }

    fn with_laws(&self, mut warnings: Vec<Warning>, seen: &[Sample]) -> Findings {
        let Some(pragmas) = &self.pragmas else { return Findings { warnings, assumes: Vec::new() } };
        let mut findings = self
            .program
            .as_ref()
            .map(|program| laws::inspect(program, &self.values, seen))
            .unwrap_or_default();
        // A model that is seen from behind already has a warning of its own, with more to suggest. And if the shader
        // moves the vertices, which faces are back faces is not known.
        let is_explained = warnings.iter().any(|warning| warning.id == "dark" && warning.line().is_none());
        findings
            .warnings
            .retain(|warning| !is_explained && self.view.is_some() || warning.id != "back-faces");
        // A fault that both found is given once, as a warning if either is sure of it.
        let is_among = |one: &Warning, all: &[Warning]| {
            all.iter().any(|other| (other.id, other.line()) == (one.id, one.line()))
        };
        warnings.retain(|own| !own.is_note() || !is_among(own, &findings.warnings));
        findings.warnings.retain(|found| !is_among(found, &warnings));
        warnings.append(&mut findings.warnings);
        Warning::apply_pragmas(&mut warnings, pragmas);
        Findings { warnings, ..findings }
    }

    /// Runs the frame on the CPU. Returns its faults, and the samples that are visible.
    fn run(&self) -> (Vec<Warning>, Vec<Sample>) {
        let view = self.view.as_ref().filter(|_| self.explains_darkness);
        let of_the_model =
            view.and_then(|(scene, frame)| hidden_model::explain(scene, frame, self.may_be_dark));
        let Some(program) = &self.program else {
            return (
                Vec::from_iter(self.stuck.clone().map(|(_, warning)| warning).or(of_the_model)),
                Vec::new(),
            );
        };
        let geometry = Geometry::run(program, self.draws.clone(), Recording::Faults);
        let mut faults: Vec<(Stage, Fault)> =
            geometry.faults.iter().map(|&fault| (Stage::Vertex, fault)).collect();
        let mut run = |grid| visible(program, geometry.samples(program, grid), &mut faults);

        if let Some((stuck, fallback)) = self.stuck.clone() {
            if let Stuck::Pixel(pixel) = stuck {
                run(Grid::of_pixel(pixel));
            }
            // The driver has shown that a loop runs too long, so a run that hit the operation limit
            // identifies that loop.
            for (_, fault) in &mut faults {
                if let Fault::TooLong(Some(id)) = *fault {
                    *fault = Fault::Endless(id);
                }
            }
            let mut warnings = Warning::all(program, faults);
            warnings.extend(
                Some(fallback).filter(|fallback| warnings.iter().all(|warning| warning.id != fallback.id)),
            );
            return (warnings, Vec::new());
        }

        self.suspect.iter().for_each(|&pixel| _ = run(Grid::of_pixel(pixel)));
        let seen = run(geometry.grid(self.pixels));
        faults.retain(|(_, fault)| !matches!(fault, Fault::TooLong(_)));
        let mut warnings = Warning::all(program, faults);
        if self.explains_darkness && !geometry.is_stuck && !warnings.iter().any(Warning::is_fatal) {
            warnings.extend(of_the_model.or_else(|| dark::explain(program, &self.draws, &geometry, &seen)));
        }
        (warnings, seen.samples)
    }
}

fn first_unbounded(source: &StageSource) -> Warning {
    let loops = &source.tree.loops;
    let blamed = loops.iter().find(|each| each.most_iterations.is_none()).or(loops.first());
    Warning::endless(blamed.and_then(|each| source.place(each.span)))
}

/// Runs each pixel's samples from front to back, until one is not discarded.
fn visible(
    program: &CpuProgram,
    pixels: Vec<Vec<Sample>>,
    faults: &mut Vec<(Stage, Fault)>,
) -> VisibleSamples {
    let mut numbered: Vec<(u32, Vec<Sample>)> =
        (0_u32..).map(|number| number.wrapping_mul(0x9e37_79b9)).zip(pixels).collect();
    numbered.sort_by_key(|(key, _)| *key);
    let mut waiting: VecDeque<Vec<Sample>> = numbered.into_iter().map(|(_, layers)| layers).collect();
    let (mut samples, mut operations) = (Vec::new(), 0);
    while !waiting.is_empty() && operations < OPERATIONS {
        let mut taken: Vec<Vec<Sample>> =
            waiting.drain(..waiting.len().min(Batch::capacity(program))).collect();
        let nearest: Vec<Sample> = taken.iter_mut().map(|layers| layers.remove(0)).collect();
        let mut batch = Batch::new(program, &nearest, Recording::Faults);
        batch.run(program, program.trees());
        faults.extend(batch.faults(batch.mask()));
        operations += batch.machines_mut().map(|machine| machine.operations).sum::<usize>();
        for (index, (sample, behind)) in nearest.into_iter().zip(taken).enumerate() {
            match batch.color(program, batch.lane(index)) {
                Some(_) => samples.push(sample),
                None => waiting.extend((!behind.is_empty()).then_some(behind)),
            }
        }
    }
    VisibleSamples { is_all_discarded: samples.is_empty() && waiting.is_empty() && operations > 0, samples }
}
