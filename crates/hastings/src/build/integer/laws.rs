//! Reductions to one doubling, for the functions that have a law: logarithms, powers, exponentials.

use std::rc::Rc;

use super::Method;
use super::circuit::{Circuit, Wire, bits};
use super::design::{Design, Designer, Kernel};
use super::reduce::Scaling;
use super::section::Section;
use crate::bound::typed::Source;

const NORMALISING: &str = "normalising by leading zeros";

/// `value / 2^(point + count)`, to the nearest.
fn scaled_down(c: &Circuit, value: Wire, point: u32, count: Wire) -> Wire {
    let halves = c.shr_by(c.scaled(value, 1 - point as i32), count);
    c.shr(c.add(halves, Wire::constant(1)), 1)
}

/// A section whose values are halved some number of times before they are rounded.
fn unrounded<'a>(section: &Section<'a>) -> Section<'a> {
    let Section { budget, demand, .. } = *section;
    // The smallest results have the least to spare, and a relative error stays what it is.
    let growth = demand.relative * budget / demand.units;
    Section {
        limits: (f64::NEG_INFINITY, f64::INFINITY),
        growth,
        offset: 0.0,
        is_final: false,
        ..*section
    }
}

impl Designer {
    pub(super) fn by_laws(self, section: &Section) -> Vec<Design> {
        if !matches!(section.reference.source, Source::Formula(_)) || section.span() < 64 {
            return Vec::new();
        }
        let (low, high) = self.results(section);
        let designs = self
            .logarithm(section)
            .or_else(|| self.power(section))
            .or_else(|| self.exponential(section));
        let narrow = move |c: &Circuit, u, inner: &dyn Fn(Wire) -> Wire| {
            c.name("rounded", c.narrowed(inner(u), low, high))
        };
        designs.into_iter().flatten().map(|design| design.inside(None, narrow)).collect()
    }

    /// f(2u) = f(u) + c.
    fn logarithm(self, section: &Section) -> Option<Vec<Design>> {
        let width = octaves(section)?;
        let top = libm::scalbn(1.0, width as i32);
        let rise = section.raw(top) - section.raw(top / 2.0);
        let sides = |share: f64| {
            let u = libm::pow(top / 2.0, share);
            (section.raw(u) + rise, section.raw(2.0 * u))
        };
        if !section.agree(sides) {
            return None;
        }
        let is_whole = (rise - rise.round()).abs() * f64::from(width) < section.budget / 64.0;
        let unlimited = Section { growth: 0.0, is_final: is_whole, ..unrounded(section) };
        let octave = Section { first: 1 << (width - 1), last: (1 << width) - 1, ..unlimited };
        // Each multiple of the rise is rounded to so many fractional bits.
        let least_point = bits((4.0 / section.budget) as i128);
        let design = |Kernel { summary, point, write }| {
            let design = Design::new(summary, move |c, u| {
                c.note("Shift the leading one to the top. Each place changes the result by a constant.");
                let (mantissa, zeros) = c.normalise(u, width, 1);
                let value = write(c, mantissa);
                if is_whole {
                    return c.sub(
                        c.shr(value, point),
                        c.product(zeros, Wire::constant(rise.round() as i128), 0).0,
                    );
                }
                let fine = point.max(least_point);
                let offset = |count: i128| {
                    libm::scalbn(0.5 - count as f64 * rise, fine as i32).round() as i128
                };
                let offsets: Vec<i128> = (0..=zeros.high).map(offset).collect();
                c.shr(c.add(c.shl(value, fine - point), c.lookup("offsets", &offsets, zeros)), fine)
            });
            design.inside(Some(NORMALISING), |_, u, inner| inner(u))
        };
        Some(
            self.kernels(&octave.keeping(if is_whole { 1.0 } else { 0.85 }))
                .into_iter()
                .map(design)
                .collect(),
        )
    }

    /// f(2^stride u) = 2^power f(u), with a stride of 1 or 2.
    fn power(self, section: &Section) -> Option<Vec<Design>> {
        let width = octaves(section)?;
        let top = libm::scalbn(1.0, width as i32);
        let halves = 2.0 * libm::log2(section.raw(top) / section.raw(top / 2.0));
        let halves =
            Some(halves.round()).filter(|halves| (1.0..=8.0).contains(&halves.abs()))? as i32;
        let sides = |share: f64| {
            let u = libm::pow(top / 4.0, share).max(section.first as f64);
            (libm::scalbn(section.raw(u), halves), section.raw(4.0 * u))
        };
        if !section.agree(sides) {
            return None;
        }
        let (stride, power) = if halves % 2 == 0 { (1, halves / 2) } else { (2, halves) };
        // The kernel serves the doubling that has the largest values.
        let most = ((width - bits(section.first)) / stride) as i32;
        let gain = libm::scalbn(1.0, (-power * most).max(0));
        let octave = Section {
            first: 1 << (width - stride),
            last: (1 << width) - 1,
            gain,
            ..unrounded(section)
        };
        let mut kernels = self.kernels(&octave);
        if self.allows(Method::Newton) {
            kernels.extend((1..=3).filter_map(|steps| newton(&octave, halves, steps)));
        }
        let design = |Kernel { summary, point, write }| {
            let design = Design::new(summary, move |c, u| {
                c.note(
                    "Shift the leading one to the top. The result is shifted to make up for it.",
                );
                let (mantissa, zeros) = c.normalise(u, width, stride);
                let strides = c.shr(zeros, stride - 1);
                let count = if power > 0 { strides } else { c.sub(Wire::constant(most), strides) };
                scaled_down(
                    c,
                    write(c, mantissa),
                    point,
                    c.product(count, Wire::constant(power.abs()), 0).0,
                )
            });
            design.inside(Some(NORMALISING), |_, u, inner| inner(u))
        };
        Some(kernels.into_iter().map(design).collect())
    }

    /// f(u + d) = 2 f(u).
    fn exponential(self, section: &Section) -> Option<Vec<Design>> {
        let (first, last, span) = (section.first, section.last, section.span() as f64);
        let doublings = libm::log2(section.raw(last as f64) / section.raw(first as f64));
        let sides = |share: f64| {
            (
                section.raw(last as f64) * libm::exp2(-share * doublings),
                section.raw(last as f64 - share * span),
            )
        };
        if !(2.0..64.0).contains(&doublings.abs()) || !section.agree(sides) {
            return None;
        }
        // Distances are from the end that has the largest value.
        let (end, sign) = if doublings > 0.0 { (last, -1.0) } else { (first, 1.0) };
        let (doubling, size) = (span / doublings.abs(), section.raw(end as f64).abs());
        let doubling = if (doubling / doubling.round() - 1.0).abs() < 1e-7 {
            doubling.round()
        } else {
            doubling
        };
        let section = unrounded(section);
        let budget = section.budget_at(size);
        let (width, scaling) =
            Scaling::to_phase(doubling, section.span(), 0.7 * size, budget / 4.0, self.target)?;
        let stride = sign * libm::scalbn(doubling, -(width as i32));
        let spent = libm::scalbn(scaling.error * 0.7 * size, -(width as i32)) / budget;
        let octave = section.moved(end as f64, stride, (1 << width) - 1).keeping(1.0 - spent);
        let design = |Kernel { summary, point, write }| {
            let design = Design::new(summary, move |c, u| {
                c.note("Count the halvings from the largest result. The whole ones are a shift.");
                let end = Wire::constant(end);
                let distance = if sign < 0.0 { c.sub(end, u) } else { c.sub(u, end) };
                let halvings = c.name("halvings", scaling.write(c, distance, None));
                scaled_down(c, write(c, c.low_bits(halvings, width)), point, c.shr(halvings, width))
            });
            design.inside(Some("reduction to one doubling"), |_, u, inner| inner(u))
        };
        Some(self.kernels(&octave).into_iter().map(design).collect())
    }
}

/// The bits of the argument, if it is above zero and doubles a few times.
fn octaves(section: &Section) -> Option<u32> {
    (section.first > 0 && section.last / section.first >= 4).then(|| bits(section.last))
}

/// Newton's steps from a table of seeds, for a constant times the power `halves` / 2 of a mantissa.
fn newton(octave: &Section, halves: i32, steps: i32) -> Option<Kernel> {
    if ![-2, -1, 1].contains(&halves) {
        return None;
    }
    let (width, is_root) = (bits(octave.last), halves != -2);
    let size = octave.raw(octave.first as f64).abs().max(octave.raw(octave.last as f64).abs());
    let tolerance = octave.budget_at(size) / size;
    let point = Some(bits((12.0 / tolerance) as i128)).filter(|&point| point <= 29)?;
    // A step takes a relative error e to e² for the reciprocal, and to 1.5 e² for the root.
    let growth = if is_root { 1.5 } else { 1.0 };
    let after = |kept: u32| {
        (0..steps).fold(libm::scalbn(0.7, -(kept as i32)), |error, _| growth * error * error)
    };
    let kept =
        (2..=10.min(point - 4).min(width - 2)).find(|&kept| after(kept) <= tolerance / 2.0)?;
    let (dropped, seed_point) = (width - kept - 1, kept + 3);
    let seed = |top: i64| {
        let mantissa = libm::scalbn(top as f64 + 0.5, -(kept as i32) - 1);
        libm::scalbn(1.0 / if is_root { mantissa.sqrt() } else { mantissa }, seed_point as i32)
            .round() as i128
    };
    let least = octave.first >> dropped;
    let seeds: Vec<i128> = (least..=octave.last >> dropped).map(seed).collect();
    let constant = octave.raw(libm::scalbn(1.0, width as i32));
    let places = (point as i32).min(29) - libm::ilogb(constant);
    let (factor, result_point) =
        (libm::scalbn(constant, places).round() as i128, bits((16.0 / octave.budget) as i128));
    let summary = format!("{steps} of Newton's steps from a table of {} seeds", seeds.len());
    let write = move |c: &Circuit, mantissa: Wire| {
        let (one, times) = (1_i128 << point, |a, b, places: u32| c.product(a, b, places as i32).0);
        c.note("Newton's steps, each of which doubles the bits that are right.");
        let index = c.sub(c.shr(mantissa, dropped), Wire::constant(least));
        let mut y = c.name("seed", c.shl(c.lookup("seeds", &seeds, index), point - seed_point));
        let m = c.scaled(mantissa, point as i32 - width as i32);
        for _ in 0..steps {
            let product =
                if is_root { times(times(m, y, point), y, point) } else { times(m, y, point) };
            let reach = (one >> (kept - 1)) + 16;
            let defect = c.name(
                "defect",
                c.narrowed(
                    c.sub_within(Wire::constant(one), product, (-reach, reach)),
                    -reach,
                    reach,
                ),
            );
            y = c.name(
                "y",
                c.narrowed(
                    c.add(y, times(y, defect, point + u32::from(is_root))),
                    one / 2,
                    2 * one + 16,
                ),
            );
        }
        let power = if halves == 1 { times(m, y, point) } else { y };
        c.product(power, Wire::constant(factor), point as i32 + places - result_point as i32).0
    };
    Some(Kernel { summary, point: result_point, write: Rc::new(write) })
}
