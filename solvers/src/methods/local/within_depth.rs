//! The starts and the walks for one leg within a limit on depth.

use fewadds_certificates::{Circuit, Matrix, Ring};

use super::butterflies::butterfly_starts;
use super::race::{race, side_by_side};
use super::shallow_walker::ShallowWalker;
use crate::methods::directions::DirectionWalker;
use crate::methods::greedy::greedy_circuit;
use crate::methods::splitting::split_circuit;
use crate::support::arithmetic::{Arithmetic, Integers, ModTwo};
use crate::support::circuits::{matrix_over, tidy};
use crate::support::clock::Clock;
use crate::support::depth::{
    DepthLimit, OnMultiples, depth_of, least_depth, with_shallowest_trees,
};
use crate::support::plan::Plan;
use crate::support::run::Run;
use crate::support::tuning::butterflies::RACE_SHARE;
use crate::support::tuning::shallow::{BUTTERFLY_STARTS, SQUEEZE_SHARE, VALUES_SHARE};
use crate::support::walk::Walk;

/// The circuits within `limit` that annealing finds. If there are more `starts` than threads, they
/// race first.
fn anneal<A: Arithmetic>(
    starts: &[Circuit],
    limit: DepthLimit,
    clock: &Clock,
    run: &mut Run,
) -> Vec<Circuit> {
    let mut walkers: Vec<ShallowWalker<A>> = starts
        .iter()
        .filter_map(|start| ShallowWalker::new(start, limit, run.random.fork()))
        .collect();
    let for_squeezing = clock.share(SQUEEZE_SHARE);
    walkers = side_by_side(walkers, clock, run, |walker| walker.squeeze(&for_squeezing));
    walkers.retain(ShallowWalker::has_fitted);
    if walkers.len() > run.threads {
        walkers = Vec::from_iter(race(walkers, &clock.share(RACE_SHARE), run));
    }
    let places = (0..walkers.len()).cycle().take(run.threads);
    let forks = places.map(|place| walkers[place].fork()).collect();
    let share = clock.among(run.threads);
    let walkers = side_by_side(forks, clock, run, |walker| {
        if limit.is_loose() {
            walker.cool_slowly(&share)
        } else {
            walker.run(&share, 0)
        }
    });
    walkers.iter().map(Walk::best_circuit).collect()
}

/// One leg as it runs, and its limit.
pub(crate) struct ShallowLeg<'a> {
    pub matrix: &'a Matrix,
    pub max_depth: usize,
    /// The goal, the ring and the basis model.
    pub plan: &'a Plan,
}

impl ShallowLeg<'_> {
    /// Checked circuits within the limit, from the `known` ones of any depth and from new starts.
    pub fn search(&self, mut known: Vec<Circuit>, clock: &Clock, run: &mut Run) -> Vec<Circuit> {
        let ring = self.plan.ring;
        let changes_constants = run.may_change_constants(self.plan) && clock.steps_left() > 0;
        if changes_constants {
            known.extend(split_circuit(
                self.matrix,
                ring,
                run.criteria.cost,
                self.max_depth,
                clock,
            ));
        }
        let has_free_scalings = changes_constants && !self.matrix.is_ternary();
        let share = if has_free_scalings { VALUES_SHARE } else { 1.0 };
        let mut cores = self.on_values(&known, &clock.share(share), run);
        cores.extend(known);
        self.keep_valid(&mut cores);
        if has_free_scalings {
            let rest = clock.clone();
            let mut further = self.on_directions(&cores, &rest, run);
            self.keep_valid(&mut further);
            cores.extend(further);
        }
        cores
    }

    /// Fingerprints can collide, so each core is checked.
    fn keep_valid(&self, cores: &mut Vec<Circuit>) {
        cores.retain(|core| {
            depth_of(core) <= self.max_depth && matrix_over(core, self.plan.ring) == *self.matrix
        });
    }

    /// Walks on value sets, whose only scalings are those of the inputs.
    fn on_values(&self, known: &[Circuit], clock: &Clock, run: &mut Run) -> Vec<Circuit> {
        let ring = self.plan.ring;
        let OnMultiples { scalings, sums } = OnMultiples::of(self.matrix);
        let trees = with_shallowest_trees(Circuit::identity(sums.columns), &sums);
        let mut starts = Vec::new();
        if scalings.gates.is_empty() {
            starts = known.to_vec();
            starts.retain(|start| start.gates.len() < trees.gates.len());
        }
        if ring == Ring::F2 && !self.plan.spec.is_bilinear() && clock.steps_left() > 0 {
            let share = clock.share(RACE_SHARE);
            let greedy = greedy_circuit(self.matrix, &share);
            let with_butterflies = butterfly_starts(self.matrix, &greedy, self.max_depth, &share);
            starts.extend(with_butterflies.into_iter().take(BUTTERFLY_STARTS));
        }
        starts.push(trees.clone());
        let limit = DepthLimit {
            depth: self.max_depth,
            least: least_depth(self.matrix),
        };
        let mut found = match ring {
            Ring::F2 => anneal::<ModTwo>(&starts, limit, clock, run),
            Ring::Z | Ring::Q => anneal::<Integers>(&starts, limit, clock, run),
        };
        found.push(trees);
        found
            .iter()
            .map(|sums| tidy(&scalings.then(sums), ring))
            .collect()
    }

    /// Walks on directions, from the shortest of `cores`.
    fn on_directions(&self, cores: &[Circuit], clock: &Clock, run: &mut Run) -> Vec<Circuit> {
        let Some(start) = cores.iter().min_by_key(|core| core.additions()) else {
            return Vec::new();
        };
        let walkers = (0..run.threads)
            .filter_map(|_| {
                DirectionWalker::new(start, self.plan.ring, self.max_depth, run.random.fork())
            })
            .collect();
        let share = clock.among(run.threads);
        let walkers = side_by_side(walkers, clock, run, |walker| walker.run(&share, 0));
        walkers.iter().map(Walk::best_circuit).collect()
    }
}
