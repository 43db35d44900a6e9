//! Checking answers one after another, with no window.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use super::submission::{Found, Submission};
use super::{Checker, Exercise, Status, Verdict, folder};
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::gl::Gl;
use crate::load::{Loader, ShaderFiles, Watch, save};
use crate::scene::Scene;

/// Where the answers are.
pub(crate) enum Answers {
    /// In `./homework`.
    Own,
    /// One shader, for every exercise.
    Shader(String),
    /// Anywhere in a folder that was handed in, and nowhere outside it.
    Submission { folder: PathBuf, stems: Vec<String> },
}

/// What is the same for every exercise that one command checks.
pub(crate) struct Session {
    gl: Gl,
    answers: Answers,
    seed: u64,
    /// Only its uniforms and binds count.
    feeds: Scene,
    /// Every name that the shaders so far have declared.
    pub declared: Vec<String>,
    /// The files of the last check.
    pub watch: Watch,
}

/// Where a three-way picture goes, and the side of each of its parts in pixels.
pub(crate) type Picture<'a> = (&'a Path, u32);

impl Session {
    pub fn new(answers: Answers, feeds: Scene, seed: u64) -> Result<Self> {
        match &answers {
            Answers::Shader(shader) => _ = Loader::default().shader_files(shader)?,
            Answers::Submission { folder, .. } if !folder.is_dir() => {
                return Err(Diagnostic::error(format!("there is no folder {}", folder.display())).into());
            }
            _ => {}
        }
        Ok(Self { gl: Gl::headless()?, answers, seed, feeds, declared: Vec::new(), watch: Watch::default() })
    }

    /// Checks one exercise. If there is an answer, `picture` is asked whether to draw it.
    pub fn check<'a>(
        &mut self,
        exercise: &'static Exercise,
        picture: impl FnOnce(&Verdict) -> Option<Picture<'a>>,
    ) -> Result<Verdict> {
        let (mut loader, found) = self.find(exercise)?;
        let files = match found {
            Ok(files) => files,
            Err(verdict) => {
                self.watch = loader.watch;
                return Ok(*verdict);
            }
        };
        let checker = Checker::new(exercise, self.seed)?;
        let (attempt, shaders) = checker.attempt(&self.gl, files, &self.feeds, &mut loader)?;
        self.declared
            .extend(shaders.iter().flat_map(|shaders| shaders.surface().declared_names()).map(str::to_owned));
        self.watch = loader.watch;
        let verdict = attempt.judge(&AtomicBool::new(false));
        if let Some((path, side)) = picture(&verdict) {
            save::replace(
                path,
                &save::png(&checker.picture(&self.gl, shaders.as_ref(), &self.feeds, &verdict, side)?)?,
            )?;
        }
        Ok(verdict)
    }

    /// The loader that may read the answer, and its files, or the verdict if there are none to read.
    fn find(&self, exercise: &'static Exercise) -> Result<(Loader, Located)> {
        let (folder, stem) = match &self.answers {
            Answers::Submission { folder, stems } => (folder, exercise.stem_among(stems)?),
            answers => {
                let shader = if let Answers::Shader(shader) = answers {
                    shader.clone()
                } else {
                    folder::stem(exercise)
                };
                let mut loader = Loader::for_homework(&shader);
                let files = loader.shader_files(&shader);
                let is_there = matches!(answers, Answers::Shader(_)) || folder::is_started(exercise);
                return Ok((
                    loader,
                    if is_there { Ok(files) } else { Err(Verdict::not_started(exercise).into()) },
                ));
            }
        };
        let without = |status, note: String| {
            Err(Box::new(Verdict { notes: vec![note], ..Verdict::new(exercise, status) }))
        };
        let found = match Submission::scan(folder).find(&stem) {
            Found::One(files) => Ok(Ok(files)),
            Found::Nothing(None) => {
                without(Status::Absent, format!("There is no {stem}.fs, {stem}.frag or {stem}.frag.glsl."))
            }
            Found::Nothing(Some(vertex)) => without(
                Status::Absent,
                format!("There is {}, but no fragment shader of that name.", vertex.display()),
            ),
            Found::Several(paths) => {
                let paths: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
                without(
                    Status::Ambiguous,
                    format!("Any of these could be the answer: {}. Keep one pair.", paths.join(", ")),
                )
            }
        };
        Ok((Loader::confined(folder), found))
    }
}

/// A pair that is incomplete is an answer that does not compile, so that is not the outer error.
type Located = Result<Result<ShaderFiles>, Box<Verdict>>;
