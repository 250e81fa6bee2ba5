//! What can be measured: a routine, or a C function in a shared library.

use std::hint::black_box;
use std::time::Instant;

use libloading::Library;

use super::block::LANES;
use crate::expr::{Expr, Interval};
use crate::format::Format;
use crate::routine::{Function, Machine, Number, Port, Routine, Type};
use crate::{Error, Result};

/// A C function `float f(float)` or `double f(double)` in a shared library.
#[derive(Debug)]
pub struct Foreign {
    name: String,
    entry: Entry,
    /// What the function's name says that it computes.
    function: Option<Function>,
    /// `entry` points into this.
    _library: Library,
}

#[derive(Clone, Copy, Debug)]
enum Entry {
    Single(extern "C" fn(f32) -> f32),
    Double(extern "C" fn(f64) -> f64),
}

impl Foreign {
    /// Loads a function. Without a `format`, it must have the name of one in the C library.
    ///
    /// # Safety
    ///
    /// Loading a library runs its code. The symbol must be a function of the type that the format
    /// says, and safe to call from several threads with any argument.
    pub unsafe fn open(library: &str, symbol: &str, format: Option<Format>) -> Result<Self> {
        let named = |name: &str| {
            let formula = format!("{}(x)", name.replace("tgamma", "gamma"));
            let is_word = name.len() > 2 && name.bytes().all(|byte| byte.is_ascii_alphanumeric());
            (is_word && Expr::parse(&formula).is_ok()).then(|| Function::from(formula))
        };
        let single =
            symbol.strip_suffix('f').and_then(named).map(|function| (function, Format::F32));
        let standard = single.or_else(|| Some((named(symbol)?, Format::F64)));
        let cure = "give --format f32 for `float f(float)`, or --format f64 for `double f(double)`";
        let format = match (format, &standard) {
            (Some(given), Some((_, usual))) if given != *usual && library.contains("libm.") => {
                return Err(Error::bad_input(format!("{symbol} takes {usual}, not {given}"))
                    .with_help(cure));
            }
            (Some(format @ (Format::F32 | Format::F64)), _) | (None, &Some((_, format))) => format,
            _ => {
                return Err(
                    Error::bad_input(format!("the type of {symbol} is not known")).with_help(cure)
                );
            }
        };
        let refused = |error: libloading::Error| {
            let cause = std::error::Error::source(&error)
                .map_or(error.to_string(), |cause| cause.to_string());
            Error::bad_input(format!("cannot load {library}:{symbol}: {cause}")).with_help(
                "name a shared library and a function that it exports, as in libm.so.6:sinf",
            )
        };
        // The loader looks for a bare name anywhere but here.
        let is_here = !library.contains('/') && std::path::Path::new(library).is_file();
        let path = if is_here { format!("./{library}") } else { library.to_owned() };
        // SAFETY: the caller vouches for the library and the type, and `_library` keeps it loaded.
        let (entry, _library) = unsafe {
            let loaded = Library::new(path.as_str()).map_err(refused)?;
            let entry = match format {
                Format::F32 => Entry::Single(*loaded.get(symbol.as_bytes()).map_err(refused)?),
                _ => Entry::Double(*loaded.get(symbol.as_bytes()).map_err(refused)?),
            };
            (entry, loaded)
        };
        // A name such as `my_sinf` or `fast_cos` has a telling word.
        let mut words =
            symbol.split('_').flat_map(|word| [word.strip_suffix('f').unwrap_or(""), word]);
        let function = standard.map(|(function, _)| function).or_else(|| words.find_map(named));
        Ok(Self { name: format!("{library}:{symbol}"), entry, function, _library })
    }

    fn port(&self) -> Port {
        Port::new(if matches!(self.entry, Entry::Single(_)) { Type::F32 } else { Type::F64 }, 0)
    }

    fn call(&self, bits: u64) -> u64 {
        match self.entry {
            Entry::Single(f) => f(f32::from_bits(bits as u32)).to_bits().into(),
            Entry::Double(f) => f(f64::from_bits(bits)).to_bits(),
        }
    }

    /// The mean time of a call, for arguments spread at random over a range or else over ±2π.
    pub fn nanoseconds(&self, range: Option<&Interval>) -> f64 {
        let turn = std::f64::consts::TAU;
        let (start, end) = range.map_or((-turn, turn), Interval::to_f64);
        let mut random = fastrand::Rng::with_seed(0);
        let mut draw = || {
            let share = random.f64();
            self.port().nearest(start * (1.0 - share) + end * share)
        };
        let arguments: Vec<u64> = (0..1 << 14).map(|_| draw()).collect();
        let run = || {
            let start = Instant::now();
            black_box(arguments.iter().fold(0, |sum, &bits| sum ^ self.call(bits)));
            start.elapsed().as_secs_f64() * 1e9 / arguments.len() as f64
        };
        // The quickest run is the one least disturbed.
        (0..15).map(|_| run()).fold(f64::INFINITY, f64::min)
    }
}

/// Something that computes a function of one machine number.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Subject<'a> {
    /// A routine, run by the interpreter.
    Routine(&'a Routine),
    /// A C function, run by the processor.
    Foreign(&'a Foreign),
}

impl<'a> From<&'a Routine> for Subject<'a> {
    fn from(routine: &'a Routine) -> Self {
        Self::Routine(routine)
    }
}

impl<'a> From<&'a Foreign> for Subject<'a> {
    fn from(foreign: &'a Foreign) -> Self {
        Self::Foreign(foreign)
    }
}

impl<'a> Subject<'a> {
    /// The name in reports.
    pub fn name(self) -> &'a str {
        match self {
            Self::Routine(routine) => routine.name(),
            Self::Foreign(foreign) => &foreign.name,
        }
    }

    /// The format of the results.
    pub fn format(self) -> Format {
        self.ports()[1].format()
    }

    /// The arguments that it is meant for, unless it is meant for all.
    pub fn range(self) -> Option<&'a Interval> {
        self.routine()?.range()
    }

    /// The routine, unless this is a C function.
    pub fn routine(self) -> Option<&'a Routine> {
        if let Self::Routine(routine) = self { Some(routine) } else { None }
    }

    /// The argument nearest to a number or a constant formula.
    pub fn argument(self, text: &str) -> Result<Number> {
        self.ports()[0].parse(text)
    }

    /// The results, or the message of an error exit.
    pub fn run(self, argument: Number) -> Result<Vec<Number>, &'a str> {
        match self {
            Self::Routine(routine) => routine.run(argument),
            Self::Foreign(foreign) => {
                let port = foreign.port();
                Ok(vec![Number { port, bits: foreign.call(argument.bits_for(port)) }])
            }
        }
    }

    /// That of the argument, and that of the results.
    pub(super) fn ports(self) -> [Port; 2] {
        match self {
            Self::Routine(routine) => [routine.argument_port(), routine.result_port()],
            Self::Foreign(foreign) => [foreign.port(); 2],
        }
    }

    pub(super) fn functions(self) -> &'a [Function] {
        match self {
            Self::Routine(routine) => &routine.about.functions,
            Self::Foreign(foreign) => foreign.function.as_slice(),
        }
    }
}

/// A subject, with the memory to run a block in.
pub(super) enum Runner<'a> {
    Routine(&'a Routine, Machine<'a>),
    Foreign(&'a Foreign, Vec<u64>),
}

impl<'a> Runner<'a> {
    pub(super) fn new(subject: Subject<'a>) -> Self {
        match subject {
            Subject::Routine(routine) => Self::Routine(routine, routine.program.machine()),
            Subject::Foreign(foreign) => Self::Foreign(foreign, Vec::new()),
        }
    }

    /// Runs a block, and gives the lanes that took an error exit.
    pub(super) fn run(&mut self, arguments: &[u64]) -> Vec<usize> {
        let mut exited = Vec::new();
        match self {
            Self::Routine(routine, machine) => {
                machine.run(arguments);
                for &(condition, _) in routine.program.exits() {
                    let mut taken = [0; LANES];
                    machine.read(condition, &mut taken);
                    exited.extend((0..arguments.len()).filter(|&lane| taken[lane] != 0));
                }
                exited.sort_unstable();
                exited.dedup();
            }
            Self::Foreign(foreign, results) => {
                results.clear();
                results.extend(arguments.iter().map(|&bits| foreign.call(bits)));
            }
        }
        exited
    }

    pub(super) fn read(&self, result: usize, bits: &mut [u64]) {
        match self {
            Self::Routine(routine, machine) => {
                machine.read(routine.program.results()[result], bits)
            }
            Self::Foreign(_, results) => bits.copy_from_slice(results),
        }
    }
}
