//! The ways in which people make coefficients.

use super::Method;
use super::layout::Basis;
use super::residual::Residual;
use super::set::Set;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Criterion {
    Taylor,
    Chebyshev,
    /// At the outermost of this many zeros, or extrema, of a Chebyshev polynomial.
    Interpolation {
        nodes: usize,
        extrema: bool,
    },
    LeastSquares,
    Minimax,
}

/// What the error is divided by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Divisor {
    /// A power of x.
    Power(u32),
    Function,
    /// The function less its implied and pinned terms.
    Remainder,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Recipe {
    pub criterion: Criterion,
    pub divisor: Divisor,
    /// The number of leading coefficients that are held at their Maclaurin values.
    pub pinned: usize,
    /// Whether the error is made zero at the upper end.
    pub exact_end: bool,
    /// The number of equally spaced points, if least squares is a sum and not an integral.
    pub grid: Option<u32>,
    pub method: Method,
    /// In bits.
    pub cost: f64,
}

impl Recipe {
    pub const TAYLOR: Self = Self {
        criterion: Criterion::Taylor,
        divisor: Divisor::Power(0),
        pinned: 0,
        exact_end: false,
        grid: None,
        method: Method::Taylor,
        cost: 1.5,
    };

    pub fn is_relative(&self) -> bool {
        self.method == Method::MinimaxRelative || self.divisor == Divisor::Function
    }

    /// The same least squares on the likeliest grids, given the part by which the interval of an
    /// integral would have to be longer: a sum over points acts as if it reached half a step
    /// past each end.
    pub fn on_grids(self, overhang: f64) -> Vec<Self> {
        let estimate = 1.0 + 1.0 / overhang;
        if !(6.0..1e7).contains(&estimate) {
            return Vec::new();
        }
        let tens = (1..7).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u32.pow(power)));
        let round = tens.chain((4..20).map(|power| 1 << power)).flat_map(|size| [size, size + 1]);
        let round = round.filter(|&points| (f64::from(points) / estimate - 1.0).abs() < 0.25);
        let others =
            (0..3).map(|fewer| (estimate.round() as u32 - fewer, 3.0 + libm::log2(estimate)));
        let on = |(points, cost)| Self { grid: Some(points), cost: self.cost + cost, ..self };
        round.map(|points| (points, 4.0)).chain(others).map(on).collect()
    }

    /// The recipe in words.
    pub fn describe(&self, set: &Set) -> String {
        let mut text = match (self.criterion, self.divisor) {
            (Criterion::Taylor, _) => return "the Maclaurin series, cut short".into(),
            (Criterion::Chebyshev, _) => "a truncated Chebyshev series",
            (Criterion::Interpolation { extrema: false, .. }, _) => {
                "interpolation at Chebyshev nodes"
            }
            (Criterion::Interpolation { extrema: true, .. }, _) => {
                "interpolation at Chebyshev extrema"
            }
            (Criterion::LeastSquares, _) => "least squares",
            (Criterion::Minimax, Divisor::Power(0)) => "minimax for absolute error",
            (Criterion::Minimax, _) => "minimax",
        }
        .to_owned();
        text += &match self.divisor {
            Divisor::Power(0) => String::new(),
            Divisor::Power(1) => " for the function divided by x".into(),
            Divisor::Power(power) => {
                format!(" for the function less its first terms, divided by x^{power}")
            }
            Divisor::Function => " for relative error".into(),
            Divisor::Remainder => " for relative error in the function less its first terms".into(),
        };
        text.extend(self.grid.map(|points| format!(" at about {points} equally spaced points")));
        let pinned: Vec<String> =
            set.terms[..self.pinned].iter().map(|term| format!("x^{}", term.power)).collect();
        if !pinned.is_empty() {
            text += &format!(", with {} pinned", pinned.join(" and "));
        }
        if self.exact_end {
            text += ", exact at the end of the interval";
        }
        text
    }
}

/// Every recipe that could have made this set, but for Taylor's. The plainest comes first.
pub(super) fn recipes(set: &Set, residual: &Residual, units: &[f64]) -> Vec<Recipe> {
    let count = set.terms.len();
    let is_maclaurin = |at: &usize| {
        let off = residual.series.get(set.terms[*at].power as usize);
        set.basis == Basis::Monomial && off.is_some_and(|off| off.abs() <= units[*at])
    };
    let pinnable = (0..(count - 1).min(3)).take_while(is_maclaurin).count();
    // The constant of an otherwise odd function is no part of the fit.
    let least = usize::from(set.symmetric && set.lowest() == 0 && set.degree() % 2 == 1);
    let zero =
        residual.function.maclaurin.iter().position(|term| !term.is_zero()).unwrap_or(0) as u32;

    let mut recipes = Vec::new();
    for pinned in least..=pinnable.max(least) {
        let (lowest, free) = (set.terms[pinned].power, count - pinned);
        let unlikely = set.terms[least..pinned].iter().filter(|term| !term.is_round()).count();
        let mut add = |criterion, divisor, exact_end, method, cost: f64| {
            // Whoever stores a Chebyshev series has most likely made it as one.
            let foreign = set.basis != Basis::Monomial && criterion != Criterion::Chebyshev;
            let cost = cost + 2.5 * unlikely as f64 + if foreign { 5.0 } else { 0.0 };
            recipes.push(Recipe {
                criterion,
                divisor,
                pinned,
                exact_end,
                grid: None,
                method,
                cost,
            });
        };
        let mut powers = vec![(0, 0.0), (zero.min(lowest), 1.5), (lowest, 1.5)];
        powers.dedup_by_key(|power| power.0);
        for &(power, extra) in &powers {
            let divisor = Divisor::Power(power);
            add(Criterion::Chebyshev, divisor, false, Method::Chebyshev, 2.0 + extra / 2.0);
            add(Criterion::LeastSquares, divisor, false, Method::LeastSquares, 2.0 + 2.0 * extra);
            let method = match power {
                0 => Method::MinimaxAbsolute,
                _ if power == zero => Method::MinimaxRelative,
                _ => Method::Unknown,
            };
            let cost = 2.0 + extra + if power > zero { 1.5 } else { 0.0 };
            add(Criterion::Minimax, divisor, false, method, cost);
            if free >= 2 && power <= zero {
                add(Criterion::Minimax, divisor, true, method, cost + 3.0);
            }
        }
        let step = if set.symmetric { 2 } else { 1 };
        let full = step * (free - 1) + lowest as usize + 1;
        let mut counts = vec![(step * free, 2.2), (full, 2.2), (full + 1, 3.5)];
        counts.truncate(if set.symmetric { 3 } else { 1 + usize::from(lowest == 1) });
        counts.sort_by_key(|count| count.0);
        counts.dedup_by_key(|count| count.0);
        let mut extrema = vec![(full, true, 4.5), (full - zero.min(lowest) as usize, true, 4.5)];
        extrema.dedup();
        extrema.retain(|&(nodes, ..)| {
            nodes > free.max(2) - usize::from(!set.symmetric) && lowest <= zero + step as u32
        });
        for (nodes, extrema, cost) in
            counts.into_iter().map(|(nodes, cost)| (nodes, false, cost)).chain(extrema)
        {
            add(
                Criterion::Interpolation { nodes, extrema },
                Divisor::Power(0),
                false,
                Method::Interpolation,
                cost,
            );
        }
        add(Criterion::Minimax, Divisor::Function, false, Method::MinimaxRelative, 2.0);
        add(Criterion::LeastSquares, Divisor::Function, false, Method::LeastSquares, 5.0);
        if lowest > zero {
            add(Criterion::Minimax, Divisor::Remainder, false, Method::Unknown, 4.5);
        }
        if free >= 2 {
            add(Criterion::Minimax, Divisor::Function, true, Method::MinimaxRelative, 5.0);
        }
    }
    recipes
}
