//! The functions of the file: the one that is checked, whose parameters are its inputs, and those
//! that it calls.

use std::rc::Rc;

use super::control::Flow;
use super::heap::{Origin, Role};
use super::items::{Evaluated, Handle, Item, ScopeId};
use super::variables::{FILE, Variable};
use super::{Frame, Interpreter};
use crate::code::names::Name;
use crate::code::run::{Dependence, Sought};
use crate::code::tree::{self, Expression, Function, Lambda, Node, Storage, Type};
use crate::text::source::Fault;

/// Most functions that call one another.
const MAX_FRAMES: usize = 12;
/// What to call a parameter that is a pattern, by its place.
const UNNAMED: [&str; 3] = ["A", "B", "C"];

/// A parameter of the function that is checked.
pub(super) struct Passed<'a> {
    pub word: &'a str,
    pub handle: Handle,
    pub offset: usize,
}

struct Parameter<'t, 'a> {
    pattern: &'t Expression<'a>,
    declared: Option<Type<'a>>,
    default: Option<&'t Expression<'a>>,
}

/// The values that a call is given.
#[derive(Default)]
pub(super) struct Arguments<'a> {
    pub positional: Vec<Item<'a>>,
    pub keywords: Vec<(&'a str, Item<'a>)>,
}

impl<'a> Arguments<'a> {
    pub fn of(positional: Vec<Item<'a>>) -> Self {
        Self {
            positional,
            keywords: Vec::new(),
        }
    }

    /// Takes the argument with this keyword out.
    pub fn take(&mut self, keyword: &str) -> Option<Item<'a>> {
        let at = self
            .keywords
            .iter()
            .position(|(word, _)| *word == keyword)?;
        Some(self.keywords.remove(at).1)
    }
}

fn check_definition(unit: &Function) -> Result<(), Fault> {
    unit.obstacle.clone().map_or(Ok(()), Err)
}

impl<'a> Interpreter<'_, 'a> {
    fn parameter<'t>(
        &mut self,
        read: &'t Result<tree::Parameter<'a>, Fault>,
    ) -> Result<Parameter<'t, 'a>, Fault> {
        let parameter = read.as_ref().map_err(Fault::clone)?;
        let declared = parameter
            .declared
            .as_ref()
            .map(|written| self.resolved(written));
        Ok(Parameter {
            pattern: &parameter.pattern,
            declared: declared.transpose()?,
            default: parameter.default.as_ref(),
        })
    }

    fn declare_locals(&mut self, unit: &Function<'a>) {
        for word in &unit.locals {
            self.declare(word, Variable::unbound(word, unit.offset), self.scope);
        }
    }

    /// The statement that defines a function, and perhaps makes its defaults.
    pub(super) fn define(&mut self, function: usize) -> Result<(), Fault> {
        let unit = &self.task.file.functions[function];
        if self.rules.binds_defaults_early {
            let mut defaults = Vec::new();
            for parameter in unit.parameters.iter().flatten() {
                let default = parameter.default.as_ref().map(|default| {
                    let made = self.look_at(std::slice::from_ref(default));
                    made.map_or_else(
                        |fault| Item::unknown(fault, Dependence::Results),
                        |mut made| made.remove(0),
                    )
                });
                defaults.push(default);
            }
            self.defaults.insert((function, self.scope), defaults);
        }
        let variable = Variable::new(Item::Function(function, self.scope), unit.offset);
        self.declare(unit.name, variable, self.scope);
        Ok(())
    }

    /// The value of a default. One that is made only once sees no parameter, and is never written,
    /// since the next call would find that.
    fn default_of(&mut self, default: &Expression<'a>, defined_in: ScopeId) -> Evaluated<'a> {
        if !self.rules.binds_defaults_early {
            return self.settled(default);
        }
        let own = std::mem::replace(&mut self.scope, defined_in);
        let item = self.settled(default);
        self.scope = own;
        if let Ok(Item::Array(handle)) = item {
            self.mark_viewed(handle, default.offset)?;
        }
        item
    }

    /// Follows the function that is checked, and gives what it returns.
    pub(super) fn enter(&mut self) -> Evaluated<'a> {
        let unit = self.task.function;
        if !unit.name.is_empty() {
            check_definition(unit)?;
            self.open_scope(Some(FILE), true);
            self.take_parameters(unit)?;
            self.declare_locals(unit);
        }
        let mut flow = Flow::Next;
        if self.task.sought == Sought::Arrays {
            for (statement, reach) in unit.statements.iter().zip(&unit.reaches) {
                match self.follow_statement(statement) {
                    Ok(Flow::Next) => {}
                    Ok(end) => {
                        flow = end;
                        break;
                    }
                    Err(fault) => self.pass_over(reach, fault),
                }
            }
        } else {
            flow = self.follow_all(&unit.statements)?;
        }
        match (flow, self.stopped) {
            (Flow::Return(item), _) => self.returned(item, unit),
            (_, Some(offset)) if !self.is_script() => Err(Fault::new(
                offset,
                "the function stops here, and gives no result",
            )),
            _ => Ok(Item::Nothing),
        }
    }

    /// Makes each parameter an input, or gives it its default.
    fn take_parameters(&mut self, unit: &Function<'a>) -> Result<(), Fault> {
        let mut parameters = Vec::new();
        for parameter in &unit.parameters {
            parameters.push(self.parameter(parameter)?);
        }
        let is_array = |parameter: &Parameter| {
            parameter
                .declared
                .as_ref()
                .is_some_and(|declared| !declared.sides.is_empty())
        };
        let arrays = parameters
            .iter()
            .filter(|parameter| is_array(parameter))
            .count();
        let required = parameters
            .iter()
            .filter(|parameter| parameter.default.is_none())
            .count();
        // A product of single numbers has four of them at the least, so fewer parameters are arrays
        // and options.
        let takes_arrays = self.task.sought == Sought::Scheme && (required < 4 || arrays >= 2);
        for (position, parameter) in parameters.into_iter().enumerate() {
            if let Some(default) = parameter.default.filter(|_| position >= 2 || required > 0) {
                let default = self.default_of(default, FILE)?;
                self.bind_parameter(parameter, default)?;
                continue;
            }
            let offset = parameter.pattern.offset;
            let word = match parameter.pattern.node {
                Node::Name(word) => word,
                _ => *UNNAMED
                    .get(position)
                    .ok_or_else(|| Fault::new(offset, "expected a name for this parameter"))?,
            };
            let handle = self.new_input(word, Origin::Given, parameter.declared.as_ref(), offset);
            let is_opaque = parameter.declared.as_ref().is_none_or(Type::is_opaque);
            let is_entry = Name::plain(word).leg().is_some();
            if takes_arrays && !is_array(&parameter) && !is_entry {
                let is_factor = is_opaque && arrays == 0 && position < 2;
                self.heap[handle].set_role(if is_factor {
                    Role::Array
                } else {
                    Role::Setting
                });
                if is_opaque && parameter.declared.is_some() {
                    self.heap[handle].number_type =
                        Some(crate::code::numeric::NumberType::Real { bits: 64 });
                }
            }
            self.run.parameters.push(word);
            self.passed.push(Passed {
                word,
                handle,
                offset,
            });
            match parameter.pattern.node {
                Node::Name(_) => {
                    let variable = Variable {
                        declared: parameter.declared.map(Rc::new),
                        ..Variable::new(Item::Array(handle), offset)
                    };
                    self.declare(word, variable, self.scope);
                }
                _ => self.bind_new(parameter.pattern, Item::Array(handle), false)?,
            }
        }
        Ok(())
    }

    /// Gives a parameter of a call its argument.
    fn bind_parameter(
        &mut self,
        Parameter {
            pattern, declared, ..
        }: Parameter<'_, 'a>,
        item: Item<'a>,
    ) -> Result<(), Fault> {
        let offset = pattern.offset;
        let (Node::Name(word), Some(declared)) = (&pattern.node, declared) else {
            return self.bind_new(pattern, item, false);
        };
        let is_array = matches!(item, Item::Array(handle) if self.is_row(handle) || !declared.sides.is_empty());
        if declared.is_reference && !is_array && !declared.is_constant {
            return Err(Fault::new(
                offset,
                format!("{word} is a reference to one number, which a helper is not followed with"),
            ));
        }
        // An array that is passed by reference is the caller's own, and Rust converts nothing.
        let item = match item {
            _ if declared.is_reference && is_array => item,
            _ if self.rules.moves_references => self.kept(item, offset)?,
            _ => self.converted(item, &declared, offset)?,
        };
        self.declare(
            word,
            Variable {
                declared: Some(Rc::new(declared)),
                ..Variable::new(item, offset)
            },
            self.scope,
        );
        Ok(())
    }

    /// `item` as the caller of `unit` gets it.
    fn returned(&mut self, item: Item<'a>, unit: &Function<'a>) -> Evaluated<'a> {
        let Some(written) = &unit.result_type else {
            return Ok(item);
        };
        let unread = |cause: &str| Err(Fault::new(unit.offset, cause));
        if matches!(item, Item::Array(handle) if self.heap[handle].is_local) {
            return unread("this function returns an array of its own, which ends with it");
        }
        let declared = self.resolved(written.as_ref().map_err(Fault::clone)?)?;
        match item {
            _ if declared.is_reference => {
                unread("this function returns a reference, which is not followed")
            }
            Item::Array(handle) if declared.is_opaque() && self.is_row(handle) => Ok(item),
            _ => self.converted(item, &declared, unit.offset),
        }
    }

    /// What `follow` gives in a frame of its own, whose scope sees `parent`.
    fn in_frame(
        &mut self,
        function: Option<usize>,
        parent: ScopeId,
        offset: usize,
        follow: impl FnOnce(&mut Self) -> Evaluated<'a>,
    ) -> Evaluated<'a> {
        if self.frames.len() == MAX_FRAMES {
            return Err(Fault::new(
                offset,
                format!("past the limit of {MAX_FRAMES} calls within one another"),
            ));
        }
        self.spend(20, offset)?;
        let outer = self.scope;
        self.open_scope(self.rules.sees_outer_variables.then_some(parent), true);
        let frame = Frame {
            function,
            asides: self.asides.len(),
            lines: self.builder.len(),
            writes: self.writes,
            may_have_returned: false,
        };
        self.frames.push(frame);
        let item = follow(self);
        let may_have_returned = self
            .frames
            .pop()
            .is_some_and(|frame| frame.may_have_returned);
        self.scope = outer;
        self.begin_statement(offset);
        if may_have_returned {
            return item.map(|_| {
                Item::unknown(
                    Fault::new(offset, "it is not known what this call returns"),
                    Dependence::Results,
                )
            });
        }
        item
    }

    pub(super) fn call_function(
        &mut self,
        function: usize,
        scope: ScopeId,
        mut arguments: Arguments<'a>,
        offset: usize,
    ) -> Evaluated<'a> {
        let unit = &self.task.file.functions[function];
        let is_open = std::ptr::eq(unit, self.task.function)
            || self
                .frames
                .iter()
                .any(|frame| frame.function == Some(function));
        if is_open {
            return Err(Fault::new(
                offset,
                format!("{} calls itself, and recursion is not read", unit.name),
            ));
        }
        check_definition(unit)?;
        if !self.is_aside() && !self.run.callees.contains(&function) {
            self.run.callees.push(function);
        }
        let mismatch = || {
            Fault::new(
                offset,
                format!("these are not the arguments that {} takes", unit.name),
            )
        };
        self.in_frame(Some(function), scope, offset, |interpreter| {
            let mut positional = std::mem::take(&mut arguments.positional).into_iter();
            let mut reads_references = false;
            for (place, parameter) in unit.parameters.iter().enumerate() {
                let parameter = interpreter.parameter(parameter)?;
                let named = if let Node::Name(word) = parameter.pattern.node {
                    arguments.take(word)
                } else {
                    None
                };
                let item = match positional.next().xor(named) {
                    Some(item) => item,
                    None => {
                        let default = parameter.default.ok_or_else(mismatch)?;
                        let made = interpreter.defaults.get(&(function, scope));
                        let item = match made.and_then(|made| made.get(place)?.clone()) {
                            Some(item) => item,
                            None => interpreter.default_of(default, scope)?,
                        };
                        if matches!(item, Item::Array(_) | Item::Wire(_)) {
                            return Err(Fault::new(default.offset, "this default is not read"));
                        }
                        item
                    }
                };
                let is_reference = parameter
                    .declared
                    .as_ref()
                    .is_some_and(|declared| declared.is_reference);
                reads_references |= is_reference
                    && !interpreter.rules.moves_references
                    && matches!(item, Item::Wire(_));
                interpreter.bind_parameter(parameter, item)?;
            }
            if (positional.next().is_some() && !interpreter.rules.ignores_extra_arguments)
                || !arguments.keywords.is_empty()
            {
                return Err(mismatch());
            }
            interpreter.declare_locals(unit);
            let writes = interpreter.writes;
            let flow = interpreter.follow_all(&unit.statements)?;
            if reads_references && interpreter.writes != writes {
                return Err(Fault::new(
                    offset,
                    format!(
                        "{} writes to an array while it holds a reference to a number",
                        unit.name
                    ),
                ));
            }
            match flow {
                _ if !unit.results.is_empty() => interpreter.named_results(unit, offset),
                Flow::Return(item) => interpreter.returned(item, unit),
                Flow::Next | Flow::Stop => Ok(Item::Nothing),
            }
        })
    }

    /// What a call of a MATLAB function gives: its result, or the tuple of them.
    fn named_results(&mut self, unit: &Function<'a>, offset: usize) -> Evaluated<'a> {
        let mut items = Vec::new();
        for result in &unit.results {
            let variable = self
                .variable(result.text)
                .map(|variable| variable.item.clone());
            items.push(variable.unwrap_or_else(|| Item::unset(result.text, offset)));
        }
        Ok(if items.len() == 1 {
            items.swap_remove(0)
        } else {
            Item::Array(self.heap.list(Storage::Tuple, items))
        })
    }

    pub(super) fn call_lambda(
        &mut self,
        lambda: &Lambda<'a>,
        scope: ScopeId,
        arguments: Arguments<'a>,
        offset: usize,
    ) -> Evaluated<'a> {
        let given = arguments.positional.len();
        let fits = given == lambda.parameters.len()
            || (given > lambda.parameters.len() && self.rules.ignores_extra_arguments);
        if !fits || !arguments.keywords.is_empty() {
            return Err(Fault::new(
                offset,
                "these are not the arguments that this function takes",
            ));
        }
        self.in_frame(None, scope, offset, |interpreter| {
            for (parameter, item) in lambda.parameters.iter().zip(arguments.positional) {
                interpreter.bind_new(parameter, item, false)?;
            }
            interpreter.settled(&lambda.body)
        })
    }
}
