//! What a generated kernel provides, and the three ways to run one on any register.

use core::marker::PhantomData;

use crate::float::Element;
use crate::lanes::{Block, Lanes, Register, WIDEST};

pub(crate) const LONGEST_BLOCK: usize = 4 * WIDEST;

/// A copy of up to a block of elements.
pub(crate) type Padded<T> = [T; LONGEST_BLOCK];

/// A function of `T` with `N` results, whose range reduction leaves `R` values.
pub(crate) trait Kernel<T, const R: usize, const N: usize> {
    /// The power of two up to which `reduce` is accurate.
    const LIMIT: T;

    fn reduce<V: Lanes<Element = T>>(x: V) -> [V; R];
    /// The reduction of a finite argument beyond `LIMIT`.
    fn reduce_huge(x: T) -> [T; R];
    fn finish<V: Lanes<Element = T>>(x: V, reduced: [V; R]) -> [V; N];
}

/// One result of a kernel that has two. The compiler drops the steps of the other.
pub(crate) struct Only<K, const RESULT: usize>(PhantomData<K>);

impl<K: Kernel<T, R, 2>, T, const R: usize, const RESULT: usize> Kernel<T, R, 1>
    for Only<K, RESULT>
{
    const LIMIT: T = K::LIMIT;

    #[inline(always)]
    fn reduce<V: Lanes<Element = T>>(x: V) -> [V; R] {
        K::reduce(x)
    }

    fn reduce_huge(x: T) -> [T; R] {
        K::reduce_huge(x)
    }

    #[inline(always)]
    fn finish<V: Lanes<Element = T>>(x: V, reduced: [V; R]) -> [V; 1] {
        [K::finish(x, reduced)[RESULT]]
    }
}

/// `len` arguments, and room for as many of each result.
///
/// These are pointers so that one loop serves in place too: an output may be the input itself.
pub(crate) struct Arrays<T, const N: usize> {
    pub(crate) input: *const T,
    pub(crate) outputs: [*mut T; N],
    pub(crate) len: usize,
}

/// Does whole blocks from `at`, and returns the index of the first that is short or holds an
/// argument that reaches the limit.
///
/// # Safety
/// The processor has `V`, the arrays are valid, and `at <= arrays.len`.
#[inline(always)]
pub(crate) unsafe fn blocks<K, V, const R: usize, const N: usize>(
    arrays: &Arrays<V::Element, N>,
    mut at: usize,
) -> usize
where
    K: Kernel<V::Element, R, N>,
    V: Register,
{
    let Arrays { input, outputs, len } = *arrays;
    while len - at >= Block::<V>::LEN {
        // SAFETY: a whole block lies within the arrays.
        let x = unsafe { Block::<V>::load(input.add(at)) };
        if x.abs().any_reaches(x.splat(K::LIMIT)) {
            break;
        }
        let results = K::finish(x, K::reduce(x));
        for i in 0..N {
            // SAFETY: as for the load.
            unsafe { results[i].store(outputs[i].add(at)) };
        }
        at += Block::<V>::LEN;
    }
    at
}

/// Does any arguments, a register at a time: the first `count` of `lanes[0]`, which are followed by
/// zeros. Huge ones are reduced one by one and put back in their lanes, so that the others go
/// through the same steps as ever.
///
/// # Safety
/// The processor has `V`, and `count <= LONGEST_BLOCK`.
#[inline(always)]
pub(crate) unsafe fn mixed<K, V, const R: usize, const N: usize>(
    lanes: &mut [Padded<V::Element>; N],
    count: usize,
) where
    K: Kernel<V::Element, R, N>,
    V: Register,
{
    let arguments = lanes[0];
    let mut reduced = [[V::Element::ZERO; LONGEST_BLOCK]; R];
    let mut unusual = false;
    for at in (0..count).step_by(V::LEN) {
        // SAFETY: the arrays hold a whole number of registers.
        unsafe {
            let x = V::load(arguments.as_ptr().add(at));
            unusual |= x.abs().any_reaches(x.splat(K::LIMIT));
            let values = K::reduce(x);
            for i in 0..R {
                values[i].store(reduced[i].as_mut_ptr().add(at));
            }
        }
    }
    let all_finite = !unusual || reduce_huge_lanes::<K, _, R, N>(&arguments[..count], &mut reduced);
    for at in (0..count).step_by(V::LEN) {
        // SAFETY: as above.
        unsafe {
            let x = V::load(arguments.as_ptr().add(at));
            let mut values = [x; R];
            for i in 0..R {
                values[i] = V::load(reduced[i].as_ptr().add(at));
            }
            let results = K::finish(x, values);
            for i in 0..N {
                results[i].store(lanes[i].as_mut_ptr().add(at));
            }
        }
    }
    if !all_finite {
        nan_unless_finite(&arguments, lanes);
    }
}

/// Returns whether every argument is finite.
#[inline(never)]
fn reduce_huge_lanes<K, T, const R: usize, const N: usize>(
    arguments: &[T],
    reduced: &mut [Padded<T>; R],
) -> bool
where
    K: Kernel<T, R, N>,
    T: Element,
{
    let mut all_finite = true;
    for (lane, &x) in arguments.iter().enumerate() {
        all_finite &= x.is_finite();
        if x.is_finite() && x.size() > K::LIMIT {
            let values = K::reduce_huge(x);
            for i in 0..R {
                reduced[i][lane] = values[i];
            }
        }
    }
    all_finite
}

#[cold]
fn nan_unless_finite<T: Element>(arguments: &Padded<T>, results: &mut [Padded<T>]) {
    for (result, x) in results.iter_mut().flat_map(|lanes| lanes.iter_mut().zip(arguments)) {
        if !x.is_finite() {
            *result = T::QUIET_NAN;
        }
    }
}

/// The results for any one argument.
///
/// # Safety
/// The processor has `V`.
#[inline(always)]
pub(crate) unsafe fn single<K, V, const R: usize, const N: usize>(x: V::Element) -> [V::Element; N]
where
    K: Kernel<V::Element, R, N>,
    V: Register,
{
    // SAFETY: the caller vouches for the instruction set.
    let lanes = unsafe { V::broadcast(x) };
    let mut results = [Element::QUIET_NAN; N];
    let mut reduced = [lanes; R];
    if x.size() <= K::LIMIT {
        reduced = K::reduce(lanes);
    } else if x.is_finite() {
        let values = K::reduce_huge(x);
        for i in 0..R {
            reduced[i] = lanes.splat(values[i]);
        }
    } else {
        return results;
    }
    let finished = K::finish(lanes, reduced);
    for i in 0..N {
        let mut stored = [Element::ZERO; WIDEST];
        // SAFETY: no register has more lanes than that.
        unsafe { finished[i].store(stored.as_mut_ptr()) };
        results[i] = stored[0];
    }
    results
}
