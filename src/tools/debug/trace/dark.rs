//! Finding out why an image is empty, dark or washed out.
//!
//! A cause of darkness is reported only if an experiment confirms it: changing that one value
//! brightens the image.

use crate::diagnostic::{Diagnostic, Place};
use crate::glsl::op::Op;
use crate::glsl::tree::{ExprId, ExprKind, StmtKind};
use crate::glsl::types::Scalar;
use crate::glsl::{Storage, Tree};
use crate::tools::debug::Warning;
use crate::tools::debug::account::with_variations;
use crate::tools::debug::account::{Label, Labeller, Symbol};
use crate::tools::debug::cpu::{Batch, CpuProgram, Draw, Geometry, Sample, SamplePosition};
use crate::tools::debug::interpreter::{Evaluation, Recording, Subject, mask_of};

/// An image is black if no channel is above this.
const BLACK: f32 = 0.004;

/// The fraction of the pixels that counts as "nearly every pixel".
const NEARLY_ALL: f32 = 0.85;

/// A stage (0 for vertex, 1 for fragment) and one of its expressions.
type StageExpr = (usize, ExprId);

pub(super) fn explain(
    program: &CpuProgram,
    draws: &[Draw],
    geometry: &Geometry,
    seen: &VisibleSamples,
) -> Option<Warning> {
    let (samples, source) = (&seen.samples, &program.stages[1]);
    if seen.is_all_discarded {
        let discard = source.tree.statements.iter().find(|statement| statement.kind == StmtKind::Discard)?;
        let why = Diagnostic::warning("nothing is drawn: every fragment is discarded");
        return Some(Warning::new("empty", why.at(source.place(discard.span))));
    }
    if samples.is_empty() {
        return why_empty(program, draws, geometry).map(|why| Warning::new("empty", why));
    }
    // For most images, one batch of samples is enough to show that they are neither dark nor washed out.
    let mut batch =
        Batch::new(program, &samples[..samples.len().min(Batch::capacity(program))], Recording::Results);
    batch.machines_mut().for_each(|machine| machine.max_operations /= 100);
    let before = brightness(program, &mut batch, program.trees());
    if batch.machines_mut().any(|machine| machine.unfinished != 0) {
        return None;
    }
    if *before.get(before.len() * 9 / 10)? > DIM {
        return washed_out(program, &batch);
    }
    let is_black = |chunk| {
        brightness(program, &mut Batch::new(program, chunk, Recording::Results), program.trees())
            .iter()
            .all(|&most| most <= BLACK)
    };
    let is_black = samples.chunks(Batch::capacity(program)).all(is_black);
    batch.machines_mut().for_each(|machine| machine.recording = Recording::Expressions);
    batch.run(program, program.trees());
    let experiment = Experiment { program, before: mean(&before), batch };
    let why = experiment
        .unset_uniform()
        .or_else(|| experiment.facing_away())
        .or_else(|| is_black.then(|| experiment.first_zero()));
    why.map(|why| Warning::new("dark", why))
}

/// Warns if the colours are far above 1. A shader with a hard-coded light intensity may be meant
/// for a much larger scene.
fn washed_out(program: &CpuProgram, batch: &Batch) -> Option<Warning> {
    let colors = (0..batch.samples.len()).filter_map(|sample| batch.color(program, batch.lane(sample)));
    let mut dimmest: Vec<f32> = colors.map(|color| color.xyz().min()).collect();
    dimmest.sort_by(f32::total_cmp);
    // The side that faces away from the light is dark, however strong that is.
    let typical = dimmest[dimmest.len() * 3 / 4];
    (dimmest[dimmest.len() * 3 / 5] > 1.5 && typical > 2.0 && typical.is_finite()).then(|| {
        let why = Diagnostic::warning(format!(
            "the image is washed out: its lit side is about {typical:.0} times as bright as white"
        ));
        Warning::new(
            "bright",
            why.help(
                "if the shader hard-codes the light's intensity, lower it, or move the light further away",
            ),
        )
    })
}

/// The largest channel of each drawn sample, clamped to [0, 1], in ascending order.
fn brightness(program: &CpuProgram, batch: &mut Batch, trees: [&Tree; 2]) -> Vec<f32> {
    batch.run(program, trees);
    let colors = (0..batch.samples.len()).filter_map(|sample| batch.color(program, batch.lane(sample)));
    let mut brightest: Vec<f32> =
        colors.map(|color| color.xyz().iter().fold(0.0, |most: f32, &c| most.max(c)).min(1.0)).collect();
    brightest.sort_by(f32::total_cmp);
    brightest
}

fn mean(numbers: &[f32]) -> f32 {
    numbers.iter().sum::<f32>() / numbers.len().max(1) as f32
}

fn place(program: &CpuProgram, (stage, id): StageExpr) -> Option<Place> {
    program.stages[stage].place(program.stages[stage].tree[id].span)
}

/// Each expression that reads a uniform that nothing sets, with its source text.
fn unset_reads(program: &CpuProgram, draw: &Draw) -> Vec<(StageExpr, String)> {
    let mut reads = Vec::new();
    for (stage, tree) in program.trees().into_iter().enumerate() {
        for id in
            (0..tree.expressions.len()).map(ExprId).filter(|&id| tree[id].ty.scalar() == Some(Scalar::Float))
        {
            let Some(variable) =
                tree.root(id).map(|root| &tree[root]).filter(|root| root.storage == Storage::Uniform)
            else {
                continue;
            };
            let (first, last) = match tree[id].kind {
                ExprKind::Member(base, offset) if matches!(tree[base].kind, ExprKind::Variable(_)) => {
                    (variable.offset + offset, variable.offset + offset + 1)
                }
                _ => (variable.offset, variable.offset + variable.ty.size()),
            };
            let mut slots = program.uniforms[stage].iter().filter(|slot| (first..last).contains(&slot.first));
            if variable.initial.is_none()
                && slots.all(|slot| {
                    slot.uniform.is_unset && !draw.scene.uniforms.contains_key(&slot.uniform.name)
                })
            {
                reads.push(((stage, id), program.stages[stage].quote(tree[id].span)));
            }
        }
    }
    reads
}

fn why_empty(program: &CpuProgram, draws: &[Draw], geometry: &Geometry) -> Option<Diagnostic> {
    let (source, tree, draw) = (&program.stages[0], program.trees()[0], draws.first()?);
    let is_on_screen = |clip: &glm::Vec4| clip.xyz().amax() <= clip.w && clip.w > 0.0;
    let is_in_view = |draw: &Draw| {
        draw.mesh().positions().iter().any(|at| is_on_screen(&(draw.transforms.mvp() * at.push(1.0))))
    };
    if !draws.iter().any(is_in_view) {
        return Some(Diagnostic::warning(
            "nothing is drawn: every vertex is off screen, because the model is outside the camera's view",
        ));
    }
    draw.mesh().triangles().first()?;
    let sample = program.sample(&draw.clone().into(), 0, SamplePosition::Weights(glm::Vec3::x()));
    let mut batch = Batch::new(program, &[sample], Recording::Assignments);
    batch.run_vertices(program, tree);
    // A `gl_Position` that is never assigned was already reported when the program was linked.
    let last = batch.vertices[0].records.iter().rev().find_map(|record| match record.subject {
        Subject::Assigned { by, target } if tree.root(target) == Some(program.position) => Some(by),
        _ => None,
    })?;
    let cause = match () {
        () if geometry.positions().all(|clip| clip.iter().any(|part| part.is_nan())) => {
            "`gl_Position` is NaN at every vertex"
        }
        () if geometry.positions().all(|clip| clip.w == 0.0) => {
            "every vertex is off screen, with a `gl_Position` whose w is 0"
        }
        () if !geometry.positions().any(is_on_screen) => "every vertex is off screen",
        () if geometry.positions().zip(geometry.positions().skip(1)).any(|(a, b)| a != b) => return None,
        () => "every vertex is at the same position",
    };
    let why = Diagnostic::warning(format!("nothing is drawn: {cause}")).at(source.place(tree[last].span));
    let unset = unset_reads(program, draw)
        .into_iter()
        .find(|((stage, id), _)| *stage == 0 && (tree[*id].ty.is_matrix() || tree.within(last).contains(id)));
    Some(match unset {
        Some((_, name)) => why.help(format!("nothing sets `{name}`, so it is zero")),
        None => {
            why.help("`gl_Position` is in clip space: compute `MVP * vec4(position, 1.0)`, in that order")
        }
    })
}

/// A batch that has been run with every expression recorded.
struct Experiment<'a> {
    program: &'a CpuProgram,
    batch: Batch,
    /// The batch's mean brightness before any edit.
    before: f32,
}

impl Experiment<'_> {
    fn records(&self) -> impl Iterator<Item = (StageExpr, &Evaluation)> {
        let machines = [&self.batch.vertices[0], &self.batch.fragment].into_iter().enumerate();
        machines.flat_map(|(stage, machine)| {
            machine.records.iter().filter_map(move |record| match record.subject {
                Subject::Expression(id) => Some(((stage, id), record)),
                _ => None,
            })
        })
    }

    /// Copies of the syntax trees, with each of `nodes` replaced by the result of `change`.
    fn edited(&self, nodes: &[StageExpr], change: fn(&mut Tree, ExprId) -> Option<ExprId>) -> [Tree; 2] {
        let mut trees = self.program.trees().map(Tree::clone);
        nodes.iter().for_each(|&(stage, id)| _ = trees[stage].replace(id, change));
        trees
    }

    /// Whether the image is much brighter with these expressions set to 1.
    fn is_lit_by(&self, nodes: &[StageExpr]) -> bool {
        let trees = self.edited(nodes, |tree, id| {
            let one = tree.literal(Scalar::Float, 1.0, tree[id].span);
            tree.construct(tree[id].ty.clone(), &[one], tree[id].span)
        });
        let mut batch = Batch::new(self.program, &self.batch.samples, Recording::Results);
        batch.machines_mut().for_each(|machine| machine.max_operations /= 100);
        mean(&brightness(self.program, &mut batch, trees.each_ref())) > 1.5 * self.before + 0.01
    }

    fn unset_uniform(&self) -> Option<Diagnostic> {
        let mut reads = unset_reads(self.program, &self.batch.samples[0].draw);
        reads.truncate(64);
        let nodes = |reads: &[(StageExpr, String)]| reads.iter().map(|(node, _)| *node).collect::<Vec<_>>();
        // If there are several, they are set to 1 cumulatively, and the one that brightens the
        // image is named.
        let needed = (1..=reads.len()).find(|&count| self.is_lit_by(&nodes(&reads[..count])))?;
        let (node, name) = &reads[needed - 1];
        let tree = self.program.trees()[node.0];
        let is_a_factor = tree.expressions.iter().any(|own| match &own.kind {
            ExprKind::Op(Op::Multiply, factors) => {
                factors.iter().any(|&factor| tree.within(factor).contains(&node.1))
            }
            ExprKind::Assign { op: Some(Op::Multiply), value, .. } => tree.within(*value).contains(&node.1),
            _ => false,
        });
        let why = Diagnostic::warning(if is_a_factor {
            format!("the image is dark: the colour is multiplied by `{name}`, which nothing sets")
        } else {
            format!(
                "the image is dark, and would be brighter with 1 in place of `{name}`, which nothing sets"
            )
        });
        Some(why.at(place(self.program, *node)))
    }

    /// Whether every component of a recorded value is 0 or less, in nearly all of its samples.
    fn is_never_positive(&self, record: &Evaluation) -> bool {
        let lanes = record.lanes & self.batch.mask();
        let positive =
            record.rows.iter().fold(0, |mask, row| mask | mask_of(row, |number| number > 0.0)) & lanes;
        lanes != 0 && positive.count_ones() as f32 <= (1.0 - NEARLY_ALL) * lanes.count_ones() as f32
    }

    /// The label of each recorded expression, found from variations of the first sample.
    fn labels(&self, trees: [&Tree; 2]) -> Vec<(StageExpr, Label)> {
        let mut batch =
            Batch::new(self.program, &with_variations(&self.batch.samples[0], 16), Recording::Expressions);
        batch.run(self.program, trees);
        let mut labels = Vec::new();
        for (stage, machine, vertex_index) in [(0, &batch.vertices[0], Some(0)), (1, &batch.fragment, None)] {
            let labeller = Labeller::new(&batch, vertex_index);
            for record in &machine.records {
                if let Subject::Expression(id) = record.subject {
                    labels
                        .extend(labeller.label(&record.rows, record.lanes).map(|label| ((stage, id), label)));
                }
            }
        }
        labels
    }

    fn facing_away(&self) -> Option<Diagnostic> {
        let (trees, labels) = (self.program.trees(), self.labels(self.program.trees()));
        let label_in = |labels: &[(StageExpr, Label)], node: StageExpr| {
            labels.iter().find(|(own, _)| *own == node).map(|(_, label)| *label)
        };
        let operands = |(stage, id): StageExpr| match &trees[stage][id].kind {
            ExprKind::Op(Op::Dot, operands) => operands.iter().map(|&operand| (stage, operand)).collect(),
            _ => Vec::new(),
        };
        let is_named = |labels: &[(StageExpr, Label)], node: StageExpr, symbols: &[Symbol]| {
            label_in(labels, node).is_some_and(|label| symbols.contains(&label.quantity.symbol))
        };
        let is_n_dot_l = |node: StageExpr| {
            operands(node).iter().any(|&operand| is_named(&labels, operand, &[Symbol::N]))
                && !operands(node).iter().any(|&operand| is_named(&labels, operand, &[Symbol::V, Symbol::H]))
        };
        let cosines: Vec<(StageExpr, &Evaluation)> =
            self.records().filter(|(node, _)| is_n_dot_l(*node)).collect();
        let is_of_a_light =
            |node: StageExpr| operands(node).iter().any(|&operand| is_named(&labels, operand, &[Symbol::L]));
        // A light that is missing from the scene has no label, and contributes nothing from any direction.
        if cosines.iter().any(|(node, record)| is_of_a_light(*node) && !self.is_never_positive(record)) {
            return None;
        }
        let (cosine, _) = *cosines
            .iter()
            .find(|(node, record)| self.is_never_positive(record) && self.is_lit_by(&[*node]))?;
        let why = Diagnostic::warning("the image is dark: N·L is negative at nearly every pixel");
        let is_correct = |labels: &[(StageExpr, Label)]| {
            operands(cosine).iter().all(|&operand| {
                label_in(labels, operand).is_some_and(|label| {
                    !label.is_negated && matches!(label.quantity.symbol, Symbol::N | Symbol::L)
                })
            })
        };
        if is_correct(&labels) {
            return Some(
                why.at(place(self.program, cosine))
                    .help("the light is behind the surface; move it, or orbit to the other side"),
            );
        }
        // The bug is where a reversed vector is stored, provided that negating it gives the correct N and L.
        let is_stored =
            |(stage, id): StageExpr| {
                trees[stage].statements.iter().any(
                    |statement| matches!(statement.kind, StmtKind::Declare(_, Some(value)) if value == id),
                ) || trees[stage]
                    .expressions
                    .iter()
                    .any(|other| matches!(other.kind, ExprKind::Assign { value, .. } if value == id))
                    || operands(cosine).contains(&(stage, id))
            };
        let fixes = |node: StageExpr| {
            is_correct(&self.labels(
                self.edited(&[node], |tree, id| tree.apply(Op::Negate, &[id], tree[id].span)).each_ref(),
            ))
        };
        Some(
            match labels
                .iter()
                .filter(|(node, label)| label.is_negated && is_stored(*node))
                .take(16)
                .find(|(node, _)| fixes(*node))
            {
                Some((node, label)) => {
                    why.at(place(self.program, *node)).help(format!("this is {label}: it has the wrong sign"))
                }
                None => {
                    let own_light = "the shader reads none of the scene's lights, so its own may be inside the model, or behind it";
                    let why = if self.program.reads_a_light() { why } else { why.help(own_light) };
                    why.at(place(self.program, cosine))
                        .help("L points from the surface to the light, in the same space as N")
                }
            },
        )
    }

    /// Reports the first value that is 0 everywhere and would brighten the image if it were 1.
    /// Uniforms are tried first.
    fn first_zero(&self) -> Diagnostic {
        let trees = self.program.trees();
        // An accumulator's `vec3(0.0)` is meant to be zero.
        let is_literal = |(stage, id): StageExpr| {
            trees[stage].within(id).iter().all(|&inner| {
                matches!(trees[stage][inner].kind, ExprKind::Literal(_) | ExprKind::Construct(_))
            })
        };
        let zeros =
            self.records().filter(|(node, record)| {
                trees[node.0][node.1].ty.scalar().is_some_and(|scalar| scalar != Scalar::Bool)
                    && record.rows.iter().take(3).all(|row| {
                        mask_of(row, |number| number != 0.0) & record.lanes & self.batch.mask() == 0
                    })
                    && !is_literal(*node)
            });
        let is_uniform = |(stage, id): StageExpr| {
            trees[stage].root(id).is_some_and(|root| trees[stage][root].storage == Storage::Uniform)
        };
        let mut zeros: Vec<StageExpr> = zeros.map(|(node, _)| node).collect();
        zeros.sort_by_key(|&node| !is_uniform(node));
        match zeros.into_iter().take(64).find(|&node| self.is_lit_by(&[node])) {
            Some(node @ (stage, id)) => {
                let text = self.program.stages[stage].quote(trees[stage][id].span);
                let why = Diagnostic::warning(format!("the image is black: `{text}` is 0 at every pixel"));
                let help = is_uniform(node)
                    .then_some("it is set to zero: a light that is off, or missing from the scene, is black");
                help.into_iter().fold(why.at(place(self.program, node)), Diagnostic::help)
            }
            None => Diagnostic::note(
                "the image is black: the shader's colour is nearly 0, or less, at every pixel",
            )
            .help("`shadelab trace X,Y` shows each line's value at a pixel"),
        }
    }
}

/// An image is dark if nine pixels in ten have no channel above this.
pub(crate) const DIM: f32 = 0.3;

/// The samples that are visible at a set of pixels.
pub(super) struct VisibleSamples {
    /// The nearest sample that is not discarded at each pixel. They are shuffled, so that the first
    /// few are spread over the image.
    pub samples: Vec<Sample>,
    pub is_all_discarded: bool,
}
