//! The formula "a block has a program of k steps", where k leaves room for one helper too few.
//!
//! A variable says that a form is known after so many rounds. In each round a form stays known, or
//! is the sum of two known ones. A program of k steps is done after k rounds. What is known then
//! must hold the required forms, and few enough others.

use super::block::Block;
use crate::algebra::limits::{MAX_CLAUSES, at_most};
use crate::algebra::rejection::require;
use crate::evidence::cnf::{Cnf, Literal, constant};
use crate::{Basis, Rejection};

/// A formula that has a solution exactly if the block has a program with fewer than `helpers`
/// helpers.
pub fn short_program_formula(block: &Block, helpers: usize) -> Result<Cnf, Rejection> {
    let forms = 1_usize << block.width;
    require(
        (1..=forms).contains(&helpers),
        "a formula needs from 1 helper up to one for each form",
    )?;
    let steps = block.required.len() - block.width + helpers - 1;
    at_most("clauses in a formula", steps * forms * forms, MAX_CLAUSES)?;
    let mut formula = Cnf::default();
    let mut known: Vec<Literal> = (0..forms)
        .map(|form| match block.basis {
            Basis::Free if form != 0 => formula.variable(),
            _ => constant(form.is_power_of_two()),
        })
        .collect();
    let too_many_generators = formula.at_least(&known, block.width + 1)?[block.width + 1];
    formula.require([-too_many_generators]);
    for _ in 0..steps {
        let mut next = vec![constant(false)];
        for form in 1..forms {
            let pairs = (1..forms).filter(|&x| x < x ^ form);
            let reasons: Vec<Literal> = pairs
                .map(|x| formula.and(known[x], known[x ^ form]))
                .collect();
            let now = formula.variable();
            formula.require(reasons.into_iter().chain([-now, known[form]]));
            formula.require([-known[form], now]);
            next.push(now);
        }
        known = next;
    }
    for &form in &block.required {
        formula.require([known[form]]);
    }
    let optional: Vec<Literal> = block.optional().map(|form| known[form]).collect();
    let too_many_helpers = formula.at_least(&optional, helpers)?[helpers];
    formula.require([-too_many_helpers]);
    Ok(formula)
}
