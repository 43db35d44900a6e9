//! Does each colour have an effect, and is Kd applied once?

use super::image::{LightId, Values, light_of};
use super::look::{Look, mean};
use super::unknowns::UNKNOWN;
use super::{Fitting, Rebinding, UniformId};
use crate::diagnostic::Diagnostic;
use crate::glsl::GlslType;
use crate::glsl::binding::names::ValueKind;
use crate::glsl::binding::{BoundValue, Conversion, Reason, Source, UniformBinding};
use crate::scene::Named;

/// What is left at half Kd if it is applied once: a half, or more after a tone curve.
const ONCE: std::ops::Range<f32> = 0.46..0.75;
const TWICE: f32 = 0.42;

pub(super) fn is_a_lights_color(source: Source) -> bool {
    source.light().is_some() && source.standard.shape == ValueKind::Color
}

impl Fitting<'_> {
    /// Whether the image is the same if these uniforms are black, once `changes` are made.
    fn has_no_effect(&mut self, ids: &[UniformId], changes: &[Rebinding], look: &Look) -> bool {
        let black = ids.iter().map(|&id| (id, 0.0.into()));
        self.look_with(&Vec::from_iter(changes.iter().cloned().chain(black)))
            .is_some_and(|own| own.levels == look.levels)
    }

    /// An unknown multiplier, or a switch, may have turned a light or a highlight off.
    pub(super) fn give_each_color_an_effect(&mut self) {
        let mut tries = Vec::new();
        for id in
            self.unknowns().into_iter().filter(|&id| self.values[id] == Some(self.binding(id).bound_value()))
        {
            tries.extend(self.binding(id).kind.components().gt(&0).then(|| (self.set(id, 1.0), UNKNOWN)));
        }
        for light in self.image.lights() {
            let is_its_color = |&id: &UniformId| {
                light_of(&self.values[id]) == Some(light) && self.source(id).is_some_and(is_a_lights_color)
            };
            let colors = Vec::from_iter(self.open.iter().copied().filter(is_its_color));
            // A black image has a warning of its own.
            if !colors.is_empty()
                && !self.wake(&colors, &[self.reversals(light), tries.clone()].concat())
                && self.look.is_shaded()
                && !self.look.is_undefined
            {
                let binding = self.binding(colors[0]);
                let warning = format!(
                    "`{}` is bound to the scene's {} light, which has no effect on the image",
                    binding.name,
                    light.0.name()
                );
                let warning =
                    Diagnostic::warning(warning).at(self.bindings.source.place_of(binding.variable()));
                self.fitted.remarks.push(
                    warning.help("`shadelab uniforms` shows what that light's other inputs are bound to"),
                );
            }
        }
        let is_of_the_material = |own: &UniformBinding| {
            own.source.is_some_and(|source| {
                matches!(
                    source.name(),
                    "Ka" | "Kd" | "Ks" | "specularImage" | "ambientLight" | "ambientProduct"
                )
            })
        };
        for id in self.firsts(is_of_the_material).into_iter().filter(|_| !tries.is_empty()) {
            self.wake(&[id], &tries);
        }
    }

    /// Each inferred direction of a light, the other way round.
    fn reversals(&self, light: LightId) -> Vec<(Vec<Rebinding>, &'static str)> {
        let reversed = |&id: &UniformId| {
            let source = self
                .source(id)
                .filter(|own| own.shape() == ValueKind::Direction && !self.is_the_users(id))?;
            let change = (id, source.toggled(Conversion::Reversed).into());
            (light_of(&self.values[id]) == Some(light))
                .then(|| (vec![change], "its light has an effect only if it points this way"))
        };
        self.open.iter().filter_map(reversed).collect()
    }

    /// Keeps the first of `tries` that gives the colours an effect, and only adds light. Returns whether they have one.
    fn wake(&mut self, colors: &[UniformId], tries: &[(Vec<Rebinding>, &'static str)]) -> bool {
        if !self.has_no_effect(colors, &[], &self.look.clone()) {
            return true;
        }
        for (changes, why) in tries {
            let Some(look) = self.look_with(changes) else { break };
            let only_adds =
                look.gain_over(&self.look).iter().all(|&gain| gain >= 0.0) && look.levels != self.look.levels;
            if only_adds
                && look.is_no_worse_than(&self.look)
                && look.is_shaded()
                && !self.has_no_effect(colors, changes, &look)
            {
                self.keep(changes.clone(), look, why);
                return true;
            }
        }
        false
    }

    /// The share of Kd's light that is left at half Kd: ½ if it is applied once, and ¼ if twice.
    fn share_at_half_kd(&mut self, values: &Values) -> Option<f32> {
        let mut level = |factor| Some(mean(&self.image.look_with_kd_times(values, factor)?.levels));
        let (none, half, all) = (level(0.0)?, level(0.5)?, level(1.0)?);
        (all - none > 1e-3).then(|| (half - none) / (all - none))
    }

    /// A mesh with no colours has Kd as its `Color`, and a material with no texture has Kd as its image.
    pub(super) fn apply_kd_once(&mut self) {
        let mut holders = self
            .firsts(|own| own.source.is_some_and(|source| matches!(source.name(), "Kd" | "diffuseImage")));
        let has_colors =
            self.bindings.vertex_inputs.iter().any(|own| own.1 == crate::scene::Attribute::Color);
        let has_several = holders.len() + usize::from(has_colors) > 1;
        if !has_several || self.share_at_half_kd(&self.values.clone()).is_none_or(|share| share > TWICE) {
            return;
        }
        holders.sort_by_key(|&id| self.is_the_users(id));
        for id in holders {
            let neutral = if self.binding(id).kind == GlslType::Sampler2D {
                Source::named("mapKd").into()
            } else {
                BoundValue::from(1.0)
            };
            let changes = self.set(id, neutral);
            if self.share_at_half_kd(&self.values_with(&changes)).is_some_and(|share| ONCE.contains(&share)) {
                self.keep_if(changes, "the surface's colour would be applied twice", |_, _| true);
                return;
            }
        }
    }

    /// A missing texture is white if the shader reads Kd too. But Kd may be only for when there is no texture, or
    /// be added to it.
    pub(super) fn give_kd_an_effect(&mut self, is_too_bright: bool) {
        let is_white = |own: &UniformBinding| {
            own.reason != Reason::Name && own.source.is_some_and(|source| source.name() == "mapKd")
        };
        let maps = self.firsts(is_white);
        let switches = self.firsts(|own| {
            own.reason != Reason::Name
                && own.source == Some(Source::named("hasMapKd"))
                && self.look.bright > 1.0
        });
        if maps.is_empty() && switches.is_empty()
            || !is_too_bright && self.share_at_half_kd(&self.values.clone()).is_some()
        {
            return;
        }
        let images =
            Vec::from_iter(maps.into_iter().flat_map(|id| self.set(id, Source::named("diffuseImage"))));
        let always =
            Vec::from_iter(switches.into_iter().flat_map(|id| self.set(id, 1.0)).chain(images.clone()));
        for changes in [images, always].into_iter().filter(|changes| !changes.is_empty()) {
            if self.share_at_half_kd(&self.values_with(&changes)).is_some_and(|share| ONCE.contains(&share)) {
                self.keep_if(changes, "the surface would be white where it has no texture", |_, _| true);
                return;
            }
        }
    }
}
