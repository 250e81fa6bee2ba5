//! A table as text, CSV and JSON.

use std::fmt::{self, Write};

use serde::{Serialize, Serializer};

use super::Table;
use crate::real::{Exact, Rounding};

pub(super) const DIFFERENCES: [&str; 2] = ["Δ", "δ²"];

impl Table {
    /// A header, then `x,value` rows.
    pub fn to_csv(&self) -> String {
        let mut csv = String::from("x,value\n");
        self.rows().for_each(|(x, value)| csv.extend([x, ",", &value, "\n"]));
        csv
    }

    /// The difference to the next row and the second difference about this one, where they exist.
    pub(super) fn differences(&self, row: usize) -> [String; 2] {
        let forward = |row: usize| Some(self.units.get(row + 1)? - &self.units[row]);
        let second = || Some(forward(row)? - forward(row.checked_sub(1)?)?);
        let text = |units: Exact| units.to_fixed(0, Rounding::Nearest);
        [forward(row), second()].map(|units| units.map(text).unwrap_or_default())
    }

    pub(super) fn caption(&self) -> String {
        let (start, end, step, places) =
            (self.interval.start(), self.interval.end(), &self.step, self.places);
        let plural = if places == 1 { "" } else { "s" };
        format!("from {start} to {end} in steps of {step}, to {places} place{plural}")
    }

    /// What a reader must know to rely on the table, in sentences.
    pub(super) fn remarks(&self) -> Vec<String> {
        let proved = || "Every entry is correctly rounded (proved).".to_owned();
        let mut remarks = vec![self.doubt().unwrap_or_else(proved)];
        remarks.extend((self.ties > 0).then(|| "Exact ties go to the even digit.".to_owned()));
        remarks.push("Differences are in units of the last place.".to_owned());
        remarks
    }
}

/// Columns of arguments, values and differences, in blocks of ten rows.
impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows = vec![["x", "value", DIFFERENCES[0], DIFFERENCES[1]].map(str::to_owned)];
        for (row, (x, value)) in self.rows().enumerate() {
            let [first, second] = self.differences(row);
            rows.push([x.to_owned(), value, first, second]);
        }
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
        let [a, b, c, d] = [0, 1, 2, 3].map(|column| width(column).unwrap_or(0));
        writeln!(out, "Table of {} {}\n", self.function, self.caption())?;
        let mut line = String::new();
        for (index, [x, value, first, second]) in rows.iter().enumerate() {
            line.clear();
            write!(line, "{x:>a$}   {value:>b$}   {first:>c$}  {second:>d$}")?;
            let ends_block = index > 0 && index % 10 == 0 && index + 2 < rows.len();
            writeln!(out, "{}{}", line.trim_end(), if ends_block { "\n" } else { "" })?;
        }
        writeln!(out, "\n{}", self.remarks().join(" "))
    }
}

/// `{"function", "interval", "step", "places", "proved", "rows": [{"x", "value"}]}`
impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Row<'a> {
            x: &'a str,
            value: String,
        }
        #[derive(Serialize)]
        struct Whole<'a> {
            function: &'a crate::expr::Expr,
            interval: &'a crate::expr::Interval,
            step: &'a crate::expr::Expr,
            places: u32,
            proved: bool,
            rows: Vec<Row<'a>>,
        }
        let Self { function, interval, step, places, .. } = self;
        let rows = self.rows().map(|(x, value)| Row { x, value }).collect();
        let proved = self.doubtful.is_empty();
        Whole { function, interval, step, places: *places, proved, rows }.serialize(serializer)
    }
}
