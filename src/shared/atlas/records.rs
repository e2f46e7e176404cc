//! The published records.

use fewadds_certificates::Shape;

const RECORDS: &str = include_str!(concat!(env!("FEWADDS_KNOWN"), "/records.txt"));

pub(crate) const RECORD_CREDIT: &str = "A. Perminov's catalogue, October 2026";

/// The fewest published additions at a rank, in a fixed basis.
#[derive(Clone, Copy)]
pub(crate) struct Record {
    pub sides: [usize; 3],
    pub rank: usize,
    pub additions: usize,
}

pub(crate) fn records() -> impl Iterator<Item = Record> {
    RECORDS
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| {
            let numbers: Vec<usize> = line
                .split(['x', ' '])
                .map(|number| number.parse().expect("the table is tested"))
                .collect();
            Record {
                sides: [numbers[0], numbers[1], numbers[2]],
                rank: numbers[3],
                additions: numbers[4],
            }
        })
}

/// The record for `shape`. The table has the sides in order, and turning changes only the entries
/// of C.
pub(crate) fn record_for(shape: Shape) -> Option<Record> {
    let sides @ [n, _, p] = shape.dimensions();
    let mut sorted = shape.dimensions();
    sorted.sort_unstable();
    let record = records().find(|record| record.sides == sorted)?;
    Some(Record {
        sides,
        additions: record.additions + sorted[0] * sorted[2] - n * p,
        ..record
    })
}
