//! The paper's backtracking for the signs of a graph (Nielsen, section 2.3).
//!
//! Signs are tried gate by gate, and a branch ends when a finished output is not its row. Two
//! things depart from the paper: a gate's first edge is always +, since an output may come out
//! negated; and the gates are ordered so that an output is finished as early as possible.

use fewadds_certificates::{Circuit, Matrix};

use super::Signs;
use crate::support::circuits::operands;
use crate::support::clock::Clock;

/// For each gate, whether it subtracts. A step of the clock is one sign tried.
pub(super) fn backtrack(graph: &Circuit, matrix: &Matrix, clock: &Clock) -> Signs<Vec<bool>, ()> {
    let width = graph.inputs;
    let mut goals: Vec<Vec<Vec<i64>>> = vec![Vec::new(); width + graph.gates.len()];
    for (output, row) in graph.outputs.iter().zip(&matrix.rows) {
        let dense: Option<Vec<i64>> = (0..width)
            .map(|column| row.coefficient(column).to_small_integer())
            .collect();
        match (output, dense) {
            (None, _) if row.terms().is_empty() => {}
            (Some(output), Some(dense)) => goals[output.value.0].push(dense),
            (None, _) => return Signs::Impossible(()),
            (_, None) => return Signs::Undecided,
        }
    }
    let mut forms = vec![vec![0_i64; width]; goals.len()];
    for (input, form) in forms.iter_mut().enumerate().take(width) {
        form[input] = 1;
    }
    let meets_goals = |forms: &[Vec<i64>], value: usize| {
        let form = &forms[value];
        goals[value]
            .iter()
            .all(|goal| form == goal || form.iter().zip(goal).all(|(x, y)| *x == -y))
    };
    if !(0..width).all(|input| meets_goals(&forms, input)) {
        return Signs::Impossible(());
    }
    let order = gate_order(graph);
    // How many of its two signs each position has tried.
    let mut tried = vec![0_u8; order.len()];
    let mut position = 0;
    let mut steps = 0_u64;
    while let Some(&gate) = order.get(position) {
        if tried[position] == 2 {
            tried[position] = 0;
            let Some(earlier) = position.checked_sub(1) else {
                return Signs::Impossible(());
            };
            position = earlier;
            continue;
        }
        steps += 1;
        if steps > clock.steps_left() || (steps.is_multiple_of(4096) && clock.expired()) {
            return Signs::Undecided;
        }
        let [x, y] = operands(&graph.gates[gate]);
        let sign = 1 - 2 * i64::from(tried[position]);
        let (earlier, rest) = forms.split_at_mut(width + gate);
        for ((sum, x), y) in rest[0].iter_mut().zip(&earlier[x]).zip(&earlier[y]) {
            *sum = x + sign * y;
            if sum.abs() > 1 << 60 {
                return Signs::Undecided;
            }
        }
        tried[position] += 1;
        position += usize::from(meets_goals(&forms, width + gate));
    }
    let mut subtracts = vec![false; graph.gates.len()];
    for (&gate, tried) in order.iter().zip(tried) {
        subtracts[gate] = tried == 2;
    }
    Signs::Found(subtracts)
}

/// The gates that outputs need: again and again, those of the output that lacks the fewest.
fn gate_order(graph: &Circuit) -> Vec<usize> {
    let mut placed = vec![false; graph.gates.len()];
    let mut seen_in = vec![0; graph.gates.len()];
    let mut waiting: Vec<usize> = graph
        .outputs
        .iter()
        .flatten()
        .filter_map(|output| output.value.0.checked_sub(graph.inputs))
        .collect();
    let mut order = Vec::new();
    let mut visit = 0;
    while !waiting.is_empty() {
        let mut fewest: Option<Vec<usize>> = None;
        for &output in &waiting {
            visit += 1;
            let mut lacking = vec![output];
            let mut next = 0;
            let limit = fewest.as_ref().map_or(usize::MAX, Vec::len);
            while next < lacking.len() && lacking.len() < limit {
                for gate in operands(&graph.gates[lacking[next]])
                    .into_iter()
                    .filter_map(|value| value.checked_sub(graph.inputs))
                {
                    if !placed[gate] && std::mem::replace(&mut seen_in[gate], visit) != visit {
                        lacking.push(gate);
                    }
                }
                next += 1;
            }
            if lacking.len() < limit {
                let cannot_be_beaten = lacking.len() == 1;
                fewest = Some(lacking);
                if cannot_be_beaten {
                    break;
                }
            }
        }
        let mut gates = fewest.unwrap_or_default();
        gates.sort_unstable();
        for &gate in &gates {
            placed[gate] = true;
        }
        order.extend(gates);
        waiting.retain(|&gate| !placed[gate]);
    }
    order
}
