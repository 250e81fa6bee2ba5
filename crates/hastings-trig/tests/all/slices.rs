use crate::support::Real;
use crate::support::modules::modules;
use crate::{in_both_types, on_each_backend};

in_both_types!(any_length_alignment_and_neighbours);

/// Each form, at each length and offset and among any neighbours, gives the bits of the
/// single-value form, and writes nothing outside its slice.
fn any_length_alignment_and_neighbours<T: Real>() {
    let (rng, guard) = (&mut fastrand::Rng::with_seed(5), T::nearest(7.0));
    on_each_backend(|backend| {
        for (module, len) in
            modules::<T>().iter().flat_map(|module| (0..200).map(move |len| (module, len)))
        {
            let rarity = rng.choice([2, 40, 100_000]).unwrap();
            let mut angle = |_| match rng.u32(..rarity) {
                0 => rng
                    .choice([f64::NAN, f64::NEG_INFINITY, 3e38, -1.7e15, 1048576.0, -0.0, 1e-40])
                    .unwrap(),
                _ => rng.f64() * 200.0 - 100.0,
            };
            let angles: Vec<T> = (0..len + 17).map(&mut angle).map(T::nearest).collect();
            let input = &angles[rng.usize(..17)..][..len];
            let start = rng.usize(1..18);
            let part = start..start + len;

            let mut apart = [(); 4].map(|()| vec![guard; len + 40]);
            let mut in_place = apart.clone();
            in_place[..3].iter_mut().for_each(|values| values[part.clone()].copy_from_slice(input));
            (module.slices)(input, apart.each_mut().map(|values| &mut values[part.clone()]));
            (module.in_place)(in_place.each_mut().map(|values| &mut values[part.clone()]));

            for index in 0..len + 40 {
                let expected = if part.contains(&index) {
                    (module.single)(input[index - start])
                } else {
                    [guard; 4]
                };
                for outputs in [&apart, &in_place] {
                    let found = outputs.each_ref().map(|values| values[index].bits());
                    assert_eq!(
                        found,
                        expected.map(T::bits),
                        "{} on {backend:?}, length {len}",
                        module.name
                    );
                }
            }
        }
    });
}

/// This compiles only if `Float` brings no names of its own into generic code.
#[test]
fn the_bound_combines_with_a_numeric_trait() {
    trait Number: Copy {
        const ZERO: Self;
        fn is_finite(self) -> bool;
    }
    impl Number for f32 {
        const ZERO: Self = 0.0;
        fn is_finite(self) -> bool {
            self.abs() < Self::INFINITY
        }
    }
    fn cosine<T: hastings_trig::Float + Number>(x: T) -> T {
        hastings_trig::cos_of(if x.is_finite() { x } else { T::ZERO })
    }
    assert_eq!(cosine(f32::NAN), 1.0);
}

#[test]
#[should_panic(expected = "3 arguments need an output of that length, not 2")]
fn a_short_output_is_refused() {
    hastings_trig::sin(&[0.0_f32; 3], &mut [0.0; 2]);
}

#[test]
#[should_panic(expected = "3 arguments need an output of that length, not 4")]
fn a_long_second_output_is_refused() {
    hastings_trig::fast::sin_cos_in_place(&mut [0.0_f64; 3], &mut [0.0; 4]);
}
