//! Arrays of numbers, as code writes them and as NumPy prints them.

use std::borrow::Cow;

use fewadds_certificates::{Form, Matrix, Number};

use super::tokens::{Gap, Kind, Token, inside, outer};
use crate::text::numbers::{COMPLEX, is_complex, parse_number};
use crate::text::source::Fault;

/// An array with any number of sides. Its entries are numbered with the last side running fastest.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub sides: Vec<usize>,
    /// Those that are not zero, in order.
    pub entries: Vec<(usize, Number)>,
}

impl Table {
    pub fn len(&self) -> usize {
        self.sides.iter().product()
    }

    /// The entries from `start` on, as an array with these sides.
    pub fn part(&self, start: usize, sides: &[usize]) -> Self {
        let first_from = |index: usize| self.entries.partition_point(|entry| entry.0 < index);
        let entries =
            &self.entries[first_from(start)..first_from(start + sides.iter().product::<usize>())];
        Self {
            sides: sides.into(),
            entries: entries
                .iter()
                .map(|(index, x)| (index - start, x.clone()))
                .collect(),
        }
    }

    /// The array at `index` of the first side.
    pub fn slice(&self, index: usize) -> Self {
        self.part(
            index * self.sides[1..].iter().product::<usize>(),
            &self.sides[1..],
        )
    }

    /// The array with a row for each index of its first side.
    pub fn matrix(&self) -> Matrix {
        let row = |index: usize| Form::from_terms(self.slice(index).entries);
        Matrix {
            columns: self.sides[1..].iter().product(),
            rows: (0..self.sides[0]).map(row).collect(),
        }
    }

    /// The array with the side `side` moved to the front.
    pub fn with_first(&self, side: usize) -> Self {
        let length: usize = self.sides[side];
        let after: usize = self.sides[side + 1..].iter().product();
        let moved = |index: usize| {
            index / after % length * (self.len() / length)
                + index / after / length * after
                + index % after
        };
        let mut entries: Vec<_> = self
            .entries
            .iter()
            .map(|(index, x)| (moved(*index), x.clone()))
            .collect();
        entries.sort_by_key(|entry| entry.0);
        let mut sides = self.sides.clone();
        sides[..=side].rotate_right(1);
        Self { sides, entries }
    }

    pub fn scaled(&self, factor: &Number) -> Self {
        let entries = self.entries.iter().map(|(index, x)| (*index, x * factor));
        Self {
            sides: self.sides.clone(),
            entries: entries.filter(|entry| !entry.1.is_zero()).collect(),
        }
    }

    /// Arrays of equal sides, one after another.
    pub fn stacked<'a>(parts: impl ExactSizeIterator<Item = &'a Self>) -> Option<Self> {
        let mut whole = Self {
            sides: vec![parts.len()],
            entries: Vec::new(),
        };
        for (index, part) in parts.enumerate() {
            if index == 0 {
                whole.sides.extend(&part.sides);
            } else if whole.sides[1..] != part.sides {
                return None;
            }
            whole.entries.extend(
                part.entries
                    .iter()
                    .map(|(at, x)| (index * part.len() + at, x.clone())),
            );
        }
        Some(whole)
    }

    /// The array that a bracket holds, if it holds nothing but numbers in rows of equal length.
    ///
    /// Entries stand between commas, or else between spaces. With `has_rows`, `;` and a line's end
    /// part rows.
    pub fn parse(bracket: &[Token], has_rows: bool) -> Result<Option<Self>, Fault> {
        let tokens = inside(bracket);
        let is_part = |at: usize| tokens[at].text == "," || tokens[at].is_any(&["[", "{"]);
        if tokens.is_empty() {
            return Ok(None);
        }
        if outer(tokens).all(is_part) {
            let mut parts = Vec::new();
            for at in outer(tokens).filter(|&at| tokens[at].kind == Kind::Open) {
                let Some(part) = Self::parse(&tokens[at..], false)? else {
                    return Ok(None);
                };
                parts.push(part);
            }
            return Ok(if parts.is_empty() {
                None
            } else {
                Self::stacked(parts.iter())
            });
        }
        if !tokens.iter().all(|token| {
            token.kind == Kind::Number || token.is_any(&[",", ";", "-", "+", "/", "."])
        }) {
            return Ok(None);
        }
        let has_rows = has_rows || tokens.iter().any(|token| token.text == ";");
        let lines = tokens.chunk_by(|_, next| !(has_rows && next.gap == Gap::Line));
        let mut rows = Vec::new();
        for row in lines
            .flat_map(|line| line.split(|token| token.text == ";"))
            .filter(|row| !row.is_empty())
        {
            let Some(row) = Self::parse_row(row)? else {
                return Ok(None);
            };
            rows.push(row);
        }
        Ok(if rows.len() <= 1 {
            rows.pop()
        } else {
            Self::stacked(rows.iter())
        })
    }

    fn parse_row(tokens: &[Token]) -> Result<Option<Self>, Fault> {
        let has_commas = tokens.iter().any(|token| token.text == ",");
        let entries: Vec<&[Token]> = if has_commas {
            tokens[..tokens.len() - usize::from(tokens[tokens.len() - 1].text == ",")]
                .split(|token| token.text == ",")
                .collect()
        } else {
            tokens.chunk_by(|_, next| next.gap == Gap::None).collect()
        };
        let mut row = Self {
            sides: vec![entries.len()],
            entries: Vec::new(),
        };
        for (index, entry) in entries.iter().enumerate() {
            let text: Cow<str> = match entry {
                [] => return Ok(None),
                [single] => single.text.into(),
                _ if entry
                    .windows(2)
                    .any(|pair| pair[0].kind == pair[1].kind && pair[0].text != "-") =>
                {
                    return Ok(None);
                }
                _ => entry.iter().map(|token| token.text).collect(),
            };
            match parse_number(&text) {
                Ok(number) if number.is_zero() => {}
                Ok(number) => row.entries.push((index, number)),
                Err(_) if is_complex(&text) => return Err(entry[0].fault(COMPLEX)),
                Err(_) => return Ok(None),
            }
        }
        Ok(Some(row))
    }
}
