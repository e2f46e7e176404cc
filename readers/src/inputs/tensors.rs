//! What `--tensor` names: a family, or a file with the terms.

use std::path::Path;

use fewadds_certificates::limits::{MAX_BITS, MAX_LINES, at_most};
use fewadds_certificates::{Form, Number, Op, Program, Signed, Spec, Tensor, Term};

use crate::claims::claim::{Content, Found};
use crate::claims::request::{Conventions, Request};
use crate::code::table::Table;
use crate::formats::{Format, is_binary, npy_table, parse_json};
use crate::support::error::{Error, Result};
use crate::text::file::File;
use crate::text::numbers::Row;
use crate::text::source::Source;

/// Whether `name` is that of a family, and not of a file.
pub fn is_family(name: &str) -> bool {
    ["poly:", "gf2:", "mod:", "structured:"]
        .iter()
        .any(|start| name.starts_with(start))
}

/// The tensor `poly:NxM`, `gf2:0x…`, `mod:x^6-7` or `structured:XY:NxMxP`, or the one in a file.
///
/// A file is a listing such as `c0 = a0*b0 - a1*b1`, or an array whose entry `[i][j][k]` is the
/// coefficient of aᵢ·bⱼ in cₖ.
///
/// ```
/// assert_eq!(fewadds_readers::read_tensor("poly:2x3")?.sizes(), [2, 3, 4]);
/// # Ok::<(), fewadds_readers::Error>(())
/// ```
pub fn read_tensor(name: impl AsRef<Path>) -> Result<Tensor> {
    let path = name.as_ref();
    match path.to_str().filter(|name| is_family(name)) {
        Some(name) => Ok(name.parse()?),
        None => File::open(path)
            .and_then(|file| of_file(&file))
            .map_err(|error| error.in_file(&path.to_string_lossy())),
    }
}

fn of_file(file: &File) -> Result<Tensor> {
    let bytes = file.unpacked()?;
    if is_binary(&bytes) {
        return of_table(&npy_table(&bytes)?);
    }
    let source = Source::of_bytes(file.name(), &bytes)?;
    if source.data.trim_start().starts_with('[') {
        let lists = table_of(parse_json(&source)?);
        return of_table(
            &lists.ok_or_else(|| Error::unusable("the lists of a tensor differ in length"))?,
        );
    }
    // Any tensor in the request has the readers take the entries as they stand.
    let any = Tensor::of_terms([1; 3], [])?;
    let request = Request {
        file,
        bytes: &bytes,
        source: &source,
        shape: None,
        ring: None,
        matrix: None,
        tensor: Some(&any),
        conventions: Conventions::default(),
        takes_own_matrix: false,
        rows_in_any_order: false,
        opened: Default::default(),
    };
    let mut found = Format::Listing.read(&request)?;
    if let Found::Parts(parts) = &mut found {
        parts.retain(|part| !part.is_passed_over);
    }
    let claim = match found {
        Found::One(Content::Program(claim)) => *claim,
        Found::Parts(mut parts) if parts.len() == 1 => (parts.remove(0).read)()?,
        _ => return Err(Error::unusable("expected the terms of one tensor")),
    };
    Ok(Tensor::of_terms(
        claim.spec.sizes(),
        terms_of(&claim.spec, &claim.program)?,
    )?)
}

fn table_of(slices: Vec<Vec<Row>>) -> Option<Table> {
    let row = |row: Row| Table {
        sides: vec![row.length],
        entries: row.into_form().terms().to_vec(),
    };
    let slice =
        |rows: Vec<Row>| Table::stacked(rows.into_iter().map(row).collect::<Vec<_>>().iter());
    Table::stacked(
        slices
            .into_iter()
            .map(slice)
            .collect::<Option<Vec<_>>>()?
            .iter(),
    )
}

fn integer(coefficient: &Number) -> Result<i32> {
    let integer = coefficient
        .to_small_integer()
        .and_then(|integer| integer.try_into().ok());
    integer.ok_or_else(|| {
        Error::unusable(format!(
            "a tensor's coefficients are integers of 32 bits, and {coefficient} is none"
        ))
    })
}

fn of_table(table: &Table) -> Result<Tensor> {
    let [a, b, c] = table.sides[..] else {
        return Err(Error::unusable(format!(
            "a tensor is an array with three sides, and this one has {:?}",
            table.sides
        )));
    };
    let term = |(at, coefficient): &(usize, Number)| {
        Ok(([at / c / b, at / c % b, at % c], integer(coefficient)?))
    };
    Ok(Tensor::of_terms(
        [a, b, c],
        table.entries.iter().map(term).collect::<Result<Vec<_>>>()?,
    )?)
}

/// Multiplies a program out. A value is a form in the inputs and, after them, the monomials aᵢ·bⱼ.
fn terms_of(spec: &Spec, program: &Program) -> Result<Vec<Term>> {
    let [a, b, _] = spec.sizes();
    let inputs = spec.inputs();
    let not_bilinear = || {
        Error::unusable(
            "every term of a tensor is a constant times an entry of a times an entry of b, in that order",
        )
    };
    let mut forms: Vec<Form> = (0..inputs).map(Form::unit).collect();
    let mut held: usize = 0;
    for op in &program.lines {
        let signed = |x: &Signed| {
            if x.negative {
                forms[x.value.0].negated()
            } else {
                forms[x.value.0].clone()
            }
        };
        let form = match op {
            Op::Zero => Form::default(),
            Op::Add(x, y) => signed(x).plus(&signed(y)),
            Op::Scale(constant, x) => forms[x.0].scaled(constant),
            Op::Multiply(x, y) => {
                let left = forms[x.0].terms();
                let right = forms[y.0].terms();
                if left.iter().any(|term| term.0 >= a)
                    || right.iter().any(|term| !(a..inputs).contains(&term.0))
                {
                    return Err(not_bilinear());
                }
                Form::from_terms(left.iter().flat_map(|(i, x)| {
                    right
                        .iter()
                        .map(move |(j, y)| (inputs + i * b + j - a, x * y))
                }))
            }
        };
        held += form.terms().len();
        at_most("terms in a tensor's listing", held, 4 * MAX_LINES)?;
        at_most(
            "bits in a coefficient",
            form.terms()
                .iter()
                .map(|term| term.1.bits() as usize)
                .max()
                .unwrap_or(0),
            MAX_BITS as usize,
        )?;
        forms.push(form);
    }
    let terms = program
        .outputs
        .iter()
        .enumerate()
        .flat_map(|(output, value)| {
            forms[value.0]
                .terms()
                .iter()
                .map(move |term| (output, term))
        });
    let term = |(output, (atom, coefficient)): (usize, &(usize, Number))| {
        let monomial = atom.checked_sub(inputs).ok_or_else(not_bilinear)?;
        Ok(([monomial / b, monomial % b, output], integer(coefficient)?))
    };
    terms.map(term).collect()
}
