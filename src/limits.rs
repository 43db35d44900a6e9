//! Limits on the size of the input. Anything larger is rejected before memory is allocated for it.
//! `docs/files.md` lists them.

/// One mebibyte, in bytes.
pub(crate) const MIB: u64 = 1 << 20;

/// Bytes in a shader stage, with its includes.
pub(crate) const SHADER_BYTES: u64 = MIB;
/// Depth of nested `#include`s.
pub(crate) const INCLUDE_DEPTH: usize = 16;
/// Nesting depth of brackets, operators, statements, structs or macros.
pub(crate) const NESTING: usize = 256;
/// Tokens left in a statement after it has exceeded [`NESTING`].
pub(crate) const NESTED_TOKENS: usize = 4096;
/// Tokens that a stage's macros expand to.
pub(crate) const MACRO_TOKENS: usize = 500_000;
/// Scalar components in one array or struct.
pub(crate) const ARRAY_NUMBERS: usize = 65_536;
/// Operations in a function, with its calls inlined.
pub(crate) const OPERATIONS: usize = 2_000_000;
/// Scalar components in all the variables of a stage that is run on the CPU.
pub(crate) const TRACED_NUMBERS: usize = 262_144;
/// Operations in one run on the CPU.
pub(crate) const TRACED_OPERATIONS: usize = 8_000_000;
/// Steps that a trace lists for one vertex or pixel.
pub(crate) const TRACED_STEPS: usize = 20_000;
/// Inputs, and analysis steps, beyond which a shader's inputs are identified by their names alone.
pub(crate) const INFERRED_INPUTS: usize = 512;
pub(crate) const INFERRED_STEPS: usize = 30_000;
/// Values that a shader computes, beyond which it is not checked against the laws of lighting.
pub(crate) const INSPECTED_NODES: usize = 8000;
/// Tokens in a stage, beyond which its compile errors are left in the driver's words.
pub(crate) const EXPLAINED_TOKENS: usize = 40_000;
/// Operations in one of the runs that check a shader against those laws.
pub(crate) const INSPECTED_OPERATIONS: usize = 15_000;
/// Values of one kind, such as cosines or directions from the host, that those laws are checked for.
pub(crate) const INSPECTED_VALUES: usize = 64;
/// Includes inside an `#if` whose conditions are evaluated. Any further ones are read.
pub(crate) const CONDITIONAL_INCLUDES: usize = 256;
/// Total loop iterations for one vertex or pixel. llvmpipe ends a loop after 65,535.
pub(crate) const LOOP_ITERATIONS: u32 = 60_000;
/// Total loop iterations in a geometry shader, or in a vertex shader that cannot be run on the CPU first.
pub(crate) const UNWATCHED_ITERATIONS: u32 = 2048;
/// Bytes in a scene file or a course's `exercises.toml`.
pub(crate) const SCENE_BYTES: u64 = 4 * MIB;
/// Bytes in an OBJ file.
pub(crate) const MODEL_BYTES: u64 = 1024 * MIB;
/// Bytes in an MTL file.
pub(crate) const MATERIAL_BYTES: u64 = 16 * MIB;
/// Triangles in a model.
pub(crate) const TRIANGLES: usize = 20_000_000;
/// Vertices of one polygon.
pub(crate) const POLYGON_VERTICES: usize = 10_000;
/// Bytes in an image file.
pub(crate) const IMAGE_BYTES: u64 = 256 * MIB;
/// Pixels along a side of a texture.
pub(crate) const IMAGE_SIDE: u32 = 16_384;
/// Subdivisions of a generated shape; each one multiplies the number of triangles by four.
pub(crate) const SUBDIVISIONS: u32 = 9;
/// Lights in a scene, of all kinds together.
pub(crate) const LIGHTS: usize = 16;
/// Objects in a scene.
pub(crate) const OBJECTS: usize = 4096;

#[cfg(feature = "cli")]
pub(crate) use cli_only::*;

#[cfg(feature = "cli")]
mod cli_only {
    use crate::limits::MIB;

    /// Accepted forms of the answer to one exercise.
    pub(crate) const ACCEPTED_FORMS: usize = 64;
    /// Bytes in one exercise's record, unpacked.
    pub(crate) const RECORD_BYTES: u64 = 128 * MIB;
    /// Entries, unpacked bytes and nesting depth of one student's archives.
    pub(crate) const ARCHIVE_ENTRIES: usize = 20_000;
    pub(crate) const ARCHIVE_BYTES: u64 = 256 * MIB;
    pub(crate) const ARCHIVE_DEPTH: usize = 4;
    /// Entries and unpacked bytes of a whole class's archive.
    pub(crate) const CLASS_ENTRIES: usize = 1_000_000;
    pub(crate) const CLASS_BYTES: u64 = 8192 * MIB;
    /// Bytes in a recorded frame. The recorder stops a little short of this.
    pub(crate) const RECORDING_BYTES: u64 = 600 * MIB;
    /// The draws of a recorded frame that are run on the CPU: those from one line, and all of them.
    pub(crate) const FOLLOWED_DRAWS: [usize; 2] = [24, 160];
    /// The vertices that are run on the CPU for one of those draws, and for all of them.
    pub(crate) const FOLLOWED_VERTICES: [usize; 2] = [3_000_000, 12_000_000];
    /// Pixels along a side of a rendered image.
    pub(crate) const OUTPUT_SIDE: u32 = 8192;
    /// Samples per pixel.
    pub(crate) const MSAA_SAMPLES: u32 = 32;
}
