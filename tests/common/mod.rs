//! What the end-to-end tests share.

pub mod planted;

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use fewadds::command::{Export, Verify};
use fewadds::options::{
    BoundMethod, Coefficients, Criteria, ExportFormat, Method, OptimizeOptions, SearchOptions,
};
use fewadds::program::{Basis, Ring};
use fewadds::{Budget, Details, ErrorKind, InputSource, Job, Reading, Verified};
use fewadds_certificates::{Matrix, Unchecked};
use fewadds_solvers::{
    Failure, LiftOptions, OptimizeResult, SearchResult, Settings, lift_with, optimize_with,
    search_with,
};
use proptest::test_runner::{Config, RngSeed};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_fewadds");

pub fn project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// The published files, which are not part of the project. A test that reads them is marked
/// `ignore`.
pub fn data() -> PathBuf {
    let folder =
        PathBuf::from(std::env::var("FEWADDS_DATA").unwrap_or_else(|_| project("../shared/data")));
    assert!(
        folder.join("expected.csv").is_file(),
        "the published files are not at ../shared/data or $FEWADDS_DATA"
    );
    folder
}

/// The rows of a CSV file, by column name.
pub fn table(path: &Path) -> Vec<std::collections::HashMap<String, String>> {
    csv::Reader::from_path(path)
        .unwrap()
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn random(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

pub fn load(input: impl AsRef<Path>) -> Verified {
    load_over(input, None)
}

pub fn load_over(input: impl AsRef<Path>, ring: Option<Ring>) -> Verified {
    let mut job = Job::default();
    job.reading.ring = ring;
    job.run(Verify::new(input.as_ref())).unwrap().program
}

pub fn check_file(input: impl AsRef<Path>) -> fewadds::Result<Verified> {
    Ok(Job::default().run(Verify::new(input.as_ref()))?.program)
}

pub fn check_text(text: impl AsRef<[u8]>, ring: Option<Ring>) -> fewadds::Result<Verified> {
    check_text_with(text, |reading| reading.ring = ring)
}

/// Checks `text` under the default reading, as `adjust` has changed it.
pub fn check_text_with(
    text: impl AsRef<[u8]>,
    adjust: impl FnOnce(&mut Reading),
) -> fewadds::Result<Verified> {
    let mut job = Job::default();
    adjust(&mut job.reading);
    Ok(job
        .run(Verify::new(InputSource::text("text", text.as_ref())))?
        .program)
}

pub fn exported(program: &Verified, to: ExportFormat) -> fewadds::Result<String> {
    let outcome = Job::default().run(Export::new(program, to))?;
    Ok(outcome.text.unwrap())
}

/// Exports to `path`, and returns the files that were written.
pub fn export_to(
    program: &Verified,
    to: ExportFormat,
    path: PathBuf,
) -> fewadds::Result<Vec<PathBuf>> {
    let mut job = Job::default();
    job.output = Some(path);
    let Details::Export { files } = job.run(Export::new(program, to))?.details else {
        panic!("an export names its files")
    };
    Ok(files.iter().map(PathBuf::from).collect())
}

pub fn optimized(
    input: &Verified,
    method: Method,
    settings: &Settings,
) -> Result<OptimizeResult, Failure> {
    optimize_with(input, OptimizeOptions::of(method), settings, &())
}

pub fn searched(
    starts: &[Verified],
    options: &SearchOptions,
    settings: &Settings,
) -> Result<SearchResult, Failure> {
    search_with(starts, options, Criteria::default(), settings, &())
}

pub fn lifted_by_signs(
    input: &Verified,
    options: LiftOptions,
    settings: &Settings,
) -> Result<Verified, Failure> {
    lift_with(input, options, Coefficients::Signs, settings, &())
}

/// What another reader of the certificate gets.
pub fn reloaded(verified: &Verified) -> Verified {
    check_text(verified.to_json(), None).unwrap()
}

pub fn matrix_problem(rows: &[Vec<i64>], ring: Ring) -> Verified {
    let matrix = Matrix::from_integers(rows);
    check_text(
        format!(
            "{} {}\n{}",
            rows.len(),
            matrix.columns,
            matrix.to_text().join("\n")
        ),
        Some(ring),
    )
    .unwrap()
}

pub fn settings(basis: Basis, steps: u64, seed: u64) -> Settings {
    Settings {
        basis,
        budget: Budget::of_steps(steps),
        seed,
        threads: 1,
    }
}

/// A valid scheme that is not the naive one: that, after random flips and with its factors
/// rescaled.
pub fn random_scheme([n, m, p]: [usize; 3], scales: &[i64], seed: u64) -> Verified {
    let mut random = random(seed);
    let unit = |length: usize, index: usize| {
        (0..length)
            .map(|entry| i64::from(entry == index))
            .collect::<Vec<i64>>()
    };
    let triples = (0..n * m * p).map(|index| (index / (m * p), index / p % m, index % p));
    let mut products: Vec<[Vec<i64>; 3]> = triples
        .map(|(i, j, k)| {
            [
                unit(n * m, i * m + j),
                unit(m * p, j * p + k),
                unit(p * n, k * n + i),
            ]
        })
        .collect();
    for _ in 0..20 * products.len() {
        let x = random.random_range(0..products.len());
        let y = random.random_range(0..products.len());
        let shared = random.random_range(0..3);
        let one = (shared + 1) % 3;
        let other = (shared + 2) % 3;
        let sum: Vec<i64> = products[x][one]
            .iter()
            .zip(&products[y][one])
            .map(|(a, b)| a + b)
            .collect();
        let difference: Vec<i64> = products[y][other]
            .iter()
            .zip(&products[x][other])
            .map(|(a, b)| a - b)
            .collect();
        let is_ternary = |row: &[i64]| row.iter().map(|entry| entry.abs()).max() == Some(1);
        if x != y
            && products[x][shared] == products[y][shared]
            && is_ternary(&sum)
            && is_ternary(&difference)
        {
            products[x][one] = sum;
            products[y][other] = difference;
        }
    }
    let factors: Vec<i64> = products
        .iter()
        .map(|_| scales[random.random_range(0..scales.len())])
        .collect();
    let mut text = format!("{n} {m} {p} {}\n", products.len());
    for leg in 0..3 {
        for (product, factor) in products.iter().zip(&factors) {
            let (top, bottom) = [(*factor, 1), (1, 1), (1, *factor)][leg];
            text.extend(
                product[leg]
                    .iter()
                    .map(|entry| format!("{} {bottom} ", entry * top)),
            );
        }
    }
    check_text(text, None).unwrap()
}

/// A finished run of the command.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    #[track_caller]
    pub fn expect(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(
            self.out.contains(words) || self.err.contains(words),
            "{words:?} is not in {}{}",
            self.out,
            self.err
        );
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

/// A folder in which the command runs.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// One that starts with the files of a folder of the project.
    pub fn with_copy_of(folder: &str) -> Self {
        let sandbox = Self::new();
        for file in std::fs::read_dir(project(folder))
            .unwrap()
            .map(Result::unwrap)
        {
            sandbox.write(
                &file.file_name().to_string_lossy(),
                std::fs::read(file.path()).unwrap(),
            );
        }
        sandbox
    }

    pub fn files_in(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<String> = std::fs::read_dir(self.path(folder))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().to_string_lossy().into())
            .collect();
        names.sort();
        names
    }

    /// The lines of all shards in order, without what depends on the clock or on the shard.
    pub fn results(&self, folder: &str) -> Vec<Value> {
        let text: String = self
            .files_in(folder)
            .iter()
            .filter(|name| name.ends_with(".jsonl"))
            .map(|name| self.read(&format!("{folder}/{name}")))
            .collect();
        let mut lines: Vec<Value> = text
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect();
        for line in &mut lines {
            assert!(line.as_object_mut().unwrap().remove("seconds").is_some());
        }
        lines.sort_by_key(Value::to_string);
        lines
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `program` with the words of `arguments`, in which `$ROOT` stands for the project's folder.
    pub fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(
            arguments
                .split_whitespace()
                .map(|word| word.replace("$ROOT", env!("CARGO_MANIFEST_DIR"))),
        );
        command
            .current_dir(self.0.path())
            .stdin(Stdio::null())
            .env_remove("SLURM_ARRAY_TASK_ID");
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        finish(&mut self.command(PROGRAM, arguments))
    }
}

/// Far longer than any command of a test takes. After that it is killed, and its test fails.
const PATIENCE: Duration = Duration::from_secs(900);

pub fn finish(command: &mut Command) -> Run {
    let (has_ended, ending) = std::sync::mpsc::channel::<()>();
    let child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn();
    let child = child.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let process = child.id();
    std::thread::spawn(move || {
        if ending.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
            send("KILL", process);
        }
    });
    let output = child.wait_with_output().unwrap();
    drop(has_ended);
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap_or(-1),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

/// Waits for what another process is about to bring about.
pub fn wait_until(mut has_happened: impl FnMut() -> bool) {
    for _ in 0..120_000 {
        if has_happened() {
            return;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    panic!("it never happened");
}

/// Sends `signal` to `child`, once that has set its handlers. Only for Linux.
pub fn signal_once_caught(child: &Child, signal: &str) {
    let is_sigterm_caught = |line: &str| {
        line.strip_prefix("SigCgt:")
            .is_some_and(|mask| u64::from_str_radix(mask.trim(), 16).unwrap() >> 14 & 1 == 1)
    };
    wait_until(|| {
        std::fs::read_to_string(format!("/proc/{}/status", child.id()))
            .unwrap()
            .lines()
            .any(is_sigterm_caught)
    });
    send(signal, child.id());
}

fn send(signal: &str, process: u32) {
    let kill = format!("kill -{signal} {process}");
    finish(Command::new("sh").arg("-c").arg(kill)).expect(0);
}

/// A process that runs beside its test, and does not outlive it.
pub struct Running(pub Child);

impl Running {
    pub fn start(command: &mut Command) -> Self {
        Self(command.stdout(Stdio::null()).spawn().unwrap())
    }

    /// Its exit status, once it has ended by itself.
    pub fn status(&mut self) -> Option<i32> {
        wait_until(|| self.0.try_wait().unwrap().is_some());
        self.0.wait().unwrap().code()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

pub fn run_tool(sandbox: &Sandbox, tool: &str, arguments: &str) -> Run {
    finish(&mut sandbox.command(tool, arguments))
}

pub fn refusal_of(verified: &Verified, forge: impl Fn(&mut Value)) -> ErrorKind {
    let mut certificate: Value = serde_json::from_str(&verified.to_json()).unwrap();
    forge(&mut certificate);
    assert!(
        Unchecked::from_json(&certificate.to_string())
            .and_then(Unchecked::check)
            .is_err()
    );
    check_text(certificate.to_string(), None)
        .unwrap_err()
        .kind()
}

pub fn subsets(items: &[usize], size: usize) -> Vec<Vec<usize>> {
    let starting_at = |at: usize| {
        subsets(&items[at + 1..], size - 1)
            .into_iter()
            .map(move |rest| [vec![items[at]], rest].concat())
    };
    if size == 0 {
        vec![Vec::new()]
    } else {
        (0..items.len()).flat_map(starting_at).collect()
    }
}

pub fn proved(input: &Verified) -> Verified {
    reloaded(
        &fewadds_solvers::bound(
            input,
            BoundMethod::Exhaustive,
            &settings(Basis::Fixed, 50_000, 0),
            &(),
        )
        .unwrap(),
    )
}
