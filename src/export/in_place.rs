//! A program in place as a CNOT circuit, as a list of steps, and as C on one array.

use fewadds_certificates::{Form, Matrix, Ring, Verified, Wires};
use fewadds_readers::{Error, Result};

use super::programs::title;
use super::spelling::{C, Macros};

/// The wires of a program whose lines run in place, whether or not it was taken so.
fn wires_of(verified: &Verified) -> Result<Wires> {
    let in_place = verified.clone().in_place().map_err(|rejection| {
        Error::of_usage(&format!(
            "{rejection}; `optimize --in-place` finds a program that this format can hold"
        ))
    })?;
    Ok(in_place.wires().cloned().unwrap_or_default())
}

/// The target and the control of each step.
fn steps_of(wires: &Wires) -> impl Iterator<Item = (usize, usize)> {
    let targets = wires.targets.iter().copied();
    targets.zip(wires.controls.iter().copied())
}

pub(super) fn qasm(verified: &Verified) -> Result<String> {
    let wires = wires_of(verified)?;
    let mut outputs = Vec::new();
    for (row, wire) in wires.outputs.iter().enumerate() {
        outputs.push(format!("y{row} = q[{wire}]"));
    }
    let mut text = "OPENQASM 2.0;\ninclude \"qelib1.inc\";\n".to_string();
    text += &format!("// {}. {} layers.\n", title(verified), wires.layers);
    text += &format!("// outputs: {}\n", outputs.join(", "));
    text += &format!("qreg q[{}];\n", wires.outputs.len());
    for (target, control) in steps_of(&wires) {
        text += &format!("cx q[{control}], q[{target}];\n");
    }
    Ok(text)
}

fn bits_text(matrix: &Matrix) -> String {
    let mut text = String::new();
    for row in &matrix.rows {
        let mut bits = vec!['0'; matrix.columns];
        for &(column, _) in row.terms() {
            bits[column] = '1';
        }
        text.extend(bits);
        text.push('\n');
    }
    text
}

/// The format of Xiang, Zeng, Lin, Bao and Zhang.
pub(super) fn with_matrices(verified: &Verified) -> Result<String> {
    let wires = wires_of(verified)?;
    let order = Matrix {
        columns: wires.outputs.len(),
        rows: wires.outputs.iter().copied().map(Form::unit).collect(),
    };
    let mut text = format!("Original Matrix:\n{}\n", bits_text(&verified.legs()[0]));
    text += &format!("Reduced Matrix:\n{}\n", bits_text(&order));
    text += &format!("Xor Count = {}\n", wires.targets.len());
    let mut lines = Vec::new();
    for (target, control) in steps_of(&wires) {
        lines.push(format!("x[{target}] = x[{target}] ^ x[{control}]"));
    }
    for (row, wire) in wires.outputs.iter().enumerate() {
        if let Some(last) = wires.targets.iter().rposition(|target| target == wire) {
            lines[last] += &format!("    y[{row}]");
        }
    }
    text.extend(lines.into_iter().map(|line| line + "\n"));
    Ok(text)
}

/// Moves each output from its wire to its row, cycle by cycle.
fn moves_into_order(outputs: &[usize]) -> String {
    let mut text = String::new();
    let mut is_done = vec![false; outputs.len()];
    for first in 0..outputs.len() {
        if is_done[first] || outputs[first] == first {
            continue;
        }
        text += &format!("    const FEWADDS_T t{first} = x[{first}];\n");
        let mut row = first;
        while outputs[row] != first {
            text += &format!("    x[{row}] = x[{}];\n", outputs[row]);
            row = outputs[row];
            is_done[row] = true;
        }
        text += &format!("    x[{row}] = t{first};\n");
    }
    if text.is_empty() {
        return text;
    }
    format!("    /* These moves only put the outputs in the order of the rows. */\n{text}")
}

pub(super) fn c(verified: &Verified, wires: &Wires) -> String {
    let macros = Macros::new("unsigned long long", "apply", Ring::F2, &[C.add]);
    let mut text = format!(
        "/* {}.\n   It runs in place, in {} layers. Define the macros first for another element type. */\n\n",
        title(verified),
        wires.layers
    );
    text += &macros.before;
    let count = wires.outputs.len();
    text += &format!("\nvoid FEWADDS_NAME(FEWADDS_T x[{count}])\n{{\n");
    for (target, control) in steps_of(wires) {
        text += &format!("    x[{target}] = FEWADDS_ADD(x[{target}], x[{control}]);\n");
    }
    text += &moves_into_order(&wires.outputs);
    text + "}\n" + &macros.after
}
