//! Checks an input with every claim that it makes, over the ring that is meant.

mod rings;
mod tensors;
mod wording;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use fewadds_certificates::{Matrix, Provenance, Rejection, Ring, Spec, Unchecked, Verified};
use num_bigint::BigInt;

use crate::read::claim::{Claim, Content};
use crate::read::{Input, Reading, read_path};
use crate::report::Report;
use crate::shared::error::{Error, ErrorKind, Result};
use rings::{check_over, is_unsigned};
use tensors::{guessed_readings, readings_as};

/// Checks an input exactly, with every claim that it makes, and counts its operations.
pub fn verify(input: &Input) -> Result<Verified> {
    verify_as_meant(input).map(|(verified, _)| verified)
}

/// The same, with the reading that held if that is another than the reader's.
fn verify_as_meant(input: &Input) -> Result<(Verified, Option<Claim>)> {
    let (verified, reading) = match &input.content {
        Content::Certificate(certificate) => {
            let verified = check_certificate(input, certificate)?;
            match input.tensor.as_ref().filter(|&tensor| verified.spec().tensor() != Some(tensor)) {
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
    provenance.input_sha256.get_or_insert_with(|| input.sha256.clone());
    Ok((verified.with_provenance(provenance), reading))
}

/// Checks a program against the caller's tensor; or else as it was read, and then against the families that fit it.
fn check_as_meant(input: &Input, claim: &Claim) -> Result<(Verified, Option<Claim>)> {
    let check = |claim: &Claim| {
        check_program(input, claim).map(|verified| verified.with_provenance(Provenance::by("as given")))
    };
    let (mut failure, readings) = match &input.tensor {
        Some(tensor) => (None, readings_as(tensor, claim, input).map_err(|error| input.place(error, None))?),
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
            let tried = first_spec.zip(failure).map_or(String::new(), |(spec, error)| {
                format!(". As {spec}, {}", error.message().split(". Guessed: ").next().unwrap_or_default())
            });
            let cause = format!(
                "no verdict, since no matrix product has {a} entries in A, {b} in B and {c} in C, and it is no other product that fits; give --tensor{tried}"
            );
            Err(input.place(Error::unusable(cause), None))
        }
    }
}

/// The most that a program is claimed to take.
///
/// ```
/// let mut claims = fewadds::Claims::default();
/// claims.additions = Some(17);
/// let refutation = claims.check(&fewadds::verify(&fewadds::read("@strassen")?)?).unwrap_err();
/// assert_eq!(refutation.kind(), fewadds::ErrorKind::Refuted);
/// # Ok::<(), fewadds::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Claims {
    /// Additions.
    pub additions: Option<usize>,
    /// Additions and scalings together.
    pub operations: Option<usize>,
    /// Additions on a path through any leg.
    pub depth: Option<usize>,
}

impl Claims {
    /// Refutes the first claim that `verified` exceeds.
    pub fn check(&self, verified: &Verified) -> Result<()> {
        let counts = verified.counts();
        check_count("additions", self.additions, counts.additions)?;
        check_count("additions on a path", self.depth, verified.depth())?;
        check_count("operations", self.operations, counts.additions + counts.scalings)
    }
}

fn check_count(what: &'static str, claimed: Option<usize>, counted: usize) -> Result<()> {
    claimed
        .filter(|&claimed| counted > claimed)
        .map_or(Ok(()), |claimed| Err(Rejection::FalseCount { what, claimed, counted }.into()))
}

/// A checked input, with what is to be said of how it was read.
pub(crate) struct Checked {
    pub verified: Verified,
    pub notes: Vec<String>,
    /// Every file that was read for it.
    pub files: Vec<PathBuf>,
    format: Option<String>,
    function: Option<String>,
    guesses: Vec<String>,
}

pub(crate) fn check(input: &Input) -> Result<Checked> {
    let (verified, reading) = verify_as_meant(input)?;
    let mut guesses = reading
        .map_or_else(|| input.guesses(), |claim| claim.guesses.into_iter().map(|guess| guess.text).collect());
    if input.is_taken_as_f2(&verified) {
        guesses.push("the ring is F2 (--ring)".into());
    }
    Ok(Checked {
        notes: input.notes(&verified),
        files: input.files.clone(),
        format: input.format.map(|format| format.name()),
        function: input.function(),
        guesses,
        verified,
    })
}

pub(crate) fn load(path: &Path, reading: &Reading) -> Result<Checked> {
    check(&read_path(path, reading)?)
}

impl Checked {
    /// A program that was never in a file.
    pub fn of(verified: Verified) -> Self {
        Self {
            verified,
            notes: Vec::new(),
            files: Vec::new(),
            format: None,
            function: None,
            guesses: Vec::new(),
        }
    }

    pub fn report(&self, name: &str) -> Report {
        self.report_on(name, &self.verified)
    }

    /// The report on a `result` that was made from this input.
    pub fn report_on(&self, name: &str, result: &Verified) -> Report {
        let mut report = Report {
            format: self.format.clone(),
            function: self.function.clone(),
            guesses: self.guesses.clone(),
            ..Report::new(name, result)
        };
        report.notes.splice(..0, self.notes.iter().cloned());
        report
    }
}

impl Input {
    /// What a reader of the report should know about how the input was taken.
    pub fn notes(&self, verified: &Verified) -> Vec<String> {
        let mut notes = match &self.content {
            Content::Program(claim) => self.notes_on_program(claim, verified),
            Content::Certificate(certificate) => self.notes_on_certificate(certificate, verified),
        };
        notes.extend(
            verified.counted_whole().map(|reason| format!("counted as a whole, in a fixed basis: {reason}")),
        );
        notes
    }

    fn is_taken_as_f2(&self, verified: &Verified) -> bool {
        !is_binary(verified.spec())
            && matches!(&self.content, Content::Program(claim) if verified.ring() == Ring::F2 && self.ring.or(claim.stated.ring).is_none())
    }

    fn notes_on_program(&self, claim: &Claim, verified: &Verified) -> Vec<String> {
        let mut notes = claim.notes.clone();
        let stated = &claim.stated;
        let additions = verified.counts().additions;
        if self.is_taken_as_f2(verified) {
            notes.push(
                "taken as F2: no ring is stated, it is written with 0 and +1 alone, and it holds only mod 2"
                    .into(),
            );
        } else if self.ring.or(stated.ring).is_none() && !claim.spec.is_bilinear() && is_unsigned(claim) {
            notes.push("this 0/1 matrix is taken over Z, where nothing cancels; for XORs, as in a cipher, give --ring f2".into());
        }
        if let Some(claimed) = stated.additions.filter(|&claimed| claimed > additions) {
            notes.push(format!("the file claims {claimed} additions, which is more than its program has"));
        }
        if let Some(claimed) = stated.additions_elsewhere.filter(|&claimed| claimed < additions) {
            notes.push(format!("the file states {claimed} additions, and holds no program with so few, so that is not confirmed"));
        }
        if stated.is_restricted && verified.ring() == Ring::Z {
            notes.push("the file names fields over which the scheme fails, yet it holds over all".into());
        }
        notes.extend(claim.besides.iter().map(|(what, _)| format!("also checked, and not counted: {what}")));
        notes
    }

    fn notes_on_certificate(&self, certificate: &Unchecked, verified: &Verified) -> Vec<String> {
        let mut notes = Vec::new();
        if certificate.ring == Ring::F2
            && verified.ring() != Ring::F2
            && !certificate.spec.is_bilinear()
            && self.matrix.is_none()
        {
            notes.push("the certificate states its matrix mod 2, and is checked against the rows as it writes them; --matrix names the signed ones".into());
        }
        let stated = certificate.bounds.len() + usize::from(certificate.orbit_bound.is_some());
        let kept = verified.stated_bounds().count() + usize::from(verified.orbit_bound().is_some());
        if kept < stated {
            notes.push(format!(
                "a lower bound of the certificate is left out, since it does not carry over to {}",
                verified.ring()
            ));
        }
        notes
    }
}

fn is_binary(spec: &Spec) -> bool {
    spec.tensor().is_some_and(|tensor| tensor.is_binary())
}

fn check_program(input: &Input, claim: &Claim) -> Result<Verified> {
    let all = || std::iter::once(("", claim)).chain(claim.besides.iter().map(|(what, other)| (*what, other)));
    let stated = &claim.stated;
    let refuse = |error: Error| input.place(error, None);
    if let Some(ring) = input.ring.filter(|&ring| stated.is_binary && ring != Ring::F2) {
        return Err(refuse(Error::unusable(format!(
            "this program works mod 2, with XOR or a remainder, so it cannot be checked over {ring}"
        ))));
    }
    if let Some(checked) = &claim.checked
        && input.ring.is_none()
        && *checked.spec() == claim.spec
    {
        return Ok(Verified::clone(checked).without_evidence());
    }
    let asked = input.ring.or(is_binary(&claim.spec).then_some(Ring::F2)).or(stated.ring);
    let is_mod_two = |result: &Result<_, (Rejection, _)>| {
        asked.is_none()
            && matches!(result, Err((Rejection::WrongOutput(_), _)))
            && all().all(|(_, claim)| is_unsigned(claim))
    };
    let check = |(what, claim): (&str, &Claim), ring: Ring| {
        let spec = given_problem(input, &claim.spec, ring);
        let ring = if claim.stated.is_binary { Ring::F2 } else { ring };
        let result = check_over(&spec, &claim.program, ring);
        // What is written with 0 and +1 alone may be meant mod 2, so only a failure there refutes it.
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
                Error::new(error.kind(), format!("in {what}, {}", error.message()))
            };
            input.place(error, line.and_then(|line| claim.offsets.get(line).copied()))
        })
    };
    let verified = check(("", claim), asked.unwrap_or(Ring::Q))?;
    for other in all().skip(1) {
        let checked =
            check(other, asked.unwrap_or(if verified.ring() == Ring::F2 { Ring::F2 } else { Ring::Q }))?;
        if checked.counts().rank != verified.counts().rank || checked.spec() != verified.spec() {
            return Err(refuse(Error::unusable(format!(
                "the program has another shape or rank than {}, so it is open which is meant",
                other.0
            ))));
        }
    }
    check_count("additions", stated.additions, verified.counts().additions).map_err(refuse)?;
    check_count("scalings", stated.scalings, verified.counts().scalings).map_err(refuse)?;
    if input.ring.is_none() {
        check_stated_rings(claim, &verified).map_err(refuse)?;
    }
    Ok(verified)
}

/// The caller's matrix in place of one that agrees with it only mod 2.
fn given_problem<'a>(input: &Input, spec: &'a Spec, ring: Ring) -> Cow<'a, Spec> {
    match input.matrix.as_deref().zip(spec.matrix()) {
        Some((given, own)) if ring != Ring::F2 && given != own => Cow::Owned(Spec::Matrix(given.clone())),
        _ => Cow::Borrowed(spec),
    }
}

fn check_stated_rings(claim: &Claim, verified: &Verified) -> Result<()> {
    for denominator in verified.denominators() {
        if let Some(prime) = claim.stated.primes.iter().find(|&&prime| &denominator % prime == BigInt::ZERO) {
            let cause = format!(
                "the file states that it holds mod {prime}, where its division by {denominator} has no value; --ring q checks the rest"
            );
            return Err(Error::unusable(cause));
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
        let offset = line.and_then(|line| input.source.find_string(certificate.line_texts.get(line)?));
        input.place(rejection.into(), offset)
    };
    let as_stated =
        certificate.clone().check().map_err(|rejection| place(rejection.clone(), rejection.line()))?;
    let is_reduced = as_stated.program().constants().next().is_none();
    let Some(ring) = input.ring.filter(|&ring| ring != as_stated.ring() || (ring == Ring::F2 && !is_reduced))
    else {
        return Ok(as_stated);
    };
    // The accepted certificate has its matrix reduced, so another ring takes the rows as they are written.
    let spec = given_problem(input, &certificate.spec, ring);
    let verified =
        check_over(&spec, as_stated.program(), ring).map_err(|(rejection, line)| place(rejection, line))?;
    let verified = verified.with_provenance(as_stated.provenance().clone());
    // The bound was claimed for the other ring, so it is no fault of the certificate's if it fails here.
    Ok(verified.with_bounds_of(&as_stated))
}
