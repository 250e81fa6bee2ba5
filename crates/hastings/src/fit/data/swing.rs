//! Whether a fit strays between its rows, where its error does not show it.

use std::collections::BTreeSet;

use super::job::Job;
use super::rational::turning_points;
use crate::approximation::{Piece, Polynomial};
use crate::real::{Double, Real};

/// In a long table, only so many gaps at each end are looked at, and so many of the widest.
const GAPS: usize = 500;
/// Where in a gap the fit is tried.
const SHARES: [f64; 9] = [0.002, 0.03, 0.15, 0.3, 0.5, 0.7, 0.85, 0.97, 0.998];

/// The gap in which a fit strays furthest.
pub(super) struct Swing {
    /// The points on each side.
    pub between: [usize; 2],
    pub reaches: f64,
    /// The value there of the straight line between them.
    pub chord: f64,
    /// How far that is beyond what the rows allow, weighted as an error is.
    pub excess: f64,
}

/// A smooth curve leaves the chord between two rows by (x - a)(x - b) times its second divided
/// difference. The fit may do so by what the differences near by show, with room to spare, and by
/// three times its error at the rows.
pub(super) fn find(job: &Job, piece: &Piece, error: f64) -> Option<Swing> {
    let view = job.view;
    let rows: Vec<_> = view.points.distinct().collect();
    let point = |row: usize| &view.points.all[rows[row]];
    let width = |gap: usize| (view.t(point(gap + 1)) + -view.t(point(gap))).high;
    let slope = |gap: usize| (point(gap + 1).y + -point(gap).y).high / width(gap);
    let bend = |first: usize| (slope(first + 1) - slope(first)) / (width(first) + width(first + 1));
    let count = Some(rows.len() - 1).filter(|count| *count > 1)?;

    let mut widest: Vec<_> = (0..count).collect();
    widest.select_nth_unstable_by(GAPS.min(count - 1), |a, b| width(*b).total_cmp(&width(*a)));
    let ends = (0..GAPS.min(count)).flat_map(|gap| [gap, count - 1 - gap]);
    let gaps: BTreeSet<_> = widest.into_iter().take(GAPS).chain(ends).collect();
    let mut places: Vec<_> =
        gaps.into_iter().flat_map(|gap| SHARES.map(|share| (gap, share))).collect();
    // A spike stands where the denominator dips, and may be narrow.
    let variable =
        |row: usize| Real::from_exact(&(point(row).x.to_exact() - &view.center), view.bits);
    let dense = |part: &Polynomial| part.to_dense().to_balls(view.bits);
    let below: Vec<_> =
        piece.denominator.iter().flat_map(dense).map(|term| term.mid().clone()).collect();
    for dip in turning_points(&below, &variable(0), &variable(count)) {
        let x = Double::from_exact(&(dip.to_exact() + &view.center));
        let gap = rows.partition_point(|&at| view.points.all[at].x < x).clamp(1, count) - 1;
        let share = (x + -point(gap).x).high / (point(gap + 1).x + -point(gap).x).high;
        places.extend(
            [-1e-2, -2e-3, 0.0, 2e-3, 1e-2].map(|step| (gap, (share + step).clamp(0.0, 1.0))),
        );
    }

    let t: Vec<_> = places
        .iter()
        .map(|&(gap, share)| view.t(point(gap)) + (share * width(gap)).into())
        .collect();
    let values = |part: &Polynomial| view.series(&dense(part)).at(&t);
    let (above, below) = (values(&piece.numerator), piece.denominator.as_ref().map(values));
    let swing = |(at, &(gap, share)): (usize, &(usize, f64))| {
        let (left, right) = (point(gap), point(gap + 1));
        let reaches = above[at].high / below.as_ref().map_or(1.0, |below| below[at].high);
        let chord = left.y.high + share * (right.y + -left.y).high;
        let bends = (gap.saturating_sub(2)..(gap + 2).min(count - 1)).map(bend);
        let (least, most) = bends
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(a, b), bend| (a.min(bend), b.max(bend)));
        // In the first gap and the last, the curve may bend much harder than it does further in.
        let spare = (most - least).max(0.5 * most.abs().max(least.abs()));
        let harder =
            |is_so: bool| if is_so && (gap == 0 || gap + 1 == count) { 4.0 * spare } else { spare };
        let arch = share * (1.0 - share) * width(gap).powi(2);
        let (low, high) = (
            chord - arch * (most + harder(most > 0.0)),
            chord - arch * (least - harder(least < 0.0)),
        );
        let size = left.y.high.abs().max(right.y.high.abs());
        let weight = if view.relative { 1.0 / size } else { left.weight.min(right.weight) };
        let excess = ((low - reaches).max(reaches - high) - 1e-12 * size) * weight - 3.0 * error;
        Swing { between: [rows[gap], rows[gap + 1]], reaches, chord, excess }
    };
    places
        .iter()
        .enumerate()
        .map(swing)
        .filter(|swing| swing.excess > 0.0)
        .max_by(|a, b| a.excess.total_cmp(&b.excess))
}
