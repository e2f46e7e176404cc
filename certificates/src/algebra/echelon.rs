//! Gaussian elimination: over F2 and F3 on vectors, and over the rationals on forms.

use std::collections::BTreeMap;

use super::field::{ModThree, ModTwo, Vector, Word};
use super::form::Form;
use super::limits::{EVALUATION_WORK, MAX_BITS, MAX_LIVE_TERMS, Work, at_most};
use super::rejection::Rejection;
use super::ring::Prime;

/// A subspace: one basis vector for each *pivot*, which is its highest entry.
#[derive(Default)]
pub(crate) struct Span<W> {
    /// The vector of each pivot, which is 1 there.
    rows: Vec<Vector<W>>,
    /// A bit for each pivot.
    pivots: Vec<u64>,
}

impl<W: Word> Span<W> {
    pub fn is_pivot(&self, position: usize) -> bool {
        self.pivots
            .get(position / 64)
            .is_some_and(|bits| bits >> (position % 64) & 1 == 1)
    }

    /// The one vector that equals `vector` modulo the subspace and is 0 at each pivot.
    pub fn reduce(&self, mut vector: Vector<W>, work: &mut Work) -> Result<Vector<W>, Rejection> {
        work.spend(100 + 4 * vector.words().len())?;
        for index in (0..vector.words().len().min(self.pivots.len())).rev() {
            while let Some(word) = vector.words().get(index)
                && let Some(bit) = (word.support() & self.pivots[index]).checked_ilog2()
            {
                work.spend(20 + index * W::SIGNS.len())?;
                let is_one = word.minuses() >> bit & 1 == 0;
                vector = vector.plus(&self.rows[64 * index + bit as usize], is_one);
            }
        }
        Ok(vector)
    }

    /// Adds `vector`, and tells whether the subspace grew.
    pub fn insert(&mut self, vector: Vector<W>, work: &mut Work) -> Result<bool, Rejection> {
        let rest = self.reduce(vector, work)?.up_to_sign();
        let Some(pivot) = rest.positions().next() else {
            return Ok(false);
        };
        self.rows
            .resize_with(self.rows.len().max(pivot + 1), Vector::default);
        self.pivots.resize(self.rows.len().div_ceil(64), 0);
        self.pivots[pivot / 64] |= 1 << (pivot % 64);
        self.rows[pivot] = rest;
        Ok(true)
    }
}

/// Whether `forms` have values mod `prime`, and are linearly independent there.
pub(crate) fn independent_mod(
    prime: Prime,
    forms: &[Form],
    work: &mut Work,
) -> Result<bool, Rejection> {
    fn over<W: Word>(prime: Prime, forms: &[Form], work: &mut Work) -> Result<bool, Rejection> {
        let mut span = Span::<W>::default();
        for form in forms {
            let Some(entries) = form.signs_mod(prime) else {
                return Ok(false);
            };
            if !span.insert(Vector::of_entries(entries), work)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
    match prime {
        Prime::Two => over::<ModTwo>(prime, forms, work),
        Prime::Three => over::<ModThree>(prime, forms, work),
    }
}

/// Whether `forms` are linearly independent over the rationals.
pub(crate) fn independent(forms: &[Form], work: &mut Work) -> Result<bool, Rejection> {
    // A minor that is not zero mod a prime is not zero, and this settles nearly every case without
    // long numbers.
    if independent_mod(Prime::Two, forms, work)? || independent_mod(Prime::Three, forms, work)? {
        return Ok(true);
    }
    let mut rows: BTreeMap<usize, Form> = BTreeMap::new();
    let mut handled = 0;
    let mut held = 0;
    for form in forms {
        let mut rest = form.clone();
        loop {
            let Some((pivot, x)) = rest.terms().first() else {
                return Ok(false);
            };
            let Some(row) = rows.get(pivot) else {
                held += rest.weight();
                at_most("terms held at one time", held, MAX_LIVE_TERMS)?;
                rows.insert(
                    *pivot,
                    rest.scaled(&x.reciprocal().expect("a term is not zero")),
                );
                break;
            };
            handled += 8 * (rest.weight() + row.weight());
            at_most("terms in the evaluation", handled, EVALUATION_WORK as usize)?;
            rest = rest.plus(&row.scaled(&-x));
            at_most(
                "bits in an expanded coefficient",
                rest.bits() as usize,
                MAX_BITS as usize,
            )?;
        }
    }
    Ok(true)
}
