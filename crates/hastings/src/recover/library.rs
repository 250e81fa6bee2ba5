//! The functions that people approximate, in the forms that argument reduction leaves them in.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::LazyLock;

use super::formula;
use super::simple::Simple;
use crate::expr::Expr;
use crate::real::Exact;

const TURNS: &str = "-pi/8:pi/8 -pi/4:pi/4 -pi/2:pi/2 -pi:pi -2*pi:2*pi 0:pi/4 0:pi/2 0:pi 0:2*pi";
const TANGENTS: &str = "-pi/8:pi/8 -pi/4:pi/4 0:pi/4";
const ARCTANGENTS: &str =
    "sqrt(3)-2:2-sqrt(3) 1-sqrt(2):sqrt(2)-1 -7/16:7/16 -1/sqrt(3):1/sqrt(3) -1:1 0:1 0:sqrt(2)-1";
const ARCSINES: &str = "-1/2:1/2 -sqrt(2)/2:sqrt(2)/2 0:1/2 0:1";
const EXPONENTS: &str = "-log(2)/2:log(2)/2 0:log(2) -log(2):0 -1/2:1/2 -1:1 0:1";
const UNIT: &str = "-1/2:1/2 0:1 -1:0 -1:1";
const MANTISSAS_LESS_ONE: &str =
    "sqrt(2)/2-1:sqrt(2)-1 -1/3:1/3 -1/4:1/2 -1/2:0 0:1 0:1/2 -1/2:1/2";
const QUOTIENTS: &str = "2*sqrt(2)-3:3-2*sqrt(2) -1/5:1/5 -1/3:1/3 \
    (1-sqrt(10))/(1+sqrt(10)):(sqrt(10)-1)/(sqrt(10)+1)";
const MANTISSAS: &str =
    "1:2 1/2:1 1/4:1 1:4 1/2:2 sqrt(2)/2:sqrt(2) 3/4:3/2 4/5:8/5 1:10 1/10:1 0:1";
const CUBES: &str = "1:2 1/2:1 1/8:1 1:8 1/2:2 sqrt(2)/2:sqrt(2) 3/4:3/2 1:10 1/10:1 0:1";
const FACTORIALS: &str = "0:1 -1/2:1/2 1:2 2:3";
const BELLS: &str = "-1/2:1/2 -1:1 -2:2 0:1 0:2";

/// Each formula, the bits that it costs to name, and the intervals on which it is customary.
/// A function has an entry for each usual spelling, and the cheapest spelling is reported.
const FORMULAS: &[(&str, f64, &str)] = &[
    ("sin(x)", 2.0, TURNS),
    ("cos(x)", 2.5, TURNS),
    ("tan(x)", 4.5, TANGENTS),
    ("atan(x)", 3.5, ARCTANGENTS),
    ("asin(x)", 5.0, ARCSINES),
    ("acos(x)", 6.0, ARCSINES),
    ("exp(x)", 3.5, EXPONENTS),
    ("2^x", 3.5, UNIT),
    ("10^x", 6.0, UNIT),
    ("expm1(x)", 6.0, EXPONENTS),
    ("2^x-1", 7.0, UNIT),
    ("log(1+x)", 4.0, MANTISSAS_LESS_ONE),
    ("log2(1+x)", 4.5, MANTISSAS_LESS_ONE),
    ("log10(1+x)", 6.0, MANTISSAS_LESS_ONE),
    ("log((1+x)/(1-x))", 4.5, QUOTIENTS),
    ("log2((1+x)/(1-x))", 5.5, QUOTIENTS),
    ("log10((1+x)/(1-x))", 6.5, QUOTIENTS),
    ("log(x)", 5.0, MANTISSAS),
    ("log2(x)", 5.0, MANTISSAS),
    ("log10(x)", 7.0, MANTISSAS),
    ("sqrt(x)", 4.5, MANTISSAS),
    ("1/sqrt(x)", 5.0, MANTISSAS),
    ("1/x", 5.0, MANTISSAS),
    ("cbrt(x)", 6.0, CUBES),
    ("1/cbrt(x)", 7.5, CUBES),
    ("cbrt(x)^2", 9.0, MANTISSAS),
    ("1/cbrt(x)^2", 9.0, MANTISSAS),
    ("x^(1/4)", 9.0, MANTISSAS),
    ("x^(3/2)", 9.0, MANTISSAS),
    ("x^2.2", 9.0, MANTISSAS),
    ("x^(1/2.2)", 9.0, MANTISSAS),
    ("x^2.4", 9.0, MANTISSAS),
    ("x^(1/2.4)", 9.0, MANTISSAS),
    ("x*log(x)", 9.0, MANTISSAS),
    ("log(x)/(x-1)", 8.0, MANTISSAS),
    ("log2(x)/(x-1)", 7.0, MANTISSAS),
    ("sqrt(1+x)", 6.0, MANTISSAS_LESS_ONE),
    ("1/sqrt(1+x)", 6.5, MANTISSAS_LESS_ONE),
    ("1/(1+x)", 6.0, MANTISSAS_LESS_ONE),
    ("cbrt(1+x)", 7.5, MANTISSAS_LESS_ONE),
    ("1/cbrt(1+x)", 8.5, MANTISSAS_LESS_ONE),
    ("(1+x)*log(1+x)", 10.0, MANTISSAS_LESS_ONE),
    ("sqrt(1+x^2)", 8.0, UNIT),
    ("sqrt(1-x^2)", 8.0, ARCSINES),
    ("1/sqrt(1+x^2)", 9.0, UNIT),
    ("1/sqrt(1-x^2)", 9.0, ARCSINES),
    ("x/sqrt(1+x^2)", 9.0, UNIT),
    ("1/(1+x^2)", 8.0, UNIT),
    ("sinh(x)", 6.0, EXPONENTS),
    ("cosh(x)", 6.0, EXPONENTS),
    ("tanh(x)", 5.0, BELLS),
    ("asinh(x)", 7.0, UNIT),
    ("atanh(x)", 5.5, ARCSINES),
    ("acosh(x)", 9.0, ""),
    ("1/cos(x)", 8.0, TANGENTS),
    ("1/cosh(x)", 9.0, BELLS),
    ("x/sin(x)", 8.0, TURNS),
    ("x/tan(x)", 7.0, TANGENTS),
    ("x/sinh(x)", 10.0, UNIT),
    ("x/tanh(x)", 8.0, EXPONENTS),
    ("x/tanh(x/2)", 7.0, EXPONENTS),
    ("x/expm1(x)", 9.0, EXPONENTS),
    ("1-cos(x)", 7.5, TURNS),
    ("sin(x)+cos(x)", 9.0, TURNS),
    ("sin(x)/x", 4.5, TURNS),
    ("tan(x)/x", 7.0, TANGENTS),
    ("atan(x)/x", 6.0, ARCTANGENTS),
    ("asin(x)/x", 7.5, ARCSINES),
    ("sinh(x)/x", 8.5, EXPONENTS),
    ("tanh(x)/x", 7.5, BELLS),
    ("atanh(x)/x", 8.0, QUOTIENTS),
    ("erf(x)/x", 8.0, BELLS),
    ("expm1(x)/x", 7.0, EXPONENTS),
    ("log1p(x)/x", 6.5, MANTISSAS_LESS_ONE),
    ("(1-cos(x))/x^2", 9.0, TURNS),
    ("cos(x)/(1-(2*x/pi)^2)", 10.0, TURNS),
    ("sin(x)/(1-(x/pi)^2)", 9.5, TURNS),
    ("tan(x)*(1-(2*x/pi)^2)", 10.0, TURNS),
    ("acos(x)/sqrt(1-x)", 5.5, "0:1"),
    ("acos(x)/sqrt(1-x^2)", 9.5, "0:1"),
    ("atan(1+x)", 10.0, UNIT),
    ("log(cos(x))", 10.0, TANGENTS),
    ("log(cosh(x))", 10.0, BELLS),
    ("log(sin(x)/x)", 10.0, TURNS),
    ("atan(sinh(x))", 10.0, BELLS),
    ("1/(1+exp(-x))", 6.5, BELLS),
    ("x/(1+exp(-x))", 8.5, BELLS),
    ("log(1+exp(x))", 8.0, BELLS),
    ("log2(1+2^x)", 10.0, BELLS),
    ("x*exp(x)", 10.0, UNIT),
    ("exp(-x^2)", 7.0, BELLS),
    ("exp(-x^2/2)", 7.5, BELLS),
    ("erf(x)", 5.5, BELLS),
    ("erfc(x)", 7.0, BELLS),
    ("exp(x^2)*erfc(x)", 8.0, BELLS),
    ("log(erfc(x))", 9.0, BELLS),
    ("(1+erf(x/sqrt(2)))/2", 8.0, BELLS),
    ("x*(1+erf(x/sqrt(2)))/2", 8.5, BELLS),
    ("gamma(1+x)", 5.5, FACTORIALS),
    ("gamma(2+x)", 7.5, FACTORIALS),
    ("1/gamma(1+x)", 8.0, FACTORIALS),
    ("x/gamma(1+x)", 8.0, FACTORIALS),
    ("lgamma(1+x)", 7.0, FACTORIALS),
    ("lgamma(2+x)", 8.0, FACTORIALS),
    ("gamma(x)", 8.0, FACTORIALS),
    ("lgamma(x)", 8.0, FACTORIALS),
    ("erfinv(x)", 7.5, ARCSINES),
    ("lambertw(x)", 8.0, UNIT),
    ("j0(x)", 7.0, "-3:3 -8:8 0:8"),
    ("j1(x)", 7.5, "-3:3 -8:8 0:8"),
    ("j1(x)/x", 9.0, "-3:3 -8:8 0:8"),
    ("i0(x)", 7.0, "-15/4:15/4"),
    ("i1(x)", 7.5, "-15/4:15/4"),
    ("i1(x)/x", 9.0, "-15/4:15/4"),
];
/// The terms of each series that the search compares.
const SERIES_LENGTH: usize = 20;

/// The arguments at which every function is tabulated: ascending, and symmetric about 0.
pub(super) static LADDER: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let octave = |power: i32| {
        let rungs = if (-4..4).contains(&power) { 12 } else { 4 };
        (0..rungs)
            .map(move |rung| libm::exp2(f64::from(power) + f64::from(rung) / f64::from(rungs)))
    };
    let positive: Vec<f64> = (-12..8).flat_map(octave).collect();
    positive.iter().rev().map(|size| -size).chain([0.0]).chain(positive.iter().copied()).collect()
});

pub(super) static LIBRARY: LazyLock<Vec<Shape>> = LazyLock::new(|| {
    let shape = |&(text, cost, customary): &(&str, f64, &'static str)| {
        Some(Shape::new(text, text.parse().ok()?, cost, customary))
    };
    FORMULAS.iter().filter_map(shape).collect()
});

/// A function, before any scaling.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub text: String,
    pub formula: Expr,
    pub cost: f64,
    /// Intervals `A:B`, with spaces between them.
    pub customary: &'static str,
    /// The start of its Maclaurin series; empty if it has none.
    pub series: Vec<f64>,
    /// The binary logarithm of each term's size.
    pub logarithms: Vec<f64>,
    /// Its values on the [`LADDER`].
    pub values: Vec<f64>,
    /// 0 if it is even, and 1 if it is odd apart from a constant.
    pub parity: Option<u32>,
    /// Whether it is even apart from a term in x.
    pub is_tilted: bool,
    /// Whether it is another entry of the library divided by a power of x.
    pub is_quotient: bool,
}

impl Shape {
    pub fn new(text: &str, formula: Expr, cost: f64, customary: &'static str) -> Self {
        let series = formula::maclaurin(&formula, SERIES_LENGTH, 64).unwrap_or_default();
        let series: Vec<f64> = series.iter().map(Exact::to_f64).collect();
        let mut values: Vec<f64> = LADDER.iter().map(|&u| formula.eval_f64(u)).collect();
        values[LADDER.len() / 2] = series.first().copied().unwrap_or(f64::NAN);
        let lacks = |first: usize| {
            !series.is_empty() && series[first..].iter().step_by(2).all(|&term| term == 0.0)
        };
        let parity = [0, 1].into_iter().find(|&parity| lacks(parity as usize + 1));
        let is_tilted = parity.is_none() && lacks(3);
        let logarithms = series.iter().map(|term| libm::log2(term.abs())).collect();
        let is_quotient = cost > 0.0 && (text.ends_with(")/x") || text.ends_with(")/x^2"));
        let plain = Self::plain(text, formula, cost);
        Self { customary, series, logarithms, values, parity, is_tilted, is_quotient, ..plain }
    }

    /// A function that is only ever compared by its values.
    pub fn plain(text: &str, formula: Expr, cost: f64) -> Self {
        let (series, logarithms, values, parity, is_tilted, is_quotient) = Default::default();
        let (text, customary) = (text.to_owned(), "");
        Self {
            text,
            formula,
            cost,
            customary,
            series,
            logarithms,
            values,
            parity,
            is_tilted,
            is_quotient,
        }
    }

    /// The function that the user names.
    pub fn given(formula: &Expr) -> Self {
        Self::new(&respelt(formula), formula.clone(), 0.0, "")
    }

    pub fn is_given(&self) -> bool {
        self.cost == 0.0
    }

    /// The Maclaurin coefficient of x^`power`, or zero if it is not at hand.
    pub fn term(&self, power: u32) -> f64 {
        self.series.get(power as usize).copied().unwrap_or(0.0)
    }
}

/// The function `shift` + `result` × shape(`argument` × x).
#[derive(Clone, Copy, Debug)]
pub(super) struct Target<'a> {
    pub shape: &'a Shape,
    pub argument: Simple,
    pub result: Simple,
    pub shift: Simple,
}

impl<'a> Target<'a> {
    pub fn scaled(shape: &'a Shape, argument: Simple, result: Simple) -> Self {
        Self { shape, argument, result, shift: Simple::ZERO }
    }

    pub fn cost(&self) -> f64 {
        self.shape.cost + self.argument.cost + self.result.cost + self.shift.cost
    }

    pub fn at(&self, x: f64) -> f64 {
        self.of(self.shape.formula.eval_f64(self.argument.value * x))
    }

    /// The target's value where its shape has this one.
    pub fn of(&self, value: f64) -> f64 {
        self.shift.value + self.result.value * value
    }

    pub fn term(&self, power: u32) -> f64 {
        let term = self.shape.term(power) * self.argument.value.powi(power as i32);
        if power == 0 { self.of(term) } else { self.result.value * term }
    }

    pub fn text(&self) -> String {
        let mut text = match self.argument.value {
            1.0 => self.shape.formula.text().to_owned(),
            _ => substitute(&self.shape.text, &self.argument.times("x")),
        };
        if self.result.value != 1.0 {
            text = self.result.times(&if is_sum(&text) { format!("({text})") } else { text });
        }
        match self.shift.value {
            0.0 => text,
            _ if text.starts_with('-') => format!("{}{text}", self.shift.text()),
            _ => format!("{}+{text}", self.shift.text()),
        }
    }
}

/// Whether a plus or minus sign stands outside all brackets.
fn is_sum(formula: &str) -> bool {
    let mut depth = 0;
    formula.chars().any(|letter| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        depth == 0 && "+-−–?".contains(letter)
    })
}

/// A user's formula with x for its variable, in brackets wherever [`substitute`] might need them.
fn respelt(formula: &Expr) -> String {
    let text = formula.text();
    let in_name = |letter: char| {
        letter == '_' || letter.is_ascii_digit() || letter.is_alphabetic() && letter != 'π'
    };
    let mut names: Vec<Range<usize>> = Vec::new();
    for (at, letter) in text.char_indices().filter(|&(_, letter)| in_name(letter)) {
        match names.last_mut() {
            Some(name) if name.end == at => name.end += letter.len_utf8(),
            _ if letter.is_ascii_digit() => {}
            _ => names.push(at..at + letter.len_utf8()),
        }
    }
    let name = |place: &Range<usize>| text[place.clone()].to_lowercase();
    let with_x_for = |variable: String| {
        let mut text = text.to_owned();
        for place in names.iter().rev().filter(|place| name(place) == variable) {
            let bare = text[..place.start].ends_with('(') && text[place.end..].starts_with(')');
            text.replace_range(place.clone(), if bare { "x" } else { "(x)" });
        }
        text
    };
    // The variable is the name that x can replace without changing the formula.
    let candidates = names.iter().map(name).collect::<BTreeSet<_>>().into_iter().map(with_x_for);
    let mut same = candidates.filter(|text| text.parse::<Expr>().is_ok_and(|own| own == *formula));
    same.next().unwrap_or_else(|| text.to_owned())
}

/// Puts a product in the place of x, in brackets where it needs them.
pub(super) fn substitute(formula: &str, product: &str) -> String {
    let mut text = String::new();
    for (at, letter) in formula.char_indices() {
        let (before, after) =
            (formula[..at].chars().next_back(), formula[at + letter.len_utf8()..].chars().next());
        let in_name = |letter: Option<char>| letter.is_some_and(char::is_alphanumeric);
        if letter != 'x' || in_name(before) || in_name(after) || product == "x" {
            text.push(letter);
            continue;
        }
        match (before, product.strip_prefix('-')) {
            (Some('/' | '^'), _) | (Some('*'), Some(_)) => text += &format!("({product})"),
            _ if after == Some('^') => text += &format!("({product})"),
            (Some(sign @ ('+' | '-')), Some(size)) => {
                text.pop();
                text += if sign == '+' {
                    "-"
                } else if text.is_empty() || text.ends_with('(') {
                    ""
                } else {
                    "+"
                };
                text += size;
            }
            _ => text += product,
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_given_function_is_scaled_however_it_is_spelt() {
        let name = |value| Simple::exactly(value).unwrap();
        for text in ["Sin(2t)", "x² − 1e5/x", "2 ^ -X", "exp(πθ)**2", "1 / x ** 2", "0x1p3*x", "3"]
        {
            let shape = Shape::given(&text.parse().unwrap());
            let target = Target::scaled(&shape, name(-0.75), name(3.0));
            let written = target.text().parse::<Expr>().unwrap().eval_f64(0.4);
            assert!((written / target.at(0.4) - 1.0).abs() < 1e-12, "{}", target.text());
        }
    }

    #[test]
    fn the_text_of_every_target_has_its_value() {
        assert_eq!(LIBRARY.len(), FORMULAS.len());
        let name = |value| Simple::exactly(value).unwrap();
        for shape in LIBRARY.iter() {
            for (argument, x) in [(-0.75, -0.4), (0.5, 0.7)] {
                let target = Target {
                    shape,
                    argument: name(argument),
                    result: name(-1.5),
                    shift: name(2.0),
                };
                let (text, value) = (target.text(), target.at(x));
                let written = text.parse::<Expr>().unwrap().eval_f64(x);
                assert!((written - value).abs() < 1e-12 || value.is_nan(), "{text}");
            }
            let sum = crate::real::horner(&shape.series, &0.0625);
            let singular = [MANTISSAS, CUBES].contains(&shape.customary)
                || ["acosh(x)", "gamma(x)", "lgamma(x)"].contains(&&*shape.text);
            assert!(
                singular || (sum - shape.formula.eval_f64(0.0625)).abs() < 1e-13,
                "{}",
                shape.text
            );
        }
    }
}
