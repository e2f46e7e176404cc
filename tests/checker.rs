//! The exported checker passes by itself, and fails once anything is false.

use fewadds::options::{ExportFormat, Method};
use fewadds::program::{Basis, Ring};

use crate::common::*;

fn run_checker(sandbox: &Sandbox, text: &str) -> Run {
    sandbox.write("check.py", text);
    run_tool(sandbox, "python3", "-I -S check.py")
}

#[test]
#[ignore = "needs Python"]
fn the_checker_passes_for_every_kind_of_program_and_fails_after_a_change() {
    let sandbox = Sandbox::new();
    let inputs = [
        load("@laderman"),
        load("@dps48"),
        load("@best:2x2x11"),
        load_over("@laderman", Some(Ring::F2)),
        load("@naive:poly:3x3"),
        load("@naive:gf2:0x13"),
        load("@aes"),
        check_text("1/2 3 1\n1 1 1\n2 -1 1/3\n1 2 0", None).unwrap(),
    ];
    for input in inputs {
        for basis in [Basis::Fixed, Basis::Free] {
            let program = optimized(&input, Method::Local, &settings(basis, 2_000, 0))
                .unwrap()
                .best;
            let additions = program.counts().additions;
            let text = exported(&program, ExportFormat::Checker).unwrap();
            run_checker(&sandbox, &text)
                .expect(0)
                .says(&format!("{additions} additions"))
                .says("the claim holds");

            let claim = |count: usize| format!("\"additions\": {count},");
            run_checker(
                &sandbox,
                &text.replace(&claim(additions), &claim(additions + 1)),
            )
            .expect(1)
            .says("FALSE");
            let (logic, lines) = text.split_at(text.find("BEFORE = ").unwrap());
            let (before, sum) = lines.rsplit_once(" + ").unwrap();
            let wrong = match program.ring() {
                Ring::F2 => format!("{logic}{before}{}", &sum[sum.find('\n').unwrap()..]),
                _ => format!("{logic}{before} - {sum}"),
            };
            run_checker(&sandbox, &wrong).expect(1).says("is wrong");
        }
    }
}

#[test]
#[ignore = "needs Python"]
fn the_checker_minds_the_order_of_factors_and_work_outside_the_core() {
    let sandbox = Sandbox::new();
    let text = exported(&load("@winograd"), ExportFormat::Checker).unwrap();
    assert!(
        text.find("# What must be computed")
            .is_some_and(|end| text[..end].lines().count() <= 80)
    );
    assert!(text.contains("a11 * b11"));
    run_checker(&sandbox, &text.replace("a11 * b11", "b11 * a11"))
        .expect(1)
        .says("is wrong");

    let line = text.lines().find(|line| line.starts_with("u1 = ")).unwrap();
    let hidden = text
        .replace(&format!("{line}\n"), "")
        .replace("BEFORE = \"\"\"\n", &format!("BEFORE = \"\"\"\n{line}\n"))
        .replace("\"additions\": 15", "\"additions\": 14");
    run_checker(&sandbox, &hidden).expect(1).says("NOT square");
}
