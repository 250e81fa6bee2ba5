//! The vector operations that the kernels use, on each instruction set.
//!
//! Every one is either exact or a single IEEE 754 rounding, so all backends give the same bits.
//! They are written over `core::arch` because the vector libraries need `std` to detect the
//! processor, or lack shifts of 64-bit lanes.

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
mod pair;
mod portable;
mod register;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

use core::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Shl, Shr, Sub};

pub(crate) use pair::Pair;

/// The most lanes in any register.
pub(crate) const WIDEST: usize = 16;
const LOW_HALF: u64 = 0xffff_ffff;

/// Floats side by side, each of which can also be read as an integer of the same width.
///
/// The operators `&`, `|`, `^`, `!`, `<<` and `>>` act on each lane's bits, as do the methods with
/// `bits`, `signed` or `unsigned` in their names. A comparison gives a mask: all ones in the lanes where
/// it holds, and zero in the others.
///
/// A value can only come from an `unsafe` load, whose caller vouches for the instruction set. So
/// holding one makes these operations safe, and that is why even `splat` takes `self`.
pub trait Lanes:
    Copy
    + Sealed
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    /// `f32` or `f64`.
    type Element: Element;
    /// As many lanes of `f64`.
    type Wide: Lanes<Element = f64>;

    /// A value in every lane.
    fn splat(self, value: Self::Element) -> Self;
    /// `self * factor + term`, rounded once.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// The square root.
    fn sqrt(self) -> Self;
    /// `if self < other { self } else { other }`.
    fn min(self, other: Self) -> Self;
    /// `if other < self { self } else { other }`.
    fn max(self, other: Self) -> Self;
    /// The mask of `<`.
    fn lt(self, other: Self) -> Self;
    /// The mask of `<=`.
    fn le(self, other: Self) -> Self;
    /// The mask of `==`.
    fn eq(self, other: Self) -> Self;
    /// `then` in the lanes of this mask, and `otherwise` in the others.
    fn select(self, then: Self, otherwise: Self) -> Self;
    /// Whether this mask has any lane.
    fn any(self) -> bool;

    /// The wrapping sum.
    fn add_bits(self, other: Self) -> Self;
    /// The wrapping difference.
    fn sub_bits(self, other: Self) -> Self;
    /// The wrapping product of the low 32 bits of each.
    fn mul_low_bits(self, other: Self) -> Self;
    /// A shift to the left, by counts that are less than the width.
    fn shl_bits(self, counts: Self) -> Self;
    /// A shift to the right that keeps the sign.
    fn shr_signed(self, places: u32) -> Self;
    /// The mask of `==`.
    fn eq_bits(self, other: Self) -> Self;
    /// The mask of `<`.
    fn lt_signed(self, other: Self) -> Self;
    /// The nearest float to the signed integer in the low 32 bits.
    fn signed_to_float(self) -> Self;
    /// Whether some lane may be above `limit`, as an unsigned integer. Of 64 bits only the upper 32
    /// are looked at, so it may say so wrongly, but it misses none.
    fn may_exceed(self, limit: u64) -> bool;
    /// Whether some lane may be NaN. It misses none.
    fn may_be_nan(self) -> bool;
    /// Any function of the bits of up to three values, a lane at a time.
    fn each(self, second: Self, third: Self, step: impl Fn(u64, u64, u64) -> u64 + Copy) -> Self;
    /// The entries at these unsigned indices, or the last where an index is outside the table.
    fn look_up<const N: usize>(self, table: &[Self::Element; N]) -> Self;

    /// The same numbers in `f64`.
    fn widen(self) -> Self::Wide;
    /// The same unsigned integers in 64 bits.
    fn widen_bits(self) -> Self::Wide;
    /// The nearest numbers of this type.
    fn narrow(wide: Self::Wide) -> Self;
    /// The low bits.
    fn narrow_bits(wide: Self::Wide) -> Self;

    /// An integer in every lane.
    #[inline(always)]
    fn splat_bits(self, bits: u64) -> Self {
        self.splat(Element::of_bits(bits))
    }

    /// The magnitude.
    #[inline(always)]
    fn abs(self) -> Self {
        self & self.splat_bits(!Self::Element::SIGN)
    }

    /// The magnitude of this, with the sign of `other`.
    #[inline(always)]
    fn copysign(self, other: Self) -> Self {
        self.abs() | (other & self.splat_bits(Self::Element::SIGN))
    }

    /// The mask of `<`.
    #[inline(always)]
    fn lt_unsigned(self, other: Self) -> Self {
        let sign = self.splat_bits(Self::Element::SIGN);
        (self ^ sign).lt_signed(other ^ sign)
    }

    /// The same mask in lanes of 64 bits.
    #[inline(always)]
    fn widen_mask(self) -> Self::Wide {
        let wide = self.widen_bits();
        wide | (wide << 32)
    }

    /// The wrapping product, in lanes of 64 bits.
    #[inline(always)]
    fn mul_long_bits(self, other: Self) -> Self {
        let crossed = (self >> 32).mul_low_bits(other).add_bits(self.mul_low_bits(other >> 32));
        self.mul_low_bits(other).add_bits(crossed << 32)
    }

    /// The upper half of the unsigned product, in lanes of 64 bits. No sum here can carry.
    #[inline(always)]
    fn mul_high_bits(self, other: Self) -> Self {
        let (top, other_top) = (self >> 32, other >> 32);
        let first = top.mul_low_bits(other).add_bits(self.mul_low_bits(other) >> 32);
        let second = self.mul_low_bits(other_top).add_bits(first & self.splat_bits(LOW_HALF));
        top.mul_low_bits(other_top).add_bits(first >> 32).add_bits(second >> 32)
    }
}

/// What only this crate may call, and implement.
pub trait Sealed: Sized {
    /// Changes nothing, but makes the compiler compute both before it uses either. Left alone, it
    /// takes one register through the whole polynomial before it starts the next.
    fn in_step(self, other: Self) -> (Self, Self);
    /// The greater of each 32 bits, as unsigned integers.
    fn greater(self, other: Self) -> Self;
}

/// Lanes that can be moved to and from memory. Every method needs their instruction set, and a
/// pointer that is valid for the lanes that it moves; none needs more than an element's alignment.
pub trait Stored: Lanes {
    const LEN: usize;

    unsafe fn broadcast(value: Self::Element) -> Self;
    unsafe fn load(from: *const Self::Element) -> Self;
    unsafe fn store(self, to: *mut Self::Element);
}

/// `f32` or `f64`.
pub trait Element: Packed {
    /// The one NaN that is ever returned.
    const QUIET_NAN: Self;
    /// The sign bit.
    const SIGN: u64;
    /// The float that has the low ones of these bits.
    fn of_bits(bits: u64) -> Self;
}

/// An element's register in each instruction set of the target.
pub trait Packed: Copy + 'static {
    type Portable: Stored<Element = Self>;
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    type Neon: Stored<Element = Self>;
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    type Avx2: Stored<Element = Self>;
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    type Avx512: Stored<Element = Self>;
}

macro_rules! element {
    ($element:ty, $nan:literal: $portable:ident, $neon:ident, $avx2:ident, $avx512:ident) => {
        impl Element for $element {
            const QUIET_NAN: Self = Self::from_bits($nan);
            const SIGN: u64 = 1 << (8 * size_of::<Self>() - 1);

            #[inline(always)]
            fn of_bits(bits: u64) -> Self {
                Self::from_bits(bits as _)
            }
        }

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

element!(f32, 0x7fc0_0000: F32x1, F32x4, F32x8, F32x16);
element!(f64, 0x7ff8_0000_0000_0000: F64x1, F64x2, F64x4, F64x8);
