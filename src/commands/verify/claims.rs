//! What a caller claims of a program, besides what its file states.

use fewadds_certificates::{Basis, Matrix, Rejection, Ring, Verified};
use fewadds_readers::{Checked, Error, ErrorKind, Result, in_basis};

use crate::report::Report;
use crate::shared::hardware::input_bits_if;

/// The most that a program is claimed to take.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Claims {
    /// Additions.
    pub additions: Option<usize>,
    /// Additions and scalings together.
    pub operations: Option<usize>,
    /// Additions on a path through any leg. With `in_place`, layers.
    pub depth: Option<usize>,
    /// Whether its lines run in place, in their order.
    pub in_place: bool,
    /// The basis model that the counts are about. Without it, the input's.
    pub basis: Option<Basis>,
    /// Whether the legs have no entries but −1, 0 and 1.
    pub ternary: bool,
    /// Whether it is for a plain matrix of numbers, with no scaling but by powers of 2.
    pub adders: bool,
    /// The bits of a signed input, for which the report then counts those of the adders. Without it
    /// they are 8.
    pub input_bits: Option<u32>,
}

impl Claims {
    /// Refutes the first claim that `verified` exceeds.
    pub fn check(&self, verified: &Verified) -> Result<()> {
        let mut verified = in_basis(verified, self.basis.unwrap_or(verified.basis()))?;
        if self.in_place {
            verified = verified.in_place()?;
        }
        let verified = &verified;
        if self.ternary
            && let Some(cause) = first_wide_entry(verified)
        {
            return Err(Error::new(ErrorKind::Refuted, cause));
        }
        if input_bits_if(self.adders, self.input_bits)?.is_some() {
            check_adders(verified)?;
        }
        let Some(rejection) = self.first_false_count(verified) else {
            return Ok(());
        };
        match in_basis(verified, Basis::Free) {
            Ok(free) if !self.in_place && self.first_false_count(&free).is_none() => {
                Err(Error::refuting(&format!(
                    "{rejection}. The claim is true of its core, which has {} additions; --basis free leaves out the basis changes",
                    free.counts().additions
                )))
            }
            _ => Err(rejection.into()),
        }
    }

    /// The report on `input`, with what the claims ask to have counted.
    pub(super) fn report_on(&self, input: &Checked) -> Report {
        let input_bits = input_bits_if(self.adders, self.input_bits).unwrap_or(None);
        Report::on_input(input).with_adders(&input.verified, input_bits)
    }

    /// `input`, counted in the basis model of the claims, and in place if they say so.
    pub(super) fn recount(&self, input: Checked) -> Result<Checked> {
        let mut input = self.in_own_basis(input)?;
        if self.in_place {
            let in_file = |rejection| Error::from(rejection).in_file(&input.name);
            input.verified = input.verified.in_place().map_err(in_file)?;
        }
        Ok(input)
    }

    fn in_own_basis(&self, mut input: Checked) -> Result<Checked> {
        let Some(basis) = self.basis.filter(|&basis| basis != input.verified.basis()) else {
            return Ok(input);
        };
        if input.verified.stated_bounds().next().is_some() {
            input.notes.push(format!(
                "its lower bound is left out, since that is not about a {basis} basis"
            ));
        }
        input.verified = in_basis(&input.verified, basis)?;
        input
            .notes
            .push(match (basis, input.verified.counted_whole()) {
                (Basis::Fixed, _) => "the additions of its basis changes are counted in".into(),
                (_, Some(reason)) => format!("counted as a whole, in a fixed basis: {reason}"),
                (_, None) => {
                    "no basis changes are marked, so all lines that could be one are taken as such"
                        .into()
                }
            });
        Ok(input)
    }

    fn first_false_count(&self, verified: &Verified) -> Option<Rejection> {
        let counts = verified.counts();
        let operations = counts.additions + counts.scalings;
        let of_depth = match verified.wires() {
            Some(wires) if self.in_place => ("layers", self.depth, wires.layers),
            _ => ("additions on a path", self.depth, verified.depth()),
        };
        for (what, claim, counted) in [
            ("additions", self.additions, counts.additions),
            of_depth,
            ("operations", self.operations, operations),
        ] {
            if let Some(claimed) = claim
                && counted > claimed
            {
                return Some(Rejection::FalseCount {
                    what,
                    claimed,
                    counted,
                });
            }
        }
        None
    }
}

/// Refutes a program that has a multiplier.
fn check_adders(verified: &Verified) -> Result<()> {
    if verified.shifts_and_adders().is_some() {
        return Ok(());
    }
    let mut constants = verified.program().constants();
    let is_of_numbers = !verified.spec().is_bilinear() && verified.ring() != Ring::F2;
    match constants.find(|(_, constant)| !constant.is_zero() && !constant.is_shift()) {
        Some((_, constant)) if is_of_numbers => Err(Error::new(
            ErrorKind::Refuted,
            format!("not of adders alone: it multiplies by {constant}, which is no power of 2"),
        )),
        _ => Err(Error::unusable(
            "the cost adders is for a plain matrix of numbers, in a fixed basis",
        )),
    }
}

/// Where a leg of `verified` has an entry other than −1, 0 and 1.
fn first_wide_entry(verified: &Verified) -> Option<String> {
    let spec = verified.spec();
    for (&leg, Matrix { rows, .. }) in spec.legs().iter().zip(verified.legs()) {
        for (row, form) in rows.iter().enumerate() {
            if let Some((entry, number)) = form.terms().iter().find(|term| !term.1.is_unit()) {
                let kind = if spec.is_bilinear() { "product" } else { "row" };
                let name = spec.entry_name(leg, *entry);
                return Some(format!(
                    "not ternary: {kind} {} has {number} at {name}",
                    row + 1
                ));
            }
        }
    }
    None
}
