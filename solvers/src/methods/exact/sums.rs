//! The sums of two members, with what each would gain, kept up to date as helpers come and go.
//!
//! A member has a *defect*, its image in a space of dimension δ where the triples vanish. A sum
//! that is written in several ways has several defects, and their differences are its gain. Only
//! sums with a difference are ever looked at; everything is undone in the order of a stack.

use std::ops::Range;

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
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    sums: usize,
    differences: usize,
    vanished: usize,
}

/// A sum that may be the next helper.
#[derive(Clone, Copy)]
pub(super) struct Candidate<V> {
    pub sum: u32,
    pub gain: u32,
    /// The first of its reduced differences, which is all there is to a gain of 1.
    pub bits: V,
}

#[derive(Clone)]
pub(super) struct Sums<V> {
    pub values: Vec<V>,
    defects: Vec<V>,
    pub sums: Vec<Sum<V>>,
    /// Open addressing into `sums`, and where each sum stands in it.
    table: Vec<u32>,
    positions: Vec<u32>,
    shift: u32,
    /// How many sums have each hash, at four times the table's resolution. Most counts are 0.
    filter: Vec<u8>,
    /// Room for the members that pass the filter, with whether they are subtracted.
    passed: Vec<(u32, bool)>,
    /// The work so far, in about the units of the kernel.
    pub work: u64,
    differences: Vec<Difference<V>>,
    /// The defects that the helpers have made zero. Each lacks the highest bit of those before it.
    vanished: Vec<V>,
    /// δ of the required values alone, or 64 if it is more.
    dimension: usize,
}

impl<V: Residues> Sums<V> {
    /// The sums of distinct non-zero `values`, with room for `helpers` more members.
    pub fn new(values: &[V], helpers: usize) -> Self {
        let members = values.len() + helpers + 1;
        let size = (2 * V::SUBTRACTS.len() * members.pow(2)).next_power_of_two();
        let mut sums = Self {
            values: Vec::with_capacity(members),
            defects: Vec::with_capacity(members),
            sums: Vec::with_capacity(size / 4),
            table: vec![NONE; size],
            positions: Vec::with_capacity(size / 4),
            shift: 64 - size.trailing_zeros(),
            filter: vec![0; 4 * size],
            passed: vec![(0, false); 2 * members],
            work: 0,
            differences: Vec::with_capacity(size / 8),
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
            sums.add_first_member(value, defect);
        }
        sums
    }

    /// Adds a required value with all its sums, in one pass. For a small leg this is most of the
    /// work.
    fn add_first_member(&mut self, value: V, defect: V) {
        let newest = self.values.len();
        self.values.push(value);
        self.defects.push(defect);
        for member in 0..newest {
            for &subtract in V::SUBTRACTS {
                let (value, defect) = self.join(newest, member, subtract);
                if !self.append_if_new(value, defect) {
                    self.note_difference(value, defect);
                }
            }
        }
        self.work += (50 + 12 * V::SUBTRACTS.len() * newest) as u64;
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
    fn fine_hash(&self, value: V) -> usize {
        let (support, minuses) = value.planes();
        let mixed = (support ^ minuses.rotate_left(32)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (mixed >> (self.shift - 2)) as usize
    }

    #[inline]
    fn position(&self, value: V) -> usize {
        let mut position = self.fine_hash(value) / 4;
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
        let hash = self.fine_hash(sum.value);
        // A count that has reached its top stays there.
        self.filter[hash] = self.filter[hash].saturating_add(1);
        self.positions.push(position as u32);
        self.sums.push(sum);
    }

    /// Adds an open sum, unless there is one with this value. Tells whether it did.
    #[inline]
    fn append_if_new(&mut self, value: V, defect: V) -> bool {
        let position = self.position(value);
        let is_new = self.table[position] == NONE;
        if is_new {
            self.append(
                position,
                Sum {
                    value,
                    defect,
                    difference: NONE,
                    excluded: false,
                },
            );
        }
        is_new
    }

    /// The value and the defect of `x` joined with `y`, with the sign that makes the highest entry
    /// 1.
    #[inline]
    fn join(&self, x: usize, y: usize, subtract: bool) -> (V, V) {
        let value = self.values[x].plus(self.values[y].negated_if(subtract));
        let defect = self.defects[x].plus(self.defects[y].negated_if(subtract));
        (value.positive(), defect.negated_if(value.is_negative()))
    }

    /// Adds a member, and the differences that it gives to the sums that there are.
    fn add_member(&mut self, value: V, defect: V) {
        let newest = self.values.len();
        let mut count = 0;
        for (member, &other) in self.values.iter().enumerate() {
            for &subtract in V::SUBTRACTS {
                let hash = self.fine_hash(value.plus(other.negated_if(subtract)).positive());
                self.passed[count] = (member as u32, subtract);
                count += usize::from(self.filter[hash] != 0);
            }
        }
        self.values.push(value);
        self.defects.push(defect);
        for index in 0..count {
            let (member, subtract) = self.passed[index];
            let (value, defect) = self.join(newest, member as usize, subtract);
            self.note_difference(value, defect);
        }
        self.work += (50 + 4 * V::SUBTRACTS.len().pow(2) * newest) as u64
            + count as u64 * self.reduction_work();
    }

    /// Adds the sums that the newest member alone gives. They gain nothing, so only a further
    /// helper needs them.
    pub fn add_new_sums(&mut self) {
        let newest = self.values.len().saturating_sub(1);
        for member in 0..newest {
            for &subtract in V::SUBTRACTS {
                let (value, defect) = self.join(newest, member, subtract);
                self.append_if_new(value, defect);
            }
        }
        self.work += (8 * V::SUBTRACTS.len() * newest) as u64;
    }

    fn reduction_work(&self) -> u64 {
        (10 + self.vanished.len() * V::SUBTRACTS.len().pow(3)) as u64
    }

    #[inline]
    fn note_difference(&mut self, value: V, defect: V) {
        let index = self.table[self.position(value)];
        let Some(sum) = self.sums.get_mut(index as usize) else {
            return;
        };
        if sum.excluded || sum.defect == defect {
            return;
        }
        let bits = reduce(&self.vanished, defect.plus(sum.defect.negated_if(true)));
        if !bits.is_zero() {
            let previous = std::mem::replace(&mut sum.difference, self.differences.len() as u32);
            self.differences.push(Difference {
                bits,
                sum: index,
                previous,
            });
        }
    }

    /// Makes the differences of a sum vanish, from its entry `difference` back.
    #[inline]
    fn vanish(&mut self, mut difference: u32) {
        while let Some(entry) = self.differences.get(difference as usize) {
            extend(&mut self.vanished, entry.bits);
            difference = entry.previous;
            self.work += self.reduction_work();
        }
    }

    /// Appends `sum` to `list`, if it has a gain.
    #[inline]
    fn list(&mut self, sum: u32, list: &mut Vec<Candidate<V>>) {
        let known = self.vanished.len();
        self.vanish(self.sums[sum as usize].difference);
        if let Some(&bits) = self.vanished.get(known) {
            list.push(Candidate {
                sum,
                gain: (self.vanished.len() - known) as u32,
                bits,
            });
        }
        self.vanished.truncate(known);
    }

    /// Appends to `list` the open sums with a gain. Those that had one at `mark` stand in it at
    /// `earlier`.
    pub fn list_gains(&mut self, earlier: Range<usize>, mark: Mark, list: &mut Vec<Candidate<V>>) {
        self.work += 10 * earlier.len() as u64;
        for index in earlier {
            let Candidate { sum, gain, bits } = list[index];
            let is_unchanged = (self.sums[sum as usize].difference as usize) < mark.differences;
            if is_unchanged && gain > 1 {
                self.list(sum, list);
            } else if is_unchanged {
                let bits = reduce(&self.vanished[mark.vanished..], bits);
                if !bits.is_zero() {
                    list.push(Candidate { sum, gain, bits });
                }
            }
        }
        for index in mark.differences..self.differences.len() {
            let sum = self.differences[index].sum;
            if self.sums[sum as usize].difference as usize == index {
                self.list(sum, list);
            }
        }
    }

    /// The length of the shortest end of `candidates` whose differences have this `rank`.
    pub fn shortest_end_of_rank(
        &mut self,
        candidates: &[Candidate<V>],
        rank: usize,
    ) -> Option<usize> {
        let known = self.vanished.len();
        let mut length = 0;
        for candidate in candidates.iter().rev() {
            if self.vanished.len() >= known + rank {
                break;
            }
            if candidate.gain == 1 {
                extend(&mut self.vanished, candidate.bits);
                self.work += self.reduction_work();
            } else {
                self.vanish(self.sums[candidate.sum as usize].difference);
            }
            length += 1;
        }
        let is_reached = self.vanished.len() >= known + rank;
        self.vanished.truncate(known);
        is_reached.then_some(length)
    }

    pub fn exclude(&mut self, candidates: &[Candidate<V>], excluded: bool) {
        for candidate in candidates {
            self.sums[candidate.sum as usize].excluded = excluded;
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
        for index in mark.sums..self.sums.len() {
            let hash = self.fine_hash(self.sums[index].value);
            self.filter[hash] -= u8::from(self.filter[hash] != u8::MAX);
        }
        self.sums.truncate(mark.sums);
        self.vanished.truncate(mark.vanished);
    }
}
