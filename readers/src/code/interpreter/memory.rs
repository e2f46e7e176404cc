//! C's memory: its size in bytes, and the calls that allocate, copy and free it.

use super::Interpreter;
use super::items::{Constant, Evaluated, Handle, Item};
use super::library::Called;
use crate::code::numeric::NumberType;
use crate::code::run::Dependence;
use crate::code::tree::{Expression, Node, Prefix, Storage, Type, Written};
use crate::text::source::Fault;

const POINTER_BYTES: usize = 8;

/// The bytes of a value of this type, if the code settles them.
pub(super) fn bytes_of(declared: &Type) -> Option<usize> {
    if declared.is_owned {
        return None;
    }
    match declared.sides.first() {
        None => declared.number?.bytes(),
        Some(_) if declared.is_pointer => Some(POINTER_BYTES),
        Some(length) => bytes_of(&element_of(declared)?)?.checked_mul((*length)?),
    }
}

/// The type of an element of an array of this type.
pub(super) fn element_of<'a>(declared: &Type<'a>) -> Option<Type<'a>> {
    let mut element = declared.with_sides(declared.sides.get(1..)?.to_vec());
    element.is_pointer = element.sides.first() == Some(&None);
    Some(element)
}

impl<'a> Interpreter<'_, 'a> {
    /// `sizeof` what is a `value` if it starts with a variable, and else a type.
    pub(super) fn size_of(
        &mut self,
        written: Option<&Written<'a>>,
        value: Option<&Expression<'a>>,
        offset: usize,
    ) -> Evaluated<'a> {
        let declared = match (value.and_then(|value| self.type_of_place(value)), written) {
            (Some(declared), _) => declared,
            (None, Some(written)) => Some(self.resolved(written)?),
            (None, None) => None,
        };
        let bytes = declared.as_ref().and_then(bytes_of);
        Ok(match bytes.and_then(|bytes| i32::try_from(bytes).ok()) {
            Some(bytes) => Item::Constant(Constant::unsigned(bytes.into())),
            None => Item::unknown(
                Fault::new(offset, "this size is not known"),
                Dependence::Settings,
            ),
        })
    }

    /// The type of a variable or a part of one, if it has one. None where `place` is neither.
    fn type_of_place(&self, place: &Expression<'a>) -> Option<Option<Type<'a>>> {
        match &place.node {
            Node::Name(word) => Some(self.variable(word)?.declared.as_deref().cloned()),
            Node::Index(array, _) | Node::Prefix(Prefix::Pointee, array) => {
                Some(self.type_of_place(array)?.as_ref().and_then(element_of))
            }
            _ => None,
        }
    }

    /// Memory of so many `bytes`, which gets its type and so its length from the pointer to it.
    pub(super) fn memory(&mut self, bytes: Option<usize>, filling: Item<'a>) -> Item<'a> {
        let item = self.heap.filled(Storage::List, &[None], filling);
        if let Item::Array(handle) = item {
            self.heap[handle].bytes = bytes;
        }
        item
    }

    pub(super) fn free_memory(&mut self, array: Handle) -> Called<'a> {
        // Aside, the code is on its way out, or frees what it has made there.
        if !self.is_aside() {
            self.heap[array].is_freed = true;
        }
        Ok(Some(Item::Nothing))
    }

    /// The row and the index of entry number `place`, where the rows lie one after the other.
    fn entry_at(
        &mut self,
        array: Handle,
        place: usize,
        offset: usize,
    ) -> Result<Option<(Handle, usize)>, Fault> {
        let first_row = match self.heap.get(array, 0, offset)? {
            Item::Array(row) if self.is_row(row) => row,
            _ => return Ok(Some((array, place))),
        };
        let has_rows =
            matches!(self.heap.get(first_row, 0, offset)?, Item::Array(part) if self.is_row(part));
        let Some(columns) = self.heap[first_row]
            .length
            .filter(|&columns| columns > 0 && !has_rows)
        else {
            return Ok(None);
        };
        Ok(match self.heap.get(array, place / columns, offset)? {
            Item::Array(row) => Some((row, place % columns)),
            _ => None,
        })
    }

    /// The entries that so many `bytes` of `array` are.
    fn entries_in(&self, array: Handle, bytes: usize) -> Option<usize> {
        let size = self.heap[array].number_type.and_then(NumberType::bytes)?;
        bytes.is_multiple_of(size).then_some(bytes / size)
    }

    /// `memset` to 0. Where the number of `bytes` is not known, nor is what the array then holds.
    pub(super) fn clear(
        &mut self,
        array: Handle,
        bytes: Option<usize>,
        offset: usize,
    ) -> Called<'a> {
        let zeros = bytes.and_then(|bytes| self.entries_in(array, bytes));
        let sides = self.sides_of(array, offset)?;
        let all = sides.map(|sides| sides.into_iter().fold(1, usize::saturating_mul));
        let Some(count) = zeros.or(all.filter(|_| self.heap[array].length.is_some())) else {
            return Ok(None);
        };
        let unknown = Item::unknown(
            Fault::new(offset, "it is not known how much this clears"),
            Dependence::Settings,
        );
        let item = zeros.map_or(unknown, |_| Item::whole(0));
        self.heap.charge(count.saturating_mul(10), 0, offset)?;
        for place in 0..count {
            let Some((row, index)) = self.entry_at(array, place, offset)? else {
                return Ok(None);
            };
            self.store(row, index, item.clone(), offset)?;
        }
        Ok(Some(Item::Nothing))
    }

    /// `memcpy` of whole entries, between arrays of one type.
    pub(super) fn copy_memory(
        &mut self,
        to: Handle,
        from: Handle,
        bytes: usize,
        offset: usize,
    ) -> Called<'a> {
        let is_alike = self.heap[to].number_type == self.heap[from].number_type;
        let Some(count) = self
            .entries_in(to, bytes)
            .filter(|_| is_alike && to != from)
        else {
            return Ok(None);
        };
        self.heap.charge(count.saturating_mul(10), 0, offset)?;
        for place in 0..count {
            let (Some(target), Some(source)) = (
                self.entry_at(to, place, offset)?,
                self.entry_at(from, place, offset)?,
            ) else {
                return Ok(None);
            };
            let item = self.heap.get(source.0, source.1, offset)?;
            self.store(target.0, target.1, item, offset)?;
        }
        Ok(Some(Item::Nothing))
    }
}
