//! Compiles and runs the generated C, Rust and Python.

use crate::common::*;
use fewadds::Verified;
use fewadds::command::Verify;
use fewadds::options::{ExportFormat, Method};
use fewadds::program::{Basis, Leg, Ring};

/// Programs with basis changes, unequal sides, scalings, negations and zeros among them.
fn schemes() -> Vec<Verified> {
    let odd = "z = 0\nd = a11 + a12\nt = -a11\nu = -b11 - b21\nc11 = t*u + (a12 - a11)*b21 + z*b11";
    let optimized = optimized(
        &random_scheme([2, 3, 4], &[1, -1], 1),
        Method::Auto,
        &settings(Basis::Fixed, 1000, 0),
    )
    .unwrap()
    .best;
    vec![
        load("@nielsen52"),
        optimized,
        random_scheme([3, 1, 2], &[1, -2, 4], 1),
        check_text(odd, None).unwrap(),
    ]
}

/// The harness for `verified`, with its shape filled in.
fn harness(name: &str, verified: &Verified) -> String {
    let [n, m, p] = verified
        .spec()
        .shape()
        .unwrap()
        .dimensions()
        .map(|side| side.to_string());
    let extra = if verified.counts().scalings > 0 {
        ", scale"
    } else {
        ""
    };
    std::fs::read_to_string(project(&format!("fixtures/harnesses/{name}")))
        .unwrap()
        .replace("@N", &n)
        .replace("@M", &m)
        .replace("@P", &p)
        .replace("@SCALE", extra)
}

/// Runs `check` on each scheme's code, which must pass, and on a copy with a changed operand, which
/// must not.
fn check_language(to: ExportFormat, files: [&str; 2], check: impl Fn(&Sandbox) -> Run) {
    for (number, verified) in schemes().iter().enumerate() {
        let sandbox = Sandbox::new();
        let code = exported(verified, to).unwrap();
        sandbox.write(files[0], &code);
        sandbox.write(files[1], harness(files[1], verified));
        assert_eq!(check(&sandbox).expect(0).out, "equal\n");
        if number == 0 {
            sandbox.write(files[0], code.replace("b[0]", "b[1]"));
            assert_eq!(check(&sandbox).out, "different\n");
        }
    }
}

#[test]
fn generated_c_multiplies_block_matrices() {
    check_language(ExportFormat::C, ["scheme.c", "blocks.c"], |sandbox| {
        run_tool(
            sandbox,
            "cc",
            "-std=c99 -Wall -Wextra -Werror -pedantic -c scheme.c",
        )
        .expect(0);
        run_tool(sandbox, "cc", "-std=c99 blocks.c -o blocks").expect(0);
        run_tool(sandbox, &sandbox.path("blocks").to_string_lossy(), "")
    });
}

#[test]
fn generated_rust_multiplies_block_matrices() {
    check_language(ExportFormat::Rust, ["scheme.rs", "blocks.rs"], |sandbox| {
        run_tool(
            sandbox,
            "rustc",
            "--edition 2021 -D warnings --crate-type lib --emit metadata scheme.rs",
        )
        .expect(0);
        run_tool(sandbox, "rustc", "--edition 2021 blocks.rs -o blocks").expect(0);
        run_tool(sandbox, &sandbox.path("blocks").to_string_lossy(), "")
    });
}

#[test]
#[ignore = "needs python3"]
fn generated_python_multiplies_block_matrices() {
    check_language(
        ExportFormat::Python,
        ["scheme.py", "blocks.py"],
        |sandbox| run_tool(sandbox, "python3", "-B blocks.py"),
    );
}

#[test]
#[ignore = "needs python3"]
fn generated_code_for_a_cipher_layer_uses_xor() {
    let layer = load_over(project("fixtures/formats/layer.txt"), Some(Ring::F2));
    let sandbox = Sandbox::new();
    let program = optimized(&layer, Method::Auto, &settings(Basis::Fixed, 1000, 0))
        .unwrap()
        .best;
    let text = |to| exported(&program, to).unwrap();
    // Bit i of the words is the i-th unit vector, so the outputs spell the rows.
    let rows = "7 14 31 56 33 ";
    let binary = sandbox.path("layer").to_string_lossy().to_string();

    sandbox.write(
        "layer.py",
        text(ExportFormat::Python) + "print(*apply([1, 2, 4, 8, 16, 32]), end=' ')\n",
    );
    assert_eq!(run_tool(&sandbox, "python3", "layer.py").out, rows);

    let main = "#include <stdio.h>\nint main(void) { FEWADDS_T x[] = {1, 2, 4, 8, 16, 32}, y[5]; fewadds_apply(x, y); for (int i = 0; i < 5; i++) printf(\"%llu \", y[i]); }\n";
    sandbox.write("layer.c", text(ExportFormat::C) + main);
    run_tool(&sandbox, "cc", "layer.c -o layer").expect(0);
    assert_eq!(run_tool(&sandbox, &binary, "").out, rows);

    sandbox.write(
        "layer.rs",
        text(ExportFormat::Rust)
            + "fn main() { for y in apply(&[1, 2, 4, 8, 16, 32]) { print!(\"{y} \") } }\n",
    );
    run_tool(&sandbox, "rustc", "--edition 2021 layer.rs -o layer").expect(0);
    assert_eq!(run_tool(&sandbox, &binary, "").out, rows);
}

#[test]
fn the_pictures_have_an_edge_for_each_operand_and_a_cell_for_each_entry() {
    for verified in schemes().into_iter().chain([
        load("@naive:1x1x1"),
        matrix_problem(&[vec![1, 1], vec![-2, 0]], Ring::Z),
    ]) {
        let tallies = verified
            .spec()
            .legs()
            .iter()
            .flat_map(|&leg: &Leg| [verified.core_tally(leg), verified.basis_tally(leg)]);
        let edges: usize = tallies
            .map(|tally| 2 * tally.additions + tally.negations + tally.scalings)
            .sum();
        let entries: usize = verified
            .legs()
            .iter()
            .map(|leg| leg.entries().count())
            .sum();
        let [dot, svg] =
            [ExportFormat::Dot, ExportFormat::Svg].map(|to| exported(&verified, to).unwrap());
        assert_eq!(
            (dot.matches(" -> ").count(), dot.matches("bgcolor").count()),
            (edges, entries)
        );
        // The legend has two edges of its own.
        assert_eq!(
            (
                svg.matches("class=\"plus\"").count() + svg.matches("class=\"minus\"").count(),
                svg.matches("class=\"cell\"").count()
            ),
            (edges + 2, entries)
        );
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_the_graphs_without_a_warning() {
    let sandbox = Sandbox::new();
    for input in ["@winograd", "@nielsen52", "@aes"] {
        sandbox
            .run(&format!("export {input} --to dot -o graph.dot"))
            .expect(0);
        assert_eq!(
            run_tool(&sandbox, "dot", "-Tsvg graph.dot").expect(0).err,
            ""
        );
    }
}

#[test]
fn no_text_of_the_input_reaches_an_export() {
    let listing = "# */ INJECTED *) \"\"\" \\input{x} <script>\nINJECTED_name = a11 * b11\nQed = INJECTED_name\nc11 = Qed + a12*b21";
    let from_listing = fewadds::Job::default()
        .run(Verify::new(fewadds::InputSource::text(
            "INJECTED*/",
            listing,
        )))
        .unwrap()
        .program;
    let from_certificate = check_text(
        from_listing
            .to_json()
            .replace("as given", "INJECTED */ *)")
            .replace("m1", "INJECTED"),
        None,
    )
    .unwrap();
    for to in <ExportFormat as clap::ValueEnum>::value_variants()
        .iter()
        .filter(|to| {
            ![
                ExportFormat::Certificate,
                ExportFormat::Matrix,
                ExportFormat::Verilog,
                ExportFormat::Qasm,
                ExportFormat::InPlace,
            ]
            .contains(to)
        })
    {
        let sandbox = Sandbox::new();
        for path in [&from_listing, &from_certificate]
            .into_iter()
            .flat_map(|verified| export_to(verified, *to, sandbox.path("out")).unwrap())
        {
            assert!(
                !std::fs::read_to_string(path).unwrap().contains("INJECTED"),
                "{to:?}"
            );
        }
    }
}
