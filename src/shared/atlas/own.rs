//! Reads a user's own atlas: a folder or an archive, in any format.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use fewadds_certificates::{Spec, Unchecked, Verified};
use fewadds_readers::{Error, Input, Opened, Reading, Result};
use rayon::prelude::*;

use super::Entry;
use crate::shared::collection::{Collection, Content, Found};

const VARIABLE: &str = "FEWADDS_ATLAS";
/// So many files are held at once, for the threads to share.
const BATCH: usize = 32;

/// A program, or the warning that its file has failed.
type Read = std::result::Result<Entry, String>;
type IsOfUse<'a> = &'a (dyn Fn(&Spec) -> bool + Sync);

/// The user's atlas: `path`, or else the path in the environment.
pub(crate) fn root_of(path: Option<&Path>) -> Option<PathBuf> {
    let from_environment = std::env::var_os(VARIABLE).filter(|path| !path.is_empty());
    path.map(PathBuf::from)
        .or(from_environment.map(PathBuf::from))
}

/// The programs of use in the user's atlas, by name.
pub(super) fn entries(path: Option<&Path>, is_of_use: IsOfUse) -> Result<Vec<Read>> {
    let Some(root) = root_of(path) else {
        return Ok(Vec::new());
    };
    if let Err(error) = std::fs::metadata(&root) {
        let source = if path.is_some() {
            "the atlas".into()
        } else {
            format!("${VARIABLE}")
        };
        let cause = format!("cannot read {source}: {error}");
        return Err(Error::unusable(cause).in_file(&root.to_string_lossy()));
    }
    // A leading `@` would name a built-in.
    let roots = [if root.to_string_lossy().starts_with('@') {
        Path::new(".").join(root)
    } else {
        root
    }];
    let mut waiting: Vec<(String, Content)> = Vec::new();
    let mut by_name: Vec<(String, Vec<Read>)> = Vec::new();
    let mut read_all = |waiting: &mut Vec<(String, Content)>| {
        by_name.par_extend(waiting.par_drain(..).map(|(name, content)| {
            let programs = read_file(&name, content.opened(), is_of_use);
            (name, programs)
        }));
    };
    Collection::new(&roots, Path::new("")).visit(false, &mut |found: Found| {
        waiting.push((found.name, (found.fetch)()));
        if waiting.len() == BATCH {
            read_all(&mut waiting);
        }
        true
    })?;
    read_all(&mut waiting);
    by_name.sort_by(|one, other| one.0.cmp(&other.0));
    Ok(by_name
        .into_iter()
        .flat_map(|(_, programs)| programs)
        .collect())
}

fn read_file(name: &str, content: Content, is_of_use: IsOfUse) -> Vec<Read> {
    let mut programs = Vec::new();
    let mut take = |name: &str, read: Result<Option<Entry>>| match read {
        Ok(entry) => programs.extend(entry.map(Ok)),
        Err(error) => programs.push(Err(format!(
            "the atlas leaves out {name}: {}",
            error.message()
        ))),
    };
    if let Some(certificate) = certificate_in(&content) {
        take(name, of_certificate(certificate, is_of_use));
        return programs;
    }
    let all_read = content.open(Opened::of_path).and_then(|opened| {
        opened.each(&Reading::default(), &mut |name, input| {
            take(name, input.and_then(|input| of_input(&input, is_of_use)));
        })
    });
    take(name, all_read.map(|()| None));
    programs
}

fn certificate_in(content: &Content) -> Option<Unchecked> {
    let Content::File(Ok(file)) = content else {
        return None;
    };
    let text = std::str::from_utf8(file.bytes()).ok()?;
    if !text.contains("fewadds-certificate") {
        return None;
    }
    Unchecked::from_json(text).ok()
}

/// Only the program is taken, so no time goes to its evidence.
fn of_certificate(certificate: Unchecked, is_of_use: IsOfUse) -> Result<Option<Entry>> {
    if !is_of_use(&certificate.spec) {
        return Ok(None);
    }
    let program = Verified::new(certificate.spec, certificate.ring, certificate.program)?;
    Ok(Some(Entry::of(program)))
}

fn of_input(input: &Input, is_of_use: IsOfUse) -> Result<Option<Entry>> {
    if input.claimed_spec().is_some_and(|spec| !is_of_use(spec)) {
        return Ok(None);
    }
    Ok(Some(Entry {
        shortened: Some(OnceLock::new()),
        ..Entry::of(input.check()?.verified)
    }))
}
