use super::*;
use crate::fit::{Center, Request, Shape};
use crate::routine::passes;

#[test]
fn the_bound_on_the_code_of_a_fit_holds_and_is_close() {
    // The degrees are so high that rounding is most of the error.
    for (function, interval, degree, pieces, format, relative) in [
        ("exp(x)", "-1:1", 5, 1, "f16", false),
        ("log(x)", "1:2", 3, 3, "bf16", false),
        ("exp(x)", "0:1", 7, 1, "f32", true),
        ("atan(x)", "0:0.9", 6, 1, "q15", false),
        ("sqrt(x)", "1:4", 4, 4, "fixed:13", true),
        ("cos(x)", "0.1:2", 5, 1, "decimal:4", false),
        ("exp(x)", "0:1", 5, 1, "decimal:4", true),
        ("exp(x)", "0:1", 7, 1, "datatron205", false),
    ] {
        let measure = if relative { Measure::Relative } else { Measure::Absolute };
        let problem = Problem::parse(function, interval).unwrap().with_measure(measure);
        let request = Request::new(problem, Shape::Degree(degree)).format(format.parse().unwrap());
        let fit = request.pieces(pieces).run().unwrap();
        let mut routine = Routine::from_fit(&fit).unwrap();
        let seen = describe(&mut routine).seen.unwrap();
        let proved = routine.proved().expect(format);
        let (bound, worst) = match relative {
            true => (proved.relative.clone().unwrap(), &seen.relative),
            false => (proved.absolute.clone(), &seen.absolute),
        };
        let (bound, worst) = (bound.to_f64(), worst.to_f64());
        assert!(fit.error.upper.to_f64() < worst, "{format}: rounding adds nothing");
        assert!(worst <= bound && bound < 4.0 * worst, "{format}: {worst:e}, and {bound:e} proved");
        assert!(seen.absolute.to_f64() <= proved.absolute.to_f64(), "{format}");
        assert!(proved.ulp.iter().all(|ulps| seen.ulp.to_f64() <= ulps.to_f64()), "{format}");
    }
}

#[test]
fn a_sine_is_within_a_unit_once_its_leading_term_is_added_last() {
    let problem = Problem::parse("sin(x)", "-0.5:0.5").unwrap().with_measure(Measure::Relative);
    let request = Request::new(problem, Shape::Degree(7)).odd().fix(1, Exact::ONE);
    let plain = Routine::from_fit(&request.format(Format::F32).run().unwrap()).unwrap();
    let mut last = plain.clone();
    last.program = passes::with_leading_term_last(&plain.program).unwrap();
    let [plain, last] = [plain, last].map(|mut routine| {
        let seen = describe(&mut routine).seen.unwrap().ulp.to_f64();
        let bound = routine.proved().unwrap().ulp.clone().unwrap().to_f64();
        assert!(seen <= bound, "{seen} seen, and {bound} proved");
        bound
    });
    assert!(last < 1.0 && plain > 1.0, "{last} and {plain}");
}

#[test]
fn the_error_is_that_about_the_centre_which_the_code_holds() {
    // The nearest q15 is 8.9e-6 from pi, and the slope there is -1.
    let request = Request::new(Problem::parse("sin(x)", "3.1:3.2").unwrap(), Shape::Degree(3));
    let request = request.center(Center::At("3.14159265358979".parse().unwrap()));
    let mut routine = Routine::from_fit(&request.format(Format::Fixed(15)).run().unwrap()).unwrap();
    describe(&mut routine);
    let approximation = routine.claims.parts.unwrap().approximation.size().to_f64();
    assert!((8.8e-6..9.0e-6).contains(&approximation), "{approximation}");
}
