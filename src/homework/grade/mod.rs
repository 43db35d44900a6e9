//! Grading a class: each answer is checked by `shadelab check`, in a process of its own.

mod html;
mod output;
mod record;
mod worker;

use std::ffi::OsString;
use std::fs;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::thread;
use std::time::Duration;

use rustc_hash::FxHasher;

use self::output::Output;
use self::record::Record;
use super::Exercise;
use super::submission::{self, Submission};
use crate::diagnostic::Diagnostic;
use crate::error::Result;

/// What is graded, and how.
#[derive(Debug)]
pub(crate) struct Plan {
    /// Each exercise, and the stem of the files that answer it.
    pub exercises: Vec<(&'static Exercise, String)>,
    pub seed: u64,
    pub binds: Vec<(String, String)>,
    /// For one exercise of one student.
    pub timeout: Duration,
}

/// One sub-folder of the class's folder.
struct Student {
    name: String,
    /// The name, made safe for a file's and for a link.
    slug: String,
    folder: PathBuf,
}

impl Student {
    fn new(class: &Path, folder_name: OsString) -> Self {
        let name = folder_name.to_string_lossy().into_owned();
        let mut slug: String =
            name.chars().take(48).map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect();
        if folder_name != *slug {
            // So that names which differ only in what was replaced stay apart.
            let mut hasher = FxHasher::default();
            folder_name.hash(&mut hasher);
            slug += &format!("-{:08x}", hasher.finish() as u32);
        }
        Self { name, slug, folder: class.join(folder_name) }
    }
}

/// A class that is ready to be graded.
pub(crate) struct Class {
    plan: Plan,
    students: Vec<Student>,
    output: Output,
}

/// How a run went.
pub(crate) struct Summary {
    /// Students with an answer that a person should look at.
    pub flagged: Vec<String>,
    pub files: [PathBuf; 3],
}

impl Class {
    pub fn open(folder: &Path, out: &Path, plan: Plan) -> Result<Self> {
        let entries = fs::read_dir(folder).map_err(|error| {
            Diagnostic::error(format!("cannot read the folder {}: {error}", folder.display()))
                .help("it should have one sub-folder for each student")
        })?;
        let mut names: Vec<OsString> = entries.flatten().map(|entry| entry.file_name()).collect();
        names.sort();
        names.retain(|name| {
            !name.to_string_lossy().starts_with('.')
                && !submission::is_ignored(&name.to_string_lossy())
                && !Output::is_ours(&folder.join(name))
        });
        let (names, loose): (Vec<OsString>, Vec<OsString>) =
            names.into_iter().partition(|name| folder.join(name).is_dir());
        if let Some(first) = loose.first() {
            let warning = Diagnostic::warning(format!(
                "{} file(s) in {}, such as {}, are not graded",
                loose.len(),
                folder.display(),
                first.display()
            ));
            warning.help("a submission is a sub-folder; unpack any archives").print();
        }
        if names.is_empty() {
            return Err(Diagnostic::error(format!("{} has no submissions", folder.display()))
                .help("it should have one sub-folder for each student")
                .into());
        }
        let students: Vec<Student> = names.into_iter().map(|name| Student::new(folder, name)).collect();
        Ok(Self { output: Output::create(out, &students)?, plan, students })
    }

    pub fn size(&self) -> usize {
        self.students.len()
    }

    /// Grades every submission on `jobs` threads, and calls `on_each` as each is done.
    pub fn grade(&self, jobs: usize, on_each: impl Fn() + Sync) -> Result<Summary> {
        let queue = Mutex::new(0..self.students.len());
        // Only the scores stay in memory. All the rest is read back from disk for the report.
        let scores = Mutex::new(vec![None; self.students.len()]);
        let work = || -> Result<()> {
            while let Some(index) = queue.lock().ok().and_then(|mut queue| queue.next()) {
                let records = self
                    .grade_student(&self.students[index])
                    .inspect_err(|_| _ = queue.lock().map(|mut queue| *queue = 0..0))?;
                if let Ok(mut scores) = scores.lock() {
                    scores[index] = Some(records.iter().map(|record| record.score).collect::<Vec<f64>>());
                    // Written afresh each time, so that an interrupted run leaves what it finished.
                    self.output.write_grades(
                        &self.plan,
                        self.students
                            .iter()
                            .zip(scores.iter())
                            .filter_map(|(student, scores)| Some((student, scores.as_deref()?))),
                    )?;
                }
                on_each();
            }
            Ok(())
        };
        thread::scope(|threads| {
            let workers: Vec<_> = (0..jobs.max(1)).map(|_| threads.spawn(work)).collect();
            workers
                .into_iter()
                .try_for_each(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })?;
        self.output.write_report(&self.plan, &self.students)
    }

    fn grade_student(&self, student: &Student) -> Result<Vec<Record>> {
        let mut files = FxHasher::default();
        Submission::scan(&student.folder).stamp(&mut files);
        let mut records = Vec::new();
        for (exercise, stem) in &self.plan.exercises {
            // A result that is on disk stands, if nothing that it depends on has changed.
            let mut hasher = files.clone();
            (env!("CARGO_PKG_VERSION"), Record::EDITION, stem, self.plan.seed, &self.plan.binds)
                .hash(&mut hasher);
            let stamp = format!("{:016x}", hasher.finish());
            let record = match self
                .output
                .read_record(student, exercise)
                .filter(|record| record.stamp == stamp && record.is_final())
            {
                Some(record) => record,
                None => {
                    let picture = self.output.clear_picture(student, exercise);
                    let record = Record {
                        stamp,
                        ..worker::check(&self.plan, exercise, stem, &student.folder, &picture)?
                    };
                    self.output.write_record(student, exercise, &record)?;
                    record
                }
            };
            records.push(record);
        }
        self.output.write_feedback(&self.plan, student, &records)?;
        Ok(records)
    }
}
