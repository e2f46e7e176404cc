//! The three tables of leg costs over an orbit, mod 2. Only the cells that can win are refined.

use fewadds_certificates::bound::OrbitBound;
use fewadds_certificates::limits::CERTIFICATE_WORK;
use fewadds_certificates::{Basis, Matrix, Shape};
use rustc_hash::{FxHashMap, FxHashSet};

use super::sandwich::{Class, classes, renumbered, values_on};
use crate::methods::exact::{ExactLeg, Exhaust, rows_mod};
use crate::support::bit_row::ones;
use crate::support::budget::for_each_worker;
use crate::support::clock::Clock;
use crate::support::sides::SIDES_OF_LEG;

#[derive(Clone, Copy, Default)]
struct Cell {
    helpers: usize,
    /// A program with so many helpers is known, or the solver gave up.
    is_exact: bool,
    is_stuck: bool,
    /// About what the kernel will be charged for it.
    work: u64,
}

pub(super) struct Tables {
    pub classes: [Vec<Class>; 3],
    forms: [Vec<u64>; 3],
    /// For each leg and each pair of classes, the additions that are proved.
    floors: [Vec<Vec<i16>>; 3],
    cells: FxHashMap<(usize, [usize; 2]), Cell>,
}

/// The matrices x⊗y, row by row.
fn outer_products(left: &[u64], right: &[u64]) -> impl Iterator<Item = u64> {
    left.iter().flat_map(move |&x| {
        right
            .iter()
            .map(move |&y| ones(x).map(|row| y << (row * right.len())).sum())
    })
}

/// The inputs of a leg on one of its sides, and their duals.
fn inputs(class: &Class, leg: usize, side: usize) -> [&[u64]; 2] {
    if leg == 2 || (leg, side) == (1, 0) {
        [&class.duals, &class.vectors]
    } else {
        [&class.vectors, &class.duals]
    }
}

impl Tables {
    pub fn new(shape: Shape, legs: &[Matrix]) -> Self {
        let classes = shape.dimensions().map(classes);
        let rows = [0, 1, 2].map(|leg| {
            rows_mod::<u64>(&legs[leg])
                .unwrap_or_default()
                .into_iter()
                .filter(|&row| row != 0)
                .collect::<Vec<u64>>()
        });
        let forms = rows.each_ref().map(|rows| {
            rows.iter()
                .copied()
                .collect::<FxHashSet<u64>>()
                .into_iter()
                .collect::<Vec<u64>>()
        });
        let floors = [0, 1, 2].map(|leg| {
            let mut is_form = vec![false; 1 << legs[leg].columns];
            for &form in &forms[leg] {
                is_form[form as usize] = true;
            }
            let most = forms[leg].len()
                + if leg == 2 {
                    rows[leg].len().saturating_sub(legs[leg].columns)
                } else {
                    0
                };
            let cell = |left, right| {
                (most
                    - outer_products(inputs(left, leg, 0)[0], inputs(right, leg, 1)[0])
                        .filter(|&input| is_form[input as usize])
                        .count()) as i16
            };
            let [lefts, rights] = SIDES_OF_LEG[leg].map(|side| &classes[side]);
            lefts
                .iter()
                .map(|left| rights.iter().map(|right| cell(left, right)).collect())
                .collect()
        });
        Self {
            classes,
            forms,
            floors,
            cells: FxHashMap::default(),
        }
    }

    /// For each P and Q, the least sum over all R.
    fn least_sums(&self) -> impl Iterator<Item = (usize, usize, i16)> {
        let [u, v, w] = &self.floors;
        let least =
            |v: &[i16], w: &[i16]| v.iter().zip(w).map(|(v, w)| v + w).fold(i16::MAX, i16::min);
        (0..u.len())
            .flat_map(move |p| (0..v.len()).map(move |q| (p, q, u[p][q] + least(&v[q], &w[p]))))
    }

    /// The additions that are proved for the whole orbit.
    pub fn bound(&self) -> usize {
        self.least_sums().map(|least| least.2).min().unwrap_or(0) as usize
    }

    /// Each P, Q and R whose cells sum to at most `most`, with the sum.
    fn triples(&self, most: usize) -> impl Iterator<Item = (usize, [usize; 3])> {
        let [u, v, w] = &self.floors;
        let over_r = move |(p, q, _): (usize, usize, i16)| {
            (0..v[q].len()).map(move |r| ((u[p][q] + v[q][r] + w[p][r]) as usize, [p, q, r]))
        };
        self.least_sums()
            .filter(move |least| least.2 as usize <= most)
            .flat_map(over_r)
            .filter(move |triple| triple.0 <= most)
    }

    fn cells_of(triple: [usize; 3]) -> [(usize, [usize; 2]); 3] {
        [0, 1, 2].map(|leg| (leg, SIDES_OF_LEG[leg].map(|side| triple[side])))
    }

    fn open_cells(&self, triple: [usize; 3]) -> usize {
        Self::cells_of(triple)
            .iter()
            .filter(|key| !self.cells.get(key).is_some_and(|cell| cell.is_exact))
            .count()
    }

    /// The `count` most promising triples that sum to at most `most`.
    pub fn best(&self, most: usize, count: usize) -> Vec<(usize, [usize; 3])> {
        let mut best: Vec<_> = self
            .triples(most)
            .take(1 << 20)
            .map(|(sum, triple)| (sum, self.open_cells(triple), triple))
            .collect();
        best.sort_unstable();
        best.into_iter()
            .take(count)
            .map(|(sum, _, triple)| (sum, triple))
            .collect()
    }

    /// Raises the bound until it is `enough`, or is met by exact cells. A step of the clock is work
    /// on one cell.
    pub fn refine(&mut self, enough: usize, clock: &Clock, threads: usize) -> u64 {
        let mut spent = 0;
        while let bound = self.bound()
            && bound < enough
            && !clock.expired()
        {
            let mut is_listed = self
                .floors
                .each_ref()
                .map(|table| vec![vec![false; table[0].len()]; table.len()]);
            let mut jobs = Vec::new();
            for (_, triple) in self.triples(bound) {
                let keys = Self::cells_of(triple);
                if keys
                    .iter()
                    .any(|&(leg, [left, right])| is_listed[leg][left][right])
                {
                    continue;
                }
                // One cell is enough to raise a sum, and the cheapest is tried first.
                let cells =
                    keys.map(|key| (key, self.cells.get(&key).copied().unwrap_or_default()));
                let open = cells
                    .into_iter()
                    .filter(|(_, cell)| !cell.is_exact && !cell.is_stuck);
                let Some((key, cell)) = open.min_by_key(|(_, cell)| cell.work) else {
                    return spent;
                };
                is_listed[key.0][key.1[0]][key.1[1]] = true;
                jobs.push((key, cell));
            }
            let known: u64 = self.cells.values().map(|cell| cell.work).sum();
            if known
                + jobs
                    .iter()
                    .map(|(key, cell)| self.opening_work(key.0) + 4 * cell.work)
                    .sum::<u64>()
                > CERTIFICATE_WORK / 10 * 8
            {
                break;
            }
            let mut chunks: Vec<_> = jobs.chunks_mut(4).collect();
            for_each_worker(&mut chunks, threads, |chunk| {
                for (key, cell) in chunk.iter_mut().take_while(|_| !clock.expired()) {
                    *cell = self.deepened(*key, *cell, clock);
                }
            });
            for ((leg, [left, right]), cell) in jobs {
                let before = self
                    .cells
                    .insert((leg, [left, right]), cell)
                    .unwrap_or_default();
                self.floors[leg][left][right] += (cell.helpers - before.helpers) as i16;
                spent += 1;
            }
        }
        spent
    }

    /// What the kernel is charged before it tries a helper.
    fn opening_work(&self, leg: usize) -> u64 {
        45 * (self.forms[leg].len() as u64 + 12).pow(2)
    }

    /// `cell` with one more helper proved, or with the reason why not.
    fn deepened(&self, (leg, pair): (usize, [usize; 2]), cell: Cell, clock: &Clock) -> Cell {
        let [left, right] = [0, 1].map(|side| {
            inputs(
                &self.classes[SIDES_OF_LEG[leg][side]][pair[side]],
                leg,
                side,
            )[1]
        });
        let duals: Vec<u64> = outer_products(left, right).collect();
        let rows: Vec<u64> = self.forms[leg]
            .iter()
            .map(|&form| values_on(form, &duals))
            .collect();
        let solver = ExactLeg::new(rows, duals.len(), Basis::Fixed);
        match solver.map(|solver| solver.exhaust(0..cell.helpers + 1, clock, 1)) {
            Some(found) if found.helpers > cell.helpers => Cell {
                helpers: found.helpers,
                work: self.opening_work(leg) + found.last_work,
                ..cell
            },
            Some(found) if found.program.is_some() => Cell {
                is_exact: true,
                ..cell
            },
            _ => Cell {
                is_stuck: true,
                ..cell
            },
        }
    }

    /// Takes one helper off each cell, for evidence that is too long for the kernel. Tells whether
    /// there was one.
    pub fn weaken(&mut self) -> bool {
        self.cells.retain(|_, cell| cell.helpers > 0);
        for ((leg, [left, right]), cell) in &mut self.cells {
            cell.helpers -= 1;
            self.floors[*leg][*left][*right] -= 1;
        }
        !self.cells.is_empty()
    }

    /// The evidence, as it reads from the scheme of the classes `chosen`.
    pub fn evidence(&self, chosen: [usize; 3]) -> OrbitBound {
        let numbers = [0, 1, 2]
            .map(|side| renumbered(&self.classes[side], &self.classes[side][chosen[side]]));
        let mut cells: [Vec<[usize; 3]>; 3] = Default::default();
        for (&(leg, [left, right]), cell) in self.cells.iter().filter(|cell| cell.1.helpers > 0) {
            cells[leg].push([
                numbers[SIDES_OF_LEG[leg][0]][left],
                numbers[SIDES_OF_LEG[leg][1]][right],
                cell.helpers,
            ]);
        }
        for cells in &mut cells {
            cells.sort_unstable();
        }
        OrbitBound::new(self.bound(), cells)
    }
}
