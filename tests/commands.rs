//! The command line: its JSON keys, exit statuses, files and signals.

use crate::common::*;
use rand::Rng;
use serde_json::json;

#[test]
fn json_has_the_promised_keys_on_one_line_for_each_input() {
    let sandbox = Sandbox::new();
    sandbox.write("wrong.txt", "c11 = b11 * a11");
    let run = sandbox
        .run("verify @nielsen52 wrong.txt missing --json")
        .expect(2);
    let lines: Vec<serde_json::Value> = run
        .out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let expected = json!({ "valid": true, "ring": "Z", "shape": [3, 3, 3], "rank": 23, "basis": "free", "additions": 52,
        "negations": 0, "scalings": 0, "basis_additions": 13, "lower_bound": null, "optimal": false });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(lines[0].get(key), Some(value), "{key}");
        assert!(
            lines[1].get(key).is_some() && lines[2].get(key).is_some(),
            "{key}"
        );
    }
    assert_eq!(
        (lines.len(), &lines[1]["valid"], &lines[2]["valid"]),
        (3, &json!(false), &json!(false))
    );
}

#[test]
fn each_outcome_has_its_exit_status() {
    let sandbox = Sandbox::new();
    sandbox.write("half.txt", "c11 = (2*a11) * b11 / 2");
    sandbox.write("sixth.txt", "c11 = (6*a11) * b11 / 6");
    for (status, arguments) in [
        (0, "verify @winograd @strassen --claim 18"),
        (0, "verify half.txt --ring q"),
        (0, "bound @strassen --method sat"),
        (1, "verify @winograd @strassen --claim 15"),
        (1, "verify half.txt --ring z"),
        (1, "lift $ROOT/fixtures/certificates/v1-no-lift-parity.json"),
        (2, "verify half.txt --ring f2"),
        (2, "verify @unknown"),
        (2, "verify @naive:0x1x1"),
        (2, "verify @naive:99999x99999x99999"),
        (2, "verify @strassen --shape 3x3x3"),
        (0, "verify ."),
        (2, "bound sixth.txt"),
        (2, "search half.txt --ternary"),
        (2, "search @strassen @laderman"),
        (2, "search @strassen --rank 3"),
        (2, "search @naive:1x1x4096"),
        (2, "optimize @strassen --time=-1"),
        (2, "optimize @strassen --time nan"),
        (2, "optimize @strassen --threads 0"),
        (2, "optimize @strassen --alpha 0.2"),
        (
            2,
            "optimize @strassen --method greedy-potential --basis free --rho 0",
        ),
        (2, "optimize @strassen -o no/such/folder.json"),
        (2, "multiply @strassen --size 0"),
        (2, "multiply @strassen --size 100000"),
        (2, "export @strassen --to plinopt"),
        (3, "search @strassen --target 14 --steps 500"),
        (3, "search @strassen --rank 6 --steps 500"),
        (3, "bound @laderman --method sat --steps 10"),
    ] {
        let run = sandbox.run(arguments);
        assert!(
            run.status == status && (status != 2 || run.err.starts_with("error: ")),
            "{arguments}: {run:?}"
        );
    }
}

#[test]
fn a_refutation_quotes_the_line_that_multiplies_in_the_wrong_order() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "swapped.txt",
        "m1 = a11 * b11\nm2 = b21 * a12\nc11 = m1 + m2\n",
    );
    insta::assert_snapshot!(sandbox.run("verify swapped.txt").expect(1).out);
}

#[test]
fn an_error_points_at_its_place() {
    let sandbox = Sandbox::new();
    sandbox.write("typo.txt", "m1 = a11 * b11\nc11 = m1 + m2 + m1\n");
    insta::assert_snapshot!(sandbox.run("verify typo.txt").expect(2).err);
}

#[test]
fn standard_input_is_an_input() {
    let file = std::fs::File::open(project("fixtures/papers/nielsen.tab")).unwrap();
    assert_eq!(
        finish(
            Sandbox::new()
                .command(PROGRAM, "verify - --json")
                .stdin(file)
        )
        .expect(0)
        .json()["additions"],
        94
    );
}

#[test]
fn seed_steps_and_threads_fix_the_output_to_the_byte() {
    let sandbox = Sandbox::new();
    let mut random = random(1);
    let rows: Vec<Vec<i64>> = (0..12)
        .map(|_| (0..12).map(|_| random.random_range(-1..=1)).collect())
        .collect();
    sandbox.write(
        "in.json",
        matrix_problem(&rows, fewadds::program::Ring::Z).to_json(),
    );
    for job in [
        "optimize in.json --method local --steps 30000",
        "optimize @nielsen52 --basis free --steps 30000",
        "search @nielsen52 --no-atlas --steps 40000",
    ] {
        let certificate = |seed: u32| {
            sandbox
                .run(&format!("{job} --threads 3 --seed {seed} -o out.json"))
                .expect(0);
            let text = sandbox.read("out.json");
            std::fs::remove_file(sandbox.path("out.json")).unwrap();
            text.replace(&format!("\"seed\": {seed}"), "")
        };
        let first = certificate(7);
        assert!(first == certificate(7) && first != certificate(8), "{job}");
    }
}

#[test]
fn a_failed_job_leaves_the_output_as_it_was() {
    let sandbox = Sandbox::new();
    sandbox.write("out.json", "precious");
    sandbox.write("bad.txt", "c11 = ");
    for command in ["optimize", "search", "lift", "bound", "export --to c"] {
        sandbox
            .run(&format!("{command} bad.txt -o out.json"))
            .expect(2);
    }
    assert_eq!(
        (
            sandbox.read("out.json"),
            std::fs::read_dir(sandbox.path("")).unwrap().count()
        ),
        ("precious".into(), 2)
    );
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_and_sigterm_save_the_best_so_far() {
    let sandbox = Sandbox::new();
    sandbox.write("in.json", random_scheme([4, 4, 4], &[1], 1).to_json());
    for (command, signal) in [
        ("optimize", "INT"),
        ("optimize", "TERM"),
        ("search", "INT"),
        ("search", "HUP"),
    ] {
        // Under `nohup` the test would hand down that SIGHUP is ignored.
        let mut with_signals = sandbox.command("env", "--default-signal");
        let arguments = format!("{command} in.json --time 100000 -o {command}{signal}.json");
        let mut child = Running::start(with_signals.arg(PROGRAM).args(arguments.split(' ')));
        signal_once_caught(&child.0, signal);
        assert_eq!(child.status(), Some(0));
        assert!(
            load(sandbox.path(&format!("{command}{signal}.json")))
                .counts()
                .additions
                <= load(sandbox.path("in.json")).counts().additions
        );
    }
}

#[test]
fn a_killed_search_resumes_from_its_certificate() {
    let sandbox = Sandbox::new();
    let endless = "search @laderman --basis free --time 100000 -o best.json";
    let child = Running::start(&mut sandbox.command(PROGRAM, endless));
    wait_until(|| {
        sandbox.path("best.json").exists()
            && load(sandbox.path("best.json")).counts().additions < 62
    });
    drop(child);
    let saved = load(sandbox.path("best.json")).counts().additions as u64;
    let report = sandbox
        .run("search @laderman --basis free --steps 1 -o best.json --json")
        .expect(0)
        .json();
    assert!(
        report["additions"].as_u64().unwrap() <= saved
            && report["notes"][0].as_str().unwrap().contains("resumed")
    );
}

#[test]
fn a_lower_rank_is_saved_beside_the_result_and_announced() {
    let sandbox = Sandbox::new();
    let run = sandbox
        .run("search @naive:2x2x2 --steps 100000 --threads 1 -o best.json")
        .expect(0);
    assert!(
        run.err.contains("lower rank, 7") && run.out.contains("best.rank7.json"),
        "{run:?}"
    );
    assert_eq!(
        ["best.json", "best.rank7.json"].map(|name| load(sandbox.path(name)).counts().rank),
        [8, 7]
    );
}

#[test]
fn a_collection_holds_distinct_schemes_up_to_the_limit() {
    let sandbox = Sandbox::new();
    sandbox
        .run("search @nielsen52 --steps 100000 --threads 1 --collect found --collect-limit 40")
        .expect(0);
    let products = |entry: std::io::Result<std::fs::DirEntry>| {
        let scheme = load(entry.unwrap().path());
        (0..23)
            .map(|product| {
                format!(
                    "{:?}",
                    scheme
                        .legs()
                        .iter()
                        .map(|leg| leg.rows[product].mod_two())
                        .collect::<Vec<_>>()
                )
            })
            .collect::<std::collections::BTreeSet<_>>()
    };
    let schemes: Vec<_> = std::fs::read_dir(sandbox.path("found"))
        .unwrap()
        .map(products)
        .collect();
    assert!(schemes.len() == 40 && std::collections::BTreeSet::from_iter(&schemes).len() > 30);
}

#[test]
fn multiply_counts_what_the_papers_theorems_say() {
    let sandbox = Sandbox::new();
    let run = sandbox
        .run("multiply @nielsen52 --size 81 --json")
        .expect(0)
        .json();
    let expected = json!({ "multiplications": 23_u64.pow(4), "additions": 52 * (23_u64.pow(4) - 81 * 81) / 14, "basis_additions": 13 * 4 * 81 * 81 / 9 });
    assert_eq!(
        (&run["exact"], &run["counted"], &run["formula"]),
        (&json!(true), &expected, &expected)
    );
    sandbox.write("wide.json", random_scheme([2, 3, 4], &[1, 2], 1).to_json());
    for arguments in [
        "@nielsen52 --size 1",
        "@nielsen52 --size 10",
        "@winograd --size 13",
        "@strassen --size 5 --ring f2",
        "wide.json --size 7",
    ] {
        let run = sandbox
            .run(&format!("multiply {arguments} --json"))
            .expect(0)
            .json();
        assert!(
            run["exact"] == true && run["counted"] == run["formula"],
            "{arguments}"
        );
    }
}

#[test]
fn multiply_is_exact_on_long_integers_from_files() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "1 2\n100000000000000000000 -1\n");
    sandbox.write("b", "2 2\n100000000000000000000 0\n1 5\n");
    sandbox
        .run("multiply @nielsen52 --a a --b b -o c")
        .expect(0);
    assert_eq!(sandbox.read("c"), format!("1 2\n{} -5\n", "9".repeat(40)));
}

#[test]
fn formulas_and_models_are_written_for_other_solvers() {
    let sandbox = Sandbox::new();
    sandbox
        .run("lift @laderman --dimacs lift.cnf --steps 10000")
        .expect(0);
    let dimacs = sandbox.read("lift.cnf");
    assert_eq!(
        dimacs.lines().next().unwrap().split(' ').nth(3),
        Some(&*(dimacs.lines().count() - 1).to_string())
    );
    sandbox.write("row", "1 3\n1 1 1\n");
    sandbox.run("bound row --method ilp --lp row.lp").expect(0);
    insta::assert_snapshot!(sandbox.read("row.lp"));
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let sandbox = Sandbox::new();
    let completions = sandbox.run("completions bash").expect(0).out;
    for command in [
        "verify",
        "optimize",
        "search",
        "lift",
        "bound",
        "sweep",
        "report",
        "export",
        "multiply",
        "best",
        "schedule",
        "completions",
    ] {
        assert!(
            sandbox
                .run(&format!("{command} --help"))
                .expect(0)
                .out
                .contains(&format!("\n  fewadds {command} ")),
            "{command}"
        );
        assert!(completions.contains(command));
    }
}

#[test]
fn a_search_of_the_library_collects_once_it_has_a_folder() {
    let sandbox = Sandbox::new();
    let mut search = fewadds::command::Search::new("@naive:2x2x3");
    search.collect = Some(sandbox.path("passed"));
    let mut job = fewadds::Job::default();
    job.budget.steps = Some(20_000);
    job.run(search).unwrap();
    assert!(!sandbox.files_in("passed").is_empty());
}
