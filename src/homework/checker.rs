//! Checking one answer to one exercise, from its files to its verdict.

use std::sync::Arc;

use image::RgbImage;

use super::evidence::Evidence;
use super::stage::{self, Stage};
use super::{Comparison, Exercise, Status, Verdict};
use crate::diagnostic::Diagnostic;
use crate::error::{ErrorKind, Result};
use crate::gl::Gl;
use crate::glsl::ShaderSource;
use crate::load::{Loader, ShaderFiles};
use crate::render::{Helpers, ShaderLib};
use crate::scene::{Frame, Scene};
use crate::shaderprog::{PhongShadingDemoShaderProg, ShaderProg, Space};

/// Mistakes that a uniform which is left at zero would imitate.
const LOOKS_UNFED: [&str; 3] = ["not-implemented", "nan", "missing-ambient"];

/// An exercise's check scenes, ready for any number of answers.
pub(crate) struct Checker {
    pub exercise: &'static Exercise,
    pub(super) stages: Vec<Arc<Stage>>,
}

/// An answer that has been compiled and drawn. Judging it is the slow part, and needs no OpenGL.
pub(crate) struct Attempt {
    /// What is known without the pixels.
    known: Verdict,
    evidence: Option<Evidence>,
    space: &'static str,
    reads_normal_matrix: bool,
}

impl Checker {
    /// Seed 0 gives the public scenes, and any other a variation of them.
    pub fn new(exercise: &'static Exercise, seed: u64) -> Result<Self> {
        let names = exercise
            .scenes
            .iter()
            .map(|name| (name, false))
            .chain(exercise.clues.iter().map(|name| (name, true)));
        let stages = names.zip(1_u64..).map(|((name, is_clue), number)| {
            let mut scene = exercise.load_scene(name)?;
            stage::vary(&mut scene, seed.wrapping_mul(2 * number + 1));
            Ok(Arc::new(Stage::new(scene, is_clue)))
        });
        Ok(Self { exercise, stages: stages.collect::<Result<_>>()? })
    }

    /// Compiles and draws an answer. `feeds` has the user's uniforms and binds.
    /// A shader that does not compile is an attempt like any other, but has no programs.
    pub fn attempt(
        &self,
        gl: &Gl,
        files: Result<ShaderFiles>,
        feeds: &Scene,
        loader: &mut Loader,
    ) -> Result<(Attempt, Option<ShaderLib>)> {
        let known = Verdict::new(self.exercise, Status::NotCompiling);
        let mut attempt = Attempt { known, evidence: None, space: "", reads_normal_matrix: false };
        let drawn = files.and_then(|files| {
            let mut base = ShaderProg::link(gl, ShaderSource::load(loader, &files)?, &feeds.binds, loader)?;
            base.check_values(&feeds.uniforms)?;
            // The pixels are the same in both spaces, so the uniforms have to tell.
            let is_eye = *base.space() != Space::World && !base.reads(&["cameraPos", "worldNormalMatrix"]);
            attempt.space = if is_eye { "eye space" } else { "world space" };
            attempt.reads_normal_matrix =
                self.exercise.withhold_normal_matrix && base.withhold_normal_matrices();
            let shaders = ShaderLib::around(
                Box::new(PhongShadingDemoShaderProg::new(base)),
                Helpers::load(gl, &mut Loader::sealed())?,
            );
            let given =
                self.stages[0].scene.uniforms.clone().into_iter().chain(feeds.uniforms.clone()).collect();
            loader.warnings.extend(shaders.surface().unfed_warnings(&given));
            attempt.known.unfed = shaders.surface().unfed_names(&given);
            attempt.evidence =
                Some(Evidence::gather(gl, self.exercise, &self.stages, &shaders, &feeds.uniforms)?);
            Ok(shaders)
        });
        let (shaders, errors) = match drawn {
            Ok(shaders) => (Some(shaders), Vec::new()),
            Err(error) if error.kind() == ErrorKind::Input => (None, error.diagnostics),
            Err(error) => return Err(error),
        };
        attempt.known.messages = [errors, std::mem::take(&mut loader.warnings)].concat();
        Ok((attempt, shaders))
    }

    /// The three-way picture of the exercise's first scene, each part `side` pixels square.
    pub fn picture(
        &self,
        gl: &Gl,
        shaders: Option<&ShaderLib>,
        feeds: &Scene,
        verdict: &Verdict,
        side: u32,
    ) -> Result<RgbImage> {
        let mut scene = self.exercise.scene(&self.exercise.scene_names()[0])?;
        scene.uniforms.extend(feeds.uniforms.clone());
        Ok(Comparison::draw(gl, &scene, shaders, &Frame::new(side, side), &verdict.expectation)?
            .side_by_side())
    }
}

impl Attempt {
    pub fn messages(&self) -> &[Diagnostic] {
        &self.known.messages
    }

    pub fn judge(self) -> Verdict {
        let Some(evidence) = self.evidence else { return self.known };
        let mut verdict =
            Verdict { messages: self.known.messages, unfed: self.known.unfed, ..evidence.judge() };
        if verdict.passed() {
            verdict.form.insert(0, ("space", self.space.to_owned()));
            return verdict;
        }
        if !verdict.unfed.is_empty() {
            verdict.findings.retain(|finding| !LOOKS_UNFED.contains(&&*finding.mistake.id));
            let names = verdict.unfed.join("`, `");
            verdict.notes.insert(
                0,
                format!(
                    "Nothing feeds `{names}`, which may be all that is wrong. The warnings say what to do."
                ),
            );
        }
        if self.reads_normal_matrix {
            let note = "No normal matrix is fed in this exercise: that uniform holds the matrix for positions. Derive it in the shader.";
            verdict.notes.insert(0, note.to_owned());
        }
        verdict
    }
}
