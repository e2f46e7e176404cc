//! Finds the members that lie on one line with a point, or in one plane with a line.
//!
//! Each vector has a *shadow*: four random linear forms of it, in floating point. Seen from the
//! point or the line, two such members have shadows in the same ratio. That only names candidates,
//! which are then checked exactly, so rounding can lose a step but cannot make a wrong one.

use crate::support::random::Random;

pub(super) type Shadow = [f64; 4];

/// The table has 2 to this power entries, which is many for each member.
const TABLE_BITS: u32 = 13;
/// The share of its size below which a difference of products is taken for 0.
const ROUNDING: f64 = 1e-11;

pub(super) struct View {
    /// The shadow of each input.
    units: Vec<Shadow>,
    /// For each hash of a ratio, the latest place in `seen` that had it. Entries are not cleared.
    table: Vec<u16>,
    seen: Vec<Seen>,
    /// What the last look found.
    pub pairs: Vec<[usize; 2]>,
}

struct Seen {
    member: usize,
    ratio: u32,
    /// The place of the member before it with the same hash.
    earlier: Option<usize>,
}

fn hash(ratio: u32) -> usize {
    (ratio.wrapping_mul(0x9E37_79B9) >> (32 - TABLE_BITS)) as usize
}

/// `other` less the multiple of `eye` that clears its coordinate `axis`.
#[inline]
fn projected(other: &Shadow, eye: &Shadow, axis: usize) -> Shadow {
    std::array::from_fn(|at| other[at] * eye[axis] - eye[at] * other[axis])
}

impl View {
    pub fn new(inputs: usize, random: &mut Random) -> Self {
        let mut unit = || std::array::from_fn(|_| random.fraction() - 0.5);
        Self {
            units: (0..inputs).map(|_| unit()).collect(),
            table: vec![0; 1 << TABLE_BITS],
            seen: Vec::new(),
            pairs: Vec::new(),
        }
    }

    pub fn shadow(&self, vector: &[i64]) -> Shadow {
        let mut shadow = [0.0; 4];
        for (unit, &entry) in self.units.iter().zip(vector) {
            for (sum, part) in shadow.iter_mut().zip(unit) {
                *sum += part * entry as f64;
            }
        }
        shadow
    }

    fn clear(&mut self) {
        self.seen.clear();
        self.pairs.clear();
    }

    /// Pairs `member` with those that were seen in the same `ratio`.
    #[inline]
    fn see(&mut self, member: usize, ratio: f64) {
        let ratio = (ratio as f32).to_bits();
        let latest = usize::from(self.table[hash(ratio)]);
        let is_current = self
            .seen
            .get(latest)
            .is_some_and(|seen| hash(seen.ratio) == hash(ratio));
        let earlier = is_current.then_some(latest);
        let mut next = earlier;
        while let Some(place) = next {
            if self.seen[place].ratio == ratio {
                self.pairs.push([self.seen[place].member, member]);
            }
            next = self.seen[place].earlier;
        }
        self.table[hash(ratio)] = self.seen.len() as u16;
        self.seen.push(Seen {
            member,
            ratio,
            earlier,
        });
    }

    /// Lists the pairs of `members` in line with `eye`. Stops at a member that is at the eye
    /// itself, and returns that.
    pub fn look_from_point<'a>(
        &mut self,
        eye: &Shadow,
        members: impl Iterator<Item = (usize, &'a Shadow)>,
    ) -> Option<usize> {
        self.clear();
        for (member, shadow) in members {
            let [_, x, y, _] = projected(shadow, eye, 0);
            if x.abs() + y.abs() < ROUNDING * (shadow[0] * eye[1]).abs() {
                return Some(member);
            }
            self.see(member, x / y);
        }
        None
    }

    /// Lists the pairs of `members` in one plane with the line through `first` and `second`.
    pub fn look_from_line<'a>(
        &mut self,
        [first, second]: [&Shadow; 2],
        members: impl Iterator<Item = (usize, &'a Shadow)>,
    ) {
        self.clear();
        let second = projected(second, first, 0);
        for (member, shadow) in members {
            let [_, _, x, y] = projected(&projected(shadow, first, 0), &second, 1);
            self.see(member, x / y);
        }
    }
}
