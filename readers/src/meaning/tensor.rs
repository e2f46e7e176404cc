//! Arrays of numbers as a scheme: which side counts the products, and in what order the entries
//! stand.
//!
//! Arrays state none of this. Each layout is tried on the terms aᵢⱼ·bⱼₖ that a product must have,
//! and the one with the most right is taken. The kernel then checks that one in full.

use fewadds_certificates::limits::MAX_RANK;
use fewadds_certificates::{Leg, Matrix, Number, Shape, Spec};

use crate::claims::builder::{naive_scheme, spec_with_entries};
use crate::claims::claim::{Claim, Doubt};
use crate::claims::request::{Entries, Request, Third};
use crate::code::table::Table;
use crate::support::message::{Message, Setting, message};

/// Most entries that are copied while one array is tried under several shapes.
const MAX_TRIED: usize = 50_000_000;
const MAX_SIDE: usize = 32;

/// Three legs, each with a row for each entry and a column for each product, and how they were
/// found.
struct Candidate {
    shape: Shape,
    legs: [Matrix; 3],
    description: String,
}

/// The order of the entries of A and B, and the same for C, where column by column is Cᵀ row by
/// row.
#[derive(Clone, Copy)]
struct Layout {
    by_columns: bool,
    third: Third,
}

impl Layout {
    /// The places of aᵢⱼ, bⱼₖ and cᵢₖ.
    fn places(self, shape: Shape, [i, j, k]: [usize; 3]) -> [usize; 3] {
        let [n, m, p] = shape.dimensions();
        let c = if self.third == Third::Ct {
            k * n + i
        } else {
            i * p + k
        };
        if self.by_columns {
            [j * n + i, k * m + j, c]
        } else {
            [i * m + j, j * p + k, c]
        }
    }
}

/// The best reading so far, with the share of terms that it has right.
///
/// Besides, the first reading that is no matrix product and may be another.
#[derive(Default)]
struct Best(
    Option<(f64, Candidate, Layout)>,
    Option<(Spec, [Matrix; 3])>,
);

impl Best {
    fn try_on(&mut self, candidate: Candidate, request: &Request) {
        let entries = request.conventions.entries;
        let third = request.conventions.third;
        let orders = [Entries::Rows, Entries::Columns]
            .into_iter()
            .filter(|order| entries.is_none_or(|given| given == *order));
        let thirds = [Third::Ct, Third::C]
            .into_iter()
            .filter(|choice| third.is_none_or(|given| given == *choice));
        let layouts = orders.flat_map(|order| {
            thirds.clone().map(move |third| Layout {
                by_columns: order == Entries::Columns,
                third,
            })
        });
        let best = layouts
            .map(|layout| (share_right(&candidate, layout), layout))
            .reduce(|best, next| if next.0 > best.0 { next } else { best });
        let fits = request.shape.is_none_or(|shape| shape == candidate.shape);
        if let Some((share, layout)) =
            best.filter(|best| fits && self.0.as_ref().is_none_or(|known| best.0 > known.0))
        {
            self.0 = Some((share, candidate, layout));
        }
    }

    fn into_claim(self, request: &Request) -> Option<Result<Claim, Message>> {
        let Some((
            share,
            Candidate {
                shape,
                legs,
                description,
            },
            layout,
        )) = self.0
        else {
            let (spec, [u, v, w]) = self.1?;
            let products = u
                .rows
                .into_iter()
                .zip(v.rows)
                .zip(w.rows)
                .map(|((u, v), w)| [u, v, w])
                .collect();
            return Some(
                naive_scheme(spec, products)
                    .map(Claim::in_file_order)
                    .map_err(Message::from),
            );
        };
        let [n, m, p] = shape.dimensions();
        let order: [Vec<usize>; 3] = [
            (0..n * m)
                .map(|at| layout.places(shape, [at / m, at % m, 0])[0])
                .collect(),
            (0..m * p)
                .map(|at| layout.places(shape, [0, at / p, at % p])[1])
                .collect(),
            (0..p * n)
                .map(|at| layout.places(shape, [at % n, 0, at / n])[2])
                .collect(),
        ];
        let [u, v, w] = [0, 1, 2].map(|leg| {
            Matrix {
                columns: legs[leg].columns,
                rows: order[leg]
                    .iter()
                    .map(|&at| legs[leg].rows[at].clone())
                    .collect(),
            }
            .transposed()
            .rows
        });
        let products = u
            .into_iter()
            .zip(v)
            .zip(w)
            .map(|((u, v), w)| [u, v, w])
            .collect();
        let mut claim = match naive_scheme(shape, products) {
            Ok(claim) => claim,
            Err(rejection) => return Some(Err(rejection.into())),
        };
        let [of_a, of_b, _] = order;
        claim.file_order = Some([
            of_a,
            of_b,
            (0..n * p)
                .map(|at| layout.places(shape, [at / p, 0, at % p])[2])
                .collect(),
        ]);
        let conventions = request.conventions;
        let is_stated =
            request.shape.is_some() && conventions.entries.is_some() && conventions.third.is_some();
        let doubt = if share > 0.5 || is_stated {
            Doubt::None
        } else {
            Doubt::Always
        };
        claim.guess(
            doubt,
            match request.shape {
                Some(_) => format!("there is {description}").into(),
                None => message![
                    format!("the shape is {shape} ("),
                    Setting::SHAPE,
                    format!("), with {description}")
                ],
            },
        );
        if conventions.entries.is_none() {
            let order = if layout.by_columns {
                "column by column"
            } else {
                "row by row"
            };
            claim.guess(
                Doubt::None,
                Message::from(format!("A and B stand {order}")).chosen_by([Setting::ENTRIES]),
            );
        }
        if conventions.third.is_none() {
            let third = if layout.third == Third::Ct {
                "C transposed"
            } else {
                "C"
            };
            claim.guess(
                Doubt::None,
                Message::from(format!("the third factor is {third}")).chosen_by([Setting::THIRD]),
            );
        }
        Some(Ok(claim))
    }
}

/// The share of the terms aᵢⱼ·bⱼₖ that cᵢₖ has once, or an odd number of times. A large scheme is
/// sampled.
fn share_right(Candidate { shape, legs, .. }: &Candidate, layout: Layout) -> f64 {
    // A prime above every side, so that the samples differ.
    const STRIDE: usize = 1_000_003;
    let [n, m, p] = shape.dimensions();
    let samples = (n * m * p).min((200_000 / legs[0].columns).max(32));
    let is_right = |sample: &usize| {
        let term = sample * STRIDE % (n * m * p);
        let [a, b, c] = layout.places(*shape, [term / (m * p), term / p % m, term % p]);
        let product = |(at, x): &(usize, Number)| {
            &(x * &legs[1].rows[b].coefficient(*at)) * &legs[2].rows[c].coefficient(*at)
        };
        let add = |sum: Number, term: Number| Some(&sum + &term).filter(|sum| sum.bits() < 1000);
        legs[0].rows[a]
            .terms()
            .iter()
            .map(product)
            .try_fold(Number::ZERO, add)
            .is_some_and(|sum| sum.parity() == Some(true))
    };
    (0..samples).filter(is_right).count() as f64 / samples as f64
}

fn try_three(best: &mut Best, tables: [&Table; 3], request: &Request) {
    for choice in 0..8 {
        let sides = [0, 1, 2].map(|leg| {
            if choice >> leg & 1 == 0 {
                0
            } else {
                tables[leg].sides.len().saturating_sub(1)
            }
        });
        let ranks = [0, 1, 2].map(|leg| tables[leg].sides.get(sides[leg]).copied().unwrap_or(0));
        if !(1..=MAX_RANK).contains(&ranks[0]) || ranks != [ranks[0]; 3] {
            continue;
        }
        let sizes = tables.map(|table| table.len() / ranks[0]);
        let Ok(spec) = spec_with_entries(sizes, request) else {
            continue;
        };
        let Some(shape) = spec.shape() else {
            // A scheme has more products than entries, which tells the rows from the columns.
            let merit = |sizes: [usize; 3], rank: usize| {
                (
                    request
                        .tensor
                        .is_some_and(|tensor| tensor.sizes()[..2] == sizes[..2]),
                    rank,
                )
            };
            if best.1.as_ref().is_none_or(|(known, legs)| {
                merit(sizes, ranks[0]) > merit(known.sizes(), legs[0].rows.len())
            }) {
                best.1 = Some((
                    spec,
                    [0, 1, 2].map(|leg| tables[leg].with_first(sides[leg]).matrix()),
                ));
            }
            continue;
        };
        let description = match sides.map(|side| side == 0) {
            [true, true, true] => "a row for each product",
            [false, false, false] => "a column for each product",
            _ => "a row for each product in some arrays, and a column in others",
        };
        let legs = [0, 1, 2].map(|leg| tables[leg].with_first(sides[leg]).matrix().transposed());
        best.try_on(
            Candidate {
                shape,
                legs,
                description: description.into(),
            },
            request,
        );
    }
}

/// The scheme whose legs for A, B and C are `tables`.
pub(crate) fn of_three(tables: [&Table; 3], request: &Request) -> Result<Claim, Message> {
    let mut best = Best::default();
    try_three(&mut best, tables, request);
    best.into_claim(request).unwrap_or_else(|| {
        let [u, v, w] = tables.map(|table| &table.sides);
        Err(format!(
            "arrays with the sides {u:?}, {v:?} and {w:?} are the legs of no {}",
            wanted_product(request)
        )
        .into())
    })
}

fn wanted_product(request: &Request) -> String {
    request.shape.map_or("matrix product".into(), |shape| {
        format!("product of shape {shape}")
    })
}

/// The scheme whose three legs are in one array: along a side of 3, or in one run.
pub(crate) fn of_one(table: &Table, request: &Request) -> Result<Claim, Message> {
    let mut best = Best::default();
    for side in
        (0..table.sides.len()).filter(|&side| table.sides[side] == 3 && table.sides.len() > 2)
    {
        let legs = table.with_first(side);
        try_three(
            &mut best,
            [0, 1, 2].map(|leg| legs.slice(leg)).each_ref(),
            request,
        );
    }
    if table.sides.iter().filter(|&&side| side > 1).count() == 1 {
        try_run(&mut best, table, request)?;
    }
    best.into_claim(request).unwrap_or_else(|| {
        Err(format!(
            "an array with the sides {:?} holds the three legs of no {}",
            table.sides,
            wanted_product(request)
        )
        .into())
    })
}

/// U, V and W in one run, product by product. Each entry may be a numerator and a denominator.
fn try_run(best: &mut Best, table: &Table, request: &Request) -> Result<(), Message> {
    let denominators: Vec<&(usize, Number)> = table
        .entries
        .iter()
        .filter(|entry| entry.0 % 2 == 1)
        .collect();
    let has_pairs = 2 * denominators.len() == table.len();
    let quotient =
        |(at, x): &(usize, Number)| Some((at / 2, x * &denominators.get(at / 2)?.1.reciprocal()?));
    let run = if has_pairs {
        Table {
            sides: vec![table.len() / 2],
            entries: table
                .entries
                .iter()
                .filter(|entry| entry.0 % 2 == 0)
                .filter_map(quotient)
                .collect(),
        }
    } else {
        table.clone()
    };
    let every_shape = (0..MAX_SIDE.pow(3)).filter_map(|at| {
        Shape::new(
            at / MAX_SIDE / MAX_SIDE + 1,
            at / MAX_SIDE % MAX_SIDE + 1,
            at % MAX_SIDE + 1,
        )
        .ok()
    });
    let mut tried = 0;
    for shape in request
        .shape
        .into_iter()
        .chain(every_shape.take_while(|_| request.shape.is_none()))
    {
        let entries = Leg::ALL.map(|leg| shape.entries(leg));
        let rank = run.len() / entries.iter().sum::<usize>();
        let naive = shape.dimensions().iter().product::<usize>();
        let is_likely = entries.iter().all(|&count| rank >= count) && rank <= 2 * naive;
        if rank * entries.iter().sum::<usize>() != run.len()
            || !(1..=MAX_RANK).contains(&rank)
            || !(is_likely || request.shape.is_some())
        {
            continue;
        }
        tried += run.entries.len() + rank;
        if tried > MAX_TRIED {
            return Err(message![
                "this array fits too many shapes; give ",
                Setting::SHAPE
            ]);
        }
        let legs = [0, 1, 2].map(|leg| {
            run.part(
                rank * entries[..leg].iter().sum::<usize>(),
                &[rank, entries[leg]],
            )
            .matrix()
            .transposed()
        });
        let description = format!(
            "one run of U, V and W{}",
            if has_pairs {
                ", in numerators and denominators"
            } else {
                ""
            }
        );
        best.try_on(
            Candidate {
                shape,
                legs,
                description,
            },
            request,
        );
    }
    Ok(())
}

/// The plain matrix that an array with two sides is.
pub(crate) fn as_matrix(table: &Table) -> Option<Matrix> {
    let is_small = |side: &usize| (1..=fewadds_certificates::limits::MAX_ENTRIES).contains(side);
    (table.sides.len() == 2 && table.sides.iter().all(is_small)).then(|| table.matrix())
}
