//! One cycle of annealing on a list of steps.
//!
//! The energy is the number of steps. Where it aims at some number of layers, each step also pays a
//! rising price for each layer by which the longest path through it is too long.

use super::slide::{Slides, renamed};
use super::steps::{Schedule, Step, Steps};
use crate::support::random::Random;
use crate::support::tuning::in_place::{Heat, LAYERS_INTERVAL};

/// The place of a program in the search. Less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Merit {
    layers_past_limit: u32,
    /// Its steps, and past the limit also their lateness.
    length: u64,
    layers: u32,
}

#[derive(Clone)]
pub(super) struct Candidate {
    pub steps: Steps,
    pub merit: Merit,
}

impl Candidate {
    pub fn layers(&self) -> u32 {
        self.merit.layers
    }
}

#[derive(Clone, Copy, Default)]
struct Timing {
    layers: u32,
    /// The sum of how far the longest path through each step is past the aim.
    lateness: u64,
}

/// The layers that a cycle is after.
#[derive(Clone, Copy)]
pub(super) struct Layers {
    /// A program with more is no result.
    pub limit: Option<u32>,
    /// A program with more pays for them.
    pub aim: Option<u32>,
}

impl Layers {
    /// `earliest` is room to work in.
    #[inline]
    fn timing(self, steps: &[Step], earliest: &mut Vec<u32>) -> Timing {
        let mut schedule = Schedule::default();
        earliest.clear();
        earliest.extend(steps.iter().map(|&step| schedule.add(step)));
        let mut timing = Timing {
            layers: earliest.iter().copied().max().unwrap_or(0),
            lateness: 0,
        };
        if let Some(aim) = self.aim.filter(|&aim| timing.layers > aim) {
            let mut from_end = Schedule::default();
            for (&step, &layer) in steps.iter().zip(earliest.iter()).rev() {
                let longest_path = layer + from_end.add(step) - 1;
                timing.lateness += u64::from(longest_path.saturating_sub(aim));
            }
        }
        timing
    }

    fn merit(self, steps: usize, timing: Timing) -> Merit {
        let past_limit = self.limit.map(|limit| timing.layers.saturating_sub(limit));
        let layers_past_limit = past_limit.unwrap_or(0);
        let lateness = if layers_past_limit > 0 {
            timing.lateness
        } else {
            0
        };
        Merit {
            layers_past_limit,
            length: steps as u64 + lateness,
            layers: timing.layers,
        }
    }

    pub fn judge(self, steps: Steps) -> Candidate {
        let timing = self.timing(&steps.list, &mut Vec::new());
        Candidate {
            merit: self.merit(steps.list.len(), timing),
            steps,
        }
    }
}

pub(super) struct Cooling<const WORDS: usize> {
    present: Steps,
    timing: Timing,
    pub best: Candidate,
    layers: Layers,
    heat: &'static Heat,
    first_temperature: f64,
    moves: u64,
    moves_made: u64,
    slides: Slides,
    proposed: Vec<Step>,
    earliest: Vec<u32>,
}

/// The value after this `share` of the way from `first` to `last`, at a constant rate.
fn between(first: f64, last: f64, share: f64) -> f64 {
    first * (last / first).powf(share)
}

impl<const WORDS: usize> Cooling<WORDS> {
    pub fn new(
        start: Steps,
        layers: Layers,
        heat: &'static Heat,
        moves: u64,
        random: &mut Random,
    ) -> Self {
        let [coolest, hottest] = heat.first_temperatures;
        Self {
            timing: layers.timing(&start.list, &mut Vec::new()),
            best: layers.judge(start.clone()),
            present: start,
            layers,
            heat,
            first_temperature: coolest + (hottest - coolest) * random.fraction(),
            moves,
            moves_made: 0,
            slides: Slides::default(),
            proposed: Vec::new(),
            earliest: Vec::new(),
        }
    }

    pub fn is_over(&self) -> bool {
        self.moves_made >= self.moves || self.present.list.is_empty()
    }

    /// Proposes so many `moves`, at one temperature.
    pub fn advance(&mut self, moves: u64, random: &mut Random) {
        let share = self.moves_made as f64 / self.moves as f64;
        let last_temperature = self.heat.last_temperature.min(self.first_temperature);
        let temperature = between(self.first_temperature, last_temperature, share);
        let chance_to_grow = (-1.0 / temperature).exp();
        let [first_price, last_price] = self.heat.prices;
        let price = between(first_price, last_price, share);
        for _ in 0..moves {
            if self.present.list.is_empty() {
                break;
            }
            self.moves_made += 1;
            // With no price only a whole step counts, and a logarithm is slow.
            let allowance = match self.layers.aim {
                Some(_) => random.allowance(temperature),
                None => f64::from(random.chance(chance_to_grow)),
            };
            self.try_move(allowance, price, random);
        }
    }

    #[inline]
    fn try_move(&mut self, allowance: f64, price: f64, random: &mut Random) {
        let steps = &self.present.list;
        let Some(slide) = (self.slides).propose::<WORDS>(steps, allowance as i32, random) else {
            return;
        };
        let exchanged = (self.slides).carry_out(&slide, steps, &mut self.proposed, random);
        if self.layers.aim.is_some() {
            let timing = self.layers.timing(&self.proposed, &mut self.earliest);
            let later = timing.lateness as f64 - self.timing.lateness as f64;
            if f64::from(slide.growth) + price * later > allowance {
                return;
            }
            self.timing = timing;
        }
        std::mem::swap(&mut self.present.list, &mut self.proposed);
        if let Some(pair) = exchanged {
            for wire in &mut self.present.outputs {
                *wire = renamed(*wire, pair);
            }
        }

        let length = self.present.list.len();
        if self.layers.aim.is_none() {
            let least = self.best.steps.list.len();
            let is_due = self.moves_made.is_multiple_of(LAYERS_INTERVAL);
            if length > least || (length == least && !is_due) {
                return;
            }
            self.timing = self.layers.timing(&self.present.list, &mut self.earliest);
        }
        let merit = self.layers.merit(length, self.timing);
        if merit < self.best.merit {
            self.best.merit = merit;
            self.best.steps.clone_from(&self.present);
        }
    }
}
