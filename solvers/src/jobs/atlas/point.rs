//! One way to compose a shape, with what it will cost.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::rc::Rc;

use fewadds_certificates::{Basis, Ring};

use super::layout::{Group, Layout};
use super::piece::{Piece, Sides, others};
use super::tensor::{Factor, distinct_rows};
use crate::support::objective::{Objective, Standing};
use crate::support::sides::{ORDERS, sorted};

/// A way to multiply, with what it will cost.
pub(super) struct Point {
    pub sides: Sides,
    pub cost: Lengths,
    pub recipe: Recipe,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Lengths {
    pub rank: usize,
    /// The additions of each tall core and of its basis change, by the side that the leg lacks.
    cores: [usize; 3],
    bases: [usize; 3],
    /// The most rows of each leg that differ by more than a sign.
    distinct_rows: [usize; 3],
}

pub(super) enum Recipe {
    Naive,
    Known {
        piece: Rc<Piece>,
        /// Its place among the known programs.
        position: usize,
        /// The sides and the rank of that, and of each further summand.
        made_of: Vec<(Sides, usize)>,
    },
    Turned(Rc<Point>, Sides),
    Sum([Rc<Point>; 2], usize),
    Product([Rc<Point>; 2], Basis),
    Blocks(Box<Blocks>),
}

/// An outer program on blocks, and the inner one for each group of its products.
pub(super) struct Blocks {
    layout: Layout,
    groups: Vec<Group>,
    inners: Vec<Rc<Point>>,
    ring: Ring,
}

impl Blocks {
    fn build(&self) -> Piece {
        let mut pieces: BTreeMap<Sides, Piece> = BTreeMap::new();
        for inner in &self.inners {
            pieces.entry(inner.sides).or_insert_with(|| inner.build());
        }
        let inners: Vec<&Piece> = self
            .inners
            .iter()
            .map(|inner| &pieces[&inner.sides])
            .collect();
        self.layout.build(&self.groups, &inners, self.ring)
    }

    fn describe(&self, order: Sides, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut counts: BTreeMap<(usize, Sides), usize> = BTreeMap::new();
        for inner in &self.inners {
            *counts
                .entry((inner.rank(), sorted(inner.sides)))
                .or_default() += 1;
        }
        let mut terms = Vec::new();
        for ((rank, [n, m, p]), count) in counts.into_iter().rev() {
            let times = if count > 1 {
                format!("{count} of ")
            } else {
                String::new()
            };
            terms.push(format!("{times}{n}x{m}x{p}:{rank}"));
        }
        let outer = &self.layout.outer;
        let [n, m, p] = order.map(|old| outer.sides[old]);
        let construction = self.layout.construction().unwrap_or("blocks");
        write!(
            formatter,
            "({construction} in {n}x{m}x{p}:{}: {})",
            outer.rank,
            terms.join(" + ")
        )
    }
}

impl Lengths {
    /// The order of preference at one rank. A whole program has the tall additions, plus its rank,
    /// less the entries of C.
    pub fn length(&self) -> Standing {
        let core = self.cores.iter().sum::<usize>() + self.rank;
        Objective::default().of_counts(core, 0, self.bases.iter().sum())
    }

    pub fn of_sum([one, other]: [Self; 2], split: usize) -> Self {
        let mut cores = [0, 1, 2].map(|side| one.cores[side] + other.cores[side]);
        let mut bases = [0, 1, 2].map(|side| one.bases[side] + other.bases[side]);
        cores[split] += std::mem::take(&mut bases[split]);
        Self {
            rank: one.rank + other.rank,
            distinct_rows: [0, 1, 2]
                .map(|side| one.distinct_rows[side] + other.distinct_rows[side]),
            cores,
            bases,
        }
    }

    pub fn of_product(points: [&Point; 2], basis: Basis) -> Self {
        let mut product = Self {
            rank: points[0].rank() * points[1].rank(),
            ..Self::default()
        };
        for side in 0..3 {
            let [outer, inner] = points.map(|point| point.factor(side));
            product.distinct_rows[side] = outer.distinct_rows * inner.distinct_rows;
            if basis == Basis::Fixed {
                product.cores[side] = outer.cost_with(inner);
                continue;
            }
            product.cores[side] = outer.core_alone().cost_with(inner.core_alone());
            product.bases[side] = outer.basis * inner.inputs + outer.inputs * inner.basis;
        }
        product
    }
}

/// The inputs of the leg that lacks `side`.
fn entries(sides: Sides, side: usize) -> usize {
    let [rows, columns] = others(side);
    sides[rows] * sides[columns]
}

impl Point {
    /// `piece`, which is a known program and perhaps copies of a summand of it, as `made_of` lists
    /// them.
    pub fn known(piece: Piece, position: usize, made_of: Vec<(Sides, usize)>) -> Rc<Self> {
        let cores = piece.legs.each_ref().map(|leg| leg.core.additions());
        let bases = piece
            .legs
            .each_ref()
            .map(|leg| leg.basis.as_ref().map_or(0, |basis| basis.additions()));
        Rc::new(Self {
            sides: piece.sides,
            cost: Lengths {
                rank: piece.legs[0].core.outputs.len(),
                distinct_rows: piece.legs.each_ref().map(|leg| distinct_rows(&leg.core)),
                cores,
                bases,
            },
            recipe: Recipe::Known {
                piece: piece.into(),
                position,
                made_of,
            },
        })
    }

    pub fn naive(sides: Sides) -> Rc<Self> {
        Rc::new(Self {
            sides,
            cost: Lengths {
                rank: sides.iter().product(),
                distinct_rows: [0, 1, 2].map(|side| entries(sides, side)),
                cores: [0; 3],
                bases: [0; 3],
            },
            recipe: Recipe::Naive,
        })
    }

    /// `layout`, with the point that `inner` gives for the sides of each group.
    pub fn on_blocks(
        layout: Layout,
        ring: Ring,
        mut inner: impl FnMut(Sides) -> Rc<Self>,
    ) -> Rc<Self> {
        let groups = layout.groups();
        let inners: Vec<Rc<Self>> = groups.iter().map(|group| inner(group.sides)).collect();
        let mut cores = layout.outer_additions(&groups, ring);
        for inner in &inners {
            for (leg, core) in cores.iter_mut().enumerate() {
                *core += inner.cost.cores[leg] + inner.cost.bases[leg];
            }
        }
        Rc::new(Self {
            sides: layout.sides(),
            cost: Lengths {
                rank: layout.rank,
                distinct_rows: [layout.rank; 3],
                cores,
                bases: [0; 3],
            },
            recipe: Recipe::Blocks(Box::new(Blocks {
                layout,
                groups,
                inners,
                ring,
            })),
        })
    }

    /// This point with its sides in each order that makes them `sides`.
    pub fn turnings_to(self: &Rc<Self>, sides: Sides) -> impl Iterator<Item = Rc<Self>> {
        let fits = move |order: &Sides| order.map(|old| self.sides[old]) == sides;
        ORDERS
            .into_iter()
            .filter(fits)
            .map(|order| self.turned(order))
    }

    fn factor(&self, side: usize) -> Factor {
        Factor {
            inputs: entries(self.sides, side),
            basis: self.cost.bases[side],
            core: self.cost.cores[side],
            distinct_rows: self.cost.distinct_rows[side],
        }
    }

    /// Whether it has programs side by side. A tensor product at its best cut leaves little to share.
    pub fn has_parts_to_share(&self) -> bool {
        match &self.recipe {
            Recipe::Naive => false,
            Recipe::Known { made_of, .. } => made_of.len() > 1,
            Recipe::Turned(point, _) => point.has_parts_to_share(),
            Recipe::Product(factors, _) => factors.iter().any(|factor| factor.has_parts_to_share()),
            Recipe::Sum(..) | Recipe::Blocks(_) => true,
        }
    }

    pub fn rank(&self) -> usize {
        self.cost.rank
    }

    /// The order of preference among those whose rank will do.
    pub fn length(&self) -> Standing {
        self.cost.length()
    }

    fn turned(self: &Rc<Self>, order: Sides) -> Rc<Self> {
        let cost = Lengths {
            cores: order.map(|old| self.cost.cores[old]),
            bases: order.map(|old| self.cost.bases[old]),
            distinct_rows: order.map(|old| self.cost.distinct_rows[old]),
            ..self.cost
        };
        if order == [0, 1, 2] {
            self.clone()
        } else {
            Rc::new(Self {
                sides: order.map(|old| self.sides[old]),
                cost,
                recipe: Recipe::Turned(self.clone(), order),
            })
        }
    }

    pub fn build(&self) -> Piece {
        match &self.recipe {
            Recipe::Naive => Piece::naive(self.sides),
            Recipe::Known { piece, .. } => (**piece).clone(),
            Recipe::Turned(point, order) => point.build().turned(*order),
            Recipe::Sum([one, other], split) => one.build().plus(&other.build(), *split),
            Recipe::Product([outer, inner], basis) => outer.build().times(&inner.build(), *basis),
            Recipe::Blocks(blocks) => blocks.build(),
        }
    }

    /// Adds the positions of the known programs that it uses.
    pub fn list_parts(&self, parts: &mut BTreeSet<usize>) {
        let within: &[Rc<Self>] = match &self.recipe {
            Recipe::Naive => &[],
            Recipe::Known { position, .. } => {
                parts.insert(*position);
                &[]
            }
            Recipe::Turned(point, _) => std::slice::from_ref(point),
            Recipe::Sum(points, _) | Recipe::Product(points, _) => points,
            Recipe::Blocks(blocks) => {
                parts.insert(blocks.layout.outer.position);
                &blocks.inners
            }
        };
        for point in within {
            point.list_parts(parts);
        }
    }

    /// Says how it is built, once its sides are in `order`.
    fn describe(&self, order: Sides, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [n, m, p] = order.map(|old| self.sides[old]);
        let mut join = |parts: &[Rc<Self>; 2], sign: &str| {
            formatter.write_str("(")?;
            parts[0].describe(order, formatter)?;
            formatter.write_str(sign)?;
            parts[1].describe(order, formatter)?;
            formatter.write_str(")")
        };
        match &self.recipe {
            Recipe::Turned(point, own) => point.describe(order.map(|side| own[side]), formatter),
            Recipe::Sum(parts, _) => join(parts, " + "),
            Recipe::Product(parts, _) => join(parts, " ⊗ "),
            Recipe::Blocks(blocks) => blocks.describe(order, formatter),
            Recipe::Naive => write!(formatter, "naive {n}x{m}x{p}"),
            Recipe::Known { made_of, .. } => {
                let name = |(sides, rank): &(Sides, usize)| {
                    let [n, m, p] = order.map(|old| sides[old]);
                    format!("{n}x{m}x{p}:{rank}")
                };
                let names = made_of.iter().map(name).collect::<Vec<_>>().join(" + its ");
                if made_of.len() > 1 {
                    write!(formatter, "({names})")
                } else {
                    formatter.write_str(&names)
                }
            }
        }
    }
}

impl fmt::Display for Point {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.describe([0, 1, 2], formatter)
    }
}
