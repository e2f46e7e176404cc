//! A numerical descent to a scheme that a group of rotations keeps.
//!
//! Flips that keep a permutation cannot reach some ranks, and this can. It fits a few products in
//! floating point, and takes their orbits for the scheme. A penalty on their size keeps them from
//! growing towards a scheme that is only approximate, and is then lifted step by step. The group is that
//! of A. Perminov's 3x4x6:54, with its characters dealt anew for each start.

mod fitting;
mod group;
mod rounding;

use fitting::Problem;
use group::{ORDER, random_group};
use nalgebra::DVector;

use crate::support::bit_scheme::BitScheme;
use crate::support::random::Random;
use crate::support::tuning::rotations::{
    DAMPING_FALL, DAMPING_RISE, EXACT, FIRST_DAMPING, FIRST_PENALTY, GIVING_UP, LEAST_DAMPING,
    MOST_ITERATIONS, MOST_UNKNOWNS, OPERATIONS_PER_STEP, PENALTY_FALL, PENALTY_HELD, SPREAD,
};

pub(crate) struct RotationFit {
    problem: Problem,
    seeds: DVector<f64>,
    error: f64,
    damping: f64,
    iterations: u32,
}

impl RotationFit {
    /// Whether a scheme of this `rank` can be made of whole orbits, with few enough unknowns.
    pub fn suits([n, m, p]: [usize; 3], rank: usize) -> bool {
        let unknowns = rank / ORDER * (n * m + m * p + n * p);
        n.min(m).min(p) > 2 && rank.is_multiple_of(ORDER) && unknowns <= MOST_UNKNOWNS
    }

    /// From a random group and random seeds.
    pub fn new(sides: [usize; 3], rank: usize, random: &mut Random) -> Self {
        let group = random_group(sides, random);
        let problem = Problem { sides, group };
        let unknowns = rank / ORDER * problem.width();
        let seeds = DVector::from_fn(unknowns, |_, _| SPREAD * (2.0 * random.fraction() - 1.0));
        Self {
            error: problem.error(&seeds),
            problem,
            seeds,
            damping: FIRST_DAMPING,
            iterations: 0,
        }
    }

    /// Takes one iteration, and returns the steps of a search that this counts as.
    pub fn advance(&mut self) -> u64 {
        let falls = self.iterations.saturating_sub(PENALTY_HELD);
        let penalty = FIRST_PENALTY * PENALTY_FALL.powi(falls as i32);
        let loss = |error: f64, seeds: &DVector<f64>| {
            error + ORDER as f64 * penalty * seeds.norm_squared()
        };
        self.iterations += 1;

        let mut curvature = self.problem.curvature(&self.seeds);
        for unknown in 0..self.seeds.len() {
            curvature[(unknown, unknown)] += penalty + self.damping;
        }
        let slope = self.problem.slope(&self.seeds) + penalty * &self.seeds;
        let mut change = DAMPING_RISE;
        if let Some(factored) = curvature.cholesky() {
            let moved = &self.seeds - factored.solve(&slope);
            let error = self.problem.error(&moved);
            if loss(error, &moved) < loss(self.error, &self.seeds) {
                self.seeds = moved;
                self.error = error;
                change = DAMPING_FALL;
            }
        }
        self.damping = LEAST_DAMPING.max(self.damping * change);
        (self.seeds.len().pow(3) as u64).div_ceil(OPERATIONS_PER_STEP)
    }

    pub fn is_over(&self) -> bool {
        let is_hopeless =
            |&(iterations, error): &(u32, f64)| self.iterations >= iterations && self.error > error;
        self.error < EXACT
            || self.iterations >= MOST_ITERATIONS
            || GIVING_UP.iter().any(is_hopeless)
    }

    /// The scheme mod 2 that it has reached, if any. That satisfies the Brent equations exactly.
    pub fn scheme(&self, random: &mut Random) -> Option<BitScheme> {
        if self.error >= EXACT {
            return None;
        }
        rounding::rounded(
            self.problem.sides,
            &self.problem.products(&self.seeds),
            random,
        )
    }
}
