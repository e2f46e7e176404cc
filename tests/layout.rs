//! Imports go one way: down the floors of each crate, and never round in a cycle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use regex::Regex;

type Module = Vec<String>;

const CRATES: [(&str, &[&str]); 4] = [
    (
        "src",
        &[
            "compat",
            "cli",
            "commands",
            "job",
            "export report",
            "shared",
        ],
    ),
    (
        "solvers/src",
        &["compat", "jobs", "pipeline", "methods", "support"],
    ),
    (
        "readers/src",
        &[
            "verdict", "inputs", "formats", "meaning", "code", "claims", "text", "support",
        ],
    ),
    (
        "certificates/src",
        &[
            "compat",
            "budgeting",
            "verified",
            "evidence",
            "program",
            "algebra",
        ],
    ),
];

/// The paths that a tree such as `a::{b, c::{d, e}}` stands for.
fn paths(tree: &str) -> Vec<Module> {
    let innermost = Regex::new(r"([\w:]*)\{([^{}]*)\}").unwrap();
    let mut flat: String = Regex::new(r" as \w+|\s")
        .unwrap()
        .replace_all(tree, "")
        .into();
    while flat.contains('{') {
        let spread = |found: &regex::Captures| {
            found[2]
                .split(',')
                .filter(|item| !item.is_empty())
                .map(|item| found[1].to_string() + item)
                .collect::<Vec<_>>()
                .join(",")
        };
        flat = innermost.replace_all(&flat, spread).into();
    }
    flat.split(',')
        .map(|path| path.split("::").map(String::from).collect())
        .collect()
}

/// For each module of a crate, the modules that define what it names.
fn imports(root: &Path) -> BTreeMap<Module, BTreeSet<Module>> {
    let mut named: BTreeMap<Module, Vec<Module>> = BTreeMap::new();
    let mention =
        Regex::new(r"(?m)^ *(?:pub\S* )?use ([^;]*);|\b((?:crate|super)::[\w:]+)").unwrap();
    for file in walkdir::WalkDir::new(root)
        .into_iter()
        .map(Result::unwrap)
        .filter(|file| file.path().extension().is_some_and(|ending| ending == "rs"))
    {
        let relative = file.path().strip_prefix(root).unwrap().with_extension("");
        let module: Module = relative
            .iter()
            .map(|part| part.to_string_lossy().into())
            .filter(|part| part != "mod" && part != "lib")
            .collect();
        let text = std::fs::read_to_string(file.path()).unwrap();
        let code: Vec<&str> = text
            .lines()
            .take_while(|line| !line.ends_with("mod tests {"))
            .filter(|line| !line.trim().starts_with("//"))
            .collect();
        let absolute = |path: Module| {
            let ups = path.iter().take_while(|part| *part == "super").count();
            if path[0] == "crate" {
                path[1..].to_vec()
            } else {
                [&module[..module.len() - ups], &path[ups..]].concat()
            }
        };
        let found = mention
            .captures_iter(&code.join("\n"))
            .flat_map(|found| paths(found.get(1).or(found.get(2)).unwrap().as_str()))
            .map(absolute)
            .collect();
        named.insert(module, found);
    }
    let home = |path: &Module| {
        let mut path = path.clone();
        for _ in 0..10 {
            let length = (0..=path.len())
                .rev()
                .find(|&length| named.contains_key(&path[..length]))
                .unwrap();
            let is_handed_on = |other: &&Module| {
                other.last() == path.get(length)
                    && other.len() > length + 1
                    && named.contains_key(&other[..length + 1])
                    && **other != path
            };
            match named[&path[..length]].iter().find(is_handed_on) {
                Some(other) if length + 1 == path.len() => path = other.clone(),
                _ => return path[..length].to_vec(),
            }
        }
        panic!("{path:?} is handed round in a circle")
    };
    named
        .iter()
        .map(|(module, paths)| (module.clone(), paths.iter().map(home).collect()))
        .collect()
}

#[test]
fn no_floor_imports_one_above_it_and_no_files_form_a_cycle() {
    for (root, floors) in CRATES {
        let mut imports = imports(&Path::new(env!("CARGO_MANIFEST_DIR")).join(root));
        let floor = |module: &Module| {
            floors.iter().position(|floor| {
                floor
                    .split(' ')
                    .any(|name| Some(name) == module.first().map(|first| &**first))
            })
        };
        assert!(imports.values().flatten().filter_map(floor).count() > 50);
        for (module, others) in &mut imports {
            assert!(
                floor(module).is_some() || module.is_empty() || module[0] == "main",
                "{module:?} is on no floor"
            );
            others.retain(|other| !module.starts_with(other));
            assert!(
                others.iter().all(|other| floor(other) >= floor(module)),
                "{module:?} imports one of {others:?}"
            );
        }
        while let Some(leaf) = imports
            .iter()
            .find(|(_, others)| others.iter().all(|other| !imports.contains_key(other)))
            .map(|leaf| leaf.0.clone())
        {
            imports.remove(&leaf);
        }
        while let Some(top) = imports
            .keys()
            .find(|module| imports.values().all(|others| !others.contains(*module)))
            .cloned()
        {
            imports.remove(&top);
        }
        assert!(
            imports.is_empty(),
            "{root} has a cycle among {:?}",
            imports.keys()
        );
    }
}

#[test]
fn nothing_but_the_root_of_a_crate_names_its_compat() {
    let mention = Regex::new(r"\bcompat::|allow\(deprecated").unwrap();
    for folder in CRATES
        .map(|(root, _)| root)
        .into_iter()
        .chain(["python/src", "benches"])
    {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
        for file in walkdir::WalkDir::new(&root) {
            let path = file.unwrap().into_path();
            let name = path.strip_prefix(&root).unwrap().to_string_lossy();
            if path.is_dir() || name.starts_with("compat") || name == "lib.rs" {
                continue;
            }
            // Without that attribute a deprecated name fails the linter, whichever way it is
            // reached.
            let text = std::fs::read_to_string(&path).unwrap();
            assert!(
                !mention.is_match(&text),
                "{} uses a released name",
                path.display()
            );
        }
    }
}

#[test]
fn the_interpreter_and_its_tree_see_no_token_dialect_or_text() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("readers/src");
    let mention = Regex::new(
        r"\b(Tokens?|Dialect|Source|Outline|Grammar|Globals|tokens|dialect|outline|syntax|front)\b",
    )
    .unwrap();
    for folder in ["code/interpreter", "code/tree"] {
        for file in std::fs::read_dir(root.join(folder)).unwrap() {
            let path = file.unwrap().path();
            let text = std::fs::read_to_string(&path).unwrap();
            for line in text.lines().filter(|line| !line.trim().starts_with("//")) {
                assert!(!mention.is_match(line), "{} has {line}", path.display());
            }
        }
    }
}

#[test]
fn a_listing_does_not_pass_through_the_interpreter() {
    let imports = imports(&Path::new(env!("CARGO_MANIFEST_DIR")).join("readers/src"));
    let is_in = |module: &Module, folder: &str| module.get(1).is_some_and(|name| name == folder);
    let of_listings: Vec<&Module> = imports
        .iter()
        .filter(|(module, _)| is_in(module, "listing"))
        .flat_map(|(_, others)| others)
        .collect();
    assert!(of_listings.len() > 10);
    assert!(
        !of_listings
            .iter()
            .any(|other| is_in(other, "interpreter") || is_in(other, "front"))
    );
}
