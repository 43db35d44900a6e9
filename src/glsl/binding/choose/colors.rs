//! Infers whether a colour belongs to a light or to the material, and to which lighting term. A scalar can
//! stand for a colour too.

use super::lights::{color, member};
use super::{Analysis, BoundValue};
use crate::glsl::GlslType;
use crate::glsl::binding::flow::{InputId, TermKind};
use crate::glsl::binding::names::ValueKind;
use crate::glsl::binding::words::Idea::{self, *};
use crate::glsl::binding::words::Words;
use crate::glsl::binding::{Conversion, Source};
use crate::scene::Attribute;

#[derive(Clone, Copy, PartialEq)]
enum ColorOwner {
    Light,
    Material,
}

const TERM_KINDS: [(Idea, TermKind); 3] =
    [(Ambient, TermKind::Ambient), (Specular, TermKind::Specular), (Diffuse, TermKind::Diffuse)];
const COEFFICIENTS: [&str; 3] = ["Ka", "Kd", "Ks"];

impl Analysis {
    pub(super) fn choose_colors(&mut self) {
        let mut ids = self.open(|input| {
            input.is_vector() && !input.words.has_any(&[Position, Direction, Time, Resolution, Mouse])
        });
        // The most descriptive names are decided first, so that the rest can be inferred from what they
        // multiply.
        ids.sort_by_key(|&id| {
            let words = &self.inputs[id].words;
            (
                !self.is_read[id],
                self.owner(id).is_none(),
                words.first(&TERM_KINDS).is_none(),
                !words.has(Color),
                self.is_in_both_terms(id),
            )
        });
        for id in ids {
            self.choose_color(id);
        }
        let is_weight = |words: &Words| {
            let is_of_color = words.first(&TERM_KINDS).is_some() || words.has(Emission);
            let is_of_light = words.has(Strength)
                && (words.has(Light)
                    || words.unknown.is_empty() && words.all.iter().any(|word| word == "intensity"));
            (is_of_color || is_of_light) && !words.has_any(&[Switch, Count, Shininess, Shadow, Texture])
        };
        for id in self.open(|input| input.kind == GlslType::Float(1)) {
            // A material's coefficient that scales only the specular term, such as `reflectivity`.
            let words = &self.inputs[id].words;
            let is_specular_only = words.has(Material)
                && !words.has_any(&[Roughness, Metallic, Shininess, Switch])
                && self.terms_with(id).map(|term| term.kind).min() == Some(TermKind::Specular);
            if (is_weight(words) || is_specular_only) && self.exponent_base(id).is_none() {
                self.choose_color(id);
            }
        }
    }

    fn owner(&self, id: InputId) -> Option<ColorOwner> {
        let input = &self.inputs[id];
        let has_place = |other: InputId| {
            self.inputs[other].holder == input.holder
                && self.source(other).is_some_and(|source| source.light().is_some())
        };
        let is_intensity = input.words.all.iter().any(|word| word == "intensity")
            && (input.is_vector() || input.words.first(&TERM_KINDS).is_none());
        let by_name = input.words.first(&[
            (Material, ColorOwner::Material),
            (Light, ColorOwner::Light),
            (Scene, ColorOwner::Light),
            (Object, ColorOwner::Material),
        ]);
        by_name.or((is_intensity || input.holder.is_some() && self.ids().any(has_place))
            .then_some(ColorOwner::Light))
    }

    fn is_in_both_terms(&self, id: InputId) -> bool {
        [TermKind::Diffuse, TermKind::Specular]
            .iter()
            .all(|&term_kind| self.terms_with(id).any(|term| term.kind == term_kind))
    }

    /// Whether an input is bound to a light's colour or to the material's.
    fn holds_color(&self, id: InputId) -> Option<ColorOwner> {
        match self.bound_value(id)? {
            BoundValue::Attribute(Attribute::Color) => Some(ColorOwner::Material),
            BoundValue::Source(source) if COEFFICIENTS.contains(&source.name()) => Some(ColorOwner::Material),
            BoundValue::Source(source) if source.standard.shape == ValueKind::Color => {
                Some(ColorOwner::Light)
            }
            _ => None,
        }
    }

    fn choose_color(&mut self, id: InputId) {
        let (words, is_scalar) = (&self.inputs[id].words, self.inputs[id].is_scalar());
        let (partners, by_name) = (self.partners(id), words.first(&TERM_KINDS));
        let has = |owner| partners.iter().any(|&other| self.holds_color(other) == Some(owner));
        let has_texture = partners.iter().any(|&other| self.is_from(other, &["diffuseImage", "mapKd"]));
        let term_kinds: Vec<TermKind> = self.terms_with(id).map(|term| term.kind).collect();
        let by_use = [TermKind::Diffuse, TermKind::Specular, TermKind::Ambient]
            .into_iter()
            .find(|term_kind| term_kinds.contains(term_kind));
        let is_lit = self
            .flow
            .color
            .is_some_and(|color| self.terms[color].iter().any(|term| term.kind != TermKind::Ambient));
        let is_plainly_named = by_name.is_some()
            || self.owner(id).is_some()
            || words.has_any(&[Color, Emission]) && words.unknown.is_empty();
        let is_in_the_lighting =
            is_lit && by_use.is_some_and(|term_kind| term_kind != TermKind::Ambient || !words.has(Color));
        if !is_plainly_named && !is_in_the_lighting || !self.is_colorlike(id) {
            return;
        }
        let goes_by_use = is_lit && (self.owner(id).is_none() || is_scalar && words.has(Material));
        let term_kind = by_name.or(by_use.filter(|_| goes_by_use)).unwrap_or(TermKind::Diffuse);
        let times_the_ambient_light = !is_scalar
            && partners
                .iter()
                .any(|&other| self.is_from(other, &["ambientLight"]) && !self.inputs[other].is_scalar());
        let owner = self.owner(id).or(match term_kind {
            TermKind::Ambient if times_the_ambient_light && !has(ColorOwner::Material) => {
                Some(ColorOwner::Material)
            }
            TermKind::Ambient if has(ColorOwner::Material) || has_texture => Some(ColorOwner::Light),
            TermKind::Ambient => has(ColorOwner::Light).then_some(ColorOwner::Material),
            _ if !is_scalar && self.has_coefficient(id, term_kind) => Some(ColorOwner::Light),
            _ => Some(ColorOwner::Material),
        });
        let source = match (owner, term_kind) {
            _ if words.has(Emission) => Source::named("Ke"),
            (_, TermKind::Ambient) if words.has(Product) => Source::named("ambientProduct"),
            _ if words.has(Product) => member(
                self.light_of(id),
                if term_kind == TermKind::Diffuse { "DiffuseProduct" } else { "SpecularProduct" },
            ),
            (None, _) => Source::named("ambientProduct"),
            (Some(ColorOwner::Material), _) => Source::named(COEFFICIENTS[term_kind as usize]),
            (Some(ColorOwner::Light), TermKind::Ambient) => Source::named("ambientLight"),
            (Some(ColorOwner::Light), _) => color(self.light_of(id)),
        };
        let why = if self.owner(id).is_some() {
            "the words in its name"
        } else if is_plainly_named {
            "the words in its name, and what it multiplies"
        } else {
            "the lighting terms that it appears in"
        };
        let is_unclear =
            !words.unknown.is_empty() && self.owner(id).is_none() && by_name.is_none() || !is_plainly_named;
        let is_there = |other: InputId| {
            self.is_from(other, &[source.name()])
                || source.name() == "Kd" && is_scalar && self.is_from(other, &["diffuseImage"])
                || source.name() == "Ks" && is_scalar && self.is_from(other, &["specularImage"])
        };
        let is_own_ambient = |other: InputId| {
            is_scalar != self.inputs[other].is_scalar()
                && self.inputs[other].owner() == self.inputs[id].owner()
        };
        let has_ambient = self.ids().any(|other| {
            self.is_read[other] && self.is_from(other, &["ambientLight"]) && !is_own_ambient(other)
        });
        // If another input already supplies this colour, a colour with no owner is the shader's own
        // parameter.
        let has_no_owner = self.owner(id).is_none() && by_name.is_none() && !words.has(Emission);
        let is_whole = |other: InputId| {
            is_there(other)
                || source.name() == "ambientProduct" && self.is_from(other, &["ambientLight", "Ka"])
        };
        if has_no_owner && self.ids().any(|other| self.is_read[other] && is_whole(other)) {
            return;
        }
        let (value, why): (BoundValue, &str) = if partners.iter().any(|&other| is_there(other)) {
            (1.0.into(), "it multiplies another input that already has that colour")
        } else if source.name() == "ambientLight" && has_ambient {
            (0.0.into(), "another input already has the ambient light")
        } else {
            (source.with_if(is_scalar, Conversion::Mean).into(), why)
        };
        self.decide(id, value, why).uncertain_if(is_unclear, "its name does not say what it is", None);
    }

    /// Whether an input can be a colour: its name says so, or it is a factor of the output colour and is not
    /// dotted with the normal.
    fn is_colorlike(&self, id: InputId) -> bool {
        let words = &self.inputs[id].words;
        words.has_any(&[Color, Strength, Emission])
            || words.first(&TERM_KINDS).is_some()
            || self.terms_with(id).next().is_some() && !self.is_in_a_cosine(id)
    }

    fn is_in_a_cosine(&self, id: InputId) -> bool {
        self.cosines(id).iter().any(|cosine| cosine.other.iter().any(|part| self.is_normal(part)))
    }

    /// Whether the input's terms of this kind already include the material's colour.
    fn has_coefficient(&self, id: InputId, term_kind: TermKind) -> bool {
        let mut others =
            self.terms_with(id).filter(|term| term.kind == term_kind).flat_map(|term| &term.factors);
        // A light's diffuse colour would not multiply the ambient term.
        let may_be_a_lights = !self.inputs[id].words.has(Diffuse)
            || self.terms_with(id).all(|term| term.kind != TermKind::Ambient);
        let is_one = |other: InputId| {
            self.is_from(other, &[COEFFICIENTS[term_kind as usize]])
                || term_kind == TermKind::Diffuse
                    && may_be_a_lights
                    && self.holds_color(other) == Some(ColorOwner::Material)
        };
        // If a texture colours the surface, a colour that multiplies both the diffuse and the specular term
        // is the light's.
        let has_texture = self.partners(id).iter().any(|&other| self.is_from(other, &["diffuseImage"]));
        others.any(|&other| is_one(other))
            || has_texture && self.is_in_both_terms(id) && !self.inputs[id].words.has(Color)
    }
}
