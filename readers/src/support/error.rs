//! The one error type of the library, and how it is worded.

use std::fmt;
use std::path::Path;

use fewadds_certificates::{Cause, Severity};

use super::diagnosis::Diagnosis;
use super::message::{Message, Setting, message};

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

/// Another way to read an input, under which it holds. Each front end has its own word for choosing
/// it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Suggestion {
    /// Each product is a column of the arrays, and no row.
    ProductsAsColumns,
    /// The outputs are those of C transposed.
    CTransposed,
    /// The outputs are those of C itself.
    CAsItStands,
}

impl fmt::Display for Suggestion {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::ProductsAsColumns => "with rows and columns exchanged",
            Self::CTransposed => "with C transposed",
            Self::CAsItStands => "with C not transposed",
        })
    }
}

/// A failure, with the file and the line that it is about.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: Message,
    /// Where in `message` the cause ends, and the remarks on what was guessed begin.
    cause_length: usize,
    /// What the input holds under, if all of these are followed.
    suggestions: Vec<Suggestion>,
    file: Option<String>,
    quote: Option<Quote>,
    diagnosis: Option<Diagnosis>,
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
    /// An error of any kind.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::saying(kind, message.into().into())
    }

    pub(crate) fn refusing(message: Message) -> Self {
        Self::saying(ErrorKind::Unusable, message)
    }

    /// The error of a command about its own options, which `text` names as flags. It must quote
    /// nothing of an input.
    #[doc(hidden)]
    pub fn of_usage(text: &str) -> Self {
        let values = ["f2", "free", "ilp", "greedy-potential", "adders", "verilog"];
        Self::refusing(Message::of_usage(text, |word| values.contains(&word)))
    }

    /// The same for a claim that is false.
    #[doc(hidden)]
    pub fn refuting(text: &str) -> Self {
        let mut error = Self::of_usage(text);
        error.0.kind = ErrorKind::Refuted;
        error
    }

    /// This error, with what `word` makes of each setting that it names, in place of its flag.
    pub fn worded(mut self, word: impl Fn(&Setting) -> String) -> Self {
        self.0.message = self.0.message.worded(word).into();
        self.0.cause_length = self.message().len();
        self
    }

    /// Puts `words` before the cause.
    pub(crate) fn after(mut self, words: impl Into<String>) -> Self {
        let words = words.into();
        self.0.cause_length += words.len();
        self.0.message = message![words, self.0.message];
        self
    }

    pub(crate) fn saying(kind: ErrorKind, message: Message) -> Self {
        let cause_length = message.as_str().len();
        Self(Box::new(Details {
            kind,
            message,
            cause_length,
            suggestions: Vec::new(),
            file: None,
            quote: None,
            diagnosis: None,
        }))
    }

    /// Adds a `remark` after the cause.
    pub(crate) fn remarking(mut self, remark: impl Into<Message>) -> Self {
        self.0.message = self.0.message.and(remark);
        self
    }

    /// The message without its remarks.
    pub(crate) fn cause(&self) -> &str {
        &self.message()[..self.0.cause_length]
    }

    /// Says that the input holds if all `suggestions` are followed.
    pub(crate) fn suggesting(mut self, suggestions: Vec<Suggestion>) -> Self {
        let ways: Vec<String> = suggestions.iter().map(Suggestion::to_string).collect();
        self.0.suggestions = suggestions;
        self.remarking(format!("; it holds {}", ways.join(", and ")))
    }

    /// The other reading under which the input holds, if one is known. The message names it too.
    pub fn suggestions(&self) -> &[Suggestion] {
        &self.0.suggestions
    }

    pub(crate) fn with_diagnosis(mut self, diagnosis: Option<Diagnosis>) -> Self {
        self.0.diagnosis = diagnosis;
        self
    }

    /// What is wrong with the program and how to mend it, if that was asked for.
    pub fn diagnosis(&self) -> Option<&Diagnosis> {
        self.0.diagnosis.as_ref()
    }

    /// An error for an input or a call that cannot be used.
    pub fn unusable(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unusable, message)
    }

    /// The error for a failure to `action` the file at `path`.
    pub fn io(action: &str, path: &Path, error: &std::io::Error) -> Self {
        Self::unusable(format!("cannot {action}: {error}")).in_file(&path.to_string_lossy())
    }

    /// Names the file that the error is about, unless one is named already.
    pub fn in_file(mut self, name: &str) -> Self {
        self.0.file.get_or_insert_with(|| name.into());
        self
    }

    /// Names `part` in place of the file `whole` that it lies in.
    pub(crate) fn in_part(mut self, whole: &str, part: &str) -> Self {
        self.0.file.take_if(|file| file == whole);
        self.in_file(part)
    }

    /// Quotes `text`, which is line `line` of the file, and points at the character `column`.
    pub fn quoting(mut self, line: usize, text: &str, column: Option<usize>) -> Self {
        const WIDTH: usize = 100;
        let skipped = column.unwrap_or(0).saturating_sub(WIDTH * 2 / 3);
        let mut rest = text
            .trim_end()
            .chars()
            .skip(skipped)
            .map(|c| if c.is_control() { ' ' } else { c });
        let mut shown: String = rest.by_ref().take(WIDTH).collect();
        shown.extend(rest.next().map(|_| '…'));
        let lead = if skipped > 0 { "…" } else { "" };
        let caret = column.map(|column| column - skipped + lead.chars().count());
        self.0.quote = Some(Quote {
            line,
            text: format!("{lead}{shown}"),
            caret,
        });
        self
    }

    /// What kind of outcome this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without its place.
    pub fn message(&self) -> &str {
        self.0.message.as_str()
    }

    /// The line of the file, from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.quote.as_ref().map(|quote| quote.line)
    }

    /// The file, the line and the cause, on one line.
    pub fn summary(&self) -> String {
        const LONGEST: usize = 600;
        let message: String = self.message().chars().take(LONGEST).collect();
        printable(&match (&self.0.file, self.line()) {
            (Some(file), Some(line)) => format!("{file}: line {line}: {message}"),
            (Some(file), None) => format!("{file}: {message}"),
            (None, _) => message,
        })
    }
}

/// `text` with its control characters spelled out, so that it cannot steer a terminal.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_control() {
                c.escape_default().to_string()
            } else {
                c.to_string()
            }
        })
        .collect()
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.summary())?;
        if let Some(Quote { line, text, caret }) = &self.0.quote {
            write!(formatter, "\n{line:>6} | {text}")?;
            if let Some(caret) = caret {
                write!(formatter, "\n       | {}^", " ".repeat(*caret))?;
            }
        }
        match &self.0.diagnosis {
            Some(diagnosis) => diagnosis.fmt(formatter),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

impl<C: Cause> From<C> for Error {
    fn from(cause: C) -> Self {
        let kind = match cause.says_of_input() {
            Some(Severity::Refuted) => ErrorKind::Refuted,
            Some(Severity::Unusable) => ErrorKind::Unusable,
            Some(Severity::Undecided) => ErrorKind::Undecided,
            None => ErrorKind::Internal,
        };
        Self::new(kind, cause.to_string())
    }
}
