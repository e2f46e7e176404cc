//! Merges the shards of a sweep into histograms, a list of the best, a grid of quality and time, and a CSV file.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::path::Path;

use serde::Serialize;

use super::Shard;
use super::folder::{Line, Manifest, read_lines, results_path, shard_suffix};
use super::inputs::{name_tag, path_name};
use super::records::{class_of, line_tag, standing};
use crate::error::printable;
use crate::files::{write_file, write_streamed};
use crate::{Error, Result};

const BEST_LISTED: usize = 10;

/// A whole sweep.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Summary {
    pub(super) settings: BTreeMap<String, String>,
    /// Inputs that have a line, and inputs in the collection.
    pub(super) inputs: u64,
    pub(super) expected_inputs: u64,
    pub(super) optimal: u64,
    pub(super) errors: u64,
    pub(super) seconds: f64,
    pub(super) complete: bool,
    pub(super) missing_shards: Vec<u64>,
    pub(super) unfinished_shards: Vec<u64>,
    pub(super) classes: Vec<Class>,
    pub(super) grid: Vec<GridPoint>,
    pub(super) first_errors: Vec<String>,
    csv: String,
    html: String,
}

/// The inputs of one shape, rank and ring.
#[derive(Debug, Default, Serialize)]
pub(super) struct Class {
    pub name: String,
    /// How many inputs reach each count.
    pub histogram: BTreeMap<usize, u64>,
    pub best: Vec<Line>,
}

/// One α and ρ, over the inputs that have the whole grid.
#[derive(Debug, Serialize)]
pub(super) struct GridPoint {
    pub alpha: f64,
    pub rho: f64,
    pub mean_seconds: f64,
    /// Additions above the best that any point found for the same input.
    pub mean_excess: f64,
    /// No other point is both faster and better.
    pub on_frontier: bool,
    #[serde(skip)]
    inputs: u64,
}

/// An input's valid lines, and the best of all its lines.
#[derive(Clone, Copy)]
struct Best {
    valid_lines: u64,
    additions: usize,
    line: u64,
}

/// Reads the folder of a sweep, and writes `report.csv` and `report.html` into it.
pub(crate) fn report(folder: &Path) -> Result<Summary> {
    let manifest = Manifest::read(folder)?;
    let (csv, html) = (folder.join("report.csv"), folder.join("report.html"));
    let mut summary = Summary {
        settings: manifest.settings.clone(),
        expected_inputs: manifest.inputs,
        csv: path_name(&csv),
        html: path_name(&html),
        ..Summary::default()
    };
    let (count, mut files, mut bests) = (manifest.shards.unwrap_or(1), Vec::new(), HashMap::new());
    let first = u64::from(results_path(folder, &format!("-{count}")).exists());
    for index in first..first + count {
        let path = results_path(
            folder,
            &shard_suffix(folder, manifest.shards.and_then(|count| Shard::new(index, count))),
        );
        if !path.exists() {
            summary.missing_shards.push(index);
            continue;
        }
        let mut lines = 0;
        read_lines(&path, |line| {
            let own = Best {
                valid_lines: 0,
                additions: line.report.additions.unwrap_or(usize::MAX),
                line: standing(&line).2,
            };
            let best = bests.entry(name_tag(&line.report.input)).or_insert(own);
            (best.additions, best.line) = (best.additions, best.line).min((own.additions, own.line));
            best.valid_lines += u64::from(line.report.valid);
            lines += 1;
            Ok(())
        })?;
        let expected =
            manifest.inputs.saturating_sub(index % count).div_ceil(count) * manifest.lines_per_input;
        summary.unfinished_shards.extend((lines < expected).then_some(index));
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
                let Some(&best) = bests.get(&name_tag(&line.report.input)) else { return Ok(()) };
                summary.add(line, best, manifest.lines_per_input, &mut classes);
                Ok(())
            })?;
        }
        table.flush().map_err(|error| failed(error.into()))
    })?;
    summary.classes = classes.into_values().collect();
    summary.finish();
    write_file(&html, &super::page::page(&summary)?)?;
    Ok(summary)
}

const COLUMNS: [&str; 17] = [
    "input",
    "valid",
    "ring",
    "shape",
    "rank",
    "basis",
    "additions",
    "negations",
    "scalings",
    "basis_additions",
    "lower_bound",
    "optimal",
    "f2_additions",
    "alpha",
    "rho",
    "seconds",
    "error",
];

fn cells(Line { report, alpha, rho, seconds }: &Line) -> [String; 17] {
    fn cell(value: Option<impl ToString>) -> String {
        value.map(|value| value.to_string()).unwrap_or_default()
    }
    // A spreadsheet would run a cell that starts like a formula.
    let text = |text: &str| {
        format!(
            "{}{}",
            if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" },
            printable(text)
        )
    };
    [
        text(&report.input),
        report.valid.to_string(),
        cell(report.ring),
        cell(report.shape.map(|[n, m, p]| format!("{n}x{m}x{p}"))),
        cell(report.rank),
        cell(report.basis),
        cell(report.additions),
        cell(report.negations),
        cell(report.scalings),
        cell(report.basis_additions),
        cell(report.lower_bound),
        report.optimal.to_string(),
        cell(report.f2_additions),
        cell(*alpha),
        cell(*rho),
        seconds.to_string(),
        cell(report.error.as_deref().map(text)),
    ]
}

impl Summary {
    fn add(&mut self, line: Line, best: Best, lines_per_input: u64, classes: &mut BTreeMap<String, Class>) {
        self.seconds += line.seconds;
        if let (Some(alpha), Some(rho), Some(additions), true) =
            (line.alpha, line.rho, line.report.additions, best.valid_lines == lines_per_input)
        {
            let position =
                self.grid.iter().position(|point| (point.alpha, point.rho) == (alpha, rho)).unwrap_or_else(
                    || {
                        self.grid.push(GridPoint {
                            alpha,
                            rho,
                            mean_seconds: 0.0,
                            mean_excess: 0.0,
                            on_frontier: false,
                            inputs: 0,
                        });
                        self.grid.len() - 1
                    },
                );
            let point = &mut self.grid[position];
            point.inputs += 1;
            point.mean_seconds += line.seconds;
            point.mean_excess += additions.saturating_sub(best.additions) as f64;
        }
        if line_tag(&line.report.input, (line.alpha, line.rho)) != best.line {
            return;
        }
        self.inputs += 1;
        self.optimal += u64::from(line.report.optimal);
        let (Some(key), Some(ring), Some(basis)) =
            (class_of(&line.report), line.report.ring, line.report.basis)
        else {
            self.errors += 1;
            self.first_errors.extend(line.report.error.filter(|_| self.errors <= BEST_LISTED as u64));
            return;
        };
        let class = classes.entry(key).or_insert_with(|| Class {
            name: format!("{} over {ring}, {basis} basis", line.report.problem()),
            ..Class::default()
        });
        *class.histogram.entry(best.additions).or_default() += 1;
        class.best.push(line);
        class.best.sort_by_cached_key(standing);
        class.best.truncate(BEST_LISTED);
    }

    fn finish(&mut self) {
        self.complete = self.missing_shards.is_empty() && self.unfinished_shards.is_empty();
        for point in &mut self.grid {
            point.mean_seconds /= point.inputs as f64;
            point.mean_excess /= point.inputs as f64;
        }
        self.grid.sort_by(|x, y| {
            x.mean_seconds.total_cmp(&y.mean_seconds).then(x.mean_excess.total_cmp(&y.mean_excess))
        });
        let mut least_excess = f64::INFINITY;
        for point in &mut self.grid {
            point.on_frontier = point.mean_excess < least_excess;
            least_excess = least_excess.min(point.mean_excess);
        }
    }

    /// The totals, and what is missing, a sentence each.
    pub(super) fn headlines(&self) -> Vec<String> {
        let listed = |shards: &[u64]| shards.iter().map(u64::to_string).collect::<Vec<_>>().join(", ");
        let totals = format!(
            "{} of {} inputs: {} proved optimal, {} with an error, {:.1} s of work",
            self.inputs, self.expected_inputs, self.optimal, self.errors, self.seconds
        );
        let gaps = [("missing", &self.missing_shards), ("unfinished", &self.unfinished_shards)]
            .into_iter()
            .filter(|gap| !gap.1.is_empty());
        let scope = self
            .classes
            .iter()
            .flat_map(|class| &class.best)
            .find_map(|line| line.report.scope.as_ref())
            .map(|scope| format!("scope of the bounds: {scope}"));
        [totals]
            .into_iter()
            .chain(gaps.map(|(what, shards)| format!("{what} shards: {}", listed(shards))))
            .chain(scope)
            .collect()
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.headlines().iter().try_for_each(|headline| writeln!(formatter, "{}", printable(headline)))?;
        for class in &self.classes {
            writeln!(formatter, "\n{}\n  additions   inputs", class.name)?;
            let tallest = class.histogram.values().copied().max().unwrap_or(1);
            for (additions, inputs) in &class.histogram {
                writeln!(
                    formatter,
                    "  {additions:>9} {inputs:>8}  {}",
                    "#".repeat((40 * inputs).div_ceil(tallest) as usize)
                )?;
            }
            for Line { report, .. } in class.best.iter().take(3) {
                let proof = if report.optimal { ", optimal" } else { "" };
                writeln!(
                    formatter,
                    "  best: {}{proof}  {}",
                    report.additions.unwrap_or(0),
                    printable(&report.input)
                )?;
            }
        }
        if self.grid.len() > 1 {
            writeln!(formatter, "\nPareto frontier\n      alpha        rho    seconds     excess")?;
            for point in self.grid.iter().filter(|point| point.on_frontier) {
                writeln!(
                    formatter,
                    "  {:>9} {:>10} {:>10.4} {:>10.3}",
                    point.alpha, point.rho, point.mean_seconds, point.mean_excess
                )?;
            }
        }
        write!(formatter, "\nwrote {} and {}", printable(&self.csv), printable(&self.html))
    }
}
