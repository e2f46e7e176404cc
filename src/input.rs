//! An input that has been read, and the rules for the ring in which it is checked.

use fewadds_certificates::{
    Certificate, Hint, Op, Problem, Program, Provenance, Rejection, Ring, Signed, Value, Verified,
};

use crate::read::Source;
use crate::{Error, Result};

/// What a reader found in a file.
#[derive(Clone, Debug)]
pub(crate) enum Content {
    Certificate(Box<Certificate>),
    Program(Box<Claim>),
}

/// A program, and what its file says about it.
#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub problem: Problem,
    pub program: Program,
    /// For each line of the program, where in the text it comes from. Empty if that is not known.
    pub offsets: Vec<usize>,
    /// `Q` where the file says only that it is not meant mod 2.
    pub ring: Option<Ring>,
    pub additions: Option<usize>,
}

/// A scheme, matrix or certificate that has been read, but not checked. See the crate's example.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) source: Source,
    pub(crate) content: Content,
    /// The ring that the caller asked for.
    pub(crate) ring: Option<Ring>,
}

/// Checks an input exactly, with every claim that it makes, and counts its operations.
pub fn verify(input: &Input) -> Result<Verified> {
    let verified = match &input.content {
        Content::Certificate(certificate) => input.check_certificate(certificate)?,
        Content::Program(claim) => input.check_claim(claim)?.with_provenance(Provenance::by("as given")),
    };
    // A certificate keeps the hash of the scheme that it descends from.
    let mut provenance = verified.provenance().clone();
    provenance.input_sha256.get_or_insert_with(|| input.source.sha256.clone());
    Ok(verified.with_provenance(provenance))
}

/// Refutes the claim that `verified` takes at most `additions`, if it takes more.
pub fn check_claim(verified: &Verified, additions: usize) -> Result<()> {
    let counted = verified.counts().additions;
    if counted > additions {
        return Err(Rejection::FalseCount { what: "additions", claimed: additions, counted }.into());
    }
    Ok(())
}

impl Input {
    /// The path, or the name of the built-in.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// What a reader of the report should know about how the input was taken.
    pub fn notes(&self, verified: &Verified) -> Vec<String> {
        let mut notes = Vec::new();
        if let Content::Program(claim) = &self.content {
            if verified.ring() == Ring::F2 && self.ring.or(claim.ring).is_none() {
                notes.push("taken as F2: no ring is stated, it is written with 0 and +1 alone, and it holds only mod 2".into());
            }
            if let Some(claimed) = claim.additions.filter(|&claimed| claimed > verified.counts().additions) {
                notes
                    .push(format!("the file claims {claimed} additions, which is more than its program has"));
            }
        }
        notes.extend(
            verified.counted_whole().map(|reason| format!("counted as a whole, in a fixed basis: {reason}")),
        );
        notes
    }

    /// The checked input, and the notes on it.
    pub(crate) fn verify_with_notes(&self) -> Result<(Verified, Vec<String>)> {
        let verified = verify(self)?;
        let notes = self.notes(&verified);
        Ok((verified, notes))
    }

    fn check_claim(&self, claim: &Claim) -> Result<Verified> {
        let offset_of = |line: usize| claim.offsets.get(line).copied();
        let check = |ring| check_over(&claim.problem, &claim.program, ring);
        let verified = match (self.ring.or(claim.ring), check(self.ring.or(claim.ring).unwrap_or(Ring::Q))) {
            (None, Err((Rejection::WrongOutput(wrong), _)))
                if wrong.hints.contains(&Hint::HoldsModTwo) && is_unsigned(claim) =>
            {
                check(Ring::F2)
            }
            (_, result) => result,
        };
        let verified = verified
            .map_err(|(rejection, line)| self.source.place(rejection.into(), line.and_then(offset_of)))?;
        claim
            .additions
            .map_or(Ok(()), |additions| check_claim(&verified, additions))
            .map_err(|error| self.source.place(error, None))?;
        Ok(verified)
    }

    fn check_certificate(&self, certificate: &Certificate) -> Result<Verified> {
        let place = |rejection: Rejection, line: Option<usize>| {
            let offset = line.and_then(|line| self.source.find_string(certificate.line_texts.get(line)?));
            self.source.place(Error::from(rejection), offset)
        };
        let as_stated =
            certificate.clone().check().map_err(|rejection| place(rejection.clone(), rejection.line()))?;
        let is_reduced = as_stated.program().constants().next().is_none();
        let Some(ring) =
            self.ring.filter(|&ring| ring != as_stated.ring() || (ring == Ring::F2 && !is_reduced))
        else {
            return Ok(as_stated);
        };
        let verified = check_over(as_stated.problem(), as_stated.program(), ring)
            .map_err(|(rejection, line)| place(rejection, line))?;
        let verified = verified.with_provenance(as_stated.provenance().clone());
        match as_stated.lower_bound() {
            Some(bound) => {
                verified.with_lower_bound(bound.clone()).map_err(|rejection| place(rejection, None))
            }
            None => Ok(verified),
        }
    }
}

/// Checks `program`, reduced first if the ring is F2. A rejection comes with its line in `program`.
fn check_over(
    problem: &Problem,
    program: &Program,
    ring: Ring,
) -> Result<Verified, (Rejection, Option<usize>)> {
    let (program, origins) = if ring == Ring::F2 {
        reduce_mod_two(program, problem.inputs())
    } else {
        (program.clone(), (0..program.lines.len()).collect())
    };
    Verified::check(problem.clone(), ring, program).map_err(|rejection| {
        let line = rejection.line().map(|line| origins[line]);
        (rejection, line)
    })
}

/// Whether the input is written with 0 and +1 alone.
fn is_unsigned(claim: &Claim) -> bool {
    let matrix_is_unsigned = match &claim.problem {
        Problem::Matrix(matrix) => matrix.entries().all(|entry| entry.to_small_integer() == Some(1)),
        Problem::Product(_) => true,
    };
    matrix_is_unsigned
        && claim.program.lines.iter().all(|op| match op {
            Op::Add(x, y) => !x.negative && !y.negative,
            Op::Scale(..) => false,
            Op::Zero | Op::Multiply(..) => true,
        })
}

/// The program without signs, scalings and additions of zero, and where each of its lines was.
fn reduce_mod_two(program: &Program, inputs: usize) -> (Program, Vec<usize>) {
    let (mut lines, mut origins): (Vec<Op>, Vec<usize>) = (Vec::new(), Vec::new());
    let mut values: Vec<Value> = (0..inputs).map(Value).collect();
    for (origin, op) in program.lines.iter().enumerate() {
        let is_zero = |value: Value| value.0.checked_sub(inputs).is_some_and(|line| lines[line] == Op::Zero);
        let reduced = match op {
            Op::Add(x, y) if is_zero(values[x.value.0]) => Err(values[y.value.0]),
            Op::Add(x, y) if is_zero(values[y.value.0]) => Err(values[x.value.0]),
            Op::Add(x, y) => {
                Ok(Op::Add(Signed::plus(values[x.value.0].0), Signed::plus(values[y.value.0].0)))
            }
            Op::Scale(constant, x) => match constant.parity() {
                Some(true) => Err(values[x.0]),
                Some(false) => Ok(Op::Zero),
                // The kernel refuses this line by name.
                None => Ok(Op::Scale(constant.clone(), values[x.0])),
            },
            Op::Multiply(x, y) => Ok(Op::Multiply(values[x.0], values[y.0])),
            Op::Zero => Ok(Op::Zero),
        };
        values.push(reduced.map_or_else(
            |copy| copy,
            |op| {
                lines.push(op);
                origins.push(origin);
                Value(inputs + lines.len() - 1)
            },
        ));
    }
    let moved = |line: usize| origins.partition_point(|&origin| origin < line);
    let core = program.core.as_ref().map(|core| moved(core.start)..moved(core.end));
    (
        Program { lines, outputs: program.outputs.iter().map(|output| values[output.0]).collect(), core },
        origins,
    )
}
