//! Branches, loops and returns. Where the condition is known they are followed as they run, and
//! otherwise aside.

use super::Follower;
use super::items::{Dependence, Item, Unknown};
use super::variables::Variable;
use crate::code::outline::{Branches, Head, Loop, Statement};
use crate::code::syntax::parse;
use crate::code::tokens::{Kind, Token};
use crate::text::dialect::Dialect;
use crate::text::source::Fault;

/// The first words of the statements that raise an error.
const RAISING: [&str; 5] = ["raise", "throw", "error", "panic", "exit"];

/// How a statement ends.
pub(super) enum Flow<'a> {
    Next,
    Return(Item<'a>),
    /// It raises an error, or leaves the program.
    Stop,
}

type Followed<'a> = Result<Flow<'a>, Fault>;

fn last_of<'e, 't, 'a>(statements: &'e [Statement<'t, 'a>]) -> Option<&'e Statement<'t, 'a>> {
    match statements.last()? {
        Statement::Scope(body) => last_of(body),
        last => Some(last),
    }
}

fn raises(statements: &[Statement]) -> bool {
    matches!(last_of(statements), Some(Statement::Simple([word, ..])) if word.is_any(&RAISING))
}

fn returns(statements: &[Statement]) -> bool {
    matches!(last_of(statements), Some(Statement::Return { .. }))
}

impl<'a> Follower<'_, 'a> {
    pub(super) fn follow_all(&mut self, statements: &[Statement<'_, 'a>]) -> Followed<'a> {
        for (number, statement) in statements.iter().enumerate() {
            let flow = match statement {
                Statement::Simple(tokens) if self.dialect.is_notation() => {
                    self.follow_notation(tokens, statements.get(number + 1))?;
                    Flow::Next
                }
                _ => self.follow_statement(statement)?,
            };
            if !matches!(flow, Flow::Next) {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    pub(super) fn follow_statement(&mut self, statement: &Statement<'_, 'a>) -> Followed<'a> {
        let flow = match statement {
            Statement::Simple(tokens) => self.follow_simple(tokens).map(|()| Flow::Next),
            Statement::Return { at, value } => self.follow_return(at, value),
            Statement::Scope(body) => self.in_block(|follower| follower.follow_all(body)),
            Statement::If(branches) => self.follow_branches(branches),
            Statement::Loop(repeated) => self.follow_loop(repeated),
            Statement::Function(function) => {
                let unit = &self.task.globals.outline.functions[*function];
                let variable = Variable::new(
                    Item::Function(*function, self.scope),
                    unit.tokens[0].offset(),
                );
                if unit.home != crate::code::outline::Home::Class {
                    self.declare(unit.name, variable, self.scope);
                }
                Ok(Flow::Next)
            }
            Statement::Mark(word) => self.mark(word).map(|()| Flow::Next),
            Statement::Unread(tokens) => Err(tokens[0].fault(format!(
                "a statement that starts with `{}` is not read",
                tokens[0].text
            ))),
        }?;
        Ok(if self.stopped.is_some() {
            Flow::Stop
        } else {
            flow
        })
    }

    fn follow_return(&mut self, at: &Token<'a>, value: &[Token<'a>]) -> Followed<'a> {
        self.begin_statement(at.offset());
        let item = if value.is_empty() {
            Item::Nothing
        } else {
            self.evaluate_tokens(value)?
        };
        let frame = self.frames.len() - 1;
        let Some(condition) = self.asides[self.frames[frame].asides..]
            .iter()
            .max()
            .copied()
        else {
            return Ok(Flow::Return(item));
        };
        // It is not known whether this runs.
        let is_idle = self.frames[frame].asides > 0;
        let is_main = frame == 0 && self.task.unit.name == "main";
        let has_worked = self.builder.len() > self.frames[frame].lines
            || self.writes > self.frames[frame].writes;
        let gives_nothing = self.dependence_of(&[item]) == Dependence::Settings;
        let is_guard = condition == Dependence::Settings && !has_worked && gives_nothing;
        if !(is_idle || is_main || is_guard) {
            return Err(at.fault(
                "a `return` under a condition is read only as a guard on sizes, before the work begins",
            ));
        }
        self.frames[frame].may_have_returned |= is_idle;
        Ok(Flow::Return(Item::Nothing))
    }

    pub(super) fn condition(
        &mut self,
        tokens: &[Token<'a>],
    ) -> Result<Result<bool, Unknown<'a>>, Fault> {
        let item = self.aside(Dependence::Inputs, |follower| {
            follower.evaluate_tokens(tokens)
        })?;
        Ok(self.truth(&item, tokens[0].offset()))
    }

    fn follow_branches(
        &mut self,
        Branches {
            condition,
            then,
            otherwise,
        }: &Branches<'_, 'a>,
    ) -> Followed<'a> {
        let unknown = match self.condition(condition)? {
            Ok(holds) => return self.follow_all(if holds { then } else { otherwise }),
            Err(unknown) => unknown,
        };
        let is_then_the_guard =
            raises(then) || !(raises(otherwise) || (returns(otherwise) && !returns(then)));
        let (guard, work) = if is_then_the_guard {
            (then, otherwise)
        } else {
            (otherwise, then)
        };
        if self.inputs.is_sketch() && unknown.dependence == Dependence::Settings {
            return self.follow_all(work);
        }
        let flow = self.aside(unknown.dependence, |follower| follower.follow_all(guard))?;
        if !matches!(flow, Flow::Next) {
            return self.follow_all(work);
        }
        self.aside(unknown.dependence, |follower| follower.follow_all(work))?;
        Ok(Flow::Next)
    }

    fn follow_loop(&mut self, Loop { at, head, body }: &Loop<'_, 'a>) -> Followed<'a> {
        let follow = |follower: &mut Self| match *head {
            Head::Each { target, sequence } => follower.follow_each(target, sequence, body),
            Head::Counted {
                start,
                condition,
                step,
            } => follower.follow_counted(start, condition, step, body),
        };
        self.begin_statement(at.offset());
        if self.dialect.has_braces() {
            self.in_block(follow)
        } else {
            follow(self)
        }
    }

    fn follow_counted(
        &mut self,
        start: &[Token<'a>],
        condition: &[Token<'a>],
        step: &[Token<'a>],
        body: &[Statement<'_, 'a>],
    ) -> Followed<'a> {
        self.follow_simple(start)?;
        loop {
            match self.condition(condition)? {
                Ok(true) => {}
                Ok(false) => return Ok(Flow::Next),
                Err(_) if self.inputs.is_sketch() => return Ok(Flow::Next),
                Err(_) => break,
            }
            match self.follow_all(body)? {
                Flow::Next => self.follow_simple(step)?,
                other => return Ok(other),
            }
        }
        self.repeat_aside(|follower| {
            follower.follow_all(body)?;
            follower.follow_simple(step)
        })
    }

    fn follow_each(
        &mut self,
        target: &[Token<'a>],
        sequence: &[Token<'a>],
        body: &[Statement<'_, 'a>],
    ) -> Followed<'a> {
        let offset = target[0].offset();
        // With braces, a type or `const` stands before the name.
        let skipped = match self.dialect {
            Dialect::C => target.len() - 1,
            Dialect::JavaScript => usize::from(target.len() > 1 && target[0].kind == Kind::Name),
            _ => 0,
        };
        let target = parse(&target[skipped..], self.dialect)?;
        let sequence = self.evaluate_tokens(sequence)?;
        // The variable of C++'s and Rust's loops over an array may be a reference, and MATLAB's
        // takes columns.
        let is_range = matches!(sequence, Item::Array(handle) if matches!(self.heap[handle].rest, super::heap::Rest::Counting { .. }));
        let is_plain = is_range || matches!(self.dialect, Dialect::Python | Dialect::JavaScript);
        let bind = |follower: &mut Self, item: Item<'a>| {
            if follower.dialect.has_braces() {
                follower.bind_new(&target, item, true)
            } else {
                follower.bind(&target, item)
            }
        };
        let mut position = 0;
        while is_plain && let Some(length) = self.length_of_sequence(&sequence, offset) {
            if position >= length {
                return Ok(Flow::Next);
            }
            self.spend(10, offset)?;
            let item = self.element(sequence.clone(), self.heap.first + position, offset)?;
            bind(self, item)?;
            match self.follow_all(body)? {
                Flow::Next => position += 1,
                other => return Ok(other),
            }
        }
        if self.inputs.is_sketch() {
            return Ok(Flow::Next);
        }
        let any = self.unknown_of(
            &[sequence],
            offset,
            "it is not known how often this loop runs",
        );
        self.repeat_aside(|follower| {
            bind(follower, any.clone())?;
            follower.follow_all(body).map(drop)
        })
    }

    /// Follows the body of a loop that runs any number of times.
    ///
    /// A pass makes unknown what it assigns, which may open another branch in the next. So the
    /// passes go on until no more variables become unknown.
    fn repeat_aside(&mut self, pass: impl Fn(&mut Self) -> Result<(), Fault>) -> Followed<'a> {
        loop {
            let known = self.made_unknown.len();
            self.aside(Dependence::Inputs, |follower| follower.in_block(&pass))?;
            if self.made_unknown[known..]
                .iter()
                .all(|&asides| asides > self.asides.len())
            {
                return Ok(Flow::Next);
            }
        }
    }

    pub(super) fn length_of_sequence(
        &mut self,
        sequence: &Item<'a>,
        offset: usize,
    ) -> Option<usize> {
        let Item::Array(handle) = sequence else {
            return None;
        };
        self.length_of(*handle, offset)
    }
}
