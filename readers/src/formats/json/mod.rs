//! The JSON files of Perminov's catalogue and of matmulcatalog: a scheme's legs, or a reduced
//! program.

mod parse;
mod printed;
mod rings;
mod slp;
mod tensor;
mod values;

use fewadds_certificates::{Form, Leg, Number, Shape, Spec};
pub(crate) use parse::parse_json;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use values::{Count, Entry};

use super::looks::is_object;
use crate::claims::builder::{Builder, naive_scheme, untransposed};
use crate::claims::claim::{Claim, Found, Stated};
use crate::claims::request::Request;
use crate::support::error::Result;
use crate::text::numbers::Row;
use crate::text::source::Source;

/// The keys of both forms. A `Line` is a dense row or a list of terms.
#[derive(Deserialize)]
#[serde(bound = "Line: DeserializeOwned")]
struct File<Line> {
    #[serde(alias = "dimension", alias = "N", alias = "DIMENSION")]
    n: Dimensions,
    #[serde(alias = "rank", alias = "M", alias = "RANK")]
    m: Option<Count>,
    #[serde(alias = "Z2")]
    z2: Option<bool>,
    #[serde(alias = "RING")]
    ring: Option<String>,
    #[serde(alias = "COMPLEXITY")]
    complexity: Option<Complexity>,
    #[serde(default)]
    fields: Vec<String>,
    #[serde(default)]
    fields_not: Vec<String>,
    min_additions: Option<Count>,
    slp: Option<slp::Slp>,
    multiplications: Option<printed::Lines>,
    elements: Option<printed::Lines>,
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
#[serde(
    untagged,
    expecting = "the shape must be [n, m, p], or one number for a square"
)]
enum Dimensions {
    Square(Count),
    Each([Count; 3]),
}

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "the complexity must be a count, or an object of counts"
)]
enum Complexity {
    /// The count of the scheme written out naively.
    Naive(Count),
    Counts {
        #[serde(alias = "REDUCED")]
        reduced: Option<Count>,
        #[serde(alias = "NAIVE")]
        naive: Option<Count>,
    },
}

#[derive(Deserialize)]
struct Term {
    #[serde(alias = "INDEX")]
    index: Count,
    #[serde(alias = "VALUE")]
    value: Entry,
}

impl<Line: DeserializeOwned> File<Line> {
    fn parse(source: &Source) -> Result<(Self, Shape)> {
        let file: Self = parse_json(source)?;
        let sides = match file.n {
            Dimensions::Square(side) => [side; 3],
            Dimensions::Each(sides) => sides,
        };
        let [n, m, p] = sides.map(|side| side.0);
        let shape = source.refusal(key_offset(source, &["n", "dimension"]), Shape::new(n, m, p))?;
        for (key, rows) in [("u", file.u.len()), ("v", file.v.len())] {
            expect_rows(
                source,
                key,
                rows,
                file.m.map_or(file.u.len(), |rank| rank.0),
            )?;
        }
        Ok((file, shape))
    }

    /// `claim`, with the rings and the naive count that the file states.
    fn with_statements(&self, mut claim: Claim) -> Claim {
        if let Some(Complexity::Counts { naive, .. }) = self.complexity {
            claim.stated.naive_additions = naive.map(|count| count.0);
        }
        rings::Rings {
            z2: self.z2,
            ring: self.ring.as_deref(),
            fields: &self.fields,
            fields_not: &self.fields_not,
        }
        .put_to(&mut claim);
        claim
    }
}

pub(super) fn fits_reduced(Request { source, .. }: &Request) -> bool {
    is_object(source) && (source.data.contains("\"index\"") || source.data.contains("\"INDEX\""))
}

fn key_offset(source: &Source, keys: &[&str]) -> usize {
    keys.iter()
        .find_map(|key| source.find_string(key))
        .unwrap_or(0)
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

pub(super) fn read_scheme<'a>(request: &'a Request) -> Result<Found<'a>> {
    if tensor::fits(request) {
        return parse_json::<tensor::File>(request.source)?
            .into_claim(request)
            .map(Found::from);
    }
    let source = request.source;
    let (mut file, shape) = File::<Row>::parse(source)?;
    expect_rows(source, "w", file.w.len(), file.u.len())?;
    let mut products: Vec<[Form; 3]> = vec![Default::default(); file.u.len()];
    for ((leg, key), rows) in Leg::ALL
        .into_iter()
        .zip(["u", "v", "w"])
        .zip([&mut file.u, &mut file.v, &mut file.w].map(std::mem::take))
    {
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
    let printed = printed::other_claim(
        [&file.multiplications, &file.elements],
        shape,
        &products,
        request,
    );
    let mut claim = source.refusal(0, naive_scheme(shape, products))?;
    let fewest = file.min_additions.map(|count| count.0);
    if let Some(slp) = &file.slp {
        let program = slp
            .claim(shape)
            .map_err(|fault| source.error(key_offset(source, &["slp"]), fault))?;
        claim = program.beside("the keys u, v and w", claim);
        claim.stated.additions = claim.stated.additions.into_iter().chain(fewest).min();
    } else {
        let naive = if let Some(Complexity::Naive(count)) = file.complexity {
            Some(count.0)
        } else {
            None
        };
        claim.stated = Stated {
            additions_elsewhere: fewest.or(naive),
            ..claim.stated
        };
    }
    match printed {
        Some(Ok(listing)) => claim = claim.beside("the keys multiplications and elements", listing),
        Some(Err(error)) => claim.notes.push(format!(
            "the keys multiplications and elements are not checked: {}",
            error.message()
        )),
        None => {}
    }
    Ok(file.with_statements(claim).into())
}

pub(super) fn read_reduced(source: &Source) -> Result<Claim> {
    let (file, shape) = File::<Vec<Term>>::parse(source)?;
    expect_rows(source, "w", file.w.len(), shape.entries(Leg::W))?;
    let spec = Spec::Product(shape);
    let mut builder = Builder::default();
    let apply = |builder: &mut Builder,
                 key: &str,
                 fresh: &[Vec<Term>],
                 rows: &[Vec<Term>],
                 mut values: Vec<_>| {
        let mut outputs = Vec::new();
        for (number, form) in fresh.iter().chain(rows).enumerate() {
            if let Some(term) = form.iter().find(|term| term.index.0 >= values.len()) {
                let (key, number) = number
                    .checked_sub(fresh.len())
                    .map_or((format!("{key}_fresh"), number), |number| {
                        (key.into(), number)
                    });
                return Err(source.error(
                    key_offset(source, &[&key]),
                    format!(
                        "form {} of {key:?} uses index {} before it is defined",
                        number + 1,
                        term.index.0
                    ),
                ));
            }
            let terms: Vec<(usize, Number)> = form
                .iter()
                .map(|term| (term.index.0, term.value.0.clone()))
                .collect();
            let value = source.refusal(0, builder.form(&terms, &values))?;
            if number < fresh.len() {
                values.push(value)
            } else {
                outputs.push(value)
            }
        }
        Ok(outputs)
    };
    let left = apply(
        &mut builder,
        "u",
        &file.u_fresh,
        &file.u,
        Builder::inputs(spec.inputs_of(Leg::U)),
    )?;
    let right = apply(
        &mut builder,
        "v",
        &file.v_fresh,
        &file.v,
        Builder::inputs(spec.inputs_of(Leg::V)),
    )?;
    let products = source.refusal(0, builder.products(&left, &right))?;
    let outputs = untransposed(
        shape,
        &apply(&mut builder, "w", &file.w_fresh, &file.w, products)?,
    );
    let mut claim = builder.finish(spec, &outputs, |input| input);
    if let Some(Complexity::Counts { reduced, .. }) = file.complexity {
        claim.stated.additions = reduced.map(|count| count.0);
    }
    Ok(file.with_statements(claim))
}
