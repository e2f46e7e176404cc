//! Says why a program fails: in the file's own names, and with what had to be guessed.

use fewadds_certificates::{Hint, Number, Rejection, Ring, Spec};
use num_bigint::BigInt;

use super::orders::may_hold_reordered;
use crate::claims::claim::{Claim, Doubt, way_to_other_products};
use crate::support::error::{Error, ErrorKind, Suggestion};
use crate::support::message::{Message, Setting, message};

/// The error for a `rejection` of `claim`. It is no refutation if the failure may lie in a guess.
pub(super) fn explain(rejection: Rejection, claim: &Claim) -> Error {
    let Rejection::WrongOutput(mut wrong) = rejection else {
        return rejection.into();
    };
    let spec = &claim.spec;
    let holds_otherwise = wrong.hints.contains(&Hint::HoldsTransposed);
    let is_borne_out = (wrong.output != spec.output_name(0) && !holds_otherwise)
        || wrong.hints.contains(&Hint::HoldsModTwo);
    let ring = wrong.ring;
    let is_doubt = |doubt: Doubt| match doubt {
        Doubt::None => false,
        Doubt::IfTransposed => holds_otherwise,
        Doubt::IfReordered => may_hold_reordered(claim, ring),
        Doubt::UnlessFirstHolds => !is_borne_out,
        Doubt::Always => true,
    };
    let own = |names: &[(usize, String)], name_of: fn(&Spec, usize) -> String, name: &str| {
        names
            .iter()
            .find(|(index, _)| name_of(spec, *index) == name)
            .map_or(name.into(), |own| own.1.clone())
    };
    wrong.output = own(&claim.output_names, Spec::output_name, &wrong.output);
    wrong.term = wrong
        .term
        .split('*')
        .map(|name| own(&claim.input_names, Spec::input_name, name))
        .collect::<Vec<String>>()
        .join("*");
    wrong.hints.retain(|hint| *hint != Hint::HoldsTransposed);
    let mut cause = match &claim.function {
        Some(function) => Message::from(format!("in {function}, {wrong}")),
        None => wrong.to_string().into(),
    };
    if wrong.hints.contains(&Hint::HoldsModTwo) {
        cause = cause.chosen_by([Setting::RING.with("f2")]);
    }
    let mut remarks = Message::default();
    let rounded = claim
        .program
        .constants()
        .map(|constant| constant.1)
        .find(|x| wrong.ring != Ring::F2 && looks_rounded(x));
    let mut guesses: Vec<Message> = claim
        .guesses
        .iter()
        .map(|guess| guess.text.clone())
        .collect();
    guesses.extend(rounded.map(|x| {
        format!(
            "a long decimal is exact, and not rounded, as {x} is taken to be; write fractions such as 1/3"
        ).into()
    }));
    for (number, guess) in guesses.into_iter().enumerate() {
        remarks = message![
            remarks,
            if number == 0 { ". Guessed: " } else { "; " },
            guess
        ];
    }
    if spec.shape().is_some()
        && !is_borne_out
        && claim
            .guesses
            .iter()
            .any(|guess| guess.doubt == Doubt::UnlessFirstHolds)
    {
        remarks = message![remarks, ". ", way_to_other_products()];
    }
    let mut error = if rounded.is_some() || claim.guesses.iter().any(|guess| is_doubt(guess.doubt))
    {
        Error::refusing(cause)
            .after("no verdict, since it fails as it was read, and that rests on a guess: ")
    } else {
        Error::saying(ErrorKind::Refuted, cause)
    };
    if holds_otherwise {
        error = error.suggesting(vec![Suggestion::CTransposed]);
    }
    error.remarking(remarks)
}

/// Whether `x` has the denominator of a decimal with many digits.
fn looks_rounded(x: &Number) -> bool {
    !x.is_integer() && x.to_ratio().denom() % BigInt::from(5_u32.pow(5)) == BigInt::ZERO
}
