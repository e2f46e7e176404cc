//! The three sides of a shape, as plain numbers.

/// The six orders of three sides.
pub(crate) const ORDERS: [[usize; 3]; 6] = [
    [0, 1, 2],
    [1, 2, 0],
    [2, 0, 1],
    [0, 2, 1],
    [1, 0, 2],
    [2, 1, 0],
];

/// The sides that are the rows and the columns of A, of B and of C.
pub(crate) const SIDES_OF_LEG: [[usize; 2]; 3] = [[0, 1], [1, 2], [0, 2]];

/// `sides` in increasing order, which all six orders of a shape share.
pub(crate) fn sorted(mut sides: [usize; 3]) -> [usize; 3] {
    sides.sort_unstable();
    sides
}

/// Every shape whose sides divide these.
pub(crate) fn divisors(sides: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    let of = move |side: usize| {
        (1..=sides[side]).filter(move |divisor| sides[side].is_multiple_of(*divisor))
    };
    of(0).flat_map(move |n| of(1).flat_map(move |m| of(2).map(move |p| [n, m, p])))
}
