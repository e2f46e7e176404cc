//! The fewest additions within a limit on depth. Each leg is searched as it runs, so W is wide.

use std::collections::BTreeMap;

use fewadds_certificates::{
    Basis, Circuit, Form, Leg, LegProgram, Matrix, Number, Ring, Signed, Verified,
};

use crate::methods::greedy::greedy_circuit;
use crate::methods::local::{Lowering, ShallowWalker, Walk, butterfly_starts, race};
use crate::support::arithmetic::{Arithmetic, Integers, ModTwo};
use crate::support::budget::{Clock, for_each_worker};
use crate::support::circuits::{matrix_over, tidy};
use crate::support::depth::{DepthLimit, depth_of, least_depth, with_shallowest_trees};
use crate::support::failure::Failure;
use crate::support::plan::{Plan, plain};
use crate::support::run::Run;
use crate::support::tuning::butterflies::RACE_SHARE;
use crate::support::tuning::shallow::{BUTTERFLY_STARTS, SQUEEZE_SHARE};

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

/// A matrix as the multiples of its inputs that it needs, and a ternary matrix over those.
struct OnMultiples {
    scalings: Circuit,
    sums: Matrix,
}

impl OnMultiples {
    fn of(matrix: &Matrix) -> Self {
        let mut scalings = Circuit::identity(matrix.columns);
        let mut places = BTreeMap::new();
        let mut rows = Vec::new();
        for row in &matrix.rows {
            let mut terms = Vec::new();
            for (column, x) in row.terms() {
                if x.is_unit() {
                    terms.push((*column, x.clone()));
                    continue;
                }
                let place = places
                    .entry((*column, x.abs().to_ratio()))
                    .or_insert_with(|| {
                        let multiple = scalings.scale(&x.abs(), Some(Signed::plus(*column)));
                        scalings.outputs.push(multiple);
                        scalings.outputs.len() - 1
                    });
                terms.push((*place, Number::from(if x.is_negative() { -1 } else { 1 })));
            }
            rows.push(Form::from_terms(terms));
        }
        let columns = scalings.outputs.len();
        Self {
            scalings,
            sums: Matrix { columns, rows },
        }
    }
}

struct Worker<A> {
    walker: ShallowWalker<A>,
    steps: u64,
}

/// The circuits within `limit` that annealing finds. If there are more `starts` than threads, they
/// race first.
fn anneal<A: Arithmetic>(
    starts: &[Circuit],
    limit: DepthLimit,
    clock: &Clock,
    run: &mut Run,
) -> Vec<Circuit> {
    let steps_before = run.steps;
    let mut workers = Vec::new();
    for start in starts {
        if let Some(walker) = ShallowWalker::<A>::new(start, limit, run.random.fork()) {
            workers.push(Worker { walker, steps: 0 });
        }
    }
    let for_squeezing = clock.share(SQUEEZE_SHARE);
    for_each_worker(&mut workers, run.threads, |worker| {
        worker.steps = worker.walker.squeeze(&for_squeezing);
    });
    run.steps += workers.iter().map(|worker| worker.steps).sum::<u64>();
    let mut walkers: Vec<_> = workers.into_iter().map(|worker| worker.walker).collect();
    walkers.retain(|walker| walker.best_circuit().is_some());
    if walkers.len() > run.threads {
        walkers = Vec::from_iter(race(walkers, &clock.share(RACE_SHARE), run));
    }
    let mut workers = Vec::new();
    for place in (0..walkers.len()).cycle().take(run.threads) {
        let walker = walkers[place].fork();
        workers.push(Worker { walker, steps: 0 });
    }
    let steps_left = clock.steps.saturating_sub(run.steps - steps_before);
    let share = clock.capped(steps_left / run.threads as u64);
    for_each_worker(&mut workers, run.threads, |worker| {
        worker.steps = worker.walker.run(&share, 0);
    });
    run.steps += workers.iter().map(|worker| worker.steps).sum::<u64>();
    run.observer.stepped(run.steps);
    workers
        .iter()
        .filter_map(|worker| worker.walker.best_circuit().cloned())
        .collect()
}

/// Circuits for `matrix` within `limit`, from the `known` ones of any depth and from new starts.
fn cores_within(
    matrix: &Matrix,
    known: Vec<Circuit>,
    limit: usize,
    input: &Verified,
    clock: &Clock,
    run: &mut Run,
) -> Vec<Circuit> {
    let ring = input.ring();
    let OnMultiples { scalings, sums } = OnMultiples::of(matrix);
    let trees = with_shallowest_trees(Circuit::identity(sums.columns), &sums);
    let mut starts = Vec::new();
    if scalings.gates.is_empty() {
        starts = known;
        starts.retain(|start| start.gates.len() < trees.gates.len());
    }
    if ring == Ring::F2 && !input.spec().is_bilinear() && clock.steps > 0 {
        let share = clock.share(RACE_SHARE);
        let greedy = greedy_circuit(matrix, &share);
        let with_butterflies = butterfly_starts(matrix, &greedy, limit, &share);
        starts.extend(with_butterflies.into_iter().take(BUTTERFLY_STARTS));
    }
    starts.push(trees.clone());
    let limit = DepthLimit {
        depth: limit,
        least: least_depth(matrix),
    };
    let mut found = if ring == Ring::F2 {
        anneal::<ModTwo>(&starts, limit, clock, run)
    } else {
        anneal::<Integers>(&starts, limit, clock, run)
    };
    found.push(trees);
    let mut cores = Vec::new();
    for circuit in found {
        let core = tidy(&scalings.then(&circuit), ring);
        // Fingerprints can collide, so each is checked.
        if matrix_over(&core, ring) == *matrix {
            cores.push(core);
        }
    }
    cores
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
    let ring = input.ring();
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
            if depth_of(&core) <= limit {
                candidates.push(plain(core.clone()));
            }
            if !known.contains(&core) {
                known.push(core);
            }
        }
        let share = Clock {
            steps: clock.steps / all_legs.len() as u64,
            ..clock.share(1.0 / (all_legs.len() - legs.len()) as f64)
        };
        for core in cores_within(&matrix, known, limit, input, &share, run) {
            let basis = basis_change.clone();
            candidates.push(LegProgram { basis, core });
        }
        let best = candidates
            .into_iter()
            .min_by_key(|program| measure.score(&program.core));
        legs.extend(best);
    }
    certify(input, basis, &legs)
}

/// Has the kernel check `legs`, as they run, for the goal of `input`.
fn certify(input: &Verified, basis: Basis, legs: &[LegProgram]) -> Result<Verified, Failure> {
    let plan = Plan {
        spec: input.spec().clone(),
        ring: input.ring(),
        basis,
        legs: Vec::new(),
    };
    Ok(plan.certify_as_run(legs)?)
}

/// Makes the core of a program for a plain matrix as shallow as walks can, with no more additions.
pub(crate) fn lower_depth_of(plan: &mut Plan, clock: &Clock, run: &mut Run) {
    let ring = plan.ring;
    let start = tidy(&plan.legs[0].core, ring);
    let matrix = matrix_over(&start, ring);
    let least = least_depth(&matrix);
    let share = clock.capped(clock.steps / run.threads as u64);
    let mut walks: Vec<Lowering> = (0..run.threads)
        .map(|_| Lowering::new(&start, run.random.fork()))
        .collect();
    for_each_worker(&mut walks, run.threads, |walk| match ring {
        Ring::F2 => walk.run::<ModTwo>(least, &share),
        Ring::Z | Ring::Q => walk.run::<Integers>(least, &share),
    });
    let standing = |circuit: &Circuit| (circuit.gates.len(), depth_of(circuit));
    for walk in walks {
        run.steps += walk.steps;
        let is_better = standing(&walk.best) < standing(&plan.legs[0].core);
        if is_better && matrix_over(&walk.best, ring) == matrix {
            plan.legs[0].core = walk.best;
        }
    }
}
