//! The limits on a workbook that is a zip archive.
//!
//! A small file can unpack to any size, and the reader of workbooks holds all the text of one, and
//! every cell of an OpenDocument sheet, empty ones included. So both are measured first.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};

use crate::text::MEGABYTE;
use crate::{Error, Result};

const MOST_BYTES: u64 = 500 * MEGABYTE;
const MOST_TEXT_BYTES: u64 = 50 * MEGABYTE;
const MOST_CELLS: u64 = 4_000_000;

/// Refuses an archive that is too large. Whatever is damaged is left for the reader to name.
pub(super) fn check(bytes: &[u8]) -> Result<()> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return Ok(()) };
    let refuse = |what: &str| {
        Err(Error::limit(format!("the workbook passes the limit of {what}"))
            .with_help("copy the table to a workbook of its own, or save it as CSV"))
    };
    let mut left = MOST_BYTES;
    for index in 0..archive.len() {
        let Ok(part) = archive.by_index(index) else { continue };
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        let (most, what) = match name.contains("sharedstrings") && left > MOST_TEXT_BYTES {
            true => (MOST_TEXT_BYTES, "50 MB of text, unpacked"),
            false => (left, "500 MB, unpacked"),
        };
        if part.size() > most {
            return refuse(what);
        }
        // The size that the archive states may be wrong.
        let mut content = BufReader::new(part.take(most + 1));
        if name == "content.xml" && cells(&mut content) > MOST_CELLS {
            return refuse("4 million cells in an ods file, empty ones between them included");
        }
        let _ = io::copy(&mut content, &mut io::sink());
        let Some(spare) = content.get_ref().limit().checked_sub(1) else { return refuse(what) };
        left -= most - spare;
    }
    Ok(())
}

/// The cells of an OpenDocument file, from A1 to the last row and column in use on each sheet. The
/// count stops once it passes the limit.
fn cells(content: &mut dyn BufRead) -> u64 {
    let repeats = |tag: &BytesStart, name: &str| -> u64 {
        let count = tag.try_get_attribute(name).ok().flatten();
        count.and_then(|count| count.value.parse::<u32>().ok()).map_or(1, u64::from)
    };
    let is_filled = |tag: &BytesStart| {
        let has = |name: &&str| tag.try_get_attribute(name).is_ok_and(|value| value.is_some());
        ["office:value-type", "office:value", "table:formula"].iter().any(has)
    };
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(content), Vec::new());
    // How far the reading has come on this sheet, and how far the cells in use reach.
    let (mut row, mut column, mut height, mut width) = (0u64, 0u64, 0u64, 0u64);
    let mut earlier_sheets = 0;
    loop {
        let count = height.saturating_mul(width).saturating_add(earlier_sheets);
        buffer.clear();
        let tag = match reader.read_event_into(&mut buffer) {
            _ if count > MOST_CELLS => return count,
            Ok(Event::Start(tag) | Event::Empty(tag)) => tag,
            Ok(Event::Eof) | Err(_) => return count,
            Ok(_) => continue,
        };
        match tag.name().as_ref() {
            "table:table" => (earlier_sheets, row, height, width) = (count, 0, 0, 0),
            "table:table-row" => {
                (row, column) = (row + repeats(&tag, "table:number-rows-repeated"), 0);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                column += repeats(&tag, "table:number-columns-repeated");
                if is_filled(&tag) {
                    (height, width) = (row, width.max(column));
                }
            }
            _ => {}
        }
    }
}
