//! `verify`: checks an input exactly, with every claim about it.

use std::time::Instant;

use fewadds_certificates::limits::Work;
use fewadds_certificates::{Rejection, Verified};
use fewadds_readers::{Checked, Error, Format, Input, Result};

use crate::job::{Command, InputSource, Job, Outcome};
use crate::report::Report;

/// The most that a program is claimed to take.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Claims {
    /// Additions.
    pub additions: Option<usize>,
    /// Additions and scalings together.
    pub operations: Option<usize>,
    /// Additions on a path through any leg.
    pub depth: Option<usize>,
}

impl Claims {
    /// Refutes the first claim that `verified` exceeds.
    pub fn check(&self, verified: &Verified) -> Result<()> {
        let counts = verified.counts();
        for (what, claim, counted) in [
            ("additions", self.additions, counts.additions),
            ("additions on a path", self.depth, verified.depth()),
            (
                "operations",
                self.operations,
                counts.additions + counts.scalings,
            ),
        ] {
            if let Some(claimed) = claim
                && counted > claimed
            {
                return Err(Rejection::FalseCount {
                    what,
                    claimed,
                    counted,
                }
                .into());
            }
        }
        Ok(())
    }
}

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
        let input = check_rest(self.input.check(&job.reading)?, job, start)?;
        self.claims
            .check(&input.verified)
            .map_err(|error| error.in_file(&input.name))?;
        let report = Report::on_input(&input);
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

/// [`Verify`] for each program of an input. The verdicts are handed over as they come, and a
/// failure is one of them.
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

    fn run(mut self, job: &Job) -> Result<()> {
        let Verify {
            input: source,
            claims,
        } = self.verify;
        let name = source.name();
        let mut judge_read = |name: &str, input: Result<Input>| {
            let start = Instant::now();
            let checked = input.as_ref().map_err(Error::clone).and_then(Input::check);
            let checked = checked.and_then(|checked| check_rest(checked, job, start));
            (self.visit)(judge(name, input.ok(), checked, claims));
        };
        match source.open(&job.reading) {
            Ok(Some(opened)) => {
                if let Err(error) = opened.each(&job.reading, &mut judge_read) {
                    judge_read(&name, Err(error));
                }
            }
            Ok(None) => (self.visit)(judge(&name, None, source.check(&job.reading), claims)),
            Err(error) => judge_read(&name, Err(error)),
        }
        Ok(())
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
    let mut report = match &checked {
        Ok(checked) => Report::on_input(checked),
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
