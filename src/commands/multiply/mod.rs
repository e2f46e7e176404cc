//! `multiply`: runs a scheme recursively on exact matrices.

mod recursion;

use std::path::PathBuf;

use fewadds_certificates::{Matrix, Spec};
use fewadds_readers::{Error, ErrorKind, Result, read_matrix};
use recursion::{multiply, random_factors};

use crate::export::matrix_text;
use crate::job::destination::{check_side_output, write_text};
use crate::job::{Command, Details, InputSource, Job, Outcome};
use crate::report::Report;

/// What [`Multiply`] multiplies.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Factors {
    /// Two random square integer matrices of this size, from the job's seed.
    Random(usize),
    /// The matrices in two files.
    Files([PathBuf; 2]),
    /// Two matrices.
    Matrices([Matrix; 2]),
}

impl Factors {
    fn into_matrices(self, seed: u64) -> Result<[Matrix; 2]> {
        match self {
            Self::Random(size) => random_factors(size, seed),
            Self::Files([a, b]) => Ok([read_matrix(&a)?, read_matrix(&b)?]),
            Self::Matrices(matrices) => {
                for matrix in &matrices {
                    Spec::Matrix(matrix.clone()).check_size()?;
                }
                Ok(matrices)
            }
        }
    }
}

/// Runs a scheme recursively on exact matrices, and counts what it does.
///
/// ```
/// use fewadds::program::Matrix;
///
/// let factors = [Matrix::from_integers(&[[1, 2], [3, 4]]), Matrix::from_integers(&[[0, 1], [1, 0]])];
/// let multiply = fewadds::command::Multiply::new("@strassen", fewadds::options::Factors::Matrices(factors));
/// assert_eq!(fewadds::Job::default().run(multiply)?.product, Some(Matrix::from_integers(&[[2, 1], [4, 3]])));
/// # Ok::<(), fewadds::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Multiply {
    /// The scheme.
    pub input: InputSource,
    /// The two matrices.
    pub factors: Factors,
}

impl Multiply {
    /// Multiplies `factors` with the program of `input`.
    pub fn new(input: impl Into<InputSource>, factors: Factors) -> Self {
        Self {
            input: input.into(),
            factors,
        }
    }
}

impl Command for Multiply {
    type Output = Outcome;

    fn run(self, job: &Job) -> Result<Outcome> {
        let mut input = self.input.load(&job.reading)?;
        if let Factors::Files(paths) = &self.factors {
            input.files.extend(paths.clone());
        }
        if let Some(path) = &job.output {
            check_side_output(path, None, &input.files)?;
        }

        let (multiplication, product) =
            multiply(&input.verified, &self.factors.into_matrices(job.seed)?)?;

        let report = Report::on_input(&input);
        let mut outcome = Outcome::new(input.verified, report);
        if multiplication.exact {
            if let Some(path) = &job.output {
                write_text(job.listener, path, &matrix_text(&product))?;
            }
            outcome.product = Some(product);
        } else {
            outcome.shortfall = Some(Error::new(
                ErrorKind::Internal,
                "the result is not the plain product",
            ));
        }
        outcome.details = Details::Multiplication(multiplication);
        Ok(outcome)
    }
}
