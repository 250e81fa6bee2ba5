//! The vector entry points of libmvec and SLEEF on x86-64.

#![allow(improper_ctypes_definitions, reason = "both sides are compiled for these registers")]

use std::arch::x86_64::{__m256, __m512};
use std::mem::transmute;

use hastings_trig::Backend;
use libloading::Library;

use crate::{Contender, Element, Function};

type Symbol = unsafe extern "C" fn();

/// SLEEF's pair of results, which comes back through memory.
#[repr(C)]
struct Both<V>(V, V);

/// Loops that call a peer once a register. To the calling convention a register of `f64` is the
/// same as one of `f32`. Each needs its instruction set and a symbol of the right signature.
macro_rules! loops {
    ($one:ident, $both:ident, $register:ty, $features:literal) => {
        #[target_feature(enable = $features)]
        unsafe fn $one<T>(symbol: Symbol, input: &[T], output: &mut [T]) {
            // SAFETY: the caller vouches for the signature, and any bits make a register.
            unsafe {
                let function =
                    transmute::<Symbol, unsafe extern "C" fn($register) -> $register>(symbol);
                for (x, y) in input.align_to::<$register>().1.iter().zip(output.align_to_mut().1) {
                    *y = function(*x);
                }
            }
        }

        #[target_feature(enable = $features)]
        unsafe fn $both<T>(symbol: Symbol, input: &[T], sines: &mut [T], cosines: &mut [T]) {
            // SAFETY: as above.
            unsafe {
                let function =
                    transmute::<Symbol, unsafe extern "C" fn($register) -> Both<$register>>(symbol);
                let outputs = sines.align_to_mut().1.iter_mut().zip(cosines.align_to_mut().1);
                for (x, (sine, cosine)) in input.align_to::<$register>().1.iter().zip(outputs) {
                    Both(*sine, *cosine) = function(*x);
                }
            }
        }
    };
}

loops!(one_avx2, both_avx2, __m256, "avx2,fma");
loops!(one_avx512, both_avx512, __m512, "avx512f");

/// libmvec, SLEEF at 3.5 ULP and SLEEF at 1 ULP, for arrays aligned to 64 bytes.
pub fn peers<T: Element>(
    backend: Backend,
    function: Function,
) -> [Option<Contender<'static, T>>; 3] {
    let (bytes, abi_letter, sleef_set) = match backend {
        Backend::Avx2 => (32, 'd', "avx2"),
        Backend::Avx512 => (64, 'e', "avx512f"),
        _ => return [None, None, None],
    };
    let lanes = bytes / size_of::<T>();
    let (c_suffix, sleef_type) = if size_of::<T>() == 4 { ("f", 'f') } else { ("", 'd') };
    let libmvec = |function: Function| {
        let name = format!("_ZGV{abi_letter}N{lanes}v_{}{c_suffix}", function.name());
        contender::<T>(backend, function, "libmvec.so.1", &name)
    };
    let sleef = |ulp| {
        let name = format!("Sleef_{}{sleef_type}{lanes}_{ulp}{sleef_set}", function.name());
        contender(backend, function, "libsleef.so.3", &name)
    };
    // libmvec's own sincos takes a vector of pointers, so compilers call sin and cos instead.
    let libmvec = match function {
        Function::SinCos => libmvec(Function::Sin).zip(libmvec(Function::Cos)).map(|(sin, cos)| {
            Box::new(move |x: &[T], y: &mut [T], z: &mut [T]| {
                sin(x, y, &mut []);
                cos(x, z, &mut []);
            }) as Contender<T>
        }),
        _ => libmvec(function),
    };
    [libmvec, sleef("u35"), sleef("u10")]
}

fn contender<T: Element>(
    backend: Backend,
    function: Function,
    library: &str,
    name: &str,
) -> Option<Contender<'static, T>> {
    // SAFETY: these libraries do nothing harmful on loading, and are never unloaded.
    let symbol =
        unsafe { *Box::leak(Box::new(Library::new(library).ok()?)).get::<Symbol>(name).ok()? };
    // SAFETY: the backend is available, and the symbol's name fixes its signature.
    Some(Box::new(move |x, y, z| unsafe {
        match (backend, function) {
            (Backend::Avx2, Function::SinCos) => both_avx2(symbol, x, y, z),
            (Backend::Avx2, _) => one_avx2(symbol, x, y),
            (_, Function::SinCos) => both_avx512(symbol, x, y, z),
            (_, _) => one_avx512(symbol, x, y),
        }
    }))
}
