//! Schedules, the recursion in C, and growth.

use crate::common::*;
use fewadds::program::Basis;
use fewadds_certificates::{Op, Value};
use fewadds_solvers::{Growth, Schedule};

#[test]
fn winograd_needs_two_temporaries_and_a_wrong_schedule_is_refused() {
    let schedule =
        fewadds_solvers::schedule(&load("@winograd"), &settings(Basis::Fixed, 200_000, 0)).unwrap();
    assert_eq!(schedule.temporaries(), 2);
    let check = |steps: Vec<(usize, Op)>| Schedule::check(schedule.program(), steps, 2);
    assert!(check(schedule.steps().to_vec()).is_ok());
    for step in 0..schedule.steps().len() {
        let mut steps = schedule.steps().to_vec();
        // Between the blocks of C and the two temporaries, each result goes to the next block.
        steps[step].0 = 8 + (steps[step].0 - 8 + 1) % 6;
        assert!(check(steps).is_err(), "step {step}");
    }
    assert!(check(vec![(8, Op::Multiply(Value(0), Value(12)))]).is_err());
}

#[test]
#[ignore = "needs OpenBLAS"]
fn the_recursion_in_c_agrees_with_openblas() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "scaled.json",
        random_scheme([3, 1, 2], &[1, -2, 4], 1).to_json(),
    );
    let compare = || {
        run_tool(
            &sandbox,
            "cc",
            "-Wall -Werror -I . $ROOT/fixtures/harnesses/recursion.c -o compare -lopenblas",
        )
        .expect(0);
        run_tool(&sandbox, &sandbox.path("compare").to_string_lossy(), "")
            .expect(0)
            .out
    };
    for input in ["@nielsen52", "@best:4x2x3", "scaled.json", "@winograd"] {
        sandbox
            .run(&format!(
                "schedule {input} --steps 5000 --to c -o recursion.h"
            ))
            .expect(0)
            .says("temporaries");
        assert_eq!(compare(), "equal\n", "{input}");
    }
    // Sizes that the CBLAS does not take go to plain loops.
    sandbox.write(
        "recursion.h",
        sandbox.read("recursion.h").replace("INT_MAX", "5"),
    );
    assert_eq!(compare(), "equal\n");
    sandbox.write(
        "recursion.h",
        sandbox.read("recursion.h").replacen(", -1, ", ", 1, ", 1),
    );
    assert_eq!(compare(), "different\n");
}

/// The examples in C on the manual's page: for integers mod p, and for packed bits.
fn examples() -> Vec<String> {
    let page = std::fs::read_to_string(project("docs/depth-memory-accuracy.md")).unwrap();
    let blocks = page.split("```c\n").skip(1);
    blocks
        .map(|block| block.split("```").next().unwrap().into())
        .collect()
}

const SANITIZED: &str = "-Wall -Wextra -Werror -O1 -fsanitize=address,undefined -fno-sanitize-recover=all -I . $ROOT/fixtures/harnesses/elements.c -o compare";

#[test]
#[ignore = "needs GCC's sanitizers"]
fn the_recursion_serves_integers_mod_p_and_packed_bits() {
    let sandbox = Sandbox::new();
    let [mod_p, packed] = &examples()[..] else {
        panic!("the manual has two examples")
    };
    let by_loops = mod_p.replace(
        "#define FEWADDS_BASE base",
        "#define FEWADDS_MUL(x, y) ((void)base, (uint64_t)((unsigned __int128)(x) * (y) % PRIME))",
    );
    // 2^60 is the half of 1, and the scheme divides by powers of 2 alone.
    let dividing = mod_p.replace(
        "#define FEWADDS_BASE",
        "static uint64_t scaled(uint64_t x, long long n, long long d) {
            for (; d > 1; d /= 2) x = (uint64_t)(((unsigned __int128)x << 60) % PRIME);
            return (uint64_t)((unsigned __int128)x * (uint64_t)(n + (long long)PRIME) % PRIME);
        }
        #define FEWADDS_SCALE scaled
        #define FEWADDS_BASE",
    );
    let own_sum = packed.replace(
        "#define FEWADDS_BASE",
        "#define FEWADDS_SUM(rows, columns, z, ldz, s, x, ldx, t, y, ldy) (void)s, (void)t; \\
            for (size_t at = 0; at < rows * columns; at++) \\
            z[at / columns * ldz + at % columns] = x[at / columns * ldx + at % columns] ^ y[at / columns * ldy + at % columns]
        #define FEWADDS_BASE",
    );
    sandbox.write(
        "scaled.txt",
        "p = (3 * a11 + a12) * b11\nq = a12 * (b21 - b11)\nr = a11 * b11\nc11 = p + q - 2 * r",
    );
    let schedule = |input: &str| {
        sandbox
            .run(&format!(
                "schedule {input} --steps 2000 --to c -o recursion.h"
            ))
            .expect(0)
    };
    for (example, input) in [
        (mod_p, "@winograd"),
        (mod_p, "@nielsen52"),
        (&by_loops, "scaled.txt"),
        (&dividing, "@dps48"),
        (packed, "@best:4x4x4 --ring f2"),
        (packed, "@best:2x3x4 --ring f2"),
        (&own_sum, "@nielsen52 --ring f2"),
    ] {
        schedule(input);
        sandbox.write("example.h", example);
        run_tool(&sandbox, "cc", SANITIZED).expect(0);
        let run = run_tool(&sandbox, &sandbox.path("compare").to_string_lossy(), "");
        assert_eq!(run.expect(0).out, "equal\n", "{input}");
    }

    // A program over F2 is wrong for integers, and one that divides does not compile.
    sandbox.write("example.h", mod_p);
    run_tool(&sandbox, "cc", SANITIZED).expect(0);
    assert_eq!(
        run_tool(&sandbox, &sandbox.path("compare").to_string_lossy(), "").out,
        "different\n"
    );
    schedule("@dps48");
    run_tool(&sandbox, "cc", SANITIZED)
        .expect(1)
        .says("this program divides");
}

#[test]
fn growth_has_its_published_values() {
    for (name, total, largest) in [("@strassen", 14.828, 12.0), ("@winograd", 17.853, 18.0)] {
        let growth = Growth::of(&load(name)).unwrap();
        assert!(
            (growth.total - total).abs() < 0.001 && growth.largest == largest,
            "{growth:?}"
        );
    }
    assert_eq!(Growth::of(&load("@aes")), None);
}

#[test]
fn search_walks_to_a_limit_on_growth() {
    let sandbox = Sandbox::new();
    let report = sandbox
        .run("search @winograd --max-growth 15 --steps 50000 --threads 1 --json")
        .expect(0)
        .json();
    assert!(
        report["growth"].as_f64().unwrap() <= 15.0 && report["additions"].as_u64().unwrap() <= 18,
        "{report}"
    );
    sandbox
        .run("search @winograd --max-growth 3 --steps 2000")
        .expect(3);
    sandbox.run("optimize @winograd --max-growth 15").expect(2);
}
