//! Plain matrices from their bare entries: the count and the depth within a time.

use fewadds::command::Optimize;
use fewadds::options::{Cost, read_tensor};

use super::*;

fn run(optimize: Optimize, mut job: Job, seconds: u64, seed: u64) -> Verified {
    job.budget = Budget::of_time(Duration::from_secs(seconds));
    job.seed = seed;
    job.run(optimize).unwrap().program
}

fn print_memory() {
    let memory = exact::peak_memory().unwrap_or("not measured".into());
    println!("\npeak memory: {memory}");
}

/// The cipher layers within their published depths.
pub fn depths() {
    println!("{}", head(&["layer", "limit", "XORs in 120 s", "depth"]));
    let layers = [
        ("@khazad", 15),
        ("@whirlpool", 10),
        ("@groestl", 15),
        ("@aes", 4),
        ("@aes", 5),
    ];
    for (name, limit) in layers {
        let mut optimize = Optimize::new(name);
        optimize.max_depth = Some(limit);
        let best = run(optimize, Job::default(), 120, 0);
        println!(
            "| {name} | {limit} | {} | {} |",
            best.counts().additions,
            best.depth()
        );
    }
    print_memory();
}

fn print_seeds(name: &str, optimize: &Optimize, job: &Job) {
    let cells = [0, 1, 2].map(|seed| {
        let best = run(optimize.clone(), job.clone(), 10, seed);
        let counts = best.counts();
        format!(
            "{} + {}, depth {}",
            counts.additions,
            counts.scalings,
            best.depth()
        )
    });
    println!("| {name} | {} | {} |", optimize.cost, cells.join(" | "));
}

/// Matrices with constants, as additions + scalings in 10 s.
pub fn constants() {
    println!(
        "{}",
        head(&["matrix", "cost", "seed 0", "seed 1", "seed 2"])
    );
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures");
    for name in [
        "layers/winterfell.txt",
        "faults/circuits/butterfly.matrix",
        "faults/circuits/layered.matrix",
        "layers/hevc4.txt",
        "layers/poseidon2.txt",
    ] {
        print_seeds(
            name,
            &Optimize::new(fixtures.join(name).as_path()),
            &Job::default(),
        );
    }
    let mut job = Job::default();
    job.reading.tensor = Some(read_tensor("poly:5x5").unwrap());
    for cost in [Cost::Operations, Cost::Additions] {
        let mut toom = Optimize::new(data("polynomials/4o4o8_Toom5_L.sms").as_path());
        toom.cost = cost;
        print_seeds("Toom-5", &toom, &job);
    }
    print_memory();
}
