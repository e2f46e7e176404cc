//! What stands in a bracket: a group, a list, a matrix, arguments or indices.

use super::{Parsed, Parser, at, between_commas};
use crate::code::table::Table;
use crate::code::tokens::{Gap, Kind, Token, find, inside, outer, split};
use crate::code::tree::{Clause, Comprehension, Expression, Node};
use crate::text::dialect::Dialect;
use crate::text::source::Fault;

impl<'a> Parser<'_, 'a> {
    /// The bracket that `bracket` starts with, as an operand.
    pub(super) fn bracket(&self, bracket: &[Token<'a>]) -> Parsed<'a> {
        let open = &bracket[0];
        let tokens = inside(bracket);
        match (open.text, self.dialect) {
            ("(", _) if self.is_comprehension(tokens) => {
                Err(open.fault("a generator is not read; write it in square brackets"))
            }
            ("(", _) if tokens.is_empty() => Err(open.fault("this bracket is empty")),
            ("(", _) => self.inner(tokens, open),
            ("{", Dialect::JavaScript) => match find(tokens, &[":"]) {
                Some(1) => self.equation(tokens, 1),
                _ => Err(open.fault("an object or a block is not read here")),
            },
            ("{", Dialect::Python) if tokens.is_empty() => {
                let offset = open.offset();
                let callee = Expression {
                    offset,
                    node: Node::Library("{}".into()),
                };
                Ok(Expression {
                    offset,
                    node: Node::Call(Box::new(callee), Vec::new()),
                })
            }
            ("{", Dialect::Python | Dialect::Rust | Dialect::Matlab | Dialect::Maple) => {
                Err(open.fault("a set, a dictionary, a cell array or a block is not read"))
            }
            _ => self.list(bracket),
        }
    }

    pub(super) fn list(&self, bracket: &[Token<'a>]) -> Parsed<'a> {
        let open = &bracket[0];
        let tokens = inside(bracket);
        let dialect = self.dialect;
        if self.is_comprehension(tokens) {
            return self.comprehension(tokens);
        }
        if dialect == Dialect::Rust
            && let Some(sign) = find(tokens, &[";"])
        {
            let element = self.inner(&tokens[..sign], &tokens[sign])?;
            let length = self.inner(&tokens[sign + 1..], &tokens[sign])?;
            return Ok(at(open, Node::Repeat(Box::new([element, length]))));
        }
        // With types, `1/2` may be 0 and `[0; 2]` is two zeros, so a table holds only what is
        // plain.
        let is_plain = !dialect.has_types()
            || !tokens
                .iter()
                .any(|token| token.text.contains(['/', ';', '.']));
        if is_plain && let Some(table) = Table::parse(bracket, dialect == Dialect::Matlab)? {
            let is_real = |token: &Token| token.text.contains(['.', '/', 'e', 'E']);
            let is_whole = !tokens.iter().any(is_real);
            return Ok(at(open, Node::Table(table.into(), is_whole)));
        }
        if dialect == Dialect::Matlab {
            return self.matlab_matrix(bracket);
        }
        let mut elements = self.elements(tokens)?;
        // In notation any bracket may only group, unless it stands directly within another, as a
        // row does.
        let holds_row = matches!(
            elements.first().map(|first| &first.node),
            Some(Node::List(_))
        );
        let is_row = self.tokens.len() == open.width() || holds_row;
        if dialect.is_notation() && elements.len() == 1 && !is_row {
            return Ok(elements.swap_remove(0));
        }
        Ok(at(open, Node::List(elements)))
    }

    fn is_comprehension(&self, tokens: &[Token]) -> bool {
        self.dialect == Dialect::Python && find(tokens, &["for"]).is_some()
    }

    fn comprehension(&self, tokens: &[Token<'a>]) -> Parsed<'a> {
        let mut parts = split(tokens, |token| token.text == "for");
        let element = self.inner(parts.next().unwrap_or_default(), &tokens[0])?;
        let mut clauses = Vec::new();
        for clause in parts {
            let word = find(clause, &["in"])
                .ok_or_else(|| tokens[0].fault("expected `for name in sequence`"))?;
            let target = self.inner(&clause[..word], &clause[word])?;
            let sequence = self.inner(&clause[word + 1..], &clause[word])?;
            clauses.push(Clause { target, sequence });
        }
        Ok(at(
            &tokens[0],
            Node::Comprehension(Box::new(Comprehension { element, clauses })),
        ))
    }

    /// MATLAB's `[a b; c d]`, where a space parts two entries unless it stands on both sides of an
    /// operator.
    fn matlab_matrix(&self, bracket: &[Token<'a>]) -> Parsed<'a> {
        let tokens = inside(bracket);
        let mut rows = Vec::new();
        let mut row = Vec::new();
        let mut start = 0;
        for end in outer(tokens).chain([tokens.len()]) {
            let token = tokens.get(end);
            let ends_row = token.is_none_or(|token| token.text == ";" || token.gap == Gap::Line);
            let is_separator = token.is_some_and(|token| token.is_any(&[",", ";"]));
            if ends_row || is_separator || (end > start && starts_entry(&tokens[end - 1..])) {
                if start < end {
                    row.push(self.inner(&tokens[start..end], &bracket[0])?);
                }
                start = end + usize::from(is_separator);
            }
            if ends_row && !row.is_empty() {
                rows.push(std::mem::take(&mut row));
            }
        }
        Ok(at(&bracket[0], Node::Rows(rows)))
    }

    /// The arguments in the bracket that `bracket` starts with.
    pub(super) fn arguments(&self, bracket: &[Token<'a>]) -> Result<Vec<Expression<'a>>, Fault> {
        let tokens = inside(bracket);
        if self.is_comprehension(tokens) {
            return Ok(vec![self.comprehension(tokens)?]);
        }
        if self.dialect != Dialect::Matlab {
            return self.elements(tokens);
        }
        let mut arguments = Vec::new();
        for part in between_commas(tokens)? {
            arguments.push(match part {
                [colon] if colon.text == ":" => at(colon, Node::Slice(Box::new([None, None]))),
                _ => self.inner(part, &bracket[0])?,
            });
        }
        Ok(arguments)
    }

    /// The indices in the bracket that `bracket` starts with.
    pub(super) fn indices(&self, bracket: &[Token<'a>]) -> Result<Vec<Expression<'a>>, Fault> {
        let parts = between_commas(inside(bracket))?;
        if parts.is_empty() {
            return Err(bracket[0].fault("this bracket is empty"));
        }
        if parts.len() > 1 && self.dialect.has_braces() {
            return Err(
                bracket[0].fault("a comma within an index is the comma operator; write `[i][j]`")
            );
        }
        let mut indices = Vec::new();
        for part in parts {
            let colon = if self.dialect == Dialect::Python {
                find(part, &[":"])
            } else {
                None
            };
            let Some(colon) = colon else {
                indices.push(self.inner(part, &bracket[0])?);
                continue;
            };
            let mut ends = [None, None];
            for (end, tokens) in ends.iter_mut().zip([&part[..colon], &part[colon + 1..]]) {
                if !tokens.is_empty() {
                    *end = Some(self.inner(tokens, &part[colon])?);
                }
            }
            indices.push(at(&part[0], Node::Slice(Box::new(ends))));
        }
        Ok(indices)
    }
}

/// Whether the second of `tokens` starts another entry of a MATLAB row.
fn starts_entry(tokens: &[Token]) -> bool {
    let [before, token, rest @ ..] = tokens else {
        return false;
    };
    let is_prefix =
        token.is_any(&["+", "-"]) && rest.first().is_some_and(|next| next.gap == Gap::None);
    let follows_operand = before.ends_operand() || before.text == "'";
    token.gap == Gap::Space && follows_operand && (token.kind != Kind::Sign || is_prefix)
}
