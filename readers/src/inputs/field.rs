//! Matrices over GF(2ᵏ), as matrices of bits.

use std::fmt;
use std::str::FromStr;

use fewadds_certificates::limits::{MAX_ENTRIES, at_most};
use fewadds_certificates::{Form, Matrix, Number};

use crate::support::error::{Error, Result};
use crate::text::source::{Source, Span};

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
    pub(super) modulus: u64,
}

fn remainder(mut polynomial: u64, divisor: u64) -> u64 {
    while polynomial != 0 && polynomial.ilog2() >= divisor.ilog2() {
        polynomial ^= divisor << (polynomial.ilog2() - divisor.ilog2());
    }
    polynomial
}

/// A number in hex after `0x`, and otherwise in `radix`.
fn number(text: &str, radix: u32) -> Option<u64> {
    match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => u64::from_str_radix(digits, 16).ok(),
        None => u64::from_str_radix(text, radix).ok(),
    }
}

impl FromStr for BinaryField {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let is_in_range = |modulus: &u64| (2..2 << MAX_DEGREE).contains(modulus);
        let modulus = number(text, 10).filter(is_in_range).ok_or_else(|| {
            Error::unusable(format!(
                "expected a modulus of degree 1 to {MAX_DEGREE}, such as 0x11b"
            ))
        })?;
        let mut divisors = 2..2 << (modulus.ilog2() / 2);
        match divisors.find(|&divisor| remainder(modulus, divisor) == 0) {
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

    /// The matrix over F2. Bit i of element j is number kj + i, with the lowest bit first.
    pub(super) fn in_bits(self, rows: &[Vec<u64>]) -> Matrix {
        let degree = self.degree();
        let mut matrix = Matrix {
            columns: degree * rows[0].len(),
            rows: Vec::new(),
        };
        for row in rows {
            let mut images = Vec::new();
            for entry in row {
                images.extend((0..degree).map(|bit| remainder(entry << bit, self.modulus)));
            }
            for bit in 0..degree {
                let columns = (0..images.len()).filter(|&column| images[column] >> bit & 1 == 1);
                matrix.rows.push(Form::from_terms(
                    columns.map(|column| (column, Number::ONE)),
                ));
            }
        }
        matrix
    }

    /// Reads a matrix of elements.
    pub(super) fn read(self, source: &Source) -> Result<Matrix> {
        let mut words = rows_of_words(source);
        if has_sides_on_top(source, &words) {
            words.remove(0);
        }
        let Some(width) = words.first().map(Vec::len) else {
            return Err(source.error(source.end(), "expected the rows of a matrix"));
        };
        let longer_side = width.max(words.len()) * self.degree();
        source.refusal(0, at_most("rows or columns", longer_side, MAX_ENTRIES))?;
        let radix = radix_of(source, &words)?;
        let mut rows = Vec::new();
        for row in &words {
            if row.len() != width {
                let fault = format!(
                    "this row has {} entries, and the first has {width}",
                    row.len()
                );
                return Err(source.error(row[0].offset, fault));
            }
            let elements = row.iter().map(|word| self.element(source, *word, radix));
            rows.push(elements.collect::<Result<Vec<u64>>>()?);
        }
        Ok(self.in_bits(&rows))
    }

    fn element(self, source: &Source, word: Span, radix: u32) -> Result<u64> {
        let degree = self.degree();
        let fault = match number(word.text, radix) {
            Some(element) if element >> degree == 0 => return Ok(element),
            Some(_) => format!("the entry {} lies outside GF(2^{degree})", word.text),
            None => format!("expected an element of GF(2^{degree}), in decimal or in hex"),
        };
        Err(source.error(word.offset, fault))
    }
}

/// A row ends with its closing bracket or a semicolon. In a text that has neither, it is a line.
fn rows_of_words(source: &Source) -> Vec<Vec<Span<'_>>> {
    let all = source.all();
    let has_marks = all.text.contains(';') || all.text.matches([']', '}']).count() > 1;
    let ends: &[char] = if has_marks { &[']', '}', ';'] } else { &['\n'] };
    let mut rows = Vec::new();
    for row in all.text.split(ends) {
        let words = row.split(|c: char| c.is_whitespace() || "[]{},".contains(c));
        let words: Vec<Span> = words
            .filter(|word| !word.is_empty())
            .map(|word| all.of(word))
            .collect();
        if !words.is_empty() {
            rows.push(words);
        }
    }
    rows
}

/// Whether the first line is `rows columns`, as in a dense matrix of integers.
fn has_sides_on_top(source: &Source, words: &[Vec<Span>]) -> bool {
    let [sides, first, ..] = words else {
        return false;
    };
    let wanted = [words.len() - 1, first.len()].map(|side| side.to_string());
    !source.all().text.contains(['[', '{', ';'])
        && sides.iter().map(|word| word.text).eq(wanted.iter())
}

/// The radix of the entries that have no `0x`. Tables of bytes are often in hex without it.
fn radix_of(source: &Source, words: &[Vec<Span>]) -> Result<u32> {
    let is_bare = |word: &&Span| word.text.bytes().all(|byte| byte.is_ascii_hexdigit());
    let bare = || words.iter().flatten().filter(is_bare);
    if bare().any(|word| word.text.bytes().any(|byte| byte.is_ascii_alphabetic())) {
        return Ok(16);
    }
    let is_padded = bare().any(|word| word.text.len() > 1 && word.text.starts_with('0'));
    match bare().find(|word| number(word.text, 10) != number(word.text, 16)) {
        Some(word) if is_padded => {
            let fault =
                "this may be decimal or hex; write hex with 0x, and decimal with no leading 0";
            Err(source.error(word.offset, fault))
        }
        _ => Ok(10),
    }
}
