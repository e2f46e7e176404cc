//! Assignments: plain, chained, updating, or to a pattern of names.

use super::Interpreter;
use super::heap::Role;
use super::items::{Evaluated, Item, Unknown};
use super::variables::Variable;
use crate::code::run::Dependence;
use crate::code::tree::{Assignment, Change, Expression, Node, Prefix, Update};
use crate::text::source::Fault;

impl<'a> Interpreter<'_, 'a> {
    pub(super) fn follow_assignment(&mut self, assignment: &Assignment<'a>) -> Result<(), Fault> {
        let Assignment { targets, value, .. } = assignment;
        self.refuse_moved_reference(value)?;
        let item = self.settled(value)?;
        // With types each variable of a chain hands on what it has made of the value.
        if targets.len() > 1
            && self.rules.has_types
            && matches!(&item, Item::Constant(constant) if !constant.number.is_integer())
        {
            return Err(Fault::new(
                value.offset,
                "a fraction is not read in a chain of assignments",
            ));
        }
        for target in targets {
            self.bind(target, item.clone())?;
        }
        Ok(())
    }

    pub(super) fn update(&mut self, update: &Update<'a>) -> Result<(), Fault> {
        let Update { target, value, .. } = update;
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
            Item::Wire(wire) if self.rules.entries_may_be_blocks => {
                _ = self.uses.updated.insert(wire.object)
            }
            // In Python it may be an array, which is then changed under all its names.
            Item::Array(_) | Item::Unknown(_)
                if self.rules.entries_may_be_blocks
                    && !self.is_plain_count(&old)
                    && !update.is_counter =>
            {
                return Err(Fault::new(
                    offset,
                    "an update such as `+=` is read only on an entry or a number",
                ));
            }
            _ => {}
        }
        let mut new = self.updated(old, update.change, other, offset)?;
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
        change: Change,
        other: Item<'a>,
        offset: usize,
    ) -> Evaluated<'a> {
        match change {
            Change::Add | Change::Subtract => self.add(
                vec![(false, old), (change == Change::Subtract, other)],
                offset,
            ),
            Change::Xor => self.add_mod_two(vec![old, other], offset),
            Change::Shift => self.shift_left(old, other, offset),
            Change::By(operator) => self.apply(old, operator, other, offset),
        }
    }

    /// Assigns `item` to a name, an element or a pattern.
    pub(super) fn bind(&mut self, target: &Expression<'a>, item: Item<'a>) -> Result<(), Fault> {
        if let Some(targets) = target.pattern_parts() {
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
            Node::Name(word) => self.assign_name(word, item, target.offset),
            Node::Prefix(Prefix::Borrowed, reference) => match reference.node {
                Node::Name(word) if self.variable(word).is_some_and(Variable::is_reference) => {
                    self.assign_name(word, item, target.offset)
                }
                _ => Err(Fault::new(
                    target.offset,
                    "only a parameter is written through a reference",
                )),
            },
            _ => self.assign_element(target, item),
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
        if let Some(targets) = target.pattern_parts() {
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
            _ if count == 1 && self.rules.has_only_matrices => return Ok(vec![item]),
            Item::Unknown(mut unknown) => {
                unknown.data = unknown.data.map(|_| Default::default());
                return Ok(vec![Item::Unknown(unknown); count]);
            }
            Item::Array(handle) => handle,
            _ => return Err(mismatch()),
        };
        match (self.heap[handle].length, self.heap[handle].input()) {
            (Some(length), _) if length == count => {}
            (None, Some(input)) if input.role != Role::Entry && !self.rules.has_only_matrices => {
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
