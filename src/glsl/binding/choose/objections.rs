//! A standard name keeps its source whatever the shader does with it. Where its use contradicts that source,
//! the student is told which source would fit.

use std::collections::HashMap;

use super::matrices::{by_space, in_space};
use super::spaces::to;
use super::{Analysis, BoundValue, Known, Rules, Uncertainty};
use crate::glsl::binding::flow::InputId;
use crate::glsl::binding::input::Input;
use crate::glsl::binding::names::ValueKind;
use crate::glsl::binding::{Conversion, Source};
use crate::scene::Space;

/// Whether a standard name may be meant in another sense. A name such as `dirLightDir` is trusted, unless the
/// shader also has non-standard names (`is_foreign`). Aliases, and names that depend on the lighting space,
/// differ from course to course.
pub(super) fn is_open_to_question(input: &Input, known: &Known, is_foreign: bool) -> bool {
    let Known::Named(BoundValue::Source(source)) = known else { return false };
    is_foreign || input.name != source.name() || by_space(*source, Space::World).is_some()
}

impl Analysis {
    pub(super) fn objections(&self, rules: Rules) -> HashMap<String, Uncertainty> {
        let is_foreign = self
            .ids()
            .any(|id| self.is_read[id] && self.inferences[id].is_some() && !self.inputs[id].is_attribute);
        let is_questioned = |&id: &InputId| {
            self.is_read[id]
                && self.inferences[id].is_none()
                && is_open_to_question(&self.inputs[id], &self.known[id], is_foreign)
        };
        let objection = |id: InputId| {
            let (why, alternative) =
                self.objection(id, self.source(id)?, self.space_by_text(rules).unwrap_or(Space::World))?;
            Some((self.inputs[id].name.clone(), Uncertainty { why, alternative: Some(alternative.into()) }))
        };
        self.ids().filter(is_questioned).filter_map(objection).collect()
    }

    /// What the shader does with an input, and the source that would suit that.
    fn objection(&self, id: InputId, named: Source, by_text: Space) -> Option<(String, Source)> {
        let resolved = |source: Source| by_space(source, by_text).unwrap_or(source);
        let source = resolved(named);
        if source.shape() == ValueKind::Scalar {
            let is_outer = source.name().contains("TotalWidth");
            let alternative = self.angle_units()[id]
                .filter(|_| is_outer || source.name().contains("CutoffStart"))?
                .source(is_outer, 0);
            return (alternative != source)
                .then(|| ("the shader expects this angle in another unit".to_owned(), alternative));
        }
        let is_point_lights = |other: InputId| {
            self.is_read[other] && self.is_from(other, &["pointLightPos", "uLightPosView", "lightPos"])
        };
        if source.name() == "pointLightIntensity" && !self.ids().any(is_point_lights) {
            let is_placed = |other: InputId| {
                self.is_from(other, &["dirLightDir", "spotLightPos"]) && self.inferences[other].is_some()
            };
            let alternative = super::lights::color(self.light_of(id));
            return self
                .ids()
                .any(|other| self.is_read[other] && is_placed(other))
                .then(|| ("the shader uses it as the colour of another light".to_owned(), alternative));
        }
        if !matches!(source.shape(), ValueKind::Matrix | ValueKind::Point | ValueKind::Direction) {
            return None;
        }
        // Ignore the other names that depend on the lighting space, since they would all be wrong together.
        let is_free = |other: InputId, source: Source| {
            other == id || source.name() == "cameraPos" || by_space(source, by_text).is_some()
        };
        let spaces = self.solve_spaces(|other, source| (!is_free(other, source)).then_some(source));
        // If the mesh's own vectors meet in two spaces, a bind would only hide the bug.
        let is_mixed = spaces.conflicting.iter().any(|&other| other == id || self.inputs[other].is_attribute);
        let used_in = spaces
            .get(to(id))
            .filter(|&space| spaces.proven.contains(&id) && !is_mixed && space <= Space::Eye);
        // OpenGL and three.js fix the space of what they declare, so another space is the shader's bug.
        let used_in = used_in.filter(|_| !self.inputs[id].is_predeclared);
        let elsewhere = |space: Space| format!("the shader uses it in {} space", space.name());
        if source.shape() == ValueKind::Matrix {
            if spaces.has_row_vectors && self.is_applied(id) {
                return Some((
                    "the shader computes `vector * matrix`, not `matrix * vector`".to_owned(),
                    source.with(Conversion::Transposed),
                ));
            }
            let space = used_in.filter(|&space| space != by_text && space != Space::Object)?;
            return Some((elsewhere(space), by_space(named, space)?));
        }
        let space = used_in.unwrap_or(Space::of(source));
        let of_point_light =
            source.light() == Some(crate::scene::LightKind::Point) && source.shape() == ValueKind::Point;
        let is_toward = source.spelt_out().has(Conversion::Reversed);
        let plain =
            Source::from(source.spelt_out().standard).with_if(source.name() == "uLight", Conversion::Unit);
        let (why, alternative) = match self.must_be_reversed(id) {
            sign if of_point_light && self.is_used_as_direction(id) && !self.is_used_as_point(id) => (
                "the shader uses it as a direction".to_owned(),
                Source::named("dirLightDir.unit").with_if(sign != Some(false), Conversion::Reversed),
            ),
            _ if source.name() == "uLight" && self.is_used_as_point(id) && !self.is_used_as_direction(id) => {
                ("the shader uses it as a position".to_owned(), Source::named("pointLightPos"))
            }
            _ if of_point_light
                && !self.inputs[id].name.starts_with("gl_")
                && self.cone_apexes().contains(&id) =>
            {
                (
                    "the shader uses it as the position of a spot light".to_owned(),
                    Source::named("spotLightPos"),
                )
            }
            Some(sign)
                if source.shape() == ValueKind::Direction
                    && sign != is_toward
                    && !source.name().ends_with("HalfVector") =>
            {
                (
                    "the shader expects it to point the opposite way".to_owned(),
                    plain.with_if(sign, Conversion::Reversed),
                )
            }
            _ if space != Space::of(source) => {
                (elsewhere(space), plain.with_if(is_toward, Conversion::Reversed))
            }
            _ => return None,
        };
        Some((why, in_space(alternative, space)))
    }
}
