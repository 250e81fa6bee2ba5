//! The two element types.

use hastings_lanes::{Kernel, apply, apply_once};

/// `f32` or `f64`. The trait is sealed, and has no methods: it only lets generic code call the
/// functions.
///
/// ```
/// fn squash<T: hastings_math::Float>(values: &mut [T]) {
///     hastings_math::sigmoid_in_place(values);
/// }
///
/// let mut values = [0.0_f32, 100.0];
/// squash(&mut values);
/// assert_eq!(values, [0.5, 1.0]);
/// ```
#[expect(private_bounds, reason = "a private trait's names cannot clash with a user's")]
pub trait Float: Copy + Choice {}

/// Runs whichever of two kernels is of this type, so that only that one is compiled.
pub(crate) trait Choice: Sized {
    fn slices<Single: Kernel<f32, A, 1>, Double: Kernel<f64, A, 1>, const A: usize>(
        inputs: [Option<&[Self]>; A],
        output: &mut [Self],
    );
    fn once<Single: Kernel<f32, A, 1>, Double: Kernel<f64, A, 1>, const A: usize>(
        arguments: [Self; A],
    ) -> Self;
}

macro_rules! choice {
    ($float:ty: $kernel:ident) => {
        impl Float for $float {}

        impl Choice for $float {
            #[inline]
            #[track_caller]
            fn slices<Single: Kernel<f32, A, 1>, Double: Kernel<f64, A, 1>, const A: usize>(
                inputs: [Option<&[Self]>; A],
                output: &mut [Self],
            ) {
                apply::<$kernel, _, _, _>(inputs, [output]);
            }

            #[inline]
            fn once<Single: Kernel<f32, A, 1>, Double: Kernel<f64, A, 1>, const A: usize>(
                arguments: [Self; A],
            ) -> Self {
                apply_once::<$kernel, _, _, _>(arguments)[0]
            }
        }
    };
}

choice!(f32: Single);
choice!(f64: Double);
