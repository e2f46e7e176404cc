//! Declarations, and what a declared type makes of the value that it is given.

use std::rc::Rc;

use super::Follower;
use super::heap::{Element, Origin, Rest, Storage};
use super::items::{Constant, Evaluated, Handle, Item};
use super::types::{Declarator, Type};
use super::variables::Variable;
use crate::code::names::Name;
use crate::code::numeric::NumberType;
use crate::code::outline::Tokens;
use crate::code::syntax::{Expression, Node, between_commas, parse};
use crate::code::tokens::{Kind, Token, find, inside, match_brackets};
use crate::text::dialect::Dialect;
use crate::text::source::Fault;

/// The names that `tokens` declare, as a pattern. Rust's `mut` and `&` change nothing of what they
/// hold.
pub(super) fn pattern<'a>(
    tokens: &[Token<'a>],
    near: &Token,
    dialect: Dialect,
) -> Result<Expression<'a>, Fault> {
    let is_kept = |token: &&Token| dialect != Dialect::Rust || !token.is_any(&["mut", "&"]);
    let mut kept: Vec<Token> = tokens.iter().filter(is_kept).copied().collect();
    if kept.is_empty() {
        return Err(near.fault("expected a name"));
    }
    match_brackets(&mut kept)?;
    parse(&kept, dialect)
}

impl<'a> Follower<'_, 'a> {
    /// Follows `tokens` if they are a declaration, and says whether they are.
    pub(super) fn follow_declaration(&mut self, tokens: Tokens<'_, 'a>) -> Result<bool, Fault> {
        if self.dialect == Dialect::C {
            return self.declare_in_c(tokens);
        }
        let tokens =
            &tokens[usize::from(tokens.len() > 1 && tokens[0].is_any(&["pub", "export"]))..];
        let word = &tokens[0];
        if !word.is_any(&["let", "const", "var", "static"]) {
            return Ok(false);
        }
        for part in between_commas(&tokens[1..])? {
            self.declare_with_word(word, part)?;
        }
        Ok(true)
    }

    /// `pattern: type = value` after `let` or its like, where the type and the value may be left
    /// out.
    fn declare_with_word(&mut self, word: &Token<'a>, tokens: Tokens<'_, 'a>) -> Result<(), Fault> {
        let sign = find(tokens, &["="]).unwrap_or(tokens.len());
        let colon = find(&tokens[..sign], &[":"]).unwrap_or(sign);
        let target = pattern(&tokens[..colon], word, self.dialect)?;
        let mut item = match (tokens.get(sign + 1..), &target.node) {
            (Some([]), _) => return Err(tokens[sign].fault("expected a value after this")),
            (Some(value), _) => {
                let value = parse(value, self.dialect)?;
                self.refuse_moved_reference(&value)?;
                self.settled(&value)?
            }
            // `var x` declares nothing new if there is an x.
            (None, Node::Name(name)) if word.text == "var" && self.variable(name).is_some() => {
                return Ok(());
            }
            (None, _) => Item::unset(tokens[colon - 1].text, target.offset),
        };
        if self.dialect == Dialect::Rust && colon < sign && item.as_integer() == Some(0) {
            let declared = self.rust_type(&tokens[colon + 1..sign], 0)?;
            item = self.allocated(&declared, item);
        }
        let outer = self.scope;
        if word.text == "var" {
            self.scope = self.function_scope();
        }
        let bound = self.bind_new(&target, item, word.text == "const");
        self.scope = outer;
        bound
    }

    fn declare_in_c(&mut self, tokens: Tokens<'_, 'a>) -> Result<bool, Fault> {
        let starts_with_type =
            tokens[0].kind == Kind::Name && self.variable(tokens[0].text).is_none();
        let is_made =
            |token: &Token| token.kind == Kind::Name || token.is_any(&["*", "**", "&", "::", "<"]);
        let has_name_next = match tokens {
            [_, open, next, ..] if open.is_any(&["(", "["]) => {
                next.is_any(&["*", "&", "]"]) && NumberType::is_word(tokens[0].text)
            }
            [_, next, ..] => is_made(next),
            _ => false,
        };
        if NumberType::is_reserved(tokens[0].text)
            && tokens.get(1).is_some_and(|next| next.kind == Kind::Assign)
        {
            return Err(tokens[1].fault("expected a name"));
        }
        if !starts_with_type || !has_name_next {
            return Ok(false);
        }
        let Some((base, rest)) = self.base_type(tokens, 0)? else {
            return Ok(false);
        };
        if self.declarator(&base, rest)?.name.is_none() {
            return Ok(false);
        }
        for part in between_commas(rest)? {
            let Declarator {
                name,
                declared,
                rest,
            } = self.declarator(&base, part)?;
            let name = name.ok_or_else(|| part[0].fault("expected a name"))?;
            // At the top of a file, brackets after a name make it a function's prototype.
            let is_prototype = self.scope == super::variables::FILE
                && rest.first().is_some_and(|open| open.text == "(");
            if !is_prototype {
                self.declare_typed(name, declared, rest)?;
            }
        }
        Ok(true)
    }

    fn declare_typed(
        &mut self,
        name: &Token<'a>,
        declared: Type<'a>,
        rest: Tokens<'_, 'a>,
    ) -> Result<(), Fault> {
        let offset = name.offset();
        if declared.is_reference {
            return Err(name.fault(format!(
                "{} is a reference, which is not followed",
                name.text
            )));
        }
        let unset = Item::unset(name.text, offset);
        let given = match rest {
            [] => None,
            [sign, value @ ..] if sign.text == "=" && !value.is_empty() => {
                Some(self.evaluate_tokens(value)?)
            }
            [open, ..] if open.text == "{" && open.width() == rest.len() => {
                Some(self.evaluate_tokens(rest)?)
            }
            [open, ..] if open.text == "(" && open.width() == rest.len() => {
                let parts = between_commas(inside(rest))?
                    .into_iter()
                    .map(|part| self.evaluate_tokens(part));
                let arguments = parts.collect::<Result<_, _>>()?;
                Some(self.constructed(&declared, arguments, offset)?)
            }
            [other, ..] => {
                return Err(other.fault(format!("expected `=` or `;`, found {:?}", other.text)));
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
        let is_size = |follower: &mut Self, item: &Item<'a>| {
            follower.dependence_of(std::slice::from_ref(item)) == super::items::Dependence::Settings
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
        words: &[Token<'a>],
        arguments: &[Expression<'a>],
        offset: usize,
    ) -> Evaluated<'a> {
        let near = words
            .first()
            .ok_or_else(|| Fault::new(offset, "expected a type"))?;
        let declared = Type {
            is_pointer: false,
            ..self.whole_type(words, near, 0)?
        };
        let items: Vec<Item> = arguments
            .iter()
            .map(|argument| self.settled(argument))
            .collect::<Result<_, _>>()?;
        let is_listed = matches!(
            arguments,
            [Expression {
                node: Node::List(_) | Node::Table(_),
                ..
            }]
        );
        match &items[..] {
            [list] if is_listed => self.converted(list.clone(), &declared, offset),
            _ if declared.is_owned && !declared.sides.is_empty() => {
                self.constructed(&declared, items, offset)
            }
            [] if !declared.sides.is_empty() => {
                // Java fills a new array with zeros, and C++ does not. Only Java gives it two sides
                // without a pointer.
                let is_java = self.task.globals.text.contains("[][]")
                    || self.task.globals.text.contains("[] ");
                let filling = if is_java {
                    Item::whole(0)
                } else {
                    Item::unset("an entry of this array", offset)
                };
                Ok(self.allocated(&declared, filling))
            }
            _ => Err(Fault::new(offset, "a new object of this type is not read")),
        }
    }

    pub(super) fn cast(&mut self, words: &[Token<'a>], operand: &Expression<'a>) -> Evaluated<'a> {
        let declared = match self.dialect {
            Dialect::Rust => self.rust_type(words, 0)?,
            _ => self.whole_type(words, &words[0], 0)?,
        };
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
                Ok(self.allocated(declared, filling))
            }
            None => {
                self.hold_all(array, number_type, offset)?;
                self.kept(item, offset)
            }
            Some(_) => self.kept(item, offset),
        }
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
                if !self.dialect.has_types() && number_type == (NumberType::Real { bits: 64 }) => {}
            Item::Wire(_) => self.uses.add_holder(number_type, offset),
            Item::Constant(Constant { number, .. }) => {
                let fits = match number_type {
                    NumberType::Whole { bits, is_signed } => {
                        number.is_integer()
                            && (is_signed || !number.is_negative())
                            && number.bits() + u64::from(is_signed) <= u64::from(bits) + 1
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
                return Ok(Item::Constant(Constant {
                    number: number.clone(),
                    is_whole: number_type.is_whole(),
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
                        Item::Constant(Constant {
                            number: number.clone(),
                            is_whole: false,
                        }),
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
