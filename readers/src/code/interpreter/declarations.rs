//! Declarations, and what a declared type makes of the value that it is given.

use std::rc::Rc;

use super::Interpreter;
use super::heap::{Element, Origin, Rest};
use super::items::{Constant, Evaluated, Handle, Item};
use super::memory::{bytes_of, element_of};
use super::variables::Variable;
use crate::code::names::Name;
use crate::code::numeric::NumberType;
use crate::code::run::Dependence;
use crate::code::tree::{Binding, Declaration, Expression, Initial, Node, Storage, Type, Written};
use crate::text::source::Fault;

impl<'a> Interpreter<'_, 'a> {
    /// The type that `written` is now. A side that is no constant is open.
    pub(super) fn resolved(&mut self, written: &Written<'a>) -> Result<Type<'a>, Fault> {
        let mut sides = Vec::new();
        for side in &written.sides {
            sides.push(match side {
                Some(side) => self.look_at(std::slice::from_ref(side))?[0].as_size(),
                None => None,
            });
        }
        Ok(written.with_sides(sides))
    }

    /// Hides any older variable of this name from the initial value of a new one.
    fn hide(&mut self, word: &'a str, declared: Option<&Type<'a>>, offset: usize) {
        if self.rules.declares_before_value {
            let variable = Variable {
                declared: declared.cloned().map(Rc::new),
                ..Variable::unbound(word, offset)
            };
            self.scopes[self.scope.0].variables.insert(word, variable);
        }
    }

    pub(super) fn follow_binding(&mut self, binding: &Binding<'a>) -> Result<(), Fault> {
        let pattern = &binding.pattern;
        let mut word = "this";
        if let Node::Name(name) = pattern.node {
            word = name;
            self.hide(name, None, pattern.offset);
        }
        let mut item = match &binding.value {
            Some(value) => {
                self.refuse_moved_reference(value)?;
                self.settled(value)?
            }
            None => Item::unset(word, pattern.offset),
        };
        if let (Some(written), Some(0)) = (&binding.declared, item.as_integer()) {
            let declared = self.resolved(written)?;
            item = self.allocated(&declared, item);
        }
        self.bind_new(pattern, item, binding.is_constant)
    }

    pub(super) fn follow_declaration(
        &mut self,
        declaration: &Declaration<'a>,
    ) -> Result<(), Fault> {
        let name = declaration.name;
        let offset = name.offset;
        let declared = self.resolved(&declaration.declared)?;
        self.hide(name.text, Some(&declared), offset);
        let unset = Item::unset(name.text, offset);
        let given = match &declaration.initial {
            Initial::Unset => None,
            Initial::Value(value) => Some(self.settled(value)?),
            Initial::Constructed(arguments) => {
                let arguments = arguments.iter().map(|argument| self.settled(argument));
                let arguments = arguments.collect::<Result<_, _>>()?;
                Some(self.constructed(&declared, arguments, offset)?)
            }
        };
        // A static variable holds what an earlier call has left.
        let is_left_over =
            declared.is_static && !declared.is_constant && self.scope != super::variables::FILE;
        let may_be_input =
            self.names_whole_input(name.text) || (self.task.is_input)(&Name::plain(name.text));
        let given = if is_left_over { None } else { given };
        let mut item = match given {
            Some(given) => match self.as_input(name.text, &given, Some(&declared), offset)? {
                Some(input) => input,
                None => self.converted(given, &declared, offset)?,
            },
            None if may_be_input && self.awaits_data(name.text) && !declared.is_pointer => {
                Item::Array(self.new_input(name.text, Origin::Given, Some(&declared), offset))
            }
            None if declared.is_opaque() => self.constructed(&declared, Vec::new(), offset)?,
            None if declared.is_pointer => unset,
            None if declared.is_owned && declared.sides.first() == Some(&None) => {
                self.constructed(&declared, Vec::new(), offset)?
            }
            None => self.allocated(&declared, unset),
        };
        if let Item::Array(handle) = &mut item
            && !declared.is_pointer
            && !declared.sides.is_empty()
        {
            self.heap[*handle].is_local =
                !declared.is_owned && !declared.is_static && self.scope != super::variables::FILE;
        }
        let is_constant = declared.is_constant && !declared.is_pointer;
        self.declare(
            name.text,
            Variable {
                item,
                offset,
                declared: Some(Rc::new(declared)),
                is_constant,
                is_bound: true,
            },
            self.scope,
        );
        Ok(())
    }

    fn storage_of(declared: &Type) -> Storage {
        if declared.is_owned {
            Storage::Owned
        } else {
            Storage::List
        }
    }

    /// A new array of the `declared` type whose entries are all `filling`; or for one number,
    /// `filling` itself.
    pub(super) fn allocated(&mut self, declared: &Type<'a>, filling: Item<'a>) -> Item<'a> {
        let item = self
            .heap
            .filled(Self::storage_of(declared), &declared.sides, filling);
        if let (Item::Array(handle), false) = (&item, declared.sides.is_empty()) {
            self.heap[*handle].number_type = declared.number;
        }
        item
    }

    /// What a constructor makes: `vector<T>(length, element)` and its shorter forms, or a copy.
    fn constructed(
        &mut self,
        declared: &Type<'a>,
        arguments: Vec<Item<'a>>,
        offset: usize,
    ) -> Evaluated<'a> {
        let inner = Type {
            sides: declared.sides.get(1..).unwrap_or_default().to_vec(),
            ..declared.clone()
        };
        let is_vector = declared.is_owned && declared.sides.first() == Some(&None);
        let is_size = |interpreter: &mut Self, item: &Item<'a>| {
            interpreter.dependence_of(std::slice::from_ref(item)) == Dependence::Settings
        };
        let (length, element) = match &arguments[..] {
            [Item::Array(other)] if self.is_row(*other) => return Ok(Item::Array(*other)),
            [value] if declared.sides.is_empty() && !is_size(self, value) => {
                return Ok(value.clone());
            }
            // Nothing is known of a class, so its entries are unknown until they are written.
            _ if declared.is_opaque()
                || (is_vector
                    && inner.sides == [None]
                    && matches!(arguments[..], [_, Item::Constant(_)])) =>
            {
                let unset = Item::unset("an entry of this matrix", offset);
                return Ok(Item::Array(self.heap.make(
                    Storage::Owned,
                    None,
                    Rest::Blank(unset),
                )));
            }
            [value] if declared.sides.is_empty() => return Ok(value.clone()),
            [] if is_vector => (Some(0), Item::Nothing),
            [length] if is_vector && inner.sides.first() == Some(&None) => (
                length.as_size(),
                self.constructed(&inner, Vec::new(), offset)?,
            ),
            [length] if is_vector => (length.as_size(), self.allocated(&inner, Item::whole(0))),
            [length, element] if is_vector => (
                length.as_size(),
                self.converted(element.clone(), &inner, offset)?,
            ),
            _ => return Err(Fault::new(offset, "this constructor is not read")),
        };
        let handle = self
            .heap
            .make(Storage::Owned, length, Rest::Copies(element));
        self.heap[handle].number_type = declared.number;
        Ok(Item::Array(handle))
    }

    /// `new T[n]`, `new T[]{…}` or `vector<T>(…)`.
    pub(super) fn new_object(
        &mut self,
        written: &Written<'a>,
        arguments: &[Expression<'a>],
        offset: usize,
    ) -> Evaluated<'a> {
        let declared = self.resolved(written)?;
        let items: Vec<Item> = arguments
            .iter()
            .map(|argument| self.settled(argument))
            .collect::<Result<_, _>>()?;
        let is_listed = matches!(
            arguments,
            [Expression {
                node: Node::List(_) | Node::Table(..),
                ..
            }]
        );
        match &items[..] {
            [list] if is_listed => self.converted(list.clone(), &declared, offset),
            _ if declared.is_owned && !declared.sides.is_empty() => {
                self.constructed(&declared, items, offset)
            }
            [] if !declared.sides.is_empty() => {
                let filling = if self.rules.fills_with_zeros {
                    Item::whole(0)
                } else {
                    Item::unset("an entry of this array", offset)
                };
                Ok(self.allocated(&declared, filling))
            }
            _ => Err(Fault::new(offset, "a new object of this type is not read")),
        }
    }

    pub(super) fn cast(
        &mut self,
        written: &Written<'a>,
        operand: &Expression<'a>,
    ) -> Evaluated<'a> {
        let declared = self.resolved(written)?;
        let item = self.evaluate(operand)?;
        self.converted(item, &declared, operand.offset)
    }

    /// `item` as a variable of the `declared` type holds it.
    pub(super) fn converted(
        &mut self,
        item: Item<'a>,
        declared: &Type<'a>,
        offset: usize,
    ) -> Evaluated<'a> {
        let Some(number_type) = declared.number else {
            return self.kept(item, offset);
        };
        let array = match item {
            Item::Array(handle) if self.is_row(handle) || !declared.sides.is_empty() => handle,
            Item::Array(handle) if declared.is_opaque() && self.heap[handle].blank().is_some() => {
                return Ok(item);
            }
            Item::Wire(_) | Item::Constant(_) if !declared.sides.is_empty() => {
                return Err(Fault::new(
                    offset,
                    "expected an array here, and found one number",
                ));
            }
            _ => return self.held(item, number_type, offset),
        };
        let own = self.heap[array].number_type;
        let is_literal = own.is_none()
            && self.heap[array].length.is_some()
            && self.heap[array].storage == Storage::List;
        if is_literal && (declared.sides.is_empty() && !declared.is_opaque()) {
            // `double x{}` and `double x{y}`.
            return match self.heap.items(array, offset)?.as_deref() {
                Some([]) => self.held(Item::whole(0), number_type, offset),
                Some([only]) => self.held(only.clone(), number_type, offset),
                _ => Err(Fault::new(
                    offset,
                    "expected one number here, and found an array",
                )),
            };
        }
        if declared.sides.is_empty() {
            // A class may be copied or shared, so unless it is new, neither is written from here
            // on.
            let is_new = is_literal || matches!(self.heap[array].rest, Rest::Blank(_));
            let copy = self.heap.copy(array, offset)?;
            if !is_new && !declared.is_constant {
                for handle in [array, copy] {
                    for part in self.heap.parts(handle, offset)? {
                        self.heap[part].is_viewed = true;
                    }
                }
            }
            return Ok(Item::Array(copy));
        }
        if !is_literal {
            self.fit_rows(array, declared, offset)?;
        }
        match own {
            _ if is_literal => self.initialised(array, declared, offset),
            Some(own) if own != number_type && !matches!(number_type, NumberType::Other(_)) => {
                Err(Fault::new(
                    offset,
                    format!("an array of {own} is taken for one of {number_type}"),
                ))
            }
            // Memory from `malloc` gets its rows from a pointer such as `double (*c)[2]`.
            None if matches!(declared.sides[..], [_, Some(_), ..])
                && self.heap[array].elements.is_empty()
                && !declared.is_owned =>
            {
                let filling = self.heap.get(array, 0, offset)?;
                self.heap[array].is_viewed = true;
                let rows = self.allocated(declared, filling);
                if let Item::Array(rows) = rows {
                    self.heap[rows].capacity = self.heap[array].capacity;
                }
                Ok(rows)
            }
            None => {
                self.hold_all(array, number_type, offset)?;
                self.kept(item, offset)
            }
            Some(_) => self.kept(item, offset),
        }
    }

    /// Settles how many elements of the `declared` type fit into new memory, and refuses rows of
    /// another length than it states, through which an index would reach other entries.
    fn fit_rows(&mut self, array: Handle, declared: &Type<'a>, offset: usize) -> Result<(), Fault> {
        let element = element_of(declared).as_ref().and_then(bytes_of);
        if let (Some(bytes), Some(size @ 1..)) = (self.heap[array].bytes, element) {
            self.heap[array].capacity.get_or_insert(bytes / size);
        }
        let mut part = array;
        for side in declared.sides[1..].iter().map_while(|side| *side) {
            match self.heap.get(part, 0, offset) {
                Ok(Item::Array(row)) => part = row,
                _ => break,
            }
            if let Some(own) = self.heap[part].length.filter(|&own| own != side) {
                let cause = format!("rows of {own} entries are taken for rows of {side} here");
                return Err(Fault::new(offset, cause));
            }
        }
        Ok(())
    }

    /// An array of the `declared` type with the elements of a list in braces. What that leaves out
    /// is 0.
    fn initialised(&mut self, list: Handle, declared: &Type<'a>, offset: usize) -> Evaluated<'a> {
        let mut items = self.heap.items(list, offset)?.unwrap_or_default();
        let inner = Type {
            sides: declared.sides[1..].to_vec(),
            is_pointer: false,
            ..declared.clone()
        };
        let has_rows = items
            .iter()
            .any(|item| matches!(item, Item::Array(row) if self.is_row(*row)));
        if let [Item::Array(only)] = items[..]
            && has_rows
            && self
                .sides_of(list, offset)?
                .is_some_and(|sides| sides.len() > declared.sides.len())
        {
            // C++'s `std::array` may have one more pair of braces.
            return self.initialised(only, declared, offset);
        }
        if !has_rows && !inner.sides.is_empty() && !items.is_empty() {
            // C lets the braces of the rows be left out.
            let width = inner
                .sides
                .iter()
                .try_fold(1_usize, |width, side| width.checked_mul((*side)?))
                .filter(|&width| width > 0);
            let width = width.ok_or_else(|| Fault::new(offset, "expected a list of rows"))?;
            items = items
                .chunks(width)
                .map(|row| Item::Array(self.heap.list(Storage::List, row.to_vec())))
                .collect();
        }
        let mut whole = declared.clone();
        let length = *whole.sides[0].get_or_insert(items.len());
        let Item::Array(array) = self.allocated(&whole, Item::whole(0)) else {
            return Ok(Item::Nothing);
        };
        if items.len() > length {
            return Err(Fault::new(
                offset,
                format!("this list has more than the {length} elements of its array"),
            ));
        }
        for (index, item) in items.into_iter().enumerate() {
            let item = self.converted(item, &inner, offset)?;
            self.heap[array].elements.insert(
                index,
                Element {
                    item,
                    written: None,
                },
            );
        }
        Ok(Item::Array(array))
    }

    /// `item` as one number of `number_type` holds it.
    pub(super) fn held(
        &mut self,
        item: Item<'a>,
        number_type: NumberType<'a>,
        offset: usize,
    ) -> Evaluated<'a> {
        let item = self.operand(item, offset)?;
        match &item {
            // Where types are not declared, the widest real one holds whatever it is given.
            Item::Wire(_)
                if !self.rules.has_types && number_type == (NumberType::Real { bits: 64 }) => {}
            Item::Wire(_) => self.uses.add_holder(number_type, offset),
            Item::Constant(Constant { number, .. }) => {
                let fits = match number_type {
                    NumberType::Whole { bits, is_signed } => {
                        number.is_integer()
                            && (is_signed || !number.is_negative())
                            && number.to_ratio().numer().bits() + u64::from(is_signed)
                                <= u64::from(bits) + u64::from(number.is_negative())
                    }
                    _ => true,
                };
                if !fits {
                    return Err(Fault::new(
                        offset,
                        format!("{number_type} cannot hold the constant {number}"),
                    ));
                }
                if !number.is_integer() && matches!(number_type, NumberType::Other(_)) {
                    self.uses.fraction.get_or_insert(offset);
                }
                // A narrower one is made signed before any arithmetic.
                let wraps = matches!(
                    number_type,
                    NumberType::Whole {
                        bits: 32..,
                        is_signed: false
                    }
                );
                return Ok(Item::Constant(Constant {
                    number: number.clone(),
                    is_whole: number_type.is_whole(),
                    is_unsigned: wraps,
                }));
            }
            _ => {}
        }
        Ok(item)
    }

    /// Gives the array at `handle`, and each entry in it, the type `number_type`.
    pub(super) fn hold_all(
        &mut self,
        handle: Handle,
        number_type: NumberType<'a>,
        offset: usize,
    ) -> Result<(), Fault> {
        for part in self.heap.parts(handle, offset)? {
            let is_input = self.heap[part].input().is_some();
            if let Some(own) = self.heap[part].number_type.filter(|&own| {
                is_input && !number_type.can_hold(own, true) && number_type.is_whole()
            }) {
                return Err(Fault::new(
                    offset,
                    format!("{own} are turned into {number_type} here, which may change them"),
                ));
            }
            self.heap[part].number_type = Some(number_type);
            if let Rest::Table(table) = self.heap[part].rest.clone() {
                for (_, number) in &table.entries {
                    self.held(
                        Item::Constant(Constant::new(number.clone(), false)),
                        number_type,
                        offset,
                    )?;
                }
            }
            for (index, mut element) in self.heap[part].elements.clone() {
                if !matches!(element.item, Item::Array(inner) if is_input || self.is_row(inner)) {
                    element.item = self.held(element.item, number_type, offset)?;
                    self.heap[part].elements.insert(index, element);
                }
            }
        }
        Ok(())
    }
}
