//! Matrices over GF(2ᵏ), as matrices of bits.

use std::fmt;
use std::str::FromStr;

use fewadds_certificates::limits::{MAX_ENTRIES, at_most};
use fewadds_certificates::{Form, Matrix, Modulus, Number};

use crate::support::error::{Error, Result};

const MAX_DEGREE: u32 = 32;

/// GF(2ᵏ). Bit i of its modulus, and of an element, is the coefficient of xⁱ.
///
/// ```
/// assert!("0x11b".parse::<fewadds_readers::BinaryField>().is_ok());
/// assert!("0x11a".parse::<fewadds_readers::BinaryField>().is_err());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BinaryField {
    modulus: u64,
}

fn remainder(mut polynomial: u128, divisor: u128) -> u128 {
    while polynomial != 0 && polynomial.ilog2() >= divisor.ilog2() {
        polynomial ^= divisor << (polynomial.ilog2() - divisor.ilog2());
    }
    polynomial
}

impl FromStr for BinaryField {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let is_in_range = |modulus: &u64| (2..2 << MAX_DEGREE).contains(modulus);
        let of_polynomial = || text.parse::<Modulus>().ok()?.bits().try_into().ok();
        let bits = text.parse().ok().or_else(of_polynomial);
        let modulus = bits.filter(is_in_range).ok_or_else(|| {
            Error::unusable(format!(
                "expected a modulus of degree 1 to {MAX_DEGREE}, such as 0x11b or x^4+x+1"
            ))
        })?;
        let mut divisors = 2..2 << (modulus.ilog2() / 2);
        match divisors.find(|&divisor| remainder(modulus.into(), divisor) == 0) {
            Some(divisor) => Err(Error::unusable(format!(
                "the modulus {modulus:#x} is not irreducible: {divisor:#x} divides it"
            ))),
            None => Ok(Self { modulus }),
        }
    }
}

impl fmt::Display for BinaryField {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:#x}", self.modulus)
    }
}

impl BinaryField {
    fn degree(self) -> usize {
        self.modulus.ilog2() as usize
    }

    /// The field of `modulus`, which must be irreducible.
    pub(crate) fn of(modulus: u64) -> Self {
        Self { modulus }
    }

    pub(crate) fn holds(self, element: u64) -> bool {
        element >> self.degree() == 0
    }

    /// What to say of an entry that is no whole number from 0 up.
    pub(crate) fn expected(self) -> String {
        let degree = self.degree();
        format!("expected an element of GF(2^{degree}), in decimal or in hex")
    }

    /// The element that `entry` stands for. A message spells it as `spelling`.
    pub(crate) fn element(
        self,
        entry: &Number,
        spelling: &dyn fmt::Display,
    ) -> Result<u64, String> {
        if entry.is_negative() || !entry.is_integer() {
            return Err(self.expected());
        }
        match u64::try_from(entry.to_ratio().numer()) {
            Ok(element) if self.holds(element) => Ok(element),
            _ => {
                let degree = self.degree();
                Err(format!("the entry {spelling} lies outside GF(2^{degree})"))
            }
        }
    }

    /// The matrix over F2. Bit i of element j is number kj + i, with the lowest bit first.
    pub(crate) fn in_bits(self, elements: &Matrix) -> Result<Matrix> {
        let degree = self.degree();
        let longer_side = elements.columns.max(elements.rows.len()) * degree;
        at_most("rows or columns", longer_side, MAX_ENTRIES)?;
        let mut rows = Vec::new();
        for row in &elements.rows {
            let mut terms = vec![Vec::new(); degree];
            for (column, entry) in row.terms() {
                let element = self.element(entry, entry).map_err(Error::unusable)?;
                for input_bit in 0..degree {
                    let image = remainder((element << input_bit).into(), self.modulus.into());
                    for bit in (0..degree).filter(|bit| image >> bit & 1 == 1) {
                        terms[bit].push((column * degree + input_bit, Number::ONE));
                    }
                }
            }
            rows.extend(terms.into_iter().map(Form::from_terms));
        }
        Ok(Matrix {
            columns: elements.columns * degree,
            rows,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fast_test_of_a_modulus_agrees_with_trial_division() {
        for modulus in 2..1_u128 << 12 {
            let is_field = modulus.to_string().parse::<BinaryField>().is_ok();
            let by_test = Modulus::of_bits(modulus).unwrap().is_irreducible_mod_two();
            assert_eq!(by_test, is_field, "{modulus:#x}");
        }
        assert!(
            Modulus::of_bits(1 << 64 | 0x1b)
                .unwrap()
                .is_irreducible_mod_two()
        );
    }
}
