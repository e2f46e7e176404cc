//! Bounds mod 3 against brute force, and bounds over an orbit against every scheme in it.

mod common;

use common::*;
use fewadds::options::{BoundMethod, ExportFormat};
use fewadds::program::{Basis, Leg, Ring};
use fewadds::{ErrorKind, Report, Verified};
use fewadds_certificates::bound::{Evidence, Required, max_free_helpers};
use fewadds_certificates::limits::Work;
use fewadds_certificates::{Matrix, Prime, Unchecked};
use fewadds_solvers::internals::solve_exactly_mod_three;
use rand::Rng;
use serde_json::{Value, json};

type Point = Vec<i64>;

/// A vector mod 3 up to its sign, unless it is 0.
fn point(vector: impl Iterator<Item = i64>) -> Option<Point> {
    let vector: Point = vector.map(|x| x.rem_euclid(3)).collect();
    let lead = *vector.iter().find(|&&x| x != 0)?;
    Some(vector.iter().map(|x| x * lead % 3).collect())
}

fn subsets(items: &[usize], size: usize) -> Vec<Vec<usize>> {
    let starting_at = |at: usize| {
        subsets(&items[at + 1..], size - 1).into_iter().map(move |rest| [vec![items[at]], rest].concat())
    };
    if size == 0 { vec![Vec::new()] } else { (0..items.len()).flat_map(starting_at).collect() }
}

/// The fewest helpers mod 3, by trying every set of up to three with every choice of generators. Else 4.
fn fewest_helpers(rows: &[Point], basis: Basis) -> Option<usize> {
    let columns = rows[0].len();
    let mut points: Vec<Point> = (0..3_i64.pow(columns as u32))
        .filter_map(|code| point((0..columns).map(|at| code / 3_i64.pow(at as u32))))
        .collect();
    points.sort();
    points.dedup();
    let bit =
        |vector: Option<Point>| vector.map_or(0, |vector| 1_u64 << points.binary_search(&vector).unwrap());
    let sums = |x: &Point, y: &Point| {
        [1, -1]
            .map(|sign| bit(point(x.iter().zip(y).map(|(x, y)| x + sign * y))))
            .iter()
            .fold(0, |all, sum| all | sum)
    };
    let sums: Vec<Vec<u64>> = points.iter().map(|x| points.iter().map(|y| sums(x, y)).collect()).collect();
    let members = |set: u64| (0..points.len()).filter(|member| set >> member & 1 == 1).collect::<Vec<_>>();
    let set_of = |members: &[usize]| members.iter().fold(0, |set, member| set | 1_u64 << member);
    let closure = |mut set: u64, within: u64| loop {
        let known = members(set);
        let larger = known
            .iter()
            .flat_map(|&x| known.iter().map(move |&y| (x, y)))
            .fold(set, |all, (x, y)| all | sums[x][y] & within);
        if std::mem::replace(&mut set, larger) == larger {
            break set;
        }
    };
    let all = (1 << points.len()) - 1;
    let inputs =
        (0..columns).fold(0, |set, column| set | bit(point((0..columns).map(|at| i64::from(at == column)))));
    let targets = rows.iter().fold(if basis == Basis::Fixed { inputs } else { 0 }, |set, row| {
        set | bit(point(row.iter().copied()))
    });
    let is_program = |set: u64| match basis {
        Basis::Fixed => closure(inputs, set) == set,
        Basis::Free => {
            subsets(&members(set), columns).iter().any(|generators| closure(set_of(generators), set) == set)
        }
    };
    let suffice = |helpers: &usize| {
        subsets(&members(all & !targets), *helpers)
            .iter()
            .any(|helpers| is_program(targets | set_of(helpers)))
    };
    (closure(targets, all) == all).then(|| (0..4).find(suffice).unwrap_or(4))
}

#[test]
fn solver_and_kernel_agree_with_brute_force_mod_three() {
    let mut random = random(1);
    let mut seen = [[0; 5]; 2];
    for case in 0..600 {
        let columns = 3 + usize::from(case % 3 > 0);
        let basis = [Basis::Fixed, Basis::Free][case % 2];
        let height = random.random_range(1..4) + if basis == Basis::Free { columns } else { 0 };
        let rows: Vec<Point> =
            (0..height).map(|_| (0..columns).map(|_| random.random_range(-2..=2)).collect()).collect();
        let (Some(helpers), matrix) = (fewest_helpers(&rows, basis), Matrix::from_integers(&rows)) else {
            continue;
        };
        assert_eq!(
            solve_exactly_mod_three(&matrix, basis, u64::MAX).unwrap().helpers.min(4),
            helpers,
            "{rows:?}, {basis}"
        );
        let required = Required::modulo(Prime::Three, &matrix, Leg::U, basis, &mut Work::default()).unwrap();
        let accepts =
            |helpers| required.check(helpers, &Evidence::Exhaustion {}, &mut Work::default()).is_ok();
        assert!(
            accepts(helpers) && (helpers == max_free_helpers(Prime::Three) || !accepts(helpers + 1)),
            "{rows:?}, {basis}"
        );
        seen[case % 2][helpers] += 1;
    }
    assert!(
        seen.iter().all(|counts| counts.iter().sum::<usize>() > 250 && !counts[..3].contains(&0)),
        "{seen:?}"
    );
}

fn proved(input: &Verified) -> Verified {
    reloaded(
        &fewadds_solvers::bound(input, BoundMethod::Exhaustive, &settings(Basis::Fixed, 50_000, 0), &())
            .unwrap(),
    )
}

#[test]
fn mod_three_closes_a_gap_that_signs_leave_and_only_then_needs_version_two() {
    let signed = proved(&matrix_problem(&[vec![1, 1], vec![1, -1]], Ring::Z));
    assert!(signed.is_optimal() && signed.bound_mod(Prime::Two).unwrap().additions == 1);
    assert!(Report::new("", &signed).scope.unwrap().contains("reduce mod 3"));
    let version =
        |verified: &Verified| serde_json::from_str::<Value>(&verified.to_json()).unwrap()["version"].clone();
    assert_eq!([version(&signed), version(&proved(&load("@laderman")))], [2, 1]);
    assert!(Unchecked::from_json(&signed.to_json()).unwrap().check().is_ok());
    let error = check_text(signed.to_json().replace("\"version\": 2", "\"version\": 1"), None).unwrap_err();
    assert!(error.kind() == ErrorKind::Unusable && error.message().contains("version 2"));
}

#[test]
fn a_program_over_q_is_bounded_mod_a_prime_that_divides_no_denominator() {
    for (denominator, primes) in [(2, vec![3]), (3, vec![2]), (6, vec![])] {
        let input = check_text(format!("2 2\n1 1/{denominator}\n1 0"), None).unwrap();
        let best =
            optimized(&input, fewadds::options::Method::Auto, &settings(Basis::Fixed, 1000, 0)).unwrap().best;
        assert_eq!((Report::new("", &reloaded(&best)).primes, best.is_optimal()), (primes, denominator < 6));
    }
}

fn refusal_of(verified: &Verified, forge: impl Fn(&mut Value)) -> ErrorKind {
    let mut certificate: Value = serde_json::from_str(&verified.to_json()).unwrap();
    forge(&mut certificate);
    assert!(Unchecked::from_json(&certificate.to_string()).and_then(Unchecked::check).is_err());
    check_text(certificate.to_string(), None).unwrap_err().kind()
}

#[test]
fn a_forged_bound_mod_three_is_refused() {
    let long = check_text("3 3\n1 1 0\n1 1 1\n1 -1 0", None).unwrap();
    let claim = |certificate: &mut Value| {
        let legs = json!([{"leg": "U", "additions": 4, "evidence": {"kind": "exhaustion"}}]);
        certificate["version"] = json!(2);
        certificate["lower_bound_mod_3"] = json!({"additions": 4, "scope": "these-products-separate-legs-mod-3", "basis": "fixed", "legs": legs});
    };
    assert_eq!(refusal_of(&long, claim), ErrorKind::Refuted);
    assert_eq!(
        refusal_of(&check_text("3 3\n1 1 0\n1 1 1\n1 0 1", Some(Ring::F2)).unwrap(), claim),
        ErrorKind::Unusable
    );
}

/// The scheme mod 2 with A, B and C taken in these bases.
fn sandwiched(scheme: &Verified, bases: [&Vec<usize>; 3]) -> Verified {
    let [n, m, p] = scheme.spec().shape().unwrap().dimensions();
    let dot = |x: usize, y: usize| (x & y).count_ones() % 2;
    let dual = |basis: &Vec<usize>| -> Vec<usize> {
        basis
            .iter()
            .map(|own| (1..).find(|&x| basis.iter().all(|y| (dot(x, *y) == 1) == (y == own))).unwrap())
            .collect()
    };
    let [x, y, z] = bases;
    let mut text = format!("{n} {m} {p} {}\n", scheme.counts().rank);
    for (leg, (left, right)) in
        [(x.clone(), y.clone()), (dual(y), z.clone()), (dual(x), dual(z))].into_iter().enumerate()
    {
        for row in &scheme.legs()[leg].rows {
            let entry = |i: usize, j: usize| {
                row.terms()
                    .iter()
                    .filter(|term| {
                        left[i] >> (term.0 / right.len()) & right[j] >> (term.0 % right.len()) & 1 == 1
                    })
                    .count()
                    % 2
            };
            let entries = (0..left.len() * right.len()).map(|at| {
                if leg == 2 { entry(at % n, at / n) } else { entry(at / right.len(), at % right.len()) }
            });
            text.extend(entries.map(|entry| format!("{entry} ")));
        }
    }
    check_text(text, Some(Ring::F2)).unwrap()
}

fn orbit(input: &Verified) -> Verified {
    reloaded(&fewadds_solvers::bound_orbit(input, &settings(Basis::Fixed, 100_000, 0), &()).unwrap())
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
    for scheme in [load("@strassen"), random_scheme([2, 2, 3], &[1], 1), random_scheme([3, 2, 2], &[1], 2)] {
        let binary = check_text(scheme.to_json(), Some(Ring::F2)).unwrap();
        let [p, q, r] = scheme.spec().shape().unwrap().dimensions().map(bases);
        let all = p
            .iter()
            .flat_map(|p| q.iter().map(move |q| (p, q)))
            .flat_map(|(p, q)| r.iter().map(move |r| [p, q, r]));
        let schemes: Vec<Verified> = all.map(|bases| sandwiched(&binary, bases)).collect();
        let least = schemes.iter().map(|scheme| proved(scheme).counts().additions).min().unwrap();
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
            format!("{letter}{}{}", &found[2 + usize::from(transposes)], &found[3 - usize::from(transposes)])
        };
        let turned: Vec<String> =
            text.lines().rev().map(|line| entry.replace_all(line, turn).into()).collect();
        assert_eq!(
            fewadds_solvers::class_of(&check_text(turned.join("\n"), Some(Ring::F2)).unwrap()),
            fewadds_solvers::class_of(&scheme)
        );
    }
}

#[test]
fn an_orbit_is_settled_over_z_and_its_evidence_cannot_be_forged() {
    let best = orbit(&load("@nielsen52"));
    assert_eq!((best.ring(), best.counts().additions, best.is_optimal()), (Ring::Z, 59, true));
    assert_eq!(
        refusal_of(&best, |certificate| certificate["orbit_bound"]["cells"] = json!([[], [], []])),
        ErrorKind::Refuted
    );
    assert_eq!(
        refusal_of(&best, |certificate| certificate["orbit_bound"]["cells"][0][0] = json!("0 0 9")),
        ErrorKind::Refuted
    );
    let sandbox = Sandbox::new();
    sandbox.run("bound @naive:5x2x2 --orbit").expect(2).says("at most 4");
    sandbox.run("bound @strassen --orbit --basis free").expect(2);
    sandbox
        .run("sweep @strassen @winograd @laderman --orbit --classes -o out")
        .expect(0)
        .says("3 proved optimal for their orbits");
    sandbox.run("report out").expect(0).says("at least 2 classes").says("the whole orbit");
}

#[test]
fn a_collection_over_f2_has_each_class_once() {
    let sandbox = Sandbox::new();
    sandbox
        .run("search @nielsen52 --ring f2 --steps 30000 --threads 1 --collect schemes --collect-limit 40")
        .expect(0);
    sandbox.run("sweep schemes --ring f2 --classes --steps 1 -o out").expect(0);
    let summary = sandbox.run("report out --json").expect(0).json();
    assert_eq!([&summary["inputs"], &summary["scheme_classes"]], [40, 40]);
}
