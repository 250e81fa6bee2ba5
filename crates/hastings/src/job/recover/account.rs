//! A match, told to a person.

use crate::real::{Exact, Rounding};
use crate::recover::{Kind, Match, Method, Pasted};

use crate::job::shown::columns;

pub fn of(found: &Match) -> String {
    let mut parts = vec![headline(found), reading(found), evidence(found)];
    if found.kernels.is_empty() {
        parts.push(slips(found));
    }
    parts.push(advice(found));
    for kernel in &found.kernels {
        let lines = of(kernel)
            .lines()
            .map(|line| format!("  {line}").trim_end().to_owned() + "\n")
            .collect::<String>();
        parts.push(format!("Its kernel, in a variable of its own:\n{lines}"));
    }
    let build = |command| format!("The cheapest routine that is as accurate:\n  {command}\n");
    parts.extend(found.build.as_ref().map(build));
    parts.retain(|part| !part.is_empty());
    parts.join("\n")
}

pub fn of_failure(pasted: &Pasted, function_given: bool) -> String {
    const SHOWN: usize = 24;
    let numbers = pasted.numbers();
    let mut shown: Vec<String> = numbers.iter().take(SHOWN).map(short).collect();
    shown.extend((numbers.len() > SHOWN).then(|| format!("and {} more", numbers.len() - SHOWN)));
    let advice = if function_given {
        "They do not approximate that function. `hastings check` gives their error all the same."
    } else {
        "They approximate no function that is built in.\n\
         If you have a guess, give it with --against; if you know the powers, give them with --powers."
    };
    format!("not recognised\n\nRead: {}\n{advice}\n", shown.join(", "))
}

fn short(value: &Exact) -> String {
    value.round_to_digits(21, Rounding::Nearest).to_string()
}

fn headline(found: &Match) -> String {
    let (function, interval) = (&found.problem.function, &found.problem.interval);
    let mut text = format!("{function} on [{}, {}]", interval.start(), interval.end());
    match (&found.name, found.line) {
        (Some(name), Some(line)) if found.is_part => {
            text += &format!(
                "\n  in: {name}, line {line}, which is not recognised as a whole; x is a variable of its kernel"
            );
        }
        (Some(name), Some(line)) => text += &format!("\n  in: {name}, line {line}"),
        (None, Some(line)) if found.is_part => {
            text += &format!(
                "\n  in: the code at line {line}, which is not read as a whole; x is a variable of its kernel"
            );
        }
        (_, Some(line)) => text += &format!("\n  in: the table on line {line}"),
        _ => {}
    }
    match (found.kind, &found.denominator) {
        (Kind::Table, _) => text += "\n  kind: a table of values, with x as the index from 0",
        (Kind::Routine, _) => text += "\n  kind: a routine, known by running it",
        (_, Some(below)) => {
            text += &format!(
                "\n  kind: rational, {}/{}",
                found.reading.polynomial.degree(),
                below.degree()
            );
        }
        _ => {}
    }
    let names: Vec<String> = found.possible_methods.iter().map(Method::to_string).collect();
    let nearest = found.comparisons.iter().find(|comparison| comparison.method == found.method);
    text += &match (found.method, nearest) {
        _ if matches!(found.kind, Kind::Table | Kind::Routine) => String::new(),
        (Method::Pade, _) => "\n  method: Padé".into(),
        (Method::MinimaxAbsolute, None) => "\n  method: minimax for absolute error".into(),
        (Method::MinimaxRelative, None) => "\n  method: minimax for relative error".into(),
        _ if found.comparisons.is_empty() => "\n  method: unknown".into(),
        (Method::Unknown, _) if names.len() > 1 => {
            format!("\n  method: unknown; the digits cannot tell {}", names.join(" from "))
        }
        (Method::Unknown, Some(odd)) if found.interval_is_determined => {
            format!("\n  method: unknown; nearest is {}", odd.recipe)
        }
        (Method::Unknown, _) if names.len() == 1 => {
            format!("\n  method: unknown; {}, or minimax with another weight", names[0])
        }
        (Method::Unknown, _) | (_, None) => {
            "\n  method: unknown; not minimax, nor any other that was tried".into()
        }
        (_, Some(nearest)) => format!("\n  method: {}", nearest.recipe),
    };
    if !found.interval_is_determined {
        text +=
            "\n  interval: the coefficients do not fix it; beyond this one the error grows fast";
    }
    if let Some(name) = found.known_as {
        text += &format!("\n  known as: {name}");
    }
    text + "\n"
}

fn table(rows: &[Vec<String>]) -> String {
    columns::align(rows, 1).iter().map(|line| format!("  {line}\n")).collect()
}

fn signed(text: String) -> String {
    if text.starts_with('-') { text } else { format!(" {text}") }
}

fn reading(found: &Match) -> String {
    let maclaurin = found.comparisons.iter().find(|comparison| comparison.method == Method::Taylor);
    let mut rows = vec![["power", "line", " written", " value"].map(String::from).to_vec()];
    rows[0].extend(maclaurin.map(|_| " Maclaurin".into()));
    for (at, entry) in found.reading.entries.iter().enumerate() {
        let line = if entry.line == 0 { String::new() } else { entry.line.to_string() };
        let mut row = vec![
            format!("{}{}", entry.power, if entry.in_denominator { " below" } else { "" }),
            line,
            signed(entry.written.clone()),
            signed(short(&entry.value)),
        ];
        row.extend(maclaurin.map(|series| signed(short(&series.coefficients[at]))));
        rows.push(row);
    }
    let assumptions =
        found.reading.assumptions.iter().map(|assumption| format!("  assumed: {assumption}\n"));
    if found.reading.entries.is_empty() {
        return assumptions.collect();
    }
    format!("Read:\n{}{}", table(&rows), assumptions.collect::<String>())
}

fn evidence(found: &Match) -> String {
    if found.comparisons.is_empty() {
        return String::new();
    }
    let heading = |method| match method {
        Method::Taylor => "Maclaurin".into(),
        Method::Unknown => "other-minimax".into(),
        method => method.to_string().replace("-absolute", "-abs").replace("-relative", "-rel"),
    };
    let units = |units: f64| match units.abs() {
        ..0.05 => "0.0".into(),
        ..99.95 => format!("{units:.1}"),
        ..1e6 => format!("{units:.0}"),
        _ => format!("{units:.1e}"),
    };
    let mut rows = vec![vec!["power".to_owned()]];
    rows[0].extend(found.comparisons.iter().map(|comparison| heading(comparison.method)));
    for (at, entry) in found.reading.entries.iter().enumerate() {
        let cells = found.comparisons.iter().map(|comparison| {
            format!("{:>1$}", units(comparison.differences[at]), heading(comparison.method).len())
        });
        rows.push([entry.power.to_string()].into_iter().chain(cells).collect());
    }
    let set =
        if found.suspects.is_empty() { "Each coefficient" } else { "Each coefficient, put right," };
    format!("{set} less that of each method, in units of its last place:\n{}", table(&rows))
}

fn slips(found: &Match) -> String {
    let mut text = String::new();
    for suspect in &found.suspects {
        let part = match found.kind {
            Kind::Table => format!("index {}", suspect.power),
            _ if suspect.in_denominator => format!("power {} of the denominator", suspect.power),
            _ => format!("power {}", suspect.power),
        };
        let place =
            if suspect.line == 0 { String::new() } else { format!(", line {}", suspect.line) };
        text += &format!(
            "Likely slip at {part}{place}: {}\n  written  {}\n  likely   {}\n",
            suspect.slip, suspect.written, suspect.rewritten
        );
    }
    text
}

fn advice(found: &Match) -> String {
    let mut text = format!("Largest {} error: {:.4}\n", found.problem.measure, found.error);
    if let Some(error) = &found.corrected_error {
        text += &format!("  once put right: {error:.4}\n");
    }
    if let Some(best) = &found.best {
        text +=
            &format!("The best set at the same cost has {:.4}:\n  {}\n", best.error, best.command);
    }
    text
}
