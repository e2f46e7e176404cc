//! A plain matrix, as people save or type it: a table of numbers, over a field or not.
//!
//! The text is cut into cells, by `brackets` or by `lines`. Then `layout` tells the entries from
//! the title, the header and the labels, and `entries` reads them. No line goes in silence: what is
//! passed over or guessed is in the `Remarks`.

mod brackets;
mod cells;
mod comments;
mod entries;
mod layout;
mod lines;
mod remarks;
mod sparse;

use brackets::Enclosed;
use cells::{cut, is_numeric};
use entries::Notation;
use fewadds_certificates::Matrix;
use fewadds_certificates::limits::MAX_ENTRIES;
use layout::{Body, Layout};
use lines::{cut_lines, is_mostly_numbers};
pub(crate) use remarks::Remarks;
pub(super) use sparse::{is_sparse, parse_part};

use super::looks::first_numbers;
use crate::claims::builder::naive_matrix;
use crate::claims::claim::{Claim, Doubt, Found};
use crate::claims::request::Request;
use crate::meaning::tensor::as_matrix;
use crate::meaning::units::{arrays_in, with_outline};
use crate::support::error::Result;
use crate::support::field::BinaryField;
use crate::text::source::{Source, Span};

/// The lines at the start of a text among which a table has its first row.
const SEARCHED_LINES: usize = 12;

/// A matrix from a file.
pub(crate) struct ReadMatrix {
    pub matrix: Matrix,
    pub remarks: Remarks,
}

impl ReadMatrix {
    /// A matrix about which there is nothing to say.
    pub fn plain(matrix: Matrix) -> Self {
        Self {
            matrix,
            remarks: Remarks::default(),
        }
    }

    /// The program that writes it out naively.
    pub fn into_claim(self, source: &Source) -> Result<Claim> {
        let mut claim = source.refusal(0, naive_matrix(self.matrix))?;
        claim.guesses = self.remarks.guesses;
        claim.notes = self.remarks.notes;
        Ok(claim)
    }
}

/// Whether the text ends with one table in brackets, and has no other code.
pub(super) fn fits_brackets(Request { source, .. }: &Request) -> bool {
    let mut first_lines = source.lines_with_title().take(SEARCHED_LINES);
    if !first_lines.any(|line| line.text.contains(['[', '{'])) {
        return false;
    }
    let text = source.data_with_title();
    let enclosed = Enclosed::find(whole(&text), None);
    enclosed.is_some_and(|enclosed| !enclosed.above.text.lines().any(is_formula))
}

/// Whether bars rule the text into cells of one number each, as in Markdown.
pub(super) fn fits_ruled(Request { source, .. }: &Request) -> bool {
    let first_lines = source.lines().take(SEARCHED_LINES);
    let rows = first_lines.filter(|line| is_mostly_numbers(line.text, None));
    let is_ruled = |row: Span| {
        let mut cells = row.text.split('|');
        row.text.trim_start().starts_with('|')
            && cells.all(|cell| row.of(cell).words().count() <= 1)
    };
    rows.clone().count() > 1 && rows.clone().all(is_ruled)
}

/// Whether the text is lines of numbers, perhaps under a title. A single line may be what is left
/// of any file, so it needs a `;` or brackets.
pub(super) fn fits_lines(source: &Source) -> bool {
    let first_lines = source.lines_with_title().take(SEARCHED_LINES);
    let first_line = first_lines.clone().next();
    let mut from_first_row = first_lines.skip_while(|line| !is_mostly_numbers(line.text, None));
    let Some(first_row) = from_first_row.next() else {
        return false;
    };
    let is_alone = from_first_row.next().is_none()
        && first_line.is_some_and(|line| line.offset == first_row.offset);
    if is_alone && !first_row.text.contains([';', ',', '=']) {
        return false;
    }
    !has_open_list(source) && !source.data.lines().any(is_formula)
}

/// Whether the text starts with `rows columns`, or with the count of matrices above that.
pub(super) fn fits_sides(Request { source, .. }: &Request) -> bool {
    first_numbers(source).is_some_and(|words| words.len() <= 2)
}

/// Whether there are several lines, all with the same number of words.
pub(super) fn is_rectangle(source: &Source) -> bool {
    let mut lines = source.lines();
    let (Some(first), Some(_)) = (lines.next(), lines.clone().next()) else {
        return false;
    };
    let width = first.words().count();
    lines.all(|line| line.words().count() == width)
}

/// Whether a line computes something, so that it is neither a row nor a title.
fn is_formula(line: &str) -> bool {
    let Some((_, value)) = line.split_once('=') else {
        return line.contains('*') && !cells::is_rule(line);
    };
    let mut words = whole(value).words();
    !cells::is_rule(line)
        && !words.all(|word| is_numeric(word.text, None) && !word.text.contains(['*', '^', '(']))
}

fn whole(text: &str) -> Span<'_> {
    Span { offset: 0, text }
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let read = parse(request.source, None)?;
    read.into_claim(request.source).map(Found::from)
}

/// The matrix in `source`, whose entries lie in `field` if there is one.
pub(super) fn parse(source: &Source, field: Option<BinaryField>) -> Result<ReadMatrix> {
    let text = source.data_with_title();
    let text = whole(&text);
    match Enclosed::find(text, field) {
        Some(enclosed) if enclosed.stands_alone() => {
            let read = parse_enclosed(source, text, &enclosed, field);
            // An entry such as `2**3` is beyond a table, and not beyond code.
            match read {
                Err(error) if enclosed.may_be_code() => parse_array(source).or(Err(error)),
                read => read,
            }
        }
        Some(_) => parse_array(source),
        None if has_open_list(source) => parse_array(source),
        None if is_sparse(source) && field.is_none() => parse_sparse_or_lines(source, text),
        None => parse_lines(source, text, field),
    }
}

/// Whether there are brackets of another kind than those of `x[0]` in a header or a label.
fn has_open_list(source: &Source) -> bool {
    let starts = source.data.match_indices(['[', '{']);
    let mut before_each = starts.map(|(at, _)| &source.data[..at]);
    before_each.any(|before| !before.ends_with(char::is_alphanumeric))
}

fn parse_enclosed(
    source: &Source,
    text: Span,
    enclosed: &Enclosed,
    field: Option<BinaryField>,
) -> Result<ReadMatrix> {
    let mut remarks = Remarks::default();
    comments::check_comments(source, text, &mut remarks)?;
    let rows = enclosed.cut(source, field)?;
    let width = rows.first().map_or(0, |row| row.cells.len());
    let mut layout = Layout {
        source,
        field,
        remarks: &mut remarks,
    };
    let mut titles = Vec::new();
    for line in enclosed.above.text.split('\n') {
        let line = enclosed.above.of(line);
        if line.words().next().is_none() || cells::is_rule(line.text) {
            continue;
        }
        let mut words = cut(source, line, None, field)?;
        words.cells = line.words().collect();
        if is_formula(line.text) || !layout.is_title(&words, width) {
            let fault = "this could be a part of the matrix, and it stands outside of its brackets";
            return Err(source.error(line.offset, fault));
        }
        titles.push(line);
    }
    layout.pass_over_titles(titles);
    let body = Body {
        rows,
        columns: None,
    };
    let matrix = Notation::in_brackets(source, &body, field, &mut remarks)?.matrix(&body)?;
    Ok(ReadMatrix { matrix, remarks })
}

fn parse_lines(source: &Source, text: Span, field: Option<BinaryField>) -> Result<ReadMatrix> {
    let mut remarks = Remarks::default();
    comments::check_comments(source, text, &mut remarks)?;
    let cut = cut_lines(source, text, field, &mut remarks)?;
    let mut layout = Layout {
        source,
        field,
        remarks: &mut remarks,
    };
    let body = layout.body(cut.lines)?;
    let notation = Notation::of(source, &body, field, cut.has_decimal_commas, &mut remarks)?;
    let matrix = notation.matrix(&body)?;
    Ok(ReadMatrix { matrix, remarks })
}

/// Three numbers on the first line start a sparse matrix, or are a row.
fn parse_sparse_or_lines(source: &Source, text: Span) -> Result<ReadMatrix> {
    let sparse = sparse::parse_sparse(source, MAX_ENTRIES);
    let first_line = source.lines().next().map_or("", |line| line.text);
    let third = whole(first_line).words().nth(2);
    let names_field = third.is_some_and(|word| !is_numeric(word.text, None));
    if names_field && (sparse.is_ok() || whole(first_line).words().count() == 3) {
        return sparse.map(ReadMatrix::plain);
    }
    match sparse {
        Ok(matrix) => {
            let mut read = ReadMatrix::plain(matrix);
            let text = "this is a sparse matrix, whose first line should end with a letter such as M; if each line is a row, put each in brackets";
            read.remarks.guess(Doubt::Always, text);
            Ok(read)
        }
        Err(error) if sparse::is_closed(source) => {
            let mut read = parse_lines(source, text, None)?;
            let text = format!(
                "each line is a row, since as a sparse matrix, {}",
                error.cause()
            );
            read.remarks.guess(Doubt::Always, text);
            Ok(read)
        }
        Err(_) => parse_lines(source, text, None),
    }
}

/// A matrix with a row on each of `lines`, which another format has marked off.
pub(super) fn parse_rows<'a>(
    source: &Source,
    lines: impl Iterator<Item = Span<'a>>,
) -> Result<Matrix> {
    let mut rows = Vec::new();
    for line in lines {
        let separator = line.text.contains(',').then_some(',');
        rows.push(cut(source, line, separator, None)?);
        cells::check_count(source, line.offset, rows.len())?;
    }
    let body = Body {
        rows,
        columns: None,
    };
    Notation::of(source, &body, None, false, &mut Remarks::default())?.matrix(&body)
}

/// The one array in a piece of code.
fn parse_array(source: &Source) -> Result<ReadMatrix> {
    let arrays = with_outline(source, |globals| {
        arrays_in(&globals.outline.script, globals)
    })?;
    if let Some(fault) = arrays.unread {
        return Err(source.word(fault));
    }
    if let [array] = &arrays.found[..]
        && let Some(matrix) = as_matrix(&array.table)
    {
        return Ok(ReadMatrix::plain(matrix));
    }
    if let (Some(fault), []) = (arrays.first_fault, &arrays.found[..]) {
        return Err(source.word(fault));
    }
    let fault =
        format!("expected one array of rows and columns, with at most {MAX_ENTRIES} of each");
    Err(source.error(0, fault))
}
