//! A table laid out like a handbook's.

use super::Table;
use super::print::DIFFERENCES;
use crate::text::{html_page, markup};

/// The rows between two gaps, and the digits between two gaps.
const GROUP: usize = 5;

impl Table {
    /// One self-contained HTML page, for the screen or for print.
    pub fn to_html(&self) -> String {
        let [function, caption] = [self.function.text(), &self.caption()].map(markup);
        let mut page =
            format!("<header>\n<h1>{function}</h1>\n<p>{caption}</p>\n</header>\n<main>\n");
        let rows: Vec<_> =
            self.rows().enumerate().map(|(row, (x, value))| self.row(row, x, &value)).collect();
        let [first, second] = DIFFERENCES;
        for panel in rows.chunks(if self.in_degrees { 30 } else { 25 }) {
            page += "<section><table>\n<thead><tr><th>x</th><th>f(x)</th>";
            page += &format!("<th>{first}</th><th>{second}</th></tr></thead>\n");
            for group in panel.chunks(GROUP) {
                page.extend(["<tbody>\n", &group.concat(), "</tbody>\n"]);
            }
            page += "</table></section>\n";
        }
        let remarks = self.remarks().join(" ");
        page += &format!("</main>\n<footer>\n<p>{remarks}</p>\n</footer>\n");
        html_page(&format!("Table of {}", self.function), include_str!("page.css"), &page)
    }

    fn row(&self, row: usize, x: &str, value: &str) -> String {
        let [first, second] = self.differences(row);
        let [x, value] = [x, value].map(grouped);
        format!("<tr><th>{x}</th><td>{value}</td><td>{first}</td><td>{second}</td></tr>\n")
            .replace('-', "−")
    }
}

/// A long fraction in groups of digits, which still copies as one number.
fn grouped(number: &str) -> String {
    let Some(point) = number.find('.').filter(|point| number.len() - point > GROUP + 2) else {
        return number.to_owned();
    };
    let ends = (point + 1 + GROUP..number.len()).step_by(GROUP).chain([number.len()]);
    let mut start = 0;
    ends.map(|end| format!("<span>{}</span>", &number[std::mem::replace(&mut start, end)..end]))
        .collect()
}
