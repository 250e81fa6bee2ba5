//! The functions of `hastings-math` under the names that `include/hastings_math.h` declares.
//!
//! Each is unsafe on the header's terms: its arrays hold `count` elements, and an output either is one
//! of the inputs or overlaps none.

use std::slice::{from_raw_parts, from_raw_parts_mut};

use hastings_math::Backend;

/// The elements of a second argument that are copied at a time, when it is the output too.
const CHUNK: usize = 256;

/// Exports the form for arrays and the form for one value.
macro_rules! export {
    ($symbol:expr, $t:ty, $($module:ident)::+, $slices:ident $in_place:ident $of:ident 1) => {
        const _: () = {
            #[unsafe(export_name = $symbol)]
            unsafe extern "C" fn slices(x: *const $t, output: *mut $t, count: usize) {
                // SAFETY: the caller keeps the header's terms. With no elements, a pointer may be null.
                unsafe {
                    match count {
                        0 => {}
                        _ if x == output => $($module)::+::$in_place(from_raw_parts_mut(output, count)),
                        _ => $($module)::+::$slices(from_raw_parts(x, count), from_raw_parts_mut(output, count)),
                    }
                }
            }

            #[unsafe(export_name = concat!($symbol, "_of"))]
            extern "C" fn of(x: $t) -> $t {
                $($module)::+::$of(x)
            }
        };
    };
    ($symbol:expr, $t:ty, $($module:ident)::+, $slices:ident $in_place:ident $of:ident 2) => {
        const _: () = {
            #[unsafe(export_name = $symbol)]
            unsafe extern "C" fn slices(a: *const $t, b: *const $t, output: *mut $t, count: usize) {
                // SAFETY: the caller keeps the header's terms.
                unsafe { of_two([a, b], output, count, $($module)::+::$slices, $($module)::+::$in_place) }
            }

            #[unsafe(export_name = concat!($symbol, "_of"))]
            extern "C" fn of(a: $t, b: $t) -> $t {
                $($module)::+::$of(a, b)
            }
        };
    };
}

/// # Safety
/// The arrays are on the header's terms.
unsafe fn of_two<T: Copy + Default>(
    [first, second]: [*const T; 2],
    output: *mut T,
    count: usize,
    apart: fn(&[T], &[T], &mut [T]),
    in_place: fn(&mut [T], &[T]),
) {
    let (mut copy, is_copied) = ([T::default(); CHUNK], second == output);
    let step = if is_copied { CHUNK } else { count.max(1) };
    for at in (0..count).step_by(step) {
        let len = step.min(count - at);
        // SAFETY: these parts lie within the arrays, and none is read while it is borrowed for writing.
        unsafe {
            let mut second = from_raw_parts(second.add(at), len);
            if is_copied {
                copy[..len].copy_from_slice(second);
                second = &copy[..len];
            }
            let results = from_raw_parts_mut(output.add(at), len);
            if first == output {
                in_place(results, second);
            } else {
                apart(from_raw_parts(first.add(at), len), second, results);
            }
        }
    }
}

macro_rules! functions {
    ($($name:ident $in_place:ident $of:ident $arity:tt,)*) => {$(
        export!(concat!("hastings_", stringify!($name), "f"), f32, hastings_math, $name $in_place $of $arity);
        export!(concat!("hastings_", stringify!($name)), f64, hastings_math, $name $in_place $of $arity);
        export!(concat!("hastings_fast_", stringify!($name), "f"), f32, hastings_math::fast, $name $in_place $of $arity);
        export!(concat!("hastings_fast_", stringify!($name)), f64, hastings_math::fast, $name $in_place $of $arity);
        functions!(@correct $name $in_place $of $arity);
    )*};
    (@correct $name:ident $in_place:ident $of:ident 1) => {
        export!(concat!("hastings_correct_", stringify!($name), "f"), f32, hastings_math::correct, $name $in_place $of 1);
    };
    (@correct $name:ident $in_place:ident $of:ident 2) => {};
}

functions! {
    sin sin_in_place sin_of 1,
    cos cos_in_place cos_of 1,
    tan tan_in_place tan_of 1,
    asin asin_in_place asin_of 1,
    acos acos_in_place acos_of 1,
    atan atan_in_place atan_of 1,
    exp exp_in_place exp_of 1,
    exp2 exp2_in_place exp2_of 1,
    expm1 expm1_in_place expm1_of 1,
    log log_in_place log_of 1,
    log2 log2_in_place log2_of 1,
    log1p log1p_in_place log1p_of 1,
    tanh tanh_in_place tanh_of 1,
    erf erf_in_place erf_of 1,
    cbrt cbrt_in_place cbrt_of 1,
    sigmoid sigmoid_in_place sigmoid_of 1,
    gelu gelu_in_place gelu_of 1,
    pow pow_in_place pow_of 2,
    atan2 atan2_in_place atan2_of 2,
}

/// Takes a value of `enum hastings_backend`, and gives whether the processor has that.
#[unsafe(no_mangle)]
extern "C" fn hastings_select_backend(backend: std::ffi::c_int) -> std::ffi::c_int {
    let all = [Backend::Portable, Backend::Neon, Backend::Avx2, Backend::Avx512];
    let backend = usize::try_from(backend).ok().and_then(|place| all.get(place));
    backend.is_some_and(|backend| backend.select()).into()
}
