//! Parses tokens into a [`Tree`] in one pass, since GLSL declares every name before it is used.
//!
//! The parser recovers from errors. It records the first thing that it cannot parse, skips it and continues,
//! so that even a shader that cannot be run has its declarations and its loops.

mod declaration;
mod expression;
mod statement;

use std::collections::HashMap;
use std::sync::Arc;

use super::preprocess::{Word, preprocess};
use super::tree::{Failure, FnId, Problem, Span, Storage, Tree, VarId};
use super::types::{Scalar, Type};
use super::{Line, Stage, token};
use crate::limits;

type Parsed<T> = Result<T, Problem>;

const MAX_PROBLEMS: usize = 32;

/// The built-in constants, with the minimum values that OpenGL 3.3 allows.
const CONSTANTS: [(&str, f64); 21] = [
    ("gl_MaxVertexAttribs", 16.0),
    ("gl_MaxTextureImageUnits", 16.0),
    ("gl_MaxVertexTextureImageUnits", 16.0),
    ("gl_MaxCombinedTextureImageUnits", 48.0),
    ("gl_MaxDrawBuffers", 8.0),
    ("gl_MaxClipDistances", 8.0),
    ("gl_MaxVertexUniformComponents", 1024.0),
    ("gl_MaxFragmentUniformComponents", 1024.0),
    ("gl_MaxVaryingFloats", 60.0),
    ("gl_MaxVaryingComponents", 60.0),
    ("gl_MaxVertexOutputComponents", 64.0),
    ("gl_MaxFragmentInputComponents", 128.0),
    ("gl_MaxGeometryInputComponents", 64.0),
    ("gl_MaxGeometryOutputComponents", 128.0),
    ("gl_MaxGeometryTextureImageUnits", 16.0),
    ("gl_MaxGeometryOutputVertices", 256.0),
    ("gl_MaxGeometryTotalOutputComponents", 1024.0),
    ("gl_MaxGeometryUniformComponents", 1024.0),
    ("gl_MaxGeometryVaryingComponents", 64.0),
    ("gl_MinProgramTexelOffset", -8.0),
    ("gl_MaxProgramTexelOffset", 7.0),
];

#[derive(Clone)]
enum ScopeEntry {
    Variable(VarId),
    Struct(Type),
}

struct Parser<'a> {
    stage: Stage,
    /// The last token is empty, and marks the end of the source.
    words: &'a [Word<'a>],
    at: usize,
    tree: Tree,
    /// The names in scope, outermost scope first.
    scopes: Vec<HashMap<String, ScopeEntry>>,
    overloads: HashMap<String, Vec<FnId>>,
    /// The function whose body is being parsed.
    function: Option<FnId>,
    nesting: usize,
}

pub(super) fn parse(stage: Stage, lines: &[Line]) -> Tree {
    let (mut words, problem) = preprocess(lines);
    let mut end = Word::default();
    end.span = words.last().map_or(end.span, |last| last.span);
    words.push(end);
    let mut parser = Parser {
        stage,
        words: &words,
        at: 0,
        tree: Tree { problems: Vec::from_iter(problem.clone()), problem, ..Tree::default() },
        scopes: vec![HashMap::new()],
        overloads: HashMap::new(),
        function: None,
        nesting: 0,
    };
    parser.declare_built_ins();
    while !parser.is_at_end() {
        let global = parser.statement_or_skip(Parser::global);
        parser.tree.globals.push(global);
    }
    parser.tree
}

impl<'a> Parser<'a> {
    fn declare_built_ins(&mut self) {
        let mut variables = vec![("gl_PrimitiveID", Type::INT, Storage::In)];
        variables.extend(match self.stage {
            Stage::Fragment => vec![
                ("gl_FragCoord", Type::vec(4), Storage::In),
                ("gl_FrontFacing", Type::BOOL, Storage::In),
                ("gl_PointCoord", Type::vec(2), Storage::In),
                ("gl_FragDepth", Type::FLOAT, Storage::Out),
            ],
            Stage::Vertex | Stage::Geometry => vec![
                ("gl_VertexID", Type::INT, Storage::In),
                ("gl_InstanceID", Type::INT, Storage::In),
                ("gl_Position", Type::vec(4), Storage::Out),
                ("gl_PointSize", Type::FLOAT, Storage::Out),
                ("gl_ClipDistance", Type::Array(Arc::new(Type::FLOAT), 8), Storage::Out),
            ],
        });
        for (name, ty, storage) in variables {
            self.declare(name, ty, storage, Span::default());
        }
    }

    fn declare(&mut self, name: &str, ty: Type, storage: Storage, span: Span) -> VarId {
        let variable = self.tree.add_variable(name, ty, storage, span);
        self.name(name, ScopeEntry::Variable(variable));
        if self.tree.size > limits::TRACED_NUMBERS {
            let message = format!(
                "the total size of its variables is over the limit of {} numbers",
                limits::TRACED_NUMBERS
            );
            self.note(Problem::new(span, message));
        }
        variable
    }

    fn name(&mut self, name: &str, symbol: ScopeEntry) {
        self.scopes.last_mut().map(|scope| scope.insert(name.to_owned(), symbol));
    }

    fn find(&self, name: &str) -> Option<&ScopeEntry> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name))
    }

    /// One of GLSL's built-in types, or a struct.
    fn type_named(&self, name: &str) -> Option<Type> {
        if let Some(ScopeEntry::Struct(ty)) = self.find(name) { Some(ty.clone()) } else { Type::named(name) }
    }

    fn constant_named(name: &str) -> Option<(Scalar, f64)> {
        match name {
            "true" | "false" => Some((Scalar::Bool, f64::from(name == "true"))),
            _ => CONSTANTS.iter().find(|row| row.0 == name).map(|row| (Scalar::Int, row.1)),
        }
    }

    /// Runs `read` with a scope of its own.
    fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push(HashMap::new());
        let result = read(self);
        for symbol in self.scopes.pop().unwrap_or_default().into_values() {
            if let ScopeEntry::Variable(variable) = symbol {
                self.tree[variable].scope.end = self.tree.expressions.len();
            }
        }
        result
    }

    /// Runs `read` one nesting level deeper. Every recursion of the parser passes through here.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting >= limits::NESTING {
            return Err(self.too_deep());
        }
        self.nesting += 1;
        let result = read(self);
        self.nesting -= 1;
        result
    }

    fn too_deep(&self) -> Problem {
        // Drivers recurse too, and crash if the nesting continues for thousands of tokens more.
        let rest = self.words[self.at..].iter().take_while(|word| word.text != ";");
        let is_fatal =
            self.has_fatal_problem() || rest.take(limits::NESTED_TOKENS).count() == limits::NESTED_TOKENS;
        let message = format!("this is nested over the limit of {} deep", limits::NESTING);
        Problem { is_fatal, ..Problem::new(self.span(), message) }
    }

    fn note(&mut self, problem: Problem) {
        if self.tree.problems.len() < MAX_PROBLEMS {
            self.tree.problems.push(problem.clone());
        }
        if self.tree.problem.as_ref().is_none_or(|first| problem.is_fatal && !first.is_fatal) {
            self.tree.problem = Some(problem);
        }
    }

    fn has_fatal_problem(&self) -> bool {
        self.tree.problem.as_ref().is_some_and(|problem| problem.is_fatal)
    }

    /// Skips tokens up to one of `ends` outside any brackets, or up to the closing bracket of the enclosing
    /// pair. Each variable on the way counts as read and as assigned.
    fn skip_to(&mut self, ends: &[&str]) {
        let mut depth = 0;
        while !self.is_at_end() {
            match self.peek() {
                text if depth == 0 && ends.contains(&text) => return,
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" if depth == 0 => return,
                ")" | "]" | "}" => depth -= 1,
                name if token::is_name(name) && (self.at == 0 || self.words[self.at - 1].text != ".") => {
                    if let Some(variable) = self.mention(name) {
                        self.tree[variable].is_assigned = true;
                    }
                }
                _ => {}
            }
            self.advance();
        }
    }

    /// Looks up the variable that `name` refers to here, and marks it as used.
    fn mention(&mut self, name: &str) -> Option<VarId> {
        let Some(&ScopeEntry::Variable(variable)) = self.find(name) else {
            self.tree.undeclared.insert(name.to_owned());
            return None;
        };
        self.tree[variable].is_used = true;
        Some(variable)
    }

    fn is_at_end(&self) -> bool {
        self.at + 1 == self.words.len() || self.has_fatal_problem()
    }

    fn peek(&self) -> &'a str {
        self.ahead(0)
    }

    fn ahead(&self, count: usize) -> &'a str {
        self.words.get(self.at + count).map_or("", |word| &word.text)
    }

    /// The span of the next token.
    fn span(&self) -> Span {
        self.words[self.at].span
    }

    fn last(&self) -> &'a Word<'a> {
        &self.words[self.at.saturating_sub(1)]
    }

    /// The span from `start` to the last token that was consumed.
    fn since(&self, start: Span) -> Span {
        start.to(self.last().span)
    }

    fn advance(&mut self) -> &'a str {
        let text = self.peek();
        self.at = (self.at + 1).min(self.words.len() - 1);
        text
    }

    fn accept(&mut self, text: &str) -> bool {
        let is_next = self.peek() == text;
        self.at += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.accept(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    fn expect_name(&mut self) -> Parsed<(&'a str, Span)> {
        let span = self.span();
        if token::is_name(self.peek()) { Ok((self.advance(), span)) } else { Err(self.unexpected("a name")) }
    }

    fn unexpected(&self, wanted: &str) -> Problem {
        let found = if self.peek().is_empty() {
            "the end of the file".to_owned()
        } else {
            format!("`{}`", self.peek())
        };
        Problem::new(self.span(), format!("expected {wanted}, but found {found}")).because(Failure::Syntax)
    }
}
