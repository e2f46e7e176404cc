//! Decides how much of a certificate's lower bound Coq can prove in reasonable time.
//!
//! Nothing here is trusted. If it asks for too much, `coqc` refuses the file.

use std::collections::HashMap;

use fewadds_certificates::bound::{Bound, Elimination, LegBound, Required};
use fewadds_certificates::{Basis, Leg, Matrix, Prime, Ring, Verified};
use fewadds_solvers::plain_elimination;

/// The most steps through a list for one search, which take Coq up to half a minute.
const MOST_STEPS: f64 = 1e9;
/// The argument in `coq/FreeBasis.v` covers no more helpers.
const MOST_FREE_HELPERS: usize = 3;

/// A leg needs so many helpers: by an elimination, or else by Coq's own search.
pub(super) struct Argument {
    pub helpers: usize,
    pub elimination: Option<Elimination>,
}

/// The bound that an export proves.
#[derive(Default)]
pub(super) struct Reach {
    /// No program for these products has fewer additions. It is never above the kernel's bound.
    pub additions: usize,
    /// For each leg what Coq is to prove, unless the leg is left out.
    pub arguments: [Option<Argument>; 3],
    /// How this falls short of the certificate.
    pub caveat: Option<String>,
}

impl Reach {
    pub fn of(verified: &Verified) -> Self {
        let mut reach = Self::default();
        let Some(proved) = verified.proved_bound() else {
            return reach;
        };
        let mut causes = Vec::new();
        if let Some(bound) = verified.bound_mod(Prime::Two) {
            for claim in &bound.legs {
                causes.extend(reach.add_leg(verified, bound, claim));
            }
        }
        if proved.is_for_orbit {
            causes.push("Coq has no bound for an orbit".into());
        } else if proved.primes.contains(&Prime::Three) {
            causes.push("Coq has no bound mod 3".into());
        }
        if reach.additions < proved.additions {
            reach.caveat = Some(format!(
                "of the certificate's lower bound {}, the Coq file proves {}: {}",
                proved.additions,
                reach.additions,
                causes.join("; ")
            ));
        }
        reach
    }

    /// Takes as much of `claim` as Coq can prove. Returns why, if that is not all.
    fn add_leg(&mut self, verified: &Verified, bound: &Bound, claim: &LegBound) -> Option<String> {
        let leg = claim.leg;
        let matrix = &verified.legs()[leg as usize];
        let basis = verified.basis();
        let required = Required::new(matrix, leg, basis).ok()?;
        if claim.additions == 0 {
            return None;
        }
        if let Some(cause) = why_left_out(verified, leg, &required) {
            return Some(format!("{leg} is left out, since {cause}"));
        }
        let wanted = required.helpers_for(claim.additions);
        let values = matrix.columns + required.tall_additions();
        let mut helpers = 0;
        while helpers < wanted && can_prove(matrix, basis, values, helpers + 1) {
            helpers += 1;
        }
        let mut elimination = None;
        if helpers < wanted {
            // Coq has no exhaustion for what an elimination leaves.
            let own = bound.eliminations[leg as usize].clone();
            let own = own.filter(|own| bound.transposed_rows.is_none() && !own.has_exhaustion());
            let found = own.map(|own| (wanted, own));
            if let Some((more, proof)) = found.or_else(|| plain_elimination(matrix, basis, wanted))
                && more > helpers
            {
                helpers = more;
                elimination = Some(proof);
            }
        }
        self.arguments[leg as usize] = Some(Argument {
            helpers,
            elimination,
        });
        self.additions += required.additions(helpers).min(claim.additions);
        (helpers < wanted).then(|| format!("it reaches {helpers} of the {wanted} helpers of {leg}"))
    }
}

fn why_left_out(verified: &Verified, leg: Leg, required: &Required) -> Option<&'static str> {
    let matrix = &verified.legs()[leg as usize];
    if verified.leaves_products_out() {
        return Some("a product vanishes mod a prime");
    }
    if required.spanning_columns().len() < matrix.columns {
        return Some("its rows do not span mod 2");
    }
    if leg != Leg::W {
        return None;
    }
    let outputs = matrix.mod_two().transposed().rows;
    if outputs.iter().any(|output| output.terms().is_empty()) {
        return Some("an output is 0 mod 2");
    }
    let [size_a, size_b, _] = verified.spec().sizes();
    let rank = matrix.rows.len() as f64;
    if (size_a * size_b) as f64 * rank * rank > MOST_STEPS {
        return Some("the products are too many to be shown independent");
    }
    let mod_two = Verified::new(
        verified.spec().clone(),
        Ring::F2,
        verified.program().clone(),
    );
    if !mod_two.is_ok_and(|program| program.products_settle_w()) {
        return Some("the products are dependent mod 2");
    }
    None
}

/// Whether Coq's search shows in good time that a leg with so many required `values` needs so many
/// `helpers`, given that it does.
fn can_prove(matrix: &Matrix, basis: Basis, values: usize, helpers: usize) -> bool {
    let size = (values + helpers) as f64;
    let sets = (size * size / 2.0).powi(helpers as i32 - 1);
    let columns = matrix.columns as f64;
    match basis {
        // This search is complete, so only its length is in question.
        Basis::Fixed => (sets + size) * size * (size + columns) <= MOST_STEPS,
        Basis::Free => {
            helpers <= MOST_FREE_HELPERS
                && (sets + size) * size * (4.0 * size + columns) <= MOST_STEPS
                && masks(matrix)
                    .is_some_and(|mut rows| stays_deficient(&mut rows, matrix.columns, helpers))
        }
    }
}

/// The different rows mod 2 that are not zero, unless they are too wide or too many.
fn masks(matrix: &Matrix) -> Option<Vec<u128>> {
    if matrix.columns.max(matrix.rows.len() + MOST_FREE_HELPERS) > u128::BITS as usize {
        return None;
    }
    let mut masks = Vec::new();
    for row in matrix.mod_two().rows {
        masks.push(row.terms().iter().map(|(column, _)| 1 << column).sum());
    }
    masks.retain(|&mask| mask != 0);
    masks.sort_unstable();
    masks.dedup();
    Some(masks)
}

/// Whether fewer than so many `helpers`, each a sum of two, always leave `values` a deficiency.
///
/// That is all that Coq tests in a free basis. The kernel also looks for generators.
fn stays_deficient(values: &mut Vec<u128>, columns: usize, helpers: usize) -> bool {
    let positions: HashMap<u128, usize> = values.iter().copied().zip(0..).collect();
    let mut relations: Vec<u128> = Vec::new();
    let mut new_sums = Vec::new();
    for x in 0..values.len() {
        for y in 0..x {
            let sum = values[x] ^ values[y];
            let Some(z) = positions.get(&sum) else {
                new_sums.push(sum);
                continue;
            };
            let mut relation = 1 << x | 1 << y | 1 << z;
            for known in &relations {
                relation = relation.min(relation ^ known);
            }
            if relation != 0 {
                relations.push(relation);
            }
        }
    }
    if values.len() <= columns + relations.len() {
        return false;
    }
    if helpers == 1 {
        return true;
    }
    new_sums.into_iter().all(|sum| {
        values.push(sum);
        let stays = stays_deficient(values, columns, helpers - 1);
        values.pop();
        stays
    })
}
