//! Builds formulas in conjunctive normal form from gates, folding constants as it goes.
//!
//! Saved proofs name clauses by their position, so what is built here is part of the format.

use std::collections::HashMap;
use std::fmt::Write;

use crate::Rejection;
use crate::algebra::limits::{MAX_CLAUSES, at_most};

/// A variable's number, negative if it is negated, as in DIMACS.
pub type Literal = i32;

/// The literal that every formula makes true.
pub const TRUE: Literal = 1;

/// The literal with a constant value.
pub fn constant(value: bool) -> Literal {
    if value { TRUE } else { -TRUE }
}

/// A formula.
///
/// ```
/// # use fewadds_certificates::cnf::{Cnf, TRUE};
/// let mut formula = Cnf::default();
/// let x = formula.variable();
/// assert_eq!(formula.xor(x, -x), TRUE);
/// ```
#[derive(Clone, Debug)]
pub struct Cnf {
    variables: Literal,
    clauses: Vec<Vec<Literal>>,
    /// The gates made so far: (whether it is XOR, operand, operand).
    gates: HashMap<(bool, Literal, Literal), Literal>,
}

impl Default for Cnf {
    fn default() -> Self {
        Self {
            variables: TRUE,
            clauses: vec![vec![TRUE]],
            gates: HashMap::new(),
        }
    }
}

impl Cnf {
    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables as usize
    }

    /// The clauses.
    pub fn clauses(&self) -> &[Vec<Literal>] {
        &self.clauses
    }

    /// Fails once the formula has grown past the limit.
    pub fn check_size(&self) -> Result<(), Rejection> {
        at_most("clauses in a formula", self.clauses.len(), MAX_CLAUSES)
    }

    /// A new variable.
    pub fn variable(&mut self) -> Literal {
        self.variables += 1;
        self.variables
    }

    /// Requires one of `literals` to be true.
    pub fn require(&mut self, literals: impl IntoIterator<Item = Literal>) {
        let mut clause: Vec<Literal> = literals
            .into_iter()
            .filter(|&literal| literal != -TRUE)
            .collect();
        clause.sort_unstable();
        clause.dedup();
        if !clause.contains(&TRUE) {
            self.clauses.push(if clause.is_empty() {
                vec![-TRUE]
            } else {
                clause
            });
        }
    }

    /// x ∧ y.
    pub fn and(&mut self, x: Literal, y: Literal) -> Literal {
        if x == -TRUE || y == -TRUE || x == -y {
            return -TRUE;
        }
        if x == TRUE || y == TRUE || x == y {
            return if x == TRUE { y } else { x };
        }
        self.gate((false, x.min(y), x.max(y)), |z| {
            vec![vec![-z, x], vec![-z, y], vec![z, -x, -y]]
        })
    }

    /// x ∨ y.
    pub fn or(&mut self, x: Literal, y: Literal) -> Literal {
        -self.and(-x, -y)
    }

    /// x ⊕ y.
    pub fn xor(&mut self, x: Literal, y: Literal) -> Literal {
        let sign = x.signum() * y.signum();
        let (x, y) = (x.abs().min(y.abs()), x.abs().max(y.abs()));
        sign * match x {
            _ if x == y => -TRUE,
            TRUE => -y,
            _ => self.gate((true, x, y), |z| {
                vec![
                    vec![-z, x, y],
                    vec![-z, -x, -y],
                    vec![z, -x, y],
                    vec![z, x, -y],
                ]
            }),
        }
    }

    fn gate(
        &mut self,
        key: (bool, Literal, Literal),
        clauses: impl Fn(Literal) -> Vec<Vec<Literal>>,
    ) -> Literal {
        if let Some(&output) = self.gates.get(&key) {
            return output;
        }
        let output = self.variable();
        self.gates.insert(key, output);
        for clause in clauses(output) {
            self.require(clause);
        }
        output
    }

    /// For each k from 0 to `most`, the literal "at least k of `literals` are true".
    pub(crate) fn at_least(
        &mut self,
        literals: &[Literal],
        most: usize,
    ) -> Result<Vec<Literal>, Rejection> {
        let mut counts = vec![-TRUE; most + 1];
        counts[0] = TRUE;
        for &literal in literals {
            for k in (1..=most).rev() {
                let reached_now = self.and(counts[k - 1], literal);
                counts[k] = self.or(counts[k], reached_now);
            }
            self.check_size()?;
        }
        Ok(counts)
    }

    /// The formula in the DIMACS format.
    pub fn to_dimacs(&self) -> String {
        let mut text = format!("p cnf {} {}\n", self.variables, self.clauses.len());
        for clause in &self.clauses {
            for literal in clause {
                write!(text, "{literal} ").expect("a string accepts writes");
            }
            text.push_str("0\n");
        }
        text
    }
}
