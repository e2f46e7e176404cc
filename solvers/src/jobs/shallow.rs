//! The fewest additions within a limit on depth. Each leg is searched as it runs, so W is wide.

use fewadds_certificates::{Basis, Circuit, Leg, LegProgram, Matrix, Ring, Verified};

use crate::pipeline::{Runner, Task};
use crate::support::circuits::{matrix_over, tidy};
use crate::support::clock::Clock;
use crate::support::failure::Failure;
use crate::support::objective::{Cost, Objective};
use crate::support::plan::Plan;
use crate::support::problem::LegProblem;
use crate::support::run::Run;

fn as_run(input: &Verified, leg: Leg) -> Matrix {
    let matrix = &input.legs()[leg as usize];
    if leg == Leg::W {
        matrix.transposed()
    } else {
        matrix.clone()
    }
}

/// The least depth of any program for the legs of `input`.
pub(crate) fn least_depth_of_legs(input: &Verified, cost: Cost) -> usize {
    let legs = input.spec().legs().iter();
    let depths = legs.map(|&leg| cost.least_depth(&as_run(input, leg)));
    depths.max().unwrap_or(0)
}

/// Why no program was found for a `leg` whose rows need the depth `least`.
fn too_deep(input: &Verified, leg: Leg, basis: Basis, cost: Cost, least: usize) -> Failure {
    if basis == Basis::Free {
        return Failure::Undecided(format!(
            "no basis was found in which {leg} is so shallow; this one needs depth {least}"
        ));
    }
    if leg == Leg::W && !input.products_settle_w() {
        return Failure::Undecided(format!(
            "this W needs depth {least}, and another W for these products may need less"
        ));
    }
    let least = if input.products_settle_w() {
        least_depth_of_legs(input, cost)
    } else {
        least
    };
    let terms = match cost {
        Cost::Adders => "signed binary digits",
        _ => "entries",
    };
    Failure::Unsuitable(format!(
        "the least possible depth is {least}, since a row of w {terms} needs ⌈log₂ w⌉"
    ))
}

/// One leg as it runs. In a free basis it may keep the input's basis change, and be its core.
struct ShallowLeg {
    matrix: Matrix,
    basis_change: Option<Circuit>,
}

impl ShallowLeg {
    fn of(
        input: &Verified,
        leg: Leg,
        basis: Basis,
        limit: usize,
        cost: Cost,
    ) -> Result<Self, Failure> {
        let mut matrix = as_run(input, leg);
        let mut basis_change = None;
        if basis == Basis::Free && input.basis() == Basis::Free && cost.least_depth(&matrix) > limit
        {
            let own = input.leg_program(leg);
            matrix = matrix_over(&own.core, input.ring());
            basis_change = own.basis;
        }
        let least = cost.least_depth(&matrix);
        if least > limit {
            return Err(too_deep(input, leg, basis, cost, least));
        }
        Ok(Self {
            matrix,
            basis_change,
        })
    }
}

/// Says why the legs of `input`, as they stand, have no program within `limit`.
pub(crate) fn check_depth(
    input: &Verified,
    basis: Basis,
    limit: usize,
    cost: Cost,
) -> Result<(), Failure> {
    for &leg in input.spec().legs() {
        ShallowLeg::of(input, leg, basis, limit, cost)?;
    }
    Ok(())
}

/// The circuit of `other` for a `leg` of `input`, if the rows of the two differ at most in their
/// signs, which move freely within a product.
fn circuit_for(input: &Verified, leg: Leg, other: &Verified) -> Option<Circuit> {
    let [wanted, found] = [input, other].map(|program| &program.legs()[leg as usize].rows);
    if wanted.len() != found.len() {
        return None;
    }
    let mut signs = Circuit::identity(wanted.len());
    for (row, output) in signs.outputs.iter_mut().enumerate() {
        if wanted[row] != found[row] {
            *output = (wanted[row] == found[row].negated()).then_some(output.map(|x| -x))?;
        }
    }
    let circuit = other.leg_program(leg).whole(leg);
    Some(match leg {
        Leg::W => signs.then(&circuit),
        _ => circuit.then(&signs),
    })
}

/// What is proved of `leg` at any depth. A program that divides may be outside the scope of that.
fn proved_floor(program: &Verified, leg: Leg) -> usize {
    let is_in_scope = program.ring() == Ring::F2 || program.legs().iter().all(Matrix::is_ternary);
    let bound = program.proved_bound().filter(|_| is_in_scope);
    let of_leg = bound.and_then(|bound| Some(bound.legs.get(leg as usize)?.1.additions));
    of_leg.unwrap_or(0)
}

/// The shortest program found for the products of `input` in which no leg is deeper than `limit`.
/// In a fixed basis it also starts from the `others` for these products, whatever their depth.
pub(crate) fn within_depth(
    input: &Verified,
    others: &[&Verified],
    basis: Basis,
    limit: usize,
    clock: &Clock,
    run: &mut Run,
) -> Result<Verified, Failure> {
    let is_over_q = others.iter().any(|other| other.ring() == Ring::Q);
    let mut plan = Plan {
        spec: input.spec().clone(),
        ring: if is_over_q { Ring::Q } else { input.ring() },
        basis,
        legs: Vec::new(),
    };
    run.widen_ring(&mut plan, input.legs());
    let objective = Objective {
        max_depth: Some(limit),
        ..Objective::of(run.criteria.cost)
    };
    let mut tasks = Vec::new();
    let mut basis_changes = Vec::new();
    for &leg in input.spec().legs() {
        let ShallowLeg {
            matrix,
            basis_change,
        } = ShallowLeg::of(input, leg, basis, limit, objective.cost)?;
        let mut known = Vec::new();
        let own = input.leg_program(leg);
        if input.depths()[leg as usize] <= limit && (own.basis.is_none() || basis_change.is_some())
        {
            known.push(tidy(&own.core, plan.ring));
        }
        let mut floor = 0;
        for other in others {
            if basis == Basis::Fixed
                && let Some(circuit) = circuit_for(input, leg, other)
            {
                floor = floor.max(proved_floor(other, leg));
                known.push(tidy(&circuit, plan.ring));
            }
        }
        let problem = LegProblem {
            basis: Basis::Fixed,
            objective,
            ..run.problem(&plan, matrix)
        };
        tasks.push(Task {
            problem,
            known,
            floor,
        });
        basis_changes.push(basis_change);
    }
    let runner = Runner::new(tasks, clock, run);
    runner.note_limits(run);
    let cores = runner.finish(run);

    let mut legs = Vec::new();
    for ((&leg, core), basis_change) in input.spec().legs().iter().zip(cores).zip(basis_changes) {
        let found = LegProgram {
            basis: basis_change,
            core: tidy(&core, plan.ring),
        };
        // In a free basis the input's own core may be shallower than its rows allow.
        let own = input.leg_program(leg);
        let is_allowed = basis == Basis::Free || input.basis() == Basis::Fixed;
        let keeps_own =
            is_allowed && objective.of_circuit(&own.core) <= objective.of_circuit(&found.core);
        legs.push(if keeps_own { own } else { found });
    }
    Ok(plan.certify_as_run(&legs)?)
}
