//! What programs cost. Each type orders its values by its fields in turn, and less is better.

use std::iter::Sum;

use fewadds_certificates::{Circuit, LegProgram};

/// The cost of a circuit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Score {
    /// The additions, or the operations where those are minimised.
    pub count: usize,
    pub scalings: usize,
}

impl Score {
    /// The additions and scalings of `circuit`.
    pub fn of(circuit: &Circuit) -> Self {
        let additions = circuit.additions();
        Self {
            count: additions,
            scalings: circuit.gates.len() - additions,
        }
    }

    /// So many additions, and no scaling.
    pub fn of_additions(count: usize) -> Self {
        Self { count, scalings: 0 }
    }
}

impl Sum for Score {
    fn sum<Scores: Iterator<Item = Self>>(scores: Scores) -> Self {
        let mut total = Self::default();
        for score in scores {
            total.count += score.count;
            total.scalings += score.scalings;
        }
        total
    }
}

/// The cost of a leg or of a whole program: the core decides, and then the basis change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ProgramScore {
    pub core: Score,
    pub basis: Score,
}

impl ProgramScore {
    pub fn of(program: &LegProgram) -> Self {
        Self {
            core: Score::of(&program.core),
            basis: program.basis.as_ref().map(Score::of).unwrap_or_default(),
        }
    }
}
