//! The published files: every verdict and count that is expected of them.

use crate::common::*;
use fewadds::options::{BoundMethod, ExportFormat, Method, SearchOptions};
use fewadds::program::{Basis, Ring};
use fewadds::{ErrorKind, Report};
use fewadds_certificates::lift::NoLiftProof;
use fewadds_solvers::LiftOptions;

#[test]
#[ignore = "needs the published files"]
fn every_file_gets_its_expected_verdict_and_counts() {
    let data = data();
    for row in table(&data.join("expected.csv")) {
        let result = check_file(data.join(&row["file"]));
        assert_eq!(
            result
                .as_ref()
                .map_or_else(|error| error.kind() as u8, |_| 0)
                .to_string(),
            row["exit"],
            "{}",
            row["file"]
        );
        let Ok(verified) = result else { continue };
        let counts = verified.counts();
        let shape = verified.spec().shape().unwrap();
        let found = [
            verified.ring().to_string(),
            shape.to_string(),
            counts.rank.to_string(),
            counts.additions.to_string(),
            counts.scalings.to_string(),
        ];
        for (key, found) in ["ring", "shape", "rank", "additions", "scalings"]
            .into_iter()
            .zip(found)
        {
            assert!(
                row[key].is_empty() || row[key] == found,
                "{}: {key} is {found}",
                row["file"]
            );
        }
    }
}

#[test]
#[ignore = "needs the published files"]
fn an_approximate_scheme_is_refused_by_that_name() {
    let data = data();
    let error = check_file(data.join("fast-matmul/bini322-10-52-approx")).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Unusable && error.message().contains("approximate"),
        "{error}"
    );
}

#[test]
#[ignore = "needs the published files"]
fn the_aes_listing_computes_aes_and_no_other_layer() {
    let data = data();
    let against = |matrix: &str| {
        let text = std::fs::read(data.join("linear-layers/AES_97.slp.txt")).unwrap();
        check_text_with(text, |reading| {
            reading.matrix = Some(data.join("linear-layers").join(matrix));
            reading.ring = Some(Ring::F2);
        })
    };
    assert_eq!(against("AES.txt").unwrap().counts().additions, 97);
    assert_eq!(
        against("Anubis.txt").unwrap_err().kind(),
        ErrorKind::Refuted
    );
}

#[test]
#[ignore = "needs the published files"]
fn the_schemes_known_only_mod_two_fail_the_parity_test() {
    let data = data();
    for file in [
        "226-21-mod2.exp",
        "236-30-mod2.exp",
        "444-47-mod2.exp",
        "445-60-mod2.m",
    ] {
        let result = lifted_by_signs(
            &load(data.join("flips").join(file)),
            LiftOptions::default(),
            &settings(Basis::Fixed, 1000, 0),
        )
        .unwrap();
        assert!(
            matches!(
                reloaded(&result).no_lift_proof(),
                Some(NoLiftProof::SchemeParity { .. })
            ),
            "{file}"
        );
    }
}

#[test]
#[ignore = "needs the published files"]
fn a_five_by_five_scheme_gets_its_signs_back() {
    let data = data();
    let signed = load(data.join("catalogue/5x5x5_m93_cr383_fv160_cn843_ZT_reduced.json"));
    let erased = check_text(
        exported(&signed, ExportFormat::Flat)
            .unwrap()
            .replace('-', ""),
        None,
    )
    .unwrap();
    assert_eq!(erased.ring(), Ring::F2);
    assert_eq!(
        lifted_by_signs(
            &erased,
            LiftOptions::default(),
            &settings(Basis::Fixed, 100_000, 0)
        )
        .unwrap()
        .ring(),
        Ring::Z
    );
}

#[test]
#[ignore = "needs the published files"]
fn the_record_schemes_are_proved_optimal() {
    let data = data();
    for (file, basis, additions, basis_additions) in [
        ("cn122", Basis::Fixed, 55, 0),
        ("cn119", Basis::Free, 51, 6),
    ] {
        let input = load(data.join(format!("catalogue/3x3x3_m23_cr58_{file}_ZT_reduced.json")));
        let best = reloaded(
            &optimized(&input, Method::Auto, &settings(basis, 3_000_000, 0))
                .unwrap()
                .best,
        );
        assert_eq!(
            (best.ring(), best.counts().additions, best.is_optimal()),
            (Ring::Z, additions, true)
        );
        assert_eq!(best.counts().basis_additions, basis_additions);
    }
}

#[test]
#[ignore = "needs the published files"]
fn with_other_signs_the_51_needs_only_five_basis_additions() {
    let data = data();
    let mod_two = load_over(
        data.join("catalogue/3x3x3_m23_cr58_cn119_ZT_reduced.json"),
        Some(Ring::F2),
    );
    let settings = settings(Basis::Free, 3_000_000, 0);
    let lifted = lifted_by_signs(
        &optimized(&mod_two, Method::Auto, &settings).unwrap().best,
        LiftOptions::default(),
        &settings,
    )
    .unwrap();
    assert_eq!(
        (
            lifted.ring(),
            lifted.counts().additions,
            lifted.counts().basis_additions
        ),
        (Ring::Z, 51, 5)
    );
}

#[test]
#[ignore = "needs the published files"]
fn all_four_hundred_minima_are_proved_leg_by_leg() {
    let data = data();
    let rows = table(&data.join("rank23-minima.csv"));
    assert_eq!(rows.len(), 400);
    for (number, row) in rows.iter().enumerate() {
        let bits = |mask: &str| {
            (0..9)
                .map(|bit| format!("{} ", mask.parse::<u32>().unwrap() >> bit & 1))
                .collect::<String>()
        };
        let text: String = ["u", "v", "w"]
            .into_iter()
            .flat_map(|leg| row[leg].split(' '))
            .map(bits)
            .collect();
        let scheme = check_text(format!("3 3 3 23\n{text}"), Some(Ring::F2)).unwrap();
        for basis in [Basis::Free, Basis::Fixed] {
            let report = Report::new(
                "",
                &fewadds_solvers::bound(
                    &scheme,
                    BoundMethod::Exhaustive,
                    &settings(basis, 20_000, 0),
                    &(),
                )
                .unwrap(),
            );
            let found: Vec<usize> = report
                .legs
                .iter()
                .zip([0, 0, 14])
                .map(|(leg, transposition)| leg.additions - transposition)
                .collect();
            let expected =
                ["u", "v", "w"].map(|leg| row[&format!("{basis}_{leg}")].parse::<usize>().unwrap());
            assert_eq!(
                (&found[..], report.optimal),
                (&expected[..], true),
                "row {} in a {basis} basis",
                number + 1
            );
        }
    }
}

#[test]
#[ignore = "needs the published files"]
fn a_lift_finds_cheaper_signs_than_the_published_ones() {
    let data = data();
    let file = data.join("catalogue/4x5x5_m76_cr299_fv112_cn530_ZT_reduced.json");
    let settings = settings(Basis::Fixed, 2_000_000, 0);
    let shortest = |input| optimized(&input, Method::Auto, &settings).unwrap().best;
    let lifted = lifted_by_signs(
        &shortest(load_over(&file, Some(Ring::F2))),
        LiftOptions::default(),
        &settings,
    )
    .unwrap();
    assert_eq!(lifted.ring(), Ring::Z);
    assert!(lifted.counts().additions < shortest(load(&file)).counts().additions);
}

#[test]
#[ignore = "needs the published files"]
fn a_brief_search_of_a_large_scheme_beats_its_file() {
    let data = data();
    let input = load(data.join("catalogue/6x6x9_m225_cr923_fv503_cn2440_ZT_reduced.json"));
    let best = searched(
        &[input],
        &SearchOptions::default(),
        &settings(Basis::Fixed, 5000, 0),
    )
    .unwrap()
    .best;
    assert!(best.counts().additions < 900);
}

#[test]
#[ignore = "needs the published files"]
fn the_orbits_have_their_listed_minima() {
    let data = data();
    let schemes = table(&data.join("rank23-minima.csv"));
    let prove = |scheme| {
        reloaded(
            &fewadds_solvers::bound_orbit(&scheme, &settings(Basis::Fixed, 250_000, 0), &())
                .unwrap(),
        )
    };
    for row in table(&data.join("rank23-orbits.csv")) {
        let masks = ["u", "v", "w"]
            .map(|leg| &schemes[row["row"].parse::<usize>().unwrap() - 1][leg])
            .into_iter()
            .flat_map(|leg| leg.split(' '));
        let bits = masks.flat_map(|mask| {
            (0..9).map(|bit| format!("{} ", mask.parse::<u32>().unwrap() >> bit & 1))
        });
        let best = prove(
            check_text(
                format!("3 3 3 23\n{}", bits.collect::<String>()),
                Some(Ring::F2),
            )
            .unwrap(),
        );
        assert!(
            best.is_optimal() && best.counts().additions.to_string() == row["orbit_total"],
            "{row:?}"
        );
    }
    let best = prove(load(data.join("plinopt/4x4x4_49_156_L.slp")));
    assert!(best.is_optimal() && best.counts().additions == 156);
}

#[test]
#[ignore = "needs the published files"]
fn hensel_lifting_settles_the_schemes_that_have_no_signs() {
    let data = data();
    for (name, lifts) in [
        ("226-21-mod2.exp", true),
        ("236-30-mod2.exp", true),
        ("444-47-mod2.exp", false),
        ("445-60-mod2.m", false),
    ] {
        let input = load(data.join("flips").join(name));
        let settings = settings(Basis::Fixed, 10_000, 0);
        let result = reloaded(
            &fewadds_solvers::lift_with(
                &input,
                LiftOptions::default(),
                fewadds::options::Coefficients::Integers,
                &settings,
                &(),
            )
            .unwrap(),
        );
        assert_eq!(
            (result.ring() == Ring::Z, result.no_lift_proof().is_none()),
            (lifts, lifts),
            "{name}"
        );
    }
}
