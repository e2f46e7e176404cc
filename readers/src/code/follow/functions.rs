//! The functions of the file: the one that is checked, whose parameters are its inputs, and those
//! that it calls.

use std::rc::Rc;

use super::control::Flow;
use super::declarations::pattern;
use super::heap::{Origin, Role, Storage};
use super::items::{Dependence, Evaluated, Handle, Item, ScopeId};
use super::types::Type;
use super::variables::{FILE, Variable};
use super::{Follower, Frame, Sought};
use crate::code::globals::Definition;
use crate::code::names::Name;
use crate::code::outline::{Home, Statement, Tokens, Unit};
use crate::code::syntax::{Expression, Lambda, Node};
use crate::code::tokens::find;
use crate::text::dialect::Dialect;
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
    pattern: Expression<'a>,
    declared: Option<Type<'a>>,
    default: Tokens<'t, 'a>,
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

impl<'a> Follower<'_, 'a> {
    fn parameter<'t>(&mut self, tokens: Tokens<'t, 'a>) -> Result<Parameter<'t, 'a>, Fault> {
        let sign = find(tokens, &["="]).unwrap_or(tokens.len());
        let head = &tokens[..sign];
        let default = tokens.get(sign + 1..).unwrap_or_default();
        let near = &tokens[0];
        if self.dialect != Dialect::C {
            let colon = find(head, &[":", "::"]).unwrap_or(head.len());
            let has_type = self.dialect == Dialect::Rust && colon < head.len();
            let declared = if has_type {
                Some(self.rust_type(&head[colon + 1..], 0)?)
            } else {
                None
            };
            return Ok(Parameter {
                pattern: pattern(&head[..colon], near, self.dialect)?,
                declared,
                default,
            });
        }
        let unread = || near.fault("this parameter is not read");
        let (base, rest) = self.base_type(head, 0)?.ok_or_else(unread)?;
        let declarator = self.declarator(&base, rest)?;
        if !declarator.rest.is_empty() {
            return Err(unread());
        }
        let name = declarator.name.ok_or_else(unread)?;
        let mut declared = declarator.declared;
        // An array of C's is passed as a pointer.
        declared.is_pointer |=
            !declared.sides.is_empty() && !declared.is_owned && !declared.is_reference;
        Ok(Parameter {
            pattern: Expression {
                offset: name.offset(),
                node: Node::Name(name.text),
            },
            declared: Some(declared),
            default,
        })
    }

    /// Follows the unit that is checked, and gives what it returns.
    pub(super) fn enter(&mut self, statements: &[Statement<'_, 'a>]) -> Evaluated<'a> {
        let unit = self.task.unit;
        if !unit.name.is_empty() {
            self.check_definition(unit)?;
            self.open_scope(Some(FILE), true);
            self.take_parameters(unit)?;
        }
        let mut flow = Flow::Next;
        if self.task.sought == Sought::Arrays && !self.dialect.is_notation() {
            for statement in statements {
                match self.follow_statement(statement) {
                    Ok(Flow::Next) => {}
                    Ok(end) => {
                        flow = end;
                        break;
                    }
                    Err(fault) => self.pass_over(statement, fault),
                }
            }
        } else {
            flow = self.follow_all(statements)?;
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

    /// Refuses a function whose name may stand for something else when it is called.
    fn check_definition(&self, unit: &Unit) -> Result<(), Fault> {
        let globals = self.task.globals;
        if let Some(decorator) = unit.decorator {
            return Err(decorator
                .fault("this decorator or attribute may change the function, and is not read"));
        }
        if let Some(call) = globals.reflection {
            return Err(call.fault(format!(
                "`{}` can change any function or variable, and is not followed",
                call.text
            )));
        }
        // C++ tells functions of one name apart by their parameters.
        if unit.home == Home::File
            && self.dialect != Dialect::C
            && globals.definition(unit.name) == Some(&Definition::Ambiguous)
        {
            return Err(unit.tokens[0].fault(format!(
                "the file gives \"{}\" more than one meaning",
                unit.name
            )));
        }
        Ok(())
    }

    /// Makes each parameter an input, or gives it its default.
    fn take_parameters(&mut self, unit: &Unit<'_, 'a>) -> Result<(), Fault> {
        let mut parameters = Vec::new();
        for tokens in &unit.parameters {
            parameters.push(self.parameter(tokens)?);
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
            .filter(|parameter| parameter.default.is_empty())
            .count();
        // A product of single numbers has four of them at the least, so fewer parameters are arrays
        // and options.
        let takes_arrays = self.task.sought == Sought::Scheme && (required < 4 || arrays >= 2);
        for (position, parameter) in parameters.into_iter().enumerate() {
            if !parameter.default.is_empty() && (position >= 2 || required > 0) {
                let default = self.evaluate_tokens(parameter.default)?;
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
                _ => self.bind_new(&parameter.pattern, Item::Array(handle), false)?,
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
            return self.bind_new(&pattern, item, false);
        };
        let is_array = matches!(item, Item::Array(handle) if self.is_row(handle) || !declared.sides.is_empty());
        if declared.is_reference && !is_array && !declared.is_constant {
            return Err(Fault::new(
                offset,
                format!("{word} is a reference to one number, which a helper is not followed with"),
            ));
        }
        // An array that is passed by reference is the caller's own, and Rust converts nothing.
        let item = match self.dialect {
            _ if declared.is_reference && is_array => item,
            Dialect::Rust => self.kept(item, offset)?,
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
    fn returned(&mut self, item: Item<'a>, unit: &Unit<'_, 'a>) -> Evaluated<'a> {
        let first = match unit.result_type.first() {
            Some(first) if self.dialect == Dialect::C => first,
            _ => return Ok(item),
        };
        if matches!(item, Item::Array(handle) if self.heap[handle].is_local) {
            return Err(
                first.fault("this function returns an array of its own, which ends with it")
            );
        }
        let declared = self.whole_type(unit.result_type, first, 0)?;
        match item {
            _ if declared.is_reference => {
                Err(first.fault("this function returns a reference, which is not followed"))
            }
            Item::Array(handle) if declared.is_opaque() && self.is_row(handle) => Ok(item),
            _ => self.converted(item, &declared, first.offset()),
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
        // A function of MATLAB's sees no variables but its own.
        self.open_scope((self.dialect != Dialect::Matlab).then_some(parent), true);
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
        let unit = &self.task.globals.outline.functions[function];
        let is_open = std::ptr::eq(unit, self.task.unit)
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
        self.check_definition(unit)?;
        if !self.is_aside() && !self.run.callees.contains(&function) {
            self.run.callees.push(function);
        }
        let mismatch = || {
            Fault::new(
                offset,
                format!("these are not the arguments that {} takes", unit.name),
            )
        };
        self.in_frame(Some(function), scope, offset, |follower| {
            let mut positional = std::mem::take(&mut arguments.positional).into_iter();
            let mut reads_references = false;
            for tokens in &unit.parameters {
                let parameter = follower.parameter(tokens)?;
                let named = if let Node::Name(word) = parameter.pattern.node {
                    arguments.take(word)
                } else {
                    None
                };
                let item = match positional.next().xor(named) {
                    Some(item) => item,
                    None if parameter.default.is_empty() => return Err(mismatch()),
                    // Python makes a default once, when the function is defined.
                    None => match follower.evaluate_tokens(parameter.default)? {
                        Item::Array(_) | Item::Wire(_) => {
                            return Err(parameter.default[0].fault("this default is not read"));
                        }
                        constant => constant,
                    },
                };
                let is_reference = parameter
                    .declared
                    .as_ref()
                    .is_some_and(|declared| declared.is_reference);
                reads_references |=
                    is_reference && follower.dialect == Dialect::C && matches!(item, Item::Wire(_));
                follower.bind_parameter(parameter, item)?;
            }
            if (positional.next().is_some() && follower.dialect != Dialect::JavaScript)
                || !arguments.keywords.is_empty()
            {
                return Err(mismatch());
            }
            let writes = follower.writes;
            let flow = follower.follow_all(&unit.statements)?;
            if reads_references && follower.writes != writes {
                return Err(Fault::new(
                    offset,
                    format!(
                        "{} writes to an array while it holds a reference to a number",
                        unit.name
                    ),
                ));
            }
            match flow {
                _ if !unit.results.is_empty() => follower.named_results(unit, offset),
                Flow::Return(item) => follower.returned(item, unit),
                Flow::Next | Flow::Stop => Ok(Item::Nothing),
            }
        })
    }

    /// What a call of a MATLAB function gives: its result, or the tuple of them.
    fn named_results(&mut self, unit: &Unit<'_, 'a>, offset: usize) -> Evaluated<'a> {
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
            || (given > lambda.parameters.len() && self.dialect == Dialect::JavaScript);
        if !fits || !arguments.keywords.is_empty() {
            return Err(Fault::new(
                offset,
                "these are not the arguments that this function takes",
            ));
        }
        self.in_frame(None, scope, offset, |follower| {
            for (parameter, item) in lambda.parameters.iter().zip(arguments.positional) {
                follower.bind_new(parameter, item, false)?;
            }
            follower.settled(&lambda.body)
        })
    }
}
