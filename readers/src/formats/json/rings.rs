//! The rings over which a JSON file says that its scheme holds.

use fewadds_certificates::Ring;

use crate::claims::claim::{Claim, Doubt};
use crate::support::message::{Message, Setting, message};

/// The keys that name rings.
pub(super) struct Rings<'a> {
    pub z2: Option<bool>,
    pub ring: Option<&'a str>,
    pub fields: &'a [String],
    pub fields_not: &'a [String],
}

/// The prime in `F3`, `Z3` or `GF(3)`.
fn prime_of(name: &str) -> Option<u32> {
    let digits = name
        .trim_start_matches(['G', 'F', 'Z', '_', '('])
        .trim_end_matches(')');
    digits.parse().ok().filter(|&prime: &u32| {
        (2..1 << 16).contains(&prime) && (2..prime).all(|factor| prime % factor != 0)
    })
}

impl Rings<'_> {
    pub fn put_to(&self, claim: &mut Claim) {
        let names: Vec<String> = self
            .ring
            .into_iter()
            .chain(self.fields.iter().map(String::as_str))
            .map(str::to_uppercase)
            .collect();
        let has = |wanted: &[&str]| names.iter().any(|name| wanted.contains(&&**name));
        let stated = &mut claim.stated;
        stated.primes = names
            .iter()
            .filter_map(|name| prime_of(name))
            .chain((self.z2 == Some(true)).then_some(2))
            .collect();
        stated.is_ternary = has(&["ZT"]);
        stated.is_restricted = !self.fields_not.is_empty();
        // Rational coefficients hold over R or C exactly if they hold over Q.
        let is_rational = has(&["Q", "R", "C"])
            || (self.z2 == Some(false) && !stated.primes.iter().any(|&prime| prime > 2));
        let odd = stated.primes.iter().copied().find(|&prime| prime > 2);
        stated.ring = if has(&["Z", "ZT"]) {
            Some(Ring::Z)
        } else if is_rational || odd.is_some() {
            Some(Ring::Q)
        } else if !stated.primes.is_empty() {
            Some(Ring::F2)
        } else {
            None
        };
        if let Some(prime) = odd
            && stated.ring == Some(Ring::Q)
            && !is_rational
        {
            claim.guess(
                Doubt::Always,
                message![
                    format!("the file states F{prime}, which can be checked only through Q; "),
                    Setting::RING.with("f2"),
                    " checks it mod 2"
                ],
            );
        }
        let is_unknown = |name: &&String| {
            prime_of(name).is_none() && !["Z", "ZT", "Q", "R", "C"].contains(&name.as_str())
        };
        for name in names.iter().filter(is_unknown) {
            claim.stated.ring.get_or_insert(Ring::Q);
            claim.guess(
                Doubt::Always,
                Message::from(format!(
                    "the ring {name} is not known, and is left unchecked"
                ))
                .chosen_by([Setting::RING]),
            );
        }
    }
}
