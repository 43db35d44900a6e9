//! What the student's shader draws, with one term and one light at a time.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use glm::DVec3;

use super::stage::{Sample, Stage};
use super::{Exercise, Expectation};
use crate::error::Result;
use crate::gl::{Framebuffer, Gl};
use crate::reference::lighting::{Material, Ramp};
use crate::reference::technique::Setting;
use crate::render::{ShaderLib, draw_frame};
use crate::scene::{LightKind, Named, UniformValue};
use crate::trace::{Review, Warning};

/// A channel may be off by this share of its value, plus the exercise's tolerance.
const RELATIVE_TOLERANCE: f64 = 0.01;

/// What Kd is multiplied by when only the highlight is on. It is not zero, because a right answer
/// may skip the highlight where the diffuse term is zero.
const FAINT: f32 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Term {
    Diffuse,
    Specular,
}

/// What is left on in a trial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Focus {
    /// The whole material, and no light at all.
    Dark,
    /// The ambient light and the whole material.
    Ambient,
    /// One light, and one coefficient.
    Term(LightKind, Term),
    /// One light, the ambient light and the whole material.
    Light(LightKind),
    All,
}

impl Focus {
    pub fn light(self) -> Option<LightKind> {
        if let Self::Term(kind, _) | Self::Light(kind) = self { Some(kind) } else { None }
    }

    /// The fewer things are on, the more a wrong pixel says.
    pub fn complexity(self) -> u8 {
        match self {
            Self::Dark | Self::Ambient => 0,
            Self::Term(..) => 1,
            Self::Light(_) => 2,
            Self::All => 3,
        }
    }

    /// The part of the exercise that it shows.
    pub fn part_name(self) -> String {
        match self {
            Self::Dark | Self::Ambient => "the ambient light".to_owned(),
            Self::Term(kind, Term::Diffuse) => format!("the {} light's diffuse term", kind.name()),
            Self::Term(kind, Term::Specular) => format!("the {} light's specular term", kind.name()),
            Self::Light(_) | Self::All => "the sum".to_owned(),
        }
    }

    pub fn description(self) -> String {
        match self {
            Self::Dark => "with every light off".to_owned(),
            Self::Ambient | Self::Term(..) => format!("with only {} on", self.part_name()),
            Self::Light(kind) => format!("with the ambient and the {} light on", kind.name()),
            Self::All => "with every light on".to_owned(),
        }
    }
}

/// One picture of one stage.
pub(super) struct Trial {
    pub stage: Arc<Stage>,
    pub focus: Focus,
    /// With the scene as it was drawn.
    pub setting: Setting,
    /// What Ka, Kd and Ks were multiplied by.
    weights: [f32; 3],
    /// The colour of each of the stage's samples.
    pub actual: Vec<DVec3>,
}

impl Trial {
    /// A trial that has not been drawn yet.
    fn plan(exercise: &Exercise, stage: &Arc<Stage>, focus: Focus) -> Self {
        let weights = match focus {
            Focus::Term(_, Term::Diffuse) => [0.0, 1.0, 0.0],
            Focus::Term(_, Term::Specular) => [0.0, FAINT, 1.0],
            Focus::Light(_) | Focus::All if !exercise.highlight => [1.0, 1.0, 0.0],
            _ => [1.0; 3],
        };
        let mut scene = stage.scene.clone();
        for object in &mut scene.objects {
            let own = object.material_of(&object.mesh.sub_meshes()[0]);
            [object.material.ka, object.material.kd, object.material.ks] =
                [0, 1, 2].map(|i| Some([own.ka, own.kd, own.ks][i] * weights[i]));
        }
        scene.ambient *= f32::from(!matches!(focus, Focus::Dark | Focus::Term(..)));
        for (kind, options) in scene.light_options_mut() {
            options.enabled = focus == Focus::All || focus.light() == Some(kind);
        }
        let mut setting = Setting::new(scene, stage.frame.time);
        setting.leaves_out_seams = true;
        Self { stage: stage.clone(), focus, setting, weights, actual: Vec::new() }
    }

    /// The material at a sample, as it was drawn.
    pub fn material(&self, sample: &Sample) -> Material {
        let [ka, kd, ks] = self.weights.map(f64::from);
        Material {
            ka: sample.material.ka * ka,
            kd: sample.material.kd * kd,
            ks: sample.material.ks * ks,
            ..sample.material
        }
    }

    /// Each sample, with its colour.
    pub fn pixels(&self) -> impl Iterator<Item = (&Sample, DVec3)> {
        self.stage.samples.iter().zip(self.actual.iter().copied())
    }

    /// The colour that `expectation` gives on a sample's triangle, where its corners have these shares.
    pub fn expected(&self, expectation: &Expectation, sample: &Sample, weights: DVec3) -> DVec3 {
        let Expectation { shading, forms, .. } = expectation;
        match expectation.technique {
            Some(variant) => self.setting.technique(variant, &forms[0], &sample.fragment, weights),
            None => self.setting.lighting(*shading, forms, &self.material(sample), &sample.fragment, weights),
        }
    }
}

/// Every trial of one answer. It needs no OpenGL, so it can be judged on another thread.
pub(crate) struct Evidence {
    pub(super) exercise: &'static Exercise,
    pub(super) trials: Vec<Trial>,
    /// The share of the surfaces' pixels that were left empty, and of the empty ones that were drawn.
    pub(super) missing: f64,
    pub(super) stray: f64,
    /// The least and most that the shader's output seems to be clamped to.
    range: (f64, f64),
    /// Some trials, to be run on the CPU for undefined behaviour.
    reviews: Vec<Review>,
    /// The spot light's fade in each stage, once it has been measured.
    pub(super) ramps: OnceLock<Option<Vec<Ramp>>>,
}

impl Evidence {
    /// The trials that `exercise` calls for.
    pub(super) fn plan(exercise: &Exercise, stages: &[Arc<Stage>]) -> Vec<Trial> {
        if exercise.technique().is_some() {
            return stages.iter().map(|stage| Trial::plan(exercise, stage, Focus::All)).collect();
        }
        let mut all = vec![Focus::Dark, Focus::Ambient];
        for &kind in exercise.shading().kinds() {
            all.extend(
                exercise.terms().iter().map(|&term| Focus::Term(kind, term)).chain([Focus::Light(kind)]),
            );
        }
        all.push(Focus::All);
        stages.iter().flat_map(|stage| all.iter().map(|&focus| Trial::plan(exercise, stage, focus))).collect()
    }

    pub(super) fn gather(
        gl: &Gl,
        exercise: &'static Exercise,
        stages: &[Arc<Stage>],
        shaders: &ShaderLib,
        uniforms: &BTreeMap<String, UniformValue>,
    ) -> Result<Self> {
        let frame = stages[0].frame;
        let framebuffer = Framebuffer::float(gl, frame.width, frame.height)?;
        let mut trials = Self::plan(exercise, stages);
        let (mut missing, mut stray, mut reviews) = (0.0_f64, 0.0_f64, Vec::new());
        for trial in &mut trials {
            trial.setting.scene.uniforms.extend(uniforms.clone());
            let (scene, stage) = (&trial.setting.scene, &trial.stage);
            draw_frame(gl, &framebuffer, scene, shaders, &frame)?;
            let pixels = framebuffer.read_unclamped()?;
            let seen =
                || stage.samples.iter().map(|sample| pixels[(sample.y * frame.width + sample.x) as usize]);
            let share = |count: usize, of: usize| count as f64 / of.max(1) as f64;
            missing =
                missing.max(share(seen().filter(|(_, is_drawn)| !is_drawn).count(), stage.samples.len()));
            stray = stray
                .max(share(stage.empty.iter().filter(|&&pixel| pixels[pixel].1).count(), stage.empty.len()));
            trial.actual = seen().map(|(color, _)| color).collect();

            // With the lights on and with them off, a shader takes most of the paths that it has.
            let is_stuck = shaders.surface().guard.stuck.get().is_some();
            if is_stuck || trial.focus == Focus::All || trial.focus == Focus::Dark && stage.number == 1 {
                let nan = trial
                    .pixels()
                    .find(|(_, color)| !is_finite(color))
                    .map(|(sample, _)| [sample.x, sample.y]);
                reviews.push(Review::of(gl, scene, shaders, &frame).briefly(nan));
            }
            if is_stuck {
                break;
            }
        }
        // Clamping the colour to 0..1 is no mistake, since the screen would.
        let channels = || trials.iter().flat_map(|trial| &trial.actual).flatten();
        let low = if channels().any(|&channel| channel < 0.0) { f64::NEG_INFINITY } else { 0.0 };
        let high = if channels().any(|&channel| channel > 1.0) { f64::INFINITY } else { 1.0 };
        Ok(Self { exercise, trials, missing, stray, range: (low, high), reviews, ramps: OnceLock::new() })
    }

    /// What running the answer on the CPU shows, each once.
    pub(super) fn warnings(&mut self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for warning in self.reviews.drain(..).flat_map(Review::warnings) {
            warnings.extend(Some(warning).filter(|warning| !warnings.contains(warning)));
        }
        warnings
    }

    /// Whether each channel of `actual` lies among those of `colors`, or near enough.
    pub(super) fn is_within(&self, actual: DVec3, colors: &[DVec3]) -> bool {
        (0..3).all(|c| {
            let channels = || colors.iter().map(|color| color[c].clamp(self.range.0, self.range.1));
            let nearest =
                actual[c].max(channels().fold(f64::MAX, f64::min)).min(channels().fold(f64::MIN, f64::max));
            (actual[c] - nearest).abs() <= self.exercise.tolerance + RELATIVE_TOLERANCE * nearest.abs()
        })
    }

    pub(super) fn has_nan(&self) -> bool {
        self.trials.iter().any(|trial| !trial.actual.iter().all(is_finite))
    }

    /// Whether switching every light on changes nothing.
    pub(super) fn ignores_the_lights(&self) -> bool {
        let with = |focus| {
            self.trials.iter().filter(move |trial| trial.focus == focus).flat_map(|trial| &trial.actual)
        };
        with(Focus::Dark).next().is_some()
            && with(Focus::Dark)
                .zip(with(Focus::All))
                .all(|(dark, lit)| (dark - lit).iter().all(|change| change.abs() <= self.exercise.tolerance))
    }
}

pub(super) fn is_finite(color: &DVec3) -> bool {
    color.iter().all(|channel| channel.is_finite())
}
