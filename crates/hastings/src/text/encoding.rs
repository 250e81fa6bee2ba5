//! From bytes to text.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result};

/// Turns the bytes of a file into text whose lines end in `\n`, with no byte-order mark.
///
/// UTF-8 and UTF-16 are recognised with or without a mark, and UTF-32 with one. Bytes that are
/// none of these are read as Windows-1252: that keeps the numbers, the punctuation and the Latin
/// letters of every legacy code page. A file that is not text at all is refused.
///
/// ```
/// assert_eq!(hastings::text::decode(b"\xef\xbb\xbf20 \xb0C\r\n")?, "20 °C\n");
/// # Ok::<(), hastings::Error>(())
/// ```
pub fn decode(bytes: impl Into<Vec<u8>>) -> Result<String> {
    decode_named(bytes.into(), "the input")
}

pub(super) fn decode_named(bytes: Vec<u8>, name: &str) -> Result<String> {
    if let Some((_, kind, cure)) = NOT_TEXT.iter().find(|(start, ..)| bytes.starts_with(start)) {
        return Err(Error::bad_input(format!("{name} is {kind}, not text")).with_help(*cure));
    }
    let mut text = if let Some(unit) = utf32(&bytes) {
        let letter = |bytes: &[u8; 4]| char::from_u32(unit(*bytes)).unwrap_or('\u{fffd}');
        bytes.as_chunks().0.iter().map(letter).collect()
    } else if let Some(encoding) = utf16(&bytes) {
        encoding.decode_without_bom_handling(&bytes).0.into_owned()
    } else {
        String::from_utf8(bytes).unwrap_or_else(|mixed| with_legacy_bytes(mixed.as_bytes()))
    };
    // DOS ends a file with Ctrl-Z, and some loggers pad one with zeros.
    let length = text.trim_end_matches(['\u{1a}', '\0']).len();
    if text[..length].contains('\0') || (length == 0 && text.contains('\0')) {
        return Err(Error::bad_input(format!("{name} is binary data, not text"))
            .with_help("save it as plain text or CSV"));
    }
    text.truncate(length);
    // Files that were joined together have marks in the middle too.
    for (found, clean) in [("\u{feff}", ""), ("\r\n", "\n"), ("\r", "\n")] {
        if text.contains(found) {
            text = text.replace(found, clean);
        }
    }
    Ok(text)
}

/// How a file starts, what it then is, and the cure.
const NOT_TEXT: [(&[u8], &str, &str); 4] = [
    (b"PK\x03\x04", "a workbook or a zip archive", "save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Office document", "save it as CSV or plain text"),
    (b"%PDF-", "a PDF document", "copy the numbers into a text file"),
    (b"\x1f\x8b", "compressed with gzip", "unpack it first"),
];

/// Whether a file that starts with `bytes` takes more than a byte for each letter.
pub(super) fn is_wide(bytes: &[u8]) -> bool {
    utf32(bytes).is_some() || utf16(bytes).is_some()
}

fn utf32(bytes: &[u8]) -> Option<fn([u8; 4]) -> u32> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => Some(u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => Some(u32::from_be_bytes),
        _ => None,
    }
}

fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(4096)].as_chunks::<2>().0;
    // Without a mark, it shows as printable ASCII in one byte of most pairs and zero in the other.
    let mostly_ascii = |low: usize| {
        let ascii = |pair: &&[u8; 2]| pair[1 - low] == 0 && matches!(pair[low], 9..=13 | 32..=126);
        4 * pairs.iter().filter(ascii).count() > 3 * pairs.len()
    };
    match bytes {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if mostly_ascii(0) => Some(UTF_16LE),
        _ if mostly_ascii(1) => Some(UTF_16BE),
        _ => None,
    }
}

/// Keeps what is valid UTF-8, since a file that two editors have touched may mix the encodings.
fn with_legacy_bytes(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "T in °C;U\n–1,5;2\n";

    #[test]
    fn every_encoding_gives_the_clean_text() {
        for saved in [CLEAN.to_owned(), CLEAN.replace('\n', "\r\n"), CLEAN.replace('\n', "\r")] {
            let marked = format!("\u{feff}{saved}");
            let mut files = vec![WINDOWS_1252.encode(&saved).0.into_owned()];
            for text in [&saved, &marked] {
                files.push(text.as_bytes().to_vec());
                files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            }
            files.push(marked.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect());
            files.push(format!("{saved}\u{1a}").into_bytes());
            for file in files {
                assert_eq!(decode(file).unwrap(), CLEAN);
            }
        }
    }

    #[test]
    fn a_stray_byte_spoils_nothing_else() {
        assert_eq!(decode(b"\xe2\x88\x921 \xb5V").unwrap(), "−1 µV");
    }

    #[test]
    fn other_files_are_named() {
        let message = |bytes: &[u8]| decode(bytes).unwrap_err().to_string();
        assert!(message(b"PK\x03\x04\x14\0").contains("workbook"));
        assert!(message(b"\x7fELF\x02\x01\0\0\0\0\x03").contains("binary"));
        assert!(message(&[0; 64]).contains("binary"));
        assert_eq!(decode(b"").unwrap(), "");
    }
}
