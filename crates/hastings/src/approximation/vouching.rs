//! The checksum of a saved fit to a table. Its error cannot be proved again without the table.

use std::hash::Hasher;

use serde_json::Value;

use super::{Approximation, Piece, Tabulated};

/// The fields of a saved fit that its error depends on, or that state it.
const VOUCHED: [&str; 12] = [
    "points",
    "interval",
    "map_x",
    "map_y",
    "error_kind",
    "weight",
    "center",
    "powers",
    "coefficients",
    "denominator",
    "pieces",
    "error",
];

/// Whether the error of a fit to a table is that of its coefficients.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Quoted {
    /// It was found just now, or its file has the right checksum.
    #[default]
    Sure,
    /// Its file has no checksum, as those of the first release have not.
    Unchecked,
    /// Its file has been changed.
    Edited,
}

/// It shows an edit, not a forgery.
fn checksum(file: &Value) -> String {
    let mut fields = Value::from_iter(VOUCHED.map(|name| file[name].clone()));
    fields.sort_all_objects();
    let mut digest = fnv::FnvHasher::default();
    digest.write(fields.to_string().as_bytes());
    format!("{:016x}", digest.finish())
}

impl Quoted {
    pub(super) fn of(file: &Value) -> Self {
        match file["checksum"].as_str() {
            None => Self::Unchecked,
            Some(stored) if stored == checksum(file) => Self::Sure,
            Some(_) => Self::Edited,
        }
    }
}

impl Approximation {
    /// The saved form with its checksum, if it needs one. Saving again does not hide an edit.
    pub(super) fn vouched(&self, mut file: Value) -> Value {
        match self.table.as_ref().map(|table| table.quoted) {
            Some(Quoted::Sure) => file["checksum"] = checksum(&file).into(),
            Some(Quoted::Edited) => file["checksum"] = "edited".into(),
            Some(Quoted::Unchecked) | None => {}
        }
        file
    }
}

impl Tabulated {
    /// Whether these pieces have the very numbers that were found.
    pub(crate) fn has_pieces(&self, pieces: &[Piece]) -> bool {
        self.found == pieces
    }
}
