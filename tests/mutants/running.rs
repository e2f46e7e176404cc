//! Runs mutants with the real compiler or interpreter, on random matrices, against the plain
//! product.

use std::fmt::Write;

use crate::common::{Sandbox, run_tool};
use crate::mutants::language::Language;
use crate::mutants::mutant::{Entry, Mutant};

/// For each mutant, whether it gave the product every time.
pub fn run(mutants: &[Mutant], language: Language) -> Vec<bool> {
    let sandbox = Sandbox::with_copy_of("fixtures/mutants");
    let mut listed = String::new();
    for (number, mutant) in mutants.iter().enumerate() {
        let file = format!("mutant{number}.{}", language.extension());
        sandbox.write(
            &file,
            mutant
                .text()
                .replace("class Mutant", &format!("class Mutant{number}")),
        );
        let own = mutant.number_type();
        match language {
            Language::Cpp => writeln!(listed, "namespace mutant{number} {{\n#include \"{file}\"\nconst bool said = say<{own}>(multiply);\n}}"),
            Language::Java => writeln!(listed, "{number} {own}"),
            Language::Python | Language::JavaScript => {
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
        Language::JavaScript => run_tool(&sandbox, "node", "run.js"),
        Language::Java => {
            let files: String = (0..mutants.len())
                .map(|number| format!("mutant{number}.java\n"))
                .collect();
            sandbox.write("files", files);
            run_tool(&sandbox, "javac", "-nowarn Run.java @files").expect(0);
            run_tool(&sandbox, "java", "-cp . Run")
        }
        Language::C | Language::Cpp => {
            let compiler = if language == Language::C {
                "gcc"
            } else {
                "g++"
            };
            // It is linked apart, since it has its own handler for an index out of bounds.
            let flags = format!(
                "-w -fwrapv -fsanitize=bounds -c run.{} -o run.o",
                language.extension()
            );
            run_tool(&sandbox, compiler, &flags).expect(0);
            run_tool(&sandbox, compiler, "run.o -o run").expect(0);
            run_tool(&sandbox, built.to_str().unwrap(), "")
        }
        Language::Rust => {
            run_tool(
                &sandbox,
                "rustc",
                "--edition 2021 -A warnings -A unconditional_panic -C overflow-checks=off run.rs",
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
