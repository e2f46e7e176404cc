//! Flat text: `n m p r`, then U, V and W. A rational file has a numerator and a denominator for
//! each entry.

use fewadds_certificates::limits::{MAX_RANK, at_most};
use fewadds_certificates::{Form, Leg, Shape};

use super::looks::first_numbers;
use crate::claims::builder::naive_scheme;
use crate::claims::claim::Claim;
use crate::claims::request::Request;
use crate::support::error::Result;
use crate::text::numbers::Row;
use crate::text::source::Source;

pub(super) fn fits(request: &Request) -> bool {
    first_numbers(request.source)
        .is_some_and(|words| !words.iter().take(4).any(|&word| word == "0"))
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
    let entries = rank * Leg::ALL.map(|leg| shape.entries(leg)).iter().sum::<usize>();
    let found = words.clone().count();
    if found != entries && found != 2 * entries {
        let fault = format!(
            "a {shape} scheme of rank {rank} has {entries} entries, or twice as many numbers as fractions, and the file has {found}"
        );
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
