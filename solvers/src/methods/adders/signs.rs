//! Holds each sum with the sign that spares a negation, which in hardware is no free step.

use fewadds_certificates::{Circuit, Gate, Signed};

/// For each value, whether it had best be held negated. An output decides first. Then each sum asks
/// one of its terms to come with a plus.
fn wishes(circuit: &Circuit) -> Vec<Option<bool>> {
    let mut wishes = vec![None; circuit.inputs + circuit.gates.len()];
    wishes[..circuit.inputs].fill(Some(false));
    for output in circuit.outputs.iter().flatten() {
        wishes[output.value.0].get_or_insert(output.negative);
    }
    // A shift has the sign of its operand, so what an output wants passes through it first.
    for (place, gate) in circuit.gates.iter().enumerate().rev() {
        if let (Gate::Scale(_, x), Some(wish)) = (gate, wishes[circuit.inputs + place]) {
            wishes[x.0].get_or_insert(wish);
        }
    }
    let mut sources: Vec<usize> = (0..circuit.inputs).collect();
    for gate in &circuit.gates {
        sources.push(match gate {
            Gate::Scale(_, x) => sources[x.0],
            Gate::Sum(..) => sources.len(),
        });
    }
    for (place, gate) in circuit.gates.iter().enumerate().rev() {
        let (Gate::Sum(x, y), Some(wish)) = (gate, wishes[circuit.inputs + place]) else {
            continue;
        };
        let terms = [x, y].map(|term| (sources[term.value.0], term.negative != wish));
        let has_plus = terms
            .iter()
            .any(|&(source, needed)| wishes[source] == Some(needed));
        let open = terms.iter().filter(|(source, _)| wishes[*source].is_none());
        if let Some(&(source, needed)) = open.max().filter(|_| !has_plus) {
            wishes[source] = Some(needed);
        }
    }
    wishes
}

/// The same gates, with no sum −x − y, and with few outputs that have to be negated.
pub(crate) fn with_few_negations(circuit: &Circuit) -> Circuit {
    let mut held = Circuit::new(circuit.inputs);
    let mut values = Circuit::identity(circuit.inputs).outputs;
    for (gate, wish) in circuit.gates.iter().zip(&wishes(circuit)[circuit.inputs..]) {
        values.push(match gate {
            Gate::Scale(constant, x) => held.scale(constant, values[x.0]),
            Gate::Sum(x, y) => {
                let terms = [x, y].map(|term| term.among(&values));
                let is_negated = match terms.map(|term| term.is_some_and(|term| term.negative)) {
                    [first, second] if first == second => first,
                    _ => *wish == Some(true),
                };
                let signed =
                    |value: Option<Signed>| value.map(|value| value.negated_if(is_negated));
                signed(held.sum(signed(terms[0]), signed(terms[1])))
            }
        });
    }
    for output in &circuit.outputs {
        held.outputs.push(output.and_then(|x| x.among(&values)));
    }
    held
}
