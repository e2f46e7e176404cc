//! The proof that a scheme over F2 is not the reduction of any scheme mod 4.
//!
//! Write each coefficient as x + 2d, with x its 0 or 1. Mod 4 a Brent equation then says that a sum
//! of the d, which does not depend on them otherwise, is half of what the x leave it off by, mod 2.
//! If in some set of equations every d occurs an even number of times, and the halves sum to 1, no
//! d will do.

use std::collections::{HashMap, HashSet};

use crate::algebra::limits::Work;
use crate::algebra::rejection::require;
use crate::{Leg, Matrix, Rejection, Spec};

/// Checks that `equations` contradict one another, for the legs of a scheme that holds mod 2.
pub(crate) fn check_mod_four(
    equations: &[String],
    spec: &Spec,
    legs: &[Matrix],
    work: &mut Work,
) -> Result<(), Rejection> {
    let places: [HashMap<String, usize>; 3] = Leg::ALL.map(|leg| {
        (0..spec.sizes()[leg as usize])
            .map(|entry| (spec.entry_name(leg, entry), entry))
            .collect()
    });
    work.spend(legs.iter().map(|leg| 100 * leg.entries().count()).sum())?;
    let columns: Vec<Matrix> = legs.iter().map(Matrix::transposed).collect();
    let mut odd = HashSet::new();
    let mut off_by = 0;
    for equation in equations {
        let entries: Option<Vec<usize>> = equation
            .split(' ')
            .zip(&places)
            .map(|(name, places)| places.get(name).copied())
            .collect();
        let entries = if equation.split(' ').count() == 3 {
            entries
        } else {
            None
        };
        let Some(&[a, b, c]) = entries.as_deref() else {
            return Err(Rejection::Malformed(format!(
                "{equation:?} is not an entry each of A, B and C"
            )));
        };
        let products = [
            &columns[0].rows[a],
            &columns[1].rows[b],
            &columns[2].rows[c],
        ];
        for (leg, entry) in [a, b, c].into_iter().enumerate() {
            let one = products[(leg + 1) % 3];
            let other = products[(leg + 2) % 3];
            work.spend(200 + 200 * one.terms().len())?;
            for (product, _) in one
                .terms()
                .iter()
                .filter(|term| !other.coefficient(term.0).is_zero())
            {
                if !odd.remove(&(leg, *product, entry)) {
                    odd.insert((leg, *product, entry));
                }
                off_by += usize::from(leg == 0 && !products[0].coefficient(*product).is_zero());
            }
        }
        off_by += 3 * spec.coefficient([a, b, c]).rem_euclid(4) as usize;
    }
    require(
        odd.is_empty() && off_by % 4 == 2,
        "the equations do not sum to 0 = 1",
    )
}
