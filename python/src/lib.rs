//! The native part of the Python package. It hands calls to the library; all that users see is in
//! `package/`.

mod arrays;
mod failure;
mod program;
mod running;

use std::ffi::OsString;
use std::path::PathBuf;

use arrays::Array;
use failure::{Failure, guarded};
use fewadds::command::Verify;
use fewadds::options::{Format, Third};
use fewadds::program::{Ring, Shape};
use fewadds::{InputSource, Job, Reply};
use program::Program;
use pyo3::prelude::*;
use running::Reported;

/// Runs a command. Returns its replies, and the exception that stopped it, if one did.
#[pyfunction]
fn call(
    py: Python,
    arguments: Vec<OsString>,
    programs: Vec<(PathBuf, String, Py<Program>)>,
    factors: Option<[Array; 2]>,
    progress: Option<Py<PyAny>>,
) -> PyResult<(Vec<Reported>, Option<Py<PyAny>>)> {
    let given = |(argument, name, program): (PathBuf, String, Py<Program>)| {
        (
            argument,
            InputSource::Program(name, Box::new(program.get().0.clone())),
        )
    };
    let programs: Vec<(PathBuf, InputSource)> = programs.into_iter().map(given).collect();
    let factors = factors
        .map(|[a, b]| PyResult::Ok([a.into_matrix()?, b.into_matrix()?]))
        .transpose()?;
    running::watched(py, progress, move |listener, stop| {
        fewadds::call(arguments, &programs, factors, listener, stop)
    })
}

/// Checks a plain matrix, whose entries may lie in the field of a modulus.
#[pyfunction]
fn check_matrix(
    py: Python,
    matrix: Array,
    ring: Option<&str>,
    field: Option<&str>,
) -> PyResult<Reported> {
    let matrix = matrix.into_matrix()?;
    let outcome = guarded(py, || {
        let mut job = Job::default();
        job.reading.ring = ring.map(ring_named);
        job.reading.field = field.map(str::parse).transpose()?;
        job.run(Verify::new(InputSource::Matrix(matrix)))
    })?;
    Ok(Reply::from(outcome).into())
}

/// Checks three legs with a row for each product.
#[pyfunction]
fn check_legs(
    py: Python,
    legs: [Array; 3],
    shape: Option<[usize; 3]>,
    tensor: Option<PathBuf>,
    ring: Option<&str>,
    is_transposed: Option<bool>,
    by_columns: bool,
) -> PyResult<Reported> {
    let [u, v, w] = legs.map(Array::into_matrix);
    let legs = Box::new([u?, v?, w?]);
    let outcome = guarded(py, || {
        let mut job = Job::default();
        job.reading.shape = shape.map(|[n, m, p]| Shape::new(n, m, p)).transpose()?;
        job.reading.tensor = tensor.map(fewadds::options::read_tensor).transpose()?;
        job.reading.third =
            is_transposed.map(|is_transposed| if is_transposed { Third::Ct } else { Third::C });
        job.reading.entries = by_columns.then_some(fewadds::options::Entries::Columns);
        job.reading.ring = ring.map(ring_named);
        job.run(Verify::new(InputSource::Legs(legs)))
    })?;
    Ok(Reply::from(outcome).into())
}

fn ring_named(name: &str) -> Ring {
    match name {
        "f2" => Ring::F2,
        "q" => Ring::Q,
        _ => Ring::Z,
    }
}

/// The entries of the inputs and the output of a matrix product, a tensor or a plain matrix.
#[pyfunction]
fn sizes_of(
    py: Python,
    shape: Option<[usize; 3]>,
    tensor: Option<PathBuf>,
    matrix: Option<PathBuf>,
) -> PyResult<[usize; 3]> {
    guarded(py, || {
        if let Some(tensor) = tensor {
            return Ok(fewadds::options::read_tensor(tensor)?.sizes());
        }
        if let Some(matrix) = matrix {
            let matrix = fewadds::options::read_matrix(&matrix)?;
            return Ok([matrix.columns, 0, matrix.rows.len()]);
        }
        let [n, m, p] = shape.ok_or_else(|| fewadds::Error::unusable("no goal is given"))?;
        Shape::new(n, m, p)?;
        Ok([n * m, m * p, n * p])
    })
}

/// Checks the listing of a traced function against a matrix product, a tensor or a plain matrix.
#[pyfunction]
#[expect(
    clippy::too_many_arguments,
    reason = "they are those of Python's `trace`"
)]
fn check_listing(
    py: Python,
    name: String,
    listing: String,
    shape: Option<[usize; 3]>,
    tensor: Option<PathBuf>,
    matrix: Option<PathBuf>,
    ring: Option<&str>,
    notes: Vec<String>,
) -> PyResult<Reported> {
    let mut outcome = guarded(py, || {
        let mut job = Job::default();
        job.reading.format = Some(if matrix.is_some() {
            Format::Xor
        } else {
            Format::Listing
        });
        job.reading.first_index = Some(usize::from(shape.is_some()));
        job.reading.shape = shape.map(|[n, m, p]| Shape::new(n, m, p)).transpose()?;
        job.reading.tensor = tensor.map(fewadds::options::read_tensor).transpose()?;
        job.reading.matrix = matrix;
        job.reading.ring = ring.map(ring_named);
        job.run(Verify::new(InputSource::text(&name, listing)))
    })?;
    outcome.report.notes.extend(notes);
    Ok(Reply::from(outcome).into())
}

/// Runs the `fewadds` command, and returns its exit status.
#[pyfunction]
fn run_command(py: Python, arguments: Vec<OsString>) -> PyResult<u8> {
    guarded(py, || Ok(fewadds::run_command(arguments)))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Failure", module.py().get_type::<Failure>())?;
    module.add_class::<Program>()?;
    module.add_class::<Reported>()?;
    module.add_function(wrap_pyfunction!(call, module)?)?;
    module.add_function(wrap_pyfunction!(check_matrix, module)?)?;
    module.add_function(wrap_pyfunction!(check_legs, module)?)?;
    module.add_function(wrap_pyfunction!(check_listing, module)?)?;
    module.add_function(wrap_pyfunction!(sizes_of, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)
}
