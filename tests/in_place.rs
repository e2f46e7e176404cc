//! Programs in place: their search, their wires, and the ways in and out.

use crate::common::*;
use fewadds::ErrorKind;
use rand::Rng;
use serde_json::{Value, json};

const FROZEN: &str = "fixtures/certificates/v4-in-place.json";

/// A random product of so many steps, with its rows shuffled.
fn planted(wires: usize, steps: usize, seed: u64) -> Vec<Vec<u8>> {
    let mut random = random(seed);
    let unit = |row| (0..wires).map(|column| u8::from(row == column)).collect();
    let mut rows: Vec<Vec<u8>> = (0..wires).map(unit).collect();
    for _ in 0..steps {
        let target = random.random_range(0..wires);
        let control = (target + random.random_range(1..wires)) % wires;
        let pairs = rows[target].iter().zip(&rows[control]);
        rows[target] = pairs.map(|(one, other)| one ^ other).collect();
        rows.swap(target, random.random_range(0..wires));
    }
    rows
}

fn with_matrix(rows: &[Vec<u8>]) -> Sandbox {
    let mut text = format!("{} {}\n", rows.len(), rows[0].len());
    for row in rows {
        let entries: Vec<String> = row.iter().map(u8::to_string).collect();
        text += &(entries.join(" ") + "\n");
    }
    let sandbox = Sandbox::new();
    sandbox.write("m.txt", text);
    sandbox
}

fn optimize(sandbox: &Sandbox, input: &str, flags: &str) -> Value {
    let search = format!("optimize {input} --ring f2 --in-place --threads 1 -o m.json --json");
    sandbox.run(&format!("{search} {flags}")).expect(0).json()
}

fn number(report: &Value, key: &str) -> usize {
    report[key].as_u64().unwrap() as usize
}

fn cases() -> Sandbox {
    Sandbox::with_copy_of("fixtures/cases/in-place")
}

#[test]
fn a_planted_circuit_is_matched_and_every_export_reads_back() {
    for (wires, steps) in [(2, 1), (3, 0), (7, 12), (24, 40), (70, 60)] {
        let sandbox = with_matrix(&planted(wires, steps, 0));
        let found = optimize(&sandbox, "m.txt", "--steps 400000");
        assert!(number(&found, "additions") <= steps, "{found}");
        assert!(number(&found, "lower_bound") <= number(&found, "additions"));
        for (to, file) in [
            ("certificate", "c.json"),
            ("qasm", "c.qasm"),
            ("in-place", "c.txt"),
            ("c", "c.c"),
        ] {
            if steps < 2 && to == "c" {
                continue;
            }
            sandbox
                .run(&format!("export m.json --to {to} -o {file}"))
                .expect(0);
            let verify = format!("verify {file} --matrix m.txt --in-place --json");
            let read = sandbox.run(&verify).expect(0).json();
            for key in ["additions", "layers", "output_wires"] {
                assert_eq!(read[key], found[key], "{key} of {file}");
            }
        }
    }
}

#[test]
fn the_layer_of_aes_gets_short_and_shallow() {
    let sandbox = Sandbox::new();
    let short = optimize(&sandbox, "@aes", "--steps 3000000");
    assert!(number(&short, "additions") <= 96);
    let shallow = optimize(&sandbox, "@aes", "--steps 1000000 --max-depth 11");
    assert!(number(&shallow, "layers") <= 11 && number(&shallow, "additions") <= 115);
    // The shorter program is not lost.
    assert!(sandbox.path("m.json.bak").exists());
}

#[test]
fn equal_blocks_are_solved_once() {
    let block = planted(8, 30, 1);
    let mut rows = Vec::new();
    for copy in 0..3 {
        for row in &block {
            rows.push([vec![0; 8 * copy], row.clone(), vec![0; 16 - 8 * copy]].concat());
        }
    }
    let one = optimize(&with_matrix(&block), "m.txt", "--steps 300000");
    let all = optimize(&with_matrix(&rows), "m.txt", "--steps 300000");
    assert_eq!(number(&all, "additions"), 3 * number(&one, "additions"));
}

#[test]
fn an_input_in_place_is_a_start_and_keeps_its_wires_when_it_is_bounded() {
    let sandbox = Sandbox::new();
    let best = sandbox
        .run("best @aes --in-place -o b.json --json")
        .expect(0)
        .json();
    sandbox.run("export b.json --to qasm -o b.qasm").expect(0);
    let found = optimize(&sandbox, "b.qasm", "--steps 1");
    assert_eq!(found["additions"], best["additions"]);
    assert_eq!(found["input_additions"], best["additions"]);
    let bounded = sandbox
        .run("bound b.json --steps 1000 -o b.json --json")
        .expect(3)
        .json();
    assert_eq!(bounded["output_wires"], best["output_wires"]);
    sandbox
        .run("optimize b.json --steps 1000 -o b.json")
        .expect(2)
        .says("this is an input");
}

#[test]
fn the_front_is_about_the_layers() {
    let sandbox = with_matrix(&planted(12, 60, 2));
    let front = "optimize m.txt --ring f2 --in-place --front --steps 400000 --threads 1";
    sandbox.run(front).expect(0).says("within layers");
    let report = sandbox
        .run(&format!("{front} -o f --json"))
        .expect(0)
        .json();
    let rows = report["front"].as_array().unwrap();
    assert!(rows.len() > 1);
    assert!(rows.is_sorted_by(|one, next| number(one, "additions") >= number(next, "additions")));
    for row in rows {
        let file = row["output"].as_str().unwrap();
        let verify = format!("verify {file} --in-place --max-depth {}", row["max_depth"]);
        sandbox.run(&verify).expect(0);
    }
}

#[test]
fn any_other_input_is_refused_with_its_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("singular.txt", "3 3\n1 1 0\n0 1 1\n1 0 1\n");
    sandbox.write("wide.txt", "2 3\n1 1 0\n0 1 1\n");
    for (flags, cause) in [
        ("singular.txt --ring f2", "rank 2 of 3"),
        ("singular.txt", "--ring f2"),
        ("wide.txt --ring f2", "2 rows and 3 columns"),
        ("@strassen", "this is a product"),
        ("@aes --basis free", "fixed basis"),
        ("@aes --max-depth 3", "at least 4 layers"),
        ("@aes --method exact", "auto or local"),
    ] {
        sandbox
            .run(&format!("optimize {flags} --in-place"))
            .expect(2)
            .says(cause);
    }
    let too_tight = sandbox.run("optimize @aes --in-place --max-depth 4 --steps 20000");
    too_tight.expect(3).says("the fewest were");
    let too_large = with_matrix(&planted(257, 5, 0)).run("optimize m.txt --ring f2 --in-place");
    too_large.expect(2).says("256 columns");
    sandbox
        .run("export @aes --to qasm")
        .expect(2)
        .says("optimize --in-place");
}

#[test]
fn a_certificate_whose_wires_are_changed_is_refuted() {
    let frozen = load(project(FROZEN));
    let wires = frozen.wires().unwrap();
    for key in ["targets", "controls", "outputs"] {
        for place in 0..wires.outputs.len().min(wires.targets.len()) {
            let kind = refusal_of(&frozen, |certificate| {
                let wire = &mut certificate["wires"][key][place];
                *wire = json!((wire.as_u64().unwrap() + 1) % 4);
            });
            assert_eq!(kind, ErrorKind::Refuted);
        }
    }
    let fewer_layers = refusal_of(&frozen, |it| {
        it["wires"]["layers"] = json!(wires.layers - 1)
    });
    assert_eq!(fewer_layers, ErrorKind::Refuted);
    // An earlier release refuses a later version by that name.
    assert!(frozen.to_json().contains("\"version\": 4"));
    assert_eq!(
        refusal_of(&frozen, |it| it["version"] = json!(3)),
        ErrorKind::Unusable
    );
}

#[test]
fn a_program_that_reads_a_value_which_is_gone_is_refuted() {
    let sandbox = Sandbox::new();
    sandbox.write("m.txt", "3 3\n1 1 0\n0 1 1\n1 1 1\n");
    sandbox.write("p.txt", "y0 = x0 ^ x1\ny1 = x1 ^ x2\ny2 = y0 ^ x2\n");
    sandbox.write("q.txt", "y0 = x0 ^ x1\ny1 = x1 ^ x2\ny2 = y1 ^ x0\n");
    sandbox
        .run("verify p.txt --matrix m.txt --in-place")
        .expect(0);
    sandbox.run("verify q.txt --matrix m.txt").expect(0);
    let run = sandbox.run("verify q.txt --matrix m.txt --in-place");
    run.expect(1).says("both operands of addition 1");
}

#[test]
fn the_rows_stand_in_any_order_only_where_that_is_asked_and_none_is_named() {
    let sandbox = cases();
    let verify = "verify layers.txt --matrix layers.matrix";
    sandbox.run(verify).expect(2).says("--in-place");
    let report = sandbox
        .run(&format!("{verify} --in-place --json"))
        .expect(0)
        .json();
    assert_eq!(report["output_wires"], json!([3, 0, 2, 1]));
    sandbox
        .run(&format!("{verify} --in-place --max-depth 1"))
        .expect(1)
        .says("layers");

    let text = sandbox.read("layers.txt");
    for (changed, status) in [
        (text.replace("Depth = 2", "Depth = 1"), 1),
        (text.replace("Layer 1:", ""), 1),
        (text.replace("count = 3", "count = 2"), 1),
        (text.replace("x3 ^= x1", "x[3] = x[1] ^ x[3];"), 0),
        (text.replace("x3 ^= x1", "x3 ^= x0"), 1),
        (text.replace("x3 ^= x1", "x3 ^= x3"), 2),
        (text.replace("x3 ^= x1", "x4 ^= x1"), 2),
        (text.clone() + "then swap them\n", 2),
        (text.clone() + "y0 = x3; y1 = x0; y2 = x2; y3 = x1\n", 0),
        (text.clone() + "y0 = x0; y1 = x3; y2 = x2; y3 = x1\n", 1),
        (text.clone() + "y0 = x3\n", 2),
    ] {
        sandbox.write("layers.txt", changed);
        sandbox.run(&format!("{verify} --in-place")).expect(status);
    }
}

#[test]
fn openqasm_is_read_with_cx_and_swap_and_nothing_else() {
    let sandbox = cases();
    let verify = "verify c.txt --matrix cnot.matrix";
    let third = "OPENQASM 3.0;\ninclude \"stdgates.inc\";\nqubit[2] a; qubit b; bit[3] c;\n\
                 cx a[0], a[1]; /* h b; */ swap a[0], b; barrier a, b;\n\
                 cx a[0], b; swap b, a[0];\ncx a[1],\n  b;\n";
    sandbox.write("c.txt", third);
    sandbox.run(verify).expect(0).says("swaps only rename");
    let second = sandbox.read("cnot.qasm");
    for (more, cause) in [
        ("h w[0];", "\"h\""),
        ("ccx w[0],w[1],w[2];", "\"ccx\""),
        ("x w[1];", "\"x\""),
        ("measure w[0] -> c[0];", "\"measure\""),
        ("gate cx a,b { }", "\"gate\""),
        ("if(c==1) cx w[0],w[1];", "\"if\""),
        ("include \"mine.inc\";", "standard gates"),
        ("cx w[0],w[3];", "no qubit"),
        ("cx w[1],w[1];", "different"),
        ("cx w[0],w[1]", "does not end"),
        ("qreg v[99999999999];", "limit"),
    ] {
        sandbox.write("c.txt", second.clone() + more);
        sandbox.run(verify).expect(2).says(cause);
    }
    sandbox.write(
        "c.txt",
        second + "// outputs: y0 = w[1], y1 = w[0], y2 = w[2]\n",
    );
    sandbox.run(&format!("{verify} --in-place")).expect(1);
}

#[test]
fn best_gives_the_shipped_circuits() {
    let sandbox = Sandbox::new();
    for (layer, limit, steps) in [
        ("@aes", 99, 89),
        ("@aes", 10, 97),
        ("@aes", 9, 104),
        ("@anubis", 99, 98),
        ("@anubis", 10, 104),
        ("@khazad", 99, 351),
        ("@khazad", 20, 400),
        ("@whirlpool", 99, 450),
        ("@whirlpool", 33, 615),
        ("@groestl", 99, 347),
        ("@groestl", 23, 433),
    ] {
        let best = format!("best {layer} --in-place --max-depth {limit} --json");
        let report = sandbox.run(&best).expect(0).json();
        assert_eq!(report["additions"], steps, "{layer}");
        assert!(number(&report, "layers") <= limit);
    }
    sandbox.run("best @aes --in-place --max-depth 5").expect(3);
    assert!(sandbox.run("best @aes --json").expect(0).json()["layers"].is_null());
}

#[test]
#[ignore = "needs GCC"]
fn the_c_leaves_the_rows_in_its_one_array() {
    let rows = planted(20, 80, 3);
    let sandbox = with_matrix(&rows);
    optimize(&sandbox, "m.txt", "--steps 50000");
    sandbox.run("export m.json --to c -o m.h").expect(0);
    let main = r#"#include <stdio.h>
#include "m.h"
int main(void) {
    unsigned long long x[20];
    for (int i = 0; i < 20; i++) x[i] = 1ULL << i;
    fewadds_apply(x);
    for (int i = 0; i < 20; i++) printf("%llu\n", x[i]);
}
"#;
    sandbox.write("main.c", main);
    let flags = "-Wall -Werror -fsanitize=address,undefined main.c -o main";
    run_tool(&sandbox, "gcc", flags).expect(0);
    let printed = run_tool(&sandbox, &sandbox.path("main").to_string_lossy(), "")
        .expect(0)
        .out;
    let mask = |row: &Vec<u8>| {
        row.iter()
            .rev()
            .fold(0, |mask, &bit| 2 * mask + u64::from(bit))
    };
    let expected: Vec<String> = rows.iter().map(|row| mask(row).to_string()).collect();
    assert_eq!(Vec::from_iter(printed.lines()), expected);
}
