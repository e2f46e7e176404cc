//! Runs mutants with the real compiler or interpreter, on random matrices, against the plain
//! product.

use std::fmt::Write;

use crate::common::{Sandbox, run_tool};
use crate::mutant::{Entry, Language, Mutant};

/// For each mutant, whether it gave the product every time.
pub fn run(mutants: &[Mutant], language: Language) -> Vec<bool> {
    let sandbox = Sandbox::with_copy_of("fixtures/mutants");
    let mut listed = String::new();
    for (number, mutant) in mutants.iter().enumerate() {
        let file = format!("mutant{number}.{}", language.extension());
        sandbox.write(&file, mutant.text());
        let own = mutant.number_type();
        match language {
            Language::Python => {
                let kind = if mutant.entry == Entry::Block {
                    "block"
                } else {
                    own
                };
                writeln!(listed, "{file} {kind}")
            }
            Language::C => {
                writeln!(
                    listed,
                    "#undef NUMBER\n#define NUMBER {number}\n#include \"{file}\"\nTRY({own})"
                )
            }
            Language::Rust => {
                writeln!(
                    listed,
                    "{{ mod own {{ include!(\"{file}\"); }} try_on!({own}, own::multiply); }}"
                )
            }
        }
        .unwrap();
    }
    if language == Language::Rust {
        listed = format!("{{ {listed} }}");
    }
    sandbox.write("listed", listed);
    let built = sandbox.path("run");
    let run = match language {
        Language::Python => run_tool(&sandbox, "python3", "run.py"),
        Language::C => {
            run_tool(&sandbox, "gcc", "-w -fwrapv run.c -o run").expect(0);
            run_tool(&sandbox, built.to_str().unwrap(), "")
        }
        Language::Rust => {
            run_tool(
                &sandbox,
                "rustc",
                "--edition 2021 -A warnings -C overflow-checks=off run.rs",
            )
            .expect(0);
            run_tool(&sandbox, built.to_str().unwrap(), "")
        }
    };
    let mut are_right = vec![false; mutants.len()];
    let out = run.expect(0).out;
    assert_eq!(out.lines().count(), mutants.len());
    for (place, line) in out.lines().enumerate() {
        are_right[place] = line == "right";
    }
    are_right
}
