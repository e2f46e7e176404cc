//! The state that the stages of one job share.

use std::time::{Duration, Instant};

use fewadds_certificates::{Basis, Matrix, Provenance, Ring, Verified};

use crate::support::budget::{Budget, Observer};
use crate::support::clock::Clock;
use crate::support::criteria::Criteria;
use crate::support::objective::{Cost, Objective, Standing};
use crate::support::plan::Plan;
use crate::support::problem::LegProblem;
use crate::support::random::Random;

/// The least time between two checks that only serve to show progress.
const SHOW_INTERVAL: Duration = Duration::from_millis(200);

/// What all jobs have in common.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The basis model of the result.
    pub basis: Basis,
    /// How long the job may run.
    pub budget: Budget,
    /// The seed of its random choices.
    pub seed: u64,
    /// The number of independent workers. They run on rayon's current pool.
    pub threads: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            basis: Basis::Fixed,
            budget: Budget::default(),
            seed: 0,
            threads: rayon::current_num_threads(),
        }
    }
}

/// Where a search may bring in denominators that its input does not suggest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Denominators {
    /// A lower bound is the goal, and a new one would leave its scope.
    Never,
    OverQ,
    /// Also for an input over Z.
    Always,
}

pub(crate) struct Run<'a> {
    pub threads: usize,
    pub random: Random,
    pub steps: u64,
    pub criteria: Criteria,
    pub denominators: Denominators,
    pub observer: &'a dyn Observer,
    /// The name of a reduction, start or stage that is left out, to measure what it is worth.
    pub left_out: Option<&'a str>,
    seed: u64,
    shown: Vec<Standing>,
    next_show: Instant,
}

impl<'a> Run<'a> {
    pub fn new(settings: &Settings, observer: &'a dyn Observer) -> Self {
        let threads = settings.threads.max(1);
        let seed = settings.seed;
        Self {
            threads,
            random: Random::new(seed, 0),
            steps: 0,
            criteria: Criteria::default(),
            denominators: Denominators::OverQ,
            observer,
            left_out: None,
            seed,
            shown: Vec::new(),
            next_show: Instant::now() + SHOW_INTERVAL,
        }
    }

    /// Whether the search may give `plan` constants that its matrices do not suggest. The legs of a
    /// matrix product act on blocks, where a scaling costs about as much as an addition.
    fn may_change_constants(&self, plan: &Plan) -> bool {
        let has_constants = match plan.ring {
            Ring::F2 => false,
            Ring::Z => true,
            Ring::Q => self.denominators != Denominators::Never,
        };
        has_constants && plan.spec.shape().is_none() && plan.basis == Basis::Fixed
    }

    /// The problem of a leg of `plan` that has this `matrix`, with no limit on depth.
    pub fn problem(&self, plan: &Plan, matrix: Matrix) -> LegProblem {
        LegProblem {
            matrix,
            ring: plan.ring,
            basis: plan.basis,
            objective: Objective::of(self.criteria.cost),
            is_plain: !plan.spec.is_bilinear(),
            may_change_constants: self.may_change_constants(plan),
            threads: self.threads,
        }
    }

    /// Takes `plan` from Z to Q, if that is allowed and its `matrices` have constants to gain from.
    pub fn widen_ring(&self, plan: &mut Plan, matrices: &[Matrix]) {
        let is_for_adders = self.criteria.cost == Cost::Adders;
        let has_constants = is_for_adders || !matrices.iter().all(Matrix::is_ternary);
        if self.denominators == Denominators::Always
            && has_constants
            && self.may_change_constants(plan)
        {
            plan.ring = Ring::Q;
        }
    }

    /// Counts `steps` on `clock`, for the provenance, and for the observer.
    pub fn spend(&mut self, clock: &Clock, steps: u64) {
        clock.spend(steps);
        self.steps += steps;
        self.observer.stepped(self.steps);
    }

    pub fn is_show_due(&self) -> bool {
        Instant::now() >= self.next_show
    }

    /// Now and then tells the observer of a plan that changed, once it is checked.
    pub fn show(&mut self, plan: &Plan) {
        let now = Instant::now();
        let costs = plan
            .legs
            .iter()
            .map(|leg| Objective::default().of_leg(leg))
            .collect();
        if now >= self.next_show && costs != self.shown {
            if let Ok(verified) = &plan.certify() {
                self.observer.improved(verified);
            }
            self.shown = costs;
            self.rest_from_showing(now);
        }
    }

    /// Puts off the next show, by a multiple of the time since this one `began`.
    pub fn rest_from_showing(&mut self, began: Instant) {
        self.next_show = Instant::now() + SHOW_INTERVAL.max(20 * began.elapsed());
    }

    /// Records in `result` that `method` made it from `input`.
    pub fn with_provenance(&self, result: Verified, method: &str, input: &Verified) -> Verified {
        result.with_provenance(Provenance {
            seed: Some(self.seed),
            steps: Some(self.steps),
            input_sha256: input.provenance().input_sha256.clone(),
            ..Provenance::by(&self.criteria.recorded_after(method, input))
        })
    }

    /// The same for a `method` that proves things of `input`, whose own history stays in front.
    pub fn with_history(&self, result: Verified, method: &str, input: &Verified) -> Verified {
        let earlier = input.provenance();
        if ["", "as given"].contains(&&*earlier.method) {
            return self.with_provenance(result, method, input);
        }
        let mut provenance = earlier.clone();
        if !earlier.method.ends_with(method) {
            provenance.method += &format!(" | {method}");
        }
        result.with_provenance(provenance)
    }
}
