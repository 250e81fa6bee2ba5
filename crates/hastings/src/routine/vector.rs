//! Compiling a loop for the processor's vector unit as well, and choosing at run time.

/// Evaluates an expression, with AVX2 and FMA where the processor has them.
///
/// Only what is inlined into the expression gains, so mark the functions it calls
/// `#[inline(always)]`.
macro_rules! vectorised {
    ($work:expr) => {
        $crate::routine::vector::dispatch(
            #[inline(always)]
            || $work,
        )
    };
}
pub(crate) use vectorised;

#[inline(always)]
pub(crate) fn dispatch<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        #[target_feature(enable = "avx2,fma")]
        fn avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the processor has both features, as just checked.
        return unsafe { avx2(work) };
    }
    work()
}
