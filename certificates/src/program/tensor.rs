//! Bilinear maps other than the matrix product: the families that the kernel builds, and listed
//! terms.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::families::{Family, Term};
use crate::algebra::echelon::independent_mod;
use crate::algebra::limits::{MAX_TENSOR_SIZE, MAX_TENSOR_TERMS, Work, at_most};
use crate::{Form, Leg, Matrix, Modulus, Number, Prime, Rejection};

/// A bilinear map with integer coefficients. Its inputs are `a0`… and `b0`…, and its outputs `c0`….
///
/// ```
/// # use fewadds_certificates::Tensor;
/// let family: Tensor = "poly:2x2".parse()?;
/// let listed = Tensor::of_terms([2, 2, 3], [([0, 0, 0], 1), ([0, 1, 1], 1), ([1, 0, 1], 1), ([1, 1, 2], 1)])?;
/// assert!(family.terms().eq(listed.terms()));
/// # Ok::<(), fewadds_certificates::Rejection>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tensor {
    family: Option<Family>,
    sizes: [usize; 3],
    /// The matrix that takes the monomials aᵢ·bⱼ, row by row, to the outputs.
    monomials: Arc<Matrix>,
}

fn small(coefficient: &Number) -> Option<i32> {
    coefficient.to_small_integer()?.try_into().ok()
}

impl Tensor {
    /// The sum of `terms`, with so many entries in a, b and c.
    pub fn of_terms(
        sizes: [usize; 3],
        terms: impl IntoIterator<Item = Term>,
    ) -> Result<Self, Rejection> {
        if sizes
            .iter()
            .any(|size| !(1..=MAX_TENSOR_SIZE).contains(size))
        {
            let [a, b, c] = sizes;
            return Err(Rejection::Malformed(format!(
                "a tensor has from 1 to {MAX_TENSOR_SIZE} entries in each of a, b and c, and this one has {a}, {b} and {c}"
            )));
        }
        let mut rows = vec![Vec::new(); sizes[2]];
        for (done, (entries @ [a, b, c], coefficient)) in terms.into_iter().enumerate() {
            at_most("terms in a tensor", done + 1, MAX_TENSOR_TERMS)?;
            if entries
                .iter()
                .zip(sizes)
                .any(|(&entry, size)| entry >= size)
            {
                return Err(Rejection::Malformed(format!(
                    "the term a{a}*b{b} of c{c} lies outside the tensor"
                )));
            }
            rows[c].push((a * sizes[1] + b, Number::from(i64::from(coefficient))));
        }
        let matrix = Matrix {
            columns: sizes[0] * sizes[1],
            rows: rows.into_iter().map(Form::from_terms).collect(),
        };
        if matrix.entries().any(|entry| small(entry).is_none()) {
            return Err(Rejection::Malformed(
                "a coefficient of the tensor does not fit 32 bits".into(),
            ));
        }
        Ok(Self {
            family: None,
            sizes,
            monomials: Arc::new(matrix),
        })
    }

    /// Its name, such as `poly:3x3`, unless it is given by its terms.
    pub fn name(&self) -> Option<String> {
        self.family.as_ref().map(Family::to_string)
    }

    /// The entries of a, b and c.
    pub fn sizes(&self) -> [usize; 3] {
        self.sizes
    }

    /// Whether it has a meaning only mod 2.
    pub fn is_binary(&self) -> bool {
        matches!(
            self.family,
            Some(Family::Residues {
                is_binary: true,
                ..
            })
        )
    }

    /// Whether it is named as a product of polynomials, with a modulus or without.
    pub fn is_of_polynomials(&self) -> bool {
        matches!(
            self.family,
            Some(Family::Polynomials(_) | Family::Residues { .. })
        )
    }

    /// The modulus of such a product, if it has one.
    pub fn modulus(&self) -> Option<&Modulus> {
        match &self.family {
            Some(Family::Residues { modulus, .. }) => Some(modulus),
            _ => None,
        }
    }

    /// For a structured product, the row and the column of each entry of a, b or c.
    pub fn places(&self, leg: Leg) -> Option<Vec<(usize, usize)>> {
        self.family.as_ref()?.places(leg)
    }

    /// The terms, by output.
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        (0..self.sizes[2]).flat_map(|output| self.terms_of(output))
    }

    pub(crate) fn terms_of(&self, output: usize) -> impl Iterator<Item = Term> {
        self.monomials.rows[output]
            .terms()
            .iter()
            .map(move |(monomial, coefficient)| {
                let coefficient = small(coefficient).expect("the coefficients were checked");
                (
                    [monomial / self.sizes[1], monomial % self.sizes[1], output],
                    coefficient,
                )
            })
    }

    /// The coefficient of aᵢ·bⱼ in cₖ.
    pub(crate) fn coefficient(&self, [a, b, c]: [usize; 3]) -> i32 {
        if a >= self.sizes[0] || b >= self.sizes[1] {
            return 0;
        }
        small(&self.monomials.rows[c].coefficient(a * self.sizes[1] + b))
            .expect("the coefficients were checked")
    }

    pub(crate) fn on_monomials(&self) -> &Matrix {
        &self.monomials
    }

    /// Whether no entry of a, b or c is redundant mod `prime`, so that the legs of every scheme
    /// have full rank there.
    pub fn is_concise(&self, prime: Prime) -> bool {
        (0..3).all(|leg| {
            let one = (leg + 1) % 3;
            let other = (leg + 2) % 3;
            let mut slices = vec![Vec::new(); self.sizes[leg]];
            for (entries, coefficient) in self.terms() {
                slices[entries[leg]].push((
                    entries[one] * self.sizes[other] + entries[other],
                    i64::from(coefficient).into(),
                ));
            }
            let slices: Vec<Form> = slices.into_iter().map(Form::from_terms).collect();
            independent_mod(prime, &slices, &mut Work::default()) == Ok(true)
        })
    }
}

impl FromStr for Tensor {
    type Err = Rejection;

    /// Builds `poly:NxM`, `gf2:0x…`, `mod:x^6-7` or `structured:XY:NxMxP`.
    fn from_str(name: &str) -> Result<Self, Rejection> {
        let family: Family = name.parse()?;
        let by_terms = Self::of_terms(family.sizes(), family.terms())?;
        Ok(Self {
            family: Some(family),
            ..by_terms
        })
    }
}

impl fmt::Display for Tensor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [a, b, c] = self.sizes;
        formatter.write_str(&self.name().unwrap_or_else(|| format!("terms:{a}x{b}x{c}")))
    }
}
