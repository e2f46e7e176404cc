//! What is asked of a circuit of shifts and adders.

use fewadds_readers::{Error, Result};

const DEFAULT_INPUT_BITS: u32 = 8;
const MAX_INPUT_BITS: u32 = 1024;

/// The bits of a signed input, from what a caller has `given`.
pub(crate) fn input_bits(given: Option<u32>) -> Result<u32> {
    match given.unwrap_or(DEFAULT_INPUT_BITS) {
        bits @ 1..=MAX_INPUT_BITS => Ok(bits),
        bits => Err(Error::unusable(format!(
            "an input has from 1 to {MAX_INPUT_BITS} bits, and not {bits}"
        ))),
    }
}

/// The same if the job `counts_adders`. Any other job has no use for them.
pub(crate) fn input_bits_if(counts_adders: bool, given: Option<u32>) -> Result<Option<u32>> {
    match given {
        _ if counts_adders => input_bits(given).map(Some),
        Some(_) => Err(Error::of_usage("--input-bits belongs to --cost adders")),
        None => Ok(None),
    }
}
