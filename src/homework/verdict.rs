//! What the checker found, as text and as JSON.

use std::fmt;

use serde::Serialize;
use serde_json::{Value, json};

use super::exercise::Mistake;
use super::{Exercise, Expectation, Probe};
use crate::diagnostic::Diagnostic;
use crate::terminal::wrap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Status {
    Passed,
    /// It draws, but not the expected picture.
    Wrong,
    NotDrawing,
    NotCompiling,
    /// There is no file to check.
    Absent,
    /// More than one file could be the answer.
    Ambiguous,
}

/// One term under one light.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub name: String,
    pub is_right: bool,
}

/// A named mistake, and the terms or lights in which it was found.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub mistake: &'static Mistake,
    pub places: Vec<String>,
}

impl Finding {
    /// What there is to say under its title, each with a label.
    pub fn details(&self) -> impl Iterator<Item = (&'static str, String)> {
        let details = [
            ("Where", self.places.join(", ")),
            ("You see", self.mistake.shows.clone()),
            ("Revisit", self.mistake.revisit.clone()),
        ];
        details.into_iter().filter(|(_, text)| !text.is_empty())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    pub exercise: &'static Exercise,
    pub status: Status,
    pub findings: Vec<Finding>,
    pub notes: Vec<String>,
    /// For an answer that passes, each aspect in which right answers differ, and which it is.
    pub form: Vec<(&'static str, String)>,
    pub parts: Vec<Part>,
    /// The right picture that is nearest to the answer's.
    pub expectation: Expectation,
    /// When no mistake is named: what was switched on, and the pixel that is farthest off.
    pub worst: Option<(String, Probe)>,
    /// The compiler's errors and warnings.
    pub messages: Vec<Diagnostic>,
    /// The uniforms and attributes that the shader reads and nothing feeds.
    pub unfed: Vec<String>,
}

impl Verdict {
    pub(super) fn new(exercise: &'static Exercise, status: Status) -> Self {
        Self {
            exercise,
            status,
            findings: Vec::new(),
            notes: Vec::new(),
            form: Vec::new(),
            parts: Vec::new(),
            expectation: Expectation::of_exercise(exercise),
            worst: None,
            messages: Vec::new(),
            unfed: Vec::new(),
        }
    }

    /// For an exercise whose files are not there yet.
    pub fn not_started(exercise: &'static Exercise) -> Self {
        let mut verdict = Self::new(exercise, Status::Absent);
        verdict.name("not-implemented", None);
        verdict.notes.push(format!("Start it with `shadelab homework {}`.", exercise.name));
        verdict
    }

    pub(super) fn name(&mut self, id: &str, place: Option<String>) {
        let mistake = Mistake::named(id);
        match self.findings.iter_mut().find(|finding| finding.mistake == mistake) {
            Some(finding) => finding.places.extend(
                place.filter(|place| !finding.places.contains(place)).into_iter().collect::<Vec<_>>(),
            ),
            None => self.findings.push(Finding { mistake, places: place.into_iter().collect() }),
        }
    }

    pub fn passed(&self) -> bool {
        self.status == Status::Passed
    }

    fn parts_right(&self) -> usize {
        self.parts.iter().filter(|part| part.is_right).count()
    }

    /// 1 for a pass, and otherwise the share of the parts that are right.
    pub fn score(&self) -> f64 {
        match self.status {
            Status::Passed => 1.0,
            Status::Wrong => self.parts_right() as f64 / self.parts.len().max(self.parts_right() + 1) as f64,
            _ => 0.0,
        }
    }

    /// The outcome in a few words.
    pub fn headline(&self) -> String {
        match self.status {
            Status::Passed => "passed".to_owned(),
            Status::Wrong if self.parts.len() == 1 => "not yet: the picture differs".to_owned(),
            Status::Wrong => format!("not yet: {} of {} parts right", self.parts_right(), self.parts.len()),
            Status::NotDrawing => "not yet: it does not draw the scene".to_owned(),
            Status::NotCompiling => "not yet: it does not compile".to_owned(),
            Status::Absent if self.findings.is_empty() => "not handed in".to_owned(),
            Status::Absent => "not started".to_owned(),
            Status::Ambiguous => "more than one answer".to_owned(),
        }
    }

    /// The form that was seen, and then the other notes.
    pub fn all_notes(&self) -> Vec<String> {
        let form: Vec<&str> = self.form.iter().map(|(_, text)| &**text).collect();
        (!form.is_empty())
            .then(|| format!("Form: {}.", form.join("; ")))
            .into_iter()
            .chain(self.notes.clone())
            .collect()
    }

    pub fn to_json(&self) -> Value {
        let explain = |Finding { mistake, places }: &Finding| json!({ "id": mistake.id, "title": mistake.title, "where": places, "shows": mistake.shows, "revisit": mistake.revisit });
        json!({
            "name": self.exercise.name,
            "passed": self.passed(),
            "status": self.status,
            "headline": self.headline(),
            "score": self.score(),
            "mistakes": self.findings.iter().map(|finding| &finding.mistake.id).collect::<Vec<_>>(),
            "explanations": self.findings.iter().map(explain).collect::<Vec<_>>(),
            "notes": self.all_notes(),
            "form": self.form.iter().map(|(aspect, text)| ((*aspect).to_owned(), json!(text))).collect::<serde_json::Map<_, _>>(),
            "parts": self.parts.iter().map(|part| json!({ "name": part.name, "right": part.is_right })).collect::<Vec<_>>(),
            "worst_pixel": self.worst.as_ref().map(|(_, probe)| probe.to_json()),
            "unfed": self.unfed,
            "messages": self.messages.iter().map(Diagnostic::to_string).collect::<Vec<_>>(),
        })
    }
}

/// The report, without the compiler's messages.
impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.exercise.name, self.headline())?;
        for finding in self.findings.iter().filter(|_| self.status != Status::Absent) {
            write!(f, "\n\n  {} [{}]", finding.mistake.title, finding.mistake.id)?;
            for (label, text) in finding.details() {
                write!(f, "\n{}", wrap(&format!("    {:9}", format!("{label}:")), &text))?;
            }
        }
        for note in self.all_notes() {
            write!(f, "\n\n{}", wrap("  ", &note))?;
        }
        match &self.worst {
            Some((on, probe)) => {
                write!(f, "\n\n  The worst pixel, {on}:\n\n    {}", probe.to_string().replace('\n', "\n    "))
            }
            None => Ok(()),
        }
    }
}
