//! A request with its defaults filled in and its range settled.

use super::{Method, Request, Wave};
use crate::bound::{self, Accuracy, BITS};
use crate::expr::Interval;
use crate::format::Format;
use crate::real::{Exact, Rounding};
use crate::routine::{About, Function, Port, Type, Unit};
use crate::{Error, Result};

/// The range of a routine that may not use 64-bit integers, in turns each way.
const SHORT_TURNS: i64 = 64;

/// What the routine must do, and what it may use.
pub(crate) struct Task {
    pub(crate) about: About,
    pub(crate) format: Format,
    /// The type of the argument and the results.
    pub(crate) ty: Type,
    pub(crate) unit: Unit,
    wave: Wave,
    pub(crate) method: Method,
    /// The least and the greatest argument.
    pub(crate) range: [Exact; 2],
    /// The greatest magnitude of an argument.
    pub(crate) reach: Exact,
    /// A whole turn, in the argument's unit.
    pub(crate) turn: Exact,
    pub(crate) fma: bool,
    pub(crate) long_integers: bool,
    /// Whether a short chain of operations counts for more than few operations.
    pub(crate) latency: bool,
    /// Whether angles so small that radians would underflow have a path of their own.
    pub(crate) guards_tiny: bool,
}

impl Task {
    pub(crate) fn new(request: &Request) -> Result<Self> {
        let (format, unit) = (request.format.checked()?, request.unit);
        let turn = bound::turn(unit, BITS);
        let ty = match format {
            Format::Fixed(bits) => word(bits, request, &turn)?,
            _ => Type::of(format)?,
        };
        let functions = match request.wave {
            Wave::Sin => vec![Function::Sin(unit)],
            Wave::Cos => vec![Function::Cos(unit)],
            Wave::SinCos => vec![Function::Sin(unit), Function::Cos(unit)],
        };
        let name = format!("{}_{}", request.wave, short_name(format));
        let name = if unit == Unit::Radians { name } else { format!("{name}_{unit}") };
        let mut about = About::new(name, format, functions);
        let port = Port::new(ty, about.argument_scale);
        let [least, greatest] = port.limits();
        about.range = request
            .range
            .clone()
            .map_or_else(|| default_range(request, port), |range| Ok(Some(range)))?;

        let mut range = [least.clone(), greatest.clone()];
        if let Some([start, end]) = about.range.as_ref().map(bound::ends) {
            if start > greatest || end < least {
                return Err(Error::bad_input(format!("no number of {format} lies in the range"))
                    .with_help(format!(
                        "{format} goes up to {}",
                        greatest.to_scientific(4, Rounding::Down)
                    )));
            }
            let outward = |end: Exact, way| {
                format.round_in(&end, way).unwrap_or(end).clamp(least.clone(), greatest.clone())
            };
            range = [outward(start, Rounding::Down), outward(end, Rounding::Up)];
            if range == [least, greatest] {
                about.range = None;
            }
        }
        let reach = range[0].abs().max(range[1].abs());
        let Request { wave, method, fma, long_integers, latency, .. } = *request;
        Ok(Self {
            about,
            format,
            ty,
            unit,
            wave,
            method,
            range,
            reach,
            turn,
            fma,
            long_integers,
            latency,
            guards_tiny: true,
        })
    }

    /// For each result, whether it is the cosine.
    pub(crate) fn cosines(&self) -> &'static [bool] {
        match self.wave {
            Wave::Sin => &[false],
            Wave::Cos => &[true],
            Wave::SinCos => &[false, true],
        }
    }

    pub(crate) fn port(&self) -> Port {
        Port::new(self.ty, self.about.argument_scale)
    }

    /// The last place of the largest results.
    pub(crate) fn last_place(&self) -> Exact {
        let radians = &self.reach / &self.turn * Exact::from(6);
        let largest = Exact::ratio(9, 10);
        self.format.ulp(&if self.wave == Wave::Sin { radians.min(largest) } else { largest })
    }

    /// The absolute error that an accuracy allows in the largest results.
    pub(crate) fn tolerance(&self, accuracy: &Accuracy) -> f64 {
        match accuracy {
            Accuracy::Absolute(error) | Accuracy::Relative(error) => error.to_f64().min(0.5),
            Accuracy::Ulps(ulps) => (ulps * self.last_place()).to_f64().min(0.5),
        }
    }

    /// The accuracy to aim at when none is given.
    pub(crate) fn usual_accuracy(&self) -> Accuracy {
        if self.method == Method::Polynomial || self.ty.is_integer() {
            return Accuracy::Ulps(Exact::ONE);
        }
        // Neither a table nor CORDIC keeps its relative accuracy near a zero.
        Accuracy::Absolute((self.last_place() * Exact::from(4)).round_to_digits(2, Rounding::Up))
    }
}

fn short_name(format: Format) -> String {
    match format {
        Format::Fixed(bits) => format!("q{bits}"),
        _ => format.to_string().replace(':', ""),
    }
}

/// The shortest integer that holds the range, or by default half a turn each way. Formats that
/// fill a word with their fraction keep that word in radians.
fn word(bits: u32, request: &Request, turn: &Exact) -> Result<Type> {
    let fills_word = matches!(bits, 15 | 31 | 63) && request.unit != Unit::Degrees;
    let [start, end] = match &request.range {
        Some(range) => bound::ends(range),
        None if fills_word || bits > 61 => [-Exact::ONE, Exact::ONE],
        None if request.unit == Unit::Degrees => [-turn, turn.clone()],
        None => [-turn.scaled(-1), turn.scaled(-1)],
    };
    let reach = start.abs().max(end.abs()).max(Exact::ONE).scaled(bits.into());
    let holds = |ty: &Type| reach <= Exact::power_of_two(i64::from(ty.width()) - 1);
    let whole_word = (request.range.is_none() && bits < 64).then_some(Type::I64);
    [Type::I16, Type::I32, Type::I64].into_iter().find(holds).or(whole_word).ok_or_else(|| {
        let needed = reach.log2_floor().unwrap_or(0) + 2;
        Error::limit(format!(
            "fixed:{bits} needs {needed} bits for this range, and a routine may have 64"
        ))
        .with_help("use fewer fractional bits, or a shorter range")
    })
}

/// The range when none is given: every number, where that is of use and within reach.
fn default_range(request: &Request, port: Port) -> Result<Option<Interval>> {
    let turns = match request.format {
        Format::Fixed(bits) if port.ty == Type::I64 && bits < 60 && request.unit != Unit::Turns => {
            1 << (56 - bits.min(56)).min(10)
        }
        Format::Decimal(_) | Format::Datatron205 | Format::Datatron220 => 1,
        Format::Fixed(_) => return Ok(None),
        _ if request.long_integers => return Ok(None),
        _ => SHORT_TURNS,
    };
    let end = match request.unit {
        Unit::Radians => format!("{}*pi", 2 * turns),
        Unit::Degrees => (360 * turns).to_string(),
        Unit::Turns => turns.to_string(),
    };
    Interval::parse(&format!("-{end}:{end}")).map(Some)
}
