//! Walks a start down to a lower rank over F2, and lifts it if the search is over Z.

use fewadds_certificates::Ring;

use super::scheme::Scheme;
use crate::methods::flips::{FLIPS_PER_STEP, FlipGraph, Manner};
use crate::support::budget::Clock;
use crate::support::random::Random;
use crate::support::tuning::descent::{
    ATTEMPT_GROWTH, FIRST_ATTEMPT, FLIPS_BETWEEN_LOOKS, LIFTS_PER_ATTEMPT,
};

pub(super) struct Descent {
    start: FlipGraph,
    walk: FlipGraph,
    since_progress: u64,
    attempt: u64,
    random: Random,
    pub steps: u64,
    pub arrived: Option<Scheme>,
    /// It has been at its goal over F2, whether or not that scheme lifted.
    pub arrived_mod_two: bool,
}

impl Descent {
    pub fn new(start: &Scheme, random: Random) -> Option<Self> {
        let start = FlipGraph::new(start.shape, &start.legs)?;
        Some(Self {
            walk: start.clone(),
            start,
            since_progress: 0,
            attempt: FIRST_ATTEMPT,
            random,
            steps: 0,
            arrived: None,
            arrived_mod_two: false,
        })
    }

    /// The lowest rank of the present attempt.
    pub fn rank(&self) -> usize {
        self.walk.lowest_rank()
    }

    /// Walks for one `round`, or until it has a scheme over `ring` of rank `goal` or less.
    pub fn run(&mut self, goal: usize, ring: Ring, round: &Clock, whole: &Clock) {
        self.steps = 0;
        while self.arrived.is_none() && self.steps < round.steps && !round.expired() {
            let rank = self.walk.lowest_rank();
            let flips = self.walk.walk(FLIPS_BETWEEN_LOOKS, goal, &Manner::DESCENDING, &mut self.random);
            self.steps += flips.div_ceil(FLIPS_PER_STEP);
            self.since_progress =
                if self.walk.lowest_rank() < rank { 0 } else { self.since_progress + flips };
            if self.walk.lowest_rank() <= goal {
                self.arrived_mod_two = true;
                let scheme = Scheme::of_walk(&self.walk, whole);
                self.arrived = scheme
                    .clone()
                    .in_ring(ring, whole)
                    .or_else(|| scheme.with_integers(whole, &mut self.random));
                // A region where nothing lifts is left sooner than one that is only slow to descend.
                self.since_progress += self.attempt / LIFTS_PER_ATTEMPT;
            }
            if self.since_progress > self.attempt {
                (self.walk, self.since_progress, self.attempt) =
                    (self.start.clone(), 0, self.attempt + self.attempt / ATTEMPT_GROWTH);
            }
        }
    }
}
