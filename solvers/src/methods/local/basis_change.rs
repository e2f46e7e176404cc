//! The second goal in a free basis: among cores of one length, the cheapest basis change.
//!
//! The basis change is a value set too, in a fixed basis, whose targets are the core's generators.
//! The two sets share their fingerprints and anneal together: the core drifts at no cost and swaps
//! a generator, the basis change follows, and the swap is kept or undone by what that cost.

use fewadds_certificates::{Basis, LegProgram};

use crate::methods::value_set::{Heat, ValueSet};
use crate::support::arithmetic::Arithmetic;
use crate::support::circuits::is_integral;
use crate::support::clock::Clock;
use crate::support::objective::{Objective, Score, Standing};
use crate::support::random::Random;
use crate::support::tuning::basis_change::{
    BASIS_STEPS, COLD, CORE_STEPS, CYCLE_PER_GENERATOR, DELETE, HOT, NEIGHBOUR_CHANCE,
};

fn score_of<A: Arithmetic>(core: &ValueSet<A>, basis: &ValueSet<A>) -> Standing {
    Objective::default().of_scores(core.cost(), basis.cost())
}

/// A program whose core is no longer than that of `start`, and the steps taken.
pub(crate) fn shorten_basis_change<A: Arithmetic>(
    start: &LegProgram,
    clock: &Clock,
    random: &mut Random,
) -> Option<(LegProgram, u64)> {
    let basis_circuit = start.basis.as_ref()?;
    if !(A::SCALES || (is_integral(basis_circuit) && is_integral(&start.core))) {
        return None;
    }
    let inputs: Vec<u64> = (0..basis_circuit.inputs)
        .map(|_| A::of_word(random.word()))
        .collect();
    let (mut basis, generators) = ValueSet::<A>::new(basis_circuit, &inputs, Basis::Fixed, random)?;
    let (mut core, rows) = ValueSet::<A>::new(&start.core, &generators, Basis::Fixed, random)?;
    let mut best_core = core.snapshot();
    let mut best_basis = basis.snapshot();
    let mut best_cost = score_of(&core, &basis);
    let cycle = CYCLE_PER_GENERATOR * generators.len() as u64;
    let mut steps = 0;
    while steps < clock.steps_left() && best_cost.basis > Score::default() && !clock.expired() {
        let temperature = HOT - (HOT - COLD) * (steps % cycle) as f64 / cycle as f64;
        for _ in 0..8 {
            try_generator_swap(&mut core, &mut basis, random.allowance(temperature), random);
            if score_of(&core, &basis) < best_cost {
                best_cost = score_of(&core, &basis);
                core.save(&mut best_core);
                basis.save(&mut best_basis);
            }
            steps += CORE_STEPS + BASIS_STEPS;
        }
    }
    let generators = best_core.generators();
    Some((
        LegProgram {
            basis: Some(best_basis.circuit(&inputs, &generators)),
            core: best_core.circuit(&generators, &rows),
        },
        steps,
    ))
}

/// Lets the core drift, and tries to swap one of its generators for a rise in `basis` of at most
/// `allowance`.
pub(crate) fn try_generator_swap<A: Arithmetic>(
    core: &mut ValueSet<A>,
    basis: &mut ValueSet<A>,
    allowance: f64,
    random: &mut Random,
) -> Option<()> {
    let level = Heat {
        delete: DELETE,
        ..Heat::default()
    };
    for _ in 0..CORE_STEPS {
        core.step(core.random_member(random), &level, random);
    }
    let old = random.pick(core.generators());
    let new = if random.chance(NEIGHBOUR_CHANCE) {
        core.random_neighbour(old, random)
    } else {
        core.random_member(random)
    };
    let before = basis.cost();
    let released = basis.find(core.value(old))?;
    core.begin_trial();
    basis.begin_trial();
    // The import follows the core's derivation, so it must come before the swap changes that.
    let keep = basis.import(core, new).is_some_and(|required| {
        if !core.try_swap(old, new) {
            return false;
        }
        basis.require(required);
        basis.release(released);
        basis.prune(
            &[released, basis.random_neighbour(required, random)],
            random,
        );
        for _ in 0..BASIS_STEPS {
            basis.step(basis.random_member(random), &level, random);
        }
        basis.cost().count as f64 <= before.count as f64 + allowance
    });
    core.end_trial(keep);
    basis.end_trial(keep);
    Some(())
}
