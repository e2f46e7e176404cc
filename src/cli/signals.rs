//! Makes Ctrl-C, SIGTERM and SIGHUP end a run in good order.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use fewadds_readers::{Error, ErrorKind, Result};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

const TICK: Duration = Duration::from_millis(250);
/// After a signal, the ticks for which a pipe may keep the result waiting.
const PATIENCE: usize = 8;

static IS_WRITING_TO_STREAM: AtomicBool = AtomicBool::new(false);

/// Has the signals set `stop`. A second Ctrl-C kills the process.
pub(super) fn watch(stop: &Arc<AtomicBool>) -> Result<()> {
    let is_armed = Arc::new(AtomicBool::new(false));
    let register = || {
        // Schedulers and `timeout` may send SIGTERM twice at once, so only a second Ctrl-C kills.
        flag::register_conditional_default(SIGINT, is_armed.clone())?;
        flag::register(SIGINT, stop.clone())?;
        #[cfg(unix)]
        if !is_under_nohup() {
            flag::register(signal_hook::consts::SIGHUP, stop.clone())?;
        }
        flag::register(SIGTERM, stop.clone())
    };
    register().map_err(|error| Error::unusable(format!("cannot watch for signals: {error}")))?;
    let stopping = stop.clone();
    std::thread::spawn(move || follow_stop(&stopping, &is_armed));
    Ok(())
}

/// Marks a write that a pipe with no reader would block for ever, so that a signal can still end
/// it.
pub(super) fn mark_writing_to_stream(is_writing: bool) {
    IS_WRITING_TO_STREAM.store(is_writing, Relaxed);
}

/// Whether SIGHUP is ignored. A handler would undo that, and end the run when its user logs out.
#[cfg(unix)]
fn is_under_nohup() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    match status.lines().find_map(|line| line.strip_prefix("SigIgn:")) {
        Some(mask) => {
            mask.ends_with(|digit: char| digit.to_digit(16).is_some_and(|bits| bits & 1 == 1))
        }
        // Without that file, all that shows of `nohup` is that it takes the terminal away.
        None => !std::io::IsTerminal::is_terminal(&std::io::stdout()),
    }
}

fn follow_stop(stop: &AtomicBool, is_armed: &AtomicBool) {
    let mut blocked = 0;
    while blocked < PATIENCE {
        let is_stopping = stop.load(Relaxed);
        std::thread::sleep(TICK);
        is_armed.store(is_stopping, Relaxed);
        blocked = if is_stopping && IS_WRITING_TO_STREAM.load(Relaxed) {
            blocked + 1
        } else {
            0
        };
    }
    let message = b"error: stopped, and nothing read the result from its pipe\n";
    // With standard error gone there is no one left to tell.
    let _ = std::io::Write::write_all(&mut std::io::stderr(), message);
    std::process::exit(ErrorKind::Unusable as i32);
}
