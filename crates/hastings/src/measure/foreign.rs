//! Functions that the processor runs: those of shared libraries, and Rust closures.

use std::cell::Cell;
use std::fmt;
use std::hint::black_box;
use std::panic::AssertUnwindSafe;
use std::time::Instant;

use crate::expr::Interval;
use crate::routine::{Function, Port, Type};

thread_local! {
    /// The C function that this thread is in, and the bits of its argument.
    static RUNNING: Cell<(*const Foreign, u64)> = const { Cell::new((std::ptr::null(), 0)) };
}

/// A compiled function of one number: in a shared library, or a closure.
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
    /// A C function, whose type is that of the ports of its argument and its result.
    Compiled(unsafe extern "C" fn(), [Port; 2]),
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

    /// That of the argument, and that of the result.
    pub(super) fn ports(&self) -> [Port; 2] {
        match self.entry {
            Entry::Compiled(_, ports) => ports,
            Entry::Closure(ty, _) => [Port::new(ty, 0); 2],
        }
    }

    /// Calls the function on the bits of each argument.
    pub(super) fn call_each(&self, arguments: &[u64], results: &mut [u64]) {
        let calls = arguments.iter().copied().zip(results);
        let (entry, [from, to]) = match &self.entry {
            Entry::Closure(_, f) => return calls.for_each(|(x, y)| *y = f.0(x)),
            &Entry::Compiled(entry, ports) => (entry, ports.map(|port| port.ty)),
        };
        // An integer of up to 32 bits is passed and returned in a whole register, extended.
        macro_rules! call {
            ($argument:ty, $read:expr) => {
                match to {
                    Type::F32 => call!($argument, $read, f32, |y: f32| y.to_bits().into()),
                    Type::F64 => call!($argument, $read, f64, f64::to_bits),
                    _ => call!($argument, $read, u32, |y: u32| u64::from(y) & to.mask()),
                }
            };
            ($argument:ty, $read:expr, $result:ty, $write:expr) => {{
                type Typed = extern "C" fn($argument) -> $result;
                // SAFETY: whoever opened the function vouched that it has these types.
                let f = unsafe { std::mem::transmute::<unsafe extern "C" fn(), Typed>(entry) };
                RUNNING.with(|running| {
                    for (x, y) in calls {
                        running.set((self, x));
                        *y = $write(f($read(x)));
                    }
                })
            }};
        }
        match from {
            Type::F32 => call!(f32, |x| f32::from_bits(x as u32)),
            Type::F64 => call!(f64, f64::from_bits),
            _ => call!(u32, |x| from.to_int(x) as u32),
        }
        RUNNING.set((std::ptr::null(), 0));
    }

    /// Calls the function on the bits of two arguments of one type. A closure is given the first.
    pub(super) fn call_pair(&self, pair: [u64; 2]) -> u64 {
        let (entry, [from, to]) = match &self.entry {
            Entry::Closure(_, f) => return f.0(pair[0]),
            &Entry::Compiled(entry, ports) => (entry, ports.map(|port| port.ty)),
        };
        fn call<A>(entry: unsafe extern "C" fn(), [a, b]: [A; 2], to: Type) -> u64 {
            use std::mem::transmute;
            type Untyped = unsafe extern "C" fn();
            // SAFETY: whoever opened the function, and said what it computes, vouched for its types.
            unsafe {
                match to {
                    Type::F32 => transmute::<Untyped, extern "C" fn(A, A) -> f32>(entry)(a, b)
                        .to_bits()
                        .into(),
                    Type::F64 => {
                        transmute::<Untyped, extern "C" fn(A, A) -> f64>(entry)(a, b).to_bits()
                    }
                    _ => {
                        u64::from(transmute::<Untyped, extern "C" fn(A, A) -> u32>(entry)(a, b))
                            & to.mask()
                    }
                }
            }
        }
        RUNNING.set((self, pair[0]));
        let result = match from {
            Type::F32 => call(entry, pair.map(|x| f32::from_bits(x as u32)), to),
            Type::F64 => call(entry, pair.map(f64::from_bits), to),
            _ => call(entry, pair.map(|x| from.to_int(x) as u32), to),
        };
        RUNNING.set((std::ptr::null(), 0));
        result
    }

    /// Tells `report` the name and the argument of the C function that this thread is in, if it is in
    /// one. It takes no lock and allocates nothing, so a handler for a crash may call it.
    pub fn report_running(report: impl FnOnce(&str, f64)) {
        let (function, bits) = RUNNING.get();
        // SAFETY: the pointer is null except while `call_each`, on this thread, borrows the function.
        if let Some(function) = unsafe { function.as_ref() } {
            report(&function.name, function.ports()[0].to_f64(bits));
        }
    }

    /// The mean time of a call, for arguments spread at random over a range or else over ±2π.
    pub fn nanoseconds(&self, range: Option<&Interval>) -> f64 {
        let turn = std::f64::consts::TAU;
        let (port, whole) = (self.ports()[0], self.ports()[0].limits().map(|end| end.to_f64()));
        let usual = if port.ty.is_float() { (-turn, turn) } else { whole.into() };
        let (start, end) = range.map_or(usual, Interval::to_f64);
        let mut random = fastrand::Rng::with_seed(0);
        let mut draw = || {
            let share = random.f64();
            port.nearest(start * (1.0 - share) + end * share)
        };
        let arguments: Vec<u64> = (0..1 << 14).map(|_| draw()).collect();
        let mut results = vec![0; arguments.len()];
        let mut run = || {
            let start = Instant::now();
            self.call_each(&arguments, black_box(&mut results));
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
