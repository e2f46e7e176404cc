//! The deficiency δ(S) = |S| − n − rank(triples of S), which is 0 for a program.
//!
//! Give each member of S a coordinate of its own, and divide by the triples and by n independent
//! members. What is left has dimension δ, and a member's image there is its *defect*.

use std::collections::HashMap;

use num_bigint::BigUint;

use super::Required;
use crate::Rejection;
use crate::echelon::{Span, bits};
use crate::limits::Work;

/// δ and each value's defect. Beyond 64 dimensions the rest are dropped, which only weakens a bound.
pub(super) fn defects(required: &Required, work: &mut Work) -> Result<(usize, Vec<u64>), Rejection> {
    let values = &required.values;
    let index: HashMap<&BigUint, usize> = values.iter().zip(0..).collect();
    let (mut relations, mut span) = (Span::default(), Span::default());
    for (x, value) in values.iter().enumerate() {
        if span.insert(value.clone(), work)? {
            relations.insert(bits([x]), work)?;
        }
        work.spend(x * (50 + required.columns / 32))?;
        for (y, other) in values[..x].iter().enumerate() {
            if let Some(&z) = index.get(&(value ^ other)).filter(|&&z| z < y) {
                relations.insert(bits([x, y, z]), work)?;
            }
        }
    }
    let pivots = bits(relations.pivots());
    let free: Vec<u64> = (0..values.len() as u64).filter(|&member| !pivots.bit(member)).take(64).collect();
    let mut defects = Vec::new();
    for member in 0..values.len() {
        let rest = relations.reduce(bits([member]), work)?;
        defects.push(free.iter().fold(0, |defect, &position| defect << 1 | u64::from(rest.bit(position))));
    }
    Ok((free.len(), defects))
}
