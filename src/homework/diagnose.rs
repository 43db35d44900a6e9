//! From a verdict of "not yet" to the lines that are wrong.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::evidence::{Evidence, Focus, Term};
use super::exercise::Mistake;
use super::{Exercise, Finding, Status, Verdict, naming, stage};
use crate::cpu::{Draw, Program, Spot};
use crate::diagnostic::Place;
use crate::error::Result;
use crate::glsl::ShaderSource;
use crate::load::{File, Loader, ShaderFiles};
use crate::reference::Shading;
use crate::repair::{self, Case, Goal, Lit};
use crate::trace::Warning;

/// How many pixels of each trial are offered to the search, and in how many variations of the scene.
const CASES: usize = 48;
const VARIATIONS: usize = 4;

/// What a stub marks the places to write with.
const TODO: &str = "// TODO";

impl Exercise {
    /// The stub or the solution, with some of its text replaced.
    fn program(&self, folder: &str, edits: &[&[String; 2]]) -> Result<Program> {
        let file =
            |ending: &str| File::BuiltIn(format!("shaders/homework/{folder}{}.{ending}", self.name).into());
        let files = ShaderFiles { vertex: Some(file("vs")), geometry: None, fragment: file("fs") };
        let source = ShaderSource::load_edited(&mut Loader::sealed(), &files, edits)?;
        Ok(Program::unlinked(&source)?.without_quads())
    }

    pub(super) fn goal(&self) -> Result<Goal> {
        let (mut examples, mut forms) = (Vec::new(), Vec::new());
        for chosen in 0..1_usize << self.variants.len() {
            let edits: Vec<&[String; 2]> = self
                .variants
                .iter()
                .enumerate()
                .filter(|(at, _)| chosen >> at & 1 == 1)
                .map(|(_, edit)| edit)
                .collect();
            let bound = |side: usize| {
                let free =
                    self.between.as_ref().map(|[text, bounds @ ..]| [text.clone(), bounds[side].clone()]);
                self.program("solutions/", &[&edits[..], &Vec::from_iter(free.as_ref())].concat())
            };
            let example = self.program("solutions/", &edits)?;
            forms.push(if self.between.is_some() {
                [bound(0)?, bound(1)?]
            } else {
                [example.clone(), example.clone()]
            });
            examples.push(example);
            for habit in &self.habits {
                examples.push(self.program("solutions/", &[&edits[..], &[habit]].concat())?);
            }
        }
        Ok(Goal { solution: examples[0].clone(), stub: self.program("", &[])?, examples, forms })
    }
}

impl Evidence {
    /// Some pixels of each trial, each with the lights and materials varied a little. They do not
    /// depend on what the driver drew, so the findings do not either.
    fn cases(&self, answer: &Program, verdict: &Verdict) -> Vec<Vec<Case>> {
        let mut all = Vec::new();
        for (trial, number) in self.trials.iter().zip(0..) {
            let lits = match trial.focus {
                Focus::Dark => vec![],
                Focus::Ambient => vec![Lit::None],
                Focus::Term(kind, _) | Focus::Light(kind) => vec![Lit::One(kind)],
                Focus::All if self.exercise.technique().is_some() => vec![Lit::All],
                Focus::All => vec![Lit::All, Lit::AllDiffuse],
            };
            let name = if self.exercise.technique().is_some() {
                "the picture".to_owned()
            } else {
                trial.focus.part_name()
            };
            let part = verdict.parts.iter().position(|part| part.name == name);
            for lit in lits {
                let variation = |variation: u64| {
                    let mut scene = trial.setting.scene.clone();
                    scene.terms.specular = lit != Lit::AllDiffuse;
                    // The pixels that were chosen must stay in sight.
                    let camera = scene.camera;
                    stage::vary(&mut scene, 1 + number * VARIATIONS as u64 + variation);
                    scene.camera = camera;
                    Draw::all(&scene, &trial.stage.frame).into_iter().map(Arc::new).collect::<Vec<_>>()
                };
                let draws: Vec<Vec<Arc<Draw>>> = (0..VARIATIONS as u64).map(variation).collect();
                // A highlight is small, so it takes more tries to find it.
                let count = if matches!(trial.focus, Focus::Term(_, Term::Specular) | Focus::All) {
                    4 * CASES
                } else {
                    CASES
                };
                let case = |at: usize| {
                    // A large prime step visits the picture in no order.
                    let fragment = &trial.stage.samples
                        [(at + CASES * number as usize) * 7919 % trial.stage.samples.len()]
                    .fragment;
                    let draw = draws[at % VARIATIONS].iter().find(|draw| draw.object == fragment.object)?;
                    let sample =
                        answer.sample(draw, fragment.triangle, Spot::Weights(fragment.weights.cast()));
                    Some(Case { sample, part, lit })
                };
                all.push((0..count).filter_map(case).collect());
            }
        }
        all
    }

    /// Adds the findings to a verdict that is not a pass.
    pub(super) fn diagnose(
        &self,
        answer: &Program,
        verdict: &mut Verdict,
        is_cancelled: &AtomicBool,
    ) -> Result<()> {
        let (goal, answer) = (self.exercise.goal()?, answer.clone().without_quads());
        let right_parts: Vec<usize> =
            (0..verdict.parts.len()).filter(|&at| verdict.parts[at].is_right).collect();
        let diagnosis = repair::diagnose(
            &answer,
            &goal,
            &self.cases(&goal.solution, verdict),
            &right_parts,
            is_cancelled,
        );
        let mut blamed_parts = BTreeSet::new();
        for repair in &diagnosis.repairs {
            let parts: Vec<&str> = repair.parts.iter().map(|&part| &*verdict.parts[part].name).collect();
            let term = naming::term_of(repair).unwrap_or("");
            blamed_parts.extend(repair.parts.iter().filter(|&&part| verdict.parts[part].name.contains(term)));
            let finding =
                Finding::of(repair, naming::mistake_of(self.exercise, repair, &parts).map(Mistake::named));
            let is_repeat =
                |known: &Finding| {
                    known.place.as_ref().is_some_and(|place| {
                        (&place.file, place.line) == (&repair.place.file, repair.place.line)
                    }) && known.mistake == finding.mistake
                };
            verdict.findings.extend((!verdict.findings.iter().any(is_repeat)).then_some(finding));
        }
        verdict.is_explained = !diagnosis.repairs.is_empty() && diagnosis.mended.is_none();
        // A term with another's coefficient shows in that other's trial too, but only its own is wrong.
        let has_borrowed = diagnosis.repairs.iter().any(|repair| naming::term_of(repair).is_some());
        if verdict.is_explained
            && has_borrowed
            && blamed_parts.iter().any(|&at: &usize| !verdict.parts[at].is_right)
        {
            verdict
                .parts
                .iter_mut()
                .enumerate()
                .for_each(|(at, part)| part.is_right |= !blamed_parts.contains(&at));
        }
        // Where the stub's work has not been begun, the place to begin says more than any repair.
        let is_named = verdict.is_explained
            && verdict
                .findings
                .iter()
                .all(|finding| finding.mistake.is_some_and(|mistake| mistake.id != "not-implemented"));
        if let Some(todo) = last_todo(&answer).filter(|_| diagnosis.is_stub && !is_named) {
            verdict.findings = vec![Finding { place: Some(todo), ..Finding::unplaced("not-implemented") }];
            verdict.is_explained = true;
            return Ok(());
        }
        if let Some(mended) = diagnosis.mended {
            let names: Vec<&str> = mended.iter().map(|&part| &*verdict.parts[part].name).collect();
            verdict.notes.push(format!(
                "That mends only {}. More is wrong, and its line was not found.",
                names.join(" and ")
            ));
        }
        // Some mistakes can be named, though no line can be blamed for them.
        let other_stage =
            if self.exercise.shading() == Shading::Gouraud { "per-fragment" } else { "per-vertex" };
        let is_unwritten =
            diagnosis.is_stub || self.ignores_the_lights() && !verdict.warnings.iter().any(Warning::is_fatal);
        let named = is_unwritten
            .then_some("not-implemented")
            .or(diagnosis.is_right_at_vertices.then_some(other_stage));
        verdict.findings.extend(
            named
                .filter(|_| diagnosis.repairs.is_empty() && verdict.status == Status::Wrong)
                .map(Finding::unplaced),
        );
        Ok(())
    }
}

/// The last place that is still marked as to be written.
fn last_todo(answer: &Program) -> Option<Place> {
    let marked =
        answer.stages.iter().flat_map(|stage| stage.written_lines()).filter(|line| line.text.contains(TODO));
    marked.last()
}
