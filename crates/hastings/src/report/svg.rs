//! Charts as SVG.
//!
//! Labels are placed by percentages, and only the curves are stretched, so one drawing suits any
//! width of page. The colours are mid-tones on no background, legible on white and on black.

use super::axis::Scale;
use super::chart::{Chart, Style, thinned};
use crate::text::{excerpt, markup};

/// The size of the area within the axes.
const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 240.0;
const INK: &str = "#767d87";
const COLOURS: [&str; 8] =
    ["#2f7fd6", "#dc6a26", "#2a9a62", "#9a6ad8", "#d44a86", "#a88912", "#189aa8", "#8c7b6c"];
/// A generous width for a letter of a label.
const LETTER: f64 = 7.0;
const LINE: f64 = 18.0;

/// The attributes of the line with this number. When the colours run out, lines are dashed.
pub(super) fn pen(number: usize) -> String {
    let dashes = ["", " stroke-dasharray=\"6 4\"", " stroke-dasharray=\"1 4\""];
    format!("stroke=\"{}\"{}", colour(number), dashes[number / COLOURS.len() % dashes.len()])
}

pub(super) fn colour(number: usize) -> &'static str {
    COLOURS[number % COLOURS.len()]
}

/// The axes and the curves, to fill an `svg` element that lets its labels overflow.
pub(super) fn plot(chart: &Chart) -> String {
    let [x, y] = &chart.scales();
    let mut svg = axes(x, y);
    svg += &format!(
        "<svg class=\"curves\" viewBox=\"0 0 {WIDTH} {HEIGHT}\" preserveAspectRatio=\"none\" \
         fill=\"none\" stroke-linejoin=\"round\" stroke-linecap=\"round\">\n"
    );
    for (index, (number, series)) in chart.coloured().enumerate() {
        let columns = if series.style == Style::Noise { 400 } else { WIDTH as usize };
        let place = |&[a, b]: &[f64; 2]| {
            let down = (1.0 - y.share(b)).clamp(-20.0, 20.0);
            format!("{:.1} {:.1}", x.share(a) * WIDTH, down * HEIGHT)
        };
        let places: Vec<String> = thinned(&series.points, x, columns).iter().map(place).collect();
        let (line, dots) = match series.style {
            Style::Curve => (Some(1.8), None),
            Style::Noise => (Some(1.0), None),
            Style::Joined => (Some(1.6), Some(5)),
            Style::Marks | Style::Named => (None, Some(8)),
        };
        let start = format!("<path data-series=\"{index}\" vector-effect=\"non-scaling-stroke\"");
        if let Some(width) = line.filter(|_| !places.is_empty()) {
            let (pen, path) = (pen(number), places.join("L"));
            svg += &format!("{start} {pen} stroke-width=\"{width}\" d=\"M{path}h0\"/>\n");
        }
        if let Some(width) = dots.filter(|_| !places.is_empty()) {
            let (colour, path) = (colour(number), places.join("h.01M"));
            svg += &format!(
                "{start} class=\"dots\" stroke=\"{colour}\" stroke-width=\"{width}\" d=\"M{path}h.01\"/>\n"
            );
        }
    }
    svg + "</svg>\n" + &bounds(chart, y) + &names(chart, x, y)
}

fn percent(share: f64) -> String {
    format!("{:.2}%", share * 100.0)
}

fn axes(x: &Scale, y: &Scale) -> String {
    let mut svg = String::from("<g class=\"y\" text-anchor=\"end\">\n");
    for (value, label) in &y.ticks {
        svg += &format!(
            "<svg y=\"{}\" overflow=\"visible\"><line x2=\"100%\" stroke=\"{INK}\" \
             stroke-opacity=\"{}\"/><text x=\"-8\" y=\"4\">{}</text></svg>\n",
            percent(1.0 - y.share(*value)),
            if *value == 0.0 { ".8" } else { ".18" },
            markup(label)
        );
    }
    svg += "</g>\n<g class=\"x\">\n";
    for (value, label) in &x.ticks {
        let anchor = match x.share(*value) {
            _ if label.chars().count() <= 6 => "middle",
            ..0.1 => "start",
            0.9.. => "end",
            _ => "middle",
        };
        svg += &format!(
            "<svg x=\"{}\" y=\"100%\" overflow=\"visible\"><line y2=\"5\" stroke=\"{INK}\"/>\
             <text y=\"19\" text-anchor=\"{anchor}\">{}</text></svg>\n",
            percent(x.share(*value)),
            markup(label)
        );
    }
    svg + &format!("</g>\n<line x2=\"100%\" y1=\"100%\" y2=\"100%\" stroke=\"{INK}\"/>\n")
}

/// Dashed rules above and below zero. A label goes above the next rule up, if that is in its way.
fn bounds(chart: &Chart, y: &Scale) -> String {
    let mut svg = String::new();
    for (index, (size, label)) in chart.bounds.iter().enumerate() {
        let end = if index % 2 == 0 { "x=\"4\"" } else { "x=\"100%\" text-anchor=\"end\"" };
        let gaps =
            chart.bounds.iter().map(|(other, _)| (y.share(*other) - y.share(*size)) * HEIGHT);
        let rise = 5.0 + gaps.filter(|&gap| gap < LINE).fold(0.0, f64::max);
        for (value, label) in [(*size, markup(label)), (-size, String::new())] {
            svg += &format!(
                "<svg class=\"bound\" data-value=\"{value:e}\" y=\"{}\" overflow=\"visible\">\
                 <line x2=\"100%\" stroke=\"{INK}\" stroke-dasharray=\"5 4\"/>\
                 <text {end} y=\"-{rise:.0}\">{label}</text></svg>\n",
                percent(1.0 - y.share(value))
            );
        }
    }
    svg
}

/// The names of single points, each moved down until it is clear of those before.
fn names(chart: &Chart, x: &Scale, y: &Scale) -> String {
    let named = chart.coloured().filter(|(_, series)| series.style == Style::Named);
    let mut labels: Vec<_> = named
        .filter_map(|(number, series)| {
            let &[a, b] = series.points.first()?;
            Some((x.share(a), (1.0 - y.share(b)) * HEIGHT, number, excerpt(&series.name)))
        })
        .collect();
    labels.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut taken: Vec<([f64; 2], f64)> = Vec::new();
    let mut svg = String::new();
    for (across, down, number, name) in labels {
        // As wide as it is on a phone.
        let width = name.chars().count() as f64 * LETTER / (WIDTH / 2.0);
        let sides = [([across, across + width], "start", 8), ([across - width, across], "end", -8)];
        let level = |span: [f64; 2]| {
            let under = taken.iter().filter(|(other, _)| other[0] < span[1] && span[0] < other[1]);
            let outside = if span[0] < 0.0 || span[1] > 1.05 { HEIGHT } else { 0.0 };
            (under.fold(down, |level, (_, above)| level.max(above + 12.0)), outside)
        };
        let [right, left] = sides.map(|(span, ..)| level(span));
        let side = usize::from(left.0 + left.1 < right.0 + right.1);
        let ((span, anchor, gap), level) = (sides[side], [right.0, left.0][side]);
        taken.push((span, level));
        svg += &format!(
            "<text x=\"{}\" dx=\"{gap}\" y=\"{}\" dy=\"4\" text-anchor=\"{anchor}\" fill=\"{}\">{}</text>\n",
            percent(across),
            percent(level / HEIGHT),
            colour(number),
            markup(&name)
        );
    }
    svg
}

/// A file of SVG, with the charts one above another.
pub(super) fn picture(charts: &[Chart]) -> String {
    let ticks = charts.iter().flat_map(|chart| chart.scales()[1].ticks.clone());
    let left =
        ticks.map(|(_, label)| label.chars().count()).fold(5, usize::max) as f64 * LETTER + 34.0;
    let (mut body, mut top) = (String::new(), 6.0);
    for chart in charts {
        for (text, letters, font) in [
            (&chart.title, 72, " font-size=\"15\" font-weight=\"bold\""),
            (&chart.caption, 104, ""),
        ] {
            for line in wrapped(text, letters) {
                top += LINE;
                body += &format!("<text x=\"{left}\" y=\"{top}\"{font}>{}</text>\n", markup(&line));
            }
        }
        let mut across = f64::INFINITY;
        for (number, name) in chart.key() {
            let width = name.chars().count() as f64 * LETTER + 36.0;
            if across + width > left + WIDTH {
                (across, top) = (left, top + LINE + 4.0);
            }
            body += &format!(
                "<path d=\"M{across} {}h18\" stroke-width=\"2\" {}/>",
                top - 4.0,
                pen(number)
            );
            body += &format!("<text x=\"{}\" y=\"{top}\">{}</text>\n", across + 24.0, markup(name));
            across += width;
        }
        top += LINE;
        body += &format!(
            "<svg x=\"{left}\" y=\"{top}\" width=\"{WIDTH}\" height=\"{HEIGHT}\" overflow=\"visible\">\n{}</svg>\n\
             <text transform=\"translate(18 {}) rotate(-90)\" text-anchor=\"middle\">{}</text>\n\
             <text x=\"{}\" y=\"{}\" text-anchor=\"middle\">{}</text>\n",
            plot(chart),
            top + HEIGHT / 2.0,
            markup(&chart.y.title),
            left + WIDTH / 2.0,
            top + HEIGHT + 38.0,
            markup(&chart.x.title)
        );
        top += HEIGHT + 50.0;
    }
    let titles: Vec<&str> = charts.iter().map(|chart| chart.title.as_str()).collect();
    let (width, title) = (left + WIDTH + 26.0, markup(&titles.join("; ")));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{top}\" \
         viewBox=\"0 0 {width} {top}\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" \
         font-size=\"12.5\" fill=\"{INK}\">\n<title>{title}</title>\n{body}</svg>\n"
    )
}

/// At most four lines of so many letters, broken at spaces where there are any.
fn wrapped(text: &str, letters: usize) -> Vec<String> {
    const MOST_LINES: usize = 4;
    let words: Vec<Vec<char>> =
        text.split_whitespace().map(|word| word.chars().collect()).collect();
    let parts = words.iter().flat_map(|word| word.chunks(letters).map(String::from_iter));
    let mut lines = crate::text::fill(parts, letters);
    if lines.len() > MOST_LINES {
        lines.truncate(MOST_LINES);
        lines[MOST_LINES - 1].push('…');
    }
    lines
}
