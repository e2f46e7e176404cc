//! The `.tab` files of Heule, Kauers and Seidl: A, B and Cᵀ side by side between bars, for each
//! product.

use fewadds_certificates::Shape;

use crate::claims::builder::naive_scheme;
use crate::claims::claim::Claim;
use crate::claims::request::Request;
use crate::support::error::Result;
use crate::text::dialect::Dialect;
use crate::text::numbers::Row;
use crate::text::source::{Source, Span};

pub(super) fn fits(Request { source, .. }: &Request) -> bool {
    let starts_with_bars = source
        .lines()
        .next()
        .is_some_and(|line| line.text.contains('|'));
    source.dialect == Dialect::Plain
        && (starts_with_bars
            || (source.data.contains('|') && !source.data.contains(char::is_alphabetic)))
}

pub(super) fn is_rule(line: &Span) -> bool {
    line.text
        .chars()
        .all(|c| c.is_whitespace() || "-+=_*~|─┼".contains(c))
}

/// The entries of a cell. In narrow columns a minus may touch the entry before it.
fn cell(source: &Source, cell: Span) -> Result<Row> {
    let entries = cell.words().flat_map(|word| {
        let ends = word
            .text
            .match_indices('-')
            .map(|found| found.0)
            .filter(move |&at| word.text[..at].ends_with(|c: char| c.is_ascii_digit()));
        ends.chain([word.text.len()]).scan(0, move |start, end| {
            Some(word.of(&word.text[std::mem::replace(start, end)..end]))
        })
    });
    source.row(entries)
}

fn cells(source: &Source, line: Span) -> Result<Vec<Row>> {
    line.text
        .splitn(6, '|')
        .map(|text| cell(source, line.of(text)))
        .collect()
}

pub(super) fn read(source: &Source) -> Result<Claim> {
    let first = source
        .lines()
        .find(|line| !is_rule(line))
        .ok_or_else(|| source.error(0, "the table is empty"))?;
    // The first row has all three matrices, so it shows whether there are bars at the edges too.
    let widths: Vec<usize> = cells(source, first)?.iter().map(|row| row.length).collect();
    let margin = usize::from(widths[0] == 0);
    let ([m, p, n] | [m, p, n, 0]) = widths[margin..] else {
        return Err(source.error(first.offset, "expected three matrices between two bars"));
    };
    let shape = source.refusal(first.offset, Shape::new(n, m, p))?;
    let height = n.max(m).max(p);
    let mut products = Vec::new();
    let mut factors = <[Row; 3]>::default();
    let mut row = 0;
    for line in source.lines() {
        if is_rule(&line) {
            if row > 0 {
                return Err(source.error(
                    line.offset,
                    format!("this product ends after {row} of its {height} rows"),
                ));
            }
            continue;
        }
        let mut expected = vec![0; margin];
        expected.extend(
            [(n, m), (m, p), (p, n)].map(|(rows, columns)| if row < rows { columns } else { 0 }),
        );
        let mut found = cells(source, line)?;
        expected.resize(found.len().max(expected.len()), 0);
        found.resize_with(expected.len(), Row::default);
        if !found
            .iter()
            .map(|row| row.length)
            .eq(expected.iter().copied())
        {
            return Err(source.error(
                line.offset,
                format!(
                    "expected {:?} entries between the bars",
                    &expected[margin..margin + 3]
                ),
            ));
        }
        for (factor, entries) in factors.iter_mut().zip(found.into_iter().skip(margin)) {
            factor.append(entries);
        }
        row = (row + 1) % height;
        if row == 0 {
            products.push(std::mem::take(&mut factors).map(Row::into_form));
        }
    }
    if row > 0 {
        return Err(source.error(
            source.end(),
            format!("the file ends after {row} of the last product's {height} rows"),
        ));
    }
    source.refusal(0, naive_scheme(shape, products))
}
