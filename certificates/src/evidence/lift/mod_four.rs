//! The proof that a scheme over F2 is not the reduction of any scheme mod 4.
//!
//! Write each coefficient as x + 2d, with x its 0 or 1. Mod 4 a Brent equation then says that a sum of
//! the d, which does not depend on them otherwise, is half of what the x leave it off by, mod 2.
//! If in some set of equations every d occurs an even number of times, and the halves sum to 1, no d will do.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use crate::algebra::limits::Work;
use crate::algebra::rejection::require;
use crate::{Goal, Leg, Matrix, Rejection};

/// No scheme mod 4 reduces to this one, and so none over Z, or over Q with odd denominators.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct NoLiftModFour {
    kind: Kind,
    /// Each equation as its entries of A, B and C, such as `a11 b12 c21`.
    pub equations: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Kind {
    #[serde(rename = "scheme-mod-4")]
    SchemeModFour,
}

impl NoLiftModFour {
    pub(crate) const KIND: &str = "scheme-mod-4";

    /// The claim that the equations for these entries of A, B and C contradict one another.
    pub fn new(goal: &Goal, equations: &[[usize; 3]]) -> Self {
        let name =
            |entries: &[usize; 3]| Leg::ALL.map(|leg| goal.entry_name(leg, entries[leg as usize])).join(" ");
        Self { kind: Kind::SchemeModFour, equations: equations.iter().map(name).collect() }
    }

    /// Checks it against the legs of a scheme that holds mod 2.
    pub(crate) fn check(&self, goal: &Goal, legs: &[Matrix], work: &mut Work) -> Result<(), Rejection> {
        let places: [HashMap<String, usize>; 3] = Leg::ALL.map(|leg| {
            (0..goal.sizes()[leg as usize]).map(|entry| (goal.entry_name(leg, entry), entry)).collect()
        });
        work.spend(legs.iter().map(|leg| 100 * leg.entries().count()).sum())?;
        let columns: Vec<Matrix> = legs.iter().map(Matrix::transposed).collect();
        let mut odd = HashSet::new();
        let mut off_by = 0;
        for equation in &self.equations {
            let entries: Option<Vec<usize>> =
                equation.split(' ').zip(&places).map(|(name, places)| places.get(name).copied()).collect();
            let entries = if equation.split(' ').count() == 3 { entries } else { None };
            let Some(&[a, b, c]) = entries.as_deref() else {
                return Err(Rejection::Malformed(format!("{equation:?} is not an entry each of A, B and C")));
            };
            let products = [&columns[0].rows[a], &columns[1].rows[b], &columns[2].rows[c]];
            for (leg, entry) in [a, b, c].into_iter().enumerate() {
                let one = products[(leg + 1) % 3];
                let other = products[(leg + 2) % 3];
                work.spend(200 + 200 * one.terms().len())?;
                for (product, _) in one.terms().iter().filter(|term| !other.coefficient(term.0).is_zero()) {
                    if !odd.remove(&(leg, *product, entry)) {
                        odd.insert((leg, *product, entry));
                    }
                    off_by += usize::from(leg == 0 && !products[0].coefficient(*product).is_zero());
                }
            }
            off_by += 3 * goal.coefficient([a, b, c]).rem_euclid(4) as usize;
        }
        require(odd.is_empty() && off_by % 4 == 2, "the equations do not sum to 0 = 1")
    }
}
