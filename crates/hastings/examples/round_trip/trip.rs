//! One round trip: fit, round, perhaps mistype, paste and recover.

use std::fmt;

use hastings::approximation::{self, Polynomial, Problem};
use hastings::expr::Expr;
use hastings::fit::{Request, Shape};
use hastings::prove::largest_error;
use hastings::real::{Exact, Rounding};
use hastings::recover::{Hints, Match, Method, Pasted, recover};

use super::chance::Chance;
use super::paste::{Figure, paste};

/// A function of U, its lowest power, the step between its powers, the usual upper ends of U, and
/// the lower end as a multiple of the upper.
type Function = (&'static str, u32, u32, &'static [&'static str], &'static [&'static str]);

const FUNCTIONS: [Function; 26] = [
    ("sin(U)", 1, 2, &["pi/4", "pi/2", "pi"], &["-1"]),
    ("cos(U)", 0, 2, &["pi/4", "pi/2", "pi"], &["-1"]),
    ("sin(U)", 1, 2, &["pi/2", "1"], &["-1"]),
    ("tan(U)", 1, 2, &["pi/4", "pi/8"], &["-1"]),
    ("atan(U)", 1, 2, &["1", "1/2", "sqrt(2)-1"], &["-1"]),
    ("asin(U)", 1, 2, &["1/2", "sqrt(2)/2"], &["-1"]),
    ("sinh(U)", 1, 2, &["1", "2"], &["-1"]),
    ("cosh(U)", 0, 2, &["1", "2"], &["-1"]),
    ("tanh(U)", 1, 2, &["1/2", "1"], &["-1"]),
    ("asinh(U)", 1, 2, &["1/2", "3/4"], &["-1"]),
    ("erf(U)", 1, 2, &["1", "3/2", "2"], &["-1"]),
    ("log((1+U)/(1-U))", 1, 2, &["1/3", "3-2*sqrt(2)", "1/2"], &["-1"]),
    ("exp(-U^2)", 0, 2, &["1", "3/2"], &["-1"]),
    ("exp(U)", 0, 1, &["1", "log(2)/2", "log(2)"], &["-1", "0"]),
    ("exp(-U)", 0, 1, &["1", "2"], &["0"]),
    ("2^U", 0, 1, &["1", "1/2"], &["-1", "0"]),
    ("log(1+U)", 1, 1, &["1/2", "1/3"], &["-1", "0", "-1/2"]),
    ("log2(1+U)", 1, 1, &["1"], &["0"]),
    ("sqrt(1+U)", 0, 1, &["1", "1/2"], &["0", "-1/2"]),
    ("1/(1+U)", 0, 1, &["1", "1/2"], &["0"]),
    ("gamma(1+U)", 0, 1, &["1"], &["0"]),
    ("acos(U)/sqrt(1-U)", 0, 1, &["7/8"], &["0"]),
    ("cos(U)", 0, 1, &["pi/2"], &["0"]),
    ("sqrt(U)", 0, 1, &["1", "2", "4"], &["1/2", "1/4"]),
    ("1/sqrt(U)", 0, 1, &["1", "2"], &["1/2", "1/4"]),
    ("log(U)", 0, 1, &["2", "1"], &["1/2"]),
];
const ARGUMENTS: [&str; 12] =
    ["1", "1", "1", "1", "2", "1/2", "pi", "pi/2", "2*pi", "pi/4", "log(2)", "pi/180"];
const RESULTS: [&str; 12] =
    ["1", "1", "1", "1", "1", "1", "2", "1/2", "1/pi", "-1", "1/log(2)", "4"];
const METHODS: [(Method, approximation::Method); 6] = [
    (Method::MinimaxAbsolute, approximation::Method::Minimax),
    (Method::MinimaxRelative, approximation::Method::Minimax),
    (Method::Chebyshev, approximation::Method::Chebyshev),
    (Method::Interpolation, approximation::Method::Interpolation),
    (Method::LeastSquares, approximation::Method::LeastSquares),
    (Method::Taylor, approximation::Method::Taylor),
];
/// A slip is put in only if it makes the error this many times as large.
const HARM: f64 = 5.0;

pub struct Trip {
    problem: Problem,
    method: Method,
    /// The power whose coefficient is mistyped.
    pub slip: Option<u32>,
    pub text: String,
    details: String,
}

pub struct Outcome {
    /// Which of function, interval, method and slip came back wrong.
    pub faults: Vec<&'static str>,
    /// Whether the method was right, and not merely one of several that the digits allow.
    pub method_named: bool,
    pub found: String,
}

fn error(problem: &Problem, figures: &[Figure]) -> Option<f64> {
    let values =
        figures.iter().map(|figure| figure.scientific().parse().ok()).collect::<Option<_>>()?;
    let polynomial =
        Polynomial::new(figures.iter().map(|figure| figure.power).collect(), values).ok()?;
    Some(largest_error(problem, &polynomial, None).ok()?.upper.to_f64())
}

impl Trip {
    pub fn new(seed: u64) -> Self {
        let mut chance = Chance(seed);
        // Some draws make no sense, such as a Taylor series of log(x) about 0.
        std::iter::repeat_with(|| Self::draw(&mut chance))
            .flatten()
            .next()
            .expect("the draws never end")
    }

    fn draw(chance: &mut Chance) -> Option<Self> {
        let (shape, lowest, step, ends, starts) = chance.pick(&FUNCTIONS);
        let (argument, result) = (chance.pick(&ARGUMENTS), chance.pick(&RESULTS));
        let function = format!("{result}*{}", shape.replace('U', &format!("({argument}*x)")));
        let mut end = format!("({})/({argument})", chance.pick(ends));
        if chance.one_in(4) {
            end = format!(
                "{:.1e}",
                end.parse::<Expr>().ok()?.eval_f64(0.0) * chance.between(0.6, 1.0)
            );
        }
        let start = chance.pick(starts);
        let absolute = Problem::parse(&function, &format!("{start}*{end}:{end}")).ok()?;
        let (method, criterion) = chance.pick(&METHODS);
        if method == Method::Taylor
            && (!["-1", "0"].contains(&start) || shape == "cos(U)" && step == 1)
        {
            return None;
        }
        let problem = if method == Method::MinimaxRelative {
            absolute.clone().relative()
        } else {
            absolute.clone()
        };
        let count = 5 - step + chance.below(7) as u32;
        let powers: Vec<u32> = (0..count).map(|rank| lowest + step * rank).collect();
        let mut request =
            Request::new(problem.clone(), Shape::Powers(powers)).method(criterion).digits(25);
        // A leading 1 is often pinned, and then often left to the code.
        let leading = absolute.function.eval_f64(1e-9) / 1e-9f64.powi(lowest as i32);
        let pinned = (leading - 1.0).abs() < 1e-6
            && criterion == approximation::Method::Minimax
            && count > 3
            && chance.one_in(2);
        if pinned {
            request = request.fix(lowest, Exact::ONE);
        }
        let digits = chance.pick(&[6, 7, 8, 8, 9, 10, 10, 12, 15, 17, 21]);
        let fit = request.run().ok()?;
        let figure = |(power, value): (u32, &Exact)| {
            Figure::new(power, &value.to_scientific(digits, Rounding::Nearest))
        };
        let mut figures: Vec<Figure> = fit.polynomial().terms().map(figure).collect();

        // Rounding spoils relative error through a zero that is not at 0, so nobody fits that way.
        error(&problem, &figures)?;
        let implied = pinned && chance.one_in(2);
        let mut slip = None;
        if chance.one_in(3) {
            let sound = error(&absolute, &figures)?;
            let at = usize::from(pinned) + chance.below(figures.len() - usize::from(pinned));
            figures[at] = figures[at].mistyped(chance);
            slip = Some(figures[at].power)
                .filter(|_| error(&absolute, &figures).is_some_and(|error| error > HARM * sound));
            slip?;
        }
        let (form, text) = paste(&figures, step, implied, chance);
        let details = format!(
            "{count} terms, {digits} digits, {form}{}",
            if pinned { ", pinned" } else { "" }
        );
        Some(Self { problem, method, slip, text, details })
    }

    pub fn run(&self) -> Outcome {
        let Some(found) = best_match(&self.text) else {
            let faults = ["function"].into_iter().chain(self.slip.map(|_| "slip")).collect();
            return Outcome { faults, method_named: false, found: "nothing".into() };
        };
        let (low, high) = self.problem.interval.to_f64();
        let ends = found.problem.interval.to_f64();
        let same_function =
            [0.17, 0.59, 0.93].map(|part| low + part * (high - low)).iter().all(|&x| {
                let (made, found) =
                    (self.problem.function.eval_f64(x), found.problem.function.eval_f64(x));
                (made - found).abs() <= 1e-9 * made.abs()
            });
        let near = (ends.0 - low).abs().max((ends.1 - high).abs()) < 0.02 * (high - low);
        let accused: Vec<u32> = found.suspects.iter().map(|suspect| suspect.power).collect();
        let marks = [
            ("function", same_function),
            ("interval", near || self.method == Method::Taylor),
            ("method", found.possible_methods.contains(&self.method)),
            ("slip", accused == Vec::from_iter(self.slip)),
        ];
        let faults = marks.iter().filter(|mark| !mark.1).map(|mark| mark.0).collect();
        Outcome { faults, method_named: found.method == self.method, found: describe(&found) }
    }
}

impl fmt::Display for Trip {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { problem, method, details, slip, .. } = self;
        write!(
            formatter,
            "{} on {}, {method}, slip {slip:?}, {details}",
            problem.function, problem.interval
        )
    }
}

fn best_match(text: &str) -> Option<Match> {
    let pasted = Pasted::read(text).expect("every paste form is readable");
    recover(&pasted, &Hints::default()).expect("no limit is passed").into_iter().next()
}

fn describe(found: &Match) -> String {
    let suspects: Vec<_> =
        found.suspects.iter().map(|suspect| (suspect.power, suspect.slip)).collect();
    let Match { problem, possible_methods, evidence, .. } = found;
    format!(
        "{} on {}, {possible_methods:?}, slips {suspects:?}, {evidence:.0} bits",
        problem.function, problem.interval
    )
}

/// Random digits with the signs and the decay of a series; gives the match, if there is one.
pub fn decoy(seed: u64) -> Option<String> {
    let mut chance = Chance(!seed);
    let (alternating, decay, digits) =
        (chance.one_in(2), chance.between(1.5, 12.0), 4 + chance.below(8));
    let mut value = if chance.one_in(4) { 1.0 } else { chance.between(0.3, 4.0) };
    let mut numbers = Vec::new();
    for _ in 0..3 + chance.below(7) {
        numbers.push(format!("{value:.digits$e}"));
        value *=
            chance.between(0.4, 1.6) / if alternating || chance.one_in(4) { -decay } else { decay };
    }
    if chance.one_in(2) {
        numbers.reverse();
    }
    let text = numbers.join(", ");
    best_match(&text).map(|found| format!("{text}: {}", describe(&found)))
}
