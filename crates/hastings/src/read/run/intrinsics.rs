//! The SIMD intrinsics of x86 and of Arm's NEON, each as what it does to one lane.

use super::value::Item;
use super::{Reader, Run, Tolerance, types};
use crate::routine::{Op, Type, Value};

/// x86's name for each operation, and NEON's.
const NEON: [(&str, &str); 20] = [
    ("set1", "dup mov"),
    ("or", "orr"),
    ("xor", "eor"),
    ("cmplt", "clt"),
    ("cmple", "cle"),
    ("cmpgt", "cgt"),
    ("cmpge", "cge"),
    ("cmpeq", "ceq"),
    ("slli", "shl"),
    ("floor", "rndm"),
    ("nearest", "rndn"),
    ("load", "ld1"),
    ("store", "st1"),
    ("min", "minnm"),
    ("max", "maxnm"),
    ("cast", "reinterpret"),
    ("cvtt", "cvt"),
    ("cvt", "cvtn"),
    ("not", "mvn"),
    ("trunc", "rnd"),
];

fn lane_type(suffix: &str) -> Option<Type> {
    match suffix {
        "ps" | "ps1" | "ss" => Some(Type::F32),
        "pd" | "sd" => Some(Type::F64),
        "epi32" | "si32" => Some(Type::I32),
        "epi64" | "epi64x" => Some(Type::I64),
        _ => types::number_type(suffix),
    }
}

/// The operation of an intrinsic, the type of its operands' lanes, and that of its result's.
/// A register of integers has no type of its own.
fn parsed(name: &str) -> Option<(&str, Option<Type>, Option<Type>)> {
    let parts: Vec<&str> = name.split('_').collect();
    match parts[..] {
        ["", "mm" | "mm256" | "mm512", operation, suffix]
        | ["", "mm512", operation, suffix, "mask"] => {
            let to = lane_type(suffix);
            for stem in ["cvtt", "cvt", "cast"] {
                if let Some(from) = operation.strip_prefix(stem) {
                    return Some((stem, lane_type(from), to));
                }
            }
            // Lanes of any other width are not followed.
            (to.is_some() || operation == "movemask" || suffix.starts_with("si"))
                .then_some((operation, to, to))
        }
        ["", "mm512", "mask", "blend", suffix] => {
            Some(("blend", lane_type(suffix), lane_type(suffix)))
        }
        [first, .., last] if first.starts_with('v') && last.len() == 3 => {
            let stem =
                first[1..].strip_suffix('q').filter(|stem| *stem != "ce").unwrap_or(&first[1..]);
            let operation = NEON
                .iter()
                .find(|(_, own)| own.split(' ').any(|own| own == stem))
                .map_or(stem, |row| row.0);
            let from = types::number_type(last)?;
            Some((operation, Some(from), types::number_type(parts[1]).or(Some(from))))
        }
        _ => None,
    }
}

impl Reader<'_> {
    /// The constants that tell x86 how to compare and how to round.
    pub(super) fn intrinsic_constant(&mut self, name: &str) -> Option<Item> {
        if let Some(test) = name.strip_prefix("_CMP_") {
            return Some(Item::Text(test.split('_').next()?.to_lowercase().into()));
        }
        let modes = [
            "TO_NEAREST_INT",
            "TO_NEG_INF",
            "TO_POS_INF",
            "TO_ZERO",
            "CUR_DIRECTION",
            "",
            "",
            "",
            "NO_EXC",
        ];
        let mode = modes
            .iter()
            .position(|&mode| !mode.is_empty() && name.strip_prefix("_MM_FROUND_") == Some(mode))?;
        Some(self.int(mode as i128))
    }

    /// The bits of a lane, as a type of the same width.
    fn lane(&mut self, ty: Option<Type>, item: &Item) -> Run<Value> {
        let value = self.number(item)?;
        match ty {
            Some(ty) if ty.width() != self.graph.ty(value).width() => {
                self.refuse("the lanes of this register have another width")
            }
            Some(ty) => Ok(self.graph.bitcast(ty, value)),
            None => Ok(value),
        }
    }

    /// A lane of ones where `holds`, and otherwise of zeros.
    fn mask(&mut self, ty: Type, holds: Value) -> Value {
        let (ones, zeros) = (self.graph.constant(ty, ty.mask()), self.graph.constant(ty, 0));
        self.graph.select(holds, ones, zeros)
    }

    /// The condition under which a lane is all ones, if it is otherwise all zeros.
    fn unmasked(&mut self, mut mask: Value) -> Option<Value> {
        while let Some(&[inner]) =
            self.graph.operands(mask, Op::Bitcast).or(self.graph.operands(mask, Op::Convert))
        {
            mask = Some(inner)
                .filter(|&inner| self.graph.ty(inner).width() == self.graph.ty(mask).width())?;
        }
        let &[holds, a, b] = self.graph.operands(mask, Op::Select)? else { return None };
        let ones = self.graph.ty(mask).mask();
        match [a, b].map(|arm| self.graph.bits(arm)) {
            [Some(a), Some(0)] if a == ones => Some(holds),
            [Some(0), Some(b)] if b == ones => Some(self.graph.not(holds)),
            _ => None,
        }
    }

    fn lane_bits(&mut self, op: Op, a: Value, b: Value) -> Value {
        let ty = self.graph.ty(a);
        for (mask, other) in [(a, b), (b, a)] {
            if let (Op::And, Some(holds)) = (op, self.unmasked(mask)) {
                let zero = self.graph.constant(ty, 0);
                return self.graph.select(holds, other, zero);
            }
        }
        let operands =
            [a, b].map(|value| self.graph.bitcast(Type::narrowest(ty.width(), false), value));
        let bits = self.graph.op(op, &operands);
        self.graph.bitcast(ty, bits)
    }

    fn lane_not(&mut self, a: Value) -> Value {
        let ty = self.graph.ty(a);
        match self.unmasked(a) {
            Some(holds) => {
                let fails = self.graph.not(holds);
                self.mask(ty, fails)
            }
            None => {
                let ones = self.graph.constant(ty, ty.mask());
                self.lane_bits(Op::Xor, a, ones)
            }
        }
    }

    pub(super) fn intrinsic(&mut self, name: &str, items: &[Item]) -> Run<Option<Item>> {
        let Some((operation, from, to)) =
            parsed(name).filter(|_| self.language.is_c() || name.starts_with("_mm"))
        else {
            return Ok(None);
        };
        let is_x86 = name.starts_with('_');
        let value = match (operation, items, to) {
            ("set1" | "set", [only], Some(ty)) => self.converted(ty, only)?,
            ("setzero", [], _) => self.graph.constant(to.unwrap_or(Type::I32), 0),
            ("load" | "loadu" | "load1" | "broadcast", [Item::Pointer(place)], _) => {
                self.load(place).and_then(|item| self.lane(to, &item))?
            }
            ("store" | "storeu", [Item::Pointer(place), item], _) => {
                return self.assign(place, item.clone()).map(Some);
            }
            ("cmp", [a, b, Item::Text(test)], _) => {
                let Some(first) = name.split('_').nth(1) else { return Ok(None) };
                let suffix = name.rsplit('_').find(|part| *part != "mask").unwrap_or_default();
                return self
                    .intrinsic(&format!("_{first}_cmp{test}_{suffix}"), &[a.clone(), b.clone()]);
            }
            // Every lane is alike, so the mask has all its bits or none.
            ("movemask", [a], _) => {
                let lane = self.number(a)?;
                let Some(holds) = self.unmasked(lane) else { return Ok(None) };
                let lanes =
                    if name.contains("256") { 256 } else { 128 } / to.map_or(8, Type::width);
                let [all, none] =
                    [(1 << lanes) - 1, 0].map(|bits| self.graph.constant(Type::I32, bits));
                self.graph.select(holds, all, none)
            }
            ("round" | "roundscale", [a, mode], _) => {
                let names = ["rint", "floor", "ceil", "trunc", "rint"];
                let name = names
                    .get(self.count(mode)? & !8)
                    .ok_or_else(|| self.refusal("this rounding is not read"))?;
                return self.library(name, std::slice::from_ref(a)).map(Some);
            }
            ("slli" | "srli" | "srai" | "shr", [a, count], Some(ty)) if ty.is_integer() => {
                let signed = operation == "srai" || operation == "shr" && ty.is_signed();
                let (a, count) =
                    (self.lane(Some(Type::narrowest(ty.width(), signed)), a)?, self.count(count)?);
                if count >= ty.width() as usize {
                    return self.refuse("the count of a shift is not below the width");
                }
                let shifted = self.graph.with_int(
                    if operation == "slli" { Op::Shl } else { Op::Shr },
                    a,
                    count as i128,
                );
                self.graph.convert(ty, shifted)
            }
            ("rcp" | "rsqrt" | "rcp14" | "rsqrt14" | "recpe" | "rsqrte", [_], _)
                if self.guesses.tolerance == Tolerance::Guards =>
            {
                self.assume(format!("`{name}`, whose result depends on the processor, is exact"));
                let exact = if operation.contains("sqrt") { "rsqrt" } else { "recip" };
                return self.library(exact, items).map(Some);
            }
            ("rcp" | "rsqrt" | "rcp14" | "rsqrt14" | "recpe" | "rsqrte", ..) => {
                return self.refuse(format!("what `{name}` gives depends on the processor"));
            }
            ("blend", ..) if !name.contains("_mask_") => return Ok(None),
            _ if items.is_empty() || !items.iter().all(Item::is_number) => return Ok(None),
            _ => {
                let from = Some(from.map_or_else(
                    || self.number(&items[0]).map(|first| self.graph.ty(first)),
                    Ok,
                )?);
                let mut lanes = Vec::new();
                for (at, item) in items.iter().enumerate() {
                    let is_scalar = name.contains("_n_") && at + 1 == items.len();
                    lanes.push(match from.filter(|_| is_scalar) {
                        Some(ty) => self.converted(ty, item)?,
                        None => self.lane(from, item)?,
                    });
                }
                match self.of_lanes(operation, &lanes, to, is_x86)? {
                    Some(value) => value,
                    None => return Ok(None),
                }
            }
        };
        Ok(Some(Item::Number(value)))
    }

    fn of_lanes(
        &mut self,
        operation: &str,
        lanes: &[Value],
        to: Option<Type>,
        is_x86: bool,
    ) -> Run<Option<Value>> {
        let ty = self.graph.ty(lanes[0]);
        let is_float = ty.is_float();
        if ty == Type::Bool {
            return Ok(None);
        }
        Ok(Some(match (operation, lanes) {
            ("cast", &[a]) => {
                self.lane(to.or(Some(Type::narrowest(ty.width(), true))), &Item::Number(a))?
            }
            ("cvt" | "cvtt", &[a]) if let Some(to) = to => {
                let a = if operation == "cvt" && is_float && !to.is_float() {
                    self.graph.op(Op::Round, &[a])
                } else {
                    a
                };
                self.converted(to, &Item::Number(a))?
            }
            ("add", _) if lanes.len() == 2 => self.graph.op(Op::Add, lanes),
            ("sub", _) if lanes.len() == 2 => self.graph.op(Op::Sub, lanes),
            ("mul", &[a, b]) if is_float || !is_x86 => self.graph.mul(a, b),
            ("mullo", &[a, b]) => self.graph.mul(a, b),
            ("div", [_, _]) if is_float => self.graph.op(Op::Div, lanes),
            ("min", [_, _]) => self.graph.op(Op::Min, lanes),
            ("max", [_, _]) => self.graph.op(Op::Max, lanes),
            ("maxv" | "minv", &[a]) => a,
            ("scalef", &[a, by]) if is_float => {
                let by = self.graph.floor(by);
                let by = self.graph.convert(Type::I64, by);
                self.ldexp(a, by)
            }
            ("cgtz" | "cgez" | "cltz" | "clez" | "ceqz", &[a]) => {
                let zero = self.graph.constant(ty, 0);
                return self.of_lanes(&format!("cmp{}", &operation[1..3]), &[a, zero], to, is_x86);
            }
            ("cagt" | "cage" | "calt" | "cale", &[a, b]) if is_float => {
                let sizes = [a, b].map(|lane| self.graph.abs(lane));
                return self.of_lanes(&operation.replacen('a', "mp", 1), &sizes, to, is_x86);
            }
            ("neg", &[a]) => self.graph.neg(a),
            ("abs", &[a]) if is_float || ty.is_signed() => self.graph.abs(a),
            ("sqrt" | "floor" | "ceil" | "trunc" | "nearest", &[a]) if is_float => {
                let item = self.library(
                    if operation == "nearest" { "rint" } else { operation },
                    &[Item::Number(a)],
                )?;
                self.number(&item)?
            }
            ("fmadd" | "fmsub" | "fnmadd" | "fnmsub", &[a, b, c]) | ("fma" | "fms", &[c, a, b])
                if is_float =>
            {
                let a = if operation.starts_with("fn") || operation == "fms" {
                    self.graph.neg(a)
                } else {
                    a
                };
                let c = if operation.ends_with("sub") { self.graph.neg(c) } else { c };
                self.graph.op(Op::Fma, &[a, b, c])
            }
            ("mla" | "mls", &[c, a, b]) => {
                let product = self.graph.mul(a, b);
                self.graph.op(if operation == "mla" { Op::Add } else { Op::Sub }, &[c, product])
            }
            ("and", &[a, b]) => self.lane_bits(Op::And, a, b),
            ("or", &[a, b]) => self.lane_bits(Op::Or, a, b),
            ("xor", &[a, b]) => self.lane_bits(Op::Xor, a, b),
            ("tst", &[a, b]) if !is_float => {
                let shared = self.graph.and(a, b);
                let holds = self.graph.with_int(Op::NotEqual, shared, 0);
                self.mask(Type::narrowest(ty.width(), false), holds)
            }
            // The factors of Newton's steps toward a reciprocal and a reciprocal root.
            ("recps" | "rsqrts", &[a, b]) if is_float => {
                let first = self.graph.like(a, if operation == "recps" { 2.0 } else { 3.0 });
                let opposite = self.graph.neg(a);
                let rest = self.graph.op(Op::Fma, &[opposite, b, first]);
                if operation == "recps" { rest } else { self.graph.with(Op::Mul, rest, 0.5) }
            }
            ("not", &[a]) => self.lane_not(a),
            ("andnot", &[a, b]) | ("bic", &[b, a]) => {
                let others = self.lane_not(a);
                self.lane_bits(Op::And, others, b)
            }
            ("blendv", &[b, a, mask]) | ("blend", &[mask, b, a]) | ("bsl", &[mask, a, b]) => {
                match self.unmasked(mask) {
                    Some(holds) => self.graph.select(holds, a, b),
                    None if is_x86 => {
                        let bits = self.graph.bitcast(Type::narrowest(ty.width(), true), mask);
                        let is_set = self.graph.with_int(Op::Less, bits, 0);
                        self.graph.select(is_set, a, b)
                    }
                    None => {
                        let others = self.lane_not(mask);
                        let (a, b) =
                            (self.lane_bits(Op::And, mask, a), self.lane_bits(Op::And, others, b));
                        self.lane_bits(Op::Or, a, b)
                    }
                }
            }
            (_, &[a, b]) if let Some(test) = operation.strip_prefix("cmp") => {
                let holds = match test.strip_prefix('n').unwrap_or(test) {
                    "lt" => self.graph.less(a, b),
                    "le" => self.graph.less_equal(a, b),
                    "gt" => self.graph.less(b, a),
                    "ge" => self.graph.less_equal(b, a),
                    "eq" => self.graph.op(Op::Equal, lanes),
                    _ => return Ok(None),
                };
                let holds = if test.starts_with('n') { self.graph.not(holds) } else { holds };
                self.mask(if is_x86 { ty } else { Type::narrowest(ty.width(), false) }, holds)
            }
            _ => return Ok(None),
        }))
    }
}
