//! Timing, and the lines of the report.

use std::process::Command;
use std::time::Instant;

/// How long `work` takes, in milliseconds.
pub fn time<T>(work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    std::hint::black_box(work());
    1000.0 * started.elapsed().as_secs_f64()
}

pub fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

/// The median of each of `round`'s figures, after one round to warm up. Rivals take turns within a
/// round, so that a busy machine slows them alike.
pub fn medians<const N: usize>(rounds: usize, mut round: impl FnMut() -> [f64; N]) -> [f64; N] {
    round();
    let samples: Vec<[f64; N]> = (0..rounds).map(|_| round()).collect();
    std::array::from_fn(|figure| median(samples.iter().map(|sample| sample[figure]).collect()))
}

/// Runs a command that must succeed, and gives its output.
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// Milliseconds that a command takes, and the most MiB that any one of its processes holds.
pub fn time_and_memory(command: &Command) -> [f64; 2] {
    let report = tempfile::NamedTempFile::new().unwrap();
    let mut timed = Command::new("/usr/bin/time");
    timed.args(["--format=%M", "--output"]).arg(report.path());
    timed.arg(command.get_program()).args(command.get_args());
    command.get_current_dir().map(|folder| timed.current_dir(folder));
    for (name, value) in command.get_envs() {
        match value {
            Some(value) => timed.env(name, value),
            None => timed.env_remove(name),
        };
    }
    let milliseconds = time(|| run(&mut timed));
    let kibibytes: f64 = std::fs::read_to_string(report.path()).unwrap().trim().parse().unwrap();
    [milliseconds, kibibytes / 1024.0]
}

pub fn report_ratio(what: &str, ours: f64, theirs: f64, unit: &str, target: Option<f64>) {
    let ratio = ours / theirs;
    let verdict = target.map_or(String::new(), |target| verdict(ratio, target, "x"));
    println!("  {what:<48}{ours:9.1} / {theirs:.1} {unit} = {ratio:.2}x{verdict}");
}

pub fn report(what: &str, value: f64, unit: &str, target: f64) {
    println!("  {what:<48}{value:9.1} {unit}{}", verdict(value, target, &format!(" {unit}")));
}

fn verdict(value: f64, target: f64, unit: &str) -> String {
    format!("  ({} {target}{unit})", if value <= target { "within" } else { "OVER" })
}
