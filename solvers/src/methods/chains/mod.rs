//! Proofs by elimination, mod 2 and in either basis. `docs/proofs.md` has the argument.
//!
//! A beam search finds a long *chain*, whose steps each take away a whole set. From its last images,
//! a search that may also branch on the members of a set, or end in an exhaustion, gets further. Both are
//! repeated with twice the effort.

mod branching;
mod image;

use std::cmp::Reverse;

use branching::{Branching, Effort, Step};
use fewadds_certificates::bound::Elimination;
use fewadds_certificates::{Basis, Matrix};
use image::{Image, classes, echelon, fingerprint};
use rustc_hash::FxHashSet;

use super::exact::rows_mod;
use crate::support::clock::Clock;
use crate::support::random::Random;
use crate::support::tuning::chains::{
    DEEPEST_BRANCHING, EXPORT_WORK, FIRST_WIDTH, IMAGES_PER_WIDTH, MOST_PROOF_WORK, MOST_VALUES,
    MOST_WIDTH, SETS, STARTS, WIDEST_BRANCHING, WORK_OF_SETS,
};

/// An image, and the sets that lead to it.
#[derive(Clone)]
struct Reached {
    image: Image,
    sets: Vec<Vec<u64>>,
}

/// The search on one leg.
#[derive(Clone)]
pub(crate) struct Eliminator {
    start: Image,
    /// Whether a path may end in an exhaustion, which holds in a fixed basis only.
    may_exhaust: bool,
    width: usize,
    /// The helpers that `steps` prove.
    helpers: usize,
    steps: Vec<Step>,
}

impl Eliminator {
    /// For one leg. None if it is too large.
    pub fn new(matrix: &Matrix, basis: Basis) -> Option<Self> {
        let mut masks: Vec<u64> = rows_mod(matrix)?;
        if basis == Basis::Fixed {
            masks.extend((0..matrix.columns).map(|column| 1 << column));
        }
        let values = classes(&masks, &[]);
        let dimension = echelon(&values).len();
        (values.len() <= MOST_VALUES).then(|| Self {
            start: Image::new(values, dimension),
            may_exhaust: basis == Basis::Fixed,
            width: FIRST_WIDTH,
            helpers: 0,
            steps: Vec::new(),
        })
    }

    /// The search proves no more helpers.
    pub fn limit(&self) -> usize {
        if self.may_exhaust {
            return self.start.deficiency;
        }
        self.start.deficiency.min(self.start.dimension)
    }

    pub fn helpers(&self) -> usize {
        self.helpers
    }

    pub fn proof(&self) -> Elimination {
        Elimination::new(self.steps.iter().map(Vec::as_slice))
    }

    /// Whether another round may get nearer to so many helpers.
    pub fn may_reach(&self, enough: usize) -> bool {
        self.helpers < enough.min(self.limit()) && self.width <= MOST_WIDTH
    }

    /// Takes one round, which ends at `enough` helpers. The clock's steps are units of work.
    pub fn improve(&mut self, enough: usize, clock: &Clock, random: &mut Random) {
        let levels = self.beam(enough, clock, random);
        let mut branching = Branching::new(self.may_exhaust);
        while self.helpers < enough && self.prove_one_more(&levels, &mut branching, clock, random) {
        }
        self.width *= 2;
    }

    fn run(mut self, enough: usize, work: u64) -> (usize, Elimination) {
        let clock = Clock::of_steps(work);
        let mut random = Random::new(0, 0);
        while self.may_reach(enough) && !clock.is_over() {
            self.improve(enough, &clock, &mut random);
        }
        (self.helpers, self.proof())
    }

    fn take(&mut self, helpers: usize, sets: &[Vec<u64>], rest: Vec<Step>) {
        self.helpers = helpers;
        self.steps = sets
            .iter()
            .map(|set| vec![set.clone()])
            .chain(rest)
            .collect();
    }

    /// Takes the longest chain that it finds, and returns the best few images after each step.
    fn beam(&mut self, enough: usize, clock: &Clock, random: &mut Random) -> Vec<Vec<Reached>> {
        let mut level = vec![Reached {
            image: self.start.clone(),
            sets: Vec::new(),
        }];
        let mut levels = Vec::new();
        while !level.is_empty() {
            let mut seen = FxHashSet::default();
            let mut next: Vec<(usize, u64, &Reached, Vec<u64>)> = Vec::new();
            for from in level
                .iter()
                .take_while(|_| !clock.is_over() && levels.len() < enough)
            {
                let sets = from.image.sets(SETS, random);
                clock.spend(from.image.work() * (WORK_OF_SETS + sets.len() as u64));
                for set in sets {
                    let rows = echelon(&set);
                    let values = classes(&from.image.values, &rows);
                    if seen.insert(fingerprint(&values)) {
                        let image = Image::new(values, from.image.dimension - rows.len());
                        let promise = (image.deficiency + 2 * image.dimension)
                            * usize::from(image.deficiency > 0);
                        next.push((promise, random.word(), from, set));
                    }
                }
            }
            next.sort_unstable_by_key(|next| Reverse((next.0, next.1)));
            next.truncate(self.width);
            let next: Vec<Reached> = next
                .into_iter()
                .map(|(.., from, set)| from.after(set))
                .collect();
            if let Some(first) = next.first().filter(|first| first.sets.len() > self.helpers) {
                self.take(first.sets.len(), &first.sets, Vec::new());
            }
            level.truncate(STARTS);
            levels.push(std::mem::replace(&mut level, next));
            level.retain(|reached| reached.image.deficiency > 0);
        }
        levels
    }

    /// Tries each of `levels` for one more helper, those with the least left to prove first.
    fn prove_one_more(
        &mut self,
        levels: &[Vec<Reached>],
        branching: &mut Branching,
        clock: &Clock,
        random: &mut Random,
    ) -> bool {
        let wanted = self.helpers + 1;
        for breadth in (0..)
            .map(|doublings| 1 << doublings)
            .take_while(|&breadth| breadth <= self.width.min(WIDEST_BRANCHING))
        {
            for (depth, level) in levels.iter().enumerate().take(wanted).rev() {
                if wanted - depth > DEEPEST_BRANCHING {
                    break;
                }
                let work = self.start.work() * IMAGES_PER_WIDTH * self.width as u64;
                let effort = Effort {
                    breadth,
                    exhaustion: work.min(MOST_PROOF_WORK),
                };
                let share = clock.capped(2 * work);
                for from in level.iter().take(breadth) {
                    let rest = branching.prove(&from.image, wanted - depth, effort, &share, random);
                    if let Some(rest) = rest {
                        self.take(wanted, &from.sets, rest.steps());
                        return true;
                    }
                }
            }
        }
        false
    }
}

impl Reached {
    fn after(&self, set: Vec<u64>) -> Self {
        Self {
            image: self.image.modulo(&set),
            sets: self.sets.iter().cloned().chain([set]).collect(),
        }
    }
}

/// The most helpers, up to `enough`, that a brief search proves for a leg with no exhaustion, and the
/// proof. That is linear algebra alone, which another checker can follow at any size.
pub fn plain_elimination(
    matrix: &Matrix,
    basis: Basis,
    enough: usize,
) -> Option<(usize, Elimination)> {
    let mut eliminator = Eliminator::new(matrix, basis)?;
    eliminator.may_exhaust = false;
    Some(eliminator.run(enough, EXPORT_WORK))
}

/// The most helpers that so much `work` proves for a leg, and the proof.
pub fn eliminate(matrix: &Matrix, basis: Basis, work: u64) -> Option<(usize, Elimination)> {
    Some(Eliminator::new(matrix, basis)?.run(usize::MAX, work))
}
