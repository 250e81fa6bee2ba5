//! The routines as their machines ran them.

use super::desk::{Desk, row};
use crate::measure::{self, Effort, Options};
use crate::real::Rounding;
use crate::report::axis::power_of_ten;
use crate::report::chart::Style;
use crate::report::curves;
use crate::report::page::{self, count};
use crate::{Result, catalog};

/// The post's two worked examples: the routine, its argument, and the unit.
pub(super) const EXAMPLES: [(&str, &str, &str); 2] =
    [("balgol-sin", "126.44910", " radians"), ("clevite-sin", "7245", "°")];

/// The original programs: their words, and their mean times on Paul Kimpel's emulator of the 205.
const ORIGINALS: [(&str, usize, &str); 6] = [
    ("clevite-sin", 31, "240 ms"),
    ("clevite-cos", 31, "241 ms"),
    ("clevite-sqrt", 27, "288 ms"),
    ("balgol-sin", 56, ""),
    ("balgol-cos", 66, ""),
    ("balgol-sqrt", 45, ""),
];

/// The size of an original program.
pub(super) fn original_words(name: &str) -> Option<usize> {
    ORIGINALS.iter().find(|(original, ..)| *original == name).map(|&(_, words, _)| words)
}

pub(super) fn reduction(desk: &mut Desk) -> Result<()> {
    let stories = [
        "**BALGOL** counts half turns, keeps the fraction, and folds it into ±90°",
        "**Knuth** counts whole turns, keeps the fraction, and goes straight to the polynomial",
    ];
    desk.say(
        "Both machines hold a number in a word of eleven digits: a sign, two of exponent and eight \
         of mantissa. Both drop the digits that do not fit, and do not round.",
    );
    for ((name, argument, unit), story) in EXAMPLES.into_iter().zip(stories) {
        let routine = catalog::load(name)?;
        let trace = routine.trace(routine.argument(argument)?);
        let rows = trace.iter().map(|line| {
            let [word, note] =
                [&line.word, &line.note].map(|text| text.clone().unwrap_or_default());
            row![line.name, line.formula, line.value, word, note]
        });
        desk.say(format!("{story}. Here is the post's example, {argument}{unit}, in `{name}`."));
        desk.page.table("step|formula|value|word|", &rows.collect::<Vec<_>>());
        desk.record(name, trace);
    }
    Ok(())
}

pub(super) fn accuracy(desk: &mut Desk) -> Result<()> {
    let (mut rows, mut sizes) = (Vec::new(), Vec::new());
    for name in ["balgol-sin", "balgol-cos", "clevite-sin", "clevite-cos"] {
        let (routine, mut row) = (catalog::load(name)?, row![name]);
        for degrees in [90, 180, 360] {
            let worst = desk.measure(&routine, degrees)?.absolute;
            row.push(format!("{worst:.2}"));
            sizes.push(-libm::log10(worst.to_f64()));
            desk.record(format!("{name}_to_{degrees}"), worst);
        }
        rows.push(row);
    }
    desk.say(format!(
        "In the machines' own arithmetic the smooth curves disappear under the noise of truncation. \
         The 205's manual promises seven digits. Knuth's sine has {:.1} correct places as far as 90°, \
         {:.1} as far as 180°, and {:.1} over the whole turn, for near 360° its large terms have to \
         cancel. BALGOL's has {:.1} over the turn.",
        sizes[6], sizes[7], sizes[8], sizes[2]
    ));
    desk.page.table("largest error (sampled)|to ±90°|to ±180°|to ±360°", &rows);
    let balgol = desk.curve(&catalog::load("balgol-sin")?, "BALGOL's sine on the Burroughs 220")?;
    let knuth = desk.curve(&catalog::load("clevite-sin")?, "Knuth's sine on the Datatron 205")?;
    desk.feature("routines", vec![balgol, knuth.bound(1e-7, "")]);
    desk.say("The inner rules on Knuth's chart mark one unit in the seventh place.");
    Ok(())
}

pub(super) fn decades(desk: &mut Desk) -> Result<()> {
    let mut options = Options::from(Effort::Standard);
    options.on = Some("0.1:9999999.9".parse()?);
    let (mut chart, mut rows) = (curves::decade_chart(), Vec::<Vec<String>>::new());
    for (name, label) in [
        ("balgol-sin", "BALGOL, radians"),
        ("algol205-sin", "Knuth's method, radians"),
        ("clevite-sin", "Knuth, degrees"),
    ] {
        let routine = catalog::load(name)?;
        let mut decades = measure::by_decade(&routine, &options)?;
        // The worst errors can be confined to a narrow stretch, so look again around each.
        for (n, found) in &mut decades {
            let (x, floor) = (found.absolute.argument.to_f64(), libm::exp10((*n).into()));
            let mut near = Options::from(Effort::Quick);
            near.on = Some(
                format!("{:e}:{:e}", floor.max(x * 0.98), (x * 1.02).min(floor * 9.999_999_9))
                    .parse()?,
            );
            curves::absorb(found, measure::measure(&routine, &near, &|_, _| {})?);
        }
        rows.resize(decades.len(), Vec::new());
        for (row, (n, found)) in rows.iter_mut().zip(&decades) {
            if row.is_empty() {
                row.push([*n, n + 1].map(|n| power_of_ten(n.into())).join(" to "));
            }
            row.push(
                found
                    .absolute
                    .size
                    .as_ref()
                    .map_or(String::new(), |e| e.to_scientific(2, Rounding::Up)),
            );
            desk.record(format!("{name}_from_1e{n}"), &found.absolute);
        }
        chart = chart.with(label, Style::Joined, curves::by_decade(&decades));
    }
    desk.say(
        "Each routine begins by multiplying the angle by an eight-digit constant. Every digit that \
         the count of turns takes up is a digit lost to the fraction, so past the first turn the \
         error grows tenfold with each decade. BALGOL does at last refuse; Knuth's routine gives no \
         warning. `algol205-sin` is his method in radians, as Tom Sawyer rebuilt it in 2022.",
    );
    desk.page.chart(&chart);
    desk.page.table("argument|balgol-sin (sampled)|algol205-sin|clevite-sin", &rows);
    Ok(())
}

pub(super) fn time(desk: &mut Desk) -> Result<()> {
    let mut rows = Vec::new();
    for (name, words, time) in ORIGINALS {
        let routine = catalog::load(name)?;
        let cost = routine.cost();
        let machine = if name.starts_with("balgol") { "Burroughs 220" } else { "Datatron 205" };
        let [multiplications, divisions] = [cost.multiplications, cost.divisions].map(count);
        rows.push(row![
            name,
            machine,
            multiplications,
            divisions,
            count(cost.words),
            page::time(&cost),
            words,
            time
        ]);
        desk.record(name, cost);
    }
    desk.say(format!(
        "On the 205 **the sine is quicker than the square root**, {} against {}, because the root \
         takes five Newton steps and each has a division. The 220, with core memory in place of a \
         drum, has its sine in {}.",
        rows[0][5], rows[2][5], rows[3][5]
    ));
    desk.page.table(
        "routine|machine|mults|divs|words|mean time|original's words|original's time",
        &rows,
    );
    desk.say(
        "The times are those of our own coding of each routine, run on our processors. It gives the \
         original's results but is laid out differently. The last two columns are facts about the \
         originals, as preserved and run in Paul Kimpel's emulators; a cosine's size includes its sine.",
    );
    Ok(())
}
