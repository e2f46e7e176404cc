//! A sweep that is run again, in parts, or on an archive gives the results of a fresh one on its
//! folder.
#![cfg(unix)]

use std::io::Write;

use crate::common::*;
use serde_json::{Value, json};

const TINY: &str = "c11 = a11*b11 + a12*b21";

#[test]
fn only_what_changed_is_done_again() {
    let sandbox = Sandbox::new();
    for (name, text) in [
        ("same", TINY),
        ("changed", TINY),
        ("mended", "c11 ="),
        ("deleted", "c11 = a11*b11"),
    ] {
        sandbox.write(&format!("in/{name}"), text);
    }
    sandbox
        .run("export @strassen --to plinopt -o in/set")
        .expect(0);
    for keep in ["all", "best"] {
        sandbox
            .run(&format!("sweep in -o again-{keep} --keep {keep}"))
            .expect(0);
    }
    sandbox.write("in/changed", load("@winograd").to_json());
    sandbox.write("in/mended", TINY);
    sandbox.write(
        "in/set_P.slp",
        sandbox.read("in/set_P.slp").replacen('+', "-", 1),
    );
    std::fs::remove_file(sandbox.path("in/deleted")).unwrap();
    for keep in ["all", "best"] {
        let tally = sandbox
            .run(&format!("sweep in -o again-{keep} --keep {keep} --json"))
            .expect(0)
            .json();
        assert_eq!(
            [&tally["done"], &tally["total"], &tally["resumed"]],
            [9, 9, 4]
        );
        sandbox
            .run(&format!("sweep in -o fresh-{keep} --keep {keep}"))
            .expect(0);
        assert_eq!(
            sandbox.results(&format!("again-{keep}")),
            sandbox.results(&format!("fresh-{keep}"))
        );
        let visible = |folder: &str| {
            sandbox
                .files_in(&format!("{folder}-{keep}/certificates"))
                .into_iter()
                .filter(|name| !name.starts_with('.'))
                .collect::<Vec<_>>()
        };
        assert_eq!(visible("again"), visible("fresh"));
    }
}

#[test]
fn the_failed_tasks_of_an_array_are_submitted_again_by_their_numbers() {
    let sandbox = Sandbox::new();
    for number in 0..20 {
        sandbox.write(&format!("in/{number}"), TINY);
    }
    let task = |id: u32, [least, most, count]: [u32; 3]| {
        let names =
            ["ID", "MIN", "MAX", "COUNT", "STEP"].map(|name| format!("SLURM_ARRAY_TASK_{name}"));
        finish(
            sandbox.command(PROGRAM, "sweep in -o array").envs(
                names
                    .into_iter()
                    .zip([id, least, most, count, 1].map(|x| x.to_string())),
            ),
        )
        .expect(0);
    };
    for id in [1, 3] {
        task(id, [1, 4, 4]);
    }
    assert_eq!(
        sandbox.run("report array --json").expect(0).json()["missing_shards"],
        json!([2, 4])
    );
    for id in [2, 4] {
        task(id, [2, 4, 2]);
    }
    sandbox.run("sweep in -o single").expect(0);
    let inputs = |folder| {
        sandbox
            .results(folder)
            .iter()
            .map(|line| line["input"].clone())
            .collect::<Vec<Value>>()
    };
    assert_eq!(inputs("array"), inputs("single"));
    assert_eq!(
        sandbox.run("report array --json").expect(0).json()["complete"],
        true
    );
}

#[cfg(target_os = "linux")]
#[test]
fn without_locks_a_sweep_runs_and_warns() {
    let sandbox = Sandbox::new();
    sandbox.write("in/tiny", TINY);
    sandbox.write(
        "no_locks.c",
        "#include <errno.h>\nint flock(int file, int how) { errno = ENOLCK; return -1; }\n",
    );
    run_tool(&sandbox, "cc", "-shared -fPIC -o no_locks.so no_locks.c").expect(0);
    finish(
        sandbox
            .command(PROGRAM, "sweep in -o out")
            .env("LD_PRELOAD", sandbox.path("no_locks.so")),
    )
    .expect(0)
    .says("lock")
    .says("1 of 1 done");
}

#[test]
fn the_exit_status_tells_of_all_failed_and_of_a_missed_target() {
    let sandbox = Sandbox::new();
    sandbox.write("bad/one", "c11 =");
    sandbox.run("sweep bad -o failed").expect(2);
    sandbox
        .run("sweep @winograd --search --target 14 --steps 100 -o missed")
        .expect(3);
    sandbox
        .run("sweep @winograd --search --target 15 --steps 100 -o met")
        .expect(0);
}

#[test]
fn an_archive_gives_the_results_of_its_folder() {
    let sandbox = Sandbox::new();
    for name in &["in/tiny", "in/.hidden", "in/.git/config", "in/deep/tiny"] {
        sandbox.write(name, TINY);
    }
    sandbox
        .run("export @strassen --to plinopt -o in/set")
        .expect(0);
    std::os::unix::fs::symlink("deep/tiny", sandbox.path("in/link")).unwrap();
    let mut tar = tar::Builder::new(Vec::new());
    tar.follow_symlinks(false);
    tar.append_dir_all("in", sandbox.path("in")).unwrap();
    let tar = tar.into_inner().unwrap();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&tar).unwrap();
    sandbox.write("in.tgz", [gzip.finish().unwrap(), vec![0; 1024]].concat());
    let mut xz =
        lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(1)).unwrap();
    xz.write_all(&tar).unwrap();
    sandbox.write("in.tar.xz", xz.finish().unwrap());
    let (mut zip, options) = (
        zip::ZipWriter::new(std::io::Cursor::new(Vec::new())),
        zip::write::SimpleFileOptions::default(),
    );
    for name in [
        "tiny",
        ".hidden",
        ".git/config",
        "deep/tiny",
        "set_L.slp",
        "set_R.slp",
        "set_P.slp",
        "set_L.sms",
        "set_R.sms",
        "set_P.sms",
    ] {
        zip.start_file(format!("in/{name}"), options).unwrap();
        zip.write_all(sandbox.read(&format!("in/{name}")).as_bytes())
            .unwrap();
    }
    zip.add_symlink("in/link", "deep/tiny", options).unwrap();
    sandbox.write("in.zip", zip.finish().unwrap().into_inner());
    let outcome = |path: &str| {
        sandbox
            .run(&format!("sweep {path} -o out-{path}"))
            .expect(0);
        let line = |line: &Value| {
            (
                line["input"]
                    .as_str()
                    .unwrap()
                    .rsplit_once("in/")
                    .unwrap()
                    .1
                    .to_string(),
                line["additions"].as_u64().unwrap(),
            )
        };
        sandbox
            .results(&format!("out-{path}"))
            .iter()
            .map(line)
            .collect::<std::collections::BTreeSet<_>>()
    };
    let folder = outcome("in");
    assert_eq!(folder.len(), 9);
    for archive in &["in.tgz", "in.tar.xz", "in.zip"] {
        assert_eq!(outcome(archive), folder, "{archive}");
    }
}
