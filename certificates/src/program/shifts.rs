//! Circuits whose only scalings are powers of 2, and the widths of their adders.

use num_bigint::BigInt;

use crate::{Circuit, Form, Gate, Number};

/// The wires that hold a value in two's complement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Width {
    /// How many there are. The value 0 needs none.
    pub bits: u64,
    /// The lowest stands for 2 to this power. All bits below it are always 0.
    pub lowest: i64,
}

impl Form {
    /// The highest power of 2 that divides all its entries, which is negative for fractions.
    pub fn twos(&self) -> i64 {
        let of_entries = self.terms().iter().map(|term| term.1.twos());
        of_entries.min().unwrap_or(0)
    }

    /// What its exact range needs, on signed inputs of so many bits. No denominator may have an odd
    /// factor.
    pub fn width(&self, input_bits: u32) -> Width {
        if self.terms().is_empty() {
            return Width::default();
        }
        let mut added = Number::ZERO;
        let mut subtracted = Number::ZERO;
        for (_, entry) in self.terms() {
            if entry.is_negative() {
                subtracted = &subtracted + &-entry;
            } else {
                added = &added + entry;
            }
        }
        let lowest = self.twos();
        let in_units = |sum: &Number| (sum * &Number::two_to(-lowest)).to_ratio().to_integer();
        let added = in_units(&added);
        let subtracted = in_units(&subtracted);
        // An input is from −2^(n − 1) to 2^(n − 1) − 1.
        let reach: BigInt = (&added + &subtracted) << input_bits.saturating_sub(1);
        let highest = &reach - added;
        let below_lowest: BigInt = reach - subtracted - 1;
        Width {
            bits: 1 + highest.max(below_lowest).bits(),
            lowest,
        }
    }
}

impl Circuit {
    /// Its first constant that is no power of 2.
    pub fn first_multiplier(&self) -> Option<&Number> {
        self.gates.iter().find_map(|gate| match gate {
            Gate::Scale(constant, _) if !constant.is_shift() => Some(constant),
            _ => None,
        })
    }

    /// The sum of the widths of its adders, unless it has a multiplier.
    ///
    /// ```
    /// # use fewadds_certificates::{Circuit, Matrix};
    /// // x + 4y is from −640 to 635.
    /// assert_eq!(Circuit::naive(&Matrix::from_integers(&[[1, 4]])).adder_bits(8), Some(11));
    /// assert_eq!(Circuit::naive(&Matrix::from_integers(&[[1, 3]])).adder_bits(8), None);
    /// ```
    pub fn adder_bits(&self, input_bits: u32) -> Option<u64> {
        if self.first_multiplier().is_some() {
            return None;
        }
        let mut bits = 0;
        for (gate, form) in self.gates.iter().zip(&self.forms()[self.inputs..]) {
            if matches!(gate, Gate::Sum(..)) {
                bits += form.width(input_bits).bits;
            }
        }
        Some(bits)
    }
}
