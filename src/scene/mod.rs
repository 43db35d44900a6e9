//! What is drawn, as plain data: camera, lights, materials, meshes and objects. No OpenGL here.
//!
//! Space is right-handed with y up. Angles are in degrees. Colours are linear RGB, with 1 as the
//! brightest that a screen shows.

mod camera;
mod frame;
mod inspection;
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
pub use inspection::Inspection;
pub use light::{DirectionalLight, LightOptions, PointLight, ScenePointLight, SpotLight};
pub(crate) use light::{LightKind, PlacedLight};
pub use material::{MaterialOverride, PhongMaterial, Terms};
pub use mesh::{SubMesh, TriangleMesh};
pub use object::SceneObject;
pub(crate) use object::{Anchor, ModelSpec, Normals};
pub use texture::ImageTexture;
pub use uniform_value::UniformValue;

/// Everything that decides a picture, apart from its size and the time.
#[derive(Clone, Debug, PartialEq)]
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
    /// Which of the ambient, diffuse and specular terms show.
    pub terms: Terms,
    /// Whether point and spot lights are drawn as points.
    pub markers: bool,
    /// Whether triangles are filled, or drawn as their edges or corners.
    pub polygon_mode: PolygonMode,
    /// The split view and the overlays.
    pub inspection: Inspection,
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
            terms: Terms::default(),
            markers: false,
            polygon_mode: PolygonMode::Fill,
            inspection: Inspection::default(),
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
    /// The material that a part of an object is drawn with: its own, less the terms that are off.
    pub fn material(&self, object: &SceneObject, sub_mesh: &SubMesh) -> PhongMaterial {
        self.terms.apply(object.material_of(sub_mesh))
    }

    /// A marker for each point light and then each spot light, or none if `markers` is off.
    pub fn light_markers(&self, time: f64) -> impl Iterator<Item = ScenePointLight> {
        let has_marker = |light: &PlacedLight| self.markers && light.kind != LightKind::Directional;
        self.lights(time).filter(has_marker).map(|light| ScenePointLight::new(light.position, light.color))
    }

    /// The directional, then the point, then the spot lights, as they shine at `time`.
    pub(crate) fn lights(&self, _time: f64) -> impl Iterator<Item = PlacedLight> {
        let place = |kind, position, direction, color: Vec3, cone, options: LightOptions| PlacedLight {
            kind,
            position,
            direction,
            color: color * f32::from(options.enabled),
            cone,
            options,
        };
        let (none, open) = (Vec3::zeros(), [180.0; 2]);
        let directional = self
            .directional_lights
            .iter()
            .map(move |l| place(LightKind::Directional, none, l.direction, l.radiance, open, l.options));
        let point = self
            .point_lights
            .iter()
            .map(move |l| place(LightKind::Point, l.position, none, l.intensity, open, l.options));
        let spot = self.spot_lights.iter().map(move |l| {
            place(
                LightKind::Spot,
                l.position,
                l.direction,
                l.intensity,
                [l.cutoff_start, l.total_width],
                l.options,
            )
        });
        directional.chain(point).chain(spot)
    }

    /// The first light of a kind, or a black one if there is none.
    pub(crate) fn first_light(&self, kind: LightKind, time: f64) -> PlacedLight {
        self.lights(time).find(|light| light.kind == kind).unwrap_or_else(|| PlacedLight::missing(kind))
    }

    /// Whether anything in it moves with time.
    pub(crate) fn is_animated(&self) -> bool {
        self.objects.iter().any(|object| object.spin != Vec3::zeros())
    }

    /// Moves one of [`Self::lights`] by `step` in world space.
    pub(crate) fn move_light(&mut self, index: usize, step: Vec3, _time: f64) {
        let points = self.point_lights.iter_mut().map(|light| &mut light.position);
        let mut positions = points.chain(self.spot_lights.iter_mut().map(|light| &mut light.position));
        if let Some(position) =
            index.checked_sub(self.directional_lights.len()).and_then(|index| positions.nth(index))
        {
            *position += step;
        }
    }

    /// Each light's options, in the order of [`Self::lights`].
    pub(crate) fn light_options_mut(&mut self) -> impl Iterator<Item = (LightKind, &mut LightOptions)> {
        let directional =
            self.directional_lights.iter_mut().map(|light| (LightKind::Directional, &mut light.options));
        let point = self.point_lights.iter_mut().map(|light| (LightKind::Point, &mut light.options));
        directional
            .chain(point)
            .chain(self.spot_lights.iter_mut().map(|light| (LightKind::Spot, &mut light.options)))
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
