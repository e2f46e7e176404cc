//! The command line. A command parses its flags, calls the library and prints.

mod best;
mod console;
mod destination;
mod export;
mod flags;
mod lift;
mod multiply;
mod optimize;
mod schedule;
mod search;
mod signals;
mod sweep;
mod verify;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::jobs::output::Backups;
use crate::{ErrorKind, Report, Result};
use console::Console;
use destination::{Destination, is_standard_output};

/// How a command that printed its own result ends. `None` is success.
type Status = Option<ErrorKind>;

const INPUTS_AND_STATUS: &str = "\
An INPUT is a scheme or matrix in any published format, a certificate, `-` for standard input, \
or a built-in: @strassen, @winograd, @laderman, @nielsen52, @naive:NxMxP, @best:NxMxP.

Exit status: 0 done or valid, 1 refuted, 2 unusable input or call, 3 undecided within the budget.

Example:
  fewadds optimize @laderman -o laderman.json";

/// Finds the fewest additions for a fast matrix multiplication scheme, and proves what it finds
#[derive(Parser, Debug)]
#[command(name = "fewadds", version, after_help = INPUTS_AND_STATUS, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    console: Console,
}

#[derive(Subcommand, Debug)]
enum Command {
    /// Check schemes and certificates exactly, and count their operations
    Verify(verify::Verify),
    /// Find the fewest additions for a scheme's products, or for a plain matrix
    Optimize(optimize::Optimize),
    /// Find the fewest additions, changing the products too
    Search(search::Search),
    /// The best known program for a shape, with no input file
    Best(best::Best),
    /// Give signs or other coefficients to a scheme or a program that is known mod 2
    Lift(lift::Lift),
    /// Find a program together with a proved lower bound
    Bound(optimize::Bound),
    /// Optimize a whole collection, into a folder that can be resumed
    Sweep(sweep::Sweep),
    /// Merge a sweep into tables, a CSV file and an HTML page
    Report(sweep::SweepReport),
    /// Write other tools' formats, source code, pictures or a Coq proof
    Export(export::Export),
    /// Order a program so that a recursion needs few temporaries, and write that recursion in C
    Schedule(schedule::Schedule),
    /// Run a scheme recursively on exact matrices, and count what it does
    Multiply(multiply::Multiply),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  fewadds completions bash > ~/.local/share/bash-completion/completions/fewadds"
    )]
    Completions { shell: clap_complete::Shell },
}

/// One input, and the place for the certificate that is made from it.
#[derive(Args, Debug)]
struct Target {
    /// A file, `-` for standard input, or a built-in such as @laderman
    input: PathBuf,
    /// Where to save the certificate; `-` prints it
    #[arg(short, long, value_name = "CERT")]
    output: Option<PathBuf>,
}

impl Target {
    /// The place for the certificate, once it is known that it can be written and loses none of `inputs`.
    fn destination(&self, inputs: &[PathBuf], cost: crate::Cost) -> Result<Destination> {
        Destination::new(self.output.as_deref(), inputs, Backups::OfResults, cost)
    }
}

impl Command {
    /// The paths that the command writes its texts to.
    fn outputs(&self) -> Vec<&PathBuf> {
        match self {
            Self::Optimize(command) => command.target.output.iter().collect(),
            Self::Search(command) => command.output.iter().collect(),
            Self::Best(command) => command.output.iter().collect(),
            Self::Schedule(command) => command.output.iter().collect(),
            Self::Lift(command) => command.target.output.iter().chain(&command.dimacs).collect(),
            Self::Bound(command) => command.target.output.iter().chain(&command.lp).collect(),
            Self::Export(command) => command.output.iter().collect(),
            Self::Multiply(command) => command.output.iter().collect(),
            Self::Verify(_) | Self::Sweep(_) | Self::Report(_) | Self::Completions { .. } => Vec::new(),
        }
    }

    /// The keys that its JSON has besides those of a report.
    fn more_keys(&self) -> &'static [&'static str] {
        match self {
            Self::Best(_) => &crate::jobs::atlas::Standing::KEYS,
            Self::Schedule(_) => &["temporaries"],
            Self::Export(_) => &["files"],
            Self::Multiply(_) => &["size", "padded_size", "levels", "exact", "counted", "formula"],
            _ => &[],
        }
    }
}

/// Runs the command line of the present process.
pub fn main() -> ExitCode {
    let Cli { command, mut console } = Cli::parse();
    console.is_aside = command.outputs().into_iter().any(|path| is_standard_output(path));
    let (outcome, input) = match &command {
        Command::Verify(command) => (command.run(console), None),
        Command::Optimize(command) => (command.run(console), Some(&command.target.input)),
        Command::Search(command) => (command.run(console), command.inputs.first()),
        Command::Best(command) => (command.run(console), command.shape.as_ref()),
        Command::Schedule(command) => (command.run(console), Some(&command.input)),
        Command::Lift(command) => (command.run(console), Some(&command.target.input)),
        Command::Bound(command) => (command.run(console), Some(&command.target.input)),
        Command::Sweep(command) => (command.run(console), None),
        Command::Report(command) => (command.run(console), None),
        Command::Export(command) => (command.run(console), Some(&command.input)),
        Command::Multiply(command) => (command.run(console), Some(&command.input)),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "fewadds", &mut script);
            (console.print(String::from_utf8_lossy(&script)).map(|()| None), None)
        }
    };
    let name = input.map(|path| path.to_string_lossy()).unwrap_or_default();
    let status = outcome.unwrap_or_else(|error| {
        Some(console.failure(&Report::failed(&name, &error), command.more_keys(), &error))
    });
    ExitCode::from(status.map_or(0, |kind| kind as u8))
}
