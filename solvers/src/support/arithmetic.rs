//! The arithmetic of fingerprints: wrapping sums over Z, XOR over F2, and residues over Q.

use fewadds_certificates::{Number, Ring};
use num_bigint::{BigInt, Sign};
use num_integer::Integer;

use super::cells::Cell;

/// How fingerprints combine. A fingerprint is linear in the form that it stands for.
pub(crate) trait Arithmetic: Clone + Send + Sync + 'static {
    const RING: Ring;
    const SIGNED: bool = !matches!(Self::RING, Ring::F2);
    /// Whether a scaling is a step like a sum, so that each of x and c·x gives the other.
    const SCALES: bool = matches!(Self::RING, Ring::Q);
    /// Whether a value stands for its multiples by powers of 2 as well.
    const SHIFTS: bool = false;
    /// The modulus of a fingerprint's low bits, where that is no power of 2.
    const PERIOD: Option<usize> = None;

    /// A coefficient of a scheme.
    type Cell: Cell;

    /// A fingerprint for an input, from a random word.
    fn of_word(word: u64) -> u64 {
        word
    }

    /// A constant as a factor for [`Self::scale`]. Over Z and F2 it must be an integer.
    fn factor(constant: &Number) -> u64 {
        constant.to_small_integer().map_or_else(
            || {
                let integer = constant.to_ratio().to_integer();
                let low = integer.iter_u64_digits().next().unwrap_or(0);
                if integer.sign() == Sign::Minus {
                    low.wrapping_neg()
                } else {
                    low
                }
            },
            |small| small as u64,
        )
    }

    fn add(x: u64, y: u64) -> u64;
    fn negate(x: u64) -> u64;

    #[inline]
    fn subtract(x: u64, y: u64) -> u64 {
        Self::add(x, Self::negate(y))
    }

    #[inline]
    fn negate_if(x: u64, negate: bool) -> u64 {
        if negate { Self::negate(x) } else { x }
    }

    /// What a form and its negative have in common.
    #[inline]
    fn key(x: u64) -> u64 {
        x.min(Self::negate(x))
    }

    /// `factor · x`.
    fn scale(factor: u64, x: u64) -> u64 {
        if Self::SIGNED {
            factor.wrapping_mul(x)
        } else {
            (factor & 1) * x
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Integers;

impl Arithmetic for Integers {
    const RING: Ring = Ring::Z;
    type Cell = i8;

    #[inline]
    fn add(x: u64, y: u64) -> u64 {
        x.wrapping_add(y)
    }

    #[inline]
    fn negate(x: u64) -> u64 {
        x.wrapping_neg()
    }
}

/// Integers, with shifts for free. Each value is held as the multiple that has an odd entry.
#[derive(Clone, Debug)]
pub(crate) struct Shifts;

impl Arithmetic for Shifts {
    const RING: Ring = Ring::Z;
    const SHIFTS: bool = true;
    type Cell = i8;

    #[inline]
    fn add(x: u64, y: u64) -> u64 {
        Integers::add(x, y)
    }

    #[inline]
    fn negate(x: u64) -> u64 {
        Integers::negate(x)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ModTwo;

impl Arithmetic for ModTwo {
    const RING: Ring = Ring::F2;
    type Cell = i8;

    #[inline]
    fn add(x: u64, y: u64) -> u64 {
        x ^ y
    }

    #[inline]
    fn negate(x: u64) -> u64 {
        x
    }
}

/// A residue mod a small prime in the low 16 bits, which address the tables, and one mod a large
/// prime above them.
#[derive(Clone, Debug)]
pub(crate) struct Rationals;

const SMALL_PRIME: u64 = 16_381;
const LARGE_PRIME: u64 = (1 << 47) - 115;

impl Rationals {
    fn of_parts(part: impl Fn(u64, u32) -> u64) -> u64 {
        part(SMALL_PRIME, 0) | part(LARGE_PRIME, 16) << 16
    }

    #[inline]
    fn part(x: u64, shift: u32) -> u64 {
        if shift == 0 { x & 0xffff } else { x >> 16 }
    }

    /// The low bits of `factor · x`, which are far quicker to get than the rest.
    #[inline]
    pub fn scale_low(factor: u64, x: u64) -> u64 {
        u64::from(u32::from(factor as u16) * u32::from(x as u16) % SMALL_PRIME as u32)
    }
}

impl Arithmetic for Rationals {
    const RING: Ring = Ring::Q;
    const PERIOD: Option<usize> = Some(SMALL_PRIME as usize);
    type Cell = f64;

    fn of_word(word: u64) -> u64 {
        Self::of_parts(|prime, shift| Self::part(word, shift) % prime)
    }

    fn factor(constant: &Number) -> u64 {
        let (top, bottom) = constant.to_ratio().into_raw();
        Self::of_parts(|prime, _| {
            let prime = BigInt::from(prime);
            let residue = (&top * bottom.modinv(&prime).unwrap_or_default()).mod_floor(&prime);
            residue.iter_u64_digits().next().unwrap_or(0)
        })
    }

    #[inline]
    fn add(x: u64, y: u64) -> u64 {
        let sum = x + y;
        sum - u64::from(sum & 0xffff >= SMALL_PRIME) * SMALL_PRIME
            - u64::from(sum >> 16 >= LARGE_PRIME) * (LARGE_PRIME << 16)
    }

    #[inline]
    fn negate(x: u64) -> u64 {
        Self::add((LARGE_PRIME << 16 | SMALL_PRIME) - x, 0)
    }

    #[inline]
    fn scale(factor: u64, x: u64) -> u64 {
        // 2⁴⁷ is 115 mod the prime.
        let fold = |wide: u128| (wide >> 47) * 115 + (wide & ((1 << 47) - 1));
        let large = fold(fold(u128::from(factor >> 16) * u128::from(x >> 16))) as u64;
        Self::add(large << 16 | Self::scale_low(factor, x), 0)
    }
}
