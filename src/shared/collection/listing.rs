//! The inputs that an archive would give if it were unpacked: its links followed, its hidden files
//! left out.

use std::cell::Cell;
use std::collections::{BTreeMap, HashMap};
use std::io;
use std::path::Path;
use std::sync::Arc;

use fewadds_readers::packing::read_limited;
use fewadds_readers::{Neighbours, may_be_companion};

use super::archive::{Archive, Entry, MAX_ENTRIES, has_archive_name};
use super::names::is_hidden;
use crate::shared::files::MAX_LINKS;

/// Most bytes in the files that other inputs read, which are held in memory.
pub(super) const MAX_COMPANION_BYTES: usize = 512 << 20;

enum Node {
    /// The file with this number, in the order of the archive.
    File(usize),
    /// A link to this path from the root.
    Link(String),
    Unreadable(String),
}

#[derive(Default)]
pub(super) struct Listing {
    /// The names of the inputs that each file stands for. A link gives a file one more.
    pub names: Vec<Vec<String>>,
    /// The inputs that have no content, each with the cause.
    pub unreadable: Vec<(String, String)>,
    pub neighbours: Neighbours,
    /// Whether some file is an archive again.
    pub has_archives: bool,
}

impl Listing {
    /// Lists the archive `name`. Damage is one more bad input; past a limit the error is
    /// `FileTooLarge`.
    pub fn of(archive: Archive, name: &str, total: &Cell<u64>) -> io::Result<Self> {
        let mut nodes = BTreeMap::new();
        let mut listing = Self::default();
        let mut repeats: HashMap<String, usize> = HashMap::new();
        let read = archive.visit(total, &mut |path, entry| {
            let mut path = without_dots(&path);
            let node = match entry {
                Entry::File(_) => {
                    listing.names.push(Vec::new());
                    Node::File(listing.names.len() - 1)
                }
                Entry::Link {
                    target,
                    is_symbolic,
                } => match path.rsplit_once('/') {
                    Some((folder, _)) if is_symbolic && !target.starts_with('/') => {
                        Node::Link(format!("{folder}/{target}"))
                    }
                    _ => Node::Link(target),
                },
                Entry::Unreadable(cause) => Node::Unreadable(cause),
            };
            // An archive may hold a name twice, and each is an input of its own.
            if nodes.contains_key(&path) {
                let repeat = repeats
                    .entry(path.clone())
                    .and_modify(|count| *count += 1)
                    .or_insert(2);
                path = format!("{path} ({repeat})");
            }
            nodes.insert(path, node);
            Ok(true)
        });
        match read {
            Err(error) if error.kind() == io::ErrorKind::FileTooLarge => return Err(error),
            Err(error) => listing.unreadable.push((
                name.into(),
                format!("cannot read the archive to its end: {error}"),
            )),
            Ok(_) => {}
        }
        listing.walk(&nodes, "", name, &mut Vec::new(), &mut 0)?;
        listing.has_archives = listing
            .names
            .iter()
            .flatten()
            .any(|name| has_archive_name(name));
        listing.load_companions(archive).map(|()| listing)
    }

    /// Lists what lies under `folder` as under `shown`. `links` are those that led here.
    fn walk<'a>(
        &mut self,
        nodes: &'a BTreeMap<String, Node>,
        folder: &str,
        shown: &str,
        links: &mut Vec<&'a str>,
        visited: &mut usize,
    ) -> io::Result<()> {
        for (path, node) in nodes
            .range(folder.to_string()..)
            .take_while(|node| node.0.starts_with(folder))
        {
            *visited += 1;
            if *visited > MAX_ENTRIES {
                return Err(io::ErrorKind::FileTooLarge.into());
            }
            let inner = &path[folder.len()..];
            // The folders of an absolute name lie outside what was packed.
            let own_parts = if inner.starts_with('/') {
                1
            } else {
                usize::MAX
            };
            if inner
                .rsplit('/')
                .take(own_parts)
                .any(|part| is_hidden(part.as_bytes()))
            {
                continue;
            }
            let name = format!("{shown}/{inner}");
            let Node::Link(target) = node else {
                self.add(name, node);
                continue;
            };
            let end = follow(nodes, target);
            let linked_folder = end.as_ref().map(|end| {
                if end.is_empty() {
                    String::new()
                } else {
                    format!("{end}/")
                }
            });
            let has_entries = |folder: &String| {
                nodes
                    .range(folder.clone()..)
                    .next()
                    .is_some_and(|node| node.0.starts_with(folder))
            };
            links.push(path);
            match (
                end.and_then(|end| nodes.get(&end)),
                linked_folder.filter(has_entries),
            ) {
                (Some(node), _) => self.add(name, node),
                (_, Some(folder))
                    if links.len() <= MAX_LINKS
                        && !links.iter().any(|link| link.starts_with(&folder)) =>
                {
                    self.walk(nodes, &folder, &name, links, visited)?
                }
                _ => self.unreadable.push((
                    name,
                    "cannot read: this link leads out of the archive, to nothing or in a circle"
                        .into(),
                )),
            }
            links.pop();
        }
        Ok(())
    }

    fn add(&mut self, name: String, node: &Node) {
        match node {
            Node::File(number) => self.names[*number].push(name),
            Node::Unreadable(cause) => self.unreadable.push((name, cause.clone())),
            Node::Link(_) => unreachable!("links are followed to their end"),
        }
    }

    fn load_companions(&mut self, archive: Archive) -> io::Result<()> {
        let is_companion = |name: &&String| may_be_companion(Path::new(name));
        let mut files = HashMap::new();
        let mut held = 0;
        let mut left = self.names.iter().flatten().filter(is_companion).count();
        if left > 0 {
            let mut names = self.names.iter();
            let read = archive.visit(&Cell::new(0), &mut |_, entry| {
                let Entry::File(reader) = entry else {
                    return Ok(true);
                };
                let wanted: Vec<&String> = names
                    .next()
                    .into_iter()
                    .flatten()
                    .filter(is_companion)
                    .collect();
                if !wanted.is_empty() {
                    let bytes = read_limited(reader);
                    held += wanted.len() * bytes.as_ref().map_or(0, Vec::len);
                    left -= wanted.len();
                    if held > MAX_COMPANION_BYTES {
                        return Err(io::ErrorKind::FileTooLarge.into());
                    }
                    files.extend(wanted.into_iter().map(|name| (name.into(), bytes.clone())));
                }
                Ok(left > 0)
            });
            // Damage has been listed already.
            if let Some(error) = read
                .err()
                .filter(|error| error.kind() == io::ErrorKind::FileTooLarge)
            {
                return Err(error);
            }
        }
        self.neighbours = Neighbours::Held(Arc::new(files));
        Ok(())
    }
}

fn without_dots(path: &str) -> String {
    path.split('/')
        .filter(|part| *part != ".")
        .collect::<Vec<_>>()
        .join("/")
}

/// The path with no link in it that `path` leads to, unless that is outside or in a circle.
fn follow(nodes: &BTreeMap<String, Node>, path: &str) -> Option<String> {
    let mut reached: Vec<&str> = Vec::new();
    let mut ahead: Vec<&str> = path.rsplit('/').collect();
    let mut hops_left = (!path.starts_with('/')).then_some(MAX_LINKS)?;
    while let Some(part) = ahead.pop() {
        match part {
            "" | "." => continue,
            ".." => drop(reached.pop()?),
            _ => reached.push(part),
        }
        if let Some(Node::Link(target)) = nodes.get(&reached.join("/")) {
            if target.starts_with('/') {
                return None;
            }
            hops_left = hops_left.checked_sub(1)?;
            reached.clear();
            ahead.extend(target.rsplit('/'));
        }
    }
    Some(reached.join("/"))
}
