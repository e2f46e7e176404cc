//! A text as names, numbers and signs, each with its place, in any dialect.
//!
//! This is a rough cut. Where it errs, a changed text fails its check and is not shown.

use std::ops::Range;

use fewadds_certificates::Number;

use crate::text::dialect::Dialect;
use crate::text::numbers::parse_number;
use crate::text::source::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Number,
    /// XOR too.
    Plus,
    Minus,
    Times,
    Over,
    Open,
    Close,
    Assign,
    Other,
}

pub(super) struct Piece {
    pub kind: Kind,
    pub range: Range<usize>,
    pub starts_line: bool,
}

pub(super) struct Pieces<'a> {
    data: &'a str,
    pub is_latex: bool,
    pub all: Vec<Piece>,
}

/// The length of the start of `text` whose characters are `wanted`.
fn run(text: &str, wanted: impl Fn(char) -> bool) -> usize {
    text.len() - text.trim_start_matches(wanted).len()
}

/// The length of a group in braces at the start of `text`, or else of one word.
fn argument(text: &str) -> usize {
    if !text.starts_with('{') {
        return run(text, |c| c.is_ascii_digit()).max(usize::from(
            text.starts_with(|c: char| c.is_ascii_alphabetic()),
        ));
    }
    let mut depth = 0;
    for (at, byte) in text
        .bytes()
        .enumerate()
        .take_while(|(_, byte)| *byte != b'\n')
    {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        if depth == 0 {
            return at + 1;
        }
    }
    0
}

/// The length of the name in `text` whose letters end at `end`, with its primes and indices.
fn with_indices(text: &str, mut end: usize, dialect: Dialect) -> usize {
    loop {
        let rest = &text[end..];
        let length = if rest.starts_with('_') && dialect.is_notation() {
            1 + argument(&rest[1..])
        } else if rest.starts_with(['[', '(']) {
            let opening = run(rest, |c| c == '[').max(1);
            let within =
                opening + run(&rest[opening..], |c| c.is_ascii_digit() || ", ".contains(c));
            let closing = run(&rest[within..], |c| c == ']' || c == ')');
            if within > opening && closing >= opening {
                within + opening
            } else {
                0
            }
        } else {
            run(rest, |c| {
                c.is_ascii_digit() || (c == '\'' && dialect.is_notation())
            })
        };
        if length == 0 {
            return end;
        }
        end += length;
    }
}

/// The kind and the length of the command at the start of `text`. Spacing has no kind.
fn command(text: &str) -> (Option<Kind>, usize) {
    let end = 1 + run(&text[1..], |c| c.is_ascii_alphabetic());
    let rest = &text[end..];
    let kind = match &text[1..end] {
        "" if rest.starts_with([',', ';', '!', ' ']) => return (None, 2),
        "left" | "right" | "big" | "bigl" | "bigr" | "Big" => return (None, end),
        "frac" | "tfrac" | "dfrac" => {
            let first = argument(rest);
            return (Some(Kind::Number), end + first + argument(&rest[first..]));
        }
        "begin" | "end" | "text" | "label" | "tag" => {
            return (Some(Kind::Other), end + argument(rest));
        }
        "" | "quad" | "qquad" | "nonumber" | "notag" | "State" => Kind::Other,
        "cdot" | "times" | "ast" => Kind::Times,
        "oplus" => Kind::Plus,
        "gets" | "leftarrow" | "coloneqq" | "triangleq" => Kind::Assign,
        _ => {
            let space = usize::from(rest.starts_with(' '));
            let letters = match argument(&rest[space..]) {
                0 => end,
                length => end + space + length,
            };
            return (
                Some(Kind::Name),
                with_indices(text, letters, Dialect::Latex),
            );
        }
    };
    (Some(kind), end)
}

/// The kind and the length of the piece that starts `text` with `first`.
fn piece(text: &str, first: char, dialect: Dialect) -> (Option<Kind>, usize) {
    let is_latex = dialect == Dialect::Latex;
    let kind = match first {
        _ if first.is_whitespace() => return (None, first.len_utf8()),
        '\\' if is_latex => return command(text),
        '0'..='9' => {
            let whole = run(text, |c| c.is_ascii_digit());
            let fraction = text[whole..].strip_prefix('.');
            let decimals = fraction.map_or(0, |rest| run(rest, |c| c.is_ascii_digit()));
            return (
                Some(Kind::Number),
                whole + decimals + usize::from(decimals > 0),
            );
        }
        _ if first.is_alphabetic() => {
            let is_letter = |c: char| {
                c.is_alphabetic() || (!dialect.is_notation() && (c.is_ascii_digit() || c == '_'))
            };
            let letters = run(text, is_letter);
            if text[..letters].eq_ignore_ascii_case("xor") {
                return (Some(Kind::Plus), letters);
            }
            return (Some(Kind::Name), with_indices(text, letters, dialect));
        }
        '+' | '-' | '^' | ':' if text[1..].starts_with('=') => return (Some(Kind::Assign), 2),
        '&' if is_latex => Kind::Other,
        '+' | '^' => Kind::Plus,
        '-' => Kind::Minus,
        '*' | '@' | '&' => Kind::Times,
        '/' => Kind::Over,
        '(' => Kind::Open,
        ')' => Kind::Close,
        '=' => Kind::Assign,
        _ => Kind::Other,
    };
    (Some(kind), first.len_utf8())
}

impl<'a> Pieces<'a> {
    pub fn of(source: &'a Source) -> Self {
        let data = &source.data;
        let mut all = Vec::new();
        let mut start = 0;
        let mut starts_line = true;
        while let Some(first) = data[start..].chars().next() {
            let (kind, length) = piece(&data[start..], first, source.dialect);
            starts_line |= first == '\n';
            if let Some(kind) = kind {
                all.push(Piece {
                    kind,
                    range: start..start + length,
                    starts_line: std::mem::take(&mut starts_line),
                });
            }
            start += length;
        }
        Self {
            data,
            is_latex: source.dialect == Dialect::Latex,
            all,
        }
    }

    /// Past either end there is nothing of interest.
    pub fn kind(&self, at: usize) -> Kind {
        self.all.get(at).map_or(Kind::Other, |piece| piece.kind)
    }

    pub fn kind_before(&self, at: usize) -> Kind {
        self.kind(at.wrapping_sub(1))
    }

    /// The bytes of some pieces, and of all between them.
    pub fn span(&self, pieces: Range<usize>) -> Range<usize> {
        self.all[pieces.start].range.start..self.all[pieces.end - 1].range.end
    }

    pub fn text(&self, pieces: Range<usize>) -> &'a str {
        &self.data[self.span(pieces)]
    }

    pub fn number(&self, at: usize) -> Option<Number> {
        let text = self.text(at..at + 1);
        let Some((_, fraction)) = text.split_once("frac") else {
            return parse_number(text).ok();
        };
        let plain = fraction.replace("}{", "/");
        parse_number(plain.trim_matches(['{', '}'])).ok()
    }

    /// The sign by which the name `at` is assigned, if it is.
    pub fn assignment_to(&self, at: usize) -> Option<usize> {
        let is_aligned = self.kind(at + 1) == Kind::Other
            && at + 2 < self.all.len()
            && self.text(at + 1..at + 2) == "&";
        let sign = at + 1 + usize::from(is_aligned);
        (self.kind(at) == Kind::Name && self.kind(sign) == Kind::Assign).then_some(sign)
    }

    /// The piece that has `offset`, or else the next.
    pub fn at_offset(&self, offset: usize) -> usize {
        self.all.partition_point(|piece| piece.range.end <= offset)
    }

    /// Whether the piece `at` is a further factor of what stands before it.
    fn goes_on(&self, at: usize) -> bool {
        let is_operator = |kind| matches!(kind, Kind::Times | Kind::Over);
        let before = self.kind_before(at);
        let ends_operand = matches!(before, Kind::Name | Kind::Number | Kind::Close);
        match self.kind(at) {
            Kind::Name | Kind::Number | Kind::Open if is_operator(before) => true,
            Kind::Name | Kind::Number | Kind::Open => {
                ends_operand && !self.all[at].starts_line && self.assignment_to(at).is_none()
            }
            kind => is_operator(kind) && ends_operand,
        }
    }

    /// The other bracket of a pair, and any other piece itself.
    pub fn partner(&self, mut at: usize) -> Option<usize> {
        let step = if self.kind(at) == Kind::Close { -1 } else { 1 };
        let mut depth = 0;
        loop {
            let kind = self.all.get(at)?.kind;
            depth += isize::from(kind == Kind::Open) - isize::from(kind == Kind::Close);
            if depth == 0 {
                return Some(at);
            }
            at = at.checked_add_signed(step)?;
        }
    }

    /// The term of a sum that the name or the opening bracket `at` is a factor of, without its sign.
    pub fn term(&self, at: usize) -> Option<Range<usize>> {
        let mut start = at;
        while self.goes_on(start) {
            start = self.partner(start - 1)?;
        }
        let mut end = self.partner(at)? + 1;
        while self.goes_on(end) {
            end = self.partner(end)? + 1;
        }
        Some(start..end)
    }
}
