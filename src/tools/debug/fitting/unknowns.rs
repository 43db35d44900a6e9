//! Values for the inputs that nothing is known of, and second readings for those that are in doubt.

use super::look::{FOLLOWS, Look, mean};
use super::{Fitting, Rebinding, UniformId};
use crate::glsl::binding::names::ValueKind;
use crate::glsl::binding::{BoundValue, Conversion, Reason, UniformBinding};
use crate::glsl::op::Op;
use crate::glsl::tree::{ExprId, ExprKind, StmtKind, VarId};
use crate::glsl::{GlslType, Tree};

pub(super) const UNKNOWN: &str = "nothing is known of it";

/// Beyond anything in a scene, for the end of a fog or a distance in a shadow map.
const FAR: f32 = 1e6;

/// The side of a shadow map in texels, which is large enough for any other divisor.
const LARGE: f32 = crate::gl::DepthMaps::SIDE as f32;

/// A number of steps that shows as bands.
const STEPS: f32 = 4.0;

/// The variables in an expression. One that is only a copy of another, as in `float n = float(count)`, counts as that.
fn variables_in(tree: &Tree, expression: ExprId) -> Vec<&str> {
    let original = |copy: VarId| {
        tree.statements.iter().find_map(|statement| match statement.kind {
            StmtKind::Declare(variable, Some(value)) if variable == copy && !tree[copy].is_assigned => {
                match &tree[value].kind {
                    ExprKind::Construct(parts) => variable_at(tree, parts[0]),
                    _ => variable_at(tree, value),
                }
            }
            _ => None,
        })
    };
    let variables = tree.within(expression).into_iter().filter_map(|id| variable_at(tree, id));
    variables.map(|variable| tree[original(variable).unwrap_or(variable)].own_name()).collect()
}

fn variable_at(tree: &Tree, id: ExprId) -> Option<VarId> {
    if let ExprKind::Variable(variable) = tree[id].kind { Some(variable) } else { None }
}

/// A value for the uniform `name` if zero makes no sense for it, since it is a divisor or a number of steps.
fn in_place_of_zero(tree: &Tree, name: &str) -> Option<f32> {
    let operands_of = |is_wanted: fn(Op) -> bool| {
        tree.expressions.iter().filter_map(move |own| match &own.kind {
            ExprKind::Op(op, operands) if is_wanted(*op) => Some(operands),
            _ => None,
        })
    };
    let divides =
        operands_of(|op| op == Op::Divide).any(|operands| variables_in(tree, operands[1]) == [name]);
    let mut rounded = operands_of(|op| matches!(op, Op::Floor | Op::Ceil | Op::Round));
    divides.then(|| {
        if rounded.any(|operands| variables_in(tree, operands[0]).contains(&name)) { STEPS } else { LARGE }
    })
}

/// The values with which an input of its type may have no effect, apart from zero.
fn neutral_values(binding: &UniformBinding) -> Vec<Vec<f32>> {
    match binding.kind {
        // It is white to begin with.
        kind if kind.is_sampler() => vec![vec![0.0]],
        GlslType::Bool(_) | GlslType::Matrix(_) => vec![vec![1.0]],
        GlslType::Float(2) => vec![vec![1.0], vec![FAR, 2.0 * FAR], vec![-FAR, FAR]],
        // The weights of four bones.
        GlslType::Float(4) if binding.is_attribute => vec![vec![1.0, 0.0, 0.0, 0.0], vec![1.0]],
        GlslType::Int(_) | GlslType::Uint(_) => vec![vec![1.0], vec![STEPS], vec![LARGE]],
        _ => vec![vec![1.0], vec![FAR]],
    }
}

impl Fitting<'_> {
    pub(super) fn unknowns(&self) -> Vec<UniformId> {
        self.firsts(|own| {
            own.reason == Reason::Unknown
                && own.kind != GlslType::OtherMatrix
                && !self.bindings.has_initialiser(own)
        })
    }

    /// Gives each uniform that nothing sets the value with which the image is soundest, and zero if that does as well.
    pub(super) fn drop_out_the_unknown(&mut self) {
        let unknown = self.unknowns();
        let trees = Vec::from_iter(self.bindings.source.own_stages().iter().map(|stage| &*stage.tree));
        let mut others = Vec::new();
        for &id in &unknown {
            if self.binding(id).kind.is_sampler() {
                // White is too near for a map of distances.
                let is_lighter = |new: &Look, old: &Look| {
                    mean(&new.gain_over(old)) > 0.0 && new.washed_out <= old.washed_out
                };
                self.keep_if(self.set(id, FAR), UNKNOWN, |new, old| {
                    is_lighter(new, old) && new.is_no_worse_than(old)
                });
            } else if let Some(value) =
                trees.iter().find_map(|tree| in_place_of_zero(tree, &self.binding(id).name))
            {
                _ = self.keep_if(self.set(id, value), UNKNOWN, |new, old| {
                    new.is_no_worse_than(old) && new.is_shaded()
                }) || self.keep_if(self.set(id, 1.0), UNKNOWN, Look::is_no_worse_than);
            } else {
                others.push(id);
            }
        }
        let first = self.fitted.changes.len();
        self.try_neutral_values(&unknown);
        // Two zeros in one product hide each other.
        let numbers = others.iter().filter(|&&id| !matches!(self.binding(id).kind, GlslType::Bool(_)));
        let ones: Vec<Rebinding> = numbers.flat_map(|&id| self.set(id, 1.0)).collect();
        if !self.look.is_sound() && self.keep_if(ones, UNKNOWN, Look::is_better_than) {
            self.try_neutral_values(&unknown);
        }
        // A value that helped at first may be needless beside those that were found later.
        let changed = Vec::from_iter(self.fitted.changes[first..].iter().map(|own| own.0.0));
        for id in others.into_iter().filter(|id| changed.len() > 1 && changed.contains(id)) {
            self.keep_if(self.set(id, self.binding(id).bound_value()), UNKNOWN, Look::is_no_worse_than);
        }
    }

    fn try_neutral_values(&mut self, unknown: &[UniformId]) {
        for &id in unknown {
            for value in neutral_values(self.binding(id)) {
                if !self.look.is_sound() {
                    self.keep_if(self.set(id, BoundValue::Numbers(value)), UNKNOWN, Look::is_better_than);
                }
            }
        }
    }

    /// The other readings of an inferred input: the one that was in doubt, its opposite, each setting of a switch, and
    /// a height map that is 0 everywhere.
    fn other_readings(&self, id: UniformId) -> Vec<BoundValue> {
        let binding = self.binding(id);
        let settings = match binding.kind {
            GlslType::Int(1) | GlslType::Uint(1) if binding.source.is_none() => 4_u8,
            GlslType::Bool(1) if binding.source.is_none() => 2,
            _ => u8::from(binding.source.is_some_and(|source| source.name() == "mapBump")),
        };
        let second = binding.uncertainty.as_ref().and_then(|own| own.alternative.clone());
        let opposite = binding.source.and_then(|source| match source.name() {
            "metallic" => Some(1.0.into()),
            _ => {
                (source.shape() == ValueKind::Direction).then(|| source.toggled(Conversion::Reversed).into())
            }
        });
        let all =
            second.into_iter().chain(opposite).chain((0..settings).map(|setting| f32::from(setting).into()));
        all.filter(|value| self.values[id].as_ref() != Some(value)).collect()
    }

    pub(super) fn try_second_readings(&mut self) {
        for id in self.firsts(|own| matches!(own.reason, Reason::Inferred(_))) {
            for value in self.other_readings(id) {
                if !self.look.is_sound() {
                    let why = "the image is sound with this, and not with its first reading";
                    // Light from behind may be brighter by chance.
                    let is_aimed =
                        self.source(id).is_some_and(|source| source.shape() == ValueKind::Direction);
                    self.keep_if(self.set(id, value), why, |new, old| {
                        new.is_better_than(old) && (!is_aimed || new.follows > FOLLOWS)
                    });
                }
            }
        }
    }
}
