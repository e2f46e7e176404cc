//! Bounds mod 3 against brute force.

use crate::common::*;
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

/// The fewest helpers mod 3, by trying every set of up to three with every choice of generators.
/// Else 4.
fn fewest_helpers(rows: &[Point], basis: Basis) -> Option<usize> {
    let columns = rows[0].len();
    let mut points: Vec<Point> = (0..3_i64.pow(columns as u32))
        .filter_map(|code| point((0..columns).map(|at| code / 3_i64.pow(at as u32))))
        .collect();
    points.sort();
    points.dedup();
    let bit = |vector: Option<Point>| {
        vector.map_or(0, |vector| 1_u64 << points.binary_search(&vector).unwrap())
    };
    let sums = |x: &Point, y: &Point| {
        [1, -1]
            .map(|sign| bit(point(x.iter().zip(y).map(|(x, y)| x + sign * y))))
            .iter()
            .fold(0, |all, sum| all | sum)
    };
    let sums: Vec<Vec<u64>> = points
        .iter()
        .map(|x| points.iter().map(|y| sums(x, y)).collect())
        .collect();
    let members = |set: u64| {
        (0..points.len())
            .filter(|member| set >> member & 1 == 1)
            .collect::<Vec<_>>()
    };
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
    let inputs = (0..columns).fold(0, |set, column| {
        set | bit(point((0..columns).map(|at| i64::from(at == column))))
    });
    let targets = rows.iter().fold(
        if basis == Basis::Fixed { inputs } else { 0 },
        |set, row| set | bit(point(row.iter().copied())),
    );
    let is_program = |set: u64| match basis {
        Basis::Fixed => closure(inputs, set) == set,
        Basis::Free => subsets(&members(set), columns)
            .iter()
            .any(|generators| closure(set_of(generators), set) == set),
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
        let rows: Vec<Point> = (0..height)
            .map(|_| (0..columns).map(|_| random.random_range(-2..=2)).collect())
            .collect();
        let (Some(helpers), matrix) = (fewest_helpers(&rows, basis), Matrix::from_integers(&rows))
        else {
            continue;
        };
        assert_eq!(
            solve_exactly_mod_three(&matrix, basis, u64::MAX)
                .unwrap()
                .helpers
                .min(4),
            helpers,
            "{rows:?}, {basis}"
        );
        let required =
            Required::modulo(Prime::Three, &matrix, Leg::U, basis, &mut Work::default()).unwrap();
        let accepts = |helpers| {
            required
                .check(helpers, &Evidence::Exhaustion {}, &mut Work::default())
                .is_ok()
        };
        assert!(
            accepts(helpers)
                && (helpers == max_free_helpers(Prime::Three) || !accepts(helpers + 1)),
            "{rows:?}, {basis}"
        );
        seen[case % 2][helpers] += 1;
    }
    assert!(
        seen.iter()
            .all(|counts| counts.iter().sum::<usize>() > 250 && !counts[..3].contains(&0)),
        "{seen:?}"
    );
}

#[test]
fn mod_three_closes_a_gap_that_signs_leave_and_only_then_needs_version_two() {
    let signed = proved(&matrix_problem(&[vec![1, 1], vec![1, -1]], Ring::Z));
    assert!(signed.is_optimal() && signed.bound_mod(Prime::Two).unwrap().additions == 1);
    assert!(
        Report::new("", &signed)
            .scope
            .unwrap()
            .contains("reduce mod 3")
    );
    let version = |verified: &Verified| {
        serde_json::from_str::<Value>(&verified.to_json()).unwrap()["version"].clone()
    };
    assert_eq!(
        [version(&signed), version(&proved(&load("@laderman")))],
        [2, 1]
    );
    assert!(
        Unchecked::from_json(&signed.to_json())
            .unwrap()
            .check()
            .is_ok()
    );
    let error = check_text(
        signed.to_json().replace("\"version\": 2", "\"version\": 1"),
        None,
    )
    .unwrap_err();
    assert!(error.kind() == ErrorKind::Unusable && error.message().contains("version 2"));
}

#[test]
fn a_program_over_q_is_bounded_mod_a_prime_that_divides_no_denominator() {
    for (denominator, primes) in [(2, vec![3]), (3, vec![2]), (6, vec![])] {
        let input = check_text(format!("2 2\n1 1/{denominator}\n1 0"), None).unwrap();
        let best = optimized(
            &input,
            fewadds::options::Method::Auto,
            &settings(Basis::Fixed, 1000, 0),
        )
        .unwrap()
        .best;
        assert_eq!(
            (Report::new("", &reloaded(&best)).primes, best.is_optimal()),
            (primes, denominator < 6)
        );
    }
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
        refusal_of(
            &check_text("3 3\n1 1 0\n1 1 1\n1 0 1", Some(Ring::F2)).unwrap(),
            claim
        ),
        ErrorKind::Unusable
    );
}
