//! A matrix is read whole however it is saved or typed, or refused with the cause.

use crate::common::*;
use fewadds::command::Verify;
use fewadds::program::Ring;
use fewadds::{InputSource, Job};
use rand::Rng;
use rand::seq::IndexedRandom;

fn run_on(text: &str, flags: &str) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("m.txt", text);
    sandbox.run(&format!("verify m.txt {flags}"))
}

/// The rows of the matrix in `text`, as `1 2; 3 4`.
fn rows_in(text: &str) -> String {
    let verified = check_text(text, None).unwrap_or_else(|error| panic!("{text}\n{error}"));
    let dense = exported(&verified, fewadds::options::ExportFormat::Matrix).unwrap();
    let rows: Vec<&str> = dense.lines().skip(1).collect();
    rows.join("; ")
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Base {
    Decimal,
    Float,
    Prefixed,
    Binary,
    BareHex,
    UpperHex,
}

impl Base {
    fn spell(self, entry: i64) -> String {
        match self {
            Self::Decimal => entry.to_string(),
            Self::Float => format!("{:.6e}", entry as f64),
            Self::Prefixed => format!("{entry:#04x}"),
            Self::Binary => format!("{entry:#b}"),
            Self::BareHex => format!("{entry:02x}"),
            Self::UpperHex => format!("{entry:02X}"),
        }
    }
}

const TITLES: [&str; 5] = [
    "",
    "The layer of some cipher\n",
    "# a comment\n",
    "Table 3: the generator of our code, by rows\n\n",
    "Generator\n=========\n",
];

/// What stands before the rows, between two rows and after them, and between two cells.
const BRACKETS: [[&str; 4]; 9] = [
    ["[[", "],\n [", "]]", ", "],
    ["[[", "]\n [", "]]", " "],
    ["{{", "},{", "}}", ","],
    ["[", "; ", "]", " "],
    ["M = [", "\n ", "];", " "],
    ["M = [", ";\n ", "]", ", "],
    ["[", "]\n[", "]", " "],
    ["array([[", "], [", "]])", ", "],
    ["Matrix([\n[", "],\n[", "]])", ", "],
];

fn in_brackets(cells: &[Vec<String>], random: &mut impl Rng) -> String {
    let [start, between_rows, end, between_cells] = *BRACKETS.choose(random).unwrap();
    let rows: Vec<String> = cells.iter().map(|row| row.join(between_cells)).collect();
    format!("{start}{}{end}\n", rows.join(between_rows))
}

fn on_lines(cells: &[Vec<String>], random: &mut impl Rng) -> String {
    let separator = *[" ", "   ", ",", ", ", ";", "\t", " | "]
        .choose(random)
        .unwrap();
    let is_spaced = separator.trim_matches(' ').is_empty();
    let mut lines = cells.to_vec();
    let has_labels = random.random_bool(0.3);
    if has_labels {
        for (number, line) in lines.iter_mut().enumerate() {
            line.insert(0, format!("y{number}"));
        }
    }
    if random.random_bool(0.4) {
        let stem = ["x", "in_", "col"].choose(random).unwrap();
        let names = (0..cells[0].len()).map(|column| format!("{stem}{column}"));
        let corner = (has_labels && !is_spaced).then(String::new);
        lines.insert(0, corner.into_iter().chain(names).collect());
    } else if !has_labels && separator != " | " && random.random_bool(0.3) {
        lines.insert(0, vec![cells.len().to_string(), cells[0].len().to_string()]);
    }
    let quote = if [",", ";"].contains(&separator) && random.random_bool(0.3) {
        "\""
    } else {
        ""
    };
    let line_end = *["\n", "\r\n"].choose(random).unwrap();
    let mut text = String::new();
    for line in lines {
        let quoted: Vec<String> = line
            .iter()
            .map(|cell| format!("{quote}{cell}{quote}"))
            .collect();
        let row = quoted.join(separator);
        text += &if separator == " | " {
            format!("| {row} |")
        } else {
            row
        };
        text += line_end;
    }
    text
}

#[test]
fn random_matrices_come_back_whole_from_every_notation() {
    let mut random = random(31);
    for _ in 0..3000 {
        let has_field = random.random_bool(0.5);
        let range = if has_field { 0..256 } else { -120..120 };
        let [height, width] = [random.random_range(2..7), random.random_range(3..7)];
        let mut rows = vec![vec![0; width]; height];
        for entry in rows.iter_mut().flatten() {
            *entry = random.random_range(range.clone());
        }
        let bases: &[Base] = if has_field {
            // Hex with no prefix needs a letter, or it is refused as open.
            rows[height - 1][width - 1] |= 0xa;
            &[
                Base::Decimal,
                Base::Float,
                Base::Prefixed,
                Base::Binary,
                Base::BareHex,
                Base::UpperHex,
            ]
        } else {
            &[Base::Decimal, Base::Float]
        };
        let base = *bases.choose(&mut random).unwrap();
        let spell = |row: &Vec<i64>| row.iter().map(|&entry| base.spell(entry)).collect();
        let cells: Vec<Vec<String>> = rows.iter().map(spell).collect();
        let table = if random.random_bool(0.4) {
            in_brackets(&cells, &mut random)
        } else {
            on_lines(&cells, &mut random)
        };
        let text = TITLES.choose(&mut random).unwrap().to_string() + &table;

        let mut job = Job::default();
        job.reading.field = has_field.then(|| "0x11d".parse().unwrap());
        let read = job.run(Verify::new(InputSource::text("text", &*text)));
        let read = read.unwrap_or_else(|error| panic!("{text}\n{error}"));
        let matrix = matrix_problem(&rows, Ring::Z).spec().matrix().cloned();
        let wanted = job.run(Verify::new(InputSource::Matrix(matrix.unwrap())));
        assert_eq!(
            read.program.spec(),
            wanted.unwrap().program.spec(),
            "{text}"
        );
    }
}

#[test]
fn what_spreadsheets_and_other_programs_save_is_the_same_matrix() {
    for text in [
        "0,5;1;-2\r\n1,25;0;3\r\n",
        "\u{feff}sep=;\n0,5;1;-2\n1,25;0;3\n",
        "\"0,5\",\"1\",\"-2\"\n\"1,25\",\"0\",\"3\"\n",
        "0,5\t1\t-2\n1,25\t0\t3\n",
        "Our matrix,,\n,,\n0.5,1,-2\n,,\n1.25,0,3\n,,\n",
        "Our matrix;;;\n;0,5;1;-2\n;1,25;0;3\n",
        ",0,1,2\n0,0.5,1,-2\n1,1.25,0,3\n",
        "     0  1  2\n0  0.50  1 -2\n1  1.25  0  3\n",
        "name,left,middle,right\nsum,0.5,1,-2\nrest,1.25,0,3\n",
        "id,x1,x2,x3\n1,0.5,1,-2\n2,1.25,0,3\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0.5,1,-2\n\"2\",1.25,0,3\n",
        "a1,a2,a3\n1/2,1,-2\n5/4,0,3\n",
        "x[0] x[1] x[2]\n1/2 1 -2\n5/4 0 3\n",
        "M =\n\n    0.5000    1.0000   -2.0000\n    1.2500         0    3.0000\n",
        "2×3 Matrix{Float64}:\n 0.5   1.0  -2.0\n 1.25  0.0   3.0\n",
        "| a | b | c |\n|---|---|---|\n| 1/2 | 1 | -2 |\n| 5/4 | 0 | 3 |\n",
        "row 1: 1/2 1 -2\nrow 2: 5/4 0 3\n",
        "1/2 1 -2; 5/4 0 3",
        "1/2 1 -2;\n5/4 0 3;\n",
        "2,3,\n1/2,1,-2\n5/4,0,3\n",
        "[1/2   1| -2]\n[-------+---]\n[5/4   0|  3]\n",
        "import numpy as np\nM = np.array([[0.5, 1, -2], [1.25, 0, 3]])\n",
        "M = [[1 / 2, 1, -2], [5 / 4, 0, 3]]\n",
        "double m[2][3] = {{0.5, 1, -2}, {1.25, 0, 3}};\n",
    ] {
        assert_eq!(rows_in(text), "1/2 1 -2; 5/4 0 3", "{text}");
    }
}

#[test]
fn a_damaged_or_open_table_is_refused_with_its_place_and_cause() {
    for (text, line, cause) in [
        ("1,2,3\n4,,6\n", 2, "this cell is empty"),
        (",2,3\n4,5,6\n", 1, "this cell is empty"),
        ("2\t3\t\t1\n1\t\t3\t1\n", 1, "this cell is empty"),
        ("1,2,3\n4,5\n7,8,9\n", 2, "this row has 2 entries"),
        ("1,2,3\n4,five,6\n", 2, "\"five\""),
        ("NaN,2,3\n4,5,6\n7,8,9\n", 1, "\"NaN\""),
        ("x 1 y 1\n1 1 1 0\n0 1 1 1\n", 1, "\"x\""),
        ("dd 98 ad\n98 12 34\n47 11 10\n", 1, "give --field"),
        ("1,0,#N/A\n0,1,#N/A\n", 1, "error of a spreadsheet"),
        ("1,0,1\n#DIV/0!,1,1\n1,1,0\n", 2, "error of a spreadsheet"),
        ("1,50%,3\n1,25%,4\n", 1, "percentage"),
        ("1,000;2\n3;4,500\n", 1, "separate thousands"),
        ("0,5 1,5\n2,5 3,5\n", 1, "decimal commas"),
        ("1010 0110\n0110 1001\n", 1, "bits in groups"),
        ("10101\n0110\n11100\n", 2, "this row has 4 entries"),
        (
            "x0,x1,x2,x3\n1,2,3,\n4,5,6,\n",
            1,
            "this header has 4 names",
        ),
        ("1,2,3\n4,5,6\nTotal,7,9\n", 3, "\"Total\""),
        (
            "1 -1 0\n0 1 1\n\n1 0 1\n0 1 1\n\n1 1 0\n0 1 1\n",
            4,
            "three blocks",
        ),
        ("3 2\n1 1\n1 -1\n", 3, "the file ends after 2"),
        ("[[1, 2, 3], [4, 5]]", 1, "this row has 2 entries"),
        (
            "1 2 3\n[[1, 2, 3], [4, 5, 6]]",
            1,
            "outside of its brackets",
        ),
        (
            "%%MatrixMarket matrix coordinate integer general\n2 2 1\n1 1 5\n",
            1,
            "Matrix Market",
        ),
    ] {
        let run = run_on(text, "");
        assert_eq!(run.status, 2, "{text}\n{run:?}");
        run.says(&format!("line {line}")).says(cause);
    }
}

#[test]
fn what_changes_the_entries_is_never_passed_over() {
    for text in [
        "M = 2 * [[1, 2], [3, 4]]",
        "M = [1 2; 3 4]'",
        "M = [1 2; 3 4] / 2",
        "M = np.array([[1, 2], [3, 4]]).T",
        "M = inv([1 2; 3 4])",
        "M = -[[1, 2], [3, 4]]",
        "1.0e+03 *\n1 2\n3 4\n",
    ] {
        if check_text(text, None).is_ok() {
            assert_ne!(rows_in(text), "1 2; 3 4", "{text}");
        }
    }
}

#[test]
fn the_report_names_each_line_that_is_passed_over() {
    let text = "Our layer\n# by rows\n,x0,x1,x2\ny0,1,2,3\n,,,\ny1,4,5,6\n";
    run_on(text, "")
        .expect(0)
        .says("a title on line 1")
        .says("a comment on line 2")
        .says("a header on line 3")
        .says("an empty row on line 5")
        .says("the labels in the first column");
}

#[test]
fn where_two_readings_fit_the_one_taken_is_a_named_guess() {
    for (text, flags, guess) in [
        ("2 2\n1 1\n1 -1\n", "", "line 1 is `rows columns`"),
        ("0,1,2\n1,1,0\n", "", "line 1 is a row, and no header"),
        ("c0 c1 c2\n1 2 3\n", "--field 0x11b", "line 1 is a header"),
        ("c0 c1 c2\n1 2 d3\n", "--field 0x11b", "line 1 is a row"),
        (
            "12 34 56\n78 90 11\n",
            "--field 0x11b",
            "the entries are decimal",
        ),
        ("0x1 0x2 0x3\n0x3 0x1 0x2\n", "", "give --field"),
        ("110\n101\n", "", "a row of bits"),
        ("3 3 1\n1 2 5\n0 0 0\n", "", "a sparse matrix"),
        ("1 2 3\n4 5 6\n0 0 0\n", "", "each line is a row"),
        ("2,2,2,1\n1,2,3,4\n5,6,7,8\n9,1,2,3\n", "", "flat fits too"),
    ] {
        let report = run_on(text, &format!("{flags} --json")).expect(0).json();
        assert!(report["guesses"].to_string().contains(guess), "{report}");
    }
}

#[test]
fn a_wrong_scheme_that_may_be_a_matrix_is_refuted_only_when_its_format_is_named() {
    let text = "2 2 2 7\n".to_string() + &"1 0 0 1\n".repeat(21);
    run_on(&text, "").expect(2).says("matrix fits too");
    run_on(&text, "--format flat").expect(1);
    run_on(&text, "--format matrix").expect(0).says("22x4");
    let cut_off = &text[..text.len() - 8];
    run_on(cut_off, "").expect(2).says("--format matrix");
}

#[test]
fn a_float_keeps_its_value_if_that_is_a_short_binary_fraction() {
    Sandbox::with_copy_of("fixtures/cases/inputs")
        .run("export float32-pow2.npy --to matrix")
        .expect(0)
        .says("134217728")
        .says("1/8192");
}

#[test]
fn a_circuit_or_a_certificate_stands_for_its_matrix() {
    let sandbox = Sandbox::with_copy_of("fixtures/cases/inputs");
    for command in [
        "optimize crc-reference.v --steps 2000 -o after.json",
        "export after.json --to verilog -o after.v",
        "export after.json --to c -o after.c",
        "verify after.json --matrix crc-reference.v",
        "verify after.v --matrix crc-reference.v",
        "verify crc-reference.v --matrix after.json",
        "verify crc-reference.v --matrix after.v",
    ] {
        sandbox.run(command).expect(0);
    }
    sandbox
        .run("verify two-ports-one-wrong-tap.v --matrix after.json")
        .expect(1);
    sandbox
        .run("verify after.json --matrix crc-reference.v --ring z")
        .expect(2)
        .says("works mod 2");
    sandbox
        .run("verify after.v --matrix $ROOT/fixtures/cases/files/proved-119.json")
        .expect(2)
        .says("needs a matrix or a linear circuit");

    sandbox.write("before.txt", "y0 = x0 + x1\ny1 = x0 + x1 - x2\n");
    sandbox.write("after.txt", "y0 = x0 + x1\ny1 = y0 - x2\n");
    sandbox.write("wrong.txt", "y0 = x0 + x1\ny1 = y0 + x2\n");
    sandbox
        .run("verify after.txt --matrix before.txt")
        .expect(0);
    sandbox
        .run("verify wrong.txt --matrix before.txt")
        .expect(1);
}

#[test]
fn ports_in_another_order_are_no_refutation() {
    let sandbox = Sandbox::with_copy_of("fixtures/cases/inputs");
    let swapped = sandbox.read("crc-reference.v").replace(
        "input [4:0] state, input [3:0] word",
        "input [3:0] word, input [4:0] state",
    );
    sandbox.write("swapped.v", swapped);
    sandbox
        .run("verify swapped.v --matrix crc.matrix")
        .expect(2)
        .says("rests on a guess");
}

#[test]
fn a_reducible_modulus_counts_only_if_it_is_named() {
    let sandbox = Sandbox::with_copy_of("fixtures/cases/inputs");
    sandbox
        .run("verify reducible-modulus.c")
        .expect(2)
        .says("--tensor");
    sandbox
        .run("verify reducible-modulus.c --tensor gf2:0x11")
        .expect(0);
    sandbox
        .run("verify reducible-modulus.c --tensor gf2:0x13")
        .expect(1);
}

#[test]
fn what_plinopt_would_ignore_is_refused() {
    Sandbox::with_copy_of("fixtures/cases/inputs")
        .run("optimize after-semicolon.slp --steps 1")
        .expect(2)
        .says("line 2")
        .says("PLinOpt ignores");
}
