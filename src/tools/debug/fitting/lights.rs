//! Gives the scene's lights to a shader whose array, or whose one light, can be of any kind.
//!
//! Inference binds such a place to one kind of light. Where the scene has no light for it, it is tried with a light that
//! the shader does not read yet, and with each setting of its switches. The setting is kept with which the light that
//! is added to the image is most like that light's own N·L.

use std::collections::BTreeMap;

use super::image::{LightId, light_of};
use super::look::{FOLLOWS, Look, correlation};
use super::{Fitting, Rebinding, UniformId};
use crate::gl::Value;
use crate::glsl::GlslType;
use crate::glsl::binding::names::ValueKind;
use crate::glsl::binding::{BoundValue, Conversion, Idea, Reason, Source, Words, element_of};
use crate::scene::{LightKind, Space};

/// No more combinations of switches are tried for one light.
const SETTINGS: usize = 16;

/// The uniforms of one light in the shader.
struct LightPlace {
    light: LightId,
    members: Vec<UniformId>,
    /// The numbers that may say which kind of light it is.
    switches: Vec<UniformId>,
    /// Whether its position is a `vec4`, whose w may say that.
    is_homogeneous: bool,
    element: usize,
}

/// The value of an angle for a cone that takes in every direction. The two angles differ, as a shader may divide by that.
fn open_cone(angle: Source) -> Option<f32> {
    let name = angle.name().strip_prefix("spotLight")?;
    let (degrees, unit) = name
        .strip_prefix("TotalWidth")
        .map(|unit| (180_f32, unit))
        .or(name.strip_prefix("CutoffStart").map(|unit| (179.0, unit)))?;
    let degrees = degrees * if angle.has(Conversion::Doubled) { 2.0 } else { 1.0 };
    Some(match unit {
        "Cos" => degrees.to_radians().cos(),
        "Rad" => degrees.to_radians(),
        _ => degrees,
    })
}

impl Fitting<'_> {
    pub(super) fn give_spare_places_to_unread_lights(&mut self) {
        for light in self.image.lights() {
            let places = self.light_places();
            let is_read = places.iter().any(|place| place.light == light);
            let is_spare = |place: &LightPlace| {
                let is_missing =
                    self.scene.lights(0.0).filter(|own| own.kind == place.light.0).count() <= place.light.1;
                is_missing && self.can_hold(place, light.0)
            };
            // Only the first, since a count leaves no gaps.
            let Some(place) = places
                .into_iter()
                .filter(|place| !is_read && is_spare(place))
                .min_by_key(|place| place.element)
            else {
                continue;
            };
            let mut best: Option<(f32, Vec<Rebinding>, Look)> = None;
            for changes in self.ways_to_hold(&place, light) {
                let Some(look) = self.look_with(&changes).filter(|look| look.lost <= self.look.lost) else {
                    continue;
                };
                let likeness = self.image.likeness(&look.gain_over(&self.look), light);
                // The first of several settings that do as well is kept.
                if likeness > best.as_ref().map_or(FOLLOWS, |best| best.0 + 0.01) {
                    best = Some((likeness, changes, look));
                }
            }
            let Some((_, changes, look)) = best else { continue };
            if light.0 == LightKind::Directional && self.takes_it_for_a_point(&place, &changes) {
                continue;
            }
            self.keep(
                changes,
                look,
                "the shader's lights can be of several kinds, and the scene has one of another kind",
            );
            for &switch in &place.switches {
                self.fitted.confirmed.extend(self.elements(switch));
                // The other elements keep their values, which are no longer unknown.
                let kept =
                    self.elements(switch).into_iter().filter_map(|id| Some((id, self.values[id].clone()?)));
                let kept = Vec::from_iter(kept.filter(|(id, _)| !self.is_the_users(*id)));
                self.fitted.changes.extend(
                    kept.into_iter()
                        .map(|change| (change, "with this value, its light has the right effect")),
                );
            }
        }
    }

    fn light_places(&self) -> Vec<LightPlace> {
        let mut places = BTreeMap::<_, Vec<UniformId>>::new();
        for id in 0..self.values.len() {
            let Some(light) = light_of(&self.values[id]) else { continue };
            // A light is a struct, or one element of several arrays, or some separate uniforms.
            let name = &self.binding(id).name;
            let key = match (name.contains('.'), name.contains('[')) {
                (true, _) => (self.binding(id).variable(), element_of(name), None),
                (false, true) => ("", element_of(name), None),
                (false, false) => ("", 0, Some(light)),
            };
            places.entry(key).or_default().push(id);
        }
        places.into_values().filter_map(|members| self.place_of(members)).collect()
    }

    fn place_of(&self, mut members: Vec<UniformId>) -> Option<LightPlace> {
        // Its position and its direction may be bound to different lights, so its colour decides.
        members.sort_by_key(|&id| self.source(id).is_none_or(|source| source.shape() != ValueKind::Color));
        let (first, light) = (self.binding(members[0]), light_of(&self.values[members[0]])?);
        members.retain(|id| self.open.binary_search(id).is_ok());
        let is_a_switch = |&id: &UniformId| {
            let own = self.binding(id);
            let is_beside = || {
                own.variable() == first.variable()
                    || !own.name.contains('.') && Words::of(&own.name).has(Idea::Light)
            };
            matches!(own.kind, GlslType::Int(1) | GlslType::Uint(1) | GlslType::Bool(1))
                && own.source.is_none()
                && matches!(own.reason, Reason::Inferred(_) | Reason::Unknown)
                && own.name.contains('[') == first.name.contains('[')
                && element_of(&own.name) == element_of(&first.name)
                && is_beside()
        };
        let is_homogeneous = |&id: &UniformId| {
            self.binding(id).kind == GlslType::Float(4)
                && self.source(id).is_some_and(|own| own.shape() == ValueKind::Point)
        };
        Some(LightPlace {
            light,
            switches: self.open.iter().copied().filter(is_a_switch).collect(),
            is_homogeneous: members.iter().any(is_homogeneous),
            element: element_of(&first.name),
            members,
        })
    }

    fn can_hold(&self, place: &LightPlace, kind: LightKind) -> bool {
        let has = |member: &str| {
            place.members.iter().any(|&id| self.source(id).is_some_and(|own| own.name().contains(member)))
        };
        let has_a_switch = !place.switches.is_empty();
        match kind {
            LightKind::Directional => has_a_switch || place.is_homogeneous,
            LightKind::Point => has("Pos") && (has_a_switch || place.is_homogeneous && has("spotLight")),
            LightKind::Spot => has_a_switch && has("Pos") && has("spotLight"),
        }
    }

    fn ways_to_hold(&self, place: &LightPlace, light: LightId) -> Vec<Vec<Rebinding>> {
        // A directional light may be given by the way to it, or by the way that it travels.
        let signs: &[bool] = if light.0 == LightKind::Directional { &[false, true] } else { &[false] };
        let mut ways =
            Vec::from_iter(signs.iter().map(|&is_flipped| self.moved_to(place, light, is_flipped)));
        for &switch in &place.switches {
            let settings = if self.binding(switch).kind == GlslType::Bool(1) { 0..2_u8 } else { 0..4 };
            let with = |way: &Vec<Rebinding>, setting: u8| {
                [&way[..], &[(switch, f32::from(setting).into())]].concat()
            };
            ways = ways
                .iter()
                .flat_map(|way| settings.clone().map(move |setting| with(way, setting)))
                .take(SETTINGS)
                .collect();
        }
        ways
    }

    /// The changes that put `light` in a place, and have the shader's loop reach that place.
    fn moved_to(&self, place: &LightPlace, (kind, index): LightId, is_flipped: bool) -> Vec<Rebinding> {
        let moved = |&id: &UniformId| {
            let own = self.source(id)?.spelt_out();
            if kind == LightKind::Point
                && let Some(angle) = open_cone(own)
            {
                return Some((id, angle.into()));
            }
            let other = own.of_another_light(kind, index).or_else(|| {
                // A directional light has no position, so the shader may keep the way to it there.
                let space = Space::of(own);
                let toward = Source::named("dirLightDir.unit.reversed").at(index);
                let toward = toward
                    .with_if(space == Space::Eye, Conversion::Eye)
                    .with_if(space == Space::Object, Conversion::Object);
                (own.shape() == ValueKind::Point).then_some(toward)
            })?;
            let is_reversed = is_flipped && other.shape() == ValueKind::Direction;
            Some((id, if is_reversed { other.toggled(Conversion::Reversed) } else { other }.into()))
        };
        let kinds = Vec::from_iter(place.members.iter().map(|&id| self.source(id).and_then(Source::light)));
        let counts = self.open.iter().copied().filter(|&id| {
            self.binding(id)
                .source
                .is_some_and(|own| own.name().ends_with("Count") && kinds.contains(&own.light()))
        });
        let count = BoundValue::from(place.element as f32 + 1.0);
        place.members.iter().filter_map(moved).chain(counts.map(|id| (id, count.clone()))).collect()
    }

    /// A direction that is half as long gives the same shading, or half as much. A position does not.
    fn takes_it_for_a_point(&mut self, place: &LightPlace, changes: &[Rebinding]) -> bool {
        let is_the_position = |id| {
            place.members.contains(&id) && self.source(id).is_some_and(|own| own.shape() == ValueKind::Point)
        };
        let Some(&(id, BoundValue::Source(source))) = changes.iter().find(|own| is_the_position(own.0))
        else {
            return false;
        };
        let Value::Numbers([x, y, z, ..], _) = self.image.first_draw().call().value(source) else {
            return false;
        };
        let mut gain = |times: f32| {
            let scaled = (id, BoundValue::Numbers(vec![times * x, times * y, times * z, 0.0]));
            Some(self.look_with(&[changes, &[scaled]].concat())?.gain_over(&self.look))
        };
        gain(1.0).zip(gain(0.5)).is_none_or(|(whole, half)| correlation(&whole, &half) < 0.97)
    }
}
