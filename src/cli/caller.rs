//! Who a command runs for, and what it answers: the terminal, or the Python package.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use fewadds_certificates::Matrix;
use fewadds_readers::Result;

use super::flags::{InputFlags, RunFlags};
use crate::commands::{Records, Summary, SweepResult, Totals, Verdict};
use crate::job::{InputSource, Job, Listener, Outcome};

pub(super) struct Caller<'a> {
    pub listener: &'a dyn Listener,
    pub stop: Arc<AtomicBool>,
    /// The programs at hand, each with the argument that stands for it.
    pub programs: &'a [(PathBuf, InputSource)],
    /// The matrices to multiply, if they are at hand.
    pub factors: Option<[Matrix; 2]>,
}

pub(super) enum Answer {
    Verdict(Box<Verdict>),
    Totals(Totals),
    Outcome(Box<Outcome>),
    Records(Records),
    Sweep(SweepResult),
    Summary(Box<Summary>),
}

impl From<Outcome> for Answer {
    fn from(outcome: Outcome) -> Self {
        Self::Outcome(Box::new(outcome))
    }
}

impl Caller<'_> {
    /// What an argument stands for: a program at hand, or else a path.
    pub fn source(&self, argument: &Path) -> InputSource {
        for (placeholder, program) in self.programs {
            if placeholder == argument {
                return program.clone();
            }
        }
        argument.into()
    }

    /// The job that these flags describe.
    pub fn job(
        &self,
        input: Option<&InputFlags>,
        run: Option<&RunFlags>,
        output: Option<&PathBuf>,
    ) -> Result<Job<'_>> {
        let reading = input
            .map(InputFlags::reading)
            .transpose()?
            .unwrap_or_default();
        let mut job = Job {
            reading,
            output: output.cloned(),
            listener: self.listener,
            ..Job::default()
        };
        job.budget.stop = self.stop.clone();
        if let Some(flags) = run {
            flags.apply_to(&mut job);
        }
        Ok(job)
    }
}
