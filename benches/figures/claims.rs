//! The time to find a slip, and to run the exported checker.

use fewadds::command::Export;
use fewadds::options::ExportFormat;

use super::*;

fn text_of(program: &Verified, format: ExportFormat) -> String {
    Job::default()
        .run(Export::new(program, format))
        .unwrap()
        .text
        .unwrap()
}

/// A wrong sign at each of 20 places in 8x8x8:343.
pub fn repairs() {
    const SLIPS: usize = 20;
    println!(
        "{}",
        head(&["format", "valid (ms)", "slowest repair (ms)", "found"])
    );
    let program = load("@best:8x8x8", None);
    for (format, right, wrong) in [
        (ExportFormat::Listing, " - ", " + "),
        (ExportFormat::Latex, " - ", " + "),
        (ExportFormat::Python, " - ", " + "),
        (ExportFormat::Json, " -1,", " 1,"),
    ] {
        let text = text_of(&program, format);
        let timed = |text: &str| {
            let start = Instant::now();
            let result = Job::default().run(Verify::new(InputSource::text("text", text)));
            (result.err(), start.elapsed())
        };
        let places: Vec<usize> = text.match_indices(right).map(|found| found.0).collect();
        let mut slowest = Duration::ZERO;
        let mut found = 0;
        for slip in 0..SLIPS {
            let (before, after) = text.split_at(places[slip * places.len() / SLIPS]);
            let (error, time) = timed(&[before, wrong, &after[right.len()..]].concat());
            let line = before.matches('\n').count() + 1;
            let error = error.unwrap();
            let mut repairs = error.diagnosis().unwrap().repairs.iter();
            found += usize::from(repairs.any(|repair| repair.line == Some(line)));
            slowest = slowest.max(time);
        }
        let [valid, slowest] = [timed(&text).1, slowest].map(|time| time.as_millis());
        println!("| {format:?} | {valid} | {slowest} | {found} of {SLIPS} |");
    }
}

pub fn checker() {
    println!("{}", head(&["program", "seconds"]));
    let file = tempfile::NamedTempFile::new().unwrap();
    for input in ["@nielsen52", "@dps48", "@best:8x8x8"] {
        std::fs::write(&file, text_of(&load(input, None), ExportFormat::Checker)).unwrap();
        let start = Instant::now();
        let run = std::process::Command::new("python3")
            .arg(file.path())
            .output();
        assert!(run.unwrap().status.success());
        println!("| {input} | {:.2} |", start.elapsed().as_secs_f64());
    }
}
