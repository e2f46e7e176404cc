//! The text that every reader works on. A place is named by its offset in it.

use std::borrow::Cow;
use std::rc::Rc;

use super::comments::without_comments;
use super::decode::decode;
use super::dialect::Dialect;
use super::file::File;
use super::title::{title_length, underlined_length};
use crate::support::error::{Error, Result};
use crate::support::message::Message;
use crate::text::marks::{dialect_of, is_java};

#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub name: String,
    pub dialect: Dialect,
    /// The decoded text, with `\n` for line ends.
    pub text: String,
    /// The text at its full length, with spaces for comments and the title.
    pub data: String,
    /// The title, with spaces for comments. For some formats it is a header.
    title: String,
}

/// What is wrong at a place. It is cheap to make, since most faults lie in lines that no result
/// depends on.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub offset: usize,
    pub message: Rc<Message>,
}

impl Fault {
    pub fn new(offset: usize, message: impl Into<Message>) -> Self {
        Self {
            offset,
            message: Rc::new(message.into()),
        }
    }

    /// This fault, with `more` after its cause.
    pub fn and(&self, more: impl Into<Message>) -> Self {
        Self::new(self.offset, Message::clone(&self.message).and(more))
    }
}

/// A part of a source's data, with its offset.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span<'a> {
    pub offset: usize,
    pub text: &'a str,
}

impl<'a> Span<'a> {
    /// The span of `part`, which is a slice of this span's text.
    pub fn of(self, part: &'a str) -> Self {
        Self {
            offset: self.offset + (part.as_ptr() as usize - self.text.as_ptr() as usize),
            text: part,
        }
    }

    /// The words between spaces, commas and semicolons, without the quotes of a spreadsheet.
    pub fn words(self) -> impl Iterator<Item = Self> + Clone {
        let words = self
            .text
            .split(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"'));
        words
            .filter(|word| !word.is_empty())
            .map(move |word| self.of(word))
    }
}

impl Source {
    pub fn of(file: &File) -> Result<Self> {
        Self::of_bytes(file.name(), &file.unpacked()?)
    }

    pub fn of_bytes(name: &str, bytes: &[u8]) -> Result<Self> {
        Ok(Self::of_text(
            name,
            decode(bytes).map_err(|error| error.in_file(name))?,
        ))
    }

    pub fn of_text(name: &str, text: String) -> Self {
        let mut dialect = dialect_of(&text, name);
        let mut data = without_comments(&text, dialect);
        if dialect == Dialect::C && is_java(&data, name) {
            dialect = Dialect::Java;
            data = without_comments(&text, dialect);
        }
        let length = if dialect == Dialect::Plain {
            title_length(&data)
        } else {
            underlined_length(&data)
        };
        let title = data[..length].to_string();
        data.replace_range(..length, &blank(&title));
        Self {
            name: name.into(),
            dialect,
            text,
            data,
            title,
        }
    }

    /// This text with only `data` of it left to read, in another dialect.
    pub fn reduced_to(&self, data: String, dialect: Dialect) -> Self {
        Self {
            name: self.name.clone(),
            dialect,
            text: self.text.clone(),
            data,
            title: String::new(),
        }
    }

    pub fn all(&self) -> Span<'_> {
        Span {
            offset: 0,
            text: &self.data,
        }
    }

    /// The text at its full length with only its comments blanked, for a reader that tells its
    /// title by itself.
    pub fn data_with_title(&self) -> Cow<'_, str> {
        if self.title.is_empty() {
            return Cow::Borrowed(&self.data);
        }
        Cow::Owned(self.title.clone() + &self.data[self.title.len()..])
    }

    /// The lines that hold data.
    pub fn lines(&self) -> impl Iterator<Item = Span<'_>> + Clone {
        self.data
            .split('\n')
            .map(|line| self.all().of(line))
            .filter(|line| line.words().next().is_some())
    }

    /// The lines of the title, and then those of the data.
    pub fn lines_with_title(&self) -> impl Iterator<Item = Span<'_>> + Clone {
        let title = Span {
            offset: 0,
            text: &self.title,
        };
        let lines = self.title.split('\n').map(move |line| title.of(line));
        lines
            .filter(|line| line.words().next().is_some())
            .chain(self.lines())
    }

    /// The error for a fault.
    pub fn word(&self, fault: Fault) -> Error {
        self.error(fault.offset, Rc::unwrap_or_clone(fault.message))
    }

    /// The offset just after the last data.
    pub fn end(&self) -> usize {
        self.data.trim_end().len()
    }

    /// An unusable input, with the place quoted.
    pub fn error(&self, offset: usize, message: impl Into<Message>) -> Error {
        self.quote(Error::refusing(message.into()), offset, true)
    }

    /// `error` with this file's name, and the line of `offset` if there is one.
    pub fn place(&self, error: Error, offset: Option<usize>) -> Error {
        match offset {
            Some(offset) => self.quote(error, offset, false),
            None => error.in_file(&self.name),
        }
    }

    fn quote(&self, error: Error, offset: usize, with_caret: bool) -> Error {
        let (before, after) = self.text.split_at(self.text.floor_char_boundary(offset));
        let start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = &self.text[start..before.len() + after.find('\n').unwrap_or(after.len())];
        let column = with_caret.then(|| before[start..].chars().count());
        error
            .in_file(&self.name)
            .quoting(self.line_of(offset), line, column)
    }

    /// The line of `offset`, from 1.
    pub fn line_of(&self, offset: usize) -> usize {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        before.matches('\n').count() + 1
    }

    /// The offset of a line and a column, both from 1, as serde_json counts them.
    pub fn offset_of(&self, line: usize, column: usize) -> usize {
        let start: usize = self
            .text
            .split_inclusive('\n')
            .take(line.saturating_sub(1))
            .map(str::len)
            .sum();
        (start + column.saturating_sub(1)).min(self.end())
    }

    /// The offset of a JSON string.
    pub fn find_string(&self, string: &str) -> Option<usize> {
        self.text.find(&format!("\"{string}\""))
    }
}

/// Spaces in place of `text`, with its line ends.
pub(crate) fn blank(text: &str) -> String {
    text.bytes()
        .map(|byte| if byte == b'\n' { '\n' } else { ' ' })
        .collect()
}
