//! What one uniform or attribute is bound to, and why.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::names::Standard;
use super::{BoundValue, Source, Uncertainty, unindexed};
use crate::glsl::{GlslType, Param};
use crate::scene::{Attribute, UniformValue};

/// The space in which a shader is assumed to compute its lighting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum LightingSpace {
    World,
    /// Holds the name of the uniform that indicates eye space.
    Eye(String),
}

/// Why a uniform or attribute is bound as it is.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Reason {
    /// It has a standard name, or another course's name for the same value.
    Name,
    /// `--bind` or `[bind]`
    Bind,
    /// `#pragma shadelab bind`
    Pragma,
    /// The binding was inferred, and this is the evidence.
    Inferred(String),
    /// It is an attribute with the standard `layout(location)` for its vertex data.
    Location,
    /// It is `float Ka`, `Kd` or `Ks`: a weight on a colour, which is set to 1.
    Weight,
    /// The same with an initialiser, which it keeps.
    InitialisedWeight,
    /// `#pragma shadelab param`
    Param(Param),
    /// It has a standard name, but a type that cannot hold that value.
    WrongType(Standard),
    Unknown,
}

/// One uniform that the program reads, or an attribute that gets one value for a whole draw.
#[derive(Debug)]
pub(crate) struct UniformBinding {
    /// The name as the student wrote it.
    pub name: String,
    pub kind: GlslType,
    /// An index into the program's uniform locations. `None` if the driver has optimised the uniform away.
    pub slot: Option<usize>,
    /// The texture unit that is reserved for this sampler.
    pub unit: u32,
    /// The value that is uploaded to it, with the shader's lighting space already taken into account.
    pub source: Option<Source>,
    /// Whether the shader's lighting space decided `source`.
    pub by_space: bool,
    pub reason: Reason,
    pub uncertainty: Option<Uncertainty>,
    /// What it would be bound to if it had no initialiser.
    pub suggestion: Option<BoundValue>,
    /// The source that it had before a run of the shader gave it another.
    pub before_fitting: Option<Source>,
    /// For one that nothing sets: a value with which a run of the shader gave a sound image.
    pub harmless: Option<Vec<f32>>,
    /// Whether the other source that a warning would offer for it is left out, since a run showed it to do harm.
    pub withholds_advice: bool,
    pub is_attribute: bool,
    /// The value that it holds if nothing is uploaded.
    pub initial: Option<UniformValue>,
    /// Whether a typed program has asked for its location, and so sets it.
    pub claimed: Cell<bool>,
    /// Whether a typed program uploads it with the remaining uniforms, without asking for it by name.
    pub is_uploaded: Cell<bool>,
    /// Whether the driver has optimised it away, because it does not affect the image.
    pub is_inactive: bool,
}

/// One attribute that gets vertex data.
#[derive(Debug)]
pub(crate) struct AttributeBinding {
    pub name: String,
    pub kind: GlslType,
    pub location: u32,
    pub source: Attribute,
    pub reason: Reason,
    pub uncertainty: Option<Uncertainty>,
}

impl UniformBinding {
    /// Whether it is a parameter of the shader's own: neither the framework nor a typed program sets it.
    pub fn is_own(&self) -> bool {
        self.source.is_none() && !self.claimed.get() && self.slot.is_some()
    }

    /// Whether a typed program sets it.
    pub fn is_set(&self) -> bool {
        self.claimed.get() || self.is_uploaded.get()
    }

    /// Whether it is meant to keep its initial value.
    pub fn is_constant(&self) -> bool {
        self.source.is_none() && !matches!(self.reason, Reason::Unknown | Reason::WrongType(_))
    }

    /// Whether a typed program has asked for it by its declared name, which overrides the inferred binding.
    pub fn is_taken_over(&self) -> bool {
        self.claimed.get() && matches!(self.reason, Reason::Inferred(_)) && !self.by_space
    }

    /// Whether a look-up of `name` finds this uniform. A standard name finds whatever is bound to that
    /// source, and any other name finds the uniform that is declared with it.
    pub fn answers_to(&self, name: &str, is_standard: bool) -> bool {
        match self.source {
            _ if matches!(self.reason, Reason::Inferred(_)) => {
                self.name == name && (!is_standard || self.by_space)
            }
            Some(source) if is_standard => {
                source.is_plain() && source.name() == name || self.by_space && self.name == name
            }
            _ => self.name == name && !is_standard,
        }
    }

    /// The source that the shader's use of it calls for. That is not its own source if it has an
    /// initialiser, or if it uses a standard name in another sense.
    pub fn needed_source(&self) -> Option<Source> {
        let objection = self.uncertainty.as_ref().filter(|_| self.reason == Reason::Name);
        match objection.and_then(|objection| objection.alternative.as_ref()).or(self.suggestion.as_ref()) {
            Some(BoundValue::Source(source)) => Some(*source),
            _ => self.before_fitting.or(self.source),
        }
    }

    /// The variable that this is, or is a member or element of.
    pub fn variable(&self) -> &str {
        variable_of(&self.name)
    }

    /// The value that the user gives this uniform, or the array that it is an element of.
    pub fn user_numbers<'a>(&self, values: &'a BTreeMap<String, UniformValue>) -> Option<&'a [f32]> {
        user_numbers(&self.name, self.kind, values)
    }
}

pub(crate) fn user_numbers<'a>(
    name: &str,
    kind: GlslType,
    values: &'a BTreeMap<String, UniformValue>,
) -> Option<&'a [f32]> {
    (!values.is_empty()).then_some(())?;
    given(name, kind, |name| {
        if let UniformValue::Numbers(numbers) = values.get(name)? { Some(&numbers[..]) } else { None }
    })
}

/// The same for integers that an `f32` cannot hold, with a number for each component.
pub(crate) fn user_integers(
    name: &str,
    kind: GlslType,
    values: &BTreeMap<String, UniformValue>,
) -> Option<Vec<f64>> {
    values.values().any(|value| matches!(value, UniformValue::Integers(_))).then_some(())?;
    let own = given(name, kind, |name| {
        if let UniformValue::Integers(own) = values.get(name)? { Some(&own[..]) } else { None }
    })?;
    Some(own.iter().cycle().take(kind.components()).map(|&own| own as f64).collect())
}

/// The numbers that `find` has for the uniform itself, for every element of its array, or for the array as a whole.
fn given<'a, T>(name: &str, kind: GlslType, find: impl Fn(&str) -> Option<&'a [T]>) -> Option<&'a [T]> {
    find(name).or_else(|| name.contains('[').then(|| find(&unindexed(name)))?).or_else(|| {
        let (array, index) = name.strip_suffix(']')?.rsplit_once('[')?;
        find(array)?.chunks(kind.components().max(1)).nth(index.parse().ok()?)
    })
}

/// The variable in a uniform's name: `lights` for `lights[0].color`.
pub(crate) fn variable_of(name: &str) -> &str {
    name.split(['.', '[']).next().unwrap_or(name)
}
