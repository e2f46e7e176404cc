//! Checks an input with every claim that it makes, over the ring that is meant.

pub(crate) mod arrays;
pub(crate) mod basis;
pub(crate) mod catalogue;
mod notes;
mod orders;
mod repair;
mod rings;
mod tensors;
mod wording;

use std::borrow::Cow;
use std::path::PathBuf;

use fewadds_certificates::limits::{CERTIFICATE_WORK, Work};
use fewadds_certificates::{Matrix, Provenance, Rejection, Ring, Spec, Unchecked, Verified};
use num_bigint::BigInt;
use rings::{check_over, is_binary, is_unsigned};
use tensors::{guessed_readings, readings_as};

use crate::claims::claim::{Claim, Content};
use crate::formats::Format;
use crate::inputs::input::Input;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::message::{Setting, message};

/// A checked input, with what is to be said of how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// What reports call it.
    pub name: String,
    /// Its program.
    pub verified: Verified,
    /// The format that it was read as.
    pub format: Option<Format>,
    /// The function or the module that was checked, where it is code.
    pub function: Option<String>,
    /// What it left open, and how that was settled.
    pub guesses: Vec<String>,
    /// What else a reader of the report should know.
    pub notes: Vec<String>,
    /// Every file that was read for it.
    pub files: Vec<PathBuf>,
}

impl Checked {
    /// A program that was never in a file.
    pub fn of(name: &str, verified: Verified) -> Self {
        Self {
            name: name.into(),
            verified,
            format: None,
            function: None,
            guesses: Vec::new(),
            notes: Vec::new(),
            files: Vec::new(),
        }
    }
}

impl Input {
    /// Checks it exactly, with every claim that it makes, and counts its operations.
    pub fn check(&self) -> Result<Checked> {
        let (verified, reading) =
            verify_as_meant(self).map_err(|error| error.with_diagnosis(repair::diagnose(self)))?;
        let mut guesses = match reading {
            Some(claim) => claim
                .guesses
                .into_iter()
                .map(|guess| guess.text.to_string())
                .collect(),
            None => self.guesses(),
        };
        if self.is_taken_as_f2(&verified) {
            guesses.push("the ring is F2 (--ring)".to_string());
        }
        let mut notes = self.notes(&verified);
        if self.again.is_some() {
            let more = catalogue::check(self, &verified);
            notes.extend(more.map_err(|error| self.place(error, None))?);
        }
        Ok(Checked {
            name: self.name().into(),
            format: self.format,
            function: self.function(),
            guesses,
            notes,
            files: self.files.clone(),
            verified,
        })
    }
}

/// The checked program, with the reading that held if that is another than the reader's.
fn verify_as_meant(input: &Input) -> Result<(Verified, Option<Claim>)> {
    let (verified, reading) = match &input.content {
        Content::Certificate(certificate) => {
            let verified = check_certificate(input, certificate)?;
            match input
                .tensor
                .as_ref()
                .filter(|&tensor| verified.spec().tensor() != Some(tensor))
            {
                None => (verified, None),
                Some(_) => {
                    let mut claim = Claim::new(verified.spec().clone(), verified.program().clone());
                    claim.stated.ring = Some(verified.ring());
                    check_as_meant(input, &claim)?
                }
            }
        }
        Content::Program(claim) => check_as_meant(input, claim)?,
    };
    // A certificate keeps the hash of the scheme that it descends from.
    let mut provenance = verified.provenance().clone();
    provenance
        .input_sha256
        .get_or_insert_with(|| input.sha256.clone());
    Ok((verified.with_provenance(provenance), reading))
}

/// Checks a program against the caller's tensor; or else as it was read, and then against the
/// families that fit it.
fn check_as_meant(input: &Input, claim: &Claim) -> Result<(Verified, Option<Claim>)> {
    let check = |claim: &Claim| {
        let provenance = match &claim.checked {
            Some(checked) => checked.provenance().clone(),
            None => Provenance::by("as given"),
        };
        check_program(input, claim).map(|verified| verified.with_provenance(provenance))
    };
    let (mut failure, readings) = match &input.tensor {
        Some(tensor) => (
            None,
            readings_as(tensor, claim, input).map_err(|error| input.place(error, None))?,
        ),
        None if claim.is_open() => (None, guessed_readings(claim, input)),
        None => match check(claim) {
            Ok(verified) => return Ok((verified, None)),
            Err(error) => (Some(error), guessed_readings(claim, input)),
        },
    };
    let is_guessing = input.tensor.is_none() && failure.is_none();
    let first_spec = readings.first().map(|reading| reading.spec.clone());
    for reading in readings {
        match check(&reading) {
            Ok(verified) => return Ok((verified, Some(reading))),
            Err(error) => _ = failure.get_or_insert(error),
        }
    }
    match failure {
        Some(error) if !is_guessing => Err(error),
        _ => {
            let [a, b, c] = claim.spec.sizes();
            let tried = first_spec
                .zip(failure)
                .map_or(String::new(), |(spec, error)| {
                    format!(". As {spec}, {}", error.cause())
                });
            let cause = message![
                format!(
                    "no verdict, since no matrix product has {a} entries in A, {b} in B and {c} in C, and it is no other product that fits; give "
                ),
                Setting::TENSOR,
                format!("{tried}")
            ];
            Err(input.place(Error::refusing(cause), None))
        }
    }
}

/// Refutes a count that the file states, if its program has more.
fn check_count(what: &'static str, stated: Option<usize>, counted: usize) -> Result<()> {
    match stated {
        Some(claimed) if counted > claimed => Err(Rejection::FalseCount {
            what,
            claimed,
            counted,
        }
        .into()),
        _ => Ok(()),
    }
}

fn check_program(input: &Input, claim: &Claim) -> Result<Verified> {
    let all = || {
        std::iter::once(("", claim)).chain(claim.besides.iter().map(|(what, other)| (*what, other)))
    };
    let stated = &claim.stated;
    let refuse = |error: Error| input.place(error, None);
    if let Some(ring) = input
        .ring
        .filter(|&ring| stated.is_binary && ring != Ring::F2)
    {
        return Err(refuse(Error::unusable(format!(
            "this program works mod 2, with XOR or a remainder, so it cannot be checked over {ring}"
        ))));
    }
    if let Some(checked) = &claim.checked
        && input.ring.is_none_or(|ring| ring == checked.ring())
        && *checked.spec() == claim.spec
    {
        return Ok(Verified::clone(checked));
    }
    let asked = input
        .ring
        .or(is_binary(&claim.spec).then_some(Ring::F2))
        .or(stated.ring);
    let is_mod_two = |result: &Result<_, (Rejection, _)>| {
        asked.is_none()
            && matches!(result, Err((Rejection::WrongOutput(_), _)))
            && all().all(|(_, claim)| is_unsigned(claim))
    };
    let check = |(what, claim): (&str, &Claim), ring: Ring| {
        let spec = given_problem(input, &claim.spec, ring);
        let ring = if claim.stated.is_binary {
            Ring::F2
        } else {
            ring
        };
        let result = check_over(&spec, &claim.program, ring);
        // What is written with 0 and +1 alone may be meant mod 2, so only a failure there refutes
        // it.
        let result = if what.is_empty() && is_mod_two(&result) {
            check_over(&spec, &claim.program, Ring::F2)
        } else {
            result
        };
        result.map_err(|(rejection, line)| {
            let error = wording::explain(rejection, claim);
            let error = if what.is_empty() {
                error
            } else {
                error.after(format!("in {what}, "))
            };
            input.place(
                error,
                line.and_then(|line| claim.offsets.get(line).copied()),
            )
        })
    };
    let mut verified = check(("", claim), asked.unwrap_or(Ring::Q))?;
    for other in all().skip(1) {
        let checked = check(
            other,
            asked.unwrap_or(if verified.ring() == Ring::F2 {
                Ring::F2
            } else {
                Ring::Q
            }),
        )?;
        if checked.counts().rank != verified.counts().rank || checked.spec() != verified.spec() {
            return Err(refuse(Error::unusable(format!(
                "the program has another shape or rank than {}, so it is open which is meant",
                other.0
            ))));
        }
    }
    check_count("additions", stated.additions, verified.counts().additions).map_err(refuse)?;
    check_count("scalings", stated.scalings, verified.counts().scalings).map_err(refuse)?;
    if stated.is_in_place {
        verified = verified.in_place().map_err(|fault| refuse(fault.into()))?;
        let layers = verified.wires().map_or(0, |wires| wires.layers);
        check_count("layers", stated.layers, layers).map_err(refuse)?;
    }
    if input.ring.is_none() {
        check_stated_rings(claim, &verified).map_err(refuse)?;
    }
    Ok(verified)
}

/// The caller's matrix in place of one that agrees with it only mod 2.
fn given_problem<'a>(input: &Input, spec: &'a Spec, ring: Ring) -> Cow<'a, Spec> {
    match input.matrix.as_deref().zip(spec.matrix()) {
        Some((given, own)) if ring != Ring::F2 && given != own => {
            Cow::Owned(Spec::Matrix(given.clone()))
        }
        _ => Cow::Borrowed(spec),
    }
}

fn check_stated_rings(claim: &Claim, verified: &Verified) -> Result<()> {
    for denominator in verified.denominators() {
        if let Some(prime) = claim
            .stated
            .primes
            .iter()
            .find(|&&prime| &denominator % prime == BigInt::ZERO)
        {
            let cause = message![
                format!(
                    "the file states that it holds mod {prime}, where its division by {denominator} has no value; "
                ),
                Setting::RING.with("q"),
                " checks the rest"
            ];
            return Err(Error::refusing(cause));
        }
    }
    if claim.stated.is_ternary && !verified.legs().iter().all(Matrix::is_ternary) {
        return Err(Error::new(
            ErrorKind::Refuted,
            "the file states the ring ZT, and its legs have entries other than -1, 0 and 1",
        ));
    }
    Ok(())
}

fn check_certificate(input: &Input, certificate: &Unchecked) -> Result<Verified> {
    let place = |rejection: Rejection, line: Option<usize>| {
        let offset =
            line.and_then(|line| input.source.find_string(certificate.line_texts.get(line)?));
        input.place(rejection.into(), offset)
    };
    let mut work = Work::new(CERTIFICATE_WORK);
    if let Some(threads) = input.threads {
        work = work.on_threads(threads);
    }
    let as_stated = certificate
        .clone()
        .check_within(&mut work)
        .map_err(|rejection| place(rejection.clone(), rejection.line()))?;
    let is_reduced = as_stated.program().constants().next().is_none();
    let Some(ring) = input
        .ring
        .filter(|&ring| ring != as_stated.ring() || (ring == Ring::F2 && !is_reduced))
    else {
        return Ok(as_stated);
    };
    // The accepted certificate has its matrix reduced, so another ring takes the rows as they are
    // written.
    let spec = given_problem(input, &certificate.spec, ring);
    let verified = check_over(&spec, as_stated.program(), ring)
        .map_err(|(rejection, line)| place(rejection, line))?;
    let verified = verified.with_provenance(as_stated.provenance().clone());
    // The bound was claimed for the other ring, so it is no fault of the certificate's if it fails
    // here.
    Ok(verified.with_bounds_of(&as_stated))
}
