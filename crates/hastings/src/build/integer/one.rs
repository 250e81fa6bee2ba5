//! Building a routine of one argument.

use std::f64::consts::TAU;

use super::circuit::{Circuit, Wire};
use super::design::Design;
use super::pairs::Pairs;
use super::search::{Found, Search};
use super::section::Section;
use super::{Built, Listed, Request, Subject, cordic, task};
use crate::bound::typed::{Demand, Reference, Source, Spline};
use crate::expr::Expr;
use crate::real::{Exact, Rounding};
use crate::routine::{Function, Unit};
use crate::{Error, Result};

/// The tolerances that are fallen back on, as multiples of the one that was asked for.
const LOOSER: [f64; 3] = [2.0, 8.0, 256.0];

/// One result: what it is held to, and the designs for it.
struct Part {
    reference: Reference,
    demand: Demand,
    found: Vec<Found>,
    shortfall: Option<Error>,
}

impl Request {
    pub(super) fn of_one(&self) -> Result<Built> {
        let mut warnings = Vec::new();
        let (functions, sources, table) = match &self.subject {
            Subject::Function(text) => {
                let functions = self.formulas(text, &mut warnings)?;
                let sources = functions
                    .iter()
                    .map(|function| Ok(Source::Formula(function.to_string().parse()?)));
                (functions.clone(), sources.collect::<Result<_>>()?, None)
            }
            Subject::Points(points) => {
                let spline = Spline::new(points.clone())?;
                (Vec::new(), vec![Source::Points(spline.clone())], Some(spline.ends()))
            }
        };
        let (codes, range) = self.codes(table, &mut warnings)?;
        let part = |(place, source)| {
            self.part(
                Reference::new(source, [self.argument, self.result], codes)?,
                functions.get(place),
            )
        };
        let mut parts: Vec<Part> =
            sources.into_iter().enumerate().map(part).collect::<Result<_>>()?;

        // A table says nothing of what lies beyond it, so its ends are kept unless --on is given.
        let clamps = self.clamp || table.is_some() && self.on.iter().all(Option::is_none);
        let (c, arguments) = Circuit::new(self.target, self.argument, &["x"]);
        let x = self.served(&c, arguments[0], codes, clamps);
        let results: Vec<Wire> =
            parts.iter().map(|part| (part.found[0].design.write)(&c, x)).collect();
        let program = c.finish(&results, self.result)?;

        // What is claimed is of the program as it now stands.
        let (mut bound, mut is_swept) = (0.0_f64, true);
        for (place, part) in parts.iter().enumerate() {
            let (search, found) = (self.search(&part.reference, &part.demand), &part.found[0]);
            let own = match search.program(&found.design) {
                Some(tested) if tested == program => (found.bound, found.is_swept),
                _ => search
                    .bound(search.judge(&program, place), found.design.lemma)
                    .map_err(|_| self.no_design())?,
            };
            (bound, is_swept) = (bound.max(own.0), is_swept && own.1);
        }
        let listed = |found: &Found| Listed {
            summary: found.design.summary(),
            estimate: found.estimate,
            bound: found.bound,
            is_swept: found.is_swept,
        };
        let mut designs: Vec<Listed> = parts[0].found.iter().map(listed).collect();
        designs[0] = Listed {
            estimate: self.target.estimate(&program),
            bound,
            is_swept,
            ..designs[0].clone()
        };

        let mut routine = self.routine(program, functions, range, &designs[0])?;
        let demand = &parts[0].demand;
        routine.claims.proved = (!is_swept).then(|| self.proved(bound));
        if let Some(proved) = routine.claims.proved.as_mut().filter(|_| demand.floor == 0.0) {
            proved.relative = self.accuracy.as_ref().map(|accuracy| accuracy.size().clone());
        }
        routine.claims.remarks.splice(
            ..0,
            self.remarks(&parts[0], clamps && routine.about.range.is_some(), is_swept),
        );
        let shortfall = parts.iter_mut().find_map(|part| part.shortfall.take());
        let curve = table.and(parts.pop()).map(|part| part.reference);
        Ok(Built { routine, designs, curve, warnings, shortfall })
    }

    fn search<'a>(&self, reference: &'a Reference, demand: &Demand) -> Search<'a> {
        let is_root = matches!(&reference.source, Source::Formula(formula) if Expr::parse("sqrt(x)").as_ref() == Ok(formula));
        let root = (is_root && !self.result.is_phase())
            .then(|| self.argument.step() / self.result.step().powi(2));
        Search {
            root,
            lists: self.lists,
            ..Search::new(reference, demand.clone(), self.target, self.method)
        }
    }

    /// Finds the designs for one result. If there are none, it asks for less.
    fn part(&self, reference: Reference, function: Option<&Function>) -> Result<Part> {
        if reference.segments.iter().all(|segment| reference.enclose(segment.first).is_none()) {
            return Err(Error::bad_input("the function has no value anywhere in the range")
                .with_help("give another range with --on"));
        }
        let (asked, mut shortfall) = self.demand(&reference)?;
        let (low, high) =
            Section::whole(&reference, &Demand::plain(1.0, self.result), 0.0).extremes();
        let [low, high] =
            [low, high].map(|end| end.clamp(reference.limits().0, reference.limits().1));
        if self.within.is_some()
            && (low + asked.allowed(low) < asked.within.0 as f64 - 1e-3
                || high - asked.allowed(high) > asked.within.1 as f64 + 1e-3)
        {
            let [low, high] = [low, high].map(|end| {
                (Exact::from_f64(end).unwrap_or_default() * self.result.step())
                    .round_to_digits(6, Rounding::Nearest)
            });
            return Err(Error::unmet(format!(
                "the function goes from {low} to {high}, which is not --within the limits"
            ))
            .with_help("widen --within, or put the limits in the formula with min and max"));
        }
        let special = |section: &Section, allowed: f64| self.by_cordic(function?, section, allowed);
        let unordered = asked
            .monotonic
            .then(|| (Demand { monotonic: false, ..asked.clone() }, " with --monotonic"));
        let looser = LOOSER.map(|factor| {
            let (units, relative) = (asked.units * factor, (asked.relative * factor).min(0.5));
            (Demand { floor: units, units, relative, monotonic: false, ..asked.clone() }, "")
        });
        for (attempt, (demand, cause)) in
            [(asked.clone(), "")].into_iter().chain(unordered).chain(looser).enumerate()
        {
            let mut found = Search { special: &special, ..self.search(&reference, &demand) }.run();
            if found.is_empty() {
                continue;
            }
            self.choose(&mut found)?;
            let best = &found[0];
            if attempt > 0 {
                let missed = self.out_of_reach(best.bound, cause);
                shortfall = Some(match cause {
                    "" => missed,
                    _ => missed.with_help("leave out --monotonic, or give --in fewer bits"),
                });
            } else if self
                .units()
                .is_some_and(|units| best.bound > units.to_f64_rounded(Rounding::Down))
            {
                shortfall = Some(self.out_of_reach(best.bound, &format!(" in {}", self.result)));
            }
            return Ok(Part { reference, demand, found, shortfall });
        }
        Err(self.no_design())
    }

    fn by_cordic(&self, function: &Function, section: &Section, allowed: f64) -> Option<Design> {
        if let Some(unit) = function.unit().filter(|_| !self.result.is_phase()) {
            let sizes = [unit.turn() / self.argument.step_f64(), 1.0 / self.result.step_f64()];
            return cordic::wave(
                section,
                self.target,
                sizes,
                matches!(function, Function::Cos(_)),
                allowed,
            );
        }
        // The arctangent is the angle of the point (1, x).
        let Subject::Function(text) = &self.subject else { return None };
        let one = (Exact::ONE / self.argument.step())
            .to_i64()
            .filter(|_| task::bare_name(text) == "atan" && !self.argument.is_phase())?;
        let codes = (section.first.min(-one), section.last.max(one));
        let pairs = Pairs { codes, allowed, ..self.pairs() };
        let unit = if self.result.is_phase() { Unit::Turns } else { self.unit.unwrap_or_default() };
        let design = pairs
            .angle_by_cordic(unit.turn() / 4.0 / self.result.step_f64())
            .filter(|_| TAU < 1e12 * self.result.step_f64())?;
        let write = move |c: &Circuit, x: Wire| (design.write)(c, x, Wire::constant(one));
        Some(Design {
            lemma: Some(design.bound),
            ..Design::new(design.summary.trim_end_matches('.'), write)
        })
    }

    /// What the head of the code should say of the routine besides its error.
    fn remarks(&self, part: &Part, clamps: bool, is_swept: bool) -> Vec<String> {
        let Part { reference, demand, .. } = part;
        let known = if is_swept { "exhaustive" } else { "proved" };
        let values = || {
            reference
                .segments
                .iter()
                .flat_map(|segment| [segment.first, segment.last])
                .map(|code| reference.enclose(code))
        };
        let (least, greatest) = reference.limits();
        let remarks = [
            matches!(self.subject, Subject::Points(_)).then(|| "Errors are from a smooth curve through the points, which rises and falls only where they do.".into()),
            clamps.then(|| crate::routine::CLAMPS.into()),
            values().flatten().any(|(value, error)| error == 0.0 && value != 0.0 && (value <= least || value >= greatest)).then(|| {
                format!("A true value beyond {} gives its nearer end, and the error is counted from there.", self.result)
            }),
            values().any(|value| value.is_none()).then(|| "Where the function has no value, the result has no meaning.".into()),
            demand.monotonic.then(|| format!("The results never move against the function ({known}).")),
            self.within.as_ref().map(|within| format!("Every result is within {within} ({known}).")),
            (!self.exact.is_empty()).then(|| {
                let numbers: Vec<String> = self.exact.iter().map(Expr::to_string).collect();
                format!("The result is correctly rounded for x = {}.", numbers.join(", "))
            }),
        ];
        remarks.into_iter().flatten().collect()
    }
}
