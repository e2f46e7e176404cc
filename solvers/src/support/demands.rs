//! What a program is judged by, besides being right.

use fewadds_certificates::{Counts, Verified};

use super::growth::Growth;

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
    /// The most additions on a path through any leg, as it runs.
    pub max_depth: Option<usize>,
    /// The largest [`Growth::total`]. Only a search can change that.
    pub max_growth: Option<f64>,
}

impl Demands {
    /// Whether `program` is within the limits.
    pub fn are_met_by(&self, program: &Verified) -> bool {
        self.max_depth.is_none_or(|limit| program.depth() <= limit)
            && self
                .max_growth
                .is_none_or(|limit| Growth::of(program).is_some_and(|growth| growth.total <= limit))
    }
}
