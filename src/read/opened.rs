//! From an input's name to its bytes, and from those to the programs that they hold.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fewadds_certificates::{Matrix, Ring};
use sha2::{Digest, Sha256};

use super::builtin;
use super::claim::{Content, Found, Part};
use super::formats::{self, Format};
use super::input::Input;
use super::options::Reading;
use super::request::Request;
use super::text::file::{File, Neighbours};
use super::text::source::Source;
use crate::shared::error::{Error, Result};
use crate::shared::packing::read_limited;

const STANDARD_INPUT: &str = "standard input";

pub(super) struct Opened {
    file: File,
    /// The part of the file that is asked for.
    key: Option<String>,
    is_built_in: bool,
}

impl Opened {
    pub fn of_file(file: File) -> Self {
        Self { file, key: None, is_built_in: false }
    }

    pub fn of_path(path: &Path) -> Result<Self> {
        let name = path.to_str().unwrap_or_default();
        if name.starts_with('@') {
            let file = File::among(name, builtin::text(name)?.into(), Neighbours::None);
            return Ok(Self { is_built_in: true, ..Self::of_file(file) });
        }
        if name == "-" {
            let bytes =
                read_limited(std::io::stdin().lock()).map_err(|error| error.in_file(STANDARD_INPUT))?;
            return Ok(Self::of_file(File::among(STANDARD_INPUT, bytes, Neighbours::None)));
        }
        let mut splits = name.rmatch_indices(':').map(|(at, _)| (Path::new(&name[..at]), &name[at + 1..]));
        match splits.find(|(file, _)| file.is_file() && !path.exists()) {
            Some((file, key)) => Ok(Self { key: Some(key.into()), ..Self::of_file(File::open(file)?) }),
            None => File::open(path).map(Self::of_file),
        }
    }

    /// The one program that is meant.
    pub fn one(&self, reading: &Reading) -> Result<Input> {
        let mut found = Err(Error::unusable("the file holds no scheme").in_file(self.file.name()));
        self.each(reading, false, &mut |_, input| found = input).and(found)
    }

    /// Visits the programs that are meant. Several are refused unless the caller `takes_several`.
    pub fn each(
        &self,
        reading: &Reading,
        takes_several: bool,
        visit: &mut dyn FnMut(&str, Result<Input>),
    ) -> Result<()> {
        if reading.tensor.is_some()
            && (reading.shape.is_some() || reading.matrix.is_some() || reading.third.is_some())
        {
            return Err(Error::unusable(
                "--tensor says all that is computed, so leave out --shape, --matrix and --third",
            ));
        }
        let file = &self.file;
        let whole = self.file.name();
        let bytes = file.unpacked()?;
        let source = Arc::new(if formats::is_binary(&bytes) {
            Source::of_text(whole, String::new())
        } else {
            Source::of_bytes(whole, &bytes)?
        });
        let matrix = reading.matrix.as_deref().map(read_matrix).transpose()?.map(Arc::new);
        let request = Request {
            file,
            bytes: &bytes,
            source: &source,
            shape: if self.is_built_in { None } else { reading.shape },
            ring: reading.ring,
            matrix: matrix.as_deref(),
            tensor: if self.is_built_in { None } else { reading.tensor.as_ref() },
            conventions: reading.conventions(),
            takes_own_matrix: reading.takes_own_matrix,
            opened: Default::default(),
        };
        let by_rule = if self.is_built_in { builtin::by_rule(whole) } else { None };
        let (format, found) = match by_rule {
            Some(claim) => (None, claim?.into()),
            None => {
                let format = self
                    .is_built_in
                    .then_some(Format::Listing)
                    .or(reading.format)
                    .map_or_else(|| Format::of(&request), Ok)?;
                (Some(format), format.read(&request)?)
            }
        };
        let sha256 = format!("{:x}", Sha256::digest(file.bytes()));
        let own_path =
            file.path().map(PathBuf::from).or((whole == STANDARD_INPUT).then(|| "/dev/stdin".into()));
        let mut hand_over = |name: &str, content: Result<Content>| {
            let input = content.and_then(|content| {
                let files = own_path
                    .iter()
                    .chain(&reading.matrix)
                    .chain(&reading.tensor_file)
                    .chain(&*request.opened.borrow())
                    .cloned()
                    .collect();
                let source = source.clone();
                let sha256 = sha256.clone();
                let matrix = matrix.clone();
                let input = Input {
                    name: name.into(),
                    source,
                    content,
                    format,
                    sha256,
                    ring: reading.ring,
                    matrix,
                    tensor: reading.tensor.clone(),
                    entries: reading.entries,
                    may_be_tensor: reading.shape.is_none() && reading.third.is_none(),
                    files,
                };
                check_problem(&input, reading).map(|()| input)
            });
            visit(name, input.map_err(|error| error.in_part(whole, name)));
        };
        let parts = match found {
            Found::One(_) if self.key.is_some() => {
                return Err(Error::unusable("this file has no parts; name it without `:KEY`").in_file(whole));
            }
            Found::One(content) => {
                hand_over(whole, Ok(content));
                return Ok(());
            }
            Found::Parts(parts) => self.chosen(parts, takes_several).map_err(|error| error.in_file(whole))?,
        };
        let is_alone = parts.len() == 1 && self.key.is_none();
        for Part { key, read, .. } in parts {
            hand_over(
                &if is_alone { whole.into() } else { format!("{whole}:{key}") },
                read().map(|claim| Content::Program(claim.into())),
            );
        }
        Ok(())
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
            (0, Some(key)) => {
                Err(Error::unusable(format!("the file has no part {key:?}; its keys are {keys}")))
            }
            (0, None) => Err(Error::unusable("the file holds no scheme")),
            (several @ 2.., _) if !takes_several => Err(Error::unusable(format!(
                "the file holds {several} programs; name one as FILE:KEY, with a key among {keys}"
            ))),
            _ => Ok(parts),
        }
    }
}

/// Reads a plain matrix from a file, or takes a built-in one.
pub fn read_matrix(path: &Path) -> Result<Matrix> {
    match path.to_str() {
        Some(name) if name.starts_with('@') => builtin::matrix(name),
        _ => formats::read_matrix(&File::open(path)?),
    }
}

/// Refuses an input that is about another shape or matrix than the caller's.
fn check_problem(input: &Input, reading: &Reading) -> Result<()> {
    let spec = input.spec_and_program().0;
    if let Some(shape) = reading.shape.filter(|&shape| spec.shape() != Some(shape)) {
        let found = spec.shape().map_or(spec.to_string(), |shape| format!("of shape {shape}"));
        return Err(Error::unusable(format!("the input is {found}, not of shape {shape}")));
    }
    let Some((wanted, path)) = input.matrix.as_deref().zip(reading.matrix.as_ref()) else { return Ok(()) };
    let stated = match &input.content {
        Content::Certificate(certificate) => Some(certificate.ring),
        Content::Program(claim) => claim.stated.ring,
    };
    let has_no_parity = |matrix: &Matrix| matrix.entries().find(|entry| entry.parity().is_none()).cloned();
    // A certificate over F2 knows its matrix only mod 2. Over Z it is checked against the caller's.
    let is_mod_two = [reading.ring, stated].contains(&Some(Ring::F2));
    if let Some(entry) = has_no_parity(wanted)
        && is_mod_two
    {
        return Err(
            Error::unusable(format!("the entry {entry} has no value mod 2")).in_file(&path.to_string_lossy())
        );
    }
    match spec.matrix() {
        Some(found) if found == wanted => Ok(()),
        Some(found)
            if is_mod_two && has_no_parity(found).is_none() && found.mod_two() == wanted.mod_two() =>
        {
            Ok(())
        }
        _ => Err(Error::unusable("the input is about another problem than the matrix given with --matrix")),
    }
}
