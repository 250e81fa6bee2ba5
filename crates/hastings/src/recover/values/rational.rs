//! A rational function that has been recognised: its range, its method, and any mistyped number.

use std::f64::consts::PI;

use super::curves::known_as;
use super::identify::Identity;
use super::kernel::Kernel;
use super::range::{Extent, Grain, extent};
use crate::approximation::{Polynomial, Problem};
use crate::expr::Expr;
use crate::prove::largest_error;
use crate::real::{Ball, Dense, Exact, Rounding, horner};
use crate::recover::ranges::Range;
use crate::recover::reading::decimal;
use crate::recover::study::originals;
use crate::recover::{Entry, Kind, Match, Method, Reading, Slip, Suspect, formula, tuning};

const BITS: u32 = 160;
const POINTS: usize = 24;
/// How many half-widths of the core are searched for the range.
const REACH: f64 = 12.0;

type Fraction = [Dense; 2];

fn values(fraction: &Fraction, arguments: &[f64]) -> Vec<Ball> {
    let [above, below] = fraction.each_ref().map(|terms| terms.to_balls(BITS));
    let value = |&x: &f64| {
        let x = Ball::from_f64(x).with_bits(BITS);
        if above.is_empty() { Ball::ZERO } else { &horner(&above, &x) / &horner(&below, &x) }
    };
    arguments.iter().map(value).collect()
}

fn truths(function: &Expr, arguments: &[f64]) -> Vec<Ball> {
    arguments
        .iter()
        .map(|&x| function.eval_ball(&Ball::from_f64(x).with_bits(BITS), BITS))
        .collect()
}

fn gap(a: &Ball, b: &Ball) -> f64 {
    Some(a - b).filter(Ball::is_finite).map_or(f64::NAN, |gap| gap.to_f64())
}

fn errors(fraction: &Fraction, function: &Expr, arguments: &[f64]) -> Vec<[f64; 2]> {
    let pairs = values(fraction, arguments).into_iter().zip(truths(function, arguments));
    pairs.map(|(own, truth)| [gap(&own, &truth), gap(&truth, &Ball::ZERO)]).collect()
}

fn nodes([low, high]: [f64; 2], count: usize) -> Vec<f64> {
    let node = |at: usize| {
        (low + high) / 2.0 - (high - low) / 2.0 * libm::cos(PI * (at as f64 + 0.5) / count as f64)
    };
    (0..count).map(node).collect()
}

fn largest(sizes: impl IntoIterator<Item = f64>) -> f64 {
    sizes.into_iter().fold(0.0, |most, size| if size.abs() <= most { most } else { size.abs() })
}

fn polynomial(terms: &Dense) -> Option<Polynomial> {
    let (powers, values) =
        terms.terms().map(|(power, value)| (power as u32, decimal(value))).unzip();
    Polynomial::new(powers, values).ok()
}

/// One number, put right.
struct Repair {
    at: usize,
    value: Exact,
    /// The factor by which the error falls, and the arguments on which it does.
    gain: f64,
    window: [f64; 2],
    /// How far the value may be off.
    doubt: f64,
}

/// The change to one number that lowers the error most, on the range or on an inner part of it.
fn repair(kernel: &Kernel, function: &Expr, [low, high]: [f64; 2]) -> Option<Repair> {
    let centre = if low * high <= 0.0 { 0.0 } else { (low + high) / 2.0 };
    let written = kernel.exact_numbers();
    let moved = |numbers: &[Exact], at: usize, by: f64| {
        let mut numbers = numbers.to_vec();
        numbers[at] = (&numbers[at] + Exact::from_f64(by)?).round_to_digits(40, Rounding::Nearest);
        Some(numbers)
    };
    let nudge = |at: usize| kernel.numbers[at].float * 2f64.powi(-40);
    let own = kernel.fraction(&written)?;
    let suspects = (0..written.len())
        .filter(|&at| kernel.numbers[at].tells() && !kernel.numbers[at].is_round());
    let nudged: Vec<_> = suspects
        .filter_map(|at| Some((at, kernel.fraction(&moved(&written, at, nudge(at))?)?)))
        .collect();
    let (mut best, mut size): (Option<Repair>, f64) = (None, 0.0);
    for part in tuning::SLIP_WINDOWS {
        let window = [low, high].map(|end| centre + part * (end - centre));
        let points = nodes(window, POINTS);
        let (truths, before) = (truths(function, &points), values(&own, &points));
        let misses = |values: &[Ball]| {
            Vec::from_iter(values.iter().zip(&truths).map(|(own, truth)| gap(own, truth)))
        };
        let first = misses(&before);
        // What a double cannot show does no harm.
        size = size.max(largest(truths.iter().map(Ball::to_f64)));
        if largest(first.clone()) < f64::EPSILON * size {
            continue;
        }
        for (at, fraction) in &nudged {
            let slopes: Vec<f64> = values(fraction, &points)
                .iter()
                .zip(&before)
                .map(|(a, b)| gap(a, b) / nudge(*at))
                .collect();
            let (mut numbers, mut left) = (written.clone(), first.clone());
            // The slopes are kept, so each round gains as many digits as the slip is small.
            for _ in 0..8 {
                let change = -crate::real::vector::dot(&left, &slopes)
                    / crate::real::vector::dot(&slopes, &slopes);
                let hoped =
                    largest(left.iter().zip(&slopes).map(|(miss, slope)| miss + change * slope));
                let next =
                    moved(&numbers, *at, change).filter(|_| hoped < 0.7 * largest(left.clone()));
                let Some((fraction, next)) =
                    next.and_then(|next| Some((kernel.fraction(&next)?, next)))
                else {
                    break;
                };
                (numbers, left) = (next, misses(&values(&fraction, &points)));
            }
            let gain = largest(first.clone()) / largest(left.clone());
            if gain > best.as_ref().map_or(1.0, |best| best.gain) {
                let doubt = largest(left) / largest(slopes);
                best =
                    Some(Repair { at: *at, value: numbers.swap_remove(*at), gain, window, doubt });
            }
        }
    }
    best
}

/// The suspect that a repair makes, if the case is beyond fair doubt, and the value to put in its place.
fn accuse(kernel: &Kernel, repair: &Repair) -> Option<(Suspect, Exact)> {
    let number = &kernel.numbers[repair.at];
    let off = |value: &Exact| (value - &repair.value).to_f64().abs();
    // What rounding to the digits, or to a float, would explain is no slip.
    let rounding = number.unit.max(if number.bits() < 34.0 {
        number.float.abs() * 2f64.powi(-23)
    } else {
        0.0
    });
    if off(&number.value) < tuning::LEAST_SLIP * rounding || kernel.telling() < 4 {
        return None;
    }
    let fellows: Vec<_> =
        kernel.numbers.iter().filter(|other| other.place != number.place).collect();
    let edits = originals(number, &fellows).into_iter();
    let edits = edits.filter(|(edit, ..)| off(&edit.value) < 3.0 * repair.doubt.max(rounding));
    let (value, rewritten, slip) =
        match edits.min_by(|a, b| off(&a.0.value).total_cmp(&off(&b.0.value))) {
            Some((edit, slip, _)) if repair.gain > tuning::GAIN_FROM_SLIP => {
                (edit.value, edit.written, slip)
            }
            // A number that is best left out belongs to another function.
            _ if repair.value.abs() < number.value.abs().scaled(-6) => return None,
            _ if repair.gain > tuning::GAIN_UNEXPLAINED => {
                let step =
                    Exact::power_of_ten(libm::log10(repair.doubt.max(number.unit)).floor() as i64);
                let value = repair.value.round_to_multiple(&step, Rounding::Nearest);
                let digits = libm::log10((&value / step).to_f64().abs()) as u32 + 1;
                let text = match number.written.contains('e') {
                    true => value.to_scientific(digits, Rounding::Nearest),
                    false => value.to_string(),
                };
                (value, text, Slip::Unexplained)
            }
            _ => return None,
        };
    let (power, is_below) = place(kernel, repair.at)?;
    let suspect = Suspect::new(power, number, decimal(&value), rewritten, slip);
    Some((Suspect { in_denominator: is_below, ..suspect }, value))
}

/// The lowest power whose coefficient depends on a number, and whether that is in the denominator.
fn place(kernel: &Kernel, at: usize) -> Option<(u32, bool)> {
    let mut numbers = kernel.exact_numbers();
    let before = kernel.fraction(&numbers)?;
    numbers[at] = &numbers[at] + Exact::ONE;
    let after = kernel.fraction(&numbers)?;
    [1, 0]
        .into_iter()
        .find_map(|part| Some((after[part].sub(&before[part]).terms().next()?.0 as u32, part == 1)))
}

/// Whether the fraction has as many terms of the function's series as its degrees allow.
fn is_pade([above, below]: &Fraction, function: &Expr, tolerance: f64) -> bool {
    let count = above.degree() + below.degree() + 1;
    let Some(series) = formula::maclaurin(function, count, BITS) else { return false };
    (0..count).all(|power| {
        let products = (0..=power).map(|at| (&series[at] * below.coefficient(power - at)).to_f64());
        let terms: Vec<f64> = products.chain([-above.coefficient(power).to_f64()]).collect();
        terms.iter().sum::<f64>().abs() <= tolerance.clamp(1e-14, 1e-5) * largest(terms.clone())
    })
}

/// Minimax, if the error has as many equal peaks as there are numbers to choose.
fn method(fraction: &Fraction, function: &Expr, ends: [f64; 2], numbers: usize) -> Method {
    let errors = errors(fraction, function, &nodes(ends, 20 * numbers));
    let is_level = |curve: Vec<f64>| {
        let lobes = curve
            .chunk_by(|a, b| (*a < 0.0) == (*b < 0.0))
            .map(|lobe| largest(lobe.iter().copied()));
        let top = largest(curve.iter().copied());
        let peaks: Vec<f64> = lobes.collect();
        let inner = &peaks[1.min(peaks.len())..peaks.len().max(2) - 1];
        peaks.len() >= numbers
            && inner.iter().all(|&peak| peak > tuning::LEVEL_PEAKS * largest(inner.iter().copied()))
            && top.is_finite()
    };
    match [false, true].map(|is_relative| {
        is_level(
            errors
                .iter()
                .map(|[error, truth]| if is_relative { error / truth } else { *error })
                .collect(),
        )
    }) {
        [true, false] => Method::MinimaxAbsolute,
        [false, true] => Method::MinimaxRelative,
        _ => Method::Unknown,
    }
}

/// Whether the fraction would be much worse without any one of its numbers, but those that are
/// meant for zeros.
pub(super) fn needs_every_number(kernel: &Kernel, identity: &Identity) -> bool {
    let points = nodes(identity.core, POINTS);
    let error = |kernel: &Kernel| {
        largest(
            kernel.values(&points).iter().zip(&points).map(|(own, &x)| own - identity.target.at(x)),
        )
    };
    let own = error(kernel);
    (0..kernel.numbers.len()).filter(|&at| kernel.numbers[at].float.abs() > 10.0 * own).all(|at| {
        let mut without = kernel.clone();
        without.numbers[at].float = 0.0;
        error(&without) > 3.0 * own || error(&without).is_nan()
    })
}

/// The match for a polynomial or a rational function whose values have been recognised.
pub(super) fn study(kernel: &Kernel, identity: &Identity, given: Option<&Range>) -> Option<Match> {
    let function: Expr = identity.target.text().parse().ok()?;
    let mut numbers = kernel.exact_numbers();
    let written = kernel.fraction(&numbers)?;
    let fitted = kernel.numbers.iter().filter(|number| !number.is_round() && !number.is_integer());
    let finest =
        fitted.map(|number| number.unit / number.float.abs()).reduce(f64::min).unwrap_or(0.0);
    let grain = Grain {
        limits: [-1e30, 1e30],
        is_whole: false,
        may_be_relative: true,
        noise: [finest.max(1e-40), 0.0],
    };
    let range = |fraction: &Fraction, core| {
        extent(&mut |points| errors(fraction, &function, points), core, grain, REACH)
    };
    let mut found: Extent = range(&written, identity.core)?;
    let (mut mended, mut suspects) = (written.clone(), Vec::new());
    let is_rational = written[1].degree() > 0;
    // Every fraction is like 1/x near a pole.
    if is_rational && function.as_fraction().is_some() {
        return None;
    }
    let repair = is_rational
        .then(|| repair(kernel, &function, given.map_or(found.values(), |range| range.ends)))
        .flatten();
    if let Some((repair, (suspect, value))) =
        repair.and_then(|repair| accuse(kernel, &repair).map(|found| (repair, found)))
    {
        numbers[repair.at] = value;
        mended = kernel.fraction(&numbers)?;
        found = range(&mended, repair.window)?;
        suspects.push(suspect);
    }
    let method = match is_rational {
        false => Method::Unknown,
        true if is_pade(&mended, &function, 100.0 * finest) => Method::Pade,
        true => method(
            &mended,
            &function,
            given.map_or(found.values(), |range| range.ends),
            kernel.telling().max(2),
        ),
    };
    // A series has no range of its own, so it is given the widest usual one on which it serves.
    let serves = |range: &&Range| {
        let misses = errors(&mended, &function, &nodes(range.ends, 8));
        largest(misses.iter().map(|miss| miss[0]))
            < tuning::SERIES_SERVES * largest(misses.iter().map(|miss| miss[1]))
    };
    let customary =
        if method == Method::Pade { Range::customary(&identity.target, true) } else { Vec::new() };
    let (is_given, given) = (
        given.is_some(),
        given.or(customary.iter().filter(serves).max_by(|a, b| a.ends[1].total_cmp(&b.ends[1]))),
    );
    found.is_relative = method == Method::MinimaxRelative;

    let parts = |fraction: &Fraction| {
        Some((polynomial(&fraction[0])?, polynomial(&fraction[1]).filter(|_| is_rational)))
    };
    let prove = |problem: &Problem, fraction: &Fraction| {
        let (above, below) = parts(fraction)?;
        largest_error(problem, &above, below.as_ref()).ok()
    };
    let problems = [found.is_relative, false]
        .map(|is_relative| Extent { is_relative, ..found.clone() }.problem(identity, given));
    let (error, problem) = problems
        .into_iter()
        .flatten()
        .find_map(|problem| Some((prove(&problem, &written)?, problem)))?;
    let entry = |(at, number): (usize, &crate::recover::read::Number)| {
        let (power, in_denominator) = place(kernel, at).filter(|_| number.line > 0)?;
        Some(Entry {
            power,
            written: number.written.clone(),
            line: number.line,
            value: decimal(&number.value),
            in_denominator,
        })
    };
    let mut entries: Vec<Entry> = kernel.numbers.iter().enumerate().filter_map(entry).collect();
    entries.sort_by_key(|entry| (entry.in_denominator, entry.power));
    let (polynomial, denominator) = parts(&written)?;
    let kind = if is_rational { Kind::Rational } else { Kind::Polynomial };
    Some(Match {
        reading: Reading { entries, polynomial, assumptions: Vec::new() },
        corrected_error: if suspects.is_empty() { None } else { prove(&problem, &mended) },
        possible_methods: Vec::from_iter(Some(method).filter(|&method| method != Method::Unknown)),
        interval_is_determined: is_given || found.is_determined && method != Method::Pade,
        known_as: known_as(identity.target.shape),
        denominator,
        method,
        suspects,
        ..Match::new(kind, problem, error, identity.score)
    })
}
