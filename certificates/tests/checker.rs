//! The checker refuses every kind of wrong program, and says what is wrong.

use fewadds_certificates::{
    Basis, Hint, Matrix, Number, Op, Prime, Program, Rejection, Ring, Severity, Shape, Signed,
    Spec, Unchecked, Value, Verified, WrongOutput,
};
use serde_json::{Value as Json, json};

const WINOGRAD: &str = include_str!("../../fixtures/certificates/v1-winograd.json");

fn check(text: &str) -> Result<Verified, Rejection> {
    Unchecked::from_json(text)?.check()
}

fn winograd_with(old: &str, new: &str) -> Result<Verified, Rejection> {
    assert!(WINOGRAD.contains(old), "the certificate has no {old:?}");
    check(&WINOGRAD.replacen(old, new, 1))
}

fn wrong_output(result: Result<Verified, Rejection>) -> WrongOutput {
    match result {
        Err(Rejection::WrongOutput(wrong)) => *wrong,
        other => panic!("expected a wrong output, got {other:?}"),
    }
}

/// Checks a program given as `[before, core, after]`, whatever its counts.
fn examine(
    problem: Json,
    ring: &str,
    [before, core, after]: [&[&str]; 3],
) -> Result<Verified, Rejection> {
    let mut document: Json = serde_json::from_str(WINOGRAD).unwrap();
    document["problem"] = problem;
    document["ring"] = json!(ring);
    document["basis"] = json!(if before.is_empty() && after.is_empty() {
        "fixed"
    } else {
        "free"
    });
    document["program"] = json!({ "before": before, "core": core, "after": after });
    let certificate = Unchecked::from_json(&document.to_string())?;
    Verified::new(certificate.spec, certificate.ring, certificate.program)
}

fn product(shape: [usize; 3]) -> Json {
    json!({ "kind": "product", "shape": shape })
}

#[test]
fn a_certificate_is_written_back_byte_for_byte() {
    assert_eq!(check(WINOGRAD).unwrap().to_json(), WINOGRAD);
}

#[test]
fn a_changed_sign_is_refuted_with_the_hint_that_it_holds_mod_two() {
    let wrong = wrong_output(winograd_with("c11 = m1 + m5", "c11 = m1 - m5"));
    assert_eq!((&*wrong.output, &*wrong.term), ("c11", "a12*b21"));
    assert_eq!(
        (wrong.found, wrong.expected, wrong.hints),
        (Number::from(-1), Number::ONE, vec![Hint::HoldsModTwo])
    );
}

#[test]
fn every_single_change_to_a_line_or_an_output_is_refused() {
    let Unchecked {
        spec: problem,
        program,
        ..
    } = Unchecked::from_json(WINOGRAD).unwrap();
    let mut forgeries = Vec::new();
    for (line, op) in program.lines.iter().enumerate() {
        let others = |operand: Value| {
            (0..problem.inputs() + line)
                .map(Value)
                .filter(move |&other| other != operand)
        };
        let changed: Vec<Op> = match *op {
            Op::Add(x, y) => others(y.value)
                .map(|value| Op::Add(x, Signed { value, ..y }))
                .chain([Op::Add(-x, y), Op::Add(x, -y)])
                .collect(),
            Op::Multiply(x, y) => others(x)
                .map(|x| Op::Multiply(x, y))
                .chain([Op::Multiply(y, x)])
                .collect(),
            _ => Vec::new(),
        };
        forgeries.extend(changed.into_iter().map(|op| {
            let mut forged = program.clone();
            forged.lines[line] = op;
            forged
        }));
    }
    for (output, value) in
        (0..4).flat_map(|output| (0..30).map(move |value| (output, Value(value))))
    {
        let mut forged = program.clone();
        forged.outputs[output] = value;
        if forged != program {
            forgeries.push(forged);
        }
    }
    assert!(forgeries.len() > 500);
    for forged in forgeries {
        assert!(
            Verified::new(problem.clone(), Ring::Z, forged.clone()).is_err(),
            "{forged:?}"
        );
    }
}

#[test]
fn a_changed_count_is_refuted_in_either_direction() {
    for (key, old, new) in [
        ("additions", 15, 14),
        ("additions", 15, 16),
        ("rank", 7, 6),
        ("negations", 0, 1),
        ("scalings", 0, 1),
        ("basis_additions", 0, 1),
    ] {
        let rejection =
            winograd_with(&format!("\"{key}\": {old}"), &format!("\"{key}\": {new}")).unwrap_err();
        assert!(
            matches!(rejection, Rejection::FalseCount { claimed, counted, .. } if (claimed, counted) == (new, old)),
            "{key}"
        );
    }
}

#[test]
fn swapped_factors_are_refuted_by_their_line() {
    let wrong = wrong_output(winograd_with("m1 = a11 * b11", "m1 = b11 * a11"));
    assert_eq!(
        (wrong.misordered_line, wrong.hints),
        (Some(8), vec![Hint::HoldsIfCommutative])
    );
}

#[test]
fn winograds_inner_product_trick_needs_commuting_entries() {
    let lines = [
        "s = a11 + b21",
        "t = a12 + b11",
        "p = s * t",
        "q = a11 * a12",
        "r = b11 * b21",
        "d = p - q",
        "c11 = d - r",
    ];
    assert_eq!(
        wrong_output(examine(product([1, 2, 1]), "Z", [&[], &lines, &[]])).hints,
        [Hint::HoldsIfCommutative]
    );
}

#[test]
fn a_transposed_result_is_named_as_such() {
    let swapped = WINOGRAD
        .replace("c12", "c00")
        .replace("c21", "c12")
        .replace("c00", "c21");
    assert_eq!(wrong_output(check(&swapped)).hints, [Hint::HoldsTransposed]);
}

#[test]
fn a_value_used_before_it_is_defined_is_refused() {
    assert!(matches!(
        winograd_with("u1 = a21 - a11", "u1 = a21 - u2"),
        Err(Rejection::BadLine { .. })
    ));
    let program = Program::fixed(vec![Op::Multiply(Value(0), Value(2))], vec![Value(2)]);
    let problem = Spec::Product(Shape::new(1, 1, 1).unwrap());
    assert_eq!(
        Verified::new(problem, Ring::Z, program).unwrap_err(),
        Rejection::Undefined { line: 0 }
    );
}

#[test]
fn work_hidden_in_a_basis_change_is_counted() {
    let mut document: Json = serde_json::from_str(WINOGRAD).unwrap();
    let lines: Vec<String> = serde_json::from_value(document["program"]["core"].take()).unwrap();
    for (start, end) in [(8, lines.len()), (0, 15), (15, lines.len()), (0, 0)] {
        document["program"] =
            json!({ "before": lines[..start], "core": lines[start..end], "after": lines[end..] });
        document["basis"] = json!("free");
        let Unchecked {
            spec: problem,
            program,
            ..
        } = Unchecked::from_json(&document.to_string()).unwrap();
        let verified = Verified::new(problem, Ring::Z, program).unwrap();
        assert_eq!(
            (
                verified.basis(),
                verified.counts().additions,
                verified.counts().basis_additions
            ),
            (Basis::Fixed, 15, 0)
        );
        assert!(verified.counted_whole().is_some());
        assert!(matches!(
            check(&document.to_string()),
            Err(Rejection::FalseBasis(_))
        ));
    }
}

#[test]
fn a_plain_matrix_cannot_hide_in_a_singular_basis_change() {
    let matrix = json!({ "kind": "matrix", "rows": ["1 0 0", "0 1 0", "1 1 0"] });
    let verified = examine(
        matrix,
        "Z",
        [&["g = x0 + x1"], &["y0 = x0", "y1 = x1", "y2 = g"], &[]],
    )
    .unwrap();
    assert_eq!(
        (verified.basis(), verified.counts().additions),
        (Basis::Fixed, 1)
    );
}

#[test]
fn a_basis_change_that_is_singular_mod_two_admits_no_bound() {
    let matrix = json!({ "kind": "matrix", "rows": ["1 1", "1 -1"] });
    let verified = examine(matrix, "Z", [&["y0 = x0 + x1", "y1 = x0 - x1"], &[], &[]]).unwrap();
    assert_eq!(
        (
            verified.basis(),
            verified.counts().additions,
            verified.admits_bound_mod(Prime::Two)
        ),
        (Basis::Free, 0, false)
    );
}

#[test]
fn fractions_make_the_ring_q_and_are_named() {
    let lines = ["u = 6 * a11", "m = u * b11", "h = 1/2 * m", "c11 = 1/3 * h"];
    let over = |ring| examine(product([1, 1, 1]), ring, [&[], &lines, &[]]);
    let verified = over("Q").unwrap();
    assert_eq!((verified.ring(), verified.counts().scalings), (Ring::Q, 3));
    assert_eq!(
        verified.denominators().into_iter().collect::<Vec<_>>(),
        [2.into(), 3.into()]
    );
    assert_eq!(over("Z").unwrap_err().severity(), Severity::Refuted);
    assert_eq!(over("F2").unwrap_err().severity(), Severity::Unusable);
}

#[test]
fn a_coefficient_that_is_right_only_mod_two_to_the_64_is_refuted() {
    let wrong = wrong_output(examine(
        product([1, 1, 1]),
        "Z",
        [
            &[],
            &["u = 18446744073709551617 * a11", "c11 = u * b11"],
            &[],
        ],
    ));
    assert_eq!(wrong.found.to_string(), "18446744073709551617");
}

#[test]
fn exploding_coefficients_are_refused() {
    let lines = (0..100_000)
        .map(|value| Op::Add(Signed::plus(value), Signed::plus(value)))
        .collect();
    let rejection = Verified::new(
        Spec::Matrix(Matrix::from_integers(&[[1]])),
        Ring::Z,
        Program::fixed(lines, vec![Value(100_000)]),
    );
    assert!(matches!(
        rejection,
        Err(Rejection::TooLarge { limit: 1024, .. })
    ));
}

#[test]
fn what_is_unknown_is_refused_and_never_skipped() {
    let bound = r#""lower_bound": {"additions": 15, "scope": "these-products-separate-legs-mod-2", "basis": "fixed",
        "legs": [{"leg": "U", "additions": 4, "evidence": {"kind": "oracle"}}]}, "ring""#;
    for (old, new) in [
        ("\"version\": 1", "\"version\": 99"),
        ("\"ring\"", "\"optimal\": true, \"ring\""),
        ("\"ring\"", bound),
        ("\"product\"", "\"tensor\""),
    ] {
        assert_eq!(
            winograd_with(old, new).unwrap_err().severity(),
            Severity::Unusable,
            "{new}"
        );
    }
}
