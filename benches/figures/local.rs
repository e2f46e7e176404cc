//! Local search, the joint walk and the paper's method: their rates, their counts, and the time to
//! a count.

use std::sync::atomic::Ordering;

use fewadds::options::{Criteria, Method, OptimizeOptions, PotentialOptions, SearchOptions};
use fewadds::{Budget, Observer};
use fewadds_solvers::{optimize_with, search_with};

use super::*;

pub fn rates() {
    println!(
        "{}",
        head(&["scheme", "local steps a second", "scheme moves a second"])
    );
    // There is no 7x7x7 among the published files, so the next larger shapes stand in.
    for shape in ["3x3x4", "5x5x5", "6x6x9", "8x8x8"] {
        let scheme = record(shape);
        let settings = on_one_core(for_seconds(2.0, Basis::Fixed));
        let rate = |(result, seconds): (Verified, f64)| {
            result.provenance().steps.unwrap() as f64 / seconds
        };
        let steps = rate(timed(|| {
            optimize_with(&scheme, OptimizeOptions::of(Method::Local), &settings, &())
                .unwrap()
                .best
        }));
        let moves = rate(timed(|| {
            search_with(
                std::slice::from_ref(&scheme),
                &SearchOptions::default(),
                Criteria::default(),
                &settings,
                &(),
            )
            .unwrap()
            .best
        }));
        println!(
            "| {shape}:{} | {:.2} million | {:.0},000 |",
            scheme.counts().rank,
            steps / 1e6,
            moves / 1e3
        );
    }
}

pub fn flips() {
    const FLIPS: u64 = 50_000_000;
    println!("{}", head(&["start", "million flips a second"]));
    let naive = ["@naive:3x3x3", "@naive:5x5x5"].map(|name| (name.to_string(), load(name, None)));
    let published = ["4x4x5", "5x5x5", "6x6x6"].map(|shape| {
        let scheme = record(shape);
        (format!("{shape}:{}", scheme.counts().rank), scheme)
    });
    for (name, scheme) in naive.into_iter().chain(published) {
        let (_, seconds) = timed(|| fewadds_solvers::internals::flip_walk(&scheme, FLIPS).unwrap());
        println!("| {name} | {:.0} |", FLIPS as f64 / seconds / 1e6);
    }
}

/// Ends a run once it has so few additions.
struct StopAt<'a>(usize, &'a Budget);

impl Observer for StopAt<'_> {
    fn improved(&self, best: &Verified) {
        self.1
            .stop
            .fetch_or(best.counts().additions <= self.0, Ordering::Relaxed);
    }
}

pub fn times() {
    println!(
        "{}",
        head(&["job", "count", "seconds for the seeds 0 to 2"])
    );
    let jobs = [
        ("optimize 5x5x5:93", record("5x5x5"), Basis::Fixed, 332),
        ("optimize 8x8x8:343", record("8x8x8"), Basis::Fixed, 1414),
        (
            "optimize AES over F2",
            load(data("linear-layers/AES.txt"), Some(Ring::F2)),
            Basis::Fixed,
            90,
        ),
        ("search 5x5x5:93", record("5x5x5"), Basis::Fixed, 322),
        (
            "search @laderman",
            load("@laderman", None),
            Basis::Fixed,
            55,
        ),
        (
            "search @laderman, free basis",
            load("@laderman", None),
            Basis::Free,
            51,
        ),
    ];
    for (name, input, basis, count) in jobs {
        let run = |seed| {
            let settings = Settings {
                seed,
                ..for_seconds(120.0, basis)
            };
            let options = SearchOptions {
                target: Some(count),
                ..SearchOptions::default()
            };
            let (best, seconds) = timed(|| {
                if name.starts_with("search") {
                    search_with(
                        std::slice::from_ref(&input),
                        &options,
                        Criteria::default(),
                        &settings,
                        &(),
                    )
                    .unwrap()
                    .best
                } else {
                    optimize_with(
                        &input,
                        OptimizeOptions::of(Method::Auto),
                        &settings,
                        &StopAt(count, &settings.budget),
                    )
                    .unwrap()
                    .best
                }
            });
            if best.counts().additions <= count {
                format!("{seconds:.1}")
            } else {
                "not reached".into()
            }
        };
        println!("| {name} | {count} | {} |", [0, 1, 2].map(run).join(", "));
    }
}

pub fn catalogue() {
    println!("{}", head(&["scheme", "file", "record", "fixed", "free"]));
    let mut totals = [0; 4];
    for (row, scheme) in records() {
        let best = |basis| {
            optimize_with(
                &scheme,
                OptimizeOptions::of(Method::Auto),
                &for_seconds(3.0, basis),
                &(),
            )
            .unwrap()
            .best
            .counts()
            .additions
        };
        let counts = [
            scheme.counts().additions,
            row["record"].parse().unwrap(),
            best(Basis::Fixed),
            best(Basis::Free),
        ];
        for (total, count) in totals.iter_mut().zip(counts) {
            *total += count;
        }
        println!(
            "| {}:{} | {} |",
            row["shape"],
            row["rank"],
            counts.map(|count| count.to_string()).join(" | ")
        );
    }
    println!(
        "| total | {} |",
        totals.map(|count| count.to_string()).join(" | ")
    );
}

pub fn layers() {
    println!("{}", head(&["layer", "naive", "XORs"]));
    for name in ["AES", "Anubis", "Twofish", "Whirlwind_M0"] {
        let layer = load(data(&format!("linear-layers/{name}.txt")), Some(Ring::F2));
        let best = optimize_with(
            &layer,
            OptimizeOptions::of(Method::Auto),
            &for_seconds(10.0, Basis::Fixed),
            &(),
        )
        .unwrap()
        .best;
        println!(
            "| {name} | {} | {} |",
            layer.counts().additions,
            best.counts().additions
        );
    }
}

pub fn paper() {
    println!(
        "{}",
        head(&["bases", "threads", "seconds", "over F2", "signed"])
    );
    let scheme = load(
        concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/papers/nielsen.tab"),
        None,
    );
    for (bases, threads) in [(400_000, 1), (4_000_000, Settings::default().threads)] {
        let method = Method::GreedyPotential(PotentialOptions {
            bases,
            ..PotentialOptions::default()
        });
        let settings = Settings {
            basis: Basis::Free,
            threads,
            ..Settings::default()
        };
        let (found, seconds) =
            timed(|| optimize_with(&scheme, OptimizeOptions::of(method), &settings, &()).unwrap());
        println!(
            "| {bases} | {threads} | {seconds:.1} | {} | {} |",
            found.before_lifting.unwrap().counts().additions,
            found.best.counts().additions
        );
    }
}
