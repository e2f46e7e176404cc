//! A walk on the orbits of a square scheme, which takes in the naive scheme layer by layer.
//!
//! Most such walks end far above the best rank, and the few that reach it fall late. So a walk is
//! short, but for one that has come near the rank that is sought.

use super::symmetry::Layers;
use super::{FlipGraph, SplitRule};
use crate::support::bit_scheme::BitScheme;
use crate::support::random::Random;
use crate::support::tuning::symmetric::{EXCESS_PER_DOUBLING, MOST_DOUBLINGS, NEAR_EXCESS, STALL};

pub(crate) struct OrbitWalk {
    side: usize,
    sought_rank: usize,
    /// Those that it has yet to take in.
    layers: Layers,
    graph: FlipGraph,
}

impl OrbitWalk {
    pub fn new(side: usize, sought_rank: usize, random: &mut Random) -> Self {
        Self {
            side,
            sought_rank,
            layers: Layers::new(side, random),
            graph: FlipGraph::new(&[]),
        }
    }

    /// Makes up to `flips` flips. Returns how many it made, with the scheme once it has ended.
    pub fn walk(&mut self, flips: u64, random: &mut Random) -> (u64, Option<BitScheme>) {
        let made = self.graph.walk(flips, 0, &SplitRule::SYMMETRIC, random);
        if !self.graph.has_stalled(self.stall()) {
            return (made, None);
        }
        let mut orbits = self.graph.lowest();
        let symmetry = self.layers.symmetry;
        if let Some(layer) = self.layers.layers.pop() {
            orbits.extend(layer);
            self.graph = FlipGraph::of_orbits(&orbits, symmetry);
            return (made, None);
        }
        let mut products = symmetry.unfolded(&orbits);
        products.extend(&self.layers.fixed);
        let sides = [self.side; 3];
        (made, Some(BitScheme { sides, products }))
    }

    /// How long it goes on without a fall, as [`FlipGraph::has_stalled`] counts.
    fn stall(&self) -> u64 {
        if !self.layers.layers.is_empty() {
            return STALL;
        }
        let in_orbits = self.graph.lowest_rank() * self.layers.symmetry.order();
        let rank = in_orbits + self.layers.fixed.len();
        if rank <= self.sought_rank {
            return 0;
        }
        let excess = rank as f64 / self.sought_rank as f64 - 1.0;
        let doublings = ((NEAR_EXCESS - excess) / EXCESS_PER_DOUBLING).round();
        STALL << doublings.clamp(0.0, MOST_DOUBLINGS) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_walk_ends_with_the_product_and_some_are_below_the_naive_rank() {
        let mut random = Random::new(0, 0);
        for side in [3, 4] {
            let mut lowest = usize::MAX;
            for _ in 0..4 {
                let mut walk = OrbitWalk::new(side, side * side, &mut random);
                let scheme = loop {
                    if let (_, Some(scheme)) = walk.walk(1000, &mut random) {
                        break scheme;
                    }
                };
                assert!(scheme.is_product());
                lowest = lowest.min(scheme.rank());
            }
            assert!(
                lowest < side.pow(3),
                "{lowest} products for a side of {side}"
            );
        }
    }
}
