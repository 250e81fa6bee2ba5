//! Functions that the processor runs: those of shared libraries, and Rust closures.

use std::fmt;
use std::hint::black_box;
use std::panic::AssertUnwindSafe;
use std::time::Instant;

use crate::expr::Interval;
use crate::routine::{Function, Port, Type};

/// A compiled function: `float f(float)` or `double f(double)` in a shared library, or a closure.
///
/// ```
/// use hastings::measure::{self, Foreign, Options};
///
/// let cubic = Foreign::from_f32("cubic", |x| x - x * x * x / 6.0);
/// let mut options = Options::default();
/// (options.against, options.on) = (Some("sin(x)".parse()?), Some("0.5:0.625".parse()?));
/// let found = measure::measure(&cubic, &options, &|_, _| {})?;
/// assert_eq!(format!("{:.2} ({})", found.absolute, found.absolute.known), "7.9e-4 (exhaustive)");
/// # Ok::<(), hastings::Error>(())
/// ```
pub struct Foreign {
    pub(super) name: String,
    pub(super) entry: Entry,
    /// What the function's name says that it computes.
    pub(super) function: Option<Function>,
    /// The library that `entry` points into.
    #[cfg(any(unix, windows))]
    pub(super) _library: Option<libloading::Library>,
}

/// From the bits of an argument to those of the result. Like a C function, it is trusted to keep
/// no state that a panic could break.
type Closure = AssertUnwindSafe<Box<dyn Fn(u64) -> u64 + Send + Sync>>;

#[cfg_attr(not(any(unix, windows)), expect(dead_code, reason = "there are no shared libraries"))]
pub(super) enum Entry {
    Single(extern "C" fn(f32) -> f32),
    Double(extern "C" fn(f64) -> f64),
    Closure(Type, Closure),
}

impl Foreign {
    pub(super) fn new(name: String, entry: Entry) -> Self {
        Self {
            name,
            entry,
            function: None,
            #[cfg(any(unix, windows))]
            _library: None,
        }
    }

    /// A closure on floats. What it should compute is given by [`Options::against`](super::Options).
    pub fn from_f32(name: &str, function: impl Fn(f32) -> f32 + Send + Sync + 'static) -> Self {
        let on_bits = move |bits| function(f32::from_bits(bits as u32)).to_bits().into();
        Self::new(name.into(), Entry::Closure(Type::F32, AssertUnwindSafe(Box::new(on_bits))))
    }

    /// The same, on doubles.
    pub fn from_f64(name: &str, function: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        let on_bits = move |bits| function(f64::from_bits(bits)).to_bits();
        Self::new(name.into(), Entry::Closure(Type::F64, AssertUnwindSafe(Box::new(on_bits))))
    }

    pub(super) fn port(&self) -> Port {
        let ty = match self.entry {
            Entry::Single(_) => Type::F32,
            Entry::Double(_) => Type::F64,
            Entry::Closure(ty, _) => ty,
        };
        Port::new(ty, 0)
    }

    pub(super) fn call(&self, bits: u64) -> u64 {
        match &self.entry {
            Entry::Single(f) => f(f32::from_bits(bits as u32)).to_bits().into(),
            Entry::Double(f) => f(f64::from_bits(bits)).to_bits(),
            Entry::Closure(_, f) => f.0(bits),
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

impl fmt::Debug for Foreign {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Foreign").field("name", &self.name).finish_non_exhaustive()
    }
}
