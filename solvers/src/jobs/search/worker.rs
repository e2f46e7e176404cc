//! One thread of a search: a chain of kicks and episodes, and the choice of what comes next.
//!
//! Walks mix far better over F2, where no sign can block a move. So a search over Z alternates:
//! an episode mod 2, a lift of its outcome, and a signed episode from there. Before an episode
//! mod 2 a kick may carry the scheme away.

use fewadds_certificates::{Basis, Matrix, Ring};

use super::episode::{Episode, episode};
use super::gauge::with_fewest_scalings;
use super::kick::{Kick, Rebuilds};
use super::regime::Regime;
use super::sandwich::cheapen_basis_changes;
use super::scheme::Scheme;
use super::shared::{Shared, Traced};
use crate::methods::invariant::invariant;
use crate::support::clock::Clock;
use crate::support::random::Random;
use crate::support::tuning::worker::{
    CHAIN_TEMPERATURE, CHANGES_PER_SAMPLE, DETOUR_EPISODES, DETOUR_MARGIN, EARLY_LIFT_CHANCE,
    KICK_CHANCE, MOD_TWO_CHANCE, MOD_TWO_EXTRA_AT_FULL_TRUST, MOVES_PER_SHEAR, PLAIN_LENGTH,
    REJOIN_CHANCE, RESTART_CHANCE, STRIDE, TRUST_MEMORY,
};

/// What a worker hands in after a round. Its schemes are over the ring and in the basis of the
/// search.
#[derive(Default)]
pub(super) struct Findings {
    pub schemes: Vec<Traced>,
    pub samples: Vec<(u64, Vec<Matrix>)>,
    pub moves: u64,
    /// No walk can be made from the starts.
    pub stuck: bool,
}

/// Work that can be paused at the end of a round, so that no worker keeps the others waiting.
enum Stage {
    Kick(Box<Kick>),
    Episode(Box<dyn Episode>),
}

pub(super) struct Worker {
    random: Random,
    stage: Option<Stage>,
    /// Where the chain stands, over the ring and in the basis of the search.
    current: Option<Traced>,
    /// The input that the present stage descends from.
    origin: usize,
    /// The outcome of an episode in another ring or basis, which the next episode settles.
    unsettled: Option<Scheme>,
    /// The additions mod 2 of the scheme that is being settled over Z, if it was lifted.
    promised: Option<usize>,
    /// From 0 to 1: how often of late a count mod 2 has survived its lift.
    trust: f64,
    /// The signed episodes that are still due from an integer lift.
    detour: usize,
    rebuilds: Rebuilds,
    next_start: usize,
    /// The moves of the rounds so far, and those that changed the products.
    spent: u64,
    changes: u64,
    pub findings: Findings,
}

impl Worker {
    pub fn new(number: usize, random: Random) -> Self {
        Self {
            random,
            stage: None,
            current: None,
            origin: 0,
            unsettled: None,
            promised: None,
            trust: 1.0,
            detour: 0,
            rebuilds: Rebuilds::default(),
            next_start: number,
            spent: 0,
            changes: 0,
            findings: Findings::default(),
        }
    }

    /// Works for one `round`. What cannot be paused, such as a lift, may go on while `whole` lasts.
    pub fn run(&mut self, shared: &Shared, round: &Clock, whole: &Clock) {
        while self.findings.moves < round.steps_left() && !round.expired() {
            let moves = (round.steps_left() - self.findings.moves).min(STRIDE);
            self.stage = match self.stage.take().or_else(|| self.begin(shared)) {
                Some(Stage::Kick(kick)) => self.advance_kick(kick, moves, shared, whole),
                Some(Stage::Episode(episode)) => {
                    self.advance_episode(episode, moves, shared, whole)
                }
                None => {
                    self.findings.stuck = true;
                    return;
                }
            };
        }
        self.spent += self.findings.moves;
        if let Some(Stage::Episode(episode)) = &mut self.stage {
            let found = improvement(&mut **episode, shared);
            self.hand_in(found);
        }
    }

    /// `scheme`, as an outcome of the present stage.
    fn traced(&self, scheme: Scheme) -> Traced {
        let origin = self.origin;
        Traced { scheme, origin }
    }

    fn hand_in(&mut self, found: Option<Scheme>) {
        if let Some(scheme) = found {
            self.findings.schemes.push(self.traced(scheme));
        }
    }

    /// The next link of the chain. `None` if not even a start can be annealed.
    fn begin(&mut self, shared: &Shared) -> Option<Stage> {
        let random = &mut self.random;
        let settle = |scheme: &Scheme, random: &mut Random| {
            episode(
                scheme,
                Regime::settling(scheme.ring, shared, random),
                random,
            )
            .map(Stage::Episode)
        };
        if let Some(stage) = self
            .unsettled
            .take()
            .and_then(|scheme| settle(&scheme, random))
        {
            return Some(stage);
        }
        if self.detour > 0
            && let Some(current) = &self.current
        {
            self.detour -= 1;
            self.origin = current.origin;
            if let Some(stage) = explore(&current.scheme, PLAIN_LENGTH, shared, random) {
                return Some(stage);
            }
        }
        let given = &shared.starts[self.next_start % shared.starts.len()];
        let chosen = match (&self.current, &shared.best) {
            (Some(_), Some(best)) if random.chance(REJOIN_CHANCE) => best.clone(),
            (Some(current), _) if shared.starts.len() == 1 || !random.chance(RESTART_CHANCE) => {
                current.clone()
            }
            _ => {
                self.next_start += 1;
                given.clone()
            }
        };
        let mut start = chosen.scheme;
        self.origin = chosen.origin;
        // An episode mod 2 shows nothing until it ends, and a large scheme's may outlast a short
        // search.
        let can_wait = self.current.is_some() || shared.smallness() >= 1.0;
        if shared.ring == Ring::F2
            || (can_wait
                && shared.ring == Ring::Z
                && shared.max_growth.is_none()
                && start.is_quick_to_lift()
                && random.chance(MOD_TWO_CHANCE + MOD_TWO_EXTRA_AT_FULL_TRUST * self.trust))
        {
            start = start.mod_two();
            let kick = if !random.chance(KICK_CHANCE * shared.smallness().powi(2)) {
                None
            } else if shared.spec.shape().is_some() && self.rebuilds.are_due(self.spent, shared) {
                Kick::rebuild(&start, random)
            } else {
                Kick::wander(&start, self.spent / 2, random)
            };
            if let Some(kick) = kick {
                return Some(Stage::Kick(Box::new(kick)));
            }
        }
        explore(&start, PLAIN_LENGTH, shared, random).or_else(|| {
            self.origin = given.origin;
            settle(&given.scheme, random)
        })
    }

    fn advance_kick(
        &mut self,
        mut kick: Box<Kick>,
        moves: u64,
        shared: &Shared,
        clock: &Clock,
    ) -> Option<Stage> {
        self.findings.moves += kick.advance(moves, &mut self.random);
        if !kick.is_over() {
            return Some(Stage::Kick(kick));
        }
        self.rebuilds.record(&kick);
        let mut start = kick.outcome(clock)?;
        // Where the cheapest schemes mod 2 do not lift, annealing there would only lead back to
        // them.
        if self.random.chance(EARLY_LIFT_CHANCE * (1.0 - self.trust)) {
            start = start.in_ring(shared.ring, clock)?;
        }
        explore(&start, kick.episode_length(), shared, &mut self.random)
    }

    fn advance_episode(
        &mut self,
        mut episode: Box<dyn Episode>,
        moves: u64,
        shared: &Shared,
        clock: &Clock,
    ) -> Option<Stage> {
        let is_sampled = episode.regime().ring == shared.ring;
        for _ in 0..moves {
            if episode.advance(&mut self.random)
                && is_sampled
                && self.findings.samples.len() < shared.samples_wanted
            {
                self.changes += 1;
                if self.changes.is_multiple_of(CHANGES_PER_SAMPLE) {
                    self.findings.samples.push({
                        let (identity, legs) = episode.sample();
                        let class = match shared.spec.shape() {
                            Some(shape) if shared.ring == Ring::F2 => invariant(shape, &legs),
                            _ => None,
                        };
                        (class.unwrap_or(identity), legs)
                    });
                }
            }
        }
        self.findings.moves += moves;
        if !episode.is_over() {
            return Some(Stage::Episode(episode));
        }
        self.end(&mut *episode, shared, clock);
        None
    }

    fn end(&mut self, episode: &mut dyn Episode, shared: &Shared, clock: &Clock) {
        self.hand_in(improvement(episode, shared));
        let lower = episode.take_lower().and_then(|lower| {
            if shared.basis == Basis::Free {
                Some(lower)
            } else {
                lower.in_fixed_basis()
            }
        });
        self.hand_in(lower.and_then(|lower| lower.in_ring(shared.ring, clock)));
        let mut outcome = episode.outcome();
        let moves = episode.regime().moves;
        let random = &mut self.random;
        if shared.ring == Ring::Q {
            let rescaled = with_fewest_scalings(outcome.clone(), random);
            outcome = if shared.allows(&rescaled) {
                rescaled
            } else {
                outcome
            };
        }
        let mut cheapened = |scheme: &Scheme, steps| {
            cheapen_basis_changes(scheme, shared.ternary, &clock.with_steps(steps), random)
        };
        if outcome.basis == Basis::Free && shared.basis == Basis::Fixed {
            self.unsettled =
                cheapened(&outcome, moves / MOVES_PER_SHEAR).and_then(Scheme::in_fixed_basis);
            return;
        }
        if shared.basis == Basis::Free && shared.length(&outcome) <= shared.best_length() {
            outcome = cheapened(&outcome, moves)
                .filter(|sheared| shared.allows(sheared))
                .unwrap_or(outcome);
        }
        let additions = shared.length(&outcome);
        if let Some(promised) = self.promised.take() {
            self.learn(additions <= promised + 1);
        }
        let allowed = self.current.as_ref().map_or(f64::INFINITY, |current| {
            shared.length(&current.scheme) as f64 + self.random.allowance(CHAIN_TEMPERATURE)
        });
        // Until the limit on growth is met, any way towards it is taken.
        if additions as f64 > allowed
            && self
                .current
                .as_ref()
                .is_none_or(|current| shared.allows(&current.scheme))
        {
            return;
        }
        if !shared.allows(&outcome)
            && self
                .current
                .as_ref()
                .is_some_and(|current| shared.allows(&current.scheme))
        {
            return;
        }
        let needs_lift = outcome.ring != shared.ring;
        let Some(outcome) = outcome.clone().in_ring(shared.ring, clock) else {
            self.begin_detour(&outcome, shared, clock);
            return self.learn(false);
        };
        self.hand_in(Some(outcome.clone()));
        if shared.length(&outcome) > additions {
            self.unsettled = Some(outcome);
            self.promised = Some(additions);
            return;
        }
        if needs_lift {
            self.learn(true);
        }
        self.current = Some(self.traced(outcome));
    }

    /// Takes a short scheme mod 2 that has no signs to other integers, and moves the chain there.
    ///
    /// The lift is much longer, but a few signed episodes often win that back. The shortest matrix
    /// products mod 2 either have signs or have no lift at all, so they are spared the try.
    fn begin_detour(&mut self, mod_two: &Scheme, shared: &Shared, clock: &Clock) {
        let is_promising = shared.length(mod_two) + DETOUR_MARGIN <= shared.best_length();
        if shared.ternary
            || shared.spec.shape().is_some()
            || mod_two.basis != Basis::Fixed
            || !is_promising
        {
            return;
        }
        if let Some(lifted) = mod_two.with_integers(clock, &mut self.random) {
            self.current = Some(self.traced(lifted));
            self.detour = DETOUR_EPISODES;
        }
    }

    fn learn(&mut self, count_survived_its_lift: bool) {
        self.trust += (f64::from(count_survived_its_lift) - self.trust) / TRUST_MEMORY;
    }
}

fn explore(start: &Scheme, length: f64, shared: &Shared, random: &mut Random) -> Option<Stage> {
    episode(
        start,
        Regime::exploring(start.ring, length, shared, random),
        random,
    )
    .map(Stage::Episode)
}

/// An episode's best scheme, if that counts for the search and may be its best.
fn improvement(episode: &mut dyn Episode, shared: &Shared) -> Option<Scheme> {
    let counts = (episode.regime().ring, episode.regime().basis) == (shared.ring, shared.basis);
    let found = episode.take_improvement(shared.best_length());
    if counts { found } else { None }
}
