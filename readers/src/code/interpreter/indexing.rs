//! Reading and writing the elements of arrays, and cutting blocks out of an input.

use super::Interpreter;
use super::heap::{Element, Origin, Rest, Role, View};
use super::items::{Evaluated, Handle, Item, Wire};
use crate::code::names::Name;
use crate::code::run::Dependence;
use crate::code::tree::{Expression, Node, Prefix, Storage};
use crate::text::source::Fault;

const ON_BLOCKS: &str =
    "the entries are blocks, so an index into this matrix does not reach one of them";

/// One index, as it is written.
enum Subscript<'a> {
    One(Item<'a>),
    /// A slice, counted from 0 and without its end. An end is None where it is left out.
    Range(Option<usize>, Option<usize>),
    /// A slice whose ends are not known, with what they depend on.
    Unknown(Vec<Item<'a>>),
}

impl<'a> Interpreter<'_, 'a> {
    /// The element of `array` at one index.
    pub(super) fn element(
        &mut self,
        array: Item<'a>,
        index: usize,
        offset: usize,
    ) -> Evaluated<'a> {
        match array {
            Item::Array(handle) => {
                if self.heap[handle].is_flat && !self.is_aside() {
                    self.uses.need_numbers(offset, ON_BLOCKS);
                }
                if index < self.heap.first && self.rules.has_only_matrices {
                    return Err(Fault::new(offset, "MATLAB counts from 1"));
                }
                self.heap.get(handle, index, offset)
            }
            Item::Unknown(mut unknown) => {
                unknown.data = None;
                Ok(Item::Unknown(unknown))
            }
            _ if self.is_aside() => Ok(self.unknown_of(&[array], offset, "this is no array")),
            _ => Err(Fault::new(
                offset,
                "this is no array, so it has no elements",
            )),
        }
    }

    fn subscripts(&mut self, indices: &[Expression<'a>]) -> Result<Vec<Subscript<'a>>, Fault> {
        let mut subscripts = Vec::with_capacity(indices.len());
        for index in indices {
            if let Node::Slice(ends) = &index.node {
                subscripts.push(self.slice(ends)?);
                continue;
            }
            let item = match index.node {
                Node::Number(..) => self.evaluate(index)?,
                _ => self.look_at(std::slice::from_ref(index))?.swap_remove(0),
            };
            let Item::Array(handle) = item else {
                subscripts.push(Subscript::One(item));
                continue;
            };
            match (&self.heap[handle].rest, self.heap[handle].length) {
                (
                    &Rest::Counting {
                        start: start @ 1..,
                        step: 1,
                    },
                    Some(length),
                ) if self.rules.has_only_matrices => {
                    let start = start as usize - 1;
                    subscripts.push(Subscript::Range(Some(start), Some(start + length)));
                }
                _ => subscripts.push(Subscript::One(item)),
            }
        }
        Ok(subscripts)
    }

    fn slice(&mut self, ends: &[Option<Expression<'a>>; 2]) -> Result<Subscript<'a>, Fault> {
        let mut sizes = [None, None];
        let mut unknown = Vec::new();
        for (size, end) in sizes.iter_mut().zip(ends) {
            let Some(end) = end else { continue };
            let item = self.look_at(std::slice::from_ref(end))?.swap_remove(0);
            *size = item.as_size();
            if size.is_none() {
                unknown.push(item);
            }
        }
        Ok(if unknown.is_empty() {
            Subscript::Range(sizes[0], sizes[1])
        } else {
            Subscript::Unknown(unknown)
        })
    }

    /// The whole numbers that `subscripts` are, as indices into `array`, if they are such.
    fn numbers(
        &mut self,
        array: &Item<'a>,
        subscripts: &[Subscript],
        offset: usize,
    ) -> Result<Option<Vec<usize>>, Fault> {
        let mut numbers = Vec::with_capacity(subscripts.len());
        for subscript in subscripts {
            match subscript {
                Subscript::One(item)
                    if self.rules.counts_from_end
                        && let Some(back @ ..0) = item.as_integer() =>
                {
                    let mut part = array.clone();
                    for &number in &numbers {
                        part = self.element(part, number, offset)?;
                    }
                    let length = match part {
                        Item::Array(part) => self.length_of(part, offset),
                        _ => None,
                    };
                    let Some(length) = length else {
                        return Ok(None);
                    };
                    let index = length.checked_sub(back.unsigned_abs() as usize);
                    numbers.push(index.ok_or_else(|| {
                        Fault::new(offset, format!("there is no element {back} here"))
                    })?);
                }
                Subscript::One(item @ Item::Constant(_)) => {
                    numbers.push(item.as_size().ok_or_else(|| {
                        Fault::new(offset, "an index must be a whole number, 0 or more")
                    })?);
                }
                _ => return Ok(None),
            }
        }
        let &Item::Array(handle) = array else {
            return Ok(Some(numbers));
        };
        let is_made = self.heap[handle].input().is_none();
        if numbers.len() == 1 && self.has_strict_rows(handle) {
            return Err(Fault::new(
                offset,
                "one index does not give a row of this matrix; write `[i, j]`",
            ));
        }
        if is_made
            && numbers.len() > 1
            && matches!(self.heap[handle].storage, Storage::List | Storage::Tuple)
        {
            return Err(Fault::new(
                offset,
                "a list takes one index at a time; write `[i][j]`",
            ));
        }
        // In MATLAB one index runs down the columns of a matrix.
        if self.rules.has_only_matrices && self.heap[handle].length.is_some() {
            match (&numbers[..], self.sides_of(handle, offset)?.as_deref()) {
                (&[index @ (1..)], Some(&[rows @ (1..), _])) => {
                    numbers = vec![(index - 1) % rows + 1, (index - 1) / rows + 1]
                }
                (&[1, column], Some(&[_])) => numbers = vec![column],
                _ => {}
            }
        }
        Ok(Some(numbers))
    }

    /// `array[indices]`.
    pub(super) fn indexed(
        &mut self,
        array: Item<'a>,
        indices: &[Expression<'a>],
        offset: usize,
    ) -> Evaluated<'a> {
        let subscripts = self.subscripts(indices)?;
        if let Some(numbers) = self.numbers(&array, &subscripts, offset)? {
            let is_linear = self.rules.has_only_matrices && numbers.len() == 1;
            let mut item = array;
            for number in numbers {
                item = self.element(item, number, offset)?;
            }
            if is_linear && matches!(item, Item::Array(row) if self.heap[row].input().is_none()) {
                return Err(Fault::new(
                    offset,
                    "one index is read only on a matrix whose sides are known",
                ));
            }
            return Ok(item);
        }
        if let (Item::Array(handle), false) = (&array, self.is_aside())
            && let Some(block) = self.block(*handle, &subscripts, offset)?
        {
            return Ok(block);
        }
        let mut operands = vec![array];
        for subscript in subscripts {
            match subscript {
                Subscript::One(item) => operands.push(item),
                Subscript::Unknown(items) => operands.extend(items),
                Subscript::Range(..) => {}
            }
        }
        let fault = Fault::new(
            offset,
            "only constant indices are read, and constant slices that cut an input into equal blocks",
        );
        Ok(Item::unknown(fault, self.dependence_of(&operands)))
    }

    /// The block that two constant slices cut out of an input, if it is one of a grid of equal
    /// blocks.
    fn block(
        &mut self,
        handle: Handle,
        subscripts: &[Subscript],
        offset: usize,
    ) -> Result<Option<Item<'a>>, Fault> {
        let input = match self.heap[handle].input() {
            Some(input) if subscripts.len() == 2 => input,
            _ => return Ok(None),
        };
        let name = input.name.clone();
        let whole_sides = [
            self.heap[handle].length,
            input.inner_sides.first().copied().flatten(),
        ];
        let mut sides = [0; 2];
        let mut indices = [0; 2];
        for axis in 0..2 {
            let Subscript::Range(start, end) = subscripts[axis] else {
                return Ok(None);
            };
            let start = start.unwrap_or(0);
            // Where the side is not known, a slice that runs to the end is the second half.
            let end = end.or(whole_sides[axis]).unwrap_or(2 * start);
            let side = end.saturating_sub(start);
            if side == 0
                || !start.is_multiple_of(side)
                || whole_sides[axis].is_some_and(|whole| !whole.is_multiple_of(side) || end > whole)
            {
                return Ok(None);
            }
            let is_open_ended = matches!(subscripts[axis], Subscript::Range(_, None));
            if let Some(whole) = whole_sides[axis].or(is_open_ended.then_some(end)) {
                self.inputs.state_side(&name, axis, whole / side, offset);
            }
            sides[axis] = side;
            indices[axis] = self.heap.first + start / side;
        }
        let Some(grid) = self.view_of_input(handle, View::Blocks(sides), offset)? else {
            return Ok(None);
        };
        let row = self.heap.get(grid, indices[0], offset)?;
        let block = self.element(row, indices[1], offset)?;
        if let Item::Array(block) = block {
            self.heap[block].set_role(Role::Entry);
        }
        Ok(Some(block))
    }

    /// Assigns `item` to an element, or through a pointer.
    pub(super) fn assign_element(
        &mut self,
        target: &Expression<'a>,
        item: Item<'a>,
    ) -> Result<(), Fault> {
        let offset = target.offset;
        let (array, subscripts) = match &target.node {
            Node::Index(array, indices) => (array, self.subscripts(indices)?),
            Node::Call(array, indices) if self.rules.has_round_indices => {
                (array, self.subscripts(indices)?)
            }
            Node::Prefix(Prefix::Pointee, pointer) => {
                (pointer, vec![Subscript::One(Item::whole(0))])
            }
            Node::Member(_, member) => {
                return Err(Fault::new(
                    offset,
                    format!("a write to the member `{member}` is not read"),
                ));
            }
            _ => {
                return Err(Fault::new(
                    offset,
                    "this side of the equation is not a name, so it cannot be assigned",
                ));
            }
        };
        let root = root_of(array);
        if let Some(word) = root {
            if self.takes_data(word, &item, offset)? {
                return Ok(());
            }
            if self.rules.makes_arrays_on_write && self.is_undefined(word, offset)? {
                self.grow(word, offset);
            }
        }
        let mut array = self.evaluate(array)?;
        let numbers = self.numbers(&array, &subscripts, offset)?;
        let Some((&last, leading)) = numbers.as_ref().and_then(|numbers| numbers.split_last())
        else {
            return Err(Fault::new(
                offset,
                "a write is read only to one element, at constant indices",
            ));
        };
        for &index in leading {
            array = self.element(array, index, offset)?;
        }
        match array {
            Item::Array(handle) => self.store(handle, last, item, offset),
            Item::Unknown(unknown) => Err(unknown.fault),
            _ => Err(Fault::new(
                offset,
                "this is no array, so it has no elements",
            )),
        }
    }

    /// Whether `word` has no value, so that a write to an element of it starts an array.
    fn is_undefined(&mut self, word: &'a str, offset: usize) -> Result<bool, Fault> {
        if self.rules.has_symbols && self.variable(word).is_some_and(|local| !local.is_bound) {
            return Ok(true);
        }
        Ok(self.defined(word, offset)?.is_none())
    }

    /// Makes the array that a write to an undefined name starts.
    fn grow(&mut self, word: &'a str, offset: usize) {
        let is_local = self.variable(word).is_some();
        if is_local || (self.rules.has_only_matrices && !self.inputs.free.contains_key(word)) {
            let array = Item::Array(self.new_input(word, Origin::Free, None, offset));
            self.declare(
                word,
                super::variables::Variable::new(array, offset),
                self.function_scope(),
            );
        } else {
            self.free(word, offset);
        }
    }

    /// Whether a script only fills its input `word` with data here, which leaves it an input.
    fn takes_data(&mut self, word: &'a str, item: &Item<'a>, offset: usize) -> Result<bool, Fault> {
        if !matches!(item, Item::Unknown(_) | Item::Constant(_))
            || !self.awaits_data(word)
            || !self.names_whole_input(word)
        {
            return Ok(false);
        }
        let is_input = match self.defined(word, offset)? {
            Some(Item::Array(handle)) => self.heap[handle]
                .input()
                .is_some_and(|input| input.name.word == word),
            other => other.is_none(),
        };
        Ok(is_input && self.dependence_of(std::slice::from_ref(item)) == Dependence::Settings)
    }

    pub(super) fn check_writable(&self, handle: Handle, offset: usize) -> Result<(), Fault> {
        let array = &self.heap[handle];
        let cause = match array.storage {
            _ if array.asides < self.asides.len() => {
                "an array is written here, under a condition or in a loop that the code does not settle"
            }
            _ if array.is_viewed => {
                "this array may share its elements with a view or with another call, so a write to it is not followed"
            }
            _ if array.input().is_some_and(|input| input.role == Role::Entry) => {
                "this is used as one entry, so it has no elements"
            }
            Storage::Tuple => "a tuple cannot be written",
            _ => return Ok(()),
        };
        Err(Fault::new(offset, cause))
    }

    pub(super) fn store(
        &mut self,
        handle: Handle,
        index: usize,
        item: Item<'a>,
        offset: usize,
    ) -> Result<(), Fault> {
        self.check_writable(handle, offset)?;
        if self.rules.has_only_matrices && index == 0 {
            return Err(Fault::new(offset, "MATLAB counts from 1"));
        }
        self.heap.check_index(handle, index, offset)?;
        if self.heap[handle].is_flat {
            self.uses.need_numbers(offset, ON_BLOCKS);
        }
        let item = self.as_element(handle, index, item, offset)?;
        self.heap[handle].set_role(Role::Array);
        self.writes += 1;
        let old = self.heap[handle].elements.insert(
            index,
            Element {
                item,
                written: Some(offset),
            },
        );
        if let (
            Some(Element {
                item: Item::Wire(old),
                ..
            }),
            Some(input),
        ) = (old, self.heap[handle].input())
        {
            let indices = [&input.name.indices[..], &[index]].concat();
            self.run.overwritten.insert(
                Name {
                    word: input.name.word,
                    indices,
                },
                old.signed.value,
            );
        }
        Ok(())
    }

    /// `item` as the array at `handle` is to hold it.
    fn as_element(
        &mut self,
        handle: Handle,
        index: usize,
        item: Item<'a>,
        offset: usize,
    ) -> Evaluated<'a> {
        let array = &self.heap[handle];
        let storage = array.storage;
        let number_type = array.number_type;
        let is_given = array
            .input()
            .is_some_and(|input| input.origin == Origin::Given);
        let holds_rows = match (&array.rest, array.elements.get(&index)) {
            (
                _,
                Some(Element {
                    item: Item::Array(old),
                    ..
                }),
            ) => self.is_row(*old),
            (Rest::Input(input), _) => !input.inner_sides.is_empty(),
            (Rest::Table(table), _) => table.sides.len() > 1,
            (rest, _) => matches!(rest, Rest::Copies(Item::Array(_))),
        };
        if let Item::Array(row) = item
            && self.is_row(row)
        {
            // NumPy copies a row into the old one, where a list takes the new one in its place.
            if storage == Storage::Dense
                || self.rules.has_only_matrices
                || (is_given && self.rules.entries_may_be_blocks)
            {
                return Err(Fault::new(
                    offset,
                    "a whole row is written here; write its entries one by one",
                ));
            }
            if let (Some(own), None) = (number_type, self.heap[row].number_type) {
                self.hold_all(row, own, offset)?;
            }
            return self.kept(item, offset);
        }
        if holds_rows && (storage != Storage::List || is_given) {
            return Err(Fault::new(
                offset,
                "one value is written to a whole row here; write its entries one by one",
            ));
        }
        let item = match number_type {
            Some(number_type) => self.held(item, number_type, offset)?,
            None if storage == Storage::Dense => self.operand(item, offset)?,
            None => self.kept(item, offset)?,
        };
        Ok(match item {
            Item::Wire(wire) if storage == Storage::Dense && self.heap[handle].is_flat => {
                self.objects += 1;
                Item::Wire(Wire {
                    object: self.objects,
                    ..wire
                })
            }
            other => other,
        })
    }

    /// Whether `handle` is known to be an array, and not an input that may be one entry.
    pub(super) fn is_row(&self, handle: Handle) -> bool {
        let array = &self.heap[handle];
        array.blank().is_none() && array.input().is_none_or(|input| input.role == Role::Array)
    }

    /// Whether `handle` is a matrix whose rows are no arrays of their own.
    pub(super) fn has_strict_rows(&mut self, handle: Handle) -> bool {
        let array = &self.heap[handle];
        if !array.is_strict || array.input().is_some() {
            return array.is_strict;
        }
        matches!(self.heap.get(handle, 0, 0), Ok(Item::Array(row)) if self.is_row(row))
    }

    /// Takes note that another array may be a view of the one at `handle`.
    pub(super) fn mark_viewed(&mut self, handle: Handle, offset: usize) -> Result<(), Fault> {
        if self.heap[handle].storage == Storage::Owned
            && self.heap[handle]
                .input()
                .is_none_or(|input| input.view == View::Plain)
        {
            return Ok(());
        }
        for part in self.heap.parts(handle, offset)? {
            self.heap[part].is_viewed = true;
        }
        Ok(())
    }

    /// Where an element of the array at `handle` was last written, if one was.
    pub(super) fn last_write(
        &mut self,
        handle: Handle,
        offset: usize,
    ) -> Result<Option<usize>, Fault> {
        let parts = self.heap.parts(handle, offset)?;
        let elements = parts
            .iter()
            .flat_map(|&part| self.heap[part].elements.values());
        Ok(elements.filter_map(|element| element.written).max())
    }
}

/// The name that an element is reached from.
fn root_of<'a>(array: &Expression<'a>) -> Option<&'a str> {
    match &array.node {
        Node::Name(word) => Some(word),
        Node::Index(inner, _) => root_of(inner),
        _ => None,
    }
}
