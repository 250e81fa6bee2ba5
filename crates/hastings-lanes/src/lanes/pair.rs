//! Two registers, or two pairs of them, treated as one.
//!
//! A kernel is one long chain of dependent multiply-adds. Taking each step for a few registers in
//! turn keeps the multipliers busy, and one test of the range serves them all.

use core::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Shl, Shr, Sub};

use super::{Lanes, Sealed, Stored};

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Pair<V>(pub(super) V, pub(super) V);

/// Methods that apply the method of the same name to each half.
macro_rules! halves {
    ($($method:ident($($pair:ident),* $(; $scalar:ident: $type:ty)?))*) => {$(
        #[inline(always)]
        fn $method(self $(, $pair: Self)* $(, $scalar: $type)?) -> Self {
            Self(self.0.$method($($pair.0),* $($scalar)?), self.1.$method($($pair.1),* $($scalar)?))
        }
    )*};
}

macro_rules! operators {
    ($($operator:path: $method:ident $operands:tt),*) => {$(
        impl<V: Lanes> $operator for Pair<V> {
            type Output = Self;
            halves!($method $operands);
        }
    )*};
}

operators!(Add: add(term), Sub: sub(term), Mul: mul(factor), Div: div(divisor), Neg: neg());
operators!(BitAnd: bitand(mask), BitOr: bitor(mask), BitXor: bitxor(mask), Not: not());
operators!(Shl<u32>: shl(; places: u32), Shr<u32>: shr(; places: u32));

impl<V: Lanes> Sealed for Pair<V> {
    halves!(greater(other));

    #[inline(always)]
    fn in_step(self, other: Self) -> (Self, Self) {
        let (second, third) = self.1.in_step(other.0);
        (Self(self.0, second), Self(third, other.1))
    }
}

impl<V: Lanes> Lanes for Pair<V> {
    type Element = V::Element;
    type Wide = Pair<V::Wide>;

    halves! {
        sqrt() min(other) max(other) lt(other) le(other) eq(other) select(then, otherwise)
        add_bits(other) sub_bits(other) mul_low_bits(other) shl_bits(counts)
        shr_signed(; places: u32) eq_bits(other) lt_signed(other) signed_to_float()
    }

    #[inline(always)]
    fn splat(self, value: V::Element) -> Self {
        let half = self.0.splat(value);
        Self(half, half)
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        let (first, second) =
            self.0.mul_add(factor.0, term.0).in_step(self.1.mul_add(factor.1, term.1));
        Self(first, second)
    }

    #[inline(always)]
    fn any(self) -> bool {
        (self.0 | self.1).any()
    }

    #[inline(always)]
    fn may_exceed(self, limit: u64) -> bool {
        self.0.greater(self.1).may_exceed(limit)
    }

    #[inline(always)]
    fn may_be_nan(self) -> bool {
        (self.0 + self.1).may_be_nan()
    }

    #[inline(always)]
    fn each(self, second: Self, third: Self, step: impl Fn(u64, u64, u64) -> u64 + Copy) -> Self {
        Self(self.0.each(second.0, third.0, step), self.1.each(second.1, third.1, step))
    }

    #[inline(always)]
    fn look_up<const N: usize>(self, table: &[V::Element; N]) -> Self {
        Self(self.0.look_up(table), self.1.look_up(table))
    }

    #[inline(always)]
    fn widen(self) -> Self::Wide {
        Pair(self.0.widen(), self.1.widen())
    }

    #[inline(always)]
    fn widen_bits(self) -> Self::Wide {
        Pair(self.0.widen_bits(), self.1.widen_bits())
    }

    #[inline(always)]
    fn narrow(wide: Self::Wide) -> Self {
        Self(V::narrow(wide.0), V::narrow(wide.1))
    }

    #[inline(always)]
    fn narrow_bits(wide: Self::Wide) -> Self {
        Self(V::narrow_bits(wide.0), V::narrow_bits(wide.1))
    }
}

impl<V: Stored> Stored for Pair<V> {
    const LEN: usize = 2 * V::LEN;

    #[inline(always)]
    unsafe fn broadcast(value: V::Element) -> Self {
        // SAFETY: the caller vouches for the instruction set.
        unsafe { Self(V::broadcast(value), V::broadcast(value)) }
    }

    #[inline(always)]
    unsafe fn load(from: *const V::Element) -> Self {
        // SAFETY: the caller vouches for the instruction set and for `LEN` elements.
        unsafe { Self(V::load(from), V::load(from.add(V::LEN))) }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut V::Element) {
        // SAFETY: the caller vouches for `LEN` elements.
        unsafe {
            self.0.store(to);
            self.1.store(to.add(V::LEN));
        }
    }
}
