//! What is found out about a program that is wrong.

use std::fmt;

use serde::{Deserialize, Serialize};

/// One change after which the kernel accepts a wrong program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Repair {
    /// The line of the file, from 1, if that is known.
    pub line: Option<usize>,
    /// That line as it stands, or the entries of a table.
    pub was: String,
    /// The same after the change.
    pub now: String,
}

/// The wrong outputs of a program, its counts, and the slips that would explain it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The outputs that are wrong even for entries that commute, by the file's names.
    pub wrong_outputs: Vec<String>,
    /// The products as they are written.
    pub written_products: Option<usize>,
    /// The additions as they are written, without those of marked basis changes.
    pub written_additions: Option<usize>,
    /// Each of these mends the program by itself. The simplest come first.
    pub repairs: Vec<Repair>,
}

/// `text` on one line, from a little before `change` on.
fn around(text: &str, change: usize) -> String {
    const BEFORE: usize = 60;
    const WIDTH: usize = 100;
    let skipped = change.saturating_sub(BEFORE);
    let plain = |c: char| if c.is_control() { ' ' } else { c };
    let mut rest = text.chars().skip(skipped).map(plain);
    let mut shown = String::from(if skipped > 0 { "…" } else { "" });
    shown.extend(rest.by_ref().take(WIDTH));
    shown.extend(rest.next().map(|_| '…'));
    shown
}

/// The characters that both texts start with.
pub(crate) fn shared_length(one: &str, other: &str) -> usize {
    let pairs = one.chars().zip(other.chars());
    pairs.take_while(|(x, y)| x == y).count()
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_OUTPUTS: usize = 12;
        const MOST_REPAIRS: usize = 4;
        let mut row = |label: &str, text: &str| write!(formatter, "\n  {label:<20} {text}");
        let shown = self.wrong_outputs.len().min(MOST_OUTPUTS);
        let mut outputs = self.wrong_outputs[..shown].join(", ");
        if shown < self.wrong_outputs.len() {
            outputs += &format!(", and {} more", self.wrong_outputs.len() - shown);
        }
        row("wrong outputs", &outputs.replace(char::is_control, " "))?;
        let mut counts = Vec::new();
        counts.extend(self.written_products.map(|n| format!("{n} products")));
        counts.extend(self.written_additions.map(|n| format!("{n} additions")));
        row("as written", &counts.join(" and "))?;
        if self.repairs.is_empty() {
            return row("repair", "none was found that changes a single term");
        }
        for (number, repair) in self.repairs.iter().take(MOST_REPAIRS).enumerate() {
            let verb = if number == 0 { "repair" } else { "or" };
            let label = match repair.line {
                Some(line) => format!("{verb} line {line}"),
                None => verb.into(),
            };
            let change = shared_length(&repair.was, &repair.now);
            let was = around(&repair.was, change);
            let now = around(&repair.now, change);
            row(&label, &was)?;
            row("  to", &now)?;
            row("", &(" ".repeat(shared_length(&was, &now)) + "^"))?;
        }
        match self.repairs.len().saturating_sub(MOST_REPAIRS) {
            0 => Ok(()),
            more => row("", &format!("and {more} more, which the JSON has")),
        }
    }
}
