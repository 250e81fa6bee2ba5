//! Whole routines in binary floating point, for any formula.

mod doubt;
mod ledger;
mod rounding;
mod search;
mod sweep;
#[cfg(test)]
pub(crate) mod tests;

use std::rc::Rc;

pub(crate) use ledger::Ledger;
use search::{Design, Search};

use super::cost::{self, Tables};
use super::{Accuracy, Method};
use crate::bound::{Proof, Truth};
use crate::expr::{Expr, Interval};
use crate::function::Facts;
use crate::real::{Exact, Rounding};
use crate::routine::{About, CLAMPS, ErrorParts, Function, Program, Routine, Type};
use crate::{Error, Result};

/// How many bits beyond the error that is allowed the function is known to.
const GUARD_BITS: f64 = 11.0;
/// The factors by which an error that is out of reach is loosened, in search of one that is not.
const LOOSENINGS: [i64; 6] = [2, 4, 16, 256, 1 << 14, 1 << 20];

/// What a design is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Whole,
    /// The first kernel of correct rounding. Its roundings hardly count, so its terms may be in any order.
    Quick,
    /// The kernel behind that. It is seldom run, so it should be small.
    Sure,
}

/// The routine that is wanted.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) formula: Expr,
    /// The type of the argument and the result.
    pub(crate) ty: Type,
    /// The least and the greatest argument. With an infinite one, NaN is served too.
    pub(crate) range: [f64; 2],
    /// The range as the user gave it, unless it is every number.
    pub(crate) written: Option<Interval>,
    /// Unless it is given, it is one unit in the last place or as near to that as can be had.
    pub(crate) accuracy: Option<Accuracy>,
    pub(crate) method: Option<Method>,
    /// The name of the one plan to try.
    pub(crate) design: Option<String>,
    pub(crate) fma: bool,
    /// Whether an `f32` routine may compute in `f64`.
    pub(crate) wide: bool,
    pub(crate) latency: bool,
    /// Whether the language has types of 64 bits.
    pub(crate) long_types: bool,
    /// Whether the bound must hold whichever products a compiler fuses.
    pub(crate) contracts: bool,
    /// Whether the code is to have no table, so that it vectorises.
    pub(crate) simd: bool,
    pub(crate) role: Role,
    /// Whether it is to run on the vector types of `hastings-math`, which can look up a table.
    pub(crate) lanes: bool,
    /// The proofs and sweeps that need not be made again. With one, only the function's own plans are tried.
    pub(crate) ledger: Option<std::sync::Arc<Ledger>>,
    /// Whether an argument outside the range counts as the nearer end.
    pub(crate) clamp: bool,
    pub(crate) monotonic: bool,
    pub(crate) within: Option<[f64; 2]>,
    /// Arguments whose results must be correctly rounded.
    pub(crate) exact: Vec<f64>,
}

impl Request {
    pub(crate) fn new(formula: Expr, ty: Type) -> Self {
        Self {
            formula,
            ty,
            range: [f64::NEG_INFINITY, f64::INFINITY],
            written: None,
            accuracy: None,
            method: None,
            design: None,
            fma: false,
            wide: false,
            latency: false,
            long_types: true,
            contracts: false,
            simd: false,
            role: Role::Whole,
            lanes: false,
            ledger: None,
            clamp: false,
            monotonic: false,
            within: None,
            exact: Vec::new(),
        }
    }

    /// The cheapest routine that is proved to meet the request or, if none is, the most accurate.
    pub(crate) fn run(&self) -> Result<super::Built> {
        let wanted = self.accuracy.clone().unwrap_or(Accuracy::Ulps(Exact::ONE));
        let truth = self.truth(&wanted);
        self.check(&truth, &wanted)?;
        let floor = self.floor(&truth, &wanted);
        let cause = match self.attempt(&truth, &wanted, floor.as_ref()) {
            Ok(routine) => return Ok(super::Built { routine, shortfall: None }),
            Err(cause) if cause.kind() == crate::ErrorKind::Unmet => cause,
            Err(error) => return Err(error),
        };
        let start = match floor {
            // An absolute error that is larger than everyday values would promise nothing about them.
            Some((floor, _)) if floor > Exact::ONE.max(wanted.size().scaled(10)) => {
                Accuracy::Ulps(Exact::ratio(1, 2))
            }
            Some((floor, _)) => wanted.with_size(floor),
            None => wanted.clone(),
        };
        let truth = if matches!(start, Accuracy::Ulps(_)) && !matches!(wanted, Accuracy::Ulps(_)) {
            self.truth(&Accuracy::Ulps(Exact::ONE))
        } else {
            truth
        };
        let looser = LOOSENINGS.into_iter().map(|factor| {
            start.with_size((start.size() * Exact::from(factor)).round_to_digits(2, Rounding::Up))
        });
        let is_useful = |accuracy: &Accuracy| match accuracy {
            Accuracy::Ulps(ulps) => {
                *ulps < Exact::power_of_two(i64::from(self.ty.fraction_bits()) - 2)
            }
            Accuracy::Relative(share) => *share < Exact::ratio(1, 4),
            Accuracy::Absolute(_) => true,
        };
        let mut attempts = looser
            .filter(is_useful)
            .map(|accuracy| Some((self.attempt(&truth, &accuracy, None).ok()?, accuracy)));
        let Some((routine, reached)) = attempts.find_map(|found| found) else {
            return Err(cause
                .reworded(|cause| {
                    format!("no routine in {} was proved for {}: {cause}", self.ty, self.formula)
                })
                .with_help(self.cure()));
        };
        let shortfall = self.accuracy.as_ref().map(|wanted| {
            Error::unmet(format!(
                "an error of {wanted} is out of reach: {cause}; {reached} is within reach"
            ))
            .with_help(format!("ask for --max-error {reached}, or {}", self.cure()))
        });
        Ok(super::Built { routine, shortfall })
    }

    /// The best design of each plan that meets the request, by its name, cheapest first.
    pub(crate) fn alternatives(&self, accuracy: &Accuracy) -> Vec<(String, Routine)> {
        let truth = self.truth(accuracy);
        let names = Search::new(self, &truth, accuracy, &[self.ty], self.ty).names();
        let alternative = |name: String| {
            let routine = Self { design: Some(name.clone()), ..self.clone() }
                .attempt(&truth, accuracy, None)
                .ok()?;
            Some((name, routine))
        };
        let mut alternatives: Vec<_> = names.into_iter().filter_map(alternative).collect();
        let cost = |(_, routine): &(String, Routine)| self.cost(&routine.program);
        alternatives.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        alternatives
    }

    /// What tables cost in a design that computes in `work`.
    fn tables(&self, work: Type) -> Tables {
        let is_scalar = !self.simd && !self.contracts && self.role != Role::Sure;
        match work {
            // Only shader languages lack long types.
            _ if !self.long_types => Tables::SHADER,
            Type::F64 if is_scalar && (self.fma || self.role == Role::Quick) => Tables::CACHED,
            _ => Tables::USUAL,
        }
    }

    /// The figure by which designs are put in order.
    fn cost(&self, program: &Program) -> f64 {
        let is_wide = program.steps().iter().any(|step| step.ty == Type::F64);
        let tables = self.tables(if is_wide { Type::F64 } else { Type::F32 });
        cost::formula_cost(program, self.latency, tables)
    }

    fn truth(&self, accuracy: &Accuracy) -> Rc<Truth> {
        let (digits, size) = (
            f64::from(self.ty.fraction_bits() + 1),
            libm::log2(accuracy.size().to_f64().max(1e-300)),
        );
        let least = -self.ty.bias() as f64 - digits;
        // To tell just which argument is the first to overflow takes every digit.
        let is_vast = |x: f64| self.formula.eval_f64(x).abs() > self.ty.largest();
        let overflows = sweep::spread(self.ty, self.range).any(|x| x != 0.0 && is_vast(x));
        let (bits, floor) = match accuracy {
            _ if self.is_correct_rounding(accuracy) => (2.0 * digits + 4.0, least - 2.0 * digits),
            Accuracy::Absolute(_) => (digits, size.min(0.0)),
            _ if overflows => (digits, least),
            Accuracy::Relative(_) => (digits.min(2.0 - size), least),
            Accuracy::Ulps(_) => (digits.min(digits + 2.0 - size), least),
        };
        Rc::new(Truth::new(&self.formula, (bits + GUARD_BITS) as u32, (floor - GUARD_BITS) as i64))
    }

    fn is_correct_rounding(&self, accuracy: &Accuracy) -> bool {
        *accuracy == Accuracy::Ulps(Exact::ratio(1, 2))
    }

    /// Refuses a request that has no meaning.
    fn check(&self, truth: &Truth, accuracy: &Accuracy) -> Result<()> {
        let refuse = |message: String, help: &str| Err(Error::bad_input(message).with_help(help));
        let ([low, high], formula) = (self.range, &self.formula);
        let samples = sweep::spread(self.ty, self.range)
            .map(|x| (x, truth.lone_sample(x).to_f64()))
            .collect::<Vec<_>>();
        let undefined = samples
            .iter()
            .filter(|(x, y)| y.is_nan() && *x != low && *x != high)
            .min_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        let values = || samples.iter().filter(|(_, y)| !y.is_nan());
        if accuracy.size().signum() <= 0 {
            return refuse(
                "the largest error must be above zero".into(),
                "give one such as 1e-6 or 2ulp",
            );
        } else if self.method == Some(Method::Cordic) {
            return refuse(
                "in floating point, CORDIC serves only the sine and cosine".into(),
                "leave out --method",
            );
        } else if self.monotonic && self.contracts {
            return refuse(
                "the order of results depends on what a compiler fuses".into(),
                "leave out --inline or --monotonic",
            );
        } else if self.clamp && low.is_infinite() && high.is_infinite() {
            return refuse("--clamp needs a range to clamp to".into(), "give one, as in --on 0:1");
        } else if let Some(x) = self.exact.iter().find(|x| !(low..=high).contains(*x)) {
            return refuse(
                format!("the exact argument {x} is outside the range"),
                "widen --on, or leave it out of --exact",
            );
        } else if let Some((x, _)) =
            samples.iter().find(|(x, y)| y.is_nan() && !truth.is_known_at(*x))
        {
            return Err(Error::unmet(format!(
                "{formula} cannot be evaluated at x = {x:?}, where a part of it is too large"
            ))
            .with_help(
                "give a shorter range with --on, or write the formula so that no part overflows",
            ));
        } else if let Some((x, _)) =
            undefined.filter(|_| low.is_finite() && high.is_finite() || values().count() == 0)
        {
            return refuse(
                format!("{formula} has no value at x = {x:?}, inside the range"),
                "give a range on which it has, with --on",
            );
        }
        if let Some([least, most]) = self.within {
            let allowed = |y: f64| match accuracy {
                Accuracy::Absolute(size) => size.to_f64(),
                Accuracy::Relative(share) => share.to_f64() * y.abs(),
                Accuracy::Ulps(ulps) => {
                    ulps.to_f64() * libm::ldexp(y.abs(), -(self.ty.fraction_bits() as i32))
                }
            };
            if let Some((x, y)) =
                values().find(|&&(_, y)| y + allowed(y) < least || y - allowed(y) > most)
            {
                return Err(Error::unmet(format!(
                    "{formula} is {y:?} at x = {x:?}, which is outside --within"
                ))
                .with_help("widen --within, or clamp the formula itself with min and max"));
            }
        }
        if self.monotonic {
            let values: Vec<_> = values().collect();
            let turn = |sign: f64| {
                values
                    .windows(2)
                    .find(|pair| (pair[1].1 - pair[0].1) * sign > 1e-9 * pair[0].1.abs())
            };
            if let (Some(rise), Some(fall)) = (turn(1.0), turn(-1.0)) {
                let x = rise[0].0.max(fall[0].0);
                return refuse(
                    format!("{formula} is not monotonic: it turns near x = {x:?}"),
                    "give a range on one side of that, or leave out --monotonic",
                );
            } else if self.ty == Type::F64 {
                return Err(Error::unmet("a routine is shown to be monotonic by trying every argument, and f64 has too many")
                    .with_help("use --format f32, or leave out --monotonic"));
            }
        }
        Ok(())
    }

    /// The error that rounding the result alone may make, with the reason, if that is too much.
    fn floor(&self, truth: &Truth, accuracy: &Accuracy) -> Option<(Exact, String)> {
        let (ty, half) = (self.ty, Exact::ratio(1, 2));
        let (floor, reason) = match accuracy {
            Accuracy::Ulps(ulps) if *ulps == half && ty == Type::F64 => {
                return Some((
                    half,
                    "correct rounding is shown by trying every argument, and f64 has too many"
                        .into(),
                ));
            }
            Accuracy::Ulps(_) => (half, format!("the nearest {ty} may be half a last place away")),
            Accuracy::Relative(_) => (
                ty.format().ulp(&half) * Exact::ratio(9, 10),
                format!("{ty} has only {} bits", ty.fraction_bits() + 1),
            ),
            Accuracy::Absolute(size) => {
                // Where the function is all but its argument, nothing need be rounded.
                let values =
                    sweep::spread(ty, self.range).map(|x| (x, truth.lone_sample(x).to_f64()));
                let is_free = |&(x, y): &(f64, f64)| {
                    ty.round(y) == x && truth.is_near_argument(x, size.to_f64())
                };
                let sizes = values.filter(|point| !is_free(point)).map(|(_, y)| y.abs());
                let largest = sizes.filter(|&y| y <= ty.largest()).fold(0.0, f64::max);
                let floor = ty.format().ulp(&Exact::from_f64(largest * 0.99)?).scaled(-1);
                (
                    floor,
                    format!(
                        "the values reach {largest:.3e}, where the numbers of {ty} are too far apart"
                    ),
                )
            }
        };
        (*accuracy.size() < floor).then_some((floor, reason))
    }

    /// The types to compute in. A 16-bit float is computed in `f32`, as processors have it.
    fn types(&self) -> Vec<Type> {
        match self.ty {
            Type::F32 if self.wide && self.long_types => vec![Type::F32, Type::F64],
            Type::F64 => vec![Type::F64],
            _ => vec![Type::F32],
        }
    }

    fn attempt(
        &self,
        truth: &Rc<Truth>,
        accuracy: &Accuracy,
        floor: Option<&(Exact, String)>,
    ) -> Result<Routine> {
        if let Some((_, reason)) = floor {
            return Err(Error::unmet(reason));
        }
        if self.is_correct_rounding(accuracy) {
            return rounding::correct(self, truth);
        }
        let mut found = self.find(truth, accuracy, &self.types(), self.ty);
        if found.is_err() && self.monotonic && self.long_types && !self.wide {
            // Rounding errors disturb the order of results that differ by less than they do.
            found = self.find(truth, accuracy, &[Type::F64], self.ty);
        }
        let (design, proof) = found?;
        self.routine(design, proof, accuracy)
    }

    /// The cheapest design that computes in one of `types`, and gives a `result` this accurate.
    fn find(
        &self,
        truth: &Rc<Truth>,
        accuracy: &Accuracy,
        types: &[Type],
        result: Type,
    ) -> Result<(Design, Proof)> {
        let mut search = Search::new(self, truth, accuracy, types, result);
        if let Some(name) = self.design.as_ref().filter(|_| search.names().is_empty()) {
            return Err(Error::bad_input(format!(
                "there is no design called `{}` for this request",
                name.escape_debug()
            ))
            .with_help("--designs lists them"));
        }
        let must_rise = self.monotonic && result == self.ty;
        let mut disorder = None;
        for _ in 0..sweep::MOST_SWEEPS {
            let mut is_ordered = |design: &Design, everywhere: bool| {
                let found = must_rise
                    .then(|| sweep::disorder(&design.program, self.range, everywhere))
                    .flatten();
                disorder = found.or(disorder);
                found.is_none()
            };
            match search.cheapest(|design| is_ordered(design, false)) {
                Some(found) if is_ordered(&found.0, true) => return Ok(found),
                Some(_) => {}
                None => break,
            }
        }
        Err(Error::unmet(match (disorder, search.obstacle) {
            (Some(x), _) => format!(
                "each design that is accurate enough is out of order somewhere, as at x = {x:?}"
            ),
            (None, Some(unproved)) => unproved.to_string(),
            (None, None) => {
                "it changes too fast for a polynomial or a table of a usable size".into()
            }
        }))
    }

    fn routine(&self, design: Design, proof: Proof, accuracy: &Accuracy) -> Result<Routine> {
        let ty = self.ty;
        let name = Facts::of(&self.formula).map_or("approximation", |facts| facts.name);
        let mut about = About::new(
            format!("{name}_{ty}"),
            ty.format(),
            vec![Function::from(self.formula.to_string())],
        );
        about.summary = design.summary;
        about.range = self.written.clone();
        let mut routine = Routine::new(design.program, about)?;
        routine.claims.proved = Some(proof.proved);
        let [approximation, rounding] =
            [proof.approximation, proof.rounding].map(|size| accuracy.with_size(size));
        routine.claims.parts =
            (!self.is_correct_rounding(accuracy)).then_some(ErrorParts { approximation, rounding });
        routine.claims.asked = Some(accuracy.clone());
        routine.claims.holds_fused = self.contracts;
        routine.claims.remarks = self.remarks();
        Ok(routine)
    }

    /// What else is known of a routine that meets the request.
    fn remarks(&self) -> Vec<String> {
        let show = |x: f64| self.ty.show(self.ty.nearest(x));
        let exact = self.exact.iter().map(|&x| show(x)).collect::<Vec<_>>().join(", ");
        let remarks = [
            self.range.iter().any(|end| end.is_infinite()).then(|| {
                "It gives NaN just where the function has no value, and infinity just where it overflows (proved).".into()
            }),
            self.clamp.then(|| CLAMPS.into()),
            self.within.map(|[low, high]| format!("Every result is from {} to {} (proved).", show(low), show(high))),
            self.monotonic.then(|| "It is monotonic over the range (exhaustive).".into()),
            (!exact.is_empty()).then(|| format!("The result is correctly rounded at x = {exact} (proved).")),
        ];
        remarks.into_iter().flatten().collect()
    }

    fn cure(&self) -> &'static str {
        match self.ty {
            _ if self.design.is_some() || self.method.is_some() => "let Hastings choose the method",
            _ if self.simd => "leave out --target simd, which allows no table",
            Type::F32 if !self.wide && self.long_types => {
                "allow f64 inside with --wide, or give a shorter range with --on"
            }
            _ => "give a shorter range with --on, or an absolute error",
        }
    }
}
