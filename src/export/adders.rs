//! A Verilog module of adders, each as wide as its value needs. A shift is only wiring.

use fewadds_certificates::{Circuit, Form, Gate, Signed, Verified, Width};
use fewadds_readers::{Error, Result};

use super::programs::title;
use crate::shared::hardware::input_bits;

/// What a caller has asked of such a module.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Hardware {
    pub input_bits: Option<u32>,
    /// The levels of adders after which there are registers.
    pub pipeline: Option<usize>,
}

/// An input, or the result of an adder.
struct Wire {
    name: String,
    bits: u64,
    depth: usize,
    /// The registers that it has passed so far, one after the other.
    delays: usize,
}

/// A value of the program: a wire, times 2 to the power `lowest`.
#[derive(Clone, Copy)]
struct Tap {
    wire: usize,
    lowest: i64,
    negative: bool,
}

struct Module {
    wires: Vec<Wire>,
    /// With no pipeline, more than any depth.
    levels: usize,
    body: String,
}

fn declared(bits: u64, name: &str) -> String {
    format!("signed [{}:0] {name}", bits.max(1) - 1)
}

impl Module {
    /// The clock cycle in which an adder of this depth works.
    fn cycle_of(&self, depth: usize) -> usize {
        depth.saturating_sub(1) / self.levels
    }

    /// The name of `wire` in a later `cycle`. Its registers are written when they are first needed.
    fn name_in(&mut self, wire: usize, cycle: usize) -> String {
        let wanted = cycle - self.cycle_of(self.wires[wire].depth);
        let Wire {
            name, bits, delays, ..
        } = &mut self.wires[wire];
        let delayed = |delays: usize| match delays {
            0 => name.clone(),
            _ => format!("{name}_d{delays}"),
        };
        while *delays < wanted {
            let register = delayed(*delays + 1);
            self.body += &format!("  reg {};\n", declared(*bits, &register));
            self.body += &format!(
                "  always @(posedge clk) {register} <= {};\n",
                delayed(*delays)
            );
            *delays += 1;
        }
        delayed(wanted)
    }

    /// `tap` without its sign, in `cycle`, where the lowest bit stands for 2 to the power `lowest`.
    fn aligned(&mut self, tap: Tap, lowest: i64, cycle: usize) -> String {
        let name = self.name_in(tap.wire, cycle);
        match tap.lowest - lowest {
            0 => name,
            shift => format!("({name} <<< {shift})"),
        }
    }

    /// Writes an adder whose result has this `width`. Verilog works to the width of the widest
    /// operand or of the result, so no bit that is kept is lost on the way.
    fn add(&mut self, name: String, [mut x, mut y]: [Tap; 2], width: Width) -> Tap {
        if x.negative {
            std::mem::swap(&mut x, &mut y);
        }
        let depth = 1 + self.wires[x.wire].depth.max(self.wires[y.wire].depth);
        let lowest = x.lowest.min(y.lowest);
        let cycle = self.cycle_of(depth);
        let [first, second] = [x, y].map(|tap| self.aligned(tap, lowest, cycle));
        let lead = if x.negative { "-" } else { "" };
        let sign = if y.negative { '-' } else { '+' };
        let mut sum = format!("{lead}{first} {sign} {second}");
        let zeros = (width.lowest - lowest) as u64;
        if zeros > 0 {
            let whole = declared(width.bits + zeros, &format!("{name}_whole"));
            self.body += &format!("  wire {whole} = {sum};\n");
            sum = format!("{name}_whole[{}:{zeros}]", width.bits + zeros - 1);
        }
        self.body += &format!("  wire {} = {sum};\n", declared(width.bits, &name));
        self.wires.push(Wire {
            name,
            bits: width.bits,
            depth,
            delays: 0,
        });
        Tap {
            wire: self.wires.len() - 1,
            lowest: width.lowest,
            negative: false,
        }
    }

    /// Writes the adders of `circuit`, and returns its outputs. `None` stands for 0.
    fn write(&mut self, circuit: &Circuit, input_bits: u32) -> Vec<Option<Tap>> {
        let mut taps = Vec::new();
        for wire in 0..circuit.inputs {
            self.wires.push(Wire {
                name: format!("x{wire}"),
                bits: input_bits.into(),
                depth: 0,
                delays: 0,
            });
            taps.push(Some(Tap {
                wire,
                lowest: 0,
                negative: false,
            }));
        }
        let read = |taps: &[Option<Tap>], x: Signed| {
            let mut tap = taps[x.value.0]?;
            tap.negative ^= x.negative;
            Some(tap)
        };
        for (gate, form) in circuit.gates.iter().zip(&circuit.forms()[circuit.inputs..]) {
            taps.push(match gate {
                _ if form.terms().is_empty() => None,
                Gate::Scale(constant, x) => taps[x.0].map(|tap| Tap {
                    lowest: tap.lowest + constant.twos(),
                    ..tap
                }),
                Gate::Sum(x, y) => match [read(&taps, *x), read(&taps, *y)] {
                    [Some(x), Some(y)] => {
                        let name = format!("t{}", self.wires.len() - circuit.inputs);
                        Some(self.add(name, [x, y], form.width(input_bits)))
                    }
                    [x, y] => x.or(y),
                },
            });
        }
        let outputs = circuit.outputs.iter();
        outputs.map(|output| read(&taps, (*output)?)).collect()
    }
}

/// The module for `verified`, which has this `circuit`.
pub(super) fn verilog(
    verified: &Verified,
    circuit: &Circuit,
    hardware: Hardware,
) -> Result<String> {
    let input_bits = input_bits(hardware.input_bits)?;
    if hardware.pipeline == Some(0) {
        return Err(Error::unusable("a stage of a pipeline has 1 level or more"));
    }
    let mut module = Module {
        wires: Vec::new(),
        levels: hardware.pipeline.unwrap_or(usize::MAX),
        body: String::new(),
    };
    let outputs = module.write(circuit, input_bits);
    let depth = verified.depth();
    let latency = hardware
        .pipeline
        .map_or(0, |levels| depth.div_ceil(levels).max(1));

    let rows = &verified.legs()[0].rows;
    let lowest = rows.iter().map(Form::twos).fold(0, i64::min);
    let mut ports = Vec::from_iter(hardware.pipeline.map(|_| "input clk".to_string()));
    for input in &module.wires[..circuit.inputs] {
        ports.push(format!("input {}", declared(input.bits, &input.name)));
    }
    for (row, (form, output)) in rows.iter().zip(outputs).enumerate() {
        let width = form.width(input_bits);
        let mut bits = 1;
        let mut value = "0".to_string();
        if let Some(tap) = output {
            bits = width.bits + (width.lowest - lowest) as u64;
            let sign = if tap.negative { "-" } else { "" };
            value = format!("{sign}{}", module.aligned(tap, lowest, latency));
        }
        ports.push(format!("output {}", declared(bits, &format!("y{row}"))));
        module.body += &format!("  assign y{row} = {value};\n");
    }

    let mut text = format!("// {}. Depth {depth}.\n", title(verified));
    if lowest < 0 {
        text += &format!("// Each output has {} bits after the point.\n", -lowest);
    }
    if latency > 0 {
        text += &format!("// Latency {latency}: it takes an input at each rising edge of clk.\n");
    }
    let ports = ports.join(",\n  ");
    Ok(text + &format!("module layer (\n  {ports}\n);\n{}endmodule\n", module.body))
}
