//! Routines, and all that is done with them.

use hastings::approximation::{Approximation, Known, Polynomial};
use hastings::build::{Accuracy, Built, Wave};
use hastings::emit::Language;
use hastings::expr::{Expr, Interval};
use hastings::format::Format;
use hastings::measure::{
    Deviation, Effort, Foreign, Measurement, Options, Point, Property, Subject, Worst,
};
use hastings::real::Exact;
use hastings::report::Study;
use hastings::routine::{Cost, Number, Proved, Routine, TraceLine, Unit};
use hastings::*;

use super::*;

fn build() {
    let _ = [Accuracy::Absolute(any::<Exact>()), Accuracy::Ulps(any::<Exact>())];
    implements!(Accuracy: Send + Sync + Clone + fmt::Debug);
    implements!(Accuracy: Eq + str::FromStr + fmt::Display);
    let _ = [Wave::Sin, Wave::Cos, Wave::SinCos];
    implements!(Wave: Send + Sync + str::FromStr + fmt::Display);
    implements!(Wave: Copy + fmt::Debug + Eq);
    let _ = [build::Method::Polynomial, build::Method::Cordic, build::Method::Table];
    implements!(build::Method: Send + Sync + str::FromStr + fmt::Display);
    implements!(build::Method: Copy + fmt::Debug + Default + Eq);
    let _: build::Request = build::Request::new(any::<Wave>(), any::<Format>());
    let _: build::Request = build::Request::unit(any::<build::Request>(), any::<Unit>());
    let _: build::Request = build::Request::on(any::<build::Request>(), any::<Interval>());
    let _: build::Request = build::Request::accuracy(any::<build::Request>(), any::<Accuracy>());
    let _: build::Request = build::Request::method(any::<build::Request>(), any::<build::Method>());
    let _: build::Request = build::Request::max_words(any::<build::Request>(), any::<u32>());
    let _: build::Request = build::Request::fma(any::<build::Request>(), any::<bool>());
    let _: build::Request = build::Request::wide(any::<build::Request>(), any::<bool>());
    let _: build::Request = build::Request::long_integers(any::<build::Request>(), any::<bool>());
    let _: build::Request = build::Request::low_latency(any::<build::Request>(), any::<bool>());
    let _: Result<Built> = build::Request::run(any::<&build::Request>());
    implements!(build::Request: Send + Sync + Clone + fmt::Debug);
    let _: &Routine = &any::<Built>().routine;
    let _: &Option<Error> = &any::<Built>().shortfall;
    implements!(Built: Send + Sync + Clone + fmt::Debug);
}

fn catalog() {
    let _: &'static str = catalog::Entry::name(any::<&catalog::Entry>());
    let _: &'static str = catalog::Entry::summary(any::<&catalog::Entry>());
    let _: bool = catalog::Entry::is_sine(any::<&catalog::Entry>());
    let _: Result<Routine> = catalog::Entry::routine(any::<&catalog::Entry>());
    let _: Result<Polynomial> = catalog::Entry::polynomial(any::<&catalog::Entry>());
    implements!(catalog::Entry: Send + Sync + fmt::Debug);
    let _: Option<&'static catalog::Entry> = catalog::entries().next();
    let _: Option<&'static catalog::Entry> = catalog::find(any::<&str>());
    let _: Result<Routine> = catalog::load(any::<&str>());
    let _: Result<String> = catalog::read(any::<&str>());
}

fn emit() {
    let _: Result<String> = emit::fit(
        any::<&Approximation>(),
        any::<Language>(),
        any::<Option<&str>>(),
        any::<Option<&str>>(),
    );
    let _ = [
        Language::C,
        Language::Rust,
        Language::Python,
        Language::Glsl,
        Language::Wgsl,
        Language::Asm,
        Language::Tape,
    ];
    implements!(Language: Send + Sync + Copy + fmt::Debug);
    implements!(Language: Eq + str::FromStr + fmt::Display);
    let _: Result<String> =
        emit::routine(any::<&Routine>(), any::<Language>(), any::<Option<&str>>());
}

fn measure() {
    let _: &Exact = &any::<Deviation>().truth;
    let _: &Exact = &any::<Deviation>().error;
    let _: &Exact = &any::<Deviation>().ulps;
    implements!(Deviation: Send + Sync + Clone + fmt::Debug);
    implements!(Deviation: PartialEq);
    let _: &f64 = &any::<Point>().x;
    let _: &f64 = &any::<Point>().error;
    let _: &f64 = &any::<Point>().ulps;
    implements!(Point: Send + Sync + Copy + fmt::Debug);
    implements!(Point: PartialEq);
    let _: Result<Vec<(i32, Measurement)>> =
        measure::by_decade(any::<Subject>(), any::<&Options>());
    let _: Result<Vec<Point>> = measure::curve(any::<Subject>(), any::<&Options>(), any::<usize>());
    let _: Vec<Option<Deviation>> = measure::deviations(any::<Subject>(), any::<Number>());
    let _: &Vec<String> = &any::<Measurement>().against;
    let _: &Option<Interval> = &any::<Measurement>().interval;
    let _: &Worst = &any::<Measurement>().absolute;
    let _: &Worst = &any::<Measurement>().ulp;
    let _: &u64 = &any::<Measurement>().inputs;
    let _: &u64 = &any::<Measurement>().error_exits;
    let _: &u64 = &any::<Measurement>().undefined;
    let _: &Vec<Property> = &any::<Measurement>().properties;
    let _: &Option<Proved> = &any::<Measurement>().proved;
    let _: bool = Measurement::keeps_a_digit(any::<&Measurement>());
    implements!(Measurement: Send + Sync + Clone + fmt::Debug);
    implements!(Measurement: PartialEq + Serialize + fmt::Display);
    let _: &&'static str = &any::<Property>().name;
    let _: &Option<Number> = &any::<Property>().fails_at;
    implements!(Property: Send + Sync + Clone + fmt::Debug);
    implements!(Property: PartialEq);
    let _: &Option<Exact> = &any::<Worst>().size;
    let _: &Number = &any::<Worst>().argument;
    let _: &Number = &any::<Worst>().result;
    let _: &Known = &any::<Worst>().known;
    let _: f64 = Worst::to_f64(any::<&Worst>());
    implements!(Worst: Send + Sync + Clone + fmt::Debug);
    implements!(Worst: PartialEq + fmt::Display + Serialize);
    // SAFETY: this is never run.
    let _: Result<Foreign> =
        unsafe { Foreign::open(any::<&str>(), any::<&str>(), any::<Option<Format>>()) };
    let _: f64 = Foreign::nanoseconds(any::<&Foreign>(), any::<Option<&Interval>>());
    implements!(Foreign: Send + Sync + fmt::Debug);
    implements!(Subject: From<&'static Foreign>);
    let _ = [Subject::Routine(any::<&Routine>()), Subject::Foreign(any::<&Foreign>())];
    let _: &str = Subject::name(any::<Subject>());
    let _: Format = Subject::format(any::<Subject>());
    let _: Option<&Interval> = Subject::range(any::<Subject>());
    let _: Option<&Routine> = Subject::routine(any::<Subject>());
    let _: Result<Number> = Subject::argument(any::<Subject>(), any::<&str>());
    let _: Result<Vec<Number>, &str> = Subject::run(any::<Subject>(), any::<Number>());
    implements!(Subject: Send + Sync + Copy + fmt::Debug);
    implements!(Subject: From<&'static Routine> + From<&'static Foreign>);
    let _ = [Effort::Quick, Effort::Standard, Effort::Thorough, Effort::Exhaustive];
    implements!(Effort: Send + Sync + Copy + fmt::Debug);
    implements!(Effort: Default + Eq);
    implements!(Options: From<Effort>);
    let _: &Option<Expr> = &any::<Options>().against;
    let _: &Option<Interval> = &any::<Options>().on;
    let _: &Effort = &any::<Options>().effort;
    implements!(Options: Send + Sync + Clone + fmt::Debug);
    implements!(Options: Default + From<Effort>);
    let _: Result<Measurement> =
        measure::measure(any::<Subject>(), any::<&Options>(), any::<&(dyn Fn(u64, u64) + Sync)>());
    let _: Result<Measurement> = measure::record(
        any::<&mut Routine>(),
        any::<Effort>(),
        any::<&(dyn Fn(u64, u64) + Sync)>(),
    );
}

fn report() {
    let _: Result<()> = report::Comparison::add(
        any::<&mut report::Comparison>(),
        any::<Subject>(),
        any::<&Options>(),
        any::<&Measurement>(),
        any::<&Cost>(),
    );
    let _: String = report::Comparison::to_svg(any::<&report::Comparison>());
    let _: String = report::Comparison::to_html(any::<&report::Comparison>());
    implements!(report::Comparison: Send + Sync + Clone + fmt::Debug);
    implements!(report::Comparison: Default);
    let _: Result<String> = report::plot(any::<&Approximation>());
    let _: Result<Study> = Study::compute(any::<&dyn Fn(u64, u64)>());
    let _: Option<(&str, &str)> = Study::findings(any::<&Study>()).next();
    let _: String = Study::to_html(any::<&Study>());
    let _: String = Study::to_json(any::<&Study>());
    let _: Option<(String, String)> = Study::pictures(any::<&Study>()).next();
    implements!(Study: Send + Sync + Clone + fmt::Debug);
}

fn routine() {
    let _: &Exact = &any::<Proved>().absolute;
    let _: &Option<Exact> = &any::<Proved>().ulp;
    let _: &Option<Interval> = &any::<Proved>().on;
    implements!(Proved: Send + Sync + Clone + fmt::Debug);
    implements!(Proved: PartialEq + Serialize + DeserializeOwned + fmt::Display);
    let _ = [Unit::Radians, Unit::Degrees, Unit::Turns];
    implements!(Unit: Send + Sync + Copy + fmt::Debug);
    implements!(Unit: Default + Eq + hash::Hash + Serialize);
    implements!(Unit: str::FromStr + fmt::Display);
    let _: &Option<usize> = &any::<Cost>().operations;
    let _: &Option<usize> = &any::<Cost>().multiplications;
    let _: &Option<usize> = &any::<Cost>().divisions;
    let _: &Option<usize> = &any::<Cost>().constants;
    let _: &Option<usize> = &any::<Cost>().words;
    let _: &Option<f64> = &any::<Cost>().seconds;
    let _: &Option<f64> = &any::<Cost>().nanoseconds;
    implements!(Cost: Send + Sync + Clone + fmt::Debug);
    implements!(Cost: Default + PartialEq + Serialize);
    let _: Format = Number::format(any::<Number>());
    let _: f64 = Number::to_f64(any::<Number>());
    let _: Option<Exact> = Number::to_exact(any::<Number>());
    let _: u64 = Number::to_bits(any::<Number>());
    implements!(Number: Send + Sync + Copy + fmt::Debug);
    implements!(Number: Eq + fmt::Display + Serialize);
    let _: &Option<String> = &any::<TraceLine>().note;
    let _: &String = &any::<TraceLine>().name;
    let _: &String = &any::<TraceLine>().formula;
    let _: &String = &any::<TraceLine>().value;
    let _: &Option<String> = &any::<TraceLine>().word;
    implements!(TraceLine: Send + Sync + Clone + fmt::Debug);
    implements!(TraceLine: Eq + Serialize);
    let _: Cost = Routine::cost(any::<&Routine>());
    let _: String = Routine::to_json(any::<&Routine>());
    let _: Result<Routine> = Routine::from_json(any::<&str>());
    let _: Result<Routine> = Routine::from_fit(any::<&Approximation>());
    let _: Vec<TraceLine> = Routine::trace(any::<&Routine>(), any::<Number>());
    let _: &str = Routine::name(any::<&Routine>());
    let _: Routine = Routine::with_name(any::<Routine>(), any::<String>());
    let _: Routine = Routine::with_command(any::<Routine>(), any::<String>());
    let _: Option<&str> = Routine::command(any::<&Routine>());
    let _: &str = Routine::summary(any::<&Routine>());
    let _: Format = Routine::format(any::<&Routine>());
    let _: Option<u32> = Routine::width(any::<&Routine>());
    let _: Vec<String> = Routine::formulas(any::<&Routine>());
    let _: Option<Unit> = Routine::unit(any::<&Routine>());
    let _: Option<&Interval> = Routine::range(any::<&Routine>());
    let _: Option<&Proved> = Routine::proved(any::<&Routine>());
    let _: bool = Routine::was_edited(any::<&Routine>());
    let _: Result<Number> = Routine::argument(any::<&Routine>(), any::<&str>());
    let _: Result<Number> = Routine::argument_word(any::<&Routine>(), any::<&str>());
    let _: Result<Vec<Number>, &str> = Routine::run(any::<&Routine>(), any::<Number>());
    implements!(Routine: Send + Sync + Clone + fmt::Debug);
    implements!(Subject: From<&'static Routine>);
}
