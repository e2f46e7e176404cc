//! Builds a circuit gate by gate, for every format that lists gates.

use std::collections::HashMap;
use std::hash::Hash;

use fewadds_certificates::{Op, Signed, Value};

use crate::claims::builder::Builder;
use crate::support::error::Result;
use crate::text::source::Source;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GateKind {
    /// Of any number of wires: one is a copy, and none is 0.
    Xor,
    /// Of two wires.
    And,
}

/// The gates so far, and what each wire carries. A format knows its wires by numbers or by names.
pub(crate) struct Wires<'a, Key> {
    source: &'a Source,
    pub builder: Builder,
    values: HashMap<Key, Value>,
    inputs: usize,
}

impl<'a> Wires<'a, usize> {
    /// A circuit whose first wires are so many inputs.
    pub fn numbered(source: &'a Source, inputs: usize) -> Self {
        let mut wires = Self::new(source);
        for wire in 0..inputs {
            wires.add_input(wire);
        }
        wires
    }
}

impl<'a, Key: Copy + Eq + Hash + std::fmt::Debug> Wires<'a, Key> {
    pub fn new(source: &'a Source) -> Self {
        Self {
            source,
            builder: Builder::default(),
            values: HashMap::new(),
            inputs: 0,
        }
    }

    /// The number of wires that carry a value.
    pub fn count(&self) -> usize {
        self.values.len()
    }

    pub fn get(&self, wire: Key) -> Option<Value> {
        self.values.get(&wire).copied()
    }

    /// What `wire` carries, for a gate that names it at `offset`.
    pub fn read(&self, wire: Key, offset: usize) -> Result<Value> {
        let undefined = || {
            self.source.error(
                offset,
                format!("wire {wire:?} is used before it is defined"),
            )
        };
        self.get(wire).ok_or_else(undefined)
    }

    /// Puts the next input on `wire`.
    pub fn add_input(&mut self, wire: Key) {
        self.values.insert(wire, Builder::input(self.inputs));
        self.inputs += 1;
    }

    /// Adds the gate that stands at `offset`, and puts its result on `target`.
    pub fn add_gate(
        &mut self,
        kind: GateKind,
        operands: &[Value],
        target: Key,
        offset: usize,
    ) -> Result<Value> {
        self.builder.place(offset);
        let result = match kind {
            GateKind::And => self.builder.push(Op::Multiply(operands[0], operands[1])),
            GateKind::Xor => {
                let terms: Vec<Signed> =
                    operands.iter().map(|value| Signed::plus(value.0)).collect();
                self.builder.sum(&terms).map(|sum| sum.value)
            }
        };
        let value = self.source.refusal(offset, result)?;
        self.values.insert(target, value);
        Ok(value)
    }
}
