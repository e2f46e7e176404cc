//! Writes the covering model behind a certificate's ILP evidence in the CPLEX LP format.

use fewadds_certificates::bound::{Evidence, LegBound, Required};
use fewadds_certificates::{Prime, Verified};

use super::covering::ClosedSet;

/// The model with the cuts that the proof uses. Its minimum is the certificate's lower bound or
/// more.
///
/// `u5` says that form 5 of the block of U is a helper, and `u_case0` that the program starts from
/// the first set of generators. `u_other` stands for all sets that are too dear to be listed.
pub fn lp_model(verified: &Verified) -> Option<String> {
    let mut objective = Vec::new();
    let mut constraints = Vec::new();
    let mut binaries = Vec::new();
    let mut constant = 0;
    for (
        LegBound {
            leg,
            additions,
            evidence,
        },
        matrix,
    ) in verified
        .bound_mod(Prime::Two)?
        .legs
        .iter()
        .zip(verified.legs())
    {
        let Evidence::Ilp { columns, cases } = evidence else {
            constant += *additions as isize;
            continue;
        };
        let required = Required::new(matrix, *leg, verified.basis()).ok()?;
        let block = required.block(columns).ok()?;
        let prefix = leg.to_string().to_lowercase();
        let helpers = required.helpers_for(*additions);
        constant += *additions as isize - helpers as isize;
        let name = |form: usize| format!("{prefix}{form}");
        let terms = |forms: &mut dyn Iterator<Item = usize>| {
            forms
                .map(|form| format!("\n  + {}", name(form)))
                .collect::<String>()
        };
        objective.push(terms(&mut block.optional()));
        binaries.extend(block.optional().map(name));
        let mut selectors: Vec<String> = (0..cases.len())
            .map(|case| format!("{prefix}_case{case}"))
            .collect();
        for (case, selector) in cases.iter().zip(&selectors) {
            for &form in case
                .generators
                .iter()
                .filter(|form| !block.required().contains(form))
            {
                constraints.push(format!("{} - {selector} >= 0", name(form)));
            }
            for set in &case.cuts {
                let forms: Vec<usize> = set
                    .split(' ')
                    .filter_map(|word| word.parse().ok())
                    .collect();
                constraints.push(format!(
                    "- {selector}{} >= 0",
                    terms(&mut ClosedSet::new(&block, &forms).cut().sums.into_iter())
                ));
            }
        }
        if verified.basis() == fewadds_certificates::Basis::Free {
            selectors.push(format!("{prefix}_other"));
            constraints.push(format!(
                "- {} {prefix}_other{} >= 0",
                helpers,
                terms(&mut block.optional())
            ));
        }
        constraints.push(format!("{} = 1", selectors.join("\n  + ")));
        binaries.extend(selectors);
    }
    constraints.push("one = 1".into());
    let constraints: String = constraints
        .iter()
        .enumerate()
        .map(|(index, text)| format!(" c{index}: {text}\n"))
        .collect();
    Some(format!(
        "\\ A lower bound on the additions, from fewadds\nMinimize\n additions: {constant} one{}\nSubject To\n{constraints}Binary\n one\n {}\nEnd\n",
        objective.concat(),
        binaries.join("\n ")
    ))
}
