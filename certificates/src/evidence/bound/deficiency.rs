//! The deficiency δ(S) = |S| − n − rank(triples of S), which is 0 for a program.
//!
//! Give each member of S a coordinate of its own, and divide by the triples and by n independent
//! members. What is left has dimension δ, and a member's image there is its *defect*.

use super::values::Values;
use crate::algebra::echelon::Span;
use crate::algebra::field::{Vector, Word};
use crate::algebra::limits::Work;
use crate::algebra::rejection::Rejection;

/// δ and each value's defect. Beyond 64 dimensions the rest are dropped, which only weakens a
/// bound.
pub(super) fn defects<W: Word>(
    values: &Values,
    work: &mut Work,
) -> Result<(usize, Vec<W>), Rejection> {
    let count = values.members.len();
    work.spend(count * count * 16 * W::SIGNS.len())?;
    let vectors: Vec<Vector<W>> = values
        .members
        .iter()
        .map(|entries| Vector::of_entries(entries.clone()))
        .collect();
    let digests: Vec<W> = values
        .members
        .iter()
        .map(|entries| digest(entries))
        .collect();
    let key = |digest: W| {
        let positive = digest.up_to_sign();
        positive.support() ^ positive.minuses().rotate_left(32)
    };
    let mut by_key: Vec<(u64, usize)> =
        digests.iter().map(|&digest| key(digest)).zip(0..).collect();
    by_key.sort_unstable();
    // Few sums are members, and this tells most of the others without a search.
    let slots = 64 * count.next_power_of_two();
    let slot_of = |key: u64| (key ^ key >> 32) as usize & (slots - 1);
    let mut is_taken = vec![false; slots];
    for &(key, _) in &by_key {
        is_taken[slot_of(key)] = true;
    }
    let mut relations = Span::<W>::default();
    let mut span = Span::default();
    for x in 0..count {
        if span.insert(vectors[x].clone(), work)? {
            relations.insert(Vector::of_ones([x]), work)?;
        }
        for (y, &subtract) in
            (0..x).flat_map(|y| W::SIGNS.iter().map(move |subtract| (y, subtract)))
        {
            let sum = key(digests[x].plus(digests[y].negated_if(subtract)));
            if !is_taken[slot_of(sum)] {
                continue;
            }
            let first = by_key.partition_point(|entry| entry.0 < sum);
            for &(_, z) in by_key[first..]
                .iter()
                .take_while(|entry| entry.0 == sum && entry.1 < y)
            {
                for &last in W::SIGNS {
                    work.spend(80 + values.columns / 16)?;
                    if vectors[x]
                        .clone()
                        .plus(&vectors[y], subtract)
                        .plus(&vectors[z], last)
                        .words()
                        .is_empty()
                    {
                        relations.insert(
                            Vector::of_entries([(x, false), (y, subtract), (z, last)]),
                            work,
                        )?;
                    }
                }
            }
        }
    }
    let free: Vec<usize> = (0..count)
        .filter(|&member| !relations.is_pivot(member))
        .take(64)
        .collect();
    let mut defects = Vec::new();
    for member in 0..count {
        let rest = relations.reduce(Vector::of_ones([member]), work)?;
        let entries = free
            .iter()
            .enumerate()
            .filter_map(|(index, &position)| Some((index, rest.sign_at(position)?)));
        defects.push(W::of_entries(entries));
    }
    Ok((free.len(), defects))
}

/// A linear image of a value in one word, so that finding a sum costs the same at any width.
fn digest<W: Word>(entries: &[(usize, bool)]) -> W {
    let image = |column: usize| {
        let mixed = (column as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        W::of_ones((mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9))
    };
    entries
        .iter()
        .map(|&(column, minus)| image(column).negated_if(minus))
        .fold(W::default(), W::plus)
}
