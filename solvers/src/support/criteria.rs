//! What a program is judged by, besides being right.

use fewadds_certificates::{Basis, Number, Ring, Verified};

use super::digits::{MAX_ROW_BITS, odd_part};
use super::failure::Failure;
use super::growth::Growth;
use crate::support::objective::{Cost, Objective};

/// What a job is asked for, besides its own options.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Criteria {
    /// What is minimised, and what a target counts.
    pub cost: Cost,
    /// The most additions on a path through any leg, as it runs. In place, the most layers.
    pub max_depth: Option<usize>,
    /// Whether the program must run in place, with no storage but its inputs.
    pub in_place: bool,
    /// The largest [`Growth::total`]. Only a search can change that.
    pub max_growth: Option<f64>,
}

impl Criteria {
    /// The order of programs for one scheme.
    pub fn objective(&self) -> Objective {
        Objective {
            cost: self.cost,
            max_depth: self.max_depth,
            in_place: self.in_place,
        }
    }

    /// Refuses an input that has no program of the kind that the cost is for.
    pub(crate) fn check_cost(&self, input: &Verified, basis: Basis) -> Result<(), Failure> {
        if self.cost != Cost::Adders {
            return Ok(());
        }
        let refusal = |cause: &str| Err(Failure::Unsuitable(format!("the cost adders {cause}")));
        let Some(matrix) = input.spec().matrix() else {
            return refusal("is for a plain matrix, and this is a product");
        };
        if input.ring() == Ring::F2 {
            return refusal("is for numbers; over F2 the default cost counts the XORs");
        }
        if basis == Basis::Free {
            return refusal("is for a fixed basis");
        }
        for (row, form) in (1..).zip(&matrix.rows) {
            for (column, entry) in form.terms() {
                if !(entry * &Number::two_to(-entry.twos())).is_integer() {
                    return refusal(&format!(
                        "needs binary fractions, and row {row} has {entry} in column {}; round the matrix as you want it first",
                        column + 1
                    ));
                }
            }
            if odd_part(form, matrix.columns).is_none() {
                return refusal(&format!(
                    "takes rows of up to {MAX_ROW_BITS} bits, and row {row} spans more"
                ));
            }
        }
        Ok(())
    }

    /// The limits that the provenance of `program` names. That is free text, so no job relies on
    /// them.
    pub fn recorded_in(program: &Verified) -> Self {
        let mut criteria = Self::default();
        let words: Vec<&str> = program.provenance().method.split(' ').collect();
        for pair in words.windows(2) {
            match pair[0] {
                "--max-depth" => criteria.max_depth = pair[1].parse().ok(),
                "--max-growth" => criteria.max_growth = pair[1].parse().ok(),
                _ => {}
            }
        }
        criteria
    }

    /// The name of a `method` with these limits, for the provenance of what it made of `input`.
    pub(crate) fn recorded_after(&self, method: &str, input: &Verified) -> String {
        let mut text = method.to_string();
        if input.provenance().is_from_atlas() {
            text += " from the atlas";
        }
        if self.in_place {
            text += " --in-place";
        }
        if let Some(limit) = self.max_depth {
            text += &format!(" --max-depth {limit}");
        }
        if let Some(limit) = self.max_growth {
            text += &format!(" --max-growth {limit}");
        }
        text
    }

    /// Whether each limit of `other` is one of these too, or a looser one.
    pub fn are_as_strict_as(&self, other: &Self) -> bool {
        let keeps_depth = other
            .max_depth
            .is_none_or(|limit| self.max_depth.is_some_and(|own| own <= limit));
        let keeps_growth = other
            .max_growth
            .is_none_or(|limit| self.max_growth.is_some_and(|own| own <= limit));
        keeps_depth && keeps_growth
    }

    /// Whether `program` is within the limits.
    pub fn are_met_by(&self, program: &Verified) -> bool {
        let depth = self.objective().depth_of(program);
        (!self.in_place || program.wires().is_some())
            && self.max_depth.is_none_or(|limit| depth <= limit)
            && self
                .max_growth
                .is_none_or(|limit| Growth::of(program).is_some_and(|growth| growth.total <= limit))
    }
}
