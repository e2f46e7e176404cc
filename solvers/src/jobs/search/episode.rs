//! One cooling of a joint walk, with its excursions to a higher rank.

use fewadds_certificates::{Circuit, Matrix, Ring};

use super::products::Products;
use super::regime::Regime;
use super::scheme::Scheme;
use super::walk::{Rules, Saved, Walk};
use crate::support::arithmetic::{Arithmetic, Integers, ModTwo, Rationals};
use crate::support::random::Random;
use crate::support::tuning::episode::{
    CHECKPOINT_INTERVAL, LONGEST_EXCURSION, MORE_PRODUCTS, TIE_CHANCE,
};

/// An episode over any ring.
pub(super) trait Episode: Send {
    fn regime(&self) -> &Regime;

    fn is_over(&self) -> bool;

    /// Takes one move, and tells whether it led to new products that count.
    fn advance(&mut self, random: &mut Random) -> bool;

    /// The present products: their hash and their legs.
    fn sample(&self) -> (u64, Vec<Matrix>);

    /// The best scheme of the episode, or where it stands if none counted.
    fn outcome(&self) -> Scheme;

    /// The best scheme, if it is new and has fewer additions than `to_beat`.
    fn take_improvement(&mut self, to_beat: usize) -> Option<Scheme>;

    /// The shortest program at the lowest rank below that of the regime.
    fn take_lower(&mut self) -> Option<Scheme>;
}

/// An episode from `start`, which must be in a fixed basis unless the regime is free. `None` if it
/// is too large.
pub(super) fn episode(
    start: &Scheme,
    regime: Regime,
    random: &mut Random,
) -> Option<Box<dyn Episode>> {
    Some(match regime.ring {
        Ring::F2 => Box::new(Annealing::<ModTwo>::new(start, regime, random)?),
        Ring::Q => Box::new(Annealing::<Rationals>::new(start, regime, random)?),
        Ring::Z => Box::new(Annealing::<Integers>::new(start, regime, random)?),
    })
}

struct Annealing<A: Arithmetic> {
    regime: Regime,
    walk: Walk<A>,
    taken: u64,
    /// A recent state at the scheme's own rank, and the move at which it was taken.
    checkpoint: (Walk<A>, u64),
    /// The moves since the walk last was at that rank.
    away: u64,
    best: Option<(usize, Saved<A>)>,
    /// Whether `best` has changed since it was last asked for.
    improved: bool,
    lower: Option<((usize, usize), Saved<A>)>,
}

impl<A: Arithmetic> Annealing<A> {
    fn new(start: &Scheme, mut regime: Regime, random: &mut Random) -> Option<Self> {
        if regime.counts_products {
            regime.rank = start.rank() + MORE_PRODUCTS;
            regime.splits = true;
        }
        let products = Products::new(
            &start.spec,
            &start.legs,
            (regime.rank + 1).saturating_sub(start.rank()),
            random,
        );
        let inputs = |(change, entries): (&Circuit, &Vec<u64>)| {
            crate::methods::value_set::output_fingerprints::<A>(change, entries)
        };
        let inputs: Vec<Vec<u64>> = start
            .basis_changes()?
            .iter()
            .zip(&products.entries)
            .map(inputs)
            .collect();
        let (walk, rows) =
            Walk::with_inputs(products, &start.cores, &inputs, regime.basis, random)?;
        let is_consistent = rows
            .iter()
            .zip(&walk.products.rows)
            .all(|(found, wanted)| wanted.starts_with(found) && !found.contains(&0));
        is_consistent.then(|| Self {
            regime,
            checkpoint: (walk.clone(), 0),
            walk,
            taken: 0,
            away: 0,
            best: None,
            improved: false,
            lower: None,
        })
    }
}

impl<A: Arithmetic> Episode for Annealing<A> {
    fn regime(&self) -> &Regime {
        &self.regime
    }

    fn sample(&self) -> (u64, Vec<Matrix>) {
        (self.walk.products.identity(), self.walk.products.legs())
    }

    fn is_over(&self) -> bool {
        self.taken >= self.regime.moves
    }

    fn advance(&mut self, random: &mut Random) -> bool {
        let Regime {
            rank,
            splits,
            ternary,
            max_growth,
            counts_products,
            ..
        } = self.regime;
        let (temperature, heat) = self.regime.warmth(self.taken);
        let split_below = rank + usize::from(splits);
        let changed = self.walk.advance(
            &Rules {
                temperature,
                ternary,
                max_growth,
                split_below,
                counts_products,
                heat,
            },
            random,
        );
        self.taken += 1;
        let products = &self.walk.products;
        if products.rank > rank {
            // A scheme of higher rank is often cheaper, so the walk might never come back by
            // itself.
            self.away += 1;
            if self.away > LONGEST_EXCURSION {
                self.walk = self.checkpoint.0.clone();
                self.away = 0;
            }
            return false;
        }
        if splits && self.taken - self.checkpoint.1 >= CHECKPOINT_INTERVAL {
            self.checkpoint = (self.walk.clone(), self.taken);
        }
        self.away = 0;
        if (ternary && products.wide > 0)
            || max_growth.is_some_and(|limit| self.walk.growth > limit)
        {
            return false;
        }
        let additions = self.walk.additions() + if counts_products { products.rank } else { 0 };
        if self.best.as_ref().is_none_or(|best| additions < best.0) {
            self.best = Some((additions, self.walk.save()));
            self.improved = true;
        } else if changed
            && self.best.as_ref().is_some_and(|best| additions == best.0)
            && random.chance(TIE_CHANCE)
        {
            self.best = Some((additions, self.walk.save()));
        }
        if products.rank < rank
            && !counts_products
            && self
                .lower
                .as_ref()
                .is_none_or(|lower| (products.rank, additions) < lower.0)
        {
            self.lower = Some(((products.rank, additions), self.walk.save()));
        }
        changed
    }

    fn outcome(&self) -> Scheme {
        self.best.as_ref().map_or_else(
            || {
                if self.away > 0 {
                    &self.checkpoint.0
                } else {
                    &self.walk
                }
                .save()
                .scheme()
            },
            |best| best.1.scheme(),
        )
    }

    fn take_improvement(&mut self, to_beat: usize) -> Option<Scheme> {
        self.best
            .as_ref()
            .filter(|best| std::mem::take(&mut self.improved) && best.0 < to_beat)
            .map(|best| best.1.scheme())
    }

    fn take_lower(&mut self) -> Option<Scheme> {
        self.lower.take().map(|lower| lower.1.scheme())
    }
}
