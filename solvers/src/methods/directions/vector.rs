//! Exact integer vectors, and the linear relations among a few of them.

use fewadds_certificates::{Form, Number};
use num_integer::Integer;

use crate::methods::greedy::{content, inverse};

/// No entry of a member, and no coefficient of a relation, is larger. Then a sum of two products
/// fits a word.
const LARGEST: i64 = 1 << 30;

pub(super) type Vector = Vec<i64>;

fn fits(entries: &[i64]) -> bool {
    entries.iter().all(|x| x.unsigned_abs() <= LARGEST as u64)
}

/// Divides out the common factor, and makes the first entry positive. `None` for zero, and if an
/// entry stays too large.
fn make_primitive(entries: &mut [i64]) -> Option<()> {
    let lead = *entries.iter().find(|&&x| x != 0)?;
    let mut factor = 0;
    for entry in entries.iter() {
        factor = entry.gcd(&factor);
        if factor == 1 {
            break;
        }
    }
    let factor = factor * lead.signum();
    if factor != 1 {
        for entry in entries.iter_mut() {
            *entry /= factor;
        }
    }
    fits(entries).then_some(())
}

/// The primitive vector in the direction of `form`.
pub(super) fn direction_of(form: &Form, columns: usize) -> Option<Vector> {
    let mut vector = vec![0; columns];
    for (column, x) in form.scaled(&inverse(&content(form))).terms() {
        vector[*column] = x.to_small_integer()?;
    }
    fits(&vector).then_some(vector)
}

pub(super) fn form_of(vector: &[i64]) -> Form {
    Form::from_terms(vector.iter().map(|&x| Number::from(x)).enumerate())
}

/// `factor` times `vector`, unless that is too large.
pub(super) fn multiple(factor: i64, vector: &[i64]) -> Option<Vector> {
    let multiple: Vector = vector.iter().map(|x| factor * x).collect();
    fits(&multiple).then_some(multiple)
}

/// The primitive vector in the direction of a·x + b·y.
pub(super) fn combination(a: i64, x: &[i64], b: i64, y: &[i64]) -> Option<Vector> {
    let mut factors = [a, b];
    make_primitive(&mut factors)?;
    let [a, b] = factors;
    let mut sum: Vector = x.iter().zip(y).map(|(x, y)| a * x + b * y).collect();
    make_primitive(&mut sum)?;
    Some(sum)
}

/// The coprime a, b and c, none of them 0, with a·x + b·y + c·z = 0.
pub(super) fn relation(x: &[i64], y: &[i64], z: &[i64]) -> Option<[i64; 3]> {
    let first = x.iter().position(|&entry| entry != 0)?;
    let minor = |x: &[i64], y: &[i64], second: usize| x[first] * y[second] - x[second] * y[first];
    let second = (0..x.len()).find(|&second| minor(x, y, second) != 0)?;
    let mut factors = [
        minor(y, z, second),
        minor(z, x, second),
        minor(x, y, second),
    ];
    make_primitive(&mut factors)?;
    let [a, b, c] = factors;
    let holds = (0..x.len()).all(|at| a * x[at] + b * y[at] + c * z[at] == 0);
    (holds && !factors.contains(&0)).then_some(factors)
}

/// Where the line through `x` and `y` meets that through `z` and `w`.
pub(super) fn meeting([x, y]: [&[i64]; 2], [z, w]: [&[i64]; 2]) -> Option<Vector> {
    // Seen from z, the point that is sought lies behind w.
    let pivot = z.iter().position(|&entry| entry != 0)?;
    let seen = |v: &[i64]| {
        let projected: Vector = v
            .iter()
            .zip(z)
            .map(|(own, base)| z[pivot] * own - v[pivot] * base)
            .collect();
        fits(&projected).then_some(projected)
    };
    let [a, b, _] = relation(&seen(x)?, &seen(y)?, &seen(w)?)?;
    combination(a, x, b, y)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn relations_are_exact_and_in_lowest_terms() {
        assert_eq!(
            relation(&[2, 0, 2], &[0, 3, 3], &[1, 1, 2]),
            Some([3, 2, -6])
        );
        assert_eq!(relation(&[2, 0, 2], &[0, 3, 3], &[1, 1, 3]), None);
        assert_eq!(relation(&[1, 2, 3], &[0, 1, 0], &[2, 4, 6]), None);
        assert_eq!(combination(LARGEST, &[LARGEST, 0], 1, &[0, 1]), None);
    }

    #[test]
    fn lines_meet_only_in_a_plane() {
        let line: [&[i64]; 2] = [&[1, 0, 0, 0], &[0, 1, 0, 0]];
        assert_eq!(
            meeting(line, [&[1, 1, 2, 0], &[0, 5, 3, 0]]),
            Some(vec![3, -7, 0, 0])
        );
        assert_eq!(meeting(line, [&[1, 1, 2, 0], &[0, 5, 3, 1]]), None);
    }
}
