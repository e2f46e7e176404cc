//! Lifting programs and schemes from F2.

use crate::common::*;
use fewadds::Verified;
use fewadds::options::{ExportFormat, LiftSolver, Method};
use fewadds::program::{Basis, Ring};
use fewadds_certificates::lift::NoLiftProof;
use fewadds_certificates::{Op, Program, Rejection, Signed, Spec, Value};
use fewadds_solvers::{Failure, LiftOptions};
use rand::Rng;

const SOLVERS: [LiftSolver; 3] = [LiftSolver::Sat, LiftSolver::Backtrack, LiftSolver::Both];

fn lift(input: &Verified, onto: Option<&Verified>, solver: LiftSolver) -> Verified {
    reloaded(
        &lifted_by_signs(
            input,
            LiftOptions { onto, solver },
            &settings(Basis::Fixed, 50_000, 0),
        )
        .unwrap(),
    )
}

/// The F2 program with these gates and outputs, for `signed` mod 2.
fn graph(signed: &Verified, gates: &[[usize; 2]], outputs: &[usize]) -> Verified {
    let lines = gates
        .iter()
        .map(|&[x, y]| Op::Add(Signed::plus(x), Signed::plus(y)))
        .collect();
    Verified::new(
        Spec::Matrix(signed.legs()[0].clone()),
        Ring::F2,
        Program::fixed(lines, outputs.iter().copied().map(Value).collect()),
    )
    .unwrap()
}

#[test]
fn the_papers_example_comes_out_by_both_solvers() {
    let rows = [
        [1, 0, 0, 0],
        [0, 0, 1, -1],
        [-1, 0, 1, 0],
        [1, 0, -1, 1],
        [0, 1, 0, 0],
        [0, 0, 0, 1],
        [-1, 1, 1, -1],
    ];
    let signed = matrix_problem(&rows.map(Vec::from), Ring::Z);
    let mod_two = graph(
        &signed,
        &[[2, 3], [2, 0], [0, 4], [1, 6]],
        &[0, 4, 5, 6, 1, 3, 7],
    );
    for solver in SOLVERS {
        // These are the paper's signs (1, −1, 1, −1, 1, −1, 1, −1).
        assert_eq!(
            lift(&mod_two, Some(&signed), solver).listing().core[..4],
            [
                "y1 = x2 - x3",
                "y2 = x2 - x0",
                "y3 = x0 - y1",
                "y6 = x1 - y3"
            ]
        );
    }
}

#[test]
fn the_two_solvers_agree_with_each_other_and_with_all_signs_tried_on_random_graphs() {
    let mut random = random(1);
    let mut verdicts = [0; 2];
    let mut with_twos = 0;
    for _ in 0..3000 {
        let inputs = random.random_range(2..=4);
        let gates: Vec<[usize; 2]> = (inputs..inputs + random.random_range(1..=7))
            .map(|values| [(); 2].map(|()| random.random_range(0..values)))
            .collect();
        let outputs: Vec<usize> = (0..random.random_range(1..=4))
            .map(|_| inputs + random.random_range(0..gates.len()))
            .collect();
        let rows_with = |minuses: u32| {
            let mut forms: Vec<Vec<i64>> = (0..inputs)
                .map(|input| {
                    (0..inputs)
                        .map(|column| i64::from(column == input))
                        .collect()
                })
                .collect();
            for (gate, &[x, y]) in gates.iter().enumerate() {
                forms.push(
                    forms[x]
                        .iter()
                        .zip(&forms[y])
                        .map(|(x, y)| {
                            if minuses >> gate & 1 == 1 {
                                x - y
                            } else {
                                x + y
                            }
                        })
                        .collect(),
                );
            }
            outputs
                .iter()
                .map(|&output| forms[output].clone())
                .collect::<Vec<_>>()
        };
        let mut rows = rows_with(random.random());
        if random.random_bool(0.6) {
            let entry =
                &mut rows[random.random_range(0..outputs.len())][random.random_range(0..inputs)];
            *entry += if *entry > 0 { -2 } else { 2 };
        }
        let up_to_sign = |(found, wanted): (&Vec<i64>, &Vec<i64>)| {
            found == wanted || found.iter().zip(wanted).all(|(x, y)| *x == -y)
        };
        let liftable = (0..1 << gates.len())
            .any(|minuses| rows_with(minuses).iter().zip(&rows).all(up_to_sign));
        let signed = matrix_problem(&rows, Ring::Z);
        for solver in SOLVERS {
            let result = lift(&graph(&signed, &gates, &outputs), Some(&signed), solver);
            assert_eq!(
                (result.ring() == Ring::Z, result.no_lift_proof().is_none()),
                (liftable, liftable),
                "{solver:?}: {gates:?} {outputs:?} {rows:?}"
            );
        }
        verdicts[usize::from(liftable)] += 1;
        with_twos += usize::from(liftable && rows.iter().flatten().any(|entry| entry.abs() > 1));
    }
    assert!(
        verdicts.iter().all(|&count| count > 500) && with_twos > 100,
        "{verdicts:?}, {with_twos}"
    );
}

#[test]
fn the_two_solvers_agree_on_whole_schemes_in_both_bases() {
    let mut verdicts = [0; 2];
    for (seed, basis) in (0..120).zip([Basis::Fixed, Basis::Free].into_iter().cycle()) {
        let signed = random_scheme([2, 3, 3], &[1, -1], seed);
        let mod_two = optimized(
            &check_text(signed.to_json(), Some(Ring::F2)).unwrap(),
            Method::Local,
            &settings(basis, 3000, seed),
        )
        .unwrap()
        .best;
        let [sat, backtracked, both] = SOLVERS.map(|solver| lift(&mod_two, Some(&signed), solver));
        assert!(
            sat.ring() == backtracked.ring()
                && sat.ring() == both.ring()
                && sat.counts().additions <= mod_two.counts().additions
        );
        verdicts[usize::from(sat.ring() == Ring::Z)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 0), "{verdicts:?}");
}

#[test]
fn nielsens_program_mod_two_lifts_back_to_a_signed_52() {
    let mod_two = load_over("@nielsen52", Some(Ring::F2));
    let signed = load(project("fixtures/papers/nielsen.tab"));
    for (onto, solver) in [None, Some(&signed)]
        .into_iter()
        .flat_map(|onto| SOLVERS.map(|solver| (onto, solver)))
    {
        let lifted = lift(&mod_two, onto, solver);
        assert_eq!(
            (lifted.ring(), lifted.basis(), lifted.counts().additions),
            (Ring::Z, Basis::Free, 52)
        );
    }
}

#[test]
fn a_scheme_with_erased_or_wrong_signs_gets_right_ones() {
    let table = std::fs::read_to_string(project("fixtures/papers/nielsen.tab")).unwrap();
    for damaged in [table.replace("-1", " 1"), table.replacen("-1", " 1", 3)] {
        let mod_two = check_text(damaged, Some(Ring::F2)).unwrap();
        let lifted = lift(&mod_two, None, LiftSolver::Both);
        assert_eq!(lifted.ring(), Ring::Z);
        assert!(
            lifted
                .legs()
                .iter()
                .map(|leg| leg.mod_two())
                .eq(mod_two.legs().iter().cloned())
        );
    }
}

#[test]
fn schemes_without_a_lift_get_a_proof_that_the_kernel_checks() {
    for (file, by_parity) in [
        ("v1-no-lift-parity.json", true),
        ("v1-no-lift-sat.json", false),
    ] {
        let scheme = check_text(
            exported(
                &load(project(&format!("fixtures/certificates/{file}"))),
                ExportFormat::Json,
            )
            .unwrap(),
            None,
        )
        .unwrap();
        let mut proof = lift(&scheme, None, LiftSolver::Both)
            .no_lift_proof()
            .unwrap()
            .clone();
        assert_eq!(matches!(proof, NoLiftProof::SchemeParity { .. }), by_parity);
        assert!(matches!(
            load_over("@strassen", Some(Ring::F2)).with_no_lift_proof(proof.clone()),
            Err(Rejection::BadEvidence(_))
        ));
        let (NoLiftProof::SchemeParity { equations: lines }
        | NoLiftProof::SchemeSat { lrat: lines }
        | NoLiftProof::ProgramSat { lrat: lines, .. }) = &mut proof
        else {
            panic!("{proof:?}")
        };
        lines.pop();
        assert!(matches!(
            scheme.with_no_lift_proof(proof),
            Err(Rejection::BadEvidence(_))
        ));
    }
}

#[test]
fn a_proof_about_other_signs_is_refused() {
    let signed = matrix_problem(&[vec![1, 1, 0], vec![1, -1, 1]], Ring::Z);
    let mod_two = graph(&signed, &[[0, 1], [3, 2]], &[3, 4]);
    let Some(NoLiftProof::ProgramSat { leg, lrat, .. }) =
        lift(&mod_two, Some(&signed), LiftSolver::Both)
            .no_lift_proof()
            .cloned()
    else {
        panic!("it lifted")
    };
    let forged = NoLiftProof::ProgramSat {
        leg,
        lrat,
        rows: vec!["1 1 0".into(), "1 1 1".into()],
    };
    assert!(matches!(
        mod_two.with_no_lift_proof(forged),
        Err(Rejection::BadEvidence(_))
    ));
}

#[test]
fn an_empty_budget_leaves_a_lift_undecided() {
    let mod_two = load_over("@laderman", Some(Ring::F2));
    let signed = load("@laderman");
    let result = lifted_by_signs(
        &mod_two,
        LiftOptions {
            onto: Some(&signed),
            solver: LiftSolver::Backtrack,
        },
        &settings(Basis::Fixed, 3, 0),
    );
    assert!(matches!(result, Err(Failure::Undecided(_))));
    Sandbox::new()
        .run("lift @laderman --time 0 -o never.json")
        .expect(3);
}

#[test]
fn another_scheme_is_no_target_for_a_lift() {
    let options = LiftOptions {
        onto: Some(&load("@strassen")),
        ..LiftOptions::default()
    };
    assert!(matches!(
        lifted_by_signs(
            &load_over("@winograd", Some(Ring::F2)),
            options,
            &settings(Basis::Fixed, 1000, 0)
        ),
        Err(Failure::Unsuitable(_))
    ));
}
