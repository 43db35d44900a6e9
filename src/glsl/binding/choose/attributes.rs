//! Infers which vertex data each attribute is bound to.

use super::{Analysis, BoundValue, contains_input};
use crate::glsl::GlslType;
use crate::glsl::binding::flow::{InputId, NodeId, NodeKind};
use crate::glsl::binding::words::Idea;
use crate::glsl::op::Op;
use crate::scene::Attribute::{self, *};

const BY_WORD: [(Idea, Attribute); 6] = [
    (Idea::Bitangent, Bitangent),
    (Idea::Tangent, Tangent),
    (Idea::Normal, Normal),
    (Idea::Texture, TexCoord),
    (Idea::Color, Color),
    (Idea::Position, Position),
];

/// The vertex data that one kind of evidence suggests, and that evidence in words.
type AttributeReading = Option<(Attribute, &'static str)>;

impl Analysis {
    pub(super) fn choose_attributes(&mut self) {
        let kinds_of_evidence: [fn(&Self, InputId) -> AttributeReading; 4] = [
            Self::attribute_by_name,
            Self::attribute_by_use,
            Self::attribute_by_location,
            Self::attribute_by_type,
        ];
        for (rank, read) in kinds_of_evidence.into_iter().enumerate() {
            for id in self.ids() {
                let input = &self.inputs[id];
                if !input.is_attribute || !self.is_open(id) || !matches!(input.kind, GlslType::Float(2..)) {
                    continue;
                }
                let is_not_of_a_mesh =
                    input.words.has_any(&[Idea::Ambient, Idea::Specular, Idea::Emission, Idea::Bone])
                        || rank > 1 && input.words.has_any(&[Idea::Diffuse, Idea::Strength]);
                let Some((attribute, why)) = read(self, id).filter(|_| !is_not_of_a_mesh) else { continue };
                let has_standard_location = input.location == Some(attribute as u32);
                let is_taken = self
                    .ids()
                    .any(|other| self.bound_value(other) == Some(&BoundValue::Attribute(attribute)));
                // A second position is something else, such as an instance's offset. A second set of texture
                // coordinates can share the first one's data.
                if !is_taken || attribute == TexCoord || has_standard_location {
                    let inference = self.decide(id, BoundValue::Attribute(attribute), why);
                    inference.is_at_standard_location = has_standard_location && rank > 0;
                    inference.uncertain_if(rank == 3, "only its type suggests that", None);
                }
            }
        }
    }

    /// Lets the attributes that have no vertex data be inferred as uniforms are, and returns them.
    pub(super) fn free_the_other_attributes(&mut self) -> Vec<InputId> {
        let others =
            Vec::from_iter(self.ids().filter(|&id| self.inputs[id].is_attribute && self.is_open(id)));
        others.iter().for_each(|&id| self.inputs[id].is_attribute = false);
        others
    }

    /// A program may send a material, or an instance's matrix, as an attribute. A light there is a mistake for `uniform`.
    pub(super) fn restrict_attribute(&mut self, id: InputId) {
        if self.is_from(id, &["worldMatrix", "worldNormalMatrix"])
            || self.inputs[id].is_matrix() && self.source(id).is_none()
        {
            let why = "it is an attribute, which suits only a matrix for each instance";
            self.inferences[id].iter_mut().for_each(|own| own.uncertainty(why, None));
        } else if !self.is_from(id, &["Ka", "Kd", "Ks", "Ke", "Ns", "ambientProduct"]) {
            self.inferences[id] = None;
        }
    }

    fn attribute_by_name(&self, id: InputId) -> AttributeReading {
        let input = &self.inputs[id];
        let is_pair = input.kind == GlslType::Float(2) && input.words.has(Idea::Coordinate);
        let by_name =
            input.words.first(&BY_WORD).or((is_pair && !self.places_the_vertex(id)).then_some(TexCoord));
        Some((
            by_name.filter(|_| input.words.unknown.is_empty() || input.location.is_none())?,
            "the words in its name",
        ))
    }

    fn places_the_vertex(&self, id: InputId) -> bool {
        let is_vertex =
            |part: &&super::Summand| part.input.is_some_and(|input| self.inputs[input].is_attribute);
        self.flow.position.and_then(|position| self.parts[position].iter().find(is_vertex)?.input) == Some(id)
    }

    fn attribute_by_use(&self, id: InputId) -> AttributeReading {
        let is_alone = |node: NodeId| {
            self.parts[node].iter().all(|part| part.input == Some(id))
                && contains_input(&self.parts[node], id)
        };
        let reads_a_texture = |(_, sampler, at): (NodeId, InputId, NodeId)| {
            self.inputs[sampler].kind == GlslType::Sampler2D && contains_input(&self.parts[at], id)
        };
        let frames = self.flow.nodes.iter().filter(|node| node.kind == NodeKind::Construct && node.size == 9);
        let column = frames.filter(|node| node.operands.len() == 3).find_map(|node| {
            // The normal also occurs in the other two columns, if they are made perpendicular to it.
            node.operands.iter().rposition(|&column| {
                self.parts[column].first().is_some_and(|part| part.input == Some(id) && !part.is_crossed)
            })
        });
        let mut cosines = self.flow.each(|op| matches!(op, Op::Dot | Op::Reflect | Op::Refract));
        if self.places_the_vertex(id)
            && self.inputs[id].location.is_none_or(|_| self.is_alone_in_position(id))
        {
            Some((Position, "`gl_Position` is computed from it"))
        } else if self.flow.lookups().any(reads_a_texture) {
            Some((TexCoord, "a texture is sampled at it"))
        } else if let Some(column) = column {
            Some(([Tangent, Bitangent, Normal][column], "its column in the TBN matrix"))
        } else if self.inputs[id].is_vector()
            && cosines.any(|(_, sides)| sides[..2].iter().any(|&side| is_alone(side)))
        {
            let has_own_normal = self.ids().any(|other| {
                self.is_open(other)
                    && other != id
                    && self.inputs[other].location == Some(1)
                    && self.inputs[other].is_vector()
            });
            let is_at_tangent = self.inputs[id].location == Some(Tangent as u32) && has_own_normal;
            (!is_at_tangent).then_some((Normal, "it is used in a dot product, `reflect` or `refract`"))
        } else {
            self.inputs[id].words.first(&BY_WORD).map(|attribute| (attribute, "the words in its name"))
        }
    }

    fn is_alone_in_position(&self, id: InputId) -> bool {
        let parts = self.flow.position.into_iter().flat_map(|position| &self.parts[position]);
        parts.filter_map(|part| part.input).all(|other| other == id || !self.inputs[other].is_attribute)
    }

    fn attribute_by_location(&self, id: InputId) -> AttributeReading {
        let attribute = *Attribute::ALL[..5].get(self.inputs[id].location? as usize)?;
        let fits = self.inputs[id].is_vector() || matches!(attribute, Position | TexCoord);
        let has_it = |other: InputId| self.bound_value(other) == Some(&BoundValue::Attribute(attribute));
        (fits && !self.ids().any(has_it)).then_some((attribute, "its location"))
    }

    fn attribute_by_type(&self, id: InputId) -> AttributeReading {
        if self.flow.position.is_some_and(|position| contains_input(&self.parts[position], id)) {
            None
        } else if self.inputs[id].is_vector() {
            Some((Color, "it is not used as a position or a normal"))
        } else {
            Some((TexCoord, "it has two components"))
        }
    }
}
