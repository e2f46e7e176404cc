//! `best`, `@best:` and the atlas as a start of `search`.

use crate::common::*;
use fewadds::command::Best;
use fewadds::options::ExportFormat;
use fewadds::program::{Basis, Ring, Shape};
use fewadds::{Job, Verified};
use fewadds_solvers::AtlasQuery;
use rand::Rng;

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
        .run(&format!("search @naive:6x6x4 --rank 105 {budget}"))
        .expect(0)
        .says("6x6x4:105 over Z");
    sandbox
        .run("search @strassen @laderman --steps 1")
        .expect(2)
        .says("cannot be turned");
}

fn ranks_of(known: &[Verified], sides: [usize; 3], ring: Ring) -> (usize, String) {
    let mut wanted = AtlasQuery::of(Shape::new(sides[0], sides[1], sides[2]).unwrap());
    wanted.ring = ring;
    let program = reloaded(&fewadds_solvers::compose(known, wanted).unwrap());
    (program.counts().rank, program.provenance().method.clone())
}

#[test]
fn unequal_blocks_give_sedoglavics_250() {
    let known = ["2x2x2-7", "3x3x4-29", "3x4x4-38"]
        .map(|name| load(project(&format!("certificates/known/{name}-fixed.json"))));
    for ring in [Ring::Z, Ring::F2] {
        let (rank, method) = ranks_of(&known, [7, 7, 7], ring);
        assert_eq!(rank, 250);
        assert!(
            method.contains("unequal blocks in 2x2x2:7: 4x4x4:49 + 3 of 3x4x4:38 + 3 of 3x3x4:29"),
            "{method}"
        );
    }
}

#[test]
fn the_kernel_accepts_every_way_to_compose() {
    let mut random = random(1);
    let mut methods = String::new();
    for case in 0..60 {
        let sides = [(); 3].map(|()| random.random_range(2..=11));
        let program = best(sides, |job, _| {
            job.reading.ring = Some([Ring::Z, Ring::F2, Ring::Q][case % 3]);
            job.basis = Some([Basis::Fixed, Basis::Free][case % 2]);
        });
        methods += &program.provenance().method;
    }
    for construction in [
        "unequal blocks in",
        "shared factors in",
        "and shared factors",
        "⊗",
    ] {
        assert!(methods.contains(construction), "{construction}");
    }
}

#[test]
fn each_ring_and_basis_has_its_own_best() {
    let rational = best([4, 4, 4], |job, _| job.reading.ring = Some(Ring::Q)).counts();
    assert_eq!(
        (rational.rank, rational.additions + rational.scalings),
        (48, 201)
    );
    assert_eq!(best([4, 4, 4], |_, _| ()).counts().rank, 49);
    for (sides, most) in [([2, 3, 4], 46), ([5, 5, 5], 297)] {
        let free = best(sides, |job, _| job.basis = Some(Basis::Free));
        assert!(free.counts().additions <= most, "{sides:?}");
    }
}

#[test]
fn the_built_in_of_rank_48_has_its_published_growth() {
    let report = Sandbox::new().run("verify @dps48 --json").expect(0).json();
    assert_eq!(
        (&report["rank"], &report["ring"]),
        (&48.into(), &"Q".into())
    );
    assert_eq!(
        format!("{:.1}", report["growth"].as_f64().unwrap()),
        "154.5"
    );
}

#[test]
fn best_gives_the_shipped_programs_for_other_maps() {
    let sandbox = Sandbox::new();
    for (flags, operations) in [
        ("poly:5x5", 37),
        ("poly:5x5 --ring f2", 35),
        ("gf2:0x11b --rank 48", 67),
    ] {
        let report = sandbox
            .run(&format!("best --tensor {flags} --json"))
            .expect(0)
            .json();
        assert_eq!(report["operations"], operations, "{flags}");
    }
    sandbox
        .run("best --tensor poly:5x5 --rank 12")
        .expect(3)
        .says("is 13");
    sandbox
        .run("best --tensor poly:65x2")
        .expect(3)
        .says("no program for poly:65x2");
    sandbox.run("best 2x2x2 --tensor poly:5x5").expect(2);
}

#[test]
fn a_users_atlas_gives_its_ranks_and_names_what_fails() {
    let sandbox = Sandbox::new();
    let scheme = exported(&load("@best:2x3x3"), ExportFormat::Flat).unwrap();
    sandbox.write("own/deep/233.txt", &scheme);
    sandbox.write("own/wrong.txt", "c11 = a11 * b11 - a12 * b21");
    sandbox.write("own/notes.txt", "no scheme at all");
    let tensor =
        "m1 = a0 * b0\nm2 = a1 * b1\nc0 = m1\nc2 = m2\nc1 = (a0 + a1) * (b0 + b1) - m1 - m2";
    sandbox.write("own/karatsuba.txt", tensor);
    run_tool(&sandbox, "tar", "cf own.tar own").expect(0);
    for atlas in ["own", "own.tar"] {
        let run = sandbox
            .run(&format!("best 2x3x3 --atlas {atlas}"))
            .expect(0);
        assert_eq!(
            run.err.matches("the atlas leaves out").count(),
            2,
            "{}",
            run.err
        );
        run.says("wrong.txt").says("notes.txt");
        let run = sandbox.run(&format!("best --tensor poly:2x2 --atlas {atlas} --json"));
        assert_eq!(run.expect(0).json()["rank"], 3);
    }
    sandbox
        .run("best 2x2x2 --atlas missing")
        .expect(2)
        .says("missing");
}

#[test]
#[ignore = "needs the published files"]
fn a_copy_of_the_catalogue_gives_its_ranks_with_short_programs() {
    let own = best([6, 6, 6], |job, _| {
        job.reading.atlas = Some(data().join("catalogue"))
    });
    assert_eq!(own.counts().rank, 153);
    assert!(own.counts().additions < 700, "{:?}", own.counts());
}
