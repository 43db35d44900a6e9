//! Whether an answer's pixels are those of a right answer, part by part.

use std::collections::BTreeSet;

use glm::DVec3;

use super::evidence::{Evidence, Focus, Term, Trial, is_finite};
use super::stage::Sample;
use super::verdict::{Part, Status, Verdict, Worst};
use super::{Expectation, Probe, ramp};
use crate::reference::Shading;
use crate::reference::lighting::{Falloff, Form, Ramp};
use crate::scene::{LightKind, Specular};

/// More misplaced pixels than this share cannot be put down to the driver.
const MOST_MISPLACED: f64 = 0.02;

/// The least jump in a channel that counts as an edge.
const LEAST_EDGE: f64 = 0.03;

/// The form that is nearest to an answer's is told from one pixel in this many.
const STRIDE: usize = 13;

impl Evidence {
    pub fn judge(&self) -> Verdict {
        let mut verdict = Verdict::new(self.exercise, Status::Wrong);
        if self.missing > MOST_MISPLACED || self.stray > MOST_MISPLACED {
            verdict.status = Status::NotDrawing;
            let is_empty = self.missing > 0.99 && self.stray == 0.0;
            let what =
                if is_empty { "Nothing is drawn" } else { "The objects are not drawn where they should be" };
            verdict.notes.push(format!(
                "{what}, so the lighting cannot be judged. Check gl_Position, and any `discard`."
            ));
            return verdict;
        }
        if self.exercise.technique().is_some() {
            self.judge_technique(&mut verdict);
        } else {
            self.judge_lighting(&mut verdict);
        }
        if verdict.parts.iter().all(|part| part.is_right) {
            verdict.status = Status::Passed;
            self.describe_form(&mut verdict);
        } else {
            verdict.worst = self.worst(&verdict.expectation);
        }
        verdict
    }

    /// A later exercise has one formula, and so one part.
    fn judge_technique(&self, verdict: &mut Verdict) {
        let (standard, mut rights) = (verdict.expectation, Vec::new());
        let Some((technique, _)) = standard.technique else { return };
        for variant in 0..technique.variants().len() {
            for unit_vertex_normals in [true, false] {
                let forms = [Form { unit_vertex_normals, ..standard.forms[0] }; 3];
                rights.push(Expectation { forms, technique: Some((technique, variant)), ..standard });
            }
        }
        let fitting = rights.iter().find(|right| self.fits_all(right, |_| true));
        verdict.expectation = fitting.copied().unwrap_or_else(|| self.nearest(&rights, |_| true));
        verdict.parts = vec![Part { name: "the picture".to_owned(), is_right: fitting.is_some() }];
    }

    fn judge_lighting(&self, verdict: &mut Verdict) {
        let is_ambient = |focus| matches!(focus, Focus::Dark | Focus::Ambient);
        let mut parts = vec![Part {
            name: Focus::Ambient.part_name(),
            is_right: self.fits_all(&verdict.expectation, is_ambient),
        }];
        for &kind in self.exercise.shading().kinds() {
            let (rights, is_own) = (
                self.right_forms(kind, &verdict.expectation),
                |focus| matches!(focus, Focus::Term(own, _) if own == kind),
            );
            let fitting = rights.iter().find(|right| self.fits_all(right, is_own));
            for focus in self.exercise.terms().iter().map(|&term| Focus::Term(kind, term)) {
                let is_right = fitting.is_some()
                    || rights.iter().any(|right| self.fits_all(right, |other| other == focus));
                parts.push(Part { name: focus.part_name(), is_right });
            }
            verdict.expectation = fitting.copied().unwrap_or_else(|| self.nearest(&rights, is_own));
        }
        if self.ignores_the_lights() {
            parts.iter_mut().for_each(|part| part.is_right = false);
        }
        if parts.iter().all(|part| part.is_right)
            && !self.fits_all(&verdict.expectation, |focus| matches!(focus, Focus::Light(_) | Focus::All))
        {
            parts.push(Part { name: "the sum".to_owned(), is_right: false });
        }
        verdict.parts = parts;
    }

    /// `known`, with each right form for one light. Where the pixels leave a choice, the lights are
    /// taken to share their form, so that of the light before comes first.
    fn right_forms(&self, kind: LightKind, known: &Expectation) -> Vec<Expectation> {
        let mut forms = Form::all(kind);
        if kind == LightKind::Spot
            && let Some(&first) = self.ramps().and_then(|ramps| ramps.first())
        {
            forms.extend(
                Form::all(LightKind::Point)
                    .into_iter()
                    .map(|form| Form { falloff: Falloff::Measured(first), ..form }),
            );
        }
        let before = known.forms[(kind as usize).saturating_sub(1)];
        forms.sort_by_key(|form| *form != Form { falloff: form.falloff, ..before });
        let with = |form: Form| {
            let mut expectation = *known;
            expectation.forms[kind as usize] = form;
            expectation
        };
        forms.into_iter().map(with).collect()
    }

    /// The answer's own fade in each stage, if it is steady in all of them.
    fn ramps(&self) -> Option<&Vec<Ramp>> {
        let is_beam = |trial: &&Trial| trial.focus == Focus::Term(LightKind::Spot, Term::Diffuse);
        self.ramps.get_or_init(|| self.trials.iter().filter(is_beam).map(ramp::measure).collect()).as_ref()
    }

    /// Whether every pixel of the chosen trials could come from a shader that gives `expectation`.
    fn fits_all(&self, expectation: &Expectation, is_chosen: impl Fn(Focus) -> bool) -> bool {
        let trials = || self.trials.iter().filter(|trial| is_chosen(trial.focus));
        // A few pixels of each trial rule most forms out.
        [STRIDE, 1].into_iter().all(|stride| {
            trials().all(|trial| {
                trial
                    .pixels()
                    .step_by(stride)
                    .all(|(sample, actual)| self.fits(expectation, trial, sample, actual))
            })
        })
    }

    /// Whether `actual` could come from a shader that gives `expectation`.
    ///
    /// What is expected is a range: what it takes anywhere that the driver may have sampled. So a
    /// pixel on a discontinuity fits either side of it.
    fn fits(&self, expectation: &Expectation, trial: &Trial, sample: &Sample, actual: DVec3) -> bool {
        let color = |weights| trial.expected(expectation, sample, weights);
        let is_among = |colors: &[DVec3]| !colors.iter().all(is_finite) || self.is_within(actual, colors);
        let centre = color(sample.fragment.weights);
        if !is_finite(&actual) || is_among(&[centre]) {
            return is_finite(&actual);
        }
        let mut colors = vec![centre];
        colors.extend(sample.wobbles().map(color));
        // A fade that was measured is known only roughly, and depends on each stage's own cone.
        if let (Falloff::Measured(_), Some(ramps)) = (expectation.forms[2].falloff, self.ramps()) {
            colors = ramps[trial.stage.number]
                .bounds()
                .map(|ramp| {
                    let mut expectation = *expectation;
                    expectation.forms[2].falloff = Falloff::Measured(ramp);
                    trial.expected(&expectation, sample, sample.fragment.weights)
                })
                .into();
        }
        // An edge may be smoothed, as with `fwidth`. A pixel beside it then goes up to half way over.
        if is_among(&colors) {
            return true;
        }
        let reach = Sample::SMOOTHING * sample.turn_to_neighbours();
        let axes = (0..6).map(|at| DVec3::ith(at % 3, if at < 3 { reach } else { -reach }));
        for toward in axes.flat_map(|axis| [axis, axis / 2.0, axis / 4.0]) {
            let tilted = |share: f64| {
                trial.expected(expectation, &sample.tilted(toward * share), sample.fragment.weights)
            };
            colors.extend(has_edge(tilted).then(|| centre.lerp(&tilted(1.0), 0.65)));
        }
        is_among(&colors)
    }

    /// The one of `rights` that is least far from the chosen trials' pixels.
    fn nearest(&self, rights: &[Expectation], is_chosen: impl Fn(Focus) -> bool) -> Expectation {
        let error = |right: &Expectation| -> f64 {
            let trials = self.trials.iter().filter(|trial| is_chosen(trial.focus));
            let differences = trials.flat_map(|trial| {
                trial.pixels().step_by(3 * STRIDE).map(move |(sample, actual)| {
                    trial.expected(right, sample, sample.fragment.weights) - actual
                })
            });
            differences.filter(is_finite).map(|difference| difference.norm()).sum()
        };
        let errors = rights.iter().map(|right| (error(right), *right));
        errors.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(rights[0], |(_, right)| right)
    }

    /// The pixel that is farthest off, in a trial that has as little on as any that is wrong.
    fn worst(&self, expectation: &Expectation) -> Option<Worst> {
        let mut trials: Vec<&Trial> = self.trials.iter().collect();
        trials.sort_by_key(|trial| trial.focus.complexity());
        trials.chunk_by(|a, b| a.focus.complexity() == b.focus.complexity()).find_map(|alike| {
            let mut pixels: Vec<(f64, &Trial, &Sample, DVec3)> = Vec::new();
            for trial in alike {
                let error = |sample: &Sample, actual: DVec3| {
                    (trial.expected(expectation, sample, sample.fragment.weights) - actual).norm()
                };
                pixels.extend(trial.pixels().map(|(sample, actual)| {
                    (
                        if is_finite(&actual) { error(sample, actual) } else { f64::MAX },
                        *trial,
                        sample,
                        actual,
                    )
                }));
            }
            pixels.retain(|(error, ..)| *error > self.exercise.tolerance);
            pixels.sort_by(|a, b| b.0.total_cmp(&a.0));
            let (_, trial, sample, actual) = pixels
                .into_iter()
                .find(|&(_, trial, sample, actual)| !self.fits(expectation, trial, sample, actual))?;
            let (scene, frame) = (trial.setting.scene.clone(), trial.stage.frame);
            Some(Worst {
                on: trial.focus.description(),
                probe: Probe::new(&scene, &frame, expectation, [sample.x, sample.y], actual),
                scene,
                frame,
            })
        })
    }

    /// Says which of the right forms the answer has.
    fn describe_form(&self, verdict: &mut Verdict) {
        let Expectation { forms, technique, shading, .. } = verdict.expectation;
        if let Some((technique, variant)) = technique {
            let name = technique.variants()[variant];
            return verdict.form.extend((!name.is_empty()).then(|| ("variant", name.to_owned())));
        }
        let forms = &forms[..shading.kinds().len()];
        let mut describe = |aspect: &'static str, applies: bool, text: fn(&Form) -> &'static str| {
            let texts: BTreeSet<&str> = forms.iter().map(text).collect();
            verdict
                .form
                .extend(applies.then(|| (aspect, Vec::from_iter(texts).join(" for some lights, and "))));
        };
        let highlight = self.exercise.highlight;
        describe("highlight", highlight, |form| {
            if form.highlight == Specular::Blinn { "half vector" } else { "mirror vector" }
        });
        describe("cut", highlight, |form| {
            if form.cut_highlight {
                "highlight cut where N·L ≤ 0"
            } else {
                "highlight not cut where N·L ≤ 0"
            }
        });
        describe("normal", shading != Shading::Gouraud, |form| match form.unit_vertex_normals {
            true => "normal normalised at the vertex and the fragment",
            false => "normal normalised only at the fragment",
        });
        verdict.form.extend(forms.get(LightKind::Spot as usize).map(|form| {
            let curve = match form.falloff {
                Falloff::Cosine => "falloff linear in the cosine",
                Falloff::Angle => "falloff linear in the angle",
                Falloff::Smoothstep => "falloff by smoothstep on the cosine",
                Falloff::Measured(_) => "falloff by a steady curve of your own",
            };
            ("falloff", curve.to_owned())
        }));
        if highlight && forms.iter().any(|form| !form.cut_highlight) {
            let leak = "The highlight is not cut where N·L ≤ 0, so a little of it leaks round to the side that the light cannot reach. That is allowed, but it is worth mending.";
            verdict.notes.push(leak.to_owned());
        }
    }
}

/// Whether `color` jumps somewhere between 0 and 1. A slope, however steep, shrinks as the stretch
/// is halved, and a jump does not.
fn has_edge(color: impl Fn(f64) -> DVec3) -> bool {
    let (step, mut from, mut to) = (|a: f64, b: f64| (color(a) - color(b)).amax(), 0.0, 1.0);
    (0..10).all(|_| {
        let middle = (from + to) / 2.0;
        (from, to) = if step(from, middle) > step(middle, to) { (from, middle) } else { (middle, to) };
        step(from, to) > LEAST_EDGE
    })
}
