//! The programs that ship with the binary, the best that they compose to, and the published
//! records.

use std::path::Path;

use fewadds_certificates::{Shape, Unchecked, Verified};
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

/// Checked programs to compose others of.
pub(crate) struct Atlas(Vec<Verified>);

impl Atlas {
    /// The programs of the shapes that `is_of_use`. Their bounds are about other products, and are
    /// left aside.
    pub fn open(is_of_use: impl Fn(Shape) -> bool) -> Result<Self> {
        let mut programs = Vec::new();
        let mut add = |text: &str| -> Result<()> {
            let Unchecked {
                spec,
                ring,
                program,
                ..
            } = Unchecked::from_json(text)?;
            if spec.shape().is_some_and(&is_of_use) {
                programs.push(Verified::new(spec, ring, program)?);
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
        Ok(Self(programs))
    }

    pub fn add(&mut self, program: Verified) {
        self.0.push(program);
    }

    pub fn best(&self, wanted: AtlasQuery) -> Result<Verified> {
        Ok(compose(&self.0, wanted)?)
    }
}

/// The best program that the atlas knows. Its provenance says how it was built.
pub(crate) fn best(wanted: AtlasQuery) -> Result<Verified> {
    Atlas::open(|shape| wanted.has_room_for(shape))?.best(wanted)
}
