//! The table of `optimize --front`.

use std::fmt;

use fewadds_certificates::Verified;
use fewadds_readers::printable;
use serde::Serialize;

/// The best program that was found for each depth.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DepthFront {
    /// A row for each depth, from the least on.
    #[serde(rename = "front")]
    pub rows: Vec<FrontRow>,
    /// Where the plot was saved.
    pub plot: Option<String>,
}

/// The best program that was found within one depth.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FrontRow {
    /// The limit, which in place is on the layers.
    pub max_depth: usize,
    /// The program's own depth, which is less where the limit gained nothing.
    pub depth: usize,
    /// Its layers, if it is in place.
    pub layers: Option<usize>,
    /// Its additions.
    pub additions: usize,
    /// Its scalings.
    pub scalings: usize,
    /// Whether it is proved that no program of any depth has fewer additions.
    pub optimal: bool,
    /// Where its certificate was saved. Depths that gain nothing share a file.
    pub output: Option<String>,
    /// The program itself.
    #[serde(skip)]
    pub program: Verified,
}

impl DepthFront {
    /// The first row, and each in which the counts change.
    pub(crate) fn gains(&self) -> impl Iterator<Item = &FrontRow> {
        let is_same = |one: &FrontRow, next: &FrontRow| {
            one.additions == next.additions && one.scalings == next.scalings
        };
        self.rows.chunk_by(is_same).map(|rows| &rows[0])
    }
}

impl fmt::Display for DepthFront {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_in_place = self.rows.iter().any(|row| row.layers.is_some());
        let limit = if is_in_place {
            "within layers"
        } else {
            "within depth"
        };
        write!(formatter, "  {limit}  additions  scalings")?;
        for row in self.gains() {
            write!(
                formatter,
                "\n  {:>width$}  {:>9}  {:>8}",
                row.max_depth,
                row.additions,
                row.scalings,
                width = limit.len()
            )?;
            if let Some(output) = &row.output {
                write!(formatter, "  {}", printable(output))?;
            }
        }
        if let Some(plot) = &self.plot {
            write!(formatter, "\n\n  {:<20} {}", "plot", printable(plot))?;
        }
        Ok(())
    }
}
