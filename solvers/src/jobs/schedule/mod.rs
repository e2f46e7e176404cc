//! A schedule for a recursion or a plain matrix, where every value is a block: an order of the
//! operations, and a place for each result.

mod order;

use std::collections::BTreeSet;

use fewadds_certificates::{Basis, Circuit, Leg, Number, Op, Program, Signed, Value, Verified};
use order::Graph;

use crate::support::failure::Failure;
use crate::support::plan::Plan;
use crate::support::random::Random;
use crate::support::run::Settings;
use crate::support::tuning::memory::DEFAULT_SECONDS;

/// The core of a program as steps on blocks. It has been run on symbols, with its overwriting.
///
/// The blocks are those of A, then of B, then of C, and then the temporaries. In a free basis the
/// first three are in the bases of the core. A plain matrix has its inputs and its outputs in their
/// place.
#[derive(Clone, Debug)]
pub struct Schedule {
    program: Verified,
    steps: Vec<(usize, Op)>,
    temporaries: usize,
}

fn with_operands(op: &Op, place: impl Fn(Value) -> Value) -> Op {
    let signed = |x: &Signed| Signed {
        value: place(x.value),
        ..*x
    };
    match op {
        Op::Add(x, y) => Op::Add(signed(x), signed(y)),
        Op::Multiply(x, y) => Op::Multiply(place(*x), place(*y)),
        Op::Scale(constant, x) => Op::Scale(constant.clone(), place(*x)),
        Op::Zero => Op::Zero,
    }
}

/// The values that the core reads, and those that it leaves for what follows.
fn ends(verified: &Verified) -> [Vec<Value>; 2] {
    let program = verified.program();
    let inputs = verified.spec().inputs();
    let Some(core) = program.core.clone() else {
        return [(0..inputs).map(Value).collect(), program.outputs.clone()];
    };
    let crossing = |cut: usize, leg: Leg| {
        let read = program.lines[cut..]
            .iter()
            .flat_map(Op::operands)
            .chain(program.outputs.iter().copied());
        read.filter(|value| value.0 < inputs + cut && verified.leg_of(value.0) == Some(leg))
            .collect::<BTreeSet<_>>()
    };
    [
        crossing(core.start, Leg::U)
            .into_iter()
            .chain(crossing(core.start, Leg::V))
            .collect(),
        crossing(core.end, Leg::W).into_iter().collect(),
    ]
}

/// The program of a plain matrix, with a copy for each output that has no line of its own.
fn with_line_for_each_output(input: &Verified) -> Result<Verified, Failure> {
    let inputs = input.spec().inputs();
    let mut program = input.program().clone();
    let mut is_output = vec![false; program.lines.len()];
    for output in &mut program.outputs {
        match output.0.checked_sub(inputs) {
            Some(line) if !is_output[line] => is_output[line] = true,
            _ => {
                program.lines.push(Op::Scale(Number::ONE, *output));
                *output = Value(inputs + program.lines.len() - 1);
            }
        }
    }
    Ok(Verified::new(input.spec().clone(), input.ring(), program)?)
}

/// The program of `input` with no dead line, in which each output can have a block to itself.
fn to_be_scheduled(input: &Verified) -> Result<Verified, Failure> {
    let refusal = |cause: &str| Err(Failure::Unsuitable(cause.into()));
    let spec = input.spec();
    if spec.tensor().is_some() {
        return refusal(&format!("{spec} has no recursion to schedule"));
    }
    let program = Plan::of(input, input.basis()).certify()?;
    if spec.is_bilinear() {
        if program.program().lines.contains(&Op::Zero) {
            return refusal(
                "this program has a product that is always 0; take it out, as `search` does",
            );
        }
        return Ok(program);
    }
    if input.basis() == Basis::Free {
        return refusal("a plain matrix is scheduled as a whole; optimize it in a fixed basis");
    }
    with_line_for_each_output(&program)
}

/// A schedule for `input` with as few temporaries as annealing finds. A step of the budget moves
/// one operation.
pub fn schedule(input: &Verified, settings: &Settings) -> Result<Schedule, Failure> {
    let program = to_be_scheduled(input)?.with_provenance(input.provenance().clone());
    let [sources, results] = ends(&program);
    let inputs = program.spec().inputs();
    let core = program.program().core_lines();
    let ops = &program.program().lines[core.clone()];
    let first = inputs + core.start;
    let graph = Graph::new(
        ops.iter()
            .map(|op| {
                op.operands()
                    .filter_map(|operand| operand.0.checked_sub(first))
                    .collect()
            })
            .collect(),
        ops.iter()
            .map(|op| matches!(op, Op::Multiply(..)))
            .collect(),
        (first..first + ops.len())
            .map(|value| program.leg_of(value) == Some(Leg::W))
            .collect(),
        results.iter().map(|result| result.0 - first).collect(),
    );
    let (order, blocks) = graph.anneal(
        &settings.budget.start(DEFAULT_SECONDS),
        &mut Random::new(settings.seed, 0),
    );
    let block = |value: Value| {
        Value(value.0.checked_sub(first).map_or_else(
            || {
                sources
                    .iter()
                    .position(|&source| source == value)
                    .unwrap_or(0)
            },
            |line| inputs + blocks[line],
        ))
    };
    let steps: Vec<(usize, Op)> = order
        .iter()
        .map(|&line| (inputs + blocks[line], with_operands(&ops[line], block)))
        .collect();
    let temporaries = blocks
        .iter()
        .max()
        .map_or(0, |last| (last + 1).saturating_sub(results.len()));
    Schedule::check(&program, steps, temporaries)
        .map_err(|fault| Failure::Internal(format!("the schedule does not hold: {fault}")))
}

impl Schedule {
    /// Runs `steps` in place of the core of `like`, and has the kernel check the program that this
    /// comes to.
    pub fn check(
        like: &Verified,
        steps: Vec<(usize, Op)>,
        temporaries: usize,
    ) -> Result<Self, String> {
        let [sources, results] = ends(like);
        let inputs = like.spec().inputs();
        let core = like.program().core_lines();
        let mut lines = like.program().lines[..core.start].to_vec();
        let mut held: Vec<Option<Value>> = sources.into_iter().map(Some).collect();
        held.resize(inputs + results.len() + temporaries, None);
        for (target, op) in &steps {
            if !(inputs..held.len()).contains(target)
                || op
                    .operands()
                    .any(|operand| held.get(operand.0).is_none_or(Option::is_none))
            {
                return Err("a step writes to A or B, or reads a block that holds nothing".into());
            }
            if matches!(op, Op::Multiply(..)) && op.operands().any(|operand| operand.0 == *target) {
                return Err("a product overwrites its factor".into());
            }
            lines.push(with_operands(op, |block| held[block.0].unwrap_or(block)));
            held[*target] = Some(Value(inputs + lines.len() - 1));
        }
        let ends: Vec<Value> = held[inputs..inputs + results.len()]
            .iter()
            .copied()
            .collect::<Option<_>>()
            .ok_or("a block of C holds nothing")?;
        let end = lines.len();
        let after = |value: Value| {
            results
                .iter()
                .position(|&result| result == value)
                .map_or(Value((value.0 + end).saturating_sub(core.end)), |block| {
                    ends[block]
                })
        };
        lines.extend(
            like.program().lines[core.end..]
                .iter()
                .map(|op| with_operands(op, after)),
        );
        let outputs = like.program().outputs.iter().copied().map(after).collect();
        let program = Program {
            lines,
            outputs,
            core: (like.basis() == Basis::Free).then_some(core.start..end),
        };
        let run = Verified::new(like.spec().clone(), like.ring(), program)
            .map_err(|rejection| rejection.to_string())?;
        // A block of C has the sides of a product, which a factor need not fit.
        let fits = |(step, (target, _)): (usize, &(usize, Op))| {
            *target >= inputs + results.len()
                || !like.spec().is_bilinear()
                || run.leg_of(inputs + core.start + step) == Some(Leg::W)
        };
        if !steps.iter().enumerate().all(fits) || run.counts() != like.counts() {
            return Err(
                "a factor is put into a block of C, or the steps are not the program's".into(),
            );
        }
        Ok(Self {
            program: like.clone(),
            steps,
            temporaries,
        })
    }

    /// The program whose core this is.
    pub fn program(&self) -> &Verified {
        &self.program
    }

    /// Each step, as the block that it writes and an operation on blocks.
    pub fn steps(&self) -> &[(usize, Op)] {
        &self.steps
    }

    /// The blocks that it needs besides those of A, B and C, or of the inputs and outputs.
    pub fn temporaries(&self) -> usize {
        self.temporaries
    }

    /// A leg's basis change, between the entries and the blocks of this schedule.
    pub fn basis_change(&self, leg: Leg) -> Option<Circuit> {
        self.program.leg_program(leg).basis
    }
}
