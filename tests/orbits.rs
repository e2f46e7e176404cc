//! Bounds over an orbit against every scheme in it, and the classes of schemes.

use crate::common::*;
use fewadds::options::ExportFormat;
use fewadds::program::{Basis, Ring};
use fewadds::{ErrorKind, Verified};
use serde_json::json;

/// The scheme mod 2 with A, B and C taken in these bases.
fn sandwiched(scheme: &Verified, bases: [&Vec<usize>; 3]) -> Verified {
    let [n, m, p] = scheme.spec().shape().unwrap().dimensions();
    let dot = |x: usize, y: usize| (x & y).count_ones() % 2;
    let dual = |basis: &Vec<usize>| -> Vec<usize> {
        basis
            .iter()
            .map(|own| {
                (1..)
                    .find(|&x| basis.iter().all(|y| (dot(x, *y) == 1) == (y == own)))
                    .unwrap()
            })
            .collect()
    };
    let [x, y, z] = bases;
    let mut text = format!("{n} {m} {p} {}\n", scheme.counts().rank);
    for (leg, (left, right)) in [
        (x.clone(), y.clone()),
        (dual(y), z.clone()),
        (dual(x), dual(z)),
    ]
    .into_iter()
    .enumerate()
    {
        for row in &scheme.legs()[leg].rows {
            let entry = |i: usize, j: usize| {
                row.terms()
                    .iter()
                    .filter(|term| {
                        left[i] >> (term.0 / right.len()) & right[j] >> (term.0 % right.len()) & 1
                            == 1
                    })
                    .count()
                    % 2
            };
            let entries = (0..left.len() * right.len()).map(|at| {
                if leg == 2 {
                    entry(at % n, at / n)
                } else {
                    entry(at / right.len(), at % right.len())
                }
            });
            text.extend(entries.map(|entry| format!("{entry} ")));
        }
    }
    check_text(text, Some(Ring::F2)).unwrap()
}

fn orbit(input: &Verified) -> Verified {
    reloaded(
        &fewadds_solvers::bound_orbit(input, &settings(Basis::Fixed, 100_000, 0), &()).unwrap(),
    )
}

#[test]
fn the_orbit_minimum_is_the_least_over_all_its_schemes_which_are_of_one_class() {
    let bases = |side: usize| {
        subsets(&(1..1 << side).collect::<Vec<_>>(), side)
            .into_iter()
            .filter(|basis| basis.iter().fold(0, |sum, x| sum ^ x) != 0)
            .collect::<Vec<_>>()
    };
    let mut classes = std::collections::BTreeSet::new();
    for scheme in [
        load("@strassen"),
        random_scheme([2, 2, 3], &[1], 1),
        random_scheme([3, 2, 2], &[1], 2),
    ] {
        let binary = check_text(scheme.to_json(), Some(Ring::F2)).unwrap();
        let [p, q, r] = scheme.spec().shape().unwrap().dimensions().map(bases);
        let all = p
            .iter()
            .flat_map(|p| q.iter().map(move |q| (p, q)))
            .flat_map(|(p, q)| r.iter().map(move |r| [p, q, r]));
        let schemes: Vec<Verified> = all.map(|bases| sandwiched(&binary, bases)).collect();
        let least = schemes
            .iter()
            .map(|scheme| proved(scheme).counts().additions)
            .min()
            .unwrap();
        let best = orbit(&binary);
        assert!(best.is_optimal() && best.counts().additions == least);
        assert!(
            schemes
                .iter()
                .all(|other| fewadds_solvers::class_of(other) == fewadds_solvers::class_of(&scheme))
        );
        assert!(classes.insert(fewadds_solvers::class_of(&scheme)));
    }
}

#[test]
fn turning_and_reordering_keep_the_class() {
    let scheme = load_over("@nielsen52", Some(Ring::F2));
    let text = exported(&scheme, ExportFormat::Exp).unwrap();
    let entry = regex::Regex::new(r"([abc])(\d)(\d)").unwrap();
    for (letters, transposes) in [("bca", false), ("bac", true)] {
        let turn = |found: &regex::Captures| {
            let letter = &letters[usize::from(found[1].as_bytes()[0] - b'a')..][..1];
            format!(
                "{letter}{}{}",
                &found[2 + usize::from(transposes)],
                &found[3 - usize::from(transposes)]
            )
        };
        let turned: Vec<String> = text
            .lines()
            .rev()
            .map(|line| entry.replace_all(line, turn).into())
            .collect();
        assert_eq!(
            fewadds_solvers::class_of(&check_text(turned.join("\n"), Some(Ring::F2)).unwrap()),
            fewadds_solvers::class_of(&scheme)
        );
    }
}

#[test]
fn an_orbit_is_settled_over_z_and_its_evidence_cannot_be_forged() {
    let best = orbit(&load("@nielsen52"));
    assert_eq!(
        (best.ring(), best.counts().additions, best.is_optimal()),
        (Ring::Z, 59, true)
    );
    assert_eq!(
        refusal_of(&best, |certificate| certificate["orbit_bound"]["cells"] =
            json!([[], [], []])),
        ErrorKind::Refuted
    );
    assert_eq!(
        refusal_of(&best, |certificate| certificate["orbit_bound"]["cells"]
            [0][0] = json!("0 0 9")),
        ErrorKind::Refuted
    );
    let sandbox = Sandbox::new();
    sandbox
        .run("bound @naive:5x2x2 --orbit")
        .expect(2)
        .says("at most 4");
    sandbox
        .run("bound @strassen --orbit --basis free")
        .expect(2);
    sandbox
        .run("sweep @strassen @winograd @laderman --orbit --classes -o out")
        .expect(0)
        .says("3 proved optimal for their orbits");
    sandbox
        .run("report out")
        .expect(0)
        .says("at least 2 classes")
        .says("the whole orbit");
}

#[test]
fn a_collection_over_f2_has_each_class_once() {
    let sandbox = Sandbox::new();
    sandbox
        .run("search @nielsen52 --ring f2 --steps 30000 --threads 1 --collect schemes --collect-limit 40")
        .expect(0);
    sandbox
        .run("sweep schemes --ring f2 --classes --steps 1 -o out")
        .expect(0);
    let summary = sandbox.run("report out --json").expect(0).json();
    assert_eq!([&summary["inputs"], &summary["scheme_classes"]], [40, 40]);
}
