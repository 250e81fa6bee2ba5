//! The coefficients of the sine and the cosine, fitted once for all the designs that use them.

use std::collections::HashMap;
use std::f64::consts::TAU;

use super::peak;
use super::task::Task;
use crate::approximation::{Measure, Problem};
use crate::bound::{self, Accuracy, BITS};
use crate::expr::{Expr, Interval};
use crate::fit::{Request, Shape};
use crate::format::Format;
use crate::real::{Exact, Rounding};
use crate::routine::{Function, Unit};

/// What is done about the value of a sine's polynomial at a quarter turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Peak {
    Free,
    /// It is at least this far below 1, so that rounding does not take it above.
    Lowered(f64),
    /// It is at least this far above 1, so that cutting it down gives exactly 1.
    Raised(f64),
    /// It rounds to exactly 1 and never to more, in the form that [`peak`] describes.
    Settled,
}

/// A polynomial that is wanted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Curve {
    pub(crate) cosine: bool,
    /// The unit of its variable.
    pub(crate) unit: Unit,
    /// How far from zero it must hold.
    pub(crate) turns: f64,
    /// How many of its first terms are those of the Taylor series.
    pub(crate) taylor: usize,
    /// How many more it has.
    pub(crate) terms: usize,
    /// The format of its coefficients, unless they are left as real numbers.
    pub(crate) format: Option<Format>,
    pub(crate) peak: Peak,
}

impl Curve {
    fn power(&self, term: usize) -> u32 {
        2 * term as u32 + u32::from(!self.cosine)
    }

    /// The name of a coefficient, such as `S3` or `C4`.
    pub(super) fn name(&self, term: usize) -> String {
        format!("{}{}", if self.cosine { 'C' } else { 'S' }, self.power(term))
    }

    pub(super) fn is_name(name: &str) -> bool {
        name.strip_prefix(['S', 'C'])
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    }

    /// Its Taylor coefficients, lowest first.
    pub(super) fn series(&self) -> Vec<Exact> {
        let rate = bound::radians(self.unit).mid().to_exact().round_to_bits(96, Rounding::Nearest);
        let mut next = rate.powi(self.power(0).into());
        let term = |term: usize| {
            let power = self.power(term);
            let after = -(&next * &rate * &rate) / Exact::from((power + 1) * (power + 2));
            std::mem::replace(&mut next, after)
        };
        (0..self.taylor + self.terms).map(term).collect()
    }
}

/// The fewest terms with which a polynomial might come within `tolerance` on ±`radians`.
pub(super) fn least_terms(cosine: bool, radians: f64, tolerance: f64) -> usize {
    // The first Chebyshev coefficient that is left out is twice a Bessel function.
    let left_out = |terms: &usize| 2.0 * libm::jn(2 * *terms as i32 + i32::from(!cosine), radians);
    (1..40).find(|terms| left_out(terms).abs() <= tolerance).unwrap_or(40)
}

type Key = (bool, Unit, Exact, usize, usize, Option<Format>, bool);

/// A fit's coefficients, lowest first, and its error.
type Fitted = Option<(Vec<Exact>, f64)>;

#[derive(Default)]
pub(crate) struct Fits {
    /// Whether any coefficients will do, because only the cost of a design is wanted.
    pub(crate) draft: bool,
    /// The absolute error that is allowed.
    pub(crate) tolerance: f64,
    /// The relative error that is allowed in the sine, if that is what counts.
    pub(crate) relative: Option<f64>,
    /// Whether coefficients are rounded one at a time, with the rest refitted, and not searched for.
    /// That is a little less accurate, but the result is a matter of mathematics alone.
    pub(crate) stepwise: bool,
    fitted: HashMap<Key, Fitted>,
    tables: HashMap<(u32, bool), Vec<Exact>>,
}

impl Fits {
    /// Sets the accuracy that fits are made for, and turned down for missing.
    pub(crate) fn aim(&mut self, task: &Task, accuracy: &Accuracy) {
        self.tolerance = task.tolerance(accuracy);
        self.relative = match accuracy {
            Accuracy::Ulps(ulps) if !task.ty.is_integer() => {
                Some((ulps * task.format.ulp(&Exact::ONE)).to_f64())
            }
            _ => None,
        };
    }

    /// All the coefficients of a curve, lowest first, unless they would not be accurate enough.
    pub(crate) fn coefficients(&mut self, curve: &Curve) -> Option<Vec<Exact>> {
        let coefficients =
            if self.draft || curve.terms == 0 { curve.series() } else { self.pinned(curve)? };
        // A coefficient that underflows is of no use, and one that overflows cannot be written.
        let usable = |c: &Exact| {
            curve.format.is_none_or(|format| format.round(c).is_some_and(|c| !c.is_zero()))
        };
        coefficients.iter().all(usable).then_some(coefficients)
    }

    /// The fit, with its peak where the curve wants it.
    fn pinned(&mut self, curve: &Curve) -> Option<Vec<Exact>> {
        let plain = self.fit(curve, curve.turns)?;
        let quarter = bound::turn(curve.unit, 96).scaled(-2);
        let change = |coefficients: &[Exact]| {
            let terms = coefficients
                .iter()
                .enumerate()
                .map(|(n, c)| (curve.power(n), c * quarter.powi(curve.power(n).into())));
            let over = (terms.clone().map(|(_, term)| term).sum::<Exact>() - Exact::ONE).to_f64();
            let slope =
                terms.map(|(power, term)| term * Exact::from(power)).sum::<Exact>().to_f64()
                    / (TAU / 4.0);
            // Near its top the curve is a parabola, of which only so much is used.
            let climb = slope.min(TAU * (curve.turns - 0.25));
            match curve.peak {
                Peak::Free | Peak::Settled => 0.0,
                Peak::Lowered(margin) => {
                    (-margin - over - 1.1 * (slope - climb / 2.0) * climb).min(0.0)
                }
                Peak::Raised(margin) => (margin - over).max(0.0),
            }
        };
        if change(&plain) == 0.0 && curve.peak != Peak::Settled {
            return Some(plain);
        }
        // On an interval this much longer, the last zero of the error falls near the quarter turn.
        let last = curve.taylor + curve.terms - 1;
        let stretch = libm::cos(TAU / 4.0 / f64::from(curve.power(last + 1))).recip();
        let mut stretched = self.fit(curve, curve.turns.max(0.25 * stretch))?;
        if curve.peak == Peak::Settled {
            return peak::settled(&stretched, curve.format?);
        }
        let moved = &stretched[last]
            + Exact::from_f64(change(&stretched))? / quarter.powi(curve.power(last).into());
        let way = if matches!(curve.peak, Peak::Raised(_)) { Rounding::Up } else { Rounding::Down };
        stretched[last] =
            curve.format.map_or(Some(moved.clone()), |format| format.round_in(&moved, way))?;
        Some(stretched)
    }

    fn fit(&mut self, curve: &Curve, turns: f64) -> Option<Vec<Exact>> {
        let relative = self.relative.filter(|_| !curve.cosine && turns < 0.4);
        let reach = Exact::from_f64(turns * curve.unit.turn())?.round_to_bits(11, Rounding::Up);
        let allowed = relative.unwrap_or(self.tolerance);
        // Real coefficients are quicker to find, and show whether the search for others is worth it.
        let mut found = None;
        for format in [None].into_iter().chain(curve.format.map(Some)) {
            let key = (
                curve.cosine,
                curve.unit,
                reach.clone(),
                curve.taylor,
                curve.terms,
                format,
                relative.is_some(),
            );
            let fit =
                |known: &[Exact], format| minimax(curve, &reach, known, format, relative.is_some());
            let taylor = &curve.series()[..curve.taylor];
            let fitted = self.fitted.entry(key).or_insert_with(|| match format {
                Some(format) if self.stepwise => {
                    (0..curve.terms).try_fold((taylor.to_vec(), 0.0), |(mut known, _), _| {
                        let (refitted, error) = fit(&known, None)?;
                        known.push(format.round(&refitted[known.len()])?);
                        Some((known, error))
                    })
                }
                _ => fit(taylor, format),
            });
            found = Some(fitted.clone().filter(|(_, error)| *error <= allowed)?.0);
        }
        found
    }

    /// The sines of the `size + 1` equally spaced angles from nothing to a quarter turn.
    pub(super) fn sines(&mut self, size: u32) -> &[Exact] {
        let draft = self.draft;
        let sine = |n: u32| match draft {
            true => Exact::ZERO,
            false => bound::sin_cos(n.into(), 4 * i64::from(size))[0]
                .mid()
                .to_exact()
                .round_to_bits(BITS / 2, Rounding::Nearest),
        };
        self.tables.entry((size, draft)).or_insert_with(|| (0..=size).map(sine).collect())
    }
}

/// The best polynomial that starts with the `known` coefficients.
fn minimax(
    curve: &Curve,
    reach: &Exact,
    known: &[Exact],
    format: Option<Format>,
    relative: bool,
) -> Fitted {
    let function = if curve.cosine { Function::Cos(curve.unit) } else { Function::Sin(curve.unit) };
    let interval = Interval::between(-reach, reach.clone()).ok()?;
    let measure = if relative { Measure::Relative } else { Measure::Absolute };
    let problem =
        Problem::new(Expr::parse(&function.to_string()).ok()?, interval).with_measure(measure);
    let powers = (known.len()..curve.taylor + curve.terms).map(|term| curve.power(term)).collect();
    let mut request = Request::new(problem, Shape::Powers(powers));
    for (term, value) in known.iter().enumerate() {
        request = request.fix(curve.power(term), value.clone());
    }
    let fitted = match format {
        Some(format) => request.format(format).run(),
        None => request.digits(24).run(),
    };
    fitted
        .ok()
        .map(|fitted| (fitted.polynomial().coefficients().to_vec(), fitted.error.upper.to_f64()))
}
