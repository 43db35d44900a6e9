//! Tests that drive the real binary. They are one program, so that it is linked once.
//!
//! Whatever needs OpenGL runs in the binary and not here, because on macOS a context belongs to
//! the main thread. The binary fails on any OpenGL error, so a status of 0 also shows there was none.

#![cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "some tests need Linux"))]

mod architecture;
mod binding;
mod commands;
mod compile_errors;
mod conventions;
mod culling;
#[cfg(target_os = "linux")]
mod environment;
mod examples;
mod exporters;
mod fitting;
mod full_model;
mod gallery;
mod homework;
mod images;
mod inspection;
mod laws;
mod lecture;
mod lighting;
mod odd_input;
mod recorded;
mod shaders;
mod starter;
mod support;
mod trace;
#[cfg(target_os = "linux")]
mod window;
