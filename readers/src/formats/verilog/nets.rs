//! The nets of each Verilog module, with the one driver of each of their bits.

use std::collections::{BTreeMap, HashMap};

use fewadds_certificates::limits::{MAX_ENTRIES, MAX_LINES};

use crate::code::names::Name;
use crate::code::outline::Tokens;
use crate::code::tokens::{Kind, Token, find, inside, split};
use crate::code::tree::XNOR;
use crate::text::source::Fault;

const DECLARATIONS: [&str; 6] = ["input", "output", "wire", "logic", "reg", "var"];
const GRAMMAR: &str =
    "only declarations, `assign` and the gates `xor`, `and` and `buf` are; see docs/grammar.md";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Input,
    Output,
    Within,
}

pub(super) struct Net<'a> {
    pub name: &'a str,
    pub direction: Direction,
    pub is_vector: bool,
    /// The number of each of its bits in the module, by its index.
    pub bits: BTreeMap<usize, usize>,
    /// Whether it is declared as `[0:7]`, where the highest index is the least significant.
    is_rising: bool,
    is_declared: bool,
}

pub(super) struct Bit<'a> {
    pub name: Name<'a>,
    pub driver: Option<Logic>,
    /// Where it is driven, or else first named.
    pub offset: usize,
    is_input: bool,
}

/// What drives one bit.
#[derive(Clone)]
pub(super) enum Logic {
    Bit(usize),
    /// With no summands, this is 0.
    Xor(Vec<Logic>),
    And(Box<[Logic; 2]>),
}

impl Logic {
    /// The bits that it reads.
    pub fn bits(&self) -> Vec<usize> {
        match self {
            Self::Bit(bit) => vec![*bit],
            Self::Xor(summands) => summands.iter().flat_map(Self::bits).collect(),
            Self::And(factors) => factors.iter().flat_map(Self::bits).collect(),
        }
    }

    fn is_zero(&self) -> bool {
        matches!(self, Self::Xor(summands) if summands.is_empty())
    }
}

#[derive(Default)]
pub(super) struct Module<'a> {
    pub offset: usize,
    /// The ports come first, in the order of the header.
    pub nets: Vec<Net<'a>>,
    pub bits: Vec<Bit<'a>>,
    numbers: HashMap<&'a str, usize>,
    /// The bits that all its expressions have, to hold them to a limit.
    size: usize,
}

/// A module, or the statements that stand in none.
pub(super) struct Found<'a> {
    pub name: &'a str,
    /// Whether it is a module with no ports.
    pub is_test_bench: bool,
    pub read: Result<Module<'a>, Fault>,
}

pub(super) fn modules<'a>(tokens: &[Token<'a>]) -> Vec<Found<'a>> {
    let mut found = Vec::new();
    for part in split(tokens, |token| token.text == "endmodule") {
        // A directive that the preprocessor has dealt with leaves its mark and a semicolon.
        let statements: Vec<Tokens> = split(part, |token| token.text == ";")
            .filter(|statement| !statement.is_empty())
            .collect();
        let (name, is_test_bench) = match statements.first() {
            None => continue,
            Some([word, name, ports @ ..]) if word.text == "module" => {
                (name.text, ports.len() <= 2)
            }
            Some(_) => ("", false),
        };
        found.push(Found {
            name,
            is_test_bench,
            read: Module::of(&statements),
        });
    }
    found
}

fn commas<'t, 'a>(tokens: Tokens<'t, 'a>) -> impl Iterator<Item = Tokens<'t, 'a>> {
    split(tokens, |token| token.text == ",")
}

/// Whether `tokens` are one bracket that opens with `open`.
fn is_bracket(tokens: Tokens, open: &str) -> bool {
    tokens
        .first()
        .is_some_and(|first| first.text == open && first.width() == tokens.len())
}

/// The first plain `0` in `tokens` that is no index.
fn unsized_zero<'t, 'a>(tokens: Tokens<'t, 'a>) -> Option<&'t Token<'a>> {
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        match token.text {
            "0" => return Some(token),
            "[" => at += token.width(),
            _ => at += 1,
        }
    }
    None
}

/// An index such as `7` or `8-1`.
fn constant(tokens: Tokens, near: &Token) -> Result<usize, Fault> {
    let number = |token: &Token| token.text.parse::<usize>().ok();
    let value = match tokens {
        [only] => number(only),
        [left, sign, right] if sign.text == "-" => number(left)
            .zip(number(right))
            .and_then(|(left, right)| left.checked_sub(right)),
        _ => None,
    };
    value.ok_or_else(|| near.fault("expected a number as the index"))
}

/// The indices in `[3]` or `[7:4]`, the least significant first.
fn indices(bracket: Tokens) -> Result<Vec<usize>, Fault> {
    let open = &bracket[0];
    let within = inside(bracket);
    let Some(colon) = find(within, &[":"]) else {
        return Ok(vec![constant(within, open)?]);
    };
    let left = constant(&within[..colon], open)?;
    let right = constant(&within[colon + 1..], open)?;
    if left.abs_diff(right) >= MAX_ENTRIES {
        return Err(open.fault(format!("past the limit of {MAX_ENTRIES} bits in a vector")));
    }
    Ok(if left >= right {
        (right..=left).collect()
    } else {
        (left..=right).rev().collect()
    })
}

impl<'a> Module<'a> {
    fn of(statements: &[Tokens<'_, 'a>]) -> Result<Self, Fault> {
        let mut module = Self {
            offset: statements[0][0].offset(),
            ..Self::default()
        };
        for (number, statement) in statements.iter().enumerate() {
            match statement {
                [word, _] if word.text == "module" && number == 0 => {}
                [word, _, ports @ ..]
                    if word.text == "module" && number == 0 && is_bracket(ports, "(") =>
                {
                    module.declare(inside(ports))?
                }
                [word, ..] if word.is_any(&DECLARATIONS) => module.declare(statement)?,
                [word, rest @ ..] if word.text == "assign" => {
                    for assignment in commas(rest) {
                        module.assign(assignment, word)?;
                    }
                }
                [gate, rest @ ..] if gate.is_any(&["xor", "and", "buf"]) => {
                    for instance in commas(rest) {
                        module.add_gate(gate, instance)?;
                    }
                }
                [gate, ..] if gate.is_any(&["xnor", "not"]) => return Err(gate.fault(XNOR)),
                [word, _, odd, ..] if word.text == "module" => {
                    return Err(odd.fault(format!("this header is not read: {GRAMMAR}")));
                }
                _ => {
                    return Err(statement[0]
                        .fault(format!("`{}` is not read; {GRAMMAR}", statement[0].text)));
                }
            }
        }
        Ok(module)
    }

    /// The number of the net of this name, which is made if it is new.
    fn net(&mut self, name: &'a str) -> usize {
        *self.numbers.entry(name).or_insert_with(|| {
            let bits = BTreeMap::new();
            self.nets.push(Net {
                name,
                direction: Direction::Within,
                is_vector: false,
                bits,
                is_rising: false,
                is_declared: false,
            });
            self.nets.len() - 1
        })
    }

    fn add_bit(&mut self, net: usize, index: usize, offset: usize) -> usize {
        let net = &mut self.nets[net];
        let indices = if net.is_vector {
            vec![index]
        } else {
            Vec::new()
        };
        self.bits.push(Bit {
            name: Name {
                word: net.name,
                indices,
            },
            driver: None,
            offset,
            is_input: false,
        });
        net.bits.insert(index, self.bits.len() - 1);
        self.bits.len() - 1
    }

    fn charge(&mut self, bits: usize, near: &Token) -> Result<(), Fault> {
        self.size += bits;
        if self.size > 4 * MAX_LINES {
            return Err(near.fault(format!(
                "past the limit of {} bits in a module",
                4 * MAX_LINES
            )));
        }
        Ok(())
    }

    /// `input [7:0] a, b`, `wire t = a ^ b`, or the bare names of an old header.
    fn declare(&mut self, tokens: Tokens<'_, 'a>) -> Result<(), Fault> {
        let mut direction = None;
        let mut range = None;
        for part in commas(tokens).filter(|part| !part.is_empty()) {
            let words = part
                .iter()
                .take_while(|word| word.is_any(&DECLARATIONS))
                .count();
            let mut rest = &part[words..];
            if words > 0 {
                range = None;
                direction = Some(match part[0].text {
                    "input" => Direction::Input,
                    "output" => Direction::Output,
                    _ => Direction::Within,
                });
            }
            if let Some(open) = rest.first().filter(|open| open.text == "[") {
                range = Some(indices(rest)?);
                rest = &rest[open.width()..];
            }
            let name = match rest {
                [name] if name.kind == Kind::Name => name,
                // With `reg` or `logic` this would be a first value, and no lasting driver.
                [name, sign, ..]
                    if name.kind == Kind::Name && sign.text == "=" && tokens[0].text == "wire" =>
                {
                    name
                }
                _ => return Err(part[0].fault("expected the name of a wire")),
            };
            let net = self.net(name.text);
            if let Some(direction) = direction {
                self.declare_net(net, direction, range.as_deref(), name)?;
            }
            if rest.len() > 1 {
                self.assign(rest, name)?;
            }
        }
        Ok(())
    }

    fn declare_net(
        &mut self,
        number: usize,
        direction: Direction,
        range: Option<&[usize]>,
        name: &Token,
    ) -> Result<(), Fault> {
        let indices = range.unwrap_or(&[0]);
        let is_rising = indices.first() > indices.last();
        let net = &mut self.nets[number];
        if net.bits.is_empty() {
            net.is_vector = range.is_some();
            net.is_rising = is_rising;
            self.charge(indices.len(), name)?;
            for &index in indices {
                self.add_bit(number, index, name.offset());
            }
        }
        let net = &mut self.nets[number];
        let is_alike = net.is_rising == is_rising
            && net.bits.len() == indices.len()
            && indices.iter().all(|index| net.bits.contains_key(index));
        if !is_alike || (direction != Direction::Within && net.direction != Direction::Within) {
            return Err(name.fault(format!(
                "{} is declared twice, or after it is used",
                name.text
            )));
        }
        net.is_declared = true;
        if direction != Direction::Within {
            net.direction = direction;
        }
        for &bit in net.bits.values() {
            self.bits[bit].is_input = net.direction == Direction::Input;
            if self.bits[bit].is_input && self.bits[bit].driver.is_some() {
                return Err(name.fault(format!("{} is an input, and is driven", name.text)));
            }
        }
        Ok(())
    }

    fn assign(&mut self, tokens: Tokens<'_, 'a>, near: &Token) -> Result<(), Fault> {
        let sign = find(tokens, &["="]).ok_or_else(|| near.fault("expected `bit = sum`"))?;
        let values = self.expression(&tokens[sign + 1..], &tokens[sign])?;
        self.drive(&tokens[..sign], values, &tokens[sign])
    }

    fn add_gate(&mut self, gate: &Token, instance: Tokens<'_, 'a>) -> Result<(), Fault> {
        let has_name = instance.first().is_some_and(|name| name.kind == Kind::Name);
        let bracket = &instance[usize::from(has_name)..];
        let wires: Vec<Tokens> = if is_bracket(bracket, "(") {
            commas(inside(bracket)).collect()
        } else {
            Vec::new()
        };
        let mut operands = Vec::new();
        for wire in wires.iter().skip(1) {
            operands.extend(self.expression(wire, gate)?);
        }
        let logic = match (gate.text, &operands[..]) {
            _ if operands.len() + 1 != wires.len() => None,
            ("buf", [only]) => Some(only.clone()),
            ("and", [left, right]) => Some(Logic::And(Box::new([left.clone(), right.clone()]))),
            ("xor", [_, ..]) => Some(Logic::Xor(operands)),
            _ => None,
        };
        let logic = logic.ok_or_else(|| {
            gate.fault("expected a gate of single bits, such as `xor (output, input, input)`")
        })?;
        self.drive(wires[0], vec![logic], gate)
    }

    fn drive(
        &mut self,
        target: Tokens<'_, 'a>,
        values: Vec<Logic>,
        near: &Token,
    ) -> Result<(), Fault> {
        let targets = self.expression(target, near)?;
        if targets.len() != values.len() {
            return Err(near.fault(format!(
                "this drives {} bits with {}",
                targets.len(),
                values.len()
            )));
        }
        for (driven, value) in targets.into_iter().zip(values) {
            let Logic::Bit(number) = driven else {
                return Err(target[0].fault("expected a wire to drive"));
            };
            let bit = &mut self.bits[number];
            if bit.is_input || bit.driver.replace(value).is_some() {
                return Err(target[0].fault(format!("{} has a second driver here", bit.name)));
            }
            bit.offset = target[0].offset();
        }
        Ok(())
    }

    /// The bits of an expression, the least significant first.
    fn expression(&mut self, tokens: Tokens<'_, 'a>, near: &Token) -> Result<Vec<Logic>, Fault> {
        if let [sign, operand @ ..] = tokens
            && sign.text == "^"
            && find(operand, &["^", "&"]).is_none()
        {
            return Ok(vec![Logic::Xor(self.operand(operand, sign)?)]);
        }
        let mut columns: Vec<Vec<Logic>> = Vec::new();
        for (number, summand) in split(tokens, |token| token.text == "^").enumerate() {
            let bits = self.product(summand, near)?;
            if number == 0 {
                columns = vec![Vec::new(); bits.len()];
            } else if bits.len() != columns.len() {
                return Err(summand[0].fault(format!(
                    "this has {} bits, and what it is added to has {}",
                    bits.len(),
                    columns.len()
                )));
            }
            for (column, bit) in columns.iter_mut().zip(bits) {
                if !bit.is_zero() {
                    column.push(bit);
                }
            }
        }
        let sum = |mut summands: Vec<Logic>| {
            if summands.len() == 1 {
                summands.remove(0)
            } else {
                Logic::Xor(summands)
            }
        };
        Ok(columns.into_iter().map(sum).collect())
    }

    fn product(&mut self, tokens: Tokens<'_, 'a>, near: &Token) -> Result<Vec<Logic>, Fault> {
        let Some(sign) = find(tokens, &["&"]) else {
            return self.operand(tokens, near);
        };
        let left = self.operand(&tokens[..sign], &tokens[sign])?;
        let right = self.operand(&tokens[sign + 1..], &tokens[sign])?;
        if left.len() != right.len() {
            return Err(tokens[sign].fault("the two sides of this AND differ in width"));
        }
        Ok(left
            .into_iter()
            .zip(right)
            .map(|(left, right)| Logic::And(Box::new([left, right])))
            .collect())
    }

    fn operand(&mut self, tokens: Tokens<'_, 'a>, near: &Token) -> Result<Vec<Logic>, Fault> {
        let bits = match tokens {
            _ if is_bracket(tokens, "(") => self.expression(inside(tokens), &tokens[0])?,
            _ if is_bracket(tokens, "{") => {
                if let Some(zero) = unsized_zero(inside(tokens)) {
                    return Err(
                        zero.fault("a 0 with no size is 32 bits wide in braces; write 1'b0")
                    );
                }
                let mut parts = Vec::new();
                for part in commas(inside(tokens)) {
                    parts.push(self.expression(part, &tokens[0])?);
                }
                parts.into_iter().rev().flatten().collect()
            }
            [zero] if zero.is_any(&["0", "1'b0", "1'd0", "1'h0"]) => vec![Logic::Xor(Vec::new())],
            [name] if name.kind == Kind::Name => self.whole_net(name)?,
            [name, bracket @ ..] if name.kind == Kind::Name && is_bracket(bracket, "[") => {
                self.selection(name, bracket)?
            }
            _ => return Err(refusal(tokens, near)),
        };
        self.charge(bits.len(), near)?;
        Ok(bits)
    }

    fn whole_net(&mut self, name: &Token<'a>) -> Result<Vec<Logic>, Fault> {
        let number = self.net(name.text);
        if self.nets[number].bits.is_empty() {
            // A name that nothing declares is a wire of one bit.
            self.add_bit(number, 0, name.offset());
        }
        let net = &self.nets[number];
        if net.is_vector && !net.is_declared {
            return Err(name.fault(format!(
                "{} is not declared, so its width is open",
                name.text
            )));
        }
        let mut bits: Vec<Logic> = net.bits.values().map(|&bit| Logic::Bit(bit)).collect();
        if net.is_rising {
            bits.reverse();
        }
        Ok(bits)
    }

    fn selection(&mut self, name: &Token<'a>, bracket: Tokens) -> Result<Vec<Logic>, Fault> {
        let number = self.net(name.text);
        let indices = indices(bracket)?;
        let net = &mut self.nets[number];
        net.is_vector |= net.bits.is_empty();
        if !net.is_vector || (indices.len() > 1 && net.is_rising != (indices[0] > indices[1])) {
            return Err(name.fault(format!(
                "{} is not declared as a vector in this order",
                name.text
            )));
        }
        let mut bits = Vec::new();
        for index in indices {
            let bit = match self.nets[number].bits.get(&index) {
                Some(&bit) => bit,
                None if self.nets[number].is_declared => {
                    return Err(name.fault(format!("{} has no bit {index}", name.text)));
                }
                None => self.add_bit(number, index, name.offset()),
            };
            bits.push(Logic::Bit(bit));
        }
        Ok(bits)
    }
}

/// Why `tokens` are no operand.
fn refusal(tokens: Tokens, near: &Token) -> Fault {
    if let Some(at) = find(tokens, &["~", "!", "~^", "^~", "1'b1", "1"]) {
        return tokens[at].fault(XNOR);
    }
    if let Some(at) = find(tokens, &["+", "-", "*", "/", "%"]) {
        return tokens[at].fault("arithmetic is not read in Verilog; write XOR as `^`");
    }
    tokens
        .first()
        .unwrap_or(near)
        .fault("expected a wire, a selection of its bits, or those joined by `^` and `&`")
}
