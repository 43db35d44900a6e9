//! Which of the scene's lights each position, direction, colour or number belongs to.

use super::roles::Role;
use super::{Analysis, contains_input};
use crate::glsl::binding::flow::InputId;
use crate::glsl::binding::names::ValueKind;
use crate::glsl::binding::words::Idea;
use crate::glsl::binding::{Conversion, Source};
use crate::glsl::op::Op;
use crate::scene::LightKind::{self, Directional, Point, Spot};

/// A spot light's struct often holds a point light's, so it comes first.
const BY_WORD: [(Idea, LightKind); 3] =
    [(Idea::Spot, Spot), (Idea::Point, Point), (Idea::Directional, Directional)];

/// One of the scene's lights: its kind, and its index among the lights of that kind.
pub(super) type WhichLight = (LightKind, usize);

pub(super) fn member((kind, index): WhichLight, member: &str) -> Source {
    Source::of_light(kind, member).at(index)
}

pub(super) fn color(light: WhichLight) -> Source {
    member(light, if light.0 == Directional { "Radiance" } else { "Intensity" })
}

impl Analysis {
    /// Binds points and directions, in world space for now. `matrices` converts them to other spaces.
    pub(super) fn choose_vectors(&mut self, roles: &[Option<Role>]) {
        for role in
            [Role::Camera, Role::ViewDirection, Role::LightDirection, Role::LightPosition, Role::HalfVector]
        {
            let mut ids: Vec<InputId> = self.ids().filter(|&id| roles[id] == Some(role)).collect();
            ids.sort_by_key(|&id| (!self.is_read[id], self.inputs[id].words.number()));
            for id in ids {
                let source = match role {
                    Role::Camera => Source::named("cameraPos"),
                    Role::ViewDirection => Source::named("cameraDir"),
                    Role::LightDirection => {
                        self.next_of_its_kind(id, Source::of_light(self.kind_of_direction(id), "Dir"))
                    }
                    Role::LightPosition => {
                        self.next_of_its_kind(id, Source::of_light(self.kind_of_position(id), "Pos"))
                    }
                    Role::HalfVector => member(self.light_of(id), "HalfVector"),
                };
                self.choose_vector(id, role, source);
            }
        }
    }

    fn choose_vector(&mut self, id: InputId, role: Role, source: Source) {
        let words = &self.inputs[id].words;
        let is_named = words.has_any(&[Idea::Light, Idea::Camera, Idea::View, Idea::Half, Idea::Cone]);
        let is_toward =
            words.has_any(&[Idea::Toward, Idea::Inverse]) || words.all.iter().any(|word| word == "to");
        let is_another = source.index > 0 && self.inputs[id].holder.is_none();
        let mut why = if is_named { "the words in its name" } else { "how it is used" }.to_owned();
        let inference = if matches!(role, Role::LightDirection | Role::ViewDirection) {
            let (sign, unit) =
                (self.must_be_reversed(id), source.with_if(role != Role::ViewDirection, Conversion::Unit));
            let is_reversed = sign.unwrap_or(is_toward);
            if sign.is_some() {
                why += if is_reversed {
                    "; its dot product needs it reversed"
                } else {
                    "; its dot product needs it not reversed"
                };
            }
            let inference = self.decide(id, unit.with_if(is_reversed, Conversion::Reversed), why);
            let alternative = Some(unit.with(Conversion::Reversed).into());
            inference.uncertain_if(
                sign.is_none() && !is_toward,
                "the code does not show which way it points",
                alternative,
            );
            inference
        } else {
            self.decide(id, source, why)
        };
        inference.uncertain_if(
            !is_named && is_another,
            "its name does not say that it is another light",
            None,
        );
    }

    fn kind_of_direction(&self, id: InputId) -> LightKind {
        let by_name = self.inputs[id].words.first(&BY_WORD).filter(|&kind| kind != Point);
        match by_name {
            // A position by itself may be a sphere's normal.
            _ if self.cosines(id).iter().any(|cosine| {
                self.is_of_cone(cosine)
                    && (cosine.other.len() > 1 || cosine.other.iter().any(|part| !part.steps.is_empty()))
            }) && by_name != Some(Directional) =>
            {
                Spot
            }
            Some(kind) => kind,
            None if !self.is_used_as_direction(id) && self.has_cone(id) => Spot,
            None => Directional,
        }
    }

    fn kind_of_position(&self, id: InputId) -> LightKind {
        let apexes = self.cone_apexes();
        match self.inputs[id].words.first(&BY_WORD) {
            Some(kind @ (Point | Spot)) => kind,
            _ if apexes.contains(&id)
                || (apexes.is_empty() || self.inputs[id].holder.is_some()) && self.has_cone(id) =>
            {
                Spot
            }
            _ => Point,
        }
    }

    /// The inputs that act as a cone's apex: the vector from them to the surface is dotted with a spot
    /// light's axis.
    pub(super) fn cone_apexes(&self) -> Vec<InputId> {
        let axes = self.ids().filter(|&id| self.is_from(id, &["spotLightDir"]));
        let cosines = axes.flat_map(|id| self.cosines(id)).filter(|cosine| self.is_of_cone(cosine));
        cosines.flat_map(|cosine| cosine.other).filter_map(|part| part.input).collect()
    }

    /// Whether the input's struct has a cone angle. For an input in no struct, whether a separate cone angle
    /// belongs to the same light.
    fn has_cone(&self, id: InputId) -> bool {
        let own = &self.inputs[id];
        self.inputs.iter().zip(&self.is_read).any(|(other, &is_read)| {
            let goes_with = own.holder.is_some()
                || is_read && other.owner() == own.owner() && !other.words.has(Idea::Spot);
            other.is_scalar() && other.words.has(Idea::Cone) && other.holder == own.holder && goes_with
        })
    }

    /// `source` with the index of the input's light: the index that its owner already has, or else the next
    /// unused one.
    fn next_of_its_kind(&self, id: InputId, source: Source) -> Source {
        let mut next = 0;
        for other in self.ids().filter(|&other| self.is_read[other] || !self.is_read[id]) {
            let Some(taken) = self.source(other) else { continue };
            if taken.light() != source.light() || taken.name().ends_with("HalfVector") {
                continue;
            }
            let (owner, is_alike) = (self.inputs[id].owner(), taken.shape() == source.shape());
            if self.inputs[other].owner() == owner && (is_alike || !owner.is_empty()) {
                return source.at(taken.index);
            }
            next = next.max(if is_alike { taken.index + self.inputs[other].length.unwrap_or(1) } else { 0 });
        }
        source.at(next)
    }

    /// The light that a colour or a number belongs to, judging by its struct, its name or its terms.
    pub(super) fn light_of(&self, id: InputId) -> WhichLight {
        let (own, partners) = (&self.inputs[id], self.partners(id));
        let by_name = own.words.first(&BY_WORD).or(own.words.has(Idea::Cone).then_some(Spot));
        let shares_a_sum = |other: InputId| {
            let mut divisors = self.flow.each(|op| op == Op::Divide).map(|(_, sides)| &self.terms[sides[1]]);
            divisors.any(|terms| {
                [id, other].iter().all(|one| terms.iter().any(|term| term.factors.contains(one)))
            })
        };
        let is_compared = |other: InputId| {
            let mut cosines = self.flow.each(|op| op == Op::Dot);
            cosines.any(|(_, sides)| {
                contains_input(&self.parts[sides[0]], id) && contains_input(&self.parts[sides[1]], other)
            })
        };
        let is_placed = |other: InputId| {
            self.source(other)
                .is_some_and(|source| matches!(source.shape(), ValueKind::Point | ValueKind::Direction))
        };
        let is_in_a_light = own.holder.is_some()
            && self.ids().any(|other| self.inputs[other].holder == own.holder && is_placed(other));
        let placed = self.ids().filter_map(|other| {
            let source = self.source(other).filter(|_| is_placed(other))?;
            let kind = source.light().filter(|&kind| by_name.is_none_or(|by_name| by_name == kind))?;
            let is_own = self.inputs[other].owner() == own.owner();
            // A colour in a light's struct never belongs to the light of another struct.
            if is_in_a_light && self.inputs[other].holder.is_some() && !is_own {
                return None;
            }
            let is_partner = partners.contains(&other) || shares_a_sum(other) || is_compared(other);
            let likeness = (is_own && !own.owner().is_empty(), is_partner, is_own, self.is_read[other]);
            Some((likeness, kind, std::cmp::Reverse(source.index)))
        });
        let fallback = by_name.unwrap_or(if self.has_cone(id) { Spot } else { Directional });
        placed.max().map_or((fallback, 0), |(_, kind, index)| (kind, index.0))
    }
}
