//! The whole error of a fit as its code runs: that of the very numbers which the code holds, in exact
//! arithmetic, and then that of rounding. Nothing that the fit says of itself is trusted.

mod rounding;
#[cfg(test)]
mod tests;
mod whole;

use rounding::{Analysis, Term, last_place, power};

use crate::approximation::{
    Accuracy, Approximation, ErrorBound, Known, Measure, Piece, Polynomial, Problem, Quoted,
};
use crate::expr::Interval;
use crate::format::Format;
use crate::measure::{self, Effort, Measurement};
use crate::prove::{self, Prover};
use crate::real::{Ball, Exact, Mag, Rounding, Span};
use crate::routine::{ErrorParts, Proved, Routine, figure};
use crate::{Error, Result};

/// The significant digits kept of a bound.
const DIGITS: u32 = 5;
/// The stretches on which the size of a weight is bounded.
const WEIGHT_STRETCHES: u32 = 256;

/// The routine of a fit. One without a format has its coefficients rounded to `usual`.
pub(crate) fn routine(fit: &Approximation, usual: Format) -> Result<Routine> {
    if fit.format.is_some() {
        return Routine::from_fit(fit);
    }
    let pieces = rounded(&fit.pieces, usual)?;
    Routine::from_fit(&Approximation { pieces, format: Some(usual), ..fit.clone() })
}

/// The pieces, with each coefficient the nearest in the format.
pub(crate) fn rounded(pieces: &[Piece], format: Format) -> Result<Vec<Piece>> {
    let nearest = |x: &Exact| {
        format.round(x).ok_or_else(|| {
            let message =
                format!("{} is too large for {format}", x.to_scientific(4, Rounding::Nearest));
            Error::unmet(message).with_help("rescale the variable or the function")
        })
    };
    let polynomial = |exact: &Polynomial| {
        Polynomial::new(
            exact.powers().to_vec(),
            exact.coefficients().iter().map(nearest).collect::<Result<_>>()?,
        )
    };
    let piece = |piece: &Piece| {
        Ok(Piece {
            numerator: polynomial(&piece.numerator)?,
            denominator: piece.denominator.as_ref().map(polynomial).transpose()?,
            ..piece.clone()
        })
    };
    pieces.iter().map(piece).collect()
}

/// The centre that code holds, as the sum of two numbers of the format.
pub(crate) fn held_centre(centre: &Exact, format: Format) -> Exact {
    let Some(first) = format.round(centre) else { return centre.clone() };
    format.round(&(centre - &first)).unwrap_or_default() + first
}

/// The part of an interval that a format has numbers in, if that is less than all of it.
pub(crate) fn cut_to_format(interval: &Interval, format: Format) -> Option<Interval> {
    let (largest, [start, end]) = (format.largest()?, super::ends(interval));
    let is_cut = [start < -&largest, end > largest];
    let start = if is_cut[0] { (-&largest).into() } else { interval.start().clone() };
    let end = if is_cut[1] { largest.into() } else { interval.end().clone() };
    Interval::new(start, end).ok().filter(|_| is_cut.contains(&true))
}

/// What is known of the error of a fit's code, in the measure of the fit, or in ULP if those were
/// asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Account {
    /// A bound on what rounding adds, in the measure of the fit.
    pub(crate) rounding: Option<Exact>,
    /// A proved bound on the whole.
    pub(crate) proved: Option<Exact>,
    /// What running the routine showed. For a table it is compared with the fit itself.
    pub(crate) seen: Option<Measurement>,
    pub(crate) warnings: Vec<String>,
}

/// Fills in the claims of a routine that came from a fit.
pub(crate) fn describe(routine: &mut Routine) -> Account {
    let Some(mut fit) = routine.fit.take() else { return Account::default() };
    let (format, mut account) = (routine.format(), Account::default());
    if let Some(cut) = cut_to_format(&fit.problem.interval, format) {
        account
            .warnings
            .push(format!("{format} holds only {cut} of the range, so the code serves that"));
        routine.about.range = Some(cut);
    }
    let is_moved =
        fit.pieces.iter().any(|piece| held_centre(&piece.center, format) != piece.center);
    fit.pieces.iter_mut().for_each(|piece| piece.center = held_centre(&piece.center, format));
    if fit.table.is_some() {
        describe_table(routine, &fit, &mut account);
        return account;
    }
    match largest_error(&fit) {
        Ok(error) => {
            prove_whole(routine, &fit, &error, &mut account);
            if error.lower > &fit.error.upper * Exact::ratio(101, 100) {
                let what = if is_moved { "centre" } else { "coefficients" };
                routine.claims.remarks.push(format!(
                    "That is more than the fit reported; `hastings fit --format {format} --emit c` \
                     finds the best for the {what} that {format} holds."
                ));
            }
        }
        Err(error) => {
            let kind = kind(&fit.problem.measure);
            routine
                .claims
                .remarks
                .push(format!("{kind} of these coefficients could not be bounded: {error}."));
        }
    }
    let effort = if routine.width().is_some_and(|bits| bits <= 16) {
        Effort::Standard
    } else {
        Effort::Quick
    };
    account.seen = measure::record(routine, effort, &|_, _| {}).ok();
    account
}

fn kind(measure: &Measure) -> String {
    match measure {
        Measure::Weighted(weight) => format!("Error weighted by {weight}"),
        Measure::Relative => "Relative error".into(),
        Measure::Absolute => "Absolute error".into(),
    }
}

fn up(bound: Exact) -> Exact {
    bound.round_to_digits(DIGITS, Rounding::Up)
}

fn exactly(bound: Mag) -> Exact {
    Ball::from(0).widened(bound).upper().to_exact()
}

/// The bounds on rounding in the routine of a fit.
struct Bounds<'a> {
    routine: &'a Routine,
    analysis: Analysis<'a>,
    /// The value of a result whose integer is 1.
    unit: Mag,
}

impl<'a> Bounds<'a> {
    fn new(routine: &'a Routine, fit: &Approximation) -> Self {
        let port = routine.argument_port();
        let largest = port.limits()[1].to_f64();
        // Each end is rounded outward to a double.
        let ends = |piece: &Piece| {
            let [start, end] = super::ends(&piece.interval);
            let is_held = |end: &Exact| Exact::from_f64(end.to_f64()).as_ref() == Some(end);
            let low = if is_held(&start) { start.to_f64() } else { start.to_f64().next_down() };
            let high = if is_held(&end) { end.to_f64() } else { end.to_f64().next_up() };
            [low.max(-largest.next_up()), high.min(largest.next_up())]
                .map(|end| libm::scalbn(end, port.scale as i32))
        };
        let (program, pieces) = (&routine.program, fit.pieces.iter().map(ends).collect());
        let analysis = Analysis { program, pieces, rounds_argument: fit.table.is_some() };
        Self { routine, analysis, unit: Mag::power_of_two(-i64::from(routine.result_port().scale)) }
    }

    fn absolute(&self) -> Option<Exact> {
        let Routine { program, about, .. } = self.routine;
        if program.result_type().is_word() {
            return super::rounding(program, about);
        }
        self.analysis.largest(&|y| y.error * self.unit).map(exactly)
    }

    /// Relative to the function f, where |p/f − 1| ≤ `share` for the exact value p, so that
    /// |f| ≥ |p| / (1 + share). A value below the least normal number counts as that number.
    fn relative(&self, share: Mag) -> Option<Exact> {
        let layout = self.routine.format().floating();
        let floor =
            layout.map_or(Mag::ZERO, |layout| shrunk(layout.radix, power(layout, layout.least)));
        let least = |y: Term| least_value(y, share).max(floor);
        self.analysis.largest(&|y| y.error / least(y)).map(exactly)
    }

    /// The whole error in the last place of f: |y − f| ≤ |y − p| + share |f|.
    fn ulps(&self, share: Mag) -> Option<Exact> {
        let layout = self.routine.format().floating()?;
        // No value has as many last places as this.
        let most = power(layout, layout.digits.into());
        let ulps = |y: Term| {
            // Just under a power of ten, the next decade's unit would be too large.
            let least = shrunk(layout.radix, shrunk(layout.radix, least_value(y, share)));
            let unit = shrunk(layout.radix, last_place(layout, least));
            y.error / unit + share * most.min(greatest_value(y, share) / unit)
        };
        self.analysis.largest(&ulps).map(exactly)
    }

    /// The whole absolute error, likewise.
    fn absolute_from_relative(&self, share: Mag) -> Option<Exact> {
        self.analysis
            .largest(&|y| (y.error + share * greatest_value(y, share)) * self.unit)
            .map(exactly)
    }

    /// The absolute bound times one on the weight.
    fn weighted(&self, weight: &crate::expr::Expr) -> Option<Exact> {
        let [start, end] =
            super::ends(self.routine.range()?).map(|end| Ball::from_exact(&end, 128));
        let at = |n: u32| {
            &start
                + (&end - &start) * Ball::from(i64::from(n))
                    / Ball::from(i64::from(WEIGHT_STRETCHES))
        };
        let size = |n: u32| {
            let span = Span { low: at(n).lower(), high: at(n + 1).upper() };
            weight.eval_span(&span, 128).map_or(Mag::INFINITY, |span| span.mag())
        };
        let most = (0..WEIGHT_STRETCHES).map(size).fold(Mag::ZERO, Mag::max);
        Some(exactly(Some(most).filter(|most| most.is_finite())?) * self.absolute()?)
    }

    fn in_measure(&self, measure: &Measure, share: Mag) -> Option<Exact> {
        match measure {
            Measure::Absolute => self.absolute(),
            Measure::Relative => self.relative(share),
            Measure::Weighted(weight) => self.weighted(weight),
        }
    }
}

/// In decimal, a little less than a number: enough to undo the slack of [`power`] and [`last_place`].
fn shrunk(radix: u32, size: Mag) -> Mag {
    if radix == 2 { size } else { size.sub_down(size.scaled(-26)) }
}

/// |f| ≥ |p| / (1 + share) ≥ |p| (1 − share), or for a large share, |p| / 2^n.
fn least_value(y: Term, share: Mag) -> Mag {
    let halved = y.least().scaled(-(Mag::ONE + share).exponent() - 1);
    y.least().sub_down(y.least() * share).max(halved)
}

/// |f| ≤ |p| / (1 − share).
fn greatest_value(y: Term, share: Mag) -> Mag {
    y.most() / Mag::ONE.sub_down(share)
}

fn prove_whole(
    routine: &mut Routine,
    fit: &Approximation,
    error: &ErrorBound,
    account: &mut Account,
) {
    let (measure, format) = (&fit.problem.measure, routine.format());
    let (bounds, share) = (Bounds::new(routine, fit), Ball::from_exact(&error.upper, 64).mag());
    account.rounding = bounds.in_measure(measure, share);
    let is_proved = error.known == Known::Proved;
    let whole =
        account.rounding.as_ref().filter(|_| is_proved).map(|rounding| &error.upper + rounding);
    let afresh = || {
        let problem = fit.problem.clone().with_measure(Measure::Absolute);
        let error = largest_error(&Approximation { problem, ..fit.clone() }).ok()?;
        Some(bounds.absolute()? + error.upper).filter(|_| error.known == Known::Proved)
    };
    let is_relative = matches!(measure, Measure::Relative) && is_proved;
    let absolute = match measure {
        Measure::Absolute => whole.clone(),
        _ => is_relative.then(|| bounds.absolute_from_relative(share)).flatten().or_else(afresh),
    };
    let ulps = match format {
        Format::Fixed(bits) => absolute.as_ref().map(|absolute| absolute.scaled(bits.into())),
        _ => is_relative.then(|| bounds.ulps(share)).flatten(),
    };
    let claims = &mut routine.claims;
    account.proved =
        if matches!(claims.asked, Some(Accuracy::Ulps(_))) { ulps.clone() } else { whole.clone() };
    // Rounding a bound for print must not take it past the limit that it meets.
    let shown = |bound: Exact| {
        let limit = claims.asked.as_ref().map(Accuracy::size).filter(|&limit| bound <= *limit);
        limit.cloned().into_iter().fold(up(bound), Exact::min)
    };
    let proved = absolute.map(|absolute| Proved {
        absolute: shown(absolute),
        ulp: ulps.filter(|ulps| measure::leaves_a_digit(ulps, format)).map(shown),
        relative: whole.clone().filter(|_| is_relative).map(shown),
        on: None,
    });
    let kind = kind(measure);
    let exact = format!("{} ({})", figure(&error.upper, DIGITS), error.known);
    match (measure, whole.map(shown), account.rounding.clone().map(up)) {
        (Measure::Weighted(_), Some(whole), Some(rounding)) => {
            claims.remarks.push(format!(
                "{kind}, rounding included: at most {} (proved), of which approximation is {exact}, \
                 and rounding at most {}.",
                figure(&whole, DIGITS),
                figure(&rounding, DIGITS)
            ));
            claims.remarks_lead = true;
        }
        (_, Some(_), Some(rounding)) => {
            let part = if is_relative { Accuracy::Relative } else { Accuracy::Absolute };
            let (approximation, rounding) = (part(up(error.upper.clone())), part(rounding));
            claims.parts = Some(ErrorParts { approximation, rounding });
        }
        _ => {
            claims.remarks.push(format!(
                "{kind} of these {format} coefficients, in exact arithmetic: {exact}. No such bound \
                 is proved with rounding included."
            ));
            claims.remarks_lead = true;
            if matches!(measure, Measure::Relative) && claims.asked.is_none() {
                claims.leads_with_relative = true;
            }
        }
    }
    (claims.holds_fused, claims.proved) = (!format.is_datatron(), proved);
}

/// The table is not at hand, so the fit's own figure is quoted if its file vouches for it.
fn describe_table(routine: &mut Routine, fit: &Approximation, account: &mut Account) {
    let Some(table) = &fit.table else { return };
    let (kind, points, size) =
        (kind(&fit.problem.measure), table.points, figure(&fit.error.upper, DIGITS));
    let known = fit.error.known;
    let quoted = match table.quoted {
        Quoted::Sure => format!(
            "{kind} at the {points} points of the table, in exact arithmetic: {size} ({known}). \
             Nothing is known of it between them."
        ),
        Quoted::Unchecked => format!(
            "{kind} that the saved fit reports at the {points} points of its table: {size}. The file \
             has no checksum, so that may be of other coefficients."
        ),
        Quoted::Edited => {
            "The saved fit was edited, so its error at the table's points is not known.".into()
        }
    };
    match table.quoted {
        Quoted::Sure => {}
        Quoted::Unchecked => account.warnings.push(
            "the saved fit has no checksum, so its error is only quoted; fit the table again to be sure".into(),
        ),
        Quoted::Edited => account.warnings.push(
            "the saved fit was changed after it was written, so what it says of its error is ignored".into(),
        ),
    }
    // The fit was judged with its coefficients as they were found, and the code may have them rounded.
    let share = Ball::from_exact(&fit.error.upper, 64).mag();
    let moved = moved_by_rounding(fit).filter(|_| table.rows_keep_their_pieces(routine.format()));
    account.rounding = Bounds::new(routine, fit)
        .in_measure(&fit.problem.measure, share)
        .zip(moved)
        .map(|(a, b)| a + b);
    let is_sure = table.quoted == Quoted::Sure && known != Known::Sampled;
    account.proved =
        account.rounding.as_ref().filter(|_| is_sure).map(|rounding| rounding + &fit.error.upper);

    let options = measure::Options { against: Some(table.formula.clone()), ..Effort::Quick.into() };
    account.seen = measure::measure(&*routine, &options, &|_, _| {}).ok();
    let claims = &mut routine.claims;
    claims.remarks.extend(account.proved.as_ref().map(|whole| {
        format!(
            "{kind} at the table's points, rounding included: at most {} (proved).",
            figure(whole, DIGITS)
        )
    }));
    claims.remarks.push(quoted);
    claims.holds_fused = account.rounding.is_some();
    match (&account.rounding, account.seen.as_ref().map(|seen| &seen.absolute)) {
        (Some(rounding), _) => claims.remarks.push(format!(
            "Rounding, that of x included, adds at most {} to that (proved).",
            figure(rounding, DIGITS)
        )),
        (None, Some(worst)) => claims.remarks.push(match &worst.size {
            Some(size) => format!(
                "Absolute error from rounding: up to {} ({}).",
                figure(size, DIGITS),
                worst.known
            ),
            None => format!("WARNING: the result is not finite at x = {}.", worst.argument),
        }),
        (None, None) => {}
    }
}

/// A bound on how far the pieces of a fit to a table lie from the formula that was found, in the
/// fit's measure. A relative one is taken relative to the table: |y| ≥ |found| / (1 + error).
fn moved_by_rounding(fit: &Approximation) -> Option<Exact> {
    if fit.table.as_ref()?.has_pieces(&fit.pieces) {
        return Some(Exact::ZERO);
    }
    let of_piece = |(function, piece): (_, &Piece)| {
        let problem = Problem { function, ..fit.problem.clone() };
        largest_error(&Approximation::new(problem, vec![piece.clone()])).ok()
    };
    let errors = fit.table.as_ref()?.formulas().zip(&fit.pieces).map(of_piece);
    let error = errors.reduce(|a, b| Some(a?.max(&b?)))??;
    let growth = if matches!(fit.problem.measure, Measure::Relative) {
        &fit.error.upper + Exact::ONE
    } else {
        Exact::ONE
    };
    (error.known == Known::Proved).then(|| error.upper * growth)
}

fn largest_error(fit: &Approximation) -> Result<ErrorBound> {
    let of_piece = |piece: &Piece| {
        let (numerator, denominator) = (&piece.numerator, piece.denominator.as_ref());
        let problem = Problem { interval: piece.interval.clone(), ..fit.problem.clone() };
        Prover::new(&problem, &piece.center, prove::parity(numerator, denominator))?
            .largest_error(numerator, denominator)
    };
    let first = of_piece(&fit.pieces[0])?;
    fit.pieces[1..].iter().try_fold(first, |worst, piece| Ok(worst.max(&of_piece(piece)?)))
}
