//! Operands: numbers and names, with the prefixes before them and the indices, calls and members
//! after.

use super::{Parsed, Parser, at};
use crate::code::macros::UNSETTLED;
use crate::code::numeric::NumberType;
use crate::code::tokens::{Gap, Kind, MAX_NESTING, Token, inside, outer};
use crate::code::tree::{Expression, Node, Operator, Prefix, Type};
use crate::text::dialect::Dialect;
use crate::text::numbers::parse_number;

/// A number of code may have a base before it, and a type after it.
fn number<'a>(token: &Token, dialect: Dialect) -> Parsed<'a> {
    let plain = plain_number(token, dialect)?;
    if dialect != Dialect::C || !token.text.contains(['u', 'U']) {
        return Ok(plain);
    }
    let unsigned = Type::of(NumberType::named("uint64"));
    Ok(at(token, Node::Cast(Box::new(unsigned), Box::new(plain))))
}

fn plain_number<'a>(token: &Token, dialect: Dialect) -> Parsed<'a> {
    const REAL: [&str; 4] = ["f64", "f32", "f", "F"];
    const WHOLE: [&str; 19] = [
        "i128", "u128", "isize", "usize", "i64", "u64", "i32", "u32", "i16", "u16", "i8", "u8",
        "LL", "ll", "L", "l", "u", "U", "n",
    ];
    let text = token.text.replace('_', "");
    let is_hexadecimal = text.starts_with("0x") || text.starts_with("0X");
    let real = if is_hexadecimal {
        None
    } else {
        REAL.iter().find_map(|suffix| text.strip_suffix(suffix))
    };
    let whole = WHOLE.iter().find_map(|suffix| text.strip_suffix(suffix));
    let digits = real.or(whole).unwrap_or(&text);
    let is_whole = real.is_none() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let is_octal = is_whole
        && digits.starts_with('0')
        && matches!(dialect, Dialect::C | Dialect::Java | Dialect::JavaScript);
    let in_base = match digits.get(..2) {
        Some("0x" | "0X") => i64::from_str_radix(&digits[2..], 16).ok(),
        Some("0b" | "0B") => i64::from_str_radix(&digits[2..], 2).ok(),
        _ if is_octal => i64::from_str_radix(digits, 8).ok(),
        _ => None,
    };
    if let Some(integer) = in_base {
        return Ok(at(token, Node::Number(integer.into(), true)));
    }
    let number = parse_number(digits).map_err(|message| token.fault(message))?;
    Ok(at(token, Node::Number(number, is_whole)))
}

/// Rust's `x.wrapping_add(y)` and its like, as the operators that they are. Overflow is not
/// considered.
fn wrapping<'a>(callee: Expression<'a>, mut arguments: Vec<Expression<'a>>) -> Node<'a> {
    let name = match callee.node {
        Node::Member(_, name) => name,
        _ => "",
    };
    let is_known = match arguments.len() {
        0 => name == "wrapping_neg",
        1 => ["wrapping_add", "wrapping_sub", "wrapping_mul"].contains(&name),
        _ => false,
    };
    match callee.node {
        Node::Member(left, _) if is_known => match (name, arguments.pop()) {
            (_, None) => Node::Sum(vec![(true, *left)]),
            ("wrapping_mul", Some(right)) => {
                Node::Product(vec![(Operator::Times, *left), (Operator::Times, right)])
            }
            (_, Some(right)) => Node::Sum(vec![(false, *left), (name == "wrapping_sub", right)]),
        },
        _ => Node::Call(Box::new(callee), arguments),
    }
}

/// Whether the bracket that `tokens` start with is a cast of C's, and not the start of an operand.
fn is_cast(tokens: &[Token]) -> bool {
    let words = inside(tokens);
    let Some(next) = tokens.get(tokens[0].width()) else {
        return false;
    };
    let is_type = |word: &Token| word.kind == Kind::Name || word.is_any(&["*", "**", "::"]);
    let ends_as_type = words
        .last()
        .is_some_and(|last| last.is_any(&["*", "**"]) || NumberType::is_word(last.text));
    // `(u8) - x` may subtract from a variable.
    if matches!(words, [word] if word.text.len() <= 4 && !NumberType::is_reserved(word.text))
        && next.kind == Kind::Sign
    {
        return false;
    }
    let is_lone_name = words.len() == 1 && matches!(next.kind, Kind::Name | Kind::Number);
    words.iter().all(is_type) && (ends_as_type || is_lone_name)
}

impl<'a> Parser<'_, 'a> {
    /// An operand with what stands before it, such as `!` or a cast.
    pub(super) fn prefixed(&mut self) -> Parsed<'a> {
        let rest = self.rest();
        if rest.is_empty() || self.dialect.is_notation() {
            return self.suffixed();
        }
        let first = &rest[0];
        let sign = match (first.text, self.dialect) {
            ("!", Dialect::Rust) => Prefix::Complement,
            ("!", _) | ("~", Dialect::Matlab) => Prefix::Not,
            ("typeof", Dialect::JavaScript) => Prefix::TypeOf,
            ("...", Dialect::JavaScript) | ("*", Dialect::Python) => Prefix::Spread,
            ("&", Dialect::Rust) if rest.get(1).is_some_and(|word| word.text == "mut") => {
                self.next += 1;
                Prefix::BorrowToWrite
            }
            ("&", Dialect::Rust) => Prefix::Borrow,
            ("*", Dialect::Rust) => Prefix::Borrowed,
            ("&", Dialect::C) => Prefix::Address,
            ("*", Dialect::C) => Prefix::Pointee,
            ("(", Dialect::C | Dialect::Java) if is_cast(rest) => {
                self.next += first.width();
                let operand = self.deeper(first, |parser| parser.signed(Self::prefixed))?;
                let declared = self.grammar.whole_type(inside(rest), first, 0)?;
                return Ok(at(first, Node::Cast(Box::new(declared), Box::new(operand))));
            }
            _ => {
                return self
                    .suffixed()
                    .and_then(|operand| self.cast_with_as(operand));
            }
        };
        self.next += 1;
        let operand = self.deeper(first, |parser| parser.signed(Self::prefixed))?;
        Ok(at(first, Node::Prefix(sign, Box::new(operand))))
    }

    /// Rust's `x as f64`. A minus before it is not a part of `operand`, which comes to the same.
    fn cast_with_as(&mut self, operand: Expression<'a>) -> Parsed<'a> {
        match self.rest() {
            [word, name, ..] if word.text == "as" && self.dialect == Dialect::Rust => {
                self.next += 2;
                Ok(Expression {
                    offset: operand.offset,
                    node: Node::Cast(
                        Box::new(self.grammar.rust_type(&[*name], 0)?),
                        Box::new(operand),
                    ),
                })
            }
            _ => Ok(operand),
        }
    }

    /// An operand with its indices, calls and members.
    fn suffixed(&mut self) -> Parsed<'a> {
        let mut operand = self.operand()?;
        let dialect = self.dialect;
        for _ in 0..MAX_NESTING {
            let offset = operand.offset;
            let rest = self.rest();
            let node = match rest {
                [open, ..] if open.kind == Kind::Open && self.is_suffix(rest, &operand.node) => {
                    self.next += open.width();
                    if open.text == "(" && dialect == Dialect::Rust {
                        wrapping(operand, self.arguments(rest)?)
                    } else if open.text == "(" {
                        Node::Call(Box::new(operand), self.arguments(rest)?)
                    } else {
                        Node::Index(Box::new(operand), self.indices(rest)?)
                    }
                }
                // A macro of Rust's is read like a call.
                [mark, open, ..]
                    if mark.text == "!" && open.kind == Kind::Open && dialect == Dialect::Rust =>
                {
                    self.next += 1 + open.width();
                    match operand.node {
                        Node::Name("vec") => self.list(&rest[1..])?.node,
                        Node::Name(name) => {
                            let node = Node::Library(format!("{name}!").into());
                            let callee = Box::new(Expression { offset, node });
                            Node::Call(callee, self.arguments(&rest[1..])?)
                        }
                        _ => return Err(mark.fault("this macro is not read")),
                    }
                }
                [sign, member, ..] if member.kind == Kind::Name && self.is_member_sign(sign) => {
                    self.next += 2;
                    Node::Member(Box::new(operand), member.text)
                }
                [sign, ..] if sign.text == "'" && dialect == Dialect::Matlab => {
                    self.next += 1;
                    Node::Member(Box::new(operand), "T")
                }
                [point, sign, ..]
                    if point.text == "." && sign.text == "'" && dialect == Dialect::Matlab =>
                {
                    self.next += 2;
                    Node::Member(Box::new(operand), "T")
                }
                _ => return Ok(operand),
            };
            operand = Expression { offset, node };
        }
        let cause = format!("past the limit of {MAX_NESTING} indices and calls in a row");
        Err(super::Fault::new(operand.offset, cause))
    }

    fn is_member_sign(&self, sign: &Token) -> bool {
        match sign.text {
            "::" | ":-" => true,
            "." => self.dialect != Dialect::Maple && !self.dialect.is_notation(),
            _ => false,
        }
    }

    /// Whether `bracket` is an index or a call after `operand`. In notation it is more often a
    /// factor.
    fn is_suffix(&self, bracket: &[Token], operand: &Node) -> bool {
        let open = &bracket[0];
        if !self.dialect.is_notation() {
            return open.is_any(&["(", "["]);
        }
        let tokens = inside(bracket);
        let has_comma = outer(tokens).any(|at| tokens[at].text == ",");
        let is_index = tokens
            .iter()
            .all(|token| token.kind == Kind::Number || token.is_any(&[",", "[", "]"]));
        let holds_no_factor = tokens
            .first()
            .is_none_or(|first| first.kind == Kind::String || first.is_any(&["[", "{"]));
        let is_call = open.text == "(" && (has_comma || holds_no_factor);
        let is_named = matches!(operand, Node::Name(_) | Node::Index(..) | Node::Member(..));
        is_named && open.gap == Gap::None && ((open.text == "[" && is_index) || is_call)
    }

    fn operand(&mut self) -> Parsed<'a> {
        let rest = self.rest();
        if self.dialect.declares_like_c()
            && let Some(made) = self.typed_operand()
        {
            return made;
        }
        let (width, operand) = match rest {
            [word, name, ..] if word.text == "new" && self.dialect == Dialect::JavaScript => {
                (2, at(word, Node::Name(name.text)))
            }
            [token, ..] if token.kind == Kind::Number => (1, number(token, self.dialect)?),
            [token, ..] if token.text == UNSETTLED => (1, at(token, Node::Unsettled)),
            [token, ..] if token.kind == Kind::Name => (1, at(token, Node::Name(token.text))),
            [token, ..] if token.kind == Kind::String => {
                let pieces = rest
                    .iter()
                    .take_while(|piece| piece.kind == Kind::String)
                    .count();
                let place = token.offset()..token.offset() + token.text.len();
                let quoted = self.grammar.text.get(place).unwrap_or_default();
                (
                    pieces,
                    at(token, Node::Text(quoted.trim_matches(['"', '\'']))),
                )
            }
            [point, digits, ..]
                if point.text == "." && digits.kind == Kind::Number && digits.gap == Gap::None =>
            {
                let text = format!("0.{}", digits.text);
                (2, number(&point.made(Kind::Number, &text), self.dialect)?)
            }
            [open, ..] if open.is_any(&["(", "[", "{"]) => (open.width(), self.bracket(rest)?),
            _ => return Err(self.expected("a name, a number or a bracket")),
        };
        self.next += width;
        Ok(operand)
    }

    /// An operand of C's that holds a type: `sizeof(T)`, `static_cast<T>(x)`, `vector<T>(n)` or
    /// `new T[n]`.
    fn typed_operand(&mut self) -> Option<Parsed<'a>> {
        let all = self.rest();
        let rest = if all.first()?.text == "std" {
            all.get(2..)?
        } else {
            all
        };
        let [first, second, ..] = rest else {
            return None;
        };
        let start = all.len() - rest.len();
        if first.text == "sizeof" {
            let stars = rest[1..]
                .iter()
                .take_while(|sign| sign.is_any(&["*", "**"]))
                .count();
            let is_index = |at: &usize| *at <= 1 + stars || rest[*at].text == "[";
            let length = outer(rest).find(|at| !is_index(at)).unwrap_or(rest.len());
            let named = if second.text == "(" {
                inside(&rest[1..])
            } else {
                &rest[1..length]
            };
            self.next += start
                + if second.text == "(" {
                    1 + second.width()
                } else {
                    length
                };
            if named.is_empty() {
                return Some(Err(second.fault("this bracket is empty")));
            }
            let declared = self.grammar.whole_type(named, first, 0).ok().map(Box::new);
            let value = self.inner(named, first).ok().map(Box::new);
            return Some(Ok(at(first, Node::SizeOf(declared, value))));
        }
        let is_generic = second.text == "<" && second.kind == Kind::Open;
        let (skipped, length) = match first.text {
            "new" => {
                let is_of_type = |at: &usize| {
                    rest[*at].kind == Kind::Name || rest[*at].is_any(&["[", "*", "::"])
                };
                (
                    1,
                    outer(rest).find(|at| !is_of_type(at)).unwrap_or(rest.len()),
                )
            }
            _ if is_generic => (0, 1 + second.width()),
            _ => return None,
        };
        let bracket = &rest[length..];
        let open = bracket.first().filter(|open| open.is_any(&["(", "{"]));
        self.next += start + length + open.map_or(0, Token::width);
        let arguments = match open {
            Some(open) if open.text == "{" => self.bracket(bracket).map(|list| vec![list]),
            Some(_) => self.arguments(bracket),
            None => Ok(Vec::new()),
        };
        Some(arguments.and_then(|mut arguments| {
            if first.text == "static_cast" && arguments.len() == 1 {
                let declared = self.grammar.whole_type(inside(&rest[1..]), first, 0)?;
                let operand = Box::new(arguments.swap_remove(0));
                return Ok(at(first, Node::Cast(Box::new(declared), operand)));
            }
            let mut declared = self.grammar.whole_type(&rest[skipped..length], first, 0)?;
            declared.is_pointer = false;
            Ok(at(first, Node::New(Box::new(declared), arguments)))
        }))
    }
}
