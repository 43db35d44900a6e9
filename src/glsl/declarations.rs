//! What a shader declares outside its functions.
//!
//! This reads the text and not the linked program, since drivers differ in what they optimise
//! away. It does not run the preprocessor, so it sees both sides of an `#if`.

use super::token::{self, Token};
use super::{Line, student_name};
use crate::diagnostic::Place;

const OTHER_QUALIFIERS: [&str; 9] =
    ["const", "flat", "smooth", "noperspective", "centroid", "invariant", "highp", "mediump", "lowp"];

/// What kind of thing a declaration declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    In,
    Out,
    Uniform,
    Function,
    /// A constant or a plain global variable.
    Other,
}

#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub storage: Storage,
    /// The type; for an interface block, the block's name.
    pub type_name: String,
    /// As the driver sees it. See [`student_name`].
    pub name: String,
    /// From `layout(location = N)`.
    pub location: Option<u32>,
    pub is_flat: bool,
    pub is_block: bool,
    /// `None` if it was used undeclared.
    pub place: Option<Place>,
}

pub(super) fn parse(lines: &[Line]) -> Vec<Declaration> {
    let tokens = token::of_code(lines);
    let mut declarations = Vec::new();
    let (mut start, mut depth, mut in_function) = (0, 0_usize, false);
    for (at, token) in tokens.iter().enumerate() {
        match token.text {
            "{" => {
                in_function |= depth == 0 && at > 0 && tokens[at - 1].text == ")";
                depth += 1;
            }
            "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth == 0 && (token.text == ";" || in_function) {
            parse_statement(&tokens[start..at], lines, &mut declarations);
            (start, in_function) = (at + 1, false);
        }
    }
    declarations
}

/// `qualifiers type name, name[2] = value, ...`, or the head of a function.
fn parse_statement(mut tokens: &[Token<'_>], lines: &[Line], declarations: &mut Vec<Declaration>) {
    let (mut storage, mut location, mut is_flat) = (Storage::Other, None, false);
    let type_name = loop {
        let Some((first, rest)) = tokens.split_first() else { return };
        tokens = rest;
        match first.text {
            "in" => storage = Storage::In,
            "out" => storage = Storage::Out,
            "uniform" => storage = Storage::Uniform,
            "precision" => return,
            "struct" => {}
            "layout" => {
                let (layout, rest) = tokens
                    .split_at(tokens.iter().position(|token| token.text == ")").map_or(0, |end| end + 1));
                location = layout
                    .windows(3)
                    .find(|three| three[0].text == "location")
                    .and_then(|three| three[2].text.parse().ok());
                tokens = rest;
            }
            qualifier if OTHER_QUALIFIERS.contains(&qualifier) => is_flat |= qualifier == "flat",
            _ => break first,
        }
    };
    let is_block = tokens.first().is_some_and(|token| token.text == "{") && storage != Storage::Other;
    let mut declare = |name: &Token<'_>, storage| {
        // Tables of constants can fill a line with thousands of names; only the interface is pointed at.
        let place = Some(&lines[name.line]).filter(|line| line.code.len() < 4096).and_then(Line::place);
        let place = place.map(|place| place.at_word(student_name(name.text)));
        let (type_name, name) = (type_name.text.to_owned(), name.text.to_owned());
        declarations.push(Declaration { storage, type_name, name, location, is_flat, is_block, place });
    };
    if is_block {
        return declare(type_name, storage);
    }
    let (mut depth, mut expect_name) = (0_usize, true);
    for (at, token) in tokens.iter().enumerate() {
        match token.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            "," if depth == 0 => expect_name = true,
            _ if depth == 0 && expect_name && token.is_name() => {
                let is_function = tokens.get(at + 1).is_some_and(|next| next.text == "(");
                declare(token, if is_function { Storage::Function } else { storage });
                expect_name = false;
            }
            _ => {}
        }
    }
}
