//! The proof of pow. An arm of the program is cut at named steps, and each cut is checked:
//!
//! ```text
//! |x| = 2^e m                        exactly, binade by binade
//! h + l = log2 m                     nearly, by cells
//! n + r = y (e + h + l)              nearly, by algebra, wherever |z| is within the arm's reach
//! digits = 2^(n - floor(n) + r)      nearly, by cells
//! power = digits 2^floor(n)          but for the last rounding, for every n
//! ```
//!
//! A name is only a hint. If it is on the wrong step the proof fails, since each stage reads nothing
//! but its own inputs. Last, each class of arguments must lead to such a power, or to its exact value.

use super::super::datum::{half_place, last_place};
use super::super::products::operands;
use super::classes::{self, Class};
use super::frame::check_classes;
use super::rules::{number, slice};
use super::stages::{self, Exponential, Logarithm, Split};
use super::{Bounds, Limit, larger, roundoff};
use crate::bound::arithmetic::Extended;
use crate::bound::{Obstacle, Truth, Unproved};
use crate::routine::{Op, Program, Type, Value};

/// What has been found for some keys.
struct Memo<K, V>(Vec<(K, V)>);

impl<K: PartialEq, V: Clone> Memo<K, V> {
    fn get(&mut self, key: K, find: impl FnOnce(&K) -> V) -> V {
        if let Some((_, known)) = self.0.iter().find(|(known, _)| *known == key) {
            return known.clone();
        }
        let found = find(&key);
        self.0.push((key, found.clone()));
        found
    }
}

/// The stages that have been tried, by all that they depend on.
#[expect(clippy::type_complexity, reason = "each key is used once")]
pub(super) struct Memory {
    exp2: Truth,
    splits: Memo<(Program, bool), Option<Split>>,
    /// Each has the limit under which it was tried.
    logarithms: Vec<(Program, [f64; 2], Extended, Result<Logarithm, Obstacle>)>,
    exponentials: Memo<(Program, Exponential, Limit, Type, bool), Result<Bounds, Obstacle>>,
    scalings: Memo<((f64, u32, i64), Option<Program>, Vec<Program>), bool>,
}

impl Memory {
    pub fn new() -> Self {
        Self {
            exp2: super::truth("exp2(x)"),
            splits: Memo(Vec::new()),
            logarithms: Vec::new(),
            exponentials: Memo(Vec::new()),
            scalings: Memo(Vec::new()),
        }
    }
}

/// The cuts of one arm.
pub(super) struct Arm<'a> {
    pub program: &'a Program,
    /// Whether it is to serve negative and subnormal x too.
    pub is_rare: bool,
    /// The type that it computes in, and y in that type.
    pub work: Type,
    pub y: Value,
    pub e: Value,
    pub m: Value,
    /// h, and l if there is one.
    pub log: Vec<Value>,
    /// z is the product of y and `factor`.
    pub z: Value,
    pub factor: Value,
    pub reach: f64,
    pub rounder: f64,
    pub shifted: Value,
    pub r: Value,
    pub j: Option<Value>,
    pub digits: Value,
    pub power: Value,
}

/// What is proved of an arm, besides its error.
pub(super) struct Facts {
    pub split: Split,
    pub log: Logarithm,
    /// Whether a z beyond its reach means that the true value rounds to zero or overflows.
    pub is_extreme_beyond: bool,
}

/// The step that is the second argument, in a type that holds it.
pub(super) fn is_y(program: &Program, value: Value) -> bool {
    let ty = program[value].ty;
    let is_wider = ty == Type::F64 || ty == Type::F32 && program.argument_type() != Type::F64;
    value == Value(1) || is_wider && operands(program, value, Op::Convert) == Some([Value(1)])
}

impl<'a> Arm<'a> {
    fn find(program: &'a Program, is_rare: bool) -> Option<Self> {
        let step = |name: &str| {
            let name = format!("{}{name}", if is_rare { "rare_" } else { "" });
            program.steps().iter().position(|step| step.name.as_ref() == Some(&name)).map(Value)
        };
        let (z, log) =
            (step("z")?, [step("log_high")?].into_iter().chain(step("log_low")).collect());
        let [y, factor] = operands(program, z, Op::Mul).filter(|&[y, _]| is_y(program, y))?;
        let arm = Self {
            program,
            is_rare,
            work: program[z].ty,
            y,
            e: step("e")?,
            m: step("m")?,
            log,
            z,
            factor,
            reach: number(program, step("REACH")?).filter(|reach| (1.0..1500.0).contains(reach))?,
            rounder: number(program, step("ROUNDER")?)
                .filter(|rounder| rounder.is_normal() && *rounder > 0.0)?,
            shifted: step("shifted")?,
            r: step("r")?,
            j: step("j"),
            digits: step("digits")?,
            power: step("power")?,
        };
        let floats = [arm.e, arm.m, arm.shifted, arm.r, arm.digits, arm.power];
        let has_types = floats.iter().chain(&arm.log).all(|&step| program[step].ty == arm.work)
            && arm.j.is_none_or(|j| program[j].ty.is_integer());
        has_types.then_some(arm)
    }

    /// The least |x| that it serves.
    pub fn least(&self) -> f64 {
        let least = self.program.argument_type().to_f64(1);
        if self.is_rare { least } else { least.max(self.work.least_normal()) }
    }

    pub fn serves(&self, x: Class) -> bool {
        classes::is_ordinary(x) && (self.is_rare || x[0] >= self.least())
    }

    fn prove(
        &self,
        truth: &Truth,
        memory: &mut Memory,
        limit: Limit,
    ) -> Result<(Bounds, Facts), Obstacle> {
        let (program, ty, work) = (self.program, self.program.argument_type(), self.work);
        let slice = |inputs: &[Value], results: &[Value]| {
            slice(program, inputs, results).ok_or(Obstacle::Form)
        };
        let signs: &[f64] = if self.is_rare { &[1.0, -1.0] } else { &[1.0] };
        let key = (slice(&[Value(0)], &[self.e, self.m])?, self.is_rare);
        let split = memory.splits.get(key, |(slice, _)| stages::split(slice, self.least(), signs));
        let split = split.ok_or(Obstacle::Operation)?;

        // A logarithm that errs by more than this cannot serve, so its bound need not be found.
        let places = i64::from(ty.fraction_bits());
        let allowed =
            [limit.size, limit.size.add_up((-0.5).into()).scaled(-places - 1), limit.size];
        let allowed =
            allowed[limit.measure as usize].div_up((0.693 * self.reach).into()).min(0.125.into());
        let key = slice(&[self.m], &self.log)?;
        let known = memory.logarithms.iter().find(|(slice, m, tried, found)| {
            (slice, *m) == (&key, split.m) && (found.is_ok() || allowed <= *tried)
        });
        let log = known.map(|known| known.3).unwrap_or_else(|| {
            let found = stages::logarithm(&key, split.m, truth, allowed);
            memory.logarithms.push((key, split.m, allowed, found));
            found
        })?;
        (log.error <= allowed).then_some(()).ok_or(Obstacle::TooLarge)?;
        let (exponential, count, doubt) = self.join(split, log).ok_or(Obstacle::Unbounded)?;

        let may_underflow = count + 1 >= work.bias();
        let finish = |[_, ulps, share]: Bounds| {
            let [ulps, share] = match ulps {
                // The conversion rounds once more. Twice as many places as a share is worth cover a
                // result in the binade above, where that rounding may be a whole place.
                _ if work != ty => {
                    let lost = if may_underflow { half_place(work, 0.0) } else { Extended::ZERO };
                    let share = share.add_up(lost.div_up(ty.least_normal().into()));
                    let before = share.scaled(places + 1);
                    let last = if before < Extended::ONE {
                        0.5.into()
                    } else {
                        Extended::ONE.add_up(share)
                    };
                    [
                        before.add_up(last),
                        share.add_up(roundoff(ty).mul_up(share.add_up(Extended::ONE))),
                    ]
                }
                _ if !may_underflow => [ulps, share],
                // A subnormal result is rounded again, to places that are at least twice as large.
                _ if ulps <= Extended::ONE => {
                    [ulps.scaled(-1).add_up(0.5.into()), share.add_up(roundoff(ty))]
                }
                _ => [ulps.add_up(0.5.into()), share.add_up(roundoff(ty))],
            };
            [ulps.scaled(last_place(ty, ty.largest())), ulps, share.min(ulps.scaled(-places))]
        };
        let inputs: Vec<Value> = [self.r].into_iter().chain(self.j).collect();
        let key = (slice(&inputs, &[self.digits])?, exponential, limit, ty, may_underflow);
        let bounds = memory
            .exponentials
            .get(key, |(slice, ..)| exponential.bounds(slice, &memory.exp2, limit, &finish))?;

        let (mut factors, mut product) = (Vec::new(), self.power);
        while product != self.digits {
            let [rest, factor] = operands(program, product, Op::Mul).ok_or(Obstacle::Form)?;
            factors.insert(0, slice(&[self.shifted], &[factor])?);
            product = rest;
        }
        let index = self.j.map(|j| slice(&[self.shifted], &[j])).transpose()?;
        let key = ((self.rounder, exponential.rows, count), index, factors);
        if !memory.scalings.get(key, |(counter, index, factors)| {
            stages::check_scaling(work, *counter, index.as_ref(), factors)
        }) {
            return Err(Obstacle::Operation);
        }
        // If |z| is beyond the reach, so is |y factor|, and |y log2 x| is nearly as large.
        let least = Extended::from(self.reach).mul_down(Extended::ONE.add_down(-doubt));
        let is_extreme_beyond = least >= ((ty.bias() + places + 1) as f64).into();
        Ok((bounds, Facts { split, log, is_extreme_beyond }))
    }
}

pub(super) fn prove(
    program: &Program,
    truth: &Truth,
    memory: &mut Memory,
    limit: Limit,
) -> Result<Bounds, Unproved> {
    let (mut all, mut arms) = ([Extended::ZERO; 3], Vec::new());
    for is_rare in [false, true] {
        let arm = Arm::find(program, is_rare).ok_or(Obstacle::Form)?;
        let (bounds, facts) = arm.prove(truth, memory, limit)?;
        all = larger(all, bounds);
        arms.push((arm, facts));
    }
    check_classes(program, &arms).ok_or(Obstacle::Special)?;
    Ok(all)
}
