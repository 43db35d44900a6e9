//! The folder that a run writes: `grades.csv`, `report.html`, `feedback/` and `results/`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD, Engine};

use super::record::Record;
use super::{Plan, Student, Summary, html};
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::homework::Exercise;
use crate::load::save;

/// Marks a folder as ours to write over, and as no student's.
const MARKER: &str = ".shadelab-grades";
const ENTRIES: [&str; 4] = ["grades.csv", "report.html", "feedback", "results"];

pub(super) struct Output {
    /// Absolute, since each check runs in another folder.
    folder: PathBuf,
    /// As the user gave it.
    given: PathBuf,
}

impl Output {
    pub fn is_ours(folder: &Path) -> bool {
        fs::read(folder.join(MARKER)).is_ok() && folder.join("results").is_dir()
    }

    pub fn create(given: &Path, students: &[Student]) -> Result<Self> {
        let folder = save::real_path(given);
        let refuse = |why: String| {
            Err(Diagnostic::error(format!("cannot write to {}: {why}", given.display()))
                .help("choose another --out")
                .into())
        };
        if let Some(student) =
            students.iter().find(|student| folder.starts_with(save::real_path(&student.folder)))
        {
            return refuse(format!("that is within the submission `{}`", student.name));
        }
        if let Some(taken) =
            ENTRIES.iter().find(|entry| !Self::is_ours(&folder) && folder.join(entry).exists())
        {
            return refuse(format!("it has a `{taken}` that `shadelab grade` did not write"));
        }
        save::replace(
            &folder.join(MARKER),
            b"`shadelab grade` wrote this folder, and replaces what is in it.\n",
        )?;
        save::replace(&folder.join("results").join(MARKER), b"")?;
        Ok(Self { folder, given: given.to_owned() })
    }

    /// The path, from the folder, of a student's result with this ending.
    fn result(student: &Student, exercise: &Exercise, ending: &str) -> String {
        format!("results/{}/{}.{ending}", student.slug, exercise.name)
    }

    pub fn read_record(&self, student: &Student, exercise: &Exercise) -> Option<Record> {
        serde_json::from_slice(&fs::read(self.folder.join(Self::result(student, exercise, "json"))).ok()?)
            .ok()
    }

    pub fn write_record(&self, student: &Student, exercise: &Exercise, record: &Record) -> Result<()> {
        save::replace(
            &self.folder.join(Self::result(student, exercise, "json")),
            serde_json::json!(record).to_string().as_bytes(),
        )
    }

    /// Removes the picture of an earlier run, and returns where the new one goes.
    pub fn clear_picture(&self, student: &Student, exercise: &Exercise) -> PathBuf {
        let path = self.folder.join(Self::result(student, exercise, "png"));
        let _ = fs::remove_file(&path);
        path
    }

    pub fn write_grades<'a>(
        &self,
        plan: &Plan,
        rows: impl Iterator<Item = (&'a Student, &'a [f64])>,
    ) -> Result<()> {
        save::replace_with(&self.folder.join("grades.csv"), |file| {
            // Without the byte-order mark, Excel reads UTF-8 as the computer's own code page.
            file.write_all("\u{feff}".as_bytes())?;
            let mut table = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(file);
            table.write_record(
                ["submission"].into_iter().chain(plan.exercises.iter().map(|(exercise, _)| &*exercise.name)),
            )?;
            for (student, scores) in rows {
                table.write_record(
                    [as_text(&student.name)]
                        .into_iter()
                        .chain(scores.iter().map(|&score| html::score(score))),
                )?;
            }
            table.flush()
        })
    }

    /// The page has its pictures inside it, so that it can be sent by itself.
    pub fn write_feedback(&self, plan: &Plan, student: &Student, records: &[Record]) -> Result<()> {
        save::replace_with(&self.folder.join(format!("feedback/{}.html", student.slug)), |page| {
            html::begin(page, &format!("Feedback for {}", student.name))?;
            for ((exercise, _), record) in plan.exercises.iter().zip(records) {
                let picture = fs::read(self.folder.join(Self::result(student, exercise, "png"))).ok();
                html::answer(
                    page,
                    exercise,
                    record,
                    picture.map(|png| format!("data:image/png;base64,{}", BASE64_STANDARD.encode(png))),
                )?;
            }
            html::end(page)
        })
    }

    /// Goes through the results on disk twice, and never holds more than one student's.
    pub fn write_report(&self, plan: &Plan, students: &[Student]) -> Result<Summary> {
        let records = |student| {
            plan.exercises
                .iter()
                .map(|(exercise, _)| self.read_record(student, exercise).unwrap_or_default())
                .collect::<Vec<_>>()
        };
        let mut flagged = Vec::new();
        save::replace_with(&self.folder.join("report.html"), |page| {
            html::begin(page, "Class report")?;
            let mut mistakes: BTreeMap<(String, String), Vec<usize>> = BTreeMap::new();
            html::class_head(page, plan, students.len())?;
            for student in students {
                let records = records(student);
                html::class_row(page, plan, student, &records)?;
                flagged.extend(
                    records.iter().any(|record| record.flag().is_some()).then(|| student.name.clone()),
                );
                for (column, explanation) in records
                    .into_iter()
                    .enumerate()
                    .flat_map(|(column, record)| record.explanations.into_iter().map(move |e| (column, e)))
                {
                    mistakes.entry((explanation.id, explanation.title)).or_insert(vec![
                        0;
                        plan.exercises
                            .len()
                    ])[column] += 1;
                }
            }
            html::mistakes(page, plan, mistakes)?;
            for student in students {
                html::student_head(page, student)?;
                for ((exercise, _), record) in plan.exercises.iter().zip(records(student)) {
                    let picture = Some(Self::result(student, exercise, "png"))
                        .filter(|path| self.folder.join(path).is_file());
                    html::answer(page, exercise, &record, picture)?;
                }
            }
            html::end(page)
        })?;
        Ok(Summary { flagged, files: [0, 1, 2].map(|entry| self.given.join(ENTRIES[entry])) })
    }
}

/// A spreadsheet runs a cell that begins like a formula, unless an apostrophe comes first.
fn as_text(name: &str) -> String {
    let is_formula = name.starts_with(['\t', '\r'])
        || name.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{name}") } else { name.to_owned() }
}
