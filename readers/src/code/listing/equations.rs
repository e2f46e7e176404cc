//! The statements of a listing: chains of equations, and the checks and prose between them.

use std::collections::{BTreeMap, HashSet};

use fewadds_certificates::{Op, Value};

use super::state::{Assignment, Evaluated, Listing, Term};
use crate::claims::builder::Builder;
use crate::code::names::Name;
use crate::code::outline::Statement;
use crate::code::run::Dependence;
use crate::code::syntax::{Sides, parse};
use crate::code::tokens::{Gap, Kind, Token, find_assignment, outer};
use crate::code::tree::{Expression, Node};
use crate::text::dialect::Dialect;
use crate::text::source::Fault;

/// The functions of computer algebra that only check or show, in any case of letters.
const CHECKS: [&str; 16] = [
    "simplify",
    "fullsimplify",
    "expand",
    "expandall",
    "factor",
    "normal",
    "evalb",
    "print",
    "println",
    "echo",
    "show",
    "disp",
    "assert",
    "check",
    "verify",
    "matrixform",
];
/// Words that make a line more than prose.
const OPERATIONS: [&str; 10] = [
    "mod", "modulo", "plus", "minus", "times", "div", "not", "raise", "break", "continue",
];

const NO_NAME: &str = "this side of the equation is not a name, so it cannot be assigned";

fn is_target(expression: &Expression) -> bool {
    match &expression.node {
        Node::Name(_) => true,
        Node::Index(array, _) => is_target(array),
        Node::Call(array, indices) => {
            matches!(array.node, Node::Name(_))
                && indices
                    .iter()
                    .all(|index| matches!(index.node, Node::Number(..)))
        }
        Node::List(targets) | Node::Tuple(targets) => targets.iter().all(is_target),
        _ => false,
    }
}

impl<'a> Listing<'_, 'a> {
    pub(super) fn follow(
        &mut self,
        tokens: &[Token<'a>],
        next: Option<&Statement>,
    ) -> Result<(), Fault> {
        self.run.builder.place(tokens[0].offset());
        self.fresh = self.run.builder.len();
        if tokens.iter().all(|token| token.kind == Kind::String) {
            return Ok(());
        }
        let Some(sign) = find_assignment(tokens) else {
            return self.follow_remark(tokens, next);
        };
        let lines = self.run.builder.len();
        self.follow_equation(tokens).or_else(|fault| {
            self.run.builder.truncate(lines);
            self.set_aside(&tokens[..sign], &tokens[sign + 1..], fault)
        })
    }

    fn follow_equation(&mut self, tokens: &[Token<'a>]) -> Result<(), Fault> {
        let mut equation = Sides::of(tokens, self.grammar)?;
        if let Some(change) = equation.change(self.grammar.dialect)? {
            let target = &equation.sides[0];
            let old = self.operand_of(target)?;
            let other = self.operand_of(&equation.sides[1])?;
            let new = self.changed(old, change, other, target.offset)?;
            return self.bind(target, new);
        }
        // The sum may stand anywhere in a chain, as in `u = p + q = c11`.
        let last = equation.sides.len() - 1;
        let place = equation
            .sides
            .iter()
            .position(|side| !is_target(side))
            .filter(|&place| place > 0);
        let value = equation.sides.remove(place.unwrap_or(last));
        if let Some(other) = equation.sides.iter().find(|target| !is_target(target)) {
            return Err(Fault::new(other.offset, NO_NAME));
        }
        if self.follow_equations(&value)? {
            return Ok(());
        }
        let lines = self.run.builder.len();
        let term = self.settled(&value)?;
        let defines = self.grammar.dialect == Dialect::Latex && equation.signs[0].text == "=";
        let term = if defines {
            self.defined_once(&equation.sides, term, lines)?
        } else {
            term
        };
        for target in &equation.sides {
            self.bind(target, term.clone())?;
        }
        Ok(())
    }

    /// In LaTeX a name has one definition. An equal restatement, whose lines begin at `lines`,
    /// gives the first one's value.
    fn defined_once(
        &mut self,
        targets: &[Expression<'a>],
        term: Term<'a>,
        lines: usize,
    ) -> Evaluated<'a> {
        for target in targets {
            let old = match &target.node {
                Node::Name(word) => self.whole(word).cloned(),
                Node::List(parts) => {
                    let terms = term.elements().unwrap_or_default();
                    for (part, term) in parts.iter().zip(terms) {
                        self.defined_once(
                            std::slice::from_ref(part),
                            term,
                            self.run.builder.len(),
                        )?;
                    }
                    None
                }
                _ => None,
            };
            let (Some(Term::Wire(old, is_reduced)), Term::Wire(new, _)) = (old, &term) else {
                continue;
            };
            if self.are_alike(new.value, old.value, lines) {
                self.run.builder.truncate(lines);
                return Ok(Term::Wire(old, is_reduced));
            }
            // `t = t + x` can only be an update.
            let is_update = self.run.builder.lines()[lines..]
                .iter()
                .flat_map(Op::operands)
                .any(|operand| operand == old.value);
            if !is_update {
                let cause = "this name has another definition above, and in LaTeX a name has one; rename it, or write an update with \\gets";
                return Err(Fault::new(target.offset, cause));
            }
        }
        Ok(term)
    }

    /// Whether `new`, whose own lines begin at `start`, is computed just as `old` is.
    fn are_alike(&self, new: Value, old: Value, start: usize) -> bool {
        let lines = self.run.builder.lines();
        let mut pairs = vec![(new, old)];
        while let Some((new, old)) = pairs.pop() {
            if new == old {
                continue;
            }
            let (Some(new), Some(old)) = (
                Builder::line_of(new).filter(|&line| line >= start),
                Builder::line_of(old),
            ) else {
                return false;
            };
            let is_same_step = match (&lines[new], &lines[old]) {
                (Op::Add(x, y), Op::Add(u, v)) => {
                    x.negative == u.negative && y.negative == v.negative
                }
                (Op::Scale(one, _), Op::Scale(other, _)) => one == other,
                (Op::Multiply(..), Op::Multiply(..)) => true,
                _ => false,
            };
            if !is_same_step {
                return false;
            }
            pairs.extend(lines[new].operands().zip(lines[old].operands()));
        }
        true
    }

    /// Makes unknown the target of an equation that is no part of the listing, such as `C = AB` or
    /// `n = 2^k`.
    ///
    /// A formula changes nothing but its target, so its `fault` counts only if an output depends on
    /// that.
    fn set_aside(
        &mut self,
        target: &[Token<'a>],
        value: &[Token<'a>],
        fault: Fault,
    ) -> Result<(), Fault> {
        let [name] = target else { return Err(fault) };
        let mut dependence = Dependence::Settings;
        for token in value {
            if let Some(term) = self.whole(token.text) {
                dependence = dependence.max(self.dependence_of(term));
            }
            if Name::plain(token.text).leg().is_some() {
                dependence = dependence.max(Dependence::Inputs);
            }
        }
        let is_call = |pair: &[Token]| {
            pair[0].kind == Kind::Name && pair[0].text.len() > 3 && pair[1].kind == Kind::Open
        };
        let is_whole = name.kind == Kind::Name && !name.text.contains(|c: char| c.is_ascii_digit());
        let is_apart =
            value.windows(2).any(is_call) || (is_whole && dependence == Dependence::Settings);
        let is_arithmetic =
            |token: &Token| token.kind != Kind::Sign || token.is_any(&["+", "-", "*", "/"]);
        let is_misspelt = value.is_empty()
            || (value.iter().all(is_arithmetic) && parse(value, self.grammar).is_err());
        let assigns_more = value.iter().any(|token| token.kind == Kind::Assign);
        let is_prose =
            is_whole && self.grammar.dialect == Dialect::Latex && dependence < Dependence::Results;
        if !is_prose && (!is_apart || is_misspelt || assigns_more) {
            return Err(fault);
        }
        if !(self.awaits_data(name.text) && dependence == Dependence::Settings) {
            self.assign(
                Name::plain(name.text),
                Term::Unknown(fault, dependence),
                name.offset(),
            );
        }
        Ok(())
    }

    /// A statement that assigns nothing: a check, an array that is printed, or prose.
    fn follow_remark(
        &mut self,
        tokens: &[Token<'a>],
        next: Option<&Statement>,
    ) -> Result<(), Fault> {
        let first = &tokens[0];
        let is_one_call = matches!(tokens, [_, open, ..] if open.kind == Kind::Open && open.gap != Gap::Line)
            && outer(tokens).count() == 2;
        let assigns = tokens.iter().any(|token| token.kind == Kind::Assign);
        if is_one_call && !assigns && CHECKS.contains(&&*first.text.to_lowercase()) {
            return Ok(());
        }
        let parsed = parse(tokens, self.grammar);
        if let Ok(expression) = &parsed
            && (first.kind == Kind::Open || is_one_call)
            && let Some(term) = self.printed_array(expression)
        {
            let offset = first.offset();
            self.printed.push(Assignment { term, offset });
            return Ok(());
        }
        if self.is_prose(tokens, next) {
            return Ok(());
        }
        Err(match (parsed, tokens) {
            (Err(fault), _) if first.kind == Kind::Open => fault,
            (_, [name, next, ..]) if name.kind == Kind::Name => next.fault(format!(
                "expected `=` after {:?}, found {:?}",
                name.text, next.text
            )),
            _ => first.fault(format!(
                "expected an assignment such as `t = x + y`, found {:?}",
                first.text
            )),
        })
    }

    /// Whether `tokens` are words that name no variable and no operation, or the label of an array.
    fn is_prose(&self, tokens: &[Token], next: Option<&Statement>) -> bool {
        let is_harmless = |token: &Token| match token.kind {
            Kind::Name => {
                token.text.chars().all(char::is_alphabetic)
                    && self.whole(token.text).is_none()
                    && !token.is_any(&OPERATIONS)
            }
            kind => kind == Kind::Number || token.is_any(&["(", ")", "-", ",", ".", ":"]),
        };
        let labels_array = matches!(next, Some(Statement::Simple([open, ..])) if open.text == "[");
        let first_word = tokens
            .iter()
            .find(|token| token.kind != Kind::Open && token.kind != Kind::Number);
        // These words start the loops and branches of pseudocode, whose lines do not simply run
        // once each.
        let is_control = first_word.is_some_and(|word| {
            matches!(
                &*word.text.to_lowercase(),
                "if" | "else" | "while" | "repeat" | "swap"
            )
        });
        let has_words = first_word
            .is_some_and(|word| word.kind == Kind::Name && (word.text.len() > 1 || labels_array));
        has_words && !is_control && tokens.iter().all(is_harmless)
    }

    pub(super) fn mark(&mut self, word: &Token) -> Result<(), Fault> {
        let is_core = word.text.eq_ignore_ascii_case("core");
        let follows_on = self
            .marks
            .last()
            .map_or(self.variables.is_empty(), |last| last.0 != is_core);
        if !follows_on || (is_core && self.marks.iter().any(|mark| mark.0)) {
            return Err(word.fault(
                "the parts must come as [basis], [core], [basis], with no lines before the first",
            ));
        }
        self.marks.push((is_core, self.run.builder.len()));
        Ok(())
    }

    /// Assigns `term` to a name, an element or a pattern.
    fn bind(&mut self, target: &Expression<'a>, term: Term<'a>) -> Result<(), Fault> {
        let offset = target.offset;
        if let Some(targets) = target.pattern_parts() {
            for (target, part) in targets
                .iter()
                .zip(self.unpack(term, targets.len(), offset)?)
            {
                self.bind(target, part)?;
            }
            return Ok(());
        }
        if !is_target(target) {
            return Err(Fault::new(offset, NO_NAME));
        }
        let name = self.name_of(target)?;
        if name.indices.is_empty() && self.takes_data(name.word, &term, offset) {
            return Ok(());
        }
        // A list must have the element that it is given.
        if !name.indices.is_empty()
            && self.whole(name.word).is_some()
            && let Term::Unknown(fault, _) = self.element(name.clone(), offset)?
        {
            return Err(fault);
        }
        // An input is read now, since its name may be assigned later.
        let term = self.operand(term, offset)?;
        self.assign(name, term, offset);
        Ok(())
    }

    fn unpack(&self, term: Term<'a>, count: usize, offset: usize) -> Result<Vec<Term<'a>>, Fault> {
        let parts = match &term {
            Term::Unknown(..) => Some(vec![term.clone(); count]),
            Term::Symbol(name) => {
                let part = |index| Name {
                    word: name.word,
                    indices: [&name.indices[..], &[index]].concat(),
                };
                Some(
                    (self.first_index()..)
                        .take(count)
                        .map(part)
                        .map(Term::Symbol)
                        .collect(),
                )
            }
            _ => term.elements(),
        };
        let parts = parts.filter(|parts| parts.len() == count);
        parts.ok_or_else(|| {
            Fault::new(
                offset,
                format!("these {count} names do not get as many values"),
            )
        })
    }

    /// Whether `word` is A or B, and `term` leaves it an input. In `A = [[a, b], [c, d]]` the names
    /// stand for its entries from then on.
    fn takes_data(&mut self, word: &'a str, term: &Term<'a>, offset: usize) -> bool {
        if !self.awaits_data(word) || !matches!(term, Term::List(_)) {
            return self.awaits_data(word)
                && matches!(term, Term::Unknown(_, Dependence::Settings));
        }
        let mut leaves = BTreeMap::new();
        self.add_leaves(
            Vec::new(),
            Assignment {
                term: term.clone(),
                offset,
            },
            &mut leaves,
        );
        let mut words = HashSet::new();
        let mut entries = Vec::new();
        for (indices, leaf) in leaves {
            match leaf.term {
                Term::Symbol(name)
                    if name.indices.is_empty()
                        && !self.has_read(name.word)
                        && words.insert(name.word) =>
                {
                    entries.push((name, Name { word, indices }));
                }
                _ => return false,
            }
        }
        for (name, entry) in &entries {
            self.assign(name.clone(), Term::Symbol(entry.clone()), offset);
        }
        !entries.is_empty()
    }

    /// Follows a listing that is kept as a list of equations. False if `value` is none.
    fn follow_equations(&mut self, value: &Expression<'a>) -> Result<bool, Fault> {
        let Node::List(equations) = &value.node else {
            return Ok(false);
        };
        if !matches!(
            equations.first().map(|first| &first.node),
            Some(Node::Equation(_))
        ) {
            return Ok(false);
        }
        for equation in equations {
            let Node::Equation(sides) = &equation.node else {
                return Err(Fault::new(
                    equation.offset,
                    "expected an equation, as the others in this list are",
                ));
            };
            let term = self.settled(&sides[1])?;
            self.bind(&sides[0], term)?;
        }
        Ok(true)
    }

    /// The array of numbers that `expression` is, if it is one. It adds nothing to the program.
    fn printed_array(&mut self, expression: &Expression<'a>) -> Option<Term<'a>> {
        let lines = self.run.builder.len();
        let inputs = self.run.inputs.len();
        let term = self.evaluate(expression);
        self.run.builder.truncate(lines);
        self.forget_inputs(inputs);
        let term = term
            .ok()
            .filter(|term| matches!(term, Term::List(_) | Term::Table(_)))?;
        (self.dependence_of(&term) == Dependence::Settings).then_some(term)
    }
}
