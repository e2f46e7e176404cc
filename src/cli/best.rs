//! `fewadds best`.

use std::path::PathBuf;

use clap::Args;

use super::Status;
use super::console::Console;
use super::destination::Destination;
use super::flags::{BasisFlag, RingFlag};
use crate::jobs::atlas::{Standing, against_records, table};
use crate::jobs::output::Backups;
use crate::read::parse_shape;
use crate::{Cost, Report, Result, Shape, Wanted};

#[derive(Args, Debug)]
#[command(
    after_help = "Examples:\n  fewadds best 3x4x4 -o best.json\n  fewadds best --list\n\nThe exit status is 3 if the atlas knows no program of so low a rank."
)]
pub(super) struct Best {
    /// The shape, with its sides in any order
    #[arg(value_name = "NxMxP", required_unless_present = "list")]
    pub shape: Option<PathBuf>,
    /// The fewest additions at this rank or less [default: the lowest rank]
    #[arg(long, value_name = "R")]
    rank: Option<usize>,
    /// The basis model [default: fixed]
    #[arg(long, ignore_case = true)]
    basis: Option<BasisFlag>,
    /// Where the program must hold [default: z]
    #[arg(long, ignore_case = true)]
    ring: Option<RingFlag>,
    /// Where to save the certificate; `-` prints it
    #[arg(short, long, value_name = "CERT")]
    pub output: Option<PathBuf>,
    /// Show the atlas beside every published record
    #[arg(long, conflicts_with_all = ["shape", "rank", "output"])]
    list: bool,
}

impl Best {
    fn wanted(&self, shape: Shape) -> Wanted {
        let mut wanted = Wanted::of(shape);
        wanted.rank = self.rank;
        wanted.basis = self.basis.map_or(wanted.basis, Into::into);
        wanted.ring = self.ring.map_or(wanted.ring, Into::into);
        wanted
    }

    pub fn run(&self, console: Console) -> Result<Status> {
        let Some(name) = self.shape.as_ref().map(|shape| shape.to_string_lossy()) else {
            let rows = against_records(|shape| self.wanted(shape))?;
            let line = |best: &crate::Verified| {
                Report::new(&best.problem().shape().map(|shape| shape.to_string()).unwrap_or_default(), best)
                    .to_json_with(&Standing::of(best))
            };
            return console
                .result(table(&rows), || rows.iter().map(|row| line(&row.1)).collect::<Vec<_>>().join("\n"))
                .map(|()| None);
        };
        let destination = Destination::new(self.output.as_deref(), &[], Backups::OfResults, Cost::Additions)?;
        let (best, report) =
            destination.save(console, crate::best(self.wanted(parse_shape(&name)?))?, |best| {
                Report::new(&name, best)
            })?;
        let standing = Standing::of(&best);
        console.result(format_args!("{report}\n{standing}"), || report.to_json_with(&standing)).map(|()| None)
    }
}
