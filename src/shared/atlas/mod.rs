//! The programs that ship with the binary, the best that they compose to, and the published
//! records.

use std::path::Path;

use fewadds_certificates::bound::Bound;
use fewadds_certificates::limits::{CERTIFICATE_WORK, LONG_EXHAUSTION, Work};
use fewadds_certificates::{Matrix, Number, Shape, Unchecked, Verified};
use fewadds_readers::{Error, Result};
use fewadds_solvers::{AtlasQuery, compose};

const SHIPPED: &[&str] = include!(concat!(env!("OUT_DIR"), "/known.rs"));
const RECORDS: &str = include_str!(concat!(env!("FEWADDS_KNOWN"), "/records.txt"));
/// A folder of further certificates, which count as if they were shipped.
const FOLDER_VARIABLE: &str = "FEWADDS_ATLAS";

pub(crate) const RECORD_CREDIT: &str = "A. Perminov's catalogue, October 2026";

/// The fewest published additions at a rank, in a fixed basis.
#[derive(Clone, Copy)]
pub(crate) struct Record {
    pub sides: [usize; 3],
    pub rank: usize,
    pub additions: usize,
}

pub(crate) fn records() -> impl Iterator<Item = Record> {
    RECORDS
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| {
            let numbers: Vec<usize> = line
                .split(['x', ' '])
                .map(|number| number.parse().expect("the table is tested"))
                .collect();
            Record {
                sides: [numbers[0], numbers[1], numbers[2]],
                rank: numbers[3],
                additions: numbers[4],
            }
        })
}

/// The record for `shape`. The table has the sides in order, and turning changes only the entries
/// of C.
pub(crate) fn record_for(shape: Shape) -> Option<Record> {
    let sides @ [n, _, p] = shape.dimensions();
    let mut sorted = shape.dimensions();
    sorted.sort_unstable();
    let record = records().find(|record| record.sides == sorted)?;
    Some(Record {
        sides,
        additions: record.additions + sorted[0] * sorted[2] - n * p,
        ..record
    })
}

fn is_same_up_to_signs(legs: &[Matrix], others: &[Matrix]) -> bool {
    let minus_one = -&Number::ONE;
    legs.iter().zip(others).all(|(leg, other)| {
        let mut pairs = leg.rows.iter().zip(&other.rows);
        leg.rows.len() == other.rows.len()
            && pairs.all(|(row, other)| row == other || *row == other.scaled(&minus_one))
    })
}

/// Checked programs to compose others of.
pub(crate) struct Atlas {
    programs: Vec<Verified>,
    /// For each program, the lower bounds that its certificate states. They are not checked yet.
    bounds: Vec<Vec<Bound>>,
}

impl Atlas {
    /// The programs of the shapes that `is_of_use`.
    pub fn open(is_of_use: impl Fn(Shape) -> bool) -> Result<Self> {
        let mut atlas = Self {
            programs: Vec::new(),
            bounds: Vec::new(),
        };
        let mut add = |text: &str| -> Result<()> {
            let Unchecked {
                spec,
                ring,
                program,
                bounds,
                ..
            } = Unchecked::from_json(text)?;
            if spec.shape().is_some_and(&is_of_use) {
                atlas.programs.push(Verified::new(spec, ring, program)?);
                atlas.bounds.push(bounds);
            }
            Ok(())
        };
        for text in SHIPPED {
            add(text)?;
        }
        if let Some(folder) = std::env::var_os(FOLDER_VARIABLE) {
            let failed = |error| Error::io("read", Path::new(&folder), &error);
            let mut paths = std::fs::read_dir(&folder)
                .and_then(|entries| {
                    entries
                        .map(|entry| Ok(entry?.path()))
                        .collect::<std::io::Result<Vec<_>>>()
                })
                .map_err(failed)?;
            paths.sort();
            for path in paths
                .iter()
                .filter(|path| path.extension().is_some_and(|ending| ending == "json"))
            {
                let text = std::fs::read_to_string(path)
                    .map_err(|error| Error::io("read", path, &error))?;
                add(&text).map_err(|error| {
                    Error::unusable(error.message()).in_file(&path.to_string_lossy())
                })?;
            }
        }
        Ok(atlas)
    }

    pub fn add(&mut self, program: Verified) {
        self.programs.push(program);
        self.bounds.push(Vec::new());
    }

    pub fn best(&self, wanted: AtlasQuery) -> Result<Verified> {
        Ok(compose(&self.programs, wanted)?)
    }

    /// The bounds that are stated for the products of `program`, if a shipped one has just those.
    fn bounds_for(&self, program: &Verified) -> &[Bound] {
        let has_same_products = |known: &Verified| {
            known.spec() == program.spec()
                && known.basis() == program.basis()
                && known.ring() == program.ring()
                && is_same_up_to_signs(known.legs(), program.legs())
        };
        let position = self.programs.iter().position(has_same_products);
        position.map_or(&[], |position| &self.bounds[position])
    }

    /// The lower bound that a shipped certificate states for the products of `program`.
    pub fn stated_bound(&self, program: &Verified) -> Option<usize> {
        let bounds = self.bounds_for(program);
        let highest = |leg: usize| {
            let claims = bounds.iter().filter_map(|bound| bound.legs.get(leg));
            claims.map(|claim| claim.additions).max()
        };
        (0..3).map(highest).sum()
    }

    /// `program` with the bounds that are shipped for its products. Long proofs are put off.
    pub fn with_bounds(&self, mut program: Verified) -> Result<Verified> {
        let work = &mut Work::new(CERTIFICATE_WORK).putting_off_above(LONG_EXHAUSTION);
        for bound in self.bounds_for(&program) {
            program = program.with_bound_within(bound.clone(), work)?;
        }
        Ok(program)
    }
}

/// The best program that the atlas knows. Its provenance says how it was built.
pub(crate) fn best(wanted: AtlasQuery) -> Result<Verified> {
    Atlas::open(|shape| wanted.has_room_for(shape))?.best(wanted)
}
