//! Calls and members: what is called, and with which arguments.

use super::Interpreter;
use super::functions::Arguments;
use super::items::{Constant, Data, Evaluated, Item};
use super::uniform::Product;
use crate::code::run::Dependence;
use crate::code::tree::{Expression, Known, Node, Operator, Prefix, Storage};
use crate::text::numbers::COMPLEX;
use crate::text::source::Fault;

fn unread(name: &str, offset: usize) -> Fault {
    if matches!(name, "complex" | "Complex") {
        return Fault::new(offset, COMPLEX);
    }
    Fault::new(
        offset,
        format!("the call of {name} is not read, since it is not known what it does"),
    )
}

impl<'a> Interpreter<'_, 'a> {
    pub(super) fn call(
        &mut self,
        callee: &Expression<'a>,
        arguments: &[Expression<'a>],
        offset: usize,
    ) -> Evaluated<'a> {
        let has_round_indices = self.rules.has_round_indices;
        let item = match &callee.node {
            Node::Name(word) => match (
                self.defined(word, offset)?,
                self.rules.library.path_of_bare(word),
            ) {
                (Some(item), _) => item,
                (None, Some(path)) => Item::Library(path.into()),
                (None, None) if has_round_indices && self.may_be_array(word) => {
                    self.look_up(word, offset)?
                }
                (None, None) => return Err(unread(word, offset)),
            },
            Node::Member(object, member) => match object.node {
                // Maple's package, or Rust's type, before a function.
                Node::Name(word)
                    if self.rules.has_packages && self.defined(word, offset)?.is_none() =>
                {
                    Item::Library((*member).into())
                }
                _ => return self.call_member(object, member, arguments, offset),
            },
            _ => self.evaluate(callee)?,
        };
        match (&item, &callee.node) {
            (Item::Library(path), _) => self.call_library(path, None, arguments, offset),
            (Item::Array(_) | Item::Unknown(_), _)
                if has_round_indices
                    && (self.rules.has_only_matrices || self.is_indexable(&item)) =>
            {
                self.indexed(item, arguments, offset)
            }
            (Item::Array(handle), Node::Name(word))
                if self.is_setting(*handle)
                    || self.heap[*handle]
                        .input()
                        .is_some_and(|input| input.name.word == *word) =>
            {
                self.call_parameter(word, arguments, offset)
            }
            _ => {
                let arguments = self.arguments(arguments)?;
                self.call_item(&item, arguments, offset)
            }
        }
    }

    /// Whether a name that nothing defines is an array, where round brackets may hold indices.
    fn may_be_array(&self, word: &'a str) -> bool {
        self.inputs.free.contains_key(word) || self.names_whole_input(word)
    }

    fn is_indexable(&self, item: &Item) -> bool {
        matches!(item, Item::Array(handle) if !self.rules.indexes_only_classes_so || self.heap[*handle].storage == Storage::Owned)
    }

    /// Calls a function of the file.
    pub(super) fn call_item(
        &mut self,
        callee: &Item<'a>,
        arguments: Arguments<'a>,
        offset: usize,
    ) -> Evaluated<'a> {
        match callee {
            Item::Function(function, scope) => {
                self.call_function(*function, *scope, arguments, offset)
            }
            Item::Lambda(lambda, scope) => self.call_lambda(lambda, *scope, arguments, offset),
            Item::Unknown(unknown) => Err(unknown.fault.clone()),
            _ => Err(Fault::new(
                offset,
                "this is no function of the file, so its call is not read",
            )),
        }
    }

    /// A function that the caller passes: the product, or the scaling that exported Rust takes.
    fn call_parameter(
        &mut self,
        word: &str,
        arguments: &[Expression<'a>],
        offset: usize,
    ) -> Evaluated<'a> {
        let mut operands = Vec::new();
        for argument in arguments {
            let item = self.evaluate(argument)?;
            operands.push(self.operand(item, offset)?);
        }
        match (word, &operands[..]) {
            ("mul" | "multiply" | "matmul", [left, right]) => {
                self.multiply(left.clone(), right.clone(), Product::Passed, offset)
            }
            ("scale", [value, top @ Item::Constant(_), Item::Constant(bottom)])
                if self.rules.moves_references =>
            {
                let bottom = Item::Constant(Constant {
                    is_whole: false,
                    ..bottom.clone()
                });
                let factor = self.apply(top.clone(), Operator::Over, bottom, offset)?;
                self.apply(factor, Operator::Times, value.clone(), offset)
            }
            _ => Err(unread(word, offset)),
        }
    }

    fn call_member(
        &mut self,
        object: &Expression<'a>,
        member: &str,
        arguments: &[Expression<'a>],
        offset: usize,
    ) -> Evaluated<'a> {
        let method = format!(".{member}");
        let only_looks = matches!(
            self.rules.library.known(&method),
            Some(Known::Looks(_) | Known::Measures)
        );
        let object = if only_looks {
            self.look_at(std::slice::from_ref(object))?.swap_remove(0)
        } else {
            self.settled(object)?
        };
        match object {
            Item::Library(module) => self.call_library(
                &self.rules.library.short_path(&format!("{module}{method}")),
                None,
                arguments,
                offset,
            ),
            receiver => self.call_library(&method, Some(receiver), arguments, offset),
        }
    }

    fn arguments(&mut self, expressions: &[Expression<'a>]) -> Result<Arguments<'a>, Fault> {
        let takes_keywords = self.rules.library.has_keywords;
        let mut arguments = Arguments::default();
        for expression in expressions {
            match &expression.node {
                Node::Equation(sides)
                    if takes_keywords && let Node::Name(keyword) = sides[0].node =>
                {
                    // In JavaScript only `{length: n}` is read so, and `f(x = y)` would assign.
                    if self.rules.has_block_scopes
                        && (keyword != "length" || self.variable(keyword).is_some())
                    {
                        return Err(Fault::new(
                            expression.offset,
                            "an object or an assignment is not read as an argument",
                        ));
                    }
                    let item = if keyword.ends_with("type") {
                        self.look_at(&sides[1..])?.swap_remove(0)
                    } else {
                        self.settled(&sides[1])?
                    };
                    arguments.keywords.push((keyword, item));
                }
                // A helper's parameter says whether it takes a reference.
                Node::Prefix(Prefix::BorrowToWrite, array) => {
                    arguments.positional.push(self.settled(array)?)
                }
                _ => arguments.positional.push(self.settled(expression)?),
            }
        }
        Ok(arguments)
    }

    fn call_library(
        &mut self,
        path: &str,
        receiver: Option<Item<'a>>,
        arguments: &[Expression<'a>],
        offset: usize,
    ) -> Evaluated<'a> {
        let name = path.trim_start_matches('.');
        let known = self
            .rules
            .library
            .known(path)
            .ok_or_else(|| unread(name, offset))?;
        let spreads = arguments
            .iter()
            .any(|argument| matches!(argument.node, Node::Prefix(Prefix::Spread, _)));
        if spreads && known != Known::Looks(usize::MAX) {
            return Err(unread(name, offset));
        }
        if let Known::Module(module) = known {
            if !matches!(
                arguments,
                [Expression {
                    node: Node::Name("__name__"),
                    ..
                }]
            ) {
                self.aside(Dependence::Inputs, |interpreter| {
                    interpreter.arguments(arguments)
                })?;
            }
            return Ok(Item::Library(module.into()));
        }
        if known == Known::Scans {
            for place in arguments.iter().skip(1) {
                let Node::Prefix(Prefix::Address, target) = &place.node else {
                    return Err(unread(name, offset));
                };
                self.bind(target, Item::data(offset, Data::default()))?;
            }
            return Ok(Item::data(offset, Data::default()));
        }
        // A sum that is only shown may be of anything.
        let known = match known {
            Known::Sum | Known::Enumerate if self.is_aside() => Known::Looks(usize::MAX),
            other => other,
        };
        let only_looks = matches!(
            known,
            Known::Looks(_) | Known::Measures | Known::Asserts | Known::Stops
        );
        let mut arguments = if only_looks {
            self.aside(Dependence::Inputs, |interpreter| {
                interpreter.arguments(arguments)
            })?
        } else {
            self.arguments(arguments)?
        };
        if arguments
            .take("out")
            .or(arguments.take("inplace"))
            .is_some()
            || matches!(known, Known::Looks(most) if arguments.positional.len() > most)
        {
            return Err(Fault::new(
                offset,
                format!(
                    "{name} writes into an array here, which is not followed; assign its result"
                ),
            ));
        }
        arguments.positional.splice(..0, receiver);
        if only_looks {
            return self.look(known, name, arguments, offset);
        }
        let operands = arguments.positional.clone();
        match self.follow_known(known, name, &mut arguments, offset)? {
            Some(_) if let Some((keyword, _)) = arguments.keywords.first() => Err(Fault::new(
                offset,
                format!("the keyword {keyword} of {name} is not read"),
            )),
            Some(item) => Ok(item),
            None if matches!(
                known,
                Known::Append
                    | Known::Fill
                    | Known::Memset
                    | Known::Memcpy
                    | Known::Resize
                    | Known::Map
            ) || !self.is_harmless(&operands, known) =>
            {
                Err(Fault::new(
                    offset,
                    format!("{name} is not read with these arguments"),
                ))
            }
            None => Ok(self.unknown_of(
                &operands,
                offset,
                &format!("{name} is not read with these arguments"),
            )),
        }
    }

    /// Whether a call that is not followed with these `operands` still changes nothing.
    fn is_harmless(&self, operands: &[Item], known: Known) -> bool {
        operands.len() <= 2
            || !matches!(
                known,
                Known::MatrixProduct | Known::EntrywiseProduct | Known::Array
            )
    }

    /// A call that changes nothing. A function that it is given must change nothing either.
    fn look(
        &mut self,
        known: Known,
        name: &str,
        arguments: Arguments<'a>,
        offset: usize,
    ) -> Evaluated<'a> {
        let mut operands = arguments.positional;
        operands.extend(arguments.keywords.into_iter().map(|(_, item)| item));
        let takes_functions = matches!(name, "map" | "max" | "min" | "sorted" | "every" | "some");
        if takes_functions {
            for operand in operands.iter() {
                let count = match operand {
                    Item::Function(function, _) => {
                        self.task.file.functions[*function].parameters.len()
                    }
                    Item::Lambda(lambda, _) => lambda.parameters.len(),
                    Item::Library(path) if !matches!(&**path, "str" | "int" | "float") => {
                        return Err(unread(path, offset));
                    }
                    _ => continue,
                };
                let any = Item::unknown(
                    Fault::new(offset, format!("{name} may pass anything here")),
                    Dependence::Results,
                );
                self.aside(Dependence::Inputs, |interpreter| {
                    interpreter.call_item(operand, Arguments::of(vec![any; count]), offset)
                })?;
            }
        }
        let is_false = operands
            .first()
            .is_some_and(|first| matches!(self.truth(first, offset), Ok(false)));
        if known == Known::Stops || (known == Known::Asserts && is_false) {
            self.stopped = Some(offset);
        }
        let cause = format!("the value of {name} is not followed");
        if known == Known::Measures {
            return Ok(Item::unknown(
                Fault::new(offset, cause),
                Dependence::Settings,
            ));
        }
        let mut item = self.unknown_of(&operands, offset, &cause);
        if let Item::Unknown(unknown) = &mut item {
            unknown.data = unknown.data.take().map(|_| Data::default().into());
        }
        Ok(item)
    }

    /// `object.member`, where that is not called.
    pub(super) fn member(
        &mut self,
        object: &Expression<'a>,
        member: &str,
        offset: usize,
    ) -> Evaluated<'a> {
        let object = self.evaluate(object)?;
        let library = &self.rules.library;
        if let Item::Library(module) = &object {
            return Ok(Item::Library(
                library.short_path(&format!("{module}.{member}")).into(),
            ));
        }
        let known = library.known(&format!(":{member}"));
        let known = known
            .ok_or_else(|| Fault::new(offset, format!("the member `{member}` is not read")))?;
        let operands = vec![object];
        let item = match known {
            Known::Measures => Some(self.look(known, member, Arguments::default(), offset)?),
            _ => self.follow_known(known, member, &mut Arguments::of(operands.clone()), offset)?,
        };
        Ok(item.unwrap_or_else(|| {
            self.unknown_of(&operands, offset, &format!("`{member}` is not read here"))
        }))
    }
}
