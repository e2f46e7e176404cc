//! Operations on whole arrays that only move their entries: copies, new shapes, transposes and
//! joins.

use super::Interpreter;
use super::functions::Arguments;
use super::heap::{Element, Rest, Role, View};
use super::items::{Evaluated, Handle, Item, Wire};
use super::library::{Called, INTEGER};
use crate::code::numeric::NumberType;
use crate::code::run::Dependence;
use crate::code::table::Table;
use crate::code::tree::{Expression, Known, Storage};
use crate::text::source::Fault;

const MOVES_ELEMENTS: &str = "the entries are blocks, and this moves the elements within them too";

impl<'a> Interpreter<'_, 'a> {
    fn set_storage(&mut self, array: Handle, storage: Storage, offset: usize) -> Result<(), Fault> {
        for part in self.heap.parts(array, offset)? {
            self.heap[part].storage = storage;
        }
        Ok(())
    }

    /// `item` as an array of NumPy's. The outer `None` of `number_type` leaves the type to NumPy.
    pub(super) fn dense(
        &mut self,
        item: &Item<'a>,
        may_share: bool,
        number_type: Option<Option<NumberType<'a>>>,
        offset: usize,
    ) -> Called<'a> {
        let array = match item {
            Item::Array(array) => *array,
            Item::Unknown(unknown) if let Some(data) = &unknown.data => {
                let number_type = number_type.unwrap_or(data.number_type);
                return Ok(Some(Item::data(
                    offset,
                    super::items::Data {
                        number_type,
                        sides: data.sides.clone(),
                    },
                )));
            }
            _ => return Ok(None),
        };
        let is_dense = self.heap[array].storage == Storage::Dense;
        if may_share && is_dense && number_type.is_none() {
            return Ok(Some(item.clone()));
        }
        let copy = self.heap.copy(array, offset)?;
        self.mark_taken(array);
        self.set_storage(copy, Storage::Dense, offset)?;
        self.heap[copy].is_strict = false;
        if may_share && (is_dense || self.heap[array].input().is_some()) {
            self.mark_viewed(array, offset)?;
            self.mark_viewed(copy, offset)?;
        }
        let is_whole = |table: &Table| table.entries.iter().all(|(_, number)| number.is_integer());
        let number_type = match number_type {
            // NumPy makes an array of integers of what is written without a point.
            None if !is_dense
                && self
                    .heap
                    .as_table(item, offset)?
                    .is_some_and(|table| is_whole(&table))
                && !self.holds_reals(array, offset)? =>
            {
                Some(INTEGER)
            }
            given => given.flatten(),
        };
        if let Some(number_type) = number_type {
            self.hold_all(copy, number_type, offset)?;
        }
        Ok(Some(Item::Array(copy)))
    }

    /// Whether any constant in `array` is written as a real number.
    fn holds_reals(&mut self, array: Handle, offset: usize) -> Result<bool, Fault> {
        let is_real = |item: &Item| matches!(item, Item::Constant(constant) if !constant.is_whole);
        for part in self.heap.parts(array, offset)? {
            let part = &self.heap[part];
            let mut items = part.elements.values().map(|element| &element.item);
            if part.has_points
                || items.any(is_real)
                || matches!(&part.rest, Rest::Copies(item) if is_real(item))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A copy of `item`: of its elements too, or for a list, of the list alone.
    pub(super) fn copied(
        &mut self,
        known: Known,
        name: &str,
        item: &Item<'a>,
        offset: usize,
    ) -> Called<'a> {
        self.check_not_updated(item, offset);
        self.objects += 1;
        let object = self.objects;
        let array = match item {
            Item::Wire(wire) if known != Known::List => {
                return Ok(Some(Item::Wire(Wire { object, ..*wire })));
            }
            Item::Constant(_) if known != Known::List => return Ok(Some(item.clone())),
            Item::Array(array) => *array,
            _ => return Ok(None),
        };
        self.mark_taken(array);
        let storage = self.heap[array].storage;
        let is_deep = name == "tolist"
            || (known != Known::List && matches!(storage, Storage::Dense | Storage::Owned))
            || (known == Known::DeepCopy && name != "deepcopy");
        if let Some(input) = self.heap[array].input().cloned() {
            if input.role == Role::Entry
                && input.copy.is_none()
                && self.may_be_read(&input)
                && !self.is_aside()
            {
                self.operand(item.clone(), offset)?;
            }
            let copy = self.heap.copy(array, offset)?;
            if let Rest::Input(input) = &mut self.heap[copy].rest {
                input.copy = Some(object);
            }
            // It is open whether an input is a list, whose copy would share its rows.
            if !is_deep && known != Known::DeepCopy {
                for whole in [array, copy] {
                    for part in self.heap.parts(whole, offset)?.into_iter().skip(1) {
                        self.heap[part].is_viewed = true;
                    }
                    self.heap[whole].shares_rows = true;
                }
            }
            return Ok(Some(Item::Array(copy)));
        }
        if is_deep {
            let copy = self.heap.copy(array, offset)?;
            if name == "tolist" {
                self.set_storage(copy, Storage::List, offset)?;
            }
            return Ok(Some(Item::Array(copy)));
        }
        // Python's `deepcopy` keeps rows that are one row as one.
        let parts = self.heap.parts(array, offset)?;
        if known == Known::DeepCopy {
            let shares = parts
                .iter()
                .enumerate()
                .any(|(at, part)| parts[..at.min(100)].contains(part));
            return if shares {
                Ok(None)
            } else {
                self.heap
                    .copy(array, offset)
                    .map(|copy| Some(Item::Array(copy)))
            };
        }
        let Some(items) = self.heap.items(array, offset)? else {
            return Ok(None);
        };
        Ok(Some(Item::Array(self.heap.list(
            if name == "tuple" {
                Storage::Tuple
            } else {
                Storage::List
            },
            items,
        ))))
    }

    /// A dense matrix with these rows.
    fn of_rows(&mut self, rows: Vec<Vec<Item<'a>>>) -> Handle {
        let rows = rows
            .into_iter()
            .map(|row| Item::Array(self.of_row(row)))
            .collect();
        self.of_row(rows)
    }

    fn of_row(&mut self, items: Vec<Item<'a>>) -> Handle {
        let storage = self.rules.matrix_storage;
        let row = self.heap.list(storage, items);
        self.heap[row].is_flat = storage != Storage::List;
        row
    }

    /// The rows of `array`, if it is a matrix of entries; or the one row that it is.
    fn rows_of(
        &mut self,
        array: Handle,
        offset: usize,
    ) -> Result<Option<Vec<Vec<Item<'a>>>>, Fault> {
        let Some(items) = self.heap.items(array, offset)? else {
            return Ok(None);
        };
        let row_of = |interpreter: &Self, item: &Item| {
            if let Item::Array(row) = item {
                Some(*row).filter(|&row| interpreter.is_row(row))
            } else {
                None
            }
        };
        if items.iter().all(|item| row_of(self, item).is_none()) {
            return Ok(Some(vec![items]));
        }
        let mut rows: Vec<Vec<Item>> = Vec::new();
        for item in &items {
            let Some(row) = row_of(self, item) else {
                return Ok(None);
            };
            let Some(row) = self.heap.items(row, offset)? else {
                return Ok(None);
            };
            if row.iter().any(|entry| row_of(self, entry).is_some())
                || rows.first().is_some_and(|first| first.len() != row.len())
            {
                return Ok(None);
            }
            rows.push(row);
        }
        Ok(Some(rows))
    }

    /// The result of an operation that gives a view of `array`.
    fn view(&mut self, array: Handle, view: Handle, offset: usize) -> Called<'a> {
        self.heap[view].number_type = self.heap[array].number_type;
        self.mark_viewed(array, offset)?;
        self.mark_viewed(view, offset)?;
        Ok(Some(Item::Array(view)))
    }

    /// The entries of `array`, row by row, with other sides. One of those may be −1.
    pub(super) fn reshaped(
        &mut self,
        array: Handle,
        sides: &[Item<'a>],
        offset: usize,
    ) -> Called<'a> {
        let sides = match sides {
            [Item::Array(list)] => self.heap.items(*list, offset)?.unwrap_or_default(),
            sides => sides.to_vec(),
        };
        let Some(sides) = sides
            .iter()
            .map(Item::as_integer)
            .collect::<Option<Vec<i64>>>()
        else {
            return Ok(None);
        };
        if self.heap[array].input().is_some() {
            let flat = if sides.len() == 1 {
                self.view_of_input(array, View::Flattened, offset)?
            } else {
                None
            };
            return Ok(flat.map(Item::Array));
        }
        let table = self.heap.as_table(&Item::Array(array), offset)?;
        let entries = if table.is_some() {
            Vec::new()
        } else {
            self.rows_of(array, offset)?.unwrap_or_default().concat()
        };
        let count = table.as_ref().map_or(entries.len(), |table| table.len());
        let stated = sides
            .iter()
            .filter(|&&side| side > 0)
            .try_fold(1_usize, |product, &side| product.checked_mul(side as usize));
        let sides: Vec<usize> = sides
            .iter()
            .map(|&side| {
                if side == -1 {
                    count / stated.unwrap_or(usize::MAX)
                } else {
                    side.max(0) as usize
                }
            })
            .collect();
        if count == 0
            || sides.is_empty()
            || sides
                .iter()
                .try_fold(1_usize, |product, &side| product.checked_mul(side))
                != Some(count)
        {
            return Ok(None);
        }
        let reshaped = match (table, &sides[..]) {
            (Some(table), _) => self.heap.table(
                Storage::Dense,
                Table {
                    sides,
                    entries: table.entries.clone(),
                }
                .into(),
            ),
            (None, [_]) => self.of_row(entries),
            (None, &[_, columns]) => {
                self.of_rows(entries.chunks(columns).map(<[_]>::to_vec).collect())
            }
            _ => return Ok(None),
        };
        if !self.is_aside() {
            self.uses.need_numbers(offset, MOVES_ELEMENTS);
        }
        self.view(array, reshaped, offset)
    }

    /// MATLAB's `reshape` to rows and columns, which goes column by column.
    pub(super) fn reshaped_by_columns(
        &mut self,
        array: Handle,
        sides: &[Item<'a>],
        offset: usize,
    ) -> Called<'a> {
        let sides = if sides.len() == 1 {
            self.stated_sides(sides, offset)?
        } else {
            Some(sides.iter().map(Item::as_size).collect())
        };
        let (Some(&[Some(height), Some(width)]), None) =
            (sides.as_deref(), self.heap[array].input())
        else {
            return Ok(None);
        };
        let old = self.rows_of(array, offset)?.unwrap_or_default();
        let count: usize = old.iter().map(Vec::len).sum();
        if count == 0 || height.checked_mul(width) != Some(count) {
            return Ok(None);
        }
        let mut rows = vec![Vec::new(); height];
        for place in 0..count {
            rows[place % height].push(old[place % old.len()][place / old.len()].clone());
        }
        if !self.is_aside() {
            self.uses.need_numbers(offset, MOVES_ELEMENTS);
        }
        Ok(Some(Item::Array(if height == 1 {
            self.of_row(rows.swap_remove(0))
        } else {
            self.of_rows(rows)
        })))
    }

    pub(super) fn transposed(&mut self, array: Handle, offset: usize) -> Called<'a> {
        let storage = self.heap[array].storage;
        if self.heap[array].input().is_some() || matches!(storage, Storage::List | Storage::Tuple) {
            return Ok(None);
        }
        if let Some(table) = self
            .heap
            .as_table(&Item::Array(array), offset)?
            .filter(|table| table.sides.len() == 2)
        {
            let turned = self.heap.table(storage, table.with_first(1).into());
            return self.view(array, turned, offset);
        }
        let is_vector = self
            .sides_of(array, offset)?
            .is_none_or(|sides| sides.len() < 2);
        if is_vector && !self.rules.has_only_matrices {
            return Ok(None);
        }
        let Some(rows) = self.rows_of(array, offset)? else {
            return Ok(None);
        };
        let columns = (0..rows[0].len())
            .map(|column| rows.iter().map(|row| row[column].clone()).collect())
            .collect();
        if !self.is_aside() {
            self.uses.need_numbers(offset, MOVES_ELEMENTS);
        }
        let turned = self.of_rows(columns);
        self.view(array, turned, offset)
    }

    /// NumPy's `block`, `hstack` of entries and `vstack` of rows.
    pub(super) fn side_by_side_blocks(
        &mut self,
        blocks: Handle,
        known: Known,
        offset: usize,
    ) -> Called<'a> {
        let has_rows = self
            .sides_of(blocks, offset)?
            .is_some_and(|sides| sides.len() > 1);
        let Some(mut rows) = self.rows_of(blocks, offset)? else {
            return Ok(None);
        };
        // Lists of blocks would be stacked along a third side, and not joined.
        let parts = self.heap.items(blocks, offset)?.unwrap_or_default();
        let is_joined = |part: &Item| matches!(part, Item::Array(row) if self.heap[*row].storage == Storage::Dense);
        if known == Known::Above && !parts.iter().all(is_joined) && !self.is_aside() {
            self.uses.need_numbers(
                offset,
                "the entries are blocks, and vstack does not join those of a row; write np.block",
            );
        } else if !self.is_aside() {
            self.uses.blocks.get_or_insert(offset);
        }
        Ok(match (known, has_rows) {
            (Known::Block | Known::Above, true) => Some(Item::Array(self.of_rows(rows))),
            (Known::Block | Known::Beside, false) if rows.len() == 1 => {
                Some(Item::Array(self.of_row(rows.swap_remove(0))))
            }
            _ => None,
        })
    }

    /// MATLAB's `[a b; c d]`. A row may hold entries and rows, or be one matrix.
    pub(super) fn matlab_matrix(
        &mut self,
        written: &[Vec<Expression<'a>>],
        offset: usize,
    ) -> Evaluated<'a> {
        let mut rows: Vec<Vec<Item>> = Vec::new();
        let mut operands = Vec::new();
        let mut is_read = true;
        for expressions in written {
            let mut row = Vec::new();
            for expression in expressions {
                let item = self.settled(expression)?;
                operands.push(item.clone());
                match item {
                    Item::Array(part) if self.is_row(part) => match self.rows_of(part, offset)? {
                        Some(mut own) if own.len() == 1 || expressions.len() == 1 => {
                            row.extend(own.pop().unwrap_or_default());
                            rows.extend(own);
                        }
                        _ => is_read = false,
                    },
                    // It may be a matrix, which would move those after it.
                    Item::Unknown(_) | Item::Text(_) => is_read = false,
                    entry => row.push(self.kept(entry, offset)?),
                }
            }
            rows.push(row);
        }
        if rows.is_empty() {
            return Ok(Item::Array(self.heap.make(
                Storage::Owned,
                None,
                Rest::Blank(Item::whole(0)),
            )));
        }
        if !is_read || rows.iter().any(|row| row.len() != rows[0].len()) {
            return Ok(self.unknown_of(
                &operands,
                offset,
                "the parts of this matrix are not read, or its rows differ in length",
            ));
        }
        Ok(Item::Array(if rows.len() == 1 {
            self.of_row(rows.swap_remove(0))
        } else {
            self.of_rows(rows)
        }))
    }

    pub(super) fn append(&mut self, list: Handle, item: Item<'a>, offset: usize) -> Called<'a> {
        let array = &self.heap[list];
        let is_growing =
            array.length.is_none() && matches!(array.rest, Rest::Copies(Item::Nothing));
        let end = if is_growing {
            Some(array.elements.keys().next_back().map_or(0, |last| last + 1))
        } else {
            array.length
        };
        let (Some(end), false) = (
            end,
            array.input().is_some() || array.storage == Storage::Dense,
        ) else {
            return Ok(None);
        };
        self.check_writable(list, offset)?;
        // The elements that are there must be made before the array grows past them.
        for (index, item) in self
            .heap
            .items(list, offset)?
            .into_iter()
            .flatten()
            .enumerate()
            .take_while(|_| self.heap[list].elements.len() < end)
            .collect::<Vec<_>>()
        {
            self.heap[list].elements.entry(index).or_insert(Element {
                item,
                written: None,
            });
        }
        self.heap[list].rest = Rest::Copies(Item::Nothing);
        self.heap[list].length = (!is_growing).then_some(end + 1);
        self.store(list, end, item, offset)?;
        Ok(Some(Item::unknown(
            Fault::new(offset, "the value of this call is not followed"),
            Dependence::Settings,
        )))
    }

    /// JavaScript's `fill`, which puts the one `item` everywhere.
    pub(super) fn fill(&mut self, list: Handle, item: &Item<'a>, offset: usize) -> Called<'a> {
        self.check_writable(list, offset)?;
        let is_plain = matches!(item, Item::Constant(_) | Item::Nothing);
        match (self.heap[list].length, &self.heap[list].rest) {
            (_, Rest::Copies(Item::Unknown(_))) if is_plain => self.heap[list].elements.clear(),
            (Some(length), _) => {
                self.heap.charge(length, 0, offset)?;
                for index in 0..length {
                    self.store(list, index, item.clone(), offset)?;
                }
            }
            _ => return Ok(None),
        }
        self.heap[list].rest = Rest::Copies(if is_plain {
            item.clone()
        } else {
            Item::Nothing
        });
        Ok(Some(Item::Array(list)))
    }

    /// C++'s `resize` and `assign`, on a vector of which nothing has been used. What it then holds
    /// is not known.
    pub(super) fn resize(&mut self, array: Handle, offset: usize) -> Called<'a> {
        self.check_writable(array, offset)?;
        let is_unused = self.heap[array].elements.is_empty()
            && self.heap[array]
                .input()
                .is_none_or(|input| !self.inputs.has_read(input.name.word));
        if !is_unused {
            return Ok(None);
        }
        self.heap[array].length = None;
        self.heap[array].rest = Rest::Blank(Item::unset("an entry of this vector", offset));
        self.heap.get(array, 0, offset)?;
        Ok(Some(Item::Nothing))
    }

    /// The list of what `function` makes of each element of `array` and its index; or of the
    /// elements themselves.
    pub(super) fn mapped(
        &mut self,
        array: Item<'a>,
        function: Option<&Item<'a>>,
        offset: usize,
    ) -> Evaluated<'a> {
        let apply = |interpreter: &mut Self, element: Item<'a>, index: Item<'a>| match function {
            Some(function) => {
                interpreter.call_item(function, Arguments::of(vec![element, index]), offset)
            }
            None => interpreter.kept(element, offset),
        };
        let Some(length) = self.length_of_sequence(&array, offset) else {
            let any = self.unknown_of(&[array], offset, "the length of this array is not known");
            let each = self.aside(Dependence::Inputs, |interpreter| {
                apply(interpreter, any.clone(), any.clone())
            })?;
            return self.list_of_unknown_length(each, offset);
        };
        let mut items = Vec::new();
        for index in 0..length {
            self.spend(1, offset)?;
            let element = self.element(array.clone(), index, offset)?;
            items.push(apply(self, element, Item::whole(index as i64))?);
        }
        Ok(Item::Array(self.heap.list(Storage::List, items)))
    }
}
