//! Writes coefficients as people paste them, and mistypes them as people do.

use super::chance::Chance;

/// A number as ±d.ddd × 10^exponent.
#[derive(Clone)]
pub struct Figure {
    pub power: u32,
    negative: bool,
    digits: Vec<u8>,
    exponent: i32,
}

impl Figure {
    /// From scientific notation.
    pub fn new(power: u32, text: &str) -> Self {
        let (mantissa, exponent) = text.split_once('e').expect("scientific notation");
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).collect();
        Self {
            power,
            negative: text.starts_with('-'),
            digits,
            exponent: exponent.parse().expect("an exponent"),
        }
    }

    fn sign(&self) -> &str {
        if self.negative { "-" } else { "" }
    }

    fn digits(&self) -> String {
        self.digits.iter().map(|&digit| char::from(digit)).collect()
    }

    fn size(&self, mark: &str) -> String {
        let digits = self.digits();
        format!("{}.{}{mark}{}", &digits[..1], &digits[1..], self.exponent)
    }

    pub fn scientific(&self) -> String {
        format!("{}{}", self.sign(), self.size("e"))
    }

    fn positional(&self) -> String {
        let digits = self.digits();
        match usize::try_from(self.exponent) {
            Ok(last) if last + 1 < digits.len() => {
                format!("{}{}.{}", self.sign(), &digits[..=last], &digits[last + 1..])
            }
            Err(_) if self.exponent > -13 => {
                format!("{}0.{}{digits}", self.sign(), "0".repeat((-1 - self.exponent) as usize))
            }
            _ => self.scientific(),
        }
    }

    /// With the digits in fives and a typeset minus sign.
    fn typeset(&self) -> String {
        let digits = self.digits();
        let groups: Vec<&str> =
            (1..digits.len()).step_by(5).map(|at| &digits[at..digits.len().min(at + 5)]).collect();
        let raised = |letter: char| {
            "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(letter.to_digit(10).unwrap_or(10) as usize).unwrap_or('⁻')
        };
        let exponent: String = self.exponent.to_string().chars().map(raised).collect();
        format!(
            "{}{}.{} × 10{exponent}",
            self.sign().replace('-', "−"),
            &digits[..1],
            groups.join(" ")
        )
    }

    pub fn mistyped(&self, chance: &mut Chance) -> Self {
        let mut wrong = self.clone();
        let at = 1 + chance.below(self.digits.len() - 2);
        match chance.below(6) {
            0 => drop(wrong.digits.remove(at)),
            1 => wrong.digits.insert(at, self.digits[at]),
            2 => {
                wrong.digits[at] = b'0' + (self.digits[at] - b'0' + 1 + chance.below(9) as u8) % 10
            }
            3 => wrong.digits.swap(at, at + 1),
            4 => wrong.negative = !self.negative,
            _ => wrong.exponent += chance.pick(&[-1, 1]),
        }
        wrong
    }
}

/// The figures, which are in ascending powers `step` apart, in some form. With `implied`, the first
/// is left out of lists. Also gives the form's name.
pub fn paste(
    figures: &[Figure],
    step: u32,
    implied: bool,
    chance: &mut Chance,
) -> (&'static str, String) {
    let mut listed: Vec<&Figure> = figures[usize::from(implied)..].iter().collect();
    if chance.one_in(2) {
        listed.reverse();
    }
    let each = |write: &dyn Fn(&Figure) -> String, between: &str| {
        listed.iter().map(|figure| write(figure)).collect::<Vec<_>>().join(between)
    };
    let (highest, lower) = figures.split_last().expect("some coefficients");
    let (variable, square) = if step == 2 { ("z", "z = x * x;\n") } else { ("x", "") };
    let factor = " * x".repeat(figures[0].power as usize);
    let nest = |write: &dyn Fn(String, &Figure) -> String| {
        lower.iter().rev().fold(highest.positional(), write)
    };
    let operator = |figure: &Figure| if figure.negative { '-' } else { '+' };
    match chance.below(11) {
        0 => ("bare", each(&Figure::positional, ", ")),
        1 => ("column", each(&Figure::scientific, "\n")),
        2 => (
            "array",
            format!(
                "static const double c[{}] = {{\n  {}\n}};",
                listed.len(),
                each(
                    &|figure| format!("{}, /* x^{} */", figure.scientific(), figure.power),
                    "\n  "
                )
            ),
        ),
        3 => (
            "defines",
            format!(
                "#define PI 3.14159265f\n#define LIMIT 1.0e4\n{}",
                each(
                    &|figure| format!("#define C{} ({}f)", figure.power, figure.positional()),
                    "\n"
                )
            ),
        ),
        4 => (
            "fortran",
            format!(
                "      DATA C/{}/",
                each(&|figure| format!("{}{}", figure.sign(), figure.size("D")), ",\n     &")
            ),
        ),
        5 => ("book", each(&|figure| format!("a{} = {}", figure.power, figure.typeset()), "\n")),
        6 => (
            "mixed",
            format!(
                "{{ 6.36619772367581e-1, 12582912.0, {}, 0.0, 0.0 }}",
                each(&Figure::scientific, ", ")
            ),
        ),
        7 => (
            "horner",
            format!(
                "{square}return {}{factor};",
                nest(&|inner, figure| format!(
                    "({inner} * {variable} {} {})",
                    operator(figure),
                    figure.size("e")
                ))
            ),
        ),
        8 => (
            "fma",
            format!(
                "{square}y = {}{factor};",
                nest(&|inner, figure| format!("fma({inner}, {variable}, {})", figure.scientific()))
            ),
        ),
        9 => {
            let steps = nest(&|before, figure| {
                format!("{before};\nr *= {variable}; r {}= {}", operator(figure), figure.size("e"))
            });
            (
                "statements",
                format!(
                    "float k = floorf(t * 0.31830987f + 0.5f);\nx = t - k * 3.1415927f;\n{square}r = {steps};\nreturn r{factor};"
                ),
            )
        }
        _ => (
            "sum",
            figures
                .iter()
                .map(|figure| {
                    format!("{} {}*x**{}", operator(figure), figure.size("e"), figure.power)
                })
                .collect::<Vec<_>>()
                .join(" "),
        ),
    }
}
