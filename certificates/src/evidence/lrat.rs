//! Checks an LRAT proof that a formula has no solution.
//!
//! A line is `id literals 0 hints 0`, with rising numbers above those of the formula's clauses.
//! With the new clause assumed false, each hinted clause must be unit, until one is false. A
//! deletion only takes knowledge away, so it is passed over. RAT steps and new variables are
//! refused by name.

use super::cnf::{Cnf, Literal};
use crate::algebra::limits::Work;
use crate::algebra::rejection::{Rejection, require};

struct Step {
    id: u64,
    clause: Vec<Literal>,
    hints: Vec<u64>,
}

/// The step on a line, or `None` for a deletion, a comment or an empty line.
fn parse(line: &str, variables: usize) -> Result<Option<Step>, &'static str> {
    let mut words = line.split_ascii_whitespace().peekable();
    let Some(first) = words
        .next()
        .filter(|&word| word != "c" && words.peek() != Some(&"d"))
    else {
        return Ok(None);
    };
    let id = first.parse().map_err(|_| "is not a list of numbers")?;
    let mut number = || {
        words
            .next()
            .ok_or("is incomplete")?
            .parse::<i64>()
            .map_err(|_| "is not a list of numbers")
    };
    let mut clause = Vec::new();
    let mut hints = Vec::new();
    while let literal @ (..=-1 | 1..) = number()? {
        if literal.unsigned_abs() > variables as u64 {
            return Err("brings in a new variable, and the kernel checks no extended resolution");
        }
        clause.push(literal as Literal);
    }
    while let hint @ (..=-1 | 1..) = number()? {
        hints.push(
            u64::try_from(hint)
                .map_err(|_| "is a RAT step, and the kernel checks only unit propagation")?,
        );
    }
    clause.sort_unstable();
    clause.dedup();
    words
        .next()
        .map_or(Ok(Some(Step { id, clause, hints })), |_| {
            Err("goes on after its last 0")
        })
}

pub(crate) fn check(formula: &Cnf, proof: &[String], work: &mut Work) -> Result<(), Rejection> {
    let given = formula.clauses();
    // Building the formula is paid for here, since every kind of evidence builds its own.
    work.spend(500 * given.len())?;
    let mut derived: Vec<(u64, Vec<Literal>)> = Vec::new();
    // The step during whose check a literal was last made false.
    let mut false_during = vec![0; 2 * formula.variables() + 1];
    let slot = |literal: Literal| (literal as isize + formula.variables() as isize) as usize;
    for (number, line) in proof.iter().enumerate() {
        work.spend(20 * line.len())?;
        let unread =
            |what| Rejection::Malformed(format!("line {} of the LRAT proof {what}", number + 1));
        let Some(Step { id, clause, hints }) = parse(line, formula.variables()).map_err(unread)?
        else {
            continue;
        };
        let fault =
            |what: &str| Rejection::BadEvidence(format!("step {id} of the LRAT proof {what}"));
        if id <= derived.last().map_or(given.len() as u64, |last| last.0) {
            return Err(fault("has a number that is taken"));
        }
        let clause_of = |hint: u64| match given.get(hint as usize - 1) {
            Some(clause) => Some(clause),
            None => derived
                .binary_search_by_key(&hint, |step| step.0)
                .ok()
                .map(|step| &derived[step].1),
        };
        for &literal in &clause {
            false_during[slot(literal)] = id;
        }
        let mut holds = clause
            .iter()
            .any(|&literal| false_during[slot(-literal)] == id);
        for &hint in &hints {
            if holds {
                break;
            }
            let hinted = clause_of(hint).ok_or_else(|| fault("cites an unknown clause"))?;
            work.spend(100 + 4 * hinted.len())?;
            let mut open = hinted
                .iter()
                .filter(|&&literal| false_during[slot(literal)] != id);
            match (open.next(), open.next()) {
                (None, _) => holds = true,
                (Some(&unit), None) => false_during[slot(-unit)] = id,
                _ => return Err(fault("cites a clause that is not unit")),
            }
        }
        if !holds && hints.is_empty() && !clause.is_empty() {
            return Err(unread(
                "has no hints, as a RAT step may, and the kernel checks only unit propagation",
            ));
        }
        if !holds {
            return Err(fault("reaches no conflict"));
        }
        derived.push((id, clause));
    }
    require(
        derived.iter().any(|step| step.1.is_empty()),
        "the LRAT proof does not reach the empty clause",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict(proof: &[&str]) -> Result<(), Rejection> {
        let mut formula = Cnf::default();
        let x = formula.variable();
        let y = formula.variable();
        for clause in [[x, y], [x, -y], [-x, y], [-x, -y]] {
            formula.require(clause);
        }
        check(
            &formula,
            &proof
                .iter()
                .map(|line| line.to_string())
                .collect::<Vec<_>>(),
            &mut Work::default(),
        )
    }

    #[test]
    fn a_refutation_is_accepted_as_any_solver_writes_it() {
        for proof in [
            &["6 2 0 2 3 0", "7 0 6 4 5 0"][..],
            &[
                "5 d 1 0",
                "6 2 0 2 3 0",
                "6 d 2 3 0",
                "7 0 6 4 5 0",
                "7 d 6 0",
            ],
            &[
                "c a comment",
                "",
                " 60  2 2 0\t2 3 0 ",
                "9000000000 0 60 4 5 0",
            ],
            &["6 2 -2 0 0", "7 2 0 2 3 4 0", "8 0 7 4 5 0"],
        ] {
            assert_eq!(verdict(proof), Ok(()), "{proof:?}");
        }
    }

    #[test]
    fn gaps_in_a_refutation_are_refuted() {
        for proof in [
            &[][..],
            &["6 2 0 2 3 0"],
            &["6 0 2 3 0"],
            &["6 0 0"],
            &["6 2 0 2 0", "7 0 6 4 5 0"],
            &["6 0 6 0"],
            &["6 2 0 2 3 0", "6 0 6 4 5 0"],
        ] {
            assert!(
                matches!(verdict(proof), Err(Rejection::BadEvidence(_))),
                "{proof:?}"
            );
        }
    }

    #[test]
    fn what_the_kernel_cannot_read_is_not_called_false() {
        for proof in [
            ["6 0 -1 0"],
            ["6 9 0 2 3 0"],
            ["6 2 0 0"],
            ["6 2 0 2 3"],
            ["6 x 0 0"],
            ["6 2 0 2 3 0 1"],
        ] {
            assert!(
                matches!(verdict(&proof), Err(Rejection::Malformed(_))),
                "{proof:?}"
            );
        }
    }
}
