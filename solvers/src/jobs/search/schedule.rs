//! What an episode is to do. Schedules differ at random, so that no scheme needs settings of its own.

use fewadds_certificates::Ring;

use super::shared::Shared;
use crate::methods::value_set::Heat;
use crate::support::random::Random;
use crate::support::tuning::schedule::{
    COLD, DELETE, GUIDED_CHANCE, HOT, KEEP, LENGTH_SPREAD, MOST_MOVES, MOVES, QUENCH, QUENCH_TEMPERATURE,
    SETTLING_LENGTH, SETTLING_TEMPERATURES, SPLITS_CHANCE,
};

#[derive(Clone, Copy, Debug)]
pub(super) struct Schedule {
    pub ring: Ring,
    pub free: bool,
    pub moves: u64,
    /// The temperature at the start and at the end.
    temperatures: (f64, f64),
    /// Only schemes of this rank or less count.
    pub rank: usize,
    pub splits: bool,
    pub ternary: bool,
    pub max_growth: Option<f64>,
}

impl Schedule {
    /// An episode over `ring`, of about this `length`.
    pub fn exploring(ring: Ring, length: f64, shared: &Shared, random: &mut Random) -> Self {
        let rank = shared.rank as f64;
        let smallness = shared.smallness();
        let moves =
            MOVES * rank * rank * (LENGTH_SPREAD.0 + LENGTH_SPREAD.1 * random.fraction() * random.fraction());
        // The free-basis cost ignores shears, so it is the smoother guide even for a fixed basis.
        let is_guided = random
            .chance(if ring == Ring::F2 { GUIDED_CHANCE.0 } else { GUIDED_CHANCE.1 } * smallness * smallness);
        Self {
            ring,
            free: shared.free || (is_guided && shared.max_growth.is_none()),
            moves: (length * moves.min(MOST_MOVES)).ceil() as u64,
            temperatures: (HOT.0 + HOT.1 * random.fraction() * smallness, COLD.0 + COLD.1 * smallness),
            rank: shared.rank,
            splits: random.chance(SPLITS_CHANCE),
            ternary: shared.ternary,
            max_growth: shared.max_growth,
        }
    }

    /// A short, cool episode over `ring`, in the basis of the search.
    pub fn settling(ring: Ring, shared: &Shared, random: &mut Random) -> Self {
        Self {
            free: shared.free,
            temperatures: SETTLING_TEMPERATURES,
            splits: false,
            ..Self::exploring(ring, SETTLING_LENGTH, shared, random)
        }
    }

    /// The temperature for the products and the heat for the local steps, after so many moves.
    pub fn warmth(&self, taken: u64) -> (f64, Heat) {
        let progress = taken as f64 / self.moves as f64;
        let (hot, cold) = self.temperatures;
        if progress < 1.0 - QUENCH {
            (hot + (cold - hot) * progress, Heat { keep: KEEP, delete: DELETE })
        } else {
            (QUENCH_TEMPERATURE, Heat { keep: 0.0, delete: DELETE })
        }
    }
}
