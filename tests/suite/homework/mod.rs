//! The checker, on real GLSL, and the student's commands.

pub mod answer;
mod commands;
mod right;
mod wrong;
