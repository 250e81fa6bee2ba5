//! What the post leaves open, and where it and the preserved code differ.

use serde_json::json;

use super::desk::{Desk, angle, bound, from_zero, odd_fit, polynomial, row, thousands};
use super::machines::{EXAMPLES, original_words};
use crate::approximation::{Method, Problem};
use crate::emit::{self, Language};
use crate::real::{Exact, Rounding};
use crate::recover::{self, Hints, Pasted};
use crate::report::axis::Axis;
use crate::report::chart::{Chart, Style};
use crate::report::page::{count, time};
use crate::routine::Routine;
use crate::{Error, Result, catalog, fit, measure, prove};

pub(super) fn knuth(desk: &mut Desk) -> Result<()> {
    let own = polynomial("clevite-sin")?;
    let matches = recover::recover(&Pasted::from_polynomial(&own)?, &Hints::default())?;
    let found =
        matches.first().ok_or_else(|| Error::unmet("Knuth's coefficients were not recognised"))?;
    let rivals = [
        (recover::Method::LeastSquares, "least squares"),
        (recover::Method::MinimaxAbsolute, "minimax"),
        (recover::Method::Chebyshev, "Chebyshev"),
        (recover::Method::Interpolation, "interpolation"),
    ];
    let mut rows: Vec<_> =
        own.terms().map(|(power, coefficient)| row![power, coefficient]).collect();
    let mut farthest = Vec::new();
    let mut x = Axis::linear("power").between([0.0, f64::from(own.degree() + 1)]);
    x.ticks = own.powers().iter().map(|&power| (power.into(), power.to_string())).collect();
    let caption = "The distance of each from that of four methods, in units of its last digit.";
    let mut distances =
        Chart::new("Knuth's nine coefficients", caption, x, Axis::log("units away"));
    for (method, name) in rivals {
        let refit = found.comparisons.iter().find(|refit| refit.method == method);
        let units = &refit
            .ok_or_else(|| Error::unmet(format!("there is no refit by {method}")))?
            .differences;
        let shown: Vec<String> = units
            .iter()
            .map(|units| format!("{:.1}", (units * 10.0).round() / 10.0 + 0.0))
            .collect();
        rows.iter_mut().zip(&shown).for_each(|(row, units)| row.push(units.clone()));
        let points =
            own.powers().iter().zip(units).map(|(&power, units)| [power.into(), units.abs()]);
        distances = distances.with(name, Style::Joined, points.collect());
        farthest.push(units.iter().fold(0.0, |most, units| units.abs().max(most)));
        desk.record(format!("units_from_{method}"), shown);
    }
    desk.record("function", &found.problem.function);
    desk.record("interval", &found.problem.interval);
    desk.record("method", found.method);
    let (function, interval) =
        (&found.problem.function, crate::report::curves::bracketed(&found.problem.interval));
    desk.answer(format!(
        "They are the {} fit of {function} on {interval}. None is more than {:.1} units of its last \
         digit from that fit, while minimax is up to {} units away and Chebyshev's series {}.",
        found.method, farthest[0], thousands(farthest[1]), thousands(farthest[2])
    ));
    desk.say(format!(
        "The post guesses at Chebyshev. Given only the nine numbers, `hastings recover` finds the \
         function {function}, the interval {interval}, and the method: **{}**, over the whole \
         interval, which is a series of Legendre polynomials cut short. Below is each of Knuth's \
         coefficients less that of each method, in units of its eighth digit.",
        found.method
    ));
    desk.page.table(&format!("power|Knuth|{}", rivals.map(|(_, name)| name).join("|")), &rows);
    desk.feature("knuth", vec![distances]);

    let (problem, turn) = (Problem::parse("sin(2*pi*x)", "-1:1")?, [-360.0, 360.0]);
    let checked = fit::check(&problem, &own, None)?;
    let (squares, minimax) =
        (odd_fit(&problem, 17, Method::LeastSquares)?, odd_fit(&problem, 17, Method::Minimax)?);
    let height = minimax.error.upper.to_f64() * 2.0;
    let caption = format!(
        "In exact arithmetic. Knuth's error leaves the chart, and reaches {:.3}.",
        checked.error
    );
    let y = Axis::linear("absolute error").between([-height, height]);
    let chart = Chart::new("The error curves", caption, Axis::degrees([0.0, 360.0]), y)
        .with("Knuth's coefficients", Style::Curve, from_zero(&checked, turn)?)
        .with("least squares", Style::Curve, from_zero(&squares, turn)?)
        .with("minimax", Style::Curve, from_zero(&minimax, turn)?);
    desk.page.chart(&chart);
    desk.say(format!(
        "His curve keeps to that of least squares, until the rounding of the coefficients to eight \
         digits takes over: with every digit, the fit would be within {:.3}. All this identifies the \
         criterion. It does not tell us who did the computing.",
        squares.error
    ));
    Ok(())
}

/// A routine's size, time and largest error over a turn each way.
struct Summary {
    routine: Routine,
    words: usize,
    time: String,
    error: measure::Worst,
}

impl Summary {
    fn of(desk: &mut Desk, name: &str) -> Result<Self> {
        let routine = catalog::load(name)?;
        let (cost, error) = (routine.cost(), desk.measure(&routine, 360)?.absolute);
        desk.record(name, json!({"absolute": error, "proved": routine.proved(), "cost": cost}));
        let words = original_words(name).or(cost.words).unwrap_or(0);
        Ok(Self { routine, words, time: time(&cost), error })
    }

    /// How many more decimal places are right than in `other`.
    fn gain(&self, other: &Self) -> f64 {
        libm::log10(other.error.to_f64() / self.error.to_f64())
    }
}

pub(super) fn narrower(desk: &mut Desk) -> Result<()> {
    let [knuth, half, quarter] =
        ["clevite-sin", "half205-sin", "quarter205-sin"].map(|name| Summary::of(desk, name));
    let (knuth, half, quarter) = (knuth?, half?, quarter?);
    let line = |(range, way): (&str, &Summary)| {
        let (name, multiplications) =
            (way.routine.name(), count(way.routine.cost().multiplications));
        row![
            range,
            name,
            way.words,
            multiplications,
            way.time,
            format!("{:.2}", way.error),
            format!("{:.1}", way.gain(&knuth))
        ]
    };
    let rows = [("±360°", &knuth), ("±180°", &half), ("±90°", &quarter)].map(line);
    let answer = format!(
        "Reducing to ±180° gains {:.1} decimal places and takes {} words, beside \
         his {}. Reducing to ±90° gains {:.1} and takes {}.",
        half.gain(&knuth),
        half.words,
        knuth.words,
        quarter.gain(&knuth),
        quarter.words
    );
    desk.say(format!(
        "A narrower range takes more orders to reach, but needs fewer coefficients and suffers less \
         cancellation. We wrote both alternatives for the 205, each with a cosine entry as his has, \
         and searched for their coefficients in its own arithmetic. **{answer}**"
    ));
    desk.page.table(
        "reduced to|routine|words|mults|mean time|error to ±360° (sampled)|places gained",
        &rows,
    );
    desk.answer(format!("In accuracy, yes. {answer}"));
    desk.say(format!(
        "The first row has the size of Knuth's own program. Coded as tightly as the other two, his \
         method takes {} words. They save words by multiplying twice for each term, which costs time.",
        count(knuth.routine.cost().words)
    ));
    let chart = desk.curve(&half.routine, "Had Knuth reduced to ±180°")?;
    desk.page.chart(&chart);
    listings(desk, &[&half, &quarter])
}

fn listings(desk: &mut Desk, ways: &[&Summary]) -> Result<()> {
    for Summary { routine, .. } in ways {
        desk.page.code(
            &format!("{} in assembly", routine.name()),
            &emit::routine(routine, Language::Asm, None)?,
        );
    }
    Ok(())
}

pub(super) fn short(desk: &mut Desk) -> Result<()> {
    let names = [
        "clevite-sin",
        "short205-sin",
        "clevite-cos",
        "short205-cos",
        "balgol-sin",
        "short220-sin",
    ];
    let ways = names.iter().map(|name| Summary::of(desk, name)).collect::<Result<Vec<_>>>()?;
    let mut rows = Vec::new();
    for Summary { routine, words, time, error } in &ways {
        let tiny = measure::deviations(routine, routine.argument(&angle(routine, "0.0012345678"))?);
        let relative =
            tiny.into_iter().flatten().next().map(|at| bound(&(at.error / at.truth).abs()));
        let proved = routine.proved().map(|proved| bound(&proved.absolute));
        let [proved, relative] = [proved, relative].map(Option::unwrap_or_default);
        rows.push(row![routine.name(), words, time, format!("{error:.2}"), proved, relative]);
    }
    let (knuth, for_205, balgol, for_220) = (&ways[0], &ways[1], &ways[4], &ways[5]);
    let answer = format!(
        "On the 205, sine and cosine fit together in {} words, and the sine's largest error is {:.2} \
         against {:.2} for Knuth's {} words. On the 220, a sine of {} words has {:.2} against {:.2} for \
         BALGOL's {} words. These errors are sampled, on ±360°.",
        for_205.words,
        for_205.error,
        knuth.error,
        knuth.words,
        for_220.words,
        for_220.error,
        balgol.error,
        balgol.words
    );
    desk.say(format!(
        "The post's author hoped for one, and **there is, for each machine**. {answer}"
    ));
    desk.answer(format!("Yes. {answer}"));
    desk.page.table(
        "routine|words|mean time|error (sampled)|bound (proved)|relative error at 0.0012345678°",
        &rows,
    );
    desk.say(
        "Something is given up. Both are slower than the originals. The 205's routine folds the \
         angle about large constants, so a tiny angle keeps its absolute accuracy but loses \
         relative accuracy, as the last column shows. The 220's has no error exit, and is not meant \
         for huge arguments. The sizes of the two originals are theirs; all the times are of our own codings.",
    );
    let charts = vec![
        desk.curve(
            &for_205.routine,
            &format!("A sine and cosine in {} words for the 205", for_205.words),
        )?,
        desk.curve(&for_220.routine, &format!("A sine in {} words for the 220", for_220.words))?,
    ];
    desk.feature("short", charts);
    listings(desk, &[for_205, for_220])
}

pub(super) fn differences(desk: &mut Desk) -> Result<()> {
    desk.say(
        "This study owes its subject to the post, and its routines to the people who preserved \
         them. Running the code turns up three small points on which the two part company.",
    );
    let (printed, knuth) = (polynomial("balgol-published")?, polynomial("clevite-sin")?);
    let shared = printed.terms().zip(knuth.terms()).filter(|(a, b)| a == b).count();
    let error = prove::largest_error(&Problem::parse("sin(2*pi*x)", "0:1/4")?, &printed, None)?;
    let list: Vec<String> =
        printed.coefficients().iter().map(|c| c.to_string().replace('-', "−")).collect();
    desk.say(format!(
        "**The coefficients.** Those that the post gives for BALGOL ({}) are the first {shared} of \
         Knuth's {}, and take their angle in turns. By themselves they are good to {error:.3} on a \
         quarter turn. The ones in BALGOL's code are in section 3.",
        list.join(", "),
        knuth.powers().len()
    ));
    desk.record("published_shared_with_knuth", shared);
    desk.record("published_error", error);

    let balgol = catalog::load("balgol-sin")?;
    let (mut taken, mut refused, mut message) = (0_u32, 99_999_999, "");
    while refused - taken > 1 {
        let middle = taken.midpoint(refused);
        match balgol.run(balgol.argument(&middle.to_string())?) {
            Ok(_) => taken = middle,
            Err(exit) => (refused, message) = (middle, exit),
        }
    }
    desk.say(format!(
        "**The error exit.** BALGOL's limit is on the count of half turns, not on the argument. It \
         first prints `{message}` at {} radians, which is {:.0} million half turns.",
        thousands(refused.into()),
        f64::from(refused) / std::f64::consts::PI / 1e6
    ));
    desk.record("first_refused", refused.to_string());

    desk.say(
        "**The worked examples.** The post ends both at about 0.70710678, the sine of 45°. The machines \
         truncate at every step, so their last digits differ; and the first argument is only nearly \
         45° past a whole number of turns.",
    );
    let mut rows = Vec::new();
    for (name, argument, unit) in EXAMPLES {
        let routine = catalog::load(name)?;
        for at in measure::deviations(&routine, routine.argument(argument)?).into_iter().flatten() {
            let result: Exact = &at.truth + &at.error;
            let [result, truth] =
                [result, at.truth].map(|value| value.to_fixed(8, Rounding::Nearest));
            rows.push(row![name, format!("{argument}{unit}"), result, truth]);
            desk.record(name, json!({"result": result, "truth": truth}));
        }
    }
    desk.page.table("routine|argument|its result|true sine", &rows);
    Ok(())
}
