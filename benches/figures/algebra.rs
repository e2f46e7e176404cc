//! Ranks from algebra: the constructions for polynomials, and the descent under rotations.

use fewadds::command::{Best, Search};
use fewadds::options::{Cost, read_tensor};

use super::*;

fn best(name: &str, ring: Ring, cost: Cost) -> (Verified, f64) {
    let mut job = Job::default();
    job.reading.ring = Some(ring);
    let mut best = Best::new(read_tensor(name).unwrap());
    best.cost = cost;
    timed(|| job.run(best).unwrap().program)
}

/// The lowest ranks, and how long `best` takes for them.
pub fn constructions() {
    println!(
        "{}",
        head(&["tensor", "ring", "rank", "operations", "seconds"])
    );
    for (ring, names) in [
        (
            Ring::F2,
            "poly:6x6 poly:7x7 poly:8x8 poly:9x9 poly:13x13 poly:64x64 gf2:0x11b gf2:0x1002b",
        ),
        (
            Ring::Z,
            "mod:x^3-2 mod:x^4-11 mod:x^6-7 poly:64x64 mod:x^64+1",
        ),
        (Ring::Q, "mod:x^6-7 poly:27x27 poly:64x64"),
    ] {
        for name in names.split(' ') {
            let (program, seconds) = best(name, ring, Cost::Additions);
            let counts = program.counts();
            let operations = Cost::Operations.of(counts);
            println!(
                "| `{name}` | {ring} | {} | {operations} | {seconds:.2} |",
                counts.rank
            );
        }
    }
}

/// The table of gates in `docs/results.md`.
pub fn gates() {
    println!("{}", head(&["T", "gates", "published", "ANDs", "depth"]));
    for row in table("gates.csv") {
        let (program, _) = best(&row["tensor"], Ring::F2, Cost::Gates);
        let counts = program.counts();
        let [u, v, w] = program.depths();
        println!(
            "| `{}` | {} | {} | {} | {} + 1 + {w} |",
            row["tensor"],
            Cost::Gates.of(counts),
            row["gates"],
            counts.rank,
            u.max(v)
        );
    }
}

/// The seconds from the naive 3x4x6 to a program of rank 54.
pub fn rotations() {
    println!("{}", head(&["seed", "seconds"]));
    for seed in 0..3 {
        let mut search = Search::new("@naive:3x4x6");
        search.rank = Some(54);
        search.no_atlas = true;
        search.target = Some(usize::MAX);
        let mut job = Job::default();
        job.budget = Budget::of_time(Duration::from_secs(120));
        job.seed = seed;
        match timed(|| job.run(search)) {
            (Ok(_), seconds) => println!("| {seed} | {seconds:.0} |"),
            (Err(_), _) => println!("| {seed} | not reached |"),
        }
    }
}
