//! From an input's name to its bytes, and from those to the programs that they hold.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fewadds_certificates::{Matrix, Ring, Verified};
use sha2::{Digest, Sha256};

use super::builtin;
use super::input::Input;
use super::reading::Reading;
use crate::claims::builder::naive_matrix;
use crate::claims::claim::{Claim, Content, Found, Part};
use crate::claims::request::Request;
use crate::formats::{self, Format};
use crate::support::error::{Error, Result};
use crate::support::packing::read_limited;
use crate::text::file::{File, Neighbours};
use crate::text::source::Source;

const STANDARD_INPUT: &str = "standard input";

/// A file or a built-in that is about to be read.
pub struct Opened {
    file: File,
    /// The program itself, for a built-in that another crate has made.
    known: Option<Arc<Verified>>,
    /// The part of the file that is asked for.
    key: Option<String>,
    is_built_in: bool,
    /// What the maker of `known` has to say about it.
    notes: Vec<String>,
}

impl Opened {
    /// A file that is at hand.
    pub fn of_file(file: File) -> Self {
        Self {
            file,
            known: None,
            key: None,
            is_built_in: false,
            notes: Vec::new(),
        }
    }

    /// What a file would hold. `name` stands for it in messages.
    pub fn of_text(name: &str, content: impl Into<Vec<u8>>) -> Self {
        Self::of_file(File::among(name, content.into(), Neighbours::None))
    }

    /// The built-in `name`, which is `program`.
    pub fn of_built_in(name: &str, program: Verified) -> Self {
        Self {
            known: Some(program.into()),
            is_built_in: true,
            ..Self::of_text(name, name)
        }
    }

    /// This built-in, with notes for the report on it.
    pub fn with_notes(self, notes: Vec<String>) -> Self {
        Self { notes, ..self }
    }

    /// A file, `FILE:KEY` for one program of several, `-` for standard input, or a built-in such as
    /// `@laderman`.
    pub fn of_path(path: &Path) -> Result<Self> {
        let name = path.to_str().unwrap_or_default();
        if name.starts_with('@') {
            let file = File::among(name, builtin::text(name)?.into(), Neighbours::None);
            return Ok(Self {
                is_built_in: true,
                ..Self::of_file(file)
            });
        }
        if name == "-" {
            let bytes = read_limited(std::io::stdin().lock())
                .map_err(|error| error.in_file(STANDARD_INPUT))?;
            return Ok(Self::of_file(File::among(
                STANDARD_INPUT,
                bytes,
                Neighbours::None,
            )));
        }
        let mut splits = name
            .rmatch_indices(':')
            .map(|(at, _)| (Path::new(&name[..at]), &name[at + 1..]));
        match splits.find(|(file, _)| file.is_file() && !path.exists()) {
            Some((file, key)) => Ok(Self {
                key: Some(key.into()),
                ..Self::of_file(File::open(file)?)
            }),
            None => File::open(path).map(Self::of_file),
        }
    }

    /// The one program that is meant.
    pub fn one(&self, reading: &Reading) -> Result<Input> {
        let mut found = Err(Error::unusable("the file holds no scheme").in_file(self.file.name()));
        self.visit(reading, false, &mut |_, input| found = input)
            .and(found)
    }

    /// Hands each program that is meant to `visit`, with its name.
    pub fn each(
        &self,
        reading: &Reading,
        visit: &mut dyn FnMut(&str, Result<Input>),
    ) -> Result<()> {
        self.visit(reading, true, visit)
    }

    /// Visits the programs that are meant. Several are refused unless the caller `takes_several`.
    fn visit(
        &self,
        reading: &Reading,
        takes_several: bool,
        visit: &mut dyn FnMut(&str, Result<Input>),
    ) -> Result<()> {
        reading.check()?;
        let whole = self.file.name();
        let bytes = self.file.unpacked()?;
        let source = Arc::new(source_of(whole, &bytes)?);
        let matrix = wanted_matrix(reading)?.map(Arc::new);
        let request = self.request(&bytes, &source, matrix.as_deref(), reading);
        let (format, found) = self.read(&request, reading)?;
        let sha256 = format!("{:x}", Sha256::digest(self.file.bytes()));
        let mut hand_over = |name: &str, content: Result<Content>| {
            let input = content.and_then(|content| {
                let mut input = Input::new(name, source.clone(), content, sha256.clone(), reading);
                input.format = format;
                input.matrix = matrix.clone();
                input.files = self.files_read(&request, reading);
                check_problem(&input, reading)?;
                Ok(input)
            });
            visit(name, input.map_err(|error| error.in_part(whole, name)));
        };
        match found {
            Found::One(_) if self.key.is_some() => {
                return Err(
                    Error::unusable("this file has no parts; name it without `:KEY`")
                        .in_file(whole),
                );
            }
            Found::One(content) => hand_over(whole, Ok(content)),
            Found::Parts(parts) => {
                let parts = self
                    .chosen(parts, takes_several)
                    .map_err(|error| error.in_file(whole))?;
                let is_alone = parts.len() == 1 && self.key.is_none();
                for Part { key, read, .. } in parts {
                    let name = if is_alone {
                        whole.into()
                    } else {
                        format!("{whole}:{key}")
                    };
                    hand_over(&name, read().map(|claim| Content::Program(claim.into())));
                }
            }
        }
        Ok(())
    }

    fn request<'a>(
        &'a self,
        bytes: &'a [u8],
        source: &'a Source,
        matrix: Option<&'a Matrix>,
        reading: &'a Reading,
    ) -> Request<'a> {
        Request {
            file: &self.file,
            bytes,
            source,
            // A built-in is read as what it is, and then compared with what the caller wants.
            shape: if self.is_built_in {
                None
            } else {
                reading.shape
            },
            tensor: if self.is_built_in {
                None
            } else {
                reading.tensor.as_ref()
            },
            ring: reading.ring,
            matrix,
            conventions: reading.conventions(),
            takes_own_matrix: reading.takes_own_matrix,
            opened: Default::default(),
        }
    }

    /// All that the file holds, and its format unless it is made by a rule.
    fn read<'a>(
        &self,
        request: &'a Request,
        reading: &Reading,
    ) -> Result<(Option<Format>, Found<'a>)> {
        if let Some(field) = reading.field
            && reading.matrix.is_none()
        {
            let claim = naive_matrix(field.read(request.source)?)?.of_xors();
            return Ok((Some(Format::Matrix), claim.into()));
        }
        if let Some(known) = &self.known {
            let mut claim = Claim::new(known.spec().clone(), known.program().clone());
            claim.notes.clone_from(&self.notes);
            return Ok((
                None,
                Claim {
                    checked: Some(known.clone()),
                    ..claim
                }
                .into(),
            ));
        }
        if self.is_built_in
            && let Some(claim) = builtin::by_rule(self.file.name())
        {
            return Ok((None, claim?.into()));
        }
        let format = match reading.format {
            _ if self.is_built_in => Format::Listing,
            Some(format) => format,
            None => Format::of(request)?,
        };
        Ok((Some(format), format.read(request)?))
    }

    /// Every file that has been read so far, which no output may replace.
    fn files_read(&self, request: &Request, reading: &Reading) -> Vec<PathBuf> {
        let mut files = Vec::from_iter(self.file.path().map(PathBuf::from));
        if self.file.name() == STANDARD_INPUT {
            files.push("/dev/stdin".into());
        }
        files.extend(reading.matrix.clone());
        files.extend(reading.tensor_file.clone());
        files.extend(request.opened.borrow().iter().cloned());
        files
    }

    fn chosen<'a>(&self, mut parts: Vec<Part<'a>>, takes_several: bool) -> Result<Vec<Part<'a>>> {
        const SHOWN: usize = 30;
        let mut keys: Vec<&str> = parts.iter().map(|part| &*part.key).take(SHOWN).collect();
        if parts.len() > SHOWN {
            keys.push("…");
        }
        let keys = keys.join("; ");
        match &self.key {
            Some(key) => parts.retain(|part| part.key == *key),
            None => parts.retain(|part| !part.is_passed_over),
        }
        match (parts.len(), &self.key) {
            (0, Some(key)) => Err(Error::unusable(format!(
                "the file has no part {key:?}; its keys are {keys}"
            ))),
            (0, None) => Err(Error::unusable("the file holds no scheme")),
            (several @ 2.., _) if !takes_several => Err(Error::unusable(format!(
                "the file holds {several} programs; name one as FILE:KEY, with a key among {keys}"
            ))),
            _ => Ok(parts),
        }
    }
}

/// The text of a file. One that is binary has none.
fn source_of(name: &str, bytes: &[u8]) -> Result<Source> {
    if formats::is_binary(bytes) {
        return Ok(Source::of_text(name, String::new()));
    }
    Source::of_bytes(name, bytes)
}

/// Reads a plain matrix from a file, or takes a built-in one.
pub fn read_matrix(path: &Path) -> Result<Matrix> {
    match path.to_str() {
        Some(name) if name.starts_with('@') => builtin::matrix(name),
        _ => formats::read_matrix(&File::open(path)?),
    }
}

/// The matrix that the caller says a linear circuit must compute.
fn wanted_matrix(reading: &Reading) -> Result<Option<Matrix>> {
    let Some(path) = &reading.matrix else {
        return Ok(None);
    };
    match reading.field {
        Some(field) => field.read(&Source::of(&File::open(path)?)?).map(Some),
        None => read_matrix(path).map(Some),
    }
}

/// Refuses an input that is about another shape or matrix than the caller's.
fn check_problem(input: &Input, reading: &Reading) -> Result<()> {
    let spec = input.spec_and_program().0;
    if let Some(shape) = reading.shape.filter(|&shape| spec.shape() != Some(shape)) {
        let found = spec
            .shape()
            .map_or(spec.to_string(), |shape| format!("of shape {shape}"));
        return Err(Error::unusable(format!(
            "the input is {found}, not of shape {shape}"
        )));
    }
    let Some((wanted, path)) = input.matrix.as_deref().zip(reading.matrix.as_ref()) else {
        return Ok(());
    };
    let stated = match &input.content {
        Content::Certificate(certificate) => Some(certificate.ring),
        Content::Program(claim) => claim.stated.ring,
    };
    let has_no_parity = |matrix: &Matrix| {
        matrix
            .entries()
            .find(|entry| entry.parity().is_none())
            .cloned()
    };
    // A certificate over F2 knows its matrix only mod 2. Over Z it is checked against the caller's.
    let is_mod_two = [reading.ring, stated].contains(&Some(Ring::F2));
    if let Some(entry) = has_no_parity(wanted)
        && is_mod_two
    {
        return Err(
            Error::unusable(format!("the entry {entry} has no value mod 2"))
                .in_file(&path.to_string_lossy()),
        );
    }
    match spec.matrix() {
        Some(found) if found == wanted => Ok(()),
        Some(found)
            if is_mod_two
                && has_no_parity(found).is_none()
                && found.mod_two() == wanted.mod_two() =>
        {
            Ok(())
        }
        _ => Err(Error::unusable(
            "the input is about another problem than the matrix given with --matrix",
        )),
    }
}
