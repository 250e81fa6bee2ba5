use datatron::Word;

use crate::approximation::{Approximation, Piece, Polynomial, Problem};
use crate::emit::{self, Language};
use crate::expr::Interval;
use crate::format::Format;
use crate::real::Exact;
use crate::routine::Routine;

/// Holds a routine's assembly to its program, on arguments in its range and of every size.
pub(crate) fn assert_same_on_the_processor(routine: &Routine, count: usize) {
    let mut random = fastrand::Rng::with_seed(205);
    let (start, end) = routine.range().map_or((-10.0, 100.0), Interval::to_f64);
    let mut arguments = vec![Word::ZERO, Word::ZERO.negated()];
    arguments
        .extend((0..=8).filter_map(|n| Word::from_f64(start + (end - start) * f64::from(n) / 8.0)));
    for _ in 0..count {
        arguments.extend(Word::from_f64(start + (end - start) * random.f64()));
        // A polynomial overflows far from its range, and that stops a 205.
        let exponents = match routine.unit() {
            _ if routine.range().is_none() => 0..100,
            _ if routine.about.summary.starts_with("No reduction") => 0..50,
            Some(_) if routine.about.assembly.is_some() && random.bool() => 48..59,
            _ => 0..50,
        };
        let magnitude = random.u64(exponents) * 100_000_000 + random.u64(10_000_000..100_000_000);
        arguments.push(Word::new(random.u8(..2), magnitude));
    }
    for result in 0..routine.program.results().len() {
        let subroutine = routine.subroutine(result).unwrap();
        for &x in &arguments {
            let expected =
                routine.program.run(x.digits()).map(|all| Word::from_digits(all[result]));
            let found = subroutine.call(x).result;
            assert_eq!(
                found.as_ref().ok(),
                expected.as_ref().ok(),
                "{x:?}\n{}",
                subroutine.source()
            );
            if let (Err(found), Err(expected)) = (found, expected) {
                assert!(expected.ends_with(&found), "{expected}");
            }
        }
    }
}

/// A made-up fit with so many pieces of -2:2, each of so many terms.
fn fit(format: Format, pieces: i64, terms: u32, rational: bool) -> Routine {
    let mut random = fastrand::Rng::with_seed(220);
    let mut polynomial = |terms: u32, first: i64| {
        let coefficient =
            |power| Exact::ratio(if power == 0 { first } else { random.i64(-999..999) }, 1000);
        Polynomial::new((0..terms).collect(), (0..terms).map(coefficient).collect()).unwrap()
    };
    let problem = Problem::parse("exp(x)", "-2:2").unwrap();
    let error = crate::prove::largest_error(&problem, &polynomial(1, 1), None).unwrap();
    let edge = |n: i64| Exact::ratio(4000 * n / pieces - 2000, 1000);
    let piece = |n| Piece {
        interval: Interval::between(edge(n), edge(n + 1)).unwrap(),
        center: if pieces > 1 { edge(n) } else { Exact::ZERO },
        numerator: polynomial(terms, 1000 + n),
        denominator: rational.then(|| polynomial(3, 9000)),
        error: error.clone(),
    };
    let fit = Approximation::new(problem, (0..pieces).map(piece).collect());
    Routine::from_fit(&Approximation { format: Some(format), ..fit }).unwrap()
}

#[test]
fn fits_run_on_the_processors_as_in_the_interpreter() {
    for format in [Format::Datatron205, Format::Datatron220] {
        for (pieces, terms, rational) in [
            (1, 1, false),
            (1, 2, false),
            (1, 30, false),
            (1, 4, true),
            (7, 5, false),
            (40, 3, true),
        ] {
            assert_same_on_the_processor(&fit(format, pieces, terms, rational), 50);
        }
    }
}

#[test]
fn a_built_routine_is_translated_once_it_has_lost_its_assembly() {
    for name in ["short205-sin", "short220-sin", "quarter205-sin", "clevite-cos"] {
        let mut routine = crate::catalog::load(name).unwrap();
        routine.about.assembly = None;
        assert_same_on_the_processor(&routine, 50);
    }
}

#[test]
fn the_emitted_source_assembles_to_the_emitted_tape() {
    let routine = fit(Format::Datatron220, 2, 3, false).with_command("a\nHLT");
    let source = emit::routine(&routine, Language::Asm, Some("my_exp")).unwrap();
    let program = datatron::assemble(datatron::Machine::Burroughs220, &source).unwrap();
    assert_eq!(program.tape(), emit::routine(&routine, Language::Tape, None).unwrap());
    assert_eq!((program.label("my_exp"), program.start()), (Some(1000), None));
    assert_eq!(Some(program.words().count()), routine.cost().words);
    assert!(emit::routine(&routine, Language::Asm, Some("exit")).is_err());
}
