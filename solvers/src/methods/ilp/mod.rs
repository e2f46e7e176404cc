//! Branch and cut on the covering model of a block, leaving a tree that the kernel can check.
//!
//! good_lp solves the relaxations. Its own branch and bound leaves no proof, so the tree is built
//! here.

mod covering;
mod lp_file;

use covering::{ClosedSet, Cut, fractional_cover, fractional_packing};
use fewadds_certificates::Rejection;
use fewadds_certificates::bound::{Block, IlpCase, IlpNode};
use fewadds_certificates::limits::Work;
pub use lp_file::lp_model;

use crate::support::clock::Clock;
use crate::support::tuning::ilp::{MAX_OPEN_CUTS, SEPARATION_ROUNDS};

/// The denominator of the multipliers: every number up to 16 divides it.
const DENOMINATOR: i64 = 720_720;
/// These keep a certificate within what the kernel will read and check.
const MAX_STEPS: u64 = 300_000;
const MAX_GENERATOR_WORK: u64 = 1_000_000_000;

/// The proof that `block` needs `helpers`. `None` if it does not, or if the clock, whose steps are
/// relaxations and leaves, runs out.
pub(crate) fn prove(
    block: &Block,
    helpers: usize,
    clock: &Clock,
) -> Result<Option<Vec<IlpCase>>, Rejection> {
    let mut steps_left = MAX_STEPS.min(clock.steps_left());
    let case = |generators: Vec<usize>| {
        let chosen = generators
            .iter()
            .filter(|form| !block.required().contains(form))
            .count();
        let mut tree = Tree {
            helpers,
            clock,
            steps_left: &mut steps_left,
            refused: vec![false; 1 << block.width()],
            cuts: Vec::new(),
            nodes: Vec::new(),
        };
        tree.grow(&ClosedSet::new(block, &generators), chosen, Vec::new())?;
        Some(IlpCase {
            generators,
            cuts: tree.cuts,
            tree: tree.nodes,
        })
    };
    Ok(block
        .generator_sets(helpers, &mut Work::new(MAX_GENERATOR_WORK))?
        .into_iter()
        .map(case)
        .collect())
}

struct Tree<'a> {
    helpers: usize,
    clock: &'a Clock,
    steps_left: &'a mut u64,
    /// The forms that the branch has decided against.
    refused: Vec<bool>,
    cuts: Vec<String>,
    nodes: Vec<IlpNode>,
}

/// A cut that no chosen helper meets, with its number once a leaf has cited it.
type OpenCut = (Cut, Option<usize>);

impl Tree<'_> {
    /// Proves the branch in which `chosen` helpers have reached `reached`.
    fn grow(&mut self, reached: &ClosedSet, chosen: usize, mut open: Vec<OpenCut>) -> Option<()> {
        if chosen >= self.helpers {
            return self.leaf(&mut [], &[]);
        }
        if reached.is_program() {
            return None;
        }
        let own = reached.cut();
        open.retain(|cut| cut.0 != own);
        open.insert(0, (own, None));
        let mut refusals = Vec::new();
        // Each turn is a node, and the next turn is its branch without the form.
        while let Some(form) = self.bound_or_branch(reached, self.helpers - chosen, &mut open)? {
            self.nodes.push(IlpNode::Branch(form));
            let mut larger = reached.clone();
            larger.add(form);
            self.grow(
                &larger,
                chosen + 1,
                open.iter()
                    .filter(|cut| !cut.0.sums.contains(&form))
                    .cloned()
                    .collect(),
            )?;
            self.refused[form] = true;
            refusals.push(form);
        }
        for form in refusals {
            self.refused[form] = false;
        }
        Some(())
    }

    /// Writes a leaf that needs `missing` more helpers, or else names the form to branch on.
    fn bound_or_branch(
        &mut self,
        reached: &ClosedSet,
        missing: usize,
        open: &mut Vec<OpenCut>,
    ) -> Option<Option<usize>> {
        if missing == 1 {
            return self.leaf(open, &[DENOMINATOR]).map(|()| None);
        }
        let mut cover = vec![0.0; self.refused.len()];
        for _ in 0..SEPARATION_ROUNDS {
            let sets: Vec<Vec<usize>> = open
                .iter()
                .map(|cut| {
                    cut.0
                        .sums
                        .iter()
                        .copied()
                        .filter(|&form| !self.refused[form])
                        .collect()
                })
                .collect();
            if let Some(impossible) = sets.iter().position(Vec::is_empty) {
                return self
                    .leaf(&mut open[impossible..], &[missing as i64 * DENOMINATOR])
                    .map(|()| None);
            }
            self.take_step()?;
            let Some(solution) = fractional_cover(&sets, cover.len()) else {
                break;
            };
            cover = solution;
            if cover.iter().sum::<f64>() > (missing - 1) as f64 + 1e-4 {
                match multipliers(&sets, cover.len()).filter(|weights| {
                    weights.iter().sum::<i64>() > (missing as i64 - 1) * DENOMINATOR
                }) {
                    Some(weights) => return self.leaf(open, &weights).map(|()| None),
                    None => break,
                }
            }
            let violated = reached.clone().violated_cuts(&cover);
            if violated.is_empty() {
                break;
            }
            // The last cuts come from the largest sets. The first open one is the branch's own, and
            // stays.
            open.extend(violated.into_iter().rev().take(2).map(|cut| (cut, None)));
            let load = |cut: &OpenCut| cut.0.sums.iter().map(|&form| cover[form]).sum::<f64>();
            open[1..].sort_by(|x, y| load(x).total_cmp(&load(y)));
            open.truncate(MAX_OPEN_CUTS);
        }
        let undecided = open[0]
            .0
            .sums
            .iter()
            .copied()
            .filter(|&form| !self.refused[form]);
        undecided
            .max_by(|&x, &y| cover[x].total_cmp(&cover[y]))
            .map(Some)
    }

    fn take_step(&mut self) -> Option<()> {
        if self.clock.expired() {
            return None;
        }
        *self.steps_left = self.steps_left.checked_sub(1)?;
        Some(())
    }

    fn leaf(&mut self, open: &mut [OpenCut], weights: &[i64]) -> Option<()> {
        self.take_step()?;
        let mut words = Vec::new();
        for ((cut, number), &weight) in open.iter_mut().zip(weights).filter(|entry| *entry.1 > 0) {
            let number = number.get_or_insert_with(|| {
                self.cuts.push(
                    cut.set
                        .iter()
                        .map(usize::to_string)
                        .collect::<Vec<_>>()
                        .join(" "),
                );
                self.cuts.len() - 1
            });
            let common = num_integer::gcd(weight, DENOMINATOR);
            words.push(match DENOMINATOR / common {
                1 => format!("{number}:{}", weight / common),
                denominator => format!("{number}:{}/{denominator}", weight / common),
            });
        }
        self.nodes.push(IlpNode::Leaf(words.join(" ")));
        Some(())
    }
}

/// The packing, rounded to numerators that are feasible in exact arithmetic.
fn multipliers(sets: &[Vec<usize>], forms: usize) -> Option<Vec<i64>> {
    let mut room = vec![DENOMINATOR; forms];
    let exact = |(set, weight): (&Vec<usize>, f64)| {
        let numerator = set.iter().map(|&form| room[form]).fold(
            (weight.clamp(0.0, 1.0) * DENOMINATOR as f64).round() as i64,
            i64::min,
        );
        for &form in set {
            room[form] -= numerator;
        }
        numerator
    };
    Some(
        sets.iter()
            .zip(fractional_packing(sets, forms)?)
            .map(exact)
            .collect(),
    )
}
