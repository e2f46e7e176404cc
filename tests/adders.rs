//! The cost adders: its programs, its claims, and the hardware and the code that are made of them.

use crate::common::*;
use rand::Rng;
use serde_json::Value;

const HEVC: &str = "64 64 64 64\n83 36 -36 -83\n64 -64 -64 64\n36 -83 83 -36\n";

fn text_of(rows: &[Vec<i64>], denominator: i64) -> String {
    let mut text = format!("{} {}\n", rows.len(), rows[0].len());
    for row in rows {
        let entries: Vec<String> = row
            .iter()
            .map(|entry| format!("{entry}/{denominator}"))
            .collect();
        text += &(entries.join(" ") + "\n");
    }
    text
}

fn with_matrix(text: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("m.txt", text);
    sandbox
}

/// The report of a short search, once `verify` has given the same.
fn optimize(sandbox: &Sandbox, flags: &str) -> Value {
    let search = "optimize m.txt --format matrix --cost adders --threads 1 -o m.json --json";
    let found = sandbox.run(&format!("{search} {flags}")).expect(0).json();
    let checked = sandbox
        .run("verify m.json --cost adders --json")
        .expect(0)
        .json();
    for key in ["additions", "shifts", "adder_bits", "depth"] {
        assert!(
            found[key].is_u64() && found[key] == checked[key],
            "{key} of {found}"
        );
    }
    found
}

/// Random entries, among them zeros, a row of zeros, a repeated row and a negative power of 2.
fn random_rows(
    random: &mut impl Rng,
    height: usize,
    columns: usize,
    largest: i64,
) -> Vec<Vec<i64>> {
    let mut entry =
        |_| random.random_range(-largest..=largest) * i64::from(random.random_bool(0.85));
    let mut rows: Vec<Vec<i64>> = (0..height)
        .map(|_| (0..columns).map(&mut entry).collect())
        .collect();
    rows.push(rows[0].iter().map(|entry| -2 * entry).collect());
    rows.push(vec![0; columns]);
    rows.push(
        (0..columns)
            .map(|column| if column == 0 { -4 } else { 0 })
            .collect(),
    );
    rows
}

#[test]
fn the_four_point_transform_takes_twelve_adders_and_thirteen_at_its_least_depth() {
    let sandbox = with_matrix(HEVC);
    let report = optimize(&sandbox, "--steps 300000");
    assert_eq!(report["additions"], 12);
    assert_eq!(report["input_additions"], Value::Null);
    assert_eq!(
        optimize(&sandbox, "--steps 300000 --max-depth 4")["additions"],
        13
    );
    let refusal = sandbox
        .run("optimize m.txt --cost adders --max-depth 3")
        .expect(2);
    refusal
        .says("the least possible depth is 4")
        .says("signed binary digits");
}

/// These are the least constants that need 1 to 5 adders (Dempster and Macleod; Gustafsson and others).
#[test]
fn single_constants_get_their_known_minima() {
    for (adders, constant) in (1..).zip([3, 11, 43, 683, 14709]) {
        let sandbox = with_matrix(&format!("1 1\n{constant}\n"));
        assert_eq!(optimize(&sandbox, "--steps 100000")["additions"], adders);
    }
    // 45 is 5·9, and has four signed digits.
    assert_eq!(
        optimize(&with_matrix("1 1\n45\n"), "--steps 20000")["additions"],
        2
    );
}

#[test]
fn any_shape_and_any_width_gets_adders_alone() {
    let mut random = random(1);
    for (height, columns, largest) in [
        (9, 1, 4000),
        (1, 7, 300),
        (3, 3, 1),
        (2, 2, 1 << 50),
        (3, 70, 9),
    ] {
        let rows = random_rows(&mut random, height, columns, largest);
        for (denominator, flags) in [(1, ""), (64, "--max-depth 8")] {
            let sandbox = with_matrix(&text_of(&rows, denominator));
            optimize(&sandbox, &format!("--steps 3000 {flags}"));
        }
    }
}

#[test]
fn a_front_has_adders_alone_at_each_depth() {
    let sandbox = with_matrix(HEVC);
    let run =
        sandbox.run("optimize m.txt --cost adders --front --steps 1000000 --threads 1 -o f --json");
    let report = run.expect(0).json();
    assert_eq!(report["front"][0]["max_depth"], 4);
    assert_eq!(report["additions"], 12);
    for row in report["front"].as_array().unwrap() {
        let path = row["output"].as_str().unwrap();
        let check = format!(
            "verify {path} --cost adders --max-depth {}",
            row["max_depth"]
        );
        sandbox.run(&check).expect(0);
    }
}

#[test]
fn what_has_no_such_program_is_refused_by_name() {
    let sandbox = with_matrix("2 2\n1 0.5\n1/3 2\n");
    for (arguments, cause) in [
        ("optimize m.txt --cost adders", "row 2 has 1/3 in column 1"),
        ("optimize @aes --cost adders", "over F2"),
        ("optimize @strassen --cost adders", "plain matrix"),
        ("search @strassen --cost adders", "plain matrix"),
        ("verify @strassen --cost adders", "plain matrix"),
        ("optimize m.txt --input-bits 4", "--cost adders"),
        ("verify m.txt --cost adders --input-bits 0", "from 1 to"),
        ("export m.txt --to verilog", "optimize --cost adders"),
        ("export @aes --to verilog --pipeline 2", "adders and shifts"),
    ] {
        sandbox.run(arguments).expect(2).says(cause);
    }
    let refutation = sandbox.run("verify m.txt --cost adders").expect(1);
    refutation.says("multiplies by 1/3");
}

#[test]
fn a_program_of_adders_is_not_lost_to_a_shorter_one_with_multipliers() {
    let sandbox = with_matrix(HEVC);
    optimize(&sandbox, "--steps 1000");
    sandbox
        .run("optimize m.txt --steps 1000 -o m.json")
        .expect(0);
    sandbox.run("verify m.json --cost adders").expect(1);
    sandbox.run("verify m.json.bak --cost adders").expect(0);
}

#[test]
fn the_width_of_a_value_is_that_of_its_extremes() {
    let mut random = random(2);
    for _ in 0..300 {
        let mut row: Vec<i64> = (0..3).map(|_| random.random_range(-9..=9)).collect();
        row[0] |= 1;
        let bits = random.random_range(1..=4);
        let inputs = -1_i64 << (bits - 1)..1 << (bits - 1);
        let mut values = vec![0];
        for entry in &row {
            let sums = values
                .iter()
                .flat_map(|sum| inputs.clone().map(move |x| sum + entry * x));
            values = sums.collect();
        }
        let fits = |width: &u64| {
            values
                .iter()
                .all(|value| matches!(value >> (width - 1), 0 | -1))
        };
        let form = &fewadds_certificates::Matrix::from_integers(&[row]).rows[0];
        assert_eq!(Some(form.width(bits).bits), (1..).find(fits));
    }
}

/// Inputs of so many `bits`: those that take each row to its two extremes, and random ones.
fn trials(rows: &[Vec<i64>], bits: u32, random: &mut impl Rng) -> Vec<Vec<i64>> {
    let lowest = -1_i64 << (bits - 1);
    let mut trials = Vec::new();
    for row in rows {
        for sign in [1, -1] {
            let extreme = |entry: &i64| if entry * sign < 0 { lowest } else { !lowest };
            trials.push(row.iter().map(extreme).collect());
        }
    }
    for _ in 0..100 {
        trials.push(
            rows[0]
                .iter()
                .map(|_| random.random_range(lowest..=!lowest))
                .collect(),
        );
    }
    trials
}

/// One line for each trial, with a space after each output.
fn products(rows: &[Vec<i64>], trials: &[Vec<i64>]) -> Vec<String> {
    let output =
        |row: &Vec<i64>, x: &[i64]| row.iter().zip(x).map(|(entry, x)| entry * x).sum::<i64>();
    let line = |x: &Vec<i64>| {
        rows.iter()
            .map(|row| format!("{} ", output(row, x)))
            .collect()
    };
    trials.iter().map(line).collect()
}

/// A test bench that gives the module one trial in each cycle, and prints its outputs.
fn bench_for(module: &str, trials: &[Vec<i64>], latency: usize) -> String {
    let ports = module.lines().map(|line| line.trim().trim_end_matches(','));
    let mut declarations = String::new();
    let mut names = Vec::new();
    for port in ports.filter(|line| line.starts_with("input ") || line.starts_with("output ")) {
        declarations += &format!(
            "{};\n",
            port.replace("input", "reg").replace("output", "wire")
        );
        names.push(port.rsplit(' ').next().unwrap());
    }
    let outputs = names.iter().filter(|name| name.starts_with('y'));
    let print: String = outputs
        .map(|name| format!("$write(\"%0d \", {name}); "))
        .collect();
    let mut steps = String::new();
    for cycle in 0..trials.len() + latency {
        for (column, x) in trials.get(cycle).into_iter().flatten().enumerate() {
            steps += &format!("x{column} = {x}; ");
        }
        if cycle >= latency {
            steps += &format!("#1 {print} $display;");
        }
        steps += if latency > 0 {
            "clk = 0; #1 clk = 1; #1;\n"
        } else {
            "\n"
        };
    }
    let names = names.join(", ");
    format!(
        "module bench;\n{declarations}layer tested ({names});\ninitial begin\n{steps}end\nendmodule\n"
    )
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_modules_apply_their_matrices_with_and_without_a_pipeline() {
    let mut random = random(3);
    let mut has_shifted_right = false;
    for (height, columns, bits, denominator) in
        [(4, 4, 8, 1), (12, 1, 12, 1), (6, 8, 3, 16), (2, 3, 1, 1)]
    {
        let mut rows = random_rows(&mut random, height, columns, 255);
        rows[1][0] |= 1;
        let sandbox = with_matrix(&text_of(&rows, denominator));
        let depth = optimize(&sandbox, "--steps 50000")["depth"]
            .as_u64()
            .unwrap() as usize;
        let trials = trials(&rows, bits, &mut random);
        for levels in [None, Some(1), Some(3)] {
            let pipeline = levels.map_or(String::new(), |levels| format!("--pipeline {levels}"));
            let export = format!("export m.json --to verilog --input-bits {bits} {pipeline}");
            let module = sandbox.run(&export).expect(0).out;
            has_shifted_right |= module.contains("_whole");
            let latency = levels.map_or(0, |levels| depth.div_ceil(levels));
            assert_eq!(module.contains(&format!("Latency {latency}:")), latency > 0);
            assert_eq!(module.contains("4 bits after the point"), denominator == 16);
            sandbox.write(
                "bench.v",
                module.clone() + &bench_for(&module, &trials, latency),
            );
            run_tool(&sandbox, "iverilog", "-Wall -o bench bench.v").expect(0);
            let printed = run_tool(&sandbox, "vvp", "bench").expect(0).out;
            assert_eq!(Vec::from_iter(printed.lines()), products(&rows, &trials));
        }
    }
    assert!(has_shifted_right);
}

#[test]
fn the_adders_of_a_module_have_the_bits_of_the_report() {
    let sandbox = with_matrix(&text_of(&random_rows(&mut random(4), 5, 5, 255), 1));
    optimize(&sandbox, "--steps 30000");
    let module = sandbox
        .run("export m.json --to verilog --input-bits 5")
        .expect(0)
        .out;
    let adders = module
        .lines()
        .filter_map(|line| line.strip_prefix("  wire signed ["));
    let adders = adders.filter(|line| !line.contains("_whole ="));
    let bits: u64 = adders
        .map(|line| line.split(':').next().unwrap().parse::<u64>().unwrap() + 1)
        .sum();
    let report = sandbox.run("verify m.json --cost adders --input-bits 5 --json");
    assert_eq!(report.expect(0).json()["adder_bits"], bits);
}

/// Runs the C for `m.json`, which is a program for these `rows` of three entries.
fn assert_c_is_exact(sandbox: &Sandbox, rows: &[Vec<i64>]) {
    sandbox.run("export m.json --to c -o m.h").expect(0);
    let trials = trials(rows, 16, &mut random(0));
    let mut main =
        "#define FEWADDS_T int\n#include <stdio.h>\n#include \"m.h\"\nint main(void) {\n"
            .to_string();
    for x in &trials {
        let height = rows.len();
        main += &format!(
            "{{ int x[] = {{{}, {}, {}}}, y[{height}]; fewadds_apply(x, y);",
            x[0], x[1], x[2]
        );
        main += &format!(
            "for (int row = 0; row < {height}; row++) printf(\"%d \", y[row]); puts(\"\"); }}\n"
        );
    }
    sandbox.write("main.c", main + "}\n");
    let flags = "-Wall -Werror -fsanitize=address,undefined -fno-sanitize-recover=all";
    run_tool(sandbox, "gcc", &format!("{flags} main.c -o main")).expect(0);
    let printed = run_tool(sandbox, &sandbox.path("main").to_string_lossy(), "")
        .expect(0)
        .out;
    assert_eq!(Vec::from_iter(printed.lines()), products(rows, &trials));
}

#[test]
#[ignore = "needs GCC"]
fn the_c_is_exact_on_integers_under_the_sanitizers() {
    for seed in 0..3 {
        let rows = random_rows(&mut random(seed), 6, 3, 255);
        let sandbox = with_matrix(&text_of(&rows, 1));
        optimize(&sandbox, "--steps 100000");
        assert_c_is_exact(&sandbox, &rows);
    }

    let rows = [vec![2, -1, 1]];
    let sandbox = with_matrix(&text_of(&rows, 1));
    let halving = "t1 = 2*x0 + x0 - x1\nt2 = x0 - x1\nt3 = t1 + t2\ny0 = t3/2 + x2\n";
    sandbox.write("p.txt", halving);
    sandbox
        .run("export p.txt --matrix m.txt --to certificate -o m.json")
        .expect(0);
    sandbox
        .run("verify m.json --cost adders")
        .expect(0)
        .says("exact on whole inputs");
    assert_c_is_exact(&sandbox, &rows);
}
