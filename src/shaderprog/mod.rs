//! Shader programs, and the typed programs that cache their uniforms' locations.
//!
//! [`ShaderProg`] compiles and links, and works out once what feeds each uniform. A typed program
//! wraps one, and holds groups of [`Uniform`]s: [`TransformLocs`], [`MaterialLocs`], [`LightLocs`]
//! and [`SpotLightLocs`]. The lecture's shaders and a student's are uploaded through the same
//! groups.

mod demo;
mod draw_call;
mod explain;
mod feed;
mod fit;
mod full;
mod groups;
pub(crate) mod names;
mod program;
mod uniform;

pub use demo::{FillColorShaderProg, GouraudShadingDemoShaderProg, PhongShadingDemoShaderProg, SceneShader};
pub use draw_call::{DrawCall, Transforms};
pub(crate) use feed::{Feed, Reason, Space, variable_of};
pub use full::SkyboxShaderProg;
pub(crate) use full::{Shadow, Shadows};
pub use groups::{LightLocs, MaterialLocs, SpotLightLocs, TransformLocs};
pub use program::ShaderProg;
pub use uniform::{Uniform, UniformData};
