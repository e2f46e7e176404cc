//! The levels and the removals against a plain closure of the whole set.

use fewadds_certificates::Matrix;

use super::*;
use crate::support::arithmetic::{Integers, ModTwo};
use crate::support::circuits::matrix_over;
use crate::support::depth::{least_depth, with_shallowest_trees};

/// The level of each slot, by trying all pairs of members again and again.
fn plain_levels<A: Arithmetic>(set: &ShallowSet<A>, gone: Option<usize>) -> Vec<u8> {
    let slots = 0..set.nodes.len();
    let is_there = |slot: usize| set.nodes[slot].level != VACANT && Some(slot) != gone;
    let mut levels = vec![VACANT; set.nodes.len()];
    levels[..set.inputs].fill(0);
    for level in 1..=set.top {
        let lower: Vec<usize> = slots.clone().filter(|&slot| levels[slot] < level).collect();
        let mut sums = Vec::new();
        for (place, &x) in lower.iter().enumerate() {
            for &y in &lower[..place] {
                let [x, y] = [x, y].map(|slot| set.nodes[slot].value);
                sums.extend([A::add(x, y), A::subtract(x, y)].map(A::key));
            }
        }
        for slot in slots.clone().filter(|&slot| is_there(slot)) {
            if sums.contains(&A::key(set.nodes[slot].value)) {
                levels[slot] = levels[slot].min(level);
            }
        }
    }
    levels
}

fn walk_and_compare<A: Arithmetic>(entries: &[i64], slack: usize) {
    let mut random = Random::new(1, 0);
    let rows: Vec<Vec<i64>> = (0..10)
        .map(|_| (0..8).map(|_| random.pick(entries)).collect())
        .collect();
    let matrix = Matrix::from_integers(&rows);
    let least = least_depth(&matrix);
    let depth = least + slack;
    let trees = with_shallowest_trees(Circuit::identity(8), &matrix);
    let mut set = ShallowSet::<A>::new(&trees, DepthLimit { depth, least }, &mut random).unwrap();
    let mut verdicts = Vec::new();
    for _ in 0..300 {
        for _ in 0..30 {
            set.step(0.2, &mut random);
        }
        let levels: Vec<u8> = set.nodes.iter().map(|node| node.level).collect();
        assert_eq!(levels, plain_levels(&set, None));

        let member = set.random_member(&mut random);
        let without = plain_levels(&set, Some(member.slot()));
        let is_lost = |(node, level): (&Node, &u8)| {
            node.level != VACANT && !node.is_helper && *level == VACANT
        };
        let may_go =
            set.nodes[member.slot()].is_helper && !set.nodes.iter().zip(&without).any(is_lost);
        assert_eq!(set.try_remove(member), may_go);
        verdicts.push(may_go);
    }
    assert!(verdicts.contains(&true) && verdicts.contains(&false));
    assert!(depth_of(&set.circuit()) <= depth);
    assert_eq!(matrix_over(&set.circuit(), A::RING), matrix);
}

#[test]
fn levels_and_removals_agree_with_a_plain_closure() {
    for slack in [0, 2] {
        walk_and_compare::<ModTwo>(&[0, 1], slack);
        walk_and_compare::<Integers>(&[0, 0, 1, 1, -1], slack);
    }
}
