//! From an input's name to its bytes, and from those to the programs that they hold.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fewadds_certificates::{Matrix, Ring, Verified};
use sha2::{Digest, Sha256};

use super::builtin;
use super::input::Input;
use super::name::{CatalogueName, is_documentation, is_table_or_page};
use super::reading::Reading;
use crate::claims::claim::{Claim, Content, Doubt, Found, Part};
use crate::claims::request::Request;
use crate::formats::{self, Format, ReadMatrix, Remarks};
use crate::support::error::{Error, Result};
use crate::support::field::BinaryField;
use crate::support::message::{Message, Setting, message};
use crate::support::packing::read_limited;
use crate::text::file::{File, Neighbours};
use crate::text::source::{Source, Span};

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

    /// Whether it is documentation, or shows no sign of a scheme, a matrix or a circuit. A collection
    /// may hold such files. One that is only damaged is not among them.
    pub fn is_no_input(&self, reading: &Reading) -> bool {
        let name = self.file.name();
        if is_documentation(name) {
            return true;
        }
        let Ok(bytes) = self.file.unpacked() else {
            return false;
        };
        if CatalogueName::of(name).is_some() {
            return false;
        }
        let Ok(source) = source_of(name, &bytes) else {
            return true;
        };
        // An index of a collection has a name in each row, which a damaged matrix has not.
        let has_word = |line: Span| line.text.contains(char::is_alphabetic);
        if is_table_or_page(name) && source.lines().all(has_word) {
            return self.one(reading).is_err();
        }
        formats::holds_no_input(&self.request(&bytes, &source, None, reading))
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
        let mut reading = Cow::Borrowed(reading);
        let mut matrix = None;
        let mut remarks = Remarks::default();
        let mut files_of_matrix = Vec::new();
        if let Some(path) = reading.matrix.clone() {
            let wanted = Wanted::at(&path, reading.field)?;
            reading = Cow::Owned(wanted.narrow(&reading)?);
            matrix = Some(Arc::new(wanted.read.matrix));
            remarks = wanted.read.remarks.about(&path.to_string_lossy());
            files_of_matrix = wanted.files;
        }
        let reading = &*reading;
        let request = self.request(&bytes, &source, matrix.as_deref(), reading);
        let (format, found) = self.read(&request, reading)?;
        let sha256 = format!("{:x}", Sha256::digest(self.file.bytes()));
        let mut hand_over = |name: &str, key: &str, content: Result<Content>| {
            let input = content.and_then(|content| {
                let mut input = Input::new(name, source.clone(), content, sha256.clone(), reading);
                input.format = format;
                if let Some(again) = &mut input.again {
                    again.key = key.into();
                }
                input.matrix = matrix.clone();
                input.files = self.files_read(&request, reading);
                input.files.extend_from_slice(&files_of_matrix);
                input.take_remarks(&remarks);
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
            Found::One(content) => hand_over(whole, "", Ok(content)),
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
                    hand_over(
                        &name,
                        &key,
                        read().map(|claim| Content::Program(claim.into())),
                    );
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
            rows_in_any_order: reading.rows_in_any_order,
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
            let read = formats::read_matrix(request.bytes, request.source, Some(field))?;
            let claim = read.into_claim(request.source)?.of_xors();
            let is_binary = formats::is_binary(request.bytes);
            let format = if is_binary {
                Format::Npy
            } else {
                Format::Matrix
            };
            return Ok((Some(format), claim.into()));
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
        let mut found = format.read(request)?;
        if reading.format.is_none()
            && let Found::One(Content::Program(claim)) = &mut found
            && let Some(rival) = format.rival(request)
        {
            let [taken, rival] = [format.name(), rival.name()];
            let text = Message::from(format!("the format is {taken}, and {rival} fits too"))
                .chosen_by([Setting::FORMAT]);
            claim.guess(Doubt::Always, text);
        }
        Ok((Some(format), found))
    }

    /// Every file that has been read so far, which no output may replace.
    fn files_read(&self, request: &Request, reading: &Reading) -> Vec<PathBuf> {
        let mut files = Vec::from_iter(self.file.path().map(PathBuf::from));
        if self.file.name() == STANDARD_INPUT {
            files.push("/dev/stdin".into());
        }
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

/// Reads a plain matrix from a file, or takes a built-in one. A linear circuit or its certificate
/// stands for the matrix that it computes.
pub fn read_matrix(path: &Path) -> Result<Matrix> {
    Ok(Wanted::at(path, None)?.read.matrix)
}

/// The matrix that the caller says a linear circuit must compute.
struct Wanted {
    read: ReadMatrix,
    /// Whether it comes from a circuit over F2, and so is known only mod 2.
    is_mod_two: bool,
    files: Vec<PathBuf>,
}

impl Wanted {
    fn at(path: &Path, field: Option<BinaryField>) -> Result<Self> {
        let plain = |read: ReadMatrix| Self {
            read,
            is_mod_two: false,
            files: vec![path.into()],
        };
        if let Some(name) = path
            .to_str()
            .filter(|name| name.starts_with('@') && field.is_none())
        {
            return Ok(plain(ReadMatrix::plain(builtin::matrix(name)?)));
        }
        let opened = Opened::of_path(path)?;
        let bytes = opened.file.unpacked()?;
        let source = source_of(opened.file.name(), &bytes)?;
        let as_table = || formats::read_matrix(&bytes, &source, field).map(plain);
        let reading = Reading::default();
        let format = Format::of(&opened.request(&bytes, &source, None, &reading));
        match format {
            _ if field.is_some() => as_table(),
            Ok(
                format @ (Format::Certificate
                | Format::Verilog
                | Format::Gates
                | Format::Bristol
                | Format::Qasm
                | Format::Steps),
            ) => Self::of_circuit(&opened, format),
            Ok(format) if opened.key.is_some() && format != Format::Listing => {
                Self::of_circuit(&opened, format)
            }
            Ok(Format::Xor | Format::Listing) if opened.key.is_some() => {
                Self::of_circuit(&opened, Format::Xor)
            }
            // Code may hold the matrix as an array, or compute with it.
            Ok(Format::Xor | Format::Listing) => {
                as_table().or_else(|_| Self::of_circuit(&opened, Format::Xor))
            }
            Ok(Format::Plinopt) if source.data.contains('=') => {
                Self::of_circuit(&opened, Format::Xor)
            }
            _ => as_table(),
        }
    }

    fn of_circuit(opened: &Opened, format: Format) -> Result<Self> {
        let reading = Reading {
            format: Some(format),
            takes_own_matrix: true,
            ..Reading::default()
        };
        let input = opened.one(&reading)?;
        let (spec, program) = input.spec_and_program();
        let refuse = |cause: Message| Error::refusing(cause).in_file(input.name());
        let Some(matrix) = spec.matrix() else {
            return Err(refuse(message![
                Setting::MATRIX,
                format!(" needs a matrix or a linear circuit, and this is for {spec}")
            ]));
        };
        let mut read = ReadMatrix::plain(matrix.clone());
        let ring = match &input.content {
            Content::Certificate(certificate) => Some(certificate.ring),
            Content::Program(claim) => {
                read.remarks.guesses.clone_from(&claim.guesses);
                claim.stated.ring
            }
        };
        // The file may state a matrix too, and then it must be the one that it computes.
        let holds_over = |ring| Verified::new(spec.clone(), ring, program.clone());
        if let Err(rejection) = holds_over(ring.unwrap_or(Ring::Q)) {
            return Err(refuse(
                format!("this does not compute the matrix that it states: {rejection}").into(),
            ));
        }
        Ok(Self {
            read,
            is_mod_two: ring == Some(Ring::F2),
            files: input.files.clone(),
        })
    }

    /// `reading`, in the only ring in which this matrix is known.
    fn narrow(&self, reading: &Reading) -> Result<Reading> {
        let mut reading = reading.clone();
        if self.is_mod_two && *reading.ring.get_or_insert(Ring::F2) != Ring::F2 {
            let cause = message![
                "the circuit given with ",
                Setting::MATRIX,
                " works mod 2, so it has no matrix over another ring"
            ];
            return Err(Error::refusing(cause));
        }
        Ok(reading)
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
        _ => Err(Error::refusing(message![
            "the input is about another problem than the matrix given with ",
            Setting::MATRIX
        ])),
    }
}
