//! A Coq theorem that the program is right in every ring, so that nobody need trust this kernel.

use fewadds_certificates::{Leg, Number, Op, Ring, Verified, spell};
use fewadds_readers::{Error, Result};
use num_bigint::BigUint;

use super::programs::title;

pub(super) fn coq(verified: &Verified) -> Result<String> {
    match verified.ring() {
        Ring::Z => {}
        Ring::Q => {
            return Err(Error::unusable(
                "the Coq theorem is about every ring, and this program needs denominators (ring Q)",
            ));
        }
        Ring::F2 => {
            return Err(Error::unusable(
                "the Coq theorem is about every ring, and this program holds only over F2; lift it first",
            ));
        }
    }
    let spec = verified.spec();
    let program = verified.program();
    let names = verified.value_names();
    let mut text = format!(
        "(* {}. *)\n\nRequire Import Ncring Ncring_tac.\n\nSection AnyRing.\nContext {{R : Type}} `{{Ring R}}.\n\nTheorem program_is_correct :\n  forall {} : R,\n",
        title(verified),
        names[..spec.inputs()].join(" ")
    );
    for (op, name) in program.lines.iter().zip(&names[spec.inputs()..]) {
        let right_side = match op {
            Op::Scale(constant, x) => multiple(constant, &names[x.0]),
            _ => spell(op, &names),
        };
        text += &format!("  let {name} : R := {right_side} in\n");
    }
    for (output, value) in program.outputs.iter().enumerate() {
        let name = spec.output_name(output);
        let own = &names[value.0];
        if name != *own {
            text += &format!("  let {name} : R := {own} in\n");
        }
    }
    let claim = |output: usize| {
        let linear = spec
            .matrix()
            .iter()
            .flat_map(|matrix| matrix.rows[output].terms())
            .map(|(input, entry)| multiple(entry, &names[*input]))
            .collect::<Vec<_>>();
        let bilinear = spec
            .terms_of(output)
            .into_iter()
            .map(|([a, b, _], coefficient)| {
                multiple(
                    &i64::from(coefficient).into(),
                    &format!(
                        "{} * {}",
                        spec.entry_name(Leg::U, a),
                        spec.entry_name(Leg::V, b)
                    ),
                )
            });
        let terms: Vec<String> = linear.into_iter().chain(bilinear).collect();
        format!(
            "  {} == {}",
            spec.output_name(output),
            if terms.is_empty() {
                "0".into()
            } else {
                terms.join(" + ")
            }
        )
    };
    text += &(0..spec.outputs())
        .map(claim)
        .collect::<Vec<_>>()
        .join(" /\\\n");
    Ok(
        text + ".\nProof.\n  cbv zeta; intros; repeat split; non_commutative_ring.\nQed.\n\nEnd AnyRing.\n"
    )
}

/// An integer times `name`. A ring has only the numerals 0 and 1.
fn multiple(integer: &Number, name: &str) -> String {
    let size: BigUint = integer.to_ratio().to_integer().into_parts().1;
    let numeral = (0..size.bits().saturating_sub(1))
        .rev()
        .fold("1".to_string(), |numeral, bit| {
            format!(
                "((1 + 1) * {numeral}{})",
                if size.bit(bit) { " + 1" } else { "" }
            )
        });
    match (integer.is_negative(), size.bits()) {
        (_, 0) => "0".into(),
        (false, 1) => name.into(),
        (true, 1) => format!("(- {name})"),
        (false, _) => format!("{numeral} * {name}"),
        (true, _) => format!("(- ({numeral} * {name}))"),
    }
}
