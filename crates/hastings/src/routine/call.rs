//! Calls of the maths library, which only pasted code makes.
//!
//! Libraries differ in their last bits. These give the results of the `libm` crate, worked out in
//! doubles, so no figure that rests on one is proved for the user's own library.

use crate::real::Function;

/// A function of the maths library that IEEE 754 does not define to the last bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Call {
    Of(Function),
    Pow,
    Atan2,
    Hypot,
}

const OF_TWO: [(&str, Call); 3] =
    [("pow", Call::Pow), ("atan2", Call::Atan2), ("hypot", Call::Hypot)];
const OF_ONE: &str = "cbrt exp exp2 exp10 expm1 log log2 log10 log1p sin cos tan asin acos atan sinh \
    cosh tanh asinh acosh atanh erf erfc gamma lgamma j0 j1";

impl Call {
    pub(crate) fn parse(name: &str) -> Option<Self> {
        let of_one = Function::NAMED.iter().find(|(own, _)| *own == name);
        let of_one = of_one.filter(|_| OF_ONE.split_whitespace().any(|own| own == name));
        let of_two = || OF_TWO.iter().find(|(own, _)| *own == name).map(|&(_, call)| call);
        of_one.map(|&(_, function)| Self::Of(function)).or_else(of_two)
    }

    pub(crate) fn name(self) -> &'static str {
        let of_one = Function::NAMED.map(|(name, function)| (name, Self::Of(function)));
        of_one.iter().chain(&OF_TWO).find(|(_, call)| *call == self).map_or("", |(name, _)| name)
    }

    pub(crate) fn arity(self) -> usize {
        if let Self::Of(_) = self { 1 } else { 2 }
    }

    pub(super) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Of(function) => function.of_f64(a),
            Self::Pow => libm::pow(a, b),
            Self::Atan2 => libm::atan2(a, b),
            Self::Hypot => libm::hypot(a, b),
        }
    }
}
