//! Decides what one uniform or attribute is bound to. The user's explicit binds come first, then standard
//! names, and then whatever `choose` can infer.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::bound_input::{AttributeBinding, LightingSpace, Reason, UniformBinding, variable_of};
use super::{
    BoundValue, Inferences, Known, Rules, Source, choose, element_of, fixed_function, names, unindexed,
};
use crate::diagnostic::{Diagnostic, Place, nearest};
use crate::glsl::GlslType;
use crate::glsl::{ActiveAttribute, ActiveUniform};
use crate::glsl::{ShaderSource, Storage, student_name};
use crate::scene::Attribute;
use crate::scene::UniformValue;

/// Maps a name in the shader to the name of its source, the reason, and where the bind is written.
type Binds<'a> = BTreeMap<&'a str, (&'a str, Reason, Option<Place>)>;

pub(super) struct Decider<'a> {
    source: &'a ShaderSource,
    binds: Binds<'a>,
    pub space: LightingSpace,
    pub inferences: Inferences,
}

/// The course uploads `normalMatrix` in eye space in one assignment and in world space in the next, so the
/// space must be inferred from the shader's source code. Shaders that use the bare name `view` come from a
/// course that computes lighting in world space.
fn space_of(source: &ShaderSource, binds: &Binds<'_>) -> LightingSpace {
    let shows_eye_space = |name: &&str| {
        let name = binds.get(name).map_or(*name, |(source, ..)| source);
        names::key(name) != "view"
            && names::uniform(name).is_some_and(|s| matches!(s.name, "viewMatrix" | "modelViewMatrix"))
    };
    // A `#define` that switches some lines off must not change what `normalMatrix` means.
    let switched_off = source.own_stages().iter().flat_map(|stage| stage.uniform_words());
    let mut declared = source.uniforms().map(|declaration| declaration.own_name()).chain(switched_off);
    declared.find(shows_eye_space).map_or(LightingSpace::World, |name| LightingSpace::Eye(name.to_owned()))
}

impl<'a> Decider<'a> {
    pub fn new(
        source: &'a ShaderSource,
        user_binds: &'a BTreeMap<String, String>,
        is_homework: bool,
    ) -> Result<Self, Diagnostic> {
        Self::doubting(source, user_binds, is_homework, &|_| false)
    }

    /// The same, but a uniform that `is_in_doubt` is inferred from its use even if it has a standard name.
    pub fn doubting(
        source: &'a ShaderSource,
        user_binds: &'a BTreeMap<String, String>,
        is_homework: bool,
        is_in_doubt: &dyn Fn(&str) -> bool,
    ) -> Result<Self, Diagnostic> {
        let pragmas = source
            .pragmas
            .binds
            .iter()
            .map(|(name, (from, place))| (&**name, (&**from, Reason::Pragma, place.clone())));
        let binds: Binds<'_> = pragmas
            .chain(user_binds.iter().map(|(name, from)| (&**name, (&**from, Reason::Bind, None))))
            .collect();
        for (from, _, place) in binds.values() {
            check_source(from).map_err(|error| error.at(place.clone()))?;
        }
        let mut decider =
            Self { source, space: space_of(source, &binds), binds, inferences: Inferences::default() };
        let rules = Rules { is_eye_by_text: decider.space != LightingSpace::World, is_homework };
        let known = |name: &str, kind: GlslType, is_attribute: bool| {
            let first = name.replace("[]", "[0]");
            match if is_attribute { Ok(decider.stated_attribute(name)) } else { decider.stated(&first, kind) }
            {
                Ok((_, Reason::Name)) if !is_attribute && is_in_doubt(&first) => Known::Nothing,
                Ok((Some(value), Reason::Name)) => Known::Named(value),
                Ok((Some(value), _)) => Known::Bound(value),
                Ok((None, Reason::Unknown)) => Known::Nothing,
                Ok((None, Reason::WrongType(_))) if !is_homework => Known::Nothing,
                _ => Known::Own,
            }
        };
        decider.inferences = choose(source, known, rules);
        Ok(decider)
    }

    /// The binding that a bind, a pragma or a standard name gives a uniform, before any inference.
    fn stated(&self, name: &str, kind: GlslType) -> Result<(Option<BoundValue>, Reason), Diagnostic> {
        let of_the_array = || Some((self.binds.get(&*unindexed(name))?, element_of(name)));
        if let Some(((from, reason, place), element)) =
            self.binds.get(name).zip(Some(0)).or_else(of_the_array)
        {
            let source = Source::parse(from).filter(|source| source.shape().fits(kind)).ok_or_else(|| {
                let takes = Source::parse(from).map_or("an attribute", |source| source.shape().types());
                Diagnostic::error(format!(
                    "`{name}` is {kind}, so it cannot be bound to `{from}`, which is {takes}"
                ))
                .at(place.clone())
                .at(self.source.place_of(variable_of(name)))
                .help("change its type, or bind it to something else")
            })?;
            return Ok((Some(BoundValue::Source(source).for_element(element)), reason.clone()));
        }
        // `in vec3 Kd` may be a mistake for `uniform`, so a standard name does not bind it.
        if self.source.attributes().any(|attribute| attribute.own_name() == name) {
            return Ok((None, Reason::Unknown));
        }
        if let Some((param, _)) = self.source.pragmas.params.get(variable_of(name)) {
            return Ok((None, Reason::Param(param.clone())));
        }
        if let Some(value) = fixed_function(name) {
            return Ok((Some(value), Reason::Name));
        }
        // A block's name changes what its members' names mean: `diffuseColor` in `Light` is not Kd.
        let is_in_block = || {
            self.source
                .uniforms()
                .any(|uniform| uniform.block.is_some() && uniform.own_name() == variable_of(name))
        };
        let is_weight = kind == GlslType::Float(1)
            && names::WEIGHTS.iter().any(|weight| weight.eq_ignore_ascii_case(&names::key(name)));
        Ok(match names::uniform(name).filter(|_| !is_in_block()) {
            Some(standard) if standard.shape.fits(kind) => {
                (Some(Source::from(standard).at(element_of(name)).into()), Reason::Name)
            }
            Some(_) if is_weight && self.has_initialiser(name) => (None, Reason::InitialisedWeight),
            Some(_) if is_weight => (None, Reason::Weight),
            Some(standard) => (None, Reason::WrongType(standard)),
            None => (None, Reason::Unknown),
        })
    }

    fn has_initialiser(&self, name: &str) -> bool {
        let mut uniforms = self.source.stages.iter().flat_map(|stage| stage.declared(Storage::Uniform));
        uniforms.any(|uniform| uniform.initial.is_some() && uniform.own_name() == variable_of(name))
    }

    fn stated_attribute(&self, name: &str) -> (Option<BoundValue>, Reason) {
        match self.binds.get(name) {
            Some((from, reason, _)) => (names::attribute(from).map(BoundValue::Attribute), reason.clone()),
            // An attribute called `bitangent` may be at the location of other vertex data, so it is inferred.
            None => match names::attribute(name).filter(|&attribute| attribute != Attribute::Bitangent) {
                Some(attribute) => (Some(BoundValue::Attribute(attribute)), Reason::Name),
                None => (None, Reason::Unknown),
            },
        }
    }

    /// Binds one uniform. `active` must have the name that the student wrote, not the driver's.
    pub fn uniform(&self, active: ActiveUniform, unit: u32) -> Result<UniformBinding, Diagnostic> {
        let ActiveUniform { name, kind, slot, initial } = active;
        let (mut value, mut reason) = self.stated(&name, kind)?;
        let by_space = names::BY_SPACE
            .iter()
            .find(|row| matches!(value, Some(BoundValue::Source(source)) if source.name() == row.0));
        if let (Some((_, eye, world)), Some(BoundValue::Source(source))) = (by_space, &mut value) {
            source.standard =
                Source::named(if self.space == LightingSpace::World { world } else { eye }).standard;
        }
        let (key, mut suggestion) = (unindexed(&name), None);
        let mut uncertainty =
            self.inferences.objections.get(&key).or(self.inferences.objections.get(&name)).cloned();
        if let Some(inference) =
            self.inferences.made.get(&key).filter(|_| !matches!(reason, Reason::Bind | Reason::Pragma))
        {
            if self.has_initialiser(&name) && value.is_none() {
                suggestion = Some(inference.value.clone());
            } else {
                (value, reason) = (
                    Some(inference.value.for_element(element_of(&name))),
                    Reason::Inferred(inference.why.clone()),
                );
                uncertainty.clone_from(&inference.uncertainty);
            }
        }
        let numbers = match &value {
            Some(BoundValue::Numbers(numbers)) => Some(&numbers[..]),
            _ => (reason == Reason::Weight).then_some(&[1.0][..]),
        };
        Ok(UniformBinding {
            initial: numbers
                .map(|numbers| {
                    UniformValue::Numbers(kind.convert(numbers, 1.0)[..kind.components()].to_vec())
                })
                .or(initial.as_deref().map(UniformValue::exactly)),
            source: if let Some(BoundValue::Source(source)) = value { Some(source) } else { None },
            by_space: by_space.is_some(),
            name,
            kind,
            slot,
            unit,
            reason,
            uncertainty,
            suggestion,
            before_fitting: None,
            harmless: None,
            withholds_advice: false,
            is_attribute: false,
            claimed: Cell::new(false),
            is_uploaded: Cell::new(false),
            is_inactive: false,
        })
    }

    /// Binds an attribute that has no vertex data. It gets one value for a whole draw.
    pub fn constant_attribute(&self, active: &ActiveAttribute) -> Result<UniformBinding, Diagnostic> {
        let ActiveAttribute { kind, slot, .. } = *active;
        // OpenGL's own default is 0,0,0,1.
        let initial =
            Vec::from_iter((0..kind.components()).map(|at| f64::from(at == 3 && kind == GlslType::Float(4))));
        let uniform =
            ActiveUniform { name: student_name(&active.name).to_owned(), kind, slot, initial: Some(initial) };
        Ok(UniformBinding { is_attribute: true, ..self.uniform(uniform, 0)? })
    }

    /// `None` if the attribute has no vertex data.
    pub fn attribute(&self, active: &ActiveAttribute) -> Result<Option<AttributeBinding>, Diagnostic> {
        let (name, kind, location) = (student_name(&active.name).to_owned(), active.kind, active.location);
        let ((mut value, mut reason), mut uncertainty) = (self.stated_attribute(&name), None);
        if let Some(inference) = self.inferences.made.get(&name) {
            reason = if inference.is_at_standard_location {
                Reason::Location
            } else {
                Reason::Inferred(inference.why.clone())
            };
            (value, uncertainty) = (Some(inference.value.clone()), inference.uncertainty.clone());
        }
        let Some(BoundValue::Attribute(source)) = value else { return Ok(None) };
        if !matches!(kind, GlslType::Float(_)) {
            let error = Diagnostic::error(format!(
                "the attribute `{name}` is {kind}, but the vertex data is floating-point"
            ));
            return Err(error.at(self.source.place_of(&name)).help("declare it vec2, vec3 or vec4"));
        }
        Ok(Some(AttributeBinding { name, kind, location, source, reason, uncertainty }))
    }
}

/// Rejects a bind whose source is neither a known uniform value nor a vertex attribute.
pub(crate) fn check_source(name: &str) -> Result<(), Diagnostic> {
    if Source::parse(name).is_some() || names::attribute(name).is_some() {
        return Ok(());
    }
    let error = Diagnostic::error(format!("cannot bind to `{name}`: it is not a standard name"));
    let first = name.split(['.', '[', '/']).next().unwrap_or(name);
    if names::source(first).is_some() {
        return Err(
            error.help(format!("`{first}` exists, but not with that index or form; see docs/sources.md"))
        );
    }
    let near = nearest(first, names::sources().map(|standard| standard.name).chain(names::attribute_names()))
        .map_or("", |(near, _)| near);
    Err(error.help(format!("did you mean `{near}`?")))
}
