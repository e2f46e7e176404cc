//! One thread of a search: a chain of episodes, and the choice of where and how each starts.

use fewadds_certificates::{Matrix, Ring};

use super::Scheme;
use super::episode::{Episode, Schedule};
use super::sandwich::cheapen_basis_changes;
use crate::arithmetic::Arithmetic;
use crate::budget::Clock;
use crate::random::Random;

/// A scheme is collected after so many changes, so that neighbours in a collection differ.
const CHANGES_PER_SAMPLE: u64 = 16;

/// What all workers know. It changes only between rounds.
pub(super) struct Shared {
    pub ring: Ring,
    pub free: bool,
    pub ternary: bool,
    pub rank: usize,
    pub starts: Vec<Scheme>,
    pub best: Option<Scheme>,
    /// How many more schemes are wanted for a collection.
    pub samples_wanted: usize,
}

/// What a worker hands in after a round.
#[derive(Default)]
pub(super) struct Findings {
    pub schemes: Vec<Scheme>,
    pub samples: Vec<(u64, Vec<Matrix>)>,
    pub moves: u64,
    /// No walk can be made from the starts.
    pub stuck: bool,
}

pub(super) struct Worker<A> {
    random: Random,
    episode: Option<Episode<A>>,
    /// The outcome of the last episode that counted, and of the last in a free basis.
    current: Option<Scheme>,
    guide: Option<Scheme>,
    episodes: usize,
    changes: u64,
    pub findings: Findings,
}

impl<A: Arithmetic> Worker<A> {
    pub fn new(number: usize, random: Random) -> Self {
        Self {
            random,
            episode: None,
            current: None,
            guide: None,
            episodes: number,
            changes: 0,
            findings: Findings::default(),
        }
    }

    pub fn run(&mut self, shared: &Shared, clock: &Clock) {
        while self.findings.moves < clock.steps && !clock.expired() && !self.findings.stuck {
            let Some(mut episode) = self.episode.take().or_else(|| self.begin(shared)) else {
                self.findings.stuck = true;
                break;
            };
            for _ in 0..(clock.steps - self.findings.moves).min(64) {
                self.findings.moves += 1;
                if episode.advance(&mut self.random) && self.findings.samples.len() < shared.samples_wanted {
                    self.changes += 1;
                    let products = &episode.walk.products;
                    self.findings.samples.extend(
                        self.changes
                            .is_multiple_of(CHANGES_PER_SAMPLE)
                            .then(|| (products.identity(), products.legs())),
                    );
                }
            }
            self.episode = Some(episode);
            if self.episode.as_ref().is_some_and(Episode::is_over) {
                self.hand_in(shared);
                self.end(shared, clock);
            }
        }
        self.hand_in(shared);
    }

    fn hand_in(&mut self, shared: &Shared) {
        let Some(episode) = &mut self.episode else { return };
        if episode.schedule.free == shared.free {
            self.findings
                .schemes
                .extend(episode.take_improvement(shared.best.as_ref().map_or(usize::MAX, Scheme::additions)));
        }
        let lower = episode.take_lower();
        self.findings.schemes.extend(if shared.free {
            lower
        } else {
            lower.and_then(|lower| lower.in_fixed_basis(shared.ring))
        });
    }

    fn begin(&mut self, shared: &Shared) -> Option<Episode<A>> {
        let tune = crate::tune;
        let random = &mut self.random;
        let first = &shared.starts[self.episodes % shared.starts.len()];
        self.episodes += 1;
        let moves = (tune(40, 100.0)
            * (shared.rank * shared.rank) as f64
            * (1.0 + tune(41, 0.0) * self.episodes as f64))
            .min(tune(42, 2e6)) as u64;
        let mut schedule = Schedule {
            free: shared.free,
            moves,
            temperatures: (tune(43, 0.6), tune(44, 0.3)),
            rank: shared.rank,
            splits: random.chance(tune(45, 0.5)),
            ternary: shared.ternary,
        };
        let mut start = match (&self.current, &shared.best) {
            (Some(_), Some(best)) if random.chance(tune(46, 0.3)) => best.clone(),
            (Some(current), _) => current.clone(),
            _ => first.clone(),
        };
        if let Some(guide) = self.guide.take() {
            start = guide;
            schedule.splits = false;
        } else if !shared.free && random.chance(tune(47, 0.0)) {
            schedule = Schedule {
                free: true,
                splits: true,
                temperatures: (tune(48, 0.6), tune(49, 0.3)),
                ..schedule
            };
        }
        Episode::new(&start, shared.ring, schedule, random)
            .or_else(|| Episode::new(first, shared.ring, Schedule { free: shared.free, ..schedule }, random))
    }

    fn end(&mut self, shared: &Shared, clock: &Clock) {
        let Some(episode) = self.episode.take() else { return };
        let outcome = episode.outcome();
        if std::env::var("TRACE").is_ok() {
            eprint!(
                "{}{}{} ",
                if outcome.free { "f" } else { "" },
                outcome.additions(),
                if episode.schedule.splits { "s" } else { "" }
            );
        }
        let clock = Clock { steps: episode.schedule.moves / 8, ..clock.clone() };
        let cheapened = |random: &mut Random| {
            cheapen_basis_changes::<A>(&outcome, shared.ring, shared.ternary, &clock, random)
        };
        if outcome.free && !shared.free {
            self.guide = cheapened(&mut self.random).and_then(|scheme| scheme.in_fixed_basis(shared.ring));
            return;
        }
        if shared.free && shared.best.as_ref().is_none_or(|best| outcome.additions() <= best.additions()) {
            self.findings.schemes.extend(cheapened(&mut self.random));
        }
        self.current = Some(outcome);
    }
}
