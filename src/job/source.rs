//! Where the input of a command comes from, and the way from there to a checked program.

use std::path::{Path, PathBuf};

use fewadds_certificates::{Matrix, Verified};
use fewadds_readers::{
    Checked, Error, Opened, Reading, Result, check_legs, check_matrix, parse_shape,
};
use fewadds_solvers::AtlasQuery;

use crate::shared::atlas::{Atlas, root_of};
use crate::shared::collection::Content;

/// What the names of the atlas's programs start with.
const BEST: &str = "@best:";

/// The input of a command.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum InputSource {
    /// A file, `FILE:KEY`, `-` for standard input, or a built-in such as `@laderman`.
    Path(PathBuf),
    /// A checked program, and what to call it.
    Program(String, Box<Verified>),
    /// What a file would hold.
    Text {
        /// What messages call it.
        name: String,
        /// Its bytes.
        content: Vec<u8>,
    },
    /// The legs U, V and W, with a row for each product. Entries stand row by row and C is not
    /// transposed, unless the job's reading says otherwise.
    Legs(Box<[Matrix; 3]>),
    /// A plain matrix, written out naively.
    Matrix(Matrix),
}

impl From<&str> for InputSource {
    fn from(path: &str) -> Self {
        Self::Path(path.into())
    }
}

impl From<&Path> for InputSource {
    fn from(path: &Path) -> Self {
        Self::Path(path.into())
    }
}

impl From<&Verified> for InputSource {
    fn from(program: &Verified) -> Self {
        Self::Program("program".into(), Box::new(program.clone()))
    }
}

/// Opens a file or a built-in. The readers know all of those but the atlas's.
pub(crate) fn open(path: &Path, reading: &Reading) -> Result<Opened> {
    let name = path.to_str().unwrap_or_default();
    match name.strip_prefix(BEST) {
        Some(shape) => open_best(name, shape, reading).map_err(|error| error.in_file(name)),
        None => Opened::of_path(path),
    }
}

fn open_best(name: &str, shape: &str, reading: &Reading) -> Result<Opened> {
    let mut query = AtlasQuery::of(parse_shape(shape)?);
    query.ring = reading.ring.unwrap_or(query.ring);
    let atlas = Atlas::open(reading.atlas.as_deref(), |spec| query.has_use_for(spec))?;
    let best = atlas.with_bounds(atlas.best(query)?)?;
    Ok(Opened::of_built_in(name, best).with_notes(atlas.left_out))
}

/// The one program of an input in a collection.
pub(crate) fn check_content(content: Content, reading: &Reading) -> Result<Checked> {
    let opened = content.open(|name| open(name, reading))?;
    opened.one(reading)?.check()
}

impl InputSource {
    /// A text, such as a listing, which `name` stands for in messages.
    pub fn text(name: &str, content: impl Into<Vec<u8>>) -> Self {
        Self::Text {
            name: name.into(),
            content: content.into(),
        }
    }

    /// What reports call it.
    pub fn name(&self) -> String {
        match self {
            Self::Path(path) => path.to_string_lossy().into(),
            Self::Program(name, _) | Self::Text { name, .. } => name.clone(),
            Self::Legs(_) | Self::Matrix(_) => "arrays".into(),
        }
    }

    /// The file that it is, or would be. Arrays have none.
    pub(crate) fn open(&self, reading: &Reading) -> Result<Option<Opened>> {
        Ok(match self {
            Self::Path(path) => Some(open(path, reading)?),
            // A program is read from its certificate, so that what the caller says of it is
            // checked.
            Self::Program(name, program) => Some(Opened::of_text(name, program.to_json())),
            Self::Text { name, content } => Some(Opened::of_text(name, content.clone())),
            Self::Legs(_) | Self::Matrix(_) => None,
        })
    }

    /// Its one program, checked against all that it and `reading` say.
    pub(crate) fn check(&self, reading: &Reading) -> Result<Checked> {
        match self {
            Self::Legs(_) if reading.field.is_some() => Err(Error::unusable(
                "a field is for a plain matrix, and not for the legs of a scheme",
            )),
            Self::Legs(legs) => check_legs(legs, reading),
            Self::Matrix(matrix) => check_matrix(matrix, reading),
            Self::Program(name, program) if reading.says_nothing() => {
                Ok(Checked::of(name, Verified::clone(program)))
            }
            _ => self
                .open(reading)?
                .expect("only arrays have no file")
                .one(reading)?
                .check(),
        }
    }

    /// Its one program, for a command that works on it. A linear circuit needs no matrix for that.
    pub(crate) fn load(&self, reading: &Reading) -> Result<Checked> {
        let mut reading = reading.clone();
        reading.takes_own_matrix = true;
        let mut checked = self.check(&reading)?;
        if checked.name.starts_with(BEST) {
            checked.files.extend(root_of(reading.atlas.as_deref()));
        }
        Ok(checked)
    }

    /// The same for a command that can turn it. The reading's shape then only helps to read it.
    pub(crate) fn load_in_any_shape(&self, reading: &Reading) -> Result<Checked> {
        if reading.shape.is_none() {
            return self.load(reading);
        }
        let mut of_any_shape = reading.clone();
        of_any_shape.shape = None;
        // Standard input can be read only once.
        if matches!(self, Self::Path(path) if path == Path::new("-")) {
            let opened = open(Path::new("-"), reading)?;
            let check = |reading: &Reading| opened.one(reading)?.check();
            return check(&of_any_shape).or_else(|error| check(reading).map_err(|_| error));
        }
        self.load(&of_any_shape)
            .or_else(|error| self.load(reading).map_err(|_| error))
    }
}
