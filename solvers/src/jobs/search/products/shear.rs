//! Shears: A becomes A·E and B becomes E⁻¹·B for an elementary E, or likewise for another pair.
//!
//! The factors keep their values. Only the entries in which they are written change.

use super::{Products, combine, count_wide};
use crate::support::arithmetic::Arithmetic;
use crate::support::cells::Cell;
use crate::support::random::Random;

/// The two legs that each of the dimensions n, m and p runs through, and whether it numbers their
/// rows.
const LEGS_OF_DIMENSION: [[(usize, bool); 2]; 3] = [
    [(0, true), (2, true)],
    [(0, false), (1, true)],
    [(1, false), (2, false)],
];

/// One leg's part of a shear: on each of `count` lines, the entry `changed` becomes itself ±
/// `other`.
#[derive(Clone, Copy, Debug)]
pub(in crate::jobs::search) struct HalfShear {
    pub leg: usize,
    changed: usize,
    other: usize,
    stride: usize,
    count: usize,
    subtract: bool,
}

impl HalfShear {
    /// The entries (changed, other) of each line.
    pub fn lines(self) -> impl Iterator<Item = (usize, usize)> + Clone {
        (0..self.count).map(move |line| {
            (
                self.changed + line * self.stride,
                self.other + line * self.stride,
            )
        })
    }

    /// The fingerprint that a changed entry gets.
    pub fn sheared<A: Arithmetic>(self, changed: u64, other: u64) -> u64 {
        A::add(changed, A::negate_if(other, self.subtract))
    }
}

impl<A: Arithmetic> Products<A> {
    /// The number of shears, up to their sign.
    pub fn shears(&self) -> usize {
        self.dimensions.iter().map(|side| side * (side - 1)).sum()
    }

    /// A random elementary change of one dimension.
    pub fn random_shear(&self, random: &mut Random) -> Option<[HalfShear; 2]> {
        let dimensions = self.dimensions;
        let mut ticket = random.below(self.shears());
        let dimension = dimensions.iter().position(|side| {
            ticket
                .checked_sub(side * (side - 1))
                .map(|rest| ticket = rest)
                .is_none()
        })?;
        let (x, y) = random.two_below(dimensions[dimension]);
        let subtract = random.word() & 1 == 1;
        let half = |(leg, by_rows): (usize, bool), changed: usize, other: usize, subtract| {
            let [rows, columns] = [[0, 1], [1, 2], [0, 2]][leg].map(|side| dimensions[side]);
            let (step, stride, count) = if by_rows {
                (columns, 1, columns)
            } else {
                (1, columns, rows)
            };
            HalfShear {
                leg,
                changed: changed * step,
                other: other * step,
                stride,
                count,
                subtract,
            }
        };
        let [one, other] = LEGS_OF_DIMENSION[dimension];
        Some([half(one, x, y, subtract), half(other, y, x, !subtract)])
    }

    /// What a shear adds to the non-zero coefficients, and to those beyond ±1. `None` past the size
    /// limit.
    pub fn shear_effect(&self, shear: [HalfShear; 2]) -> Option<(i32, i32)> {
        let mut filled = 0;
        let mut widened = 0;
        let mut largest = 0;
        for half in shear {
            for cells in self
                .cells
                .chunks_exact(self.starts[3])
                .map(|cells| &cells[self.starts[half.leg]..])
            {
                for (changed, other) in half.lines() {
                    let old = cells[other].size();
                    let new = combine::<A>(cells[other], cells[changed], !half.subtract).size();
                    filled += i32::from(new > 0) - i32::from(old > 0);
                    widened += i32::from(new > 1) - i32::from(old > 1);
                    largest = largest.max(new);
                }
            }
        }
        (largest <= self.largest).then_some((filled, widened))
    }

    /// Applies a shear. The rows keep their fingerprints; the entries get new ones.
    pub fn shear(&mut self, shear: [HalfShear; 2]) {
        for half in shear {
            for (changed, other) in half.lines() {
                for cells in self
                    .cells
                    .chunks_exact_mut(self.starts[3])
                    .map(|cells| &mut cells[self.starts[half.leg]..])
                {
                    cells[other] = combine::<A>(cells[other], cells[changed], !half.subtract);
                }
                let entries = &mut self.entries[half.leg];
                entries[changed] = half.sheared::<A>(entries[changed], entries[other]);
            }
        }
        self.wide = count_wide(&self.cells);
    }
}
