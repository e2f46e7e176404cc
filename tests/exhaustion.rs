//! The exhaustion against planted programs, on any number of threads, and at any length.

use crate::common::*;
use fewadds::program::{Basis, Leg};
use fewadds_certificates::bound::{Evidence, Required};
use fewadds_certificates::limits::{CERTIFICATE_WORK, Work};
use fewadds_certificates::{Matrix, Rejection};
use fewadds_solvers::internals::solve_exactly_on;
use rand::Rng;
use serde_json::{Value, json};

const LONG_PROOF: &str = "fixtures/certificates/v3-bound-work.json";

/// A leg over F2, and the length of a program that is known to compute it.
struct Planted {
    rows: Vec<u64>,
    columns: usize,
    additions: usize,
}

impl Planted {
    /// A random program, of which so many values are `hidden` and the others are the rows.
    fn random(random: &mut impl Rng, hidden: usize) -> Self {
        let columns = random.random_range(6..=10);
        let additions = hidden + random.random_range(4..=12);
        let mut values: Vec<u64> = (0..columns).map(|column| 1 << column).collect();
        while values.len() < columns + additions {
            let one = values[random.random_range(0..values.len())];
            let other = values[random.random_range(0..values.len())];
            if one != other && !values.contains(&(one ^ other)) {
                values.push(one ^ other);
            }
        }
        let mut rows = values.split_off(columns);
        for _ in 0..hidden {
            rows.remove(random.random_range(0..rows.len() / 2));
        }
        Self {
            rows,
            columns,
            additions,
        }
    }

    /// The sums xᵢ + yⱼ of two groups of helpers, each of two inputs. They meet Mantel's bound.
    fn grid(helpers: usize) -> Self {
        let helper = |index: usize| 0b11_u64 << (2 * index);
        let mut rows = Vec::new();
        for one in 0..helpers / 2 {
            for other in helpers / 2..helpers {
                rows.push(helper(one) ^ helper(other));
            }
        }
        Self {
            additions: helpers + rows.len(),
            rows,
            columns: 2 * helpers,
        }
    }

    /// The same leg with its inputs among the rows, all in another basis.
    fn in_random_basis(mut self, random: &mut impl Rng) -> Self {
        self.rows
            .extend((0..self.columns).map(|column| 1 << column));
        for _ in 0..5 * self.columns {
            let from = random.random_range(0..self.columns);
            let to = (from + random.random_range(1..self.columns)) % self.columns;
            for row in &mut self.rows {
                *row ^= (*row >> from & 1) << to;
            }
        }
        self
    }

    fn required(&self, basis: Basis) -> Required {
        let mut rows: Vec<Vec<i64>> = Vec::new();
        for row in &self.rows {
            let entry = |column: usize| (row >> column & 1) as i64;
            rows.push((0..self.columns).map(entry).collect());
        }
        Required::new(&Matrix::from_integers(&rows), Leg::U, basis).unwrap()
    }

    /// Neither the kernel nor the solver may prove more than the planted program has.
    fn assert_is_not_exceeded(&self, basis: Basis) {
        let required = self.required(basis);
        let helpers = required.helpers_for(self.additions);
        let raised = required.check(helpers + 1, &Evidence::Exhaustion {}, &mut Work::default());
        assert!(
            matches!(raised, Err(Rejection::BadEvidence(_))),
            "the kernel gives {raised:?} for {:?}, {basis}",
            self.rows
        );
        let solved = solve_exactly_on(&self.rows, self.columns, basis, u64::MAX, 1).unwrap();
        assert!(
            solved.program.is_some() && solved.helpers <= helpers,
            "the solver proves {} helpers for {:?}, {basis}",
            solved.helpers,
            self.rows
        );
    }
}

#[test]
fn no_bound_exceeds_a_planted_program_in_a_fixed_basis() {
    let mut random = random(1);
    for case in 0..400 {
        Planted::random(&mut random, 1 + case % 5).assert_is_not_exceeded(Basis::Fixed);
    }
    for helpers in 2..=5 {
        Planted::grid(helpers).assert_is_not_exceeded(Basis::Fixed);
    }
}

#[test]
fn no_bound_exceeds_a_planted_program_in_a_free_basis() {
    let mut random = random(2);
    for case in 0..200 {
        let planted = Planted::random(&mut random, 1 + case % 4);
        let planted = planted.in_random_basis(&mut random);
        planted.assert_is_not_exceeded(Basis::Free);
    }
    for helpers in 2..=4 {
        let planted = Planted::grid(helpers).in_random_basis(&mut random);
        planted.assert_is_not_exceeded(Basis::Free);
    }
}

#[test]
fn any_number_of_threads_proves_the_same_in_the_same_steps() {
    let sandbox = Sandbox::new();
    let proved_on = |threads: usize| {
        let flags = format!("--steps 300000 --threads {threads} -o {threads}.json");
        sandbox.run(&format!("bound $ROOT/{LONG_PROOF} {flags}"));
        let certificate: Value =
            serde_json::from_str(&sandbox.read(&format!("{threads}.json"))).unwrap();
        certificate["lower_bound"].clone()
    };
    let on_one = proved_on(1);
    assert!(on_one["work"].is_array(), "{on_one}");
    assert_eq!(on_one, proved_on(2));
    assert_eq!(on_one, proved_on(5));

    let planted = Planted::random(&mut random(3), 9);
    let solved_on = |threads: usize| {
        let Planted { rows, columns, .. } = &planted;
        let solved = solve_exactly_on(rows, *columns, Basis::Fixed, 1 << 30, threads);
        format!("{:?}", solved.unwrap())
    };
    assert_eq!(solved_on(1), solved_on(3));
}

/// A folder with the frozen long proof as `c.json`, after `forge`.
fn with_long_proof(forge: impl Fn(&mut Value)) -> Sandbox {
    let text = std::fs::read_to_string(project(LONG_PROOF)).unwrap();
    let mut certificate: Value = serde_json::from_str(&text).unwrap();
    forge(&mut certificate);
    let sandbox = Sandbox::new();
    sandbox.write("c.json", certificate.to_string());
    sandbox
}

fn state_too_much_work(certificate: &mut Value) {
    certificate["lower_bound"]["work"] = json!([0, 2 * CERTIFICATE_WORK, 0]);
}

#[test]
fn a_proof_past_the_limit_is_narrowed_until_verify_gets_the_time() {
    let sandbox = with_long_proof(state_too_much_work);
    let narrowed = sandbox.run("verify c.json --json").expect(0);
    let narrowed = narrowed.says("fewadds verify --time").json();
    let whole = sandbox
        .run("verify c.json --json --time 1000000")
        .expect(0)
        .json();
    assert_eq!(narrowed["optimal"], false);
    assert_eq!(whole["optimal"], true);
    assert!(narrowed["lower_bound"].as_u64() < whole["lower_bound"].as_u64());
}

#[test]
fn bound_goes_on_from_a_proof_that_was_put_off() {
    let sandbox = with_long_proof(state_too_much_work);
    sandbox
        .run("bound c.json --steps 100000000 -o d.json")
        .expect(0);
    assert!(load(sandbox.path("d.json")).is_optimal());
}

/// Makes V one addition longer, by a line that nothing reads, and claims that it must be.
fn raise_the_bound_of_v(certificate: &mut Value) {
    let core = certificate["program"]["core"].as_array_mut().unwrap();
    core.insert(0, json!("spare = b11 + b12"));
    for count in [
        "/counts/additions",
        "/lower_bound/additions",
        "/lower_bound/legs/1/additions",
    ] {
        let count = certificate.pointer_mut(count).unwrap();
        *count = json!(count.as_u64().unwrap() + 1);
    }
}

#[test]
fn a_false_statement_of_the_work_gains_nothing() {
    let optimum = load(project(LONG_PROOF)).counts().additions as u64;
    for stated in [0, 1, 150_000_000_000_000, u64::MAX] {
        let sandbox = with_long_proof(|certificate| {
            raise_the_bound_of_v(certificate);
            certificate["lower_bound"]["work"][1] = json!(stated);
        });
        let quick = sandbox.run("verify c.json --json");
        if quick.status != 1 {
            let report = quick.expect(0).json();
            assert_eq!(report["optimal"], false);
            assert!(report["lower_bound"].as_u64().unwrap() <= optimum);
        }
        let patient = sandbox.run("verify c.json --time 1000000");
        patient.expect(1).says("a shorter program exists");
    }
}

#[test]
fn a_certificate_that_states_its_work_needs_version_three() {
    let sandbox = with_long_proof(|certificate| certificate["version"] = json!(2));
    sandbox
        .run("verify c.json")
        .expect(2)
        .says("needs version 3");
}

#[test]
fn best_gives_the_proof_of_a_shipped_program_and_none_for_a_composed_one() {
    let sandbox = Sandbox::new();
    let shipped = sandbox.run("best 3x3x3 --json").expect(0).json();
    assert_eq!(shipped["optimal"], true);
    assert_eq!(shipped["stated_bound"], 55);
    let composed = sandbox.run("best 2x2x9 --json").expect(0).json();
    assert_eq!(composed["optimal"], false);
    assert_eq!(composed["stated_bound"], Value::Null);
}
