//! Verilog modules of continuous assignments and gates, with XOR and AND.
//!
//! Statements have no order in hardware. So `nets` first gives each bit its one driver, and the
//! program is then written in an order in which each bit is known before it is read.

mod nets;

use std::collections::HashSet;

use fewadds_certificates::{Op, Signed, Value};
use nets::{Direction, Logic, Module, Net, modules};

use super::xor::wanted_matrix;
use crate::claims::builder::Builder;
use crate::claims::claim::{Claim, Doubt, Found, Part};
use crate::claims::request::Request;
use crate::code::names::Name;
use crate::code::outline::tokens_of;
use crate::code::run::{Assigned, Group, Held, Run, UsedInput};
use crate::code::tokens::Code;
use crate::meaning::linear::interpret;
use crate::meaning::netlist::{Netlist, Output};
use crate::support::error::Result;
use crate::support::message::Message;
use crate::text::dialect::Dialect;
use crate::text::source::Fault;

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let source = request.source;
    let word = |fault| source.word(fault);
    let code = Code::of(source).map_err(word)?;
    let tokens = tokens_of(&code, Dialect::Verilog).map_err(word)?;
    let mut parts = Vec::new();
    let found = modules(&tokens);
    let has_circuit = found.iter().any(|module| !module.is_test_bench);
    for module in found {
        let mut claim = module
            .read
            .map_err(word)
            .and_then(|module| circuit(&module, request));
        if let (Ok(claim), false) = (&mut claim, module.name.is_empty()) {
            claim.function = Some(module.name.into());
        }
        let key = if module.name.is_empty() {
            "script"
        } else {
            module.name
        };
        parts.push(Part {
            is_passed_over: module.is_test_bench && has_circuit,
            ..Part::new(key, move || claim)
        });
    }
    Ok(Found::Parts(parts))
}

/// Writes the lines of a module.
struct Writer<'m, 'a> {
    module: &'m Module<'a>,
    builder: Builder,
    /// For each bit, its value once that is known.
    values: Vec<Option<Value>>,
}

impl Writer<'_, '_> {
    /// Writes each driver after those that it reads, and otherwise in the order of the file.
    fn write_all(&mut self) -> Result<(), Fault> {
        let bits = &self.module.bits;
        let mut order: Vec<usize> = (0..bits.len())
            .filter(|&bit| bits[bit].driver.is_some())
            .collect();
        order.sort_by_key(|&bit| bits[bit].offset);
        let mut is_open = vec![false; bits.len()];
        let mut pending: Vec<usize> = order.into_iter().rev().collect();
        while let Some(&bit) = pending.last() {
            let offset = bits[bit].offset;
            if self.values[bit].is_some() {
                pending.pop();
                continue;
            }
            let Some(driver) = &bits[bit].driver else {
                return Err(Fault::new(
                    offset,
                    format!(
                        "\"{}\" is used before it is defined: nothing drives it",
                        bits[bit].name
                    ),
                ));
            };
            let mut needed = driver.bits();
            needed.retain(|&other| self.values[other].is_none());
            if needed.is_empty() {
                self.builder.place(offset);
                self.values[bit] = Some(
                    self.value_of(driver)
                        .map_err(|rejection| Fault::new(offset, rejection))?,
                );
            } else if std::mem::replace(&mut is_open[bit], true) {
                return Err(Fault::new(
                    offset,
                    format!("{} depends on itself", bits[bit].name),
                ));
            }
            pending.extend(needed);
        }
        Ok(())
    }

    fn value_of(&mut self, logic: &Logic) -> Result<Value, fewadds_certificates::Rejection> {
        match logic {
            Logic::Bit(bit) => Ok(self.values[*bit].expect("it was written first")),
            Logic::And(factors) => {
                let left = self.value_of(&factors[0])?;
                let right = self.value_of(&factors[1])?;
                self.builder.push(Op::Multiply(left, right))
            }
            Logic::Xor(summands) => {
                let mut terms = Vec::new();
                for summand in summands {
                    terms.push(Signed::plus(self.value_of(summand)?.0));
                }
                Ok(self.builder.sum(&terms)?.value)
            }
        }
    }
}

fn circuit(module: &Module, request: &Request) -> Result<Claim> {
    let source = request.source;
    let mut inputs = ports(module, Direction::Input);
    let outputs = ports(module, Direction::Output);
    if inputs.is_empty() || outputs.is_empty() {
        let run = without_ports(module).map_err(|fault| source.word(fault))?;
        return interpret(run, wanted_matrix(request)?.as_deref(), request)
            .map_err(|fault| source.word(fault));
    }
    // A clock or a reset that no gate reads is no column.
    let drivers = module.bits.iter().filter_map(|bit| bit.driver.as_ref());
    let read: HashSet<usize> = drivers.flat_map(Logic::bits).collect();
    let width: usize = inputs.iter().map(|port| port.bits.len()).sum();
    if request.matrix.is_none_or(|matrix| matrix.columns != width) && !are_numbered(&inputs) {
        inputs.retain(|port| port.bits.values().any(|bit| read.contains(bit)));
    }

    let mut writer = Writer {
        module,
        builder: Builder::default(),
        values: vec![None; module.bits.len()],
    };
    let mut input_names = Vec::new();
    for &bit in inputs.iter().flat_map(|port| port.bits.values()) {
        writer.values[bit] = Some(Builder::input(input_names.len()));
        input_names.push(module.bits[bit].name.to_string());
    }
    writer.write_all().map_err(|fault| source.word(fault))?;
    let mut netlist = Netlist {
        builder: writer.builder,
        inputs: input_names,
        outputs: Vec::new(),
    };
    for &bit in outputs.iter().flat_map(|port| port.bits.values()) {
        let name = module.bits[bit].name.to_string();
        let undefined = || {
            source.error(
                module.bits[bit].offset,
                format!("the module never defines {name}"),
            )
        };
        let value = writer.values[bit].ok_or_else(undefined)?;
        netlist.outputs.push(Output { name, value });
    }

    let refuse = |message: Message| source.error(module.offset, message);
    if netlist.products() > 0 {
        return netlist.into_bilinear(request).map_err(refuse);
    }
    let mut claim = netlist
        .into_linear(wanted_matrix(request)?.as_deref())
        .map_err(refuse)?;
    if [inputs, outputs]
        .iter()
        .any(|ports| ports.len() > 1 && !are_numbered(ports))
    {
        claim.guess(
            Doubt::IfReordered,
            "the ports stand one after the other, each with its lowest bit first",
        );
    }
    Ok(claim)
}

/// Whether the ports are single bits such as x0 and x1.
fn are_numbered(ports: &[&Net]) -> bool {
    let stem = ports
        .first()
        .map_or("", |first| Name::plain(first.name).stem());
    ports
        .iter()
        .all(|port| !port.is_vector && Name::plain(port.name).index_after(&[stem]).is_some())
}

/// The ports of one direction: in the order of their numbers, or else in that of the header.
fn ports<'m, 'a>(module: &'m Module<'a>, direction: Direction) -> Vec<&'m Net<'a>> {
    let mut ports: Vec<&Net> = module
        .nets
        .iter()
        .filter(|net| net.direction == direction)
        .collect();
    if are_numbered(&ports) {
        ports.sort_by_key(|port| Name::plain(port.name).numbers());
    }
    ports
}

/// Assignments that stand in no module, as a listing would leave them. The bits that nothing drives
/// are the inputs.
fn without_ports<'a>(module: &Module<'a>) -> Result<Run<'a>, Fault> {
    let mut run = Run {
        xor: Some(0),
        ..Run::default()
    };
    let mut writer = Writer {
        module,
        builder: Builder::default(),
        values: vec![None; module.bits.len()],
    };
    let drivers = module.bits.iter().filter_map(|bit| bit.driver.as_ref());
    for number in drivers.flat_map(Logic::bits) {
        let bit = &module.bits[number];
        if bit.driver.is_none() && writer.values[number].is_none() {
            writer.values[number] = Some(Builder::input(run.inputs.len()));
            run.inputs.push(UsedInput {
                name: bit.name.clone(),
                offset: bit.offset,
                defined: bit.offset,
            });
        }
    }
    writer.write_all()?;
    for (bit, value) in module.bits.iter().zip(&writer.values) {
        if let (Some(_), Some(value)) = (&bit.driver, *value) {
            let entry = Assigned {
                name: bit.name.clone(),
                held: Held::Wire {
                    value,
                    is_reduced: true,
                },
                offset: bit.offset,
            };
            run.variables.push(Group {
                word: bit.name.word,
                offset: bit.offset,
                is_list: false,
                entries: vec![entry],
            });
        }
    }
    run.builder = writer.builder;
    Ok(run)
}
