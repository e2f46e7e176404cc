//! Proofs by elimination against brute force and planted programs, and bounds by the transpose.

use std::collections::BTreeSet;

use crate::bounds::brute_force;
use crate::common::planted::Planted;
use crate::common::*;
use fewadds::options::{BoundMethod, Method};
use fewadds::program::{Basis, Leg};
use fewadds::{ErrorKind, Verified};
use fewadds_certificates::bound::{Bound, Elimination, Evidence, LegBound};
use fewadds_certificates::{Prime, Rejection};
use fewadds_solvers::internals::eliminate;
use fewadds_solvers::plain_elimination;
use rand::Rng;
use serde_json::{Value, json};

const FROZEN: &str = "fixtures/certificates/v4-bound-elimination.json";
const WORK: u64 = 1 << 23;

/// A program for the leg. In a fixed basis it has lines that nothing reads, which leave room for a
/// bound that is too high.
fn program_in(leg: &Planted, basis: Basis) -> Verified {
    const SPARE: u64 = 2;
    if basis == Basis::Free {
        let found = optimized(&leg.problem(), Method::Auto, &settings(basis, 1, 0));
        return found.unwrap().best;
    }
    let mut certificate: Value = serde_json::from_str(&leg.problem().to_json()).unwrap();
    let core = certificate["program"]["core"].as_array_mut().unwrap();
    core.extend((0..SPARE).map(|line| json!(format!("spare{line} = x0 + x1"))));
    let additions = &mut certificate["counts"]["additions"];
    *additions = json!(additions.as_u64().unwrap() + SPARE);
    check_text(certificate.to_string(), None).unwrap()
}

/// What the kernel says of `proof`, for so many `helpers`.
fn check(
    leg: &Planted,
    basis: Basis,
    helpers: usize,
    proof: &Elimination,
) -> Result<(), Rejection> {
    let claim = LegBound {
        leg: Leg::U,
        additions: leg.required(basis).additions(helpers),
        evidence: Evidence::Exhaustion {},
    };
    let additions = claim.additions;
    let mut bound = Bound::new(Prime::Two, basis, vec![claim]);
    bound.eliminations[0] = Some(proof.clone());
    let bounded = program_in(leg, basis).with_bound(bound)?;
    assert_eq!(bounded.proved_bound().unwrap().additions, additions);
    Ok(())
}

fn assert_refuted(checked: Result<(), Rejection>, cause: &str) {
    let is_refuted =
        matches!(&checked, Err(Rejection::BadEvidence(fault)) if fault.contains(cause));
    assert!(is_refuted, "{checked:?}, and not {cause:?}");
}

/// The additions that the solver proves and the kernel confirms.
fn proved_by_elimination(leg: &Planted, basis: Basis) -> usize {
    let (helpers, proof) = eliminate(&leg.matrix(), basis, WORK).unwrap();
    assert_eq!(check(leg, basis, helpers, &proof), Ok(()), "{:?}", leg.rows);
    leg.required(basis).additions(helpers)
}

fn random_rows(random: &mut impl Rng, columns: usize, count: usize) -> Planted {
    let rows = (0..count).map(|_| random.random_range(1..1 << columns));
    Planted::unknown(rows.collect(), columns)
}

#[test]
fn no_elimination_exceeds_brute_force_and_most_meet_it() {
    let mut random = random(1);
    for basis in [Basis::Fixed, Basis::Free] {
        let mut with_helpers = 0;
        let mut met = 0;
        for _ in 0..150 {
            let count = random.random_range(2..=7);
            let leg = random_rows(&mut random, 4, count);
            let rows: Vec<u32> = leg.rows.iter().map(|&row| row as u32).collect();
            let minimum = brute_force(&rows, 4, basis, true);
            let proved = proved_by_elimination(&leg, basis);
            assert!(proved <= minimum, "{rows:?}, {basis}");
            if minimum > leg.required(basis).additions(0) {
                with_helpers += 1;
                met += usize::from(proved == minimum);
            }
        }
        assert!(2 * met > with_helpers, "{met} of {with_helpers}, {basis}");
    }
}

#[test]
fn no_elimination_exceeds_a_planted_program() {
    let mut random = random(2);
    for basis in [Basis::Fixed, Basis::Free] {
        let mut met = BTreeSet::new();
        for case in 0..120 {
            let helpers = 2 + case % 12;
            let mut leg = match case % 5 {
                0 => Planted::random(&mut random, helpers),
                _ => Planted::with_helpers_in_use(&mut random, helpers),
            };
            if basis == Basis::Free {
                leg = leg.in_random_basis(&mut random);
            }
            let proved = proved_by_elimination(&leg, basis);
            assert!(proved <= leg.additions, "{:?}, {basis}", leg.rows);
            if proved == leg.additions {
                met.insert(leg.required(basis).helpers_for(proved));
            }
        }
        // That is past the five helpers where exhaustion ends in a free basis.
        assert!(met.last() > Some(&7), "{met:?}, {basis}");
    }
}

#[test]
fn the_kernel_takes_just_the_sets_that_are_even_and_not_linear() {
    let mut random = random(3);
    let mut seen = BTreeSet::new();
    for _ in 0..6 {
        let leg = random_rows(&mut random, 4, 3);
        let values = BTreeSet::from_iter(leg.rows.iter().copied().chain([1, 2, 4, 8]));
        let values = Vec::from_iter(values);
        for choice in 1..1_u32 << values.len() {
            let places = (0..values.len()).filter(|place| choice >> place & 1 == 1);
            let set: Vec<u64> = places.map(|place| values[place]).collect();
            let has = |value: u64| set.contains(&value);
            let is_odd_with =
                |x: u64, y: u64| values.contains(&(x ^ y)) && has(x) ^ has(y) ^ has(x ^ y);
            let is_odd = values
                .iter()
                .any(|&x| values.iter().any(|&y| is_odd_with(x, y)));
            let agrees =
                |form: u64, value: u64| has(value) == ((form & value).count_ones() % 2 == 1);
            let is_linear = (0..16).any(|form| values.iter().all(|&value| agrees(form, value)));
            let checked = check(
                &leg,
                Basis::Fixed,
                1,
                &Elimination::new([&[set.clone()][..]]),
            );
            if is_odd {
                assert_refuted(checked, "meets a triple oddly");
            } else if is_linear {
                assert_refuted(checked, "is linear");
            } else {
                assert_eq!(checked, Ok(()));
            }
            seen.insert((is_odd, is_linear));
        }
    }
    assert_eq!(seen.len(), 3);
}

#[test]
fn no_end_of_a_chain_proves_more_than_a_planted_program_has() {
    let mut random = random(4);
    let mut longest = 0;
    for case in 0..30 {
        let helpers = 3 + case % 5;
        let leg = Planted::needing(&mut random, helpers);
        let (_, mut proof) = plain_elimination(&leg.matrix(), Basis::Fixed, helpers).unwrap();
        assert_refuted(check(&leg, Basis::Fixed, helpers + 1, &proof), "");
        let unbranched = proof.steps.iter().take_while(|step| !step.contains('|'));
        let length = unbranched.count().min(1 + case % helpers);
        proof.steps.truncate(length);
        proof.steps.push("exhaustion".into());
        let raised = check(&leg, Basis::Fixed, helpers + 1, &proof);
        assert_refuted(raised, "a shorter program exists");
        longest = longest.max(length);
    }
    assert!(longest >= 5);
}

#[test]
fn no_elimination_ends_in_an_exhaustion_in_a_free_basis() {
    let leg = Planted::grid(4).in_random_basis(&mut random(5));
    let checked = check(&leg, Basis::Free, 1, &Elimination::new([&[][..]]));
    assert_refuted(checked, "only in a fixed basis");
}

fn steps_of_v(certificate: &mut Value) -> &mut Vec<Value> {
    let evidence = &mut certificate["lower_bound"]["legs"][1]["evidence"];
    evidence["steps"].as_array_mut().unwrap()
}

#[test]
fn an_edited_elimination_is_refused() {
    let frozen = load(project(FROZEN));
    assert!(frozen.is_optimal());
    let refusal = |forge: fn(&mut Vec<Value>)| refusal_of(&frozen, |text| forge(steps_of_v(text)));
    assert_eq!(refusal(|steps| drop(steps.pop())), ErrorKind::Refuted);
    assert_eq!(refusal(|steps| steps.push(json!("1"))), ErrorKind::Refuted);
    assert_eq!(refusal(|steps| steps[0] = json!("0")), ErrorKind::Refuted);
    for text in ["", "xyz", "1 |", "1  2", "1ffffffffffffffff"] {
        let kind = refusal_of(&frozen, |certificate| {
            steps_of_v(certificate)[0] = json!(text)
        });
        assert_eq!(kind, ErrorKind::Unusable, "{text:?}");
    }
}

/// An older release refuses a version that it does not know, before it reads anything else.
#[test]
fn an_elimination_or_a_transpose_needs_version_four() {
    for path in [FROZEN, "fixtures/certificates/v4-bound-transposed.json"] {
        let kind = refusal_of(&load(project(path)), |certificate| {
            assert_eq!(certificate["version"], 4);
            certificate["version"] = json!(3);
        });
        assert_eq!(kind, ErrorKind::Unusable);
    }
}

#[test]
fn a_sum_of_eighty_is_bounded_by_its_transpose() {
    let sandbox = Sandbox::with_copy_of("fixtures/cases/proofs");
    for ring in ["f2", "z"] {
        let run = sandbox.run(&format!("bound sum-of-80.txt --ring {ring} --json"));
        assert_eq!(run.expect(0).json()["lower_bound"], 79);
    }
}

#[test]
fn no_bound_by_the_transpose_exceeds_brute_force() {
    let mut random = random(6);
    let mut transposed = 0;
    for _ in 0..60 {
        let count = random.random_range(1..=3);
        let mut leg = random_rows(&mut random, 5, count);
        leg.rows.extend([0, leg.rows[0], 1]);
        let rows: Vec<u32> = leg.rows.iter().map(|&row| row as u32).collect();
        let minimum = brute_force(&rows, 5, Basis::Fixed, true);
        for choice in 1..1 << rows.len() {
            let mut bound = Bound::new(
                Prime::Two,
                Basis::Fixed,
                vec![LegBound {
                    leg: Leg::U,
                    additions: minimum + 1,
                    evidence: Evidence::Exhaustion {},
                }],
            );
            let chosen = (0..rows.len()).filter(|row| choice >> row & 1 == 1);
            bound.transposed_rows = Some(chosen.collect());
            let program = program_in(&leg, Basis::Fixed);
            let raised = program.clone().with_bound(bound.clone()).map(drop);
            assert_refuted(raised, "a shorter program exists");
            bound.additions = minimum;
            bound.legs[0].additions = minimum;
            transposed += usize::from(program.with_bound(bound).is_ok());
        }
    }
    assert!(transposed >= 60);
}

#[test]
fn bound_closes_a_leg_of_fifteen_helpers_and_raises_aes_to_sixty() {
    let prove = |input: Verified| {
        let settings = settings(Basis::Fixed, 300_000, 0);
        reloaded(&fewadds_solvers::bound(&input, BoundMethod::Exhaustive, &settings, &()).unwrap())
    };
    assert!(prove(load(project(FROZEN)).without_evidence()).is_optimal());
    assert!(prove(load("@aes")).proved_bound().unwrap().additions >= 60);
}
