//! A raw OpenGL 3.3 course framework for learning lighting and shading.
#![allow(dead_code, unused_imports)]

extern crate nalgebra_glm as glm;

mod diagnostic;
mod error;
mod limits;
mod terminal;
mod scene;
mod load;
mod glsl;
mod reference;
mod gl;
mod shaderprog;
mod render;
#[cfg(test)]
mod testing;

pub use error::{Error, ErrorKind, Result};
