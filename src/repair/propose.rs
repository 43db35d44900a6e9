//! Which edits are worth trying on an answer, and how likely each is to be a student's slip.

use super::dictionary::{Given, Origin};
use super::edit::{Change, Edit, Site, Wrap};
use super::explain::Values;
use super::rig::{Outcome, Rig, colors, differing};
use crate::glsl::op::Op::{self, *};
use crate::glsl::tree::{ExprId, ExprKind, FnId, Span, StmtId, StmtKind, VarId};
use crate::glsl::types::{Scalar, Type};
use crate::glsl::{Stage, Storage, Tree};
use crate::interpreter::{Fault, Mask};
use crate::trace::{Label, Quantity, Sort};

/// What an edit costs more on a line that the stub supplied.
const STUB_LINE: f32 = 0.7;

/// What it costs more to leave a variable of the student's unused, and to change a variable's use and
/// not its definition.
const UNUSED: f32 = 0.35;
const AT_A_USE: f32 = 0.1;

/// What it costs more to give another meaning to a variable that holds a known quantity as it should.
const REDEFINED: f32 = 0.3;

/// What it costs to replace a whole term, or the colour. It always works, so it is the last resort.
const WHOLESALE: f32 = 3.3;

/// Operators that are mistaken for one another.
const KIN: [&[Op]; 7] = [
    &[Add, Subtract, Multiply, Divide],
    &[Less, Greater],
    &[LessEqual, GreaterEqual],
    &[Min, Max],
    &[Max, Add],
    &[Multiply, Pow],
    &[Sin, Cos],
];

/// Whole terms of the colour. One may be added where it is missing. To put one in place of the
/// student's own would always work, and say nothing.
const TERMS: [&str; 3] = ["the ambient term", "the diffuse term", "the highlight"];

/// It stands for many lines of an answer, and so would cover for a slip in any of them.
const SHARE: &str = "the cone's share";

/// The quantities that a term is a product of.
const FACTORS: [&str; 10] =
    ["Ka", "Kd", "Ks", "the ambient light", "the colour", "d", "d²", SHARE, "max(0, N.L)", "Ns"];

/// The edits to try on `trees`, which gave `outcome` in `round`.
pub(super) fn propose(
    rig: &mut Rig,
    round: usize,
    trees: &mut [Tree; 2],
    made: &[Edit],
    outcome: &Outcome,
) -> Vec<Edit> {
    let values = Values::of(rig, round, trees.each_ref());
    let mut edits = Vec::new();
    if outcome.is_undefined {
        return mends(rig, round, trees);
    }
    let suspect = rig.rounds[round].lit_like(outcome.wrong);
    for stage in [0, 1] {
        let reaches: Vec<(ExprId, Option<Mask>)> = sites(rig, &trees[stage], stage, &values)
            .into_iter()
            .map(|id| (id, reach(rig, round, trees, stage, id, outcome)))
            .collect();
        let mut reads = vec![Vec::new(); trees[stage].variables.len()];
        for (id, expression) in (0..).map(ExprId).zip(&trees[stage].expressions) {
            if let ExprKind::Variable(variable) = expression.kind
                && !values.runs(stage, id).is_empty()
            {
                reads[variable.0].push(id);
            }
        }
        let is_a_light = |id: ExprId| {
            values
                .runs(stage, id)
                .iter()
                .any(|run| run.label.is_some_and(|label| label.quantity.name == "the colour"))
        };
        let wastes_light = reaches.iter().any(|&(id, reach)| reach == Some(0) && is_a_light(id));
        let powers = reaches.iter().filter(|&&(id, reach)| {
            reach != Some(0) && matches!(trees[stage][id].kind, ExprKind::Op(Pow, _))
        });
        let has_highlights = powers.map(|&(id, _)| values.runs(stage, id).len()).sum::<usize>() >= rig.lights;
        let mut proposer = Proposer {
            rig,
            tree: &trees[stage],
            stage,
            values: &values,
            made,
            reads,
            wastes_light,
            has_highlights,
            edits: &mut edits,
        };
        for (id, reach) in reaches {
            // What touches only lights that are right cannot be the slip. What touches none may be
            // hidden by another slip.
            if reach.is_some_and(|lanes| lanes == 0 || lanes & suspect != 0) {
                proposer.expression(id);
            }
        }
        proposer.statements();
    }
    edits
}

/// The student's own expressions that ran, less those that are assigned to.
fn sites(rig: &Rig, tree: &Tree, stage: usize, values: &Values) -> Vec<ExprId> {
    let own = || (0..rig.is_stored[stage].len()).map(ExprId);
    let targets: Vec<ExprId> = own().flat_map(|id| tree.targets(id)).collect();
    own()
        .filter(|&id| {
            !values.runs(stage, id).is_empty() && !targets.contains(&id) && tree[id].ty.scalar().is_some()
        })
        .collect()
}

/// The lanes whose colour an expression bears on. `None` if it would only spoil where the vertex goes.
fn reach(
    rig: &mut Rig,
    round: usize,
    trees: &mut [Tree; 2],
    stage: usize,
    id: ExprId,
    outcome: &Outcome,
) -> Option<Mask> {
    let nudge = Edit {
        stage,
        site: Site::Expr(id),
        change: Change::Wrap(Wrap::Affine(-1.37, 0.61)),
        cost: 0.0,
        blamed: (stage, Span::default()),
        needs_one_light: false,
    };
    let mut look = |trees: [&Tree; 2]| {
        let is_misplaced = rig.judge(round, trees, true, false).is_misplaced;
        (is_misplaced, colors(&rig.answer, &rig.rounds[round].batch))
    };
    let (_, before) = look(trees.each_ref());
    let [vertex, fragment] = trees;
    let after = if stage == 0 {
        nudge.try_on(vertex, |vertex| look([vertex, fragment]))
    } else {
        nudge.try_on(fragment, |fragment| look([vertex, fragment]))
    };
    let Some((is_misplaced, after)) = after.filter(|_| !outcome.is_misplaced) else { return Some(0) };
    Some(differing(&before, &after)).filter(|&lanes| lanes != 0 || !is_misplaced)
}

/// The ways to give a value to the first thing that is read without one.
fn mends(rig: &mut Rig, round: usize, trees: &[Tree; 2]) -> Vec<Edit> {
    rig.judge(round, trees.each_ref(), true, false);
    let faults = rig.rounds[round].batch.faults(!0);
    let Some((stage, fault)) =
        faults.into_iter().find(|(_, fault)| matches!(fault, Fault::Unset(_) | Fault::NoReturn(_)))
    else {
        return Vec::new();
    };
    let (stage, mut edits) = (usize::from(stage == Stage::Fragment), Vec::new());
    let mut add = |stage, id, change, blamed| {
        edits.push(Edit { stage, site: Site::Stmt(id), change, cost: 0.5, blamed, needs_one_light: false })
    };
    let (tree, variables) = (&trees[stage], |tree: &Tree| (0..tree.variables.len()).map(VarId));
    let declaration = |tree: &Tree, is_it: &dyn Fn(VarId) -> bool| {
        tree.statements
            .iter()
            .position(|statement| matches!(statement.kind, StmtKind::Declare(variable, _) if is_it(variable)))
            .map(StmtId)
    };
    match fault {
        Fault::NoReturn(function) => {
            let Some(body) = tree[function].body else { return edits };
            let locals = variables(tree).filter(|&id| tree[body].span.to(tree[id].span) == tree[body].span);
            for value in locals.map(Some).chain([None]) {
                add(stage, body, Change::Return(value), (stage, tree[body].span.last_letter()));
            }
        }
        Fault::Unset(read) => {
            let (Some(variable), blamed) = (tree.root(read), (stage, tree[read].span)) else { return edits };
            if tree[variable].storage != Storage::In {
                let id = declaration(tree, &|id| id == variable);
                id.into_iter().for_each(|id| {
                    [0.0, 1.0]
                        .into_iter()
                        .for_each(|number| add(stage, id, Change::Initialize(number), blamed))
                });
                return edits;
            }
            let (vertex, name) = (&trees[0], &tree[variable].name);
            let Some(output) =
                variables(vertex).find(|&id| vertex[id].name == *name && vertex[id].storage == Storage::Out)
            else {
                return edits;
            };
            match declaration(vertex, &|id| vertex[id].name == *name && vertex[id].storage == Storage::Plain)
            {
                Some(hiding) => add(0, hiding, Change::Unhide(output), (0, vertex[hiding].span)),
                None => {
                    let main = vertex.main().and_then(|main| main.body);
                    main.into_iter().for_each(|main| {
                        variables(vertex)
                            .for_each(|source| add(0, main, Change::Output(output, source), blamed))
                    });
                }
            }
        }
        _ => {}
    }
    edits
}

struct Proposer<'a> {
    rig: &'a Rig,
    tree: &'a Tree,
    stage: usize,
    values: &'a Values,
    /// The edits that the tree already has.
    made: &'a [Edit],
    /// Whether a light's colour is read and comes to nothing. Its term is then not missing, but spoilt.
    wastes_light: bool,
    /// Whether a power is worked out for every light, and bears on the colour.
    has_highlights: bool,
    /// For each variable, the expressions that name it and ran.
    reads: Vec<Vec<ExprId>>,
    edits: &'a mut Vec<Edit>,
}

impl Proposer<'_> {
    fn add(&mut self, site: Site, change: Change, cost: f32) {
        let shared = self.edit(site);
        self.edits.push(Edit { change, cost: shared.cost + cost, ..shared });
    }

    /// What is the same for every edit at `site`.
    fn edit(&self, site: Site) -> Edit {
        let span = match site {
            Site::Expr(id) => self.tree[id].span,
            Site::Stmt(id) => self.tree[id].span,
        };
        let line = self.rig.answer.stages[self.stage].place(span);
        let is_stubs = line.is_none_or(|line| self.rig.is_supplied(&line));
        let cost = if is_stubs { STUB_LINE } else { 0.0 };
        Edit {
            stage: self.stage,
            site,
            change: Change::Remove,
            cost,
            blamed: (self.stage, span),
            needs_one_light: false,
        }
    }

    fn expression(&mut self, id: ExprId) {
        let mut changes = self.reshapings(id);
        if self.tree[id].ty.scalar() == Some(Scalar::Float) {
            changes.extend(self.wraps(id).into_iter().map(|(wrap, cost)| (Change::Wrap(wrap), cost)));
        }
        changes.extend(self.with_variables(id));
        let (tree, runs) = (self.tree, self.values.runs(self.stage, id));
        let is_definition = self.rig.is_stored[self.stage][id.0]
            && self
                .values
                .parent(self.stage, id)
                .is_none_or(|parent| !matches!(tree[parent].kind, ExprKind::Call(..)));
        let is_a_read = matches!(tree[id].kind, ExprKind::Variable(variable) if tree[variable].storage != Storage::Uniform);
        // A variable that only copies another is likely to lack something.
        let of_the_place = if !is_a_read {
            0.0
        } else if is_definition {
            -0.05
        } else {
            AT_A_USE
        };
        let meaning = runs[0]
            .label
            .filter(|label| is_definition && tree[id].depth > 1 && label.is_plain())
            .map(|label| label.quantity.name);
        let redefines = |change: Change| match change {
            Change::Wrap(Wrap::AtLeastZero | Wrap::Saturate)
            | Change::Keep(_)
            | Change::Combine(Multiply, _) => false,
            Change::Use(variable) => {
                let given =
                    self.rig.givens.iter().find(|given| given.variables[self.stage] == Some(variable));
                meaning.is_some() && given.and_then(Given::quantity).map(|quantity| quantity.name) != meaning
            }
            _ => meaning.is_some(),
        };
        let surcharge = |change: Change| {
            of_the_place + UNUSED * self.orphans(id, change) as f32 + REDEFINED * f32::from(redefines(change))
        };
        changes.iter_mut().for_each(|(change, cost)| *cost += surcharge(*change));
        let shared = self.edit(Site::Expr(id));
        let mut edits: Vec<Edit> = changes
            .into_iter()
            .map(|(change, cost)| Edit { change, cost: shared.cost + cost, ..shared })
            .collect();
        for given in &self.rig.givens {
            let needs_one_light = matches!(given.origin, Origin::OfLitLight(..));
            let changes = self
                .with_given(id, given)
                .into_iter()
                .map(|(change, cost)| (change, cost + surcharge(change)));
            edits.extend(changes.map(|(change, cost)| Edit {
                change,
                cost: shared.cost + cost,
                needs_one_light,
                ..shared
            }));
        }
        self.edits.extend(edits);
    }

    /// How many local variables are read only in the part of `id` that `change` throws away.
    fn orphans(&self, id: ExprId, change: Change) -> usize {
        let tree = self.tree;
        let kept = match change {
            Change::Keep(index) => tree.within(tree[id].kind.operands()[index]),
            Change::Use(_) | Change::Number(_) => Vec::new(),
            _ => return 0,
        };
        let dropped: Vec<ExprId> =
            tree.within(id).into_iter().filter(|inner| !kept.contains(inner)).collect();
        let is_orphan = |read: &&ExprId| match tree[**read].kind {
            ExprKind::Variable(variable) if tree[variable].storage == Storage::Plain => {
                self.reads[variable.0].iter().all(|other| dropped.contains(other))
            }
            _ => false,
        };
        dropped.iter().filter(is_orphan).count()
    }

    /// Changes to the expression's own operator, operands or number.
    fn reshapings(&self, id: ExprId) -> Vec<(Change, f32)> {
        let (tree, mut changes) = (self.tree, Vec::new());
        let (kind, size, operands) = (&tree[id].kind, tree[id].ty.size(), tree[id].kind.operands());
        if let ExprKind::Assign { .. } = kind {
            return [None, Some(Add), Some(Subtract), Some(Multiply), Some(Divide)]
                .map(|op| (Change::Assignment(op), 1.0))
                .into();
        }
        for (index, &operand) in operands.iter().enumerate() {
            // The more of the student's own work an edit throws away, the less likely it is.
            let dropped = tree.within(id).len() - tree.within(operand).len();
            changes.push((Change::Keep(index), 0.95 + 0.02 * dropped as f32));
            changes.extend((0..index).map(|other| (Change::Swap(other, index), 1.0)));
            changes.push((Change::Regroup(index), 1.1));
        }
        match kind {
            ExprKind::Op(op, _) => {
                let kin = KIN.iter().filter(|kin| kin.contains(op)).flat_map(|kin| *kin);
                changes.extend(kin.filter(|other| *other != op).map(|&other| (Change::Operator(other), 1.0)));
            }
            ExprKind::Literal(own) => {
                let mut numbers = [&[0.0, 1.0, 2.0, 0.5, -1.0, 180.0][..], &self.rig.numbers].concat();
                numbers.sort_by(f64::total_cmp);
                numbers.dedup();
                // A fourth component is either 0 or 1, and easily the wrong one.
                let cost = if self.values.is_fourth(self.stage, self.tree, id) { 0.9 } else { 1.12 };
                changes.extend(
                    numbers
                        .into_iter()
                        .filter(|number| number != own)
                        .map(|number| (Change::Number(number), cost)),
                );
            }
            ExprKind::Call(function, _) => {
                let signature = |id: FnId| {
                    tree[id]
                        .parameters
                        .iter()
                        .chain([&tree[id].result])
                        .map(|&id| (&tree[id].ty, tree[id].storage))
                        .collect::<Vec<_>>()
                };
                let others = (0..tree.functions.len())
                    .map(FnId)
                    .filter(|other| other != function && signature(*other) == signature(*function));
                changes.extend(others.map(|other| (Change::Callee(other), 1.2)));
            }
            ExprKind::Choose(_) => changes.push((Change::Reorder, 1.0)),
            ExprKind::Swizzle(base, _) => {
                let shifted = (0..=tree[*base].ty.size().saturating_sub(size))
                    .map(|first| [0, 1, 2, 3].map(|i| (first + i).min(3)));
                changes.extend(
                    shifted
                        .filter(|_| size <= tree[*base].ty.size())
                        .map(|picks| (Change::Components(picks), 1.0)),
                );
            }
            _ => {}
        }
        match tree[id].ty {
            Type::BOOL => changes.extend([
                (Change::Number(0.0), 1.3),
                (Change::Number(1.0), 1.3),
                (Change::Wrap(Wrap::Apply(Not)), 1.1),
            ]),
            Type::Vector(_, 2) if !matches!(kind, ExprKind::Swizzle(..)) => {
                changes.push((Change::Components([1, 0, 0, 0]), 1.2))
            }
            Type::Vector(Scalar::Float, _) if self.is_whole(id) => {
                changes.extend([(Change::Number(0.0), 1.6), (Change::Number(1.0), 1.6)])
            }
            _ => {}
        }
        changes
    }

    fn wraps(&self, id: ExprId) -> Vec<(Wrap, f32)> {
        let is_color = self.values.runs(self.stage, id).iter().all(|run| run.is_color());
        let mut wraps = vec![(Wrap::Apply(Negate), 1.0)];
        wraps.extend(match (&self.tree[id].ty, &self.tree[id].kind) {
            (_, ExprKind::Literal(_) | ExprKind::Assign { .. }) => return Vec::new(),
            (Type::Matrix { .. }, _) => vec![
                (Wrap::Apply(Transpose), 1.0),
                (Wrap::Apply(Inverse), 1.0),
                (Wrap::Both(Inverse, Transpose), 1.05),
            ],
            (Type::Vector(_, 1), _) => vec![
                (Wrap::AtLeastZero, 1.0),
                (Wrap::Saturate, 1.05),
                (Wrap::Square, 1.1),
                (Wrap::Apply(Sqrt), 1.2),
                (Wrap::FromOne(Subtract), 1.1),
                (Wrap::FromOne(Divide), 1.2),
                (Wrap::Apply(Radians), 1.0),
                (Wrap::Apply(Degrees), 1.05),
                (Wrap::Apply(Cos), 1.05),
                (Wrap::Apply(Acos), 1.1),
                (Wrap::Both(Radians, Cos), 1.1),
                (Wrap::Both(Acos, Degrees), 1.15),
            ],
            _ if is_color => vec![(Wrap::Apply(Normalize), 1.3)],
            _ => vec![(Wrap::Apply(Normalize), 1.0), (Wrap::AtLeastZero, 1.3)],
        });
        let is_of_angles = |wrap: &Wrap| {
            matches!(wrap, Wrap::Apply(Radians | Degrees | Cos | Acos) | Wrap::Both(Radians | Acos, _))
        };
        wraps.retain(|(wrap, _)| self.rig.has_angles || !is_of_angles(wrap));
        if self.tree[id].ty.size() == 1 || self.is_whole(id) && !self.tree[id].ty.is_matrix() {
            let scalings = [(2.0, 0.0), (0.5, 0.0), (2.0, -1.0), (0.5, 0.5)];
            wraps.extend(scalings.map(|(scale, shift)| (Wrap::Affine(scale, shift), 1.3)));
        }
        wraps
    }

    /// Whether the expression is a whole value or a whole term, beside which another could be missing.
    fn is_whole(&self, id: ExprId) -> bool {
        let takes_whole = |kind: &ExprKind| {
            matches!(
                kind,
                ExprKind::Op(Add | Subtract | Normalize | Length | Texture(_), _)
                    | ExprKind::Construct(_)
                    | ExprKind::Choose(_)
            )
        };
        self.rig.is_stored[self.stage][id.0]
            || self.values.parent(self.stage, id).is_some_and(|parent| takes_whole(&self.tree[parent].kind))
    }

    /// Another variable of the student's in its place, or beside it.
    fn with_variables(&self, id: ExprId) -> Vec<(Change, f32)> {
        let (tree, mut changes) = (self.tree, Vec::new());
        let (kind, ty) = (&tree[id].kind, &tree[id].ty);
        let is_constant = tree
            .within(id)
            .iter()
            .all(|&inner| matches!(tree[inner].kind, ExprKind::Literal(_) | ExprKind::Construct(_)));
        let is_leaf = tree.root(id).is_some();
        let is_whole = self.is_whole(id) && !matches!(kind, ExprKind::Literal(_) | ExprKind::Assign { .. });
        let (runs, is_stored) = (self.values.runs(self.stage, id), self.rig.is_stored[self.stage][id.0]);
        let is_color = runs.iter().all(|run| run.is_color());
        let is_unit = runs[0]
            .label
            .is_some_and(|label| label.quantity.sort == Sort::Direction && label.length.is_none());
        let is_thrown_away = tree.targets(id).is_empty()
            && tree.statements.iter().any(|statement| statement.kind == StmtKind::Expr(id));
        for (variable, found) in (0..).map(VarId).zip(&tree.variables) {
            if !found.scope.contains(&id.0)
                || found.is_built_in()
                || found.ty.scalar() != ty.scalar()
                || *kind == ExprKind::Variable(variable)
            {
                continue;
            }
            let is_alike =
                found.ty == *ty && (ty.size() == 1 || self.values.colors[self.stage][variable.0] == is_color);
            if is_alike && is_thrown_away {
                changes.push((Change::AddTo(variable), 0.9));
            }
            if is_alike && is_leaf || found.ty == *ty && is_constant {
                changes.push((Change::Use(variable), 1.05));
            } else if is_alike && is_stored {
                changes.push((Change::Use(variable), 1.5 + 0.05 * tree.within(id).len() as f32));
            }
            // Colours are scaled, multiplied and added. Points and directions are added, and moved.
            let ops: &[Op] = match &found.ty {
                Type::Matrix { .. } if ty.is_matrix() || is_stored && !is_color => &[Multiply],
                _ if !is_whole || ty.is_matrix() => &[],
                Type::Vector(_, 1) if ty.size() == 1 => &[Multiply, Divide, Subtract],
                Type::Vector(_, 1) if is_color => &[Multiply, Divide],
                _ if is_alike && is_color => &[Multiply, Add],
                _ if is_alike && !is_unit => &[Add, Subtract],
                _ => &[],
            };
            changes.extend(ops.iter().map(|&op| (Change::Combine(op, variable), 1.2)));
        }
        changes
    }

    /// A known value in its place, or beside it.
    fn with_given(&self, id: ExprId, given: &Given) -> Vec<(Change, f32)> {
        let (tree, runs) = (self.tree, self.values.runs(self.stage, id));
        let Some(variable) = given.variables[self.stage] else { return Vec::new() };
        let (ty, own, quantity) = (&tree[id].ty, &tree[variable].ty, given.quantity());
        // What runs once for each light needs that light's own value each time.
        let suits_the_runs = match given.origin {
            Origin::OfLitLight(..) => runs.len() > 1,
            Origin::Known(Quantity { light: Some(_), .. }, _) => runs.len() == 1,
            _ => true,
        };
        if !suits_the_runs
            || ty.scalar() != Some(Scalar::Float)
            || matches!(tree[id].kind, ExprKind::Assign { .. })
        {
            return Vec::new();
        }
        let (name, fits) = (
            quantity.map_or("", |quantity| quantity.name),
            ty == own || *ty == Type::vec(4) && *own == Type::vec(3),
        );
        let is_the_color = matches!(given.origin, Origin::Solution(_, variable) if Some(variable) == self.rig.solutions_color);
        if TERMS.contains(&name) || is_the_color {
            let is_sum =
                fits && self.rig.is_stored[self.stage][id.0] && runs.iter().all(|run| run.is_color());
            // A term that the answer has, and that comes out black, is not missing.
            let is_missing = given.is_missing
                && (name == TERMS[0] || !self.wastes_light)
                && (name != TERMS[2] || !self.has_highlights);
            let may_replace = self.rig.lights == 0 || !is_the_color && runs.len() == 1 && tree[id].depth > 2;
            return match () {
                () if is_sum && is_missing && !is_the_color => {
                    vec![(Change::AddTerm(variable, runs.len()), 1.5)]
                }
                () if is_sum && may_replace && self.combines_sound_values(id) => {
                    vec![(Change::Use(variable), WHOLESALE)]
                }
                () => Vec::new(),
            };
        }
        // These are products of others, which can be had one by one.
        if name.starts_with("the colour ") {
            return Vec::new();
        }
        if name == SHARE
            && (!self.is_first_unknown(id)
                || !self.rig.is_stored[self.stage][id.0] && tree[id].depth == 1 && !self.is_whole(id))
        {
            return Vec::new();
        }
        let mut changes = Vec::new();
        let is_color = ty.size() == 1 || runs.iter().all(|run| run.is_color());
        if is_color
            && FACTORS.contains(&name)
            && self.is_whole(id)
            && (fits || own.size() == 1)
            && !matches!(tree[id].kind, ExprKind::Literal(_))
        {
            if name == SHARE && !self.values.is_sound_before(self.stage, id, &self.rig.is_stored[self.stage])
            {
                return Vec::new();
            }
            changes.push((
                Change::Combine(if matches!(name, "d" | "d²") { Divide } else { Multiply }, variable),
                if name == SHARE { 2.6 } else { 1.3 },
            ));
        }
        let label = runs[0].label.map(|label| label.quantity);
        let is_a_uniform = tree.root(id).is_some_and(|root| tree[root].storage == Storage::Uniform);
        let is_same_thing = |(a, b): (Quantity, Quantity)| {
            a.name == b.name
                || ty.is_matrix()
                || is_a_uniform && a.sort == Sort::Plain && FACTORS.contains(&b.name)
        };
        if runs[0].label.is_some_and(|own| {
            own.is_plain()
                && quantity.is_some_and(|other| {
                    Quantity { light: other.light.or(own.quantity.light), ..other } == own.quantity
                })
        }) {
            return changes;
        }
        if fits && label.zip(quantity).is_some_and(is_same_thing) {
            changes.push((Change::Use(variable), 1.15));
        } else if fits && self.is_first_unknown(id) {
            // What is known already, or comes of a value that is turned round, is seldom the slip.
            let is_turned = |inner: &ExprId| {
                tree.root(*inner).is_some()
                    && self
                        .values
                        .runs(self.stage, *inner)
                        .iter()
                        .any(|run| run.label.is_some_and(|label| label.is_negated))
            };
            let is_doubtful =
                runs[0].is_known && tree[id].depth > 2 || tree.within(id)[1..].iter().any(is_turned);
            changes.push((Change::Use(variable), if name == SHARE || is_doubtful { 2.5 } else { 1.9 }));
        }
        changes
    }

    /// Whether all that the expression reads is known, so that if it is wrong, it is wrong itself.
    /// Only then may it be replaced as a whole: otherwise that would hide the slip before it.
    fn is_first_unknown(&self, id: ExprId) -> bool {
        let tree = self.tree;
        let is_known = |inner: ExprId| match tree[inner].kind {
            ExprKind::Variable(variable)
                if matches!(tree[variable].storage, Storage::Uniform | Storage::Const) =>
            {
                true
            }
            ExprKind::Variable(_) | ExprKind::Call(..) => {
                self.values.runs(self.stage, inner).iter().all(|run| run.is_known)
            }
            _ => true,
        };
        let is_literal =
            |inner: &ExprId| matches!(tree[*inner].kind, ExprKind::Literal(_) | ExprKind::Construct(_));
        let within = tree.within(id);
        // An edit before this one may have thrown away what was not known.
        let is_edited = |edit: &Edit| {
            edit.stage == self.stage && matches!(edit.site, Site::Expr(site) if within.contains(&site))
        };
        if self.made.iter().any(is_edited) {
            return false;
        }
        (self.rig.is_stored[self.stage][id.0]
            || within.iter().all(is_literal)
            || !self.values.runs(self.stage, id)[0].is_known)
            && within.into_iter().all(is_known)
    }

    /// Whether all that the expression reads is a known quantity as it should be, in one space.
    fn combines_sound_values(&self, id: ExprId) -> bool {
        let reads = self
            .tree
            .within(id)
            .into_iter()
            .filter(|&inner| matches!(self.tree[inner].kind, ExprKind::Variable(_)));
        let labels: Vec<Label> =
            reads.flat_map(|inner| self.values.runs(self.stage, inner)).filter_map(|run| run.label).collect();
        let mut spaces = labels.iter().filter_map(|label| label.quantity.space);
        let first = spaces.next();
        self.is_first_unknown(id)
            && labels.iter().all(Label::is_plain)
            && spaces.all(|space| Some(space) == first)
    }

    fn statements(&mut self) {
        let tree = self.tree;
        let own = self.rig.answer.trees()[self.stage].statements.len();
        for list in tree.statements.iter().map(|statement| statement.kind.inner()) {
            for (at, &id) in list.iter().enumerate().filter(|(_, id)| id.0 < own) {
                let is_plain = |id: StmtId| matches!(tree[id].kind, StmtKind::Expr(_) | StmtKind::If { .. });
                if is_plain(id)
                    || matches!(tree[id].kind, StmtKind::Break | StmtKind::Continue | StmtKind::Discard)
                {
                    self.add(Site::Stmt(id), Change::Remove, 1.05);
                }
                self.add(Site::Stmt(id), Change::Reorder, 1.0);
                if let Some(&before) = list[..at].last().filter(|&&before| is_plain(before) && is_plain(id)) {
                    self.add(Site::Stmt(id), Change::Otherwise(before), 1.0);
                    self.add(Site::Stmt(id), Change::ChangePlaces(before), 1.25);
                }
            }
        }
    }
}
