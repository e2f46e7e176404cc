//! A report as people read it.

use std::cmp::Ordering;
use std::fmt;

use fewadds_certificates::{Basis, Ring};
use fewadds_readers::printable;

use super::{ATLAS, LegReport, Report};

/// The labelled lines below the heading of a report.
#[derive(Default)]
struct Rows(String);

impl Rows {
    fn add(&mut self, label: &str, text: impl fmt::Display) {
        self.0 += &format!("\n  {label:<20} {}", printable(&text.to_string()));
    }

    /// Adds a line for each of `texts`, which may be an `Option`.
    fn add_each(&mut self, label: &str, texts: impl IntoIterator<Item = impl fmt::Display>) {
        for text in texts {
            self.add(label, text);
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Some(ring), Some(basis), Some(additions)) = (self.ring, self.basis, self.additions)
        else {
            return write!(
                formatter,
                "{}",
                self.error.as_deref().unwrap_or(&self.input)
            );
        };
        let ring = match ring {
            Ring::Z => "Z (every ring)".into(),
            Ring::Q => format!("Q (denominators {})", self.first_denominators()),
            Ring::F2 => "F2 (mod 2)".to_string(),
        };
        let verdict = if self.valid {
            "valid"
        } else {
            "a correct program"
        };
        let input = printable(&self.input);
        write!(
            formatter,
            "{input}: {verdict}, {} over {ring}, {basis} basis",
            self.problem()
        )?;

        let mut rows = Rows::default();
        rows.add_each("function", &self.function);
        self.add_counts(&mut rows, basis, additions);
        self.add_credit(&mut rows);
        self.add_bound(&mut rows, additions);
        self.add_record(&mut rows, additions);
        self.add_recursion(&mut rows);
        rows.add_each("no lift", &self.no_lift);
        for (index, signed) in self.no_lift_rows.iter().enumerate() {
            rows.add(if index == 0 { "signed rows" } else { "" }, signed);
        }
        rows.add_each("guessed", &self.guesses);
        rows.add_each("note", &self.notes);
        rows.add_each("saved to", &self.output);
        formatter.write_str(&rows.0)
    }
}

impl Report {
    /// An interpolation has thousands, which `--json` lists.
    fn first_denominators(&self) -> String {
        const SHOWN: usize = 20;
        match self.denominators.split_at_checked(SHOWN) {
            Some((first, rest @ [_, ..])) => {
                format!("{} and {} more", first.join(", "), rest.len())
            }
            _ => self.denominators.join(", "),
        }
    }

    /// A count as the sum over the legs: `4 + 4 + 7 = 15`.
    fn by_leg(&self, count: fn(&LegReport) -> usize) -> String {
        let total: usize = self.legs.iter().map(count).sum();
        if self.legs.len() <= 1 || total == 0 {
            return total.to_string();
        }
        let parts: Vec<String> = self.legs.iter().map(|leg| count(leg).to_string()).collect();
        format!("{} = {total}", parts.join(" + "))
    }

    fn add_counts(&self, rows: &mut Rows, basis: Basis, additions: usize) {
        let before = match (self.input_additions, self.input_basis) {
            (Some(before), Some(other)) if other != basis => {
                format!("  (the input had {before}, in a {other} basis)")
            }
            (Some(before), _) if self.is_won_by_atlas() => {
                format!("  (from the atlas, and not from the input, which had {before})")
            }
            (Some(before), _) => format!("  (the input had {before})"),
            (None, _) => String::new(),
        };
        rows.add("additions", self.by_leg(|leg| leg.additions) + &before);
        if self.legs.len() > 1 {
            rows.add("legs", "U (on A) + V (on B) + W (into C)");
        }
        rows.add_each("additions over F2", self.f2_additions);
        rows.add("negations", self.by_leg(|leg| leg.negations));
        if let (Some(bits), Some(input_bits)) = (self.adder_bits, self.input_bits) {
            rows.add_each("shifts", self.shifts);
            rows.add(
                "adder bits",
                format!("{bits}, on signed inputs of {input_bits} bits"),
            );
        } else {
            rows.add("scalings", self.by_leg(|leg| leg.scalings));
            let operations = self.operations.filter(|&operations| operations > additions);
            rows.add_each("operations", operations);
        }
        if let Some(gates) = self.gates.filter(|_| self.tensor.is_some()) {
            rows.add("gates", format!("{gates}, products and additions"));
        }
        if basis == Basis::Free {
            rows.add("basis additions", self.by_leg(|leg| leg.basis_additions));
        }
        if self.legs.iter().any(|leg| leg.basis_scalings > 0) {
            rows.add("basis scalings", self.by_leg(|leg| leg.basis_scalings));
        }
        rows.add_each("depth", self.depth);
        if let Some(layers) = self.layers {
            let wires: Vec<String> = self.output_wires.iter().map(usize::to_string).collect();
            let meaning = "with --in-place, --max-depth and --front are about these";
            rows.add("layers in place", format!("{layers}  ({meaning})"));
            rows.add("outputs on wires", wires.join(" "));
        }
    }

    fn is_won_by_atlas(&self) -> bool {
        self.start.as_deref() == Some(ATLAS)
    }

    /// Whose work the program is.
    fn add_credit(&self, rows: &mut Rows) {
        let start = self.start.as_ref().filter(|start| **start != self.input);
        match start {
            Some(start) if !self.from_atlas || self.is_won_by_atlas() => {
                rows.add("descends from", start)
            }
            // `best` and `@best:` say so by their names.
            _ if self.from_atlas && (self.format.is_some() || self.input_additions.is_some()) => {
                rows.add("descends from", ATLAS)
            }
            _ => {}
        }
        if self.is_won_by_atlas() {
            let reached = match self.own_additions {
                Some(additions) => format!("{additions} additions"),
                None => "no program of this kind by itself".into(),
            };
            let advice = "with --no-atlas it gets the whole budget";
            rows.add("the input reached", format!("{reached}; {advice}"));
        }
    }

    fn add_bound(&self, rows: &mut Rows, additions: usize) {
        let (Some(bound), Some(scope)) = (self.lower_bound, &self.scope) else {
            return;
        };
        let mut kinds = Vec::new();
        for leg in &self.legs {
            let Some(evidence) = &leg.evidence else {
                continue;
            };
            kinds.push(evidence.clone() + if leg.prime == Some(3) { " mod 3" } else { "" });
        }
        kinds.sort_unstable();
        kinds.dedup();
        let gap = if self.optimal {
            "optimal".into()
        } else {
            format!(
                "gap {}, the minimum is from {bound} to {additions}",
                additions - bound
            )
        };
        let proof = if self.orbit {
            format!("{bound}, by exhaustion over the orbit")
        } else {
            format!(
                "{}, by {}",
                self.by_leg(|leg| leg.lower_bound.unwrap_or(0)),
                kinds.join(" and ")
            )
        };
        rows.add("lower bound", format!("{proof}: {gap}"));
        rows.add("scope of the bound", scope);
    }

    fn add_record(&self, rows: &mut Rows, additions: usize) {
        let (Some(record), Some(source)) = (self.published_additions, &self.published_source)
        else {
            return;
        };
        let beside = match additions.cmp(&record) {
            Ordering::Less => format!("{} fewer", record - additions),
            Ordering::Equal => "as many".into(),
            Ordering::Greater => format!("{} more", additions - record),
        };
        rows.add(
            "published record",
            format!("{record} additions ({source}); this has {beside}"),
        );
    }

    /// What the scheme costs when it is applied recursively.
    fn add_recursion(&self, rows: &mut Rows) {
        if let (Some(exponent), Some(coefficient)) = (self.exponent, self.leading_coefficient) {
            rows.add("exponent", format!("{exponent:.4}"));
            let mut text = format!("{coefficient:.4}");
            if let Some(all) = self.leading_coefficient_with_scalings {
                text += &format!(", or {all:.4} with the scalings");
            }
            rows.add("leading coefficient", text);
        }
        if let (Some(total), Some(largest)) = (self.growth, self.growth_max) {
            rows.add(
                "growth",
                format!("{total:.3}, and {largest} at the worst output"),
            );
        }
    }
}
