//! The part that all register types share.

/// Defines a register type from its intrinsics. Those from `and` to `if_odd` work on the integer
/// view of the register. `in CLASS with FEATURES` turns on [`Register::in_step`](super::Register),
/// which pays where registers are few.
///
/// What looks like a closure is pasted in place, since a real one would not inherit the
/// instruction set.
macro_rules! register {
    (
        $name:ident($raw:ty) = [$element:ty; $len:literal]
        $(in $class:ident with $features:literal)?;
        splat: $splat:path, add: $add:path, sub: $sub:path, mul: $mul:path,
        mul_add: |$a:ident, $b:ident, $c:ident| $mul_add:expr,
        to_bits: $to_bits:path, from_bits: $from_bits:path,
        and: $and:path, xor: $xor:path, add_bits: $add_bits:path,
        shl: |$shifted:ident, $places:ident| $shl:expr,
        greater: |$left:ident, $right:ident| $greater:expr,
        any_reaches: |$size:ident, $limit:ident| $any_reaches:expr,
        if_odd: |$parity:ident, $odd:ident, $even:ident| $if_odd:expr,
        load: $load:path, store: $store:path,
    ) => {
        #[derive(Clone, Copy)]
        pub(crate) struct $name($raw);

        // Each block below is sound for the one reason given at `Lanes`.
        #[allow(unused_unsafe, clippy::undocumented_unsafe_blocks)]
        const _: () = {
            use core::ops::{Add, BitAnd, BitXor, Mul, Neg, Shl, Sub};
            use $crate::lanes::{Block, Lanes, Register};

            register!(@operator $name, Add, add, |a, b| $add(a, b));
            register!(@operator $name, Sub, sub, |a, b| $sub(a, b));
            register!(@operator $name, Mul, mul, |a, b| $mul(a, b));
            register!(@operator $name, BitAnd, bitand,
                |a, b| $from_bits($and($to_bits(a), $to_bits(b))));
            register!(@operator $name, BitXor, bitxor,
                |a, b| $from_bits($xor($to_bits(a), $to_bits(b))));

            impl Neg for $name {
                type Output = Self;
                #[inline(always)]
                fn neg(self) -> Self {
                    // Exact for zeros too, and the compiler folds it into a multiply-add.
                    self.splat(-0.0) - self
                }
            }

            impl Shl<u32> for $name {
                type Output = Self;
                #[inline(always)]
                fn shl(self, $places: u32) -> Self {
                    let $shifted = unsafe { $to_bits(self.0) };
                    Self(unsafe { $from_bits($shl) })
                }
            }

            impl Lanes for $name {
                type Element = $element;
                #[inline(always)]
                fn splat(self, value: $element) -> Self {
                    unsafe { Self::broadcast(value) }
                }
                #[inline(always)]
                fn abs(self) -> Self {
                    self & self.splat(<$element>::from_bits(!0 >> 1))
                }
                #[inline(always)]
                fn mul_add(self, factor: Self, term: Self) -> Self {
                    let ($a, $b, $c) = (self.0, factor.0, term.0);
                    Self(unsafe { $mul_add })
                }
                #[inline(always)]
                fn add_bits(self, other: Self) -> Self {
                    Self(unsafe { $from_bits($add_bits($to_bits(self.0), $to_bits(other.0))) })
                }
                #[inline(always)]
                fn if_odd(self, odd: Self, even: Self) -> Self {
                    let ($parity, $odd, $even) = (unsafe { $to_bits(self.0) }, odd.0, even.0);
                    Self(unsafe { $if_odd })
                }
            }

            impl Register for $name {
                const LEN: usize = $len;
                #[inline(always)]
                unsafe fn broadcast(value: $element) -> Self {
                    Self(unsafe { $splat(value) })
                }
                #[inline(always)]
                unsafe fn load(from: *const $element) -> Self {
                    Self(unsafe { $load(from) })
                }
                #[inline(always)]
                unsafe fn store(self, to: *mut $element) {
                    unsafe { $store(to, self.0) }
                }
                #[inline(always)]
                fn in_step(block: Block<Self>) -> Block<Self> {
                    $(
                        #[inline]
                        #[target_feature(enable = $features)]
                        fn barrier(mut block: Block<$name>) -> Block<$name> {
                            unsafe {
                                core::arch::asm!(
                                    "/* {} {} {} {} */",
                                    inout($class) block.0.0, inout($class) block.1.0,
                                    inout($class) block.2.0, inout($class) block.3.0,
                                    options(pure, nomem, nostack, preserves_flags),
                                );
                            }
                            block
                        }
                        let block = unsafe { barrier(block) };
                    )?
                    block
                }
                #[inline(always)]
                fn greater(self, other: Self) -> Self {
                    let ($left, $right) = unsafe { ($to_bits(self.0), $to_bits(other.0)) };
                    Self(unsafe { $from_bits($greater) })
                }
                #[inline(always)]
                fn any_reaches(self, limit: Self) -> bool {
                    let ($size, $limit) = unsafe { ($to_bits(self.0), $to_bits(limit.0)) };
                    unsafe { $any_reaches }
                }
            }
        };
    };
    (@operator $name:ident, $operator:ident, $method:ident, |$a:ident, $b:ident| $result:expr) => {
        impl $operator for $name {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self.0, other.0);
                Self(unsafe { $result })
            }
        }
    };
}
pub(super) use register;
