//! A circuit of XOR and AND gates with declared inputs and outputs, as a linear or a bilinear
//! program.

use fewadds_certificates::{Matrix, Op, Spec, Value};

use super::rows::{open_spec, with_own_matrix};
use crate::claims::builder::{Builder, spec_with_entries};
use crate::claims::claim::{Claim, Doubt};
use crate::claims::request::Request;
use crate::code::names::Name;
use crate::support::message::{Message, Setting, message};

pub(crate) struct Netlist {
    pub builder: Builder,
    /// In the order of their declarations, which is that of their provisional numbers.
    pub inputs: Vec<String>,
    pub outputs: Vec<Output>,
}

pub(crate) struct Output {
    pub name: String,
    pub value: Value,
}

impl Netlist {
    pub fn products(&self) -> usize {
        self.builder
            .lines()
            .iter()
            .filter(|op| matches!(op, Op::Multiply(..)))
            .count()
    }

    /// The claim that it computes `matrix`, or the matrix that it does.
    pub fn into_linear(self, matrix: Option<&Matrix>) -> Result<Claim, Message> {
        let rows = self.outputs.len();
        let columns = self.inputs.len();
        let spec = match matrix {
            None => open_spec(rows, columns).map_err(Message::from)?,
            Some(matrix) if matrix.rows.len() == rows && matrix.columns == columns => {
                Spec::Matrix(matrix.clone())
            }
            Some(matrix) => return Err(other_sides(columns, rows, matrix).into()),
        };
        let places: Vec<usize> = (0..columns).collect();
        let claim = self.into_claim(spec, &places);
        match matrix {
            Some(_) => Ok(claim),
            None => with_own_matrix(claim).map_err(Message::from),
        }
    }

    /// The claim that it computes a product with as many entries.
    pub fn into_bilinear(mut self, request: &Request) -> Result<Claim, Message> {
        if request.matrix.is_some() {
            return Err(
                "the gate AND is not linear, so this circuit computes no plain matrix".into(),
            );
        }
        let [mut left, mut right] = self.factors()?;
        sort_by_number(&mut left, |&input| &self.inputs[input]);
        sort_by_number(&mut right, |&input| &self.inputs[input]);
        let mut order: Vec<usize> = (0..self.outputs.len()).collect();
        sort_by_number(&mut order, |&output| &self.outputs[output].name);
        let mut outputs: Vec<Option<Output>> = self.outputs.drain(..).map(Some).collect();
        self.outputs = order
            .iter()
            .filter_map(|&output| outputs[output].take())
            .collect();

        let sizes = [left.len(), right.len(), self.outputs.len()];
        let spec = spec_with_entries(sizes, request)
            .map_err(|rejection| message![format!("{rejection}; give "), Setting::TENSOR])?;
        let mut places = vec![0; self.inputs.len()];
        for (place, &input) in left.iter().chain(&right).enumerate() {
            places[input] = place;
        }
        let mut claim = self.into_claim(spec, &places).in_file_order();
        // The AND of two bits has no order.
        claim.put_a_first();
        claim.may_be_reversed = true;
        if let Some(shape) = claim.spec.shape() {
            let text = Message::from(format!(
                "the shape is {shape}, from the numbers of entries, which stand row by row"
            ))
            .chosen_by([Setting::TENSOR]);
            claim.guess(Doubt::UnlessFirstHolds, text);
        }
        Ok(claim)
    }

    /// The inputs of each factor: those of two stems, or else the two halves.
    fn factors(&self) -> Result<[Vec<usize>; 2], String> {
        let stem = |input: usize| port_of(&self.inputs[input]);
        let all = 0..self.inputs.len();
        let (left, right): (Vec<usize>, Vec<usize>) =
            all.clone().partition(|&input| stem(input) == stem(0));
        match right.first() {
            None if left.len() % 2 == 0 => {
                let (first, second) = left.split_at(left.len() / 2);
                Ok([first.into(), second.into()])
            }
            Some(&first) if right.iter().all(|&input| stem(input) == stem(first)) => {
                let is_reversed = stem(0).eq_ignore_ascii_case("b") && stem(first).eq_ignore_ascii_case("a");
                Ok(if is_reversed { [right, left] } else { [left, right] })
            }
            _ => Err("a circuit with AND is read as a product of two factors; name its inputs a0, a1, … and b0, b1, …".into()),
        }
    }

    fn into_claim(self, spec: fewadds_certificates::Spec, places: &[usize]) -> Claim {
        let values: Vec<Value> = self.outputs.iter().map(|output| output.value).collect();
        let mut claim = self.builder.finish(spec, &values, |input| places[input]);
        claim.input_names = places.iter().copied().zip(self.inputs).collect();
        claim.output_names = self
            .outputs
            .into_iter()
            .map(|output| output.name)
            .enumerate()
            .collect();
        claim.of_xors()
    }
}

/// The vector that a bit such as `a1[3]` belongs to, or the stem of a name such as `a3`.
fn port_of(name: &str) -> &str {
    match name.split_once('[') {
        Some((vector, _)) => vector,
        None => Name::plain(name).stem(),
    }
}

/// Puts names of one stem in the order of their numbers, as `a7` to `a0` need. Others keep their
/// order.
fn sort_by_number<'n>(items: &mut [usize], name_of: impl Fn(&usize) -> &'n String) {
    let Some(first) = items.first() else { return };
    let stem = Name::plain(name_of(first)).stem();
    let number = |item: &usize| Name::plain(name_of(item)).index_after(&[stem]);
    if items.iter().all(|item| number(item).is_some()) {
        items.sort_by_key(number);
    }
}

pub(crate) fn other_sides(inputs: usize, outputs: usize, matrix: &Matrix) -> String {
    let rows = matrix.rows.len();
    format!(
        "the circuit has {inputs} inputs and {outputs} outputs, and the matrix {} columns and {rows} rows",
        matrix.columns
    )
}
