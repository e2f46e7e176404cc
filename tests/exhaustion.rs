//! The exhaustion against planted programs, on any number of threads, and at any length.

use std::collections::BTreeSet;

use crate::common::planted::Planted;
use crate::common::*;
use fewadds::program::{Basis, Leg};
use fewadds_certificates::Rejection;
use fewadds_certificates::bound::{Evidence, Required};
use fewadds_certificates::limits::{CERTIFICATE_WORK, LONG_EXHAUSTION, Work};
use fewadds_solvers::internals::solve_exactly_on;
use rand::Rng;
use serde_json::{Value, json};

const LONG_PROOF: &str = "fixtures/certificates/v3-bound-work.json";

/// Neither the kernel nor the solver may prove more than the planted program has.
fn assert_is_not_exceeded(planted: &Planted, basis: Basis) {
    let required = planted.required(basis);
    let helpers = required.helpers_for(planted.additions);
    let raised = required.check(helpers + 1, &Evidence::Exhaustion {}, &mut Work::default());
    assert!(
        matches!(raised, Err(Rejection::BadEvidence(_))),
        "the kernel gives {raised:?} for {:?}, {basis}",
        planted.rows
    );
    let solved = solve_exactly_on(&planted.rows, planted.columns, basis, u64::MAX, 1).unwrap();
    assert!(
        solved.program.is_some() && solved.helpers <= helpers,
        "the solver proves {} helpers for {:?}, {basis}",
        solved.helpers,
        planted.rows
    );
}

#[test]
fn no_bound_exceeds_a_planted_program_in_a_fixed_basis() {
    let mut random = random(1);
    for case in 0..400 {
        assert_is_not_exceeded(&Planted::random(&mut random, 1 + case % 5), Basis::Fixed);
    }
    for helpers in 2..=5 {
        assert_is_not_exceeded(&Planted::grid(helpers), Basis::Fixed);
    }
}

#[test]
fn no_bound_exceeds_a_planted_program_in_a_free_basis() {
    let mut random = random(2);
    for case in 0..200 {
        let planted = Planted::random(&mut random, 1 + case % 4);
        let planted = planted.in_random_basis(&mut random);
        assert_is_not_exceeded(&planted, Basis::Free);
    }
    for helpers in 2..=4 {
        let planted = Planted::grid(helpers).in_random_basis(&mut random);
        assert_is_not_exceeded(&planted, Basis::Free);
    }
}

#[test]
fn no_bound_exceeds_a_planted_program_of_six_to_nine_helpers() {
    let mut random = random(4);
    for helpers in 6..=9 {
        for _ in 0..5 {
            assert_is_not_exceeded(&Planted::needing(&mut random, helpers), Basis::Fixed);
        }
    }
}

/// The fewest helpers, with no deficiency and no pruning: each is a sum of two values that are made.
fn fewest_helpers(rows: &[u64], columns: usize, most: usize) -> Option<usize> {
    let sums = |made: &BTreeSet<u64>| {
        let pairs = made
            .iter()
            .flat_map(|x| made.range(..x).map(move |y| x ^ y));
        pairs.filter(|sum| !made.contains(sum)).collect::<Vec<_>>()
    };
    let with_rows = |mut made: BTreeSet<u64>| {
        while let Some(row) = sums(&made).into_iter().find(|sum| rows.contains(sum)) {
            made.insert(row);
        }
        made
    };
    let inputs = (0..columns).map(|column| 1 << column).collect();
    let mut level = BTreeSet::from([with_rows(inputs)]);
    for helpers in 0..most {
        if level
            .iter()
            .any(|made| rows.iter().all(|row| made.contains(row)))
        {
            return Some(helpers);
        }
        let mut next = BTreeSet::new();
        for made in level.iter().take_while(|_| helpers + 1 < most) {
            for helper in sums(made) {
                next.insert(with_rows(made | &BTreeSet::from([helper])));
            }
        }
        level = next;
    }
    None
}

#[test]
fn the_kernel_proves_just_what_its_plain_twin_finds() {
    const MOST: usize = 4;
    let mut random = random(5);
    let mut seen = BTreeSet::new();
    for _ in 0..40 {
        let columns = random.random_range(5..=6);
        let count = random.random_range(3..=9);
        let rows: Vec<u64> = (0..count)
            .map(|_| random.random_range(1..1 << columns))
            .collect();
        let fewest = fewest_helpers(&rows, columns, MOST).unwrap_or(MOST);
        let required = Planted::unknown(rows, columns).required(Basis::Fixed);
        for helpers in 0..=MOST {
            let checked = required.check(helpers, &Evidence::Exhaustion {}, &mut Work::default());
            assert_eq!(checked.is_ok(), helpers <= fewest);
        }
        seen.insert(fewest);
    }
    assert!(seen.is_superset(&BTreeSet::from([1, 2, 3])), "{seen:?}");
}

#[test]
fn any_number_of_threads_proves_the_same_in_the_same_steps() {
    let long = load(project(LONG_PROOF));
    let required = Required::new(&long.legs()[1], Leg::V, Basis::Fixed).unwrap();
    let helpers = required.helpers_for(long.core_tally(Leg::V).additions);
    let proved_on = |threads: usize| {
        let work = &mut Work::new(CERTIFICATE_WORK).on_threads(threads);
        required
            .check(helpers, &Evidence::Exhaustion {}, work)
            .unwrap();
        CERTIFICATE_WORK - work.left()
    };
    let on_one = proved_on(1);
    assert!(on_one > LONG_EXHAUSTION);
    assert_eq!(on_one, proved_on(2));
    assert_eq!(on_one, proved_on(5));

    let planted = Planted::random(&mut random(3), 9);
    let solved_on = |threads: usize| {
        let Planted { rows, columns, .. } = &planted;
        let solved = solve_exactly_on(rows, *columns, Basis::Fixed, 1 << 30, threads);
        format!("{:?}", solved.unwrap())
    };
    assert_eq!(solved_on(1), solved_on(3));
}

/// A folder with the frozen long proof as `c.json`, after `forge`.
fn with_long_proof(forge: impl Fn(&mut Value)) -> Sandbox {
    let text = std::fs::read_to_string(project(LONG_PROOF)).unwrap();
    let mut certificate: Value = serde_json::from_str(&text).unwrap();
    forge(&mut certificate);
    let sandbox = Sandbox::new();
    sandbox.write("c.json", certificate.to_string());
    sandbox
}

fn state_too_much_work(certificate: &mut Value) {
    certificate["lower_bound"]["work"] = json!([0, 2 * CERTIFICATE_WORK, 0]);
}

#[test]
fn a_proof_past_the_limit_is_narrowed_until_verify_gets_the_time() {
    let sandbox = with_long_proof(state_too_much_work);
    let narrowed = sandbox.run("verify c.json --json").expect(0);
    let narrowed = narrowed.says("fewadds verify --time").json();
    let whole = sandbox
        .run("verify c.json --json --time 1000000")
        .expect(0)
        .json();
    assert_eq!(narrowed["optimal"], false);
    assert_eq!(whole["optimal"], true);
    assert!(narrowed["lower_bound"].as_u64() < whole["lower_bound"].as_u64());
}

#[test]
fn bound_goes_on_from_a_proof_that_was_put_off() {
    let sandbox = with_long_proof(state_too_much_work);
    sandbox
        .run("bound c.json --steps 100000000 -o d.json")
        .expect(0);
    assert!(load(sandbox.path("d.json")).is_optimal());
}

/// Makes V one addition longer, by a line that nothing reads, and claims that it must be.
fn raise_the_bound_of_v(certificate: &mut Value) {
    let core = certificate["program"]["core"].as_array_mut().unwrap();
    core.insert(0, json!("spare = b11 + b12"));
    for count in [
        "/counts/additions",
        "/lower_bound/additions",
        "/lower_bound/legs/1/additions",
    ] {
        let count = certificate.pointer_mut(count).unwrap();
        *count = json!(count.as_u64().unwrap() + 1);
    }
}

#[test]
fn a_false_statement_of_the_work_gains_nothing() {
    let optimum = load(project(LONG_PROOF)).counts().additions as u64;
    for stated in [0, 1, 150_000_000_000_000, u64::MAX] {
        let sandbox = with_long_proof(|certificate| {
            raise_the_bound_of_v(certificate);
            certificate["lower_bound"]["work"][1] = json!(stated);
        });
        let quick = sandbox.run("verify c.json --json");
        if quick.status != 1 {
            let report = quick.expect(0).json();
            assert_eq!(report["optimal"], false);
            assert!(report["lower_bound"].as_u64().unwrap() <= optimum);
        }
        let patient = sandbox.run("verify c.json --time 1000000");
        patient.expect(1).says("a shorter program exists");
    }
}

#[test]
fn a_certificate_that_states_its_work_needs_version_three() {
    let sandbox = with_long_proof(|certificate| certificate["version"] = json!(2));
    sandbox
        .run("verify c.json")
        .expect(2)
        .says("needs version 3");
}

#[test]
fn best_gives_the_proof_of_a_shipped_program_and_none_for_a_composed_one() {
    let sandbox = Sandbox::new();
    let shipped = sandbox.run("best 3x3x3 --json").expect(0).json();
    assert_eq!(shipped["optimal"], true);
    assert_eq!(shipped["stated_bound"], 55);
    let composed = sandbox.run("best 2x2x9 --json").expect(0).json();
    assert_eq!(composed["optimal"], false);
    assert_eq!(composed["stated_bound"], Value::Null);
}
