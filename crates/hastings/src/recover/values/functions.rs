//! Whole functions: each is run to learn what it computes, and then its kernels are studied.

use rayon::prelude::*;

use super::curves::known_as;
use super::identify::{Identity, Prior, identify};
use super::kernel::{self, Kernel};
use super::range::{Grain, extent};
use super::rational;
use crate::approximation::{ErrorBound, Known};
use crate::read::Code;
use crate::real::{Ball, Exact, Rounding};
use crate::recover::read::List;
use crate::recover::search::Search;
use crate::recover::simple::Simple;
use crate::recover::{Kind, Match, tuning};
use crate::routine::{Machine, Program, Type};

/// The error of a routine is sampled at so many points of each kind, and confirmed at the worst.
const SAMPLES: usize = 2000;
const CONFIRMED: usize = 24;
const BITS: u32 = 128;

/// A match for each of the functions that is recognised, or failing that for each of its kernels.
pub(in crate::recover) fn of_code(all: &[Code], search: &Search) -> Vec<Match> {
    let has_constants = |code: &Code| code.richness() > 0;
    let mut codes: Vec<&Code> = Vec::new();
    for code in all.iter().filter(|code| has_constants(code) || !all.iter().any(has_constants)) {
        if !codes.iter().any(|known| is_copy(&known.program, &code.program)) {
            codes.push(code);
        }
    }
    codes.retain(|code| !code.is_slice || code.program.steps().len() <= tuning::LONG_PROGRAM);
    let steps =
        |codes: &[&Code]| codes.iter().map(|code| code.program.steps().len()).sum::<usize>();
    while codes.len() > tuning::MOST_FUNCTIONS
        || codes.len() > 1 && steps(&codes) > tuning::MOST_STEPS_RUN
    {
        let poorest = (0..codes.len()).rev().min_by_key(|&at| codes[at].richness());
        codes.remove(poorest.unwrap_or(0));
    }
    // Functions often share a kernel, which is studied once.
    let mut lists: Vec<List> = Vec::new();
    let parts: Vec<(Vec<Kernel>, Vec<List>)> = codes.iter().map(|code| kernels(code)).collect();
    for list in parts.iter().flat_map(|part| &part.1) {
        if lists.len() < tuning::MOST_KERNELS && !lists.iter().any(|known| known.is_copy_of(list)) {
            lists.push(list.clone());
        }
    }
    let is_alone = codes.len() == 1;
    let studied: Vec<Vec<Match>> = lists
        .par_iter()
        .map(|list| {
            // What the user says of a routine is not true of the polynomial inside it.
            let is_whole = codes.iter().zip(&parts).any(|(code, part)| {
                whole(code).is_some() && part.1.iter().any(|own| own.is_copy_of(list))
            });
            if is_whole { search } else { &Search::OPEN }
                .polynomials(vec![list.clone()], 1)
                .unwrap_or_default()
        })
        .collect();
    let answer = |(code, (fractions, own)): (&&Code, &(Vec<Kernel>, Vec<List>))| {
        let found =
            own.iter().filter_map(|list| lists.iter().position(|known| known.is_copy_of(list)));
        let polynomials = found.map(|at| studied[at].clone()).collect();
        let mut matches = explain(code, fractions, polynomials, search, is_alone);
        matches.retain(|found| !(code.is_slice && found.is_part));
        for found in &mut matches {
            let left_out = |line| format!("the arguments that reach this are left out: {line}");
            found.reading.assumptions.extend(code.unread.iter().map(left_out));
            (found.name, found.line) = (Some(code.name.clone()), Some(code.line));
            found.reading.assumptions.extend(code.assumptions.iter().cloned());
            found.build = Some(build(found, code));
        }
        matches
    };
    let mut matches: Vec<Match> = Vec::new();
    for found in codes.par_iter().zip(&parts).map(answer).collect::<Vec<_>>().into_iter().flatten()
    {
        let is_repeat = |known: &Match| {
            found.is_part
                && known
                    .kernels
                    .iter()
                    .chain([known])
                    .any(|known| known.reading.polynomial == found.reading.polynomial)
        };
        if !matches.iter().any(is_repeat) {
            matches.push(found);
        }
    }
    matches.sort_by_key(|found| found.is_part);
    matches
}

fn is_copy(a: &Program, b: &Program) -> bool {
    let same = |(a, b): (&crate::routine::Step, &crate::routine::Step)| {
        (a.op, a.ty, &a.operands) == (b.op, b.ty, &b.operands)
    };
    a.steps().len() == b.steps().len()
        && a.steps().iter().zip(b.steps()).all(same)
        && a.tables() == b.tables()
}

/// The function as plain arithmetic on its argument, if it is no more than that.
fn whole(code: &Code) -> Option<Kernel> {
    let program = &code.program;
    let kernel = Kernel::of(code, program.results()[0], Program::ARGUMENT)
        .filter(|_| program.argument_type().is_float())?;
    let [above, below] = kernel.fraction(&kernel.exact_numbers())?;
    // Repeated squaring makes a fraction too, but not one that anybody fitted.
    (above.terms().count() + below.terms().count() <= 2 * kernel.numbers.len() + 2)
        .then_some(kernel)
}

/// The rational functions in some code, and the polynomials that are no part of them.
fn kernels(code: &Code) -> (Vec<Kernel>, Vec<List>) {
    let fractions = kernel::fractions(code);
    let mut lists = kernel::polynomials(code);
    lists.retain(|list| {
        let telling = || list.numbers.iter().filter(|number| number.tells());
        let is_taken = |kernel: &Kernel| {
            telling().all(|number| kernel.numbers.iter().any(|own| own.place == number.place))
        };
        telling().count() >= 2 && !fractions.iter().any(is_taken)
    });
    (fractions, lists)
}

fn explain<'a>(
    code: &'a Code,
    fractions: &[Kernel],
    polynomials: Vec<Vec<Match>>,
    search: &Search<'a>,
    is_alone: bool,
) -> Vec<Match> {
    let program = &code.program;
    let integers = [program.argument_type(), program.result_type()].map(Type::is_integer);
    let is_brief = program.steps().len() > tuning::LONG_PROGRAM;
    let prior = Prior { given: search.function, name: &code.name, integers, is_brief };
    // The argument that is held may be a correction, which then adds what no author meant.
    let sure = |found: Vec<Identity<'a>>| {
        let is_meant = |identity: &Identity| {
            !code.is_slice
                || identity.target.shift.value == 0.0 && identity.target.argument == Simple::ONE
        };
        found.into_iter().next().filter(Identity::is_sure).filter(is_meant)
    };
    let mut machine = program.machine();
    let found = if program.arity() > 1 {
        None
    } else if let Some(kernel) = whole(code) {
        let identity = sure(identify(&mut |points| kernel.values(points), prior));
        let Some([above, below]) = kernel.fraction(&kernel.exact_numbers()) else {
            return Vec::new();
        };
        // The search for a polynomial knows its method too, but may supply terms that the code lacks.
        let is_whole = |found: &Match| {
            let gap = found.reading.polynomial.to_dense().sub(&above);
            below.degree() == 0
                && gap
                    .terms()
                    .all(|(power, gap)| gap.abs() <= above.coefficient(power).abs().scaled(-20))
        };
        let agrees = |found: &Match| {
            identity.is_none_or(|identity| {
                let x = identity.core[0] + 0.83 * (identity.core[1] - identity.core[0]);
                (found.problem.function.eval_f64(x) / identity.target.at(x) - 1.0).abs() < 1e-9
                    || found.evidence > identity.score
            })
        };
        if let Some(own) = polynomials
            .iter()
            .find(|own| own.first().is_some_and(|first| is_whole(first) && agrees(first)))
        {
            return own.clone();
        }
        if let Some(found) =
            identity.and_then(|identity| rational::study(&kernel, &identity, search.range))
        {
            return vec![found];
        }
        None
    } else {
        let identity = sure(identify(&mut |points| run(program, &mut machine, points), prior));
        identity.and_then(|identity| routine(code, &mut machine, &identity, search))
    };
    let fraction = |kernel: &Kernel| {
        let identity = sure(identify(
            &mut |points| kernel.values(points),
            Prior { is_brief: !is_alone, ..Prior::default() },
        ))?;
        rational::study(kernel, &identity, None)
    };
    let mut kernels: Vec<Match> =
        fractions.iter().take(tuning::MOST_TABLES).filter_map(fraction).collect();
    kernels.extend(polynomials.into_iter().filter_map(|own| own.into_iter().next()));
    kernels.iter_mut().for_each(|kernel| kernel.is_part = true);
    let Some(mut found) = found else {
        // A kernel says too little of a function that the user has named.
        kernels.retain(|kernel| {
            kernel.evidence >= tuning::ENOUGH_FOR_PART && search.function.is_none()
        });
        return kernels;
    };
    if let Some(first) = kernels.first() {
        (found.method, found.possible_methods) = (first.method, first.possible_methods.clone());
        (found.reading.polynomial, found.denominator) =
            (first.reading.polynomial.clone(), first.denominator.clone());
    }
    // A slip that is real shows in the error of the whole.
    let harms = |kernel: &Match| {
        let rounding = tuning::ROUNDING * last_place(program.result_type());
        found.error.upper.scaled(tuning::SLIP_SHOWS) >= kernel.error.upper
            && found.error.upper.to_f64() > rounding
            || !program.result_type().is_float()
    };
    kernels.retain(|kernel| kernel.suspects.is_empty() || harms(kernel));
    found.suspects = kernels.iter().flat_map(|kernel| kernel.suspects.clone()).collect();
    vec![Match { kernels, ..found }]
}

fn last_place(ty: Type) -> f64 {
    ty.format().ulp(&Exact::ONE).to_f64()
}

/// The program's results. Between two integer arguments it is taken to be straight.
fn run(program: &Program, machine: &mut Machine, points: &[f64]) -> Vec<f64> {
    let (from, to) = (program.argument_type(), program.result_type());
    let mut results = |arguments: &[f64]| {
        let bits = machine.map(0, &Vec::from_iter(arguments.iter().map(|&x| from.nearest(x))));
        Vec::from_iter(bits.into_iter().map(|bits| to.to_f64(bits)))
    };
    if from.is_float() {
        return results(points);
    }
    let is_inside = |x: &f64| (from.limits().0 as f64..=from.limits().1 as f64).contains(x);
    let ends = points.iter().copied().filter(is_inside).flat_map(|x| [x.floor(), x.ceil()]);
    let mut ends = results(&Vec::from_iter(ends)).into_iter();
    let value = |x: &f64| match is_inside(x).then(|| ends.next().zip(ends.next())).flatten() {
        Some((below, above)) => below + (above - below) * (x - x.floor()),
        None => f64::NAN,
    };
    points.iter().map(value).collect()
}

fn routine(
    code: &Code,
    machine: &mut Machine,
    identity: &Identity,
    search: &Search,
) -> Option<Match> {
    let (from, to) = (code.program.argument_type(), code.program.result_type());
    let limits = match from {
        Type::F64 => [-1e308, 1e308],
        _ if from.is_float() => {
            [-1.0, 1.0].map(|sign| sign * from.to_f64(from.nearest(f64::INFINITY) - 1))
        }
        _ => [from.limits().0 as f64, from.limits().1 as f64],
    };
    let grain = Grain {
        limits,
        is_whole: from.is_integer(),
        may_be_relative: true,
        noise: if to.is_float() { [last_place(to), to.to_f64(1)] } else { [0.0, 0.5] },
    };
    // A few integers in a row can be joined by any curve.
    if from.is_integer() && identity.core[1] - identity.core[0] < tuning::SHORTEST_TABLE as f64 {
        return None;
    }
    let mut errors = |points: &[f64]| {
        let points: Vec<f64> = points.iter().map(|&x| from.to_f64(from.nearest(x))).collect();
        let error = |(own, &x): (f64, &f64)| [own - identity.target.at(x), identity.target.at(x)];
        run(&code.program, machine, &points).into_iter().zip(&points).map(error).collect()
    };
    let mut sampled = |core: [f64; 2], (may_be_relative, most): (bool, f64)| {
        let found = extent(&mut errors, core, Grain { may_be_relative, ..grain }, most)?;
        let problem = found.problem(identity, search.range).ok()?;
        let (low, high) = problem.interval.to_f64();
        let mut points = spread([low, high], core);
        points.iter_mut().for_each(|x| *x = from.to_f64(from.nearest(*x)));
        points.retain(|x| (low..=high).contains(x));
        let size =
            |[error, truth]: [f64; 2]| if found.is_relative { error / truth } else { error }.abs();
        let mut sizes: Vec<(f64, f64)> =
            errors(&points).into_iter().map(size).zip(points).collect();
        sizes.retain(|(size, _)| size.is_finite());
        sizes.sort_by(|a, b| b.0.total_cmp(&a.0));
        // The search for the range may have stepped over the function's zeros or its poles.
        let worst = sizes.first()?.0;
        let fails = worst > tuning::MOST_GROWTH * found.level
            || found.is_relative && worst > 2.0 * tuning::WORST_RELATIVE;
        (!fails || most == 1.0).then_some((found, problem, sizes))
    };
    let mut around = |core| {
        [(true, 1e300), (false, 1e300), (false, 1.0)].into_iter().find_map(|way| sampled(core, way))
    };
    // An error that only grows marks no end, so the range is as wide as the function is known on.
    let is_narrow =
        |[low, high]: [f64; 2]| 2.0 * (high - low) < identity.core[1] - identity.core[0];
    let (found, problem, sizes) = match around(identity.core)? {
        (found, ..) if !found.is_determined || is_narrow(found.values()) => {
            around(identity.widest)?
        }
        own => own,
    };
    // Doubles find the worst arguments, and balls the errors there.
    let confirmed = |&(_, x): &(f64, f64)| {
        let (at, own) =
            (Exact::from_f64(x)?, to.decode(code.program.run(from.nearest(x)).ok()?[0])?);
        let truth = problem.function.value_at(&at, BITS);
        let gap = &Ball::from_exact(&own, BITS) - &truth;
        let gap =
            Some(if found.is_relative { &gap / &truth } else { gap }).filter(Ball::is_finite)?;
        let size = Exact::from_f64(gap.to_f64().abs())?;
        Some(ErrorBound::new(
            &size,
            &size,
            at.round_to_digits(17, Rounding::Nearest),
            Known::Sampled,
        ))
    };
    let error = sizes.iter().take(CONFIRMED).filter_map(confirmed).reduce(|a, b| a.max(&b))?;
    Some(Match {
        interval_is_determined: found.is_determined || search.range.is_some(),
        known_as: known_as(identity.target.shape),
        ..Match::new(Kind::Routine, problem, error, identity.score)
    })
}

/// The ends of a range, and arguments spread evenly over it, over its octaves, and around its core.
fn spread([low, high]: [f64; 2], core: [f64; 2]) -> Vec<f64> {
    let most = high.max(-low);
    let least =
        if low * high > 0.0 { high.abs().min(low.abs()) } else { 1e-4 * (core[1] - core[0]) };
    let mut random = fastrand::Rng::with_seed(0);
    let mut points = vec![low, high];
    for _ in 0..SAMPLES {
        let part = random.f64();
        let size = libm::exp2(libm::log2(least) * (1.0 - part) + libm::log2(most) * part);
        let near = core[0] + (2.0 * part - 0.5) * (core[1] - core[0]);
        points.extend([low * (1.0 - part) + high * part, size, -size, near]);
    }
    points
}

fn build(found: &Match, code: &Code) -> String {
    let (from, to) = (code.program.argument_type(), code.program.result_type());
    match from.is_float() && to.is_float() || found.is_part {
        true => found.build_command(Some(to).filter(|ty| ty.is_float())),
        false => found.build_command_for(
            &format!("--in {from} --out {to}"),
            if to.is_float() { 0.0 } else { 1.0 },
        ),
    }
}
