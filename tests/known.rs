//! Snapshots of the known schemes, and the certificates that the project ships or has frozen.

use crate::common::*;
use fewadds::Report;
use fewadds::options::BoundMethod;
use fewadds::program::{Basis, Ring};

const BUILT_INS: [&str; 4] = ["strassen", "winograd", "laderman", "nielsen52"];

fn reports_in(folder: &str) -> String {
    let mut paths: Vec<_> = std::fs::read_dir(project(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "json"));
    paths.sort();
    let report = |path: &std::path::PathBuf| {
        let verified = load(path);
        assert_eq!(verified.put_off(), None, "{path:?} is not checked whole");
        assert_eq!(
            verified.to_json(),
            std::fs::read_to_string(path).unwrap(),
            "{path:?} does not open whole"
        );
        format!(
            "{}\n",
            Report::new(&path.file_name().unwrap().to_string_lossy(), &verified)
        )
    };
    paths.iter().map(report).collect()
}

#[test]
fn the_built_ins_keep_their_reports_and_certificates() {
    for name in BUILT_INS {
        let verified = load(format!("@{name}"));
        let report = Report::new(name, &verified);
        insta::assert_snapshot!(
            format!("{name}_report"),
            format!("{report}\n{}", report.to_json())
        );
        insta::assert_snapshot!(
            format!("{name}_certificate"),
            verified
                .to_json()
                .replace(env!("CARGO_PKG_VERSION"), "VERSION")
        );
    }
}

#[test]
fn the_shipped_certificates_hold() {
    insta::assert_snapshot!(reports_in("certificates/known"));
}

#[test]
fn the_frozen_certificates_of_each_format_version_still_open() {
    insta::assert_snapshot!(reports_in("fixtures/certificates"));
}

#[test]
fn the_built_ins_reach_their_proved_optima_over_z() {
    for (name, optima) in BUILT_INS
        .into_iter()
        .zip([[18, 12], [15, 12], [62, 62], [61, 52]])
    {
        for (basis, optimum) in [Basis::Fixed, Basis::Free].into_iter().zip(optima) {
            let proved = fewadds_solvers::bound(
                &load(format!("@{name}")),
                BoundMethod::Exhaustive,
                &settings(basis, 50_000, 0),
                &(),
            )
            .unwrap();
            for certificate in [
                reloaded(&proved),
                load(project(&format!("certificates/known/{name}-{basis}.json"))),
            ] {
                assert_eq!(
                    (
                        certificate.ring(),
                        certificate.counts().additions,
                        certificate.is_optimal()
                    ),
                    (Ring::Z, optimum, true),
                    "{name}, {basis}"
                );
            }
        }
    }
}

#[test]
fn the_shipped_records_are_55_and_51_with_their_proofs() {
    for (basis, counts) in [(Basis::Fixed, (55, 0)), (Basis::Free, (51, 5))] {
        let record = load(project(&format!(
            "certificates/known/laderman-searched-{basis}.json"
        )));
        assert_eq!(
            (record.counts().additions, record.counts().basis_additions),
            counts
        );
        assert_eq!(
            (record.ring(), record.counts().rank, record.is_optimal()),
            (Ring::Z, 23, true)
        );
    }
}
