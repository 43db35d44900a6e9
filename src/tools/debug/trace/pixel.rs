//! Tracing one pixel, step by step.

use glm::Vec4;

use crate::diagnostic::Place;
use crate::glsl::binding::flow::Occurrence;
use crate::glsl::tree::{ExprId, ExprKind, Span, StmtKind, VarId};
use crate::glsl::types::{Scalar, Type};
use crate::glsl::{Stage, StageSource, Storage, student_name};
use crate::limits;
use crate::tools::debug::Warning;
use crate::tools::debug::account::with_variations;
use crate::tools::debug::account::{Account, Label, Labeller, Meaning};
use crate::tools::debug::cpu::{Batch, CpuProgram, Draw, Geometry, Grid, Sample};
use crate::tools::debug::interpreter::{Evaluation, Machine, Mask, Recording, Row, Subject};

/// The number of samples run: the pixel's own, and the variations of it that confirm the labels.
const SAMPLES: usize = 16;

/// One value assigned to a variable.
#[derive(Clone, Debug)]
pub(crate) struct TraceStep {
    /// The variable, or `return`.
    pub name: String,
    /// The assigned part of the variable, as written in the source: `lights[i].color`.
    pub target: String,
    /// False for an input or a parameter.
    pub is_assignment: bool,
    pub place: Option<Place>,
    pub ty: Type,
    /// The components, with `None` for one that is uninitialised.
    pub value: Vec<Option<f64>>,
    pub label: Option<Label>,
    /// Its kind and its space, which are known even if it has no label.
    pub meaning: Meaning,
    /// The call stack, outermost first: each function's name, and the line that called it.
    pub calls: Vec<(String, usize)>,
}

/// One run of one stage.
#[derive(Clone, Debug)]
pub(crate) struct StageRun {
    /// Which of the triangle's vertices, or `None` for the fragment.
    pub vertex_index: Option<usize>,
    pub file: String,
    pub steps: Vec<TraceStep>,
    /// Whether there were more steps than [`limits::TRACED_STEPS`].
    pub is_cut_short: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Trace {
    /// From the top left.
    pub pixel: [u32; 2],
    /// Which triangle of which model, in words. `None` if no triangle covers the pixel.
    pub surface: Option<String>,
    /// The three vertices, and then the fragment.
    pub runs: Vec<StageRun>,
    /// What the fragment stage wrote. `None` if it wrote nothing here.
    pub color: Option<Vec4>,
    pub warnings: Vec<Warning>,
}

impl Trace {
    pub fn take(program: &CpuProgram, draws: Vec<Draw>, pixel: [u32; 2]) -> Self {
        let geometry = Geometry::run(program, draws, Recording::Results);
        let layers = geometry.samples(program, Grid::of_pixel(pixel)).pop().unwrap_or_default();
        let Some(sample) = visible(program, &layers) else {
            let warnings = Warning::all(program, geometry.faults.iter().map(|&fault| (Stage::Vertex, fault)));
            return Self { pixel, surface: None, runs: Vec::new(), color: None, warnings };
        };
        let mut batch = Batch::new(program, &with_variations(sample, SAMPLES), Recording::Assignments);
        batch.run(program, program.trees());
        let surface = format!("triangle {} of {}", sample.triangle, sample.draw.mesh().spec.name);
        let account = Account::of(program, &sample.draw.scene.uniforms);
        Self { pixel, surface: Some(surface), ..Self::of_batch(program, &batch, account.as_ref(), true) }
    }

    /// The steps of the first sample of a batch that has been run. Only values in a known scene can have labels.
    pub fn of_batch(
        program: &CpuProgram,
        batch: &Batch,
        account: Option<&Account>,
        has_labels: bool,
    ) -> Self {
        let lane = batch.lane(0);
        let run = |vertex_index: Option<usize>| {
            let (source, machine) = match vertex_index {
                Some(vertex_index) => (program.stage(Stage::Vertex), &batch.vertices[vertex_index]),
                None => (program.stage(Stage::Fragment), &batch.fragment),
            };
            let reader = Reader {
                source,
                labeller: has_labels.then(|| Labeller::new(batch, vertex_index)),
                account,
                lane,
            };
            let is_cut_short = machine.records.len() >= limits::TRACED_STEPS;
            StageRun {
                vertex_index,
                file: source.file.to_string(),
                steps: reader.steps(machine),
                is_cut_short,
            }
        };
        Self {
            pixel: [0, 0],
            surface: None,
            runs: [Some(0), Some(1), Some(2), None].map(run).into(),
            color: batch.color(program, lane).filter(|_| batch.fragment.unfinished >> lane & 1 == 0),
            warnings: Warning::all(program, batch.faults(1 << lane)),
        }
    }
}

/// The visible sample among `layers`, which are one pixel's samples, nearest first. If all are
/// discarded, it is the nearest.
fn visible<'a>(program: &CpuProgram, layers: &'a [Sample]) -> Option<&'a Sample> {
    let tree = program.trees()[1];
    let depth = tree.built_in("gl_FragDepth").filter(|depth| depth.is_assigned);
    if depth.is_none() && tree.statements.iter().all(|statement| statement.kind != StmtKind::Discard) {
        return layers.first();
    }
    let mut shown: Vec<(f32, &Sample)> = Vec::new();
    for chunk in layers.chunks(Batch::capacity(program)) {
        let mut batch = Batch::new(program, chunk, Recording::Results);
        batch.run(program, program.trees());
        for (index, sample) in chunk.iter().enumerate() {
            let lane = batch.lane(index);
            let depth = depth.map_or(0.0, |depth| batch.fragment.rows[depth.offset][lane]);
            shown.extend(batch.color(program, lane).map(|_| (depth, sample)));
        }
    }
    shown.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, sample)| sample).or(layers.first())
}

/// Converts one lane of a machine's records into steps.
struct Reader<'a> {
    source: &'a StageSource,
    labeller: Option<Labeller>,
    account: Option<&'a Account>,
    lane: usize,
}

impl Reader<'_> {
    fn steps(&self, machine: &Machine) -> Vec<TraceStep> {
        let tree = &self.source.tree;
        let inputs = (0..tree.variables.len())
            .map(VarId)
            .filter(|&id| tree[id].storage == Storage::In && tree[id].is_used);
        let inputs: Vec<Evaluation> = inputs.map(|id| machine.input_record(tree, id)).collect();
        let own = inputs.iter().chain(&machine.records).filter(|record| record.lanes >> self.lane & 1 == 1);
        own.filter_map(|record| self.step(record)).collect()
    }

    fn meaning(&self, record: &Evaluation) -> Option<Meaning> {
        let expression = match record.subject {
            Subject::Declared(statement, _) | Subject::Returned(statement, _) => {
                *self.source.tree[statement].kind.expressions().first()?
            }
            // A call assigns to its `out` arguments, which are not its value.
            Subject::Assigned { by, .. } if matches!(self.source.tree[by].kind, ExprKind::Assign { .. }) => {
                by
            }
            _ => return None,
        };
        self.account?.meaning_at(&Occurrence {
            stage: self.source.stage,
            expression,
            calls: record.calls.clone(),
        })
    }

    fn step(&self, record: &Evaluation) -> Option<TraceStep> {
        let tree = &self.source.tree;
        let (variable, span, part): (_, Span, _) = match record.subject {
            Subject::Declared(statement, variable) | Subject::Returned(statement, variable) => {
                (variable, tree[statement].span, None)
            }
            Subject::PassedIn(variable) => (variable, tree[variable].span, None),
            Subject::Assigned { by, target } => (tree.root(target)?, tree[by].span, Some(target)),
            Subject::Expression(_) => return None,
        };
        let ty = part.map_or(&tree[variable].ty, |part| &tree[part].ty).clone();
        let name = tree[variable].written_name();
        if name == "gl_temporary" || matches!(ty, Type::Sampler(_)) {
            return None;
        }
        let part = part.filter(|&part| !matches!(tree[part].kind, ExprKind::Variable(_)));
        let number = |((row, undefined), scalar): ((&Row, &Mask), Scalar)| {
            (undefined >> self.lane & 1 == 0).then(|| scalar.load(row[self.lane]))
        };
        let call = |&call: &ExprId| {
            let ExprKind::Call(function, _) = tree[call].kind else { return None };
            Some((student_name(&tree[function].name).to_owned(), self.source.place(tree[call].span)?.line))
        };
        Some(TraceStep {
            target: part.map_or_else(|| name.clone(), |part| self.source.quote(tree[part].span)),
            name,
            is_assignment: !matches!(record.subject, Subject::PassedIn(_)),
            place: self.source.place(span),
            value: record.rows.iter().zip(&record.undefined).zip(ty.scalars()).map(number).collect(),
            label: self
                .labeller
                .as_ref()
                .and_then(|labeller| labeller.label(&record.rows, record.lanes))
                .filter(|_| ty.scalar() == Some(Scalar::Float)),
            meaning: self.meaning(record).unwrap_or_default(),
            ty,
            calls: record.calls.iter().filter_map(call).collect(),
        })
    }
}
