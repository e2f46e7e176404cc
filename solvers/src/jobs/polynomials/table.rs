//! The constructions for each size of product, and the best of them, which larger ones are built of.

use std::rc::Rc;

use fewadds_certificates::{Modulus, Ring, Tensor, Verified};
use rustc_hash::FxHashMap;

use super::blocks::{Outer, by_pairs, of_pieces, padded, reduced, schoolbook};
use super::product::Product;
use super::residues::{by_evaluation, by_residues};
use super::towers::over_subfield;
use crate::support::objective::Cost;
use crate::support::tuning::polynomials::{
    MOST_BLOCKS, MOST_BLOCKS_OVER_Q, MOST_PADDING, MOST_POINTS,
};

/// What a table keeps least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Aim {
    Rank,
    Gates,
}

impl Aim {
    /// The place of `product`. Less is better.
    pub fn of(self, product: &Product) -> [usize; 2] {
        let counts = product.counts();
        match self {
            Self::Rank => [counts.rank, Cost::Operations.of(counts)],
            Self::Gates => [Cost::Gates.of(counts), counts.scalings],
        }
    }

    fn best_of(self, products: Vec<Product>) -> Rc<Product> {
        let best = products.into_iter().min_by_key(|product| self.of(product));
        Rc::new(best.expect("every size has a construction"))
    }
}

pub(super) struct Table<'a> {
    known: &'a [&'a Verified],
    products: FxHashMap<(Ring, Aim, [usize; 2]), Rc<Product>>,
    fields: FxHashMap<Modulus, Rc<Product>>,
    outers: FxHashMap<(Ring, usize), Rc<Outer>>,
}

impl<'a> Table<'a> {
    pub fn new(known: &'a [&'a Verified]) -> Self {
        Self {
            known,
            products: FxHashMap::default(),
            fields: FxHashMap::default(),
            outers: FxHashMap::default(),
        }
    }

    /// The known programs that hold over `ring`, for the products of polynomials that `fit`.
    fn known(&self, ring: Ring, fit: impl Fn(&Tensor) -> bool) -> Vec<Product> {
        let mut products = Vec::new();
        for program in self.known {
            let tensor = program.spec().tensor();
            if tensor.is_some_and(|tensor| tensor.is_of_polynomials() && fit(tensor))
                && [Ring::Z, ring].contains(&program.ring())
            {
                products.push(Product::of_known(program, ring));
            }
        }
        products
    }

    fn best(&mut self, ring: Ring, aim: Aim, lengths: [usize; 2]) -> Rc<Product> {
        if let Some(product) = self.products.get(&(ring, aim, lengths)) {
            return product.clone();
        }
        let best = aim.best_of(self.constructions(ring, aim, lengths));
        self.products.insert((ring, aim, lengths), best.clone());
        best
    }

    fn in_field(&mut self, field: &Modulus) -> Rc<Product> {
        if let Some(product) = self.fields.get(field) {
            return product.clone();
        }
        let best = Aim::Rank.best_of(self.modulo(field, Ring::F2, Aim::Rank));
        self.fields.insert(field.clone(), best.clone());
        best
    }

    /// The product of so many terms with the lowest rank, for use on blocks.
    fn outer(&mut self, ring: Ring, terms: usize) -> Rc<Outer> {
        if let Some(outer) = self.outers.get(&(ring, terms)) {
            return outer.clone();
        }
        let outer = Rc::new(Outer::new(self.best(ring, Aim::Rank, [terms; 2]), ring));
        self.outers.insert((ring, terms), outer.clone());
        outer
    }

    /// All ways to multiply polynomials of these `lengths` that may be the best for `aim`.
    pub fn constructions(&mut self, ring: Ring, aim: Aim, lengths: [usize; 2]) -> Vec<Product> {
        let [short, long] = lengths;
        if short > long {
            let turned = self.constructions(ring, aim, [long, short]);
            return turned.into_iter().map(Product::swapped).collect();
        }
        if short == 1 {
            return vec![schoolbook(lengths)];
        }
        let mut products = self.known_for(ring, lengths);
        if ring == Ring::Q && aim == Aim::Rank && short + long - 1 <= MOST_POINTS {
            products.extend(by_evaluation(lengths));
            return products;
        }
        if short == long && long <= MOST_BLOCKS {
            products.push(by_pairs(long));
        }
        if ring == Ring::F2 && aim == Aim::Rank {
            products.extend(by_residues(lengths, &mut |field| self.in_field(field)));
        }

        // Nested fractions soon outgrow what the kernel multiplies out.
        let (inner_ring, outer_ring, most_blocks) = match (ring, aim) {
            (Ring::Q, Aim::Rank) => (Ring::Z, Ring::Q, MOST_BLOCKS_OVER_Q),
            (Ring::Q, Aim::Gates) => (Ring::Z, Ring::Z, MOST_BLOCKS),
            _ => (ring, ring, MOST_BLOCKS),
        };
        for blocks in 2..=most_blocks.min(long - 1) {
            let block = long.div_ceil(blocks);
            if (blocks - 1) * block < short {
                let outer = self.outer(outer_ring, blocks);
                let smaller = &mut |lengths| self.best(inner_ring, aim, lengths);
                products.push(outer.on_blocks(lengths, block, ring, smaller));
            }
        }
        let smaller = &mut |lengths| self.best(inner_ring, aim, lengths);
        if short < long {
            let cut = short * (long / short / 2).max(1);
            let pieces = [[0..short, 0..cut], [0..short, cut..long]];
            products.push(of_pieces(lengths, &pieces, ring, smaller));
        } else if aim == Aim::Gates {
            let last = long - 1;
            let pieces = [
                [0..last, 0..last],
                [last..long, 0..long],
                [0..last, last..long],
            ];
            products.push(of_pieces(lengths, &pieces, ring, smaller));
        }
        products
    }

    /// The known programs for these `lengths`, and for those a little longer.
    fn known_for(&self, ring: Ring, lengths: [usize; 2]) -> Vec<Product> {
        let fits = |tensor: &Tensor| {
            let [one, other, _] = tensor.sizes();
            let mut pairs = [one.min(other), one.max(other)].into_iter().zip(lengths);
            let is_near =
                pairs.all(|(own, length)| (length..=length + MOST_PADDING).contains(&own));
            is_near && tensor.modulus().is_none()
        };
        let mut products = Vec::new();
        for mut product in self.known(ring, fits) {
            if !product.lengths().is_sorted() {
                product = product.swapped();
            }
            if product.lengths() != lengths {
                product = padded(lengths, product, ring);
            }
            products.push(product);
        }
        products
    }

    /// The same for the product modulo `modulus`.
    pub fn modulo(&mut self, modulus: &Modulus, ring: Ring, aim: Aim) -> Vec<Product> {
        let is_same = |other: &Modulus| {
            other == modulus || (ring == Ring::F2 && other.bits() == modulus.bits())
        };
        let mut products = self.known(ring, |tensor| tensor.modulus().is_some_and(is_same));
        let degree = modulus.degree();
        for product in self.constructions(ring, aim, [degree; 2]) {
            products.push(reduced(product, modulus, ring));
        }
        if ring == Ring::F2 && aim == Aim::Rank && modulus.is_irreducible_mod_two() {
            for subfield in 2..degree {
                products.extend(over_subfield(modulus, subfield, &mut |field| {
                    self.in_field(field)
                }));
            }
        }
        products
    }
}
