//! One thread of a search: a chain of episodes, and the choice of where and how each starts.
//!
//! Walks mix far better over F2, where no sign can block a move. So a search over Z alternates:
//! an episode mod 2, a lift of its outcome, and a signed episode from there. Before an episode
//! mod 2 a bare walk may carry the scheme away, to where no annealing would go.

use fewadds_certificates::{Matrix, Ring};

use super::Scheme;
use super::descent::FLIPS_PER_STEP;
use super::episode::{Annealing, Episode, Schedule};
use super::flip_graph::FlipGraph;
use super::sandwich::cheapen_basis_changes;
use crate::arithmetic::{Integers, ModTwo};
use crate::budget::Clock;
use crate::random::Random;

/// A scheme is collected after so many changes, so that neighbours in a collection differ.
const CHANGES_PER_SAMPLE: u64 = 4;
/// The moves between two looks at the clock.
const STRIDE: u64 = 64;
/// An episode has about so many moves times the square of the rank, up to a limit.
const EPISODE_MOVES: f64 = 15.0;
const LONGEST_EPISODE: f64 = 300_000.0;
/// Up to this rank, an episode can recover from heat and from a bare walk. Above it both are used ever less.
const SMALL_RANK: f64 = 50.0;
/// The temperature at which the chain accepts the outcome of an episode.
const CHAIN_TEMPERATURE: f64 = 3.0;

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

/// What a worker hands in after a round. Its schemes are over the ring and in the basis of the search.
#[derive(Default)]
pub(super) struct Findings {
    pub schemes: Vec<Scheme>,
    pub samples: Vec<(u64, Vec<Matrix>)>,
    pub moves: u64,
    /// No walk can be made from the starts.
    pub stuck: bool,
}

pub(super) struct Worker {
    random: Random,
    episode: Option<Box<dyn Episode>>,
    /// Where the chain stands, over the ring and in the basis of the search.
    current: Option<Scheme>,
    /// The outcome of an episode in another ring or basis, which the next episode settles.
    unsettled: Option<Scheme>,
    /// The additions mod 2 of the scheme that is being settled over Z, if it was lifted.
    promised: Option<usize>,
    /// From 0 to 1: how often of late a count mod 2 has survived its lift.
    trust: f64,
    next_start: usize,
    changes: u64,
    pub findings: Findings,
}

impl Worker {
    pub fn new(number: usize, random: Random) -> Self {
        Self {
            random,
            episode: None,
            current: None,
            unsettled: None,
            promised: None,
            trust: 1.0,
            next_start: number,
            changes: 0,
            findings: Findings::default(),
        }
    }

    /// Works for one `round`. What cannot be paused, such as a lift, may go on while `whole` lasts.
    pub fn run(&mut self, shared: &Shared, round: &Clock, whole: &Clock) {
        while self.findings.moves < round.steps && !round.expired() {
            let Some(mut episode) = self.episode.take().or_else(|| self.begin(shared, whole)) else {
                self.findings.stuck = true;
                return;
            };
            let is_sampled = episode.schedule().ring == shared.ring;
            for _ in 0..round.steps.saturating_sub(self.findings.moves).min(STRIDE) {
                self.findings.moves += 1;
                if episode.advance(&mut self.random)
                    && is_sampled
                    && self.findings.samples.len() < shared.samples_wanted
                {
                    self.changes += 1;
                    self.findings
                        .samples
                        .extend(self.changes.is_multiple_of(CHANGES_PER_SAMPLE).then(|| episode.sample()));
                }
            }
            if episode.is_over() {
                self.end(&mut *episode, shared, whole);
            } else {
                self.episode = Some(episode);
            }
        }
        if let Some(episode) = &mut self.episode {
            self.findings.schemes.extend(improvement(&mut **episode, shared));
        }
    }

    /// Episodes differ at random in length, heat and kind, so that no scheme needs settings of its own.
    fn begin(&mut self, shared: &Shared, clock: &Clock) -> Option<Box<dyn Episode>> {
        let (random, rank) = (&mut self.random, shared.rank as f64);
        let smallness = (SMALL_RANK / rank).min(1.0);
        let moves = (EPISODE_MOVES * rank * rank * (0.5 + 1.5 * random.fraction() * random.fraction()))
            .min(LONGEST_EPISODE) as u64;
        let temperatures = (0.55 + 1.6 * random.fraction() * smallness, 0.3 + 0.15 * smallness);
        let plain = Schedule {
            ring: shared.ring,
            free: shared.free,
            moves,
            temperatures,
            rank: shared.rank,
            splits: random.chance(0.2),
            ternary: shared.ternary,
        };
        let settling =
            |ring| Schedule { ring, moves: moves / 3, temperatures: (0.5, 0.3), splits: false, ..plain };
        if let Some(episode) =
            self.unsettled.take().and_then(|scheme| anneal(&scheme, settling(scheme.ring), random))
        {
            return Some(episode);
        }
        let given = &shared.starts[self.next_start % shared.starts.len()];
        let mut start = match (&self.current, &shared.best) {
            (Some(_), Some(best)) if random.chance(0.1) => best.clone(),
            (Some(current), _) if shared.starts.len() == 1 || !random.chance(0.1) => current.clone(),
            _ => {
                self.next_start += 1;
                given.clone()
            }
        };
        if shared.ring == Ring::F2 || (start.is_quick_to_lift() && random.chance(0.2 + 0.6 * self.trust)) {
            start = start.mod_two();
            if let Some(mut graph) = random
                .chance(0.55 * smallness * smallness)
                .then(|| FlipGraph::new(start.shape, &start.legs))
                .flatten()
            {
                let flips = moves * (16 << random.below(4));
                self.findings.moves += graph.walk(flips, 0, flips / 10, random) / FLIPS_PER_STEP;
                start = Scheme::greedy(start.shape, Ring::F2, graph.legs(), clock);
            }
        }
        // The free-basis cost ignores shears, so it is the smoother guide even for a fixed basis.
        let is_guided = random.chance(if start.ring == Ring::F2 { 0.7 } else { 0.2 } * smallness * smallness);
        anneal(&start, Schedule { ring: start.ring, free: shared.free || is_guided, ..plain }, random)
            .or_else(|| anneal(given, plain, random))
    }

    fn end(&mut self, episode: &mut dyn Episode, shared: &Shared, clock: &Clock) {
        self.findings.schemes.extend(improvement(episode, shared));
        let lower = episode
            .take_lower()
            .and_then(|lower| if shared.free { Some(lower) } else { lower.in_fixed_basis() });
        self.findings.schemes.extend(lower.and_then(|lower| lower.in_ring(shared.ring, clock)));
        let (mut outcome, moves, random) = (episode.outcome(), episode.schedule().moves, &mut self.random);
        let mut cheapened = |scheme: &Scheme, steps| {
            cheapen_basis_changes(scheme, shared.ternary, &Clock { steps, ..clock.clone() }, random)
        };
        if outcome.free && !shared.free {
            self.unsettled = cheapened(&outcome, moves / 8).and_then(Scheme::in_fixed_basis);
            return;
        }
        if shared.free && shared.best.as_ref().is_none_or(|best| outcome.additions() <= best.additions()) {
            outcome = cheapened(&outcome, moves).unwrap_or(outcome);
        }
        let additions = outcome.additions();
        if let Some(promised) = self.promised.take() {
            self.learn(additions <= promised + 1);
        }
        let allowed = self.current.as_ref().map_or(f64::INFINITY, |current| {
            current.additions() as f64 + self.random.allowance(CHAIN_TEMPERATURE)
        });
        if additions as f64 > allowed {
            return;
        }
        let is_settled = outcome.ring == shared.ring;
        let Some(outcome) = outcome.in_ring(shared.ring, clock) else { return self.learn(false) };
        self.findings.schemes.push(outcome.clone());
        if is_settled {
            self.current = Some(outcome);
        } else {
            (self.unsettled, self.promised) = (Some(outcome), Some(additions));
        }
    }

    fn learn(&mut self, count_survived_its_lift: bool) {
        self.trust += (f64::from(count_survived_its_lift) - self.trust) / 3.0;
    }
}

fn anneal(start: &Scheme, schedule: Schedule, random: &mut Random) -> Option<Box<dyn Episode>> {
    Some(match schedule.ring {
        Ring::F2 => Box::new(Annealing::<ModTwo>::new(start, schedule, random)?),
        _ => Box::new(Annealing::<Integers>::new(start, schedule, random)?),
    })
}

/// An episode's best scheme, if that counts for the search and may be its best.
fn improvement(episode: &mut dyn Episode, shared: &Shared) -> Option<Scheme> {
    let counts = (episode.schedule().ring, episode.schedule().free) == (shared.ring, shared.free);
    episode.take_improvement(shared.best.as_ref().map_or(usize::MAX, Scheme::additions)).filter(|_| counts)
}
