//! One stage of a shader, run on the CPU in `f32`.
//!
//! It works as a GPU does. [`LANES`] samples run through the syntax tree in parallel, one in each
//! lane. Each component of a value is a [`Row`] with an entry per lane, and a mask says which lanes
//! take the current branch.
//!
//! Unlike a GPU, it tracks which components are uninitialised. That mark propagates to every value
//! computed from them, and becomes a [`Fault`] when it reaches a branch or an output.

mod access;
mod arithmetic;
mod expression;
mod geometric;
#[cfg(feature = "cli")]
mod recorded;
mod statement;
mod texture;

use glm::{Vec2, Vec4};
#[cfg(feature = "cli")]
pub(crate) use recorded::{RecordedImage, TexelFormat};
pub(crate) use texture::{Depths, Image};

use crate::glsl::tree::{ExprId, FnId, LoopId, StmtId, Tree, VarId};
use crate::limits;

pub(crate) const LANES: usize = 64;

/// One component of a value, in every lane. [`Scalar::store`](crate::glsl::types::Scalar::store)
/// defines the encoding.
pub(crate) type Row = [f32; LANES];

/// A bit for each lane.
pub(crate) type Mask = u64;

/// The first `count` lanes.
pub(crate) fn lowest(count: usize) -> Mask {
    Mask::MAX.checked_shr((LANES - count) as u32).unwrap_or(0)
}

/// The indices of the lanes in `mask`.
pub(crate) fn lanes(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(lane)
    })
}

/// The lanes in which `holds` is true of a row.
pub(crate) fn mask_of(row: &Row, holds: impl Fn(f32) -> bool) -> Mask {
    row.iter().enumerate().fold(0, |mask, (lane, &number)| mask | Mask::from(holds(number)) << lane)
}

/// The number of lanes, from the first, that a [`Fingerprint`] covers.
pub(crate) const FINGERPRINT_LANES: usize = 3;

/// A fingerprint by which a value can be recognised: a weighted sum of its components in each of
/// the first lanes.
pub(crate) type Fingerprint = [f32; FINGERPRINT_LANES];

/// A `vec4` has the same fingerprint as its `vec3`, and a `mat4` the same as its `mat3`.
pub(crate) fn fingerprint_of(rows: &[Row]) -> Fingerprint {
    const WEIGHTS: [f32; 11] = [1.0, 0.73, 0.41, 0.0, 0.59, 0.29, 0.83, 0.0, 0.37, 0.97, 0.67];
    let mut print = [0.0; FINGERPRINT_LANES];
    for (at, row) in rows.iter().enumerate().take(WEIGHTS.len()) {
        let weight = WEIGHTS[if rows.len() == 9 { at + at / 3 } else { at }];
        print.iter_mut().zip(row).for_each(|(sum, number)| *sum += weight * number);
    }
    print
}

/// Something that GLSL leaves undefined, or that never ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// This expression reads an uninitialised variable.
    Unset(ExprId),
    NoReturn(FnId),
    /// The stage ended without a value in this output.
    NoOutput(VarId),
    /// An undefined value came from the previous stage, which records the cause at this row.
    FromPreviousStage(usize),
    NegativePower(ExprId),
    /// The base is 0, and the exponent is not above 0.
    PowerOfZero(ExprId),
    /// The result is NaN, although no operand was.
    NotANumber(ExprId),
    OutOfRange(ExprId),
    Endless(LoopId),
    /// The run was stopped at [`Machine::max_operations`], inside this loop if there is one.
    TooLong(Option<LoopId>),
}

/// The lanes in which a row has no defined value.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Undefined {
    pub lanes: Mask,
    /// `None` until something reads it.
    pub cause: Option<Fault>,
}

impl Undefined {
    const WHOLLY: Self = Self { lanes: Mask::MAX, cause: None };

    fn or(self, other: Self) -> Self {
        if other.lanes == 0 {
            return self;
        }
        let cause = if self.lanes == 0 { other.cause } else { self.cause.or(other.cause) };
        Self { lanes: self.lanes | other.lanes, cause }
    }
}

/// How much of a run is recorded. Each level includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Recording {
    /// Only the faults that cost nothing extra to detect.
    #[default]
    Results,
    /// Also where NaN comes from.
    Faults,
    Assignments,
    Expressions,
}

/// What an [`Evaluation`] is the value of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Declared(StmtId, VarId),
    /// What `target` holds after the expression `by`.
    Assigned {
        by: ExprId,
        target: ExprId,
    },
    Returned(StmtId, VarId),
    /// A parameter or an input.
    PassedIn(VarId),
    Expression(ExprId),
}

/// A value that was recorded during a run.
#[derive(Clone, Debug)]
pub(crate) struct Evaluation {
    pub subject: Subject,
    pub lanes: Mask,
    pub rows: Vec<Row>,
    /// For each row, the lanes in which it is undefined.
    pub undefined: Vec<Mask>,
    /// The call stack, outermost first.
    pub calls: Vec<ExprId>,
}

/// Ends a run early. The fault has already been recorded.
struct Stop;

/// The memory of one stage, and the results of its last run.
#[derive(Clone, Default)]
pub(crate) struct Machine {
    /// The variables, at their offsets, followed by a stack of temporary values.
    pub rows: Vec<Row>,
    pub undefined: Vec<Undefined>,
    /// The images that samplers read. A sampler's value is an index into this list.
    pub images: Vec<Image>,
    /// Whether each group of four lanes is a 2×2 pixel quad, bottom row first. If not, derivatives are 0.
    pub has_quads: bool,
    pub recording: Recording,
    pub takes_fingerprints: bool,
    pub max_operations: usize,
    /// Whether a look-up at a cube map's seam gives NaN. Drivers differ there.
    pub marks_seams: bool,

    /// Each distinct fault, in order of occurrence, with the lanes in which it occurred.
    pub faults: Vec<(Fault, Mask)>,
    pub records: Vec<Evaluation>,
    /// The fingerprint of each float value, in order of evaluation.
    pub fingerprints: Vec<(ExprId, Fingerprint)>,
    pub discarded: Mask,
    /// The lanes that were stopped before they finished.
    pub unfinished: Mask,
    pub operations: usize,
    /// The number of loop iterations that each lane has run.
    pub iterations: Vec<u32>,

    /// The first free row.
    top: usize,
    active: Mask,
    /// The lanes that have left the innermost loop or `switch` by `break`, and the current
    /// iteration by `continue`.
    broken: Mask,
    continued: Mask,
    calls: Vec<ExprId>,
    /// The loops that are running, each with its number of iterations so far.
    loops: Vec<(LoopId, u32)>,
    depth: usize,
}

impl Machine {
    /// A machine whose inputs and uniforms are all zero.
    pub fn new(tree: &Tree) -> Self {
        Self {
            rows: vec![[0.0; LANES]; tree.size],
            undefined: vec![Undefined::default(); tree.size],
            max_operations: limits::TRACED_OPERATIONS,
            marks_seams: false,
            ..Self::default()
        }
    }

    /// Runs `main` in these lanes. The inputs and uniforms must have been written into `rows`.
    pub fn run(&mut self, tree: &Tree, lanes: Mask) {
        (self.top, self.active, self.depth, self.operations) = (0, lanes, 0, 0);
        (self.discarded, self.unfinished, self.broken, self.continued) = (0, 0, 0, 0);
        self.reserve(tree.size);
        self.faults.clear();
        self.records.clear();
        self.fingerprints.clear();
        self.calls.clear();
        self.loops.clear();
        self.iterations.clear();
        self.iterations.resize(LANES, 0);
        if self.start(tree).is_err() {
            self.unfinished = lanes;
        }
    }

    /// Records a fault unless an output's first `numbers` components are all defined in `lanes`.
    pub fn require(&mut self, tree: &Tree, output: VarId, numbers: usize, lanes: Mask) {
        let first = tree[output].offset;
        for row in first..first + numbers.min(tree[output].ty.size()) {
            let Undefined { lanes: undefined, cause } = self.undefined[row];
            let finished = lanes & !self.discarded & !self.unfinished;
            self.fault(cause.unwrap_or(Fault::NoOutput(output)), undefined & finished);
        }
    }

    fn fault(&mut self, fault: Fault, lanes: Mask) {
        if lanes != 0 {
            match self.faults.iter_mut().find(|(known, _)| *known == fault) {
                Some((_, known)) => *known |= lanes,
                None => self.faults.push((fault, lanes)),
            }
        }
    }

    /// Reserves `count` rows and returns the first. They are not cleared.
    fn reserve(&mut self, count: usize) -> usize {
        self.top += count;
        if self.top > self.rows.len() {
            self.rows.resize(self.top + 16, [0.0; LANES]);
            self.undefined.resize(self.top + 16, Undefined::default());
        }
        self.top - count
    }

    /// Records the `size` rows from `first`, if the machine's recording level is at least `recording`.
    fn record(&mut self, recording: Recording, subject: Subject, first: usize, size: usize) {
        if self.recording >= recording && self.records.len() < limits::TRACED_STEPS {
            self.records.push(self.snapshot_for(subject, first, size));
        }
    }

    /// A record of one of the stage's inputs.
    pub fn input_record(&self, tree: &Tree, input: VarId) -> Evaluation {
        Evaluation {
            lanes: Mask::MAX,
            calls: Vec::new(),
            ..self.snapshot_for(Subject::PassedIn(input), tree[input].offset, tree[input].ty.size())
        }
    }

    fn snapshot_for(&self, subject: Subject, first: usize, size: usize) -> Evaluation {
        // A large array would take megabytes at each assignment.
        let kept = first..first + size.min(Evaluation::MOST_NUMBERS);
        Evaluation {
            subject,
            lanes: self.active,
            rows: self.rows[kept.clone()].to_vec(),
            undefined: self.undefined[kept].iter().map(|undefined| undefined.lanes).collect(),
            calls: self.calls.clone(),
        }
    }
}

impl Evaluation {
    pub const MOST_NUMBERS: usize = 64;
}

/// The difference between neighbouring pixels of a quad. `step` is 1 for the x direction and 2 for y.
fn derivative(row: &Row, step: usize, has_quads: bool) -> Row {
    std::array::from_fn(|lane| if has_quads { row[lane | step] - row[lane & !step] } else { 0.0 })
}

/// Interpolates the four texels around `at`, which is in texels from the texture's corner.
fn bilinear(at: Vec2, texel: impl Fn(i64, i64) -> Vec4) -> Vec4 {
    let at = at.add_scalar(-0.5);
    let ([x, y], fraction) = ([at.x, at.y].map(|at| i64::from(at.floor() as i32)), at - at.map(f32::floor));
    let along = |y: i64| texel(x, y).lerp(&texel(x + 1, y), fraction.x);
    along(y).lerp(&along(y + 1), fraction.y)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Machine;

    proptest! {
        #![proptest_config(crate::testing::seeded(400))]

        #[test]
        fn a_mangled_shader_that_still_parses_ends((_, tree) in crate::glsl::mangled::shader()) {
            if tree.problem.is_none() && tree.surely_ends().is_ok() {
                let mut machine = Machine::new(&tree);
                machine.max_operations = 20_000;
                machine.run(&tree, !0);
                prop_assert!(machine.operations <= 20_001);
            }
        }
    }
}
