//! Rows of text, lined up in columns.

/// The rows, each cell padded to its column's width. A column that is empty below the first
/// `headings` rows is left out.
pub fn align(rows: &[Vec<String>], headings: usize) -> Vec<String> {
    let width = |column: usize| {
        let lengths =
            || rows.iter().map(move |row| row.get(column).map_or(0, |cell| cell.chars().count()));
        lengths().skip(headings).any(|length| length > 0).then(|| lengths().max().unwrap_or(0))
    };
    let widths: Vec<_> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .filter_map(|(cell, &width)| Some(format!("{cell:0$}  ", width?.min(200))));
        printable(cells.collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}

/// A file's text, with nothing in it that a terminal would obey.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
