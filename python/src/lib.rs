//! The native part of the Python package. It hands calls to the library; all that users see is in `package/`.

mod arrays;
mod program;
mod running;

use std::ffi::OsString;
use std::path::PathBuf;

use fewadds::{Given, Job, Reply, Ring, Shape, Third};
use pyo3::prelude::*;

use arrays::Array;
use program::Program;
use running::{Failure, Reported, guarded};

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
        (argument, Given::Program(name, Box::new(program.get().0.clone())))
    };
    let programs: Vec<(PathBuf, Given)> = programs.into_iter().map(given).collect();
    let factors = factors.map(|[a, b]| PyResult::Ok([a.into_matrix()?, b.into_matrix()?])).transpose()?;
    running::watched(py, progress, move |listener, stop| {
        fewadds::call(arguments, &programs, factors, listener, stop)
    })
}

/// Checks one plain matrix, or three legs with a row for each product.
#[pyfunction]
fn check_arrays(
    py: Python,
    arrays: Vec<Array>,
    shape: Option<[usize; 3]>,
    tensor: Option<PathBuf>,
    ring: Option<&str>,
    is_transposed: Option<bool>,
    by_columns: bool,
) -> PyResult<Reported> {
    let matrices: Vec<_> = arrays.into_iter().map(Array::into_matrix).collect::<PyResult<_>>()?;
    let outcome = guarded(py, || {
        let mut job = Job::default();
        job.reading.shape = shape.map(|[n, m, p]| Shape::new(n, m, p)).transpose()?;
        job.reading.tensor = tensor.map(fewadds::read_tensor).transpose()?;
        job.reading.third =
            is_transposed.map(|is_transposed| if is_transposed { Third::Ct } else { Third::C });
        job.reading.entries = by_columns.then_some(fewadds::Entries::Columns);
        job.reading.ring = ring.map(|ring| {
            if ring == "f2" {
                Ring::F2
            } else if ring == "q" {
                Ring::Q
            } else {
                Ring::Z
            }
        });
        match (<&[_; 3]>::try_from(&matrices[..]), matrices.first()) {
            (Ok(legs), _) => job.verify_arrays(legs),
            (_, matrix) => {
                job.verify_matrix(matrix.ok_or_else(|| fewadds::Error::unusable("no array is given"))?)
            }
        }
    })?;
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
    module.add_function(wrap_pyfunction!(check_arrays, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)
}
