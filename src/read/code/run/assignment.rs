//! Follows one assignment: plain, chained, updating, or to a pattern of names.

use std::collections::HashMap;

use super::Follower;
use crate::read::code::effects::writes;
use crate::read::code::items::{Filling, Item};
use crate::read::code::names::Name;
use crate::read::code::outline::{Statement, Unit};
use crate::read::code::scope::Scope;
use crate::read::code::syntax::{Expression, Node, Operator, parse};
use crate::read::code::tokens::{Kind, Token, outer, split};
use crate::read::text::dialect::Dialect;
use crate::read::text::source::Fault;

/// The names that `script` sets once, to a number.
pub(super) fn constants<'a>(script: &Unit<'_, 'a>, scope: &mut Scope<'_, 'a>) -> Vec<(&'a str, Item<'a>)> {
    let mut counts: HashMap<&str, usize> = HashMap::new();
    let mut found = Vec::new();
    for statement in script.statements.iter().take(1000) {
        let (Statement::Simple(tokens) | Statement::Block(tokens)) = statement else { continue };
        writes(tokens, scope.dialect).into_iter().for_each(|(word, _)| *counts.entry(word).or_default() += 1);
        let Some(sign @ 1..) = tokens.iter().position(|token| token.kind == Kind::Assign) else { continue };
        let (target, value) = (&tokens[..sign], &tokens[sign + 1..]);
        let is_number = |token: &Token| token.kind != Kind::Name || token.is_any(&["Fraction", "Rational"]);
        if matches!(statement, Statement::Simple(_))
            && target.iter().all(|token| token.kind == Kind::Name)
            && (1..20).contains(&value.len())
            && value.iter().all(is_number)
        {
            let item = parse(value, scope.dialect).and_then(|value| scope.evaluate(&value));
            found.extend(
                item.into_iter()
                    .filter(|item| matches!(item, Item::Constant(_)))
                    .map(|item| (target[sign - 1].text, item)),
            );
        }
    }
    found.retain(|(word, _)| {
        counts.get(word) == Some(&1)
            && Name::plain(word).matrix().is_none()
            && script.statements.len() <= 1000
    });
    found
}

fn is_target(expression: &Expression) -> bool {
    match &expression.node {
        Node::Name(_) => true,
        Node::Index(array, _) => is_target(array),
        Node::Call(array, indices) => {
            matches!(array.node, Node::Name(_))
                && indices.iter().all(|index| matches!(index.node, Node::Number(..)))
        }
        Node::List(targets) => targets.iter().all(is_target),
        _ => false,
    }
}

/// `x += y` as the expression `x + y`.
fn updated<'a>(target: Expression<'a>, sign: &Token, value: Expression<'a>) -> Result<Expression<'a>, Fault> {
    let offset = target.offset;
    let node = match sign.text {
        "+=" | "-=" => Node::Sum(vec![(false, target), (sign.text == "-=", value)]),
        "^=" => Node::Xor(vec![target, value]),
        "*=" => Node::Product(vec![(Operator::Times, target), (Operator::Times, value)]),
        "/=" => Node::Product(vec![(Operator::Times, target), (Operator::Over, value)]),
        "%=" => Node::Product(vec![(Operator::Times, target), (Operator::Remainder, value)]),
        other => return Err(sign.fault(format!("the operator `{other}` is not read"))),
    };
    Ok(Expression { offset, node })
}

impl<'a> Follower<'_, 'a> {
    /// Follows `tokens`, which hold a sign that assigns. With `declares`, brackets after the name are its sides.
    pub(super) fn assign(&mut self, tokens: &[Token<'a>], declares: bool) -> Result<(), Fault> {
        let (lines, offset) = (self.scope.builder.len(), tokens[0].offset());
        self.scope.begin_statement(offset);
        let mut sides: Vec<&[Token]> = split(tokens, |token| token.kind == Kind::Assign).collect();
        if let Some(empty) = sides.iter().position(|side| side.is_empty()) {
            let sign = outer(tokens)
                .map(|at| &tokens[at])
                .filter(|token| token.kind == Kind::Assign)
                .nth(empty.saturating_sub(1));
            let side = if empty == 0 {
                "a name before this"
            } else {
                "a name, a number or a bracket before the line ends"
            };
            return Err(sign.unwrap_or(&tokens[0]).fault(format!("expected {side}")));
        }
        if tokens[0].is_any(&["+", "-"])
            || (self.scope.dialect.has_braces() && tokens[0].is_any(&["double", "let", "const"]))
        {
            return Err(tokens[0].fault("expected a name to assign to"));
        }
        // A type may follow the name, and in C so do the sides of an array.
        if sides[0].get(1).is_some_and(|next| {
            next.text == ":" || (declares && next.text == "[" && sides[0][0].kind == Kind::Name)
        }) {
            sides[0] = &sides[0][..1];
        }
        let Err(fault) = self.try_assign(tokens, &sides) else { return Ok(()) };
        self.scope.builder.truncate(lines);
        self.run.unread_products += usize::from(tokens.iter().any(|token| token.is_any(&["*", "@"])));
        self.leave_unread(tokens, &sides, fault)
    }

    fn try_assign(&mut self, tokens: &[Token<'a>], sides: &[&[Token<'a>]]) -> Result<(), Fault> {
        let dialect = self.scope.dialect;
        let mut targets = sides.iter().map(|side| parse(side, dialect)).collect::<Result<Vec<_>, _>>()?;
        let mut signs = outer(tokens).map(|at| &tokens[at]).filter(|token| token.kind == Kind::Assign);
        // In notation the sum may stand anywhere in a chain, as in `u = p + q = c11`.
        let last = targets.len() - 1;
        let place = targets
            .iter()
            .position(|side| !is_target(side))
            .filter(|&place| place > 0 && dialect.is_notation());
        if let Some(side) = sides
            .iter()
            .enumerate()
            .find(|(at, side)| *at != place.unwrap_or(last) && side[0].is_any(&["+", "-"]))
        {
            return Err(side.1[0].fault("this side of the equation has a sign, so it cannot be assigned"));
        }
        let mut value = targets.remove(place.unwrap_or(last));
        if let Some(other) = targets.iter().find(|target| !is_target(target)) {
            return Err(Fault::new(
                other.offset,
                "this side of the equation is not a name, so it cannot be assigned",
            ));
        }
        match signs.find(|sign| !sign.is_any(&["=", ":="])) {
            Some(sign) if last > 1 => return Err(sign.fault("an update within a chain is not read")),
            Some(sign) => value = updated(parse(sides[0], dialect)?, sign, value)?,
            None => {}
        }
        // Maple keeps a listing as a list of equations.
        if let Node::List(equations) = &value.node
            && equations.first().is_some_and(|first| matches!(first.node, Node::Equation(_)))
        {
            return equations.iter().try_for_each(|equation| match &equation.node {
                Node::Equation(sides) => self.assign_value(&sides[..1], &sides[1]),
                _ => Err(Fault::new(equation.offset, "expected an equation, as the others in this list are")),
            });
        }
        self.assign_value(&targets, &value)
    }

    fn assign_value(&mut self, targets: &[Expression<'a>], value: &Expression<'a>) -> Result<(), Fault> {
        let item = self.scope.settled(value)?;
        targets.iter().try_for_each(|target| self.bind(target, item.clone()))
    }

    fn bind(&mut self, target: &Expression<'a>, item: Item<'a>) -> Result<(), Fault> {
        let offset = target.offset;
        if let Node::List(targets) = &target.node {
            let first = self.scope.dialect.first_index().unwrap_or(1);
            let parts = match &item {
                _ if targets.len() == 1 && self.scope.dialect == Dialect::Matlab => Some(vec![item]),
                Item::Symbol(..) => (first..first + targets.len())
                    .map(|index| self.scope.element(item.clone(), &[index], offset).ok())
                    .collect(),
                _ => item.parts().filter(|parts| parts.len() == targets.len()),
            };
            let parts = parts.ok_or_else(|| {
                Fault::new(offset, format!("these {} names do not get as many values", targets.len()))
            })?;
            return targets.iter().zip(parts).try_for_each(|(target, part)| self.bind(target, part));
        }
        let name =
            self.scope.name_of(&target.node)?.ok_or_else(|| Fault::new(offset, "this cannot be assigned"))?;
        if name.stem() == name.word
            && name.indices.is_empty()
            && self.scope.awaits_data(name.word)
            && self.declares_factor(name.word, &item)
        {
            return Ok(());
        }
        let item = self.scope.fixed(item)?;
        self.scope.store(name, Ok(item), offset)
    }

    /// Whether `item` is data to test A or B with, or names their entries, as in `A = [[a, b], [c, d]]`.
    fn declares_factor(&mut self, matrix: &'a str, item: &Item<'a>) -> bool {
        let first = self.scope.dialect.first_index().unwrap_or(1);
        let Item::List(_) = item else {
            return matches!(item, Item::Table(table, _) if table.len() > 1) && self.scope.takes_data;
        };
        let names = item.leaves(first).into_iter().map(|(indices, leaf)| match leaf {
            Item::Symbol(name, offset) if name.indices.is_empty() => {
                Some((name, Name { word: matrix, indices }, offset))
            }
            _ => None,
        });
        let Some(names) = names.collect::<Option<Vec<_>>>() else { return false };
        names.into_iter().all(|(name, entry, offset)| {
            self.scope.store(name, Ok(Item::Symbol(entry, offset)), offset).is_ok()
        })
    }

    /// Takes note of an assignment that cannot be followed. Its fault counts only if a result depends on it.
    fn leave_unread(
        &mut self,
        tokens: &[Token<'a>],
        sides: &[&[Token<'a>]],
        fault: Fault,
    ) -> Result<(), Fault> {
        let (dialect, value) = (self.scope.dialect, sides[sides.len() - 1]);
        let is_arithmetic = |token: &Token| {
            token.kind != Kind::String && (token.kind != Kind::Sign || token.is_any(&["+", "-", "*", "/"]))
        };
        let calls = |pair: &[Token]| {
            pair[0].kind == Kind::Name && pair[0].text.len() > 3 && pair[1].kind == Kind::Open
        };
        let is_named_whole = matches!(sides[0], [name] if !name.text.contains(|c: char| c.is_ascii_digit()));
        let is_misspelt = sides.iter().any(|side| parse(side, dialect).is_err())
            && tokens.iter().all(is_arithmetic)
            && !tokens.iter().any(|token| token.is_any(&["for", "if", "lambda", "new"]));
        let reads_values = value
            .iter()
            .enumerate()
            .any(|(at, token)| self.reads_value(token, &value[..at], &value[at + 1..]));
        let is_aside = value.windows(2).any(calls)
            || (is_named_whole && !reads_values)
            || (is_named_whole && dialect == Dialect::Latex);
        if dialect == Dialect::Verilog || is_misspelt || (dialect.is_notation() && !is_aside) {
            return Err(fault);
        }
        let target =
            parse(sides[0], dialect).and_then(|target| self.scope.name_of(&target.node)).unwrap_or_default();
        let is_plain = sides.len() == 2
            && tokens.iter().all(|token| token.kind != Kind::Assign || token.is_any(&["=", ":="]));
        match target.filter(|_| sides.len() == 2) {
            Some(name) if !name.indices.is_empty() => {
                self.pass_over(value, fault.clone())?;
                if self.scope.store(name.clone(), Err(fault.clone()), fault.offset).is_err() {
                    // The write may have gone into any array that shares the element.
                    self.scope.forget_shared(name.word, &fault);
                }
                Ok(())
            }
            Some(name) if is_plain && !reads_values && !repeats_rows(value) => {
                self.pass_over(value, fault.clone())?;
                if !self.scope.awaits_data(name.word) {
                    let filling =
                        if fills_with_zeros(value) { Filling::Zeros } else { Filling::Unread(fault) };
                    self.scope.allocate(name.word, filling, tokens[0].offset());
                }
                Ok(())
            }
            Some(name) => {
                self.pass_over(value, fault.clone())?;
                self.scope.share(value);
                self.scope.store(name, Err(fault), tokens[0].offset())
            }
            None => self.pass_over(tokens, fault),
        }
    }

    /// Whether `token` reads the program's values. Asking an input for its size or its type does not.
    fn reads_value(&self, token: &Token, before: &[Token], after: &[Token]) -> bool {
        const SIZES: [&str; 9] =
            ["shape", "dtype", "length", "len", "size", "zeros_like", "empty_like", "class", "like"];
        let is_value = match self.scope.variables.get(token.text) {
            Some((variable, _)) => variable.has_values(),
            None => {
                self.scope.unit.parameters.contains(&token.text)
                    || (Name::plain(token.text).leg().is_some() && !self.scope.inputs.is_empty())
            }
        };
        is_value && !before.iter().rev().take(2).chain(after.iter().take(5)).any(|near| near.is_any(&SIZES))
    }
}

/// `[[0] * 2] * 2` and `Array(2).fill([])` have one row many times over.
fn repeats_rows(value: &[Token]) -> bool {
    let fills_with_rows = value
        .windows(3)
        .any(|call| call[0].text == "fill" && call[2].kind != Kind::Number && call[2].text != ")");
    fills_with_rows
        || (outer(value).any(|at| value[at].text == "*")
            && value.windows(2).any(|pair| pair[0].text == "[" && pair[1].text == "["))
}

fn fills_with_zeros(value: &[Token]) -> bool {
    let is_zero = |pair: &[Token]| pair[0].is_any(&["[", "{"]) && pair[1].is_any(&["0", "0.0"]);
    let is_repeated_zero =
        value.windows(2).take(2).any(is_zero) && value.iter().any(|token| token.is_any(&["*", "for", ";"]));
    let is_call = |words: &[&str]| {
        value.iter().take(3).any(|token| token.is_any(words))
            && outer(value).last().is_some_and(|at| value[at].text == "(")
            && outer(value).count() <= 4
    };
    is_repeated_zero || is_call(&["zeros", "zeros_like"])
}
