//! A plan in a sentence.

use super::scheme::Scheme;
use super::task::Task;
use super::{fixed, float};
use crate::routine::Unit;

/// The name of the steps of which there are this many in a turn.
pub(super) fn steps(divisions: u32) -> &'static str {
    match divisions {
        1 => "whole turns",
        2 => "half turns",
        4 => "quarter turns",
        _ => "steps of the table",
    }
}

fn polynomials(degrees: &[usize], scheme: Scheme) -> String {
    let rule = if scheme == Scheme::Horner { "Horner's rule" } else { "Estrin's scheme" };
    match degrees {
        [sine, cosine] => format!("polynomials of degrees {sine} and {cosine} by {rule}"),
        _ => format!("a polynomial of degree {} by {rule}", degrees[0]),
    }
}

fn table(size: u32, order: usize) -> String {
    let how = if order == 1 {
        "linear interpolation".into()
    } else {
        format!("a series of order {order}")
    };
    format!("a table of {} sines with {how}", size + 1)
}

pub(super) fn floating(task: &Task, plan: &float::Plan) -> String {
    let divisions = plan.reduction.as_ref().map_or(0, |reduction| reduction.divisions);
    let halfway = plan.reduction.as_ref().is_some_and(|r| r.centre == float::Centre::Halfway);
    let core = match plan.core {
        float::Core::Polynomial { kernel, terms, scheme, .. } => {
            let used = [false, true]
                .into_iter()
                .filter(|&cosine| divisions == 4 || task.cosines().contains(&(cosine != halfway)));
            let degree = |cosine| {
                2 * (kernel.taylor_terms(cosine) + terms[usize::from(cosine)])
                    - 1
                    - usize::from(cosine)
            };
            let care = if kernel >= float::Kernel::Squared {
                ", with rounding errors carried along"
            } else {
                ""
            };
            polynomials(&used.map(degree).collect::<Vec<_>>(), scheme) + care
        }
        float::Core::Line => table(divisions / 4, 1),
        float::Core::Addition { terms: [sine, cosine] } => {
            table(divisions / 4, (2 * sine + 1).max(2 * cosine))
        }
        float::Core::Cordic { ty, iterations } => format!("{iterations} steps of CORDIC in {ty}"),
    };
    let reduction = plan.reduction.as_ref().map_or("No reduction".into(), |reduction| {
        let float::Parts { plain, compensated, trailing } = reduction.parts;
        let how = match (task.unit, plain + compensated + usize::from(trailing)) {
            (Unit::Radians, 1) => String::new(),
            (Unit::Radians, parts) => format!(" (Cody-Waite, {parts} parts)"),
            _ => " (exact)".into(),
        };
        let far = reduction.limit.as_ref().filter(|_| task.unit == Unit::Radians);
        let far = far.map_or(String::new(), |limit| format!(", or above {limit} by Payne-Hanek"));
        format!("Reduction by {}{how}{far}", steps(divisions))
    });
    let work = if plan.work == task.ty { String::new() } else { format!(", all in {}", plan.work) };
    format!("{reduction}; {core}{work}.")
}

pub(super) fn fixed(task: &Task, plan: &fixed::Plan) -> String {
    let core = match plan.core {
        fixed::Core::Polynomial { multiplier, terms: [sine, cosine], .. } => {
            let degrees = task.cosines().iter().map(|&is_cosine| {
                if is_cosine && plan.phase.is_none() { 2 * cosine } else { 2 * sine - 1 }
            });
            let mut degrees: Vec<usize> = degrees.collect();
            degrees.dedup();
            let bits = multiplier.ty.width() << u32::from(multiplier.long);
            format!("{}, with products of {bits} bits", polynomials(&degrees, Scheme::Horner))
        }
        fixed::Core::Table { size, order, .. } => table(size, order as usize),
        fixed::Core::Cordic { ty, iterations } => format!("{iterations} steps of CORDIC in {ty}"),
    };
    let reduction =
        if plan.phase.is_some() { "Reduction to a quarter turn" } else { "No reduction" };
    format!("{reduction}; {core}.")
}
