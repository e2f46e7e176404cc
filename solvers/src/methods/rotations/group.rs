//! A group Z₃×Z₃ of rotations of the three sides of a shape.
//!
//! Each side is cut into planes, and perhaps a line that stays. The element (a, b) turns a plane by
//! αa + βb thirds of a turn, where (α, β) is the *character* of that plane.

use std::f64::consts::TAU;

use nalgebra::DMatrix;
use rand::seq::SliceRandom;

use crate::support::random::Random;
use crate::support::sides::SIDES_OF_LEG;

pub(super) const ORDER: usize = 9;
/// Up to their signs, which only mirror a plane.
const CHARACTERS: [[usize; 2]; 4] = [[1, 0], [0, 1], [1, 1], [1, 2]];

/// For each leg, what one element does to a factor whose entries stand row by row.
pub(super) type Element = [DMatrix<f64>; 3];

fn rotation(side: usize, characters: &[[usize; 2]], [a, b]: [usize; 2]) -> DMatrix<f64> {
    let mut matrix = DMatrix::identity(side, side);
    for (plane, [alpha, beta]) in (0..side / 2).zip(characters.iter().cycle()) {
        let (sine, cosine) = (TAU / 3.0 * (alpha * a + beta * b) as f64).sin_cos();
        let first = 2 * plane;
        matrix[(first, first)] = cosine;
        matrix[(first, first + 1)] = -sine;
        matrix[(first + 1, first)] = sine;
        matrix[(first + 1, first + 1)] = cosine;
    }
    matrix
}

/// The elements of a group whose characters are dealt at random, as evenly as possible on each side.
/// The identity is the first.
pub(super) fn random_group(sides: [usize; 3], random: &mut Random) -> Vec<Element> {
    let characters = sides.map(|_| {
        let mut own = CHARACTERS;
        own.shuffle(random.generator());
        own
    });
    let mut elements = Vec::new();
    for number in 0..ORDER {
        let element = [number / 3, number % 3];
        let turns = [0, 1, 2].map(|side| rotation(sides[side], &characters[side], element));
        elements.push(SIDES_OF_LEG.map(|[rows, columns]| turns[rows].kronecker(&turns[columns])));
    }
    elements
}
