//! Reading: from a path, a built-in's name or some bytes to an [`Input`].

mod assignments;
mod builder;
mod builtin;
mod formats;
mod names;
mod numbers;
mod source;
mod syntax;

use std::path::{Path, PathBuf};

use fewadds_certificates::{Matrix, Problem, Ring, Shape};

pub(crate) use builder::from_transposed;
pub use builtin::parse_shape;
pub use formats::Format;
pub(crate) use source::{MAX_FILE_BYTES, Source, read_limited};

use crate::input::{Content, Input};
use crate::{Error, Result};

/// What the content of a file may leave open.
///
/// ```
/// let options = fewadds::ReadOptions { ring: Some(fewadds::Ring::F2), ..Default::default() };
/// assert_eq!(fewadds::verify(&fewadds::read_with("@strassen", &options)?)?.ring(), fewadds::Ring::F2);
/// # Ok::<(), fewadds::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// The format, in place of the one that the content suggests.
    pub format: Option<Format>,
    /// The shape, where entry names can be read in several ways. Any other shape is refused.
    pub shape: Option<Shape>,
    /// The file with the matrix that an XOR listing or a lone PLinOpt program must compute.
    pub matrix: Option<PathBuf>,
    /// The ring to check over. F2 reduces the input mod 2.
    pub ring: Option<Ring>,
}

/// Reads a file, `-` for standard input, or a built-in such as `@laderman`.
pub fn read(input: impl AsRef<Path>) -> Result<Input> {
    read_with(input, &ReadOptions::default())
}

/// [`read`], with options.
pub fn read_with(input: impl AsRef<Path>, options: &ReadOptions) -> Result<Input> {
    let path = input.as_ref();
    match path.to_str() {
        Some(name) if name.starts_with('@') => {
            builtin::read(name).and_then(|(source, content)| finish(source, content, options))
        }
        Some("-") => read_text(
            "standard input",
            read_limited(std::io::stdin().lock()).map_err(|error| error.in_file("standard input"))?,
            options,
        ),
        _ => parse(Source::open(path)?, options),
    }
}

/// Reads what a file would hold. `name` stands for it in messages.
pub fn read_text(name: &str, content: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Input> {
    parse(Source::new(name, content.as_ref())?, options)
}

/// Reads a plain matrix, dense or sparse.
pub(crate) fn read_matrix(path: &Path) -> Result<Matrix> {
    formats::parse_matrix(&Source::open(path)?)
}

fn parse(source: Source, options: &ReadOptions) -> Result<Input> {
    let content = formats::read(&source, options)?;
    finish(source, content, options)
}

fn finish(source: Source, content: Content, options: &ReadOptions) -> Result<Input> {
    let problem = match &content {
        Content::Certificate(certificate) => &certificate.problem,
        Content::Program(claim) => &claim.problem,
    };
    if let Some(shape) = options.shape.filter(|&shape| problem.shape() != Some(shape)) {
        let found = problem.shape().map_or("a plain matrix".into(), |shape| format!("of shape {shape}"));
        return Err(
            source.place(Error::unusable(format!("the input is {found}, not of shape {shape}")), None)
        );
    }
    if let Some(path) = &options.matrix {
        let wanted = read_matrix(path)?;
        let same = |found: &Matrix| match (&content, options.ring) {
            (Content::Certificate(certificate), _) if certificate.ring == Ring::F2 => {
                found.mod_two() == wanted.mod_two()
            }
            (_, Some(Ring::F2)) => found.mod_two() == wanted.mod_two(),
            _ => *found == wanted,
        };
        if !matches!(problem, Problem::Matrix(found) if same(found)) {
            return Err(source.place(
                Error::unusable("the input is about another problem than the matrix given with --matrix"),
                None,
            ));
        }
    }
    Ok(Input { source, content, ring: options.ring })
}
