//! Times the slice functions beside libmvec, SLEEF, glibc and CORE-MATH, and prints Markdown tables.
//!
//! ```sh
//! cargo bench -p hastings-math                  # AVX2, in cache
//! cargo bench -p hastings-math -- f32 exp       # the rows whose label holds all these words
//! cargo bench -p hastings-math -- --memory      # out of cache
//! cargo bench -p hastings-math -- --avx512
//! ```
//!
//! The peers are loaded at run time (Debian: `libsleef-dev`; `CORE_MATH` names a shared library of
//! that), and a missing one leaves its column empty. Each is called as a compiler would call it: once
//! a register, by the entry point for the instruction set under test. The contenders take turns. Each
//! figure is the least of many runs in each of several processes, by the thread's processor time.

#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
mod foreign;
mod table;

use std::hint::black_box;
use std::process::Command;

use hastings_math::{Backend, Float, correct, fast};
use table::{COLUMNS, Row};

/// Bytes in each array: three fit in a first-level cache, or in no cache.
const IN_CACHE: usize = 8 << 10;
const IN_MEMORY: usize = 64 << 20;
const PROCESSES: usize = 3;

/// First arguments, second arguments if there are any, and results.
type Contender<T> = Box<dyn Fn(&[T], &[T], &mut [T])>;
/// A function, the range of each of its arguments, and our contenders.
type Case<T> = (&'static str, Vec<[f64; 2]>, [Option<Contender<T>>; 3]);

trait Element: Float + Into<f64> + 'static {
    const NAME: &str;
    fn nearest(value: f64) -> Self;
    /// The correctly rounded function, if this is its type.
    fn correct(function: fn(&[f32], &mut [f32])) -> Option<Contender<Self>>;
}

impl Element for f32 {
    const NAME: &str = "f32";
    fn nearest(value: f64) -> Self {
        value as _
    }
    fn correct(function: fn(&[f32], &mut [f32])) -> Option<Contender<Self>> {
        Some(Box::new(move |x, _, y| function(x, y)))
    }
}

impl Element for f64 {
    const NAME: &str = "f64";
    fn nearest(value: f64) -> Self {
        value
    }
    fn correct(_: fn(&[f32], &mut [f32])) -> Option<Contender<Self>> {
        None
    }
}

fn cases<T: Element>() -> Vec<Case<T>> {
    macro_rules! case {
        ($name:ident, $x:expr) => {
            (
                stringify!($name),
                vec![$x],
                [
                    Some(Box::new(|x: &[T], _: &[T], y: &mut [T]| fast::$name(x, y)) as _),
                    Some(Box::new(|x: &[T], _: &[T], y: &mut [T]| hastings_math::$name(x, y)) as _),
                    T::correct(correct::$name),
                ],
            )
        };
        ($name:ident, $x:expr, $y:expr) => {
            (
                stringify!($name),
                vec![$x, $y],
                [Some(Box::new(fast::$name) as _), Some(Box::new(hastings_math::$name) as _), None],
            )
        };
    }
    vec![
        case!(exp, [-80.0, 80.0]),
        case!(exp2, [-120.0, 120.0]),
        case!(log, [0.001, 1000.0]),
        case!(log2, [0.001, 1000.0]),
        case!(tan, [-10.0, 10.0]),
        case!(atan, [-10.0, 10.0]),
        case!(asin, [-1.0, 1.0]),
        case!(tanh, [-5.0, 5.0]),
        case!(erf, [-4.0, 4.0]),
        case!(cbrt, [-1000.0, 1000.0]),
        case!(pow, [0.1, 10.0], [-10.0, 10.0]),
        case!(atan2, [-10.0, 10.0], [-10.0, 10.0]),
        case!(sin, [-100.0, 100.0]),
        case!(cos, [-100.0, 100.0]),
        case!(acos, [-1.0, 1.0]),
        case!(expm1, [-10.0, 10.0]),
        case!(log1p, [-0.9, 10.0]),
        case!(sigmoid, [-10.0, 10.0]),
        case!(gelu, [-5.0, 5.0]),
        case!(sin, [-1e30, 1e30]),
        case!(tan, [-1e4, 1e4]),
    ]
}

fn main() {
    let (flags, words): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|word| word.starts_with("--"));
    let has = |flag: &str| flags.iter().any(|given| given == flag);
    let wanted = if has("--avx512") { Backend::Avx512 } else { Backend::Avx2 };
    let backend = if wanted.select() { wanted } else { Backend::current() };
    let bytes = if has("--memory") { IN_MEMORY } else { IN_CACHE };
    if has("--once") {
        time::<f32>(backend, bytes, &words);
        return time::<f64>(backend, bytes, &words);
    }
    let process = |_| {
        let mut command = Command::new(std::env::current_exe().unwrap());
        let output = command.args(&flags).args(&words).arg("--once").output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap().lines().map(Row::read).collect::<Vec<_>>()
    };
    let least = |a: Vec<Row>, b: Vec<Row>| a.into_iter().zip(b).map(|(a, b)| a.least(b)).collect();
    println!("{backend:?}, arrays of {} KiB, in ns an element\n", bytes >> 10);
    table::print(&(0..PROCESSES).map(process).reduce(least).unwrap());
}

/// Prints a line for each case.
fn time<T: Element>(backend: Backend, bytes: usize, words: &[String]) {
    // The arrays start on cache lines, and at different places within a page.
    let (len, gap) = (bytes / size_of::<T>(), 1024 / size_of::<T>());
    let mut memory = vec![T::nearest(1.0); 3 * (len + gap) + 64];
    let start = memory.as_ptr().align_offset(64);
    let mut arrays = memory[start..].chunks_mut(len + gap).map(|chunk| &mut chunk[..len]);
    let [first, second, output] = [(); 3].map(|()| arrays.next().unwrap());
    let rng = &mut fastrand::Rng::with_seed(1);
    for (place, (name, ranges, [fast, precise, correct])) in cases::<T>().into_iter().enumerate() {
        let number = |x: f64| if x.abs() < 1e4 { format!("{x}") } else { format!("{x:e}") };
        let range = |&[low, high]: &[f64; 2]| match low == -high {
            true => format!("±{}", number(high)),
            false => format!("{low}:{high}"),
        };
        let label =
            format!("{} {name} {}", T::NAME, Vec::from_iter(ranges.iter().map(range)).join(", "));
        let is_main = place < table::MAIN_FUNCTIONS;
        if !words.iter().all(|word| label.contains(word)) || bytes == IN_MEMORY && !is_main {
            continue;
        }
        for (array, [low, high]) in [&mut *first, &mut *second].into_iter().zip(&ranges) {
            array.fill_with(|| T::nearest(low + (high - low) * rng.f64()));
        }
        #[cfg(all(target_arch = "x86_64", target_os = "linux"))]
        let peers = foreign::peers(backend, name, ranges.len());
        #[cfg(not(all(target_arch = "x86_64", target_os = "linux")))]
        let (peers, _) = ([const { None }; 5], backend);
        let [libmvec, sleef_35, sleef_10, glibc, core_math] = peers;
        let core_math = core_math.filter(|_| correct.is_some());
        let contenders = [fast, libmvec, sleef_35, precise, sleef_10, glibc, correct, core_math];
        let times = race(&contenders, first, if ranges.len() == 2 { second } else { &[] }, output);
        println!("{}", Row { label, is_main, times }.written());
    }
}

/// The thread's processor time, in nanoseconds.
#[cfg(unix)]
fn now() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a `timespec`.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    time.tv_sec as f64 * 1e9 + time.tv_nsec as f64
}

#[cfg(not(unix))]
fn now() -> f64 {
    static START: std::sync::OnceLock<std::time::Instant> = std::sync::OnceLock::new();
    START.get_or_init(std::time::Instant::now).elapsed().as_secs_f64() * 1e9
}

/// The least time of each contender, in nanoseconds an element.
fn race<T: Element>(
    contenders: &[Option<Contender<T>>; 8],
    first: &[T],
    second: &[T],
    output: &mut [T],
) -> [Option<f64>; 8] {
    // A run is long beside a reading of the clock, and short beside a slice of the scheduler.
    let rounds = if size_of_val(first) == IN_CACHE { 25 } else { 1 };
    let (mut times, mut expected) = ([None::<f64>; 8], None);
    for _ in 0..rounds {
        for (column, contender) in contenders.iter().enumerate() {
            let Some(contender) = contender else { continue };
            let passes = times[column].map_or(1.0, |time| (1e5 / time / first.len() as f64).ceil());
            let start = now();
            for _ in 0..passes as usize {
                contender(black_box(first), black_box(second), black_box(output));
            }
            let time = (now() - start) / (passes * first.len() as f64);
            times[column] = Some(times[column].map_or(time, |least| least.min(time)));
            let last: f64 = output[first.len() - 1].into();
            let error = last / *expected.get_or_insert(last) - 1.0;
            assert!(error.abs() < 1e-5, "{} computes something else", COLUMNS[column]);
        }
    }
    times
}
