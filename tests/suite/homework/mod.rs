//! The checker, on real GLSL, and the student's commands.

pub mod answer;
mod commands;
mod grade;
mod later;
mod right;
mod wrong;
