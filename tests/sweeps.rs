//! Sweeps: resuming, sharding, archives, and the report.

use std::process::Stdio;

use crate::common::*;
use fewadds::options::ExportFormat;
use rand::Rng;
use serde_json::json;

/// A folder `in` with so many schemes and one bad file.
fn collection(schemes: u64) -> Sandbox {
    let sandbox = Sandbox::new();
    for seed in 0..schemes {
        sandbox.write(
            &format!("in/{}/{seed}.tab", seed % 3),
            exported(&random_scheme([2, 3, 3], &[1], seed), ExportFormat::Tab).unwrap(),
        );
    }
    sandbox.write("in/bad.tab", "1 | 1");
    sandbox
}

fn archive(entries: &[(&str, u64, &[u8])]) -> Vec<u8> {
    let mut builder = tar::Builder::new(flate2::write::GzEncoder::new(
        Vec::new(),
        flate2::Compression::fast(),
    ));
    for (name, size, content) in entries {
        // The header is filled by hand, since the library refuses to write such names.
        let mut header = tar::Header::new_ustar();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_size(*size);
        header.set_cksum();
        builder.append(&header, *content).unwrap();
    }
    builder.into_inner().unwrap().finish().unwrap()
}

const TINY: &[u8] = b"c11 = a11*b11 + a12*b21";

#[test]
fn a_bad_file_is_counted_and_the_kept_certificates_match_their_lines() {
    let sandbox = collection(6);
    let tally = sandbox
        .run("sweep in in/0 @winograd -o all --keep all --json")
        .expect(0)
        .json();
    assert_eq!((&tally["done"], &tally["errors"]), (&json!(8), &json!(1)));
    for line in sandbox.results("all") {
        match line["output"].as_str() {
            Some(path) => {
                assert_eq!(
                    line["additions"],
                    load(sandbox.path("all").join(path)).counts().additions
                )
            }
            None => assert!(
                line["error"]
                    .as_str()
                    .unwrap()
                    .starts_with("in/bad.tab: line 1")
            ),
        }
    }
    sandbox.run("sweep in -o best").expect(0);
    let least = sandbox
        .results("best")
        .iter()
        .filter_map(|line| line["additions"].as_u64())
        .min();
    assert_eq!(
        sandbox.files_in("best/certificates"),
        ["best-2x3x3-18-Z.json"]
    );
    assert_eq!(
        Some(
            load(sandbox.path("best/certificates/best-2x3x3-18-Z.json"))
                .counts()
                .additions as u64
        ),
        least
    );
    sandbox.run("sweep in -o none --keep none").expect(0);
    assert!(!sandbox.path("none/certificates").exists());
}

#[test]
fn a_sweep_killed_at_random_moments_resumes_to_the_results_of_a_clean_run() {
    let sandbox = collection(150);
    let mut random = random(1);
    let command = |folder: &str| {
        format!("sweep in -o {folder} --keep all --basis free --method local --steps 30000")
    };
    sandbox.run(&command("clean")).expect(0);
    let path = sandbox.path("killed/results.jsonl");
    let mut cut_short = 0;
    let length = || std::fs::metadata(&path).map_or(0, |metadata| metadata.len());
    for _ in 0..12 {
        let enough = length() + random.random_range(0..12_000);
        let mut child = sandbox
            .command(PROGRAM, &command("killed"))
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        wait_until(|| length() >= enough || child.try_wait().unwrap().is_some());
        cut_short += usize::from(!child.kill().and_then(|()| child.wait()).unwrap().success());
        // A full disk or a power cut tears the last line.
        if let Ok(file) = std::fs::File::options().write(true).open(&path) {
            file.set_len(
                length().saturating_sub(random.random_range(0..2) * random.random_range(1..900)),
            )
            .unwrap();
        }
    }
    sandbox.run(&command("killed")).expect(0);
    assert!(cut_short > 0);
    assert_eq!(sandbox.results("killed"), sandbox.results("clean"));
    assert_eq!(
        sandbox.files_in("killed/certificates"),
        sandbox.files_in("clean/certificates")
    );
}

#[cfg(unix)]
#[test]
fn a_sweep_resumes_after_its_disk_was_full() {
    let sandbox = collection(30);
    sandbox.run("sweep in -o clean --keep none").expect(0);
    let limited = finish(
        sandbox
            .command("sh", "-c")
            .arg("trap '' XFSZ; ulimit -f 8; exec \"$0\" sweep in -o full --keep none")
            .arg(PROGRAM),
    );
    assert!(
        limited.expect(2).err.contains("cannot write")
            && !sandbox.read("full/results.jsonl").ends_with('\n')
    );
    sandbox.run("sweep in -o full --keep none").expect(0);
    assert_eq!(sandbox.results("full"), sandbox.results("clean"));
}

#[test]
fn shards_give_the_results_of_one_process_and_the_report_names_the_missing() {
    let sandbox = collection(20);
    sandbox
        .run("sweep in -o whole --keep all --threads 1")
        .expect(0);
    for (folder, [first, second, last]) in [("from0", [0, 2, 1]), ("from1", [3, 1, 2])] {
        sandbox
            .run(&format!(
                "sweep in -o {folder} --keep all --shard {first}/3"
            ))
            .expect(0);
        let slurm = [
            ("ID", second),
            ("MIN", first / 3),
            ("MAX", first / 3 + 2),
            ("COUNT", 3),
        ]
        .map(|(name, value)| (format!("SLURM_ARRAY_TASK_{name}"), value.to_string()));
        finish(
            sandbox
                .command(PROGRAM, &format!("sweep in -o {folder} --keep all"))
                .envs(slurm),
        )
        .expect(0);
        assert!(
            sandbox
                .run(&format!("report {folder}"))
                .expect(0)
                .out
                .contains(&format!("missing shards: {last}\n"))
        );
        for index in [last, 0, 3] {
            sandbox
                .run(&format!(
                    "sweep in -o {folder} --keep all --shard {index}/3"
                ))
                .expect(0);
        }
        assert_eq!(sandbox.results(folder), sandbox.results("whole"));
        assert_eq!(
            sandbox
                .run(&format!("report {folder} --json"))
                .expect(0)
                .json()["complete"],
            true
        );
    }
}

#[test]
fn a_folder_with_other_settings_or_another_writer_is_refused() {
    let sandbox = collection(2);
    sandbox.run("sweep in -o out --shard 0/2").expect(0);
    let before = sandbox.results("out");
    for flags in [
        "--shard 0/2 --seed 1",
        "--shard 0/2 --basis free",
        "--shard 0/2 --method local",
        "--shard 0/3",
        "",
    ] {
        assert!(
            sandbox
                .run(&format!("sweep in -o out {flags}"))
                .expect(2)
                .err
                .contains("other settings"),
            "{flags}"
        );
    }
    let mut writer = sandbox
        .command(PROGRAM, "sweep @laderman -o busy --search --time 100000")
        .spawn()
        .unwrap();
    wait_until(|| sandbox.path("busy/results.jsonl").exists());
    let second = sandbox.run("sweep @laderman -o busy --search --time 100000");
    writer.kill().and_then(|()| writer.wait()).unwrap();
    assert!(second.expect(2).err.contains("another run"));
    sandbox.write("in/new.txt", TINY);
    assert!(
        sandbox
            .run("sweep in -o out --shard 1/2")
            .expect(2)
            .err
            .contains("collection has changed")
    );
    assert_eq!(sandbox.results("out"), before);
}

#[test]
fn names_in_an_archive_stay_inside_the_folder() {
    let sandbox = Sandbox::new();
    let absolute = sandbox.path("absolute").to_string_lossy().to_string();
    sandbox.write(
        "work/packed",
        archive(
            &["../../escaped", &absolute, "twice", "twice"]
                .map(|name| (name, TINY.len() as u64, TINY)),
        ),
    );
    assert_eq!(
        sandbox
            .run("sweep work/packed -o work/out --keep all --json")
            .expect(0)
            .json()["optimal"],
        4
    );
    assert_eq!(
        (
            sandbox.files_in(""),
            sandbox.files_in("work").len(),
            sandbox.files_in("work/out/certificates").len()
        ),
        (vec!["work".into()], 2, 4)
    );
}

#[test]
fn an_oversized_archive_is_refused_and_a_damaged_one_is_an_error_line() {
    let sandbox = Sandbox::new();
    sandbox.write("bomb.tgz", archive(&[("huge", 1 << 32, TINY)]));
    assert!(
        sandbox
            .run("sweep bomb.tgz -o out")
            .expect(2)
            .err
            .contains("past the limits")
            && !sandbox.path("out").exists()
    );
    let whole = archive(&[("good", TINY.len() as u64, TINY)]);
    sandbox.write("cut.tgz", &whole[..whole.len() - 6]);
    assert_eq!(
        sandbox.run("sweep cut.tgz -o out --json").expect(0).json()["errors"],
        1
    );
}

#[cfg(unix)]
#[test]
fn file_names_stay_text_in_the_page_and_the_csv() {
    let sandbox = Sandbox::new();
    let name = "=1+1,\"<img src=x onerror=alert(1)>\n";
    sandbox.write(name, TINY);
    sandbox.write("<script>", "<b>1</b>");
    finish(sandbox.command(PROGRAM, "sweep <script> -o out").arg(name)).expect(0);
    sandbox.run("report out").expect(0);
    let page = sandbox.read("out/report.html");
    assert!(
        page.contains("&lt;img src=x")
            && ["<img", "<script", "<b>"]
                .iter()
                .all(|tag| !page.contains(tag))
    );
    let mut inputs: Vec<String> = table(&sandbox.path("out/report.csv"))
        .iter()
        .map(|row| row["input"].clone())
        .collect();
    inputs.sort();
    assert_eq!(
        inputs,
        ["'=1+1,\"<img src=x onerror=alert(1)>\\n", "<script>"]
    );
}

#[test]
fn a_grid_has_a_line_for_each_point_and_a_plot() {
    let sandbox = collection(4);
    sandbox.run("sweep in -o grid --basis free --method greedy-potential --alpha 0.1,0.5 --rho 1/2,1/16,0.5 --bases 100").expect(0);
    assert_eq!(sandbox.results("grid").len(), 5 * 4);
    let summary = sandbox.run("report grid --json").expect(0).json();
    assert_eq!(
        (
            &summary["inputs"],
            &summary["errors"],
            summary["grid"].as_array().unwrap().len()
        ),
        (&json!(5), &json!(1), 4)
    );
    assert_eq!(sandbox.read("grid/report.html").matches("<svg").count(), 2);
}

#[test]
fn the_frozen_folder_of_each_format_version_still_reports_and_resumes() {
    let sandbox = Sandbox::new();
    for name in ["sweep.json", "results.jsonl"] {
        sandbox.write(
            &format!("out/{name}"),
            std::fs::read(project(&format!("fixtures/sweep-v1/{name}"))).unwrap(),
        );
    }
    insta::assert_snapshot!(sandbox.run("report out").expect(0).out);
    let tally = sandbox
        .run("sweep @strassen @winograd @laderman @nielsen52 @unknown -o out --basis free --json")
        .expect(0)
        .json();
    assert_eq!((&tally["done"], &tally["resumed"]), (&json!(5), &json!(5)));
    assert!(
        load(project(
            "fixtures/sweep-v1/certificates/best-3x3x3-23-Z.json"
        ))
        .is_optimal()
    );
}
