//! Drops a product of a scheme mod 2 that the others can stand in for.
//!
//! If uₚ⊗vₚ is a sum of other uₜ⊗vₜ, each of those takes wₚ into its third factor. Flips find that
//! only where the products share a factor.

use crate::support::bit_row::{BitRow, Echelon, members};
use crate::support::bit_scheme::Product;

/// Drops products until no two legs have a dependence.
pub(crate) fn reduce(products: &mut Vec<Product>) {
    while (0..3).any(|third| drop_one(products, third)) {}
}

/// Looks for a dependence in the two legs other than `third`, and tells whether it has used one.
fn drop_one(products: &mut Vec<Product>, third: usize) -> bool {
    let one = (third + 1) % 3;
    let other = (third + 2) % 3;
    let width = |leg: usize| {
        let used = products.iter().fold(0, |used, product| used | product[leg]);
        (u128::BITS - used.leading_zeros()) as usize
    };
    let columns = width(other);
    let monomials = width(one) * columns;
    let mut echelon = Echelon::default();
    for dropped in 0..products.len() {
        // After its monomials, a row has a bit for each product that it is a sum of.
        let mut row = BitRow::new(monomials + products.len(), [monomials + dropped]);
        for x in members(products[dropped][one]) {
            for y in members(products[dropped][other]) {
                row.flip(x * columns + y);
            }
        }
        if let Some(dependence) = echelon.insert(row, monomials) {
            let factor = products[dropped][third];
            for position in dependence.ones() {
                products[position - monomials][third] ^= factor;
            }
            products.retain(|product| product[third] != 0);
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_product_goes_that_shares_no_factor_with_those_that_replace_it() {
        // (a0 + a1)(b0 + b1) is the sum of the four plain products.
        let mut products = vec![[1, 1, 1], [1, 2, 2], [2, 1, 4], [2, 2, 8], [3, 3, 16]];
        reduce(&mut products);
        assert_eq!(products, [[1, 1, 17], [1, 2, 18], [2, 1, 20], [2, 2, 24]]);
    }
}
