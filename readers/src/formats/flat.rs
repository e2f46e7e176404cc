//! Flat text: `n m p r`, then U, V and W. A rational file has a numerator and a denominator for
//! each entry.

use fewadds_certificates::limits::{MAX_RANK, at_most};
use fewadds_certificates::{Form, Leg, Shape};

use super::looks::first_numbers;
use super::matrix::is_rectangle;
use crate::claims::builder::naive_scheme;
use crate::claims::claim::Claim;
use crate::claims::request::Request;
use crate::support::error::Result;
use crate::support::message::{Message, Setting, message};
use crate::text::numbers::Row;
use crate::text::source::Source;

pub(super) fn fits(request: &Request) -> bool {
    has_counts(request.source)
}

fn has_counts(source: &Source) -> bool {
    first_numbers(source).is_some_and(|words| !words.iter().take(4).any(|&word| word == "0"))
}

/// The first four numbers of a text.
struct Header {
    shape: Shape,
    rank: usize,
}

impl Header {
    fn of(source: &Source) -> Option<Self> {
        let mut numbers = source.all().words().map(|word| word.text.parse().ok());
        let mut next = || numbers.next().flatten();
        let shape = Shape::new(next()?, next()?, next()?).ok()?;
        let rank = next().filter(|rank| (1..=MAX_RANK).contains(rank))?;
        Some(Self { shape, rank })
    }

    fn entries(&self) -> usize {
        let sizes = Leg::ALL.map(|leg| self.shape.entries(leg));
        self.rank * sizes.iter().sum::<usize>()
    }
}

/// Whether as many numbers follow the first four as those announce.
pub(super) fn has_all_entries(source: &Source) -> bool {
    Header::of(source).is_some_and(|header| {
        let found = source.all().words().count() - 4;
        found == header.entries() || found == 2 * header.entries()
    })
}

/// Whether the text is more likely a scheme, even a damaged one, than a table of numbers.
pub(super) fn is_likely(source: &Source) -> bool {
    let Some(Header { shape, rank }) = Header::of(source) else {
        // Four numbers past the limits are a header too, if what follows is no row under them.
        let widths: Vec<usize> = source
            .lines()
            .take(2)
            .map(|line| line.words().count())
            .collect();
        return matches!(widths[..], [4, ..=2 | 6..]) && has_counts(source);
    };
    let [n, m, p] = shape.dimensions();
    // No scheme has fewer products than one of its matrices has entries.
    let has_enough = Leg::ALL.iter().all(|&leg| rank >= shape.entries(leg));
    if has_enough && rank <= n * m * p && n.min(m).min(p) > 1 {
        return true;
    }
    has_all_entries(source) && (has_enough || !is_rectangle(source))
}

pub(super) fn read(source: &Source) -> Result<Claim> {
    let mut words = source.all().words();
    let start = words.clone().next().map_or(0, |word| word.offset);
    let header: Vec<usize> = words
        .by_ref()
        .take(4)
        .map(|word| source.size(word))
        .collect::<Result<_>>()?;
    let [n, m, p, rank] = header[..] else {
        return Err(source.error(start, "expected `n m p rank`"));
    };
    let shape = source.refusal(start, Shape::new(n, m, p))?;
    source.refusal(start, at_most("products", rank, MAX_RANK))?;
    let entries = Header { shape, rank }.entries();
    let found = words.clone().count();
    if found != entries && found != 2 * entries {
        let mut fault = Message::from(format!(
            "a {shape} scheme of rank {rank} has {entries} entries, or twice as many numbers as fractions, and the file has {found}"
        ));
        if is_rectangle(source) {
            fault = fault.and(message![
                "; for a plain matrix, give ",
                Setting::FORMAT.with("matrix")
            ]);
        }
        return Err(source.error(start, fault));
    }
    let mut products: Vec<[Form; 3]> = vec![Default::default(); rank];
    for leg in Leg::ALL {
        for product in &mut products {
            let mut row = Row::default();
            while let Some(word) = (row.length < shape.entries(leg))
                .then(|| words.next())
                .flatten()
            {
                let mut entry = source.number(word)?;
                if let Some(word) = (found != entries)
                    .then(|| words.next())
                    .flatten()
                    .filter(|word| word.text != "1")
                {
                    entry = &entry
                        * &source
                            .number(word)?
                            .reciprocal()
                            .ok_or_else(|| source.error(word.offset, "a denominator is 0"))?;
                }
                row.push(entry);
            }
            product[leg as usize] = row.into_form();
        }
    }
    source.refusal(start, naive_scheme(shape, products))
}
