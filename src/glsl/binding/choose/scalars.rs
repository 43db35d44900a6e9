//! Infers exponents, attenuation coefficients, counts and switches, and the scalars that are known only by
//! their names.

use super::lights::member;
use super::{Analysis, BoundValue};
use crate::glsl::GlslType;
use crate::glsl::binding::flow::{InputId, NodeId, NodeKind, TermKind};
use crate::glsl::binding::names::ValueKind;
use crate::glsl::binding::words::Idea::{self, *};
use crate::glsl::binding::{Conversion, Source};
use crate::glsl::op::Op;

const ATTENUATION_TERMS: [(Idea, &str); 3] =
    [(Constant, "Constant"), (Linear, "Linear"), (Quadratic, "Quadratic")];

const BY_WORD: [(Idea, &str); 10] = [
    (Shininess, "Ns"),
    (Metallic, "metallic"),
    (Roughness, "roughness"),
    (Occlusion, "occlusion"),
    (Opacity, "opacity"),
    (Time, "time"),
    (Near, "nearPlane"),
    (Far, "farPlane"),
    (Bump, "bumpMultiplier"),
    (Blinn, "usePhongSpecular.reversed"),
];

/// Each map, and the switch that says whether the material has it.
const SWITCHES: [(&[&str], &str); 4] = [
    (&["diffuseImage", "mapKd"], "hasMapKd"),
    (&["specularImage", "mapKs"], "hasMapKs"),
    (&["normalImage", "mapNormal"], "hasMapNormal"),
    (&["mapBump"], "hasMapBump"),
];

impl Analysis {
    /// The powers of the distance that an input multiplies, in the denominators that contain it.
    fn distance_powers(&self, id: InputId) -> Vec<u8> {
        let divisors = self.flow.each(|op| op == Op::Divide).map(|(_, sides)| &self.terms[sides[1]]);
        let sums = divisors.filter(|terms| terms.len() > 1 && terms.iter().any(|term| term.distance > 0));
        let mut powers: Vec<u8> =
            sums.flatten().filter(|term| term.factors.contains(&id)).map(|term| term.distance).collect();
        powers.sort_unstable();
        powers.dedup();
        powers
    }

    pub(super) fn choose_attenuation(&mut self) {
        for id in self.open(|input| matches!(input.kind, GlslType::Float(_)) && !input.words.has(Range)) {
            let (input, powers) = (&self.inputs[id], self.distance_powers(id));
            let is_named = input.words.has_any(&[Light, Attenuation]);
            let (name, why) = match powers[..] {
                [power @ 0..=2] if input.is_scalar() => (
                    ATTENUATION_TERMS[usize::from(power)].1,
                    "its term in the denominator of the attenuation",
                ),
                [_, _, ..] if input.is_vector() => {
                    ("Attenuation", "its components are used as attenuation coefficients")
                }
                _ if input.is_vector() && input.words.has(Attenuation) => {
                    ("Attenuation", "the words in its name")
                }
                _ => match input.words.first(&ATTENUATION_TERMS).filter(|_| is_named && input.is_scalar()) {
                    Some(name) => (name, "the words in its name"),
                    None => continue,
                },
            };
            self.decide(id, member(self.light_of(id), name), why);
        }
    }

    /// If an input is the exponent of a `pow`: the base, and the constant that the input is multiplied by.
    pub(super) fn exponent_base(&self, id: InputId) -> Option<(NodeId, f64)> {
        self.flow.each(|op| op == Op::Pow).find_map(|(_, sides)| {
            let exponent = self.scaled[sides[1]]
                .filter(|exponent| self.flow.nodes[exponent.origin].kind == NodeKind::Input(id))?;
            Some((sides[0], exponent.scale))
        })
    }

    pub(super) fn choose_numbers(&mut self) {
        for id in self.open(|input| input.is_scalar()) {
            self.choose_exponent(id);
        }
        for id in
            self.open(|input| matches!(input.kind, GlslType::Int(1) | GlslType::Uint(1) | GlslType::Float(1)))
        {
            self.choose_count(id);
        }
        for id in self.open(|input| input.kind.components() > 0 && !input.is_matrix()) {
            let (input, words) = (&self.inputs[id], &self.inputs[id].words);
            let is_number = input.kind == GlslType::Float(1) && !words.has(Switch);
            let by_name = words.first(&BY_WORD).filter(|&name| {
                if words.has_any(&[Blinn, Metallic]) && !words.has(Texture) {
                    input.is_scalar()
                } else {
                    is_number || name == "Ns" && input.is_scalar()
                }
            });
            let is_tiling =
                words.has(Tiling) || words.has(Strength) && words.has_any(&[Texture, Coordinate, Normal]);
            let value: BoundValue = match () {
                () if words.has(Resolution) && ValueKind::Pair.fits(input.kind) => {
                    Source::named("resolution").into()
                }
                // Other frameworks also leave the mouse position at 0 until the first click.
                () if words.has(Mouse) => 0.0.into(),
                () if words.has(Spot) && words.has(Shininess) && is_number => {
                    member(self.light_of(id), "Exponent").into()
                }
                () if by_name.is_some() => Source::named(by_name.unwrap_or_default()).into(),
                () if is_number && words.has(Gamma) => 2.2.into(),
                () if is_number && words.has(Exposure) || is_tiling && !words.has(Height) => 1.0.into(),
                () if is_number && words.has(Light) && words.has(Range) => 100.0.into(),
                () => continue,
            };
            let (is_unclear, is_range) = (!words.unknown.is_empty(), words.has(Range));
            let inference = self.decide(id, value, "the words in its name");
            inference.uncertain_if(is_range, "the scene's lights have no range", None);
            inference.uncertain_if(is_unclear, "its name also has words that are not recognised", None);
        }
    }

    fn choose_exponent(&mut self, id: InputId) {
        let Some((base, scale)) = self.exponent_base(id) else { return };
        let is_of_cone = self.scaled[base].is_some_and(|base| self.cone_cosines().contains(&base.origin));
        let words = &self.inputs[id].words;
        if is_of_cone {
            let has_edge = self
                .ids()
                .any(|other| self.source(other).is_some_and(|source| source.name().contains("TotalWidth")));
            let inference = self.decide(
                id,
                member(self.light_of(id), "Exponent"),
                "it is the exponent of the cosine of the angle from the spot light's axis",
            );
            inference.uncertain_if(
                !has_edge,
                "it is 0 unless the scene's spot light has an `exponent`",
                None,
            );
        } else if self.flow.nodes[base].size == 1
            && self.terms[base].iter().any(|term| term.kind == TermKind::Diffuse)
        {
            // A rim or Fresnel term is also a power, but of 1 minus the cosine.
            let is_of_rim = self.scaled[base].is_none() && !words.has_any(&[Shininess, Specular]);
            if !is_of_rim {
                self.decide(id, Source::named("Ns"), "it is the exponent of the specular term").uncertain_if(
                    !(0.2..5.0).contains(&scale),
                    "the shader scales it",
                    None,
                );
            }
        }
    }

    fn choose_count(&mut self, id: InputId) {
        let bounds = |condition: NodeId| {
            self.flow.reached_from(std::iter::once(condition), &self.constants).contains(&id)
        };
        let looped: Vec<InputId> = self
            .flow
            .loops
            .iter()
            .filter(|each| bounds(each.condition))
            .flat_map(|each| each.reads.clone())
            .collect();
        let words = &self.inputs[id].words;
        let is_named = words.has(Light) && (words.has(Count) || words.all.iter().any(|word| word == "n"));
        let light = self.light_of(id);
        let arrays = self.ids().filter_map(|other| {
            let (source, length) = (self.source(other)?, self.inputs[other].length?);
            let kind =
                source.light().filter(|&kind| looped.contains(&other) || is_named && kind == light.0)?;
            Some((looped.contains(&other), kind, length))
        });
        let (kind, most, why) = match arrays.max() {
            Some((true, kind, length)) => (kind, length, "it is the limit of the loop over those lights"),
            Some((false, kind, length)) => (kind, length, "the words in its name"),
            None if is_named => (light.0, usize::MAX, "the words in its name"),
            None => return,
        };
        self.decide(id, Source::of_light(kind, "Count").at_most(most), why);
    }

    /// A switch is identified by which inputs affect the image when it is set to 0, 1, 2 and 3.
    pub(super) fn choose_switches(&mut self) {
        for id in self.open(|input| input.is_scalar()) {
            let (input, words) = (&self.inputs[id], &self.inputs[id].words);
            let settings =
                if matches!(input.kind, GlslType::Int(_) | GlslType::Uint(_)) { 0..4 } else { 0..2 };
            let reach = |setting: u8| {
                self.flow.reached(
                    &self.flow.evaluate(|_, kind| (kind == NodeKind::Input(id)).then_some(setting.into())),
                )
            };
            let reached: Vec<Vec<InputId>> = settings.map(reach).collect();
            let only = |one: usize, other: usize| {
                Vec::from_iter(reached[one].iter().copied().filter(|id| !reached[other].contains(id)))
            };
            let map_among = |ids: &[InputId]| {
                SWITCHES
                    .iter()
                    .find(|(maps, _)| ids.iter().any(|&id| self.is_from(id, maps)))
                    .map(|row| row.1)
            };
            let (on, off) = (only(1, 0), only(0, 1));
            // An ordinary float factor also turns things off when it is 0, so a float needs more evidence.
            let is_switch = input.kind != GlslType::Float(1)
                || words.has(Switch)
                || !off.is_empty()
                || self.is_tested(id);
            match (map_among(&on), map_among(&off)) {
                _ if !is_switch => {}
                (Some(switch), None) | (None, Some(switch))
                    if !on
                        .iter()
                        .chain(&off)
                        .any(|&other| self.source(other).is_some_and(|source| source.light().is_some())) =>
                {
                    let source =
                        Source::named(switch).with_if(map_among(&on).is_none(), Conversion::Reversed);
                    self.decide(id, source, "it chooses whether the texture is sampled");
                }
                _ if words.has(Switch) && words.has(Texture) && !words.has(Shadow) => {
                    let switch = words.first(&[(Normal, 2), (Bump, 3), (Specular, 1)]).unwrap_or(0);
                    self.decide(id, Source::named(SWITCHES[switch].1), "the words in its name");
                }
                _ => self.choose_best_setting(id, &reached),
            }
        }
    }

    fn is_tested(&self, id: InputId) -> bool {
        use Op::{Different, Greater, GreaterEqual, Less, LessEqual, Same};
        let mut tests =
            self.flow.each(|op| matches!(op, Less | LessEqual | Greater | GreaterEqual | Same | Different));
        tests.any(|(_, sides)| sides.iter().any(|&side| self.flow.nodes[side].kind == NodeKind::Input(id)))
    }

    /// Sets a switch to the value with which the most bound inputs affect the image. If that value is 0, only
    /// a switch that belongs to a light is set.
    fn choose_best_setting(&mut self, id: InputId, reached: &[Vec<InputId>]) {
        // A light's `type` must agree with the kind of light that its colour is bound to.
        let light = self.light_of(id);
        let gain = |setting: &usize| {
            let worth = |&other: &InputId| match self.source(other).and_then(Source::light) {
                Some(kind) if kind == light.0 => 3,
                _ if self.is_open(other) => -1,
                _ => 2,
            };
            reached[*setting].iter().map(worth).sum::<i32>()
        };
        let Some(best) = (0..reached.len())
            .rev()
            .max_by_key(gain)
            .filter(|best| (0..reached.len()).any(|other| gain(&other) < gain(best)))
        else {
            return;
        };
        let input = &self.inputs[id];
        let is_of_light = input.holder.is_some() || input.words.has_any(&[Light, Shadow]);
        if best == 0 && !is_of_light {
            return;
        }
        let hides_some =
            reached.iter().flatten().any(|other| !reached[best].contains(other) && !self.is_open(*other));
        let is_plain = input.holder.is_some() || input.words.has(Switch) && input.words.unknown.is_empty();
        let is_on_off = best == 1
            && input.holder.is_some()
            && input.words.has(Switch)
            && input.words.unknown.is_empty()
            && !hides_some;
        let value: BoundValue = if is_on_off && !input.words.has(Shadow) {
            member(light, "On").into()
        } else {
            (best as f32).into()
        };
        let inference = self.decide(id, value, "with this value, the most inputs affect the image");
        inference.uncertain_if(
            hides_some || !is_plain,
            "the shader does not show which value its application would set",
            None,
        );
    }
}
