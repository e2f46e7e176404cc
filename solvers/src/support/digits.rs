//! Binary fractions as the fewest signed powers of 2.

use fewadds_certificates::{Form, Number};
use num_traits::ToPrimitive;

/// From the highest bit of a row to its lowest there may be so many.
pub(crate) const MAX_ROW_BITS: u64 = 62;

/// ±2 to the power `shift`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Digit {
    pub shift: i32,
    pub negative: bool,
}

/// The non-adjacent form of `number`, which has the fewest digits of any (Reitwiesner).
pub(crate) fn digits(number: i128) -> impl Iterator<Item = Digit> {
    let mut rest = number;
    std::iter::from_fn(move || {
        let shift = (rest != 0).then(|| rest.trailing_zeros() as i32)?;
        let negative = (rest >> shift) & 3 == 3;
        rest -= if negative { -1 << shift } else { 1 << shift };
        Some(Digit { shift, negative })
    })
}

/// How many [`digits`] it has.
pub(crate) fn count_digits(number: i128) -> usize {
    (number.abs() ^ (3 * number.abs())).count_ones() as usize
}

/// The entries of `row`, over the highest power of 2 that divides them all. `None` unless they are
/// binary fractions, within the limit.
pub(crate) fn odd_part(row: &Form, columns: usize) -> Option<Vec<i64>> {
    let unit = Number::two_to(-row.twos());
    let mut entries = vec![0; columns];
    for (column, entry) in row.terms() {
        let whole = entry * &unit;
        entries[*column] = match whole.to_small_integer() {
            Some(small) => small,
            None if whole.is_integer() && whole.bits() <= MAX_ROW_BITS => {
                whole.to_ratio().to_i64()?
            }
            None => return None,
        };
    }
    Some(entries)
}

/// The fewest digits of all entries of a `row` that has an [`odd_part`].
pub(crate) fn digits_in(row: &Form) -> usize {
    let columns = row.terms().last().map_or(0, |term| term.0 + 1);
    let entries = odd_part(row, columns).unwrap_or_default();
    entries
        .iter()
        .map(|&entry| count_digits(entry.into()))
        .sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_sum_of_fewer_signed_powers_gives_a_number() {
        let mut fewest = std::collections::BTreeMap::from([(0_i128, 0)]);
        for count in 1..=5 {
            for sum in Vec::from_iter(fewest.keys().copied()) {
                for term in (0..11).flat_map(|shift| [1 << shift, -1 << shift]) {
                    fewest.entry(sum + term).or_insert(count);
                }
            }
        }
        for number in -400..=400 {
            let signed = |digit: Digit| (if digit.negative { -1 } else { 1 }) << digit.shift;
            assert_eq!(digits(number).map(signed).sum::<i128>(), number);
            assert_eq!(digits(number).count(), fewest[&number]);
            assert_eq!(count_digits(number), fewest[&number]);
        }
    }
}
