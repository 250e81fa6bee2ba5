//! The dozen vector operations that the kernels use, on each instruction set.
//!
//! Every one is either exact or a single IEEE 754 rounding, so all backends give the same bits.
//! They are written over `core::arch` because the vector libraries need `std` to detect the
//! processor, or lack shifts of 64-bit lanes.

mod block;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
mod portable;
mod register;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

use core::ops::{Add, BitAnd, BitXor, Mul, Neg, Shl, Sub};

pub(crate) use block::Block;

use crate::float::Element;

/// The most lanes in any [`Register`].
pub(crate) const WIDEST: usize = 16;

/// Floats side by side. The operators `&`, `^` and `<<` act on each lane's bits.
///
/// A value can only come from an `unsafe` load, whose caller vouches for the instruction set. So
/// holding one makes these operations safe, and that is why even `splat` takes `self`.
pub(crate) trait Lanes:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
    + BitAnd<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
{
    type Element: Element;

    fn splat(self, value: Self::Element) -> Self;
    fn abs(self) -> Self;
    /// `self * factor + term`, rounded once.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// The wrapping sum of the bits, as integers.
    fn add_bits(self, other: Self) -> Self;
    /// `odd` in the lanes whose lowest bit is set, and `even` in the others.
    fn if_odd(self, odd: Self, even: Self) -> Self;
}

/// Lanes that fill one register. Every `unsafe` method needs the register's instruction set, and a
/// pointer that is valid for the lanes that it moves; none needs more than an element's alignment.
pub(crate) trait Register: Lanes {
    const LEN: usize;

    unsafe fn broadcast(value: Self::Element) -> Self;
    unsafe fn load(from: *const Self::Element) -> Self;
    unsafe fn store(self, to: *mut Self::Element);

    /// Changes nothing, but makes the compiler compute all four before it uses any. Left alone, it
    /// takes one register through the whole polynomial before it starts the next.
    fn in_step(block: Block<Self>) -> Block<Self>;

    /// Of two magnitudes, the greater in each lane, with NaN greatest. In an `f64` only the upper
    /// 32 bits count.
    fn greater(self, other: Self) -> Self;
    /// Whether any magnitude is NaN or at least `limit`, a power of two.
    fn any_reaches(self, limit: Self) -> bool;
}

/// An element's register in each instruction set of the target.
pub(crate) trait Packed: Element {
    type Portable: Register<Element = Self>;
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    type Neon: Register<Element = Self>;
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    type Avx2: Register<Element = Self>;
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    type Avx512: Register<Element = Self>;
}

macro_rules! packed {
    ($element:ty: $portable:ident, $neon:ident, $avx2:ident, $avx512:ident) => {
        impl Packed for $element {
            type Portable = portable::$portable;
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            type Neon = neon::$neon;
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            type Avx2 = x86::$avx2;
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            type Avx512 = x86::$avx512;
        }
    };
}

packed!(f32: F32x1, F32x4, F32x8, F32x16);
packed!(f64: F64x1, F64x2, F64x4, F64x8);
