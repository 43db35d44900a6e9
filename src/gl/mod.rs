//! Thin wrappers that own OpenGL objects and free them on `Drop`. This is the crate's only `unsafe` code.
//!
//! glow marks every call `unsafe` because it needs a current context and live objects. Both are guaranteed
//! here: a context makes itself current when it is used; none of these types can be sent to another thread;
//! and each object keeps the context alive. A `SAFETY` comment that says "see the module" refers to this
//! paragraph.
#![allow(unsafe_code)]

mod blocks;
mod buffers;
mod context;
mod cube_texture;
mod depth_maps;
mod draw;
mod framebuffer;
#[cfg(feature = "cli")]
mod guest;
mod handle;
mod headless;
mod program;
mod rare_uploads;
#[path = "../../examples/support/recorder.rs"]
pub(crate) mod recorder;
mod sampler;
mod software;
mod state;
mod texture;
mod uniform;
mod units;
mod window;

pub(crate) use context::no_opengl;
pub(crate) use depth_maps::DepthMaps;
pub(crate) use draw::Triangles;
pub use draw::Uniform;
pub use framebuffer::Framebuffer;
pub use handle::Gl;
pub(crate) use program::Program;
pub use uniform::UniformData;
pub(crate) use uniform::{Location, UniformTarget, Value};
pub(crate) use window::{GlWindow, with_event_loop};
#[cfg(feature = "cli")]
pub(crate) use {
    context::exit_without_the_driver,
    guest::{Guest, GuestStep},
    software::keep_the_heap,
    window::display_name,
};
