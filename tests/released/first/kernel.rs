//! The public names of `fewadds-certificates` at commit c1c9abc, with their types. This file is
//! frozen.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::str::FromStr;

use fewadds_certificates as kernel;
use fewadds_certificates::{
    Basis, Certificate, Circuit, Counts, FORMAT_NAME, FORMAT_VERSION, Form, Gate, Hint, Leg,
    LegProgram, Listing, Matrix, Number, Op, Problem, Program, Provenance, Rejection, Ring,
    Severity, Shape, Signed, Tally, Value, Verified, WrongOutput, spell,
};

fn type_bound_block() {
    implements!(kernel::bound::Block: Send + Sync + Clone + Debug);
    let _: fn(&kernel::bound::Block) -> usize = kernel::bound::Block::width;
    let _: fn(&kernel::bound::Block) -> &BTreeSet<usize> = kernel::bound::Block::required;
    fn optional(this: &kernel::bound::Block) -> impl Iterator<Item = usize> {
        kernel::bound::Block::optional(this)
    }
    let _: fn(
        &kernel::bound::Block,
        usize,
        &mut kernel::limits::Work,
    ) -> Result<Vec<Vec<usize>>, Rejection> = kernel::bound::Block::generator_sets;
}

fn constant_bound_max_block_columns() {
    let _: usize = kernel::bound::MAX_BLOCK_COLUMNS;
}

fn type_bound_ilp_case() {
    implements!(kernel::bound::IlpCase: Send + Sync + Clone + Debug + PartialEq + Eq + serde::Serialize);
    let _ = |value: kernel::bound::IlpCase| {
        let kernel::bound::IlpCase {
            generators,
            cuts,
            tree,
        } = value;
        let _: Vec<usize> = generators;
        let _: Vec<String> = cuts;
        let _: Vec<kernel::bound::IlpNode> = tree;
    };
}

fn type_bound_ilp_node() {
    implements!(kernel::bound::IlpNode: Send + Sync + Clone + Debug + PartialEq + Eq + serde::Serialize);
    let _ = |value: kernel::bound::IlpNode| match value {
        kernel::bound::IlpNode::Branch(first) => {
            let _: usize = first;
        }
        kernel::bound::IlpNode::Leaf(first) => {
            let _: String = first;
        }
    };
}

fn function_bound_short_program_formula() {
    let _: fn(&kernel::bound::Block, usize) -> Result<kernel::cnf::Cnf, Rejection> =
        kernel::bound::short_program_formula;
}

fn constant_bound_max_free_helpers() {
    let _: usize = kernel::bound::MAX_FREE_HELPERS;
}

fn type_bound_scope() {
    implements!(kernel::bound::Scope: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + serde::Serialize);
    let _ = |value: kernel::bound::Scope| match value {
        kernel::bound::Scope::TheseProducts => {}
    };
}

fn type_bound_lower_bound() {
    implements!(kernel::bound::LowerBound: Send + Sync + Clone + Debug + PartialEq + Eq + serde::Serialize);
    let _ = |value: kernel::bound::LowerBound| {
        let kernel::bound::LowerBound {
            additions,
            scope,
            basis,
            legs,
        } = value;
        let _: usize = additions;
        let _: kernel::bound::Scope = scope;
        let _: Basis = basis;
        let _: Vec<kernel::bound::LegBound> = legs;
    };
}

fn type_bound_leg_bound() {
    implements!(kernel::bound::LegBound: Send + Sync + Clone + Debug + PartialEq + Eq + serde::Serialize);
    let _ = |value: kernel::bound::LegBound| {
        let kernel::bound::LegBound {
            leg,
            additions,
            evidence,
        } = value;
        let _: Leg = leg;
        let _: usize = additions;
        let _: kernel::bound::Evidence = evidence;
    };
}

fn type_bound_evidence() {
    implements!(kernel::bound::Evidence: Send + Sync + Clone + Debug + PartialEq + Eq + serde::Serialize);
    let _ = |value: kernel::bound::Evidence| match value {
        kernel::bound::Evidence::Counting {} => {}
        kernel::bound::Evidence::Exhaustion {} => {}
        kernel::bound::Evidence::Ilp { columns, cases } => {
            let _: Vec<usize> = columns;
            let _: Vec<kernel::bound::IlpCase> = cases;
        }
        kernel::bound::Evidence::Sat { columns, lrat } => {
            let _: Vec<usize> = columns;
            let _: Vec<String> = lrat;
        }
    };
}

fn type_bound_required() {
    implements!(kernel::bound::Required: Send + Sync);
    let _: fn(&kernel::bound::Required) -> &[usize] = kernel::bound::Required::spanning_columns;
    let _: fn(&kernel::bound::Required, &[usize]) -> Result<kernel::bound::Block, Rejection> =
        kernel::bound::Required::block;
    let _: fn(&Matrix, Leg, Basis) -> Result<kernel::bound::Required, Rejection> =
        kernel::bound::Required::new;
    let _: fn(&kernel::bound::Required, usize) -> usize = kernel::bound::Required::additions;
    let _: fn(&kernel::bound::Required) -> usize = kernel::bound::Required::tall_additions;
    let _: fn(
        &kernel::bound::Required,
        usize,
        &kernel::bound::Evidence,
        &mut kernel::limits::Work,
    ) -> Result<(), Rejection> = kernel::bound::Required::check;
}

fn type_cnf_literal() {
    let _: fn(kernel::cnf::Literal) -> i32 = |same| same;
}

fn constant_cnf_true() {
    let _: kernel::cnf::Literal = kernel::cnf::TRUE;
}

fn function_cnf_constant() {
    let _: fn(bool) -> kernel::cnf::Literal = kernel::cnf::constant;
}

fn type_cnf_cnf() {
    implements!(kernel::cnf::Cnf: Send + Sync + Clone + Debug + Default);
    let _: fn(&kernel::cnf::Cnf) -> usize = kernel::cnf::Cnf::variables;
    let _: fn(&kernel::cnf::Cnf) -> &[Vec<kernel::cnf::Literal>] = kernel::cnf::Cnf::clauses;
    let _: fn(&kernel::cnf::Cnf) -> Result<(), Rejection> = kernel::cnf::Cnf::check_size;
    let _: fn(&mut kernel::cnf::Cnf) -> kernel::cnf::Literal = kernel::cnf::Cnf::variable;
    fn require(
        this: &mut kernel::cnf::Cnf,
        literals: impl IntoIterator<Item = kernel::cnf::Literal>,
    ) {
        kernel::cnf::Cnf::require(this, literals)
    }
    let _: fn(
        &mut kernel::cnf::Cnf,
        kernel::cnf::Literal,
        kernel::cnf::Literal,
    ) -> kernel::cnf::Literal = kernel::cnf::Cnf::and;
    let _: fn(
        &mut kernel::cnf::Cnf,
        kernel::cnf::Literal,
        kernel::cnf::Literal,
    ) -> kernel::cnf::Literal = kernel::cnf::Cnf::or;
    let _: fn(
        &mut kernel::cnf::Cnf,
        kernel::cnf::Literal,
        kernel::cnf::Literal,
    ) -> kernel::cnf::Literal = kernel::cnf::Cnf::xor;
    let _: fn(&kernel::cnf::Cnf) -> String = kernel::cnf::Cnf::to_dimacs;
}

fn type_lift_equation() {
    implements!(kernel::lift::Equation: Send + Sync + Clone + Debug);
    let _ = |value: kernel::lift::Equation| {
        let kernel::lift::Equation {
            entries,
            terms,
            negatives,
        } = value;
        let _: [usize; 3] = entries;
        let _: Vec<[usize; 3]> = terms;
        let _: usize = negatives;
    };
}

fn type_lift_scheme_formula() {
    implements!(kernel::lift::SchemeFormula: Send + Sync + Clone + Debug);
    let _ = |value: kernel::lift::SchemeFormula| {
        let kernel::lift::SchemeFormula { cnf, signs } = value;
        let _: kernel::cnf::Cnf = cnf;
        let _: Vec<kernel::cnf::Literal> = signs;
    };
}

fn type_lift_sign_problem() {
    implements!(kernel::lift::SignProblem: Send + Sync + Clone + Debug);
    let _: fn(&Verified) -> Result<kernel::lift::SignProblem, Rejection> =
        kernel::lift::SignProblem::new;
    let _: fn(&kernel::lift::SignProblem) -> usize = kernel::lift::SignProblem::signs;
    let _: fn(&kernel::lift::SignProblem) -> &[kernel::lift::Equation] =
        kernel::lift::SignProblem::equations;
    let _: fn(&kernel::lift::SignProblem, &kernel::lift::Equation) -> String =
        kernel::lift::SignProblem::name;
    let _: fn(
        &kernel::lift::SignProblem,
        &mut kernel::limits::Work,
    ) -> Result<kernel::lift::SchemeFormula, Rejection> = kernel::lift::SignProblem::formula;
}

fn type_lift_graph_formula() {
    implements!(kernel::lift::GraphFormula: Send + Sync + Clone + Debug);
    let _ = |value: kernel::lift::GraphFormula| {
        let kernel::lift::GraphFormula {
            inputs,
            gates,
            outputs,
        } = value;
        let _: Vec<kernel::cnf::Literal> = inputs;
        let _: Vec<kernel::cnf::Literal> = gates;
        let _: Vec<kernel::cnf::Literal> = outputs;
    };
    let _: fn(
        &mut kernel::cnf::Cnf,
        &Circuit,
        &Matrix,
        Leg,
    ) -> Result<kernel::lift::GraphFormula, Rejection> = kernel::lift::GraphFormula::onto;
    let _: fn(
        &mut kernel::cnf::Cnf,
        &Circuit,
        &[BTreeMap<usize, kernel::lift::Word>],
        Leg,
    ) -> Result<kernel::lift::GraphFormula, Rejection> = kernel::lift::GraphFormula::encode;
}

fn type_lift_word() {
    let _: fn(kernel::lift::Word) -> Vec<kernel::cnf::Literal> = |same| same;
}

fn function_lift_graph_to_lift() {
    let _: fn(&LegProgram, Leg) -> Result<Circuit, Rejection> = kernel::lift::graph_to_lift;
}

fn function_lift_word() {
    let _: fn(i64) -> kernel::lift::Word = kernel::lift::word;
}

fn type_lift_no_lift() {
    implements!(kernel::lift::NoLift: Send + Sync + Clone + Debug + PartialEq + Eq + serde::Serialize);
    let _ = |value: kernel::lift::NoLift| match value {
        kernel::lift::NoLift::SchemeParity { equations } => {
            let _: Vec<String> = equations;
        }
        kernel::lift::NoLift::SchemeSat { lrat } => {
            let _: Vec<String> = lrat;
        }
        kernel::lift::NoLift::ProgramSat { leg, rows, lrat } => {
            let _: Leg = leg;
            let _: Vec<String> = rows;
            let _: Vec<String> = lrat;
        }
    };
}

fn constant_limits_max_entries() {
    let _: usize = kernel::limits::MAX_ENTRIES;
}

fn constant_limits_max_rank() {
    let _: usize = kernel::limits::MAX_RANK;
}

fn constant_limits_max_lines() {
    let _: usize = kernel::limits::MAX_LINES;
}

fn constant_limits_max_digits() {
    let _: usize = kernel::limits::MAX_DIGITS;
}

fn constant_limits_max_bits() {
    let _: u64 = kernel::limits::MAX_BITS;
}

fn constant_limits_evaluation_work() {
    let _: u64 = kernel::limits::EVALUATION_WORK;
}

fn constant_limits_max_live_terms() {
    let _: usize = kernel::limits::MAX_LIVE_TERMS;
}

fn constant_limits_expansion_work() {
    let _: u64 = kernel::limits::EXPANSION_WORK;
}

fn constant_limits_evidence_work() {
    let _: u64 = kernel::limits::EVIDENCE_WORK;
}

fn constant_limits_max_clauses() {
    let _: usize = kernel::limits::MAX_CLAUSES;
}

fn function_limits_at_most() {
    let _: fn(&'static str, usize, usize) -> Result<(), Rejection> = kernel::limits::at_most;
}

fn type_limits_work() {
    implements!(kernel::limits::Work: Send + Sync + Debug + Default);
    let _: fn(u64) -> kernel::limits::Work = kernel::limits::Work::new;
}

fn type_certificate() {
    implements!(Certificate: Send + Sync + Clone + Debug);
    let _ = |value: Certificate| {
        let Certificate {
            problem,
            ring,
            program,
            line_texts,
            counts,
            provenance,
            lower_bound,
            no_lift,
        } = value;
        let _: Problem = problem;
        let _: Ring = ring;
        let _: Program = program;
        let _: Vec<String> = line_texts;
        let _: Counts = counts;
        let _: Provenance = provenance;
        let _: Option<kernel::bound::LowerBound> = lower_bound;
        let _: Option<kernel::lift::NoLift> = no_lift;
    };
    let _: fn(&str) -> Result<Certificate, Rejection> = Certificate::from_json;
    let _: fn(Certificate) -> Result<Verified, Rejection> = Certificate::check;
}

fn constant_format_name() {
    let _: &str = FORMAT_NAME;
}

fn constant_format_version() {
    let _: u64 = FORMAT_VERSION;
}

fn type_provenance() {
    implements!(Provenance: Send + Sync + Clone + Debug + Default + PartialEq + Eq + serde::Serialize);
    let _ = |value: Provenance| {
        let Provenance {
            tool,
            method,
            seed,
            steps,
            input_sha256,
        } = value;
        let _: String = tool;
        let _: String = method;
        let _: Option<u64> = seed;
        let _: Option<u64> = steps;
        let _: Option<String> = input_sha256;
    };
    let _: fn(&str) -> Provenance = Provenance::by;
}

fn type_circuit() {
    implements!(Circuit: Send + Sync + Clone + Debug + PartialEq + Eq + Hash);
    let _ = |value: Circuit| {
        let Circuit {
            inputs,
            gates,
            outputs,
        } = value;
        let _: usize = inputs;
        let _: Vec<Gate> = gates;
        let _: Vec<Option<Signed>> = outputs;
    };
    let _: fn(usize) -> Circuit = Circuit::new;
    let _: fn(usize) -> Circuit = Circuit::identity;
    let _: fn(&Matrix) -> Circuit = Circuit::naive;
    let _: fn(&mut Circuit, Option<Signed>, Option<Signed>) -> Option<Signed> = Circuit::sum;
    let _: fn(&mut Circuit, &[Option<Signed>]) -> Option<Signed> = Circuit::sum_all;
    let _: fn(&mut Circuit, &Number, Option<Signed>) -> Option<Signed> = Circuit::scale;
    let _: fn(&mut Circuit, &Circuit, &[Option<Signed>]) -> Vec<Option<Signed>> = Circuit::call;
    let _: fn(&Circuit, &Circuit) -> Circuit = Circuit::then;
    let _: fn(&Circuit) -> usize = Circuit::additions;
    let _: fn(&Circuit) -> Vec<Form> = Circuit::forms;
    let _: fn(&Circuit) -> Matrix = Circuit::matrix;
}

fn type_gate() {
    implements!(Gate: Send + Sync + Clone + Debug + PartialEq + Eq + Hash);
    let _ = |value: Gate| match value {
        Gate::Sum(first, second) => {
            let _: Signed = first;
            let _: Signed = second;
        }
        Gate::Scale(first, second) => {
            let _: Number = first;
            let _: Value = second;
        }
    };
}

fn type_leg_program() {
    implements!(LegProgram: Send + Sync + Clone + Debug + PartialEq + Eq);
    let _ = |value: LegProgram| {
        let LegProgram { basis, core } = value;
        let _: Option<Circuit> = basis;
        let _: Circuit = core;
    };
    let _: fn(&LegProgram, Leg) -> Circuit = LegProgram::whole;
}

fn type_form() {
    implements!(Form: Send + Sync + Clone + Debug + Default + PartialEq + Eq + Hash);
    let _: fn(usize) -> Form = Form::unit;
    fn from_terms(terms: impl IntoIterator<Item = (usize, Number)>) -> Form {
        Form::from_terms(terms)
    }
    let _: fn(&Form) -> &[(usize, Number)] = Form::terms;
    let _: fn(&Form, usize) -> Number = Form::coefficient;
    let _: fn(&Form, &Form) -> Form = Form::plus;
    let _: fn(&Form, &Number) -> Form = Form::scaled;
    let _: fn(&Form) -> Form = Form::negated;
    let _: fn(&Form) -> Form = Form::mod_two;
}

fn type_matrix() {
    implements!(Matrix: Send + Sync + Clone + Debug + PartialEq + Eq + Hash);
    let _ = |value: Matrix| {
        let Matrix { columns, rows } = value;
        let _: usize = columns;
        let _: Vec<Form> = rows;
    };
    let _: fn(&Matrix) -> Vec<String> = Matrix::to_text;
    fn from_integers(rows: &[impl AsRef<[i64]>]) -> Matrix {
        Matrix::from_integers(rows)
    }
    let _: fn(&Matrix) -> Matrix = Matrix::transposed;
    let _: fn(&Matrix) -> Matrix = Matrix::mod_two;
    fn entries(this: &Matrix) -> impl Iterator<Item = &Number> {
        Matrix::entries(this)
    }
    let _: fn(&Matrix) -> bool = Matrix::is_ternary;
    let _: fn(&Matrix, usize) -> Vec<Number> = Matrix::dense_row;
}

fn type_counts() {
    implements!(Counts: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + serde::Serialize);
    let _ = |value: Counts| {
        let Counts {
            rank,
            additions,
            negations,
            scalings,
            basis_additions,
        } = value;
        let _: usize = rank;
        let _: usize = additions;
        let _: usize = negations;
        let _: usize = scalings;
        let _: usize = basis_additions;
    };
}

fn type_tally() {
    implements!(Tally: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + serde::Serialize);
    let _ = |value: Tally| {
        let Tally {
            additions,
            scalings,
            negations,
        } = value;
        let _: usize = additions;
        let _: usize = scalings;
        let _: usize = negations;
    };
}

fn type_listing() {
    implements!(Listing: Send + Sync + Clone + Debug + Default + PartialEq + Eq + serde::Serialize);
    let _ = |value: Listing| {
        let Listing {
            before,
            core,
            after,
        } = value;
        let _: Vec<String> = before;
        let _: Vec<String> = core;
        let _: Vec<String> = after;
    };
}

fn function_spell() {
    let _: fn(&Op, &[String]) -> String = spell;
}

fn type_number() {
    implements!(Number: Send + Sync + Clone + Debug + PartialEq + Eq + Hash + From<i64> + From<num_bigint::BigInt> + Display + FromStr);
    let _: Number = Number::ZERO;
    let _: Number = Number::ONE;
    let _: fn(&Number) -> Option<i64> = Number::to_small_integer;
    let _: fn(&Number) -> bool = Number::is_zero;
    let _: fn(&Number) -> bool = Number::is_unit;
    let _: fn(&Number) -> bool = Number::is_integer;
    let _: fn(&Number) -> bool = Number::is_negative;
    let _: fn(&Number) -> Number = Number::abs;
    let _: fn(&Number) -> Option<Number> = Number::reciprocal;
    let _: fn(&Number) -> Option<bool> = Number::parity;
    let _: fn(&Number) -> u64 = Number::bits;
}

fn type_basis() {
    implements!(Basis: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq + serde::Serialize + Display);
    let _ = |value: Basis| match value {
        Basis::Fixed => {}
        Basis::Free => {}
    };
}

fn type_leg() {
    implements!(Leg: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + serde::Serialize + Display);
    let _ = |value: Leg| match value {
        Leg::U => {}
        Leg::V => {}
        Leg::W => {}
    };
    let _: [Leg; 3] = Leg::ALL;
}

fn type_problem() {
    implements!(Problem: Send + Sync + Clone + Debug + PartialEq + Eq);
    let _ = |value: Problem| match value {
        Problem::Product(first) => {
            let _: Shape = first;
        }
        Problem::Matrix(first) => {
            let _: Matrix = first;
        }
    };
    let _: fn(&Problem) -> Option<Shape> = Problem::shape;
    let _: fn(&Problem) -> usize = Problem::inputs;
    let _: fn(&Problem) -> usize = Problem::outputs;
    let _: fn(&Problem) -> &'static [Leg] = Problem::legs;
    let _: fn(&Problem, Leg) -> Range<usize> = Problem::inputs_of;
    let _: fn(&Problem, usize) -> String = Problem::input_name;
    let _: fn(&Problem, usize) -> String = Problem::output_name;
    let _: fn(&Problem) -> Result<(), Rejection> = Problem::check_size;
}

fn type_ring() {
    implements!(Ring: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + serde::Serialize + Display);
    let _ = |value: Ring| match value {
        Ring::Z => {}
        Ring::Q => {}
        Ring::F2 => {}
    };
}

fn type_shape() {
    implements!(Shape: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Hash + Display);
    let _: fn(usize, usize, usize) -> Result<Shape, Rejection> = Shape::new;
    let _: fn(Shape) -> [usize; 3] = Shape::dimensions;
    let _: fn(Shape, Leg) -> (usize, usize) = Shape::sides;
    let _: fn(Shape, Leg) -> usize = Shape::entries;
    let _: fn(Shape, Leg, usize) -> String = Shape::entry_name;
}

fn type_op() {
    implements!(Op: Send + Sync + Clone + Debug + PartialEq + Eq);
    let _ = |value: Op| match value {
        Op::Zero => {}
        Op::Add(first, second) => {
            let _: Signed = first;
            let _: Signed = second;
        }
        Op::Scale(first, second) => {
            let _: Number = first;
            let _: Value = second;
        }
        Op::Multiply(first, second) => {
            let _: Value = first;
            let _: Value = second;
        }
    };
    fn operands(this: &Op) -> impl Iterator<Item = Value> {
        Op::operands(this)
    }
}

fn type_program() {
    implements!(Program: Send + Sync + Clone + Debug + PartialEq + Eq);
    let _ = |value: Program| {
        let Program {
            lines,
            outputs,
            core,
        } = value;
        let _: Vec<Op> = lines;
        let _: Vec<Value> = outputs;
        let _: Option<Range<usize>> = core;
    };
    let _: fn(Vec<Op>, Vec<Value>) -> Program = Program::fixed;
    let _: fn(&Program) -> Basis = Program::basis;
    let _: fn(&Program) -> Range<usize> = Program::core_lines;
    fn constants(this: &Program) -> impl Iterator<Item = (usize, &Number)> {
        Program::constants(this)
    }
}

fn type_signed() {
    implements!(Signed: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Hash);
    let _ = |value: Signed| {
        let Signed { value, negative } = value;
        let _: Value = value;
        let _: bool = negative;
    };
    let _: fn(usize) -> Signed = Signed::plus;
    let _: fn(Signed, bool) -> Signed = Signed::negated_if;
    let _: fn(Signed, &[Option<Signed>]) -> Option<Signed> = Signed::among;
}

fn type_value() {
    implements!(Value: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Hash + PartialOrd + Ord);
    let _ = |value: Value| -> usize { value.0 };
}

fn type_hint() {
    implements!(Hint: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
    let _ = |value: Hint| match value {
        Hint::HoldsModTwo => {}
        Hint::HoldsTransposed => {}
        Hint::HoldsIfCommutative => {}
    };
}

fn type_rejection() {
    implements!(Rejection: Send + Sync + Clone + Debug + PartialEq + Eq + std::error::Error + Display);
    let _ = |value: Rejection| match value {
        Rejection::WrongOutput(first) => {
            let _: Box<WrongOutput> = first;
        }
        Rejection::NotOverZ { line, constant } => {
            let _: usize = line;
            let _: Number = constant;
        }
        Rejection::FalseCount {
            what,
            claimed,
            counted,
        } => {
            let _: &'static str = what;
            let _: usize = claimed;
            let _: usize = counted;
        }
        Rejection::FalseBasis(first) => {
            let _: String = first;
        }
        Rejection::BadEvidence(first) => {
            let _: String = first;
        }
        Rejection::NoValueModTwo { line, constant } => {
            let _: usize = line;
            let _: Number = constant;
        }
        Rejection::Undefined { line } => {
            let _: usize = line;
        }
        Rejection::NotBilinear { line, what } => {
            let _: usize = line;
            let _: &'static str = what;
        }
        Rejection::BadLine { text, fault } => {
            let _: String = text;
            let _: String = fault;
        }
        Rejection::BadJson { message, line } => {
            let _: String = message;
            let _: usize = line;
        }
        Rejection::Malformed(first) => {
            let _: String = first;
        }
        Rejection::TooLarge { what, limit } => {
            let _: &'static str = what;
            let _: u64 = limit;
        }
        Rejection::WorkLimit => {}
        _ => {}
    };
    let _: fn(&Rejection) -> Severity = Rejection::severity;
    let _: fn(&Rejection) -> Option<usize> = Rejection::line;
}

fn type_severity() {
    implements!(Severity: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
    let _ = |value: Severity| match value {
        Severity::Refuted => {}
        Severity::Unusable => {}
        Severity::Undecided => {}
    };
}

fn type_wrong_output() {
    implements!(WrongOutput: Send + Sync + Clone + Debug + PartialEq + Eq + Display);
    let _ = |value: WrongOutput| {
        let WrongOutput {
            ring,
            output,
            term,
            found,
            expected,
            misordered_line,
            hints,
        } = value;
        let _: Ring = ring;
        let _: String = output;
        let _: String = term;
        let _: Number = found;
        let _: Number = expected;
        let _: Option<usize> = misordered_line;
        let _: Vec<Hint> = hints;
    };
}

fn type_verified() {
    implements!(Verified: Send + Sync + Clone + Debug);
    let _: fn(&Verified) -> String = Verified::to_json;
    let _: fn(&Verified) -> Vec<String> = Verified::value_names;
    let _: fn(&Verified) -> Listing = Verified::listing;
    let _: fn(Problem, Ring, Program) -> Result<Verified, Rejection> = Verified::check;
    let _: fn(Verified, kernel::bound::LowerBound) -> Result<Verified, Rejection> =
        Verified::with_lower_bound;
    let _: fn(Verified, kernel::lift::NoLift) -> Result<Verified, Rejection> =
        Verified::with_no_lift;
    let _: fn(Verified, Provenance) -> Verified = Verified::with_provenance;
    let _: fn(&Verified) -> bool = Verified::admits_lower_bound;
    let _: fn(&Verified) -> &Problem = Verified::problem;
    let _: fn(&Verified) -> Ring = Verified::ring;
    let _: fn(&Verified) -> Basis = Verified::basis;
    let _: fn(&Verified) -> &Program = Verified::program;
    let _: fn(&Verified) -> &[Matrix] = Verified::legs;
    let _: fn(&Verified, usize) -> Option<Leg> = Verified::leg_of;
    let _: fn(&Verified, Leg) -> LegProgram = Verified::leg_program;
    let _: fn(&Verified, Leg) -> Tally = Verified::core_tally;
    let _: fn(&Verified, Leg) -> Tally = Verified::basis_tally;
    let _: fn(&Verified) -> Counts = Verified::counts;
    let _: fn(&Verified) -> BTreeSet<num_bigint::BigInt> = Verified::denominators;
    let _: fn(&Verified) -> Option<&str> = Verified::counted_whole;
    let _: fn(&Verified) -> Option<&kernel::bound::LowerBound> = Verified::lower_bound;
    let _: fn(&Verified) -> bool = Verified::is_optimal;
    let _: fn(&Verified) -> Option<&kernel::lift::NoLift> = Verified::no_lift;
    let _: fn(&Verified) -> &Provenance = Verified::provenance;
}
