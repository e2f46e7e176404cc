//! The cells of a table, and what can be told of one by its looks.

use fewadds_certificates::limits::{MAX_ENTRIES, at_most};

use crate::support::error::Result;
use crate::support::field::BinaryField;
use crate::text::source::{Source, Span};

/// How far the cells and lines of a file may outnumber the sides of its matrix, for labels and
/// titles.
const MARGIN: usize = 64;

/// A line of a table, or a row in brackets.
#[derive(Clone, Debug)]
pub(super) struct Line<'a> {
    pub text: Span<'a>,
    /// What stands before a `:` or a `=`, if numbers follow.
    pub label: Option<Span<'a>>,
    /// Without the spaces and quotes around them, and without the empty ones at the end.
    pub cells: Vec<Span<'a>>,
}

impl<'a> Line<'a> {
    /// The cells that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = Span<'a>> + Clone {
        let cells = self.cells.iter().copied();
        cells.filter(|cell| !cell.text.is_empty())
    }
}

/// Refuses a count of rows or cells that no matrix may have, before they fill the memory.
pub(super) fn check_count(source: &Source, offset: usize, count: usize) -> Result<()> {
    if count <= MAX_ENTRIES + MARGIN {
        return Ok(());
    }
    source.refusal(offset, at_most("rows or columns", count, MAX_ENTRIES))
}

/// Cuts `text` at each `separator` outside of quotes, or at spaces if there is none.
pub(super) fn cut<'a>(
    source: &Source,
    text: Span<'a>,
    separator: Option<char>,
    field: Option<BinaryField>,
) -> Result<Line<'a>> {
    let mut cells = Vec::new();
    let mut is_quoted = false;
    let ends_cell = |c: char| {
        is_quoted ^= c == '"';
        !is_quoted && separator.map_or(c.is_whitespace(), |separator| c == separator)
    };
    for part in text.text.split(ends_cell) {
        let cell = text.of(unquoted(part));
        if separator.is_some() || !part.is_empty() {
            cells.push(cell);
        }
        check_count(source, cell.offset, cells.len())?;
    }
    while cells.last().is_some_and(|cell| cell.text.is_empty()) {
        cells.pop();
    }
    if separator.is_some() {
        cells = split_at_spaces(text, cells, field);
    }
    Ok(Line {
        text,
        label: None,
        cells,
    })
}

fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    for quote in ['"', '\''] {
        let opened = cell.strip_prefix(quote);
        if let Some(inner) = opened.and_then(|rest| rest.strip_suffix(quote)) {
            return inner.trim();
        }
    }
    cell
}

/// Lets spaces separate numbers beside another separator, where that can mean nothing else. In
/// `0,5 1,5` the commas may be decimal points, and `1 -2` may be a difference.
fn split_at_spaces<'a>(
    line: Span<'a>,
    cells: Vec<Span<'a>>,
    field: Option<BinaryField>,
) -> Vec<Span<'a>> {
    let has_space = |cell: &Span| cell.text.contains(char::is_whitespace);
    let is_tight_comma = |pair: &[u8]| pair[0] == b',' && pair[1].is_ascii_digit();
    if !cells.iter().any(has_space) || line.text.as_bytes().windows(2).any(is_tight_comma) {
        return cells;
    }
    let mut split = Vec::new();
    for cell in cells {
        let words = cell.text.split_whitespace();
        let are_numbers = words.clone().all(|word| is_numeric(word, field));
        let has_sign = words
            .clone()
            .skip(1)
            .any(|word| word.starts_with(['-', '+']));
        if has_space(&cell) && are_numbers && !has_sign {
            split.extend(words.map(|word| cell.of(word)));
        } else {
            split.push(cell);
        }
    }
    split
}

/// Whether a cell is a number or a damaged one, and no word.
pub(super) fn is_numeric(cell: &str, field: Option<BinaryField>) -> bool {
    let unsigned = cell.trim_start_matches(['-', '+', '.', '−']);
    if unsigned.starts_with(|c: char| c.is_ascii_digit()) {
        return !is_sides(cell) && !cell.ends_with(':') && !is_phrase(cell);
    }
    let element = u64::from_str_radix(cell, 16);
    field.is_some_and(|field| element.is_ok_and(|element| field.holds(element)))
}

/// `4x4`, which titles often have.
fn is_sides(cell: &str) -> bool {
    let sides = cell.split_once(['x', '×']);
    sides.is_some_and(|(rows, _)| rows.parse::<usize>().is_ok_and(|rows| rows > 0))
}

/// `4 by 4 matrix`, as the one cell of a title.
fn is_phrase(cell: &str) -> bool {
    let mut later_words = cell.split_whitespace().skip(1);
    later_words.any(|word| word.len() > 3 && word.chars().all(char::is_alphabetic))
}

/// Whether a cell is hex with no `0x`, and cannot be decimal.
pub(super) fn has_hex_letter(cell: &str) -> bool {
    let is_hex = cell.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_hex && cell.bytes().any(|byte| byte.is_ascii_alphabetic())
}

/// Whether a cell is nothing but 0s and 1s.
pub(super) fn is_bits(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|byte| b"01".contains(&byte))
}

/// Whether a line is only drawn, as under a title or between the blocks of Sage's matrices.
pub(super) fn is_rule(line: &str) -> bool {
    let is_drawn = line.chars().all(|c| "-=*~_+|:[] \t".contains(c));
    let strokes = ["--", "==", "**", "~~", "__", "-+-", "|-|"];
    is_drawn && strokes.iter().any(|stroke| line.contains(stroke))
}

/// How cells count up, if they do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Series {
    /// `0, 1, 2` or `1, 2, 3`.
    Numbers { first: usize },
    /// `c0, c1, c2` or `a, b, c`.
    Names,
}

impl Series {
    pub fn of(cells: &[Span]) -> Option<Self> {
        let [first, _, ..] = cells else {
            return None;
        };
        let (stem, start) = stem_and_index(first.text)?;
        for (place, cell) in cells.iter().enumerate() {
            if stem_and_index(cell.text)? != (stem, start.checked_add(place)?) {
                return None;
            }
        }
        if first.text.starts_with(|c: char| !c.is_ascii_digit()) {
            return Some(Self::Names);
        }
        (stem.is_empty() && start <= 1).then_some(Self::Numbers { first: start })
    }
}

/// `c` and 3 for `c3`, `c[3]` or `c3:`. A single letter counts by the alphabet.
fn stem_and_index(cell: &str) -> Option<(&str, usize)> {
    if let [letter] = cell.as_bytes()
        && letter.is_ascii_alphabetic()
    {
        return Some(("a letter", usize::from(*letter)));
    }
    let name = cell.trim_end_matches([']', ')', ':']);
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((stem, name[stem.len()..].parse().ok()?))
}
