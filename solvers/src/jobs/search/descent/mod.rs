//! Finds a scheme of a lower rank over F2, and lifts it if the search is over Z.
//!
//! Most tasks are walks among the shapes around the goal. A square shape also gets walks that keep
//! a symmetry, and a shape with a side of 2 or 4 gets Hopcroft and Kerr's layouts. Where those are slow
//! to reach a rank that suits it, the numerical descent under rotations takes most of the time.

mod pools;
mod task;

use fewadds_certificates::Ring;
use pools::Pools;
use task::{Outcome, Task};

use super::scheme::Scheme;
use super::shared::Shared;
use crate::methods::flips::{FLIPS_PER_STEP, Layers};
use crate::methods::hopcroft_kerr::BlockLayout;
use crate::methods::reduction::reduce;
use crate::methods::reshape::make_sparse;
use crate::methods::rotations::RotationFit;
use crate::support::bit_scheme::{BitScheme, NO_SIDES};
use crate::support::clock::Clock;
use crate::support::random::Random;
use crate::support::tuning::descent::{
    ATTEMPT_GROWTH, DOUBLING_SHARE, FIRST_ATTEMPT, FLIPS_BEFORE_ROTATIONS, LAYOUT_SHARE,
    LIFTS_PER_ATTEMPT, ROTATIONS_SHARE, SIGN_LIFTS_PER_INTEGER_LIFT, SYMMETRIC_SHARE,
};

pub(super) struct Descent {
    sides: [usize; 3],
    sought_rank: usize,
    starts: Pools,
    pools: Pools,
    task: Task,
    /// Whether the task builds a scheme from nothing, and the steps of the other tasks and of
    /// those.
    is_construction: bool,
    spent: [u64; 2],
    /// The steps of the numerical descent, which are not among those.
    spent_on_rotations: u64,
    /// The steps since the rank fell, and the most before the pools are begun again.
    since_progress: u64,
    attempt: u64,
    /// Whether this attempt began from the naive scheme.
    is_afresh: bool,
    random: Random,
    pub steps: u64,
    pub arrived: Option<Scheme>,
    /// The schemes that it has had at its goal over F2, whether or not they lifted.
    pub arrivals_mod_two: u64,
}

impl Descent {
    /// A descent to the goal and the rank of a search, from one or more `starts` of any shape.
    pub fn new(shared: &Shared, starts: &[BitScheme], mut random: Random) -> Self {
        let sides = BitScheme::sides_of(&shared.spec);
        let sought_rank = shared.rank;
        let pools = Pools::new(sides, starts, &mut random);
        Self {
            sides,
            sought_rank,
            task: Task::walk(&pools.draw_own(&mut random), sought_rank, &mut random),
            starts: pools.clone(),
            pools,
            is_construction: false,
            spent: [0; 2],
            spent_on_rotations: 0,
            since_progress: 0,
            attempt: FIRST_ATTEMPT * (sought_rank as u64).pow(2) / FLIPS_PER_STEP,
            is_afresh: false,
            random,
            steps: 0,
            arrived: None,
            arrivals_mod_two: 0,
        }
    }

    /// The lowest rank of the present attempt.
    pub fn rank(&self) -> usize {
        self.pools.rank()
    }

    /// Works for one `round`, or until it has a scheme over the ring of the search, of its rank or
    /// less.
    pub fn run(&mut self, shared: &Shared, round: &Clock, whole: &Clock) {
        self.steps = 0;
        while self.arrived.is_none() && self.steps < round.steps_left() && !round.expired() {
            let (steps, outcome) = self.task.advance(&mut self.random);
            self.steps += steps;
            if matches!(self.task, Task::Rotations(_)) {
                self.spent_on_rotations += steps;
            } else {
                self.since_progress += steps;
                self.spent[usize::from(self.is_construction)] += steps;
            }
            match outcome {
                Outcome::Paused => continue,
                Outcome::Found(scheme) => self.take_in(scheme, shared, whole),
                Outcome::Nothing => {}
            }
            if self.since_progress > self.attempt {
                self.begin_attempt();
            }
            let construction = self.construction();
            self.is_construction = construction.is_some();
            self.task = construction.unwrap_or_else(|| {
                let start = self.pools.draw(&mut self.random);
                Task::walk(
                    &start,
                    if self.pools.is_sought(start.sides) {
                        self.sought_rank
                    } else {
                        0
                    },
                    &mut self.random,
                )
            });
        }
    }

    /// Starts again: by turns from the naive scheme and from the starts, which may be a dead end.
    fn begin_attempt(&mut self) {
        self.is_afresh = !self.is_afresh && self.sides != NO_SIDES;
        self.pools = if self.is_afresh {
            self.starts.afresh(&mut self.random)
        } else {
            self.starts.clone()
        };
        self.since_progress = 0;
        self.attempt += self.attempt / ATTEMPT_GROWTH;
    }

    /// The construction that the shape has, if it is its turn.
    fn construction(&mut self) -> Option<Task> {
        let share = self.spent[1] as f64 / (self.spent[0] + self.spent[1]) as f64;
        let [n, m, p] = self.sides;
        let rank = self.sought_rank;
        let random = &mut self.random;
        let head_start = FLIPS_BEFORE_ROTATIONS * (rank as u64).pow(2) / FLIPS_PER_STEP;
        let since =
            (self.spent[0] + self.spent[1]).saturating_sub(head_start) + self.spent_on_rotations;
        if RotationFit::suits(self.sides, rank)
            && (self.spent_on_rotations as f64) < ROTATIONS_SHARE * since as f64
        {
            return Some(Task::Rotations(RotationFit::new(self.sides, rank, random)));
        }
        if n == m && m == p && (3..=Layers::MAX_SIDE).contains(&n) {
            return (share < SYMMETRIC_SHARE).then(|| Task::symmetric(n, rank, random));
        }
        let layout = if self.sides.contains(&2) && share < LAYOUT_SHARE {
            BlockLayout::new(self.sides, rank, random)
        } else if share < DOUBLING_SHARE {
            BlockLayout::for_doubling(self.sides, rank, random)
        } else {
            None
        };
        layout.map(Task::BlockLayout)
    }

    fn take_in(&mut self, mut scheme: BitScheme, shared: &Shared, clock: &Clock) {
        reduce(&mut scheme.products);
        let rank = self.rank();
        self.pools.offer(scheme.clone(), &mut self.random);
        if self.rank() < rank {
            self.since_progress = 0;
        }
        if self.pools.is_sought(scheme.sides) && scheme.rank() <= self.sought_rank {
            self.arrivals_mod_two += 1;
            let mut sparse = scheme.turned_to(self.sides);
            if self.sides != NO_SIDES {
                make_sparse(&mut sparse, &mut self.random);
            }
            let scheme = Scheme::greedy(&shared.spec, Ring::F2, sparse.legs(&shared.spec), clock);
            // Other integers are seldom brought back to {−1, 0, 1}, so for that signs get many
            // chances.
            let takes_integers = !shared.ternary
                || self
                    .arrivals_mod_two
                    .is_multiple_of(SIGN_LIFTS_PER_INTEGER_LIFT);
            let signed = scheme.clone().in_ring(shared.ring, clock);
            self.arrived = signed.or_else(|| {
                takes_integers.then(|| scheme.with_integers(clock, &mut self.random))?
            });
            // A region where nothing lifts is left sooner than one that is only slow to descend.
            self.since_progress += self.attempt / LIFTS_PER_ATTEMPT;
        }
    }
}
