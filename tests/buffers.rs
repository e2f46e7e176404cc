//! Schedules for plain matrices, and their routines on whole buffers.

use crate::common::*;

/// It has a zero row, an input as a row, a repeated and a negated row, and an unused column.
const AWKWARD: &str = "0 0 0 0\n0 1 0 0\n3 -2 5 0\n3 -2 5 0\n-3 2 -5 0\n-1 0 0 0\n4 -2 6 0\n";

#[test]
fn the_listing_of_a_schedule_computes_the_matrix() {
    let sandbox = Sandbox::new();
    sandbox.write("awkward.txt", format!("7 4\n{AWKWARD}"));
    sandbox.write("zero.txt", "1 1\n0\n");
    sandbox.run("export @aes --to matrix -o aes.txt").expect(0);
    for (matrix, ring) in [
        ("awkward", "z"),
        ("awkward", "f2"),
        ("zero", "z"),
        ("aes", "f2"),
    ] {
        let name = format!("{matrix}-{ring}");
        let found =
            format!("optimize {matrix}.txt --ring {ring} --steps 50000 -o {name}.json --json");
        let found = sandbox.run(&found).expect(0).json();
        sandbox
            .run(&format!("schedule {name}.json --steps 5000 -o {name}.txt"))
            .expect(0);
        let checked = format!("verify {name}.txt --matrix {matrix}.txt --ring {ring} --json");
        assert_eq!(
            sandbox.run(&checked).expect(0).json()["additions"],
            found["additions"],
            "{name}"
        );
    }
}

#[test]
fn annealing_leaves_few_values_live() {
    let sandbox = Sandbox::new();
    // Written out, a row needs one running sum.
    let naive = sandbox
        .run("schedule @aes --steps 1000 --json")
        .expect(0)
        .json();
    assert_eq!(naive["temporaries"], 1);
    let temporaries = |steps: u64| {
        let command = format!(
            "schedule $ROOT/certificates/known/layers/aes-depth4.json --steps {steps} --json"
        );
        sandbox.run(&command).expect(0).json()["temporaries"]
            .as_u64()
            .unwrap()
    };
    assert!(temporaries(100_000) < temporaries(1));
    assert!(temporaries(100_000) <= 16);
}

#[test]
fn a_matrix_in_a_free_basis_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("tall.txt", "4 3\n1 1 0\n1 1 1\n0 1 1\n1 0 1\n");
    sandbox
        .run("optimize tall.txt --ring f2 --basis free --steps 5000 -o free.json")
        .expect(0);
    sandbox
        .run("schedule free.json")
        .expect(2)
        .says("fixed basis");
}

/// Builds a harness with the sanitizers, and returns what it prints.
fn run_harness(sandbox: &Sandbox, harness: &str, macros: &str, arguments: &str) -> String {
    let flags =
        "-std=c11 -O1 -Wall -Wextra -Werror -fsanitize=address,undefined -fno-sanitize-recover=all";
    let build = format!("{flags} {macros} -I . $ROOT/fixtures/harnesses/{harness}.c -o harness");
    run_tool(sandbox, "cc", &build).expect(0);
    run_tool(
        sandbox,
        &sandbox.path("harness").to_string_lossy(),
        arguments,
    )
    .expect(0)
    .out
}

#[test]
#[ignore = "needs a C compiler"]
fn the_routine_applies_an_integer_matrix_in_place() {
    let sandbox = Sandbox::new();
    sandbox.write("awkward.txt", format!("7 4\n{AWKWARD}"));
    sandbox
        .run("optimize awkward.txt --steps 50000 -o awkward.json")
        .expect(0);
    sandbox
        .run("schedule awkward.json --steps 1000 --to c -o routine.h")
        .expect(0);
    for macros in ["", "-DFEWADDS_T=int -DFEWADDS_BLOCK=7"] {
        assert_eq!(run_harness(&sandbox, "buffers", macros, ""), AWKWARD);
    }
}

#[test]
#[ignore = "needs GCC"]
fn the_encoder_agrees_with_field_arithmetic_and_is_vectorised() {
    let sandbox = Sandbox::with_copy_of("fixtures/layers");
    sandbox
        .run("optimize vandermonde.txt --field 0x11d --steps 50000 -o encoder.json")
        .expect(0);
    sandbox
        .run("schedule encoder.json --steps 2000 --to c -o encoder.h")
        .expect(0);
    let compare = |macros: &str, matrix: &str| run_harness(&sandbox, "erasure", macros, matrix);
    assert_eq!(
        compare("-DFEWADDS_PLANES=8 -DFEWADDS_BLOCK=64", "vandermonde.txt"),
        "equal\n"
    );
    assert_eq!(compare("", "vandermonde.txt"), "equal\n");
    let harness = sandbox.path("harness");
    run_tool(&sandbox, &harness.to_string_lossy(), "cauchy.txt").says("different");

    let first_step = sandbox
        .read("encoder.h")
        .lines()
        .position(|line| line.contains(" t0 = "));
    run_tool(
        &sandbox,
        "gcc",
        "-O2 -fopt-info-vec -x c -c encoder.h -o encoder.o",
    )
    .expect(0)
    .says(&format!(
        "encoder.h:{}:26: optimized: loop vectorized",
        first_step.unwrap()
    ));
}
