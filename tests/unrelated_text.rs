//! An unrelated statement, comment or function never turns a refusal or a refutation into "valid".
//!
//! The inputs are the fixtures that are not valid, so no compiler is needed.

use crate::common::*;
use rand::Rng;

/// What can be added to a file of one language. The words in it are those that could sway a reader.
struct Additions {
    extensions: &'static [&'static str],
    comment: &'static str,
    statement: &'static str,
    function: &'static str,
}

const REMARK: &str = "Done. See double[] x, delete[] p, a[][], 1.5, :=, numpy and return";

const ADDITIONS: [Additions; 9] = [
    Additions {
        extensions: &["py"],
        comment: "#",
        statement: "unrelated = [1.5, 2.0]",
        function: "def unrelated_function(value):\n    return 1.5",
    },
    Additions {
        extensions: &["c", "h"],
        comment: "//",
        statement: "double unrelated[] = {1.5, 2.0};",
        function: "void unrelated_function(double *p) { free(p); }",
    },
    Additions {
        extensions: &["cpp"],
        comment: "//",
        statement: "double *unrelated = new double[2]; delete[] unrelated;",
        function: "void unrelated_function(double *p) { delete[] p; }",
    },
    Additions {
        extensions: &["java"],
        comment: "//",
        statement: "double[][] unrelated = new double[2][2];",
        function: "class Unrelated { static int unrelated(int value) { return 1; } }",
    },
    Additions {
        extensions: &["rs"],
        comment: "//",
        statement: "let unrelated = [1.5; 2];",
        function: "fn unrelated_function(value: f64) -> f64 { 1.5 }",
    },
    Additions {
        extensions: &["js"],
        comment: "//",
        statement: "var unrelated = [1.5, 2];",
        function: "function unrelated_function(value) { return 1.5; }",
    },
    Additions {
        extensions: &["m"],
        comment: "%",
        statement: "unrelated = [1.5 2];",
        function: "function r = unrelated_function(value)\n  r = 1.5;\nend",
    },
    Additions {
        extensions: &["mpl"],
        comment: "#",
        statement: "unrelated := [1.5, 2]:",
        function: "unrelated_function := proc(value) return 1.5; end proc:",
    },
    Additions {
        extensions: &["v"],
        comment: "//",
        statement: "wire unrelated;",
        function: "module unrelated; endmodule",
    },
];

const FOLDERS: [&str; 4] = [
    "fixtures/cases/code",
    "fixtures/faults/code",
    "fixtures/faults/forms",
    "fixtures/faults/circuits",
];

/// Whether a whole line can stand between these two and change the meaning of neither.
fn is_between_statements(before: &str, after: &str) -> bool {
    let first_word = before
        .split([' ', '('])
        .find(|word| !word.is_empty())
        .unwrap_or_default();
    let is_head = ["if", "for", "while", "else", "#pragma"].contains(&first_word)
        && !before.ends_with([';', '{']);
    !is_head
        && !before.ends_with(['\\', ',', '.', '(', '[', '+', '-'])
        && !before.contains("@")
        && !after.trim().starts_with(['+', '-', '*', '[', '('])
}

/// `text` with `line` before one of its own, with the same indent.
fn with_line(text: &str, line: &str, random: &mut impl Rng) -> String {
    let mut lines: Vec<String> = text.lines().map(String::from).collect();
    let places: Vec<usize> = (1..lines.len())
        .filter(|&at| is_between_statements(&lines[at - 1], &lines[at]))
        .collect();
    let place = if places.is_empty() {
        0
    } else {
        places[random.random_range(0..places.len())]
    };
    let indent = lines[place].len() - lines[place].trim_start().len();
    lines.insert(place, format!("{}{line}", &lines[place][..indent]));
    lines.join("\n") + "\n"
}

#[test]
fn no_unrelated_text_makes_a_file_valid() {
    let mut random = random(1);
    let mut tried = [0; ADDITIONS.len()];
    for folder in FOLDERS {
        let sandbox = Sandbox::with_copy_of(folder);
        for row in table(&sandbox.path("expected.csv")) {
            let input = &row["input"];
            let extension = input.rsplit('.').next().unwrap();
            let language = ADDITIONS
                .iter()
                .position(|each| each.extensions.contains(&extension));
            let (Some(language), Some(flags)) = (language, row["command"].strip_prefix("verify"))
            else {
                continue;
            };
            if row["exit"] == "0" {
                continue;
            }
            let additions = &ADDITIONS[language];
            let text = std::fs::read_to_string(sandbox.path(input)).unwrap();
            let comment = format!("{} {REMARK}", additions.comment);
            let variants = [
                with_line(&text, &comment, &mut random),
                with_line(&text, additions.statement, &mut random),
                with_line(&text, additions.statement, &mut random),
                format!("{text}\n{}\n", additions.function),
            ];
            for variant in variants {
                sandbox.write(input, &variant);
                let run = sandbox.run(&format!("verify {input} {flags}"));
                assert!(
                    matches!(run.status, 1 | 2),
                    "{input} gives {run:?} as\n{variant}"
                );
                tried[language] += 1;
            }
            sandbox.write(input, text);
        }
    }
    assert!(tried.iter().all(|&count| count > 0), "{tried:?}");
}
