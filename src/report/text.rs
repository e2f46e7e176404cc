//! A report as people read it.

use std::fmt;

use fewadds_certificates::{Basis, Ring};
use fewadds_readers::printable;

use super::{LegReport, Report};

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Some(ring), Some(basis), Some(additions)) = (self.ring, self.basis, self.additions) else {
            return write!(formatter, "{}", self.error.as_deref().unwrap_or(&self.input));
        };
        let ring = match ring {
            Ring::Z => "Z (every ring)".into(),
            Ring::Q => format!("Q (denominators {})", self.denominators.join(", ")),
            Ring::F2 => "F2 (mod 2)".to_string(),
        };
        let verdict = if self.valid { "valid" } else { "a correct program" };
        write!(
            formatter,
            "{}: {verdict}, {} over {ring}, {basis} basis",
            printable(&self.input),
            self.problem()
        )?;
        let by_leg = |count: fn(&LegReport) -> usize| {
            let total = self.legs.iter().map(count).sum::<usize>();
            let parts = self.legs.iter().map(|leg| count(leg).to_string());
            if self.legs.len() > 1 && total > 0 {
                format!("{} = {total}", parts.collect::<Vec<_>>().join(" + "))
            } else {
                total.to_string()
            }
        };
        let mut row = |label: &str, text: &str| write!(formatter, "\n  {label:<20} {}", printable(text));
        let before = match (self.input_additions, self.input_basis.filter(|&other| other != basis)) {
            (Some(before), Some(other)) => format!("  (the input had {before}, in a {other} basis)"),
            (Some(before), None) => format!("  (the input had {before})"),
            (None, _) => String::new(),
        };
        if let Some(function) = &self.function {
            row("function", function)?;
        }
        row("additions", &(by_leg(|leg| leg.additions) + &before))?;
        self.f2_additions.map_or(Ok(()), |count| row("additions over F2", &count.to_string()))?;
        row("negations", &by_leg(|leg| leg.negations))?;
        row("scalings", &by_leg(|leg| leg.scalings))?;
        if let Some(operations) = self.operations.filter(|&operations| operations > additions) {
            row("operations", &operations.to_string())?;
        }
        if basis == Basis::Free {
            row("basis additions", &by_leg(|leg| leg.basis_additions))?;
        }
        if self.legs.iter().any(|leg| leg.basis_scalings > 0) {
            row("basis scalings", &by_leg(|leg| leg.basis_scalings))?;
        }
        self.depth.map_or(Ok(()), |depth| row("depth", &depth.to_string()))?;
        if let (Some(bound), Some(scope)) = (self.lower_bound, &self.scope) {
            let kind = |leg: &LegReport| {
                Some(leg.evidence.clone()? + if leg.prime == Some(3) { " mod 3" } else { "" })
            };
            let mut kinds: Vec<String> = self.legs.iter().filter_map(kind).collect();
            kinds.sort_unstable();
            kinds.dedup();
            let gap = if self.optimal {
                "optimal".into()
            } else {
                format!("gap {}, the minimum is from {bound} to {additions}", additions - bound)
            };
            let proof = if self.orbit {
                format!("{bound}, by exhaustion over the orbit")
            } else {
                format!("{}, by {}", by_leg(|leg| leg.lower_bound.unwrap_or(0)), kinds.join(" and "))
            };
            row("lower bound", &format!("{proof}: {gap}"))?;
            row("scope of the bound", scope)?;
        }
        if let (Some(exponent), Some(coefficient)) = (self.exponent, self.leading_coefficient) {
            row("exponent", &format!("{exponent:.4}"))?;
            let with_scalings = self
                .leading_coefficient_with_scalings
                .map_or(String::new(), |all| format!(", or {all:.4} with the scalings"));
            row("leading coefficient", &format!("{coefficient:.4}{with_scalings}"))?;
        }
        if let (Some(total), Some(largest)) = (self.growth, self.growth_max) {
            row("growth", &format!("{total:.3}, and {largest} at the worst output"))?;
        }
        if let Some(proof) = &self.no_lift {
            row("no lift", proof)?;
        }
        for (index, signed) in self.no_lift_rows.iter().enumerate() {
            row(if index == 0 { "signed rows" } else { "" }, signed)?;
        }
        for guess in &self.guesses {
            row("guessed", guess)?;
        }
        for note in &self.notes {
            row("note", note)?;
        }
        if let Some(path) = &self.output {
            row("saved to", path)?;
        }
        Ok(())
    }
}
