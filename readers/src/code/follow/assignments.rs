//! Assignments: plain, chained, updating, or to a pattern of names.

use super::Follower;
use super::heap::Role;
use super::items::{Dependence, Evaluated, Item, Unknown};
use super::variables::Variable;
use crate::code::syntax::{Expression, Node, Operator, parse};
use crate::code::tokens::{Kind, Token, find, outer, split};
use crate::text::dialect::Dialect;
use crate::text::source::Fault;

/// The sides of an assignment, and the signs between them.
pub(super) struct Sides<'t, 'a> {
    pub sides: Vec<Expression<'a>>,
    pub signs: Vec<&'t Token<'a>>,
}

impl<'t, 'a> Sides<'t, 'a> {
    pub fn of(tokens: &'t [Token<'a>], dialect: Dialect) -> Result<Self, Fault> {
        let signs: Vec<&Token> = outer(tokens)
            .map(|at| &tokens[at])
            .filter(|token| token.kind == Kind::Assign)
            .collect();
        let mut sides = Vec::with_capacity(signs.len() + 1);
        for (number, mut side) in split(tokens, |token| token.kind == Kind::Assign).enumerate() {
            if number == 0 && dialect == Dialect::Python {
                // A type may follow the name.
                side = &side[..find(side, &[":"]).unwrap_or(side.len())];
            }
            match side.first() {
                None if number == 0 => return Err(signs[0].fault("expected a name before this")),
                None => {
                    return Err(signs[number - 1]
                        .fault("expected a name, a number or a bracket before the line ends"));
                }
                Some(sign)
                    if sign.text == "+"
                        && number < signs.len()
                        && (number == 0 || !dialect.is_notation()) =>
                {
                    return Err(sign.fault("expected a name to assign to"));
                }
                Some(_) => sides.push(parse(side, dialect)?),
            }
        }
        Ok(Self { sides, signs })
    }

    /// The sign, if it is one such as `+=`.
    pub fn update(&self) -> Result<Option<&'t Token<'a>>, Fault> {
        match self.signs.iter().find(|sign| !sign.is_any(&["=", ":="])) {
            Some(sign) if self.signs.len() > 1 => {
                Err(sign.fault("an update within a chain is not read"))
            }
            sign => Ok(sign.copied()),
        }
    }
}

/// The parts of a pattern such as `a, b` or `[a, b]`.
fn pattern_parts<'e, 'a>(target: &'e Expression<'a>) -> Option<&'e [Expression<'a>]> {
    match &target.node {
        Node::List(parts) | Node::Tuple(parts) => Some(parts),
        Node::Rows(rows) if rows.len() == 1 => Some(&rows[0]),
        _ => None,
    }
}

impl<'a> Follower<'_, 'a> {
    pub(super) fn follow_assignment(&mut self, tokens: &[Token<'a>]) -> Result<(), Fault> {
        let assignment = Sides::of(tokens, self.dialect)?;
        if let Some(sign) = assignment.update()? {
            return self.update(&assignment.sides[0], sign, &assignment.sides[1]);
        }
        let Some((value, targets)) = assignment.sides.split_last() else {
            return Ok(());
        };
        if self.follow_equations(value)? {
            return Ok(());
        }
        self.refuse_moved_reference(value)?;
        // MATLAB gives several results only from a call.
        if self.dialect == Dialect::Matlab
            && pattern_parts(&targets[0]).is_some_and(|parts| parts.len() > 1)
            && !matches!(value.node, Node::Call(..))
        {
            return Err(Fault::new(value.offset, "only a call gives several values"));
        }
        let item = self.settled(value)?;
        if !self.dialect.has_braces() {
            for target in targets {
                self.bind(target, item.clone())?;
            }
            return Ok(());
        }
        // With braces a chain runs from the right, and each variable hands on what it has made of
        // the value.
        if targets.len() > 1
            && self.dialect.has_types()
            && matches!(&item, Item::Constant(constant) if !constant.number.is_integer())
        {
            return Err(Fault::new(
                value.offset,
                "a fraction is not read in a chain of assignments",
            ));
        }
        for target in targets.iter().rev() {
            self.bind(target, item.clone())?;
        }
        Ok(())
    }

    /// Follows a listing that Maple keeps as a list of equations. False if `value` is none.
    pub(super) fn follow_equations(&mut self, value: &Expression<'a>) -> Result<bool, Fault> {
        let Node::List(equations) = &value.node else {
            return Ok(false);
        };
        let is_listing = equations
            .first()
            .is_some_and(|first| matches!(first.node, Node::Equation(_)));
        if !is_listing || !(self.dialect == Dialect::Maple || self.dialect.is_notation()) {
            return Ok(false);
        }
        for equation in equations {
            let Node::Equation(sides) = &equation.node else {
                return Err(Fault::new(
                    equation.offset,
                    "expected an equation, as the others in this list are",
                ));
            };
            let item = self.settled(&sides[1])?;
            self.bind(&sides[0], item)?;
        }
        Ok(true)
    }

    /// Whether `target` is a counter: a name after `global` that is only ever added to.
    fn is_counter(&self, target: &Expression) -> bool {
        let Node::Name(word) = target.node else {
            return false;
        };
        let tokens = self.task.unit.tokens;
        let is_declared = |pair: &[Token]| pair[0].text == "global" && pair[1].text == word;
        let is_other_use = |pair: &[Token]| pair[0].text == word && pair[1].text != "+=";
        self.frames.len() == 1
            && tokens.windows(2).any(is_declared)
            && tokens.windows(2).filter(|pair| is_other_use(pair)).count() == 1
    }

    /// `target += value` and its like.
    pub(super) fn update(
        &mut self,
        target: &Expression<'a>,
        sign: &Token,
        value: &Expression<'a>,
    ) -> Result<(), Fault> {
        let offset = target.offset;
        let lines = self.builder.len();
        let writes = self.writes;
        let old = self.evaluate(target)?;
        if self.builder.len() != lines || self.writes != writes {
            return Err(Fault::new(
                offset,
                "an index that computes or writes is not read in an update",
            ));
        }
        let old = self.operand(old, offset)?;
        let other = self.evaluate(value)?;
        let other = self.operand(other, value.offset)?;
        match &old {
            Item::Wire(wire) if self.dialect == Dialect::Python => {
                _ = self.uses.updated.insert(wire.object)
            }
            // In Python it may be an array, which is then changed under all its names.
            Item::Array(_) | Item::Unknown(_)
                if self.dialect == Dialect::Python
                    && !self.is_plain_count(&old)
                    && !self.is_counter(target) =>
            {
                return Err(sign.fault(format!(
                    "`{}` is read only on an entry or a number",
                    sign.text
                )));
            }
            _ => {}
        }
        let mut new = self.updated(old, sign, other, offset)?;
        if let Item::Wire(wire) = &mut new {
            *wire = self.without_minus(*wire, offset)?;
        }
        self.bind(target, new)
    }

    /// Whether `item` is unknown, and has come of no array that could be changed through it.
    fn is_plain_count(&self, item: &Item) -> bool {
        matches!(
            item,
            Item::Unknown(Unknown {
                dependence: Dependence::Settings,
                data: None,
                ..
            })
        ) && self.is_aside()
    }

    fn updated(
        &mut self,
        old: Item<'a>,
        sign: &Token,
        other: Item<'a>,
        offset: usize,
    ) -> Evaluated<'a> {
        let operator = match sign.text {
            "+=" | "-=" => return self.add(vec![(false, old), (sign.text == "-=", other)], offset),
            "^=" if !self.dialect.has_powers() => {
                return self.add_mod_two(vec![old, other], offset);
            }
            "<<=" => return self.shift_left(old, other, offset),
            "*=" => Operator::Times,
            "/=" => Operator::Over,
            "%=" => Operator::Remainder,
            "&=" if !self.dialect.has_powers() => Operator::And,
            other => return Err(sign.fault(format!("the operator `{other}` is not read"))),
        };
        self.apply(old, operator, other, offset)
    }

    /// Assigns `item` to a name, an element or a pattern.
    pub(super) fn bind(&mut self, target: &Expression<'a>, item: Item<'a>) -> Result<(), Fault> {
        if let Some(targets) = pattern_parts(target) {
            for (target, part) in
                targets
                    .iter()
                    .zip(self.unpack(item, targets.len(), target.offset)?)
            {
                self.bind(target, part)?;
            }
            return Ok(());
        }
        match &target.node {
            Node::Name(word) if self.dialect.is_notation() => {
                self.assign_in_notation(word, item, target.offset)
            }
            Node::Name(word) => self.assign_name(word, item, target.offset),
            Node::Prefix("*", reference) if self.dialect == Dialect::Rust => match reference.node {
                Node::Name(word) if self.variable(word).is_some_and(Variable::is_reference) => {
                    self.assign_name(word, item, target.offset)
                }
                _ => Err(Fault::new(
                    target.offset,
                    "only a parameter is written through a reference",
                )),
            },
            // What a module exports changes none of its functions.
            Node::Member(object, _) if self.is_export(object) => Ok(()),
            _ => self.assign_element(target, item),
        }
    }

    fn is_export(&self, object: &Expression) -> bool {
        match &object.node {
            Node::Name(word @ ("module" | "exports")) => {
                self.dialect == Dialect::JavaScript && self.variable(word).is_none()
            }
            Node::Member(module, "exports") => self.is_export(module),
            _ => false,
        }
    }

    /// Declares the names of a pattern in the present scope, with the parts of `item`.
    pub(super) fn bind_new(
        &mut self,
        target: &Expression<'a>,
        item: Item<'a>,
        is_constant: bool,
    ) -> Result<(), Fault> {
        let offset = target.offset;
        if let Some(targets) = pattern_parts(target) {
            for (target, part) in targets
                .iter()
                .zip(self.unpack(item, targets.len(), offset)?)
            {
                self.bind_new(target, part, is_constant)?;
            }
            return Ok(());
        }
        let Node::Name(word) = target.node else {
            return Err(Fault::new(offset, "expected a name, or a list of names"));
        };
        let item = match self.as_input(word, &item, None, offset)? {
            Some(input) => input,
            None => self.kept(item, offset)?,
        };
        self.declare(
            word,
            Variable {
                is_constant,
                ..Variable::new(item, offset)
            },
            self.scope,
        );
        Ok(())
    }

    /// The `count` parts of `item`.
    fn unpack(
        &mut self,
        item: Item<'a>,
        count: usize,
        offset: usize,
    ) -> Result<Vec<Item<'a>>, Fault> {
        let mismatch = || {
            Fault::new(
                offset,
                format!("these {count} names do not get as many values"),
            )
        };
        let handle = match item {
            _ if count == 1 && self.dialect == Dialect::Matlab => return Ok(vec![item]),
            Item::Unknown(mut unknown) => {
                unknown.data = unknown.data.map(|_| Default::default());
                return Ok(vec![Item::Unknown(unknown); count]);
            }
            Item::Array(handle) => handle,
            _ => return Err(mismatch()),
        };
        match (self.heap[handle].length, self.heap[handle].input()) {
            (Some(length), _) if length == count => {}
            (None, Some(input)) if input.role != Role::Entry && self.dialect != Dialect::Matlab => {
                self.inputs
                    .state_side(&input.name, input.name.indices.len(), count, offset);
            }
            _ => return Err(mismatch()),
        }
        let first = self.heap.first;
        (first..first + count)
            .map(|index| self.element(Item::Array(handle), index, offset))
            .collect()
    }
}
