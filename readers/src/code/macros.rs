//! The preprocessor of C and Verilog, as far as a listing needs it: `#define`, `#ifdef` and their
//! kin.
//!
//! A conditional that the file does not settle stays in the tokens, with each branch as `if (#if) {
//! … }`. Whoever follows the statements then treats it like any branch on something unknown.

use std::collections::{HashMap, HashSet};

use super::tokens::{Gap, Kind, MAX_NESTING, MAX_TOKENS, Token, inside, match_brackets, split};
use crate::text::source::Fault;

/// The name that stands for a condition or a macro which the file does not settle.
pub(crate) const UNSETTLED: &str = "#if";

struct Macro<'a> {
    parameters: Option<Vec<&'a str>>,
    body: Vec<Token<'a>>,
}

/// The present branch of an open conditional.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Taken,
    /// Not taken, though a later branch may be.
    Waiting,
    /// Not taken, and nor is any later one.
    Done,
    /// The file does not settle it. Its tokens begin at this place in the output.
    Unsettled(usize),
}

#[derive(Default)]
struct Preprocessor<'a> {
    macros: HashMap<&'a str, Macro<'a>>,
    /// The names that the file itself has undefined.
    undefined: HashSet<&'a str>,
    /// The names that an unsettled branch defines or undefines.
    unsettled: HashSet<&'a str>,
    branches: Vec<Branch>,
    /// The macros that are being expanded, which are not expanded again.
    active: Vec<&'a str>,
    handled: usize,
    /// Whether a macro is used only after a backtick, as in Verilog.
    needs_backtick: bool,
}

/// `tokens` without their directives, which start with `mark`, and with their macros expanded.
pub(super) fn preprocess<'a>(tokens: Vec<Token<'a>>, mark: &str) -> Result<Vec<Token<'a>>, Fault> {
    let is_directive = |token: &Token| token.text == mark && token.gap == Gap::Line;
    if !tokens.iter().any(is_directive) {
        return Ok(tokens);
    }
    let mut preprocessor = Preprocessor {
        needs_backtick: mark == "`",
        ..Preprocessor::default()
    };
    let mut output = Vec::new();
    let mut rest = &tokens[..];
    while let Some(first) = rest.first() {
        let ends = |token: &Token| {
            if is_directive(first) {
                token.gap == Gap::Line
            } else {
                is_directive(token)
            }
        };
        let (part, later) = rest.split_at(
            rest[1..]
                .iter()
                .position(ends)
                .map_or(rest.len(), |at| at + 1),
        );
        if is_directive(first) {
            preprocessor.direct(part, later, &mut output)?;
        } else if preprocessor.is_live() {
            preprocessor.expand(part, &mut output)?;
        }
        rest = later;
    }
    match tokens.last() {
        Some(last) if !preprocessor.branches.is_empty() => {
            Err(last.fault("a conditional is not closed"))
        }
        _ => Ok(output),
    }
}

/// Adds tokens with these `texts` in the place of `at`.
fn emit<'a>(texts: &[&'static str], at: &Token<'a>, output: &mut Vec<Token<'a>>) {
    for &text in texts {
        let kind = match text {
            "(" | "{" => Kind::Open,
            ")" | "}" => Kind::Close,
            ";" => Kind::Sign,
            _ => Kind::Name,
        };
        output.push(at.made(kind, text));
    }
}

/// Whether `tokens` only open or close an `extern "C"`.
fn is_linkage(tokens: &[Token]) -> bool {
    match tokens {
        [word, language, open @ ..] => {
            word.text == "extern" && language.kind == Kind::String && open.len() <= 1
        }
        [close] => close.text == "}",
        [] => true,
    }
}

/// Whether a pragma with these `words` leaves each variable and each statement as it is.
fn is_harmless_pragma(words: &[Token]) -> bool {
    const OF_PLAIN_LOOPS: [&str; 12] = [
        "omp",
        "parallel",
        "for",
        "simd",
        "collapse",
        "schedule",
        "num_threads",
        "shared",
        "reduction",
        "simdlen",
        "aligned",
        "declare",
    ];
    if !words
        .first()
        .is_some_and(|first| first.is_any(&["omp", "acc"]))
    {
        return true;
    }
    let mut depth = 0;
    let mut is_loop = false;
    for word in words {
        depth += i32::from(word.kind == Kind::Open) - i32::from(word.kind == Kind::Close);
        is_loop |= word.is_any(&["for", "simd"]);
        if depth == 0 && word.kind == Kind::Name && !word.is_any(&OF_PLAIN_LOOPS) {
            return false;
        }
    }
    is_loop
}

/// Whether the conditional that `rest` lies in has another branch.
fn has_other_branch(rest: &[Token]) -> bool {
    let mut depth = 0;
    for pair in rest.windows(2).filter(|pair| pair[0].is_any(&["#", "`"])) {
        match pair[1].text {
            "if" | "ifdef" | "ifndef" => depth += 1,
            "else" | "elif" | "elsif" if depth == 0 => return true,
            "endif" if depth == 0 => break,
            "endif" => depth -= 1,
            _ => {}
        }
    }
    false
}

/// The bracket that `tokens` start with, matched.
fn bracket<'a>(tokens: &[Token<'a>]) -> Result<Vec<Token<'a>>, Fault> {
    let mut depths = tokens.iter().scan(0, |depth, token| {
        *depth += i32::from(token.kind == Kind::Open) - i32::from(token.kind == Kind::Close);
        Some(*depth)
    });
    let mut whole = tokens[..depths.position(|depth| depth == 0).map_or(1, |at| at + 1)].to_vec();
    match_brackets(&mut whole).map(|()| whole)
}

impl<'a> Preprocessor<'a> {
    fn is_live(&self) -> bool {
        !self
            .branches
            .iter()
            .any(|branch| matches!(branch, Branch::Waiting | Branch::Done))
    }

    fn is_defined(&self, name: &str) -> Option<bool> {
        if self.unsettled.contains(name) {
            None
        } else if self.macros.contains_key(name) {
            Some(true)
        } else {
            self.undefined.contains(name).then_some(false)
        }
    }

    /// The value of the condition in `line`, if the file settles it. `rest` is all that follows the
    /// line.
    fn condition(&self, line: &[Token], rest: &[Token]) -> Option<bool> {
        let words: Vec<&str> = line[1..].iter().take(6).map(|token| token.text).collect();
        match words[..] {
            ["if" | "elif", value @ ("0" | "1")] => Some(value == "1"),
            ["if" | "elif", name] => match &self.macros.get(name)?.body[..] {
                [value] if value.is_any(&["0", "1"]) => {
                    self.is_defined(name).map(|_| value.text == "1")
                }
                _ => None,
            },
            ["ifdef", name] | ["if" | "elif", "defined", "(", name, ")"] => self.is_defined(name),
            ["ifndef", name] => {
                // An include guard, or a default: the file is read as it stands, with nothing
                // defined before.
                let is_guard = matches!(rest, [_, word, defined, ..] if word.text == "define" && defined.text == name);
                let defined = self.is_defined(name);
                if defined.is_none()
                    && is_guard
                    && !self.unsettled.contains(name)
                    && !has_other_branch(rest)
                {
                    return Some(true);
                }
                defined.map(|defined| !defined)
            }
            _ => None,
        }
    }

    fn open_branch(&self, line: &[Token<'a>], rest: &[Token], output: &[Token<'a>]) -> Branch {
        match self.condition(line, rest) {
            Some(true) => Branch::Taken,
            Some(false) => Branch::Waiting,
            None => Branch::Unsettled(output.len()),
        }
    }

    /// Ends the present branch, and returns what it was.
    fn close_branch(
        &mut self,
        mark: &Token<'a>,
        output: &mut Vec<Token<'a>>,
    ) -> Result<Branch, Fault> {
        let branch = self
            .branches
            .pop()
            .ok_or_else(|| mark.fault("this directive has no `#if`"))?;
        if let Branch::Unsettled(start) = branch {
            let body = output.split_off(start);
            if !is_linkage(&body) {
                emit(&["if", "(", UNSETTLED, ")", "{"], &body[0], output);
                output.extend(body);
                emit(&["}"], mark, output);
            }
        }
        Ok(branch)
    }

    fn direct(
        &mut self,
        line: &[Token<'a>],
        rest: &[Token],
        output: &mut Vec<Token<'a>>,
    ) -> Result<(), Fault> {
        let mark = &line[0];
        match line.get(1).map_or("", |word| word.text) {
            "if" | "ifdef" | "ifndef" => {
                if self.branches.len() == MAX_NESTING {
                    return Err(mark.fault(format!(
                        "past the limit of {MAX_NESTING} nested conditionals"
                    )));
                }
                let branch = if self.is_live() {
                    self.open_branch(line, rest, output)
                } else {
                    Branch::Done
                };
                self.branches.push(branch);
            }
            word @ ("else" | "elif" | "elsif" | "elifdef" | "elifndef") => {
                let branch = match self.close_branch(mark, output)? {
                    Branch::Taken | Branch::Done => Branch::Done,
                    Branch::Unsettled(_) => Branch::Unsettled(output.len()),
                    Branch::Waiting if word == "else" => Branch::Taken,
                    Branch::Waiting => self.open_branch(line, rest, output),
                };
                self.branches.push(branch);
            }
            "endif" => _ = self.close_branch(mark, output)?,
            _ if !self.is_live() => {}
            "define" | "undef" if line.len() > 2 => self.define(line)?,
            "pragma"
                if line
                    .iter()
                    .any(|word| word.is_any(&["push_macro", "pop_macro"])) =>
            {
                return Err(mark.fault("a pragma that changes a macro is not read"));
            }
            "pragma" if is_harmless_pragma(&line[2..]) => {}
            "error" | "warning" | "line" | "timescale" | "default_nettype" | "" => {}
            // No statement can be read that has the word in it.
            "pragma" if line.get(2).is_some_and(|word| word.is_any(&["omp", "acc"])) => {
                output.extend([*mark, line[1]]);
                emit(&[";"], mark, output);
            }
            // Within a function, any other is a statement that cannot be read.
            _ => {
                output.push(*mark);
                emit(&[";"], mark, output);
            }
        }
        Ok(())
    }

    fn define(&mut self, line: &[Token<'a>]) -> Result<(), Fault> {
        let name = line[2].text;
        if self
            .branches
            .iter()
            .any(|branch| matches!(branch, Branch::Unsettled(_)))
        {
            self.unsettled.insert(name);
            return Ok(());
        }
        self.unsettled.remove(name);
        if line[1].text == "undef" {
            self.macros.remove(name);
            self.undefined.insert(name);
            return Ok(());
        }
        let mut parameters = None;
        let mut body = &line[3..];
        if body
            .first()
            .is_some_and(|token| token.text == "(" && token.gap == Gap::None)
        {
            let list = bracket(body)?;
            let names = list.iter().filter(|token| token.kind == Kind::Name);
            parameters = Some(names.map(|token| token.text).collect());
            body = &body[list.len()..];
        }
        self.macros.insert(
            name,
            Macro {
                parameters,
                body: body.to_vec(),
            },
        );
        Ok(())
    }

    fn expand(
        &mut self,
        mut tokens: &[Token<'a>],
        output: &mut Vec<Token<'a>>,
    ) -> Result<(), Fault> {
        while let [first, after @ ..] = tokens {
            let (token, rest) = match after {
                _ if !self.needs_backtick => (first, after),
                [name, rest @ ..] if first.text == "`" && self.macros.contains_key(name.text) => {
                    (name, rest)
                }
                _ => {
                    output.push(*first);
                    tokens = after;
                    continue;
                }
            };
            let is_called = rest.first().is_some_and(|next| next.text == "(");
            let known = self
                .macros
                .get(token.text)
                .filter(|known| known.parameters.is_none() || is_called);
            tokens = rest;
            if self.unsettled.contains(token.text) {
                output.push(token.made(Kind::Name, UNSETTLED));
                continue;
            }
            let known = if self.active.contains(&token.text) {
                None
            } else {
                known
            };
            let Some(Macro { parameters, body }) = known else {
                output.push(*token);
                continue;
            };
            let parameters = parameters.clone();
            let body = body.clone();
            let mut arguments = Vec::new();
            if let Some(parameters) = &parameters {
                let call = bracket(rest)?;
                tokens = &rest[call.len()..];
                for argument in split(inside(&call), |token| token.text == ",") {
                    let mut expanded = Vec::new();
                    self.expand(argument, &mut expanded)?;
                    arguments.push(expanded);
                }
                if arguments.len() != parameters.len().max(1) {
                    return Err(
                        token.fault(format!("this macro takes {} arguments", parameters.len()))
                    );
                }
            }
            let mut replaced = Vec::new();
            for (index, own) in body.iter().enumerate() {
                match parameters
                    .iter()
                    .flatten()
                    .position(|name| *name == own.text)
                {
                    Some(parameter) => replaced.extend_from_slice(&arguments[parameter]),
                    None => replaced
                        .push(own.in_place_of(token, if index == 0 { token.gap } else { own.gap })),
                }
                if self.handled + replaced.len() > MAX_TOKENS || self.active.len() == MAX_NESTING {
                    return Err(token.fault(format!(
                        "macros expand past the limit of {MAX_TOKENS} tokens or {MAX_NESTING} levels"
                    )));
                }
            }
            self.handled += replaced.len() + 1;
            self.active.push(token.text);
            self.expand(&replaced, output)?;
            self.active.pop();
        }
        Ok(())
    }
}
