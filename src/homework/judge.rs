//! From the evidence to a verdict.

use std::collections::BTreeSet;

use super::evidence::{Evidence, Focus, Trial, is_finite};
use super::exercise::Mistake;
use super::search::{Account, Guess, Test, fewest_mistakes};
use super::verdict::{Part, Status, Verdict};
use super::{Expectation, Probe};
use crate::reference::lighting::{Falloff, Form};
use crate::reference::mistaken::{Code, Slips, Suspect, Technique, Term, technique_suspects};
use crate::scene::{LightKind, Named, Specular};

/// More misplaced pixels than this share cannot be put down to the driver.
const MOST_MISPLACED: f64 = 0.02;

impl Evidence {
    pub fn judge(&self) -> Verdict {
        let mut verdict = Verdict::new(self.exercise, Status::Wrong);
        if self.missing > MOST_MISPLACED || self.stray > MOST_MISPLACED {
            verdict.status = Status::NotDrawing;
            let what = if self.missing > 0.99 && self.stray == 0.0 {
                "Nothing is drawn"
            } else {
                "The objects are not drawn where they should be"
            };
            verdict.notes.push(format!(
                "{what}, so the lighting cannot be judged. Check gl_Position, and any `discard`."
            ));
            return verdict;
        }
        match self.exercise.technique() {
            Some(technique) => self.judge_technique(technique, &mut verdict),
            None => self.judge_lighting(&mut verdict),
        }
        if self.has_nan() {
            verdict.status = Status::Wrong;
            verdict.name("nan", None);
        }
        verdict
    }

    /// A later exercise has one formula, and so one part.
    fn judge_technique(&self, technique: Technique, verdict: &mut Verdict) {
        let forms = [true, false]
            .map(|unit_vertex_normals| Form { unit_vertex_normals, ..Form::standard(Specular::Blinn) });
        let variants = technique.variants();
        let bases: Vec<Code> = variants
            .iter()
            .flat_map(|(variant, _)| forms.map(|form| Code::right(form).with([*variant; 2])))
            .collect();
        let guess = |code| Guess { technique: Some((technique, code)), ..Guess::default() };
        let test = Test::of(self, |_| true);
        let accounts = match bases.iter().find(|&&base| test.admits(&guess(base))) {
            Some(&base) => vec![Account::new(base, &[])],
            None => {
                fewest_mistakes(&bases, &technique_suspects(technique), &mut |code| test.admits(&guess(code)))
            }
        };
        let rivals = simplest(&[accounts]);
        let best = rivals.first().map(|accounts| &accounts[0]);
        let is_right = best.is_some_and(|account| account.suspects.is_empty());
        verdict.parts = vec![Part { name: "the picture".to_owned(), is_right }];
        let Some(Account { code, .. }) = best else {
            verdict.notes.push("No known mistake gives these pixels.".to_owned());
            return self.show_worst(verdict, &guess(bases[0]));
        };
        let (variant, name) = variants
            .iter()
            .rfind(|(variant, _)| code.slips[0].and(*variant) == code.slips[0])
            .unwrap_or(&variants[0]);
        (verdict.expectation.forms, verdict.expectation.technique) =
            ([code.form; 3], Some((technique, *variant)));
        if is_right {
            verdict.status = Status::Passed;
            verdict.form.extend((!name.is_empty()).then(|| ("variant", (*name).to_owned())));
        } else {
            self.name_mistakes(verdict, None, &rivals);
            verdict.findings.iter_mut().for_each(|finding| finding.places.clear());
        }
    }

    fn judge_lighting(&self, verdict: &mut Verdict) {
        let ambient = self.explain_ambient();
        let ambient_slips = ambient.flatten().map(|suspect| suspect.slips[0]).unwrap_or_default();
        let right: Vec<Vec<Code>> =
            self.kinds().iter().map(|&kind| self.fitting_codes(kind, ambient_slips, |_| true)).collect();
        let is_right = |kind: LightKind| !right[kind as usize].is_empty();
        // Where the pixels leave a choice, the lights are taken to share their form.
        let shared =
            right.last().into_iter().flatten().find(|code| {
                right.iter().all(|codes| codes.iter().any(|other| is_alike(other.form, code.form)))
            });
        let mut choices: Vec<Vec<Account>> = Vec::new();
        for (&kind, codes) in self.kinds().iter().zip(&right) {
            choices.push(
                match codes
                    .iter()
                    .find(|code| shared.is_some_and(|shared| is_alike(code.form, shared.form)))
                    .or(codes.first())
                {
                    Some(&code) => vec![Account { code, suspects: Vec::new() }],
                    None if ambient.is_none() => Vec::new(),
                    None => self.explain_light(kind, ambient_slips),
                },
            );
        }

        let whole = Test::of(self, |trial| trial.focus == Focus::All);
        let mut rivals = simplest(&choices);
        rivals.retain(|accounts| ambient.is_some() && whole.admits(&self.guess(ambient_slips, accounts)));
        if rivals.is_empty() && ambient.is_some() {
            rivals.extend(self.explain_wrong_light(ambient_slips));
        }

        for &kind in self.kinds() {
            let known =
                rivals.first().map(|accounts| &accounts[kind as usize]).or(choices[kind as usize].first());
            verdict.expectation.forms[kind as usize] =
                known.map_or_else(|| self.closest_form(kind), |account| account.code.form);
        }
        verdict.parts = self.parts(ambient == Some(None), &is_right, rivals.first());
        match rivals.first() {
            _ if self.ignores_the_lights() => {
                verdict.parts.iter_mut().for_each(|part| part.is_right = false);
                verdict.name("not-implemented", None);
            }
            Some(accounts)
                if ambient == Some(None) && accounts.iter().all(|account| account.suspects.is_empty()) =>
            {
                verdict.status = Status::Passed;
                self.describe_form(verdict);
            }
            Some(_) => self.name_mistakes(verdict, ambient.flatten(), &rivals),
            None => self.describe_unexplained(verdict, &choices),
        }
    }

    /// Each term under each light, and whether it is right.
    fn parts(
        &self,
        is_ambient_right: bool,
        is_right: &dyn Fn(LightKind) -> bool,
        accounts: Option<&Vec<Account>>,
    ) -> Vec<Part> {
        let mut parts = vec![Part { name: "the ambient light".to_owned(), is_right: is_ambient_right }];
        for (&kind, term) in
            self.kinds().iter().flat_map(|kind| self.terms().iter().map(move |&term| (kind, term)))
        {
            // A mistake elsewhere can show in this term's trials, so an account of it counts too.
            let is_innocent = accounts.is_some_and(|accounts| {
                accounts[kind as usize].suspects.iter().all(|s| s.slips[term as usize] == Slips::default())
            });
            let fits = || {
                !self
                    .fitting_codes(kind, Slips::default(), |trial| trial.focus == Focus::Term(kind, term))
                    .is_empty()
            };
            let is_right = (is_right(kind) || is_innocent || fits())
                && self.trials_of(kind, term).all(|trial| trial.actual.iter().all(is_finite));
            parts.push(Part { name: part_name(kind, term), is_right });
        }
        parts
    }

    fn terms(&self) -> &'static [Term] {
        &Term::BOTH[..1 + usize::from(self.exercise.highlight)]
    }

    fn trials_of(&self, kind: LightKind, term: Term) -> impl Iterator<Item = &Trial> {
        self.trials.iter().filter(move |trial| trial.is_judged && trial.focus == Focus::Term(kind, term))
    }

    fn name_mistakes(&self, verdict: &mut Verdict, ambient: Option<Suspect>, rivals: &[Vec<Account>]) {
        ambient
            .iter()
            .for_each(|suspect| verdict.name(suspect.mistake, Some("the ambient light".to_owned())));
        // NaN hides pixels, and with few enough left, anything fits.
        let is_certain = |id: &str| {
            !self.has_nan() || rivals.iter().all(|rival| ranks(rival).contains(&Mistake::rank(id)))
        };
        for (&kind, account) in self.kinds().iter().zip(&rivals[0]) {
            for suspect in account.suspects.iter().filter(|suspect| is_certain(suspect.mistake)) {
                let place = match self
                    .terms()
                    .iter()
                    .filter(|&&term| suspect.slips[term as usize] != Slips::default())
                    .collect::<Vec<_>>()[..]
                {
                    [&term] if self.exercise.highlight => part_name(kind, term),
                    _ => format!("the {} light", kind.name()),
                };
                verdict.name(suspect.mistake, Some(place));
            }
        }
        let others: BTreeSet<usize> =
            rivals.iter().flat_map(|rival| &ranks(rival) - &ranks(&rivals[0])).collect();
        for other in others.into_iter().filter(|_| !self.has_nan()) {
            verdict.notes.push(format!(
                "The very same pixels can have another cause: {}.",
                lower_first(&Mistake::all()[other].title)
            ));
        }
    }

    /// With nothing that reproduces the pixels, says what is off and shows the worst of it.
    fn describe_unexplained(&self, verdict: &mut Verdict, choices: &[Vec<Account>]) {
        let wrong: Vec<String> =
            verdict.parts.iter().filter(|part| !part.is_right).map(|part| part.name.clone()).collect();
        if wrong.is_empty() {
            verdict.parts.push(Part { name: "the sum".to_owned(), is_right: false });
            verdict.notes.push("No known mistake gives these pixels. Each term is right alone, but together they do not add up.".to_owned());
        } else {
            verdict
                .notes
                .push(format!("No known mistake gives these pixels. What is off: {}.", wrong.join("; ")));
        }
        for (kind, accounts) in self.kinds().iter().zip(choices) {
            if let [Account { suspects, .. }] = &accounts[..]
                && let [suspect] = suspects[..]
                && suspect.mistake != "not-implemented"
            {
                verdict.notes.push(format!(
                    "The {} light alone looks like this: {}.",
                    kind.name(),
                    lower_first(&Mistake::named(suspect.mistake).title)
                ));
            }
        }

        let codes =
            self.kinds().iter().map(|&kind| (kind, Code::right(verdict.expectation.forms[kind as usize])));
        let guess = codes.fold(Guess::default(), |guess, (kind, code)| guess.with(kind, code));
        self.show_worst(verdict, &guess);
    }

    /// Probes the pixel that is farthest from `guess`.
    fn show_worst(&self, verdict: &mut Verdict, guess: &Guess) {
        // The fewer things are on in a trial, the more its worst pixel says.
        let simplicity = |trial: &Trial| match trial.focus {
            Focus::Dark | Focus::Ambient => 3,
            Focus::Term(..) => 2,
            Focus::Light(_) => 1,
            Focus::All => 0,
        };
        let misfits = self.trials.iter().filter(|trial| trial.is_judged).flat_map(|trial| {
            let pixels = trial.stage.samples.iter().zip(&trial.actual);
            let misfits = pixels.filter(move |(sample, actual)| {
                !self.fits(sample, **actual, |weights| guess.color(trial, sample, weights))
            });
            misfits.map(move |(sample, actual)| {
                (
                    simplicity(trial),
                    (guess.color(trial, sample, sample.surface.fragment.weights) - actual).amax(),
                    trial,
                    sample,
                    *actual,
                )
            })
        });
        if let Some((.., trial, sample, actual)) =
            misfits.max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))
        {
            let probe = Probe::new(
                &trial.setting.scene,
                &trial.stage.frame,
                &verdict.expectation,
                [sample.x, sample.y],
                actual,
            );
            let on = match trial.focus {
                Focus::Dark => "with every light off".to_owned(),
                Focus::Ambient => "with only the ambient light on".to_owned(),
                Focus::Term(kind, term) => format!("with only {} on", part_name(kind, term)),
                Focus::Light(kind) => format!("with the ambient and the {} light on", kind.name()),
                Focus::All => "with every light on".to_owned(),
            };
            verdict.worst = Some((on, probe));
        }
    }

    /// The right form that is least far from a light's pixels.
    fn closest_form(&self, kind: LightKind) -> Form {
        let error = |code: &Code| -> f64 {
            let guess = Guess::default().with(kind, *code);
            let pixels = self.terms().iter().flat_map(|&term| self.trials_of(kind, term)).flat_map(|trial| {
                trial.stage.samples.iter().zip(&trial.actual).step_by(13).map(move |(sample, actual)| {
                    guess.color(trial, sample, sample.surface.fragment.weights) - actual
                })
            });
            pixels.filter(is_finite).map(|difference| difference.norm()).sum()
        };
        let errors = self.right_codes(kind).into_iter().map(|code| (error(&code), code.form));
        errors.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(Form::standard(Specular::Blinn), |(_, form)| form)
    }

    /// Says which of the right forms the answer has.
    fn describe_form(&self, verdict: &mut Verdict) {
        let Expectation { forms, .. } = verdict.expectation;
        let forms = &forms[..self.kinds().len()];
        let mut describe = |aspect: &'static str, applies: bool, text: fn(&Form) -> &'static str| {
            let texts: BTreeSet<&str> = forms.iter().map(text).filter(|text| !text.is_empty()).collect();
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
        describe("normal", !self.is_per_vertex(), |form| match form.unit_vertex_normals {
            true => "normal normalised at the vertex and the fragment",
            false => "normal normalised only at the fragment",
        });
        verdict.form.extend(forms.get(LightKind::Spot as usize).map(|form| {
            let curve = match form.falloff {
                Falloff::Cosine => "falloff linear in the cosine",
                Falloff::Angle => "falloff linear in the angle",
                Falloff::Smoothstep => "falloff by smoothstep on the cosine",
            };
            ("falloff", curve.to_owned())
        }));
        if highlight && forms.iter().any(|form| !form.cut_highlight) {
            let leak = "The highlight is not cut where N·L ≤ 0, so a little of it leaks round to the side that the light cannot reach. That is allowed, but it is worth mending.";
            verdict.notes.push(leak.to_owned());
        }
    }
}

/// Whether two forms are the same, leaving aside what only a spot light has.
fn is_alike(a: Form, b: Form) -> bool {
    a == Form { falloff: a.falloff, ..b }
}

fn part_name(kind: LightKind, term: Term) -> String {
    format!("the {} light's {} term", kind.name(), if term == Term::Diffuse { "diffuse" } else { "specular" })
}

fn lower_first(title: &str) -> String {
    title.char_indices().map(|(at, c)| if at == 0 { c.to_ascii_lowercase() } else { c }).collect()
}

/// The mistakes in some accounts, by their places in the list of all.
fn ranks(accounts: &[Account]) -> BTreeSet<usize> {
    accounts
        .iter()
        .flat_map(|account| &account.suspects)
        .map(|suspect| Mistake::rank(suspect.mistake))
        .collect()
}

/// The ways to take one account for each light that name the fewest mistakes, one for each naming.
fn simplest(choices: &[Vec<Account>]) -> Vec<Vec<Account>> {
    let mut ways: Vec<Vec<Account>> = vec![Vec::new()];
    for accounts in choices {
        ways = ways
            .iter()
            .flat_map(|way| accounts.iter().map(|account| [&way[..], std::slice::from_ref(account)].concat()))
            .collect();
        ways.sort_by_cached_key(|way| (ranks(way).len(), ranks(way)));
        ways.dedup_by_key(|way| ranks(way));
    }
    let fewest = ways.first().map_or(0, |way| ranks(way).len());
    ways.retain(|way| ranks(way).len() == fewest);
    ways
}
