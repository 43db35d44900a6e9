//! The three kinds of light. They are in world space, unless their options attach them to something.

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

impl LightKind {
    pub const ALL: [Self; 3] = [Self::Directional, Self::Point, Self::Spot];
}

impl Named for LightKind {
    const NAMES: &'static [(&'static str, Self)] =
        &[("directional", Self::Directional), ("point", Self::Point), ("spot", Self::Spot)];
}

/// What a light's position and direction are fixed to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Attachment {
    /// They are in world space.
    World,
    /// They are in eye space, so the light goes where the camera does.
    Camera,
    /// They are in the object space of one of [`Scene::objects`](super::Scene::objects).
    Object(usize),
}

/// What a light of any kind has, beyond the lecture's fields.
///
/// The first three work with any shader. The rest are for the full model and the gallery's shaders.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LightOptions {
    /// A light that is off is uploaded as black.
    pub enabled: bool,
    /// What carries the light.
    pub attach: Attachment,
    /// Turns the light about this axis through its carrier's origin, by its length in degrees a second.
    pub orbit: Vec3,
    /// Added to the scene's ambient light.
    pub ambient: Vec3,
    /// The colour of its highlights. `None` is the light's own colour.
    pub specular: Option<Vec3>,
    /// (a, b, c): a point or spot light is divided by a + b·d + c·d².
    pub attenuation: Vec3,
    /// Makes a spot light fade as cos^exponent of the angle from its axis, and end hard at `total_width`.
    pub exponent: Option<f32>,
    /// Whether a directional or spot light casts shadows.
    pub shadows: bool,
}

/// The lecture's light.
impl Default for LightOptions {
    fn default() -> Self {
        Self {
            enabled: true,
            attach: Attachment::World,
            orbit: Vec3::zeros(),
            ambient: Vec3::zeros(),
            specular: None,
            attenuation: Vec3::z(),
            exponent: None,
            shadows: false,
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
