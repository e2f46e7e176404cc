//! The fewest additions within a limit on depth. Each leg is searched as it runs, so W is wide.

use fewadds_certificates::{Basis, Circuit, Leg, LegProgram, Matrix, Ring, Verified};

use crate::methods::local::{Lowering, ShallowLeg};
use crate::support::arithmetic::{Integers, ModTwo};
use crate::support::budget::for_each_worker;
use crate::support::circuits::{matrix_over, tidy};
use crate::support::clock::Clock;
use crate::support::depth::{depth_of, least_depth, rebalanced};
use crate::support::failure::Failure;
use crate::support::objective::Objective;
use crate::support::plan::Plan;
use crate::support::run::Run;

fn as_run(input: &Verified, leg: Leg) -> Matrix {
    let matrix = &input.legs()[leg as usize];
    if leg == Leg::W {
        matrix.transposed()
    } else {
        matrix.clone()
    }
}

/// The least depth of any program for the legs of `input`.
pub(crate) fn least_depth_of_legs(input: &Verified) -> usize {
    let legs = input.spec().legs().iter();
    let depths = legs.map(|&leg| least_depth(&as_run(input, leg)));
    depths.max().unwrap_or(0)
}

/// Why no program was found for a `leg` whose rows need the depth `least`.
fn too_deep(input: &Verified, leg: Leg, basis: Basis, least: usize) -> Failure {
    if basis == Basis::Free {
        return Failure::Undecided(format!(
            "no basis was found in which {leg} is so shallow; this one needs depth {least}"
        ));
    }
    if leg == Leg::W && !input.products_settle_w() {
        return Failure::Undecided(format!(
            "this W needs depth {least}, and another W for these products may need less"
        ));
    }
    let least = if input.products_settle_w() {
        least_depth_of_legs(input)
    } else {
        least
    };
    Failure::Unsuitable(format!(
        "the least possible depth is {least}, since a row of w entries needs ⌈log₂ w⌉"
    ))
}

/// The shortest program found for the products of `input` in which no leg is deeper than `limit`.
/// In a fixed basis it also starts from the `others` for these products, whatever their depth.
pub(crate) fn within_depth(
    input: &Verified,
    others: &[&Verified],
    basis: Basis,
    limit: usize,
    clock: &Clock,
    run: &mut Run,
) -> Result<Verified, Failure> {
    let is_over_q = others.iter().any(|other| other.ring() == Ring::Q);
    let mut plan = Plan {
        spec: input.spec().clone(),
        ring: if is_over_q { Ring::Q } else { input.ring() },
        basis,
        legs: Vec::new(),
    };
    run.widen_ring(&mut plan, input.legs());
    let ring = plan.ring;
    let measure = run.criteria.cost;
    // In a free basis the input's own core may be shallower than its rows allow.
    let own_depths = if input.basis() == basis || basis == Basis::Free {
        input.depths()
    } else {
        [usize::MAX; 3]
    };
    let all_legs = input.spec().legs();
    let mut legs = Vec::new();
    for &leg in all_legs {
        let own = input.leg_program(leg);
        let mut matrix = as_run(input, leg);
        let mut basis_change = None;
        if basis == Basis::Free && own.basis.is_some() && least_depth(&matrix) > limit {
            matrix = matrix_over(&own.core, ring);
            basis_change = own.basis.clone();
        }
        let least = least_depth(&matrix);
        if least > limit {
            return Err(too_deep(input, leg, basis, least));
        }
        let mut candidates = Vec::new();
        let mut known = Vec::new();
        if own_depths[leg as usize] <= limit {
            if input.basis() == Basis::Fixed || basis_change.is_some() {
                known.push(tidy(&own.core, ring));
            }
            candidates.push(own);
        }
        for other in others {
            if basis == Basis::Free || other.legs() != input.legs() {
                continue;
            }
            let core = tidy(&other.leg_program(leg).whole(leg), ring);
            if !known.contains(&core) {
                known.push(core);
            }
        }
        let share = clock.share(1.0 / (all_legs.len() - legs.len()) as f64);
        let shallow = ShallowLeg {
            matrix: &matrix,
            max_depth: limit,
            plan: &plan,
        };
        for core in shallow.search(known, &share, run) {
            let basis = basis_change.clone();
            candidates.push(LegProgram { basis, core });
        }
        let best = candidates
            .into_iter()
            .min_by_key(|program| Objective::of(measure).of_circuit(&program.core));
        legs.extend(best);
    }
    Ok(plan.certify_as_run(&legs)?)
}

/// Makes the core of a program for a plain matrix as shallow as regrouping and walks can, with no
/// more gates.
pub(crate) fn lower_depth_of(plan: &mut Plan, clock: &Clock, run: &mut Run) {
    let ring = plan.ring;
    let start = rebalanced(&tidy(&plan.legs[0].core, ring));
    let matrix = matrix_over(&plan.legs[0].core, ring);
    let least = least_depth(&matrix);
    let share = clock.among(run.threads);
    let mut walks: Vec<Lowering> = (0..run.threads)
        .map(|_| Lowering::new(&start, run.random.fork()))
        .collect();
    for_each_worker(&mut walks, run.threads, |walk| match ring {
        Ring::F2 => walk.run::<ModTwo>(least, &share),
        Ring::Z | Ring::Q => walk.run::<Integers>(least, &share),
    });
    let standing = |circuit: &Circuit| (circuit.gates.len(), depth_of(circuit));
    for walk in walks {
        run.spend(clock, walk.steps);
        let is_better = standing(&walk.best) < standing(&plan.legs[0].core);
        if is_better && matrix_over(&walk.best, ring) == matrix {
            plan.legs[0].core = walk.best;
        }
    }
}
