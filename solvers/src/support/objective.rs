//! The one order of programs, for the solvers, the atlas, the backups and the sweeps.

use std::iter::Sum;

use fewadds_certificates::{Circuit, Counts, LegProgram, Matrix, Verified, Wires};

use super::depth::{depth_of, least_depth};
use super::digits::digits_in;

/// One more bit on the inputs is one more on each adder, so this hardly changes an order.
pub(crate) const TYPICAL_INPUT_BITS: u32 = 8;

/// In place, a layer past the limit weighs more than all the steps of a program.
const STEPS_PER_LAYER_TOO_MANY: usize = 1 << 24;

/// What is minimised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cost {
    /// Additions, and among equals the scalings.
    #[default]
    Additions,
    /// Additions and scalings together, and among equals the scalings.
    Operations,
    /// Additions, where the only scalings are powers of 2, and among equals the bits of the adders.
    Adders,
    /// Products and additions together, at any rank, and among equals the scalings.
    Gates,
}

impl Cost {
    /// The count that is minimised.
    pub fn of(self, counts: Counts) -> usize {
        let score = Score {
            count: counts.additions + self.of_products(counts.rank),
            scalings: counts.scalings,
        };
        self.weigh(score).count
    }

    /// What so many products add to the count.
    pub(crate) fn of_products(self, rank: usize) -> usize {
        if self == Self::Gates { rank } else { 0 }
    }

    /// The same order of programs, for a job that keeps their products.
    pub(crate) fn for_fixed_products(self) -> Self {
        if self == Self::Gates {
            Self::Additions
        } else {
            self
        }
    }

    /// The least depth of any circuit for `matrix` that this cost allows. A value of depth d is a sum
    /// of at most 2ᵈ multiples of inputs, and with adders alone each is a signed power of 2.
    pub(crate) fn least_depth(self, matrix: &Matrix) -> usize {
        if self != Self::Adders {
            return least_depth(matrix);
        }
        let most_digits = matrix.rows.iter().map(digits_in).max().unwrap_or(0);
        most_digits.next_power_of_two().ilog2() as usize
    }

    /// A score that counts additions, as one that counts what is minimised.
    fn weigh(self, mut score: Score) -> Score {
        if self == Self::Operations {
            score.count += score.scalings;
        }
        score
    }
}

impl std::fmt::Display for Cost {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Additions => "additions",
            Self::Operations => "operations",
            Self::Adders => "adders",
            Self::Gates => "gates",
        })
    }
}

/// Orders programs that compute the same: those within its limit first, and then by its cost.
///
/// ```
/// use fewadds_solvers::{Cost, Objective};
/// let [few_additions, few_operations] = [Cost::Additions, Cost::Operations].map(Objective::of);
/// assert!(few_additions.of_counts(8, 4, 0) < few_additions.of_counts(9, 0, 0));
/// assert!(few_operations.of_counts(8, 4, 0) > few_operations.of_counts(9, 0, 0));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Objective {
    /// What is minimised.
    pub cost: Cost,
    /// The most additions on a path through any leg, as it runs. In place, the most layers.
    pub max_depth: Option<usize>,
    /// Whether a program must run in place. Among equals, fewer layers are then the better.
    pub in_place: bool,
}

/// The place of a program under an [`Objective`]. Less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Standing {
    pub(crate) is_out_of_bounds: bool,
    pub(crate) core: Score,
    pub(crate) basis: Score,
}

impl Objective {
    /// The least `cost`, at any depth.
    pub fn of(cost: Cost) -> Self {
        Self {
            cost,
            ..Self::default()
        }
    }

    /// What a limit on depth is about: the layers of a program in place, or else its depth.
    pub fn depth_of(&self, program: &Verified) -> usize {
        match program.wires() {
            Some(wires) if self.in_place => wires.layers,
            _ => program.depth(),
        }
    }

    pub(crate) fn in_place_score(&self, steps: usize, layers: usize) -> Score {
        let too_many = layers.saturating_sub(self.max_depth.unwrap_or(layers));
        Score {
            count: steps + too_many * STEPS_PER_LAYER_TOO_MANY,
            scalings: layers,
        }
    }

    /// The place of a program with these `wires`, or of one that is not in place.
    fn of_wires(&self, wires: Option<&Wires>) -> Standing {
        let core = match wires {
            Some(wires) => self.in_place_score(wires.targets.len(), wires.layers),
            None => Score::of_additions(usize::MAX),
        };
        Standing {
            is_out_of_bounds: core.count >= STEPS_PER_LAYER_TOO_MANY,
            core,
            basis: Score::default(),
        }
    }

    /// The place of `program`.
    pub fn of_program(&self, program: &Verified) -> Standing {
        if self.in_place {
            return self.of_wires(program.wires());
        }
        let counts = program.counts();
        let is_for_adders = self.cost == Cost::Adders;
        if is_for_adders && let Some(circuit) = program.shifts_and_adders() {
            return self.of_circuit(&circuit);
        }
        let is_too_deep = self.max_depth.is_some_and(|limit| program.depth() > limit);
        let count = counts.additions + self.cost.of_products(counts.rank);
        Standing {
            is_out_of_bounds: is_too_deep || is_for_adders,
            ..self.of_counts(count, counts.scalings, counts.basis_additions)
        }
    }

    /// The place of a program with these counts, if it is within the limit.
    pub fn of_counts(&self, additions: usize, scalings: usize, basis_additions: usize) -> Standing {
        let core = Score {
            count: additions,
            scalings,
        };
        self.of_scores(core, Score::of_additions(basis_additions))
    }

    pub(crate) fn of_scores(&self, core: Score, basis: Score) -> Standing {
        Standing {
            is_out_of_bounds: false,
            core: self.cost.weigh(core),
            basis: self.cost.weigh(basis),
        }
    }

    pub(crate) fn of_circuit(&self, circuit: &Circuit) -> Standing {
        if self.in_place {
            return self.of_wires(circuit.wires().ok().as_ref());
        }
        let mut score = Score::of(circuit);
        if self.cost == Cost::Adders {
            score.scalings = circuit.adder_bits(TYPICAL_INPUT_BITS).unwrap_or(0) as usize;
        }
        Standing {
            is_out_of_bounds: !self.admits(circuit),
            ..self.of_scores(score, Score::default())
        }
    }

    pub(crate) fn of_leg(&self, program: &LegProgram) -> Standing {
        let basis = program.basis.as_ref().map(Score::of).unwrap_or_default();
        Standing {
            basis: self.cost.weigh(basis),
            ..self.of_circuit(&program.core)
        }
    }

    /// Whether `circuit` is within the limit, and has no scaling that the cost rules out.
    pub(crate) fn admits(&self, circuit: &Circuit) -> bool {
        if self.in_place {
            return !self.of_circuit(circuit).is_out_of_bounds;
        }
        let is_of_kind = self.cost != Cost::Adders || circuit.first_multiplier().is_none();
        is_of_kind
            && self
                .max_depth
                .is_none_or(|limit| depth_of(circuit) <= limit)
    }
}

/// The length of a circuit, as a walk keeps count of it. The first field decides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Score {
    /// The additions, or the operations where those are minimised.
    pub count: usize,
    /// Where shifts are free, the bits of the adders stand here, and in place the layers.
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
