//! Checks a program over a ring that it was not written for.

use fewadds_certificates::{Op, Program, Rejection, Ring, Signed, Spec, Value, Verified};

use crate::claims::claim::Claim;

/// Checks `program`, reduced first if the ring is F2. A rejection comes with its line in `program`.
pub(super) fn check_over(
    spec: &Spec,
    program: &Program,
    ring: Ring,
) -> Result<Verified, (Rejection, Option<usize>)> {
    let (program, origins) = if ring == Ring::F2 {
        reduce_mod_two(program, spec.inputs())
    } else {
        (program.clone(), (0..program.lines.len()).collect())
    };
    Verified::new(spec.clone(), ring, program).map_err(|rejection| {
        let line = rejection.line().map(|line| origins[line]);
        (rejection, line)
    })
}

/// Whether the input is written with 0 and +1 alone.
pub(super) fn is_unsigned(claim: &Claim) -> bool {
    let matrix_is_unsigned = claim.spec.matrix().is_none_or(|matrix| {
        matrix
            .entries()
            .all(|entry| entry.to_small_integer() == Some(1))
    });
    matrix_is_unsigned
        && claim.program.lines.iter().all(|op| match op {
            Op::Add(x, y) => !x.negative && !y.negative,
            Op::Scale(..) => false,
            Op::Zero | Op::Multiply(..) => true,
        })
}

/// The program without signs, scalings and additions of zero, and where each of its lines was.
fn reduce_mod_two(program: &Program, inputs: usize) -> (Program, Vec<usize>) {
    let mut lines: Vec<Op> = Vec::new();
    let mut origins: Vec<usize> = Vec::new();
    let mut values: Vec<Value> = (0..inputs).map(Value).collect();
    for (origin, op) in program.lines.iter().enumerate() {
        let is_zero = |value: Value| {
            value
                .0
                .checked_sub(inputs)
                .is_some_and(|line| lines[line] == Op::Zero)
        };
        let reduced = match op {
            Op::Add(x, y) if is_zero(values[x.value.0]) => Err(values[y.value.0]),
            Op::Add(x, y) if is_zero(values[y.value.0]) => Err(values[x.value.0]),
            Op::Add(x, y) => Ok(Op::Add(
                Signed::plus(values[x.value.0].0),
                Signed::plus(values[y.value.0].0),
            )),
            Op::Scale(constant, x) => match constant.parity() {
                Some(true) => Err(values[x.0]),
                Some(false) => Ok(Op::Zero),
                // The kernel refuses this line by name.
                None => Ok(Op::Scale(constant.clone(), values[x.0])),
            },
            Op::Multiply(x, y) => Ok(Op::Multiply(values[x.0], values[y.0])),
            Op::Zero => Ok(Op::Zero),
        };
        values.push(reduced.map_or_else(
            |copy| copy,
            |op| {
                lines.push(op);
                origins.push(origin);
                Value(inputs + lines.len() - 1)
            },
        ));
    }
    let moved = |line: usize| origins.partition_point(|&origin| origin < line);
    let core = program
        .core
        .as_ref()
        .map(|core| moved(core.start)..moved(core.end));
    (
        Program {
            lines,
            outputs: program
                .outputs
                .iter()
                .map(|output| values[output.0])
                .collect(),
            core,
        },
        origins,
    )
}

/// Whether `spec` has a meaning only mod 2.
pub(super) fn is_binary(spec: &Spec) -> bool {
    spec.tensor().is_some_and(|tensor| tensor.is_binary())
}
