//! The files of Benson and Ballard: U, V and W between `#` lines, with a column for each product.
//!
//! Three more blocks may define substitutions: the extra rows of U and V, and the extra columns of
//! W.

use fewadds_certificates::limits::{MAX_RANK, at_most};
use fewadds_certificates::{Leg, Matrix, Value};

use crate::claims::builder::{Builder, spec_with_entries};
use crate::claims::claim::Claim;
use crate::claims::request::Request;
use crate::support::error::Result;
use crate::text::source::{Source, Span};

/// The lines of data between separators. With `strict`, a `#` line that has words is only a
/// comment.
fn split(source: &Source, strict: bool) -> Vec<Vec<Span<'_>>> {
    let mut blocks: Vec<Vec<Span>> = vec![Vec::new()];
    for (text, data) in source.text.split('\n').zip(source.data.split('\n')) {
        let line = source.all().of(data);
        let comment = text
            .trim()
            .strip_prefix('#')
            .map(|comment| comment.trim_matches([' ', '\t', '#', ',', ';']));
        let separates = comment.is_some_and(|comment| {
            !strict || comment.is_empty() || comment.to_lowercase().starts_with("substitution")
        });
        let last = blocks.len() - 1;
        if line.words().next().is_some() {
            blocks[last].push(line);
        } else if separates && (!blocks[last].is_empty() || (strict && (3..6).contains(&last))) {
            // Only a block of substitutions may be empty.
            blocks.push(Vec::new());
        }
    }
    while blocks.last().is_some_and(Vec::is_empty) {
        blocks.pop();
    }
    blocks
}

/// Whether the file has three blocks or more, of which the first is a matrix.
pub(super) fn is_blocks(source: &Source) -> bool {
    let has_blocks = |blocks: Vec<Vec<Span>>| {
        blocks.len() >= 3
            && blocks[..2]
                .iter()
                .flatten()
                .all(|line| line.words().count() == blocks[0][0].words().count())
    };
    source.text.contains('#')
        && (split(source, true).len() >= 3 || has_blocks(split(source, false)))
}

pub(super) fn blocks_of(source: &Source) -> Vec<Vec<Span<'_>>> {
    let blocks = split(source, true);
    if (3..=6).contains(&blocks.len()) {
        return blocks;
    }
    split(source, false)
}

pub(super) fn read(request: &Request) -> Result<Claim> {
    let source = request.source;
    let mut blocks = blocks_of(source);
    if !(3..=6).contains(&blocks.len()) {
        return Err(source.error(
            source.end(),
            format!(
                "expected 3 blocks between `#` lines, or 6 with substitutions, and found {}",
                blocks.len()
            ),
        ));
    }
    blocks.resize(6, Vec::new());
    let start = blocks[0][0].offset;
    let rank = blocks[0][0].words().count();
    let parse = |lines: &[Span], columns: usize| {
        let rows = lines
            .iter()
            .map(|line| source.form_of_length(source.row(line.words())?, columns, line.offset));
        rows.collect::<Result<_>>()
            .map(|rows| Matrix { columns, rows })
    };
    let legs = [
        parse(&blocks[0], rank)?.transposed(),
        parse(&blocks[1], rank)?.transposed(),
        parse(&blocks[2], rank + blocks[5].len())?,
    ];
    source.refusal(start, at_most("products", rank, MAX_RANK))?;
    let own_rows = |leg: usize| blocks[leg].len().saturating_sub(blocks[leg + 3].len());
    let spec = source.refusal(
        start,
        spec_with_entries([own_rows(0), own_rows(1), blocks[2].len()], request),
    )?;
    let mut builder = Builder::default();
    let apply = |builder: &mut Builder, leg: Leg, mut values: Vec<Value>| {
        let entries = values.len();
        for line in &blocks[leg as usize + 3] {
            let row = source.row(line.words())?;
            let is_full = row.length >= entries;
            let form = row.into_form();
            if !is_full
                || form
                    .terms()
                    .last()
                    .is_some_and(|term| term.0 >= values.len())
            {
                return Err(source.error(
                    line.offset,
                    format!(
                        "a substitution needs {entries} entries, and may use only those before it"
                    ),
                ));
            }
            values.push(source.refusal(line.offset, builder.form(form.terms(), &values))?);
        }
        source.refusal(start, builder.forms(&legs[leg as usize].rows, &values))
    };
    let left = apply(
        &mut builder,
        Leg::U,
        Builder::inputs(spec.inputs_of(Leg::U)),
    )?;
    let right = apply(
        &mut builder,
        Leg::V,
        Builder::inputs(spec.inputs_of(Leg::V)),
    )?;
    let products = source.refusal(start, builder.products(&left, &right))?;
    let outputs = apply(&mut builder, Leg::W, products)?;
    Ok(builder
        .finish(spec, &outputs, |input| input)
        .in_file_order())
}
