//! Programs in place: steps x[t] ^= x[c] on as many wires as there are inputs, with no other storage.
//!
//! A step can be undone, so no value is lost: its control stays on its wire, and is read again or
//! is an output. So of the two values that a step reads, just one is read for the last time, and the
//! sum takes the wire of that one. The order of the lines thus settles all the wires.

use serde::{Deserialize, Serialize};

use crate::{Circuit, Gate, Rejection};

/// The wires of a program in place. Input i begins on wire i.
///
/// ```
/// # use fewadds_certificates::{Circuit, Matrix};
/// let wires = Circuit::naive(&Matrix::from_integers(&[[1, 1], [1, 0]])).wires()?;
/// assert_eq!((wires.targets, wires.controls, wires.outputs), (vec![1], vec![0], vec![1, 0]));
/// # Ok::<(), fewadds_certificates::Rejection>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Wires {
    /// For each step, the wire that it changes.
    pub targets: Vec<usize>,
    /// For each step, the wire that it adds to that one.
    pub controls: Vec<usize>,
    /// For each output, the wire on which it ends.
    pub outputs: Vec<usize>,
    /// The fewest layers in which the steps run, if a wire takes part in one step of each layer,
    /// and in its steps in their order.
    pub layers: usize,
}

impl Circuit {
    /// Its wires, if it runs in place in the order of its gates. Signs are not looked at.
    pub fn wires(&self) -> Result<Wires, Rejection> {
        let refuse = |cause: String| Err(Rejection::NotInPlace(cause));
        let mut sums = Vec::new();
        let mut last_reader = vec![None; self.inputs + self.gates.len()];
        for (step, gate) in self.gates.iter().enumerate() {
            let Gate::Sum(x, y) = gate else {
                return refuse("it has a scaling".into());
            };
            sums.push([x.value.0, y.value.0]);
            last_reader[x.value.0] = Some(step);
            last_reader[y.value.0] = Some(step);
        }
        for output in self.outputs.iter().flatten() {
            last_reader[output.value.0] = None;
        }

        let mut wires = Wires::default();
        let mut wire_of: Vec<usize> = (0..self.inputs).collect();
        let mut busy_until = vec![0; self.inputs];
        for (step, &[x, y]) in sums.iter().enumerate() {
            let number = step + 1;
            let [target, control] = match [x, y].map(|value| last_reader[value] == Some(step)) {
                [true, false] => [wire_of[x], wire_of[y]],
                [false, true] => [wire_of[y], wire_of[x]],
                [false, false] => {
                    return refuse(format!(
                        "both operands of addition {number} are needed later, so its sum has no wire"
                    ));
                }
                [true, true] => {
                    return refuse(format!(
                        "neither operand of addition {number} is needed later, so a wire is left with no output"
                    ));
                }
            };
            let layer = 1 + busy_until[target].max(busy_until[control]);
            busy_until[target] = layer;
            busy_until[control] = layer;
            wires.layers = wires.layers.max(layer);
            wires.targets.push(target);
            wires.controls.push(control);
            wire_of.push(target);
        }

        for output in self.outputs.iter().flatten() {
            wires.outputs.push(wire_of[output.value.0]);
        }
        let mut in_order = wires.outputs.clone();
        in_order.sort_unstable();
        if self.outputs.len() != self.inputs || !in_order.into_iter().eq(0..self.inputs) {
            return refuse("its outputs are not one for each wire".into());
        }
        Ok(wires)
    }
}
