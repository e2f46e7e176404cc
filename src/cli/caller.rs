//! Who a command runs for, and what it answers: the terminal, or the Python package.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::flags::{InputFlags, RunFlags};
use crate::{Given, Job, Listener, Matrix, Outcome, Records, Result, Summary, Swept, Verdict};

pub(super) struct Caller<'a> {
    pub listener: &'a dyn Listener,
    pub stop: Arc<AtomicBool>,
    /// The programs at hand, each with the argument that stands for it.
    pub programs: &'a [(PathBuf, Given)],
    /// The matrices to multiply, if they are at hand.
    pub factors: Option<[Matrix; 2]>,
}

pub(super) enum Answer {
    Verdict(Box<Verdict>),
    Outcome(Box<Outcome>),
    Records(Records),
    Swept(Swept),
    Summary(Box<Summary>),
}

impl From<Outcome> for Answer {
    fn from(outcome: Outcome) -> Self {
        Self::Outcome(Box::new(outcome))
    }
}

impl Caller<'_> {
    pub fn given(&self, argument: &Path) -> Given {
        let at_hand = self.programs.iter().find(|program| program.0 == argument);
        at_hand.map_or_else(|| argument.into(), |program| program.1.clone())
    }

    /// The job that these flags describe.
    pub fn job(
        &self,
        input: Option<&InputFlags>,
        run: Option<&RunFlags>,
        output: Option<&PathBuf>,
    ) -> Result<Job<'_>> {
        let reading = input.map(InputFlags::reading).transpose()?.unwrap_or_default();
        let mut job = Job { reading, output: output.cloned(), listener: self.listener, ..Job::default() };
        job.budget.stop = self.stop.clone();
        if let Some(flags) = run {
            flags.apply_to(&mut job);
        }
        Ok(job)
    }
}
