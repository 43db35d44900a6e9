//! Ways of looking at a picture more closely.

/// A second shader to compare with, and lines drawn over the objects.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inspection {
    /// The shader that draws the right part of the picture: a built-in name or a path.
    pub compare: Option<String>,
    /// Where that part begins, from 0 at the left edge to 1 at the right.
    pub divider: f32,
    /// Shows the difference between the two shaders, magnified, in place of the two parts.
    pub difference: bool,
    /// Draws the triangles' edges.
    pub wireframe: bool,
    /// Draws a line along each vertex's normal.
    pub normals: bool,
}

/// None of them.
impl Default for Inspection {
    fn default() -> Self {
        Self { compare: None, divider: 0.5, difference: false, wireframe: false, normals: false }
    }
}

impl Inspection {
    /// The first column of the right part, in a picture `width` pixels wide.
    pub(crate) fn divider_column(&self, width: u32) -> u32 {
        ((self.divider * width as f32) as u32).min(width)
    }
}
