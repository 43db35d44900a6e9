//! Infers which texture each sampler reads, and what replaces a texture that the material lacks.

use super::lights::member;
use super::{Analysis, BoundValue};
use crate::glsl::GlslType;
use crate::glsl::binding::Source;
use crate::glsl::binding::flow::{InputId, MatrixStep, Summand, TermKind};
use crate::glsl::binding::words::Idea::{self, *};
use crate::glsl::op::Op;
use crate::scene::Attribute;

const BY_WORD: [(Idea, &str); 10] = [
    (Normal, "normalImage"),
    (Shininess, "mapKs"),
    (Specular, "specularImage"),
    (Emission, "Ke.image"),
    (Metallic, "metallic.image"),
    (Roughness, "roughness.image"),
    (Opacity, "opacity.image"),
    (Occlusion, "occlusion.image"),
    (Diffuse, "diffuseImage"),
    (Ambient, "diffuseImage"),
];

impl Analysis {
    /// Each sampler that is a shadow map, with the transformed surface position at which it is sampled.
    pub(super) fn shadow_coordinates(&self) -> impl Iterator<Item = (InputId, &Summand)> {
        self.flow.lookups().filter_map(|(_, sampler, at)| {
            let input = &self.inputs[sampler];
            let is_one = input.words.has_any(&[Shadow, Depth])
                || input.kind == GlslType::OtherSampler
                || self.terms_with(sampler).next().is_none();
            let is_transformed = |part: &&Summand| {
                self.is_position(part)
                    && part.steps.iter().any(|step| matches!(step, MatrixStep::Matrix { .. }))
            };
            let is_on_screen = |part: &&Summand| {
                self.flow
                    .position
                    .is_some_and(|node| self.parts[node].iter().any(|own| own.steps == part.steps))
            };
            // Parallax shifts the texture coordinates along the line of sight.
            let has_uv = self.parts[at].iter().any(|part| self.is(part, Attribute::TexCoord));
            let part =
                self.parts[at].iter().find(is_transformed).filter(|part| !is_on_screen(part) && !has_uv)?;
            (is_one && input.is_2d_sampler).then_some((sampler, part))
        })
    }

    pub(super) fn choose_shadows(&mut self) {
        let maps: Vec<(InputId, Vec<MatrixStep>)> =
            self.shadow_coordinates().map(|(id, part)| (id, part.steps.clone())).collect();
        for (id, steps) in maps {
            let of_matrix = steps.iter().rev().find_map(|step| match *step {
                MatrixStep::Matrix { input, .. } => {
                    self.source(input).filter(|source| source.name().ends_with("ShadowMatrix"))
                }
                _ => None,
            });
            if let Some((kind, matrix)) =
                of_matrix.and_then(|matrix| Some((matrix.light()?, matrix))).filter(|_| self.is_open(id))
            {
                self.decide(
                    id,
                    member((kind, matrix.index), "ShadowMap"),
                    "it is sampled at the surface position, transformed by a shadow matrix",
                );
            }
        }
    }

    pub(super) fn choose_maps(&mut self) {
        for id in
            self.open(|input| input.kind == GlslType::SamplerCube && !input.words.has_any(&[Shadow, Depth]))
        {
            let is_blurred = self.inputs[id].words.has(Blurred);
            let source = Source::named(if is_blurred { "glossyEnvironmentMap" } else { "environmentMap" });
            self.decide(id, source, "it is a cube map").uncertain_if(
                is_blurred,
                "it is blurred only at its coarser mipmap levels",
                None,
            );
        }
        for id in self.open(|input| input.kind == GlslType::Sampler2D && !input.words.has(Shadow)) {
            let (words, term_kinds) =
                (&self.inputs[id].words, self.terms_with(id).map(|term| term.kind).collect::<Vec<_>>());
            let (name, why) = match words.first(&BY_WORD) {
                // The differences of a height map's texels make a normal too.
                _ if self.is_used_as_normal(id) && (words.has(Normal) || !words.has(Height)) => {
                    ("normalImage", "its texel is used as a normal in the lighting")
                }
                Some(name) => (name, "the words in its name"),
                None if words.has_any(&[Bump, Height]) => ("mapBump", "the words in its name"),
                None if words.has_any(&[Depth, Environment, Light]) => continue,
                None if !term_kinds.is_empty()
                    && term_kinds.iter().all(|&term_kind| term_kind == TermKind::Specular) =>
                {
                    ("specularImage", "it multiplies the specular term")
                }
                None if !term_kinds.is_empty() || words.has_any(&[Texture, Color]) => {
                    ("diffuseImage", "it colours the surface")
                }
                None => continue,
            };
            let is_at_uv = |(_, sampler, at): (usize, InputId, usize)| {
                let is_uv = |other: InputId| {
                    self.bound_value(other) == Some(&BoundValue::Attribute(Attribute::TexCoord))
                };
                sampler != id
                    || self.flow.reached_from(std::iter::once(at), &self.constants).into_iter().any(is_uv)
            };
            let is_elsewhere = words.first(&BY_WORD).is_none() && !self.flow.lookups().all(is_at_uv);
            let has_frame = self
                .parts
                .iter()
                .flatten()
                .flat_map(|part| &part.steps)
                .any(|step| matches!(step, MatrixStep::Frame { .. }))
                || self
                    .ids()
                    .any(|other| self.bound_value(other) == Some(&BoundValue::Attribute(Attribute::Tangent)));
            let is_unframed = name == "normalImage" && self.is_used_as_normal(id) && !has_frame;
            let is_second = name == "diffuseImage"
                && !words.unknown.is_empty()
                && self.ids().any(|other| self.is_from(other, &[name, "mapKd"]));
            let inference = self.decide(id, Source::named(name), why);
            inference.uncertain_if(is_elsewhere, "it is not sampled at the texture coordinates", None);
            inference.uncertain_if(
                is_unframed,
                "its normals are in tangent space, and the shader has no tangent",
                None,
            );
            inference.uncertain_if(is_second, "another sampler is bound to that texture too", None);
        }
    }

    fn is_used_as_normal(&self, id: InputId) -> bool {
        let mut cosines = self.flow.each(|op| matches!(op, Op::Dot | Op::Reflect));
        cosines.any(|(_, sides)| {
            let is_it = |side: &usize| {
                self.parts[*side].iter().any(|part| part.input == Some(id) && self.is_normal(part))
            };
            sides.iter().any(is_it)
                && sides.iter().all(|&side| self.parts[side].iter().any(|part| part.input.is_some()))
        })
    }

    /// A missing texture is normally replaced by the material's colour. If the shader reads that colour too,
    /// the replacement is white, so that the colour is not multiplied in twice.
    pub(super) fn choose_fallback_textures(&mut self) {
        let maps = [
            ("diffuseImage", "mapKd", "Kd", "iffuseProduct"),
            ("specularImage", "mapKs", "Ks", "pecularProduct"),
        ];
        for (image, white, coefficient, product) in maps {
            let has_it = |id: InputId| match self.bound_value(id) {
                Some(BoundValue::Source(source)) => {
                    source.name() == coefficient || source.name().ends_with(product)
                }
                value => coefficient == "Kd" && value == Some(&BoundValue::Attribute(Attribute::Color)),
            };
            let is_read = self.ids().any(|id| self.is_read[id] && has_it(id));
            for inference in self
                .inferences
                .iter_mut()
                .flatten()
                .filter(|inference| is_read && inference.value == Source::named(image).into())
            {
                inference.value = Source::named(white).into();
                inference.why += &format!("; the shader reads {coefficient} too");
            }
        }
    }
}
