//! Integer arithmetic in C, with nothing left undefined, and right where an `int` has 16 bits.

use super::{C, cast, type_name};
use crate::emit::action::Whole;
use crate::emit::code::Code;
use crate::emit::printer::{Operation, Overflow};
use crate::routine::Type;

impl C {
    pub(super) fn integer(&mut self, op: Whole, operation: &Operation, [a, b]: [&Code; 2]) -> Code {
        let &Operation { ty, overflow, .. } = operation;
        // Signed overflow is undefined, and narrow operands are promoted to a signed type.
        let risky = ty.is_signed() || ty.width() <= 16;
        let unsigned = |code: &Code| cast(Type::integer(ty.width().max(32), false), code);
        let wraps = overflow == Overflow::Possible && risky;
        let (t, shifted) = (type_name(ty), if a.literal { &cast(ty, a) } else { a });
        self.needs.signed_shifts |= ty.is_signed();
        let code = match op {
            Whole::Product { shift, rounds } => return self.product(ty, [a, b], shift, rounds),
            Whole::Abs => {
                let negated = cast(ty, &unsigned(&Code::atom("v")).prefixed("-"));
                let body = format!("    return v < 0 ? {negated} : v;");
                return self.helper(
                    "",
                    &format!("abs_{ty}"),
                    &format!("{t} @({t} v)"),
                    &body,
                    &[a],
                );
            }
            Whole::LeadingZeros => return self.leading_zeros(ty, a),
            Whole::Shl if risky => return cast(ty, &unsigned(a).infix("<<", b)),
            Whole::Neg if wraps => return cast(ty, &unsigned(a).prefixed("-")),
            Whole::Arithmetic(sign) if wraps => {
                return cast(ty, &unsigned(a).infix(sign, &unsigned(b)));
            }
            Whole::Shl => shifted.infix("<<", b),
            Whole::Shr => shifted.infix(">>", b),
            Whole::Neg => a.prefixed("-"),
            Whole::Not => a.prefixed("~"),
            Whole::Div => a.infix("/", b),
            Whole::Rem => a.infix("%", b),
            Whole::Arithmetic(sign) | Whole::Bitwise(sign) => a.infix(sign, b),
        };
        if ty.width() <= 16 { cast(ty, &code) } else { code }
    }

    fn leading_zeros(&mut self, ty: Type, a: &Code) -> Code {
        let (t, width) = (type_name(ty), ty.width());
        let (suffix, word) = match width {
            ..=16 => ("", "int"),
            32 => ("l", "long"),
            _ => ("ll", "long long"),
        };
        let body = format!(
            "#ifdef __GNUC__
    return ({t})(v ? __builtin_clz{suffix}(v) - (8 * (int)sizeof({word}) - {width}) : {width});
#else
    {t} count = {width};
    for (; v != 0; v >>= 1)
        count--;
    return count;
#endif"
        );
        self.helper("", &format!("leading_zeros_{ty}"), &format!("{t} @({t} v)"), &body, &[a])
    }

    /// Each shift has a helper of its own, since a small processor shifts slowly by a variable.
    fn product(&mut self, ty: Type, factors: [&Code; 2], shift: u8, rounds: bool) -> Code {
        let (t, [a, b]) = (type_name(ty), ["a", "b"].map(Code::atom));
        let value = if ty.width() < 64 {
            let product =
                format!("({})a * b", type_name(Type::integer(2 * ty.width(), ty.is_signed())));
            match rounds {
                true => format!("    return ({t})(((({product}) >> {}) + 1) >> 1);", shift - 1),
                false => format!("    return ({t})(({product}) >> {shift});"),
            }
        } else if rounds {
            let floor = self.product(ty, [&a, &b], shift, false);
            let half = self.product(ty, [&a, &b], shift - 1, false);
            format!("    return ({t})((uint64_t){floor}\n        + (uint64_t)({half} & 1));")
        } else if shift == 0 {
            format!("    return ({t})((uint64_t)a * (uint64_t)b);")
        } else {
            let is_all = (ty, shift) == (Type::U64, 64);
            let halves = [&a, &b].map(|factor| cast(Type::U64, factor));
            let (note, signature) =
                ("// The high half of a 128-bit product.\n", "uint64_t @(uint64_t a, uint64_t b)");
            let operands = if is_all { factors } else { halves.each_ref() };
            let high = self.helper(note, "mul_high", signature, MUL_HIGH, &operands);
            if is_all {
                return high;
            }
            let sign = "\n        - (a < 0 ? (uint64_t)b : 0) - (b < 0 ? (uint64_t)a : 0)";
            let value = match shift {
                ..64 => {
                    format!("({t})(high << {} | (uint64_t)a * (uint64_t)b >> {shift})", 64 - shift)
                }
                _ => format!("({t})high >> {}", shift - 64),
            };
            let sign = if ty.is_signed() { sign } else { "" };
            format!("    const uint64_t high = {high}{sign};\n    return {value};")
        };
        let (name, way) =
            if rounds { ("round", "to the nearest") } else { ("shift", "rounded down") };
        let (note, name) =
            (format!("// a * b / 2^{shift}, {way}.\n"), format!("mul_{name}{shift}_{ty}"));
        self.helper(&note, &name, &format!("{t} @({t} a, {t} b)"), &value, &factors)
    }
}

const MUL_HIGH: &str = "#ifdef __SIZEOF_INT128__
    return (uint64_t)(((__uint128_t)a * b) >> 64);
#else
    const uint64_t a0 = a & 0xffffffffu, a1 = a >> 32, b0 = b & 0xffffffffu, b1 = b >> 32;
    const uint64_t middle = a1 * b0 + ((a0 * b0) >> 32);
    return a1 * b1 + (middle >> 32) + ((a0 * b1 + (middle & 0xffffffffu)) >> 32);
#endif";
