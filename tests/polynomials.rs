//! Products of polynomials: their moduli, their constructions, and the cost gates.

use crate::common::*;
use fewadds::options::{Cost, read_tensor};
use fewadds::program::{Ring, Tensor};
use fewadds_solvers::construct;
use rand::Rng;
use serde_json::Value;

fn best(flags: &str) -> Value {
    let run = Sandbox::new().run(&format!("best --tensor {flags} --json"));
    run.expect(0).json()
}

#[test]
fn a_modulus_is_read_in_every_spelling_and_refused_with_its_cause() {
    let name = |text: &str| read_tensor(text).unwrap().name().unwrap();
    assert_eq!(name("mod:-7 + X**6"), "mod:x^6-7");
    assert_eq!(name("mod:x^3 - 2*x + x^2 + 3x + 0"), "mod:x^3+x^2+x");
    assert_eq!(name("mod:0x13"), "mod:x^4+x+1");
    assert_eq!(name("gf2:x^8+x^4-x^3+3x+1"), "gf2:0x11b");
    for (modulus, cause) in [
        ("2x^3-1", "not monic"),
        ("1-x^2", "not monic"),
        ("x^128+1", "from 1 to 127"),
        ("7", "from 1 to 127"),
        ("x^2-x^2", "from 1 to 127"),
        ("x^2+99999999999", "too large"),
        ("x^40-1000x^39", "too large"),
        ("x^2+0.5", "expected"),
        ("x^2 3", "expected"),
        ("x^2--1", "expected"),
        ("x^-1", "expected"),
        ("y^2+1", "expected"),
        ("", "expected"),
    ] {
        let error = read_tensor(format!("mod:{modulus}")).unwrap_err();
        assert!(error.to_string().contains(cause), "{modulus}: {error}");
    }
    let sandbox = Sandbox::new();
    sandbox.write("m.txt", "2 3\n1 1\n");
    let with = |field: &str| sandbox.run(&format!("export m.txt --field {field} --to matrix"));
    assert_eq!(with("x^4+x+1").expect(0).out, with("0x13").expect(0).out);
}

#[test]
fn the_product_modulo_a_polynomial_is_that_of_the_textbook() {
    let sandbox = Sandbox::new();
    let cubic = "c0 = a0*b0 + 2*(a1*b2 + a2*b1)\nc1 = a0*b1 + a1*b0 + 2*a2*b2\nc2 = a0*b2 + a1*b1 + a2*b0\n";
    sandbox.write("cubic.txt", cubic);
    sandbox.run("verify cubic.txt --tensor mod:x^3-2").expect(0);
    sandbox.run("verify cubic.txt --tensor mod:x^3+2").expect(1);
    sandbox
        .run("verify cubic.txt --tensor mod:x^3 --ring f2")
        .expect(0);
    let frozen = load(project("fixtures/certificates/v4-tensor-modulus.json"));
    assert!(frozen.to_json().contains("\"version\": 4"));
}

#[test]
fn the_constructions_have_the_ranks_of_the_textbook() {
    for (flags, rank, built_from) in [
        ("poly:6x6 --ring f2", 17, "poly:6x6:17"),
        ("poly:7x7 --ring f2", 22, "residues"),
        ("poly:8x8 --ring f2", 26, "residues"),
        ("poly:9x9 --ring f2", 30, "residues"),
        ("poly:13x13 --ring f2", 48, "residues"),
        ("gf2:0x49", 15, "tower"),
        ("gf2:x^16+x^5+x^3+x+1", 63, "tower"),
        ("mod:x^3-2", 6, "Karatsuba"),
        ("mod:x^4-11", 9, "Karatsuba"),
        ("mod:x^6-7", 18, "Karatsuba"),
        ("mod:x^6-7 --ring q", 11, "Toom"),
        ("poly:4x9 --ring q", 12, "Toom"),
    ] {
        let report = best(flags);
        assert_eq!(report["rank"], rank, "{flags}");
        assert!(
            report["built_from"].as_str().unwrap().contains(built_from),
            "{report}"
        );
    }
}

#[test]
fn the_kernel_accepts_the_construction_for_any_lengths_and_modulus() {
    let mut random = random(0);
    for round in 0..90 {
        let ring = [Ring::F2, Ring::Z, Ring::Q][round % 3];
        let [one, other] = [(); 2].map(|()| random.random_range(1..=12));
        let mut name = format!("poly:{one}x{other}");
        if round % 2 == 0 {
            name = format!("mod:x^{one}");
            for power in 0..one.min(4) {
                name += &format!("{:+}x^{power}", random.random_range(-2..=2));
            }
        }
        let tensor: Tensor = name.parse().unwrap();
        let counts = |cost| {
            construct(&[], &tensor, ring, cost, None)
                .unwrap()
                .unwrap()
                .counts()
        };
        let [one, other, _] = tensor.sizes();
        let most = if ring == Ring::Q {
            one + other - 1
        } else {
            one * other
        };
        assert!(counts(Cost::Additions).rank <= most, "{name}");
        assert!(counts(Cost::Gates).rank <= one * other, "{name}");
    }
}

#[test]
fn the_manual_has_the_gates_that_best_gives() {
    let manual = std::fs::read_to_string(project("docs/results.md")).unwrap();
    let section = manual
        .split("### Gates")
        .nth(1)
        .unwrap()
        .split("\n## ")
        .next()
        .unwrap();
    let mut rows = 0;
    for line in section.lines().filter(|line| line.starts_with("| `")) {
        let cells: Vec<&str> = line
            .split('|')
            .map(|cell| cell.trim_matches([' ', '`']))
            .collect();
        let report = best(&format!("{} --ring f2 --cost gates", cells[1]));
        assert_eq!(report["gates"].to_string(), cells[2], "{line}");
        rows += 1;
    }
    assert_eq!(rows, 31);
}

#[test]
fn a_search_starts_from_the_constructions() {
    let sandbox = Sandbox::new();
    for (flags, rank) in [
        ("mod:x^3-2 --no-atlas", 6),
        ("poly:7x7 --ring f2 --no-atlas", 22),
        ("poly:3x3 --ring q", 5),
    ] {
        let search = format!("search @naive:{flags} --rank {rank} --steps 100 --json");
        assert_eq!(sandbox.run(&search).expect(0).json()["rank"], rank);
    }
}

#[test]
fn a_search_for_gates_leaves_the_rank_free() {
    let sandbox = Sandbox::new();
    let search = "search @naive:gf2:0x13 --cost gates --no-atlas --threads 1 -o g.json";
    let report = sandbox.run(&format!("{search} --target 29 --steps 2000000 --json"));
    let report = report.expect(0).json();
    assert_eq!(report["gates"], 29);
    assert!(report["rank"].as_u64() < Some(12));
    let again = sandbox.run(&format!("{search} --steps 10")).expect(0);
    again.says("resumed from the 29 gates");
    sandbox
        .run(&format!("{search} --rank 9"))
        .expect(2)
        .says("leaves the rank");
    sandbox
        .run("best 2x2x2 --cost gates")
        .expect(2)
        .says("--tensor");
}
