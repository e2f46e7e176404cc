//! `best`, `@best:` and the atlas as a start of `search`.

mod common;

use common::*;
use fewadds::command::Best;
use fewadds::program::{Basis, Ring, Shape};
use fewadds::{Job, Verified};
use fewadds_solvers::AtlasQuery;

/// What `best` gives for `sides`, once `change` has set the job and the command.
fn best(sides: [usize; 3], change: impl FnOnce(&mut Job, &mut Best)) -> Verified {
    let mut job = Job::default();
    let mut command = Best::new(Shape::new(sides[0], sides[1], sides[2]).unwrap());
    change(&mut job, &mut command);
    reloaded(&job.run(command).unwrap().program)
}

#[test]
fn turning_changes_only_what_the_entries_of_c_save() {
    for [n, m, p] in [
        [1, 1, 1],
        [1, 4, 7],
        [2, 3, 4],
        [2, 3, 7],
        [3, 5, 9],
        [4, 6, 8],
    ] {
        let turnings = [
            [n, m, p],
            [m, p, n],
            [p, n, m],
            [n, p, m],
            [m, n, p],
            [p, m, n],
        ]
        .map(|sides| {
            let program = best(sides, |_, _| ());
            assert_eq!(program.spec().shape().unwrap().dimensions(), sides);

            (
                program.counts().rank,
                program.counts().additions + sides[0] * sides[2],
            )
        });
        assert_eq!(turnings, [turnings[0]; 6]);
    }
}

#[test]
fn a_copy_of_a_summand_shares_the_leg_that_is_not_split() {
    let known = [load(project("certificates/known/2x3x7-35-fixed.json"))];
    for ([n, m, p], basis) in [
        ([2, 3, 10], Basis::Fixed),
        ([10, 2, 3], Basis::Fixed),
        ([3, 10, 2], Basis::Free),
    ] {
        let mut wanted = AtlasQuery::of(Shape::new(n, m, p).unwrap());
        wanted.basis = basis;
        let program = fewadds_solvers::compose(&known, wanted).unwrap();
        assert_eq!(
            (program.counts().rank, program.counts().additions + n * p),
            (50, 118 + 20)
        );
        assert!(program.provenance().method.contains(":35 + its "));
    }
}

#[test]
fn a_higher_rank_never_costs_more_additions() {
    let at_rank = |rank| best([4, 4, 4], |_, best| best.rank = Some(rank)).counts();
    let counts = [49, 52, 56, 60, 64].map(at_rank);
    assert!(
        counts
            .windows(2)
            .all(|pair| pair[1].additions <= pair[0].additions)
    );
    assert_eq!((counts[0].rank, counts[4].additions), (49, 48));
}

#[test]
fn the_basis_and_the_ring_are_those_asked_for() {
    let free = best([3, 3, 3], |job, _| job.basis = Some(Basis::Free));
    assert_eq!((free.basis(), free.counts().additions), (Basis::Free, 51));
    assert_eq!(
        best([4, 2, 6], |job, _| job.reading.ring = Some(Ring::F2)).ring(),
        Ring::F2
    );
}

#[test]
fn best_says_how_it_built_a_program_and_shows_the_record() {
    let sandbox = Sandbox::new();
    sandbox
        .run("best 2x2x10 -o best.json")
        .expect(0)
        .says("built from")
        .says("60 additions at rank 35")
        .says("Perminov");
    sandbox
        .run("verify best.json @best:2x2x10 --claim 59")
        .expect(0);
    sandbox.run("best 2x2x2 --rank 6").expect(3).says("is 7");
    for unusable in ["best 2x2", "best 0x2x2", "best 2x2x33", "best"] {
        sandbox.run(unusable).expect(2);
    }
}

#[test]
fn the_manual_has_the_table_as_it_is() {
    let table = Sandbox::new().run("best --list").expect(0).out;
    let manual = std::fs::read_to_string(project("docs/results.md")).unwrap();
    let mut lines: Vec<String> = table
        .lines()
        .skip(2)
        .map(|line| line.split('|').take(7).collect::<Vec<_>>().join("|"))
        .collect();
    lines.retain(|line| !manual.contains(line));
    assert_eq!(
        lines, [""; 0],
        "docs/results.md lacks these lines of `best --list`"
    );
}

#[test]
#[ignore = "needs the published files"]
fn the_records_are_the_published_ones() {
    let data = data();
    let published: Vec<String> = table(&data.join("best-known.csv"))
        .iter()
        .map(|row| format!("{} {} {}", row["shape"], row["rank"], row["additions"]))
        .collect();
    let shipped = std::fs::read_to_string(project("certificates/known/records.txt")).unwrap();
    assert_eq!(
        shipped
            .lines()
            .filter(|line| !line.starts_with('#'))
            .collect::<Vec<_>>(),
        published
    );
}

#[test]
fn search_starts_from_the_atlas_too_unless_it_is_told_not_to() {
    let additions = |flag| {
        Sandbox::new()
            .run(&format!(
                "search @laderman --steps 1 --threads 1 --json {flag}"
            ))
            .expect(0)
            .json()["additions"]
            .as_u64()
            .unwrap()
    };
    assert_eq!(additions(""), 55);
    assert!(additions("--no-atlas") >= 62);
}

#[test]
fn a_sum_and_a_tensor_product_fall_into_their_parts() {
    let parts = |scheme: &fewadds::Verified| {
        let parts = fewadds_solvers::parts_of(scheme);
        parts
            .iter()
            .map(|part| format!("{}:{}", part.spec(), part.counts().rank))
            .collect::<Vec<_>>()
    };
    let composed = |known: &[&str], [n, m, p]: [usize; 3]| {
        let known: Vec<_> = known.iter().map(load).collect();
        fewadds_solvers::compose(&known, AtlasQuery::of(Shape::new(n, m, p).unwrap())).unwrap()
    };
    assert_eq!(parts(&composed(&["@laderman"], [3, 6, 3])), ["3x3x3:23"; 2]);
    let mut factors = parts(&composed(&["@laderman", "@winograd"], [6, 6, 6]));
    factors.sort();
    assert_eq!(factors, ["2x2x2:7", "3x3x3:23"]);
    assert_eq!(parts(&load("@laderman")), [""; 0]);
}

#[test]
fn a_descent_takes_starts_of_other_shapes_and_builds_its_own() {
    let sandbox = Sandbox::new();
    let budget = "--no-atlas --steps 300000 --threads 1 --target 999";
    sandbox
        .run(&format!(
            "search @best:2x4x8 --shape 7x2x4 --rank 45 {budget}"
        ))
        .expect(0)
        .says("7x2x4:45 over Z");
    sandbox
        .run(&format!("search @naive:5x6x2 --rank 47 {budget}"))
        .expect(0)
        .says("5x6x2:47 over Z");
    sandbox
        .run("search @strassen @laderman --steps 1")
        .expect(2)
        .says("cannot be turned");
}
