//! Cuts a table in brackets: a list of rows, MATLAB's `[1 2; 3 4]`, or Sage's row to a line.

use super::cells::{Line, check_count, cut, is_numeric, is_rule};
use crate::support::error::Result;
use crate::support::field::BinaryField;
use crate::text::source::{Source, Span};

const OPENERS: [char; 2] = ['[', '{'];
const CLOSERS: [char; 2] = [']', '}'];
/// The lines at the start of a text in which its table may open.
const SEARCHED_LINES: usize = 12;
/// The functions that make a matrix of their rows, and do no more.
const CONSTRUCTORS: [&str; 6] = ["array", "asarray", "matrix", "Matrix", "Mat", "tensor"];

/// A text that ends with one table in brackets.
pub(super) struct Enclosed<'a> {
    /// The lines above the table.
    pub above: Span<'a>,
    /// What stands before its first bracket on that line, such as `M = array(`.
    before: &'a str,
    rows: Vec<Span<'a>>,
    /// What follows its last bracket.
    after: &'a str,
    /// Whether the rows stand in one list, as code has them.
    is_nested: bool,
}

impl<'a> Enclosed<'a> {
    pub fn find(text: Span<'a>, field: Option<BinaryField>) -> Option<Self> {
        let start = opening(text, field)?;
        let line_start = text.text[..start].rfind('\n').map_or(0, |end| end + 1);
        let end = text.text.rfind(CLOSERS).filter(|&end| end > start)? + 1;
        let after = text.text[end..].trim();
        if after.contains('\n') {
            return None;
        }
        let groups = groups_in(text.of(&text.text[start..end]))?;
        let mut is_nested = false;
        let rows = match groups[..] {
            [only] if only.text.contains(OPENERS) => {
                is_nested = true;
                groups_in(only)?
            }
            [only] => rows_of_matlab(only),
            _ => groups,
        };
        let holds_code = |row: &Span| row.text.contains(['[', '{', '=', ';']);
        if rows.iter().any(holds_code) {
            return None;
        }
        Some(Self {
            above: text.of(&text.text[..line_start]),
            before: text.text[line_start..start].trim(),
            rows,
            after,
            is_nested,
        })
    }

    /// Whether it could be an array in a programming language.
    pub fn may_be_code(&self) -> bool {
        self.is_nested || !self.before.is_empty() || !self.after.is_empty()
    }

    /// Whether all that stands around the brackets leaves the entries as they are. A type, a factor
    /// or a transposition does not.
    pub fn stands_alone(&self) -> bool {
        let is_word = |text: &str| {
            text.chars()
                .all(|c| c.is_alphanumeric() || "_.".contains(c))
        };
        let value = match self.before.split_once(['=', ':']) {
            Some((name, value)) if is_word(name.trim()) => value.trim_start_matches('=').trim(),
            Some(_) => return false,
            None => self.before,
        };
        let after = self.after.trim_end_matches([';', ':', ',', ' ']);
        let Some(function) = value.strip_suffix('(') else {
            return value.is_empty() && after.is_empty();
        };
        let last_name = function.rsplit('.').next().unwrap_or(function);
        is_word(function) && CONSTRUCTORS.contains(&last_name) && after == ")"
    }

    pub fn cut(&self, source: &Source, field: Option<BinaryField>) -> Result<Vec<Line<'a>>> {
        let mut lines = Vec::new();
        for row in &self.rows {
            let separator = row.text.contains(',').then_some(',');
            let mut line = cut(source, *row, separator, field)?;
            // Sage draws bars between the blocks of a matrix.
            if row.text.contains('|') {
                let parts = line.cells.iter().flat_map(|cell| {
                    let parts = cell.text.split('|').filter(|part| !part.is_empty());
                    parts.map(|part| cell.of(part))
                });
                line.cells = parts.collect();
            }
            lines.push(line);
            check_count(source, row.offset, lines.len())?;
        }
        Ok(lines)
    }
}

/// The place of the first bracket that opens numbers, and is no index such as that of `m[4]`.
fn opening(text: Span, field: Option<BinaryField>) -> Option<usize> {
    let filled_lines = text.text.split('\n').filter(|line| !line.trim().is_empty());
    for line in filled_lines.take(SEARCHED_LINES) {
        let line_start = text.of(line).offset - text.offset;
        let mut previous = ' ';
        for (at, c) in line.char_indices() {
            let is_index = previous.is_alphanumeric() || "_]".contains(previous);
            let is_inner = OPENERS.contains(&previous);
            previous = c;
            if !OPENERS.contains(&c) || is_index || is_inner {
                continue;
            }
            let is_gap = |c: char| c.is_whitespace() || "[]{},;\"'".contains(c);
            let mut words = text.text[line_start + at..].split(is_gap);
            if is_numeric(words.find(|word| !word.is_empty())?, field) {
                return Some(line_start + at);
            }
        }
    }
    None
}

/// What each outermost pair of brackets holds, if only separators stand between them.
fn groups_in(text: Span) -> Option<Vec<Span>> {
    let mut groups = Vec::new();
    let mut open = Vec::new();
    let mut start = 0;
    for (at, c) in text.text.char_indices() {
        if OPENERS.contains(&c) {
            if open.is_empty() {
                start = at + 1;
            }
            open.push(c);
        } else if CLOSERS.contains(&c) {
            if (open.pop()? == '[') != (c == ']') {
                return None;
            }
            let group = &text.text[start..at];
            if open.is_empty() && !is_rule(group) {
                groups.push(text.of(group));
            }
        } else if open.is_empty() && !c.is_whitespace() && !",;".contains(c) {
            return None;
        }
    }
    open.is_empty().then_some(groups)
}

/// The rows in a single pair of brackets, which end at `;` and at the end of a line.
fn rows_of_matlab(inner: Span) -> Vec<Span> {
    let has_semicolons = inner.text.contains(';');
    let mut previous = ' ';
    let ends_row = |c: char| {
        let is_continued = has_semicolons && previous == ',';
        if !c.is_whitespace() {
            previous = c;
        }
        c == ';' || (c == '\n' && !is_continued)
    };
    let rows = inner.text.split(ends_row);
    let filled = rows.filter(|row| !row.trim().is_empty());
    filled.map(|row| inner.of(row)).collect()
}
