//! A plain matrix: dense, as Sage or NumPy prints it, or sparse as in PLinOpt's `.sms` files.

use std::collections::HashSet;

use fewadds_certificates::limits::{MAX_ENTRIES, MAX_LINES, MAX_RANK, at_most};
use fewadds_certificates::{Form, Matrix};

use super::looks::first_numbers;
use crate::claims::builder::naive_matrix;
use crate::claims::claim::Claim;
use crate::claims::request::Request;
use crate::meaning::tensor::as_matrix;
use crate::meaning::units::{arrays_in, with_outline};
use crate::support::error::Result;
use crate::text::numbers::Row;
use crate::text::source::{Source, Span};

pub(super) fn read(source: &Source) -> Result<Claim> {
    source.refusal(0, naive_matrix(parse(source)?))
}

pub(crate) fn parse(source: &Source) -> Result<Matrix> {
    if is_bracketed(source) || is_bare_bits(source) {
        parse_rows(source, source.lines().filter(|line| !is_rule(line)))
    } else if source.data.contains('[') {
        parse_array(source)
    } else if is_sparse(source) {
        parse_sparse(source, MAX_ENTRIES)
    } else {
        parse_dense(source)
    }
}

pub(super) fn fits(Request { source, .. }: &Request) -> bool {
    is_bare_bits(source) || first_numbers(source).is_some_and(|words| words.len() <= 2)
}

/// Sage puts each row in brackets, on a line of its own.
pub(super) fn is_bracketed(source: &Source) -> bool {
    let is_row = |line: Span| {
        let entries = line
            .text
            .trim()
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'));
        entries.is_some_and(|entries| !entries.contains(['[', ']', ';', '(']))
    };
    source.lines().all(is_row) && source.lines().nth(1).is_some()
}

/// Sage's line between the blocks of a matrix, or SymPy's between its rows.
fn is_rule(line: &Span) -> bool {
    line.text.trim().chars().all(|c| "[-+ ]".contains(c))
}

/// Rows of bits need no sides above them, if they are too long to be taken for those.
fn is_bare_bits(source: &Source) -> bool {
    let bits = |line: Span| {
        line.text
            .bytes()
            .filter(|byte| b"01".contains(byte))
            .count()
    };
    let width = source.lines().next().map_or(0, bits);
    let is_row = |line: Span| {
        line.text.bytes().all(|byte| b"01 \t,".contains(&byte))
            && bits(line) == width
            && [1, width].contains(&line.words().count())
    };
    width >= 4 && source.lines().all(is_row) && source.lines().nth(1).is_some()
}

/// The entries of a row. Bits may stand with nothing between them.
fn row_of(source: &Source, line: Span, is_packed: bool) -> Result<Row> {
    let line = line.of(line
        .text
        .trim()
        .trim_start_matches('[')
        .trim_end_matches(']'));
    if is_packed && line.text.bytes().all(|byte| b"01".contains(&byte)) {
        return source.row((0..line.text.len()).map(|bit| line.of(&line.text[bit..=bit])));
    }
    source.row(line.text.split('|').flat_map(|part| line.of(part).words()))
}

/// A matrix with a row on each of `lines`.
pub(super) fn parse_rows<'a>(
    source: &Source,
    lines: impl Iterator<Item = Span<'a>>,
) -> Result<Matrix> {
    let mut matrix = Matrix {
        columns: 0,
        rows: Vec::new(),
    };
    for line in lines {
        let row = row_of(source, line, !line.text.contains('['))?;
        matrix.columns = if matrix.rows.is_empty() {
            row.length
        } else {
            matrix.columns
        };
        source.refusal(
            line.offset,
            at_most(
                "rows or columns",
                row.length.max(matrix.rows.len() + 1),
                MAX_ENTRIES,
            ),
        )?;
        matrix
            .rows
            .push(source.form_of_length(row, matrix.columns, line.offset)?);
    }
    if matrix.columns == 0 {
        Err(source.error(source.end(), "expected the rows of a matrix"))
    } else {
        Ok(matrix)
    }
}

/// The one array in a piece of code.
fn parse_array(source: &Source) -> Result<Matrix> {
    let arrays = with_outline(source, |globals| {
        arrays_in(&globals.outline.script, globals)
    })?;
    if let Some(fault) = arrays.unread {
        return Err(source.word(fault));
    }
    let matrix = if let [array] = &arrays.found[..] {
        as_matrix(&array.table)
    } else {
        None
    };
    matrix.ok_or_else(|| {
        source.error(
            0,
            format!("expected one array of rows and columns, with at most {MAX_ENTRIES} of each"),
        )
    })
}

/// A sparse matrix starts with `rows columns R`, where the letter names its field.
pub(super) fn is_sparse(source: &Source) -> bool {
    let header: Vec<Span> = source
        .lines()
        .next()
        .into_iter()
        .flat_map(|line| line.words().take(4))
        .collect();
    let is_size = |word: &Span| word.text.bytes().all(|byte| byte.is_ascii_digit());
    matches!(&header[..], [rows, columns, field] if is_size(rows) && is_size(columns) && !field.text.starts_with(['x', 'X', '-']) && !field.text.contains('/'))
}

fn sides(source: &Source, header: Span, limit: usize) -> Result<(usize, usize)> {
    let sizes: Vec<usize> = header
        .words()
        .take(2)
        .map(|word| source.size(word))
        .collect::<Result<_>>()?;
    let [rows @ (1..), columns @ (1..)] = sizes[..] else {
        return Err(source.error(header.offset, "expected `rows columns`, both above 0"));
    };
    source.refusal(
        header.offset,
        at_most("rows or columns", rows.max(columns), limit),
    )?;
    Ok((rows, columns))
}

fn parse_dense(source: &Source) -> Result<Matrix> {
    let mut lines = source.lines().peekable();
    if let Some(line) = lines.next_if(|line| line.words().count() == 1)
        && let Some(count @ (0 | 2..)) = line
            .words()
            .next()
            .map(|word| source.size(word))
            .transpose()?
    {
        return Err(source.error(
            line.offset,
            format!("the file announces {count} matrices, and one is needed; give each a file of its own"),
        ));
    }
    let header = lines
        .next()
        .ok_or_else(|| source.error(source.end(), "expected `rows columns`, but the file ends"))?;
    if header.words().count() != 2 {
        return Err(source.error(
            header.offset,
            "expected `rows columns` above the rows of a matrix",
        ));
    }
    let (height, columns) = sides(source, header, MAX_ENTRIES)?;
    let mut rows = Vec::new();
    let mut entries = 0;
    for line in lines {
        if rows.len() == height {
            return Err(source.error(
                line.offset,
                format!("the matrix has more than the {height} rows that it announces"),
            ));
        }
        let row = row_of(source, line, line.text.trim().len() == columns)?;
        let form = source.form_of_length(row, columns, line.offset)?;
        entries += form.terms().len();
        source.refusal(line.offset, at_most("non-zero entries", entries, MAX_LINES))?;
        rows.push(form);
    }
    if rows.len() < height {
        return Err(source.error(
            source.end(),
            format!(
                "the matrix announces {height} rows, and the file ends after {}",
                rows.len()
            ),
        ));
    }
    Ok(Matrix { columns, rows })
}

/// A part of a scheme has a row or a column for each product.
pub(super) fn parse_part(source: &Source) -> Result<Matrix> {
    parse_sparse(source, MAX_RANK)
}

fn parse_sparse(source: &Source, limit: usize) -> Result<Matrix> {
    let mut lines = source.lines();
    let header = lines
        .next()
        .ok_or_else(|| source.error(0, "expected `rows columns R`, but the file is empty"))?;
    let matrix = sparse_under(header, &mut lines, source, limit)?;
    // PLinOpt's tools append to a file, so it may hold its matrix several times.
    while let Some(header) = lines.next() {
        if !sparse_under(header, &mut lines, source, limit).is_ok_and(|again| again == matrix) {
            return Err(source.error(
                header.offset,
                "there is more after the closing `0 0 0`, and it is not the same matrix again",
            ));
        }
    }
    Ok(matrix)
}

fn sparse_under<'a>(
    header: Span,
    lines: &mut impl Iterator<Item = Span<'a>>,
    source: &Source,
    limit: usize,
) -> Result<Matrix> {
    let (height, columns) = sides(source, header, limit)?;
    let mut rows = vec![Vec::new(); height];
    let mut seen = HashSet::new();
    for line in lines {
        let [row, column, entry] = line.words().take(4).collect::<Vec<_>>()[..] else {
            return Err(source.error(line.offset, "expected `row column entry`"));
        };
        let row = source.size(row)?;
        let column = source.size(column)?;
        let entry = source.number(entry)?;
        if (row, column) == (0, 0) && entry.is_zero() {
            return Ok(Matrix {
                columns,
                rows: rows.into_iter().map(Form::from_terms).collect(),
            });
        }
        if !(1..=height).contains(&row) || !(1..=columns).contains(&column) {
            return Err(source.error(
                line.offset,
                format!("this entry lies outside the {height}x{columns} matrix"),
            ));
        }
        if !seen.insert((row, column)) {
            return Err(source.error(line.offset, "this entry is given twice"));
        }
        source.refusal(
            line.offset,
            at_most("non-zero entries", seen.len(), MAX_LINES),
        )?;
        rows[row - 1].push((column - 1, entry));
    }
    Err(source.error(
        source.end(),
        "the closing `0 0 0` is missing, so the file may be cut off",
    ))
}
