//! What an episode is to do. Schedules differ at random, so that no scheme needs settings of its own.

use fewadds_certificates::Ring;

use super::Shared;
use crate::random::Random;
use crate::value_set::Heat;

/// An episode of length 1 has about so many moves times the square of the rank, up to a limit.
const MOVES: f64 = 15.0;
const MOST_MOVES: f64 = 300_000.0;
const SPLITS_CHANCE: f64 = 0.2;
/// The length and the temperatures of an episode that only settles a scheme where it is.
const SETTLING_LENGTH: f64 = 0.2;
const SETTLING_TEMPERATURES: (f64, f64) = (0.5, 0.3);
const HEAT: Heat = Heat { keep: 0.01, delete: 0.1 };
/// The last share of an episode is cold, or a large program would never be free of useless helpers.
const QUENCH: f64 = 0.15;
const QUENCH_TEMPERATURE: f64 = 0.2;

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
}

impl Schedule {
    /// An episode over `ring`, of about this `length`.
    pub fn exploring(ring: Ring, length: f64, shared: &Shared, random: &mut Random) -> Self {
        let (rank, smallness) = (shared.rank as f64, shared.smallness());
        let moves = MOVES * rank * rank * (0.5 + 1.5 * random.fraction() * random.fraction());
        // The free-basis cost ignores shears, so it is the smoother guide even for a fixed basis.
        let is_guided = random.chance(if ring == Ring::F2 { 0.6 } else { 0.2 } * smallness * smallness);
        Self {
            ring,
            free: shared.free || is_guided,
            moves: (length * moves.min(MOST_MOVES)).ceil() as u64,
            temperatures: (0.55 + 1.6 * random.fraction() * smallness, 0.3 + 0.15 * smallness),
            rank: shared.rank,
            splits: random.chance(SPLITS_CHANCE),
            ternary: shared.ternary,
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
        let (progress, (hot, cold)) = (taken as f64 / self.moves as f64, self.temperatures);
        if progress < 1.0 - QUENCH {
            (hot + (cold - hot) * progress, HEAT)
        } else {
            (QUENCH_TEMPERATURE, Heat { keep: 0.0, ..HEAT })
        }
    }
}
