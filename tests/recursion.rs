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
        sandbox.read("recursion.h").replacen("-1.0", "1.0", 1),
    );
    assert_eq!(compare(), "different\n");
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
