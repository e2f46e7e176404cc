//! The walks on the cores of all legs, in stages and in rounds.

use fewadds_certificates::{Basis, Circuit, Form, LegProgram, Matrix, Ring};

use super::episodes::Episodes;
use super::walker::Walker;
use super::{adopt, butterflies};
use crate::methods::directions::DirectionWalker;
use crate::methods::elimination::elimination_circuits;
use crate::methods::greedy::greedy_circuit;
use crate::methods::splitting::split_circuit;
use crate::methods::value_set::MAX_MEMBERS;
use crate::support::arithmetic::{Arithmetic, Integers, ModTwo, Rationals};
use crate::support::budget::for_each_worker;
use crate::support::circuits::matrix_over;
use crate::support::clock::Clock;
use crate::support::linear::{missing_pivots, solve};
use crate::support::objective::{Cost, Objective, Score};
use crate::support::plan::{Plan, plain};
use crate::support::random::Random;
use crate::support::run::Run;
use crate::support::tuning::elimination;
use crate::support::tuning::local::{FIRST_ROUND, LONGEST_ROUND, START_MARGIN};
use crate::support::tuning::stages::{
    DIRECTIONS_SHARE, EPISODES_SHARE, INTEGERS_SHARE, START_SHARE,
};
use crate::support::walk::Walk;

/// Shortens the cores of `plan` until the clock runs out or each leg meets its entry in `floors`.
pub(crate) fn shorten_cores(
    plan: &mut Plan,
    matrices: &[Matrix],
    floors: &[usize],
    clock: &Clock,
    run: &mut Run,
) {
    let ring = plan.ring;
    let counts_operations = run.criteria.cost == Cost::Operations;
    let has_constants = !matrices.iter().all(Matrix::is_ternary);
    let changes_constants = has_constants && run.may_change_constants(plan);
    let mut cores = Cores::new(plan, matrices, floors, clock, run);
    if ring == Ring::F2 {
        return cores.walk_on_values::<ModTwo>(1.0);
    }
    if counts_operations && (has_constants || ring == Ring::Q) {
        // Over Z a program that divides is of no use, so the walk that never does has its turn too.
        if ring == Ring::Z {
            cores.walk_on_values::<Integers>(INTEGERS_SHARE);
        }
        if changes_constants {
            cores.walk(EPISODES_SHARE, |start, random| {
                Episodes::new(start, ring, random)
            });
        }
        return cores.walk_on_values::<Rationals>(1.0);
    }
    if changes_constants {
        cores.walk_on_values::<Rationals>(START_SHARE);
        cores.walk(DIRECTIONS_SHARE, |start, random| {
            DirectionWalker::new(start, ring, usize::MAX, random)
        });
    }
    cores.walk_on_values::<Integers>(1.0);
}

/// The walks on one leg.
struct LegSearch<'a> {
    /// The legs that have this matrix. Those of a commutative product are often the same.
    legs: Vec<usize>,
    matrix: &'a Matrix,
    /// In a free basis, `matrix` with unit rows added up to full rank, so that it fixes the basis
    /// change.
    padded: Matrix,
    starts: Vec<Circuit>,
    measure: Cost,
}

impl<'a> LegSearch<'a> {
    fn new(leg: usize, matrix: &'a Matrix, plan: &Plan, clock: &Clock, run: &Run) -> Self {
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
            starts.push(plan.legs[leg].core.clone());
        }
        if plan.ring == Ring::Q && (measure == Cost::Operations || run.may_change_constants(plan)) {
            starts.extend(elimination_circuits(
                &padded,
                &clock.share(elimination::SHARE),
                run.threads,
            ));
        }
        if run.may_change_constants(plan) {
            starts.extend(split_circuit(
                &padded,
                plan.ring,
                measure,
                usize::MAX,
                clock,
            ));
        }
        starts.sort_by_key(|start| Objective::of(measure).of_circuit(start));
        // A start that is far behind, such as a scheme written out naively, is not worth a thread.
        let best = Objective::of(measure).of_circuit(&starts[0]).core.count;
        starts.retain(|start| {
            Objective::of(measure).of_circuit(start).core.count <= best + best / START_MARGIN
        });
        Self {
            legs: vec![leg],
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

    fn offer(&self, core: Circuit, plan: &mut Plan) {
        let Some(candidate) = self.program(core, plan) else {
            return;
        };
        for &leg in &self.legs {
            adopt(
                &mut plan.legs[leg],
                candidate.clone(),
                self.matrix,
                plan.ring,
                self.measure,
            );
        }
    }

    /// Has the next stage start from the plan's core, where that is whole and better.
    fn go_on_from(&mut self, plan: &Plan) {
        let core = &plan.legs[self.legs[0]].core;
        let is_whole = self.padded.rows.len() == self.matrix.rows.len();
        if is_whole
            && Objective::of(self.measure).of_circuit(core)
                < Objective::of(self.measure).of_circuit(&self.starts[0])
        {
            self.starts = vec![core.clone()];
        }
    }
}

struct Worker<W> {
    /// Its place among the searches.
    search: usize,
    walk: W,
    /// The best cost that it has handed in.
    offered: Score,
    steps: u64,
}

/// A plan whose cores are being shortened.
struct Cores<'a, 'run> {
    plan: &'a mut Plan,
    floors: &'a [usize],
    searches: Vec<LegSearch<'a>>,
    clock: &'a Clock,
    run: &'a mut Run<'run>,
}

impl<'a, 'run> Cores<'a, 'run> {
    /// Finds the starts of each leg that is above its floor.
    fn new(
        plan: &'a mut Plan,
        matrices: &'a [Matrix],
        floors: &'a [usize],
        clock: &'a Clock,
        run: &'a mut Run<'run>,
    ) -> Self {
        let mut cores = Self {
            plan,
            floors,
            searches: Vec::new(),
            clock,
            run,
        };
        for (leg, matrix) in matrices.iter().enumerate() {
            if cores.is_open(leg) {
                cores.add_search(leg, matrix);
            }
        }
        cores
    }

    fn add_search(&mut self, leg: usize, matrix: &'a Matrix) {
        let plan = &mut *self.plan;
        if let Some(twin) = self
            .searches
            .iter_mut()
            .find(|search| search.matrix == matrix)
        {
            twin.legs.push(leg);
            twin.offer(twin.starts[0].clone(), plan);
            return;
        }
        let mut search = LegSearch::new(leg, matrix, plan, self.clock, self.run);
        let is_layer =
            plan.ring == Ring::F2 && plan.basis == Basis::Fixed && !plan.spec.is_bilinear();
        if is_layer
            && let Some(start) =
                butterflies::best_start(matrix, &search.starts[0], self.clock, self.run)
        {
            search.starts = vec![start];
        }
        search.offer(search.starts[0].clone(), plan);
        if matrix.columns + search.starts[0].gates.len() > MAX_MEMBERS {
            self.run.observer.note(&format!(
                "a leg has more than {MAX_MEMBERS} values, so it got greedy elimination and no local search"
            ));
        }
        self.searches.push(search);
    }

    fn is_open(&self, leg: usize) -> bool {
        Score::of(&self.plan.legs[leg].core) > Score::of_additions(self.floors[leg])
    }

    fn walk_on_values<A: Arithmetic>(&mut self, share: f64) {
        let basis = self.plan.basis;
        self.walk(share, |start, random| {
            Walker::<A>::new(start, basis, random)
        });
    }

    /// One stage, with this `share` of what is left of the budget: a walk on each thread for each
    /// leg, from the best of the stages before.
    fn walk<W: Walk>(&mut self, share: f64, begin: impl Fn(&Circuit, Random) -> Option<W>) {
        let clock = self.clock.share(share);
        let mut workers = Vec::new();
        for (place, search) in self.searches.iter().enumerate() {
            for start in search.starts.iter().cycle().take(self.run.threads) {
                if !clock.expired()
                    && let Some(walk) = begin(start, self.run.random.fork())
                {
                    workers.push(Worker {
                        search: place,
                        walk,
                        offered: Score::of_additions(usize::MAX),
                        steps: 0,
                    });
                }
            }
        }
        self.run_rounds(workers, &clock);
        for search in &mut self.searches {
            search.go_on_from(self.plan);
        }
    }

    fn run_rounds<W: Walk>(&mut self, mut workers: Vec<Worker<W>>, clock: &Clock) {
        let legs: Vec<usize> = self.searches.iter().map(|search| search.legs[0]).collect();
        let floors = self.floors;
        let mut steps_left = clock.steps_left();
        let mut round = FIRST_ROUND;
        while !workers.is_empty() {
            let round_clock = clock.capped(round.min(steps_left.div_ceil(workers.len() as u64)));
            for_each_worker(&mut workers, self.run.threads, |worker| {
                worker.steps = worker.walk.run(&round_clock, floors[legs[worker.search]])
            });
            for worker in &mut workers {
                steps_left = steps_left.saturating_sub(worker.steps);
                self.run.spend(clock, worker.steps);
                let found = worker.walk.best_cost();
                let own = &self.plan.legs[legs[worker.search]].core;
                // A walk may count operations where the job counts additions.
                let may_be_better = found < Objective::of(Cost::Operations).of_circuit(own).core;
                if found < worker.offered && may_be_better {
                    self.searches[worker.search].offer(worker.walk.best_circuit(), self.plan);
                }
                worker.offered = found;
            }
            self.run.show(self.plan);
            if steps_left == 0 || clock.expired() {
                return;
            }
            workers.retain(|worker| {
                let leg = legs[worker.search];
                let has_ended =
                    worker.steps == 0 || worker.offered <= Score::of_additions(floors[leg]);
                self.is_open(leg) && !has_ended
            });
            round = LONGEST_ROUND.min(2 * round);
        }
    }
}
