//! The exact solver and the kernel's checks: their speed, and how far they reach.

use fewadds::Report;
use fewadds::options::BoundMethod;
use fewadds_certificates::bound::{Evidence, Required};
use fewadds_certificates::limits::Work;
use fewadds_certificates::{Form, Leg, Unchecked};
use fewadds_solvers::internals::{solve_exactly, solve_exactly_on};
use rand::{Rng, SeedableRng};

use super::*;

fn bits(mask: u64, columns: usize) -> String {
    (0..columns)
        .map(|bit| format!("{} ", mask >> bit & 1))
        .collect()
}

pub fn rank23() {
    println!(
        "{}",
        head(&[
            "basis",
            "solving three legs (ms)",
            "checking the certificate (ms)"
        ])
    );
    let masks = |row: &Row| {
        ["u", "v", "w"].map(|leg| {
            row[leg]
                .split(' ')
                .map(|mask| mask.parse().unwrap())
                .collect::<Vec<u64>>()
        })
    };
    let schemes: Vec<[Vec<u64>; 3]> = table("rank23-minima.csv").iter().map(masks).collect();
    for basis in [Basis::Free, Basis::Fixed] {
        let ((), solving) = timed(|| {
            for rows in schemes.iter().flatten() {
                assert!(
                    solve_exactly(rows, 9, basis, u64::MAX)
                        .unwrap()
                        .program
                        .is_some()
                );
            }
        });
        let certificate = |legs: &[Vec<u64>; 3]| {
            let scheme = load_text(
                &format!(
                    "3 3 3 23\n{}",
                    legs.iter()
                        .flatten()
                        .map(|&mask| bits(mask, 9))
                        .collect::<String>()
                ),
                Some(Ring::F2),
            );
            fewadds_solvers::bound(
                &scheme,
                BoundMethod::Exhaustive,
                &Settings {
                    basis,
                    budget: Budget::of_steps(10_000),
                    seed: 0,
                    threads: 1,
                },
                &(),
            )
            .unwrap()
            .to_json()
        };
        let certificates: Vec<String> = schemes.iter().map(certificate).collect();
        let ((), checking) = timed(|| {
            certificates
                .iter()
                .for_each(|text| assert!(load_text(text, None).is_optimal()))
        });
        println!(
            "| {basis} | {:.3} | {:.2} |",
            1e3 * solving / schemes.len() as f64,
            1e3 * checking / schemes.len() as f64
        );
    }
}

pub fn reach() {
    println!(
        "{}",
        head(&[
            "scheme",
            "fixed: U, V, W",
            "seconds",
            "free: U, V, W",
            "seconds"
        ])
    );
    for (row, scheme) in records() {
        let legs = |basis| {
            let (proved, seconds) = timed(|| {
                fewadds_solvers::bound(
                    &scheme,
                    BoundMethod::Exhaustive,
                    &for_seconds(10.0, basis),
                    &(),
                )
                .unwrap()
            });
            let interval = |leg: &fewadds::results::LegReport| match leg.lower_bound.unwrap() {
                bound if bound == leg.additions => format!("**{bound}**"),
                bound => format!("{bound}–{}", leg.additions),
            };
            format!(
                "{} | {seconds:.1}",
                Report::new("", &proved)
                    .legs
                    .iter()
                    .map(interval)
                    .collect::<Vec<_>>()
                    .join(", ")
            )
        };
        println!(
            "| {}:{} | {} | {} |",
            row["shape"],
            row["rank"],
            legs(Basis::Fixed),
            legs(Basis::Free)
        );
    }
}

/// The largest n for which three random (n + 2)×n matrices over F2 are each settled in two seconds.
pub fn sizes() {
    println!("{}", head(&["method", "fixed basis", "free basis"]));
    for method in [BoundMethod::Exhaustive, BoundMethod::Ilp, BoundMethod::Sat] {
        let settles = |basis, columns: usize, seed| {
            let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
            let rows: String = (0..columns + 2)
                .map(|_| bits(random.random(), columns) + "\n")
                .collect();
            let matrix = load_text(
                &format!("{} {columns}\n{rows}", columns + 2),
                Some(Ring::F2),
            );
            fewadds_solvers::bound(&matrix, method, &on_one_core(for_seconds(2.0, basis)), &())
                .unwrap()
                .is_optimal()
        };
        let largest = |basis| {
            (2..)
                .take_while(|&columns| (0..3).all(|seed| settles(basis, columns, seed)))
                .last()
                .unwrap_or(1)
        };
        println!(
            "| {method:?} | {} | {} |",
            largest(Basis::Fixed),
            largest(Basis::Free)
        );
    }
}

pub fn known_folder() -> PathBuf {
    concat!(env!("CARGO_MANIFEST_DIR"), "/certificates/known").into()
}

/// The most memory that this process has held, on Linux.
pub fn peak_memory() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find(|line| line.starts_with("VmHWM:"))?;
    Some(line["VmHWM:".len()..].trim().into())
}

/// The least of three times, since a shared machine only ever adds to one.
fn least_seconds(work: impl Fn()) -> f64 {
    (0..3).map(|_| timed(&work).1).fold(f64::INFINITY, f64::min)
}

/// One exhaustion on one thread and on two.
pub fn threads() {
    println!(
        "{}",
        head(&["V of", "by", "one thread (s)", "two (s)", "ratio"])
    );
    for (name, helpers) in [("2x4x8-51", 12), ("2x6x6-56", 13)] {
        let scheme = load(known_folder().join(format!("{name}-fixed.json")), None);
        let leg = &scheme.legs()[1];
        let required = Required::new(leg, Leg::V, Basis::Fixed).unwrap();
        let kernel = |threads: usize| {
            let mut work = Work::new(u64::MAX).on_threads(threads);
            required
                .check(helpers, &Evidence::Exhaustion {}, &mut work)
                .unwrap();
        };
        let mask = |row: &Form| row.mod_two().terms().iter().map(|term| 1 << term.0).sum();
        let rows: Vec<u64> = leg.rows.iter().map(mask).collect();
        let solver = |threads: usize| {
            solve_exactly_on(&rows, leg.columns, Basis::Fixed, 4_000_000_000, threads).unwrap();
        };
        for (who, run) in [("kernel", &kernel as &dyn Fn(usize)), ("solver", &solver)] {
            let [one, two] = [1, 2].map(|threads| least_seconds(|| run(threads)));
            println!(
                "| {name} | {who} | {one:.2} | {two:.2} | {:.2} |",
                one / two
            );
        }
    }
    println!(
        "\nmemory: {}",
        peak_memory().unwrap_or("not measured".into())
    );
}

/// What `bound --time 20 --threads 1` proves of the shipped programs, without their proofs.
pub fn atlas_bounds() {
    println!("{}", head(&["program", "additions", "bound"]));
    let entries = std::fs::read_dir(known_folder()).unwrap();
    let mut names: Vec<String> = entries
        .map(|entry| entry.unwrap().file_name().to_string_lossy().into())
        .collect();
    // Those over Z and in a fixed basis are named NxMxP-R-fixed.json.
    names.retain(|name| {
        name.starts_with(|c: char| c.is_ascii_digit())
            && name.ends_with("-fixed.json")
            && name.split('-').count() == 3
    });
    names.sort();
    let mut optimal = 0;
    let mut gap = 0;
    for name in &names {
        let program = load(known_folder().join(name), None).without_evidence();
        let settings = on_one_core(for_seconds(20.0, Basis::Fixed));
        let proved =
            fewadds_solvers::bound(&program, BoundMethod::Exhaustive, &settings, &()).unwrap();
        let additions = proved.counts().additions;
        let bound = proved.proved_bound().unwrap().additions;
        println!("| {name} | {additions} | {bound} |");
        optimal += usize::from(bound == additions);
        gap += additions - bound;
    }
    println!(
        "\n{optimal} of {} are optimal, and the gaps sum to {gap}",
        names.len()
    );
}

/// How long the shipped certificates take to check, on one core: the slowest three, and 8x8x8:343.
pub fn shipped_proofs() {
    println!("{}", head(&["certificate", "seconds"]));
    let mut times = Vec::new();
    for entry in std::fs::read_dir(known_folder()).unwrap() {
        let name = entry.unwrap().file_name().to_string_lossy().into_owned();
        if name.ends_with(".json") {
            let text = std::fs::read_to_string(known_folder().join(&name)).unwrap();
            let seconds = least_seconds(|| {
                let work = &mut Work::new(u64::MAX).on_threads(1);
                let certificate = Unchecked::from_json(&text).unwrap();
                certificate.check_within(work).unwrap();
            });
            times.push((name, seconds));
        }
    }
    times.sort_by(|one, other| other.1.total_cmp(&one.1));
    for (place, (name, seconds)) in times.iter().enumerate() {
        if place < 3 || name.starts_with("8x8x8") {
            println!("| {name} | {seconds:.2} |");
        }
    }
}
