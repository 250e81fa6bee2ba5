//! One lane, on any processor. Where there is no fused multiply-add, `libm` does it in software.

use super::register::{cast, register};

macro_rules! one_lane {
    ($name:ident, $float:ident, $bits:ident, $signed:ident, $fma:path, $sqrt:path) => {
        impl $name {
            #[inline(always)]
            fn bits(self) -> $bits {
                self.0.to_bits()
            }
        }

        register! {
            $name($float) = [$float as $bits; 1];
            operators {
                Add add: <$float as Add<$float>>::add, Sub sub: <$float as Sub<$float>>::sub,
                Mul mul: <$float as Mul<$float>>::mul, Div div: <$float as Div<$float>>::div,
                BitAnd bitand: <$bits as BitAnd<$bits>>::bitand, BitOr bitor: <$bits as BitOr<$bits>>::bitor,
                BitXor bitxor: <$bits as BitXor<$bits>>::bitxor,
            }
            plain {
                mul_add(factor, term): $fma, sqrt(): $sqrt,
                add_bits(other): $bits::wrapping_add, sub_bits(other): $bits::wrapping_sub,
            }
            written {
                min: |a, b| if a.0 < b.0 { a } else { b },
                max: |a, b| if b.0 < a.0 { a } else { b },
                lt: |a, b| -$signed::from(a.0 < b.0),
                le: |a, b| -$signed::from(a.0 <= b.0),
                eq: |a, b| -$signed::from(a.0 == b.0),
                select: |mask, a, b| if mask.bits() != 0 { a } else { b },
                mul_low_bits: |a, b| (a.bits() & 0xffff_ffff).wrapping_mul(b.bits() & 0xffff_ffff),
                shl_bits: |a, counts| a.bits().wrapping_shl(counts.bits() as _),
                eq_bits: |a, b| -$signed::from(a.bits() == b.bits()),
                lt_signed: |a, b| -$signed::from((a.bits() as $signed) < b.bits() as $signed),
                signed_to_float: |a| a.bits() as i32 as $float,
            }
            shifts: |a, n| [a.bits() << n, a.bits() >> n, a.bits() as $signed >> n],
            greater: $bits::max,
            any: |mask| mask.bits() != 0,
            wide: F64x1 {
                widen: |a| a.0 as f64,
                widen_bits: |a| a.bits() as u64,
                narrow: |a| a.0 as $float,
                narrow_bits: |a| a.bits() as $bits,
            }
        }
    };
}

one_lane!(F32x1, f32, u32, i32, libm::fmaf, libm::sqrtf);
one_lane!(F64x1, f64, u64, i64, libm::fma, libm::sqrt);
