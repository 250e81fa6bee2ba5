//! The crate's six modules as a table, and the search for their worst errors.

use super::Real;
use super::reference::{Unit, sin_cos};

/// The results that a module gives, in the order used throughout. Even places are sines.
pub const RESULTS: [&str; 4] = ["sin", "cos", "sin_cos: sine", "sin_cos: cosine"];

#[allow(dead_code, reason = "the accuracy command uses only the slice forms")]
pub struct Module<T> {
    pub name: &'static str,
    pub unit: Unit,
    /// The promised error, in ULP.
    pub bound: f64,
    /// Each of these fills the [`RESULTS`]. `in_place` finds the arguments in the first three.
    pub slices: fn(&[T], [&mut [T]; 4]),
    pub in_place: fn([&mut [T]; 4]),
    pub single: fn(T) -> [T; 4],
}

pub fn modules<T: Real>() -> [Module<T>; 6] {
    macro_rules! module {
        ($root:ident $(:: $path:ident)*, $unit:ident, $bound:expr) => {{
            use $root $(:: $path)* as module;
            Module {
                name: concat!(stringify!($root) $(, "::", stringify!($path))*),
                unit: Unit::$unit,
                bound: $bound,
                slices: |input, [sin, cos, sines, cosines]| {
                    module::sin(input, sin);
                    module::cos(input, cos);
                    module::sin_cos(input, sines, cosines);
                },
                in_place: |[sin, cos, sines, cosines]| {
                    module::sin_in_place(sin);
                    module::cos_in_place(cos);
                    module::sin_cos_in_place(sines, cosines);
                },
                single: |x| {
                    let (sine, cosine) = module::sin_cos_of(x);
                    [module::sin_of(x), module::cos_of(x), sine, cosine]
                },
            }
        }};
    }
    [
        module!(hastings_trig, Radians, 1.0),
        module!(hastings_trig::degrees, Degrees, 1.0),
        module!(hastings_trig::turns, Turns, 1.0),
        module!(hastings_trig::fast, Radians, T::FAST_BOUND),
        module!(hastings_trig::fast::degrees, Degrees, T::FAST_BOUND),
        module!(hastings_trig::fast::turns, Turns, T::FAST_BOUND),
    ]
}

impl<T: Real> Module<T> {
    pub fn results(&self, input: &[T]) -> [Vec<T>; 4] {
        let mut results = [(); 4].map(|()| vec![T::default(); input.len()]);
        (self.slices)(input, results.each_mut().map(Vec::as_mut_slice));
        results
    }
}

/// The greatest error so far. A result that is NaN or outside [-1, 1] counts as infinitely wrong.
#[derive(Clone, Copy, Debug, Default)]
pub struct Worst {
    pub ulp: f64,
    pub at: f64,
}

/// Indexed as [`modules`], then as [`RESULTS`].
pub type WorstErrors = [[Worst; 4]; 6];

impl Worst {
    pub fn note(&mut self, other: Self) {
        if other.ulp > self.ulp {
            *self = other;
        }
    }
}

/// The worst errors of the modules of one unit, over finite arguments.
pub fn worst_errors<T: Real>(unit: Unit, input: &[T]) -> WorstErrors {
    let truth: Vec<_> = input.iter().map(|&x| sin_cos(x.into(), unit)).collect();
    modules::<T>().map(|module| {
        let mut worst = [Worst::default(); 4];
        if module.unit == unit {
            for (place, results) in module.results(input).into_iter().enumerate() {
                for ((y, &x), truth) in results.into_iter().zip(input).zip(&truth) {
                    worst[place].note(Worst { ulp: truth[place % 2].ulp_error(y), at: x.into() });
                }
            }
        }
        worst
    })
}
