//! The coefficients of a scheme while it is searched: bytes over Z and F2, and floating point over
//! Q.

use fewadds_certificates::Number;
use num_traits::ToPrimitive;

pub(crate) trait Cell: Copy + Into<f64> + Default + std::fmt::Debug + Send + Sync {
    /// A size. 0 is that of zero, and 1 that of ±1.
    fn size(self) -> u8;
    fn of(number: &Number) -> Self;
    fn number(self) -> Number;
    /// `self ± other`, or their XOR if they are not `signed`.
    fn combine(self, other: Self, subtract: bool, signed: bool) -> Self;
    fn times(self, factor: Self) -> Self;
}

impl Cell for i8 {
    #[inline]
    fn size(self) -> u8 {
        self.unsigned_abs()
    }

    fn of(number: &Number) -> Self {
        number.to_small_integer().unwrap_or(0) as Self
    }

    fn number(self) -> Number {
        i64::from(self).into()
    }

    #[inline]
    fn combine(self, other: Self, subtract: bool, signed: bool) -> Self {
        match (signed, subtract) {
            (false, _) => self ^ other,
            (true, false) => self.wrapping_add(other),
            (true, true) => self.wrapping_sub(other),
        }
    }

    fn times(self, factor: Self) -> Self {
        self.wrapping_mul(factor)
    }
}

/// What rounding may add to a coefficient. A fraction that is recovered wrongly fails the kernel's
/// check.
const ROUNDING: f64 = 1e-11;

impl Cell for f64 {
    #[inline]
    fn size(self) -> u8 {
        u8::from(self.abs() > ROUNDING) + u8::from(self.abs() > 1.0 + ROUNDING)
    }

    fn of(number: &Number) -> Self {
        number.to_ratio().to_f64().unwrap_or(0.0)
    }

    /// The first convergent of its continued fraction that is near enough.
    fn number(self) -> Number {
        let mut rest = self;
        let mut last = (1.0, 0.0);
        let mut before = (0.0, 1.0);
        for _ in 0..40 {
            let whole = rest.round();
            (last, before, rest) = (
                (whole * last.0 + before.0, whole * last.1 + before.1),
                last,
                1.0 / (rest - whole),
            );
            if (last.0 / last.1 - self).abs() <= ROUNDING * (1.0 + self.abs()) {
                break;
            }
        }
        let bottom = Number::from(last.1 as i64);
        if bottom.is_unit() {
            Number::from((last.0 * last.1) as i64)
        } else {
            &Number::from(last.0 as i64) * &bottom.reciprocal().unwrap_or(Number::ONE)
        }
    }

    #[inline]
    fn combine(self, other: Self, subtract: bool, _: bool) -> Self {
        if subtract { self - other } else { self + other }
    }

    fn times(self, factor: Self) -> Self {
        self * factor
    }
}
