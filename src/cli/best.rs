//! `fewadds best`.

use std::path::PathBuf;

use clap::Args;
use fewadds_certificates::Spec;
use fewadds_readers::{Result, parse_shape, read_matrix, read_tensor};

use super::caller::{Answer, Caller};
use super::flags::{BasisFlag, CostFlag, RingFlag};
use crate::commands;

#[derive(Args, Debug)]
#[command(
    after_help = "Examples:\n  fewadds best 3x4x4 -o best.json\n  fewadds best 4x4x4 --ring q\n  fewadds best --tensor poly:5x5\n  fewadds best --tensor gf2:0x11b --cost gates\n  fewadds best @aes --max-depth 4\n  fewadds best @aes --in-place\n  fewadds best --list\n\nThe exit status is 3 if the atlas knows no program of so low a rank."
)]
pub(super) struct Best {
    /// The shape, with its sides in any order, or a cipher's layer such as @aes
    #[arg(value_name = "NxMxP", required_unless_present_any = ["list", "tensor"])]
    pub shape: Option<PathBuf>,
    /// Another bilinear map, in place of a shape: poly:NxM, gf2:0x11b, mod:x^6-7, or a file with its terms
    #[arg(long, value_name = "T", conflicts_with_all = ["shape", "list"])]
    tensor: Option<String>,
    /// A folder or an archive of schemes for the atlas to take too [default: $FEWADDS_ATLAS]
    #[arg(long, value_name = "DIR")]
    atlas: Option<PathBuf>,
    /// The fewest additions at this rank or less [default: the lowest rank]
    #[arg(long, value_name = "R")]
    rank: Option<usize>,
    /// With --tensor and gates: the fewest products and additions together, at any rank
    #[arg(long, value_enum, default_value_t, conflicts_with = "list")]
    cost: CostFlag,
    /// For a layer, the fewest additions within this depth
    #[arg(long, value_name = "D", conflicts_with = "list")]
    max_depth: Option<usize>,
    /// For a layer, a program in place; --max-depth is then about its layers
    #[arg(long, conflicts_with = "list")]
    in_place: bool,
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
    pub fn run(&self, caller: &Caller) -> Result<Answer> {
        let mut job = caller.job(None, None, self.output.as_ref())?;
        job.basis = self.basis.map(Into::into);
        job.reading.ring = self.ring.map(Into::into);
        job.reading.atlas.clone_from(&self.atlas);
        let mut best = match (&self.shape, &self.tensor) {
            (Some(layer), _) if layer.to_string_lossy().starts_with('@') => {
                let mut best = commands::Best::new(Spec::Matrix(read_matrix(layer)?));
                best.rank = self.rank;
                best.max_depth = self.max_depth;
                best.in_place = self.in_place;
                best.cost = self.cost.into();
                let mut outcome = job.run(best)?;
                outcome.report.input = layer.to_string_lossy().into();
                return Ok(outcome.into());
            }
            (Some(shape), _) => commands::Best::new(parse_shape(&shape.to_string_lossy())?),
            (None, Some(tensor)) => commands::Best::new(read_tensor(tensor)?),
            (None, None) => {
                return job
                    .run(commands::ListRecords::default())
                    .map(Answer::Records);
            }
        };
        best.rank = self.rank;
        best.max_depth = self.max_depth;
        best.in_place = self.in_place;
        best.cost = self.cost.into();
        job.run(best).map(Answer::from)
    }
}
