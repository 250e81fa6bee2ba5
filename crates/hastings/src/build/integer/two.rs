//! Building `atan2` or `hypot`.

use super::circuit::Circuit;
use super::pairs::{PairDesign, Pairs};
use super::{Built, Listed, Request};
use crate::measure::Binary;
use crate::real::Rounding;
use crate::routine::{Function, Program, Unit};
use crate::{Error, Result};

impl Request {
    pub(super) fn pairs(&self) -> Pairs {
        let Self { argument, result, target, method, lists, .. } = *self;
        Pairs { argument, codes: argument.codes(), result, target, method, allowed: 1.0, lists }
    }

    pub(super) fn of_two(&self, is_angle: bool) -> Result<Built> {
        let refuse = |message: &str, help: &str| Err(Error::bad_input(message).with_help(help));
        let Some(units) = self.units().map(|units| units.to_f64_rounded(Rounding::Down).min(1e9))
        else {
            return refuse(
                "a function of two integers has results too near zero for a relative error",
                "give one such as 2lsb",
            );
        };
        if self.monotonic || !self.exact.is_empty() {
            return refuse(
                "--monotonic and --exact are for functions of one argument",
                "leave them out",
            );
        } else if self.argument.is_phase() || self.result.is_phase() && !is_angle {
            return refuse("only the result of atan2 can be a phase", "give a type such as q15");
        } else if self.argument.bits() > 32 {
            return Err(Error::limit("each of two arguments may have at most 32 bits"));
        }
        let mut warnings = Vec::new();
        let (codes, range) = self.codes(None, &mut warnings)?;
        let unit = if self.result.is_phase() { Unit::Turns } else { self.unit.unwrap_or_default() };
        let (within, cut) =
            (self.allowed_results()?, self.cut_off(is_angle.then_some(unit), codes)?);

        let program = |design: &PairDesign| -> Result<Program> {
            let (c, arguments) = Circuit::new(
                self.target,
                self.argument,
                if is_angle { &["y", "x"] } else { &["x", "y"] },
            );
            let [first, second] = [0, 1].map(|n| self.served(&c, arguments[n], codes, self.clamp));
            let result = (design.write)(&c, first, second);
            let result = if self.result.is_phase() { result } else { c.clamp(result, within) };
            c.finish(&[result], self.result)
        };
        let mut found = Vec::new();
        for allowed in [units.max(0.5), units.max(0.55), units.max(1.0), 4.0 * units.max(1.0)] {
            let pairs = Pairs { codes, allowed, ..self.pairs() };
            for design in if is_angle { pairs.atan2(unit)? } else { pairs.hypot()? } {
                let program = program(&design)?;
                let (summary, bound) = (design.summary, design.bound.max(cut));
                found.push((
                    Listed {
                        summary,
                        estimate: self.target.estimate(&program),
                        bound,
                        is_swept: false,
                    },
                    program,
                ));
            }
            if !found.is_empty() {
                break;
            }
        }
        found.sort_by(|a, b| {
            self.target.price(&a.0.estimate).total_cmp(&self.target.price(&b.0.estimate))
        });
        found.truncate(if self.lists { usize::MAX } else { 1 });
        self.choose(&mut found)?;
        let (designs, programs): (Vec<Listed>, Vec<Program>) = found.into_iter().unzip();
        let program = programs.into_iter().next().ok_or_else(|| self.no_design())?;

        let formula = if is_angle { Binary::Atan2(unit) } else { Binary::Hypot }.to_string();
        let mut routine =
            self.routine(program, vec![Function::Formula(formula)], range, &designs[0])?;
        routine.claims.proved = Some(self.proved(designs[0].bound));
        let remarks = [
            routine.about.range.is_some().then_some("The range holds for both arguments."),
            self.clamp.then_some(crate::routine::CLAMPS),
            is_angle.then_some("The angle of the origin is zero."),
        ];
        routine.claims.remarks.splice(..0, remarks.into_iter().flatten().map(String::from));
        let cause = if cut > units { " with --within" } else { "" };
        let shortfall =
            (designs[0].bound > units).then(|| self.out_of_reach(designs[0].bound, cause));
        Ok(Built { routine, designs, curve: None, warnings, shortfall })
    }

    /// How far `--within` may keep a result from its true value, in steps.
    fn cut_off(&self, unit: Option<Unit>, (first, last): (i64, i64)) -> Result<f64> {
        let (low, high) = match unit {
            Some(unit) if first < 0 => (-unit.turn() / 2.0, unit.turn() / 2.0),
            Some(unit) => (0.0, unit.turn() / 4.0),
            None => {
                (0.0, std::f64::consts::SQRT_2 * last.max(-first) as f64 * self.argument.step_f64())
            }
        };
        let ((least, greatest), within) = (self.result.codes(), self.allowed_results()?);
        let [low, high] = [low, high]
            .map(|end| (end / self.result.step_f64()).clamp(least as f64, greatest as f64));
        let cut = (within.0 as f64 - low).max(high - within.1 as f64);
        Ok(if cut > 0.0 { cut + 1e-5 } else { 0.0 })
    }
}
