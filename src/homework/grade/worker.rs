//! Running one check in another process, so that a hang or a crash costs only that check.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use serde::Deserialize;

use super::Plan;
use super::record::Record;
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::gl::no_opengl;
use crate::homework::Exercise;

/// Pixels along a side of each part of the three-way picture.
const PICTURE_SIDE: u32 = 224;

/// Checks the answer in `folder`, and has its three-way picture written to `picture`.
pub(super) fn check(
    plan: &Plan,
    exercise: &Exercise,
    stem: &str,
    folder: &Path,
    picture: &Path,
) -> Result<Record> {
    let cannot_run = |error: io::Error| {
        Diagnostic::error(format!("cannot run the checker on {}: {error}", folder.display()))
    };
    let mut command = Command::new(std::env::current_exe().map_err(cannot_run)?);
    // From inside the folder, messages name the student's files and nothing round them.
    command.current_dir(folder).args([
        "check",
        &exercise.name,
        "--json",
        "--submission",
        ".",
        "--supervised",
    ]);
    command
        .args([
            format!("--stem={stem}"),
            format!("--seed={}", plan.seed),
            format!("--picture-size={PICTURE_SIDE}"),
        ])
        .arg("--picture")
        .arg(picture);
    command.args(plan.binds.iter().map(|(name, source)| format!("--bind={name}={source}")));
    // Every core already has a check of its own, so Mesa need not start threads.
    command.env("LP_NUM_THREADS", "0");

    let stopped = |status: &str, headline: String, messages| Record {
        status: status.to_owned(),
        headline,
        messages,
        ..Record::default()
    };
    let (status, out, err) = match run(command, plan.timeout) {
        Ok(ended) => ended,
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
            return Ok(stopped(Record::CRASHED, "the folder cannot be read".to_owned(), Vec::new()));
        }
        Err(error) => return Err(cannot_run(error).into()),
    };
    #[derive(Deserialize)]
    struct Report {
        exercises: [Record; 1],
    }
    Ok(match (status.map(|status| (status, status.code())), serde_json::from_str(&out)) {
        (Some((_, Some(0 | 1))), Ok(Report { exercises: [record] })) => record,
        // These two are the grader's troubles, and must not pass for the student's.
        (Some((_, Some(3))), _) => return Err(no_opengl("the checker finds no driver")),
        (Some((_, Some(2))), _) => {
            return Err(Diagnostic::error(format!("cannot grade {}", folder.display()))
                .help(err.trim())
                .into());
        }
        (Some((status, _)), _) => {
            stopped(Record::CRASHED, format!("the check crashed ({status})"), vec![err])
        }
        (None, _) => stopped(
            Record::TIMED_OUT,
            format!("stopped after {} s; does a loop run for very long?", plan.timeout.as_secs_f64()),
            Vec::new(),
        ),
    })
}

/// The exit status, or `None` if it had to be killed, and then its standard output and error.
fn run(mut command: Command, timeout: Duration) -> io::Result<(Option<ExitStatus>, String, String)> {
    // Files cannot fill up and stall it, as pipes can. Its standard input is a pipe that is never
    // written to: when this process ends, in whatever way, that closes and the check ends too.
    let (out, err) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let mut child =
        command.stdin(Stdio::piped()).stdout(out.try_clone()?).stderr(err.try_clone()?).spawn()?;
    let started = Instant::now();
    let mut status = child.try_wait()?;
    while status.is_none() && started.elapsed() < timeout {
        thread::sleep(Duration::from_millis(5));
        status = child.try_wait()?;
    }
    if status.is_none() {
        child.kill()?;
        child.wait()?;
    }
    let text = |mut file: File| -> io::Result<String> {
        let mut bytes = Vec::new();
        file.rewind()?;
        file.take(crate::limits::MIB).read_to_end(&mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    };
    Ok((status, text(out)?, text(err)?))
}
