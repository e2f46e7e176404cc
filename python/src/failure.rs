//! Turns errors and panics into Python's exceptions, which name keywords where the command has flags.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fewadds::{Error, ErrorKind, Setting, Suggestion};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

pyo3::create_exception!(
    fewadds._native,
    Failure,
    PyException,
    "An exit status, and its cause."
);

pub(crate) fn raised(error: &Error) -> PyErr {
    Failure::new_err((error.kind() as u8, worded(error)))
}

pub(crate) fn keyword_of(setting: &Setting) -> String {
    let name = setting.name.replace('-', "_");
    match &setting.value {
        Some(value) => format!("{name}=\"{value}\""),
        None => format!("{name}="),
    }
}

/// The message of `error`, with keywords for the settings that it names and suggests.
fn worded(error: &Error) -> String {
    let error = error.clone().worded(keyword_of);
    let mut keywords = Vec::new();
    for suggestion in error.suggestions() {
        match suggestion {
            Suggestion::ProductsAsColumns => keywords.push("columns=True"),
            Suggestion::CTransposed => keywords.push("third=\"ct\""),
            Suggestion::CAsItStands => keywords.push("third=\"c\""),
            _ => {}
        }
    }
    if keywords.is_empty() {
        return error.to_string();
    }
    format!("{error} ({})", keywords.join(", "))
}

pub(crate) fn of_panic(panic: &(dyn Any + Send)) -> PyErr {
    let cause = panic
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(panic.downcast_ref::<&str>().copied());
    Failure::new_err((
        ErrorKind::Internal as u8,
        format!(
            "internal error, please report it: {}",
            cause.unwrap_or("a panic")
        ),
    ))
}

/// Does brief `work` on this thread.
pub(crate) fn guarded<T: Send>(
    py: Python,
    work: impl FnOnce() -> fewadds::Result<T> + Send,
) -> PyResult<T> {
    let outcome = py.detach(|| catch_unwind(AssertUnwindSafe(work)));
    outcome
        .map_err(|panic| of_panic(&*panic))?
        .map_err(|error| raised(&error))
}
