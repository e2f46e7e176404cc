//! Numbers and rows of numbers, as tables write them.

use fewadds_certificates::limits::{MAX_DIGITS, at_most};
use fewadds_certificates::{Form, Number};
use num_bigint::BigInt;

use super::source::{Source, Span};
use crate::Result;

pub(crate) const COMPLEX: &str = "this coefficient is complex, and only rational numbers can be checked; \
                                  give a rational form of the scheme, if it has one";

/// Reads an integer, a fraction, or a decimal such as `-0.125` or `1e+00`, exactly.
pub(crate) fn parse_number(text: &str) -> Result<Number, String> {
    if text == "0" {
        return Ok(Number::ZERO);
    }
    at_most("characters in a number", text.len(), MAX_DIGITS)
        .map_err(|rejection| rejection.to_string())?;
    let number = text.parse().ok().or_else(|| parse_decimal(text));
    number.ok_or_else(|| why_no_number(text))
}

fn why_no_number(text: &str) -> String {
    if text.contains('\u{fffd}') {
        "this character is not UTF-8; save the file as UTF-8".into()
    } else if is_approximate(text) {
        format!(
            "{text:?} marks an approximate (border-rank) scheme, and only exact schemes can be checked"
        )
    } else if is_complex(text) {
        COMPLEX.into()
    } else {
        format!("expected a rational number, found {text:?}")
    }
}

/// `I`, `-1j`, `(0.5+0.5i)`.
pub(crate) fn is_complex(text: &str) -> bool {
    text.contains(['i', 'I', 'j', 'J'])
        && text
            .chars()
            .all(|c| c.is_ascii_digit() || "iIjJe+-*/(). ".contains(c))
}

/// `x` is the small parameter, and `xi` its inverse: `-xi`, `x2`, `(1+x)`.
fn is_approximate(text: &str) -> bool {
    text.contains(['x', 'X'])
        && text
            .chars()
            .all(|c| c.is_ascii_digit() || "xXiI+-*/()^.".contains(c))
}

fn parse_decimal(text: &str) -> Option<Number> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = i64::from(exponent.parse::<i16>().ok()?) - fraction.len() as i64;
    if exponent.unsigned_abs() > MAX_DIGITS as u64
        || mantissa.contains('/')
        || !fraction.bytes().all(|byte| byte.is_ascii_digit())
    {
        return None;
    }
    let power = Number::from(BigInt::from(10).pow(exponent.unsigned_abs() as u32));
    let scale = if exponent < 0 {
        power.reciprocal()?
    } else {
        power
    };
    let digits: Number = format!("{whole}{fraction}").parse().ok()?;
    Some(&digits * &scale)
}

/// A row of a table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    /// Its entries, zeros included.
    pub length: usize,
    terms: Vec<(usize, Number)>,
}

impl Row {
    pub fn push(&mut self, entry: Number) {
        if !entry.is_zero() {
            self.terms.push((self.length, entry));
        }
        self.length += 1;
    }

    /// Puts the entries of `other` after these.
    pub fn append(&mut self, other: Self) {
        self.terms.extend(
            other
                .terms
                .into_iter()
                .map(|(index, entry)| (self.length + index, entry)),
        );
        self.length += other.length;
    }

    pub fn into_form(self) -> Form {
        Form::from_terms(self.terms)
    }
}

impl Source {
    pub(crate) fn number(&self, word: Span) -> Result<Number> {
        parse_number(word.text).map_err(|message| self.error(word.offset, message))
    }

    /// A count or an index.
    pub(crate) fn size(&self, word: Span) -> Result<usize> {
        let number = self.number(word)?;
        let size = number
            .to_small_integer()
            .and_then(|integer| usize::try_from(integer).ok());
        size.ok_or_else(|| {
            self.error(
                word.offset,
                format!("expected a size from 0 up to the limit of 2^31, found {number}"),
            )
        })
    }

    pub(crate) fn row<'a>(&self, words: impl Iterator<Item = Span<'a>>) -> Result<Row> {
        let mut row = Row::default();
        for word in words {
            row.push(self.number(word)?);
        }
        Ok(row)
    }

    /// The form of `row`, which must have `length` entries and starts at `offset`.
    pub(crate) fn form_of_length(&self, row: Row, length: usize, offset: usize) -> Result<Form> {
        if row.length != length {
            return Err(self.error(
                offset,
                format!("expected {length} entries, found {}", row.length),
            ));
        }
        Ok(row.into_form())
    }

    /// Words a refusal by the kernel, such as a limit, for the place `offset`.
    pub(crate) fn refusal<T>(
        &self,
        offset: usize,
        result: Result<T, fewadds_certificates::Rejection>,
    ) -> Result<T> {
        result.map_err(|rejection| self.error(offset, rejection.to_string()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_read_exactly() {
        for (text, fraction) in [
            ("-0.125", "-1/8"),
            ("1e+00", "1"),
            ("2.5E2", "250"),
            ("1e-1", "1/10"),
        ] {
            assert_eq!(parse_number(text).unwrap().to_string(), fraction);
        }
    }

    #[test]
    fn what_is_no_rational_number_is_refused_by_name() {
        for (text, cause) in [
            ("-1j", "complex"),
            ("-xi", "approximate"),
            ("1/0", "rational"),
            ("1e99999", "rational"),
        ] {
            assert!(parse_number(text).unwrap_err().contains(cause), "{text}");
        }
    }
}
