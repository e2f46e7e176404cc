//! The statements of C, Rust and JavaScript: they end at `;`, and blocks stand between braces.

use super::headers::{Header, header};
use super::{
    Head, Home, Outline, Position, Statement, Statements, Tokens, Unit, parameters, return_last,
};
use crate::code::macros::UNSETTLED;
use crate::code::tokens::{Gap, Kind, Token, find, inside, outer, split};
use crate::text::dialect::Dialect;
use crate::text::source::Fault;

const UNREAD_BLOCKS: [&str; 9] = [
    "do", "switch", "match", "loop", "try", "catch", "finally", "else", "unsafe",
];
/// What holds functions.
const HOLDERS: [&str; 6] = ["class", "struct", "namespace", "impl", "mod", "extern"];
/// The attributes of Rust that change nothing of what the code computes.
const PLAIN_ATTRIBUTES: [&str; 12] = [
    "inline",
    "allow",
    "expect",
    "warn",
    "deny",
    "must_use",
    "derive",
    "test",
    "doc",
    "rustfmt",
    "no_mangle",
    "no_std",
];

struct Cutter<'o, 't, 'a> {
    dialect: Dialect,
    outline: &'o mut Outline<'t, 'a>,
}

pub(super) fn statements<'t, 'a>(
    tokens: Tokens<'t, 'a>,
    dialect: Dialect,
    outline: &mut Outline<'t, 'a>,
    position: Position,
) -> Statements<'t, 'a> {
    Cutter { dialect, outline }.all(tokens, position)
}

/// Takes the first `length` of `tokens` off them.
fn take<'t, 'a>(tokens: &mut Tokens<'t, 'a>, length: usize) -> Tokens<'t, 'a> {
    let (taken, rest) = tokens.split_at(length);
    *tokens = rest;
    taken
}

/// The length of `do { … } while (0)`, if `tokens` start with that.
fn length_of_single_pass(tokens: Tokens) -> Option<usize> {
    let body = tokens.get(1).filter(|open| open.text == "{")?;
    let length = 1 + body.width() + 4;
    let tail = tokens
        .get(length - 4..length)?
        .iter()
        .map(|token| token.text);
    matches!(Vec::from_iter(tail)[..], ["while", "(", "0" | "false", ")"]).then_some(length)
}

/// Each method takes what it reads off the front of `tokens`.
impl<'t, 'a> Cutter<'_, 't, 'a> {
    fn all(&mut self, mut tokens: Tokens<'t, 'a>, position: Position) -> Statements<'t, 'a> {
        let mut statements = Vec::new();
        while !tokens.is_empty() {
            statements.extend(self.next(&mut tokens, position)?);
        }
        Ok(statements)
    }

    /// The next statement; or none for a lone `;`, and several for a class.
    fn next(&mut self, tokens: &mut Tokens<'t, 'a>, position: Position) -> Statements<'t, 'a> {
        let whole = *tokens;
        let first = &whole[0];
        let statement = match first.text {
            ";" => {
                take(tokens, 1);
                return Ok(Vec::new());
            }
            "public" | "private" | "protected"
                if whole.get(1).is_some_and(|next| next.text == ":") =>
            {
                take(tokens, 2);
                return Ok(Vec::new());
            }
            "#" if self.dialect == Dialect::Rust => return self.attributed(tokens, position),
            "{" => {
                let within = position.within(first, Home::Nested)?;
                Statement::Scope(self.all(inside(take(tokens, first.width())), within)?)
            }
            "do" if let Some(length) = length_of_single_pass(whole) => {
                let within = position.within(first, Home::Nested)?;
                take(tokens, length);
                Statement::Scope(self.all(inside(&whole[1..]), within)?)
            }
            "if" => self.branches(tokens, position.within(first, Home::Nested)?)?,
            "for" | "while" => self.repeated(tokens, position.within(first, Home::Nested)?)?,
            _ if first.is_any(&UNREAD_BLOCKS)
                && whole.get(1).is_none_or(|next| next.text != "fn") =>
            {
                let end = find(whole, &["{", ";"]).map_or(whole.len(), |at| at + whole[at].width());
                Statement::Unread(take(tokens, end))
            }
            _ => return self.definition_or_simple(tokens, position),
        };
        Ok(vec![statement])
    }

    fn definition_or_simple(
        &mut self,
        tokens: &mut Tokens<'t, 'a>,
        position: Position,
    ) -> Statements<'t, 'a> {
        let whole = *tokens;
        if let Some(header) = header(whole, self.dialect) {
            let function = take(tokens, header.body + whole[header.body].width());
            return Ok(vec![self.function(function, header, position)?]);
        }
        let simple = &whole[..self.simple_length(whole)];
        let holder = outer(simple)
            .take(4)
            .find(|&at| simple[at].is_any(&HOLDERS));
        let body = find(simple, &["{", "=", "typedef"]).filter(|&at| simple[at].text == "{");
        let (Some(word), Some(body)) = (holder, body) else {
            return Ok(vec![Statement::of(take(tokens, simple.len()))]);
        };
        take(tokens, body + whole[body].width());
        let is_class = simple[word].is_any(&["class", "struct", "impl"]);
        if is_class {
            self.outline.classes.push(simple[word + 1].text);
        }
        let home = if is_class && !self.dialect.declares_like_c() {
            Home::Class
        } else {
            position.home
        };
        self.all(inside(&whole[body..]), position.within(&whole[0], home)?)
    }

    fn function(
        &mut self,
        tokens: Tokens<'t, 'a>,
        header: Header,
        position: Position,
    ) -> Result<Statement<'t, 'a>, Fault> {
        let body = inside(&tokens[header.body..]);
        let mut statements = self.all(body, position.within(&tokens[0], Home::Nested)?)?;
        if self.dialect == Dialect::Rust && body.last().is_some_and(|last| last.text != ";") {
            return_last(&mut statements);
        }
        let is_member = header.name > 0 && tokens[header.name - 1].text == ".";
        Ok(self.outline.define(Unit {
            name: tokens[header.name].text,
            home: if is_member {
                Home::Class
            } else {
                position.home
            },
            parameters: parameters(&tokens[header.parameters..]),
            result_type: &tokens[..header.name],
            tokens,
            header_length: header.body,
            statements,
            ..Unit::default()
        }))
    }

    /// An item of Rust's with an attribute before it.
    fn attributed(
        &mut self,
        tokens: &mut Tokens<'t, 'a>,
        position: Position,
    ) -> Statements<'t, 'a> {
        let whole = *tokens;
        let open = 1 + usize::from(whole.get(1).is_some_and(|mark| mark.text == "!"));
        if whole.get(open).is_none_or(|open| open.text != "[") {
            return Ok(vec![Statement::Unread(take(tokens, 1))]);
        }
        let attribute = inside(&whole[open..]);
        take(tokens, open + whole[open].width());
        if tokens.is_empty()
            || attribute
                .first()
                .is_some_and(|word| word.is_any(&PLAIN_ATTRIBUTES))
        {
            return Ok(Vec::new());
        }
        let known = self.outline.functions.len();
        self.next(tokens, position.within(&whole[0], position.home)?)?;
        if attribute
            .iter()
            .map(|token| token.text)
            .eq(["cfg", "(", "test", ")"])
            && position.home == Home::File
        {
            self.outline.functions.truncate(known);
            return Ok(Vec::new());
        }
        for function in &mut self.outline.functions[known..] {
            function.decorator = Some(&whole[0]);
        }
        Ok(vec![Statement::Unread(
            &whole[..whole.len() - tokens.len()],
        )])
    }

    /// What stands between a keyword and its body.
    fn head(&self, tokens: &mut Tokens<'t, 'a>) -> Result<Tokens<'t, 'a>, Fault> {
        let word = &take(tokens, 1)[0];
        let head = match tokens.first() {
            _ if self.dialect == Dialect::Rust => take(tokens, find(tokens, &["{"]).unwrap_or(0)),
            Some(open) if open.text == "(" => inside(take(tokens, open.width())),
            _ => &[],
        };
        if head.is_empty() || tokens.is_empty() {
            return Err(word.fault(format!(
                "expected a condition and a body after `{}`",
                word.text
            )));
        }
        Ok(head)
    }

    fn branches(
        &mut self,
        tokens: &mut Tokens<'t, 'a>,
        position: Position,
    ) -> Result<Statement<'t, 'a>, Fault> {
        let condition = self.head(tokens)?;
        let mut then = self.next(tokens, position)?;
        // The braces around a branch of the preprocessor are not the file's own.
        if condition[0].text == UNSETTLED
            && let [Statement::Scope(body)] = &mut then[..]
        {
            then = std::mem::take(body);
        }
        if tokens.first().is_some_and(|end| end.text == ";")
            && tokens.get(1).is_some_and(|word| word.text == "else")
        {
            take(tokens, 1);
        }
        let mut otherwise = Vec::new();
        if tokens.len() > 1 && tokens[0].text == "else" {
            take(tokens, 1);
            otherwise = self.next(tokens, position)?;
        }
        Ok(Statement::branches(condition, then, otherwise))
    }

    fn repeated(
        &mut self,
        tokens: &mut Tokens<'t, 'a>,
        position: Position,
    ) -> Result<Statement<'t, 'a>, Fault> {
        let whole = *tokens;
        let head = self.head(tokens)?;
        let body = self.next(tokens, position)?;
        let parts: Vec<Tokens> = split(head, |token| token.text == ";").collect();
        let separator = match self.dialect {
            Dialect::Rust => "in",
            Dialect::JavaScript => "of",
            _ => ":",
        };
        let head = match (whole[0].text, &parts[..], find(head, &[separator])) {
            ("while", &[condition], _) => Head::Counted {
                start: &[],
                condition,
                step: &[],
            },
            ("for", &[start, condition @ [_, ..], step], _) => Head::Counted {
                start,
                condition,
                step,
            },
            ("for", [_], Some(at @ 1..)) if at + 1 < head.len() => Head::Each {
                target: &head[..at],
                sequence: &head[at + 1..],
            },
            _ => return Ok(Statement::Unread(&whole[..whole.len() - tokens.len()])),
        };
        Ok(Statement::repeated(&whole[0], head, body))
    }

    /// The length of the simple statement at the start of `tokens`. JavaScript may leave out its
    /// `;`.
    fn simple_length(&self, tokens: &[Token]) -> usize {
        let is_javascript = self.dialect == Dialect::JavaScript;
        let mut has_assigned = false;
        for at in outer(tokens) {
            let token = &tokens[at];
            let starts_line = at > 0 && token.gap == Gap::Line;
            let starts_anew =
                starts_line && token.kind == Kind::Name && tokens[at - 1].ends_operand();
            let follows_return = starts_line && at == 1 && tokens[0].text == "return";
            let is_end = if is_javascript {
                starts_anew || follows_return
            } else {
                starts_anew && has_assigned
            };
            if token.text == ";" || is_end {
                return at;
            }
            has_assigned |= token.kind == Kind::Assign;
        }
        tokens.len()
    }
}
