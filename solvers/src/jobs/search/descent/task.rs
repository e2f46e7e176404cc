//! One piece of a descent's work, which can be paused and which may end with a scheme.

use std::ops::Range;

use crate::methods::flips::{FLIPS_PER_STEP, FlipGraph, Layers, SplitRule};
use crate::methods::hopcroft_kerr::BlockLayout;
use crate::support::bit_scheme::BitScheme;
use crate::support::random::Random;
use crate::support::tuning::descent::{
    FLIPS_BETWEEN_LOOKS, MOVES_BETWEEN_LOOKS, QUICK_CHANCE, STALL, SYMMETRIC_STALL,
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
    /// Flips of orbits, with one more layer whenever they stall.
    Symmetric {
        side: usize,
        layers: Layers,
        graph: FlipGraph,
        stall: u64,
        sought_rank: usize,
    },
    BlockLayout(BlockLayout),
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

fn has_stalled(graph: &FlipGraph, stall: u64) -> bool {
    graph.stalled > stall * (graph.lowest_rank() as u64).pow(2)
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
        let layers = Layers::new(side, random);
        let stall = between(SYMMETRIC_STALL, random);
        Self::Symmetric {
            side,
            layers,
            graph: FlipGraph::new(&[]),
            stall,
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
                let is_over = has_stalled(graph, *stall)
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
            Self::Symmetric {
                side,
                layers,
                graph,
                stall,
                sought_rank,
            } => {
                let flips = graph.walk(FLIPS_BETWEEN_LOOKS, 0, &SplitRule::DESCENDING, random);
                if has_stalled(graph, *stall) {
                    if let Some(layer) = layers.layers.pop() {
                        *graph = FlipGraph::of_orbits(
                            &[graph.lowest(), layer].concat(),
                            layers.symmetry,
                        );
                    } else {
                        let products = [
                            layers.symmetry.unfolded(&graph.lowest()),
                            layers.fixed.clone(),
                        ]
                        .concat();
                        *self = Self::walk(
                            &BitScheme {
                                sides: [*side; 3],
                                products,
                            },
                            *sought_rank,
                            random,
                        );
                    }
                }
                (flips.div_ceil(FLIPS_PER_STEP), Outcome::Paused)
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
