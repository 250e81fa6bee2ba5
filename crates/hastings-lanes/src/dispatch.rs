//! Each kernel compiled for each instruction set, and the walk along a slice.

use crate::backend::Backend;
use crate::kernel::{self, Arrays, Kernel};
use crate::lanes::{Element, Stored, WIDEST};

/// The most registers that are done one at a time before blocks are tried again.
const LONGEST_STRETCH: usize = 64;

/// Runs a kernel along slices. An input of `None` is the first output, which is then overwritten.
///
/// A debug build leaves out the loop that takes several registers at once, which is slow to compile
/// and, unoptimised, gains nothing and takes much stack.
///
/// # Panics
/// If the slices differ in length.
#[inline]
#[track_caller]
pub fn apply<K: Kernel<T, A, N>, T: Element, const A: usize, const N: usize>(
    inputs: [Option<&[T]>; A],
    outputs: [&mut [T]; N],
) {
    #[cfg(debug_assertions)]
    const { &Slices::compact::<K>() }.run(inputs, outputs);
    #[cfg(not(debug_assertions))]
    const { &Slices::of::<K>() }.run(inputs, outputs);
}

/// Runs a kernel on one set of arguments.
#[inline]
pub fn apply_once<K: Kernel<T, A, N>, T: Element, const A: usize, const N: usize>(
    arguments: [T; A],
) -> [T; N] {
    const { &Single::of::<K>() }.run(arguments)
}

type Loop<T, const A: usize, const N: usize> = unsafe fn(&Arrays<T, A, N>, usize, usize) -> usize;

/// [`kernel::blocks`] and [`kernel::registers`] for one kernel and instruction set.
#[derive(Clone, Copy)]
struct Loops<T, const A: usize, const N: usize> {
    blocks: Option<Loop<T, A, N>>,
    registers: Loop<T, A, N>,
    /// The lanes of a register.
    lanes: usize,
}

/// The loops of one kernel, for every backend. In a `static` they are compiled once, in its crate.
pub struct Slices<T, const A: usize, const N: usize>([Loops<T, A, N>; 4]);

/// The same for one set of arguments.
pub struct Single<T, const A: usize, const N: usize>([unsafe fn([T; A]) -> [T; N]; 4]);

/// A function of [`kernel`], compiled with an instruction set enabled.
macro_rules! compiled {
    (
        $function:ident($($argument:ident: $type:ty),*) -> $result:ty,
        $set:ident $(, $features:literal)?
    ) => {{
        $(#[target_feature(enable = $features)])?
        unsafe fn $function<K: Kernel<T, A, N>, T: Element, const A: usize, const N: usize>(
            $($argument: $type),*
        ) -> $result {
            // SAFETY: the caller's promises pass on.
            unsafe { kernel::$function::<K, T::$set, A, N>($($argument),*) }
        }
        $function::<K, T, A, N>
    }};
    (single for $($set:tt)*) => {
        compiled!(single(x: [T; A]) -> [T; N], $($set)*)
    };
    (loops for $set:ident $($features:tt)*) => {
        Loops { blocks: None, registers: compiled!(registers for $set $($features)*), lanes: T::$set::LEN }
    };
    ($function:ident for $($set:tt)*) => {
        compiled!($function(arrays: &Arrays<T, A, N>, at: usize, end: usize) -> usize, $($set)*)
    };
}

#[allow(unused_mut, reason = "some targets have only the portable backend")]
impl<T: Element, const A: usize, const N: usize> Single<T, A, N> {
    /// Compiles a kernel.
    pub const fn of<K: Kernel<T, A, N>>() -> Self {
        let portable: unsafe fn([T; A]) -> [T; N] = compiled!(single for Portable);
        let mut all = [portable; 4];
        #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
        {
            all[Backend::Neon as usize] = compiled!(single for Neon);
        }
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        {
            all[Backend::Avx2 as usize] = compiled!(single for Avx2, "avx2,fma");
            all[Backend::Avx512 as usize] = all[Backend::Avx2 as usize];
        }
        Self(all)
    }
}

impl<T, const A: usize, const N: usize> Single<T, A, N> {
    /// As [`apply_once`].
    #[inline]
    pub fn run(&self, arguments: [T; A]) -> [T; N] {
        // SAFETY: the current backend is always one that the processor has.
        unsafe { self.0[Backend::current() as usize](arguments) }
    }
}

#[allow(unused_mut, reason = "some targets have only the portable backend")]
impl<T: Element, const A: usize, const N: usize> Slices<T, A, N> {
    /// Compiles a kernel.
    pub const fn of<K: Kernel<T, A, N>>() -> Self {
        let mut all = Self::compact::<K>().0;
        #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
        {
            all[Backend::Neon as usize].blocks = Some(compiled!(blocks for Neon));
        }
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        {
            all[Backend::Avx2 as usize].blocks = Some(compiled!(blocks for Avx2, "avx2,fma"));
            all[Backend::Avx512 as usize].blocks = Some(compiled!(blocks for Avx512, "avx512f"));
        }
        Self(all)
    }

    /// With no loop for blocks.
    const fn compact<K: Kernel<T, A, N>>() -> Self {
        let mut all = [compiled!(loops for Portable); 4];
        #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
        {
            all[Backend::Neon as usize] = compiled!(loops for Neon);
        }
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        {
            all[Backend::Avx2 as usize] = compiled!(loops for Avx2, "avx2,fma");
            all[Backend::Avx512 as usize] = compiled!(loops for Avx512, "avx512f");
        }
        Self(all)
    }
}

impl<T: Copy, const A: usize, const N: usize> Slices<T, A, N> {
    /// As [`apply`].
    #[track_caller]
    pub fn run(&self, inputs: [Option<&[T]>; A], outputs: [&mut [T]; N]) {
        let len = inputs[0].map_or(outputs[0].len(), <[T]>::len);
        for other in inputs.iter().flatten().map(|input| input.len()) {
            assert!(other == len, "{len} first arguments need as many second ones, not {other}");
        }
        for other in outputs.iter().map(|output| output.len()) {
            assert!(other == len, "{len} arguments need an output of that length, not {other}");
        }
        let outputs = outputs.map(<[T]>::as_mut_ptr);
        let inputs = inputs.map(|input| input.map_or(outputs[0].cast_const(), <[T]>::as_ptr));
        // SAFETY: the loops are the current backend's, and these are slices of length `len`.
        unsafe { self.0[Backend::current() as usize].run(&Arrays { inputs, outputs }, len) }
    }
}

impl<T: Copy, const A: usize, const N: usize> Loops<T, A, N> {
    /// # Safety
    /// The processor has the instruction set, and the arrays are valid up to `len`.
    unsafe fn run(&self, arrays: &Arrays<T, A, N>, len: usize) {
        let (mut at, mut stretch) = (0, 1);
        while len - at >= self.lanes {
            let mut end = len;
            if let Some(blocks) = self.blocks {
                // SAFETY: the caller's promises pass on.
                let reached = unsafe { blocks(arrays, at, len) };
                // Where rare arguments are common, blocks are tried less and less often.
                stretch = if reached == at { LONGEST_STRETCH.min(2 * stretch.max(2)) } else { 2 };
                (at, end) = (reached, len.min(reached + stretch * self.lanes));
            }
            // SAFETY: likewise.
            at = unsafe { (self.registers)(arrays, at, end) };
        }
        if at == len {
            return;
        }
        // SAFETY: the rest is shorter than a register, and each copy holds the widest.
        unsafe {
            let copy = |input: *const T| {
                let mut copy = [input.add(at).read(); WIDEST];
                input.add(at).copy_to_nonoverlapping(copy.as_mut_ptr(), len - at);
                copy
            };
            let arguments = arrays.inputs.map(copy);
            let mut results = [arguments[0]; N];
            let inputs = arguments.each_ref().map(|copy| copy.as_ptr());
            let outputs = results.each_mut().map(|copy| copy.as_mut_ptr());
            (self.registers)(&Arrays { inputs, outputs }, 0, self.lanes);
            for (copy, output) in results.iter().zip(arrays.outputs) {
                output.add(at).copy_from_nonoverlapping(copy.as_ptr(), len - at);
            }
        }
    }
}
