//! How far a job overruns its time on a large input, and how much memory a long front takes.

use std::process::Command;

use fewadds::command::Optimize;

use super::*;

/// Runs the command in `folder`, and returns its seconds.
fn seconds_of(arguments: &str, folder: &Path) -> f64 {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fewadds"));
    command.args(arguments.split(' ')).current_dir(folder);
    let (output, seconds) = timed(|| command.output().unwrap());
    assert!(matches!(output.status.code(), Some(0 | 3)), "{output:?}");
    seconds
}

pub fn overruns() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    seconds_of("best 20x20x20 -o program.json", folder);
    seconds_of("export program.json --to exp -o naive.exp", folder);
    let rank = load(folder.join("program.json"), None).counts().rank;
    let title = format!("`--time 1` on 20x20x20:{rank}");
    println!(
        "{}",
        head(&[
            &title,
            "from a certificate (s)",
            "from the bare products (s)"
        ])
    );
    for job in [
        "optimize",
        "search",
        "search --no-atlas",
        "bound",
        "schedule",
    ] {
        let [short, naive] = ["program.json", "naive.exp"]
            .map(|input| seconds_of(&format!("{job} {input} --time 1"), folder));
        println!("| {job} | {short:.1} | {naive:.1} |");
    }
}

/// The memory is the process's highest, so measure this figure by itself. Only for Linux.
pub fn long_front() {
    const SUMS: usize = 512;
    let row = |last: usize| "1".repeat(last + 1) + &"0".repeat(SUMS - last - 1) + "\n";
    let mut optimize = Optimize::new(InputSource::text(
        "sums",
        (0..SUMS).map(row).collect::<String>(),
    ));
    optimize.front = true;
    let folder = tempfile::tempdir().unwrap();
    let mut job = Job::default();
    job.reading.ring = Some(Ring::F2);
    job.output = Some(folder.path().into());
    let (_, seconds) = timed(|| job.run(optimize).unwrap());

    let files = std::fs::read_dir(folder.path()).unwrap();
    let sizes: Vec<u64> = files
        .map(|file| file.unwrap().metadata().unwrap().len())
        .collect();
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kilobytes: u64 = peak.unwrap().trim_end_matches("kB").trim().parse().unwrap();
    println!(
        "{}",
        head(&[
            "prefix sums",
            "seconds",
            "memory (MB)",
            "files",
            "on disk (MB)"
        ])
    );
    let on_disk = sizes.iter().sum::<u64>() / 1_000_000;
    println!(
        "| {SUMS} | {seconds:.0} | {} | {} | {on_disk} |",
        kilobytes / 1000,
        sizes.len()
    );
}
