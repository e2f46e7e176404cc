//! Writes a finished job down: its certificate first, then the line that vouches for it.

use std::collections::HashMap;
use std::path::Path;

use clap::ValueEnum;
use serde::Serialize;

use super::folder::{CERTIFICATES, Ledger, Line};
use super::inputs::name_tag;
use super::job::Done;
use crate::files::{certificate_text, write_without_waiting};
use crate::{Error, Report, Result, Verified};

/// Which certificates a sweep saves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Keep {
    /// The best for each shape, rank and ring
    #[default]
    Best,
    /// One for each line of results
    All,
    /// None
    None,
}

/// How far a sweep has come.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Tally {
    /// The lines that are written, and the lines that there will be.
    pub done: u64,
    pub total: u64,
    /// Those of them that an earlier run wrote.
    pub resumed: u64,
    pub optimal: u64,
    pub errors: u64,
    pub results: String,
}

/// A tag that tells a line from all others of its sweep.
pub(super) fn line_tag(input: &str, (alpha, rho): (Option<f64>, Option<f64>)) -> u64 {
    name_tag(&format!("{input}\0{alpha:?} {rho:?}"))
}

/// A file name for a line. Only letters and digits of the input's name get into it.
fn file_stem(line: &Line) -> String {
    let name = line.report.input.rsplit('/').next().unwrap_or_default();
    let safe: String =
        name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).take(60).collect();
    format!("{safe}-{:016x}", line_tag(&line.report.input, (line.alpha, line.rho)))
}

/// What is compared with what: schemes of one shape, rank and ring. A plain matrix stands alone.
pub(super) fn class_of(report: &Report) -> Option<String> {
    let own = report.matrix.map(|_| format!("-{:016x}", name_tag(&report.input))).unwrap_or_default();
    Some(format!(
        "{}-{}{own}",
        report.problem().replace([':', ' '], "-"),
        report.ring.filter(|_| report.valid)?
    ))
}

/// The order within a class. The tag settles ties whatever the order of arrival.
pub(super) fn standing(line: &Line) -> (Option<usize>, Option<usize>, u64) {
    (line.report.additions, line.report.basis_additions, line_tag(&line.report.input, (line.alpha, line.rho)))
}

#[derive(Default)]
pub(super) struct Records {
    pub tally: Tally,
    best: HashMap<String, (Option<usize>, Option<usize>, u64)>,
}

impl Records {
    /// Counts a line, and returns its class if it is now the best of that.
    pub fn count(&mut self, line: &Line) -> Option<String> {
        self.tally.done += 1;
        self.tally.optimal += u64::from(line.report.optimal);
        self.tally.errors += u64::from(!line.report.valid);
        let class = class_of(&line.report)
            .filter(|class| self.best.get(class).is_none_or(|best| standing(line) < *best))?;
        self.best.insert(class.clone(), standing(line));
        Some(class)
    }

    pub fn write(
        &mut self,
        Done { mut line, best, lower_rank }: Done,
        keep: Keep,
        folder: &Path,
        ledger: &mut Ledger,
    ) -> Result<()> {
        let save = |program: &Option<Verified>, stem: String| {
            let (Some(program), within) = (program, format!("{CERTIFICATES}/{stem}.json")) else {
                return Ok(None);
            };
            std::fs::create_dir_all(folder.join(CERTIFICATES))
                .map_err(|error| Error::io("write to", folder, &error))?;
            write_without_waiting(
                &folder.join(&within),
                &certificate_text(program)?,
                &ledger.temporary_prefix,
            )
            .map(|()| Some(within))
        };
        match (keep, self.count(&line)) {
            (Keep::All, _) => line.report.output = save(&best, file_stem(&line))?,
            (Keep::Best, Some(class)) => drop(save(&best, format!("best-{class}{}", ledger.suffix))?),
            _ => {}
        }
        if keep != Keep::None {
            save(&lower_rank, format!("{}-lower-rank", file_stem(&line)))?;
        }
        ledger.append(&line)
    }
}
