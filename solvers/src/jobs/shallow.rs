//! The fewest additions within a limit on depth. Each leg is searched as it runs, so W is wide.

use std::collections::BTreeMap;

use fewadds_certificates::{
    Basis, Circuit, Gate, Leg, LegProgram, Matrix, Number, Ring, Signed, Verified,
};

use crate::methods::value_set::{MAX_MEMBERS, ShallowSet};
use crate::support::arithmetic::{Arithmetic, Integers, ModTwo};
use crate::support::budget::{Clock, for_each_worker};
use crate::support::circuits::{matrix_over, tidy};
use crate::support::failure::Failure;
use crate::support::plan::Plan;
use crate::support::random::Random;
use crate::support::run::Run;
use crate::support::tuning::shallow::{CYCLE_GROWTH, FIRST_CYCLE, KEEP, STRIDE};

/// A deeper limit is no limit to the search, whose levels are bytes.
const DEEPEST: usize = 100;

fn as_run(input: &Verified, leg: Leg) -> Matrix {
    let matrix = &input.legs()[leg as usize];
    if leg == Leg::W {
        matrix.transposed()
    } else {
        matrix.clone()
    }
}

/// The least depth of any circuit for `matrix`: a row of weight w needs ⌈log₂ w⌉.
fn least_depth(matrix: &Matrix) -> usize {
    let heaviest = matrix
        .rows
        .iter()
        .map(|row| row.terms().len())
        .max()
        .unwrap_or(0);
    heaviest.next_power_of_two().ilog2() as usize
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
    let depths = input
        .spec()
        .legs()
        .iter()
        .map(|&leg| least_depth(&as_run(input, leg)));
    let least = if input.products_settle_w() {
        depths.max().unwrap_or(least)
    } else {
        least
    };
    Failure::Unsuitable(format!(
        "the least possible depth is {least}, since a row of w entries needs ⌈log₂ w⌉"
    ))
}

/// The inputs and their multiples that `matrix` needs, and a balanced tree over those for each row.
fn balanced(matrix: &Matrix) -> [Circuit; 2] {
    let mut scalings = Circuit::identity(matrix.columns);
    let mut places = BTreeMap::new();
    let mut term = |(column, x): &(usize, Number)| {
        let place = if x.is_unit() {
            *column
        } else {
            *places
                .entry((*column, x.abs().to_ratio()))
                .or_insert_with(|| {
                    let multiple = scalings.scale(&x.abs(), Some(Signed::plus(*column)));
                    scalings.outputs.push(multiple);
                    scalings.outputs.len() - 1
                })
        };
        Some(Signed::plus(place).negated_if(x.is_negative()))
    };
    let rows: Vec<Vec<_>> = matrix
        .rows
        .iter()
        .map(|row| row.terms().iter().map(&mut term).collect())
        .collect();
    let mut trees = Circuit::new(scalings.outputs.len());
    for mut terms in rows {
        while terms.len() > 1 {
            terms = terms
                .chunks(2)
                .map(|pair| trees.sum(pair[0], pair.get(1).copied().flatten()))
                .collect();
        }
        trees.outputs.push(terms.pop().flatten());
    }
    [scalings, trees]
}

/// The shortest circuit that annealing from `start` finds, and the steps taken.
fn anneal<A: Arithmetic>(
    start: &Circuit,
    limit: usize,
    clock: &Clock,
    random: &mut Random,
) -> (Circuit, u64) {
    let is_small = start.inputs + start.gates.len() <= MAX_MEMBERS;
    let Some(mut set) = is_small
        .then(|| ShallowSet::<A>::new(start, limit.min(DEEPEST) as u8, random))
        .flatten()
        .filter(|set| set.additions() > 0)
    else {
        return (start.clone(), 0);
    };
    let mut best = set.circuit();
    let mut steps = 0;
    let mut taken = 0;
    let mut cycle = FIRST_CYCLE * (start.inputs + start.gates.len()) as u64;
    while steps < clock.steps && !clock.expired() {
        let keep = KEEP.at(taken as f64 / cycle as f64);
        for _ in 0..STRIDE {
            set.step(keep, random);
            if set.additions() < best.gates.len() {
                best = set.circuit();
            }
        }
        steps += STRIDE;
        taken += STRIDE;
        if taken >= cycle {
            taken = 0;
            cycle = (cycle as f64 * CYCLE_GROWTH) as u64;
        }
    }
    (best, steps)
}

/// The shortest program found for the products of `input` in which no leg is deeper than `limit`.
pub(crate) fn within_depth(
    input: &Verified,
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
        let [scalings, trees] = balanced(&matrix);
        let mut best: Option<LegProgram> = (own_depths[leg as usize] <= limit).then_some(own);
        let own_core = best
            .as_ref()
            .map(|own| tidy(&own.core, ring))
            .filter(|core| {
                (input.basis() == Basis::Fixed || basis_change.is_some())
                    && scalings.gates.is_empty()
                    && core.gates.iter().all(|gate| matches!(gate, Gate::Sum(..)))
            });
        let share = Clock {
            steps: clock.steps / (all_legs.len() * run.threads) as u64,
            ..clock.share(1.0 / (all_legs.len() - legs.len()) as f64)
        };
        let starts = own_core
            .iter()
            .filter(|core| core.gates.len() < trees.gates.len())
            .chain([&trees])
            .cycle();
        let mut workers: Vec<_> = starts
            .take(run.threads)
            .map(|start| (start.clone(), 0, run.random.fork()))
            .collect();
        for_each_worker(&mut workers, run.threads, |(circuit, steps, random)| {
            (*circuit, *steps) = if ring == Ring::F2 {
                anneal::<ModTwo>(circuit, limit, &share, random)
            } else {
                anneal::<Integers>(circuit, limit, &share, random)
            };
        });
        run.steps += workers.iter().map(|worker| worker.1).sum::<u64>();
        run.observer.stepped(run.steps);
        let found = workers
            .iter()
            .map(|worker| &worker.0)
            .chain([&trees])
            .map(|sums| tidy(&scalings.then(sums), ring));
        // Fingerprints can collide, so each is checked.
        best = best
            .into_iter()
            .chain(
                found
                    .filter(|core| matrix_over(core, ring) == matrix)
                    .map(|core| LegProgram {
                        basis: basis_change.clone(),
                        core,
                    }),
            )
            .min_by_key(|program| measure.score(&program.core));
        legs.extend(best);
    }
    Ok(Plan {
        spec: input.spec().clone(),
        ring,
        basis,
        legs: Vec::new(),
    }
    .certify_as_run(&legs)?)
}
