//! Files in the layouts of papers, libraries and cipher collections.

use crate::common::*;
use fewadds::options::ExportFormat;
use fewadds::program::Ring;
use serde_json::json;

fn sandbox() -> Sandbox {
    Sandbox::with_copy_of("fixtures/as-published")
}

#[test]
fn every_row_of_the_table_holds() {
    let sandbox = sandbox();
    let rows = table(project("fixtures/as-published/expected.csv").as_ref());
    assert_eq!(rows.len(), 51);
    for row in rows {
        let arguments = format!("verify {} {}", row["input"], row["arguments"]);
        let run = sandbox.run(&arguments);
        assert!(
            row["exit"] == run.status.to_string(),
            "{arguments}: {run:?}"
        );
        if let Some((before, pattern)) = row["note"].split_once("says /")
            && (run.status == 2 || !before.ends_with("refusal "))
        {
            let said = (run.out + &run.err).replace(&row["input"], "");
            let said: Vec<&str> = said.lines().filter(|line| !line.contains(" | ")).collect();
            let pattern =
                regex::Regex::new(&format!("(?i){}", pattern.trim_end_matches('/'))).unwrap();
            assert!(pattern.is_match(&said.join("\n")), "{arguments}: {said:?}");
        }
        if run.status == 0 {
            let report = sandbox.run(&format!("{arguments} --json")).json();
            let shape = report["shape"]
                .to_string()
                .replace(['[', ']'], "")
                .replace(',', "x");
            for (key, found) in [
                ("shape", shape),
                ("rank", report["rank"].to_string()),
                ("additions", report["additions"].to_string()),
            ] {
                assert!(
                    row[key].is_empty() || row[key] == found,
                    "{arguments}: {key} is {found}"
                );
            }
        }
    }
}

#[test]
fn what_is_shown_reads_back_and_names_its_guesses() {
    let sandbox = sandbox();
    for (input, format, guess) in [
        ("function.js", "listing", ""),
        ("lrp.mpl", "arrays", "column by column"),
        ("@nielsen52", "listing", ""),
    ] {
        let run = sandbox
            .run(&format!("verify {input} --show --json"))
            .expect(0);
        let report = run.json();
        assert!(
            report["format"] == format
                && report["guesses"].to_string().contains(guess)
                && run.err.contains(guess)
        );
        assert_eq!(report["guesses"] == json!([]), guess.is_empty());
        assert_eq!(
            report["additions"],
            check_text(&run.err, None).unwrap().counts().additions
        );
    }
    sandbox
        .run("verify zero-based-wrong.txt --show")
        .expect(1)
        .says("c12 is C[0][1]")
        .says("count from 0");
}

#[test]
fn a_failure_that_may_lie_in_a_guess_is_no_refutation_and_its_flag_settles_it() {
    let sandbox = sandbox();
    let by_columns = (0..4).map(|at| {
        format!(
            "c{at} = a{}*b{} + a{}*b{}\n",
            at % 2,
            at / 2 * 2,
            at % 2 + 2,
            at / 2 * 2 + 1
        )
    });
    sandbox.write("columns.txt", by_columns.collect::<String>());
    sandbox
        .run("verify columns.txt")
        .expect(2)
        .says("--entries");
    sandbox
        .run("verify columns.txt --entries columns")
        .expect(0);
    sandbox
        .run("verify columns.txt --entries rows --shape 2x2x2")
        .expect(1);
    sandbox.run("verify function-wrong.py --third ct").expect(0);
    sandbox
        .run("verify slp.json --third c")
        .expect(2)
        .says("fixes its conventions");
    sandbox.write("rounded.txt", "c11 = 3 * (0.3333333 * a11) * b11");
    sandbox.run("verify rounded.txt").expect(2).says("rounded");
}

#[test]
fn each_program_of_a_file_gets_a_verdict() {
    let sandbox = sandbox();
    let twice = |name: &str, other: &str| sandbox.write("two", sandbox.read(name) + "\n" + other);
    for (name, other) in [
        ("gate-pairs.txt", "((0, 1), (2, 3))".to_string()),
        ("in-place.txt", sandbox.read("in-place-wrong.txt")),
        (
            "gate-words.txt",
            sandbox.read("gate-words.txt").replace("y4 x2", "y4 x1"),
        ),
        (
            "assign.v",
            sandbox
                .read("assign.v")
                .replace("layer", "other")
                .replace("din[1] ^ w[1]", "din[0] ^ w[1]"),
        ),
    ] {
        twice(name, &other);
        let run = sandbox
            .run("verify two --matrix layer.txt --json")
            .expect(1);
        assert_eq!(
            run.out
                .lines()
                .map(|line| line.contains("\"valid\":true"))
                .collect::<Vec<_>>(),
            [true, false],
            "{name}"
        );
        sandbox
            .run("optimize two --matrix layer.txt")
            .expect(2)
            .says("FILE:KEY");
    }
    twice(
        "function.py",
        &sandbox
            .read("function-wrong.py")
            .replace("multiply", "other"),
    );
    sandbox
        .run("verify two")
        .expect(1)
        .says("two:multiply: valid");
    sandbox.run("verify two:multiply").expect(0);
    twice(
        "running-index-wrong.txt",
        &sandbox
            .read("running-index-wrong.txt")
            .replace("m3 + m4", "m3 + m5"),
    );
    sandbox.run("verify two").expect(2).says("several programs");
    sandbox
        .run("verify factors.npz:2,2,2 --ring f2")
        .expect(0)
        .says("over F2");
}

#[test]
fn every_claim_of_a_json_file_is_checked() {
    let sandbox = sandbox();
    let slp = sandbox.read("slp.json");
    for (from, to, status) in [
        ("\"m\": 7", "\"m\": 7.0", 0),
        ("[2, 2, 2]", "[\"2\", 2.0, 2]", 0),
        ("\"m\": 7", "\"m\": 7.5", 2),
        ("\"min_additions\": 15", "\"min_additions\": 14", 1),
        ("\"additions\": 15", "\"additions\": 14", 1),
        ("\"u\": [[1, 0, 0, 0]", "\"u\": [[1, 1, 0, 0]", 1),
    ] {
        sandbox.write("changed.json", slp.replacen(from, to, 1));
        sandbox.run("verify changed.json").expect(status);
    }
    let one = |rest: &str| {
        sandbox.write(
            "one.json",
            format!(r#"{{"n": 1, "u": [[2]], "v": [[1]], "w": [["1/2"]], {rest}}}"#),
        )
    };
    let printed = |sum: &str| {
        format!(r#""multiplications": ["m1 = (2a11) * (b11)"], "elements": ["c11 = {sum}"]"#)
    };
    for (rest, status) in [
        (r#""ring": "Q""#.into(), 0),
        (r#""ring": "Z""#.into(), 1),
        (r#""fields": ["F3", "Q"]"#.into(), 0),
        (r#""fields": ["F2", "Q"]"#.into(), 2),
        (printed("1/2m1"), 0),
        (printed("m1/2"), 0),
        (printed("m1"), 1),
    ] {
        one(&rest);
        sandbox.run("verify one.json").expect(status);
    }
}

fn npy(kind: &str, sides: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({sides}), }}\n");
    [
        b"\x93NUMPY\x01\x00",
        &(header.len() as u16).to_le_bytes()[..],
        header.as_bytes(),
        data,
    ]
    .concat()
}

#[test]
fn arrays_that_are_pickled_complex_or_too_large_are_refused_by_name() {
    let refusal = |bytes: Vec<u8>| check_text(bytes, None).unwrap_err().message().to_string();
    assert!(
        refusal(npy("|O", "3,", b"\x80\x04")).contains("pickle")
            && refusal(b"\x80\x04\x95".into()).contains("numpy.savez")
    );
    assert!(refusal(npy("<c16", "1,", &[0; 16])).contains("complex"));
    assert!(refusal(npy("|i1", "99999999999, 99999999999", &[1])).contains("sides"));
    assert_eq!(
        check_text(npy("|i1", "3, 1, 1", &[1, 255, 255]), None)
            .unwrap()
            .counts()
            .rank,
        1
    );
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file(
        "large.npy",
        zip::write::SimpleFileOptions::default().compression_level(Some(1)),
    )
    .unwrap();
    let large = std::io::Read::take(std::io::repeat(0), 300 << 20);
    std::io::copy(
        &mut std::io::Read::chain(&npy("|i1", "3, 10240, 10240", &[])[..], large),
        &mut zip,
    )
    .unwrap();
    assert!(refusal(zip.finish().unwrap().into_inner()).contains("limit"));
}

#[test]
fn verilog_may_have_gates_wires_and_concatenations() {
    let sandbox = Sandbox::new();
    sandbox.write("matrix.txt", "2 3\n1 1 0\n1 1 1");
    let module = "`timescale 1ns/1ps\nmodule m (a, b);\n input [2:0] a;\n output [1:0] b;\n wire t;\n xor g1 (u, t, a[2]);\n assign t = a[0] ^ a[1];\n assign b = {u, t};\nendmodule\n";
    for (text, status) in [
        (module.into(), 0),
        (module.replace("{u, t}", "{t, u}"), 1),
        (module.replace("xor", "xnor"), 2),
    ] {
        sandbox.write("m.v", text);
        sandbox.run("verify m.v --matrix matrix.txt").expect(status);
    }
}

#[test]
fn the_code_exports_read_back_with_their_counts() {
    let sandbox = Sandbox::new();
    let programs = [
        load("@laderman"),
        load_over("@winograd", Some(fewadds::program::Ring::F2)),
        random_scheme([2, 3, 4], &[1, 2, -3], 1),
        load("@nielsen52"),
    ];
    for (program, to) in programs.iter().flat_map(|program| {
        [
            ExportFormat::C,
            ExportFormat::Rust,
            ExportFormat::Python,
            ExportFormat::Latex,
            ExportFormat::Coq,
        ]
        .map(|to| (program, to))
    }) {
        // Only the theorem over Z has `let` lines.
        if to == ExportFormat::Coq && program.ring() != Ring::Z {
            continue;
        }
        let text = exported(program, to).unwrap();
        let back = check_text(&text, Some(program.ring()))
            .unwrap_or_else(|error| panic!("{to:?}: {error}\n{text}"));
        let counts = back.counts();
        let own = program.counts();
        assert_eq!(
            (back.legs(), counts.additions + counts.basis_additions),
            (program.legs(), own.additions + own.basis_additions),
            "{to:?}"
        );
    }
    for ring in [fewadds::program::Ring::F2, fewadds::program::Ring::Z] {
        sandbox.write("matrix.txt", "3 3\n1 1 0\n0 0 1\n1 -1 3");
        let layer = load_over(sandbox.path("matrix.txt"), Some(ring));
        for to in [ExportFormat::C, ExportFormat::Rust, ExportFormat::Python] {
            sandbox.write("code", exported(&layer, to).unwrap());
            let report = sandbox
                .run(&format!(
                    "verify code --matrix matrix.txt --ring {ring} --json"
                ))
                .expect(0)
                .json();
            assert_eq!(report["additions"], 3);
        }
    }
}
