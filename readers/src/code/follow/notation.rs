//! Listings as people write them: loose spellings, names side by side, chains of equations, and
//! prose between them.

use fewadds_certificates::{Op, Value};

use super::Follower;
use super::assignments::Sides;
use super::items::{Dependence, Evaluated, Item};
use super::uniform::Product;
use super::variables::{FILE, Variable, undefined};
use crate::claims::builder::Builder;
use crate::code::names::{Name, side_by_side};
use crate::code::outline::Statement;
use crate::code::syntax::{Expression, Node, parse};
use crate::code::tokens::{Gap, Kind, Token, find_assignment, outer};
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

impl<'a> Follower<'_, 'a> {
    pub(super) fn follow_notation(
        &mut self,
        tokens: &[Token<'a>],
        next: Option<&Statement>,
    ) -> Result<(), Fault> {
        self.begin_statement(tokens[0].offset());
        if tokens.iter().all(|token| token.kind == Kind::String) {
            return Ok(());
        }
        let Some(sign) = find_assignment(tokens) else {
            return self.follow_remark(tokens, next);
        };
        let lines = self.builder.len();
        self.follow_equation(tokens).or_else(|fault| {
            self.builder.truncate(lines);
            self.set_aside(&tokens[..sign], &tokens[sign + 1..], fault)
        })
    }

    fn follow_equation(&mut self, tokens: &[Token<'a>]) -> Result<(), Fault> {
        let mut equation = Sides::of(tokens, self.dialect)?;
        if let Some(sign) = equation.update()? {
            return self.update(&equation.sides[0], sign, &equation.sides[1]);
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
            return Err(Fault::new(
                other.offset,
                "this side of the equation is not a name, so it cannot be assigned",
            ));
        }
        if self.follow_equations(&value)? {
            return Ok(());
        }
        let lines = self.builder.len();
        let item = self.settled(&value)?;
        let defines = self.dialect == Dialect::Latex && equation.signs[0].text == "=";
        let item = if defines {
            self.defined_once(&equation.sides, item, lines)?
        } else {
            item
        };
        for target in &equation.sides {
            self.bind(target, item.clone())?;
        }
        Ok(())
    }

    /// In LaTeX a name has one definition. An equal restatement, whose lines begin at `lines`,
    /// gives the first one's value.
    fn defined_once(
        &mut self,
        targets: &[Expression<'a>],
        item: Item<'a>,
        lines: usize,
    ) -> Evaluated<'a> {
        for target in targets {
            let old = match &target.node {
                Node::Name(word) => self.variable(word).map(|variable| variable.item.clone()),
                Node::List(parts) => {
                    let Item::Array(list) = item else { continue };
                    let items = self.heap.items(list, target.offset)?.unwrap_or_default();
                    for (part, item) in parts.iter().zip(items) {
                        self.defined_once(std::slice::from_ref(part), item, self.builder.len())?;
                    }
                    None
                }
                _ => None,
            };
            let (Some(Item::Wire(old)), Item::Wire(new)) = (old, &item) else {
                continue;
            };
            if self.are_alike(new.signed.value, old.signed.value, lines) {
                self.builder.truncate(lines);
                return Ok(Item::Wire(old));
            }
            // `t = t + x` can only be an update.
            let is_update = self.builder.lines()[lines..]
                .iter()
                .flat_map(Op::operands)
                .any(|operand| operand == old.signed.value);
            if !is_update {
                let cause = "this name has another definition above, and in LaTeX a name has one; rename it, or write an update with \\gets";
                return Err(Fault::new(target.offset, cause));
            }
        }
        Ok(item)
    }

    /// Whether `new`, whose own lines begin at `start`, is computed just as `old` is.
    fn are_alike(&self, new: Value, old: Value, start: usize) -> bool {
        let lines = self.builder.lines();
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
        let mut mentioned = Vec::new();
        for token in value {
            mentioned.extend(
                self.variable(token.text)
                    .map(|variable| variable.item.clone()),
            );
        }
        let reads_entries = value
            .iter()
            .any(|token| Name::plain(token.text).leg().is_some());
        let dependence = self.dependence_of(&mentioned).max(if reads_entries {
            Dependence::Inputs
        } else {
            Dependence::Settings
        });
        let is_call = |pair: &[Token]| {
            pair[0].kind == Kind::Name && pair[0].text.len() > 3 && pair[1].kind == Kind::Open
        };
        let is_whole = name.kind == Kind::Name && !name.text.contains(|c: char| c.is_ascii_digit());
        let is_apart =
            value.windows(2).any(is_call) || (is_whole && dependence == Dependence::Settings);
        let is_arithmetic =
            |token: &Token| token.kind != Kind::Sign || token.is_any(&["+", "-", "*", "/"]);
        let is_misspelt = value.is_empty()
            || (value.iter().all(is_arithmetic) && parse(value, self.dialect).is_err());
        let assigns_more = value.iter().any(|token| token.kind == Kind::Assign);
        let is_prose =
            is_whole && self.dialect == Dialect::Latex && dependence < Dependence::Results;
        if !is_prose && (!is_apart || is_misspelt || assigns_more) {
            return Err(fault);
        }
        if !(self.names_whole_input(name.text)
            && self.awaits_data(name.text)
            && dependence == Dependence::Settings)
        {
            self.declare(
                name.text,
                Variable::new(Item::unknown(fault, dependence), name.offset()),
                FILE,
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
        let parsed = parse(tokens, self.dialect);
        if let Ok(expression) = &parsed
            && (first.kind == Kind::Open || is_one_call)
            && let Ok([item @ Item::Array(_)]) =
                self.look_at(std::slice::from_ref(expression)).as_deref()
            && self.dependence_of(std::slice::from_ref(item)) == Dependence::Settings
            && matches!(item, Item::Array(array) if self.heap[*array].input().is_none())
        {
            self.printed.push((item.clone(), first.offset()));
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
                    && self.variable(token.text).is_none()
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
            .map_or(self.scopes[FILE.0].variables.is_empty(), |last| {
                last.0 != is_core
            });
        if !follows_on || (is_core && self.marks.iter().any(|mark| mark.0)) {
            return Err(word.fault(
                "the parts must come as [basis], [core], [basis], with no lines before the first",
            ));
        }
        self.marks.push((is_core, self.builder.len()));
        Ok(())
    }

    /// Assigns a name. An input is read now, since its name may be assigned later.
    pub(super) fn assign_in_notation(
        &mut self,
        word: &'a str,
        item: Item<'a>,
        offset: usize,
    ) -> Result<(), Fault> {
        let is_symbol = matches!(item, Item::Array(handle) if self.heap[handle].input().is_some());
        let item = if is_symbol {
            self.operand(item, offset)?
        } else {
            item
        };
        self.assign_name(word, item, offset)
    }

    /// What a name that was never assigned stands for: another spelling of a variable, or else a
    /// free name.
    pub(super) fn look_up_loosely(&mut self, word: &'a str, offset: usize) -> Evaluated<'a> {
        let name = Name::plain(word);
        if self.inputs.has_read(word) || self.names_whole_input(word) {
            return Ok(Item::Array(self.free(word, offset)));
        }
        for known in self.new_words.drain(..) {
            self.spellings
                .entry(Name::plain(known).loosely())
                .or_default()
                .push(known);
        }
        let is_input = (self.task.is_input)(&name);
        let has_same_case = |other: &&str| Name::plain(other).stem() == name.stem();
        match *self
            .spellings
            .get(&name.loosely())
            .map_or(&[][..], Vec::as_slice)
        {
            [] => {}
            ref others if is_input && !others.iter().any(has_same_case) => {}
            [other] if !is_input => return self.look_up(other, offset),
            ref others => {
                let other = others.iter().min().unwrap_or(&"");
                return Err(Fault::new(
                    offset,
                    format!("{name} is ambiguous, since {other} is assigned in another spelling"),
                ));
            }
        }
        Ok(Item::Array(self.free(word, offset)))
    }

    /// The product that a name is, if it is a run of names with nothing between them.
    pub(super) fn side_by_side(&mut self, name: &Name<'a>, offset: usize) -> Evaluated<'a> {
        let parts = side_by_side(name.word);
        if parts.len() < 2 || !name.indices.is_empty() {
            return Err(undefined(name, offset));
        }
        let mut product = Item::whole(1);
        for part in parts {
            let factor = self.look_up(part, offset)?;
            let factor = self
                .operand(factor, offset)
                .map_err(|_| undefined(name, offset))?;
            product = self.multiply(product, factor, Product::Own, offset)?;
        }
        Ok(product)
    }
}
