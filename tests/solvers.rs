//! Every solver's output passes the checker, on random schemes and matrices.

use crate::common::*;
use fewadds::Verified;
use fewadds::options::{ExportFormat, Method, PotentialOptions, SearchOptions};
use fewadds::program::{Basis, Ring, Shape};
use fewadds_certificates::{Matrix, Prime};
use fewadds_solvers::Settings;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

fn methods() -> impl Strategy<Value = Method> {
    select(vec![
        Method::Auto,
        Method::Local,
        Method::Exact,
        Method::GreedyPotential(PotentialOptions {
            bases: 50,
            ..PotentialOptions::default()
        }),
    ])
}

fn bases() -> impl Strategy<Value = Basis> {
    select(&[Basis::Fixed, Basis::Free][..])
}

fn optimizes(
    input: &Verified,
    method: Method,
    basis: Basis,
    seed: u64,
) -> Result<Verified, TestCaseError> {
    let has_bound = [Prime::Two, Prime::Three]
        .iter()
        .any(|&prime| input.admits_bound_mod(prime));
    let needs_integers = (method == Method::Exact && !has_bound)
        || (matches!(method, Method::GreedyPotential(_)) && basis == Basis::Free);
    let result = optimized(input, method, &settings(basis, 3000, seed));
    if input.ring() == Ring::Q && needs_integers {
        prop_assert!(matches!(
            result,
            Err(fewadds_solvers::Failure::Unsuitable(_))
        ));
        return Ok(input.clone());
    }
    let best = reloaded(&result?.best);
    prop_assert_eq!(
        (best.basis(), best.spec(), best.counts().rank),
        (basis, input.spec(), input.counts().rank)
    );
    prop_assert!(best.ring() == input.ring() || (input.ring(), best.ring()) == (Ring::Q, Ring::Z));
    let own = input.counts().additions
        + if basis == Basis::Fixed {
            input.counts().basis_additions
        } else {
            0
        };
    prop_assert!(best.counts().additions <= own);
    Ok(best)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn optimizing_a_scheme_twice_never_lengthens_it(sides in [1..4_usize, 1..4, 1..4], scales in select(vec![vec![1], vec![1, -1], vec![1, 1, 2, -3]]), first in (methods(), bases()), second in (methods(), bases()), seed: u64) {
        let best = optimizes(&random_scheme(sides, &scales, seed), first.0, first.1, seed)?;
        optimizes(&best, second.0, second.1, seed)?;
    }

    #[test]
    fn optimizing_a_matrix_twice_never_lengthens_it(
        rows in (1..7_usize, select(vec![vec![0, 1], vec![0, 0, 0, 1, -1], vec![0, 0, 1, -1, 2, -2, 3, 4]])).prop_flat_map(|(columns, entries)| vec(vec(select(entries), columns), 1..9)),
        ring in select(&[Ring::Z, Ring::F2][..]), first in (methods(), bases()), second in (methods(), bases()), seed: u64,
    ) {
        let best = optimizes(&matrix_problem(&rows, ring), first.0, first.1, seed)?;
        optimizes(&best, second.0, second.1, seed)?;
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_search_keeps_its_promises(sides in [1..4_usize, 1..4, 1..4], turn in 0..6_usize, basis in bases(), mod_two: bool, ternary: bool, seed: u64) {
        let input = check_text(random_scheme(sides, &[1, -1], seed).to_json(), mod_two.then_some(Ring::F2))?;
        let [n, m, p] = [0, 1, 2].map(|side| sides[(turn + if turn < 3 { side } else { 2 * side }) % 3]);
        let options = SearchOptions { ternary, shape: Some(Shape::new(n, m, p)?), ..SearchOptions::default() };
        let best = reloaded(&searched(std::slice::from_ref(&input), &options, &settings(basis, 4000, seed))?.best);
        prop_assert_eq!((best.spec().shape(), best.ring(), best.basis()), (options.shape, input.ring(), basis));
        prop_assert!(best.counts().rank <= input.counts().rank && best.counts().additions + n * p <= input.counts().additions + sides[0] * sides[2]);
        prop_assert!(!ternary || best.legs().iter().all(Matrix::is_ternary));
    }
}

#[test]
fn signs_go_into_the_products_and_cost_no_negation() {
    for (seed, basis) in (0..20).zip([Basis::Fixed, Basis::Free].into_iter().cycle()) {
        let best = optimized(
            &random_scheme([2, 3, 2], &[1, -1], seed),
            Method::Auto,
            &settings(basis, 2000, 0),
        )
        .unwrap()
        .best;
        assert_eq!(best.counts().negations, 0);
    }
}

#[test]
fn scalings_that_cancel_within_a_product_are_dropped() {
    let input = random_scheme([2, 2, 3], &[2, 3], 1);
    let best = optimized(&input, Method::Auto, &settings(Basis::Fixed, 5000, 0))
        .unwrap()
        .best;
    assert_eq!(
        (input.ring(), best.ring(), best.counts().scalings),
        (Ring::Q, Ring::Z, 0)
    );
}

#[test]
fn a_multiple_of_a_sum_costs_one_scaling() {
    let input = matrix_problem(&[vec![1, 1, 0], vec![2, 2, 1], vec![-2, -2, 0]], Ring::Z);
    let counts = optimized(&input, Method::Local, &settings(Basis::Fixed, 20_000, 0))
        .unwrap()
        .best
        .counts();
    assert_eq!((counts.additions, counts.scalings), (2, 1));
}

#[test]
fn the_basis_search_gives_one_result_at_any_thread_count() {
    let method = Method::GreedyPotential(PotentialOptions {
        bases: 40_000,
        ..PotentialOptions::default()
    });
    let input = load(project("fixtures/papers/nielsen.tab"));
    let [one, three] = [1, 3].map(|threads| {
        optimized(
            &input,
            method,
            &Settings {
                threads,
                ..Settings {
                    basis: Basis::Free,
                    seed: 5,
                    ..Settings::default()
                }
            },
        )
        .unwrap()
    });
    assert_eq!(one.best.to_json(), three.best.to_json());
    let mod_two = one.before_lifting.unwrap();
    assert_eq!((one.best.ring(), mod_two.ring()), (Ring::Z, Ring::F2));
    assert!(
        (52..=one.best.counts().additions).contains(&mod_two.counts().additions)
            && one.best.counts().additions < 60
    );
}

#[test]
fn the_basis_search_works_beyond_64_rows() {
    let input = random_scheme([4, 4, 5], &[1], 3);
    let method = Method::GreedyPotential(PotentialOptions {
        bases: 20,
        ..PotentialOptions::default()
    });
    let best = optimized(&input, method, &settings(Basis::Free, 1000, 0))
        .unwrap()
        .best;
    assert!(reloaded(&best).counts().additions < input.counts().additions);
}

#[test]
fn a_search_from_the_naive_scheme_finds_winograds_count() {
    let options = SearchOptions {
        rank: Some(7),
        target: Some(15),
        ternary: true,
        ..SearchOptions::default()
    };
    let best = searched(
        &[load("@naive:2x2x2")],
        &options,
        &settings(Basis::Fixed, 200_000, 0),
    )
    .unwrap()
    .best;
    assert_eq!(
        (
            best.ring(),
            best.counts().rank,
            best.counts().additions,
            best.is_optimal()
        ),
        (Ring::Z, 7, 15, true)
    );
}

#[test]
fn a_search_leaves_ladermans_scheme_although_it_has_no_flip() {
    let options = SearchOptions {
        target: Some(56),
        ..SearchOptions::default()
    };
    let best = searched(
        &[load("@laderman")],
        &options,
        &settings(Basis::Free, 2_000_000, 0),
    )
    .unwrap()
    .best;
    assert!(best.counts().rank == 23 && best.counts().additions <= 56 && best.ring() == Ring::Z);
}

#[test]
fn a_ternary_search_gets_rid_of_the_twos_in_its_start() {
    let sheared = exported(&load("@strassen"), ExportFormat::Listing)
        .unwrap()
        .replace("a12", "(a12 + 2*a11)")
        .replace("a22", "(a22 + 2*a21)");
    let input = check_text(
        sheared
            .replace("b11", "(b11 - 2*b21)")
            .replace("b12", "(b12 - 2*b22)"),
        None,
    )
    .unwrap();
    let options = SearchOptions {
        ternary: true,
        ..SearchOptions::default()
    };
    let best = searched(
        std::slice::from_ref(&input),
        &options,
        &settings(Basis::Fixed, 20_000, 0),
    )
    .unwrap()
    .best;
    assert_eq!(
        [input, best].map(|scheme| scheme.legs().iter().all(Matrix::is_ternary)),
        [false, true]
    );
}

#[test]
fn a_descent_says_if_only_the_lift_was_missing() {
    let is_hinted = |start: fewadds::Verified, rank, steps| {
        let options = SearchOptions {
            rank: Some(rank),
            ..SearchOptions::default()
        };
        let failure = searched(&[start], &options, &settings(Basis::Fixed, steps, 1)).unwrap_err();
        failure.to_string().contains("over the ring F2")
    };
    // Mod 2 this tensor is one product, and over Z it needs two.
    let sandbox = Sandbox::new();
    sandbox.write("tensor.txt", "c0 = a0*b0 + 2*a1*b1\n");
    assert!(is_hinted(
        load(format!("@naive:{}", sandbox.path("tensor.txt").display())),
        1,
        500
    ));
    assert!(!is_hinted(load("@naive:2x2x2"), 6, 500));
}
