//! Combining edits: always going on from the most promising set so far.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::atomic::{AtomicBool, Ordering};

use super::edit::Edit;
use super::propose::propose;
use super::rig::{Outcome, Rig};
use crate::glsl::Tree;

/// One slip may take more than one edit.
pub(super) const MOST_EDITS: usize = 8;

/// The operations that a search may run, so that the same answer always gets the same findings.
const BUDGET: usize = 18_000_000;

/// How many of the edits that make progress are followed up, and how many that seem to mend
/// everything are put to the proof.
const FOLLOWED: usize = 6;
const PROVED: usize = 12;

pub(super) struct Found {
    pub edits: Vec<Edit>,
    /// The parts that they mend, if that is not everything.
    pub mended: Option<Vec<usize>>,
}

/// Some edits, and how the answer does with them.
#[derive(Clone)]
struct State {
    edits: Vec<Edit>,
    /// In the round in which it does worst.
    outcome: Outcome,
    round: usize,
    /// The mean over all rounds.
    error: f32,
    wrong_parts: BTreeSet<usize>,
}

fn cost(edits: &[Edit]) -> f32 {
    edits.iter().map(|edit| edit.cost).sum()
}

/// Lower for edits that are likelier to be the student's slips. Of two that give the same colours,
/// it prefers the one after which more variables hold what their like hold in a right answer. That
/// blames a value where it is defined, and not where it is used.
fn unlikeliness(cost: f32, outcome: &Outcome) -> f32 {
    cost - 0.16 * outcome.likeness.named as f32 - 0.03 * outcome.likeness.derived as f32
}

/// Lower for edits that seem nearer to mending everything.
fn distance(cost: f32, error: f32, outcome: &Outcome) -> f32 {
    14.0 * error + 1.5 * unlikeliness(cost, outcome) - 0.9 * outcome.likeness.derived as f32
}

/// The answer's trees with `edits` made. `None` if one of them no longer fits.
pub(super) fn edited(rig: &Rig, edits: &[Edit]) -> Option<[Tree; 2]> {
    let mut trees = rig.answer.trees().map(Tree::clone);
    edits.iter().try_for_each(|edit| edit.apply(&mut trees[edit.stage])).map(|()| trees)
}

impl State {
    /// Runs every round.
    fn of(rig: &mut Rig, edits: Vec<Edit>) -> Option<Self> {
        let (trees, needs_one_light) = (edited(rig, &edits)?, edits.iter().any(|edit| edit.needs_one_light));
        let mut state =
            Self { edits, outcome: Outcome::default(), round: 0, error: 0.0, wrong_parts: BTreeSet::new() };
        for round in 0..rig.rounds.len() {
            let outcome = rig.judge(round, trees.each_ref(), true, needs_one_light);
            state.error += outcome.error / rig.rounds.len() as f32;
            state.wrong_parts.extend(rig.rounds[round].parts(outcome.wrong));
            if round == 0
                || (outcome.is_undefined, outcome.error) > (state.outcome.is_undefined, state.outcome.error)
            {
                (state.outcome, state.round) = (outcome, round);
            }
        }
        Some(state)
    }

    fn is_right(&self) -> bool {
        self.error == 0.0
    }

    fn unlikeliness(&self) -> f32 {
        unlikeliness(cost(&self.edits), &self.outcome)
    }

    fn distance(&self) -> f32 {
        distance(cost(&self.edits), self.error, &self.outcome)
    }

    /// The best states with one edit more: those that mend everything, and those that make progress.
    fn followers(&self, rig: &mut Rig) -> Vec<Self> {
        let Some(mut trees) = edited(rig, &self.edits) else { return Vec::new() };
        let (mut edits, mut best) = (self.edits.clone(), HashMap::new());
        let needs_one_light = edits.iter().any(|edit| edit.needs_one_light);
        let crowded = rig.rounds[self.round].crowded;
        let mut proposed = propose(rig, self.round, &mut trees, &self.edits, &self.outcome);
        // The fragment stage's edits come first, so that they can share one run of the vertex stage.
        proposed.sort_by_key(|edit| edit.stage == 0);
        rig.judge(self.round, trees.each_ref(), true, false);
        for (number, edit) in proposed.into_iter().enumerate() {
            let [vertex, fragment] = &mut trees;
            let mut judge = |trees: [&Tree; 2]| {
                rig.judge(self.round, trees, edit.stage == 0, needs_one_light || edit.needs_one_light)
            };
            let tried = if edit.stage == 0 {
                edit.try_on(vertex, |vertex| judge([vertex, fragment]))
            } else {
                edit.try_on(fragment, |fragment| judge([vertex, fragment]))
            };
            let is_progress = |outcome: &Outcome| {
                self.outcome.is_undefined
                    || !outcome.is_undefined
                        && (outcome.error < self.outcome.error
                            || outcome.likeness.derived > self.outcome.likeness.derived)
            };
            // Leaving lanes out is no progress by itself.
            let does_something =
                |outcome: &Outcome| !edit.needs_one_light || outcome.wrong != self.outcome.wrong & !crowded;
            let Some(outcome) = tried.filter(is_progress).filter(does_something) else { continue };
            edits.push(edit);
            let key = distance(cost(&edits), outcome.error, &outcome);
            // Of edits that give the same colours only the likeliest is kept, unless they are the right colours.
            let (key, same) = if outcome.error == 0.0 {
                (unlikeliness(cost(&edits), &outcome), number as u64)
            } else {
                (key, outcome.hash)
            };
            edits.pop();
            let order = (outcome.error > 0.0, key, edit.stage, number);
            let kept = best.entry(same).or_insert((order, edit));
            if order < kept.0 {
                *kept = (order, edit);
            }
        }
        let mut ranked: Vec<_> = best.into_values().collect();
        ranked.sort_by(|(a, _), (b, _)| {
            a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then((a.2, a.3).cmp(&(b.2, b.3)))
        });
        let (seem_right, others) = ranked.split_at(ranked.partition_point(|((is_wrong, ..), _)| !is_wrong));
        let chosen = seem_right.iter().take(PROVED).chain(others.iter().take(FOLLOWED));
        chosen.filter_map(|(_, edit)| Self::of(rig, [&edits[..], &[*edit]].concat())).collect()
    }

    /// Without each edit that is not needed for `holds` to be true.
    fn trimmed(self, rig: &mut Rig, holds: impl Fn(&Self) -> bool) -> Self {
        // Two edits may only undo each other, so pairs are left out too.
        let count = self.edits.len();
        let mut choices = (0..count).flat_map(|last| (0..=last).rev().map(move |first| [first, last]));
        let shorter = choices.find_map(|left_out| self.without(rig, &left_out).filter(&holds));
        shorter.map_or(self, |shorter| shorter.trimmed(rig, holds))
    }

    fn without(&self, rig: &mut Rig, left_out: &[usize]) -> Option<Self> {
        Self::of(
            rig,
            (0..self.edits.len()).filter(|at| !left_out.contains(at)).map(|at| self.edits[at]).collect(),
        )
    }
}

/// The first of the likeliest.
fn likeliest(states: impl IntoIterator<Item = State>) -> Option<State> {
    states
        .into_iter()
        .reduce(|best, next| if next.unlikeliness() < best.unlikeliness() - 1e-4 { next } else { best })
}

/// Whether the samples show nothing wrong with the answer as it is.
pub(super) fn is_right(rig: &mut Rig) -> bool {
    State::of(rig, Vec::new()).is_some_and(|state| state.is_right())
}

pub(super) fn search(rig: &mut Rig, most_edits: usize, is_cancelled: &AtomicBool) -> Option<Found> {
    let start = State::of(rig, Vec::new())?;
    let may_go_on = |rig: &Rig, budget: usize| rig.spent < budget && !is_cancelled.load(Ordering::Relaxed);
    let (mut open, mut seen) = (vec![start.clone()], HashSet::new());
    let (mut whole, mut partial): (Option<State>, Vec<State>) = (None, Vec::new());
    let mut tries_left = usize::MAX;
    while let Some(state) = open.pop().filter(|_| may_go_on(rig, BUDGET) && tries_left > 0) {
        // Once something works, only a little more is spent on finding something likelier.
        if whole.as_ref().is_some_and(|whole| cost(&state.edits) + 0.7 > cost(&whole.edits))
            || !seen.insert((state.round, state.outcome.hash, state.outcome.likeness.derived))
        {
            continue;
        }
        tries_left -= 1;
        let (right, others): (Vec<State>, Vec<State>) =
            state.followers(rig).into_iter().partition(State::is_right);
        if let Some(found) = likeliest(right) {
            whole = likeliest(whole.into_iter().chain([found.trimmed(rig, State::is_right)]));
            tries_left = tries_left.min(3);
        }
        let mends_a_part = |state: &&State| {
            state.wrong_parts.is_subset(&start.wrong_parts) && state.wrong_parts != start.wrong_parts
        };
        partial.extend(others.iter().filter(mends_a_part).cloned());
        open.extend(others.into_iter().filter(|state| state.edits.len() < most_edits));
        let key = if whole.is_some() { State::unlikeliness } else { State::distance };
        open.sort_by(|a, b| key(b).total_cmp(&key(a)));
    }

    let Some(mut whole) = whole else {
        let fewest = partial.iter().map(|state| state.wrong_parts.len()).min()?;
        let best = likeliest(partial.into_iter().filter(|state| state.wrong_parts.len() == fewest))?;
        let best = best.clone().trimmed(rig, |state| state.wrong_parts.is_subset(&best.wrong_parts));
        return Some(Found {
            mended: Some(Vec::from_iter(&start.wrong_parts - &best.wrong_parts)),
            edits: best.edits,
        });
    };
    // An early edit was chosen while other slips still hid its effect. With those mended, there may be a likelier one.
    for edit in whole.edits.clone().into_iter().rev().skip(1) {
        let at =
            whole.edits.iter().position(|other| *other == edit).filter(|_| may_go_on(rig, BUDGET * 5 / 4));
        if let Some(others) = at.and_then(|at| whole.without(rig, &[at])) {
            let rivals = others.followers(rig).into_iter().filter(State::is_right);
            whole = likeliest([whole].into_iter().chain(rivals))?.trimmed(rig, State::is_right);
        }
    }
    Some(Found { edits: whole.edits, mended: None })
}
