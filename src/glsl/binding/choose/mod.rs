//! Infers what to bind to each input that has no standard name.
//!
//! Each step uses the decisions of the earlier ones: first attributes, then lights and the camera with their
//! spaces and matrices, then colours and textures, and last the scalars.

mod attributes;
mod colors;
mod cone;
mod lights;
mod matrices;
mod matrix_words;
mod objections;
mod roles;
mod scalars;
mod spaces;
mod textures;

use std::collections::{HashMap, HashSet};
use std::fmt;

pub(crate) use self::spaces::ends_of;
use super::flow::{ColorTerm, Flow, InputId, NodeKind, Scaled, Summand};
use super::input::Input;
use super::{Source, names};
use crate::glsl::ShaderSource;
use crate::scene::Attribute;

/// What an input is bound to.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum BoundValue {
    Source(Source),
    /// A constant. One number fills a vector, and 1 as a matrix is the identity.
    Numbers(Vec<f32>),
    Attribute(Attribute),
}

impl BoundValue {
    pub fn identity() -> Self {
        Self::Numbers(vec![1.0])
    }

    /// What an array's `element` is bound to, when the first element is bound to this value.
    pub fn for_element(&self, element: usize) -> Self {
        match *self {
            Self::Source(source) if source.light().is_some() => {
                Self::Source(source.at(source.index + element))
            }
            // The scene has one ambient light, and each light of an array would add it again.
            Self::Source(source) if source.name() == "ambientLight" && element > 0 => {
                Self::Numbers(vec![0.0])
            }
            _ => self.clone(),
        }
    }
}

impl From<Source> for BoundValue {
    fn from(source: Source) -> Self {
        Self::Source(source)
    }
}

impl From<f32> for BoundValue {
    fn from(number: f32) -> Self {
        Self::Numbers(vec![number])
    }
}

impl fmt::Display for BoundValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Source(source) => source.fmt(f),
            Self::Numbers(numbers) => {
                f.write_str(&numbers.iter().map(f32::to_string).collect::<Vec<_>>().join(","))
            }
            Self::Attribute(attribute) => f.write_str(names::attribute_names()[*attribute as usize]),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Inference {
    pub value: BoundValue,
    /// The evidence, such as "its name; it is used in eye space".
    pub why: String,
    /// Whether it is an attribute that has the standard `layout(location)`, which needs no explanation.
    pub is_at_standard_location: bool,
    pub uncertainty: Option<Uncertainty>,
}

/// Why a binding may be wrong, and what else the input might need.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Uncertainty {
    pub why: String,
    pub alternative: Option<BoundValue>,
}

impl Inference {
    fn uncertainty(&mut self, why: impl Into<String>, alternative: Option<BoundValue>) {
        self.uncertainty.get_or_insert(Uncertainty { why: why.into(), alternative });
    }

    fn uncertain_if(&mut self, holds: bool, why: &str, alternative: Option<BoundValue>) {
        if holds {
            self.uncertainty(why, alternative);
        }
    }
}

/// What is known about an input before any inference.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Known {
    Nothing,
    /// It has a standard name, though its use may contradict that name.
    Named(BoundValue),
    /// The user has bound it explicitly.
    Bound(BoundValue),
    /// It is the shader's own parameter.
    Own,
}

#[derive(Clone, Copy)]
pub(crate) struct Rules {
    /// Whether the shader declares a view or model-view matrix under a standard name.
    pub is_eye_by_text: bool,
    /// In homework, a standard name that is used against its meaning is a bug in the student's code.
    pub is_homework: bool,
}

/// The results of inference. Each is keyed by the input's name, without its indices.
#[derive(Default)]
pub(crate) struct Inferences {
    pub made: HashMap<String, Inference>,
    /// Standard names whose use contradicts their meaning. They are still bound as usual.
    pub objections: HashMap<String, Uncertainty>,
    /// The members of structs and blocks that the code never uses, and the inputs that a switch turns off.
    pub unread: HashSet<String>,
}

/// A shader's inputs, its data flow, and the choices so far. Each list is indexed by input or by node.
struct Analysis {
    inputs: Vec<Input>,
    known: Vec<Known>,
    inferences: Vec<Option<Inference>>,
    /// Whether each input affects the image. If the shader cannot be analysed, all are assumed to.
    is_read: Vec<bool>,
    flow: Flow,
    constants: Vec<Option<f64>>,
    parts: Vec<Vec<Summand>>,
    scaled: Vec<Option<Scaled>>,
    terms: Vec<Vec<ColorTerm>>,
}

/// Infers the bindings. `known` is called with each input's name and type, and whether it is an attribute.
pub(crate) fn choose(
    source: &ShaderSource,
    known: impl Fn(&str, crate::glsl::GlslType, bool) -> Known,
    rules: Rules,
) -> Inferences {
    let inputs = Input::all(&source.stages);
    let known: Vec<Known> =
        inputs.iter().map(|input| known(&input.name, input.kind, input.is_attribute)).collect();
    let has_open = known.contains(&Known::Nothing);
    let is_questioned =
        |(input, known): (&Input, &Known)| objections::is_open_to_question(input, known, false);
    if !has_open && (rules.is_homework || !inputs.iter().zip(&known).any(is_questioned)) {
        return Inferences::default();
    }
    let mut analysis = Analysis::new(Flow::of(&source.stages, &inputs), inputs, known);
    analysis.choose_attributes();
    let constant_attributes =
        if rules.is_homework { Vec::new() } else { analysis.free_the_other_attributes() };
    analysis.terms =
        analysis.flow.terms(&analysis.parts, &analysis.constants, |part| analysis.is_normal(part));
    let roles = analysis.roles();
    analysis.choose_vectors(&roles);
    analysis.choose_matrices_and_spaces(rules);
    analysis.choose_cone();
    analysis.choose_shadows();
    analysis.choose_attenuation();
    analysis.choose_maps();
    analysis.choose_colors();
    analysis.choose_numbers();
    analysis.choose_fallback_textures();
    analysis.choose_switches();
    constant_attributes.into_iter().for_each(|id| analysis.restrict_attribute(id));
    let objections = if rules.is_homework { HashMap::new() } else { analysis.objections(rules) };
    let shown = analysis.reached_with_switches_set();
    let is_unread = |&id: &InputId| {
        let is_switched_off = analysis.is_open(id)
            && analysis.is_read[id]
            && analysis.flow.color.is_some()
            && !shown.contains(&id);
        is_switched_off
            || analysis.inputs[id].is_member && !analysis.is_read[id] && !analysis.flow.mentions(id)
    };
    let unread = analysis.ids().filter(is_unread).map(|id| analysis.inputs[id].name.clone()).collect();
    let made = analysis.inputs.into_iter().zip(analysis.inferences);
    Inferences {
        made: made.filter_map(|(input, inference)| Some((input.name, inference?))).collect(),
        objections,
        unread,
    }
}

impl Analysis {
    fn new(flow: Flow, inputs: Vec<Input>, known: Vec<Known>) -> Self {
        let constants = flow.evaluate(|_, _| None);
        let mut is_read = vec![flow.nodes.is_empty(); inputs.len()];
        flow.reached(&constants).into_iter().for_each(|id| is_read[id] = true);
        Self {
            inferences: vec![None; inputs.len()],
            parts: flow.parts(&constants).0,
            scaled: flow.scaled(&constants),
            terms: Vec::new(),
            inputs,
            known,
            is_read,
            flow,
            constants,
        }
    }

    /// The inputs that affect the image once the switches are set as chosen.
    fn reached_with_switches_set(&self) -> Vec<InputId> {
        let setting = |id: InputId| match self.bound_value(id) {
            Some(BoundValue::Numbers(numbers)) if self.inputs[id].is_scalar() => Some(f64::from(numbers[0])),
            _ => None,
        };
        self.flow.reached(
            &self.flow.evaluate(|_, kind| if let NodeKind::Input(id) = kind { setting(id) } else { None }),
        )
    }

    fn ids(&self) -> std::ops::Range<InputId> {
        0..self.inputs.len()
    }

    fn is_open(&self, id: InputId) -> bool {
        self.known[id] == Known::Nothing && self.inferences[id].is_none()
    }

    /// The undecided uniforms for which `is_wanted` holds. Those that the shader reads come first.
    fn open(&self, is_wanted: impl Fn(&Input) -> bool) -> Vec<InputId> {
        let is_one =
            |&id: &InputId| self.is_open(id) && !self.inputs[id].is_attribute && is_wanted(&self.inputs[id]);
        let mut ids: Vec<InputId> = self.ids().filter(is_one).collect();
        ids.sort_by_key(|&id| !self.is_read[id]);
        ids
    }

    fn decide(
        &mut self,
        id: InputId,
        value: impl Into<BoundValue>,
        why: impl Into<String>,
    ) -> &mut Inference {
        self.inferences[id].insert(Inference {
            value: value.into(),
            why: why.into(),
            is_at_standard_location: false,
            uncertainty: None,
        })
    }

    fn bound_value(&self, id: InputId) -> Option<&BoundValue> {
        match (&self.inferences[id], &self.known[id]) {
            (Some(Inference { value, .. }), _) | (_, Known::Named(value) | Known::Bound(value)) => {
                Some(value)
            }
            _ => None,
        }
    }

    fn source(&self, id: InputId) -> Option<Source> {
        if let Some(&BoundValue::Source(source)) = self.bound_value(id) { Some(source) } else { None }
    }

    /// Whether the input is bound to one of the sources in `names`.
    fn is_from(&self, id: InputId, names: &[&str]) -> bool {
        self.source(id).is_some_and(|source| names.contains(&source.name()))
    }

    fn is(&self, part: &Summand, attribute: Attribute) -> bool {
        part.input.is_some_and(|id| self.bound_value(id) == Some(&BoundValue::Attribute(attribute)))
    }

    /// Whether `part` is the position of the surface point.
    fn is_position(&self, part: &Summand) -> bool {
        self.is(part, Attribute::Position) && !part.is_crossed
    }

    /// Whether `part` is a normal: the vertex normal, one from a normal map, or one computed from
    /// derivatives.
    fn is_normal(&self, part: &Summand) -> bool {
        self.is(part, Attribute::Normal)
            || self.is(part, Attribute::Position) && part.is_crossed
            || part.input.is_some_and(|id| self.inputs[id].kind.is_sampler())
                && part.is_shifted | part.is_unit
    }

    /// The terms of the output colour that have this input as a factor.
    fn terms_with(&self, id: InputId) -> impl Iterator<Item = &ColorTerm> {
        let all = self.flow.color.into_iter().flat_map(|color| &self.terms[color]);
        all.filter(move |term| term.factors.contains(&id))
    }

    /// The other inputs in the terms that have this input as a factor.
    fn partners(&self, id: InputId) -> Vec<InputId> {
        let mut partners: Vec<InputId> = self.terms_with(id).flat_map(|term| term.factors.clone()).collect();
        partners.sort_unstable();
        partners.dedup();
        partners.retain(|&other| other != id);
        partners
    }
}

fn contains_input(parts: &[Summand], id: InputId) -> bool {
    parts.iter().any(|part| part.input == Some(id))
}
