//! What makes a front end, and what it knows of the function that it is in.

use std::cell::OnceCell;
use std::collections::HashSet;

use crate::code::outline::{Outline, Tokens, Unit};
use crate::code::syntax::{Grammar, parse};
use crate::code::tokens::{Kind, Token, find, match_brackets};
use crate::code::tree::{Action, Expression, Node, Parameter, Rules, Word};
use crate::text::dialect::Dialect;
use crate::text::source::Fault;

pub(super) const WRITE_IN_FORMS: &str = "Write it in the forms of docs/grammar.md";

/// None where the statement has no form of the language's own.
pub(super) type Own<'a> = Result<Option<Action<'a>>, Fault>;

pub(super) struct Language {
    pub rules: Rules,
    /// Lowers a statement that only this language has.
    pub statement: for<'a> fn(&mut Context<'_, 'a>, Tokens<'_, 'a>) -> Own<'a>,
    pub parameter: for<'a> fn(&mut Context<'_, 'a>, Tokens<'_, 'a>) -> Result<Parameter<'a>, Fault>,
    /// How many of the words before the variable of a loop over a sequence are no part of it.
    pub words_before_target: fn(Tokens) -> usize,
    /// Whether a name that a function assigns anywhere is its own everywhere.
    pub assignment_declares: bool,
}

pub(super) struct Context<'c, 'a> {
    pub outline: &'c Outline<'c, 'a>,
    pub unit: &'c Unit<'c, 'a>,
    pub grammar: &'c Grammar<'c, 'a>,
    /// The names that have been declared so far, which are no types.
    pub declared: HashSet<&'a str>,
    /// The names that are the function's own from its first line on.
    pub locals: Vec<&'a str>,
    /// For Maple, the names in the file's assignments.
    pub of_assignments: OnceCell<HashSet<&'a str>>,
}

pub(super) fn nothing<'a>() -> Own<'a> {
    Ok(Some(Action::Several(Vec::new())))
}

/// The first word of a statement and the rest, unless that word is assigned.
pub(super) fn keyword<'t, 'a>(tokens: Tokens<'t, 'a>) -> (&'a str, Tokens<'t, 'a>) {
    let is_assigned = tokens.get(1).is_some_and(|next| next.kind == Kind::Assign);
    match tokens {
        [word, rest @ ..] if word.kind == Kind::Name && !is_assigned => (word.text, rest),
        [mark, rest @ ..] if mark.text == "#" => (mark.text, rest),
        _ => ("", tokens),
    }
}

pub(super) fn word<'a>(token: &Token<'a>) -> Word<'a> {
    Word {
        text: token.text,
        offset: token.offset(),
    }
}

pub(super) fn words<'a>(tokens: Tokens<'_, 'a>) -> Vec<Word<'a>> {
    let names = tokens.iter().filter(|token| token.kind == Kind::Name);
    names.map(word).collect()
}

/// The names in a pattern.
pub(super) fn add_names<'a>(pattern: &Expression<'a>, names: &mut Vec<&'a str>) {
    if let Node::Name(name) = pattern.node {
        names.push(name);
    }
    for part in pattern.pattern_parts().unwrap_or_default() {
        add_names(part, names);
    }
}

impl<'a> Context<'_, 'a> {
    /// Whether the statements stand outside of all functions.
    pub fn is_outermost(&self) -> bool {
        self.unit.name.is_empty()
    }

    /// The expression that is all of `tokens`, which are not none. A fault waits until it is reached.
    pub fn expression(&self, tokens: Tokens<'_, 'a>) -> Expression<'a> {
        parse(tokens, self.grammar).unwrap_or_else(|fault| Expression {
            offset: fault.offset,
            node: Node::Unread(fault),
        })
    }

    /// The names that `tokens` declare. Rust's `mut` and `&` change nothing of what they hold.
    pub fn pattern(&self, tokens: Tokens<'_, 'a>, near: &Token) -> Result<Expression<'a>, Fault> {
        let is_rust = self.grammar.dialect == Dialect::Rust;
        let is_kept = |token: &&Token| !is_rust || !token.is_any(&["mut", "&"]);
        let mut kept: Vec<Token> = tokens.iter().filter(is_kept).copied().collect();
        if kept.is_empty() {
            return Err(near.fault("expected a name"));
        }
        match_brackets(&mut kept)?;
        parse(&kept, self.grammar)
    }

    /// What stands before the `=` of a parameter, and the default after it.
    pub fn head_and_default<'t>(
        &self,
        tokens: Tokens<'t, 'a>,
    ) -> (Tokens<'t, 'a>, Option<Expression<'a>>) {
        let sign = find(tokens, &["="]).unwrap_or(tokens.len());
        let default = tokens.get(sign + 1..).filter(|value| !value.is_empty());
        (&tokens[..sign], default.map(|value| self.expression(value)))
    }
}

/// A parameter whose type, if it has one, changes nothing.
pub(super) fn untyped_parameter<'a>(
    context: &mut Context<'_, 'a>,
    tokens: Tokens<'_, 'a>,
) -> Result<Parameter<'a>, Fault> {
    let (head, default) = context.head_and_default(tokens);
    let colon = find(head, &[":", "::"]).unwrap_or(head.len());
    Ok(Parameter {
        pattern: context.pattern(&head[..colon], &tokens[0])?,
        declared: None,
        default,
    })
}
