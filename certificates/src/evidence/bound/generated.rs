//! Decides whether a set of values is a program: whether its generators reach all of it by triples.

use std::collections::HashSet;

use super::values::Values;
use crate::algebra::field::Word;
use crate::algebra::limits::Work;
use crate::{Basis, Rejection};

/// The most sets that the search for generators may remember.
const MAX_CLOSED_SETS: usize = 500_000;

pub(super) fn is_generated<W: Word>(
    values: &[W],
    required: &Values,
    work: &mut Work,
) -> Result<bool, Rejection> {
    if required.is_image {
        return Ok(true);
    }
    work.spend(200 + (values.len().pow(3) / 6 + 4 * values.len().pow(2)) * W::SIGNS.len().pow(2))?;
    let mut triples = Vec::new();
    for x in 0..values.len() {
        for (y, &subtract) in
            (0..x).flat_map(|y| W::SIGNS.iter().map(move |subtract| (y, subtract)))
        {
            let sum = values[x].plus(values[y].negated_if(subtract)).up_to_sign();
            triples.extend(
                values[..y]
                    .iter()
                    .position(|&value| value == sum)
                    .map(|z| [x, y, z]),
            );
        }
    }
    if required.basis == Basis::Fixed {
        let inputs = values
            .iter()
            .map(|value| value.support().is_power_of_two())
            .collect();
        return Ok(!close(inputs, &triples, work)?.contains(&false));
    }
    // A member in one triple can be made last, and a member in none is a generator.
    let mut settled = vec![false; values.len()];
    let mut generators = required.pivots.len();
    loop {
        work.spend(100 + 2 * values.len() + 8 * triples.len())?;
        let mut degrees = vec![0; values.len()];
        for &member in triples.iter().flatten() {
            degrees[member] += 1;
        }
        let Some(member) =
            (0..values.len()).find(|&member| !settled[member] && degrees[member] < 2)
        else {
            break;
        };
        let Some(left) = generators.checked_sub(1 - degrees[member]) else {
            return Ok(false);
        };
        generators = left;
        settled[member] = true;
        triples.retain(|triple| !triple.contains(&member));
    }
    // Every set that one more generator reaches, round by round.
    let mut reached = HashSet::from([settled]);
    for _ in 0..generators {
        let mut next = HashSet::new();
        for set in &reached {
            work.check_time()?;
            for member in (0..values.len()).filter(|&member| !set[member]) {
                let mut larger = set.clone();
                larger[member] = true;
                next.insert(close(larger, &triples, work)?);
            }
            if next.len() > MAX_CLOSED_SETS {
                return Err(Rejection::WorkLimit);
            }
        }
        reached = next;
    }
    Ok(reached.iter().any(|set| !set.contains(&false)))
}

fn close(
    mut reached: Vec<bool>,
    triples: &[[usize; 3]],
    work: &mut Work,
) -> Result<Vec<bool>, Rejection> {
    loop {
        work.spend(150 + reached.len() + 5 * triples.len())?;
        let mut grew = false;
        for triple in triples {
            if triple.iter().filter(|&&member| reached[member]).count() == 2 {
                for &member in triple {
                    reached[member] = true;
                }
                grew = true;
            }
        }
        if !grew {
            return Ok(reached);
        }
    }
}
