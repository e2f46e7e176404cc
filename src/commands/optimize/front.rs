//! `optimize --front`: a folder with the best program for each depth, and their plot.

use std::path::{Path, PathBuf};

use fewadds_certificates::Verified;
use fewadds_readers::{Checked, Error, Result};
use fewadds_solvers::{Objective, OptimizeOptions, front};

use super::for_its_kind;
use super::plot::count_against_depth;
use crate::job::destination::{Destination, check_side_output, is_standard_output, write_text};
use crate::job::notes::Notes;
use crate::job::output::Backups;
use crate::job::{DepthFront, Details, FrontRow, Job, Outcome};

const PLOT: &str = "front.svg";

/// Makes the folder, so that a long search does not end with nowhere to go.
fn prepare(folder: &Path, input: &Checked) -> Result<()> {
    if is_standard_output(folder) {
        return Err(Error::unusable(
            "a front has a certificate for each depth; name a folder for them",
        ));
    }
    std::fs::create_dir_all(folder)
        .map_err(|error| Error::io("make the folder", folder, &error))?;
    check_side_output(&folder.join(PLOT), None, &input.files)
}

fn path_for(job: &Job, max_depth: usize) -> Option<PathBuf> {
    let name = format!("depth-{max_depth}.json");
    job.output.as_ref().map(|folder| folder.join(name))
}

/// Saves the program for one depth. A better one from an earlier run stays, and is the outcome.
fn save(
    job: &Job,
    input: &Checked,
    program: Verified,
    max_depth: usize,
    objective: Objective,
    notes: &Notes,
) -> Result<Outcome> {
    let path = path_for(job, max_depth);
    let cost = objective.cost;
    let destination = Destination::new(path.as_deref(), &input.files, Backups::OfEverything, cost)?;
    if let Some(output) = destination.output()
        && output
            .earlier()
            .is_some_and(|earlier| objective.depth_of(&earlier) > max_depth)
    {
        output.set_aside_earlier();
    }
    destination.save(job.listener, program, |best| notes.report(input, best))
}

fn row_for(max_depth: usize, outcome: &Outcome) -> FrontRow {
    let counts = outcome.program.counts();
    FrontRow {
        max_depth,
        depth: outcome.program.depth(),
        layers: outcome.report.layers,
        additions: counts.additions,
        scalings: counts.scalings,
        optimal: outcome.report.optimal,
        output: outcome.report.output.clone(),
        program: outcome.program.clone(),
    }
}

pub(super) fn run(
    job: &Job,
    input: &Checked,
    options: OptimizeOptions,
    input_bits: Option<u32>,
) -> Result<Outcome> {
    if let Some(folder) = &job.output {
        prepare(folder, input)?;
    }
    let notes = Notes::new(job.listener);
    let found =
        job.on_threads(|settings| Ok(front(&input.verified, options, &settings, &notes)?))?;

    let mut objective = options.demands.objective();
    objective.max_depth = None;
    let length = |program: &Verified| objective.of_program(program);
    let mut rows = Vec::new();
    let mut outcomes: Vec<Outcome> = Vec::new();
    for (max_depth, program) in (found.first_depth..).zip(found.programs) {
        // Where more room gains nothing, the file of the last depth serves.
        let is_saved = path_for(job, max_depth).is_some_and(|path| path.exists());
        if let Some(last) = outcomes.last().filter(|_| !is_saved)
            && length(&last.program) <= length(&program)
        {
            rows.push(row_for(max_depth, last));
            continue;
        }
        let mut outcome = save(job, input, program, max_depth, objective, &notes)?;
        outcome.report = for_its_kind(outcome.report, input, &outcome.program, input_bits);
        rows.push(row_for(max_depth, &outcome));
        outcomes.push(outcome);
    }
    let mut plot = None;
    if let Some(folder) = &job.output {
        let path = folder.join(PLOT);
        write_text(job.listener, &path, &count_against_depth(&rows, objective)?)?;
        plot = Some(path.to_string_lossy().into());
    }

    let mut remarks = Vec::new();
    for note in outcomes.iter().flat_map(|outcome| &outcome.report.notes) {
        if !remarks.contains(note) {
            remarks.push(note.clone());
        }
    }
    let mut shortest = outcomes
        .into_iter()
        .min_by_key(|outcome| length(&outcome.program))
        .expect("a front has its least depth");
    shortest.report.notes = remarks;
    shortest.details = Details::Front(DepthFront { rows, plot });
    Ok(shortest)
}
