//! One piece of a descent's work, which can be paused and which may end with a scheme.

use std::ops::Range;

use crate::methods::flips::{FLIPS_PER_STEP, FlipGraph, OrbitWalk, SplitRule};
use crate::methods::hopcroft_kerr::BlockLayout;
use crate::methods::rotations::RotationFit;
use crate::support::bit_scheme::BitScheme;
use crate::support::random::Random;
use crate::support::tuning::descent::{
    FLIPS_BETWEEN_LOOKS, MOVES_BETWEEN_LOOKS, QUICK_CHANCE, STALL, UNFOLDED_EXCESS,
};

pub(super) enum Task {
    /// Flips, until they stall or reach the rank `sought_rank`.
    Walk {
        sides: [usize; 3],
        graph: FlipGraph,
        split_rule: SplitRule,
        stall: u64,
        sought_rank: usize,
    },
    /// Flips of orbits, and then of products if they have come near `sought_rank`.
    Symmetric {
        walk: OrbitWalk,
        sought_rank: usize,
    },
    BlockLayout(BlockLayout),
    Rotations(RotationFit),
}

pub(super) enum Outcome {
    Paused,
    Found(BitScheme),
    Nothing,
}

/// A number whose logarithm is evenly spread.
fn between(range: Range<f64>, random: &mut Random) -> u64 {
    (range.start * (range.end / range.start).powf(random.fraction())) as u64
}

impl Task {
    pub fn walk(start: &BitScheme, sought_rank: usize, random: &mut Random) -> Self {
        let split_rule = if random.chance(QUICK_CHANCE) {
            SplitRule::REBUILDING
        } else {
            SplitRule::DESCENDING
        };
        Self::Walk {
            sides: start.sides,
            graph: FlipGraph::new(&start.products),
            split_rule,
            stall: between(STALL, random),
            sought_rank,
        }
    }

    pub fn symmetric(side: usize, sought_rank: usize, random: &mut Random) -> Self {
        Self::Symmetric {
            walk: OrbitWalk::new(side, sought_rank, random),
            sought_rank,
        }
    }

    /// Works for a moment, and returns the steps that it took.
    pub fn advance(&mut self, random: &mut Random) -> (u64, Outcome) {
        match self {
            Self::Walk {
                sides,
                graph,
                split_rule,
                stall,
                sought_rank,
            } => {
                let rank = graph.lowest_rank();
                let flips = graph.walk(FLIPS_BETWEEN_LOOKS, *sought_rank, split_rule, random);
                let is_over = graph.has_stalled(*stall)
                    || (rank > *sought_rank && graph.lowest_rank() <= *sought_rank);
                let found = || {
                    Outcome::Found(BitScheme {
                        sides: *sides,
                        products: graph.lowest(),
                    })
                };
                (
                    flips.div_ceil(FLIPS_PER_STEP),
                    if is_over { found() } else { Outcome::Paused },
                )
            }
            Self::Symmetric { walk, sought_rank } => {
                let (flips, ended) = walk.walk(FLIPS_BETWEEN_LOOKS, random);
                let steps = flips.div_ceil(FLIPS_PER_STEP);
                let Some(scheme) = ended else {
                    return (steps, Outcome::Paused);
                };
                let excess = scheme.rank() as f64 / *sought_rank as f64 - 1.0;
                if excess <= 0.0 || excess > UNFOLDED_EXCESS {
                    return (steps, Outcome::Found(scheme));
                }
                *self = Self::walk(&scheme, *sought_rank, random);
                (steps, Outcome::Paused)
            }
            Self::Rotations(fit) => {
                let steps = fit.advance();
                if !fit.is_over() {
                    return (steps, Outcome::Paused);
                }
                (
                    steps,
                    fit.scheme(random).map_or(Outcome::Nothing, Outcome::Found),
                )
            }
            Self::BlockLayout(layout) => {
                let (moves, scheme) = layout.anneal(MOVES_BETWEEN_LOOKS, random);
                (
                    moves,
                    scheme.map_or(
                        if layout.is_stale() {
                            Outcome::Nothing
                        } else {
                            Outcome::Paused
                        },
                        Outcome::Found,
                    ),
                )
            }
        }
    }
}
