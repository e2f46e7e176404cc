//! A program in place as the search holds it: a list of steps, and the wire of each output.

use std::ops::{BitAnd, BitXor, BitXorAssign};

use fewadds_certificates::{Circuit, Signed};

use crate::support::bit_row::ones;

/// A wire's number fits a byte.
pub(crate) const MAX_WIRES: usize = 256;

/// What a start or a walk is after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fewer {
    Steps,
    /// A walk keeps to the steps that it has.
    Layers,
}

/// `x[target] ^= x[control]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Step {
    pub target: u8,
    pub control: u8,
}

#[derive(Clone, Debug)]
pub(super) struct Steps {
    pub list: Vec<Step>,
    pub outputs: Vec<u8>,
}

impl Steps {
    /// `None` unless `circuit` is in place.
    pub fn of(circuit: &Circuit) -> Option<Self> {
        let wires = circuit.wires().ok()?;
        let mut list = Vec::new();
        for (&target, &control) in wires.targets.iter().zip(&wires.controls) {
            list.push(Step {
                target: target as u8,
                control: control as u8,
            });
        }
        let outputs = wires.outputs.iter().map(|&wire| wire as u8).collect();
        Some(Self { list, outputs })
    }

    /// Its steps stand layer by layer.
    pub fn circuit(&self) -> Circuit {
        let mut schedule = Schedule::default();
        let mut steps: Vec<(u32, Step)> = Vec::new();
        for &step in &self.list {
            steps.push((schedule.add(step), step));
        }
        steps.sort_by_key(|&(layer, _)| layer);

        let mut circuit = Circuit::new(self.outputs.len());
        let mut values: Vec<Option<Signed>> = Circuit::identity(circuit.inputs).outputs;
        for (_, Step { target, control }) in steps {
            let sum = circuit.sum(values[target as usize], values[control as usize]);
            values[target as usize] = sum;
        }
        circuit.outputs = (self.outputs.iter())
            .map(|&wire| values[wire as usize])
            .collect();
        circuit
    }
}

/// For each wire, the last layer in which it is busy.
#[derive(Clone)]
pub(super) struct Schedule([u32; MAX_WIRES]);

impl Default for Schedule {
    fn default() -> Self {
        Self([0; MAX_WIRES])
    }
}

impl Schedule {
    pub fn busy_until(&self, wire: u8) -> u32 {
        self.0[wire as usize]
    }

    /// The first layer in which both wires of `step` are free.
    #[inline]
    pub fn layer_for(&self, step: Step) -> u32 {
        1 + self
            .busy_until(step.target)
            .max(self.busy_until(step.control))
    }

    /// Puts `step` in that layer, and returns it.
    #[inline]
    pub fn add(&mut self, step: Step) -> u32 {
        let layer = self.layer_for(step);
        self.0[step.target as usize] = layer;
        self.0[step.control as usize] = layer;
        layer
    }
}

/// A set of up to 64 wires for each word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct WireSet<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> WireSet<WORDS> {
    pub const EMPTY: Self = Self([0; WORDS]);

    #[inline]
    pub fn of(wire: u8) -> Self {
        let mut set = Self::EMPTY;
        set.flip(wire);
        set
    }

    /// The remainder changes nothing, and spares the check of the index.
    #[inline]
    fn word_of(wire: u8) -> usize {
        wire as usize / 64 % WORDS
    }

    #[inline]
    pub fn has(&self, wire: u8) -> bool {
        self.0[Self::word_of(wire)] >> (wire % 64) & 1 == 1
    }

    #[inline]
    pub fn flip(&mut self, wire: u8) {
        self.0[Self::word_of(wire)] ^= 1 << (wire % 64);
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Its wires, in increasing order.
    #[inline]
    pub fn wires(self) -> impl Iterator<Item = u8> {
        (0..WORDS).flat_map(move |word| ones(self.0[word]).map(move |bit| (64 * word + bit) as u8))
    }
}

impl<const WORDS: usize> BitXor for WireSet<WORDS> {
    type Output = Self;

    #[inline]
    fn bitxor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] ^ other.0[word]))
    }
}

impl<const WORDS: usize> BitXorAssign for WireSet<WORDS> {
    #[inline]
    fn bitxor_assign(&mut self, other: Self) {
        *self = *self ^ other;
    }
}

impl<const WORDS: usize> BitAnd for WireSet<WORDS> {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}
