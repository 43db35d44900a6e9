//! The exercises and the mistakes, as `shaders/homework/` describes them.

use std::sync::LazyLock;

use serde::Deserialize;

use super::evidence::Term;
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::load::{File, Loader, ShaderFiles};
use crate::reference::Shading;
use crate::reference::technique::Technique;
use crate::scene::{LightKind, Named, Scene};

/// One entry of `exercises.toml`.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Exercise {
    pub name: String,
    pub summary: String,
    pub task: String,
    /// From the idea to the formula.
    pub hints: [String; 3],
    /// The goal: the lighting model of a lecture shader, or a [`Technique`].
    model: String,
    /// Whether the highlight is part of it.
    #[serde(default = "yes")]
    pub highlight: bool,
    /// Whether the matrices for positions are fed in place of those for normals.
    #[serde(default)]
    pub withhold_normal_matrix: bool,
    /// A scene for the student to look at that is too finely detailed to be judged.
    shown: Option<String>,
    /// The scenes that an answer must get right.
    pub scenes: Vec<String>,
    /// How far off any channel may be, beside a hundredth of its value.
    #[serde(default = "rounding")]
    pub tolerance: f64,
    /// Texts of the solution, each with another that is as right. Any of them may be taken together.
    #[serde(default)]
    pub variants: Vec<[String; 2]>,
    /// A text of the solution whose value is free to lie between those of two others.
    pub between: Option<[String; 3]>,
    /// Common ways to use that freedom, written as `variants` are. The search knows their values too.
    #[serde(default)]
    pub habits: Vec<[String; 2]>,
}

/// Rounding in `f32` stays well below this, and an error of a tenth in any term well above.
fn rounding() -> f64 {
    0.002
}

fn yes() -> bool {
    true
}

impl Exercise {
    /// In the order in which they are done.
    pub fn all() -> &'static [Self] {
        #[derive(Deserialize)]
        struct Exercises {
            exercise: Vec<Exercise>,
        }
        static ALL: LazyLock<Exercises> = LazyLock::new(|| {
            toml::from_str(include_str!("../../shaders/homework/exercises.toml"))
                .expect("the tests read this file")
        });
        &ALL.exercise
    }

    pub fn find(name: &str) -> Result<&'static Self, Diagnostic> {
        Self::all().iter().find(|exercise| exercise.name == name).ok_or_else(|| {
            let names: Vec<&String> = Self::all().iter().map(|exercise| &exercise.name).collect();
            Diagnostic::error(format!("there is no exercise called `{name}`")).suggest(name, &names)
        })
    }

    /// Those with these names, each once, or all if there are none.
    pub fn choose(names: &[String]) -> Result<Vec<&'static Self>, Diagnostic> {
        let firsts = names.iter().enumerate().filter(|&(at, name)| !names[..at].contains(name));
        if names.is_empty() {
            Ok(Self::all().iter().collect())
        } else {
            firsts.map(|(_, name)| Self::find(name)).collect()
        }
    }

    /// What its files are called, given the user's `STEM`s and `EXERCISE=STEM`s.
    pub fn stem_among(&self, stems: &[String]) -> Result<String, Diagnostic> {
        let mut chosen = stems.iter().rfind(|stem| !stem.contains('=')).unwrap_or(&self.name).as_str();
        for (exercise, stem) in stems.iter().filter_map(|stem| stem.split_once('=')) {
            chosen = if Self::find(exercise)?.name == self.name { stem } else { chosen };
        }
        Ok(ShaderFiles::split(chosen).0.to_owned())
    }

    pub fn technique(&self) -> Option<Technique> {
        Technique::named(&self.model)
    }

    /// A technique is worked out at each fragment, as Phong shading is.
    pub fn shading(&self) -> Shading {
        Shading::of_shader(&self.model).unwrap_or(Shading::Phong)
    }

    /// The terms of each light that are judged.
    pub(super) fn terms(&self) -> &'static [Term] {
        if self.highlight { &[Term::Diffuse, Term::Specular] } else { &[Term::Diffuse] }
    }

    /// The task and where to do it, for the terminal.
    pub fn introduction(&self) -> String {
        let (name, task) = (&self.name, crate::terminal::wrap("  ", &self.task));
        format!(
            "Exercise `{name}`: {}\n{task}\n  Your files are {1}.vs and {1}.fs.",
            self.summary,
            super::folder::stem(self)
        )
    }

    /// The stub's file with this ending.
    pub(super) fn stub(&self, ending: &str) -> File {
        File::BuiltIn(format!("shaders/homework/{}{ending}", self.name).into())
    }

    /// A check scene, from the binary alone, with only the lights that the exercise is about.
    pub(super) fn load_scene(&self, name: &str) -> Result<Scene> {
        let mut scene = Loader::sealed()
            .scene_file(&File::BuiltIn(format!("shaders/homework/scenes/{name}.toml").into()), None)?;
        if !self.shading().kinds().contains(&LightKind::Spot) {
            scene.spot_lights.clear();
        }
        Ok(scene)
    }

    /// The scenes that the student can look at. The first is the one that they start with.
    pub fn scene_names(&self) -> Vec<String> {
        self.shown.iter().chain(&self.scenes).cloned().collect()
    }

    /// One of [`Self::scene_names`], as the student is shown it.
    pub fn scene(&self, name: &str) -> Result<Scene> {
        let mut scene = self.load_scene(name)?;
        scene.terms.specular = self.highlight;
        Ok(scene)
    }
}

/// One entry of `mistakes.toml`.
#[derive(Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub(crate) struct Mistake {
    pub id: String,
    pub title: String,
    /// What the picture shows.
    pub shows: String,
    /// Which idea to go back to.
    pub revisit: String,
}

impl Mistake {
    pub fn all() -> &'static [Self] {
        #[derive(Deserialize)]
        struct Mistakes {
            mistake: Vec<Mistake>,
        }
        static ALL: LazyLock<Mistakes> = LazyLock::new(|| {
            toml::from_str(include_str!("../../shaders/homework/mistakes.toml"))
                .expect("the tests read this file")
        });
        &ALL.mistake
    }

    pub fn named(id: &str) -> &'static Self {
        Self::all().iter().find(|mistake| mistake.id == id).expect("the tests look each id up")
    }
}
