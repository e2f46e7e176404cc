//! The public names of `fewadds` at commit 2161ffb, with their types. This file is frozen.

use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use fewadds::{
    Alpha, Basis, BoundMethod, Bounding, Budget, Circuit, Claims, Coefficients, Cost, Counts,
    Demands, Draw, Entries, Error, ErrorKind, Export, Factors, Failure, Form, Format, Gate, Given,
    Goal, Growth, Input, Job, Keep, Leg, LegProgram, LegReport, LiftOptions, LiftSolver, Lifting,
    Listener, Matrix, Method, Number, Observer, Op, OptimizeOptions, Optimized, Outcome,
    PotentialOptions, Problem, Program, ReadOptions, Reading, Records, Report, Ring, Schedule,
    ScheduleFormat, SearchOptions, Searched, Searching, Settings, Shape, Shard, Signed, Summary,
    Sweeping, Swept, Tally, Tensor, Third, Treatment, Value, Verdict, Verified, Wanted, best,
    bound, bound_orbit, export, export_text, lift, lift_with, optimize, optimize_with, read,
    read_tensor, read_text, read_with, report, save, schedule, search, search_with, verify,
};
use fewadds_certificates as kernel;
use fewadds_solvers as solvers;

fn type_export() {
    implements!(Export: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
    let _ = |value: Export| match value {
        Export::Certificate => {}
        Export::Json => {}
        Export::ReducedJson => {}
        Export::Flat => {}
        Export::Tab => {}
        Export::Exp => {}
        Export::Nested => {}
        Export::Maple => {}
        Export::FastMatmul => {}
        Export::Plinopt => {}
        Export::Listing => {}
        Export::Matrix => {}
        Export::C => {}
        Export::Rust => {}
        Export::Python => {}
        Export::Latex => {}
        Export::Dot => {}
        Export::Svg => {}
        Export::Coq => {}
        Export::Verilog => {}
        _ => {}
    };
}

fn function_export() {
    fn call(
        verified: &kernel::Verified,
        to: Export,
        path: impl AsRef<Path>,
    ) -> fewadds::Result<Vec<PathBuf>> {
        export(verified, to, path)
    }
}

fn function_export_text() {
    let _: fn(&kernel::Verified, Export) -> fewadds::Result<String> = export_text;
}

fn type_bounding() {
    implements!(Bounding: Send + Sync + Clone + Debug + Default);
    let _ = |value: Bounding| {
        let Bounding {
            method, orbit, lp, ..
        } = value;
        let _: solvers::BoundMethod = method;
        let _: bool = orbit;
        let _: Option<PathBuf> = lp;
    };
}

fn type_factors() {
    implements!(Factors: Send + Sync + Clone + Debug);
    let _ = |value: Factors| match value {
        Factors::Random(first) => {
            let _: usize = first;
        }
        Factors::Files(first) => {
            let _: [PathBuf; 2] = first;
        }
        Factors::Matrices(first) => {
            let _: [kernel::Matrix; 2] = first;
        }
        _ => {}
    };
}

fn type_given() {
    implements!(Given: Send + Sync + Clone + Debug + From<&'static str> + From<&'static Path> + From<&'static kernel::Verified>);
    let _ = |value: Given| match value {
        Given::Path(first) => {
            let _: PathBuf = first;
        }
        Given::Program(first, second) => {
            let _: String = first;
            let _: Box<kernel::Verified> = second;
        }
        _ => {}
    };
    let _: fn(&Given) -> String = Given::name;
}

fn type_job() {
    implements!(Job<'static>: Send + Sync + Clone + Default);
    let _ = |value: Job<'static>| {
        let Job {
            reading,
            basis,
            budget,
            seed,
            threads,
            output,
            listener,
            ..
        } = value;
        let _: Reading = reading;
        let _: Option<kernel::Basis> = basis;
        let _: solvers::Budget = budget;
        let _: u64 = seed;
        let _: Option<usize> = threads;
        let _: Option<PathBuf> = output;
        let _: &dyn Listener = listener;
    };
    let _: fn(&Job<'static>, kernel::Shape, Option<usize>) -> fewadds::Result<Outcome> = Job::best;
    let _: fn(&Job<'static>) -> fewadds::Result<Records> = Job::records;
    fn verify(
        this: &Job<'static>,
        input: impl Into<Given>,
        claims: Claims,
        visit: impl FnMut(Verdict),
    ) {
        Job::verify(this, input, claims, visit)
    }
    let _: fn(&Job<'static>, &[kernel::Matrix; 3]) -> fewadds::Result<Outcome> = Job::verify_arrays;
    let _: fn(&Job<'static>, &kernel::Matrix) -> fewadds::Result<Outcome> = Job::verify_matrix;
    fn lift(
        this: &Job<'static>,
        input: impl Into<Given>,
        lifting: &Lifting,
    ) -> fewadds::Result<Outcome> {
        Job::lift(this, input, lifting)
    }
    fn optimize(
        this: &Job<'static>,
        input: impl Into<Given>,
        options: solvers::OptimizeOptions,
    ) -> fewadds::Result<Outcome> {
        Job::optimize(this, input, options)
    }
    fn bound(
        this: &Job<'static>,
        input: impl Into<Given>,
        options: &Bounding,
    ) -> fewadds::Result<Outcome> {
        Job::bound(this, input, options)
    }
    let _: fn(&Job<'static>, &[Given], &Searching) -> fewadds::Result<Outcome> = Job::search;
    let _: fn(&Job<'static>, &[PathBuf], &Sweeping) -> fewadds::Result<Swept> = Job::sweep;
    fn export(
        this: &Job<'static>,
        input: impl Into<Given>,
        to: Export,
    ) -> fewadds::Result<Outcome> {
        Job::export(this, input, to)
    }
    fn schedule(
        this: &Job<'static>,
        input: impl Into<Given>,
        to: ScheduleFormat,
    ) -> fewadds::Result<Outcome> {
        Job::schedule(this, input, to)
    }
    fn multiply(
        this: &Job<'static>,
        input: impl Into<Given>,
        factors: Factors,
    ) -> fewadds::Result<Outcome> {
        Job::multiply(this, input, factors)
    }
}

fn type_lifting() {
    implements!(Lifting: Send + Sync + Clone + Debug + Default);
    let _ = |value: Lifting| {
        let Lifting {
            onto,
            coefficients,
            solver,
            dimacs,
            ..
        } = value;
        let _: Option<Given> = onto;
        let _: solvers::Coefficients = coefficients;
        let _: solvers::LiftSolver = solver;
        let _: Option<PathBuf> = dimacs;
    };
}

fn trait_listener() {
    struct Own;
    impl solvers::Observer for Own {}
    impl Listener for Own {
        fn begin(&self, _: &Arc<AtomicBool>) -> fewadds::Result<()> {
            Ok(())
        }
        fn announce(&self, _: &str, _: &str) {}
        fn swept(&self, _: &Tally) {}
        fn print(&self, _: &str) -> fewadds::Result<()> {
            Ok(())
        }
        fn writes_to_stream(&self, _: bool) {}
    }
}

fn type_outcome() {
    implements!(Outcome: Send + Sync + Clone + Debug + Display);
    let _ = |value: Outcome| {
        let Outcome {
            program,
            report,
            text,
            product,
            shortfall,
            ..
        } = value;
        let _: kernel::Verified = program;
        let _: Report = report;
        let _: Option<String> = text;
        let _: Option<kernel::Matrix> = product;
        let _: Option<Error> = shortfall;
    };
    let _: fn(&Outcome) -> String = Outcome::to_json;
}

fn type_records() {
    implements!(Records: Send + Sync + Clone + Debug + Display);
    let _ = |value: Records| {
        let Records { rows, .. } = value;
        let _: Vec<Outcome> = rows;
    };
}

fn type_schedule_format() {
    implements!(ScheduleFormat: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq);
    let _ = |value: ScheduleFormat| match value {
        ScheduleFormat::Listing => {}
        ScheduleFormat::C => {}
        _ => {}
    };
}

fn type_searching() {
    implements!(Searching: Send + Sync + Clone + Debug + Default);
    let _ = |value: Searching| {
        let Searching {
            options,
            demands,
            no_atlas,
            collection,
            ..
        } = value;
        let _: solvers::SearchOptions = options;
        let _: solvers::Demands = demands;
        let _: bool = no_atlas;
        let _: Option<PathBuf> = collection;
    };
}

fn type_sweeping() {
    implements!(Sweeping: Send + Sync + Clone + Debug + Default);
    let _ = |value: Sweeping| {
        let Sweeping {
            treatments,
            draw,
            keep,
            classes,
            shard,
            ..
        } = value;
        let _: Vec<Treatment> = treatments;
        let _: Option<solvers::Draw> = draw;
        let _: Keep = keep;
        let _: bool = classes;
        let _: Option<Shard> = shard;
    };
}

fn type_swept() {
    implements!(Swept: Send + Sync + Clone + Debug + Display);
    let _ = |value: Swept| {
        let Swept {
            tally, shortfall, ..
        } = value;
        let _: Tally = tally;
        let _: Option<Error> = shortfall;
    };
}

fn type_verdict() {
    implements!(Verdict: Send + Sync + Debug);
    let _ = |value: Verdict| {
        let Verdict {
            input,
            report,
            result,
            ..
        } = value;
        let _: Option<Input> = input;
        let _: Report = report;
        let _: fewadds::Result<kernel::Verified> = result;
    };
}

fn type_keep() {
    implements!(Keep: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq + serde::Serialize);
    let _ = |value: Keep| match value {
        Keep::Best => {}
        Keep::All => {}
        Keep::None => {}
        _ => {}
    };
}

fn type_shard() {
    implements!(Shard: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + FromStr);
}

fn type_summary() {
    implements!(Summary: Send + Sync + Debug + Default + serde::Serialize + Display);
}

fn type_tally() {
    implements!(Tally: Send + Sync + Clone + Debug + Default + serde::Serialize);
    let _ = |value: Tally| {
        let Tally {
            done,
            total,
            resumed,
            optimal,
            errors,
            results,
            ..
        } = value;
        let _: u64 = done;
        let _: u64 = total;
        let _: u64 = resumed;
        let _: u64 = optimal;
        let _: u64 = errors;
        let _: String = results;
    };
}

fn type_treatment() {
    implements!(Treatment: Send + Sync + Clone + Debug);
    let _ = |value: Treatment| match value {
        Treatment::Optimize(first) => {
            let _: solvers::OptimizeOptions = first;
        }
        Treatment::Orbit => {}
        Treatment::Search(first, second) => {
            let _: solvers::SearchOptions = first;
            let _: solvers::Demands = second;
        }
        _ => {}
    };
}

fn function_report() {
    fn call(folder: impl AsRef<Path>) -> fewadds::Result<Summary> {
        report(folder)
    }
}

fn type_claims() {
    implements!(Claims: Send + Sync + Clone + Copy + Debug + Default);
    let _ = |value: Claims| {
        let Claims {
            additions,
            operations,
            depth,
            ..
        } = value;
        let _: Option<usize> = additions;
        let _: Option<usize> = operations;
        let _: Option<usize> = depth;
    };
    let _: fn(&Claims, &kernel::Verified) -> fewadds::Result<()> = Claims::check;
}

fn function_verify() {
    let _: fn(&Input) -> fewadds::Result<kernel::Verified> = verify;
}

fn type_entries() {
    implements!(Entries: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + serde::Serialize);
    let _ = |value: Entries| match value {
        Entries::Rows => {}
        Entries::Columns => {}
        _ => {}
    };
}

fn type_format() {
    implements!(Format: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + serde::Serialize);
    let _ = |value: Format| match value {
        Format::Certificate => {}
        Format::Json => {}
        Format::ReducedJson => {}
        Format::Flat => {}
        Format::Tab => {}
        Format::Exp => {}
        Format::Nested => {}
        Format::Maple => {}
        Format::FastMatmul => {}
        Format::Plinopt => {}
        Format::Listing => {}
        Format::Matrix => {}
        Format::Xor => {}
        Format::Arrays => {}
        Format::Npy => {}
        Format::Bini => {}
        Format::Gates => {}
        Format::InPlace => {}
        Format::Bristol => {}
        Format::GatePairs => {}
        Format::Verilog => {}
        Format::Coq => {}
        _ => {}
    };
}

fn type_input() {
    implements!(Input: Send + Sync + Clone + Debug);
    let _: fn(&Input, &kernel::Verified) -> Vec<String> = Input::notes;
    let _: fn(&Input) -> &str = Input::name;
    let _: fn(&Input) -> String = Input::understood;
}

fn type_read_options() {
    implements!(ReadOptions: Send + Sync + Clone + Debug + Default);
    let _ = |value: ReadOptions| {
        let ReadOptions {
            format,
            shape,
            matrix,
            ring,
        } = value;
        let _: Option<Format> = format;
        let _: Option<kernel::Shape> = shape;
        let _: Option<PathBuf> = matrix;
        let _: Option<kernel::Ring> = ring;
    };
}

fn type_reading() {
    implements!(Reading: Send + Sync + Clone + Debug + Default + From<&'static ReadOptions>);
    let _ = |value: Reading| {
        let Reading {
            format,
            shape,
            matrix,
            ring,
            tensor,
            tensor_file,
            entries,
            third,
            first_index,
            ..
        } = value;
        let _: Option<Format> = format;
        let _: Option<kernel::Shape> = shape;
        let _: Option<PathBuf> = matrix;
        let _: Option<kernel::Ring> = ring;
        let _: Option<kernel::Tensor> = tensor;
        let _: Option<PathBuf> = tensor_file;
        let _: Option<Entries> = entries;
        let _: Option<Third> = third;
        let _: Option<usize> = first_index;
    };
}

fn type_third() {
    implements!(Third: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + serde::Serialize);
    let _ = |value: Third| match value {
        Third::C => {}
        Third::Ct => {}
        _ => {}
    };
}

fn function_read() {
    fn call(input: impl AsRef<Path>) -> fewadds::Result<Input> {
        read(input)
    }
}

fn function_read_tensor() {
    fn call(name: impl AsRef<Path>) -> fewadds::Result<kernel::Tensor> {
        read_tensor(name)
    }
}

fn function_read_text() {
    fn call(
        name: &str,
        content: impl AsRef<[u8]>,
        options: &ReadOptions,
    ) -> fewadds::Result<Input> {
        read_text(name, content, options)
    }
}

fn function_read_with() {
    fn call(input: impl AsRef<Path>, options: &ReadOptions) -> fewadds::Result<Input> {
        read_with(input, options)
    }
}

fn type_leg_report() {
    implements!(LegReport: Send + Sync + Clone + Debug + PartialEq + Eq + serde::Serialize);
    let _ = |value: LegReport| {
        let LegReport {
            leg,
            additions,
            negations,
            scalings,
            depth,
            basis_additions,
            basis_negations,
            basis_scalings,
            lower_bound,
            evidence,
            prime,
            ..
        } = value;
        let _: kernel::Leg = leg;
        let _: usize = additions;
        let _: usize = negations;
        let _: usize = scalings;
        let _: Option<usize> = depth;
        let _: usize = basis_additions;
        let _: usize = basis_negations;
        let _: usize = basis_scalings;
        let _: Option<usize> = lower_bound;
        let _: Option<String> = evidence;
        let _: Option<u8> = prime;
    };
}

fn type_report() {
    implements!(Report: Send + Sync + Display + Clone + Debug + Default + PartialEq + serde::Serialize);
    let _ = |value: Report| {
        let Report {
            input,
            valid,
            ring,
            shape,
            tensor,
            rank,
            basis,
            additions,
            negations,
            scalings,
            operations,
            depth,
            growth,
            growth_max,
            basis_additions,
            lower_bound,
            optimal,
            gap,
            scope,
            primes,
            orbit,
            legs,
            matrix,
            denominators,
            exponent,
            leading_coefficient,
            leading_coefficient_with_scalings,
            no_lift,
            no_lift_rows,
            input_additions,
            input_basis,
            f2_additions,
            output,
            format,
            guesses,
            notes,
            error,
            ..
        } = value;
        let _: String = input;
        let _: bool = valid;
        let _: Option<kernel::Ring> = ring;
        let _: Option<[usize; 3]> = shape;
        let _: Option<String> = tensor;
        let _: Option<usize> = rank;
        let _: Option<kernel::Basis> = basis;
        let _: Option<usize> = additions;
        let _: Option<usize> = negations;
        let _: Option<usize> = scalings;
        let _: Option<usize> = operations;
        let _: Option<usize> = depth;
        let _: Option<f64> = growth;
        let _: Option<f64> = growth_max;
        let _: Option<usize> = basis_additions;
        let _: Option<usize> = lower_bound;
        let _: bool = optimal;
        let _: Option<usize> = gap;
        let _: Option<String> = scope;
        let _: Vec<u8> = primes;
        let _: bool = orbit;
        let _: Vec<LegReport> = legs;
        let _: Option<[usize; 2]> = matrix;
        let _: Vec<String> = denominators;
        let _: Option<f64> = exponent;
        let _: Option<f64> = leading_coefficient;
        let _: Option<f64> = leading_coefficient_with_scalings;
        let _: Option<String> = no_lift;
        let _: Vec<String> = no_lift_rows;
        let _: Option<usize> = input_additions;
        let _: Option<kernel::Basis> = input_basis;
        let _: Option<usize> = f2_additions;
        let _: Option<String> = output;
        let _: Option<String> = format;
        let _: Vec<String> = guesses;
        let _: Vec<String> = notes;
        let _: Option<String> = error;
    };
    let _: fn(&str, &kernel::Verified) -> Report = Report::new;
    let _: fn(&str, &Error) -> Report = Report::failed;
    let _: fn(&Report) -> String = Report::to_json;
}

fn function_best() {
    let _: fn(solvers::Wanted) -> fewadds::Result<kernel::Verified> = best;
}

fn type_error() {
    implements!(Error: Send + Sync + Clone + Debug + Display + std::error::Error + From<kernel::Rejection> + From<solvers::Failure>);
    fn unusable(message: impl Into<String>) -> Error {
        Error::unusable(message)
    }
    let _: fn(Error, &str) -> Error = Error::in_file;
    let _: fn(&Error) -> ErrorKind = Error::kind;
    let _: fn(&Error) -> &str = Error::message;
    let _: fn(&Error) -> Option<usize> = Error::line;
    let _: fn(&Error) -> String = Error::summary;
}

fn type_error_kind() {
    implements!(ErrorKind: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
    let _ = |value: ErrorKind| match value {
        ErrorKind::Refuted => {}
        ErrorKind::Unusable => {}
        ErrorKind::Undecided => {}
        ErrorKind::Internal => {}
    };
}

fn type_result() {
    let _: Option<fewadds::Result<()>> = None;
}

fn function_save() {
    fn call(verified: &kernel::Verified, path: impl AsRef<Path>) -> fewadds::Result<()> {
        save(verified, path)
    }
}
