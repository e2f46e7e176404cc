//! Mutates Strassen's scheme as code, runs each mutant in its own language, and compares the
//! reader's verdict.
//!
//! `FEWADDS_MUTANTS` sets their number.

mod language;
mod mutant;
mod running;

use crate::common::random;
use fewadds::ErrorKind;
use fewadds::command::Verify;
use language::Language;
use mutant::Mutant;

/// Whether the reader calls the mutant right, unless it refuses it.
fn verdict_on(text: &str, language: Language) -> Option<bool> {
    let name = format!("mutant.{}", language.extension());
    let outcome = fewadds::Job::default().run(Verify::new(fewadds::InputSource::text(&name, text)));
    match outcome.map(|outcome| outcome.program) {
        Ok(_) => Some(true),
        Err(error) if error.kind() == ErrorKind::Refuted => Some(false),
        Err(error) => {
            assert_eq!(error.kind(), ErrorKind::Unusable, "{error}\n{text}");
            None
        }
    }
}

fn compare(language: Language) {
    let total: usize = std::env::var("FEWADDS_MUTANTS").map_or(900, |count| count.parse().unwrap());
    let mut random = random(language as u64);
    let mutants: Vec<Mutant> = (0..total.div_ceil(6))
        .map(|_| Mutant::new(language, &mut random))
        .collect();
    let are_right = running::run(&mutants, language);
    assert_eq!(are_right.len(), mutants.len());

    let mut valid = 0;
    let mut refuted = 0;
    for (mutant, is_right) in mutants.iter().zip(are_right) {
        let text = mutant.text();
        let Some(verdict) = verdict_on(&text, language) else {
            continue;
        };
        assert_eq!(
            verdict, is_right,
            "the verdict is not that of the run:\n{text}"
        );
        if verdict {
            valid += 1;
        } else {
            refuted += 1;
        }
    }
    let count = mutants.len();
    println!("{language:?}: of {count} mutants, {valid} are valid and {refuted} refuted");
    assert!(
        3 * (valid + refuted) > count,
        "most were refused: {valid} and {refuted} of {count}"
    );
    assert!(
        10 * valid.min(refuted) > count,
        "one verdict is rare: {valid} and {refuted} of {count}"
    );
}

#[test]
#[ignore = "needs python3"]
fn verdicts_on_python_agree_with_its_runs() {
    compare(Language::Python);
}

#[test]
fn verdicts_on_c_agree_with_its_runs() {
    compare(Language::C);
}

#[test]
fn verdicts_on_rust_agree_with_its_runs() {
    compare(Language::Rust);
}

#[test]
#[ignore = "needs g++"]
fn verdicts_on_cpp_agree_with_its_runs() {
    compare(Language::Cpp);
}

#[test]
#[ignore = "needs javac"]
fn verdicts_on_java_agree_with_its_runs() {
    compare(Language::Java);
}

#[test]
#[ignore = "needs node"]
fn verdicts_on_javascript_agree_with_its_runs() {
    compare(Language::JavaScript);
}
