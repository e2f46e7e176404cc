//! The three kinds of lower bound against brute force, and the forgeries that the kernel must
//! refuse.

use std::collections::BTreeSet;

use crate::common::*;
use fewadds::options::BoundMethod;
use fewadds::program::{Basis, Leg, Ring};
use fewadds::{ErrorKind, Verified};
use fewadds_certificates::bound::{Bound, Evidence, IlpCase, IlpNode, Required};
use fewadds_certificates::limits::Work;
use fewadds_certificates::{Prime, Rejection};
use rand::Rng;

const METHODS: [BoundMethod; 3] = [BoundMethod::Exhaustive, BoundMethod::Ilp, BoundMethod::Sat];

fn problem(rows: &[u32], columns: usize) -> Verified {
    matrix_problem(
        &rows
            .iter()
            .map(|row| (0..columns).map(|bit| i64::from(row >> bit & 1)).collect())
            .collect::<Vec<_>>(),
        Ring::F2,
    )
}

fn prove(input: &Verified, method: BoundMethod, basis: Basis) -> Verified {
    reloaded(&fewadds_solvers::bound(input, method, &settings(basis, 100_000, 0), &()).unwrap())
}

/// The length of the shortest program, by trying all programs of each length. A set of forms is a
/// bit mask.
pub fn brute_force(rows: &[u32], columns: usize, basis: Basis, cancellation: bool) -> usize {
    let forms = |set: u64| (1..1_u32 << columns).filter(move |form| set >> form & 1 == 1);
    let in_span = |set: u64, form: u32| {
        forms(set)
            .fold(vec![0], |span, x| {
                span.iter().flat_map(|y| [*y, x ^ y]).collect()
            })
            .contains(&form)
    };
    let mut sets = BTreeSet::from([0_u64]);
    for column in 0..columns {
        let generators = |set: u64| {
            (1..1_u32 << columns).filter(move |&form| {
                if basis == Basis::Free {
                    !in_span(set, form)
                } else {
                    form == 1 << column
                }
            })
        };
        sets = sets
            .iter()
            .flat_map(|&set| generators(set).map(move |form| set | 1 << form))
            .collect();
    }
    let targets = rows
        .iter()
        .filter(|&&row| row != 0)
        .fold(0, |set, row| set | 1_u64 << row);
    for length in 0.. {
        if sets.iter().any(|set| set & targets == targets) {
            return length;
        }
        let sums = |set: u64| {
            forms(set).flat_map(move |x| {
                forms(set)
                    .filter(move |y| x < *y && (cancellation || x & y == 0))
                    .map(move |y| set | 1 << (x ^ y))
            })
        };
        sets = sets.iter().flat_map(|&set| sums(set)).collect();
    }
    unreachable!()
}

fn assert_all_agree(rows: &[u32], columns: usize, basis: Basis) -> usize {
    let input = problem(rows, columns);
    let minimum = brute_force(rows, columns, basis, true);
    for method in METHODS {
        let proved = prove(&input, method, basis);
        assert_eq!(
            (proved.counts().additions, proved.is_optimal()),
            (minimum, true),
            "{rows:?} on {columns} columns, {basis}, {method:?}"
        );
    }
    minimum
        - Required::new(&input.legs()[0], Leg::U, basis)
            .unwrap()
            .additions(0)
}

#[test]
fn brute_force_exhaustion_ilp_and_sat_agree_on_tiny_matrices() {
    let mut random = random(1);
    let mut seen = BTreeSet::new();
    for case in 0..400 {
        let basis = if case % 2 == 0 {
            Basis::Fixed
        } else {
            Basis::Free
        };
        let columns = if case % 20 == 0 {
            5
        } else {
            random.random_range(1..=4).max(random.random_range(1..=4))
        };
        let rows: Vec<u32> = (0..random.random_range(1..=if columns == 5 { 3 } else { 7 }))
            .map(|_| random.random_range(0..1 << columns))
            .collect();
        seen.insert(format!(
            "{basis} {}",
            assert_all_agree(&rows, columns, basis)
        ));
        if rows.contains(&0) {
            seen.insert("zero row".into());
        }
        if BTreeSet::from_iter(&rows).len() < rows.len() {
            seen.insert("repeated row".into());
        }
        if rows.len() < columns {
            seen.insert("deficient rank".into());
        }
    }
    for wanted in [
        "fixed 0",
        "fixed 1",
        "fixed 2",
        "free 0",
        "free 1",
        "zero row",
        "repeated row",
        "deficient rank",
    ] {
        assert!(seen.contains(wanted), "no case had {wanted:?}");
    }
}

#[test]
fn they_agree_where_the_optimum_needs_cancellation() {
    let rows = [0b0011, 0b0111, 0b1111, 0b1110];
    assert_eq!(
        [true, false].map(|cancellation| brute_force(&rows, 4, Basis::Fixed, cancellation)),
        [4, 5]
    );
    assert_all_agree(&rows, 4, Basis::Fixed);
}

#[test]
fn the_kernel_refuses_one_helper_more_than_the_minimum() {
    let mut random = random(2);
    for basis in [Basis::Fixed, Basis::Free].into_iter().cycle().take(300) {
        let columns = random.random_range(3..=7);
        let rows: Vec<u32> = (0..random.random_range(3..=9))
            .map(|_| random.random_range(0..1 << columns))
            .collect();
        let input = problem(&rows, columns);
        // Local search shares nothing with the exhaustive search, and its program is a witness.
        let witness = optimized(
            &input,
            fewadds::options::Method::Local,
            &settings(basis, 5000, 0),
        )
        .unwrap()
        .best;
        let required = Required::new(&input.legs()[0], Leg::U, basis).unwrap();
        let helpers = witness.counts().additions - required.additions(0);
        if helpers <= 4 {
            assert!(
                matches!(
                    required.check(helpers + 1, &Evidence::Exhaustion {}, &mut Work::default()),
                    Err(Rejection::BadEvidence(_))
                ),
                "{rows:?}, {basis}"
            );
        }
    }
}

#[test]
fn ilp_alone_proves_four_for_each_of_winograds_legs() {
    let proved = prove(&load("@winograd"), BoundMethod::Ilp, Basis::Fixed);
    let legs = &proved.bound_mod(Prime::Two).unwrap().legs;
    // W's four become seven by transposition.
    assert_eq!(
        legs.iter().map(|leg| leg.additions).collect::<Vec<_>>(),
        [4, 4, 7]
    );
    assert!(
        legs.iter()
            .all(|leg| matches!(leg.evidence, Evidence::Ilp { .. }))
    );
}

#[test]
fn a_block_of_a_wide_leg_proves_more_than_counting() {
    let input = problem(&[0x7ff, 0x555, 0x0f3, 0x6c9], 11);
    for method in [BoundMethod::Ilp, BoundMethod::Sat] {
        let proved = reloaded(
            &fewadds_solvers::bound(&input, method, &settings(Basis::Fixed, 2000, 0), &()).unwrap(),
        );
        let leg = &proved.bound_mod(Prime::Two).unwrap().legs[0];
        assert!(
            matches!(&leg.evidence, Evidence::Ilp { columns, .. } | Evidence::Sat { columns, .. } if columns.len() < 11)
        );
        assert!(
            leg.additions > 4 + 1 && !proved.is_optimal(),
            "{method:?}: {}",
            leg.additions
        );
    }
}

/// A matrix that needs three helpers, written out naively so that its program leaves room for a
/// false bound.
fn roomy() -> Verified {
    problem(&[0b01111, 0b10111, 0b11011, 0b11101], 5)
}

fn assert_refused(method: BoundMethod, fault: &str, forge: impl Fn(&mut Bound)) {
    let mut bound = prove(&roomy(), method, Basis::Fixed)
        .bound_mod(Prime::Two)
        .unwrap()
        .clone();
    assert!(roomy().with_bound(bound.clone()).is_ok());
    forge(&mut bound);
    match roomy().with_bound(bound) {
        Err(Rejection::BadEvidence(message)) => assert!(message.contains(fault), "{message}"),
        other => panic!(
            "{method:?} gave {:?}",
            other.map(|verified| verified.counts())
        ),
    }
}

fn assert_ilp_refused(fault: &str, forge: impl Fn(&mut IlpCase)) {
    assert_refused(BoundMethod::Ilp, fault, |bound| {
        match &mut bound.legs[0].evidence {
            Evidence::Ilp { cases, .. } => forge(&mut cases[0]),
            other => panic!("{other:?}"),
        }
    });
}

fn each_leaf(case: &mut IlpCase, change: impl Fn(&str) -> String) {
    for node in &mut case.tree {
        if let IlpNode::Leaf(multipliers) = node {
            *multipliers = multipliers
                .split_terminator(' ')
                .map(&change)
                .collect::<Vec<_>>()
                .join(" ");
        }
    }
}

#[test]
fn a_bound_raised_by_one_is_refused() {
    let raise = |bound: &mut Bound| {
        (bound.additions, bound.legs[0].additions) = (bound.additions + 1, bound.additions + 1)
    };
    for (method, fault) in
        METHODS
            .into_iter()
            .zip(["a shorter program exists", "do not reach the bound", "LRAT"])
    {
        assert_refused(method, fault, raise);
    }
    assert_refused(BoundMethod::Exhaustive, "not the sum", |bound| {
        bound.additions += 1
    });
    assert_refused(BoundMethod::Exhaustive, "counting", |bound| {
        bound.legs[0].evidence = Evidence::Counting {}
    });
}

#[test]
fn evidence_from_another_leg_is_refused() {
    for (method, fault) in [(BoundMethod::Ilp, "cut"), (BoundMethod::Sat, "LRAT")] {
        let other = prove(&problem(&[0b11111, 0b00111], 5), method, Basis::Fixed)
            .bound_mod(Prime::Two)
            .unwrap()
            .legs[0]
            .evidence
            .clone();
        assert_refused(
            method,
            if method == BoundMethod::Ilp {
                "leg U"
            } else {
                fault
            },
            |bound| bound.legs[0].evidence = other.clone(),
        );
    }
    let proved = prove(&load("@nielsen52"), BoundMethod::Exhaustive, Basis::Fixed);
    let mut bound = proved.bound_mod(Prime::Two).unwrap().clone();
    bound.legs.swap(0, 1);
    assert!(matches!(
        proved.with_bound(bound),
        Err(Rejection::BadEvidence(_))
    ));
}

#[test]
fn evidence_from_the_other_basis_model_is_refused() {
    let mut program = roomy().program().clone();
    program.core = Some(0..program.lines.len());
    let in_free_basis = Verified::new(roomy().spec().clone(), Ring::F2, program).unwrap();
    for method in METHODS {
        let bound = prove(&roomy(), method, Basis::Fixed)
            .bound_mod(Prime::Two)
            .unwrap()
            .clone();
        let mut relabelled = bound.clone();
        relabelled.basis = Basis::Free;
        relabelled.additions = 3;
        relabelled.legs[0].additions = 3;
        for forged in [bound, relabelled] {
            assert!(
                matches!(
                    in_free_basis.clone().with_bound(forged),
                    Err(Rejection::BadEvidence(_))
                ),
                "{method:?}"
            );
        }
    }
}

#[test]
fn a_dropped_branch_is_refused() {
    assert_ilp_refused("branch of the tree is missing", |case| {
        drop(case.tree.pop())
    });
    assert_ilp_refused("multiplier", |case| {
        case.tree = vec![case.tree.pop().unwrap()]
    });
    assert_ilp_refused("sets of generators", |case| case.generators[0] = 3);
}

#[test]
fn a_bad_multiplier_is_refused() {
    let weighted = |weight: &'static str| {
        move |word: &str| format!("{}:{weight}", word.split(':').next().unwrap())
    };
    assert_ilp_refused("more than 1", |case| each_leaf(case, weighted("9")));
    assert_ilp_refused("negative", |case| each_leaf(case, weighted("-1")));
    assert_ilp_refused("do not reach", |case| each_leaf(case, weighted("0")));
}

#[test]
fn a_false_cut_is_refused() {
    assert_ilp_refused("lacks a generator", |case| case.cuts[0] = "1 2 4 8".into());
    assert_ilp_refused("not closed", |case| case.cuts[0] = "1 2 4 7 8 16".into());
    assert_ilp_refused("misses no target", |case| {
        case.cuts[0] = "1 2 4 8 15 16 23 27 29".into()
    });
}

#[test]
fn a_cut_off_proof_is_refused() {
    assert_refused(BoundMethod::Sat, "empty clause", |bound| {
        match &mut bound.legs[0].evidence {
            Evidence::Sat { lrat, .. } => drop(lrat.pop()),
            other => panic!("{other:?}"),
        }
    });
}

#[test]
fn exhaustion_proves_no_more_than_five_helpers_in_a_free_basis() {
    // The unit rows and their sum have no triple, and need a helper for all but two columns.
    let rows: Vec<u32> = (0..9).map(|bit| 1 << bit).chain([0x1ff]).collect();
    let required = Required::new(&problem(&rows, 9).legs()[0], Leg::U, Basis::Free).unwrap();
    assert!(matches!(
        required.check(6, &Evidence::Exhaustion {}, &mut Work::default()),
        Err(Rejection::TooLarge { .. })
    ));
}

#[test]
fn the_work_limit_leaves_a_true_bound_undecided() {
    let required = Required::new(&roomy().legs()[0], Leg::U, Basis::Fixed).unwrap();
    assert_eq!(
        required.check(3, &Evidence::Exhaustion {}, &mut Work::default()),
        Ok(())
    );
    let rejection = required
        .check(3, &Evidence::Exhaustion {}, &mut Work::new(100))
        .unwrap_err();
    assert_eq!(fewadds::Error::from(rejection).kind(), ErrorKind::Undecided);
}

#[test]
fn a_signed_program_above_both_minima_is_not_called_optimal() {
    let proved = prove(
        &matrix_problem(&[vec![1, 1], vec![1, 7]], Ring::Z),
        BoundMethod::Exhaustive,
        Basis::Fixed,
    );
    assert_eq!(
        (
            proved.proved_bound().unwrap().additions,
            proved.counts().additions,
            proved.is_optimal()
        ),
        (1, 2, false)
    );
}
