//! Decides which lines of an earlier run still stand for their inputs.

use std::collections::HashMap;
use std::fs::Metadata;
use std::path::Path;
use std::time::SystemTime;

use fewadds_readers::{Reading, Result, companions_of};

use super::folder::{Ledger, Line};
use crate::job::source::check_content;
use crate::report::{Report, scope_of};
use crate::shared::collection::names::tag_of;
use crate::shared::collection::{Collection, Found};

/// What the first release's lines say of their input. They have no hash of its content.
type Outline = (Option<[usize; 3]>, Option<[usize; 2]>, Option<usize>, bool);

fn outline(report: &Report, additions: Option<usize>) -> Outline {
    (
        report.shape,
        report.matrix,
        additions,
        report.error.is_some(),
    )
}

/// What is known of an input that has a line.
#[derive(Default)]
struct Known {
    /// The hash of its content now. `None` if it is gone.
    hash: Option<u64>,
    has_line_without_hash: bool,
    /// For such a line: the outline, the scope and the error that the input has now, unless it may
    /// have changed.
    unchanged: Option<Box<(Outline, String, Option<String>)>>,
}

/// The inputs of a folder's lines, as they are now.
pub(super) struct Present(HashMap<u64, Known>);

impl Present {
    /// Looks at each input that has a line. `shared` is the hash of what all of them read.
    pub fn survey(
        ledger: &Ledger,
        collection: &Collection,
        reading: &Reading,
        shared: u64,
    ) -> Result<Self> {
        let mut known: HashMap<u64, Known> = HashMap::new();
        ledger.read(|line| {
            known
                .entry(tag_of(&line.report.input))
                .or_default()
                .has_line_without_hash |= line.content.is_none();
            Ok(())
        })?;
        if known.is_empty() {
            return Ok(Self(known));
        }
        let began = ledger.began();
        collection.visit(false, &mut |Found {
                                           name,
                                           holder,
                                           fetch,
                                       }| {
            let Some(known) = known.get_mut(&tag_of(&name)) else {
                return true;
            };
            let content = fetch().opened();
            known.hash = Some(content.hash(shared));
            let files = holder
                .into_iter()
                .flat_map(|file| [vec![file.into()], companions_of(file)].concat());
            if known.has_line_without_hash
                && !files
                    .chain(reading.matrix.clone())
                    .any(|file| is_newer(&file, began))
            {
                known.unchanged = match check_content(content, reading) {
                    // The first release's bounds claimed too much for dependent products.
                    Ok(checked) if !checked.verified.products_settle_w() => None,
                    Ok(checked) => {
                        let report = Report::new(&name, &checked.verified);
                        Some(Box::new((
                            outline(&report, report.additions),
                            scope_of(&report),
                            None,
                        )))
                    }
                    Err(error) => {
                        let report = Report::failed(&name, &error);
                        Some(Box::new((
                            outline(&report, None),
                            String::new(),
                            report.error,
                        )))
                    }
                };
            }
            true
        })?;
        Ok(Self(known))
    }

    /// Whether `line` still stands. One of the first release that does gets its hash.
    pub fn confirm(&self, line: &mut Line) -> bool {
        let Some(Known {
            hash: Some(hash),
            unchanged,
            ..
        }) = self.0.get(&tag_of(&line.report.input))
        else {
            return false;
        };
        let hash = format!("{hash:016x}");
        if let Some((now, scope, error)) = unchanged.as_deref()
            && line.content.is_none()
            && *now == outline(&line.report, line.report.input_additions)
        {
            line.report.scope = line.report.scope.as_ref().map(|_| scope.clone());
            line.report.error.clone_from(error);
            line.content = Some(hash.clone());
        }
        line.content == Some(hash)
    }
}

/// Whether the file at `path` was written or put in place after `moment`.
fn is_newer(path: &Path, moment: SystemTime) -> bool {
    #[cfg(unix)]
    let changed = |metadata: Metadata| {
        use std::os::unix::fs::MetadataExt;
        SystemTime::UNIX_EPOCH
            + std::time::Duration::new(metadata.ctime().max(0) as u64, metadata.ctime_nsec() as u32)
    };
    #[cfg(not(unix))]
    let changed = |metadata: Metadata| metadata.modified().unwrap_or_else(|_| SystemTime::now());
    [path.metadata(), path.symlink_metadata()]
        .into_iter()
        .flatten()
        .any(|metadata| changed(metadata) > moment)
}
