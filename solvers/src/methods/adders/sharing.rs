//! Greedy elimination on signed digits: the commonest pair of terms, at any shift, becomes a value.

use std::collections::BinaryHeap;

use fewadds_certificates::{Circuit, Number, Signed};
use rustc_hash::FxHashMap;

use crate::support::clock::Clock;
use crate::support::depth::with_shallowest_sums;
use crate::support::digits::digits;
use crate::support::random::Random;

/// A row with more digits has too many pairs, and shares them in pieces of this length.
const LONGEST_PIECE: usize = 256;

/// ±2ˢ times a value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Term {
    value: u32,
    shift: i16,
    negative: bool,
}

/// The value `first` ± 2ˢ·`second`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Pair {
    first: u32,
    second: u32,
    shift: i16,
    negative: bool,
}

impl Pair {
    fn of(one: Term, other: Term) -> Self {
        let first = one.min(other);
        let second = one.max(other);
        Self {
            first: first.value,
            second: second.value,
            shift: second.shift - first.shift,
            negative: second.negative != first.negative,
        }
    }

    /// The term that makes this pair with `first`.
    fn partner_of(self, first: Term) -> Term {
        Term {
            value: self.second,
            shift: first.shift + self.shift,
            negative: first.negative != self.negative,
        }
    }
}

/// Some terms of a row, in order.
struct Piece {
    row: usize,
    terms: Vec<Term>,
}

/// A pair that waits for its turn. The greatest comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    count: u32,
    /// Minus the levels by which one value waits for the other.
    balance: i32,
    lot: u32,
    pair: Pair,
}

struct Sharing<'a> {
    circuit: Circuit,
    values: Vec<Option<Signed>>,
    depths: Vec<u32>,
    pieces: Vec<Piece>,
    /// For each row, what the sum of 2 to the depths of its terms may still grow by (Kraft).
    room: Option<Vec<u128>>,
    counts: FxHashMap<Pair, u32>,
    queue: BinaryHeap<Waiting>,
    random: &'a mut Random,
}

impl Sharing<'_> {
    fn enqueue(&mut self, pair: Pair, count: u32) {
        if count < 2 {
            return;
        }
        let [first, second] = [pair.first, pair.second].map(|value| self.depths[value as usize]);
        self.queue.push(Waiting {
            count,
            balance: -(first.abs_diff(second) as i32),
            lot: self.random.word() as u32,
            pair,
        });
    }

    /// Where `pair` can be shared: the piece and the first term. No term is taken twice.
    fn places_of(&self, pair: Pair) -> Vec<(usize, Term)> {
        let mut places = Vec::new();
        let mut room = self.room.clone();
        for (place, piece) in self.pieces.iter().enumerate() {
            let start = piece.terms.partition_point(|term| term.value < pair.first);
            let firsts = piece.terms[start..].iter();
            let mut taken = Vec::new();
            for &first in firsts.take_while(|term| term.value == pair.first) {
                let second = pair.partner_of(first);
                let is_free = !taken.contains(&first) && !taken.contains(&second);
                if !is_free || piece.terms.binary_search(&second).is_err() {
                    continue;
                }
                if let Some(room) = &mut room {
                    let Some(left) = room[piece.row].checked_sub(self.waste(pair)) else {
                        break;
                    };
                    room[piece.row] = left;
                }
                taken.extend([first, second]);
                places.push((place, first));
            }
        }
        places
    }

    /// The room that a row loses where the shallower value of `pair` has to wait.
    fn waste(&self, pair: Pair) -> u128 {
        let [first, second] =
            [pair.first, pair.second].map(|value| 1_u128 << self.depths[value as usize].min(120));
        first.abs_diff(second)
    }

    fn signed(&mut self, term: Term) -> Option<Signed> {
        let power = Number::two_to(term.shift.into());
        let scaled = self.circuit.scale(&power, self.values[term.value as usize]);
        scaled.map(|scaled| scaled.negated_if(term.negative))
    }

    fn remove(&mut self, piece: usize, term: Term) {
        let terms = &mut self.pieces[piece].terms;
        terms.retain(|&other| other != term);
        for &other in terms.iter() {
            if let Some(count) = self.counts.get_mut(&Pair::of(term, other)) {
                *count -= 1;
            }
        }
    }

    /// Makes `pair` a value, and puts it in these `places`.
    fn share(&mut self, pair: Pair, places: &[(usize, Term)]) {
        // The value is whole, so neither term is shifted to the right.
        let lift = (-pair.shift).max(0);
        let first = Term {
            value: pair.first,
            shift: lift,
            negative: false,
        };
        let [x, y] = [first, pair.partner_of(first)].map(|term| self.signed(term));
        let value = self.values.len() as u32;
        self.values.push(self.circuit.sum(x, y));
        let deeper = self.depths[pair.first as usize].max(self.depths[pair.second as usize]);
        self.depths.push(deeper + 1);
        for &(piece, first) in places {
            self.remove(piece, first);
            self.remove(piece, pair.partner_of(first));
        }
        let waste = self.waste(pair);
        let mut counts = FxHashMap::default();
        for &(piece, first) in places {
            let term = Term {
                value,
                shift: first.shift - lift,
                ..first
            };
            if let Some(room) = &mut self.room {
                room[self.pieces[piece].row] -= waste;
            }
            let terms = &mut self.pieces[piece].terms;
            for &other in terms.iter() {
                *counts.entry(Pair::of(term, other)).or_insert(0) += 1;
            }
            terms.insert(terms.partition_point(|&other| other < term), term);
        }
        self.take_in(counts);
    }

    /// A pair that occurs once never will again, and is forgotten.
    fn take_in(&mut self, counts: FxHashMap<Pair, u32>) {
        for (pair, count) in counts.into_iter().filter(|entry| entry.1 > 1) {
            self.counts.insert(pair, count);
            self.enqueue(pair, count);
        }
    }

    fn run(&mut self, clock: &Clock) {
        while let Some(Waiting { count, pair, .. }) = self.queue.pop() {
            let present = self.counts[&pair];
            if present < count {
                self.enqueue(pair, present);
                continue;
            }
            let places = self.places_of(pair);
            if places.len() < count as usize {
                self.enqueue(pair, places.len() as u32);
            } else if clock.expired() {
                return;
            } else {
                self.share(pair, &places);
            }
        }
    }
}

/// A circuit for these `rows`. Each is within the `limit` on depth if it can be.
pub(super) fn circuit<'a>(
    rows: impl Iterator<Item = &'a [i128]>,
    columns: usize,
    limit: Option<usize>,
    clock: &Clock,
    random: &mut Random,
) -> Circuit {
    let mut pieces = Vec::new();
    let mut lengths = Vec::new();
    for (row, entries) in rows.enumerate() {
        let mut terms = Vec::new();
        for (value, &entry) in (0..).zip(entries) {
            terms.extend(digits(entry).map(|digit| Term {
                value,
                shift: digit.shift as i16,
                negative: digit.negative,
            }));
        }
        lengths.push(terms.len() as u128);
        for terms in terms.chunks(LONGEST_PIECE).map(<[Term]>::to_vec) {
            pieces.push(Piece { row, terms });
        }
    }
    let mut counts = FxHashMap::default();
    for Piece { terms, .. } in pieces.iter().take_while(|_| !clock.expired()) {
        for (place, &term) in terms.iter().enumerate() {
            for &other in &terms[..place] {
                *counts.entry(Pair::of(term, other)).or_insert(0) += 1;
            }
        }
    }
    let room_within = |limit: usize| {
        let leaves = 1_u128 << limit.min(100);
        lengths
            .iter()
            .map(|&length| leaves.saturating_sub(length))
            .collect()
    };
    let mut sharing = Sharing {
        circuit: Circuit::new(columns),
        values: Circuit::identity(columns).outputs,
        depths: vec![0; columns],
        pieces,
        room: limit.map(room_within),
        counts: FxHashMap::default(),
        queue: BinaryHeap::new(),
        random,
    };
    sharing.take_in(counts);
    sharing.run(clock);
    let mut sums = vec![Vec::new(); lengths.len()];
    for Piece { row, terms } in std::mem::take(&mut sharing.pieces) {
        sums[row].extend(terms.into_iter().map(|term| sharing.signed(term)));
    }
    with_shallowest_sums(sharing.circuit, sums)
}
