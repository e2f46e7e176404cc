//! One slip in a program of any kind is found, and mended in the author's own text.

use fewadds::command::Verify;
use fewadds::options::{ExportFormat, Method};
use fewadds::program::{Basis, Ring};
use fewadds::results::Repair;
use fewadds::{ErrorKind, InputSource, Job, Verified};
use rand::Rng;
use rand::seq::IndexedRandom;
use regex::Regex;

use crate::common::*;

/// A text, and how it is checked.
struct Sample {
    name: &'static str,
    text: String,
    job: Job<'static>,
}

impl Sample {
    fn of(program: &Verified, to: ExportFormat, sandbox: &Sandbox) -> Self {
        let mut job = Job::default();
        job.reading.ring = Some(program.ring()).filter(|&ring| ring == Ring::F2);
        job.reading.tensor = program.spec().tensor().cloned();
        if !program.spec().is_bilinear() {
            sandbox.write("matrix.json", program.to_json());
            job.reading.matrix = Some(sandbox.path("matrix.json"));
        }
        Self {
            name: "text",
            text: exported(program, to).unwrap(),
            job,
        }
    }

    fn check(&self, text: &str) -> fewadds::Result<()> {
        self.job
            .run(Verify::new(InputSource::text(self.name, text)))
            .map(drop)
    }

    /// The repairs of `text`, unless it is not refuted.
    fn repairs(&self, text: &str) -> Option<Vec<Repair>> {
        let error = self.check(text).err()?;
        let diagnosis = error
            .diagnosis()
            .filter(|_| error.kind() == ErrorKind::Refuted)?;
        Some(diagnosis.repairs.clone())
    }
}

fn with_line(text: &str, number: usize, line: &str) -> String {
    let mut lines: Vec<&str> = text.lines().collect();
    lines[number - 1] = line;
    lines.join("\n") + "\n"
}

/// A line of `text` by its number, with a wrong operand, sign or constant, or a term too many or too few.
fn slip_in(text: &str, random: &mut impl Rng) -> Option<(usize, String)> {
    let name = Regex::new(r"\b[a-cg-z](?:_\{[\d,]+\}|(?:\[\d+\])+|\d+)").unwrap();
    let lines: Vec<&str> = text.lines().collect();
    let number = random.random_range(1..lines.len());
    let (left, right) = lines[number].split_once('=')?;
    let names: Vec<_> = name.find_iter(right).collect();
    let own = names.choose(random)?;
    let earlier = lines[1..number].join("\n");
    let others: Vec<_> = name.find_iter(&earlier).collect();
    let other = others.choose(random)?.as_str();
    let (before, after) = (&right[..own.start()], &right[own.end()..]);
    let own = own.as_str();
    let is_sum = !right.contains(['*', '(', '/', '&']) && !right.contains("cdot");
    let plus = if text.contains('^') { "^" } else { "+" };
    let right = match random.random_range(0..5) {
        0 => format!("{before}{other}{after}"),
        1 if right.contains(" + ") => right.replacen(" + ", " - ", 1),
        1 => right.replacen(" - ", " + ", 1),
        2 if is_sum && plus == "+" => format!("{before}3 * {own}{after}"),
        3 if is_sum => format!("{before}{own} {plus} {other}{after}"),
        4 => [
            before
                .strip_suffix(['+', '-', '^'])
                .or(before.trim_end().strip_suffix(['+', '-', '^']))?,
            after,
        ]
        .concat(),
        _ => return None,
    };
    Some((number + 1, format!("{left}={right}")))
}

fn shortened(input: &str, ring: Option<Ring>) -> Verified {
    let settings = settings(Basis::Fixed, 5_000, 0);
    optimized(&load_over(input, ring), Method::Local, &settings)
        .unwrap()
        .best
}

#[test]
fn a_planted_slip_is_always_among_the_repairs() {
    use ExportFormat::{C, Latex, Listing, Python, Rust, Verilog};
    let known = |name: &str| load(project(&format!("certificates/known/{name}.json")));
    let integers = shortened(&project("fixtures/layers/hevc4.txt"), None);
    let programs = [
        (
            known("laderman-fixed"),
            &[Listing, Latex, Python, Rust, C][..],
        ),
        (load("@nielsen52"), &[Listing, Latex]),
        (shortened("@dps48", None), &[Listing]),
        (
            shortened("@laderman", Some(Ring::F2)),
            &[Listing, Python, Verilog],
        ),
        (load("@laderman"), &[Listing]),
        (shortened("@naive:poly:3x4", None), &[Listing, Python]),
        (shortened("@naive:gf2:0x13", None), &[Listing]),
        (known("layers/aes-depth4"), &[Listing, Python, Verilog]),
        (integers, &[Listing, Latex]),
    ];
    let sandbox = Sandbox::new();
    let mut random = random(0);
    let mut missed = Vec::new();
    for (program, formats) in programs {
        for &format in formats {
            let sample = Sample::of(&program, format, &sandbox);
            let mut refuted = 0;
            for _ in 0..2000 {
                let Some((number, line)) = slip_in(&sample.text, &mut random) else {
                    continue;
                };
                let wrong = with_line(&sample.text, number, &line);
                let Some(repairs) = sample.repairs(&wrong) else {
                    continue;
                };
                if repairs.iter().all(|repair| repair.line != Some(number)) {
                    missed.push(format!(
                        "{} as {format:?}, {line}: {repairs:?}",
                        program.spec()
                    ));
                }
                for repair in repairs
                    .iter()
                    .filter(|repair| wrong.contains(&repair.was))
                    .take(2)
                {
                    let old = wrong.lines().nth(repair.line.unwrap() - 1).unwrap();
                    let mended = with_line(
                        &wrong,
                        repair.line.unwrap(),
                        &old.replace(&repair.was, &repair.now),
                    );
                    sample.check(&mended).unwrap();
                }
                refuted += 1;
                if refuted == 25 {
                    break;
                }
            }
            assert_eq!(refuted, 25, "{} as {format:?}", program.spec());
        }
    }
    assert!(missed.is_empty(), "{}", missed.join("\n"));
}

#[test]
fn a_wrong_entry_of_a_table_is_named_with_its_product_and_its_line() {
    use ExportFormat::{FastMatmul, Flat, Json, Tab};
    let entry = Regex::new(r"-?\b[01]\b").unwrap();
    let sandbox = Sandbox::new();
    let mut random = random(0);
    for program in [load("@best:2x3x4"), load_over("@laderman", Some(Ring::F2))] {
        for format in [Json, Flat, Tab, FastMatmul] {
            let sample = Sample::of(&program, format, &sandbox);
            let entries: Vec<_> = entry.find_iter(&sample.text).collect();
            let mut refuted = 0;
            for old in entries.choose_multiple(&mut random, 12) {
                let new = if old.as_str() == "0" { "1" } else { "0" };
                let mut wrong = sample.text.clone();
                wrong.replace_range(old.range(), new);
                let Some(repairs) = sample.repairs(&wrong) else {
                    continue;
                };
                let line = sample.text[..old.start()].matches('\n').count() + 1;
                let is_planted = |repair: &Repair| {
                    repair.line == Some(line)
                        && repair.now.contains(&format!("has {} at", old.as_str()))
                };
                assert!(
                    repairs.iter().any(is_planted),
                    "{format:?}, line {line}: {repairs:?}"
                );
                refuted += 1;
            }
            assert!(refuted >= 10, "{format:?}");
        }
    }
}

#[test]
fn a_refutation_has_the_wrong_outputs_the_counts_and_the_repair() {
    let sandbox = Sandbox::with_copy_of("fixtures/cases/claims");
    let before = sandbox.read("table-typo.tex");
    sandbox
        .run("verify table-typo.tex")
        .expect(1)
        .says("wrong outputs        C_21\n")
        .says("7 products and 15 additions")
        .says(r"$T_4 \leftarrow T_2-B_{21}$");
    assert_eq!(sandbox.read("table-typo.tex"), before);
    let report = sandbox.run("verify index-typo.txt --json").expect(1).json();
    let repair = serde_json::json!({"line": 37, "was": "v7 = y32 - v2", "now": "v7 = y23 - v2"});
    assert_eq!(report["repairs"][0], repair);
    assert_eq!(report["written_additions"], 52);
    assert!(report["additions"].is_null());

    let twice = sandbox
        .read("index-typo.txt")
        .replace("s14 = m9 - s8", "s14 = m9 + s8");
    sandbox.write("twice.txt", twice);
    sandbox
        .run("verify twice.txt")
        .expect(1)
        .says("none was found");
}

#[test]
fn a_wrong_index_in_a_product_of_three_forms_is_two_entries() {
    let sandbox = Sandbox::new();
    let text = sandbox.run("export @strassen --to exp").expect(0).out;
    sandbox.write("wrong.exp", text.replacen("a22", "a21", 1));
    sandbox
        .run("verify wrong.exp")
        .expect(1)
        .says("repair line 1        product 1 has 1 at a21 and 0 at a22")
        .says("product 1 has 0 at a21 and 1 at a22");
}

#[test]
fn a_slip_in_a_copy_that_is_read_twice_is_found() {
    let sandbox = Sandbox::with_copy_of("fixtures/cases/claims");
    let text = sandbox.read("printed-bases.tex");
    sandbox.write(
        "wrong.tex",
        text.replace(r"s_3 &= \hat{A}_{12}", r"s_3 &= \hat{A}_{11}"),
    );
    // The conventions of the matrices are guesses, so this is no refutation.
    sandbox
        .run("verify wrong.tex")
        .expect(2)
        .says("repair line")
        .says(r"s_3 &= \hat{A}_{12}");
}

#[test]
fn a_file_with_no_names_is_repaired_as_it_was_understood() {
    let sandbox = Sandbox::new();
    sandbox.write("matrix.txt", "1 1 0\n1 1 1\n");
    sandbox.write(
        "circuit.txt",
        "2 5\n1 3\n1 2\n\n2 1 0 2 3 XOR\n2 1 3 2 4 XOR\n",
    );
    let report = sandbox
        .run("verify circuit.txt --matrix matrix.txt --json")
        .json();
    assert_eq!(report["repairs"][0]["line"], 5, "{report}");
    assert_eq!(report["repairs"][0]["now"], "t1 = x0 + x1");
}
