//! What each known call that does more than look comes to.

use super::Interpreter;
use super::functions::Arguments;
use super::heap::Rest;
use super::items::{Constant, Data, Item};
use super::uniform::Product;
use crate::code::numeric::NumberType;
use crate::code::run::Dependence;
use crate::code::tree::{Known, Operator, Storage};
use crate::text::numbers::COMPLEX;
use crate::text::source::Fault;

pub(super) const REAL: NumberType = NumberType::Real { bits: 64 };
pub(super) const INTEGER: NumberType = NumberType::Whole {
    bits: 64,
    is_signed: true,
};
/// What `A.dtype` and `class(A)` stand for.
const TYPE_OF_INPUT: &str = "the type of an input";

/// None where the call is not read with its arguments.
pub(super) type Called<'a> = Result<Option<Item<'a>>, Fault>;

/// The type that `item` names. None is for one that holds any value as it is.
fn number_type(item: &Item, offset: usize) -> Result<Option<NumberType<'static>>, Fault> {
    let name = match item {
        Item::Library(path) => path.rsplit('.').next().unwrap_or_default(),
        Item::Text(name) => name,
        Item::Nothing => return Ok(None),
        _ => "",
    };
    match name {
        "object" | "object_" | "sym" | "like" | TYPE_OF_INPUT => Ok(None),
        "float" | "double" => Ok(Some(REAL)),
        "single" => Ok(Some(NumberType::Real { bits: 32 })),
        "int" | "int_" | "long" => Ok(Some(INTEGER)),
        _ if name.starts_with("complex") => Err(Fault::new(offset, COMPLEX)),
        _ => NumberType::named(name)
            .map(Some)
            .ok_or_else(|| Fault::new(offset, "this type of numbers is not read")),
    }
}

impl<'a> Interpreter<'_, 'a> {
    /// The value of a known call. It takes the keywords that it reads out of `arguments`.
    pub(super) fn follow_known(
        &mut self,
        known: Known,
        name: &str,
        arguments: &mut Arguments<'a>,
        offset: usize,
    ) -> Called<'a> {
        let operands = arguments.positional.clone();
        match (known, &operands[..]) {
            (Known::RandomReals | Known::RandomIntegers | Known::Data, _) => {
                self.data(known, name, arguments, offset)
            }
            (
                Known::Length | Known::Size | Known::LongestSide | Known::Count | Known::IsScalar,
                [array, axis @ ..],
            ) => self.measure(known, array, axis, offset),
            (Known::TypeOf, [Item::Array(_) | Item::Wire(_) | Item::Library(_), ..]) => {
                self.type_of(&operands)
            }
            (Known::Range, _) => self.python_range(&operands, offset),
            (Known::Enumerate, [sequence, start @ ..]) if start.len() <= 1 => {
                let start = arguments.take("start").or(start.first().cloned());
                self.enumerated(sequence, start.unwrap_or(Item::whole(0)), offset)
            }
            (Known::Sum, [sequence, start @ ..]) if start.len() <= 1 => {
                self.summed(sequence, start, offset)
            }
            (Known::TypedArray, [Item::Array(array)]) if self.is_row(*array) => {
                let copy = self.mapped(operands[0].clone(), None, offset)?;
                self.dense(&copy, false, Some(Some(REAL)), offset)
            }
            (Known::TypedArray, [_]) => self.zeros(Known::Zeros, arguments, offset),
            (Known::Dictionary, []) => Ok(Some(self.heap.filled(
                Storage::List,
                &[None],
                Item::unset("this key", offset),
            ))),
            (Known::Zero, []) => Ok(Some(Item::whole(0))),
            (Known::Zeros | Known::Empty | Known::ZerosLike | Known::EmptyLike, [_, ..]) => {
                self.zeros(known, arguments, offset)
            }
            (Known::Holes, [length]) if self.dependence_of(&operands) == Dependence::Settings => {
                Ok(Some(self.heap.filled(
                    Storage::List,
                    &[length.as_size()],
                    Item::unset("an element of this array", offset),
                )))
            }
            (Known::Memory, [bytes]) => Ok(Some(
                self.memory(bytes.as_size(), Item::unset("this memory", offset)),
            )),
            (Known::ZeroedMemory, [count, size]) => {
                let bytes = count.as_size().zip(size.as_size());
                let bytes = bytes.and_then(|(count, size)| count.checked_mul(size));
                Ok(Some(self.memory(bytes, Item::whole(0))))
            }
            (Known::Free, [Item::Array(array)]) => self.free_memory(*array),
            (Known::Memcpy, [Item::Array(to), Item::Array(from), bytes])
                if let Some(bytes) = bytes.as_size() =>
            {
                self.copy_memory(*to, *from, bytes, offset)
            }
            (Known::StrictArray | Known::StrictMatrix, _) => {
                let plain = if known == Known::StrictArray {
                    Known::Array
                } else {
                    Known::Matrix
                };
                let made = self.follow_known(plain, name, arguments, offset)?;
                if let Some(Item::Array(matrix)) = made {
                    self.heap[matrix].is_strict = true;
                }
                Ok(made)
            }
            (Known::Memset, [Item::Array(array), value, bytes])
                if value.as_integer() == Some(0) =>
            {
                self.clear(*array, bytes.as_size(), offset)
            }
            (Known::Array | Known::AsArray | Known::AsType, [array, given @ ..])
                if given.len() <= usize::from(name != "stack") =>
            {
                let given = arguments.take("dtype").or(given.first().cloned());
                let number_type = given.map(|given| number_type(&given, offset)).transpose()?;
                self.dense(array, known == Known::AsArray, number_type, offset)
            }
            (Known::Matrix, [_, ..]) => self.matrix(arguments, offset),
            (Known::Block | Known::Beside | Known::Above, [Item::Array(blocks)]) => {
                self.side_by_side_blocks(*blocks, known, offset)
            }
            (Known::Copy | Known::DeepCopy | Known::List, [item]) => {
                self.copied(known, name, item, offset)
            }
            (Known::Flatten, [Item::Array(array)]) => {
                self.reshaped(*array, &[Item::whole(-1)], offset)
            }
            (Known::Reshape, [Item::Array(array), sides @ ..]) => {
                self.reshaped(*array, sides, offset)
            }
            (Known::ReshapeByColumns, [Item::Array(array), sides @ ..]) => {
                self.reshaped_by_columns(*array, sides, offset)
            }
            (Known::Transpose, [Item::Array(array)]) => self.transposed(*array, offset),
            (Known::Exact, [Item::Text(_), ..]) => self.data(Known::Data, name, arguments, offset),
            (Known::Real | Known::Exact, [Item::Array(array)])
                if self.is_row(*array) && self.rules.has_only_matrices =>
            {
                Ok(Some(operands[0].clone()))
            }
            (Known::Real, [item]) => self.held(item.clone(), REAL, offset).map(Some),
            (Known::Exact, [item]) if name != "Integer" || item.as_integer().is_some() => {
                Ok(Some(item.clone()))
            }
            (Known::Fraction, [constant @ Item::Constant(_)]) => Ok(Some(constant.clone())),
            (Known::Fraction, [Item::Constant(top), bottom @ Item::Constant(_)]) => {
                let top = Item::Constant(Constant {
                    is_whole: false,
                    ..top.clone()
                });
                self.apply(top, Operator::Over, bottom.clone(), offset)
                    .map(Some)
            }
            (Known::MatrixProduct | Known::EntrywiseProduct, [left, right]) => {
                let product = if known == Known::MatrixProduct {
                    Product::Matrices
                } else {
                    Product::Entrywise
                };
                let left = self.operand(left.clone(), offset)?;
                let right = self.operand(right.clone(), offset)?;
                let are_entries =
                    !matches!(left, Item::Array(_)) && !matches!(right, Item::Array(_));
                if are_entries {
                    self.multiply(left, right, product, offset).map(Some)
                } else {
                    Ok(None)
                }
            }
            (Known::Append, [Item::Array(list), item]) => self.append(*list, item.clone(), offset),
            (Known::Fill, [Item::Array(list), item]) => self.fill(*list, item, offset),
            (Known::Resize, [Item::Array(array), ..]) => self.resize(*array, offset),
            (Known::Map, _) => self.map(name, arguments, offset),
            _ => Ok(None),
        }
    }

    /// Data with the sides that the call states, as far as they are plain to see.
    fn data(
        &mut self,
        known: Known,
        name: &str,
        arguments: &mut Arguments<'a>,
        offset: usize,
    ) -> Called<'a> {
        let stated = arguments.take("size");
        let mut operands = arguments.positional.clone();
        operands.extend(
            std::mem::take(&mut arguments.keywords)
                .into_iter()
                .map(|(_, item)| item),
        );
        if self.dependence_of(&operands) > Dependence::Settings {
            return Ok(None);
        }
        let listed = match (
            name.rsplit('.').next().unwrap_or_default(),
            &arguments.positional[..],
        ) {
            _ if stated.is_some() => stated.as_slice(),
            ("rand" | "randn" | "magic" | "random_sample" | "standard_normal", sides) => sides,
            ("random", sides) if name.starts_with("np") => sides,
            ("randi" | "sym" | "MatrixSymbol", [_, sides @ ..])
            | ("randint" | "integers" | "uniform" | "normal", [_, _, sides @ ..]) => sides,
            _ => &[],
        };
        let sides = self
            .stated_sides(listed, offset)?
            .and_then(|sides| sides.into_iter().collect())
            .unwrap_or_default();
        let number_type = match known {
            Known::RandomReals => Some(REAL),
            Known::RandomIntegers if self.rules.entries_may_be_blocks => Some(INTEGER),
            _ => None,
        };
        Ok(Some(Item::data(offset, Data { sides, number_type })))
    }

    /// The sides in `(2, 3)`, `[2 3]` or `2, 3`. None if it is not known how many there are.
    pub(super) fn stated_sides(
        &mut self,
        items: &[Item<'a>],
        offset: usize,
    ) -> Result<Option<Vec<Option<usize>>>, Fault> {
        let mut sides: Vec<Option<usize>> = match items {
            [Item::Array(list)] if self.heap[*list].input().is_none() => {
                match self.heap.items(*list, offset)? {
                    Some(items) => items.iter().map(Item::as_size).collect(),
                    None => return Ok(None),
                }
            }
            [Item::Unknown(_) | Item::Array(_)] => return Ok(None),
            items => items.iter().map(Item::as_size).collect(),
        };
        // In MATLAB one side is that of a square.
        if let ([side], true) = (&sides[..], self.rules.one_side_is_square) {
            sides.push(*side);
        }
        self.heap.charge(1, sides.len(), offset)?;
        Ok(Some(sides))
    }

    /// `len(A)`, `A.shape` or `size(A, 1)`.
    fn measure(
        &mut self,
        known: Known,
        array: &Item<'a>,
        axis: &[Item<'a>],
        offset: usize,
    ) -> Called<'a> {
        let mut sizes = match array {
            Item::Array(array) if known == Known::Length => {
                self.length_of(*array, offset).map(|length| vec![length])
            }
            Item::Array(array) => self.sides_of(*array, offset)?,
            _ => None,
        };
        if matches!(array, Item::Array(array) if self.heap[*array].is_flat)
            && self.uses.blocks.is_some()
        {
            sizes = None;
        }
        // One index says nothing of the sides of a MATLAB matrix.
        let sizes = sizes.filter(|sizes| !self.rules.has_only_matrices || sizes.len() == 2);
        let whole = match (known, &sizes) {
            (Known::LongestSide, Some(sizes)) => sizes.iter().copied().max(),
            (Known::Count | Known::IsScalar, Some(sizes)) => Some(sizes.iter().product()),
            _ => None,
        };
        match whole {
            Some(count) if known == Known::IsScalar => return Ok(Some(Item::Truth(count == 1))),
            Some(count) => return Ok(Some(Item::whole(count as i64))),
            None => {}
        }
        // A size of C++ or Rust is unsigned, and one of Java is not.
        let is_unsigned = self.rules.has_types && !self.rules.fills_with_zeros;
        let mut sizes: Vec<Item> = sizes
            .into_iter()
            .flatten()
            .map(|size| {
                Item::Constant(Constant {
                    is_unsigned,
                    ..Constant::unsigned(size as i64)
                })
            })
            .collect();
        let unknown = Item::unknown(
            Fault::new(offset, "this size is not known"),
            Dependence::Settings,
        );
        Ok(Some(match axis {
            _ if sizes.is_empty() => unknown,
            [] if known == Known::Length => sizes.swap_remove(0),
            [] => Item::Array(self.heap.list(Storage::Tuple, sizes)),
            [axis] => axis
                .as_size()
                .and_then(|axis| sizes.get(axis.checked_sub(1)?).cloned())
                .unwrap_or(unknown),
            _ => unknown,
        }))
    }

    /// The type of some arrays, which is known to hold their values only if none has a type of its
    /// own.
    fn type_of(&mut self, operands: &[Item<'a>]) -> Called<'a> {
        let mut name = TYPE_OF_INPUT;
        for operand in operands {
            match operand {
                Item::Array(array) if self.heap[*array].number_type == Some(INTEGER) => {
                    name = "int"
                }
                Item::Array(array)
                    if self.heap[*array].number_type.is_none_or(|own| own == REAL) => {}
                Item::Wire(_) => {}
                Item::Library(path) if &**path == TYPE_OF_INPUT => {}
                _ => return Ok(None),
            }
        }
        Ok(Some(Item::Library(name.into())))
    }

    fn python_range(&mut self, operands: &[Item<'a>], offset: usize) -> Called<'a> {
        let numbers: Option<Vec<i64>> = operands.iter().map(Item::as_integer).collect();
        Ok(match numbers.as_deref() {
            Some(&[end]) => self.counting(0, end, 1),
            Some(&[start, end]) => self.counting(start, end, 1),
            Some(&[_, _, 0]) => return Err(Fault::new(offset, "a range cannot have a step of 0")),
            Some(&[start, end, step]) => self.counting(start, end, step),
            _ => None,
        })
    }

    /// The elements of a sequence whose length is known.
    fn elements_of(
        &mut self,
        sequence: &Item<'a>,
        offset: usize,
    ) -> Result<Option<Vec<Item<'a>>>, Fault> {
        let Some(length) = self.length_of_sequence(sequence, offset) else {
            return Ok(None);
        };
        self.spend(length, offset)?;
        let elements = (0..length).map(|index| self.element(sequence.clone(), index, offset));
        elements.collect::<Result<_, _>>().map(Some)
    }

    /// Python's `enumerate`. It reads each element when its turn comes, so the sequence must not be
    /// written from here on.
    fn enumerated(&mut self, sequence: &Item<'a>, start: Item<'a>, offset: usize) -> Called<'a> {
        let (Some(elements), Some(start)) =
            (self.elements_of(sequence, offset)?, start.as_integer())
        else {
            return Ok(None);
        };
        if let Item::Array(array) = sequence {
            self.heap[*array].is_viewed = true;
        }
        let mut pairs = Vec::new();
        for (number, element) in (start..).zip(elements) {
            pairs.push(Item::Array(
                self.heap
                    .list(Storage::Tuple, vec![Item::whole(number), element]),
            ));
        }
        Ok(Some(Item::Array(self.heap.list(Storage::Tuple, pairs))))
    }

    fn summed(&mut self, sequence: &Item<'a>, start: &[Item<'a>], offset: usize) -> Called<'a> {
        let Some(elements) = self.elements_of(sequence, offset)? else {
            return Ok(None);
        };
        let mut terms = Vec::new();
        for element in start.iter().cloned().chain(elements) {
            terms.push((false, self.operand(element, offset)?));
        }
        self.add(terms, offset).map(Some)
    }

    /// A new array of zeros, or of nothing yet.
    fn zeros(&mut self, known: Known, arguments: &mut Arguments<'a>, offset: usize) -> Called<'a> {
        let operands = arguments.positional.clone();
        let is_type = |item: &Item| matches!(item, Item::Text(_) | Item::Library(_));
        let (listed, rest) =
            operands.split_at(operands.iter().position(is_type).unwrap_or(operands.len()));
        let given = arguments.take("dtype").or(rest.first().cloned());
        let mut own = given
            .as_ref()
            .map(|given| number_type(given, offset))
            .transpose()?
            .flatten();
        let sides = match (known, listed) {
            (Known::ZerosLike | Known::EmptyLike, [Item::Array(model)]) => {
                if given.is_none() {
                    own = self.heap[*model].number_type;
                }
                self.sides_of(*model, offset)?
                    .map(|sides| sides.into_iter().map(Some).collect())
            }
            (Known::Zeros | Known::Empty, [_, others @ ..])
                if others.is_empty() || self.rules.has_only_matrices =>
            {
                self.stated_sides(listed, offset)?
            }
            _ => return Ok(None),
        };
        let is_zero = matches!(known, Known::Zeros | Known::ZerosLike);
        let filling = if is_zero {
            Item::whole(0)
        } else {
            Item::unset("an entry of this array", offset)
        };
        let storage = if self.rules.has_only_matrices {
            Storage::Owned
        } else {
            Storage::Dense
        };
        let item = match sides {
            Some(sides) => self.heap.filled(storage, &sides, filling),
            None => Item::Array(self.heap.make(storage, None, Rest::Blank(filling))),
        };
        if let Item::Array(array) = item {
            self.heap[array].number_type = own;
            self.heap[array].is_flat =
                !matches!(&given, Some(Item::Library(name)) if &**name == "object");
        }
        Ok(Some(item))
    }

    /// `Matrix(entries)`, `Matrix(rows, columns, entries)`, or in Maple `Matrix(rows, columns)` for
    /// zeros.
    fn matrix(&mut self, arguments: &mut Arguments<'a>, offset: usize) -> Called<'a> {
        let operands = arguments.positional.clone();
        arguments.take("dtype");
        if arguments.take("symbol").is_some() {
            return Ok(Some(Item::data(offset, Data::default())));
        }
        let Some((Item::Array(rows), before)) = operands
            .split_last()
            .filter(|(last, _)| matches!(last, Item::Array(_)))
        else {
            let sides = self
                .stated_sides(&operands, offset)?
                .filter(|sides| sides.len() == 2 && self.rules.one_side_is_square);
            return Ok(sides.map(|sides| self.heap.filled(Storage::Dense, &sides, Item::whole(0))));
        };
        let mut stated = Vec::new();
        for side in before {
            match side {
                // A range that starts elsewhere moves the indices.
                Item::Array(range)
                    if !matches!(self.heap[*range].rest, Rest::Counting { start: 1, step: 1 }) =>
                {
                    return Ok(None);
                }
                Item::Array(range) => stated.extend(self.heap[*range].length),
                Item::Unknown(_) => return Ok(None),
                _ => stated.extend(side.as_size()),
            }
        }
        if !stated.is_empty()
            && self
                .sides_of(*rows, offset)?
                .is_none_or(|sides| sides.get(..stated.len()) != Some(&stated))
        {
            return Err(Fault::new(
                offset,
                "this matrix does not have the rows and columns that it states",
            ));
        }
        self.dense(&Item::Array(*rows), false, Some(None), offset)
    }

    /// JavaScript's `array.map(f)`, `array.forEach(f)`, `Array.from(array, f)` or
    /// `Array.from({length: n}, f)`.
    fn map(&mut self, name: &str, arguments: &mut Arguments<'a>, offset: usize) -> Called<'a> {
        let mut operands = arguments.positional.clone();
        if let Some(length) = arguments.take("length") {
            operands.insert(
                0,
                self.heap
                    .filled(Storage::List, &[length.as_size()], Item::Nothing),
            );
        }
        // Only `Array.from` calls its function on the holes of `Array(n)`.
        let has_holes = matches!(operands.first(), Some(Item::Array(array)) if matches!(self.heap[*array].rest, Rest::Copies(Item::Unknown(_))));
        match &operands[..] {
            _ if has_holes && name != "Array.from" => Ok(None),
            [array] if name == "Array.from" => self.mapped(array.clone(), None, offset).map(Some),
            [array, function] => {
                let mapped = self.mapped(array.clone(), Some(function), offset)?;
                Ok(Some(if name == "forEach" {
                    Item::Nothing
                } else {
                    mapped
                }))
            }
            _ => Ok(None),
        }
    }
}
