//! Tables with an entry for every argument, and tables that are interpolated.

use std::rc::Rc;

use super::circuit::{Circuit, Wire, bits};
use super::design::Kernel;
use super::section::Section;

/// The most entries of a table.
pub(super) const MOST_ENTRIES: i64 = 1 << 16;

/// Every result, correctly rounded.
pub(super) fn whole(section: &Section) -> Option<Kernel> {
    let Section { reference, first, last, origin, stride, limits, .. } = *section;
    if section.span() >= MOST_ENTRIES || !section.is_final {
        return None;
    }
    let entry = |u: i64| {
        let (value, code) = (section.value(u as f64), origin + stride * u as f64);
        let (least, greatest) = reference.codes;
        // Doubles cannot settle a tie.
        let is_close = (value.abs().fract() - 0.5).abs() < 1e-3 && code == code.round();
        let enclosure = (is_close && (least..=greatest).contains(&(code as i64)))
            .then(|| reference.enclose(code as i64));
        let settled = enclosure.flatten().filter(|(known, _)| (known - value).abs() < 0.25);
        let nearest = settled
            .map_or(value.round(), |enclosure| reference.nearest(code as i64, enclosure) as f64);
        let value = if nearest.is_nan() { 0.0 } else { nearest };
        value.clamp(limits.0, limits.1) as i128
    };
    let entries: Vec<i128> = (first..=last).map(entry).collect();
    let summary = format!("a table of all {} results", entries.len());
    let write =
        move |c: &Circuit, u: Wire| c.lookup("results", &entries, c.sub(u, Wire::constant(first)));
    Some(Kernel { summary, point: 0, write: Rc::new(write) })
}

/// The shortest table whose entries, joined by straight lines, keep within a share of the budget.
/// Neighbouring lines share an entry, so the results rise wherever the entries do.
pub(super) fn interpolated(section: &Section, share: f64, most: usize) -> Option<Kernel> {
    let (first, span) = (section.first, section.span());
    let mut widths = (1..bits(span)).rev().take_while(|width| span >> width < most as i64);
    let (width, (knots, error)) =
        widths.find_map(|width| Some((width, knots(section, width, share)?)))?;
    let budget = (1.0 - error) * section.budget;
    let rise = knots.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max);
    // A place within a piece of more than 15 bits is cut short, if that costs little.
    let blur = |dropped: u32| {
        if dropped > 0 { libm::scalbn(rise, dropped as i32 - width as i32) } else { 0.0 }
    };
    let dropped =
        (0..=width.saturating_sub(15)).rev().find(|&dropped| blur(dropped) <= budget / 4.0)?;
    let places = width - dropped;
    // The entries are rounded, and the product may be rounded as many as four times.
    let is_short = |point: i32| bits(libm::scalbn(rise, point) as i128 + 1) + places < 32;
    let roundings = |point: i32| if is_short(point) { 0.5 } else { 2.0 } + if section.is_final { 0.0 } else { 0.5 };
    let point =
        (0..=24).find(|&point| libm::scalbn(roundings(point), -point) + blur(dropped) <= budget)?;
    let (scale, is_final) = (libm::scalbn(1.0, point), section.is_final);
    if rise * scale >= 2e9 || places > 31 {
        return None;
    }
    let summary = format!("a table of {} entries with linear interpolation", knots.len());
    let write = move |c: &Circuit, u: Wire| {
        // The half that rounds the result is in the entries, with the half that the product loses.
        let bias = if is_final { scale / 2.0 } else { 0.5 };
        let entries: Vec<i128> =
            knots.iter().map(|knot| (knot * scale + bias).round() as i128).collect();
        let rises = entries.windows(2).map(|pair| pair[1] - pair[0]);
        let ends = rises.fold((0, 0), |(low, high), rise| (rise.min(low), rise.max(high)));
        c.note("The top bits choose two entries, and the rest interpolate between them.");
        let offset = c.sub(u, Wire::constant(first));
        let place = c.name("place", c.shr(offset, width));
        let start = c.name("start", c.lookup("entries", &entries, place));
        let end = c.lookup("entries", &entries, c.add(place, Wire::constant(1)));
        let rise = c.name("rise", c.narrowed(c.sub_within(end, start, ends), ends.0, ends.1));
        let (part, _) = c.product(rise, c.shr(c.low_bits(offset, width), dropped), places as i32);
        let low = if start.low > 3 || start.low < 0 {
            start.low - 3
        } else {
            start.low + part.low.max(-3)
        };
        c.name("p", c.add_within(start, part, (low, start.high)))
    };
    Some(Kernel { summary, point: point as u32, write: Rc::new(write) })
}

/// The entries for pieces of `width` bits, and their largest error as a share of the budget.
fn knots(section: &Section, width: u32, share: f64) -> Option<(Vec<f64>, f64)> {
    let (first, last, length) = (section.first, section.last, 1_i64 << width);
    let count = (section.span() >> width) as usize + 1;
    let ends = |piece: usize| {
        (first + piece as i64 * length, last.min(first + (piece as i64 + 1) * length))
    };
    let value = |u: f64| section.value(u);
    // How far the curve stands above the middle of a piece's chord.
    let sag = |piece: usize| {
        let (start, end) = (ends(piece).0 as f64, ends(piece).1 as f64);
        value((start + end) / 2.0) - (value(start) + value(end)) / 2.0
    };
    // Moving each entry by half the sag makes the errors of a piece equal and opposite.
    let inner =
        |knot: usize| value(ends(knot).0 as f64) + (sag(knot.saturating_sub(1)) + sag(knot)) / 4.0;
    let knot = |knot: usize| {
        let (start, end) = ends(count - 1);
        let rise = || value(end as f64) + sag(count - 1) / 2.0 - inner(count - 1);
        match knot < count {
            true => inner(knot),
            false if end == start => inner(count - 1),
            false => inner(count - 1) + rise() * length as f64 / (end - start) as f64,
        }
    };
    let error = |piece: usize, knots: [f64; 2]| {
        let (start, end) = ends(piece);
        let error = |u: i64| {
            let (line, value) = (
                knots[0] + (knots[1] - knots[0]) * (u - start) as f64 / length as f64,
                value(u as f64),
            );
            (line - value).abs() / section.budget_at(value)
        };
        let worst = section.grid(start, end, 8).into_iter().map(error).fold(0.0, f64::max);
        (worst <= share && (knots[0] + knots[1]).is_finite()).then_some(worst)
    };
    for piece in (0..count).step_by(count.div_ceil(16)).chain([count - 1]) {
        error(piece, [knot(piece), knot(piece + 1)])?;
    }
    let knots: Vec<f64> = (0..=count).map(knot).collect();
    let worst = (0..count)
        .try_fold(0.0_f64, |worst, n| Some(worst.max(error(n, [knots[n], knots[n + 1]])?)))?;
    Some((knots, worst))
}
