//! Expressions, from the comma operator down to names and literals.

use super::{Parsed, Parser};
use crate::glsl::op::{self, Op};
use crate::glsl::token;
use crate::glsl::tree::{ExprId, ExprKind, Failure, FnId, Problem, Span, Storage};
use crate::glsl::types::{Scalar, Type};
use crate::limits;

impl Parser<'_> {
    /// Parses an expression that ends before one of `ends`, and converts it to `wanted` if that is given. If
    /// it cannot be parsed, a zero replaces it.
    pub(super) fn expression_or_skip(&mut self, ends: &[&str], wanted: Option<&Type>) -> ExprId {
        let (at, start) = (self.at, self.span());
        let read = if ends.contains(&",") { self.assignment() } else { self.expression() };
        let converted = read.and_then(|value| {
            let Some(wanted) = wanted else { return Ok(value) };
            self.tree.convert(value, wanted).ok_or_else(|| {
                // The expression may only seem to be of that type, because a stray token has cut it short.
                if !ends.contains(&self.peek()) {
                    return self.unexpected(&format!("`{}`", ends[ends.len() - 1]));
                }
                let message = format!("this expression is {}, but {wanted} is needed", self.tree[value].ty);
                Problem::new(self.since(start), message).because(Failure::Conversion(value, wanted.clone()))
            })
        });
        converted.unwrap_or_else(|problem| {
            self.note(problem);
            self.at = at;
            self.skip_to(ends);
            self.tree.literal(Scalar::Int, 0.0, start)
        })
    }

    /// Parses GLSL 420's `{a, b}`, which means the constructor of `ty`, or else an ordinary expression.
    pub(super) fn initialiser_list(&mut self, ty: &Type) -> Parsed<ExprId> {
        let (start, mut parts) = (self.span(), Vec::new());
        if !self.accept("{") {
            return self.assignment();
        }
        while parts.is_empty() || self.accept(",") && self.peek() != "}" {
            let part = match ty {
                Type::Struct(layout) => layout.members.get(parts.len()).map(|member| member.ty.clone()),
                _ => ty.element().map(|(element, _)| element),
            };
            let part = part.ok_or_else(|| self.unexpected("`}`"))?;
            parts.push(self.nested(|parser| parser.initialiser_list(&part))?);
        }
        self.expect("}")?;
        let ty = if let Type::Array(element, 0) = ty {
            Type::Array(element.clone(), parts.len())
        } else {
            ty.clone()
        };
        let span = self.since(start);
        let made = self.tree.construct(ty, &parts, span);
        self.checked(made, "{}", &parts, span)
    }

    /// Returns the node that was just built for `what`, or an error that says why it could not be built.
    fn checked(&self, made: Option<ExprId>, what: &str, operands: &[ExprId], span: Span) -> Parsed<ExprId> {
        match made {
            Some(id) if self.tree[id].depth > limits::NESTING => Err(self.too_deep()),
            Some(id) => Ok(id),
            None => {
                let types: Vec<String> =
                    operands.iter().take(8).map(|&id| self.tree[id].ty.to_string()).collect();
                let problem =
                    Problem::new(span, format!("GLSL 3.30 has no `{what}` for ({})", types.join(", ")));
                Err(problem.because(Failure::Operation(what.to_owned(), operands.to_vec())))
            }
        }
    }

    fn expression(&mut self) -> Parsed<ExprId> {
        let start = self.span();
        let mut first = self.assignment()?;
        while self.accept(",") {
            let (second, span) = (self.assignment()?, self.since(start));
            let made = self.tree.add(ExprKind::Sequence([first, second]), self.tree[second].ty.clone(), span);
            first = self.checked(Some(made), ",", &[], span)?;
        }
        Ok(first)
    }

    pub(super) fn assignment(&mut self) -> Parsed<ExprId> {
        let start = self.span();
        let left = self.binary(0)?;
        if self.accept("?") {
            let yes = self.nested(Self::expression)?;
            self.expect(":")?;
            let (no, span) = (self.nested(Self::assignment)?, self.since(start));
            let made = self.tree.choose(left, yes, no, span);
            return self.checked(made, "?:", &[left, yes, no], span);
        }
        let Some(sign) = self.peek().strip_suffix('=') else { return Ok(left) };
        let (text, op) = (self.advance(), op::infix(sign).and_then(|(_, op)| op));
        let (value, span) = (self.nested(Self::assignment)?, self.since(start));
        let made = self.tree.assign(left, op, value, span);
        self.checked(made, text, &[left, value], span)
    }

    /// Parses operands for as long as the operators between them have a precedence above `precedence`.
    fn binary(&mut self, precedence: u8) -> Parsed<ExprId> {
        let start = self.span();
        let mut left = self.unary()?;
        while let Some((tighter, op)) = op::infix(self.peek()).filter(|&(own, _)| own > precedence) {
            let text = self.advance();
            let (right, span) = (self.nested(|parser| parser.binary(tighter))?, self.since(start));
            let made = match op {
                Some(op) => self.tree.apply(op, &[left, right], span),
                None => {
                    let skipped = self.tree.literal(Scalar::Bool, f64::from(text == "||"), span);
                    let [yes, no] = if text == "||" { [skipped, right] } else { [right, skipped] };
                    self.tree.choose(left, yes, no, span)
                }
            };
            left = self.checked(made, text, &[left, right], span)?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Parsed<ExprId> {
        let (start, text) = (self.span(), self.peek());
        if !matches!(text, "+" | "-" | "!" | "~" | "++" | "--") {
            return self.postfix();
        }
        self.advance();
        let (operand, span) = (self.nested(Self::unary)?, self.since(start));
        let made = match op::prefix(text) {
            Some(op) => self.tree.apply(op, &[operand], span),
            None if text == "+" => Some(operand),
            None => self.count(operand, text, false, span),
        };
        self.checked(made, text, &[operand], span)
    }

    /// `++` or `--`
    fn count(&mut self, target: ExprId, sign: &str, is_postfix: bool, span: Span) -> Option<ExprId> {
        let one = self.tree.literal(self.tree[target].ty.scalar()?, 1.0, span);
        let made =
            self.tree.assign(target, Some(if sign == "++" { Op::Add } else { Op::Subtract }), one, span)?;
        if let ExprKind::Assign { gives_old, .. } = &mut self.tree[made].kind {
            *gives_old = is_postfix;
        }
        Some(made)
    }

    fn postfix(&mut self) -> Parsed<ExprId> {
        let start = self.span();
        let mut base = self.primary()?;
        while matches!(self.peek(), "[" | "." | "++" | "--") {
            let mut what = self.advance();
            let made = match what {
                "[" => {
                    let index = self.nested(Self::expression)?;
                    self.expect("]")?;
                    self.tree.element(base, index, self.since(start))
                }
                "." => {
                    what = self.expect_name()?.0;
                    if what == "length" && self.accept("(") {
                        self.expect(")")?;
                        let (element, span) = (self.tree[base].ty.element(), self.since(start));
                        element.map(|(_, length)| self.tree.literal(Scalar::Int, length as f64, span))
                    } else {
                        let member = self.tree.member(base, what, self.since(start));
                        let missing = || {
                            Problem::new(
                                self.last().span,
                                format!("a `{}` has no `{what}`", self.tree[base].ty),
                            )
                        };
                        Some(
                            member
                                .ok_or_else(|| missing().because(Failure::Member(base, what.to_owned())))?,
                        )
                    }
                }
                _ => self.count(base, what, true, self.since(start)),
            };
            base = self.checked(made, what, &[base], self.since(start))?;
        }
        Ok(base)
    }

    fn primary(&mut self) -> Parsed<ExprId> {
        let (start, text) = (self.span(), self.peek());
        if self.accept("(") {
            let inner = self.nested(Self::expression)?;
            return self.expect(")").map(|()| inner);
        }
        if let Some((scalar, number)) = token::number(text).or_else(|| Self::constant_named(text)) {
            self.advance();
            return Ok(self.tree.literal(scalar, number, start));
        }
        if !token::is_name(text) {
            return Err(self.unexpected("a value"));
        }
        self.advance();
        if let Some(ty) = self.type_named(text) {
            let ty = self.nested(|parser| parser.brackets(ty))?;
            let (arguments, span) = (self.nested(Self::arguments)?, self.since(start));
            let ty =
                if let Type::Array(element, 0) = ty { Type::Array(element, arguments.len()) } else { ty };
            let made = self.tree.construct(ty, &arguments, span).filter(|_| !arguments.is_empty());
            return self.checked(made, text, &arguments, span);
        }
        if self.peek() == "(" {
            let (arguments, span) = (self.nested(Self::arguments)?, self.since(start));
            let made = self.call(text, &arguments, span);
            return self.checked(made, text, &arguments, span);
        }
        let undeclared =
            || Problem::new(start, format!("`{text}` is not declared")).because(Failure::Undeclared);
        let variable = self.mention(text).ok_or_else(undeclared)?;
        Ok(self.tree.read(variable, start))
    }

    fn arguments(&mut self) -> Parsed<Vec<ExprId>> {
        self.expect("(")?;
        self.accept("void");
        let mut arguments = Vec::new();
        while !self.accept(")") {
            if !arguments.is_empty() {
                self.expect(",")?;
            }
            arguments.push(self.assignment()?);
        }
        Ok(arguments)
    }

    /// A call of the shader's own function, or else of a built-in one.
    fn call(&mut self, name: &str, arguments: &[ExprId], span: Span) -> Option<ExprId> {
        let own = self.overloads.get(name).into_iter().flatten();
        let best = own.filter_map(|&function| Some((self.conversions(function, arguments)?, function))).min();
        let Some((_, function)) = best else {
            if let ("modf", &[value, whole]) = (name, arguments) {
                return self.modf(value, whole, span);
            }
            return self.tree.apply(Op::function(name, arguments.len())?, arguments, span);
        };
        let (mut converted, mut copies) = (Vec::new(), Vec::new());
        for (parameter, &argument) in self.tree[function].parameters.clone().into_iter().zip(arguments) {
            if let Storage::Parameter { is_copied_out: true, .. } = self.tree[parameter].storage {
                let variable = self.tree.root(argument)?;
                self.tree[variable].is_assigned = true;
                // An `out int` is converted on its way to a `float`.
                let own = self.tree[parameter].ty.clone();
                let passed = if own == self.tree[argument].ty { argument } else { self.temporary(own, span) };
                if passed != argument {
                    copies.push(self.tree.assign(argument, None, passed, span)?);
                }
                converted.push(passed);
            } else {
                converted.push(self.tree.convert(argument, &self.tree[parameter].ty.clone())?);
            }
        }
        let ty = self.tree[self.tree[function].result].ty.clone();
        let mut call = self.tree.add(ExprKind::Call(function, converted), ty.clone(), span);
        if !copies.is_empty() && ty != Type::Void {
            let result = self.temporary(ty.clone(), span);
            call = self.tree.assign(result, None, call, span)?;
            copies.push(result);
        }
        let then = |first, second: ExprId| {
            let ty = self.tree[second].ty.clone();
            self.tree.add(ExprKind::Sequence([first, second]), ty, span)
        };
        Some(copies.into_iter().fold(call, then))
    }

    /// A read of a new variable that the source does not have.
    fn temporary(&mut self, ty: Type, span: Span) -> ExprId {
        let variable = self.tree.add_variable("gl_temporary", ty, Storage::Plain, span);
        self.tree.read(variable, span)
    }

    /// The one built-in function with an `out` parameter, as `(x = value) - (whole = trunc(x))`.
    fn modf(&mut self, value: ExprId, whole: ExprId, span: Span) -> Option<ExprId> {
        let x = self.temporary(self.tree[whole].ty.clone(), span);
        let kept = self.tree.assign(x, None, value, span)?;
        let truncated = self.tree.apply(Op::Trunc, &[x], span)?;
        let stored = self.tree.assign(whole, None, truncated, span)?;
        self.tree.apply(Op::Subtract, &[kept, stored], span)
    }

    /// How many of the arguments need an implicit conversion. `None` if `function` does not accept them.
    fn conversions(&self, function: FnId, arguments: &[ExprId]) -> Option<usize> {
        let parameters = &self.tree[function].parameters;
        let mut count = (parameters.len() == arguments.len()).then_some(0)?;
        for (&parameter, &argument) in parameters.iter().zip(arguments) {
            let (parameter, given) = (&self.tree[parameter], &self.tree[argument].ty);
            let converts = match parameter.storage {
                Storage::Parameter { is_copied_out: true, is_copied_in } => {
                    !is_copied_in && parameter.ty.converts_to(given)
                }
                _ => given.converts_to(&parameter.ty),
            };
            if *given != parameter.ty {
                count += converts.then_some(1)?;
            }
        }
        Some(count)
    }
}
