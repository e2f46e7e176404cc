//! `verify` against a plain evaluator, across rings, `--ring`, `--matrix` and the spellings of
//! names.

use crate::common::*;
use fewadds::ErrorKind;
use fewadds::program::Ring;
use proptest::prelude::*;

const COLUMNS: usize = 3;
/// Names that a careless reader would merge.
const NAMES: [&str; 6] = ["t11", "t1_1", "t_1_1_1", "t111", "t11_1", "t1_11"];

/// A row in halves, so that 1/2 is 1.
type Row = [i64; COLUMNS];

/// The listing of these steps, and the row that each line is. The last two are the outputs.
fn program(steps: &[(usize, usize, bool)], style: usize) -> (String, Vec<Row>) {
    let input = |index: usize| {
        [
            format!("x{index}"),
            format!("x_{index}"),
            format!("x[{index}]"),
        ][style]
            .clone()
    };
    let mut values: Vec<(String, Row)> = (0..COLUMNS)
        .map(|index| {
            (
                input(index),
                std::array::from_fn(|at| 2 * i64::from(at == index)),
            )
        })
        .collect();
    let mut text = String::new();
    for (line, &(x, y, subtracts)) in steps.iter().enumerate() {
        let x = values[x % values.len()].clone();
        let y = values[y % values.len()].clone();
        let name = (line + 2)
            .checked_sub(steps.len())
            .map_or_else(|| NAMES[line].into(), |output| format!("y{output}"));
        text += &format!(
            "{name} = {} {} {}\n",
            x.0,
            if subtracts { '-' } else { '+' },
            y.0
        );
        values.push((
            name,
            std::array::from_fn(|at| {
                if subtracts {
                    x.1[at] - y.1[at]
                } else {
                    x.1[at] + y.1[at]
                }
            }),
        ));
    }
    (
        text,
        values[values.len() - 2..]
            .iter()
            .map(|value| value.1)
            .collect(),
    )
}

fn matrix_text(rows: &[Row]) -> String {
    rows.iter().fold(format!("2 {COLUMNS}\n"), |text, row| {
        text + &row.map(|halves| format!("{halves}/2")).join(" ") + "\n"
    })
}

/// Whether `found` is `wanted` over `ring`, unless the question has no meaning.
fn holds(found: &[Row], wanted: &[Row], ring: Ring) -> Option<bool> {
    let mut pairs = found.iter().flatten().zip(wanted.iter().flatten());
    match ring {
        Ring::F2 if wanted.iter().flatten().any(|halves| halves % 2 != 0) => None,
        Ring::F2 => Some(pairs.all(|(x, y)| (x - y) % 4 == 0)),
        _ => Some(pairs.all(|(x, y)| x == y)),
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn every_verdict_is_that_of_a_plain_evaluator(
        steps in prop::collection::vec((0..9_usize, 0..9_usize, prop::bool::weighted(0.2)), 2..=8),
        style in 0..3_usize,
        (place, change) in (0..6_usize, prop::sample::select(vec![0, 0, 0, 1, 2, 4, -4])),
        stored in prop::sample::select(vec![None, Some(Ring::Z), Some(Ring::F2)]),
        asked in prop::sample::select(vec![None, Some(Ring::Z), Some(Ring::Q), Some(Ring::F2)]),
    ) {
        let (sandbox, (listing, rows)) = (Sandbox::new(), program(&steps, style));
        let mut wanted = rows.clone();
        wanted[place / COLUMNS][place % COLUMNS] += change;
        sandbox.write("own.txt", matrix_text(&rows));
        sandbox.write("wanted.txt", matrix_text(&wanted));
        let check = |text: &str, matrix: &str, ring| {
            check_text_with(text, |reading| { reading.matrix = Some(sandbox.path(matrix)); reading.ring = ring; })
        };
        let text = stored.map_or(listing.clone(), |ring| check(&listing, "own.txt", Some(ring)).unwrap().to_json());
        // A certificate over F2 has lost its signs.
        let unsigned: Vec<_> = steps.iter().map(|&(x, y, subtracts)| (x, y, subtracts && stored != Some(Ring::F2))).collect();
        let found = program(&unsigned, style).1;
        match check(&text, "wanted.txt", asked) {
            Ok(verified) => {
                prop_assert_eq!(holds(&found, &wanted, verified.ring()), Some(true));
                prop_assert!(asked.is_none_or(|ring| (ring == Ring::F2) == (verified.ring() == Ring::F2)));
            }
            Err(error) if error.kind() == ErrorKind::Refuted => {
                prop_assert_eq!(holds(&found, &wanted, asked.or(stored).unwrap_or(Ring::Q)), Some(false), "{}", error);
            }
            Err(error) => prop_assert!(
                change != 0 && (stored.is_some() || holds(&found, &wanted, asked.unwrap_or(Ring::Q)).is_none()), "{}", error
            ),
        }
    }
}
