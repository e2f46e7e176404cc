//! Exact rational numbers, on machine words while they are small.

use std::fmt;
use std::ops::{Add, Mul, Neg};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::{BigRational, Rational64};
use num_traits::{Signed, ToPrimitive};

use super::ring::Prime;

/// An exact rational number.
///
/// ```
/// # use fewadds_certificates::Number;
/// let half: Number = "1/2".parse()?;
/// assert_eq!(&half + &half, Number::ONE);
/// # Ok::<(), fewadds_certificates::Rejection>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Number(Size);

/// A number is `Small` exactly when both its parts are below 2³¹ in size. Equal numbers are
/// therefore stored alike, and one sum or product of two small ones cannot overflow.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Size {
    Small(Rational64),
    Big(Box<BigRational>),
}

fn is_small(part: i64) -> bool {
    part.unsigned_abs() < 1 << 31
}

impl Number {
    /// Zero.
    pub const ZERO: Self = Self(Size::Small(Rational64::new_raw(0, 1)));
    /// One.
    pub const ONE: Self = Self(Size::Small(Rational64::new_raw(1, 1)));

    fn from_words(ratio: Rational64) -> Self {
        let (numerator, denominator) = ratio.into_raw();
        if is_small(numerator) && is_small(denominator) {
            return Self(Size::Small(ratio));
        }
        Self(Size::Big(Box::new(BigRational::new_raw(
            numerator.into(),
            denominator.into(),
        ))))
    }

    /// This number as num-rational's type.
    pub fn to_ratio(&self) -> BigRational {
        match &self.0 {
            Size::Small(x) => BigRational::new_raw((*x.numer()).into(), (*x.denom()).into()),
            Size::Big(x) => (**x).clone(),
        }
    }

    /// The number itself, if it is an integer below 2³¹ in size.
    pub fn to_small_integer(&self) -> Option<i64> {
        match &self.0 {
            Size::Small(x) if *x.denom() == 1 => Some(*x.numer()),
            _ => None,
        }
    }

    /// The product with `factor`, if the number is small and its denominator divides `factor`.
    pub(crate) fn times_small(&self, factor: i32) -> Option<i64> {
        match &self.0 {
            Size::Small(x) if *x.denom() == 1 => Some(x.numer() * i64::from(factor)),
            Size::Small(x) if i64::from(factor) % x.denom() == 0 => {
                Some(x.numer() * (i64::from(factor) / x.denom()))
            }
            _ => None,
        }
    }

    /// Whether the number is 0.
    pub fn is_zero(&self) -> bool {
        self.to_small_integer() == Some(0)
    }

    /// Whether the number is 1 or −1.
    pub fn is_unit(&self) -> bool {
        matches!(self.to_small_integer(), Some(1 | -1))
    }

    /// Whether the denominator is 1.
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Size::Small(x) => x.is_integer(),
            Size::Big(x) => x.is_integer(),
        }
    }

    /// Whether the number is below 0.
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Size::Small(x) => *x.numer() < 0,
            Size::Big(x) => x.is_negative(),
        }
    }

    /// The number without its sign.
    pub fn abs(&self) -> Self {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    /// One over the number, unless it is 0.
    pub fn reciprocal(&self) -> Option<Self> {
        (!self.is_zero()).then(|| self.to_ratio().recip().into())
    }

    /// The number mod 2, unless its denominator is even.
    pub fn parity(&self) -> Option<bool> {
        match &self.0 {
            Size::Small(x) => x.denom().is_odd().then(|| x.numer().is_odd()),
            Size::Big(x) => x.denom().is_odd().then(|| x.numer().is_odd()),
        }
    }

    /// The number mod `prime`, from 0 up, unless the prime divides its denominator.
    pub fn residue(&self, prime: Prime) -> Option<u8> {
        let modulus = prime as i64;
        let low = |part: &BigInt| (part % modulus).to_i64().expect("a remainder is small");
        let (numerator, denominator) = match &self.0 {
            Size::Small(x) => (*x.numer(), *x.denom()),
            Size::Big(x) => (low(x.numer()), low(x.denom())),
        };
        // Mod 2 and mod 3, each unit is its own inverse.
        match prime {
            Prime::Two => (denominator & 1 == 1).then_some((numerator & 1) as u8),
            Prime::Three => {
                (denominator % 3 != 0).then(|| (numerator * denominator).rem_euclid(3) as u8)
            }
        }
    }

    /// 2 to this power.
    pub fn two_to(exponent: i64) -> Self {
        match exponent {
            0..31 => Self::from(1_i64 << exponent),
            -30..0 => Self::from_words(Rational64::new_raw(1, 1 << -exponent)),
            31.. => Self::from(BigInt::from(1) << exponent),
            _ => BigRational::new_raw(1.into(), BigInt::from(1) << -exponent).into(),
        }
    }

    /// The exponent of 2 among its prime factors. That of 0 is taken as 0.
    pub fn twos(&self) -> i64 {
        let of_big = |part: &BigInt| part.trailing_zeros().unwrap_or(0) as i64;
        match &self.0 {
            _ if self.is_zero() => 0,
            Size::Small(x) => {
                i64::from(x.numer().trailing_zeros()) - i64::from(x.denom().trailing_zeros())
            }
            Size::Big(x) => of_big(x.numer()) - of_big(x.denom()),
        }
    }

    /// Whether it is ±1 times a power of 2, such as −8 or 1/4.
    pub fn is_shift(&self) -> bool {
        self.abs() == Self::two_to(self.twos())
    }

    /// An upper bound on the bits of the numerator and the denominator: 31 for a small number.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Size::Small(_) => 31,
            Size::Big(x) => x.numer().bits().max(x.denom().bits()),
        }
    }
}

impl From<i64> for Number {
    fn from(integer: i64) -> Self {
        Self::from_words(Rational64::new_raw(integer, 1))
    }
}

impl From<BigInt> for Number {
    fn from(integer: BigInt) -> Self {
        BigRational::from_integer(integer).into()
    }
}

impl From<BigRational> for Number {
    fn from(ratio: BigRational) -> Self {
        match (ratio.numer().to_i64(), ratio.denom().to_i64()) {
            (Some(top), Some(bottom)) => Self::from_words(Rational64::new_raw(top, bottom)),
            _ => Self(Size::Big(Box::new(ratio))),
        }
    }
}

macro_rules! exact_operator {
    ($operator:ident, $method:ident) => {
        impl $operator for &Number {
            type Output = Number;

            fn $method(self, other: Self) -> Number {
                match (&self.0, &other.0) {
                    (Size::Small(x), Size::Small(y)) if x.is_integer() && y.is_integer() => {
                        x.numer().$method(y.numer()).into()
                    }
                    (Size::Small(x), Size::Small(y)) => Number::from_words(x.$method(y)),
                    _ => self.to_ratio().$method(other.to_ratio()).into(),
                }
            }
        }
    };
}
exact_operator!(Add, add);
exact_operator!(Mul, mul);

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        Number(match &self.0 {
            Size::Small(x) => Size::Small(-x),
            Size::Big(x) => Size::Big(Box::new(-&**x)),
        })
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Size::Small(x) => x.fmt(formatter),
            Size::Big(x) => x.fmt(formatter),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_agrees_with_big_rationals_across_the_word_boundary() {
        let parts = [
            1,
            -1,
            2,
            3,
            (1 << 31) - 1,
            1 << 31,
            -(1 << 31),
            i64::MAX,
            i64::MIN,
        ];
        let ratios: Vec<BigRational> = parts
            .iter()
            .flat_map(|&top| parts.map(|bottom| BigRational::new(top.into(), bottom.into())))
            .collect();
        for x in &ratios {
            for y in &ratios {
                let left = Number::from(x.clone());
                let right = Number::from(y.clone());
                assert_eq!(&left + &right, Number::from(x + y));
                assert_eq!(&left * &-&right, Number::from(x * -y));
            }
        }
    }
}
