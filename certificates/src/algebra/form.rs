//! Sparse linear forms, and matrices made of them.

use std::cmp::Ordering;

use super::number::Number;
use super::ring::Prime;

/// A linear form: non-zero coefficients by increasing index.
///
/// ```
/// # use fewadds_certificates::Form;
/// assert!(Form::unit(3).plus(&Form::unit(3).negated()).terms().is_empty());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Form(Vec<(usize, Number)>);

impl Form {
    /// The form that is one variable.
    pub fn unit(index: usize) -> Self {
        Self(vec![(index, Number::ONE)])
    }

    /// The sum of `terms`, which may come in any order and repeat an index.
    pub fn from_terms(terms: impl IntoIterator<Item = (usize, Number)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().filter(|term| !term.1.is_zero()).collect();
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 = &earlier.1 + &later.1;
            }
            same
        });
        terms.retain(|term| !term.1.is_zero());
        Self(terms)
    }

    /// The non-zero terms, by increasing index.
    pub fn terms(&self) -> &[(usize, Number)] {
        &self.0
    }

    /// The coefficient of one variable.
    pub fn coefficient(&self, index: usize) -> Number {
        let found = self.0.binary_search_by_key(&index, |term| term.0);
        found.map_or(Number::ZERO, |at| self.0[at].1.clone())
    }

    /// `self + other`.
    pub fn plus(&self, other: &Self) -> Self {
        let mut left = self.terms();
        let mut right = other.terms();
        let mut sum = Vec::with_capacity(left.len() + right.len());
        while let ([x, left_rest @ ..], [y, right_rest @ ..]) = (left, right) {
            match x.0.cmp(&y.0) {
                Ordering::Less => {
                    sum.push(x.clone());
                    left = left_rest;
                }
                Ordering::Greater => {
                    sum.push(y.clone());
                    right = right_rest;
                }
                Ordering::Equal => {
                    sum.extend(Some((x.0, &x.1 + &y.1)).filter(|term| !term.1.is_zero()));
                    left = left_rest;
                    right = right_rest;
                }
            }
        }
        sum.extend(left.iter().chain(right).cloned());
        // The limits count terms, so a form must not keep the room of those that cancelled.
        if sum.capacity() > sum.len() + sum.len() / 4 + 8 {
            sum.shrink_to_fit();
        }
        Self(sum)
    }

    /// `factor · self`.
    pub fn scaled(&self, factor: &Number) -> Self {
        Self::from_terms(self.0.iter().map(|(index, x)| (*index, factor * x)))
    }

    /// `−self`.
    pub fn negated(&self) -> Self {
        Self(self.0.iter().map(|(index, x)| (*index, -x)).collect())
    }

    /// The form mod 2, with coefficients 1. No denominator may be even.
    pub fn mod_two(&self) -> Self {
        let odd = self.0.iter().filter(|term| term.1.parity() == Some(true));
        Self(odd.map(|term| (term.0, Number::ONE)).collect())
    }

    /// The indices that are not 0 mod `prime`, each with whether it is −1 and not 1. `None` if the
    /// prime divides a denominator.
    pub fn signs_mod(&self, prime: Prime) -> Option<Vec<(usize, bool)>> {
        let mut signs = Vec::with_capacity(self.0.len());
        for (index, x) in &self.0 {
            let residue = x.residue(prime)?;
            if residue != 0 {
                signs.push((*index, residue == 2));
            }
        }
        Some(signs)
    }

    /// Enough bits for each numerator and denominator.
    pub(crate) fn bits(&self) -> u64 {
        self.0.iter().map(|term| term.1.bits()).max().unwrap_or(0)
    }

    /// The terms, with fractions and long numbers weighted by what they cost.
    pub(crate) fn weight(&self) -> usize {
        let cost = |x: &Number| match x.bits() {
            0..32 if x.is_integer() => 1,
            0..32 => 4,
            bits => 8 * bits as usize,
        };
        self.0.iter().map(|term| cost(&term.1)).sum()
    }
}

/// A matrix with sparse rows.
///
/// ```
/// # use fewadds_certificates::Matrix;
/// assert_eq!(Matrix::from_integers(&[[1, 0, -1]]).transposed().rows.len(), 3);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Matrix {
    /// The number of columns. Every index in a row is below it.
    pub columns: usize,
    /// The rows.
    pub rows: Vec<Form>,
}

impl Matrix {
    /// The matrix with these dense rows.
    pub fn from_integers(rows: &[impl AsRef<[i64]>]) -> Self {
        let form = |row: &[i64]| Form::from_terms(row.iter().map(|&x| x.into()).enumerate());
        Self {
            columns: rows.iter().map(|row| row.as_ref().len()).max().unwrap_or(0),
            rows: rows.iter().map(|row| form(row.as_ref())).collect(),
        }
    }

    /// The transpose.
    pub fn transposed(&self) -> Self {
        let mut rows = vec![Form::default(); self.columns];
        for (row, form) in self.rows.iter().enumerate() {
            for (column, x) in form.terms() {
                rows[*column].0.push((row, x.clone()));
            }
        }
        Self {
            columns: self.rows.len(),
            rows,
        }
    }

    /// The matrix mod 2. No denominator may be even.
    pub fn mod_two(&self) -> Self {
        Self {
            columns: self.columns,
            rows: self.rows.iter().map(Form::mod_two).collect(),
        }
    }

    /// Every non-zero entry.
    pub fn entries(&self) -> impl Iterator<Item = &Number> {
        self.rows
            .iter()
            .flat_map(|row| row.terms().iter().map(|term| &term.1))
    }

    /// Whether every entry is −1, 0 or 1.
    pub fn is_ternary(&self) -> bool {
        self.entries().all(Number::is_unit)
    }

    /// One row with its zeros.
    pub fn dense_row(&self, row: usize) -> Vec<Number> {
        (0..self.columns)
            .map(|column| self.rows[row].coefficient(column))
            .collect()
    }
}
