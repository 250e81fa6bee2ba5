//! Names for well-known sets. They are looked up after the search, and play no part in it.

use super::library::Target;
use crate::approximation::Polynomial;

/// A set, known by its highest coefficient, which is the one that differs most between fits.
struct Famous {
    name: &'static str,
    shape: &'static str,
    degree: u32,
    /// The scale of the argument with which it is usually printed.
    argument: f64,
    /// The highest coefficient, and the part of it by which copies differ.
    highest: (f64, f64),
}

const fn set(
    name: &'static str,
    shape: &'static str,
    degree: u32,
    argument: f64,
    highest: (f64, f64),
) -> Famous {
    Famous { name, shape, degree, argument, highest }
}

const QUARTER_TURN: f64 = std::f64::consts::FRAC_PI_2;
const TURN: f64 = std::f64::consts::TAU;

const SETS: [Famous; 13] = [
    set(
        "Hastings's sheet 14 (Approximations for Digital Computers, 1955)",
        "sin(x)",
        5,
        QUARTER_TURN,
        (0.072_710_2, 3e-6),
    ),
    set(
        "Hastings's sheet 16 (Approximations for Digital Computers, 1955)",
        "sin(x)",
        9,
        QUARTER_TURN,
        (0.000_151_484_19, 1e-6),
    ),
    set("Knuth's sine for the Datatron 205 (1960)", "sin(x)", 17, TURN, (0.060_675_276, 1e-7)),
    set("the sine of Microsoft BASIC for the 6502", "sin(x)", 11, TURN, (-14.381_390_67, 1e-6)),
    set("the sine kernel of fdlibm", "sin(x)", 13, 1.0, (1.589_690_995_211_55e-10, 1e-12)),
    set("the cosine kernel of fdlibm", "cos(x)", 14, 1.0, (-1.135_964_755_778_819e-11, 1e-12)),
    set("the cosine of the Cephes library", "cos(x)", 14, 1.0, (-1.135_853_652_138_768e-11, 1e-12)),
    set(
        "the single-precision exponential of the Cephes library",
        "exp(x)",
        7,
        1.0,
        (1.987_569_15e-4, 1e-7),
    ),
    set("Abramowitz and Stegun 4.3.99", "cos(x)", 10, 1.0, (-2.605e-7, 1e-6)),
    set("Abramowitz and Stegun 4.3.97", "sin(x)", 11, 1.0, (-2.39e-8, 1e-6)),
    set("Abramowitz and Stegun 4.3.101", "tan(x)", 13, 1.0, (0.009_516_809_1, 1e-7)),
    set("Abramowitz and Stegun 4.4.47", "atan(x)", 9, 1.0, (0.020_835_1, 1e-6)),
    set("Abramowitz and Stegun 6.1.36", "gamma(1+x)", 8, 1.0, (0.035_868_343, 1e-7)),
];

pub(super) fn name(polynomial: &Polynomial, target: &Target) -> Option<&'static str> {
    let (degree, highest) = polynomial.terms().next_back()?;
    let is_copy = |famous: &&Famous| {
        let rescaled = highest.to_f64() / target.result.value
            * (famous.argument / target.argument.value).powi(degree as i32);
        (famous.shape, famous.degree) == (&target.shape.text, degree)
            && (rescaled / famous.highest.0 - 1.0).abs() <= famous.highest.1
    };
    SETS.iter().find(is_copy).map(|famous| famous.name)
}
