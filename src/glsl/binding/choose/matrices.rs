//! Uses the inferred spaces to bind each matrix, and to convert each vector to the space that it is used in.

use super::lights::member;
use super::matrix_words::MatrixWords;
use super::spaces::{MATRICES, Spaces, from, to};
use super::{Analysis, BoundValue, Known, Rules};
use crate::glsl::binding::flow::{InputId, MatrixStep};
use crate::glsl::binding::input::Input;
use crate::glsl::binding::names::{self, ValueKind};
use crate::glsl::binding::words::Idea;
use crate::glsl::binding::{Conversion, Source};
use crate::scene::Attribute;
use crate::scene::Space::{self, *};

/// Converts `source` from world space to `space`.
pub(super) fn in_space(source: Source, space: Space) -> Source {
    source.with_if(space == Eye, Conversion::Eye).with_if(space == Object, Conversion::Object)
}

/// The source that `normalMatrix` or `lightPos` means in `space`. `None` for any other source.
pub(super) fn by_space(source: Source, space: Space) -> Option<Source> {
    let (_, eye, world) = names::BY_SPACE.iter().find(|row| row.0 == source.name())?;
    Some(match space {
        Eye => Source::named(eye),
        Object if source.shape() == ValueKind::Point => Source::named(world).with(Conversion::Object),
        _ => Source::named(world),
    })
}

impl Analysis {
    /// The space of `normalMatrix` and `lightPos`. `None` means that it must be inferred from their use, as
    /// in a shader whose view matrix may have a non-standard name.
    pub(super) fn space_by_text(&self, rules: Rules) -> Option<Space> {
        let own = self.ids().filter(|&id| self.known[id] == Known::Nothing && self.inputs[id].is_matrix());
        let own: Vec<InputId> =
            own.filter(|&id| self.transformed_by(id).any(|(part, _)| self.is_position(part))).collect();
        let is_view = |&id: &InputId| MatrixWords::of(&self.inputs[id]).ends[1] == Some(Eye);
        match () {
            () if rules.is_eye_by_text || rules.is_homework && own.iter().any(is_view) => Some(Eye),
            () if rules.is_homework || own.is_empty() => Some(World),
            () => None,
        }
    }

    pub(super) fn choose_matrices_and_spaces(&mut self, rules: Rules) {
        let by_text = self.space_by_text(rules);
        let spaces = self.solve_spaces(|_, source| match by_space(source, by_text.unwrap_or(World)) {
            Some(resolved) => by_text.map(|_| resolved),
            None => Some(source),
        });
        for id in self.ids() {
            let (Some(source), space) = (self.source(id), spaces.get(to(id)).unwrap_or(World)) else {
                continue;
            };
            if self.inferences[id].is_some() {
                self.convert_vector(id, source, &spaces);
            } else if let Some(resolved) =
                by_space(source, space).filter(|_| space != World && !rules.is_eye_by_text)
            {
                self.decide(id, resolved, format!("its name; it is used in {} space", space.name()));
            }
        }
        for id in self.open(Input::is_matrix) {
            self.choose_matrix(id, &spaces);
        }
    }

    fn convert_vector(&mut self, id: InputId, source: Source, spaces: &Spaces) {
        let (space, cannot_be_followed) = (spaces.get(to(id)).unwrap_or(World), self.flow.color.is_none());
        let Some(inference) = &mut self.inferences[id] else { return };
        inference.value = in_space(source, space).into();
        if spaces.proven.contains(&id) {
            inference.why += &format!("; it is used in {} space", space.name());
        }
        let alternative = Some(in_space(source, if space == Eye { World } else { Eye }).into());

        inference.uncertain_if(
            space > Eye,
            "it is used in a space in which the lights are not available",
            alternative.clone(),
        );
        inference.uncertain_if(
            cannot_be_followed,
            "its space could not be inferred from the code",
            alternative,
        );
    }

    fn choose_matrix(&mut self, id: InputId, spaces: &Spaces) {
        let (input, by_name) = (&self.inputs[id], MatrixWords::of(&self.inputs[id]));
        let transformed: Vec<_> = self.transformed_by(id).collect();
        let transforms_uv =
            !transformed.is_empty() && transformed.iter().all(|(part, _)| self.is(part, Attribute::TexCoord));
        if transforms_uv
            || !self.is_applied(id) && input.words.has_any(&[Idea::Texture, Idea::Coordinate, Idea::Bone])
        {
            self.decide(
                id,
                BoundValue::identity(),
                "it transforms texture coordinates or bones, which are left unchanged",
            );
            return;
        }
        let start = spaces.get(from(id)).or(by_name.is_for_normals.then_some(Object));
        let (Some(start), Some(end)) =
            (start, spaces.get(to(id)).or(by_name.is_for_normals.then_some(World)))
        else {
            return;
        };
        let transforms_normals = transformed.iter().any(|&(part, is_as_is)| is_as_is && self.is_normal(part));
        let is_for_normals = by_name.is_for_normals
            || by_name.ends == [None; 2]
                && transforms_normals
                && !transformed.iter().any(|(part, _)| self.is_position(part));
        let agrees = by_name.ends[1] == Some(end) && by_name.ends[0].is_none_or(|by_name| by_name == start);
        let why = format!(
            "{}: from {} to {} space",
            if agrees { "the words in its name" } else { "how it is used" },
            start.name(),
            end.name()
        );
        let find = |start, end| {
            MATRICES.iter().filter(move |row| (row.1, row.2) == (start, end)).map(|row| Source::named(row.0))
        };
        let is_it = |step: &MatrixStep| matches!(step, MatrixStep::Matrix { input, .. } if *input == id);
        let source = if end == Light {
            let is_biased = self
                .shadow_coordinates()
                .any(|(_, part)| !part.is_shifted && part.steps.last().is_some_and(is_it));
            Some(
                in_space(member(self.light_of(id), "ShadowMatrix"), start)
                    .with_if(is_biased, Conversion::Biased),
            )
        } else if end == Eye
            && input.words.has_any(&[Idea::Light, Idea::Shadow])
            && self.shadow_coordinates().any(|(_, part)| part.steps.iter().any(is_it))
        {
            // The shader goes on to apply the camera's projection.
            Some(in_space(member(self.light_of(id), "ShadowMatrix"), start).with(Conversion::Unprojected))
        } else if is_for_normals && end <= Eye {
            find(start, end).next_back()
        } else {
            find(start, end).next()
        };
        let is_transposed =
            spaces.has_row_vectors != (input.words.has(Idea::Transposed) && !by_name.is_for_normals);
        match source.or_else(|| Some(find(end, start).next()?.with(Conversion::Inverse))) {
            Some(source) => _ = self.decide(id, source.with_if(is_transposed, Conversion::Transposed), why),
            None if start == end => {
                _ = self.decide(
                    id,
                    BoundValue::identity(),
                    "the other matrices already do the whole transformation",
                );
            }
            None => {}
        }
    }
}
