//! Tests that drive the real binary. They are one program, so that it is linked once.
//!
//! Whatever needs OpenGL runs in the binary and not here, because on macOS a context belongs to
//! the main thread. The binary fails on any OpenGL error, so a status of 0 also shows there was none.

mod commands;
mod feeding;
mod full_model;
mod gallery;
mod homework;
mod images;
mod inspection;
mod lighting;
mod shaders;
mod support;
#[cfg(target_os = "linux")]
mod window;
