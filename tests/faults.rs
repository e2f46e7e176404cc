//! Code, circuits and arrays that are easy to misjudge get the verdict of their table.

use crate::common::*;

fn check_table(folder: &str) {
    let sandbox = Sandbox::with_copy_of(folder);
    let mut wrong = Vec::new();
    let time = regex::Regex::new(r"--time \S+").unwrap();
    for row in table(&sandbox.path("expected.csv")) {
        let (command, flags) = row["command"]
            .split_once(' ')
            .unwrap_or((&row["command"], ""));
        // A figure for a benchmark becomes a count of steps.
        let flags = time.replace(flags, "--steps 20000");
        let run = sandbox.run(&format!("{command} {} {flags} --json", row["input"]));
        let has_status = row["exit"] == run.status.to_string();
        let conditions = match row.get("holds") {
            Some(conditions) => conditions.clone(),
            None => format!("additions={}", row["additions"]),
        };
        let conditions = conditions.split_terminator(';');
        let mut conditions = conditions.filter(|one| run.status == 0 || one.starts_with("repair"));
        if !has_status || !conditions.all(|one| holds(one, &run.json())) {
            wrong.push(format!("{}: {run:?}", row["input"]));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Whether a report bears out one of the conditions in the column `holds`.
fn holds(condition: &str, report: &serde_json::Value) -> bool {
    if let Some(line) = condition.strip_prefix("repair=") {
        let mut repairs = report["repairs"].as_array().unwrap().iter();
        return repairs.any(|repair| repair["line"] == line.parse::<u64>().unwrap());
    }
    let additions = report["additions"].as_u64().unwrap();
    if let Some(most) = condition.strip_prefix("additions<=") {
        return additions <= most.parse().unwrap();
    }
    match condition.split_once('=') {
        Some((key @ ("additions" | "layers"), count)) => {
            report[key] == count.parse::<u64>().unwrap()
        }
        Some(("basis", basis)) => report["basis"] == basis,
        Some((key, sides)) => sides == format!("{}x{}", report[key][0], report[key][1]),
        None => report[condition]
            .as_array()
            .is_some_and(|list| !list.is_empty()),
    }
}

fn circuits() -> Sandbox {
    Sandbox::with_copy_of("fixtures/faults/circuits")
}

#[test]
fn code_gets_its_verdicts() {
    check_table("fixtures/faults/code");
}

#[test]
fn claims_get_their_verdicts_and_repairs() {
    check_table("fixtures/cases/claims");
}

#[test]
fn circuits_in_place_get_their_verdicts() {
    check_table("fixtures/cases/in-place");
}

#[test]
fn further_forms_of_code_get_their_verdicts() {
    check_table("fixtures/faults/forms");
}

#[test]
fn circuits_and_arrays_get_their_verdicts() {
    check_table("fixtures/faults/circuits");
}

#[test]
fn code_that_leans_on_the_rules_of_its_language_gets_its_verdicts() {
    check_table("fixtures/cases/code");
}

#[test]
fn tables_of_numbers_get_their_verdicts() {
    check_table("fixtures/cases/inputs");
}

#[test]
fn a_refusal_names_the_line_the_construct_and_the_way_on() {
    let sandbox = Sandbox::with_copy_of("fixtures/faults/code");
    sandbox
        .run("verify a-reference.cpp")
        .expect(2)
        .says("line 9: t is a reference")
        .says("docs/grammar.md");
    sandbox
        .run("verify c-blocks.py")
        .expect(2)
        .says("recursion is not read")
        .says("fewadds.trace");
    circuits()
        .run("verify complex-arrays.py")
        .expect(2)
        .says("complex");
    circuits()
        .run("verify cnot.py --matrix prefix.matrix")
        .expect(2)
        .says("CNOT");
}

#[test]
fn go_and_vhdl_are_refused_by_name() {
    let sandbox = Sandbox::with_copy_of("fixtures/cases/inputs");
    for (file, language) in [("go.go", "this is Go"), ("crc.vhd", "this is VHDL")] {
        let text = std::fs::read_to_string(sandbox.path(file)).unwrap();
        sandbox.write("unnamed.txt", text);
        for input in [file, "unnamed.txt"] {
            let run = sandbox.run(&format!("verify {input}"));
            run.expect(2).says(language).says("--matrix");
        }
    }
}

#[test]
fn the_report_names_the_function_and_an_unread_one_stops_the_verdict() {
    let sandbox = Sandbox::with_copy_of("fixtures/faults/code");
    sandbox
        .run("verify a-helper-stands-in.py")
        .expect(2)
        .says("FILE:mul2");
    assert_eq!(
        sandbox
            .run("verify a-helper-stands-in.py:mul2 --json")
            .expect(0)
            .json()["function"],
        "mul2"
    );
}

#[test]
fn a_circuit_is_its_own_matrix_only_where_nothing_is_checked() {
    circuits()
        .run("optimize one-port.v --steps 2000")
        .expect(0)
        .says("the one that the circuit computes");
    circuits()
        .run("verify one-port.v")
        .expect(2)
        .says("--matrix");
}

#[test]
fn optimize_returns_no_deeper_program_at_the_same_cost() {
    for method in ["auto", "local", "greedy-potential"] {
        let run = circuits().run(&format!(
            "optimize shallow.txt --method {method} --steps 2000 --threads 1 --json"
        ));
        assert_eq!(run.expect(0).json()["depth"], 3, "{method}");
    }
}

/// GF(8) modulo x³ + x + 1, with `name` giving each coefficient its number.
fn field_gates(
    name: impl Fn(usize) -> usize,
    spell: impl Fn(&str, &str, &str, &str) -> String,
) -> String {
    let mut lines = Vec::new();
    for i in 0..3 {
        for j in 0..3 {
            lines.push(spell(
                "AND",
                &format!("p{i}{j}"),
                &format!("b{}", name(j)),
                &format!("a{}", name(i)),
            ));
        }
    }
    let [c0, c1, c2] = [0, 1, 2].map(|power| format!("c{}", name(power)));
    let sums = [
        ["t1", "p12", "p21"],
        [&c0, "p00", "t1"],
        ["t2", "p01", "p10"],
        ["t3", "t1", "p22"],
        [&c1, "t2", "t3"],
        ["t4", "p02", "p11"],
        ["t5", "p20", "p22"],
        [&c2, "t4", "t5"],
    ];
    for [target, left, right] in sums {
        lines.push(spell("XOR", target, left, right));
    }
    lines.join("\n")
}

#[test]
fn a_field_multiplier_is_read_in_each_spelling() {
    let prefix = |gate: &str, target: &str, left: &str, right: &str| {
        format!("{gate} {target} {left} {right}")
    };
    let infix = |gate: &str, target: &str, left: &str, right: &str| {
        format!(
            "{target} = {left} {} {right}",
            if gate == "AND" { "x" } else { "+" }
        )
    };
    let assign = |gate: &str, target: &str, left: &str, right: &str| {
        format!(
            "assign {target} = {left} {} {right};",
            if gate == "AND" { "&" } else { "^" }
        )
    };
    let header = "17 gates\n6 inputs\na0 a1 a2 b0 b1 b2\n3 outputs\nc0 c1 c2\nbegin\n";
    let texts = [
        field_gates(|power| power, prefix),
        field_gates(|power| power, infix),
        format!("{header}{}\nend", field_gates(|power| power, infix)),
        format!("{header}{}\nend", field_gates(|power| 2 - power, infix)),
        format!(
            "module m(input a0, a1, a2, b0, b1, b2, output c0, c1, c2);\n{}\nendmodule",
            field_gates(|power| power, assign)
        ),
    ];
    let sandbox = Sandbox::new();
    for text in texts {
        sandbox.write("gates", &text);
        let report = sandbox.run("verify gates --json").expect(0).json();
        assert_eq!(report["tensor"], "gf2:0xb", "{text}");
        assert_eq!(report["additions"], 8);
        sandbox.run("verify gates --tensor gf2:0xb").expect(0);
        sandbox.run("verify gates --tensor gf2:0xd").expect(1);
    }
}

#[test]
fn verilog_has_no_order_and_no_loops() {
    let sandbox = circuits();
    let module = |body: &str| {
        format!("module step(x, y);\ninput [2:0] x;\noutput [1:0] y;\nwire t;\n{body}\nendmodule")
    };
    sandbox.write(
        "late.v",
        module("assign y = {t, t ^ x[1]};\nxor g(t, x[0], x[2]);"),
    );
    assert_eq!(
        sandbox
            .run("verify late.v --matrix step.matrix --json")
            .expect(0)
            .json()["additions"],
        2
    );
    sandbox.write("swapped.v", module("assign y = {^x, x[0] ^ x[2]};"));
    sandbox
        .run("verify swapped.v --matrix step.matrix")
        .expect(1);
    sandbox.write(
        "loop.v",
        module("assign t = y[0] ^ x[0];\nassign y = {t, t ^ x[1]};"),
    );
    sandbox
        .run("verify loop.v --matrix step.matrix")
        .expect(2)
        .says("depends on itself");
}
