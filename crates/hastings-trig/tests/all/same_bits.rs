use hastings_trig::Backend;

use crate::on_each_backend;
use crate::support::modules::modules;
use crate::support::{Real, arguments};

/// An FNV-1a hash, by words, of every result on some 100,000 arguments a module.
fn fingerprint<T: Real>() -> u64 {
    let results = modules::<T>().into_iter().flat_map(|module| {
        let mixed = arguments::mixed::<T>(module.unit, 60_000, 6);
        module.results(&[mixed, arguments::hardest(module.unit), arguments::edges()].concat())
    });
    let mix = |hash: u64, y: T| (hash ^ y.bits()).wrapping_mul(0x100_0000_01b3).rotate_left(29);
    results.flatten().fold(0xcbf2_9ce4_8422_2325, mix)
}

/// The expected values stand for the portable path on x86-64, so on another platform this test
/// compares the two platforms as well. New kernels need new values.
#[test]
fn every_backend_and_platform_gives_the_same_bits() {
    on_each_backend(|backend| {
        let found = format!("{:016x} {:016x}", fingerprint::<f32>(), fingerprint::<f64>());
        println!("{} {backend:?}: {found}", std::env::consts::ARCH);
        assert_eq!(found, "8ffeaee880f8d5ae 9c7e006e56caaf02", "on {backend:?}");
    });
}

#[test]
fn detection_agrees_with_the_standard_library() {
    #[cfg(target_arch = "x86_64")]
    let vector = {
        let avx2 = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
        [
            (Backend::Avx2, avx2),
            (Backend::Avx512, is_x86_feature_detected!("avx512f")),
            (Backend::Neon, false),
        ]
    };
    #[cfg(not(target_arch = "x86_64"))]
    let vector = [(Backend::Neon, cfg!(target_arch = "aarch64")), (Backend::Avx2, false)];

    for (backend, present) in vector {
        assert_eq!(Backend::available().any(|available| available == backend), present);
        assert!(present || !backend.select());
    }
}
