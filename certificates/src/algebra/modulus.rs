//! The monic polynomials that products are taken modulo.

use std::fmt;
use std::str::FromStr;

use super::rejection::Rejection;

/// Its coefficients mod 2 fit a `u128`.
const MAX_DEGREE: usize = 127;

/// A monic polynomial with integer coefficients, of degree 1 to 127. It is written as a sum of
/// terms, or in hex, where bit i is the coefficient of xⁱ.
///
/// ```
/// # use fewadds_certificates::Modulus;
/// assert_eq!("0x13".parse::<Modulus>()?.to_string(), "x^4+x+1");
/// assert_eq!("x^3 - 2".parse::<Modulus>()?.coefficients(), [-2, 0, 0, 1]);
/// assert!("2x^3 - 1".parse::<Modulus>().is_err());
/// # Ok::<(), fewadds_certificates::Rejection>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Modulus {
    coefficients: Vec<i32>,
}

/// The remainder of one polynomial over F2 by another.
fn remainder(mut polynomial: u128, divisor: u128) -> u128 {
    while polynomial != 0 && polynomial.ilog2() >= divisor.ilog2() {
        polynomial ^= divisor << (polynomial.ilog2() - divisor.ilog2());
    }
    polynomial
}

impl Modulus {
    /// The one whose coefficients are these `bits`, unless that is a constant.
    pub fn of_bits(bits: u128) -> Option<Self> {
        let degree = bits.checked_ilog2().filter(|&degree| degree > 0)?;
        let coefficients = (0..=degree).map(|power| (bits >> power & 1) as i32);
        Some(Self {
            coefficients: coefficients.collect(),
        })
    }

    /// Its coefficients, lowest first. The last is 1.
    pub fn coefficients(&self) -> &[i32] {
        &self.coefficients
    }

    /// Its degree.
    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// Its coefficients mod 2.
    pub fn bits(&self) -> u128 {
        let mut bits = 0;
        for (power, coefficient) in self.coefficients.iter().enumerate() {
            bits |= u128::from(coefficient % 2 != 0) << power;
        }
        bits
    }

    /// The product of two residues over F2, whose bits are their coefficients.
    pub fn product_of_bits(&self, one: u128, other: u128) -> u128 {
        let modulus = self.bits();
        let mut product = 0;
        for power in (0..self.degree()).rev() {
            product = remainder(product << 1, modulus) ^ ((one >> power & 1) * other);
        }
        product
    }

    /// Ben-Or's test: x^(2^i) + x is the product of all irreducible polynomials whose degree divides i.
    pub fn is_irreducible_mod_two(&self) -> bool {
        const X: u128 = 0b10;
        let mut power = X;
        for _ in 0..self.degree() / 2 {
            power = self.product_of_bits(power, power);
            let mut divisor = self.bits();
            let mut rest = power ^ X;
            while rest != 0 {
                (divisor, rest) = (rest, remainder(divisor, rest));
            }
            if divisor != 1 {
                return false;
            }
        }
        true
    }

    /// The residue of each power of x that a product has. `None` if one does not fit 32 bits.
    pub(crate) fn powers(&self, mod_two: bool) -> Option<Vec<Vec<i32>>> {
        let degree = self.degree();
        let mut power = vec![0_i32; degree];
        power[0] = 1;
        let mut powers = vec![power.clone()];
        while powers.len() < 2 * degree - 1 {
            power.insert(0, 0);
            let top = power.pop()?;
            for (entry, &own) in power.iter_mut().zip(&self.coefficients) {
                *entry = entry.checked_sub(top.checked_mul(own)?)?;
                if mod_two {
                    *entry &= 1;
                }
            }
            powers.push(power.clone());
        }
        Some(powers)
    }
}

const EXPECTED: &str = "expected a polynomial such as x^6-7, or its bits in hex, such as 0x11b";

fn of_wrong_degree() -> String {
    format!("its degree must be from 1 to {MAX_DEGREE}")
}

/// The coefficient and the power of a term with no sign, such as `3*x^2`.
fn parse_term(term: &str) -> Result<(i32, usize), String> {
    let (coefficient, power) = match term.split_once('x') {
        None => (term, "0"),
        Some((before, after)) => {
            let coefficient = before.strip_suffix('*').unwrap_or(before).trim_end();
            let power = match after.trim_start().strip_prefix('^') {
                Some(power) => power.trim_start(),
                None if after.is_empty() => "1",
                None => return Err(EXPECTED.into()),
            };
            (if before.is_empty() { "1" } else { coefficient }, power)
        }
    };
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    if !is_number(coefficient) || !is_number(power) {
        return Err(EXPECTED.into());
    }
    let too_large = |_| format!("the coefficient {coefficient} is too large for 32 bits");
    let power = power.parse().ok().filter(|&power| power <= MAX_DEGREE);
    Ok((
        coefficient.parse().map_err(too_large)?,
        power.ok_or_else(of_wrong_degree)?,
    ))
}

fn parse(text: &str) -> Result<Modulus, String> {
    let text = text.trim().to_ascii_lowercase().replace("**", "^");
    if let Some(digits) = text.strip_prefix("0x") {
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return Err(EXPECTED.into());
        }
        let bits = u128::from_str_radix(digits, 16).ok();
        return bits.and_then(Modulus::of_bits).ok_or_else(of_wrong_degree);
    }
    let mut coefficients = vec![0_i32; MAX_DEGREE + 1];
    let with_pluses = text.replace('-', "+-");
    for term in with_pluses
        .strip_prefix('+')
        .unwrap_or(&with_pluses)
        .split('+')
    {
        let (sign, term) = term.strip_prefix('-').map_or((1, term), |rest| (-1, rest));
        let (coefficient, power) = parse_term(term.trim())?;
        let sum = coefficients[power].checked_add(sign * coefficient);
        coefficients[power] = sum.ok_or("a coefficient is too large for 32 bits")?;
    }
    while coefficients.last() == Some(&0) {
        coefficients.pop();
    }
    match coefficients[..] {
        [] | [_] => Err(of_wrong_degree()),
        [.., 1] => Ok(Modulus { coefficients }),
        [.., highest] => Err(format!(
            "it is not monic, since its highest term has the coefficient {highest}"
        )),
    }
}

impl FromStr for Modulus {
    type Err = Rejection;

    fn from_str(text: &str) -> Result<Self, Rejection> {
        parse(text)
            .map_err(|cause| Rejection::Malformed(format!("{text:?} is no modulus: {cause}")))
    }
}

impl fmt::Display for Modulus {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (power, &coefficient) in self.coefficients.iter().enumerate().rev() {
            if coefficient == 0 {
                continue;
            }
            if power < self.degree() {
                formatter.write_str(if coefficient < 0 { "-" } else { "+" })?;
            }
            if power == 0 || coefficient.unsigned_abs() > 1 {
                write!(formatter, "{}", coefficient.unsigned_abs())?;
            }
            match power {
                0 => {}
                1 => formatter.write_str("x")?,
                _ => write!(formatter, "x^{power}")?,
            }
        }
        Ok(())
    }
}
