//! The covering model of a block: its cuts, their separation, and its linear relaxation.
//!
//! Floating point only suggests here. Any failure of the LP solver is `None`, which the caller
//! answers by branching, and the kernel checks the multipliers in exact rationals.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fewadds_certificates::bound::Block;
use good_lp::{
    Expression, ProblemVariables, Solution, SolverModel, Variable, WithTimeLimit, microlp, variable,
};

/// The most that one linear program may take, so that a cycling solver cannot hang a run.
const LP_SECONDS: f64 = 2.0;

/// A set of forms that grows by sums of two members, and takes in each required form that it can.
#[derive(Clone)]
pub(super) struct ClosedSet<'a> {
    block: &'a Block,
    members: Vec<usize>,
    is_member: Vec<bool>,
    is_sum: Vec<bool>,
}

impl<'a> ClosedSet<'a> {
    pub fn new(block: &'a Block, forms: &[usize]) -> Self {
        let size = 1 << block.width();
        let mut set = Self {
            block,
            members: Vec::new(),
            is_member: vec![false; size],
            is_sum: vec![false; size],
        };
        for &form in forms {
            set.add(form);
        }
        set
    }

    pub fn add(&mut self, form: usize) {
        let mut next = Some(form).filter(|&form| !self.is_member[form]);
        while let Some(form) = next {
            for member in &self.members {
                self.is_sum[member ^ form] = true;
            }
            self.members.push(form);
            self.is_member[form] = true;
            next = self
                .block
                .required()
                .iter()
                .copied()
                .find(|&form| self.is_sum[form] && !self.is_member[form]);
        }
    }

    pub fn is_program(&self) -> bool {
        self.block
            .required()
            .iter()
            .all(|&form| self.is_member[form])
    }

    /// The cut, which is valid unless the set is a program.
    pub fn cut(&self) -> Cut {
        let forms = 1..self.is_sum.len();
        Cut {
            set: forms.clone().filter(|&form| self.is_member[form]).collect(),
            sums: forms
                .filter(|&form| self.is_sum[form] && !self.is_member[form])
                .collect(),
        }
    }

    /// Grows the set along the heaviest sums of `solution`, and returns the cuts that it violates.
    pub fn violated_cuts(mut self, solution: &[f64]) -> Vec<Cut> {
        let mut cuts = Vec::new();
        let mut cut = self.cut();
        let mut candidates: Vec<usize> = (1..solution.len())
            .filter(|&form| solution[form] > 1e-6)
            .collect();
        candidates.sort_by(|&x, &y| solution[y].total_cmp(&solution[x]));
        while let Some(position) = candidates.iter().position(|form| cut.sums.contains(form)) {
            let mut larger = self.clone();
            larger.add(candidates.remove(position));
            if !larger.is_program() {
                cut = larger.cut();
                self = larger;
                if cut.sums.iter().map(|&form| solution[form]).sum::<f64>() < 1.0 - 1e-6 {
                    cuts.push(cut.clone());
                }
            }
        }
        cuts
    }
}

/// "One of `sums` is a helper", which follows from the closed set `set`.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Cut {
    pub set: Vec<usize>,
    pub sums: Vec<usize>,
}

/// The least fractional cover of `sets`, as a weight for each of `forms` forms.
pub(super) fn fractional_cover(sets: &[Vec<usize>], forms: usize) -> Option<Vec<f64>> {
    solve(forms, sets, false)
}

/// The dual: the heaviest weights on `sets` that put at most 1 on each form.
pub(super) fn fractional_packing(sets: &[Vec<usize>], forms: usize) -> Option<Vec<f64>> {
    let mut holders = vec![Vec::new(); forms];
    for (index, set) in sets.iter().enumerate() {
        for &form in set {
            holders[form].push(index);
        }
    }
    // Equal rows would make the basis singular.
    holders.retain(|row| !row.is_empty());
    holders.sort();
    holders.dedup();
    solve(sets.len(), &holders, true)
}

fn solve(unknowns: usize, rows: &[Vec<usize>], packing: bool) -> Option<Vec<f64>> {
    let attempt = || {
        let mut variables = ProblemVariables::new();
        let weights: Vec<Variable> = variables.add_vector(variable().min(0), unknowns);
        let total: Expression = weights.iter().sum();
        let objective = if packing {
            variables.maximise(total)
        } else {
            variables.minimise(total)
        };
        let mut model = objective.using(microlp).with_time_limit(LP_SECONDS);
        for row in rows {
            let sum: Expression = row.iter().map(|&index| weights[index]).sum();
            model.add_constraint(if packing { sum.leq(1) } else { sum.geq(1) });
        }
        let solution = model.solve().ok()?;
        Some(
            weights
                .iter()
                .map(|&weight| solution.value(weight))
                .collect::<Vec<f64>>(),
        )
    };
    catch_unwind(AssertUnwindSafe(attempt))
        .ok()
        .flatten()
        .filter(|weights| weights.iter().all(|weight| weight.is_finite()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_triangle_is_covered_and_packed_by_halves() {
        let sets = [vec![0, 1], vec![1, 2], vec![0, 2]];
        for weights in [fractional_cover(&sets, 3), fractional_packing(&sets, 3)] {
            assert!(
                weights
                    .unwrap()
                    .iter()
                    .all(|weight| (weight - 0.5).abs() < 1e-9)
            );
        }
    }

    #[test]
    fn a_failure_of_the_solver_is_no_answer() {
        assert_eq!(fractional_cover(&[vec![]], 2), None, "infeasible");
        assert_eq!(fractional_packing(&[vec![]], 2), None, "unbounded");
        assert_eq!(fractional_cover(&[vec![7]], 2), None, "a panic");
    }
}
