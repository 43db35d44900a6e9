//! What is drawn, as plain data: camera, lights, materials, meshes and objects. No OpenGL here.
//!
//! Space is right-handed with y up. Angles are in degrees. Colours are linear RGB, with 1 as the
//! brightest that a screen shows.

mod camera;
mod frame;
mod light;
mod material;
mod mesh;
mod normals;
mod object;
pub(crate) mod polygons;
pub(crate) mod shapes;
mod tangents;
mod texture;
mod uniform_value;

use std::collections::BTreeMap;

use glm::{Vec3, vec3};

pub use camera::Camera;
pub use frame::Frame;
pub(crate) use light::LightKind;
pub use light::{DirectionalLight, PointLight, ScenePointLight, SpotLight};
pub use material::{MaterialOverride, PhongMaterial};
pub use mesh::{SubMesh, TriangleMesh};
pub use object::SceneObject;
pub(crate) use object::{Anchor, ModelSpec, Normals};
pub use texture::ImageTexture;
pub use uniform_value::UniformValue;

/// Everything that decides a picture, apart from its size and the time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scene {
    /// A built-in shader's name, or the path of a pair.
    pub shader: String,
    /// The colour where nothing is drawn.
    pub background: Vec3,
    /// The light that reaches every surface alike.
    pub ambient: Vec3,
    /// Which vector the highlight is measured with.
    pub specular: Specular,
    /// Whether point and spot lights are drawn as points.
    pub markers: bool,
    /// Whether triangles are filled, or drawn as their edges or corners.
    pub polygon_mode: PolygonMode,
    /// Where the scene is seen from.
    pub camera: Camera,
    /// What is seen.
    pub objects: Vec<SceneObject>,
    /// The lecture's shaders read only the first.
    pub directional_lights: Vec<DirectionalLight>,
    /// The lecture's shaders read only the first.
    pub point_lights: Vec<PointLight>,
    /// The `spotlight` shader reads only the first.
    pub spot_lights: Vec<SpotLight>,
    /// Values for the shader's uniforms, by name. They win over whatever else would feed them.
    pub uniforms: BTreeMap<String, UniformValue>,
    /// From a name in the shader to the standard uniform or attribute that feeds it.
    pub binds: BTreeMap<String, String>,
}

/// The scene that an empty scene file describes: no objects and no lights.
impl Default for Scene {
    fn default() -> Self {
        Self {
            shader: "spotlight".to_owned(),
            background: vec3(0.44, 0.57, 0.75),
            ambient: vec3(0.2, 0.2, 0.2),
            specular: Specular::Blinn,
            markers: false,
            polygon_mode: PolygonMode::Fill,
            camera: Camera::default(),
            objects: Vec::new(),
            directional_lights: Vec::new(),
            point_lights: Vec::new(),
            spot_lights: Vec::new(),
            uniforms: BTreeMap::new(),
            binds: BTreeMap::new(),
        }
    }
}

impl Scene {
    /// A marker for each point light and then each spot light, or none if `markers` is off.
    pub fn light_markers(&self) -> impl Iterator<Item = ScenePointLight> {
        let points =
            self.point_lights.iter().map(|light| ScenePointLight::new(light.position, light.intensity));
        let spots =
            self.spot_lights.iter().map(|light| ScenePointLight::new(light.position, light.intensity));
        points.chain(spots).filter(|_| self.markers)
    }
}

/// The two classic ways to measure a highlight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Specular {
    /// N·H, with H halfway between the light and the viewer.
    Blinn,
    /// R·V, with R the light's direction mirrored about the normal.
    Phong,
}

/// How triangles are drawn, as `glPolygonMode` has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PolygonMode {
    /// Corners only.
    Points,
    /// Edges only.
    Lines,
    /// Filled.
    Fill,
}

/// An enum whose values have names in scene files and on the panel.
pub(crate) trait Named: Copy + PartialEq + 'static {
    const NAMES: &'static [(&'static str, Self)];

    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, value)| *value == self).map_or("", |(name, _)| name)
    }
}

impl Named for Specular {
    const NAMES: &'static [(&'static str, Self)] = &[("blinn", Self::Blinn), ("phong", Self::Phong)];
}

impl Named for PolygonMode {
    const NAMES: &'static [(&'static str, Self)] =
        &[("fill", Self::Fill), ("lines", Self::Lines), ("points", Self::Points)];
}
