//! What some commands say besides the report on a program.

use std::fmt;

use fewadds_certificates::Ring;
use serde::Serialize;

use super::front::DepthFront;
use crate::shared::atlas::records::RECORD_CREDIT;

/// What a command has found besides its program. The fields are further keys of `--json`.
#[derive(Clone, Debug, Default, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Details {
    /// The report says all.
    #[default]
    None,
    /// Of `optimize --front`.
    Front(DepthFront),
    /// Of `best`.
    Atlas(AtlasEntry),
    /// Of `export`, if it wrote to a path.
    Export {
        /// The files that were written.
        files: Vec<String>,
    },
    /// Of `schedule`.
    Schedule {
        /// The blocks that it needs besides those of its inputs and outputs.
        temporaries: usize,
    },
    /// Of `multiply`.
    Multiplication(Multiplication),
}

#[cfg(feature = "cli")]
impl Details {
    /// The keys of each kind, which a line of JSON has even if its command fails.
    pub(crate) const ATLAS_KEYS: &[&str] = &[
        "built_from",
        "record_rank",
        "record_additions",
        "record_source",
        "stated_bound",
        "published_rank",
        "published_rank_source",
    ];
    pub(crate) const FRONT_KEYS: &[&str] = &["front", "plot"];
    pub(crate) const EXPORT_KEYS: &[&str] = &["files"];
    pub(crate) const SCHEDULE_KEYS: &[&str] = &["temporaries"];
    pub(crate) const MULTIPLICATION_KEYS: &[&str] = &[
        "size",
        "padded_size",
        "levels",
        "exact",
        "counted",
        "formula",
    ];
}

/// How the atlas came by a program, and the published record for its shape.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AtlasEntry {
    /// The shipped programs and the constructions that it is made of.
    pub built_from: String,
    /// The rank at which the fewest additions are published, over Z.
    pub record_rank: Option<usize>,
    /// Its additions, in a fixed basis.
    pub record_additions: Option<usize>,
    /// Where it is published.
    pub record_source: Option<&'static str>,
    /// The lower bound that the shipped certificate states for these products, whether or not it
    /// has been checked in this run.
    pub stated_bound: Option<usize>,
    /// The lowest rank that is published for the ring that was asked for.
    pub published_rank: Option<usize>,
    /// Where that is published.
    pub published_rank_source: Option<&'static str>,
    #[serde(skip)]
    pub(crate) ring: Ring,
    /// The program's own rank.
    #[serde(skip)]
    pub(crate) rank: usize,
}

impl fmt::Display for AtlasEntry {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "  {:<20} {}", "built from", self.built_from)?;
        if let Some((rank, source)) = self.published_rank.zip(self.published_rank_source) {
            let (label, ring) = ("published rank", self.ring);
            write!(formatter, "\n  {label:<20} {rank} over {ring} ({source})")?;
            if self.rank > rank {
                write!(
                    formatter,
                    ", so this program's {} is not the lowest known",
                    self.rank
                )?;
            }
        }
        let Some((rank, additions)) = self.record_rank.zip(self.record_additions) else {
            return Ok(());
        };
        write!(
            formatter,
            "\n  {:<20} {additions} additions at rank {rank}, over Z in a fixed basis ({RECORD_CREDIT})",
            "published additions"
        )
    }
}

/// Operations on single entries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Operations {
    /// Products of two entries.
    pub multiplications: u128,
    /// Additions in the core.
    pub additions: u128,
    /// Additions in the basis changes.
    pub basis_additions: u128,
}

/// What a recursive multiplication did.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Multiplication {
    /// The sides n, m and p of the matrices.
    pub size: [usize; 3],
    /// The sides that they were padded to.
    pub padded_size: [usize; 3],
    /// The levels of the recursion.
    pub levels: u32,
    /// Whether the result is the plain product.
    pub exact: bool,
    /// The operations that ran.
    pub counted: Operations,
    /// The operations that the paper's formula gives.
    pub formula: Operations,
}

impl fmt::Display for Multiplication {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [n, m, p] = self.size;
        let [padded_n, padded_m, padded_p] = self.padded_size;
        let verdict = if self.exact {
            "exact, equal to the plain product"
        } else {
            "NOT the plain product"
        };
        writeln!(
            formatter,
            "{n}x{m} times {m}x{p}, padded to {padded_n}x{padded_m}x{padded_p}, in {} levels: {verdict}",
            self.levels
        )?;
        write!(
            formatter,
            "  {:<20} {:>14} {:>14}",
            "", "counted", "formula"
        )?;
        let rows = [
            (
                "multiplications",
                self.counted.multiplications,
                self.formula.multiplications,
            ),
            (
                "core additions",
                self.counted.additions,
                self.formula.additions,
            ),
            (
                "basis additions",
                self.counted.basis_additions,
                self.formula.basis_additions,
            ),
        ];
        for (label, counted, formula) in &rows {
            write!(formatter, "\n  {label:<20} {counted:>14} {formula:>14}")?;
        }
        Ok(())
    }
}

/// How far a sweep has come.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct SweepCounts {
    /// The lines that are written.
    pub done: u64,
    /// The lines that there will be.
    pub total: u64,
    /// Those that an earlier run wrote.
    pub resumed: u64,
    /// Those with a program that is proved optimal.
    pub optimal: u64,
    /// Those with an error.
    pub errors: u64,
    /// The file that holds the lines, once the sweep has ended.
    pub results: String,
    /// The errors that only say that the budget ended.
    #[serde(skip)]
    pub(crate) undecided: u64,
    #[serde(skip)]
    pub(crate) fewest_additions: Option<usize>,
}
