//! Any bytes get a verdict or an error from the readers and the checker, and what is accepted stays so when saved.
#![no_main]

use fewadds::{Export, ReadOptions, Result, Verified};

fn check(bytes: &[u8]) -> Result<Verified> {
    fewadds::verify(&fewadds::read_text("fuzz", bytes, &ReadOptions::default())?)
}

/// The readers of circuits do nothing without a matrix.
fn check_as_circuit(bytes: &[u8]) -> Result<Verified> {
    let matrix = Some(concat!(env!("CARGO_MANIFEST_DIR"), "/../fixtures/as-published/layer.txt").into());
    fewadds::verify(&fewadds::read_text("fuzz", bytes, &ReadOptions { matrix, ..ReadOptions::default() })?)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match check(bytes).or_else(|_| check_as_circuit(bytes)) {
    Ok(verified) => {
        let saved = fewadds::export_text(&verified, Export::Certificate).expect("a small program can be saved");
        assert_eq!(check(saved.as_bytes()).expect("a saved certificate holds").counts(), verified.counts());
    }
    Err(error) => assert!(!error.to_string().is_empty()),
});
