//! The one error type of the library, and how it is worded.

use std::fmt;
use std::path::Path;

use fewadds_certificates::{Rejection, Severity};
use fewadds_solvers::Failure;

/// The result of the library's functions.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of outcome an error is. The value of each is the command's exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The input is shown to be wrong.
    Refuted = 1,
    /// The input or the call cannot be used.
    Unusable = 2,
    /// The budget ended before there was an answer.
    Undecided = 3,
    /// A bug in `fewadds`.
    Internal = 4,
}

/// A failure, with the file and the line that it is about.
///
/// ```
/// let error = fewadds::read_text("typo", "c11 = a11 * b11 +", &Default::default()).unwrap_err();
/// assert_eq!((error.kind(), error.line()), (fewadds::ErrorKind::Unusable, Some(1)));
/// ```
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    file: Option<String>,
    quote: Option<Quote>,
}

/// A line of a file, cut down to the part around a column.
#[derive(Clone, Debug)]
struct Quote {
    line: usize,
    text: String,
    /// Where in `text` to point.
    caret: Option<usize>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), file: None, quote: None }))
    }

    /// An error for an input or a call that cannot be used.
    pub fn unusable(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unusable, message)
    }

    pub(crate) fn io(action: &str, path: &Path, error: &std::io::Error) -> Self {
        Self::unusable(format!("cannot {action}: {error}")).in_file(&path.to_string_lossy())
    }

    /// Names the file that the error is about, unless one is named already.
    pub fn in_file(mut self, name: &str) -> Self {
        self.0.file.get_or_insert_with(|| name.into());
        self
    }

    /// The same error, about a part of the file `whole`.
    pub(crate) fn in_part(mut self, whole: &str, part: &str) -> Self {
        self.0.file.take_if(|file| file == whole);
        self.in_file(part)
    }

    /// Quotes `text`, which is line `line` of the file, and points at the character `column`.
    pub(crate) fn quoting(mut self, line: usize, text: &str, column: Option<usize>) -> Self {
        const WIDTH: usize = 100;
        let skipped = column.unwrap_or(0).saturating_sub(WIDTH * 2 / 3);
        let mut rest = text.trim_end().chars().skip(skipped).map(|c| if c.is_control() { ' ' } else { c });
        let mut shown: String = rest.by_ref().take(WIDTH).collect();
        shown.extend(rest.next().map(|_| '…'));
        let lead = if skipped > 0 { "…" } else { "" };
        let caret = column.map(|column| column - skipped + lead.chars().count());
        self.0.quote = Some(Quote { line, text: format!("{lead}{shown}"), caret });
        self
    }

    /// What kind of outcome this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without its place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line of the file, from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.quote.as_ref().map(|quote| quote.line)
    }

    /// The file, the line and the cause, on one line.
    pub fn summary(&self) -> String {
        const LONGEST: usize = 600;
        let message: String = self.0.message.chars().take(LONGEST).collect();
        printable(&match (&self.0.file, self.line()) {
            (Some(file), Some(line)) => format!("{file}: line {line}: {message}"),
            (Some(file), None) => format!("{file}: {message}"),
            (None, _) => message,
        })
    }
}

/// `text` with its control characters spelled out, so that it cannot steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.summary())?;
        let Some(Quote { line, text, caret }) = &self.0.quote else { return Ok(()) };
        write!(formatter, "\n{line:>6} | {text}")?;
        caret.map_or(Ok(()), |caret| write!(formatter, "\n       | {}^", " ".repeat(caret)))
    }
}

impl std::error::Error for Error {}

impl From<Rejection> for Error {
    fn from(rejection: Rejection) -> Self {
        let kind = match rejection.severity() {
            Severity::Refuted => ErrorKind::Refuted,
            Severity::Unusable => ErrorKind::Unusable,
            Severity::Undecided => ErrorKind::Undecided,
        };
        Self::new(kind, rejection.to_string())
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        let kind = match failure {
            Failure::Unsuitable(_) => ErrorKind::Unusable,
            Failure::Undecided(_) => ErrorKind::Undecided,
            _ => ErrorKind::Internal,
        };
        Self::new(kind, failure.to_string())
    }
}
