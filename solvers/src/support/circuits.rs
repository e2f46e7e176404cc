//! Rewrites of linear circuits: transposition, reduction mod 2, and removal of dead gates.

use fewadds_certificates::{Circuit, Gate, Matrix, Ring, Signed, Value};

/// The circuit for the transposed matrix, made by reversing every edge.
///
/// If every gate, input and output is in use, the additions change by outputs − inputs.
pub fn transpose(circuit: &Circuit) -> Circuit {
    let mut reversed = Circuit::new(circuit.outputs.len());
    let mut incoming: Vec<Vec<Option<Signed>>> =
        vec![Vec::new(); circuit.inputs + circuit.gates.len()];
    for (input, output) in circuit.outputs.iter().enumerate() {
        if let Some(output) = output {
            incoming[output.value.0].push(Some(Signed::plus(input).negated_if(output.negative)));
        }
    }
    for (index, gate) in circuit.gates.iter().enumerate().rev() {
        let Some(total) = reversed.sum_all(&incoming[circuit.inputs + index]) else {
            continue;
        };
        match gate {
            Gate::Sum(x, y) => {
                for operand in [x, y] {
                    incoming[operand.value.0].push(Some(total.negated_if(operand.negative)));
                }
            }
            Gate::Scale(constant, x) => incoming[x.0].push(reversed.scale(constant, Some(total))),
        }
    }
    reversed.outputs = incoming[..circuit.inputs]
        .iter()
        .map(|terms| reversed.sum_all(terms))
        .collect();
    reversed
}

pub(crate) fn operands(gate: &Gate) -> [usize; 2] {
    match gate {
        Gate::Sum(x, y) => [x.value.0, y.value.0],
        Gate::Scale(_, x) => [x.0; 2],
    }
}

/// For each value, whether an output depends on it.
pub(crate) fn live_values(circuit: &Circuit) -> Vec<bool> {
    let mut live = vec![false; circuit.inputs + circuit.gates.len()];
    for output in circuit.outputs.iter().flatten() {
        live[output.value.0] = true;
    }
    for (index, gate) in circuit.gates.iter().enumerate().rev() {
        if live[circuit.inputs + index] {
            for operand in operands(gate) {
                live[operand] = true;
            }
        }
    }
    live
}

/// The circuit without its dead gates, and over F2 without its signs and scalings.
pub(crate) fn tidy(circuit: &Circuit, ring: Ring) -> Circuit {
    let mut tidied = Circuit::new(circuit.inputs);
    let mut values: Vec<Option<Signed>> = Circuit::identity(circuit.inputs).outputs;
    let signed = ring != Ring::F2;
    let look_up = |values: &[Option<Signed>], x: Signed| {
        Signed {
            negative: signed && x.negative,
            ..x
        }
        .among(values)
    };
    for (gate, live) in circuit
        .gates
        .iter()
        .zip(&live_values(circuit)[circuit.inputs..])
    {
        values.push(match gate {
            _ if !live => None,
            Gate::Sum(x, y) => tidied.sum(look_up(&values, *x), look_up(&values, *y)),
            Gate::Scale(constant, Value(x)) if signed => tidied.scale(constant, values[*x]),
            Gate::Scale(constant, Value(x)) if constant.parity() == Some(true) => values[*x],
            Gate::Scale(..) => None,
        });
    }
    tidied.outputs = circuit
        .outputs
        .iter()
        .map(|output| output.and_then(|x| look_up(&values, x)))
        .collect();
    tidied
}

/// The matrix that `circuit` applies over `ring`.
pub(crate) fn matrix_over(circuit: &Circuit, ring: Ring) -> Matrix {
    if ring == Ring::F2 {
        circuit.matrix_mod_two()
    } else {
        circuit.matrix()
    }
}

/// Whether all its constants are integers.
pub(crate) fn is_integral(circuit: &Circuit) -> bool {
    circuit
        .gates
        .iter()
        .all(|gate| !matches!(gate, Gate::Scale(constant, _) if !constant.is_integer()))
}
