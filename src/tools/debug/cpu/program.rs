//! A linked program, as the interpreter needs it: where each input goes in a machine's rows.

use std::collections::HashMap;
use std::sync::Arc;

use super::inputs::{CpuInputs, CpuUniform};
use super::{Draw, Sample, SamplePosition};
use crate::diagnostic::Diagnostic;
use crate::gl::Value;
use crate::glsl::GlslType;
use crate::glsl::op::{Level, Op};
use crate::glsl::tree::{ExprKind, VarId};
use crate::glsl::types::{Interpolation, Leaf, Scalar};
use crate::glsl::{ShaderSource, Stage, StageSource, Storage, Tree, Variable};
use crate::scene::Attribute;
use crate::shaderprog::ShaderProg;
use crate::tools::debug::interpreter::{Image, Machine, Mask, lanes};

/// The rows that hold a uniform in one stage.
#[derive(Clone)]
pub(crate) struct UniformRows {
    pub first: usize,
    scalar: Scalar,
    pub uniform: CpuUniform,
}

/// One component that is passed from the vertex stage to the fragment stage.
#[derive(Clone, Copy)]
pub(crate) struct Varying {
    pub from: usize,
    pub to: usize,
    pub interpolation: Interpolation,
}

#[derive(Clone)]
pub(crate) struct CpuProgram {
    /// The vertex stage, then the fragment stage. `uniforms` is in the same order.
    pub stages: [StageSource; 2],
    pub uniforms: [Vec<UniformRows>; 2],
    /// For each input of the vertex stage: its first row, its number of components, and the
    /// attribute bound to it.
    attributes: Vec<(usize, usize, Option<Attribute>)>,
    pub varyings: Vec<Varying>,
    /// `gl_Position`
    pub position: VarId,
    pub color: Option<VarId>,
    /// Whether a fragment's colour depends on its neighbours.
    pub needs_quads: bool,
}

impl CpuProgram {
    /// The error is a note that says why the shader cannot be traced.
    pub fn of(shader: &ShaderProg) -> Result<Self, Diagnostic> {
        Self::new(&shader.bindings.source, &CpuInputs::of_program(shader), false)
    }

    /// The same, through a geometry shader that only copies its inputs. The two stages' varyings then need not have the
    /// same names, so the program can be run, but its data flow cannot be read from its text.
    #[cfg(feature = "cli")]
    pub fn through_copies(shader: &ShaderProg) -> Result<Self, Diagnostic> {
        Self::new(&shader.bindings.source, &CpuInputs::of_program(shader), true)
    }

    /// For a shader that the driver need never see, with its [`Bindings::declared`](crate::glsl::binding::Bindings).
    pub fn unlinked(bindings: &crate::glsl::binding::Bindings) -> Result<Self, Diagnostic> {
        Self::new(&bindings.source, &CpuInputs::of(bindings, |_| None), false)
    }

    fn new(source: &ShaderSource, inputs: &CpuInputs, follows_copies: bool) -> Result<Self, Diagnostic> {
        if let Some(note) = source.why_untraceable_if(follows_copies) {
            return Err(note);
        }
        let stages = [0, source.stages.len() - 1].map(|stage| source.stages[stage].clone());
        let [vertex, fragment] = &stages;
        let uniforms_by_name: HashMap<&str, &CpuUniform> =
            inputs.uniforms.iter().map(|uniform| (&*uniform.name, uniform)).collect();
        // An attribute with no vertex data has one value for a whole draw, and is loaded as a uniform is.
        let is_constant = |input: &Variable| {
            !inputs.attributes.contains_key(input.own_name())
                && uniforms_by_name.contains_key(input.own_name())
        };
        let constants = vertex.declared(Storage::In).filter(|input| is_constant(input));
        let constants = constants.flat_map(|input| {
            input
                .ty
                .leaves(input.own_name())
                .into_iter()
                .map(|leaf| Leaf { offset: input.offset + leaf.offset, ..leaf })
        });
        let slots = |leaves: Vec<Leaf>| {
            let slot = |leaf: Leaf| {
                let (scalar, uniform) =
                    (leaf.ty.scalar().unwrap_or(Scalar::Float), *uniforms_by_name.get(&*leaf.name)?);
                Some(UniformRows { first: leaf.offset, scalar, uniform: uniform.clone() })
            };
            leaves.into_iter().filter_map(slot).collect()
        };
        let attribute = |input: &Variable| {
            let components = if is_constant(input) { 0 } else { input.ty.size().min(4) };
            (input.offset, components, inputs.attributes.get(input.own_name()).copied())
        };
        let id_of = |tree: &Tree, name: &str| {
            tree.variables.iter().position(|variable| variable.name == name).map(VarId)
        };
        let needs_quads = fragment.tree.expressions.iter().any(|expression| match expression.kind {
            ExprKind::Op(Op::Texture(lookup), _) => lookup.level == Level::Automatic,
            ExprKind::Op(op, _) => matches!(op, Op::DFdx | Op::DFdy | Op::Fwidth),
            _ => false,
        });
        Ok(Self {
            uniforms: [
                slots(vertex.uniform_leaves().chain(constants).collect()),
                slots(fragment.uniform_leaves().collect()),
            ],
            attributes: vertex.declared(Storage::In).map(attribute).collect(),
            varyings: varyings(source),
            position: id_of(&vertex.tree, "gl_Position").expect("the parser declares it"),
            color: fragment.color_output().and_then(|output| id_of(&fragment.tree, &output.name)),
            needs_quads,
            stages,
        })
    }

    /// Makes every derivative 0, so that four times as many samples fit in a batch.
    pub fn without_quads(self) -> Self {
        Self { needs_quads: false, ..self }
    }

    /// The vertex data that the vertex stage's input of this name gets.
    pub fn attribute(&self, name: &str) -> Option<Attribute> {
        let mut inputs = self.stages[0].declared(Storage::In).zip(&self.attributes);
        inputs.find(|(input, _)| input.own_name() == name).and_then(|(_, &(.., attribute))| attribute)
    }

    pub fn reads_a_light(&self) -> bool {
        let uniforms = || self.stages.iter().flat_map(|stage| stage.declared(Storage::Uniform));
        self.uniforms.iter().flatten().any(|UniformRows { uniform, .. }| {
            uniform
                .source
                .is_some_and(|source| source.light().is_some() || source.name().starts_with("sceneLights"))
                && uniforms().any(|own| {
                    own.is_used && own.own_name() == crate::glsl::binding::variable_of(&uniform.name)
                })
        })
    }

    pub fn stage(&self, stage: Stage) -> &StageSource {
        &self.stages[usize::from(stage == Stage::Fragment)]
    }

    /// Whether any of these inputs has no initialiser to fall back on.
    #[cfg(feature = "cli")]
    pub fn reads_as_zero(&self, unset: &[String]) -> bool {
        unset.iter().any(|name| !self.initialised().any(|own| own == crate::glsl::binding::variable_of(name)))
    }

    /// The names of the uniforms and constants that have initialisers.
    #[cfg(feature = "cli")]
    pub fn initialised(&self) -> impl Iterator<Item = &str> {
        let variables = self.trees().into_iter().flat_map(|tree| &tree.variables);
        variables.filter(|variable| variable.initial.is_some()).map(|variable| variable.own_name())
    }

    /// The same for the uniforms alone.
    #[cfg(feature = "cli")]
    pub fn initialised_uniforms(&self) -> impl Iterator<Item = &str> {
        let uniforms = self.stages.iter().flat_map(|stage| stage.declared(Storage::Uniform));
        uniforms.filter(|uniform| uniform.initial.is_some()).map(|uniform| uniform.own_name())
    }

    pub fn trees(&self) -> [&Tree; 2] {
        self.stages.each_ref().map(|stage| &*stage.tree)
    }

    /// A machine for one stage, with the uniforms set to their initialisers.
    pub fn machine(&self, stage: Stage) -> Machine {
        let tree = &self.stage(stage).tree;
        let mut machine = Machine::new(tree);
        machine.images.push(Image::Nothing);
        machine.initialize_uniforms(tree);
        machine
    }

    /// Loads the uniforms of `draw` into the lanes in `mask` of one stage's machine.
    pub(super) fn load_uniforms(&self, stage: Stage, machine: &mut Machine, draw: &Draw, mask: Mask) {
        let call = draw.call();
        for slot in &self.uniforms[usize::from(stage == Stage::Fragment)] {
            let mut store = |numbers: &[f64]| {
                for (row, &number) in machine.rows[slot.first..].iter_mut().zip(numbers) {
                    let stored = slot.scalar.store(number);
                    lanes(mask).for_each(|lane| row[lane] = stored);
                }
            };
            if let Some(integers) = slot.uniform.integers(&draw.scene.uniforms) {
                store(&integers);
                continue;
            }
            let image = match slot.uniform.value(&call) {
                Value::Numbers(numbers, count) => {
                    store(&numbers.map(f64::from)[..count]);
                    continue;
                }
                Value::Nothing => continue,
                Value::Image(image) => image.into(),
                Value::ShadowMaps => draw.depths.clone().map_or(Image::Nothing, Image::Shadows),
                Value::ShadowMap(layer) => {
                    let compares = slot.uniform.kind != GlslType::Sampler2D;
                    draw.depths.clone().map_or(Image::Nothing, |depths| Image::Shadow {
                        depths,
                        layer,
                        compares,
                    })
                }
            };
            let number = machine.images.iter().position(|known| *known == image).unwrap_or_else(|| {
                machine.images.push(image);
                machine.images.len() - 1
            });
            lanes(mask).for_each(|lane| machine.rows[slot.first][lane] = number as f32);
        }
    }

    /// Loads a vertex into one lane of the vertex stage's machine.
    pub fn load_vertex(
        &self,
        machine: &mut Machine,
        lane: usize,
        number: usize,
        read: impl Fn(Attribute) -> glm::Vec4,
    ) {
        for &(first, components, attribute) in &self.attributes {
            let value = attribute.map_or(glm::Vec4::w(), &read);
            (0..components).for_each(|component| machine.rows[first + component][lane] = value[component]);
        }
        if let Some(id) = self.stages[0].tree.built_in("gl_VertexID").filter(|id| id.is_used) {
            machine.rows[id.offset][lane] = Scalar::Int.store(number as f64);
        }
    }

    /// The sample at `spot` on one of `draw`'s triangles.
    pub fn sample(&self, draw: &Arc<Draw>, triangle: usize, spot: SamplePosition) -> Sample {
        // Computing the tangents of a large mesh is slow, so it is done only if the shader reads them.
        let reads_tangents = self
            .attributes
            .iter()
            .any(|(.., attribute)| matches!(attribute, Some(Attribute::Tangent | Attribute::Bitangent)));
        Sample::new(draw, triangle, spot, reads_tangents)
    }
}

fn varyings(source: &ShaderSource) -> Vec<Varying> {
    let ([.., writer, fragment], copied) = (&source.stages[..], source.copied_components()) else {
        return Vec::new();
    };
    let at_the_vertex = |row: usize| copied.as_ref().map_or(Some(row), |copied| copied.get(&row).copied());
    let mut varyings = Vec::new();
    for (input, output) in
        fragment.declared(Storage::In).filter_map(|input| Some((input, writer.output_for(input)?)))
    {
        let pairs = writer.numbers_of(output).into_iter().zip(fragment.numbers_of(input));
        varyings.extend(pairs.filter_map(|((from, _), (to, interpolation))| {
            Some(Varying { from: at_the_vertex(from)?, to, interpolation })
        }));
    }
    varyings
}
