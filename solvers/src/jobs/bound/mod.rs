//! Lower bounds for the legs of a program, and their way into a certificate.

mod blocks;

use std::time::{Duration, Instant};

use fewadds_certificates::bound::{
    Bound, Evidence, LegBound, Required, without_vanishing_products,
};
use fewadds_certificates::limits::Work;
use fewadds_certificates::{Basis, Leg, LegProgram, Matrix, Prime, Rejection, Ring, Verified};

use crate::methods::exact::{Trits, exhaust, rows_mod};
use crate::methods::local::{adopt, counting_floor};
use crate::methods::signs::{Signs, lift_by_backtracking};
use crate::support::budget::{Clock, for_each_worker};
use crate::support::criteria::Cost;
use crate::support::failure::Failure;
use crate::support::plan::{Plan, computes};
use crate::support::run::Run;
use crate::support::tuning::bounds::{KERNEL_SLOWNESS, LIFT_STEPS, MOD_THREE_WORK};

/// How a lower bound is proved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BoundMethod {
    /// Exhaustive search, which reaches furthest.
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
}

/// What is known of one leg mod one prime.
struct Modular {
    prime: Prime,
    /// The leg without the products that vanish mod this prime, if there are any.
    reduced: Option<Matrix>,
    required: Required,
    proved: Proved,
    /// The optimum mod this prime is known, so there is no more to prove.
    settled: bool,
    /// About how long the kernel will take over the evidence.
    check_time: Duration,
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
}

impl Modular {
    /// The additions below which no tall program can go.
    fn floor(&self) -> usize {
        self.required.tall_additions() + self.proved.helpers
    }

    /// Runs the exact solver until it proves `additions`, and returns any program that it finds.
    fn exhaust(
        &mut self,
        matrix: &Matrix,
        basis: Basis,
        additions: usize,
        clock: &Clock,
    ) -> Option<LegProgram> {
        let matrix = self.reduced.as_ref().unwrap_or(matrix);
        let enough = additions.saturating_sub(self.required.tall_additions());
        let exhausted = match self.prime {
            Prime::Two => exhaust(
                &rows_mod::<u64>(matrix)?,
                matrix.columns,
                basis,
                enough,
                clock,
            ),
            _ => exhaust(
                &rows_mod::<Trits>(matrix)?,
                matrix.columns,
                basis,
                enough,
                clock,
            ),
        }?;
        if exhausted.helpers > self.proved.helpers {
            self.proved = Proved {
                helpers: exhausted.helpers,
                evidence: Evidence::Exhaustion {},
            };
            self.check_time = exhausted.last_refutation.1.mul_f64(KERNEL_SLOWNESS);
        }
        self.settled = exhausted.program.is_some();
        // A program for fewer rows is none for the leg.
        if self.reduced.is_some() {
            None
        } else {
            exhausted.program
        }
    }

    /// Claims less, for evidence that is too long for the kernel or for the time.
    fn weaken(&mut self) {
        self.proved = match self.proved {
            Proved {
                helpers: helpers @ 2..,
                evidence: Evidence::Exhaustion {},
            } => Proved {
                helpers: helpers - 1,
                evidence: Evidence::Exhaustion {},
            },
            _ => Proved {
                helpers: 0,
                evidence: Evidence::Counting {},
            },
        };
        self.check_time /= 4;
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
        let is_due = index == 0
            || first.settled
            || own.required.tall_additions() > first.required.tall_additions();
        is_due && !own.settled && self.floor() < additions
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
            if !self.is_worth_trying(index, program.core.additions()) {
                continue;
            }
            let is_last_resort = index > 0 && self.primes[0].settled;
            let clock = Clock {
                steps: if is_last_resort {
                    clock.steps.max(MOD_THREE_WORK)
                } else {
                    clock.steps
                },
                ..clock.clone()
            };
            let Some(found) =
                self.primes[index].exhaust(self.matrix, basis, program.core.additions(), &clock)
            else {
                continue;
            };
            let is_right = ring == Ring::F2
                || (self.primes[index].prime != Prime::Two && computes(&found, self.matrix, ring));
            if is_right {
                adopt(program, found, self.matrix, ring, cost);
            } else if self.matrix.entries().all(|entry| entry.is_integer())
                && let Signs::Found(signed) =
                    lift_by_backtracking(&found, self.matrix, &Clock::of_steps(LIFT_STEPS))
            {
                adopt(program, signed, self.matrix, ring, cost);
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
                        bounds.legs[leg].primes.push(Modular {
                            prime,
                            reduced: reduced.as_ref().map(|reduced| reduced[leg].clone()),
                            required,
                            proved: Proved {
                                helpers: 0,
                                evidence: Evidence::Counting {},
                            },
                            settled: false,
                            check_time: Duration::ZERO,
                        });
                    }
                }
                Err(rejection) => bounds.refusal = Some(rejection),
            }
        }
        bounds
    }

    /// The additions below which no tall program for a leg can go.
    pub fn floors(&self, plan: &Plan) -> Vec<usize> {
        self.legs
            .iter()
            .map(|state| counting_floor(state.matrix, plan.basis).max(state.floor()))
            .collect()
    }

    /// Adds the one helper that counting may give.
    pub fn count(&mut self, plan: &Plan) {
        for (state, program) in self.legs.iter_mut().zip(&plan.legs) {
            for index in 0..state.primes.len() {
                let is_of_use = index == 0
                    || state.floor()
                        < program
                            .core
                            .additions()
                            .min(state.primes[index].floor() + 1);
                let modular = &mut state.primes[index];
                let start = Instant::now();
                if is_of_use
                    && modular.proved.helpers == 0
                    && !modular.settled
                    && modular
                        .required
                        .check(1, &Evidence::Counting {}, &mut Work::default())
                        .is_ok()
                {
                    modular.proved.helpers = 1;
                    modular.check_time = start.elapsed();
                }
            }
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
            let share = Clock {
                steps: clock.steps,
                ..clock.share(1.0 / (waves - wave) as f64)
            };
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
                let enough = additions.saturating_sub(modular.required.tall_additions());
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

    /// About how long the kernel will take over all the evidence, once it is cut down to fit into
    /// `time`.
    pub fn fit_check_into(&mut self, time: Duration) -> Duration {
        loop {
            let total = self
                .legs
                .iter()
                .flat_map(|state| &state.primes)
                .map(|modular| modular.check_time)
                .sum();
            let provers = self
                .legs
                .iter_mut()
                .flat_map(|state| &mut state.primes)
                .filter(|modular| modular.proved.helpers > 0);
            match provers.max_by_key(|modular| modular.check_time) {
                // A check of some milliseconds is not worth a weaker bound.
                Some(dearest) if total > time.max(Duration::from_millis(20)) => dearest.weaken(),
                _ => return total,
            }
        }
    }

    /// `verified` with the bounds, once the kernel has accepted them. If there are none, `run`
    /// hears why.
    pub fn attach(mut self, verified: Verified, run: &Run) -> Result<Verified, Failure> {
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
            run.observer.note(&match self
                .refusal
                .filter(|rejection| !matches!(rejection, Rejection::Malformed(_)))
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
            match self.claim(verified.clone(), has_w) {
                Err(Rejection::WorkLimit) if can_weaken => {
                    for modular in self.legs.iter_mut().flat_map(|state| &mut state.primes) {
                        modular.weaken();
                    }
                }
                // A new certificate states no more than is proved for its products.
                Ok(bounded) if has_w && bounded.leaves_w_open() => has_w = false,
                result => return Ok(result?),
            }
        }
    }

    /// Hands the evidence to the kernel. That of a second prime goes only for the legs where it is
    /// higher.
    fn claim(&self, mut verified: Verified, has_w: bool) -> Result<Verified, Rejection> {
        let basis = verified.basis();
        for (index, Modular { prime, .. }) in self.legs[0].primes.iter().enumerate() {
            let leg_bound = |(state, leg): (&LegState, Leg)| {
                let additions =
                    |modular: &Modular| modular.required.additions(modular.proved.helpers);
                let own = &state.primes[index];
                if (has_w || leg != Leg::W)
                    && (index == 0 || additions(own) > additions(&state.primes[0]))
                {
                    LegBound {
                        leg,
                        additions: additions(own),
                        evidence: own.proved.evidence.clone(),
                    }
                } else {
                    LegBound {
                        leg,
                        additions: 0,
                        evidence: Evidence::Counting {},
                    }
                }
            };
            let legs: Vec<LegBound> = self.legs.iter().zip(Leg::ALL).map(leg_bound).collect();
            let bound = Bound::new(*prime, basis, legs);
            if index == 0 || bound.additions > 0 {
                verified = verified.with_bound(bound)?;
            }
        }
        Ok(verified)
    }
}
