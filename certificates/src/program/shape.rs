//! The shape of a matrix product, the legs of a scheme, and the two basis models.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Rejection;
use crate::algebra::limits::{MAX_ENTRIES, at_most};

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
        for entries in [
            n.saturating_mul(m),
            m.saturating_mul(p),
            n.saturating_mul(p),
        ] {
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
        let separator = if self.0.iter().any(|&side| side > 9) {
            "_"
        } else {
            ""
        };
        format!(
            "{letter}{}{separator}{}",
            index / columns + 1,
            index % columns + 1
        )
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
        formatter.write_str(if *self == Self::Fixed {
            "fixed"
        } else {
            "free"
        })
    }
}
