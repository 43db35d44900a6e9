//! Tells the student what each input of their shader is bound to, and why.

use std::collections::BTreeMap;

use super::bound_input::AttributeBinding;
use super::{Bindings, Reason, UniformBinding};
use super::{names, unindexed};
use crate::diagnostic::Diagnostic;
use crate::glsl::GlslType;
use crate::scene::UniformValue;

pub(super) type UserValues = BTreeMap<String, UniformValue>;

pub(crate) fn has_value(binding: &UniformBinding, values: &UserValues) -> bool {
    values.contains_key(&binding.name)
        || binding.user_numbers(values).is_some()
        || super::user_integers(&binding.name, binding.kind, values).is_some()
}

pub(super) fn join<T: ToString>(numbers: &[T]) -> String {
    numbers.iter().map(T::to_string).collect::<Vec<_>>().join(",")
}

impl Bindings {
    /// The names of all declared uniforms and attributes, used or not.
    #[cfg(feature = "cli")]
    pub fn declared_names(&self) -> Vec<&str> {
        self.source
            .uniforms()
            .chain(self.source.attributes())
            .map(|declaration| declaration.own_name())
            .collect()
    }

    /// Rejects a value that does not fit its uniform's type.
    pub fn check_values(&self, values: &UserValues) -> Result<(), Diagnostic> {
        for binding in &self.uniforms {
            let wanted = binding.kind.components();
            let given = match (binding.user_numbers(values), values.get(&binding.name)) {
                (Some(numbers), _) if numbers.len() == wanted => continue,
                // One number fills a vector, and a colour may leave out its alpha.
                (Some([_]), _) if (2..=4).contains(&wanted) => continue,
                (Some([_, _, _]), _) if binding.kind == GlslType::Float(4) => continue,
                (Some(numbers), _) => format!("`{}`", join(numbers)),
                (None, Some(UniformValue::Integers(own)))
                    if wanted == 0 || ![1, wanted].contains(&own.len()) =>
                {
                    format!("{} numbers", own.len())
                }
                (None, Some(UniformValue::Image(texture)))
                    if !matches!(binding.kind, GlslType::Sampler2D | GlslType::SamplerCube) =>
                {
                    format!("the image {}", texture.name)
                }
                _ => continue,
            };
            let error =
                Diagnostic::error(format!("`{}` is {}, so it cannot be {given}", binding.name, binding.kind));
            return Err(error
                .at(self.source.place_of(binding.variable()))
                .help(format!("write {}", uniform_flag(binding))));
        }
        Ok(())
    }

    /// Whether the shader really reads a uniform. A driver keeps every member of a block, and of some
    /// structs, whether it is read or not.
    pub fn is_read(&self, binding: &UniformBinding) -> bool {
        !self.unread.contains(&unindexed(&binding.name)) && !self.unread.contains(&binding.name)
    }

    /// The shader's lighting space, and the reason for it. `None` if the space of each input was inferred
    /// from its use instead.
    #[cfg(feature = "cli")]
    pub fn describe_space(&self) -> Option<String> {
        let is_inferred = |binding: &UniformBinding| matches!(binding.reason, Reason::Inferred(_));
        if self.uniforms.iter().any(is_inferred)
            && self.uniforms.iter().all(|binding| !binding.by_space || is_inferred(binding))
        {
            return None;
        }
        Some(match &self.space {
            super::LightingSpace::Eye(name) => format!("eye space, because it has `{name}`"),
            super::LightingSpace::World => {
                "world space, because it has neither `viewMatrix` nor a model-view matrix".to_owned()
            }
        })
    }

    /// For each attribute and uniform: its declaration, what it is bound to, and why.
    pub fn describe(&self, values: &UserValues) -> Vec<[String; 3]> {
        let why = |reason: &Reason, name: &str, standard: &str| match reason {
            Reason::Name if name == standard => "its name".to_owned(),
            Reason::Name => "another name for it".to_owned(),
            Reason::Bind => "--bind or [bind]".to_owned(),
            Reason::Pragma => "#pragma shadelab bind".to_owned(),
            Reason::Inferred(why) => why.clone(),
            Reason::Location => "its location".to_owned(),
            Reason::InitialisedWeight => "its initialiser".to_owned(),
            Reason::Weight => "a float weight on a colour".to_owned(),
            Reason::Param(_) => "#pragma shadelab param".to_owned(),
            Reason::WrongType(standard) => format!("`{}` needs {}", standard.name, standard.shape.types()),
            Reason::Unknown => "not a known name".to_owned(),
        };
        let show = |value: Option<&UniformValue>| match value {
            Some(UniformValue::Numbers(numbers)) => join(numbers),
            Some(UniformValue::Integers(own)) => join(own),
            Some(UniformValue::Image(texture)) => texture.name.clone(),
            None => "no value".to_owned(),
        };
        let mut attributes: Vec<&AttributeBinding> = self.attributes.iter().collect();
        attributes.sort_by_key(|binding| binding.location);
        let mut rows = Vec::new();
        for binding in attributes {
            let source = names::attribute_names()[binding.source as usize];
            rows.push([
                format!("in {} {}", binding.kind, binding.name),
                source.to_owned(),
                why(&binding.reason, &binding.name, source),
            ]);
        }
        for binding in self.uniforms.iter().filter(|binding| self.is_read(binding)) {
            let (source, reason) = match (binding.source, &binding.reason) {
                _ if has_value(binding, values) => (
                    binding.user_numbers(values).map_or_else(|| show(values.get(&binding.name)), join),
                    "--uniform or [uniforms]".to_owned(),
                ),
                _ if binding.is_taken_over() => {
                    ("the typed program".to_owned(), "the program looks up this name".to_owned())
                }
                (Some(source), Reason::Name | Reason::Bind | Reason::Pragma) if binding.by_space => {
                    (source.describe(), "the shader's space".to_owned())
                }
                (Some(source), reason) => (source.describe(), why(reason, &binding.name, source.name())),
                (None, reason) if binding.is_constant() => {
                    (show(binding.initial.as_ref()), why(reason, &binding.name, ""))
                }
                (None, reason) => {
                    (format!("nothing; it keeps {}", show(binding.initial.as_ref())), why(reason, "", ""))
                }
            };
            let uncertainty = binding.uncertainty.as_ref().filter(|_| !has_value(binding, values));
            let reason = uncertainty
                .map_or(reason.clone(), |uncertainty| format!("{reason}; but {}", uncertainty.why));
            let storage = if binding.is_attribute { "in" } else { "uniform" };
            rows.push([format!("{storage} {} {}", binding.kind, binding.name), source, reason]);
        }
        let is_read = |name: &str| {
            self.uniforms.iter().any(|binding| binding.variable() == name && self.is_read(binding))
                || self.attributes.iter().any(|binding| binding.name == name)
        };
        for (storage, declaration) in
            self.source.attributes().map(|d| ("in", d)).chain(self.source.uniforms().map(|d| ("uniform", d)))
        {
            let name = declaration.own_name();
            let standard =
                names::uniform(name).filter(|_| storage == "uniform").map_or("-", |standard| standard.name);
            let row = [
                format!("{storage} {} {name}", declaration.spelt_type()),
                standard.to_owned(),
                "declared, but not used".to_owned(),
            ];
            if !is_read(name) && !rows.contains(&row) {
                rows.push(row);
            }
        }
        rows
    }
}

/// The `--uniform` option that would set `binding`, with an example value of the right type.
pub(super) fn uniform_flag(binding: &UniformBinding) -> String {
    let value = match binding.kind {
        GlslType::Bool(1) if binding.harmless == Some(vec![0.0]) => "false".to_owned(),
        GlslType::Float(_) | GlslType::Int(_) | GlslType::Uint(_)
            if let Some(numbers) = &binding.harmless =>
        {
            join(numbers)
        }
        GlslType::Bool(1) => "true".to_owned(),
        kind if kind.is_sampler() => "IMAGE.png".to_owned(),
        GlslType::Matrix(_) => join(&binding.kind.convert(&[1.0], 1.0)[..binding.kind.components()]),
        kind => join(&vec![1.0; kind.components()]),
    };
    format!("--uniform {}={value}", unindexed(&binding.name))
}
