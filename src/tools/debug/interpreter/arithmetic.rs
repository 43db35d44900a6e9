//! The component-wise operators and functions.

use std::array::from_fn;

use super::expression::Operand;
use super::{Fault, Machine, Mask, Recording, Row, Undefined, derivative, geometric, mask_of, texture};
use crate::glsl::op::Op::{self, *};
use crate::glsl::tree::ExprId;
use crate::glsl::types::{Scalar, Type};

impl Machine {
    /// Applies `op` for the expression `id`, and returns the first row of the result.
    pub(super) fn compute(&mut self, id: ExprId, op: Op, operands: &[Operand<'_>], ty: &Type) -> usize {
        let size = ty.size();
        let first = self.reserve(size);
        let (rows, out) = self.rows.split_at_mut(first);
        let out = &mut out[..size];
        let is_component_wise = if let Texture(_) | TextureSize = op {
            texture::apply(op, operands, rows, out, &self.images, self.has_quads, self.marks_seams);
            false
        } else if geometric::apply(op, operands, rows, out) {
            false
        } else {
            for (component, out) in out.iter_mut().enumerate() {
                let row = |at: usize| &rows[operands[at.min(operands.len() - 1)].row(component)];
                *out = component_wise(op, operands, [row(0), row(1), row(2)], self.has_quads);
            }
            true
        };

        for component in 0..size {
            let mut undefined = Undefined::default();
            // `mix` with a `bool` reads only the operand that it selects.
            let selects = op == Mix && operands[2].ty.scalar() == Some(Scalar::Bool);
            let second = selects.then(|| mask_of(&self.rows[operands[2].row(component)], |own| own != 0.0));
            let read_by = second.map_or([Mask::MAX; 2], |second| [!second, second]);
            for (at, operand) in operands.iter().enumerate() {
                let read = self.active & read_by.get(at).unwrap_or(&Mask::MAX);
                let rows = if is_component_wise {
                    operand.row(component)..operand.row(component) + 1
                } else {
                    operand.first..operand.first + operand.size
                };
                undefined = self.undefined[rows]
                    .iter()
                    .fold(undefined, |all, &one| all.or(Undefined { lanes: one.lanes & read, ..one }));
            }
            self.undefined[first + component] = undefined;
        }
        if self.recording >= Recording::Faults && ty.scalar() == Some(Scalar::Float) {
            self.look_for_faults(id, op, operands, Operand { first, size, ty });
        }
        first
    }

    fn look_for_faults(&mut self, id: ExprId, op: Op, operands: &[Operand<'_>], result: Operand<'_>) {
        let anywhere = |value: &Operand<'_>, holds: fn(f32) -> bool| -> Mask {
            let rows = &self.rows[value.first..value.first + value.size];
            let is_absent =
                || rows.iter().all(|row| !row.iter().fold(false, |any, &number| any | holds(number)));
            if value.ty.scalar() != Some(Scalar::Float) || is_absent() {
                return 0;
            }
            rows.iter().fold(0, |mask, row| mask | mask_of(row, holds))
        };
        let negative = if op == Pow { anywhere(&operands[0], |base| base < 0.0) } else { 0 };
        let is_zero_to_zero = |component: usize| {
            let [base, exponent] = [0, 1].map(|at| &self.rows[operands[at].row(component)]);
            mask_of(base, |own| own == 0.0) & mask_of(exponent, |own| own <= 0.0)
        };
        let zero = (0..result.size)
            .filter(|_| op == Pow)
            .fold(0, |mask, component| mask | is_zero_to_zero(component));
        let mut made = anywhere(&result, f32::is_nan);
        for operand in operands.iter().filter(|_| made != 0).collect::<Vec<_>>() {
            made &= !anywhere(operand, f32::is_nan);
        }
        // A result computed from an uninitialised variable is reported as that variable's fault instead.
        let counted = self.active & !self.undefined[result.first].lanes;
        self.fault(Fault::NegativePower(id), negative & counted);
        self.fault(Fault::PowerOfZero(id), zero & counted);
        self.fault(Fault::NotANumber(id), made & counted);
    }
}

/// One component of the result, from that component of up to three operands.
fn component_wise(op: Op, operands: &[Operand<'_>], [a, b, c]: [&Row; 3], has_quads: bool) -> Row {
    fn one(a: &Row, f: impl Fn(f32) -> f32) -> Row {
        from_fn(|lane| f(a[lane]))
    }
    fn two(a: &Row, b: &Row, f: impl Fn(f32, f32) -> f32) -> Row {
        from_fn(|lane| f(a[lane], b[lane]))
    }
    let scalar = operands[0].ty.scalar().unwrap_or(Scalar::Float);
    match op {
        BitsTo(_) => *a,
        Noise(_) => one(a, |_| 0.0),
        _ if scalar.is_integer() => from_fn(|lane| integer_op(op, scalar, [a[lane], b[lane], c[lane]])),
        Add => two(a, b, |a, b| a + b),
        Subtract => two(a, b, |a, b| a - b),
        Multiply | ComponentProduct => two(a, b, |a, b| a * b),
        Divide => two(a, b, |a, b| a / b),
        Negate => one(a, |a| -a),
        Less => two(a, b, |a, b| f32::from(a < b)),
        LessEqual => two(a, b, |a, b| f32::from(a <= b)),
        Greater => two(a, b, |a, b| f32::from(a > b)),
        GreaterEqual => two(a, b, |a, b| f32::from(a >= b)),
        Equal => two(a, b, |a, b| f32::from(a == b)),
        NotEqual => two(a, b, |a, b| f32::from(a != b)),
        Not => one(a, |a| 1.0 - a),
        Radians => one(a, f32::to_radians),
        Degrees => one(a, f32::to_degrees),
        Sin => one(a, f32::sin),
        Cos => one(a, f32::cos),
        Tan => one(a, f32::tan),
        Asin => one(a, f32::asin),
        Acos => one(a, f32::acos),
        Atan => one(a, f32::atan),
        Atan2 => two(a, b, f32::atan2),
        Sinh => one(a, f32::sinh),
        Cosh => one(a, f32::cosh),
        Tanh => one(a, f32::tanh),
        Asinh => one(a, f32::asinh),
        Acosh => one(a, f32::acosh),
        Atanh => one(a, f32::atanh),
        Pow => two(a, b, power),
        Exp => one(a, f32::exp),
        Log => one(a, f32::ln),
        Exp2 => one(a, f32::exp2),
        Log2 => one(a, f32::log2),
        Sqrt => one(a, f32::sqrt),
        InverseSqrt => one(a, |a| 1.0 / a.sqrt()),
        Abs => one(a, f32::abs),
        Sign => one(a, |a| if a == 0.0 { 0.0 } else { a.signum() }),
        Floor => one(a, f32::floor),
        Trunc => one(a, f32::trunc),
        Round => one(a, f32::round_ties_even),
        Ceil => one(a, f32::ceil),
        Fract => one(a, |a| a - a.floor()),
        Mod => two(a, b, |a, b| a - b * (a / b).floor()),
        // As on a GPU, if one operand is NaN, these return the other.
        Min => two(a, b, f32::min),
        Max => two(a, b, f32::max),
        Clamp => two(&two(a, b, f32::max), c, f32::min),
        Mix if operands[2].ty.scalar() == Some(Scalar::Bool) => {
            from_fn(|lane| if c[lane] == 0.0 { a[lane] } else { b[lane] })
        }
        Mix => from_fn(|lane| a[lane] * (1.0 - c[lane]) + b[lane] * c[lane]),
        Step => two(a, b, |edge, x| f32::from(x >= edge)),
        Smoothstep => from_fn(|lane| {
            let t = (c[lane] - a[lane]) / (b[lane] - a[lane]);
            let t = if t > 0.0 { t.min(1.0) } else { 0.0 };
            t * t * (3.0 - 2.0 * t)
        }),
        IsNan => one(a, |a| f32::from(a.is_nan())),
        IsInf => one(a, |a| f32::from(a.is_infinite())),
        DFdx => derivative(a, 1, has_quads),
        DFdy => derivative(a, 2, has_quads),
        Fwidth => two(&derivative(a, 1, has_quads), &derivative(a, 2, has_quads), |x, y| x.abs() + y.abs()),
        _ => unreachable!("the types allow {op:?} no float components"),
    }
}

/// GPUs compute 2^(y·log₂ x), which is NaN for a negative x. Compilers first replace small integer
/// powers with multiplications.
fn power(x: f32, y: f32) -> f32 {
    if x < 0.0 && ![1.0, 2.0, 4.0].contains(&y) { f32::NAN } else { x.powf(y) }
}

/// One lane of an operation on integers. Overflow wraps around.
fn integer_op(op: Op, scalar: Scalar, operands: [f32; 3]) -> f32 {
    let [a, b, c] = operands.map(|number| scalar.load(number) as i64);
    let result = match op {
        Less => return f32::from(a < b),
        LessEqual => return f32::from(a <= b),
        Greater => return f32::from(a > b),
        GreaterEqual => return f32::from(a >= b),
        Equal => return f32::from(a == b),
        NotEqual => return f32::from(a != b),
        Add => a + b,
        Subtract => a - b,
        Multiply => a.wrapping_mul(b),
        Divide => a.checked_div(b).unwrap_or(0),
        Remainder => a.checked_rem(b).unwrap_or(-1),
        Negate => -a,
        BitAnd => a & b,
        BitOr => a | b,
        BitXor => a ^ b,
        BitNot => !a,
        ShiftLeft => a << (b & 31),
        ShiftRight => a >> (b & 31),
        Abs => a.abs(),
        Sign => a.signum(),
        Min => a.min(b),
        Max => a.max(b),
        Clamp => a.max(b).min(c),
        _ => unreachable!("the types allow {op:?} no integer components"),
    };
    f32::from_bits(result as u32)
}
