//! The part that all register types share.

/// The same bits as another type of the same size. It costs nothing, even unoptimised.
macro_rules! cast {
    ($value:expr) => {
        core::mem::transmute($value)
    };
}
pub(super) use cast;

/// Defines a register type from its intrinsics. Each operand is [`cast`] to whatever type an
/// intrinsic takes. `in CLASS with FEATURES` turns on [`Sealed::in_step`](super::Sealed), which pays
/// where registers are few.
///
/// What looks like a closure is pasted in place, since a real one would not inherit the
/// instruction set.
macro_rules! register {
    (
        $name:ident($raw:ty) = [$element:ty as $bits:ty; $len:literal]
        $(in $class:ident with $features:literal)?;
        operators { $($operator:ident $method:ident: $intrinsic:expr,)* }
        plain { $($plain:ident($($operand:ident),*): $plain_intrinsic:path,)* }
        written { $($written:ident: |$first:ident $(, $other:ident)*| $body:expr,)* }
        shifts: |$shifted:ident, $places:ident| [$shl:expr, $shr:expr, $shr_signed:expr],
        greater: $greater:expr,
        any: |$mask:ident| $any:expr,
        $(look_up: |$index:ident, $entries:ident| $permuted:expr,)?
        wide: $wide:ty {
            widen: |$float:ident| $widen:expr,
            widen_bits: |$integer:ident| $widen_bits:expr,
            narrow: |$long_float:pat_param| $narrow:expr,
            narrow_bits: |$long_integer:pat_param| $narrow_bits:expr,
        }
    ) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        pub struct $name($raw);

        // Each block below is sound for the one reason given at `Lanes`, and any bits make a register.
        #[allow(unused_unsafe, unnecessary_transmutes, clippy::undocumented_unsafe_blocks)]
        #[allow(clippy::missing_transmute_annotations, clippy::useless_transmute)]
        const _: () = {
            use core::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Shl, Shr, Sub};
            use $crate::lanes::{LOW_HALF, Lanes, Sealed, Stored};

            $(impl $operator for $name {
                type Output = Self;
                #[inline(always)]
                fn $method(self, other: Self) -> Self {
                    unsafe { cast!($intrinsic(cast!(self), cast!(other))) }
                }
            })*

            impl Neg for $name {
                type Output = Self;
                #[inline(always)]
                fn neg(self) -> Self {
                    // Exact for zeros too, and the compiler folds it into a multiply-add.
                    self.splat(-0.0) - self
                }
            }

            impl Not for $name {
                type Output = Self;
                #[inline(always)]
                fn not(self) -> Self {
                    self ^ self.splat_bits(!0)
                }
            }

            impl Shl<u32> for $name {
                type Output = Self;
                #[inline(always)]
                fn shl(self, $places: u32) -> Self {
                    let $shifted = self;
                    unsafe { cast!($shl) }
                }
            }

            impl Shr<u32> for $name {
                type Output = Self;
                #[inline(always)]
                fn shr(self, $places: u32) -> Self {
                    let $shifted = self;
                    unsafe { cast!($shr) }
                }
            }

            impl Lanes for $name {
                type Element = $element;
                type Wide = $wide;

                $(#[inline(always)]
                fn $plain(self $(, $operand: Self)*) -> Self {
                    unsafe { cast!($plain_intrinsic(cast!(self) $(, cast!($operand))*)) }
                })*
                $(#[inline(always)]
                fn $written(self $(, $other: Self)*) -> Self {
                    let $first = self;
                    unsafe { cast!($body) }
                })*
                #[inline(always)]
                fn splat(self, value: $element) -> Self {
                    unsafe { Self::broadcast(value) }
                }
                #[inline(always)]
                fn shr_signed(self, $places: u32) -> Self {
                    let $shifted = self;
                    unsafe { cast!($shr_signed) }
                }
                #[inline(always)]
                fn any(self) -> bool {
                    let $mask = self;
                    unsafe { $any }
                }
                #[inline(always)]
                fn may_exceed(self, limit: u64) -> bool {
                    // In a lane of 64 bits, `greater` may have mixed the lower halves.
                    let most = if <$bits>::BITS == 64 { self | self.splat_bits(LOW_HALF) } else { self };
                    self.splat_bits(limit).lt_unsigned(most).any()
                }
                #[inline(always)]
                fn may_be_nan(self) -> bool {
                    (!self.eq(self)).any()
                }
                #[inline(always)]
                fn each(self, b: Self, c: Self, step: impl Fn(u64, u64, u64) -> u64 + Copy) -> Self {
                    let [mut a, b, c]: [[$bits; $len]; 3] = unsafe { cast!([self, b, c]) };
                    let mut lane = 0;
                    while lane < $len {
                        a[lane] = step(a[lane] as _, b[lane] as _, c[lane] as _) as _;
                        lane += 1;
                    }
                    unsafe { cast!(a) }
                }
                #[inline(always)]
                fn look_up<const N: usize>(self, table: &[$element; N]) -> Self {
                    $(if const { N <= $len } {
                        let mut entries = [table[N - 1]; $len];
                        entries[..N].copy_from_slice(table);
                        let ($index, $entries) = (self, entries);
                        return unsafe { cast!($permuted) };
                    })?
                    // Loads one by one are as quick as a gather instruction, or quicker.
                    let mut lanes: [$bits; $len] = unsafe { cast!(self) };
                    let mut lane = 0;
                    while lane < $len {
                        let index = if lanes[lane] < N as $bits { lanes[lane] as usize } else { N - 1 };
                        lanes[lane] = table[index].to_bits();
                        lane += 1;
                    }
                    unsafe { cast!(lanes) }
                }
                #[inline(always)]
                fn widen(self) -> $wide {
                    let $float = self;
                    unsafe { cast!($widen) }
                }
                #[inline(always)]
                fn widen_bits(self) -> $wide {
                    let $integer = self;
                    unsafe { cast!($widen_bits) }
                }
                #[inline(always)]
                fn narrow($long_float: $wide) -> Self {
                    unsafe { cast!($narrow) }
                }
                #[inline(always)]
                fn narrow_bits($long_integer: $wide) -> Self {
                    unsafe { cast!($narrow_bits) }
                }
            }

            impl Sealed for $name {
                #[inline(always)]
                fn in_step(self, other: Self) -> (Self, Self) {
                    let both = (self, other);
                    $(
                        #[inline]
                        #[target_feature(enable = $features)]
                        fn barrier((mut a, mut b): ($name, $name)) -> ($name, $name) {
                            unsafe {
                                core::arch::asm!(
                                    "/* {} {} */", inout($class) a.0, inout($class) b.0,
                                    options(pure, nomem, nostack, preserves_flags),
                                );
                            }
                            (a, b)
                        }
                        let both = unsafe { barrier(both) };
                    )?
                    both
                }
                #[inline(always)]
                fn greater(self, other: Self) -> Self {
                    unsafe { cast!($greater(cast!(self), cast!(other))) }
                }
            }

            impl Stored for $name {
                const LEN: usize = $len;
                #[inline(always)]
                unsafe fn broadcast(value: $element) -> Self {
                    unsafe { cast!([value; $len]) }
                }
                #[inline(always)]
                unsafe fn load(from: *const $element) -> Self {
                    unsafe { from.cast::<Self>().read_unaligned() }
                }
                #[inline(always)]
                unsafe fn store(self, to: *mut $element) {
                    unsafe { to.cast::<Self>().write_unaligned(self) }
                }
            }
        };
    };
}
pub(super) use register;

/// [`Lanes::signed_to_float`](super::Lanes) for lanes of `f64`: the integer, moved up by 2^31, becomes
/// the last bits of 2^52.
#[inline(always)]
#[allow(dead_code, reason = "some targets have only the portable backend")]
pub(super) fn low_half_to_double<V: super::Lanes>(x: V) -> V {
    let origin = x.splat_bits(0x4330_0000_8000_0000);
    ((x & x.splat_bits(super::LOW_HALF)) ^ origin) - origin
}
