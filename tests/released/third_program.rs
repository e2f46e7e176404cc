//! A program written against commit 59a5011, which runs each of its commands. This file is frozen.

use fewadds::command::{
    Best, Bound, Export, Lift, ListRecords, Multiply, Optimize, Schedule, Search, Summarize, Sweep,
    Verify, VerifyAll,
};
use fewadds::options::{ExportFormat, Factors};
use fewadds::program::{Ring, Shape};
use fewadds::results::Verdict;
use fewadds::{Budget, Details, InputSource, Job, Reading};
use fewadds_readers::Opened;

fn job() -> Job<'static> {
    let mut job = Job::default();
    job.budget = Budget::of_steps(50_000);
    job.threads = Some(1);
    job
}

#[test]
fn each_command_runs() -> fewadds::Result<()> {
    let job = job();
    let winograd = job.run(Verify::new("@winograd"))?.program;
    let mut valid = Vec::new();
    let visit = |verdict: Verdict| valid.push(verdict.report.valid);
    job.run(VerifyAll::new(Verify::new(&winograd), visit))?;
    assert_eq!(valid, [true]);

    assert!(job.run(Bound::new(&winograd))?.report.optimal);
    assert_eq!(job.run(Lift::new(&winograd))?.report.f2_additions, Some(15));
    assert_eq!(
        job.run(Search::new("@strassen"))?.report.additions,
        Some(15)
    );
    assert_eq!(
        job.run(ListRecords::default())?.rows[0].report.rank,
        Some(7)
    );
    let product = job
        .run(Multiply::new(&winograd, Factors::Random(4)))?
        .product;
    assert_eq!(product.map(|matrix| matrix.columns), Some(4));
    let listing = job.run(Export::new(&winograd, ExportFormat::Listing))?.text;
    let listing = InputSource::text("listing", listing.unwrap());
    assert_eq!(job.run(Verify::new(listing))?.report.additions, Some(15));
    Ok(())
}

#[test]
fn the_details_have_their_fields() -> fewadds::Result<()> {
    let job = job();
    let best = job.run(Best::new(Shape::new(2, 2, 2)?))?.details;
    assert!(matches!(best, Details::Atlas(entry) if entry.record_additions == Some(15)));
    let schedule = job.run(Schedule::new("@winograd"))?.details;
    assert!(matches!(schedule, Details::Schedule { temporaries: 4 }));
    let mut optimize = Optimize::new("@laderman");
    optimize.front = true;
    let front = job.run(optimize)?.details;
    assert!(matches!(front, Details::Front(front) if front.rows[0].max_depth == 3));
    Ok(())
}

#[test]
fn a_sweep_is_made_and_summarized() -> fewadds::Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let mut job = job();
    job.output = Some(folder.path().join("out"));
    job.run(Sweep::new(["@laderman"]))?;
    let summary = job.run(Summarize::new(folder.path().join("out")))?;
    assert!(summary.to_string().contains("62"));
    Ok(())
}

#[test]
fn the_readers_take_a_matrix_of_bytes() -> fewadds::Result<()> {
    let mut reading = Reading::default();
    reading.field = Some("0x11b".parse()?);
    let checked = Opened::of_text("bytes", "2 3\n1 1\n3 1")
        .one(&reading)?
        .check()?;
    assert_eq!(checked.verified.ring(), Ring::F2);
    assert_eq!(checked.verified.spec().sizes(), [16, 0, 24]);
    Ok(())
}

#[test]
fn a_certificate_of_version_3_opens_with_its_bound() -> fewadds::Result<()> {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/fixtures/certificates/v3-bound-work.json"
    );
    let text = std::fs::read_to_string(path).unwrap();
    assert!(text.contains(r#""version": 3"#));
    let program = job().run(Verify::new(path))?.program;
    assert!(program.proved_bound().is_some());
    assert_eq!(program.to_json(), text);
    Ok(())
}
