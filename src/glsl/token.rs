//! Just enough of GLSL's lexical grammar to find names.

use super::Line;

/// A name, a number, or one character of punctuation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    /// An index into the lines, and a byte offset into that line.
    pub line: usize,
    pub column: usize,
}

impl Token<'_> {
    pub fn is_name(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
    }

    /// Whether this is one of GLSL's own types.
    pub fn is_type(&self) -> bool {
        let base = self.text.trim_end_matches(['2', '3', '4', 'x']);
        let is_vector_or_matrix =
            base.len() < self.text.len() && matches!(base, "vec" | "ivec" | "uvec" | "bvec" | "mat");
        is_vector_or_matrix
            || matches!(
                self.text,
                "void" | "bool" | "int" | "uint" | "float" | "sampler2D" | "sampler3D" | "samplerCube"
            )
    }
}

/// The tokens of one line.
pub(super) fn split(code: &str, line: usize) -> impl Iterator<Item = Token<'_>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let column = at + code[at..].find(|c: char| !c.is_whitespace())?;
        let rest = &code[column..];
        let is_number = rest.starts_with(|c: char| c.is_ascii_digit());
        let is_part = |c: char| c.is_ascii_alphanumeric() || c == '_' || (is_number && c == '.');
        at = column + rest.ceil_char_boundary(rest.find(|c| !is_part(c)).unwrap_or(rest.len()).max(1));
        Some(Token { text: &code[column..at], line, column })
    })
}

/// The name of the preprocessor directive on a line, and the text after it.
pub(super) fn directive(code: &str) -> Option<(&str, &str)> {
    let rest = code.trim_start().strip_prefix('#')?.trim_start();
    let (name, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len()));
    Some((name, rest.trim()))
}

/// The tokens of all lines, directives included.
pub(super) fn all(lines: &[Line]) -> Vec<Token<'_>> {
    lines.iter().enumerate().flat_map(|(index, line)| split(&line.code, index)).collect()
}

/// The tokens of the lines that are not directives.
pub(super) fn of_code(lines: &[Line]) -> Vec<Token<'_>> {
    let code = lines.iter().enumerate().filter(|(_, line)| directive(&line.code).is_none());
    code.flat_map(|(index, line)| split(&line.code, index)).collect()
}
