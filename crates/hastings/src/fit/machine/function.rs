//! Machine coefficients for a fit to a formula.

use super::held::Held;
use super::terms::{Curve, Node, Sample, Term, Zero, polynomials, terms_of};
use super::{remarks, search};
use crate::approximation::Method;
use crate::expr::Parity;
use crate::fit::accuracy::working_bits;
use crate::fit::{Fitted, Request, climb};
use crate::format::Format;
use crate::prove::{MARGIN, Prover, chebyshev_points};
use crate::real::{Exact, Mag, Real, horner};
use crate::{Error, Result};

/// Bits beyond those that the models need: for cancellation beside a zero, and for the search.
const GUARD_BITS: u32 = 80;
/// Grid steps from one peak of the ideal error to the next.
const DENSITY: usize = 5;

/// The function of a prover, read from its models.
struct Modelled<'a> {
    prover: &'a mut Prover,
    bits: u32,
    /// Set to approximate the ideal coefficients themselves, in place of the function.
    imitated: Option<&'a [Term]>,
    /// Points that count whatever the coefficients.
    extra: Vec<Sample>,
}

/// The machine coefficients that serve best in place of those fitted by `method`.
///
/// For minimax they are the nearest to the function. A series is simply rounded, and the result of
/// any other method is itself approximated, so that it keeps its character.
pub(in crate::fit) fn refit(
    prover: &mut Prover,
    mut fitted: Fitted,
    request: &Request,
    format: Format,
) -> Result<Fitted> {
    let (fixed, method) =
        (&request.fixed.iter().map(|(power, _)| *power).collect::<Vec<_>>(), request.method);
    let mut terms =
        terms_of(&fitted.numerator, fitted.denominator.as_ref(), fixed, format, &mut fitted.notes)?;
    let is_fixed_below = |term: &&mut Term| {
        term.in_denominator && request.fixed_below.iter().any(|(power, _)| *power == term.power)
    };
    for term in terms.iter_mut().filter(is_fixed_below) {
        if term.nearest(&term.ideal) != term.ideal {
            fitted.notes.push(format!(
                "the fixed coefficient of x^{} in the denominator is rounded to {format}",
                term.power
            ));
        }
        (term.ideal, term.format) = (term.nearest(&term.ideal), None);
    }
    let held = Held::new(request, prover, format, &mut terms)?;
    let target = &prover.target;
    let at_origin = target.zeros.iter().filter(|zero| zero.is_zero()).count();
    for index in 0..terms.len() {
        let Term { power, in_denominator, .. } = terms[index];
        let leading = terms
            .iter()
            .find(|term| term.in_denominator == in_denominator && !term.ideal.is_zero());
        let parity = target
            .fold
            .map(|fold| leading.map_or(fold, |term| Parity::of_power(term.power as usize)));
        let breaks_symmetry =
            parity.is_some_and(|parity| parity != Parity::of_power(power as usize));
        if terms[index].ideal.is_zero()
            && (breaks_symmetry || !in_denominator && (power as usize) < at_origin)
        {
            terms[index].format = None;
        }
    }
    let zero = |(index, x): (usize, &Exact)| {
        let derivative =
            target.zeros[..index].iter().filter(|earlier| *earlier == x).count() as u32;
        (!x.is_zero()).then(|| Zero { x: x.clone(), derivative, value: Exact::ZERO })
    };
    let zeros: Vec<_> = target.zeros.iter().enumerate().filter_map(zero).collect();
    let mut chosen: Vec<_> = terms.iter().map(|term| term.nearest(&term.ideal)).collect();
    let is_exact = terms.iter().zip(&chosen).all(|(term, rounded)| term.ideal == *rounded);
    let is_series = matches!(method, Method::Taylor | Method::Pade);
    if !(is_exact || is_series) || zeros.iter().any(|zero| !zero.miss(&terms, &chosen).is_zero()) {
        let degree = terms.iter().map(|term| term.power as usize).max().unwrap_or(0);
        // A fit with no error of its own has had no need of fine models.
        let digits =
            format.ulp(&Exact::ONE).log2_floor().map_or(0, |last| last.unsigned_abs() as u32);
        let is_identity = fitted.best_possible.is_some_and(|error| error.is_zero());
        let (target, cover) =
            prover.cover(if is_identity { digits.min(1000) + 2 * MARGIN } else { 0 }, degree)?;
        let bits = working_bits(target, cover, degree) + GUARD_BITS;
        let imitated = (method != Method::Minimax).then_some(&terms[..]);
        let level = fitted.best_possible.unwrap_or(Mag::ZERO);
        let mut attempts = held.attempts(level).into_iter().filter_map(|(equations, extra)| {
            search(
                &terms,
                &[&zeros[..], &equations].concat(),
                &mut Modelled { prover, bits, imitated, extra },
            )
        });
        chosen = attempts.find(|chosen| held.is_kept(&terms, chosen)).ok_or_else(|| {
            let lost = match (request.exact.is_empty(), zeros.is_empty()) {
                (false, _) => "the values at the points of --exact",
                (true, true) => "the denominator away from zero",
                (true, false) => "the function's zeros",
            };
            Error::unmet(format!("no coefficients in {format} were found that keep {lost}"))
                .with_help("take a wider format, or measure x from another point with --center")
        })?;
    }
    fitted.notes.extend(remarks(&terms, format));
    let (numerator, denominator) = polynomials(&terms, &chosen);
    Ok(Fitted { numerator, denominator, ..fitted })
}

impl Modelled<'_> {
    /// The models leave out the zeros of the function, which a sample has back. At one of those
    /// it is taken just beside the point.
    fn sample(&mut self, x: &Real) -> Option<Sample> {
        let bits = self.bits;
        let (target, cover) = self.prover.cover(0, 0).ok()?;
        let (centre, radius) = target.centre_and_radius(bits);
        let nudge = radius.mid().scaled(-36);
        let mut x = x.clone().with_bits(bits);
        let mut zeros = target.zeros.iter().map(|zero| Real::from_exact(zero, bits));
        if let Some(zero) = zeros.find(|zero| (zero - &x).abs() < nudge) {
            x = if zero < *centre.mid() { zero + nudge } else { zero - nudge };
        }
        let (value, weight) = cover.at(&x);
        let factor = horner(&target.factor.to_balls(bits), &x.clone().into());
        let mut sample = Sample { value: value * factor.mid(), weight: weight / factor.mid(), x };
        if let Some(terms) = self.imitated {
            let ideal: Vec<_> =
                terms.iter().map(|term| Real::from_exact(&term.ideal, bits)).collect();
            sample.value = Node::new(sample.clone(), terms).ratio(terms, &ideal).0;
        }
        (sample.value.is_finite() && sample.weight.is_finite()).then_some(sample)
    }

    /// The places of the peaks above `share` of the highest, or `None` if there is a pole.
    fn places(&mut self, terms: &[Term], coefficients: &[Exact], share: f64) -> Option<Vec<Real>> {
        let (numerator, denominator) = polynomials(terms, coefficients);
        let denominator = denominator.map(|denominator| denominator.to_dense());
        let residual = self.prover.residual(&numerator.to_dense(), denominator.as_ref(), 0).ok()?;
        let place =
            |(cell, t, error): (usize, f64, f64)| (residual.cells[cell].x(t).mid().clone(), error);
        let mut found: Vec<_> = climb::all_peaks(&residual, share).into_iter().map(place).collect();
        // Of each run with one sign, only the highest few can matter.
        let mut runs: Vec<_> = found.chunk_by_mut(|a, b| a.1.signum() == b.1.signum()).collect();
        let kept = (4 * terms.len() + 8).div_ceil(runs.len().max(1));
        runs.iter_mut().for_each(|run| run.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs())));
        let mut highest: Vec<_> =
            runs.iter().flat_map(|run| run.iter().take(kept.min(3))).collect();
        highest.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        Some(highest.into_iter().take(4 * terms.len() + 8).map(|(x, _)| x.clone()).collect())
    }
}

impl Curve for Modelled<'_> {
    /// The peaks of the ideal error, with points between them and wherever a Chebyshev grid has more.
    fn grid(&mut self, terms: &[Term]) -> Vec<Sample> {
        let (centre, radius) = self.prover.target.centre_and_radius(self.bits);
        let (centre, radius) = (centre.mid(), radius.mid());
        let ideal: Vec<_> = terms.iter().map(|term| term.ideal.clone()).collect();
        let mut marks = self.places(terms, &ideal, 0.5).unwrap_or_default();
        marks.extend([centre - radius, centre + radius]);
        marks.sort_by_cached_key(Real::to_exact);
        marks.dedup_by(|a, b| (&*a - &*b).abs() <= a.abs().scaled(-50));
        let swings = terms.iter().filter(|term| term.format.is_some()).count() + 2;
        let even: Vec<_> =
            chebyshev_points(3 * swings).map(|t| centre + radius * Real::from_f64(t)).collect();
        let least = if marks.len() > 2 * swings { 2 } else { DENSITY };
        let mut places = vec![marks[0].clone()];
        for pair in marks.windows(2) {
            let gaps = even.iter().filter(|x| pair[0] < **x && **x < pair[1]).count().max(least);
            // Closer together near the peaks, where a rival's peaks will be.
            let share = |t: f64| Real::from_f64((1.0 + t) / 2.0);
            places.extend(
                chebyshev_points(gaps).skip(1).map(|t| &pair[0] + (&pair[1] - &pair[0]) * share(t)),
            );
        }
        let mut samples: Vec<Sample> = places.iter().filter_map(|x| self.sample(x)).collect();
        for sample in &self.extra {
            let sample = Sample { x: sample.x.clone().with_bits(self.bits), ..sample.clone() };
            samples.insert(samples.partition_point(|other| other.x < sample.x), sample);
        }
        samples
    }

    fn peaks(&mut self, terms: &[Term], coefficients: &[Exact]) -> Option<Vec<Sample>> {
        let places = self.places(terms, coefficients, 0.8)?;
        Some(places.iter().filter_map(|x| self.sample(x)).collect())
    }
}
