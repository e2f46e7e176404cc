//! Many formats index their third factor by the transpose of C.

use fewadds_certificates::{Leg, Shape};

/// The index in C of the entry `index` of its transpose.
pub fn from_transposed(shape: Shape, index: usize) -> usize {
    let (rows, columns) = shape.sides(Leg::W);
    index % rows * columns + index / rows
}
