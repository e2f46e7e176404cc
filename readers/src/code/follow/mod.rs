//! Follows one function or script on symbols, and writes each of its operations as a line of a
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
mod known;
mod library;
mod notation;
mod results;
pub(crate) mod run;
mod statements;
mod types;
mod uniform;
mod variables;

use std::collections::HashMap;

use functions::Passed;
use heap::Heap;
use inputs::{Inputs, Sides};
use items::{Dependence, Item, ScopeId};
use run::Run;
use uniform::Uses;
use variables::Scope;

use super::globals::Globals;
use super::names::Name;
use super::order::by_dependence;
use super::outline::{Statement, Unit};
use crate::claims::builder::Builder;
use crate::text::dialect::Dialect;
use crate::text::source::Fault;

/// What is looked for in the code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sought {
    Scheme,
    Circuit,
    /// Arrays of numbers, such as the legs of a scheme.
    Arrays,
}

/// Tells whether a name that a script never assigns is an input.
pub(crate) type IsInput<'s> = &'s dyn Fn(&Name) -> bool;

#[derive(Clone, Copy)]
pub(crate) struct Task<'s, 'a> {
    pub globals: &'s Globals<'s, 's, 'a>,
    pub unit: &'s Unit<'s, 'a>,
    pub sought: Sought,
    pub is_input: IsInput<'s>,
}

/// A function that is being followed.
struct Frame {
    /// Its number in the outline, unless it is the one that is checked, or a lambda.
    function: Option<usize>,
    /// The asides, lines and writes that there were when it was called.
    asides: usize,
    lines: usize,
    writes: usize,
    /// Whether a branch on something unknown may have returned from it.
    may_have_returned: bool,
}

struct Follower<'s, 'a> {
    task: Task<'s, 'a>,
    dialect: Dialect,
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
    /// The assigned words of a listing by their loose spelling, and those that are yet to be
    /// entered.
    spellings: HashMap<String, Vec<&'a str>>,
    new_words: Vec<&'a str>,
    /// Each `[core]` or `[basis]`: whether it is the core, and its first line.
    marks: Vec<(bool, usize)>,
    /// Arrays of numbers that stand alone, as when they are printed, each with its offset.
    printed: Vec<(Item<'a>, usize)>,
    run: Run<'a>,
}

/// Follows the unit of `task`. If its equations use a name before they define it, they are followed
/// in an order that does not.
pub(crate) fn follow<'a>(task: Task<'_, 'a>) -> Result<Run<'a>, Fault> {
    let dialect = task.globals.dialect;
    let fault = match follow_with_sides(task, &task.unit.statements) {
        Ok(run) => return Ok(run),
        Err(fault) => fault,
    };
    if !dialect.is_notation() {
        return Err(with_way_on(fault, dialect));
    }
    let reordered = by_dependence(&task.unit.statements);
    match reordered.map(|statements| follow_with_sides(task, &statements)) {
        Some(Ok(run)) => Ok(Run {
            is_reordered: true,
            ..run
        }),
        _ => Err(fault),
    }
}

fn follow_with_sides<'a>(
    task: Task<'_, 'a>,
    statements: &[Statement<'_, 'a>],
) -> Result<Run<'a>, Fault> {
    let mut sketch = Follower::new(task, None);
    let returned = sketch.enter(statements)?;
    if sketch.inputs.first_question.is_none() {
        return sketch.finish(returned);
    }
    let sides = sketch.inputs.sides(sketch.heap.first);
    let mut follower = Follower::new(task, Some(sides));
    let returned = follower.enter(statements)?;
    follower.finish(returned)
}

/// `fault` with what its reader can do about it.
fn with_way_on(fault: Fault, dialect: Dialect) -> Fault {
    let way_on = match dialect {
        Dialect::Python => {
            "The forms that are read are in docs/grammar.md; for any other Python, call fewadds.trace on the function"
        }
        _ if dialect.is_notation() => return fault,
        _ => "Write it in the forms of docs/grammar.md",
    };
    Fault::new(fault.offset, format!("{}. {way_on}", fault.message))
}

impl<'s, 'a> Follower<'s, 'a> {
    fn new(task: Task<'s, 'a>, sides: Option<Sides<'a>>) -> Self {
        let dialect = task.globals.dialect;
        Self {
            task,
            dialect,
            builder: Builder::default(),
            heap: Heap::new(dialect.first_index().unwrap_or(1)),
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
            spellings: HashMap::new(),
            new_words: Vec::new(),
            marks: Vec::new(),
            printed: Vec::new(),
            run: Run::default(),
        }
    }

    /// Whether the unit has no parameters, so that its inputs and outputs are among its variables.
    fn is_script(&self) -> bool {
        self.task.unit.parameters.is_empty() || self.task.unit.name == "main"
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
