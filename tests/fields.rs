//! `--field`: a matrix of bytes is read as its matrix of bits.

use crate::common::*;

const AES: &str = "2 3 1 1\n1 2 3 1\n1 1 2 3\n3 1 1 2\n";

fn run_on(text: &str, command: &str) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("m.txt", text);
    sandbox.run(command)
}

#[test]
fn the_bytes_of_aes_are_the_built_in_however_they_are_written() {
    let built_in = Sandbox::new().run("export @aes --to matrix").expect(0).out;
    for text in [
        AES,
        &format!("# MixColumns\r\n4 4\r\n{AES}"),
        "02 03 01 01\n01 02 03 01\n01 01 02 03\n03 01 01 02",
        "[[0x02, 0x03, 1, 1], [1, 2, 3, 1],\n [1, 1,\n 2, 3], [3, 1, 1, 2]]",
        "[2 3 1 1; 1 2 3 1; 1 1 2 3; 3 1 1 2]",
    ] {
        assert_eq!(
            run_on(text, "export m.txt --field 0x11b --to matrix")
                .expect(0)
                .out,
            built_in,
            "{text}"
        );
    }
    let report = run_on(AES, "verify m.txt --field 0x11b --json")
        .expect(0)
        .json();
    assert_eq!(
        (&report["additions"], &report["ring"]),
        (&152.into(), &"F2".into())
    );
}

#[test]
fn a_circuit_is_checked_against_a_matrix_of_bytes() {
    let circuit = "$ROOT/certificates/known/layers/aes-depth5.json";
    run_on(
        AES,
        &format!("verify {circuit} --matrix m.txt --field 0x11b"),
    )
    .expect(0);
    run_on(
        AES,
        &format!("verify {circuit} --matrix m.txt --field 0x11d"),
    )
    .expect(2);
}

#[test]
fn an_entry_multiplies_as_it_does_in_the_field() {
    // x + 1 times 1 is x + 1, and times x it is x² + x, which is 1.
    let bits = run_on("3", "export m.txt --field 7 --to matrix")
        .expect(0)
        .out;
    assert_eq!(
        bits.split_whitespace().collect::<Vec<_>>(),
        ["2", "2", "1", "1", "1", "0"]
    );
    let [hex, decimal] = ["0e 10", "14 16"].map(|text| {
        run_on(text, "export m.txt --field 0x11b --to matrix")
            .expect(0)
            .out
    });
    assert_eq!(hex, decimal);
}

#[test]
fn what_is_no_matrix_over_a_field_is_refused_by_name() {
    for (text, modulus, cause) in [
        (AES, "0x11a", "0x11a is not irreducible"),
        (AES, "0x15", "0x7 divides it"),
        (AES, "1", "degree 1 to 32"),
        ("1 256", "0x11b", "the entry 256 lies outside GF(2^8)"),
        ("1 -1", "0x11b", "expected an element"),
        ("1 2 3\n3 4", "0x11b", "this row has 2 entries"),
        ("02 10", "0x11b", "decimal or hex"),
        ("", "0x11b", "expected the rows"),
    ] {
        run_on(text, &format!("verify m.txt --field {modulus}"))
            .expect(2)
            .says(cause);
    }
}

#[test]
fn an_array_of_numpy_may_lie_in_a_field() {
    let header = "{'descr': '|u1', 'fortran_order': False, 'shape': (4, 4), }";
    let mut bytes = b"\x93NUMPY\x01\x00\x76\x00".to_vec();
    bytes.extend(format!("{header:<117}\n").bytes());
    bytes.extend(
        AES.split_whitespace()
            .map(|entry| entry.parse::<u8>().unwrap()),
    );
    let sandbox = Sandbox::new();
    sandbox.write("m.npy", bytes);
    assert_eq!(
        sandbox
            .run("export m.npy --field 0x11b --to matrix")
            .expect(0)
            .out,
        sandbox.run("export @aes --to matrix").out
    );
}
