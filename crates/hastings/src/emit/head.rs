//! The comment above the code: what it computes, where, how well, and how to make it again.

use crate::approximation::ErrorBound;
use crate::expr::Interval;
use crate::measure::leaves_a_digit;
use crate::real::Exact;
use crate::routine::{Function, Measured, Port, Routine};

/// The paragraphs of the head. One that starts with a space is not to be broken into lines.
pub(super) fn paragraphs(routine: &Routine) -> Vec<String> {
    let about = &routine.about;
    let name = |function: &Function| match (function, function.unit()) {
        (Function::Sin(_), Some(unit)) => format!("the sine of x {unit}"),
        (_, Some(unit)) => format!("the cosine of x {unit}"),
        _ => function.to_string(),
    };
    let subject = match &about.functions[..] {
        [] => "the data".to_owned(),
        [Function::Sin(unit), Function::Cos(other)] if unit == other => {
            format!("the sine and cosine of x {unit}")
        }
        functions => functions.iter().map(name).collect::<Vec<_>>().join(" and "),
    };
    let mut head = vec![format!("Approximates {subject}, in {}. {}", about.format, about.summary)];
    if let Some(command) = &about.command {
        head.extend([String::new(), format!("    {command}")]);
    }
    head.push(String::new());
    head.push(match &about.range {
        Some(range) => format!("Valid for {}.", inequality(range)),
        None => "Valid for every x.".into(),
    });
    head.extend(scaling(routine.argument_port(), routine.result_port()));
    head.extend(routine.claims.remarks.iter().cloned());
    head.extend(routine.proved().map(|proved| format!("Error, rounding included: {proved}.")));
    if let Some(Measured { absolute, ulp, inputs }) = &routine.claims.measured {
        head.push(measured(absolute, "", *inputs));
        head.push(if leaves_a_digit(&ulp.upper, about.format) {
            measured(ulp, " ULP", *inputs)
        } else {
            "Near a zero of the function, the error may be as large as the result.".into()
        });
    }
    let claims = &routine.claims;
    if claims.proved.is_none() && claims.measured.is_none() && claims.remarks.is_empty() {
        let cause =
            if routine.was_edited() { "The routine's file was edited, so its" } else { "Its" };
        head.push(format!("{cause} error is not known: `hastings compare` measures it."));
    }
    head
}

fn inequality(range: &Interval) -> String {
    format!("{} <= x <= {}", range.start(), range.end())
}

fn scaling(argument: Port, result: Port) -> Option<String> {
    let scaled = |port: Port| port.ty.is_integer().then_some(port.scale);
    match (scaled(argument), scaled(result)) {
        (Some(a), Some(r)) if a == r => Some(format!("Argument and result are scaled by 2^{a}.")),
        (None, None) => None,
        (a, r) => Some(format!(
            "The argument is scaled by 2^{}, and the result by 2^{}.",
            a.unwrap_or(0),
            r.unwrap_or(0)
        )),
    }
}

pub(super) fn figure(bound: &Exact) -> String {
    crate::routine::figure(bound, 5)
}

/// A sentence on one largest error, found by trying `inputs` arguments.
pub(super) fn measured(error: &ErrorBound, unit: &str, inputs: u64) -> String {
    let (size, x) = (figure(&error.upper), error.at.to_f64());
    format!("Measured: {size}{unit} at x = {x:?} ({}, {inputs} arguments).", error.known)
}
