//! Static bounds on how long a shader runs.

use super::op::Op;
use super::tree::{ExprId, ExprKind, FnId, Loop, Problem, StmtId, StmtKind, Storage, Tree, VarId};
use super::types::{Scalar, Type};
use crate::limits;

/// An upper bound on the cost of running some code once.
#[derive(Clone, Copy, Default)]
struct Cost {
    /// Loop iterations. Infinite if the source does not bound them.
    iterations: f64,
    /// The size of the code once every call is inlined, as drivers do.
    operations: f64,
}

/// Gives the value of a scalar uniform, by the row at which a stage holds it.
pub(crate) type KnownUniforms<'a> = &'a dyn Fn(usize) -> Option<f64>;

impl Tree {
    /// The maximum number of iterations of a `for` loop that counts from a constant toward a bound, if only
    /// its step changes the counter. `first` is the loop's initialisation.
    pub(super) fn counted_iterations(
        &self,
        [first, repeated]: [StmtId; 2],
        known: KnownUniforms<'_>,
    ) -> Option<f64> {
        let StmtKind::Loop { condition: Some(condition), step: Some(step), body, .. } = self[repeated].kind
        else {
            return None;
        };
        let ExprKind::Assign { target, op: Some(op @ (Op::Add | Op::Subtract)), value, .. } = self[step].kind
        else {
            return None;
        };
        let ExprKind::Variable(counter) = self[target].kind else { return None };
        let stride = self.known_value(value, known)? * if op == Op::Add { 1.0 } else { -1.0 };
        let start = self.statements_within(first).into_iter().find_map(|id| match self[id].kind {
            StmtKind::Declare(variable, value) if variable == counter => self.known_value(value?, known),
            _ => None,
        })?;
        let writers =
            self.statements_within(body).into_iter().chain(self.statements_within(first)).chain([repeated]);
        let writes = writers.flat_map(|id| self.assigned_by(id)).filter(|&id| id == counter).count();
        let bound = self.bound(condition, counter, stride > 0.0, known).filter(|_| writes == 1)?;
        // A counter must neither overflow, nor grow so large that its stride is lost to rounding.
        let largest = start.abs().max(bound.abs()) + stride.abs();
        let is_safe = match self[counter].ty {
            Type::Vector(Scalar::Uint, 1) => stride > 0.0 && largest < 1e9,
            Type::Vector(Scalar::Int, 1) => stride != 0.0 && largest < 1e9,
            _ => stride.abs() > largest * 1e-5,
        };
        is_safe.then(|| ((bound - start) / stride).max(0.0).floor() + 1.0)
    }

    /// The value past which `counter` makes `condition` false.
    fn bound(
        &self,
        condition: ExprId,
        counter: VarId,
        is_rising: bool,
        known: KnownUniforms<'_>,
    ) -> Option<f64> {
        match &self[condition].kind {
            ExprKind::Choose([a, b, skipped]) if self.constant(*skipped) == Some(0.0) => self
                .bound(*a, counter, is_rising, known)
                .into_iter()
                .chain(self.bound(*b, counter, is_rising, known))
                .reduce(if is_rising { f64::min } else { f64::max }),
            ExprKind::Op(op, operands) if self[operands[0]].kind == ExprKind::Variable(counter) => match op {
                Op::Less | Op::LessEqual if is_rising => self.at_most(operands[1], known),
                Op::Greater | Op::GreaterEqual if !is_rising => self.known_value(operands[1], known),
                _ => None,
            },
            _ => None,
        }
    }

    fn at_most(&self, id: ExprId, known: KnownUniforms<'_>) -> Option<f64> {
        self.known_value(id, known).or_else(|| match &self[id].kind {
            ExprKind::Op(Op::Min, operands) => operands.iter().find_map(|&id| self.at_most(id, known)),
            ExprKind::Variable(id) if self[*id].storage == Storage::Uniform => {
                (self[*id].name == "sceneLightCount").then_some(limits::LIGHTS as f64)
            }
            _ => None,
        })
    }

    /// Whether the source proves that all the loops of one invocation end within [`limits::LOOP_ITERATIONS`].
    /// It is an error if inlining the calls gives more code than a driver can compile.
    pub(crate) fn surely_ends(&self) -> Result<bool, Problem> {
        self.ends_within(&Vec::from_iter(self.loops.iter().map(|each| each.most_iterations)))
    }

    /// The same, once the uniforms have their values.
    pub(crate) fn ends_with(&self, known: KnownUniforms<'_>) -> bool {
        let most =
            |each: &Loop| each.most_iterations.or_else(|| self.counted_iterations(each.counted?, known));
        self.ends_within(&Vec::from_iter(self.loops.iter().map(most))).unwrap_or(false)
    }

    /// `most` has the bound on each loop's iterations, where there is one.
    fn ends_within(&self, most: &[Option<f64>]) -> Result<bool, Problem> {
        // Each function's cost comes from those of the functions that it calls. A prototype lets
        // a caller come first, so this repeats until no more costs can be computed.
        let mut costs: Vec<Option<Cost>> = vec![None; self.functions.len()];
        for _ in 0..limits::NESTING {
            let mut has_progressed = false;
            for (index, function) in self.functions.iter().enumerate() {
                if costs[index].is_none() {
                    costs[index] = function.body.and_then(|body| self.cost(body, &costs, most));
                    has_progressed |= costs[index].is_some();
                }
                if costs[index].is_some_and(|cost| cost.operations > limits::OPERATIONS as f64) {
                    let message = format!(
                        "with its function calls inlined, `{}` is over the limit of {} operations",
                        function.name,
                        limits::OPERATIONS
                    );
                    return Err(Problem::fatal(function.span, message));
                }
            }
            if !has_progressed {
                break;
            }
        }
        let main = self.functions.iter().position(|function| function.name == "main");
        let is_bounded = main
            .and_then(|main| costs[main])
            .is_some_and(|cost| cost.iterations <= limits::LOOP_ITERATIONS.into());
        let is_called_early =
            |&id: &StmtId| self.cost(id, &costs, most).is_none_or(|cost| cost.iterations > 0.0);
        Ok(self.loops.is_empty()
            || is_bounded && self.problem.is_none() && !self.globals.iter().any(is_called_early))
    }

    /// The cost of a statement. `None` if it calls a function whose cost is not known yet.
    fn cost(&self, id: StmtId, functions: &[Option<Cost>], most: &[Option<f64>]) -> Option<Cost> {
        let (kind, mut parts) = (&self[id].kind, Vec::new());
        for inner in kind.expressions().into_iter().flat_map(|top| self.within(top)) {
            parts.push(match self[inner].kind {
                ExprKind::Call(FnId(function), _) => functions[function]?,
                _ => Cost { iterations: 0.0, operations: 1.0 },
            });
        }
        for inner in kind.inner() {
            parts.push(self.cost(inner, functions, most)?);
        }
        let mut iterations: f64 = parts.iter().map(|part| part.iterations).sum();
        if let StmtKind::Loop { id, .. } = kind {
            iterations = most[id.0].unwrap_or(f64::INFINITY) * (iterations + 1.0);
        }
        Some(Cost { iterations, operations: 1.0 + parts.iter().map(|part| part.operations).sum::<f64>() })
    }
}
