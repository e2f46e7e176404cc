//! Where an entry of a table of legs stands in its file. Only a repair asks, so no reader keeps that.

use fewadds_certificates::{Leg, Spec};

use super::{Format, blocks, tab};
use crate::support::transposed::from_transposed;
use crate::text::source::Source;

pub(crate) struct TableEntry<'a> {
    pub spec: &'a Spec,
    pub rank: usize,
    pub product: usize,
    pub leg: Leg,
    /// Row by row, and in the third leg of a matrix product among those of C transposed.
    pub entry: usize,
}

/// An offset in the line of `entry`, if `format` has a fixed place for it.
pub(crate) fn place_of_entry(format: Format, source: &Source, entry: &TableEntry) -> Option<usize> {
    let &TableEntry {
        spec,
        rank,
        product,
        leg,
        entry,
    } = entry;
    let sizes = spec.sizes();
    let place = match format {
        Format::Exp if source.lines().count() == rank => source.lines().nth(product)?,
        Format::Tab => {
            let [n, m, p] = spec.shape()?.dimensions();
            let row = entry / [m, p, n][leg as usize];
            let mut lines = source.lines().filter(|line| !tab::is_rule(line));
            lines.nth(product * n.max(m).max(p) + row)?
        }
        Format::Flat => {
            let before: usize = sizes[..leg as usize].iter().sum();
            let index = before * rank + product * sizes[leg as usize] + entry;
            let mut numbers = source.all().words().skip(4);
            let per_entry = numbers.clone().count() / (rank * sizes.iter().sum::<usize>());
            numbers.nth(index * per_entry)?
        }
        Format::FastMatmul => {
            let row = match spec.shape() {
                Some(shape) if leg == Leg::W => from_transposed(shape, entry),
                _ => entry,
            };
            *blocks::blocks_of(source).get(leg as usize)?.get(row)?
        }
        Format::Json => return in_json(source, ["u", "v", "w"][leg as usize], product, entry),
        _ => return None,
    };
    Some(place.offset)
}

/// The offset of an entry in the list of lists under `key`.
fn in_json(source: &Source, key: &str, row: usize, entry: usize) -> Option<usize> {
    let start = source
        .find_string(key)
        .or(source.find_string(&key.to_uppercase()))?;
    let row_start = start + source.text[start..].match_indices('[').nth(row + 1)?.0;
    let rest = &source.text[row_start..];
    let before = rest.match_indices(['[', ',']).nth(entry)?.0 + 1;
    Some(source.text.len() - rest[before..].trim_start().len())
}
