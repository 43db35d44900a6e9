//! The checker, on real GLSL, and the student's commands.

pub mod answer;
mod commands;
mod findings;
mod grade;
mod labelled;
mod later;
mod right;
mod wrong;
