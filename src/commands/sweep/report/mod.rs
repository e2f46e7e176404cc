//! `report`: merges the shards of a sweep into a summary, a CSV file and a page.

mod page;
mod plots;
mod summary;
mod table;

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use fewadds_readers::{Error, Result};
use summary::Best;
pub use summary::Summary;
use table::{COLUMNS, cells};

use super::folder::{Manifest, read_lines, results_path, shard_suffix};
use super::records::ranking;
use super::shard::Shard;
use crate::shared::collection::names::{path_name, tag_of};
use crate::shared::files::{write_file, write_streamed};

/// Reads the folder of a sweep, and writes `report.csv` and `report.html` into it.
pub(super) fn report(folder: impl AsRef<Path>) -> Result<Summary> {
    let folder = folder.as_ref();
    let manifest = Manifest::read(folder)?;
    let csv = folder.join("report.csv");
    let html = folder.join("report.html");
    let mut summary = Summary {
        settings: manifest.settings.clone(),
        expected_inputs: manifest.inputs,
        csv: path_name(&csv),
        html: path_name(&html),
        ..Summary::default()
    };
    let count = manifest.shards.unwrap_or(1);
    let mut files = Vec::new();
    let mut bests = HashMap::new();
    let has_shard = |index: u64| results_path(folder, &format!("-{index}")).exists();
    let first = manifest
        .tasks
        .map_or(u64::from(has_shard(count)), |tasks| tasks.first_index());
    let is_open =
        manifest.shards.is_some() && manifest.tasks.is_none() && !has_shard(0) && !has_shard(count);
    summary.other_number_of_zero = is_open.then_some(count);
    let as_given = |index: u64| manifest.tasks.map_or(index, |tasks| tasks.task(index));
    for index in first..first + count {
        let path = results_path(
            folder,
            &shard_suffix(
                folder,
                manifest.shards.and_then(|count| Shard::new(index, count)),
            ),
        );
        if !path.exists() {
            summary.missing_shards.push(as_given(index));
            continue;
        }
        let mut lines = 0;
        read_lines(&path, |line| {
            let own = Best {
                valid_lines: 0,
                additions: line.cost().unwrap_or(usize::MAX),
                line: ranking(&line).tag,
            };
            let best = bests.entry(tag_of(&line.report.input)).or_insert(own);
            (best.additions, best.line) =
                (best.additions, best.line).min((own.additions, own.line));
            best.valid_lines += u64::from(line.report.valid);
            lines += 1;
            Ok(())
        })?;
        let expected = manifest
            .inputs
            .saturating_sub(index % count)
            .div_ceil(count)
            * manifest.lines_per_input;
        if lines < expected {
            summary.unfinished_shards.push(as_given(index));
        }
        files.push(path);
    }
    let mut classes = BTreeMap::new();
    write_streamed(&csv, |file| {
        let failed = |error: csv::Error| Error::io("write", &csv, &error.into());
        let mut table = csv::Writer::from_writer(file);
        table.write_record(COLUMNS).map_err(failed)?;
        for file in &files {
            read_lines(file, |line| {
                table.write_record(cells(&line)).map_err(failed)?;
                // A sweep that is still running may have added inputs since the first reading.
                let Some(&best) = bests.get(&tag_of(&line.report.input)) else {
                    return Ok(());
                };
                summary.add(line, best, manifest.lines_per_input, &mut classes);
                Ok(())
            })?;
        }
        table.flush().map_err(|error| failed(error.into()))
    })?;
    summary.classes = classes.into_values().collect();
    summary.finish();
    write_file(&html, &page::page(&summary)?)?;
    Ok(summary)
}
