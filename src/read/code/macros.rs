//! The C preprocessor, as far as a listing needs it: `#define`, `#ifdef` and their kin.

use std::collections::HashMap;

use super::tokens::{Gap, Kind, MAX_NESTING, MAX_TOKENS, Token, inside, match_brackets, split};
use crate::read::text::source::Fault;

struct Macro<'a> {
    parameters: Option<Vec<&'a str>>,
    body: Vec<Token<'a>>,
}

#[derive(Default)]
struct Preprocessor<'a> {
    macros: HashMap<&'a str, Macro<'a>>,
    /// For each open `#if`, whether its present branch is taken.
    branches: Vec<bool>,
    /// The macros that are being expanded, which are not expanded again.
    active: Vec<&'a str>,
    handled: usize,
}

/// `tokens` without their directives, and with their macros expanded.
pub(super) fn preprocess<'a>(tokens: Vec<Token<'a>>) -> Result<Vec<Token<'a>>, Fault> {
    let is_directive = |token: &Token| token.text == "#" && token.gap == Gap::Line;
    if !tokens.iter().any(is_directive) {
        return Ok(tokens);
    }
    let (mut preprocessor, mut output, mut rest) = (Preprocessor::default(), Vec::new(), &tokens[..]);
    while let Some(first) = rest.first() {
        let ends =
            |token: &Token| if is_directive(first) { token.gap == Gap::Line } else { is_directive(token) };
        let (part, later) = rest.split_at(rest[1..].iter().position(ends).map_or(rest.len(), |at| at + 1));
        if is_directive(first) {
            preprocessor.direct(part)?;
        } else if !preprocessor.branches.contains(&false) {
            preprocessor.expand(part, &mut output)?;
        }
        rest = later;
    }
    Ok(output)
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
    fn direct(&mut self, line: &[Token<'a>]) -> Result<(), Fault> {
        let words: Vec<&str> = line[1..].iter().take(3).map(|token| token.text).collect();
        let unmatched = || line[0].fault("this directive has no `#if`");
        match words[..] {
            ["ifdef" | "ifndef", name] => {
                self.branches.push(self.macros.contains_key(name) == (words[0] == "ifdef"))
            }
            ["if", value @ ("0" | "1")] => self.branches.push(value == "1"),
            ["if" | "elif", ..] => {
                return Err(
                    line[0].fault("a condition of the preprocessor is not read; keep one of its branches")
                );
            }
            ["else"] => *self.branches.last_mut().ok_or_else(unmatched)? ^= true,
            ["endif"] => drop(self.branches.pop().ok_or_else(unmatched)?),
            _ if self.branches.contains(&false) => {}
            ["undef", name] => drop(self.macros.remove(name)),
            ["define", name, ..] => {
                let has_parameters =
                    line.get(3).is_some_and(|token| token.text == "(" && token.gap == Gap::None);
                let list = has_parameters.then(|| bracket(&line[3..])).transpose()?;
                let body = line[3 + list.as_ref().map_or(0, Vec::len)..].to_vec();
                let names = |list: Vec<Token<'a>>| {
                    list.iter().filter(|token| token.kind == Kind::Name).map(|token| token.text).collect()
                };
                self.macros.insert(name, Macro { parameters: list.map(names), body });
            }
            // An include, a pragma, or an attribute of Rust.
            _ => {}
        }
        Ok(())
    }

    fn expand(&mut self, mut tokens: &[Token<'a>], output: &mut Vec<Token<'a>>) -> Result<(), Fault> {
        while let [token, rest @ ..] = tokens {
            let is_called = rest.first().is_some_and(|next| next.text == "(");
            let known = self.macros.get(token.text).filter(|known| known.parameters.is_none() || is_called);
            tokens = rest;
            let Some(Macro { parameters, body }) = known.filter(|_| !self.active.contains(&token.text))
            else {
                output.push(*token);
                continue;
            };
            let (parameters, body, mut arguments) = (parameters.clone(), body.clone(), Vec::new());
            if let Some(parameters) = &parameters {
                let call = bracket(rest)?;
                tokens = &rest[call.len()..];
                for argument in split(inside(&call), |token| token.text == ",") {
                    let mut expanded = Vec::new();
                    self.expand(argument, &mut expanded)?;
                    arguments.push(expanded);
                }
                if arguments.len() != parameters.len().max(1) {
                    return Err(token.fault(format!("this macro takes {} arguments", parameters.len())));
                }
            }
            let mut replaced = Vec::new();
            for (index, own) in body.iter().enumerate() {
                match parameters.iter().flatten().position(|name| *name == own.text) {
                    Some(parameter) => replaced.extend_from_slice(&arguments[parameter]),
                    None => {
                        replaced.push(own.in_place_of(token, if index == 0 { token.gap } else { own.gap }))
                    }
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
