//! A self-contained HTML page. Every piece of text that is given to it stays text.

use serde_json::json;

use super::chart::{Chart, Style, thinned};
use super::svg;
use crate::routine::Cost;
use crate::text::{html_page, markup};

/// A chart carries the peaks of this many columns, for reading and zooming.
const COLUMNS: usize = 1500;

#[derive(Clone, Debug, Default)]
pub(super) struct Page {
    body: String,
    /// The links to the sections so far.
    contents: Vec<String>,
}

impl Page {
    pub fn section(&mut self, id: &str, title: &str) {
        let title = markup(title);
        self.body += &format!("<h2 id=\"{id}\">{title}</h2>\n");
        self.contents.push(format!("<li><a href=\"#{id}\">{title}</a></li>\n"));
    }

    /// A paragraph, in which `backquotes` set code and **stars** set bold.
    pub fn say(&mut self, prose: &str) {
        self.body += &paragraph(prose);
    }

    /// A table, whose headings are parted by bars. Columns of numbers line up at the point.
    pub fn table(&mut self, headings: &str, rows: &[Vec<String>]) {
        let cells = |column: usize| rows.iter().filter_map(move |row| row.get(column));
        let mut head = String::new();
        let mut lines = vec![String::new(); rows.len()];
        for (column, heading) in headings.split('|').enumerate() {
            let filled = || cells(column).filter(|cell| !cell.is_empty());
            if filled().next().is_none() {
                continue;
            }
            let is_numeric = filled().all(|cell| is_figure(cell));
            let widest = filled().map(|cell| places(cell)).collect::<Option<Vec<_>>>();
            let widest = widest.and_then(|places| places.into_iter().max());
            let is_wordy = filled().any(|cell| cell.len() > 40);
            let class = match (is_numeric, is_wordy) {
                (true, _) => " class=\"figure\"",
                (_, true) => " class=\"words\"",
                _ => "",
            };
            head += &format!("<th{class}>{}</th>", markup(heading));
            for (line, row) in lines.iter_mut().zip(rows) {
                let cell = row.get(column).map_or("", String::as_str);
                let short = widest.zip(places(cell)).map_or(0, |(widest, own)| widest - own);
                let style =
                    if short > 0 { format!(" style=\"--short:{short}\"") } else { String::new() };
                *line += &format!("<td{class}{style}>{}</td>", markup(cell));
            }
        }
        let lines: String = lines.iter().map(|line| format!("<tr>{line}</tr>\n")).collect();
        self.body += &format!(
            "<div class=\"table\" tabindex=\"0\"><table>\n<thead><tr>{head}</tr></thead>\n\
             <tbody>\n{lines}</tbody></table></div>\n"
        );
    }

    /// Code, folded away under its title.
    pub fn code(&mut self, title: &str, code: &str) {
        let (title, code) = (markup(title), markup(code));
        self.body += &format!("<details><summary>{title}</summary><pre>{code}</pre></details>\n");
    }

    pub fn chart(&mut self, chart: &Chart) {
        self.body += &figure(chart);
    }

    /// The whole document. The opening paragraphs stand before the table of contents.
    pub fn finish(&self, title: &str, opening: &[String]) -> String {
        let (heading, main, contents) = (markup(title), &self.body, self.contents.concat());
        let opening: String = opening.iter().map(|prose| paragraph(prose)).collect();
        let body = format!(
            "<header>\n<h1>{heading}</h1>\n{opening}<nav><ul>\n{contents}</ul></nav>\n\
             </header>\n<main>\n{main}</main>\n<footer>Made by Hastings {}. A <i>proved</i> error \
             holds for every argument; an <i>exhaustive</i> one comes of trying them all; a \
             <i>sampled</i> one is the largest seen, and a larger may exist.</footer>\n\
             <script>\n{}</script>\n",
            env!("CARGO_PKG_VERSION"),
            include_str!("page.js")
        );
        html_page(title, include_str!("page.css"), &body)
    }
}

/// A chart as an element, which `page.css` lays out and `page.js` brings to life.
pub(super) fn figure(chart: &Chart) -> String {
    let [title, caption, across, up] =
        [&chart.title, &chart.caption, &chart.x.title, &chart.y.title].map(|text| markup(text));
    let entry = |(number, name): (usize, &str)| {
        let (pen, name) = (svg::pen(number), markup(name));
        format!("<li><svg viewBox=\"0 0 18 8\"><path d=\"M0 4h18\" {pen}/></svg>{name}</li>")
    };
    let key: String = chart.key().into_iter().map(entry).collect();
    format!(
        "<figure data-chart=\"{}\">\n<figcaption><b>{title}</b> {caption}</figcaption>\n\
             <ul class=\"key\">{key}</ul>\n<div class=\"frame\"><span class=\"up\">{up}</span>\n\
             <svg class=\"plot\" role=\"img\" aria-label=\"{title}\">\n{}</svg></div>\n\
             <div class=\"foot\"><span>{across}</span></div>\n</figure>\n",
        markup(&data(chart)),
        svg::plot(chart)
    )
}

/// The cell for a count, which is empty if it is not known.
pub(super) fn count(count: Option<usize>) -> String {
    count.map_or(String::new(), |count| count.to_string())
}

/// The cell for the time of a call, likewise.
pub(super) fn time(cost: &Cost) -> String {
    let measured = cost
        .seconds
        .map(|seconds| (seconds * 1e3, "ms"))
        .or(cost.nanoseconds.map(|time| (time, "ns")));
    measured.map_or(String::new(), |(time, unit)| {
        format!("{time:.*} {unit}", usize::from(time < 100.0))
    })
}

fn paragraph(prose: &str) -> String {
    let wrap = |text: &str, mark: &str, tag: &str| -> String {
        let part = |(at, part): (usize, &str)| match at % 2 {
            0 => part.to_owned(),
            _ => format!("<{tag}>{part}</{tag}>"),
        };
        text.split(mark).enumerate().map(part).collect()
    };
    // A figure such as 3.3e-9 must not break at its hyphen.
    let word = |word: &str| match word.contains("e-") && is_figure(word) {
        true => format!("<span class=\"whole\">{word}</span>"),
        false => word.to_owned(),
    };
    let words: Vec<String> = markup(prose).split(' ').map(word).collect();
    format!("<p>{}</p>\n", wrap(&wrap(&words.join(" "), "`", "code"), "**", "strong"))
}

fn is_figure(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['-', '+', '±']);
    cell == "inf" || digits.starts_with(|c: char| c.is_ascii_digit()) && !cell.contains(':')
}

/// The width of what follows the units, in half digits, if the cell is a plain decimal.
fn places(cell: &str) -> Option<usize> {
    let is_plain = cell.chars().all(|c| c.is_ascii_digit() || "+-.".contains(c));
    is_plain.then(|| cell.split_once('.').map_or(0, |(_, fraction)| 2 * fraction.len() + 1))
}

/// What the script needs to read a chart and to redraw it.
fn data(chart: &Chart) -> String {
    let [x, y] = chart.scales();
    let short = |value: f64| format!("{value:.3e}").parse().unwrap_or(value);
    let series = chart.coloured().map(|(number, series)| {
        let points = thinned(&series.points, &x, COLUMNS);
        let points: Vec<[f64; 2]> = points.into_iter().map(|[x, y]| [x, short(y)]).collect();
        json!({"name": series.name, "colour": svg::colour(number), "points": points})
    });
    let is_curve = |style| matches!(style, Style::Curve | Style::Noise);
    json!({
        "x": {"title": chart.x.title, "log": x.is_log, "range": [x.low, x.high]},
        "y": {"title": chart.y.title, "log": y.is_log, "range": [y.low, y.high]},
        "zooms": !x.is_log && chart.series.iter().any(|series| is_curve(series.style)),
        "series": series.collect::<Vec<_>>(),
    })
    .to_string()
}
