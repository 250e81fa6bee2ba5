//! Every function in one shape, with its reference, and arguments to try it on.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2, SQRT_2};
use std::fmt::Debug;

use hastings_math::{Float, correct, fast};

pub trait Real: Float + Debug + Default + Into<f64> + 'static {
    /// The significant bits, and the exponent of the least normal number.
    const SHAPE: (i32, i32);
    fn nearest(x: f64) -> Self;
    fn bits(self) -> u64;
    fn of_bits(bits: u64) -> Self;
}

macro_rules! real {
    ($($float:ident),*) => {$(
        impl Real for $float {
            const SHAPE: (i32, i32) = ($float::MANTISSA_DIGITS as i32, $float::MIN_EXP - 1);
            fn nearest(x: f64) -> Self {
                x as _
            }
            fn bits(self) -> u64 {
                self.to_bits() as _
            }
            fn of_bits(bits: u64) -> Self {
                Self::from_bits(bits as _)
            }
        }
    )*};
}
real!(f32, f64);

/// A function of one argument ignores a second.
pub struct Function<T> {
    pub name: &'static str,
    /// In ULP.
    pub bound: f64,
    pub slices: fn(&[T], &[T], &mut [T]),
    pub in_place: fn(&mut [T], &[T]),
    pub of: fn(T, T) -> T,
    /// From `pxfm`, which is correctly rounded.
    pub reference: fn(f64, f64) -> f64,
}

impl<T: Real> Function<T> {
    pub fn results(&self, [first, second]: &[Vec<T>; 2]) -> Vec<T> {
        let mut results = vec![T::default(); first.len()];
        (self.slices)(first, second, &mut results);
        results
    }
}

/// Within 2 ULP.
fn sigmoid(x: f64) -> f64 {
    let e = pxfm::f_exp(-x.abs());
    (if x < 0.0 { e } else { 1.0 }) / (1.0 + e)
}

/// Within 2 ULP, unless erfc is subnormal. That magnifies the rounding of its argument, which is
/// therefore put back by the slope.
fn gelu(x: f64) -> f64 {
    if x.abs() > 50.0 {
        return if x < 0.0 { -0.0 } else { x };
    }
    let high = -x * FRAC_1_SQRT_2;
    let low = (-x).mul_add(FRAC_1_SQRT_2, -high) + x * 4.833646656726457e-17;
    x * ((pxfm::f_erfc(high) - low * std::f64::consts::FRAC_2_SQRT_PI * pxfm::f_exp(-high * high))
        / 2.0)
}

macro_rules! function {
    ($module:ident, $bound:expr, $name:ident $in_place:ident $of:ident $reference:path) => {
        Function {
            name: concat!(stringify!($module), "::", stringify!($name)),
            bound: if stringify!($name) == "gelu" { $bound[1] } else { $bound[0] },
            slices: |x, _, y| $module::$name(x, y),
            in_place: |x, _| $module::$in_place(x),
            of: |x, _| $module::$of(x),
            reference: |x, _| $reference(x),
        }
    };
}

macro_rules! of_one {
    ($module:ident, $bound:expr) => {
        [
            function!($module, $bound, sin sin_in_place sin_of pxfm::f_sin),
            function!($module, $bound, cos cos_in_place cos_of pxfm::f_cos),
            function!($module, $bound, tan tan_in_place tan_of pxfm::f_tan),
            function!($module, $bound, asin asin_in_place asin_of pxfm::f_asin),
            function!($module, $bound, acos acos_in_place acos_of pxfm::f_acos),
            function!($module, $bound, atan atan_in_place atan_of pxfm::f_atan),
            function!($module, $bound, exp exp_in_place exp_of pxfm::f_exp),
            function!($module, $bound, exp2 exp2_in_place exp2_of pxfm::f_exp2),
            function!($module, $bound, expm1 expm1_in_place expm1_of pxfm::f_expm1),
            function!($module, $bound, log log_in_place log_of pxfm::f_log),
            function!($module, $bound, log2 log2_in_place log2_of pxfm::f_log2),
            function!($module, $bound, log1p log1p_in_place log1p_of pxfm::f_log1p),
            function!($module, $bound, tanh tanh_in_place tanh_of pxfm::f_tanh),
            function!($module, $bound, erf erf_in_place erf_of pxfm::f_erf),
            function!($module, $bound, cbrt cbrt_in_place cbrt_of pxfm::f_cbrt),
            function!($module, $bound, sigmoid sigmoid_in_place sigmoid_of self::sigmoid),
            function!($module, $bound, gelu gelu_in_place gelu_of self::gelu),
        ]
    };
}

macro_rules! of_two {
    ($module:ident, $bound:expr) => {
        [
            of_two!($module, $bound, pow pow_in_place pow_of pxfm::f_pow),
            of_two!($module, $bound, atan2 atan2_in_place atan2_of pxfm::f_atan2),
        ]
    };
    ($module:ident, $bound:expr, $name:ident $in_place:ident $of:ident $reference:path) => {
        Function {
            name: concat!(stringify!($module), "::", stringify!($name)),
            bound: $bound,
            slices: $module::$name,
            in_place: $module::$in_place,
            of: $module::$of,
            reference: $reference,
        }
    };
}

/// Those of `hastings_math` and of `fast`.
pub fn bounded<T: Real>() -> Vec<Function<T>> {
    let mut all = Vec::from(of_one!(hastings_math, [1.0, 2.0]));
    all.extend(of_one!(fast, [3.5, 4.0]));
    all.extend(of_two!(hastings_math, 1.0));
    all.extend(of_two!(fast, 3.5));
    all
}

pub fn correctly_rounded() -> Vec<Function<f32>> {
    of_one!(correct, [0.5; 2]).into()
}

/// Two arrays of arguments: every pair of the plainest special values, and then `count` of all kinds.
pub fn arguments<T: Real>(count: usize) -> [Vec<T>; 2] {
    let (digits, least) = T::SHAPE;
    let plain = [0.0, 0.5, 1.0, 2.0, 3.0, 1e30, f64::INFINITY, f64::NAN].map(T::nearest);
    let plain = plain.into_iter().chain([T::of_bits(1), T::of_bits(plain[6].bits() - 1)]);
    let plain: Vec<T> = plain.flat_map(|x| [x, T::nearest(-x.into())]).collect();
    let powers = [least, least - digits, 2 - least, digits, digits + 1].map(f64::from);
    let mut edges = vec![0.0, 0.5, 1.0, SQRT_2, SQRT_2 - 1.0, 128.0, 1024.0, 2f64.powi(least)];
    edges.extend(powers.into_iter().flat_map(|power| [power, power * LN_2, power * LN_2 / 2.0]));

    let rng = &mut fastrand::Rng::with_seed(18);
    let mut any = || {
        let (share, sign) = (rng.f64(), if rng.bool() { 1.0 } else { -1.0 });
        let size = match rng.u8(..6) {
            0 => return T::of_bits(rng.u64(..)),
            1 => share,
            2 => share * 2f64.powi(rng.i32(0..11)),
            3 => share * 2f64.powi(rng.i32(-60..45)),
            4 => f64::from(rng.u16(..) >> rng.u8(..16)) * FRAC_PI_2,
            _ => edges[rng.usize(..edges.len())],
        };
        T::of_bits(T::nearest(sign * size).bits().wrapping_add_signed(rng.i64(-2..=2)))
    };
    let pairs = plain.iter().flat_map(|&x| plain.iter().map(move |&y| (x, y)));
    <(Vec<T>, Vec<T>)>::from_iter(pairs.chain((0..count).map(|_| (any(), any())))).into()
}
