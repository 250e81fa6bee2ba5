//! Compiling a loop for the processor's vector unit as well, and choosing at run time.

/// Evaluates an expression, with AVX2 or AVX-512 where the processor has them.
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

/// 2 for a processor with AVX-512, 1 for one with AVX2 and FMA, and otherwise 0.
#[cfg(target_arch = "x86_64")]
static LEVEL: std::sync::LazyLock<u8> = std::sync::LazyLock::new(|| {
    let avx2 = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
    let avx512 = is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl");
    u8::from(avx2) + u8::from(avx2 && avx512)
});

#[inline(always)]
pub(crate) fn dispatch<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2,fma")]
        fn avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        #[target_feature(enable = "avx512f,avx512dq,avx512vl")]
        fn avx512<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        match *LEVEL {
            // SAFETY: at this level the processor has the features.
            2 => return unsafe { avx512(work) },
            // SAFETY: likewise.
            1 => return unsafe { avx2(work) },
            _ => {}
        }
    }
    work()
}
