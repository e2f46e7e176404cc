//! What is left of an invertible matrix after some additions of rows and of columns.
//!
//! An addition of columns is a step at the start of the program, and one of rows a step at its end.
//! Once a permutation is left, the steps are a program for the matrix.

use std::cmp::Reverse;

use fewadds_certificates::Matrix;

use super::steps::{Fewer, Schedule, Step, Steps, WireSet};
use crate::methods::butterflies::Butterfly;

pub(super) const ROWS: usize = 0;
pub(super) const COLUMNS: usize = 1;

/// The rows of the matrix, or its columns.
#[derive(Clone)]
pub(super) struct Side<const WORDS: usize> {
    pub lines: Vec<WireSet<WORDS>>,
    /// The same lines of the transposed inverse.
    pub dual_lines: Vec<WireSet<WORDS>>,
    /// The line `control` was added to the line `target`.
    pub additions: Vec<Step>,
    pub schedule: Schedule,
}

#[derive(Clone)]
pub(super) struct Remainder<const WORDS: usize> {
    pub sides: [Side<WORDS>; 2],
}

fn transposed<const WORDS: usize>(lines: &[WireSet<WORDS>]) -> Vec<WireSet<WORDS>> {
    let mut turned = vec![WireSet::EMPTY; lines.len()];
    for (place, line) in lines.iter().enumerate() {
        for wire in line.wires() {
            turned[wire as usize].flip(place as u8);
        }
    }
    turned
}

fn inverse<const WORDS: usize>(rows: &[WireSet<WORDS>]) -> Option<Vec<WireSet<WORDS>>> {
    let size = rows.len();
    let mut left = rows.to_vec();
    let mut right: Vec<_> = (0..size).map(|row| WireSet::of(row as u8)).collect();
    for column in 0..size {
        let pivot = (column..size).find(|&row| left[row].has(column as u8))?;
        left.swap(column, pivot);
        right.swap(column, pivot);
        for row in 0..size {
            if row != column && left[row].has(column as u8) {
                left[row] = left[row] ^ left[column];
                right[row] = right[row] ^ right[column];
            }
        }
    }
    Some(right)
}

impl<const WORDS: usize> Remainder<WORDS> {
    /// All of a square `matrix` mod 2, unless it is singular.
    pub fn of(matrix: &Matrix) -> Option<Self> {
        let mut rows = vec![WireSet::EMPTY; matrix.rows.len()];
        for (row, form) in rows.iter_mut().zip(&matrix.rows) {
            for &(column, _) in form.terms() {
                row.flip(column as u8);
            }
        }
        let inverse = inverse(&rows)?;
        let side = |lines, dual_lines| Side {
            lines,
            dual_lines,
            additions: Vec::new(),
            schedule: Schedule::default(),
        };
        let columns = transposed(&rows);
        Some(Self {
            sides: [side(rows, transposed(&inverse)), side(columns, inverse)],
        })
    }

    pub fn size(&self) -> usize {
        self.sides[ROWS].lines.len()
    }

    pub fn additions(&self) -> usize {
        self.sides.iter().map(|side| side.additions.len()).sum()
    }

    /// Adds a line of `side` to another. In the inverse that is the opposite addition.
    pub fn add(&mut self, side: usize, addition: Step) {
        let [rows, columns] = &mut self.sides;
        let [own, across] = if side == ROWS {
            [rows, columns]
        } else {
            [columns, rows]
        };
        let added = own.lines[addition.control as usize];
        own.lines[addition.target as usize] ^= added;
        for line in added.wires() {
            across.lines[line as usize].flip(addition.target);
        }
        let dual_added = own.dual_lines[addition.target as usize];
        own.dual_lines[addition.control as usize] ^= dual_added;
        for line in dual_added.wires() {
            across.dual_lines[line as usize].flip(addition.control);
        }
        own.additions.push(addition);
        own.schedule.add(addition);
    }

    pub fn add_butterfly(&mut self, butterfly: &Butterfly) {
        let addition = |target: usize, control: usize| Step {
            target: target as u8,
            control: control as u8,
        };
        for pair in &butterfly.rows {
            self.add(ROWS, addition(pair.to, pair.from));
        }
        for pair in &butterfly.columns {
            self.add(COLUMNS, addition(pair.from, pair.to));
        }
    }

    /// The program, once a permutation is left.
    pub fn steps(&self) -> Option<Steps> {
        let mut outputs = Vec::new();
        for row in &self.sides[ROWS].lines {
            if row.count() != 1 {
                return None;
            }
            outputs.extend(row.wires());
        }
        let mut list = Vec::new();
        for addition in &self.sides[COLUMNS].additions {
            list.push(Step {
                target: addition.control,
                control: addition.target,
            });
        }
        for addition in self.sides[ROWS].additions.iter().rev() {
            list.push(Step {
                target: outputs[addition.target as usize],
                control: outputs[addition.control as usize],
            });
        }
        Some(Steps { list, outputs })
    }

    /// Leaves a permutation, by Gaussian elimination on the rows and then on the columns.
    pub fn eliminate(&mut self, goal: Fewer) {
        let columns: Vec<u8> = (0..self.size()).map(|column| column as u8).collect();
        let pivots = self.make_triangular(ROWS, &columns, goal);
        self.make_triangular(COLUMNS, &pivots, goal);
    }

    /// For each of `places` in turn, the one line that is left with its first entry there.
    fn make_triangular(&mut self, side: usize, places: &[u8], goal: Fewer) -> Vec<u8> {
        let mut open: Vec<u8> = (0..self.size()).map(|line| line as u8).collect();
        let mut pivots = Vec::new();
        for (done, &place) in places.iter().enumerate() {
            let mut having = open.clone();
            having.retain(|&line| self.sides[side].lines[line as usize].has(place));
            let pivot = match goal {
                Fewer::Steps => self.merge_alike(side, having, &places[done + 1..]),
                Fewer::Layers => self.merge_early(side, having),
            };
            open.retain(|&line| Some(line) != pivot);
            pivots.extend(pivot);
        }
        pivots
    }

    /// Clears what `lines` share, which is all before `places`, in all but the first. Returns that.
    ///
    /// As in the greedy elimination of de Brugière and others, each addition is of two lines that
    /// begin alike for as long as possible, and so clears several entries.
    fn merge_alike(&mut self, side: usize, lines: Vec<u8>, places: &[u8]) -> Option<u8> {
        if lines.len() < 2 {
            return lines.first().copied();
        }
        let has_next = |line: &u8| self.sides[side].lines[*line as usize].has(places[0]);
        let (with, without) = lines.into_iter().partition(has_next);
        let one = self.merge_alike(side, with, &places[1..]);
        let other = self.merge_alike(side, without, &places[1..]);
        let (Some(one), Some(other)) = (one, other) else {
            return one.or(other);
        };
        Some(self.merge(side, one, other))
    }

    /// The same, with each addition of the two lines that are free first.
    fn merge_early(&mut self, side: usize, mut lines: Vec<u8>) -> Option<u8> {
        loop {
            lines.sort_by_key(|&line| Reverse(self.sides[side].schedule.busy_until(line)));
            let one = lines.pop()?;
            let Some(other) = lines.pop() else {
                return Some(one);
            };
            lines.push(self.merge(side, one, other));
        }
    }

    /// Adds the earlier of two lines to the later, which keeps a triangle. Returns the earlier.
    fn merge(&mut self, side: usize, one: u8, other: u8) -> u8 {
        let addition = Step {
            target: one.max(other),
            control: one.min(other),
        };
        self.add(side, addition);
        addition.control
    }
}
