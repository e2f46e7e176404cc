//! The symmetries that a walk can keep, and the starts that have them.
//!
//! The idea is Moosbauer and Poole's: a scheme that a group maps to itself is a few fixed products
//! and some whole orbits, and a walk on the orbits has a half, a third or a sixth of the rank to
//! explore.

use std::collections::{BTreeMap, BTreeSet};

use rand::seq::SliceRandom;

use crate::support::bit_scheme::Product;
use crate::support::random::Random;

/// Under a mirror, the upper half of each word holds the image of the lower.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Symmetry {
    /// The order of all rows and columns is reversed.
    pub mirrored: bool,
    /// A, B and Cᵀ change places, which needs a square shape.
    pub cyclic: bool,
}

pub(super) fn mirror(factor: u128) -> u128 {
    factor.rotate_left(64)
}

impl Symmetry {
    pub fn order(self) -> usize {
        (1 + usize::from(self.mirrored)) * (1 + 2 * usize::from(self.cyclic))
    }

    /// The factor with these `bits` of so many `entries`, as a walk holds it.
    pub(super) fn factor(self, bits: u128, entries: usize) -> u128 {
        if self.mirrored {
            bits | bits.reverse_bits() >> (128 - entries) << 64
        } else {
            bits
        }
    }

    /// One of the [`order`](Self::order) images of a product.
    pub(super) fn image(self, mut product: Product, number: usize) -> Product {
        product.rotate_left(if self.cyclic { number % 3 } else { 0 });
        if self.mirrored && number % 2 == 1 {
            product.map(mirror)
        } else {
            product
        }
    }

    pub(super) fn orbit(self, product: Product) -> impl Iterator<Item = Product> {
        (0..self.order()).map(move |number| self.image(product, number))
    }

    /// All the products of these orbits, as a walk with no symmetry holds them.
    pub fn unfolded(self, orbits: &[Product]) -> Vec<Product> {
        orbits
            .iter()
            .flat_map(|&product| self.orbit(product))
            .map(|product| self.released(product))
            .collect()
    }

    fn released(self, product: Product) -> Product {
        product.map(|factor| {
            if self.mirrored {
                factor & u128::from(u64::MAX)
            } else {
                factor
            }
        })
    }
}

/// The naive n×n×n scheme under a symmetry, to be taken in layer by layer.
///
/// A walk from the whole of it stays among schemes with large groups of equal factors, and hardly
/// descends. A few naive products beside a good scheme are soon absorbed.
pub(crate) struct Layers {
    pub symmetry: Symmetry,
    /// The products that are in no whole orbit.
    pub fixed: Vec<Product>,
    /// One product of each orbit. The last layer comes first.
    pub layers: Vec<Vec<Product>>,
}

impl Layers {
    /// The largest side whose entries fit half a word.
    pub const MAX_SIDE: usize = 8;

    /// The diagonal is cut into pairs, each with a fixed product of its sums: neighbours if `n` is
    /// even, else opposites.
    pub fn new(n: usize, random: &mut Random) -> Self {
        let symmetry = Symmetry {
            mirrored: n.is_multiple_of(2),
            cyclic: true,
        };
        let mut parts: Vec<BTreeSet<usize>> = (0..n.div_ceil(2))
            .map(|part| {
                if symmetry.mirrored {
                    [2 * part, 2 * part + 1]
                } else {
                    [part, n - 1 - part]
                }
                .into()
            })
            .collect();
        parts.shuffle(random.generator());
        let held = |bits: Product| bits.map(|bits| symmetry.factor(bits, n * n));
        let triples = |size: usize| {
            (0..size.pow(3)).map(move |term| [term / size / size, term / size % size, term % size])
        };
        let mut terms: BTreeSet<Product> = triples(n)
            .map(|[i, j, k]| held([1 << (i * n + j), 1 << (j * n + k), 1 << (k * n + i)]))
            .collect();
        let mut fixed = Vec::new();
        for part in &parts {
            let units: Vec<u128> = part.iter().map(|place| 1 << (place * (n + 1))).collect();
            fixed.push([units.iter().sum(); 3]);
            terms = &terms
                ^ &triples(units.len())
                    .map(|term| held(term.map(|unit| units[unit])))
                    .collect();
        }
        let mut order = vec![0; n];
        for (turn, &place) in parts.iter().flatten().enumerate() {
            order[place] = turn;
        }
        let layer_of = |[a, b, _]: Product| {
            let first = a.trailing_zeros() as usize;
            let second = b.trailing_zeros() as usize;
            let mut turns = [
                3 * order[first / n],
                3 * order[first % n] + 1,
                3 * order[second % n] + 2,
            ];
            turns.sort_unstable();
            [turns[2], turns[1]]
        };
        let mut layers: BTreeMap<[usize; 2], Vec<Product>> = BTreeMap::new();
        while let Some(&term) = terms.first() {
            let orbit: BTreeSet<Product> = symmetry.orbit(term).collect();
            terms.retain(|term| !orbit.contains(term));
            match orbit.iter().copied().map(layer_of).min() {
                Some(layer) if orbit.len() == symmetry.order() => {
                    layers.entry(layer).or_default().push(term)
                }
                _ => fixed.extend(orbit.into_iter().map(|product| symmetry.released(product))),
            }
        }
        Self {
            symmetry,
            fixed,
            layers: layers.into_values().rev().collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::bit_scheme::BitScheme;

    #[test]
    fn the_layers_and_the_fixed_products_are_the_product() {
        for n in 2..=Layers::MAX_SIDE {
            let Layers {
                symmetry,
                fixed,
                layers,
            } = Layers::new(n, &mut Random::new(0, 0));
            assert!(BitScheme::is_product(&BitScheme {
                sides: [n; 3],
                products: [fixed, symmetry.unfolded(&layers.concat())].concat()
            }));
        }
    }
}
