//! A bare walk over F2: flips, and now and then a split. It carries no program, so it is very fast.
//!
//! This is the flip graph of Kauers and Moosbauer, with the plus transitions of Arai, Ichikawa and
//! Hukushima. It lowers the rank, and it carries a scheme further than annealing can.

use fewadds_certificates::{Form, Leg, Matrix, Number, Shape};

use crate::random::Random;

/// A factor is one word.
pub(super) const MAX_ENTRIES: usize = 128;
/// Splits may go this far above the lowest rank so far.
const HEADROOM: usize = 2;
/// The flips between two splits are 2 to a random power below this, since each scheme has its own best pace.
const SPLIT_PACES: usize = 12;

type Product = [u128; 3];

#[derive(Clone)]
pub(super) struct FlipGraph {
    pub shape: Shape,
    products: Vec<Product>,
    /// [leg, product, product] for each shared factor.
    pairs: Vec<[u32; 3]>,
    /// The latest scheme of the lowest rank so far, and the flips since.
    lowest: Vec<Product>,
    away: u64,
    until_split: u64,
}

impl FlipGraph {
    /// The walk from `legs` mod 2, unless a matrix has too many entries.
    pub fn new(shape: Shape, legs: &[Matrix]) -> Option<Self> {
        let word = |row: &Form| row.mod_two().terms().iter().map(|term| 1 << term.0).sum();
        let products =
            (0..legs[0].rows.len()).map(|product| [0, 1, 2].map(|leg| word(&legs[leg].rows[product])));
        legs.iter().all(|leg| leg.columns <= MAX_ENTRIES).then(|| {
            let mut graph = Self {
                shape,
                products: products.collect(),
                pairs: Vec::new(),
                lowest: Vec::new(),
                away: 0,
                until_split: 1,
            };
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
    ///
    /// After `patience` flips above the lowest rank, it goes back to where it last had that.
    pub fn walk(&mut self, flips: u64, goal: usize, patience: u64, random: &mut Random) -> u64 {
        for step in 0..flips {
            self.until_split -= 1;
            if self.until_split == 0 || self.pairs.is_empty() {
                self.until_split = 2 << random.below(SPLIT_PACES);
                if self.products.len() == self.lowest.len() {
                    self.lowest.clone_from(&self.products);
                }
                if self.products.len() < self.lowest.len() + HEADROOM {
                    self.split(random);
                }
            }
            self.flip(random);
            self.away = if self.products.len() > self.lowest.len() { self.away + 1 } else { 0 };
            if self.products.len() < self.lowest.len() {
                self.lowest.clone_from(&self.products);
                if self.lowest.len() <= goal {
                    return step + 1;
                }
            } else if self.away > patience {
                self.products.clone_from(&self.lowest);
                self.reduce();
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
        self.products[first][one] ^= self.products[second][one];
        self.products[second][other] ^= self.products[first][other];
        if self.pair_anew(one, first) | self.pair_anew(other, second) {
            self.reduce();
        }
    }

    /// Renews the pairs of one factor, and tells whether its product now shares two factors with another.
    #[inline]
    fn pair_anew(&mut self, leg: usize, product: usize) -> bool {
        let (tag, own, mut kept) = (product as u32, self.products[product], 0);
        for index in 0..self.pairs.len() {
            let pair = self.pairs[index];
            self.pairs[kept] = pair;
            kept += usize::from((pair[0] != leg as u32) | ((pair[1] != tag) & (pair[2] != tag)));
        }
        self.pairs.truncate(kept);
        let mut reducible = false;
        for (index, other) in self.products.iter().enumerate() {
            if other[leg] == own[leg] && index != product {
                self.pairs.push([leg as u32, tag, index as u32]);
                reducible |= (0..3).filter(|&leg| other[leg] == own[leg]).count() > 1;
            }
        }
        reducible
    }

    /// (a, b, c), (a′, b′, c′) become (a + a′, b, c), (a′, b + b′, c), (a′, b′, c + c′).
    fn split(&mut self, random: &mut Random) {
        if self.products.len() < 2 {
            return;
        }
        let ((first, second), (one, other)) = (random.two_below(self.products.len()), random.two_below(3));
        let (x, y, third) = (self.products[first], self.products[second], 3 - one - other);
        let mut part = x;
        (part[one], part[other]) = (y[one], x[other] ^ y[other]);
        self.products[first][one] ^= y[one];
        self.products[second][third] ^= x[third];
        self.products.push(part);
        let changed = [(one, first), (third, second)]
            .into_iter()
            .chain((0..3).map(|leg| (leg, self.products.len() - 1)))
            .collect::<Vec<_>>();
        if changed.into_iter().fold(false, |reducible, (leg, product)| {
            reducible | self.pair_anew(leg, product) | (self.products[product][leg] == 0)
        }) {
            self.reduce();
        }
    }

    /// Drops empty products, joins those that share two factors, and lists all pairs again.
    fn reduce(&mut self) {
        'again: loop {
            self.products.retain(|product| !product.contains(&0));
            self.pairs.clear();
            for (first, second) in
                (0..self.products.len()).flat_map(|second| (0..second).map(move |first| (first, second)))
            {
                let (x, y) = (self.products[first], self.products[second]);
                match [x[0] == y[0], x[1] == y[1], x[2] == y[2]] {
                    [false, false, false] => {}
                    equal @ ([true, false, false] | [false, true, false] | [false, false, true]) => {
                        self.pairs.push([
                            u32::from(equal[1]) + 2 * u32::from(equal[2]),
                            first as u32,
                            second as u32,
                        ]);
                    }
                    equal => {
                        let leg = equal.iter().position(|&equal| !equal).unwrap_or(0);
                        self.products[first][leg] ^= y[leg];
                        self.products.swap_remove(second);
                        continue 'again;
                    }
                }
            }
            return;
        }
    }
}
