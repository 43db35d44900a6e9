//! Reads from a matrix's name which spaces it transforms between.

use crate::glsl::binding::input::Input;
use crate::glsl::binding::words::{Idea, means};
use crate::scene::Space::{self, *};

/// What a matrix's name says.
pub(super) struct MatrixWords {
    /// The spaces that it transforms from and to.
    pub ends: [Option<Space>; 2],
    pub is_for_normals: bool,
}

/// The space that a word names. The matrix of that name transforms to that space, except for `model`.
fn space_named(word: &str) -> Option<Space> {
    let table = [
        (Idea::Object, Object),
        (Idea::World, World),
        (Idea::View, Eye),
        (Idea::Camera, Eye),
        (Idea::Projection, Clip),
    ];
    table.into_iter().find(|(idea, _)| means(word, *idea)).map(|(_, space)| space)
}

impl MatrixWords {
    pub fn of(input: &Input) -> Self {
        let (words, all) = (&input.words, &input.words.all);
        // A single initial counts only if no whole word names a space, since `m` and `v` are also common
        // prefixes, as `in` is. Longer initials, such as `mvp`, always count.
        let is_initials = |word: &&String| {
            word.len() <= 4
                && word.chars().all(|letter| "mwvpnit".contains(letter))
                && !means(word, Idea::Inverse)
                && *word != "in"
        };
        let has_words = all.iter().any(|word| space_named(word).is_some()) || words.has(Idea::Normal);
        let letters =
            all.iter().rfind(is_initials).filter(|word| !has_words || word.len() > 1).map_or("", |word| word);
        let is_for_normals = words.has(Idea::Normal)
            || letters.contains('n')
            || letters.ends_with("it")
            || words.has(Idea::Inverse)
                && (words.has(Idea::Transposed)
                    || all.iter().any(|word| matches!(&**word, "t" | "tr" | "trans")));

        let mut steps: Vec<Space> =
            all.iter().filter_map(|word| space_named(word)).map(|space| space.max(World)).collect();
        steps.extend(
            [("m", World), ("w", World), ("v", Eye), ("p", Clip)]
                .iter()
                .filter(|row| letters.contains(row.0))
                .map(|row| row.1),
        );
        let before = |space: &Space| [Object, Object, World, Eye][*space as usize];
        let mut ends = [steps.iter().min().map(before), steps.iter().max().copied()];
        if let Some(at) = all.iter().position(|word| matches!(&**word, "to" | "2" | "from")) {
            let sides = [
                all[..at].iter().rev().find_map(|word| space_named(word)),
                all[at..].iter().find_map(|word| space_named(word)),
            ];
            ends = if sides[1].is_none() {
                ends
            } else if all[at] == "from" {
                [sides[1], sides[0]]
            } else {
                sides
            };
        }
        if is_for_normals {
            ends[0] = None;
        } else if words.has(Idea::Inverse) {
            ends.reverse();
        }
        let is_another_camera =
            words.has_any(&[Idea::Light, Idea::Shadow, Idea::Depth, Idea::Texture, Idea::Coordinate]);
        Self { ends: if is_another_camera { [None; 2] } else { ends }, is_for_normals }
    }
}
