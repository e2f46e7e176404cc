//! `export`: a program in another format.

use std::path::Path;

use fewadds_certificates::Verified;
use fewadds_readers::{Checked, Error, Result};
use fewadds_solvers::{Budget, Cost, OptimizeOptions, Settings, optimize_with, turned_to};

use crate::export::{ExportFormat, Hardware, export_files, export_text};
use crate::job::destination::{is_standard_output, make_room};
use crate::job::output::{Backups, Output, check_output};
use crate::job::{Command, Details, InputSource, Job, Outcome};
use crate::report::Report;
use crate::shared::files::write_files;

/// Writes a program in another format: to the job's output, or else as the outcome's text. It is
/// turned into the shape of the job's reading, if that has its sides in another order.
///
/// ```
/// let export = fewadds::command::Export::new("@strassen", fewadds::options::ExportFormat::Coq);
/// assert!(fewadds::Job::default().run(export)?.text.unwrap().contains("Qed."));
/// # Ok::<(), fewadds::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// A certificate, or any other input.
    pub input: InputSource,
    /// The format to write.
    pub to: ExportFormat,
    /// For a Verilog module of adders, the bits of a signed input. Without it they are 8.
    pub input_bits: Option<u32>,
    /// For such a module, the levels of adders after which it has registers.
    pub pipeline: Option<usize>,
}

impl Export {
    /// Writes `input` in the format `to`.
    pub fn new(input: impl Into<InputSource>, to: ExportFormat) -> Self {
        Self {
            input: input.into(),
            to,
            input_bits: None,
            pipeline: None,
        }
    }
}

impl Command for Export {
    type Output = Outcome;

    fn run(self, job: &Job) -> Result<Outcome> {
        let hardware = Hardware {
            input_bits: self.input_bits,
            pipeline: self.pipeline,
        };
        let mut remarks = Vec::new();
        let mut input = self.input.load_in_any_shape(&job.reading)?;
        let spec = input.verified.spec();
        if let Some(shape) = job
            .reading
            .shape
            .filter(|&shape| spec.shape() != Some(shape))
        {
            let note = format!("turned from {spec} to {shape}");
            let turned = turned_to(&input.verified, shape);
            input.verified = turned.map_err(|failure| Error::from(failure).in_file(&input.name))?;
            remarks.push(note);
        }
        if self.to == ExportFormat::Coq
            && let Some(proved) = proved_at_once(&input.verified)
        {
            input.verified = proved;
        }
        let caveats = self.to.caveats(&input.verified);
        for warning in input.notes.iter().chain(&caveats) {
            job.listener.announce("warning", warning);
        }
        let mut outcome = Outcome::new(input.verified.clone(), Report::on_input(&input));
        outcome.report.notes.extend(caveats);
        match &job.output {
            Some(path) if !is_standard_output(path) => {
                outcome.details = Details::Export {
                    files: write(&input, self.to, hardware, path, job)?,
                }
            }
            _ => outcome.text = Some(export_text(&input.verified, self.to, hardware)?),
        }
        remarks.extend(self.to.suggested_name(&input.verified));
        for remark in &remarks {
            job.listener.announce("note", remark);
        }
        outcome.report.notes.extend(remarks);
        Ok(outcome)
    }
}

/// `program`, if it has no bound, with a quick proof that it is optimal which Coq can follow.
fn proved_at_once(program: &Verified) -> Option<Verified> {
    /// A larger program is seldom settled at once, and the try takes longer than the export.
    const MOST_LINES: usize = 500;
    if program.proved_bound().is_some() || program.program().lines.len() > MOST_LINES {
        return None;
    }
    let settings = Settings {
        basis: program.basis(),
        budget: Budget::of_steps(1),
        seed: 0,
        threads: 1,
    };
    let found = optimize_with(program, OptimizeOptions::default(), &settings, &()).ok()?;
    let proved = program.clone().with_bounds_of(&found.best);
    (proved.is_optimal() && ExportFormat::Coq.caveats(&proved).is_empty()).then_some(proved)
}

/// Writes the export to `path`, which for PLinOpt is a prefix, and returns the names of its files.
fn write(
    input: &Checked,
    to: ExportFormat,
    hardware: Hardware,
    path: &Path,
    job: &Job,
) -> Result<Vec<String>> {
    let files = export_files(&input.verified, to, hardware, path)?;
    if to == ExportFormat::Certificate {
        let output = Output::new(path, &input.files, Backups::OfResults, Cost::Additions)?;
        if let Some(remark) = output.remark(&output.save(&input.verified)?) {
            job.listener.announce("warning", &remark);
        }
    } else {
        for (path, _) in &files {
            check_output(path, &input.files)?;
        }
        for (path, _) in &files {
            make_room(job.listener, path)?;
        }
        write_files(&files)?;
    }
    Ok(files
        .iter()
        .map(|(path, _)| path.to_string_lossy().into())
        .collect())
}
