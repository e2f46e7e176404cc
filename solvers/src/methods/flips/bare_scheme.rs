//! A scheme over F2 with no program, and the list of its flips, which every move keeps up to date.

use crate::support::bit_row::ones;
use crate::support::random::Random;

const BUCKET_BITS: usize = 11;
const NO_BUCKET: u16 = u16::MAX;
/// The buckets that are compared in one go.
const CHUNK: usize = 16;

/// The three factors, a bit for each entry.
pub(super) type Product = [u128; 3];

#[inline]
fn bucket(leg: usize, factor: u128) -> usize {
    let folded = factor as u64 ^ ((factor >> 64) as u64).rotate_left(29);
    leg << BUCKET_BITS | (folded.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - BUCKET_BITS)) as usize
}

#[derive(Clone)]
pub(super) struct BareScheme {
    products: Vec<Product>,
    /// [leg, product, product] for each shared factor.
    pairs: Vec<[u32; 3]>,
    /// The factors in each bucket. Most are alone in theirs, and then a change needs no scan.
    counts: Box<[u16; 3 << BUCKET_BITS]>,
    /// The bucket of each factor, by leg.
    buckets: [Vec<u16>; 3],
}

impl BareScheme {
    /// These products, without the empty ones and joined where they can be, with room for `spare` more.
    pub fn new(products: &[Product], spare: usize) -> Self {
        let slots = (products.len() + spare).next_multiple_of(CHUNK);
        let mut scheme = Self {
            products: Vec::new(),
            pairs: Vec::new(),
            counts: Box::new([0; 3 << BUCKET_BITS]),
            buckets: [(); 3].map(|()| vec![NO_BUCKET; slots]),
        };
        scheme.assign(products);
        scheme
    }

    /// Starts again from `products`, which must fit the room that there is.
    pub fn assign(&mut self, products: &[Product]) {
        while !self.products.is_empty() {
            self.pop();
        }
        for &product in products.iter().filter(|product| !product.contains(&0)) {
            self.push(product);
        }
        self.reduce();
    }

    pub fn products(&self) -> &[Product] {
        &self.products
    }

    pub fn rank(&self) -> usize {
        self.products.len()
    }

    pub fn can_flip(&self) -> bool {
        !self.pairs.is_empty()
    }

    /// Flips a random pair, if there is one.
    #[inline]
    pub fn flip(&mut self, random: &mut Random) {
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
    pub fn split(&mut self, random: &mut Random) {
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
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// The tensor that the products sum to, as its non-zero entries.
    fn tensor(products: &[Product]) -> BTreeSet<[usize; 3]> {
        let entries = |&[u, v, w]: &Product| {
            ones(u as u64)
                .flat_map(move |x| ones(v as u64).flat_map(move |y| ones(w as u64).map(move |z| [x, y, z])))
        };
        products.iter().fold(BTreeSet::new(), |sum, product| &sum ^ &entries(product).collect())
    }

    #[test]
    fn moves_keep_the_tensor_and_the_list_of_flips() {
        let mut random = Random::new(1, 0);
        for _ in 0..20 {
            // Narrow factors, so that many are equal or zero.
            let start: Vec<Product> = (0..30).map(|_| [(); 3].map(|()| random.below(24) as u128)).collect();
            let mut scheme = BareScheme::new(&start, 2);
            for _ in 0..300 {
                if scheme.rank() < 32 && random.chance(0.1) {
                    scheme.split(&mut random);
                }
                scheme.flip(&mut random);
                let (products, rank) = (scheme.products(), scheme.rank());
                let all =
                    (0..3).flat_map(|leg| (0..rank).flat_map(move |y| (0..y).map(move |x| [leg, x, y])));
                let shared = all.filter(|&[leg, x, y]| products[x][leg] == products[y][leg]);
                let mut shared: Vec<[u32; 3]> = shared.map(|pair| pair.map(|index| index as u32)).collect();
                let mut listed: Vec<[u32; 3]> =
                    scheme.pairs.iter().map(|&[leg, x, y]| [leg, x.min(y), x.max(y)]).collect();
                shared.sort_unstable();
                listed.sort_unstable();
                assert_eq!(listed, shared);
                assert!(!products.as_flattened().contains(&0));
            }
            assert_eq!(tensor(scheme.products()), tensor(&start));
        }
    }
}
