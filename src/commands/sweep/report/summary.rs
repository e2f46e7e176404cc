//! What a sweep comes to: histograms, a list of the best, and a grid of quality and time.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use fewadds_readers::printable;
use serde::Serialize;

use crate::commands::sweep::folder::Line;
use crate::commands::sweep::records::{class_of, line_tag, ranking};

const BEST_LISTED: usize = 10;

/// A whole sweep. It displays as `fewadds report` prints it, and serializes with that command's
/// JSON keys.
#[derive(Debug, Default, Serialize)]
pub struct Summary {
    pub(super) settings: BTreeMap<String, String>,
    /// Inputs that have a line, and inputs in the collection.
    pub(super) inputs: u64,
    pub(super) expected_inputs: u64,
    pub(super) optimal: u64,
    pub(super) errors: u64,
    /// The classes mod 2 that the hashes tell apart, if the lines have those.
    pub(super) scheme_classes: Option<u64>,
    #[serde(skip)]
    pub(super) hashes: BTreeSet<String>,
    pub(super) seconds: f64,
    pub(super) complete: bool,
    pub(super) missing_shards: Vec<u64>,
    pub(super) unfinished_shards: Vec<u64>,
    pub(super) classes: Vec<Class>,
    pub(super) grid: Vec<GridPoint>,
    pub(super) first_errors: Vec<String>,
    pub(super) csv: String,
    pub(super) html: String,
    /// The number that shard 0 has if the shards count from 1, where nothing shows how they count.
    #[serde(skip)]
    pub(super) other_number_of_zero: Option<u64>,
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
pub(super) struct Best {
    pub valid_lines: u64,
    pub additions: usize,
    pub line: u64,
}

impl Summary {
    pub(super) fn add(
        &mut self,
        line: Line,
        best: Best,
        lines_per_input: u64,
        classes: &mut BTreeMap<String, Class>,
    ) {
        self.seconds += line.seconds;
        if let (Some(alpha), Some(rho), Some(additions), true) = (
            line.alpha,
            line.rho,
            line.cost(),
            best.valid_lines == lines_per_input,
        ) {
            let position = self
                .grid
                .iter()
                .position(|point| (point.alpha, point.rho) == (alpha, rho))
                .unwrap_or_else(|| {
                    self.grid.push(GridPoint {
                        alpha,
                        rho,
                        mean_seconds: 0.0,
                        mean_excess: 0.0,
                        on_frontier: false,
                        inputs: 0,
                    });
                    self.grid.len() - 1
                });
            let point = &mut self.grid[position];
            point.inputs += 1;
            point.mean_seconds += line.seconds;
            point.mean_excess += additions.saturating_sub(best.additions) as f64;
        }
        if line_tag(&line.report.input, (line.alpha, line.rho)) != best.line {
            return;
        }
        self.inputs += 1;
        self.hashes.extend(line.class.clone());
        self.optimal += u64::from(line.report.optimal);
        let (Some(key), Some(ring), Some(basis)) =
            (class_of(&line.report), line.report.ring, line.report.basis)
        else {
            self.errors += 1;
            if self.errors <= BEST_LISTED as u64 {
                self.first_errors.extend(line.report.error);
            }
            return;
        };
        let class = classes.entry(key).or_insert_with(|| Class {
            name: format!(
                "{} over {ring}, {basis} basis{}",
                line.report.problem(),
                if line.by_operations {
                    ", by operations"
                } else {
                    ""
                }
            ),
            ..Class::default()
        });
        *class.histogram.entry(best.additions).or_default() += 1;
        class.best.push(line);
        class.best.sort_by_cached_key(ranking);
        class.best.truncate(BEST_LISTED);
    }

    pub(super) fn finish(&mut self) {
        self.scheme_classes = Some(self.hashes.len() as u64).filter(|&count| count > 0);
        self.complete = self.missing_shards.is_empty() && self.unfinished_shards.is_empty();
        for point in &mut self.grid {
            point.mean_seconds /= point.inputs as f64;
            point.mean_excess /= point.inputs as f64;
        }
        self.grid.sort_by(|x, y| {
            x.mean_seconds
                .total_cmp(&y.mean_seconds)
                .then(x.mean_excess.total_cmp(&y.mean_excess))
        });
        let mut least_excess = f64::INFINITY;
        for point in &mut self.grid {
            point.on_frontier = point.mean_excess < least_excess;
            least_excess = least_excess.min(point.mean_excess);
        }
    }

    /// The totals, and what is missing, a sentence each.
    pub(super) fn headlines(&self) -> Vec<String> {
        let listed = |shards: &[u64]| {
            let number = |shard: &u64| match self.other_number_of_zero {
                Some(other) if *shard == 0 => format!("0 (which is {other} if they count from 1)"),
                _ => shard.to_string(),
            };
            shards.iter().map(number).collect::<Vec<_>>().join(", ")
        };
        let totals = format!(
            "{} of {} inputs: {} proved optimal, {} with an error, {:.1} s of work",
            self.inputs, self.expected_inputs, self.optimal, self.errors, self.seconds
        );
        let gaps = [
            ("missing", &self.missing_shards),
            ("unfinished", &self.unfinished_shards),
        ]
        .into_iter()
        .filter(|gap| !gap.1.is_empty());
        let best = self.classes.iter().flat_map(|class| &class.best);
        let scopes: BTreeSet<&String> =
            best.filter_map(|line| line.report.scope.as_ref()).collect();
        [totals]
            .into_iter()
            .chain(self.scheme_classes.map(|count| {
                format!("at least {count} classes mod 2, under sandwiching, turning and reordering")
            }))
            .chain(gaps.map(|(what, shards)| format!("{what} shards: {}", listed(shards))))
            .chain(
                scopes
                    .iter()
                    .map(|scope| format!("scope of the bounds: {scope}")),
            )
            .collect()
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for headline in &self.headlines() {
            writeln!(formatter, "{}", printable(headline))?;
        }
        for class in &self.classes {
            writeln!(
                formatter,
                "\n{}\n  {}   inputs",
                class.name,
                self.settings
                    .get("cost")
                    .map_or("additions", String::as_str)
            )?;
            let tallest = class.histogram.values().copied().max().unwrap_or(1);
            for (additions, inputs) in &class.histogram {
                writeln!(
                    formatter,
                    "  {additions:>9} {inputs:>8}  {}",
                    "#".repeat((40 * inputs).div_ceil(tallest) as usize)
                )?;
            }
            for line @ Line { report, .. } in class.best.iter().take(3) {
                let proof = if report.optimal { ", optimal" } else { "" };
                writeln!(
                    formatter,
                    "  best: {}{proof}  {}",
                    line.cost().unwrap_or(0),
                    printable(&report.input)
                )?;
            }
        }
        if self.grid.len() > 1 {
            writeln!(
                formatter,
                "\nPareto frontier\n      alpha        rho    seconds     excess"
            )?;
            for point in self.grid.iter().filter(|point| point.on_frontier) {
                writeln!(
                    formatter,
                    "  {:>9} {:>10} {:>10.4} {:>10.3}",
                    point.alpha, point.rho, point.mean_seconds, point.mean_excess
                )?;
            }
        }
        write!(
            formatter,
            "\nwrote {} and {}",
            printable(&self.csv),
            printable(&self.html)
        )
    }
}
