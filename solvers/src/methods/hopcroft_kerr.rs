//! Schemes mod 2 for n×2×p, from the building blocks of Hopcroft and Kerr.
//!
//! Write c(x, y) for xᵀ·C·y. It takes two products, in any of three ways, its *colours*. If three
//! such *points* have different colours and sum to zero, they are a *line*, and one more product
//! gives c(x₀, y₁), as in Strassen's scheme. If k points and their lines span all of C, the rank is
//! at most np + k. Hopcroft and Kerr lay the points out by hand. Here they are annealed, with the
//! dimension of the span as the goal. Once they span C they are annealed on for few ones, since a
//! sparse layout is short and likely to lift.
//!
//! A layout also serves 2n×4×p, by [doubling](super::doubling). It is then annealed for pairs of
//! equal first factors too, which are worth more than the lowest rank of n×2×p.

use super::doubling::{doubled, doubled_rank};
use crate::support::bit_row::{BitRow, Echelon, ones};
use crate::support::bit_scheme::BitScheme;
use crate::support::random::Random;
use crate::support::tuning::hopcroft_kerr::{
    CYCLE, EXCESS_WEIGHT, MAP_CHANCE, POLISH_MAP_CHANCE, POLISH_MOVES, POLISH_TEMPERATURE,
    RANDOM_POINT_CHANCE, TEMPERATURE,
};

/// The three non-zero rows of length 2, and for each the column that it maps to zero.
const ROWS: [u64; 3] = [0b01, 0b10, 0b11];
const COLUMNS: [u64; 3] = [0b10, 0b01, 0b11];

#[derive(Clone, Copy)]
struct Point {
    /// The n bits of x, and above them the p bits of y.
    place: u64,
    colour: usize,
}

/// How far a layout is from giving a scheme.
#[derive(Clone, Copy, Default, PartialEq)]
struct Shortfall {
    /// The dimensions of C that it does not span.
    dimensions: usize,
    /// The products that it has too many when doubled, with a line for each of those dimensions.
    excess: usize,
}

impl Shortfall {
    fn weight(self) -> f64 {
        self.dimensions as f64 + EXCESS_WEIGHT * self.excess as f64
    }
}

pub(crate) struct BlockLayout {
    n: usize,
    p: usize,
    points: Vec<Point>,
    /// The rank to reach by doubling, if the scheme is to be doubled.
    doubled_rank: Option<usize>,
    shortfall: Shortfall,
    taken: u64,
    /// The moves since it first had no shortfall.
    polished: u64,
}

/// The matrix x·yᵀ, whose rows have this `length`.
fn outer(x: u64, y: u64, length: usize) -> u128 {
    ones(x).map(|row| u128::from(y) << (row * length)).sum()
}

fn weight(points: &[Point]) -> f64 {
    points
        .iter()
        .map(|point| point.place.count_ones())
        .sum::<u32>()
        .into()
}

impl BlockLayout {
    /// Random points for a scheme of this `rank` with these sides in some order, if the method
    /// applies.
    pub fn new(mut sides: [usize; 3], rank: usize, random: &mut Random) -> Option<Self> {
        sides.sort_unstable();
        let [2, n, p] = sides else { return None };
        let count = rank
            .checked_sub(n * p)
            .filter(|&count| count >= p && n + p < 64)?;
        Some(Self::at_random([n, p], count, None, random))
    }

    /// Random points for a scheme that doubling takes to this `rank` and these sides in some order,
    /// if the method applies.
    pub fn for_doubling(sides: [usize; 3], rank: usize, random: &mut Random) -> Option<Self> {
        let mut others = sides.to_vec();
        others.remove(sides.iter().position(|&side| side == 4)?);
        // At best all products are in pairs, and two then take seven.
        let outer_rank = 2 * rank / 7;
        let mut choices = Vec::new();
        for [even, p] in [[others[0], others[1]], [others[1], others[0]]] {
            let n = even / 2;
            // No layout has fewer points than half the entries of C.
            let has_points = 2 * outer_rank >= 3 * n * p;
            if even.is_multiple_of(2) && n >= 2 && has_points {
                choices.push([n, p]);
            }
        }
        if choices.is_empty() {
            return None;
        }
        let [n, p] = random.pick(&choices);
        Some(Self::at_random(
            [n, p],
            outer_rank - n * p,
            Some(rank),
            random,
        ))
    }

    fn at_random(
        [n, p]: [usize; 2],
        count: usize,
        doubled_rank: Option<usize>,
        random: &mut Random,
    ) -> Self {
        let mut layout = Self {
            n,
            p,
            points: Vec::new(),
            doubled_rank,
            shortfall: Shortfall {
                dimensions: n * p,
                excess: doubled_rank.unwrap_or(0),
            },
            taken: 0,
            polished: 0,
        };
        layout.points = (0..count).map(|_| layout.random_point(random)).collect();
        layout
    }

    fn random_point(&self, random: &mut Random) -> Point {
        Point {
            place: random.word() >> (64 - self.n - self.p),
            colour: random.below(3),
        }
    }

    fn x(&self, place: u64) -> u64 {
        place & ((1 << self.n) - 1)
    }

    /// Calls `visit` with the places of colour 0 and 1 on each line.
    fn for_each_line(&self, mut visit: impl FnMut(u64, u64)) {
        let mut places = [[0; 128]; 3];
        let mut counts = [0; 3];
        let mut sieve = [false; 256];
        let hash = |place: u64| (place.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as usize;
        for point in self.points.iter().take(128) {
            places[point.colour][counts[point.colour]] = point.place;
            counts[point.colour] += 1;
            sieve[hash(point.place)] |= point.colour == 2;
        }
        let [firsts, seconds, thirds] = [0, 1, 2].map(|colour| &places[colour][..counts[colour]]);
        for (first, second) in firsts
            .iter()
            .flat_map(|first| seconds.iter().map(move |second| (first, second)))
        {
            if sieve[hash(first ^ second)] && thirds.contains(&(first ^ second)) {
                visit(*first, *second);
            }
        }
    }

    /// The dimension of the part of C that the points and lines give. It calls `needed` for each
    /// line that adds to it.
    fn span(&self, mut needed: impl FnMut(u64, u64)) -> usize {
        let mut basis = [0_u128; 128];
        let mut pivots = 0_u128;
        let mut add = |left: u64, right: u64| {
            let mut vector = outer(self.x(left), right >> self.n, self.p);
            while vector & pivots != 0 {
                vector ^= basis[(vector & pivots).trailing_zeros() as usize];
            }
            if vector != 0 {
                basis[vector.trailing_zeros() as usize] = vector;
                pivots |= vector & vector.wrapping_neg();
            }
            vector != 0
        };
        for point in &self.points {
            add(point.place, point.place);
        }
        self.for_each_line(|first, second| {
            if add(first, second) {
                needed(first, second);
            }
        });
        pivots.count_ones() as usize
    }

    fn measure(&self) -> Shortfall {
        let entries = self.n * self.p;
        let Some(sought_rank) = self.doubled_rank else {
            return Shortfall {
                dimensions: entries - self.span(|_, _| {}),
                excess: 0,
            };
        };
        // The two columns of a first factor side by side tell it apart, and are quicker to build.
        let columns = |place: u64, row: usize| outer(ROWS[row], self.x(place), self.n);
        let mut first_factors = Vec::with_capacity(self.points.len() + 2 * entries);
        for point in &self.points {
            first_factors.push(columns(point.place, (point.colour + 1) % 3));
            first_factors.push(columns(point.place, (point.colour + 2) % 3));
        }
        let spanned = self.span(|first, second| {
            first_factors.push(columns(first, 1) ^ columns(second, 0));
        });
        let dimensions = entries - spanned;
        let rank = doubled_rank(&mut first_factors) + 4 * dimensions;
        Shortfall {
            dimensions,
            excess: rank.saturating_sub(sought_rank),
        }
    }

    fn change(&mut self, random: &mut Random) {
        let count = self.points.len();
        let fresh = self.random_point(random);
        if random.chance(if self.polished > 0 {
            POLISH_MAP_CHANCE
        } else {
            MAP_CHANCE
        }) {
            // A linear map keeps every line, and changes what they span.
            let test = random.word();
            let x = self.x(fresh.place);
            let (test, shift) = match self.polished {
                0 => (
                    test,
                    if random.chance(0.5) {
                        x
                    } else {
                        fresh.place ^ x
                    },
                ),
                _ => (
                    1 << random.below(self.n + self.p),
                    1 << random.below(self.n + self.p),
                ),
            };
            let moved = self
                .points
                .iter_mut()
                .filter(|point| (point.place & test).count_ones() % 2 == 1);
            for point in moved {
                point.place ^= shift;
            }
            return;
        }
        let mut pairs = (0..count).map(|_| (random.pick(&self.points), random.pick(&self.points)));
        let third = pairs
            .find(|(x, y)| x.colour != y.colour)
            .map(|(x, y)| Point {
                place: x.place ^ y.place,
                colour: 3 - x.colour - y.colour,
            });
        let point = match third {
            Some(third) if !random.chance(RANDOM_POINT_CHANCE) => third,
            _ => fresh,
        };
        self.points[random.below(count)] = point;
    }

    /// Whether it has been annealed so long that a new layout is the better hope.
    pub fn is_stale(&self) -> bool {
        self.taken >= CYCLE && self.polished == 0
    }

    /// Takes up to `moves` moves, and returns how many it took, with the scheme if it is finished.
    pub fn anneal(&mut self, moves: u64, random: &mut Random) -> (u64, Option<BitScheme>) {
        let mut before = Vec::new();
        for done in 1..=moves {
            self.taken += 1;
            self.points.clone_into(&mut before);
            self.change(random);
            let is_kept = if self.polished > 0 {
                let temperature =
                    POLISH_TEMPERATURE * (1.0 - self.polished as f64 / POLISH_MOVES as f64);
                weight(&self.points) <= weight(&before) + random.allowance(temperature)
                    && self.measure() == self.shortfall
            } else {
                let shortfall = self.measure();
                let limit = self.shortfall.weight() + random.allowance(TEMPERATURE);
                let is_kept = shortfall.weight() <= limit;
                if is_kept {
                    self.shortfall = shortfall;
                }
                is_kept
            };
            if !is_kept {
                std::mem::swap(&mut self.points, &mut before);
            }
            self.polished += u64::from(self.shortfall == Shortfall::default());
            if self.polished >= POLISH_MOVES {
                let mut scheme = self.scheme();
                if self.doubled_rank.is_some() {
                    scheme = doubled(&scheme);
                }
                return (done, Some(scheme));
            }
        }
        (moves, None)
    }

    /// The factors of the points and the lines, with the third factors that elimination finds for
    /// them.
    fn scheme(&self) -> BitScheme {
        let Self { n, p, .. } = *self;
        let left = |place: u64, row: usize| outer(self.x(place), ROWS[row], 2);
        let right = |place: u64, column: usize| outer(COLUMNS[column], place >> n, p);
        let mut factors = Vec::new();
        for &Point { place, colour } in &self.points {
            let next = (colour + 1) % 3;
            let last = (colour + 2) % 3;
            factors.extend([
                [left(place, next), right(place, last)],
                [left(place, last), right(place, next)],
            ]);
        }
        self.for_each_line(|first, second| {
            factors.push([
                left(first, 1) ^ left(second, 0),
                right(first, 1) ^ right(second, 0),
            ]);
        });
        // A row is the terms of a product, and after them the products whose sum it is.
        let terms = 4 * n * p;
        let mut echelon = Echelon::default();
        for (number, [a, b]) in factors.iter().enumerate() {
            let own =
                (0..terms).filter(|term| a >> (term / (2 * p)) & b >> (term % (2 * p)) & 1 == 1);
            echelon.insert(
                BitRow::new(terms + factors.len(), own.chain([terms + number])),
                terms,
            );
        }
        let mut products: Vec<[u128; 3]> = factors.iter().map(|&[a, b]| [a, b, 0]).collect();
        for (i, k) in (0..n * p).map(|entry| (entry % n, entry / n)) {
            let wanted = BitRow::new(
                terms + factors.len(),
                (0..2).map(|j| (2 * i + j) * 2 * p + j * p + k),
            );
            for bit in echelon.reduced(wanted).ones() {
                products[bit - terms][2] |= 1 << (k * n + i);
            }
        }
        products.retain(|product| product[2] != 0);
        BitScheme {
            sides: [n, 2, p],
            products,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::sides::sorted;

    #[test]
    fn layouts_give_the_product_at_the_published_ranks() {
        let mut random = Random::new(0, 0);
        for (sides, rank) in [
            ([2, 2, 2], 7),
            ([3, 2, 3], 15),
            ([2, 4, 6], 39),
            ([6, 5, 2], 47),
        ] {
            let attempt = |_| {
                BlockLayout::new(sides, rank, &mut random)?
                    .anneal(200_000, &mut random)
                    .1
            };
            let scheme = (0..20).find_map(attempt).expect("a layout is found");
            assert!(scheme.rank() <= rank && scheme.is_product(), "{sides:?}");
        }
        assert!(BlockLayout::new([3, 3, 3], 23, &mut random).is_none());
    }

    #[test]
    fn doubled_layouts_give_the_product_at_the_published_ranks() {
        let mut random = Random::new(0, 0);
        for (sides, rank) in [([4, 4, 4], 49), ([6, 4, 6], 105)] {
            let attempt = |_| {
                let mut layout = BlockLayout::for_doubling(sides, rank, &mut random)?;
                layout.anneal(200_000, &mut random).1
            };
            let scheme = (0..20).find_map(attempt).expect("a layout is found");
            assert!(scheme.rank() <= rank && scheme.is_product(), "{sides:?}");
            assert_eq!(sorted(scheme.sides), sorted(sides));
        }
        for (sides, rank) in [([4, 5, 5], 76), ([6, 6, 6], 160), ([4, 6, 6], 90)] {
            assert!(BlockLayout::for_doubling(sides, rank, &mut random).is_none());
        }
    }
}
