//! For each shape, the ways to compose it that no other beats in both rank and additions.

use std::fmt;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::piece::{Piece, Sides, others, tensor_costs};
use crate::support::score::{ProgramScore, Score};
use crate::support::sides::{ORDERS, divisors, sorted};
use crate::support::tuning::atlas::{FEWEST_POINTS, MOST_POINTS, PAIRS};

/// A way to multiply, with what it will cost.
pub(super) struct Point {
    sides: Sides,
    cost: Lengths,
    recipe: Recipe,
}

#[derive(Clone, Copy)]
struct Lengths {
    rank: usize,
    /// The additions of each tall core and of its basis change, by the side that the leg lacks.
    cores: [usize; 3],
    bases: [usize; 3],
}

enum Recipe {
    Naive,
    /// A known program, and the sides and the rank of what it is made of.
    Known(Rc<Piece>, Vec<(Sides, usize)>),
    Turned(Rc<Point>, Sides),
    Sum([Rc<Point>; 2], usize),
    Product([Rc<Point>; 2]),
}

impl Lengths {
    /// The order of preference at one rank. A whole program has the tall additions, plus its rank,
    /// less the entries of C.
    fn length(&self) -> ProgramScore {
        let core = self.cores.iter().sum::<usize>() + self.rank;
        ProgramScore {
            core: Score::of_additions(core),
            basis: Score::of_additions(self.bases.iter().sum()),
        }
    }

    fn of_sum([one, other]: [Self; 2], split: usize) -> Self {
        let mut cores = [0, 1, 2].map(|side| one.cores[side] + other.cores[side]);
        let mut bases = [0, 1, 2].map(|side| one.bases[side] + other.bases[side]);
        cores[split] += std::mem::take(&mut bases[split]);
        Self {
            rank: one.rank + other.rank,
            cores,
            bases,
        }
    }

    fn of_product(factors: [&Point; 2]) -> Self {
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
    pub fn known(piece: Piece, made_of: Vec<(Sides, usize)>) -> Rc<Self> {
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
            recipe: Recipe::Known(piece.into(), made_of),
        })
    }

    pub fn rank(&self) -> usize {
        self.cost.rank
    }

    /// The order of preference among those whose rank will do.
    pub fn length(&self) -> ProgramScore {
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
            Recipe::Known(piece, _) => (**piece).clone(),
            Recipe::Turned(point, order) => point.build().turned(*order),
            Recipe::Sum([one, other], split) => one.build().plus(&other.build(), *split),
            Recipe::Product([outer, inner]) => outer.build().times(&inner.build()),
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
            Recipe::Naive => write!(formatter, "naive {n}x{m}x{p}"),
            Recipe::Known(_, made_of) => {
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

pub(super) struct Recipes {
    known: Vec<Rc<Point>>,
    /// The most points that a shape keeps. The larger the goal, the fewer.
    most: usize,
    points: FxHashMap<Sides, Rc<[Rc<Point>]>>,
}

impl Recipes {
    pub fn new(known: Vec<Rc<Point>>, spec: Sides) -> Self {
        let splits = spec.iter().product::<usize>() * spec.iter().sum::<usize>();
        Self {
            known,
            most: (PAIRS / splits).isqrt().clamp(FEWEST_POINTS, MOST_POINTS),
            points: FxHashMap::default(),
        }
    }

    pub fn of(&mut self, sides: Sides) -> Rc<[Rc<Point>]> {
        if let Some(points) = self.points.get(&sides) {
            return points.clone();
        }
        let sorted = sorted(sides);
        let points: Rc<[_]> = match ORDERS
            .into_iter()
            .find(|order| sorted != sides && order.map(|old| sorted[old]) == sides)
        {
            Some(order) => self
                .of(sorted)
                .iter()
                .map(|point| point.turned(order))
                .collect(),
            None => self.compose(sides).into(),
        };
        self.points.insert(sides, points.clone());
        points
    }

    fn compose(&mut self, sides: Sides) -> Vec<Rc<Point>> {
        let naive = Rc::new(Point {
            sides,
            cost: Lengths {
                rank: sides.iter().product(),
                cores: [0; 3],
                bases: [0; 3],
            },
            recipe: Recipe::Naive,
        });
        let turnings = self.known.iter().flat_map(|point| {
            ORDERS
                .into_iter()
                .filter(|order| order.map(|old| point.sides[old]) == sides)
                .map(|order| point.turned(order))
        });
        // A known program stays even where it is beaten, since one of its legs may be the cheapest
        // to repeat.
        let mut points: Vec<Rc<Point>> = turnings.chain([naive]).collect();
        let mut by_rank: FxHashMap<usize, Point> = FxHashMap::default();
        let mut offer = |cost: Lengths, recipe: &dyn Fn() -> Recipe| {
            if by_rank
                .get(&cost.rank)
                .is_none_or(|best| cost.length() < best.cost.length())
            {
                by_rank.insert(
                    cost.rank,
                    Point {
                        sides,
                        cost,
                        recipe: recipe(),
                    },
                );
            }
        };
        for outer in divisors(sides) {
            let inner = [0, 1, 2].map(|side| sides[side] / outer[side]);
            if outer != [1; 3] && outer <= inner {
                let outers = self.of(outer);
                let inners = self.of(inner);
                for (x, y) in outers
                    .iter()
                    .flat_map(|x| inners.iter().map(move |y| (x, y)))
                {
                    offer(Lengths::of_product([x, y]), &|| {
                        Recipe::Product([x.clone(), y.clone()])
                    });
                }
            }
        }
        for (split, part) in
            (0..3).flat_map(|split| (1..=sides[split] / 2).map(move |part| (split, part)))
        {
            let with = |length: usize| {
                std::array::from_fn(|side| if side == split { length } else { sides[side] })
            };
            let firsts = self.of(with(sides[split] - part));
            let rests = self.of(with(part));
            for (x, y) in firsts
                .iter()
                .flat_map(|x| rests.iter().map(move |y| (x, y)))
            {
                offer(Lengths::of_sum([x.cost, y.cost], split), &|| {
                    Recipe::Sum([x.clone(), y.clone()], split)
                });
            }
        }
        let mut composed: Vec<Point> = by_rank.into_values().collect();
        composed.sort_by_key(Point::rank);
        let mut fewest: Option<ProgramScore> = None;
        composed.retain(|point| {
            let is_beaten = fewest.is_some_and(|fewest| point.length() >= fewest)
                || points
                    .iter()
                    .any(|known| known.rank() <= point.rank() && known.length() <= point.length());
            if fewest.is_none_or(|fewest| point.length() < fewest) {
                fewest = Some(point.length());
            }
            !is_beaten
        });
        let stride = composed.len().div_ceil(self.most).max(1);
        points.extend(composed.into_iter().step_by(stride).map(Rc::new));
        points
    }
}
