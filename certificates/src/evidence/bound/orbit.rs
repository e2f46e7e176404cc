//! A lower bound, mod 2 and in a fixed basis, for all schemes that take PAQ⁻¹ and QBR⁻¹ in place of
//! A and B.
//!
//! Such a scheme has the same forms, to be made from other inputs. With p, q and r three bases and
//! a star for the dual, those are pᵢ⊗qⱼ for U, q*ⱼ⊗rₖ for V and p*ᵢ⊗r*ₖ for W. The order within a
//! basis costs nothing, so each leg has a table with a *cell* for each pair of unordered bases. A
//! cell costs at least its forms that are no inputs, and its helpers. The bound is the least U(p,
//! q) + V(q, r) + W(p, r).

use serde::{Deserialize, Serialize};

use super::exhaustion;
use super::values::Values;
use crate::algebra::field::ModTwo;
use crate::algebra::limits::{Work, at_most};
use crate::algebra::rejection::require;
use crate::{Form, Leg, Matrix, Rejection, Shape};

/// The longest side of a shape whose orbit is checked. It has 840 bases, and the next has 83,328.
pub const MAX_ORBIT_SIDE: usize = 4;
const MAX_PRODUCTS: usize = 1000;

/// The claim that no scheme in an orbit has a shorter program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct OrbitBound {
    /// The least additions over the orbit.
    pub additions: usize,
    scope: OrbitScope,
    /// For U, V and W, the cells that need helpers: the numbers of two bases, and how many, as `"3
    /// 17 2"`.
    ///
    /// A basis is an increasing list of bit masks, and the bases are numbered from 0 in the order
    /// of those lists.
    pub cells: [Vec<String>; 3],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum OrbitScope {
    #[serde(rename = "orbit-separate-legs-mod-2")]
    Orbit,
}

/// The unordered bases of the vectors with `side` bits, in their order.
fn bases(side: usize) -> Vec<Vec<u64>> {
    let mut found: Vec<(Vec<u64>, Vec<u64>)> = vec![(Vec::new(), vec![0])];
    for _ in 0..side {
        let extend = |(basis, span): &(Vec<u64>, Vec<u64>)| {
            let larger = (basis.last().map_or(1, |last| last + 1)..1 << side)
                .filter(|vector| !span.contains(vector));
            let with = |vector: u64| {
                (
                    [basis, &[vector][..]].concat(),
                    span.iter().flat_map(|&x| [x, x ^ vector]).collect(),
                )
            };
            larger.map(with).collect::<Vec<_>>()
        };
        found = found.iter().flat_map(extend).collect();
    }
    found.into_iter().map(|basis| basis.0).collect()
}

fn dot(x: u64, y: u64) -> u64 {
    u64::from((x & y).count_ones() % 2)
}

fn dual(basis: &[u64]) -> Vec<u64> {
    let pairs_with = |own: u64, vector: u64| {
        basis
            .iter()
            .all(|&other| dot(vector, other) == u64::from(other == own))
    };
    basis
        .iter()
        .filter_map(|&own| (1..1 << basis.len()).find(|&vector| pairs_with(own, vector)))
        .collect()
}

/// The matrix x⊗y, row by row, where y has `width` bits.
fn outer(x: u64, y: u64, width: usize) -> u64 {
    (0..MAX_ORBIT_SIDE)
        .map(|row| (x >> row & 1) * (y << (row * width)))
        .sum()
}

impl OrbitBound {
    /// The claim of `additions`, with the helpers that `cells` need as the numbers of two bases and
    /// a count.
    pub fn new(additions: usize, cells: [Vec<[usize; 3]>; 3]) -> Self {
        let spelled = |cells: Vec<[usize; 3]>| {
            cells
                .iter()
                .map(|[row, column, helpers]| format!("{row} {column} {helpers}"))
                .collect()
        };
        Self {
            additions,
            scope: OrbitScope::Orbit,
            cells: cells.map(spelled),
        }
    }

    /// Checks the claim for the scheme with these legs, which have values mod 2.
    pub(crate) fn check(
        &self,
        shape: Shape,
        legs: &[Matrix],
        work: &mut Work,
    ) -> Result<(), Rejection> {
        let least = self.least(shape, legs, work)?;
        require(
            least >= self.additions,
            "the cells do not give so high a bound for the orbit",
        )
    }

    /// The bound that its cells give for these legs.
    pub(crate) fn least(
        &self,
        shape: Shape,
        legs: &[Matrix],
        work: &mut Work,
    ) -> Result<usize, Rejection> {
        at_most(
            "rows or columns in an orbit",
            shape.dimensions().into_iter().max().unwrap_or(0),
            MAX_ORBIT_SIDE,
        )?;
        at_most("products in an orbit", legs[0].rows.len(), MAX_PRODUCTS)?;
        let [p, q, r] = shape.dimensions().map(bases);
        let starred =
            |bases: &[Vec<u64>]| bases.iter().map(|basis| dual(basis)).collect::<Vec<_>>();
        work.spend(p.len() * q.len() * r.len() / 4 + 10 * (p.len() + q.len() + r.len()).pow(2))?;
        let u = self.table(Leg::U, &legs[0], [&p, &q], work)?;
        let v = self.table(Leg::V, &legs[1], [&starred(&q), &r], work)?;
        let w = self.table(Leg::W, &legs[2], [&starred(&p), &starred(&r)], work)?;
        let least_after =
            |v: &[i16], w: &[i16]| v.iter().zip(w).map(|(v, w)| v + w).fold(i16::MAX, i16::min);
        let sums = u
            .iter()
            .zip(&w)
            .flat_map(|(u, w)| u.iter().zip(&v).map(|(u, v)| u + least_after(v, w)));
        Ok(sums.min().unwrap_or(0) as usize)
    }

    /// The least additions of `leg` with the inputs x⊗y, for x in each of the first bases and y in
    /// each of the second.
    fn table(
        &self,
        leg: Leg,
        matrix: &Matrix,
        [lefts, rights]: [&[Vec<u64>]; 2],
        work: &mut Work,
    ) -> Result<Vec<Vec<i16>>, Rejection> {
        let mask = |row: &Form| {
            row.terms()
                .iter()
                .filter(|term| term.1.parity() == Some(true))
                .map(|term| 1 << term.0)
                .sum()
        };
        let mut forms: Vec<u64> = matrix
            .rows
            .iter()
            .map(mask)
            .filter(|&form| form != 0)
            .collect();
        let transposition = if leg == Leg::W {
            forms.len().saturating_sub(matrix.columns)
        } else {
            0
        };
        forms.sort_unstable();
        forms.dedup();
        let width = rights[0].len();
        let row = |left: &Vec<u64>| {
            let forms_with = |y: u64| {
                left.iter()
                    .filter(|&&x| forms.binary_search(&outer(x, y, width)).is_ok())
                    .count()
            };
            let inputs: Vec<usize> = (0..1 << width).map(forms_with).collect();
            let cell = |right: &Vec<u64>| {
                (transposition + forms.len()
                    - right.iter().map(|&y| inputs[y as usize]).sum::<usize>())
                    as i16
            };
            rights.iter().map(cell).collect::<Vec<i16>>()
        };
        let mut table: Vec<Vec<i16>> = lefts.iter().map(row).collect();
        let mut previous = None;
        for cell in &self.cells[leg as usize] {
            let numbers: Option<Vec<usize>> = cell
                .split(' ')
                .take(4)
                .map(|number| number.parse().ok())
                .collect();
            let Some(&[left, right, helpers]) = numbers.as_deref() else {
                return Err(Rejection::Malformed(format!(
                    "the cell {cell:?} is not three numbers"
                )));
            };
            let is_next = left < lefts.len()
                && right < rights.len()
                && previous.replace((left, right)) < Some((left, right));
            require(
                is_next,
                "the cells of a leg are in its table, once each and in order",
            )?;
            // A form's coordinates are its values on the dual basis.
            let left_dual = dual(&lefts[left]);
            let right_dual = dual(&rights[right]);
            let duals: Vec<u64> = left_dual
                .iter()
                .flat_map(|&x| right_dual.iter().map(move |&y| outer(x, y, width)))
                .collect();
            let coordinates = |form: &u64| {
                duals
                    .iter()
                    .enumerate()
                    .map(|(input, &dual)| dot(*form, dual) << input)
                    .sum()
            };
            work.spend(2000 + 200 * forms.len())?;
            let values = Values::of_masks(forms.iter().map(coordinates), matrix.columns);
            exhaustion::check::<ModTwo>(&values, helpers, 0, work).map_err(|rejection| {
                match rejection {
                    Rejection::BadEvidence(fault) => {
                        Rejection::BadEvidence(format!("leg {leg}, cell {left} {right}: {fault}"))
                    }
                    other => other,
                }
            })?;
            table[left][right] += helpers as i16;
        }
        Ok(table)
    }
}
