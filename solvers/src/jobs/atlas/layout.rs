//! Chooses how an outer program runs on blocks: where each side is cut, and which products merge.
//!
//! Blocks of unequal sizes are thought of as padded with zeros, so a product needs only the rows
//! that both its factors along a side have (Sedoglavic). Products that share a factor are one
//! wider product (Smith).

use std::rc::Rc;

use super::outer::{Choice, Combination, Outer, Products, triples};
use super::piece::Sides;
use crate::support::bit_row::members;
use crate::support::sides::ORDERS;
use crate::support::tuning::atlas::{MOST_MERGED, MOST_UNEVEN, UNEVEN_RANK};

/// The lowest rank that is known for a smaller shape.
pub(super) trait Ranks {
    fn lowest(&mut self, sides: Sides) -> usize;

    /// Whether `part` may be asked for, in composing `whole`.
    fn may_use(&self, part: Sides, whole: Sides) -> bool;
}

/// A side in parts of two sizes.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub large: usize,
    pub small: usize,
    large_parts: usize,
}

/// Products that are multiplied as one.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub products: Products,
    /// They share the leg that lacks this side, and lie side by side along it.
    pub along: usize,
    pub sides: Sides,
}

#[derive(Clone)]
pub(super) struct Layout {
    pub outer: Rc<Outer>,
    pub cuts: [Cut; 3],
    pub choices: [Choice; 3],
    /// The groups of two or more.
    merged: Vec<Group>,
    pub rank: usize,
}

/// The ways to cut `length` into so many `parts`, whose sizes differ by `most_uneven` or less.
fn cuts(length: usize, parts: usize, most_uneven: usize) -> Vec<Cut> {
    let mut cuts = Vec::new();
    if length.is_multiple_of(parts) {
        let size = length / parts;
        cuts.push(Cut {
            large: size,
            small: size,
            large_parts: parts,
        });
    }
    for difference in 1..=most_uneven {
        for large_parts in 1..parts {
            let rest = length.saturating_sub(difference * large_parts);
            if rest > 0 && rest.is_multiple_of(parts) {
                let small = rest / parts;
                cuts.push(Cut {
                    large: small + difference,
                    small,
                    large_parts,
                });
            }
        }
    }
    cuts
}

impl Layout {
    /// Of the layouts of `sides` for `outer`, those whose rank is `most` or less.
    pub fn within(
        most: usize,
        outer: &Rc<Outer>,
        sides: Sides,
        ranks: &mut impl Ranks,
    ) -> Vec<Self> {
        let mut layouts = Vec::new();
        if sides == outer.sides || (0..3).any(|side| sides[side] < outer.sides[side]) {
            return layouts;
        }
        let most_uneven = if outer.rank <= UNEVEN_RANK {
            MOST_UNEVEN
        } else {
            1
        };
        let ways = [0, 1, 2].map(|side| cuts(sides[side], outer.sides[side], most_uneven));
        for cuts in triples(ways.each_ref().map(Vec::as_slice)) {
            let mut layout = Self::unmerged(outer, cuts, ranks);
            if layout.rank as f64 * (1.0 - MOST_MERGED) <= most as f64 {
                layout.merge(sides, ranks);
            }
            if layout.rank <= most {
                layouts.push(layout);
            }
        }
        layouts
    }

    fn unmerged(outer: &Rc<Outer>, cuts: [Cut; 3], ranks: &mut impl Ranks) -> Self {
        let rank_of_kind: [usize; 8] = std::array::from_fn(|kind| {
            let size = |side: usize| {
                if kind >> side & 1 == 1 {
                    cuts[side].small
                } else {
                    cuts[side].large
                }
            };
            ranks.lowest([0, 1, 2].map(size))
        });
        let rank_with = |combination: &&Combination| {
            let kinds = combination.counts.iter().zip(rank_of_kind);
            kinds
                .map(|(&count, each)| usize::from(count) * each)
                .sum::<usize>()
        };
        let combinations = outer.combinations(cuts.map(|cut| cut.large_parts));
        let best = combinations
            .iter()
            .min_by_key(rank_with)
            .expect("every cut has a choice");
        Self {
            outer: outer.clone(),
            cuts,
            choices: best.choices,
            merged: Vec::new(),
            rank: rank_with(&best),
        }
    }

    /// The block that `product` needs on its own.
    pub fn sides_of(&self, product: usize) -> Sides {
        [0, 1, 2].map(|side| {
            let is_small = self.choices[side].small >> product & 1 == 1;
            if is_small {
                self.cuts[side].small
            } else {
                self.cuts[side].large
            }
        })
    }

    /// The first of `sharing` that are best multiplied as one, and the rank that this saves.
    fn best_group(
        &self,
        sharing: Products,
        along: usize,
        whole: Sides,
        ranks: &mut impl Ranks,
    ) -> Option<(Group, usize)> {
        let mut group = Group {
            products: 0,
            along,
            sides: [0; 3],
        };
        let mut apart = 0;
        let mut best = None;
        let mut most_saved = 0;
        for product in members(sharing) {
            let own = self.sides_of(product);
            group.products |= 1 << product;
            group.sides = [0, 1, 2].map(|side| {
                if side == along {
                    group.sides[side] + own[side]
                } else {
                    group.sides[side].max(own[side])
                }
            });
            if !ranks.may_use(group.sides, whole) {
                break;
            }
            apart += ranks.lowest(own);
            let saved = apart.saturating_sub(ranks.lowest(group.sides));
            if saved > most_saved {
                most_saved = saved;
                best = Some((group, saved));
            }
        }
        best
    }

    /// Merges what pays, with the legs in the best order of precedence.
    fn merge(&mut self, whole: Sides, ranks: &mut impl Ranks) {
        let mut paying: [Vec<Products>; 3] = Default::default();
        for (leg, paying) in paying.iter_mut().enumerate() {
            for &sharing in &self.outer.sharing[leg] {
                if self.best_group(sharing, leg, whole, ranks).is_some() {
                    paying.push(sharing);
                }
            }
        }
        let unmerged_rank = self.rank;
        for order in ORDERS {
            let mut rank = unmerged_rank;
            let mut merged = Vec::new();
            let mut free = self.outer.all();
            for leg in order {
                for &sharing in &paying[leg] {
                    while let Some((group, saved)) =
                        self.best_group(sharing & free, leg, whole, ranks)
                    {
                        free &= !group.products;
                        rank -= saved;
                        merged.push(group);
                    }
                }
            }
            if rank < self.rank {
                self.rank = rank;
                self.merged = merged;
            }
        }
    }

    /// Every product, in its group.
    pub fn groups(&self) -> Vec<Group> {
        let mut groups = self.merged.clone();
        let taken: Products = groups.iter().map(|group| group.products).sum();
        for product in members(self.outer.all() & !taken) {
            groups.push(Group {
                products: 1 << product,
                along: 0,
                sides: self.sides_of(product),
            });
        }
        groups
    }

    /// What sets it apart from a tensor product, if anything does.
    pub fn construction(&self) -> Option<&'static str> {
        let is_unequal = self.cuts.iter().any(|cut| cut.large != cut.small);
        match (is_unequal, !self.merged.is_empty()) {
            (true, true) => Some("unequal blocks and shared factors"),
            (true, false) => Some("unequal blocks"),
            (false, true) => Some("shared factors"),
            (false, false) => None,
        }
    }
}
