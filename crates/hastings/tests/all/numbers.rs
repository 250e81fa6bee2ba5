//! The calls that take and give plain doubles.

use hastings::build::{self, Wave};
use hastings::fit::Center;
use hastings::{Data, ErrorKind, Interval, Routine, catalog};

use super::*;

#[test]
fn every_shape_of_fit_is_evaluated_within_its_error() {
    let third = Center::At(exact("0.3"));
    for (request, truth) in [
        (request("sin(x)", "-1:1", Shape::Degree(9)).odd(), f64::sin as fn(f64) -> f64),
        (request("cos(x)", "-1:1", Shape::Degree(8)).even(), f64::cos),
        (request("exp(x)", "-1:1", Shape::Powers(vec![0, 1, 2, 5])), f64::exp),
        (request("exp(x)", "-1:1", Shape::Degree(0)), f64::exp),
        (request("tanh(x)", "-1:1", Shape::Rational(3, 2)).center(third), f64::tanh),
        (request("exp(x)", "-1:1", Shape::Degree(3)).pieces(3).center(Center::Middle), f64::exp),
    ] {
        let fit = request.run().unwrap();
        let xs: Vec<f64> = (-500..=500).map(|n| f64::from(n) / 500.0).collect();
        let mut ys = vec![0.0; xs.len()];
        fit.eval_slice(&xs, &mut ys);
        let worst = xs.iter().zip(&ys).map(|(&x, y)| (y - truth(x)).abs()).fold(0.0, f64::max);
        assert!((worst / fit.error.upper.to_f64() - 1.0).abs() < 1e-3, "{fit:?}");
        assert_eq!(fit.eval_f64(xs[123]), ys[123]);
    }
}

#[test]
fn a_routine_gives_the_same_bits_for_a_slice_as_for_each_argument() {
    let xs: Vec<f64> = (-300..700).map(|n| f64::from(n) / 1024.0).collect();
    for name in ["balgol-sin", "balgol-sqrt", "cordic-sin"] {
        let routine = catalog::load(name).unwrap();
        let mut ys = vec![0.0; xs.len()];
        routine.eval_slice(&xs, &mut ys);
        for (x, y) in xs.iter().zip(ys) {
            let one = routine.run(routine.argument(&x.to_string()).unwrap());
            assert_eq!(
                one.ok().map(|ys| ys[0].to_f64()),
                Some(y).filter(|y| !y.is_nan()),
                "{name}"
            );
        }
        assert!(routine.eval_f64(f64::NAN).is_nan());
    }
}

#[test]
fn tables_and_intervals_come_from_numbers() {
    let data = Data::from_points(&[0.0, 0.1, 1e-7, 3000.0], &[1.0, 1.2, 1.0000002, 6001.0]);
    let fit = Request::from_data(data.unwrap(), Shape::Degree(1)).unwrap().run().unwrap();
    assert_eq!(fit.polynomial().coefficients(), [exact("1"), exact("2")]);
    assert!(Data::from_points(&[0.0, 1.0], &[1.0]).is_err());
    assert!(Data::from_points(&[0.0, 1.0], &[1.0, f64::NAN]).is_err());

    assert_eq!(Interval::from_f64(-0.1, 0.5).unwrap().to_f64(), (-0.1, 0.5));
    assert!(Interval::from_f64(1.0, 0.0).is_err() && Interval::from_f64(0.0, f64::NAN).is_err());
}

#[test]
fn the_whole_bound_covers_rounding() {
    let request = request("exp(x)", "0:1", Shape::Degree(8)).format("f32".parse().unwrap());
    let fit = request.run().unwrap();
    let (bound, routine) = (fit.whole_bound().unwrap().absolute, Routine::from_fit(&fit).unwrap());
    let xs = (0..=1024).map(|n| f64::from(n) / 1024.0);
    let seen = xs.map(|x| (routine.eval_f64(x) - x.exp()).abs()).fold(0.0, f64::max);
    assert!(10.0 * fit.error.upper.to_f64() < seen);
    assert!((seen..10.0 * seen).contains(&bound.to_f64()), "{seen} against {bound}");

    let data = Data::from_points(&[0.0, 1.0, 2.0], &[1.0, 2.0, 4.0]).unwrap();
    let line = Request::from_data(data, Shape::Degree(1)).unwrap().run().unwrap();
    assert_eq!(line.whole_bound().unwrap_err().kind(), ErrorKind::Unmet);
}

#[test]
fn a_missed_accuracy_can_be_an_error() {
    let request =
        build::Request::new(Wave::Sin, "q15".parse().unwrap()).unit("turns".parse().unwrap());
    let met = |limit: &str| request.clone().accuracy(limit.parse().unwrap()).run().unwrap().met();
    assert!(met("1e-3").is_ok());
    assert_eq!(met("1e-9").unwrap_err().kind(), ErrorKind::Unmet);
}
