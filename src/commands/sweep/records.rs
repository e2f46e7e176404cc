//! Writes a finished job down: its certificate first, then the line that vouches for it.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::io::ErrorKind::NotFound;
use std::path::{Path, PathBuf};

use fewadds_certificates::Verified;
use fewadds_readers::{Error, Result};
use fewadds_solvers::{Objective, Standing};
use serde::Serialize;

use super::folder::{CERTIFICATES, Ledger, Line};
use super::task::Done;
use crate::job::SweepCounts;
use crate::report::Report;
use crate::shared::collection::names::tag_of;
use crate::shared::files::{certificate_text, write_without_waiting};

/// Where a scheme of lower rank goes when its input has changed. It may never be found again.
const SUPERSEDED: &str = ".superseded";

/// Which certificates a sweep saves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Keep {
    /// The best for each shape, rank and ring
    #[default]
    Best,
    /// One for each line of results
    All,
    /// None
    None,
}

/// A tag that tells a line from all others of its sweep.
pub(super) fn line_tag(input: &str, (alpha, rho): (Option<f64>, Option<f64>)) -> u64 {
    tag_of(format!("{input}\0{alpha:?} {rho:?}"))
}

/// A file name for a line. Only letters and digits of the input's name get into it.
fn file_stem(line: &Line) -> String {
    let name = line.report.input.rsplit('/').next().unwrap_or_default();
    let safe: String = name
        .chars()
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
        .take(60)
        .collect();
    format!(
        "{safe}-{:016x}",
        line_tag(&line.report.input, (line.alpha, line.rho))
    )
}

/// What is compared with what: schemes of one shape, rank and ring. A plain matrix stands alone.
pub(super) fn class_of(report: &Report) -> Option<String> {
    let own = report
        .matrix
        .map(|_| format!("-{:016x}", tag_of(&report.input)))
        .unwrap_or_default();
    Some(format!(
        "{}-{}{own}",
        report.problem().replace([':', ' '], "-"),
        if report.valid {
            report.ring?
        } else {
            return None;
        }
    ))
}

/// The place of a line within its class. Less is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    standing: Option<Standing>,
    /// Settles ties whatever the order of arrival.
    pub tag: u64,
}

pub(super) fn ranking(line: &Line) -> Place {
    // Scalings settle no tie, or a released folder would have kept another line's certificate.
    let basis_additions = line.report.basis_additions.unwrap_or(0);
    let standing = |cost| Objective::default().of_counts(cost, 0, basis_additions);
    Place {
        standing: line.cost().map(standing),
        tag: line_tag(&line.report.input, (line.alpha, line.rho)),
    }
}

/// The lines of one shard so far, and their certificates.
pub(super) struct Results<'a> {
    pub tally: SweepCounts,
    pub ledger: Ledger,
    folder: &'a Path,
    keep: Keep,
    best: HashMap<String, Place>,
    /// The tags of the lines.
    written: HashSet<u64>,
}

impl<'a> Results<'a> {
    pub fn new(ledger: Ledger, folder: &'a Path, keep: Keep) -> Self {
        Self {
            tally: SweepCounts::default(),
            ledger,
            folder,
            keep,
            best: HashMap::new(),
            written: HashSet::new(),
        }
    }

    /// Counts the ledger's lines that `stands` confirms, and takes the others away with their
    /// certificates.
    pub fn take_stock(&mut self, stands: impl Fn(&mut Line) -> bool) -> Result<()> {
        self.tally = SweepCounts {
            total: self.tally.total,
            ..SweepCounts::default()
        };
        self.best = HashMap::new();
        self.written = HashSet::new();
        let mut kept = Vec::new();
        let mut fallen = HashMap::new();
        let mut is_changed = false;
        self.ledger.read(|mut line| {
            is_changed |= line.content.is_none();
            let is_kept = stands(&mut line);
            // Without locks, two runs may have written the same line.
            kept.push(is_kept && self.written.insert(ranking(&line).tag));
            if kept.last() == Some(&true) {
                count(&mut self.tally, &mut self.best, &line);
            } else if !is_kept {
                retire(self.folder, &line)?;
                if let Some(class) = class_of(&line.report) {
                    let best = fallen.entry(class).or_insert(ranking(&line));
                    *best = ranking(&line).min(*best);
                }
            }
            Ok(())
        })?;
        for (class, ranking) in fallen {
            if self.best.get(&class).is_none_or(|best| ranking < *best) {
                remove(&self.best_path(&class))?;
            }
        }
        if is_changed || kept.contains(&false) {
            let mut kept = kept.into_iter();
            self.ledger
                .retain(|line| kept.next() == Some(true) && stands(line))?;
        }
        Ok(())
    }

    /// The tags of the lines that are written.
    pub fn written(&self) -> HashSet<u64> {
        self.written.clone()
    }

    /// The tags of the lines that are the best of their class and lack its certificate, since a
    /// better one fell.
    pub fn best_without_certificate(&self) -> HashSet<u64> {
        let lacking = self
            .best
            .iter()
            .filter(|(class, _)| self.keep == Keep::Best && !self.best_path(class).exists());
        lacking.map(|(_, ranking)| ranking.tag).collect()
    }

    fn best_path(&self, class: &str) -> PathBuf {
        self.folder
            .join(within(&format!("best-{class}{}", self.ledger.suffix)))
    }

    pub fn write(
        &mut self,
        Done {
            mut line,
            best,
            lower_rank,
        }: Done,
    ) -> Result<()> {
        let best_of = count(&mut self.tally, &mut self.best, &line);
        let save = |program: &Option<Verified>, path: PathBuf| {
            let Some(program) = program else {
                return Ok(());
            };
            fs::create_dir_all(self.folder.join(CERTIFICATES))
                .map_err(|error| Error::io("write to", self.folder, &error))?;
            write_without_waiting(
                &path,
                &certificate_text(program)?,
                &self.ledger.temporary_prefix,
            )
        };
        match (self.keep, best_of) {
            (Keep::All, _) => {
                let own = within(&file_stem(&line));
                save(&best, self.folder.join(&own))?;
                line.report.output = best.map(|_| own);
            }
            (Keep::Best, Some(class)) => save(&best, self.best_path(&class))?,
            _ => {}
        }
        if self.keep != Keep::None {
            save(
                &lower_rank,
                self.folder.join(within(&lower_rank_stem(&line))),
            )?;
        }
        self.ledger.append(&line)
    }
}

/// Counts a line, and returns its class if it is now the best of that.
fn count(
    tally: &mut SweepCounts,
    best: &mut HashMap<String, Place>,
    line: &Line,
) -> Option<String> {
    let report = &line.report;
    tally.done += 1;
    tally.optimal += u64::from(report.optimal);
    tally.errors += u64::from(!report.valid);
    tally.undecided += u64::from(
        report
            .error
            .as_ref()
            .is_some_and(|error| error.starts_with("undecided: ")),
    );
    tally.fewest_additions = tally.fewest_additions.into_iter().chain(line.cost()).min();
    let class = class_of(report)
        .filter(|class| best.get(class).is_none_or(|best| ranking(line) < *best))?;
    best.insert(class.clone(), ranking(line));
    Some(class)
}

/// A certificate's path within the folder.
fn within(stem: &str) -> String {
    format!("{CERTIFICATES}/{stem}.json")
}

fn lower_rank_stem(line: &Line) -> String {
    format!("{}-lower-rank", file_stem(line))
}

fn remove(path: &Path) -> Result<()> {
    fs::remove_file(path).or_else(|error| {
        if error.kind() == NotFound {
            Ok(())
        } else {
            Err(Error::io("remove", path, &error))
        }
    })
}

/// Takes away the certificates of a line that no longer stands.
fn retire(folder: &Path, line: &Line) -> Result<()> {
    let lower = folder.join(within(&lower_rank_stem(line)));
    if lower.exists() {
        let name = format!(
            "{}-{}.json",
            lower_rank_stem(line),
            line.content.as_deref().unwrap_or("earlier")
        );
        fs::create_dir_all(folder.join(SUPERSEDED))
            .and_then(|()| fs::rename(&lower, folder.join(SUPERSEDED).join(name)))
            .map_err(|error| Error::io("move", &lower, &error))?;
    }
    remove(&folder.join(within(&file_stem(line))))
}
