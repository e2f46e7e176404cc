//! The triples that a shift makes, where a member stands for its multiples by powers of 2.
//!
//! Each member has an odd entry, so a triple is x ± y = ±2ˢ·z in some order of the three. The index
//! finds those with s = 0. For the others x and y are odd in the same columns, which few pairs are, so
//! the sums of all such pairs are kept. A member can also be y ± 2ˢ·y, which gives it from y alone.

use fewadds_certificates::{Circuit, Gate, Number, Signed};

use super::Member;
use crate::support::digits::odd_part;
use crate::support::objective::TYPICAL_INPUT_BITS;
use crate::support::tuning::adders::HEADROOM;

/// With these limits no sum of three terms overflows, and a fingerprint keeps half of its bits.
const MAX_ENTRY: i64 = 1 << 29;
const MAX_SHIFT: i32 = 31;

/// A member, times a signed power of 2.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub member: Member,
    pub factor: f64,
}

/// A sum of terms is `factor` times `value`, which has an odd entry.
#[derive(Clone, Copy)]
pub(super) struct Combined {
    pub value: u64,
    pub factor: f64,
}

#[inline]
fn power(shift: i32) -> f64 {
    f64::from_bits(((1023 + shift) as u64) << 52)
}

#[inline]
fn exponent(factor: f64) -> i32 {
    (factor.to_bits() >> 52 & 0x7ff) as i32 - 1023
}

/// `multiple` over `value`, if that is a signed whole power of 2.
#[inline]
fn ratio(multiple: u64, value: u64) -> Option<f64> {
    let shift = multiple.trailing_zeros() as i32 - value.trailing_zeros() as i32;
    let shifted = (0..=MAX_SHIFT).contains(&shift).then(|| value << shift)?;
    if multiple == shifted {
        return Some(power(shift));
    }
    (multiple == shifted.wrapping_neg()).then(|| -power(shift))
}

/// The factors by which the fingerprints `x` and `y` sum to `value`.
#[inline]
pub(super) fn factors(value: u64, [x, y]: [u64; 2]) -> Option<[f64; 2]> {
    for (sign, plain_x, plain_y) in [(1.0, x, y), (-1.0, x.wrapping_neg(), y.wrapping_neg())] {
        if let Some(factor) = ratio(value.wrapping_sub(plain_x), y) {
            return Some([sign, factor]);
        }
        if let Some(factor) = ratio(value.wrapping_sub(plain_y), x) {
            return Some([factor, sign]);
        }
        if let Some(factor) = ratio(x.wrapping_add(plain_y), value) {
            return Some([1.0 / factor, sign / factor]);
        }
    }
    None
}

/// Appends the gates that make `value` from two `parents`, which the circuit has as `operands`.
pub(super) fn shifted_sum(
    circuit: &mut Circuit,
    value: u64,
    parents: [u64; 2],
    operands: [Option<Signed>; 2],
) -> Option<Signed> {
    let factors = factors(value, parents)?;
    // A shift to the right comes after the sum, where it drops only zeros.
    let lowest = exponent(factors[0]).min(exponent(factors[1]));
    let [x, y] = [0, 1].map(|side| {
        let shift = Number::two_to((exponent(factors[side]) - lowest).into());
        let operand = operands[side].map(|operand| operand.negated_if(factors[side] < 0.0));
        circuit.scale(&shift, operand)
    });
    let sum = circuit.sum(x, y);
    circuit.scale(&Number::two_to(lowest.into()), sum)
}

/// Things by a fingerprint, in buckets that ignore its sign and its shift.
#[derive(Clone, Debug, Default)]
struct ByOddPart<T>(Vec<Vec<(u64, T)>>);

impl<T: Clone> ByOddPart<T> {
    fn new(entries: usize) -> Self {
        Self(vec![
            Vec::new();
            entries.next_power_of_two().clamp(256, 1 << 16)
        ])
    }

    #[inline]
    fn place(&self, value: u64) -> usize {
        let odd = value.unbounded_shr(value.trailing_zeros());
        let positive = if odd & 2 == 0 {
            odd
        } else {
            odd.wrapping_neg()
        };
        (positive >> 2) as usize & (self.0.len() - 1)
    }

    #[inline]
    fn near(&self, value: u64) -> &[(u64, T)] {
        &self.0[self.place(value)]
    }

    #[inline]
    fn near_mut(&mut self, value: u64) -> &mut Vec<(u64, T)> {
        let place = self.place(value);
        &mut self.0[place]
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Shifted {
    /// The fingerprints of the inputs.
    inputs: Vec<u64>,
    largest_entry: i64,
    /// For each slot its fingerprint, and its entries.
    values: Vec<u64>,
    entries: Vec<i64>,
    members: ByOddPart<Member>,
    by_parity: ByOddPart<Member>,
    /// The sum and the difference of each two members that are odd in the same columns.
    even_sums: ByOddPart<[Member; 2]>,
    /// The values of the present step that are no members, and their entries.
    outsiders: Vec<u64>,
    outside_entries: Vec<i64>,
    /// The odd columns of the value that was looked at last, and the members that have the same.
    pub parity: u64,
    alike: Vec<Member>,
    /// The members that follow from the value that was looked at last, by itself.
    pub multiples: Vec<Member>,
    /// About the widths of all members together.
    pub bits: usize,
}

fn parity_of(entries: &[i64]) -> u64 {
    // Columns past the first 64 are added to those, which keeps the map linear.
    let mut parity = 0;
    for (column, entry) in entries.iter().enumerate() {
        parity ^= ((entry & 1) as u64) << (column % 64);
    }
    parity
}

/// Spreads parities over the buckets. Two that share a key cost only a look-up.
#[inline]
fn key_of(parity: u64) -> u64 {
    parity.wrapping_mul(0x9E37_79B9_7F4A_7C15).swap_bytes() << 2 | 1
}

fn bits_of(entries: &[i64]) -> usize {
    let norm: u64 = entries.iter().map(|entry| entry.unsigned_abs()).sum();
    (TYPICAL_INPUT_BITS + norm.next_power_of_two().ilog2()) as usize
}

impl Shifted {
    /// An empty store that knows the values of `circuit` until the first step, and their fingerprints.
    /// `None` if it has a multiplier, or too large an entry.
    pub fn of(circuit: &Circuit, inputs: &[u64]) -> Option<(Self, Vec<u64>)> {
        if circuit.first_multiplier().is_some() {
            return None;
        }
        let size = circuit.inputs + circuit.additions();
        let mut store = Self {
            inputs: inputs.to_vec(),
            members: ByOddPart::new(8 * size),
            by_parity: ByOddPart::new(4 * size),
            even_sums: ByOddPart::new(16 * size),
            ..Self::default()
        };
        let mut values: Vec<u64> = Vec::new();
        for (place, form) in circuit.forms().iter().enumerate() {
            let gate = place
                .checked_sub(circuit.inputs)
                .map(|gate| &circuit.gates[gate]);
            if let Some(Gate::Scale(_, operand)) = gate {
                values.push(values[operand.0]);
                continue;
            }
            let entries = odd_part(form, circuit.inputs)?;
            let largest = entries.iter().map(|entry| entry.abs()).max()?;
            store.largest_entry = store.largest_entry.max(largest);
            values.push(store.fingerprint(&entries));
            store.outsiders.push(values[place]);
            store.outside_entries.extend(entries);
        }
        let fits = store.largest_entry <= MAX_ENTRY;
        store.largest_entry = MAX_ENTRY.min(store.largest_entry.saturating_mul(HEADROOM));
        fits.then_some((store, values))
    }

    #[inline]
    fn fingerprint(&self, entries: &[i64]) -> u64 {
        let terms = entries.iter().zip(&self.inputs);
        terms.fold(0, |sum: u64, (&entry, input)| {
            sum.wrapping_add(input.wrapping_mul(entry as u64))
        })
    }

    /// Forgets the values that the last step has looked at.
    #[inline]
    pub fn begin_step(&mut self) {
        self.outsiders.clear();
        self.outside_entries.clear();
    }

    /// The largest shift that can be of use.
    pub fn widest_shift(&self) -> usize {
        self.largest_entry.ilog2() as usize
    }

    #[inline]
    fn columns_of(&self, place: usize) -> std::ops::Range<usize> {
        place * self.inputs.len()..(place + 1) * self.inputs.len()
    }

    #[inline]
    fn outsider(&self, value: u64) -> &[i64] {
        let place = self.outsiders.iter().rposition(|&known| known == value);
        &self.outside_entries[self.columns_of(place.expect("the step has made this value"))]
    }

    #[cfg(test)]
    pub fn entries_of(&self, member: Member) -> &[i64] {
        &self.entries[self.columns_of(member.slot())]
    }

    /// The member that `value` is a multiple of.
    #[inline]
    fn find(&self, value: u64) -> Option<Member> {
        let mut near = self.members.near(value).iter();
        near.find(|(own, _)| ratio(value, *own).is_some())
            .map(|entry| entry.1)
    }

    /// The terms by which `pair` gives `value`.
    #[inline]
    pub fn terms(&self, value: u64, pair: [Member; 2]) -> Option<[Term; 2]> {
        let factors = factors(value, pair.map(|member| self.values[member.slot()]))?;
        Some([0, 1].map(|side| Term {
            member: pair[side],
            factor: factors[side],
        }))
    }

    /// The terms by which `pair` gives `member`.
    #[inline]
    pub fn terms_of(&self, member: Member, pair: [Member; 2]) -> Option<[Term; 2]> {
        self.terms(self.values[member.slot()], pair)
    }

    /// The sum of `terms`, unless it is 0, a member, or too large.
    #[inline]
    pub fn combine<const N: usize>(&mut self, terms: [Term; N]) -> Option<Combined> {
        let lowest = terms.iter().map(|term| exponent(term.factor)).min()?;
        let mut sum: u64 = 0;
        let mut whole_factors = [0; N];
        for (term, whole) in terms.iter().zip(&mut whole_factors) {
            if exponent(term.factor) - lowest > MAX_SHIFT {
                return None;
            }
            *whole = (term.factor * power(-lowest)) as i64;
            sum = sum.wrapping_add(self.values[term.member.slot()].wrapping_mul(*whole as u64));
        }
        if sum == 0 || self.find(sum).is_some() {
            return None;
        }
        let start = self.outside_entries.len();
        self.outside_entries.resize(start + self.inputs.len(), 0);
        for (term, whole) in terms.iter().zip(whole_factors) {
            let own = &self.entries[self.columns_of(term.member.slot())];
            for (entry, own) in self.outside_entries[start..].iter_mut().zip(own) {
                *entry += whole * own;
            }
        }
        let entries = &mut self.outside_entries[start..];
        let all_bits = entries.iter().fold(0, |bits, entry| bits | entry.abs());
        let twos = all_bits.trailing_zeros() as i32;
        if twos > MAX_SHIFT || all_bits >> twos > self.largest_entry {
            self.outside_entries.truncate(start);
            return None;
        }
        if twos > 0 {
            for entry in entries {
                *entry >>= twos;
            }
            sum = self.fingerprint(&self.outside_entries[start..]);
        }
        self.outsiders.push(sum);
        Some(Combined {
            value: sum,
            factor: power(lowest + twos),
        })
    }

    #[inline]
    fn list_alike(&mut self, parity: u64) {
        self.parity = parity;
        self.alike.clear();
        let key = key_of(parity);
        let alike = self
            .by_parity
            .near(key)
            .iter()
            .filter(|entry| entry.0 == key);
        self.alike.extend(alike.map(|entry| entry.1));
    }

    /// Begins to look at `value`, which the step has made.
    #[inline]
    pub fn take_up(&mut self, value: u64) {
        self.list_alike(parity_of(self.outsider(value)));
    }

    /// Adds to `found` the pairs that give `value` with a shift, and lists its multiples.
    #[inline]
    pub fn add_pairs(&mut self, value: u64, found: &mut Vec<[Member; 2]>) {
        let mut add = |[x, y]: [Member; 2]| {
            if !found.contains(&[x, y]) && !found.contains(&[y, x]) {
                found.push([x, y]);
            }
        };
        self.multiples.clear();
        for &member in &self.alike {
            let own = self.values[member.slot()];
            for sum in [value.wrapping_add(own), value.wrapping_sub(own)] {
                if let Some(third) = self.find(sum) {
                    add([member, third]);
                } else if ratio(sum, value).is_some() && self.multiples.last() != Some(&member) {
                    self.multiples.push(member);
                }
            }
        }
        for &(sum, pair) in self.even_sums.near(value) {
            if ratio(sum, value).is_some() {
                add(pair);
            }
        }
    }

    /// Fills a slot with the `value` that was looked at last.
    #[inline]
    pub fn attach(&mut self, member: Member, value: u64) {
        if member.slot() >= self.values.len() {
            self.values.resize(member.slot() + 1, 0);
            self.entries.resize(self.columns_of(member.slot()).end, 0);
        }
        let mut all_entries = std::mem::take(&mut self.entries);
        let entries = &mut all_entries[self.columns_of(member.slot())];
        entries.copy_from_slice(self.outsider(value));
        self.values[member.slot()] = value;
        let key = key_of(self.parity);
        self.by_parity.near_mut(key).push((key, member));
        self.bits += bits_of(entries);
        self.entries = all_entries;
        self.members.near_mut(value).push((value, member));
        for &other in &self.alike {
            let own = self.values[other.slot()];
            for sum in [value.wrapping_add(own), value.wrapping_sub(own)] {
                self.even_sums.near_mut(sum).push((sum, [member, other]));
            }
        }
    }

    /// Leaves the slot of `member` vacant. Its value stays known for the rest of the step.
    #[inline]
    pub fn detach(&mut self, member: Member) {
        let value = std::mem::take(&mut self.values[member.slot()]);
        let entries = &self.entries[self.columns_of(member.slot())];
        let parity = parity_of(entries);
        self.by_parity
            .near_mut(key_of(parity))
            .retain(|entry| entry.1 != member);
        self.bits -= bits_of(entries);
        self.outsiders.push(value);
        self.outside_entries.extend_from_slice(entries);
        self.members
            .near_mut(value)
            .retain(|entry| entry.1 != member);
        self.list_alike(parity);
        for &other in &self.alike {
            let own = self.values[other.slot()];
            for sum in [value.wrapping_add(own), value.wrapping_sub(own)] {
                self.even_sums
                    .near_mut(sum)
                    .retain(|entry| !entry.1.contains(&member));
            }
        }
    }
}
