//! Writes a checked program in other tools' formats, as source code, as pictures and as a proof.
//!
//! Every name in an export is made from the program's structure. No name or comment of the input
//! is carried over, so none can become code or markup.

mod adders;
mod buffers;
mod checker;
mod code;
mod coq;
mod graph;
mod in_place;
mod latex;
mod programs;
mod recursion;
mod schedule;
mod signs;
mod spelling;
mod svg;
mod tables;

use std::path::{Path, PathBuf};

pub(crate) use adders::Hardware;
use fewadds_certificates::{Basis, Verified};
use fewadds_readers::{Error, Result};
pub(crate) use schedule::{schedule_in_c, schedule_text};
pub(crate) use tables::{matrix_text, tab_text};

use crate::shared::files::certificate_text;

/// The formats with zeros in them may hold so many entries.
const MAX_DENSE_ENTRIES: usize = 30_000_000;

/// What a program can be exported to. `docs/export.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ExportFormat {
    /// A fewadds certificate
    Certificate,
    /// Catalogue JSON: the legs
    #[cfg_attr(feature = "cli", value(alias = "catalogue", alias = "catalogue-json"))]
    Json,
    /// The catalogue's reduced JSON: the program
    #[cfg_attr(feature = "cli", value(alias = "reduced"))]
    ReducedJson,
    /// Flat text: the legs
    #[cfg_attr(feature = "cli", value(alias = "txt"))]
    Flat,
    /// A table of three matrices for each product
    Tab,
    /// One product to a line
    Exp,
    /// Mathematica's nested lists
    #[cfg_attr(feature = "cli", value(alias = "mathematica", alias = "m"))]
    Nested,
    /// A Maple TriadSet
    #[cfg_attr(feature = "cli", value(alias = "mpl"))]
    Maple,
    /// U, V and W between `#` lines
    #[cfg_attr(feature = "cli", value(alias = "hash"))]
    FastMatmul,
    /// PLinOpt's .slp and .sms files; -o is their prefix
    Plinopt,
    /// The program as assignments; for a plain matrix, an XOR listing
    #[cfg_attr(feature = "cli", value(alias = "xor", alias = "xor-listing"))]
    Listing,
    /// The plain matrix of a linear program
    Matrix,
    /// A C function
    C,
    /// A Rust function
    Rust,
    /// A Python function
    Python,
    /// The listing as an align* block
    Latex,
    /// The graphs and sign grids, for Graphviz
    Dot,
    /// The graphs and sign grids, as a picture
    Svg,
    /// Coq theorems that the program is right, has its counts, and meets its lower bound
    Coq,
    /// A Verilog module: of gates over F2, or else of adders and shifts
    Verilog,
    /// A Python script that checks the program and its counts by itself
    Checker,
    /// A program in place as a CNOT circuit in OpenQASM 2
    Qasm,
    /// A program in place as a list of steps under its matrix
    InPlace,
}

impl ExportFormat {
    /// What the file should be called, where its format has a rule for that.
    pub(crate) fn suggested_name(self, verified: &Verified) -> Option<String> {
        let name = (self == Self::ReducedJson).then(|| programs::catalogue_name(verified))?;
        Some(format!("the catalogue would call this file {name}"))
    }

    /// What a user should know about `verified` written this way.
    pub(crate) fn caveats(self, verified: &Verified) -> Vec<String> {
        let mut caveats = Vec::new();
        if self == Self::Coq {
            caveats.extend(coq::caveat(verified));
        }
        if self != Self::ReducedJson {
            return caveats;
        }
        if verified.basis() == Basis::Free {
            caveats.push("reduced JSON has no basis changes, so their additions are counted into the program".into());
        }
        let mut constants = verified.program().constants();
        if constants.any(|(_, constant)| !constant.is_integer()) {
            caveats.push("this program has fractions, which the catalogue's own loader does not take in reduced JSON; it takes them with --to json".into());
        }
        caveats
    }
}

/// The text of an export that is one file.
pub(crate) fn export_text(
    verified: &Verified,
    to: ExportFormat,
    hardware: Hardware,
) -> Result<String> {
    if to == ExportFormat::Verilog
        && let Some(circuit) = verified.shifts_and_adders()
    {
        return adders::verilog(verified, &circuit, hardware);
    }
    if hardware != Hardware::default() {
        return Err(Error::of_usage(
            "--input-bits and --pipeline belong to --to verilog, for a program of adders and shifts",
        ));
    }
    let legs = verified.legs();
    let spec = verified.spec();
    let is_scheme = verified.spec().is_bilinear();
    let refusal = |held: &str, own: &dyn std::fmt::Display| {
        Error::unusable(format!(
            "this format holds {held}, and the program is for {own}"
        ))
    };
    let shape = || {
        spec.shape().ok_or_else(|| {
            refusal(
                if is_scheme {
                    "a matrix product"
                } else {
                    "a scheme"
                },
                spec,
            )
        })
    };
    let is_dense = matches!(
        to,
        ExportFormat::Json
            | ExportFormat::Flat
            | ExportFormat::Tab
            | ExportFormat::Exp
            | ExportFormat::Nested
            | ExportFormat::Maple
            | ExportFormat::FastMatmul
            | ExportFormat::Dot
    );
    if is_dense
        && legs
            .iter()
            .map(|leg| leg.columns * leg.rows.len())
            .sum::<usize>()
            > MAX_DENSE_ENTRIES
    {
        return Err(Error::unusable(format!(
            "past the limit of {MAX_DENSE_ENTRIES} entries in a dense format"
        )));
    }
    Ok(match to {
        ExportFormat::Certificate => certificate_text(verified)?,
        ExportFormat::Json if spec.tensor().is_some() => {
            tables::tensor_json(spec, legs, verified.ring())
        }
        ExportFormat::Exp if spec.tensor().is_some() => tables::tensor_exp(spec, legs),
        ExportFormat::FastMatmul if is_scheme => tables::fast_matmul(legs),
        ExportFormat::Json => tables::catalogue_json(shape()?, legs, verified.ring()),
        ExportFormat::ReducedJson => programs::reduced_json(verified, shape()?),
        ExportFormat::Flat => tables::flat(shape()?, legs),
        ExportFormat::Tab => tab_text(shape()?, legs),
        ExportFormat::Exp => tables::exp(shape()?, legs),
        ExportFormat::Nested => tables::nested(shape()?, legs),
        ExportFormat::Maple => tables::maple(shape()?, legs),
        ExportFormat::FastMatmul => return Err(refusal("a scheme", spec)),
        ExportFormat::Plinopt => {
            return Err(Error::unusable(
                "PLinOpt's format is several files; give their prefix with -o",
            ));
        }
        ExportFormat::Listing => programs::listing(verified),
        ExportFormat::Matrix => matrix_text(
            spec.matrix()
                .ok_or_else(|| refusal("a plain matrix", &"a scheme"))?,
        ),
        ExportFormat::C => match verified.wires() {
            Some(wires) => in_place::c(verified, wires),
            None => code::c(verified)?,
        },
        ExportFormat::Qasm => in_place::qasm(verified)?,
        ExportFormat::InPlace => in_place::with_matrices(verified)?,
        ExportFormat::Rust => code::rust(verified)?,
        ExportFormat::Python => code::python(verified)?,
        ExportFormat::Verilog => code::verilog(verified)?,
        ExportFormat::Checker => checker::checker(verified),
        ExportFormat::Latex => latex::latex(verified),
        ExportFormat::Dot => graph::dot(verified),
        ExportFormat::Svg => svg::svg(verified),
        ExportFormat::Coq => coq::coq(verified),
    })
}

/// The path and the text of each file of an export to `path`.
pub(crate) fn export_files(
    verified: &Verified,
    to: ExportFormat,
    hardware: Hardware,
    path: &Path,
) -> Result<Vec<(PathBuf, String)>> {
    let texts = match to {
        ExportFormat::Plinopt if hardware == Hardware::default() => programs::plinopt(verified),
        _ => vec![(String::new(), export_text(verified, to, hardware)?)],
    };
    let with_ending =
        |ending: String| PathBuf::from([path.as_os_str(), ending.as_ref()].join("".as_ref()));
    Ok(texts
        .into_iter()
        .map(|(ending, text)| (with_ending(ending), text))
        .collect())
}
