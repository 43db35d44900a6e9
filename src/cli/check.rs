//! `shadelab check`

use std::path::PathBuf;

use serde_json::json;

use super::Outcome;
use super::options::FeedOptions;
use super::render::png_path;
use super::table::table;
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::gl::Gl;
use crate::homework::{Checker, Exercise, Status, Verdict, folder};
use crate::load::{Loader, Watch, save};
use crate::scene::Scene;
use crate::terminal;

/// Pixels along a side of each part of the three-way picture.
const PICTURE_SIDE: u32 = 400;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The exercise to check [default: all, to show your progress]
    exercise: Option<String>,
    /// The answer to check, in place of the one in ./homework
    #[arg(long, value_name = "NAME|PATH")]
    shader: Option<String>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Write your picture, the expected one and the difference; of several, the first that fails
    #[arg(short = 'o', long, visible_alias = "out", value_name = "OUT.png", value_parser = png_path)]
    picture: Option<PathBuf>,
    #[command(flatten)]
    feeds: FeedOptions,
    /// Vary the check scenes, as `grade` does; 0 is the public ones
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

/// What is the same for every exercise that one command checks.
pub(super) struct Session {
    gl: Gl,
    shader: Option<String>,
    seed: u64,
    /// Only its uniforms and binds count.
    feeds: Scene,
    /// Every name that the shaders so far have declared.
    declared: Vec<String>,
    /// The files of the last check.
    pub watch: Watch,
}

impl Session {
    pub fn new(shader: Option<String>, options: &FeedOptions, seed: u64) -> Result<Self> {
        let feeds = options.load()?;
        shader.iter().try_for_each(|shader| Loader::default().shader_files(shader).map(drop))?;
        Ok(Self { gl: Gl::headless()?, shader, seed, feeds, declared: Vec::new(), watch: Watch::default() })
    }

    /// Checks one exercise. `picture` says where its three-way picture goes, if anywhere.
    pub fn check(
        &mut self,
        exercise: &'static Exercise,
        picture: impl FnOnce(&Verdict) -> Option<PathBuf>,
    ) -> Result<Verdict> {
        let shader = self.shader.clone().unwrap_or_else(|| folder::stem(exercise));
        let mut loader = Loader::for_homework(&shader);
        let files = loader.shader_files(&shader);
        if self.shader.is_none() && !folder::is_started(exercise) {
            self.watch = loader.watch;
            return Ok(Verdict::not_started(exercise));
        }
        let checker = Checker::new(exercise, self.seed)?;
        let (attempt, shaders) = checker.attempt(&self.gl, files, &self.feeds, &mut loader)?;
        self.declared
            .extend(shaders.iter().flat_map(|shaders| shaders.surface().declared_names()).map(str::to_owned));
        self.watch = loader.watch;
        let verdict = attempt.judge();
        if let Some(path) = picture(&verdict) {
            save::replace(
                &path,
                &save::png(&checker.picture(
                    &self.gl,
                    shaders.as_ref(),
                    &self.feeds,
                    &verdict,
                    PICTURE_SIDE,
                )?)?,
            )?;
            terminal::say(format_args!("wrote {}", path.display()));
        }
        Ok(verdict)
    }
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let exercises = match &args.exercise {
        Some(name) => std::slice::from_ref(Exercise::find(name)?),
        None => Exercise::all(),
    };
    let mut session = Session::new(args.shader.clone(), &args.feeds, args.seed)?;
    let mut picture = args.picture.clone();
    let mut verdicts = Vec::new();
    for exercise in exercises {
        verdicts.push(
            session
                .check(exercise, |verdict| picture.take_if(|_| !verdict.passed() || exercises.len() == 1))?,
        );
    }
    if verdicts.iter().all(|verdict| !matches!(verdict.status, Status::NotCompiling | Status::Absent)) {
        args.feeds.check_names(&session.declared.iter().map(String::as_str).collect::<Vec<_>>())?;
    }

    // Of several, only the one to work on next is gone into.
    let next = verdicts.iter().find(|verdict| !verdict.passed());
    let shown = next.or(verdicts.first().filter(|_| verdicts.len() == 1));
    shown.iter().flat_map(|verdict| &verdict.messages).for_each(Diagnostic::print);
    if args.json {
        terminal::out(format_args!(
            "{:#}",
            json!({ "exercises": verdicts.iter().map(Verdict::to_json).collect::<Vec<_>>() })
        ))?;
    } else {
        let progress = (verdicts.len() > 1).then(|| progress(&verdicts));
        terminal::out(
            progress.into_iter().chain(shown.map(Verdict::to_string)).collect::<Vec<_>>().join("\n\n"),
        )?;
        if let Some(Verdict { exercise: Exercise { name, .. }, .. }) =
            next.filter(|next| next.status == Status::Wrong && args.picture.is_none())
        {
            terminal::out(format_args!(
                "\nAdd `--picture out.png` to see it. For a hint: shadelab hint {name}"
            ))?;
        }
    }
    Ok(if next.is_none() { Outcome::Done } else { Outcome::NotPassed })
}

fn progress(verdicts: &[Verdict]) -> String {
    let row = |verdict: &Verdict| {
        let ids: Vec<&str> = verdict
            .findings
            .iter()
            .filter(|_| verdict.status != Status::Absent)
            .map(|finding| &*finding.mistake.id)
            .collect();
        [verdict.exercise.name.clone(), verdict.headline(), ids.join(", ")]
    };
    let passed = verdicts.iter().filter(|verdict| verdict.passed()).count();
    format!(
        "{passed} of {} exercises passed\n{}",
        verdicts.len(),
        table(&verdicts.iter().map(row).collect::<Vec<_>>())
    )
}
