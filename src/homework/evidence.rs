//! What the student's shader draws, with one term and one light at a time.

use std::collections::BTreeMap;
use std::sync::Arc;

use glm::DVec3;

use super::Exercise;
use super::stage::{Sample, Stage};
use crate::error::Result;
use crate::gl::{Framebuffer, Gl};
use crate::reference::Shading;
use crate::reference::lighting::Material;
use crate::reference::mistaken::{Setting, Term};
use crate::render::{ShaderLib, draw_frame};
use crate::scene::{LightKind, UniformValue};

/// A channel may be off by this share of its value, plus the exercise's tolerance.
const RELATIVE_TOLERANCE: f64 = 0.01;

/// What Kd is multiplied by when only the highlight is on. It is not zero, because a right answer
/// may skip the highlight where the diffuse term is zero.
const FAINT: f32 = 1e-5;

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
}

/// One picture of one stage.
pub(super) struct Trial {
    pub stage: Arc<Stage>,
    pub focus: Focus,
    /// Whether an answer must get it right.
    pub is_judged: bool,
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
        let mut setting = Setting::new(scene, &stage.frame, exercise.shading() == Shading::Gouraud);
        setting.leaves_out_seams = true;
        let is_judged =
            !stage.is_clue && (exercise.highlight || !matches!(focus, Focus::Term(_, Term::Specular)));
        Self { stage: stage.clone(), focus, is_judged, setting, weights, actual: Vec::new() }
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

    pub fn is_black(&self, tolerance: f64) -> bool {
        self.actual.iter().all(|color| color.amax() <= tolerance)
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
}

impl Evidence {
    /// The trials that `exercise` calls for.
    pub(super) fn plan(exercise: &Exercise, stages: &[Arc<Stage>]) -> Vec<Trial> {
        if exercise.technique().is_some() {
            return stages.iter().map(|stage| Trial::plan(exercise, stage, Focus::All)).collect();
        }
        let kinds = exercise.shading().kinds();
        let of_light =
            |kind| [Focus::Term(kind, Term::Diffuse), Focus::Term(kind, Term::Specular), Focus::Light(kind)];
        let all: Vec<Focus> = [Focus::Dark, Focus::Ambient]
            .into_iter()
            .chain(kinds.iter().copied().flat_map(of_light))
            .chain([Focus::All])
            .collect();
        // The clues are all about the spot light's cone.
        let is_wanted = |stage: &Stage, focus: Focus| {
            !stage.is_clue || focus == Focus::Term(LightKind::Spot, Term::Diffuse)
        };
        stages
            .iter()
            .flat_map(|stage| {
                all.iter()
                    .filter(|&&focus| is_wanted(stage, focus))
                    .map(|&focus| Trial::plan(exercise, stage, focus))
            })
            .collect()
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
        let (mut missing, mut stray) = (0.0_f64, 0.0_f64);
        for trial in &mut trials {
            trial.setting.scene.uniforms.extend(uniforms.clone());
            draw_frame(gl, &framebuffer, &trial.setting.scene, shaders, &frame)?;
            let (pixels, stage) = (framebuffer.read_unclamped()?, &trial.stage);
            let seen: Vec<(DVec3, bool)> = stage
                .samples
                .iter()
                .map(|sample| pixels[(sample.y * frame.width + sample.x) as usize])
                .collect();
            if trial.is_judged {
                let share = |count: usize, of: usize| count as f64 / of.max(1) as f64;
                missing =
                    missing.max(share(seen.iter().filter(|(_, is_drawn)| !is_drawn).count(), seen.len()));
                stray = stray.max(share(
                    stage.empty.iter().filter(|&&pixel| pixels[pixel].1).count(),
                    stage.empty.len(),
                ));
            }
            trial.actual = seen.into_iter().map(|(color, _)| color).collect();
        }
        Ok(Self { missing, stray, ..Self::new(exercise, trials) })
    }

    /// From trials that have been drawn, with every surface in its place.
    pub(super) fn new(exercise: &'static Exercise, trials: Vec<Trial>) -> Self {
        // Clamping the colour to 0..1 is no mistake, since the screen would.
        let channels = || trials.iter().flat_map(|trial| &trial.actual).flatten();
        let low = if channels().any(|&channel| channel < 0.0) { f64::NEG_INFINITY } else { 0.0 };
        let high = if channels().any(|&channel| channel > 1.0) { f64::INFINITY } else { 1.0 };
        Self { exercise, trials, missing: 0.0, stray: 0.0, range: (low, high) }
    }

    /// Whether `actual` could come from a shader that gives `predict(weights)` at this sample.
    ///
    /// A prediction is a range: what it takes anywhere that the driver may have sampled. So a pixel
    /// on a discontinuity, such as a hard cone's edge, fits either side of it.
    pub(super) fn fits(&self, sample: &Sample, actual: DVec3, predict: impl Fn(DVec3) -> DVec3) -> bool {
        let is_within = |low: DVec3, high: DVec3| {
            (0..3).all(|c| {
                let nearest = actual[c]
                    .max(low[c].clamp(self.range.0, self.range.1))
                    .min(high[c].clamp(self.range.0, self.range.1));
                (actual[c] - nearest).abs() <= self.exercise.tolerance + RELATIVE_TOLERANCE * nearest.abs()
            })
        };
        let centre = predict(sample.surface.fragment.weights);
        // NaN on either side says nothing about the rest of the shader.
        if !is_finite(&actual) || !is_finite(&centre) || is_within(centre, centre) {
            return true;
        }
        let around = sample.wobbles().map(predict);
        !around.iter().all(is_finite)
            || is_within(
                around.iter().fold(centre, |low, c| low.inf(c)),
                around.iter().fold(centre, |high, c| high.sup(c)),
            )
    }

    pub(super) fn has_nan(&self) -> bool {
        self.trials.iter().filter(|trial| trial.is_judged).any(|trial| !trial.actual.iter().all(is_finite))
    }

    /// Whether switching every light on changes nothing.
    pub(super) fn ignores_the_lights(&self) -> bool {
        let with = |focus| {
            self.trials.iter().filter(move |trial| trial.focus == focus).flat_map(|trial| &trial.actual)
        };
        with(Focus::Dark)
            .zip(with(Focus::All))
            .all(|(dark, lit)| (dark - lit).iter().all(|change| change.abs() <= self.exercise.tolerance))
    }
}

pub(super) fn is_finite(color: &DVec3) -> bool {
    color.iter().all(|channel| channel.is_finite())
}
