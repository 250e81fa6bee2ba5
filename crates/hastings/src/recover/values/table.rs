//! Lists that are tables of a function's values, with x as the index from 0.

use std::sync::LazyLock;

use super::curves::known_as;
use super::identify::{Prior, identify, least};
use crate::approximation::{ErrorBound, Known, Problem};
use crate::expr::{Expr, Interval};
use crate::real::{Ball, Exact, Rounding};
use crate::recover::library::{Shape, Target, substitute};
use crate::recover::read::{List, Number};
use crate::recover::search::Search;
use crate::recover::simple::Simple;
use crate::recover::study::originals;
use crate::recover::{Kind, Match, Slip, Suspect, tuning};

/// A long table is fitted at about so many of its entries.
const FITTED: usize = 96;

static CORDIC: LazyLock<Vec<Shape>> = LazyLock::new(|| {
    let shape = |text: &str| Some(Shape::plain(text, text.parse().ok()?, 4.0));
    ["atan(2^(-x))", "atanh(2^(-x))", "log(1+2^(-x))"].into_iter().filter_map(shape).collect()
});

struct Table<'a> {
    numbers: &'a [Number],
    /// How far rounding, or truncation, may have moved each entry.
    units: Vec<f64>,
}

/// A function of the index plus `offset`.
#[derive(Clone, Copy)]
struct Fit<'a> {
    target: Target<'a>,
    offset: f64,
    evidence: f64,
}

/// The tables of values among some lists, each with its numbers.
pub(in crate::recover) fn tables(lists: &[List], search: &Search) -> Vec<(Match, Vec<Number>)> {
    let mut found: Vec<(Match, Vec<Number>)> = Vec::new();
    let mut candidates: Vec<&List> = lists
        .iter()
        .filter(|list| list.powers.is_none() && list.numbers.len() >= tuning::SHORTEST_TABLE)
        .collect();
    candidates.sort_by_key(|list| (list.strided, std::cmp::Reverse(list.numbers.len())));
    let mut tries = 0;
    for list in candidates {
        let is_taken = |known: &(Match, Vec<Number>)| {
            let middle = &list.numbers[list.numbers.len() / 2];
            known.1.iter().any(|own| own.place == middle.place)
                || known
                    .1
                    .iter()
                    .map(|own| &own.value)
                    .eq(list.numbers.iter().map(|own| &own.value))
        };
        let table = Table::new(&list.numbers);
        let fit = match () {
            () if found.iter().any(is_taken) || tries == tuning::MOST_TABLES_TRIED => None,
            () if table.halves() => table.angles().filter(|_| search.function.is_none()),
            () if table.is_smooth() => {
                tries += 1;
                table.identified(search.function)
            }
            () => None,
        };
        found
            .extend(fit.and_then(|fit| table.matched(&fit)).map(|one| (one, list.numbers.clone())));
    }
    found
}

fn quantile(mut values: Vec<f64>, part: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get((part * (values.len().max(1) - 1) as f64) as usize).copied().unwrap_or(f64::NAN)
}

impl<'n> Table<'n> {
    fn new(numbers: &'n [Number]) -> Self {
        // An entry such as 0.5 has lost only zeros, and is as fine as its fellows.
        let usual = quantile(numbers.iter().map(|number| number.unit).collect(), 0.5);
        let parts = numbers
            .iter()
            .filter(|number| number.float != 0.0)
            .map(|number| number.unit / number.float.abs());
        let part = 10.0 * quantile(parts.collect(), 0.5);
        let has_places =
            numbers.iter().filter(|number| number.unit == usual).count() * 4 > 3 * numbers.len();
        let largest = numbers.iter().fold(0.0, |most, number| number.float.abs().max(most));
        // It may have been worked out in floats, or in doubles, and then printed at any length.
        let is_float =
            |number: &Number| (f64::from(number.float as f32) - number.float).abs() <= number.unit;
        let noise =
            if numbers.iter().filter(|number| is_float(number)).count() * 10 > 9 * numbers.len() {
                2f64.powi(-22)
            } else {
                2f64.powi(-48)
            };
        let unit = |number: &Number| {
            let own = number.unit.min(if has_places {
                usual
            } else {
                usual.max(part * number.float.abs())
            });
            let size = number.float.abs();
            own.max(
                noise
                    * if number.is_integer() && usual == 1.0 {
                        size
                    } else {
                        largest.min(8.0 * size + 0.1 * largest)
                    },
            )
        };
        Self { numbers, units: numbers.iter().map(unit).collect() }
    }

    fn value(&self, at: usize) -> f64 {
        self.numbers[at].float
    }

    /// Whether the early entries fall by about a half each.
    fn halves(&self) -> bool {
        (1..6).filter(|&at| (0.4..0.62).contains(&(self.value(at) / self.value(at - 1)))).count()
            >= 3
    }

    /// Whether it bends gently. Powers of a whole number, and masks, do not; a ramp does not bend.
    fn is_smooth(&self) -> bool {
        let steps: Vec<f64> =
            self.numbers.windows(2).map(|two| two[1].float - two[0].float).collect();
        let is_gentle = |(two, unit): &(&[f64], &f64)| {
            (two[1] - two[0]).abs() <= 0.45 * two[0].abs().max(two[1].abs()) + 2.0 * *unit
        };
        let gentle = steps.windows(2).zip(&self.units).filter(is_gentle).count();
        let span = quantile(self.numbers.iter().map(|one| one.float).collect(), 0.95)
            - quantile(self.numbers.iter().map(|one| one.float).collect(), 0.05);
        2 * gentle >= steps.len() && span > 20.0 * quantile(self.units.clone(), 0.5)
    }

    /// The table between its entries, by cubics. An entry that leaps out of line is passed over.
    fn interpolated(&self) -> impl Fn(f64) -> f64 {
        let mut values: Vec<f64> = self.numbers.iter().map(|number| number.float).collect();
        let count = values.len();
        let guess = |values: &[f64], at: usize| {
            (4.0 * (values[at - 1] + values[at + 1]) - values[at - 2] - values[at + 2]) / 6.0
        };
        for _ in 0..tuning::MOST_WRONG_ENTRIES {
            let leap = |at: usize| (values[at] - guess(&values, at)).abs();
            let usual = quantile((2..count - 2).map(leap).collect(), 0.5);
            let worst = (3..count - 3).max_by(|&a, &b| leap(a).total_cmp(&leap(b)));
            let Some(at) = worst
                .filter(|&at| leap(at) > 20.0 * usual && leap(at) > leap(at - 1).max(leap(at + 1)))
            else {
                break;
            };
            values[at] = guess(&values, at);
        }
        move |x: f64| {
            let first = (x as usize).saturating_sub(1).min(count - 4);
            let weight = |own: usize| {
                (0..4)
                    .filter(|&other| other != own)
                    .map(|other| (x - (first + other) as f64) / (own as f64 - other as f64))
                    .product::<f64>()
            };
            if (-0.01..=count as f64).contains(&x) {
                (0..4).map(|own| weight(own) * values[first + own]).sum()
            } else {
                f64::NAN
            }
        }
    }

    fn angles(&self) -> Option<Fit<'static>> {
        let fits = CORDIC.iter().flat_map(|shape| {
            [0.0, 1.0].map(|offset| self.settled(shape, Simple::ONE, offset, false))
        });
        fits.flatten().max_by(|a, b| a.evidence.total_cmp(&b.evidence))
    }

    fn identified<'a>(&self, given: Option<&'a Shape>) -> Option<Fit<'a>> {
        let (count, table) = (self.numbers.len() as f64, self.interpolated());
        let prior = Prior {
            given,
            integers: [true, self.numbers.iter().all(Number::is_integer)],
            ..Prior::default()
        };
        // The first entry may be for 0, for 1 or for half a step, or the table may be centred on 0.
        [0.0, -count / 2.0, (1.0 - count) / 2.0, 0.5, 1.0].into_iter().find_map(|offset| {
            let mut fits = Vec::new();
            for lead in
                identify(&mut |points| points.iter().map(|x| table(x - offset)).collect(), prior)
                    .iter()
                    .take(4)
                    .filter(|lead| lead.score > -10.0)
            {
                let Target { shape, argument, shift, .. } = lead.target;
                for shifts in
                    [false, true].into_iter().filter(|&shifts| !shifts || shift.value != 0.0)
                {
                    let own = self.settled(shape, argument, offset, shifts);
                    fits.extend(
                        own.or_else(|| self.refined(shape, argument.value, offset, shifts)),
                    );
                }
            }
            fits.into_iter().max_by(|a, b| a.evidence.total_cmp(&b.evidence))
        })
    }

    /// Some entries, each with the function's value there.
    fn sampled(&self, shape: &Shape, argument: f64, offset: f64) -> Vec<(usize, f64)> {
        let indices = (0..self.numbers.len()).step_by(self.numbers.len().div_ceil(FITTED) | 1);
        indices
            .map(|at| (at, shape.formula.eval_f64(argument * (at as f64 + offset))))
            .filter(|one| one.1.is_finite())
            .collect()
    }

    /// The misfit of each entry, in its own units.
    fn misses(&self, sampled: &[(usize, f64)], [scale, shift]: [f64; 2]) -> Vec<f64> {
        sampled
            .iter()
            .map(|&(at, value)| (self.value(at) - scale * value - shift).abs() / self.units[at])
            .collect()
    }

    /// The scale and shift that fit all but the worst entries, and the mean square that is left.
    fn fitted(&self, sampled: &[(usize, f64)], shifts: bool) -> ([f64; 2], f64) {
        let (mut kept, mut scales) = (sampled.to_vec(), [0.0; 2]);
        for _ in 0..3 {
            let sum = |term: &dyn Fn(f64, f64) -> f64| {
                kept.iter()
                    .map(|&(at, own)| term(own, self.value(at)) / self.units[at].powi(2))
                    .sum::<f64>()
            };
            let [f, y] = if shifts {
                [sum(&|f, _| f), sum(&|_, y| y)].map(|total| total / sum(&|_, _| 1.0))
            } else {
                [0.0; 2]
            };
            let scale =
                sum(&|own, value| (own - f) * (value - y)) / sum(&|own, _| (own - f).powi(2));
            scales = [scale, y - scale * f];
            let misses = self.misses(sampled, scales);
            let most = quantile(misses.clone(), tuning::SOUND_ENTRIES);
            kept =
                sampled.iter().zip(misses).filter(|one| one.1 <= most).map(|one| *one.0).collect();
        }
        (scales, self.misses(&kept, scales).iter().map(|miss| miss * miss).sum())
    }

    fn refined<'a>(
        &self,
        shape: &'a Shape,
        argument: f64,
        offset: f64,
        shifts: bool,
    ) -> Option<Fit<'a>> {
        let mut left = |part: f64| {
            Some(self.fitted(&self.sampled(shape, argument * part, offset), shifts).1)
                .filter(|left| *left >= 0.0)
                .unwrap_or(f64::INFINITY)
        };
        let mut part = least(&mut left, [0.97, 1.03]);
        part = least(&mut left, [part - 1e-9, part + 1e-9]);
        Simple::near(argument * part, 0.01, 12)
            .into_iter()
            .find_map(|name| self.settled(shape, name, offset, shifts))
    }

    /// The fit with the plainest scales that gives back nearly all entries, if one does.
    fn settled<'a>(
        &self,
        shape: &'a Shape,
        argument: Simple,
        offset: f64,
        shifts: bool,
    ) -> Option<Fit<'a>> {
        let sampled = self.sampled(shape, argument.value, offset);
        let holds = |scales: [f64; 2]| {
            quantile(self.misses(&sampled, scales), tuning::SOUND_ENTRIES) <= 1.02
        };
        let ([scale, _], _) = Some(self.fitted(&sampled, shifts)).filter(|fit| {
            holds(fit.0) && 4 * sampled.len() >= 3 * self.numbers.len().min(FITTED / 3)
        })?;
        let mut targets = Vec::new();
        for result in Simple::near(scale, 0.02, 15) {
            let rest = quantile(
                sampled.iter().map(|&(at, own)| self.value(at) - result.value * own).collect(),
                0.5,
            );
            let names = if shifts { Simple::near(rest, 0.05, 15) } else { vec![Simple::ZERO] };
            targets.extend(
                names
                    .into_iter()
                    .filter(|shift| holds([result.value, shift.value]))
                    .map(|shift| Target { shape, argument, result, shift }),
            );
        }
        // Rounding to the nearest is likelier than truncation, and a scale that needs neither likelier still.
        let price = |target: &Target| {
            let misses = self.misses(&sampled, [target.result.value, target.shift.value]);
            target.cost()
                + if quantile(misses, tuning::SOUND_ENTRIES) > 0.51 {
                    tuning::TRUNCATION_COST
                } else {
                    0.0
                }
        };
        let target = targets.into_iter().min_by(|a, b| price(a).total_cmp(&price(b)))?;
        // The index is an integer, and so may the entries be. Those are usually scaled.
        let integers = [true, self.numbers.iter().all(Number::is_integer)];
        let credit = Prior { integers, ..Prior::default() }.credit_for_scales(&target);
        let surprise = self.surprise();
        let evidence = surprise + credit.min(surprise / 2.0)
            - price(&target)
            - if offset == 0.0 { 0.0 } else { tuning::OFFSET_COST };
        (evidence >= tuning::ENOUGH_FOR_TABLE).then_some(Fit { target, offset, evidence })
    }

    /// The bits that it takes to give a smooth table: a few entries, each less what the others foretell.
    fn surprise(&self) -> f64 {
        let step = if self.halves() { 1 } else { (self.numbers.len() / 9).max(1) };
        let mut values: Vec<f64> =
            (0..self.numbers.len()).step_by(step).map(|at| self.value(at)).collect();
        let unit = quantile(self.units.clone(), 0.5);
        if self.halves() {
            return values
                .windows(2)
                .map(|two| libm::log2((two[1] - two[0] / 2.0).abs() / unit).max(0.0))
                .sum();
        }
        let mut bits = 0.0;
        for order in 1..values.len() {
            values = values.windows(2).map(|two| two[1] - two[0]).collect();
            let size = quantile(values.iter().map(|value| value.abs()).collect(), 0.5);
            bits += (libm::log2(size / unit) - order as f64).max(0.0);
            // A straight line is no evidence of a function.
            if order == 2 && size < 8.0 * unit {
                return 0.0;
            }
        }
        bits
    }

    fn matched(&self, fit: &Fit) -> Option<Match> {
        let Fit { target, offset, evidence } = *fit;
        let text = match offset {
            0.0 => target.text(),
            _ => substitute(&target.text(), &format!("(x{offset:+})"))
                .replace(&format!("((x{offset:+}))"), &format!("(x{offset:+})")),
        };
        let function: Expr = text.parse().ok()?;
        let truths: Vec<(usize, Ball)> = (0..self.numbers.len())
            .map(|at| (at, function.value_at(&Exact::ratio(at as i64, 1), 128)))
            .filter(|one| {
                one.1.is_finite() && one.1.mag().exponent().abs() < 4000 || one.1.is_zero()
            })
            .collect();
        let gap = |(at, truth): &(usize, Ball)| {
            (&Ball::from_exact(&self.numbers[*at].value, 128) - truth).abs()
        };
        let miss = |one: &(usize, Ball)| gap(one).to_f64() / self.units[one.0];
        let wrong: Vec<_> = truths.iter().filter(|one| miss(one) > tuning::WRONG_ENTRY).collect();
        // An entry that is out by a whole word was only read with the wrong sign.
        let wraps = |one: &&(usize, Ball)| {
            [8, 16, 32]
                .iter()
                .any(|&bits| (gap(one).to_f64() - 2f64.powi(bits)).abs() < tuning::WRONG_ENTRY)
        };
        let size = truths.iter().fold(0.0, |most, one| one.1.to_f64().abs().max(most));
        if wrong.len() > tuning::MOST_WRONG_ENTRIES.min(self.numbers.len() / 8).max(1)
            || evidence - tuning::SLIP_COST * (wrong.len() as f64) < tuning::ENOUGH_FOR_TABLE
            || wrong.iter().any(wraps)
                && self.numbers.iter().all(|one| one.float.abs() <= 1.01 * size)
            || self.units.iter().any(|&unit| unit > size)
        {
            return None;
        }
        let bound = |entries: &mut dyn Iterator<Item = &(usize, Ball)>| {
            let worst = entries.max_by(|a, b| gap(a).to_f64().total_cmp(&gap(b).to_f64()))?;
            let [lower, upper] =
                [gap(worst).lower(), gap(worst).upper()].map(|end| end.to_exact().max(Exact::ZERO));
            Some(ErrorBound::new(
                &lower,
                &upper,
                Exact::ratio(worst.0 as i64, 1),
                Known::Exhaustive,
            ))
        };
        let suspect = |(at, truth): &&(usize, Ball)| {
            let (number, truth) = (&self.numbers[*at], truth.mid().to_exact());
            let step = Exact::power_of_ten(
                libm::log10(number.unit.min(self.units[*at]) * 1.001).floor() as i64,
            );
            let edits = originals(number, &[])
                .into_iter()
                .filter(|edit| (&edit.0.value - &truth).to_f64().abs() <= self.units[*at]);
            let value = truth.round_to_multiple(&step, Rounding::Nearest);
            match edits.min_by(|a, b| (&a.0.value - &truth).abs().cmp(&(&b.0.value - &truth).abs()))
            {
                Some((edit, slip, _)) => {
                    Suspect::new(*at as u32, number, edit.value, edit.written, slip)
                }
                None => Suspect::new(
                    *at as u32,
                    number,
                    value.clone(),
                    value.to_string(),
                    Slip::Unexplained,
                ),
            }
        };
        let ends = [truths.first()?, truths.last()?].map(|end| Exact::ratio(end.0 as i64, 1));
        let problem = Problem::new(
            function.clone(),
            Interval::between(ends[0].clone(), ends[1].clone()).ok()?,
        );
        let mut found = Match::new(Kind::Table, problem, bound(&mut truths.iter())?, evidence);
        found.suspects = wrong.iter().map(suspect).collect();
        found.corrected_error =
            bound(&mut truths.iter().filter(|one| miss(one) <= tuning::WRONG_ENTRY))
                .filter(|_| !wrong.is_empty());
        let is_cordic = CORDIC.iter().take(2).any(|shape| std::ptr::eq(shape, target.shape));
        found.known_as =
            if is_cordic { Some("the angles of CORDIC") } else { known_as(target.shape) };
        found.line = Some(self.numbers[0].line).filter(|&line| line > 0);
        found.build = Some(match is_cordic {
            true => format!(
                "hastings build sincos --format {} --method cordic",
                if target.result.value.abs() < 65536.0 && self.numbers[0].is_integer() {
                    "q15"
                } else {
                    "q31"
                }
            ),
            false => found.build_command(None),
        });
        Some(found)
    }
}
