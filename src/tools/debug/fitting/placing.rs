//! Is each object where the scene puts it, and does its scale leave its normals alone?

use super::Fitting;
use crate::diagnostic::Diagnostic;
use crate::glsl::GlslType;
use crate::glsl::binding::names::ValueKind;
use crate::glsl::binding::{Bindings, BoundValue, Conversion, Source, ends_of};
use crate::scene::Space;

pub(super) fn lacks_a_model_matrix(bindings: &Bindings) -> bool {
    bindings.reads(&["viewMatrix", "viewProjMatrix"])
        && !bindings.reads(&["worldMatrix", "modelViewMatrix", "MVP"])
}

/// What stands for `source` if each object's own space is taken for the world.
fn in_object_space(source: Source) -> Option<BoundValue> {
    match (source.name(), source.shape()) {
        ("worldNormalMatrix", _) => Some(BoundValue::identity()),
        ("viewMatrix", _) => Some(renamed(source, "modelViewMatrix")),
        ("viewProjMatrix", _) => Some(renamed(source, "MVP")),
        _ if Space::of(source) != Space::World || ends_of(source).is_some() => None,
        (_, ValueKind::Point | ValueKind::Direction | ValueKind::Matrix) => {
            Some(source.spelt_out().with(Conversion::Object).into())
        }
        _ => None,
    }
}

/// What stands for `source` if the shader's model matrix includes the view, so that its world is eye space.
fn in_eye_space(source: Source) -> Option<BoundValue> {
    match (source.name(), source.shape()) {
        ("worldMatrix", _) => Some(renamed(source, "modelViewMatrix")),
        ("worldNormalMatrix", _) => Some(renamed(source, "eyeNormalMatrix")),
        (_, ValueKind::Point | ValueKind::Direction) if Space::of(source) == Space::World => {
            Some(source.spelt_out().with(Conversion::Eye).into())
        }
        _ => None,
    }
}

fn renamed(mut source: Source, name: &str) -> BoundValue {
    source.standard = Source::named(name).standard;
    source.into()
}

impl Fitting<'_> {
    /// A shader that does not normalise its normals counts on a model that is not scaled.
    pub(super) fn keep_the_normals_length(&mut self) {
        let changes = self.each(|_, source| {
            source.name().ends_with("NormalMatrix").then(|| source.with(Conversion::Unit).into())
        });
        let why = "the shader does not normalise its normals, and the scene scales its objects";
        self.keep_if(changes, why, |new, old| {
            let change = new.gain_over(old).iter().map(|gain| gain.abs()).sum::<f32>();
            change > 0.05 * old.levels.iter().sum::<f32>() && new.is_no_worse_than(old)
        });
    }

    pub(super) fn place_the_objects(&mut self) {
        if self.look.misplaced > 0.0 && lacks_a_model_matrix(self.bindings) {
            let why = "the shader has no model matrix, so each object's own space is its world";
            let changes = self.each(|_, source| in_object_space(source));
            // Standard names keep their meaning here, in the shader's own world.
            if let Some(look) = self.look_with(&changes).filter(|look| look.misplaced == 0.0) {
                let (advised, kept): (Vec<_>, _) =
                    changes.iter().cloned().partition(|(id, _)| self.advice.iter().any(|own| own.0.0 == *id));
                (self.values, self.look) = (self.values_with(&changes), look);
                self.advice.extend(advised.into_iter().map(|change| (change, why)));
                self.fitted.changes.extend(kept.into_iter().map(|change| (change, why)));
                self.fitted.remarks.push(Diagnostic::note(why));
            }
        }
        if self.look.misplaced > 0.5
            && !self.bindings.reads(&["viewMatrix", "viewProjMatrix", "modelViewMatrix", "MVP"])
        {
            let why = "the shader has no view matrix, so its model matrix must include the view";
            self.keep_if(self.each(|_, source| in_eye_space(source)), why, |new, _| new.misplaced == 0.0);
        }
        // Two matrices may have been given the same transform. One with a standard name is tried last.
        let mut matrices = self.firsts(|own| own.kind == GlslType::Matrix(4) && own.source.is_some());
        matrices.sort_by_key(|&id| self.is_the_users(id));
        for id in matrices {
            if self.look.misplaced > 0.5 {
                let why = "one transform is applied twice, so the objects are not where the scene puts them";
                self.keep_if(self.set(id, BoundValue::identity()), why, |new, _| new.misplaced == 0.0);
            }
        }
    }
}
