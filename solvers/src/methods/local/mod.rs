//! Local search on value sets, for all the legs of a program and on all threads.
//!
//! Each thread walks each leg on its own, in rounds of a fixed number of steps. Results are merged
//! only between rounds and in a fixed order, so a run with a step budget is reproducible.

mod basis_change;
mod butterflies;
mod race;
mod shallow_walker;
mod walker;

use basis_change::shorten_basis_change;
pub(crate) use basis_change::try_generator_swap;
pub(crate) use butterflies::butterfly_starts;
use fewadds_certificates::{Basis, Circuit, Form, LegProgram, Matrix, Ring};
pub(crate) use race::race;
use rustc_hash::FxHashSet;
pub(crate) use shallow_walker::{Lowering, ShallowWalker};
pub(crate) use walker::Walk;
use walker::Walker;

use crate::methods::elimination::elimination_circuits;
use crate::methods::greedy::{content, greedy_circuit, inverse};
use crate::methods::value_set::MAX_MEMBERS;
use crate::support::arithmetic::{Arithmetic, Integers, ModTwo, Rationals};
use crate::support::budget::{Clock, for_each_worker};
use crate::support::circuits::{is_integral, matrix_over};
use crate::support::criteria::Cost;
use crate::support::linear::{missing_pivots, solve};
use crate::support::plan::{Plan, computes, plain};
use crate::support::random::Random;
use crate::support::run::Run;
use crate::support::score::{ProgramScore, Score};
use crate::support::tuning::elimination;
use crate::support::tuning::local::{
    BASIS_STEPS_PER_ENTRY, FIRST_ROUND, LONGEST_ROUND, START_MARGIN,
};

/// Shortens the cores of `plan` until the clock runs out or each leg meets its entry in `floors`.
pub(crate) fn shorten_cores(
    plan: &mut Plan,
    matrices: &[Matrix],
    floors: &[usize],
    clock: &Clock,
    run: &mut Run,
) {
    match plan.ring {
        Ring::F2 => walk::<ModTwo>(plan, matrices, floors, clock, run),
        Ring::Q if run.criteria.cost == Cost::Operations => {
            walk::<Rationals>(plan, matrices, floors, clock, run)
        }
        // Over Z a program that divides is of no use, so the walk that never does has its turn too.
        Ring::Z
            if run.criteria.cost == Cost::Operations
                && !matrices.iter().all(Matrix::is_ternary) =>
        {
            walk::<Integers>(plan, matrices, floors, &clock.share(0.3), run);
            walk::<Rationals>(
                plan,
                matrices,
                floors,
                &Clock {
                    deadline: clock.deadline,
                    ..clock.share(0.7)
                },
                run,
            )
        }
        _ => walk::<Integers>(plan, matrices, floors, clock, run),
    }
}

/// No program has fewer additions than it has directions to compute, beyond its generators.
pub(crate) fn counting_floor(matrix: &Matrix, basis: Basis) -> usize {
    let mut directions: FxHashSet<Form> = matrix
        .rows
        .iter()
        .map(|row| row.scaled(&inverse(&content(row))))
        .collect();
    directions.remove(&Form::default());
    if basis == Basis::Fixed {
        directions.extend((0..matrix.columns).map(Form::unit));
    }
    directions.len().saturating_sub(matrix.columns)
}

/// Replaces `program` by `candidate` if that is cheaper. Fingerprints can collide, so it is
/// checked.
pub(crate) fn adopt(
    program: &mut LegProgram,
    candidate: LegProgram,
    matrix: &Matrix,
    ring: Ring,
    cost: Cost,
) {
    let order = |program: &LegProgram| {
        let score = ProgramScore::of(program);
        ProgramScore {
            core: cost.weigh(score.core),
            basis: cost.weigh(score.basis),
        }
    };
    let is_in_ring = ring != Ring::Z
        || cost == Cost::Additions
        || [Some(&candidate.core), candidate.basis.as_ref()]
            .into_iter()
            .flatten()
            .all(is_integral);
    if order(&candidate) < order(program) && is_in_ring && computes(&candidate, matrix, ring) {
        *program = candidate;
    }
}

/// The walks on one leg.
struct LegSearch<'a> {
    matrix: &'a Matrix,
    /// In a free basis, `matrix` with unit rows added up to full rank, so that it fixes the basis
    /// change.
    padded: Matrix,
    starts: Vec<Circuit>,
    measure: Cost,
}

impl<'a> LegSearch<'a> {
    fn new(
        program: &LegProgram,
        matrix: &'a Matrix,
        plan: &Plan,
        clock: &Clock,
        run: &Run,
    ) -> Self {
        let mut padded = matrix.clone();
        let measure = run.criteria.cost;
        if plan.basis == Basis::Free && !plan.spec.is_bilinear() {
            padded.rows.extend(
                missing_pivots(matrix, plan.ring)
                    .into_iter()
                    .map(Form::unit),
            );
        }
        let mut starts = vec![greedy_circuit(&padded, clock)];
        if padded.rows.len() == matrix.rows.len() {
            starts.push(program.core.clone());
        }
        if measure == Cost::Operations && plan.ring == Ring::Q {
            starts.extend(elimination_circuits(
                &padded,
                &clock.share(elimination::SHARE),
                run.threads,
            ));
        }
        starts.sort_by_key(|start| measure.score(start));
        // A start that is far behind, such as a scheme written out naively, is not worth a thread.
        let best = measure.score(&starts[0]).count;
        starts.retain(|start| measure.score(start).count <= best + best / START_MARGIN);
        Self {
            matrix,
            padded,
            starts,
            measure,
        }
    }

    /// The program that has `core`, with a basis change in a free basis.
    fn program(&self, mut core: Circuit, plan: &Plan) -> Option<LegProgram> {
        if plan.basis == Basis::Fixed {
            return Some(plain(core));
        }
        let basis = solve(&matrix_over(&core, plan.ring), &self.padded, plan.ring)?;
        core.outputs.truncate(self.matrix.rows.len());
        Some(LegProgram {
            basis: Some(greedy_circuit(&basis, &Clock::endless())),
            core,
        })
    }

    fn offer(&self, core: Circuit, leg: usize, plan: &mut Plan) {
        if let Some(candidate) = self.program(core, plan) {
            adopt(
                &mut plan.legs[leg],
                candidate,
                self.matrix,
                plan.ring,
                self.measure,
            );
        }
    }
}

struct Worker<A> {
    leg: usize,
    walker: Walker<A>,
    /// The best cost that it has handed in.
    offered: Score,
    steps: u64,
}

fn walk<A: Arithmetic>(
    plan: &mut Plan,
    matrices: &[Matrix],
    floors: &[usize],
    clock: &Clock,
    run: &mut Run,
) {
    let is_open = |plan: &Plan, leg: usize| {
        Score::of(&plan.legs[leg].core) > Score::of_additions(floors[leg])
    };
    let is_layer =
        (plan.ring, plan.basis, plan.spec.is_bilinear()) == (Ring::F2, Basis::Fixed, false);
    let mut searches = Vec::new();
    let mut workers = Vec::new();
    let steps_before = run.steps;
    for (leg, matrix) in matrices.iter().enumerate() {
        if !is_open(plan, leg) {
            searches.push(None);
            continue;
        }
        let mut search = LegSearch::new(&plan.legs[leg], matrix, plan, clock, run);
        if is_layer
            && let Some(start) = butterflies::best_start(matrix, &search.starts[0], clock, run)
        {
            search.starts = vec![start];
        }

        search.offer(search.starts[0].clone(), leg, plan);
        if matrix.columns + search.starts[0].gates.len() > MAX_MEMBERS {
            run.observer.note(&format!(
                "a leg has more than {MAX_MEMBERS} values, so it got greedy elimination and no local search"
            ));
        }
        let starts = search
            .starts
            .iter()
            .cycle()
            .take(run.threads)
            .take_while(|_| !clock.expired());
        let walkers =
            starts.filter_map(|start| Walker::<A>::new(start, plan.basis, run.random.fork()));
        workers.extend(walkers.map(|walker| Worker {
            leg,
            walker,
            offered: Score::of_additions(usize::MAX),
            steps: 0,
        }));
        searches.push(Some(search));
    }
    let mut steps_left = clock.steps.saturating_sub(run.steps - steps_before);
    let mut round = FIRST_ROUND;
    while !workers.is_empty() {
        let round_clock = clock.capped(round.min(steps_left.div_ceil(workers.len() as u64)));
        for_each_worker(&mut workers, run.threads, |worker| {
            worker.steps = worker.walker.run(&round_clock, floors[worker.leg])
        });
        for worker in &mut workers {
            steps_left = steps_left.saturating_sub(worker.steps);
            run.steps += worker.steps;
            let found = worker.walker.best_cost();
            if found < std::mem::replace(&mut worker.offered, found)
                && found < run.criteria.cost.score(&plan.legs[worker.leg].core)
                && let Some(search) = &searches[worker.leg]
            {
                search.offer(worker.walker.best_circuit(), worker.leg, plan);
            }
        }
        run.show(plan);
        workers.retain(|worker| {
            is_open(plan, worker.leg)
                && worker.offered > Score::of_additions(floors[worker.leg])
                && steps_left > 0
                && !clock.expired()
        });
        round = LONGEST_ROUND.min(2 * round);
    }
}

/// Shortens the basis changes of `plan` without lengthening its cores.
pub(crate) fn shorten_basis_changes(
    plan: &mut Plan,
    matrices: &[Matrix],
    clock: &Clock,
    run: &mut Run,
) {
    let is_open = |leg: &usize| ProgramScore::of(&plan.legs[*leg]).basis > Score::default();
    let open: Vec<usize> = (0..matrices.len()).filter(is_open).collect();
    for (done, &leg) in open.iter().enumerate() {
        let matrix = &matrices[leg];
        let ring = plan.ring;
        let cost = run.criteria.cost;
        let mut share = clock.share(1.0 / (open.len() - done) as f64);
        share.steps = (clock.steps / (open.len() * run.threads) as u64)
            .min(BASIS_STEPS_PER_ENTRY * (matrix.columns as u64).pow(2));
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
            run.steps += steps;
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
