//! A program for a plain matrix: an XOR listing over `x0` and `y0`, or PLinOpt's over `i0` and `o0`.

use fewadds_certificates::{Matrix, Problem, Ring};

use crate::Result;
use crate::input::Claim;
use crate::read::assignments;
use crate::read::builder::Builder;
use crate::read::names::Name;
use crate::read::{ReadOptions, Source, read_matrix};

pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<Claim> {
    // `export --to plinopt` writes the matrix beside the program.
    let beside = source.path.as_ref().map(|path| path.with_extension("sms")).filter(|path| path.is_file());
    let Some(path) = options.matrix.clone().or(beside) else {
        return Err(source.error(0, "this program has no entries such as a11 and b11; if it computes a plain matrix, give that with --matrix FILE"));
    };
    against(source, read_matrix(&path)?)
}

fn against(source: &Source, matrix: Matrix) -> Result<Claim> {
    let (mut builder, mut uses_first, mut uses_last) = (Builder::default(), false, None);
    let mut input = |name: &Name, offset| {
        let index = name.index_after(&["x", "i"]).filter(|&index| index <= matrix.columns)?;
        uses_first |= index == 0;
        uses_last = uses_last.or((index == matrix.columns).then_some(offset));
        Some(Builder::input(index))
    };
    let assigned = assignments::run(source, &mut builder, &mut input, true)?;
    let letter = if assigned.variables.iter().any(|variable| variable.0.index_after(&["o"]).is_some()) {
        "o"
    } else {
        "y"
    };
    let mut outputs = vec![None; matrix.rows.len() + 1];
    for (name, value, offset) in &assigned.variables {
        match name.index_after(&[letter]).map(|index| outputs.get_mut(index)) {
            Some(Some(output)) => *output = Some(*value),
            Some(None) => {
                return Err(source.error(*offset, format!("the matrix has only {} rows", matrix.rows.len())));
            }
            None => {}
        }
    }
    // Inputs and outputs count from 0, unless the outputs run from 1 to their number.
    let first = usize::from(outputs[0].is_none() && outputs[matrix.rows.len()].is_some() && !uses_first);
    if let Some(offset) = uses_last.filter(|_| first == 0) {
        return Err(source.error(
            offset,
            format!(
                "this is used before it is defined: the matrix has only {} columns, counted from 0",
                matrix.columns
            ),
        ));
    }
    if first == 0 && outputs[matrix.rows.len()].is_some() {
        return Err(source.error(
            source.end(),
            format!(
                "the program has more outputs than the {} rows of the matrix, counted from 0",
                matrix.rows.len()
            ),
        ));
    }
    let output = |index: usize| {
        outputs[index]
            .ok_or_else(|| source.error(source.end(), format!("the program never defines {letter}{index}")))
    };
    let outputs: Vec<_> = (first..first + matrix.rows.len()).map(output).collect::<Result<_>>()?;
    let mut claim = builder.finish(Problem::Matrix(matrix), &outputs, |input| input - first);
    (claim.program.core, claim.ring) = (assigned.core, assigned.saw_xor.then_some(Ring::F2));
    Ok(claim)
}
