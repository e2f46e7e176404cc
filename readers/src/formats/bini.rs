//! Bini's tables: `Bini n m p r`, then a line for each product with its number, C, A and B.

use fewadds_certificates::limits::{MAX_RANK, at_most};
use fewadds_certificates::{Leg, Shape};

use super::looks::starts_with;
use crate::claims::claim::Found;
use crate::claims::request::Request;
use crate::code::table::Table;
use crate::meaning::tensor::of_three;
use crate::support::error::Result;
use crate::text::source::{Source, Span};

fn header(source: &Source) -> Option<Span<'_>> {
    let is_header = |line: &Span| {
        starts_with(line, "bini")
            && line.words().count() == 5
            && line
                .words()
                .skip(1)
                .all(|word| word.text.parse::<usize>().is_ok())
    };
    source.lines_with_title().take(10).find(is_header)
}

pub(super) fn fits(request: &Request) -> bool {
    header(request.source).is_some()
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let source = request.source;
    let header = header(source).ok_or_else(|| source.error(0, "expected `Bini n m p rank`"))?;
    let sizes: Vec<usize> = header
        .words()
        .skip(1)
        .map(|word| source.size(word))
        .collect::<Result<_>>()?;
    let shape = source.refusal(header.offset, Shape::new(sizes[0], sizes[1], sizes[2]))?;
    let rank = sizes[3];
    source.refusal(header.offset, at_most("products", rank, MAX_RANK))?;
    let mut tables = Leg::ALL.map(|leg| Table {
        sides: vec![rank, shape.entries(leg)],
        entries: Vec::new(),
    });
    let mut lines = source
        .lines_with_title()
        .skip_while(|line| line.offset <= header.offset)
        .peekable();
    let heads = lines
        .next_if(|line| starts_with(line, "product"))
        .map_or(String::new(), |line| line.text.to_lowercase());
    let mut order = [("gamma", Leg::W), ("alpha", Leg::U), ("beta", Leg::V)];
    order.sort_by_key(|column| heads.find(column.0));
    for product in 0..rank {
        let line = lines.next().ok_or_else(|| {
            source.error(
                source.end(),
                format!("the table announces {rank} products, and ends after {product}"),
            )
        })?;
        let cells: Vec<Span> = line
            .text
            .trim_end()
            .trim_end_matches(';')
            .splitn(5, ';')
            .map(|cell| line.of(cell))
            .collect();
        if cells.len() != 4 || cells[0].text.trim().parse() != Ok(product + 1) {
            return Err(source.error(
                line.offset,
                format!("expected `{} ; C ; A ; B`", product + 1),
            ));
        }
        for ((_, leg), cell) in order.iter().zip(&cells[1..]) {
            let table = &mut tables[*leg as usize];
            let length = shape.entries(*leg);
            let form = source.form_of_length(source.row(cell.words())?, length, cell.offset)?;
            table.entries.extend(
                form.terms()
                    .iter()
                    .map(|(at, x)| (product * length + at, x.clone())),
            );
        }
    }
    if let Some(line) = lines.next() {
        return Err(source.error(
            line.offset,
            format!("the table has more than the {rank} products that it announces"),
        ));
    }
    let request = Request {
        shape: Some(shape),
        ..request.about(source)
    };
    of_three(tables.each_ref(), &request)
        .map(Found::from)
        .map_err(|fault| source.error(header.offset, fault))
}
