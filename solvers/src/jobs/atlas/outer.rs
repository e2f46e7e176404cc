//! A known program as the outer one of a product on blocks: which of its products can do with small
//! blocks, and which share a factor.

use std::cell::OnceCell;
use std::cmp::Reverse;

use fewadds_certificates::{Circuit, Form, Leg, Ring, Signed};
use rustc_hash::FxHashMap;

use super::piece::{Piece, Sides, others};
use crate::support::bit_row::members;
use crate::support::circuits::matrix_over;
use crate::support::tuning::atlas::{CHOICES, LONGEST_OUTER_SIDE, LONGEST_SHEARED_SIDE};

/// A set of products, as bits.
pub(super) type Products = u128;

/// Each way to take one item from each list.
pub(super) fn triples<T: Copy>(lists: [&[T]; 3]) -> impl Iterator<Item = [T; 3]> {
    let [xs, ys, zs] = lists;
    xs.iter().flat_map(move |&x| {
        ys.iter()
            .flat_map(move |&y| zs.iter().map(move |&z| [x, y, z]))
    })
}

/// A change of basis along one side, which keeps the product and changes the supports.
///
/// In the first leg that has the side, `to` gains ± `from`. In the other `from` gains ∓ `to`.
#[derive(Clone, Copy)]
pub(super) struct Shear {
    to: usize,
    from: usize,
    subtracts: bool,
}

/// Which parts of a side are the large ones.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// The parts, as bits.
    pub large: u32,
    pub shear: Option<Shear>,
    /// The products of which one factor has nothing in a large part.
    pub small: Products,
}

/// A choice for each side, and how many products then have each kind of block. A kind has a bit for
/// each side on which the block is small.
pub(super) struct Combination {
    pub choices: [Choice; 3],
    pub counts: [u8; 8],
}

pub(super) struct Outer {
    /// Its place among the known programs.
    pub position: usize,
    pub sides: Sides,
    pub rank: usize,
    /// The tall legs, by the side that each lacks.
    legs: [Circuit; 3],
    /// For each side and each number of large parts, the best choices.
    choices: [Vec<Vec<Choice>>; 3],
    /// For each three numbers of large parts, the combinations of those.
    combinations: Vec<OnceCell<Vec<Combination>>>,
    /// For each leg, the sets of two or more products whose factors there agree up to sign.
    pub sharing: [Vec<Products>; 3],
    /// For each leg, the products whose factor there begins with a negative entry.
    pub negative: [Products; 3],
}

impl Outer {
    /// `piece` as an outer program, unless it is too large.
    pub fn of(piece: &Piece, position: usize, ring: Ring) -> Option<Self> {
        let rank = piece.legs[0].core.outputs.len();
        if rank > Products::BITS as usize
            || piece.sides.iter().any(|&side| side > LONGEST_OUTER_SIDE)
        {
            return None;
        }
        let legs = piece.legs.each_ref().map(|leg| leg.whole(Leg::U));
        let rows = legs.each_ref().map(|leg| matrix_over(leg, ring).rows);
        let mut outer = Self {
            position,
            sides: piece.sides,
            rank,
            legs,
            choices: Default::default(),
            combinations: (0..piece.sides.iter().product())
                .map(|_| OnceCell::new())
                .collect(),
            sharing: Default::default(),
            negative: [0; 3],
        };
        for side in 0..3 {
            let slices =
                others(side).map(|leg| Slices::new(&rows[leg], piece.sides, leg, side, ring));
            outer.choices[side] = best_choices(&slices, outer.all());
            outer.find_shared(side, &rows[side]);
        }
        Some(outer)
    }

    pub fn all(&self) -> Products {
        Products::MAX >> (Products::BITS as usize - self.rank)
    }

    /// The best ways to have so many large parts on each side.
    pub fn combinations(&self, large_parts: Sides) -> &[Combination] {
        let [n, m, p] = large_parts.map(|parts| parts - 1);
        self.combinations[(n * self.sides[1] + m) * self.sides[2] + p].get_or_init(|| {
            let lists = [0, 1, 2].map(|side| self.choices[side][large_parts[side]].as_slice());
            triples(lists)
                .map(|choices| self.combine(choices))
                .collect()
        })
    }

    fn combine(&self, choices: [Choice; 3]) -> Combination {
        let count = |kind: usize| {
            let mut products = self.all();
            for (side, choice) in choices.iter().enumerate() {
                products &= if kind >> side & 1 == 1 {
                    choice.small
                } else {
                    !choice.small
                };
            }
            products.count_ones() as u8
        };
        Combination {
            choices,
            counts: std::array::from_fn(count),
        }
    }

    fn find_shared(&mut self, leg: usize, rows: &[Form]) {
        let mut by_factor: FxHashMap<Form, Products> = FxHashMap::default();
        for (product, row) in rows.iter().enumerate() {
            let is_negative = row.terms().first().is_some_and(|term| term.1.is_negative());
            let factor = if is_negative {
                row.negated()
            } else {
                row.clone()
            };
            *by_factor.entry(factor).or_default() |= 1 << product;
            self.negative[leg] |= Products::from(is_negative) << product;
        }
        self.sharing[leg] = by_factor.into_values().collect();
        self.sharing[leg].retain(|products| products.count_ones() > 1);
        self.sharing[leg].sort_unstable();
    }

    /// The leg that lacks the side `leg`, after the shears of `choices`.
    pub fn sheared_leg(&self, leg: usize, choices: &[Choice; 3]) -> Circuit {
        let axes = others(leg);
        let [rows, columns] = axes.map(|side| self.sides[side]);
        let mut circuit = Circuit::identity(rows * columns);
        for (axis, side) in axes.into_iter().enumerate() {
            let Some(shear) = choices[side].shear else {
                continue;
            };
            // A form's `to` gains its `from` if the input `from` gains the input `to`.
            let is_first = others(side)[0] == leg;
            let [changed, added] = if is_first {
                [shear.from, shear.to]
            } else {
                [shear.to, shear.from]
            };
            let subtracts = shear.subtracts == is_first;
            let entry = |index: usize, across: usize| {
                if axis == 0 {
                    index * columns + across
                } else {
                    across * columns + index
                }
            };
            for across in 0..[columns, rows][axis] {
                let term =
                    circuit.outputs[entry(added, across)].map(|x: Signed| x.negated_if(subtracts));
                let changed = entry(changed, across);
                circuit.outputs[changed] = circuit.sum(circuit.outputs[changed], term);
            }
        }
        circuit.then(&self.legs[leg])
    }
}

/// The factors of one leg, cut along one side.
struct Slices {
    /// For each index along the side and each product, what the factor has there.
    forms: Vec<Vec<Form>>,
    negated: Vec<Vec<Form>>,
}

impl Slices {
    fn new(rows: &[Form], sides: Sides, leg: usize, side: usize, ring: Ring) -> Self {
        let [first, second] = others(leg);
        let mut forms = vec![Vec::new(); sides[side]];
        for row in rows {
            let mut terms = vec![Vec::new(); sides[side]];
            for (entry, coefficient) in row.terms() {
                let mut place = [entry / sides[second], entry % sides[second]];
                if first != side {
                    place.reverse();
                }
                terms[place[0]].push((place[1], coefficient.clone()));
            }
            for (slice, terms) in forms.iter_mut().zip(terms) {
                slice.push(Form::from_terms(terms));
            }
        }
        let mut negated = forms.clone();
        if ring != Ring::F2 {
            for form in negated.iter_mut().flatten() {
                *form = form.negated();
            }
        }
        Self { forms, negated }
    }

    fn products_where(&self, holds: impl Fn(usize) -> bool) -> Products {
        let products = 0..self.forms[0].len();
        products
            .map(|product| Products::from(holds(product)) << product)
            .sum()
    }

    /// For each index, the products that have something there.
    fn supports(&self) -> Vec<Products> {
        let support =
            |slice: &Vec<Form>| self.products_where(|product| !slice[product].terms().is_empty());
        self.forms.iter().map(support).collect()
    }

    /// The products that have something at `to` once it has gained ± `from`.
    fn support_of_sum(&self, to: usize, from: usize, subtracts: bool) -> Products {
        let cancelling = if subtracts {
            &self.forms[from]
        } else {
            &self.negated[from]
        };
        self.products_where(|product| self.forms[to][product] != cancelling[product])
    }
}

fn shears(length: usize) -> Vec<Option<Shear>> {
    let mut shears = vec![None];
    if length > LONGEST_SHEARED_SIDE {
        return shears;
    }
    for to in 0..length {
        for from in (0..length).filter(|&from| from != to) {
            shears.extend([false, true].map(|subtracts| {
                Some(Shear {
                    to,
                    from,
                    subtracts,
                })
            }));
        }
    }
    shears
}

/// For each number of large parts, the choices that make the most products small.
fn best_choices([first, second]: &[Slices; 2], all: Products) -> Vec<Vec<Choice>> {
    let length = first.forms.len();
    let unsheared = [first.supports(), second.supports()];
    let mut by_count: Vec<Vec<Choice>> = vec![Vec::new(); length + 1];
    for shear in shears(length) {
        let mut supports = unsheared.clone();
        if let Some(Shear {
            to,
            from,
            subtracts,
        }) = shear
        {
            supports[0][to] = first.support_of_sum(to, from, subtracts);
            supports[1][from] = second.support_of_sum(from, to, !subtracts);
        }
        for large in 1..1_u32 << length {
            let mut reaching = [0; 2];
            for part in members(large.into()) {
                reaching[0] |= supports[0][part];
                reaching[1] |= supports[1][part];
            }
            let small = all & !(reaching[0] & reaching[1]);
            by_count[large.count_ones() as usize].push(Choice {
                large,
                shear,
                small,
            });
        }
    }
    for choices in &mut by_count {
        // The sort is stable, so of two like choices the one with no shear is kept.
        choices.sort_by_key(|choice| Reverse(choice.small.count_ones()));
        let mut kept: Vec<Choice> = Vec::new();
        for choice in choices.iter() {
            let is_covered = kept.iter().any(|better| choice.small & !better.small == 0);
            if !is_covered && kept.len() < CHOICES {
                kept.push(*choice);
            }
        }
        *choices = kept;
    }
    by_count
}
