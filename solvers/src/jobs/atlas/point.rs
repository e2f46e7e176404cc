//! One way to compose a shape, with what it will cost.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::rc::Rc;

use fewadds_certificates::Ring;

use super::layout::{Group, Layout};
use super::piece::{Piece, Sides, others, tensor_costs};
use crate::support::objective::{Objective, Standing};
use crate::support::sides::{ORDERS, sorted};

/// A way to multiply, with what it will cost.
pub(super) struct Point {
    pub sides: Sides,
    pub cost: Lengths,
    pub recipe: Recipe,
}

#[derive(Clone, Copy)]
pub(super) struct Lengths {
    pub rank: usize,
    /// The additions of each tall core and of its basis change, by the side that the leg lacks.
    cores: [usize; 3],
    bases: [usize; 3],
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
    Product([Rc<Point>; 2]),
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
            cores,
            bases,
        }
    }

    pub fn of_product(factors: [&Point; 2]) -> Self {
        let entries = |point: &Point, side: usize| {
            others(side).map(|side| point.sides[side]).iter().product()
        };
        let cheaper = |costs: [usize; 2]| costs[0].min(costs[1]);
        Self {
            rank: factors[0].cost.rank * factors[1].cost.rank,
            cores: [0, 1, 2].map(|side| {
                cheaper(tensor_costs(factors.map(|point| {
                    [
                        point.cost.cores[side],
                        entries(point, side),
                        point.cost.rank,
                    ]
                })))
            }),
            bases: [0, 1, 2].map(|side| {
                cheaper(tensor_costs(factors.map(|point| {
                    [
                        point.cost.bases[side],
                        entries(point, side),
                        entries(point, side),
                    ]
                })))
            }),
        }
    }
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
            Recipe::Product([outer, inner]) => outer.build().times(&inner.build()),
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
            Recipe::Sum(points, _) | Recipe::Product(points) => points,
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
            Recipe::Product(parts) => join(parts, " ⊗ "),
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
