//! What a program is judged by, besides being right.

use fewadds_certificates::Counts;

/// What is minimised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cost {
    /// Additions, and among equals the scalings.
    #[default]
    Additions,
    /// Additions and scalings together, and among equals the scalings.
    Operations,
}

impl Cost {
    /// The count that is minimised.
    pub fn of(self, counts: Counts) -> usize {
        self.order((counts.additions, counts.scalings)).0
    }

    /// So many additions and scalings, in the order in which they decide.
    pub(crate) fn order(self, (additions, scalings): (usize, usize)) -> (usize, usize) {
        (additions + if self == Self::Operations { scalings } else { 0 }, scalings)
    }
}

impl std::fmt::Display for Cost {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(if *self == Self::Operations { "operations" } else { "additions" })
    }
}

/// What a job is asked for, besides its own options.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Demands {
    /// What is minimised, and what a target counts.
    pub cost: Cost,
}
