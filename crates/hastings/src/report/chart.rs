//! What a chart shows, whether it ends in a picture or on a page.

use super::axis::{Axis, Scale};

/// How the points of a series are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    Curve,
    /// A finer line, for rounding errors, which fill a band.
    Noise,
    /// Dots, joined by a line.
    Joined,
    /// Dots in the colour of the series before.
    Marks,
    /// One dot, with the name beside it.
    Named,
}

impl Style {
    /// For errors at separate arguments, which are shown one by one if they are few.
    pub fn for_samples(count: usize) -> Self {
        if count > 200 { Self::Noise } else { Self::Joined }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Series {
    pub name: String,
    pub style: Style,
    /// In order of x.
    pub points: Vec<[f64; 2]>,
}

#[derive(Clone, Debug)]
pub(super) struct Chart {
    pub title: String,
    /// What is shown, and how it is known.
    pub caption: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// Sizes of error to be ruled above and below zero, each with its label.
    pub bounds: Vec<(f64, String)>,
}

impl Chart {
    pub fn new(title: impl Into<String>, caption: impl Into<String>, x: Axis, y: Axis) -> Self {
        let (title, caption) = (title.into(), caption.into());
        Self { title, caption, x, y, series: Vec::new(), bounds: Vec::new() }
    }

    /// Adds a series, less the points that have no place on the axes.
    pub fn with(mut self, name: &str, style: Style, mut points: Vec<[f64; 2]>) -> Self {
        points.retain(|&[x, y]| self.x.admits(x) && self.y.admits(y));
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        self.series.push(Series { name: name.into(), style, points });
        self
    }

    pub fn bound(mut self, size: f64, label: impl Into<String>) -> Self {
        if size.is_finite() && size > 0.0 {
            self.bounds.push((size, label.into()));
        }
        self
    }

    pub fn scales(&self) -> [Scale; 2] {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let ruled = self.bounds.iter().flat_map(|&(size, _)| [-size, size]);
        [self.x.scale(points().map(|p| p[0])), self.y.scale(points().map(|p| p[1]).chain(ruled))]
    }

    /// Each series, with the number of its colour.
    pub fn coloured(&self) -> impl Iterator<Item = (usize, &Series)> {
        self.series.iter().scan(0_usize, |used, series| {
            *used += usize::from(series.style != Style::Marks);
            Some((used.saturating_sub(1), series))
        })
    }

    /// The names that need a key, with their colours.
    pub fn key(&self) -> Vec<(usize, &str)> {
        let listed =
            self.coloured().filter(|(_, s)| !matches!(s.style, Style::Marks | Style::Named));
        let key: Vec<_> = listed.map(|(colour, series)| (colour, series.name.as_str())).collect();
        if key.len() > 1 { key } else { Vec::new() }
    }
}

/// The ends, and the lowest and highest point in each of so many columns: no peak is lost.
pub(super) fn thinned(points: &[[f64; 2]], x: &Scale, columns: usize) -> Vec<[f64; 2]> {
    if points.len() <= 2 * columns {
        return points.to_vec();
    }
    let column = |point: &[f64; 2]| (x.share(point[0]) * columns as f64).floor();
    let mut kept = vec![points[0]];
    for run in points.chunk_by(|a, b| column(a) == column(b)) {
        let by_height = |&a: &usize, &b: &usize| run[a][1].total_cmp(&run[b][1]);
        let mut peaks = [(0..run.len()).min_by(by_height), (0..run.len()).max_by(by_height)];
        peaks.sort_unstable();
        kept.extend(peaks.into_iter().flatten().map(|at| run[at]));
    }
    kept.extend(points.last());
    kept.dedup();
    kept
}
