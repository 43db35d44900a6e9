//! Builds expressions and checks their types. Both the parser and the code that edits a tree use these
//! functions.

use std::ops::Range;

use super::op::Op;
use super::tree::{Expr, ExprId, ExprKind, Span, Stmt, StmtId, StmtKind, Storage, Tree, VarId, Variable};
use super::types::{Interpolation, Scalar, Type};

impl Tree {
    pub fn add(&mut self, kind: ExprKind, ty: Type, span: Span) -> ExprId {
        let depth = 1 + kind.operands().into_iter().map(|operand| self[operand].depth).max().unwrap_or(0);
        self.expressions.push(Expr { kind, ty, span, depth });
        ExprId(self.expressions.len() - 1)
    }

    pub fn add_statement(&mut self, kind: StmtKind, span: Span) -> StmtId {
        self.statements.push(Stmt { kind, span });
        StmtId(self.statements.len() - 1)
    }

    /// Adds a variable that is in scope from here on.
    pub fn add_variable(&mut self, name: &str, ty: Type, storage: Storage, span: Span) -> VarId {
        let (offset, scope) = (self.size, Range { start: self.expressions.len(), end: usize::MAX });
        self.size = self.size.saturating_add(ty.size());
        self.variables.push(Variable {
            name: name.to_owned(),
            ty,
            storage,
            offset,
            span,
            scope,
            location: None,
            interpolation: Interpolation::Smooth,
            block: None,
            initial: None,
            is_used: false,
            is_assigned: false,
        });
        VarId(self.variables.len() - 1)
    }

    /// Replaces an expression with the result of `change`, which is given a copy to build on. Returns the old
    /// expression, or `None` if `change` returns nothing or a value of another type.
    pub fn replace(
        &mut self,
        id: ExprId,
        change: impl FnOnce(&mut Self, ExprId) -> Option<ExprId>,
    ) -> Option<Expr> {
        let old = self[id].clone();
        self.expressions.push(old.clone());
        let new = change(self, ExprId(self.expressions.len() - 1))?;
        let new = self.convert(new, &old.ty)?;
        self[id] = self[new].clone();
        Some(old)
    }

    pub fn literal(&mut self, scalar: Scalar, number: f64, span: Span) -> ExprId {
        self.add(ExprKind::Literal(number), Type::Vector(scalar, 1), span)
    }

    pub fn read(&mut self, variable: VarId, span: Span) -> ExprId {
        self.add(ExprKind::Variable(variable), self[variable].ty.clone(), span)
    }

    /// Converts `value` to `wanted`, if GLSL does that implicitly.
    pub fn convert(&mut self, value: ExprId, wanted: &Type) -> Option<ExprId> {
        let Expr { kind, ty, span, .. } = &self[value];
        match kind {
            _ if ty == wanted => Some(value),
            _ if !ty.converts_to(wanted) => None,
            ExprKind::Literal(number) => Some(self.literal(Scalar::Float, *number, *span)),
            _ => Some(self.add(ExprKind::Construct(vec![value]), wanted.clone(), *span)),
        }
    }

    pub fn apply(&mut self, op: Op, operands: &[ExprId], span: Span) -> Option<ExprId> {
        let (ty, made_of) = op.result(&operands.iter().map(|&id| &self[id].ty).collect::<Vec<_>>())?;
        let mut converted = Vec::new();
        for &operand in operands {
            let wanted = made_of.map_or(self[operand].ty.clone(), |scalar| self[operand].ty.made_of(scalar));
            converted.push(self.convert(operand, &wanted)?);
        }
        Some(self.add(ExprKind::Op(op, converted), ty, span))
    }

    /// `ty(arguments)`
    pub fn construct(&mut self, ty: Type, arguments: &[ExprId], span: Span) -> Option<ExprId> {
        let wanted: Vec<Type> = match &ty {
            Type::Struct(layout) => layout.members.iter().map(|member| member.ty.clone()).collect(),
            Type::Array(element, length) => vec![Type::clone(element); *length],
            Type::Vector(..) | Type::Matrix { .. } => {
                let given: Vec<Type> = arguments.iter().map(|&id| self[id].ty.clone()).collect();
                let is_enough = match &given[..] {
                    [one] if one.size() == 1 || one.is_matrix() && ty.is_matrix() => true,
                    _ => given.iter().map(Type::size).fold(0, usize::saturating_add) >= ty.size(),
                };
                (is_enough && given.iter().all(|ty| ty.scalar().is_some())).then_some(given)?
            }
            Type::Void | Type::Sampler(_) => return None,
        };
        let converted = self.convert_all(arguments, &wanted)?;
        Some(self.add(ExprKind::Construct(converted), ty, span))
    }

    fn convert_all(&mut self, values: &[ExprId], wanted: &[Type]) -> Option<Vec<ExprId>> {
        let converted = values.iter().zip(wanted).map(|(&value, ty)| self.convert(value, ty));
        (values.len() == wanted.len()).then(|| converted.collect())?
    }

    /// `base.name`: a struct's member, or a vector's components.
    pub fn member(&mut self, base: ExprId, name: &str, span: Span) -> Option<ExprId> {
        match self[base].ty.clone() {
            Type::Struct(layout) => {
                let member = layout.members.iter().find(|member| member.name == name)?;
                Some(self.add(ExprKind::Member(base, member.offset), member.ty.clone(), span))
            }
            Type::Vector(scalar, components) if (1..=4).contains(&name.len()) => {
                let mut picks = [0; 4];
                for (pick, letter) in picks.iter_mut().zip(name.chars()) {
                    *pick = "xyzwrgbastpq".find(letter).map(|at| at % 4).filter(|&at| at < components)?;
                }
                Some(self.add(ExprKind::Swizzle(base, picks), Type::Vector(scalar, name.len()), span))
            }
            _ => None,
        }
    }

    /// `base[index]`
    pub fn element(&mut self, base: ExprId, index: ExprId, span: Span) -> Option<ExprId> {
        let (ty, _) = self[base].ty.element()?;
        matches!(self[index].ty, Type::Vector(Scalar::Int | Scalar::Uint, 1))
            .then(|| self.add(ExprKind::Index(base, index), ty, span))
    }

    /// `target = value`, or `target op= value`.
    pub fn assign(&mut self, target: ExprId, op: Option<Op>, value: ExprId, span: Span) -> Option<ExprId> {
        let (variable, ty) = (self.root(target)?, self[target].ty.clone());
        let wanted = match op {
            None => ty.clone(),
            Some(op) => {
                let (_, made_of) = op.result(&[&ty, &self[value].ty]).filter(|(result, _)| *result == ty)?;
                made_of.map_or(self[value].ty.clone(), |scalar| self[value].ty.made_of(scalar))
            }
        };
        let value = self.convert(value, &wanted)?;
        self[variable].is_assigned = true;
        Some(self.add(ExprKind::Assign { target, op, value, gives_old: false }, ty, span))
    }

    /// `condition ? yes : no`
    pub fn choose(&mut self, condition: ExprId, yes: ExprId, no: ExprId, span: Span) -> Option<ExprId> {
        let ty = self[if self[yes].ty.converts_to(&self[no].ty) { no } else { yes }].ty.clone();
        let operands =
            [self.convert(condition, &Type::BOOL)?, self.convert(yes, &ty)?, self.convert(no, &ty)?];
        Some(self.add(ExprKind::Choose(operands), ty, span))
    }

    /// The value of a scalar expression that is made of constants.
    pub fn constant(&self, id: ExprId) -> Option<f64> {
        self.known_value(id, &|_| None)
    }

    /// The same, if it is computed from constants and `known` uniforms.
    pub(super) fn known_value(&self, id: ExprId, known: super::loops::KnownUniforms<'_>) -> Option<f64> {
        let scalar = if let Type::Vector(scalar, 1) = self[id].ty { scalar } else { return None };
        let number = match &self[id].kind {
            ExprKind::Literal(number) => *number,
            // The parser has already reduced a constant's initialiser, if it could.
            ExprKind::Variable(variable) if self[*variable].storage == Storage::Const => {
                let ExprKind::Literal(number) = self[self[*variable].initial?].kind else { return None };
                number
            }
            ExprKind::Variable(variable) if self[*variable].storage == Storage::Uniform => {
                known(self[*variable].offset)?
            }
            ExprKind::Member(base, offset) => match self[*base].kind {
                ExprKind::Variable(base) if self[base].storage == Storage::Uniform => {
                    known(self[base].offset + offset)?
                }
                _ => return None,
            },
            ExprKind::Construct(arguments) => self.known_value(arguments[0], known)?,
            ExprKind::Choose([condition, yes, no]) => {
                self.known_value(if self.known_value(*condition, known)? != 0.0 { *yes } else { *no }, known)?
            }
            ExprKind::Op(op, operands) => {
                let numbers: Vec<f64> =
                    operands.iter().map(|&id| self.known_value(id, known)).collect::<Option<_>>()?;
                op.fold(&numbers, scalar.is_integer())?
            }
            _ => return None,
        };
        Some(scalar.load(scalar.store(number)))
    }
}
