//! The incremental bookkeeping against a plain closure of the whole set.

use std::collections::BTreeSet;

use fewadds_certificates::{Basis, Circuit, Matrix};

use super::*;
use crate::support::arithmetic::{Integers, ModTwo};
use crate::support::circuits::matrix_over;

fn members<A: Arithmetic>(set: &ValueSet<A>) -> Vec<Member> {
    (0..set.nodes.len() as u32)
        .map(Member)
        .filter(|&member| set.is_live(member))
        .collect()
}

fn is_triple<A: Arithmetic>(set: &ValueSet<A>, [x, y, z]: [Member; 3]) -> bool {
    let sums = [
        A::add(set.value(y), set.value(z)),
        A::subtract(set.value(y), set.value(z)),
    ];
    x != y && x != z && y != z && sums.map(A::key).contains(&A::key(set.value(x)))
}

fn reaches_targets_without<A: Arithmetic>(set: &ValueSet<A>, gone: Member) -> bool {
    let all = members(set);
    let mut reached = set.generators().to_vec();
    let follows = |reached: &[Member], x: Member| {
        reached
            .iter()
            .any(|&y| reached.iter().any(|&z| is_triple(set, [x, y, z])))
    };
    while let Some(&next) = all
        .iter()
        .find(|&&x| x != gone && !reached.contains(&x) && follows(&reached, x))
    {
        reached.push(next);
    }
    all.iter()
        .all(|member| set.rows_at(*member) == 0 || reached.contains(member))
}

fn unordered(pairs: &[[Member; 2]]) -> BTreeSet<[Member; 2]> {
    pairs.iter().map(|&[x, y]| [x.min(y), x.max(y)]).collect()
}

fn assert_consistent<A: Arithmetic>(set: &ValueSet<A>) {
    let all = members(set);
    for &x in &all {
        let pairs = all
            .iter()
            .flat_map(|&y| all.iter().map(move |&z| [y, z]))
            .filter(|&[y, z]| y < z && is_triple(set, [x, y, z]));
        let listed = unordered(&set.triples[x]);
        assert_eq!((listed, set.find(set.value(x))), (pairs.collect(), Some(x)));
        let Node {
            origin,
            parents,
            depth,
            ..
        } = *set.node(x);
        assert!(
            origin == Origin::Generator
                || (is_triple(set, [x, parents[0], parents[1]]) && set.depth_of(parents) < depth)
        );
    }
    assert_eq!(set.cost().count + set.generators().len(), all.len());
}

fn walk_and_compare<A: Arithmetic>(entries: &[i64], basis: Basis) {
    let mut random = Random::new(1, 0);
    let mut verdicts = BTreeSet::new();
    let rows: Vec<Vec<i64>> = (0..10)
        .map(|_| (0..7).map(|_| random.pick(entries)).collect())
        .collect();
    let matrix = Matrix::from_integers(&rows);
    let inputs = [(); 7].map(|()| random.word());
    let (mut set, rows) =
        ValueSet::<A>::new(&Circuit::naive(&matrix), &inputs, basis, &mut random).unwrap();
    for _ in 0..300 {
        let keys = |set: &ValueSet<A>| {
            members(set)
                .iter()
                .map(|&member| A::key(set.value(member)))
                .collect::<BTreeSet<_>>()
        };
        let before = keys(&set);
        let keep = random.chance(0.5);
        set.begin_trial();
        for _ in 0..30 {
            set.step(
                set.random_member(&mut random),
                &Heat {
                    keep: 0.1,
                    delete: 0.1,
                },
                &mut random,
            );
        }
        set.end_trial(keep);
        assert!(keep || keys(&set) == before);
        assert_consistent(&set);
        let member = set.random_member(&mut random);
        let removable = set.is_helper(member) && reaches_targets_without(&set, member);
        assert_eq!(set.try_remove(member), removable);
        verdicts.insert(removable);
    }
    assert_eq!(verdicts.len(), 2);
    assert!(
        basis == Basis::Free
            || matrix_over(&set.snapshot().circuit(&inputs, &rows), A::RING) == matrix
    );
}

#[test]
fn steps_trials_and_removals_agree_with_a_plain_closure() {
    for basis in [Basis::Fixed, Basis::Free] {
        walk_and_compare::<ModTwo>(&[0, 1], basis);
        walk_and_compare::<Integers>(&[0, 0, 1, 1, -1], basis);
    }
}

#[test]
fn a_large_set_finds_through_its_columns_what_a_scan_finds() {
    fn compare<A: Arithmetic>(entries: &[i64]) {
        let mut random = Random::new(2, 0);
        // More columns than classes, and rows in clusters so that triples abound.
        let mut rows = vec![[0; 300]; 200];
        for (place, row) in rows.iter_mut().enumerate() {
            for column in 0..6 {
                row[(place / 20 * 29 + column * 128) % 300] = random.pick(entries);
            }
        }
        let matrix = Matrix::from_integers(&rows);
        let inputs = [(); 300].map(|()| random.word());
        let start = Circuit::naive(&matrix);
        let (mut set, rows) =
            ValueSet::<A>::new(&start, &inputs, Basis::Fixed, &mut random).unwrap();
        assert!(set.triples.columns.is_some());
        let heat = Heat {
            keep: 0.1,
            delete: 0.1,
        };
        let mut triples = 0;
        for _ in 0..20_000 {
            let center = set.random_member(&mut random);
            set.step(center, &heat, &mut random);
            let x = set.random_member(&mut random);
            let y = set.random_neighbour(set.random_neighbour(x, &mut random), &mut random);
            let value = A::add(set.value(x), set.value(y));
            if value != 0 && set.find(value).is_none() {
                set.find_triples(value);
                let scanned = unordered(&set.triples.found);
                set.find_triples_of_sum(value, [x, y]);
                assert_eq!(unordered(&set.triples.found), scanned);
                assert_eq!(set.triples.found.len(), scanned.len());
                triples += scanned.len();
            }
        }
        assert!(triples > 5_000);
        assert_eq!(
            matrix_over(&set.snapshot().circuit(&inputs, &rows), A::RING),
            matrix
        );
    }
    compare::<ModTwo>(&[0, 1, 1]);
    compare::<Integers>(&[0, 1, 1, -1, 2, 3]);
}
