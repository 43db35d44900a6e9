//! The law that a vector which gives a cosine is of unit length, even in the middle of a large triangle, and
//! however the object is scaled.

use std::collections::BTreeSet;

use super::Inspector;
use super::conditions::Condition;
use super::homogeneous::has_w;
use crate::diagnostic::Diagnostic;
use crate::glsl::Stage;
use crate::glsl::binding::flow::{InputId, NodeId, NodeKind};
use crate::glsl::op::Op;
use crate::limits;
use crate::scene::Attribute;
use crate::tools::debug::account::{Account, Kind, Measured, Measurements, Symbol, Variation};

/// A length that is closer to 1 than this makes no visible difference.
const VISIBLE: f32 = 0.01;

/// An operand that must be of unit length.
#[derive(Clone, Copy)]
pub(super) struct UnitOperand {
    pub user: NodeId,
    pub index: usize,
}

fn visibly_odd(value: &Measured) -> Option<f32> {
    value.odd_length().filter(|length| (length - 1.0).abs() > VISIBLE)
}

impl Account {
    fn odd_length_in(&self, measured: &Measurements, operand: UnitOperand) -> Option<f32> {
        visibly_odd(self.operand(measured, operand.user, operand.index)?)
    }

    /// Why `vector` is not of unit length where `stage` uses it, if it is the first value that is not.
    fn why_not_unit(&self, vector: NodeId, stage: Stage) -> Option<&'static str> {
        let is_varying = stage == Stage::Fragment && self.stage(vector) == Some(Stage::Vertex);
        let has_the_surface = self.parts[vector].iter().any(|part| self.is_surface(part));
        let is_a_sum = matches!(self.op(vector), Some(Op::Add | Op::Subtract));
        let is_scaled = matches!(self.op(vector), Some(Op::Multiply | Op::Divide));
        if is_varying && self.value(&self.measured, vector).and_then(visibly_odd).is_none() {
            Some(super::SHORTENED)
        } else if self.is_reflection(vector) || self.kind(vector) == Kind::Normal {
            None
        } else if (is_a_sum || is_scaled) && self.half_sum(vector).is_some() {
            Some("a sum of two unit vectors is not of unit length")
        } else if has_the_surface && self.kind(vector) == Kind::Point {
            Some("the length of a position is its distance from the origin")
        } else {
            (has_the_surface && is_a_sum)
                .then_some("the length of a difference of two points is the distance between them")
        }
    }

    /// The operand whose wrong length `vector` has inherited. A vector that is scaled on purpose has none, since it
    /// may stand for the light's strength too.
    fn length_comes_from(&self, vector: NodeId, stage: Stage) -> Option<usize> {
        let is_odd = |&index: &usize| {
            self.odd_length_in(&self.measured, UnitOperand { user: vector, index }).is_some()
        };
        match self.flow.nodes[vector].kind {
            NodeKind::Op(Op::Normalize | Op::Divide) => None,
            // A normal of the wrong length is reported by itself.
            NodeKind::Op(Op::Reflect) => (!is_odd(&1)).then_some(0),
            NodeKind::Either => (1..=2).find(|&branch| {
                self.value_in(&self.measured, self.operands(vector)[branch], stage)
                    .and_then(visibly_odd)
                    .is_some()
            }),
            _ if self.copied_from(vector).is_some() => Some(0),
            _ => self.factors_of(vector).map(|(index, _)| index).filter(is_odd),
        }
    }

    /// Whether a dot product is divided by its vectors' lengths afterward.
    fn is_normalised_later(&self, dot: NodeId) -> bool {
        let inputs_in = |vectors: &[NodeId]| {
            BTreeSet::from_iter(vectors.iter().flat_map(|&one| &self.parts[one]).map(|part| part.input))
        };
        let measures_one = |node: NodeId| {
            let is_a_length = matches!(self.op(node), Some(Op::Length | Op::Distance | Op::Dot))
                && self.kind(node) != Kind::Cosine;
            is_a_length
                && self
                    .operands(dot)
                    .iter()
                    .any(|&vector| inputs_in(&[vector]) == inputs_in(self.operands(node)))
        };
        self.forms_of(dot).into_iter().flat_map(|form| &self.users[form]).any(|&user| {
            self.size(user) == 1
                && matches!(self.op(user), Some(Op::Divide | Op::Multiply))
                && self.operands(user).iter().any(|&factor| {
                    let length = if matches!(self.op(factor), Some(Op::Sqrt | Op::InverseSqrt | Op::Multiply))
                    {
                        self.operands(factor)
                    } else {
                        std::slice::from_ref(&factor)
                    };
                    length.iter().any(|&one| measures_one(one))
                })
        })
    }

    /// The matrices that a normal or a direction goes through.
    pub(super) fn matrices_applied_to(&self, vector: NodeId) -> Vec<InputId> {
        let steps =
            self.parts[vector].iter().filter(|part| !self.is_surface(part)).flat_map(|part| &part.steps);
        let inputs = steps.filter_map(|step| step.input());
        let of_the_object = ["worldMatrix", "modelViewMatrix", "worldNormalMatrix", "eyeNormalMatrix"];
        inputs.filter(|&input| self.inputs[input].is_from(&of_the_object)).collect()
    }
}

impl Inspector<'_> {
    pub(super) fn check_lengths(&mut self) {
        let account = self.account;
        let (odd, unit): (Vec<UnitOperand>, Vec<UnitOperand>) = self
            .unit_operands()
            .into_iter()
            .partition(|&operand| account.odd_length_in(&account.measured, operand).is_some());
        odd.iter().for_each(|&operand| self.follow_back(operand));

        let scaled = Measurements::take(&account.program, Variation::ObjectScaled);
        for &operand in unit.iter().filter(|&&operand| account.odd_length_in(&scaled, operand).is_some()) {
            let matrices = account.matrices_applied_to(account.operands(operand.user)[operand.index]);
            self.conditions
                .extend(matrices.into_iter().map(|matrix| Condition::NoScaling(matrix, operand.user)));
        }
        let directions = (0..account.flow.nodes.len()).filter(|&node| {
            account.affects_color[node] && matches!(account.kind(node), Kind::Direction | Kind::Normal)
        });
        for id in directions.filter_map(|node| account.input(node)).take(limits::INSPECTED_VALUES) {
            let doubled = Measurements::take(&account.program, Variation::Doubled(&account.inputs[id]));
            let is_longer = |operand: &&UnitOperand| {
                let length = |measured| {
                    account
                        .operand(measured, operand.user, operand.index)?
                        .values()
                        .next()
                        .map(|value| value.xyz().norm())
                };
                length(&doubled)
                    .zip(length(&account.measured))
                    .is_some_and(|(after, before)| (after / before - 1.0).abs() > VISIBLE)
            };
            self.conditions.extend(
                unit.iter()
                    .chain(&odd)
                    .find(is_longer)
                    .map(|operand| Condition::UnitLength(id, operand.user)),
            );
        }
        self.check_stretching();
    }

    fn unit_operands(&self) -> Vec<UnitOperand> {
        let account = self.account;
        let both = |user: NodeId| [0, 1].map(|index| UnitOperand { user, index });
        let mut operands = Vec::new();
        for highlight in &self.cosines.specular {
            let sums = account.operands(highlight.node).iter().filter_map(|&vector| account.half_sum(vector));
            operands.extend(sums.filter(|&sum| account.input(sum).is_none()).flat_map(both));
        }
        operands.extend(
            self.cosines
                .all
                .iter()
                .filter(|&&dot| !account.is_normalised_later(dot))
                .flat_map(|&dot| both(dot)),
        );
        operands.extend(account.shown(&[Op::Reflect]).into_iter().map(|user| UnitOperand { user, index: 1 }));
        operands.extend(account.shown(&[Op::Refract]).into_iter().flat_map(both));
        operands
            .retain(|operand| !account.rests_on_the_unknown(account.operands(operand.user)[operand.index]));
        operands
    }

    /// Finds the first value on the way to `operand` that is not of unit length, and says why it is not.
    fn follow_back(&mut self, operand: UnitOperand) {
        let account = self.account;
        let (Some(length), Some(stage)) =
            (account.odd_length_in(&account.measured, operand), account.stage(operand.user))
        else {
            return;
        };
        let (mut vector, mut last_use) = (account.operands(operand.user)[operand.index], operand);
        let why = loop {
            if let Some(why) = account.why_not_unit(vector, stage) {
                break why;
            }
            let Some(index) = account.length_comes_from(vector, stage) else {
                // Normalising a `vec4` that has a w leaves its xyz too short.
                if account.op(vector) == Some(Op::Normalize)
                    && account.operand(&account.measured, vector, 0).is_some_and(has_w)
                {
                    self.stray_w(vector, account.operands(vector)[0]);
                }
                return;
            };
            if account.stage(vector) == Some(stage) {
                last_use = UnitOperand { user: vector, index };
            }
            vector = account.operands(vector)[index];
        };
        if !self.is_first_blame("not-unit", vector) {
            return;
        }
        let used = account.operands(last_use.user)[last_use.index];
        let (name, place) = match account.store_in(used, stage).filter(|_| account.kind(used) != Kind::Point)
        {
            Some(store) => (format!("`{}`", account.target_of_store(store)), account.place_of_store(store)),
            None => (
                account.operand_name(last_use.user, last_use.index),
                account.operand_place(last_use.user, last_use.index),
            ),
        };
        let need = match account.op(operand.user) {
            Some(Op::Dot) => "a dot product gives a cosine only for unit vectors",
            Some(Op::Reflect | Op::Refract) => "`reflect` and `refract` need unit vectors",
            _ => "a half vector is halfway only between vectors of one length",
        };
        let mut warning = Diagnostic::warning(format!("{name} is not of unit length, but {need}"))
            .noting(format!("{why}; on a large test triangle, the length was {length:.2}"));
        if let Some(at) = account
            .place(operand.user)
            .filter(|at| place.as_ref().is_some_and(|own| own.address() != at.address()))
        {
            warning = warning.noting(format!("it is used at {}", at.address()));
        }
        if account.parts[vector].iter().any(|part| !part.is_unit && !part.steps.is_empty())
            && why == super::SHORTENED
        {
            warning = warning.noting(
                "a matrix that scales the object changes its length too, and most scenes scale their models",
            );
        }
        let symptom = if length < 1.0 {
            "the lighting is too dim, and a highlight most of all"
        } else {
            "the lighting is too bright, and depends on the distance"
        };
        let warning =
            if account.op(operand.user) == Some(Op::Dot) { warning.you_see(symptom) } else { warning };
        self.report(
            "not-unit",
            warning.at(place).help(format!("use `normalize` on it in the {}", stage.name())),
        );
    }

    /// Stretches the object, and finds the first value that was the normal or the tangent and no longer is.
    fn check_stretching(&mut self) {
        let account = self.account;
        let stretched = Measurements::take(&account.program, Variation::ObjectStretched);
        let is_of_the_mesh = |node: NodeId| {
            let attributes =
                account.parts[node].iter().filter_map(|part| account.inputs[part.input?].attribute);
            attributes
                .into_iter()
                .any(|attribute| matches!(attribute, Attribute::Normal | Attribute::Tangent))
        };
        let mut products = account.shown(&[Op::Multiply]);
        products.retain(|&node| account.factors_of(node).is_some() && is_of_the_mesh(node));
        for stage in [Stage::Vertex, Stage::Fragment] {
            let own: Vec<NodeId> =
                products.iter().copied().filter(|&node| account.stage(node) == Some(stage)).collect();
            if own.is_empty() {
                continue;
            }
            let (label_before, label_after) = (account.measured.labeller(stage), stretched.labeller(stage));
            for node in own {
                let before = account
                    .value(&account.measured, node)
                    .and_then(&label_before)
                    .map(|label| label.quantity.symbol);
                let after =
                    account.value(&stretched, node).and_then(&label_after).map(|label| label.quantity.symbol);
                if matches!(before, Some(Symbol::N | Symbol::T)) && after != before {
                    let is_normal = before == Some(Symbol::N);
                    let matrices = account.matrices_applied_to(node).into_iter();
                    self.conditions.extend(matrices.map(|matrix| Condition::NoStretching {
                        matrix,
                        product: node,
                        is_normal,
                    }));
                }
            }
        }
    }
}
