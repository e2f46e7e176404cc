//! The arithmetic of fingerprints: wrapping sums for signed programs, XOR over F2.

use fewadds_certificates::Ring;

/// How fingerprints combine. A fingerprint is linear in the form that it stands for.
pub(crate) trait Arithmetic: Clone + Send + Sync + 'static {
    const RING: Ring;
    const SIGNED: bool = !matches!(Self::RING, Ring::F2);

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

    /// The same for a form and its negative.
    #[inline]
    fn key(x: u64) -> u64 {
        x.min(Self::negate(x))
    }

    /// `factor · x`, for an integer `factor` given mod 2⁶⁴.
    fn scale(factor: u64, x: u64) -> u64 {
        if Self::SIGNED { factor.wrapping_mul(x) } else { (factor & 1) * x }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Integers;

impl Arithmetic for Integers {
    const RING: Ring = Ring::Z;

    #[inline]
    fn add(x: u64, y: u64) -> u64 {
        x.wrapping_add(y)
    }

    #[inline]
    fn negate(x: u64) -> u64 {
        x.wrapping_neg()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ModTwo;

impl Arithmetic for ModTwo {
    const RING: Ring = Ring::F2;

    #[inline]
    fn add(x: u64, y: u64) -> u64 {
        x ^ y
    }

    #[inline]
    fn negate(x: u64) -> u64 {
        x
    }
}
