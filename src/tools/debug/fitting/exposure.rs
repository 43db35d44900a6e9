//! Is the ambient term too bright, or the image washed out?

use super::colors::is_a_lights_color;
use super::look::{Look, mean};
use super::{Fitting, UniformId};
use crate::diagnostic::Diagnostic;
use crate::glsl::GlslType;
use crate::glsl::binding::names::ValueKind;
use crate::glsl::binding::{BoundValue, Conversion, Source};
use crate::scene::{LightKind, Space};

/// To three digits, so that it can be pasted.
fn divided(mut source: Source, divisor: f32) -> Option<BoundValue> {
    source.divisor =
        format!("{divisor:.2e}").parse().ok().filter(|own: &f32| own.is_normal() && *own != 1.0)?;
    Some(source.into())
}

impl Fitting<'_> {
    /// Multiplies a bare ambient coefficient by the ambient light, if it gives a third of the light or more.
    pub(super) fn dim_the_ambient_term(&mut self) {
        let has_ambient_light = self.bindings.reads(&["ambientLight", "ambientProduct", "sceneColor"]);
        if has_ambient_light || !self.look.is_shaded() {
            return;
        }
        // It is Ka, or else one of the weights that have been given 1.
        let coefficients = self.each(|_, source| {
            (source.name() == "Ka").then(|| {
                Source::named("ambientProduct").with_if(source.has(Conversion::Mean), Conversion::Mean).into()
            })
        });
        let is_one = |&id: &UniformId| matches!(&self.values[id], Some(BoundValue::Numbers(own)) if own.iter().all(|&own| own == 1.0));
        let weights = self.firsts(|own| {
            matches!(own.kind, GlslType::Float(1 | 3 | 4)) && !self.bindings.has_initialiser(own)
        });
        let light = |id| {
            Source::named("ambientLight")
                .with_if(self.binding(id).kind == GlslType::Float(1), Conversion::Mean)
        };
        let weights = Vec::from_iter(weights.into_iter().filter(is_one).map(|id| self.set(id, light(id))));

        // A shader that takes less than a quarter of Ka under white lights has a constant for the ambient light.
        let white = self.each(|_, source| {
            is_a_lights_color(source).then(|| f32::from(self.is_in_the_scene(source)).into())
        });
        let least = 0.25 * self.image.mean_ka() * (1.0 - self.scene.ambient.mean());
        let Some(bare) = self.image.look(&self.values_with(&white)) else { return };
        for changes in [coefficients].into_iter().chain(weights).filter(|changes| !changes.is_empty()) {
            let dimmed = self.look_with(&[&white[..], &changes].concat());
            let why =
                "the ambient term is too bright, since the shader has no ambient light to multiply it by";
            let is_dimmer = |new: &Look, old: &Look| {
                mean(&new.levels) < 0.7 * mean(&old.levels)
                    || old.dim > 0.3 * old.bright && new.dim < 0.7 * old.dim
            };
            let keeps_the_shading =
                |new: &Look, old: &Look| new.bright - new.dim > 0.7 * (old.bright - old.dim);
            if dimmed.is_some_and(|dimmed| mean(&bare.gain_over(&dimmed)) > least)
                && self.keep_if(changes, why, |new, old| is_dimmer(new, old) && keeps_the_shading(new, old))
            {
                return;
            }
        }
    }

    fn is_in_the_scene(&self, source: Source) -> bool {
        source.light().is_some_and(|kind| self.scene.nth_light(kind, source.index, 0.0).color.max() > 0.0)
    }

    /// Dims the lights if they wash the image out. A light that has no colour to dim is moved away.
    pub(super) fn expose(&mut self) {
        if !self.look.is_washed_out() {
            return;
        }
        // Anything brighter is a fault that dimming would only hide.
        let bright = self.look.bright.min(500.0);
        // A shader with no attenuation gets the light that reaches the middle of the scene.
        let at_the_origin = |source: Source| match source.light() {
            Some(kind) if kind != LightKind::Directional => {
                self.scene.nth_light(kind, source.index, 0.0).position.norm_squared()
            }
            _ => 1.0,
        };
        let dimmed = |divisor: &dyn Fn(Source) -> f32| {
            self.each(|_, source| {
                divided(source, divisor(source).max(1.0))
                    .filter(|_| is_a_lights_color(source) && self.is_in_the_scene(source))
            })
        };
        let moved = |times: f32| {
            self.each(|_, source| {
                let source = source.spelt_out();
                let can_move = source.shape() == ValueKind::Point
                    && self.is_in_the_scene(source)
                    && Space::of(source) <= Space::Eye;
                divided(source, 1.0 / times).filter(|_| can_move)
            })
        };
        let ways =
            [dimmed(&at_the_origin), dimmed(&|_| bright), moved(bright.sqrt() * 0.7), moved(bright.sqrt())];
        let why = "at their full strength, the scene's lights leave this shader's image washed out";
        for (changes, how) in ways.into_iter().zip(["dimmed", "dimmed", "moved away", "moved away"]) {
            let is_kept = changes.iter().all(|(id, _)| !self.is_the_users(*id));
            let list =
                changes.iter().map(|(id, value)| format!("`{}` gets `{value}`", self.binding(*id).name));
            let list = Vec::from_iter(list).join(", and ");
            if self.keep_if(changes, why, |new, _| new.is_well_exposed()) {
                let note = format!(
                    "the scene's lights would wash this shader's image out, so they are {how}: {list}"
                );
                self.fitted.remarks.extend(is_kept.then(|| Diagnostic::note(note)));
                return;
            }
        }
    }
}
