//! The atlas beside the published records.

use fewadds_certificates::{Basis, Ring, Shape, Verified};
use fewadds_readers::Result;
use fewadds_solvers::AtlasQuery;
use rayon::prelude::*;

use crate::job::AtlasEntry;
use crate::shared::atlas::Atlas;
use crate::shared::atlas::records::{RECORD_CREDIT, Record, published_rank, record_for, records};

fn built_from(best: &Verified) -> &str {
    best.provenance().method.trim_start_matches("atlas: ")
}

/// What `best` says of `program`, which was wanted over `ring`, besides its report.
pub(super) fn entry_for(program: &Verified, ring: Ring, atlas: &Atlas) -> AtlasEntry {
    let record = program.spec().shape().and_then(record_for);
    let published = program
        .spec()
        .shape()
        .and_then(|shape| published_rank(shape, ring));
    AtlasEntry {
        published_rank: published.map(|published| published.rank),
        published_rank_source: published.map(|published| published.source),
        ring,
        rank: program.counts().rank,
        built_from: built_from(program).into(),
        stated_bound: atlas.stated_bound(program),
        record_rank: record.map(|record| record.rank),
        record_additions: record.map(|record| record.additions),
        record_source: record.map(|_| RECORD_CREDIT),
    }
}

/// For each published record, the atlas's best at its rank, or else at the lowest that the atlas
/// knows.
pub(crate) fn against_records(
    atlas: &Atlas,
    like: impl Fn(Shape) -> AtlasQuery + Sync,
) -> Result<Vec<(Record, Verified)>> {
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
pub(crate) fn table(rows: &[(Record, Verified)], atlas: &Atlas) -> String {
    let mut text = "| shape | rank | additions | record's rank | record's additions | lower bound | built from |\n|---|---|---|---|---|---|---|\n".to_string();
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
        let bound = match atlas.stated_bound(best) {
            Some(bound) if bound == counts.additions => format!("{bound}, optimal"),
            Some(bound) => bound.to_string(),
            None => "–".into(),
        };
        text += &format!(
            "| {n}x{m}x{p} | {} | {} | {rank} | {additions} | {bound} | {} |\n",
            counts.rank,
            counts.additions,
            built_from(best)
        );
    }
    text += "\nA lower bound, and \"optimal\", is about the products of that program, and not about other schemes. `verify` checks it on what `best -o` saves. A composed program has none.\n";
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
