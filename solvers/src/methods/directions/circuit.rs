//! From a set of directions back to a circuit, with the scalings that its triples need.

use fewadds_certificates::{Circuit, Number, Ring, Signed};
use rustc_hash::FxHashMap;

use super::set::DirectionSet;
use super::vector::form_of;
use crate::methods::greedy::{content, inverse};

/// Writes the members, each as some multiple of its vector, and shares their other multiples.
struct Writer {
    circuit: Circuit,
    /// By member, the multiple that its sum gives.
    held: Vec<Number>,
    /// The value of each member's multiples, by their positive factors.
    values: FxHashMap<(usize, Number), Option<Signed>>,
}

impl Writer {
    fn has(&self, member: usize, factor: &Number) -> bool {
        self.values.contains_key(&(member, factor.abs()))
    }

    /// `factor` times the vector of `member`.
    fn multiple(&mut self, member: usize, factor: &Number) -> Option<Signed> {
        let held = &self.held[member];
        let sum = self.values[&(member, held.clone())];
        let value = self
            .values
            .entry((member, factor.abs()))
            .or_insert_with(|| self.circuit.scale(&(&factor.abs() * &inverse(held)), sum));
        value.map(|value| value.negated_if(factor.is_negative()))
    }
}

impl DirectionSet {
    /// The factor by which each output differs from its member's vector.
    fn output_factors(&self) -> Vec<Option<(usize, Number)>> {
        let mut factors = Vec::new();
        for (row, place) in &self.outputs {
            factors.push(place.map(|place| {
                let own = content(&form_of(&self.members[place].vector));
                (place, &content(row) * &inverse(&own))
            }));
        }
        factors
    }

    /// The circuit of the present derivation. Over Q each sum is held as the multiple that needs
    /// the fewest new scalings.
    pub fn circuit(&self) -> Circuit {
        let outputs = self.output_factors();
        let mut writer = Writer {
            circuit: Circuit::new(self.inputs),
            held: vec![Number::ONE; self.members.len()],
            values: FxHashMap::default(),
        };
        for input in 0..self.inputs {
            writer
                .values
                .insert((input, Number::ONE), Some(Signed::plus(input)));
        }
        for &member in &self.derivation.order[self.inputs..] {
            let way = &self.derivation.ways[member];
            let per_unit = inverse(&Number::from(-way.own));
            let parts = way.factors.map(|factor| &Number::from(factor) * &per_unit);
            let wanted = outputs.iter().flatten().find(|(place, _)| *place == member);
            let wanted = wanted.map(|(_, factor)| factor.abs());
            let mut choices = vec![Number::ONE];
            if self.ring == Ring::Q {
                choices = Vec::from_iter(wanted.clone());
                for (part, other) in parts.iter().zip(way.others) {
                    choices.push(&writer.held[other] * &inverse(&part.abs()));
                }
            }
            let new_scalings = |held: &Number| {
                let operands = parts.iter().zip(way.others);
                let missing = operands.filter(|(part, other)| !writer.has(*other, &(held * part)));
                missing.count() + usize::from(wanted.as_ref().is_some_and(|wanted| wanted != held))
            };
            let held = choices
                .into_iter()
                .min_by_key(new_scalings)
                .unwrap_or(Number::ONE);
            let x = writer.multiple(way.others[0], &(&held * &parts[0]));
            let y = writer.multiple(way.others[1], &(&held * &parts[1]));
            writer
                .values
                .insert((member, held.clone()), writer.circuit.sum(x, y));
            writer.held[member] = held;
        }
        for output in outputs {
            let value = output.and_then(|(member, factor)| writer.multiple(member, &factor));
            writer.circuit.outputs.push(value);
        }
        writer.circuit
    }
}
