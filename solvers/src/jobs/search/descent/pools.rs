//! The schemes of the lowest rank that a descent has met, for its own shape and for those around
//! it.
//!
//! This is the meta flip graph of Kauers and Wood: a scheme of one shape, extended or projected, is
//! a far better start for the next than the naive scheme is.

use std::collections::BTreeMap;

use crate::methods::reshape::{extend, merge, project};
use crate::support::bit_scheme::{BitScheme, NO_SIDES};
use crate::support::random::Random;
use crate::support::sides::sorted;
use crate::support::tuning::descent::{MERGE_CHANCE, POOL, REACH_ABOVE, REACH_BELOW};

/// All its shapes have their sides in increasing order.
#[derive(Clone)]
pub(super) struct Pools {
    sought_sides: [usize; 3],
    pools: BTreeMap<[usize; 3], Vec<BitScheme>>,
}

impl Pools {
    pub fn new(sought_sides: [usize; 3], starts: &[BitScheme], random: &mut Random) -> Self {
        let mut pools = Self {
            sought_sides: sorted(sought_sides),
            pools: BTreeMap::new(),
        };
        for start in starts {
            let mut scheme = start.clone().turned_to(sorted(start.sides));
            pools.offer(scheme.clone(), random);
            // Projections come first, so that no shape on the way has more entries than its ends.
            for side in 0..3 {
                for _ in pools.sought_sides[side]..scheme.sides[side] {
                    project(&mut scheme, side, random);
                }
            }
            for side in 0..3 {
                for _ in scheme.sides[side]..pools.sought_sides[side] {
                    extend(&mut scheme, side);
                }
            }
            pools.offer(scheme, random);
        }
        pools
    }

    pub fn is_sought(&self, sides: [usize; 3]) -> bool {
        sorted(sides) == self.sought_sides
    }

    /// The lowest rank of the goal's shape.
    pub fn rank(&self) -> usize {
        self.pools[&self.sought_sides][0].rank()
    }

    /// Whether a shape is a little larger than the goal or a little smaller. A side of 2 has
    /// schemes of its own kind.
    fn is_near(&self, sides: [usize; 3]) -> bool {
        let excess = |one: [usize; 3], other: [usize; 3]| {
            (0..3)
                .map(|side| one[side].saturating_sub(other[side]))
                .sum()
        };
        let sides = sorted(sides);
        let above: usize = excess(sides, self.sought_sides);
        let below: usize = excess(self.sought_sides, sides);
        let is_within =
            (above <= REACH_ABOVE && below == 0) || (above == 0 && below <= REACH_BELOW);
        is_within
            && BitScheme::can_hold(sides)
            && sides[0] >= self.sought_sides[0].min(2)
            && (self.sought_sides[0] > 2 || sides[0] <= 2)
    }

    /// Keeps a scheme, unless one of its shape has a lower rank.
    pub fn offer(&mut self, scheme: BitScheme, random: &mut Random) {
        let sides = sorted(scheme.sides);
        if !self.is_near(sides) {
            return;
        }
        let pool = self.pools.entry(sides).or_default();
        pool.retain(|known| known.rank() <= scheme.rank());
        if pool
            .first()
            .is_none_or(|known| known.rank() == scheme.rank())
        {
            if pool.len() == POOL {
                pool.swap_remove(random.below(POOL));
            }
            pool.push(scheme.turned_to(sides));
        }
    }

    /// A scheme of the goal's shape.
    pub fn draw_own(&self, random: &mut Random) -> BitScheme {
        let pool = &self.pools[&self.sought_sides];
        pool[random.below(pool.len())].clone()
    }

    /// Two schemes of the goal's shape, each projected to a part of one side, and merged.
    fn draw_merged(&self, random: &mut Random) -> BitScheme {
        let side = random.below(3);
        let length = self.sought_sides[side];
        let cut = 1 + random.below(length / 2);
        let [mut first, second] = [cut, length - cut].map(|part| {
            let mut scheme = self.draw_own(random);
            for _ in part..length {
                project(&mut scheme, side, random);
            }
            scheme
        });
        merge(&mut first, second, side);
        first
    }

    /// The pools of a descent to the same shape that has only the naive scheme.
    pub fn afresh(&self, random: &mut Random) -> Self {
        let one_product = BitScheme {
            sides: [1; 3],
            products: vec![[1; 3]],
        };
        Self::new(self.sought_sides, &[one_product], random)
    }

    /// A scheme that has been taken to a neighbouring shape, or now and then one of the goal's as
    /// it is.
    pub fn draw(&self, random: &mut Random) -> BitScheme {
        if self.sought_sides == NO_SIDES {
            return self.draw_own(random);
        }
        if self.sought_sides[0] > 2 && random.chance(MERGE_CHANCE) {
            return self.draw_merged(random);
        }
        loop {
            let pool = self
                .pools
                .values()
                .nth(random.below(self.pools.len()))
                .expect("the goal has a pool");
            let scheme = &pool[random.below(pool.len())];
            let side = random.below(4);
            let grows = random.chance(0.5);
            if side == 3 && scheme.sides == self.sought_sides {
                return scheme.clone();
            }
            let sides = std::array::from_fn(|own| {
                scheme.sides[own] + usize::from(own == side && grows)
                    - usize::from(own == side && !grows)
            });
            if side < 3 && self.is_near(sides) {
                let mut scheme = scheme.clone();
                if grows {
                    extend(&mut scheme, side)
                } else {
                    project(&mut scheme, side, random)
                }
                return scheme;
            }
        }
    }
}
