//! The exact solver and the kernel's checks: their speed, and how far they reach.

use fewadds::Report;
use fewadds::options::BoundMethod;
use fewadds_solvers::internals::solve_exactly;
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
