//! Builds the program of a layout: the outer one entry by entry, without the zeros and what nothing
//! reads, and then an inner one for each group.

use fewadds_certificates::{Circuit, Leg, Ring, Signed};

use super::layout::{Group, Layout};
use super::outer::Products;
use super::piece::{Piece, Sides, others};
use crate::methods::greedy::greedy_circuit;
use crate::support::bit_row::members;
use crate::support::circuits::{matrix_over, tidy};
use crate::support::clock::Clock;
use crate::support::plan::plain;

/// The places within a block at which the outer program has the same inputs and outputs.
struct Region {
    /// For the rows and for the columns, whether it lies beyond the small blocks.
    is_beyond: [bool; 2],
    places: Vec<[usize; 2]>,
}

/// For each product, its factor at each place of a large block, row by row.
type Factors = Vec<Vec<Option<Signed>>>;

impl Layout {
    fn is_large(&self, side: usize, part: usize) -> bool {
        self.choices[side].large >> part & 1 == 1
    }

    /// Where `part` of `side` begins. One past the last part is the side's length.
    fn start(&self, side: usize, part: usize) -> usize {
        let cut = self.cuts[side];
        let size = |part: usize| {
            if self.is_large(side, part) {
                cut.large
            } else {
                cut.small
            }
        };
        (0..part).map(size).sum()
    }

    pub fn sides(&self) -> Sides {
        [0, 1, 2].map(|side| self.start(side, self.outer.sides[side]))
    }

    fn regions(&self, leg: usize) -> Vec<Region> {
        let mut regions = Vec::new();
        for is_beyond in [[false, false], [false, true], [true, false], [true, true]] {
            let [rows, columns] = [0, 1].map(|axis| {
                let cut = self.cuts[others(leg)[axis]];
                if is_beyond[axis] {
                    cut.small..cut.large
                } else {
                    0..cut.small
                }
            });
            let mut places = Vec::new();
            for row in rows {
                places.extend(columns.clone().map(|column| [row, column]));
            }
            if !places.is_empty() {
                regions.push(Region { is_beyond, places });
            }
        }
        regions
    }

    /// The block that `product` has within `group`.
    fn extent(&self, group: &Group, product: usize) -> Sides {
        let mut extent = group.sides;
        extent[group.along] = self.sides_of(product)[group.along];
        extent
    }

    /// The products whose factor in `leg` is read in `region`.
    fn read_in(&self, leg: usize, region: &Region, groups: &[Group]) -> Products {
        let mut read = 0;
        for group in groups {
            let readers = if group.along == leg { 1 } else { usize::MAX };
            for product in members(group.products).take(readers) {
                let extent = self.extent(group, product);
                let reaches = |axis: usize| {
                    let side = others(leg)[axis];
                    !region.is_beyond[axis] || extent[side] > self.cuts[side].small
                };
                read |= Products::from(reaches(0) && reaches(1)) << product;
            }
        }
        read
    }

    /// What `region` needs of the outer program's `leg`.
    fn restricted(&self, leg: usize, region: &Region, groups: &[Group], ring: Ring) -> Circuit {
        let [rows, columns] = others(leg);
        let width = self.outer.sides[columns];
        let whole = self.outer.sheared_leg(leg, &self.choices);
        let mut inputs = Vec::new();
        for block in 0..whole.inputs {
            let has_row = !region.is_beyond[0] || self.is_large(rows, block / width);
            let has_column = !region.is_beyond[1] || self.is_large(columns, block % width);
            inputs.push((has_row && has_column).then(|| Signed::plus(block)));
        }
        let mut circuit = Circuit::new(whole.inputs);
        circuit.outputs = circuit.call(&whole, &inputs);
        for unread in members(self.outer.all() & !self.read_in(leg, region, groups)) {
            circuit.outputs[unread] = None;
        }
        tidy(&circuit, ring)
    }

    /// At most so many additions go to the outer program, in each tall leg.
    pub fn outer_additions(&self, groups: &[Group], ring: Ring) -> [usize; 3] {
        [0, 1, 2].map(|leg| {
            let mut additions = 0;
            for region in self.regions(leg) {
                additions +=
                    region.places.len() * self.restricted(leg, &region, groups, ring).additions();
            }
            additions
        })
    }

    /// Appends the outer program's `leg` to `circuit`, once for each place of a block.
    fn run_outer(
        &self,
        circuit: &mut Circuit,
        leg: usize,
        groups: &[Group],
        ring: Ring,
    ) -> Factors {
        let [rows, columns] = others(leg);
        let blocks_in_row = self.outer.sides[columns];
        let length_of_row = self.sides()[columns];
        let width = self.cuts[columns].large;
        let mut factors = vec![vec![None; self.cuts[rows].large * width]; self.outer.rank];
        for region in self.regions(leg) {
            let restricted = self.restricted(leg, &region, groups, ring);
            // With a shear or with zeros, the outer program may no longer be a short one.
            let afresh = greedy_circuit(&matrix_over(&restricted, ring), &Clock::endless());
            let is_shorter = afresh.additions() < restricted.additions()
                && afresh.gates.len() < restricted.gates.len();
            let program = if is_shorter { afresh } else { restricted };
            for [row, column] in region.places {
                // The program reads no block that lacks this place.
                let entry = |block: usize| {
                    let row = self.start(rows, block / blocks_in_row) + row;
                    let column = self.start(columns, block % blocks_in_row) + column;
                    Some(Signed::plus(row * length_of_row + column))
                };
                let inputs: Vec<_> = (0..program.inputs).map(entry).collect();
                for (factor, value) in factors.iter_mut().zip(circuit.call(&program, &inputs)) {
                    factor[row * width + column] = value;
                }
            }
        }
        factors
    }

    /// The matrix that the inner program of `group` takes in `leg`, row by row.
    fn operand(&self, group: &Group, leg: usize, factors: &Factors) -> Vec<Option<Signed>> {
        let [rows, columns] = others(leg);
        let width = self.cuts[columns].large;
        let first = group.products.trailing_zeros();
        let negative = self.outer.negative[group.along];
        let readers = if group.along == leg { 1 } else { usize::MAX };
        let mut operand = vec![None; group.sides[rows] * group.sides[columns]];
        let mut start = [0; 3];
        for product in members(group.products).take(readers) {
            // The sign by which its shared factor differs from the first goes to another factor.
            let differs = (negative >> product ^ negative >> first) & 1 == 1;
            let negates = differs && leg == others(group.along)[0];
            let extent = self.extent(group, product);
            for row in 0..extent[rows] {
                for column in 0..extent[columns] {
                    let value = factors[product][row * width + column];
                    let place =
                        (start[rows] + row) * group.sides[columns] + start[columns] + column;
                    operand[place] = value.map(|x| x.negated_if(negates));
                }
            }
            start[group.along] += extent[group.along];
        }
        operand
    }

    /// The whole program, where each of `groups` has its piece in `inners`.
    pub fn build(&self, groups: &[Group], inners: &[&Piece], ring: Ring) -> Piece {
        let sides = self.sides();
        let mut legs = [0, 1, 2].map(|leg| {
            let [rows, columns] = others(leg);
            let mut circuit = Circuit::new(sides[rows] * sides[columns]);
            let factors = self.run_outer(&mut circuit, leg, groups, ring);
            for (group, inner) in groups.iter().zip(inners) {
                let operand = self.operand(group, leg, &factors);
                let outputs = circuit.call(&inner.legs[leg].whole(Leg::U), &operand);
                circuit.outputs.extend(outputs);
            }
            circuit
        });
        // The padding may have made a factor zero.
        let is_needed = |product: &usize| legs.iter().all(|leg| leg.outputs[*product].is_some());
        let needed: Vec<usize> = (0..legs[0].outputs.len()).filter(is_needed).collect();
        for leg in &mut legs {
            leg.outputs = needed.iter().map(|&product| leg.outputs[product]).collect();
        }
        Piece {
            sides,
            legs: legs.map(|leg| plain(tidy(&leg, ring))),
        }
    }
}
