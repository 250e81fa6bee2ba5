//! Rational minimax and Padé approximation.
//!
//! The exchange runs in multiprecision, so that only its start can go wrong. Starts are tried in
//! turn until one ends level: Chebyshev points, differential correction, and the references of
//! lower degrees, stretched. If the best has lower degrees than those asked for, it is among these.

mod constrained;
mod correction;
mod exchange;
mod form;
pub(super) mod least;
mod search;

use super::accuracy::{below_the_limit, resolve, working_bits};
use super::basis::cancellation;
use super::conditions::NEARLY_NOTE;
use super::rounding::{Rounder, to_digits};
use super::space::Fixed;
use super::{Fitted, Request, Shape, taylor};
use crate::approximation::{Method, Polynomial};
use crate::prove::{Cover, MOST_ACCURACY, Prover, Target};
use crate::real::{Dense, Exact, Mag, Real, horner};
use crate::{Error, Result};
use form::Form;

const UNSETTLED: &str =
    "the exchange did not end level, so better coefficients of these degrees may exist";

/// A numerator and a denominator, each from its constant term upward.
type Ratio = [Vec<Real>; 2];

pub(super) struct Job<'a> {
    pub request: &'a Request,
    pub fixed: &'a [Fixed],
    pub degrees: (u32, u32),
}

impl Job<'_> {
    fn degree(&self) -> usize {
        (self.degrees.0 + self.degrees.1) as usize
    }

    fn form<'a>(&self, target: &'a Target, cover: &'a Cover, bits: u32) -> Result<Form<'a>> {
        Form::new(target, cover, self.degrees, self.request.parity, self.fixed, bits)
    }

    /// The powers of the numerator and of the denominator, fixed ones included.
    fn listed(&self) -> [Vec<u32>; 2] {
        let mut below = super::powers_up_to(
            self.degrees.1,
            self.request.parity.map(|_| crate::expr::Parity::Even),
        );
        below.extend(self.request.fixed_below.iter().map(|(power, _)| *power));
        below.sort_unstable();
        below.dedup();
        [self.request.listed(&Shape::Rational(self.degrees.0, self.degrees.1)), below]
    }

    fn fitted(
        &self,
        target: &Target,
        [above, below]: [Dense; 2],
        best_possible: Option<Mag>,
        notes: Vec<String>,
    ) -> Fitted {
        let listed = self.listed();
        let numerator = Polynomial::from_dense(&above.mul(&target.factor), &listed[0]);
        let denominator = Some(Polynomial::from_dense(&below, &listed[1]));
        Fitted { numerator, denominator, best_possible, notes }
    }

    /// The function itself, if it is plainly a ratio of these degrees.
    fn identity(&self, prover: &mut Prover) -> Result<Option<Fitted>> {
        if prover.target.function.as_fraction().is_none()
            || self.fixed.len() + self.request.fixed_below.len() > 0
            || self.request.parity.is_some()
        {
            return Ok(None);
        }
        let target = prover.cover(32, 0)?.0;
        let small = |(above, below): &(Dense, Dense)| above.degree() + below.degree() <= 60;
        let Some((above, below)) = target.function.as_fraction().filter(small) else {
            return Ok(None);
        };
        let (mut common, mut rest) = (below.clone(), above.clone());
        while !rest.is_zero() {
            (rest, common) = (
                common.divide(&rest).1,
                rest.times(&(Exact::ONE / rest.coefficient(rest.degree()))),
            );
        }
        let (above, below) = (above.divide(&common).0, below.divide(&common).0);
        if above.degree() + target.factor.degree() > self.degrees.0 as usize
            || below.degree() > self.degrees.1 as usize
        {
            return Ok(None);
        }
        // The lowest term of the denominator is 1 if all digits then end, and else a whole number.
        let mut scale = below.terms().next().map_or(Exact::ONE, |(_, lowest)| Exact::ONE / lowest);
        for (_, value) in above.terms().chain(below.terms()) {
            let scaled = value * &scale;
            scale = if scaled.decimal_places().is_none() {
                scale * scaled.denominator()
            } else {
                scale
            };
        }
        let round = |part: Dense| {
            Dense::new(
                part.coefficients()
                    .iter()
                    .map(|value| self.request.round_exact(&(value * &scale)))
                    .collect(),
            )
        };
        Ok(Some(self.fitted(target, [above, below].map(round), Some(Mag::ZERO), Vec::new())))
    }

    fn minimax(&self, prover: &mut Prover) -> Result<(exchange::Found, Option<Mag>)> {
        let mut earlier = None;
        resolve(prover, self.degree(), |target, cover, bits| {
            let found = search::best(&self.form(target, cover, bits)?, earlier.take())?;
            earlier = Some(found.clone());
            let level = found.largest;
            Ok((found, level))
        })
    }

    /// A proved lower bound on the error of any coefficients.
    pub fn best_possible(&self, prover: &mut Prover) -> Result<Option<Mag>> {
        if self.identity(prover)?.is_some() {
            return Ok(Some(Mag::ZERO));
        }
        Ok(self.minimax(prover)?.0.best_possible)
    }

    /// Whether there are conditions that the exchange cannot keep.
    fn is_constrained(&self, prover: &mut Prover) -> Result<bool> {
        if self.request.exact.len() + self.request.fixed_below.len() > 0 {
            return Ok(true);
        } else if self.fixed.is_empty() {
            return Ok(false);
        }
        let (target, cover) = prover.cover(32, 0)?;
        Ok(!self.form(target, cover, 64)?.holds_all)
    }

    fn constrained(&self, prover: &mut Prover) -> Result<Fitted> {
        let (best, _) = resolve(prover, self.degree(), |target, cover, bits| {
            let form = Form::new(
                target,
                cover,
                self.degrees,
                self.request.parity.filter(|_| target.fold.is_some()),
                &[],
                bits,
            )?;
            let (ratios, free) = (self.ratios(&form)?, search::best(&form, None).ok());
            let start = free.as_ref().map(|free| (&free.ratio[1][..], free.largest));
            let best = ratios.best(&form, start, self.request.digits).ok_or_else(|| {
                Error::unmet("no rational function of these degrees was found that meets the conditions and has no pole")
                    .with_help("try other degrees, or hold fewer points and terms")
            })?;
            let level = best.largest;
            Ok((best, level))
        })?;
        let is_noted =
            best.is_nearly_held && !self.request.exact.is_empty() && self.request.format.is_none();
        let notes = [
            (is_noted, NEARLY_NOTE),
            (best.best_possible.is_none(), "better coefficients of these degrees may exist"),
            (
                self.request.digits > Some(10),
                "under these conditions, digits past about the tenth are uncertain",
            ),
        ];
        let notes = notes.into_iter().filter(|note| note.0).map(|note| note.1.into()).collect();
        Ok(self.fitted(&prover.target, best.parts, best.best_possible, notes))
    }

    fn pade(&self, target: &Target, bits: u32) -> Result<Ratio> {
        if !self.fixed.is_empty() {
            return Err(Error::bad_input("a Padé approximant has no terms to fix")
                .with_help("leave out --fix, or use minimax"));
        }
        let above = (self.degrees.0 as usize).saturating_sub(target.factor.degree());
        taylor::pade(target, above, self.degrees.1 as usize, 2 * bits + 8 * self.degree() as u32)
    }

    pub fn run(&self, prover: &mut Prover) -> Result<Fitted> {
        if let Some(fitted) = self.identity(prover)? {
            return Ok(fitted);
        }
        if self.request.method == Method::Minimax && self.is_constrained(prover)? {
            return self.constrained(prover);
        }
        let mut notes = Vec::new();
        let (ratio, level, found) = if self.request.method == Method::Pade {
            let (ratio, level) = resolve(prover, self.degree(), |target, cover, bits| {
                let ratio = self.pade(target, bits)?;
                let largest = search::largest_error(cover, &ratio)
                    .map_err(|at| target.pole_in_denominator(&at))?;
                Ok((ratio, largest))
            })?;
            (ratio, level, None)
        } else {
            let found = self.minimax(prover);
            // Across a jump the error need not alternate.
            if prover.target.function.is_in_parts()
                && !found.as_ref().is_ok_and(|(found, _)| found.is_level)
                && let Ok(fitted) = self.constrained(prover)
            {
                return Ok(fitted);
            }
            let (found, level) = found?;
            if level.is_some() && !found.is_level {
                notes.push(UNSETTLED.into());
            }
            (found.ratio.clone(), level, Some(found))
        };
        let best_possible = match &found {
            Some(found) => found.best_possible,
            None => self.best_possible(prover).ok().flatten(),
        };
        let (target, cover) = prover.cover(0, 0)?;
        let level = level.or_else(|| below_the_limit(cover, &mut notes));
        let level = level.unwrap_or_else(|| self.request.nominal_error(cover.scale));
        let (mut parts, unit) = round(cover, &ratio, level);
        if let Some(digits) = self.request.digits {
            let accuracy =
                (cover.accuracy + digits * 10 / 3 + cancellation(target, self.degree()) + 30)
                    .min(2 * MOST_ACCURACY);
            let (target, cover) = prover.cover(accuracy, self.degree())?;
            let bits = working_bits(target, cover, self.degree());
            let sharp = match &found {
                Some(found) => {
                    exchange::polish(&self.form(target, cover, bits)?, found).unwrap_or(ratio)
                }
                None => self.pade(target, bits)?,
            };
            for (part, values) in parts.iter_mut().zip(&sharp) {
                part.iter_mut().zip(values).for_each(|(plain, value)| {
                    *plain = to_digits(&(value / &sharp[1][unit]), plain, digits)
                });
            }
        }
        if let Some(term) = self.fixed.first().filter(|term| term.whole && unit == 0)
            && let Some(value) = (term.power as usize)
                .checked_sub(prover.target.factor.degree())
                .and_then(|power| parts[0].get_mut(power))
        {
            *value = term.value.clone();
        }
        Ok(self.fitted(&prover.target, parts.map(Dense::new), best_possible, notes))
    }
}

/// Scales the lowest term of the denominator that matters to 1, and rounds. Gives that term's power too.
fn round(cover: &Cover, ratio: &Ratio, level: Mag) -> ([Vec<Exact>; 2], usize) {
    let mut sensitivities = ratio.clone().map(|part| vec![Mag::ZERO; part.len()]);
    for x in form::landmarks(cover, 2 * (ratio[0].len() + ratio[1].len()), &ratio[1]) {
        let (value, weight) = cover.at(&x);
        let effect = (weight / horner(&ratio[1], &x)).mag().scaled(1);
        for (part, factor) in
            sensitivities.iter_mut().zip([effect, effect * value.mag().max(level)])
        {
            part.iter_mut()
                .enumerate()
                .for_each(|(power, most)| *most = most.max(factor * x.mag().powi(power)));
        }
    }
    let matters =
        |power: &usize| ratio[1][*power].mag() * sensitivities[1][*power] > level.scaled(-24);
    let unit = (0..ratio[1].len())
        .find(matters)
        .or_else(|| ratio[1].iter().position(|value| !value.is_zero()))
        .unwrap_or(0);
    let (rounder, scale) = (Rounder::new(level, ratio[0].len() + ratio[1].len()), &ratio[1][unit]);
    let mut parts = [0, 1].map(|part| {
        let round = |(value, sensitivity): (&Real, &Mag)| {
            rounder.round(&(value / scale).to_exact(), *sensitivity * scale.mag())
        };
        ratio[part].iter().zip(&sensitivities[part]).map(round).collect::<Vec<_>>()
    });
    parts[1][unit] = Exact::ONE;
    (parts, unit)
}
