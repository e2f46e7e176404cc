//! Any bytes get a verdict or an error from the readers and the checker, and what is accepted stays
//! so when saved.
#![no_main]

use fewadds::command::{Export, Verify};
use fewadds::options::ExportFormat;
use fewadds::{InputSource, Job, Result, Verified};

fn check(bytes: &[u8], job: &Job) -> Result<Verified> {
    let outcome = job.run(Verify::new(InputSource::text("fuzz", bytes)))?;
    Ok(outcome.program)
}

/// A job that names a matrix, since the readers of circuits do little without one.
fn job_for_circuits() -> Job {
    let matrix = concat!(env!("CARGO_MANIFEST_DIR"), "/../fixtures/as-published/layer.txt");
    let mut job = Job::default();
    job.reading.matrix = Some(matrix.into());
    job
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let job = Job::default();
    match check(bytes, &job).or_else(|_| check(bytes, &job_for_circuits())) {
        Ok(verified) => {
            let export = Export::new(&verified, ExportFormat::Certificate);
            let saved = job.run(export).expect("a small program can be saved");
            let text = saved.text.expect("a job with no output returns the text");
            let reloaded = check(text.as_bytes(), &job).expect("a saved certificate holds");
            assert_eq!(reloaded.counts(), verified.counts());
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
