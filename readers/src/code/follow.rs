//! Follows one function or script: a listing by its own evaluator, and code by the interpreter.

use super::globals::Globals;
use super::outline::Unit;
use super::run::{IsInput, Run, Sought};
use super::{interpreter, listing};
use crate::text::source::Fault;

#[derive(Clone, Copy)]
pub(crate) struct Task<'s, 'a> {
    pub globals: &'s Globals<'s, 's, 'a>,
    pub unit: &'s Unit<'s, 'a>,
    pub sought: Sought,
    pub is_input: IsInput<'s>,
}

pub(crate) fn follow<'a>(task: Task<'_, 'a>) -> Result<Run<'a>, Fault> {
    let globals = task.globals;
    let Some(file) = &globals.file else {
        return listing::evaluate(task.unit, &globals.grammar, task.sought, task.is_input);
    };
    let mut units = globals.outline.functions.iter();
    let function = match units.position(|unit| std::ptr::eq(unit, task.unit)) {
        Some(number) => &file.functions[number],
        None => &file.script,
    };
    interpreter::interpret(interpreter::Task {
        file,
        function,
        sought: task.sought,
        is_input: task.is_input,
        allowance: &globals.allowance,
    })
}
