//! A ready function in C, Rust or Python, over a generic element type, or a Verilog module. Over F2
//! a sum is XOR.

use fewadds_certificates::{Circuit, Leg, Ring, Spec, Verified};
use fewadds_readers::{Error, Result};

use super::programs::title;
use super::signs::with_fewer_minuses;
use super::spelling::{C, Macros, Speller, Spelling};

/// The lines that an output depends on, spelled out. Dead lines would draw compiler warnings.
struct Body {
    /// (name, expression).
    lines: Vec<(String, String)>,
    outputs: Vec<String>,
    /// The templates in use.
    uses: Vec<&'static str>,
}

fn body(
    verified: &Verified,
    spelling: &Spelling,
    input: impl Fn(Leg, usize) -> String,
) -> Result<Body> {
    let verified = &with_fewer_minuses(verified)?;
    let spec = verified.spec();
    let program = verified.program();
    let mut names = verified.value_names();
    for &leg in spec.legs() {
        for (entry, index) in spec.inputs_of(leg).enumerate() {
            names[index] = input(leg, entry);
        }
    }
    let mut live = vec![false; names.len()];
    for output in &program.outputs {
        live[output.0] = true;
    }
    for (line, op) in program.lines.iter().enumerate().rev() {
        if live[spec.inputs() + line] {
            for operand in op.operands() {
                live[operand.0] = true;
            }
        }
    }
    let mut lines = Vec::new();
    let mut speller = Speller::new(spelling, verified.ring());
    for (line, op) in program
        .lines
        .iter()
        .enumerate()
        .filter(|(line, _)| live[spec.inputs() + line])
    {
        let expression = speller.expression(op, &names)?;
        lines.push((names[spec.inputs() + line].clone(), expression));
    }
    Ok(Body {
        lines,
        outputs: program
            .outputs
            .iter()
            .map(|output| spelling.read(&names[output.0]))
            .collect(),
        uses: speller.uses,
    })
}

/// The function's name, and each argument's name and length. The last is the result.
fn signature(spec: &Spec) -> (&'static str, Vec<(&'static str, usize)>) {
    if spec.is_bilinear() {
        (
            "multiply",
            ["a", "b", "c"].into_iter().zip(spec.sizes()).collect(),
        )
    } else {
        ("apply", vec![("x", spec.inputs()), ("y", spec.outputs())])
    }
}

pub(super) fn c(verified: &Verified) -> Result<String> {
    let (function, arguments) = signature(verified.spec());
    let Body {
        lines,
        outputs,
        uses,
    } = body(verified, &C, |leg, entry| {
        format!("{}[{entry}]", arguments[leg as usize].0)
    })?;
    let element = if verified.ring() == Ring::F2 {
        "unsigned long long"
    } else {
        "double"
    };
    let mut text = format!(
        "/* {}.\n   Matrices are row-major. Define the macros first for another element type, such as a block. */\n\n",
        title(verified)
    );
    // A shift that drops only zeros is exact on integers too.
    let is_whole = |circuit: Circuit| circuit.forms().iter().all(|form| form.twos() >= 0);
    let ring = match verified.ring() {
        Ring::Q if verified.shifts_and_adders().is_some_and(is_whole) => Ring::Z,
        ring => ring,
    };
    let macros = Macros::new(element, function, ring, &uses);
    text += &macros.before;
    let result = arguments[arguments.len() - 1].0;
    let parameter = |&(name, length): &(&str, usize)| {
        format!(
            "{}FEWADDS_T {name}[{length}]",
            if name == result { "" } else { "const " }
        )
    };
    text += &format!(
        "\n/* {result} must not overlap the input. */\nvoid FEWADDS_NAME({})\n{{\n",
        arguments
            .iter()
            .map(parameter)
            .collect::<Vec<_>>()
            .join(", ")
    );
    text.extend(
        lines
            .iter()
            .map(|(name, expression)| format!("    const FEWADDS_T {name} = {expression};\n")),
    );
    text.extend(
        outputs
            .iter()
            .enumerate()
            .map(|(index, value)| format!("    {result}[{index}] = {value};\n")),
    );
    Ok(text + "}\n" + &macros.after)
}

pub(super) fn rust(verified: &Verified) -> Result<String> {
    let (add, add_trait) = if verified.ring() == Ring::F2 {
        ("{x} ^ {y}", "BitXor")
    } else {
        ("{x} + {y}", "Add")
    };
    let spelling = Spelling {
        add,
        subtract: "{x} - {y}",
        negate: "-{x}",
        multiply: "{x} * {y}",
        scale: "scale({x}, {n}, {d})",
        operand: "{x}.clone()",
    };
    let (function, mut arguments) = signature(verified.spec());
    let Body {
        lines,
        outputs,
        uses,
    } = body(verified, &spelling, |leg, entry| {
        format!("{}[{entry}]", arguments[leg as usize].0)
    })?;
    let results = arguments.pop().map_or(0, |result| result.1);
    let mut parameters: Vec<String> = arguments
        .iter()
        .map(|(name, length)| format!("{name}: &[T; {length}]"))
        .collect();
    let mut text = format!(
        "/// {}.\n///\n/// Matrices are row-major. The elements need not commute, so they may be blocks.\n",
        title(verified)
    );
    if uses.contains(&spelling.scale) {
        text += "/// `scale(x, n, d)` must return x * n / d.\n";
        parameters.push("scale: impl Fn(T, i32, i32) -> T".into());
    }
    let traits = [
        (add, add_trait),
        (spelling.subtract, "Sub"),
        (spelling.negate, "Neg"),
        (spelling.multiply, "Mul"),
    ];
    let bounds: String = traits
        .iter()
        .filter(|entry| uses.contains(&entry.0))
        .map(|entry| format!(" + core::ops::{}<Output = T>", entry.1))
        .collect();
    text += &format!(
        "pub fn {function}<T>({}) -> [T; {results}]\nwhere\n    T: Clone{bounds},\n{{\n",
        parameters.join(", ")
    );
    text.extend(
        lines
            .iter()
            .map(|(name, expression)| format!("    let {name} = {expression};\n")),
    );
    text += "    [\n";
    text.extend(outputs.iter().map(|value| format!("        {value},\n")));
    Ok(text + "    ]\n}\n")
}

pub(super) fn python(verified: &Verified) -> Result<String> {
    let add = if verified.ring() == Ring::F2 {
        "{x} ^ {y}"
    } else {
        "{x} + {y}"
    };
    let spelling = Spelling {
        add,
        subtract: "{x} - {y}",
        negate: "-{x}",
        multiply: "mul({x}, {y})",
        scale: "{x} * {n} / {d}",
        operand: "{x}",
    };
    let shape = verified.spec().shape();
    let input = |leg: Leg, entry: usize| match shape.map(|shape| shape.sides(leg).1) {
        Some(columns) => format!(
            "{}[{}][{}]",
            ["a", "b"][leg as usize],
            entry / columns,
            entry % columns
        ),
        None if verified.spec().is_bilinear() => format!("{}[{entry}]", ["a", "b"][leg as usize]),
        None => format!("x[{entry}]"),
    };
    let Body { lines, outputs, .. } = body(verified, &spelling, input)?;
    let (head, rows): (&str, Vec<String>) = match shape {
        Some(shape) => (
            "import operator\n\n\ndef multiply(a, b, mul=operator.mul):\n    \"\"\"The product of two lists of rows. For NumPy blocks pass mul=operator.matmul.\"\"\"\n",
            outputs
                .chunks(shape.sides(Leg::W).1)
                .map(|row| format!("[{}]", row.join(", ")))
                .collect(),
        ),
        None if verified.spec().is_bilinear() => (
            "import operator\n\n\ndef multiply(a, b, mul=operator.mul):\n    \"\"\"The product of two lists of entries.\"\"\"\n",
            outputs,
        ),
        None => (
            "\ndef apply(x):\n    \"\"\"The matrix times the list x.\"\"\"\n",
            outputs,
        ),
    };
    let mut text = format!("\"\"\"{}.\"\"\"\n\n{head}", title(verified));
    // Dividing by 1 would turn exact integers into floats.
    text.extend(lines.iter().map(|(name, expression)| {
        format!(
            "    {name} = {}\n",
            expression.strip_suffix(" / 1").unwrap_or(expression)
        )
    }));
    text += "    return [\n";
    text.extend(rows.iter().map(|row| format!("        {row},\n")));
    Ok(text + "    ]\n")
}

pub(super) fn verilog(verified: &Verified) -> Result<String> {
    if verified.ring() != Ring::F2 {
        return Err(Error::of_usage(
            "a Verilog module has gates or adders, and no multiplier; give --ring f2 to take this program mod 2, or give a plain matrix to `optimize --cost adders` first",
        ));
    }
    let xor = "{x} ^ {y}";
    let spelling = Spelling {
        add: xor,
        subtract: xor,
        negate: "{x}",
        multiply: "{x} & {y}",
        scale: "{x}",
        operand: "{x}",
    };
    let (_, ports) = signature(verified.spec());
    let input = |leg: Leg, entry: usize| format!("{}[{entry}]", ports[leg as usize].0);
    let Body { lines, outputs, .. } = body(verified, &spelling, input)?;
    let result = ports[ports.len() - 1].0;
    let mut declarations = Vec::new();
    for &(name, bits) in &ports {
        let direction = if name == result { "output" } else { "input" };
        declarations.push(format!("{direction} [{}:0] {name}", bits - 1));
    }
    // The kernel's depth is that of one leg, and a path through a product crosses two.
    let (module, depth) = if verified.spec().is_bilinear() {
        ("multiplier", String::new())
    } else {
        ("layer", format!(" Depth {}.", verified.depth()))
    };
    let mut text = format!(
        "// {}.{depth}\nmodule {module} ({});\n",
        title(verified),
        declarations.join(", ")
    );
    text.extend(
        lines
            .iter()
            .map(|(name, expression)| format!("  wire {name} = {expression};\n")),
    );
    text.extend(
        outputs
            .iter()
            .enumerate()
            .map(|(row, value)| format!("  assign {result}[{row}] = {value};\n")),
    );
    Ok(text + "endmodule\n")
}
