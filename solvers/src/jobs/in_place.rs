//! The fewest steps in place, for an invertible matrix over F2.

use std::time::Instant;

use fewadds_certificates::{Basis, Circuit, Leg, Matrix, Ring, Verified};

use super::polish::cheap_bounds;
use crate::methods::in_place::MAX_WIRES;
use crate::pipeline::{Runner, Task};
use crate::support::bit_row::{BitRow, Echelon};
use crate::support::clock::Clock;
use crate::support::depth::least_depth;
use crate::support::failure::Failure;
use crate::support::objective::Objective;
use crate::support::plan::{Plan, plain};
use crate::support::problem::LegProblem;
use crate::support::run::Run;

fn rank_of(matrix: &Matrix) -> usize {
    let mut echelon = Echelon::default();
    for row in &matrix.rows {
        let bits = BitRow::new(matrix.columns, row.terms().iter().map(|term| term.0));
        echelon.insert(bits, matrix.columns);
    }
    echelon.rank()
}

/// A layer at most doubles the weight of a row, and that of a column.
pub(super) fn least_layers(input: &Verified) -> usize {
    let matrix = &input.legs()[0];
    least_depth(matrix).max(least_depth(&matrix.transposed()))
}

/// Refuses an input that has no program in place within `limit`, or that is too large.
pub(super) fn check_in_place(
    input: &Verified,
    basis: Basis,
    limit: Option<usize>,
) -> Result<(), Failure> {
    let refuse = |cause: &str| Err(Failure::Unsuitable(format!("a program in place {cause}")));
    let Some(matrix) = input.spec().matrix() else {
        return refuse("is for a plain matrix, and this is a product");
    };
    let rows = matrix.rows.len();
    let columns = matrix.columns;
    if input.ring() != Ring::F2 {
        return refuse(&format!(
            "is over F2, and this matrix is over {}; --ring f2 takes it mod 2",
            input.ring()
        ));
    }
    if basis == Basis::Free {
        return refuse("is for a fixed basis");
    }
    if rows != columns {
        return refuse(&format!(
            "needs a square matrix, and this has {rows} rows and {columns} columns"
        ));
    }
    if columns > MAX_WIRES {
        return refuse(&format!(
            "is sought for up to {MAX_WIRES} columns, and this matrix has {columns}"
        ));
    }
    let rank = rank_of(matrix);
    if rank < columns {
        return refuse(&format!(
            "needs an invertible matrix, and this one is singular, with rank {rank} of {columns}"
        ));
    }
    let least = least_layers(input);
    if limit.is_some_and(|limit| limit < least) {
        return refuse(&format!(
            "needs at least {least} layers here, since a row or a column of w entries needs ⌈log₂ w⌉"
        ));
    }
    Ok(())
}

/// Why a search whose best is `program` has no result within `limit`.
pub(super) fn too_many_layers(program: &Verified, limit: usize) -> Option<Failure> {
    let layers = program.wires()?.layers;
    (layers > limit).then(|| {
        Failure::Undecided(format!(
            "no program in place was found within {limit} layers; the fewest were {layers}"
        ))
    })
}

/// The best program in place that is found for `input`, with a bound for all programs.
pub(super) fn polish_in_place(
    input: &Verified,
    limit: Option<usize>,
    exactly: bool,
    clock: &Clock,
    run: &mut Run,
) -> Result<Verified, Failure> {
    let mut plan = Plan::of(input, Basis::Fixed);
    let mut bounds = cheap_bounds(input, &mut plan, input.legs(), exactly, clock, run);
    let floor = bounds.floors(&plan)[0];
    let best = shorten_in_place(&[input], limit, floor, clock, run)?;
    bounds.attach(best, run.observer, run.threads)
}

/// The best program in place that is found for the matrix of the `starts`, which need not be in
/// place themselves. If none is within `limit`, it is the one with the fewest layers.
pub(super) fn shorten_in_place(
    starts: &[&Verified],
    limit: Option<usize>,
    floor: usize,
    clock: &Clock,
    run: &mut Run,
) -> Result<Verified, Failure> {
    let plan = Plan::of(starts[0], Basis::Fixed);
    let certify = |circuit: Circuit| plan.certify_as_run(&[plain(circuit)])?.in_place();
    let objective = Objective {
        max_depth: limit,
        in_place: true,
        ..Objective::default()
    };
    let mut known = Vec::new();
    for start in starts {
        known.push(start.leg_program(Leg::U).whole(Leg::U));
    }
    known.retain(|circuit| circuit.wires().is_ok());
    let task = Task {
        problem: LegProblem {
            objective,
            ..run.problem(&plan, starts[0].legs()[0].clone())
        },
        known: known.clone(),
        floor,
    };
    let mut runner = Runner::new(vec![task], clock, run);
    while runner.advance(run) {
        let now = Instant::now();
        if run.is_show_due()
            && let Some(Some(circuit)) = runner.take_new().pop()
            && objective.admits(&circuit)
        {
            run.observer.improved(&certify(circuit)?);
            run.rest_from_showing(now);
        }
    }
    // A start may lose its wires when it is cut into blocks.
    known.extend(runner.finish(run));
    known.sort_by_cached_key(|circuit| objective.of_circuit(circuit));
    Ok(certify(known.swap_remove(0))?)
}
