//! From text without comments to tokens, with each bracket matched.

use logos::{Lexer, Logos};

use super::latex;
use crate::support::message::Message;
use crate::text::dialect::Dialect;
use crate::text::source::{Fault, Source};

/// Most brackets or blocks inside one another.
pub(crate) const MAX_NESTING: usize = 100;
pub(crate) const MAX_TOKENS: usize = 30_000_000;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(extras = Dialect)]
#[logos(skip r"[ \t\n\f]+")]
pub(crate) enum Kind {
    #[regex(r"[A-Za-z_α-ωΑ-Ω][A-Za-z0-9_]*", primes)]
    Name,
    #[regex(r"[0-9]+(\.[0-9]+)?", rest_of_number)]
    Number,
    #[regex(r#""[^"\n]*""#)]
    String,
    #[regex(r"[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    /// `=`, `:=`, `+=` and the like.
    #[regex(r"=|:=|[-+*/%^&|@]=|//=|<<=|>>=|\*\*=")]
    Assign,
    /// Any other sign.
    #[regex(r"===|!==|<>|\.\.|\.\.=|\.\.\.|//|\*\*|==|!=|~=|<=|>=|=>|->|\+\+|--|&&|\|\||<<|>>|::|:-|~\^|\^~|\.\*|\./|&\*|[-+*/%^&|@~!<>.,;:?#$'`\\]")]
    Sign,
}

/// In notation a name may have primes, and more after them.
fn primes(lexer: &mut Lexer<Kind>) {
    if lexer.extras.is_notation() && lexer.remainder().starts_with('\'') {
        let rest = lexer
            .remainder()
            .trim_start_matches(|c: char| c.is_ascii_digit() || "'_".contains(c));
        lexer.bump(lexer.remainder().len() - rest.len());
    }
}

/// `1.`, `1e-3`, `0.5f` and `1'b0`. In notation `2e1` is a product, and a final point ends a
/// sentence.
fn rest_of_number(lexer: &mut Lexer<Kind>) {
    let rest = lexer.remainder().as_bytes();
    let mut length = 0;
    let has_digit_at = |at: usize| rest.get(at).is_some_and(u8::is_ascii_digit);
    while !lexer.extras.is_notation()
        && let Some(byte) = rest.get(length)
    {
        let is_exponent_sign = b"+-".contains(byte)
            && length > 0
            && b"eE".contains(&rest[length - 1])
            && has_digit_at(length + 1);
        let is_point =
            *byte == b'.' && length == 0 && !matches!(rest.get(1), Some(b'.' | b'*' | b'/' | b'^'));
        if !(byte.is_ascii_alphanumeric()
            || *byte == b'_'
            || is_exponent_sign
            || is_point
            || (*byte == b'\'' && lexer.extras == Dialect::Verilog))
        {
            break;
        }
        length += 1;
    }
    lexer.bump(length);
}

/// What stands between a token and the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gap {
    None,
    Space,
    Line,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub text: &'a str,
    pub kind: Kind,
    pub gap: Gap,
    /// For the first token of a line, the spaces before it.
    pub indent: u16,
    offset: u32,
    /// For a bracket, the distance to its partner.
    reach: u32,
}

impl Token<'_> {
    /// Its place in the source.
    pub fn offset(&self) -> usize {
        self.offset as usize
    }

    /// Its tokens: itself, and for an opening bracket all up to its partner.
    pub fn width(&self) -> usize {
        if self.kind == Kind::Open {
            self.reach as usize + 1
        } else {
            1
        }
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.contains(&self.text)
    }

    pub fn ends_operand(&self) -> bool {
        matches!(
            self.kind,
            Kind::Name | Kind::Number | Kind::String | Kind::Close
        )
    }

    pub fn fault(&self, message: impl Into<Message>) -> Fault {
        Fault::new(self.offset(), message)
    }

    /// This token with another kind.
    pub fn as_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// Another token in this one's place.
    pub fn made<'b>(&self, kind: Kind, text: &'b str) -> Token<'b> {
        Token {
            text,
            kind,
            gap: Gap::None,
            indent: 0,
            offset: self.offset,
            reach: 0,
        }
    }

    /// This token, as if it stood where `other` does.
    pub fn in_place_of(self, other: &Token, gap: Gap) -> Self {
        Self {
            offset: other.offset,
            gap,
            ..self
        }
    }
}

/// The positions in `tokens` that lie in no bracket. A whole bracket counts as its opening one.
pub(crate) fn outer(tokens: &[Token]) -> impl Iterator<Item = usize> + Clone {
    let within = |at: usize| (at < tokens.len()).then_some(at);
    std::iter::successors(within(0), move |&at| within(at + tokens[at].width()))
}

/// The position of the bracket that the one at `close` ends.
pub(crate) fn opening(tokens: &[Token], close: usize) -> Option<usize> {
    close.checked_sub(tokens[close].reach as usize)
}

/// What lies within the bracket that `tokens` start with.
pub(crate) fn inside<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    &tokens[1..tokens[0].width() - 1]
}

/// The position of the first token in no bracket that is one of `texts`.
pub(crate) fn find(tokens: &[Token], texts: &[&str]) -> Option<usize> {
    outer(tokens).find(|&at| tokens[at].is_any(texts))
}

/// The position of the first sign in no bracket that assigns.
pub(crate) fn find_assignment(tokens: &[Token]) -> Option<usize> {
    outer(tokens).find(|&at| tokens[at].kind == Kind::Assign)
}

/// The parts of `tokens` between the separators that lie in no bracket.
pub(crate) fn split<'t, 'a>(
    tokens: &'t [Token<'a>],
    separates: impl Fn(&Token) -> bool,
) -> impl Iterator<Item = &'t [Token<'a>]> {
    let ends = outer(tokens)
        .filter(move |&at| separates(&tokens[at]))
        .chain([tokens.len()]);
    ends.scan(0, |start, end| {
        Some(&tokens[std::mem::replace(start, end + 1)..end])
    })
}

/// The text that the tokens are cut from: a source's data, or what its LaTeX says.
pub(crate) struct Code<'a> {
    source: &'a Source,
    translation: Option<latex::Translation>,
}

impl<'a> Code<'a> {
    pub fn of(source: &'a Source) -> Result<Self, Fault> {
        let translation = (source.dialect == Dialect::Latex)
            .then(|| latex::translate(&source.data))
            .transpose()?;
        Ok(Self {
            source,
            translation,
        })
    }

    /// The tokens. Their brackets are not matched yet.
    pub fn tokens(&self) -> Result<Vec<Token<'_>>, Fault> {
        let text = self
            .translation
            .as_ref()
            .map_or(&self.source.data, |translation| &translation.text);
        let mut lexer = Kind::lexer_with_extras(text, self.source.dialect);
        let mut tokens = Vec::new();
        let mut end = 0;
        while let Some(kind) = lexer.next() {
            let start = lexer.span().start;
            let offset = self
                .translation
                .as_ref()
                .map_or(start as u32, |translation| translation.origins[start]);
            let between = &text.as_bytes()[end..start];
            let (gap, indent) = match between.iter().rposition(|&byte| byte == b'\n') {
                Some(line_end) => (Gap::Line, between.len() - line_end - 1),
                None if end == 0 => (Gap::Line, start),
                None => (
                    if between.is_empty() {
                        Gap::None
                    } else {
                        Gap::Space
                    },
                    0,
                ),
            };
            end = lexer.span().end;
            // What is no token is a sign that no statement can use.
            let text = lexer.slice();
            let kind = kind.unwrap_or(Kind::Sign);
            tokens.push(Token {
                text,
                kind,
                gap,
                indent: indent.min(u16::MAX.into()) as u16,
                offset,
                reach: 0,
            });
            if tokens.len() > MAX_TOKENS {
                return Err(Fault::new(
                    offset as usize,
                    format!("past the limit of {MAX_TOKENS} tokens"),
                ));
            }
        }
        Ok(tokens)
    }
}

/// Tells each bracket of its partner.
pub(crate) fn match_brackets(tokens: &mut [Token]) -> Result<(), Fault> {
    let mut open: Vec<usize> = Vec::new();
    for at in 0..tokens.len() {
        match tokens[at].kind {
            Kind::Open if open.len() == MAX_NESTING => {
                return Err(
                    tokens[at].fault(format!("past the limit of {MAX_NESTING} nested brackets"))
                );
            }
            Kind::Open => open.push(at),
            Kind::Close => {
                let start = open
                    .pop()
                    .ok_or_else(|| tokens[at].fault("this bracket closes nothing"))?;
                if !matches!(
                    (tokens[start].text, tokens[at].text),
                    ("(", ")") | ("[", "]") | ("{", "}") | ("<", ">")
                ) {
                    return Err(tokens[start].fault("this bracket is not closed by its own kind"));
                }
                tokens[start].reach = (at - start) as u32;
                tokens[at].reach = (at - start) as u32;
            }
            _ => {}
        }
    }
    open.pop().map_or(Ok(()), |start| {
        Err(tokens[start].fault("this bracket is not closed"))
    })
}
