//! The files that go with a C function: its header, and a program that tests it where it will run.

use std::fmt::Write;

use super::{passed_type, signature};
use crate::emit::{HalfType, code, head, names};
use crate::measure::deviations;
use crate::routine::{Number, Port, Routine, Type, Value, passes};

/// The arguments that a test spells out, so that it can say where a result is wrong.
const SINGLE_CASES: u32 = 96;
/// The most arguments of one run whose results go into the checksum: for 16-bit integers, which have
/// two runs, and for other types. A small processor takes some seconds over them.
const LONGEST_RUN: [u64; 2] = [1 << 15, 1 << 11];
/// Floats are also run through this many binades below their largest everyday size.
const EVERYDAY: [f64; 2] = [12.0, 128.0];

/// A function that has been written.
pub(in crate::emit) struct Companion<'a> {
    pub(in crate::emit) routine: &'a Routine,
    pub(in crate::emit) name: &'a str,
    pub(in crate::emit) half: HalfType,
    /// Its code, if it is inline and so cannot be linked.
    pub(in crate::emit) inline: Option<&'a String>,
}

impl Companion<'_> {
    fn declaration(&self) -> String {
        let program = &self.routine.program;
        let parameter = |n| {
            (
                code::identifier(program[Value(n)].name.as_deref().unwrap_or("x")),
                program[Value(n)].ty,
            )
        };
        let parameters: Vec<_> = (0..program.arity()).map(parameter).collect();
        let outputs = names::results(self.routine).map(String::from);
        let outputs = if program.results().len() == 2 { &outputs[..] } else { &[] };
        signature(self.name, &parameters, (outputs, program.result_type()), self.half) + ";"
    }

    /// The type whose bits are those that are passed for a value.
    fn carrier(&self, ty: Type) -> Type {
        if ty.is_float() && ty.width() == 16 && self.half == HalfType::Float {
            Type::F32
        } else {
            ty
        }
    }

    fn carried(&self, ty: Type, bits: u64) -> u64 {
        if self.carrier(ty) == ty { bits } else { Type::F32.nearest(ty.to_f64(bits)) }
    }

    /// What the test makes of a result: a number that rises with a float, and is one for every NaN.
    fn rank(&self, bits: u64) -> u64 {
        let ty = self.routine.program.result_type();
        let (carrier, bits) = (self.carrier(ty), self.carried(ty, bits));
        let sign = 1 << (carrier.width() - 1);
        match carrier.to_f64(bits) {
            _ if !ty.is_float() => bits ^ if ty.is_signed() { sign } else { 0 },
            y if y.is_nan() => carrier.mask(),
            y if y.is_sign_negative() => !bits & carrier.mask(),
            _ => bits | sign,
        }
    }
}

pub(in crate::emit) fn header(function: &Companion<'_>) -> String {
    let guard = format!("HASTINGS_{}_H", function.name.to_uppercase());
    let opening = format!("#ifndef {guard}\n#define {guard}\n");
    if let Some(code) = function.inline {
        return format!("{opening}\n{code}\n#endif\n");
    }
    let head = code::comments("//", &head::of_function(function.routine, function.name, false));
    let declaration = function.declaration();
    let program = &function.routine.program;
    let passed =
        program.steps()[..program.arity()].iter().map(|x| x.ty).chain([program.result_type()]);
    let has_integers = function.half == HalfType::Bits || passed.into_iter().any(Type::is_integer);
    let include = if has_integers { "#include <stdint.h>\n\n" } else { "" };
    format!(
        "{}\n\n{opening}\n{include}#ifdef __cplusplus\nextern \"C\"\n#endif\n{declaration}\n\n#endif\n",
        head.join("\n")
    )
}

/// The least and the greatest argument.
fn ends(routine: &Routine) -> [f64; 2] {
    let [least, greatest] = routine.argument_port().limits().map(|end| end.to_f64());
    let (start, end) = routine.range().map_or((least, greatest), |range| range.to_f64());
    [start.max(least), end.min(greatest)]
}

/// Runs of evenly spaced bits that cover the arguments: the first, the step and the count of each.
fn runs(routine: &Routine, carried: Port) -> Vec<[u64; 3]> {
    let [start, end] = ends(routine);
    let run = |first: u64, span: u64| {
        let step =
            span / LONGEST_RUN[usize::from(carried.ty.is_float() || carried.ty.width() > 16)] + 1;
        // An odd step lets the low bits take every value.
        let step = step | u64::from(step > 1);
        [first, step, span / step + 1]
    };
    if !carried.ty.is_float() {
        let inward = |x: f64, way: i128| {
            let bits = carried.nearest(x);
            carried.ty.to_int(bits)
                + if (carried.to_f64(bits) - x) * (way as f64) < 0.0 { way } else { 0 }
        };
        let (low, high) = (inward(start, 1), inward(end, -1));
        let span = (high - low).max(0) as u64;
        let halves = [
            run(carried.ty.wrap(low), span / 2),
            run(carried.ty.wrap(high - i128::from(span / 2)), span / 2),
        ];
        return halves.into();
    }
    let mut runs = Vec::new();
    for (sign, low, high) in [(1.0, start.max(0.0), end), (-1.0, (-end).max(0.0), -start)] {
        let top = high.min(EVERYDAY[1].max(low * 2.0));
        for (low, high) in [(low, high), (low.max(top / libm::exp2(EVERYDAY[0])), top)] {
            let [first, last] = [low, high].map(|size| carried.nearest(size.copysign(sign)));
            runs.extend((low < high).then(|| run(first, last - first)));
        }
    }
    runs.dedup();
    runs
}

/// The arguments that are spelled out: evenly spaced ones, some from each run, and special values.
fn single_cases(routine: &Routine) -> Vec<u64> {
    let (port, [start, end]) = (routine.argument_port(), ends(routine));
    let is_wide =
        port.ty.is_float() && end - start > 1e6 && start < EVERYDAY[1] && end > -EVERYDAY[1];
    let (low, high) =
        if is_wide { (start.max(-EVERYDAY[1]), end.min(EVERYDAY[1])) } else { (start, end) };
    let share = |n: u32| f64::from(n) / f64::from(SINGLE_CASES - 1);
    let even = (0..SINGLE_CASES).map(|n| low * (1.0 - share(n)) + high * share(n));
    let mut cases: Vec<u64> = even.chain([0.0, -0.0, 1.0, -1.0]).map(|x| port.nearest(x)).collect();
    for [first, step, count] in runs(routine, port) {
        cases.extend(
            (0..=8).map(|n| first.wrapping_add((count - 1) * n / 8 * step) & port.ty.mask()),
        );
    }
    cases.retain(|&bits| (start..=end).contains(&port.to_f64(bits)));
    if port.ty.is_float() && routine.range().is_none() {
        cases.extend([f64::INFINITY, f64::NEG_INFINITY, f64::NAN].map(|x| port.nearest(x)));
    }
    cases.sort_unstable();
    cases.dedup();
    cases
}

/// The least and the greatest result that keeps within the bounds, for code that may be fused. With no
/// bound, a result may move by a few of its last places and by twice the error seen.
fn tolerated(routine: &Routine, arguments: &[u64], result: usize, y: u64) -> [u64; 2] {
    let port = routine.result_port();
    let (value, x) = (port.to_f64(y), Number { port: routine.argument_port(), bits: arguments[0] });
    let deviation = deviations(routine, x).into_iter().nth(result).flatten();
    let Some(exact) = port.decode(y) else { return [y; 2] };
    let truth = deviation.as_ref().map_or(exact.clone(), |deviation| deviation.truth.clone());
    let unit = port.format().ulp(&truth);
    let least_normal =
        port.format().floating().map(|layout| layout.power(layout.least)).unwrap_or_default();
    let radius = match routine.proved() {
        Some(proved) => {
            let ulps = proved.ulp.iter().map(|ulps| ulps * &unit);
            let relative =
                proved.relative.iter().map(|share| share * truth.abs().max(least_normal.clone()));
            // Without the true value, the result is itself as far off as the bound.
            ulps.chain(relative)
                .fold(proved.absolute.clone(), Ord::min)
                .scaled(deviation.is_none().into())
        }
        None => (&exact - &truth).abs().scaled(1) + unit.scaled(8),
    };
    let [low, high] = [&truth - &radius, &truth + &radius]
        .map(|end| port.encode(&end).map_or(value, |bits| port.to_f64(bits)));
    // The two zeros have ranks of their own.
    let (low, high) = (low.min(value), high.max(value));
    [if low == 0.0 { -0.0 } else { low }, if high == 0.0 { 0.0 } else { high }]
        .map(|end| port.nearest(end))
}

/// The checksum of the results on some runs, as the test computes it.
fn checksum(function: &Companion<'_>, runs: &[[u64; 3]]) -> u32 {
    let program = &function.routine.program;
    let (ty, mut sum) = (program.argument_type(), 0_u32);
    let carrier = function.carrier(ty);
    for &[first, step, count] in runs {
        let argument = |n: u64| {
            let bits = first.wrapping_add(n * step) & carrier.mask();
            if carrier == ty { bits } else { ty.nearest(carrier.to_f64(bits)) }
        };
        for n in 0..count {
            let arguments = [
                argument(n),
                argument(n * SCRAMBLE % count) & program[Value(program.arity() - 1)].ty.mask(),
            ];
            for y in program.run_on(&arguments[..program.arity()]).unwrap_or_default() {
                let rank = function.rank(y);
                sum = (sum.rotate_left(5) ^ rank as u32 ^ (rank >> 32) as u32).wrapping_mul(MIXER);
            }
        }
    }
    sum
}

/// A second argument is taken from the same run, in another order.
const SCRAMBLE: u64 = 40_503;
const MIXER: u32 = 0x9e37_79b1;

pub(in crate::emit) fn self_test(function: &Companion<'_>) -> String {
    let &Companion { routine, name, half, inline } = function;
    let program = &routine.program;
    let (from, to, arity) = (program.argument_type(), program.result_type(), program.arity());
    let may_fuse = inline.is_some() && passes::can_fuse(program);
    let bits = |ty: Type| format!("uint{}_t", function.carrier(ty).width());
    let usage = match inline {
        Some(_) => {
            "It has its own copy of the function: compile it with the flags of your program."
        }
        None => "Link it with the function, compiled as it is for your program.",
    };
    let head = [
        vec![format!(
            "A test of {name}. {usage} It prints PASS and exits with 0 if every result is right."
        )],
        head::origin(routine),
    ];
    let mut text = code::comments("//", &head.concat()).join("\n");
    text += "\n#include <stdint.h>\n#if __STDC_HOSTED__\n#include <stdio.h>\n#endif\n\n";
    text += &inline.map_or(function.declaration() + "\n", Clone::clone);

    let (carrier, count) = (function.carrier(to), program.results().len());
    let sign = 1_u64 << (carrier.width() - 1);
    let rank = match to.is_float() {
        true => format!(
            "(bits & {:#x}u) > {:#x}u ? {:#x}u\n        : bits >= {sign:#x}u ? (OUT_BITS)~bits : bits | {sign:#x}u",
            sign - 1,
            carrier.nearest(f64::INFINITY),
            carrier.mask()
        ),
        false => format!("bits ^ {:#x}u", if to.is_signed() { sign } else { 0 }),
    };
    let given = ["x[0].value", "x[1].value"][..arity].join(", ");
    let call = match count {
        1 => format!("y[0].value = {name}({given});"),
        _ => format!("{name}({given}, &y[0].value, &y[1].value);"),
    };
    let filled = PROGRAM
        .replace("RANK", &rank)
        .replace("IN_BITS", &bits(from))
        .replace("OUT_BITS", &bits(to))
        .replace("IN_TYPE", &passed_type(from, half))
        .replace("OUT_TYPE", &passed_type(to, half))
        .replace("CALL", &call)
        .replace('$', &format!("{name}_test_"));
    text += &filled;
    let runs = if may_fuse {
        Vec::new()
    } else {
        runs(routine, Port { ty: function.carrier(from), ..routine.argument_port() })
    };
    if !runs.is_empty() {
        let mixed = MIX
            .replace("OTHER", if arity == 2 { "first + n * SCRAMBLE % count * step" } else { "0" })
            .replace("COUNT", &count.to_string())
            .replace("IN_BITS", &bits(from));
        let mixed = mixed
            .replace("SCRAMBLE", &format!("{SCRAMBLE}u"))
            .replace("MIXER", &format!("{MIXER:#x}u"));
        text += &mixed.replace("OUT_BITS", &bits(to)).replace('$', &format!("{name}_test_"));
    }

    text += "\nint main(void)\n{\n";
    let cases = single_cases(routine);
    for (place, &x) in cases.iter().enumerate() {
        let arguments = [x, cases[place * SCRAMBLE as usize % cases.len()]];
        let [first, second] = arguments.map(|x| function.carried(from, x));
        let second = if arity == 2 { second } else { 0 };
        for (result, y) in
            program.run_on(&arguments[..arity]).unwrap_or_default().into_iter().enumerate()
        {
            let ends = if may_fuse { tolerated(routine, &arguments, result, y) } else { [y; 2] };
            let [low, high] = ends.map(|end| function.rank(end));
            _ = writeln!(
                text,
                "    {name}_test_check({first:#x}u, {second}u, {result}, {low:#x}u, {high:#x}u);"
            );
        }
    }
    for [first, step, count] in &runs {
        _ = writeln!(text, "    {name}_test_mix({first:#x}u, {step:#x}u, {count}u);");
    }
    if !runs.is_empty() {
        _ = writeln!(
            text,
            "    {name}_test_wrong += {name}_test_sum != {:#x}u;",
            checksum(function, &runs)
        );
    }
    text + &ENDING.replace('$', &format!("{name}_test_"))
}

const PROGRAM: &str = r#"
typedef union { IN_BITS bits; IN_TYPE value; } $in;
typedef union { OUT_BITS bits; OUT_TYPE value; } $out;
static unsigned $wrong;

// One result, as an integer that rises with it and is the same for every NaN. The test does no
// floating-point arithmetic of its own, and the compiler cannot see the arguments.
static OUT_BITS $rank(IN_BITS first, IN_BITS second, int which)
{
    const volatile IN_BITS hidden[2] = { first, second };
    const $in x[2] = { { hidden[0] }, { hidden[1] } };
    $out y[2] = { { 0 }, { 0 } };
    CALL
    const OUT_BITS bits = y[which].bits;
    return (OUT_BITS)(RANK);
}

static void $check(IN_BITS first, IN_BITS second, int which, OUT_BITS low, OUT_BITS high)
{
    const OUT_BITS rank = $rank(first, second, which);
    if (rank >= low && rank <= high)
        return;
    $wrong++;
#if __STDC_HOSTED__
    printf("wrong for the argument whose bits are 0x%lx%08lx\n",
        (unsigned long)((uint64_t)first >> 32), (unsigned long)(first & 0xffffffffu));
#endif
}
"#;

const MIX: &str = "
// Mixes the results for evenly spaced bits into a checksum.
static uint32_t $sum;
static void $mix(IN_BITS first, IN_BITS step, uint32_t count)
{
    for (uint32_t n = 0; n < count; n++) {
        const IN_BITS x = (IN_BITS)(first + n * step), other = (IN_BITS)(OTHER);
        for (int which = 0; which < COUNT; which++) {
            const OUT_BITS rank = $rank(x, other, which);
            $sum = (($sum << 5 | $sum >> 27) ^ (uint32_t)rank ^ (uint32_t)((uint64_t)rank >> 32)) * MIXER;
        }
    }
}
";

const ENDING: &str = r#"#if __STDC_HOSTED__
    puts($wrong ? "FAIL" : "PASS");
#endif
    return $wrong != 0;
}
"#;
