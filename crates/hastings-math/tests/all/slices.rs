use crate::functions::{Function, Real, arguments, bounded, correctly_rounded};
use crate::on_each_backend;

/// Every length up to two of the longest blocks and a tail, at every alignment.
fn check<T: Real>(functions: Vec<Function<T>>) {
    let [first, second] = arguments::<T>(400);
    let bits = |values: &[T]| Vec::from_iter(values.iter().map(|y| y.bits()));
    let guard = T::nearest(1234.5);
    on_each_backend(|backend| {
        for function in &functions {
            let singles = first.iter().zip(&second).map(|(&x, &y)| (function.of)(x, y));
            let expected = bits(&Vec::from_iter(singles));
            for len in (0..20).chain((20..150).step_by(7)) {
                let part = len * 4 + 1..len * 5 + 1;
                let mut output = vec![guard; len + 2];
                (function.slices)(
                    &first[part.clone()],
                    &second[part.clone()],
                    &mut output[1..=len],
                );
                let mut values = first[part.clone()].to_vec();
                (function.in_place)(&mut values, &second[part.clone()]);
                let case = format!("{} of {len} on {backend:?}", function.name);
                assert_eq!(bits(&output[1..=len]), expected[part.clone()], "{case}");
                assert_eq!(bits(&values), expected[part], "{case}, in place");
                assert_eq!(bits(&[output[0], output[len + 1]]), bits(&[guard; 2]), "{case}");
            }
        }
    });
}

#[test]
fn a_result_depends_on_its_own_argument_alone() {
    check(bounded::<f32>());
    check(bounded::<f64>());
    check(correctly_rounded());
}

#[test]
#[should_panic(expected = "3 arguments need an output of that length, not 2")]
fn an_output_of_another_length_is_refused() {
    hastings_math::exp(&[0.0_f32; 3], &mut [0.0; 2]);
}
