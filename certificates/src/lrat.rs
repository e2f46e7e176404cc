//! Checks an LRAT proof that a formula has no solution.
//!
//! A line is `id literals 0 hints 0`, numbered on from the formula's clauses. With the new clause
//! assumed false, each hinted clause must be unit and the last one false. Steps of the RAT kind
//! and deletions are not needed, and are refused.

use crate::Rejection;
use crate::cnf::{Cnf, Literal};
use crate::limits::Work;
use crate::rejection::require;

pub(crate) fn check(formula: &Cnf, proof: &[String], work: &mut Work) -> Result<(), Rejection> {
    let mut clauses = formula.clauses().to_vec();
    // The clause during whose check a literal was last made false.
    let mut false_during = vec![0; 2 * formula.variables() + 1];
    let slot = |literal: Literal| (literal as isize + formula.variables() as isize) as usize;
    for line in proof {
        let id = clauses.len() + 1;
        let fault = |what: &str| Rejection::BadEvidence(format!("step {id} of the LRAT proof {what}"));
        let numbers: Vec<Literal> = line
            .split(' ')
            .map(str::parse)
            .collect::<Result<_, _>>()
            .map_err(|_| fault("is not a list of numbers"))?;
        let parts: Vec<&[Literal]> = numbers.split(|&number| number == 0).collect();
        let [[number, clause @ ..], hints, []] = parts[..] else { return Err(fault("is incomplete")) };
        if *number as usize != id
            || clause.iter().any(|literal| literal.unsigned_abs() as usize > formula.variables())
        {
            return Err(fault("has a wrong number or an unknown variable"));
        }
        clause.iter().for_each(|&literal| false_during[slot(literal)] = id);
        let mut conflict = false;
        for &hint in hints {
            let hinted = usize::try_from(hint)
                .ok()
                .and_then(|hint| clauses.get(hint - 1))
                .ok_or_else(|| fault("cites an unknown clause"))?;
            work.spend(hinted.len())?;
            let mut open = hinted.iter().filter(|&&literal| false_during[slot(literal)] != id);
            match (open.next(), open.next()) {
                (None, _) => conflict = true,
                (Some(&unit), None) => false_during[slot(-unit)] = id,
                _ => return Err(fault("cites a clause that is not unit")),
            }
        }
        if !conflict {
            return Err(fault("reaches no conflict"));
        }
        clauses.push(clause.to_vec());
    }
    require(clauses.last().is_some_and(Vec::is_empty), "the LRAT proof does not end with the empty clause")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict(proof: &[&str]) -> Result<(), Rejection> {
        let mut formula = Cnf::default();
        let (x, y) = (formula.variable(), formula.variable());
        for clause in [[x, y], [x, -y], [-x, y], [-x, -y]] {
            formula.require(clause);
        }
        check(&formula, &proof.iter().map(|line| line.to_string()).collect::<Vec<_>>(), &mut Work::default())
    }

    #[test]
    fn a_refutation_is_accepted() {
        assert_eq!(verdict(&["6 2 0 2 3 0", "7 0 6 4 5 0"]), Ok(()));
    }

    #[test]
    fn gaps_in_a_refutation_are_refused() {
        for proof in [
            &[][..],
            &["6 2 0 2 3 0"],
            &["6 0 2 3 0"],
            &["6 2 0 2 0", "7 0 6 4 5 0"],
            &["6 0 6 0"],
            &["6 0 -1 0"],
            &["6 9 0 2 3 0"],
            &["6 2 0 2 3 0", "7 0 6 4 5"],
        ] {
            assert!(matches!(verdict(proof), Err(Rejection::BadEvidence(_))), "{proof:?}");
        }
    }
}
