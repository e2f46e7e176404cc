//! Inputs that invite a wrong verdict: a change of ring, like names, limits, and the scope of a
//! proof.

use crate::common::*;
use rand::Rng;
use serde_json::{Value, json};

fn sandbox() -> Sandbox {
    Sandbox::with_copy_of("fixtures/verdicts")
}

#[test]
fn a_matrix_stored_mod_two_is_checked_over_z_as_it_is_written() {
    let sandbox = sandbox();
    sandbox.run("verify wrong-over-z.json").expect(0);
    sandbox.run("verify wrong-over-z.json --ring z").expect(1);
    sandbox
        .run("verify right-over-z.json --ring z")
        .expect(0)
        .says("states its matrix mod 2");
    sandbox
        .run("verify sum-mod-2.json --matrix matrix-signed.txt")
        .expect(0)
        .says("over F2");
    sandbox
        .run("verify sum-mod-2.json --matrix matrix-signed.txt --ring z")
        .expect(1);
    for ring in ["", "--ring f2", "--ring z", "--ring q"] {
        sandbox
            .run(&format!(
                "verify sum-mod-2.json --matrix matrix-half.txt {ring}"
            ))
            .expect(2)
            .says("no value mod 2");
    }
    sandbox.write("xor.txt", "y0 = x0 ^ x1");
    sandbox.write("sum.txt", "1 2\n1 1");
    sandbox
        .run("verify xor.txt --matrix sum.txt")
        .expect(0)
        .says("over F2");
    sandbox
        .run("verify xor.txt --matrix sum.txt --ring z")
        .expect(2)
        .says("works mod 2");
}

#[test]
fn names_that_differ_in_an_underscore_stay_apart_unless_they_are_entries() {
    let sandbox = sandbox();
    sandbox.run("verify names-right.txt").expect(0);
    sandbox.run("verify names-wrong.txt").expect(1);
    assert!(check_text("c11 = a11*b11 + a1_2*b21 + a12*b2_1 - a_1_2*b21", None).is_ok());
}

/// A certificate over F2 for the matrix whose rows are these sets of columns.
fn certificate(rows: &[Vec<usize>], columns: usize, program: Value) -> Value {
    let sums = |part: &str| {
        program[part]
            .as_array()
            .into_iter()
            .flatten()
            .filter(|line| line.as_str().unwrap().contains('+'))
            .count()
    };
    let row = |ones: &Vec<usize>| {
        (0..columns)
            .map(|column| if ones.contains(&column) { "1" } else { "0" })
            .collect::<Vec<_>>()
            .join(" ")
    };
    json!({
        "format": "fewadds-certificate", "version": 1, "ring": "F2",
        "problem": {"kind": "matrix", "rows": rows.iter().map(row).collect::<Vec<_>>()},
        "basis": if program["before"].is_null() { "fixed" } else { "free" },
        "counts": {"rank": 0, "additions": sums("core"), "negations": 0, "scalings": 0, "basis_additions": sums("before")},
        "provenance": {"tool": "", "method": "test", "seed": null, "steps": null, "input_sha256": null},
        "program": program,
    })
}

#[test]
fn a_basis_change_that_is_small_only_mod_two_is_not_multiplied_out() {
    let mut before = vec!["g0 = x0 + x1".to_string()];
    before.extend((1..1023).map(|line| format!("g{line} = g{} + x{}", line - 1, line + 1)));
    before.extend((1023..1123).map(|line| format!("g{line} = g{0} + g{0}", line - 1)));
    before.extend((1123..39_123).map(|line| format!("g{line} = g{} + x0", line - 1)));
    before.push("h1 = g39122 + x1".into());
    let mut core = vec!["h2 = x0 + h1".to_string(), "h3 = h1 + h2".into()];
    core.extend((4..62).map(|line| format!("h{line} = h{} + h{}", line - 2, line - 1)));
    core.extend(["y0 = h60".into(), "y1 = h61".into()]);
    let mut long = certificate(
        &[vec![0], vec![1]],
        1024,
        json!({"before": before, "core": core}),
    );
    assert!(check_text(long.to_string(), None).is_ok());
    long["no_lift"] = json!({"kind": "program-sat", "leg": "U", "rows": long["problem"]["rows"], "lrat": ["2 0 1 0"]});
    let error = check_text(long.to_string(), None).unwrap_err();
    assert!(
        error.kind() != fewadds::ErrorKind::Refuted && error.message().contains("limit"),
        "{error}"
    );
}

#[test]
fn an_exhaustion_pays_for_each_representation_of_a_sum() {
    let mut random = random(1);
    let mut core = Vec::new();
    let mut values: Vec<(u32, String)> = (0..11)
        .map(|input| (1 << input, format!("x{input}")))
        .collect();
    while core.len() < 960 {
        let [x, y] = [(); 2].map(|()| values[random.random_range(0..values.len())].clone());
        if x != y && values.iter().all(|known| known.0 != x.0 ^ y.0) {
            values.push((x.0 ^ y.0, format!("y{}", core.len())));
            core.push(format!("y{} = {} + {}", core.len(), x.1, y.1));
        }
    }
    core.push("t0 = x11 + x12".into());
    core.extend((1..5).map(|line| format!("t{line} = t{} + x{}", line - 1, line + 12)));
    core.push("y960 = t4 + x17".into());
    let mut rows: Vec<Vec<usize>> = values[11..]
        .iter()
        .map(|value| (0..11).filter(|bit| value.0 >> bit & 1 == 1).collect())
        .collect();
    rows.push((11..18).collect());
    let mut crowded = certificate(&rows, 18, json!({"core": core}));
    let leg = json!({"leg": "U", "additions": 966, "evidence": {"kind": "exhaustion"}});
    crowded["lower_bound"] = json!({"additions": 966, "scope": "these-products-separate-legs-mod-2", "basis": "fixed", "legs": [leg]});
    assert_eq!(
        check_text(crowded.to_string(), None).unwrap_err().kind(),
        fewadds::ErrorKind::Undecided
    );
}

#[test]
fn dependent_products_leave_w_out_of_the_bound() {
    let sandbox = sandbox();
    let long = sandbox
        .run("bound dependent-long.txt -o long.json --json")
        .expect(3)
        .json();
    let short = sandbox
        .run("verify dependent-short.txt --json")
        .expect(0)
        .json();
    assert!(
        long["optimal"] == false && long["lower_bound"].as_u64() <= short["additions"].as_u64()
    );
    let old = sandbox
        .run("verify $ROOT/fixtures/certificates/v1-bound-dependent.json --json")
        .expect(0)
        .json();
    assert_eq!(
        (&old["optimal"], &old["lower_bound"]),
        (&json!(false), &long["lower_bound"])
    );
    assert!(old["notes"].to_string().contains("linearly dependent"));
}

#[test]
fn the_scope_in_a_free_basis_names_the_basis_change() {
    sandbox()
        .run("verify even-determinant-bound.json even-determinant-short.json")
        .expect(0)
        .says("basis change that is invertible mod 2");
}

#[test]
fn a_true_claim_past_a_limit_is_not_refuted_and_deletions_are_read() {
    let sandbox = sandbox();
    for name in ["limit-65-columns.json", "limit-11-column-block.json"] {
        sandbox
            .run(&format!("verify {name}"))
            .expect(2)
            .says("past the limit");
    }
    sandbox.run("verify lrat-deletion.json").expect(0);
}

#[test]
fn a_proof_of_no_lift_says_what_it_is_about() {
    let sandbox = sandbox();
    sandbox
        .run("lift sum-mod-2.json --onto matrix-three.txt -o none.json")
        .expect(1)
        .says("signed rows")
        .says("3");
    let rows = sandbox.run("verify none.json --json").expect(0).json()["no_lift_rows"].clone();
    assert_eq!(
        rows,
        json!([sandbox.read("matrix-three.txt").lines().last()])
    );
    sandbox
        .run("lift basis-lines.json --onto basis-lines-signed.json")
        .expect(1)
        .says("basis lines set aside");
}
