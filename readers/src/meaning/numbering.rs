//! The shape that a file's entry names imply, and the place of each entry.

use fewadds_certificates::{Leg, Rejection, Shape, Spec, Tensor};

use crate::claims::builder::spec_with_entries;
use crate::claims::claim::{Claim, Doubt, way_to_other_products};
use crate::claims::families::with_outputs;
use crate::claims::request::{Entries, Request};
use crate::code::names::Name;
use crate::support::message::{Message, Setting, message};
use crate::text::dialect::Dialect;
use crate::text::source::Fault;

/// A name that stands for an entry of A, B or C.
#[derive(Clone, Debug)]
pub(crate) struct Entry<'a> {
    pub name: Name<'a>,
    pub leg: Leg,
    pub offset: usize,
}

/// The ways to read the index of `name` as a row and a column.
fn positions(name: &Name) -> Vec<[usize; 2]> {
    let digits = match name.numbers()[..] {
        [row, column] => return vec![[row, column]],
        [number] => name
            .digits()
            .next()
            .map_or_else(|| number.to_string(), String::from),
        _ => return Vec::new(),
    };
    let unpadded = |digits: &str| {
        if digits.len() > 1 && digits.starts_with('0') {
            return None;
        }
        digits.parse::<u16>().ok().map(usize::from)
    };
    (1..digits.len().min(6))
        .filter_map(|split| Some([unpadded(&digits[..split])?, unpadded(&digits[split..])?]))
        .collect()
}

fn running_index(name: &Name) -> Option<usize> {
    if let [index] = name.numbers()[..] {
        Some(index)
    } else {
        None
    }
}

/// How a file numbers the entries of its matrices.
#[derive(Clone)]
pub(crate) struct Numbering {
    pub spec: Spec,
    /// 0 or 1.
    first: usize,
    is_first_guessed: bool,
    /// Whether one running index stands in place of a row and a column.
    pub is_running: bool,
    by_columns: bool,
}

/// What is computed, by the numbers of entries that count from `first`.
fn spec_of_running_indices(
    entries: &[Entry],
    outputs: Option<usize>,
    first: usize,
    request: &Request,
) -> Result<Spec, Rejection> {
    if let Some(shape) = request.shape {
        return Ok(shape.into());
    }
    let count = |leg: Leg| {
        let mut by_index = 0;
        // One matrix may have rows and columns where the other has a running index.
        let mut others = 0;
        for entry in entries.iter().filter(|entry| entry.leg == leg) {
            match running_index(&entry.name) {
                Some(index) => {
                    by_index = by_index.max(index.saturating_add(1).saturating_sub(first))
                }
                None => others += 1,
            }
        }
        by_index.max(others)
    };
    let outputs = outputs.unwrap_or_else(|| count(Leg::W));
    spec_with_entries([count(Leg::U), count(Leg::V), outputs], request)
}

/// The least shape that has all these entries of A and B.
fn least_shape<'e>(
    inputs: impl Iterator<Item = &'e Entry<'e>>,
    first: usize,
    request: &Request,
) -> Result<Shape, Fault> {
    let mut extents = [[0; 2]; 2];
    for entry in inputs {
        let position = only_position(entry, first)?;
        for (extent, index) in extents[entry.leg as usize].iter_mut().zip(position) {
            *extent = (index - first).saturating_add(1).max(*extent);
        }
    }
    let [[n, a_columns], [b_rows, p]] = extents;
    Shape::new(n, a_columns.max(b_rows), p).map_err(|fault| Fault::new(request.source.end(), fault))
}

/// The row and the column of `entry`, if its name can be read in just one way.
fn only_position(entry: &Entry, first: usize) -> Result<[usize; 2], Fault> {
    let mut positions = positions(&entry.name);
    positions.retain(|position| position.iter().all(|&part| part >= first));
    let cause = match positions[..] {
        [position] => return Ok(position),
        [] => format!("this entry has an index below the first, which is {first}").into(),
        _ => message![
            "this index can be split into a row and a column in more than one way; give ",
            Setting::SHAPE,
            ", or write it as a1_11"
        ],
    };
    Err(Fault::new(entry.offset, cause))
}

impl Numbering {
    /// Works it out from the entries of A and B. Those of C matter only to a running index.
    pub fn of(entries: &[Entry], outputs: Option<usize>, request: &Request) -> Result<Self, Fault> {
        let of_leg = |leg| entries.iter().filter(move |entry| entry.leg == leg);
        let inputs = || of_leg(Leg::U).chain(of_leg(Leg::V));
        let dialect = request.source.dialect;
        let conventions = request.conventions;
        if of_leg(Leg::U).next().is_none() || of_leg(Leg::V).next().is_none() {
            return Err(Fault::new(
                request.source.end(),
                "found no entries of both A and B, such as a11 and b11",
            ));
        }
        let is_indexed = inputs().all(|entry| entry.name.digits().next().is_none());
        let of_language = if is_indexed {
            dialect.first_index()
        } else {
            None
        };
        let first = conventions.first_index.or(of_language);
        let is_first_guessed = first.is_none();
        let by_columns = conventions
            .entries
            .map_or(dialect == Dialect::Matlab && is_indexed, |order| {
                order == Entries::Columns
            });
        let structured = request
            .tensor
            .filter(|tensor| tensor.places(Leg::U).is_some());
        let must_run = request.tensor.is_some() && structured.is_none();
        if let Some(running) = inputs().find(|entry| must_run || positions(&entry.name).is_empty())
        {
            let lowest = inputs()
                .filter_map(|entry| running_index(&entry.name))
                .min();
            let first = first.unwrap_or(lowest.unwrap_or(0).min(1));
            let spec =
                spec_of_running_indices(entries, outputs, first, request).map_err(|fault| {
                    let cause = message![
                        format!("this entry has one running index, but {fault}; give "),
                        Setting::SHAPE,
                        ". "
                    ]
                    .and(way_to_other_products());
                    Fault::new(running.offset, cause)
                })?;
            let by_columns = by_columns && spec.shape().is_some();
            return Ok(Self {
                spec,
                first,
                is_first_guessed,
                is_running: true,
                by_columns,
            });
        }
        let has_zero = || {
            inputs().any(|entry| {
                positions(&entry.name)
                    .iter()
                    .all(|position| position.contains(&0))
            })
        };
        let first = first.unwrap_or_else(|| usize::from(!has_zero()));
        let named = |tensor: &Tensor| {
            Spec::from(with_outputs(
                tensor,
                outputs.unwrap_or_else(|| of_leg(Leg::W).count()),
            ))
        };
        if let Some(spec) = structured.map(named).or(request.shape.map(Spec::from)) {
            return Ok(Self {
                spec,
                first,
                is_first_guessed,
                is_running: false,
                by_columns,
            });
        }
        let shape = least_shape(inputs(), first, request)?;
        Ok(Self {
            spec: shape.into(),
            first,
            is_first_guessed,
            is_running: false,
            by_columns,
        })
    }

    /// This numbering for an array of outputs, whose indices start at `first`.
    pub fn of_array(&self, first: usize, is_running: bool) -> Self {
        Self {
            first,
            is_running,
            ..self.clone()
        }
    }

    /// For running indices, the place in the file of each entry, given whether C stands transposed
    /// there.
    pub fn file_order(&self, is_transposed: bool) -> Option<[Vec<usize>; 3]> {
        let order = |leg: Leg| {
            let (rows, columns) = self
                .spec
                .shape()
                .map_or((1, self.spec.sizes()[leg as usize]), |shape| {
                    shape.sides(leg)
                });
            let is_turned = self.by_columns != (is_transposed && leg == Leg::W);
            (0..rows * columns)
                .map(|entry| {
                    if is_turned {
                        entry % columns * rows + entry / columns
                    } else {
                        entry
                    }
                })
                .collect()
        };
        self.is_running.then(|| Leg::ALL.map(order))
    }

    /// The number of an entry of a tensor: its running index, or its place among the free entries
    /// of a structured matrix.
    fn index_in(
        &self,
        tensor: &Tensor,
        Entry { name, leg, offset }: &Entry,
    ) -> Result<usize, Fault> {
        let size = tensor.sizes()[*leg as usize];
        let places = if self.is_running {
            None
        } else {
            tensor.places(*leg)
        };
        let index = match places {
            None => running_index(name).and_then(|index| index.checked_sub(self.first)),
            Some(places) => places.iter().position(|place| {
                positions(name).contains(&[place.0 + self.first, place.1 + self.first])
            }),
        };
        let fault = || match tensor.name() {
            Some(name) => format!("this is none of the {size} free entries that {name} has there"),
            None => format!("expected one running index, for one of {size} entries"),
        };
        index
            .filter(|&index| index < size)
            .ok_or_else(|| Fault::new(*offset, fault()))
    }

    /// The row-major index of an entry in its matrix. With `is_transposed` the name is that of the
    /// transpose's entry.
    pub fn index(
        &self,
        entry @ Entry { name, leg, offset }: &Entry,
        is_transposed: bool,
    ) -> Result<usize, Fault> {
        if let Some(tensor) = self.spec.tensor() {
            return self.index_in(tensor, entry);
        }
        let (rows, columns) = self
            .spec
            .shape()
            .expect("a scheme's goal is bilinear")
            .sides(*leg);
        let within = |[row, column]: [usize; 2]| {
            let (row, column) = if is_transposed {
                (column, row)
            } else {
                (row, column)
            };
            Some((
                row.checked_sub(self.first)?,
                column.checked_sub(self.first)?,
            ))
            .filter(|at| at.0 < rows && at.1 < columns)
        };
        let running = if self.is_running {
            running_index(name)
        } else {
            None
        };
        let places: Vec<(usize, usize)> = match running {
            Some(index) => {
                let index = index
                    .checked_sub(self.first)
                    .filter(|&index| index < rows * columns);
                let place = |index| {
                    if self.by_columns != is_transposed {
                        (index % rows, index / rows)
                    } else {
                        (index / columns, index % columns)
                    }
                };
                index.map(place).into_iter().collect()
            }
            None => positions(name).into_iter().filter_map(within).collect(),
        };
        let (rows_named, columns_named) = if is_transposed {
            (columns, rows)
        } else {
            (rows, columns)
        };
        match places[..] {
            [(row, column)] => Ok(row * columns + column),
            [] => Err(Fault::new(
                *offset,
                format!(
                    "this entry lies outside its {rows_named}x{columns_named} matrix, in a scheme of shape {}",
                    self.spec
                ),
            )),
            _ => Err(Fault::new(
                *offset,
                "this index can be split into a row and a column in more than one way; write it as a1_11",
            )),
        }
    }

    /// Adds what was guessed here to `claim`.
    pub fn add_guesses(&self, claim: &mut Claim, request: &Request) {
        let conventions = request.conventions;
        let Self { spec, first, .. } = self;
        let runs_in_matrices = self.is_running && self.spec.shape().is_some();
        if runs_in_matrices && request.shape.is_none() {
            claim.guess(
                Doubt::UnlessFirstHolds,
                Message::from(format!("the shape is {spec}, from the numbers of entries"))
                    .chosen_by([Setting::SHAPE]),
            );
        }
        if runs_in_matrices && conventions.entries.is_none() {
            let order = if self.by_columns {
                "column by column"
            } else {
                "row by row"
            };
            let doubt = if request.shape.is_none() {
                Doubt::UnlessFirstHolds
            } else {
                Doubt::None
            };
            claim.guess(
                doubt,
                Message::from(format!("one running index passes the entries {order}"))
                    .chosen_by([Setting::ENTRIES, Setting::THIRD]),
            );
        }
        if (self.is_running || self.first == 0) && self.is_first_guessed {
            claim.guess(
                Doubt::None,
                Message::from(format!("indices count from {first}"))
                    .chosen_by([Setting::FIRST_INDEX]),
            );
        }
    }
}

/// A name as its dialect writes it.
pub(crate) fn spelled(name: &Name, dialect: Dialect) -> String {
    match dialect {
        Dialect::Matlab if !name.indices.is_empty() => {
            format!(
                "{}({})",
                name.word,
                name.indices
                    .iter()
                    .map(usize::to_string)
                    .collect::<Vec<_>>()
                    .join(",")
            )
        }
        _ => name.to_string(),
    }
}
