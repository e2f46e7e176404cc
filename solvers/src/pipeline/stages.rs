//! Which walks run for a problem, in which order, and for how long.

use fewadds_certificates::{Basis, Circuit, Ring};

use crate::methods::directions::DirectionWalker;
use crate::methods::in_place::{Fewer, walk_in_place};
use crate::methods::local::{Episodes, Pace, ShallowWalker, Walker, WithRowShifts};
use crate::support::arithmetic::{Arithmetic, Integers, ModTwo, Rationals, Shifts};
use crate::support::objective::Cost;
use crate::support::problem::LegProblem;
use crate::support::random::Random;
use crate::support::tuning::adders;
use crate::support::tuning::in_place::FEWER_LAYERS_SHARE;
use crate::support::tuning::stages::{
    BASIS_CHANGES_SHARE, DIRECTIONS_SHARE, EPISODES_SHARE, INTEGERS_SHARE, LOWERING_SHARE,
    RACE_SHARE, SQUEEZE_SHARE, VALUES_SHARE,
};
use crate::support::walk::Walk;

/// A kind of walk. The ring is that of its fingerprints: over Q a scaling counts as a sum does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Engine {
    Values(Ring),
    /// The same, within a limit on depth.
    Levels(Pace),
    /// Scalings are free.
    Directions,
    /// Directions and values in turn.
    Episodes,
    InPlace(Fewer),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stage {
    pub engine: Engine,
    /// Its share of the budget that the stages before have left.
    pub share: f64,
    /// Whether all starts walk, and the worse half drops out after each heat.
    pub is_race: bool,
}

pub(super) const NAMES: [&str; 7] = [
    "race",
    "integers",
    "rationals",
    "squeeze",
    "slow cooling",
    "directions",
    "episodes",
];

impl Stage {
    fn of(engine: Engine, share: f64) -> Self {
        Self {
            engine,
            share,
            is_race: false,
        }
    }

    fn race(engine: Engine, share: f64) -> Self {
        Self {
            is_race: true,
            ..Self::of(engine, share)
        }
    }

    /// Whether each start gets a walk, and not each thread.
    pub fn takes_every_start(&self) -> bool {
        self.is_race || self.engine == Engine::Levels(Pace::Squeezing)
    }

    /// The stage that runs in its place where `left_out` is left out.
    pub fn without(self, left_out: &str) -> Option<Self> {
        let engine = match (left_out, self.engine) {
            ("race", _) if self.is_race => return None,
            ("integers", Engine::Values(Ring::Z))
            | ("rationals", Engine::Values(Ring::Q))
            | ("squeeze", Engine::Levels(Pace::Squeezing))
            | ("directions", Engine::Directions)
            | ("episodes", Engine::Episodes) => return None,
            ("slow cooling", Engine::Levels(Pace::Slow)) => Engine::Levels(Pace::Cycles),
            (_, engine) => engine,
        };
        Some(Self { engine, ..self })
    }
}

/// The stages that shorten the core of `problem`.
pub(super) fn stages_for(problem: &LegProblem) -> Vec<Stage> {
    if problem.objective.in_place {
        let mut stages = vec![Stage::of(
            Engine::InPlace(Fewer::Steps),
            1.0 - FEWER_LAYERS_SHARE,
        )];
        if problem.objective.max_depth.is_none() {
            stages.push(Stage::of(Engine::InPlace(Fewer::Layers), 1.0));
        }
        return stages;
    }
    // The walks on values take shifts in their stride, so for adders no constant needs a stage.
    let has_constants = problem.has_constants() && !problem.is_for_adders();
    let changes_constants = has_constants && problem.may_change_constants;
    let mut race_share = RACE_SHARE;
    let mut is_slow = false;
    if problem.is_for_adders() {
        // A step with shifts takes long, so a large matrix has time for one cooling only.
        race_share = adders::RACE_SHARE;
        is_slow = problem.matrix.entries().count() >= adders::SLOW_ENTRIES;
    }
    let mut stages = Vec::new();
    if let Some(limit) = problem.depth_limit() {
        let pace = if limit.is_loose() || is_slow {
            Pace::Slow
        } else {
            Pace::Cycles
        };
        let share = if changes_constants { VALUES_SHARE } else { 1.0 };
        stages.push(Stage::of(
            Engine::Levels(Pace::Squeezing),
            share * SQUEEZE_SHARE,
        ));
        stages.push(Stage::race(
            Engine::Levels(Pace::Cycles),
            share * race_share,
        ));
        stages.push(Stage::of(Engine::Levels(pace), share));
        if changes_constants {
            stages.push(Stage::of(Engine::Directions, 1.0));
        }
        return stages;
    }

    let counts_scalings =
        problem.objective.cost == Cost::Operations && (has_constants || problem.ring == Ring::Q);
    let last_ring = match problem.ring {
        Ring::F2 => Ring::F2,
        _ if counts_scalings => Ring::Q,
        _ => Ring::Z,
    };
    if problem.is_layer() {
        stages.push(Stage::race(Engine::Values(Ring::F2), RACE_SHARE));
    }
    if problem.is_for_adders() {
        stages.push(Stage::race(Engine::Values(Ring::Z), race_share));
    }
    if counts_scalings && problem.ring == Ring::Z {
        // Over Z a program that divides is of no use, so the walk that never does has its turn too.
        stages.push(Stage::of(Engine::Values(Ring::Z), INTEGERS_SHARE));
    }
    if changes_constants && counts_scalings {
        stages.push(Stage::of(Engine::Episodes, EPISODES_SHARE));
    } else if changes_constants {
        stages.push(Stage::of(Engine::Directions, DIRECTIONS_SHARE));
    }
    stages.push(Stage::of(Engine::Values(last_ring), 1.0));
    stages
}

/// A second goal, which is pursued on whole legs once their cores are as short as they get.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Closing {
    BasisChanges,
    Depth,
}

impl Closing {
    /// Its share of the whole budget.
    pub fn share(self) -> f64 {
        match self {
            Self::BasisChanges => BASIS_CHANGES_SHARE,
            Self::Depth => LOWERING_SHARE,
        }
    }
}

pub(super) fn closing_for(basis: Basis, is_plain: bool, cost: Cost) -> Option<Closing> {
    match basis {
        // Its second goal is narrow adders, which the walks have already.
        _ if cost == Cost::Adders => None,
        Basis::Free => Some(Closing::BasisChanges),
        Basis::Fixed => is_plain.then_some(Closing::Depth),
    }
}

impl Engine {
    /// A walk from `start`, unless it cannot hold that.
    pub fn begin(
        self,
        start: &Circuit,
        problem: &LegProblem,
        random: Random,
    ) -> Option<Box<dyn Walk>> {
        if problem.is_for_adders() {
            let walk = self.begin_in::<Shifts>(start, problem, random)?;
            return Some(Box::new(WithRowShifts::new(walk, &problem.matrix)));
        }
        let ring = match self {
            Self::Values(ring) => ring,
            _ if problem.ring == Ring::F2 => Ring::F2,
            _ => Ring::Z,
        };
        match ring {
            Ring::F2 => self.begin_in::<ModTwo>(start, problem, random),
            Ring::Z => self.begin_in::<Integers>(start, problem, random),
            Ring::Q => self.begin_in::<Rationals>(start, problem, random),
        }
    }

    fn begin_in<A: Arithmetic>(
        self,
        start: &Circuit,
        problem: &LegProblem,
        random: Random,
    ) -> Option<Box<dyn Walk>> {
        Some(match self {
            Self::Values(_) => Box::new(Walker::<A>::new(start, problem.basis, random)?),
            Self::Levels(pace) => {
                let limit = problem.depth_limit()?;
                Box::new(ShallowWalker::<A>::new(start, limit, pace, random)?)
            }
            Self::Directions => {
                let max_depth = problem.objective.max_depth;
                Box::new(DirectionWalker::new(
                    start,
                    problem.ring,
                    max_depth,
                    random,
                )?)
            }
            Self::Episodes => Box::new(Episodes::new(start, problem.ring, random)?),
            Self::InPlace(goal) => walk_in_place(start, problem, goal, random)?,
        })
    }
}

#[cfg(test)]
mod tests {
    use fewadds_certificates::Matrix;

    use super::*;

    /// The stages for a row of four equal entries, which needs depth 2.
    fn stages(
        ring: Ring,
        entry: i64,
        is_plain: bool,
        cost: Cost,
        max_depth: Option<usize>,
    ) -> String {
        let mut problem = LegProblem::plain(Matrix::from_integers(&[[entry; 4]]), ring);
        problem.is_plain = is_plain;
        problem.may_change_constants &= is_plain;
        problem.objective.cost = cost;
        problem.objective.max_depth = max_depth;
        names_of_stages(&problem)
    }

    fn names_of_stages(problem: &LegProblem) -> String {
        let mut names = Vec::new();
        for stage in stages_for(problem) {
            let race = if stage.is_race { "race of " } else { "" };
            names.push(format!("{race}{:?}", stage.engine));
        }
        names.join(", ")
    }

    #[test]
    fn a_program_in_place_seeks_fewer_layers_only_where_they_have_no_limit() {
        let mut problem = LegProblem::plain(Matrix::from_integers(&[[1]]), Ring::F2);
        problem.objective.in_place = true;
        assert_eq!(names_of_stages(&problem), "InPlace(Steps), InPlace(Layers)");
        problem.objective.max_depth = Some(3);
        assert_eq!(names_of_stages(&problem), "InPlace(Steps)");
    }

    #[test]
    fn each_kind_of_problem_has_its_stages() {
        use Cost::{Adders, Additions, Operations};
        use Ring::{F2, Q, Z};
        const PLAIN: bool = true;
        const LEG: bool = false;
        let unlimited = [
            (F2, 1, LEG, Additions, "Values(F2)"),
            (F2, 1, PLAIN, Operations, "race of Values(F2), Values(F2)"),
            (Z, 1, PLAIN, Additions, "Values(Z)"),
            (Z, 1, PLAIN, Operations, "Values(Z)"),
            (Z, 3, LEG, Additions, "Values(Z)"),
            (Z, 3, LEG, Operations, "Values(Z), Values(Q)"),
            (Z, 3, PLAIN, Additions, "Directions, Values(Z)"),
            (Z, 3, PLAIN, Operations, "Values(Z), Episodes, Values(Q)"),
            (Q, 1, LEG, Operations, "Values(Q)"),
            (Q, 3, LEG, Additions, "Values(Z)"),
            (Q, 3, PLAIN, Additions, "Directions, Values(Z)"),
            (Q, 3, PLAIN, Operations, "Episodes, Values(Q)"),
            (Q, 3, PLAIN, Adders, "race of Values(Z), Values(Z)"),
        ];
        for (ring, entry, is_plain, cost, expected) in unlimited {
            assert_eq!(stages(ring, entry, is_plain, cost, None), expected);
        }
        let limited = [
            (F2, 1, PLAIN, 2, "Levels(Cycles)"),
            (F2, 1, PLAIN, 6, "Levels(Slow)"),
            (Z, 3, LEG, 2, "Levels(Cycles)"),
            (Q, 3, PLAIN, 2, "Levels(Cycles), Directions"),
        ];
        for (ring, entry, is_plain, depth, last) in limited {
            let expected = format!("Levels(Squeezing), race of Levels(Cycles), {last}");
            assert_eq!(
                stages(ring, entry, is_plain, Additions, Some(depth)),
                expected
            );
        }
    }
}
