//! The figures in the docs, as Markdown tables: `cargo bench --bench figures -- NAME…`.
//!
//! Most need the published files, at `../shared/data` or `$FEWADDS_DATA`.

mod algebra;
mod atlas;
mod budgets;
mod claims;
mod coq;
mod exact;
mod layers;
mod local;
mod pipeline;
mod reading;
mod results;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fewadds::command::Verify;
use fewadds::program::{Basis, Ring};
use fewadds::{Budget, InputSource, Job, Verified};
use fewadds_solvers::Settings;

const FIGURES: &[(&str, fn())] = &[
    ("rates", local::rates),
    ("flips", local::flips),
    ("times", local::times),
    ("optimize", local::catalogue),
    ("layers", local::layers),
    ("depths", layers::depths),
    ("constants", layers::constants),
    ("tricks", pipeline::tricks),
    ("large", pipeline::large),
    ("composed", pipeline::composed),
    ("ablation", pipeline::ablation),
    ("paper", local::paper),
    ("exact", exact::rank23),
    ("reach", exact::reach),
    ("sizes", exact::sizes),
    ("threads", exact::threads),
    ("atlas-bounds", exact::atlas_bounds),
    ("shipped-proofs", exact::shipped_proofs),
    ("ranks", atlas::ranks),
    ("constructions", algebra::constructions),
    ("gates", algebra::gates),
    ("rotations", algebra::rotations),
    ("budgets", budgets::overruns),
    ("long-front", budgets::long_front),
    ("coq", coq::times),
    ("reading", reading::growth),
    ("repairs", claims::repairs),
    ("checker", claims::checker),
    ("brief", results::brief),
    ("results", results::regenerate),
];

fn main() {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    if wanted.is_empty()
        || wanted
            .iter()
            .any(|name| FIGURES.iter().all(|figure| figure.0 != name))
    {
        return println!(
            "name the figures to measure: {}",
            FIGURES
                .iter()
                .map(|figure| figure.0)
                .collect::<Vec<_>>()
                .join(", ")
        );
    }
    for (name, measure) in FIGURES
        .iter()
        .filter(|figure| wanted.iter().any(|name| name == figure.0))
    {
        println!("\n## {name}\n");
        measure();
    }
}

fn data(path: &str) -> PathBuf {
    let folder = std::env::var("FEWADDS_DATA")
        .unwrap_or_else(|_| concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/data").into());
    let path = Path::new(&folder).join(path);
    if !path.exists() {
        println!("skipped: {} is not there", path.display());
        std::process::exit(0);
    }
    path
}

type Row = HashMap<String, String>;

fn table(name: &str) -> Vec<Row> {
    csv::Reader::from_path(data(name))
        .unwrap()
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

fn load(input: impl AsRef<Path>, ring: Option<Ring>) -> Verified {
    check(input.as_ref().into(), ring)
}

fn load_text(text: &str, ring: Option<Ring>) -> Verified {
    check(InputSource::text("text", text), ring)
}

fn check(input: InputSource, ring: Option<Ring>) -> Verified {
    let mut job = Job::default();
    job.reading.ring = ring;
    job.run(Verify::new(input)).unwrap().program
}

/// Each row of `records.csv` with its scheme.
fn records() -> impl Iterator<Item = (Row, Verified)> {
    table("records.csv").into_iter().map(|row| {
        let scheme = load(data(&format!("catalogue/{}", row["file"])), None);
        (row, scheme)
    })
}

fn record(shape: &str) -> Verified {
    records().find(|(row, _)| row["shape"] == shape).unwrap().1
}

fn for_seconds(seconds: f64, basis: Basis) -> Settings {
    Settings {
        basis,
        budget: Budget::of_time(Duration::from_secs_f64(seconds)),
        ..Settings::default()
    }
}

fn on_one_core(settings: Settings) -> Settings {
    Settings {
        threads: 1,
        ..settings
    }
}

/// The result of `work`, and its seconds.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

fn head(columns: &[&str]) -> String {
    format!(
        "| {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len())
    )
}
