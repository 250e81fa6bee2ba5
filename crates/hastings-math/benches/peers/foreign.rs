//! The entry points of libmvec, SLEEF, glibc and CORE-MATH on x86-64.

#![allow(improper_ctypes_definitions, reason = "both sides are compiled for these registers")]

use std::arch::x86_64::{__m256, __m512};
use std::mem::transmute;

use hastings_math::Backend;
use libloading::Library;

use crate::Contender;

type Symbol = unsafe extern "C" fn();

/// A loop that calls a peer once a register. To the calling convention a register of `f64` is the same
/// as one of `f32`. A function of one argument is given no `second`.
macro_rules! calls {
    ($name:ident, $register:ty $(, $features:literal)?) => {
        $(#[target_feature(enable = $features)])?
        unsafe fn $name<T>(symbol: Symbol, first: &[T], second: &[T], output: &mut [T]) {
            type R = $register;
            // SAFETY: the caller vouches for the signature, and any bits make a register.
            unsafe {
                let pairs = first.align_to::<R>().1.iter().zip(output.align_to_mut::<R>().1);
                if second.is_empty() {
                    let function = transmute::<Symbol, unsafe extern "C" fn(R) -> R>(symbol);
                    for (x, result) in pairs {
 *result = function(*x);
}
                } else {
                    let function = transmute::<Symbol, unsafe extern "C" fn(R, R) -> R>(symbol);
                    for ((x, result), y) in pairs.zip(second.align_to::<R>().1) {
                        *result = function(*x, *y);
                    }
                }
            }
        }
    };
}

calls!(avx2, __m256, "avx2,fma");
calls!(avx512, __m512, "avx512f");
calls!(single, f32);
calls!(double, f64);

/// libmvec, SLEEF at 3.5 ULP, SLEEF at 1 ULP, glibc and CORE-MATH, for arrays aligned to 64 bytes.
pub fn peers<T: 'static>(backend: Backend, name: &str, arity: usize) -> [Option<Contender<T>>; 5] {
    type Loop<T> = unsafe fn(Symbol, &[T], &[T], &mut [T]);
    let (bytes, letter, set, vector): (usize, _, _, Loop<T>) = match backend {
        Backend::Avx512 => (64, 'e', "avx512f", avx512),
        _ => (32, 'd', "avx2", avx2),
    };
    let (suffix, kind, scalar): (_, _, Loop<T>) =
        if size_of::<T>() == 4 { ("f", 'f', single) } else { ("", 'd', double) };
    let (lanes, vectors) = (bytes / size_of::<T>(), "v".repeat(arity));
    let core_math = std::env::var("CORE_MATH").unwrap_or_default();
    let entries = [
        ("libmvec.so.1", format!("_ZGV{letter}N{lanes}{vectors}_{name}{suffix}"), vector),
        ("libsleef.so.3", format!("Sleef_{name}{kind}{lanes}_u35{set}"), vector),
        ("libsleef.so.3", format!("Sleef_{name}{kind}{lanes}_u10{set}"), vector),
        ("libm.so.6", format!("{name}{suffix}"), scalar),
        (&core_math, format!("cr_{name}{suffix}"), scalar),
    ];
    entries.map(|(library, name, run)| {
        // SAFETY: these libraries do nothing harmful on loading, and are never unloaded.
        let symbol =
            unsafe { *Box::leak(Box::new(Library::new(library).ok()?)).get::<Symbol>(&name).ok()? };
        // SAFETY: the backend is available, and the symbol's name fixes its signature.
        Some(Box::new(move |x: &[T], y: &[T], z: &mut [T]| unsafe { run(symbol, x, y, z) }) as _)
    })
}
