//! From bytes on disk to text.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::ReadError;

const MAX_BYTES: u64 = 1 << 30;

/// Reads a whole file of at most 1 GiB.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    let unreadable = |error: std::io::Error| ReadError::new(format!("cannot be read: {error}"));
    let too_large = || ReadError::new("is larger than the limit of 1 GiB");
    let file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    if length > MAX_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(length as usize + 1);
    let read = file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if read as u64 > MAX_BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// Decodes UTF-8, UTF-16 or else Windows-1252, gzipped or not, without a byte-order mark or a final Ctrl-Z.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, ReadError> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return decode_plain(bytes);
    }
    let mut plain = Vec::new();
    match flate2::read::MultiGzDecoder::new(bytes).take(MAX_BYTES + 1).read_to_end(&mut plain) {
        Ok(length) if length as u64 > MAX_BYTES => {
            Err(ReadError::new("unpacks to more than the limit of 1 GiB"))
        }
        Ok(_) => Ok(Cow::Owned(decode_plain(&plain)?.into_owned())),
        Err(error) => {
            Err(ReadError::new(format!("is an archive that is damaged or cut short: {error}")))
        }
    }
}

fn decode_plain(bytes: &[u8]) -> Result<Cow<'_, str>, ReadError> {
    if matches!(bytes, [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4, ..]) {
        return Err(ReadError::new("is an archive or a workbook; unpack it, or save it as text"));
    }
    let (text, _) = encoding(bytes).unwrap_or(WINDOWS_1252).decode_with_bom_removal(bytes);
    let end = text.trim_end_matches(|it: char| it == '\x1a' || it.is_whitespace()).len();
    if text[..end].contains('\0') {
        return Err(ReadError::new("is not a text file"));
    }
    Ok(match text {
        Cow::Borrowed(text) => Cow::Borrowed(&text[..end]),
        Cow::Owned(mut text) => {
            text.truncate(end);
            Cow::Owned(text)
        }
    })
}

/// The encoding, where the bytes tell it.
pub(super) fn encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => Some(marked),
        (None, [1..=255, 0, ..]) => Some(UTF_16LE),
        (None, [0, 1..=255, ..]) => Some(UTF_16BE),
        _ => str::from_utf8(bytes).ok().map(|_| UTF_8),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let saved: [&[u8]; 6] = [
            b"1 2\r\n\x1a",
            b"\xef\xbb\xbf1 2",
            b"\xff\xfe1\0 \x002\0",
            b"\xfe\xff\x001\0 \x002",
            b"1\0 \x002\0",
            b"\x001\0 \x002",
        ];
        for bytes in saved {
            assert_eq!(decode(bytes).unwrap(), "1 2");
        }
        assert_eq!(decode(b"1\xa02").unwrap(), "1\u{a0}2");
    }

    #[test]
    fn archives_and_binaries_are_named_as_such() {
        assert!(decode(b"\x1f\x8b\x08\0").unwrap_err().to_string().contains("an archive"));
        assert!(decode(b"\x7fELF\0\0x").unwrap_err().to_string().contains("not a text file"));
    }
}
