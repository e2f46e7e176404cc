//! Lower bounds for the legs of a program, and their way into a certificate.

mod blocks;

use fewadds_certificates::bound::{Evidence, LegBound, LowerBound, Required, Scope};
use fewadds_certificates::limits::Work;
use fewadds_certificates::{Leg, LegProgram, Matrix, Rejection, Ring, Verified};

use crate::methods::exact::{exhaust, row_masks};
use crate::methods::local::{adopt, counting_floor};
use crate::methods::signs::{Signs, lift_by_backtracking};
use crate::support::budget::{Clock, for_each_worker};
use crate::support::failure::Failure;
use crate::support::plan::Plan;
use crate::support::run::Run;
use crate::support::tuning::bounds::LIFT_STEPS;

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

struct LegState<'a> {
    matrix: &'a Matrix,
    required: Required,
    /// The additions of a tall program without helpers.
    least: usize,
    proved: Proved,
    /// The F2 optimum is known, so there is no more to prove.
    settled: bool,
    found: Option<LegProgram>,
}

/// What is proved about the legs of one scheme so far. Over Q that is nothing.
pub(crate) struct Bounds<'a> {
    matrices: &'a [Matrix],
    legs: Vec<LegState<'a>>,
}

impl<'a> Bounds<'a> {
    pub fn new(plan: &Plan, matrices: &'a [Matrix]) -> Self {
        let state = |(leg, matrix): (Leg, &'a Matrix)| {
            let required = Required::new(matrix, leg, plan.basis).ok().filter(|_| plan.ring != Ring::Q)?;
            let proved = Proved { helpers: 0, evidence: Evidence::Counting {} };
            Some(LegState {
                matrix,
                least: required.tall_additions(),
                required,
                proved,
                settled: false,
                found: None,
            })
        };
        Self {
            matrices,
            legs: Leg::ALL.into_iter().zip(matrices).map(state).collect::<Option<_>>().unwrap_or_default(),
        }
    }

    /// The additions below which no tall program for a leg can go.
    pub fn floors(&self, plan: &Plan) -> Vec<usize> {
        let proved = |leg: usize| self.legs.get(leg).map_or(0, |state| state.least + state.proved.helpers);
        self.matrices
            .iter()
            .enumerate()
            .map(|(leg, matrix)| counting_floor(matrix, plan.basis).max(proved(leg)))
            .collect()
    }

    /// Adds the one helper that counting may give.
    pub fn count(&mut self) {
        for state in self.legs.iter_mut().filter(|state| state.proved.helpers == 0 && !state.settled) {
            state.proved.helpers =
                state.required.check(1, &Evidence::Counting {}, &mut Work::default()).map_or(0, |()| 1);
        }
    }

    /// The legs that are still open, each with the helpers of its program in `plan`.
    fn open(&mut self, plan: &Plan) -> Vec<(&mut LegState<'a>, usize)> {
        let with_helpers = self.legs.iter_mut().zip(&plan.legs).map(|(state, program)| {
            let helpers = program.core.additions().saturating_sub(state.least);
            (state, helpers)
        });
        with_helpers.filter(|(state, helpers)| !state.settled && state.proved.helpers < *helpers).collect()
    }

    /// Runs the exact solver with the clock's steps as each leg's work, and adopts what it finds.
    pub fn exhaust(&mut self, plan: &mut Plan, clock: &Clock, threads: usize) {
        for_each_worker(&mut self.open(plan), threads, |(state, enough)| {
            let Some(exhausted) = row_masks(state.matrix)
                .and_then(|rows| exhaust(&rows, state.matrix.columns, plan.basis, *enough, clock))
            else {
                return;
            };
            if exhausted.helpers > state.proved.helpers {
                state.proved = Proved { helpers: exhausted.helpers, evidence: Evidence::Exhaustion {} };
            }
            state.settled = exhausted.program.is_some();
            state.found = exhausted.program.and_then(|program| match plan.ring {
                Ring::F2 => Some(program),
                _ => match lift_by_backtracking(&program, state.matrix, &Clock::of_steps(LIFT_STEPS)) {
                    Signs::Found(signed) => Some(signed),
                    _ => None,
                },
            });
        });
        for (state, program) in self.legs.iter_mut().zip(&mut plan.legs) {
            state.found.take().into_iter().for_each(|found| adopt(program, found, state.matrix, plan.ring));
        }
    }

    /// Proves what ILP or SAT can. A leg that they cannot touch keeps its bound.
    pub fn prove_on_blocks(&mut self, plan: &Plan, method: BoundMethod, clock: &Clock, run: &mut Run) {
        let waves = self.legs.len().div_ceil(run.threads);
        let mut jobs: Vec<_> = self
            .legs
            .iter_mut()
            .zip(&plan.legs)
            .map(|(state, program)| (state, program.core.additions(), run.random.fork()))
            .collect();
        for (wave, jobs) in jobs.chunks_mut(run.threads).enumerate() {
            let share = Clock { steps: clock.steps, ..clock.share(1.0 / (waves - wave) as f64) };
            for_each_worker(jobs, run.threads, |(state, additions, random)| {
                let enough = additions.saturating_sub(state.least);
                let proved =
                    blocks::prove(&state.required, state.matrix, plan.basis, method, enough, &share, random);
                if let Some(proved) = proved.filter(|proved| proved.helpers >= state.proved.helpers) {
                    state.proved = proved;
                }
            });
        }
    }

    /// `verified` with the bound, once the kernel has accepted it.
    pub fn attach(mut self, verified: Verified) -> Result<Verified, Failure> {
        if self.legs.is_empty() || !verified.admits_lower_bound() {
            return Ok(verified);
        }
        loop {
            let leg_bound = |(state, leg): (&LegState, Leg)| LegBound {
                leg,
                additions: state.required.additions(state.proved.helpers),
                evidence: state.proved.evidence.clone(),
            };
            let legs: Vec<LegBound> = self.legs.iter().zip(Leg::ALL).map(leg_bound).collect();
            let bound = LowerBound {
                additions: legs.iter().map(|leg| leg.additions).sum(),
                scope: Scope::TheseProducts,
                basis: verified.basis(),
                legs,
            };
            match verified.clone().with_lower_bound(bound) {
                Err(Rejection::WorkLimit) if self.legs.iter().any(|state| state.proved.helpers > 0) => {
                    self.legs.iter_mut().for_each(LegState::weaken)
                }
                result => return Ok(without_unproved_part(result?)?),
            }
        }
    }
}

/// A new certificate states no more than is proved for its products.
fn without_unproved_part(verified: Verified) -> Result<Verified, Rejection> {
    match verified.lower_bound().filter(|_| verified.leaves_w_open()).cloned() {
        Some(narrowed) => verified.with_lower_bound(narrowed),
        None => Ok(verified),
    }
}

impl LegState<'_> {
    /// Claims less, for evidence that is too long for the kernel.
    fn weaken(&mut self) {
        self.proved = match self.proved {
            Proved { helpers: helpers @ 2.., evidence: Evidence::Exhaustion {} } => {
                Proved { helpers: helpers - 1, evidence: Evidence::Exhaustion {} }
            }
            _ => Proved { helpers: 0, evidence: Evidence::Counting {} },
        };
    }
}
