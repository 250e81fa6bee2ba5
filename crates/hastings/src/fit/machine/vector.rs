//! Short vectors of `f64`. Where two differ in length, the longer is cut to the shorter.

pub(super) use crate::fit::simplex::add_multiple;

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    crate::fit::simplex::dot(&a[..a.len().min(b.len())], b)
}

pub(super) fn length(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

pub(super) fn identity(size: usize) -> Vec<Vec<f64>> {
    (0..size).map(|row| (0..size).map(|column| f64::from(row == column)).collect()).collect()
}

/// The cosine and sine of the rotation that turns `(a, b)` onto the first axis.
pub(super) fn rotation(a: f64, b: f64) -> (f64, f64) {
    let radius = (a * a + b * b).sqrt();
    if radius > 0.0 { (a / radius, b / radius) } else { (1.0, 0.0) }
}

pub(super) fn rotated(a: f64, b: f64, cos: f64, sin: f64) -> (f64, f64) {
    (cos * a + sin * b, cos * b - sin * a)
}
