//! The command line. A command parses its flags and calls the library, and `terminal` prints what
//! it answers.

mod best;
mod bound;
mod caller;
mod command;
mod console;
mod embedded;
mod export;
mod flags;
mod lift;
mod multiply;
mod optimize;
mod progress;
mod schedule;
mod search;
mod signals;
mod sweep;
mod terminal;
mod verify;

use std::path::PathBuf;

use clap::Args;
pub use embedded::{Reply, call};
pub use terminal::{main, run_command};

/// One input, and the place for the certificate that is made from it.
#[derive(Args, Debug)]
struct Target {
    /// A file, `-` for standard input, or a built-in such as @laderman
    input: PathBuf,
    /// Where to save the certificate; `-` prints it
    #[arg(short, long, value_name = "CERT")]
    output: Option<PathBuf>,
}
