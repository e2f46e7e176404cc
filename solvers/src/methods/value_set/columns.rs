//! For a large set: the members that are odd in each column.
//!
//! If v = ±x ± y and v is odd in some column, then just one of x and y is odd there. So the members
//! of v's rarest such column are enough to find all its triples, and a step costs as much as its
//! neighbourhood and not as the whole leg. Columns beyond the first [`CLASSES`] are added to those,
//! which keeps the map linear.

use super::Member;
use crate::support::bit_row::ones;

const WORDS: usize = 4;
const CLASSES: usize = 64 * WORDS;

/// A value mod 2.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Parity([u64; WORDS]);

impl Parity {
    pub fn of_input(input: usize) -> Self {
        let mut words = [0; WORDS];
        words[input % CLASSES / 64] = 1 << (input % 64);
        Self(words)
    }

    /// That of a value with up to 64 columns.
    pub fn of_word(word: u64) -> Self {
        let mut words = [0; WORDS];
        words[0] = word;
        Self(words)
    }

    #[inline]
    fn odd_columns(self) -> impl Iterator<Item = usize> {
        (0..WORDS).flat_map(move |word| ones(self.0[word]).map(move |bit| 64 * word + bit))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Columns {
    parities: Vec<Parity>,
    odd_members: Vec<Vec<Member>>,
}

impl Columns {
    pub fn new() -> Self {
        Self {
            parities: Vec::new(),
            odd_members: vec![Vec::new(); CLASSES],
        }
    }

    pub fn parity(&self, member: Member) -> Parity {
        self.parities[member.slot()]
    }

    #[inline]
    pub fn parity_of_sum(&self, [x, y]: [Member; 2]) -> Parity {
        let [x, y] = [self.parity(x), self.parity(y)];
        Parity(std::array::from_fn(|word| x.0[word] ^ y.0[word]))
    }

    /// One member of each triple of a value with this `parity`, among others. `None` if it is even.
    #[inline]
    pub fn candidates(&self, parity: Parity) -> Option<&[Member]> {
        let lists = parity
            .odd_columns()
            .map(|column| &self.odd_members[column][..]);
        lists.min_by_key(|list| list.len())
    }

    pub fn insert(&mut self, member: Member, parity: Parity) {
        if self.parities.len() <= member.slot() {
            self.parities.resize(member.slot() + 1, Parity::default());
        }
        self.parities[member.slot()] = parity;
        for column in parity.odd_columns() {
            self.odd_members[column].push(member);
        }
    }

    pub fn remove(&mut self, member: Member) {
        for column in self.parity(member).odd_columns() {
            let list = &mut self.odd_members[column];
            // Most members go soon after they came.
            if let Some(position) = list.iter().rposition(|&other| other == member) {
                list.swap_remove(position);
            }
        }
    }
}
