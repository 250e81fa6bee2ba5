//! Short vectors of `f64`. Where two differ in length, the longer is cut to the shorter.

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let count = a.len().min(b.len());
    let ((a_blocks, a_rest), (b_blocks, b_rest)) =
        (a[..count].as_chunks::<4>(), b[..count].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        sums = std::array::from_fn(|k| sums[k] + a[k] * b[k]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

pub(crate) fn add_multiple(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

/// The largest magnitude of any entry.
pub(crate) fn largest(vector: &[f64]) -> f64 {
    vector.iter().fold(0.0, |most, entry| entry.abs().max(most))
}

pub(crate) fn length(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

pub(crate) fn identity(size: usize) -> Vec<Vec<f64>> {
    (0..size).map(|row| (0..size).map(|column| f64::from(row == column)).collect()).collect()
}

/// The cosine and sine of the rotation that turns `(a, b)` onto the first axis.
pub(crate) fn rotation(a: f64, b: f64) -> (f64, f64) {
    let radius = (a * a + b * b).sqrt();
    if radius > 0.0 { (a / radius, b / radius) } else { (1.0, 0.0) }
}

pub(crate) fn rotated(a: f64, b: f64, cos: f64, sin: f64) -> (f64, f64) {
    (cos * a + sin * b, cos * b - sin * a)
}
