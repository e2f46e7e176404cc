//! What the reader of a table says besides its matrix: what it passed over, and what it guessed.

use crate::claims::claim::{Doubt, Guess};
use crate::support::message::{Message, message};
use crate::text::source::{Source, Span};

/// The lines that a note lists, before it only counts them.
const LISTED_LINES: usize = 12;

#[derive(Clone, Debug, Default)]
pub(crate) struct Remarks {
    pub guesses: Vec<Guess>,
    pub notes: Vec<String>,
}

impl Remarks {
    pub(super) fn guess(&mut self, doubt: Doubt, text: impl Into<Message>) {
        self.guesses.push(Guess {
            text: text.into(),
            doubt,
        });
    }

    /// Notes that something is passed over on the lines with these numbers.
    pub(super) fn pass_over(&mut self, what: &str, lines: &[usize]) {
        let listed = lines.iter().take(LISTED_LINES);
        let listed: Vec<String> = listed.map(usize::to_string).collect();
        let listed = listed.join(", ");
        let place = match lines.len() {
            0 => return,
            1 => format!("line {listed}"),
            2..=LISTED_LINES => format!("lines {listed}"),
            count => format!("lines {listed} and {} more", count - LISTED_LINES),
        };
        self.notes.push(format!("passed over: {what} on {place}"));
    }

    /// These remarks, for a report on another file than `name`, which they are about.
    pub fn about(mut self, name: &str) -> Self {
        for guess in &mut self.guesses {
            guess.text = message![format!("in {name}, "), guess.text.clone()];
        }
        for note in &mut self.notes {
            *note = format!("in {name}, {note}");
        }
        self
    }
}

/// The number of the line that `span` starts in, from 1.
pub(super) fn line_number(source: &Source, span: Span) -> usize {
    line_numbers(source, [span])[0]
}

/// The same for each of `spans`, which are in the order of the text.
pub(super) fn line_numbers<'a>(
    source: &Source,
    spans: impl IntoIterator<Item = Span<'a>>,
) -> Vec<usize> {
    let mut numbers = Vec::new();
    let mut number = 1;
    let mut counted = 0;
    for span in spans {
        let between = &source.text.as_bytes()[counted..span.offset];
        number += between.iter().filter(|&&byte| byte == b'\n').count();
        counted = span.offset;
        numbers.push(number);
    }
    numbers
}
