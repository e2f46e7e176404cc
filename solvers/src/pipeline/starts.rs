//! The first circuits of a problem. Each start says itself which problems it is for.

use fewadds_certificates::Circuit;

use crate::methods::adders::adder_circuits;
use crate::methods::butterflies::butterfly_circuits;
use crate::methods::elimination::elimination_circuits;
use crate::methods::greedy::{greedy_circuit, shallow_greedy_circuit, trees};
use crate::methods::in_place::eliminated_in_place;
use crate::methods::splitting::split_circuits;
use crate::support::clock::Clock;
use crate::support::problem::LegProblem;
use crate::support::tuning::starts::{BUTTERFLIES_SHARE, ELIMINATION_SHARE};

pub(super) struct Start {
    pub name: &'static str,
    /// The most that it may take of what is left of the budget.
    share: f64,
    /// Whether its circuits are in place. It serves only the problems of that kind.
    pub in_place: bool,
    circuits: fn(&LegProblem, &Clock) -> Vec<Circuit>,
}

pub(super) const STARTS: [Start; 6] = [
    Start {
        name: "greedy",
        share: 1.0,
        in_place: false,
        circuits: greedy_circuits,
    },
    Start {
        name: "trees",
        share: 1.0,
        in_place: false,
        circuits: tree_circuits,
    },
    Start {
        name: "splitting",
        share: 1.0,
        in_place: false,
        circuits: split_circuits,
    },
    Start {
        name: "elimination",
        share: ELIMINATION_SHARE,
        in_place: false,
        circuits: elimination_circuits,
    },
    Start {
        name: "butterflies",
        share: BUTTERFLIES_SHARE,
        in_place: false,
        circuits: butterfly_circuits,
    },
    Start {
        name: "in place",
        share: 1.0,
        in_place: true,
        circuits: eliminated_in_place,
    },
];

fn greedy_circuits(problem: &LegProblem, clock: &Clock) -> Vec<Circuit> {
    if problem.is_for_adders() {
        return adder_circuits(problem, clock);
    }
    if problem.objective.max_depth.is_some() {
        return vec![shallow_greedy_circuit(&problem.matrix, clock)];
    }
    vec![greedy_circuit(&problem.matrix, clock)]
}

/// Near the least depth, what greedy elimination shares can be hard to undo.
fn tree_circuits(problem: &LegProblem, _clock: &Clock) -> Vec<Circuit> {
    let is_limited = problem.objective.max_depth.is_some() && !problem.is_for_adders();
    Vec::from_iter(is_limited.then(|| trees(&problem.matrix)))
}

/// The circuits of all starts. Unless they are in place, one is within the limit on depth.
pub(super) fn first_circuits(
    problem: &LegProblem,
    clock: &Clock,
    left_out: Option<&str>,
) -> Vec<Circuit> {
    let mut circuits = Vec::new();
    for start in STARTS.iter().filter(|start| Some(start.name) != left_out) {
        if start.in_place == problem.objective.in_place {
            circuits.extend((start.circuits)(problem, &clock.share(start.share)));
        }
    }
    if circuits.is_empty() {
        circuits.push(trees(&problem.matrix));
    }
    circuits
}
