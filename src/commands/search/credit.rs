//! Says which start the result of a search descends from.

use fewadds_certificates::Counts;
use fewadds_readers::Checked;

use crate::job::Outcome;
use crate::report::ATLAS;

/// Names the start that won in the report. `own` is how far `inputs` got, if the atlas won.
pub(super) fn credit(outcome: &mut Outcome, inputs: &[Checked], own: Option<Counts>) {
    let program = &outcome.program;
    let report = &mut outcome.report;
    let digest = &program.provenance().input_sha256;
    // A descent mixes all the starts.
    let mut ranks = inputs.iter().map(|input| input.verified.counts().rank);
    let is_mixed = !report.from_atlas && ranks.all(|rank| rank > program.counts().rank);
    let has_digest = |input: &Checked| input.verified.provenance().input_sha256 == *digest;
    let mut names = Vec::new();
    if inputs.iter().any(has_digest) {
        let winners = inputs.iter().filter(|input| is_mixed || has_digest(input));
        names.extend(winners.map(|input| &*input.name));
    }
    report.start = match names[..] {
        [] if report.from_atlas => Some(ATLAS.into()),
        // It has gone on from what an earlier search saved.
        [] => report.output.clone(),
        _ => Some(names.join(" or ")),
    };
    if report.from_atlas {
        report.own_additions = own.map(|counts| counts.additions);
    }
}
