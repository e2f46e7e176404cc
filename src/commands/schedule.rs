//! `schedule`: an order of the operations that needs few temporaries.

use fewadds_readers::Result;

use crate::export::{schedule_in_c, schedule_text};
use crate::job::destination::{check_side_output, write_text};
use crate::job::{Command, Details, InputSource, Job, Outcome};
use crate::report::Report;

/// How [`Schedule`] writes its schedule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ScheduleFormat {
    /// The steps, over blocks
    #[default]
    Listing,
    /// A recursion, on doubles or on your own elements, or for a plain matrix a routine on whole buffers
    C,
}

/// Orders a program so that it needs few temporaries. The schedule is the outcome's text.
///
/// ```
/// let outcome = fewadds::Job::default().run(fewadds::command::Schedule::new("@winograd"))?;
/// assert!(matches!(outcome.details, fewadds::Details::Schedule { temporaries: 2 }));
/// # Ok::<(), fewadds::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Schedule {
    /// A certificate, or any other input.
    pub input: InputSource,
    /// What to write.
    pub to: ScheduleFormat,
}

impl Schedule {
    /// Lists the steps for `input`.
    pub fn new(input: impl Into<InputSource>) -> Self {
        Self {
            input: input.into(),
            to: ScheduleFormat::default(),
        }
    }
}

impl Command for Schedule {
    type Output = Outcome;

    fn run(self, job: &Job) -> Result<Outcome> {
        let input = self.input.load(&job.reading)?;
        job.check_kept_basis("schedule", input.verified.basis())?;
        if let Some(path) = &job.output {
            check_side_output(path, None, &input.files)?;
        }

        let schedule =
            job.on_threads(|settings| Ok(fewadds_solvers::schedule(&input.verified, &settings)?))?;
        let text = match self.to {
            ScheduleFormat::Listing => schedule_text(&schedule),
            ScheduleFormat::C => schedule_in_c(&schedule)?,
        };

        let mut report = Report::on_result(&input, schedule.program());
        if let Some(path) = &job.output {
            write_text(job.listener, path, &text)?;
            report.output = Some(path.to_string_lossy().into());
        }
        let mut outcome = Outcome::new(schedule.program().clone(), report);
        outcome.details = Details::Schedule {
            temporaries: schedule.temporaries(),
        };
        outcome.text = Some(text);
        Ok(outcome)
    }
}
