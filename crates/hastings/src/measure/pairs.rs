//! Measuring a function of two arguments.
//!
//! Where the result has at most 32 bits, doubles find the worst pairs, and ball arithmetic gives the
//! errors there. A wider result has a ball for every pair, and so a smaller sample.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::binary::Binary;
use super::{Effort, Measurement, Options, Subject, Worst, Wrong};
use crate::approximation::Known;
use crate::real::{Exact, Rounding};
use crate::routine::{Machine, Number, Port, Type};
use crate::{Error, Result};

/// The pairs of one task.
const BATCH: u64 = 1 << 12;
const MOST_WRONG: usize = 8;
const SPECIAL: [f64; 8] = [0.0, 1.0, 0.5, 2.0, 3.0, 1.5, f64::INFINITY, f64::NAN];

/// The bits of two arguments, and of their result.
type Call = [u64; 3];

/// What some pairs showed.
#[derive(Default)]
struct Tally {
    /// The largest error in each measure.
    peaks: [Option<(f64, Call)>; 3],
    misrounded: u64,
    undefined: u64,
    wrong_count: u64,
    /// A few wrong special values, each with the right one.
    wrong: Vec<(Call, u64)>,
}

impl Tally {
    fn note(&mut self, peaks: [Option<(f64, Call)>; 3]) {
        for (own, other) in self.peaks.iter_mut().zip(peaks) {
            *own = other.filter(|other| own.is_none_or(|own| other.0 > own.0)).or(*own);
        }
    }

    fn merge(mut self, other: Self) -> Self {
        self.note(other.peaks);
        self.misrounded += other.misrounded;
        self.undefined += other.undefined;
        self.wrong_count += other.wrong_count;
        self.wrong.extend(other.wrong);
        self.wrong.truncate(MOST_WRONG);
        self
    }
}

struct Trial<'a> {
    subject: Subject<'a>,
    function: Binary,
    argument: Port,
    result: Port,
    /// The range of each argument, which may be infinite.
    ends: (f64, f64),
}

pub(super) fn measure(
    subject: Subject,
    function: Binary,
    options: &Options,
    progress: &(dyn Fn(u64, u64) + Sync),
) -> Result<Measurement> {
    let [argument, result] = subject.ports();
    if subject.routine().is_some_and(|routine| routine.program.arity() != 2) {
        return Err(Error::bad_input(format!(
            "{} takes one argument, and {function} two",
            subject.name()
        )));
    } else if [argument, result].iter().any(|port| !port.ty.is_float() && !port.ty.is_integer()) {
        return Err(Error::bad_input("only binary numbers can be measured in pairs"));
    }
    let interval = options.on.as_ref().or(subject.range()).cloned();
    let ends = interval.as_ref().map_or((f64::NEG_INFINITY, f64::INFINITY), |range| range.to_f64());
    let trial = Trial { subject, function, argument, result, ends };

    // The base-2 logarithms of the most pairs to sweep, and of the number to sample.
    let (most, samples) = match options.effort {
        Effort::Quick => (16, 14),
        Effort::Standard => (20, 18),
        Effort::Thorough => (24, 21),
        Effort::Exhaustive => (32, 24),
    };
    let all = Some(trial.all(most / 2)).filter(|all| !all.is_empty() && result.ty.width() <= 32);
    let inputs = all
        .as_ref()
        .map_or(1 << if result.ty.width() > 32 { (samples - 4).max(12) } else { samples }, |all| {
            (all.len() as u64).pow(2)
        });
    let done = AtomicU64::new(0);
    let batch = |number: u64| {
        crate::watch::checkpoint();
        let (places, mut random) =
            (number * BATCH..inputs.min((number + 1) * BATCH), fastrand::Rng::with_seed(number));
        let pair = |place: u64| match &all {
            Some(all) => {
                [place / all.len() as u64, place % all.len() as u64].map(|n| all[n as usize])
            }
            None => trial.draw(place, &mut random),
        };
        let pairs: Vec<[u64; 2]> = places.map(pair).collect();
        progress(
            done.fetch_add(pairs.len() as u64, Ordering::Relaxed) + pairs.len() as u64,
            inputs,
        );
        trial.tally(&pairs)
    };
    let tally =
        (0..inputs.div_ceil(BATCH)).into_par_iter().map(batch).reduce(Tally::default, Tally::merge);

    let known = if all.is_some() { Known::Exhaustive } else { Known::Sampled };
    let number = |port: Port, bits: u64| Number { port, bits };
    let worst = |metric: usize| {
        let (_, call @ [first, second, found]) = tally.peaks[metric]?;
        let size = trial.exactly(call).and_then(|(errors, _)| errors[metric].clone());
        Some(Worst {
            size,
            argument: number(argument, first),
            second: Some(number(argument, second)),
            result: number(result, found),
            known,
        })
    };
    let (Some(absolute), Some(ulp), Some(relative)) = (worst(0), worst(1), worst(2)) else {
        return Err(Error::bad_input(format!("{function} has no value in the range"))
            .with_help("give another range with --on"));
    };
    let wrong = |&([x, second, found], right): &(Call, u64)| Wrong {
        x: number(argument, x),
        second: Some(number(argument, second)),
        found: number(result, found),
        right: number(result, right),
    };
    let is_own =
        |routine: &&crate::routine::Routine| Binary::of(&routine.about.functions) == Some(function);
    Ok(Measurement {
        against: vec![function.to_string()],
        interval,
        undefined: tally.undefined,
        wrong_special_values: tally.wrong.iter().map(wrong).collect(),
        wrong_special_count: tally.wrong_count,
        proved: subject.routine().filter(is_own).and_then(|routine| routine.proved().cloned()),
        ..Measurement::new([absolute, ulp, relative], inputs, tally.misrounded)
    })
}

impl Trial<'_> {
    fn holds(&self, bits: u64) -> bool {
        let x = self.argument.to_f64(bits);
        let is_code = self.argument.integer.is_none_or(|ty| {
            (ty.codes().0..=ty.codes().1).contains(&(self.argument.ty.to_int(bits) as i64))
        });
        is_code && (self.ends.0 <= x && x <= self.ends.1 || x.is_nan() && self.ends.0.is_infinite())
    }

    /// Every argument of the range, unless there are more than 2^`bits`.
    fn all(&self, bits: u32) -> Vec<u64> {
        let ty = self.argument.ty;
        let [first, last] =
            <[f64; 2]>::from(self.ends).map(|end| ty.to_int(self.argument.nearest(end)));
        let all: Vec<u64> = match ty.is_integer() {
            true if last - first <= 1 << bits => (first..=last).map(|code| ty.wrap(code)).collect(),
            false if ty.width() == 16 => (0..1 << 16).collect(),
            _ => Vec::new(),
        };
        Some(all.into_iter().filter(|&bits| self.holds(bits)).collect::<Vec<_>>())
            .filter(|all| all.len() <= 1 << bits)
            .unwrap_or_default()
    }

    /// A pair of the sample. The first are the special numbers and the ends, each with each.
    fn draw(&self, place: u64, random: &mut fastrand::Rng) -> [u64; 2] {
        let (port, ty) = (self.argument, self.argument.ty);
        let [least, greatest] = [(0, self.ends.0), (1, self.ends.1)].map(|(side, end)| match ty {
            _ if end.is_finite() => end,
            Type::F64 | Type::F32 | Type::F16 | Type::Bf16 => ty.to_f64(ty.nearest(end) - 1),
            _ => port.limits()[side].to_f64(),
        });
        let special = |n: u64| {
            let size = SPECIAL
                .get(n as usize / 2)
                .copied()
                .unwrap_or([port.to_f64(1), greatest, -least, port.to_f64(2)][n as usize / 2 % 4]);
            port.nearest(if n.is_multiple_of(2) { size } else { -size })
        };
        let one = |random: &mut fastrand::Rng| {
            let (share, sign) = (random.f64(), if random.bool() { 1.0 } else { -1.0 });
            match random.u32(..4) {
                0 if ty.is_float() => ty.to_f64(random.u64(..) & ty.mask()),
                1 if ty.is_float() => sign * libm::exp2(16.0 * share - 8.0),
                2 if ty.is_float() => {
                    1.0 + sign * libm::scalbn(share, -random.i32(0..ty.width() as i32 * 3 / 4))
                }
                0 => {
                    sign * libm::scalbn(
                        share * greatest.max(-least),
                        -random.i32(0..ty.width() as i32),
                    )
                }
                _ => least * (1.0 - share) + greatest * share,
            }
        };
        for attempt in 0..64 {
            let first = one(random);
            let second = match (self.function, random.u32(..4)) {
                _ if place < 24 * 24 && attempt == 0 => {
                    let pair = [special(place / 24), special(place % 24)];
                    if pair.iter().all(|&bits| self.holds(bits)) { return pair } else { continue }
                }
                // A power whose result is anywhere in the format, and a whole one.
                (Binary::Pow, 0 | 1) => {
                    (random.f64() * 2.2 - 1.1) * libm::log2(greatest.max(2.0))
                        / libm::log2(first.abs())
                }
                (Binary::Pow, 2) => random.i32(-40..40).into(),
                (_, 0 | 1) if ty.is_float() => {
                    first
                        * libm::exp2(8.0 * random.f64() - 4.0)
                        * if random.bool() { 1.0 } else { -1.0 }
                }
                _ => one(random),
            };
            let pair = [first, second].map(|x| port.nearest(x));
            if pair.iter().all(|&bits| self.holds(bits)) {
                return pair;
            }
        }
        [port.nearest(least / 2.0 + greatest / 2.0); 2]
    }

    fn results(&self, pairs: &[[u64; 2]]) -> Vec<u64> {
        let routine = match self.subject {
            Subject::Routine(routine) => routine,
            Subject::Foreign(foreign) => {
                return pairs.iter().map(|&pair| foreign.call_pair(pair)).collect();
            }
        };
        let (mut machine, mut results) = (routine.program.machine(), vec![0; pairs.len()]);
        for (pairs, results) in pairs.chunks(Machine::LANES).zip(results.chunks_mut(Machine::LANES))
        {
            let (firsts, seconds): (Vec<u64>, Vec<u64>) =
                pairs.iter().map(|&[first, second]| (first, second)).unzip();
            machine.run_pairs(&firsts, &seconds);
            machine.read(routine.program.results()[0], results);
        }
        results
    }

    fn tally(&self, pairs: &[[u64; 2]]) -> Tally {
        let (mut tally, port) = (Tally::default(), self.result);
        let [least, greatest] = port.limits().map(|end| end.to_f64());
        let layout = port.format().floating();
        let tiny =
            layout.map_or(0.0, |layout| libm::scalbn(port.to_f64(1), layout.digits as i32 - 1));
        let is_phase = port.integer.is_some_and(|ty| ty.is_phase());
        for (&[first, second], found) in pairs.iter().zip(self.results(pairs)) {
            let ([a, b], y, call) = (
                [first, second].map(|bits| self.argument.to_f64(bits)),
                port.to_f64(found),
                [first, second, found],
            );
            let mut truth = self.function.roughly(a, b);
            let right = port.nearest(truth);
            let is_special = [a, b].iter().any(|x| *x == 0.0 || !x.is_finite()) && truth == 0.0;
            if truth.is_nan()
                || layout.is_some() && (is_special || port.to_f64(right).is_infinite())
            {
                tally.undefined += u64::from(!is_special);
                if layout.is_some() && found != right && !(y.is_nan() && truth.is_nan()) {
                    tally.wrong_count += 1;
                    tally.wrong.extend((tally.wrong.len() < MOST_WRONG).then_some((call, right)));
                }
                continue;
            }
            if layout.is_none() {
                truth = if is_phase {
                    truth + (y - truth).round()
                } else {
                    truth.clamp(least, greatest)
                };
            }
            let size = truth.abs().max(tiny);
            let unit = layout.map_or(port.to_f64(1), |layout| {
                libm::scalbn(1.0, libm::ilogb(size) + 1 - layout.digits as i32)
            });
            let error = if y.is_finite() { (y - truth).abs() } else { f64::INFINITY };
            let mut errors = [error, error / unit, if error == 0.0 { 0.0 } else { error / size }];
            let mut is_right = errors[1] < 0.5;
            if (port.ty.width() > 32 || (errors[1] - 0.5).abs() < 1e-4)
                && let Some((exact, nearest)) = self.exactly(call)
            {
                (errors, is_right) = (
                    exact.map(|error| error.map_or(f64::INFINITY, |error| error.to_f64())),
                    nearest,
                );
            }
            tally.misrounded += u64::from(!is_right);
            tally.note(errors.map(|error| Some((error, call))));
        }
        tally
    }

    /// The error in each measure where it is finite, and whether the result is the nearest number.
    fn exactly(&self, [first, second, found]: Call) -> Option<([Option<Exact>; 3], bool)> {
        let (port, y) = (self.result, self.result.decode(found)?);
        let mut truth = self
            .function
            .precisely([first, second].map(|bits| Number { port: self.argument, bits }))?;
        let [least, greatest] = port.limits();
        let (unit, tiny) = match port.format().floating() {
            Some(layout) => {
                (port.format().ulp(&truth), port.decode(1)?.scaled(i64::from(layout.digits) - 1))
            }
            None => (port.decode(1)?, Exact::ZERO),
        };
        if port.integer.is_some_and(|ty| ty.is_phase()) {
            truth = &truth + (&y - &truth).round(Rounding::Nearest);
        } else if port.ty.is_integer() {
            truth = truth.clamp(least, greatest);
        }
        let (error, size) = ((&y - &truth).abs(), truth.abs().max(tiny));
        let relative = if size.is_zero() {
            error.is_zero().then_some(Exact::ZERO)
        } else {
            Some(&error / size)
        };
        let is_nearest = port.encode(&truth).and_then(|bits| port.decode(bits)) == Some(y);
        Some(([Some(error.clone()), Some(error / unit), relative], is_nearest))
    }
}
