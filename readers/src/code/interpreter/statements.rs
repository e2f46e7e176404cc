//! What each kind of statement does.

use super::Interpreter;
use super::control::{Flow, Followed};
use super::heap::{Origin, Role};
use super::items::Item;
use super::variables::{FILE, Variable};
use crate::code::run::{Dependence, Sought};
use crate::code::tree::{Action, Assignment, Expression, Node, Reach, Statement, Word};
use crate::text::source::Fault;

impl<'a> Interpreter<'_, 'a> {
    pub(super) fn begin_statement(&mut self, offset: usize) {
        self.builder.place(offset);
        self.fresh = self.builder.len();
    }

    pub(super) fn follow_all(&mut self, statements: &[Statement<'a>]) -> Followed<'a> {
        for statement in statements {
            let flow = self.follow_statement(statement)?;
            if !matches!(flow, Flow::Next) {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    pub(super) fn follow_statement(&mut self, statement: &Statement<'a>) -> Followed<'a> {
        let offset = statement.offset;
        self.spend(statement.size, offset)?;
        self.begin_statement(offset);
        let flow = match &statement.action {
            Action::Several(statements) => self.follow_all(statements)?,
            Action::Block(body) => self.in_block(|interpreter| interpreter.follow_all(body))?,
            Action::Return(value) => self.follow_return(value.as_ref(), offset)?,
            Action::If(branches) => self.follow_branches(branches)?,
            Action::Counted(counted) => {
                self.in_loop(|interpreter| interpreter.follow_counted(counted, statement))?
            }
            Action::Each(each) => self.in_loop(|interpreter| interpreter.follow_each(each))?,
            other => self.follow_simple(other, offset).map(|()| Flow::Next)?,
        };
        Ok(if self.stopped.is_some() {
            Flow::Stop
        } else {
            flow
        })
    }

    /// An action that holds no statements.
    fn follow_simple(&mut self, action: &Action<'a>, offset: usize) -> Result<(), Fault> {
        let unread = |cause: &str| Err(Fault::new(offset, cause));
        match action {
            Action::Declare(declaration) => return self.follow_declaration(declaration),
            Action::Bind(binding) => return self.follow_binding(binding),
            Action::Assign(assignment) => {
                let followed = self.follow_assignment(assignment);
                return followed.or_else(|fault| self.take_as_input(assignment, fault));
            }
            Action::Update(update) => return self.update(update),
            Action::Evaluate(expression) => {
                let item = self.evaluate(expression)?;
                self.print(item, expression);
            }
            Action::Show(expression) => return self.show(expression),
            Action::Assert(condition)
                if matches!(self.condition(condition)?, Ok(true) | Err(_)) => {}
            Action::Assert(_) | Action::Raise => self.stopped = Some(offset),
            Action::Delete(names) => {
                self.declare_all(names, |name| Item::unset(name.text, name.offset))
            }
            // Nothing else that is followed can see such a name, since it has no settled value in
            // the file.
            Action::Global(names) if self.frames.len() == 1 && !self.is_script() => {
                self.declare_all(names, |name| {
                    let cause = format!(
                        "{} is a global variable, whose value is not known",
                        name.text
                    );
                    Item::unknown(Fault::new(name.offset, cause), Dependence::Settings)
                });
            }
            Action::Global(_) => {
                return unread("a statement that starts with `global` is not read");
            }
            Action::Clear(_) if self.builder.len() > 0 => {
                return unread("this forgets variables after the work has begun");
            }
            Action::Clear(names) => {
                let is_kept =
                    |word: &str| !names.is_empty() && names.iter().all(|name| name.text != word);
                self.scopes[FILE.0]
                    .variables
                    .retain(|word, _| is_kept(word));
            }
            Action::Symbols(names) => {
                if !self.is_script() || names.iter().any(|name| self.variable(name.text).is_some())
                {
                    return unread("a symbol takes the place of a value here");
                }
            }
            Action::Define(function) => return self.define(*function),
            Action::Unread(fault) => return Err(fault.clone()),
            _ => unreachable!("this action holds statements"),
        }
        Ok(())
    }

    fn declare_all(&mut self, names: &[Word<'a>], item: impl Fn(&Word) -> Item<'a>) {
        for name in names {
            self.declare(
                name.text,
                Variable::new(item(name), name.offset),
                self.function_scope(),
            );
        }
    }

    /// A script may get its A and B from any call, before it has done anything else.
    fn take_as_input(&mut self, assignment: &Assignment<'a>, fault: Fault) -> Result<(), Fault> {
        let target = &assignment.targets[0];
        let (Node::Name(word), Some(mentioned)) = (&target.node, &assignment.names_in_call) else {
            return Err(fault);
        };
        let is_fresh = self.builder.len() == 0 && !self.is_aside() && self.awaits_data(word);
        let has_other_effect = mentioned
            .iter()
            .any(|name| self.names_array(name) || self.names_whole_input(name));
        if !self.names_whole_input(word) || !is_fresh || has_other_effect {
            return Err(fault);
        }
        let input = self.new_input(word, Origin::Given, None, target.offset);
        self.heap[input].set_role(Role::Array);
        self.declare(
            word,
            Variable::new(Item::Array(input), target.offset),
            self.function_scope(),
        );
        Ok(())
    }

    fn names_array(&self, word: &str) -> bool {
        self.variable(word)
            .is_some_and(|variable| matches!(variable.item, Item::Array(_)))
    }

    fn show(&mut self, expression: &Expression<'a>) -> Result<(), Fault> {
        // A bare name of MATLAB's may be a script, which can do anything.
        if let Node::Name(word) = expression.node
            && self.variable(word).is_none()
        {
            let cause =
                format!("\"{word}\" is not defined, so it is open what this statement does");
            return Err(Fault::new(expression.offset, cause));
        }
        let item = self
            .look_at(std::slice::from_ref(expression))?
            .swap_remove(0);
        self.print(item, expression);
        Ok(())
    }

    /// Takes note of a value that stands alone, unless it is a part of a variable.
    fn print(&mut self, item: Item<'a>, expression: &Expression<'a>) {
        let mut root = expression;
        while let Node::Index(inner, _) | Node::Call(inner, _) | Node::Member(inner, _) = &root.node
        {
            root = inner;
        }
        let is_variable = matches!(root.node, Node::Name(word) if self.names_array(word));
        if self.task.sought == Sought::Arrays && self.frames.len() == 1 && !is_variable {
            self.printed.push((item, expression.offset));
        }
    }

    /// Goes on after a statement that cannot be followed, where only arrays of numbers are sought.
    ///
    /// What it assigns is unknown from then on. If it is given an array besides, the run says so.
    pub(super) fn pass_over(&mut self, reach: &Reach<'a>, fault: Fault) {
        let mut arrays = reach.mentioned.clone();
        arrays.retain(|word| self.names_array(word));
        let calls_function = reach.mentioned.iter().any(|word| self.names_function(word));
        if reach.is_block || calls_function || !arrays.is_empty() {
            self.run.unread.get_or_insert_with(|| fault.clone());
        }
        if !reach.calls_method {
            arrays.clear();
        }
        for word in reach.written.iter().chain(&arrays) {
            let unknown = Item::unknown(fault.clone(), Dependence::Settings);
            self.declare(
                word,
                Variable::new(unknown, fault.offset),
                self.function_scope(),
            );
        }
    }
}
