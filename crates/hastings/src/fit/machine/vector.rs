//! Short vectors of `f64`. Where two differ in length, the longer is cut to the shorter.

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let size = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..size].as_chunks::<2>(), b[..size].as_chunks::<2>());
    let mut sums = [0.0; 2];
    for (a, b) in a.iter().zip(b) {
        sums = [sums[0] + a[0] * b[0], sums[1] + a[1] * b[1]];
    }
    sums[0] + sums[1] + a_rest.first().zip(b_rest.first()).map_or(0.0, |(a, b)| a * b)
}

pub(super) fn length(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

pub(super) fn add_scaled(sum: &mut [f64], factor: f64, vector: &[f64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, entry)| *sum += factor * entry);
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
