//! Lays each guess against its function, to see how well and how far they agree.
//!
//! The evidence is a ratio of volumes. A polynomial stays within E of a function over an interval
//! of half-width w only if each coefficient cₖ lies in a range of about E / (2 (w/2)ᵏ), which is
//! Chebyshev's bound. Against a range of |cₖ| for chance, that is log₂(2 |cₖ| (w/2)ᵏ / E) bits.
//! The sum grows with the interval until the error takes off, and then falls.

use super::layout::{Basis, Layout, horner, skip_cost};
use super::library::{LADDER, Shape, Target};
use super::seeds::{self, Guess, Point, rough_log2};
use super::simple::Simple;

/// The guesses that are laid against their functions, and those that are also tried with a slip.
const MOST_SURVEYED: usize = 700;
const MOST_REPAIRED: usize = 150;
pub(super) const SLIP_COST: f64 = 6.0;
const WINDOW: usize = 5;

/// A guess, with the interval on which it does best.
#[derive(Clone, Debug)]
pub(super) struct Lead<'a> {
    pub guess: Guess<'a>,
    /// The members of the layout that belong to the polynomial.
    pub length: usize,
    pub interval: [f64; 2],
    /// The largest error there, as a part of the function's largest value.
    pub error: f64,
    /// A member that seems wrong, and by how much it is too large.
    pub repair: Option<(usize, f64)>,
}

impl Lead<'_> {
    /// The bits that it takes to state the lead, but for its repair.
    pub fn cost(&self) -> f64 {
        self.guess.cost() + skip_cost(self.guess.layout.members.len() - self.length)
    }
}

/// What the search may assume.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub shapes: &'a [Shape],
    pub interval: Option<[f64; 2]>,
    /// Whether the function is to be taken as it is.
    pub unscaled: bool,
}

/// The best leads for these layouts, the best first.
pub(super) fn survey<'a>(layouts: &'a [Layout<'a>], scope: Scope<'a>) -> Vec<Lead<'a>> {
    let by_score = |a: &Guess, b: &Guess| b.score.total_cmp(&a.score);
    let (mut seeded, mut swept) = (Vec::new(), Vec::new());
    let cheapest = layouts.iter().fold(f64::INFINITY, |least, layout| least.min(layout.cost));
    let mut sweeps = 0;
    for layout in layouts {
        seeds::from_series(layout, scope.shapes, &mut seeded);
        seeds::with_own_points(layout, scope.shapes, &mut seeded);
        if scope.unscaled || (layout.cost <= cheapest + 5.5 && layout.lowest() <= 1 && sweeps < 120)
        {
            sweep(layout, scope, &mut swept);
            sweeps += 1;
        }
        if seeded.len() > 20 * MOST_SURVEYED {
            seeded.sort_by(by_score);
            seeded.truncate(4 * MOST_SURVEYED);
        }
    }
    let mut leads = Vec::new();
    for mut guesses in [seeded, swept] {
        let as_given = |target: &Target| {
            [target.argument.value, target.result.value, 1.0 + target.shift.value] == [1.0; 3]
        };
        guesses.retain(|guess| !scope.unscaled || as_given(&guess.target));
        guesses.sort_by(by_score);
        guesses.dedup_by(|a, b| {
            a.score == b.score
                && a.target.text() == b.target.text()
                && std::ptr::eq(&*a.layout, &*b.layout)
        });
        for (rank, guess) in guesses.iter().take(MOST_SURVEYED).enumerate() {
            Profile::new(guess, scope).leads(rank < MOST_REPAIRED && !scope.unscaled, &mut leads);
        }
    }
    leads.sort_by(|a, b| by_score(&a.guess, &b.guess));
    leads
}

/// Arguments, and the values of the shape at them, for this scale of the argument.
fn samples(
    shape: &Shape,
    argument: f64,
    interval: Option<[f64; 2]>,
    positive: bool,
) -> (Vec<f64>, Vec<f64>) {
    let Some([low, high]) = interval else {
        let first = if positive { LADDER.len() / 2 } else { 0 };
        return (
            LADDER[first..].iter().map(|u| u / argument).collect(),
            shape.values[first..].to_vec(),
        );
    };
    let node = |at: i32| {
        (low + high) / 2.0
            - (high - low) / 2.0 * ((f64::from(at) + 0.5) * std::f64::consts::PI / 40.0).cos()
    };
    (0..40).map(node).map(|x| (x, shape.formula.eval_f64(argument * x))).unzip()
}

/// Adds guesses at the commonest scales, by looking for a stretch on which the polynomial keeps a
/// steady ratio to the function. This finds what has no Maclaurin series, or is far from it.
fn sweep<'a>(layout: &'a Layout<'a>, scope: Scope<'a>, guesses: &mut Vec<Guess<'a>>) {
    if scope.unscaled {
        guesses.extend(scope.shapes.iter().map(|shape| {
            let guess =
                Guess::new(layout, Point::NONE, Target::scaled(shape, Simple::ONE, Simple::ONE));
            Guess { score: -guess.cost(), ..guess }
        }));
    }
    let (monomials, parity) = (layout.monomials(layout.members.len()), layout.parity());
    let arguments = if scope.unscaled { vec![Simple::ONE] } else { Simple::common(6.0) };
    for argument in arguments.into_iter().filter(|scale| scale.value > 0.0 || parity.is_none()) {
        let mut polynomial: Vec<f64> = Vec::new();
        for shape in scope.shapes.iter().filter(|shape| seeds::suits(layout, parity, shape)) {
            // A scale on the argument of a power is a scale on its result.
            if shape.series.is_empty() && argument != Simple::ONE && !shape.text.contains("log") {
                continue;
            }
            let sampled;
            let values = if scope.interval.is_some() || polynomial.is_empty() {
                sampled = samples(shape, argument.value, scope.interval, false);
                polynomial = sampled.0.iter().map(|&x| horner(&monomials, x)).collect();
                &sampled.1
            } else {
                &shape.values
            };
            let Some((ratio, spread)) = steadiest(&polynomial, values, scope.interval.is_none())
            else {
                continue;
            };
            if -2.5 * rough_log2(spread) < layout.cost + shape.cost + argument.cost - 5.0 {
                continue;
            }
            for (point, result) in seeds::result_scales(ratio, layout, 0.08) {
                let distance = (result.value / point.scale() / ratio - 1.0).abs() + spread;
                let guess = Guess::new(layout, point, Target::scaled(shape, argument, result));
                let score = -2.5 * distance.log2() - guess.cost();
                if score > -6.0 {
                    guesses.push(Guess { score, ..guess });
                }
            }
        }
    }
}

/// The ratio of two tables where it varies least, and by what part of itself it varies there.
fn steadiest(above: &[f64], below: &[f64], ladder: bool) -> Option<(f64, f64)> {
    let middle = LADDER.len() / 2;
    let mut best = (0.0, 0.12);
    // Near zero every ratio is steady.
    let stretches = if ladder {
        [middle - 125..middle - 45, middle + 46..middle + 136]
    } else {
        [0..above.len(), 0..0]
    };
    for stretch in stretches {
        let (mut a, mut b) = (f64::NAN, f64::NAN);
        let mut at = stretch.start;
        while at < stretch.end {
            let c = above[at] / below[at];
            let swing = (a - b).abs() + (c - b).abs();
            if swing < best.1 * b.abs() {
                best = ((a + b + c) / 3.0, swing / b.abs() + 1e-16);
            }
            (a, b, at) = (b, c, at + 3);
        }
    }
    (best.0 != 0.0).then_some(best)
}

/// The bits that a coefficient keeps when its repair multiplies it by `ratio`: those that are right
/// but for the sign or the exponent.
fn likeness(ratio: f64) -> f64 {
    let decades = ratio.abs().log10().round();
    let slips = f64::from(u8::from(ratio < 0.0) + u8::from(decades != 0.0));
    let bits = -(ratio.abs() / 10f64.powf(decades) - 1.0).abs().max(1e-16).log2();
    if slips > 1.0 { 0.0 } else { (bits + 2.0 - 3.0 * slips).max(0.0) }
}

/// A guess at a row of arguments.
struct Profile<'a, 'b> {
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
    fn new(guess: &'b Guess<'a>, scope: Scope) -> Self {
        let (layout, target) = (&guess.layout, &guess.target);
        let symmetric = layout.parity().is_some();
        let (x, values) = samples(target.shape, target.argument.value, scope.interval, symmetric);
        let mut columns: Vec<Vec<f64>> = Vec::new();
        for (at, member) in layout.members.iter().enumerate() {
            columns.push(if layout.basis != Basis::Monomial {
                let polynomial = layout.basis.polynomial(member.power);
                x.iter().map(|&x| horner(&polynomial, x)).collect()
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

    /// Adds the lead of the best length, that of the full length, and the best with a repair.
    fn leads(&self, with_repairs: bool, leads: &mut Vec<Lead<'a>>) {
        let layout = &self.guess.layout;
        let mut implied: Vec<f64> =
            (0..layout.lowest()).map(|power| self.guess.target.term(power)).collect();
        implied.push(f64::from(u8::from(layout.plus_one)));
        let mut residual: Vec<f64> = self
            .x
            .iter()
            .zip(&self.function)
            .map(|(&x, value)| horner(&implied, x) - value)
            .collect();
        let full = layout.members.len();
        let mut best: Option<(Lead, Vec<f64>)> = None;
        for length in 1..=full {
            let coefficient = self.coefficient(length - 1);
            residual
                .iter_mut()
                .zip(&self.columns[length - 1])
                .for_each(|(sum, term)| *sum += coefficient * term);
            let promising = best.as_ref().is_none_or(|(best, _)| length <= best.length + 3);
            if length < full && layout.open_ended && length >= 2 && promising {
                let lead = self.lead(&residual, length, None);
                if let Some(lead) = lead.filter(|lead| {
                    best.as_ref().is_none_or(|best| lead.guess.score > best.0.guess.score)
                }) {
                    best = Some((lead, residual.clone()));
                }
            }
        }
        let whole = self.lead(&residual, full, None);
        let shorter = best.filter(|best| {
            whole.as_ref().is_none_or(|whole| best.0.guess.score > whole.guess.score)
        });
        if with_repairs {
            leads.extend(self.repaired(&residual, full).filter(|lead| {
                whole.as_ref().is_none_or(|whole| lead.guess.score > whole.guess.score - 3.0)
            }));
            if let Some((lead, residual)) = &shorter {
                leads.extend(
                    self.repaired(residual, lead.length)
                        .filter(|other| other.guess.score > lead.guess.score),
                );
            }
        }
        leads.extend(whole.into_iter().chain(shorter.map(|shorter| shorter.0)));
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
            let spread = |at: usize| fits.get(at).map_or(f64::INFINITY, |fit| fit.0);
            let is_dip = |&at: &usize| {
                spread(at) < spread(at.wrapping_sub(1)) && spread(at) <= spread(at + 1)
            };
            let mut dips: Vec<(f64, f64)> =
                (0..fits.len()).filter(is_dip).map(|at| fits[at]).collect();
            dips.retain(|&(spread, excess)| {
                spread < 0.05 * excess * excess
                    && (excess / self.coefficient(at) - 1.0).abs() > 1e-4
            });
            dips.sort_by(|a, b| a.0.total_cmp(&b.0));
            for &(_, excess) in dips.iter().take(3) {
                let mended: Vec<f64> =
                    residual.iter().zip(column).map(|(r, c)| r - excess * c).collect();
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
                    Some([low, high]) if power > 0.0 => power * (4.0 / (high - low)).log2() - 1.0,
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
                let apart = self.calmest(&error).filter(|at| {
                    central.is_none_or(|(_, [first, last], _)| !(first..=last).contains(at))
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
        lead.guess.score = evidence - lead.cost() - if repair.is_some() { SLIP_COST } else { 0.0 };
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
