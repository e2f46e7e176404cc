//! Where a job's text goes: the listener's standard output, or a path.

use std::path::{Path, PathBuf};

use fewadds_certificates::Verified;
use fewadds_readers::{Checked, Error, Result};
use fewadds_solvers::{Cost, Criteria};

use super::{Job, Listener, Outcome};
use crate::job::output::{Backups, Output, Saved, back_up_certificate, check_output};
use crate::report::Report;
use crate::shared::files::{certificate_text, check_writable, is_same_file, write_file};

/// Whether `path` is `-`, or leads to the pipe or file that standard output goes to.
pub(crate) fn is_standard_output(path: &Path) -> bool {
    let is_shared_sink = is_same_file(path, "/dev/null".as_ref());
    path.as_os_str() == "-" || (is_same_file(path, "/dev/stdout".as_ref()) && !is_shared_sink)
}

/// Fails unless a text that is no certificate can go to `path`, beside the `other` output of its
/// job.
pub(crate) fn check_side_output(
    path: &Path,
    other: Option<&Path>,
    inputs: &[PathBuf],
) -> Result<()> {
    let file_of = |path: &Path| {
        check_writable(path).map(|file| file.map(std::path::absolute).and_then(Result::ok))
    };
    let collides = match other {
        Some(other) if is_standard_output(path) => is_standard_output(other),
        Some(other) => file_of(path)?.is_some_and(|file| {
            is_same_file(&file, other) || file_of(other).is_ok_and(|other| other == Some(file))
        }),
        None => false,
    };
    if collides {
        return Err(
            Error::unusable("two outputs would go here; give each a name of its own")
                .in_file(&path.to_string_lossy()),
        );
    }
    if is_standard_output(path) {
        Ok(())
    } else {
        check_output(path, inputs)
    }
}

fn to_stream<T>(listener: &dyn Listener, write: impl FnOnce() -> T) -> T {
    listener.writes_to_stream(true);
    let result = write();
    listener.writes_to_stream(false);
    result
}

/// Moves a certificate at `path` to a backup, and says so.
pub(crate) fn make_room(listener: &dyn Listener, path: &Path) -> Result<()> {
    if let Some(remark) = back_up_certificate(path)? {
        listener.announce("warning", &remark);
    }
    Ok(())
}

/// Writes a text that is no certificate.
pub(crate) fn write_text(listener: &dyn Listener, path: &Path, text: &str) -> Result<()> {
    if is_standard_output(path) {
        return to_stream(listener, || listener.print(text));
    }
    if path.exists() && !path.is_file() {
        return to_stream(listener, || write_file(path, text));
    }
    make_room(listener, path)?;
    write_file(path, text)
}

/// The place for a job's certificate.
pub(crate) enum Destination {
    Nowhere,
    StandardOutput,
    Path(Box<Output>),
}

impl Destination {
    /// Fails unless the place can be written, and loses none of `inputs`.
    pub fn new(
        path: Option<&Path>,
        inputs: &[PathBuf],
        backups: Backups,
        cost: Cost,
    ) -> Result<Self> {
        Ok(match path {
            None => Self::Nowhere,
            Some(path) if is_standard_output(path) => Self::StandardOutput,
            Some(path) => Self::Path(Box::new(Output::new(path, inputs, backups, cost)?)),
        })
    }

    pub fn output(&self) -> Option<&Output> {
        if let Self::Path(output) = self {
            Some(output)
        } else {
            None
        }
    }

    /// Saves a job's result, and returns the outcome for what the destination then holds.
    pub fn save(
        &self,
        listener: &dyn Listener,
        result: Verified,
        report: impl Fn(&Verified) -> Report,
    ) -> Result<Outcome> {
        let mut result = result;
        let mut remark = None;
        let mut place = None;
        match self {
            Self::Nowhere => {}
            Self::StandardOutput => {
                write_text(listener, "-".as_ref(), &certificate_text(&result)?)?
            }
            Self::Path(output) => {
                let saved = if output.is_stream() {
                    to_stream(listener, || output.save(&result))
                } else {
                    output.save(&result)
                }?;
                remark = output.remark(&saved);
                place = Some(output.path().to_string_lossy().into());
                if let Saved::Kept(earlier) = saved {
                    result = *earlier;
                }
            }
        }
        let mut report = Report {
            output: place,
            ..report(&result)
        };
        report.notes.extend(remark);
        Ok(Outcome::new(result, report))
    }
}

impl Job<'_> {
    /// The place for a program with the products of `input`, unless it is clear already that it
    /// would destroy the input.
    pub(crate) fn destination_for(
        &self,
        input: &Checked,
        criteria: Criteria,
    ) -> Result<Destination> {
        let destination = Destination::new(
            self.output.as_deref(),
            &input.files,
            Backups::OfResults,
            criteria.cost,
        )?;
        let has_goal = |earlier: &Verified| {
            // An earlier program may be shorter only because it is deeper.
            earlier.ring() == input.verified.ring()
                && earlier.basis() == self.basis.unwrap_or_default()
                && earlier.wires().is_some() == criteria.in_place
                && criteria.are_met_by(earlier)
        };
        if let Some(output) = destination.output() {
            output.check_replaceable(has_goal)?;
        }
        Ok(destination)
    }
}
