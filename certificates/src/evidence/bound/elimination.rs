//! Checks a proof by elimination, mod 2.
//!
//! If a set of the required values meets each of their triples evenly, and is not where some linear
//! function is 1, then any program has a helper that goes modulo a member of the set.
//! `docs/proofs.md` has the argument.

use serde::{Deserialize, Serialize};

use super::exhaustion;
use super::values::Values;
use crate::algebra::field::ModTwo;
use crate::algebra::limits::{Work, at_most};
use crate::algebra::rejection::require;
use crate::{Basis, Prime, Rejection};

/// The step that has no parts.
const EXHAUSTION: &str = "exhaustion";

/// A tree of steps, each of which proves one helper for every path through it.
///
/// A step is its set, in *parts*: `"5 a | 1c"`. A value is a mask of columns, in hex. Each part is
/// followed by the steps for the values modulo that part, so the steps stand in preorder. In a fixed
/// basis a path may end in the step `"exhaustion"`, which proves all the helpers that are left.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Elimination {
    /// The steps.
    pub steps: Vec<String>,
}

impl Elimination {
    /// The proof with these steps, each given by its parts.
    pub fn new<'a>(steps: impl IntoIterator<Item = &'a [Vec<u64>]>) -> Self {
        let part = |part: &Vec<u64>| {
            let values: Vec<String> = part.iter().map(|value| format!("{value:x}")).collect();
            values.join(" ")
        };
        let step = |parts: &[Vec<u64>]| match parts {
            [] => EXHAUSTION.into(),
            _ => parts.iter().map(part).collect::<Vec<_>>().join(" | "),
        };
        Self {
            steps: steps.into_iter().map(step).collect(),
        }
    }

    /// Whether any path ends in an exhaustion.
    pub fn has_exhaustion(&self) -> bool {
        self.steps.iter().any(|step| step == EXHAUSTION)
    }

    /// The parts of a step that has a set.
    pub fn parts_of(step: &str) -> Result<Vec<Vec<u64>>, Rejection> {
        let value = |word| {
            let fault =
                |_| Rejection::Malformed("a step of an elimination is not masks in hex".into());
            u64::from_str_radix(word, 16).map_err(fault)
        };
        step.split(" | ")
            .map(|part| part.split(' ').map(value).collect())
            .collect()
    }

    pub(super) fn check(
        &self,
        values: &Values,
        helpers: usize,
        work: &mut Work,
    ) -> Result<(), Rejection> {
        if values.prime != Prime::Two {
            return Err(Rejection::Malformed("an elimination works mod 2".into()));
        }
        at_most("columns in an elimination", values.columns, 64)?;
        let mask = |entries: &Vec<(usize, bool)>| entries.iter().map(|entry| 1 << entry.0).sum();
        let members = modulo(&values.members.iter().map(mask).collect::<Vec<u64>>(), &[]);
        let mut steps = self.steps.iter();
        check_subtree(values, &members, helpers, &mut steps, work)?;
        require(steps.next().is_none(), "the elimination has steps to spare")
    }
}

/// Takes the steps which prove that `members`, which are sorted, need so many `helpers`.
///
/// Each level takes away a dimension, so there are at most 64.
fn check_subtree(
    leg: &Values,
    members: &[u64],
    helpers: usize,
    steps: &mut std::slice::Iter<String>,
    work: &mut Work,
) -> Result<(), Rejection> {
    if helpers == 0 {
        return Ok(());
    }
    let ends =
        || Rejection::BadEvidence("the elimination ends before it has proved so much".into());
    let step = steps.next().ok_or_else(ends)?;
    if step == EXHAUSTION {
        require(
            leg.basis == Basis::Fixed,
            "only in a fixed basis may an elimination end in an exhaustion",
        )?;
        return exhaustion::check::<ModTwo>(
            &Values::of_image(members, leg.columns),
            helpers,
            0,
            work,
        );
    }
    let parts = Elimination::parts_of(step)?;
    let set = parts.concat();
    work.spend(members.len().saturating_mul(200 + 200 * set.len()))?;
    let mut is_in_set = vec![false; members.len()];
    for value in &set {
        let fault =
            |_| Rejection::BadEvidence(format!("{value:x} is not among the values that are left"));
        is_in_set[members.binary_search(value).map_err(fault)?] = true;
    }
    for x in set {
        for (&y, &has_y) in members.iter().zip(&is_in_set) {
            if let Ok(z) = members.binary_search(&(x ^ y)) {
                require(
                    has_y != is_in_set[z],
                    "a set of the elimination meets a triple oddly",
                )?;
            }
        }
    }
    require(
        !is_linear(members, &is_in_set),
        "a set of the elimination is linear",
    )?;
    for part in parts {
        check_subtree(leg, &modulo(members, &part), helpers - 1, steps, work)?;
    }
    Ok(())
}

/// `value` without the highest bits of `rows`, which are in echelon form.
fn reduced(value: u128, rows: &[u128]) -> u128 {
    rows.iter().fold(value, |rest, row| rest.min(rest ^ row))
}

fn echelon(values: impl Iterator<Item = u128>) -> Vec<u128> {
    let mut rows = Vec::new();
    for value in values {
        let rest = reduced(value, &rows);
        if rest != 0 {
            rows.push(rest);
        }
    }
    rows
}

/// Whether some linear function is 1 on just the members in the set. If none is, then members
/// that sum to 0 meet the set oddly.
fn is_linear(members: &[u64], is_in_set: &[bool]) -> bool {
    let pairs = members.iter().zip(is_in_set);
    let marked = pairs.map(|(&member, &is_in)| u128::from(member) << 1 | u128::from(is_in));
    reduced(1, &echelon(marked)) != 0
}

/// The classes of `members` modulo the span of `part`, but for 0. The least mask stands for each.
fn modulo(members: &[u64], part: &[u64]) -> Vec<u64> {
    let rows = echelon(part.iter().map(|&value| value.into()));
    let mut classes: Vec<u64> = members
        .iter()
        .map(|&member| reduced(member.into(), &rows) as u64)
        .collect();
    classes.retain(|&class| class != 0);
    classes.sort_unstable();
    classes.dedup();
    classes
}
