//! The public names of `fewadds` at commit c1c9abc, with their types. This file is frozen.

use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};

use fewadds::{
    Alpha, Basis, BoundMethod, Budget, Counts, Error, ErrorKind, Export, Failure, Format, Input,
    Leg, LegReport, LiftOptions, LiftSolver, Method, Observer, Optimized, PotentialOptions,
    ReadOptions, Report, Ring, SearchOptions, Searched, Settings, Shape, Verified, bound, export,
    export_text, lift, optimize, read, read_text, read_with, save, search, verify,
};
use fewadds_certificates as kernel;
use fewadds_solvers as solvers;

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

fn function_save() {
    fn call(verified: &kernel::Verified, path: impl AsRef<Path>) -> fewadds::Result<()> {
        save(verified, path)
    }
}

fn type_input() {
    implements!(Input: Send + Sync + Clone + Debug);
    let _: fn(&Input) -> &str = Input::name;
    let _: fn(&Input, &kernel::Verified) -> Vec<String> = Input::notes;
}

fn function_verify() {
    let _: fn(&Input) -> fewadds::Result<kernel::Verified> = verify;
}

fn type_format() {
    implements!(Format: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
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
        _ => {}
    };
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

fn function_read() {
    fn call(input: impl AsRef<Path>) -> fewadds::Result<Input> {
        read(input)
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
            basis_additions,
            basis_negations,
            basis_scalings,
            lower_bound,
            evidence,
            ..
        } = value;
        let _: kernel::Leg = leg;
        let _: usize = additions;
        let _: usize = negations;
        let _: usize = scalings;
        let _: usize = basis_additions;
        let _: usize = basis_negations;
        let _: usize = basis_scalings;
        let _: Option<usize> = lower_bound;
        let _: Option<String> = evidence;
    };
}

fn type_report() {
    implements!(Report: Send + Sync + Clone + Debug + Default + PartialEq + serde::Serialize + Display);
    let _ = |value: Report| {
        let Report {
            input,
            valid,
            ring,
            shape,
            rank,
            basis,
            additions,
            negations,
            scalings,
            basis_additions,
            lower_bound,
            optimal,
            gap,
            scope,
            legs,
            matrix,
            denominators,
            exponent,
            leading_coefficient,
            no_lift,
            input_additions,
            f2_additions,
            output,
            notes,
            error,
            ..
        } = value;
        let _: String = input;
        let _: bool = valid;
        let _: Option<kernel::Ring> = ring;
        let _: Option<[usize; 3]> = shape;
        let _: Option<usize> = rank;
        let _: Option<kernel::Basis> = basis;
        let _: Option<usize> = additions;
        let _: Option<usize> = negations;
        let _: Option<usize> = scalings;
        let _: Option<usize> = basis_additions;
        let _: Option<usize> = lower_bound;
        let _: bool = optimal;
        let _: Option<usize> = gap;
        let _: Option<String> = scope;
        let _: Vec<LegReport> = legs;
        let _: Option<[usize; 2]> = matrix;
        let _: Vec<String> = denominators;
        let _: Option<f64> = exponent;
        let _: Option<f64> = leading_coefficient;
        let _: Option<String> = no_lift;
        let _: Option<usize> = input_additions;
        let _: Option<usize> = f2_additions;
        let _: Option<String> = output;
        let _: Vec<String> = notes;
        let _: Option<String> = error;
    };
    let _: fn(&str, &kernel::Verified) -> Report = Report::new;
    let _: fn(&str, &Error) -> Report = Report::failed;
    let _: fn(&Report) -> String = Report::to_json;
}
