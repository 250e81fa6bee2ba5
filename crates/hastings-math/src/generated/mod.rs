//! The kernels, and each one's proved error in ULP. Do not edit them: they are written by
//! `hastings build --math-kernels crates/hastings-math/src/generated`.

mod precise_sin_f32;
mod precise_sin_f64;
mod precise_cos_f32;
mod precise_cos_f64;
mod precise_tan_f32;
mod precise_tan_f64;
mod precise_asin_f32;
mod precise_asin_f64;
mod precise_acos_f32;
mod precise_acos_f64;
mod precise_atan_f32;
mod precise_atan_f64;
mod precise_exp_f32;
mod precise_exp_f64;
mod precise_exp2_f32;
mod precise_exp2_f64;
mod precise_expm1_f32;
mod precise_expm1_f64;
mod precise_log_f32;
mod precise_log_f64;
mod precise_log2_f32;
mod precise_log2_f64;
mod precise_log1p_f32;
mod precise_log1p_f64;
mod precise_tanh_f32;
mod precise_tanh_f64;
mod precise_erf_f32;
mod precise_erf_f64;
mod precise_cbrt_f32;
mod precise_cbrt_f64;
mod precise_sigmoid_f32;
mod precise_sigmoid_f64;
mod precise_gelu_f32;
mod precise_gelu_f64;
mod precise_pow_f32;
mod precise_pow_f64;
mod precise_atan2_f32;
mod precise_atan2_f64;
mod fast_sin_f32;
mod fast_sin_f64;
mod fast_cos_f32;
mod fast_cos_f64;
mod fast_tan_f32;
mod fast_tan_f64;
mod fast_asin_f32;
mod fast_asin_f64;
mod fast_acos_f32;
mod fast_acos_f64;
mod fast_atan_f32;
mod fast_atan_f64;
mod fast_exp_f32;
mod fast_exp_f64;
mod fast_exp2_f32;
mod fast_exp2_f64;
mod fast_expm1_f32;
mod fast_expm1_f64;
mod fast_log_f32;
mod fast_log_f64;
mod fast_log2_f32;
mod fast_log2_f64;
mod fast_log1p_f32;
mod fast_log1p_f64;
mod fast_tanh_f32;
mod fast_tanh_f64;
mod fast_erf_f32;
mod fast_erf_f64;
mod fast_cbrt_f32;
mod fast_cbrt_f64;
mod fast_sigmoid_f32;
mod fast_sigmoid_f64;
mod fast_gelu_f32;
mod fast_gelu_f64;
mod fast_pow_f32;
mod fast_pow_f64;
mod fast_atan2_f32;
mod fast_atan2_f64;
mod correct_sin_f32;
mod correct_cos_f32;
mod correct_tan_f32;
mod correct_asin_f32;
mod correct_acos_f32;
mod correct_atan_f32;
mod correct_exp_f32;
mod correct_exp2_f32;
mod correct_expm1_f32;
mod correct_log_f32;
mod correct_log2_f32;
mod correct_log1p_f32;
mod correct_tanh_f32;
mod correct_erf_f32;
mod correct_cbrt_f32;
mod correct_sigmoid_f32;
mod correct_gelu_f32;

pub(crate) mod precise {
    function! {
        sin sin_in_place sin_of (x) "the sine, of an angle in radians",
        precise_sin_f32 within "0.9226",
        precise_sin_f64 within "0.9188"
    }
    function! {
        cos cos_in_place cos_of (x) "the cosine, of an angle in radians",
        precise_cos_f32 within "0.9242",
        precise_cos_f64 within "0.9259"
    }
    function! {
        tan tan_in_place tan_of (x) "the tangent, of an angle in radians",
        precise_tan_f32 within "0.8593",
        precise_tan_f64 within "0.8297"
    }
    function! {
        asin asin_in_place asin_of (x) "the arcsine, in radians",
        precise_asin_f32 within "0.7607",
        precise_asin_f64 within "0.8128"
    }
    function! {
        acos acos_in_place acos_of (x) "the arccosine, in radians",
        precise_acos_f32 within "0.6677",
        precise_acos_f64 within "0.9999"
    }
    function! {
        atan atan_in_place atan_of (x) "the arctangent, in radians",
        precise_atan_f32 within "0.7803",
        precise_atan_f64 within "0.7796"
    }
    function! {
        exp exp_in_place exp_of (x) "e^x",
        precise_exp_f32 within "0.9981",
        precise_exp_f64 within "0.9973"
    }
    function! {
        exp2 exp2_in_place exp2_of (x) "2^x",
        precise_exp2_f32 within "0.9508",
        precise_exp2_f64 within "0.9193"
    }
    function! {
        expm1 expm1_in_place expm1_of (x) "e^x - 1",
        precise_expm1_f32 within "0.9285",
        precise_expm1_f64 within "0.861"
    }
    function! {
        log log_in_place log_of (x) "the natural logarithm",
        precise_log_f32 within "0.9392",
        precise_log_f64 within "0.9951"
    }
    function! {
        log2 log2_in_place log2_of (x) "the logarithm to base 2",
        precise_log2_f32 within "0.8339",
        precise_log2_f64 within "0.8267"
    }
    function! {
        log1p log1p_in_place log1p_of (x) "log(1 + x)",
        precise_log1p_f32 within "0.9999",
        precise_log1p_f64 within "0.9951"
    }
    function! {
        tanh tanh_in_place tanh_of (x) "the hyperbolic tangent",
        precise_tanh_f32 within "0.9721",
        precise_tanh_f64 within "0.9717"
    }
    function! {
        erf erf_in_place erf_of (x) "the error function",
        precise_erf_f32 within "0.7501",
        precise_erf_f64 within "0.9299"
    }
    function! {
        cbrt cbrt_in_place cbrt_of (x) "the cube root",
        precise_cbrt_f32 within "0.9997",
        precise_cbrt_f64 within "0.9995"
    }
    function! {
        sigmoid sigmoid_in_place sigmoid_of (x) "1 / (1 + e^-x)",
        precise_sigmoid_f32 within "0.8667",
        precise_sigmoid_f64 within "0.8587"
    }
    function! {
        gelu gelu_in_place gelu_of (x) "x (1 + erf(x / √2)) / 2",
        precise_gelu_f32 within "1.967",
        precise_gelu_f64 within "1.91"
    }
    function! {
        pow pow_in_place pow_of (x, y) "x^y",
        precise_pow_f32 within "0.9593",
        precise_pow_f64 within "0.9965"
    }
    function! {
        atan2 atan2_in_place atan2_of (y, x) "the angle of the point (x, y), from -π to π",
        precise_atan2_f32 within "0.9509",
        precise_atan2_f64 within "0.9932"
    }
}

pub(crate) mod fast {
    function! {
        sin sin_in_place sin_of (x) "the sine, of an angle in radians",
        fast_sin_f32 within "3.026",
        fast_sin_f64 within "3.088"
    }
    function! {
        cos cos_in_place cos_of (x) "the cosine, of an angle in radians",
        fast_cos_f32 within "3.041",
        fast_cos_f64 within "3.082"
    }
    function! {
        tan tan_in_place tan_of (x) "the tangent, of an angle in radians",
        fast_tan_f32 within "3.224",
        fast_tan_f64 within "3.217"
    }
    function! {
        asin asin_in_place asin_of (x) "the arcsine, in radians",
        fast_asin_f32 within "2.781",
        fast_asin_f64 within "2.498"
    }
    function! {
        acos acos_in_place acos_of (x) "the arccosine, in radians",
        fast_acos_f32 within "3.291",
        fast_acos_f64 within "3.467"
    }
    function! {
        atan atan_in_place atan_of (x) "the arctangent, in radians",
        fast_atan_f32 within "3.423",
        fast_atan_f64 within "3.05"
    }
    function! {
        exp exp_in_place exp_of (x) "e^x",
        fast_exp_f32 within "3.401",
        fast_exp_f64 within "3.376"
    }
    function! {
        exp2 exp2_in_place exp2_of (x) "2^x",
        fast_exp2_f32 within "3.187",
        fast_exp2_f64 within "3.336"
    }
    function! {
        expm1 expm1_in_place expm1_of (x) "e^x - 1",
        fast_expm1_f32 within "2.515",
        fast_expm1_f64 within "3.007"
    }
    function! {
        log log_in_place log_of (x) "the natural logarithm",
        fast_log_f32 within "3.436",
        fast_log_f64 within "3.228"
    }
    function! {
        log2 log2_in_place log2_of (x) "the logarithm to base 2",
        fast_log2_f32 within "2.484",
        fast_log2_f64 within "3.364"
    }
    function! {
        log1p log1p_in_place log1p_of (x) "log(1 + x)",
        fast_log1p_f32 within "3.473",
        fast_log1p_f64 within "3.127"
    }
    function! {
        tanh tanh_in_place tanh_of (x) "the hyperbolic tangent",
        fast_tanh_f32 within "3.498",
        fast_tanh_f64 within "3.5"
    }
    function! {
        erf erf_in_place erf_of (x) "the error function",
        fast_erf_f32 within "3.224",
        fast_erf_f64 within "3.404"
    }
    function! {
        cbrt cbrt_in_place cbrt_of (x) "the cube root",
        fast_cbrt_f32 within "2.815",
        fast_cbrt_f64 within "1.249"
    }
    function! {
        sigmoid sigmoid_in_place sigmoid_of (x) "1 / (1 + e^-x)",
        fast_sigmoid_f32 within "3.364",
        fast_sigmoid_f64 within "3.393"
    }
    function! {
        gelu gelu_in_place gelu_of (x) "x (1 + erf(x / √2)) / 2",
        fast_gelu_f32 within "3.992",
        fast_gelu_f64 within "4"
    }
    function! {
        pow pow_in_place pow_of (x, y) "x^y",
        fast_pow_f32 within "3.317",
        fast_pow_f64 within "1.415"
    }
    function! {
        atan2 atan2_in_place atan2_of (y, x) "the angle of the point (x, y), from -π to π",
        fast_atan2_f32 within "3.425",
        fast_atan2_f64 within "3.258"
    }
}

pub(crate) mod correct {
    function! {
        sin sin_in_place sin_of (x) "the sine, of an angle in radians",
        correct_sin_f32 within "0.5"
    }
    function! {
        cos cos_in_place cos_of (x) "the cosine, of an angle in radians",
        correct_cos_f32 within "0.5"
    }
    function! {
        tan tan_in_place tan_of (x) "the tangent, of an angle in radians",
        correct_tan_f32 within "0.5"
    }
    function! {
        asin asin_in_place asin_of (x) "the arcsine, in radians",
        correct_asin_f32 within "0.5"
    }
    function! {
        acos acos_in_place acos_of (x) "the arccosine, in radians",
        correct_acos_f32 within "0.5"
    }
    function! {
        atan atan_in_place atan_of (x) "the arctangent, in radians",
        correct_atan_f32 within "0.5"
    }
    function! {
        exp exp_in_place exp_of (x) "e^x",
        correct_exp_f32 within "0.5"
    }
    function! {
        exp2 exp2_in_place exp2_of (x) "2^x",
        correct_exp2_f32 within "0.5"
    }
    function! {
        expm1 expm1_in_place expm1_of (x) "e^x - 1",
        correct_expm1_f32 within "0.5"
    }
    function! {
        log log_in_place log_of (x) "the natural logarithm",
        correct_log_f32 within "0.5"
    }
    function! {
        log2 log2_in_place log2_of (x) "the logarithm to base 2",
        correct_log2_f32 within "0.5"
    }
    function! {
        log1p log1p_in_place log1p_of (x) "log(1 + x)",
        correct_log1p_f32 within "0.5"
    }
    function! {
        tanh tanh_in_place tanh_of (x) "the hyperbolic tangent",
        correct_tanh_f32 within "0.5"
    }
    function! {
        erf erf_in_place erf_of (x) "the error function",
        correct_erf_f32 within "0.5"
    }
    function! {
        cbrt cbrt_in_place cbrt_of (x) "the cube root",
        correct_cbrt_f32 within "0.5"
    }
    function! {
        sigmoid sigmoid_in_place sigmoid_of (x) "1 / (1 + e^-x)",
        correct_sigmoid_f32 within "0.5"
    }
    function! {
        gelu gelu_in_place gelu_of (x) "x (1 + erf(x / √2)) / 2",
        correct_gelu_f32 within "0.5"
    }
}
