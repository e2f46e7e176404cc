//! A checked program, as Python holds it.

use fewadds::{Format, Op, ReadOptions, Signed, Verified};
use pyo3::prelude::*;

use crate::arrays::Array;
use crate::running::guarded;

#[pyclass(frozen, module = "fewadds._native")]
pub(crate) struct Program(pub Verified);

#[pymethods]
impl Program {
    /// Checks a certificate, so that even a pickle cannot make a program that the kernel has not accepted.
    #[new]
    fn new(py: Python, certificate: &str) -> PyResult<Self> {
        let options = ReadOptions { format: Some(Format::Certificate), ..ReadOptions::default() };
        guarded(py, || fewadds::verify(&fewadds::read_text("certificate", certificate, &options)?)).map(Self)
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
        let signed = |x: &Signed| format!("{}{}", if x.negative { "-" } else { "" }, names[x.value.0]);
        let line = |(op, name): (&Op, &String)| match op {
            Op::Zero => (name.clone(), "zero", Vec::new()),
            Op::Add(x, y) => (name.clone(), "add", vec![signed(x), signed(y)]),
            Op::Scale(constant, x) => (name.clone(), "scale", vec![constant.to_string(), names[x.0].clone()]),
            Op::Multiply(x, y) => (name.clone(), "multiply", vec![names[x.0].clone(), names[y.0].clone()]),
        };
        let copies = self
            .0
            .program()
            .outputs
            .iter()
            .enumerate()
            .map(|(output, value)| (self.0.spec().output_name(output), &names[value.0]));
        let copies = copies
            .filter(|(output, name)| output != *name)
            .map(|(output, name)| (output, "copy", vec![name.clone()]));
        self.0.program().lines.iter().zip(&names[inputs..]).map(line).chain(copies).collect()
    }
}
