//! Files as people save them.
//!
//! Every file is read here, so that a byte-order mark, UTF-16, a legacy code page or Windows line
//! ends give the same text as a clean file.
//!
//! ```
//! use hastings::text;
//!
//! let saved = text::decode(b"\xff\xfe\x12\x22\x31\0\r\0\n\0")?;
//! assert_eq!(saved, "−1\n");
//! assert_eq!(text::plain(&saved), "-1\n");
//! # Ok::<(), hastings::Error>(())
//! ```

mod encoding;
mod markup;
mod sheet;
mod slip;
mod typography;
mod wrap;

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::Path;

pub use encoding::decode;
pub(crate) use markup::{html_page, markup};
pub use sheet::{Choice, read_table, read_table_bytes};
pub(crate) use sheet::{Purpose, Sheet, commonest, is_missing, is_number, list_of_lines};
pub use slip::Slip;
pub(crate) use slip::mends;
pub use typography::plain;
pub(crate) use wrap::fill;

use crate::{Error, Result};

const MEGABYTE: u64 = 1_000_000;
/// The limit on any file but a table of numbers.
const MAX_BYTES: u64 = 32 * MEGABYTE;
const MAX_LINE_BYTES: u64 = MEGABYTE;

/// Reads a text file of at most 32 MB, or standard input if `path` is `-`. See [`decode`].
pub fn read(path: impl AsRef<Path>) -> Result<String> {
    read_at_most(path.as_ref(), MAX_BYTES)
}

/// The lines of standard input as they arrive, decoded and without their ends.
///
/// There may be any number of them. The first error is the last item.
pub fn input_lines() -> impl Iterator<Item = Result<String>> {
    lines(io::stdin().lock())
}

fn lines(mut input: impl BufRead) -> impl Iterator<Item = Result<String>> {
    let mut ready = Vec::<String>::new().into_iter();
    let (mut first, mut failed) = (true, false);
    std::iter::from_fn(move || {
        while ready.len() == 0 && !failed {
            match next_lines(&mut input, std::mem::take(&mut first)) {
                Ok(text) if text.is_empty() => return None,
                Ok(text) => ready = text.lines().map(str::to_owned).collect::<Vec<_>>().into_iter(),
                Err(error) => {
                    failed = true;
                    return Some(Err(error));
                }
            }
        }
        ready.next().map(Ok)
    })
}

/// The next line; or all of them, if the first shows an encoding that a byte cannot split.
fn next_lines(input: &mut impl BufRead, first: bool) -> Result<String> {
    let path = Path::new("-");
    let mut bytes = Vec::new();
    let line = input.take(MAX_LINE_BYTES + 1).read_until(b'\n', &mut bytes);
    if line.map_err(|error| unreadable(path, &error))? as u64 > MAX_LINE_BYTES {
        return Err(Error::limit("a line of standard input is longer than the limit of 1 MB"));
    }
    if first && encoding::is_wide(&bytes) {
        bytes = rest_at_most(input, bytes, path, MAX_BYTES)?;
    }
    encoding::decode_named(bytes, &name(path))
}

fn read_at_most(path: &Path, limit: u64) -> Result<String> {
    encoding::decode_named(bytes_at_most(path, limit)?, &name(path))
}

fn bytes_at_most(path: &Path, limit: u64) -> Result<Vec<u8>> {
    if path == "-" {
        return rest_at_most(&mut io::stdin().lock(), Vec::new(), path, limit);
    }
    let mut file = File::open(path).map_err(|error| unreadable(path, &error))?;
    let size = file.metadata().map_or(0, |file| file.len());
    if size > limit {
        return Err(too_large(path, limit));
    }
    rest_at_most(&mut file, Vec::with_capacity(size as usize), path, limit)
}

fn rest_at_most(
    input: &mut dyn Read,
    mut bytes: Vec<u8>,
    path: &Path,
    limit: u64,
) -> Result<Vec<u8>> {
    input.take(limit + 1).read_to_end(&mut bytes).map_err(|error| unreadable(path, &error))?;
    if bytes.len() as u64 > limit { Err(too_large(path, limit)) } else { Ok(bytes) }
}

/// The start of a user's text, fit to be quoted in a message.
pub(crate) fn excerpt(text: &str) -> String {
    const LETTERS: usize = 40;
    let shown = text.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    shown.take(LETTERS).chain(text.chars().nth(LETTERS).map(|_| '…')).collect()
}

fn name(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

fn too_large(path: &Path, limit: u64) -> Error {
    Error::limit(format!("{} is larger than the limit of {} MB", name(path), limit / MEGABYTE))
        .with_help("cut it down to the part that is needed")
}

fn unreadable(path: &Path, error: &io::Error) -> Error {
    let (cause, cure) = match error.kind() {
        io::ErrorKind::NotFound => {
            ("there is no such file".to_owned(), "check the name, or give - for standard input")
        }
        _ if path.is_dir() => ("it is a folder".to_owned(), "name a file inside it"),
        _ => (error.to_string(), "check that it is a file that you may read"),
    };
    Error::bad_input(format!("cannot read {}: {cause}", name(path))).with_help(cure)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    fn all_lines(bytes: &[u8]) -> Result<Vec<String>> {
        lines(bytes).collect()
    }

    #[test]
    fn lines_arrive_clean_in_any_encoding() {
        let text = "\u{feff}1\r\n\r\n−2\r3";
        let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(all_lines(text.as_bytes()).unwrap(), ["1", "", "−2", "3"]);
        assert_eq!(all_lines(&wide).unwrap(), ["1", "", "−2", "3"]);
    }

    #[test]
    fn endless_input_meets_a_limit() {
        let endless = || io::BufReader::new(io::repeat(b'1'));
        let items: Vec<_> = lines(endless()).collect();
        assert!(matches!(&items[..], [Err(error)] if error.kind() == ErrorKind::Limit));
        let error = rest_at_most(&mut endless(), vec![], Path::new("-"), MEGABYTE).unwrap_err();
        assert_eq!(error.to_string(), "standard input is larger than the limit of 1 MB");
    }

    #[test]
    fn a_bad_path_is_explained() {
        let folder = tempfile::tempdir().unwrap();
        assert!(read(folder.path()).unwrap_err().to_string().ends_with("it is a folder"));
        let missing = read(folder.path().join("missing")).unwrap_err();
        assert!(missing.to_string().ends_with("there is no such file"));
    }
}
