//! Finding the right form, or the mistakes, with which the reference gives the student's pixels.

use std::cell::RefCell;

use glm::DVec3;
use rustc_hash::FxHashMap;

use super::evidence::{Evidence, Focus, Trial};
use super::stage::Sample;
use crate::reference::Shading;
use crate::reference::lighting::Form;
use crate::reference::mistaken::{
    self, Code, Slip, Slips, Suspect, Technique, Term, ambient_suspects, light_suspects,
};
use crate::scene::LightKind;

/// Pixels are tried in passes that each take one in this many, so that a wrong region is met early.
const STRIDE: usize = 37;

/// One light's code, and the mistakes that were put into it.
#[derive(Clone, Debug)]
pub(super) struct Account {
    pub code: Code,
    pub suspects: Vec<Suspect>,
}

impl Account {
    pub fn new(base: Code, suspects: &[Suspect]) -> Self {
        Self {
            code: suspects.iter().fold(base, |code, suspect| code.with(suspect.slips)),
            suspects: suspects.to_vec(),
        }
    }
}

/// A whole shader. A light with no code is left out.
#[derive(Clone, Copy, Default)]
pub(super) struct Guess {
    pub ambient: Slips,
    pub lights: [Option<Code>; 3],
    /// One of the later exercises, which is then all that there is.
    pub technique: Option<(Technique, Code)>,
}

impl Guess {
    pub fn with(mut self, kind: LightKind, code: Code) -> Self {
        self.lights[kind as usize] = Some(code);
        self
    }

    pub fn color(&self, trial: &Trial, sample: &Sample, weights: DVec3) -> DVec3 {
        if let Some((technique, code)) = &self.technique {
            return technique.color(code, &trial.setting, &sample.surface, weights);
        }
        let (setting, material) = (&trial.setting, trial.material(sample));
        let mut color = mistaken::ambient(self.ambient, setting, &material);
        for (lamp, code) in
            setting.lamps.iter().filter_map(|lamp| Some((lamp, self.lights[lamp.kind as usize]?)))
        {
            color += Term::BOTH
                .map(|term| code.term(term, lamp, setting, &sample.surface, &material, weights))
                .iter()
                .sum::<DVec3>();
        }
        color
    }
}

/// Some of the trials, against which guesses are tried.
pub(super) struct Test<'a> {
    evidence: &'a Evidence,
    trials: Vec<&'a Trial>,
    /// The pixels that refuted the last guesses. They refute most of the next ones too, so a
    /// wrong guess seldom costs more than a pixel or two.
    witnesses: RefCell<Vec<(usize, usize)>>,
}

impl<'a> Test<'a> {
    pub fn of(evidence: &'a Evidence, keep: impl Fn(&Trial) -> bool) -> Self {
        Self {
            evidence,
            trials: evidence.trials.iter().filter(|trial| keep(trial)).collect(),
            witnesses: RefCell::default(),
        }
    }

    pub fn admits(&self, guess: &Guess) -> bool {
        self.survives(guess, STRIDE)
    }

    /// Tries only some of the pixels.
    fn admits_roughly(&self, guess: &Guess) -> bool {
        self.survives(guess, 1)
    }

    fn survives(&self, guess: &Guess, passes: usize) -> bool {
        let is_refuted_by = |&(trial, sample): &(usize, usize)| {
            let (trial, actual) = (self.trials[trial], self.trials[trial].actual[sample]);
            let sample = &trial.stage.samples[sample];
            !self.evidence.fits(sample, actual, |weights| guess.color(trial, sample, weights))
        };
        let mut witnesses = self.witnesses.borrow_mut();
        if let Some(at) = witnesses.iter().position(is_refuted_by) {
            witnesses[..=at].rotate_right(1);
            return false;
        }
        let pass = |first| {
            self.trials
                .iter()
                .enumerate()
                .flat_map(move |(t, trial)| (first..trial.actual.len()).step_by(STRIDE).map(move |s| (t, s)))
        };
        let refuter = (0..passes).flat_map(pass).find(is_refuted_by);
        witnesses.splice(0..0, refuter);
        refuter.is_none()
    }
}

impl Evidence {
    pub(super) fn kinds(&self) -> &'static [LightKind] {
        self.exercise.shading().kinds()
    }

    pub(super) fn is_per_vertex(&self) -> bool {
        self.exercise.shading() == Shading::Gouraud
    }

    /// Every right way to write one light. An exercise with no highlight allows one, and none.
    pub(super) fn right_codes(&self, kind: LightKind) -> Vec<Code> {
        let mut codes: Vec<Code> = Form::all(kind).into_iter().map(Code::right).collect();
        if !self.exercise.highlight {
            let matte =
                [0, 1].map(|normals| codes[normals].with([Slips::default(), Slips::of(&[Slip::Absent])]));
            codes.splice(0..0, matte);
        }
        codes
    }

    /// The right codes that fit one light's trials, whatever the ambient term is.
    pub(super) fn fitting_codes(
        &self,
        kind: LightKind,
        ambient: Slips,
        keep: impl Fn(&Trial) -> bool,
    ) -> Vec<Code> {
        let test =
            Test::of(self, |trial| trial.is_judged && trial.focus.light() == Some(kind) && keep(trial));
        let mut codes = self.right_codes(kind);
        // With no highlight to judge, the forms cannot differ.
        codes.truncate(if self.exercise.highlight { codes.len() } else { 1 });
        codes.retain(|&code| test.admits(&Guess { ambient, ..Guess::default() }.with(kind, code)));
        codes
    }

    /// What is wrong with the ambient term: nothing, or a suspect. `None` if neither fits.
    pub(super) fn explain_ambient(&self) -> Option<Option<Suspect>> {
        let test = Test::of(self, |trial| matches!(trial.focus, Focus::Dark | Focus::Ambient));
        let mut candidates = std::iter::once(None).chain(ambient_suspects().map(Some));
        candidates.find(|suspect| {
            test.admits(&Guess {
                ambient: suspect.map(|s| s.slips[0]).unwrap_or_default(),
                ..Guess::default()
            })
        })
    }

    /// Every account of one light's trials that needs the fewest mistakes: one, or else two.
    pub(super) fn explain_light(&self, kind: LightKind, ambient: Slips) -> Vec<Account> {
        let test = Test::of(self, |trial| trial.focus.light() == Some(kind));
        let (bases, suspects) = (self.right_codes(kind), light_suspects(kind, self.is_per_vertex()));
        // With Ks at zero, the highlight's form and most of its slips make no difference. So the
        // diffuse trials can refute many guesses at once.
        let diffuse_test = Test::of(self, |trial| trial.focus == Focus::Term(kind, Term::Diffuse));
        let mut diffuse_fits = FxHashMap::default();
        let mut admits = |code: Code| {
            let guess = Guess { ambient, ..Guess::default() }.with(kind, code);
            let needs_ks = !code.slips[1].has(Slip::WithKd) && !code.slips[1].has(Slip::NoCoefficient);
            let key = (code.slips[0], code.form.unit_vertex_normals, code.form.falloff);
            (!needs_ks || *diffuse_fits.entry(key).or_insert_with(|| diffuse_test.admits_roughly(&guess)))
                && test.admits(&guess)
        };
        let accounts = fewest_mistakes(&bases, &suspects, &mut admits);
        if accounts.is_empty() && kind == LightKind::Spot {
            fewest_mistakes(&bases, &[Suspect::any_ramp()], &mut admits)
        } else {
            accounts
        }
    }

    /// An account of all the lights in which one has another's colour, and there may be one more
    /// mistake. This cannot be found light by light, since such a light shows in the other's trials.
    pub(super) fn explain_wrong_light(&self, ambient: Slips) -> Option<Vec<Account>> {
        // With its own colour on and the others off, the term that has the wrong one is black.
        let is_dead = |kind, term| {
            let mut trials = self
                .trials
                .iter()
                .filter(|trial| trial.is_judged && trial.focus == Focus::Term(kind, term))
                .peekable();
            trials.peek().is_some() && trials.all(|trial| trial.is_black(self.exercise.tolerance))
        };
        let mut wirings: Vec<Vec<Option<Suspect>>> = vec![Vec::new()];
        for &kind in self.kinds() {
            let dead = Term::BOTH.map(|term| is_dead(kind, term));
            let others = self.kinds().iter().filter(|&&other| other != kind && dead != [false; 2]);
            let choices: Vec<Option<Suspect>> = std::iter::once(None)
                .chain(others.map(|&source| Some(Suspect::wrong_light(source, dead))))
                .collect();
            wirings = wirings
                .iter()
                .flat_map(|wiring| choices.iter().map(|&choice| [&wiring[..], &[choice]].concat()))
                .collect();
        }
        wirings.remove(0);

        let last = *self.kinds().last()?;
        let suspects: Vec<Vec<Suspect>> =
            self.kinds().iter().map(|&kind| light_suspects(kind, self.is_per_vertex())).collect();
        // The other mistake is in every light that it applies to, or in one of them.
        let places = || std::iter::once(None).chain(self.kinds().iter().copied().map(Some));
        let extras = std::iter::once(None).chain(
            suspects[last as usize]
                .iter()
                .flat_map(|&suspect| places().map(move |only| Some((suspect, only)))),
        );
        let (test, bases) = (Test::of(self, |_| true), self.right_codes(last));
        for extra in extras {
            for (wiring, &base) in
                wirings.iter().flat_map(|wiring| bases.iter().map(move |base| (wiring, base)))
            {
                let account = |&kind: &LightKind| {
                    let extra = extra.filter(|(suspect, only)| {
                        only.is_none_or(|only| only == kind) && suspects[kind as usize].contains(suspect)
                    });
                    Account::new(
                        base,
                        &wiring[kind as usize]
                            .into_iter()
                            .chain(extra.map(|(suspect, _)| suspect))
                            .collect::<Vec<_>>(),
                    )
                };
                let accounts: Vec<Account> = self.kinds().iter().map(account).collect();
                if test.admits(&self.guess(ambient, &accounts)) {
                    return Some(accounts);
                }
            }
        }
        None
    }

    /// The shader that has one of `accounts` for each of [`Self::kinds`].
    pub(super) fn guess(&self, ambient: Slips, accounts: &[Account]) -> Guess {
        self.kinds()
            .iter()
            .zip(accounts)
            .fold(Guess { ambient, ..Guess::default() }, |guess, (&kind, account)| {
                guess.with(kind, account.code)
            })
    }
}

/// The accounts that `admits` takes with one suspect on top of a right code, or else with two.
pub(super) fn fewest_mistakes(
    bases: &[Code],
    suspects: &[Suspect],
    admits: &mut dyn FnMut(Code) -> bool,
) -> Vec<Account> {
    let mut try_all = |candidates: &mut dyn Iterator<Item = Vec<Suspect>>| {
        let mut accounts: Vec<Account> = Vec::new();
        for chosen in candidates {
            // Trying a guess that fits takes every pixel, so one for each naming is enough.
            if !accounts.iter().any(|account| {
                account.suspects.iter().map(|s| s.mistake).eq(chosen.iter().map(|s| s.mistake))
            }) {
                let fits = |base: &&Code| {
                    admits(chosen.iter().fold(**base, |code, suspect| code.with(suspect.slips)))
                };
                accounts.extend(bases.iter().find(fits).map(|&base| Account::new(base, &chosen)));
            }
        }
        accounts
    };
    let singles = try_all(&mut suspects.iter().map(|&suspect| vec![suspect]));
    let mut pairs =
        suspects.iter().enumerate().flat_map(|(i, &a)| suspects[i + 1..].iter().map(move |&b| vec![a, b]));
    if singles.is_empty() { try_all(&mut pairs) } else { singles }
}
