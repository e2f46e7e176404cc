//! The three sides of a shape, as plain numbers.

/// The same sides in increasing order, which all six orders of a shape share.
pub(crate) fn sorted(mut sides: [usize; 3]) -> [usize; 3] {
    sides.sort_unstable();
    sides
}

/// Every shape whose sides divide these.
pub(crate) fn divisors(sides: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    let of = move |side: usize| (1..=sides[side]).filter(move |divisor| sides[side].is_multiple_of(*divisor));
    of(0).flat_map(move |n| of(1).flat_map(move |m| of(2).map(move |p| [n, m, p])))
}
