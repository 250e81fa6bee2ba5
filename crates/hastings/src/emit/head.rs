//! The comment above the code: what it computes, where, how well, and how to make it again.

use super::names;
use crate::approximation::{Accuracy, ErrorBound};
use crate::format::Format;
use crate::measure::{Metric, hexadecimal, leaves_a_digit};
use crate::real::{Exact, Rounding};
use crate::routine::{Claims, Function, Number, Port, Routine, Seen, Unit};

/// What stands before the version in every head.
const WRITTEN_BY: &str = "Written by Hastings";

/// The paragraphs of the head. One that starts with a space is not to be broken into lines.
pub(super) fn paragraphs(routine: &Routine) -> Vec<String> {
    of_function(routine, &names::usual(routine), false)
}

/// The same for a function of this name, whose products a compiler `may_fuse` with their sums.
pub(super) fn of_function(routine: &Routine, name: &str, may_fuse: bool) -> Vec<String> {
    let about = &routine.about;
    let types = match [routine.argument_port(), routine.result_port()].map(type_name) {
        [from, to] if from == to => format!("in {from}"),
        [from, to] => format!("from {from} to {to}"),
    };
    let mut head = vec![format!("Approximates {}, {types}. {}", subject(routine), about.summary)];
    head.extend(origin(routine));
    head.push(coverage(routine));
    head.extend(scaling(routine.argument_port(), routine.result_port()));
    head.extend(example(routine, name));
    head.push(String::new());
    head.extend(errors(routine, may_fuse));
    head.extend(routine.claims.seen.iter().flat_map(properties));
    head.extend(flaws(routine).into_iter().map(|flaw| format!("WARNING: {flaw}.")));
    head
}

/// The version and the command, between empty lines.
pub(super) fn origin(routine: &Routine) -> Vec<String> {
    let version = format!("{WRITTEN_BY} {}", env!("CARGO_PKG_VERSION"));
    match routine.command() {
        Some(command) => {
            vec![version + ":", String::new(), format!("    {command}"), String::new()]
        }
        None => vec![version + ".", String::new()],
    }
}

fn subject(routine: &Routine) -> String {
    let name = |function: &Function| match function {
        Function::Sin(unit) => format!("the sine of x {unit}"),
        Function::Cos(unit) => format!("the cosine of x {unit}"),
        other => other.to_string(),
    };
    match &routine.about.functions[..] {
        [] => "the data".to_owned(),
        [Function::Sin(unit), Function::Cos(other)] if unit == other => {
            format!("the sine and cosine of x {unit}")
        }
        functions => functions.iter().map(name).collect::<Vec<_>>().join(" and "),
    }
}

fn type_name(port: Port) -> String {
    port.integer.map_or_else(|| port.format().to_string(), |integer| integer.to_string())
}

/// Which arguments the figures are about.
fn coverage(routine: &Routine) -> String {
    let port = routine.argument_port();
    let x = if routine.program.arity() == 1 { "x" } else { "pair" };
    let every = format!("Valid for every {} {x}", type_name(port));
    let coverage = match routine.range() {
        Some(range) => format!("{every} with {} <= x <= {}.", range.start(), range.end()),
        None => every + ".",
    };
    match port.format() {
        format @ (Format::F16 | Format::Bf16) => {
            format!(
                "{coverage} The errors do not count that of rounding a wider argument to {format}."
            )
        }
        _ => coverage,
    }
}

fn scaling(argument: Port, result: Port) -> Option<String> {
    let meaning = |port: Port| match port.integer {
        Some(integer) if integer.is_phase() => {
            Some(format!("a phase, of 2^{} to the turn", integer.bits()))
        }
        Some(integer) if !integer.is_binary() => Some(format!("in steps of {}", port.show(1))),
        _ if port.scale == 0 => port.ty.is_integer().then(|| "a whole number".into()),
        _ => Some(format!("scaled by 2^{}", port.scale)),
    };
    Some(match (meaning(argument), meaning(result)) {
        (Some(a), Some(r)) if a == r => format!("Argument and result are each {a}."),
        (Some(a), Some(r)) => format!("The argument is {a}, and the result is {r}."),
        (Some(a), None) => format!("The argument is {a}."),
        (None, r) => format!("The result is {}.", r?),
    })
}

/// One call, with its result.
fn example(routine: &Routine, name: &str) -> Option<String> {
    let (port, program) = (routine.argument_port(), &routine.program);
    let [least, greatest] = port.limits().map(|end| end.to_f64());
    let (start, end) = routine.range().map_or((least, greatest), |range| range.to_f64());
    let (start, end) = (start.max(least), end.min(greatest));
    let unit = match routine.about.functions.first() {
        Some(&(Function::Sin(unit) | Function::Cos(unit))) => Some(unit),
        _ => None,
    };
    // A quarter turn shows how an integer is scaled. Otherwise a short number well inside will do.
    let angles = unit.filter(|&unit| unit != Unit::Radians).map(|unit| unit.turn());
    let parts = if port.ty.is_integer() { [4.0, 8.0] } else { [8.0, 16.0] };
    let angles = angles.into_iter().flat_map(|turn| parts.map(|part| turn / part));
    let middle = Exact::from_f64(start / 2.0 + end / 2.0)?;
    let short = (1..=17).map(|digits| middle.round_to_digits(digits, Rounding::Nearest).to_f64());
    let is_inside = |&x: &f64| start < x && x < end && x != 0.0;
    let usual = [0.5, -0.5]
        .into_iter()
        .filter(|&x| port.to_f64(port.nearest(x)) == x && end - start < 64.0 || port.ty.is_float());
    let x = angles.chain(usual).chain(short).chain([end / 2.0]).find(is_inside).unwrap_or(start);
    let second = program.steps()[program.arity() - 1].ty;
    let second = if second == port.ty { port.nearest(x * 1.5) } else { second.nearest(1.0) };
    let arguments = &[port.nearest(x), second][..program.arity()];
    let results = program.run_on(arguments).ok()?;

    let list = |port: Port, bits: &[u64], show: &dyn Fn(Number) -> String| {
        bits.iter().map(|&bits| show(Number { port, bits })).collect::<Vec<_>>().join(", ")
    };
    let written = |number: Number| number.port.ty.show(number.bits);
    let is_scaled = |port: Port| port.ty.is_integer() && port.to_f64(1) != 1.0;
    let passed = |number: Number| match number.port.ty {
        ty if ty.is_word() => number.to_string(),
        ty if ty.is_integer() && unit.is_some() && ty.to_int(number.bits) >= 0 => {
            hexadecimal(number)
        }
        _ => written(number),
    };
    let given = |number: Number| {
        if number.port.ty.is_word() { number.to_string() } else { written(number) }
    };
    let out = routine.result_port();
    let call = format!(
        "Example: {name}({}) -> {}",
        list(port, arguments, &passed),
        list(out, &results, &given)
    );
    if !is_scaled(port) && !is_scaled(out) {
        return Some(call + ".");
    }
    let value = |number: Number| {
        number
            .to_exact()
            .map_or(number.to_string(), |x| x.round_to_digits(7, Rounding::Nearest).to_string())
    };
    let x = match unit {
        Some(Unit::Turns) => format!("{} degrees", port.to_f64(arguments[0]) * 360.0),
        _ => list(port, arguments, &value),
    };
    Some(format!("{call}, which stands for {x} -> {}.", list(out, &results, &value)))
}

fn figure(bound: &Exact) -> String {
    crate::routine::figure(bound, 5)
}

fn label(metric: Metric) -> &'static str {
    match metric {
        Metric::Absolute => "Absolute error",
        Metric::Ulp => "Error in ULP",
        Metric::Relative => "Relative error",
    }
}

/// The measure that the user chose.
fn chosen(claims: &Claims) -> Metric {
    let first = claims.asked.as_ref().or(claims.parts.as_ref().map(|parts| &parts.approximation));
    first.map_or(
        if claims.leads_with_relative { Metric::Relative } else { Metric::Absolute },
        Metric::of,
    )
}

/// A line for each bound and each error seen, with those in the user's measure first.
fn errors(routine: &Routine, may_fuse: bool) -> Vec<String> {
    let (claims, format) = (&routine.claims, routine.result_port().format());
    let first = chosen(claims);
    let mut lines = Vec::new();
    let others = [Metric::Absolute, Metric::Ulp].into_iter().filter(|&metric| metric != first);
    for metric in [first].into_iter().chain(others) {
        let proved = claims.proved.iter().filter_map(|proved| {
            let sizes = [Some(&proved.absolute), proved.ulp.as_ref(), proved.relative.as_ref()];
            let on = proved.on.iter().map(|on| format!(" for {} <= x <= {}", on.start(), on.end()));
            let (on, fused) =
                (on.collect::<String>(), if may_fuse { ", fused or not" } else { "" });
            let size = figure(sizes[metric as usize]?);
            Some(format!(
                "{}, rounding included: at most {size} (proved{on}{fused}).",
                label(metric)
            ))
        });
        lines.extend(proved);
        if metric == first {
            let part = |what: &str, size: &Accuracy| {
                format!(
                    "  {} from {what}: at most {} (proved).",
                    label(Metric::of(size)),
                    figure(size.size())
                )
            };
            if let Some(parts) = &claims.parts {
                lines.push(part("the method and its constants", &parts.approximation));
                lines.push(part("rounding", &parts.rounding));
            }
        }
        let Some(measured) = &claims.measured else { continue };
        let sizes = [Some(&measured.absolute), Some(&measured.ulp), measured.relative.as_ref()];
        match sizes[metric as usize] {
            Some(ulp) if metric == Metric::Ulp && !leaves_a_digit(&ulp.upper, format) => lines
                .extend((first == Metric::Absolute).then(|| {
                    "Near a zero of the function, the error may be as large as the result.".into()
                })),
            Some(ErrorBound { upper, at, known, .. }) => {
                let unfused = if may_fuse { ", unfused" } else { "" };
                let (size, x, inputs) = (figure(upper), at.to_f64(), measured.inputs);
                // Only one argument of the worst pair is kept.
                let at =
                    if routine.arity() == 1 { format!(" at x = {x:?}") } else { String::new() };
                lines.push(format!(
                    "{} seen: {size}{at} ({known}, {inputs} arguments{unfused}).",
                    label(metric)
                ));
            }
            None if metric == Metric::Relative => {
                lines.push("Relative error seen: unbounded, at a zero of the function.".into());
            }
            None => {}
        }
    }
    let place = if claims.remarks_lead { 0 } else { lines.len() };
    lines.splice(place..place, claims.remarks.iter().cloned());
    if lines.is_empty() {
        let cause =
            if routine.was_edited() { "The routine's file was edited, so its" } else { "Its" };
        lines.push(format!("{cause} error is not known: `hastings compare` measures it."));
    }
    lines
}

/// What the routine was seen to be, and what it was seen not to be.
fn properties(seen: &Seen) -> Vec<String> {
    let kept = seen.properties.iter().filter(|(_, fails_at)| fails_at.is_none());
    let kept: Vec<&str> = kept.map(|(property, _)| property.as_str()).collect();
    let broken = seen
        .properties
        .iter()
        .filter_map(|(name, x)| Some(format!("{name} (x = {})", x.as_ref()?)));
    let broken: Vec<String> = broken.collect();
    let opening =
        if seen.is_exhaustive { "For every argument it is" } else { "On the sample it is" };
    let lines = [(opening, kept.join("; ")), ("It is not", broken.join("; nor "))];
    lines
        .into_iter()
        .filter(|(_, list)| !list.is_empty())
        .map(|(opening, list)| format!("{opening} {list}."))
        .collect()
}

/// What a user must be warned of.
pub(super) fn flaws(routine: &Routine) -> Vec<String> {
    let (Some(seen), ty) = (&routine.claims.seen, type_name(routine.result_port())) else {
        return Vec::new();
    };
    let mut flaws = Vec::new();
    // A routine for every argument is meant to overflow where the function does.
    if let Some(x) = seen.overflows_at.as_ref().filter(|_| routine.range().is_some()) {
        let from = if seen.is_exhaustive { "first at" } else { "as at" };
        flaws.push(format!(
            "results overflow {ty}, {from} x = {x}, and no error is counted where they do"
        ));
    }
    flaws.extend(
        seen.not_finite_at.iter().map(|x| format!("in {ty} the result is not finite at x = {x}")),
    );
    flaws.extend(seen.wrong_special_values.iter().cloned());
    flaws
}
