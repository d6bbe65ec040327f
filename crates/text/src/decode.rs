//! From bytes on disk to text.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use crate::ReadError;

const MAX_BYTES: u64 = 1 << 30;
/// The detector is slow, so it gets only this much from the first letter that is not ASCII.
const SAMPLE_BYTES: usize = 1 << 16;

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

/// The text of bytes that are plain or packed by gzip or bzip2, without a byte-order mark or a final Ctrl-Z.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, ReadError> {
    let unpacker: Box<dyn Read> = match bytes {
        [0x1f, 0x8b, ..] => Box::new(flate2::read::MultiGzDecoder::new(bytes)),
        [b'B', b'Z', b'h', b'1'..=b'9', b'1' | 0x17, b'A' | 0x72, ..] => {
            Box::new(bzip2::read::MultiBzDecoder::new(bytes))
        }
        _ => return decode_plain(bytes),
    };
    Ok(Cow::Owned(decode_plain(&unpack(unpacker, MAX_BYTES)?)?.into_owned()))
}

/// A file's text, however it was packed, encoded and broken into lines.
pub fn read_text(path: &Path) -> Result<String, ReadError> {
    Ok(with_line_feeds(&decode(&read_bytes(path)?)?))
}

/// The same text with each line ended by a line feed alone.
pub fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn unpack(unpacker: impl Read, limit: u64) -> Result<Vec<u8>, ReadError> {
    let mut plain = Vec::new();
    match unpacker.take(limit + 1).read_to_end(&mut plain) {
        Ok(length) if length as u64 > limit => {
            Err(ReadError::new("unpacks to more than the limit of 1 GiB"))
        }
        Ok(_) => Ok(plain),
        Err(error) => {
            Err(ReadError::new(format!("is an archive that is damaged or cut short: {error}")))
        }
    }
}

fn decode_plain(bytes: &[u8]) -> Result<Cow<'_, str>, ReadError> {
    // These are the marks of gzip, zip, xz and zstd.
    let marks: [&[u8]; 4] = [b"\x1f\x8b", b"PK\x03\x04", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"];
    if marks.iter().any(|it| bytes.starts_with(it)) {
        return Err(ReadError::new("is an archive or a workbook; unpack it, or save it as text"));
    }
    let (text, ..) = encoding(bytes).decode(bytes);
    let end = text.trim_end_matches(|it: char| it == '\x1a' || it.is_whitespace()).len();
    // Tabs that end the last line may stand for empty cells.
    let end = end + text[end..].bytes().take_while(|&it| it == b'\t' && end > 0).count();
    if text[..end].contains('\0') {
        return Err(ReadError::new(
            "is not a text file, or is UTF-16 without a byte-order mark; save it as UTF-8",
        ));
    }
    Ok(match text {
        Cow::Borrowed(text) => Cow::Borrowed(&text[..end]),
        Cow::Owned(mut text) => {
            text.truncate(end);
            Cow::Owned(text)
        }
    })
}

/// The name of the encoding that [`decode`] takes these bytes to have, unless that is Unicode.
pub fn guessed_encoding(bytes: &[u8]) -> Option<&'static str> {
    let is_packed = bytes.starts_with(b"\x1f\x8b") || bytes.starts_with(b"BZh");
    let guess = encoding(bytes);
    (!is_packed && Encoding::for_bom(bytes).is_none() && guess != encoding_rs::UTF_8)
        .then(|| guess.name())
}

/// A byte-order mark overrules it.
fn encoding(bytes: &[u8]) -> &'static Encoding {
    let end = bytes.len().min(Encoding::ascii_valid_up_to(bytes) + SAMPLE_BYTES);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..end], end == bytes.len());
    // A Western domain leans the guess to Windows-1252, since a table has few letters to go by.
    detector.guess(Some(b"fr"), Utf8Detection::Allow)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let saved: [&[u8]; 4] =
            [b"1 2\r\n\x1a", b"\xef\xbb\xbf1 2", b"\xff\xfe1\0 \x002\0", b"\xfe\xff\x001\0 \x002"];
        for bytes in saved {
            assert_eq!(decode(bytes).unwrap(), "1 2");
        }
        assert_eq!(decode(b"1\xa02").unwrap(), "1\u{a0}2");
        assert_eq!(decode(b"M\xfcller;Jos\xe9;\x96").unwrap(), "Müller;José;–");
    }

    #[test]
    fn archives_and_binaries_are_named_as_such() {
        assert!(decode(b"\x1f\x8b\x08\0").unwrap_err().to_string().contains("an archive"));
        assert!(decode(b"\x7fELF\0\0x").unwrap_err().to_string().contains("not a text file"));
        assert!(decode(b"1\0 \x002\0").unwrap_err().to_string().contains("UTF-16 without"));
    }

    #[test]
    fn packed_text_is_unpacked_up_to_a_limit() {
        let mut packed = Vec::new();
        bzip2::read::BzEncoder::new(&b"a\t1\nb\t\r\n"[..], Default::default())
            .read_to_end(&mut packed)
            .unwrap();
        assert_eq!(decode(&packed).unwrap(), "a\t1\nb\t");
        assert!(decode(&packed[..packed.len() - 9]).unwrap_err().to_string().contains("cut short"));
        assert!(unpack(std::io::repeat(b' '), 99).unwrap_err().to_string().contains("the limit"));
    }
}
