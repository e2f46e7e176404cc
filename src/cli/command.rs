//! The commands, and what each is called with.

use std::path::PathBuf;

use clap::{Parser, Subcommand};
use fewadds_readers::Result;

use super::caller::{Answer, Caller};
use super::console::Console;
use super::{best, bound, export, lift, multiply, optimize, schedule, search, sweep, verify};
use crate::job::Details;

const INPUTS_AND_STATUS: &str = "\
An INPUT is a scheme or matrix in any published format, a certificate, `-` for standard input, \
or a built-in: @strassen, @winograd, @laderman, @nielsen52, @naive:NxMxP, @naive:TENSOR, @best:NxMxP, \
or the cipher layers @aes, @anubis, @khazad, @whirlpool and @groestl.

Exit status: 0 done or valid, 1 refuted, 2 unusable input or call, 3 undecided within the budget, \
4 a bug in fewadds.

Example:
  fewadds optimize @laderman -o laderman.json";

/// Finds the fewest additions for a fast matrix multiplication scheme, and proves what it finds
#[derive(Parser, Debug)]
#[command(name = "fewadds", version, after_help = INPUTS_AND_STATUS, max_term_width = 110)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub console: Console,
}

#[derive(Subcommand, Debug)]
pub(super) enum Command {
    /// Check schemes and certificates exactly, and count their operations
    Verify(verify::Verify),
    /// Find the fewest additions for a scheme's products, or for a plain matrix
    Optimize(optimize::Optimize),
    /// Find the fewest additions, changing the products too
    Search(search::Search),
    /// The atlas's best program for a shape, with no input file
    Best(best::Best),
    /// Give signs or other coefficients to a scheme or a program that is known mod 2
    Lift(lift::Lift),
    /// Find a program together with a proved lower bound
    Bound(bound::Bound),
    /// Optimize a whole collection, into a folder that can be resumed
    Sweep(sweep::Sweep),
    /// Merge a sweep into tables, a CSV file and an HTML page
    Report(sweep::SweepReport),
    /// Write other tools' formats, source code, pictures or a Coq proof
    Export(export::Export),
    /// Order a program for few temporaries, and write it in C as a recursion or for whole buffers
    Schedule(schedule::Schedule),
    /// Run a scheme recursively on exact matrices, and count what it does
    Multiply(multiply::Multiply),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  fewadds completions bash > ~/.local/share/bash-completion/completions/fewadds"
    )]
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// The paths that the command writes its texts to.
    pub fn outputs(&self) -> Vec<&PathBuf> {
        match self {
            Self::Optimize(command) => command.target.output.iter().collect(),
            Self::Search(command) => command.output.iter().collect(),
            Self::Best(command) => command.output.iter().collect(),
            Self::Schedule(command) => command.output.iter().collect(),
            Self::Lift(command) => command
                .target
                .output
                .iter()
                .chain(&command.dimacs)
                .collect(),
            Self::Bound(command) => command.target.output.iter().chain(&command.lp).collect(),
            Self::Export(command) => command.output.iter().collect(),
            Self::Multiply(command) => command.output.iter().collect(),
            Self::Verify(_) | Self::Sweep(_) | Self::Report(_) | Self::Completions { .. } => {
                Vec::new()
            }
        }
    }

    /// The keys that its JSON has besides those of a report.
    pub fn more_keys(&self) -> &'static [&'static str] {
        match self {
            Self::Optimize(command) if command.front => Details::FRONT_KEYS,
            Self::Best(_) => Details::ATLAS_KEYS,
            Self::Schedule(_) => Details::SCHEDULE_KEYS,
            Self::Export(_) => Details::EXPORT_KEYS,
            Self::Multiply(_) => Details::MULTIPLICATION_KEYS,
            _ => &[],
        }
    }

    /// The input that a failure is reported for.
    pub fn input(&self) -> Option<&PathBuf> {
        match self {
            Self::Optimize(command) => Some(&command.target.input),
            Self::Search(command) => command.inputs.first(),
            Self::Best(command) => command.shape.as_ref(),
            Self::Schedule(command) => Some(&command.input),
            Self::Lift(command) => Some(&command.target.input),
            Self::Bound(command) => Some(&command.target.input),
            Self::Export(command) => Some(&command.input),
            Self::Multiply(command) => Some(&command.input),
            Self::Verify(_) | Self::Sweep(_) | Self::Report(_) | Self::Completions { .. } => None,
        }
    }

    /// Calls the library. Only `verify` may answer more than once.
    pub fn run(&self, caller: &Caller, answer: &mut dyn FnMut(Answer)) -> Result<()> {
        match self {
            Self::Verify(command) => return command.run(caller, answer),
            Self::Completions { .. } => return Ok(()),
            Self::Optimize(command) => command.run(caller),
            Self::Search(command) => command.run(caller),
            Self::Best(command) => command.run(caller),
            Self::Schedule(command) => command.run(caller),
            Self::Lift(command) => command.run(caller),
            Self::Bound(command) => command.run(caller),
            Self::Sweep(command) => command.run(caller),
            Self::Report(command) => command.run(),
            Self::Export(command) => command.run(caller),
            Self::Multiply(command) => command.run(caller),
        }
        .map(answer)
    }
}
