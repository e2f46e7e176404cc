//! From bytes to text: gzip, encodings, line ends, look-alike characters, comments and titles.
//!
//! Every reader works on the text made here, and names a place by its offset in it.

use std::io::Read;
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;
use sha2::{Digest, Sha256};

use crate::{Error, Result};

/// Most bytes in a file, before and after gzip.
pub const MAX_FILE_BYTES: u64 = 128 << 20;
const MAX_TITLE_LINES: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub name: String,
    /// Where it was read from, for the formats that have sibling files.
    pub path: Option<PathBuf>,
    pub sha256: String,
    /// The decoded text, with `\n` for line ends.
    pub text: String,
    /// The same, of the same length, with spaces for comments and titles.
    pub data: String,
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
        Self { offset: self.offset + (part.as_ptr() as usize - self.text.as_ptr() as usize), text: part }
    }

    /// The words between spaces, commas and semicolons, without the quotes of a spreadsheet.
    pub fn words(self) -> impl Iterator<Item = Self> + Clone {
        let words = self.text.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"'));
        words.filter(|word| !word.is_empty()).map(move |word| self.of(word))
    }
}

pub(crate) fn read_limited(reader: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader
        .take(MAX_FILE_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| Error::unusable(format!("cannot read: {error}")))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(Error::unusable(format!("past the limit of {MAX_FILE_BYTES} bytes in a file")));
    }
    Ok(bytes)
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.to_string_lossy();
        let file = std::fs::File::open(path).map_err(|error| Error::io("read", path, &error))?;
        let bytes = read_limited(file).map_err(|error| error.in_file(&name))?;
        Ok(Self { path: Some(path.into()), ..Self::new(&name, &bytes)? })
    }

    pub fn new(name: &str, bytes: &[u8]) -> Result<Self> {
        let unpacked =
            bytes.starts_with(&[0x1f, 0x8b]).then(|| read_limited(MultiGzDecoder::new(bytes))).transpose();
        let text = unpacked
            .and_then(|unpacked| decode(unpacked.as_deref().unwrap_or(bytes)))
            .map_err(|error| error.in_file(name))?;
        let text = plain_characters(text);
        let data = without_comments(&text);
        Ok(Self { name: name.into(), path: None, sha256: format!("{:x}", Sha256::digest(bytes)), text, data })
    }

    pub fn all(&self) -> Span<'_> {
        Span { offset: 0, text: &self.data }
    }

    /// The lines that hold data.
    pub fn lines(&self) -> impl Iterator<Item = Span<'_>> + Clone {
        self.data.split('\n').map(|line| self.all().of(line)).filter(|line| line.words().next().is_some())
    }

    /// The offset just after the last data.
    pub fn end(&self) -> usize {
        self.data.trim_end().len()
    }

    /// An unusable input, with the place quoted.
    pub fn error(&self, offset: usize, message: impl Into<String>) -> Error {
        self.quote(Error::unusable(message), offset, true)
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
        error.in_file(&self.name).quoting(before.matches('\n').count() + 1, line, column)
    }

    /// The offset of a line and a column, both from 1, as serde_json counts them.
    pub fn offset_of(&self, line: usize, column: usize) -> usize {
        let start: usize = self.text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
        (start + column.saturating_sub(1)).min(self.end())
    }

    /// The offset of a JSON string.
    pub fn find_string(&self, string: &str) -> Option<usize> {
        self.text.find(&format!("\"{string}\""))
    }
}

fn decode(bytes: &[u8]) -> Result<String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\x93NUMPY") {
        return Err(Error::unusable(
            "this is a NumPy .npz or .npy file, or another zip archive; convert it to catalogue JSON first, for AlphaTensor's factors with \
             python3 -c \"import json, numpy; u, v, w = (x.T.tolist() for x in numpy.load('FILE', allow_pickle=True)['2,2,2']); \
             print(json.dumps(dict(n=[2,2,2], m=len(u), u=u, v=v, w=w)))\" (allow_pickle runs code, so only on a file that you trust)",
        ));
    }
    let utf16 = |units: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, rest) = units.as_chunks::<2>();
        let text = String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>())
            .ok()
            .filter(|_| rest.is_empty());
        text.ok_or_else(|| Error::unusable("the file starts as UTF-16, but is not valid UTF-16"))
    };
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(Error::unusable("the file is in UTF-32; save it as UTF-8"));
        }
        [0xff, 0xfe, ..] | [1..=127, 0, _, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=127, 0, _, ..] => utf16(bytes, u16::from_be_bytes)?,
        // A byte of a legacy code page is harmless in a comment, and anywhere else it is refused.
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    if text.contains('\0') {
        return Err(Error::unusable(
            "this is a binary file, not text (an archive is read by `fewadds sweep`)",
        ));
    }
    Ok(text)
}

/// Replaces the characters of word processors and PDF files by their plain twins.
fn plain_characters(text: String) -> String {
    if text.is_ascii() && !text.contains(['\r', '\x1a']) {
        return text;
    }
    let plain = |c: char| match c {
        '\u{feff}' | '\u{200b}' | '\u{2060}' | '\x1a' => None,
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '−' | '–' | '—' | '‐' | '‑' => Some('-'),
        '·' | '×' | '⋅' | '∗' | '∙' => Some('*'),
        '₀'..='₉' => char::from_digit(c as u32 - '₀' as u32, 10),
        '⊕' => Some('^'),
        '≔' | '←' => Some('='),
        '′' | '’' => Some('\''),
        c if c.is_whitespace() && !c.is_ascii() => Some(' '),
        c => Some(c),
    };
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").chars().filter_map(plain).collect()
}

/// Blanks `#`, `%`, `//` and code fences to the end of the line, `(* *)`, `/* */`, and the prose above the data.
fn without_comments(text: &str) -> String {
    let mut data = text.as_bytes().to_vec();
    let blank =
        |part: &mut [u8]| part.iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
    let (mut position, mut in_string) = (0, false);
    while position < data.len() {
        let closer = match data[position..] {
            [b'\\', b'"' | b'\\', ..] if in_string => {
                position += 1;
                None
            }
            [byte @ (b'"' | b'\n'), ..] => {
                in_string = byte == b'"' && !in_string;
                None
            }
            _ if in_string => None,
            [b'#' | b'%', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => Some("\n"),
            [b'(', b'*', ..] => Some("*)"),
            [b'/', b'*', ..] => Some("*/"),
            _ => None,
        };
        let length = match closer.map(|closer| (closer, text[position..].find(closer))) {
            None => 0,
            Some(("\n", None)) => data.len() - position,
            // A comment that is never closed is left for the reader to stumble on.
            Some((_, None)) => break,
            Some((closer, Some(start))) => start + closer.len(),
        };
        blank(&mut data[position..position + length]);
        position += length.max(1);
    }
    let lines = data.split_mut(|&byte| byte == b'\n').filter(|line| !line.trim_ascii().is_empty());
    lines.take(MAX_TITLE_LINES).take_while(|line| is_title(line.trim_ascii())).for_each(blank);
    String::from_utf8(data).expect("only whole characters were blanked")
}

/// Whether a line is prose or a rule under it. A line that could be damaged data is not.
fn is_title(line: &[u8]) -> bool {
    if line.iter().all(|byte| b"=-*~_`".contains(byte)) {
        return true;
    }
    if line.len() > 300
        || b"{[\\$&".contains(&line[0])
        || line.contains(&b'|')
        || line.windows(5).any(|word| word.eq_ignore_ascii_case(b"triad"))
    {
        return false;
    }
    let words = line.split(|byte| byte.is_ascii_whitespace()).filter(|word| !word.is_empty());
    let is_prose = |word: &&[u8]| {
        word.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic()).any(|letters| letters.len() >= 3)
    };
    match line.iter().position(|&byte| byte == b'=') {
        // An assignment has one name before its sign.
        Some(sign) => line[..sign].split(u8::is_ascii_whitespace).filter(is_prose).count() >= 2,
        None => {
            words.clone().next().is_some_and(|word| is_prose(&word))
                || 3 * words.clone().filter(is_prose).count() >= words.count()
        }
    }
}
