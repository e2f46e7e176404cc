//! The JSON files of Perminov's catalogue: a scheme's legs, or a reduced program.

use std::fmt;

use fewadds_certificates::{Form, Leg, Number, Problem, Ring, Shape};
use serde::Deserialize;
use serde::de::{self, DeserializeOwned, Deserializer, SeqAccess, Visitor};

use crate::Result;
use crate::input::Claim;
use crate::read::builder::{Builder, naive_scheme, untransposed};
use crate::read::numbers::{Row, parse_number};
use crate::read::{ReadOptions, Source};

/// The keys of both forms. A `Line` is a dense row or a list of terms.
#[derive(Deserialize)]
#[serde(bound = "Line: DeserializeOwned")]
struct File<Line> {
    #[serde(alias = "dimension", alias = "N", alias = "DIMENSION")]
    n: Dimensions,
    #[serde(alias = "rank", alias = "M", alias = "RANK")]
    m: Option<usize>,
    #[serde(alias = "Z2")]
    z2: Option<bool>,
    #[serde(alias = "RING")]
    ring: Option<String>,
    #[serde(alias = "COMPLEXITY")]
    complexity: Option<Complexity>,
    #[serde(alias = "U")]
    u: Vec<Line>,
    #[serde(alias = "V")]
    v: Vec<Line>,
    #[serde(alias = "W")]
    w: Vec<Line>,
    #[serde(default = "Vec::new", alias = "U_FRESH")]
    u_fresh: Vec<Line>,
    #[serde(default = "Vec::new", alias = "V_FRESH")]
    v_fresh: Vec<Line>,
    #[serde(default = "Vec::new", alias = "W_FRESH")]
    w_fresh: Vec<Line>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "the shape must be [n, m, p], or one number for a square")]
enum Dimensions {
    Square(usize),
    Each([usize; 3]),
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "the complexity must be a count, or an object of counts")]
enum Complexity {
    /// The naive count, which is about no program.
    Naive(#[allow(dead_code, reason = "only its type is checked")] usize),
    Counts {
        #[serde(alias = "REDUCED")]
        reduced: Option<usize>,
    },
}

#[derive(Deserialize)]
struct Term {
    #[serde(alias = "INDEX")]
    index: usize,
    #[serde(alias = "VALUE")]
    value: Entry,
}

impl<Line: DeserializeOwned> File<Line> {
    fn parse(source: &Source) -> Result<(Self, Shape)> {
        let file: Self = serde_json::from_str(&without_final_separators(&source.data)).map_err(|error| {
            let message = error.to_string();
            source.error(
                source.offset_of(error.line(), error.column()),
                message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0),
            )
        })?;
        let [n, m, p] = match file.n {
            Dimensions::Square(side) => [side; 3],
            Dimensions::Each(sides) => sides,
        };
        let shape = source.refusal(key_offset(source, &["n", "dimension"]), Shape::new(n, m, p))?;
        for (key, rows) in [("u", file.u.len()), ("v", file.v.len())] {
            expect_rows(source, key, rows, file.m.unwrap_or(file.u.len()))?;
        }
        Ok((file, shape))
    }

    fn ring(&self) -> Option<Ring> {
        let named_f2 =
            self.ring.as_ref().map(|ring| ring.eq_ignore_ascii_case("z2") || ring.eq_ignore_ascii_case("f2"));
        self.z2.or(named_f2).map(|mod_two| if mod_two { Ring::F2 } else { Ring::Q })
    }
}

/// Blanks a comma or semicolon that ends a list or the file, which JSON forbids and people type.
fn without_final_separators(data: &str) -> String {
    let is_final = |rest: &str| matches!(rest.trim_start().chars().next(), None | Some(']' | '}'));
    data.char_indices()
        .map(|(at, c)| if matches!(c, ',' | ';') && is_final(&data[at + 1..]) { ' ' } else { c })
        .collect()
}

fn key_offset(source: &Source, keys: &[&str]) -> usize {
    keys.iter().find_map(|key| source.find_string(key)).unwrap_or(0)
}

fn expect_rows(source: &Source, key: &str, found: usize, expected: usize) -> Result<()> {
    if found != expected {
        return Err(source.error(
            key_offset(source, &[key]),
            format!("{key:?} has {found} rows, and {expected} are expected"),
        ));
    }
    Ok(())
}

pub(super) fn read_scheme(source: &Source, _: &ReadOptions) -> Result<Claim> {
    let (file, shape) = File::<Row>::parse(source)?;
    expect_rows(source, "w", file.w.len(), file.u.len())?;
    let ring = file.ring();
    let mut products: Vec<[Form; 3]> = vec![Default::default(); file.u.len()];
    for ((leg, key), rows) in Leg::ALL.into_iter().zip(["u", "v", "w"]).zip([file.u, file.v, file.w]) {
        for (product, row) in rows.into_iter().enumerate() {
            if row.length != shape.entries(leg) {
                let fault = format!(
                    "row {} of {key:?} has {} entries, and the shape {shape} needs {}",
                    product + 1,
                    row.length,
                    shape.entries(leg)
                );
                return Err(source.error(key_offset(source, &[key]), fault));
            }
            products[product][leg as usize] = row.into_form();
        }
    }
    Ok(Claim { ring, ..source.refusal(0, naive_scheme(shape, products))? })
}

pub(super) fn read_reduced(source: &Source, _: &ReadOptions) -> Result<Claim> {
    let (file, shape) = File::<Vec<Term>>::parse(source)?;
    expect_rows(source, "w", file.w.len(), shape.entries(Leg::W))?;
    let (problem, mut builder) = (Problem::Product(shape), Builder::default());
    let apply = |builder: &mut Builder,
                 key: &str,
                 fresh: &[Vec<Term>],
                 rows: &[Vec<Term>],
                 mut values: Vec<_>| {
        let mut outputs = Vec::new();
        for (number, form) in fresh.iter().chain(rows).enumerate() {
            if let Some(term) = form.iter().find(|term| term.index >= values.len()) {
                let (key, number) = number
                    .checked_sub(fresh.len())
                    .map_or((format!("{key}_fresh"), number), |number| (key.into(), number));
                return Err(source.error(
                    key_offset(source, &[&key]),
                    format!("form {} of {key:?} uses index {} before it is defined", number + 1, term.index),
                ));
            }
            let terms: Vec<(usize, Number)> =
                form.iter().map(|term| (term.index, term.value.0.clone())).collect();
            let value = source.refusal(0, builder.form(&terms, &values))?;
            if number < fresh.len() { values.push(value) } else { outputs.push(value) }
        }
        Ok(outputs)
    };
    let left = apply(&mut builder, "u", &file.u_fresh, &file.u, Builder::inputs(problem.inputs_of(Leg::U)))?;
    let right = apply(&mut builder, "v", &file.v_fresh, &file.v, Builder::inputs(problem.inputs_of(Leg::V)))?;
    let products = source.refusal(0, builder.products(&left, &right))?;
    let outputs = untransposed(shape, &apply(&mut builder, "w", &file.w_fresh, &file.w, products)?);
    let additions = if let Some(Complexity::Counts { reduced }) = file.complexity { reduced } else { None };
    Ok(Claim { ring: file.ring(), additions, ..builder.finish(problem, &outputs, |input| input) })
}

/// A coefficient: an integer, a short decimal, or a string such as "1/2".
struct Entry(Number);

impl<'de> Deserialize<'de> for Entry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct EntryVisitor;
        impl Visitor<'_> for EntryVisitor {
            type Value = Number;

            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("a number, or a fraction as a string")
            }

            fn visit_i64<E: de::Error>(self, integer: i64) -> Result<Number, E> {
                Ok(integer.into())
            }

            fn visit_u64<E: de::Error>(self, integer: u64) -> Result<Number, E> {
                i64::try_from(integer)
                    .map_or_else(|_| self.visit_str(&integer.to_string()), |integer| Ok(integer.into()))
            }

            fn visit_f64<E: de::Error>(self, number: f64) -> Result<Number, E> {
                // Digits beyond these may have been rounded away on the way here.
                match number.to_string() {
                    text if text.len() <= 15 => self.visit_str(&text),
                    _ => Err(E::custom(
                        "this number is too long to be read exactly; write it as a string, such as \"1/3\"",
                    )),
                }
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Number, E> {
                parse_number(text.trim()).map_err(E::custom)
            }
        }
        deserializer.deserialize_any(EntryVisitor).map(Self)
    }
}

impl<'de> Deserialize<'de> for Row {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct RowVisitor;
        impl<'de> Visitor<'de> for RowVisitor {
            type Value = Row;

            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("a row of numbers")
            }

            fn visit_seq<S: SeqAccess<'de>>(self, mut entries: S) -> Result<Row, S::Error> {
                let mut row = Row::default();
                while let Some(Entry(entry)) = entries.next_element()? {
                    row.push(entry);
                }
                Ok(row)
            }
        }
        deserializer.deserialize_seq(RowVisitor)
    }
}
