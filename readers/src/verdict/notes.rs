//! What a report says about the way in which an input was taken.

use fewadds_certificates::{Ring, Unchecked, Verified};

use super::rings::{is_binary, is_unsigned};
use crate::claims::claim::{Claim, Content};
use crate::formats::Format;
use crate::inputs::input::Input;

impl Input {
    /// What a reader of the report should know about how the input was taken.
    pub fn notes(&self, verified: &Verified) -> Vec<String> {
        let mut notes = match &self.content {
            Content::Program(claim) => self.notes_on_program(claim, verified),
            Content::Certificate(certificate) => self.notes_on_certificate(certificate, verified),
        };
        notes.extend_from_slice(&self.notes_on_matrix);
        notes.extend(
            verified
                .counted_whole()
                .map(|reason| format!("counted as a whole, in a fixed basis: {reason}")),
        );
        notes
    }

    pub(super) fn is_taken_as_f2(&self, verified: &Verified) -> bool {
        !is_binary(verified.spec())
            && matches!(&self.content, Content::Program(claim) if verified.ring() == Ring::F2 && self.ring.or(claim.stated.ring).is_none())
    }

    fn notes_on_program(&self, claim: &Claim, verified: &Verified) -> Vec<String> {
        let mut notes = claim.notes.clone();
        if !self.source.dialect.is_notation()
            && matches!(
                self.format,
                Some(Format::Listing | Format::Xor | Format::Verilog)
            )
        {
            notes.push("the verdict is about the arithmetic of this code as it was read, which verify --show prints".into());
        }
        let stated = &claim.stated;
        let additions = verified.counts().additions;
        if self.is_taken_as_f2(verified) {
            notes.push(
                "taken as F2: no ring is stated, it is written with 0 and +1 alone, and it holds only mod 2"
                    .into(),
            );
        } else if self.ring.or(stated.ring).is_none()
            && !claim.spec.is_bilinear()
            && is_unsigned(claim)
        {
            notes.push("this 0/1 matrix is taken over Z, where nothing cancels; for XORs, as in a cipher, give --ring f2".into());
        }
        if let Some(claimed) = stated.additions.filter(|&claimed| claimed > additions) {
            notes.push(format!(
                "the file claims {claimed} additions, which is more than its program has"
            ));
        }
        if let Some(claimed) = stated
            .additions_elsewhere
            .filter(|&claimed| claimed < additions)
        {
            notes.push(format!("the file states {claimed} additions, and holds no program with so few, so that is not confirmed"));
        }
        if stated.is_restricted && verified.ring() == Ring::Z {
            notes.push(
                "the file names fields over which the scheme fails, yet it holds over all".into(),
            );
        }
        notes.extend(
            claim
                .besides
                .iter()
                .map(|(what, _)| format!("also checked, and not counted: {what}")),
        );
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
