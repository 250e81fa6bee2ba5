use datatron::{Machine, Word};

use super::{Design, Reduction};
use crate::build::sine::{Request, Wave};
use crate::expr::Interval;
use crate::format::Format;
use crate::measure::{self, Effort};
use crate::routine::assembly::tests::assert_same_on_the_processor;
use crate::routine::{About, Function, Routine, Unit};
use crate::{ErrorKind, catalog};

fn proved(routine: &Routine) -> f64 {
    super::proved(routine).unwrap().to_f64()
}

fn measured(routine: &Routine) -> f64 {
    measure::measure(routine, &Effort::Quick.into(), &|_, _| {}).unwrap().absolute.to_f64()
}

#[test]
fn every_design_runs_as_its_program_and_keeps_its_bound() {
    use Reduction::{Folds, HalfTurns, SplitHalfTurns, Turns};
    let machines =
        [(Machine::Datatron205, Format::Datatron205), (Machine::Burroughs220, Format::Datatron220)];
    let reductions = [Reduction::None, Turns, Folds, HalfTurns, SplitHalfTurns(6)];
    let mut random = fastrand::Rng::with_seed(7);
    for ((machine, format), reduction) in
        machines.into_iter().flat_map(|m| reductions.map(|r| (m, r)))
    {
        for unit in [Unit::Radians, Unit::Degrees, Unit::Turns] {
            let functions = vec![Function::Sin(unit), Function::Cos(unit)];
            let turns =
                if reduction == Reduction::None { 0.25 } else { 0.5 + 20.0 * random.f64().powi(4) };
            let end = turns * unit.turn();
            let range = Interval::parse(&format!("{:.4}:{end:.4}", -end * random.f64())).unwrap();
            let design = Design { machine, unit, reduction, functions: functions.clone() };
            let terms = random.usize(4..7) + 2 * usize::from(reduction == Turns);
            let coefficients = design.search(terms, range.to_f64()).unwrap();
            let about = About { range: Some(range), ..About::new("test", format, functions) };
            let routine = design.routine(about, &coefficients).unwrap();

            assert_same_on_the_processor(&routine, 100);
            let (bound, error) = (proved(&routine), measured(&routine));
            // Over many turns the worst arguments lie in slivers that a quick sample can miss.
            let is_tight = bound < 4.0 * error || turns > 2.0;
            assert!(error <= bound && is_tight, "{design:?}: {error:e}, {bound:e}");
            assert!(error < 5e-6 * turns.max(1.0), "{design:?}: {error:e}");
        }
    }
}

#[test]
fn a_wrong_design_is_not_proved_right() {
    let sine = Function::Sin(Unit::Degrees);
    let (machine, reduction) = (Machine::Datatron205, Reduction::HalfTurns);
    let design = Design { machine, unit: Unit::Degrees, reduction, functions: vec![sine.clone()] };
    let mut coefficients = design.search(5, (-360.0, 360.0)).unwrap();
    let bound =
        |words: &[Word]| super::proof::bound(&design, &sine, words, (-360.0, 360.0)).unwrap();
    assert!(bound(&coefficients) < 2e-7);
    coefficients[4] = coefficients[4].negated();
    assert!(bound(&coefficients) > 3e-4);
}

#[test]
fn the_220_reaches_2e_7_in_thirty_words() {
    let request = Request::new(Wave::Sin, Format::Datatron220).accuracy("2e-7".parse().unwrap());
    let built = request.run().unwrap();
    assert!(built.shortfall.is_none() && proved(&built.routine) <= 2e-7);
    assert!(built.routine.cost().words.unwrap() <= 30);
}

#[test]
fn the_short_sines_are_what_their_commands_build() {
    let pair = Request::new(Wave::SinCos, Format::Datatron205).unit(Unit::Degrees);
    let single = Request::new(Wave::Sin, Format::Datatron220);
    for (request, name) in [(pair, "short205-cos"), (single, "short220-sin")] {
        let built = request.max_words(30).run().unwrap().routine;
        assert_eq!(built.about.assembly, catalog::load(name).unwrap().about.assembly);
    }
}

#[test]
fn what_is_out_of_reach_is_said_to_be() {
    let request = || Request::new(Wave::Sin, Format::Datatron220);
    assert_eq!(request().max_words(9).run().unwrap_err().kind(), ErrorKind::Unmet);
    assert_eq!(request().on("0:1e5".parse().unwrap()).run().unwrap_err().kind(), ErrorKind::Limit);
    let built = request().max_words(26).accuracy("1e-9".parse().unwrap()).run().unwrap();
    assert!(built.shortfall.unwrap().to_string().contains("out of reach in 26 words"));
}
