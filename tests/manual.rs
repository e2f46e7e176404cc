//! The manual's commands run and print what it shows, its picture is the product's, and its links
//! lead somewhere.
#![cfg(unix)]

use std::path::Path;

use crate::common::*;
use regex::Regex;

fn page(name: &str) -> String {
    std::fs::read_to_string(project(name)).unwrap()
}

/// Runs `script` in a shell that has the command on its path.
fn run_script(sandbox: &Sandbox, script: &str) -> Run {
    let folder = Path::new(PROGRAM).parent().unwrap().display();
    let path = format!("{folder}:{}", std::env::var("PATH").unwrap());
    finish(sandbox.command("sh", "-ec").arg(script).env("PATH", path)).expect(0)
}

#[test]
#[ignore = "needs Python"]
fn the_walk_through_prints_what_it_shows() {
    let text = page("docs/walkthrough.md");
    let sandbox = Sandbox::new();
    let mut printed = String::new();
    let mut shown_lines = 0;
    for block in Regex::new(r"(?s)```(\w+)\n(.*?)```")
        .unwrap()
        .captures_iter(&text)
    {
        if &block[1] == "sh" {
            let run = run_script(&sandbox, &block[2]);
            printed = run.out + &run.err;
            continue;
        }
        for line in block[2].lines().filter(|line| line.trim() != "…") {
            assert!(printed.contains(line), "{line:?} is not in\n{printed}");
            shown_lines += 1;
        }
    }
    assert!(shown_lines > 10);
}

#[test]
fn the_picture_is_what_export_draws() {
    let drawn = Sandbox::new()
        .run("export @winograd --to svg")
        .expect(0)
        .out;
    assert_eq!(drawn, page("docs/winograd.svg"));
}

/// The name by which a link finds a heading.
fn anchor_of(heading: &str) -> String {
    let words = heading
        .trim_start_matches('#')
        .trim()
        .to_lowercase()
        .replace(' ', "-");
    words
        .chars()
        .filter(|c| c.is_alphanumeric() || *c == '-')
        .collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut pages = vec![
        project("README.md").into(),
        project("certificates/known/README.md").into(),
    ];
    pages.extend(
        std::fs::read_dir(project("docs"))
            .unwrap()
            .map(|entry| entry.unwrap().path()),
    );
    let link = Regex::new(r"\]\(([\w./-]*)(?:#([\w-]+))?\)").unwrap();
    for path in pages {
        for found in link.captures_iter(&std::fs::read_to_string(&path).unwrap()) {
            let target = if found[1].is_empty() {
                path.clone()
            } else {
                path.with_file_name(&found[1])
            };
            assert!(target.exists(), "{path:?} has {}", &found[0]);
            let Some(anchor) = found.get(2) else { continue };
            let text = std::fs::read_to_string(target).unwrap();
            let mut headings = text.lines().filter(|line| line.starts_with('#'));
            assert!(
                headings.any(|line| anchor_of(line) == anchor.as_str()),
                "{path:?} has {}",
                &found[0]
            );
        }
    }
}
