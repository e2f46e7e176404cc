//! The sums of two members, with what each would gain, kept up to date as helpers come and go.
//!
//! A member has a *defect*, its image in a space of dimension δ where the triples vanish. A sum
//! that is written in several ways has several defects, and their differences are its gain. Only
//! sums with a difference are ever looked at; everything is undone in the order of a stack.

use super::field::{Relations, Residues, extend, reduce, sign_at};

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Sum<V> {
    /// Its highest entry is 1.
    pub value: V,
    defect: V,
    /// Its latest entry in the list of differences.
    difference: u32,
    /// It is a member, or every set that holds it has been tried.
    pub excluded: bool,
}

#[derive(Clone, Copy)]
struct Difference<V> {
    bits: V,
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

pub(super) struct Sums<V> {
    pub values: Vec<V>,
    defects: Vec<V>,
    pub sums: Vec<Sum<V>>,
    /// Open addressing into `sums`, and where each sum stands in it.
    table: Vec<u32>,
    positions: Vec<u32>,
    shift: u32,
    differences: Vec<Difference<V>>,
    /// The defects that the helpers have made zero. Each lacks the highest bit of those before it.
    vanished: Vec<V>,
    /// δ of the required values alone, or 64 if it is more.
    dimension: usize,
}

impl<V: Residues> Sums<V> {
    /// The sums of distinct non-zero `values`, with room for `helpers` more members.
    pub fn new(values: &[V], helpers: usize) -> Self {
        let size =
            (2 * V::SUBTRACTS.len() * (values.len() + helpers + 1).pow(2)).next_power_of_two();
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
            sums.append(
                position,
                Sum {
                    value,
                    defect: V::default(),
                    difference: NONE,
                    excluded: true,
                },
            );
        }
        let defects;
        (sums.dimension, defects) = sums.first_defects(values);
        for (&value, defect) in values.iter().zip(defects) {
            sums.add_member(value, defect);
        }
        sums
    }

    fn first_defects(&self, values: &[V]) -> (usize, Vec<V>) {
        let mut relations = Relations::<V>::new(values.len());
        let mut span = Vec::new();
        for (x, &value) in values.iter().enumerate() {
            if extend(&mut span, value) {
                relations.insert(&[(x, false)]);
            }
            for (y, other) in values[..x].iter().enumerate() {
                for &subtract in V::SUBTRACTS {
                    let sum = value.plus(other.negated_if(subtract));
                    let z = self.table[self.position(sum.positive())] as usize;
                    if z < y {
                        relations.insert(&[(x, false), (y, subtract), (z, !sum.is_negative())]);
                    }
                }
            }
        }
        let free: Vec<usize> = relations.free(values.len()).take(64).collect();
        let defect = |member| {
            let row = relations.reduced(&[(member, false)]);
            let entries = free.iter().enumerate().filter_map(|(at, &position)| {
                Some(V::unit(at).negated_if(sign_at(&row, position)?))
            });
            entries.fold(V::default(), V::plus)
        };
        (free.len(), (0..values.len()).map(defect).collect())
    }

    pub fn deficiency(&self) -> usize {
        self.dimension - self.vanished.len()
    }

    #[inline]
    fn position(&self, value: V) -> usize {
        let (support, minuses) = value.planes();
        let mut position = ((support ^ minuses.rotate_left(32)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
            >> self.shift) as usize;
        while self
            .sums
            .get(self.table[position] as usize)
            .is_some_and(|sum| sum.value != value)
        {
            position = (position + 1) & (self.table.len() - 1);
        }
        position
    }

    #[inline]
    fn append(&mut self, position: usize, sum: Sum<V>) {
        self.table[position] = self.sums.len() as u32;
        self.positions.push(position as u32);
        self.sums.push(sum);
    }

    fn add_member(&mut self, value: V, defect: V) {
        for member in 0..self.values.len() {
            for &subtract in V::SUBTRACTS {
                let sum = value.plus(self.values[member].negated_if(subtract));
                let defect = defect
                    .plus(self.defects[member].negated_if(subtract))
                    .negated_if(sum.is_negative());
                self.represent(sum.positive(), defect);
            }
        }
        self.values.push(value);
        self.defects.push(defect);
    }

    #[inline]
    fn represent(&mut self, value: V, defect: V) {
        let position = self.position(value);
        match self.sums.get_mut(self.table[position] as usize) {
            None => self.append(
                position,
                Sum {
                    value,
                    defect,
                    difference: NONE,
                    excluded: false,
                },
            ),
            Some(sum) => {
                let bits = reduce(&self.vanished, defect.plus(sum.defect.negated_if(true)));
                if !bits.is_zero() && !sum.excluded {
                    let previous =
                        std::mem::replace(&mut sum.difference, self.differences.len() as u32);
                    self.differences.push(Difference {
                        bits,
                        sum: self.table[position],
                        previous,
                    });
                }
            }
        }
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
                if self.vanished.len() > known {
                    gains.push(((self.vanished.len() - known) as u32, sum));
                }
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
        let Sum {
            value,
            defect,
            difference,
            ..
        } = self.sums[sum as usize];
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
        for position in self.positions.drain(mark.sums..) {
            self.table[position as usize] = NONE;
        }
        self.sums.truncate(mark.sums);
        self.vanished.truncate(mark.vanished);
    }
}
