//! Tests of the library through its public interface.

mod awkward;
mod conditions;
mod corpus;
mod formulas;
mod math_kernels;
mod methods;
mod module_order;
mod numbers;
mod pasted;
mod plots;
mod random_formulas;
mod recover;
mod release_1;
mod stored_files;
mod study;

use hastings::approximation::{Approximation, Known, Problem};
use hastings::fit::{Request, Shape};
use hastings::real::Exact;

fn exact(text: &str) -> Exact {
    text.parse().unwrap()
}

fn problem(function: &str, interval: &str) -> Problem {
    Problem::parse(function, interval).unwrap()
}

fn request(function: &str, interval: &str, shape: Shape) -> Request {
    Request::new(problem(function, interval), shape)
}

#[track_caller]
fn assert_close(found: &Exact, expected: &str, tolerance: f64) {
    let gap = (found / exact(expected)).to_f64() - 1.0;
    assert!(gap.abs() <= tolerance, "{found} is not {expected}");
}

/// The error is proved tightly, and proved to be the least possible.
#[track_caller]
fn assert_best(fit: &Approximation) {
    let (error, name) = (&fit.error, &fit.problem.function);
    let best = fit.best_possible.as_ref().unwrap_or_else(|| panic!("{name} has no lower bound"));
    assert_eq!(error.known, Known::Proved, "{name}");
    assert!(error.lower <= error.upper && *best <= error.upper, "{name}");
    assert!(&error.upper - &error.lower <= &error.upper * exact("0x1p-20"), "{name}: {error:?}");
    assert!(&error.upper - best <= &error.upper * exact("2e-6"), "{name}: {error:?}, best {best}");
}
