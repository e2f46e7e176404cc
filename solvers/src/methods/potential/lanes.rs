//! Greedy potential over F2 on vector units, for the millions of runs of a basis search.
//!
//! A column is one word, and the candidates lie side by side in the lanes of a vector, so the
//! change in potential of 32 of them takes one pass over the columns. One plain source is compiled
//! for each instruction set and chosen at run time. It makes the choices of [`super::greedy`], and
//! returns only the count.

use num_traits::{PrimInt, WrappingAdd, WrappingSub};

use super::Alpha;

/// The change in potential must fit the narrowest word.
pub(super) const MAX_COLUMNS: usize = 256;

/// The instructions that the kernel may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InstructionSet(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl InstructionSet {
    /// Those that this processor has, from the portable one up to the best.
    pub fn available() -> Vec<Self> {
        #[allow(
            unused_mut,
            reason = "other architectures have only the portable level"
        )]
        let mut levels = vec![Self(Level::Portable)];
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            if has!("avx2") && has!("popcnt") {
                levels.push(Self(Level::Avx2));
                if has!("avx512f")
                    && has!("avx512bw")
                    && has!("avx512vl")
                    && has!("avx512vpopcntdq")
                    && has!("avx512bitalg")
                {
                    levels.push(Self(Level::Avx512));
                }
            }
        }
        levels
    }

    /// The best that this processor has.
    pub fn best() -> Self {
        Self::available().pop().unwrap_or(Self(Level::Portable))
    }

    /// A short name.
    pub fn name(self) -> String {
        format!("{:?}", self.0).to_lowercase()
    }
}

/// A column of up to so many rows.
trait Word: PrimInt + WrappingAdd + WrappingSub {
    fn truncate(bits: u64) -> Self;
    fn as_signed(self) -> i64;
}

macro_rules! words {
    ($($word:ty, $signed:ty);*) => {$(
        impl Word for $word {
            #[inline(always)]
            fn truncate(bits: u64) -> Self {
                bits as Self
            }

            #[inline(always)]
            fn as_signed(self) -> i64 {
                (self as $signed).into()
            }
        }
    )*};
}
words!(u16, i16; u32, i32; u64, i64);

#[derive(Default)]
struct Buffers<W> {
    columns: Vec<W>,
    /// The two columns of each candidate, and their indices.
    firsts: Vec<W>,
    seconds: Vec<W>,
    pairs: Vec<[u16; 2]>,
}

/// Counts the additions of greedy potential over F2, and keeps its buffers between runs.
pub struct PotentialCounter {
    instructions: InstructionSet,
    alpha: Alpha,
    short: Buffers<u16>,
    middle: Buffers<u32>,
    long: Buffers<u64>,
}

impl PotentialCounter {
    /// A counter that runs on `instructions`.
    pub fn new(alpha: Alpha, instructions: InstructionSet) -> Self {
        Self {
            instructions,
            alpha,
            short: Buffers::default(),
            middle: Buffers::default(),
            long: Buffers::default(),
        }
    }

    /// The additions for the matrix with these columns, as masks of rows.
    ///
    /// # Panics
    /// If there are more than 256 columns.
    #[allow(unsafe_code)]
    pub fn additions(&mut self, columns: &[u64]) -> usize {
        assert!(
            columns.len() <= MAX_COLUMNS,
            "the vector kernel takes at most {MAX_COLUMNS} columns"
        );
        match self.instructions.0 {
            Level::Portable => self.count(columns),
            // SAFETY: only `InstructionSet::available` makes this level, after it has detected each
            // feature.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { self.count_avx2(columns) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { self.count_avx512(columns) },
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,popcnt")]
    fn count_avx2(&mut self, columns: &[u64]) -> usize {
        self.count(columns)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,popcnt,avx512f,avx512bw,avx512vl,avx512vpopcntdq,avx512bitalg")]
    fn count_avx512(&mut self, columns: &[u64]) -> usize {
        self.count(columns)
    }

    #[inline(always)]
    fn count(&mut self, columns: &[u64]) -> usize {
        let rows = columns.iter().fold(0, |rows, column| rows | column);
        let naive = columns
            .iter()
            .map(|column| column.count_ones())
            .sum::<u32>()
            - rows.count_ones();
        let saved = match rows.leading_zeros() {
            48.. => self.short.savings::<32>(columns, self.alpha),
            32.. => self.middle.savings::<16>(columns, self.alpha),
            _ => self.long.savings::<8>(columns, self.alpha),
        };
        (naive - saved) as usize
    }
}

#[inline(always)]
fn saving<W: Word>(rows: W) -> W {
    W::truncate(rows.count_ones().into()).saturating_sub(W::one())
}

#[inline(always)]
fn has_two_rows<W: Word>(rows: W) -> bool {
    rows & rows.wrapping_sub(&W::one()) != W::zero()
}

impl<W: Word> Buffers<W> {
    #[inline(always)]
    fn savings<const LANES: usize>(&mut self, columns: &[u64], alpha: Alpha) -> u32 {
        self.columns.clear();
        self.columns
            .extend(columns.iter().map(|&column| W::truncate(column)));
        let mut saved = 0;
        loop {
            let candidates = self.list_candidates(LANES);
            let mut best = (i64::MIN, 0);
            for start in (0..candidates).step_by(LANES) {
                let lanes = |words: &[W]| -> [W; LANES] {
                    words[start..start + LANES]
                        .try_into()
                        .expect("the lengths agree")
                };
                let firsts = lanes(&self.firsts);
                let seconds = lanes(&self.seconds);
                let changes = potential_changes(&firsts, &seconds, &self.columns);
                for lane in 0..LANES.min(candidates - start) {
                    let score = alpha.score(
                        saving(firsts[lane] & seconds[lane]).as_signed(),
                        changes[lane].as_signed(),
                    );
                    best = std::hint::select_unpredictable(
                        score > best.0,
                        (score, start + lane),
                        best,
                    );
                }
            }
            if candidates == 0 {
                return saved;
            }
            let shared = self.firsts[best.1] & self.seconds[best.1];
            for column in self.pairs[best.1] {
                self.columns[usize::from(column)] = self.columns[usize::from(column)] ^ shared;
            }
            self.columns.push(shared);
            saved += shared.count_ones() - 1;
        }
    }

    /// Drops the columns that can no longer share two rows, and lists the pairs that do.
    #[inline(always)]
    fn list_candidates(&mut self, padding: usize) -> usize {
        let mut kept = 0;
        for index in 0..self.columns.len() {
            self.columns[kept] = self.columns[index];
            kept += usize::from(has_two_rows(self.columns[kept]));
        }
        self.columns.truncate(kept);
        let room = kept * kept / 2 + padding;
        if self.pairs.len() < room {
            self.firsts.resize(room, W::zero());
            self.seconds.resize(room, W::zero());
            self.pairs.resize(room, [0; 2]);
        }
        let pairs = &mut self.pairs[..];
        let mut count = 0;
        for (second, &y) in self.columns.iter().enumerate() {
            for (first, &x) in self.columns[..second].iter().enumerate() {
                pairs[count] = [first as u16, second as u16];
                count += usize::from(has_two_rows(x & y));
            }
        }
        for ((pair, first), second) in pairs[..count]
            .iter()
            .zip(&mut self.firsts)
            .zip(&mut self.seconds)
        {
            [*first, *second] = pair.map(|column| self.columns[usize::from(column)]);
        }
        count
    }
}

/// P(G′) − P(G) for the candidate in each lane, in two's complement.
#[inline(always)]
fn potential_changes<W: Word, const LANES: usize>(
    firsts: &[W; LANES],
    seconds: &[W; LANES],
    columns: &[W],
) -> [W; LANES] {
    let mut changes = [W::zero(); LANES];
    // The pass below includes the pair's own columns, which this start takes back out.
    for lane in 0..LANES {
        let x = firsts[lane];
        let y = seconds[lane];
        changes[lane] = (saving(x) + saving(y))
            .wrapping_sub(&(saving(x & !y) + saving(y & !x) + saving(x & y)));
    }
    for &column in columns {
        for lane in 0..LANES {
            let x = firsts[lane] & column;
            let y = seconds[lane] & column;
            let after = saving(x & !y) + saving(y & !x) + saving(x & y);
            let before = saving(x) + saving(y);
            changes[lane] = changes[lane].wrapping_add(&after).wrapping_sub(&before);
        }
    }
    changes
}
