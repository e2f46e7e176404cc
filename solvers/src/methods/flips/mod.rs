//! A bare walk over F2: flips, and now and then a split. It carries no program, so it is very fast.
//!
//! This is the flip graph of Kauers and Moosbauer, with the plus transitions of Arai, Ichikawa and
//! Hukushima. It lowers the rank, and it carries a scheme further than annealing can.

mod bare_scheme;
mod buckets;
mod orbit_walk;
mod symmetry;

use std::ops::Range;

use bare_scheme::BareScheme;
pub(crate) use orbit_walk::OrbitWalk;
pub(crate) use symmetry::Layers;
use symmetry::Symmetry;

use crate::support::bit_scheme::Product;
use crate::support::random::Random;
use crate::support::tuning::flips::{
    DESCENT_PACES, REBUILD_PACES, REBUILD_PATIENCE, STALL_PER_PATIENCE, SYMMETRIC_PACES,
};

/// The flips that count as one step of a search.
pub(crate) const FLIPS_PER_STEP: u64 = 100;
/// No walk goes further above the rank of its start.
const MAX_HEADROOM: usize = 2;

/// How a walk leaves its rank.
pub(crate) struct SplitRule {
    /// Splits may go this far above the lowest rank so far.
    pub headroom: usize,
    /// The flips between two splits are 2 to a random one of these powers.
    pub paces: Range<usize>,
    /// After so many flips above the lowest rank, at first, the walk goes back to where it last
    /// had that.
    pub patience: u64,
}

impl SplitRule {
    /// For getting back to a rank that is near.
    pub const REBUILDING: Self = Self {
        headroom: 2,
        paces: REBUILD_PACES,
        patience: REBUILD_PATIENCE,
    };
    /// For a rank that is new, which takes long walks between the splits.
    pub const DESCENDING: Self = Self {
        headroom: 2,
        paces: DESCENT_PACES,
        patience: u64::MAX,
    };
    /// For orbits, which have fewer flips to try between two splits.
    const SYMMETRIC: Self = Self {
        paces: SYMMETRIC_PACES,
        ..Self::DESCENDING
    };
}

#[derive(Clone)]
pub(crate) struct FlipGraph {
    present: BareScheme,
    /// The latest scheme of the lowest rank so far, and the flips since.
    lowest: Vec<Product>,
    away: u64,
    /// The flips since the lowest rank fell.
    pub stalled: u64,
    until_split: u64,
}

impl FlipGraph {
    pub fn new(products: &[Product]) -> Self {
        Self::of_orbits(products, Symmetry::default())
    }

    /// A walk that keeps `symmetry`. Its ranks count orbits.
    fn of_orbits(orbits: &[Product], symmetry: Symmetry) -> Self {
        let present = BareScheme::new(orbits, MAX_HEADROOM, symmetry);
        Self {
            lowest: present.products().collect(),
            present,
            away: 0,
            stalled: 0,
            until_split: 1,
        }
    }

    pub fn lowest_rank(&self) -> usize {
        self.lowest.len()
    }

    /// Whether the rank has not fallen in `stall` flips, times its square.
    pub fn has_stalled(&self, stall: u64) -> bool {
        self.stalled > stall * (self.lowest_rank() as u64).pow(2)
    }

    /// The latest scheme of the lowest rank.
    pub fn lowest(&self) -> Vec<Product> {
        if self.present.rank() == self.lowest.len() {
            self.present.products().collect()
        } else {
            self.lowest.clone()
        }
    }

    fn remember(&mut self) {
        self.lowest.clear();
        self.lowest.extend(self.present.products());
    }

    fn split(&mut self, split_rule: &SplitRule, random: &mut Random) {
        self.until_split = 1 << (split_rule.paces.start + random.below(split_rule.paces.len()));
        if self.present.rank() == self.lowest.len() {
            self.remember();
        }
        if self.present.rank() < self.lowest.len() + split_rule.headroom.min(MAX_HEADROOM) {
            self.present.split(random);
        }
    }

    /// Takes up to `flips` steps, and stops early on getting down to the rank `sought_rank`.
    /// Returns the steps taken.
    pub fn walk(
        &mut self,
        flips: u64,
        sought_rank: usize,
        split_rule: &SplitRule,
        random: &mut Random,
    ) -> u64 {
        for step in 0..flips {
            self.until_split -= 1;
            if self.until_split == 0 || !self.present.flip(random) {
                self.split(split_rule, random);
            }
            self.stalled += 1;
            self.away = if self.present.rank() > self.lowest.len() {
                self.away + 1
            } else {
                0
            };
            if self.present.rank() < self.lowest.len() {
                self.remember();
                self.stalled = 0;
                if self.lowest.len() <= sought_rank {
                    return step + 1;
                }
            } else if self.away > split_rule.patience.max(self.stalled / STALL_PER_PATIENCE) {
                self.present.assign(&self.lowest);
            }
        }
        flips
    }
}

/// Makes so many bare flips from `scheme` mod 2, for a benchmark, and returns the lowest rank that
/// they passed.
pub fn flip_walk(scheme: &fewadds_certificates::Verified, flips: u64) -> Option<usize> {
    let mut graph = FlipGraph::new(&crate::support::bit_scheme::products_of(scheme.legs())?);
    graph.walk(flips, 0, &SplitRule::DESCENDING, &mut Random::new(0, 0));
    Some(graph.lowest_rank())
}
