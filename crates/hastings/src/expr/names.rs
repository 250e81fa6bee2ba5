//! The names that a formula may use, and suggestions for those mistyped.

use crate::real::Function;

/// What a name with brackets after it stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Callee {
    Plain(Function),
    /// One over a function, as sec is of cos.
    Reciprocal(Function),
    Pow,
    Min,
    Max,
    Hypot,
    Where,
    Inverse,
    Integral,
}

const OTHERS: [(&str, Callee); 29] = [
    ("ln", Callee::Plain(Function::Log)),
    ("fabs", Callee::Plain(Function::Abs)),
    ("tgamma", Callee::Plain(Function::Gamma)),
    ("loggamma", Callee::Plain(Function::Lgamma)),
    ("arcsin", Callee::Plain(Function::Asin)),
    ("arccos", Callee::Plain(Function::Acos)),
    ("arctan", Callee::Plain(Function::Atan)),
    ("arcsinh", Callee::Plain(Function::Asinh)),
    ("arccosh", Callee::Plain(Function::Acosh)),
    ("arctanh", Callee::Plain(Function::Atanh)),
    ("expit", Callee::Plain(Function::Sigmoid)),
    ("swish", Callee::Plain(Function::Silu)),
    ("normcdf", Callee::Plain(Function::Ndtr)),
    ("probit", Callee::Plain(Function::Ndtri)),
    ("sec", Callee::Reciprocal(Function::Cos)),
    ("csc", Callee::Reciprocal(Function::Sin)),
    ("cot", Callee::Reciprocal(Function::Tan)),
    ("sech", Callee::Reciprocal(Function::Cosh)),
    ("csch", Callee::Reciprocal(Function::Sinh)),
    ("coth", Callee::Reciprocal(Function::Tanh)),
    ("rsqrt", Callee::Reciprocal(Function::Sqrt)),
    ("pow", Callee::Pow),
    ("power", Callee::Pow),
    ("min", Callee::Min),
    ("max", Callee::Max),
    ("hypot", Callee::Hypot),
    ("where", Callee::Where),
    ("inverse", Callee::Inverse),
    ("integral", Callee::Integral),
];

/// Names that people expect, with the formula to type.
const SPELT_OUT: [(&str, &str); 6] = [
    ("sinc", "sin(x)/x"),
    ("relu", "max(x,0)"),
    ("elu", "x > 0 ? x : expm1(x)"),
    ("mish", "x*tanh(softplus(x))"),
    ("sinpi", "sin(pi*x)"),
    ("cospi", "cos(pi*x)"),
];

fn callees() -> impl Iterator<Item = (&'static str, Callee)> {
    Function::NAMED
        .into_iter()
        .map(|(name, function)| (name, Callee::Plain(function)))
        .chain(OTHERS)
}

/// The function of this name, or of C's name for it in single precision.
pub(super) fn callee(name: &str) -> Option<Callee> {
    let named = |name: &str| callees().find(|(known, _)| *known == name).map(|(_, callee)| callee);
    named(name).or_else(|| named(name.strip_suffix('f')?))
}

/// The cure for a name that looks like a slip rather than a variable.
pub(super) fn suggestion(name: &str, called: bool) -> Option<String> {
    if let Some((_, formula)) = SPELT_OUT.iter().find(|(known, _)| *known == name) {
        return Some(format!("write it out, as {formula}"));
    } else if matches!(name, "inf" | "infinity" | "nan") {
        return Some("use a finite number".into());
    } else if name == "tau" {
        return Some("write 2*pi".into());
    }
    let run_on = callees().filter_map(|(known, _)| Some((known, name.strip_prefix(known)?)));
    if let Some((known, rest)) =
        run_on.filter(|(_, rest)| rest.ends_with('x') || !called && rest.len() == 1).last()
    {
        return Some(format!("did you mean {known}({rest})?"));
    }
    for factor in ["x", "pi"] {
        let rest = name.strip_prefix(factor).or_else(|| name.strip_suffix(factor));
        if let Some(rest) =
            rest.filter(|&rest| matches!(rest, "x" | "pi" | "e") || callee(rest).is_some())
        {
            return Some(format!("did you mean {factor}*{rest}?"));
        }
    }
    if name.chars().count() < 3 && !called || name == "phi" {
        return None;
    }
    let candidates = callees().map(|(known, _)| known).chain((!called).then_some("pi"));
    let nearest = candidates
        .min_by_key(|known| (strsim::osa_distance(known, name), !name.starts_with(&known[..1])))?;
    let allowed = if called { 1 + name.len() / 4 } else { 1 };
    (strsim::osa_distance(nearest, name) <= allowed).then(|| format!("did you mean {nearest}?"))
}

pub(super) fn all_functions() -> String {
    format!(
        "the functions are {} min max where inverse integral",
        Function::NAMED.map(|(name, _)| name).join(" ")
    )
}
