//! Lower bounds for the legs of a program, and their way into a certificate.

mod blocks;
mod deepening;
mod eliminating;
mod transposing;

use std::ops::Range;

use fewadds_certificates::bound::{
    Bound, Elimination, Evidence, LegBound, Refutations, Required, without_vanishing_products,
};
use fewadds_certificates::limits::{CERTIFICATE_WORK, LONG_EXHAUSTION, Work};
use fewadds_certificates::{Basis, Leg, LegProgram, Matrix, Prime, Rejection, Ring, Verified};

use crate::methods::chains::Eliminator;
use crate::methods::exact::{ExactLeg, Exhaust, Exhausted, Trits};
use crate::methods::signs::{Signs, lift_by_backtracking};
use crate::pipeline::counting_floor;
use crate::support::budget::{Observer, for_each_worker};
use crate::support::clock::Clock;
use crate::support::failure::Failure;
use crate::support::objective::Cost;
use crate::support::plan::{Plan, adopt, computes};
use crate::support::run::Run;
use crate::support::tuning::bounds::{
    COUNTING_SECONDS_PER_PAIR, LIFT_STEPS, MOD_THREE_WORK, QUICK_COUNTING_ROWS,
};

/// How a lower bound is proved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BoundMethod {
    /// Exhaustive search and elimination, which reach furthest.
    #[default]
    Exhaustive,
    /// Branch and cut through good_lp, on small legs or blocks.
    Ilp,
    /// varisat, on small legs or blocks.
    Sat,
}

/// A leg needs so many helpers.
#[derive(Clone)]
struct Proved {
    helpers: usize,
    evidence: Evidence,
    /// What is checked in place of an exhaustion.
    elimination: Option<Elimination>,
}

impl Proved {
    fn new(helpers: usize, evidence: Evidence) -> Self {
        Self {
            helpers,
            evidence,
            elimination: None,
        }
    }

    fn by_elimination(helpers: usize, elimination: Elimination) -> Self {
        Self {
            elimination: Some(elimination),
            ..Self::by_exhaustion(helpers)
        }
    }

    fn by_exhaustion(helpers: usize) -> Self {
        Self::new(helpers, Evidence::Exhaustion {})
    }
}

/// An exhaustion that the input states, with the steps that it is said to take.
#[derive(Clone, Copy)]
struct Stated {
    helpers: usize,
    work: u64,
}

/// What is known of one leg mod one prime.
struct Modular {
    prime: Prime,
    /// What the proofs are about, if not the leg: that without the products that vanish mod this
    /// prime, or the transpose of some rows.
    reduced: Option<Matrix>,
    transposed_rows: Option<Vec<usize>>,
    required: Required,
    /// The additions of a tall program for the leg, if no helper is needed.
    base: usize,
    eliminator: Option<Eliminator>,
    proved: Proved,
    /// The optimum mod this prime is known, so there is no more to prove.
    settled: bool,
    stated: Option<Stated>,
    /// The work of the last long exhaustion, and the estimate for the next.
    last_work: u64,
    next_work: Option<u64>,
    /// An exhaustion has failed, so no other is begun.
    is_stuck: bool,
}

struct LegState<'a> {
    matrix: &'a Matrix,
    /// One for each prime mod which the leg has a value, 2 first.
    primes: Vec<Modular>,
}

/// What is proved about the legs of one scheme so far.
pub(crate) struct Bounds<'a> {
    legs: Vec<LegState<'a>>,
    /// Why there is no bound mod a prime that the ring allows.
    refusal: Option<Rejection>,
    refutations: Refutations,
}

impl Modular {
    fn new(prime: Prime, reduced: Option<Matrix>, required: Required) -> Self {
        Self {
            prime,
            reduced,
            transposed_rows: None,
            base: required.tall_additions(),
            required,
            eliminator: None,
            proved: Proved::new(0, Evidence::Counting {}),
            settled: false,
            stated: None,
            last_work: 0,
            next_work: None,
            is_stuck: false,
        }
    }

    /// The additions below which no tall program can go.
    fn floor(&self) -> usize {
        self.base + self.proved.helpers
    }

    /// The exact solver, unless the leg is too large for it.
    fn solver(&self, matrix: &Matrix, basis: Basis) -> Option<Box<dyn Exhaust>> {
        let matrix = self.reduced.as_ref().unwrap_or(matrix);
        Some(match self.prime {
            Prime::Two => Box::new(ExactLeg::<u64>::of(matrix, basis)?),
            _ => Box::new(ExactLeg::<Trits>::of(matrix, basis)?),
        })
    }

    /// What the input states beyond what is proved, unless a tall program with so many `additions`
    /// is shorter.
    fn unchecked(&self, additions: usize) -> Option<Stated> {
        let stated = self.stated?;
        let is_possible = self.base + stated.helpers <= additions;
        (is_possible && stated.helpers > self.proved.helpers).then_some(stated)
    }

    /// The proof for a leg whose program has so many `additions`, and the work to state if the
    /// kernel has yet to run it.
    fn claim(&self, additions: usize) -> (Proved, u64) {
        match self.unchecked(self.base + self.required.helpers_for(additions)) {
            Some(stated) => (Proved::by_exhaustion(stated.helpers), stated.work),
            None => (self.proved.clone(), 0),
        }
    }

    /// Claims less, for evidence that is too long for the kernel.
    fn weaken(&mut self) {
        self.proved = match self.proved {
            Proved {
                helpers: helpers @ 2..,
                evidence: Evidence::Exhaustion {},
                elimination: None,
            } => Proved::by_exhaustion(helpers - 1),
            _ => Proved::new(0, Evidence::Counting {}),
        };
    }
}

impl LegState<'_> {
    fn floor(&self) -> usize {
        self.primes.iter().map(Modular::floor).max().unwrap_or(0)
    }

    /// Whether the prime at `index` can raise the bound towards `additions`. Mod 3 is dearer, and
    /// waits for mod 2.
    fn is_worth_trying(&self, index: usize, additions: usize) -> bool {
        let own = &self.primes[index];
        let first = &self.primes[0];
        let is_due = index == 0 || first.settled || own.base > first.base;
        is_due && !own.settled && self.floor() < additions
    }

    /// Runs the exact solver mod the prime at `index`.
    fn solve(
        &self,
        index: usize,
        levels: Range<usize>,
        basis: Basis,
        clock: &Clock,
        threads: usize,
    ) -> Option<Exhausted> {
        let solver = self.primes[index].solver(self.matrix, basis)?;
        Some(solver.exhaust(levels, clock, threads))
    }

    /// Takes `found`, a shortest program mod the prime at `index`, in place of `program` if it
    /// holds over `ring` or lifts.
    fn adopt(
        &mut self,
        index: usize,
        found: LegProgram,
        program: &mut LegProgram,
        ring: Ring,
        cost: Cost,
    ) {
        let modular = &mut self.primes[index];
        modular.settled = true;
        // A program for fewer rows is none for the leg.
        if modular.reduced.is_some() {
            return;
        }
        let is_right = ring == Ring::F2
            || (modular.prime != Prime::Two && computes(&found, self.matrix, ring));
        if is_right {
            adopt(program, found, self.matrix, ring, cost);
        } else if self.matrix.entries().all(|entry| entry.is_integer())
            && let Signs::Found(signed) =
                lift_by_backtracking(&found, self.matrix, &Clock::of_steps(LIFT_STEPS))
        {
            adopt(program, signed, self.matrix, ring, cost);
        }
    }

    fn exhaust(
        &mut self,
        program: &mut LegProgram,
        ring: Ring,
        basis: Basis,
        cost: Cost,
        clock: &Clock,
    ) {
        for index in 0..self.primes.len() {
            let additions = program.core.additions();
            if !self.is_worth_trying(index, additions) {
                continue;
            }
            let mut clock = clock.clone();
            let is_last_resort = index > 0 && self.primes[0].settled;
            if is_last_resort {
                clock = clock.with_steps(clock.steps_left().max(MOD_THREE_WORK));
            }
            let proved = self.primes[index].proved.helpers;
            let enough = additions.saturating_sub(self.primes[index].base);
            let Some(exhausted) = self.solve(index, proved..enough, basis, &clock, 1) else {
                continue;
            };
            if exhausted.helpers > proved {
                self.primes[index].proved = Proved::by_exhaustion(exhausted.helpers);
            }
            if let Some(found) = exhausted.program {
                self.adopt(index, found, program, ring, cost);
            }
        }
    }
}

impl<'a> Bounds<'a> {
    pub fn new(plan: &Plan, matrices: &'a [Matrix]) -> Self {
        let mut bounds = Self {
            legs: matrices
                .iter()
                .map(|matrix| LegState {
                    matrix,
                    primes: Vec::new(),
                })
                .collect(),
            refusal: None,
            refutations: Refutations::default(),
        };
        for &prime in if plan.ring == Ring::F2 {
            &[Prime::Two][..]
        } else {
            &[Prime::Two, Prime::Three]
        } {
            let reduced = without_vanishing_products(matrices, prime);
            let legs = Leg::ALL
                .into_iter()
                .zip(reduced.as_deref().unwrap_or(matrices));
            let required = legs.map(|(leg, matrix)| {
                Required::modulo(prime, matrix, leg, plan.basis, &mut Work::default())
            });
            match required.collect::<Result<Vec<_>, _>>() {
                Ok(required) => {
                    for (leg, required) in required.into_iter().enumerate() {
                        let reduced = reduced.as_ref().map(|reduced| reduced[leg].clone());
                        bounds.legs[leg]
                            .primes
                            .push(Modular::new(prime, reduced, required));
                    }
                }
                Err(rejection) => bounds.refusal = Some(rejection),
            }
        }
        bounds
    }

    /// Takes over the proofs of `input`: those that the kernel has checked, and the exhaustions that
    /// are only stated.
    fn resume_from(&mut self, input: &Verified, basis: Basis) {
        self.refutations.learn(input.refutations());
        for (leg, state) in self.legs.iter_mut().enumerate() {
            for modular in &mut state.primes {
                let known = self.refutations.helpers(&modular.required);
                if known > modular.proved.helpers {
                    modular.proved = Proved::by_exhaustion(known);
                }
                if basis != input.basis() || *state.matrix != input.legs()[leg] {
                    continue;
                }
                let bound = input
                    .stated_bounds()
                    .find(|bound| bound.prime == modular.prime);
                let Some(bound) =
                    bound.filter(|bound| bound.transposed_rows == modular.transposed_rows)
                else {
                    continue;
                };
                let helpers = modular.required.helpers_for(bound.legs[leg].additions);
                let is_proved = input
                    .bound_mod(modular.prime)
                    .is_some_and(|proved| proved.eliminations[leg].is_some());
                if let Some(elimination) = bound.eliminations[leg].as_ref().filter(|_| is_proved) {
                    modular.proved = Proved::by_elimination(helpers, elimination.clone());
                } else if bound.work[leg] > LONG_EXHAUSTION {
                    modular.stated = Some(Stated {
                        helpers,
                        work: bound.work[leg],
                    });
                }
            }
        }
    }

    /// Whether the program for each leg meets its bound.
    pub fn are_met_by(&self, plan: &Plan) -> bool {
        let mut legs = self.legs.iter().zip(&plan.legs);
        legs.all(|(state, program)| state.floor() >= program.core.additions())
    }

    /// The additions below which no tall program for a leg can go.
    pub fn floors(&self, plan: &Plan) -> Vec<usize> {
        self.legs
            .iter()
            .map(|state| counting_floor(state.matrix, plan.basis).max(state.floor()))
            .collect()
    }

    /// Adds the one helper that counting may give.
    pub fn count(&mut self, plan: &Plan, clock: &Clock) {
        for (state, program) in self.legs.iter_mut().zip(&plan.legs) {
            // That is one addition, for a look at all pairs of rows.
            let rows = state.matrix.rows.len();
            let needed = (rows * rows) as f64 * COUNTING_SECONDS_PER_PAIR;
            let left = clock.time_left().map(|left| left.as_secs_f64());
            if rows > QUICK_COUNTING_ROWS && left.is_some_and(|left| left < needed) {
                continue;
            }
            for index in 0..state.primes.len() {
                let is_of_use = index == 0
                    || state.floor()
                        < program
                            .core
                            .additions()
                            .min(state.primes[index].floor() + 1);
                let modular = &mut state.primes[index];
                if is_of_use
                    && modular.proved.helpers == 0
                    && !modular.settled
                    && modular
                        .required
                        .check(1, &Evidence::Counting {}, &mut Work::default())
                        .is_ok()
                {
                    modular.proved.helpers = 1;
                }
            }
        }
    }

    /// Goes on from the proofs of `input` with the exact solver, on the better side of each leg.
    pub fn settle_quickly(&mut self, input: &Verified, plan: &mut Plan, clock: &Clock, run: &Run) {
        self.resume_from(input, plan.basis);
        self.exhaust(plan, clock, run);
        if self.transpose_if_better(plan) {
            self.resume_from(input, plan.basis);
            self.exhaust(plan, clock, run);
        }
    }

    /// Runs the exact solver with the clock's steps as each leg's work, and adopts what it finds.
    pub fn exhaust(&mut self, plan: &mut Plan, clock: &Clock, run: &Run) {
        let ring = plan.ring;
        let basis = plan.basis;
        let cost = run.criteria.cost;
        let threads = run.threads;
        let mut legs: Vec<_> = self.legs.iter_mut().zip(&mut plan.legs).collect();
        for_each_worker(&mut legs, threads, |(state, program)| {
            state.exhaust(program, ring, basis, cost, clock)
        });
    }

    /// Proves what ILP or SAT can, mod 2. A leg that they cannot touch keeps its bound.
    pub fn prove_on_blocks(
        &mut self,
        plan: &Plan,
        method: BoundMethod,
        clock: &Clock,
        run: &mut Run,
    ) {
        let waves = self.legs.len().div_ceil(run.threads);
        let legs = self.legs.iter_mut().zip(&plan.legs);
        let mut jobs: Vec<_> = legs
            .map(|(state, program)| (state, program.core.additions(), run.random.fork(), Ok(())))
            .collect();
        for (wave, jobs) in jobs.chunks_mut(run.threads).enumerate() {
            let share = clock.share_of_time(1.0 / (waves - wave) as f64);
            for_each_worker(jobs, run.threads, |(state, additions, random, outcome)| {
                let Some(modular) = state
                    .primes
                    .first_mut()
                    .filter(|modular| modular.prime == Prime::Two)
                else {
                    return;
                };
                let leg = blocks::BlockProver {
                    required: &modular.required,
                    columns: state.matrix.columns,
                    basis: plan.basis,
                    method,
                };
                let enough = additions.saturating_sub(modular.base);
                let mut best = None;
                *outcome = leg.prove(enough, &share, random, &mut best);
                if let Some(proved) = best.filter(|proved| proved.helpers >= modular.proved.helpers)
                {
                    modular.proved = proved;
                }
            });
        }
        for ((.., outcome), leg) in jobs.iter().zip(Leg::ALL) {
            if let Err(reason) = outcome {
                run.observer
                    .note(&format!("the proof for {leg} went no further: {reason}"));
            }
        }
    }

    /// `verified` with the bounds, once the kernel has accepted them. If there are none, `observer`
    /// hears why.
    pub fn attach(
        &mut self,
        verified: Verified,
        observer: &dyn Observer,
        threads: usize,
    ) -> Result<Verified, Failure> {
        let primes = self.legs[0].primes.iter().map(|modular| modular.prime);
        let outside: Vec<Prime> = primes
            .filter(|&prime| !verified.admits_bound_mod(prime))
            .collect();
        for state in &mut self.legs {
            state
                .primes
                .retain(|modular| !outside.contains(&modular.prime));
        }
        if self.legs[0].primes.is_empty() {
            observer.note(&match self.refusal.as_ref().filter(|rejection| !matches!(rejection, Rejection::Malformed(_)))
            {
                Some(rejection) => format!("no lower bound: {rejection}"),
                None => {
                    "no lower bound: bounds are proved mod 2 or mod 3, and this program reduces mod neither"
                        .into()
                }
            });
            return Ok(verified);
        }
        let mut has_w = true;
        loop {
            let can_weaken = self
                .legs
                .iter()
                .flat_map(|state| &state.primes)
                .any(|modular| modular.proved.helpers > 0);
            match self.claim(verified.clone().knowing(&self.refutations), has_w, threads) {
                Err(Rejection::WorkLimit) if can_weaken => {
                    for modular in self.legs.iter_mut().flat_map(|state| &mut state.primes) {
                        modular.weaken();
                    }
                }
                // A new certificate states no more than is proved for its products.
                Ok(bounded) if has_w && bounded.leaves_w_open() => has_w = false,
                result => {
                    let bounded = result?;
                    self.refutations.learn(bounded.refutations());
                    return Ok(bounded);
                }
            }
        }
    }

    /// Hands the evidence to the kernel. That of a second prime goes only for the legs where it is
    /// higher.
    fn claim(
        &self,
        mut verified: Verified,
        has_w: bool,
        threads: usize,
    ) -> Result<Verified, Rejection> {
        for (index, Modular { prime, .. }) in self.legs[0].primes.iter().enumerate() {
            let mut bound = Bound::new(*prime, verified.basis(), Vec::new());
            bound.transposed_rows = self.legs[0].primes[index].transposed_rows.clone();
            for (state, leg) in self.legs.iter().zip(Leg::ALL) {
                let claim = |index: usize| {
                    let modular: &Modular = &state.primes[index];
                    let (proved, work) = modular.claim(verified.core_tally(leg).additions);
                    (modular.required.additions(proved.helpers), proved, work)
                };
                let (mut additions, mut proved, mut work) = claim(index);
                let is_higher = index == 0 || additions > claim(0).0;
                if !is_higher || (leg == Leg::W && !has_w) {
                    (additions, proved, work) = (0, Proved::new(0, Evidence::Counting {}), 0);
                }
                bound.legs.push(LegBound {
                    leg,
                    additions,
                    evidence: proved.evidence,
                });
                bound.additions += additions;
                bound.work[leg as usize] = work;
                bound.eliminations[leg as usize] = proved.elimination;
            }
            if index == 0 || bound.additions > 0 {
                // What the input states and this run had no time to check stays stated, and
                // unproved.
                let work = Work::new(CERTIFICATE_WORK).putting_off_above(LONG_EXHAUSTION);
                verified = verified.with_bound_within(bound, &mut work.on_threads(threads))?;
            }
        }
        Ok(verified)
    }
}
