//! The inputs whose meaning was guessed, because no standard name and no bind gives it.

use std::collections::BTreeMap;

use super::bound_input::{AttributeBinding, Reason, UniformBinding};
use super::describe::has_value;
use super::warnings::once_for_each_array;
use super::{Bindings, BoundValue};
use crate::scene::UniformValue;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Guess {
    /// As `--bind` takes it.
    pub name: String,
    /// What it is bound to, as `--bind` or `--uniform` takes it.
    pub value: String,
    pub is_a_number: bool,
    pub is_an_attribute: bool,
    pub why: String,
    /// Whether it is a `float` with a coefficient's name, such as `ka`, which gets 1.
    pub is_a_weight: bool,
}

impl Guess {
    fn new(name: String, value: &BoundValue, reason: &Reason) -> Option<Self> {
        let why = match reason {
            Reason::Inferred(why) => why.clone(),
            Reason::Weight => {
                "a float with a coefficient's name is taken for a weight on a colour".to_owned()
            }
            _ => return None,
        };
        let (is_a_number, is_a_weight) = (matches!(value, BoundValue::Numbers(_)), *reason == Reason::Weight);
        let is_an_attribute = matches!(value, BoundValue::Attribute(_));
        Some(Self { name, value: value.to_string(), is_a_number, is_an_attribute, why, is_a_weight })
    }
}

impl Bindings {
    /// Among the inputs that the program reads. A uniform that `values` has is not guessed.
    pub fn guesses(&self, values: &BTreeMap<String, UniformValue>) -> Vec<Guess> {
        self.guesses_among(self.attributes.iter(), self.uniforms.iter(), values)
    }

    /// The same for [`Self::declared`], among the inputs that the text uses.
    pub fn guesses_in_the_text(&self, values: &BTreeMap<String, UniformValue>) -> Vec<Guess> {
        let is_used = |name: &str| {
            self.source
                .uniforms()
                .chain(self.source.attributes())
                .any(|input| input.is_used && input.own_name() == name)
        };
        let attributes = self.inactive_attributes.iter().filter(|binding| is_used(&binding.name));
        self.guesses_among(
            attributes,
            self.inactive_uniforms.iter().filter(|binding| is_used(binding.variable())),
            values,
        )
    }

    fn guesses_among<'a>(
        &self,
        attributes: impl Iterator<Item = &'a AttributeBinding>,
        uniforms: impl Iterator<Item = &'a UniformBinding>,
        values: &BTreeMap<String, UniformValue>,
    ) -> Vec<Guess> {
        let mut guesses = Vec::new();
        for AttributeBinding { name, source, reason, .. } in attributes {
            guesses.extend(Guess::new(name.clone(), &BoundValue::Attribute(*source), reason));
        }
        for binding in once_for_each_array(
            uniforms.filter(|binding| !has_value(binding, values) && self.is_read(binding)),
        ) {
            guesses.extend(Guess::new(binding.pasted_name(), &binding.bound_value(), &binding.reason));
        }
        guesses
    }
}
