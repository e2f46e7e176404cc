//! Numbers and matrices as a certificate writes them.

use std::str::FromStr;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::form::{Form, Matrix};
use super::limits::{MAX_DIGITS, MAX_ENTRIES, MAX_LINES, at_most};
use super::number::Number;
use super::rejection::Rejection;

impl FromStr for Number {
    type Err = Rejection;

    /// Reads `7`, `-7` or `-7/2`.
    fn from_str(text: &str) -> Result<Self, Rejection> {
        at_most("characters in a number", text.len(), MAX_DIGITS)?;
        if let Ok(integer) = text.parse::<i64>() {
            return Ok(integer.into());
        }
        let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
        match (top.parse::<BigInt>(), bottom.parse::<BigInt>()) {
            (Ok(top), Ok(bottom)) if !bottom.is_zero() && !text.contains('_') => {
                Ok(BigRational::new(top, bottom).into())
            }
            _ => Err(Rejection::Malformed(format!("{text:?} is not a number"))),
        }
    }
}

impl Matrix {
    /// The rows as a certificate writes them: the entries between spaces.
    pub fn to_text(&self) -> Vec<String> {
        let text = |row| {
            self.dense_row(row)
                .iter()
                .map(Number::to_string)
                .collect::<Vec<_>>()
                .join(" ")
        };
        (0..self.rows.len()).map(text).collect()
    }

    /// Reads what [`Self::to_text`] writes, if its rows have at most `MAX_ENTRIES` entries.
    pub(crate) fn from_text(rows: &[String]) -> Result<Self, Rejection> {
        let columns = rows.first().map_or(0, |row| row.split(' ').count());
        at_most("rows or columns", columns, MAX_ENTRIES)?;
        let mut terms = 0;
        let form = |row: &String| {
            if row.split(' ').count() != columns {
                return Err(Rejection::Malformed(
                    "the rows of a matrix differ in length".into(),
                ));
            }
            let entries: Vec<Number> = row.split(' ').map(str::parse).collect::<Result<_, _>>()?;
            let form = Form::from_terms(entries.into_iter().enumerate());
            terms += form.terms().len();
            at_most("non-zero entries", terms, MAX_LINES).map(|()| form)
        };
        Ok(Self {
            columns,
            rows: rows.iter().map(form).collect::<Result<_, _>>()?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_numbers_parse() {
        assert_eq!("-4/8".parse::<Number>().unwrap().to_string(), "-1/2");
        for text in ["", "1/0", "1_0", "x", "1.5", "1/2/3"] {
            assert!(text.parse::<Number>().is_err(), "{text}");
        }
    }
}
