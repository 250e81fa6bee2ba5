//! Times the slice functions beside glibc's libmvec, SLEEF and `std`, and prints Markdown tables.
//!
//! ```sh
//! cargo bench -p hastings-trig              # everything
//! cargo bench -p hastings-trig -- ±100      # the rows whose label holds this text
//! ```
//!
//! The peers are loaded at run time (Debian: `libsleef-dev`), and a missing one leaves its column
//! empty. Each is called as a compiler would call it: once a register, by the entry point for the
//! instruction set under test. The contenders take turns, and each figure is the least of its runs.

#[cfg(target_arch = "x86_64")]
mod foreign;

use std::hint::black_box;
use std::time::{Duration, Instant};

use hastings_trig::{Backend, Float, fast};

/// Bytes in each array: three fit in a first-level cache, or in no cache.
const IN_CACHE: usize = 8 << 10;
const IN_MEMORY: usize = 128 << 20;
const ROW_TIME: Duration = Duration::from_millis(300);

const COLUMNS: [&str; 7] = ["`fast`", "libmvec", "SLEEF 3.5", "1 ULP", "SLEEF 1", "`std`", "copy"];

/// Arguments, first results, second results.
type Contender<'a, T> = Box<dyn Fn(&[T], &mut [T], &mut [T]) + 'a>;

#[derive(Clone, Copy, PartialEq)]
enum Function {
    Sin,
    Cos,
    SinCos,
}

impl Function {
    fn name(self) -> &'static str {
        ["sin", "cos", "sincos"][self as usize]
    }
}

trait Element: Float + Into<f64> {
    const NAME: &str;
    fn nearest(value: f64) -> Self;
    fn std_sin(self) -> Self;
    fn std_cos(self) -> Self;
}

macro_rules! element {
    ($($float:ident),*) => {$(
        impl Element for $float {
            const NAME: &str = stringify!($float);
            fn nearest(value: f64) -> Self {
                value as _
            }
            fn std_sin(self) -> Self {
                self.sin()
            }
            fn std_cos(self) -> Self {
                self.cos()
            }
        }
    )*};
}
element!(f32, f64);

fn main() {
    let filter = std::env::args().skip(1).find(|word| !word.starts_with("--")).unwrap_or_default();
    let mut backends: Vec<_> = Backend::available().collect();
    if backends.len() > 1 {
        backends.retain(|&backend| backend != Backend::Portable);
    }
    for backend in backends {
        assert!(backend.select());
        println!("\n{backend:?}, in ns an element\n");
        println!("| | {} | libmvec / `fast` | SLEEF 1 / 1 ULP |", COLUMNS.join(" | "));
        println!("|---{}|", "|--:".repeat(COLUMNS.len() + 2));
        rows::<f32>(backend, &filter);
        rows::<f64>(backend, &filter);
    }
}

fn rows<T: Element>(backend: Backend, filter: &str) {
    let rng = &mut fastrand::Rng::with_seed(1);
    let cases = [
        (Function::Sin, "±pi", std::f64::consts::PI, IN_CACHE),
        (Function::Sin, "±100", 100.0, IN_CACHE),
        (Function::Sin, "±1e6", 1e6, IN_CACHE),
        (Function::Sin, "±1e30", 1e30, IN_CACHE),
        (Function::Sin, "±100, in memory", 100.0, IN_MEMORY),
        (Function::Cos, "±100", 100.0, IN_CACHE),
        (Function::SinCos, "±100", 100.0, IN_CACHE),
    ];
    for (function, range, reach, bytes) in cases {
        let label = format!("{} {} {range}", T::NAME, function.name());
        if !label.contains(filter) {
            continue;
        }
        // The arrays start on cache lines, and at different places within a page.
        let (len, gap) = (bytes / size_of::<T>(), 1024 / size_of::<T>());
        let mut memory = vec![T::nearest(1.0); 3 * (len + gap) + 64];
        let start = memory.as_ptr().align_offset(64);
        let mut arrays = memory[start..].chunks_mut(len + gap).map(|chunk| &mut chunk[..len]);
        let [input, first, second] = [(); 3].map(|()| arrays.next().unwrap());
        input.fill_with(|| T::nearest((rng.f64() * 2.0 - 1.0) * reach));

        let times = race(&contenders(backend, function), function, input, first, second);
        let ratios = [(1, 0), (4, 3)].map(|(peer, ours)| Some(times[peer]? / times[ours]?));
        let cell =
            |figure: &Option<f64>| figure.map_or(String::new(), |figure| format!("{figure:.2}"));
        println!(
            "| {label} | {} |",
            times.iter().chain(&ratios).map(cell).collect::<Vec<_>>().join(" | ")
        );
    }
}

/// In the order of [`COLUMNS`].
fn contenders<T: Element>(
    backend: Backend,
    function: Function,
) -> [Option<Contender<'static, T>>; 7] {
    let [fast, one_ulp, std]: [Contender<T>; 3] = match function {
        Function::Sin => [
            Box::new(|x, y, _| fast::sin(x, y)),
            Box::new(|x, y, _| hastings_trig::sin(x, y)),
            Box::new(|x, y, _| x.iter().zip(y).for_each(|(x, y)| *y = x.std_sin())),
        ],
        Function::Cos => [
            Box::new(|x, y, _| fast::cos(x, y)),
            Box::new(|x, y, _| hastings_trig::cos(x, y)),
            Box::new(|x, y, _| x.iter().zip(y).for_each(|(x, y)| *y = x.std_cos())),
        ],
        Function::SinCos => [
            Box::new(fast::sin_cos),
            Box::new(hastings_trig::sin_cos),
            Box::new(|x, y, z| {
                x.iter().zip(y).zip(z).for_each(|((x, y), z)| (*y, *z) = (x.std_sin(), x.std_cos()))
            }),
        ],
    };
    #[cfg(target_arch = "x86_64")]
    let [libmvec, sleef_35, sleef_10] = foreign::peers(backend, function);
    #[cfg(not(target_arch = "x86_64"))]
    let ([libmvec, sleef_35, sleef_10], _) = ([None, None, None], backend);
    let copy: Contender<T> = Box::new(|x, y, _| y.copy_from_slice(x));
    [Some(fast), libmvec, sleef_35, Some(one_ulp), sleef_10, Some(std), Some(copy)]
}

/// The least time of each contender, in nanoseconds an element.
fn race<T: Element>(
    contenders: &[Option<Contender<T>>; 7],
    function: Function,
    input: &[T],
    first: &mut [T],
    second: &mut [T],
) -> [Option<f64>; 7] {
    let passes = (4 * IN_CACHE / size_of_val(input)).max(1);
    let mut times = [None::<f64>; 7];
    let (start, mut rounds) = (Instant::now(), 0);
    while rounds < 3 || start.elapsed() < ROW_TIME {
        for (column, contender) in contenders.iter().enumerate() {
            let Some(contender) = contender else { continue };
            let clock = Instant::now();
            for _ in 0..passes {
                contender(black_box(input), black_box(first), black_box(second));
            }
            let time = clock.elapsed().as_secs_f64() * 1e9 / (passes * input.len()) as f64;
            times[column] = Some(times[column].map_or(time, |least| least.min(time)));
            if rounds == 0 && COLUMNS[column] != "copy" {
                let x = input[input.len() - 1];
                let expected = if function == Function::Cos { x.std_cos() } else { x.std_sin() };
                let error = first[input.len() - 1].into() - expected.into();
                assert!(error.abs() < 1e-6, "{} computes something else", COLUMNS[column]);
            }
        }
        rounds += 1;
    }
    times
}
