//! A random greedy start: the addition of rows or columns that most lowers the weights of all rows
//! and columns, of the matrix and of its inverse, until a permutation is left.
//!
//! That treats a matrix, its inverse and their transposes alike, so none needs a search of its own.

use super::remainder::{COLUMNS, ROWS, Remainder};
use super::steps::{Step, Steps, WireSet};
use crate::methods::butterflies::Butterfly;
use crate::support::random::Random;
use crate::support::tuning::in_place::{
    EARLINESS, EARLINESS_WITHIN_LAYERS, MOST_BUTTERFLIES, MOST_IDLE_ADDITIONS, NOISE,
};

/// A smaller change in the weights is one of rounding.
const LEAST_GAIN: f32 = 1e-3;

/// What a line of some weight costs. Each is the best on some matrices.
const MEASURES: [fn(f32) -> f32; 4] = [
    |weight| weight,
    f32::sqrt,
    f32::ln,
    |weight| weight * weight,
];

pub(super) struct Descent<const WORDS: usize> {
    remainder: Remainder<WORDS>,
    /// The cost of each weight.
    costs: Vec<f32>,
    /// A gain counts e to this power less, for each layer that it comes later.
    earliness: f32,
    /// The additions that gained nothing.
    idle: usize,
}

pub(super) enum Descended {
    NotYet,
    Stuck,
    To(Steps),
}

impl<const WORDS: usize> Descent<WORDS> {
    /// Begins with a few of the `butterflies`, or with none.
    pub fn new(
        mut remainder: Remainder<WORDS>,
        butterflies: &[Butterfly],
        has_limit: bool,
        random: &mut Random,
    ) -> Self {
        let mut unused: Vec<&Butterfly> = butterflies.iter().collect();
        for _ in 0..random.below(1 + MOST_BUTTERFLIES.min(unused.len())) {
            remainder.add_butterfly(unused.swap_remove(random.below(unused.len())));
        }
        let measure = random.pick(&MEASURES);
        let weights = 0..remainder.size() + 2;
        let earliness = if has_limit {
            EARLINESS_WITHIN_LAYERS
        } else {
            EARLINESS
        };
        Self {
            costs: weights
                .map(|weight| measure(weight.max(1) as f32))
                .collect(),
            remainder,
            earliness: random.pick(&earliness),
            idle: 0,
        }
    }

    /// Makes one addition.
    pub fn advance(&mut self, random: &mut Random) -> Descended {
        if let Some(steps) = self.remainder.steps() {
            return Descended::To(steps);
        }
        let size = self.remainder.size();
        if self.idle > MOST_IDLE_ADDITIONS || self.remainder.additions() > size * size {
            return Descended::Stuck;
        }
        let mut least = (true, f32::INFINITY);
        let mut chosen = None;
        for side in [ROWS, COLUMNS] {
            let own = &self.remainder.sides[side];
            let across = &self.remainder.sides[1 - side];
            let changes = self.changes(&own.lines, &across.lines);
            let dual_changes = self.changes(&own.dual_lines, &across.dual_lines);
            for target in 0..size {
                for control in 0..size {
                    let addition = Step {
                        target: target as u8,
                        control: control as u8,
                    };
                    if target == control || own.additions.last() == Some(&addition) {
                        continue;
                    }
                    let change =
                        changes[target * size + control] + dual_changes[control * size + target];
                    let noise = NOISE * random.fraction() as f32;
                    let is_idle = change > -LEAST_GAIN;
                    let loss = if is_idle {
                        change + noise
                    } else {
                        let layer = own.schedule.layer_for(addition) as f32;
                        self.earliness * layer - (-change * (1.0 + noise)).ln()
                    };
                    if (is_idle, loss) < least {
                        least = (is_idle, loss);
                        chosen = Some((side, addition));
                    }
                }
            }
        }
        let Some((side, addition)) = chosen else {
            return Descended::Stuck;
        };
        let (is_idle, _) = least;
        self.idle += usize::from(is_idle);
        self.remainder.add(side, addition);
        Descended::NotYet
    }

    /// For each target and then each control, how that addition of `lines` changes the cost of them
    /// and of the lines `across`.
    fn changes(&self, lines: &[WireSet<WORDS>], across: &[WireSet<WORDS>]) -> Vec<f32> {
        let costs = &self.costs;
        let mut if_set = Vec::new();
        let mut if_cleared_instead = Vec::new();
        for weight in across.iter().map(WireSet::count) {
            if_set.push(costs[weight + 1] - costs[weight]);
            if_cleared_instead.push(costs[weight - 1] - costs[weight + 1]);
        }
        let total = |of_wire: &[f32], line: WireSet<WORDS>| -> f32 {
            line.wires().map(|wire| of_wire[wire as usize]).sum()
        };
        let if_all_set: Vec<f32> = lines.iter().map(|&line| total(&if_set, line)).collect();
        let own_costs: Vec<f32> = lines.iter().map(|line| costs[line.count()]).collect();

        let size = lines.len();
        let mut changes = vec![0.0; size * size];
        for one in 0..size {
            for other in 0..one {
                let of_sum = costs[(lines[one] ^ lines[other]).count()];
                let either_way = of_sum + total(&if_cleared_instead, lines[one] & lines[other]);
                changes[one * size + other] = either_way - own_costs[one] + if_all_set[other];
                changes[other * size + one] = either_way - own_costs[other] + if_all_set[one];
            }
        }
        changes
    }
}
