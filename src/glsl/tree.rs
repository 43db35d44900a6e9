//! The syntax tree of one shader stage. Every name is resolved, and every node has a type and a span.
//!
//! The nodes are stored in lists and refer to each other by index, so that one can be replaced to try an edit
//! and then restored.

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut, Range};

use super::op::Op;
use super::types::{Interpolation, Type};

/// A place in the text that the driver gets: an index into its lines, and a byte of that line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Position {
    pub line: usize,
    pub column: usize,
}

/// A range of that text. The expansion of a macro has the span of the macro's use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub start: Position,
    pub end: Position,
}

impl Span {
    /// The smallest span that contains both.
    pub fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// The empty span just before it.
    pub fn at_start(self) -> Self {
        Self { end: self.start, ..self }
    }

    /// The empty span just after it.
    pub fn at_end(self) -> Self {
        Self { start: self.end, ..self }
    }

    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// The span's last character, such as a function's closing brace.
    pub fn last_letter(self) -> Self {
        Self { start: Position { column: self.end.column.saturating_sub(1), ..self.end }, ..self }
    }
}

/// Why part of a shader could not be parsed.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub span: Span,
    pub message: String,
    /// Whether the shader is so far over a limit that it must not be passed to the driver either.
    pub is_fatal: bool,
    pub failure: Failure,
}

/// What the parser was doing when it met a [`Problem`].
#[derive(Clone, Debug)]
pub(crate) enum Failure {
    /// The next token does not fit the grammar.
    Syntax,
    Undeclared,
    /// An operator, a function or a constructor, as it is spelt, does not take these operands.
    Operation(String, Vec<ExprId>),
    /// The value has no member or components of this name.
    Member(ExprId, String),
    /// The value is not of the type that is needed.
    Conversion(ExprId, Type),
    Other,
}

impl Problem {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), is_fatal: false, failure: Failure::Other }
    }

    pub fn because(self, failure: Failure) -> Self {
        Self { failure, ..self }
    }

    pub fn fatal(span: Span, message: impl Into<String>) -> Self {
        Self { is_fatal: true, ..Self::new(span, message) }
    }
}

macro_rules! ids {
    ($($id:ident => $list:ident: $node:ty),+) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $id(pub usize);

        impl Index<$id> for Tree {
            type Output = $node;

            fn index(&self, id: $id) -> &$node {
                &self.$list[id.0]
            }
        }

        impl IndexMut<$id> for Tree {
            fn index_mut(&mut self, id: $id) -> &mut $node {
                &mut self.$list[id.0]
            }
        }
    )+};
}
ids!(
    ExprId => expressions: Expr,
    StmtId => statements: Stmt,
    VarId => variables: Variable,
    FnId => functions: Function,
    LoopId => loops: Loop
);

#[derive(Clone, Debug, Default)]
pub(crate) struct Tree {
    /// In source order, with operands before the expressions that use them.
    pub expressions: Vec<Expr>,
    pub statements: Vec<Stmt>,
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub loops: Vec<Loop>,
    /// The declarations outside functions.
    pub globals: Vec<StmtId>,
    /// The total number of components in all the variables.
    pub size: usize,
    /// The words of `layout(...) in;`.
    pub input_layout: Vec<String>,
    /// The names that are used and not declared.
    pub undeclared: BTreeSet<String>,
    /// The first thing that could not be parsed. The tree then lacks that part, and cannot be run.
    pub problem: Option<Problem>,
    /// The first few such things, in order.
    pub problems: Vec<Problem>,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
    /// 1 if it has no operands.
    pub depth: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ExprKind {
    /// A number or a boolean.
    Literal(f64),
    Variable(VarId),
    /// Holds the indices of the selected components. The type says how many of them are used.
    Swizzle(ExprId, [usize; 4]),
    /// Holds the member's offset.
    Member(ExprId, usize),
    Index(ExprId, ExprId),
    Op(Op, Vec<ExprId>),
    /// A constructor, or an implicit conversion.
    Construct(Vec<ExprId>),
    Call(FnId, Vec<ExprId>),
    /// `=`, or with an operator `+=`, `++` and the like. `gives_old` is for `i++`.
    Assign {
        target: ExprId,
        op: Option<Op>,
        value: ExprId,
        gives_old: bool,
    },
    /// `a ? b : c`. `a && b` is `a ? b : false`, and `a || b` is `a ? true : b`.
    Choose([ExprId; 3]),
    /// `a, b`
    Sequence([ExprId; 2]),
}

impl ExprKind {
    pub fn operands(&self) -> Vec<ExprId> {
        match self {
            Self::Literal(_) | Self::Variable(_) => Vec::new(),
            Self::Swizzle(base, _) | Self::Member(base, _) => vec![*base],
            Self::Index(a, b) | Self::Assign { target: a, value: b, .. } => vec![*a, *b],
            Self::Op(_, operands) | Self::Construct(operands) | Self::Call(_, operands) => operands.clone(),
            Self::Choose(operands) => operands.to_vec(),
            Self::Sequence(operands) => operands.to_vec(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum StmtKind {
    Expr(ExprId),
    Declare(VarId, Option<ExprId>),
    /// Statements in braces.
    Block(Vec<StmtId>),
    /// The variables of one declaration, or a `for` loop's initialisation and then the loop.
    List(Vec<StmtId>),
    If {
        condition: ExprId,
        then: StmtId,
        otherwise: Option<StmtId>,
    },
    Loop {
        id: LoopId,
        condition: Option<ExprId>,
        step: Option<ExprId>,
        body: StmtId,
        tests_first: bool,
    },
    Switch(ExprId, Vec<StmtId>),
    /// `None` is `default`.
    Case(Option<f64>),
    Break,
    Continue,
    Discard,
    Return(Option<ExprId>),
}

impl StmtKind {
    /// The statements that are directly inside it.
    pub fn inner(&self) -> Vec<StmtId> {
        match self {
            Self::Block(list) | Self::List(list) | Self::Switch(_, list) => list.clone(),
            Self::If { then, otherwise, .. } => [*then].into_iter().chain(*otherwise).collect(),
            Self::Loop { body, .. } => vec![*body],
            _ => Vec::new(),
        }
    }

    /// Its own expressions, without those of the statements inside it.
    pub fn expressions(&self) -> Vec<ExprId> {
        match self {
            Self::Expr(value) | Self::If { condition: value, .. } | Self::Switch(value, _) => vec![*value],
            Self::Declare(_, value) | Self::Return(value) => Vec::from_iter(*value),
            Self::Loop { condition, step, .. } => condition.iter().chain(step).copied().collect(),
            _ => Vec::new(),
        }
    }
}

/// Where a variable's value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    In,
    Out,
    Uniform,
    Const,
    Plain,
    Parameter { is_copied_in: bool, is_copied_out: bool },
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    /// The name as the driver sees it. See [`student_name`](super::student_name).
    pub name: String,
    pub ty: Type,
    pub storage: Storage,
    /// Where its components begin in the storage for all variables. GLSL has no recursion, so one location
    /// serves every call.
    pub offset: usize,
    pub span: Span,
    /// The indices of the expressions in which it is in scope.
    pub scope: Range<usize>,
    /// From `layout(location = N)`.
    pub location: Option<u32>,
    pub interpolation: Interpolation,
    /// The interface block that it is, or is a member of.
    pub block: Option<String>,
    /// A constant's or a uniform's initialiser.
    pub initial: Option<ExprId>,
    pub is_used: bool,
    /// Whether anything but its initialiser assigns to it.
    pub is_assigned: bool,
}

impl Variable {
    pub fn is_built_in(&self) -> bool {
        self.name.starts_with("gl_")
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub name: String,
    /// The span of its name.
    pub span: Span,
    pub parameters: Vec<VarId>,
    /// The variable that holds its return value.
    pub result: VarId,
    /// `None` while there is only a prototype.
    pub body: Option<StmtId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Loop {
    /// The span of its header, such as `while (t < 1.0)`.
    pub span: Span,
    /// Where a statement can be put before its body. In a macro, that is in the `#define`.
    pub before_body: Position,
    /// The maximum number of iterations, if the source proves one.
    pub most_iterations: Option<f64>,
    /// For a `for` loop: its initialisation, and the loop itself.
    pub counted: Option<[StmtId; 2]>,
}

impl Tree {
    pub fn main(&self) -> Option<&Function> {
        self.functions.iter().find(|function| function.name == "main" && function.body.is_some())
    }

    /// The variables with this storage, in the order of the text.
    pub fn stored(&self, storage: Storage) -> impl Iterator<Item = &Variable> {
        self.variables.iter().filter(move |variable| variable.storage == storage)
    }

    pub fn built_in(&self, name: &str) -> Option<&Variable> {
        self.variables.iter().find(|variable| variable.name == name)
    }

    /// The literals in the source.
    #[cfg(feature = "cli")]
    pub fn numbers(&self) -> impl Iterator<Item = f64> {
        self.expressions.iter().filter_map(|expression| {
            if let ExprKind::Literal(number) = expression.kind { Some(number) } else { None }
        })
    }

    /// The variable that an expression such as `lights[i].color.r` is a part of.
    pub fn root(&self, mut id: ExprId) -> Option<VarId> {
        loop {
            match self[id].kind {
                ExprKind::Variable(variable) => return Some(variable),
                ExprKind::Swizzle(base, _) | ExprKind::Member(base, _) | ExprKind::Index(base, _) => {
                    id = base
                }
                _ => return None,
            }
        }
    }

    /// An expression and all its subexpressions, outermost first.
    pub fn within(&self, id: ExprId) -> Vec<ExprId> {
        let (mut found, mut pending) = (Vec::new(), vec![id]);
        while let Some(next) = pending.pop() {
            found.push(next);
            pending.extend(self[next].kind.operands().into_iter().rev());
        }
        found
    }

    /// A statement and all the statements in it, in the order of the text.
    pub fn statements_within(&self, id: StmtId) -> Vec<StmtId> {
        let (mut found, mut pending) = (Vec::new(), vec![id]);
        while let Some(next) = pending.pop() {
            found.push(next);
            pending.extend(self[next].kind.inner().into_iter().rev());
        }
        found
    }

    /// What an expression assigns to, directly or through `out` arguments. Its operands do not count.
    pub fn targets(&self, id: ExprId) -> Vec<ExprId> {
        match &self[id].kind {
            ExprKind::Assign { target, .. } => vec![*target],
            ExprKind::Call(function, arguments) => {
                let is_out = |parameter: &VarId| {
                    matches!(self[*parameter].storage, Storage::Parameter { is_copied_out: true, .. })
                };
                let pairs = self[*function].parameters.iter().zip(arguments);
                pairs.filter(|(parameter, _)| is_out(parameter)).map(|(_, argument)| *argument).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The variables that a statement's own expressions assign to, once for each assignment.
    pub fn assigned_by(&self, id: StmtId) -> Vec<VarId> {
        let expressions = self[id].kind.expressions().into_iter().flat_map(|top| self.within(top));
        expressions.flat_map(|inner| self.targets(inner)).filter_map(|target| self.root(target)).collect()
    }
}
