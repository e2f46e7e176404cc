//! The published records.

use std::sync::LazyLock;

use fewadds_certificates::{Basis, Ring, Shape, Verified};

const RECORDS: &str = include_str!(concat!(env!("FEWADDS_KNOWN"), "/records.txt"));
const RANKS: &str = include_str!(concat!(env!("FEWADDS_KNOWN"), "/ranks.txt"));

pub(crate) const RECORD_CREDIT: &str = "A. Perminov's catalogue, October 2026";

const RANK_CREDIT: &str = "A. Perminov's catalogue, July 2026";

/// The ranks that are published only mod 2, with their sources.
const RANKS_MOD_TWO: [([usize; 3], PublishedRank); 2] = [
    (
        [4, 4, 4],
        PublishedRank {
            rank: 47,
            source: "A. Fawzi and others, 2022",
        },
    ),
    (
        [4, 4, 5],
        PublishedRank {
            rank: 60,
            source: "M. Kauers and J. Moosbauer, 2022",
        },
    ),
];

/// The lowest rank that is published for a shape and a ring.
#[derive(Clone, Copy)]
pub(crate) struct PublishedRank {
    pub rank: usize,
    pub source: &'static str,
}

/// The fewest published additions at a rank, in a fixed basis.
#[derive(Clone, Copy)]
pub(crate) struct Record {
    pub sides: [usize; 3],
    pub rank: usize,
    pub additions: usize,
}

/// The lines of a table that has the three sides and two figures on each.
fn rows_of(table: &str) -> impl Iterator<Item = [usize; 5]> {
    let lines = table.lines().filter(|line| !line.starts_with('#'));
    lines.map(|line| {
        let mut numbers = line.split(['x', ' ']).map(str::parse);
        [(); 5].map(|()| {
            numbers
                .next()
                .and_then(Result::ok)
                .expect("the table is tested")
        })
    })
}

pub(crate) fn records() -> impl Iterator<Item = Record> {
    static ROWS: LazyLock<Vec<[usize; 5]>> = LazyLock::new(|| rows_of(RECORDS).collect());
    ROWS.iter().map(|&[n, m, p, rank, additions]| Record {
        sides: [n, m, p],
        rank,
        additions,
    })
}

/// The lowest published rank for `shape` over `ring`. A scheme over Z holds mod 2 as well.
pub(crate) fn published_rank(shape: Shape, ring: Ring) -> Option<PublishedRank> {
    let mut sorted = shape.dimensions();
    sorted.sort_unstable();
    for (sides, published) in RANKS_MOD_TWO {
        if ring == Ring::F2 && sides == sorted {
            return Some(published);
        }
    }
    let [.., over_z, over_q] = rows_of(RANKS).find(|row| row[..3] == sorted)?;
    Some(PublishedRank {
        rank: if ring == Ring::Q { over_q } else { over_z },
        source: RANK_CREDIT,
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

/// The fewest additions that are published for one kind of program.
pub(crate) struct PublishedCount {
    pub additions: usize,
    pub source: &'static str,
}

/// The record for the shape, rank, ring and basis model of `program`, if one is known.
pub(crate) fn published_count(program: &Verified) -> Option<PublishedCount> {
    let shape = program.spec().shape()?;
    let rank = program.counts().rank;
    let (additions, source) = match (shape.dimensions(), rank, program.ring(), program.basis()) {
        ([2, 2, 2], 7, Ring::Z, Basis::Free) => (12, "E. Karstadt and O. Schwartz, 2020"),
        (_, _, Ring::Z, Basis::Fixed) => {
            let record = record_for(shape).filter(|record| record.rank == rank)?;
            (
                record.additions,
                "with ternary legs, in A. Perminov's catalogue, October 2026",
            )
        }
        _ => return None,
    };
    Some(PublishedCount { additions, source })
}
