//! Homework that checks itself, and points to the line that is wrong.
//!
//! The driver's pixels decide whether an answer passes:
//!
//! 1. `stage` rasterises a few small scenes on the CPU, and keeps the pixels that any driver would
//!    agree on.
//! 2. `evidence` draws them with the student's shader, one term and one light at a time.
//! 3. `judge` looks for a right form with which the reference gives the same pixels.
//!
//! If there is none, `diagnose` hands the answer and the solution to [`repair`](crate::repair), and
//! `finding` and `naming` put what that finds into words.

mod checker;
mod comparison;
mod diagnose;
mod evidence;
mod exercise;
mod expectation;
mod finding;
pub(crate) mod folder;
pub(crate) mod grade;
mod judge;
mod naming;
mod probe;
mod ramp;
mod session;
mod stage;
mod submission;
#[cfg(test)]
mod tests;
mod verdict;

pub(crate) use checker::{Attempt, Checker};
pub(crate) use comparison::Comparison;
pub(crate) use exercise::Exercise;
pub(crate) use expectation::Expectation;
pub(crate) use finding::Finding;
pub(crate) use probe::{Probe, highlight_letter};
pub(crate) use session::{Answers, Session};
pub(crate) use verdict::{Status, Verdict};
