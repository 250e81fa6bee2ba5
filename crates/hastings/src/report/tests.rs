use super::axis::Axis;
use super::chart::thinned;

fn labels(axis: &Axis) -> Vec<String> {
    axis.scale(std::iter::empty()).ticks.into_iter().map(|(_, label)| label).collect()
}

#[test]
fn ticks_are_round() {
    assert_eq!(labels(&Axis::linear("").between([0.0, 1.57])), ["0", "0.5", "1", "1.5"]);
    assert_eq!(labels(&Axis::linear("").between([-7e-9, 7e-9])), ["−5e−9", "0", "5e−9"]);
    assert_eq!(labels(&Axis::log("").between([1e-4, 0.1])), ["1e−4", "0.001", "0.01", "0.1"]);
    assert_eq!(labels(&Axis::linear("").between([1.0, 1.000_000_3])), ["1", "1.0000003"]);
}

#[test]
fn any_values_fall_within_their_axis() {
    let values = [f64::MIN, -1e-300, 0.0, 5e-324, 1.0, 1.0 + f64::EPSILON, 1e300, f64::MAX];
    for axis in [Axis::linear(""), Axis::log("")] {
        for pair in values.iter().flat_map(|&a| values.map(|b| [a, b])) {
            let scale = axis.scale(pair.into_iter());
            let admitted = pair.into_iter().filter(|&value| axis.admits(value));
            for value in admitted.chain(scale.ticks.iter().map(|tick| tick.0)) {
                assert!((-1e-6..=1.000_001).contains(&scale.share(value)), "{value:e} of {pair:?}");
            }
        }
    }
}

#[test]
fn thinning_keeps_every_peak() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut points: Vec<[f64; 2]> = (0..50_000).map(|n| [n.into(), random.f64()]).collect();
    let spikes: Vec<usize> = (0..40).map(|n| n * 1250 + random.usize(..600)).collect();
    spikes.iter().for_each(|&at| points[at][1] = if at % 2 == 0 { 2.0 } else { -1.0 });
    let kept = thinned(&points, &Axis::linear("").scale(points.iter().map(|point| point[0])), 100);
    assert!(kept.len() <= 202 && kept.is_sorted_by_key(|point| point[0]));
    assert!(spikes.iter().chain(&[0, 49_999]).all(|&at| kept.contains(&points[at])));
}
