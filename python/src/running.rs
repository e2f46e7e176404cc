//! Runs the library without the GIL, so that Ctrl-C is heard and no panic crosses into Python.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, mpsc};
use std::time::{Duration, Instant};

use fewadds::results::SweepCounts;
use fewadds::{Listener, Observer, Reply, Report, Verified};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::Array;
use crate::failure::{keyword_of, of_panic, raised};
use crate::program::Program;

const TICK: Duration = Duration::from_millis(50);
/// How long a stopped job may take to end. After that its last improvement stands for its result.
const PATIENCE: Duration = Duration::from_millis(700);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// A [`Reply`], for Python.
#[pyclass(frozen, module = "fewadds._native")]
pub(crate) struct Reported(Reply);

impl From<Reply> for Reported {
    fn from(reply: Reply) -> Self {
        Self(reply)
    }
}

#[pymethods]
impl Reported {
    /// Its JSON, its words, its text, and its exit status with the cause.
    fn parts(&self) -> (&str, &str, Option<&str>, Option<(u8, String)>) {
        let Reply {
            json,
            shown,
            text,
            failure,
            ..
        } = &self.0;
        (
            json,
            shown,
            text.as_deref(),
            failure.as_ref().map(|error| {
                (
                    error.kind() as u8,
                    error.clone().worded(keyword_of).to_string(),
                )
            }),
        )
    }

    fn program(&self) -> Option<Program> {
        self.0.program.clone().map(Program)
    }

    fn front(&self) -> Vec<(usize, Self)> {
        let replies = self.0.front.iter().cloned();
        replies.map(|(depth, reply)| (depth, Self(reply))).collect()
    }

    fn product(&self) -> Option<Array> {
        self.0.product.as_ref().map(Array::of)
    }
}

#[derive(Default)]
struct News {
    best: Option<Verified>,
    steps: u64,
    rank: Option<usize>,
    /// The lines of a sweep that are done, and all of them.
    lines: Option<(u64, u64)>,
    messages: Vec<String>,
    /// Those of the messages that are warnings.
    warnings: Vec<String>,
    is_fresh: bool,
}

/// Keeps what a job says until the caller's thread looks.
#[derive(Default)]
struct Mailbox(Mutex<News>);

impl Mailbox {
    fn news(&self) -> MutexGuard<'_, News> {
        self.0
            .lock()
            .unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    fn post(&self, change: impl FnOnce(&mut News)) {
        let mut news = self.news();
        change(&mut news);
        news.is_fresh = true;
    }

    fn deliver(&self, py: Python, progress: &Py<PyAny>) -> PyResult<()> {
        let keywords = PyDict::new(py);
        let mut news = self.news();
        if !std::mem::take(&mut news.is_fresh) {
            return Ok(());
        }
        let counts = news.best.as_ref().map(Verified::counts);
        keywords.set_item("steps", news.steps)?;
        keywords.set_item("additions", counts.map(|counts| counts.additions))?;
        keywords.set_item(
            "rank",
            counts
                .map(|counts| counts.rank)
                .filter(|&rank| rank > 0)
                .or(news.rank),
        )?;
        keywords.set_item("done", news.lines.map(|lines| lines.0))?;
        keywords.set_item("total", news.lines.map(|lines| lines.1))?;
        keywords.set_item("messages", std::mem::take(&mut news.messages))?;
        keywords.set_item("warnings", std::mem::take(&mut news.warnings))?;
        drop(news);
        progress.call(py, (), Some(&keywords)).map(drop)
    }

    fn last_improvement(&self) -> Option<Reply> {
        let best = self.news().best.take()?;
        let report = Report::new("interrupted", &best);
        let mut reply = Reply::default();
        reply.json = report.to_json();
        reply.shown = report.to_string();
        reply.program = Some(best);
        Some(reply)
    }
}

impl Observer for Mailbox {
    fn improved(&self, best: &Verified) {
        self.post(|news| news.best = Some(best.clone()));
    }

    fn descended(&self, rank: usize, _sought_rank: usize) {
        self.post(|news| news.rank = Some(rank));
    }

    fn stepped(&self, steps: u64) {
        self.post(|news| news.steps = steps);
    }
}

impl Listener for Mailbox {
    fn announce(&self, label: &str, message: &str) {
        self.post(|news| {
            news.messages.push(message.into());
            if label == "warning" {
                news.warnings.push(message.into());
            }
        });
    }

    fn swept(&self, tally: &SweepCounts) {
        self.post(|news| news.lines = Some((tally.done, tally.total)));
    }
}

/// Does `work` on a thread of its own, while this one hears signals and calls `progress`.
///
/// If either raises, the work is stopped, and the exception is returned with what there is by then.
pub(crate) fn watched(
    py: Python,
    progress: Option<Py<PyAny>>,
    work: impl FnOnce(&dyn Listener, Arc<AtomicBool>) -> fewadds::Result<Vec<Reply>> + Send + 'static,
) -> PyResult<(Vec<Reported>, Option<Py<PyAny>>)> {
    let mailbox = Arc::new(Mailbox::default());
    let stop = Arc::new(AtomicBool::new(false));
    let (sender, receiver) = mpsc::channel();
    let own_mailbox = mailbox.clone();
    let own_stop = stop.clone();
    let receiver = Mutex::new(receiver);
    std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || {
            _ = sender.send(catch_unwind(AssertUnwindSafe(|| {
                work(&*own_mailbox, own_stop)
            })))
        })?;
    let mut interruption: Option<(PyErr, Instant)> = None;
    let ended = loop {
        let ended = py.detach(|| receiver.lock().ok()?.recv_timeout(TICK).ok());
        if interruption.is_none() {
            let heard = py.check_signals().and_then(|()| {
                progress
                    .iter()
                    .try_for_each(|progress| mailbox.deliver(py, progress))
            });
            interruption = heard.err().map(|exception| (exception, Instant::now()));
            if interruption.is_some() {
                stop.store(true, Relaxed);
            }
        }
        if ended.is_some()
            || interruption
                .as_ref()
                .is_some_and(|(_, since)| since.elapsed() > PATIENCE)
        {
            break ended;
        }
    };
    let replies = match (ended, &interruption) {
        (Some(Ok(Ok(replies))), _) => replies,
        (Some(Ok(Err(error))), None) => return Err(raised(&error)),
        (Some(Err(panic)), _) => return Err(of_panic(&*panic)),
        _ => Vec::from_iter(mailbox.last_improvement()),
    };
    Ok((
        replies.into_iter().map(Reported).collect(),
        interruption.map(|(exception, _)| exception.into_value(py).into_any()),
    ))
}
