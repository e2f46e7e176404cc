//! A result says whose work it is, and claims no more than is known.

use crate::common::*;
use serde_json::Value;
use sha2::{Digest, Sha256};

const QUICK: &str = "--steps 300 --threads 1";

fn provenance(sandbox: &Sandbox, file: &str) -> Value {
    serde_json::from_str::<Value>(&sandbox.read(file)).unwrap()["provenance"].clone()
}

fn digest(text: &str) -> String {
    format!("{:x}", Sha256::digest(text))
}

fn with_laderman() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .run("export @laderman --to exp -o mine.exp")
        .expect(0);
    sandbox
}

#[test]
fn a_result_of_the_atlas_is_not_passed_off_as_the_inputs() {
    for limit in ["", "--max-depth 9"] {
        let sandbox = with_laderman();
        let search = format!("search mine.exp {QUICK} {limit}");
        let report = sandbox
            .run(&format!("{search} -o out.json --json"))
            .expect(0)
            .json();
        assert_eq!(report["additions"], 55);
        assert_eq!(report["start"], "the atlas");
        assert_eq!(report["from_atlas"], true);
        assert!((56..98).contains(&report["own_additions"].as_u64().unwrap()));
        let saved = provenance(&sandbox, "out.json");
        assert_eq!(saved["input_sha256"], digest("@best"));
        assert!(saved["method"].as_str().unwrap().contains("from the atlas"));
        sandbox
            .run(&search)
            .says("from the atlas, and not from the input")
            .says("the input reached");
    }
}

#[test]
fn what_is_made_of_the_atlas_says_so_for_ever() {
    let sandbox = Sandbox::new();
    sandbox.run("best 3x3x3 -o 0.json").expect(0);
    for (step, job) in ["optimize", "search --no-atlas", "bound"]
        .iter()
        .enumerate()
    {
        let next = step + 1;
        sandbox
            .run(&format!("{job} {step}.json {QUICK} -o {next}.json"))
            .expect(0);
        sandbox
            .run(&format!("verify {next}.json"))
            .says("descends from        the atlas");
    }
    let report = sandbox.run("optimize @best:3x3x3 --steps 1 --json").json();
    assert_eq!(report["from_atlas"], true);
}

#[test]
fn a_search_without_the_atlas_does_not_go_on_from_it() {
    let sandbox = with_laderman();
    let search = format!("search mine.exp {QUICK} -o out.json --json");
    sandbox.run(&search).expect(0);
    let report = sandbox
        .run(&format!("{search} --no-atlas"))
        .expect(0)
        .json();
    assert!(report["additions"].as_u64() > Some(55));
    assert_eq!(
        (&report["start"], &report["from_atlas"]),
        (&"mine.exp".into(), &false.into())
    );
    assert_eq!(load(sandbox.path("out.json.bak")).counts().additions, 55);
}

#[test]
fn the_start_that_wins_is_named_wherever_it_stands() {
    let sandbox = with_laderman();
    sandbox
        .run("export @best:3x3x3 --to listing -o short.txt")
        .expect(0);
    for starts in ["mine.exp short.txt", "short.txt mine.exp"] {
        let search = format!("search {starts} --no-atlas --steps 20000 --threads 2 -o - --json");
        let run = sandbox.run(&search).expect(0);
        assert!(run.err.contains(r#""start":"short.txt""#), "{}", run.err);
        assert_eq!(
            run.json()["provenance"]["input_sha256"],
            digest(&sandbox.read("short.txt"))
        );
    }
}

#[test]
fn a_bound_keeps_the_history_of_its_input() {
    let sandbox = with_laderman();
    let search = format!("search mine.exp --no-atlas --seed 7 {QUICK} -o found.json");
    sandbox.run(&search).expect(0);
    for _ in 0..2 {
        sandbox.run("bound found.json --steps 100000 -o proved.json");
        let mut wanted = provenance(&sandbox, "found.json");
        wanted["method"] = "search | bound exhaustive".into();
        assert_eq!(provenance(&sandbox, "proved.json"), wanted);
    }
}

#[test]
fn best_gives_the_published_rank_of_its_ring() {
    let sandbox = Sandbox::new();
    for (goal, rank) in [
        ("4x4x4", 49),
        ("4x4x4 --ring q", 48),
        ("4x4x4 --ring f2", 47),
        ("5x4x4 --ring f2", 60),
        ("9x9x9", 486),
    ] {
        let report = sandbox.run(&format!("best {goal} --json")).expect(0).json();
        assert_eq!(report["published_rank"], rank, "{goal}");
    }
    sandbox.run("best 9x9x9").says("is not the lowest known");
    assert!(!sandbox.run("best 3x3x3").out.contains("not the lowest"));
}

#[test]
#[ignore = "needs the published files"]
fn the_shipped_ranks_are_the_published_ones() {
    let mut published = String::new();
    for row in table(&data().join("ranks.csv")) {
        published += &format!("{} {} {}\n", row["shape"], row["rank_z"], row["rank_q"]);
    }
    let shipped = std::fs::read_to_string(project("certificates/known/ranks.txt")).unwrap();
    assert!(shipped.ends_with(&published));
}

#[test]
fn a_free_basis_is_never_worse_than_a_fixed_one() {
    let sandbox = Sandbox::new();
    for shape in ["7x7x7", "4x7x9", "9x9x9", "5x7x10"] {
        let [fixed, free] = ["fixed", "free"].map(|basis| {
            let report = sandbox
                .run(&format!("best {shape} --basis {basis} --json"))
                .json();
            assert_eq!(report["basis"], basis);
            [report["rank"].as_u64(), report["additions"].as_u64()]
        });
        assert!(free <= fixed, "{shape}: {free:?} and {fixed:?}");
    }
}

#[test]
fn the_built_in_of_the_atlas_keeps_its_bound() {
    let report = Sandbox::new().run("verify @best:3x3x3 --json").json();
    assert_eq!(report["optimal"], true);
}

#[test]
fn what_is_not_checked_is_only_stated() {
    let sandbox = Sandbox::with_copy_of("fixtures/cases/proofs");
    let run = sandbox.run("verify false-holds-note.json").expect(0);
    assert!(!run.says("198 is only stated").out.contains(" holds"));
    sandbox
        .run("verify false-holds-note-shorter.json")
        .expect(0);
}

#[test]
fn optimal_leaves_out_the_programs_that_divide_by_the_prime() {
    let sandbox = Sandbox::with_copy_of("fixtures/cases/proofs");
    let report = sandbox
        .run("bound halves-matrix.txt --ring q --steps 300000 --json")
        .json();
    assert_eq!(report["lower_bound"], 24);
    assert!(
        report["scope"]
            .as_str()
            .unwrap()
            .contains("not programs that divide by 2")
    );
    let shorter = "verify halves-shorter.json --matrix halves-matrix.txt --claim 23 --json";
    assert!(
        sandbox.run(shorter).expect(0).json()["denominators"]
            .to_string()
            .contains('2')
    );
}
