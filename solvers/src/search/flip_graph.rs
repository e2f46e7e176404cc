//! A bare walk over F2: flips, and now and then a split. It carries no program, so it is very fast.
//!
//! This is the flip graph of Kauers and Moosbauer, with the plus transitions of Arai, Ichikawa and
//! Hukushima. It lowers the rank, and it carries a scheme further than annealing can.

use fewadds_certificates::{Form, Leg, Matrix, Number, Shape};

use crate::bit_row::ones;
use crate::random::Random;

/// A factor is one word.
pub(super) const MAX_ENTRIES: usize = 128;
/// The flips that count as one step of a search.
pub(super) const FLIPS_PER_STEP: u64 = 100;
/// No walk goes further above the rank of its start.
const MAX_HEADROOM: usize = 2;

/// The patience of a walk grows by one for so many flips that do not lower its rank.
const STALL_PER_PATIENCE: u64 = 16;

const BUCKET_BITS: usize = 11;
const NO_BUCKET: u16 = u16::MAX;
/// The buckets that are compared in one go.
const CHUNK: usize = 16;

type Product = [u128; 3];

#[inline]
fn bucket(leg: usize, factor: u128) -> usize {
    let folded = factor as u64 ^ ((factor >> 64) as u64).rotate_left(29);
    leg << BUCKET_BITS | (folded.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - BUCKET_BITS)) as usize
}

/// How a walk leaves its rank.
pub(super) struct Manner {
    /// Splits may go this far above the lowest rank so far.
    pub headroom: usize,
    /// The flips between two splits are 2 to a random power from 1 up to this.
    pub paces: usize,
    /// After so many flips above the lowest rank, at first, the walk goes back to where it last had that.
    pub patience: u64,
}

impl Manner {
    /// For lowering the rank, which takes long walks between the splits.
    pub const DESCENDING: Self = Self { headroom: 2, paces: 14, patience: 20_000 };
}

#[derive(Clone)]
pub(super) struct FlipGraph {
    pub shape: Shape,
    products: Vec<Product>,
    /// [leg, product, product] for each shared factor.
    pairs: Vec<[u32; 3]>,
    /// The factors in each bucket. Most are alone in theirs, and then a change needs no scan.
    counts: Box<[u16; 3 << BUCKET_BITS]>,
    /// The bucket of each factor, by leg.
    buckets: [Vec<u16>; 3],
    /// The latest scheme of the lowest rank so far, and the flips since.
    lowest: Vec<Product>,
    away: u64,
    /// The flips since the lowest rank fell.
    stalled: u64,
    until_split: u64,
}

impl FlipGraph {
    /// The walk from `legs` mod 2, unless a matrix has too many entries.
    pub fn new(shape: Shape, legs: &[Matrix]) -> Option<Self> {
        let word = |row: &Form| row.mod_two().terms().iter().map(|term| 1 << term.0).sum();
        let products =
            (0..legs[0].rows.len()).map(|product| [0, 1, 2].map(|leg| word(&legs[leg].rows[product])));
        legs.iter().all(|leg| leg.columns <= MAX_ENTRIES).then(|| {
            let lowest: Vec<Product> = products.filter(|product| !product.contains(&0)).collect();
            let slots = (lowest.len() + MAX_HEADROOM).next_multiple_of(CHUNK);
            let mut graph = Self {
                shape,
                products: Vec::new(),
                pairs: Vec::new(),
                counts: Box::new([0; 3 << BUCKET_BITS]),
                buckets: [(); 3].map(|()| vec![NO_BUCKET; slots]),
                lowest,
                away: 0,
                stalled: 0,
                until_split: 1,
            };
            graph.go_back();
            graph.reduce();
            graph.lowest.clone_from(&graph.products);
            graph
        })
    }

    pub fn lowest_rank(&self) -> usize {
        self.lowest.len()
    }

    /// The latest scheme of the lowest rank.
    pub fn legs(&self) -> Vec<Matrix> {
        let products = if self.products.len() == self.lowest.len() { &self.products } else { &self.lowest };
        let row = |word: u128| {
            Form::from_terms(
                (0..MAX_ENTRIES).filter(|bit| word >> bit & 1 == 1).map(|bit| (bit, Number::ONE)),
            )
        };
        let leg = |leg: Leg| Matrix {
            columns: self.shape.entries(leg),
            rows: products.iter().map(|product| row(product[leg as usize])).collect(),
        };
        Leg::ALL.map(leg).into()
    }

    /// Takes up to `flips` steps, and stops early on getting down to the rank `goal`. Returns the steps taken.
    pub fn walk(&mut self, flips: u64, goal: usize, manner: &Manner, random: &mut Random) -> u64 {
        for step in 0..flips {
            self.until_split -= 1;
            if self.until_split == 0 || self.pairs.is_empty() {
                self.until_split = 2 << random.below(manner.paces);
                if self.products.len() == self.lowest.len() {
                    self.lowest.clone_from(&self.products);
                }
                if self.products.len() < self.lowest.len() + manner.headroom.min(MAX_HEADROOM) {
                    self.split(random);
                }
            }
            self.flip(random);
            self.stalled += 1;
            self.away = if self.products.len() > self.lowest.len() { self.away + 1 } else { 0 };
            if self.products.len() < self.lowest.len() {
                self.lowest.clone_from(&self.products);
                self.stalled = 0;
                if self.lowest.len() <= goal {
                    return step + 1;
                }
            } else if self.away > manner.patience.max(self.stalled / STALL_PER_PATIENCE) {
                self.go_back();
            }
        }
        flips
    }

    #[inline]
    fn flip(&mut self, random: &mut Random) {
        let coins = random.word();
        let Some(&[shared, x, y]) =
            self.pairs.get((((coins >> 32) * self.pairs.len() as u64) >> 32) as usize)
        else {
            return;
        };
        let (first, second) = std::hint::select_unpredictable(
            coins & 1 == 0,
            (x as usize, y as usize),
            (y as usize, x as usize),
        );
        let one = (shared as usize + 1 + (coins >> 1 & 1) as usize) % 3;
        let other = 3 - shared as usize - one;
        let factors = [
            self.products[first][one] ^ self.products[second][one],
            self.products[second][other] ^ self.products[first][other],
        ];
        if self.set(one, first, factors[0]) | self.set(other, second, factors[1]) {
            self.reduce();
        }
    }

    /// Changes one factor, and tells whether its product now shares two factors with another.
    #[inline(always)]
    fn set(&mut self, leg: usize, product: usize, factor: u128) -> bool {
        self.detach(leg, product);
        self.products[product][leg] = factor;
        self.attach(leg, product)
    }

    /// Takes a factor off the books.
    #[inline(always)]
    fn detach(&mut self, leg: usize, product: usize) {
        let count = &mut self.counts[bucket(leg, self.products[product][leg])];
        *count -= 1;
        if *count > 0 {
            let (tag, mut kept) = (product as u32, 0);
            for index in 0..self.pairs.len() {
                let pair = self.pairs[index];
                self.pairs[kept] = pair;
                kept += usize::from((pair[0] != leg as u32) | ((pair[1] != tag) & (pair[2] != tag)));
            }
            self.pairs.truncate(kept);
        }
    }

    /// Enters a factor, and tells whether its product shares two factors with another.
    #[inline(always)]
    fn attach(&mut self, leg: usize, product: usize) -> bool {
        let own = self.products[product];
        let (own_bucket, mut reducible) = (bucket(leg, own[leg]), false);
        self.counts[own_bucket] += 1;
        if self.counts[own_bucket] > 1 {
            self.buckets[leg][product] = NO_BUCKET;
            for (chunk, buckets) in self.buckets[leg].as_chunks::<CHUNK>().0.iter().enumerate() {
                let hits = (0..CHUNK)
                    .fold(0_u16, |hits, bit| hits | u16::from(buckets[bit] == own_bucket as u16) << bit);
                for other in ones(hits.into()).map(|bit| CHUNK * chunk + bit) {
                    let equal = [0, 1, 2].map(|leg| self.products[other][leg] == own[leg]);
                    if equal[leg] {
                        self.pairs.push([leg as u32, product as u32, other as u32]);
                        reducible |= equal[(leg + 1) % 3] | equal[(leg + 2) % 3];
                    }
                }
            }
        }
        self.buckets[leg][product] = own_bucket as u16;
        reducible
    }

    fn push(&mut self, product: Product) -> bool {
        self.products.push(product);
        let last = self.products.len() - 1;
        (0..3).fold(false, |reducible, leg| reducible | self.attach(leg, last))
    }

    fn pop(&mut self) -> Product {
        let last = self.products.len() - 1;
        for leg in 0..3 {
            self.detach(leg, last);
            self.buckets[leg][last] = NO_BUCKET;
        }
        self.products.swap_remove(last)
    }

    fn remove(&mut self, product: usize) {
        let last = self.pop();
        if product < self.products.len() {
            (0..3).for_each(|leg| _ = self.set(leg, product, last[leg]));
        }
    }

    /// (a, b, c), (a′, b′, c′) become (a + a′, b, c), (a′, b + b′, c), (a′, b′, c + c′).
    fn split(&mut self, random: &mut Random) {
        if self.products.len() < 2 {
            return;
        }
        let ((first, second), (one, other)) = (random.two_below(self.products.len()), random.two_below(3));
        let (x, y, third) = (self.products[first], self.products[second], 3 - one - other);
        if (0..3).any(|leg| x[leg] == y[leg]) {
            return;
        }
        let mut part = x;
        (part[one], part[other]) = (y[one], x[other] ^ y[other]);
        if self.set(one, first, x[one] ^ y[one])
            | self.set(third, second, y[third] ^ x[third])
            | self.push(part)
        {
            self.reduce();
        }
    }

    /// Joins the products that share two factors, so that no flip can make a factor zero.
    fn reduce(&mut self) {
        let shares_next = |products: &[Product], [leg, x, y]: [usize; 3]| {
            products[x][(leg + 1) % 3] == products[y][(leg + 1) % 3]
        };
        while let Some([shared, x, y]) = self
            .pairs
            .iter()
            .map(|pair| pair.map(|index| index as usize))
            .find(|&pair| shares_next(&self.products, pair))
        {
            let (leg, earlier, later) = ((shared + 2) % 3, x.min(y), x.max(y));
            let sum = self.products[x][leg] ^ self.products[y][leg];
            self.remove(later);
            if sum == 0 {
                self.remove(earlier);
            } else {
                self.set(leg, earlier, sum);
            }
        }
    }

    /// Makes `lowest` the present scheme.
    fn go_back(&mut self) {
        while !self.products.is_empty() {
            self.pop();
        }
        (0..self.lowest.len()).for_each(|product| _ = self.push(self.lowest[product]));
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use fewadds_certificates::Basis;

    use super::*;
    use crate::budget::Clock;
    use crate::search::Scheme;
    use crate::search::scheme::tests::known;

    #[test]
    fn the_books_stay_right_and_the_scheme_valid() {
        for (name, manner) in [
            ("laderman-fixed", Manner { headroom: 2, paces: 3, patience: 300 }),
            ("2x2x5-18-fixed", Manner { headroom: 1, paces: 8, patience: 50 }),
        ] {
            let (start, mut random) = (known(name).mod_two(), Random::new(1, 0));
            let mut graph = FlipGraph::new(start.shape, &start.legs).unwrap();
            for _ in 0..300 {
                graph.walk(37, 0, &manner, &mut random);
                let (products, rank) = (&graph.products, graph.products.len() as u32);
                let all =
                    (0..3).flat_map(|leg| (0..rank).flat_map(move |y| (0..y).map(move |x| [leg, x, y])));
                let is_shared = |pair: &[u32; 3]| {
                    let [leg, x, y] = pair.map(|index| index as usize);
                    products[x][leg] == products[y][leg]
                };
                let shared: BTreeSet<[u32; 3]> = all.filter(is_shared).collect();
                assert_eq!(
                    shared,
                    graph.pairs.iter().map(|&[leg, x, y]| [leg, x.min(y), x.max(y)]).collect()
                );
                assert_eq!(shared.len(), graph.pairs.len());
                assert!(!products.as_flattened().contains(&0));
            }
            let end = Scheme::greedy(start.shape, start.ring, graph.legs(), &Clock::of_steps(0));
            assert!(end.legs != start.legs && end.certify(Basis::Fixed).is_some());
        }
    }
}
