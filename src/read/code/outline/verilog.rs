//! Verilog modules of continuous assignments and XOR gates, rewritten as one assignment for each bit.

use std::collections::HashMap;
use std::sync::LazyLock;

use fewadds_certificates::limits::MAX_ENTRIES;

use super::{Outline, Statement, Statements, Unit};
use crate::read::code::tokens::{Gap, Kind, Token, inside, outer, split};
use crate::read::text::source::Fault;

const DECLARATIONS: [&str; 6] = ["input", "output", "wire", "logic", "reg", "signed"];
static NUMBERS: LazyLock<Vec<String>> =
    LazyLock::new(|| (0..MAX_ENTRIES).map(|number| number.to_string()).collect());

#[derive(Default)]
struct Rewriter<'a> {
    tokens: Vec<Token<'a>>,
    /// The vectors, each with whether its last bit is bit 0.
    vectors: HashMap<&'a str, bool>,
}

/// Statements of four kinds, each before a `;`: `module name`, `output name`, `endmodule` and `bit = sum`.
pub(super) fn rewritten<'a>(tokens: &[Token<'a>]) -> Result<Vec<Token<'a>>, Fault> {
    let mut rewriter = Rewriter::default();
    for mut statement in split(tokens, |token| token.text == ";") {
        while let [first, rest @ ..] = statement {
            statement = match first.text {
                "endmodule" => {
                    rewriter.emit(&[&[*first]]);
                    rest
                }
                "`" if rest.first().is_some_and(|word| word.is_any(&["timescale", "default_nettype"])) => {
                    &rest[outer(rest).find(|&at| rest[at].gap == Gap::Line).unwrap_or(rest.len())..]
                }
                _ => rewriter.statement(statement).map(|()| &[][..])?,
            }
        }
    }
    Ok(rewriter.tokens)
}

impl<'a> Rewriter<'a> {
    fn emit(&mut self, parts: &[&[Token<'a>]]) {
        self.tokens.extend(parts.concat());
        self.tokens.push(parts[0][0].made(Kind::Sign, ";"));
    }

    fn statement(&mut self, tokens: &[Token<'a>]) -> Result<(), Fault> {
        let comma = |token: &Token| token.text == ",";
        match tokens {
            [word, name, ports @ ..] if word.text == "module" && outer(ports).count() <= 1 => {
                self.vectors.clear();
                self.emit(&[&[*word, *name]]);
                if ports.is_empty() || ports[0].text != "(" { Ok(()) } else { self.declare(inside(ports)) }
            }
            [word, ..] if word.is_any(&DECLARATIONS) => self.declare(tokens),
            [word, rest @ ..] if word.text == "assign" => {
                split(rest, comma).try_for_each(|part| self.assign(part, word))
            }
            [gate, rest @ ..] if gate.is_any(&["xor", "xnor", "buf", "not"]) => split(rest, comma)
                .try_for_each(|instance| {
                    let wires = &instance
                        [usize::from(instance.first().is_some_and(|name| name.kind == Kind::Name))..];
                    let wires: Vec<&[Token]> = match wires {
                        [open, ..] if open.text == "(" && open.width() == wires.len() => {
                            split(inside(wires), comma).collect()
                        }
                        _ => Vec::new(),
                    };
                    if wires.len() < 2
                        || wires.iter().any(|wire| wire.is_empty())
                        || (gate.text == "buf" && wires.len() > 2)
                    {
                        return Err(gate.fault("expected a gate such as `xor (output, input, input)`"));
                    }
                    let inversion = gate.is_any(&["xnor", "not"]).then(|| gate.made(Kind::Sign, "~"));
                    self.emit(&[
                        wires[0],
                        &[gate.made(Kind::Assign, "=")],
                        inversion.as_slice(),
                        &wires[1..].join(&gate.made(Kind::Sign, "^")),
                    ]);
                    Ok(())
                }),
            _ => Err(tokens[0].fault(format!(
                "`{}` is not read; only declarations, `assign` and `xor` gates are",
                tokens[0].text
            ))),
        }
    }

    fn declare(&mut self, tokens: &[Token<'a>]) -> Result<(), Fault> {
        let (mut is_output, mut ends_at_zero) = (false, None);
        for part in split(tokens, |token| token.text == ",").filter(|part| !part.is_empty()) {
            let (words, mut rest) =
                part.split_at(part.iter().take_while(|word| word.is_any(&DECLARATIONS)).count());
            if !words.is_empty() {
                (is_output, ends_at_zero) = (words[0].text == "output", None);
            }
            if let Some(open) = rest.first().filter(|open| open.text == "[") {
                ends_at_zero = Some(rest[open.width() - 2].text == "0");
                rest = &rest[open.width()..];
            }
            let name = rest
                .first()
                .filter(|name| name.kind == Kind::Name)
                .ok_or_else(|| part[0].fault("expected the name of a wire"))?;
            self.vectors.extend(ends_at_zero.map(|ends_at_zero| (name.text, ends_at_zero)));
            if is_output {
                self.emit(&[&[name.made(Kind::Name, "output"), *name]]);
            }
            if rest.len() > 1 {
                self.assign(rest, name)?;
            }
        }
        Ok(())
    }

    fn assign(&mut self, tokens: &[Token<'a>], near: &Token<'a>) -> Result<(), Fault> {
        if let Some(sign) = tokens.iter().find(|token| token.is_any(&["+", "-", "*", "/", "%"])) {
            return Err(sign.fault("arithmetic is not read in Verilog; write XOR as `^`"));
        }
        let is_joined =
            |side: &[Token]| side.first().is_some_and(|open| open.text == "{" && open.width() == side.len());
        let sides: Vec<&[Token]> = split(tokens, |token| token.text == "=").collect();
        let (vector, joined, is_read) = match sides[..] {
            [&[vector], joined] if is_joined(joined) => (vector, joined, false),
            [joined, &[vector]] if is_joined(joined) => (vector, joined, true),
            [[_, ..], [_, ..]] if !tokens.iter().any(|token| token.text == "{") => {
                self.emit(&[tokens]);
                return Ok(());
            }
            _ => {
                return Err(
                    near.fault("expected `bit = sum`, or a whole vector and a concatenation of its bits")
                );
            }
        };
        let bits: Vec<&[Token]> = split(inside(joined), |token| token.text == ",").collect();
        for (index, bit) in bits.into_iter().rev().enumerate() {
            let is_wide = |at: usize| {
                bit[at].text == "{"
                    || (self.vectors.contains_key(bit[at].text)
                        && bit.get(at + 1).is_none_or(|open| open.text != "["))
            };
            if bit.is_empty()
                || (0..bit.len()).any(is_wide)
                || index >= MAX_ENTRIES
                || self.vectors.get(vector.text) != Some(&true)
            {
                return Err(joined[0].fault(
                    "a concatenation is read only of single bits, and for a vector declared as [n:0]",
                ));
            }
            let element = [
                vector,
                vector.made(Kind::Open, "["),
                vector.made(Kind::Number, &NUMBERS[index]),
                vector.made(Kind::Close, "]"),
            ];
            let (target, value) = if is_read { (bit, &element[..]) } else { (&element[..], bit) };
            self.emit(&[target, &[vector.made(Kind::Assign, "=")], value]);
        }
        Ok(())
    }
}

pub(super) fn statements<'t, 'a>(
    tokens: &'t [Token<'a>],
    outline: &mut Outline<'t, 'a>,
) -> Statements<'t, 'a> {
    let mut unit = Unit::default();
    for statement in split(tokens, |token| token.text == ";") {
        match statement {
            [] => {}
            [word, name] if word.text == "module" => (unit.name, unit.tokens) = (name.text, statement),
            [word, name] if word.text == "output" => unit.results.push(name),
            [word] if word.text == "endmodule" => {
                // Several outputs are told by their numbers, and not by the order of their declarations.
                unit.results.truncate(usize::from(unit.results.len() == 1));
                outline.functions.push(Unit {
                    tokens: if unit.tokens.is_empty() { statement } else { unit.tokens },
                    ..std::mem::take(&mut unit)
                });
            }
            _ => unit.statements.push(Statement::Simple(statement)),
        }
    }
    Ok(unit.statements)
}
