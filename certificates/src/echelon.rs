//! Gaussian elimination: over F2 on bit vectors, and over the rationals on forms.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use crate::limits::{EVALUATION_WORK, MAX_BITS, Work, at_most};
use crate::{Form, Rejection};

/// The bit vector with these bits set.
pub(crate) fn bits(positions: impl IntoIterator<Item = usize>) -> BigUint {
    let mut vector = BigUint::ZERO;
    positions.into_iter().for_each(|position| vector.set_bit(position as u64, true));
    vector
}

/// A subspace over F2: one basis vector for each *pivot*, which is its highest bit.
#[derive(Default)]
pub(crate) struct Span {
    rows: BTreeMap<u64, BigUint>,
    pivots: BigUint,
}

impl Span {
    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    pub fn pivots(&self) -> impl Iterator<Item = usize> {
        self.rows.keys().map(|&pivot| pivot as usize)
    }

    /// The one vector that equals `vector` modulo the subspace and has no pivot set.
    pub fn reduce(&self, mut vector: BigUint, work: &mut Work) -> Result<BigUint, Rejection> {
        while let Some(pivot) = (&vector & &self.pivots).bits().checked_sub(1) {
            work.spend(30 + vector.bits() as usize / 128)?;
            vector ^= &self.rows[&pivot];
        }
        Ok(vector)
    }

    /// Adds `vector`, and tells whether the subspace grew.
    pub fn insert(&mut self, vector: BigUint, work: &mut Work) -> Result<bool, Rejection> {
        let rest = self.reduce(vector, work)?;
        let Some(pivot) = rest.bits().checked_sub(1) else { return Ok(false) };
        self.pivots.set_bit(pivot, true);
        self.rows.insert(pivot, rest);
        Ok(true)
    }
}

/// Whether `forms`, none with an even denominator, are linearly independent mod 2.
pub(crate) fn independent_mod_two(forms: &[Form]) -> Result<bool, Rejection> {
    let (mut span, mut work) = (Span::default(), Work::default());
    for form in forms {
        span.insert(bits(form.mod_two().terms().iter().map(|term| term.0)), &mut work)?;
    }
    Ok(span.rank() == forms.len())
}

/// Whether `forms` are linearly independent over the rationals.
pub(crate) fn independent(forms: &[Form]) -> Result<bool, Rejection> {
    // An odd minor is not zero, and this settles nearly every case without long numbers.
    if forms.iter().flat_map(Form::terms).all(|term| term.1.parity().is_some()) && independent_mod_two(forms)?
    {
        return Ok(true);
    }
    let mut rows: BTreeMap<usize, Form> = BTreeMap::new();
    let mut work = 0;
    for form in forms {
        let mut rest = form.clone();
        loop {
            let Some((pivot, x)) = rest.terms().first() else { return Ok(false) };
            let Some(row) = rows.get(pivot) else {
                rows.insert(*pivot, rest.scaled(&x.reciprocal().expect("a term is not zero")));
                break;
            };
            rest = rest.plus(&row.scaled(&-x));
            let size = rest.terms().iter().map(|term| term.1.bits()).max().unwrap_or(0) as usize;
            work += size * rest.terms().len();
            at_most("bits in an expanded coefficient", size, MAX_BITS as usize)?;
            at_most("terms in the evaluation", work, EVALUATION_WORK as usize)?;
        }
    }
    Ok(true)
}
