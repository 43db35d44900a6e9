//! The lighting model on the CPU, in `f64`, with a rasteriser of its own.
//!
//! It takes a [`Scene`] and nothing else: no shader, no OpenGL, and none of the matrices that the
//! shaders are fed. So when its picture and the GPU's agree, both are very likely right.
//!
//! ```
//! use shadelab::reference::{self, Shading};
//!
//! let scene = shadelab::setup_scene("lecture")?;
//! let picture = reference::render(&scene, Shading::Spotlight, &shadelab::Frame::new(64, 64));
//! assert_eq!(picture.get_pixel(0, 0).0, [0.44, 0.57, 0.75]);
//! # Ok::<(), shadelab::Error>(())
//! ```

pub(crate) mod lighting;
pub(crate) mod mistaken;
pub(crate) mod raster;
mod sampler;
#[cfg(test)]
mod tests;
pub(crate) mod view;

use std::sync::Mutex;
use std::thread;

use glm::{DVec2, DVec3};
use image::{Rgb, Rgb32FImage};

use self::lighting::{Form, Lamp, Material, Terms};
use self::raster::{Fragment, Raster};
use self::sampler::Samplers;
use crate::scene::{Frame, LightKind, Named, Scene};

/// The built-in shaders that the reference has a model of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shading {
    /// The first directional and point light, summed at each vertex.
    Gouraud,
    /// The same, summed at each fragment.
    Phong,
    /// `Phong`, and the first spot light.
    Spotlight,
}

impl Named for Shading {
    const NAMES: &'static [(&'static str, Self)] =
        &[("gouraud", Self::Gouraud), ("phong", Self::Phong), ("spotlight", Self::Spotlight)];
}

impl Shading {
    /// The model of the built-in shader of that name, if there is one.
    pub fn of_shader(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(shader, _)| *shader == name).map(|(_, shading)| *shading)
    }

    /// The kinds of light that it reads.
    pub(crate) fn kinds(self) -> &'static [LightKind] {
        match self {
            Self::Gouraud | Self::Phong => &[LightKind::Directional, LightKind::Point],
            Self::Spotlight => &[LightKind::Directional, LightKind::Point, LightKind::Spot],
        }
    }
}

/// The picture that `shading` should give: filled triangles, one sample a pixel, and no clamping.
pub fn render(scene: &Scene, shading: Shading, frame: &Frame) -> Rgb32FImage {
    let colors = Reference::new(scene, shading, frame).colors();
    Rgb32FImage::from_fn(frame.width, frame.height, |x, y| {
        Rgb(colors[(y * frame.width + x) as usize].cast().into())
    })
}

/// Everything that goes into the colour of one pixel. Vectors are in world space.
#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    pub position: DVec3,
    pub normal: DVec3,
    /// The unit direction to the viewer.
    pub view: DVec3,
    pub ambient: DVec3,
    pub lights: Vec<Terms>,
}

impl Explanation {
    pub fn color(&self) -> DVec3 {
        self.ambient + self.lights.iter().map(|terms| terms.diffuse + terms.specular).sum::<DVec3>()
    }
}

/// A scene, rasterised and ready to be lit at any pixel.
pub(crate) struct Reference<'a> {
    scene: &'a Scene,
    shading: Shading,
    pub raster: Raster<'a>,
    lamps: Vec<Lamp>,
    samplers: Samplers,
    /// For each [`LightKind`], which of the right ways to write its light is wanted.
    pub forms: [Form; 3],
}

impl<'a> Reference<'a> {
    pub fn new(scene: &'a Scene, shading: Shading, frame: &Frame) -> Self {
        Self::on(Raster::new(scene, frame, DVec2::zeros()), shading)
    }

    pub fn on(raster: Raster<'a>, shading: Shading) -> Self {
        let (scene, time) = (raster.scene, raster.frame.time);
        Self {
            scene,
            shading,
            raster,
            lamps: shading
                .kinds()
                .iter()
                .filter_map(|&kind| Lamp::all(scene, time).find(|lamp| lamp.kind == kind))
                .collect(),
            samplers: Samplers::default(),
            forms: [Form::standard(scene.specular); 3],
        }
    }

    /// The colour of every pixel, top row first, worked out on all cores.
    pub fn colors(&self) -> Vec<DVec3> {
        let Frame { width, height, .. } = self.raster.frame;
        let mut colors = vec![DVec3::zeros(); width as usize * height as usize];
        let rows = Mutex::new(colors.chunks_mut(width.max(1) as usize).zip(0..));
        let work = || {
            while let Some((row, y)) = rows.lock().ok().and_then(|mut rows| rows.next()) {
                row.iter_mut().zip(0..).for_each(|(color, x)| *color = self.color(x, y));
            }
        };
        thread::scope(|threads| {
            (0..thread::available_parallelism().map_or(1, usize::from)).for_each(|_| _ = threads.spawn(work))
        });
        colors
    }

    /// The colour of a pixel. (0, 0) is the top left.
    pub fn color(&self, x: u32, y: u32) -> DVec3 {
        let surface = || self.explain(x, y).map(|explanation| explanation.color());
        self.raster.marker_at(x, y).or_else(surface).unwrap_or(self.scene.background.cast())
    }

    /// The lighting of the surface at a pixel, if there is one.
    pub fn explain(&self, x: u32, y: u32) -> Option<Explanation> {
        let fragment = self.raster.fragment(x, y)?;
        let mut material = Material::of(&fragment.material);
        if let Some(texture) = &fragment.material.map_kd {
            material.kd = self.samplers.on(texture, &fragment);
        }
        let position = fragment.blend(|corner| corner.position);
        Some(Explanation {
            position,
            normal: fragment.normal(self.forms[0].unit_vertex_normals),
            view: (self.raster.view.eye - position).normalize(),
            ambient: material.ka.component_mul(&self.scene.ambient.cast()),
            lights: self.lamps.iter().map(|lamp| self.light(lamp, &fragment, &material)).collect(),
        })
    }

    fn light(&self, lamp: &Lamp, fragment: &Fragment, material: &Material) -> Terms {
        let form = &self.forms[lamp.kind as usize];
        let at = |position: DVec3, normal: DVec3| {
            lamp.terms(form, material, position, normal, self.raster.view.eye)
        };
        let mut terms =
            at(fragment.blend(|corner| corner.position), fragment.normal(form.unit_vertex_normals));
        if self.shading == Shading::Gouraud {
            let corners = fragment.corners.map(|corner| at(corner.position, corner.normal.normalize()));
            terms.diffuse = fragment.mix(corners.each_ref().map(|terms| terms.diffuse));
            terms.specular = fragment.mix(corners.each_ref().map(|terms| terms.specular));
        }
        terms
    }
}
