//! The formats that hold a program: listings, the catalogue's reduced JSON, and PLinOpt's files.

use fewadds_certificates::{
    Basis, Circuit, Gate, Leg, Listing, Matrix, Number, Op, Ring, Shape, Signed, Verified, spell,
};
use fewadds_readers::{from_transposed, naive_additions};

use super::tables::{json_header, json_number, json_rows, sparse_matrix};

/// One line that says what a program is. Like every export, it holds no text from the input.
pub(super) fn title(verified: &Verified) -> String {
    let counts = verified.counts();
    let spec = match verified.spec().shape() {
        Some(shape) => format!("{shape} matrix product, {} multiplications", counts.rank),
        None if verified.spec().is_bilinear() => {
            format!(
                "{} product, {} multiplications",
                verified.spec(),
                counts.rank
            )
        }
        None => format!(
            "{}x{} linear map",
            verified.spec().outputs(),
            verified.spec().inputs()
        ),
    };
    let basis = if verified.basis() == Basis::Free {
        format!(" and {} more in the basis changes", counts.basis_additions)
    } else {
        String::new()
    };
    format!(
        "{spec}, {} additions{basis}, over {}; checked by fewadds",
        counts.additions,
        verified.ring()
    )
}

/// The parts of a listing, each with its mark if it needs one.
pub(super) fn parts(verified: &Verified) -> Vec<(Option<&'static str>, Vec<String>)> {
    let Listing {
        before,
        core,
        after,
    } = verified.listing();
    let mark = |mark| (verified.basis() == Basis::Free).then_some(mark);
    let parts = [
        (mark("[basis]"), before),
        (mark("[core]"), core),
        (mark("[basis]"), after),
    ];
    parts
        .into_iter()
        .enumerate()
        .filter(|(index, part)| *index == 1 || !part.1.is_empty())
        .map(|entry| entry.1)
        .collect()
}

pub(super) fn listing(verified: &Verified) -> String {
    let lines = parts(verified)
        .into_iter()
        .flat_map(|(mark, lines)| mark.map(String::from).into_iter().chain(lines));
    lines.fold(format!("# {}\n", title(verified)), |text, line| {
        text + &line + "\n"
    })
}

/// The format has no basis changes, so they become part of the program.
pub(super) fn reduced_json(verified: &Verified, shape: Shape) -> String {
    let term = |x: Signed, size: &Number| {
        format!(
            "{{\"index\": {}, \"value\": {}}}",
            x.value.0,
            json_number(&if x.negative { -size } else { size.clone() })
        )
    };
    let mut keys = Vec::new();
    let mut additions = 0;
    for (leg, key) in Leg::ALL.into_iter().zip(["u", "v", "w"]) {
        let circuit = verified.leg_program(leg).whole(leg);
        let fresh = circuit.gates.iter().map(|gate| match gate {
            Gate::Sum(x, y) => format!("{}, {}", term(*x, &Number::ONE), term(*y, &Number::ONE)),
            Gate::Scale(constant, x) => term(Signed::plus(x.0), constant),
        });
        let outputs = (0..circuit.outputs.len()).map(|index| {
            circuit.outputs[if leg == Leg::W {
                from_transposed(shape, index)
            } else {
                index
            }]
        });
        keys.push(json_rows(&format!("{key}_fresh"), fresh));
        keys.push(json_rows(
            key,
            outputs.map(|output| output.map(|x| term(x, &Number::ONE)).unwrap_or_default()),
        ));
        additions += circuit.additions();
    }
    let header = json_header(shape, verified.counts().rank, verified.ring());
    let naive = naive_additions(verified.legs());
    format!(
        "{header}    \"complexity\": {{\"naive\": {naive}, \"reduced\": {additions}}},\n{}\n}}\n",
        keys.join(",\n")
    )
}

/// What the catalogue would call the reduced JSON of `verified`.
pub(super) fn catalogue_name(verified: &Verified) -> String {
    let circuits = Leg::ALL.map(|leg| verified.leg_program(leg).whole(leg));
    let additions: usize = circuits.iter().map(Circuit::additions).sum();
    let fresh: usize = circuits.iter().map(|circuit| circuit.gates.len()).sum();
    let ring = match verified.ring() {
        Ring::F2 => "Z2",
        Ring::Q => "Q",
        Ring::Z if verified.legs().iter().all(Matrix::is_ternary) => "ZT",
        Ring::Z => "Z",
    };
    format!(
        "{}_m{}_cr{additions}_fv{fresh}_cn{}_{ring}_reduced.json",
        verified.spec(),
        verified.counts().rank,
        naive_additions(verified.legs())
    )
}

/// Each file of PLinOpt's set, as what follows the prefix in its name, and its text.
pub(super) fn plinopt(verified: &Verified) -> Vec<(String, String)> {
    let mut files = Vec::new();
    for &leg in verified.spec().legs() {
        let letter = if verified.spec().is_bilinear() {
            ["_L", "_R", "_P"][leg as usize]
        } else {
            ""
        };
        let program = verified.leg_program(leg);
        let circuits = match program.basis {
            Some(basis) => vec![("-ALT", program.core), ("-CoB", basis)],
            None => vec![("", program.core)],
        };
        for (part, circuit) in circuits {
            let matrix: Matrix = if verified.ring() == Ring::F2 {
                circuit.matrix_mod_two()
            } else {
                circuit.matrix()
            };
            files.push((format!("{part}{letter}.slp"), slp(&circuit)));
            files.push((format!("{part}{letter}.sms"), sparse_matrix(&matrix)));
        }
    }
    files
}

fn slp(circuit: &Circuit) -> String {
    let name = |value: usize| {
        if value < circuit.inputs {
            format!("i{value}")
        } else {
            format!("t{value}")
        }
    };
    let mut names: Vec<String> = (0..circuit.inputs + circuit.gates.len())
        .map(name)
        .collect();
    for (index, output) in circuit.outputs.iter().enumerate().rev() {
        if let Some(x) = output.filter(|x| !x.negative && x.value.0 >= circuit.inputs) {
            names[x.value.0] = format!("o{index}");
        }
    }
    let mut text = String::new();
    for (gate, name) in circuit.gates.iter().zip(&names[circuit.inputs..]) {
        let right_side = match gate {
            Gate::Sum(x, y) => spell(&Op::Add(*x, *y), &names).replace(' ', ""),
            Gate::Scale(constant, x) => match constant.to_string() {
                fraction if fraction.starts_with("1/") => {
                    format!("{}{}", names[x.0], &fraction[1..])
                }
                // PLinOpt misreads a constant in brackets. A circuit's constants have no sign.
                constant => format!("{}*{constant}", names[x.0]),
            },
        };
        text += &format!("{name}:={right_side};\n");
    }
    for (index, output) in circuit.outputs.iter().enumerate() {
        let value = output.map_or("0".into(), |x| {
            format!("{}{}", if x.negative { "-" } else { "" }, names[x.value.0])
        });
        if value != format!("o{index}") {
            text += &format!("o{index}:={value};\n");
        }
    }
    text
}
