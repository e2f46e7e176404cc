//! A checked program, as Python holds it.

use fewadds::command::Verify;
use fewadds::options::Format;
use fewadds::program::{Op, Signed};
use fewadds::{InputSource, Job, Verified};
use pyo3::prelude::*;

use crate::arrays::Array;
use crate::failure::guarded;

#[pyclass(frozen, module = "fewadds._native")]
pub(crate) struct Program(pub Verified);

#[pymethods]
impl Program {
    /// Checks a certificate, so that even a pickle cannot make a program that the kernel has not
    /// accepted.
    #[new]
    fn new(py: Python, certificate: &str) -> PyResult<Self> {
        let outcome = guarded(py, || {
            let mut job = Job::default();
            job.reading.format = Some(Format::Certificate);
            job.run(Verify::new(InputSource::text("certificate", certificate)))
        })?;
        Ok(Self(outcome.program))
    }

    fn __getnewargs__(&self) -> (String,) {
        (self.0.to_json(),)
    }

    fn legs(&self) -> Vec<Array> {
        self.0.legs().iter().map(Array::of).collect()
    }

    /// Each line as its result, its operation, and its operands.
    fn lines(&self) -> Vec<(String, &'static str, Vec<String>)> {
        let names = self.0.value_names();
        let inputs = self.0.spec().inputs();
        let signed =
            |x: &Signed| format!("{}{}", if x.negative { "-" } else { "" }, names[x.value.0]);
        let program = self.0.program();
        let mut lines = Vec::new();
        for (op, name) in program.lines.iter().zip(&names[inputs..]) {
            let name = name.clone();
            lines.push(match op {
                Op::Zero => (name, "zero", Vec::new()),
                Op::Add(x, y) => (name, "add", vec![signed(x), signed(y)]),
                Op::Scale(constant, x) => (
                    name,
                    "scale",
                    vec![constant.to_string(), names[x.0].clone()],
                ),
                Op::Multiply(x, y) => (
                    name,
                    "multiply",
                    vec![names[x.0].clone(), names[y.0].clone()],
                ),
            });
        }
        for (index, value) in program.outputs.iter().enumerate() {
            let output = self.0.spec().output_name(index);
            if output != names[value.0] {
                lines.push((output, "copy", vec![names[value.0].clone()]));
            }
        }
        lines
    }
}
