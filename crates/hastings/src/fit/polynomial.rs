//! One polynomial fit, from the choice of method to the digits printed.

use super::accuracy::{below_the_limit, resolve, working_bits};
use super::basis::cancellation;
use super::conditions::{NEARLY_NOTE, nearly};
use super::rounding::{Rounder, extents, sensitivity, to_digits};
use super::space::{Fixed, Node, Solution, Space};
use super::{Fitted, Request, certificate, interpolation, minimax, polish, projection, taylor};
use crate::approximation::{Method, Polynomial};
use crate::expr::Parity;
use crate::prove::{Cover, MOST_ACCURACY, Prover, Residual, Target};
use crate::real::{Ball, Dense, Exact, Mag, Real, Rounding};
use crate::{Error, Result};

pub(super) struct Job<'a> {
    pub request: &'a Request,
    pub fixed: &'a [Fixed],
    /// Every power of the result, fixed ones included.
    pub listed: &'a [u32],
}

impl Job<'_> {
    fn space(&self, target: &Target) -> Result<Space> {
        let bits = self.request.condition_bits(target, self.degree());
        let points = self.request.held_points(target, bits)?;
        self.free_space(target)?
            .through(target, &points, bits)
            .ok_or_else(|| self.request.too_few_terms())
    }

    /// The free powers, less those that symmetry makes zero.
    fn free_space(&self, target: &Target) -> Result<Space> {
        let is_free = |power: &u32| self.fixed.iter().all(|term| term.power != *power);
        let fits = |power: &u32| {
            target.fold.is_none_or(|parity| parity == Parity::of_power(*power as usize))
        };
        Space::new(
            target,
            &self.listed.iter().copied().filter(is_free).filter(fits).collect::<Vec<_>>(),
            self.fixed,
        )
    }

    fn degree(&self) -> usize {
        self.listed.last().map_or(0, |&power| power as usize)
    }

    /// `wanted` is the share of the error, in bits, to which the coefficients must be right.
    fn solve(
        &self,
        method: Method,
        target: &Target,
        cover: &Cover,
        space: &Space,
        wanted: u32,
        bits: u32,
    ) -> Result<Solution> {
        let coefficients = match method {
            _ if space.len() == 0 => Some(Vec::new()),
            Method::Minimax => {
                return Ok(minimax::minimax(
                    target,
                    cover,
                    space,
                    if space.is_ladder() { bits } else { bits * 3 / 2 },
                ));
            }
            Method::Taylor | Method::Pade => {
                Some(taylor::taylor(target, space, bits + cancellation(target, space.degree()))?)
            }
            Method::Interpolation => interpolation::interpolate(target, cover, space, bits * 3 / 2),
            Method::Chebyshev | Method::LeastSquares => projection::project(
                target,
                cover,
                space,
                method == Method::Chebyshev,
                wanted,
                2 * bits,
            ),
        };
        let coefficients = coefficients.ok_or_else(|| {
            Error::unmet(format!(
                "{method} does not settle the coefficients of these powers on {}",
                target.problem.interval
            ))
            .with_help("use minimax, which takes any powers")
        })?;
        let peak = Residual::of_polynomial(cover, &space.member(&coefficients, bits)).peak();
        Ok(Solution { coefficients, level: peak.upper, reference: Vec::new() })
    }

    fn resolve(
        &self,
        method: Method,
        prover: &mut Prover,
    ) -> Result<((Space, Solution), Option<Mag>)> {
        resolve(prover, self.degree(), |target, cover, bits| {
            let space = self.space(target)?;
            let solution = self.solve(method, target, cover, &space, 40, bits)?;
            let level = solution.level;
            Ok(((space, solution), level))
        })
    }

    fn certify(
        &self,
        prover: &mut Prover,
        space: &Space,
        solution: &Solution,
    ) -> Result<Option<Mag>> {
        let (target, cover) = prover.cover(0, 0)?;
        let bits = working_bits(target, cover, self.degree());
        Ok(match cover.gap {
            Some(_) => None,
            None if space.len() == 0 => {
                Some(Residual::of_polynomial(cover, &space.member(&[], bits)).peak().lower)
            }
            None if solution.reference.is_empty() => Some(Mag::ZERO),
            None => certificate::best_possible(target, cover, space, solution, bits),
        })
    }

    /// A proved lower bound on the error of any coefficients.
    pub fn best_possible(&self, prover: &mut Prover) -> Result<Option<Mag>> {
        if self.identity(prover)?.is_some() {
            return Ok(Some(Mag::ZERO));
        }
        let ((space, solution), _) = self.resolve(Method::Minimax, prover)?;
        self.certify(prover, &space, &solution)
    }

    /// The function itself, if it is plainly a member of the space.
    fn identity(&self, prover: &mut Prover) -> Result<Option<Polynomial>> {
        if prover
            .target
            .as_fraction()
            .filter(|_| self.request.exact.is_empty() || !prover.target.function.is_in_parts())
            .is_none_or(|(above, below)| !above.divide(&below).1.is_zero())
        {
            return Ok(None);
        }
        let target = prover.cover(32, 0)?.0;
        let space = self.free_space(target)?;
        let Some((above, below)) = target.as_fraction() else { return Ok(None) };
        let (quotient, remainder) = above.divide(&below);
        let (coefficients, rest) = space.coordinates(&quotient);
        if !remainder.is_zero() || !rest.is_zero() {
            return Ok(None);
        }
        let round = |value: &Exact| self.request.round_exact(value);
        let offset = Dense::new(space.offset.coefficients().iter().map(round).collect());
        let offset = if space.endless.is_empty() { space.offset.clone() } else { offset };
        Ok(Some(space.polynomial(
            target,
            &offset,
            &coefficients.iter().map(round).collect::<Vec<_>>(),
            self.listed,
        )))
    }

    pub fn run(&self, prover: &mut Prover) -> Result<Fitted> {
        if let Some(numerator) = self.identity(prover)? {
            return Ok(Fitted {
                numerator,
                denominator: None,
                best_possible: Some(Mag::ZERO),
                notes: Vec::new(),
            });
        }
        let method = self.request.method;
        let mut best_possible =
            if method == Method::Minimax { None } else { self.best_possible(prover)? };
        let ((space, solution), level) = self.resolve(method, prover)?;
        if method == Method::Minimax {
            best_possible = self.certify(prover, &space, &solution)?;
        }
        let (target, cover) = prover.cover(0, 0)?;
        let mut notes = Vec::new();
        let level = level.or_else(|| below_the_limit(cover, &mut notes));
        let about = taylor::about(target, space.len() == space.degree() + 1, 64);
        if method == Method::Taylor && !about.ball.is_zero() {
            notes.push(format!(
                "the series is taken about {}; choose the point with --center",
                target.place(about.ball.mid())
            ));
        }
        let extents = extents(cover);
        let (scale, aim) =
            (cover.scale, level.unwrap_or_else(|| self.request.nominal_error(cover.scale)));
        let rounder = Rounder::new(aim, space.len() + space.endless.len());
        let plain = |(value, generator): (&Real, &Dense)| {
            rounder.round(&value.to_exact(), sensitivity(generator, &extents))
        };
        let mut coefficients: Vec<Exact> =
            solution.coefficients.iter().zip(&space.generators).map(plain).collect();
        let mut offset = space.offset.coefficients().to_vec();
        for (power, value) in
            offset.iter_mut().enumerate().filter(|(power, _)| space.endless.contains(power))
        {
            *value = match self.request.digits {
                Some(digits) => value.round_to_digits(digits, Rounding::Nearest),
                None => {
                    rounder.round(value, sensitivity(&Dense::term(Exact::ONE, power), &extents))
                }
            };
        }
        if let Some(digits) = self.request.digits {
            let sharp = self.sharpen(prover, &space, &solution, digits)?;
            if sharp.is_none() && level.is_some() {
                notes.push("the best coefficients are not settled by their peaks, so the digits past about the tenth are uncertain".into());
            }
            let values = sharp.as_ref().unwrap_or(&solution.coefficients);
            coefficients = values
                .iter()
                .zip(&coefficients)
                .map(|(value, plain)| to_digits(value, plain, digits))
                .collect();
        }
        let mut sum = space.sum(&Dense::new(offset), &coefficients);
        if space.is_nearly_held {
            sum = nearly(
                &sum,
                |power| sensitivity(&Dense::term(Exact::ONE, power), &extents),
                aim,
                scale,
            );
            notes.extend(self.request.format.is_none().then(|| NEARLY_NOTE.into()));
        }
        let numerator = Polynomial::from_dense(&sum.mul(&prover.target.factor), self.listed);
        Ok(Fitted { numerator, denominator: None, best_possible, notes })
    }

    /// The coefficients again, each right to `digits` digits.
    fn sharpen(
        &self,
        prover: &mut Prover,
        space: &Space,
        solution: &Solution,
        digits: u32,
    ) -> Result<Option<Vec<Real>>> {
        let (target, cover) = prover.cover(0, 0)?;
        let wanted = digits * 10 / 3 + cancellation(target, space.degree()) + 30;
        let accuracy = (cover.accuracy + wanted).min(2 * MOST_ACCURACY);
        let place = |node: &Node| {
            let (centre, radius) =
                cover.patches[node.patch].centre_and_radius(2 * accuracy + target.bits);
            ((centre + radius * Ball::from_f64(node.t)).mid().clone(), node.negative)
        };
        let reference: Vec<_> = solution.reference.iter().map(place).collect();
        let (target, cover) = prover.cover(accuracy, self.degree())?;
        let bits = working_bits(target, cover, self.degree());
        if self.request.method == Method::Minimax && !reference.is_empty() {
            return Ok(polish::polish(
                target,
                cover,
                space,
                reference,
                cover.tolerance().scaled(12),
                bits,
            ));
        }
        Ok(Some(self.solve(self.request.method, target, cover, space, wanted, bits)?.coefficients))
    }
}
