//! How the time to read and verify grows with the scheme.

use fewadds::command::Export;
use fewadds::options::ExportFormat;
use fewadds_certificates::{Leg, Matrix, Number};
use fewadds_readers::{Opened, Reading};

use super::*;

/// The tensor product of two schemes, written out naively.
fn tensor_product(outer: &Verified, inner: &Verified) -> Verified {
    let [big, small] = [outer, inner].map(|scheme| scheme.spec().shape().unwrap());
    let factor = |leg: Leg, x: usize, y: usize| {
        let (_, big_columns) = big.sides(leg);
        let (rows, columns) = small.sides(leg);
        let pairs = outer.legs()[leg as usize].rows[x]
            .terms()
            .iter()
            .flat_map(|one| {
                inner.legs()[leg as usize].rows[y]
                    .terms()
                    .iter()
                    .map(move |other| (one, other))
            });
        let term = |((i, one), (j, other)): (&(usize, Number), &(usize, Number))| {
            let row = i / big_columns * rows + j / columns + 1;
            let column = i % big_columns * columns + j % columns + 1;
            let coefficient = one * other;
            if leg == Leg::W {
                format!("+({coefficient})*c{column}_{row}")
            } else {
                format!(
                    "+({coefficient})*{}{row}_{column}",
                    ["a", "b"][leg as usize]
                )
            }
        };
        format!("({})", pairs.map(term).collect::<String>())
    };
    let pairs =
        (0..outer.counts().rank).flat_map(|x| (0..inner.counts().rank).map(move |y| (x, y)));
    load_text(
        &pairs
            .map(|(x, y)| Leg::ALL.map(|leg| factor(leg, x, y)).join("*") + "\n")
            .collect::<String>(),
        None,
    )
}

pub fn growth() {
    println!(
        "{}",
        head(&[
            "scheme",
            "expanded terms",
            "format",
            "MB",
            "reading (ms)",
            "verifying (ms)"
        ])
    );
    let eight = record("8x8x8");
    let rational = load(data("plinopt/4x4x4_48_rational_L.sms"), None);
    let schemes = [
        tensor_product(&eight, &load("@naive:1x1x1", None)),
        tensor_product(&eight, &load("@naive:2x1x5", None)),
        tensor_product(&rational, &rational),
    ];
    for scheme in schemes {
        let weight = |product: usize| {
            scheme
                .legs()
                .iter()
                .map(|leg: &Matrix| leg.rows[product].terms().len())
                .product::<usize>()
        };
        let shape = scheme.spec().shape().unwrap();
        let rank = scheme.counts().rank;
        for format in [
            ExportFormat::Certificate,
            ExportFormat::Exp,
            ExportFormat::Json,
        ] {
            let export = Export::new(&scheme, format);
            let text = Job::default().run(export).unwrap().text.unwrap();
            let (input, reading) = timed(|| {
                Opened::of_text("text", text.as_bytes())
                    .one(&Reading::default())
                    .unwrap()
            });
            let (_, verifying) = timed(|| input.check().unwrap());
            let terms: usize = (0..rank).map(weight).sum();
            println!(
                "| {shape}:{rank} | {terms} | {format:?} | {:.2} | {:.0} | {:.0} |",
                text.len() as f64 / 1e6,
                1e3 * reading,
                1e3 * verifying
            );
        }
    }
}
