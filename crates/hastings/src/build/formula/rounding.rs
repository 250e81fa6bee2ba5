//! Correct rounding, for formats of up to 32 bits.
//!
//! A wider kernel has a proved relative error. Where both ends of the interval that this leaves
//! round alike, the result is right. A sweep finds the other arguments, ball arithmetic settles
//! them, and those that round wrongly are stored. A quick kernel goes first, and hands on the
//! arguments that it leaves in doubt, about one in five hundred.

use std::rc::Rc;

use rayon::prelude::*;

use super::doubt::{Test, differs_if_subnormal};
use super::search::Design;
use super::{Request, Role, sweep};
use crate::bound::{Accuracy, Proof, Truth};
use crate::real::{Exact, Rounding};
use crate::routine::{Builder, Proved, Routine, Type, Value};
use crate::{Error, Result};

/// The relative errors of the quick kernel and of the one behind it, as powers of two. The second
/// leaves some hundreds of the 2^32 arguments in doubt, and is within reach of plain doubles.
const QUICK: i64 = -33;
const SURE: [i64; 2] = [-49, -44];
/// In vectors, one doubtful lane costs its fifteen neighbours the slow path too.
const QUICK_IN_LANES: i64 = -37;
const MOST_DOUBTFUL: u64 = 1 << 21;
const MOST_EXCEPTIONS: usize = 4096;
/// So few exceptions are compared one by one.
const FEW_EXCEPTIONS: usize = 8;

pub(super) fn correct(request: &Request, truth: &Rc<Truth>) -> Result<Routine> {
    let ty = request.ty;
    if request.contracts {
        return Err(Error::bad_input("which arguments round wrongly depends on what a compiler fuses, so correct rounding cannot be inlined")
            .with_help("leave out --inline, or ask for --max-error 0.51ulp with --wide"));
    } else if ty == Type::F32 && !request.long_types {
        return Err(Error::unmet(
            "correct rounding in f32 computes in f64, which the language lacks",
        ));
    }
    // A correctly rounded result is exact, and is in order wherever the function is.
    let plain = Request { monotonic: false, exact: Vec::new(), ..request.clone() };
    let kernel = |role: Role, power: i64| {
        // A design that is named is that of the first kernel.
        let design = plain.design.clone().filter(|_| role == Role::Quick || request.simd);
        let request = Request { role, design, ..plain.clone() };
        request.find(
            truth,
            &Accuracy::Relative(Exact::power_of_two(power)),
            &[Type::F64],
            Type::F64,
        )
    };
    let (sure, doubt) = if ty == Type::F32 {
        let found = kernel(Role::Sure, SURE[0]).map(|found| (found, SURE[0]));
        let ((design, _), power) =
            found.or_else(|_| kernel(Role::Sure, SURE[1]).map(|found| (found, SURE[1])))?;
        (design, Some(power))
    } else {
        (plain.find(truth, &Accuracy::Ulps(Exact::ratio(502, 1000)), &[Type::F32], ty)?.0, None)
    };
    let tie = truth
        .ties_near_zero(ty)
        .filter(|_| request.range[0] < 1e-30 && request.range[1] > -1e-30 && ty != Type::F16);

    // The result of the sure kernel, and whether it is in doubt.
    let write_sure = |b: &Builder, x: Value| {
        let y = b.inline(&sure.program, x);
        let mut rounded = b.convert(ty, y);
        let spare = i64::from(request.ledger.is_some());
        let mut is_doubtful = doubt.map(|power| Test::Ends.write(b, y, power + spare).1);
        if let Some(tie) = &tie {
            b.note("Here the first term may lie halfway between two floats, and the next says which is nearer.");
            let (work, x) = (if ty == Type::F32 { Type::F64 } else { Type::F32 }, x);
            let wide = b.convert(work, x);
            let slopes = tie.slopes.map(|slope| b.float(work, slope));
            let line =
                b.mul(wide, b.select(b.less(wide, b.float(work, 0.0)), slopes[0], slopes[1]));
            let is_tiny = b.name("is_tiny", b.less_equal(b.abs(wide), b.float(work, tie.reach)));
            rounded = b.select(is_tiny, b.convert(ty, line), rounded);
            is_doubtful = is_doubtful.map(|is_doubtful| b.and(is_doubtful, b.not(is_tiny)));
        }
        (rounded, is_doubtful)
    };
    let first_power = if request.lanes { QUICK_IN_LANES } else { QUICK };
    let quick = doubt.and_then(|_| kernel(Role::Quick, first_power).ok()).map(|(design, _)| design);
    if let (Some(name), Some(_), None, false) = (&request.design, doubt, &quick, request.simd) {
        return Err(Error::unmet(format!(
            "the design `{}` gives no kernel that is close enough",
            name.escape_debug()
        )));
    }
    let may_skip_subnormals = quick.is_some() && tie.is_none() && !request.simd;
    let (b, x) = Builder::new(ty);
    let (rounded, mut is_doubtful) = write_sure(&b, x);
    if let Some(quick) = quick.as_ref().filter(|_| may_skip_subnormals) {
        let differs = differs_if_subnormal(&b, rounded, b.inline(&quick.program, x));
        is_doubtful = is_doubtful.map(|is_doubtful| b.or(is_doubtful, differs));
    }
    let results = b.clone().finish(&[rounded])?;
    let flag = is_doubtful
        .map_or_else(|| b.int(Type::U32, 1), |is_doubtful| b.convert(Type::U32, is_doubtful));
    let range = request.range.map(|end| end.clamp(-ty.largest(), ty.largest()));
    let flags = b.finish(&[flag])?;
    let sweep = |range| sweep::flagged(&flags, range, MOST_DOUBTFUL);
    let doubtful = super::ledger::hard_cases(request, truth, range, doubt, sweep)
        .ok_or_else(|| Error::unmet("too many results lie almost halfway between two floats"))?;
    let arguments: Vec<u64> = doubtful.iter().map(|&x| ty.nearest(x)).collect();
    let found = results.machine().map(0, &arguments);
    let shared: &Truth = truth;
    let settle = |(&x, found): (&f64, u64)| {
        crate::watch::checkpoint();
        let undecided = || {
            Error::unmet(format!(
                "the value at x = {x:?} cannot be told from halfway between two floats"
            ))
        };
        let (right, found) = (shared.nearest(ty, x).ok_or_else(undecided)?, ty.to_f64(found));
        Ok((right != found && !(right.is_nan() && found.is_nan())).then_some((x, right)))
    };
    let exceptions: Vec<(f64, f64)> = doubtful
        .par_iter()
        .zip(found)
        .map(settle)
        .filter_map(Result::transpose)
        .collect::<Result<_>>()?;
    let [least, most] = request.within.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]);
    if let Some((x, y)) = exceptions.iter().find(|&&(_, y)| y < least || y > most) {
        return Err(Error::unmet(format!(
            "the nearest result at x = {x:?} is {y:?}, which is outside --within"
        )));
    } else if exceptions.len() > MOST_EXCEPTIONS {
        return Err(Error::unmet(format!(
            "{} results would have to be stored as exceptions",
            exceptions.len()
        )));
    }

    let whole = |test: Test| {
        let (b, argument) = Builder::new(ty);
        let x = match request.clamp {
            true => b.min(b.float(ty, range[1]), b.max(b.float(ty, range[0]), argument)),
            false => argument,
        };
        let first =
            quick.as_ref().map(|quick| test.write(&b, b.inline(&quick.program, x), first_power));
        let mut y = excepted(&b, x, write_sure(&b, x).0, &exceptions);
        if let Some((rounded, is_doubtful)) = first {
            b.note(
                "A result too near halfway between two floats is worked out again, more closely.",
            );
            y = b.name("rounded", b.branch(is_doubtful, y, rounded));
        }
        b.finish(&[y])
    };
    let mut program = whole(if request.simd { Test::Ends } else { Test::Bits })?;
    if may_skip_subnormals {
        // The sweep has listed every argument at which the shorter test might let a wrong result by.
        let shorter = whole(Test::NormalBits)?;
        if shorter.machine().map(0, &arguments) == program.machine().map(0, &arguments) {
            program = shorter;
        }
    }
    let stored = format!("Results stored as exceptions: {}.", exceptions.len());
    let summary = match &quick {
        Some(quick) => format!(
            "{} Where the rounding is in doubt, a closer kernel decides. {stored}",
            quick.summary
        ),
        None => format!("{} {stored}", sure.summary),
    };
    let design = Design { program, summary, ..sure };
    let half = Exact::ratio(1, 2);
    let proved = Proved {
        absolute: largest_error(request, truth)?,
        ulp: Some(half.clone()),
        relative: Some(ty.format().ulp(&half).round_to_digits(4, Rounding::Up)),
        on: None,
    };
    let mut routine = request.routine(
        design,
        Proof { proved, approximation: Exact::ZERO, rounding: half.clone() },
        &Accuracy::Ulps(half),
    )?;
    if request.monotonic
        && let Some(x) = sweep::disorder(&routine.program, request.range, true)
    {
        return Err(Error::bad_input(format!(
            "{} is not monotonic near x = {x:?}",
            request.formula
        ))
        .with_help("leave out --monotonic"));
    }
    routine
        .claims
        .remarks
        .insert(0, "Every result is correctly rounded, ties to even (proved).".into());
    Ok(routine)
}

/// The absolute error that goes with half a last place: that of any design which is nearly as good,
/// since no float is nearer than the nearest.
fn largest_error(request: &Request, truth: &Rc<Truth>) -> Result<Exact> {
    let plain = Request { monotonic: false, wide: true, ..request.clone() };
    let types = [if request.ty == Type::F32 { Type::F64 } else { Type::F32 }];
    Ok(plain
        .find(truth, &Accuracy::Ulps(Exact::ratio(51, 100)), &types, request.ty)?
        .1
        .proved
        .absolute)
}

/// `y`, but for the arguments that have a stored result. They are in order.
fn excepted(b: &Builder, x: Value, y: Value, exceptions: &[(f64, f64)]) -> Value {
    let ty = b.type_of(x);
    b.note("These arguments would round the wrong way.");
    if exceptions.len() <= FEW_EXCEPTIONS {
        let except = |y, &(at, right): &(f64, f64)| {
            b.name("stored", b.select(b.equal(x, b.float(ty, at)), b.float(ty, right), y))
        };
        return exceptions.iter().fold(y, except);
    }
    let table = |name: &str, part: fn(&(f64, f64)) -> f64| {
        b.table(name, ty, exceptions.iter().map(|pair| ty.nearest(part(pair))).collect())
    };
    let (arguments, results) =
        (table("HARD_ARGUMENTS", |pair| pair.0), table("HARD_RESULTS", |pair| pair.1));
    let index = crate::build::parts::bisection(b, arguments, exceptions.len(), x);
    b.name("stored", b.select(b.equal(x, b.lookup(arguments, index)), b.lookup(results, index), y))
}
