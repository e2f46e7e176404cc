//! The schedule of a plain matrix as a routine in C on whole buffers.

use fewadds_certificates::{Op, Ring};
use fewadds_readers::Result;
use fewadds_solvers::Schedule;

use super::programs::title;
use super::spelling::{C, Macros, Speller};

/// The routine, with `@` before each part that depends on the matrix.
const TEMPLATE: &str = include_str!("buffers.c");

const INDENT: &str = "        ";

pub(super) fn on_buffers(schedule: &Schedule) -> Result<String> {
    let program = schedule.program();
    let ring = program.ring();
    let inputs = program.spec().inputs();
    let outputs = program.spec().outputs();
    let mut names: Vec<String> = (0..inputs).map(|input| format!("x[{input}][i]")).collect();
    names.resize(inputs + outputs + schedule.temporaries(), String::new());

    // Each result gets a name of its own, and the compiler hands out the registers.
    let mut speller = Speller::new(&C, ring);
    let mut steps = String::new();
    for (step, (target, op)) in schedule.steps().iter().enumerate() {
        let expression = match op {
            Op::Zero => "0".into(),
            _ => speller.expression(op, &names)?,
        };
        steps += &format!("{INDENT}const FEWADDS_T t{step} = {expression};\n");
        if *target < inputs + outputs {
            steps += &format!("{INDENT}y[{}][i] = t{step};\n", target - inputs);
        }
        names[*target] = format!("t{step}");
    }

    let element = if ring == Ring::F2 {
        "unsigned char"
    } else {
        "double"
    };
    let macros = Macros::new(element, "apply_to_buffers", ring, &speller.uses);
    let mut text = TEMPLATE.to_string();
    for (mark, part) in [
        ("@TITLE", title(program)),
        ("@MACROS\n", macros.before),
        ("@INPUTS", inputs.to_string()),
        ("@OUTPUTS", outputs.to_string()),
        ("@STEPS\n", steps),
    ] {
        text = text.replace(mark, &part);
    }
    Ok(text + &macros.after)
}
