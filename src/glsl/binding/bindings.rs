//! What each uniform and attribute of one program is bound to. This is decided once, at link time.

use std::collections::{BTreeMap, HashSet};

use super::bound_input::{AttributeBinding, Reason, UniformBinding};
use super::decide::Decider;
use super::{Source, names};
use crate::error::Result;
use crate::glsl::{
    ActiveAttribute, ActiveUniform, Factor, GUARD_ITERATIONS, GUARD_MARK, GlslType, Param, ShaderSource,
    StageSource, Storage,
};
use crate::load::{Loader, Watch};
use crate::scene::{Attribute, LightKind, UniformValue};

pub(crate) struct Bindings {
    pub source: ShaderSource,
    #[cfg(feature = "cli")]
    pub space: super::LightingSpace,
    pub uniforms: Vec<UniformBinding>,
    pub attributes: Vec<AttributeBinding>,
    /// The inputs that are declared but optimised away by the driver. A trace still shows the values that are
    /// computed from them.
    pub inactive_uniforms: Vec<UniformBinding>,
    pub inactive_attributes: Vec<AttributeBinding>,
    /// The struct and block members that the driver keeps, though they do not affect the image.
    pub(super) unread: HashSet<String>,
    /// The location of each attribute that gets one of the mesh's arrays.
    pub vertex_inputs: Vec<(u32, Attribute)>,
    /// The indices of the uniforms that `gl_Position` is computed from, if it provably equals MVP times the
    /// vertex position.
    placed_by: Option<Vec<usize>>,
    /// Whether this is a lone fragment shader that colours each pixel by its coordinates, as on Shadertoy.
    pub fills_the_window: bool,
    /// What a run of the shader showed of these bindings.
    pub remarks: Vec<crate::diagnostic::Diagnostic>,
    /// The files of the shaders, and of any texture that a pragma names.
    pub watch: Watch,
}

impl Bindings {
    /// Binds the inputs of a linked program, whose active inputs are `uniforms` and `attributes`.
    pub fn resolve(
        source: ShaderSource,
        uniforms: &[ActiveUniform],
        attributes: &[ActiveAttribute],
        user_binds: &BTreeMap<String, String>,
        loader: &mut Loader,
    ) -> Result<Self> {
        let decider = Decider::new(&source, user_binds, loader.is_for_homework())?;
        let mut active = uniforms.to_vec();
        active.retain(|uniform| uniform.name != GUARD_MARK && !GUARD_ITERATIONS.contains(&&*uniform.name));
        active.iter_mut().for_each(|uniform| uniform.name = source.written_name(&uniform.name));
        let mut bindings =
            Self::idle(&source, &decider, &active.iter().map(|uniform| &*uniform.name).collect());

        let mut units = 0..;
        for uniform in active {
            let unit = if uniform.kind.is_sampler() { units.next().unwrap_or(0) } else { 0 };
            let mut binding = decider.uniform(uniform, unit)?;
            if let Reason::Param(Param::Texture(name)) = &binding.reason {
                let place = || source.pragmas.params[binding.variable()].1.clone();
                binding.initial = Some(loader.image_value(name).map_err(|error| error.at(place()))?);
            }
            bindings.uniforms.push(binding);
        }
        // Drivers list uniforms in any order, so sort them into the order in which they are declared.
        let order: Vec<&str> = source.uniforms().map(|declaration| declaration.own_name()).collect();
        bindings
            .uniforms
            .sort_by_cached_key(|binding| order.iter().position(|name| *name == binding.variable()));
        for attribute in attributes {
            match decider.attribute(attribute)? {
                Some(binding) => {
                    bindings.vertex_inputs.push((binding.location, binding.source));
                    bindings.attributes.push(binding);
                }
                None => bindings.uniforms.push(decider.constant_attribute(attribute)?),
            }
        }
        bindings.placed_by = source.placing().and_then(|factors| bindings.placing_matrices(&factors));
        bindings.fills_the_window = bindings.is_like_shadertoy();
        bindings.watch = loader.watch.clone();
        Ok(bindings)
    }

    /// The bindings that follow from the source code alone, as if the driver had optimised every input away.
    #[cfg(feature = "cli")]
    pub fn declared(source: &ShaderSource) -> Result<Self, crate::diagnostic::Diagnostic> {
        Ok(Self::idle(source, &Decider::new(source, &BTreeMap::new(), true)?, &HashSet::new()))
    }

    /// The same for a shader that is not homework, so that every input is inferred from its use.
    #[cfg(feature = "cli")]
    pub fn inferred(source: &ShaderSource) -> Result<Self, crate::diagnostic::Diagnostic> {
        Ok(Self::idle(source, &Decider::new(source, &BTreeMap::new(), false)?, &HashSet::new()))
    }

    /// For [`Self::declared`]: the sources of the uniforms that the text does more than declare.
    #[cfg(feature = "cli")]
    pub fn used_sources(&self) -> Vec<Source> {
        let is_used = |binding: &&UniformBinding| {
            self.source.uniforms().any(|own| own.is_used && own.own_name() == binding.variable())
        };
        self.inactive_uniforms.iter().filter(is_used).filter_map(|binding| binding.source).collect()
    }

    /// Bindings that hold only the declared attributes, and the declared uniforms that are not in
    /// `is_active`.
    fn idle(source: &ShaderSource, decider: &Decider<'_>, is_active: &HashSet<&str>) -> Self {
        let mut inactive_uniforms = Vec::new();
        for leaf in source.stages.iter().flat_map(StageSource::uniform_leaves) {
            if !is_active.contains(&*leaf.name) {
                let uniform = ActiveUniform {
                    kind: GlslType::of(&leaf.ty),
                    name: leaf.name,
                    slot: None,
                    initial: None,
                };
                inactive_uniforms.extend(
                    decider
                        .uniform(uniform, 0)
                        .map(|binding| UniformBinding { is_inactive: true, ..binding }),
                );
            }
        }
        let inputs = source.attributes().map(|input| ActiveAttribute {
            name: input.name.clone(),
            kind: GlslType::of(&input.ty),
            location: input.location.unwrap_or(u32::MAX),
            slot: None,
        });
        Self {
            source: source.clone(),
            #[cfg(feature = "cli")]
            space: decider.space.clone(),
            uniforms: Vec::new(),
            attributes: Vec::new(),
            inactive_uniforms,
            inactive_attributes: inputs.filter_map(|input| decider.attribute(&input).ok()?).collect(),
            unread: decider.inferences.unread.clone(),
            vertex_inputs: Vec::new(),
            placed_by: None,
            fills_the_window: false,
            remarks: Vec::new(),
            watch: Watch::default(),
        }
    }

    /// Whether this is a lone fragment shader that reads no varying, and that reads the time or the
    /// resolution under a non-standard name.
    fn is_like_shadertoy(&self) -> bool {
        let is_time_or_size = |binding: &UniformBinding| {
            matches!(binding.reason, Reason::Inferred(_))
                && binding.source.is_some_and(|source| matches!(source.name(), "time" | "resolution"))
        };
        let mut varyings = self.source.own_stages().iter().flat_map(|stage| stage.declared(Storage::In));
        self.source.is_lone_fragment
            && varyings.all(|input| !input.is_used)
            && self.uniforms.iter().chain(&self.inactive_uniforms).any(is_time_or_size)
    }

    /// The indices of the uniforms among `factors`, if they are bound so that the product equals MVP times
    /// the position.
    fn placing_matrices(&self, factors: &[Factor]) -> Option<Vec<usize>> {
        let (mut matrices, mut spelt) = (Vec::new(), String::new());
        for factor in factors {
            spelt += match factor {
                Factor::Matrix(name) => {
                    matrices.push(self.uniforms.iter().position(|binding| binding.name == *name)?);
                    match self.uniforms[*matrices.last()?]
                        .source
                        .filter(|source| !source.has_conversions())?
                        .name()
                    {
                        "MVP" => "PVM",
                        "viewProjMatrix" => "PV",
                        "modelViewMatrix" => "VM",
                        "projMatrix" => "P",
                        "viewMatrix" => "V",
                        "worldMatrix" => "M",
                        _ => return None,
                    }
                }
                // Only the projection changes w.
                Factor::WithoutW => spelt.starts_with('P').then_some("")?,
                Factor::Point(name) => {
                    let is_it = |binding: &AttributeBinding| {
                        binding.name == *name && binding.source == Attribute::Position
                    };
                    self.attributes.iter().any(is_it).then_some("p")?
                }
            };
        }
        (spelt == "PVMp").then_some(matrices)
    }

    /// The uniforms that a typed program means by `name`. From now on, that program must set them.
    pub fn claim(&self, name: &str) -> Vec<&UniformBinding> {
        let is_standard = names::standard_uniforms().any(|standard| standard.name == name);
        let found = self.uniforms.iter().filter(|binding| binding.answers_to(name, is_standard));
        found.inspect(|binding| binding.claimed.set(true)).collect()
    }

    /// Whether the shader reads any of these standard uniforms.
    pub fn reads(&self, standard: &[&str]) -> bool {
        self.uniforms
            .iter()
            .any(|binding| binding.source.is_some_and(|source| standard.contains(&source.name())))
    }

    /// The sources of the uniforms that the shader reads.
    pub(super) fn sources(&self) -> impl Iterator<Item = Source> {
        self.uniforms.iter().filter(|binding| self.is_read(binding)).filter_map(|binding| binding.source)
    }

    /// Whether the shader reads this light's own shadow map, or that map's matrix.
    pub fn reads_shadow_of(&self, kind: LightKind, index: usize) -> bool {
        let mut sources = self.uniforms.iter().filter_map(|binding| binding.source);
        sources.any(|source| {
            source.name().contains("LightShadow") && source.light() == Some(kind) && source.index == index
        })
    }

    /// Whether the shader is certain to draw each triangle whole, at its position in the scene.
    pub fn keeps_the_shape(&self, values: &BTreeMap<String, UniformValue>) -> bool {
        let is_ours =
            |binding: &UniformBinding| !binding.is_taken_over() && !values.contains_key(&binding.name);
        self.placed_by.as_ref().is_some_and(|matrices| matrices.iter().all(|&at| is_ours(&self.uniforms[at])))
    }

    /// Whether the shader reads the array of all the lights.
    pub fn reads_every_light(&self) -> bool {
        self.reads(&["sceneLightCount"])
    }

    /// Whether the typed program sets every standard uniform that the shader reads.
    pub fn is_fully_uploaded(&self) -> bool {
        self.uniforms.iter().all(|binding| binding.source.is_none() || binding.is_set())
    }
}
