//! Builds programs for products of polynomials, with a modulus or without, by textbook algebra and
//! from known ones.

mod blocks;
mod product;
mod residues;
mod table;
mod towers;

use fewadds_certificates::{Provenance, Ring, Spec, Tensor, Verified};
use product::Product;
use table::{Aim, Table};

use super::sharing::share_between_parts;
use crate::support::failure::Failure;
use crate::support::objective::Cost;

/// The most terms of an operand.
const MAX_TERMS: usize = 64;

/// The constructions for `tensor`, the best first: by their gates, or within a `rank` by their
/// operations, and otherwise by their rank.
fn ranked(
    known: &[&Verified],
    tensor: &Tensor,
    ring: Ring,
    cost: Cost,
    rank: Option<usize>,
) -> Vec<Product> {
    let [one, other, _] = tensor.sizes();
    if !tensor.is_of_polynomials() || one.max(other) > MAX_TERMS {
        return Vec::new();
    }
    let aims: &[Aim] = match (cost, rank) {
        (_, Some(_)) => &[Aim::Rank, Aim::Gates],
        (Cost::Gates, None) => &[Aim::Gates],
        (_, None) => &[Aim::Rank],
    };
    let mut table = Table::new(known);
    let mut products = Vec::new();
    for &aim in aims {
        products.extend(match tensor.modulus() {
            Some(modulus) => table.modulo(modulus, ring, aim),
            None => table.constructions(ring, aim, [one, other]),
        });
    }
    products.sort_by_cached_key(|product| {
        let excess = product.rank().saturating_sub(rank.unwrap_or(usize::MAX));
        let place = match (cost, rank) {
            (Cost::Gates, _) => Aim::Gates.of(product),
            (_, Some(_)) => [Cost::Operations.of(product.counts()), product.rank()],
            (_, None) => Aim::Rank.of(product),
        };
        (excess, place)
    });
    products
}

/// The best program that Karatsuba's steps, evaluation, residues and towers make of the `known`
/// ones. Its provenance names the construction.
///
/// It has the fewest gates if that is the `cost`, else the fewest operations within `rank`, and
/// otherwise the lowest rank. `None` unless `tensor` is a product of polynomials of up to 64 terms.
///
/// ```
/// use fewadds_certificates::Ring;
/// use fewadds_solvers::{Cost, construct};
/// let program = construct(&[], &"mod:x^3-2".parse()?, Ring::Z, Cost::Additions, None)?;
/// assert_eq!(program.unwrap().counts().rank, 6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn construct(
    known: &[&Verified],
    tensor: &Tensor,
    ring: Ring,
    cost: Cost,
    rank: Option<usize>,
) -> Result<Option<Verified>, Failure> {
    let products = ranked(known, tensor, ring, cost, rank);
    let Some(best) = products.first() else {
        return Ok(None);
    };
    let mut plan = best.plan(&Spec::Tensor(tensor.clone()), ring);
    if ring != Ring::Q && !best.is_known {
        share_between_parts(&mut plan);
    }
    Ok(Some(
        plan.certify()?
            .with_provenance(Provenance::of_atlas(&best.recipe)),
    ))
}

/// Up to so many of the best constructions that use no known program, for a search to start from.
pub(super) fn starts_for(
    tensor: &Tensor,
    ring: Ring,
    cost: Cost,
    rank: Option<usize>,
    count: usize,
) -> Vec<Verified> {
    let mut products = ranked(&[], tensor, ring, cost, rank);
    products.retain(|product| rank.is_none_or(|rank| product.rank() <= rank));
    products.dedup_by_key(|product| product.counts());
    let spec = Spec::Tensor(tensor.clone());
    let certified = |product: &Product| product.plan(&spec, ring).certify().ok();
    products.iter().take(count).filter_map(certified).collect()
}
