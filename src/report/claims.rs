//! The words for what is proved. Each says no more than the kernel has checked.

use fewadds_certificates::lift::NoLiftProof;
use fewadds_certificates::limits::STEPS_PER_SECOND;
use fewadds_certificates::{Basis, Circuit, Form, Gate, Verified};

use super::Report;

/// The programs that a lower bound in `report` is about.
pub(crate) fn scope_of(report: &Report) -> String {
    let (primes, divisors) = match report.primes[..] {
        [3] => ("mod 3", "3"),
        [2, 3] => ("mod 2 and mod 3", "2 or 3"),
        _ => ("mod 2", "2"),
    };
    let basis = if report.basis == Some(Basis::Free) {
        format!(", with a basis change that is invertible {primes}")
    } else {
        String::new()
    };
    match report.rank {
        Some(_) if report.orbit => format!(
            "the whole orbit: these products on PAQ^-1 and QBR^-1, for any P, Q and R that are invertible {primes}, each leg as a linear program that reduces {primes}; not other orbits, nor programs that divide by {divisors}"
        ),
        Some(_) => format!(
            "these products, each leg as a linear program that reduces {primes}{basis}; not other schemes, nor programs that divide by {divisors}"
        ),
        None => format!(
            "linear programs for this matrix that reduce {primes}{basis}; not programs that divide by {divisors}"
        ),
    }
}

/// Why a bound leaves out W or some products, if it does.
pub(super) fn notes_on_bound(verified: &Verified) -> Vec<String> {
    let Some(proved) = verified.proved_bound() else {
        return Vec::new();
    };
    let put_off = verified.put_off();
    let if_all_is_checked = put_off.map_or(proved.additions, |rest| rest.additions);
    let highest_stated = verified.stated_bounds().map(|bound| bound.additions).max();
    let as_stated = |legs: &str| match highest_stated {
        Some(stated) if stated > if_all_is_checked => {
            format!("; the certificate's {stated} is only stated, and only for {legs}")
        }
        _ => String::new(),
    };
    let mut notes = Vec::new();
    if let Some(rest) = put_off {
        let seconds = rest.steps.div_ceil(STEPS_PER_SECOND);
        notes.push(format!("the certificate states the lower bound {}, of which {} is checked; by its own account the rest takes about {seconds} s on one core: `fewadds verify --time {}` checks it", rest.additions, proved.additions, 3 * seconds + 10));
    }
    if verified
        .stated_bounds()
        .any(|bound| bound.transposed_rows.is_some())
    {
        notes.push("the bound is proved on the transpose, whose programs are those of the matrix run backwards".into());
    }
    if verified.leaves_w_open() {
        notes.push(format!(
            "the products are linearly dependent, or too many to tell, so another W may sum them more cheaply and the bound leaves W out{}",
            as_stated("W as it stands")
        ));
    }
    if verified.leaves_products_out() {
        notes.push(format!(
            "a product has a row that vanishes mod the prime, and u·(2v) is (2u)·v, so the bound leaves that product out{}",
            as_stated("U, V and W as they stand")
        ));
    }
    notes
}

pub(super) fn describe_no_lift(no_lift: &NoLiftProof, verified: &Verified) -> String {
    const SCHEME: &str = "no scheme with entries ±1 on this support holds over Z";
    match no_lift {
        NoLiftProof::SchemeParity { equations } => {
            format!(
                "{SCHEME}: the parities of {} Brent equations sum to 0 = 1",
                equations.len()
            )
        }
        NoLiftProof::SchemeSat { lrat } => {
            format!("{SCHEME}: an LRAT proof of {} steps", lrat.len())
        }
        NoLiftProof::ProgramSat { leg, lrat, .. } => {
            let graph = match verified.basis() {
                Basis::Fixed => format!("no signs ±1 on the edges of this graph for {leg}"),
                Basis::Free => format!(
                    "with the written basis lines set aside, and each basis form given ±1 on its support mod 2, no signs ±1 on those forms and on the edges of the core for {leg}"
                ),
            };
            format!(
                "{graph} give the signed rows, even up to their signs: an LRAT proof of {} steps",
                lrat.len()
            )
        }
        NoLiftProof::SchemeModFour { equations } => format!(
            "no scheme mod 4 reduces to this U, V and W, and so none over Z or with odd denominators: {} Brent equations sum to 0 = 1",
            equations.len()
        ),
        _ => "there is no lift".into(),
    }
}

/// What the shifts to the right in `circuit` do to whole inputs, if it has any.
pub(super) fn note_on_right_shifts(circuit: &Circuit) -> Option<String> {
    let shifts_right =
        |gate: &Gate| matches!(gate, Gate::Scale(constant, _) if !constant.is_integer());
    if !circuit.gates.iter().any(shifts_right) {
        return None;
    }
    Some(match -circuit.forms().iter().map(Form::twos).min()? {
        ..=0 => {
            "each shift to the right is exact on whole inputs, since it drops only zeros".into()
        }
        bits => format!(
            "each shift to the right is exact, if values keep {bits} bits after the point on whole inputs"
        ),
    })
}
