//! Remez's exchange, a round at a time.
//!
//! The library's own exchange starts so near the answer that there is nothing to watch. This one
//! starts badly on purpose, works in doubles, and is checked against the library's proved result.

use super::desk::{Desk, odd_fit, row};
use crate::Result;
use crate::approximation::{Method, Problem};
use crate::report::axis::Axis;
use crate::report::chart::{Chart, Style};

/// One more than the number of coefficients.
const POINTS: usize = 6;
const ROUNDS: usize = 4;
/// The error is sampled so many times in each degree.
const GRID: u32 = 20;

/// The size of the levelled error, and the error curve, of the odd polynomial whose error
/// alternates at the reference. That polynomial is x q(x²), and q is found by Lagrange's formula.
fn levelled(reference: &[f64]) -> (f64, Vec<[f64; 2]>) {
    let sine = |degrees: f64| libm::sin(degrees.to_radians());
    let sign = |i: usize| if i.is_multiple_of(2) { 1.0 } else { -1.0 };
    let product = |i: usize, x: f64| -> f64 {
        let others = reference.iter().enumerate().filter(|&(j, _)| j != i);
        others.map(|(_, other)| x * x - other * other).product()
    };
    let weight = |i: usize| 1.0 / (reference[i] * product(i, reference[i]));
    let sum = |term: &dyn Fn(usize) -> f64| {
        (0..reference.len()).map(|i| weight(i) * term(i)).sum::<f64>()
    };
    // This level makes q's highest coefficient vanish.
    let level = -sum(&|i| sine(reference[i])) / sum(&sign);
    let point = |n: u32| {
        let x = f64::from(n) / f64::from(GRID);
        [x, x * sum(&|i| (sine(reference[i]) + sign(i) * level) * product(i, x)) - sine(x)]
    };
    (level.abs(), (1..=90 * GRID).map(point).collect())
}

/// The highest point of each arch of an error curve.
fn peaks(curve: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let arches = curve.chunk_by(|a, b| (a[1] < 0.0) == (b[1] < 0.0));
    arches
        .filter_map(|arch| arch.iter().copied().max_by(|a, b| a[1].abs().total_cmp(&b[1].abs())))
        .collect()
}

pub(super) fn exchange(desk: &mut Desk) -> Result<()> {
    let best =
        odd_fit(&Problem::parse("sin(x)", "0:pi/2")?, 2 * POINTS as u32 - 3, Method::Minimax)?
            .error;
    let mut reference: Vec<f64> = (1..=POINTS).map(|n| 90.0 * n as f64 / POINTS as f64).collect();
    let caption = "Five terms. The dots are the reference of each round.";
    let mut chart = Chart::new(
        "The exchange levels the error",
        caption,
        Axis::degrees([0.0, 90.0]),
        Axis::linear("absolute error"),
    );
    let mut rows = Vec::new();
    for round in 1..=ROUNDS {
        let (level, curve) = levelled(&reference);
        let peaks = peaks(&curve);
        let largest = peaks.iter().fold(0.0, |largest, peak| peak[1].abs().max(largest));
        let angles: Vec<String> = reference.iter().map(|angle| format!("{angle:.1}°")).collect();
        let [level, largest] = [level, largest].map(|size| format!("{size:.4e}"));
        rows.push(row![round, angles.join("  "), level, largest]);
        desk.record(
            format!("round_{round}"),
            serde_json::json!({"levelled": level, "largest": largest}),
        );
        if round < ROUNDS {
            let marks =
                curve.iter().copied().filter(|point| reference.contains(&point[0])).collect();
            let name = format!("round {round}");
            chart = chart.with(&name, Style::Curve, curve).with(&name, Style::Marks, marks);
        }
        reference = peaks.iter().map(|peak| peak[0]).collect();
    }
    desk.say(format!(
        "Evgeny Remez showed in 1934 how to find a best polynomial. For five coefficients, choose six \
         angles, the reference, and solve for an error of one size and alternating sign at all six. \
         Then move the reference to the peaks of the new curve, and repeat. The best possible error \
         always lies between the levelled error and the largest, and the two close in fast on {best:.5}."
    ));
    desk.page.table("round|reference|levelled error|largest error (sampled)", &rows);
    desk.page.chart(&chart.bound(best.upper.to_f64(), format!("{best:.4}")));
    Ok(())
}
