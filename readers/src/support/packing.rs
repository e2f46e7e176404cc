//! Reads bytes within the size limit, and undoes gzip, xz and bzip2.

use std::io::{self, BufRead, Read};

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;

use super::error::{Error, Result};

/// Most bytes in a file, packed or not.
pub const MAX_FILE_BYTES: u64 = 128 << 20;
/// The memory that an xz stream may ask for. `xz -9` needs a quarter of it.
const MAX_XZ_KILOBYTES: u32 = 256 << 10;

const GZIP: &[u8] = &[0x1f, 0x8b];
const XZ: &[u8] = b"\xfd7zXZ\0";

/// All that `reader` holds, unless that is past [`MAX_FILE_BYTES`].
pub fn read_limited(reader: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader
        .take(MAX_FILE_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| Error::unusable(format!("cannot read: {error}")))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(Error::unusable(format!(
            "past the limit of {MAX_FILE_BYTES} bytes in a file"
        )));
    }
    Ok(bytes)
}

pub(crate) fn is_packed(start: &[u8]) -> bool {
    start.starts_with(GZIP) || start.starts_with(XZ) || is_bzip2(start)
}

/// Its mark is three letters, so the start of the first block, or of the end, must follow.
fn is_bzip2(start: &[u8]) -> bool {
    let Some([b'1'..=b'9', rest @ ..]) = start.strip_prefix(b"BZh") else {
        return false;
    };
    rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90")
}

/// Whether a file that starts so is a zip archive.
pub fn is_zip(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04") || start.starts_with(b"PK\x05\x06")
}

/// What `reader` holds, unpacked if it starts as gzip, xz or bzip2.
pub fn unpacked<'a>(mut reader: impl BufRead + 'a) -> io::Result<Box<dyn Read + 'a>> {
    Ok(match reader.fill_buf()? {
        start if start.starts_with(GZIP) => Box::new(Gzip(Some(GzDecoder::new(reader)))),
        start if start.starts_with(XZ) => {
            Box::new(XzReader::new_mem_limit(reader, true, MAX_XZ_KILOBYTES))
        }
        start if is_bzip2(start) => Box::new(MultiBzDecoder::new(reader)),
        _ => Box::new(reader),
    })
}

/// Gzip members one after another. Tapes and some archivers pad them with zeros, which flate2
/// refuses.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(mut member) = self.0.take() {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                self.0 = Some(member);
                return Ok(count);
            }
            let mut rest = member.into_inner();
            while let zeros @ 1.. = rest
                .fill_buf()?
                .iter()
                .take_while(|&&byte| byte == 0)
                .count()
            {
                rest.consume(zeros);
            }
            if !rest.fill_buf()?.is_empty() {
                self.0 = Some(GzDecoder::new(rest));
            }
        }
        Ok(0)
    }
}
