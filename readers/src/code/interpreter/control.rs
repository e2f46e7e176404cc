//! Branches, loops and returns. Where the condition is known they are followed as they run, and
//! otherwise aside.

use super::Interpreter;
use super::heap::Rest;
use super::items::{Item, Unknown};
use crate::code::run::Dependence;
use crate::code::tree::{Branches, Counted, Each, Expression, Statement};
use crate::text::source::Fault;

/// How a statement ends.
pub(super) enum Flow<'a> {
    Next,
    Return(Item<'a>),
    /// It raises an error, or leaves the program.
    Stop,
}

pub(super) type Followed<'a> = Result<Flow<'a>, Fault>;

impl<'a> Interpreter<'_, 'a> {
    pub(super) fn follow_return(
        &mut self,
        value: Option<&Expression<'a>>,
        offset: usize,
    ) -> Followed<'a> {
        let item = match value {
            Some(value) => self.settled(value)?,
            None => Item::Nothing,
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
        let is_main = frame == 0 && self.task.function.name == "main";
        let has_worked = self.builder.len() > self.frames[frame].lines
            || self.writes > self.frames[frame].writes;
        let mut given = vec![item];
        let function = self.frames[frame].function;
        let unit = function.map_or(self.task.function, |function| {
            &self.task.file.functions[function]
        });
        for result in &unit.results {
            given.extend(
                self.variable(result.text)
                    .map(|variable| variable.item.clone()),
            );
        }
        let gives_nothing = self.dependence_of(&given) == Dependence::Settings;
        let is_guard = condition == Dependence::Settings && !has_worked && gives_nothing;
        if !(is_idle || is_main || is_guard) {
            return Err(Fault::new(
                offset,
                "a `return` under a condition is read only as a guard on sizes, before the work begins",
            ));
        }
        self.frames[frame].may_have_returned |= is_idle;
        Ok(Flow::Return(Item::Nothing))
    }

    pub(super) fn condition(
        &mut self,
        condition: &Expression<'a>,
    ) -> Result<Result<bool, Unknown<'a>>, Fault> {
        let item = self.aside(Dependence::Inputs, |interpreter| {
            interpreter.settled(condition)
        })?;
        Ok(self.truth(&item, condition.offset))
    }

    pub(super) fn follow_branches(&mut self, branches: &Branches<'a>) -> Followed<'a> {
        let Branches {
            condition,
            then,
            otherwise,
            ..
        } = branches;
        let unknown = match self.condition(condition)? {
            Ok(holds) => return self.follow_all(if holds { then } else { otherwise }),
            Err(unknown) => unknown,
        };
        let (guard, work) = if branches.is_then_the_guard {
            (then, otherwise)
        } else {
            (otherwise, then)
        };
        if self.inputs.is_sketch() && unknown.dependence == Dependence::Settings {
            return self.follow_all(work);
        }
        let flow = self.aside(unknown.dependence, |interpreter| {
            interpreter.follow_all(guard)
        })?;
        if !matches!(flow, Flow::Next) {
            return self.follow_all(work);
        }
        self.aside(unknown.dependence, |interpreter| {
            interpreter.follow_all(work)
        })?;
        Ok(Flow::Next)
    }

    pub(super) fn in_loop(
        &mut self,
        follow: impl FnOnce(&mut Self) -> Followed<'a>,
    ) -> Followed<'a> {
        if self.rules.has_block_scopes {
            self.in_block(follow)
        } else {
            follow(self)
        }
    }

    pub(super) fn follow_counted(
        &mut self,
        counted: &Counted<'a>,
        whole: &Statement,
    ) -> Followed<'a> {
        let Counted {
            start,
            condition,
            step,
            body,
        } = counted;
        self.follow_statement(start)?;
        loop {
            self.spend(whole.size, whole.offset)?;
            match self.condition(condition)? {
                Ok(true) => {}
                Ok(false) => return Ok(Flow::Next),
                Err(_) if self.inputs.is_sketch() => return Ok(Flow::Next),
                Err(_) => break,
            }
            match self.follow_all(body)? {
                Flow::Next => {}
                other => return Ok(other),
            }
            if self.rules.renews_loop_variables {
                self.renew_block();
            }
            self.follow_statement(step)?;
        }
        self.repeat_aside(|interpreter| {
            interpreter.follow_all(body)?;
            interpreter.follow_statement(step).map(drop)
        })
    }

    pub(super) fn follow_each(
        &mut self,
        Each {
            target,
            sequence,
            body,
        }: &Each<'a>,
    ) -> Followed<'a> {
        let offset = target.offset;
        let sequence = self.settled(sequence)?;
        let is_range = matches!(sequence, Item::Array(handle) if matches!(self.heap[handle].rest, Rest::Counting { .. }));
        let is_plain = is_range || self.rules.loops_over_elements;
        let bind = |interpreter: &mut Self, item: Item<'a>| {
            if interpreter.rules.renews_loop_variables {
                interpreter.renew_block();
            }
            if interpreter.rules.has_block_scopes {
                interpreter.bind_new(target, item, true)
            } else {
                interpreter.bind(target, item)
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
        self.repeat_aside(|interpreter| {
            bind(interpreter, any.clone())?;
            interpreter.follow_all(body).map(drop)
        })
    }

    /// Follows the body of a loop that runs any number of times.
    ///
    /// A pass makes unknown what it assigns, which may open another branch in the next. So the
    /// passes go on until no more variables become unknown.
    fn repeat_aside(&mut self, pass: impl Fn(&mut Self) -> Result<(), Fault>) -> Followed<'a> {
        loop {
            let known = self.made_unknown.len();
            self.aside(Dependence::Inputs, |interpreter| {
                interpreter.in_block(&pass)
            })?;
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
            .filter(|_| !self.has_strict_rows(*handle))
    }
}
