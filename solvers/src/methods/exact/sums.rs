//! The sums of two members, with what each would gain, kept up to date as helpers come and go.
//!
//! A member has a *defect*, its image in a space of dimension δ where the triples vanish. A sum
//! that is written in several ways has several defects, and their differences are its gain. Only
//! sums with a difference are ever looked at; everything is undone in the order of a stack.

use crate::support::bit_row::{BitRow, Echelon};

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Sum {
    pub value: u64,
    defect: u64,
    /// Its latest entry in the list of differences.
    difference: u32,
    /// It is a member, or every set that holds it has been tried.
    pub excluded: bool,
}

#[derive(Clone, Copy)]
struct Difference {
    bits: u64,
    sum: u32,
    previous: u32,
}

/// The lengths to go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    sums: usize,
    differences: usize,
    vanished: usize,
}

pub(super) struct Sums {
    pub values: Vec<u64>,
    defects: Vec<u64>,
    pub sums: Vec<Sum>,
    /// Open addressing into `sums`, and where each sum stands in it.
    table: Vec<u32>,
    positions: Vec<u32>,
    shift: u32,
    differences: Vec<Difference>,
    /// The defects that the helpers have made zero. Each lacks the highest bit of those before it.
    vanished: Vec<u64>,
    /// δ of the required values alone, or 64 if it is more.
    dimension: usize,
}

impl Sums {
    /// The sums of distinct non-zero `values`, with room for `helpers` more members.
    pub fn new(values: &[u64], helpers: usize) -> Self {
        let size = (2 * (values.len() + helpers + 1).pow(2)).next_power_of_two();
        let mut sums = Self {
            values: Vec::new(),
            defects: Vec::new(),
            sums: Vec::new(),
            table: vec![NONE; size],
            positions: Vec::new(),
            shift: 64 - size.trailing_zeros(),
            differences: Vec::new(),
            vanished: Vec::new(),
            dimension: 0,
        };
        // The members take the first places, where they are never sums to be added.
        for &value in values {
            let position = sums.position(value);
            sums.append(position, Sum { value, defect: 0, difference: NONE, excluded: true });
        }
        let defects;
        (sums.dimension, defects) = sums.first_defects(values);
        values.iter().zip(defects).for_each(|(&value, defect)| sums.add_member(value, defect));
        sums
    }

    fn first_defects(&self, values: &[u64]) -> (usize, Vec<u64>) {
        let count = values.len();
        let (mut relations, mut span) = (Echelon::default(), Vec::new());
        for (x, &value) in values.iter().enumerate() {
            if extend(&mut span, value) {
                relations.insert(BitRow::new(count, [x]), count);
            }
            for (y, other) in values[..x].iter().enumerate() {
                let z = self.table[self.position(value ^ other)] as usize;
                if z < y {
                    relations.insert(BitRow::new(count, [x, y, z]), count);
                }
            }
        }
        let pivots = BitRow::new(count, relations.pivots());
        let free: Vec<usize> = (0..count).filter(|&member| !pivots.get(member)).take(64).collect();
        let defect = |member| {
            let row = relations.reduced(BitRow::new(count, [member]));
            free.iter().enumerate().map(|(bit, &position)| u64::from(row.get(position)) << bit).sum()
        };
        (free.len(), (0..count).map(defect).collect())
    }

    pub fn deficiency(&self) -> usize {
        self.dimension - self.vanished.len()
    }

    #[inline]
    fn position(&self, value: u64) -> usize {
        let mut position = (value.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.shift) as usize;
        while self.sums.get(self.table[position] as usize).is_some_and(|sum| sum.value != value) {
            position = (position + 1) & (self.table.len() - 1);
        }
        position
    }

    #[inline]
    fn append(&mut self, position: usize, sum: Sum) {
        self.table[position] = self.sums.len() as u32;
        self.positions.push(position as u32);
        self.sums.push(sum);
    }

    fn add_member(&mut self, value: u64, defect: u64) {
        for member in 0..self.values.len() {
            let (value, defect) = (value ^ self.values[member], defect ^ self.defects[member]);
            let position = self.position(value);
            match self.sums.get_mut(self.table[position] as usize) {
                None => self.append(position, Sum { value, defect, difference: NONE, excluded: false }),
                Some(sum) => {
                    let bits = reduce(&self.vanished, defect ^ sum.defect);
                    if bits != 0 && !sum.excluded {
                        let previous = std::mem::replace(&mut sum.difference, self.differences.len() as u32);
                        self.differences.push(Difference { bits, sum: self.table[position], previous });
                    }
                }
            }
        }
        self.values.push(value);
        self.defects.push(defect);
    }

    /// Makes the differences of a sum vanish, from its entry `difference` back.
    #[inline]
    fn vanish(&mut self, mut difference: u32) {
        while let Some(entry) = self.differences.get(difference as usize) {
            extend(&mut self.vanished, entry.bits);
            difference = entry.previous;
        }
    }

    /// Appends (gain, sum) for each sum that is not excluded and has a gain.
    pub fn list_gains(&mut self, gains: &mut Vec<(u32, u32)>) {
        let known = self.vanished.len();
        for index in 0..self.differences.len() as u32 {
            let sum = self.differences[index as usize].sum;
            if self.sums[sum as usize].difference == index && !self.sums[sum as usize].excluded {
                self.vanish(index);
                gains.extend(
                    (self.vanished.len() > known).then_some(((self.vanished.len() - known) as u32, sum)),
                );
                self.vanished.truncate(known);
            }
        }
    }

    /// Adds a sum as a helper.
    pub fn push(&mut self, sum: u32) -> Mark {
        let mark = Mark {
            sums: self.sums.len(),
            differences: self.differences.len(),
            vanished: self.vanished.len(),
        };
        let Sum { value, defect, difference, .. } = self.sums[sum as usize];
        self.vanish(difference);
        self.add_member(value, defect);
        mark
    }

    /// Takes the last helper away.
    pub fn pop(&mut self, mark: Mark) {
        self.values.pop();
        self.defects.pop();
        for entry in self.differences.drain(mark.differences..).rev() {
            self.sums[entry.sum as usize].difference = entry.previous;
        }
        self.positions.drain(mark.sums..).for_each(|position| self.table[position as usize] = NONE);
        self.sums.truncate(mark.sums);
        self.vanished.truncate(mark.vanished);
    }
}

#[inline]
fn reduce(span: &[u64], vector: u64) -> u64 {
    span.iter().fold(vector, |rest, row| rest.min(rest ^ row))
}

/// Adds `vector` to a basis in echelon form, and tells whether it was independent.
#[inline]
pub(crate) fn extend(span: &mut Vec<u64>, vector: u64) -> bool {
    let rest = reduce(span, vector);
    span.extend((rest != 0).then_some(rest));
    rest != 0
}
