//! What `-o` does to the file that it names: nothing that a user made is lost.
#![cfg(unix)]

use std::fs::Permissions;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::common::*;

const QUICK: &str = "--steps 2000 --threads 1";

#[test]
fn a_search_goes_on_from_a_start_for_its_goal_and_backs_up_anything_else() {
    let sandbox = Sandbox::new();
    sandbox.write("best.json", load("@winograd").to_json());
    sandbox
        .run("search @strassen --no-atlas --steps 1 -o best.json")
        .expect(0)
        .says("resumed");
    assert!(
        load(sandbox.path("best.json")).counts().additions == 15
            && !sandbox.path("best.json.bak").exists()
    );
    for (earlier, backup) in [
        (load("@nielsen52").to_json(), "best.json.bak"),
        ("notes".into(), "best.json.bak2"),
    ] {
        sandbox.write("best.json", &earlier);
        sandbox
            .run(&format!("search @laderman {QUICK} -o best.json"))
            .expect(0)
            .says(backup);
        assert_eq!(sandbox.read(backup), earlier);
    }
}

#[test]
fn a_script_may_use_one_output_again_and_again() {
    let sandbox = Sandbox::new();
    for (input, rank) in [
        ("@laderman", 23),
        ("@strassen", 7),
        ("@winograd", 7),
        ("@strassen", 7),
    ] {
        let report = sandbox
            .run(&format!("optimize {input} {QUICK} -o out.json --json"))
            .expect(0)
            .json();
        let counts = load(sandbox.path("out.json")).counts();
        assert!(counts.rank == rank && report["additions"] == counts.additions);
    }
}

#[test]
fn an_input_is_replaced_only_by_a_certificate_for_its_goal_that_is_no_worse() {
    let sandbox = Sandbox::new();
    let listing = "c11 = a11*b11 + a12*b21";
    sandbox.write("in.txt", listing);
    symlink("in.txt", sandbox.path("soft")).unwrap();
    std::fs::hard_link(sandbox.path("in.txt"), sandbox.path("hard")).unwrap();
    for command in [
        "optimize",
        "search",
        "bound",
        "lift",
        "export --to c",
        "multiply --size 2",
    ] {
        for output in ["in.txt", "./in.txt", "soft", "hard"] {
            sandbox
                .run(&format!("{command} in.txt -o {output}"))
                .expect(2)
                .says("this is an input");
        }
    }
    assert_eq!(sandbox.read("in.txt"), listing);
    sandbox.write("own.json", load("@nielsen52").to_json());
    sandbox
        .run(&format!("optimize own.json {QUICK} -o own.json"))
        .expect(2);
    sandbox
        .run(&format!(
            "optimize own.json --basis free {QUICK} -o own.json"
        ))
        .expect(0);
    assert!(load(sandbox.path("own.json")).is_optimal());
}

#[test]
fn links_and_permissions_stay_and_a_read_only_file_is_refused() {
    let sandbox = Sandbox::new();
    symlink("target.json", sandbox.path("link.json")).unwrap();
    for mode in [0o600, 0o640] {
        sandbox.run("optimize @winograd -o link.json").expect(0);
        std::fs::set_permissions(sandbox.path("target.json"), Permissions::from_mode(mode))
            .unwrap();
        sandbox
            .run("optimize @laderman --steps 1 -o link.json")
            .expect(0);
        assert!(sandbox.path("link.json").is_symlink());
        assert_eq!(
            sandbox
                .path("target.json")
                .metadata()
                .unwrap()
                .permissions()
                .mode()
                & 0o777,
            mode
        );
    }
    std::fs::set_permissions(sandbox.path("target.json"), Permissions::from_mode(0o444)).unwrap();
    sandbox
        .run("optimize @winograd -o link.json")
        .expect(2)
        .says("read-only");
    assert_eq!(load(sandbox.path("target.json")).counts().rank, 23);
}

#[test]
fn a_stream_gets_the_final_certificate_alone() {
    let sandbox = Sandbox::new();
    finish(&mut sandbox.command("mkfifo", "pipe")).expect(0);
    for command in [
        "optimize @laderman",
        "search @laderman",
        "bound @winograd",
        "lift @winograd",
    ] {
        assert!(
            check_text(
                sandbox
                    .run(&format!("{command} {QUICK} -o - --json"))
                    .expect(0)
                    .out,
                None
            )
            .is_ok()
        );
        let into_pipe = format!("{command} {QUICK} -o pipe");
        let mut child = Running::start(&mut sandbox.command(PROGRAM, &into_pipe));
        assert!(check_text(run_tool(&sandbox, "cat", "pipe").out, None).is_ok());
        assert_eq!(child.status(), Some(0));
    }
    assert!(!sandbox.path("-").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn a_search_whose_pipe_nobody_reads_ends_on_sigterm() {
    let sandbox = Sandbox::new();
    finish(&mut sandbox.command("mkfifo", "pipe")).expect(0);
    let endless = "search @laderman --time 100000 -o pipe";
    let mut child = Running::start(&mut sandbox.command(PROGRAM, endless));
    signal_once_caught(&child.0, "TERM");
    assert_ne!(child.status(), Some(0));
}

#[test]
fn messages_name_the_basis_the_descent_and_the_same_keys() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&format!("optimize @nielsen52 {QUICK}"))
        .expect(0)
        .says("the input had 52, in a free basis");
    sandbox
        .run("search @naive:2x2x3 --rank 11 --no-atlas --steps 200000 --threads 1")
        .expect(0)
        .says("descending to 11");
    for command in [
        "verify", "optimize", "search", "bound", "lift", "sweep", "report", "export", "multiply",
    ] {
        assert!(
            sandbox
                .run(&format!("{command} --help"))
                .expect(0)
                .out
                .matches("Options:")
                .count()
                <= 1,
            "{command}"
        );
    }
    for command in [
        "verify",
        "optimize --steps 1",
        "bound",
        "multiply --size 2",
        "export --to c -o out.c",
    ] {
        let keys = |input: &str| {
            sandbox
                .run(&format!("{command} {input} --json"))
                .json()
                .as_object()
                .unwrap()
                .keys()
                .cloned()
                .collect::<Vec<_>>()
        };
        assert_eq!(keys("@winograd"), keys("missing"), "{command}");
    }
}

#[test]
fn exports_are_written_as_their_tools_read_them() {
    let sandbox = Sandbox::new();
    sandbox.write("in.txt", "c11 = (3/2 * a11) * (2/3 * b11)");
    sandbox.run("export in.txt --to plinopt -o set").expect(0);
    assert!(sandbox.read("set_L.slp").contains("i0*3/2;"));
    let maple = sandbox.run("export @strassen --to maple").expect(0).out;
    let places = [
        "A:=Matrix(2, 2, [[A_1_1,A_1_2]",
        "B:=Matrix(",
        "C:=Matrix(",
        "TriadSet(",
    ]
    .map(|line| maple.find(line).unwrap());
    assert!(places.is_sorted());
    sandbox
        .run("export in.txt --to reduced-json")
        .expect(0)
        .says("fractions");
    assert_eq!(
        sandbox
            .run("export @strassen --to reduced-json")
            .expect(0)
            .err,
        "note: the catalogue would call this file 2x2x2_m7_cr18_fv18_cn18_ZT_reduced.json\n"
    );
}

#[test]
fn a_text_moves_a_certificate_to_a_backup() {
    for command in [
        "export @winograd --to c",
        "schedule @winograd --steps 100",
        "multiply @winograd --size 2",
    ] {
        let sandbox = Sandbox::new();
        sandbox
            .run("search @strassen --steps 100 -o kept")
            .expect(0);
        let certificate = sandbox.read("kept");
        sandbox
            .run(&format!("{command} -o kept"))
            .expect(0)
            .says("moved to the backup");
        sandbox.run(&format!("{command} -o kept")).expect(0);
        let files = sandbox.files_in("");
        assert_eq!(files.len(), 2, "{files:?}");
        assert!(files.iter().any(|file| sandbox.read(file) == certificate));
    }
}

#[test]
fn a_program_that_was_found_under_a_limit_is_not_lost() {
    let runs = [
        ("optimize @laderman", "--max-depth 3"),
        ("search @laderman --no-atlas", "--max-depth 3"),
        ("search @strassen --no-atlas", "--max-growth 15"),
    ];
    for (command, limit) in runs {
        let sandbox = Sandbox::new();
        let command = format!("{command} --steps 3000 --threads 1 -o kept");
        sandbox.run(&format!("{command} {limit}")).expect(0);
        sandbox.run(&format!("{command} {limit}")).expect(0);
        assert_eq!(sandbox.files_in(""), ["kept"], "{command}");
        let certificate = sandbox.read("kept");
        sandbox.run(&command).expect(0).says("moved to the backup");
        assert!(
            sandbox
                .files_in("")
                .iter()
                .any(|file| sandbox.read(file) == certificate),
            "{command}"
        );
    }
}

#[test]
fn a_search_under_a_depth_saves_as_it_goes_and_stops_at_its_target() {
    let sandbox = Sandbox::new();
    let endless = "search @laderman --no-atlas --max-depth 4 --steps 1000000000000";
    sandbox.run(&format!("{endless} --target 62")).expect(0);
    let child = Running::start(&mut sandbox.command(PROGRAM, &format!("{endless} -o kept")));
    wait_until(|| sandbox.path("kept").exists());
    drop(child);
    sandbox.run("verify kept --max-depth 4").expect(0);
}

#[test]
fn a_wrong_call_is_refused_before_any_work() {
    let sandbox = Sandbox::new();
    sandbox
        .run("sweep @strassen --max-growth 20 -o out")
        .expect(2)
        .says("only a search");
    assert!(!sandbox.path("out").exists());
    let mut search = sandbox.command(PROGRAM, "search @strassen --steps 100");
    finish(search.env("FEWADDS_ATLAS", "missing"))
        .expect(2)
        .says("missing");
}

#[test]
fn no_file_of_the_atlas_is_replaced() {
    let sandbox = Sandbox::new();
    sandbox.run("export @strassen --to exp -o s.exp").expect(0);
    sandbox.write("own/s.exp", sandbox.read("s.exp"));
    run_tool(&sandbox, "tar", "cf own.tar own").expect(0);
    for [atlas, output] in [["own.tar", "own.tar"], ["own", "own/s.exp"]] {
        let before = sandbox.read(output);
        for command in ["best 2x2x2", "search @laderman --steps 1"] {
            let command = format!("{command} --atlas {atlas} -o {output}");
            sandbox.run(&command).expect(2).says("this is an input");
        }
        let mut export =
            sandbox.command(PROGRAM, &format!("export @best:2x2x2 --to c -o {output}"));
        finish(export.env("FEWADDS_ATLAS", atlas)).expect(2);
        assert_eq!(sandbox.read(output), before);
    }
    sandbox
        .run("best 2x2x2 --atlas own -o own/new.json")
        .expect(0);
}

#[test]
fn a_certificate_for_another_goal_is_backed_up_whatever_made_it() {
    let sandbox = Sandbox::new();
    let shipped =
        std::fs::read_to_string(project("certificates/known/5x5x5-93-fixed.json")).unwrap();
    sandbox.write("out.json", &shipped);
    sandbox.run("optimize @strassen -o out.json").expect(0);
    assert_eq!(sandbox.read("out.json.bak"), shipped);
}

#[test]
fn a_proof_is_not_lost_to_legs_that_differ_in_signs() {
    let sandbox = Sandbox::with_copy_of("fixtures/cases/files");
    let proved = sandbox.read("proved-119.json");
    sandbox
        .run("export @best:2x4x6 --to json -o s.json")
        .expect(0);
    sandbox
        .run("optimize s.json --steps 1000000 --seed 1 -o proved-119.json")
        .expect(0)
        .says("backup");
    assert_eq!(sandbox.read("proved-119.json.bak"), proved);
}

#[test]
fn a_run_compares_its_result_only_when_no_other_is_saving() {
    let sandbox = Sandbox::new();
    let other_run = std::fs::File::open(sandbox.path(".")).unwrap();
    other_run.lock().unwrap();
    let worse = "export @strassen --to certificate -o out.json";
    let mut child = Running::start(&mut sandbox.command(PROGRAM, worse));
    let is_waiting =
        |line: &str| line.contains("->") && line.contains(&format!(" {} ", child.0.id()));
    if cfg!(target_os = "linux") {
        wait_until(|| {
            std::fs::read_to_string("/proc/locks")
                .unwrap()
                .lines()
                .any(is_waiting)
        });
    }
    sandbox.write("out.json", load("@winograd").to_json());
    drop(other_run);
    assert_eq!(child.status(), Some(0));
    assert_eq!(load(sandbox.path("out.json.bak")).counts().additions, 15);
}

#[test]
fn a_long_front_saves_only_the_depths_that_gain() {
    const SUMS: usize = 64;
    let sandbox = Sandbox::new();
    let row = |last: usize| "1".repeat(last + 1) + &"0".repeat(SUMS - last - 1) + "\n";
    sandbox.write("sums.txt", (0..SUMS).map(row).collect::<String>());
    let front = "optimize sums.txt --ring f2 --front --steps 200 -o front --json";
    let report = sandbox.run(front).expect(0).json();
    let rows = report["front"].as_array().unwrap();
    let mut counts: Vec<_> = rows.iter().map(|row| &row["additions"]).collect();
    counts.dedup();
    assert!(rows.len() > 2 * counts.len(), "{report}");
    assert_eq!(sandbox.files_in("front").len(), counts.len() + 1);
    for row in rows {
        let saved = load(sandbox.path(row["output"].as_str().unwrap()));
        assert!(row["additions"] == saved.counts().additions && row["depth"] == saved.depth());
    }
}
