//! An input that has been read, but not checked.

use std::fmt::Write;
use std::path::PathBuf;
use std::sync::Arc;

use fewadds_certificates::{Matrix, Program, Ring, Shape, Spec, Tensor, spell};

use crate::Reading;
use crate::claims::claim::{Content, Found, Guess};
use crate::claims::request::{Conventions, Entries, Request};
use crate::formats::{Format, Remarks};
use crate::support::error::{Error, printable};
use crate::text::dialect::Dialect;
use crate::text::file::{File, Neighbours};
use crate::text::source::Source;

/// A scheme, matrix or certificate that has been read, but not checked.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) name: String,
    pub(crate) source: Arc<Source>,
    pub(crate) content: Content,
    /// None for a scheme that is built in as a rule.
    pub(crate) format: Option<Format>,
    pub(crate) sha256: String,
    /// The ring and the matrix that the caller asked for.
    pub(crate) ring: Option<Ring>,
    pub(crate) matrix: Option<Arc<Matrix>>,
    /// The tensor that the caller asked for, and the order of its entries.
    pub(crate) tensor: Option<Tensor>,
    pub(crate) entries: Option<Entries>,
    /// Whether the caller has left it open that this is no matrix product.
    pub(crate) may_be_tensor: bool,
    /// What is to be said of the file with that matrix.
    pub(crate) notes_on_matrix: Vec<String>,
    /// Every file that was read for it.
    pub(crate) files: Vec<PathBuf>,
    /// The threads for a certificate's long proofs, if the caller has limited them.
    pub(crate) threads: Option<usize>,
    /// How it was read, if it is refereed. Each repair is read in the same way.
    pub(crate) again: Option<Again>,
}

/// What else it takes to read a changed copy of an input.
#[derive(Clone, Debug, Default)]
pub(crate) struct Again {
    pub shape: Option<Shape>,
    pub conventions: Conventions,
    pub rows_in_any_order: bool,
    /// Its part of the file.
    pub key: String,
}

impl Input {
    /// An input with no format, no matrix and no files.
    pub(super) fn new(
        name: &str,
        source: Arc<Source>,
        content: Content,
        sha256: String,
        reading: &Reading,
    ) -> Self {
        Self {
            name: name.into(),
            source,
            content,
            threads: reading.threads,
            format: None,
            sha256,
            ring: reading.ring,
            matrix: None,
            tensor: reading.tensor.clone(),
            entries: reading.entries,
            may_be_tensor: reading.shape.is_none() && reading.third.is_none(),
            notes_on_matrix: Vec::new(),
            files: Vec::new(),
            again: reading.is_refereed.then(|| Again {
                shape: reading.shape,
                conventions: reading.conventions(),
                rows_in_any_order: reading.rows_in_any_order,
                key: String::new(),
            }),
        }
    }

    /// What this input would be if its file had `text`. None if that cannot be read.
    pub(crate) fn with_text(&self, text: String) -> Option<Self> {
        let again = self.again.as_ref()?;
        let source = Arc::new(Source::of_text(&self.source.name, text));
        let request = Request {
            file: &File::among(&self.source.name, Vec::new(), Neighbours::None),
            bytes: &[],
            source: &source,
            shape: again.shape,
            ring: self.ring,
            matrix: self.spec_and_program().0.matrix(),
            tensor: self.tensor.as_ref(),
            conventions: again.conventions,
            takes_own_matrix: false,
            rows_in_any_order: again.rows_in_any_order,
            opened: Default::default(),
        };
        let content = match self.format?.read(&request).ok()? {
            Found::One(content) => content,
            Found::Parts(parts) => {
                let is_alone = parts.len() == 1;
                let mut parts = parts.into_iter();
                let part = parts.find(|part| is_alone || part.key == again.key)?;
                Content::Program((part.read)().ok()?.into())
            }
        };
        Some(Self {
            source: source.clone(),
            content,
            ..self.clone()
        })
    }

    /// Takes over what was passed over and guessed in the file of the caller's matrix.
    pub(super) fn take_remarks(&mut self, remarks: &Remarks) {
        self.notes_on_matrix.clone_from(&remarks.notes);
        match &mut self.content {
            Content::Program(claim) => claim.guesses.extend_from_slice(&remarks.guesses),
            Content::Certificate(_) => {
                let guesses = remarks.guesses.iter().map(|guess| guess.text.to_string());
                self.notes_on_matrix.extend(guesses);
            }
        }
    }

    /// The format that it was read as. A built-in that is made by a rule has none.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// The path, or the name of the built-in.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// `error` with this input's name, and the line of `offset` if there is one.
    pub(crate) fn place(&self, error: Error, offset: Option<usize>) -> Error {
        self.source
            .place(error, offset)
            .in_part(&self.source.name, &self.name)
    }

    pub(crate) fn spec_and_program(&self) -> (&Spec, &Program) {
        match &self.content {
            Content::Certificate(certificate) => (&certificate.spec, &certificate.program),
            Content::Program(claim) => (&claim.spec, &claim.program),
        }
    }

    /// What it is read to compute, unless that is left for the check to guess.
    pub fn claimed_spec(&self) -> Option<&Spec> {
        match &self.content {
            Content::Program(claim) if claim.is_open() => None,
            _ => Some(self.spec_and_program().0),
        }
    }

    /// The function or the module of the file that was read.
    pub fn function(&self) -> Option<String> {
        match &self.content {
            Content::Program(claim) => claim.function.clone(),
            Content::Certificate(_) => None,
        }
    }

    /// What the reader had to guess.
    pub fn guesses(&self) -> Vec<String> {
        let Content::Program(claim) = &self.content else {
            return Vec::new();
        };
        let all = std::iter::once(&**claim).chain(claim.besides.iter().map(|other| &other.1));
        all.flat_map(|claim| &claim.guesses)
            .map(|Guess { text, .. }| text.to_string())
            .collect()
    }

    /// What was understood, as a listing under its conventions. It holds no count, since nothing is
    /// checked yet.
    pub fn understood(&self) -> String {
        let spec = self.spec_and_program().0;
        let mut remarks = Vec::new();
        remarks.extend(
            self.format
                .map(|format| format!("format: {}", format.name())),
        );
        if self.source.dialect != Dialect::Plain {
            remarks.push(format!("dialect: {}", self.source.dialect));
        }
        let [a, b, c] = spec.sizes();
        remarks.push(match (spec.shape(), spec.is_bilinear()) {
            (Some(shape), _) => {
                format!("shape: {shape}; below, rows and columns count from 1, and c is C, not transposed")
            }
            (_, true) => format!("entries: {a} in a, {b} in b and {c} in c; below, they count from 0"),
            (_, false) => format!("matrix: {c}x{a}; below, inputs and outputs count from 0"),
        });
        let ring = match &self.content {
            Content::Certificate(certificate) => Some(certificate.ring),
            Content::Program(claim) => claim.stated.ring,
        };
        remarks.push(
            self.ring
                .or(ring)
                .map_or("ring: not stated".into(), |ring| format!("ring: {ring}")),
        );
        remarks.extend(
            self.guesses()
                .iter()
                .map(|guess| format!("guessed: {guess}")),
        );
        if let Content::Program(claim) = &self.content {
            let inputs = claim
                .input_names
                .iter()
                .map(|(input, own)| (spec.input_name(*input), own));
            let outputs = claim
                .output_names
                .iter()
                .map(|(output, own)| (spec.output_name(*output), own));
            let renamed: Vec<String> = inputs
                .chain(outputs)
                .filter(|(name, own)| name != *own)
                .map(|(name, own)| format!("{name} is {own}"))
                .collect();
            remarks.extend(renamed.chunks(6).map(|names| names.join(", ")));
        }
        let text: String = remarks
            .iter()
            .map(|remark| format!("# {}\n", printable(remark)))
            .collect();
        text + &self.listing()
    }

    /// Its program, with one operation to a line.
    pub(crate) fn listing(&self) -> String {
        let (spec, program) = self.spec_and_program();
        let mut text = String::new();
        let inputs = (0..spec.inputs()).map(|input| spec.input_name(input));
        let names: Vec<String> = inputs
            .chain((1..=program.lines.len()).map(|line| format!("t{line}")))
            .collect();
        for line in 0..=program.lines.len() {
            if let Some(core) = &program.core {
                let marks = [
                    (0, "[basis]\n"),
                    (core.start, "[core]\n"),
                    (core.end, "[basis]\n"),
                ];
                text.extend(
                    marks
                        .iter()
                        .filter(|mark| mark.0 == line)
                        .map(|mark| mark.1),
                );
            }
            if let Some(op) = program.lines.get(line) {
                let _ = writeln!(
                    text,
                    "{} = {}",
                    names[spec.inputs() + line],
                    spell(op, &names)
                );
            }
        }
        for (output, value) in program.outputs.iter().enumerate() {
            let _ = writeln!(text, "{} = {}", spec.output_name(output), names[value.0]);
        }
        text
    }
}
