//! Tables printed in every layout, with a slip planted anywhere in them.

use fastrand::Rng;

use super::*;

fn audit(function: &str, text: &str, standard: &Standard) -> Result<Audit> {
    let sheet = Sheet::parse(text, &Choice::default(), Purpose::Audit)?;
    Audit::of_sheet(&function.parse()?, &sheet, standard)
}

fn slips(function: &str, text: &str, standard: &Standard) -> Vec<(String, String)> {
    let wrong = audit(function, text, standard).unwrap().wrong;
    wrong.into_iter().map(|finding| (finding.x, finding.slip)).collect()
}

type Reference = fn(f64) -> f64;

/// A formula, the C library's values of it, and the decimals of x. Its table starts at x = 1.
const FORMULAS: [(&str, Reference, usize); 5] = [
    ("log10(x+1)", |x| (x + 1.0).log10(), 2),
    ("sin(x)", f64::sin, 2),
    ("sqrt(x+0.3)", |x| (x + 0.3).sqrt(), 1),
    ("-exp(x/70)", |x| -(x / 70.0).exp(), 0),
    ("atan(x/9)", |x| (x / 9.0).atan(), 1),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Layout {
    Columns,
    Pages,
    Blocks,
    BareBlocks,
    Grid,
    Decades,
    DigitGrid,
    LongRows,
    Array,
    Pairs,
    R,
    Pandas,
    Groups,
    Units,
}

const LAYOUTS: [Layout; 14] = {
    use Layout::*;
    [
        Columns, Pages, Blocks, BareBlocks, Grid, Decades, DigitGrid, LongRows, Array, Pairs, R,
        Pandas, Groups, Units,
    ]
};

/// A number with one slip in its digits, which changes its value.
fn spoil(number: &str, rng: &mut Rng) -> String {
    loop {
        let mut letters: Vec<char> = number.chars().collect();
        let at = rng.usize(..letters.len());
        match rng.u8(..5) {
            _ if !letters[at].is_ascii_digit() => continue,
            0 => letters[at] = rng.digit(10),
            1 if letters.get(at + 1).is_some_and(char::is_ascii_digit) => letters.swap(at, at + 1),
            2 if letters[at] == '0' || letters[at] == '5' => {
                letters[at] = if letters[at] == '0' { 'O' } else { 'S' }
            }
            3 if at > 2 && at + 2 < letters.len() => _ = letters.remove(at),
            4 if at > 2 && at + 2 < letters.len() => letters.insert(at, letters[at]),
            _ => continue,
        }
        let spoilt: String = letters.into_iter().collect();
        let value = |text: &str| text.replace(' ', "").parse::<f64>().ok();
        if value(&spoilt) != value(number) {
            return spoilt;
        }
    }
}

/// The cells of a layout, row by row. Each is `x3` or `y3` for the argument or the value of that
/// entry, or else stands for itself.
fn cells(layout: Layout, count: usize, decimals: usize, rng: &mut Rng) -> Vec<Vec<String>> {
    let words = |line: &str| line.split(' ').map(str::to_owned).collect::<Vec<_>>();
    let pair = |at: usize| vec![format!("x{at}"), format!("y{at}")];
    let mut rows = Vec::new();
    match layout {
        Layout::Blocks | Layout::BareBlocks => {
            let blocks = rng.usize(2..5);
            let height = count.div_ceil(blocks);
            rows.extend((layout == Layout::Blocks).then(|| words(&vec!["n f"; blocks].join(" "))));
            rows.extend(
                (0..height).map(|top| (top..count).step_by(height).flat_map(pair).collect()),
            );
        }
        Layout::Grid | Layout::Decades | Layout::DigitGrid => {
            let width = if layout == Layout::Decades { 11 } else { 10 };
            let places = if layout == Layout::DigitGrid { 0 } else { decimals };
            let heading = |at: usize| format!("{:.places$}", at as f64 / 10f64.powi(places as i32));
            for first in (0..count - width + 10).step_by(10) {
                if first % 30 == 0 {
                    rows.push(
                        ["N".to_owned()].into_iter().chain((0..width).map(heading)).collect(),
                    );
                }
                let values = (first..count.min(first + width)).map(|at| format!("y{at}"));
                rows.push([format!("x{first}")].into_iter().chain(values).collect());
            }
        }
        Layout::LongRows => {
            for part in Vec::from_iter(0..count).chunks(*rng.choice(&[12, 100]).unwrap()) {
                for (label, side) in [("arg", 'x'), ("f", 'y')] {
                    rows.push(
                        [label.to_owned()]
                            .into_iter()
                            .chain(part.iter().map(|at| format!("{side}{at}")))
                            .collect(),
                    );
                }
            }
        }
        Layout::Array => rows.extend(
            Vec::from_iter(0..count)
                .chunks(8)
                .map(|part| part.iter().map(|at| format!("y{at}")).collect()),
        ),
        Layout::R | Layout::Pandas => {
            rows.push(words(if layout == Layout::R { "\"arg\" \"f\"" } else { " arg f" }));
            let name = |at: usize| {
                if layout == Layout::R { format!("\"{}\"", at + 1) } else { at.to_string() }
            };
            rows.extend((0..count).map(|at| [vec![name(at)], pair(at)].concat()));
        }
        _ => {
            for at in 0..count {
                let is_headed =
                    layout != Layout::Pairs && (at == 0 || layout == Layout::Pages && at % 15 == 0);
                rows.extend(is_headed.then(|| words("arg f")));
                rows.push(pair(at));
            }
        }
    }
    rows
}

/// Prints a table with one slip. Gives its formula, its text, its entries, and the slip with its line.
fn printed(layout: Layout, rng: &mut Rng) -> (String, String, usize, (usize, String)) {
    let (formula, reference, decimals) = FORMULAS[rng.usize(..FORMULAS.len())];
    let (count, places) =
        (rng.usize(35..70), if layout == Layout::Groups { 10 } else { rng.usize(4..8) });
    let (first, scale) = (10_usize.pow(decimals.max(1) as u32), 10f64.powi(decimals as i32));
    let is_grid = matches!(layout, Layout::Grid | Layout::Decades | Layout::DigitGrid);
    let x_places = if is_grid { decimals.saturating_sub(1) } else { decimals };
    let rows = cells(layout, count, decimals, rng);
    let number = |cell: &str| {
        let x = (first + cell.get(1..)?.parse::<usize>().ok()?) as f64 / scale;
        let mut value = cell.starts_with('y').then(|| format!("{:.places$}", reference(x)));
        value
            .iter_mut()
            .filter(|_| layout == Layout::Groups)
            .for_each(|value| value.insert(value.len() - 5, ' '));
        value.or(cell.starts_with('x').then(|| format!("{x:.x_places$}")))
    };
    let numbers: Vec<_> = (0..rows.len())
        .flat_map(|row| (0..rows[row].len()).map(move |at| (row, at)))
        .filter(|&(row, at)| number(&rows[row][at]).is_some())
        .collect();
    let spot = numbers[rng.usize(..numbers.len())];
    let slip = spoil(&number(&rows[spot.0][spot.1]).unwrap(), rng);
    let is_code = matches!(layout, Layout::Array | Layout::Pairs);
    let separator = match layout {
        Layout::Pandas => "  ",
        _ if is_code => ", ",
        _ => [",", ";", "\t", " ", "  ", " | "][rng.usize(..6)],
    };
    let separator = if layout == Layout::R && separator == " | " { " " } else { separator };
    let mut text =
        if is_code { "const float table[] = {\n" } else { "A table, as it was printed\n" }
            .to_owned();
    for (row, cells) in rows.iter().enumerate() {
        let cell = |(at, cell): (usize, &String)| {
            let shown = if (row, at) == spot { Some(slip.clone()) } else { number(cell) };
            let unit =
                if layout == Layout::Units && shown.is_some() { [" s", " mV"][at] } else { "" };
            let shown = shown.unwrap_or_else(|| cell.clone()) + unit;
            match separator {
                "  " => format!("{shown:>12}"),
                ";" => shown.replace('.', ","),
                _ => shown,
            }
        };
        let line = cells.iter().enumerate().map(cell).collect::<Vec<_>>().join(separator);
        text += &match layout {
            Layout::Pairs => format!("{{{line}}},\n"),
            Layout::Array => line + ",\n",
            _ => line + "\n",
        };
    }
    let formula = match layout {
        Layout::Array => formula.replace("(x", &format!("((x+{first})/{scale}")),
        _ => formula.to_owned(),
    };
    let entries = rows.iter().flatten().filter(|cell| cell.starts_with('y')).count();
    // An entry of long rows has the line of its value.
    let line = spot.0 + 2 + usize::from(layout == Layout::LongRows && rows[spot.0][0] == "arg");
    (formula, text + if is_code { "};\n" } else { "" }, entries, (line, slip))
}

#[test]
fn a_slip_anywhere_in_any_layout_is_found_and_nothing_else() {
    let rounds = std::env::var("HASTINGS_ROUNDS").map_or(15, |rounds| rounds.parse().unwrap());
    let (mut rng, mut missed) = (Rng::with_seed(14), Vec::new());
    for layout in LAYOUTS.repeat(rounds) {
        let (formula, text, entries, (line, slip)) = printed(layout, &mut rng);
        let outcome = audit(&formula, &text, &Standard::default());
        let is_found = outcome.as_ref().is_ok_and(|audit| {
            let is_slip = |cell: &String| {
                cell.replace(',', ".").starts_with(&slip)
                    || layout == Layout::Pairs
                        && slip.starts_with('0')
                        && slip.ends_with(cell.as_str())
            };
            let is_it = |found: &Finding| {
                found.line == line && (is_slip(&found.x) || is_slip(&found.found))
            };
            matches!(&audit.wrong[..], [found] if is_it(found))
                && audit.entries == entries
                && audit.unchecked.is_empty()
        });
        if !is_found {
            let outcome = outcome.map(|audit| {
                (
                    audit.entries,
                    audit.wrong.len(),
                    audit.wrong.first().cloned(),
                    audit.origin,
                    audit.notes,
                )
            });
            let near: Vec<_> = text.lines().take(3).chain(text.lines().nth(line - 1)).collect();
            missed.push(format!(
                "{layout:?}, {entries} entries, {slip} in line {line}: {near:?} {outcome:?}"
            ));
        }
    }
    assert!(
        missed.is_empty(),
        "{} missed:\n{}",
        missed.len(),
        missed[..missed.len().min(12)].join("\n")
    );
}

#[test]
fn an_audit_that_may_have_missed_entries_does_not_pass() {
    let outcome = |text: &str| audit("2*x", text, &Standard::default()).unwrap();
    assert_eq!(outcome("1 2 7 14\n2 4 3 6\n3 6 9 18\n").unchecked, ["columns 3, 4"]);
    assert_eq!(outcome("1,2.0\n2,4.0\nthree,6.0\n").unchecked, ["line 3"]);
    assert_eq!(outcome("1,2\n2,4\n,,3,6\n4,8\n").unchecked, ["line 3"]);
    assert!(!outcome("x,y\nabout 1,2\n2,4\n3,6\n").passes());
    assert!(!outcome("x y\nabout 1 2\n2 4\n3 6\n").passes());
    assert!(!outcome("1,2\n2.4O,4.8O\n3,6\n").passes());
    let named = outcome("x,double,square\n1,2,1\n2,4,4\nTotal,6,5\n");
    assert!(named.passes() && named.notes.len() == 2);
}

#[test]
fn a_range_and_a_tolerance_narrow_the_audit() {
    let text = "0,0.000\n1,0.840\n2,0.909\n3,0.150\n4,NA\n";
    let wrong = |on: &str, tolerance: &str| {
        let standard = Standard {
            on: on.parse().ok(),
            tolerance: tolerance.parse().ok(),
            ..Standard::default()
        };
        slips("sin(x)", text, &standard).into_iter().map(|(x, _)| x).collect::<Vec<_>>().join(" ")
    };
    assert_eq!([wrong("", ""), wrong("1:2", ""), wrong("0:pi", "2ulp")], ["1 3 4", "1", "3"]);
    assert_eq!([wrong("0:3", "1ulp"), wrong("0:3", "0.009"), wrong("0:3", "1%")], ["1 3", "", "3"]);
}

#[test]
fn an_array_is_held_to_its_format() {
    let standard = |format: &str| Standard {
        on: "0:pi/2".parse().ok(),
        step: "pi/6".parse().ok(),
        format: format.parse().ok(),
        ..Standard::default()
    };
    assert_eq!(slips("sin(x)", "int16_t t[] = {0, 16384, 28378, 32767};", &standard("q15")), []);
    assert_eq!(slips("sin(x)", "float t[] = {0, .5, 0.866025388f, 1};", &standard("f32")), []);
    let wrong = slips("sin(x)", "float t[] = {0, .5, 0.8660253f, 1};", &standard("f32"));
    assert_eq!(wrong, [("2".to_owned(), "too low by 1 unit of the last place".to_owned())]);
}

#[test]
fn logarithms_may_be_printed_as_mantissas() {
    let text = "N 0 2 4 6 8\n10 0000 0086 0170 0253 0334\n11 0414 0492 0596 0645 0719\n";
    let expected = [("11.4".to_owned(), "digits 6 and 9 transposed".to_owned())];
    assert_eq!(slips("log10(x)", text, &Standard::default()), expected);
    let pointed = text.replace(" 0", " .0").replace("N .0", "N 0");
    assert_eq!(slips("log10(x)", &pointed, &Standard::default()), expected);
    let misprinted = slips(
        "log10(x)",
        &text.replace("0596", "0569").replace(" 4 ", " 9 "),
        &Standard::default(),
    );
    assert_eq!(misprinted, [("9".to_owned(), "this heading is out of step".to_owned())]);
}
