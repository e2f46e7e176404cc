//! The atlas beside the published records.

use fewadds_certificates::{Basis, Shape, Verified};
use fewadds_readers::Result;
use fewadds_solvers::AtlasQuery;
use rayon::prelude::*;

use crate::job::AtlasEntry;
use crate::shared::atlas::{Atlas, RECORD_CREDIT, Record, record_for, records};

fn built_from(best: &Verified) -> &str {
    best.provenance().method.trim_start_matches("atlas: ")
}

/// What `best` says of `program` besides its report.
pub(super) fn entry_for(program: &Verified) -> AtlasEntry {
    let record = program.spec().shape().and_then(record_for);
    AtlasEntry {
        built_from: built_from(program).into(),
        record_rank: record.map(|record| record.rank),
        record_additions: record.map(|record| record.additions),
        record_source: record.map(|_| RECORD_CREDIT),
    }
}

/// For each published record, the atlas's best at its rank, or else at the lowest that the atlas
/// knows.
pub(crate) fn against_records(
    like: impl Fn(Shape) -> AtlasQuery + Sync,
) -> Result<Vec<(Record, Verified)>> {
    let atlas = Atlas::open(|_| true)?;
    let row = |record: Record| {
        let lowest = like(Shape::new(
            record.sides[0],
            record.sides[1],
            record.sides[2],
        )?);
        let mut at_rank = lowest;
        at_rank.rank = Some(record.rank);
        Ok((record, atlas.best(at_rank).or_else(|_| atlas.best(lowest))?))
    };
    records()
        .collect::<Vec<_>>()
        .into_par_iter()
        .map(row)
        .collect()
}

/// The table, in Markdown.
pub(crate) fn table(rows: &[(Record, Verified)]) -> String {
    let mut text = "| shape | rank | additions | record's rank | record's additions | built from |\n|---|---|---|---|---|---|\n".to_string();
    for (
        Record {
            sides: [n, m, p],
            rank,
            additions,
        },
        best,
    ) in rows
    {
        let counts = best.counts();
        text += &format!(
            "| {n}x{m}x{p} | {} | {} | {rank} | {additions} | {} |\n",
            counts.rank,
            counts.additions,
            built_from(best)
        );
    }
    let at_rank = || {
        rows.iter()
            .filter(|(record, best)| best.counts().rank <= record.rank)
    };
    let fewer_than = |margin: usize| {
        at_rank()
            .filter(|(record, best)| best.counts().additions < record.additions + margin)
            .count()
    };
    text += &format!(
        "\nThe records are from {RECORD_CREDIT}, in a fixed basis. Of {} shapes, the atlas has the record's rank on {}",
        rows.len(),
        at_rank().count()
    );
    if rows.iter().all(|(_, best)| best.basis() == Basis::Fixed) {
        text + &format!(
            ", with no more additions on {} and with fewer on {}.",
            fewer_than(1),
            fewer_than(0)
        )
    } else {
        text + "."
    }
}
