//! Checks a branch-and-bound proof for the covering model of a block, in exact rationals.
//!
//! Take a set C that holds the generators and misses a required form. The first value of a program
//! that lies outside C is a sum of two forms in C. If none of those sums is required, one of them
//! is a helper: a *cut*. A leaf of the tree weights the cuts that its chosen helpers leave open,
//! so that no undecided form carries more than 1. It then needs their total weight in more helpers.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::block::Block;
use crate::algebra::limits::{MAX_BITS, MAX_DIGITS, Work, at_most};
use crate::algebra::rejection::require;
use crate::{Number, Rejection};

/// The proof for one set of generators.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct IlpCase {
    /// The generators, in increasing order.
    pub generators: Vec<usize>,
    /// The set C of each cut, as forms between spaces.
    pub cuts: Vec<String>,
    /// The tree in preorder.
    pub tree: Vec<IlpNode>,
}

/// A node of the branch-and-bound tree.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum IlpNode {
    /// Two subtrees follow: with this form as a helper, and without it.
    Branch(usize),
    /// Multipliers, as `cut:rational` between spaces.
    Leaf(String),
}

pub(super) fn check(
    block: &Block,
    helpers: usize,
    cases: &[IlpCase],
    work: &mut Work,
) -> Result<(), Rejection> {
    let sets = block.generator_sets(helpers, work)?;
    require(
        sets.iter().eq(cases.iter().map(|case| &case.generators)),
        "the cases are not the possible sets of generators, in order",
    )?;
    for case in cases {
        let cuts = case
            .cuts
            .iter()
            .map(|set| cut(block, &case.generators, set, work))
            .collect::<Result<_, _>>()?;
        let mut choices = vec![None; 1 << block.width];
        for &form in case
            .generators
            .iter()
            .filter(|form| !block.required.contains(form))
        {
            choices[form] = Some(true);
        }
        let mut tree = Tree {
            block,
            helpers,
            cuts,
            choices,
            nodes: case.tree.iter(),
            work,
        };
        tree.check_subtree()?;
        require(
            tree.nodes.next().is_none(),
            "the tree has nodes after its end",
        )?;
    }
    Ok(())
}

/// The sums of which one must be a helper.
fn cut(
    block: &Block,
    generators: &[usize],
    text: &str,
    work: &mut Work,
) -> Result<Vec<u16>, Rejection> {
    work.spend(16 * text.len())?;
    let in_block = |word: &str| {
        word.parse()
            .ok()
            .filter(|form| (1..1 << block.width).contains(form))
    };
    let set: BTreeSet<usize> = text
        .split_ascii_whitespace()
        .map(in_block)
        .collect::<Option<_>>()
        .ok_or(Rejection::BadEvidence(
            "a cut is not a list of forms".into(),
        ))?;
    work.spend(4 * set.len().pow(2) + (16 << block.width))?;
    require(
        generators.iter().all(|form| set.contains(form)),
        "a cut's set lacks a generator",
    )?;
    require(
        !block.required.is_subset(&set),
        "a cut's set misses no target",
    )?;
    let mut is_sum = vec![false; 1 << block.width];
    for x in &set {
        for y in &set {
            is_sum[x ^ y] = true;
        }
    }
    let sums: Vec<usize> = (1..1 << block.width)
        .filter(|form| is_sum[*form] && !set.contains(form))
        .collect();
    require(
        sums.iter().all(|form| !block.required.contains(form)),
        "a cut's set is not closed",
    )?;
    Ok(sums.iter().map(|&form| form as u16).collect())
}

struct Tree<'a> {
    block: &'a Block,
    helpers: usize,
    cuts: Vec<Vec<u16>>,
    /// Whether each form is a helper, where the branch has decided it.
    choices: Vec<Option<bool>>,
    nodes: std::slice::Iter<'a, IlpNode>,
    work: &'a mut Work,
}

impl Tree<'_> {
    /// Each level decides a new form, so the depth is at most the number of forms.
    fn check_subtree(&mut self) -> Result<(), Rejection> {
        match self.nodes.next() {
            None => require(false, "a branch of the tree is missing"),
            Some(IlpNode::Leaf(multipliers)) => self.check_leaf(multipliers),
            Some(&IlpNode::Branch(form)) => {
                let undecided = form != 0
                    && self.choices.get(form) == Some(&None)
                    && !self.block.required.contains(&form);
                require(
                    undecided,
                    "the tree branches on a form that is no undecided helper",
                )?;
                for choice in [true, false] {
                    self.choices[form] = Some(choice);
                    self.check_subtree()?;
                }
                self.choices[form] = None;
                Ok(())
            }
        }
    }

    fn check_leaf(&mut self, multipliers: &str) -> Result<(), Rejection> {
        self.work.spend(16 * self.choices.len())?;
        let chosen = self
            .choices
            .iter()
            .filter(|&&choice| choice == Some(true))
            .count();
        let mut total = Number::from(chosen as i64);
        let mut room = vec![Number::ONE; self.choices.len()];
        for word in multipliers.split_ascii_whitespace() {
            at_most(
                "characters in a number",
                word.rsplit(':').next().map_or(0, str::len),
                MAX_DIGITS,
            )?;
            let parsed = word.split_once(':').and_then(|(cut, weight)| {
                Some((
                    self.cuts.get(cut.parse::<usize>().ok()?)?,
                    weight.parse::<Number>().ok()?,
                ))
            });
            let (cut, weight) = parsed.filter(|(_, weight)| !weight.is_negative()).ok_or(
                Rejection::BadEvidence("a multiplier is negative or names no cut".into()),
            )?;
            total = &total + &weight;
            self.work.spend(2 * arithmetic_steps(&total)?)?;
            for form in cut.iter().map(|&form| usize::from(form)) {
                require(
                    self.choices[form] != Some(true),
                    "a multiplier weights a cut that is met",
                )?;
                if self.choices[form].is_none() {
                    room[form] = &room[form] + &-&weight;
                    require(
                        !room[form].is_negative(),
                        "the multipliers put more than 1 on a form",
                    )?;
                }
                self.work
                    .spend(arithmetic_steps(&room[form])?.max(arithmetic_steps(&weight)?))?;
            }
        }
        // Helpers are counted in integers, so anything above helpers − 1 will do.
        let shortfall = &Number::from(self.helpers as i64 - 1) + &-&total;
        require(
            shortfall.is_negative(),
            "a leaf's multipliers do not reach the bound",
        )
    }
}

/// What a sum with `x` costs.
fn arithmetic_steps(x: &Number) -> Result<usize, Rejection> {
    at_most(
        "bits in a sum of multipliers",
        x.bits() as usize,
        MAX_BITS as usize,
    )?;
    Ok(match x.bits() as usize {
        0..32 if x.is_integer() => 60,
        0..32 => 150,
        bits => 200 * bits,
    })
}
