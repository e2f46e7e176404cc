//! What a referee and the keeper of a catalogue ask of `verify`, and an author of `export` and `best`.

use fewadds::command::Verify;
use fewadds::options::Method;
use fewadds::program::{Basis, Ring};
use fewadds::{Job, Verified};

use crate::common::*;

fn counted_in(program: &Verified, basis: Basis) -> Verified {
    let mut verify = Verify::new(program);
    verify.claims.basis = Some(basis);
    Job::default().run(verify).unwrap().program
}

#[test]
fn a_core_is_found_again_after_its_marks_are_taken_away() {
    for seed in 0..24 {
        let scheme = random_scheme([2, 2 + seed as usize % 2, 3], &[1, -1], seed);
        let input = match seed % 3 {
            0 => matrix_problem(
                &[vec![1, 1, 0], vec![1, 1, 1], vec![0, 1, 1], vec![1, 2, 1]],
                Ring::Z,
            ),
            _ => scheme,
        };
        let marked = optimized(&input, Method::Local, &settings(Basis::Free, 2_000, seed))
            .unwrap()
            .best;
        let counts = marked.counts();
        let whole = counted_in(&marked, Basis::Fixed);
        assert_eq!(
            whole.counts().additions,
            counts.additions + counts.basis_additions
        );
        let found = counted_in(&whole, Basis::Free);
        assert_eq!(found.basis(), Basis::Free);
        assert!(found.counts().additions <= counts.additions, "seed {seed}");
        assert_eq!(
            found.counts().additions + found.counts().basis_additions,
            whole.counts().additions
        );
    }
}

#[test]
fn a_count_that_is_true_only_of_a_core_is_refuted_with_that_hint() {
    let sandbox = Sandbox::with_copy_of("fixtures/cases/claims");
    let hint = "true of its core, which has 12 additions; --basis free";
    sandbox
        .run("verify unmarked-basis.tex --claim 12")
        .expect(1)
        .says(hint);
    let run = sandbox
        .run("verify unmarked-basis.tex --claim 11")
        .expect(1);
    assert!(!run.out.contains("core"));
    sandbox
        .run("verify unmarked-basis.tex --basis free --claim 11")
        .expect(1)
        .says("has 12");
    sandbox
        .run("verify @nielsen52 --basis fixed")
        .expect(0)
        .says("fixed basis")
        .says("counted in");
}

#[test]
fn printed_basis_changes_are_read_and_their_conventions_named() {
    let sandbox = Sandbox::with_copy_of("fixtures/cases/claims");
    sandbox
        .run("verify printed-bases.tex --basis free --claim 12")
        .expect(0)
        .says("A is taken into its basis by the printed matrix phi, on entries column by column")
        .says("B is taken into its basis by the inverse of the printed matrix psi^-1")
        .says("C is taken out of its basis by the inverse of the printed matrix nu^-1");
    sandbox
        .run("verify printed-bases.tex --basis fixed --claim 12")
        .expect(1);

    let text = sandbox.read("printed-bases.tex");
    sandbox.write(
        "primes.tex",
        text.replace(r"\hat{A}", "A'")
            .replace(r"\hat{B}", "B'")
            .replace(r"\hat{C}", "C'"),
    );
    sandbox.run("verify primes.tex --claim 12").expect(0);
    // Neither a wrong matrix nor none at all refutes the core.
    sandbox.write(
        "wrong.tex",
        text.replacen("1 & 0 & 0 & 0", "1 & 0 & 0 & 1", 1),
    );
    sandbox
        .run("verify wrong.tex")
        .expect(2)
        .says("rests on a guess");
    sandbox.write("core.tex", &text[text.find("Write").unwrap()..]);
    sandbox
        .run("verify core.tex")
        .expect(2)
        .says("no basis change is given");
}

#[test]
#[ignore = "needs the paper, which stands beside the published files"]
fn the_paper_passes_as_it_stands() {
    let paper = std::fs::read_to_string(data().join("../paper.tex")).unwrap();
    let start = paper.find("The inverses of the basis-change").unwrap();
    let end = paper.find(r"\section{Conclusion}").unwrap();
    let sandbox = Sandbox::new();
    sandbox.write("claim.tex", &paper[start..end]);
    sandbox
        .run("verify claim.tex --basis free --claim 52")
        .expect(0)
        .says("12 + 12 + 28 = 52");
    sandbox
        .run("verify claim.tex --basis free --claim 51")
        .expect(1);
}

/// A folder with Laderman's scheme under the name that `export` suggests, which is returned.
fn catalogue(sandbox: &Sandbox) -> String {
    let run = sandbox
        .run("export $ROOT/certificates/known/laderman-fixed.json --to reduced-json")
        .expect(0);
    let name = run.err.trim().rsplit(' ').next().unwrap().to_string();
    assert!(
        name.starts_with("3x3x3_m23_cr62_fv") && name.ends_with("_cn98_ZT_reduced.json"),
        "{name}"
    );
    sandbox.write(&format!("schemes/{name}"), run.out);
    name
}

#[test]
fn a_folder_or_an_archive_gets_a_verdict_for_each_input_and_a_summary() {
    let sandbox = Sandbox::new();
    let name = catalogue(&sandbox);
    sandbox.write(
        "schemes/README.md",
        "# Schemes\n\nEach has c11 = a11 * b11 + ...\n",
    );
    sandbox.write("schemes/index.json", r#"{"count": 1}"#);
    sandbox.write(
        "schemes/tools/load.py",
        "import json\nscheme = json.load(open('x'))\n",
    );
    sandbox.write("schemes/ranks.csv", "shape,rank\n2x2x2,7\n3x3x3,23\n");
    sandbox.write("schemes/logo.png", b"\x89PNG\0\0");
    sandbox
        .run("verify schemes --ternary")
        .expect(0)
        .says("README.md is passed over")
        .says("schemes: 1 valid, 0 refuted, 0 with no verdict, 5 passed over");

    let text = sandbox.read(&format!("schemes/{name}"));
    sandbox.write(
        "schemes/wrong.json",
        text.replacen("\"value\": -1", "\"value\": 1", 1),
    );
    run_tool(&sandbox, "tar", "czf schemes.tar.gz schemes").expect(0);
    let run = sandbox
        .run("verify schemes.tar.gz --json")
        .expect(1)
        .says("1 valid, 1 refuted");
    assert_eq!(run.out.lines().count(), 2);

    // What is only damaged is not passed over.
    sandbox.write("schemes/2x2x2_m7_ZT.json", &text[..20]);
    sandbox
        .run("verify schemes")
        .expect(2)
        .says("1 with no verdict");
    sandbox
        .run("verify schemes/tools")
        .expect(2)
        .says("no input in it");
}

#[test]
fn the_figures_in_a_name_and_the_naive_count_are_checked() {
    let sandbox = Sandbox::new();
    let name = catalogue(&sandbox);
    let text = sandbox.read(&format!("schemes/{name}"));
    for (old, new, status, words) in [
        ("3x3x3", "3x3x4", 1, "name says 3x3x4:23"),
        ("m23", "m22", 1, "name says 3x3x3:22"),
        ("cr62", "cr61", 1, "61 additions are claimed"),
        ("cr62", "cr63", 0, "more than its program has"),
        (
            "cn98",
            "cn99",
            1,
            "states 99 naive additions, and the legs have 98",
        ),
    ] {
        let name = name.replace(old, new);
        sandbox.write(&name, &text);
        sandbox
            .run(&format!("verify {name}"))
            .expect(status)
            .says(words);
        sandbox
            .run(&format!("export {name} --to listing"))
            .expect(0);
    }
    sandbox.write("naive.json", text.replace("\"naive\": 98", "\"naive\": 97"));
    sandbox
        .run("verify naive.json")
        .expect(1)
        .says("states 97 naive additions");
    sandbox
        .run("verify @dps48 --ternary")
        .expect(1)
        .says("not ternary: product");
}

#[test]
fn a_report_labels_its_legs_and_has_the_record_of_just_its_kind() {
    let sandbox = Sandbox::new();
    for job in [
        "verify",
        "optimize --steps 1000",
        "search --steps 100 --no-atlas",
        "bound --steps 100000",
    ] {
        let run = sandbox.run(&format!("{job} @laderman"));
        run.says("U (on A) + V (on B) + W (into C)")
            .says("published record     55 additions")
            .says("October 2026");
    }
    for (input, record) in [
        ("@best:4x3x2", Some(54)),
        ("@best:2x4x3", Some(56)),
        ("@winograd --basis free", Some(12)),
        ("@naive:3x3x3", None),
        ("@laderman --ring f2", None),
        ("@aes", None),
    ] {
        let report = sandbox
            .run(&format!("verify {input} --json"))
            .expect(0)
            .json();
        assert_eq!(report["published_additions"].as_u64(), record, "{input}");
    }
}

#[test]
fn export_turns_a_program_into_each_order_of_its_sides() {
    let sandbox = Sandbox::new();
    for basis in ["fixed", "free"] {
        let own = sandbox
            .run(&format!(
                "best 2x3x4 --basis {basis} -o {basis}.json --json"
            ))
            .expect(0)
            .json();
        for [n, m, p] in [
            [2, 3, 4],
            [2, 4, 3],
            [3, 2, 4],
            [3, 4, 2],
            [4, 2, 3],
            [4, 3, 2],
        ] {
            let listing = sandbox
                .run(&format!(
                    "export {basis}.json --shape {n}x{m}x{p} --to listing"
                ))
                .expect(0)
                .out;
            let turned = check_text(listing, None).unwrap();
            assert_eq!(turned.spec().shape().unwrap().dimensions(), [n, m, p]);
            assert_eq!(
                turned.counts().additions + n * p,
                own["additions"].as_u64().unwrap() as usize + 8
            );
        }
    }
    sandbox
        .run("export fixed.json --shape 2x3x5 --to listing")
        .expect(2)
        .says("no order of the sides");
}

#[test]
fn best_gives_the_shipped_layers() {
    let sandbox = Sandbox::new();
    for (arguments, additions) in [
        ("@aes", 88),
        ("@aes --max-depth 3", 97),
        ("@aes --max-depth 5", 89),
        ("@khazad --max-depth 15", 331),
        ("@whirlpool --max-depth 10", 359),
        ("@groestl --max-depth 15", 319),
    ] {
        let report = sandbox
            .run(&format!("best {arguments} -o layer.json --json"))
            .expect(0)
            .json();
        assert_eq!(report["additions"], additions, "{arguments}");
        sandbox
            .run(&format!(
                "verify layer.json --matrix {arguments} --claim {additions}"
            ))
            .expect(0);
    }
    sandbox
        .run("best @khazad --max-depth 6")
        .expect(3)
        .says("is 15");
    sandbox.run("best 3x3x3 --max-depth 4").expect(2);
}
