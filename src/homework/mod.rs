//! Homework that checks itself, and names the mistake.
//!
//! The checker judges pixels, never source text:
//!
//! 1. `stage` rasterises a few small scenes on the CPU, and keeps the pixels that any driver would
//!    agree on.
//! 2. `evidence` draws them with the student's shader, one term and one light at a time.
//! 3. `search` looks for the right form, or the mistakes, with which the reference model gives the
//!    same pixels.
//! 4. `judge` turns what was found into a [`Verdict`].

mod checker;
mod comparison;
mod evidence;
mod exercise;
mod expectation;
pub(crate) mod folder;
pub(crate) mod grade;
mod judge;
mod probe;
mod search;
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
pub(crate) use probe::{Probe, highlight_letter};
pub(crate) use session::{Answers, Session};
pub(crate) use verdict::{Status, Verdict};
