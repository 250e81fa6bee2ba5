//! Fitting, proving and recovering.

use hastings::approximation::{
    Approximation, ErrorBound, Known, Measure, Piece, Polynomial, Problem,
};
use hastings::expr::{Expr, Interval};
use hastings::fit::{Center, Data, Shape};
use hastings::format::Format;
use hastings::real::Exact;
use hastings::recover::{Hints, Improvement, Match, Pasted, Reading, Slip, StoredFormat, Suspect};
use hastings::*;

use super::*;

fn approximation() {
    let _: &Exact = &any::<ErrorBound>().lower;
    let _: &Exact = &any::<ErrorBound>().upper;
    let _: &Exact = &any::<ErrorBound>().at;
    let _: &Known = &any::<ErrorBound>().known;
    implements!(ErrorBound: Send + Sync + Clone + fmt::Debug);
    implements!(ErrorBound: PartialEq + Serialize + DeserializeOwned + fmt::Display);
    let _ = [Known::Proved, Known::Exhaustive, Known::Sampled];
    implements!(Known: Send + Sync + Copy + fmt::Debug);
    implements!(Known: Ord + Serialize + DeserializeOwned + fmt::Display);
    let _: Result<Polynomial> = Polynomial::new(any::<Vec<u32>>(), any::<Vec<Exact>>());
    let _: &[u32] = Polynomial::powers(any::<&Polynomial>());
    let _: &[Exact] = Polynomial::coefficients(any::<&Polynomial>());
    let _: Option<(u32, &Exact)> = Polynomial::terms(any::<&Polynomial>()).next();
    let _: u32 = Polynomial::degree(any::<&Polynomial>());
    let _: Exact = Polynomial::eval(any::<&Polynomial>(), any::<&Exact>());
    implements!(Polynomial: Send + Sync + Clone + fmt::Debug);
    implements!(Polynomial: Default + PartialEq + Serialize + DeserializeOwned);
    let _ = [Measure::Absolute, Measure::Relative, Measure::Weighted(any::<Expr>())];
    implements!(Measure: Send + Sync + Clone + fmt::Debug);
    implements!(Measure: Default + PartialEq + fmt::Display);
    let _ = [
        approximation::Method::Minimax,
        approximation::Method::Chebyshev,
        approximation::Method::Interpolation,
        approximation::Method::LeastSquares,
        approximation::Method::Taylor,
        approximation::Method::Pade,
    ];
    implements!(approximation::Method: Send + Sync + Copy + fmt::Debug);
    implements!(approximation::Method: Default + Eq + Serialize + DeserializeOwned);
    implements!(approximation::Method: fmt::Display + str::FromStr);
    let _: &Expr = &any::<Problem>().function;
    let _: &Interval = &any::<Problem>().interval;
    let _: &Measure = &any::<Problem>().measure;
    let _: Problem = Problem::new(any::<Expr>(), any::<Interval>());
    let _: Result<Problem> = Problem::parse(any::<&str>(), any::<&str>());
    let _: Problem = Problem::with_measure(any::<Problem>(), any::<Measure>());
    let _: Problem = Problem::relative(any::<Problem>());
    implements!(Problem: Send + Sync + Clone + fmt::Debug);
    implements!(Problem: PartialEq);
    let _: &Interval = &any::<Piece>().interval;
    let _: &Exact = &any::<Piece>().center;
    let _: &Polynomial = &any::<Piece>().numerator;
    let _: &Option<Polynomial> = &any::<Piece>().denominator;
    let _: &ErrorBound = &any::<Piece>().error;
    let _: Option<Exact> = Piece::eval(any::<&Piece>(), any::<&Exact>());
    implements!(Piece: Send + Sync + Clone + fmt::Debug);
    implements!(Piece: PartialEq);
    let _: &Problem = &any::<Approximation>().problem;
    let _: &Option<approximation::Method> = &any::<Approximation>().method;
    let _: &Option<Format> = &any::<Approximation>().format;
    let _: &Vec<Piece> = &any::<Approximation>().pieces;
    let _: &ErrorBound = &any::<Approximation>().error;
    let _: &Option<Exact> = &any::<Approximation>().best_possible;
    let _: &Vec<String> = &any::<Approximation>().notes;
    let _: String = Approximation::to_json(any::<&Approximation>());
    let _: Result<Approximation> = Approximation::from_json(any::<&str>());
    let _: Option<usize> = Approximation::points(any::<&Approximation>());
    let _: &Polynomial = Approximation::polynomial(any::<&Approximation>());
    implements!(Approximation: Send + Sync + Serialize + Clone);
    implements!(Approximation: fmt::Debug + PartialEq);
}

fn prove() {
    let _: Result<Vec<(f64, f64)>> = prove::error_curve(any::<&Approximation>(), any::<usize>());
    let _: Result<ErrorBound> =
        prove::largest_error(any::<&Problem>(), any::<&Polynomial>(), any::<Option<&Polynomial>>());
}

fn fit() {
    let _: Result<Approximation> =
        fit::check(any::<&Problem>(), any::<&Polynomial>(), any::<Option<&Polynomial>>());
    let _: Result<Approximation> = fit::check_again(any::<&Problem>(), any::<&Approximation>());
    let _: Result<Data> = Data::parse(any::<&str>(), any::<Option<[&str; 2]>>());
    let _: Data = Data::within(any::<Data>(), any::<&Interval>());
    let _: Data = Data::relative(any::<Data>());
    implements!(Data: Send + Sync + fmt::Debug);
    let _ = [Center::At(any::<Exact>()), Center::Middle];
    implements!(Center: Send + Sync + Clone + fmt::Debug);
    implements!(Center: PartialEq);
    let _: fit::Request = fit::Request::new(any::<Problem>(), any::<Shape>());
    let _: Result<fit::Request> = fit::Request::from_data(any::<Data>(), any::<Shape>());
    let _: fit::Request = fit::Request::odd(any::<fit::Request>());
    let _: fit::Request = fit::Request::even(any::<fit::Request>());
    let _: fit::Request = fit::Request::fix(any::<fit::Request>(), any::<u32>(), any::<Expr>());
    let _: fit::Request =
        fit::Request::method(any::<fit::Request>(), any::<approximation::Method>());
    let _: fit::Request = fit::Request::digits(any::<fit::Request>(), any::<u32>());
    let _: fit::Request = fit::Request::format(any::<fit::Request>(), any::<Format>());
    let _: fit::Request = fit::Request::pieces(any::<fit::Request>(), any::<u32>());
    let _: fit::Request = fit::Request::center(any::<fit::Request>(), any::<Center>());
    let _: Result<Approximation> = fit::Request::run(any::<&fit::Request>());
    implements!(fit::Request: Send + Sync + Clone + fmt::Debug);
    let _ = [
        Shape::Degree(any::<u32>()),
        Shape::Powers(any::<Vec<u32>>()),
        Shape::Rational(any::<u32>(), any::<u32>()),
        Shape::MaxError(any::<Exact>()),
    ];
    implements!(Shape: Send + Sync + Clone + fmt::Debug);
    implements!(Shape: PartialEq);
}

fn recover() {
    let _: String = recover::to_json(any::<&[Match]>());
    let _: &recover::Method = &any::<recover::Comparison>().method;
    let _: &String = &any::<recover::Comparison>().recipe;
    let _: &Vec<f64> = &any::<recover::Comparison>().differences;
    let _: &Vec<Exact> = &any::<recover::Comparison>().coefficients;
    implements!(recover::Comparison: Send + Sync + Clone + fmt::Debug);
    implements!(recover::Comparison: PartialEq);
    let _: &String = &any::<Improvement>().command;
    let _: &ErrorBound = &any::<Improvement>().error;
    implements!(Improvement: Send + Sync + Clone + fmt::Debug);
    implements!(Improvement: PartialEq + Serialize);
    let _: &Problem = &any::<Match>().problem;
    let _: &bool = &any::<Match>().interval_is_determined;
    let _: &Reading = &any::<Match>().reading;
    let _: &ErrorBound = &any::<Match>().error;
    let _: &recover::Method = &any::<Match>().method;
    let _: &Vec<recover::Method> = &any::<Match>().possible_methods;
    let _: &Vec<recover::Comparison> = &any::<Match>().comparisons;
    let _: &Vec<Suspect> = &any::<Match>().suspects;
    let _: &Option<ErrorBound> = &any::<Match>().corrected_error;
    let _: &Option<Improvement> = &any::<Match>().best;
    let _: &Option<&'static str> = &any::<Match>().known_as;
    let _: &f64 = &any::<Match>().evidence;
    implements!(Match: Send + Sync + Clone + fmt::Debug);
    let _ = [
        recover::Method::Taylor,
        recover::Method::Chebyshev,
        recover::Method::Interpolation,
        recover::Method::LeastSquares,
        recover::Method::MinimaxAbsolute,
        recover::Method::MinimaxRelative,
        recover::Method::Unknown,
    ];
    implements!(recover::Method: Send + Sync + Copy + fmt::Debug);
    implements!(recover::Method: Eq + Serialize + fmt::Display);
    let _ = [
        Slip::DigitDropped,
        Slip::DigitDoubled,
        Slip::DigitAdded,
        Slip::DigitChanged,
        Slip::DigitsSwapped,
        Slip::Sign,
        Slip::Exponent,
        Slip::Unexplained,
    ];
    implements!(Slip: Send + Sync + Copy + fmt::Debug);
    implements!(Slip: Eq + Serialize + fmt::Display);
    let _: &u32 = &any::<Suspect>().power;
    let _: &Exact = &any::<Suspect>().found;
    let _: &Exact = &any::<Suspect>().suggested;
    let _: &String = &any::<Suspect>().rewritten;
    let _: &Slip = &any::<Suspect>().slip;
    implements!(Suspect: Send + Sync + Clone + fmt::Debug);
    implements!(Suspect: PartialEq + Serialize);
    let _: Result<Pasted> = Pasted::read(any::<&str>());
    let _: Result<Pasted> = Pasted::read_stored(any::<&str>(), any::<StoredFormat>());
    let _: Result<Pasted> = Pasted::from_polynomial(any::<&Polynomial>());
    let _: Result<Pasted> = Pasted::from_fit(any::<&Approximation>());
    let _: Result<Pasted> = Pasted::with_powers(any::<Pasted>(), any::<&[u32]>());
    let _: Vec<Exact> = Pasted::numbers(any::<&Pasted>());
    let _: Result<Reading> = Pasted::read_against(any::<&Pasted>(), any::<&Problem>());
    implements!(Pasted: Send + Sync + Clone + fmt::Debug);
    let _ = [
        StoredFormat::Mbf40,
        StoredFormat::Mbf32,
        StoredFormat::Mbf32Le,
        StoredFormat::ZxPacked,
        StoredFormat::BbcZ80,
        StoredFormat::AtariBcd,
        StoredFormat::BurroughsFloat,
        StoredFormat::F32,
        StoredFormat::F32Le,
        StoredFormat::F64,
        StoredFormat::F64Le,
    ];
    implements!(StoredFormat: Send + Sync + Copy + fmt::Debug);
    implements!(StoredFormat: Eq + str::FromStr + fmt::Display);
    let _: &u32 = &any::<recover::Entry>().power;
    let _: &String = &any::<recover::Entry>().written;
    let _: &usize = &any::<recover::Entry>().line;
    let _: &Exact = &any::<recover::Entry>().value;
    implements!(recover::Entry: Send + Sync + Clone + fmt::Debug);
    implements!(recover::Entry: PartialEq);
    let _: &Vec<recover::Entry> = &any::<Reading>().entries;
    let _: &Polynomial = &any::<Reading>().polynomial;
    let _: &Vec<String> = &any::<Reading>().assumptions;
    implements!(Reading: Send + Sync + Clone + fmt::Debug);
    implements!(Reading: PartialEq);
    let _: Hints = Hints::function(any::<Hints>(), any::<Expr>());
    let _: Hints = Hints::interval(any::<Hints>(), any::<Interval>());
    implements!(Hints: Send + Sync + Clone + fmt::Debug);
    implements!(Hints: Default);
    let _: Result<Vec<Match>> = recover::recover(any::<&Pasted>(), any::<&Hints>());
}
