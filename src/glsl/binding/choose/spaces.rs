//! Infers which space each vector is in, and which two spaces each matrix transforms between.
//!
//! Each of these spaces is an unknown. Vectors that are added or dotted are in the same space, and a matrix
//! transforms its vector from one space to another. These constraints merge the unknowns into groups
//! (union-find), the most reliable first. A constraint that would put one group in two spaces is ignored.

use super::matrix_words::MatrixWords;
use super::{Analysis, Known};
use crate::glsl::GlslType;
use crate::glsl::binding::flow::{InputId, MatrixStep, NodeKind, Summand};
use crate::glsl::binding::names::ValueKind;
use crate::glsl::binding::words::Idea;
use crate::glsl::binding::{Conversion, Source};
use crate::glsl::op::Op;
use crate::scene::Space::{self, *};

const SPACES: [Space; 6] = [Object, World, Eye, Clip, Light, Tangent];

impl Space {
    /// The space that a point or a direction is given in.
    pub(crate) fn of(source: Source) -> Self {
        match () {
            () if source.has(Conversion::Eye) || source.name() == "uLightPosView" => Eye,
            () if source.has(Conversion::Object) => Object,
            () => World,
        }
    }
}

/// The spaces that each standard matrix transforms from and to.
pub(super) const MATRICES: [(&str, Space, Space); 8] = [
    ("worldMatrix", Object, World),
    ("viewMatrix", World, Eye),
    ("projMatrix", Eye, Clip),
    ("modelViewMatrix", Object, Eye),
    ("viewProjMatrix", World, Clip),
    ("MVP", Object, Clip),
    ("worldNormalMatrix", Object, World),
    ("eyeNormalMatrix", Object, Eye),
];

/// The spaces that a matrix transforms from and to, before any conversion.
pub(crate) fn ends_of(source: Source) -> Option<[Space; 2]> {
    MATRICES.iter().find(|row| row.0 == source.name()).map(|&(_, start, end)| [start, end])
}

/// An index into [`Spaces::groups`]: a space itself, or one end of an input.
type Unknown = usize;

/// The space that a matrix transforms from.
pub(super) fn from(id: InputId) -> Unknown {
    SPACES.len() + 2 * id
}

/// The space that a matrix transforms to, or that a vector is in.
pub(super) fn to(id: InputId) -> Unknown {
    from(id) + 1
}

pub(super) struct Spaces {
    /// Each unknown's parent in its group. Following the parents ends at the group's lowest index.
    groups: Vec<Unknown>,
    /// Whether the shader uses row vectors (`vector * matrix`), so that its matrices are uploaded transposed.
    pub has_row_vectors: bool,
    /// The inputs of the vectors that meet in different spaces. No binding can put that right.
    pub conflicting: Vec<InputId>,
    /// The inputs whose space follows from the code, and not from a name or a guess.
    pub proven: Vec<InputId>,
}

impl Spaces {
    fn group(&self, mut unknown: Unknown) -> Unknown {
        while self.groups[unknown] != unknown {
            unknown = self.groups[unknown];
        }
        unknown
    }

    pub fn get(&self, unknown: Unknown) -> Option<Space> {
        SPACES.get(self.group(unknown)).copied()
    }

    /// Puts two unknowns in the same space. Returns `false` if they are already in different spaces.
    fn join(&mut self, a: Unknown, b: Unknown) -> bool {
        let (a, b) = (self.group(a), self.group(b));
        let can = a == b || a.max(b) >= SPACES.len();
        if can {
            self.groups[a.max(b)] = a.min(b);
        }
        can
    }

    fn pin(&mut self, unknown: Unknown, space: Space) {
        self.join(unknown, space as usize);
    }
}

impl Analysis {
    /// `meaning` gives the source that a standard name is assumed to be, or `None` to infer it from its use.
    pub(super) fn solve_spaces(&self, meaning: impl Fn(InputId, Source) -> Option<Source>) -> Spaces {
        let placed =
            self.flow.position.and_then(|node| self.parts[node].iter().find(|part| self.is_position(part)));
        let transposes = placed.iter().flat_map(|part| &part.steps).filter_map(|step| match *step {
            MatrixStep::Matrix { input, is_inverse, is_transposed } => {
                Some((input, is_transposed && !is_inverse))
            }
            _ => None,
        });
        let transposes: Vec<(InputId, bool)> = transposes.collect();
        let has_row_vectors =
            !transposes.is_empty() && transposes.iter().all(|(_, is_transposed)| *is_transposed);
        let mut spaces = Spaces {
            groups: (0..from(self.inputs.len())).collect(),
            has_row_vectors,
            conflicting: Vec::new(),
            proven: Vec::new(),
        };

        self.pin_what_is_known(&mut spaces, meaning);
        for (part, end) in placed
            .map(|part| (part, Clip))
            .into_iter()
            .chain(self.shadow_coordinates().map(|(_, part)| (part, Light)))
        {
            self.follow(&mut spaces, part).into_iter().for_each(|last| spaces.pin(last, end));
        }
        for part in self.parts.iter().flatten().filter(|part| self.is_position(part)) {
            let first = part.steps.iter().find_map(|&step| self.ends(&spaces, step));
            first.into_iter().for_each(|[start, _]| spaces.pin(start, Object));
        }
        // A matrix's name still counts after it has been bound.
        let mut matrices = Vec::from_iter(self.ids().filter(|&id| self.known[id] == Known::Nothing));
        matrices.retain(|&id| self.inputs[id].is_matrix() && !self.inputs[id].is_attribute);
        matrices.sort_by_key(|&id| !self.is_read[id]);
        for id in matrices {
            let MatrixWords { ends, .. } = MatrixWords::of(&self.inputs[id]);
            [from(id), to(id)]
                .into_iter()
                .zip(ends)
                .for_each(|(end, space)| space.into_iter().for_each(|space| spaces.pin(end, space)));
        }
        for part in self.parts.iter().flatten().filter(|part| !part.steps.is_empty()) {
            self.follow(&mut spaces, part);
        }
        self.join_combined_vectors(&mut spaces);
        spaces.proven = self.ids().filter(|&id| spaces.get(to(id)).is_some()).collect();
        self.guess_the_rest(&mut spaces, placed);
        spaces
    }

    fn pin_what_is_known(&self, spaces: &mut Spaces, meaning: impl Fn(InputId, Source) -> Option<Source>) {
        for id in self.ids() {
            if self.inputs[id].is_attribute {
                spaces.pin(to(id), Object);
            } else if self.inputs[id].kind.is_sampler() {
                spaces.pin(to(id), Tangent);
            } else if self.inputs[id].is_matrix() && self.inputs[id].words.has(Idea::Bone) {
                spaces.join(from(id), to(id));
            }
            let Some(source) =
                self.source(id).filter(|_| self.known[id] != Known::Nothing).and_then(|own| meaning(id, own))
            else {
                continue;
            };
            if let Some([start, end]) = ends_of(source) {
                let is_inverted = source.has(Conversion::Inverse)
                    != (source.has(Conversion::Transposed) && !spaces.has_row_vectors);
                spaces.pin(from(id), if is_inverted { end } else { start });
                spaces.pin(to(id), if is_inverted { start } else { end });
            } else if matches!(source.shape(), ValueKind::Point | ValueKind::Direction) {
                spaces.pin(to(id), Space::of(source));
            }
        }
    }

    /// The spaces that a step transforms from and to. A transpose counts as an inverse, as for a rotation.
    fn ends(&self, spaces: &Spaces, step: MatrixStep) -> Option<[Unknown; 2]> {
        match step {
            MatrixStep::Matrix { input, is_inverse, is_transposed }
                if is_inverse == (is_transposed != spaces.has_row_vectors) =>
            {
                Some([from(input), to(input)])
            }
            MatrixStep::Matrix { input, .. } => Some([to(input), from(input)]),
            MatrixStep::Frame { normal, is_reversed } => {
                let outer = self.parts[normal].iter().find_map(|part| self.space_of(spaces, part))?;
                Some(if is_reversed { [outer, Tangent as usize] } else { [Tangent as usize, outer] })
            }
            MatrixStep::Fixed => None,
        }
    }

    /// Whether `part` is a point or a direction, and not a colour or a texture coordinate.
    fn is_geometric(&self, part: &Summand) -> bool {
        let is_placed = |id| {
            self.source(id)
                .is_some_and(|source| matches!(source.shape(), ValueKind::Point | ValueKind::Direction))
        };
        let of_vertex = [
            crate::scene::Attribute::Position,
            crate::scene::Attribute::Tangent,
            crate::scene::Attribute::Bitangent,
        ];
        self.is_normal(part)
            || of_vertex.iter().any(|&attribute| self.is(part, attribute))
            || part.input.is_some_and(is_placed)
    }

    fn space_of(&self, spaces: &Spaces, part: &Summand) -> Option<Unknown> {
        let last = part.steps.iter().rev().find_map(|&step| self.ends(spaces, step));
        last.map(|[_, end]| end).or(part.input.filter(|_| self.is_geometric(part)).map(to))
    }

    /// Joins the start of each step of `part` to the end of the one before, and returns the final space.
    fn follow(&self, spaces: &mut Spaces, part: &Summand) -> Option<Unknown> {
        let mut at = part.input.filter(|_| self.is_geometric(part)).map(to);
        for &step in &part.steps {
            let Some([start, end]) = self.ends(spaces, step) else { continue };
            if at.is_some_and(|at| !spaces.join(at, start)) && part.steps.len() == 1 {
                spaces.conflicting.extend(part.input);
            }
            at = Some(end);
        }
        at
    }

    fn join_combined_vectors(&self, spaces: &mut Spaces) {
        // Subtractions come first: a position is better evidence than a normal, which a shader may have left
        // untransformed.
        // A sum of two unit vectors, for the half vector, comes last.
        let products = [Op::Dot, Op::Reflect, Op::Refract, Op::Cross];
        for (pass, ops) in
            [&[Op::Subtract, Op::Distance][..], &[Op::Add], &products, &[Op::Add]].into_iter().enumerate()
        {
            for (_, sides) in
                self.flow.each(|op| ops.contains(&op)).filter(|(_, sides)| self.flow.nodes[sides[0]].size > 2)
            {
                let [left, right] = [sides[0], sides[1]].map(|side| &self.parts[side]);
                if ops == [Op::Add] && left.iter().chain(right).all(|part| part.is_unit) != (pass == 3) {
                    continue;
                }
                for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
                    let Some((one, other)) = self.space_of(spaces, a).zip(self.space_of(spaces, b)) else {
                        continue;
                    };
                    if !spaces.join(one, other) {
                        spaces.conflicting.extend(left.iter().chain(right).filter_map(|part| part.input));
                    }
                }
            }
        }
    }

    /// Guesses the spaces that the code leaves open. Only the first two guesses affect the image much.
    fn guess_the_rest(&self, spaces: &mut Spaces, placed: Option<&Summand>) {
        let mut guess = |part: &Summand, space: Space| {
            self.space_of(spaces, part).into_iter().for_each(|at| spaces.pin(at, space))
        };
        // A position that is used as the view direction implies a camera at the origin, so it is in eye
        // space.
        for (_, operands) in self.flow.each(|op| matches!(op, Op::Normalize | Op::Length | Op::Reflect)) {
            if let [part] = &self.parts[operands[0]][..]
                && self.is_position(part)
            {
                guess(part, Eye);
            }
        }
        for (.., at) in
            self.flow.lookups().filter(|&(_, sampler, _)| self.inputs[sampler].kind == GlslType::SamplerCube)
        {
            self.parts[at].iter().for_each(|part| guess(part, World));
        }
        for id in self.ids().filter(|&id| self.inputs[id].is_vector()) {
            let words = &self.inputs[id].words;
            let by_name =
                [(Idea::World, World), (Idea::View, Eye), (Idea::Camera, Eye), (Idea::Object, Object)];
            let space = if self.is_from(id, &["cameraPos", "cameraDir"]) {
                Some(World)
            } else {
                words.first(&by_name)
            };
            space.into_iter().for_each(|space| spaces.pin(to(id), space));
        }
        // Working back from the projection, each matrix of `gl_Position` does one step of the pipeline.
        let chain: Vec<[Unknown; 2]> =
            placed.iter().flat_map(|part| &part.steps).filter_map(|&step| self.ends(spaces, step)).collect();
        for (at, &[start, end]) in chain.iter().enumerate().rev() {
            let least = chain[..at].iter().filter_map(|&[_, end]| spaces.get(end)).max().unwrap_or(Object);
            let before = SPACES[(spaces.get(end).unwrap_or(Clip) as usize).saturating_sub(1)];
            spaces.pin(start, before.max(least));
        }
        // Of the matrices that compute shadow coordinates, all but the last are the identity.
        for (_, part) in self.shadow_coordinates() {
            for [start, end] in
                part.steps.iter().filter_map(|&step| self.ends(spaces, step)).collect::<Vec<_>>()
            {
                spaces.join(start, end);
            }
        }
        let has_model_view =
            self.ids().any(|id| (spaces.get(from(id)), spaces.get(to(id))) == (Some(Object), Some(Eye)));
        for id in self.ids().filter(|&id| self.inputs[id].is_matrix() && self.is_applied(id)) {
            spaces.pin(to(id), if has_model_view { Eye } else { World });
        }
    }

    /// Whether a matrix transforms any point or direction.
    pub(super) fn is_applied(&self, id: InputId) -> bool {
        self.transformed_by(id).any(|(part, _)| self.is_geometric(part))
    }

    /// The summands that a matrix has transformed, each with whether the matrix was used without inverting
    /// it.
    pub(super) fn transformed_by(&self, id: InputId) -> impl Iterator<Item = (&Summand, bool)> {
        let products = self
            .flow
            .nodes
            .iter()
            .zip(&self.parts)
            .filter(|(node, _)| node.kind == NodeKind::Op(Op::Multiply));
        products.flat_map(|(_, parts)| parts).filter_map(move |part| {
            part.steps.iter().find_map(|step| match *step {
                MatrixStep::Matrix { input, is_inverse, .. } if input == id => Some((part, !is_inverse)),
                _ => None,
            })
        })
    }
}
