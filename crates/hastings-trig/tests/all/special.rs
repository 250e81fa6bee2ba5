use crate::support::modules::modules;
use crate::support::reference::Unit;
use crate::support::{Real, arguments};
use crate::{in_both_types, on_each_backend};

in_both_types!(zeros_and_subnormals, non_finite_angles_give_one_nan, quarter_turns_are_exact);
in_both_types!(sine_is_odd_and_cosine_even);

/// The bits of a sine and a cosine, in the order of a module's results.
fn twice<T: Real>(sine: f64, cosine: f64) -> [u64; 4] {
    [sine, cosine, sine, cosine].map(|y| T::nearest(y).bits())
}

fn zeros_and_subnormals<T: Real>() {
    on_each_backend(|backend| {
        for module in modules::<T>() {
            let subnormals = if module.unit == Unit::Radians { &[1, 77, 1 << 22][..] } else { &[] };
            let magnitudes = [0].iter().chain(subnormals).map(|&bits| T::with_bits(bits).into());
            for x in magnitudes.flat_map(|x: f64| [x, -x]) {
                let results = (module.single)(T::nearest(x)).map(T::bits);
                assert_eq!(results, twice::<T>(x, 1.0), "{} on {backend:?} at {x:e}", module.name);
            }
        }
    });
}

fn non_finite_angles_give_one_nan<T: Real>() {
    let [infinity, minus_infinity] =
        [f64::INFINITY, f64::NEG_INFINITY].map(|x| T::nearest(x).bits());
    let quiet_nan = infinity | 1 << (T::DIGITS - 2);
    let input = [infinity, minus_infinity, infinity + 1, minus_infinity + 1, quiet_nan, !0]
        .map(T::with_bits);
    on_each_backend(|backend| {
        for module in modules::<T>() {
            let results = module
                .results(&input)
                .into_iter()
                .flatten()
                .chain(input.into_iter().flat_map(module.single));
            assert!(
                results.map(T::bits).all(|bits| bits == quiet_nan),
                "{} on {backend:?}",
                module.name
            );
        }
    });
}

/// Zeros have the signs of IEEE 754's sinPi and cosPi: the angle's for a sine, plus for a cosine.
fn quarter_turns_are_exact<T: Real>() {
    let large = (0..100).flat_map(|power| [1, 3, 101].map(|odd: u128| odd << power));
    let odd = (0..T::DIGITS - 6)
        .flat_map(|power| (1..4).map(move |less| (4 << power >> 2).max(4) - less));
    for quarters in (0..1000).chain(large).chain(odd) {
        let [sine, cosine] =
            [quarters, quarters + 1].map(|k| [0.0, 1.0, 0.0, -1.0][(k % 4) as usize]);
        for module in modules::<T>().iter().filter(|module| module.unit != Unit::Radians) {
            for sign in [1.0, -1.0] {
                let x = T::nearest(sign * quarters as f64 * module.unit.quarter());
                assert_eq!(
                    (module.single)(x).map(T::bits),
                    twice::<T>(sign * sine, cosine),
                    "{} at {x:e}",
                    module.name
                );
            }
        }
    }
}

fn sine_is_odd_and_cosine_even<T: Real>() {
    for module in modules::<T>() {
        for x in [arguments::mixed::<T>(module.unit, 6000, 4), arguments::edges()].concat() {
            let [sin, cos, sine, cosine] = (module.single)(x).map(T::into);
            let expected = [-sin, cos, -sine, cosine].map(|y| T::nearest(y).bits());
            assert_eq!(
                (module.single)(T::nearest(-x.into())).map(T::bits),
                expected,
                "{} at {x:e}",
                module.name
            );
        }
    }
}
