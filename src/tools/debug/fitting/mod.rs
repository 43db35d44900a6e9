//! Checks the bindings of another course's shader by running it, and keeps those with which its image is sound.
//!
//! Each step tries other values for some uniforms, and keeps them only if the [`Look`] is better for it. A standard name
//! keeps its source, so what would help there becomes one line of advice, which has been tried too.

mod advice;
mod colors;
mod exposure;
mod image;
mod lights;
mod look;
mod placing;
mod unknowns;

use std::rc::Rc;

use self::image::{TestImage, Values};
use self::look::Look;
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::gl::Gl;
use crate::glsl::binding::{
    Bindings, BoundValue, Reason, Source, UniformBinding, element_of, has_value, unindexed,
};
use crate::load::Loader;
use crate::render::{Helpers, ShaderLib};
use crate::scene::{Scene, UniformValue};
use crate::shaderprog::ShaderProg;

/// Loads a shader, by its built-in name or its path, with bindings that suit `scene`.
pub(crate) fn load_fitted(
    gl: &Gl,
    shader: &str,
    scene: &Scene,
    helpers: Rc<Helpers>,
    loader: &mut Loader,
) -> Result<ShaderLib> {
    let mut base = ShaderProg::find(gl, shader, &scene.binds, loader)?;
    if let Some(outcome) = Fitting::new(&base.bindings, scene).map(Fitting::run) {
        outcome.apply(&mut base.bindings);
    }
    Ok(ShaderLib::of_program(shader, base, helpers))
}

/// An index into [`Bindings::uniforms`].
type UniformId = usize;

type Rebinding = (UniformId, BoundValue);

/// What is to change in the bindings.
#[derive(Default)]
struct Fitted {
    /// Each has its reason.
    changes: Vec<(Rebinding, &'static str)>,
    /// For the uniforms that nothing sets, a value that is fit to advise.
    harmless: Vec<Rebinding>,
    /// The uniforms whose reading the runs have confirmed.
    confirmed: Vec<UniformId>,
    /// Those whose warning is to offer no other source.
    withheld: Vec<UniformId>,
    remarks: Vec<Diagnostic>,
}

struct Fitting<'a> {
    bindings: &'a Bindings,
    scene: &'a Scene,
    /// The uniforms that the shader reads, and that the user has not set.
    open: Vec<UniformId>,
    image: TestImage,
    /// These two have the changes so far, and the advice.
    values: Values,
    look: Look,
    fitted: Fitted,
    /// The changes that are left to the user, each with what is wrong without it.
    advice: Vec<(Rebinding, &'static str)>,
}

impl<'a> Fitting<'a> {
    /// `None` for a shader that has only standard names and a model matrix, which is not run at all.
    fn new(bindings: &'a Bindings, scene: &'a Scene) -> Option<Self> {
        let is_open = |binding: &UniformBinding| {
            let is_stated = matches!(binding.reason, Reason::Bind | Reason::Pragma | Reason::Param(_));
            !has_value(binding, &scene.uniforms)
                && !is_stated
                && !binding.name.starts_with("gl_")
                && bindings.is_read(binding)
        };
        let is_foreign = |binding: &UniformBinding| {
            binding.uncertainty.is_some()
                || binding.source.is_none_or(|source| source.name() != unindexed(&binding.name) && !binding.by_space)
                // A light that the scene lacks may be meant for one of another kind.
                || binding.by_space && scene.point_lights.is_empty()
        };
        let open = Vec::from_iter((0..bindings.uniforms.len()).filter(|&id| is_open(&bindings.uniforms[id])));
        let needs_a_check = open.iter().any(|&id| is_foreign(&bindings.uniforms[id]))
            || placing::lacks_a_model_matrix(bindings);
        (needs_a_check && !bindings.fills_the_window).then_some(())?;

        let has_a_value = |own: &UniformBinding| {
            own.source.is_some() || matches!(own.initial, Some(UniformValue::Numbers(_)))
        };
        let values =
            bindings.uniforms.iter().map(|own| has_a_value(own).then(|| own.bound_value())).collect();
        let mut image = TestImage::new(bindings, scene)?;
        let look = image.look(&values)?;
        Some(Self {
            bindings,
            scene,
            open,
            image,
            values,
            look,
            fitted: Fitted::default(),
            advice: Vec::new(),
        })
    }

    fn run(mut self) -> Fitted {
        self.follow_the_objections();
        self.place_the_objects();
        self.keep_the_normals_length();
        self.drop_out_the_unknown();
        self.try_second_readings();
        self.give_spare_places_to_unread_lights();
        self.give_each_color_an_effect();
        self.give_kd_an_effect(false);
        self.apply_kd_once();
        self.dim_the_ambient_term();
        self.expose();
        if !self.look.is_sound() && self.look.bright > 1.0 {
            self.give_kd_an_effect(true);
            self.expose();
        }
        self.advise();
        self.fitted
    }

    fn binding(&self, id: UniformId) -> &'a UniformBinding {
        &self.bindings.uniforms[id]
    }

    fn source(&self, id: UniformId) -> Option<Source> {
        if let Some(BoundValue::Source(source)) = self.values[id] { Some(source) } else { None }
    }

    /// The open uniforms that are wanted, with the first element standing for each array.
    fn firsts(&self, is_wanted: impl Fn(&UniformBinding) -> bool) -> Vec<UniformId> {
        let is_one = |&id: &UniformId| element_of(&self.binding(id).name) == 0 && is_wanted(self.binding(id));
        self.open.iter().copied().filter(is_one).collect()
    }

    /// The uniform, and the same one in the other elements of its array.
    fn elements(&self, id: UniformId) -> Vec<UniformId> {
        let (variable, name) = (self.binding(id).variable(), unindexed(&self.binding(id).name));
        let is_one = |own: &UniformBinding| own.variable() == variable && unindexed(&own.name) == name;
        self.open.iter().copied().filter(|&other| is_one(self.binding(other))).collect()
    }

    /// The changes that give `value` to a uniform, or to the whole of its array.
    fn set(&self, id: UniformId, value: impl Into<BoundValue>) -> Vec<Rebinding> {
        let value = value.into();
        self.elements(id)
            .into_iter()
            .map(|id| (id, value.for_element(element_of(&self.binding(id).name))))
            .collect()
    }

    /// What `new` gives for each open uniform that has a source.
    fn each(&self, new: impl Fn(&UniformBinding, Source) -> Option<BoundValue>) -> Vec<Rebinding> {
        self.open.iter().filter_map(|&id| Some((id, new(self.binding(id), self.source(id)?)?))).collect()
    }

    fn values_with(&self, changes: &[Rebinding]) -> Values {
        let mut values = self.values.clone();
        changes.iter().for_each(|(id, value)| values[*id] = Some(value.clone()));
        values
    }

    /// `None` if there are no changes, or no more runs.
    fn look_with(&mut self, changes: &[Rebinding]) -> Option<Look> {
        (!changes.is_empty()).then_some(())?;
        self.image.look(&self.values_with(changes))
    }

    /// Keeps the changes if `is_wanted` holds of the new look and the old. Returns whether it did.
    fn keep_if(
        &mut self,
        changes: Vec<Rebinding>,
        why: &'static str,
        is_wanted: impl Fn(&Look, &Look) -> bool,
    ) -> bool {
        let look = self.look_with(&changes).filter(|look| is_wanted(look, &self.look));
        look.map(|look| self.keep(changes, look, why)).is_some()
    }

    /// If one of the changes is to a standard name, they are all left to the user.
    fn keep(&mut self, changes: Vec<Rebinding>, look: Look, why: &'static str) {
        let is_advice = changes.iter().any(|(id, _)| self.is_the_users(*id));
        (self.values, self.look) = (self.values_with(&changes), look);
        let list = if is_advice { &mut self.advice } else { &mut self.fitted.changes };
        list.extend(changes.into_iter().map(|change| (change, why)));
    }

    fn is_the_users(&self, id: UniformId) -> bool {
        let is_advised = self.advice.iter().any(|((other, _), _)| *other == id);
        let is_changed = self.fitted.changes.iter().any(|((other, _), _)| *other == id);
        is_advised || self.binding(id).reason == Reason::Name && !is_changed
    }
}

impl Fitted {
    fn apply(self, bindings: &mut Bindings) {
        let whole = |binding: &UniformBinding, numbers: &[f32]| {
            binding.kind.convert(numbers, 1.0)[..binding.kind.components().max(1)].to_vec()
        };
        for ((id, value), why) in self.changes {
            let binding = &mut bindings.uniforms[id];
            binding.before_fitting = binding.needed_source();
            // A sound image does not prove a reading right, so a doubt stays. The first reading is no use as advice.
            binding.withholds_advice |=
                binding.uncertainty.as_ref().is_some_and(|own| own.alternative.as_ref() == Some(&value));
            match value {
                BoundValue::Source(source) => binding.source = Some(source),
                BoundValue::Numbers(numbers) => {
                    (binding.source, binding.initial) =
                        (None, Some(UniformValue::Numbers(whole(binding, &numbers))))
                }
                BoundValue::Attribute(_) => {}
            }
            if binding.reason != Reason::Unknown || binding.source.is_some() || self.confirmed.contains(&id) {
                (binding.reason, binding.by_space) = (Reason::Inferred(why.to_owned()), false);
            }
        }
        for (id, value) in self.harmless {
            if let BoundValue::Numbers(numbers) = value {
                bindings.uniforms[id].harmless = Some(whole(&bindings.uniforms[id], &numbers));
            }
        }
        self.confirmed.into_iter().for_each(|id| bindings.uniforms[id].uncertainty = None);
        self.withheld.into_iter().for_each(|id| bindings.uniforms[id].withholds_advice = true);
        bindings.remarks = self.remarks;
    }
}
