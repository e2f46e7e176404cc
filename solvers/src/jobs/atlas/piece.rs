//! Programs as building blocks: turned, summed and multiplied, so that no addition is found twice.
//!
//! With W transposed, a scheme is Σ aᵢⱼ·bⱼₖ·cᵢₖ, in which the three sides are alike. So a leg is
//! named by the side that it lacks, and its inputs run over the other two, row by row.

use fewadds_certificates::{Basis, Circuit, Leg, LegProgram, Ring, Shape, Signed, Verified};

use super::parts::Summand;
use super::tensor::tensor;
use crate::support::circuits::tidy;
use crate::support::plan::{Plan, plain};

pub(super) type Sides = [usize; 3];

/// The legs that lack n, m and p.
const LEGS: [Leg; 3] = [Leg::V, Leg::W, Leg::U];

#[derive(Clone)]
pub(super) struct Piece {
    pub sides: Sides,
    pub legs: [LegProgram; 3],
}

/// The two sides of the leg that lacks `side`.
pub(super) fn others(side: usize) -> [usize; 2] {
    [[1, 2], [0, 2], [0, 1]][side]
}

fn values(places: impl Iterator<Item = usize>) -> Vec<Option<Signed>> {
    places.map(|place| Some(Signed::plus(place))).collect()
}

/// The circuit whose outputs are these of its inputs.
fn picking(inputs: usize, places: impl Iterator<Item = usize>) -> Circuit {
    Circuit {
        outputs: values(places),
        ..Circuit::new(inputs)
    }
}

/// `program` after `first`, which has no gates.
fn after(first: &Circuit, program: &LegProgram) -> LegProgram {
    match &program.basis {
        Some(basis) => LegProgram {
            basis: Some(first.then(basis)),
            core: program.core.clone(),
        },
        None => plain(first.then(&program.core)),
    }
}

/// `one` on the first inputs, and `other` on the rest, or on the same if they are `shared`.
fn side_by_side(one: &Circuit, other: &Circuit, shared: bool) -> Circuit {
    let start = if shared { 0 } else { one.inputs };
    let mut both = Circuit::new(start + other.inputs);
    both.outputs = [
        both.call(one, &values(0..one.inputs)),
        both.call(other, &values(start..start + other.inputs)),
    ]
    .concat();
    both
}

impl Piece {
    pub fn of(scheme: &Verified, shape: Shape, basis: Basis) -> Self {
        let plan = Plan::of(scheme, basis);
        Self {
            sides: shape.dimensions(),
            legs: LEGS.map(|leg| plan.legs[leg as usize].clone()),
        }
    }

    pub fn naive(sides: Sides) -> Self {
        let leg = |side: usize| {
            let [rows, columns] = others(side);
            let terms = (0..sides.iter().product()).map(|term: usize| {
                [
                    term / sides[2] / sides[1],
                    term / sides[2] % sides[1],
                    term % sides[2],
                ]
            });
            plain(picking(
                sides[rows] * sides[columns],
                terms.map(|term| term[rows] * sides[columns] + term[columns]),
            ))
        };
        Self {
            sides,
            legs: [0, 1, 2].map(leg),
        }
    }

    /// The piece whose side i is side `order[i]` of this one.
    pub fn turned(&self, order: Sides) -> Self {
        let sides = order.map(|old| self.sides[old]);
        let leg = |side: usize| {
            let [first, second] = others(side);
            let [rows, columns] = others(side).map(|side| sides[side]);
            let place = |old: usize| {
                if order[first] > order[second] {
                    old % rows * columns + old / rows
                } else {
                    old
                }
            };
            after(
                &picking(rows * columns, (0..rows * columns).map(place)),
                &self.legs[order[side]],
            )
        };
        Self {
            sides,
            legs: [0, 1, 2].map(leg),
        }
    }

    fn basis(&self, side: usize) -> Circuit {
        self.legs[side]
            .basis
            .clone()
            .unwrap_or_else(|| Circuit::identity(self.legs[side].core.inputs))
    }

    fn has_basis(&self, other: &Self, side: usize) -> bool {
        self.legs[side].basis.is_some() || other.legs[side].basis.is_some()
    }

    /// This piece for the first part of the side `split`, and `other` for the rest.
    pub fn plus(&self, other: &Self, split: usize) -> Self {
        let mut sides = self.sides;
        sides[split] += other.sides[split];
        let leg = |side: usize| {
            // Both parts read this whole matrix, and two basis changes of it would not be one
            // square map.
            if side == split {
                return plain(side_by_side(
                    &self.legs[side].whole(Leg::U),
                    &other.legs[side].whole(Leg::U),
                    true,
                ));
            }
            let [rows, columns] = others(side);
            let is_first = |entry: &usize| {
                (if rows == split {
                    entry / sides[columns]
                } else {
                    entry % sides[columns]
                }) < self.sides[split]
            };
            let (first, rest): (Vec<usize>, Vec<usize>) =
                (0..sides[rows] * sides[columns]).partition(is_first);
            let basis = self
                .has_basis(other, side)
                .then(|| side_by_side(&self.basis(side), &other.basis(side), false));
            let both = LegProgram {
                basis,
                core: side_by_side(&self.legs[side].core, &other.legs[side].core, false),
            };
            after(
                &picking(sides[rows] * sides[columns], first.into_iter().chain(rest)),
                &both,
            )
        };
        Self {
            sides,
            legs: [0, 1, 2].map(leg),
        }
    }

    /// This piece and one more copy of its `summand`, which shares all of the leg that lacks the
    /// summand's side.
    pub fn repeating(&self, summand: &Summand) -> Self {
        let split = summand.side;
        let mut sides = self.sides;
        sides[split] = summand.indices.len();
        let restricted = |side: usize| {
            let [rows, columns] = others(side);
            let index = |along: usize, index: usize| {
                if along == split {
                    summand.indices.binary_search(&index).ok()
                } else {
                    Some(index)
                }
            };
            let input = |entry: usize| {
                let row = entry / self.sides[columns];
                let column = entry % self.sides[columns];
                Some(Signed::plus(
                    index(rows, row)? * sides[columns] + index(columns, column)?,
                ))
            };
            let whole = self.legs[side].whole(Leg::U);
            let mut own = Circuit::new(sides[rows] * sides[columns]);
            let outputs = own.call(&whole, &(0..whole.inputs).map(input).collect::<Vec<_>>());
            own.outputs = summand
                .products
                .iter()
                .map(|&product| outputs[product])
                .collect();
            plain(tidy(&own, Ring::Z))
        };
        let mut sum = self.plus(
            &Self {
                sides,
                legs: [0, 1, 2].map(restricted),
            },
            split,
        );
        sum.legs[split] = self.legs[split].clone();
        let shared = &mut sum.legs[split].core.outputs;
        for &product in &summand.products {
            shared.push(shared[product]);
        }
        sum
    }

    /// This piece on blocks, which `inner` multiplies. In a fixed `basis` a basis change of this
    /// piece only offers one more cut.
    pub fn times(&self, inner: &Self, basis: Basis) -> Self {
        let sides = [0, 1, 2].map(|side| self.sides[side] * inner.sides[side]);
        let leg = |side: usize| {
            let [rows, columns] = others(side);
            let blocks = self.sides[columns];
            let width = inner.sides[columns];
            let size = inner.sides[rows] * width;
            let place = |at: usize| {
                let block = at / size;
                let within = at % size;
                let row = block / blocks * inner.sides[rows] + within / width;
                let column = block % blocks * width + within % width;
                row * sides[columns] + column
            };
            let inner_core = &inner.legs[side].core;
            let product = if basis == Basis::Free && self.has_basis(inner, side) {
                LegProgram {
                    basis: Some(tensor(&plain(self.basis(side)), &inner.basis(side))),
                    core: tensor(&plain(self.legs[side].core.clone()), inner_core),
                }
            } else {
                plain(tensor(&self.legs[side], inner_core))
            };
            let entries = sides[rows] * sides[columns];
            after(&picking(entries, (0..entries).map(place)), &product)
        };
        Self {
            sides,
            legs: [0, 1, 2].map(leg),
        }
    }

    pub fn into_plan(self, shape: Shape, ring: Ring, basis: Basis) -> Plan {
        let [v, w, u] = self.legs;
        Plan {
            spec: shape.into(),
            ring,
            basis,
            legs: vec![u, v, w],
        }
    }
}
