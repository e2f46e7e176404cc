//! What each known call that does more than look comes to.

use super::Follower;
use super::functions::Arguments;
use super::heap::{Rest, Storage};
use super::items::{Constant, Data, Dependence, Item};
use super::known::Known;
use super::uniform::Product;
use crate::code::numeric::NumberType;
use crate::code::syntax::Operator;
use crate::text::dialect::Dialect;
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
        Item::Text(quoted) => quoted.trim_matches(['"', '\'']),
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

impl<'a> Follower<'_, 'a> {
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
            (Known::Length | Known::Size, [array, axis @ ..]) => {
                self.measure(known, array, axis, offset)
            }
            (Known::TypeOf, [Item::Array(_) | Item::Wire(_) | Item::Library(_), ..]) => {
                self.type_of(&operands)
            }
            (Known::Range, _) => Ok(self.python_range(&operands)),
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
            (Known::Memory, [_]) => Ok(Some(self.heap.filled(
                Storage::List,
                &[None],
                Item::unset("this memory", offset),
            ))),
            (Known::ZeroedMemory, [_, _]) => Ok(Some(self.heap.filled(
                Storage::List,
                &[None],
                Item::whole(0),
            ))),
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
            (Known::Block, [Item::Array(blocks)]) => {
                self.side_by_side_blocks(*blocks, name, offset)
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
            (Known::Transpose, [Item::Array(array)]) => self.transposed(*array, offset),
            (Known::Exact, [Item::Text(_), ..]) => self.data(Known::Data, name, arguments, offset),
            (Known::Real | Known::Exact, [Item::Array(array)])
                if self.is_row(*array) && self.dialect == Dialect::Matlab =>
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
            Known::RandomIntegers if self.dialect == Dialect::Python => Some(INTEGER),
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
        if let ([side], Dialect::Matlab | Dialect::Maple) = (&sides[..], self.dialect) {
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
        let sizes = sizes.filter(|sizes| self.dialect != Dialect::Matlab || sizes.len() == 2);
        let mut sizes: Vec<Item> = sizes
            .into_iter()
            .flatten()
            .map(|size| Item::whole(size as i64))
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

    fn python_range(&mut self, operands: &[Item<'a>]) -> Option<Item<'a>> {
        let numbers: Vec<i64> = operands
            .iter()
            .map(Item::as_integer)
            .collect::<Option<_>>()?;
        match numbers[..] {
            [end] => self.counting(0, end, 1),
            [start, end] => self.counting(start, end, 1),
            [start, end, step] => self.counting(start, end, step),
            _ => None,
        }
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
                if others.is_empty() || self.dialect == Dialect::Matlab =>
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
        let storage = if self.dialect == Dialect::Matlab {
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
                .filter(|sides| sides.len() == 2 && self.dialect == Dialect::Maple);
            return Ok(sides.map(|sides| self.heap.filled(Storage::Dense, &sides, Item::whole(0))));
        };
        let stated: Vec<usize> = before.iter().filter_map(Item::as_size).collect();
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
