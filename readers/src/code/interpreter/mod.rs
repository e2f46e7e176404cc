//! Follows one function or script of the tree on symbols, and writes each of its operations as a line of a
//! program.
//!
//! Each statement has the effect that its language gives it, or is refused with its place. What
//! only looks at the values, such as a print or a branch on something unknown, is followed *aside*:
//! there nothing is added to the program, no older array can be written, and an older variable that
//! is assigned becomes unknown.
//!
//! The sides of the inputs follow from the entries that are used. So code that asks for a side is
//! followed twice: first as a sketch, which only finds those sides, and then in earnest.

mod arithmetic;
mod arrays;
mod assignments;
mod calls;
mod conditions;
mod control;
mod declarations;
mod expressions;
mod functions;
mod heap;
mod indexing;
mod inputs;
mod items;
mod library;
mod memory;
mod results;
mod statements;
mod uniform;
mod variables;

use std::cell::Cell;
use std::collections::HashMap;

use functions::Passed;
use heap::Heap;
use inputs::{Inputs, Sides};
use items::{Item, ScopeId};
use uniform::Uses;
use variables::Scope;

use super::run::{Dependence, IsInput, Run, Sought};
use super::tree::{File, Function, Rules};
use crate::claims::builder::Builder;
use crate::claims::claim::way_that_always_works;
use crate::support::message::message;
use crate::text::source::Fault;

#[derive(Clone, Copy)]
pub(super) struct Task<'s, 'a> {
    pub file: &'s File<'a>,
    pub function: &'s Function<'a>,
    pub sought: Sought,
    pub is_input: IsInput<'s>,
    /// What is left of the limit on the steps of loops and calls, which all the functions share.
    pub allowance: &'s Cell<usize>,
}

/// A function that is being followed.
struct Frame {
    /// Its number in the file, unless it is the one that is checked, or a lambda.
    function: Option<usize>,
    /// The asides, lines and writes that there were when it was called.
    asides: usize,
    lines: usize,
    writes: usize,
    /// Whether a branch on something unknown may have returned from it.
    may_have_returned: bool,
}

struct Interpreter<'s, 'a> {
    task: Task<'s, 'a>,
    rules: &'static Rules,
    builder: Builder,
    heap: Heap<'a>,
    scopes: Vec<Scope<'a>>,
    scope: ScopeId,
    frames: Vec<Frame>,
    inputs: Inputs<'a>,
    uses: Uses<'a>,
    /// What each open aside depends on.
    asides: Vec<Dependence>,
    /// For each variable that an aside has made unknown, the asides that were open when its scope
    /// began.
    made_unknown: Vec<usize>,
    /// The parameters of the function that is checked, as they were passed.
    passed: Vec<Passed<'a>>,
    /// Where the code has raised an error or left the program.
    stopped: Option<usize>,
    /// The first line that no variable holds yet, so that a minus may still go into it.
    fresh: usize,
    /// The objects that have been made, and the writes to arrays.
    objects: usize,
    writes: usize,
    /// The expressions that are being evaluated, one within the other.
    depth: usize,
    /// The defaults that were made when a function was defined in a scope, by their parameters.
    defaults: HashMap<(usize, ScopeId), Vec<Option<Item<'a>>>>,
    /// Arrays of numbers that stand alone, as when they are printed, each with its offset.
    printed: Vec<(Item<'a>, usize)>,
    run: Run<'a>,
}

pub(super) fn interpret<'a>(task: Task<'_, 'a>) -> Result<Run<'a>, Fault> {
    follow_with_sides(task).map_err(|fault| with_way_on(fault, task.file.rules))
}

fn follow_with_sides<'a>(task: Task<'_, 'a>) -> Result<Run<'a>, Fault> {
    let mut sketch = Interpreter::new(task, None);
    let returned = sketch.enter()?;
    if sketch.inputs.first_question.is_none() {
        return sketch.finish(returned);
    }
    let sides = sketch.inputs.sides(sketch.heap.first);
    let mut interpreter = Interpreter::new(task, Some(sides));
    let returned = interpreter.enter()?;
    interpreter.finish(returned)
}

/// `fault` with what its reader can do about it.
fn with_way_on(fault: Fault, rules: &Rules) -> Fault {
    fault.and(message![
        ". ",
        rules.way_on,
        "; or ",
        way_that_always_works()
    ])
}

impl<'s, 'a> Interpreter<'s, 'a> {
    fn new(task: Task<'s, 'a>, sides: Option<Sides<'a>>) -> Self {
        let rules = task.file.rules;
        Self {
            task,
            rules,
            builder: Builder::default(),
            heap: Heap::new(rules.first_index),
            scopes: vec![Scope::of_file()],
            scope: ScopeId(0),
            frames: vec![Frame {
                function: None,
                asides: 0,
                lines: 0,
                writes: 0,
                may_have_returned: false,
            }],
            inputs: Inputs::new(sides),
            uses: Uses::default(),
            asides: Vec::new(),
            made_unknown: Vec::new(),
            passed: Vec::new(),
            stopped: None,
            fresh: 0,
            objects: 0,
            writes: 0,
            depth: 0,
            defaults: HashMap::new(),
            printed: Vec::new(),
            run: Run::default(),
        }
    }

    /// Whether the unit has no parameters, so that its inputs and outputs are among its variables.
    fn is_script(&self) -> bool {
        self.task.function.parameters.is_empty() || self.task.function.name == "main"
    }

    fn is_aside(&self) -> bool {
        !self.asides.is_empty()
    }

    /// What `follow` gives aside, where it may or may not run, as something of this `dependence`
    /// decides.
    fn aside<T>(
        &mut self,
        dependence: Dependence,
        follow: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let stopped = self.stopped;
        self.asides.push(dependence);
        self.heap.asides += 1;
        let result = follow(self);
        self.heap.asides -= 1;
        self.asides.pop();
        self.stopped = stopped;
        result
    }
}

#[cfg(test)]
mod tests;
