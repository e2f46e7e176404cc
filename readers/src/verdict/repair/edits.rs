//! From a slip to the changes of the text that may mend it.

use std::ops::Range;

use fewadds_certificates::Number;

use super::names::Names;
use super::pieces::{Kind, Pieces};
use super::slips::{Change, Slip};
use crate::support::diagnosis::Repair;

/// The bytes in `range` give way to `text`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Edit {
    range: Range<usize>,
    text: String,
}

impl Edit {
    pub fn applied_to(&self, whole: &str) -> String {
        [
            &whole[..self.range.start],
            &self.text,
            &whole[self.range.end..],
        ]
        .concat()
    }

    /// The lines of `whole` that it touches, before and after.
    pub fn as_repair(&self, whole: &str) -> Repair {
        let before = &whole[..self.range.start];
        let after = &whole[self.range.end..];
        let start = before.rsplit('\n').next().unwrap_or_default();
        let end = after.split('\n').next().unwrap_or_default();
        let line = |middle: &str| [start, middle, end].concat().trim().to_string();
        Repair {
            line: Some(before.matches('\n').count() + 1),
            was: line(&whole[self.range.clone()]),
            now: line(&self.text),
        }
    }
}

/// A term of a sum, as it is written.
struct Term {
    pieces: Range<usize>,
    sign: Option<usize>,
    /// Whether no other term stands before it.
    is_first: bool,
    /// Its sign and its numbers, and the pieces of its other factors.
    coefficient: Number,
    factors: Range<usize>,
}

impl Term {
    fn around(at: usize, pieces: &Pieces) -> Option<Self> {
        let range = pieces.term(at)?;
        let before = pieces.kind_before(range.start);
        let sign = matches!(before, Kind::Plus | Kind::Minus).then(|| range.start - 1);
        let follows = pieces.kind_before(sign.unwrap_or(range.start));
        let mut term = Self {
            pieces: range.clone(),
            sign,
            is_first: sign.is_none() || matches!(follows, Kind::Assign | Kind::Open),
            coefficient: if before == Kind::Minus {
                -&Number::ONE
            } else {
                Number::ONE
            },
            factors: at..at,
        };
        let mut next = range.start;
        while next < range.end {
            let end = pieces.partner(next)? + 1;
            if pieces.kind(next) == Kind::Number {
                let mut number = pieces.number(next)?;
                if pieces.kind_before(next) == Kind::Over {
                    number = number.reciprocal()?;
                }
                term.coefficient = &term.coefficient * &number;
            } else if matches!(pieces.kind(next), Kind::Name | Kind::Open) {
                term.factors = term.factors.start.min(next)..end;
            }
            next = end;
        }
        Some(term)
    }
}

struct Editor<'a> {
    pieces: &'a Pieces<'a>,
    /// How the text writes a sum, and what it puts on either side of that sign.
    plus: &'a str,
    space: &'a str,
}

/// The edits for `slip`, the likeliest first.
pub(super) fn of(slip: &Slip, pieces: &Pieces, names: &Names) -> Vec<Edit> {
    let mut edits = Vec::new();
    for at in names.places(slip) {
        let editor = Editor::near(at, pieces);
        let is_name = pieces.kind(at) == Kind::Name;
        match &slip.change {
            Change::Factor(factor) => edits.extend(editor.scale(at, factor)),
            Change::Operand(other) if is_name => {
                for text in names.spellings(*other, at) {
                    let range = pieces.span(at..at + 1);
                    edits.push(Edit { range, text });
                }
            }
            Change::Operand(_) => {}
            Change::Term(coefficient, other) => {
                for name in names.spellings(*other, at) {
                    edits.extend(editor.add_beside(at, coefficient, &name));
                }
            }
        }
    }
    edits
}

impl<'a> Editor<'a> {
    fn near(at: usize, pieces: &'a Pieces) -> Self {
        let is_sum = |sign: &usize| {
            pieces.kind(*sign) == Kind::Plus && pieces.kind_before(*sign) == Kind::Name
        };
        let Some(sign) = (at..pieces.all.len()).chain((0..at).rev()).find(is_sum) else {
            return Self {
                pieces,
                plus: "+",
                space: " ",
            };
        };
        let plus = pieces.text(sign..sign + 1);
        let is_tight =
            pieces.all[sign - 1].range.end == pieces.all[sign].range.start && plus.len() == 1;
        Self {
            pieces,
            plus,
            space: if is_tight { "" } else { " " },
        }
    }

    /// What stands before a term with this `coefficient`, from the end of the last one on.
    fn sign(&self, coefficient: &Number) -> String {
        let sign = if coefficient.is_negative() {
            "-"
        } else {
            self.plus
        };
        [self.space, sign, self.space].concat()
    }

    /// `factors` times `coefficient`, without its sign.
    fn multiple(&self, coefficient: &Number, factors: &str) -> String {
        let ratio = coefficient.abs().to_ratio();
        let (numerator, denominator) = (ratio.numer(), ratio.denom());
        match (self.pieces.is_latex, ratio.is_integer()) {
            _ if coefficient.is_unit() => factors.into(),
            (true, true) => format!("{numerator} {factors}"),
            (true, false) => format!("\\frac{{{numerator}}}{{{denominator}}} {factors}"),
            (false, true) => format!("{numerator} * {factors}"),
            (false, false) if *numerator == 1.into() => format!("{factors} / {denominator}"),
            (false, false) => format!("{numerator}/{denominator} * {factors}"),
        }
    }

    /// Multiplies the term that the piece `at` is in.
    fn scale(&self, at: usize, factor: &Number) -> Option<Edit> {
        let pieces = self.pieces;
        let term = Term::around(at, pieces)?;
        let mut range = pieces.span(term.sign.unwrap_or(term.pieces.start)..term.pieces.end);
        let coefficient = &term.coefficient * factor;
        if coefficient.is_zero() {
            return self.remove(&term, range);
        }
        let body = if factor.is_unit() {
            pieces.text(term.pieces.clone()).into()
        } else {
            self.multiple(&coefficient, pieces.text(term.factors.clone()))
        };
        if !factor.is_negative() {
            range = pieces.span(term.pieces);
            return Some(Edit { range, text: body });
        }
        let text = match (term.is_first, coefficient.is_negative()) {
            (true, true) => format!("-{body}"),
            (true, false) => body,
            (false, _) => format!("{}{body}", self.sign(&coefficient).trim_start()),
        };
        Some(Edit { range, text })
    }

    /// Takes out `term`, which has the bytes in `range` with its sign.
    fn remove(&self, term: &Term, mut range: Range<usize>) -> Option<Edit> {
        let pieces = self.pieces;
        let next = term.pieces.end;
        let mut text = String::new();
        match (term.is_first, pieces.kind(next)) {
            (false, _) => {
                let sign = term.sign?;
                if !pieces.all[sign].starts_line {
                    range.start = pieces.all[sign - 1].range.end;
                }
            }
            (true, kind @ (Kind::Plus | Kind::Minus)) => {
                range.end = pieces.all.get(next + 1)?.range.start;
                text.extend((kind == Kind::Minus).then_some('-'));
            }
            (true, _) => text.push('0'),
        }
        Some(Edit { range, text })
    }

    /// Adds a multiple of `name` to the name or the bracket `at`.
    fn add_beside(&self, at: usize, coefficient: &Number, name: &str) -> Option<Edit> {
        let pieces = self.pieces;
        let term = Term::around(at, pieces)?;
        let own = at..pieces.partner(at)? + 1;
        if term.factors != own {
            let added = self.sign(coefficient) + &self.multiple(coefficient, name);
            let text = format!("({}{added})", pieces.text(own.clone()));
            return Some(Edit {
                range: pieces.span(own),
                text,
            });
        }
        let coefficient = &term.coefficient * coefficient;
        let end = pieces.span(term.pieces).end;
        let text = self.sign(&coefficient) + &self.multiple(&coefficient, name);
        Some(Edit {
            range: end..end,
            text,
        })
    }
}
