//! Tests of the program form, and the programs and arguments with which emitted code is tried.

use super::*;

/// A seeded stream of bits.
pub(crate) struct Bits(fastrand::Rng);

impl Bits {
    pub(crate) fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub(crate) fn next(&mut self) -> u64 {
        self.0.u64(..)
    }

    /// A value of the type: a special one, a modest one, or any.
    pub(crate) fn value(&mut self, ty: Type) -> u64 {
        const SPECIAL: [f64; 10] =
            [0.0, -0.0, 1.0, -1.0, 0.5, 2.5, -1.5, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];
        let bits = self.next();
        match self.next() % 8 {
            0 => ty.nearest(SPECIAL[bits as usize % SPECIAL.len()]),
            1..=4 => ty.nearest(bits as i64 as f64 / 2f64.powi(50 + (self.next() % 16) as i32)),
            _ if ty.is_decimal() || ty.is_word() => ty.nearest(f64::from_bits(bits).cbrt()),
            _ => bits & ty.mask(),
        }
    }
}

pub(crate) const TYPES: [Type; 16] = [
    Type::F16,
    Type::Bf16,
    Type::F32,
    Type::F64,
    Type::Decimal(7),
    Type::Decimal(16),
    Type::Datatron205,
    Type::Datatron220,
    Type::I8,
    Type::U8,
    Type::I16,
    Type::I32,
    Type::I64,
    Type::U16,
    Type::U32,
    Type::U64,
];

/// One program for each operation on `ty`. Its other operands come from tables, at places that
/// the argument, a `u32`, names a byte each.
pub(crate) fn every_operation(ty: Type) -> Vec<Program> {
    use Op::*;
    let width = ty.width() as u8;
    let mut bits = Bits::new(1);
    let (b, x) = Builder::new(Type::U32);
    let table = b.table("VALUES", ty, (0..64).map(|_| bits.value(ty)).collect());
    let operand = |n: u32| b.lookup(table, b.and(b.shr(x, 8 * n), b.int(Type::U32, 63)));
    let [u, v, w] = [0, 1, 2].map(operand);
    let mut results = vec![b.lookup(table, x), b.select(b.not(b.less(u, v)), v, w)];
    results.push(b.branch(b.xor(b.less(u, v), b.less(v, w)), b.add(u, v), b.mul(v, w)));
    let plain =
        [Add, Sub, Mul, Div, Rem, Fma, Sqrt, Min, Max, Neg, Abs, CopySign, Round, Floor, Trunc];
    let logic = [And, Or, Xor, Not, LeadingZeros, Shl, Shr];
    let products = [width / 2, width - 1, width, 2 * width - 1].map(|n| [MulShift(n), MulRound(n)]);
    for op in plain.into_iter().chain(logic).chain(products.into_iter().flatten()) {
        let counts = (1..=3).filter(|&count| op.result_type(&[ty; 3][..count]).is_some());
        results.extend(counts.map(|count| b.op(op, &[u, v, w][..count])));
    }
    for op in [Less, LessEqual, Equal, NotEqual] {
        results.push(b.convert(Type::I32, b.op(op, &[u, v])));
    }
    if ty.is_integer() {
        results.extend([b.shl(u, 5), b.shr(u, 5), b.shr_by(u, x), b.lookup(table, u)]);
    }
    for to in TYPES.into_iter().filter(|&to| to != ty) {
        results.extend(Convert.accepts(&[ty], to).then(|| b.convert(to, u)));
        // The payload of a NaN is not promised.
        let number = if ty.is_float() { b.select(b.equal(u, u), u, b.like(u, 1.0)) } else { u };
        results.extend(Bitcast.accepts(&[ty], to).then(|| b.bitcast(to, number)));
    }
    results.iter().map(|&result| b.clone().finish(&[result]).unwrap()).collect()
}

/// Whether two values have the same bits, or are both NaN.
pub(crate) fn same(ty: Type, a: u64, b: u64) -> bool {
    a == b || ty.to_f64(a).is_nan() && ty.to_f64(b).is_nan()
}

fn value_of(ty: Type, a: f64, make: impl Fn(&Builder, Value) -> Value) -> f64 {
    let (b, x) = Builder::new(ty);
    let y = make(&b, x);
    let program = b.finish(&[y]).unwrap();
    program.result_type().to_f64(program.run(ty.nearest(a)).unwrap()[0])
}

#[test]
fn blocks_agree_with_single_arguments() {
    let mut bits = Bits::new(2);
    let arguments: Vec<u64> =
        (0..600).map(|n| if n < 70 { n } else { bits.next() >> 32 }).collect();
    for program in TYPES.into_iter().flat_map(every_operation) {
        let results = program.machine().map(0, &arguments);
        for (&x, y) in arguments.iter().zip(results) {
            let wanted = program.run(x).unwrap()[0];
            assert!(same(program.result_type(), y, wanted), "{:?}", program.steps().last());
            assert!(program.result_type().holds(y));
        }
    }
}

#[test]
fn each_type_rounds_in_its_own_way() {
    let third = |ty| value_of(ty, 2.0, |b, x| b.div(x, b.like(x, 3.0)));
    assert_eq!(third(Type::F16), 0.66650390625);
    assert_eq!(third(Type::Bf16), 0.66796875);
    assert_eq!(third(Type::F32), f64::from(2f32 / 3.0));
    assert_eq!(third(Type::Decimal(4)), 0.6667);
    assert_eq!(third(Type::Datatron220), 0.66666666);
    assert_eq!(third(Type::I16), 0.0);
    assert_eq!(value_of(Type::I16, -3.0, |b, x| b.mul_shift(x, b.like(x, 16385.0), 15)), -2.0);
    assert_eq!(value_of(Type::I16, -3.0, |b, x| b.mul_round(x, b.like(x, 16384.0), 15)), -1.0);
}

#[test]
fn what_one_arm_needs_moves_into_it() {
    let (b, x) = Builder::new(Type::F32);
    let large = b.less(b.like(x, 9.0), x);
    let (shared, rare) = (b.mul(x, x), b.add(x, x));
    let first = b.branch(large, b.add(rare, shared), shared);
    let second = b.branch(large, b.neg(rare), b.abs(x));
    let program = b.finish(&[first, second]).unwrap();
    let plan = program.plan();
    let [Node::Step(_), Node::Step(_), Node::Branch(branch)] = &plan[..] else {
        panic!("{plan:?}")
    };
    assert_eq!((branch.rare.len(), branch.usual.len(), branch.merges.len()), (3, 1, 2));
    let bits = |values: &[f64]| values.iter().map(|&x| Type::F32.nearest(x)).collect::<Vec<_>>();
    let mut machine = program.machine();
    assert_eq!(machine.map(0, &bits(&[10.0])), bits(&[120.0]));
    assert_eq!(machine.map(1, &bits(&[-3.0])), bits(&[3.0]));
    assert_eq!(machine.map(1, &bits(&[-3.0, 10.0])), bits(&[3.0, -20.0]));
}

#[test]
fn mixed_types_are_refused() {
    let (b, x) = Builder::new(Type::F32);
    let y = b.name("y", b.add(x, b.float(Type::F64, 1.0)));
    let message = b.finish(&[y]).unwrap_err().to_string();
    assert_eq!(message, "step 2 (y) is ill-typed: add(f32, f64) cannot give f64");
}

/// A saved fit of `pieces`, each an interval's end, a centre, a numerator and a denominator.
pub(crate) fn saved_fit(
    format: &str,
    start: &str,
    pieces: &[(&str, &str, &[&str], &[&str])],
) -> String {
    use serde_json::json;
    let error = json!({"lower": "0", "upper": "1e-99", "at": "0", "known": "proved"});
    let terms = |list: &[&str]| json!({"powers": (0..list.len()).collect::<Vec<_>>(), "coefficients": list});
    let (mut parts, mut from) = (Vec::new(), start);
    for &(end, center, numerator, denominator) in pieces {
        let mut part = terms(numerator);
        (part["interval"], part["center"], part["error"]) =
            (json!([from, end]), json!(center), error.clone());
        part["denominator"] = json!((!denominator.is_empty()).then(|| terms(denominator)));
        parts.push(part);
        from = end;
    }
    let fit = json!({
        "format_version": 1, "function": "exp(x)", "interval": [start, from], "error_kind": "absolute",
        "format": format, "powers": [], "coefficients": [], "pieces": parts, "error": error,
    });
    fit.to_string()
}

/// A polynomial, a rational function and a fit in pieces, with coefficients that any format holds.
pub(crate) fn saved_fits(format: &str) -> [String; 3] {
    let line = |end, center, a, b| (end, center, [a, b, "0.5"]);
    let lines = [
        line("-0.5", "-0.75", "0.5", "0.5"),
        line("1/3", "0", "1", "1"),
        line("1", "0.75", "2.125", "2"),
    ];
    let pieces: Vec<_> =
        lines.iter().map(|(end, center, terms)| (*end, *center, &terms[..], &[][..])).collect();
    [
        saved_fit(
            format,
            "-0.5",
            &[("0.5", "0", &["0", "0.75", "0", "-0.125", "0", "0", "0.25"], &[])],
        ),
        saved_fit(format, "0", &[("1", "0.5", &["1.625", "0.75"], &["1", "-0.5"])]),
        saved_fit(format, "-1", &pieces),
    ]
}

#[test]
fn a_saved_fit_is_evaluated_in_its_format() {
    for (format, allowed) in [
        ("f16", 4e-3),
        ("f64", 1e-15),
        ("q15", 2e-4),
        ("fixed:27", 5e-8),
        ("decimal:6", 3e-5),
        ("datatron205", 5e-7),
    ] {
        for text in saved_fits(format) {
            let (fit, routine) =
                (Approximation::from_json(&text).unwrap(), Routine::from_json(&text).unwrap());
            let (start, end) = fit.problem.interval.to_f64();
            for step in 0..=200 {
                let x = routine
                    .argument(&(start + (end - start) * f64::from(step) / 200.0).to_string())
                    .unwrap();
                let piece = fit
                    .pieces
                    .iter()
                    .rfind(|piece| piece.interval.to_f64().0 <= x.to_f64())
                    .unwrap();
                let exact = piece.eval(&x.to_exact().unwrap()).unwrap();
                let y = routine.run(x).unwrap()[0];
                assert!((y.to_f64() - exact.to_f64()).abs() < allowed, "{format} at {x}: {y}");
            }
        }
    }
    let types = |format| {
        saved_fits(format).map(|text| Routine::from_json(&text).unwrap().program.result_type())
    };
    assert_eq!(types("q15"), [Type::I16, Type::I32, Type::I32]);
}

#[test]
fn a_file_gives_back_its_program() {
    for program in TYPES.into_iter().flat_map(every_operation).step_by(3) {
        let routine = Routine::new(program, About::new("test", Format::F32, Vec::new())).unwrap();
        let text = routine.to_json();
        assert_eq!(Routine::from_json(&text).unwrap().to_json(), text);
    }
    let mut bits = Bits::new(5);
    for ty in TYPES {
        for value in (0..300).map(|_| bits.value(ty)) {
            assert!(same(ty, ty.read(&ty.show(value)).unwrap(), value), "{ty} {}", ty.show(value));
        }
    }
}

fn proved_routine() -> String {
    let mut routine = Routine::from_json(&saved_fits("f32")[0]).unwrap();
    routine.claims.proved =
        Some(Proved { absolute: 2.into(), ulp: None, relative: None, on: None });
    routine.to_json()
}

#[test]
fn an_edited_file_loses_its_claims() {
    let text = proved_routine();
    let is_trusted = |text: &str| {
        let routine = Routine::from_json(text).unwrap();
        assert_ne!(routine.was_edited(), routine.proved().is_some());
        routine.proved().is_some()
    };
    let reformatted = format!("{:#}", serde_json::from_str::<serde_json::Value>(&text).unwrap());
    assert!(is_trusted(&reformatted) && is_trusted(&text.replace("approximation", "renamed")));
    let edits = [
        ("0.75", "0.76"),
        ("\"add\"", "\"sub\""),
        ("\"2\"", "\"1\""),
        ("\"0.5\"", "\"5\""),
        ("exp", "sin"),
        ("checksum", "sum"),
    ];
    for (old, new) in edits {
        assert!(text.contains(old) && !is_trusted(&text.replacen(old, new, 1)), "{old}");
    }
}

#[test]
fn a_damaged_file_is_refused_with_the_cause() {
    let text = proved_routine();
    let faults = [
        ("\"format_version\": 1", "\"format_version\": 3", "version 3, which is later"),
        ("\"mul\"", "\"times\"", "`times` is not an operation"),
        ("\"mul\"", "\"shl\"", "ill-typed"),
        ("[\"x\",\"x\"]", "[\"x\",\"p1\"]", "`p1` is used before"),
        ("[\"x\",\"x\"]", "[]", "ill-typed"),
        ("\"C3\"", "\"C1\"", "two steps are named `C1`"),
        ("\"0.75\"", "\"1e99\"", "outside the format"),
        ("\"results\": [", "\"results\": [\"x\",\"x\",", "one result, or two"),
        ("\"result_scale\": 0", "\"result_scale\": 4000000000", "at most 126"),
    ];
    for (old, new, cause) in faults {
        let message = Routine::from_json(&text.replacen(old, new, 1)).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    // No change of one character may lead to a panic, in reading or in running.
    for (place, letter) in (0..text.len()).zip("9\"-x}0e".chars().cycle()) {
        let damaged = format!("{}{letter}{}", &text[..place], &text[place + 1..]);
        if let Ok(routine) = Routine::from_json(&damaged) {
            assert_eq!(routine.run(routine.argument("0.25").unwrap()).unwrap().len(), 1);
        }
    }
}

/// A program with one constant, table entry or operation changed.
pub(crate) fn mutant(program: &Program, random: &mut fastrand::Rng) -> Program {
    let alike = [
        &[Op::Add, Op::Sub, Op::Mul][..],
        &[Op::And, Op::Or, Op::Xor],
        &[Op::Shl, Op::Shr],
        &[Op::Less, Op::LessEqual, Op::NotEqual],
        &[Op::Neg, Op::Abs],
        &[Op::Div, Op::Mul],
    ];
    loop {
        let (mut steps, mut tables) = (program.steps().to_vec(), program.tables().to_vec());
        let step = &mut steps[random.usize(1..program.steps().len())];
        // Low bits are changed more often, since those are the slips that a proof might overlook.
        let flip = 1 << random.u32(..step.ty.width()).min(random.u32(..step.ty.width()));
        match step.op {
            Op::Constant(bits) => step.op = Op::Constant(bits ^ flip),
            Op::Lookup(table) => {
                let entries = &mut tables[table].entries;
                let place = random.usize(..entries.len());
                entries[place] ^= flip;
            }
            op => {
                let others = alike.iter().find(|others| others.contains(&op));
                step.op = others.map_or(op, |others| others[random.usize(..others.len())]);
            }
        }
        match Program::new(steps, tables, program.results().to_vec(), Vec::new()) {
            Ok(mutant) if mutant != *program => return mutant,
            _ => {}
        }
    }
}

/// A program in which `change` has been made to every table entry.
pub(crate) fn with_entries(program: &Program, change: impl Fn(usize, u64) -> u64) -> Program {
    let mut tables = program.tables().to_vec();
    for (place, entry) in tables.iter_mut().flat_map(|table| table.entries.iter_mut().enumerate()) {
        *entry = change(place, *entry);
    }
    Program::new(program.steps().to_vec(), tables, program.results().to_vec(), Vec::new()).unwrap()
}
