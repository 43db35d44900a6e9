//! The sizes past which input is refused, before memory is set aside for it.
//! `docs/files.md` lists them.

/// One mebibyte, in bytes.
pub(crate) const MIB: u64 = 1 << 20;

/// Bytes in a shader stage, with its includes.
pub(crate) const SHADER_BYTES: u64 = MIB;
/// Files included one within another.
pub(crate) const INCLUDE_DEPTH: usize = 16;
/// Bytes in a scene file.
pub(crate) const SCENE_BYTES: u64 = 4 * MIB;
/// Bytes in an OBJ file.
pub(crate) const MODEL_BYTES: u64 = 1024 * MIB;
/// Bytes in an MTL file.
pub(crate) const MATERIAL_BYTES: u64 = 16 * MIB;
/// Triangles in a model.
pub(crate) const TRIANGLES: usize = 20_000_000;
/// Corners of one polygon.
pub(crate) const POLYGON_CORNERS: usize = 10_000;
/// Bytes in an image file.
pub(crate) const IMAGE_BYTES: u64 = 256 * MIB;
/// Pixels along a side of a texture.
pub(crate) const IMAGE_SIDE: u32 = 16_384;
/// Pixels along a side of a drawn picture.
pub(crate) const OUTPUT_SIDE: u32 = 8192;
/// Samples a pixel.
pub(crate) const MSAA_SAMPLES: u32 = 32;
/// Subdivisions of a generated shape; each one makes four times the triangles.
pub(crate) const SUBDIVISIONS: u32 = 9;
/// Lights in a scene, of all kinds together.
pub(crate) const LIGHTS: usize = 16;
/// Objects in a scene.
pub(crate) const OBJECTS: usize = 4096;
