//! What a generated kernel provides, and the three ways to run one on any register.

use core::marker::PhantomData;

use crate::lanes::{Element, Lanes, Pair, Stored, WIDEST};

/// A function of `A` arguments with `N` results, all of type `T`.
pub trait Kernel<T, const A: usize, const N: usize> {
    /// How many registers take each step together: 2 or 4. More keep the multipliers busier, until too
    /// many values spill.
    const REGISTERS: usize = 4;
    /// Whether `run` may give a NaN even without `ALL`.
    const PASSES_NAN: bool = true;

    /// The results. Without `ALL`, it may give none if a lane needs the steps for rare arguments.
    ///
    /// It must be `#[inline(always)]`, to take on its caller's instruction set.
    fn run<V: Lanes<Element = T>, const ALL: bool>(arguments: [V; A]) -> Option<[V; N]>;
}

/// One result of a kernel that has two. The compiler drops the steps of the other.
pub struct Only<K, const RESULT: usize>(PhantomData<K>);

impl<K: Kernel<T, 1, 2>, T, const RESULT: usize> Kernel<T, 1, 1> for Only<K, RESULT> {
    const REGISTERS: usize = K::REGISTERS;
    const PASSES_NAN: bool = K::PASSES_NAN;

    #[inline(always)]
    fn run<V: Lanes<Element = T>, const ALL: bool>(x: [V; 1]) -> Option<[V; 1]> {
        Some([K::run::<V, ALL>(x)?[RESULT]])
    }
}

/// Where the arguments are, and where the results go.
///
/// These are pointers so that one loop serves in place too: an output may be an input.
#[derive(Clone, Copy)]
pub(crate) struct Arrays<T, const A: usize, const N: usize> {
    pub(crate) inputs: [*const T; A],
    pub(crate) outputs: [*mut T; N],
}

/// Does several registers at a time from `at`, and returns the index of the first such block that
/// passes `end` or holds a rare argument.
///
/// # Safety
/// The processor has `V`, the arrays are valid up to `end`, and `at <= end`.
#[inline(always)]
pub(crate) unsafe fn blocks<
    K: Kernel<V::Element, A, N>,
    V: Stored,
    const A: usize,
    const N: usize,
>(
    arrays: &Arrays<V::Element, A, N>,
    at: usize,
    end: usize,
) -> usize {
    // SAFETY: the caller's promises pass on.
    unsafe {
        if const { K::REGISTERS == 4 } {
            walk::<K, Pair<Pair<V>>, A, N, false>(*arrays, at, end)
        } else {
            walk::<K, Pair<V>, A, N, false>(*arrays, at, end)
        }
    }
}

/// Does any arguments, a register at a time, and returns the index of the first register that passes
/// `end`.
///
/// # Safety
/// As for [`blocks`].
#[inline(always)]
pub(crate) unsafe fn registers<
    K: Kernel<V::Element, A, N>,
    V: Stored,
    const A: usize,
    const N: usize,
>(
    arrays: &Arrays<V::Element, A, N>,
    at: usize,
    end: usize,
) -> usize {
    // SAFETY: the caller's promises pass on.
    unsafe { walk::<K, V, A, N, true>(*arrays, at, end) }
}

/// Closures and iterators are kept out of this: the first would not inherit the instruction set, and
/// the second are slow in a debug build.
#[inline(always)]
unsafe fn walk<
    K: Kernel<V::Element, A, N>,
    V: Stored,
    const A: usize,
    const N: usize,
    const ALL: bool,
>(
    Arrays { inputs, outputs }: Arrays<V::Element, A, N>,
    mut at: usize,
    end: usize,
) -> usize {
    const { assert!(A <= 2 && N <= 2, "a kernel has one or two arguments, and one or two results") };
    while end - at >= V::LEN {
        // SAFETY: so many elements lie within the arrays.
        let mut x = [unsafe { V::load(inputs[0].add(at)) }; A];
        if const { A == 2 } {
            // SAFETY: likewise.
            x[A - 1] = unsafe { V::load(inputs[A - 1].add(at)) };
        }
        let Some(mut y) = K::run::<V, ALL>(x) else { break };
        if ALL {
            y = with_one_nan(y);
        } else if K::PASSES_NAN && (y[0].may_be_nan() || N == 2 && y[N - 1].may_be_nan()) {
            break;
        }
        // SAFETY: as for the loads.
        unsafe {
            y[0].store(outputs[0].add(at));
            if const { N == 2 } {
                y[N - 1].store(outputs[N - 1].add(at));
            }
        }
        at += V::LEN;
    }
    at
}

/// Processors differ in the NaNs that they make.
#[inline(always)]
fn with_one_nan<V: Lanes, const N: usize>(mut y: [V; N]) -> [V; N] {
    let nan = y[0].splat(V::Element::QUIET_NAN);
    y[0] = y[0].eq(y[0]).select(y[0], nan);
    if const { N == 2 } {
        y[N - 1] = y[N - 1].eq(y[N - 1]).select(y[N - 1], nan);
    }
    y
}

/// The results for one set of arguments.
///
/// # Safety
/// The processor has `V`.
#[inline(always)]
pub(crate) unsafe fn single<
    K: Kernel<V::Element, A, N>,
    V: Stored,
    const A: usize,
    const N: usize,
>(
    arguments: [V::Element; A],
) -> [V::Element; N] {
    // SAFETY: the caller vouches for the instruction set.
    let mut x = [unsafe { V::broadcast(arguments[0]) }; A];
    x[A - 1] = x[0].splat(arguments[A - 1]);
    let mut results = [Element::QUIET_NAN; N];
    if let Some(y) = K::run::<V, true>(x) {
        let y = with_one_nan(y);
        for i in 0..N {
            let mut stored = [Element::QUIET_NAN; WIDEST];
            // SAFETY: no register has more lanes than that.
            unsafe { y[i].store(stored.as_mut_ptr()) };
            results[i] = stored[0];
        }
    }
    results
}
