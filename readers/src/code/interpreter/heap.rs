//! The arrays of the code that is followed. Names refer to them, so two names may share one.
//!
//! An element is made when it is first asked for. So an input needs no sides, and a large table
//! costs nothing.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

use fewadds_certificates::Number;

use super::items::{Constant, Evaluated, Handle, Item};
use crate::code::names::Name;
use crate::code::numeric::NumberType;
use crate::code::table::Table;
use crate::code::tree::Storage;
use crate::text::source::Fault;

/// Most arrays within one another. Deeper ones may be lists that hold themselves.
pub(super) const MAX_DEPTH: usize = 8;
/// Most elements that one function or script makes or copies.
const MAX_ELEMENTS: usize = 20_000_000;

#[derive(Clone, Debug)]
pub(super) struct Array<'a> {
    /// By the language's own indices.
    pub elements: BTreeMap<usize, Element<'a>>,
    /// None where the code does not say.
    pub length: Option<usize>,
    pub rest: Rest<'a>,
    pub storage: Storage,
    pub number_type: Option<NumberType<'a>>,
    /// The asides that were open when it was made. Within further ones it cannot be written.
    pub asides: usize,
    /// Whether another array may be a view of it, so that a write is not followed.
    pub is_viewed: bool,
    /// Whether its rows alone may be another array's too, as after a shallow copy.
    pub shares_rows: bool,
    /// Whether it holds blocks side by side, if entries are blocks, so that an index would not
    /// reach one.
    pub is_flat: bool,
    /// Whether it ends with its function, as C's arrays do.
    pub is_local: bool,
    pub is_freed: bool,
    /// Whether its rows are no arrays of their own, so that it takes both indices at once.
    pub is_strict: bool,
    /// Whether its table was written with points, although the numbers may be whole.
    pub has_points: bool,
    /// What was allocated for it, and the elements that fit into that once it has a type.
    pub bytes: Option<usize>,
    pub capacity: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Element<'a> {
    pub item: Item<'a>,
    /// Where it was written, unless it has been there from the start.
    pub written: Option<usize>,
}

/// What the elements hold that have not been made yet.
#[derive(Clone, Debug)]
pub(super) enum Rest<'a> {
    /// A copy each of this.
    Copies(Item<'a>),
    /// One item for every element, in an array of which it is not known how many sides it has.
    Blank(Item<'a>),
    Table(Rc<Table>),
    Counting {
        start: i64,
        step: i64,
    },
    Input(Box<Input<'a>>),
}

/// Something that the code is given: a parameter, data, or a name that it never assigns; or a part
/// of one.
#[derive(Clone, Debug)]
pub(super) struct Input<'a> {
    pub name: Name<'a>,
    pub origin: Origin,
    pub role: Role,
    pub view: View,
    /// The declared sides of its elements, if they are arrays.
    pub inner_sides: Rc<[Option<usize>]>,
    /// Where its parameter or its data is defined.
    pub defined: usize,
    /// For a copy that the code has made, which object it is.
    pub copy: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Given,
    /// A name that nothing defines. Only its spelling can make it an input.
    Free,
}

/// What an input has turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Open,
    Entry,
    Array,
    /// A size or an option, unless it is indexed.
    Setting,
}

/// How the indices of an input are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum View {
    Plain,
    /// One index runs through all its entries.
    Flattened,
    /// They number blocks with these sides.
    Blocks([usize; 2]),
}

impl<'a> Array<'a> {
    pub fn input(&self) -> Option<&Input<'a>> {
        if let Rest::Input(input) = &self.rest {
            Some(input)
        } else {
            None
        }
    }

    /// What it holds, if it is a blank that has never been indexed, and so one entry.
    pub fn blank(&self) -> Option<&Item<'a>> {
        if let (Rest::Blank(filling), true) = (&self.rest, self.elements.is_empty()) {
            Some(filling)
        } else {
            None
        }
    }

    pub fn set_role(&mut self, role: Role) {
        if let Rest::Input(input) = &mut self.rest {
            input.role = role;
        }
    }
}

pub(super) struct Heap<'a> {
    arrays: Vec<Array<'a>>,
    /// The index of a list's first element.
    pub first: usize,
    /// The asides that are open now.
    pub asides: usize,
    handled: usize,
}

impl<'a> Index<Handle> for Heap<'a> {
    type Output = Array<'a>;

    fn index(&self, handle: Handle) -> &Array<'a> {
        &self.arrays[handle.0]
    }
}

impl IndexMut<Handle> for Heap<'_> {
    fn index_mut(&mut self, handle: Handle) -> &mut Self::Output {
        &mut self.arrays[handle.0]
    }
}

impl<'a> Heap<'a> {
    pub fn new(first: usize) -> Self {
        Self {
            arrays: Vec::new(),
            first,
            asides: 0,
            handled: 0,
        }
    }

    /// Counts work on elements against the limit, since a few lines can double a list again and
    /// again.
    pub fn charge(&mut self, elements: usize, depth: usize, offset: usize) -> Result<(), Fault> {
        self.handled = self.handled.saturating_add(elements);
        if self.handled > MAX_ELEMENTS || depth > MAX_DEPTH {
            let cause = format!(
                "past the limit of {MAX_ELEMENTS} elements, or {MAX_DEPTH} arrays within one another"
            );
            return Err(Fault::new(offset, cause));
        }
        Ok(())
    }

    fn add(&mut self, array: Array<'a>) -> Handle {
        self.handled += 5;
        self.arrays.push(array);
        Handle(self.arrays.len() - 1)
    }

    pub fn make(&mut self, storage: Storage, length: Option<usize>, rest: Rest<'a>) -> Handle {
        self.add(Array {
            elements: BTreeMap::new(),
            length,
            rest,
            storage,
            number_type: None,
            asides: self.asides,
            is_viewed: false,
            shares_rows: false,
            is_flat: false,
            is_local: false,
            is_freed: false,
            is_strict: false,
            has_points: false,
            bytes: None,
            capacity: None,
        })
    }

    pub fn list(&mut self, storage: Storage, items: Vec<Item<'a>>) -> Handle {
        self.handled += items.len();
        let handle = self.make(storage, Some(items.len()), Rest::Copies(Item::Nothing));
        let elements = items.into_iter().map(|item| Element {
            item,
            written: None,
        });
        self[handle].elements = (self.first..).zip(elements).collect();
        handle
    }

    pub fn table(&mut self, storage: Storage, table: Rc<Table>) -> Handle {
        self.make(storage, Some(table.sides[0]), Rest::Table(table))
    }

    /// An array with these sides, whose rows share nothing, and whose entries are all `filling`.
    pub fn filled(
        &mut self,
        storage: Storage,
        sides: &[Option<usize>],
        filling: Item<'a>,
    ) -> Item<'a> {
        let mut item = filling;
        for &side in sides.iter().rev() {
            item = Item::Array(self.make(storage, side, Rest::Copies(item)));
        }
        item
    }

    pub fn check_index(&self, handle: Handle, index: usize, offset: usize) -> Result<(), Fault> {
        if self[handle].is_freed {
            return Err(Fault::new(offset, "this memory has been freed"));
        }
        match self[handle].length.or(self[handle].capacity) {
            Some(length) if !(self.first..self.first.saturating_add(length)).contains(&index) => {
                Err(Fault::new(
                    offset,
                    format!("there is no element {index} here"),
                ))
            }
            _ => Ok(()),
        }
    }

    /// The element at `index`. One that is an array is made once, and is the same from then on.
    pub fn get(&mut self, handle: Handle, index: usize, offset: usize) -> Evaluated<'a> {
        self.check_index(handle, index, offset)?;
        if let Some(element) = self[handle].elements.get(&index) {
            return Ok(element.item.clone());
        }
        self.charge(1, 0, offset)?;
        let storage = self[handle].storage;
        let part = match self[handle].rest.clone() {
            Rest::Copies(Item::Array(pattern)) => self.copy(pattern, offset)?,
            Rest::Copies(item) => return Ok(item),
            blank @ Rest::Blank(_) => self.make(storage, None, blank),
            Rest::Counting { start, step } => {
                return Ok(Item::whole(start + step * (index - self.first) as i64));
            }
            Rest::Table(table) => {
                let mut part = table.slice(index - self.first);
                if part.sides.is_empty() {
                    let number = part
                        .entries
                        .pop()
                        .map_or(Number::ZERO, |(_, number)| number);
                    let is_whole = number.is_integer() && !self[handle].has_points;
                    return Ok(Item::Constant(Constant::new(number, is_whole)));
                }
                self.table(storage, part.into())
            }
            Rest::Input(input) => self.part_of_input(handle, *input, index, offset)?,
        };
        let Array {
            number_type,
            asides,
            is_viewed,
            shares_rows,
            is_flat,
            has_points,
            ..
        } = self[handle];
        self[part].number_type = number_type;
        self[part].asides = asides;
        self[part].is_viewed = is_viewed || shares_rows;
        self[part].is_flat = is_flat;
        self[part].has_points |= has_points;
        self[handle].elements.insert(
            index,
            Element {
                item: Item::Array(part),
                written: None,
            },
        );
        Ok(Item::Array(part))
    }

    fn part_of_input(
        &mut self,
        handle: Handle,
        mut input: Input<'a>,
        index: usize,
        offset: usize,
    ) -> Result<Handle, Fault> {
        if input.role == Role::Entry {
            return Err(Fault::new(
                offset,
                format!("{} is used as one entry, so it has no elements", input.name),
            ));
        }
        self.charge(0, input.name.indices.len(), offset)?;
        self[handle].set_role(Role::Array);
        // A class that the file does not define, and that is indexed, is taken for a matrix of real
        // numbers.
        if input.role != Role::Array
            && matches!(self[handle].number_type, Some(NumberType::Other(_)))
        {
            self[handle].number_type = Some(NumberType::Real { bits: 64 });
        }
        input.copy = None;
        input.name.indices.push(index);
        let length = input.inner_sides.first().copied();
        input.role = if length.is_some() {
            Role::Array
        } else {
            Role::Open
        };
        if length.is_some() {
            input.inner_sides = input.inner_sides[1..].into();
        }
        Ok(self.make(
            self[handle].storage,
            length.flatten(),
            Rest::Input(input.into()),
        ))
    }

    /// The elements of an array whose length the code states.
    pub fn items(&mut self, handle: Handle, offset: usize) -> Result<Option<Vec<Item<'a>>>, Fault> {
        let Some(length) = self[handle].length else {
            return Ok(None);
        };
        self.charge(length, 0, offset)?;
        let indices = self.first..self.first + length;
        indices
            .map(|index| self.get(handle, index, offset))
            .collect::<Result<_, _>>()
            .map(Some)
    }

    /// An array like that of `handle`, which shares nothing with it.
    pub fn copy(&mut self, handle: Handle, offset: usize) -> Result<Handle, Fault> {
        self.copy_at(handle, 0, offset)
    }

    fn copy_at(&mut self, handle: Handle, depth: usize, offset: usize) -> Result<Handle, Fault> {
        self.charge(self[handle].elements.len(), depth, offset)?;
        let mut array = Array {
            asides: self.asides,
            is_viewed: false,
            shares_rows: false,
            is_local: false,
            ..self[handle].clone()
        };
        for element in array.elements.values_mut() {
            if let Item::Array(part) = element.item {
                element.item = Item::Array(self.copy_at(part, depth + 1, offset)?);
            }
        }
        Ok(self.add(array))
    }

    /// The array and all those in it that have been made so far.
    pub fn parts(&mut self, handle: Handle, offset: usize) -> Result<Vec<Handle>, Fault> {
        let mut parts = vec![handle];
        let mut next = 0;
        while let Some(&part) = parts.get(next) {
            next += 1;
            self.charge(10 + self[part].elements.len(), 0, offset)?;
            for element in self[part].elements.values() {
                if let Item::Array(inner) = element.item {
                    parts.push(inner);
                }
            }
        }
        Ok(parts)
    }

    /// The table that `item` is, if it holds numbers alone, in rows of equal lengths.
    pub fn as_table(&mut self, item: &Item<'a>, offset: usize) -> Result<Option<Rc<Table>>, Fault> {
        self.table_at(item, 0, offset)
    }

    fn table_at(
        &mut self,
        item: &Item<'a>,
        depth: usize,
        offset: usize,
    ) -> Result<Option<Rc<Table>>, Fault> {
        self.charge(1, depth, offset)?;
        let handle = match item {
            Item::Array(handle) => *handle,
            Item::Constant(Constant { number, .. }) => {
                let entries = if number.is_zero() {
                    Vec::new()
                } else {
                    vec![(0, number.clone())]
                };
                return Ok(Some(
                    Table {
                        sides: Vec::new(),
                        entries,
                    }
                    .into(),
                ));
            }
            _ => return Ok(None),
        };
        match &self[handle].rest {
            Rest::Table(table) if self[handle].elements.is_empty() => {
                return Ok(Some(table.clone()));
            }
            Rest::Input(_) => return Ok(None),
            _ => {}
        }
        let mut parts = Vec::new();
        for item in self.items(handle, offset)?.unwrap_or_default() {
            let Some(part) = self.table_at(&item, depth + 1, offset)? else {
                return Ok(None);
            };
            self.charge(part.entries.len() / 8, 0, offset)?;
            parts.push(part);
        }
        if parts.is_empty() {
            return Ok(None);
        }
        Ok(Table::stacked(parts.iter().map(|part| &**part)).map(Rc::new))
    }
}
