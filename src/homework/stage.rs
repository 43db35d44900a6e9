//! A check scene, and the pixels of it that are judged.

use glm::{DVec2, DVec3, vec2};

use crate::random::Random;
use crate::reference::lighting::Material;
use crate::reference::raster::{Fragment, Raster};
use crate::scene::{Frame, Scene, SpotLight, UniformValue};

/// Pixels along each side of a check picture.
const SIDE: u32 = 72;

/// A surface that is seen nearly edge on changes too fast to be judged: this is the least N·V.
const LEAST_FACING: f64 = 0.1;

/// On a spot light's axis, rounding can take the cosine past 1, and a right answer's `acos` to NaN.
/// This is the least angle from it, in radians.
const LEAST_OFF_AXIS: f64 = 0.003;

/// A pixel that is judged.
#[derive(Clone)]
pub(super) struct Sample {
    pub x: u32,
    pub y: u32,
    pub fragment: Fragment,
    pub material: Material,
}

impl Sample {
    /// How far from a pixel's centre a driver may really sample, in pixels. OpenGL lets it round a
    /// vertex to a sixteenth of a pixel.
    const WOBBLE: f64 = 1.0 / 16.0;
    /// How far an answer may smooth an edge to either side, in pixels.
    pub const SMOOTHING: f64 = 1.5;

    /// The weights at which a driver may really have sampled.
    pub fn wobbles(&self) -> [DVec3; 4] {
        let Fragment { weights, steps: [across, down], .. } = self.fragment;
        corners_of_wobble().map(|offset| weights + across * offset.x + down * offset.y)
    }

    /// What `fwidth` makes of the unit normal here, as a length.
    pub fn turn_to_neighbours(&self) -> f64 {
        let Fragment { weights, steps, .. } = self.fragment;
        let turn = |step: DVec3| {
            (self.fragment.normal_at(weights + step, true) - self.fragment.normal_at(weights, true)).norm()
        };
        steps.iter().map(|&step| turn(step).max(turn(-step))).sum()
    }

    /// The same, with `by` added to its unit normal.
    pub fn tilted(&self, by: DVec3) -> Self {
        let (mut tilted, normal) = (self.clone(), self.fragment.normal_at(self.fragment.weights, true) + by);
        tilted.fragment.corners.iter_mut().for_each(|corner| corner.normal = normal);
        tilted
    }
}

fn corners_of_wobble() -> [DVec2; 4] {
    [vec2(-1.0, -1.0), vec2(1.0, -1.0), vec2(-1.0, 1.0), vec2(1.0, 1.0)].map(|corner| corner * Sample::WOBBLE)
}

pub(super) struct Stage {
    pub scene: Scene,
    pub frame: Frame,
    /// Its place among the exercise's stages.
    pub number: usize,
    pub samples: Vec<Sample>,
    /// The pixels, by their number from the top left, that no triangle comes near.
    pub empty: Vec<usize>,
}

impl Stage {
    /// Keeps each pixel that sees the same triangle wherever the driver samples it. That leaves
    /// out silhouettes and creases, where drivers may differ.
    pub fn new(scene: Scene, number: usize) -> Self {
        let frame = Frame::new(SIDE, SIDE);
        let raster = Raster::new(&scene, &frame, DVec2::zeros());
        let wobbled = corners_of_wobble().map(|offset| Raster::new(&scene, &frame, offset));
        let (view, mut samples, mut empty) = (raster.view, Vec::new(), Vec::new());
        for (x, y) in (0..SIDE).flat_map(|y| (0..SIDE).map(move |x| (x, y))) {
            if wobbled.iter().any(|other| other.triangle_at(x, y) != raster.triangle_at(x, y)) {
                continue;
            }
            let Some(fragment) = raster.fragment(x, y) else {
                empty.push((y * SIDE + x) as usize);
                continue;
            };
            let position = fragment.position_at(fragment.weights);
            let is_on_axis = |light: &SpotLight| {
                (position - light.position.cast())
                    .normalize()
                    .cross(&light.direction.normalize().cast())
                    .norm()
                    < LEAST_OFF_AXIS
            };
            if fragment.normal_at(fragment.weights, true).dot(&(view.eye - position).normalize())
                > LEAST_FACING
                && !scene.spot_lights.iter().any(is_on_axis)
                && !is_minified(&fragment)
            {
                samples.push(Sample { x, y, material: Material::of(&fragment.material), fragment });
            }
        }
        Self { scene, frame, number, samples, empty }
    }
}

/// Whether a pixel spans more than a texel. Drivers choose among mip levels only roughly.
fn is_minified(fragment: &Fragment) -> bool {
    let sides = [&fragment.material.map_kd, &fragment.material.map_normal]
        .into_iter()
        .flatten()
        .map(|map| map.size().0.max(map.size().1));
    sides.max().is_some_and(|side| {
        fragment.steps.iter().any(|step| (fragment.tex_coords * step).norm() * f64::from(side) > 0.7)
    })
}

/// Moves and recolours the lights, materials and camera a little. Seed 0 changes nothing.
///
/// No colour grows, so a scene that does not burn out still does not.
pub(super) fn vary(scene: &mut Scene, seed: u64) {
    if seed == 0 {
        return;
    }
    let mut random = Random(seed);
    scene.camera.orbit(random.between(-14.0, 14.0), random.between(-6.0, 6.0));
    scene.ambient = random.dimmed(scene.ambient);
    for material in scene.objects.iter_mut().map(|object| &mut object.material) {
        for color in [&mut material.ka, &mut material.kd, &mut material.ks] {
            *color = color.map(|color| random.dimmed(color));
        }
        // A whole exponent would hide a negative base on some drivers and not on others.
        material.ns =
            material.ns.map(|ns| (ns * random.between(0.8, 1.3)).floor() + random.between(0.3, 0.7));
    }
    for value in scene.uniforms.values_mut() {
        if let UniformValue::Numbers(color) = value {
            color.iter_mut().for_each(|channel| *channel *= random.between(0.7, 0.97));
        }
    }
    for light in &mut scene.directional_lights {
        light.direction += random.shift(0.08 * light.direction.norm());
        light.radiance = random.dimmed(light.radiance);
    }
    for light in &mut scene.point_lights {
        light.position += random.shift(0.08);
        light.intensity = random.dimmed(light.intensity);
    }
    for light in &mut scene.spot_lights {
        light.position += random.shift(0.1);
        light.direction += random.shift(0.04 * light.direction.norm());
        light.intensity = random.dimmed(light.intensity);
        light.cutoff_start *= random.between(0.85, 1.1);
        light.total_width *= random.between(0.92, 1.05);
    }
}
