//! For each shape, the ways to compose it that no other beats in both rank and additions.

use std::rc::Rc;

use fewadds_certificates::{Basis, Ring};
use rustc_hash::FxHashMap;

use super::layout::{Layout, Ranks};
use super::outer::Outer;
use super::piece::Sides;
use super::point::{Lengths, Point, Recipe};
use crate::support::objective::Standing;
use crate::support::sides::{ORDERS, divisors, sorted};
use crate::support::tuning::atlas::{FEWEST_POINTS, LAYOUTS, MOST_POINTS, PAIRS};

/// The known programs, in each of their roles.
#[derive(Default)]
pub(super) struct Known {
    pub points: Vec<Rc<Point>>,
    /// For a fixed basis, those with a basis change, which can be cut there as an outer factor.
    pub with_cuts: Vec<Rc<Point>>,
    pub outers: Vec<Rc<Outer>>,
}

pub(super) struct Recipes {
    known: Rc<Known>,
    ring: Ring,
    basis: Basis,
    /// No part has a longer side.
    longest: usize,
    /// The most points that a shape keeps. The larger the goal, the fewer.
    most: usize,
    points: FxHashMap<Sides, Rc<[Rc<Point>]>>,
    /// The lowest rank of each shape, or 0 until it is known. Layouts ask for it very often.
    ranks: Vec<usize>,
}

/// The shortest composed point of each rank.
struct Offers {
    sides: Sides,
    by_rank: FxHashMap<usize, Rc<Point>>,
}

impl Offers {
    fn is_wanted(&self, cost: Lengths) -> bool {
        let best = self.by_rank.get(&cost.rank);
        best.is_none_or(|best| cost.length() < best.length())
    }

    fn offer(&mut self, cost: Lengths, recipe: impl FnOnce() -> Recipe) {
        if self.is_wanted(cost) {
            let point = Point {
                sides: self.sides,
                cost,
                recipe: recipe(),
            };
            self.by_rank.insert(cost.rank, Rc::new(point));
        }
    }

    /// Those that no other beats, nor any of `known`, by rising rank.
    fn unbeaten(self, known: &[Rc<Point>]) -> Vec<Rc<Point>> {
        let mut composed: Vec<Rc<Point>> = self.by_rank.into_values().collect();
        composed.sort_by_key(|point| point.rank());
        let mut fewest: Option<Standing> = None;
        let mut unbeaten = Vec::new();
        for point in composed {
            if fewest.is_some_and(|fewest| point.length() >= fewest) {
                continue;
            }
            fewest = Some(point.length());
            let beats = |known: &Rc<Point>| {
                known.rank() <= point.rank() && known.length() <= point.length()
            };
            if !known.iter().any(beats) {
                unbeaten.push(point);
            }
        }
        unbeaten
    }
}

impl Ranks for Recipes {
    fn lowest(&mut self, sides: Sides) -> usize {
        let [n, m, p] = sides.map(|side| side - 1);
        let index = (n * self.longest + m) * self.longest + p;
        if self.ranks[index] == 0 {
            self.ranks[index] = self.with_lowest_rank(sorted(sides)).rank();
        }
        self.ranks[index]
    }

    fn may_use(&self, part: Sides, whole: Sides) -> bool {
        let volume = |sides: Sides| sides.iter().product::<usize>();
        part.iter().all(|&side| side <= self.longest) && volume(part) < volume(whole)
    }
}

impl Recipes {
    pub fn new(known: Known, goal: Sides, ring: Ring, basis: Basis) -> Self {
        let splits = goal.iter().product::<usize>() * goal.iter().sum::<usize>();
        let longest = sorted(goal)[2];
        Self {
            known: known.into(),
            ring,
            basis,
            longest,
            most: (PAIRS / splits).isqrt().clamp(FEWEST_POINTS, MOST_POINTS),
            points: FxHashMap::default(),
            ranks: vec![0; longest.pow(3)],
        }
    }

    pub fn of(&mut self, sides: Sides) -> Rc<[Rc<Point>]> {
        if let Some(points) = self.points.get(&sides) {
            return points.clone();
        }
        let points: Rc<[_]> = if sorted(sides) == sides {
            self.compose(sides).into()
        } else {
            let unturned = self.of(sorted(sides));
            unturned
                .iter()
                .filter_map(|point| point.turnings_to(sides).next())
                .collect()
        };
        self.points.insert(sides, points.clone());
        points
    }

    fn with_lowest_rank(&mut self, sides: Sides) -> Rc<Point> {
        let points = self.of(sides);
        let lowest = points
            .iter()
            .min_by_key(|point| (point.rank(), point.length()));
        lowest.expect("every shape has the naive scheme").clone()
    }

    fn compose(&mut self, sides: Sides) -> Vec<Rc<Point>> {
        // A known program stays even where it is beaten, since one of its legs may be the cheapest
        // to repeat.
        let mut points: Vec<Rc<Point>> = Vec::new();
        for known in &self.known.points {
            points.extend(known.turnings_to(sides));
        }
        points.push(Point::naive(sides));

        let mut offers = Offers {
            sides,
            by_rank: FxHashMap::default(),
        };
        self.offer_products(&mut offers);
        self.offer_sums(&mut offers);
        let ranks = points
            .iter()
            .chain(offers.by_rank.values())
            .map(|point| point.rank());
        let lowest = ranks.min().unwrap_or(0);
        self.offer_blocks(&mut offers, lowest);

        let composed = offers.unbeaten(&points);
        let stride = composed.len().div_ceil(self.most).max(1);
        points.extend(composed.into_iter().step_by(stride));
        points
    }

    fn offer_products(&mut self, offers: &mut Offers) {
        for outer in divisors(offers.sides) {
            let inner = [0, 1, 2].map(|side| offers.sides[side] / outer[side]);
            if outer == [1; 3] || inner == [1; 3] {
                continue;
            }
            // Without a cut, the two factors can change places.
            let mut outers = if outer <= inner {
                self.of(outer).to_vec()
            } else {
                Vec::new()
            };
            for known in &self.known.with_cuts {
                outers.extend(known.turnings_to(outer));
            }
            let inners = self.of(inner);
            for x in &outers {
                for y in inners.iter() {
                    offers.offer(Lengths::of_product([x, y], self.basis), || {
                        Recipe::Product([x.clone(), y.clone()], self.basis)
                    });
                }
            }
        }
    }

    fn offer_sums(&mut self, offers: &mut Offers) {
        for split in 0..3 {
            for part in 1..=offers.sides[split] / 2 {
                let mut first = offers.sides;
                let mut rest = offers.sides;
                first[split] -= part;
                rest[split] = part;
                let rests = self.of(rest);
                for x in self.of(first).iter() {
                    for y in rests.iter() {
                        let cost = Lengths::of_sum([x.cost, y.cost], split);
                        offers.offer(cost, || Recipe::Sum([x.clone(), y.clone()], split));
                    }
                }
            }
        }
    }

    /// Offers the layouts of the lowest rank, unless that is above `lowest`.
    fn offer_blocks(&mut self, offers: &mut Offers, mut lowest: usize) {
        let mut turnings = ORDERS
            .map(|order| order.map(|old| offers.sides[old]))
            .to_vec();
        turnings.sort_unstable();
        turnings.dedup();
        let mut best: Vec<Layout> = Vec::new();
        for outer in &self.known.clone().outers {
            for &sides in &turnings {
                for layout in Layout::within(lowest, outer, sides, self) {
                    if layout.rank <= lowest && layout.construction().is_some() {
                        lowest = layout.rank;
                        best.push(layout);
                    }
                }
            }
        }
        best.retain(|layout| layout.rank == lowest);
        best.truncate(LAYOUTS);
        for layout in best {
            let point = Point::on_blocks(layout, self.ring, |sides| self.with_lowest_rank(sides));
            if offers.is_wanted(point.cost)
                && let Some(turned) = point.turnings_to(offers.sides).next()
            {
                offers.by_rank.insert(lowest, turned);
            }
        }
    }
}
