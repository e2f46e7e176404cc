//! The commands, each in a file or a folder of its name. [`Job::run`](crate::job::Job::run) takes
//! any of them.

mod best;
mod bound;
mod export;
mod lift;
mod multiply;
mod optimize;
mod schedule;
mod search;
mod sweep;
mod verify;

pub use best::{Best, ListRecords, Records};
pub use bound::Bound;
pub use export::Export;
pub use lift::Lift;
pub use multiply::{Factors, Multiply};
pub use optimize::Optimize;
pub use schedule::{Schedule, ScheduleFormat};
pub use search::Search;
pub use sweep::{Keep, Shard, Summarize, Summary, Sweep, SweepResult, SweepTask};
#[cfg(feature = "cli")]
pub(crate) use verify::Totals;
pub use verify::{Claims, Verdict, Verify, VerifyAll};
