//! What the names that a function does not define itself stand for.
//!
//! The script around a function is not followed. So a function sees a name of the file only if the
//! file defines it once, and nothing anywhere may assign it again.

use std::collections::{HashMap, HashSet};

use super::writes::written_names;
use crate::code::outline::{Home, Outline, Statement, Tokens, Unit};
use crate::code::syntax::Grammar;
use crate::code::tokens::{Gap, Kind, Token, find, find_assignment, outer, split};
use crate::code::tree::Definition;
use crate::text::dialect::Dialect;
use crate::text::source::{Fault, Source};

/// Calls that can give any name another meaning.
const REFLECTIVE: [&str; 8] = [
    "exec", "eval", "evalin", "assignin", "globals", "vars", "setattr", "assign",
];

/// The grammar of `source`, with the types that it names.
pub(crate) fn grammar_of<'o, 'a>(
    outline: &'o Outline<'_, 'a>,
    source: &'a Source,
) -> Grammar<'o, 'a> {
    let mut aliases = HashMap::new();
    if source.dialect.has_types() {
        for statement in &outline.script.statements {
            // One that stands in a branch is not settled, and nor is one that is given twice.
            let is_settled = matches!(statement, Statement::Simple(_));
            statement.for_each_part(&mut |tokens| {
                if let Some((name, named)) = alias_in(tokens) {
                    let is_first = is_settled && !aliases.contains_key(name);
                    aliases.insert(name, is_first.then_some(named));
                }
            });
        }
    }
    Grammar {
        dialect: source.dialect,
        text: &source.text,
        aliases,
        classes: &outline.classes,
    }
}

/// The place of the word that gives a type another name.
fn word_of_alias(tokens: Tokens) -> Option<usize> {
    find(tokens, &["typedef", "using", "type"]).filter(|&word| word < 3)
}

/// A type's other name, and the tokens that it stands for.
fn alias_in<'t, 'a>(tokens: Tokens<'t, 'a>) -> Option<(&'a str, Tokens<'t, 'a>)> {
    let word = word_of_alias(tokens)?;
    let rest = &tokens[word + 1..];
    if let Some(sign) = find_assignment(rest) {
        return Some((rest[0].text, &rest[sign + 1..]));
    }
    let names = outer(rest)
        .map(|at| &rest[at])
        .filter(|token| token.kind == Kind::Name);
    let name = names.last().filter(|_| tokens[word].text == "typedef")?;
    Some((name.text, rest))
}

pub(super) struct Names<'o, 't, 'a> {
    outline: &'o Outline<'t, 'a>,
    dialect: Dialect,
    definitions: HashMap<&'a str, Definition>,
    /// How often each name may be written, besides its definition.
    writes: HashMap<&'a str, isize>,
    /// A call outside all functions that could change any of them.
    reflection: Option<&'t Token<'a>>,
}

impl<'o, 't, 'a> Names<'o, 't, 'a> {
    pub fn of(outline: &'o Outline<'t, 'a>, dialect: Dialect) -> Self {
        let mut names = Self {
            outline,
            dialect,
            definitions: HashMap::new(),
            writes: HashMap::new(),
            reflection: None,
        };
        if dialect == Dialect::Python {
            names.add_imports(outline.script.tokens);
        }
        if outline.functions.is_empty() {
            return names;
        }
        for (number, statement) in outline.script.statements.iter().enumerate() {
            if let Statement::Simple(tokens) = statement
                && !(dialect.has_types() && word_of_alias(tokens).is_some())
            {
                names.add_variables(tokens, number);
            }
        }
        for (number, function) in outline.functions.iter().enumerate() {
            if function.home == Home::File {
                names.define(function.name, Definition::Function(number));
            }
        }
        names.count_writes();
        names
    }

    /// The names that anything but their definition may write.
    pub fn changing(&self) -> HashSet<&'a str> {
        let written = self.writes.iter().filter(|(_, writes)| **writes > 0);
        written.map(|(name, _)| *name).collect()
    }

    pub fn definitions(&self) -> HashMap<&'a str, Definition> {
        let mut definitions = self.definitions.clone();
        for name in self.changing() {
            match definitions.get(name) {
                Some(Definition::Variable(_)) => {}
                // With braces the writes to every function's own variables are counted too.
                None if self.dialect.has_braces() => {}
                _ => _ = definitions.insert(name, Definition::Ambiguous),
            }
        }
        definitions
    }

    /// Why the name of `unit` may stand for something else when it is called.
    pub fn obstacle_to(&self, unit: &Unit) -> Option<Fault> {
        if unit.name.is_empty() {
            return None;
        }
        if let Some(decorator) = unit.decorator {
            return Some(
                decorator
                    .fault("this decorator or attribute may change the function, and is not read"),
            );
        }
        if let Some(call) = self.reflection {
            return Some(call.fault(format!(
                "`{}` can change any function or variable, and is not followed",
                call.text
            )));
        }
        let is_written = self.writes.get(unit.name).is_some_and(|&writes| writes > 0);
        let is_ambiguous =
            is_written || self.definitions.get(unit.name) == Some(&Definition::Ambiguous);
        // C++ tells functions of one name apart by their parameters.
        if unit.home == Home::File && !self.dialect.declares_like_c() && is_ambiguous {
            return Some(unit.tokens[0].fault(format!(
                "the file gives \"{}\" more than one meaning",
                unit.name
            )));
        }
        None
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

fn joined(tokens: &[Token]) -> String {
    tokens.iter().map(|token| token.text).collect()
}
