//! Warnings about inputs that nothing sets, or that may be bound wrongly. Each suggests a line to paste.

use std::collections::HashSet;

use super::bound_input::AttributeBinding;
use super::describe::{UserValues, has_value, join, uniform_flag};
use super::names::{self, ValueKind};
use super::{Bindings, Reason, UniformBinding};
use super::{BoundValue, unindexed};
use crate::diagnostic::Diagnostic;
use crate::glsl::{GlslType, Storage};
use crate::scene::Attribute;
use crate::scene::{Scene, UniformValue};

/// The pragma or option that binds `name` to `value`.
fn line_to_paste(name: &str, value: &BoundValue) -> String {
    match value {
        BoundValue::Numbers(_) => format!("--uniform {name}={value}"),
        _ => format!("#pragma shadelab bind {name} {value} (or --bind {name}={value})"),
    }
}

/// Keeps only the first element of each array.
pub(super) fn once_for_each_array<'a>(
    bindings: impl Iterator<Item = &'a UniformBinding>,
) -> Vec<&'a UniformBinding> {
    let mut seen = HashSet::new();
    bindings.filter(|binding| seen.insert(unindexed(&binding.name))).collect()
}

impl UniformBinding {
    /// The name that sets every element of its array. Fixed-function lights are set one by one.
    pub(super) fn pasted_name(&self) -> String {
        if self.name.starts_with("gl_") { self.name.clone() } else { unindexed(&self.name) }
    }

    pub fn bound_value(&self) -> BoundValue {
        match (self.source, &self.initial) {
            (Some(source), _) => source.into(),
            (None, Some(UniformValue::Numbers(numbers))) => BoundValue::Numbers(numbers.clone()),
            _ => 0.0.into(),
        }
    }
}

impl Bindings {
    /// Warnings about the inputs that nothing sets, and notes on the parts of `scene` that are not read.
    pub fn warnings(&self, scene: &Scene) -> Vec<Diagnostic> {
        [
            self.input_warnings(&scene.uniforms),
            self.remarks.clone(),
            self.unread_lights(scene),
            self.unread_features(scene),
        ]
        .concat()
    }

    /// The inputs that the shader reads and nothing sets.
    fn unset_inputs(&self, values: &UserValues) -> Vec<&UniformBinding> {
        let is_unset = |binding: &&UniformBinding| {
            !binding.is_set()
                && !binding.is_constant()
                && !has_value(binding, values)
                && self.is_read(binding)
        };
        once_for_each_array(self.uniforms.iter().filter(is_unset))
    }

    #[cfg(feature = "cli")]
    pub fn unset_names(&self, values: &UserValues) -> Vec<String> {
        self.unset_inputs(values).iter().map(|binding| binding.name.clone()).collect()
    }

    /// One warning for each input that nothing sets, and one for each that may be bound to the wrong value.
    pub fn input_warnings(&self, values: &UserValues) -> Vec<Diagnostic> {
        // A varying that is declared `uniform` has a warning of its own, and a value would not put it right.
        let is_varying = |name: &str| {
            self.source.own_stages().len() > 1
                && self.source.stages[0].declared(Storage::Out).any(|output| output.own_name() == name)
        };
        let unset = self.unset_inputs(values).into_iter().filter(|binding| !is_varying(&binding.name));
        let mut warnings = Vec::from_iter(unset.map(|binding| self.unset_input(binding)));
        for AttributeBinding { name, source, reason, uncertainty, .. } in &self.attributes {
            let value = BoundValue::Attribute(*source);
            warnings
                .extend(uncertainty.iter().map(|own| self.uncertain(name, &value, reason, &own.why, None)));
        }
        let is_uncertain = |binding: &&UniformBinding| {
            binding.uncertainty.is_some()
                && !has_value(binding, values)
                && !binding.is_taken_over()
                && self.is_read(binding)
        };
        for binding in once_for_each_array(self.uniforms.iter().filter(is_uncertain)) {
            warnings.extend(binding.uncertainty.iter().map(|uncertainty| {
                let (name, value) = (binding.pasted_name(), binding.bound_value());
                self.uncertain(&name, &value, &binding.reason, &uncertainty.why, self.advice_for(binding))
            }));
        }
        warnings
    }

    /// The other value that a warning about `binding` offers.
    pub fn advice_for(&self, binding: &UniformBinding) -> Option<BoundValue> {
        // The array of shadow maps is one of several samplers that `GlslType` does not tell apart.
        let misspelt = || {
            let fits = |shape: ValueKind| shape.fits(binding.kind) && shape != ValueKind::ShadowMaps;
            let near = names::misspelt_uniform(&binding.name, fits).filter(|_| !binding.is_attribute);
            near.map(|near| BoundValue::Source(near.into()))
        };
        match &binding.uncertainty {
            _ if binding.withholds_advice => None,
            Some(uncertainty) => uncertainty.alternative.clone(),
            None if binding.reason == Reason::Unknown => binding.suggestion.clone().or_else(misspelt),
            None => None,
        }
    }

    fn uncertain(
        &self,
        name: &str,
        value: &BoundValue,
        reason: &Reason,
        why: &str,
        alternative: Option<BoundValue>,
    ) -> Diagnostic {
        let is_standard = *reason == Reason::Name;
        let claim = if is_standard { "is a standard name, and so is bound to" } else { "is bound to" };
        let mut warning = Diagnostic::warning(format!("`{name}` {claim} `{value}`, but {why}"))
            .at(self.source.place_of(super::variable_of(name)));
        if !is_standard {
            warning = warning.help(format!("if that is right: {}", line_to_paste(name, value)));
        }
        match alternative.as_ref().filter(|alternative| *alternative != value) {
            Some(alternative) => warning.help(format!(
                "{}: {}",
                if is_standard { "to match how it is used" } else { "otherwise" },
                line_to_paste(name, alternative)
            )),
            None => warning,
        }
    }

    fn unset_input(&self, binding: &UniformBinding) -> Diagnostic {
        let name = &binding.name;
        let keeps = match &binding.initial {
            Some(UniformValue::Numbers(numbers)) if numbers.iter().all(|&number| number == 0.0) => {
                "is zero".to_owned()
            }
            Some(UniformValue::Numbers(numbers)) if self.has_initialiser(binding) => {
                format!("keeps its initialiser, {}", join(numbers))
            }
            Some(UniformValue::Numbers(numbers))
                if binding.is_attribute && numbers[..] == [0.0, 0.0, 0.0, 1.0] =>
            {
                "is 0,0,0,1".to_owned()
            }
            Some(UniformValue::Numbers(numbers)) => {
                format!("is given {}, which was found by running the shader", join(numbers))
            }
            Some(UniformValue::Integers(own)) => {
                format!("keeps its initialiser, {}", join(own))
            }
            None if binding.kind.is_sampler() => "is white".to_owned(),
            _ => "has no value".to_owned(),
        };
        let storage = if binding.is_attribute { "attribute" } else { "uniform" };
        let warning = Diagnostic::warning(format!("nothing sets the {storage} `{name}`, so it {keeps}"))
            .at(self.source.place_of(binding.variable()));
        if let Some(source) = binding.source {
            return warning.help(format!(
                "this typed program has no location for `{source}`; PhongShadingDemoShaderProg has one"
            ));
        }
        let hint = match (&binding.reason, self.advice_for(binding)) {
            (Reason::WrongType(standard), _) => Some(format!(
                "`{}` must be declared as {}, but here it is {}",
                standard.name,
                standard.shape.types(),
                binding.kind
            )),
            (_, Some(BoundValue::Source(near))) => {
                Some(format!("it looks like {}: --bind {}={near}", near.describe(), binding.pasted_name()))
            }
            _ => binding.is_attribute.then(|| self.spare_vertex_data(binding)).flatten(),
        };
        hint.into_iter()
            .fold(warning, Diagnostic::help)
            .help(format!("give it a value: {}", uniform_flag(binding)))
    }

    pub fn has_initialiser(&self, binding: &UniformBinding) -> bool {
        self.source.uniforms().any(|own| own.initial.is_some() && own.own_name() == binding.variable())
    }

    fn spare_vertex_data(&self, binding: &UniformBinding) -> Option<String> {
        let GlslType::Float(size @ 2..) = binding.kind else { return None };
        let is_spare = |attribute: &Attribute| {
            (size == 2) == (*attribute == Attribute::TexCoord)
                && self.attributes.iter().all(|other| other.source != *attribute)
        };
        let spare =
            Attribute::ALL.into_iter().filter(is_spare).map(|own| BoundValue::Attribute(own).to_string());
        let spare = Vec::from_iter(spare).join(", ");
        (!spare.is_empty())
            .then(|| format!("if it is vertex data: --bind {}=NAME, with one of {spare}", binding.name))
    }
}
