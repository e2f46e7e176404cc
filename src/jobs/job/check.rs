//! `verify`, for files and for arrays.

use super::Job;
use super::given::{Given, reread};
use super::outcome::Outcome;
use crate::jobs::verify::{Claims, check};
use crate::read::{File, Input, Neighbours, Reading, Third, read_arrays, read_each, read_file};
use crate::{Error, Matrix, Report, Result, Verified};

/// What [`Job::verify`] says of one program.
#[derive(Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// What was read, unless that failed.
    pub input: Option<Input>,
    /// The report, which is there whatever the result.
    pub report: Report,
    /// The program, if it and all the claims hold.
    pub result: Result<Verified>,
}

fn judge(name: &str, input: Result<Input>, claims: Claims) -> Verdict {
    let (mut report, result) = match input.as_ref().map_err(Clone::clone).and_then(check) {
        Ok(checked) => {
            let report = checked.report(name);
            let outcome = claims.check(&checked.verified);
            (report, outcome.map(|()| checked.verified).map_err(|error| error.in_file(name)))
        }
        Err(error) => {
            let (format, guesses) = input.as_ref().map_or((None, Vec::new()), |input| {
                (input.format.map(|format| format.name()), input.guesses())
            });
            let function = input.as_ref().ok().and_then(Input::function);
            (Report { format, function, guesses, ..Report::failed(name, &error) }, Err(error))
        }
    };
    report.valid = result.is_ok();
    report.error = result.as_ref().err().map(Error::summary);
    Verdict { input: input.ok(), report, result }
}

fn check_arrays(arrays: &[Matrix], reading: &Reading) -> Result<Outcome> {
    outcome_of(&read_arrays(arrays, reading)?)
}

fn outcome_of(input: &Input) -> Result<Outcome> {
    let checked = check(input)?;
    let report = checked.report(input.name());
    Ok(Outcome::new((checked.verified, report)))
}

impl Job<'_> {
    /// Checks each program in `input` and the `claims` about it, and hands the verdicts to `visit` as they come.
    ///
    /// ```
    /// let mut claims = fewadds::Claims::default();
    /// claims.additions = Some(52);
    /// let mut valid = Vec::new();
    /// for input in ["@nielsen52", "@laderman"] {
    ///     fewadds::Job::default().verify(input, claims, |verdict| valid.push(verdict.report.valid));
    /// }
    /// assert_eq!(valid, [true, false]);
    /// ```
    pub fn verify(&self, input: impl Into<Given>, claims: Claims, mut visit: impl FnMut(Verdict)) {
        let mut judge = |name: &str, input| visit(judge(name, input, claims));
        match input.into() {
            Given::Path(path) => read_each(&path, &self.reading, &mut judge),
            Given::Program(name, program) => judge(&name, reread(&name, &program, &self.reading)),
        }
    }

    /// Checks the scheme with the legs U, V and W, which have a row for each product.
    ///
    /// Entries stand row by row and C is not transposed, unless the job's reading says otherwise. A failure
    /// says if the arrays would hold with a column for each product, or with the other reading of C.
    ///
    /// ```
    /// use fewadds::Matrix;
    ///
    /// let factors = Matrix::from_integers(&[[1, 0], [1, 1], [0, 1]]);
    /// let sums = Matrix::from_integers(&[[1, -1, 0], [0, 1, 0], [0, -1, 1]]);
    /// let karatsuba = fewadds::Job::default().verify_arrays(&[factors.clone(), factors, sums])?;
    /// assert_eq!(karatsuba.report.tensor.as_deref(), Some("poly:2x2"));
    /// assert_eq!(karatsuba.program.legs()[2].dense_row(1), [0.into(), 1.into(), 0.into()]);
    /// # Ok::<(), fewadds::Error>(())
    /// ```
    pub fn verify_arrays(&self, legs: &[Matrix; 3]) -> Result<Outcome> {
        let error = match check_arrays(legs, &self.reading) {
            Ok(outcome) => return Ok(outcome),
            Err(error) => error,
        };
        let is_whole = legs
            .iter()
            .all(|leg| leg.rows.iter().flat_map(|row| row.terms()).all(|term| term.0 < leg.columns));
        let could_be_turned = is_whole
            && legs.iter().all(|leg| leg.columns == legs[0].columns && leg.columns >= leg.rows.len());
        let is_transposed = self.reading.third == Some(Third::Ct);
        let other_third =
            Reading { third: Some(if is_transposed { Third::C } else { Third::Ct }), ..self.reading.clone() };
        let of_third = if is_transposed {
            "with C not transposed (--third c)"
        } else {
            "with C transposed (--third ct)"
        };
        let turned = could_be_turned.then(|| legs.each_ref().map(Matrix::transposed));
        let holds_turned =
            |reading| turned.as_ref().is_some_and(|turned| check_arrays(turned, reading).is_ok());
        let hint = match error.message().contains("holds with C transposed") {
            true => format!("it holds {of_third}"),
            false if holds_turned(&self.reading) => {
                "it holds with rows and columns exchanged (--columns)".into()
            }
            false if holds_turned(&other_third) => {
                format!("it holds with rows and columns exchanged (--columns), and {of_third}")
            }
            false => return Err(error),
        };
        Err(Error::new(
            error.kind(),
            format!("{}; {hint}", error.message().replace("; it holds with C transposed", "")),
        ))
    }

    /// Checks the one program in `text`, which is what a file would hold. `name` stands for it in messages.
    ///
    /// ```
    /// let outcome = fewadds::Job::default().verify_text("dot", "c11 = a11 * b11 + a12 * b21")?;
    /// assert_eq!(outcome.report.shape, Some([1, 2, 1]));
    /// # Ok::<(), fewadds::Error>(())
    /// ```
    pub fn verify_text(&self, name: &str, text: impl Into<Vec<u8>>) -> Result<Outcome> {
        let file = File::among(name, text.into(), Neighbours::None);
        outcome_of(&read_file(file, &self.reading)?)
    }

    /// The plain `matrix`, written out naively.
    ///
    /// ```
    /// let matrix = fewadds::Matrix::from_integers(&[[1, 1, 0], [1, 1, 1]]);
    /// let naive = fewadds::Job::default().verify_matrix(&matrix)?.program;
    /// assert_eq!((naive.spec().matrix(), naive.counts().additions), (Some(&matrix), 3));
    /// # Ok::<(), fewadds::Error>(())
    /// ```
    pub fn verify_matrix(&self, matrix: &Matrix) -> Result<Outcome> {
        check_arrays(std::slice::from_ref(matrix), &self.reading)
    }
}
