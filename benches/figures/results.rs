//! Regenerates the last section of `docs/results.md`.

use std::cmp::Ordering;

use fewadds::SearchOptions;

use super::*;

const HEADING: &str = "## From the catalogue's files";
const FIXED_SECONDS: f64 = 60.0;
const FREE_SECONDS: f64 = 5.0;

fn hardware() -> String {
    let description = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        description.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim()));
    format!("{} threads of an {} processor", Settings::default().threads, model.unwrap_or("unknown"))
}

fn search(starts: &[Verified], seconds: f64, basis: Basis) -> Verified {
    let options = SearchOptions { ternary: true, ..SearchOptions::default() };
    fewadds::search(starts, &options, &for_seconds(seconds, basis), &()).unwrap().best
}

/// A line of the second table: the same search, from every published file with the shape and rank of `record`.
fn from_all_files(record: &Row) -> String {
    let fits = |row: &Row| row["ring"] == "Z" && ["shape", "rank"].iter().all(|&key| row[key] == record[key]);
    let starts: Vec<Verified> =
        table("expected.csv").into_iter().filter(fits).map(|row| load(data(&row["file"]), None)).collect();
    let best = search(&starts, FIXED_SECONDS, Basis::Fixed);
    let (ours, bound) = (best.counts().additions, best.proved_bound().unwrap().additions);
    let difference = ours as i64 - record["record"].parse::<i64>().unwrap();
    let line = format!(
        "| {}:{} | {} | {} | {ours} | {difference:+} | {bound} |\n",
        record["shape"],
        record["rank"],
        starts.len(),
        record["record"]
    );
    print!("{line}");
    line
}

pub fn regenerate() {
    let mut retries = Vec::new();
    let (mut rows, mut outcomes, mut totals) = (String::new(), Vec::new(), [0; 2]);
    for (row, scheme) in records() {
        let fixed = search(std::slice::from_ref(&scheme), FIXED_SECONDS, Basis::Fixed);
        let free = search(&[fixed.clone(), scheme.clone()], FREE_SECONDS, Basis::Free);
        let counts: [usize; 2] = [row["record"].parse().unwrap(), fixed.counts().additions];
        let ([record, ours], bound) = (counts, |result: &Verified| result.proved_bound().unwrap().additions);
        let line = format!(
            "| {}:{} | {} | {record} | {ours} | {:+} | {} | {} + {} | {} |\n",
            row["shape"],
            fixed.counts().rank,
            scheme.counts().additions,
            ours as i64 - record as i64,
            bound(&fixed),
            free.counts().additions,
            free.counts().basis_additions,
            bound(&free)
        );
        print!("{line}");
        rows += &line;
        outcomes.push(ours.cmp(&record));
        retries.extend((ours > record).then(|| from_all_files(&row)));
        totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
    }
    let [below, equal, above] = [Ordering::Less, Ordering::Equal, Ordering::Greater]
        .map(|kind| outcomes.iter().filter(|&&outcome| outcome == kind).count());
    let [record, ours] = totals;
    let mut page = format!(
        "{HEADING}\n\n\
         `cargo bench --bench figures -- results` writes this section.\n\n\
         In a fixed basis, `search` is below the published record on {below} shapes, equal on {equal} and above it on {above}.\n\n\
         - **Budget.** `search --ternary --seed 0 --time {FIXED_SECONDS}` from the catalogue's file, then `--basis free --time {FREE_SECONDS}` from the file and that result.\n\
         - **Hardware.** {}. A time budget makes the counts vary a little between runs.\n\
         - **File and record.** The starting program, and the best published count (fixed basis, entries in {{−1, 0, 1}}, October 2026), from A. Perminov's catalogue, dronperminov/FastMatrixMultiplication.\n\
         - **Bound.** The lower bound in the result's certificate. It is about the products that the search ended with, not about the shape; see [bounds](bounds.md).\n\
         - **Free.** The additions of the core, plus those of the basis changes.\n\n\
         {}\n{rows}| total | | {record} | {ours} | {:+} | | | |\n",
        hardware(),
        head(&["scheme", "file", "record", "fixed", "against the record", "bound", "free", "bound"]),
        ours as i64 - record as i64
    );
    if !retries.is_empty() {
        page += &format!(
            "\n### From the other files\n\nWhere the record stands, the same search is run with all the published files of that shape and rank as its starts.\n\n{}\n{}",
            head(&["scheme", "files", "record", "fixed", "against the record", "bound"]),
            retries.concat()
        );
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/results.md");
    let before = std::fs::read_to_string(path).unwrap();
    std::fs::write(path, before.split(HEADING).next().unwrap().to_string() + &page).unwrap();
}
