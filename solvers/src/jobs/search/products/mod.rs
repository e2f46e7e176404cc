//! A scheme's products as small numbers, and the moves that keep their sum: flips, splits and
//! rescalings.
//!
//! Each row also has its fingerprint, and the pairs of products that share a factor are kept up to
//! date. A move logs the rows that it changes, so that the value sets can follow or it can be
//! undone.

mod shear;

use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;
use std::sync::Arc;

use fewadds_certificates::{Form, Matrix, Number, Spec};
use rustc_hash::FxBuildHasher;
pub(super) use shear::HalfShear;

use crate::support::arithmetic::Arithmetic;
use crate::support::cells::Cell;
use crate::support::random::Random;

/// The largest coefficient that a scheme may start with; the sum of two still fits a byte.
pub(super) const MAX_COEFFICIENT: i64 = 63;

/// A row changed from one fingerprint to another. 0 stands for no product.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edit {
    pub leg: usize,
    pub product: usize,
    pub old: u64,
    pub new: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Products<A: Arithmetic> {
    pub spec: Arc<Spec>,
    /// The sides that shears can mix. Only a matrix product has any above 1.
    dimensions: [usize; 3],
    /// Where each leg starts within a product's cells, and where the last ends.
    starts: [usize; 4],
    cells: Vec<A::Cell>,
    /// The fingerprint of each row, by leg. A slot without a product has 0.
    pub rows: [Vec<u64>; 3],
    /// The fingerprint of each entry of A, B and C.
    pub entries: [Vec<u64>; 3],
    /// (leg, product, product) for each shared factor.
    pairs: Vec<[u32; 3]>,
    pub rank: usize,
    /// The coefficients beyond ±1, and the size that none may exceed.
    pub wide: usize,
    largest: u8,
    pub edits: Vec<Edit>,
    edited_cells: Vec<A::Cell>,
    arithmetic: PhantomData<A>,
}

#[inline]
fn combine<A: Arithmetic>(x: A::Cell, y: A::Cell, subtract: bool) -> A::Cell {
    x.combine(y, subtract, A::SIGNED)
}

#[inline]
fn count_wide(cells: &[impl Cell]) -> usize {
    cells.iter().filter(|cell| cell.size() > 1).count()
}

impl<A: Arithmetic> Products<A> {
    /// The products of `legs`, whose entries are small, with `spare` slots to split into.
    pub fn new(spec: &Arc<Spec>, legs: &[Matrix], spare: usize, random: &mut Random) -> Self {
        let widths = spec.sizes();
        let starts = [0, widths[0], widths[0] + widths[1], widths.iter().sum()];
        let slots = legs[0].rows.len() + spare;
        let mut products = Self {
            spec: spec.clone(),
            dimensions: spec.shape().map_or([1; 3], |shape| shape.dimensions()),
            starts,
            cells: vec![A::Cell::default(); slots * starts[3]],
            rows: [(); 3].map(|()| vec![0; slots]),
            entries: widths.map(|width| (0..width).map(|_| A::of_word(random.word())).collect()),
            pairs: Vec::new(),
            rank: 0,
            wide: 0,
            largest: 3,
            edits: Vec::new(),
            edited_cells: Vec::new(),
            arithmetic: PhantomData,
        };
        for (leg, matrix) in legs.iter().enumerate() {
            for (product, row) in matrix.rows.iter().enumerate() {
                let mut fingerprint = 0;
                for (column, entry) in row.terms() {
                    products.cells[product * starts[3] + starts[leg] + column] = Cell::of(entry);
                    products.largest = products.largest.max(A::Cell::of(entry).size());
                    fingerprint = A::add(
                        fingerprint,
                        A::scale(A::factor(entry), products.entries[leg][*column]),
                    );
                }
                products.set_fingerprint(leg, product, fingerprint);
            }
        }
        products.wide = count_wide(&products.cells);
        products
    }

    #[inline]
    fn span(&self, leg: usize, product: usize) -> std::ops::Range<usize> {
        let start = product * self.starts[3];
        start + self.starts[leg]..start + self.starts[leg + 1]
    }

    /// The slots that hold a product.
    pub fn live(&self) -> impl Iterator<Item = usize> {
        (0..self.rows[0].len()).filter(|&product| self.rows[0][product] != 0)
    }

    pub fn legs(&self) -> Vec<Matrix> {
        let row = |leg, product| {
            Form::from_terms(
                self.cells[self.span(leg, product)]
                    .iter()
                    .map(|&cell| cell.number())
                    .enumerate(),
            )
        };
        (0..3)
            .map(|leg| Matrix {
                columns: self.entries[leg].len(),
                rows: self.live().map(|product| row(leg, product)).collect(),
            })
            .collect()
    }

    /// A hash that ignores the order of the products and the signs of their factors.
    pub fn identity(&self) -> u64 {
        let factor = |leg, product| {
            let cells = &self.cells[self.span(leg, product)];
            let form = Form::from_terms(cells.iter().map(|cell| cell.number()).enumerate());
            if form
                .terms()
                .first()
                .is_some_and(|lead| lead.1.is_negative())
            {
                form.negated()
            } else {
                form
            }
        };
        let hash = |product| scrambled([0, 1, 2].map(|leg| factor(leg, product)));
        self.live().map(hash).fold(0, u64::wrapping_add)
    }

    /// Σ ‖u‖₂‖v‖₂‖w‖₂.
    pub fn growth(&self) -> f64 {
        let square = |leg, product| {
            self.cells[self.span(leg, product)]
                .iter()
                .map(|&cell| cell.into().powi(2))
                .sum::<f64>()
        };
        self.live()
            .map(|product| {
                (0..3)
                    .map(|leg| square(leg, product))
                    .product::<f64>()
                    .sqrt()
            })
            .sum()
    }

    /// The number of pairs that share a factor.
    pub fn flips(&self) -> usize {
        self.pairs.len()
    }

    fn set_fingerprint(&mut self, leg: usize, product: usize, new: u64) {
        let old = std::mem::replace(&mut self.rows[leg][product], new);
        if leg == 0 {
            self.rank = self.rank + usize::from(new != 0) - usize::from(old != 0);
        }
        let leg_tag = leg as u32;
        let tag = product as u32;
        if self.pairs.iter().fold(false, |any, pair| {
            any | ((pair[0] == leg_tag) & ((pair[1] == tag) | (pair[2] == tag)))
        }) {
            self.pairs
                .retain(|pair| pair[0] != leg_tag || (pair[1] != tag && pair[2] != tag));
        }
        let negated = A::negate(new);
        for (other, &row) in self.rows[leg].iter().enumerate() {
            if ((row == new) | (row == negated)) && other != product && new != 0 {
                self.pairs.push([leg_tag, tag, other as u32]);
            }
        }
    }

    /// Logs a row, and gives it a new fingerprint and the cells that `change` makes.
    fn edit(&mut self, leg: usize, product: usize, new: u64, change: impl FnOnce(&mut [A::Cell])) {
        let span = self.span(leg, product);
        self.edits.push(Edit {
            leg,
            product,
            old: self.rows[leg][product],
            new,
        });
        self.edited_cells
            .extend_from_slice(&self.cells[span.clone()]);
        self.wide -= count_wide(&self.cells[span.clone()]);
        change(&mut self.cells);
        self.wide += count_wide(&self.cells[span]);
        self.set_fingerprint(leg, product, new);
    }

    /// Forgets the log, or with `keep` unset takes its moves back.
    pub fn end_move(&mut self, keep: bool) {
        while !keep
            && let Some(Edit {
                leg, product, old, ..
            }) = self.edits.pop()
        {
            let span = self.span(leg, product);
            let saved = self.edited_cells.len() - span.len();
            self.wide = self.wide + count_wide(&self.edited_cells[saved..])
                - count_wide(&self.cells[span.clone()]);
            self.cells[span].copy_from_slice(&self.edited_cells[saved..]);
            self.edited_cells.truncate(saved);
            self.set_fingerprint(leg, product, old);
        }
        self.edits.clear();
        self.edited_cells.clear();
    }

    /// Adds ± the row of `source` to that of `product`.
    ///
    /// `None` if the row would double, or pass the size limit, or with `ternary` get a new ±2.
    fn add_row(
        &mut self,
        leg: usize,
        product: usize,
        source: usize,
        subtract: bool,
        ternary: bool,
    ) -> Option<()> {
        let old = self.rows[leg][product];
        let added = A::negate_if(self.rows[leg][source], subtract);
        let to = self.span(leg, product);
        let from = self.span(leg, source);
        let sums = self.cells[to.clone()]
            .iter()
            .zip(&self.cells[from.clone()])
            .map(|(&x, &y)| combine::<A>(x, y, subtract).size());
        let limit = if ternary && self.wide == 0 {
            1
        } else {
            self.largest
        };
        if A::SIGNED && (old == added || sums.max() > Some(limit)) {
            return None;
        }
        let new = A::add(old, added);
        self.edit(leg, product, new, |cells| {
            if let Ok([to, from]) = cells.get_disjoint_mut([to, from]) {
                for (x, y) in to.iter_mut().zip(from) {
                    *x = combine::<A>(*x, *y, subtract);
                }
            }
        });
        Some(())
    }

    /// (a, b, c), (±a, b′, c′) become (a, b ± b′, c), (±a, b′, c′ ∓ c). `leg` is that of b.
    ///
    /// A product that gets a zero row is gone.
    fn flip(
        &mut self,
        shared: usize,
        leg: usize,
        [first, second]: [usize; 2],
        subtract: bool,
        ternary: bool,
    ) -> Option<()> {
        let third = 3 - shared - leg;
        let opposite = self.rows[shared][first] != self.rows[shared][second];
        self.add_row(third, second, first, subtract == opposite, ternary)?;
        self.add_row(leg, first, second, subtract, ternary)?;
        for (changed, product) in [(leg, first), (third, second)] {
            if self.rows[changed][product] == 0 {
                for other in [(changed + 1) % 3, (changed + 2) % 3] {
                    let span = self.span(other, product);
                    self.edit(other, product, 0, |cells| {
                        cells[span].fill(A::Cell::default())
                    });
                }
            }
        }
        Some(())
    }

    /// Flips a random pair, and merges what can then be merged. After `None` the move must be
    /// undone.
    pub fn random_flip(&mut self, ternary: bool, random: &mut Random) -> Option<()> {
        let [shared, x, y] = self
            .pairs
            .get(random.below(self.pairs.len()))?
            .map(|index| index as usize);
        let coins = random.word();
        let pair = if coins & 1 == 0 { [x, y] } else { [y, x] };
        self.flip(
            shared,
            (shared + 1 + (coins >> 1 & 1) as usize) % 3,
            pair,
            coins & 4 == 0,
            ternary,
        )?;
        self.merge(ternary);
        Some(())
    }

    /// Joins products that share two factors, as long as the coefficients allow it.
    fn merge(&mut self, ternary: bool) {
        let shares_next = |products: &Self, &[shared, x, y]: &[u32; 3]| {
            let rows = &products.rows[(shared as usize + 1) % 3];
            A::key(rows[x as usize]) == A::key(rows[y as usize])
        };
        while let Some(pair) = self.pairs.iter().find(|pair| shares_next(self, pair)) {
            let [shared, x, y] = pair.map(|index| index as usize);
            let leg = (shared + 1) % 3;
            // The second half of this flip only clears a row, so a refusal leaves nothing half
            // done.
            if self
                .flip(
                    shared,
                    leg,
                    [x, y],
                    self.rows[leg][x] == self.rows[leg][y],
                    ternary,
                )
                .is_none()
            {
                return;
            }
        }
    }

    /// Splits `product` into a part that shares the factor of `other` in `leg`, and the rest, and
    /// flips that part with `other`. The rank rises by one. After `None` the move must be undone.
    pub fn split(
        &mut self,
        leg: usize,
        product: usize,
        other: usize,
        negated: bool,
        ternary: bool,
        random: &mut Random,
    ) -> Option<()> {
        let part = self.rows[0].iter().position(|&row| row == 0)?;
        if A::key(self.rows[leg][product]) == A::key(self.rows[leg][other]) {
            return None;
        }
        for copied in 0..3 {
            self.add_row(
                copied,
                part,
                if copied == leg { other } else { product },
                copied == leg && negated,
                false,
            )?;
        }
        self.add_row(leg, product, part, true, ternary)?;
        let coins = random.word();
        self.flip(
            leg,
            (leg + 1 + (coins & 1) as usize) % 3,
            if coins & 2 == 0 {
                [part, other]
            } else {
                [other, part]
            },
            coins & 4 == 0,
            ternary,
        )?;
        self.merge(ternary);
        Some(())
    }

    /// Multiplies two factors of `product` by these constants, which are each other's inverse.
    pub fn rescale(&mut self, product: usize, legs: [usize; 2], ratios: [(&Number, u64); 2]) {
        for (leg, (constant, factor)) in legs.into_iter().zip(ratios) {
            let span = self.span(leg, product);
            let constant = A::Cell::of(constant);
            self.edit(
                leg,
                product,
                A::scale(factor, self.rows[leg][product]),
                |cells| {
                    for cell in &mut cells[span] {
                        *cell = cell.times(constant);
                    }
                },
            );
        }
    }

    pub fn random_product(&self, random: &mut Random) -> usize {
        loop {
            let product = random.below(self.rows[0].len());
            if self.rows[0][product] != 0 {
                return product;
            }
        }
    }
}

/// A hash whose sums do not cancel for similar inputs.
fn scrambled(value: impl Hash) -> u64 {
    Random::new(FxBuildHasher.hash_one(value), 0).word()
}
