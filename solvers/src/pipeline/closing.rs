//! The second goals of a plan whose cores are short: cheap basis changes, and little depth.

use fewadds_certificates::{Basis, Circuit, LegProgram, Matrix, Ring};

use crate::methods::local::{Lowering, Walker, shorten_basis_change};
use crate::support::arithmetic::{Integers, ModTwo, Rationals};
use crate::support::budget::for_each_worker;
use crate::support::circuits::{matrix_over, tidy};
use crate::support::clock::Clock;
use crate::support::depth::{depth_of, least_depth, rebalanced};
use crate::support::objective::{Cost, Objective, Score};
use crate::support::plan::{Plan, adopt};
use crate::support::random::Random;
use crate::support::run::Run;
use crate::support::tuning::basis_change::STEPS_PER_ENTRY;
use crate::support::walk::Walk;

/// Shortens the basis changes of `plan` without lengthening its cores.
pub(crate) fn shorten_basis_changes(
    plan: &mut Plan,
    matrices: &[Matrix],
    clock: &Clock,
    run: &mut Run,
) {
    let is_open =
        |leg: &usize| Objective::default().of_leg(&plan.legs[*leg]).basis > Score::default();
    let open: Vec<usize> = (0..matrices.len()).filter(is_open).collect();
    for (done, &leg) in open.iter().enumerate() {
        let matrix = &matrices[leg];
        let ring = plan.ring;
        let cost = run.criteria.cost;
        let most_steps = STEPS_PER_ENTRY * (matrix.columns as u64).pow(2);
        let for_leg = clock.share(1.0 / (open.len() - done) as f64);
        let share = for_leg.among(run.threads).capped(most_steps);
        let mut workers: Vec<(Random, Option<(LegProgram, u64)>)> = (0..run.threads)
            .map(|_| (run.random.fork(), None))
            .collect();
        let start = &plan.legs[leg];
        for_each_worker(&mut workers, run.threads, |(random, result)| {
            *result = match ring {
                Ring::F2 => shorten_basis_change::<ModTwo>(start, &share, random),
                Ring::Q if cost == Cost::Operations => {
                    shorten_basis_change::<Rationals>(start, &share, random)
                }
                _ => shorten_basis_change::<Integers>(start, &share, random)
                    .or_else(|| shorten_alone(start, &share, random)),
            }
        });
        for (candidate, steps) in workers.into_iter().filter_map(|worker| worker.1) {
            run.spend(clock, steps);
            adopt(&mut plan.legs[leg], candidate, matrix, ring, cost);
        }
        run.show(plan);
    }
}

/// Shortens a basis change with its generators fixed, where fractions keep it from sharing
/// fingerprints.
fn shorten_alone(
    start: &LegProgram,
    clock: &Clock,
    random: &mut Random,
) -> Option<(LegProgram, u64)> {
    let mut walker = Walker::<Integers>::new(start.basis.as_ref()?, Basis::Fixed, random.fork())?;
    let steps = walker.run(clock, 0);
    Some((
        LegProgram {
            basis: Some(walker.best_circuit()),
            core: start.core.clone(),
        },
        steps,
    ))
}

/// Makes the core of a program for a plain matrix as shallow as regrouping and walks can, with no
/// more gates.
pub(super) fn lower_depth_of(plan: &mut Plan, clock: &Clock, run: &mut Run) {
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
