//! Runs a shader on a few points of the scene, with any values for its uniforms.

use std::collections::HashMap;
use std::sync::Arc;

use glm::{Vec3, Vec4};

use super::look::{Levels, Look, correlation, mean};
use crate::glsl::binding::{Bindings, BoundValue};
use crate::glsl::op::Op;
use crate::glsl::tree::{Expr, ExprKind};
use crate::scene::{Attribute, Frame, LightKind, PlacedLight, Scene, UniformValue};
use crate::tools::debug::cpu::{Batch, CpuProgram, Draw, Sample, SamplePosition};
use crate::tools::debug::interpreter::Recording;

/// How many points are shaded, and on how many of the scene's parts.
const POINTS: usize = 32;
const PARTS: usize = 4;

/// All the runs for one shader take no more operations than this.
const OPERATIONS: usize = 150_000;

/// One of the scene's lights: its kind, and its index among the lights of that kind.
pub(super) type LightId = (LightKind, usize);

/// A value for each of [`Bindings::uniforms`]. With `None`, it keeps what it has.
pub(super) type Values = Vec<Option<BoundValue>>;

pub(super) struct TestImage {
    program: CpuProgram,
    /// For each of the program's uniforms, in order, its index in the bindings.
    binding_of: Vec<Option<usize>>,
    samples: Vec<Sample>,
    /// Lambert's term of each light that is on. A shader may leave out the attenuation or Kd, so there are four.
    lambert: Vec<(LightId, [Levels; 4])>,
    operations_left: usize,
}

/// Points in the middles of triangles that are in view, and face the camera.
fn samples_of(program: &CpuProgram, scene: &Scene) -> Vec<Sample> {
    let (draws, mut samples) = (Draw::all(scene, &Frame::new(600, 600)), Vec::new());
    let each = POINTS.min(Batch::capacity(program)) / draws.len().clamp(1, PARTS);
    for draw in draws.iter().step_by(draws.len().div_ceil(PARTS).max(1)).cloned().map(Arc::new) {
        let (count, model_view) =
            (draw.mesh().sub_meshes()[draw.part].triangles.len(), draw.transforms.model_view());
        let is_seen = |sample: &Sample| {
            let [a, b, c] = sample
                .vertices
                .map(|vertex| (model_view * vertex.attributes[Attribute::Position as usize]).xyz());
            let clip = draw.transforms.proj * ((a + b + c) / 3.0).push(1.0);
            (b - a).cross(&(c - a)).dot(&a) < 0.0 && clip.xyz().amax() < clip.w
        };
        // A large odd step visits the triangles in no order.
        let tried =
            (0..count.min(4 * each)).map(|at| if count > 4 * each { at * 2_654_435_761 % count } else { at });
        let all = tried.map(|triangle| {
            program.sample(&draw, triangle, SamplePosition::Weights(Vec3::repeat(1.0 / 3.0)))
        });
        samples.extend(all.filter(is_seen).take(each));
    }
    samples
}

/// N·L inside the light's cone: alone, attenuated, times Kd, and with both.
fn lambert(light: &PlacedLight, sample: &Sample) -> [f32; 4] {
    let middle = |attribute: Attribute| {
        sample.vertices.iter().map(|own| own.attributes[attribute as usize]).sum::<Vec4>() / 3.0
    };
    let Draw { transforms, material, .. } = &*sample.draw;
    let (point, normal) = (
        transforms.world * middle(Attribute::Position),
        transforms.world_normal() * middle(Attribute::Normal),
    );
    let axis = light.direction.normalize();
    let to_light = if light.kind == LightKind::Directional { -axis } else { light.position - point.xyz() };
    let is_inside = glm::angle(&-to_light, &axis).to_degrees() <= (light.cone[0] + light.cone[1]) / 2.0;
    let facing = normal.xyz().normalize().dot(&to_light.normalize()).max(0.0) * f32::from(is_inside);
    let (attenuation, kd) = (1.0 / to_light.norm_squared().max(1e-6), material.kd.mean());
    [1.0, attenuation, kd, attenuation * kd].map(|factor| factor * facing)
}

impl TestImage {
    /// `None` if the shader cannot be run on the CPU, or too little of the scene is in view.
    pub fn new(bindings: &Bindings, scene: &Scene) -> Option<Self> {
        // A texture's mip level hardly matters here, but a normal may be made of derivatives.
        let program = CpuProgram::unlinked(bindings).ok()?;
        let is_a_derivative =
            |own: &Expr| matches!(own.kind, ExprKind::Op(Op::DFdx | Op::DFdy | Op::Fwidth, _));
        let program = if program.trees()[1].expressions.iter().any(is_a_derivative) {
            program
        } else {
            program.without_quads()
        };
        let by_name = HashMap::<_, _>::from_iter(bindings.uniforms.iter().map(|own| &*own.name).zip(0..));
        let binding_of =
            program.uniforms.iter().flatten().map(|slot| by_name.get(&*slot.uniform.name).copied()).collect();
        let (samples, mut terms) = (samples_of(&program, scene), Vec::new());
        for kind in LightKind::ALL {
            let lights = scene.lights(0.0).take(crate::limits::LIGHTS).filter(|light| light.kind == kind);
            for (index, light) in lights.enumerate().filter(|(_, light)| light.color.max() > 0.0) {
                let all = Vec::from_iter(samples.iter().map(|sample| lambert(&light, sample)));
                terms.push((
                    (kind, index),
                    std::array::from_fn(|way| all.iter().map(|own| own[way]).collect()),
                ));
            }
        }
        (samples.len() >= 8).then_some(Self {
            program,
            binding_of,
            samples,
            lambert: terms,
            operations_left: OPERATIONS,
        })
    }

    /// The scene's lights that reach a few of the points, at least.
    pub fn lights(&self) -> Vec<LightId> {
        let reaches = |facing: &Levels| facing.iter().filter(|&&own| own > 0.2).count() >= 2;
        self.lambert.iter().filter(|(_, terms)| reaches(&terms[0])).map(|(light, _)| *light).collect()
    }

    /// How closely `levels` follow a light.
    pub fn likeness(&self, levels: &[f32], light: LightId) -> f32 {
        let terms = self.lambert.iter().filter(|own| own.0 == light).flat_map(|own| &own.1);
        terms.map(|term| correlation(levels, term)).fold(0.0, f32::max)
    }

    /// The mean, over the points, of the sum of Ka's channels.
    pub fn mean_ka(&self) -> f32 {
        mean(&Vec::from_iter(self.samples.iter().map(|sample| sample.draw.material.ka.sum())))
    }

    pub fn first_draw(&self) -> &Draw {
        &self.samples[0].draw
    }

    /// `None` once the runs have taken too long.
    pub fn look(&mut self, values: &Values) -> Option<Look> {
        self.look_at(values, &self.samples.clone())
    }

    /// The same, with each material's Kd multiplied by `factor`.
    pub fn look_with_kd_times(&mut self, values: &Values, factor: f32) -> Option<Look> {
        let mut samples = Vec::new();
        for alike in self.samples.chunk_by(|a, b| Arc::ptr_eq(&a.draw, &b.draw)) {
            let mut draw = (*alike[0].draw).clone();
            draw.material.kd *= factor;
            let draw = Arc::new(draw);
            samples.extend(alike.iter().map(|own| self.program.sample(&draw, own.triangle, own.spot)));
        }
        self.look_at(values, &samples)
    }

    fn look_at(&mut self, values: &Values, samples: &[Sample]) -> Option<Look> {
        (self.operations_left > 0).then_some(())?;
        for (slot, binding) in self.program.uniforms.iter_mut().flatten().zip(&self.binding_of) {
            let Some(value) = binding.map(|binding| &values[binding]) else { continue };
            (slot.uniform.source, slot.uniform.initial) = match value {
                Some(BoundValue::Source(source)) => (Some(*source), None),
                Some(BoundValue::Numbers(numbers)) => (None, Some(UniformValue::Numbers(numbers.clone()))),
                _ => (None, slot.uniform.initial.take().filter(|own| matches!(own, UniformValue::Image(_)))),
            };
        }
        let program = &self.program;
        let mut batch = Batch::new(program, samples, Recording::Results);
        batch.machines_mut().for_each(|machine| machine.max_operations = self.operations_left);
        batch.run(program, program.trees());
        // Loading a uniform costs about as much as a few operations.
        let spent =
            batch.machines_mut().map(|machine| machine.operations).sum::<usize>() + 4 * self.binding_of.len();
        self.operations_left = self.operations_left.saturating_sub(spent);
        batch.machines_mut().all(|machine| machine.unfinished == 0).then_some(())?;

        let (position, mut misplaced, mut colors) =
            (program.trees()[0][program.position].offset, 0, Vec::new());
        for (lane, sample, _) in batch.each() {
            let own = Vec4::from_fn(|component, _| batch.vertices[0].rows[position + component][lane]);
            let right =
                sample.draw.transforms.mvp() * sample.vertices[0].attributes[Attribute::Position as usize];
            let is_in_place =
                own.w * right.w > 0.0 && (own.xy() / own.w - right.xy() / right.w).norm() < 0.02;
            misplaced += usize::from(!is_in_place);
            colors.push(
                batch.color(program, lane).map(|color| color.xyz()).filter(|color| !color.sum().is_nan()),
            );
        }
        let look =
            Look { is_undefined: !batch.faults(batch.mask()).is_empty(), ..Look::new(&colors, misplaced) };
        let read = self
            .lights()
            .into_iter()
            .filter(|&light| values.iter().any(|value| light_of(value) == Some(light)));
        let follows = read.map(|light| self.likeness(&look.levels, light)).reduce(f32::max);
        Some(Look { follows: follows.unwrap_or(1.0), ..look })
    }
}

/// The light that a value belongs to. A count belongs to none.
pub(super) fn light_of(value: &Option<BoundValue>) -> Option<LightId> {
    let Some(BoundValue::Source(source)) = value else { return None };
    Some((source.light().filter(|_| !source.name().ends_with("Count"))?, source.index))
}
