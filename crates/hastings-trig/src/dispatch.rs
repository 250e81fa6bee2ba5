//! Each kernel compiled for each instruction set, and the walk along a slice.

use core::ops::Range;

use crate::backend::Backend;
use crate::float::Element;
use crate::kernel::{self, Arrays, Kernel, LONGEST_BLOCK, Padded};
use crate::lanes::Packed;

/// This many arguments are done sooner one by one than in a padded copy.
const FEW: usize = 4;

/// [`kernel::blocks`] and [`kernel::mixed`] for one kernel and instruction set.
#[derive(Clone, Copy)]
struct Loops<T, const N: usize> {
    blocks: unsafe fn(&Arrays<T, N>, usize) -> usize,
    mixed: unsafe fn(&mut [Padded<T>; N], usize),
}

/// The entry points of one kernel, indexed by backend. The portable one has no loops.
pub(crate) struct Function<T, const N: usize> {
    single: [unsafe fn(T) -> [T; N]; 4],
    loops: [Option<Loops<T, N>>; 4],
}

/// A function of [`kernel`], compiled with an instruction set enabled.
macro_rules! compiled {
    (
        $function:ident($($argument:ident: $type:ty),*) -> $result:ty,
        $set:ident $(, $features:literal)?
    ) => {{
        $(#[target_feature(enable = $features)])?
        unsafe fn $function<K: Kernel<T, R, N>, T: Packed, const R: usize, const N: usize>(
            $($argument: $type),*
        ) -> $result {
            // SAFETY: the caller's promises pass on.
            unsafe { kernel::$function::<K, T::$set, R, N>($($argument),*) }
        }
        $function::<K, T, R, N>
    }};
    (single for $($set:tt)*) => {
        compiled!(single(x: T) -> [T; N], $($set)*)
    };
    (loops for $($set:tt)*) => {
        Some(Loops {
            blocks: compiled!(blocks(arrays: &Arrays<T, N>, at: usize) -> usize, $($set)*),
            mixed: compiled!(mixed(lanes: &mut [Padded<T>; N], count: usize) -> (), $($set)*),
        })
    };
}

impl<T: Element, const N: usize> Function<T, N> {
    #[allow(unused_mut, reason = "some targets have only the portable backend")]
    pub(crate) const fn of<K: Kernel<T, R, N>, const R: usize>() -> Self
    where
        T: Packed,
    {
        let portable: unsafe fn(T) -> [T; N] = compiled!(single for Portable);
        let (mut single, mut loops) = ([portable; 4], [None; 4]);
        #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
        {
            single[Backend::Neon as usize] = compiled!(single for Neon);
            loops[Backend::Neon as usize] = compiled!(loops for Neon);
        }
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        {
            single[Backend::Avx2 as usize] = compiled!(single for Avx2, "avx2,fma");
            loops[Backend::Avx2 as usize] = compiled!(loops for Avx2, "avx2,fma");
            single[Backend::Avx512 as usize] = single[Backend::Avx2 as usize];
            loops[Backend::Avx512 as usize] = compiled!(loops for Avx512, "avx512f");
        }
        Self { single, loops }
    }

    #[inline]
    pub(crate) fn single(&self, x: T) -> [T; N] {
        // SAFETY: the current backend is always one that the processor has.
        unsafe { self.single[Backend::current() as usize](x) }
    }

    /// With no `input`, the first output holds the arguments.
    #[track_caller]
    pub(crate) fn slices(&self, input: Option<&[T]>, mut outputs: [&mut [T]; N]) {
        let len = input.map_or(outputs[0].len(), <[T]>::len);
        for output in &outputs {
            assert!(
                output.len() == len,
                "{len} arguments need an output of that length, not {}",
                output.len()
            );
        }
        let Some(loops) = &self.loops[Backend::current() as usize] else {
            return self.one_by_one(input, &mut outputs, 0..len);
        };
        let mut at = 0;
        while at < len {
            let pointers = outputs.each_mut().map(|output| output.as_mut_ptr());
            let arguments = input.map_or(pointers[0].cast_const(), <[T]>::as_ptr);
            // SAFETY: the loop is the current backend's, and these are slices of length `len`.
            at =
                unsafe { (loops.blocks)(&Arrays { input: arguments, outputs: pointers, len }, at) };

            // It stopped at the tail, or at a block with a huge or non-finite argument.
            let rest = at..len.min(at + LONGEST_BLOCK);
            at = rest.end;
            if rest.len() <= FEW {
                self.one_by_one(input, &mut outputs, rest);
                continue;
            }
            let mut copies = [[T::ZERO; LONGEST_BLOCK]; N];
            copies[0][..rest.len()].copy_from_slice(&input.unwrap_or(outputs[0])[rest.clone()]);
            // SAFETY: the loop is the current backend's, and `rest` is no longer than a copy.
            unsafe { (loops.mixed)(&mut copies, rest.len()) };
            for (output, copy) in outputs.iter_mut().zip(&copies) {
                output[rest.clone()].copy_from_slice(&copy[..rest.len()]);
            }
        }
    }

    fn one_by_one(&self, input: Option<&[T]>, outputs: &mut [&mut [T]; N], part: Range<usize>) {
        for index in part {
            let results = self.single(input.unwrap_or(outputs[0])[index]);
            for (output, result) in outputs.iter_mut().zip(results) {
                output[index] = result;
            }
        }
    }
}
