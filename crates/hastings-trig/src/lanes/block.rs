//! Several registers treated as one.
//!
//! A kernel is one long chain of dependent multiply-adds. Taking each step for a few registers in
//! turn keeps the multipliers busy, and one test of the range serves them all.

use core::ops::{Add, BitAnd, BitXor, Mul, Neg, Shl, Sub};

use super::{Lanes, Register};

#[derive(Clone, Copy)]
pub(crate) struct Block<V>(pub(super) V, pub(super) V, pub(super) V, pub(super) V);

impl<V: Register> Block<V> {
    pub(crate) const LEN: usize = 4 * V::LEN;

    /// As [`Register::load`].
    #[inline(always)]
    pub(crate) unsafe fn load(from: *const V::Element) -> Self {
        // SAFETY: the caller vouches for the instruction set and for `LEN` elements.
        unsafe {
            let (second, third, fourth) =
                (from.add(V::LEN), from.add(2 * V::LEN), from.add(3 * V::LEN));
            Self(V::load(from), V::load(second), V::load(third), V::load(fourth))
        }
    }

    /// As [`Register::store`].
    #[inline(always)]
    pub(crate) unsafe fn store(self, to: *mut V::Element) {
        // SAFETY: the caller vouches for `LEN` elements.
        unsafe {
            self.0.store(to);
            self.1.store(to.add(V::LEN));
            self.2.store(to.add(2 * V::LEN));
            self.3.store(to.add(3 * V::LEN));
        }
    }

    /// As [`Register::any_reaches`].
    #[inline(always)]
    pub(crate) fn any_reaches(self, limit: Self) -> bool {
        self.0.greater(self.1).greater(self.2.greater(self.3)).any_reaches(limit.0)
    }
}

/// A method that applies the method of the same name to each register.
macro_rules! each {
    ($method:ident($($block:ident),* $(; $scalar:ident: $type:ty)?)) => {
        #[inline(always)]
        fn $method(self $(, $block: Self)* $(, $scalar: $type)?) -> Self {
            Self(
                self.0.$method($($block.0),* $($scalar)?),
                self.1.$method($($block.1),* $($scalar)?),
                self.2.$method($($block.2),* $($scalar)?),
                self.3.$method($($block.3),* $($scalar)?),
            )
        }
    };
}

macro_rules! operators {
    ($($operator:path: $method:ident $operands:tt),*) => {$(
        impl<V: Lanes> $operator for Block<V> {
            type Output = Self;
            each!($method $operands);
        }
    )*};
}

operators!(Add: add(term), Sub: sub(term), Mul: mul(factor), Neg: neg());
operators!(BitAnd: bitand(mask), BitXor: bitxor(mask), Shl<u32>: shl(; places: u32));

impl<V: Register> Lanes for Block<V> {
    type Element = V::Element;

    each!(splat(; value: V::Element));
    each!(abs());
    each!(add_bits(other));
    each!(if_odd(odd, even));

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        V::in_step(Self(
            self.0.mul_add(factor.0, term.0),
            self.1.mul_add(factor.1, term.1),
            self.2.mul_add(factor.2, term.2),
            self.3.mul_add(factor.3, term.3),
        ))
    }
}
