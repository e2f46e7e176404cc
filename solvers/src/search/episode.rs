//! One cooling of a joint walk, with its excursions to a higher rank.

use fewadds_certificates::{Circuit, Ring};

use super::Scheme;
use super::products::Products;
use super::walk::{Rules, Saved, Walk};
use crate::arithmetic::Arithmetic;
use crate::random::Random;

/// What an episode is to do.
#[derive(Clone, Copy, Debug)]
pub(super) struct Schedule {
    pub free: bool,
    pub moves: u64,
    /// The temperature at the start and at the end.
    pub temperatures: (f64, f64),
    /// Only schemes of this rank or less count.
    pub rank: usize,
    pub splits: bool,
    pub ternary: bool,
}

pub(super) struct Episode<A> {
    pub schedule: Schedule,
    pub walk: Walk<A>,
    taken: u64,
    /// A recent state at the scheme's own rank, and the move at which it was taken.
    checkpoint: (Walk<A>, u64),
    /// The moves since the walk last was at that rank.
    away: u64,
    best: Option<(usize, Saved<A>)>,
    /// Whether `best` has changed since it was last asked for.
    improved: bool,
    /// The shortest program at the lowest rank below the scheme's own.
    lower: Option<((usize, usize), Saved<A>)>,
}

impl<A: Arithmetic> Episode<A> {
    /// `start` must be in a fixed basis unless the schedule is free.
    pub fn new(start: &Scheme, ring: Ring, schedule: Schedule, random: &mut Random) -> Option<Self> {
        let products =
            Products::new(start.shape, &start.legs, (schedule.rank + 3).saturating_sub(start.rank()), random);
        let inputs = |(change, entries): (&Circuit, &Vec<u64>)| {
            crate::value_set::output_fingerprints::<A>(change, entries)
        };
        let inputs: Vec<Vec<u64>> =
            start.basis_changes(ring)?.iter().zip(&products.entries).map(inputs).collect();
        let (walk, rows) = Walk::with_inputs(products, &start.cores, &inputs, schedule.free, random)?;
        let is_consistent = rows
            .iter()
            .zip(&walk.products.rows)
            .all(|(found, wanted)| wanted.starts_with(found) && !found.contains(&0));
        is_consistent.then(|| Self {
            schedule,
            checkpoint: (walk.clone(), 0),
            walk,
            taken: 0,
            away: 0,
            best: None,
            improved: false,
            lower: None,
        })
    }

    pub fn is_over(&self) -> bool {
        self.taken >= self.schedule.moves
    }

    /// Takes one move, and tells whether it led to new products that count.
    pub fn advance(&mut self, random: &mut Random) -> bool {
        let Schedule { moves, temperatures: (hot, cold), rank, splits, ternary, .. } = self.schedule;
        let temperature = hot + (cold - hot) * self.taken as f64 / moves as f64;
        let split_below = if splits { rank + crate::tune(24, 1.0) as usize } else { rank };
        let changed = self.walk.advance(&Rules { temperature, ternary, split_below }, random);
        self.taken += 1;
        let products = &self.walk.products;
        if products.rank > rank {
            // A scheme of higher rank is often cheaper, so the walk might never come back by itself.
            self.away += 1;
            if self.away > crate::tune(25, 1000.0) as u64 {
                (self.walk, self.away) = (self.checkpoint.0.clone(), 0);
            }
            return false;
        }
        if splits && self.taken - self.checkpoint.1 >= 64 {
            self.checkpoint = (self.walk.clone(), self.taken);
        }
        self.away = 0;
        if ternary && products.wide > 0 {
            return false;
        }
        let additions = self.walk.additions();
        if self.best.as_ref().is_none_or(|best| additions < best.0) {
            (self.best, self.improved) = (Some((additions, self.walk.save())), true);
        }
        if products.rank < rank
            && self.lower.as_ref().is_none_or(|lower| (products.rank, additions) < lower.0)
        {
            self.lower = Some(((products.rank, additions), self.walk.save()));
        }
        changed
    }

    /// The best scheme of the episode, or where it stands if none counted.
    pub fn outcome(&self) -> Scheme {
        self.best.as_ref().map_or_else(
            || if self.away > 0 { &self.checkpoint.0 } else { &self.walk }.save().scheme(),
            |best| best.1.scheme(),
        )
    }

    /// The best scheme, if it is new and has fewer additions than `to_beat`.
    pub fn take_improvement(&mut self, to_beat: usize) -> Option<Scheme> {
        self.best
            .as_ref()
            .filter(|best| std::mem::take(&mut self.improved) && best.0 < to_beat)
            .map(|best| best.1.scheme())
    }

    pub fn take_lower(&mut self) -> Option<Scheme> {
        self.lower.take().map(|lower| lower.1.scheme())
    }
}
