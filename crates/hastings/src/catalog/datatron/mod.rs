//! The routines of 1960, and new ones for the same machines.

mod historic;

use std::f64::consts::TAU;

use datatron::{Machine, Subroutine};
use historic::{BALGOL, KNUTH, balgol_root, balgol_sine, knuth_root, knuth_sine};

use super::Entry;
use crate::Result;
use crate::build::sine::datatron::{Design, Reduction};
use crate::expr::Interval;
use crate::format::Format;
use crate::routine::Function::{self, Cos, Formula, Sin};
use crate::routine::Unit::{Degrees, Radians};
use crate::routine::{About, Program, Routine};

pub(super) const HISTORIC: &[Entry] = &[
    Entry {
        name: "balgol-sin",
        summary: "The sine of the Burroughs 220's BALGOL library, in radians: five terms on ±90°",
        make: || historic("balgol-sin", Sin(Radians), balgol_sine(false)?, 56),
        terms: BALGOL,
    },
    Entry {
        name: "balgol-cos",
        summary: "BALGOL's cosine: a quarter turn is added, and the sine does the rest",
        make: || historic("balgol-cos", Cos(Radians), balgol_sine(true)?, 66),
        terms: BALGOL,
    },
    Entry {
        name: "balgol-sqrt",
        summary: "BALGOL's square root: a quadratic guess and two Newton steps",
        make: || historic("balgol-sqrt", root(), balgol_root()?, 45),
        terms: &[],
    },
    Entry {
        name: "clevite-sin",
        summary: "Donald Knuth's sine for the Datatron 205, in degrees: nine terms on ±360°",
        make: || historic("clevite-sin", Sin(Degrees), knuth_sine(360.0, false)?, 31),
        terms: KNUTH,
    },
    Entry {
        name: "clevite-cos",
        summary: "Knuth's cosine: one instruction ahead of the sine adds 90",
        make: || historic("clevite-cos", Cos(Degrees), knuth_sine(360.0, true)?, 31),
        terms: KNUTH,
    },
    Entry {
        name: "clevite-sqrt",
        summary: "Knuth's square root: a guess from the halved exponent and five Newton steps",
        make: || {
            let exit = "negative argument: the machine halts, showing 8888";
            historic("clevite-sqrt", root(), knuth_root(3, exit)?, 27)
        },
        terms: &[],
    },
    Entry {
        name: "algol205-sin",
        summary: "Knuth's sine in radians, as Tom Sawyer rebuilt it for the 205's Algol library",
        make: || historic("algol205-sin", Sin(Radians), knuth_sine(TAU, false)?, 31),
        terms: KNUTH,
    },
    Entry {
        name: "algol205-cos",
        summary: "The cosine of the same library",
        make: || historic("algol205-cos", Cos(Radians), knuth_sine(TAU, true)?, 31),
        terms: KNUTH,
    },
    Entry {
        name: "algol205-sqrt",
        summary: "The square root of the same library",
        make: || {
            let exit = "negative argument: the machine jumps to where there is no program";
            historic("algol205-sqrt", root(), knuth_root(4, exit)?, 27)
        },
        terms: &[],
    },
];

pub(super) const NEW: &[Entry] = &[
    Entry {
        name: "short205-sin",
        summary: "Sine and cosine for the 205 in 30 words, in degrees: folds, and five terms on ±90°",
        make: || short_205(Sin(Degrees)),
        terms: SHORT_205,
    },
    Entry {
        name: "short205-cos",
        summary: "The cosine entry of the same 30 words",
        make: || short_205(Cos(Degrees)),
        terms: SHORT_205,
    },
    Entry {
        name: "short220-sin",
        summary: "A sine for the 220 in 30 words, in radians: half turns, and five terms on ±90°",
        make: short_220,
        terms: SHORT_220,
    },
    Entry {
        name: "half205-sin",
        summary: "Had Knuth reduced to ±180°: seven terms. The size includes a cosine entry",
        make: || what_if(Reduction::Turns, 7),
        terms: &[],
    },
    Entry {
        name: "quarter205-sin",
        summary: "Had Knuth reduced to ±90° by half turns: five terms. The size includes a cosine entry",
        make: || what_if(Reduction::HalfTurns, 5),
        terms: &[],
    },
];

const SHORT_205_COMMAND: &str =
    "hastings build sincos --format datatron205 --unit degrees --max-words 30";
const SHORT_205: &[(u32, &str)] = &[
    (1, "0.017453293"),
    (3, "-8.8609836e-7"),
    (5, "1.3497151e-11"),
    (7, "-9.8033738e-17"),
    (9, "4.1020159e-22"),
];

const SHORT_220_COMMAND: &str = "hastings build sin --format datatron220 --max-words 30";
const SHORT_220: &[(u32, &str)] = &[
    (1, "0.99999997"),
    (3, "-0.16666647"),
    (5, "0.0083328942"),
    (7, "-0.00019800556"),
    (9, "2.5898052e-6"),
];

fn root() -> Function {
    Formula("sqrt(x)".into())
}

/// A sine or cosine is meant for a turn either way; beyond that it loses a digit a decade.
fn about(format: Format, function: Function) -> Result<About> {
    let range = match function.unit() {
        Some(Degrees) => Some("-360:360"),
        Some(_) => Some("-2*pi:2*pi"),
        None => None,
    };
    Ok(About {
        range: range.map(Interval::parse).transpose()?,
        ..About::new("", format, vec![function])
    })
}

fn historic(
    name: &str,
    function: Function,
    program: Program,
    original_words: u32,
) -> Result<Routine> {
    let mut about = about(program.argument_type().format(), function)?;
    about.assembly = Subroutine::historic(name).map(|code| code.source().to_owned());
    let mut routine = Routine::new(program, about)?;
    routine.claims.remarks.push(format!(
        "The results are the original's, digit for digit. The coding is new, and the size and \
         time are its own; the original had {original_words} words."
    ));
    Ok(routine)
}

fn design_205(reduction: Reduction) -> Design {
    let functions = vec![Sin(Degrees), Cos(Degrees)];
    Design { machine: Machine::Datatron205, unit: Degrees, reduction, functions }
}

fn short(design: &Design, about: About, terms: &[(u32, &str)], command: &str) -> Result<Routine> {
    let words =
        terms.iter().map(|(_, text)| design.coefficient(text)).collect::<Result<Vec<_>>>()?;
    Ok(design.routine(about, &words)?.with_command(command))
}

fn short_205(function: Function) -> Result<Routine> {
    let about = about(Format::Datatron205, function)?;
    short(&design_205(Reduction::Folds), about, SHORT_205, SHORT_205_COMMAND)
}

fn short_220() -> Result<Routine> {
    let (machine, reduction) = (Machine::Burroughs220, Reduction::HalfTurns);
    let design = Design { machine, unit: Radians, reduction, functions: vec![Sin(Radians)] };
    short(&design, about(Format::Datatron220, Sin(Radians))?, SHORT_220, SHORT_220_COMMAND)
}

fn what_if(reduction: Reduction, terms: usize) -> Result<Routine> {
    let design = design_205(reduction);
    design
        .routine(about(Format::Datatron205, Sin(Degrees))?, &design.search(terms, (-360.0, 360.0))?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::load;
    use crate::measure::{self, Effort};
    use crate::routine::assembly::tests::assert_same_on_the_processor;

    fn error(name: &str) -> f64 {
        let routine = load(name).unwrap();
        measure::measure(&routine, &Effort::Standard.into(), &|_, _| {}).unwrap().absolute.to_f64()
    }

    #[test]
    fn each_form_equals_its_assembly() {
        for entry in HISTORIC.iter().chain(NEW) {
            assert_same_on_the_processor(&entry.routine().unwrap(), 1500);
        }
    }

    /// The expected figures were sampled from the original code on Paul Kimpel's emulators. Ours
    /// may be larger: on the 205 the worst arguments are rare, and a fifth worse than those.
    #[test]
    fn the_historic_errors_are_the_originals() {
        for (name, expected) in [
            ("balgol-sin", 1.2e-7),
            ("balgol-cos", 2.5e-7),
            ("clevite-sin", 2.1e-6),
            ("algol205-cos", 2.0e-6),
        ] {
            assert!((0.9..1.25).contains(&(error(name) / expected)), "{name}: {:e}", error(name));
        }
    }

    #[test]
    fn the_short_sines_fit_thirty_words_and_beat_the_originals() {
        for (name, original) in [
            ("short205-sin", "clevite-sin"),
            ("short205-cos", "clevite-cos"),
            ("short220-sin", "balgol-sin"),
        ] {
            let routine = load(name).unwrap();
            assert_eq!(routine.cost().words, Some(30));
            assert!(error(name) < error(original), "{name}: {:e}", error(name));
            assert!(error(name) <= routine.claims.proved.unwrap().absolute.to_f64());
        }
    }
}
