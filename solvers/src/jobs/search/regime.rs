//! What an episode is to do. Regimes differ at random, so that no scheme needs settings of its own.

use fewadds_certificates::{Basis, Ring};

use super::shared::Shared;
use crate::methods::value_set::Heat;
use crate::support::random::Random;
use crate::support::tuning::regime::{
    COLD, COLD_EXTRA_AT_SMALL_RANK, DELETE, GUIDED_CHANCE_MOD_TWO, GUIDED_CHANCE_SIGNED, HOT,
    HOT_EXTRA_AT_SMALL_RANK, KEEP, LEAST_LENGTH, MOST_EXTRA_LENGTH, MOST_MOVES, MOVES, QUENCH,
    QUENCH_TEMPERATURE, SETTLING_COLD, SETTLING_HOT, SETTLING_LENGTH, SPLITS_CHANCE,
};

#[derive(Clone, Copy, Debug)]
pub(super) struct Regime {
    pub ring: Ring,
    pub basis: Basis,
    pub moves: u64,
    /// The temperature at the start and at the end.
    hot: f64,
    cold: f64,
    /// Only schemes of this rank or less count.
    pub rank: usize,
    pub splits: bool,
    /// Then each episode sets `rank` and `splits` itself.
    pub counts_products: bool,
    pub ternary: bool,
    pub max_growth: Option<f64>,
}

impl Regime {
    /// An episode over `ring`, of about this `length`.
    pub fn exploring(ring: Ring, length: f64, shared: &Shared, random: &mut Random) -> Self {
        let rank = shared.rank as f64;
        let smallness = shared.smallness();
        let moves = MOVES
            * rank
            * rank
            * (LEAST_LENGTH + MOST_EXTRA_LENGTH * random.fraction() * random.fraction());
        // The free-basis cost ignores shears, so it is the smoother guide even for a fixed basis.
        let guided_chance = if ring == Ring::F2 {
            GUIDED_CHANCE_MOD_TWO
        } else {
            GUIDED_CHANCE_SIGNED
        };
        let is_guided = random.chance(guided_chance * smallness * smallness);
        Self {
            ring,
            basis: if is_guided && shared.max_growth.is_none() {
                Basis::Free
            } else {
                shared.basis
            },
            moves: (length * moves.min(MOST_MOVES)).ceil() as u64,
            hot: HOT + HOT_EXTRA_AT_SMALL_RANK * random.fraction() * smallness,
            cold: COLD + COLD_EXTRA_AT_SMALL_RANK * smallness,
            rank: shared.rank,
            splits: random.chance(SPLITS_CHANCE),
            counts_products: shared.counts_products,
            ternary: shared.ternary,
            max_growth: shared.max_growth,
        }
    }

    /// A short, cool episode over `ring`, in the basis of the search.
    pub fn settling(ring: Ring, shared: &Shared, random: &mut Random) -> Self {
        Self {
            basis: shared.basis,
            hot: SETTLING_HOT,
            cold: SETTLING_COLD,
            splits: false,
            ..Self::exploring(ring, SETTLING_LENGTH, shared, random)
        }
    }

    /// The temperature for the products and the heat for the local steps, after so many moves.
    pub fn warmth(&self, taken: u64) -> (f64, Heat) {
        let progress = taken as f64 / self.moves as f64;

        if progress < 1.0 - QUENCH {
            (
                self.hot + (self.cold - self.hot) * progress,
                Heat {
                    keep: KEEP,
                    delete: DELETE,
                },
            )
        } else {
            (
                QUENCH_TEMPERATURE,
                Heat {
                    keep: 0.0,
                    delete: DELETE,
                },
            )
        }
    }
}
