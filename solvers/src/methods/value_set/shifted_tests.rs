//! The sets with free shifts against a plain twin, which tries every shift on whole vectors.

use std::collections::{BTreeMap, BTreeSet};

use fewadds_certificates::{Circuit, Matrix};

use super::*;
use crate::methods::adders::{adder_circuit, row_shifts};
use crate::support::arithmetic::Shifts;
use crate::support::clock::Clock;
use crate::support::depth::{DepthLimit, depth_of};
use crate::support::digits::odd_part;
use crate::support::objective::{Cost, Objective};

type Vector = Vec<i64>;

/// The multiple of `vector` by ±2ˢ that has an odd entry, and is the greater of the two.
fn class_of(mut vector: Vector) -> Vector {
    while vector.iter().all(|entry| entry % 2 == 0) && vector.iter().any(|&entry| entry != 0) {
        vector = vector.iter().map(|entry| entry / 2).collect();
    }
    vector
        .iter()
        .map(|entry| -entry)
        .collect::<Vector>()
        .max(vector)
}

/// All that one adder makes of `x` and `y`.
fn sums_of(x: &[i64], y: &[i64]) -> BTreeSet<Vector> {
    let mut sums = BTreeSet::new();
    for factor in (0..16).flat_map(|shift| [1 << shift, -1 << shift]) {
        for (plain, shifted) in [(x, y), (y, x)] {
            let sum = plain
                .iter()
                .zip(shifted)
                .map(|(plain, shifted)| plain + factor * shifted);
            sums.insert(class_of(sum.collect()));
        }
    }
    sums
}

/// The least depth of each of `values` that the inputs reach.
fn depths(values: &BTreeSet<Vector>) -> BTreeMap<Vector, usize> {
    let is_input = |value: &&Vector| value.iter().map(|entry| entry.abs()).sum::<i64>() == 1;
    let mut depths: BTreeMap<_, _> = values
        .iter()
        .filter(is_input)
        .map(|input| (input.clone(), 0))
        .collect();
    for depth in 1.. {
        let known = Vec::from_iter(depths.keys().cloned());
        for (place, x) in known.iter().enumerate() {
            for y in &known[place..] {
                for sum in sums_of(x, y).intersection(values) {
                    depths.entry(sum.clone()).or_insert(depth);
                }
            }
        }
        if depths.len() == known.len() {
            break;
        }
    }
    depths
}

/// Matrices of one to three columns, each with its start within so much more than its least depth.
fn starts(slack: Option<usize>) -> Vec<(Matrix, Circuit)> {
    let mut random = Random::new(0, 0);
    let mut starts = Vec::new();
    for (columns, height) in [(1, 6), (2, 4), (3, 3)] {
        let mut row = |_| {
            (0..columns)
                .map(|_| random.below(401) as i64 - 200)
                .collect()
        };
        let matrix = Matrix::from_integers(&(0..height).map(&mut row).collect::<Vec<Vector>>());
        let mut objective = Objective::of(Cost::Adders);
        objective.max_depth = slack.map(|slack| Cost::Adders.least_depth(&matrix) + slack);
        let start = adder_circuit(&matrix, objective, &Clock::endless()).unwrap();
        assert!(objective.admits(&start));
        starts.push((matrix, start));
    }
    starts
}

fn rows_of(matrix: &Matrix) -> impl Iterator<Item = Vector> {
    let rows = matrix.rows.iter();
    rows.map(|row| class_of(odd_part(row, matrix.columns).unwrap()))
}

#[test]
fn the_triples_and_the_removals_agree_with_all_shifts() {
    let random = &mut Random::new(1, 0);
    let heat = Heat {
        keep: 0.1,
        delete: 0.05,
    };
    let mut verdicts = BTreeSet::new();
    for (matrix, start) in starts(None) {
        let inputs: Vec<u64> = (0..matrix.columns).map(|_| random.word()).collect();
        let (mut set, rows) =
            ValueSet::<Shifts>::new(&start, &inputs, Basis::Fixed, random).unwrap();
        for _ in 0..30 {
            for _ in 0..200 {
                set.step(set.random_member(random), &heat, random);
            }
            let slots = (0..set.nodes.len() as u32).map(Member);
            let members: Vec<Member> = slots.filter(|&member| set.is_live(member)).collect();
            let vector = |member| class_of(set.triples.shifted.entries_of(member).to_vec());
            let mut listed = BTreeSet::new();
            let mut plain = BTreeSet::new();
            for (place, &x) in members.iter().enumerate() {
                let ways = set.triples[x].iter().filter(|pair| !pair.contains(&x));
                listed.extend(ways.map(|&[y, z]| [x, y.min(z), y.max(z)]));
                for &y in &members[place..] {
                    let sums = sums_of(&vector(x), &vector(y));
                    let others = members.iter().filter(|&&z| z != x && z != y);
                    plain.extend(
                        others
                            .filter(|&&z| sums.contains(&vector(z)))
                            .map(|&z| [z, x, y]),
                    );
                }
            }
            assert_eq!(listed, plain);

            let gone = set.random_member(random);
            let rest = members.iter().filter(|&&member| member != gone);
            let reached = depths(&rest.map(|&member| vector(member)).collect());
            let may_go =
                set.is_helper(gone) && rows_of(&matrix).all(|row| reached.contains_key(&row));
            assert_eq!(set.try_remove(gone), may_go);
            verdicts.insert(may_go);
            let circuit = set.snapshot().circuit(&inputs, &rows);
            assert_eq!(circuit.then(&row_shifts(&matrix)).matrix(), matrix);
        }
    }
    assert_eq!(verdicts.len(), 2);
}

#[test]
fn within_a_limit_each_row_is_as_shallow_as_all_shifts_allow() {
    let random = &mut Random::new(2, 0);
    for slack in [0, 2] {
        for (matrix, start) in starts(Some(slack)) {
            let least = Cost::Adders.least_depth(&matrix);
            let depth = least + slack;
            let mut set =
                ShallowSet::<Shifts>::new(&start, DepthLimit { depth, least }, random).unwrap();
            for _ in 0..15 {
                for _ in 0..300 {
                    set.step(0.1, random);
                }
                let circuit = set.circuit().then(&row_shifts(&matrix));
                assert_eq!(circuit.matrix(), matrix);
                let forms = circuit.forms().into_iter();
                let values = forms.map(|form| class_of(odd_part(&form, matrix.columns).unwrap()));
                let depths = depths(&values.collect());
                assert_eq!(depths.len(), matrix.columns + set.additions());
                let deepest = rows_of(&matrix).map(|row| depths[&row]).max();
                assert_eq!(deepest, Some(depth_of(&circuit)));
                assert!(depth_of(&circuit) <= depth);
            }
        }
    }
}
