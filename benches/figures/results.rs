//! The counts from the catalogue's files: the last section of `docs/results.md`, and what a few
//! seconds give.

use std::cmp::Ordering;

use fewadds::command::Search;

use super::*;

const HEADING: &str = "## From the catalogue's files";
const FIXED_STEPS: u64 = 2_000_000;
const FREE_STEPS: u64 = 200_000;
const BRIEF_TIME: Duration = Duration::from_secs(8);

/// What `search --no-atlas --ternary --seed 0 --threads 1` finds from the file of `row`.
fn search(row: &Row, budget: Budget, basis: Basis) -> Verified {
    let mut job = Job::default();
    let file = data(&format!("catalogue/{}", row["file"]));
    let mut search = Search::new(file.as_path());
    job.budget = budget;
    job.basis = Some(basis);
    job.threads = Some(1);
    search.ternary = true;
    search.no_atlas = true;
    job.run(search).unwrap().program
}

fn record_of(row: &Row) -> usize {
    row["record"].parse().unwrap()
}

/// How pairs of our count and the record compare.
fn standing(counts: &[(usize, usize)]) -> String {
    let [below, equal, above] = [Ordering::Less, Ordering::Equal, Ordering::Greater].map(|kind| {
        counts
            .iter()
            .filter(|(ours, record)| ours.cmp(record) == kind)
            .count()
    });
    format!(
        "below the published record on {below} shapes, equal on {equal} and above it on {above}"
    )
}

pub fn brief() {
    println!("{}", head(&["scheme", "record", "found"]));
    let measure = |row: &Row| {
        let ours = search(row, Budget::of_time(BRIEF_TIME), Basis::Fixed)
            .counts()
            .additions;
        println!(
            "| {}:{} | {} | {ours} |",
            row["shape"], row["rank"], row["record"]
        );
        (ours, record_of(row))
    };
    let counts: Vec<_> = table("records.csv").iter().map(measure).collect();
    println!("\n{}", standing(&counts));
}

pub fn regenerate() {
    let mut lines = String::new();
    let mut counts = Vec::new();
    for (row, scheme) in records() {
        let fixed = search(&row, Budget::of_steps(FIXED_STEPS), Basis::Fixed);
        let free = search(&row, Budget::of_steps(FREE_STEPS), Basis::Free).counts();
        let ours = fixed.counts().additions;
        let record = record_of(&row);
        let line = format!(
            "| {}:{} | `{}` | {} | {record} | {ours} | {:+} | {} | {} + {} |\n",
            row["shape"],
            fixed.counts().rank,
            row["file"],
            scheme.counts().additions,
            ours as i64 - record as i64,
            fixed.proved_bound().unwrap().additions,
            free.additions,
            free.basis_additions,
        );
        print!("{line}");
        lines += &line;
        counts.push((ours, record));
    }
    let section = format!(
        "{HEADING}\n\n\
         In a fixed basis, `search` is {}. These certificates descend from files of A. Perminov's catalogue \
         (dronperminov/FastMatrixMultiplication), and are not shipped. The commands make them again, to the byte:\n\n\
         ```sh\n\
         fewadds search FILE --no-atlas --ternary --steps {FIXED_STEPS} --seed 0 --threads 1\n\
         fewadds search FILE --no-atlas --ternary --steps {FREE_STEPS} --seed 0 --threads 1 --basis free\n\
         ```\n\n\
         The record is the best published count (fixed basis, entries in {{−1, 0, 1}}, October 2026). The \
         [bound](bounds.md) is about the products that the search ended with. A free basis has the additions of the core, \
         plus those of the basis changes. `cargo bench --bench figures -- results` writes this section.\n\n\
         {}\n{lines}",
        standing(&counts),
        head(&[
            "scheme",
            "file",
            "its additions",
            "record",
            "fixed",
            "against the record",
            "bound",
            "free"
        ]),
    );
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/results.md");
    let before = std::fs::read_to_string(path).unwrap();
    std::fs::write(
        path,
        before.split(HEADING).next().unwrap().to_string() + &section,
    )
    .unwrap();
}
