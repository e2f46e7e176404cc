//! Round trips through every format, files as people save them, and damaged files.

use std::io::Write;

use crate::common::*;
use fewadds::options::{ExportFormat, Format, Method};
use fewadds::program::{Basis, Ring, Shape};
use fewadds::{ErrorKind, Verified};
use proptest::prelude::*;
use proptest::sample::select;
use rand::Rng;

const SCHEME_FORMATS: [ExportFormat; 7] = [
    ExportFormat::Json,
    ExportFormat::Flat,
    ExportFormat::Tab,
    ExportFormat::Exp,
    ExportFormat::Nested,
    ExportFormat::Maple,
    ExportFormat::FastMatmul,
];
const PROGRAM_FORMATS: [ExportFormat; 4] = [
    ExportFormat::Certificate,
    ExportFormat::ReducedJson,
    ExportFormat::Listing,
    ExportFormat::Latex,
];

fn text_of(verified: &Verified, to: ExportFormat) -> String {
    exported(verified, to).unwrap()
}

fn shortened(input: &Verified, basis: Basis) -> Verified {
    optimized(input, Method::Local, &settings(basis, 500, 0))
        .unwrap()
        .best
}

/// A text in each format, for one small scheme that is not square and has a fraction.
fn samples() -> Vec<(String, Vec<u8>)> {
    let program = shortened(&random_scheme([2, 1, 3], &[1, -1], 1), Basis::Free);
    let rational = random_scheme([2, 3, 2], &[1, -2], 1);
    let mut samples: Vec<(String, Vec<u8>)> = SCHEME_FORMATS
        .map(|to| (format!("{to:?}"), text_of(&rational, to).into()))
        .into();
    samples.extend(PROGRAM_FORMATS.map(|to| (format!("{to:?}"), text_of(&program, to).into())));
    samples.extend(["substitutions", "layer.txt", "layer.sms"].map(|name| {
        (
            name.into(),
            std::fs::read(project(&format!("fixtures/formats/{name}"))).unwrap(),
        )
    }));
    samples
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn a_round_trip_keeps_the_scheme_and_the_program(
        sides in prop_oneof![8 => [1..5_usize, 1..4, 1..5], 1 => select(vec![[11, 1, 2], [1, 11, 2], [2, 1, 12]])],
        scales in select(vec![vec![1, -1], vec![1, 2, -3]]), basis in select(vec![Basis::Fixed, Basis::Free]), mod_two: bool, seed: u64,
    ) {
        let ring = (mod_two && scales.len() == 2).then_some(Ring::F2);
        let naive = check_text(random_scheme(sides, &scales, seed).to_json(), ring)?;
        for program in [shortened(&naive, basis), naive] {
            let counted = |verified: &Verified| (verified.counts().additions + verified.counts().basis_additions, verified.counts().scalings);
            for to in SCHEME_FORMATS.into_iter().chain(PROGRAM_FORMATS) {
                let back = check_text(text_of(&program, to), ring).map_err(|error| TestCaseError::fail(format!("{to:?}: {error}")))?;
                prop_assert_eq!((back.spec(), back.legs()), (program.spec(), program.legs()), "{:?}", to);
                match to {
                    ExportFormat::Certificate | ExportFormat::Listing | ExportFormat::Latex => prop_assert_eq!(back.program(), program.program(), "{:?}", to),
                    ExportFormat::ReducedJson => prop_assert_eq!(counted(&back).0, counted(&program).0),
                    _ => {}
                }
            }
            let sandbox = Sandbox::new();
            for path in export_to(&program, ExportFormat::Plinopt, sandbox.path("P"))? {
                let back = load_over(&path, ring);
                prop_assert_eq!((back.legs(), back.basis()), (program.legs(), program.basis()), "{:?}", path);
                prop_assert!(path.extension().is_some_and(|ending| ending == "sms") || counted(&back) == counted(&program));
            }
        }
    }
}

#[test]
fn a_program_for_a_plain_matrix_makes_the_round_trip() {
    for (ring, basis) in [
        (Ring::F2, Basis::Fixed),
        (Ring::Z, Basis::Fixed),
        (Ring::F2, Basis::Free),
    ] {
        let sandbox = Sandbox::new();
        let program = shortened(
            &load_over(project("fixtures/formats/layer.txt"), Some(ring)),
            basis,
        );
        sandbox.write("matrix", text_of(&program, ExportFormat::Matrix));
        let back = check_text_with(text_of(&program, ExportFormat::Listing), |reading| {
            reading.matrix = Some(sandbox.path("matrix"));
            reading.ring = Some(ring);
        })
        .unwrap();
        assert_eq!(
            (back.spec(), back.program()),
            (program.spec(), program.program())
        );
        if basis == Basis::Fixed {
            assert_eq!(
                export_to(&program, ExportFormat::Plinopt, sandbox.path("P")).unwrap(),
                ["P.slp", "P.sms"].map(|name| sandbox.path(name))
            );
            assert_eq!(
                load_over(sandbox.path("P.slp"), Some(ring)).counts(),
                program.counts()
            );
        }
    }
}

#[test]
fn the_fixtures_are_read_as_written() {
    let counts = |name: &str| load(project(&format!("fixtures/formats/{name}"))).counts();
    let names = [
        "substitutions",
        "pasted.tex",
        "pasted.txt",
        "liberal.tab",
        "newer.json",
        "layer.txt",
        "layer.sms",
    ];
    assert_eq!(
        names.map(|name| (counts(name).rank, counts(name).additions)),
        [(7, 15), (7, 18), (7, 15), (2, 3), (2, 1), (0, 11), (0, 11)]
    );
}

#[test]
fn files_as_people_save_them_read_like_clean_ones() {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(unit)
            .collect::<Vec<u8>>()
    };
    for (name, clean) in samples() {
        let text = String::from_utf8(clean.clone()).unwrap();
        let expected = check_text(&clean, None).unwrap();
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        gzip.write_all(&clean).unwrap();
        let mut variants: Vec<Vec<u8>> = vec![
            gzip.finish().unwrap(),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
            [b"# caf\xe9\n", &clean[..]].concat(),
        ];
        variants.extend(
            [
                format!("\u{feff}{text}"),
                text.replace('\n', "\r\n"),
                text.replace('\n', "\r"),
                text.replace('\n', "  \n\n"),
                text.replace('\n', " // a remark\n% another\n"),
                format!("My 2x2 scheme (2026), as published\n==========\n\n{text}"),
                text.trim_end().into(),
                format!("```text\n{text}```\n"),
            ]
            .map(String::into_bytes),
        );
        if name != "Certificate" && name != "Latex" {
            variants.extend(
                [
                    text.replace(' ', "\t"),
                    text.replace(' ', "\u{a0}"),
                    text.replace('-', "−"),
                    text.replace("false", "0")
                        .to_uppercase()
                        .replace("\"Z2\": 0", "\"Z2\": false"),
                ]
                .map(String::into_bytes),
            );
        }
        for (number, variant) in variants.iter().enumerate() {
            let found = check_text(variant, None)
                .unwrap_or_else(|error| panic!("{name}, variant {number}: {error}"));
            assert_eq!(
                found.program(),
                expected.program(),
                "{name}, variant {number}"
            );
        }
    }
}

#[test]
fn a_final_separator_changes_nothing() {
    let strassen = load("@strassen");
    for (to, old, new) in [
        (ExportFormat::Json, "]\n", "],\n"),
        (ExportFormat::Nested, "}\n", "},\n"),
        (ExportFormat::Exp, "\n", ";\n"),
        (ExportFormat::Flat, "\n", ",\n"),
        (ExportFormat::Listing, "\n", ";\n"),
    ] {
        assert_eq!(
            check_text(text_of(&strassen, to).replace(old, new), None)
                .unwrap()
                .legs(),
            strassen.legs(),
            "{to:?}"
        );
    }
    assert_eq!(
        check_text(text_of(&strassen, ExportFormat::Tab) + "------\n", None)
            .unwrap()
            .legs(),
        strassen.legs()
    );
}

#[test]
fn a_listing_may_be_spelled_in_many_ways() {
    let expected = check_text("c11 = a11*b11 + a12*b21", None).unwrap();
    for text in [
        "C11 := A11 * B11 + A12 * B21;",
        "p = a11·b11; q = a12×b21; c11 = p + q",
        "p = a11 b11   q = a12b21   c11 = P + Q",
        "C_{1,1} &= A_{1,1}B_{1,1} \\\\\n &\\quad + \\left(A_{1,2}\\right) \\cdot B_{2,1}.",
        "c_11 = (a_11)(b_11) + a_{12} b_{21}",
        "C[0][0] = A[0][0]*B[0][0]\nC[0][0] += A[0][1]*B[1][0]",
        "c(1,1) = a(1,1)*b(1,1) +\n   a(1,2)*b(2,1)",
        "c₁₁ = a₁₁b₁₁ + a₁₂b₂₁",
        "C0 = A0*B0 + A1*B1",
        "a1 = a11*b11, a1 = a1 + a12*b21, c11 = a1",
    ] {
        let found = check_text(text, None).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(
            (found.legs(), found.counts()),
            (expected.legs(), expected.counts()),
            "{text}"
        );
    }
}

#[test]
fn an_index_that_can_be_split_two_ways_asks_for_the_shape() {
    let text = text_of(&load("@naive:1x11x1"), ExportFormat::Listing).replace('_', "");
    assert!(
        check_text(&text, None)
            .unwrap_err()
            .message()
            .contains("--shape")
    );
    let shape = Shape::new(1, 11, 1).unwrap();
    assert_eq!(
        check_text_with(&text, |reading| reading.shape = Some(shape))
            .unwrap()
            .counts()
            .rank,
        11
    );
}

#[test]
fn bad_input_is_refused_with_its_line_and_cause() {
    let doublings = "a11 = a11 + a11\n".repeat(2000);
    let cases: Vec<(String, Option<usize>, &str)> = vec![
        (String::new(), Some(1), "holds no scheme"),
        ("m = a11 * b11\nc11 = m + t\n".into(), Some(2), "before it is defined"),
        ("m = a11 *\nc11 = m\n".into(), Some(1), "before the line ends"),
        ("\nc11 = a11 * b11 + 1".into(), Some(2), "not linear"),
        ("c11 = a11 * b11 / 0".into(), Some(1), "division by zero"),
        ("c11 = (a11 * b11".into(), Some(1), "not closed"),
        ("c11 = a11 * b11\nC11 = a11 * b11".into(), Some(2), "ambiguous"),
        ("c11 = a11 * b11\nm = a11 * b12".into(), Some(2), "never defines c12"),
        ("m = a11 * b11\nc11 = m * m".into(), Some(2), "not a bilinear scheme"),
        ("[core]\nc11 = a11 * b11\n[core]".into(), Some(3), "parts must come"),
        (format!("c11 = {}a11{} * b11", "(".repeat(5000), ")".repeat(5000)), Some(1), "100 nested brackets"),
        (format!("c11 = 1{} * a11 * b11", "0".repeat(200)), Some(1), "100 characters"),
        (format!("h = 99999\n{}c11 = h * a11 * b11", "h = h * h\n".repeat(60)), Some(7), "1024 bits"),
        (format!("{doublings}c11 = a11 * b11"), None, "1024 bits"),
        ("c11 = a9999_9999 * b11".into(), Some(1), "4096 entries"),
        ("99999 99999 99999 7\n1 0".into(), Some(1), "4096 entries"),
        ("2 2 2 2000000000\n1 0".into(), Some(1), "100000 products"),
        ("1000000 1000000\n1 0".into(), Some(1), "4096 rows or columns"),
        ("2 2\n1 0\n1\n".into(), Some(3), "expected 2 entries"),
        ("2\n2 2\n1 0\n1 1\n".into(), Some(1), "2 matrices"),
        ("2 2 R\n1 1 1\n".into(), Some(2), "cut off"),
        (
            "{\"n\": [1, 1, 1], \"m\": 1,\n\"u\": [[1]], \"v\": [[1]],\n\"w\": [[0.33333333333333331]]}"
                .into(),
            Some(3),
            "too long to be read exactly",
        ),
        (
            "{\"n\": [1, 1, 1], \"m\": 2,\n\"u\": [[1]], \"v\": [[1]], \"w\": [[1]]}".into(),
            Some(2),
            "2 are expected",
        ),
        ("{{{{1}}, {{I}}, {{1}}}}".into(), Some(1), "rational number"),
        ("1\n#\nx\n#\nxi\n".into(), Some(3), "approximate"),
        ("a11*b11*c11\na11*b11\n".into(), Some(2), "a form in c"),
        ("y0 = x0 + x1".into(), Some(1), "--matrix"),
        ("PK\x03\x04".into(), None, "numpy.load"),
    ];
    for (text, line, cause) in cases {
        let error = check_text(&text, None).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Unusable
                && error.line() == line
                && error.message().contains(cause),
            "{cause}: {error}"
        );
    }
}

#[test]
fn a_named_format_overrides_the_content() {
    let read = |format| check_text_with("1 1\n1 1\n1 1 1", |reading| reading.format = format);
    assert!(read(None).is_err());
    assert_eq!(read(Some(Format::Flat)).unwrap().counts().rank, 1);
}

#[test]
fn the_ring_falls_back_to_f2_only_for_unsigned_input_that_states_none() {
    let mod_two = load_over("@strassen", Some(Ring::F2));
    let unsigned = text_of(&mod_two, ExportFormat::Exp);
    assert_eq!(check_text(&unsigned, None).unwrap().ring(), Ring::F2);
    let stated = text_of(&mod_two, ExportFormat::Json).replace("\"z2\": true", "\"z2\": false");
    for refuted in [
        check_text(&unsigned, Some(Ring::Z)),
        check_text(unsigned.replacen('+', "-", 1), None),
        check_text(stated, None),
    ] {
        let error = refuted.unwrap_err();
        assert!(
            error.kind() == ErrorKind::Refuted && error.message().contains("holds mod 2"),
            "{error}"
        );
    }
}

#[test]
fn the_count_in_a_reduced_file_is_a_claim() {
    let text = text_of(&load("@winograd"), ExportFormat::ReducedJson)
        .replace("\"reduced\": 15", "\"reduced\": 14");
    assert_eq!(
        check_text(text, None).unwrap_err().kind(),
        ErrorKind::Refuted
    );
}

#[test]
fn damaged_files_get_a_verdict_or_an_error() {
    const PIECES: [&str; 20] = [
        "0",
        "1",
        "-",
        "9999999999",
        "/",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "\n",
        " ",
        "#",
        "|",
        "=",
        "*",
        "\"",
        "é",
        "a11",
    ];
    let mut random = random(1);
    let mut samples = samples();
    let certificates = std::fs::read_dir(project("fixtures/certificates"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    samples.extend(
        certificates.map(|path| (path.to_string_lossy().into(), std::fs::read(path).unwrap())),
    );
    samples.sort_by_key(|sample| sample.0.rsplit('/').next().map(String::from));
    for (name, clean) in samples {
        let mut refused = 0;
        for round in 0..500 {
            let mut bytes = clean.clone();
            let start = random.random_range(0..clean.len());
            let end = if round % 4 == 0 {
                clean.len()
            } else {
                clean.len().min(start + random.random_range(0..4))
            };
            let piece = PIECES[random.random_range(0..PIECES.len())];
            bytes.splice(start..end, if round % 8 == 0 { "" } else { piece }.bytes());
            match check_text(&bytes, None) {
                Ok(verified) => {
                    assert_eq!(reloaded(&verified).counts(), verified.counts(), "{name}")
                }
                Err(error) => {
                    refused += usize::from(
                        error.to_string().starts_with("text: ")
                            && error.kind() != ErrorKind::Internal,
                    )
                }
            }
        }
        assert!(refused > 200, "{name}: only {refused} were refused");
    }
}

#[test]
fn a_damaged_file_of_a_plinopt_set_gets_a_verdict_or_an_error() {
    let sandbox = Sandbox::new();
    let mut random = random(2);
    let mut refused = 0;
    let paths = export_to(
        &load("@nielsen52"),
        ExportFormat::Plinopt,
        sandbox.path("P"),
    )
    .unwrap();
    for path in paths.iter().cycle().take(1200) {
        let clean = std::fs::read(path).unwrap();
        let mut bytes = clean.clone();
        let at = random.random_range(0..clean.len());
        if random.random() {
            bytes.truncate(at)
        } else {
            bytes[at] = b"019-io;\n "[random.random_range(0..9)]
        }
        std::fs::write(path, bytes).unwrap();
        refused += usize::from(check_file(path).is_err());
        std::fs::write(path, clean).unwrap();
    }
    assert!(refused > 900, "{refused}");
}
