//! A plain matrix: dense under `rows columns`, or sparse as in PLinOpt's `.sms` files.

use std::collections::HashSet;

use fewadds_certificates::limits::{MAX_ENTRIES, MAX_LINES, MAX_RANK, at_most};
use fewadds_certificates::{Form, Matrix};

use crate::Result;
use crate::input::Claim;
use crate::read::builder::naive_matrix;
use crate::read::source::Span;
use crate::read::{ReadOptions, Source};

pub(super) fn read(source: &Source, _: &ReadOptions) -> Result<Claim> {
    source.refusal(0, naive_matrix(parse(source)?))
}

pub(crate) fn parse(source: &Source) -> Result<Matrix> {
    if is_sparse(source) { parse_sparse(source, MAX_ENTRIES) } else { parse_dense(source) }
}

/// A sparse matrix starts with `rows columns R`, where the letter names its field.
pub(super) fn is_sparse(source: &Source) -> bool {
    let header: Vec<Span> = source.lines().next().into_iter().flat_map(|line| line.words().take(4)).collect();
    let is_size = |word: &Span| word.text.bytes().all(|byte| byte.is_ascii_digit());
    matches!(&header[..], [rows, columns, field] if is_size(rows) && is_size(columns) && !field.text.starts_with(['x', 'X', '-']) && !field.text.contains('/'))
}

fn sides(source: &Source, header: Span, limit: usize) -> Result<(usize, usize)> {
    let sizes: Vec<usize> = header.words().take(2).map(|word| source.size(word)).collect::<Result<_>>()?;
    let [rows @ (1..), columns @ (1..)] = sizes[..] else {
        return Err(source.error(header.offset, "expected `rows columns`, both above 0"));
    };
    source.refusal(header.offset, at_most("rows or columns", rows.max(columns), limit))?;
    Ok((rows, columns))
}

fn parse_dense(source: &Source) -> Result<Matrix> {
    let mut lines = source.lines().peekable();
    if let Some(line) = lines.next_if(|line| line.words().count() == 1)
        && let Some(count @ (0 | 2..)) = line.words().next().map(|word| source.size(word)).transpose()?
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
        return Err(source.error(header.offset, "expected `rows columns` above the rows of a matrix"));
    }
    let (height, columns) = sides(source, header, MAX_ENTRIES)?;
    let (mut rows, mut entries) = (Vec::new(), 0);
    for line in lines {
        if rows.len() == height {
            return Err(source.error(
                line.offset,
                format!("the matrix has more than the {height} rows that it announces"),
            ));
        }
        let packed = line.of(line.text.trim());
        let row = if packed.text.len() == columns && packed.text.bytes().all(|byte| b"01".contains(&byte)) {
            source.row((0..columns).map(|bit| packed.of(&packed.text[bit..=bit])))?
        } else {
            source.row(line.words())?
        };
        let form = source.form_of_length(row, columns, line.offset)?;
        entries += form.terms().len();
        source.refusal(line.offset, at_most("non-zero entries", entries, MAX_LINES))?;
        rows.push(form);
    }
    if rows.len() < height {
        return Err(source.error(
            source.end(),
            format!("the matrix announces {height} rows, and the file ends after {}", rows.len()),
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
    let header =
        lines.next().ok_or_else(|| source.error(0, "expected `rows columns R`, but the file is empty"))?;
    let (height, columns) = sides(source, header, limit)?;
    let (mut rows, mut seen) = (vec![Vec::new(); height], HashSet::new());
    while let Some(line) = lines.next() {
        let [row, column, entry] = line.words().take(4).collect::<Vec<_>>()[..] else {
            return Err(source.error(line.offset, "expected `row column entry`"));
        };
        let (row, column, entry) = (source.size(row)?, source.size(column)?, source.number(entry)?);
        if (row, column) == (0, 0) && entry.is_zero() {
            return match lines.next() {
                Some(line) => Err(source.error(line.offset, "there is more after the closing `0 0 0`")),
                None => Ok(Matrix { columns, rows: rows.into_iter().map(Form::from_terms).collect() }),
            };
        }
        if !(1..=height).contains(&row) || !(1..=columns).contains(&column) {
            return Err(
                source.error(line.offset, format!("this entry lies outside the {height}x{columns} matrix"))
            );
        }
        if !seen.insert((row, column)) {
            return Err(source.error(line.offset, "this entry is given twice"));
        }
        source.refusal(line.offset, at_most("non-zero entries", seen.len(), MAX_LINES))?;
        rows[row - 1].push((column - 1, entry));
    }
    Err(source.error(source.end(), "the closing `0 0 0` is missing, so the file may be cut off"))
}
