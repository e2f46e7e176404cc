//! The types that C, C++, Java and Rust declare: the numbers in them, their sides, and how they are
//! passed.

use std::rc::Rc;

use super::{Grammar, parse};
use crate::code::numeric::NumberType;
use crate::code::outline::Tokens;
use crate::code::tokens::{Kind, Token, find, inside, split};
use crate::code::tree::{Expression, Node, Type, Written};
use crate::text::source::Fault;

const QUALIFIERS: [&str; 16] = [
    "const",
    "constexpr",
    "final",
    "static",
    "register",
    "volatile",
    "inline",
    "extern",
    "restrict",
    "__restrict",
    "__restrict__",
    "public",
    "private",
    "protected",
    "typename",
    "struct",
];
/// Most types that name one another.
const MAX_ALIASES: usize = 16;

/// What stands after the words of a type: a name, if there is one, with its pointers and sides.
pub(crate) struct Declarator<'t, 'a> {
    pub name: Option<&'t Token<'a>>,
    pub declared: Written<'a>,
    /// The initial value, with its `=` or its bracket.
    pub rest: Tokens<'t, 'a>,
}

impl<'s, 'a> Grammar<'s, 'a> {
    /// The type whose words `tokens` start with, and the tokens after those. None if they start
    /// with no name.
    pub(crate) fn base_type<'t>(
        &self,
        mut tokens: Tokens<'t, 'a>,
        depth: usize,
    ) -> Result<Option<(Written<'a>, Tokens<'t, 'a>)>, Fault> {
        if let Some(macro_name) = tokens
            .iter()
            .find(|token| token.text == crate::code::macros::UNSETTLED)
        {
            return Err(macro_name
                .fault("this macro is defined under a condition that the file does not settle"));
        }
        let mut qualifiers = Vec::new();
        let mut words = Vec::new();
        let mut base = None;
        while let [word, rest @ ..] = tokens {
            let generic = rest
                .first()
                .filter(|open| open.text == "<" && open.kind == Kind::Open);
            let is_named = base.is_some() || !words.is_empty();
            match word.text {
                "template" | "__attribute__" if !rest.is_empty() => {
                    tokens = &tokens[rest[0].width()..]
                }
                _ if word.is_any(&QUALIFIERS) => qualifiers.push(word.text),
                _ if word.kind != Kind::Name => break,
                _ if !is_named && rest.first().is_some_and(|sign| sign.text == "::") => {
                    tokens = rest
                }
                _ if base.is_none()
                    && (NumberType::is_reserved(word.text)
                        || (words.is_empty() && NumberType::is_word(word.text)))
                    && !self.aliases.contains_key(word.text) =>
                {
                    words.push(word.text)
                }
                _ if is_named => break,
                _ => {
                    base = Some(self.named_type(
                        word,
                        generic.map_or(&[], |_| inside(rest)),
                        depth,
                    )?);
                    tokens = &tokens[generic.map_or(0, Token::width)..];
                }
            }
            tokens = &tokens[1..];
        }
        let of_words = NumberType::of_words(&words).map(|number| Type {
            number: Some(number),
            ..Type::of(None)
        });
        let Some(mut base) = base.or(of_words) else {
            return Ok(None);
        };
        base.is_constant |= qualifiers
            .iter()
            .any(|word| matches!(*word, "const" | "constexpr" | "final"));
        base.is_static = qualifiers.contains(&"static");
        Ok(Some((base, tokens)))
    }

    /// The type that one name gives, with the tokens between its angle brackets.
    fn named_type(
        &self,
        name: &Token<'a>,
        generic: Tokens<'_, 'a>,
        depth: usize,
    ) -> Result<Written<'a>, Fault> {
        let arguments: Vec<Tokens> = split(generic, |token| token.text == ",").collect();
        if let Some(named) = self.alias_of(name, depth)? {
            let mut declared = self.whole_type(named, name, depth + 1)?;
            if !generic.is_empty() && matches!(declared.number, Some(NumberType::Other(_))) {
                declared.number = self.whole_type(arguments[0], name, depth + 1)?.number;
            }
            return Ok(declared);
        }
        if generic.is_empty() {
            let number =
                (!name.is_any(&["auto", "var", "void"])).then_some(NumberType::Other(name.text));
            return Ok(Type {
                number,
                is_owned: number.is_some(),
                ..Type::of(None)
            });
        }
        let element = self.whole_type(arguments[0], name, depth + 1)?;
        if element.is_pointer {
            return Err(name.fault("a container of pointers is not read"));
        }
        let sides = match (name.text, &arguments[1..]) {
            ("vector", []) => vec![None],
            ("array", [length]) => vec![self.side(length)?],
            // A library's matrix, whose first argument is the type of its entries.
            ("Matrix", _) => vec![None, None],
            _ => return Err(name.fault(format!("the type {} is not read", name.text))),
        };
        Ok(Type {
            number: element.number,
            sides: [sides, element.sides].concat(),
            is_owned: true,
            ..Type::of(None)
        })
    }

    /// The tokens that the file gives the type `name`, if it does. A struct or a class is refused.
    fn alias_of(&self, name: &Token<'a>, depth: usize) -> Result<Option<Tokens<'s, 'a>>, Fault> {
        let alias = self.aliases.get(name.text).copied();
        let is_struct = alias
            .flatten()
            .is_some_and(|named| named.iter().any(|token| token.text == "{"));
        if is_struct || self.classes.contains(&name.text) {
            return Err(name.fault(format!(
                "{} is a struct or a class, whose fields and operators are not read",
                name.text
            )));
        }
        match alias {
            Some(None) => Err(name.fault(format!(
                "the file does not settle what the type {} is",
                name.text
            ))),
            Some(_) if depth > MAX_ALIASES => {
                Err(name.fault(format!("past the limit of {MAX_ALIASES} nested types")))
            }
            alias => Ok(alias.flatten()),
        }
    }

    /// The type of C's that is all of `tokens`. A name among them is passed over.
    pub(crate) fn whole_type(
        &self,
        tokens: Tokens<'_, 'a>,
        near: &Token<'a>,
        depth: usize,
    ) -> Result<Written<'a>, Fault> {
        let unread = || near.fault("this type is not read");
        let (base, rest) = self.base_type(tokens, depth)?.ok_or_else(unread)?;
        let declarator = self.declarator(&base, rest)?;
        if declarator.rest.is_empty() {
            Ok(declarator.declared)
        } else {
            Err(unread())
        }
    }

    pub(crate) fn declarator<'t>(
        &self,
        base: &Written<'a>,
        mut tokens: Tokens<'t, 'a>,
    ) -> Result<Declarator<'t, 'a>, Fault> {
        let start = tokens;
        let mut declared = base.clone();
        let mut name = None;
        // Pointers before the name are further in than the sides after it, unless a bracket holds
        // them.
        let mut outer = Vec::new();
        let mut inner = Vec::new();
        let mut is_pointer = None;
        while let [token, ..] = tokens {
            match (token.text, name) {
                ("*" | "**", None) => inner.extend(token.text.chars().map(|_| None)),
                ("&" | "&&", None) => declared.is_reference = true,
                (_, None) if token.is_any(&QUALIFIERS) => {}
                (_, None) if token.kind == Kind::Name => name = Some(token),
                ("(", None) => {
                    let [sign, .., named] = inside(tokens) else {
                        break;
                    };
                    if !sign.is_any(&["*", "&"]) || named.kind != Kind::Name {
                        break;
                    }
                    name = Some(named);
                    declared.is_reference |= sign.text == "&";
                    if sign.text == "*" {
                        outer.push(None);
                        is_pointer = Some(true);
                    }
                }
                ("[", _) => {
                    let side = inside(tokens);
                    // In Java the brackets are empty, and stand before the name.
                    is_pointer.get_or_insert(side.is_empty() && name.is_none());
                    outer.push(self.side(side)?);
                }
                _ => break,
            }
            tokens = &tokens[token.width()..];
        }
        if !outer.is_empty() || !inner.is_empty() {
            if base.is_owned && !base.sides.is_empty() {
                return Err(
                    start[0].fault("a pointer to a container, or an array of them, is not read")
                );
            }
            declared.is_owned = false;
            declared.is_pointer = is_pointer.unwrap_or(true);
            declared.sides = [outer, inner, declared.sides].concat();
        }
        Ok(Declarator {
            name,
            declared,
            rest: tokens,
        })
    }

    /// The length that `tokens` state, if any.
    fn side(&self, tokens: Tokens<'_, 'a>) -> Result<Option<Rc<Expression<'a>>>, Fault> {
        let tokens = &tokens[tokens
            .iter()
            .take_while(|word| word.is_any(&QUALIFIERS))
            .count()..];
        if tokens.is_empty() {
            return Ok(None);
        }
        // A length may hold `sizeof`, and so another type.
        if tokens
            .iter()
            .filter(|token| token.kind == Kind::Open)
            .count()
            > MAX_ALIASES
        {
            return Err(tokens[0].fault(format!(
                "past the limit of {MAX_ALIASES} brackets in a length"
            )));
        }
        let names_type = |token: &&Token| self.aliases.contains_key(token.text);
        if let Some(name) = tokens.iter().find(names_type) {
            let node = Node::Unread(name.fault("a length that depends on a type is not read"));
            return Ok(Some(Rc::new(Expression {
                offset: name.offset(),
                node,
            })));
        }
        Ok(Some(Rc::new(parse(tokens, self)?)))
    }

    /// The type of Rust's that is all of `tokens`.
    pub(crate) fn rust_type(
        &self,
        tokens: Tokens<'_, 'a>,
        depth: usize,
    ) -> Result<Written<'a>, Fault> {
        match tokens {
            [sign, rest @ ..] if sign.text == "&" => {
                if depth > 2 * MAX_ALIASES {
                    return Err(sign.fault(format!("past the limit of {MAX_ALIASES} nested types")));
                }
                let depth = depth + 1;
                let rest = if rest.first().is_some_and(|mark| mark.text == "'") {
                    rest.get(2..).unwrap_or_default()
                } else {
                    rest
                };
                let is_mutable = rest.first().is_some_and(|word| word.text == "mut");
                let declared = self.rust_type(&rest[usize::from(is_mutable)..], depth)?;
                Ok(Type {
                    is_reference: true,
                    is_constant: !is_mutable,
                    ..declared
                })
            }
            [open, ..] if open.text == "[" => {
                let within = inside(tokens);
                let end = find(within, &[";"]).unwrap_or(within.len());
                let side = self.side(within.get(end + 1..).unwrap_or_default())?;
                self.rust_array(side, &within[..end], open, depth)
            }
            // The parts of a tuple are taken to have one type, or its first is used with the
            // others.
            [open, ..] if open.text == "(" => {
                let parts: Vec<Tokens> = split(inside(tokens), |token| token.text == ",")
                    .filter(|part| !part.is_empty())
                    .collect();
                let node = Node::Number((parts.len() as i64).into(), true);
                let length = Expression {
                    offset: open.offset(),
                    node,
                };
                self.rust_array(
                    Some(Rc::new(length)),
                    parts.first().copied().unwrap_or_default(),
                    open,
                    depth,
                )
            }
            [name, open, ..] if name.text == "Vec" && open.kind == Kind::Open => {
                self.rust_array(None, inside(&tokens[1..]), name, depth)
            }
            [name, generic @ ..] => {
                let mut declared = match self.alias_of(name, depth)? {
                    Some(named) => self.rust_type(named, depth + 1)?,
                    None => Type {
                        number: Some(NumberType::Other(name.text)),
                        is_owned: true,
                        ..Type::of(None)
                    },
                };
                let own = [name]
                    .into_iter()
                    .chain(generic)
                    .find_map(|word| NumberType::named(word.text));
                declared.number = own.or(declared.number);
                Ok(declared)
            }
            [] => Ok(Type::of(None)),
        }
    }

    fn rust_array(
        &self,
        side: Option<Rc<Expression<'a>>>,
        element: Tokens<'_, 'a>,
        near: &Token,
        depth: usize,
    ) -> Result<Written<'a>, Fault> {
        let element = self.rust_type(element, depth)?;
        if element.is_reference && !element.is_constant {
            return Err(near.fault("an array of references is not read"));
        }
        Ok(Type {
            number: element.number,
            sides: [vec![side], element.sides].concat(),
            is_owned: true,
            ..Type::of(None)
        })
    }
}
