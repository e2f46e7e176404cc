//! `verify`: checks an input exactly, with every claim about it.

mod claims;

use std::fmt;
use std::path::Path;
use std::time::Instant;

pub use claims::Claims;
use fewadds_certificates::Verified;
use fewadds_certificates::limits::Work;
use fewadds_readers::{Checked, Error, ErrorKind, Format, Input, Opened, Reading, Result};

use crate::job::source::open;
use crate::job::{Command, InputSource, Job, Outcome};
use crate::report::Report;
use crate::shared::collection::{Collection, is_collection};

/// Checks the one program of an input, and counts its operations. A wrong program or claim is an
/// error.
///
/// A proof that is too long for the default limit is checked within the job's time, if it has one.
///
/// ```
/// let mut verify = fewadds::command::Verify::new("@strassen");
/// verify.claims.additions = Some(17);
/// let refutation = fewadds::Job::default().run(verify).unwrap_err();
/// assert_eq!(refutation.kind(), fewadds::ErrorKind::Refuted);
/// # Ok::<(), fewadds::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verify {
    /// What is checked.
    pub input: InputSource,
    /// What is claimed of it, besides what it states itself.
    pub claims: Claims,
}

impl Verify {
    /// Checks `input` with no further claims.
    pub fn new(input: impl Into<InputSource>) -> Self {
        Self {
            input: input.into(),
            claims: Claims::default(),
        }
    }
}

impl Command for Verify {
    type Output = Outcome;

    fn run(self, job: &Job) -> Result<Outcome> {
        let start = Instant::now();
        let input = self
            .claims
            .recount(self.input.check(&refereeing(job, self.claims))?)?;
        let input = check_rest(input, job, start)?;
        self.claims
            .check(&input.verified)
            .map_err(|error| error.in_file(&input.name))?;
        let report = self.claims.report_on(&input);
        Ok(Outcome::new(input.verified, report))
    }
}

/// What [`VerifyAll`] says of one program.
#[derive(Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// What was read, unless that failed or it came as arrays.
    pub input: Option<Input>,
    /// The report, which is there whatever the result.
    pub report: Report,
    /// The program, if it and all the claims hold.
    pub result: Result<Verified>,
}

/// [`Verify`] for each program of an input, which may be a folder or an archive. The verdicts are
/// handed over as they come, and a failure is one of them.
///
/// ```
/// use fewadds::command::{Verify, VerifyAll};
///
/// let mut valid = Vec::new();
/// fewadds::Job::default().run(VerifyAll::new(Verify::new("@laderman"), |verdict| valid.push(verdict.report.valid)))?;
/// assert_eq!(valid, [true]);
/// # Ok::<(), fewadds::Error>(())
/// ```
pub struct VerifyAll<Visit> {
    verify: Verify,
    visit: Visit,
}

impl<Visit: FnMut(Verdict)> VerifyAll<Visit> {
    /// Hands the verdict on each program to `visit`.
    pub fn new(verify: Verify, visit: Visit) -> Self {
        Self { verify, visit }
    }
}

impl<Visit: FnMut(Verdict)> Command for VerifyAll<Visit> {
    type Output = ();

    fn run(self, job: &Job) -> Result<()> {
        self.run_and_count(job).map(drop)
    }
}

/// The verdicts on a folder or an archive.
#[derive(Default)]
pub(crate) struct Totals {
    name: String,
    valid: usize,
    refuted: usize,
    undecided: usize,
    passed_over: usize,
}

impl fmt::Display for Totals {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{}: {} valid, {} refuted, {} with no verdict, {} passed over",
            fewadds_readers::printable(&self.name),
            self.valid,
            self.refuted,
            self.undecided,
            self.passed_over
        )
    }
}

impl<Visit: FnMut(Verdict)> VerifyAll<Visit> {
    /// Runs it, and returns the totals if the input is a collection.
    pub(crate) fn run_and_count(mut self, job: &Job) -> Result<Option<Totals>> {
        let Verify { input, claims } = self.verify;
        let reading = refereeing(job, claims);
        let name = input.name();
        if let InputSource::Path(path) = &input
            && is_collection(path)
        {
            let totals = judge_collection(path, job, claims, &mut self.visit);
            let refuse = |error| (self.visit)(judge(&name, None, Err(error), claims));
            return Ok(totals.map_err(refuse).ok());
        }
        match input.open(&reading).transpose() {
            Some(opened) => judge_file(&name, opened, job, claims, &mut self.visit),
            None => (self.visit)(judge(&name, None, input.check(&reading), claims)),
        }
        Ok(None)
    }
}

fn refereeing(job: &Job, claims: Claims) -> Reading {
    let mut reading = job.reading.clone();
    reading.is_refereed = true;
    reading.rows_in_any_order |= claims.in_place;
    reading
}

fn judge_collection(
    path: &Path,
    job: &Job,
    claims: Claims,
    visit: &mut dyn FnMut(Verdict),
) -> Result<Totals> {
    let mut totals = Totals {
        name: path.to_string_lossy().into(),
        ..Totals::default()
    };
    Collection::new(&[path.into()], Path::new("")).visit(false, &mut |found| {
        let opened = (found.fetch)().open(|name| open(name, &job.reading));
        if opened
            .as_ref()
            .is_ok_and(|opened| opened.is_no_input(&job.reading))
        {
            totals.passed_over += 1;
            let note = format!("{} is passed over, since it is no input", found.name);
            job.listener.announce("note", &note);
            return true;
        }
        judge_file(&found.name, opened, job, claims, &mut |verdict| {
            match verdict.result.as_ref().map_err(Error::kind) {
                Ok(_) => totals.valid += 1,
                Err(ErrorKind::Refuted) => totals.refuted += 1,
                Err(_) => totals.undecided += 1,
            }
            visit(verdict);
        });
        true
    })?;
    if totals.valid + totals.refuted + totals.undecided == 0 {
        return Err(Error::unusable("there is no input in it").in_file(&totals.name));
    }
    Ok(totals)
}

fn judge_file(
    name: &str,
    opened: Result<Opened>,
    job: &Job,
    claims: Claims,
    visit: &mut dyn FnMut(Verdict),
) {
    let mut judge_read = |name: &str, input: Result<Input>| {
        let start = Instant::now();
        let checked = input.as_ref().map_err(Error::clone).and_then(Input::check);
        let checked = checked.and_then(|checked| check_rest(checked, job, start));
        visit(judge(name, input.ok(), checked, claims));
    };
    if let Err(error) =
        opened.and_then(|opened| opened.each(&refereeing(job, claims), &mut judge_read))
    {
        judge_read(name, Err(error));
    }
}

/// Spends the job's time, counted from `start`, on any proof that was too long for the default
/// limit.
fn check_rest(mut input: Checked, job: &Job, start: Instant) -> Result<Checked> {
    let Some(time) = job.budget.time else {
        return Ok(input);
    };
    if input.verified.put_off().is_none() {
        return Ok(input);
    }
    let settings = job.begin()?;
    let mut work = Work::new(u64::MAX)
        .on_threads(settings.threads)
        .until(start.checked_add(time), settings.budget.stop);
    let checked = input.verified.with_rest_checked(&mut work);
    input.verified = checked.map_err(|rejection| Error::from(rejection).in_file(&input.name))?;
    Ok(input)
}

fn judge(name: &str, input: Option<Input>, checked: Result<Checked>, claims: Claims) -> Verdict {
    let checked = checked.and_then(|checked| claims.recount(checked));
    let mut report = match &checked {
        Ok(checked) => claims.report_on(checked),
        Err(error) => Report::failed(name, error),
    };
    if checked.is_err()
        && let Some(input) = &input
    {
        report.format = input.format().map(Format::name);
        report.function = input.function();
        report.guesses = input.guesses();
    }
    let result = checked.and_then(|checked| {
        claims
            .check(&checked.verified)
            .map_err(|error| error.in_file(name))?;
        Ok(checked.verified)
    });
    report.valid = result.is_ok();
    report.error = result.as_ref().err().map(Error::summary);
    Verdict {
        input,
        report,
        result,
    }
}
