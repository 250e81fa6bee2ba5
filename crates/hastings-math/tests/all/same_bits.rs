use crate::functions::{Function, Real, arguments, bounded, correctly_rounded};
use crate::on_each_backend;

/// Holds every backend to the first, and gives an FNV-1a hash, by words, of the results.
fn fingerprint<T: Real>(functions: Vec<Function<T>>) -> u64 {
    // A block takes the quick path only if it has no rare argument, so there are long runs of usual ones.
    let mut arguments = arguments::<T>(8000);
    for (array, stride) in arguments.iter_mut().zip([0.618, 0.414]) {
        for scale in [1.0, -1.0, 40.0, -7.0] {
            array.extend((1..1000).map(|n| T::nearest((f64::from(n) * stride).fract() * scale)));
        }
    }
    let mut hash = 0xcbf2_9ce4_8422_2325;
    for function in functions {
        let mut portable = None;
        on_each_backend(|backend| {
            let found = Vec::from_iter(function.results(&arguments).into_iter().map(T::bits));
            let expected: &Vec<u64> = portable.get_or_insert_with(|| found.clone());
            let place = found.iter().zip(expected).position(|(a, b)| a != b);
            let at = place.map(|n| (arguments[0][n], arguments[1][n]));
            assert!(at.is_none(), "{} differs on {backend:?} at {at:?}", function.name);
        });
        let mix = |hash: u64, y: u64| (hash ^ y).wrapping_mul(0x100_0000_01b3).rotate_left(29);
        hash = portable.into_iter().flatten().fold(hash, mix);
    }
    hash
}

/// `.ci/checks/aarch64` compares what this prints on several platforms.
#[test]
fn every_backend_gives_the_same_bits() {
    let hashes = [
        fingerprint(bounded::<f32>()),
        fingerprint(bounded::<f64>()),
        fingerprint(correctly_rounded()),
    ];
    println!("backends {:?}", Vec::from_iter(hastings_math::Backend::available()));
    println!("fingerprint {hashes:016x?}");
}
