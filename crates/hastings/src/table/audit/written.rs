//! The entries of a table as numbers, and the places to which each claims to be right.

use crate::real::Exact;
use crate::table::{MOST_DIGITS, check_places, too_long};
use crate::text::{Sheet, commonest};
use crate::{ErrorKind, Result};

/// An entry's places are judged by this many rows on each side.
const NEIGHBOURHOOD: usize = 3;

/// A number, and how it was written.
#[derive(Clone)]
pub(super) struct Written {
    pub value: Exact,
    pub places: i64,
    pub significant: i64,
}

/// An entry. Its index is that in the sheet.
#[derive(Clone)]
pub(super) struct Row {
    /// In a grid, the label of the row.
    pub x: Option<Written>,
    pub value: Option<Written>,
    /// The places to which the value must be right.
    pub places: i64,
}

impl Written {
    fn read(sheet: &Sheet, row: usize, column: usize) -> Result<Option<Self>> {
        let value = match sheet.exact(row, column) {
            Err(error) if error.kind() == ErrorKind::Limit || sheet.is_ambiguous(row, column) => {
                return Err(error);
            }
            Err(_) => return Ok(None),
            Ok(value) => value,
        };
        let text = sheet.number(row, column).unwrap_or_default();
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let fraction = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i64);
        let places = fraction - exponent.parse::<i64>().unwrap_or(0);
        check_places(places).map_err(|error| sheet.at(row, error))?;
        let figures =
            mantissa.trim_start_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit);
        Ok(Some(Self { value, places, significant: figures.count() as i64 }))
    }
}

pub(super) fn rows(sheet: &Sheet, places: Option<u32>) -> Result<Vec<Row>> {
    let (mut rows, mut digits) = (Vec::new(), 0);
    for index in 0..sheet.rows() {
        let (x, value) = (Written::read(sheet, index, 0)?, Written::read(sheet, index, 1)?);
        digits += value.as_ref().map_or(0, |value| value.places.unsigned_abs() as usize);
        if digits > MOST_DIGITS {
            return Err(too_long().with_help("audit it in parts"));
        }
        rows.push(Row { x, value, places: 0 });
    }
    settle_places(&mut rows, places);
    Ok(rows)
}

/// Holds each entry to `places`, or else to those that it and its neighbours show.
pub(super) fn settle_places(rows: &mut [Row], places: Option<u32>) {
    let values = || rows.iter().filter_map(|row| row.value.as_ref());
    let (significant, count) = commonest(values().map(|value| value.significant)).unwrap_or((0, 0));
    let (usual, as_usual) = commonest(values().map(|value| value.places)).unwrap_or((0, 0));
    let by_figures = count > as_usual && 2 * count > rows.len();
    let wanted = |at: usize| {
        let around =
            &rows[at.saturating_sub(NEIGHBOURHOOD)..rows.len().min(at + NEIGHBOURHOOD + 1)];
        let local = commonest(around.iter().filter_map(|row| Some(row.value.as_ref()?.places)));
        let (local, count) = local.unwrap_or((usual, 0));
        match (&rows[at].value, places) {
            (_, Some(places)) => places.into(),
            (Some(value), _) if by_figures && value.significant == significant => value.places,
            (Some(value), _) if 2 * count <= around.len() => value.places,
            _ => local,
        }
    };
    let wanted: Vec<_> = (0..rows.len()).map(wanted).collect();
    rows.iter_mut().zip(wanted).for_each(|(row, places)| row.places = places);
}
