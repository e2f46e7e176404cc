//! A sparse matrix, as in PLinOpt's `.sms` files: its sides, `row column entry` and `0 0 0`.

use std::collections::HashSet;

use fewadds_certificates::limits::{MAX_LINES, MAX_RANK, at_most};
use fewadds_certificates::{Form, Matrix};

use crate::support::error::Result;
use crate::text::source::{Source, Span};

/// A sparse matrix starts with `rows columns R`, where the letter names its field.
pub(crate) fn is_sparse(source: &Source) -> bool {
    let header: Vec<Span> = source
        .lines()
        .next()
        .into_iter()
        .flat_map(|line| line.words().take(4))
        .collect();
    let is_size = |word: &Span| word.text.bytes().all(|byte| byte.is_ascii_digit());
    matches!(&header[..], [rows, columns, field] if is_size(rows) && is_size(columns) && !field.text.starts_with(['x', 'X', '-']) && !field.text.contains('/'))
}

/// Whether the last line is the `0 0 0` that closes a sparse matrix.
pub(super) fn is_closed(source: &Source) -> bool {
    let last = source.lines().last();
    last.is_some_and(|line| line.words().map(|word| word.text).eq(["0"; 3]))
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

/// A part of a scheme has a row or a column for each product.
pub(crate) fn parse_part(source: &Source) -> Result<Matrix> {
    parse_sparse(source, MAX_RANK)
}

pub(super) fn parse_sparse(source: &Source, limit: usize) -> Result<Matrix> {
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
