//! What the names that a function does not define itself stand for.
//!
//! The script around a function is not followed. So a function sees a name of the file only if the
//! file defines it once, and nothing anywhere may assign it again.

use std::cell::Cell;
use std::collections::HashMap;

use super::outline::{Home, Outline, Statement, Tokens};
use super::tokens::{Gap, Kind, Token, find, find_assignment, outer, split};
use super::writes::written_names;
use crate::text::dialect::Dialect;

/// The tokens that loops and calls may go over again in any file, and besides for each of its own
/// tokens.
const REPEATED_TOKENS: usize = 5_000_000;
const REPEATS_OF_EACH_TOKEN: usize = 20;
/// Calls that can give any name another meaning.
const REFLECTIVE: [&str; 8] = [
    "exec", "eval", "evalin", "assignin", "globals", "vars", "setattr", "assign",
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Definition {
    /// A function, by its number in the outline.
    Function(usize),
    /// An import, by its full path.
    Library(String),
    /// The statement of the script with this number declares or assigns it.
    Variable(usize),
    /// It is defined in two ways, or only in a part of the file that is not followed.
    Ambiguous,
}

pub(crate) struct Globals<'o, 't, 'a> {
    pub outline: &'o Outline<'t, 'a>,
    pub dialect: Dialect,
    /// The text of the file, in which its strings can be read.
    pub(super) text: &'a str,
    definitions: HashMap<&'a str, Definition>,
    /// The types that `typedef`, `using` and `type` name. A `typedef` keeps its own name among its
    /// tokens.
    aliases: HashMap<&'a str, Option<Tokens<'t, 'a>>>,
    /// How often each name may be written, besides its definition.
    writes: HashMap<&'a str, isize>,
    /// A call outside all functions that could change any of them.
    pub(super) reflection: Option<&'t Token<'a>>,
    /// Whether some number of C's may be unsigned.
    pub(super) has_unsigned: bool,
    /// What is left of the limit on repeated tokens, which all the functions share.
    pub(super) allowance: Cell<usize>,
}

impl<'o, 't, 'a> Globals<'o, 't, 'a> {
    pub fn of(outline: &'o Outline<'t, 'a>, dialect: Dialect, text: &'a str) -> Self {
        let tokens = outline.script.tokens;
        let mut globals = Self {
            outline,
            dialect,
            text,
            definitions: HashMap::new(),
            aliases: HashMap::new(),
            writes: HashMap::new(),
            reflection: None,
            has_unsigned: dialect == Dialect::C && tokens.iter().any(is_unsigned),
            allowance: Cell::new(REPEATED_TOKENS + REPEATS_OF_EACH_TOKEN * tokens.len()),
        };
        if dialect == Dialect::Python {
            globals.add_imports(tokens);
        }
        for (number, statement) in outline.script.statements.iter().enumerate() {
            match statement {
                Statement::Simple(tokens) if dialect.has_types() && globals.add_alias(tokens) => {}
                Statement::Simple(tokens) if !outline.functions.is_empty() => {
                    globals.add_variables(tokens, number)
                }
                Statement::Function(_) | Statement::Simple(_) => {}
                block => globals.add_unsettled(block),
            }
        }
        for (number, function) in outline.functions.iter().enumerate() {
            if function.home == Home::File {
                globals.define(function.name, Definition::Function(number));
            }
        }
        if !outline.functions.is_empty() {
            globals.count_writes();
        }
        globals
    }

    pub(super) fn definition(&self, name: &str) -> Option<&Definition> {
        let known = self.definitions.get(name);
        match known {
            Some(Definition::Variable(_)) => known,
            _ if self.may_change(name) && (known.is_some() || !self.dialect.has_braces()) => {
                Some(&Definition::Ambiguous)
            }
            _ => known,
        }
    }

    /// Whether anything but its definition may write `name`.
    pub(super) fn may_change(&self, name: &str) -> bool {
        self.writes.get(name).is_some_and(|&writes| writes > 0)
    }

    /// The tokens of the type that `name` stands for. The inner `None` is for one that the file
    /// does not settle.
    pub(super) fn alias(&self, name: &str) -> Option<Option<Tokens<'t, 'a>>> {
        self.aliases.get(name).copied()
    }

    fn define(&mut self, name: &'a str, definition: Definition) {
        let known = self
            .definitions
            .entry(name)
            .or_insert_with(|| definition.clone());
        if *known != definition {
            *known = Definition::Ambiguous;
        }
    }

    fn add_imports(&mut self, tokens: Tokens<'t, 'a>) {
        for at in (0..tokens.len()).filter(|&at| tokens[at].text == "import") {
            let line_start = (0..=at)
                .rev()
                .take(100)
                .find(|&start| tokens[start].gap == Gap::Line)
                .unwrap_or(at);
            let before = &tokens[line_start..at];
            let module = before
                .iter()
                .rposition(|word| word.text == "from")
                .map(|word| joined(&before[word + 1..]));
            let rest = &tokens[at + 1..];
            let end = outer(rest).find(|&at| rest[at].gap == Gap::Line || rest[at].text == ";");
            let listed: Vec<Token<'a>> = rest[..end.unwrap_or(rest.len())]
                .iter()
                .filter(|token| !token.is_any(&["(", ")"]))
                .copied()
                .collect();
            for part in listed.split(|token| token.text == ",") {
                let (name, path) = match part {
                    [path @ .., word, name] if word.text == "as" => (name.text, joined(path)),
                    [name, ..] => (name.text, name.text.to_string()),
                    [] => continue,
                };
                let path = module
                    .as_ref()
                    .map_or_else(|| path.clone(), |module| format!("{module}.{path}"));
                // The scan for writes counts the name after `as`.
                *self.writes.entry(name).or_default() -=
                    isize::from(part.len() > 2 && part[part.len() - 2].text == "as");
                self.define(name, Definition::Library(path));
            }
        }
    }

    /// Takes note of a type's other name, if `tokens` give one.
    fn add_alias(&mut self, tokens: Tokens<'t, 'a>) -> bool {
        let Some(word) = find(tokens, &["typedef", "using", "type"]).filter(|&word| word < 3)
        else {
            return false;
        };
        let rest = &tokens[word + 1..];
        let (name, named) = match find_assignment(rest) {
            Some(sign) => (rest.first(), &rest[sign + 1..]),
            None if tokens[word].text == "typedef" => (
                outer(rest)
                    .map(|at| &rest[at])
                    .filter(|token| token.kind == Kind::Name)
                    .last(),
                rest,
            ),
            None => return true,
        };
        if let Some(name) = name {
            let is_first = !self.aliases.contains_key(name.text);
            self.aliases.insert(name.text, is_first.then_some(named));
        }
        true
    }

    fn add_variables(&mut self, tokens: Tokens<'t, 'a>, statement: usize) {
        if !self.dialect.has_braces() {
            let assigned = find_assignment(tokens).map_or(&[][..], |sign| &tokens[..=sign]);
            for name in written_names(assigned, self.dialect) {
                *self.writes.entry(name).or_default() -= 1;
                self.define(name, Definition::Variable(statement));
            }
            return;
        }
        for part in split(tokens, |token| token.text == ",") {
            let declared = &part[..find(part, &["=", ":"]).unwrap_or(part.len())];
            let name = outer(declared)
                .map(|at| &declared[at])
                .filter(|token| token.kind == Kind::Name)
                .last();
            // A prototype, a call and a write to a member define no variable.
            if let Some(name) = name
                && find(declared, &["(", ".", "::"]).is_none()
            {
                *self.writes.entry(name.text).or_default() -=
                    isize::from(find_assignment(part).is_some());
                self.define(name.text, Definition::Variable(statement));
            }
        }
    }

    /// What a branch or a loop of the script defines is not settled.
    fn add_unsettled(&mut self, block: &Statement<'t, 'a>) {
        let mut aliases = Vec::new();
        block.for_each_part(&mut |tokens| aliases.push(tokens));
        if self.dialect.has_types() {
            // An alias that is given twice is an unsettled one.
            for tokens in aliases.iter().chain(&aliases) {
                self.add_alias(tokens);
            }
        }
    }

    fn count_writes(&mut self) {
        let tokens = self.outline.script.tokens;
        let mut is_skipped = vec![false; tokens.len()];
        for function in &self.outline.functions {
            let start =
                (function.tokens.as_ptr() as usize - tokens.as_ptr() as usize) / size_of::<Token>();
            // Only with braces can a function write the file's names unannounced.
            let length = if self.dialect.has_braces() {
                function.header_length
            } else {
                function.tokens.len()
            };
            is_skipped[start..start + length].fill(true);
            if function.home == Home::Nested {
                *self.writes.entry(function.name).or_default() += 1;
            }
        }
        let mut start = 0;
        for part in is_skipped.chunk_by(|one, next| one == next) {
            let own = &tokens[start..start + part.len()];
            start += part.len();
            if part[0] {
                self.count_announced_writes(own);
            } else {
                self.count_writes_in(own);
            }
        }
    }

    fn count_writes_in(&mut self, tokens: Tokens<'t, 'a>) {
        for name in written_names(tokens, self.dialect) {
            *self.writes.entry(name).or_default() += 1;
        }
        for call in tokens.windows(3) {
            let is_free = !call[0].is_any(&[".", "::"]) && !self.dialect.has_types();
            if is_free && call[1].is_any(&REFLECTIVE) && call[2].text == "(" {
                self.reflection = Some(&call[1]);
            }
        }
    }

    /// Counts the names after `global` in a function, and those of the imports in it.
    fn count_announced_writes(&mut self, tokens: Tokens<'t, 'a>) {
        for at in 0..tokens.len() {
            let length = match tokens[at].text {
                "global" => tokens[at + 1..]
                    .iter()
                    .take_while(|name| name.gap != Gap::Line)
                    .count(),
                "as" => 1,
                _ => 0,
            };
            for name in tokens[at + 1..].iter().take(length) {
                *self.writes.entry(name.text).or_default() += 1;
            }
        }
    }
}

fn is_unsigned(token: &Token) -> bool {
    match token.kind {
        Kind::Number => token.text.contains(['u', 'U']),
        _ => {
            token.is_any(&["unsigned", "size_t", "sizeof", "size"])
                || token.text.starts_with("uint")
        }
    }
}

fn joined(tokens: &[Token]) -> String {
    tokens.iter().map(|token| token.text).collect()
}
