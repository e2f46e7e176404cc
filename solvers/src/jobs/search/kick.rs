//! Bare walks that carry a scheme away, to where no annealing would go.
//!
//! Annealing settles among the schemes that flips connect. The way to another such family leads
//! through a higher rank: by a few splits, or by multiplying whole slices naively again.

use std::sync::Arc;

use fewadds_certificates::{Form, Matrix, Ring, Shape, Spec};
use rand::seq::index::sample;

use super::scheme::Scheme;
use super::shared::Shared;
use crate::methods::flips::{FLIPS_PER_STEP, FlipGraph, SplitRule};
use crate::support::bit_scheme::{legs_of, products_of};
use crate::support::clock::Clock;
use crate::support::random::Random;
use crate::support::tuning::kick::{
    DOUBLING_CHANCE, FURTHER_SLICE_CHANCE, KICK_PER_LOOK, LEAST_LOOK, LONGEST, LONGEST_PAUSE,
    QUICK_CHANCE, QUICK_PACES, REBUILD, SHORT, SHORTEST, SHORTEST_PAUSE, SINGLE_SPLIT_CHANCE,
    USUAL_PACES,
};

pub(super) struct Kick {
    spec: Arc<Spec>,
    graph: FlipGraph,
    split_rule: SplitRule,
    /// The most steps that it may take, and those that it has taken.
    steps: u64,
    taken: u64,
    /// The square of the rank, which is the unit of lengths.
    size: u64,
    /// The rank that a rebuild has to get back to.
    sought_rank: Option<usize>,
}

impl Kick {
    /// A walk from `start` mod 2, unless that is too large. It is longer than `affordable` only if
    /// it is the shortest.
    pub fn wander(start: &Scheme, affordable: u64, random: &mut Random) -> Option<Self> {
        let size = (start.rank() as u64).pow(2);
        let mut steps = SHORTEST * size;
        while 2 * steps <= affordable.min(LONGEST * size) && random.chance(DOUBLING_CHANCE) {
            steps *= 2;
        }
        // Some families are left by a single split or by two in quick succession; a short walk
        // finds those.
        let is_short = steps <= SHORT * size;
        let split_rule = SplitRule {
            headroom: if is_short && random.chance(SINGLE_SPLIT_CHANCE) {
                1
            } else {
                2
            },
            paces: 1..1 + if is_short && random.chance(QUICK_CHANCE) {
                QUICK_PACES
            } else {
                USUAL_PACES
            },
            patience: steps * FLIPS_PER_STEP / 2,
        };
        Some(Self {
            spec: start.spec.clone(),
            graph: FlipGraph::new(&products_of(&start.legs)?),
            split_rule,
            steps,
            taken: 0,
            size,
            sought_rank: None,
        })
    }

    /// A walk that multiplies some slices of `start` naively, most often one, and descends to its
    /// rank again.
    pub fn rebuild(start: &Scheme, random: &mut Random) -> Option<Self> {
        let dimension = random.below(3);
        let size = (start.rank() as u64).pow(2);
        let shape = start.spec.shape()?;
        let side = shape.dimensions()[dimension];
        let count = 1
            + (1..side)
                .take_while(|_| random.chance(FURTHER_SLICE_CHANCE))
                .count();
        let slices = sample(random.generator(), side, count).into_vec();
        Some(Self {
            spec: start.spec.clone(),
            graph: FlipGraph::new(&products_of(&with_naive_slices(
                start, shape, dimension, &slices,
            ))?),
            split_rule: SplitRule::REBUILDING,
            steps: REBUILD * size,
            taken: 0,
            size,
            sought_rank: Some(start.rank()),
        })
    }

    /// Takes up to `steps` steps, and returns how many it took.
    pub fn advance(&mut self, steps: u64, random: &mut Random) -> u64 {
        let flips = (self.steps - self.taken).min(steps) * FLIPS_PER_STEP;
        let taken = self
            .graph
            .walk(
                flips,
                self.sought_rank.unwrap_or(0),
                &self.split_rule,
                random,
            )
            .div_ceil(FLIPS_PER_STEP);
        self.taken += taken;
        taken
    }

    pub fn is_over(&self) -> bool {
        self.taken == self.steps || self.is_back() == Some(true)
    }

    /// For a rebuild, whether it has got back to its rank.
    fn is_back(&self) -> Option<bool> {
        self.sought_rank
            .map(|sought_rank| self.graph.lowest_rank() <= sought_rank)
    }

    /// The last scheme of the lowest rank that the walk passed, unless a rebuild did not get back.
    pub fn outcome(&self, clock: &Clock) -> Option<Scheme> {
        let legs = || legs_of(&self.graph.lowest(), self.spec.sizes());
        (self.is_back() != Some(false)).then(|| Scheme::greedy(&self.spec, Ring::F2, legs(), clock))
    }

    /// The length of the episode to follow. An outcome that was dear and is far from home gets a
    /// longer look.
    pub fn episode_length(&self) -> f64 {
        (LEAST_LOOK + self.taken as f64 / self.size as f64 / KICK_PER_LOOK).min(1.0)
    }
}

/// How a worker's rebuilds went. They get up to a third of its steps, and ever fewer where they
/// fail.
#[derive(Default)]
pub(super) struct Rebuilds {
    failed: u64,
    succeeded: u64,
    /// The steps of all rebuilds, and of the pauses that they have earned.
    charged: u64,
}

impl Rebuilds {
    /// The first has to wait too, so that a short search is not spent on it.
    pub fn are_due(&self, spent: u64, shared: &Shared) -> bool {
        spent.saturating_sub(self.charged) as f64
            > REBUILD as f64 * (shared.rank as f64 / shared.smallness()).powi(2)
    }

    /// Takes note of a kick that is over.
    pub fn record(&mut self, kick: &Kick) {
        let Some(is_back) = kick.is_back() else {
            return;
        };
        *if is_back {
            &mut self.succeeded
        } else {
            &mut self.failed
        } += 1;
        self.charged += kick.taken
            * (1 + ((1 + 2 * self.failed) / (1 + 2 * self.succeeded))
                .clamp(SHORTEST_PAUSE, LONGEST_PAUSE));
    }
}

/// The legs of `scheme`, where each term with one of `slices` as its index in `dimension` has a
/// product of its own.
fn with_naive_slices(
    scheme: &Scheme,
    shape: Shape,
    dimension: usize,
    slices: &[usize],
) -> Vec<Matrix> {
    let [n, m, p] = shape.dimensions();
    let terms: Vec<[usize; 3]> = (0..n * m * p)
        .map(|term| [term / (m * p), term / p % m, term % p])
        .filter(|indices| slices.contains(&indices[dimension]))
        .map(|[i, j, k]| [i * m + j, j * p + k, i * p + k])
        .collect();
    let leg_without_dimension = [1, 2, 0][dimension];
    let rebuilt = |(leg, matrix): (usize, &Matrix)| {
        let mut is_kept = vec![true; matrix.columns];
        for entries in &terms {
            is_kept[entries[leg]] = leg == leg_without_dimension;
        }
        let cut = |row: &Form| {
            Form::from_terms(row.terms().iter().filter(|term| is_kept[term.0]).cloned())
        };
        let naive = terms.iter().map(|entries| Form::unit(entries[leg]));
        Matrix {
            columns: matrix.columns,
            rows: matrix.rows.iter().map(cut).chain(naive).collect(),
        }
    };
    scheme.legs.iter().enumerate().map(rebuilt).collect()
}

#[cfg(test)]
mod tests {
    use fewadds_certificates::Basis;

    use super::*;
    use crate::jobs::search::scheme::tests::known;

    #[test]
    fn a_scheme_with_naive_slices_is_still_the_product() {
        let start = known("2x3x4-20-fixed").mod_two();
        for (dimension, slices, terms) in [
            (0, &[1][..], 12),
            (1, &[0], 8),
            (1, &[2, 0, 1], 24),
            (2, &[3, 1], 12),
        ] {
            let legs = with_naive_slices(&start, start.spec.shape().unwrap(), dimension, slices);
            assert_eq!(legs[0].rows.len(), 20 + terms);
            let scheme = Scheme::greedy(&start.spec, Ring::F2, legs, &Clock::endless());
            assert!(
                scheme.certify(Basis::Fixed).is_ok(),
                "{slices:?} of dimension {dimension}"
            );
        }
    }

    #[test]
    fn a_rebuild_ends_at_its_rank_or_gives_nothing() {
        let start = known("2x3x3-15-fixed").mod_two();
        let mut random = Random::new(0, 0);
        let mut kick = Kick::rebuild(&start, &mut random).unwrap();
        assert!(kick.outcome(&Clock::endless()).is_none());
        while !kick.is_over() {
            kick.advance(64, &mut random);
        }
        let end = kick.outcome(&Clock::endless()).unwrap();
        assert_eq!(end.certify(Basis::Fixed).unwrap().counts().rank, 15);
    }
}
