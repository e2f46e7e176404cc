//! The joint walk: the products change, and the three value sets follow without a fresh solve.
//!
//! A move adds the new rows as sums of members and demotes the old ones. The sets are pruned, take
//! some local steps near the change, and then the Metropolis rule keeps the move or undoes it. The
//! allowance is drawn first, so a hopeless move is dropped before it costs any local steps.

use std::cmp::Ordering;

use fewadds_certificates::{Basis, Circuit};

use super::products::{HalfShear, Products};
use super::scheme::{Scheme, total_additions};
use crate::methods::value_set::{Heat, Member, Snapshot, ValueSet};
use crate::support::arithmetic::Arithmetic;
use crate::support::random::Random;
use crate::support::tuning::walk::{
    BACKGROUND_STEPS, GROWTH_WEIGHT, PRODUCT_PRICE, RATIONAL_BACKGROUND_STEPS, RECOVERABLE,
    RESCALING_WEIGHT, SETTLING_STEPS, SHEAR_WEIGHT, SPLIT_ALONG_TRIPLE_CHANCE, SPLIT_WEIGHT,
};

/// The rules of a walk.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rules {
    pub temperature: f64,
    /// Keep the coefficients in {−1, 0, 1}, or get them there.
    pub ternary: bool,
    /// Keep the growth factor at or below this, or get it there.
    pub max_growth: Option<f64>,
    /// Splits are tried below this rank.
    pub split_below: usize,
    /// Whether a product costs as much as an addition.
    pub counts_products: bool,
    /// How readily the local steps go uphill.
    pub heat: Heat,
}

impl Rules {
    /// The cost of a change in the growth factor. Only what lies above the limit counts.
    fn growth_penalty(&self, before: f64, after: f64) -> f64 {
        self.max_growth.map_or(0.0, |limit| {
            GROWTH_WEIGHT * (after.max(limit) - before.max(limit))
        })
    }

    /// The cost of `widened` more coefficients beyond ±1, where there are `wide` already.
    fn penalty(&self, wide: usize, widened: f64) -> f64 {
        match (self.ternary, wide) {
            (false, _) => 0.0,
            (true, 0) if widened > 0.0 => f64::INFINITY,
            (true, _) => widened,
        }
    }
}

#[derive(Clone)]
pub(super) struct Walk<A: Arithmetic> {
    pub products: Products<A>,
    pub sets: [ValueSet<A>; 3],
    /// The growth factor of the products. It is kept up to date only under a limit.
    pub growth: f64,
    basis: Basis,
    /// The members that the present move touched, by leg.
    touched: [Vec<Member>; 3],
}

/// A state of a walk, saved so that it can be written out later.
#[derive(Clone)]
pub(super) struct Saved<A: Arithmetic> {
    products: Products<A>,
    sets: [Snapshot<A>; 3],
    basis: Basis,
}

impl<A: Arithmetic> Saved<A> {
    pub fn scheme(&self) -> Scheme {
        let core = |leg: usize| {
            let inputs = if self.basis == Basis::Free {
                self.sets[leg].generators()
            } else {
                self.products.entries[leg].clone()
            };
            let rows: Vec<u64> = self
                .products
                .live()
                .map(|product| self.products.rows[leg][product])
                .collect();
            self.sets[leg].circuit(&inputs, &rows)
        };
        Scheme {
            spec: self.products.spec.clone(),
            ring: A::RING,
            legs: self.products.legs(),
            cores: (0..3).map(core).collect(),
            bases: None,
            basis: self.basis,
        }
    }
}

impl<A: Arithmetic> Walk<A> {
    /// A walk over `circuits`, which take the entries of the three matrices. `None` if they are too
    /// large.
    pub fn new(
        products: Products<A>,
        circuits: &[Circuit],
        basis: Basis,
        random: &mut Random,
    ) -> Option<(Self, Vec<Vec<u64>>)> {
        let inputs = products.entries.clone();
        Self::with_inputs(products, circuits, &inputs, basis, random)
    }

    /// A walk whose circuits take values with these fingerprints. Also returns those of their
    /// outputs.
    pub fn with_inputs(
        products: Products<A>,
        circuits: &[Circuit],
        inputs: &[Vec<u64>],
        basis: Basis,
        random: &mut Random,
    ) -> Option<(Self, Vec<Vec<u64>>)> {
        let made: Vec<_> = circuits
            .iter()
            .zip(inputs)
            .map(|(circuit, inputs)| ValueSet::new(circuit, inputs, basis, random))
            .collect::<Option<_>>()?;
        let (sets, outputs): (Vec<_>, Vec<_>) = made.into_iter().unzip();
        Some((
            Self {
                growth: products.growth(),
                products,
                sets: sets.try_into().ok()?,
                basis,
                touched: Default::default(),
            },
            outputs,
        ))
    }

    pub fn additions(&self) -> usize {
        total_additions(
            &self.products.spec,
            self.products.rank,
            self.tall_additions(),
        )
    }

    pub fn tall_additions(&self) -> usize {
        self.sets.iter().map(|set| set.cost().count).sum()
    }

    pub fn save(&self) -> Saved<A> {
        Saved {
            products: self.products.clone(),
            sets: self.sets.each_ref().map(ValueSet::snapshot),
            basis: self.basis,
        }
    }

    /// Tries one move, and tells whether the products changed.
    pub fn advance(&mut self, rules: &Rules, random: &mut Random) -> bool {
        let set = &mut self.sets[random.below(3)];
        for _ in 0..if A::SCALES {
            RATIONAL_BACKGROUND_STEPS
        } else {
            BACKGROUND_STEPS
        } {
            set.step(set.random_member(random), &rules.heat, random);
        }
        let rank = self.products.rank;
        let wide = self.products.wide;
        let flips = self.products.flips() as f64;
        let shears = SHEAR_WEIGHT * self.products.shears() as f64;
        let splits = if rank < rules.split_below {
            SPLIT_WEIGHT * rank as f64
        } else {
            0.0
        };
        let rescalings = if A::SCALES {
            RESCALING_WEIGHT * rank as f64
        } else {
            0.0
        };
        let ticket = random.fraction() * (flips + shears + splits + rescalings);
        let allowance = random.allowance(rules.temperature);
        if ticket < shears {
            return self.try_shear(rules, allowance, random);
        }
        let moved = if ticket < shears + splits {
            self.split(rules.ternary, random)
        } else if ticket < shears + splits + rescalings {
            let product = self.products.random_product(random);
            let legs = random.two_below(3);
            self.products
                .rescale(product, legs.into(), self.sets[legs.0].random_ratio(random));
            Some(())
        } else {
            self.products.random_flip(rules.ternary, random)
        };
        let allowance = match self.products.rank.cmp(&rank) {
            Ordering::Less => f64::INFINITY,
            Ordering::Equal => {
                allowance - rules.penalty(wide, self.products.wide as f64 - wide as f64)
            }
            Ordering::Greater if rules.counts_products => allowance + 1.0 - PRODUCT_PRICE,
            Ordering::Greater => allowance + 1.0,
        };
        let growth = rules
            .max_growth
            .map_or(self.growth, |_| self.products.growth());
        let keep = moved.is_some()
            && self.trial(
                allowance - rules.growth_penalty(self.growth, growth),
                random,
                Self::follow_edits,
            );
        if keep {
            self.growth = growth;
        }
        self.products.end_move(keep);
        keep
    }

    /// Splits a factor along one of its triples where it can, since that needs no new value.
    fn split(&mut self, ternary: bool, random: &mut Random) -> Option<()> {
        let leg = random.below(3);
        let product = self.products.random_product(random);
        let set = &self.sets[leg];
        let rows = &self.products.rows[leg];
        let neighbour = A::key(set.value(set.random_neighbour(set.find(rows[product])?, random)));
        let first = random.below(rows.len());
        let other = (first..rows.len())
            .chain(0..first)
            .find(|&other| A::key(rows[other]) == neighbour);
        let other = match other {
            Some(other) if random.chance(SPLIT_ALONG_TRIPLE_CHANCE) => other,
            _ => self.products.random_product(random),
        };
        let negated = set.find(A::subtract(rows[product], rows[other])).is_none()
            && (set.find(A::add(rows[product], rows[other])).is_some() || random.chance(0.5));
        self.products
            .split(leg, product, other, negated, ternary, random)
    }

    fn follow_edits(&mut self) -> Option<()> {
        for edit in &self.products.edits {
            let set = &mut self.sets[edit.leg];
            let touched = &mut self.touched[edit.leg];
            if edit.new != 0 {
                let member = set.include(edit.new)?;
                set.require(member);
                touched.push(member);
            }
            if let Some(member) = set.find(edit.old) {
                set.release(member);
                touched.push(member);
            }
        }
        Some(())
    }

    /// Tries a shear. It leaves a free-basis cost alone, so there it only serves to keep the legs
    /// sparse.
    pub fn try_shear(&mut self, rules: &Rules, allowance: f64, random: &mut Random) -> bool {
        let Some(shear) = self.products.random_shear(random) else {
            return false;
        };
        let growth = rules.max_growth.map_or(self.growth, |_| {
            let mut sheared = self.products.clone();
            sheared.shear(shear);
            sheared.growth()
        });
        let allowance = allowance - rules.growth_penalty(self.growth, growth);
        if self.basis == Basis::Fixed && self.least_cost(shear) as f64 > allowance + RECOVERABLE {
            return false;
        }
        let Some((filled, widened)) = self.products.shear_effect(shear) else {
            return false;
        };
        let allowance = allowance - rules.penalty(self.products.wide, widened.into());
        let keep = if self.basis == Basis::Free {
            f64::from(filled) <= allowance
        } else {
            allowance >= -RECOVERABLE
                && self.trial(allowance, random, |walk| walk.follow_shear(shear))
        };
        if keep {
            self.products.shear(shear);
            self.growth = growth;
        }
        keep
    }

    /// The new generators that are no members yet, less the old ones that could go.
    fn least_cost(&self, shear: [HalfShear; 2]) -> isize {
        let cost = |half: HalfShear| {
            let set = &self.sets[half.leg];
            let entries = &self.products.entries[half.leg];
            half.lines().map(move |(changed, other)| {
                let is_new = set
                    .find(half.sheared::<A>(entries[changed], entries[other]))
                    .is_none();
                isize::from(is_new)
                    - isize::from(
                        set.find(entries[changed])
                            .is_some_and(|old| set.rows_at(old) == 0),
                    )
            })
        };
        shear.into_iter().flat_map(cost).sum()
    }

    fn follow_shear(&mut self, shear: [HalfShear; 2]) -> Option<()> {
        for half in shear {
            let set = &mut self.sets[half.leg];
            let entries = &self.products.entries[half.leg];
            for (changed, other) in half.lines() {
                let new = set.include(half.sheared::<A>(entries[changed], entries[other]))?;
                let old = set.find(entries[changed])?;
                set.shear(old, new, set.find(entries[other])?);
                self.touched[half.leg].extend([new, old]);
            }
        }
        Some(())
    }

    /// Makes `change` to the sets and settles them. Keeps it if the additions rose by at most
    /// `allowance`.
    fn trial(
        &mut self,
        allowance: f64,
        random: &mut Random,
        change: impl FnOnce(&mut Self) -> Option<()>,
    ) -> bool {
        let limit = self.tall_additions() as f64 + allowance;
        for set in &mut self.sets {
            set.begin_trial();
        }
        for touched in &mut self.touched {
            touched.clear();
        }
        let keep = change(self).is_some() && self.settle(limit, random);
        for set in &mut self.sets {
            set.end_trial(keep);
        }
        keep
    }

    fn settle(&mut self, limit: f64, random: &mut Random) -> bool {
        for (set, touched) in self.sets.iter_mut().zip(&self.touched) {
            set.prune_around(touched, random);
        }
        let level = Heat::default();
        for _ in 0..SETTLING_STEPS {
            let excess = self.tall_additions() as f64 - limit;
            if excess <= 0.0 || excess > RECOVERABLE {
                break;
            }
            for (set, touched) in self
                .sets
                .iter_mut()
                .zip(&self.touched)
                .filter(|entry| !entry.1.is_empty())
            {
                let member = random.pick(touched);
                if set.is_live(member) {
                    set.step(
                        if random.chance(0.5) {
                            member
                        } else {
                            set.random_neighbour(member, random)
                        },
                        &level,
                        random,
                    );
                }
            }
        }
        self.tall_additions() as f64 <= limit
    }
}
