//! Among the lifts of a scheme, one under which few gates of its program fail.
//!
//! A sum that holds mod 2 need not hold over Z, and lifts differ in how many do. If every value
//! keeps its support, a gate holds under a few linear equations on the sign bits. So gates are
//! admitted one by one for as long as their equations stay solvable, in several orders.

use std::collections::BTreeMap;

use fewadds_certificates::lift::SignProblem;
use fewadds_certificates::{Circuit, Leg, Matrix, Verified};
use rand::seq::SliceRandom;

use crate::support::bit_row::{BitRow, Echelon};
use crate::support::circuits::operands;
use crate::support::clock::Clock;
use crate::support::plan::Plan;
use crate::support::random::Random;
use crate::support::tuning::fitting::ORDERS;

/// The most signs times unknowns; each is a bit of memory, and a step in every order.
const MAX_BITS: usize = 20_000_000;

/// The sign of each entry of a value, by column, as a sum of unknowns. The last bit is the constant
/// 1.
type SignedForm = BTreeMap<usize, BitRow>;

/// The sums that must vanish for one gate to hold, or for two rows to stay equal.
type Demand = Vec<BitRow>;

/// Signs for the scheme of `input`, true for a minus, that suit its program as well as `lift` or
/// better.
pub(super) fn fit_signs(
    input: &Verified,
    problem: &SignProblem,
    lift: Vec<bool>,
    clock: &Clock,
) -> Vec<bool> {
    let graphs: Vec<Circuit> = Plan::of(input, input.basis())
        .legs
        .iter()
        .map(|program| program.whole(Leg::U))
        .collect();
    let gates = graphs.iter().map(|graph| graph.gates.len()).sum();
    let Some((signs, unknowns)) = all_signs(problem, &lift, gates, clock) else {
        return lift;
    };
    let mut entries = signs.iter().cloned();
    let mut gate_signs = 0..gates;
    let mut criteria = Vec::new();
    for (graph, matrix) in graphs.iter().zip(input.legs()) {
        criteria.extend(demands_of(
            graph,
            matrix,
            &mut entries,
            &mut gate_signs,
            unknowns,
        ));
    }
    // The given lift is the solution whose unknowns for the scheme are all 0.
    let unmoved: Demand = (gates..unknowns)
        .map(|unknown| BitRow::new(unknowns + 1, [unknown]))
        .collect();
    let mut fewest = admit([&unmoved].into_iter().chain(&criteria), unknowns).1;
    let mut best = lift;
    let mut order = criteria.iter().collect::<Vec<_>>();
    let mut random = Random::new(0, 0);
    for _ in 0..ORDERS {
        if fewest == 0 || clock.expired() {
            break;
        }
        order.shuffle(random.generator());
        let (admitted, failed) = admit(order.iter().copied(), unknowns);
        if failed < fewest {
            let is_minus = |sign: &BitRow| admitted.reduced(sign.clone()).get(unknowns);
            let candidate: Vec<bool> = signs.iter().map(is_minus).collect();
            if is_lift(problem, &candidate) {
                best = candidate;
                fewest = failed;
            }
        }
    }
    best
}

/// Every solution of the parity equations, and the number of unknowns: first `gates`, then the free
/// signs.
fn all_signs(
    problem: &SignProblem,
    lift: &[bool],
    gates: usize,
    clock: &Clock,
) -> Option<(Vec<BitRow>, usize)> {
    let count = problem.signs();
    let mut parities = Echelon::default();
    for equation in problem.equations() {
        if clock.expired() {
            return None;
        }
        parities.insert(
            BitRow::new(count, equation.terms.as_flattened().iter().copied()),
            count,
        );
    }
    let pivots = BitRow::new(count, parities.pivots());
    let free: Vec<usize> = (0..count).filter(|&sign| !pivots.get(sign)).collect();
    let unknowns = gates + free.len();
    let in_unknowns = |sign: usize| {
        let sum = parities.reduced(BitRow::new(count, [sign]));
        let terms = sum
            .ones()
            .map(|sign| gates + free.partition_point(|&other| other < sign));
        BitRow::new(unknowns + 1, terms.chain(lift[sign].then_some(unknowns)))
    };
    (count * unknowns <= MAX_BITS).then(|| ((0..count).map(in_unknowns).collect(), unknowns))
}

/// What a tall `graph` asks of the signs. It takes one of `entries` for each of `matrix`.
fn demands_of(
    graph: &Circuit,
    matrix: &Matrix,
    entries: &mut impl Iterator<Item = BitRow>,
    gate_signs: &mut impl Iterator<Item = usize>,
    unknowns: usize,
) -> Vec<Demand> {
    let sum_of = |bits: &[usize]| BitRow::new(unknowns + 1, bits.iter().copied());
    let mut rows_at: Vec<Vec<SignedForm>> = vec![Vec::new(); graph.inputs + graph.gates.len()];
    for (output, row) in graph.outputs.iter().zip(&matrix.rows) {
        let form: SignedForm = row
            .terms()
            .iter()
            .map(|term| term.0)
            .zip(&mut *entries)
            .collect();
        if let Some(output) = output {
            rows_at[output.value.0].push(form.clone());
        }
    }
    let mut values: Vec<SignedForm> = (0..graph.inputs)
        .map(|input| [(input, sum_of(&[]))].into())
        .collect();
    let mut criteria = Vec::new();
    for ((gate, subtracts), rows) in graph
        .gates
        .iter()
        .zip(gate_signs)
        .zip(&rows_at[graph.inputs..])
    {
        let [x, y] = operands(gate);
        let mut sum = values[x].clone();
        let mut demand = Demand::new();
        for (&column, sign) in &values[y] {
            let sign = sign.plus(&sum_of(&[subtracts]));
            match sum.remove(&column) {
                Some(other) => demand.push(sign.plus(&other).plus(&sum_of(&[unknowns]))),
                None => drop(sum.insert(column, sign)),
            }
        }
        // Later gates read a row as the scheme has it, so that one failure does not spread.
        if let Some((row, repeats)) = rows.split_first() {
            demand.extend(equal_up_to_sign(&sum, row));
            criteria.extend(repeats.iter().map(|repeat| equal_up_to_sign(row, repeat)));
            sum = row.clone();
        }
        criteria.push(demand);
        values.push(sum);
    }
    criteria
}

fn equal_up_to_sign(one: &SignedForm, other: &SignedForm) -> Demand {
    let differences: Vec<BitRow> = one
        .values()
        .zip(other.values())
        .map(|(x, y)| x.plus(y))
        .collect();
    differences
        .windows(2)
        .map(|pair| pair[0].plus(&pair[1]))
        .collect()
}

/// The equations of the demands that agree with those before them, and the number of the others.
fn admit<'a>(criteria: impl Iterator<Item = &'a Demand>, unknowns: usize) -> (Echelon, usize) {
    let mut admitted = Echelon::default();
    let mut failed = 0;
    for demand in criteria {
        let rank = admitted.rank();
        if demand.iter().any(|sum| {
            admitted
                .insert(sum.clone(), unknowns)
                .is_some_and(|rest| rest.get(unknowns))
        }) {
            admitted.truncate(rank);
            failed += 1;
        }
    }
    (admitted, failed)
}

/// Parity does not settle an equation of four terms or more, so they are counted.
fn is_lift(problem: &SignProblem, minus: &[bool]) -> bool {
    problem.equations().iter().all(|equation| {
        equation
            .terms
            .iter()
            .filter(|&&[x, y, z]| minus[x] ^ minus[y] ^ minus[z])
            .count()
            == equation.negatives
    })
}
