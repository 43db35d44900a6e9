//! The three kinds of light, all in world space.

use glm::{Mat4, Vec3, vec3};

use super::Named;

/// How far a light moves for each unit of `move_speed`, in world units.
const STEP: f32 = 0.1;

/// The kinds of light, in the order in which a scene lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum LightKind {
    Directional,
    Point,
    Spot,
}

impl Named for LightKind {
    const NAMES: &'static [(&'static str, Self)] =
        &[("directional", Self::Directional), ("point", Self::Point), ("spot", Self::Spot)];
}

/// What a light of any kind has, beyond the lecture's fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LightOptions {
    /// A light that is off is uploaded as black.
    pub enabled: bool,
}

impl Default for LightOptions {
    fn default() -> Self {
        Self { enabled: true }
    }
}

/// A light of any kind, as it shines at one moment. Every vector is in world space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PlacedLight {
    pub kind: LightKind,
    /// Of a point or spot light.
    pub position: Vec3,
    /// The way a directional or spot light travels, of any length.
    pub direction: Vec3,
    /// Radiance, or intensity at distance 1. Black if the light is off.
    pub color: Vec3,
    /// A spot light's `cutoff_start` and `total_width`, in degrees.
    pub cone: [f32; 2],
    pub options: LightOptions,
}

impl PlacedLight {
    /// What a shader is fed for a light that the scene lacks. It is black, far from any surface,
    /// and not in line with anything, so that no shader divides by zero, normalises a zero vector,
    /// or takes the `acos` of a cosine that has been rounded past 1.
    pub fn missing(kind: LightKind) -> Self {
        let (position, direction) = (vec3(317.0, 829.0, 461.0), vec3(0.48, -0.6, 0.64));
        Self {
            kind,
            position,
            direction,
            color: Vec3::zeros(),
            cone: [30.0, 45.0],
            options: LightOptions::default(),
        }
    }
}

/// A light so far away that it comes from the same direction everywhere, as the sun does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DirectionalLight {
    /// The way the light travels, of any length but zero.
    pub direction: Vec3,
    /// What a surface that faces the light receives. Zero is off.
    pub radiance: Vec3,
    /// The rest.
    pub options: LightOptions,
}

impl DirectionalLight {
    /// A light that travels along `direction`.
    pub fn new(direction: Vec3, radiance: Vec3) -> Self {
        Self { direction, radiance, options: LightOptions::default() }
    }
}

/// A light that shines from one point, equally in all directions.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointLight {
    /// Where it is.
    pub position: Vec3,
    /// What a surface one unit away receives; at distance d it is this over d². Zero is off.
    pub intensity: Vec3,
    /// The rest.
    pub options: LightOptions,
}

impl PointLight {
    /// A light at `position`.
    pub fn new(position: Vec3, intensity: Vec3) -> Self {
        Self { position, intensity, options: LightOptions::default() }
    }
}

/// A point light that shines only within a cone, and fades toward the cone's rim.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SpotLight {
    /// The cone's tip.
    pub position: Vec3,
    /// The cone's axis, the way the light travels, of any length but zero.
    pub direction: Vec3,
    /// As a [`PointLight`]'s, on the axis.
    pub intensity: Vec3,
    /// The light is full up to this many degrees from the axis.
    pub cutoff_start: f32,
    /// It is dark from this many degrees from the axis.
    pub total_width: f32,
    /// The rest.
    pub options: LightOptions,
}

impl SpotLight {
    /// A light at `position` that shines along `direction`. The angles are degrees from that axis.
    pub fn new(
        position: Vec3,
        direction: Vec3,
        intensity: Vec3,
        cutoff_start: f32,
        total_width: f32,
    ) -> Self {
        Self { position, direction, intensity, cutoff_start, total_width, options: LightOptions::default() }
    }
}

/// Gives a light with a `position` the lecture's four moves, which C++ shares by inheritance.
macro_rules! movable {
    ($light:ty) => {
        impl $light {
            /// Moves `0.1 * move_speed` along −x.
            pub fn move_left(&mut self, move_speed: f32) {
                self.position.x -= STEP * move_speed;
            }

            /// Moves `0.1 * move_speed` along +x.
            pub fn move_right(&mut self, move_speed: f32) {
                self.position.x += STEP * move_speed;
            }

            /// Moves `0.1 * move_speed` along +y.
            pub fn move_up(&mut self, move_speed: f32) {
                self.position.y += STEP * move_speed;
            }

            /// Moves `0.1 * move_speed` along −y.
            pub fn move_down(&mut self, move_speed: f32) {
                self.position.y -= STEP * move_speed;
            }
        }
    };
}
movable!(PointLight);
movable!(SpotLight);

/// The marker that shows where a point or spot light is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ScenePointLight {
    /// Moves the origin to the light.
    pub world_matrix: Mat4,
    /// The light's intensity, normalised, so that a weak light shows as well as a strong one.
    pub vis_color: Vec3,
}

impl ScenePointLight {
    /// The side of a marker, in logical pixels.
    pub const SIZE: f32 = 16.0;

    pub(crate) fn new(position: Vec3, intensity: Vec3) -> Self {
        let vis_color = intensity.try_normalize(0.0).unwrap_or(vec3(0.0, 0.0, 0.0));
        Self { world_matrix: glm::translation(&position), vis_color }
    }
}
