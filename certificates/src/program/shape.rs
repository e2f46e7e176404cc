//! What a program is meant to compute, and under which rules.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::algebra::limits::{MAX_ENTRIES, at_most};
use crate::{Matrix, Rejection};

/// Whether a program may change the basis outside of its count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Basis {
    /// The program starts from the entries of A and B and ends with those of C.
    #[default]
    Fixed,
    /// Square linear maps stand before and after the core, and are counted apart.
    Free,
}

/// One of the three linear maps of a scheme. A plain matrix has only `U`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Leg {
    /// From A to the left factors.
    U,
    /// From B to the right factors.
    V,
    /// From the products to C.
    W,
}

impl Leg {
    /// The legs in the order in which they are stored.
    pub const ALL: [Self; 3] = [Self::U, Self::V, Self::W];
}

/// The product of an n×m matrix with an m×p matrix, within the size limits.
///
/// ```
/// # use fewadds_certificates::{Leg, Shape};
/// assert_eq!(Shape::new(2, 3, 4)?.entries(Leg::W), 8);
/// # Ok::<(), fewadds_certificates::Rejection>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape([usize; 3]);

impl Shape {
    /// The shape ⟨n,m,p⟩.
    pub fn new(n: usize, m: usize, p: usize) -> Result<Self, Rejection> {
        for entries in [n.saturating_mul(m), m.saturating_mul(p), n.saturating_mul(p)] {
            if entries == 0 {
                return Err(Rejection::Malformed("a dimension is 0".into()));
            }
            at_most("entries in A, B or C", entries, MAX_ENTRIES)?;
        }
        Ok(Self([n, m, p]))
    }

    /// `[n, m, p]`.
    pub fn dimensions(self) -> [usize; 3] {
        self.0
    }

    /// The rows and columns of A, B or C.
    pub fn sides(self, leg: Leg) -> (usize, usize) {
        let [n, m, p] = self.0;
        [(n, m), (m, p), (n, p)][leg as usize]
    }

    /// The number of entries of A, B or C.
    pub fn entries(self, leg: Leg) -> usize {
        let (rows, columns) = self.sides(leg);
        rows * columns
    }

    /// The name of a row-major entry: `a12`, or `a1_2` where a dimension is above 9.
    pub fn entry_name(self, leg: Leg, index: usize) -> String {
        let letter = ["a", "b", "c"][leg as usize];
        let columns = self.sides(leg).1;
        let separator = if self.0.iter().any(|&side| side > 9) { "_" } else { "" };
        format!("{letter}{}{separator}{}", index / columns + 1, index % columns + 1)
    }
}

/// What a program must compute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    /// C = AB. The inputs are the entries of A, then those of B; all matrices are row-major.
    Product(Shape),
    /// y = Gx.
    Matrix(Matrix),
}

impl Problem {
    /// The shape, unless this is a plain matrix.
    pub fn shape(&self) -> Option<Shape> {
        match self {
            Self::Product(shape) => Some(*shape),
            Self::Matrix(_) => None,
        }
    }

    /// The number of inputs.
    pub fn inputs(&self) -> usize {
        match self {
            Self::Product(shape) => shape.entries(Leg::U) + shape.entries(Leg::V),
            Self::Matrix(matrix) => matrix.columns,
        }
    }

    /// The number of outputs.
    pub fn outputs(&self) -> usize {
        match self {
            Self::Product(shape) => shape.entries(Leg::W),
            Self::Matrix(matrix) => matrix.rows.len(),
        }
    }

    /// The legs that the problem has.
    pub fn legs(&self) -> &'static [Leg] {
        if self.shape().is_some() { &Leg::ALL } else { &[Leg::U] }
    }

    /// The inputs that belong to a leg; none for W.
    pub fn inputs_of(&self, leg: Leg) -> std::ops::Range<usize> {
        let split = self.shape().map_or(self.inputs(), |shape| shape.entries(Leg::U));
        [0..split, split..self.inputs(), 0..0][leg as usize].clone()
    }

    /// The name of an input: `a12`, `b21`, or `x0` for a plain matrix.
    pub fn input_name(&self, index: usize) -> String {
        match self.shape() {
            None => format!("x{index}"),
            Some(shape) => match index.checked_sub(shape.entries(Leg::U)) {
                None => shape.entry_name(Leg::U, index),
                Some(index) => shape.entry_name(Leg::V, index),
            },
        }
    }

    /// The name of an output: `c12`, or `y0` for a plain matrix.
    pub fn output_name(&self, index: usize) -> String {
        self.shape().map_or_else(|| format!("y{index}"), |shape| shape.entry_name(Leg::W, index))
    }

    /// Refuses a plain matrix that is empty, too large or inconsistent.
    pub fn check_size(&self) -> Result<(), Rejection> {
        let Self::Matrix(matrix) = self else { return Ok(()) };
        at_most("rows or columns", matrix.columns.max(matrix.rows.len()), MAX_ENTRIES)?;
        let mut terms = matrix.rows.iter().flat_map(|row| row.terms());
        if matrix.columns == 0 || matrix.rows.is_empty() || terms.any(|t| t.0 >= matrix.columns) {
            return Err(Rejection::Malformed("the matrix is empty or has uneven rows".into()));
        }
        Ok(())
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [n, m, p] = self.0;
        write!(formatter, "{n}x{m}x{p}")
    }
}

impl fmt::Display for Leg {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, formatter)
    }
}

impl fmt::Display for Basis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if *self == Self::Fixed { "fixed" } else { "free" })
    }
}
