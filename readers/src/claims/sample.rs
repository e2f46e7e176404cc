//! Runs a program on random numbers, which tells quickly where it goes wrong. No verdict rests on it.

use fewadds_certificates::{Number, Op, Program, Ring, Signed, Spec};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const PRIME: u64 = (1 << 61) - 1;
/// x⁶⁴ is this in the field of 2⁶⁴ elements.
const OVERFLOW: u64 = 0x1b;
/// The largest numerator and denominator that is told from a random element.
const SMALL: i64 = 1 << 16;

/// A field that is so large that two different forms all but never get the same value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Prime,
    Binary,
}

impl Field {
    pub fn of(ring: Ring) -> Self {
        match ring {
            Ring::F2 => Self::Binary,
            Ring::Z | Ring::Q => Self::Prime,
        }
    }

    /// So many elements, which are the same for the same `seed`.
    pub fn random(self, count: usize, seed: u64) -> Vec<u64> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        (0..count).map(|_| random.random_range(1..PRIME)).collect()
    }

    pub fn add(self, x: u64, y: u64) -> u64 {
        match self {
            Self::Prime => (x + y) % PRIME,
            Self::Binary => x ^ y,
        }
    }

    pub fn negate(self, x: u64) -> u64 {
        match self {
            Self::Prime => (PRIME - x) % PRIME,
            Self::Binary => x,
        }
    }

    pub fn subtract(self, x: u64, y: u64) -> u64 {
        self.add(x, self.negate(y))
    }

    pub fn multiply(self, mut x: u64, mut y: u64) -> u64 {
        if self == Self::Prime {
            let product = u128::from(x) * u128::from(y);
            return self.add(product as u64 & PRIME, (product >> 61) as u64);
        }
        let mut product = 0;
        while y != 0 {
            product ^= x * (y & 1);
            x = (x << 1) ^ ((x >> 63) * OVERFLOW);
            y >>= 1;
        }
        product
    }

    /// 1/x, and 0 for 0.
    pub fn inverse(self, mut x: u64) -> u64 {
        let mut exponent = match self {
            Self::Prime => PRIME - 2,
            Self::Binary => u64::MAX - 1,
        };
        let mut power = 1;
        while exponent != 0 {
            if exponent & 1 == 1 {
                power = self.multiply(power, x);
            }
            x = self.multiply(x, x);
            exponent >>= 1;
        }
        power
    }

    /// The element for `number`, or 0 if that has no value here.
    pub fn element(self, number: &Number) -> u64 {
        if self == Self::Binary {
            return u64::from(number.parity() == Some(true));
        }
        if let Some(integer) = number.to_small_integer() {
            return integer.rem_euclid(PRIME as i64) as u64;
        }
        let reduced = |x: &BigInt| x.mod_floor(&PRIME.into()).to_u64().unwrap_or(0);
        let ratio = number.to_ratio();
        self.multiply(reduced(ratio.numer()), self.inverse(reduced(ratio.denom())))
    }

    /// The small fraction whose element is `x`, if there is one. Euclid's algorithm passes it.
    pub fn number(self, x: u64) -> Option<Number> {
        if self == Self::Binary {
            return (x <= 1).then(|| Number::from(x as i64));
        }
        let mut numerators = [PRIME as i64, x as i64];
        let mut denominators = [0_i64, 1];
        while numerators[1] > SMALL {
            let quotient = numerators[0] / numerators[1];
            numerators = [numerators[1], numerators[0] % numerators[1]];
            denominators = [
                denominators[1],
                denominators[0] - quotient * denominators[1],
            ];
            if denominators[1].abs() > SMALL {
                return None;
            }
        }
        Some(BigRational::new(numerators[1].into(), denominators[1].into()).into())
    }

    /// The value of the form with these `terms`.
    pub fn apply(self, terms: &[(usize, Number)], values: &[u64]) -> u64 {
        let mut sum = 0;
        for (index, coefficient) in terms {
            let term = self.multiply(values[*index], self.element(coefficient));
            sum = self.add(sum, term);
        }
        sum
    }

    /// `x`, with the sign of `operand`.
    pub fn with_sign(self, x: u64, operand: Signed) -> u64 {
        if operand.negative { self.negate(x) } else { x }
    }

    /// All the values of `program`, given those of its inputs.
    pub fn run(self, program: &Program, mut values: Vec<u64>) -> Vec<u64> {
        for op in &program.lines {
            values.push(match op {
                Op::Zero => 0,
                Op::Add(x, y) => self.add(
                    self.with_sign(values[x.value.0], *x),
                    self.with_sign(values[y.value.0], *y),
                ),
                Op::Scale(constant, x) => self.multiply(values[x.0], self.element(constant)),
                Op::Multiply(x, y) => self.multiply(values[x.0], values[y.0]),
            });
        }
        values
    }

    /// What the outputs of `spec` are for these `inputs`.
    pub fn outputs(self, spec: &Spec, inputs: &[u64]) -> Vec<u64> {
        if let Some(matrix) = spec.matrix() {
            let rows = matrix.rows.iter();
            return rows.map(|row| self.apply(row.terms(), inputs)).collect();
        }
        let (left, right) = inputs.split_at(spec.sizes()[0]);
        let mut outputs = vec![0; spec.outputs()];
        for (output, sum) in outputs.iter_mut().enumerate() {
            for ([a, b, _], coefficient) in spec.terms_of(output) {
                let coefficient = self.element(&i64::from(coefficient).into());
                let term = self.multiply(self.multiply(left[a], right[b]), coefficient);
                *sum = self.add(*sum, term);
            }
        }
        outputs
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inverses_hold_and_only_small_fractions_come_back() {
        for field in [Field::Prime, Field::Binary] {
            for x in field.random(20, 0) {
                assert_eq!(field.multiply(x, field.inverse(x)), 1);
                assert_eq!(field.number(x), None);
            }
        }
        for text in ["0", "1", "-1", "3/2", "-1/8", "-65535/65521"] {
            let number: Number = text.parse().unwrap();
            let element = Field::Prime.element(&number);
            assert_eq!(Field::Prime.number(element), Some(number));
        }
    }
}
