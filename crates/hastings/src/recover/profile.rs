//! Lays a guess against its function, to see how well and how far they agree.
//!
//! The evidence is a ratio of volumes. A polynomial stays within E of a function over an interval
//! of half-width w only if each coefficient cₖ lies in a range of about E / (2 (w/2)ᵏ), which is
//! Chebyshev's bound. Against a range of |cₖ| for chance, that is log₂(2 |cₖ| (w/2)ᵏ / E) bits.
//! The sum grows with the interval until the error takes off, and then falls.

use super::layout::Basis;
use super::seeds::{Guess, rough_log2};
use super::survey::{Lead, Scope, samples};
use super::tuning::SLIP_COST;
use crate::real::horner;

const WINDOW: usize = 5;

/// The bits that a coefficient keeps when its repair multiplies it by `ratio`: those that are right
/// but for the sign or the exponent.
fn likeness(ratio: f64) -> f64 {
    let decades = libm::log10(ratio.abs()).round();
    let slips = f64::from(u8::from(ratio < 0.0) + u8::from(decades != 0.0));
    let bits = -libm::log2((ratio.abs() / libm::pow(10f64, decades) - 1.0).abs().max(1e-16));
    if slips > 1.0 { 0.0 } else { (bits + 2.0 - 3.0 * slips).max(0.0) }
}

/// A guess at a row of arguments.
pub(super) struct Profile<'a, 'b> {
    guess: &'b Guess<'a>,
    x: Vec<f64>,
    function: Vec<f64>,
    /// The basis polynomial of each member.
    columns: Vec<Vec<f64>>,
    /// Where x is 0, unless the interval is given.
    origin: Option<usize>,
    symmetric: bool,
}

/// The evidence in bits, the first and last argument, and the error between them.
type Reach = (f64, [usize; 2], f64);

impl<'a, 'b> Profile<'a, 'b> {
    pub fn new(guess: &'b Guess<'a>, scope: Scope) -> Self {
        let (layout, target) = (&guess.layout, &guess.target);
        let symmetric = layout.parity().is_some();
        let (x, values) = samples(target.shape, target.argument.value, scope.interval, symmetric);
        let mut columns: Vec<Vec<f64>> = Vec::new();
        for (at, member) in layout.members.iter().enumerate() {
            columns.push(if layout.basis != Basis::Monomial {
                let polynomial = layout.basis.polynomial(member.power);
                x.iter().map(|x| horner(&polynomial, x)).collect()
            } else {
                match at
                    .checked_sub(1)
                    .map(|last| (&columns[last], member.power - layout.members[last].power))
                {
                    Some((last, 1)) => last.iter().zip(&x).map(|(last, x)| last * x).collect(),
                    Some((last, 2)) => last.iter().zip(&x).map(|(last, x)| last * x * x).collect(),
                    _ => x.iter().map(|x| x.powi(member.power as i32)).collect(),
                }
            });
        }
        let origin = scope.interval.is_none().then_some(if symmetric { 0 } else { x.len() / 2 });
        Self {
            guess,
            x,
            function: values.into_iter().map(|value| target.of(value)).collect(),
            columns,
            origin,
            symmetric,
        }
    }

    fn coefficient(&self, at: usize) -> f64 {
        self.guess.layout.members[at].value() * self.guess.point.scale()
    }

    /// Adds the lead of the best length, that of the full length, and the best with a repair. A
    /// repair is tried on the full length, and on this many from the best on, as a slip makes the
    /// numbers after it seem unrelated.
    pub fn leads(&self, repairs: usize, leads: &mut Vec<Lead<'a>>) {
        let layout = &self.guess.layout;
        let mut implied: Vec<f64> =
            (0..layout.lowest()).map(|power| self.guess.target.term(power)).collect();
        implied.extend([f64::from(u8::from(layout.plus_one)), 0.0]);
        if let Some(tilt) = layout.tilt {
            implied[1] = tilt.value() * self.guess.point.scale();
        }
        let start =
            self.x.iter().zip(&self.function).map(|(&x, value)| horner(&implied, &x) - value);
        let mut residuals: Vec<Vec<f64>> = vec![start.collect()];
        for (at, column) in self.columns.iter().enumerate() {
            let coefficient = self.coefficient(at);
            residuals.push(
                residuals[at]
                    .iter()
                    .zip(column)
                    .map(|(sum, term)| sum + coefficient * term)
                    .collect(),
            );
        }
        let full = layout.members.len();
        let score =
            |lead: &Option<Lead>| lead.as_ref().map_or(f64::NEG_INFINITY, |lead| lead.guess.score);
        let mut shorter: Option<Lead> = None;
        for (length, residual) in
            residuals[..full].iter().enumerate().skip(2).filter(|_| layout.open_ended)
        {
            if shorter.as_ref().is_some_and(|best| length > best.length + 3) {
                break;
            }
            let lead = self.lead(residual, length, None);
            shorter = if score(&lead) > score(&shorter) { lead } else { shorter };
        }
        let whole = self.lead(&residuals[full], full, None);
        let first = shorter.as_ref().map_or(full, |lead| lead.length);
        let lengths = (first..full).take(repairs).chain((repairs > 0).then_some(full));
        let repaired = lengths.filter_map(|length| self.repaired(&residuals[length], length));
        let repaired = repaired.max_by(|a, b| a.guess.score.total_cmp(&b.guess.score));
        let (whole_score, plain_score) = (score(&whole), score(&whole).max(score(&shorter)));
        leads.extend(repaired.filter(|lead| lead.guess.score > plain_score - 3.0));
        leads
            .extend(whole.into_iter().chain(shorter.filter(|lead| lead.guess.score > whole_score)));
    }

    /// The best lead in which one coefficient is changed. If it is too large by δ, the residual is
    /// δ times its basis polynomial over some stretch.
    fn repaired(&self, residual: &[f64], length: usize) -> Option<Lead<'a>> {
        let mut best: Option<Lead> = None;
        for (at, column) in
            self.columns[..length].iter().enumerate().filter(|_| (3..=24).contains(&length))
        {
            let fits: Vec<(f64, f64)> = (0..self.x.len() - WINDOW)
                .step_by(2)
                .map(|first| {
                    let pairs = || residual[first..first + WINDOW].iter().zip(&column[first..]);
                    let (across, along) =
                        pairs().fold((0.0, 0.0), |sums, (r, c)| (sums.0 + r * c, sums.1 + c * c));
                    let excess = across / along;
                    let noise = 1e-32 * self.function[first] * self.function[first];
                    let spread = pairs()
                        .fold(noise, |sum, (r, c)| sum + (r - excess * c) * (r - excess * c))
                        / along;
                    (if spread.is_nan() { f64::INFINITY } else { spread }, excess)
                })
                .collect();
            let member = &self.guess.layout.members[at];
            let unit = member.number.unit * (member.factor * self.guess.point.scale()).abs();
            let unit = if member.number.is_round() { 0.0 } else { unit };
            let spread = |at: usize| fits.get(at).map_or(f64::INFINITY, |fit| fit.0);
            let is_dip = |&at: &usize| {
                spread(at) < spread(at.wrapping_sub(1)) && spread(at) <= spread(at + 1)
            };
            let mut dips: Vec<(f64, f64)> =
                (0..fits.len()).filter(is_dip).map(|at| fits[at]).collect();
            dips.retain(|&(spread, excess)| {
                spread < 0.05 * excess * excess
                    && excess.abs() > 3.0 * unit
                    && (excess / self.coefficient(at) - 1.0).abs() > 1e-4
            });
            dips.sort_by(|a, b| a.0.total_cmp(&b.0));
            for &(_, excess) in dips.iter().take(3) {
                let mended: Vec<f64> = residual
                    .iter()
                    .zip(column)
                    .map(|(r, c)| (r - excess * c).abs() + 2e-16 * r.abs())
                    .collect();
                let lead = self.lead(&mended, length, Some((at, excess)));
                best = best
                    .into_iter()
                    .chain(lead)
                    .max_by(|a, b| a.guess.score.total_cmp(&b.guess.score));
            }
        }
        best
    }

    fn lead(
        &self,
        residual: &[f64],
        length: usize,
        repair: Option<(usize, f64)>,
    ) -> Option<Lead<'a>> {
        let (layout, target) = (&self.guess.layout, &self.guess.target);
        // For each member: log₂ of its leading coefficient, its power and its worth.
        let terms: Vec<[f64; 3]> = (0..length)
            .map(|at| {
                let member = &layout.members[at];
                let power = f64::from(member.power);
                let (excess, worth) = match repair {
                    Some((wrong, excess)) if wrong == at => {
                        (excess, likeness(1.0 - excess / self.coefficient(at)).min(member.worth))
                    }
                    _ => (0.0, member.worth),
                };
                let plus = f64::from(u8::from(layout.plus_one && at == 0));
                let leading = match layout.basis.interval() {
                    Some([low, high]) if power > 0.0 => {
                        power * libm::log2(4.0 / (high - low)) - 1.0
                    }
                    _ => 0.0,
                };
                [
                    rough_log2((self.coefficient(at) - excess + plus).abs())
                        + leading
                        + power.min(1.0),
                    power,
                    worth,
                ]
            })
            .collect();
        let free = [target.argument, target.result, target.shift]
            .iter()
            .filter(|scale| scale.is_free())
            .count();
        let error = |at: usize| residual[at].abs() + 2e-16 * self.function[at].abs();
        let (evidence, [first, last], largest) = match self.origin {
            None => {
                let ends = [0, self.x.len() - 1];
                let largest = (0..self.x.len())
                    .map(error)
                    .try_fold(0.0, |most, error| error.is_finite().then(|| error.max(most)))?;
                (self.evidence(&terms, free, ends, largest), ends, largest)
            }
            Some(origin) => {
                let central = self.grow(&terms, free, origin, &error);
                let apart = self.calmest(&error).filter(|&at| {
                    central.is_none_or(|(_, [first, last], _)| !(first..=last).contains(&at))
                        || error(origin) > 30.0 * (error(at - 2) + error(at) + error(at + 2))
                });
                let apart = apart.and_then(|at| self.grow(&terms, free, at, &error));
                central.into_iter().chain(apart).max_by(|a, b| a.0.total_cmp(&b.0))?
            }
        };
        let size =
            self.function[first..=last].iter().fold(0.0, |most, value| value.abs().max(most));
        let (from, to) = (self.x[first], self.x[last]);
        let interval = if self.symmetric {
            [-from.abs().max(to.abs()), from.abs().max(to.abs())]
        } else {
            [from.min(to), from.max(to)]
        };
        let mut lead =
            Lead { guess: self.guess.clone(), length, interval, error: largest / size, repair };
        // Where rounding is the larger error, it hides the terms that agree with the series one by one.
        let termwise =
            (0..length).filter(|&at| layout.basis == Basis::Monomial && at >= free).map(|at| {
                let excess = repair.filter(|repair| repair.0 == at).map_or(0.0, |repair| repair.1);
                let off = (target.term(layout.members[at].power) / (self.coefficient(at) - excess)
                    - 1.0)
                    .abs();
                if layout.members[at].power as usize >= target.shape.series.len() {
                    0.0
                } else {
                    (-rough_log2(off + 1e-16) - 1.0).clamp(-3.0, terms[at][2].max(0.0))
                }
            });
        let evidence = if self.origin.is_some() { evidence.max(termwise.sum()) } else { evidence };
        let extra = match repair {
            Some(_) => -SLIP_COST,
            None if length == layout.members.len() => self.guess.crossings,
            None => 0.0,
        };
        lead.guess.score = evidence + extra - lead.cost();
        Some(lead)
    }

    /// The middle of the stretch with the least relative error, if the polynomial may lie away from 0.
    fn calmest(&self, error: &impl Fn(usize) -> f64) -> Option<usize> {
        if self.symmetric || self.guess.layout.lowest() > 0 {
            return None;
        }
        let relative =
            |at: usize| (error(at - 2) + error(at) + error(at + 2)) / self.function[at].abs();
        let all = (2..self.x.len() - 2)
            .step_by(2)
            .map(|at| (at, relative(at)))
            .filter(|pair| pair.1 < 0.3);
        all.min_by(|a, b| a.1.total_cmp(&b.1)).map(|pair| pair.0)
    }

    /// Widens an interval from one argument, always to the side of the smaller error.
    fn grow(
        &self,
        terms: &[[f64; 3]],
        free: usize,
        start: usize,
        error: &impl Fn(usize) -> f64,
    ) -> Option<Reach> {
        let beyond = |at: usize| {
            if at < self.x.len() && error(at).is_finite() { error(at) } else { f64::INFINITY }
        };
        let (mut ends, mut largest, mut size) = ([start; 2], beyond(start), 0.0f64);
        let mut best: Option<Reach> = None;
        let (mut left, mut right) = (beyond(start.wrapping_sub(1)), beyond(start + 1));
        while largest.is_finite() {
            let next = left.min(right);
            if next > largest && ends[1] >= ends[0] + 3 {
                let evidence = self.evidence(terms, free, ends, largest);
                if evidence > best.map_or(0.0, |best| best.0 - 1e-9) {
                    best = Some((evidence, ends, largest));
                }
                if largest > size {
                    break;
                }
            }
            largest = largest.max(next);
            if left < right {
                ends[0] -= 1;
                left = beyond(ends[0].wrapping_sub(1));
            } else if next.is_finite() {
                ends[1] += 1;
                right = beyond(ends[1] + 1);
            }
            size = size.max(self.function[ends[0]].abs()).max(self.function[ends[1]].abs());
        }
        best
    }

    fn evidence(
        &self,
        terms: &[[f64; 3]],
        free: usize,
        [first, last]: [usize; 2],
        error: f64,
    ) -> f64 {
        let (from, to) = (self.x[first], self.x[last]);
        let width = if self.symmetric { 2.0 * from.abs().max(to.abs()) } else { (to - from).abs() };
        if self.origin.is_some()
            && self
                .guess
                .layout
                .basis
                .interval()
                .is_some_and(|[low, high]| width < 0.6 * (high - low))
        {
            return 0.0;
        }
        let (reach, error) = (rough_log2(width / 4.0), rough_log2(error));
        // A term that is lost in the error is not explained, and counts against the interval.
        let bits = |&[size, power, worth]: &[f64; 3]| {
            let bits = size + power * reach - error;
            if bits < 0.0 { (0.5 * bits).max(-6.0) } else { bits.min(worth + 0.03 * bits) }
        };
        terms.iter().skip(free).map(bits).sum()
    }
}
