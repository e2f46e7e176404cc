//! A scheme mod 2 for 2n×2m×p from one for n×m×p.
//!
//! On blocks each product is a 2×2×1 product, which takes four. Two with the same first factor are
//! a 2×2×2 product, which takes Strassen's seven. This is the simplest case of Smith's shared
//! factors.

use std::collections::BTreeMap;

use crate::support::bit_row::members;
use crate::support::bit_scheme::{BitScheme, Product};

/// Strassen's scheme, with the entries of each factor row by row from the lowest bit.
const STRASSEN: [Product; 7] = [
    [0b1001, 0b1001, 0b1001],
    [0b1100, 0b0001, 0b1010],
    [0b0001, 0b1010, 0b1100],
    [0b1000, 0b0101, 0b0011],
    [0b0011, 0b1000, 0b0101],
    [0b0101, 0b0011, 0b1000],
    [0b1010, 0b1100, 0b0001],
];

/// The naive 2×2×1 scheme, as the first column of a 2×2×2 product.
const NAIVE: [Product; 4] = [
    [0b0001, 0b0001, 0b0001],
    [0b0010, 0b0100, 0b0001],
    [0b0100, 0b0001, 0b0010],
    [0b1000, 0b0100, 0b0010],
];

/// The rank that [`doubled`] gives to a scheme with these first factors, which it sorts.
pub(crate) fn doubled_rank(first_factors: &mut [u128]) -> usize {
    first_factors.sort_unstable();
    let mut rank = 0;
    for equal in first_factors.chunk_by(|one, other| one == other) {
        rank += equal.len() / 2 * STRASSEN.len();
        rank += equal.len() % 2 * NAIVE.len();
    }
    rank
}

/// The scheme whose first two sides are twice those of `outer`.
pub(crate) fn doubled(outer: &BitScheme) -> BitScheme {
    let [n, m, p] = outer.sides;
    let mut by_first_factor: BTreeMap<u128, Vec<Product>> = BTreeMap::new();
    for &product in &outer.products {
        by_first_factor.entry(product[0]).or_default().push(product);
    }
    let mut products = Vec::new();
    for group in by_first_factor.values().flat_map(|equal| equal.chunks(2)) {
        let inner: &[Product] = if group.len() == 2 { &STRASSEN } else { &NAIVE };
        for &product in inner {
            products.push(on_blocks(product, group, outer.sides));
        }
    }
    BitScheme {
        sides: [2 * n, 2 * m, p],
        products,
    }
}

/// An `inner` product whose column k of B and of C belongs to product k of `group`.
fn on_blocks(inner: Product, group: &[Product], [n, m, p]: [usize; 3]) -> Product {
    let places = |factor: u128, columns: usize| {
        members(factor).map(move |entry| (entry / columns, entry % columns))
    };
    let mut product = [0; 3];
    for (i, j) in places(inner[0], 2) {
        for (row, column) in places(group[0][0], m) {
            product[0] ^= 1 << ((2 * row + i) * 2 * m + 2 * column + j);
        }
    }
    for (j, k) in places(inner[1], 2) {
        for (row, column) in places(group[k][1], p) {
            product[1] ^= 1 << ((2 * row + j) * p + column);
        }
    }
    for (k, i) in places(inner[2], 2) {
        for (row, column) in places(group[k][2], n) {
            product[2] ^= 1 << (row * 2 * n + 2 * column + i);
        }
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::methods::reshape::extend;

    #[test]
    fn each_pair_with_one_first_factor_saves_a_product() {
        let mut outer = BitScheme {
            sides: [2; 3],
            products: STRASSEN.to_vec(),
        };
        // A new column of B adds a product for each entry of A. Those of the first column pair with
        // two of Strassen's, and those of the second with the two that were left.
        for expected in [4 * 7, 4 * 11 - 2, 4 * 15 - 4] {
            let scheme = doubled(&outer);
            assert!(scheme.is_product());
            assert_eq!(scheme.rank(), expected);
            let mut first_factors: Vec<u128> =
                outer.products.iter().map(|product| product[0]).collect();
            assert_eq!(doubled_rank(&mut first_factors), expected);
            extend(&mut outer, 2);
        }
    }
}
