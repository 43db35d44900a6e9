//! Statements.

use super::{Parsed, Parser};
use crate::glsl::tree::{ExprId, Loop, LoopId, Problem, Span, StmtId, StmtKind};
use crate::glsl::types::Type;

impl Parser<'_> {
    /// Parses a statement with `read`. If that fails, an empty statement replaces it.
    pub(super) fn statement_or_skip(&mut self, read: fn(&mut Self) -> Parsed<StmtKind>) -> StmtId {
        let (at, start) = (self.at, self.span());
        let kind = self.nested(read).unwrap_or_else(|problem| {
            self.note(problem);
            if self.at == at && self.peek() != "{" {
                self.advance();
            }
            self.skip_to(&[";", "{"]);
            // A block that follows may still parse, and may contain loops.
            if self.peek() == "{" && self.nesting < crate::limits::NESTING / 2 {
                return self.nested(Self::block).unwrap_or(StmtKind::List(Vec::new()));
            }
            if self.accept("{") {
                self.skip_to(&[]);
                self.accept("}");
            }
            self.accept(";");
            StmtKind::List(Vec::new())
        });
        self.tree.add_statement(kind, self.since(start))
    }

    /// Parses a statement in a scope of its own.
    fn body(&mut self) -> StmtId {
        self.scoped(|parser| parser.statement_or_skip(Self::statement))
    }

    pub(super) fn block(&mut self) -> Parsed<StmtKind> {
        self.expect("{")?;
        self.scoped(|parser| {
            let mut statements = Vec::new();
            while parser.peek() != "}" && !parser.is_at_end() {
                statements.push(parser.statement_or_skip(Self::statement));
            }
            parser.expect("}").map(|()| StmtKind::Block(statements))
        })
    }

    fn statement(&mut self) -> Parsed<StmtKind> {
        let start = self.span();
        match self.peek() {
            "{" => self.block(),
            "if" => self.branch(),
            "for" => self.scoped(|parser| parser.for_loop(start)),
            "while" => self.scoped(|parser| parser.while_loop(start)),
            "do" => self.do_loop(start),
            "switch" => self.switch(),
            "case" | "default" => self.case(),
            _ if self.is_at_declaration() => self.declaration(),
            _ => self.simple(),
        }
    }

    /// A statement that contains no other, and ends in `;`.
    fn simple(&mut self) -> Parsed<StmtKind> {
        let kind = if self.accept("break") {
            StmtKind::Break
        } else if self.accept("continue") {
            StmtKind::Continue
        } else if self.accept("discard") {
            StmtKind::Discard
        } else if self.accept("return") {
            let ty =
                self.function.map_or(Type::Void, |function| self.tree[self.tree[function].result].ty.clone());
            StmtKind::Return(self.optional(";", Some(&ty)))
        } else {
            self.optional(";", None).map_or(StmtKind::List(Vec::new()), StmtKind::Expr)
        };
        self.expect(";").map(|()| kind)
    }

    /// An expression, unless `end` is the next token.
    fn optional(&mut self, end: &str, wanted: Option<&Type>) -> Option<ExprId> {
        (self.peek() != end).then(|| self.expression_or_skip(&[end], wanted))
    }

    /// A keyword, and the expression in parentheses after it.
    fn head(&mut self, keyword: &str, wanted: Option<&Type>) -> Parsed<ExprId> {
        self.expect(keyword)?;
        self.expect("(")?;
        let value = self.expression_or_skip(&[")"], wanted);
        self.expect(")").map(|()| value)
    }

    fn branch(&mut self) -> Parsed<StmtKind> {
        let condition = self.head("if", Some(&Type::BOOL))?;
        let then = self.body();
        Ok(StmtKind::If { condition, then, otherwise: self.accept("else").then(|| self.body()) })
    }

    /// Records a loop whose body comes next.
    fn begin_loop(&mut self, start: Span) -> LoopId {
        let (span, before_body) = (self.since(start), self.last().written_end);
        self.tree.loops.push(Loop { span, before_body, most_iterations: None, counted: None });
        LoopId(self.tree.loops.len() - 1)
    }

    /// The condition of a `for` or a `while`. It may declare a variable: `while (bool more = next())`.
    fn loop_condition(&mut self, end: &str) -> Option<ExprId> {
        if self.peek() == "bool" && self.ahead(2) == "=" {
            self.advance();
            self.declare(self.peek(), Type::BOOL, crate::glsl::Storage::Plain, self.span());
        }
        self.optional(end, Some(&Type::BOOL))
    }

    fn for_loop(&mut self, start: Span) -> Parsed<StmtKind> {
        self.advance();
        self.expect("(")?;
        let first = self.statement_or_skip(Self::statement);
        let condition = self.loop_condition(";");
        self.expect(";")?;
        let step = self.optional(")", None);
        self.expect(")")?;
        let id = self.begin_loop(start);
        let kind = StmtKind::Loop { id, condition, step, body: self.body(), tests_first: true };
        let repeated = self.tree.add_statement(kind, self.since(start));
        self.tree[id].counted = Some([first, repeated]);
        self.tree[id].most_iterations = self.tree.counted_iterations([first, repeated], &|_| None);
        Ok(StmtKind::List(vec![first, repeated]))
    }

    fn while_loop(&mut self, start: Span) -> Parsed<StmtKind> {
        self.advance();
        self.expect("(")?;
        let condition = self.loop_condition(")");
        self.expect(")")?;
        let id = self.begin_loop(start);
        Ok(StmtKind::Loop { id, condition, step: None, body: self.body(), tests_first: true })
    }

    fn do_loop(&mut self, start: Span) -> Parsed<StmtKind> {
        self.advance();
        let id = self.begin_loop(start);
        let body = self.body();
        let condition = self.head("while", Some(&Type::BOOL))?;
        self.expect(";")?;
        // `do { ... } while (false)` runs once. It is the usual way to make a macro one statement.
        self.tree[id].most_iterations =
            self.tree.constant(condition).filter(|&holds| holds == 0.0).map(|_| 1.0);
        Ok(StmtKind::Loop { id, condition: Some(condition), step: None, body, tests_first: false })
    }

    fn switch(&mut self) -> Parsed<StmtKind> {
        let selector = self.head("switch", None)?;
        if !matches!(self.tree[selector].ty, Type::Vector(scalar, 1) if scalar.is_integer()) {
            return Err(Problem::new(self.tree[selector].span, "a `switch` needs an integer"));
        }
        Ok(StmtKind::Switch(selector, self.block()?.inner()))
    }

    fn case(&mut self) -> Parsed<StmtKind> {
        let label = if self.advance() == "case" { Some(self.constant()?) } else { None };
        self.expect(":").map(|()| StmtKind::Case(label))
    }

    pub(super) fn constant(&mut self) -> Parsed<f64> {
        let value = self.assignment()?;
        let unknown = || Problem::new(self.tree[value].span, "this constant cannot be evaluated");
        self.tree.constant(value).ok_or_else(unknown)
    }
}
