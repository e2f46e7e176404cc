//! A scheme over F2 with no program, which knows its equal factors after every move.
//!
//! Under a symmetry each product stands for its orbit. Two orbits can be flipped if any of their
//! members can, so factors are matched up to the symmetry, and each product is turned to fit the
//! other.

use std::hint::select_unpredictable as select;

use super::buckets::{BUCKET_BITS, Buckets};
use super::symmetry::{Symmetry, mirror};
use crate::support::bit_scheme::Product;
use crate::support::random::Random;

/// The place of a factor.
#[derive(Clone, Copy)]
struct Slot(u16);

impl Slot {
    fn new(product: usize, leg: usize) -> Self {
        Self((product << 2 | leg) as u16)
    }

    fn product(self) -> usize {
        usize::from(self.0 >> 2)
    }

    fn leg(self) -> usize {
        usize::from(self.0 & 3)
    }

    /// The next factor of the same product, cyclically, or the one after that.
    fn following(self, which: usize) -> Self {
        Self::new(
            self.product(),
            0b01_00_10_01 >> (2 * (self.leg() + which)) & 3,
        )
    }
}

#[derive(Clone)]
pub(super) struct BareScheme {
    symmetry: Symmetry,
    /// By slot.
    factors: Vec<u128>,
    rank: usize,
    buckets: Buckets,
}

impl BareScheme {
    /// These products, without the empty ones, with room for `spare` more.
    pub fn new(products: &[Product], spare: usize, symmetry: Symmetry) -> Self {
        let slots = 4 * (products.len() + spare + 1);
        assert!(slots <= 1 << 16, "a search is limited to fewer products");
        let mut scheme = Self {
            symmetry,
            factors: vec![0; slots],
            rank: 0,
            buckets: Buckets::new(slots),
        };
        scheme.assign(products);
        scheme
    }

    /// Starts again from `products`, which must fit the room that there is.
    pub fn assign(&mut self, products: &[Product]) {
        while self.rank > 0 {
            self.pop();
        }
        for &product in products.iter().filter(|product| !product.contains(&0)) {
            self.push(product);
        }
    }

    fn product(&self, product: usize) -> Product {
        [0, 1, 2].map(|leg| self.factor(Slot::new(product, leg)))
    }

    pub fn products(&self) -> impl Iterator<Item = Product> {
        (0..self.rank).map(|product| self.product(product))
    }

    pub fn rank(&self) -> usize {
        self.rank
    }

    #[inline(always)]
    fn factor(&self, slot: Slot) -> u128 {
        self.factors[usize::from(slot.0)]
    }

    /// Flips a random pair, and tells whether there was one to try.
    ///
    /// Products that share two factors are joined when a flip meets them, since it makes a factor
    /// zero.
    #[inline]
    pub fn flip(&mut self, random: &mut Random) -> bool {
        let coins = random.word();
        let Some([x, y]) = self.buckets.pair(coins) else {
            return false;
        };
        let first = Slot(select(coins & 1 == 0, x, y));
        let second = Slot(select(coins & 1 == 0, y, x));
        let shared = self.factor(first);
        let other = self.factor(second);
        // A factor that is its own image fits either way.
        let is_reflected = self.symmetry.mirrored
            && (shared == mirror(other)) & ((shared != other) | (coins & 4 == 0));
        let is_in_place = if self.symmetry.cyclic {
            first.product() != second.product()
        } else {
            first.leg() == second.leg()
        };
        if !(((shared == other) | is_reflected) & is_in_place) {
            return true;
        }
        let which = (coins >> 1 & 1) as usize;
        let changes =
            [(first, second, which), (second, first, 1 - which)].map(|(own, partner, which)| {
                let added = self.factor(partner.following(which));
                (
                    own.following(which),
                    self.factor(own.following(which)) ^ select(is_reflected, mirror(added), added),
                )
            });
        self.set(changes[0].0, changes[0].1);
        self.set(changes[1].0, changes[1].1);
        if (changes[0].1 == 0) | (changes[1].1 == 0) {
            self.drop_empty([first.product(), second.product()]);
        }
        true
    }

    #[cold]
    fn drop_empty(&mut self, [x, y]: [usize; 2]) {
        for product in [x.max(y), x.min(y)] {
            if self.product(product).contains(&0) {
                let last = self.pop();
                if product < self.rank {
                    self.replace(product, last);
                }
            }
        }
    }

    #[inline(always)]
    fn set(&mut self, slot: Slot, factor: u128) {
        self.buckets.leave(slot.0);
        self.enter(slot, factor);
    }

    #[inline(always)]
    fn enter(&mut self, slot: Slot, factor: u128) {
        self.factors[usize::from(slot.0)] = factor;
        // Factors that the symmetry matches must get the same bucket.
        let twist = if self.symmetry.mirrored { 0 } else { 29 };
        let group = if self.symmetry.cyclic {
            0
        } else {
            slot.leg() as u16
        };
        let folded = (factor as u64).wrapping_add(((factor >> 64) as u64).rotate_left(twist));
        self.buckets.enter(
            slot.0,
            (folded.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - BUCKET_BITS)) as u16 ^ group,
        );
    }

    fn push(&mut self, product: Product) {
        for (leg, factor) in product.into_iter().enumerate() {
            self.enter(Slot::new(self.rank, leg), factor);
        }
        self.rank += 1;
    }

    fn pop(&mut self) -> Product {
        self.rank -= 1;
        for leg in 0..3 {
            self.buckets.leave(Slot::new(self.rank, leg).0);
        }
        self.product(self.rank)
    }

    fn replace(&mut self, product: usize, factors: Product) {
        for (leg, factor) in factors.into_iter().enumerate() {
            self.set(Slot::new(product, leg), factor);
        }
    }

    /// (a, b, c), (a′, b′, c′) become (a + a′, b, c), (a′, b + b′, c), (a′, b′, c + c′).
    pub fn split(&mut self, random: &mut Random) {
        if self.rank < 2 {
            return;
        }
        let (first, second) = random.two_below(self.rank);
        let (one, other) = random.two_below(3);
        let mut x = self.product(first);
        let third = 3 - one - other;
        let mut y = self
            .symmetry
            .image(self.product(second), random.below(self.symmetry.order()));
        if (0..3).any(|leg| x[leg] == y[leg]) {
            return;
        }
        let mut part = x;
        part[one] = y[one];
        part[other] = x[other] ^ y[other];
        (x[one], y[third]) = (x[one] ^ y[one], y[third] ^ x[third]);
        self.replace(first, x);
        self.replace(second, y);
        self.push(part);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::support::bit_row::ones;

    /// The tensor that the orbits sum to, as its non-zero entries.
    fn tensor(orbits: &[Product], symmetry: Symmetry) -> BTreeSet<[usize; 3]> {
        let entries = |&[u, v, w]: &Product| {
            ones(u as u64).flat_map(move |x| {
                ones(v as u64).flat_map(move |y| ones(w as u64).map(move |z| [x, y, z]))
            })
        };
        symmetry
            .unfolded(orbits)
            .iter()
            .fold(BTreeSet::new(), |sum, product| {
                &sum ^ &entries(product).collect()
            })
    }

    #[test]
    fn moves_keep_the_tensor_and_leave_no_factor_zero() {
        let mut random = Random::new(1, 0);
        for round in 0..24 {
            let symmetry = Symmetry {
                mirrored: round & 1 == 1,
                cyclic: round & 2 == 2,
            };
            // Narrow factors, so that many are equal or zero.
            let start: Vec<Product> = (0..30)
                .map(|_| [(); 3].map(|()| symmetry.factor(random.below(32) as u128, 5)))
                .collect();
            let mut scheme = BareScheme::new(&start, 2, symmetry);
            for _ in 0..300 {
                if scheme.rank() < 32 && random.chance(0.1) {
                    scheme.split(&mut random);
                }
                scheme.flip(&mut random);
                assert!(scheme.products().all(|product| !product.contains(&0)));
            }
            let end: Vec<Product> = scheme.products().collect();
            assert_ne!(end, start);
            assert_eq!(tensor(&end, symmetry), tensor(&start, symmetry));
        }
    }
}
