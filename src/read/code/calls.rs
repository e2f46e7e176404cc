//! Indices, and the few calls that are followed: conversions, products, and helpers of one line.

use fewadds_certificates::Number;

use super::arithmetic::Evaluated;
use super::items::Item;
use super::names::Name;
use super::outline::Statement;
use super::scope::Scope;
use super::syntax::{Expression, Node, parse};
use crate::read::text::dialect::Dialect;
use crate::read::text::numbers::COMPLEX;
use crate::read::text::source::Fault;

/// Functions and methods that give their operand back, as the same or another kind of array or number.
const CONVERSIONS: [&str; 17] = [
    "array", "asarray", "matrix", "Matrix", "tensor", "block", "list", "tuple", "float", "double", "sym",
    "S", "Integer", "clone", "copy", "tolist", "stack",
];
const FLATTENINGS: [&str; 3] = ["flatten", "ravel", "flat"];
const PRODUCTS: [&str; 4] = ["mul", "matmul", "dot", "multiply"];
const FRACTIONS: [&str; 3] = ["Fraction", "Rational", "rat"];
/// Most helpers that call one another.
const MAX_FRAMES: usize = 8;

impl<'a> Scope<'_, 'a> {
    /// The variable or the element that `node` names, if it names one.
    pub fn name_of(&mut self, node: &Node<'a>) -> Result<Option<Name<'a>>, Fault> {
        let (array, indices) = match node {
            Node::Name(word) => return Ok(Some(Name::plain(word))),
            Node::Index(array, indices) => (array, indices),
            Node::Call(array, indices) if self.has_round_indices(&array.node, indices) => (array, indices),
            _ => return Ok(None),
        };
        let Some(mut name) = self.name_of(&array.node)? else { return Ok(None) };
        name.indices.extend(self.indices(indices)?);
        Ok(Some(name))
    }

    /// Whether round brackets after `array` hold indices, as in `A(1,2)`.
    fn has_round_indices(&self, array: &Node, indices: &[Expression]) -> bool {
        let Node::Name(word) = array else { return false };
        let is_array = self.variables.contains_key(word) || self.unit.parameters.contains(word);
        let is_call = word.chars().filter(|c| c.is_alphabetic()).count() > 2
            || CONVERSIONS.contains(word)
            || self.functions.contains_key(word);
        let is_allowed = !matches!(self.dialect, Dialect::Python | Dialect::JavaScript | Dialect::Verilog);
        is_allowed && (is_array || !is_call) && matches!(indices.len(), 1 | 2)
    }

    fn indices(&mut self, indices: &[Expression<'a>]) -> Result<Vec<usize>, Fault> {
        let mut numbers = Vec::new();
        // Mathematica's `A[[1, 2]]` has a list for its index.
        for index in indices {
            let item = self.evaluate(index)?;
            for (_, leaf) in if item.as_table().is_some_and(|table| table.len() <= 4) {
                item.leaves(0)
            } else {
                vec![(Vec::new(), item)]
            } {
                let number = if let Item::Constant(x) = leaf {
                    x.to_small_integer().and_then(|x| x.try_into().ok())
                } else {
                    None
                };
                numbers.push(
                    number.ok_or_else(|| {
                        Fault::new(index.offset, "an index must be a whole number, 0 or more")
                    })?,
                );
            }
        }
        Ok(numbers)
    }

    /// An index, a call or a member.
    pub fn suffixed(&mut self, node: &Node<'a>, offset: usize) -> Evaluated<'a> {
        if let Some(name) = self.name_of(node)? {
            return self.look_up(name, offset);
        }
        let unread = |what: &str| {
            Fault::new(
                offset,
                format!("{what} is not read, so what it gives is unknown; write the entries out"),
            )
        };
        match node {
            Node::Index(array, indices) => {
                let (array, indices) = (self.evaluate(array)?, self.indices(indices)?);
                self.element(array, &indices, offset)
            }
            Node::Member(object, "T") => match self.evaluate(object)?.as_table() {
                Some(table) if table.sides.len() == 2 => Ok(Item::Table(table.with_first(1).into(), true)),
                _ => Err(unread("a transpose")),
            },
            Node::Member(_, member) => Err(unread(&format!("`.{member}`"))),
            Node::Call(function, arguments) => {
                let is_type = |argument: &&Expression| matches!(&argument.node, Node::Equation(sides) if matches!(sides[0].node, Node::Name("dtype" | "datatype")));
                let mut arguments: Vec<&Expression> =
                    arguments.iter().filter(|argument| !is_type(argument)).collect();
                let word = match &function.node {
                    Node::Name(word) => *word,
                    Node::Member(object, word) => {
                        let is_module = matches!(
                            object.node,
                            Node::Name(
                                "np" | "numpy" | "sp" | "sympy" | "torch" | "jnp" | "operator" | "fractions"
                            )
                        );
                        arguments.splice(..0, (!is_module).then_some(&**object));
                        word
                    }
                    _ => return Err(unread("this call")),
                };
                self.call(word, &arguments, offset)?.ok_or_else(|| unread(&format!("the call of {word}")))
            }
            _ => Err(unread("this")),
        }
    }

    /// What a call gives, if it is one that is followed.
    fn call(
        &mut self,
        word: &'a str,
        arguments: &[&Expression<'a>],
        offset: usize,
    ) -> Result<Option<Item<'a>>, Fault> {
        let is_parameter = self.unit.parameters.contains(&word);
        if self.functions.contains_key(word) && !is_parameter {
            return self.helper(word, arguments, offset);
        }
        let operands = |scope: &mut Self| {
            let operand =
                |argument: &&Expression<'a>| scope.evaluate(argument).and_then(|item| scope.operand(item));
            arguments.iter().map(operand).collect::<Result<Vec<_>, _>>()
        };
        let inverse = |x: &Number| x.reciprocal().ok_or_else(|| Fault::new(offset, "a division by zero"));
        Ok(match arguments {
            _ if self.variables.contains_key(word) => None,
            _ if matches!(word, "complex" | "Complex") => return Err(Fault::new(offset, COMPLEX)),
            [operand] if CONVERSIONS.contains(&word) => {
                Some(as_array(self.evaluate(operand)?)).filter(|item| !is_size(word, item))
            }
            [.., rows]
                if matches!(word, "Matrix" | "matrix")
                    && matches!(rows.node, Node::List(_) | Node::Table(_)) =>
            {
                let rows = as_array(self.evaluate(rows)?);
                let sides: Vec<&Number> = arguments
                    .iter()
                    .filter_map(|side| if let Node::Number(x, _) = &side.node { Some(x) } else { None })
                    .collect();
                let width =
                    |rows: &Item| rows.parts().and_then(|parts| parts.first()?.parts()).map(|row| row.len());
                let found = [rows.parts().map(|parts| parts.len()), width(&rows)]
                    .map(|side| side.map(|side| Number::from(side as i64)));
                if !sides.is_empty() && !found.iter().map(Option::as_ref).eq(sides.into_iter().map(Some)) {
                    return Err(Fault::new(
                        offset,
                        "this matrix does not have the rows and columns that it states",
                    ));
                }
                Some(rows)
            }
            [operand] if FLATTENINGS.contains(&word) => Some(match self.evaluate(operand)? {
                list @ Item::List(_) => Item::List(list.leaves(0).into_iter().map(|leaf| leaf.1).collect()),
                symbol @ Item::Symbol(..) => symbol,
                _ => return Ok(None),
            }),
            [operand, sides @ ..] if word == "reshape" && self.dialect == Dialect::Python => {
                let sides: Vec<Item> =
                    sides.iter().map(|side| self.evaluate(side)).collect::<Result<_, _>>()?;
                let sides: Vec<Item> =
                    Item::List(sides.into()).leaves(0).into_iter().map(|leaf| leaf.1).collect();
                match (self.evaluate(operand)?, &sides[..]) {
                    (symbol @ Item::Symbol(..), [Item::Constant(_)]) => Some(symbol),
                    (list @ Item::List(_), [Item::Constant(_), Item::Constant(columns)]) => {
                        let entries: Vec<Item> = list.leaves(0).into_iter().map(|leaf| leaf.1).collect();
                        let columns = columns.to_small_integer().filter(|&columns| columns > 0);
                        columns.map(|columns| {
                            Item::List(
                                entries.chunks(columns as usize).map(|row| Item::List(row.into())).collect(),
                            )
                        })
                    }
                    _ => None,
                }
            }
            [_, _] if PRODUCTS.contains(&word) || FRACTIONS.contains(&word) => {
                match <[Item; 2]>::try_from(operands(self)?) {
                    Ok([x, y]) if PRODUCTS.contains(&word) => Some(self.multiply(x, y, offset)?),
                    Ok([Item::Constant(x), Item::Constant(y)]) => Some(Item::Constant(&x * &inverse(&y)?)),
                    _ => None,
                }
            }
            // The exported Rust takes its scalings as a closure.
            [_, _, _] if word == "scale" && is_parameter => match <[Item; 3]>::try_from(operands(self)?) {
                Ok([x, Item::Constant(top), Item::Constant(bottom)]) => {
                    Some(self.multiply(Item::Constant(&top * &inverse(&bottom)?), x, offset)?)
                }
                _ => None,
            },
            _ => None,
        })
    }

    /// Follows a function of the file that does nothing but return one expression.
    fn helper(
        &mut self,
        word: &'a str,
        arguments: &[&Expression<'a>],
        offset: usize,
    ) -> Result<Option<Item<'a>>, Fault> {
        let function = self.functions[word];
        let is_docstring = |statement: &&Statement| matches!(statement, Statement::Simple([token]) if token.text.starts_with('"'));
        let body: Vec<&Statement> =
            function.statements.iter().filter(|statement| !is_docstring(statement)).take(2).collect();
        let [Statement::Simple([keyword, returned @ ..])] = body[..] else { return Ok(None) };
        if keyword.text != "return"
            || returned.is_empty()
            || function.parameters.len() != arguments.len()
            || self.frames.len() == MAX_FRAMES
        {
            return Ok(None);
        }
        let mut frame = std::collections::HashMap::new();
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            frame.insert(*parameter, self.settled(argument)?);
        }
        self.handled += 10 * returned.len();
        self.charge(&Item::Constant(Number::ZERO), offset)?;
        let expression = parse(returned, self.dialect)?;
        self.frames.push(frame);
        let result = self.evaluate(&expression);
        self.frames.pop();
        result.map(Some)
    }
}

/// A list of numbers, as an array that arithmetic works on.
fn as_array(item: Item) -> Item {
    match item.as_table() {
        Some(table) if !table.sides.is_empty() => Item::Table(table, true),
        _ => item,
    }
}

/// Whether `item` is the side of a new array, as in Maple's `Matrix(2)`.
fn is_size(function: &str, item: &Item) -> bool {
    matches!(item, Item::Constant(_)) && matches!(function, "Matrix" | "matrix" | "array")
}
