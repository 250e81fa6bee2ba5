//! The choice of instruction set.

use core::sync::atomic::{AtomicU8, Ordering};

/// An instruction set that the functions can run on. All give the same bits.
///
/// The widest that the processor has is chosen at the first call, so most programs never need this
/// type. It serves tests and benchmarks, and programs that must keep off AVX-512.
///
/// ```
/// # use hastings_lanes::Backend;
/// assert!(Backend::Portable.select());
/// assert_eq!(Backend::current(), Backend::Portable);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Plain Rust, an element at a time. It is slow where fused multiply-add must be emulated.
    Portable,
    /// NEON, on aarch64.
    Neon,
    /// AVX2 with FMA, on x86-64.
    Avx2,
    /// AVX-512F, on x86-64.
    Avx512,
}

/// A backend's discriminant, once there has been a call. Only an available one is stored.
static CURRENT: AtomicU8 = AtomicU8::new(UNSET);
const UNSET: u8 = u8::MAX;

impl Backend {
    /// In the order of the discriminants, which is also that of preference.
    const ALL: [Self; 4] = [Self::Portable, Self::Neon, Self::Avx2, Self::Avx512];

    /// The backends that this processor can run, narrowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|backend| backend.is_available())
    }

    /// The backend in use.
    #[inline]
    pub fn current() -> Self {
        match Self::ALL.get(usize::from(CURRENT.load(Ordering::Relaxed))) {
            Some(&backend) => backend,
            None => Self::select_widest(),
        }
    }

    /// Makes every thread use this backend from now on. If the processor lacks it, nothing changes
    /// and the result is `false`.
    #[must_use]
    pub fn select(self) -> bool {
        let available = self.is_available();
        if available {
            CURRENT.store(self as u8, Ordering::Relaxed);
        }
        available
    }

    #[cold]
    fn select_widest() -> Self {
        let widest = Self::available().last().unwrap_or(Self::Portable);
        // Another thread may have selected one meanwhile. Targets that cannot swap have no choice.
        #[cfg(target_has_atomic = "8")]
        let _ = CURRENT.compare_exchange(UNSET, widest as u8, Ordering::Relaxed, Ordering::Relaxed);
        #[cfg(not(target_has_atomic = "8"))]
        CURRENT.store(widest as u8, Ordering::Relaxed);
        widest
    }

    fn is_available(self) -> bool {
        match self {
            Self::Portable => true,
            Self::Neon => cfg!(all(target_arch = "aarch64", target_feature = "neon")),
            Self::Avx2 | Self::Avx512 => x86_supports(self),
        }
    }
}

/// Asks the processor itself, since `is_x86_feature_detected!` needs `std`. The bits are those of
/// CPUID and XCR0 in Intel's Software Developer's Manual.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
fn x86_supports(backend: Backend) -> bool {
    use core::arch::x86_64::{__cpuid, __cpuid_count, _xgetbv};

    const FMA_OSXSAVE_AVX_F16C: u32 = 1 << 12 | 1 << 27 | 1 << 28 | 1 << 29;
    const AVX2: u32 = 1 << 5;
    const AVX512F: u32 = 1 << 16;
    const YMM_STATE: u64 = 0x06;
    const ZMM_STATE: u64 = 0xe6;

    // Neither Miri nor an enclave allows `cpuid`.
    if cfg!(any(miri, target_env = "sgx"))
        || __cpuid(0).eax < 7
        || __cpuid(1).ecx & FMA_OSXSAVE_AVX_F16C != FMA_OSXSAVE_AVX_F16C
    {
        return false;
    }
    let (instructions, state) = match backend {
        Backend::Avx512 => (AVX2 | AVX512F, ZMM_STATE),
        _ => (AVX2, YMM_STATE),
    };
    // SAFETY: OSXSAVE says that the system has enabled `xgetbv`.
    let saved_by_system = unsafe { _xgetbv(0) };
    __cpuid_count(7, 0).ebx & instructions == instructions && saved_by_system & state == state
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
fn x86_supports(_: Backend) -> bool {
    false
}
