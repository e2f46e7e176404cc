//! A list of steps x[t] ^= x[c] as a program for a matrix: which wire holds which row at the end.

use std::collections::HashMap;

use fewadds_certificates::limits::{MAX_ENTRIES, at_most};
use fewadds_certificates::{Form, Matrix, Spec, Value};

use super::netlist::other_sides;
use super::rows::{open_spec, with_own_matrix};
use super::wires::{GateKind, Wires};
use crate::claims::claim::{Claim, Doubt};
use crate::claims::request::Request;
use crate::support::error::Result;
use crate::support::message::{Message, Setting};
use crate::text::source::Source;

/// A step, with its place in the text.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub target: usize,
    pub control: usize,
    pub offset: usize,
}

/// What a file says of one output.
#[derive(Clone, Copy)]
pub(crate) struct NamedOutput {
    pub row: usize,
    pub wire: usize,
    pub offset: usize,
}

/// Steps on wires that are numbered from 0.
#[derive(Default)]
pub(crate) struct Steps {
    /// What the file calls each wire.
    pub names: Vec<String>,
    pub list: Vec<Step>,
    /// For each wire of the file, that of the steps which it is at the end. Swaps change that.
    pub ends: Vec<usize>,
    /// In the file's wires. It is empty if the file names no outputs.
    pub outputs: Vec<NamedOutput>,
}

impl Steps {
    /// Adds wires with these `names`, which are declared at `offset`.
    pub fn add_wires(
        &mut self,
        names: impl ExactSizeIterator<Item = String>,
        source: &Source,
        offset: usize,
    ) -> Result<()> {
        let count = self.names.len().saturating_add(names.len());
        source.refusal(offset, at_most("wires", count, MAX_ENTRIES))?;
        self.ends.extend(self.names.len()..count);
        self.names.extend(names);
        Ok(())
    }

    /// The file's wire for each row, if it names them.
    fn named_order(&self, source: &Source) -> Result<Option<Vec<usize>>> {
        let Some(last) = self.outputs.last() else {
            return Ok(None);
        };
        let mut order = vec![None; self.names.len()];
        for output in &self.outputs {
            let place = order.get_mut(output.row);
            if place.is_none_or(|place| place.replace(output.wire).is_some()) {
                let cause = "this output is named twice, or there are not so many wires";
                return Err(source.error(output.offset, cause));
            }
        }
        match order.iter().position(Option::is_none) {
            Some(row) => Err(source.error(
                last.offset,
                format!("outputs are named, but not row {row}, counted from 0"),
            )),
            None => Ok(Some(order.into_iter().flatten().collect())),
        }
    }

    /// The claim that the steps compute `matrix`, or the matrix that they do.
    pub fn into_claim(self, matrix: Option<&Matrix>, request: &Request) -> Result<Claim> {
        let source = request.source;
        let count = self.names.len();
        if count == 0 {
            return Err(source.error(source.end(), "the circuit has no wires"));
        }
        if let Some(matrix) = matrix.filter(|it| [it.rows.len(), it.columns] != [count; 2]) {
            return Err(source.error(0, other_sides(count, count, matrix)));
        }
        let mut wires = Wires::numbered(source, count);
        for step in &self.list {
            if step.target == step.control {
                return Err(source.error(step.offset, "a step needs two different wires"));
            }
            let target = wires.read(step.target, step.offset)?;
            let control = wires.read(step.control, step.offset)?;
            wires.add_gate(GateKind::Xor, &[target, control], step.target, step.offset)?;
        }
        let at_end: Vec<Value> = (self.ends.iter())
            .filter_map(|&wire| wires.get(wire))
            .collect();
        let open = source.refusal(0, open_spec(count, count))?;
        let mut claim = wires.builder.finish(open, &at_end, |input| input).of_xors();
        claim.stated.is_in_place = true;
        claim.input_names = self.names.iter().cloned().enumerate().collect();

        let order = match (self.named_order(source)?, matrix) {
            (Some(order), _) => order,
            (None, Some(matrix)) if request.rows_in_any_order => {
                let own = source.refusal(0, with_own_matrix(claim.clone()))?;
                own.spec
                    .matrix()
                    .map_or(Vec::new(), |own| matched(own, matrix))
            }
            (None, _) => {
                if matrix.is_some() {
                    let text = Message::from("the rows end on the wires in their order");
                    claim.guess(Doubt::IfReordered, text.chosen_by([Setting::IN_PLACE]));
                }
                (0..count).collect()
            }
        };
        let outputs = &mut claim.program.outputs;
        *outputs = order.iter().map(|&wire| outputs[wire]).collect();
        match matrix {
            Some(matrix) => claim.spec = Spec::Matrix(matrix.clone()),
            None => claim = source.refusal(0, with_own_matrix(claim))?,
        }
        Ok(claim)
    }
}

/// For each row of `wanted`, the row of `own` that equals it mod 2. A row that has none gets one that
/// is left over, which the kernel then refutes.
fn matched(own: &Matrix, wanted: &Matrix) -> Vec<usize> {
    let mut unused: HashMap<&Form, usize> = own.rows.iter().zip(0..).collect();
    let mut order = Vec::new();
    for row in &wanted.rows {
        let has_parity = row.terms().iter().all(|term| term.1.parity().is_some());
        order.push(has_parity.then(|| unused.remove(&row.mod_two())).flatten());
    }
    let mut left_over: Vec<usize> = unused.into_values().collect();
    left_over.sort_unstable();
    let mut left_over = left_over.into_iter();
    order
        .into_iter()
        .filter_map(|wire| wire.or_else(|| left_over.next()))
        .collect()
}
